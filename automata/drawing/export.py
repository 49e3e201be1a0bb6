"""Saving by a file's extension. Every name is checked before any work, and every file is whole or absent."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace

from automata.digraph.graph import Graph
from automata.drawing.digraph_scenes import digraph_scene
from automata.drawing.dot_writer import to_dot
from automata.drawing.fitting import fitted, grey
from automata.drawing.legend import with_legend
from automata.drawing.render import placed, to_pdf, to_png, to_svg
from automata.drawing.scene import Scene, require_picture
from automata.drawing.style import PLAIN, Style, extension
from automata.drawing.text import words
from automata.drawing.tikz import to_tikz
from automata.support.files import Content, PathLike

PICTURES: dict[str, Callable[[Scene], str | bytes]] = {
    ".svg": to_svg,
    ".pdf": to_pdf,
    ".png": to_png,
    ".tex": to_tikz,
    ".dot": to_dot,
}


def picture(scene: Scene, kinds: Collection[str], style: Style) -> dict[str, str | bytes]:
    """The scene in the format of each extension."""
    if set(kinds) == {".dot"} and not scene.placed:
        # DOT is only text, so Graphviz is not run for its sake.
        scene = replace(scene, width=style.width)
        return {".dot": to_dot(grey(scene) if style.grey else scene)}
    page = fitted(placed(scene), style, for_print=".pdf" in kinds or ".tex" in kinds)
    return {kind: PICTURES[kind](page) for kind in kinds}


def scene_files(scene: Scene, paths: Iterable[PathLike], style: Style = PLAIN) -> dict[PathLike, Content]:
    """The content of each file, for `write_files`."""
    kinds = {path: extension(path, PICTURES) for path in paths}
    contents = picture(scene, dict.fromkeys(kinds.values()), style)
    return {path: [contents[kind]] for path, kind in kinds.items()}


def digraph_contents(graph: Graph, kinds: list[str], style: Style = PLAIN) -> list[Content]:
    """The digraph in the format of each extension. DOT that needs no Graphviz has no limit on nodes."""
    drawn = [kind for kind in dict.fromkeys(kinds) if kind in PICTURES]
    contents = {}
    if drawn:
        needs_positions = drawn != [".dot"] or style.legend
        if needs_positions:
            require_picture(graph.limits, graph.size, len(graph.source))
        scene = digraph_scene(graph, style)
        if needs_positions:
            scene = placed(scene)
        if graph.closed and len(graph.starts) > 1:
            scene = scene.titled(words("Each walk ends where it starts."))
        if style.legend:
            scene = with_legend(scene, [graph.problem], style)
        contents = picture(scene, drawn, style)
    return [[contents[kind]] if kind in PICTURES else _data(graph, kind) for kind in kinds]


def _data(graph: Graph, kind: str) -> Content:
    from automata.formats.saved.graphml_writer import write_graphml
    from automata.formats.saved.json_digraph import write_document
    from automata.formats.saved.mtx_comments import write_matrix_market

    return {".json": write_document, ".graphml": write_graphml, ".mtx": write_matrix_market}[kind](graph)
