"""One counted object."""

from dataclasses import dataclass, field
from typing import Any

from automata.support.integers import decimal


@dataclass(frozen=True)
class Tiling:
    """A tiling or a metatile. Its text is the paper's symbolic form, with colours in square brackets.

    ``colours`` gives each tile's colour, from 1. ``permutation`` is set for a set W, and ``subset`` for Q.
    """

    tiles: tuple[str, ...]
    colours: tuple[int, ...]
    text: str = field(compare=False)
    permutation: tuple[int, ...] | None = None
    subset: tuple[int, ...] | None = None

    @property
    def meaning(self) -> str:
        """The permutation as ``(2,1)`` or the subset as ``{1,3}``; empty for other tiles."""
        if self.permutation is not None:
            return f"({','.join(map(str, self.permutation))})"
        return "" if self.subset is None else f"{{{','.join(map(str, self.subset))}}}"

    def to_dict(self) -> dict[str, Any]:
        """One entry of ``automata list --json``."""
        data = {"word": self.text, "tiles": list(self.tiles), "colours": list(map(decimal, self.colours))}
        meanings = {"permutation": self.permutation, "subset": self.subset}
        return data | {name: list(value) for name, value in meanings.items() if value is not None}

    def __str__(self) -> str:
        return self.text
