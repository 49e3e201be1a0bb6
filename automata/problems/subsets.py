"""Subsets of {1..n} with no difference in a set Q, as overlapping tilings by a square and a comb."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from automata.digraph.graph import Graph
from automata.digraph.problem import Needs
from automata.problems.short_boards import search_choices
from automata.problems.tilings import Tilings
from automata.support.limits import Limits
from automata.support.workers import Workers
from automata.tiles.placements import Placement
from automata.tiles.tileset import TileSet


class Subsets(Tilings):
    """A comb starts at each element, and covers the cells that the element rules out."""

    overlapping = True
    symbol = "S"
    counted = "the subsets with no difference in"

    @property
    def differences(self) -> tuple[int, ...]:
        return self.tile_set.differences or ()

    @property
    def margin(self) -> int:
        return max(self.differences, default=0)

    def bounded(self, upto: int, needs: Needs, patient: bool, limits: Limits, workers: Workers) -> Graph | None:
        # Forgetting the cells past n saves nothing once n is twice the largest difference.
        if needs != "counts" or upto > 2 * self.margin or any(tile.colours > 1 for tile in self.tile_set.tiles):
            return super().bounded(upto, needs, patient, limits, workers)
        comb = self.tile_set.tiles[1]
        return search_choices(comb.string, comb.name, upto, limits, workers)

    @property
    def subject(self) -> str:
        return self._set("Q", self.differences)

    def board_of_size(self, n: str) -> str:
        return f"{n} elements"

    def lane(self, tile_set: TileSet, stands_for: Mapping[str, str]) -> Tilings:
        _, comb = tile_set.tiles
        differences = tuple(q for q, slot in enumerate(comb.string) if q and slot == "1")
        return Subsets(replace(tile_set, differences=differences))

    def meaning(self, word: Sequence[str]) -> dict[str, Any]:
        return {"subset": self.subset_of(self.place(word))}

    def subset_of(self, placements: Sequence[Placement]) -> tuple[int, ...]:
        """The cells, numbered from 1, in which the combs start."""
        return tuple(at + 1 for tile, at in placements if tile == self.tile_set.tiles[1])

    def fields(self) -> dict[str, Any]:
        return {"Q": list(self.differences)}
