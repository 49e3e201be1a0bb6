"""Estimates of how long stepping takes and how large its numbers get. No count depends on them.

A *word* is one machine integer, and a long number takes several. The *bits per tick* are the logarithm to base 2 of the
factor by which the counts grow in a tick. For the Fibonacci numbers that factor is 1.618, and certainly at most 2:

>>> from automata.problems.kinds import build_graph
>>> from automata.tiles.tileset import TileSet
>>> system = Transfer.of(build_graph(TileSet.parse("1, 11", slots=1)))
>>> round(2 ** bits_per_tick(system), 3), 2 ** bits_per_tick_at_most(system)
(1.618, 2.0)
"""

import math
from fractions import Fraction

import numpy as np

from automata.counting.arithmetic import Folding
from automata.counting.matrix import HEAVIEST_ROW, Transfer
from automata.digraph.arrays import on_cycles
from automata.support.limits import require

_DIGITS_PER_BIT = math.log10(2)


def _reads(system: Transfer) -> int:
    """The arcs, counted four times over if the values that they read are too many for the cache."""
    return len(system.source) * (4 if system.states > 150_000 else 1)


def python_seconds(system: Transfer, words: float) -> float:
    """Roughly how long a tick takes in Python's integers, on numbers of this many machine words."""
    return 6e-6 + len(system.source) * (3e-8 + words * 2e-9)


def step_seconds(system: Transfer, words: float) -> float:
    """The same in scipy's products."""
    return 1.5e-5 + _reads(system) * (2e-9 + words * 1.5e-9)


def kernel_seconds(system: Transfer, words: float) -> float:
    """The same in the compiled kernel. Numbers of several words must also be cut into limbs and joined again."""
    arcs = _reads(system) + system.states / (250 if words <= 1 else 10)  # Old values are moved now and then.
    each_round = 5e-8 + arcs * 6e-10 if words <= 1 else 4e-6 + words * 2e-7 + arcs * (5e-10 + words * 1.5e-10)
    return each_round / system.period


def least_seconds(system: Transfer, words: float) -> float:
    """The same by the quickest way that can take these weights."""
    if system.row_sum > HEAVIEST_ROW:
        return python_seconds(system, words)
    return min(step_seconds(system, words), kernel_seconds(system, words))


def run_seconds(system: Transfer, ticks: float, words: float) -> float:
    """Roughly how long this many ticks take, with the time to load the kernel if that is worth it."""
    return min(ticks * step_seconds(system, words), 0.7 + ticks * least_seconds(system, words))


def bits_per_tick_at_most(system: Transfer) -> float:
    heaviest = max((abs(weight) for weight in system.weights), default=1)
    return math.log2(system.row_sum if heaviest < 1 << 40 else heaviest * len(system.source))


def bits_per_tick(system: Transfer) -> float:
    """Estimate how fast the counts grow, from a short run on logarithms. Signs are ignored."""
    inside = on_cycles(system.size, system.source, system.target)
    logarithms = np.array([math.log2(abs(weight)) for weight in system.weights])
    if not inside.any() or (
        np.bincount(system.source[inside]).max() == 1 and logarithms[system.kind[inside]].max() <= 0
    ):
        return 0.0  # Disjoint cycles of weight 1 give polynomial growth.
    stepper = Folding(system, np.logaddexp2, np.add, logarithms, -np.inf, 0.0)
    steps = min(500, max(8, 10**7 // (len(system.source) + system.states // 100)))
    sizes = []
    for time in (steps, 2 * steps):
        stepper.run_to(time)
        sizes.append(max(0.0, float(stepper.state.max())))
    return max(0.0, sizes[1] - sizes[0]) / steps


def roughly(time: Fraction) -> float:
    """The estimates are floats, for which a time past 10^100 is as hopeless as any."""
    return float(time) if time < 10**100 else 1e100


def final_bits(system: Transfer, ticks: float, numbers: float) -> float:
    """About how long the numbers get. Refuses an answer, of this many such numbers, that is too long."""
    bits = ticks * bits_per_tick_at_most(system)
    limits = system.limits
    if bits > 4096 or bits * numbers > limits.max_digits or bits * system.states > limits.max_memory:
        bits = min(bits, ticks * bits_per_tick(system))
        require(limits, "max_digits", bits * _DIGITS_PER_BIT * max(1, numbers), "The answer")
    return bits
