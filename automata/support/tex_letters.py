"""Characters as pdflatex is told to set them, so that a user's text stays text."""

import unicodedata
from functools import cache

SYMBOLS = {"×": r"\times", "−": "-", "⋯": r"\cdots", "…": r"\ldots", "ς": r"\varsigma", "→": r"\to", "±": r"\pm"}
SYMBOLS |= {"≤": r"\le", "≥": r"\ge", "≠": r"\ne", "≡": r"\equiv", "≈": r"\approx", "∞": r"\infty", "′": "'"}
SYMBOLS |= {symbol: symbol for symbol in "<>|"}
SYMBOLS |= {
    greek: latin if latin == "o" else rf"\mathrm{{{latin}}}"
    for greek, latin in zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)
}
SYMBOLS |= {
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
def spelling(letter: str) -> str | None:
    """How pdflatex is told to set a character, if it can."""
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if letter in _ESCAPES:
        return _ESCAPES[letter]
    if letter in SYMBOLS:
        return rf"\ensuremath{{{SYMBOLS[letter]}}}"
    if base in SYMBOLS and all(mark in _MATH_ACCENTS for mark in marks):
        symbol = SYMBOLS[base]
        for mark in marks:
            symbol = rf"\{_MATH_ACCENTS[mark]}{{{symbol}}}"
        return rf"\ensuremath{{{symbol}}}"
    if marks == [_OGONEK]:
        return rf"\UseTextAccent{{T1}}{{\k}}{{{base}}}"
    return letter if (letter < "\u0180" and letter not in _UNKNOWN_LATIN) or letter in _KNOWN_OTHERS else None


def escaped(text: str) -> str:
    r"""Text for TeX's text mode.

    >>> print(escaped("50% of μ_1"))
    50\% of \ensuremath{\mu}\_1
    """
    return "".join(spelling(letter) or letter for letter in text)
