"""The paper's identities as equations between rational series, which hold for every n or fail at a first one.

Each function returns left side minus right side. ``s`` is the series of the generalised Fibonacci
numbers, and ``p`` that of the permutations. A sum over l of u(l)·v(n − l) is a product of series.
"""

from collections.abc import Iterable
from functools import lru_cache

from automata.series.algebra import Series

_ONES = Series.of([1], [1, -1])


def fibonacci(lags: Iterable[int], colours: Iterable[int] | None = None) -> Series:
    """s(n) = δ(n,0) + Σ colours[i]·s(n − lags[i])."""
    lags = list(lags)
    below = [1] + [0] * max(lags)
    for lag, weight in zip(lags, colours or [1] * len(lags), strict=False):
        below[lag] -= weight
    return Series.of([1], below)


@lru_cache(8)
def squares(short: int, long: int) -> Series:
    return fibonacci((short, long)).termwise(fibonacci((short, long)))


def from_power(series: Series, first: int) -> Series:
    """With the terms before x^first set to 0."""
    return series.delayed(-first).delayed(first)


def last_metatile(short: int, long: int, mixed: Series) -> list[Series]:
    """Identities 3.4, 4.5, 5.1 and 5.2; ``mixed`` is the series of the P in their sums."""
    s2 = squares(short, long)
    return [s2 - (1 + s2.delayed(short) + s2.delayed(long) + 2 * mixed * s2)]


def last_comb(long: int, p: Series) -> list[Series]:
    """Identities 3.5 and 5.3, with long = m + 2."""
    s2 = squares(1, long)
    return [s2.delayed(-long) - _ONES - (s2 + 2 * p.delayed(1 - long) * s2).sums()]


def last_half_square(long: int, p: Series) -> list[Series]:
    """Identities 3.6 and 5.4, one equation for each j."""
    s2 = squares(1, long)
    summand = s2.delayed(1) + 2 * from_power(p.delayed(1), long) * s2
    # With N = n·long + j as the power, the sum over k adds up every long-th term.
    constants = Series.of([1, *s2.terms(long - 1)])
    difference = s2 - (constants + from_power(summand, long)) * fibonacci([long])
    return list(difference.sections(long))


def first_mixed(short: int, long: int, mixed: Series) -> list[Series]:
    """Identities 3.7, 4.6, 5.5 and 5.6."""
    s, s2 = fibonacci((short, long)), squares(short, long)
    return [s2 - (s + 2 * mixed * s * s2)]
