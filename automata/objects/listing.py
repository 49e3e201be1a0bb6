"""Every object of one size, in turn."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import chain

import numpy as np

from automata.counting.arithmetic import Folding
from automata.counting.matrix import Transfer
from automata.digraph.graph import Graph, Label
from automata.objects.paths import Paths, from_each_start
from automata.objects.tiling import Tiling
from automata.support.limits import require
from automata.support.workers import ALONE, Workers, report


def tilings(graph: Graph, n: int | Fraction, workers: Workers = ALONE) -> Iterator[Tiling]:
    """Every object of size n, by a depth-first search that never enters a branch without one."""
    parts = (_from_one_start(part, n, workers) for part in from_each_start(graph))
    # The first is prepared at once, so that a refusal does not wait until an object is asked for.
    return chain(next(parts), chain.from_iterable(parts))


def _from_one_start(graph: Graph, n: int | Fraction, workers: Workers) -> Iterator[Tiling]:
    walks = Paths(graph, n)
    if walks.time is None:
        return iter(())
    paths = _paths(walks, walks.time, _finishing(walks.system, walks.time, workers))
    return (walks.tiling(path, k) for path in paths for k in range(math.prod(int(label.weight) for label in path)))


def _finishing(system: Transfer, time: int, workers: Workers) -> Callable[[int], bytes]:
    """For a number of ticks, a flag for each node: can a walk from it reach an exit in just that time?

    The flags repeat once the stepper's whole memory does, so a long board needs few of them.
    """
    stepper = Folding(system.reversed(), np.logical_or, np.logical_and, np.ones(len(system.weights), bool), False, True)
    memory = int(system.ticks.max())
    distinct: dict[bytes, bytes] = {}
    rows: list[bytes] = []
    mark, window = 0, rows[:]
    for now in range(time + 1):
        stepper.run_to(now)
        row = stepper.latest.tobytes()
        rows.append(distinct.setdefault(row, row))
        require(system.limits, "max_memory", len(distinct) * system.size, "Listing these walks")
        report(workers, "Preparing", now, time)
        if window and rows[-1] is window[-1] and rows[-memory:] == window:
            break
        if now >= max(memory, 2 * mark):
            mark, window = now, rows[-memory:]
    return lambda ticks: rows[ticks if ticks <= now else mark + (ticks - mark) % (now - mark)]


def _paths(walks: Paths, time: int, finishing: Callable[[int], bytes]) -> Iterator[list[Label]]:
    if not finishing(time)[walks.graph.start]:
        return
    if time == 0:
        yield []
    path: list[Label] = []
    stack = [(iter(walks.options(walks.graph.start)), time)]
    while stack:
        options, left = stack[-1]
        for label, ticks, target in options:
            if ticks <= left and finishing(left - ticks)[target]:
                path[len(stack) - 1 :] = [label]
                if ticks == left:
                    yield path
                else:
                    stack.append((iter(walks.options(target)), left - ticks))
                    break
        else:
            stack.pop()
