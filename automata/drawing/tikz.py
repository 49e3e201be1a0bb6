"""A scene as a LaTeX document whose tikzpicture is meant to be edited and pasted into a paper."""

from collections.abc import Iterator

from automata.drawing.render import placed
from automata.drawing.routing import LOOP_REACH, LOOP_SPREAD
from automata.drawing.scene import RING, Edge, Pen, Scene, coordinate
from automata.drawing.text import FONT_SIZE, to_tex

# Centimetres for each point of the scene, which is shrunk to suit TeX's 10-point type.
_SCALE = 10 / FONT_SIZE * 2.54 / 72

_HEAD = r"""% Compile this as it is, or paste the colours and the picture into a paper with the same libraries.
\documentclass[tikz,border=4pt]{standalone}
\usetikzlibrary{arrows.meta,shapes.geometric}
\begin{document}"""


def _length(points: float) -> str:
    return coordinate(points * _SCALE, 2)


def _point(at: complex) -> str:
    return f"({_length(at.real)},{_length(at.imag)})"


def to_tikz(scene: Scene) -> str:
    return "\n".join(_lines(placed(scene))) + "\n"


def _lines(scene: Scene) -> Iterator[str]:
    used = [*(edge.pen for edge in scene.edges), *(line.pen for line in scene.lines)]
    pens = {pen: f"pen{number}" for number, pen in enumerate(dict.fromkeys(used), 1)}
    shades = [pen.colour for pen in pens] + [patch.fill for patch in scene.patches]
    shades += [node.fill for node in scene.nodes if node.fill]
    colours = {colour: f"colour{number}" for number, colour in enumerate(dict.fromkeys(shades), 1)}
    yield _HEAD
    yield from (f"\\definecolor{{{name}}}{{HTML}}{{{colour[1:].upper()}}}" for colour, name in colours.items())
    yield r"\begin{tikzpicture}["
    yield r"  >={Stealth[length=2mm]}, tile/.style={inner sep=1pt, text=black},"
    yield r"  state/.style 2 args={ellipse, draw, inner sep=0pt, minimum width=#1cm, minimum height=#2cm},"
    yield r"  exit/.style={double, double distance=1.6pt, outer sep=1.2pt},"
    yield from (f"  {name}/.style={{{_pen(pen, colours)}}}," for pen, name in pens.items())
    yield "]"
    for patch in scene.patches:
        corners = f"{_point(patch.at - patch.size / 2)} rectangle {_point(patch.at + patch.size / 2)}"
        shape = f"{_point(patch.at)} circle[radius={_length(patch.size.real / 2)}]" if patch.round else corners
        yield f"  \\fill[{colours[patch.fill]}] {shape};"
    for line in scene.lines:
        yield f"  \\draw[{pens[line.pen]}] {_point(line.start)} -- {_point(line.end)};"
    for number, node in enumerate(scene.nodes):
        size = node.size + node.exit * RING * (1 + 1j)
        options = [f"state={{{_length(size.real)}}}{{{_length(size.imag)}}}", *["exit"] * node.exit]
        options += [f"fill={colours[node.fill]}"] if node.fill else []
        yield f"  \\node[{', '.join(options)}] (n{number}) at {_point(node.at)} {{{to_tex(node.text)}}};"
    for edge in scene.edges:
        yield f"  \\draw[->, {pens[edge.pen]}] {_path(scene, edge)};"
    for caption in scene.captions:
        yield f"  \\node at {_point(caption.at)} {{{to_tex(caption.text)}}};"
    yield "\\end{tikzpicture}\n\\end{document}"


def _pen(pen: Pen, colours: dict[str, str]) -> str:
    dash = pen.dash if pen.dash == "solid" else f"densely {pen.dash}"
    return f"{colours[pen.colour]}, {dash}, line width={coordinate(pen.width * 0.6, 2)}pt"


def _path(scene: Scene, edge: Edge) -> str:
    """Ends are nodes and labels hang on the path, so that both follow when a node is moved."""
    head, curve = scene.nodes[edge.target], edge.curve
    if edge.source is None:
        return f"(n{edge.target}) +{_point(curve[0] - head.at)} -- (n{edge.target})"
    ends = f"(n{edge.source})", f"(n{edge.target})"
    pieces = [curve[first : first + 4] for first in range(0, len(curve) - 1, 3)]
    middles = [(a + 3 * b + 3 * c + d) / 8 for a, b, c, d in pieces]
    nearest = min(range(len(pieces)), key=lambda piece: abs(middles[piece] - edge.text_at))
    offset = edge.text_at - middles[nearest]
    if edge.bend is None:
        label = f"node[tile, shift={{{_point(offset)}}}] {{{to_tex(edge.text)}}} " if edge.text else ""
        stops = [*(_point(piece[3]) for piece in pieces[:-1]), ends[1]]
        return ends[0] + "".join(
            f" .. controls {_point(piece[1])} and {_point(piece[2])} .. {label * (number == nearest)}{stop}"
            for number, (piece, stop) in enumerate(zip(pieces, stops, strict=True))
        )
    side = "left" if (offset / (edge.tip - curve[0])).imag > 0 else "right"
    label = f"node[tile, auto={side}, inner sep=2pt] {{{to_tex(edge.text)}}} " if edge.text else ""
    if edge.source == edge.target:
        way = f"[out={edge.bend + LOOP_SPREAD:g}, in={edge.bend - LOOP_SPREAD:g}, distance={_length(LOOP_REACH)}cm]"
    else:
        way = f"[bend {'left' if edge.bend > 0 else 'right'}={abs(edge.bend):g}]" if edge.bend else ""
    return f"{ends[0]} to{way} {label}{ends[1]}"
