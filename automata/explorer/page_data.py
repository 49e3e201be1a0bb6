"""The data that the page's script draws and walks.

A digraph is one *side*. A lemma at one m has two, and the match that takes a walk on one to a walk on the other.
"""

import re
from collections.abc import Iterable, Mapping
from itertools import count
from typing import Any

from automata.digraph.graph import Graph
from automata.digraph.problem import Problem
from automata.digraph.views.interior import interior, paper_word
from automata.digraph.views.reduction import condense
from automata.drawing.diagrams import tile_labels
from automata.drawing.digraph_scenes import board_drawn, grid_of, laid_out, sketch, tile_pens
from automata.drawing.layout.columns import in_columns
from automata.drawing.render import placed
from automata.drawing.scene import Edge, node_fill, tile_pen
from automata.drawing.style import Labels
from automata.drawing.text import Diagram, Text, tile_text
from automata.paper.lemmas.at_one_m import LemmaResult, match_family
from automata.paper.lemmas.sets import family_of
from automata.support.errors import CertificateError
from automata.support.integers import brief, decimal
from automata.support.limits import Limits, require
from automata.tiles.tile import mask
from automata.tiles.words import Word

# Up to these sizes a digraph is laid out as it would be for print.
_MOST_NODES_AS_PRINTED = 40
_MOST_ARCS_AS_PRINTED = 120
# A tile of a word, in its list, in its label and in the text of the page.
_BYTES_PER_TILE = 300
_INK = "#46505c"
# A tilde is a filled slot, and an upright bar only marks the beginning of a cell.
_BOARD_NAME = re.compile(r"\|?~*[01]+")
# The things that a word may stand for, and that the script can read off a board.
_READINGS = ("permutation", "subset")
# The layers of a prism are drawn one under another, this many rows apart.
_LAYER_GAP = 0.5

# With more pairs, the search for a printed layout takes seconds, and a page may hold dozens of values of m.
_MOST_PAIRS_AS_PRINTED = 7


def tile_colours(graph: Graph) -> dict[str, str]:
    return {name: pen.colour for name, pen in tile_pens(graph).items()}


def side_of(
    graph: Graph, title: str, colours: Mapping[str, str], labels: Labels | None, quick: bool = False
) -> dict[str, Any]:
    """Nodes, arcs and labels keep their numbers. Lengths and weights are text, so that no digit is lost.

    A small digraph is laid out as for print, which is a search, unless the work must be ``quick``.
    """
    letters = sum(len(label.tiles) for label in graph.labels)
    require(graph.limits, "max_memory", letters * _BYTES_PER_TILE, "A page of this digraph")
    scene = sketch(graph, labels)
    if graph.size <= _MOST_NODES_AS_PRINTED and len(graph.source) <= _MOST_ARCS_AS_PRINTED and not quick:
        # A note that the figure is too dense to print does not concern a page, which can be zoomed.
        scene = placed(laid_out(scene, grid=grid_of(graph)).value)
    else:
        scene = in_columns(scene)
    on_board = board_drawn(graph, labels)
    tiles = tile_labels(on_board) if on_board else {name: tile_text(name) for name in graph.tile_names}
    numbers = {name: number for number, name in enumerate(graph.tile_names)}
    texts = dict(zip(graph.kind.tolist(), (edge.text for edge in scene.edges), strict=False))
    return {
        "title": title,
        "nodes": [
            {"name": name, "text": _glyphs(node.text), "at": _points([node.at]), "size": _size(node.size)}
            | ({"members": graph.members[name]} if name in graph.members else {})
            for name, node in zip(graph.names, scene.nodes, strict=True)
        ],
        "arcs": [
            {"source": source, "target": target, "label": kind} | _course(edge)
            for (source, target, kind), edge in zip(graph.triples(), scene.edges, strict=False)
        ],
        "arrows": [{"target": edge.target} | _course(edge) for edge in scene.edges if edge.source is None],
        "labels": [
            {
                "text": _glyphs(texts.get(kind, ())),
                "name": brief(" ".join(label.tiles)),
                "word": [numbers[name] for name in label.tiles],
                "length": decimal(label.length),
                "weight": decimal(label.weight),
                "colour": _colour(label.tiles, colours),
            }
            for kind, label in enumerate(graph.labels)
        ],
        "tiles": [_glyphs(tiles[name]) for name in graph.tile_names],
        "starts": graph.starts,
        "exits": graph.exits,
        "closed": graph.closed,
        "interior": "interior" in graph.views and "between" not in graph.views,
        "board": _board_of(graph, colours),
    }


def set_text(members: Iterable[int]) -> str:
    """
    >>> set_text([-2, -1, 3])
    '{−2, −1, 3}'
    """
    return "{" + brief(", ".join(map(decimal, members)), 80).replace("-", "−") + "}"


def _colour(word: Word, colours: Mapping[str, str]) -> str:
    return colours[word[0]] if word else _INK


def _glyphs(text: Text) -> list[list[Any]]:
    """Each symbol, whether it is italic, whether it has a bar, what stands below and above it, and any diagram."""
    glyphs = []
    for glyph in text:
        fields: list[Any] = [glyph.text, glyph.math and glyph.text.isalpha(), glyph.bar, glyph.below, glyph.above]
        if glyph.diagram:
            fields.append(_diagram(glyph.diagram))
        glyphs.append(fields)
    return glyphs


def _diagram(diagram: Diagram) -> dict[str, Any]:
    """Its size, and for each fill the SVG path round the squares that have it."""
    across, down = diagram.pitch.real, diagram.pitch.imag
    paths = {}
    for fill, places in diagram.places().items():
        paths[fill] = "".join(f"M{x * across:g},{y * down:g}h{across:g}v{down:g}h{-across:g}z" for x, y in places)
    return {"size": _size(diagram.size), "paths": paths}


def _course(edge: Edge) -> dict[str, list[float]]:
    return {"curve": _points(edge.curve), "tip": _points([edge.tip]), "at": _points([edge.text_at])}


def _points(points: Iterable[complex]) -> list[float]:
    """The coordinates x, y, x, y, ... with y down, as a screen has it."""
    return [value for point in points for value in _size(point.conjugate())]


def _size(size: complex) -> list[float]:
    return [round(size.real, 1) + 0.0, round(size.imag, 1) + 0.0]


def _board_of(graph: Graph, colours: Mapping[str, str]) -> dict[str, Any] | None:
    """The shapes of the board and the tiles, or None if the walks of this digraph lay no tiles."""
    problem = graph.problem
    if problem is None or not _lays_tiles(graph, problem):
        return None
    p = problem.tile_set.slots
    section = problem.section
    return {
        "slots": p,
        "rows": [slot + slot // section[0] * _LAYER_GAP for slot in range(p)] if section else None,
        "ring": problem.ring,
        "metatiles": problem.refusal("metatiles") is None,
        "tiles": [{"string": tile.string, "colour": colours[tile.name]} for tile in problem.tile_set.tiles],
        "reading": next((name for name in _READINGS if name in problem.meaning(())), None),
    }


def _lays_tiles(graph: Graph, problem: Problem) -> bool:
    """Whether each arc's tiles turn the board that names its source into the one that names its target.

    A saved digraph can have been edited, and a board that its arcs contradict would mislead.
    """
    p = problem.tile_set.slots
    shapes = {tile.name: mask(tile) for tile in problem.tile_set.tiles}
    boards = [{name, *graph.members.get(name, ())} for name in graph.names]
    if len(shapes) < len(graph.tile_names) or not all(_BOARD_NAME.fullmatch(name) for own in boards for name in own):
        return False
    patterns = [{_ragged(int(name.lstrip("|").replace("~", "1")[::-1], 2), p) for name in own} for own in boards]

    def after(pattern: int, word: Iterable[str]) -> int | None:
        for name in word:
            shape = shapes[name] << _first_empty(pattern)
            if pattern & shape and not problem.overlapping:
                return None
            pattern = _ragged(pattern | shape, p)
        return pattern

    return all(
        after(pattern, graph.labels[kind].tiles) in patterns[target]
        for source, target, kind in graph.triples()
        for pattern in patterns[source]
    )


def _ragged(pattern: int, p: int) -> int:
    """Drop the full cells, of p slots each, from the front of a board. Bit i is slot i."""
    return pattern >> _first_empty(pattern) // p * p


def _first_empty(pattern: int) -> int:
    return (pattern ^ (pattern + 1)).bit_length() - 1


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
