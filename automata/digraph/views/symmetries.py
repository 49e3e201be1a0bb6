"""Starts that have the same closed walks, because a symmetry exchanges them.

A *leap* is a walk from a start to the next start that it meets. On a ring it is one way to fill a cell, from seam to
seam. A closed walk is a cycle of leaps, and it stays in one strong component. A *symmetry* pairs off the nodes of two
components, or of one with itself, so that leaps go to leaps of the same length and weight, with as many of each marked
tile. It may turn every leap round. The closed walks from two paired starts then pair off too, so one start is counted
and has the *share* 2.

Of the 16 seams of this torus, the turns and reflections leave 6. Marking the dominoes of one row leaves more:

>>> from automata.problems.kinds import build_graph
>>> from automata.tiles.board_set import read_board
>>> torus = build_graph(read_board("domino", rows=4, wrap="both").value)
>>> [int(np.count_nonzero(shares(leaps(torus, marks), least_work=0))) for marks in ([], [{"domino.1@0"}])]
[6, 11]

The search knows nothing of boards, and only guesses. `is_isomorphism` checks each guess, leap by leap.
"""

import random
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from automata.digraph.arrays import Ints, components, offsets_of, on_cycles, spans, stable_order
from automata.digraph.graph import Graph, Label
from automata.digraph.views.partition import hash_codes, scramble

# For each mark, the names of the tiles that it counts.
Marks = Sequence[Collection[str]]

# Following fewer arcs than this, from all the starts together, takes less time than looking for a symmetry.
_LEAST_WORK = 100_000
# The search for leaps may follow this many arcs for each that the digraph has. Python's work on a label counts as more.
_MOST_STEPS_AN_ARC = 200
_STEPS_FOR_A_LABEL = 50
_BYTES_PER_LEAP = 100
# The search of a component ends after this many guesses in a row that tell nothing new.
_IDLE_GUESSES = 6
_MOST_ROUNDS = 200


class Component(NamedTuple):
    """Arcs among the nodes 0, ..., size − 1. Two arcs are of one kind only if their labels are equal."""

    size: int
    source: Ints
    target: Ints
    kind: Ints

    def reversed(self) -> "Component":
        return self._replace(source=self.target, target=self.source)


def is_isomorphism(one: Component, other: Component, images: Ints) -> bool:
    """Whether sending each node u to ``images[u]`` pairs off the nodes of two digraphs, and their arcs by kind."""
    if len(images) != one.size or not np.array_equal(np.sort(images), np.arange(other.size)):
        return False
    moved = Component(other.size, images[one.source], images[one.target], one.kind)
    return np.array_equal(_sorted_arcs(moved), _sorted_arcs(other))


def _sorted_arcs(component: Component) -> Ints:
    ends = component.source.astype(np.int64) * component.size + component.target
    return np.stack([ends, component.kind])[:, np.lexsort((component.kind, ends))]


def mark_name(number: int) -> str:
    """How the mark in this place of the list is written in the words of `leaps`."""
    return str(number)


def leaps(graph: Graph, marks: Marks) -> Graph:
    """A digraph with the same closed walks from each start in turn, whose words hold only the marks.

    Its arcs are the leaps that lie on cycles. If those are too many, they are the digraph's own.
    """

    def marked(label: Label) -> Label:
        word = (mark_name(number) for number, names in enumerate(marks) for tile in label.tiles if tile in names)
        return label._replace(tiles=tuple(sorted(word)))

    graph = graph.with_arcs(on_cycles(graph.size, graph.source, graph.target))
    graph = graph.relabelled(map(marked, graph.labels))
    if len(graph.starts) == graph.size:
        return graph
    starts = np.array(graph.starts)
    place = np.full(graph.size, -1)
    place[starts] = np.arange(len(starts))
    # The walks that have yet to meet a start: where each began, where it is, and the number of its label.
    arcs = spans(graph.offsets, starts)
    origin, node, kind = place[graph.source[arcs]], graph.target[arcs], graph.kind[arcs]
    numbers = {label: number for number, label in enumerate(graph.labels)}
    steps_left = min(_MOST_STEPS_AN_ARC * len(graph.source), graph.limits.max_memory // _BYTES_PER_LEAP)
    found = []
    while True:
        ended = place[node] >= 0
        found.append(np.stack([origin[ended], place[node[ended]], kind[ended]]))
        if ended.all():
            break
        origin, node, kind = origin[~ended], node[~ended], kind[~ended]
        degrees = graph.offsets[node + 1] - graph.offsets[node]
        steps_left -= int(degrees.sum(dtype=np.int64)) + _STEPS_FOR_A_LABEL * len(numbers)
        if steps_left < 0:
            return graph
        arcs = spans(graph.offsets, node)
        origin, node = origin.repeat(degrees), graph.target[arcs]
        kind = _joined(numbers, kind.repeat(degrees), graph.kind[arcs])
    table = np.concatenate(found, axis=1)
    source, target, kind = table[:, stable_order(table[0])]
    ends = tuple(range(len(starts)))
    on_starts = replace(graph, names=graph.names.take(starts), source=source, target=target, starts=ends, exits=ends)
    return on_starts.relabelled(numbers, kind)


def _joined(numbers: dict[Label, int], first: Ints, second: Ints) -> Ints:
    """For each pair of labels, the number of the label of one after the other. New labels are added to ``numbers``."""
    labels = list(numbers)
    pairs, which = np.unique(first.astype(np.int64) * len(labels) + second, return_inverse=True)
    joined = []
    for pair in pairs.tolist():
        one, other = labels[pair // len(labels)], labels[pair % len(labels)]
        both = Label(tuple(sorted(one.tiles + other.tiles)), one.length + other.length, one.weight * other.weight)
        joined.append(numbers.setdefault(both, len(numbers)))
    kinds: Ints = np.array(joined, np.int64)[which]
    return kinds


def is_laborious(graph: Graph) -> bool:
    """Whether the closed walks from every start are enough work for a short cut to pay."""
    return len(graph.starts) * len(graph.source) > _LEAST_WORK


def shares(graph: Graph, least_work: int | None = None) -> Ints:
    """For each start of a digraph of `leaps`, how many starts it stands for: 0 if another stands for it.

    A component is left as it is if its arcs times its starts are fewer than ``least_work``.
    """
    # Nodes with the same number here are known to have the same closed walks.
    alike: Ints = np.arange(graph.size)
    chance = random.Random(0)
    seen: dict[int, tuple[Ints, Component, Ints]] = {}
    for nodes, component in _components(graph, _LEAST_WORK // 10 if least_work is None else least_work):
        idle = 0
        while idle < _IDLE_GUESSES:
            idle += 1
            component = component.reversed()
            fingerprint, order = _guessed_order(component, chance)
            other_nodes, other, other_order = seen.setdefault(fingerprint, (nodes, component, order))
            if other.size != component.size:
                continue
            images = other_order[np.argsort(order)]
            ours, theirs = alike[nodes], alike[other_nodes[images]]
            if (ours != theirs).any() and is_isomorphism(component, other, images):
                alike = _merged(alike, ours, theirs)
                idle = 0
    _, firsts, sizes = np.unique(alike[list(graph.starts)], return_index=True, return_counts=True)
    found = np.zeros(len(graph.starts), np.int64)
    found[firsts] = sizes
    return found


def _merged(classes: Ints, ones: Ints, others: Ints) -> Ints:
    """Each node's class, once each of some classes is joined to the other in the same place."""
    from scipy.sparse import csgraph, csr_array

    links = csr_array((np.ones(len(ones)), (ones, others)), shape=(len(classes), len(classes)))
    merged: Ints = csgraph.connected_components(links, directed=False)[1][classes]
    return merged


def _components(graph: Graph, least_work: float) -> Iterator[tuple[Ints, Component]]:
    """The nodes of each strong component that is worth a search, and its arcs."""
    component = components(graph.size, graph.source, graph.target)
    arcs = np.bincount(component[graph.source], minlength=graph.size)
    work = arcs * np.bincount(component[list(graph.starts)], minlength=graph.size)
    by_component, runs = stable_order(component), offsets_of(component, graph.size)
    for first in np.flatnonzero(work > least_work).tolist():
        nodes = by_component[runs[first] : runs[first + 1]]
        own = spans(graph.offsets, nodes)
        own = own[component[graph.target[own]] == first]
        source, target = (np.searchsorted(nodes, ends[own]) for ends in (graph.source, graph.target))
        yield nodes, Component(len(nodes), source, target, graph.kind[own])


def _guessed_order(component: Component, chance: random.Random) -> tuple[int, Ints]:
    """A fingerprint, and an order of the nodes. If two fingerprints agree, the orders very likely give an isomorphism.

    Each node has a hash, which takes in those of its neighbours round after round. When that tells no more nodes apart,
    one node of the largest class is singled out at random, until every node has a hash of its own.
    """
    from scipy.sparse import csr_array

    size, source, target, kind = component
    codes = hash_codes(2 * int(kind.max()) + 2, salt=0) | np.uint64(1)
    both_ways = (np.append(source, target), np.append(target, source))
    neighbours = csr_array((codes[np.append(2 * kind, 2 * kind + 1)], both_ways), shape=(size, size))
    hashes, classes = np.ones(size, np.uint64), 0
    for _ in range(_MOST_ROUNDS):
        hashes = scramble(hashes + neighbours @ hashes)
        values, members = np.unique(hashes, return_counts=True)
        if len(values) == size:
            break
        if len(values) == classes:
            largest = np.flatnonzero(hashes == values[members.argmax()])
            hashes[largest[chance.randrange(len(largest))]] ^= np.uint64(1)
        classes = len(values)
    return int(hashes.sum()), np.argsort(hashes, kind="stable")
