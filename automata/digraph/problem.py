"""What a digraph's walks stand for. The kinds of problem are in the package `problems`."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, ClassVar

from automata.support.limits import Limits
from automata.support.workers import Workers
from automata.tiles.board import Placement, place
from automata.tiles.tileset import TileSet

if TYPE_CHECKING:
    from automata.digraph.graph import Graph


@dataclass(frozen=True)
class Problem(ABC):
    """The tiles, the rule for placing them, the walks that are of size n, and the object that a word spells.

    What is written here suits plain tilings. A kind of problem overrides what it does otherwise.
    """

    tile_set: TileSet
    # Whether a tile may cover slots that are already filled, other than its first.
    overlapping: ClassVar[bool] = False

    @abstractmethod
    def digraph(self, keep_dead_ends: bool, limits: Limits, workers: Workers) -> "Graph":
        """The digraph that `build` gives."""

    def bounded(self, upto: int, limits: Limits, workers: Workers) -> "Graph | None":
        """A smaller digraph that is right for the sizes up to this one, if that would save work."""
        return None

    @property
    def margin(self) -> int:
        """How many cells the board of size n has beyond n."""
        return 0

    def walks(self, graph: "Graph", n: int | Fraction | None) -> "Graph":
        """A digraph whose walks are the objects of size n, given this problem's own.

        With no n, it must give the right total weight at every size, and may use negative weights to do so.
        """
        return graph

    def place(self, word: Sequence[str]) -> list[Placement]:
        """Where the tiles of a word lie."""
        return place(self.tile_set, word, self.overlapping)

    def meaning(self, word: Sequence[str]) -> dict[str, Any]:
        """The fields of a `Tiling` that say what else a word stands for."""
        return {}

    def statistic(self, name: str) -> set[str] | None:
        """The tiles that a name such as ``excedances`` counts, if it means something here."""
        return None

    def fields(self) -> dict[str, Any]:
        """What a saved digraph needs, besides the tiles, to know its problem again."""
        return {}
