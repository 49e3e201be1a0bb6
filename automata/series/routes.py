"""One count, by the cheaper of two routes: stepping the matrix, or powering through the recurrence."""

import math
from fractions import Fraction

from automata.counting.cost import bits_per_tick_at_most, final_bits, roughly, run_seconds, step_seconds
from automata.counting.matrix import Transfer
from automata.counting.terms import strides, term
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


def count(graph: Graph, n: int | Fraction, modulus: int | None = None, workers: Workers = ALONE) -> int:
    """a(n): the total weight of the walks of length n from the start to an exit."""
    length = n + graph.shift
    system = Transfer.of(graph, horizon=length)
    time = length / system.tick
    if time.denominator != 1:
        return 0
    ticks = roughly(time)
    bits = float(modulus.bit_length()) if modulus else final_bits(system, ticks, 1)
    words = max(1, bits / 48) if modulus else 2 + bits / 150
    stepping_seconds = ticks * step_seconds(system, words)
    if stepping_seconds > _QUICK_SECONDS:
        from flint import fmpz

        stepping_seconds = run_seconds(system, ticks, words)
        prime = modulus is not None and modulus.bit_length() < 128 and bool(fmpz(modulus).is_prime())
        hopeless = stepping_seconds > _HOPELESS_SECONDS
        if hopeless or _recurrence_is_quicker(system, bits, prime, stepping_seconds, workers):
            try:
                return _through_recurrence(graph, length, modulus, prime, workers)
            except LimitError:
                if hopeless:
                    raise
    if not modulus:
        require(system.limits, "max_memory", system.states * bits / 3, "Counting these walks")
    return term(system, time.numerator, modulus, workers)


def _through_recurrence(
    graph: Graph, length: int | Fraction, modulus: int | None, prime: bool, workers: Workers
) -> int:
    from automata.series.far_terms import far_term, modular_term
    from automata.series.guess import shortest_recurrence
    from automata.series.proof import FIRST_MARGIN, smallest_system, stride_series
    from automata.series.search import survey

    system = smallest_system(graph)
    time = length / system.tick
    if time.denominator != 1:
        return 0
    if length.denominator != 1:
        system = system.by_ticks()
    n, bound, limit = time.numerator // system.stride, system.order_bound, system.limits.max_order
    if modulus is not None and prime:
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
            return modular_term(shortest_recurrence(modulus, initial)[1], initial, n, modulus)
    return far_term(stride_series(system, workers), n, modulus, system.limits, workers)


def _recurrence_is_quicker(system: Transfer, bits: float, prime: bool, stepping: float, workers: Workers) -> bool:
    def quicker(order: int, prime: bool) -> bool:
        return 0.01 + _finding_seconds(system, order, prime) + order * bits * 1e-8 < stepping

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
