"""The choice among three ways of stepping, which all give the same counts.

An *engine* takes a feed for each stride, as in `arithmetic`, and gives the total value at the exits.

>>> from automata.problems.kinds import build_graph
>>> from automata.tiles.tileset import TileSet
>>> system = Transfer.of(build_graph(TileSet.parse("1, 11", slots=1)))
>>> engine_for(system, 6, None, Workers(jobs=1)).advance([1, 0, 0, 0, 0, 0])
[1, 1, 2, 3, 5, 8]

Python's integers start at once. scipy's products are quicker, once scipy is loaded. The compiled kernel is quicker
again, and takes a second to load. Each is chosen when it would repay that.
"""

import sys
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Protocol

from automata.counting.arithmetic import Integers, Residues
from automata.counting.cost import bits_per_tick_at_most, kernel_seconds, python_seconds, roughly, step_seconds
from automata.counting.limbs import Limbs
from automata.counting.matrix import HEAVIEST_ROW, Transfer
from automata.support.compiled import worth_compiling
from automata.support.workers import Workers

if TYPE_CHECKING:
    from automata.counting.program import Program

# With fewer arcs than this, scipy's cost for each call outweighs its speed.
FEW_ARCS = 200
_SCIPY_IMPORT_SECONDS = 0.15


class Engine(Protocol):
    """Counts the walks of a system, one stride after another. It does best with ``block`` strides at a time."""

    block: int

    def advance(self, feeds: Sequence[int]) -> list[int]:
        """For each feed, go on to the next whole stride, begin that many walks, and give the weight at the exits."""


class ExactEngine(Engine, Protocol):
    def vanished(self) -> bool:
        """True only if every later value is 0."""


def engine_for(system: Transfer, strides: int, modulus: int | None, workers: Workers) -> Engine:
    """The engine for counting this many strides. With a modulus, its totals are only congruent to the counts."""
    ticks = roughly(Fraction(strides * system.stride))
    if modulus is None:
        return exact_engine(system, ticks, ticks * bits_per_tick_at_most(system) / 2, workers)
    half = modulus // 2
    if any(abs(weight) > half for weight in system.weights):
        system = replace(system, weights=tuple((weight + half) % modulus - half for weight in system.weights))
    words = 1 if modulus < 1 << 48 else 8 + modulus.bit_length() / 32
    sparse = len(system.source) >= FEW_ARCS and Residues.fits(system, modulus) and repays_scipy(system, ticks, 1)
    if program := worthwhile_program(system, ticks, words, sparse):
        from automata.counting.planes import LimbPlanes, ModularLanes

        if ModularLanes.suits(program, modulus):
            return ModularLanes(program, system.limits, [modulus])
        return LimbPlanes(program, system.limits, workers.jobs, modulus)
    return Residues(system, [modulus]) if sparse else Integers(system, modulus)


def exact_engine(system: Transfer, ticks: float, bits: float, workers: Workers) -> ExactEngine:
    """The engine for about this many ticks, on exact numbers of about this size."""
    words = 2 + bits / 48
    sparse = len(system.source) >= FEW_ARCS and Limbs.fits(system) and repays_scipy(system, ticks, words)
    if program := worthwhile_program(system, ticks, words, sparse):
        from automata.counting.planes import LimbPlanes

        return LimbPlanes(program, system.limits, workers.jobs)
    return Limbs(system) if sparse else Integers(system)


def worthwhile_program(system: Transfer, ticks: float, words: float, sparse: bool) -> "Program | None":
    """The kernel's program, if it can run one and would gain on scipy (or, unless ``sparse``, on Python)."""
    plain = ticks * (step_seconds if sparse else python_seconds)(system, words)
    if system.row_sum > HEAVIEST_ROW or not worth_compiling(plain):
        return None
    if not worth_compiling(plain - ticks * kernel_seconds(system, words) - 1e-7 * len(system.source)):
        return None
    from automata.counting.program import program_of

    return program_of(system)


def repays_scipy(system: Transfer, ticks: float, words: float) -> bool:
    """Whether scipy is loaded, or these ticks would take Python's integers longer than loading it does."""
    return "scipy.sparse" in sys.modules or ticks * python_seconds(system, words) > _SCIPY_IMPORT_SECONDS
