"""Loosely typed text made regular, and a cursor over it."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import lru_cache
from typing import NoReturn

from automata.support.errors import InputError
from automata.support.limits import DEFAULT_LIMITS, Limits, require
from automata.support.notes import Note

_SYMBOLS = str.maketrans(
    dict.fromkeys("−–—‐‑‒", "-")
    | dict.fromkeys("×·⋅∗", "*")
    | dict.fromkeys("\u200b\u200c\u200d\u2060\ufeff\u00ad$", "")
    | {"⁄": "/", "∕": "/", "…": "..", "˜": "~", "∼": "~", "ˆ": "^", "\u0305": "\u0304"}
)
_TEX = (
    (r"\\(?:bar|overline)\s*(?:\{\s*(\w)\s*\}|(\w))", "\\1\\2\u0304"),
    # Only a fraction that is a whole argument, as in comb(\frac12, 1), may lose its grouping.
    (r"((?:^|[(,;$])\s*)\\[td]?frac\s*(?:\{(\d+)\}|(\d))\s*(?:\{(\d+)\}|(\d))(?=\s*(?:[,;)$]|$))", r"\1\2\3/\4\5"),
    (r"\\([{}])", r"\1"),
)

# A long formula asks for the same few patterns at each symbol, and this is quicker than the cache in re.
_compiled = lru_cache(maxsize=512)(re.compile)


def normalise(text: str) -> str:
    """Rewrite what comes from a PDF or from TeX in the ASCII notation.

    >>> normalise("1(01)³, f̄, 1̄001, comb(½, 1½; 2), −2")
    '1(01)^{3}, fbar, ~1001, comb(1/2, 3/2; 2), -2'
    """

    def vulgar(found: re.Match[str]) -> str:
        above, below = unicodedata.normalize("NFKC", found[2]).split("⁄")
        return str(int(found[1] or 0) + Fraction(int(above), int(below)))

    for pattern, replacement in _TEX:
        text = re.sub(pattern, replacement, text)
    if not text.isascii():
        text = re.sub("[⁰¹²³⁴-⁹⁺⁻⁽⁾ᵐ]+", r"^{\g<0>}", text)
        text = re.sub("([0-9]{0,9})([¼-¾⅐-⅞])", vulgar, text)
        # A spacing macron lands on either side of its letter when it is copied from a PDF.
        text = re.sub("(?<=[fFS1])[¯ˉ‾]", "\u0304", text)
        text = re.sub("[¯ˉ‾] ?(\\w)", "\\1\u0304", text)
        text = unicodedata.normalize("NFKC", text.translate(_SYMBOLS))
        text = re.sub("([01])\u0304", r"~\1", text).replace("\u0304", "bar")
    return " ".join(text.translate(_SYMBOLS).split())


class Scanner:
    """A position in one piece of notation. ``uses_m`` records whether m was needed, and ``notes`` each doubt."""

    def __init__(self, text: str, m: int | None = None, limits: Limits = DEFAULT_LIMITS) -> None:
        self.text = normalise(text)
        self.at = 0
        self.limits = limits
        self.uses_m = False
        self.notes: list[Note] = []
        self._m = m
        self._depth = 0

    def fail(self, problem: str, at: int | None = None) -> NoReturn:
        """Raise an error that shows the text with a caret under the mistake."""
        at = self.position() if at is None else at
        first = max(0, at - 50)
        shown = "".join(c if c.isprintable() else "?" for c in self.text[first : at + 25])
        raise InputError(f"{problem}\n    {shown}\n    {' ' * (at - first)}^")

    def note(self, text: str) -> None:
        """Say how something doubtful was read."""
        self.notes.append(Note(text))

    def position(self) -> int:
        """Where the next symbol starts."""
        return self.at + self.text.startswith(" ", self.at)

    def sees(self, pattern: str) -> re.Match[str] | None:
        """Match a pattern at the next symbol without moving."""
        return _compiled(pattern).match(self.text, self.position())

    def take(self, pattern: str) -> str:
        """Move past a pattern and return its text, or return the empty string."""
        if found := self.sees(pattern):
            self.at = found.end()
        return found[0] if found else ""

    def expect(self, symbol: str) -> None:
        if not self.take(re.escape(symbol)):
            self.fail(f"Expected '{symbol}' here.")

    def finish(self, advice: str) -> None:
        """Insist that nothing is left."""
        if self.position() < len(self.text):
            self.fail(f"Did not expect {self.text[self.position()]!r} here. {advice}")

    @contextmanager
    def nested(self) -> Iterator[None]:
        """Count one more level of brackets."""
        self._depth += 1
        require(self.limits, "max_depth", self._depth, "This text")
        try:
            yield
        except RecursionError:
            raise InputError("The brackets are nested more deeply than Python allows. Use fewer.") from None
        self._depth -= 1

    def m(self, at: int) -> int:
        """The value of m, which the text at this position needs."""
        if self._m is None:
            self.fail("This depends on m. Give its value with --m, as in --m 3, or write a number.", at)
        self.uses_m = True
        return self._m
