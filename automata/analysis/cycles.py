"""Inner cycles, common nodes, and the recurrence that a paper would derive from them.

An *inner cycle* is a cycle that avoids the start, so it can be repeated inside one metatile. A *common node* lies on
every inner cycle.
"""

from collections import defaultdict
from collections.abc import Iterator
from graphlib import TopologicalSorter
from itertools import pairwise, product

import numpy as np
from flint import fmpq, fmpq_poly

from automata.digraph.arrays import Flags, Ints, a_cycle, on_cycles
from automata.digraph.graph import Graph, Label


def inner_arcs(graph: Graph, *avoiding: int) -> tuple[Ints, Ints]:
    """The sources and targets of the arcs on cycles that avoid the start and these nodes."""
    allowed: Flags = ~np.isin(np.arange(graph.size), (graph.start, *avoiding))
    arcs = allowed[graph.source] & allowed[graph.target]
    source, target = graph.source[arcs], graph.target[arcs]
    inside = on_cycles(graph.size, source, target)
    return source[inside], target[inside]


def inner_cycles(graph: Graph) -> Iterator[tuple[list[int], tuple[Label, ...]]]:
    """Each simple cycle that avoids the start, as its nodes and the labels of its arcs."""
    import networkx

    network = networkx.DiGraph(zip(*(ends.tolist() for ends in inner_arcs(graph)), strict=True))
    for cycle in networkx.simple_cycles(network):
        first = cycle.index(min(cycle))
        nodes = cycle[first:] + cycle[:first]
        steps = ([label for label, to in graph.leaving(u) if to == v] for u, v in pairwise([*nodes, nodes[0]]))
        yield from ((nodes, labels) for labels in product(*steps))


def common_nodes(graph: Graph) -> list[int]:
    """The nodes that lie on every inner cycle, of which there must be at least one."""
    candidates = a_cycle(graph.size, *inner_arcs(graph))
    while candidates:
        node = candidates[len(candidates) // 2]
        source, target = inner_arcs(graph, node)
        if not len(source):
            return _also_common(graph, node)
        # A common node lies on this other cycle too.
        other = set(a_cycle(graph.size, source, target))
        candidates = [candidate for candidate in candidates if candidate in other]
    return []


def _also_common(graph: Graph, common: int) -> list[int]:
    """Cut at one common node, the cycles are the paths of an acyclic digraph. No arc skips a common node."""
    arcs = list(zip(*(ends.tolist() for ends in inner_arcs(graph)), strict=True))
    sorter: TopologicalSorter[int] = TopologicalSorter({common: []})
    for source, target in arcs:
        if target != common:
            sorter.add(target, source)
    place = {node: index for index, node in enumerate(sorter.static_order())}
    furthest = [0] * len(place)
    for source, target in arcs:
        furthest[place[source]] = max(furthest[place[source]], place[target] or len(place))
    found = []
    reach = 0
    for node, index in place.items():
        if reach <= index:
            found.append(node)
        reach = max(reach, furthest[index])
    return sorted(found)


def cycle_sums(graph: Graph, common: int | None, scale: int) -> tuple[fmpq_poly, fmpq_poly, fmpq_poly]:
    """Σ weight·x^(scale·length) over the inner cycles, the outer cycles and the common circuits.

    An outer cycle passes through the start and avoids the common node; a circuit passes through
    both. Without those two nodes the digraph is acyclic, so the sums need no list of the cycles.
    """
    ends = {graph.start, common}
    sorter: TopologicalSorter[int] = TopologicalSorter()
    for source, target, _ in graph.triples():
        sorter.add(source)
        if source not in ends and target not in ends:
            sorter.add(target, source)
    order = [node for node in sorter.static_order() if node not in ends]

    def paths_from(origin: int) -> dict[int, fmpq_poly]:
        sums: dict[int, fmpq_poly] = defaultdict(fmpq_poly)
        for node in (origin, *order):
            so_far = fmpq_poly([1]) if node == origin else sums.pop(node, fmpq_poly())
            for label, target in graph.leaving(node):
                sums[target] += so_far.left_shift(int(label.length * scale)) * fmpq(*label.weight.as_integer_ratio())
        return sums

    outward = paths_from(graph.start)
    if common is None:
        return fmpq_poly(), outward[graph.start], fmpq_poly()
    onward = paths_from(common)
    return onward[common], outward[graph.start], outward[common] * onward[graph.start]
