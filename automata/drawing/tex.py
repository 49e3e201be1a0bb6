"""Labels as TeX. A user's text stays text, in a form that pdflatex can set wherever there is one."""

from automata.drawing.text import FONT_SIZE, Diagram, Flush, Glyph, Text, lines_of
from automata.support.tex_letters import SYMBOLS, escaped, spelling

# TeX finds the spaces round a relation by itself, and braces keep it from spacing a product or dots.
_IN_MATH = {0x2009: "", ord("−"): "-", ord("′"): "'"}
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
