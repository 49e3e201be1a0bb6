"""Words, and their text.

A *word* lists the tiles of a tiling in the order in which they fill the first empty slot. It is written as in the
paper, with an exponent for a *run* of equal tiles: hCh^2.
"""

import re
from collections.abc import Collection, Iterable, Sequence
from itertools import groupby

from automata.language.scanner import Scanner, normalise
from automata.support.errors import InputError
from automata.support.integers import brief
from automata.support.limits import Limits, require
from automata.tiles.notation.text_reading import Quantity, TextReading

Word = tuple[str, ...]


def separator(names: Iterable[str]) -> str:
    """Nothing if every name is one letter, as in the paper, and otherwise a space."""
    return "" if all(len(name) == 1 and name.isalpha() for name in names) else " "


def runs(word: Iterable[str]) -> list[tuple[str, int]]:
    """Each run of equal tiles, with its length."""
    return [(name, len(list(run))) for name, run in groupby(word)]


def format_word(word: Iterable[str], between: str = " ") -> str:
    """Write a word with exponents.

    >>> format_word("hChh", ""), format_word(["F", "fbar", "fbar"])
    ('hCh^2', 'F fbar^2')
    """
    return between.join(power(name, times) for name, times in runs(word))


def power(name: str, times: int) -> str:
    """Write a run of one tile. A slot string goes in brackets, or the exponent would bind to its last digit."""
    if times == 1:
        return name
    is_slot_string = len(name) > 1 and name[0] in "~1"
    return f"({name})^{times}" if is_slot_string else f"{name}^{times}"


def parse_word(text: str | Sequence[str], names: Collection[str], limits: Limits) -> Word:
    """Read a word such as ``hCh^2`` or ``(F fbar)^2 Sbar``, taking the longest name that fits.

    >>> parse_word("(F fbar)^2 f", ["F", "f", "fbar"], Limits())
    ('F', 'fbar', 'F', 'fbar', 'f')
    """
    if not isinstance(text, str):
        for name in text:
            if name not in names:
                raise InputError(f"There is no tile {brief(str(name))}. The tiles are {listed(names)}.")
        return tuple(text)
    spellings = {normalise(name): name for name in names if normalise(name)}
    choice = "|".join(map(re.escape, sorted(spellings, key=len, reverse=True))) or "(?!)"
    scanner = Scanner(text, limits=limits)

    def read() -> list[str]:
        word: list[str] = []
        while True:
            scanner.take(",")
            if name := scanner.take(choice):
                group = [spellings[name]]
            elif scanner.take(r"\("):
                with scanner.nested():
                    group = read()
                scanner.expect(")")
            else:
                return word
            times = 1
            if scanner.take(r"\^"):
                times = int(TextReading(limits).whole(Quantity.parse_exponent(scanner), "An exponent", 0).constant)
            require(limits, "max_memory", 1000 * (len(word) + len(group) * times), "This word")
            if group:
                word += group * times

    word = read()
    scanner.finish(f"A word is made of the tiles {listed(names)}.")
    return tuple(word)


def listed(names: Iterable[str]) -> str:
    """Some names for a message."""
    return brief(", ".join(names), 200) or "unnamed"
