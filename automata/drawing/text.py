"""Labels in the paper's notation, and their spelling for Graphviz and for TeX."""

import html
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from automata.digraph.graph import Label
from automata.support.integers import decimal
from automata.tiles.tile import repeats
from automata.tiles.words import runs

FONT_SIZE = 14
_LONGEST_PLAIN_TILE = 7

# Graphviz sets <SUP> badly, and a combining macron drifts onto the next digit; hence these and <O>.
_RAISED = str.maketrans("0123456789/+−-()ijkmnprst", "⁰¹²³⁴⁵⁶⁷⁸⁹ᐟ⁺⁻⁻⁽⁾ⁱʲᵏᵐⁿᵖʳˢᵗ")
_LOWERED = str.maketrans("0123456789+−-()ijkmnprst", "₀₁₂₃₄₅₆₇₈₉₊₋₋₍₎ᵢⱼₖₘₙₚᵣₛₜ")
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
_TEX = str.maketrans(
    {symbol: f"\\{symbol}" for symbol in "#$%&_{}"}
    | {symbol: f"\\texttt{{\\char{ord(symbol)}}}" for symbol in "\\^~\"'`"}
    | {symbol: f"\\ensuremath{{{symbol}}}" for symbol in "<>|"}
    | {"-": "{-}", "×": r"\ensuremath{\times}", "−": r"\ensuremath{-}"}
    | {
        letter: f"\\ensuremath{{\\{name if letter.isupper() else name.lower()}}}"
        for letter in _GREEK
        for name in [unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA").title()]
    }
)


class Span(NamedTuple):
    """A symbol with its decorations. Unless it is ``math``, it is a user's text and is shown as typed."""

    text: str
    math: bool = True
    bar: bool = False
    below: str = ""
    above: str = ""


Text = tuple[Span, ...]
_THIN_SPACE = Span("\u2009")


def words(text: str) -> Text:
    return (Span(text, math=False),) if text else ()


def equation(symbol: str, value: int) -> Text:
    return (Span(symbol), Span(" = "), Span(decimal(value)))


def _power(text: Text, times: int) -> Text:
    if times == 1:
        return text
    if len(text) > 1 or (len(text[0].text) > 1 or text[0].above):
        text = (Span("("), *text, Span(")"))
    return (*text[:-1], text[-1]._replace(above=decimal(times)))


def slot_text(string: str) -> Text:
    """The short form of a slot string. Several bars are one bar with their number raised in front.

    >>> plain(slot_text("010101")), plain(slot_text("~0000001"))
    ('(01)³', '~0⁶1')
    """
    slots = string.lstrip("~")
    bars = len(string) - len(slots)
    text = [Span("", above=decimal(bars))] if bars > 1 else []
    for number, (group, times) in enumerate(repeats(slots)):
        spans = [Span(digit, bar=bars > 0 and number + place == 0) for place, digit in enumerate(group)]
        text += _power(tuple(spans), times)
    return tuple(text)


def tile_text(name: str) -> Text:
    if found := re.fullmatch("([A-Za-z])(bar)?([0-9]*)", name):
        return (Span(found[1], bar=bool(found[2]), below=found[3]),)
    if not re.fullmatch("~*1([01]*1)?", name):
        return words(name)
    return tuple(map(Span, name)) if name.isdigit() and len(name) <= _LONGEST_PLAIN_TILE else slot_text(name)


def word_text(word: Iterable[str]) -> Text:
    """
    >>> plain(word_text("Chhhh"))
    'Ch⁴'
    """
    tiles = [(tile_text(name), times) for name, times in runs(word)]
    letters = all(len(tile) == 1 and tile[0].math and tile[0].text.isalpha() for tile, _ in tiles)
    text: list[Span] = []
    for tile, times in tiles:
        if text and not letters:
            text.append(Span(" ", math=False))
        elif text and (text[-1].bar or tile[0].bar):
            text.append(_THIN_SPACE)  # Or neighbouring bars would run together.
        # Without brackets, three of the tile 1 would look like the tile 111.
        text += _power((Span(""), *tile) if tile[0].text == "1" and times > 1 else tile, times)
    return tuple(text)


def label_text(label: Label, with_length: bool) -> Text:
    """The word and the weight; for an arc without tiles, the term weight·x^length."""
    weight = (Span(decimal(label.weight).replace("-", "−")),) if label.weight != 1 else ()
    if label.tiles:
        return (*weight, Span("×"), *word_text(label.tiles)) if weight else word_text(label.tiles)
    return (*weight, Span("x", above="" if label.length == 1 else decimal(label.length))) if with_length else weight


def _scripts(span: Span) -> str:
    return span.below.translate(_LOWERED) + span.above.translate(_RAISED)


def plain(text: Text) -> str:
    return "".join("~" * span.bar + span.text + _scripts(span) for span in text)


def width(text: Text) -> float:
    """In points, and generous for any serif font, so that a layout does not depend on the machine."""
    ems = sum(
        0.2 if c == "\u2009" else 0.4 if c in " ()fijlrt.,:" else 0.62 if c.islower() or c.isdigit() else 0.8
        for span in text
        for c in span.text
    )
    return FONT_SIZE * (ems + 0.4 * sum(len(span.below + span.above) for span in text))


def to_html(text: Text) -> str:
    """An HTML-like label. Graphviz expands a backslash even here, so it is doubled."""
    pieces = []
    for span in text:
        piece = html.escape(span.text).replace("\\", "\\\\").replace("]", "&#93;")
        piece = f"<I>{piece}</I>" if span.math and span.text.isalpha() else piece
        # An italic f leans into its exponent.
        lean = _THIN_SPACE.text * (span.text == "f" and bool(span.above))
        pieces.append((f"<O>{piece}</O>" if span.bar else piece) + lean + _scripts(span))
    return f"<{''.join(pieces)}>" if text else ""


def to_tex(text: Text) -> str:
    pieces = []
    for span in text:
        if span.math:
            piece = span.text.replace("\u2009", "").replace("×", r"{\times}").replace("−", "-")
            piece = f"\\bar{{{piece}}}" if span.bar else piece or "{}" * bool(span.above)
        else:
            piece = r"\;" if span.text == " " else f"\\mbox{{{span.text.translate(_TEX)}}}"
        pieces.append(piece + f"_{{{span.below}}}" * bool(span.below) + f"^{{{span.above}}}" * bool(span.above))
    return f"${''.join(pieces)}$" if text else ""
