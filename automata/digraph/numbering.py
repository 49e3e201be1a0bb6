"""A hash table in numpy that numbers 64-bit patterns in the order in which they first appear."""

import numpy as np
from numpy.typing import NDArray

from automata.digraph.arrays import Ints

Patterns = NDArray[np.uint64]

# No node has 64 filled slots in a row: the table is used only where a cell has at most 64.
_VACANT = np.uint64(2**64 - 1)
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_UNNUMBERED = np.iinfo(np.int32).max


class Numbering:
    """Open addressing with linear probing, at most half full. Pattern 0 has number 0."""

    def __init__(self) -> None:
        self.count = 1
        self._found = np.zeros(1, np.uint64)
        self._rebuild(1 << 10)

    @property
    def patterns(self) -> Patterns:
        """Every pattern so far, by number."""
        return self._found[: self.count]

    @property
    def nbytes(self) -> int:
        return self._keys.nbytes + self._numbers.nbytes + self._found.nbytes

    def number(self, patterns: Patterns) -> Ints:
        """The number of each pattern; new ones get the next numbers."""
        if self.count + len(patterns) > len(self._found):
            self._rebuild(max(4 * len(self._keys), 2 * (self.count + len(patterns))))
        cells = self._claim(patterns)
        numbers = self._numbers.take(cells)
        fresh = np.flatnonzero(numbers == _UNNUMBERED).astype(np.int32)
        if len(fresh):
            cells = cells.take(fresh)
            # A new cell holds, for a moment, the first position that asked for it.
            np.minimum.at(self._numbers, cells, fresh)
            first = np.flatnonzero(self._numbers.take(cells) == fresh)
            end = self.count + len(first)
            self._numbers[cells.take(first)] = np.arange(self.count, end, dtype=np.int32)
            self._found[self.count : end] = patterns.take(fresh.take(first))
            self.count = end
            numbers[fresh] = self._numbers.take(cells)
        return numbers

    def _rebuild(self, cells: int) -> None:
        bits = (cells - 1).bit_length()
        known = self.patterns
        self._shift = np.uint64(64 - bits)
        self._keys = np.full(1 << bits, _VACANT)
        self._numbers = np.full(1 << bits, _UNNUMBERED, np.int32)
        self._found = np.empty(1 << (bits - 1), np.uint64)
        self._found[: self.count] = known
        self._numbers[self._claim(known)] = np.arange(self.count, dtype=np.int32)

    def _claim(self, patterns: Patterns) -> Ints:
        """The cell of each pattern, taking a vacant one if need be."""
        mixed = patterns * _GOLDEN
        mixed ^= mixed >> np.uint64(32)
        mixed *= _GOLDEN
        mixed >>= self._shift
        cells = mixed.view(np.int64)
        waiting = np.flatnonzero(self._keys.take(cells) != patterns)
        trying, wanted = cells.take(waiting), patterns.take(waiting)
        while len(waiting):
            held = self._keys.take(trying)
            # Where several patterns write to one vacant cell, any may win; the others move on.
            self._keys[trying] = np.where(held == _VACANT, wanted, held)
            lost = np.flatnonzero(self._keys.take(trying) != wanted)
            waiting, wanted = waiting.take(lost), wanted.take(lost)
            cells[waiting] = trying = (trying.take(lost) + 1) & (len(self._keys) - 1)
        return cells
