"""A digraph as a scene."""

import re
from collections import defaultdict
from dataclasses import replace

from automata.digraph.graph import Graph
from automata.digraph.names import NODE_NAME
from automata.digraph.problem import Problem
from automata.drawing.diagrams import edge_labels, tile_labels, word_label
from automata.drawing.fitting import page_of
from automata.drawing.layout.choice import best_layout
from automata.drawing.layout.grids import Grid, half_turn, strip
from automata.drawing.scene import BLACK, Edge, Node, Pen, Scene, tile_pen
from automata.drawing.style import PLAIN, Labels, Style
from automata.drawing.text import Text, label_text, listed, slot_label, word_text, words
from automata.matching.isomorphism import find_pairs
from automata.support.errors import InputError
from automata.support.limits import require
from automata.support.notes import Noted

# The name of a node at which a ring is cut open.
_SEAM = re.compile(r"\|[01]+")
_BYTES_PER_ITEM, _BYTES_PER_LETTER = 700, 60
_DIAGRAM_COST = 3
# Two rows hold no more than this many arcs a node, loops and parallel arcs apart.
_MOST_ARCS_A_NODE = 8


def sketch(graph: Graph, labels: Labels | None = None) -> Scene:
    """Nodes and edges in the digraph's own order, then an arrow for each start, with no positions yet."""
    on_board = board_drawn(graph, labels)
    letters = min(graph.names.longest(), 200)
    memory = (graph.size + len(graph.source)) * _BYTES_PER_ITEM + graph.size * letters * _BYTES_PER_LETTER
    require(graph.limits, "max_memory", memory * (_DIAGRAM_COST if on_board else 1), "A drawing of this digraph")
    names = list(graph.names)
    texts = edge_labels(on_board, names) if on_board else name_labels(graph)
    exits = graph.is_exit.tolist()
    nodes = (Node(text, is_exit, name=name) for name, text, is_exit in zip(names, texts, exits, strict=True))
    looks = _arc_looks(graph, on_board)
    edges = (Edge(source, target, *looks[kind]) for source, target, kind in graph.triples())
    return Scene(tuple(nodes), (*edges, *(Edge(None, start) for start in graph.starts)), placed=False)


def board_drawn(graph: Graph, labels: Labels | None) -> Problem | None:
    """The digraph's problem, if nodes and tiles are to be drawn as cells, and None if they are to be named.

    Unless told, a strip gets cells. One that is too large for a picture can only become DOT, where names are shorter.
    """
    problem = graph.problem
    if labels == "names":
        return None
    if labels is None and not (problem and problem.strip and graph.size <= graph.limits.max_picture_nodes):
        return None
    if problem and _has_cells(graph, problem):
        return problem
    if labels == "cells":
        raise InputError("This digraph's nodes are not partly covered boards, so it has no cells to draw. Use names.")
    return None


def _has_cells(graph: Graph, problem: Problem) -> bool:
    """A saved digraph can have been edited, and have other names."""
    return _named_by_slots(graph) and set(graph.tile_names) <= {tile.name for tile in problem.tile_set.tiles}


def _named_by_slots(graph: Graph) -> bool:
    return bool(graph.tile_names) and all(_SEAM.fullmatch(name) or NODE_NAME.fullmatch(name) for name in graph.names)


def name_labels(graph: Graph) -> list[Text]:
    """The name of each node, in the paper's notation if it is a slot string."""
    if not _named_by_slots(graph):
        return list(map(words, graph.names))
    return [words(name) if _SEAM.fullmatch(name) else slot_label(name) for name in graph.names]


def tile_pens(graph: Graph) -> dict[str, Pen]:
    """A pen for each tile. The positions of one piece share theirs."""
    pieces = {name: graph.problem.piece(name) if graph.problem else name for name in graph.tile_names}
    pens = {piece: tile_pen(number) for number, piece in enumerate(dict.fromkeys(pieces.values()))}
    return {name: pens[piece] for name, piece in pieces.items()}


def _arc_looks(graph: Graph, on_board: Problem | None) -> list[tuple[Text, Pen]]:
    """The text and the pen of each of the digraph's labels."""
    problem = graph.problem
    pens = tile_pens(graph)
    drawn = tile_labels(on_board) if on_board else {}
    shown = {name: shown_name(name, problem.piece(name)) if problem else name for name in graph.tile_names}
    # On a board, an arc without a tile only steps over slots that are filled already.
    lays_tiles = problem is not None and any(label.tiles for label in graph.labels)
    with_length = not lays_tiles and any(label.length != 1 for label in graph.labels)
    looks = []
    for label in graph.labels:
        word = word_label(on_board, label.tiles, drawn) if on_board else word_text(shown[name] for name in label.tiles)
        looks.append((label_text(label, word, with_length), pens[label.tiles[0]] if label.tiles else BLACK))
    return looks


def shown_name(name: str, piece: str) -> str:
    """One position of a piece is named like `L3.2@1`. An arc's tail says which slot is filled, so `L3.2` is enough."""
    return name if name == piece else re.sub("@[0-9]+$", "", name)


def merged(scene: Scene) -> Scene:
    """Each set of parallel arcs as one arc with all their labels. It is black unless they share a pen."""
    parallel = defaultdict(list)
    for edge in scene.edges:
        parallel[edge.source, edge.target].append(edge)

    def one(edges: list[Edge]) -> Edge:
        pens = {edge.pen for edge in edges}
        text = listed([edge.text for edge in edges]) if len(edges) > 1 else edges[0].text
        return replace(edges[0], text=text, pen=pens.pop() if len(pens) == 1 else BLACK)

    return replace(scene, edges=tuple(map(one, parallel.values())))


def grid_of(graph: Graph) -> Grid | None:
    """Two rows, in which an interior digraph's pairs lie a half turn apart."""
    if graph.size > graph.limits.max_picture_nodes or len(graph.source) > _MOST_ARCS_A_NODE * graph.size:
        return None
    if len(graph.starts) > 1:
        return None
    if "interior" in graph.views and (pairs := find_pairs(graph)):
        return half_turn(graph, [(graph.node(a), graph.node(b)) for a, b in pairs])
    return strip(graph)


def laid_out(scene: Scene, style: Style = PLAIN, grid: Grid | None = None) -> Noted[Scene]:
    """A sketch with everything in its place, on the grid if that is clear. A large one is left for Graphviz."""
    return best_layout(merged(scene) if style.merge_arcs else scene, page_of(style), grid)


def digraph_scene(graph: Graph, style: Style = PLAIN) -> Scene:
    return laid_out(sketch(graph, style.labels), style, grid_of(graph)).warned()
