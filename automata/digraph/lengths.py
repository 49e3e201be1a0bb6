"""What the lengths of arcs imply: shortest distances, and an order for the arcs of length 0.

A *free arc* has length 0. A walk can use any number of them, so they must close no cycle.

>>> from fractions import Fraction
>>> from automata.digraph.graph import Label, assemble
>>> from automata.digraph.names import ListedNames
>>> long, free = Label((), Fraction(3), 1), Label((), Fraction(0), 1)
>>> graph = assemble(ListedNames("abc"), [(0, 1, long), (1, 2, free)], starts=[0], exits=[2])
>>> distances(graph, [3, 0]), free_order(graph)
({0: 0, 1: 3, 2: 3}, [2, 1])
"""

import heapq
from collections.abc import Sequence
from graphlib import TopologicalSorter

import numpy as np

from automata.digraph.arrays import Ints, a_cycle, on_cycles
from automata.digraph.graph import Graph
from automata.support.errors import InputError
from automata.support.integers import brief


def distances(graph: Graph, steps: Sequence[int]) -> dict[int, int]:
    """The fewest steps from a start to each node that can be reached. An arc takes ``steps[kind]``."""
    offsets, targets, kinds = (array.tolist() for array in (graph.offsets, graph.target, graph.kind))
    distance: dict[int, int] = {}
    heap = [(0, start) for start in graph.starts]
    while heap:
        reach, node = heapq.heappop(heap)
        if node not in distance:
            distance[node] = reach
            for arc in range(offsets[node], offsets[node + 1]):
                if targets[arc] not in distance:
                    heapq.heappush(heap, (reach + steps[kinds[arc]], targets[arc]))
    return distance


def _free_arcs(graph: Graph) -> tuple[Ints, Ints]:
    free = np.array([label.length == 0 and label.weight != 0 for label in graph.labels], bool)[graph.kind]
    return graph.source[free], graph.target[free]


def require_no_free_cycle(graph: Graph) -> None:
    source, target = _free_arcs(graph)
    if not len(source):
        return
    inside = on_cycles(graph.size, source, target)
    if inside.any():
        cycle = a_cycle(graph.size, source[inside], target[inside])[::-1]
        shown = " -> ".join(brief(graph.names[node], 30) for node in (cycle[-1], *cycle))
        raise InputError(
            f"The cycle {brief(shown, 300)} has length 0, so infinitely many walks would have one length. "
            "Give one of its arcs a positive length, or ignore the lengths."
        )


def free_order(graph: Graph) -> list[int]:
    """The nodes on free arcs, each after all those that its own free arcs lead to."""
    require_no_free_cycle(graph)
    sorter: TopologicalSorter[int] = TopologicalSorter()
    for source, target in zip(*(ends.tolist() for ends in _free_arcs(graph)), strict=True):
        sorter.add(source, target)
    return list(sorter.static_order())
