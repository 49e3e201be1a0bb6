"""Closed walks as open ones, and several digraphs as one.

A walk is *closed* if it ends at its own start. It then stays in that start's *strong component*: the nodes that can be
reached from there and can get back. So give each start a *copy* of its component, and count open walks in the copies.

>>> from fractions import Fraction
>>> from automata.digraph.graph import assemble
>>> from automata.digraph.names import ListedNames
>>> step = Label(("S",), Fraction(1), 1)
>>> cycle = assemble(ListedNames("ab"), [(0, 1, step), (1, 0, step)], starts=[0, 1], exits=[0, 1])
>>> (copied,) = Copies(cycle)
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
from automata.digraph.views.symmetries import Marks, is_laborious, leaps, shares
from automata.support.limits import require

FROM_EACH_START = "Counting from each start"
# The arrays of a copy, those that index them while it is made, and the matrix that counts on it.
_BYTES_PER_ARC = 100


class Copies:
    """Digraphs of about ``most_arcs`` arcs whose walks, taken together, are this one's closed walks.

    Each start gets its own copy of its strong component, in which it is the only exit. If only some ``marks`` are to be
    read from the words, the starts that a symmetry exchanges have one copy between them. Its start is then listed once
    for each of them, so the next step must be one that gives each start an arc, as `together` does.
    """

    def __init__(self, graph: Graph, marks: Marks | None = None, most_arcs: float = math.inf) -> None:
        self._graph = graph
        self._component = component = components(graph.size, graph.source, graph.target)
        inside = np.flatnonzero(component[graph.source] == component[graph.target])
        self._arcs = inside[np.argsort(component[graph.source[inside]], kind="stable")]
        self._arc_runs = offsets_of(component[graph.source[inside]], graph.size)
        self._nodes, self._node_runs = np.argsort(component, kind="stable"), offsets_of(component, graph.size)
        self._place = np.argsort(self._nodes) - self._node_runs[component]
        starts = np.array(graph.starts)
        self._share = np.zeros(graph.size, np.int64)
        self._share[starts] = 1 if marks is None or not is_laborious(graph) else shares(leaps(graph, marks))
        starts = starts[self._share[starts] > 0]
        arcs_so_far = np.cumsum(np.diff(self._arc_runs)[component[starts]] + 1, dtype=np.int64)
        memory = min(most_arcs, int(arcs_so_far[-1])) * _BYTES_PER_ARC
        require(graph.limits, "max_memory", memory, "Following the closed walks from every start at once")
        self._groups = np.split(starts, np.flatnonzero(np.diff(arcs_so_far // most_arcs)) + 1)

    def __len__(self) -> int:
        return len(self._groups)

    def __iter__(self) -> Iterator[Graph]:
        return map(self._copied, self._groups)

    def _copied(self, roots: Ints) -> Graph:
        graph, own, place = self._graph, self._component[roots], self._place
        sizes = np.diff(self._node_runs)[own]
        firsts: Ints = np.cumsum(sizes) - sizes
        arcs, shifts = self._arcs[spans(self._arc_runs, own)], np.repeat(firsts, np.diff(self._arc_runs)[own])
        ends = firsts + place[roots]
        return replace(
            graph,
            names=graph.names.take(self._nodes[spans(self._node_runs, own)]),
            source=place[graph.source[arcs]] + shifts,
            target=place[graph.target[arcs]] + shifts,
            starts=tuple(ends.repeat(self._share[roots]).tolist()),
            exits=tuple(ends.tolist()),
            closed=False,
            max_order=graph.max_order if len(self) == 1 else None,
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
