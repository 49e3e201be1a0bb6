"""One count, by the cheaper of two routes: stepping the matrix, or powering through the recurrence."""

from dataclasses import replace
from fractions import Fraction

from automata.counting.cost import bits_per_tick_at_most, final_bits, roughly, step_seconds
from automata.counting.matrix import Transfer
from automata.counting.terms import term
from automata.digraph.graph import Graph
from automata.support.limits import require
from automata.support.workers import ALONE, Workers

# Stepping that is this quick needs no thought.
_QUICK_SECONDS = 0.05
# Past this, stepping is no alternative to a recurrence that is over the limit.
_HOPELESS_SECONDS = 4 * 3600


def count(graph: Graph, n: int | Fraction, modulus: int | None = None, workers: Workers = ALONE) -> int:
    """a(n): the total weight of the walks of length n from the start to an exit."""
    length = n + graph.shift
    system = Transfer.of(graph, horizon=length)
    time = length / system.tick
    if time.denominator != 1:
        return 0
    ticks = roughly(time)
    bits = float(modulus.bit_length()) if modulus else final_bits(system, ticks, 1)
    stepping_seconds = ticks * step_seconds(system, 1 + bits / (48 if modulus else 150))
    if stepping_seconds > _QUICK_SECONDS:
        from flint import fmpz

        prime = modulus is not None and modulus.bit_length() < 128 and bool(fmpz(modulus).is_prime())
        over = system.order_bound > system.limits.max_order
        cheaper = _recurrence_seconds(system, bits, prime) < stepping_seconds
        if stepping_seconds > _HOPELESS_SECONDS or (cheaper and not over):
            return _through_recurrence(graph, length, modulus, prime, workers)
    if not modulus:
        require(system.limits, "max_memory", system.states * bits / 3, "Counting these walks")
    return term(system, time.numerator, modulus, workers)


def _through_recurrence(
    graph: Graph, length: int | Fraction, modulus: int | None, prime: bool, workers: Workers
) -> int:
    from automata.series.far_terms import far_term, modular_term
    from automata.series.guess import shortest_recurrence
    from automata.series.proof import modular_terms, require_order, smallest_system, stride_series

    system = smallest_system(graph)
    time = length / system.tick
    if time.denominator != 1:
        return 0
    if length.denominator != 1:
        system = replace(system, tick=Fraction(1), known_order=None)  # Every tick is then a stride.
    n = time.numerator // system.stride
    require_order(system)
    if modulus is None or not prime:
        return far_term(stride_series(system, workers), n, modulus, system.limits, workers)
    # Over a field, twice as many terms as the order bound prove the shortest recurrence outright.
    initial = modular_terms(system, modulus, workers)
    return modular_term(shortest_recurrence(modulus, initial)[1], initial, n, modulus)


def _recurrence_seconds(system: Transfer, bits: float, prime: bool) -> float:
    """Roughly how long it takes to find the recurrence and to power through it."""
    order = system.order_bound
    words = 1 if prime else 4 + order * max(1, bits_per_tick_at_most(system)) / 400
    finding = 2 * order * (system.stride * step_seconds(system, words) * (1 if prime else 3) + 1e-5 * words)
    return 0.01 + finding + order * bits * 1e-8
