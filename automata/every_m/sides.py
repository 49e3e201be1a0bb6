"""One side of a relation: a text that names a tile set at each m, and the objects that are counted."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Literal

from automata.digraph.graph import Graph
from automata.digraph.views.interior import interior
from automata.digraph.views.reduction import condense, quotient
from automata.digraph.views.selection import Objects, require_choices
from automata.every_m.reader import OutsideError
from automata.every_m.tile_formulas import Formulas, read_displacements, read_tiles
from automata.support.errors import InputError
from automata.support.integers import brief, whole
from automata.support.limits import Limits
from automata.tiles.tileset import TileSet
from automata.tiles.words import Word

Kind = Literal["tiles", "parts", "W", "Q"]
_OBJECTS = {
    "tiles": ("A", "the tilings by"),
    "parts": ("A", "the compositions into the parts"),
    "W": ("P", "the permutations for"),
    "Q": ("S", "the subsets with no difference in"),
}


@contextmanager
def quietly() -> Iterator[None]:
    """A text is read at many m, and how it was read needs saying only once."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


@dataclass(frozen=True)
class Side:
    """Tiles, parts, or a set W or Q, in which m may occur. ``of`` chooses tilings, metatiles or mixed metatiles.

    >>> print(Side("h,C", of="mixed"), "|", Side("-2,-1,m", "W"))
    the mixed metatiles of h,C | the permutations for W = {-2,-1,m}
    """

    text: str
    kind: Kind = "tiles"
    of: Objects = "tilings"
    slots: int | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.text, str):
            raise InputError(f"A side is given as text, not {type(self.text).__name__}. Put it in quotes.")
        if self.kind not in tuple(_OBJECTS):
            raise InputError(f"A side cannot be of the kind {brief(repr(self.kind))}. Choose tiles, parts, W or Q.")
        require_choices(self.of)
        if self.slots is not None:
            object.__setattr__(self, "slots", whole(self.slots, "The number of slots", 1))
            if self.kind != "tiles":
                given = "A list of parts" if self.kind == "parts" else f"A set {self.kind}"
                raise InputError(f"{given} fixes its own slots. Leave them out.")

    @property
    def symbol(self) -> str:
        """The letter for its counts."""
        return {"mixed": "μ", "metatiles": "M"}.get(self.of, _OBJECTS[self.kind][0])

    @property
    def subject(self) -> str:
        """The tiles or the set, on one line."""
        text = " ".join(",".join(self.text.splitlines()).split())
        if self.kind in ("tiles", "parts"):
            return text
        return text if "=" in text else f"{self.kind} = {text if text.startswith('{') else f'{{{text}}}'}"

    @property
    def objects(self) -> str:
        return _OBJECTS[self.kind][1] if self.of == "tilings" else f"the {'mixed ' * (self.of == 'mixed')}metatiles of"

    def __str__(self) -> str:
        return f"{self.objects} {self.subject}"

    def tile_set(self, m: int | None, limits: Limits) -> TileSet:
        """What the ordinary parser reads at one m."""
        if self.kind == "tiles":
            return TileSet.parse(self.text, m=m, slots=self.slots, limits=limits)
        readers = {"parts": TileSet.from_parts, "W": TileSet.from_displacements, "Q": TileSet.from_differences}
        return readers[self.kind](self.text, m=m, limits=limits)

    def makes_sense(self, m: int | None, limits: Limits) -> bool:
        """Whether the text can be read at this m. With None, whether it is free of m."""
        with quietly(), suppress(InputError):
            return bool(self.tile_set(m, limits))
        return False

    def formulas(self, limits: Limits, mirrored: bool = False) -> Formulas:
        """The tiles with m left as a letter."""
        if self.kind == "Q":
            raise OutsideError("The tiles of a set Q overlap, and the method needs tiles that do not.")
        if self.kind == "parts":
            raise OutsideError("Parts are read at one m at a time.")
        with quietly():
            if self.kind == "W":
                return read_displacements(self.text, limits, mirrored)
            return read_tiles(self.text, self.slots, limits)


@dataclass(frozen=True)
class Views:
    """Which views to take. The interior lies between the ``first`` and ``last`` words, if there are any."""

    first: Word = ()
    last: Word = ()
    quotient: bool = False
    condense: bool = False
    keep_dead_ends: bool = False

    def core(self, whole: Graph) -> Graph:
        if self.first:
            return interior(whole, self.first, self.last, self.keep_dead_ends)
        return whole if self.keep_dead_ends else whole.trimmed()

    def applied(self, whole: Graph) -> Graph:
        graph = quotient(self.core(whole)) if self.quotient else self.core(whole)
        return condense(graph) if self.condense else graph
