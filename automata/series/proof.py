"""The generating function of a digraph's walks: guessed modulo primes, then proved in exact integers."""

from collections.abc import Iterator

from flint import fmpz_poly

from automata.counting.engines import exact_engine
from automata.counting.matrix import Transfer, smallest_system
from automata.digraph.graph import Graph
from automata.series.algebra import Series
from automata.series.polynomials import integers
from automata.series.search import Plan, denominators, survey
from automata.support.limits import require
from automata.support.workers import ALONE, Workers, report

# Up to this bound on the order, a survey costs more than it saves.
_WORTH_A_SURVEY = 100
FIRST_MARGIN = 24
_STRIDES_BETWEEN_LOOKS = 16


def series_of(graph: Graph, workers: Workers = ALONE) -> Series:
    """The proved generating function of the counts a(n) of a digraph."""
    system = smallest_system(graph)
    return stride_series(system, workers, system.spacing).stretched(system.spacing).delayed(-graph.shift)


def stride_series(system: Transfer, workers: Workers, spacing: int = 1) -> Series:
    """The series whose nth term counts the walks of n strides. The limit is on its order times the spacing."""
    limit = system.limits.max_order // spacing
    for plan in _surveyed(system, limit, workers):
        denominator = next(denominators(plan, workers), None)
        if denominator is not None:
            numerator = proved_numerator(system, denominator, workers, plan.terms, system.order_bound <= limit)
            if numerator is not None:
                return _reduced(numerator, denominator, workers)
    # Twice as many terms as the bound are always enough.
    require(system.limits, "max_order", system.order_bound * spacing, "The generating function of this digraph")
    for denominator in denominators(Plan(system, system.order_bound, 2 * system.order_bound), workers):
        if (numerator := proved_numerator(system, denominator, workers)) is not None:
            break
    return _reduced(numerator, denominator, workers)


def _reduced(numerator: fmpz_poly, denominator: fmpz_poly, workers: Workers) -> Series:
    report(workers, "Working out the fraction", 0)
    return Series.of(numerator, denominator)


def _surveyed(system: Transfer, limit: int, workers: Workers) -> Iterator[Plan]:
    """Plans that take fewer terms than the bound asks for. Each is warier than the last, which has failed."""
    margin = FIRST_MARGIN
    while system.order_bound > min(limit, _WORTH_A_SURVEY) and (plan := survey(system, margin, limit, workers)):
        yield plan
        margin *= 8


def proved_numerator(
    system: Transfer, denominator: fmpz_poly, workers: Workers, soon: int | None = None, may_go_on: bool = True
) -> fmpz_poly | None:
    """Return P = Q·A, where A is the true series and Q this denominator, if that is found to be a polynomial.

    Feeding Q's coefficients into the start makes the exits give the terms of Q·A, and keeps the
    numbers near the size of those coefficients, far below that of the counts. If the feeding is over
    and every value at every node is 0, so are all later terms.

    Failing that, the bound D on the order ends the proof. A = N/M for some N of degree below D and M
    of degree at most D. For any polynomial P, then, Q·A − P = (Q·N − P·M)/M, and that numerator has
    degree at most D + max(deg Q, deg P). If Q·A − P is 0 up to that power, so is the numerator.

    The attempt is dropped if P has a term from ``soon`` on, and unless it ``may_go_on``, if it has not
    ended by about then.
    """
    bound, feeds = system.order_bound, integers(denominator)
    needed = bound + len(feeds)
    engine = exact_engine(system, (soon or needed) * system.stride, denominator.height_bits(), workers)
    block = max(engine.block, _STRIDES_BETWEEN_LOOKS)
    product: list[int] = []
    while (done := len(product)) < needed:
        if done >= len(feeds) and engine.vanished():
            break
        if soon is not None and done > soon + 3 * block and not may_go_on:
            return None
        report(workers, "Proving", done, len(feeds) + 3 * block if done < len(feeds) + 3 * block else needed)
        product += engine.advance((feeds[done : done + block] + [0] * block)[: min(block, needed - done)])
        for n in range(done, len(product)):
            if product[n]:
                if n >= (soon or bound):
                    return None
                needed = max(needed, bound + n + 1)
    return fmpz_poly(product)
