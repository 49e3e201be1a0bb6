"""Saving by a file's extension. Every name is checked before any work, and every file is whole or absent."""

from collections.abc import Callable, Collection, Iterable
from functools import cache
from pathlib import Path

from automata.digraph.graph import Graph
from automata.drawing.digraphs import digraph_scene
from automata.drawing.dot import to_dot
from automata.drawing.render import to_pdf, to_png, to_svg
from automata.drawing.scene import Scene, require_picture
from automata.drawing.style import PLAIN, Style
from automata.drawing.tikz import to_tikz
from automata.formats.document import write_document
from automata.formats.exchange import write_graphml, write_matrix_market
from automata.support.errors import InputError
from automata.support.files import Content, PathLike

PICTURES: dict[str, Callable[[Scene], str | bytes]] = {
    ".svg": to_svg,
    ".pdf": to_pdf,
    ".png": to_png,
    ".tex": to_tikz,
    ".dot": to_dot,
}
DATA = {".json": write_document, ".graphml": write_graphml, ".mtx": write_matrix_market}


def extension(path: PathLike, known: Collection[str] = (*PICTURES, *DATA)) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in known:
        raise InputError(f"Cannot tell from its name what to write to {path}. End it with one of {' '.join(known)}.")
    return suffix


def require_pictures(paths: Iterable[PathLike]) -> None:
    """Refuse a name that is no picture's, before the work that it would show."""
    for path in paths:
        extension(path, PICTURES)


def scene_files(scene: Scene, paths: Iterable[PathLike], style: Style = PLAIN) -> dict[PathLike, Content]:
    """The content of each file, for `write_files`."""
    kinds = {path: extension(path, PICTURES) for path in paths}
    return {path: [PICTURES[kind](scene)] for path, kind in kinds.items()}


def digraph_contents(graph: Graph, kinds: list[str], style: Style = PLAIN) -> list[Content]:
    """The digraph in the format of each extension. DOT is only text, so it has no limit on nodes."""
    if set(kinds) & set(PICTURES) - {".dot"}:
        require_picture(graph.limits, graph.size, len(graph.source))
    scene = cache(lambda: digraph_scene(graph))
    return [DATA[kind](graph) if kind in DATA else [PICTURES[kind](scene())] for kind in kinds]
