"""A lemma at one m as two sides, and the match that takes a walk on one to a walk on the other."""

from itertools import count
from typing import Any

from automata.digraph.graph import Graph
from automata.digraph.views.interior import interior, paper_word
from automata.digraph.views.reduction import condense
from automata.drawing.scene import node_fill, tile_pen
from automata.drawing.style import Labels
from automata.explorer.digraph_data import set_text, side_of, tile_colours
from automata.paper.lemmas.at_one_m import LemmaResult, match_family
from automata.paper.lemmas.sets import family_of
from automata.support.errors import CertificateError
from automata.support.limits import Limits

# With more pairs, the search for a printed layout takes seconds, and a page may hold dozens of values of m.
_MOST_PAIRS_AS_PRINTED = 7


def lemma_view(result: LemmaResult, limits: Limits, labels: Labels | None) -> dict[str, Any]:
    """The interior digraph of the combs, the condensed digraph of the fences, and how they correspond.

    A saved certificate may condense less than the digraphs shown here do. So the match is found again,
    just as `Bijection` finds it.
    """
    family = family_of(result.lemma)
    combs = family.comb_graph(result.m, limits)
    fences = family.fence_graph(result.m, limits)
    if result:
        result = match_family(family, result.m, combs, fences)
    if not result:
        raise CertificateError(f"There is no match to show. {result.reason}")
    left = interior(combs)
    right = condense(fences)
    image = {left.node(ours): right.node(theirs) for ours, theirs in result.node_map.items()}
    colours = tile_colours(left)
    moves = set_text(family.moves(result.m, limits).displacements or ())
    quick = len(result.pairs) > _MOST_PAIRS_AS_PRINTED
    return {
        "title": f"Lemma {result.lemma} at m = {result.m}",
        "summary": f"{result.theorem}, where μ counts the mixed metatiles and P the permutations.",
        "sides": [
            side_of(left, f"The interior tiles of {family.combs}", colours, labels, quick),
            side_of(right, f"The fences for W = {moves}", _fence_colours(result, right, colours), labels, quick),
        ],
        "match": {
            "pairs": [
                {"nodes": [left.node(a), left.node(b)], "image": image.get(left.node(a)), "fill": node_fill(number)}
                for number, (a, b) in enumerate(result.pairs)
            ],
            "steps": _steps(result, left, right, image),
            "word": [left.tile_names.index(name) for name in paper_word(combs) or ()],
        },
    }


def _fence_colours(result: LemmaResult, fences: Graph, combs: dict[str, str]) -> dict[str, str]:
    """A fence that only ever stands for one comb takes that comb's colour. The others get colours of their own."""
    assert result.match is not None
    colours = {}
    spare = count(len(combs))
    for name in fences.tile_names:
        matched = {combs[ours.tiles[0]] for ours, theirs in result.match.arc_map if name in theirs.tiles}
        colours[name] = matched.pop() if len(matched) == 1 else tile_pen(next(spare)).colour
    return colours


def _steps(result: LemmaResult, left: Graph, right: Graph, image: dict[int, int]) -> list[dict[str, Any]]:
    """Each shortest run of comb arcs between two nodes that have images, with the fence arc that it matches.

    A node without an image has one arc out, so a run is fixed by its first arc.
    """
    assert result.match is not None
    numbers = {arc: number for number, arc in enumerate(right.arcs())}
    matched = {(theirs.source, ours.tiles): numbers[theirs] for ours, theirs in result.match.arc_map}
    steps = []
    for first, (source, target, _) in enumerate(left.triples()):
        if source in image:
            run = [first]
            while target not in image:
                run.append(int(left.offsets[target]))
                target = int(left.target[run[-1]])
            word = tuple(name for arc in run for name in left.labels[left.kind[arc]].tiles)
            steps.append({"combs": run, "fence": matched[right.names[image[source]], word]})
    return steps
