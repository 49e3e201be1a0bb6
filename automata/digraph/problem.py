"""What a digraph's walks stand for. The kinds of problem are in the package `problems`.

A *problem* is a tile set, a board, and a meaning for each tiling: it may stand for itself, for a permutation or for a
subset. Other layers ask the problem what they need to know, and never which kind it is.

>>> from automata.problems.kinds import problem_of
>>> from automata.tiles.tileset import TileSet
>>> problem = problem_of(TileSet.from_differences([2]))
>>> problem.margin, problem.meaning(["C", "C", "S"])
(2, {'subset': (1, 2)})
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar, Literal, NamedTuple

from automata.support.errors import InputError
from automata.support.integers import brief, decimal, plural
from automata.tiles.board_set import BoardSet
from automata.tiles.placements import Placement, place
from automata.tiles.slot_strings import slot_text
from automata.tiles.tile import Tile
from automata.tiles.tileset import TILE_HEADINGS, TileSet, tile_rows

# What a question reads from the walks: their number, or also how many of each tile they have, or their whole words.
Needs = Literal["counts", "tiles", "words"]


class Summary(NamedTuple):
    title: str
    headings: tuple[str, ...]
    rows: Sequence[tuple[str, ...]]


@dataclass(frozen=True)
class Problem:
    """The tiles, the rule for placing them, and the object that a word spells.

    What is written here suits plain tilings, and a kind of problem overrides what it does otherwise. This is all that
    a digraph needs to know. Every kind descends from `problems.tilings.Tilings`, which adds how digraphs are made.
    """

    tile_set: TileSet
    # Whether a tile may cover slots that are already filled, other than its first.
    overlapping: ClassVar[bool] = False
    # Whether the board's length is closed into a circle.
    ring: ClassVar[bool] = False
    # Whether a start and a word tell a walk even where some arcs carry no tile.
    tells_every_walk: ClassVar[bool] = False
    # The letter for the counts, and the words that go before the tiles or the set to say what is counted.
    symbol: ClassVar[str] = "A"
    counted: ClassVar[str] = "the tilings by"
    # The first JSON format whose readers know this kind of problem.
    format: ClassVar[int] = 1

    @property
    def margin(self) -> int:
        """How many cells the board of size n has beyond n."""
        return 0

    def refusal(self, request: str) -> str | None:
        """Why this would mean the wrong thing here: ``interior``, ``explain``, or a value of ``of`` or ``size``."""
        return None

    def allow(self, *requests: str) -> None:
        for reason in filter(None, map(self.refusal, requests)):
            raise InputError(reason)

    @property
    def section(self) -> tuple[int, ...]:
        """How the slots of a cell are arranged: () along one row, (rows,) or (rows, layers).

        Slot k is then in row k mod rows, counted from the top, of layer k div rows.
        """
        return ()

    @property
    def strip(self) -> BoardSet | None:
        """The pieces and their positions, if the board is a strip or a prism."""
        return None

    def piece(self, tile: str) -> str:
        """The name that the user knows a tile by. On a strip, many tiles are positions of one piece."""
        return tile

    @property
    def subject(self) -> str:
        """The tiles or the set, as they follow the words in `counted`."""
        return ", ".join(map(_typed, self.tile_set.tiles))

    def _set(self, letter: str, members: Sequence[int]) -> str:
        """The subject of a problem that is given by a set."""
        text = f"{letter} = {{{','.join(map(str, members))}}}"
        colours = [tile.colours for tile in self.tile_set.tiles]
        return f"{text} in tiles of {', '.join(map(decimal, colours))} colours" if max(colours) > 1 else text

    def board_of_size(self, n: str) -> str:
        """The board in a few words."""
        slots = self.tile_set.slots
        return f"{n} cells" if slots == 1 else f"{n} cells of {slots} slots"

    def summary(self) -> Summary:
        """The tiles as a table, with a title."""
        title = f"Tiles, at {plural(self.tile_set.slots, 'slot')} a cell"
        if self.overlapping:
            title += ", overlapping"
        return Summary(title, TILE_HEADINGS, tile_rows(self.tile_set))

    @cached_property
    def _tiles(self) -> dict[str, Tile]:
        return {tile.name: tile for tile in self.tile_set.tiles}

    def tile(self, name: str) -> Tile:
        if name not in self._tiles:
            raise InputError(f"{brief(name)} is not in the tile set. Add it, or mend the word.")
        return self._tiles[name]

    def place(self, word: Sequence[str]) -> list[Placement]:
        """Where the tiles of a word lie."""
        return place(self.tile_set, word, self.overlapping)

    def placements(self, word: Sequence[str], at: Sequence[int] | None) -> list[Placement]:
        """The same for a listed tiling, which has its starting slots ``at`` if it is of a ring."""
        if self.ring != (at is not None):
            raise InputError("This tiling is of another board. Draw it with the tile_set of the digraph that gave it.")
        if at is None:
            return self.place(word)
        return [Placement(self.tile(name), slot) for name, slot in zip(word, at, strict=True)]

    def meaning(self, word: Sequence[str]) -> dict[str, Any]:
        """The fields of a `Tiling` that say what else a word stands for."""
        return {}

    def meaning_at(self, placements: Sequence[Placement], n: int) -> dict[str, Any]:
        """The same for the tiles of a board of size n, in the order of their starting slots."""
        return self.meaning([placement.tile.name for placement in placements])

    def meaning_from(self, start: str, word: Sequence[str], n: int | Fraction) -> dict[str, Any]:
        """The same for a walk of size n from the node with this name, where the word alone does not tell."""
        return self.meaning(word)

    def statistic(self, name: str) -> set[str] | None:
        """The tiles that a name such as ``excedances`` counts, if it means something here."""
        return None

    def fields(self) -> dict[str, Any]:
        """What a saved digraph needs, besides the tiles, to know its problem again."""
        return {}


def _typed(tile: Tile) -> str:
    """A tile as it is typed: ``2*101@0``."""
    text = slot_text(tile.string)
    if tile.colours > 1:
        text = f"{decimal(tile.colours)}*{text}"
    return text if tile.start is None else f"{text}@{tile.start}"
