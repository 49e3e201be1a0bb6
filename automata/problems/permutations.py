"""Permutations with every π(i) − i in a set W, as tilings by fences."""

import re
from collections.abc import Sequence
from typing import Any

from automata.problems.tilings import Tilings
from automata.tiles.placements import permutation_of


class Permutations(Tilings):
    """A fence joins the left slot of cell i to the right slot of cell π(i)."""

    symbol = "P"
    counted = "the permutations for"

    @property
    def displacements(self) -> tuple[int, ...]:
        return self.tile_set.displacements or ()

    def meaning(self, word: Sequence[str]) -> dict[str, Any]:
        return {"permutation": permutation_of(self.place(word))}

    def statistic(self, name: str) -> set[str] | None:
        name = re.sub("[-_ ]", "", name.lower()).removesuffix("s")
        if name not in ("fixed", "fixedpoint", "excedance"):
            return None
        moves = zip(self.tile_set.tiles, self.displacements, strict=True)
        if name == "excedance":
            return {tile.name for tile, move in moves if move > 0}
        return {tile.name for tile, move in moves if move == 0}

    def fields(self) -> dict[str, Any]:
        return {"W": list(self.displacements)}
