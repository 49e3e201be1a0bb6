"""Applying the transfer matrix one tick at a time, in whichever arithmetic the question needs.

A *stepper* holds the states of a system, as `matrix` defines them. To *feed* it c is to add c to the value of each
start, as if c walks began there. Feeding 1 and then only 0 gives the counts. Feeding the coefficients of a polynomial
gives the terms of the generating function times that polynomial, which is how a denominator is checked:

>>> from automata.problems.kinds import build_graph
>>> from automata.tiles.tileset import TileSet
>>> system = Transfer.of(build_graph(TileSet.parse("1, 11", slots=1)))
>>> Integers(system).advance([1, 0, 0, 0, 0, 0])
[1, 1, 2, 3, 5, 8]
>>> Integers(system).advance([1, -1, -1, 0, 0, 0])
[1, 0, 0, 0, 0, 0]
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from automata.counting.matrix import Transfer
from automata.digraph.arrays import Ints, offsets_of
from automata.support.limits import require

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# Entries stay below this, which leaves a bit of an int64 for sums and carries.
ROOM = 1 << 62
_FEW_ROWS = 16


class Stepper(ABC):
    """After t + 1 steps, ``latest`` holds for each node the weight of the walks to it of t ticks.

    The state keeps each node's last few values in a ring, so a step costs the same however long the
    arcs are. When every arc takes one tick, the state is just the latest vector.
    """

    def __init__(self, system: Transfer) -> None:
        require(system.limits, "max_memory", 24 * system.states + 48 * len(system.source), "Counting these walks")
        self.system = system
        self.time = -1
        self.flat = system.states == system.size
        order = np.argsort(system.target, kind="stable")
        self._rows = offsets_of(system.target, system.size)
        self._kind, self._source = system.kind[order], system.source[order]
        if not self.flat:
            self._ring = np.cumsum(system.depth) - system.depth
            self._arc_ring, self._arc_depth = self._ring[self._source], system.depth[self._source]
            self._arc_ticks = system.ticks[self._kind]
        self.state: Ints
        self.latest: Ints

    def step(self, feed: int = 0) -> None:
        """Advance one tick, and begin ``feed`` new walks at each start."""
        self.time += 1
        if self.flat:
            self.state = self.latest = self._advance(self._source, feed)
        else:
            self.latest = self._advance(self._arc_ring + (self.time - self._arc_ticks) % self._arc_depth, feed)
            self.state[self._ring + self.time % self.system.depth] = self.latest

    def run_to(self, time: int) -> None:
        """Step to this time, counting the walks that begin at time 0."""
        while self.time < time:
            self.step(int(self.time < 0))

    @abstractmethod
    def _advance(self, columns: Ints, feed: int) -> Ints:
        """The next vector, given the state that each arc reads."""

    @cached_property
    def _matrix(self) -> "csr_array":
        """The matrix, for weights that fit in an int64. `_product` sets the columns."""
        from scipy.sparse import csr_array

        data = np.array(self.system.weights, np.int64)[self._kind]
        return csr_array((data, self._source.copy(), self._rows), shape=(self.system.size, self.system.states))

    def _product(self, columns: Ints) -> Ints:
        if not self.flat:
            self._matrix.indices[:] = columns
        product: Ints = self._matrix @ self.state
        return product


class Folding(Stepper):
    """Steps in any semiring that two numpy functions make."""

    def __init__(self, system: Transfer, plus: np.ufunc, times: np.ufunc, weights: Ints, zero: Any, one: Any) -> None:
        super().__init__(system)
        self._plus, self._times, self._one = plus, times, one
        self._heavy = np.flatnonzero((weights != one)[self._kind])
        self._weights = weights[self._kind[self._heavy]]
        self._entered = np.flatnonzero(np.diff(self._rows))
        self._firsts = self._rows[self._entered]
        self._zeros = np.full(system.size, zero, weights.dtype)
        self.state = np.full(system.states, zero, weights.dtype)

    def _advance(self, columns: Ints, feed: int) -> Ints:
        values = self.state[columns]
        if len(self._heavy):
            values[self._heavy] = self._times(values[self._heavy], self._weights)
        new = self._zeros.copy()
        new[self._entered] = self._plus.reduceat(values, self._firsts)
        if feed:
            fed = np.array(self._one if feed == 1 else feed, new.dtype)
            new[self.system.starts] = self._plus(new[self.system.starts], fed)
        return new


class Adding(Stepper):
    """A stepper whose values are numbers, which can be added up over the exits."""

    block = 1

    @abstractmethod
    def total(self) -> int:
        """The weight of the walks that have just reached an exit, or a number congruent to it."""

    def advance(self, feeds: Sequence[int]) -> list[int]:
        """For each feed, go on to the next whole stride, begin that many walks, and give the weight at the exits."""
        totals = []
        for feed in feeds:
            for _ in range(self.system.stride - 1 if self.time >= 0 else 0):
                self.step()
            self.step(feed)
            totals.append(self.total())
        return totals


class Integers(Folding, Adding):
    """Python's integers: for small digraphs, huge weights and huge moduli."""

    def __init__(self, system: Transfer, modulus: int | None = None) -> None:
        super().__init__(system, np.add, np.multiply, np.array(system.weights, object), 0, 1)
        self._modulus = modulus

    def _advance(self, columns: Ints, feed: int) -> Ints:
        new = super()._advance(columns, feed)
        if self._modulus is not None:
            new %= self._modulus
        elif self.time % 64 == 0:
            bits = max(map(int.bit_length, new))
            require(self.system.limits, "max_memory", integer_bytes(self.system, bits), "Counting these walks")
        return new

    def total(self) -> int:
        return sum(self.latest[self.system.exits].tolist())

    def vanished(self) -> bool:
        """True only if every later value is 0."""
        return not any(self.state)


def integer_bytes(system: Transfer, bits: float) -> float:
    """The memory that `Integers` needs for numbers of this size."""
    products = int(np.array([weight != 1 for weight in system.weights], bool)[system.kind].sum())
    return (system.states + system.size + products) * (32 + bits / 7.5)


class Residues(Adding):
    """One int64 column for each modulus, reduced only when the next step could overflow."""

    def __init__(self, system: Transfer, moduli: list[int]) -> None:
        super().__init__(system)
        require(system.limits, "max_memory", 16 * system.states * len(moduli), "Counting these walks")
        self._moduli = np.array(moduli, np.int64)
        self._cap = ROOM // system.row_sum
        self.state = np.zeros((system.states, len(moduli)), np.int64)

    @staticmethod
    def fits(system: Transfer, modulus: int) -> bool:
        return system.row_sum < 1 << 39 and modulus * system.row_sum < ROOM

    def _advance(self, columns: Ints, feed: int) -> Ints:
        new = self._product(columns)
        if feed:
            new[self.system.starts] += feed
        if largest(new) > self._cap:
            new %= self._moduli
        return new

    def total(self) -> int:
        return self.totals()[0]

    def totals(self) -> list[int]:
        """For each modulus, a number congruent to the weight of the walks now at an exit."""
        return column_sums(self.latest[self.system.exits])


def column_sums(block: Ints) -> list[int]:
    """The exact sum of each column, which may not fit in an int64 although the sums of its halves do."""
    if len(block) <= _FEW_ROWS:
        return [sum(column) for column in block.T.tolist()]
    low, high = (half.sum(0).tolist() for half in (block & 0xFFFFFFFF, block >> 32))
    return [a + (b << 32) for a, b in zip(low, high, strict=True)]


def largest(block: Ints) -> int:
    """The largest absolute value."""
    return max(int(block.max(initial=0)), -int(block.min(initial=0)))
