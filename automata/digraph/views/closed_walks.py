"""Closed walks as open ones, and several digraphs as one.

A walk is *closed* if it ends at its own start. It then stays in that start's *strong component*: the nodes that can be
reached from there and can get back. So give each start a *copy* of its component, and count open walks in the copies.

>>> from fractions import Fraction
>>> from automata.digraph.graph import assemble
>>> from automata.digraph.names import ListedNames
>>> step = Label(("S",), Fraction(1), 1)
>>> cycle = assemble(ListedNames("ab"), [(0, 1, step), (1, 0, step)], starts=[0, 1], exits=[0, 1])
>>> (copied,) = copies(cycle)
>>> list(copied.names), copied.starts, copied.exits
(['a', 'b', 'a', 'b'], (0, 3), (0, 3))
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from automata.digraph.arrays import Ints, components, offsets_of, spans
from automata.digraph.graph import Graph, Label
from automata.digraph.names import SlotNames
from automata.support.limits import require

# The arrays of a copy, those that index them while it is made, and the matrix that counts on it.
_BYTES_PER_ARC = 100


def copies(graph: Graph, most_arcs: float = math.inf) -> Iterator[Graph]:
    """Digraphs of about ``most_arcs`` arcs whose walks, taken together, are this one's closed walks.

    Each start gets its own copy of its strong component, in which it is the only exit.
    """
    component = components(graph.size, graph.source, graph.target)
    inside = np.flatnonzero(component[graph.source] == component[graph.target])
    inside = inside[np.argsort(component[graph.source[inside]], kind="stable")]
    nodes = np.argsort(component, kind="stable")
    node_runs, arc_runs = offsets_of(component, graph.size), offsets_of(component[graph.source[inside]], graph.size)
    place = np.argsort(nodes) - node_runs[component]
    starts = np.array(graph.starts)
    arcs_so_far = np.cumsum(np.diff(arc_runs)[component[starts]] + 1, dtype=np.int64)
    memory = min(most_arcs, int(arcs_so_far[-1])) * _BYTES_PER_ARC
    require(graph.limits, "max_memory", memory, "Following the closed walks from every start at once")
    for roots in np.split(starts, np.flatnonzero(np.diff(arcs_so_far // most_arcs)) + 1):
        own = component[roots]
        sizes = np.diff(node_runs)[own]
        firsts: Ints = np.cumsum(sizes) - sizes
        arcs, shifts = inside[spans(arc_runs, own)], np.repeat(firsts, np.diff(arc_runs)[own])
        ends = tuple((firsts + place[roots]).tolist())
        yield replace(
            graph,
            names=graph.names.take(nodes[spans(node_runs, own)]),
            source=place[graph.source[arcs]] + shifts,
            target=place[graph.target[arcs]] + shifts,
            starts=ends,
            exits=ends,
            closed=False,
            max_order=graph.max_order if len(roots) == len(starts) else None,
        ).relabelled(graph.labels, graph.kind[arcs])


def together(like: Graph, parts: Sequence[Graph]) -> Graph:
    """One start, with one empty walk and every other walk of each part. The nodes are only numbered."""
    size, exits = 1, [0]
    labels: list[Label] = []
    first_arcs, later_arcs = [np.zeros((3, 0), np.int32)], []
    for part in parts:
        arcs = np.stack([part.source + size, part.target + size, part.kind + len(labels)])
        from_the_start = arcs[:, spans(part.offsets, np.array(part.starts))]
        from_the_start[0] = 0
        first_arcs.append(from_the_start)
        later_arcs.append(arcs)
        exits += [node + size for node in part.exits]
        size += part.size
        labels += part.labels
    source, target, kind = np.concatenate(first_arcs + later_arcs, axis=1)
    names = SlotNames(np.arange(size, dtype=np.uint64))
    joined = replace(like, names=names, source=source, target=target, kind=kind, starts=(0,), exits=tuple(exits))
    return replace(joined, closed=False, max_order=None, members={}).relabelled(labels)
