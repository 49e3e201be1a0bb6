"""Objects drawn uniformly at random."""

import random
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate

from automata.counting.arithmetic import Integers
from automata.counting.cost import bits_per_tick
from automata.counting.terms import term
from automata.digraph.arrays import Ints
from automata.digraph.graph import Graph, Label
from automata.objects.paths import Paths, from_each_start
from automata.objects.tiling import Tiling
from automata.support.errors import InputError
from automata.support.limits import require
from automata.support.workers import ALONE, Workers, report

NOTHING_TO_DRAW = "There is nothing of this size to draw from. Choose another n; `count --upto` shows which."


def samples(graph: Graph, n: int | Fraction, size: int, seed: int, workers: Workers = ALONE) -> Iterator[Tiling]:
    """Independent uniform draws. Each picks a rank below the exact count and follows it down the digraph.

    With several starts, as on a ring, the ranks of each start follow those of the one before.
    """
    parts = list(from_each_start(graph))
    whole = Paths(replace(graph, closed=False), n)
    memory = (whole.time or 0) * whole.system.size * (40 + (whole.time or 0) * bits_per_tick(whole.system) / 15)
    require(graph.limits, "max_memory", memory, "Sampling at this size")

    @lru_cache(max(1, int(graph.limits.max_memory // (4 * memory + 1))))
    def prepared(part: int) -> tuple[Paths, list[Ints]]:
        walks = Paths(parts[part], n) if len(parts) > 1 else whole
        return walks, _table(walks, workers)

    def total(part: int) -> int:
        if len(parts) > 1:
            walks = Paths(parts[part], n)
            return 0 if walks.time is None else term(walks.system, walks.time, None, workers)
        walks, table = prepared(part)
        return int(table[-1][walks.graph.start]) if table else 0

    firsts = [0, *accumulate(map(total, range(len(parts))))]
    if not firsts[-1]:
        raise InputError(NOTHING_TO_DRAW)

    def draw(rank: int) -> Tiling:
        part = bisect_right(firsts, rank) - 1
        return _unrank(*prepared(part), rank - firsts[part])

    generator = random.Random(seed)
    return (draw(generator.randrange(firsts[-1])) for _ in range(size))


def _table(walks: Paths, workers: Workers) -> list[Ints]:
    """For each number of ticks, the weight of the ways to finish from each node."""
    table: list[Ints] = []
    if walks.time is not None:
        stepper = Integers(walks.system.reversed())
        for now in range(walks.time + 1):
            stepper.run_to(now)
            table.append(stepper.latest)
            report(workers, "Preparing", now, walks.time)
    return table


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
