"""Labels in the paper's notation, and their spelling for Graphviz."""

import html
import re
import unicodedata
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from automata.digraph.graph import Label
from automata.language.affine import Runs
from automata.support.integers import decimal
from automata.tiles.slot_strings import groups
from automata.tiles.words import runs

FONT_SIZE = 14
_LONGEST_PLAIN_TILE = 7

# Graphviz sets <SUP> badly, and a combining macron drifts onto the next digit; hence these and <O>.
_RAISED = str.maketrans("0123456789/+−-()ijkmnprst", "⁰¹²³⁴⁵⁶⁷⁸⁹ᐟ⁺⁻⁻⁽⁾ⁱʲᵏᵐⁿᵖʳˢᵗ")
_LOWERED = str.maketrans("0123456789+−-()ijkmnprst", "₀₁₂₃₄₅₆₇₈₉₊₋₋₍₎ᵢⱼₖₘₙₚᵣₛₜ")
# Graphviz reads no string of more than 16,384 bytes, and nobody reads a label that is nearly so long.
_MOST_LETTERS, _MOST_DIGITS, _MOST_SPANS = 120, 30, 160
# The widths of characters in ems, generous for any serif font. Other letters and digits have 0.64, and the rest 0.8.
_EMS = {"\u2009": 0.2} | dict.fromkeys(" ()ijlt.,:;|/-I", 0.4) | dict.fromkeys("frsczx", 0.56)
_EMS |= dict.fromkeys("mwMW@%&⋯…", 1.0) | dict.fromkeys("DGHKNOQU×−+=~<>#", 0.86)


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
    """A user's text. A character that cannot be seen is shown as Python would write it, and a long text is cut."""
    if len(text) > _MOST_LETTERS:
        text = f"{text[: _MOST_LETTERS // 2]}…{text[-_MOST_LETTERS // 4 :]}"
    if not text.isprintable():
        text = "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)
    return (Span(unicodedata.normalize("NFC", text), math=False),) if text else ()


def _number(value: int | Fraction) -> Text:
    """
    >>> plain(_number(-(7**100)))
    '−323447…060001 (85 digits)'
    """
    if value.denominator > 1:
        return (*_number(value.numerator), Span("/"), *_number(value.denominator))
    sign, digits = "−" * (value < 0), decimal(abs(value.numerator))
    if len(digits) <= _MOST_DIGITS:
        return (Span(sign + digits),)
    if not digits[1:].strip("0"):
        return (Span(sign + f"{digits[0]}×" * (digits[0] != "1") + "10", above=str(len(digits) - 1)),)
    return (Span(f"{sign}{digits[:6]}…{digits[-6:]}"), *words(f" ({len(digits):,} digits)"))


def _cut(text: Sequence[Span]) -> Text:
    if len(text) <= _MOST_SPANS:
        return tuple(text)
    return (*text[: _MOST_SPANS // 2], Span("…"), *text[-_MOST_SPANS // 4 :])


def listed(texts: Iterable[Text]) -> Text:
    """Labels between commas. An arc has no label when its weight is 1, which a list must show."""
    return _cut([span for text in texts for span in (*words(", "), *(text or _number(1)))][1:])


def equation(symbol: str, value: int) -> Text:
    return (Span(symbol), Span(" = "), Span(decimal(value)))


def power(text: Text, exponent: str) -> Text:
    """A label with an exponent, if that is not empty."""
    if not exponent:
        return text
    if len(text) > 1 or (len(text[0].text) > 1 or text[0].above):
        text = (Span("("), *text, Span(")"))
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
    text = [Span("", above=decimal(bars))] if bars > 1 else []
    for number, (digits, exponent) in enumerate(groups(slots or "0")):
        spans = [Span(digit, bar=bars > 0 and number + place == 0) for place, digit in enumerate(digits)]
        text += power(tuple(spans), exponent)
    return _cut(text)


def tile_text(name: str) -> Text:
    if found := re.fullmatch("([A-Za-z])(bar)?([0-9]*)", name):
        return (Span(found[1], bar=bool(found[2]), below=found[3]),)
    if not re.fullmatch("~*1([01]*1)?", name):
        return words(name)
    return tuple(map(Span, name)) if name.isdigit() and len(name) <= _LONGEST_PLAIN_TILE else slot_label(name)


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
        base = (Span(""), *tile) if tile[0].text == "1" and times > 1 else tile
        text += power(base, decimal(times) if times > 1 else "")
    return _cut(text)


def label_text(label: Label, with_length: bool) -> Text:
    """The word and the weight; for an arc without tiles, the term weight·x^length."""
    weight = _number(label.weight) if label.weight != 1 else ()
    if label.tiles:
        return (*weight, Span("×"), *word_text(label.tiles)) if weight else word_text(label.tiles)
    if not with_length:
        return weight
    if not label.length:
        return _number(label.weight)
    if label.weight == -1:
        weight = (Span("−"),)
    elif label.weight.denominator > 1:
        weight = (Span("("), *weight, Span(")"))
    return (*weight, Span("x", above="" if label.length == 1 else decimal(label.length)))


def _scripts(span: Span) -> str:
    return span.below.translate(_LOWERED) + span.above.translate(_RAISED)


def plain(text: Text) -> str:
    return "".join("~" * span.bar + span.text + _scripts(span) for span in text)


@lru_cache(1 << 12)
def width(text: Text) -> float:
    """In points, and generous for any serif font, so that a layout does not depend on the machine."""
    ems = sum(_EMS.get(letter) or _ems(letter) for span in text for letter in span.text)
    scripts = "".join(span.below + span.above for span in text)
    return FONT_SIZE * (ems + sum(0.62 if letter in "m+−-" else 0.41 for letter in scripts))


def _ems(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.1
    return 0.64 if letter.isdigit() or "a" <= letter <= "z" else 0.8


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
