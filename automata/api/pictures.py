"""The calls that draw."""

from collections.abc import Iterable

from automata.digraph.graph import Graph
from automata.drawing import export
from automata.drawing.boards import tilings_scene
from automata.drawing.export import scene_files
from automata.objects.tiling import Tiling
from automata.paper.figures import lemma_scene
from automata.paper.lemmas import LemmaResult
from automata.support.errors import AutomataError, InputError
from automata.support.files import PathLike, write_files
from automata.support.limits import DEFAULT_LIMITS, Limits
from automata.tiles.tileset import TileSet

# A notebook draws whatever a cell ends with, so a digraph past this size is only described.
_MOST_ARCS_INLINE = 300


class Pictures:
    _graph: Graph

    def to_dot(self) -> str:
        """The picture as DOT.

        >>> from automata.api import build
        >>> build("1,101").to_dot().startswith("digraph")
        True
        """
        return self._text(".dot")

    def to_svg(self) -> str:
        """The picture as SVG.

        >>> from automata.api import build
        >>> "<svg" in build("1,101").to_svg()
        True
        """
        return self._text(".svg")

    def to_tikz(self) -> str:
        """The picture as a LaTeX document.

        >>> from automata.api import build
        >>> "tikzpicture" in build("1,101").to_tikz()
        True
        """
        return self._text(".tex")

    def _text(self, kind: str) -> str:
        return "".join(map(str, export.digraph_contents(self._graph, [kind])[0]))

    def save(self, *paths: PathLike) -> None:
        """Write each file by its extension: .svg .pdf .png .tex .dot .json .graphml .mtx.

        >>> from automata.api import build
        >>> build("1,101").save("digraph.svg", "digraph.graphml")
        """
        contents = export.digraph_contents(self._graph, [export.extension(path) for path in paths])
        write_files(dict(zip(paths, contents, strict=True)))

    def _repr_svg_(self) -> str | None:
        try:
            return self.to_svg() if max(len(self._graph.source), self._graph.size) <= _MOST_ARCS_INLINE else None
        except AutomataError:
            return None


def draw_tilings(
    tile_set: TileSet | None, tilings: Iterable[Tiling], *paths: PathLike, limits: Limits = DEFAULT_LIMITS
) -> None:
    """Draw tilings on boards, one under another, to each file: .svg .pdf .png .tex .dot.

    >>> from automata.api import build
    >>> tiles = TileSet.parse("h,C", m=1)
    >>> draw_tilings(tiles, build(tiles).tilings(3), "boards.svg")
    """
    if tile_set is None:
        raise InputError("A board needs the shapes of the tiles, which this digraph lacks. Build it from tiles.")
    write_files(scene_files(tilings_scene(tile_set, tilings, limits), paths))


def draw_lemmas(results: Iterable[LemmaResult], *paths: PathLike, limits: Limits = DEFAULT_LIMITS) -> None:
    """Draw both sides of each lemma, with matched nodes in one colour.

    >>> from automata.api import check_lemma
    >>> draw_lemmas([check_lemma("4.3", 3)], "lemma.tex")
    """
    write_files(scene_files(lemma_scene(results, limits), paths))
