"""Labels as TeX. A user's text stays text, in a form that pdflatex can set wherever there is one."""

import unicodedata
from functools import cache

from automata.drawing.text import Text

_SYMBOLS = {"×": r"\times", "−": "-", "⋯": r"\cdots", "…": r"\ldots", "ς": r"\varsigma", "→": r"\to", "±": r"\pm"}
_SYMBOLS |= {symbol: symbol for symbol in "<>|"}
_SYMBOLS |= {
    greek: latin if latin == "o" else rf"\mathrm{{{latin}}}"
    for greek, latin in zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)
}
_SYMBOLS |= {
    letter: "\\" + (name if letter.isupper() else name.lower())
    for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"
    for name in [unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA").title()]
}
_ESCAPES = {symbol: f"\\{symbol}" for symbol in "#$%&_{}"} | {"-": "{-}"}
_ESCAPES |= {symbol: rf"\texttt{{\char{ord(symbol)}}}" for symbol in "\\^~\"'`"}
# These are not in LaTeX's usual font encoding, so they are borrowed from another that every installation has.
_ESCAPES |= {
    letter: rf"\UseTextSymbol{{T1}}{{\{name}}}"
    for letter, name in zip("þÞðÐđĐŋŊ", ("th", "TH", "dh", "DH", "dj", "DJ", "ng", "NG"), strict=True)
}
_MATH_ACCENTS = {"\u0301": "acute", "\u0308": "ddot", "\u0300": "grave", "\u0304": "bar"}
_OGONEK = "\u0328"
# LaTeX knows the two blocks of Unicode after ASCII, but for these.
_UNKNOWN_LATIN = "«»ĦħĸĿŀŉŦŧſ"
_KNOWN_OTHERS = "ȘșȚț–—‘’“”€"


@cache
def _spelling(letter: str) -> str | None:
    """How pdflatex is told to set a character, if it can."""
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if letter in _ESCAPES:
        return _ESCAPES[letter]
    if base in _SYMBOLS and all(mark in _MATH_ACCENTS for mark in marks):
        symbol = _SYMBOLS[base]
        for mark in marks:
            symbol = rf"\{_MATH_ACCENTS[mark]}{{{symbol}}}"
        return rf"\ensuremath{{{symbol}}}"
    if marks == [_OGONEK]:
        return rf"\UseTextAccent{{T1}}{{\k}}{{{base}}}"
    return letter if (letter < "\u0180" and letter not in _UNKNOWN_LATIN) or letter in _KNOWN_OTHERS else None


def unknown_letters(text: Text) -> list[str]:
    """The characters of a user's text that pdflatex cannot set."""
    return [letter for span in text if not span.math for letter in span.text if _spelling(letter) is None]


def to_tex(text: Text) -> str:
    pieces = []
    for span in text:
        if span.math:
            piece = _math(span.text)
            piece = f"\\bar{{{piece}}}" if span.bar else piece or "{}" * bool(span.above)
        else:
            spelt = "".join(_spelling(letter) or letter for letter in span.text)
            piece = r"\;" if span.text == " " else f"\\mbox{{{spelt}}}"
        below, above = _math(span.below), _math(span.above)
        pieces.append(piece + f"_{{{below}}}" * bool(below) + f"^{{{above}}}" * bool(above))
    return f"${''.join(pieces)}$" if text else ""


def _math(text: str) -> str:
    return text.translate({0x2009: "", ord("−"): "-"} | {ord(symbol): f"{{{_SYMBOLS[symbol]}}}" for symbol in "×⋯…"})
