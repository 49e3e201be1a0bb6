"""A scene as a LaTeX file, which compiles alone, can be input into a paper, and is meant to be edited.

In a label, a user's text stays text, in a form that pdflatex can set wherever there is one.
"""

from collections.abc import Iterator

from automata.drawing.layout.curves import points_of
from automata.drawing.scene import RING, Edge, Node, Scene, coordinate
from automata.drawing.text import FONT_SIZE, Diagram, Flush, Glyph, Text, fills_in, lines_of
from automata.support.integers import brief
from automata.support.notes import Note, warn
from automata.support.tex_letters import SYMBOLS, escaped, spelling

# TeX finds the spaces round a relation by itself, and braces keep it from spacing a product or dots.
_IN_MATH = {0x2009: "", ord("−"): "-", ord("′"): "'"}

_CM = 2.54 / 72
_TYPE = 10
# To end an arc at a node, TikZ measures the picture at the full size of the type, and has no length past 575 cm.
_LONGEST = 500

_HEAD = r"""% Compile this as it is, or \input it into a paper that loads tikz and the two libraries below.
\ifdefined\tikzpicture\else
  \IfFileExists{standalone.cls}{\documentclass[tikz]{standalone}}{
    \documentclass{article}\usepackage[papersize={PAPER},margin=0cm]{geometry}\usepackage{tikz}\parindent=0pt}
  \usetikzlibrary{arrows.meta,shapes.geometric}
  \def\pictureisalone{}
  \begin{document}
\fi"""
_FOOT = r"""\end{tikzpicture}%
\ifdefined\pictureisalone
\end{document}
\fi"""


_IN_MATH |= {ord(symbol): f"{{{SYMBOLS[symbol]}}}" for symbol in "×⋯…"}
_IN_MATH |= {ord(symbol): f"{SYMBOLS[symbol]} " for symbol in "≤≥≡"}
# A picture inside a label inherits the pen and the arrowhead of its arc, so they are set back.
DIAGRAM_MACROS = r"""  % \diagram{width}{height}{...} has squares of this size, in ems.
  % \squares{colour}{column/row,...} draws some.
  \def\diagram#1#2#3{{\mkern2mu\vcenter{\hbox{\tikz[x=#1em, y=-#2em, -, solid, line width=0.5pt]{#3}}}\mkern2mu}}
  \def\squares#1#2{\foreach \x/\y in {#2} \draw[black!80, fill=#1] (\x,\y) rectangle +(1,1);}"""


def unknown_letters(text: Text) -> list[str]:
    """The characters of a user's text that pdflatex cannot set."""
    return [letter for glyph in text if not glyph.math for letter in glyph.text if spelling(letter) is None]


def to_tex(text: Text, flush: Flush = "center") -> str:
    """A label in math mode. One with a diagram needs TikZ, and the macros in `DIAGRAM_MACROS`."""
    lines = ["".join(map(_glyph, line)) for line in lines_of(text)]
    if len(lines) > 1:
        return r"$\begin{array}{@{}" + flush[0] + "@{}}" + r"\\".join(lines) + r"\end{array}$"
    return f"${lines[0]}$" if lines else ""


def _glyph(glyph: Glyph) -> str:
    if glyph.diagram:
        piece = _diagram(glyph.diagram)
    elif glyph.text == " " and not glyph.math:
        piece = r"\;"
    elif not glyph.math:
        piece = f"\\mbox{{{escaped(glyph.text)}}}"
    elif glyph.bar:
        piece = f"\\bar{{{_math(glyph.text)}}}"
    else:
        piece = _math(glyph.text)
    if glyph.below:
        piece += f"_{{{_math(glyph.below)}}}"
    if glyph.above:
        piece = f"{piece or '{}'}^{{{_math(glyph.above)}}}"
    return piece


def colour_name(colour: str) -> str:
    """What a picture calls a colour such as #0072b2."""
    return f"colour{colour[1:].upper()}"


def _diagram(diagram: Diagram) -> str:
    squares = ""
    for fill, places in diagram.places().items():
        listed = ",".join(f"{x}/{y}" for x, y in places)
        squares += f"\\squares{{{colour_name(fill)}}}{{{listed}}}"
    across, up = (f"{side / FONT_SIZE:.2f}" for side in (diagram.pitch.real, diagram.pitch.imag))
    return f"\\diagram{{{across}}}{{{up}}}{{{squares}}}"


def _math(text: str) -> str:
    return text.translate(_IN_MATH)


def to_tikz(scene: Scene) -> str:
    if letters := {letter for text in scene.texts() for letter in unknown_letters(text)}:
        advice = (
            f"pdflatex cannot set {brief(' '.join(sorted(letters)))}. Compile the .tex with lualatex, after "
            r"\usepackage{fontspec} and \setmainfont with a font that has them; or save the picture as .pdf."
        )
        warn([Note(advice)])
    return "\n".join(_Writer(scene).lines()) + "\n"


class _Writer:
    def __init__(self, scene: Scene) -> None:
        # Around the origin, no coordinate of a large picture passes TeX's largest length.
        self._scene = scene.moved(-sum(scene.bounds()) / 2)
        self._zoom = scene.zoom
        self._paper = scene.paper()
        self._huge = abs(scene.size()) * _TYPE / FONT_SIZE * _CM > _LONGEST
        used = [*(edge.pen for edge in scene.edges), *(line.pen for line in scene.lines)]
        self._pens = {pen: f"pen{number}" for number, pen in enumerate(dict.fromkeys(used), 1)}
        shades = [pen.colour for pen in self._pens] + [patch.fill for patch in scene.patches]
        shades += [node.fill for node in scene.nodes if node.fill]
        self._square_fills = [fill for text in scene.texts() for fill in fills_in(text)]
        self._colours = dict.fromkeys(shades + self._square_fills)

    def lines(self) -> Iterator[str]:
        scene = self._scene
        paper = self._paper
        point = self._point
        yield _HEAD.replace(
            "PAPER", ",".join(f"{coordinate(side * _CM + 0.01, 2)}cm" for side in (paper.real, paper.imag))
        )
        yield r"\begin{tikzpicture}["
        yield from self._styles()
        yield "]"
        for colour in self._colours:
            yield f"  \\definecolor{{{colour_name(colour)}}}{{HTML}}{{{colour[1:].upper()}}}"
        if self._square_fills:
            yield DIAGRAM_MACROS
        corner = paper / 2 / self._zoom
        yield f"  \\useasboundingbox {point(-corner, 3)} rectangle {point(corner, 3)}; % Drop this if you move a node."
        for patch in scene.patches:
            corners = f"{point(patch.at - patch.size / 2)} rectangle {point(patch.at + patch.size / 2)}"
            disc = f"{point(patch.at)} circle[radius={self._length(patch.size.real / 2, 3)}]"
            yield f"  \\fill[{colour_name(patch.fill)}] {disc if patch.is_disc else corners};"
        for line in scene.lines:
            yield f"  \\draw[{self._pens[line.pen]}] {point(line.start)} -- {point(line.end)};"
        for number, node in enumerate(scene.nodes):
            yield f"  \\node[{self._looks(node)}] (n{number}) at {point(node.at)} {{{to_tex(node.text)}}};"
        for edge in scene.edges:
            yield f"  \\draw[->, {self._pens[edge.pen]}] {self._path(edge)};"
        for caption in scene.captions:
            yield f"  \\node at {point(caption.at)} {{{to_tex(caption.text)}}};"
        for panel in scene.panels:
            left = complex(panel.low.real, panel.caption.at.imag)
            yield f"  \\node[right, inner sep=0pt] at {point(left)} {{{to_tex(panel.title)}}};"
        yield _FOOT

    def _styles(self) -> Iterator[str]:
        scale = coordinate(self._zoom * FONT_SIZE / _TYPE, 3)
        yield rf"  font=\fontsize{{{_TYPE}}}{{12}}\selectfont, every node/.style={{scale={scale}}},"
        yield f"  line width={coordinate(0.7 * self._zoom, 2)}pt,"
        yield f"  >={{Stealth[length={self._length(8)}cm]}}, tile/.style={{inner sep=0pt, text=black}},"
        # TikZ would widen an ellipse to hold the corners of the text's box, so the text is given no box.
        yield r"  state/.style 2 args={ellipse, draw, inner sep=0pt, minimum width=#1cm, minimum height=#2cm,"
        yield r"    execute at begin node=\setbox0\hbox\bgroup,"
        yield r"    execute at end node=\egroup\smash{\makebox[0pt]{\raisebox{-0.7ex}{\box0}}}},"
        yield f"  exit/.style={{double, double distance={self._length(RING - 1)}cm, outer sep=1.4pt}},"
        for pen, name in self._pens.items():
            dash = pen.dash if pen.dash == "solid" else f"densely {pen.dash}"
            thickness = coordinate(pen.width * 0.8 * self._zoom, 2)
            yield f"  {name}/.style={{{colour_name(pen.colour)}, {dash}, line width={thickness}pt}},"

    def _length(self, length: float, digits: int = 2) -> str:
        return coordinate(length * self._zoom * _CM, digits)

    def _point(self, at: complex, digits: int = 2) -> str:
        return f"({self._length(at.real, digits)},{self._length(at.imag, digits)})"

    def _unscaled(self, size: complex) -> tuple[str, str]:
        """Lengths inside a node, which is itself scaled."""
        size *= _TYPE / FONT_SIZE * _CM
        return coordinate(size.real, 2), coordinate(size.imag, 2)

    def _looks(self, node: Node) -> str:
        across, up = self._unscaled(node.size + node.rim)
        options = [f"state={{{across}}}{{{up}}}"]
        if node.exit:
            options.append("exit")
        if node.bare:
            options.append("draw=none")
        if node.fill:
            options.append(f"fill={colour_name(node.fill)}")
        return ", ".join(options)

    def _path(self, edge: Edge) -> str:
        """Ends are nodes and labels hang on the path, so that both follow when a node is moved."""
        point = self._point
        tail, head = f"(n{edge.source})", f"(n{edge.target})"
        if self._huge:
            tail, head = point(edge.curve[0]), point(edge.tip)
        elif edge.source is None:
            return f"{head} +{point(edge.curve[0] - self._scene.nodes[edge.target].at)} -- {head}"
        course = (*edge.curve[:-1], edge.tip)
        pieces = [course[first : first + 4] for first in range(0, len(course) - 1, 3)]
        labels = [""] * len(pieces)
        if edge.text:
            offsets = [edge.text_at - at for piece in pieces for at in points_of(piece, 21).tolist()]
            nearest = min(range(len(offsets)), key=lambda step: round(abs(offsets[step]), 3))
            shift = ",".join(self._unscaled(offsets[nearest]))
            place = f"pos={nearest % 21 / 20:g}, shift={{({shift})}}"
            labels[nearest // 21] = f"node[tile, {place}] {{{to_tex(edge.text, edge.flush)}}} "
        if edge.bend is not None and not self._huge:
            side = "left" if edge.bend > 0 else "right"
            way = f"[bend {side}={abs(edge.bend):g}]" if edge.bend else ""
            return f"{tail} to{way} {labels[0]}{head}"
        stops = [*(point(piece[3]) for piece in pieces[:-1]), head]
        return tail + "".join(
            f" .. controls {point(piece[1])} and {point(piece[2])} .. {label}{stop}"
            for piece, label, stop in zip(pieces, labels, stops, strict=True)
        )
