"""One counted object."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from string import ascii_letters
from typing import Any

from automata.support.document import Document, Verbatim, short_table
from automata.support.integers import decimal
from automata.tiles.words import format_word


def symbols(tiles: int) -> list[str]:
    """A letter for each tile of a word, or a number from 0 if the letters would run out."""
    return list(ascii_letters[:tiles] if tiles <= len(ascii_letters) else map(str, range(tiles)))


@dataclass(frozen=True)
class Tiling:
    """A tiling or a metatile. Its text is the paper's symbolic form, with colours in square brackets.

    ``colours`` gives each tile's colour, from 1. ``permutation`` is set for a set W, and ``subset`` for Q.
    A walk that its tiles do not tell has its ``nodes``, and ``colours`` then chooses among parallel arcs.
    Its ``weight`` is set if the digraph has fractions for weights.

    On a strip or a prism, ``grid[layer][row][column]`` is the place in ``tiles`` of the tile on that
    square. On a ring, ``ring`` is the number of cells and ``at`` gives the slot in which each tile starts, from 0.
    """

    tiles: tuple[str, ...]
    colours: tuple[int, ...]
    text: str = field(compare=False)
    permutation: tuple[int, ...] | None = None
    subset: tuple[int, ...] | None = None
    nodes: tuple[str, ...] | None = None
    weight: int | Fraction | None = None
    grid: tuple[tuple[tuple[int, ...], ...], ...] | None = None
    ring: int | None = None
    at: tuple[int, ...] | None = None

    @property
    def meaning(self) -> str:
        """The permutation as ``(2,1)``, the subset as ``{1,3}``, the grid as ``aab/ccb``, the starting
        slots as ``at 1,3`` or the weight; otherwise empty.
        """
        if self.weight is not None:
            return decimal(self.weight)
        if self.permutation is not None:
            return f"({','.join(map(str, self.permutation))})"
        if self.subset is not None:
            return f"{{{','.join(map(str, self.subset))}}}"
        starts = f"at {','.join(map(str, self.at))}" if self.at else ""
        return f"{self._grid_text()} {starts}".strip()

    def _grid_text(self) -> str:
        if not self.grid or not self.tiles:
            return ""
        marks = symbols(len(self.tiles))
        gap = "," if marks[0].isdigit() else ""
        return "|".join("/".join(gap.join(marks[k] for k in row) for row in layer) for layer in self.grid)

    def to_dict(self) -> dict[str, Any]:
        """One entry of ``automata list --json``."""
        data: dict[str, Any] = {
            "word": self.text,
            "tiles": list(self.tiles),
            "colours": list(map(decimal, self.colours)),
        }
        if self.ring is not None:
            data["ring"] = self.ring
        if self.grid is not None:
            data["grid"] = [list(map(list, layer)) for layer in self.grid]
        if self.weight is not None:
            data["weight"] = decimal(self.weight)
        meanings = {"permutation": self.permutation, "subset": self.subset, "nodes": self.nodes, "at": self.at}
        return data | {name: list(value) for name, value in meanings.items() if value is not None}

    def __str__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        rows = [("word", self.text or "(empty)")]
        meanings = {"permutation": self.permutation, "subset": self.subset, "weight": self.weight}
        rows += [(name, self.meaning) for name, value in meanings.items() if value is not None]
        if self.at:
            rows.append(("starting slots", ",".join(map(str, self.at))))
        if not self.grid:
            return Document(short_table((), rows)).html()
        picture = self._grid_text().replace("/", "\n").replace("|", "\n\n")
        return Document(short_table((), rows), Verbatim(picture)).html()


def spelt(
    tiles: Sequence[str], colours: Sequence[int], choices: Sequence[int], between: str, meaning: Mapping[str, Any]
) -> Tiling:
    """The tiling with this word. A tile's colour is shown if it had more than one choice.

    >>> print(spelt(["S", "S", "D"], [1, 1, 2], [1, 1, 3], "", {}))
    S^2D[2]
    """
    shown = [
        f"{name}[{decimal(colour)}]" if number > 1 else name
        for name, colour, number in zip(tiles, colours, choices, strict=True)
    ]
    return Tiling(tuple(tiles), tuple(colours), format_word(shown, between), **meaning)
