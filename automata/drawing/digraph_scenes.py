"""A digraph as a scene."""

import re
from collections import defaultdict
from dataclasses import replace

from automata.digraph.graph import Graph
from automata.digraph.names import NODE_NAME
from automata.drawing.fitting import page_of
from automata.drawing.layout.choice import best_layout
from automata.drawing.layout.grids import Grid, half_turn, strip
from automata.drawing.scene import BLACK, Edge, Node, Scene, tile_pen
from automata.drawing.style import PLAIN, Style
from automata.drawing.text import Text, label_text, listed, slot_label, words
from automata.matching.isomorphism import find_pairs
from automata.support.limits import require

# The name of a node at which a ring is cut open.
_SEAM = re.compile(r"\|[01]+")
_BYTES_PER_ITEM = 700
# Two rows hold no more than this many arcs a node, loops and parallel arcs apart.
_MOST_ARCS_A_NODE = 8


def sketch(graph: Graph) -> Scene:
    """Nodes and edges in the digraph's own order, then an arrow for each start, with no positions yet."""
    memory = (graph.size + len(graph.source)) * _BYTES_PER_ITEM + graph.size * 60 * min(graph.names.longest(), 200)
    require(graph.limits, "max_memory", memory, "A drawing of this digraph")
    slotted = bool(graph.tile_names) and all(_SEAM.fullmatch(name) or NODE_NAME.fullmatch(name) for name in graph.names)

    def spell(name: str) -> Text:
        return slot_label(name) if slotted and name[0] != "|" else words(name)

    nodes = (Node(spell(name), is_exit) for name, is_exit in zip(graph.names, graph.is_exit.tolist(), strict=True))
    pieces = {name: graph.problem.piece(name) if graph.problem else name for name in graph.tile_names}
    pens = {piece: tile_pen(number) for number, piece in enumerate(dict.fromkeys(pieces.values()))}
    shown = {name: shown_name(name, piece) for name, piece in pieces.items()}
    # On a board, an arc without a tile only steps over slots that are filled already.
    on_board = bool(graph.problem) and any(label.tiles for label in graph.labels)
    with_length = not on_board and any(label.length != 1 for label in graph.labels)
    looks = [
        (
            label_text(label._replace(tiles=tuple(map(shown.__getitem__, label.tiles))), with_length),
            pens[pieces[label.tiles[0]]] if label.tiles else BLACK,
        )
        for label in graph.labels
    ]
    edges = (Edge(source, target, *looks[kind]) for source, target, kind in graph.triples())
    return Scene(tuple(nodes), (*edges, *(Edge(None, start) for start in graph.starts)), placed=False)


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
        text = listed(edge.text for edge in edges) if edges[1:] else edges[0].text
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


def laid_out(scene: Scene, style: Style = PLAIN, grid: Grid | None = None) -> Scene:
    """A sketch with everything in its place, on the grid if that is clear. A large one is left for Graphviz."""
    return best_layout(merged(scene) if style.merge_arcs else scene, page_of(style), grid)


def digraph_scene(graph: Graph, style: Style = PLAIN) -> Scene:
    return laid_out(sketch(graph), style, grid_of(graph))
