"""A digraph as a scene."""

from automata.digraph.graph import Graph
from automata.digraph.names import NODE_NAME
from automata.drawing.grids import Grid, half_turn, strip
from automata.drawing.routing import routed
from automata.drawing.scene import BLACK, Edge, Node, Scene, tile_pen
from automata.drawing.style import PLAIN, Style
from automata.drawing.text import label_text, slot_text, words
from automata.matching.pairing import find_pairs
from automata.support.limits import require

_BYTES_PER_ITEM = 700
# Two rows hold no more than this many arcs a node, loops and parallel arcs apart.
_MOST_ARCS_A_NODE = 8


def sketch(graph: Graph) -> Scene:
    """Nodes and edges in the digraph's own order, then the start's arrow, with no positions yet."""
    memory = (graph.size + len(graph.source)) * _BYTES_PER_ITEM + graph.size * 60 * min(graph.names.longest(), 200)
    require(graph.limits, "max_memory", memory, "A drawing of this digraph")
    slotted = bool(graph.tile_names) and all(map(NODE_NAME.fullmatch, graph.names))
    spell = slot_text if slotted else words
    nodes = (Node(spell(name), is_exit) for name, is_exit in zip(graph.names, graph.is_exit.tolist(), strict=True))
    pens = {name: tile_pen(number) for number, name in enumerate(graph.tile_names)}
    with_length = any(label.length != 1 for label in graph.labels)
    looks = [(label_text(label, with_length), pens[label.tiles[0]] if label.tiles else BLACK) for label in graph.labels]
    edges = (Edge(source, target, *looks[kind]) for source, target, kind in graph.triples())
    return Scene(tuple(nodes), (*edges, *(Edge(None, start) for start in graph.starts)), placed=False)


def grid_of(graph: Graph) -> Grid | None:
    """Two rows, in which an interior digraph's pairs lie a half turn apart."""
    if len(graph.starts) > 1:
        return None
    if graph.size > graph.limits.max_picture_nodes or len(graph.source) > _MOST_ARCS_A_NODE * graph.size:
        return None
    if "interior" in graph.views and (pairs := find_pairs(graph)):
        return half_turn(graph, [(graph.node(a), graph.node(b)) for a, b in pairs])
    return strip(graph)


def on_grid(scene: Scene, grid: Grid | None) -> Scene:
    """The scene on the grid if that is legible, and otherwise left for Graphviz to lay out."""
    return (grid and routed(scene, grid)) or scene


def laid_out(scene: Scene, style: Style = PLAIN, grid: Grid | None = None) -> Scene:
    return on_grid(scene, grid)


def digraph_scene(graph: Graph, style: Style = PLAIN) -> Scene:
    return on_grid(sketch(graph), grid_of(graph))
