"""Tiles laid on a board, and the permutation that a tiling stands for.

A *placement* is a tile and the slot of the board in which it starts, counted from 0. A *tiling* is some placements
that fill every slot once. Its *word* lists its tiles in the order of their starting slots, and gives it back: each
tile goes in the first slot that is still empty.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from automata.support.errors import InputError
from automata.support.integers import brief
from automata.tiles.tile import Tile
from automata.tiles.tileset import TileSet
from automata.tiles.words import Word


class Placement(NamedTuple):
    """A tile, and the slot of the board in which it starts."""

    tile: Tile
    at: int

    @property
    def slots(self) -> list[int]:
        """The slots of the board that the tile fills."""
        return [self.at + offset for offset, slot in enumerate(self.tile.string) if slot == "1"]


def place(tile_set: TileSet, word: Sequence[str], overlapping: bool = False) -> list[Placement]:
    """Lay each tile of a word in the first empty slot. The word must cover whole cells.

    >>> [placement.slots for placement in place(TileSet.parse("h,C", m=0), "Chh")]
    [[0, 2], [1], [3]]
    """
    tiles = {tile.name: tile for tile in tile_set.tiles}
    placements = []
    # The filled slots that lie beyond the first empty one.
    ahead: set[int] = set()
    first = 0
    for number, name in enumerate(word, 1):
        if name not in tiles:
            raise InputError(f"{brief(name)} is not in the tile set. Add it, or mend the word.")
        placement = Placement(tiles[name], first)
        slots = placement.slots
        overlaps = not overlapping and not ahead.isdisjoint(slots)
        if overlaps or placement.tile.start not in (None, first % tile_set.slots):
            raise InputError(f"Tile {number} of the word, {name}, does not fit in the first empty slot.")
        placements.append(placement)
        ahead.update(slots)
        while first in ahead:
            ahead.remove(first)
            first += 1
    if ahead or first % tile_set.slots:
        raise InputError(f"The word leaves a gap in cell {first // tile_set.slots + 1}. Add the missing tiles.")
    return placements


def in_first_gaps(tiles: Iterable[Tile], covered: Iterable[int] = ()) -> Iterator[Placement]:
    """Lay each tile in the first empty slot, on a board that may begin with some slots covered. Nothing is checked.

    >>> [placement.at for placement in in_first_gaps([Tile("F", "101")] * 2, covered=[1])]
    [0, 3]
    """
    filled = set(covered)
    empty = (slot for slot in count() if slot not in filled)
    for tile in tiles:
        placement = Placement(tile, next(empty))
        filled.update(placement.slots)
        yield placement


def word_of(placements: Iterable[Placement]) -> Word:
    """The word of a tiling."""
    return tuple(placement.tile.name for placement in sorted(placements, key=lambda placement: placement.at))


def swap_slots(placements: Iterable[Placement]) -> list[Placement]:
    """Exchange the two slots of every cell, for combs whose teeth all lie on one side."""
    return [Placement(tile, at ^ 1) for tile, at in placements]


def permutation_of(placements: Sequence[Placement]) -> tuple[int, ...]:
    """π(1), ..., π(n): a fence joins the left slot of cell i to the right slot of cell π(i).

    >>> permutation_of(place(TileSet.from_displacements("-1..1"), ["F1", "Fbar0", "F0"]))
    (2, 1, 3)

    There is one fence for each cell. On a ring, cells are taken modulo n.
    """
    n = len(placements)
    images = [0] * n
    for tile, at in placements:
        left, right = sorted((at, at + len(tile.string) - 1), key=lambda slot: slot % 2)
        images[left // 2 % n] = right // 2 % n + 1
    return tuple(images)


def displacement_of(fence: Tile) -> int:
    """A fence that starts in a left slot leads forward, and one that starts in a right slot leads back."""
    gap = len(fence.string) // 2 - 1
    return gap if fence.start == 0 else -gap - 1


def fences_of(tile_set: TileSet, permutation: Sequence[int]) -> list[Placement]:
    """The fence tiling of a permutation; the inverse of `permutation_of`.

    >>> word_of(fences_of(TileSet.from_displacements("-1..1"), (2, 1, 3)))
    ('F1', 'Fbar0', 'F0')
    """
    if sorted(permutation) != list(range(1, len(permutation) + 1)):
        raise InputError(f"A permutation of this size lists each of 1 to {len(permutation)} once, as in 2,1.")
    by_move = {displacement_of(tile): tile for tile in tile_set.tiles}
    placements = []
    for i, image in enumerate(permutation, 1):
        if image - i not in by_move:
            raise InputError(f"π({i}) − {i} is {image - i}, but each displacement must be in {sorted(by_move)}.")
        placements.append(Placement(by_move[image - i], min(2 * i - 2, 2 * image - 1)))
    return placements
