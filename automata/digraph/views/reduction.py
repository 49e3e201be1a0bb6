"""The two views that shrink a digraph and leave its walk counts as they were.

Two nodes have the same *future* if both or neither are exits, and their arcs pair off with equal labels and with
targets that have the same future. The *quotient* merges such nodes. In the interior of h,C it merges the paper's pairs:

>>> from automata.digraph.views.interior import interior
>>> from automata.problems.kinds import build_graph
>>> from automata.tiles.tileset import TileSet
>>> quotient(interior(build_graph(TileSet.parse("h,C", m=1)))).members
{'0101': ('0101', '~01'), '~0': ('~0', '01')}

A node is *forced* if it has one arc out and is no start or exit. The *condensed* digraph absorbs each forced node into
the arcs that enter it, which then carry words:

>>> print(condense(build_graph(TileSet.from_displacements("-2,-1,1"))))
0 -F1-> ~001
~001 -Fbar1 F1-> 0
~001 -Fbar0-> 0
"""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from automata.digraph.arrays import (
    Flags,
    Ints,
    chain_ends,
    components,
    first_alike,
    next_nodes,
    running_totals,
    runs,
    spans,
    stable_order,
)
from automata.digraph.graph import Graph, Label
from automata.digraph.views.partition import Partition
from automata.support.limits import require

_PIECE = 1 << 16
_BYTES_PER_LETTER = 16


def same_futures(graph: Graph) -> Ints:
    """For each node, the first node with the same future: labels of arcs, and being an exit."""
    colours = graph.is_exit.astype(np.int64)
    if len(graph.starts) > 1:
        colours[list(graph.starts)] = 2 + np.arange(len(graph.starts))  # Merged starts would be counted once.
    for salt in itertools.count():
        first = first_alike(Partition(colours, graph.source, graph.target, graph.kind, salt).classes).astype(np.int64)
        if _alike(graph, first):
            break
    return first


def _alike(graph: Graph, first: Ints) -> bool:
    """Check exactly what the partition found by hashing."""
    degree = np.diff(graph.offsets)
    if (degree != degree[first]).any():
        return False
    merged = np.flatnonzero(first != np.arange(graph.size))
    # Nodes of one degree make a table, with a row of futures for each node.
    merged = merged[stable_order(degree[merged])]
    degrees, heads = np.unique(degree[merged], return_index=True)
    for width, (head, end) in zip(degrees.tolist(), itertools.pairwise([*heads.tolist(), len(merged)]), strict=True):
        step = _PIECE // (width + 1) + 1
        for row in range(head, end, step):
            nodes = merged[row : min(end, row + step)]
            arcs = graph.offsets[np.array([nodes, first[nodes]])][..., None] + np.arange(width)
            ours, theirs = np.sort(first[graph.target[arcs]] * len(graph.labels) + graph.kind[arcs])
            if not np.array_equal(ours, theirs):
                return False
    return True


def merge(graph: Graph, first: Ints) -> Graph:
    """Merge each node into the one that `same_futures` gives for it."""
    kept = first == np.arange(graph.size)
    return graph.induced(np.flatnonzero(kept), running_totals(kept)[first])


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
    ends, depths = chain_ends(graph.offsets, graph.target, forced)
    if forced[ends].any():
        # A ring of such nodes is a dead end. Its first node stays, to carry the loop.
        rings = np.unique(ends[forced[ends]])
        forced[components(graph.size, rings, graph.target[graph.offsets[rings]])[rings]] = False
        ends, depths = chain_ends(graph.offsets, graph.target, forced)

    entering = np.flatnonzero(~forced[graph.source] & forced[graph.target])
    entries, entry = np.unique(graph.target[entering], return_inverse=True)
    require(graph.limits, "max_memory", _BYTES_PER_LETTER * int(depths[entries].sum()), "The condensed digraph")
    tail_of, tails = _tails(graph, forced, entries, depths[entries])
    pairs, pair = np.unique(tail_of[entry] * len(graph.labels) + graph.kind[entering], return_inverse=True)
    chosen, kinds = np.divmod(pairs, len(graph.labels))
    letters = np.array([len(tail) for tail in tails], np.int64)[chosen].sum()
    require(graph.limits, "max_memory", _BYTES_PER_LETTER * int(letters), "The condensed digraph")
    join = _joiner(graph.labels)
    paths = (np.concatenate((kind, tails[tail])) for kind, tail in zip(kinds[:, None], chosen.tolist(), strict=True))
    labels = [*graph.labels, *map(join, paths)]
    new_target, new_kind = graph.target.copy(), graph.kind.copy()
    new_target[entering], new_kind[entering] = ends[entries][entry], pair + len(graph.labels)
    joined = replace(graph, target=new_target, kind=new_kind, labels=tuple(labels))
    return joined.induced(np.flatnonzero(~forced)).viewed("condense")


def _tails(graph: Graph, forced: Flags, entries: Ints, depths: Ints) -> tuple[Ints, list[Ints]]:
    """The sequences of kinds along the chains from these entries, without repeats, and which one each entry has."""
    bounds = running_totals(depths)
    nodes = np.empty(bounds[-1], np.int32)
    nodes[bounds[:-1]] = entries
    # The first ``known`` nodes of each chain are listed, and a jump of that many arcs gives as many again.
    jump, known = next_nodes(graph.offsets, graph.target, forced), 1
    while len(longer := np.flatnonzero(depths > known)):
        places = runs(bounds[longer], np.minimum(depths[longer] - known, known))
        nodes[places + known] = jump.take(nodes.take(places))
        jump, known = jump.take(jump), 2 * known
    kinds = graph.kind.take(graph.offsets.take(nodes))
    numbers: dict[bytes, int] = {}
    tail_of = [numbers.setdefault(kinds[a:b].tobytes(), len(numbers)) for a, b in itertools.pairwise(bounds.tolist())]
    return np.array(tail_of, np.int64), [np.frombuffer(tail, kinds.dtype) for tail in numbers]


def _joiner(labels: Sequence[Label]) -> Callable[[Ints], Label]:
    """A function that gives the label of a path from the kinds of its arcs."""
    letters = np.array([name for label in labels for name in label.tiles], object)
    bounds = running_totals(np.array([len(label.tiles) for label in labels], np.int64))
    one_each = all(len(label.tiles) == 1 for label in labels)

    def join(kinds: Ints) -> Label:
        tally = enumerate(np.bincount(kinds).tolist()) if len(labels) < len(kinds) else Counter(kinds.tolist()).items()
        uses = [(labels[kind], times) for kind, times in tally if times]
        unit = math.lcm(*(label.length.denominator for label, _ in uses))
        length = sum(label.length.numerator * (unit // label.length.denominator) * times for label, times in uses)
        word = letters[kinds if one_each else spans(bounds, kinds)].tolist()
        return Label(tuple(word), Fraction(length, unit), math.prod(label.weight**times for label, times in uses))

    return join
