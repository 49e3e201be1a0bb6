"""Counts by the cheaper of two ways: stepping the matrix to them, or finding the recurrence and jumping."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial

from automata.counting import terms
from automata.counting.cost import bits_per_tick_at_most, final_bits, roughly, run_seconds, step_seconds
from automata.counting.matrix import Transfer, smallest_system
from automata.counting.terms import lengths_of, strides, term, whole_strides, worth_of
from automata.digraph.graph import Graph
from automata.support.errors import LimitError
from automata.support.limits import require
from automata.support.workers import ALONE, Workers

# Stepping that is this quick needs no thought.
_QUICK_SECONDS = 0.05
# Past this, stepping is no alternative to a recurrence that is over the limit.
_HOPELESS_SECONDS = 4 * 3600
# Past this, a little of the time goes on learning whether the order is far below its bound.
_SLOW_SECONDS = 3
# If at least one term in this many is wanted, jumping saves too little.
_FEW_PASSED = 4


def count(graph: Graph, n: int | Fraction, modulus: int | None = None, workers: Workers = ALONE) -> int:
    """a(n): the total weight of the walks of length n from the start to an exit."""
    length = n + graph.shift
    system = Transfer.of(graph, horizon=length)
    time = length / system.tick
    if time.denominator != 1:
        return 0
    ticks = roughly(time)
    bits = float(modulus.bit_length()) if modulus else final_bits(system, ticks, 1)
    by_recurrence = partial(_one_by_recurrence, graph, length, modulus, workers)
    found = _jumped(system, ticks, bits, 1, modulus, workers, by_recurrence)
    if found is not None:
        return next(found)
    if not modulus:
        require(system.limits, "max_memory", system.states * bits / 3, "Counting these walks")
    return term(system, time.numerator, modulus, workers)


def counts(graph: Graph, sizes: range, modulus: int | None = None, workers: Workers = ALONE) -> Iterator[int]:
    """a(n) for each of these sizes, one at a time. The limits are checked before the first."""
    if sizes[-1] < _FEW_PASSED * len(sizes):
        return terms.counts(graph, sizes, modulus, workers)
    lengths = lengths_of(graph, sizes)
    system = Transfer.of(graph, horizon=lengths[-1])
    ticks = roughly(lengths[-1] / system.tick)
    bits = float(modulus.bit_length()) if modulus else final_bits(system, ticks, worth_of(sizes))

    def by_recurrence() -> Iterator[int]:
        whole = smallest_system(graph)
        values = _by_recurrence(whole, whole_strides(whole, lengths), modulus, workers, bits)
        return (0 if length % whole.spacing else next(values) for length in lengths)

    found = _jumped(system, ticks, bits, len(sizes), modulus, workers, by_recurrence)
    return terms.counts(graph, sizes, modulus, workers) if found is None else found


def _jumped(
    system: Transfer,
    ticks: float,
    bits: float,
    wanted: int,
    modulus: int | None,
    workers: Workers,
    by_recurrence: Callable[[], Iterator[int]],
) -> Iterator[int] | None:
    """This many terms by the recurrence, or None if stepping for these ticks is the better way."""
    words = max(1, bits / 48) if modulus else 2 + bits / 150
    if ticks * step_seconds(system, words) <= _QUICK_SECONDS:
        return None
    stepping = run_seconds(system, ticks, words)
    hopeless = stepping > _HOPELESS_SECONDS
    if hopeless or _recurrence_is_quicker(system, bits, wanted, _is_prime(modulus), stepping, workers):
        try:
            return by_recurrence()
        except LimitError:
            if hopeless:
                raise
    return None


def _is_prime(modulus: int | None) -> bool:
    from flint import fmpz

    return modulus is not None and modulus.bit_length() < 128 and bool(fmpz(modulus).is_prime())


def _one_by_recurrence(graph: Graph, length: int | Fraction, modulus: int | None, workers: Workers) -> Iterator[int]:
    system = smallest_system(graph)
    time = length / system.tick
    if time.denominator != 1:
        return iter([0])
    if length.denominator != 1:
        system = system.by_ticks()
    n = time.numerator // system.stride
    return _by_recurrence(system, range(n, n + 1), modulus, workers, 0)


def _by_recurrence(
    system: Transfer, indices: range, modulus: int | None, workers: Workers, bits: float
) -> Iterator[int]:
    """The weight of the walks of these numbers of strides. The last has about this many bits, if that is known."""
    from automata.series.far_terms import far_terms, modular_terms
    from automata.series.guess import shortest_recurrence
    from automata.series.proof import FIRST_MARGIN, stride_series
    from automata.series.search import survey

    bound, limit = system.order_bound, system.limits.max_order
    if modulus is not None and _is_prime(modulus):
        # Over a field, twice as many terms as the bound prove the shortest recurrence outright. If that is slow
        # and the order is far lower, the series over the integers comes sooner.
        outright = _finding_seconds(system, bound, True)
        plan = None
        if bound > limit or outright > _SLOW_SECONDS:
            plan = survey(system, FIRST_MARGIN, limit, workers, math.inf if bound > limit else outright / 10)
        if plan is None:
            require(system.limits, "max_order", bound, "The generating function of this digraph")
        if plan is None or outright < _finding_seconds(system, plan.order, False):
            initial = list(strides(system, 2 * bound, modulus, workers))
            return modular_terms(shortest_recurrence(modulus, initial)[1], initial, indices, modulus)
    series = stride_series(system, workers)
    require(system.limits, "max_memory", series.order * bits, "Counting these walks")
    return far_terms(series, indices, modulus, system.limits, workers)


def _recurrence_is_quicker(
    system: Transfer, bits: float, wanted: int, prime: bool, stepping: float, workers: Workers
) -> bool:
    def quicker(order: int, prime: bool) -> bool:
        jumping = order * bits * 1e-8 * (wanted + 1) / 2 + (wanted - 1) * (5e-6 + order * 2e-6)
        return 0.01 + _finding_seconds(system, order, prime) + jumping < stepping

    limit = system.limits.max_order
    if system.order_bound <= limit and quicker(system.order_bound, prime):
        return True
    if stepping < _SLOW_SECONDS:
        return False
    from automata.series.proof import FIRST_MARGIN
    from automata.series.search import survey

    plan = survey(system, FIRST_MARGIN, limit, workers, stepping / 10)
    return plan is not None and (quicker(plan.order, False) or quicker(system.order_bound, prime))


def _finding_seconds(system: Transfer, order: int, prime: bool) -> float:
    """Roughly how long it takes to find a recurrence of this order: modulo one prime, or else exactly."""
    words = 1 if prime else 4 + order * max(1, system.stride * bits_per_tick_at_most(system)) / 1000
    steps = 2 * order * system.stride * (1 if prime else 2)
    return run_seconds(system, steps, words) + 2e-5 * order * words
