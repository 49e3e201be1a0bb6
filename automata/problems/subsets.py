"""Subsets of {1..n} with no difference in a set Q, as overlapping tilings by a square and a comb."""

from collections.abc import Sequence
from typing import Any

from automata.problems.tilings import Tilings


class Subsets(Tilings):
    """A comb starts at each element, and covers the cells that the element rules out."""

    overlapping = True

    @property
    def differences(self) -> tuple[int, ...]:
        return self.tile_set.differences or ()

    @property
    def margin(self) -> int:
        return max(self.differences, default=0)

    def meaning(self, word: Sequence[str]) -> dict[str, Any]:
        return {"subset": tuple(at + 1 for tile, at in self.place(word) if tile == self.tile_set.tiles[1])}

    def fields(self) -> dict[str, Any]:
        return {"Q": list(self.differences)}
