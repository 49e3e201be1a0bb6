"""One tile: at a given m, or as a formula in m.

A *tile* is a string of filled and empty slots, 1s and 0s, that begins and ends with a filled one. A *tooth* is a run of
filled slots, and a *gap* is a run of empty ones, which other tiles will fill. A *comb* has any number of teeth, and a
*fence* has two. A tile may be tied to one starting slot of a cell.
"""

import re
import unicodedata
from dataclasses import dataclass

from automata.language.affine import ONE, Affine, Run, Runs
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


@dataclass(frozen=True)
class TileFormula:
    """A tile at every m: its slots are ``runs``, which are blocks of digits with formulas as exponents.

    >>> from automata.language.affine import M
    >>> TileFormula("c", (Run(("1",)), Run(("0", "1"), M))).at(2)
    Tile(name='c', string='10101', start=None, colours=1)

    One that is ``named`` is a tile of its own even at an m where another has the same slots.
    """

    name: str
    runs: Runs
    start: int | None = None
    colours: Affine = ONE
    named: bool = False

    def at(self, m: int) -> Tile:
        return Tile(self.name, digits_at(self.runs, m), self.start, int(self.colours([m])))


def digits_at(runs: Runs, m: int) -> str:
    """The slot string that some runs spell at this m."""
    return "".join("".join(block) * int(times([m])) for block, times in runs)


def require_text(text: object, what: str) -> str:
    """Refuse a name that is empty or that XML, DOT and TeX cannot all carry."""
    if not isinstance(text, str) or not text.strip():
        raise InputError(f"{what} must be text that is not empty.")
    if not text.isprintable() and any(unicodedata.category(c) in ("Cc", "Cs", "Cn", "Zl", "Zp") for c in text):
        raise InputError(f"{what} has a control character: {brief(ascii(text))}. Remove it.")
    return text


def mask(tile: Tile) -> int:
    """The tile as an integer whose bit i is slot i.

    >>> bin(mask(Tile("A", "1101")))
    '0b1011'
    """
    return int(tile.string[::-1], 2)


def comb_string(teeth: int) -> str:
    """The slot string of a (1/2, 1/2; teeth)-comb.

    >>> comb_string(3)
    '10101'
    """
    return "1" + "01" * (teeth - 1)


def fence_runs(gap: Affine) -> Runs:
    """The slots of a (1/2, gap)-fence."""
    return (Run(("1",)), Run(("0",), gap * 2), Run(("1",)))


def fence_name(gap: Affine, barred: bool) -> str:
    """F3 or Fbar{m+1}."""
    letter = "Fbar" if barred else "F"
    formula = str(gap).replace(" ", "")
    return letter + formula if gap.fixed else f"{letter}{{{formula}}}"


def fence(displacement: int) -> Tile:
    """The fence that stands for one value of π(i) − i. It joins the left slot of cell i to the right slot of π(i).

    >>> fence(1), fence(-1)
    (Tile(name='F1', string='1001', start=0, colours=1), Tile(name='Fbar0', string='11', start=1, colours=1))
    """
    if displacement >= 0:
        return Tile(f"F{displacement}", "1" + "00" * displacement + "1", start=0)
    gap = -displacement - 1
    return Tile(f"Fbar{gap}", "1" + "00" * gap + "1", start=1)
