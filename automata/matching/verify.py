"""The checker. It is plain code that reads only the digraphs and the certificate, and trusts no search."""

from collections import Counter
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import chain

from automata.digraph.graph import Arc, Graph, Label, Weight
from automata.matching.certificate import Match
from automata.support.errors import CertificateError
from automata.support.integers import brief
from automata.tiles.words import format_word


def demand(condition: object, reason: str) -> None:
    if not condition:
        raise CertificateError(reason)


def describe(arc: Arc) -> str:
    facts = [brief(format_word(arc.tiles)), f"length {brief(arc.length)}", f"weight {brief(arc.weight)}"]
    return f"{brief(arc.source)} -> {brief(arc.target)} ({', '.join(filter(None, facts))})"


def same_arcs(actual: Iterable[Arc], claimed: Iterable[Arc], where: str) -> None:
    have, want = Counter(actual), Counter(claimed)
    if dict(have) == dict(want):
        return
    for arc in want - have:
        raise CertificateError(f"The arc {describe(arc)} is not in {where}.")
    for arc in have - want:
        raise CertificateError(f"The arc {describe(arc)} of {where} is not accounted for.")


def verify_pairs(graph: Graph, pairs: Iterable[tuple[str, str]]) -> None:
    """Swapping the members of every pair keeps arcs, labels and exits, and moves every node."""
    swaps = [swap for a, b in pairs for swap in ((a, b), (b, a))]
    demand(Counter(a for a, _ in swaps) == Counter(graph.names), "The pairs do not hold each node exactly once.")
    partner = dict(swaps)
    exits = {graph.names[node] for node in graph.exits}
    for name in sorted(exits):
        demand(partner[name] in exits, f"The exit {brief(name)} is paired with a node that is no exit.")
    arcs = list(graph.arcs())
    swapped = (Arc(partner[a.source], partner[a.target], a.tiles, a.length, a.weight) for a in arcs)
    same_arcs(arcs, swapped, "the digraph, once the pairs are swapped")


def verify_match(first: Graph, second: Graph, match: Match) -> None:
    """The two digraphs have equally many walks of every length."""
    image, potential = match.node_map, match.potential
    demand(image.keys() == set(first.names), "The node map does not cover just the nodes of the first digraph.")
    demand(Counter(image.values()) == Counter(second.names), "The node map is no bijection onto the second digraph.")
    demand(potential.keys() == set(second.names), "The potential is not given on just the nodes of the second digraph.")
    starts, exits = ({second.names[node] for node in ends} for ends in (second.starts, second.exits))
    demand(first.closed == second.closed, "One digraph counts closed walks and the other does not.")
    demand({image[first.names[node]] for node in first.starts} == starts, "The start is not mapped to the start.")
    demand({image[first.names[node]] for node in first.exits} == exits, "The exits are not mapped to the exits.")
    for name in (*sorted(starts), *sorted(exits)):
        demand(potential[name] == 0, f"The potential is not 0 at {brief(name)}, where walks begin or end.")
    same_arcs(first.arcs(), (a for a, _ in match.arc_map), "the first digraph")
    same_arcs(second.arcs(), (b for _, b in match.arc_map), "the second digraph")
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
        demand(
            whole.is_exit[node] == small.is_exit[target], f"Only one of {brief(name)} and {brief(image)} is an exit."
        )
        kept[node] = target
    demand(kept.get(whole.start) == small.start, "The start is not mapped to the start.")
    offsets, targets, kinds, exits = whole.offsets.data, whole.target.data, whole.kind.data, set(whole.exits)
    size = whole.size
    for node, image_node in kept.items():
        name = small.names[image_node]
        followed = []
        for arc in range(offsets[node], offsets[node + 1]):
            path, end = [kinds[arc]], targets[arc]
            while end not in kept:
                only = offsets[end]
                if offsets[end + 1] - only != 1 or end in exits or len(path) > size:
                    raise CertificateError(f"The node {brief(whole.names[end])} is left out, but is no mere link.")
                path.append(kinds[only])
                end = targets[only]
            followed.append(Arc(name, small.names[kept[end]], *_along(whole, path)))
        claimed = (Arc(name, small.names[target], *label) for label, target in small.leaving(image_node))
        same_arcs(followed, claimed, "the digraph of the tiles")


def _along(graph: Graph, kinds: list[int]) -> Label:
    weight: Weight = 1
    length, words = Fraction(0), {}
    for kind, times in Counter(kinds).items():
        words[kind] = graph.labels[kind].tiles
        length += graph.labels[kind].length * times
        weight *= graph.labels[kind].weight ** times
    return Label(tuple(chain.from_iterable(map(words.__getitem__, kinds))), length, weight)
