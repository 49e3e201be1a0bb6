"""Shortest distances from the starts, in exact integers."""

import heapq
from collections.abc import Sequence

from automata.digraph.graph import Graph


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
