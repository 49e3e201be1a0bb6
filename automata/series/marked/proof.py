"""The check of a denominator in several variables, in exact polynomials. It trusts nothing from the guess."""

from collections import defaultdict
from collections.abc import Mapping

from flint import fmpz_mpoly, fmpz_mpoly_ctx

from automata.series.marked.system import MarkedSystem, Powers
from automata.support.limits import require
from automata.support.workers import Workers, report

_BYTES_PER_TERM = 48


def proved_numerator(
    system: MarkedSystem, denominator: Mapping[Powers, int], workers: Workers
) -> dict[Powers, int] | None:
    """Return P = Q·F, where F is the system's series and Q this denominator, if that is a polynomial.

    Read F as a series in x whose coefficients are polynomials in the marks. With D the order bound,
    F = N/M for some N of degree below D in x, and M of degree at most D with constant term 1. So
    Q·F − P = (Q·N − P·M)/M, and that numerator has degree at most D + max(deg Q, deg P) in x. If
    Q·F − P is 0 up to that power of x, it is 0. Each coefficient is computed whole, so the degrees in
    the marks need no bound.

    Beginning walks at each stride, weighted by Q's coefficients, makes the exits give the terms of Q·F.
    """
    transfer = system.transfer
    ring = fmpz_mpoly_ctx.get(("y", system.variables), "lex")
    feeds: dict[int, dict[Powers, int]] = defaultdict(dict)
    for powers, coefficient in denominator.items():
        feeds[powers[0] * transfer.stride][powers[1:]] = coefficient
    factors = [ring.from_dict({powers: weight}) for powers, weight in zip(system.marks, transfer.weights, strict=True)]
    ticks, exits = transfer.ticks.tolist(), transfer.exits.tolist()
    leaving: list[list[tuple[int, int, fmpz_mpoly | None]]] = [[] for _ in range(transfer.size)]
    for source, target, kind in zip(
        *(a.tolist() for a in (transfer.source, transfer.target, transfer.kind)), strict=True
    ):
        leaving[source].append((target, ticks[kind], None if factors[kind].is_one() else factors[kind]))

    # For each time to come, the weight of the walks that will then reach each node.
    arriving: dict[int, dict[int, fmpz_mpoly]] = defaultdict(dict)
    for time, feed in feeds.items():
        arriving[time] = dict.fromkeys(transfer.starts.tolist(), ring.from_dict(feed))
    numerator: dict[Powers, int] = {}
    bound = transfer.order_bound
    time, last = 0, bound + max(feeds) // transfer.stride
    while arriving and time <= last * transfer.stride:
        here = arriving.pop(time, {})
        n, over = divmod(time, transfer.stride)
        if not over and (term := sum((here[node] for node in exits if node in here), ring.constant(0))):
            if n >= bound:
                return None
            last = max(last, bound + n)
            numerator.update(((n, *map(int, powers)), int(coefficient)) for powers, coefficient in term.terms())
        for node, value in here.items():
            for target, delay, factor in leaving[node] if value else ():
                later, part = arriving[time + delay], value if factor is None else value * factor
                later[target] = later[target] + part if target in later else part
        if time % 8 == 0:
            _require_room(system, arriving)
            report(workers, "Proving", n, last)
        time += 1
    return numerator


def _require_room(system: MarkedSystem, arriving: Mapping[int, Mapping[int, fmpz_mpoly]]) -> None:
    """Estimate the memory from the middle coefficient of each polynomial."""
    values = (value for layer in arriving.values() for value in layer.values() if value)
    size = sum(len(v) * (_BYTES_PER_TERM + v.coefficient(len(v) // 2).bit_length() // 8) for v in values)
    require(system.transfer.limits, "max_memory", 2 * size, "Proving the generating function with these marks")
