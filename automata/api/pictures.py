"""The calls that draw. Every digraph loads this module, so the code that draws is imported only when it is used."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Unpack

from automata.digraph.graph import Graph
from automata.drawing.style import PAGE, PICTURE_KINDS, Looks, Style, extension, style_for, style_of
from automata.support.errors import InputError
from automata.support.files import Content, PathLike, require_writable, write_files
from automata.support.limits import DEFAULT_LIMITS, Limits
from automata.tiles.tileset import TileSet

if TYPE_CHECKING:
    from automata.drawing.scene import Scene
    from automata.objects.tiling import Tiling
    from automata.paper.lemmas.at_one_m import LemmaResult


class Svg(str):
    """The text of an SVG file, which a notebook shows as the picture."""

    def _repr_svg_(self) -> str:
        return str(self)


def digraph_contents(graph: Graph, kinds: list[str], **looks: Unpack[Looks]) -> list[Content]:
    """The digraph in the format of each extension."""
    from automata.drawing import export

    others = [kind for kind in kinds if kind != PAGE]
    style = style_for(kinds, looks)
    contents = iter(export.digraph_contents(graph, others, style))
    if others == kinds:
        return list(contents)
    from automata.explorer.html_file import digraph_page

    return [[digraph_page(graph, style.labels)] if kind == PAGE else next(contents) for kind in kinds]


def drawn(scene: "Scene", paths: Sequence[PathLike], style: Style) -> Svg | None:
    """Write a scene to each file, or with no file return it."""
    from automata.drawing import export

    if not paths:
        return Svg(export.picture(scene, [".svg"], style)[".svg"])
    write_files(export.scene_files(scene, paths, style))
    return None


def draw_tilings(
    tile_set: TileSet | None,
    tilings: Iterable["Tiling"],
    *paths: PathLike,
    limits: Limits = DEFAULT_LIMITS,
    **looks: Unpack[Looks],
) -> str | None:
    """Draw tilings on boards, to each file: .svg .pdf .png .tex .dot.

    With no file, the picture is returned as SVG, which a notebook shows.

    >>> from automata.api import build
    >>> tiles = TileSet.parse("h,C", m=1)
    >>> draw_tilings(tiles, build(tiles).tilings(3), "boards.svg")
    """
    if tile_set is None:
        raise InputError("A board needs the shapes of the tiles, which this digraph lacks. Build it from tiles.")
    from automata.drawing.legend import with_legend
    from automata.drawing.tiling_scenes import tilings_scene
    from automata.problems.kinds import problem_of

    require_writable(*paths)
    style = style_of(**looks)
    if style.merge_arcs:
        raise InputError("A picture of boards has no arcs to merge. Leave that option out.")
    if style.labels:
        raise InputError("A picture of boards has no nodes or arcs to label. Leave that option out.")
    problem = problem_of(tile_set)
    scene = tilings_scene(problem, tilings, limits, style)
    if style.legend:
        scene = with_legend(scene, [problem], style, pens=False)
    return drawn(scene, paths, style)


def draw_lemmas(
    results: Iterable["LemmaResult"], *paths: PathLike, limits: Limits = DEFAULT_LIMITS, **looks: Unpack[Looks]
) -> str | None:
    """Draw both sides of each lemma, with matched nodes in one colour.

    A file may also be a page, .html. With no file, the picture is returned as SVG, which a notebook shows.

    >>> from automata.api import check_lemma
    >>> draw_lemmas([check_lemma("4.3", 3)], "lemma.tex")
    """
    from automata.drawing import export
    from automata.paper.figures import lemma_scene

    results = list(results)
    if not results:
        raise InputError("There is no result to draw. Give at least one, as check_lemma returns it.")
    kinds = {path: extension(path, (*PICTURE_KINDS, PAGE)) for path in paths}
    require_writable(*paths)
    style = style_for([*kinds.values()] or [".svg"], looks)
    if not paths:
        return drawn(lemma_scene(results, limits, style), paths, style)
    files: dict[PathLike, Content] = {}
    if pictures := [path for path, kind in kinds.items() if kind != PAGE]:
        files = export.scene_files(lemma_scene(results, limits, style), pictures, style)
    if pages := [path for path, kind in kinds.items() if kind == PAGE]:
        from automata.explorer.html_file import lemma_page

        files |= dict.fromkeys(pages, (lemma_page(results, limits, style.labels),))
    write_files(files)
    return None
