"""The checker. It is plain code that reads only the digraphs and the certificate, and trusts no search.

It checks three kinds of claim, and raises `CertificateError` with the reason if one is wrong.

- A *pairing* splits the nodes into pairs whose members can be swapped.
- A *match* is an isomorphism up to a potential.
- A *reduction* gives a smaller digraph with the same walks. It merges nodes, and leaves out *links*: nodes that have
  one arc out and are no exit.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import chain, repeat

import numpy as np

from automata.digraph.graph import Arc, Graph, Weight
from automata.matching.match import Match
from automata.support.errors import CertificateError
from automata.support.integers import brief
from automata.tiles.words import Word, format_word

# An arc as a tuple, with its length in lowest terms. It is far quicker to compare than an `Arc`.
Row = tuple[str, str, Word, tuple[int, int], Weight]


def demand(condition: object, reason: str) -> None:
    if not condition:
        raise CertificateError(reason)


def describe(arc: Arc) -> str:
    facts = [brief(format_word(arc.tiles)), f"length {brief(arc.length)}", f"weight {brief(arc.weight)}"]
    return f"{brief(arc.source)} -> {brief(arc.target)} ({', '.join(filter(None, facts))})"


def same_arcs(actual: Iterable[Arc], claimed: Iterable[Arc], where: str) -> None:
    """The two lists hold the same arcs, each equally often."""
    _same_rows(map(_row, actual), map(_row, claimed), where)


def _row(arc: Arc) -> Row:
    return arc.source, arc.target, arc.tiles, arc.length.as_integer_ratio(), arc.weight


def _rows(graph: Graph, names: Sequence[str]) -> Iterator[Row]:
    """The arcs of a digraph whose nodes have these names."""
    labels = [(label.tiles, label.length.as_integer_ratio(), label.weight) for label in graph.labels]
    return ((names[source], names[target], *labels[kind]) for source, target, kind in graph.triples())


def _same_rows(actual: Iterable[Row], claimed: Iterable[Row], where: str) -> None:
    have, want = Counter(actual), Counter(claimed)
    if dict(have) == dict(want):
        return
    for extra, fault in ((want - have, f"is not in {where}"), (have - want, f"of {where} is not accounted for")):
        for source, target, tiles, length, weight in extra:
            raise CertificateError(
                f"The arc {describe(Arc(source, target, tiles, Fraction(*length), weight))} {fault}."
            )


def verify_pairs(graph: Graph, pairs: Iterable[tuple[str, str]]) -> None:
    """Swapping the members of every pair keeps arcs, labels and exits, and moves every node.

    >>> from automata.api import build
    >>> interior = build("h,C", m=1).interior()._graph
    >>> verify_pairs(interior, [("~0", "01"), ("~01", "0101")])
    >>> verify_pairs(interior, [("~0", "~01"), ("01", "0101")])
    Traceback (most recent call last):
    automata.support.errors.CertificateError: The exit 01 is paired with a node that is no exit.
    """
    swaps = [swap for a, b in pairs for swap in ((a, b), (b, a))]
    names = list(graph.names)
    demand(sorted(a for a, _ in swaps) == sorted(names), "The pairs do not hold each node exactly once.")
    partner = dict(swaps)
    exits = {names[node] for node in graph.exits}
    for name in sorted(exits):
        demand(partner[name] in exits, f"The exit {brief(name)} is paired with a node that is no exit.")
    swapped = [partner[name] for name in names]
    _same_rows(_rows(graph, names), _rows(graph, swapped), "the digraph, once the pairs are swapped")


def verify_match(first: Graph, second: Graph, match: Match) -> None:
    """The two digraphs have equally many walks of every length.

    >>> from automata.api import build
    >>> graph = build("square,domino")._graph
    >>> arcs = tuple((arc, arc) for arc in graph.arcs())
    >>> verify_match(graph, graph, Match({"0": "0"}, arcs, {"0": Fraction(0)}))
    >>> verify_match(graph, graph, Match({"0": "0"}, arcs, {"0": Fraction(1)}))
    Traceback (most recent call last):
    automata.support.errors.CertificateError: The potential is not 0 at 0, where walks begin or end.
    """
    image = match.node_map
    potential = match.potential
    ours = list(first.names)
    theirs = list(second.names)
    demand(image.keys() == set(ours), "The node map does not cover just the nodes of the first digraph.")
    demand(Counter(image.values()) == Counter(theirs), "The node map is no bijection onto the second digraph.")
    demand(potential.keys() == set(theirs), "The potential is not given on just the nodes of the second digraph.")
    starts = {theirs[node] for node in second.starts}
    exits = {theirs[node] for node in second.exits}
    demand(first.closed == second.closed, "One digraph counts closed walks and the other does not.")
    demand({image[ours[node]] for node in first.starts} == starts, "The start is not mapped to the start.")
    demand({image[ours[node]] for node in first.exits} == exits, "The exits are not mapped to the exits.")
    for name in (*sorted(starts), *sorted(exits)):
        demand(potential[name] == 0, f"The potential is not 0 at {brief(name)}, where walks begin or end.")
    _same_rows(_rows(first, ours), (_row(a) for a, _ in match.arc_map), "the first digraph")
    _same_rows(_rows(second, theirs), (_row(b) for _, b in match.arc_map), "the second digraph")
    for a, b in match.arc_map:
        if (image[a.source], image[a.target]) != (b.source, b.target):
            fault = "do not join matched nodes"
        elif a.weight != b.weight:
            fault = "differ in weight"
        elif b.length - a.length != potential[b.target] - potential[b.source]:
            fault = "do not differ in length as the potential does"
        else:
            continue
        raise CertificateError(f"The arcs {describe(a)} and {describe(b)} {fault}.")


def verify_reduction(whole: Graph, small: Graph, merged: Mapping[str, str]) -> None:
    """Walks of ``whole`` and of ``small`` correspond one to one, with the same tiles, lengths and weights.

    ``merged`` sends some nodes of the first to nodes of the second. Any other node that a walk meets
    must have one arc out and be no exit.
    """
    kept = {}
    for name, image in merged.items():
        node, target = whole.names.find(name), small.names.find(image)
        if node is None or target is None:
            raise CertificateError(f"There is no node {brief(name if node is None else image)}.")
        if whole.is_exit[node] != small.is_exit[target]:
            raise CertificateError(f"Only one of {brief(name)} and {brief(image)} is an exit.")
        kept[node] = target
    demand(kept.get(whole.start) == small.start, "The start is not mapped to the start.")
    is_link = (np.diff(whole.offsets) == 1) & ~whole.is_exit
    is_link[list(kept)] = False
    # For each arc, the arc that a walk must take next if it ends at a link, and otherwise −1.
    following = np.where(is_link[whole.target], whole.offsets[whole.target], -1).data
    names = list(small.names)
    claimed: dict[str, list[Row]] = {name: [] for name in names}
    demand(len(claimed) == len(names), "Two nodes have one name.")
    for row in _rows(small, names):
        claimed[row[0]].append(row)
    offsets = whole.offsets.data
    targets = whole.target.data
    kinds = whole.kind.data
    for node, image_node in kept.items():
        followed = []
        for arc in range(offsets[node], offsets[node + 1]):
            path = []
            for _ in repeat(None, whole.size):  # A longer path would be going round a ring of links.
                path.append(kinds[arc])
                if (after := following[arc]) < 0:
                    break
                arc = after
            if after >= 0 or targets[arc] not in kept:
                raise CertificateError(f"The node {brief(whole.names[targets[arc]])} is left out, but is no mere link.")
            followed.append((names[image_node], names[kept[targets[arc]]], *_along(whole, path)))
        _same_rows(followed, claimed[names[image_node]], "the digraph of the tiles")


def _along(graph: Graph, kinds: list[int]) -> tuple[Word, tuple[int, int], Weight]:
    """The tiles, the length and the weight of a path whose arcs are of these kinds."""
    weight: Weight = 1
    # The length is above/below. Fractions would be reduced at each step, which is slow.
    above, below = 0, 1
    words = {}
    for kind, times in Counter(kinds).items():
        words[kind], length, factor = graph.labels[kind]
        above = above * length.denominator + times * length.numerator * below
        below *= length.denominator
        weight *= factor**times
    word = tuple(chain.from_iterable(map(words.__getitem__, kinds)))
    return word, Fraction(above, below).as_integer_ratio(), weight
