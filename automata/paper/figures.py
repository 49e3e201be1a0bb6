"""The paper's five figures, a picture of each lemma, and a gallery of the other kinds of picture."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import count, islice
from pathlib import Path
from typing import Unpack

from automata.digraph.graph import Graph
from automata.digraph.views.interior import interior, paper_word
from automata.digraph.views.reduction import condense
from automata.digraph.views.selection import select
from automata.drawing.digraph_scenes import digraph_scene, grid_of, merged, sketch
from automata.drawing.export import scene_files
from automata.drawing.fitting import LEAST_TYPE, page_of
from automata.drawing.layout.choice import on_grid
from automata.drawing.layout.grids import Grid, upright
from automata.drawing.legend import with_legend
from automata.drawing.render import placed
from automata.drawing.scene import Scene, arranged, node_fill, require_picture
from automata.drawing.style import PLAIN, Looks, Style, style_of
from automata.drawing.text import equation, word_text, words
from automata.drawing.tiling_scenes import row_scene, tilings_scene
from automata.every_m.digraph_family import build_family, scene_of
from automata.every_m.m_values import values_of
from automata.every_m.sides import Side
from automata.language.numbers import ranges
from automata.objects.listing import tilings
from automata.paper.lemmas.at_one_m import LemmaResult, folded
from automata.paper.lemmas.proving import check_lemma
from automata.paper.lemmas.sets import FIRST, SECOND, LemmaSets, family_of
from automata.problems.kinds import build_graph
from automata.support.errors import CertificateError, InputError
from automata.support.files import Content, PathLike, make_folder, require_folder, write_files
from automata.support.limits import DEFAULT_LIMITS, Limits
from automata.tiles.board_set import read_board
from automata.tiles.placements import swap_slots, word_of

_USUAL_M = range(1, 5)
_WHOLE_M = 3
_UNPAIRED_EXAMPLES = 3
_KINDS = {".dot": "DOT", ".svg": "SVG", ".pdf": "PDF", ".tex": "TikZ"}

_INDEX = """# Figures

The five figures of Allen and Edwards (arXiv:2107.02589) and a picture of each lemma, drawn from the tiles by
`automata figures {options}`, and then {more}.
An arrow from nowhere marks the start and a double ring an exit.
"""


def _metatiles(family: LemmaSets, limits: Limits, style: Style) -> Scene:
    """The smallest pair of mixed metatiles at m = 1, then one member of each of the next few pairs."""
    graph = family.comb_graph(1, limits)
    problem = graph.problem
    assert problem is not None
    word = paper_word(graph) or ()
    mixed = select(graph, "mixed")
    leaders = (t.tiles for length in count() for t in tilings(mixed, length) if t.tiles[: len(word)] == word)
    boards = []
    for number, tiles in enumerate(islice(leaders, 1 + _UNPAIRED_EXAMPLES)):
        laid = problem.place(tiles)
        for member in [laid] if number else [laid, swap_slots(laid)]:
            inside = member[len(word) : -len(word)]
            member = sorted(member, key=lambda placement: placement.at)
            thick = [index for index, placement in enumerate(member) if placement in inside]
            boards.append(row_scene(problem, member, word_text(word_of(member)), thick))
    scene = arranged(boards, gap=14)
    return with_legend(scene, [graph.problem], style, pens=False) if style.legend else scene


def _abreast(scenes: list[Scene], style: Style) -> Scene:
    """Side by side, or one under another if the labels would then be too small."""
    row = arranged(scenes, across=True, gap=32)
    return row if row.size().real <= page_of(style).room(LEAST_TYPE).real else arranged(scenes)


def _panels(graphs: Iterable[tuple[int, Graph]], style: Style) -> Scene:
    scenes = []
    nodes = 0
    for m, graph in graphs:
        nodes += graph.size
        require_picture(graph.limits, nodes)
        panel = placed(digraph_scene(graph, style)).titled(equation("m", m))
        # The tiles differ from one m to the next.
        scenes.append(with_legend(panel, [graph.problem], style) if style.legend else panel)
    return arranged(scenes)


def lemma_scene(results: Iterable[LemmaResult], limits: Limits, style: Style = PLAIN) -> Scene:
    """For each result: the interior digraph, and below it the two sides of the match, laid out alike."""
    results = list(results)
    require_picture(limits, sum(4 * len(result.pairs) for result in results))
    return arranged((_one_lemma(result, limits, style) for result in results), gap=48)


def _one_lemma(result: LemmaResult, limits: Limits, style: Style) -> Scene:
    if result.match is None:
        raise CertificateError(f"There is no match to draw. {result.reason}")
    family = family_of(result.lemma)
    image = result.node_map
    inner = interior(family.comb_graph(result.m, limits))
    combs = folded(inner, result.pairs)
    fences = condense(family.fence_graph(result.m, limits))
    fills = {image[first]: node_fill(number) for number, (first, _) in enumerate(result.pairs) if first in image}

    def coloured(graph: Graph, names: Iterable[str]) -> Scene:
        scene = sketch(graph, style.labels)
        nodes = (replace(node, fill=fills.get(name)) for node, name in zip(scene.nodes, names, strict=True))
        return replace(scene, nodes=tuple(nodes))

    top, left = (coloured(graph, (image.get(name, "") for name in graph.names)) for graph in (inner, combs))
    right = coloured(fences, fences.names)
    # A fence arc takes the pen of its comb arc, and a fence node the place of its pair.
    pens = {arc: edge.pen for arc, edge in zip(combs.arcs(), left.edges, strict=False)}
    pens = {theirs: pens[ours] for ours, theirs in result.match.arc_map}
    edges = (replace(edge, pen=pens[arc]) for arc, edge in zip(fences.arcs(), right.edges, strict=False))
    right = replace(right, edges=(*edges, right.edges[-1]))
    page = page_of(style)

    def drawn(scene: Scene, grid: Grid | None) -> Scene:
        scene = merged(scene) if style.merge_arcs else scene
        return placed(on_grid(scene, page, upright(grid, page)) if grid else scene)

    grid = grid_of(combs)
    spots = {image[name]: spot for name, spot in zip(combs.names, grid or (), strict=False)}
    sides = [
        drawn(left, grid).titled(words("Pairs merged")),
        drawn(right, grid and [spots[name] for name in fences.names]).titled(words("Fences")),
    ]
    title = words(f"Lemma {result.lemma}: interior tiles at ") + equation("m", result.m)
    scene = arranged([drawn(top, grid_of(inner)).titled(title), _abreast(sides, style)])
    return with_legend(scene, [inner.problem, fences.problem], style, pens=False) if style.legend else scene


def figure_scenes(values: list[int], limits: Limits, style: Style = PLAIN) -> dict[str, tuple[str, Scene]]:
    """Each figure's file name, its caption and its scene."""
    if values[-1] < SECOND.least_m:
        raise InputError(f"Figures 4 and 5 need an m of at least {SECOND.least_m}. Give one, as in --m 1..4.")
    boards = (_metatiles(f, limits, style).titled(words(part)) for f, part in ((FIRST, "(a)"), (SECOND, "(b)")))
    figures = {
        "figure-1": (
            "Mixed metatiles at m = 1 for (a) h, C and (b) c, C. Teeth in left slots point up, the teeth of one "
            "comb share a spine, and interior tiles are thick. The first two of each are a pair.",
            _abreast(list(boards), style),
        )
    }
    for number, family in ((2, FIRST), (4, SECOND)):
        allowed = [m for m in values if m >= family.least_m]
        figures[f"figure-{number}"] = (
            f"The interior digraphs of `{family.combs}`. A half turn takes each node to its partner.",
            _panels(((m, interior(family.comb_graph(m, limits))) for m in allowed), style),
        )
        figures[f"figure-{number + 1}"] = (
            f"The condensed digraphs of the fences `{family.fences}`, for W = {{{family.displacements}}}.",
            _panels(((m, condense(family.fence_graph(m, limits))) for m in allowed), style),
        )
    for family in (FIRST, SECOND):
        figures[f"lemma-{family.lemma}"] = (
            "Matched nodes share a colour, and matched arcs a pen.",
            lemma_scene([check_lemma(family.lemma, values[-1], limits=limits)], limits, style),
        )
    whole = FIRST.comb_graph(_WHOLE_M, limits)
    figures["digraph"] = (
        f"The whole digraph of `{FIRST.combs}` at m = {_WHOLE_M}, and its two tiles.",
        with_legend(placed(digraph_scene(whole, style)), [whole.problem], style),
    )
    return figures


def _gallery_scenes(limits: Limits, style: Style) -> dict[str, tuple[str, Scene]]:
    """Strips and families. Each caption ends with the command that draws it."""

    def strip(pieces: str, rows: int, wrap: str | None = None) -> Graph:
        return build_graph(read_board(pieces, rows=rows, wrap=wrap).value, limits=limits)

    def family(side: Side) -> Scene:
        # A picture for every m has no legend, and no cells.
        return scene_of(build_family(side, limits=limits), replace(style, legend=False, labels=None))

    dominoes = strip("domino", 3)
    assert dominoes.problem is not None
    return {
        "strip-dominoes": (
            "Dominoes on a strip of 3 rows. A node is the ragged edge of a partly tiled board, and an arc lays a piece "
            "on its first empty square, going down each column. `automata build --rows 3 --tiles domino`",
            digraph_scene(dominoes, style),
        ),
        "strip-tilings": (
            "The 11 walks of length 4 in that digraph, as tilings. `automata list --rows 3 --tiles domino --n 4`",
            tilings_scene(dominoes.problem, tilings(dominoes, 4), limits, style),
        ),
        "strip-condensed": (
            "An arc may lay several pieces in turn. `automata build --rows 4 --tiles domino --condense`",
            digraph_scene(condense(strip("domino", 4)), style),
        ),
        "strip-cylinder": (
            "The top row is joined to the bottom one, so each piece is shown in its rows. "
            "`automata build --rows 3 --tiles domino --wrap rows`",
            digraph_scene(strip("domino", 3, "rows"), style),
        ),
        "row-cells": (
            "One row, with cells in place of names. `automata build --tiles h,C --m 1 --labels cells`",
            digraph_scene(FIRST.comb_graph(1, limits), replace(style, labels="cells")),
        ),
        "family-dots": (
            "One picture for every large m, with dots for the middle of each row. `automata build --tiles h,C --m all`",
            family(Side("h,C")),
        ),
        "family-ranges": (
            "Dots could not show two parameters, so a node stands for a family. `automata build --W -2,m-1,m --m all`",
            family(Side("-2,m-1,m", "W")),
        ),
    }


def draw_figures(
    folder: PathLike,
    m: int | Iterable[int] | None = None,
    *,
    gallery: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    **looks: Unpack[Looks],
) -> list[Path]:
    """Write each figure as DOT, SVG, PDF and TikZ, with an index page, and return the paths.

    The digraphs are drawn for each m (1 to 4 by default), and the lemmas for the largest. The ``gallery`` adds
    pictures of strips and of families.

    >>> [path.name for path in draw_figures("drawn", 2)][:3]
    ['figure-1.dot', 'figure-1.svg', 'figure-1.pdf']
    """
    values = values_of(_USUAL_M if m is None else m)
    style = style_of(**looks)
    require_folder(folder)
    files: dict[PathLike, Content] = {}
    scenes = figure_scenes(values, limits, style)
    options = f"--m {ranges(values).replace(' ', '')}"
    if gallery:
        scenes |= _gallery_scenes(limits, style)
        index = [_INDEX.format(options=f"{options} --gallery", more="one whole digraph, strips and families")]
    else:
        index = [_INDEX.format(options=options, more="one whole digraph")]
    for name, (caption, scene) in scenes.items():
        files |= scene_files(scene, (Path(folder, name + kind) for kind in _KINDS), style)
        links = ", ".join(f"[{label}]({name}{kind})" for kind, label in _KINDS.items() if kind != ".svg")
        title = name.replace("-", " ").capitalize()
        index.append(f"\n## {title}\n\n{caption} ({links})\n\n![{title}]({name}.svg)\n")
    files[Path(folder, "index.md")] = index
    make_folder(folder)
    write_files(files)
    return [Path(path) for path in files]
