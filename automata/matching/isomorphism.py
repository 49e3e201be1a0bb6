"""The searches for a match between two digraphs, and for a pairing of the nodes of one.

A *match* is an isomorphism up to a potential, as `automata.matching.match` defines it. Let d be the least length of a
walk from the start. The *reduced length* of an arc is its length + d(source) − d(target), and no potential changes
it. So arcs are matched on reduced length and weight, exits are matched on d, and the potential is found afterwards.

A *pairing* splits the nodes into pairs, so that swapping the members of every pair keeps each arc, label and exit.
It is an isomorphism from a digraph to itself, and the same search finds it.

A search only proposes. `find_match` and `find_pairs` have `automata.matching.verify` check what they return.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from fractions import Fraction

import numpy as np

from automata.digraph.arrays import Ints
from automata.digraph.graph import Arc, Graph
from automata.digraph.lengths import distances
from automata.digraph.views.partition import Partition
from automata.matching.match import Match
from automata.matching.verify import describe, verify_match, verify_pairs
from automata.support.integers import brief, plural
from automata.support.limits import require

_SUBJECT = "Matching these digraphs"


def find_match(first: Graph, second: Graph) -> Match | str:
    """A checked match, or a sentence that says what rules one out.

    >>> from automata.problems.kinds import build_graph
    >>> from automata.tiles.tileset import TileSet
    >>> parts = build_graph(TileSet.from_parts("1,2"))
    >>> find_match(parts, build_graph(TileSet.parse("square,domino"))).node_map
    {'0': '0'}
    >>> find_match(parts, build_graph(TileSet.from_parts("1,2,3")))
    'The first digraph has 2 arcs and the second has 3.'
    """
    if difference := _difference_in_outline(first, second):
        return difference
    require(first.limits, "max_memory", 2000 * (len(first.source) + first.size), _SUBJECT)
    scale = math.lcm(*(label.length.denominator for label in first.labels + second.labels))
    ours = _Measured(first, scale)
    theirs = _Measured(second, scale)
    if Counter(ours.roles) != Counter(theirs.roles):
        return "The exits lie at different distances from the start."
    if surplus := Counter(ours.kinds) - Counter(theirs.kinds):
        arc = ours.arc(ours.kinds.index(next(iter(surplus))))
        return (
            f"The first digraph has more arcs than the second with the weight and the reduced length of "
            f"{describe(arc)}, and no potential changes either."
        )
    search = _Search(first, second, _numbered(ours.roles + theirs.roles), _numbered(ours.kinds + theirs.kinds))
    if (node := search.odd_one_out()) is not None:
        return (
            f"Node {brief(first.names[node])} of the first digraph has no counterpart: "
            "the walks into and out of it differ from those of each node left for it in the second."
        )
    their_arcs = theirs.in_order(np.arange(second.size))
    for image in search.isomorphisms():
        arc_pairs = sorted(zip(ours.in_order(image), their_arcs, strict=True))
        potential = _potential(ours, theirs, arc_pairs)
        if potential is None:
            continue
        match = Match(
            node_map={name: theirs.names[node] for name, node in zip(ours.names, image.tolist(), strict=True)},
            arc_map=tuple((ours.arc(a), theirs.arc(b)) for a, b in arc_pairs),
            potential={name: Fraction(potential[node], scale) for node, name in enumerate(theirs.names)},
        )
        verify_match(first, second, match)
        return match
    return "Every way of matching the nodes was ruled out: none keeps the arcs, their weights and a potential."


def find_pairs(graph: Graph) -> tuple[tuple[str, str], ...] | None:
    """A checked pairing, by name, if there is one. Barred nodes come before the others, and shorter names first.

    >>> from automata.api import build
    >>> find_pairs(build("h,C", m=1).interior()._graph)
    (('~0', '01'), ('~01', '0101'))
    """
    partners = find_partners(graph)
    if partners is None:
        return None
    names = list(graph.names)
    order = sorted(range(graph.size), key=lambda node: (not names[node].startswith("~"), len(names[node]), node))
    rank = np.argsort(order)
    pairs = tuple((names[node], names[partners[node]]) for node in order if rank[node] < rank[partners[node]])
    verify_pairs(graph, pairs)
    return pairs


def find_partners(graph: Graph) -> list[int] | None:
    """The number of each node's partner in a pairing, if there is one. It is not yet checked."""
    if graph.size % 2:
        return None
    search = _Search(graph, graph, np.tile(graph.is_exit, 2), np.tile(graph.kind, 2), swapping=True)
    return next((image.tolist() for image in search.isomorphisms()), None)


def _difference_in_outline(first: Graph, second: Graph) -> str | None:
    """What tells two digraphs apart before any arc is looked at."""
    sizes = {
        "node": (first.size, second.size),
        "arc": (len(first.source), len(second.source)),
        "exit": (len(first.exits), len(second.exits)),
        "start": (len(first.starts), len(second.starts)),
    }
    for noun, (ours, theirs) in sizes.items():
        if ours != theirs:
            return f"The first digraph has {plural(ours, noun)} and the second has {theirs:,}."
    if first.closed != second.closed:
        return "One digraph counts closed walks and the other does not."
    return None


def _numbered(values: Iterable[Hashable]) -> Ints:
    """A number for each value, the same for equal values."""
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(value, len(numbers)) for value in values], np.int64)


class _Measured:
    """One digraph, with its lengths multiplied by a ``scale`` that makes them whole, and what a match must keep.

    The *role* of a node is whether it is a start and, for an exit, its distance. The *kind* of an arc is its reduced
    length and its weight.
    """

    def __init__(self, graph: Graph, scale: int) -> None:
        self.graph = graph
        self.names = list(graph.names)
        self.arcs = list(graph.triples())
        label_lengths = [int(label.length * scale) for label in graph.labels]
        self.lengths = [label_lengths[label] for _, _, label in self.arcs]
        distance = distances(graph, label_lengths)
        starts = set(graph.starts)
        exit_distance = {node: distance.get(node, -1) for node in graph.exits}
        self.roles = [(node in starts, exit_distance.get(node)) for node in range(graph.size)]
        self.kinds: list[Hashable] = []
        for (source, target, label), length in zip(self.arcs, self.lengths, strict=True):
            # An arc that the start cannot reach has no reduced length; `_potential` settles it.
            reduced = length + distance[source] - distance[target] if source in distance else None
            self.kinds.append((reduced, graph.labels[label].weight))

    def arc(self, index: int) -> Arc:
        source, target, label = self.arcs[index]
        return Arc(self.names[source], self.names[target], *self.graph.labels[label])

    def in_order(self, image: Ints) -> list[int]:
        """The arcs, sorted by the images of their ends, so that matched arcs come in the same places."""
        keys = [
            (image[source], image[target], self.graph.labels[label].weight, length)
            for (source, target, label), length in zip(self.arcs, self.lengths, strict=True)
        ]
        return sorted(range(len(keys)), key=keys.__getitem__)


def _potential(ours: _Measured, theirs: _Measured, arc_pairs: list[tuple[int, int]]) -> dict[int, int] | None:
    """The potential on the second digraph that these pairs of arcs force, or None if they contradict each other.

    It is 0 at the starts and exits, and each pair says by how much it rises along an arc.
    """
    rises = defaultdict(list)
    for our_arc, their_arc in arc_pairs:
        source, target, _ = theirs.arcs[their_arc]
        rise = theirs.lengths[their_arc] - ours.lengths[our_arc]
        rises[source].append((target, rise))
        rises[target].append((source, -rise))
    potential: dict[int, int] = {}

    def spreads(zeros: Iterable[int]) -> bool:
        pending = list(zeros)
        potential.update(dict.fromkeys(pending, 0))
        while pending:
            node = pending.pop()
            for other, rise in rises[node]:
                if other not in potential:
                    potential[other] = potential[node] + rise
                    pending.append(other)
                elif potential[other] != potential[node] + rise:
                    return False
        return True

    if not spreads((*theirs.graph.starts, *theirs.graph.exits)):
        return None
    # A part that is joined to no start or exit may have its 0 anywhere.
    for node in range(theirs.graph.size):
        if node not in potential and not spreads([node]):
            return None
    return potential


class _Search:
    """The isomorphisms between two digraphs of one size that keep the ``roles`` of nodes and the ``kinds`` of arcs.

    Both arrays list the first digraph and then the second, and so does a `Partition` of their nodes into classes. It
    is refined until the nodes of a class have like arcs in and out, so an isomorphism must keep each class. Where a
    class leaves a choice, a node of each digraph is put in a class of their own, and the rest is refined again.

    With ``swapping`` the two are the same digraph, and only pairings are sought.
    """

    def __init__(self, first: Graph, second: Graph, roles: Ints, kinds: Ints, swapping: bool = False) -> None:
        self._size = first.size
        self._limits = first.limits
        self._swapping = swapping
        require(self._limits, "max_memory", 300 * (len(first.source) + first.size), _SUBJECT)
        self._source = np.append(first.source, second.source + first.size)
        self._target = np.append(first.target, second.target + first.size)
        self._kinds = kinds
        # Each arc is entered in both directions, so that arcs in tell nodes apart as arcs out do.
        sources = np.append(self._source, self._target)
        targets = np.append(self._target, self._source)
        self._root = Partition(roles, sources, targets, np.append(2 * kinds, 2 * kinds + 1))

    def odd_one_out(self) -> int | None:
        """A node of the first digraph whose class is smaller in the second, before any choice is made."""
        ours, theirs = self._class_sizes(self._root)
        too_many = ours > theirs
        surplus = np.flatnonzero(too_many[self._root.classes[: self._size]])
        return int(surplus[0]) if len(surplus) else None

    def isomorphisms(self) -> Iterator[Ints]:
        """Yield each isomorphism at least once, as the image of every node."""
        size = self._size
        tried = 0
        stack = [iter([self._root])]
        while stack:
            partition = next(stack[-1], None)
            if partition is None:
                stack.pop()
                continue
            tried += 1
            require(self._limits, "max_candidates", tried, _SUBJECT)
            require(self._limits, "max_memory", 48 * size * len(stack), _SUBJECT)
            our_sizes, their_sizes = self._class_sizes(partition)
            if (our_sizes != their_sizes).any():
                continue
            left = partition.classes[:size]
            right = partition.classes[size:]
            if self._swapping and not _could_be_paired(left, right):
                continue
            # Matching each class in order is right if no choice is left, and often when one is.
            image = np.empty(size, np.int64)
            image[np.argsort(left, kind="stable")] = np.argsort(right, kind="stable")
            is_wanted = not self._swapping or _is_swap(image)
            if is_wanted and self._keeps_arcs(image):
                yield image
            choices = our_sizes[left]
            if choices.max() > 1:
                node_with_fewest = int(np.where(choices > 1, choices, size + 1).argmin())
                stack.append(self._choices(partition, node_with_fewest))

    def _choices(self, partition: Partition, node: int) -> Iterator[Partition]:
        """The refined partition for each image that this node could have."""
        size = self._size
        for other in np.flatnonzero(partition.classes[size:] == partition.classes[node]).tolist():
            if self._swapping and other == node:
                continue
            refined = partition.singled_out([node, size + other])
            if not self._swapping:
                yield refined
                continue
            # A pairing that takes the node to the other takes the other back.
            shared = refined.classes[other]
            if shared == refined.classes[size + node]:
                is_settled = (refined.classes == shared).sum() == 2
                yield refined if is_settled else refined.singled_out([other, size + node])

    def _class_sizes(self, partition: Partition) -> tuple[Ints, Ints]:
        ours, theirs = np.split(partition.classes, 2)
        return np.bincount(ours, minlength=partition.count), np.bincount(theirs, minlength=partition.count)

    def _keeps_arcs(self, image: Ints) -> bool:
        in_second = np.append(image, np.arange(self._size))
        arcs = np.array([in_second[self._source], in_second[self._target], self._kinds])
        ours, theirs = np.split(arcs, 2, axis=1)
        return np.array_equal(ours[:, np.lexsort(ours)], theirs[:, np.lexsort(theirs)])


def _could_be_paired(left: Ints, right: Ints) -> bool:
    """The nodes that are in the same class in both copies must pair off within it, so their number there is even."""
    return not (np.bincount(left[left == right]) % 2).any()


def _is_swap(image: Ints) -> bool:
    """Whether the map moves every node, and is its own inverse."""
    nodes = np.arange(len(image))
    return bool((image != nodes).all() and (image[image] == nodes).all())
