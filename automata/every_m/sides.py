"""One side of a relation: a text that names a tile set at each m, and the objects that are counted."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from automata.digraph.graph import Graph
from automata.digraph.views.interior import interior
from automata.digraph.views.reduction import condense, quotient
from automata.digraph.views.selection import Objects, require_choices
from automata.problems.kinds import POSED_BY, problem_of
from automata.questions.deferred import Deferred
from automata.questions.question import Question
from automata.support.errors import InputError
from automata.support.integers import brief, whole
from automata.support.limits import Limits
from automata.support.notes import Note
from automata.support.workers import ALONE, Workers
from automata.tiles.tile_formulas import Formulas, tile_formulas
from automata.tiles.tileset import Kind, TileSet, read_tile_set
from automata.tiles.words import Word

if TYPE_CHECKING:
    from automata.series.algebra import Series

_METATILES = {"metatiles": ("M", "the metatiles of"), "mixed": ("μ", "the mixed metatiles of")}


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
        if self.kind not in tuple(POSED_BY):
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
        return _METATILES[self.of][0] if self.of in _METATILES else POSED_BY[self.kind].symbol

    @property
    def subject(self) -> str:
        """The tiles or the set, on one line."""
        text = " ".join(",".join(self.text.splitlines()).split())
        if self.kind in ("tiles", "parts"):
            return text
        if "=" in text:
            return text
        members = text if text.startswith("{") else f"{{{text}}}"
        return f"{self.kind} = {members}"

    @property
    def objects(self) -> str:
        """The words that come before the `subject`."""
        if self.of in _METATILES:
            return _METATILES[self.of][1]
        return "the compositions into the parts" if self.kind == "parts" else POSED_BY[self.kind].counted

    def __str__(self) -> str:
        return f"{self.objects} {self.subject}"

    def tile_set(self, m: int | None, limits: Limits) -> TileSet:
        """The tiles at one m. A text is read at many m, so its `notes` are given apart."""
        return read_tile_set(self.kind, self.text, m=m, slots=self.slots, limits=limits).value

    def notes(self, m: int | None, limits: Limits) -> tuple[Note, ...]:
        """How the text is read at one m, where it could mean something else."""
        return read_tile_set(self.kind, self.text, m=m, slots=self.slots, limits=limits).notes

    def makes_sense(self, m: int | None, limits: Limits) -> bool:
        """Whether the text can be read at this m. With None, whether it is free of m."""
        try:
            self.tile_set(m, limits)
        except InputError:
            return False
        return True

    def series(self, m: int | None, limits: Limits, workers: Workers = ALONE) -> "Series":
        """The proved series of its counts at one m."""
        source = Deferred(problem_of(self.tile_set(m, limits)), False, limits, workers)
        return Question(source, self.of, workers=workers).series().whole

    def formulas(self, limits: Limits, mirrored: bool = False) -> Formulas:
        """The tiles with m left as a letter."""
        return tile_formulas(self.kind, self.text, slots=self.slots, limits=limits, mirrored=mirrored)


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
