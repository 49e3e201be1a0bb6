"""Permutations with every π(i) − i in a set W, as tilings by fences."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from automata.problems.tilings import Tilings
from automata.tiles.placements import displacement_of, permutation_of
from automata.tiles.tileset import TileSet


class Permutations(Tilings):
    """A fence joins the left slot of cell i to the right slot of cell π(i)."""

    symbol = "P"
    counted = "the permutations for"

    @property
    def displacements(self) -> tuple[int, ...]:
        return self.tile_set.displacements or ()

    @property
    def subject(self) -> str:
        return self._set("W", self.displacements)

    def board_of_size(self, n: str) -> str:
        return f"{n} elements"

    def lane(self, tile_set: TileSet, stands_for: Mapping[str, str]) -> Tilings:
        """A lane has the positions of one residue and the values of one, so its tiles are fences again."""
        fences = tuple(sorted(tile_set.tiles, key=displacement_of))
        return Permutations(TileSet(fences, displacements=tuple(map(displacement_of, fences))))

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
