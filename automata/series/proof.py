"""The generating function of a digraph's walks: guessed modulo primes, then proved in exact integers."""

import math
from functools import partial

from flint import fmpz_poly

from automata.counting.arithmetic import Residues
from automata.counting.cost import step_seconds
from automata.counting.matrix import Transfer
from automata.counting.terms import exact_stepper, modular_stepper
from automata.digraph.graph import Graph
from automata.digraph.reduce import merge, same_futures
from automata.series.algebra import Series, integers
from automata.series.guess import Recurrence, candidates, shortest_recurrence
from automata.support.limits import require
from automata.support.workers import ALONE, Workers, report, spread, width

# Below this many nodes, merging equal ones costs more than it saves.
_WORTH_MERGING = 200
_PRIMES_IN_A_BLOCK = 8


def smallest_system(graph: Graph) -> Transfer:
    """The system of a digraph, with the nodes merged that differ only in the names of tiles."""
    if graph.size > _WORTH_MERGING:
        graph = graph.untiled()
        graph = merge(graph, same_futures(graph))
    return Transfer.of(graph)


def series_of(graph: Graph, workers: Workers = ALONE) -> Series:
    """The proved generating function of the counts a(n) of a digraph."""
    system = smallest_system(graph)
    require_order(system, system.spacing)
    return stride_series(system, workers).stretched(system.spacing).delayed(-graph.shift)


def require_order(system: Transfer, spacing: int = 1) -> None:
    bound = system.order_bound * spacing
    require(system.limits, "max_order", bound, "The generating function of this digraph")


def stride_series(system: Transfer, workers: Workers) -> Series:
    """The series whose nth term counts the walks of n strides."""
    bound = system.order_bound
    # Wider primes would have to be reduced after every step.
    bits = min(52, 61 - system.row_sum.bit_length()) if system.row_sum < 1 << 24 else 62
    done = 0

    def solve(primes: list[int]) -> list[Recurrence]:
        nonlocal done
        size = min(_PRIMES_IN_A_BLOCK, math.ceil(len(primes) / width(workers)))
        blocks = [primes[first : first + size] for first in range(0, len(primes), size)]
        seconds = 2 * bound * (system.stride * len(blocks) * step_seconds(system, size) + 1e-5 * len(primes))
        found: list[Recurrence] = []
        report(workers, "Guessing modulo primes", done)
        for recurrences in spread(workers, partial(_recurrences, system), blocks, seconds):
            found += recurrences
            done += len(recurrences)
            report(workers, "Guessing modulo primes", done)
        return found

    for denominator in candidates(solve, bits, width(workers)):
        numerator = proved_numerator(system, denominator, workers)
        if numerator is not None:
            break
    return Series.of(numerator, denominator)


def _recurrences(system: Transfer, primes: list[int]) -> list[Recurrence]:
    """One task: the shortest recurrence modulo each prime, from twice as many terms as its order can be."""
    times = range(0, 2 * system.order_bound * system.stride, system.stride)
    if not Residues.fits(system, max(primes)):
        return [shortest_recurrence(prime, modular_terms(system, prime, ALONE)) for prime in primes]
    stepper = Residues(system, primes)
    rows = []
    for time in times:
        stepper.run_to(time)
        rows.append(stepper.totals())
    return [shortest_recurrence(prime, list(column)) for prime, *column in zip(primes, *rows, strict=True)]


def modular_terms(system: Transfer, modulus: int, workers: Workers) -> list[int]:
    """Enough terms, one for each stride, to fix the shortest recurrence."""
    stepper = modular_stepper(system, modulus)
    values = []
    for n in range(2 * system.order_bound):
        stepper.run_to(n * system.stride)
        values.append(stepper.total() % modulus)
        report(workers, "Counting", n, 2 * system.order_bound)
    return values


def proved_numerator(system: Transfer, denominator: fmpz_poly, workers: Workers) -> fmpz_poly | None:
    """Return P = Q·A, where A is the true series and Q this denominator, if that is a polynomial.

    With D the order bound, A = N/M for some N of degree below D and M of degree at most D. For any
    polynomial P, then, Q·A − P = (Q·N − P·M)/M, and that numerator has degree at most
    D + max(deg Q, deg P). If the series Q·A − P is 0 up to that power, so is the numerator: A = P/Q.

    Feeding Q's coefficients into the start makes the exits give the terms of Q·A, and keeps the
    numbers near the size of those coefficients, far below that of the counts.
    """
    bound, feeds = system.order_bound, integers(denominator)
    stepper = exact_stepper(system, workers.jobs)
    product: list[int] = []
    needed = bound + len(feeds)
    while len(product) < needed:
        n = len(product)
        for _ in range(system.stride - 1 if n else 0):
            stepper.step()
        stepper.step(feeds[n] if n < len(feeds) else 0)
        product.append(stepper.total())
        if product[n]:
            if n >= bound:
                return None
            needed = max(needed, bound + n + 1)
        if n >= len(feeds) and n % 16 == 0 and stepper.vanished():
            break
        report(workers, "Proving", n, needed)
    return fmpz_poly(product)
