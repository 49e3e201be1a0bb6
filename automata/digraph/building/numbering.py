"""A hash table in numpy that numbers 64-bit patterns in the order in which they first appear.

A *cell* is here one place in the table. A pattern's *home* is the cell that its hash names, and it lies in the first
cell from there on that was vacant when it came.

>>> numbering = Numbering()
>>> numbering.number(np.array([7, 5, 7], np.uint64)).tolist(), numbering.number(np.array([9, 5], np.uint64)).tolist()
([0, 1, 0], [2, 1])
"""

import numpy as np
from numpy.typing import NDArray

from automata.digraph.arrays import Ints

Patterns = NDArray[np.uint64]

# No node has 64 filled slots in a row: the table is used only where a cell has at most 64.
_NO_PATTERN = np.uint64(2**64 - 1)
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


class Numbering:
    """Open addressing with linear probing, at most half full.

    A cell holds only a number, which keeps the table small enough for the processor's cache. A vacant
    cell holds −1, and the last place in the list of patterns holds what is no pattern.
    """

    def __init__(self) -> None:
        self.count = 0
        self._found = np.zeros(0, np.uint64)
        self._rebuild(1 << 10)

    @property
    def patterns(self) -> Patterns:
        """Every pattern so far, by number."""
        return self._found[: self.count]

    def number(self, patterns: Patterns) -> Ints:
        """The number of each pattern; new ones get the next numbers."""
        known, end = self.count, self.count + len(patterns)
        if end >= len(self._found):
            self._rebuild(max(4 * len(self._table), 2 * end + 2))
        cells = self._cells(patterns)
        numbers = self._table.take(cells)
        missed = np.flatnonzero(self._found.take(numbers) != patterns)
        # Those that are not at home are listed for a moment, so that a vacant cell can point to one.
        wanted, cells = patterns.take(missed), cells.take(missed)
        self._found[known : known + len(wanted)] = wanted
        held = self._probe(cells, numbers.take(missed), wanted, known)
        fresh = np.flatnonzero(held >= known).astype(np.int32)
        cells = cells.take(fresh)
        np.minimum.at(self._table, cells, fresh + np.int32(known))
        first = np.flatnonzero(self._table.take(cells) == fresh + known)
        self.count += len(first)
        self._table[cells.take(first)] = np.arange(known, self.count, dtype=np.int32)
        self._found[known : self.count] = wanted.take(fresh.take(first))
        held[fresh] = self._table.take(cells)
        numbers[missed] = held
        return numbers

    def _rebuild(self, cells: int) -> None:
        bits = (cells - 1).bit_length()
        known = self.patterns
        self._shift = np.uint64(64 - bits)
        self._table = np.full(1 << bits, -1, np.int32)
        self._found = np.empty(1 << (bits - 1), np.uint64)
        self._found[: self.count], self._found[-1] = known, _NO_PATTERN
        self._probe(self._cells(known), np.full(self.count, -1, np.int32), known, 0)

    def _cells(self, patterns: Patterns) -> Ints:
        mixed = patterns * _GOLDEN
        mixed ^= mixed >> np.uint64(32)
        mixed *= _GOLDEN
        mixed >>= self._shift
        return mixed.view(np.int64)

    def _probe(self, cells: Ints, held: Ints, wanted: Patterns, first: int) -> Ints:
        """Move each cell on to its pattern or to a vacancy, and update what the cells are known to hold.

        The patterns are listed from ``first``. Where several take one vacancy, any may win.
        """
        waiting, trying, seen = np.arange(len(cells)), cells, held
        while len(waiting):
            vacant = np.flatnonzero(seen < 0)
            taken = trying.take(vacant)
            self._table[taken] = waiting.take(vacant) + first
            seen[vacant] = self._table.take(taken)
            if seen is not held:
                held[waiting], cells[waiting] = seen, trying
            lost = np.flatnonzero(self._found.take(seen) != wanted)
            waiting, wanted = waiting.take(lost), wanted.take(lost)
            trying = (trying.take(lost) + 1) & (len(self._table) - 1)
            seen = self._table.take(trying)
        return held
