"""Objects drawn uniformly at random."""

import random
from collections.abc import Iterator
from fractions import Fraction

from automata.counting.arithmetic import Integers
from automata.counting.cost import bits_per_tick
from automata.digraph.arrays import Ints
from automata.digraph.graph import Graph, Label
from automata.objects.paths import Paths
from automata.objects.tiling import Tiling
from automata.support.errors import InputError
from automata.support.limits import require
from automata.support.workers import ALONE, Workers, report

NOTHING_TO_DRAW = "There is nothing of this size to draw from. Choose another n; `count --upto` shows which."


def samples(graph: Graph, n: int | Fraction, size: int, seed: int, workers: Workers = ALONE) -> Iterator[Tiling]:
    """Independent uniform draws. Each picks a rank below the exact count and follows it down the digraph."""
    walks = Paths(graph, n)
    table: list[Ints] = []
    if walks.time is not None:
        system = walks.system
        each = 40 + walks.time * bits_per_tick(system) / 15
        require(graph.limits, "max_memory", walks.time * system.size * each, "Sampling at this size")
        stepper = Integers(system.reversed())
        for now in range(walks.time + 1):
            stepper.run_to(now)
            table.append(stepper.latest)
            report(workers, "Preparing", now, walks.time)
    if not table or not table[-1][walks.graph.start]:
        raise InputError(NOTHING_TO_DRAW)
    generator = random.Random(seed)
    return (_unrank(walks, table, generator.randrange(table[-1][walks.graph.start])) for _ in range(size))


def _unrank(walks: Paths, table: list[Ints], rank: int) -> Tiling:
    node, left = walks.graph.start, len(table) - 1
    path: list[Label] = []
    colouring = 0
    while left:
        for label, ticks, target in walks.options(node):
            ways = label.weight * table[left - ticks][target] if ticks <= left else 0
            if rank < ways:
                break
            rank -= ways
        rank, colour = divmod(rank, int(label.weight))
        colouring = colouring * int(label.weight) + colour
        path.append(label)
        node, left = target, left - ticks
    return walks.tiling(path, colouring)
