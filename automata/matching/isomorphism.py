"""The search for an isomorphism up to a potential.

With d the distance from the start, an arc's reduced length, length + d(source) − d(target), is the
same under every potential. So arcs are matched on reduced length and weight, and exits on d.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from fractions import Fraction

import numpy as np

from automata.digraph.arrays import Ints
from automata.digraph.graph import Arc, Graph
from automata.digraph.lengths import distances
from automata.matching.certificate import Match
from automata.matching.search import Search
from automata.matching.verify import describe, verify_match
from automata.support.integers import brief, plural
from automata.support.limits import require


class _Side:
    """One digraph with its lengths in whole units, and what a potential cannot change about it."""

    def __init__(self, graph: Graph, scale: int) -> None:
        self.graph, self.names = graph, list(graph.names)
        self.lengths = [int(label.length * scale) for label in graph.labels]
        self.arcs = list(graph.triples())
        distance = distances(graph, self.lengths)
        starts, exits = set(graph.starts), set(graph.exits)
        self.colours = [(n in starts, distance.get(n, -1) if n in exits else None) for n in range(graph.size)]
        # An arc that the start cannot reach has no reduced length; `_potential` settles it.
        self.kinds = [
            (self.lengths[k] + distance[u] - distance[v] if u in distance else None, graph.labels[k].weight)
            for u, v, k in self.arcs
        ]

    def arc(self, index: int) -> Arc:
        source, target, kind = self.arcs[index]
        return Arc(self.names[source], self.names[target], *self.graph.labels[kind])

    def in_order(self, rename: Ints) -> list[int]:
        """The arcs, sorted so that those matched by a node map come in the same places."""
        keys = [(rename[u], rename[v], self.graph.labels[k].weight, self.lengths[k]) for u, v, k in self.arcs]
        return sorted(range(len(keys)), key=keys.__getitem__)


def find_match(first: Graph, second: Graph) -> Match | str:
    """A checked isomorphism up to a potential, or a sentence that says what rules one out."""
    for noun, size in (("node", lambda g: g.size), ("arc", lambda g: len(g.source)), ("exit", lambda g: len(g.exits))):
        if size(first) != size(second):
            return f"The first digraph has {plural(size(first), noun)} and the second has {size(second):,}."
    if len(first.starts) != len(second.starts):
        return f"The first digraph has {plural(len(first.starts), 'start')} and the second has {len(second.starts):,}."
    if first.closed != second.closed:
        return "One digraph counts closed walks and the other does not."
    require(first.limits, "max_memory", 2000 * (len(first.source) + first.size), "Matching these digraphs")
    scale = math.lcm(*(label.length.denominator for label in first.labels + second.labels))
    ours, theirs = _Side(first, scale), _Side(second, scale)
    if Counter(ours.colours) != Counter(theirs.colours):
        return "The exits lie at different distances from the start."
    if surplus := Counter(ours.kinds) - Counter(theirs.kinds):
        arc = ours.arc(ours.kinds.index(next(iter(surplus))))
        return (
            f"The first digraph has more arcs than the second with the weight and the reduced length of "
            f"{describe(arc)}, and no potential changes either."
        )
    search = Search(first, second, _numbered(ours.colours + theirs.colours), _numbered(ours.kinds + theirs.kinds))
    if (node := search.odd_one_out()) is not None:
        return (
            f"Node {brief(first.names[node])} of the first digraph has no counterpart: "
            "the walks into and out of it differ from those of each node left for it in the second."
        )
    for image in search.bijections():
        pairs = sorted(zip(ours.in_order(image), theirs.in_order(np.arange(second.size)), strict=True))
        potential = _potential(ours, theirs, pairs)
        if potential is not None:
            match = Match(
                {name: theirs.names[node] for name, node in zip(ours.names, image.tolist(), strict=True)},
                tuple((ours.arc(a), theirs.arc(b)) for a, b in pairs),
                {name: Fraction(potential[node], scale) for node, name in enumerate(theirs.names)},
            )
            verify_match(first, second, match)
            return match
    return "Every way of matching the nodes was ruled out: none keeps the arcs, their weights and a potential."


def _numbered(values: Iterable[Hashable]) -> Ints:
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(value, len(numbers)) for value in values], np.int64)


def _potential(ours: _Side, theirs: _Side, pairs: list[tuple[int, int]]) -> dict[int, int] | None:
    """Spread the potential along the matched arcs, from the nodes where it must be 0."""
    rises = defaultdict(list)
    for a, b in pairs:
        source, target, kind = theirs.arcs[b]
        rise = theirs.lengths[kind] - ours.lengths[ours.arcs[a][2]]
        rises[source].append((target, rise))
        rises[target].append((source, -rise))
    potential = dict.fromkeys((*theirs.graph.starts, *theirs.graph.exits), 0)
    pending = list(potential)
    for root in range(theirs.graph.size + 1):
        while pending:
            node = pending.pop()
            for other, rise in rises[node]:
                if other not in potential:
                    pending.append(other)
                if potential.setdefault(other, potential[node] + rise) != potential[node] + rise:
                    return None
        if root not in potential:
            potential[root], pending = 0, [root]
    return potential
