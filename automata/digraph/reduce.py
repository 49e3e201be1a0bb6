"""The two views that shrink a digraph and leave its walk counts as they were."""

import itertools
import math
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import numpy as np

from automata.digraph.arrays import Ints, components, spans
from automata.digraph.graph import Graph, Label
from automata.digraph.partition import Partition
from automata.support.limits import require


def same_futures(graph: Graph) -> Ints:
    """For each node, the first node with the same future: labels of arcs, and being an exit."""
    colours = graph.is_exit.astype(np.int64)
    if len(graph.starts) > 1:
        colours[list(graph.starts)] = 2 + np.arange(len(graph.starts))  # Merged starts would be counted once.
    for salt in itertools.count():
        classes = Partition(colours, graph.source, graph.target, graph.kind, salt).classes
        first: Ints = np.unique(classes, return_index=True)[1][classes]
        if _alike(graph, first):
            break
    return first


def _alike(graph: Graph, first: Ints) -> bool:
    """Check exactly what the partition found by hashing."""
    degree = np.diff(graph.offsets)
    if (degree != degree[first]).any():
        return False
    merged = np.flatnonzero(first != np.arange(graph.size))
    owner = np.repeat(merged, degree[merged])
    sides = []
    for nodes in (merged, first[merged]):
        arcs = spans(graph.offsets, nodes)
        futures = first[graph.target[arcs]] * len(graph.labels) + graph.kind[arcs]
        sides.append(futures[np.lexsort((futures, owner))])
    return np.array_equal(*sides)


def merge(graph: Graph, first: Ints) -> Graph:
    """Merge each node into the one that `same_futures` gives for it."""
    kept, number = np.unique(first, return_inverse=True)
    return graph.induced(kept, number)


def quotient(graph: Graph) -> Graph:
    """Merge the nodes that have the same future, and record who was merged with whom."""
    first = same_futures(graph)
    merged = np.flatnonzero(first != np.arange(graph.size)).tolist()
    require(graph.limits, "max_memory", len(merged) * (300 + 2 * graph.names.longest()), "The quotient")
    members = {name: list(others) for name, others in graph.members.items()}
    for node in merged:
        name, head = graph.names[node], graph.names[first[node]]
        members.setdefault(head, [head]).extend(members.pop(name, [name]))
    frozen = {name: tuple(others) for name, others in members.items()}
    return replace(merge(graph, first), members=frozen).viewed("quotient")


def condense(graph: Graph) -> Graph:
    """Absorb each node with one arc out into the arcs that enter it, sparing the start and the exits."""
    forced = (np.diff(graph.offsets) == 1) & ~graph.is_exit
    forced[list(graph.starts)] = False
    # A ring of such nodes is a dead end. One of them stays, to carry the loop.
    inner = forced[graph.source] & forced[graph.target]
    source, target = graph.source[inner], graph.target[inner]
    component = components(graph.size, source, target)
    ring = source[component[source] == component[target]]
    forced[ring[np.unique(component[ring], return_index=True)[1]]] = False

    entering = np.flatnonzero(~forced[graph.source] & forced[graph.target])
    entries, entry = np.unique(graph.target[entering], return_inverse=True)
    ends, tail_of, tails = _follow(graph, forced, entries)
    pairs, pair = np.unique(tail_of[entry] * len(graph.labels) + graph.kind[entering], return_inverse=True)
    labels = list(graph.labels)
    letters = 0
    for code in pairs.tolist():
        tail, kind = divmod(code, len(graph.labels))
        labels.append(_joined(graph, (kind, *tails[tail])))
        letters += len(tails[tail])
        require(graph.limits, "max_memory", 16 * letters, "The condensed digraph")
    new_target, new_kind = graph.target.copy(), graph.kind.copy()
    new_target[entering], new_kind[entering] = ends[entry], pair + len(graph.labels)
    joined = replace(graph, target=new_target, kind=new_kind, labels=tuple(labels))
    return joined.induced(np.flatnonzero(~forced)).viewed("condense")


def _follow(graph: Graph, forced: Ints, entries: Ints) -> tuple[Ints, Ints, list[tuple[int, ...]]]:
    """From each entry, the node where its chain ends and the number of the chain's sequence of kinds."""
    arc = graph.offsets[:-1][forced]
    onward, kinds = np.full(graph.size, -1, np.int32), np.zeros(graph.size, np.int32)
    onward[forced], kinds[forced] = graph.target[arc], graph.kind[arc]
    next_node, next_kind = onward.data, kinds.data
    tails: dict[tuple[int, ...], int] = {}
    ends, numbers = [], []
    letters = 0
    for node in entries.tolist():
        tail = []
        while next_node[node] >= 0:
            tail.append(next_kind[node])
            node = next_node[node]
        ends.append(node)
        numbers.append(tails.setdefault(tuple(tail), len(tails)))
        letters += len(tail)
        require(graph.limits, "max_memory", 16 * letters, "The condensed digraph")
    return np.array(ends, np.int32), np.array(numbers, np.int64), list(tails)


def _joined(graph: Graph, kinds: tuple[int, ...]) -> Label:
    tally = Counter(kinds)
    uses = [(graph.labels[kind], times) for kind, times in tally.items()]
    words = {kind: graph.labels[kind].tiles for kind in tally}
    return Label(
        tuple(itertools.chain.from_iterable(map(words.__getitem__, kinds))),
        sum((label.length * times for label, times in uses), Fraction(0)),
        math.prod(label.weight**times for label, times in uses),
    )
