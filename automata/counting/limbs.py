"""Exact integers of any size inside scipy's int64 sparse products.

A *limb* is a digit in base 2^width, which may be negative or somewhat too large. A node's value is a row of them,
Σ_j row[j]·2^(width·j). A *carry* moves the excess of each limb into the next.

>>> to_limbs(2**50 + 7, 48).tolist(), from_limbs([7, 4], 48) == 2**50 + 7
([7, 4], True)
>>> from automata.problems.kinds import build_graph
>>> from automata.tiles.tileset import TileSet
>>> system = Transfer.of(build_graph(TileSet.parse("1, 11", slots=1)))
>>> Limbs(system).advance([1] + [0] * 100)[-1]
573147844013817084101

The matrix multiplies all the limbs at once, and carries are made only when the next product could overflow.
"""

import numpy as np

from automata.counting.arithmetic import ROOM, Adding, column_sums, largest
from automata.counting.matrix import Transfer
from automata.digraph.arrays import Ints
from automata.support.limits import require


class Limbs(Adding):
    """Between steps no limb exceeds ROOM / row_sum, so no sum in the next product can exceed ROOM."""

    def __init__(self, system: Transfer) -> None:
        super().__init__(system)
        # A carried limb is below 2^(width−1) + 2^(64−width), and a fed one adds up to 2^width.
        self.width = 48 if system.row_sum <= 1 << 13 else 40
        self._cap = ROOM // system.row_sum - (1 << self.width)
        self.state = np.zeros((system.states, 1), np.int64)

    @staticmethod
    def fits(system: Transfer) -> bool:
        return system.row_sum <= 1 << 21

    def _advance(self, columns: Ints, feed: int) -> Ints:
        new = self._product(columns)
        if largest(new) > self._cap:
            new = carried(new, self.width)
        if feed:
            row = to_limbs(feed, self.width)
            new = _widened(new, len(row))
            new[self.system.starts, : len(row)] += row
        if new.shape[1] > self.state.shape[1]:
            memory = 8 * new.shape[1] * (2 * self.system.states + 2 * self.system.size)
            require(self.system.limits, "max_memory", memory, "Counting these walks")
        if self.flat:
            return new
        self.state = _widened(self.state, new.shape[1])
        return _widened(new, self.state.shape[1])

    def total(self) -> int:
        return from_limbs(column_sums(self.latest[self.system.exits]), self.width)

    def vanished(self) -> bool:
        """True only if every later value is 0."""
        return not carried(self.state.copy(), self.width).any()

    def dot(self, other: "Limbs") -> int:
        """The scalar product of the latest vectors of two steppers."""
        rows = 1 << 14  # A half limb is at most 2^24, so this many products sum to at most 2^62.
        total = 0
        for first in range(0, self.system.size, rows):
            left, right = (_halves(side.latest[first : first + rows], side.width) for side in (self, other))
            for place, row in enumerate(np.einsum("ik,jk->ij", left, right)):
                total += from_limbs(row.tolist(), other.width // 2) << (place * self.width // 2)
        return total


def carried(block: Ints, width: int) -> Ints:
    """The same numbers after one carry, in as few limbs as they need. The block is overwritten."""
    half = 1 << (width - 1)
    block += half
    carry = block >> width
    block &= 2 * half - 1
    block -= half
    top = carry[:, -1:].copy()
    carry[:, -1] = 0
    # With the last carry of each row set aside, one pass over the flat arrays serves all rows.
    block.reshape(-1)[1:] += carry.reshape(-1)[:-1]
    if top.any():
        return np.hstack((block, top))
    return block if block[:, -2:].any() or block.shape[1] == 1 else block[:, :-1].copy()


def _widened(block: Ints, limbs: int) -> Ints:
    missing = limbs - block.shape[1]
    return block if missing <= 0 else np.hstack((block, np.zeros((len(block), missing), np.int64)))


def _halves(block: Ints, width: int) -> Ints:
    """Limbs of half the width, each limb of all the numbers in a row."""
    limbs = carried(block.copy(), width).T
    halves = np.empty((2 * len(limbs), len(block)), np.int64)
    halves[0::2], halves[1::2] = limbs & ((1 << width // 2) - 1), limbs >> width // 2
    return halves


def to_limbs(value: int, width: int) -> Ints:
    count = value.bit_length() // width + 1
    padded = np.zeros((count, 8), np.uint8)
    padded[:, : width // 8] = np.frombuffer(abs(value).to_bytes(count * width // 8, "little"), np.uint8).reshape(
        count, -1
    )
    limbs: Ints = padded.view("<i8")[:, 0] * (1 if value > 0 else -1)
    return limbs


def from_limbs(parts: list[int], width: int) -> int:
    """Join neighbours in rounds, which takes time n log n where Horner's rule would take n²."""
    while len(parts) > 1:
        parts = [low + (high << width) for low, high in zip(parts[::2], [*parts[1::2], 0], strict=False)]
        width *= 2
    return parts[0]
