"""The calls that draw."""

from collections.abc import Iterable
from typing import Unpack

from automata.digraph.graph import Graph
from automata.drawing import export
from automata.drawing.boards import tilings_scene
from automata.drawing.scene import Scene
from automata.drawing.style import PLAIN, Looks, Style, style_of
from automata.objects.tiling import Tiling
from automata.paper.figures import lemma_scene
from automata.paper.lemmas import LemmaResult
from automata.support.errors import AutomataError, InputError
from automata.support.files import Content, PathLike, write_files
from automata.support.limits import DEFAULT_LIMITS, Limits
from automata.tiles.tileset import TileSet

# A notebook draws whatever a cell ends with, so a digraph past this size is only described.
_MOST_ARCS_INLINE = 300


class Svg(str):
    """The text of an SVG file, which a notebook shows as the picture."""

    def _repr_svg_(self) -> str:
        return str(self)


def extension(path: PathLike) -> str:
    """The kind of file that a digraph is saved as under this name."""
    return export.extension(path)


def digraph_contents(graph: Graph, kinds: list[str], **looks: Unpack[Looks]) -> list[Content]:
    """The digraph in the format of each extension."""
    style = style_of(**looks)
    if style != PLAIN and not set(kinds) & set(export.PICTURES):
        raise InputError(f"The options of a picture need one of {' '.join(export.PICTURES)}. Leave them out.")
    return export.digraph_contents(graph, kinds, style)


def drawn(scene: Scene, paths: tuple[PathLike, ...], style: Style) -> Svg | None:
    """Write a scene to each file, or with no file return it."""
    if not paths:
        return Svg(*export.scene_files(scene, ["_.svg"], style)["_.svg"])
    write_files(export.scene_files(scene, paths, style))
    return None


class Pictures:
    _graph: Graph

    def to_dot(self, **looks: Unpack[Looks]) -> str:
        """The picture as DOT.

        >>> from automata.api import build
        >>> build("1,101").to_dot().startswith("digraph")
        True
        """
        return self._text(".dot", looks)

    def to_svg(self, **looks: Unpack[Looks]) -> str:
        """The picture as SVG.

        >>> from automata.api import build
        >>> "<svg" in build("1,101").to_svg()
        True
        """
        return Svg(self._text(".svg", looks))

    def to_tikz(self, **looks: Unpack[Looks]) -> str:
        """The picture as a LaTeX document.

        >>> from automata.api import build
        >>> "tikzpicture" in build("1,101").to_tikz()
        True
        """
        return self._text(".tex", looks)

    def _text(self, kind: str, looks: Looks) -> str:
        return "".join(map(str, digraph_contents(self._graph, [kind], **looks)[0]))

    def save(self, *paths: PathLike, **looks: Unpack[Looks]) -> None:
        """Write each file by its extension: .svg .pdf .png .tex .dot .json .graphml .mtx.

        >>> from automata.api import build
        >>> build("1,101").save("digraph.svg", "digraph.graphml")
        """
        if not paths:
            raise InputError('There is no file to save to. Name one, as in save("g.pdf"); to_svg() gives the picture.')
        contents = digraph_contents(self._graph, [extension(path) for path in paths], **looks)
        write_files(dict(zip(paths, contents, strict=True)))

    def _repr_svg_(self) -> str | None:
        try:
            return self.to_svg() if max(len(self._graph.source), self._graph.size) <= _MOST_ARCS_INLINE else None
        except AutomataError:
            return None


def draw_tilings(
    tile_set: TileSet | None,
    tilings: Iterable[Tiling],
    *paths: PathLike,
    limits: Limits = DEFAULT_LIMITS,
    **looks: Unpack[Looks],
) -> str | None:
    """Draw tilings on boards, one under another, to each file: .svg .pdf .png .tex .dot.

    >>> from automata.api import build
    >>> tiles = TileSet.parse("h,C", m=1)
    >>> draw_tilings(tiles, build(tiles).tilings(3), "boards.svg")
    """
    if tile_set is None:
        raise InputError("A board needs the shapes of the tiles, which this digraph lacks. Build it from tiles.")
    return drawn(tilings_scene(tile_set, tilings, limits), paths, style_of(**looks))


def draw_lemmas(
    results: Iterable[LemmaResult], *paths: PathLike, limits: Limits = DEFAULT_LIMITS, **looks: Unpack[Looks]
) -> str | None:
    """Draw both sides of each lemma, with matched nodes in one colour.

    >>> from automata.api import check_lemma
    >>> draw_lemmas([check_lemma("4.3", 3)], "lemma.tex")
    """
    return drawn(lemma_scene(results, limits), paths, style_of(**looks))
