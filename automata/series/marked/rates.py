"""The limits of mean/n and variance/n for the number of marks on a random walk of size n.

Let s₀(n), s₁(n) and s₂(n) be the sums over k of T(n,k), k·T(n,k) and k²·T(n,k). Each has a rational
series. Where one pole 1/λ is nearer than all their others, sᵢ(n) = (pᵢ(n) + a vanishing error)·λⁿ
for a polynomial pᵢ. The mean is then p₁/p₀ and the variance is p₂/p₀ − (p₁/p₀)², so both limits can
be read from the first two coefficients of each. Where several poles are nearest, n is split into
residue classes until each class has one, and a limit exists just when all the classes agree on it.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

from flint import fmpz_poly

from automata.series.algebra import Series
from automata.series.marked.algebra import Terms
from automata.series.marked.algebraic import Algebraic, RealRoot
from automata.series.polynomials import integers
from automata.series.roots import complex_roots, ends, precision, without_repeats
from automata.series.scaled import Number, Scaled
from automata.support.limits import Limits

# Against the limit on the order, a pole counts for this much, and so many terms of the classes count for 1.
_ORDER_FOR_A_POLE = 15
_TERMS_FOR_AN_ORDER = 30
_PRECISIONS = (64, 256, 1024, 4096)

Sums = tuple[Series, ...]


@dataclass(frozen=True)
class Rates:
    """Each limit, or else None and the reason."""

    mean: Algebraic | None
    variance: Algebraic | None
    reason: str | None = None


class _NoArgumentError(Exception):
    """The argument cannot be made, for the reason that is given."""


@dataclass(frozen=True)
class _Class:
    """The limits along n = residue, residue + period, ... The variance is None if it grows like n²."""

    residue: int
    period: int
    mean: Algebraic
    variance: Algebraic | None

    def __str__(self) -> str:
        return f"n = {self.period}j + {self.residue}" if self.residue else f"n = {self.period}j"


def rates(numerator: Terms, denominator: Terms, variable: int, limits: Limits) -> Rates:
    """For one marking variable of a series that has no negative coefficient."""
    try:
        classes = list(_classes(_sums(numerator, denominator, variable), 0, 1, limits))
    except _NoArgumentError as error:
        return Rates(None, None, str(error))
    if not classes:
        return Rates(None, None, "there is no limit, since only finitely many n have anything to count")
    first = classes[0]
    if other := next((each for each in classes[1:] if not first.mean.equals(each.mean)), None):
        mean, reason = None, f"mean/n has different limits along {first} and along {other}"
    else:
        mean, reason = first.mean, ""
    variances = [each.variance for each in classes if each.variance is not None]
    if len(variances) < len(classes):
        failure = "the variance grows like n^2 along some n" if variances else "the variance grows like n^2"
    else:
        apart = (each for each, value in zip(classes[1:], variances[1:], strict=True) if not variances[0].equals(value))
        other = next(apart, None)
        failure = f"variance/n has different limits along {first} and along {other}" if other else ""
    reason = ", and ".join(filter(None, (reason, failure)))
    return Rates(mean, None if failure else variances[0], f"there is no limit, since {reason}" if reason else None)


def _sums(numerator: Terms, denominator: Terms, variable: int) -> Sums:
    """The series of s₀, s₁ and s₂, each multiplied by the same c·scaleⁿ to make it whole."""

    def weighted(terms: Terms, power: int) -> list[Number]:
        coefficients: list[Number] = [0] * (1 + max((powers[0] for powers in terms), default=0))
        for powers, c in terms.items():
            coefficients[powers[0]] += c * powers[variable] ** power
        return coefficients

    sides = [weighted(terms, power) for terms in (numerator, denominator) for power in range(3)]
    scale = math.lcm(*(Scaled.of([1], [1, *side[1:]]).scale for side in sides[3:]))
    sides = [[c * scale**n for n, c in enumerate(side)] for side in sides]
    common = math.lcm(*(c.denominator for side in sides[:3] for c in side))
    p0, p1, p2 = (Series.of([int(c * common) for c in side]) for side in sides[:3])
    q0, q1, q2 = (Series.of(list(map(int, side))) for side in sides[3:])
    # Apply y·d/dy to P = Q·F twice.
    inverse = Series.of([1], q0.numerator)
    s0 = p0 * inverse
    s1 = (p1 - q1 * s0) * inverse
    return s0, s1, (p2 - q1 * s1 * 2 - q2 * s0) * inverse


def _classes(sums: Sums, residue: int, period: int, limits: Limits) -> Iterator[_Class]:
    """The classes that hold infinitely many n with something to count. The sums are those along one class."""
    if sums[0].is_polynomial:
        return
    parts: Iterator[Sums]
    split = math.gcd(*(power for each in sums for power, c in enumerate(each.denominator.coeffs()) if c))
    if split > 1:
        # Each denominator is in powers of x^split, so a class has its own terms of the numerator.
        sides = [(each.numerator.coeffs(), fmpz_poly(each.denominator.coeffs()[::split])) for each in sums]
        parts = (tuple(Series.of(above[first::split], below) for above, below in sides) for first in range(split))
    else:
        poles = without_repeats(math.prod((each.denominator for each in sums), start=fmpz_poly([1])))
        _require(limits, _ORDER_FOR_A_POLE * poles.degree(), f"there are {poles.degree():,} poles to compare")
        nearest = _nearest_pole(tuple(integers(poles)))
        if isinstance(nearest, RealRoot):
            yield _limits(sums, nearest, residue, period)
            return
        split = nearest
        terms = split**2 * max(each.order for each in sums)
        _require(limits, terms // _TERMS_FOR_AN_ORDER, f"there are {split * period:,} classes of n to compare")
        parts = zip(*(each.sections(split) for each in sums), strict=True)
    for first, part in enumerate(parts):
        yield from _classes(part, residue + first * period, split * period, limits)


def _require(limits: Limits, order: int, reason: str) -> None:
    if order > limits.max_order:
        raise _NoArgumentError(f"not decided, since {reason}, which needs --max-order {order}")


@lru_cache(4)
def _nearest_pole(poles: tuple[int, ...]) -> RealRoot | int:
    """The λ for which 1/λ is certainly the nearest root of a polynomial; or else a guess at the period."""
    factors = [fmpz_poly(factor.coeffs()[::-1]) * factor[0] for factor, _ in fmpz_poly(list(poles)).factor()[1]]
    for bits in _PRECISIONS:
        try:
            found = complex_roots(factors, bits)
        except TimeoutError as error:
            raise _NoArgumentError(f"not decided, since {error}") from None
        with precision(bits):
            roots: list[tuple[fmpz_poly, Any]] = [(f, z) for f, own in zip(factors, found, strict=True) for z in own]
            floor = max(abs(root).lower() for _, root in roots)
            largest = [(f, root) for f, root in roots if not abs(root) < floor]
            turns = [math.atan2(float(z.imag), float(z.real)) / math.tau for z in (r / floor for _, r in largest)]
        factor, root = largest[0]
        if len(largest) == 1 and root.imag.is_zero() and root.real > 0:
            return RealRoot(factor, *ends(root.real))
        guesses = [Fraction(turn).limit_denominator(10**4) for turn in turns]
        period = math.lcm(*(guess.denominator for guess in guesses))
        if period > 1 and all(abs(guess - turn) < 1e-12 for guess, turn in zip(guesses, turns, strict=True)):
            return period
    raise _NoArgumentError("the usual argument does not apply, since no one pole could be shown to be the nearest")


def _limits(sums: Sums, root: RealRoot, residue: int, period: int) -> _Class:
    polynomials = [_leading(each, root) for each in sums]
    degree, zero = max(polynomials[0], default=-1), Algebraic.at(root, 0)
    # With no negative coefficient this holds, as a walk has at most a constant times n marks.
    if degree < 0 or any(max(p, default=0) > degree + i for i, p in enumerate(polynomials)):
        raise _NoArgumentError("the usual argument does not apply, since the weights cancel")
    (a0, a1), (b0, b1), (c0, c1) = ([p.get(degree + i - j, zero) for j in (0, 1)] for i, p in enumerate(polynomials))
    variance = None if c0 * a0 - b0 * b0 else (c0 * a1 + c1 * a0 - b0 * b1 * 2) / (a0 * a0 * period)
    return _Class(residue, period, b0 / (a0 * period), variance)


def _leading(series: Series, root: RealRoot) -> dict[int, Algebraic]:
    """The two highest coefficients, by degree, of the polynomial that multiplies λⁿ in term n.

    Put 1/x = λ·e^t. A part c/t^(j+1) of the series then stands for the terms c·n^j·λⁿ/j!.
    """

    def taylor(side: fmpz_poly, power: int) -> Algebraic:
        coefficients = fmpz_poly([side[series.order - k] * k**power for k in range(series.order + 1)])
        return Algebraic.at(root, coefficients, math.factorial(power))

    order = 0
    while not (lowest := taylor(series.denominator, order)):
        order += 1
    first = taylor(series.numerator, 0) / lowest
    second = (taylor(series.numerator, 1) - first * taylor(series.denominator, order + 1)) / lowest
    return {j: c / math.factorial(j) for j, c in ((order - 1, first), (order - 2, second)) if j >= 0}
