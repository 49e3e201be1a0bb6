"""Counting with the compiled kernel: exact integers in planes of limbs, or a prime in each lane.

A *plane* holds one vector for each cell of a `Program`. For exact counts its eight lanes are limbs, and plane j stands
for Σ_i lane_i·2^(width·(7j + i)). So its top lane overlaps the lowest of the next plane. That lane makes no carry: it
takes up all the growth of a burst of rounds, and only then is handed on. Within a burst the planes need nothing from
one another, so each runs by itself, in the cache and on any core. A *burst* is as many rounds as that
lane has room for. For counts modulo primes there is one plane, and each lane has a prime of its own.

>>> from automata.counting.matrix import Transfer
>>> from automata.counting.program import program_of
>>> from automata.problems.kinds import build_graph
>>> from automata.tiles.tileset import TileSet
>>> system = Transfer.of(build_graph(TileSet.parse("1, 11", slots=1)))
>>> LimbPlanes(program_of(system), system.limits).advance([1] + [0] * 100)[-1]
573147844013817084101
"""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property, partial
from itertools import pairwise
from typing import Any

import numpy as np

from automata.counting import kernel
from automata.counting.program import ARCS_IN_A_CALL, Program
from automata.digraph.arrays import Ints
from automata.support.limits import Limits, require

LANES = 8
_LIMBS = LANES - 1
# Fewer vectors than this are read before a second thread is awake.
_WORTH_A_THREAD = 200_000
_CELLS_AT_A_TIME = 1 << 14


class _Planes:
    """``block`` is how many strides `advance` does well to be given at once."""

    def __init__(self, program: Program, limits: Limits, longest: int, rule: tuple[int, tuple[int, ...], int]) -> None:
        self._program, self._limits, self._rule = program, limits, rule
        self._longest = max(1, min(longest, ARCS_IN_A_CALL // (program.arcs + 1)))
        self.block = max(1, self._longest // program.rounds)

    def _new_plane(self, planes: int) -> Ints:
        """A plane of zeros, whose vectors do not straddle the lines of the cache."""
        lanes, cells = len(self._rule[1]), self._program.cells + self._longest
        require(self._limits, "max_memory", 8 * (lanes + 2) * cells * planes, "Counting these walks")
        words = np.zeros(cells * lanes + LANES, np.int64)
        first = -words.ctypes.data % (8 * LANES) // 8
        return words[first : first + cells * lanes].reshape(cells, lanes)

    def _bursts(self, strides: int) -> Iterator[tuple[int, slice, slice]]:
        """For each burst: its number of rounds, those that end a stride, and those strides."""
        rounds = self._program.rounds
        for first in range(0, strides * rounds, self._longest):
            last = min(first + self._longest, strides * rounds)
            yield last - first, slice((-first - 1) % rounds, None, rounds), slice(first // rounds, last // rounds)

    def _run(self, plane: Ints, feeds: Ints, out: Ints, rows: tuple[int, int] | None = None) -> None:
        program = self._program
        kernel.run(plane, program.sums, rows or (0, len(program.sums[3])), program.ends, self._rule, feeds, out)


class ModularLanes(_Planes):
    """One lane for each modulus, of which there are 1 or 8. Each must be one that `suits`."""

    def __init__(self, program: Program, limits: Limits, moduli: Sequence[int]) -> None:
        assert all(self.suits(program, modulus) for modulus in moduli)
        factors = tuple((1 << program.width) % modulus - (1 << program.width) for modulus in moduli)
        super().__init__(program, limits, 256, (program.width, factors, 0))
        self._moduli = np.array(moduli, np.int64)
        self._plane = self._new_plane(1)

    @staticmethod
    def suits(program: Program, modulus: int) -> bool:
        """A carry is folded back in as so many times 2^width mod modulus, which must leave the lane below 2^width."""
        unit, largest_carry = 1 << program.width, 1 << (63 - program.width)
        return modulus <= unit and largest_carry * (unit % modulus) < unit // 2

    def residues(self, feeds: Ints) -> Ints:
        """As `advance`, with a column for each modulus. No feed may exceed 2^width."""
        found = np.empty((len(feeds), len(self._moduli)), np.int64)
        for rounds, whole, strides in self._bursts(len(feeds)):
            fed, out = np.zeros((2, rounds, len(self._moduli)), np.int64)
            fed[whole] = feeds[strides, None]
            self._run(self._plane, fed, out)
            cells = self._plane.reshape(-1)
            cells[: -rounds * len(self._moduli)] = cells[rounds * len(self._moduli) :]
            found[strides] = out[whole] % self._moduli
        return found

    def advance(self, feeds: Sequence[int]) -> list[int]:
        """For each feed, go on to the next whole stride, begin that many walks, and give the weight at the exits."""
        totals: list[int] = self.residues(np.array(feeds, np.int64))[:, 0].tolist()
        return totals


class LimbPlanes(_Planes):
    """Exact integers, which are reduced from time to time if there is a modulus.

    No limb below the top exceeds 2^width. After a carry it is within 2^(width − 1) + 2^(63 − width), and a burst
    makes a top lane of at most 2^(width − 3) to be added to it.
    """

    def __init__(self, program: Program, limits: Limits, jobs: int = 1, modulus: int | None = None) -> None:
        super().__init__(program, limits, program.burst, (program.width, (-1 << program.width,) * _LIMBS + (0,), -1))
        self._jobs, self._modulus = jobs, modulus
        self._planes: list[Ints] = []
        self._handed: list[Ints | None] = []  # What each plane has still to add to its lowest lane.
        self._grow(1)

    def advance(self, feeds: Sequence[int]) -> list[int]:
        """For each feed, go on to the next whole stride, begin that many walks, and give the weight at the exits."""
        totals: list[int] = []
        for rounds, whole, strides in self._bursts(len(feeds)):
            limbs = _split(np.array(feeds[strides], object), self._program.width)
            self._grow(len(limbs))
            fed, out = np.zeros((2, len(self._planes), rounds, LANES), np.int64)
            fed[: len(limbs), whole, :_LIMBS] = limbs
            self._burst(fed, out, len(limbs))
            totals += _joined(out[:, whole], self._program.width).tolist()
            if self._modulus and len(self._planes) > 2 + 2 * self._modulus.bit_length() // (7 * self._program.width):
                self._reduce(self._modulus)
        return totals

    def vanished(self) -> bool:
        """True only if every later value is 0."""
        return len(self._planes) == 1 and self._is_empty(0)

    def _burst(self, fed: Ints, out: Ints, fed_planes: int) -> None:
        planes, rounds = fed.shape[:2]
        # With fewer planes than cores, the cores share the sums of each level instead.
        wide = planes < self._jobs and self._program.arcs > _WORTH_A_THREAD * len(self._program.levels) * planes

        def one(j: int) -> Ints:
            plane, tops = self._planes[j], np.empty(self._program.cells, np.int64)
            if (handed := self._handed[j]) is not None:
                kernel.add_to_lowest(plane, handed)
            (self._run_together if wide else self._run)(plane, fed[j], out[j])
            kernel.take_tops(plane, rounds, tops)
            return tops

        alone = wide or min(planes, self._jobs) == 1 or rounds * self._program.arcs < _WORTH_A_THREAD
        spread: Callable[..., Iterator[Ints]] = map if alone else self._threads.map
        *lower, highest = spread(one, range(planes))
        self._handed = [None, *lower]
        if highest.any():
            self._grow(planes + 1)
            self._handed[-1] = highest
        while len(self._planes) > max(1, fed_planes) and self._is_empty(-1):
            del self._planes[-1], self._handed[-1]

    def _run_together(self, plane: Ints, fed: Ints, out: Ints) -> None:
        for turn in range(len(fed)):
            run = partial(self._run, plane[turn:], fed[turn : turn + 1], out[turn : turn + 1])
            for shares in self._shares:
                list(self._threads.map(run, shares))
            out[turn] = plane[turn + self._program.ends[1]]

    @cached_property
    def _shares(self) -> list[list[tuple[int, int]]]:
        """For each level, runs of sums with about equal numbers of arcs."""
        offsets, found = self._program.sums[0], []
        for first, last in pairwise(self._program.levels.tolist()):
            cuts = np.searchsorted(offsets, np.linspace(offsets[first], offsets[last], self._jobs + 1)[1:-1])
            found.append(list(pairwise(sorted({first, last, *np.clip(cuts, first, last).tolist()}))))
        return found

    @cached_property
    def _threads(self) -> ThreadPoolExecutor:
        """They end when this object is dropped."""
        return ThreadPoolExecutor(self._jobs)

    def _grow(self, planes: int) -> None:
        while len(self._planes) < planes:
            self._planes.append(self._new_plane(len(self._planes) + 1))
            self._handed.append(None)

    def _is_empty(self, j: int) -> bool:
        handed, cells = self._handed[j], self._planes[j][: self._program.cells]
        # A look at the first cells usually settles it.
        return (handed is None or not handed.any()) and not cells[:256].any() and not cells.any()

    def _reduce(self, modulus: int) -> None:
        for plane, handed in zip(self._planes, self._handed, strict=True):
            if handed is not None:
                kernel.add_to_lowest(plane, handed)
        kept = modulus.bit_length() // (_LIMBS * self._program.width) + 1
        step = 1 + _CELLS_AT_A_TIME // len(self._planes)
        for first in range(0, self._program.cells, step):
            cells = slice(first, min(first + step, self._program.cells))
            values = _joined(np.stack([plane[cells] for plane in self._planes]), self._program.width)
            limbs = _split(values % modulus, self._program.width)
            for j in range(kept):
                self._planes[j][cells, :_LIMBS] = limbs[j] if j < len(limbs) else 0
        self._planes, self._handed = self._planes[:kept], [None] * kept


def _split(values: Any, width: int) -> Ints:
    """Python's integers as limbs, by plane, number and lane. Halving takes time n log n where shifting takes n²."""
    parts, bits = np.abs(values)[None], max(map(int.bit_length, values), default=0)
    planes, span = -(-bits // (_LIMBS * width)), _LIMBS * width
    for level in reversed(range(max(0, planes - 1).bit_length())):
        halves = parts & (1 << (span << level)) - 1, parts >> (span << level)
        parts = np.stack(halves, 1).reshape(-1, len(values))
    lanes = [(parts[:planes] >> width * lane & (1 << width) - 1).astype(np.int64) for lane in range(_LIMBS)]
    limbs: Ints = np.stack(lanes, 2) * np.sign(values).astype(np.int64)[:, None]
    return limbs


def _joined(limbs: Ints, width: int) -> Any:
    """The reverse of `_split`, for all eight lanes."""
    return _horner(_horner(np.moveaxis(limbs, 2, 0).astype(object), width), _LIMBS * width)


def _horner(parts: Any, shift: int) -> Any:
    """Σ parts[i]·2^(shift·i), by joining neighbours in rounds."""
    while len(parts) > 1:
        low, high = parts[::2], parts[1::2]
        low[: len(high)] += high << shift
        parts, shift = low, 2 * shift
    return parts[0]
