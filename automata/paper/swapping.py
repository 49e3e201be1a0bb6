"""Lemma 2.3 for every length: swapping the two slots of each cell pairs off the mixed metatiles.

Read a tiling one cell at a time. A *state* is the pattern that earlier tiles leave from that cell on, and a
*move* says which tile starts in each empty slot of the cell. A metatile is a walk from the empty state back to it.
"""

from collections.abc import Iterator

from automata.tiles.tile import mask
from automata.tiles.tileset import TileSet

# The tile that starts in the left slot and the one that starts in the right, or "" for none.
Move = tuple[str, ...]


def _moves(tile_set: TileSet, state: int, slot: int = 0) -> Iterator[tuple[Move, int]]:
    if slot == 2:
        yield (), state >> 2
        return
    fitting = [(t.name, mask(t) << slot) for t in tile_set.tiles if t.start in (None, slot)]
    for name, slots in [("", 0)] if state >> slot & 1 else fitting:
        if not state & slots:
            yield from (((name, *rest), end) for rest, end in _moves(tile_set, state | slots, slot + 1))


def _swapped(state: int) -> int:
    lefts = int("01" * (state.bit_length() // 2 + 1), 2)
    return (state & lefts) << 1 | state >> 1 & lefts


def unpaired(tile_set: TileSet) -> str | None:
    """Why the mixed metatiles do not pair off, or None if they do.

    If the swap takes every move to a move, it takes metatiles to metatiles with the same tiles. One that it
    leaves as it was has only moves that it leaves as they were, and no such walk may be mixed.
    """
    states, pending = {0}, [0]
    while pending:
        state = pending.pop()
        moves = set(_moves(tile_set, state))
        if {(move[::-1], _swapped(end)) for move, end in moves} != set(_moves(tile_set, _swapped(state))):
            return "swapping the slots does not always give a tiling"
        fresh = {end for _, end in moves} - states
        pending += fresh
        states |= fresh
    walks: list[tuple[int, frozenset[str]]] = [(0, frozenset())]
    seen = set(walks)
    for state, used in walks:
        for (left, right), end in _moves(tile_set, state):
            if left == right and (walk := (end, used | {left} - {""})) not in seen:
                if not end and len(walk[1]) > 1:
                    return "a mixed metatile is its own partner"
                seen.add(walk)
                if end:
                    walks.append(walk)
    return None
