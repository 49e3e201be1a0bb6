"""Saving by a file's extension. Every name is checked before any work, and every file is whole or absent."""

from collections.abc import Callable, Collection, Iterable
from functools import cache
from pathlib import Path

from automata.digraph.document import write_document
from automata.digraph.exchange import write_graphml, write_matrix_market
from automata.digraph.graph import Graph
from automata.drawing.digraphs import digraph_scene
from automata.drawing.dot import to_dot
from automata.drawing.render import to_pdf, to_png, to_svg
from automata.drawing.scene import Scene
from automata.drawing.tikz import to_tikz
from automata.support.errors import InputError
from automata.support.files import Content, PathLike
from automata.support.limits import Limits, require

PICTURES: dict[str, Callable[[Scene], str | bytes]] = {
    ".svg": to_svg,
    ".pdf": to_pdf,
    ".png": to_png,
    ".tex": to_tikz,
    ".dot": to_dot,
}
DATA = {".json": write_document, ".graphml": write_graphml, ".mtx": write_matrix_market}
# In the limit on a picture, this many arcs or marks on a board count as one node.
_ITEMS_A_NODE = 10


def extension(path: PathLike, known: Collection[str] = (*PICTURES, *DATA)) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in known:
        raise InputError(f"Cannot tell from its name what to write to {path}. End it with one of {' '.join(known)}.")
    return suffix


def require_picture(limits: Limits, nodes: int, items: int = 0) -> None:
    require(limits, "max_picture_nodes", nodes, "This picture")
    require(limits, "max_picture_nodes", items / _ITEMS_A_NODE, f"With {_ITEMS_A_NODE} lines to a node, this picture")


def scene_files(scene: Scene, paths: Iterable[PathLike]) -> dict[PathLike, Content]:
    """The content of each file, for `write_files`."""
    kinds = {path: extension(path, PICTURES) for path in paths}
    return {path: [PICTURES[kind](scene)] for path, kind in kinds.items()}


def digraph_contents(graph: Graph, kinds: list[str]) -> list[Content]:
    """The digraph in the format of each extension. DOT is only text, so it has no limit on nodes."""
    if set(kinds) & set(PICTURES) - {".dot"}:
        require_picture(graph.limits, graph.size, len(graph.source))
    scene = cache(lambda: digraph_scene(graph))
    return [DATA[kind](graph) if kind in DATA else [PICTURES[kind](scene())] for kind in kinds]
