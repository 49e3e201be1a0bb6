"""One tile, and the short form of a slot string."""

import re
import unicodedata
from dataclasses import dataclass

from automata.support.errors import InputError
from automata.support.integers import brief, whole


@dataclass(frozen=True)
class Tile:
    """A string of filled and empty slots, in some number of colours.

    ``start`` is the slot of a cell in which the tile must start, or None for any.

    >>> Tile("fbar", "1001", start=1).filled
    2
    """

    name: str
    string: str
    start: int | None = None
    colours: int = 1

    def __post_init__(self) -> None:
        require_text(self.name, "A tile's name")
        if not isinstance(self.string, str) or not re.fullmatch("1([01]*1)?", self.string):
            raise InputError(f"The string of {brief(self.name)} must be 0s and 1s that begin and end with 1.")
        object.__setattr__(self, "colours", whole(self.colours, "The number of colours", 1))
        if self.start is not None:
            object.__setattr__(self, "start", whole(self.start, "A starting slot", 0))

    @property
    def filled(self) -> int:
        """The number of slots that the tile fills."""
        return self.string.count("1")


def require_text(text: object, what: str) -> str:
    """Refuse a name that is empty or that XML, DOT and TeX cannot all carry."""
    if not isinstance(text, str) or not text.strip():
        raise InputError(f"{what} must be text that is not empty.")
    if not text.isprintable() and any(unicodedata.category(c) in ("Cc", "Cs", "Cn", "Zl", "Zp") for c in text):
        raise InputError(f"{what} has a control character: {brief(ascii(text))}. Remove it.")
    return text


def mask(tile: Tile) -> int:
    """The tile as an integer whose bit i is slot i."""
    return int(tile.string[::-1], 2)


def comb_string(teeth: int) -> str:
    """The slot string of a (1/2, 1/2; teeth)-comb."""
    return "1" + "01" * (teeth - 1)


def fence(displacement: int) -> Tile:
    """The fence that stands for one value of π(i) − i."""
    gap, bar = (displacement, False) if displacement >= 0 else (-displacement - 1, True)
    return Tile(f"F{'bar' * bar}{gap}", "1" + "00" * gap + "1", start=int(bar))
