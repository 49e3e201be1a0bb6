"""A scene as DOT. Ids are generated, so a user's text appears only in labels, escaped."""

from functools import cache
from typing import Any

from automata.drawing.scene import Edge, Pen, Scene, coordinate
from automata.drawing.text import FONT_SIZE, to_html

_FONT = {"fontname": "Times-Roman", "fontsize": str(FONT_SIZE)}
# Graphviz leaves room for tails below the line, so its letters stand this much above the place they are given.
_LIFT = 1j
# Past this many arcs `dot` can take minutes, and a layout by forces shows as much.
_MOST_RANKED_ARCS = 150


def engine_of(scene: Scene) -> str:
    """The Graphviz program that lays the scene out; ``nop2`` keeps the positions that it is given."""
    return "nop2" if scene.placed else "dot" if len(scene.edges) <= _MOST_RANKED_ARCS else "neato"


def to_dot(scene: Scene) -> str:
    import graphviz

    settings = {
        "nop2": {"outputorder": "nodesfirst"},
        "dot": {"rankdir": "LR", "nodesep": "0.3", "ranksep": "0.35"},
        "neato": {"overlap": "scale", "maxiter": "100", "outputorder": "edgesfirst"},
    }[engine_of(scene)]
    if scene.placed:
        # The window on the scene: its size in print, its zoom and its centre.
        paper, centre = scene.paper(), sum(scene.bounds()) / 2
        window = f"{coordinate(paper.real, 2)},{coordinate(paper.imag, 2)},{coordinate(scene.zoom, 5)},{_point(centre)}"
        settings |= {"notranslate": "true", "viewport": window}
    dot = graphviz.Digraph(
        "automata",
        graph_attr={"layout": engine_of(scene), "pad": "0.1", "margin": "0", **settings},
        node_attr={"shape": "ellipse", "style": "filled", "fillcolor": "white", **_FONT},
        edge_attr={"arrowsize": "0.75", **_FONT},
    )
    label = cache(to_html)
    for number, node in enumerate(scene.nodes):
        looks = _box(node.at, node.size) if scene.placed else {"width": "0.42", "height": "0.42", "margin": "0.04"}
        looks |= {"color": "invis", "style": ""} if node.bare else {}
        dot.node(f"n{number}", to_html(node.text), peripheries="2" if node.exit else None, fillcolor=node.fill, **looks)
    for number, edge in enumerate(scene.edges):
        source = f"start{number}" if edge.source is None else f"n{edge.source}"
        if edge.source is None:
            _anchor(dot, source, edge.curve[0] if scene.placed else None)
        route = _route(edge) if scene.placed else {}
        dot.edge(source, f"n{edge.target}", label(edge.text) or None, **_pen(edge.pen), **route)
    for number, patch in enumerate(scene.patches):
        shape = "ellipse" if patch.round else "box"
        dot.node(f"p{number}", "", shape=shape, fillcolor=patch.fill, penwidth="0", **_box(patch.at, patch.size))
    for number, caption in enumerate(scene.captions):
        dot.node(f"c{number}", to_html(caption.text), shape="plain", style="", pos=_point(caption.at))
    if scene.lines:
        # Graphviz draws only edges, so each line is a loop of one hidden node, with its course given.
        _anchor(dot, "pen", scene.lines[0].start)
        for line in scene.lines:
            course = " ".join(map(_point, (line.start, line.start, line.end, line.end)))
            dot.edge("pen", "pen", dir="none", pos=course, **_pen(line.pen))
    return str(dot.source)


def _anchor(dot: Any, name: str, at: complex | None) -> None:
    dot.node(name, "", shape="point", style="invis", width="0.01", pos=None if at is None else _point(at))


def _point(at: complex) -> str:
    return f"{coordinate(at.real)},{coordinate(at.imag)}"


def _box(at: complex, size: complex) -> dict[str, str]:
    width, height = (coordinate(side / 72, 3) for side in (size.real, size.imag))
    return {"pos": _point(at), "width": width, "height": height, "fixedsize": "shape"}


def _pen(pen: Pen) -> dict[str, str]:
    return {"color": pen.colour, "style": pen.dash, "penwidth": coordinate(pen.width)}


def _route(edge: Edge) -> dict[str, str]:
    route = {"pos": f"e,{_point(edge.tip)} {' '.join(map(_point, edge.curve))}"}
    return route | {"lp": _point(edge.text_at - _LIFT)} if edge.text else route
