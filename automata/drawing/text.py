"""Labels, whichever format they end in.

A label is a row of *glyphs*. A glyph is a symbol with its bar, subscript and exponent, or a user's words, or a small
*diagram* of squares, such as a piece. `dot_writer` and `tikz` spell labels for Graphviz and for TeX.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import groupby
from typing import Literal, NamedTuple

from automata.digraph.graph import Label
from automata.language.affine import Runs
from automata.support.integers import decimal
from automata.tiles.slot_strings import groups
from automata.tiles.words import runs

FONT_SIZE = 14
_LONGEST_PLAIN_TILE = 7
_LEADING = 2
# The outline of a diagram is ink to its very edge, as no letter is.
_DIAGRAM_MARGINS = 3

# Graphviz sets <SUP> badly, and a combining macron drifts onto the next digit; hence these and <O>.
_RAISED = str.maketrans("0123456789/+−-()ijkmnpqrst", "⁰¹²³⁴⁵⁶⁷⁸⁹ᐟ⁺⁻⁻⁽⁾ⁱʲᵏᵐⁿᵖ\U000107a5ʳˢᵗ")
_LOWERED = str.maketrans("0123456789+−-()ijkmnprst", "₀₁₂₃₄₅₆₇₈₉₊₋₋₍₎ᵢⱼₖₘₙₚᵣₛₜ")
# Graphviz reads no string of more than 16,384 bytes, and nobody reads a label that is nearly so long.
_MOST_LETTERS, _MOST_DIGITS, _MOST_GLYPHS = 120, 30, 160
# The widths of characters in ems, generous for any serif font. Other letters and digits have 0.64, and the rest 0.8.
_EMS = {"\u2009": 0.2} | dict.fromkeys(" ()ijlt.,:;|/-I′", 0.4) | dict.fromkeys("frsczx", 0.56)
_EMS |= dict.fromkeys("mwMW@%&⋯…", 1.0) | dict.fromkeys("DGHKNOQU×−+=~<>#", 0.86)


class Box(NamedTuple):
    fill: str
    letter: str = ""


EMPTY = Box("#ffffff")
OUTLINE = "#303030"


class Diagram(NamedTuple):
    """Rows of outlined squares, from the top, with None for a hole. ``pitch`` is the width and height of a square."""

    rows: tuple[tuple[Box | None, ...], ...]
    pitch: complex

    @property
    def size(self) -> complex:
        """The width and height, with the outline."""
        return complex(len(self.rows[0]) * self.pitch.real + 1, len(self.rows) * self.pitch.imag + 1)

    def refilled(self, change: Callable[[str], str]) -> "Diagram":
        rows = (tuple(square and square._replace(fill=change(square.fill)) for square in row) for row in self.rows)
        return Diagram(tuple(rows), self.pitch)

    def places(self) -> dict[str, list[tuple[int, int]]]:
        """For each fill, the columns and rows of the squares that have it."""
        found: dict[str, list[tuple[int, int]]] = {}
        for y, row in enumerate(self.rows):
            for x, square in enumerate(row):
                if square:
                    found.setdefault(square.fill, []).append((x, y))
        return found


class Glyph(NamedTuple):
    """A symbol or a diagram, with its decorations. Unless it is ``math``, it is a user's text and is shown as typed."""

    text: str
    math: bool = True
    bar: bool = False
    below: str = ""
    above: str = ""
    diagram: Diagram | None = None


Text = tuple[Glyph, ...]
# How the lines of a label are aligned.
Flush = Literal["left", "center", "right"]
THIN_SPACE = Glyph("\u2009")
NEW_LINE = Glyph("\n")


def words(text: str) -> Text:
    """A user's text. A character that cannot be seen is shown as Python would write it, and a long text is cut."""
    if len(text) > _MOST_LETTERS:
        text = f"{text[: _MOST_LETTERS // 2]}…{text[-_MOST_LETTERS // 4 :]}"
    if not text.isprintable():
        text = "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)
    return (Glyph(unicodedata.normalize("NFC", text), math=False),) if text else ()


def _number(value: int | Fraction) -> Text:
    """
    >>> plain(_number(-(7**100)))
    '−323447…060001 (85 digits)'
    """
    if value.denominator > 1:
        return (*_number(value.numerator), Glyph("/"), *_number(value.denominator))
    sign = "−" if value < 0 else ""
    digits = decimal(abs(value.numerator))
    if len(digits) <= _MOST_DIGITS:
        return (Glyph(sign + digits),)
    if not digits[1:].strip("0"):
        factor = "" if digits[0] == "1" else f"{digits[0]}×"
        return (Glyph(f"{sign}{factor}10", above=str(len(digits) - 1)),)
    return (Glyph(f"{sign}{digits[:6]}…{digits[-6:]}"), *words(f" ({len(digits):,} digits)"))


def cut(text: Sequence[Glyph]) -> Text:
    """A label that is too long to read loses its middle."""
    if len(text) <= _MOST_GLYPHS:
        return tuple(text)
    return (*text[: _MOST_GLYPHS // 2], Glyph("…"), *text[-_MOST_GLYPHS // 4 :])


def listed(texts: Sequence[Text]) -> Text:
    """Labels between commas, or one under another if some have several lines.

    An arc has no label when its weight is 1, which a list must show.
    """
    if any(NEW_LINE in text for text in texts):
        return stacked(texts)
    return cut([glyph for text in texts for glyph in (*words(", "), *(text or _number(1)))][1:])


def equation(symbol: str, value: int) -> Text:
    return (Glyph(symbol), Glyph(" = "), Glyph(decimal(value)))


def formula_text(formula: str) -> Text:
    """A formula of ours, such as a range. Single letters are variables, and longer words stay upright.

    >>> plain(formula_text("p + q ≤ m - 2, m odd"))
    'p+q\\u2009≤\\u2009m−2, m odd'
    """
    text: list[Glyph] = []
    for piece in re.findall(r" ?\(?[a-z]{2,} ?|, |\S", formula.replace("-", "−")):
        if len(piece) > 1:
            text += words(piece)
        elif piece in "≤≥=≡":
            text += [THIN_SPACE, Glyph(piece), THIN_SPACE]
        else:
            text.append(Glyph(piece))
    return tuple(text)


def stacked(lines: Iterable[Text]) -> Text:
    """Labels one under another."""
    return tuple(glyph for line in lines if line for glyph in (NEW_LINE, *line))[1:]


def lines_of(text: Text) -> list[Text]:
    return [tuple(line) for is_break, line in groupby(text, key=NEW_LINE.__eq__) if not is_break]


def power(text: Text, exponent: str) -> Text:
    """A label with an exponent, if that is not empty."""
    if not exponent:
        return text
    if len(text) > 1 or (len(text[0].text) > 1 or text[0].above):
        text = (Glyph("("), *text, Glyph(")"))
    return (*text[:-1], text[-1]._replace(above=exponent.replace("-", "−")))


def slot_label(slots: str | Runs, bars: int = 0) -> Text:
    """The short form of a slot string, or of runs after some ``bars``.

    >>> plain(slot_label("010101")), plain(slot_label("~0000001"))
    ('(01)³', '~0⁶1')
    """
    if isinstance(slots, str):
        bars += slots.count("~")
        slots = slots.lstrip("~")
    # Several bars are one bar with their number raised in front.
    text = [Glyph("", above=decimal(bars))] if bars > 1 else []
    for number, (digits, exponent) in enumerate(groups(slots or "0")):
        glyphs = [Glyph(digit, bar=bars > 0 and number + place == 0) for place, digit in enumerate(digits)]
        text += power(tuple(glyphs), exponent)
    return cut(text)


def tile_text(name: str) -> Text:
    """A tile's name. One that is a letter with a number, or a slot string, is set as the paper sets it.

    >>> [plain(tile_text(name)) for name in ("Fbar2", "1(01)^{20}", "my tile")]
    ['~F₂', '1(01)²⁰', 'my tile']
    """
    if "^" in name and re.fullmatch(r"1(?:[01()]|\^\{[0-9]+\})*", name):
        powers = re.findall(r"([01()])(?:\^\{([0-9]+)\})?", name)
        return cut([Glyph(symbol, above=exponent) for symbol, exponent in powers])
    if found := re.fullmatch("([A-Za-z])(bar)?([0-9]*)", name):
        return (Glyph(found[1], bar=bool(found[2]), below=found[3]),)
    if not re.fullmatch("~*1([01]*1)?", name):
        return words(name)
    return tuple(map(Glyph, name)) if name.isdigit() and len(name) <= _LONGEST_PLAIN_TILE else slot_label(name)


def word_text(word: Iterable[str]) -> Text:
    """
    >>> plain(word_text("Chhhh"))
    'Ch⁴'
    """
    tiles = [(tile_text(name), times) for name, times in runs(word)]
    letters = all(len(tile) == 1 and tile[0].math and tile[0].text.isalpha() for tile, _ in tiles)
    text: list[Glyph] = []
    for tile, times in tiles:
        if text and not letters:
            text.append(Glyph(" ", math=False))
        elif text and (text[-1].bar or tile[0].bar):
            text.append(THIN_SPACE)  # Or neighbouring bars would run together.
        # Without brackets, three of the tile 1 would look like the tile 111.
        base = (Glyph(""), *tile) if tile[0].text == "1" and times > 1 else tile
        text += power(base, decimal(times) if times > 1 else "")
    return cut(text)


def label_text(label: Label, word: Text, with_length: bool) -> Text:
    """An arc's weight and its ``word``; for an arc without tiles, the term weight·x^length."""
    weight = _number(label.weight) if label.weight != 1 else ()
    if label.tiles:
        return (*weight, Glyph("×"), *word) if weight else word
    if not with_length:
        return weight
    if not label.length:
        return _number(label.weight)
    if label.weight == -1:
        weight = (Glyph("−"),)
    elif label.weight.denominator > 1:
        weight = (Glyph("("), *weight, Glyph(")"))
    return (*weight, Glyph("x", above="" if label.length == 1 else decimal(label.length)))


def scripts(glyph: Glyph) -> str:
    """The subscript and the exponent, in Unicode's small letters."""
    return glyph.below.translate(_LOWERED) + glyph.above.translate(_RAISED)


def plain(text: Text) -> str:
    """A label as one line of text. A diagram is spelt row by row, as in ``[#./##]``."""
    pieces = []
    for glyph in text:
        bar = "~" if glyph.bar else ""
        symbol = _spelt(glyph.diagram) if glyph.diagram else glyph.text.replace("\n", " | ")
        pieces.append(bar + symbol + scripts(glyph))
    return "".join(pieces)


def _spelt(diagram: Diagram) -> str:
    rows = ("".join("#" if square and square.fill != EMPTY.fill else "." for square in row) for row in diagram.rows)
    return f"[{'/'.join(rows)}]"


def parts(text: Text) -> list[Text | Diagram]:
    """The diagrams of a label, and the runs of symbols between them. A diagram's exponent begins the next run."""
    found: list[Text | Diagram] = []
    run: list[Glyph] = []
    for glyph in text:
        if glyph.diagram:
            found += [tuple(run), glyph.diagram]
            run = [Glyph("", above=glyph.above)] if glyph.above else []
        else:
            run.append(glyph)
    return [part for part in (*found, tuple(run)) if part]


def fills_in(text: Text) -> list[str]:
    return [fill for glyph in text if glyph.diagram for fill in glyph.diagram.places()]


def is_boxy(text: Text) -> bool:
    """Whether a label fills the corners of its box, as one line of letters does not."""
    return NEW_LINE in text or has_diagram(text)


def has_diagram(text: Text) -> bool:
    return any(glyph.diagram for glyph in text)


@lru_cache(1 << 12)
def width(text: Text) -> float:
    """In points, and generous for any serif font, so that a layout does not depend on the machine."""
    if NEW_LINE in text:
        return max(map(width, lines_of(text)))
    ems = sum(_EMS.get(letter) or _ems(letter) for glyph in text for letter in glyph.text)
    small = "".join(glyph.below + glyph.above for glyph in text)
    ems += sum(0.62 if letter in "m+−-" else 0.41 for letter in small)
    return FONT_SIZE * ems + sum(glyph.diagram.size.real for glyph in text if glyph.diagram)


@lru_cache(1 << 12)
def text_size(text: Text) -> complex:
    """The width and the height of a label."""
    if NEW_LINE in text:
        lines = lines_of(text)
        return complex(width(text) + 2, sum(text_size(line).imag for line in lines) + _LEADING * (len(lines) - 1))
    heights = [0.0]
    for glyph in text:
        if glyph.diagram:
            heights.append(glyph.diagram.size.imag + _DIAGRAM_MARGINS)
        elif glyph != THIN_SPACE:
            heights.append(FONT_SIZE + (5 if glyph.bar else 2))
    margins = _DIAGRAM_MARGINS if has_diagram(text) else 0
    return complex(width(text) + margins, max(heights))


def _ems(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.1
    return 0.64 if letter.isdigit() or "a" <= letter <= "z" else 0.8
