"""A scene as DOT, in two forms.

`to_dot` writes the file that a user keeps and edits. It has the digraph's nodes and arcs and no others, and names no
program, so any of Graphviz's lays it out. Our layout is in it as positions, which only ``neato -n2`` obeys.

`to_print` writes what we hand to Graphviz for an image. There everything is pinned, and whatever is drawn is a node
or an edge, the lines of a board included.
"""

import html
import re
from collections import Counter, OrderedDict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain
from typing import Any

from automata.drawing.layout.ladders import ladder_of
from automata.drawing.scene import Edge, Key, Node, Panel, Pen, Scene, coordinate
from automata.drawing.text import (
    FONT_SIZE,
    NEW_LINE,
    OUTLINE,
    THIN_SPACE,
    Diagram,
    Flush,
    Glyph,
    Text,
    has_diagram,
    is_boxy,
    lines_of,
    parts,
    scripts,
    text_size,
    width,
)
from automata.formats import PICTURE_MARK

Attributes = dict[str, str]

_FONT = {"fontname": "Times-Roman", "fontsize": str(FONT_SIZE)}
_NODE = {"shape": "ellipse", "style": "filled", "fillcolor": "white", **_FONT}
_EDGE = {"arrowsize": "0.75", **_FONT}
_ANY_SIZE = {"width": "0.42", "height": "0.42", "margin": "0.01"}
_BARE_TEXT = {"shape": "plain", "style": "", "fixedsize": "false"}
_LEFT_TO_RIGHT = {"rankdir": "LR", "nodesep": "0.3", "ranksep": "0.35"}
# Graphviz leaves room for tails below the line, so its letters stand this much above the place they are given.
_LIFT = 1j
# Past this many arcs `dot` can take minutes, and a layout by forces shows as much.
_MOST_RANKED_ARCS = 150
# Past this many, so can any program that leads each arc round the nodes.
_MOST_ROUTED_ARCS = 300
# A name that every reader of DOT gives back as it was written. A colon would begin a port.
_PLAIN_NAME = re.compile(r"(?!(?i:node|edge|graph)$)[\w~|(][\w~|(),. +-]{0,79}")
_WIDEST_RUNG_LABEL = 24
# Few fonts have Unicode's raised q.
_RAISED_Q = {0x107A5: '<SUP><FONT POINT-SIZE="11">q</FONT></SUP>'}
_START = '<<FONT POINT-SIZE="11">start</FONT>>'
_SAMPLE_WIDTH = 44
_DASHED_SAMPLES = {"solid": "——", "dashed": "– – –", "dotted": "· · · ·"}

_PLACED = (
    "Any of Graphviz's programs lays this out, as in: dot -Tsvg FILE",
    "To draw it as automata does, at the positions below: neato -n2 -Tsvg FILE",
    "Only for that does a new node need a pos. If you move a node, delete the pos and lp of its arcs.",
)
_UNPLACED = (
    "Any of Graphviz's programs lays this out. For so large a digraph the quickest is: sfdp -Tsvg FILE",
    "It is too large for automata's own layout, so it has no positions for neato -n2.",
)


def to_dot(scene: Scene) -> str:
    """The DOT that a user edits."""
    import graphviz

    dot = graphviz.Digraph("automata")
    _comment(dot, *(_PLACED if scene.placed else _UNPLACED))
    dot.attr("graph", _attributes=OrderedDict(_graph_looks(scene)))
    dot.attr("node", _attributes=OrderedDict(_NODE | _ANY_SIZE))
    # The length, in inches, is for neato and fdp.
    dot.attr("edge", _attributes=OrderedDict(_EDGE | {"len": "1.4"}))
    if scene.boards:
        _boards(dot, scene)
    else:
        _digraph(dot, scene)
    return str(dot.source)


def _digraph(dot: Any, scene: Scene) -> None:
    ids = _ids(scene.nodes)
    # Graphviz stacks separate parts from the bottom up, so the last panel comes first.
    panels = scene.panels[::-1] if len(scene.panels) > 1 else ()
    members = [[number for number, node in enumerate(scene.nodes) if panel.holds(node.at)] for panel in panels]
    arrows = {edge.target: edge for edge in scene.edges if edge.source is None}
    _comment(dot, "", "The nodes. A start is bold, and an exit has a double ring.")
    for number in dict.fromkeys(chain(*members, range(len(ids)))):
        node = scene.nodes[number]
        looks = _node_looks(node, scene.placed)
        if number in arrows:
            looks |= _start_looks(arrows[number], scene.placed)
        dot.node(ids[number], to_html(node.text), _attributes=OrderedDict(looks))
    _comment(dot, "", "The arcs.")
    loops: Counter[int] = Counter()
    for edge in scene.edges:
        if edge.source is None:
            continue
        looks = _edge_looks(edge, scene.placed)
        if edge.source == edge.target:
            loops[edge.target] += 1
            if loops[edge.target] % 2 == 0:
                # Or dot would draw all the loops of a node above it, through one another's labels.
                looks |= {"tailport": "s", "headport": "s"}
        dot.edge(ids[edge.source], ids[edge.target], _arc_label(edge), _attributes=OrderedDict(looks))
    for number, (panel, inside) in enumerate(zip(panels, members, strict=True)):
        _comment(dot, "")
        with dot.subgraph(name=f"cluster{number}", graph_attr=_panel_looks(panel)) as cluster:
            cluster.body.append(f"\t{_listed(ids[node] for node in inside)}\n")
            _columns(cluster, scene, inside, ids)
    if not panels:
        _columns(dot, scene, range(len(ids)), ids)


def _boards(dot: Any, scene: Scene) -> None:
    """Boards are no digraph. Those of one panel are the rows of one node's table, so that they keep their order."""
    _comment(dot, "", "The boards. The squares of one tile share a letter.")
    panels = scene.panels or (Panel((), *scene.bounds()),)
    for number, panel in reversed(list(enumerate(panels))):
        rows = [f'<TD ALIGN="LEFT">{_symbols(panel.title)}</TD>'] if panel.title else []
        for board in scene.boards:
            if panel.holds(board.at):
                squares = _squares(board.diagram, 'ALIGN="LEFT" ')
                rows.append(f'\n\t\t<TD>{squares}</TD><TD ALIGN="LEFT">{_symbols(board.caption)}</TD>')
        dot.node(f"boards{number}", f"<{_table(rows, gap=10)}>", pos=_point((panel.low + panel.high) / 2), **_BARE_TEXT)


def _comment(dot: Any, *lines: str) -> None:
    dot.body += [f"\t// {line}\n" if line else "\n" for line in lines]


def _ids(nodes: Sequence[Node]) -> list[str]:
    """The nodes' own names, if all are plain and no two are alike, and otherwise n0, n1 and so on."""
    names = [node.name for node in nodes]
    if len(set(names)) == len(names) and all(map(_PLAIN_NAME.fullmatch, names)):
        return names
    return [f"n{number}" for number in range(len(nodes))]


def _graph_looks(scene: Scene) -> Attributes:
    looks = {"comment": PICTURE_MARK, **_LEFT_TO_RIGHT, "pad": "0.1", "margin": "0", **_FONT}
    # With these the programs other than dot keep nodes apart, and lead arcs round them.
    looks |= {"overlap": "scale", "sep": "+14", "esep": "+4", "splines": "true"}
    if len(scene.edges) > _MOST_RANKED_ARCS:
        # These bound the rounds of dot's searches.
        looks |= {"nslimit": "1", "mclimit": "0.1"}
    if len(scene.edges) > _MOST_ROUTED_ARCS:
        looks |= {"splines": "line", "outputorder": "edgesfirst"}
    if scene.placed:
        looks["inputscale"] = "72"
    if scene.width:
        # The height is no constraint, and the ! scales up as well as down.
        looks["size"] = f"{coordinate(scene.width / 72, 3)},10000!"
    rows = ["".join(map(_key_cell, row)) for row in scene.keys]
    if len(scene.panels) == 1 and not scene.boards:
        rows.insert(0, _cells(scene.panels[0].title))
    if rows:
        looks["label"] = f"<{_table(f'<TD>{_table([row], gap=6)}</TD>' for row in rows)}>"
    return looks


def _start_looks(arrow: Edge, placed: bool) -> Attributes:
    """An arrow from nowhere would need a node of its own, so the word "start" stands in its place."""
    looks = {"penwidth": "2", "xlabel": _START}
    if placed:
        looks["xlp"] = _point(arrow.tip + 0.65 * (arrow.curve[0] - arrow.tip))
    return looks


def _panel_looks(panel: Panel) -> Attributes:
    top = panel.caption.at + text_size(panel.title) / 2
    corner = complex(max(top.real, panel.high.real), top.imag)
    frame = {"bb": f"{_point(panel.low)},{_point(corner)}", "lp": _point(panel.caption.at)}
    return {"label": to_html(panel.title), "labeljust": "l", "margin": "14", "peripheries": "0", **frame}


def _columns(dot: Any, scene: Scene, members: Iterable[int], ids: Sequence[str]) -> None:
    """Left to itself dot would unroll a ladder. With each rung in one column it draws two rows."""
    ladder = ladder_of(scene, members)
    if ladder is None:
        return
    labels = [edge.text for edge in scene.edges if (edge.source, edge.target) in ladder.rungs]
    # Within a column, dot sets wide labels on top of one another.
    if max(map(width, labels)) <= _WIDEST_RUNG_LABEL:
        _comment(dot, "", "For dot, each pair is a column, which makes two rows. Delete a node here too.")
        for rung in ladder.rungs:
            rank = "max" if ladder.closed and rung == ladder.rungs[-1] else "same"
            dot.body.append(f"\t{{rank={rank}; {_listed(ids[node] for node in rung)}}}\n")


def _listed(ids: Iterable[str]) -> str:
    from graphviz.quoting import quote

    return "; ".join(map(quote, ids))


def engine_of(scene: Scene) -> str:
    """The Graphviz program for `to_print`. ``nop2`` keeps the positions that it is given."""
    if scene.placed:
        return "nop2"
    return "dot" if len(scene.edges) <= _MOST_RANKED_ARCS else "neato"


def to_print(scene: Scene) -> str:
    """The DOT from which Graphviz makes an image, or finds the positions of a scene that has none."""
    import graphviz

    settings = {
        "nop2": {"outputorder": "nodesfirst", "notranslate": "true"},
        "dot": _LEFT_TO_RIGHT,
        "neato": {"overlap": "scale", "maxiter": "100", "outputorder": "edgesfirst"},
    }[engine_of(scene)]
    dot = graphviz.Digraph("automata", node_attr=_NODE | _ANY_SIZE, edge_attr=_EDGE)
    dot.graph_attr.update(layout=engine_of(scene), pad="0.1", margin="0", **settings)
    if scene.placed:
        dot.node_attr["fixedsize"] = "shape"
        # The window on the scene: its size in print, its zoom and its centre.
        paper = scene.paper()
        sides = f"{coordinate(paper.real, 2)},{coordinate(paper.imag, 2)}"
        dot.graph_attr["viewport"] = f"{sides},{coordinate(scene.zoom, 5)},{_point(sum(scene.bounds()) / 2)}"
    for number, node in enumerate(scene.nodes):
        dot.node(f"n{number}", to_html(node.text), **_node_looks(node, scene.placed))
    for number, edge in enumerate(scene.edges):
        source = f"n{edge.source}"
        if edge.source is None:
            source = f"start{number}"
            _anchor(dot, source, edge.curve[0] if scene.placed else None)
        dot.edge(source, f"n{edge.target}", _arc_label(edge), **_edge_looks(edge, scene.placed))
    for number, patch in enumerate(scene.patches):
        shape = "ellipse" if patch.is_disc else "box"
        dot.node(f"p{number}", "", shape=shape, fillcolor=patch.fill, penwidth="0", **_box(patch.at, patch.size))
    for number, caption in enumerate(scene.captions):
        dot.node(f"c{number}", to_html(caption.text), pos=_point(caption.at), **_BARE_TEXT)
    for number, panel in enumerate(scene.panels):
        # The title keeps its left end in place if the font is narrower than was allowed for.
        cell = f'<TD ALIGN="LEFT" WIDTH="{round(width(panel.title))}">{_symbols(panel.title)}</TD>'
        dot.node(f"t{number}", f"<{_table([cell])}>", pos=_point(panel.caption.at), **_BARE_TEXT)
    if scene.lines:
        # Graphviz draws only edges, so each line is a loop of one hidden node, with its course given.
        _anchor(dot, "pen", scene.lines[0].start)
        for line in scene.lines:
            course = " ".join(map(_point, (line.start, line.start, line.end, line.end)))
            dot.edge("pen", "pen", dir="none", pos=course, **_pen(line.pen))
    return str(dot.source)


def _anchor(dot: Any, name: str, at: complex | None) -> None:
    dot.node(
        name, "", shape="point", style="invis", width="0.01", height="0.01", pos=None if at is None else _point(at)
    )


def _node_looks(node: Node, placed: bool) -> Attributes:
    looks = {}
    if node.exit:
        looks["peripheries"] = "2"
    if node.fill:
        looks["fillcolor"] = node.fill
    if node.bare:
        looks |= {"color": "invis", "style": ""}
    if placed:
        looks |= _box(node.at, node.size)
    return looks


def _arc_label(edge: Edge) -> str | None:
    return to_html(edge.text, edge.flush) or None


def _edge_looks(edge: Edge, placed: bool) -> Attributes:
    looks = _pen(edge.pen)
    if placed and edge.text:
        looks["lp"] = _point(edge.text_at if is_boxy(edge.text) else edge.text_at - _LIFT)
    if placed:
        looks["pos"] = f"e,{_point(edge.tip)} {' '.join(map(_point, edge.curve))}"
    return looks


def _point(at: complex) -> str:
    return f"{coordinate(at.real)},{coordinate(at.imag)}"


def _box(at: complex, size: complex) -> Attributes:
    across, up = (coordinate(side / 72, 3) for side in (size.real, size.imag))
    return {"width": across, "height": up, "pos": _point(at)}


def _pen(pen: Pen) -> Attributes:
    looks = {"color": pen.colour}
    if pen.dash != "solid":
        looks["style"] = pen.dash
    if pen.width != 1:
        looks["penwidth"] = coordinate(pen.width)
    return looks


@lru_cache(1 << 12)
def to_html(text: Text, flush: Flush = "center") -> str:
    """An HTML-like label, in which a diagram is a table."""
    if not text:
        return ""
    if NEW_LINE in text:
        # After a <BR/> the lines would be so close that a letter's tail looked like a bar on the next.
        # In a cell as wide as was allowed for, the lines stay beside their arc in a narrower font too.
        looks = "" if flush == "center" else f' ALIGN="{flush.upper()}" WIDTH="{round(width(text))}"'
        rows = (f"<TD{looks}>{_symbols(line)}</TD>" for line in lines_of(text))
        return f"<{_table(rows, gap=1)}>"
    if not has_diagram(text):
        return f"<{_symbols(text)}>"
    first, *others = parts(text)
    if isinstance(first, Diagram) and not others:
        return f"<{_squares(first)}>"
    return f"<{_table([_cells(text)])}>"


def _symbols(text: Iterable[Glyph]) -> str:
    pieces = []
    for glyph in text:
        # Graphviz expands a backslash even here, so it is doubled.
        piece = html.escape(glyph.text).replace("\\", "\\\\").replace("]", "&#93;")
        if glyph.math and glyph.text.isalpha():
            piece = f"<I>{piece}</I>"
        if glyph.bar:
            piece = f"<O>{piece}</O>"
        if glyph.text == "f" and glyph.above:
            piece += THIN_SPACE.text  # An italic f leans into its exponent.
        pieces.append(piece + scripts(glyph).translate(_RAISED_Q))
    return "".join(pieces)


def _table(rows: Iterable[str], gap: int = 0) -> str:
    body = "".join(f"<TR>{row}</TR>" for row in rows)
    return f'<TABLE BORDER="0" CELLPADDING="0" CELLSPACING="{gap}">{body}</TABLE>'


def _cells(text: Text) -> str:
    """A label as cells of a table's row."""
    cells = []
    for part in parts(text):
        if isinstance(part, Diagram):
            cells.append(f"<TD>{_squares(part)}</TD>")
        elif set(part) == {THIN_SPACE}:
            cells.append(f'<TD WIDTH="{round(width(part))}"></TD>')
        elif part[0].above and not part[0].text:
            cells.append(f'<TD VALIGN="TOP">{_symbols(part)}</TD>')
        else:
            cells.append(f"<TD>{_symbols(part)}</TD>")
    return "".join(cells)


def _key_cell(key: Key) -> str:
    """The size is fixed, or in a short row of a legend a tile would drift away from its name."""
    cells = _cells(key.text)
    size = text_size(key.text) + complex(12, 4)
    if key.pen:
        sample = _DASHED_SAMPLES[key.pen.dash]
        if key.pen.width >= 2:
            sample = f"<B>{sample}</B>"
        cells = f'<TD><FONT COLOR="{key.pen.colour}">{sample}</FONT></TD>{cells}'
        size += _SAMPLE_WIDTH
    return f'<TD FIXEDSIZE="TRUE" WIDTH="{round(size.real)}" HEIGHT="{round(size.imag)}">{_table([cells])}</TD>'


def _squares(diagram: Diagram, placing: str = "") -> str:
    """With a spacing of −1, neighbours share the line between them. The first row and column give the sizes."""
    rows = []
    for y, row in enumerate(diagram.rows):
        cells = []
        for x, square in enumerate(row):
            looks = f' BGCOLOR="{square.fill}"' if square else ' BORDER="0"'
            if y == 0:
                looks += f' WIDTH="{round(diagram.pitch.real) + 1}"'
            if x == 0:
                looks += f' HEIGHT="{round(diagram.pitch.imag) + 1}"'
            letter = f'<FONT POINT-SIZE="9">{square.letter}</FONT>' if square and square.letter else ""
            cells.append(f"<TD{looks}>{letter}</TD>")
        rows.append(f"<TR>{''.join(cells)}</TR>")
    size = f'FIXEDSIZE="TRUE" WIDTH="{round(diagram.size.real)}" HEIGHT="{round(diagram.size.imag)}"'
    head = f'<TABLE {placing}BORDER="0" CELLBORDER="1" CELLPADDING="0" CELLSPACING="-1" COLOR="{OUTLINE}" {size}>'
    return f"{head}{''.join(rows)}</TABLE>"
