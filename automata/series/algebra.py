"""Rational power series with integer coefficients, and exact algebra on them."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from flint import fmpz_poly

from automata.series import polynomials
from automata.series.guess import candidates, shortest_recurrence
from automata.series.polynomials import every, integers, period

# A termwise power is found in one go if the bound on its order is at most this.
_LOW_BOUND = 200


@dataclass(frozen=True)
class Series:
    """Σ a(n) x^n as a fraction in lowest terms, whose denominator has constant term 1.

    That form is unique, so two series are equal exactly when all their terms are.

    >>> fibonacci = Series.of([1], [1, -1, -1])
    >>> fibonacci.termwise(fibonacci).terms(6)
    [1, 1, 4, 9, 25, 64]
    """

    numerator: fmpz_poly
    denominator: fmpz_poly

    @classmethod
    def of(cls, numerator: fmpz_poly | Sequence[int], denominator: fmpz_poly | Sequence[int] = (1,)) -> "Series":
        above, below = (p if isinstance(p, fmpz_poly) else fmpz_poly(list(p)) for p in (numerator, denominator))
        if below.is_one() or (above.degree() == 0 and below[0] == 1):
            return cls(above, below)
        # Polynomials in x^d have their common factor in x^d, where it is quicker to find.
        gap = math.gcd(period(above), period(below)) or 1
        common = every(above, gap).gcd(every(below, gap)).inflate(gap)
        common *= below[0] // common[0]
        return cls(above, below) if common.is_one() else cls(above // common, below // common)

    @classmethod
    def interleaved(cls, sections: Sequence["Series"]) -> "Series":
        """The series that takes a term from each of these in turn, so that they are its `sections`."""
        below = fmpz_poly([1])
        for section in sections:
            below *= cls.of(below, section.denominator).denominator
        tops = [section.numerator * (below // section.denominator) for section in sections]
        return cls.of(polynomials.interleaved(tops), below.inflate(len(sections)))

    @classmethod
    def from_terms(cls, terms: list[int]) -> "Series":
        """The series with these terms, given that it obeys a recurrence of order at most half their number."""
        known, bound = fmpz_poly(terms), len(terms) // 2
        for below in candidates(lambda primes: [shortest_recurrence(p, terms) for p in primes], 60, 1):
            above = known.mul_low(below, len(terms))
            # Two series of order at most the bound that share twice that many terms are equal.
            if above.degree() < bound and below.degree() <= bound:
                break
        return cls.of(above, below)

    def __reduce__(self) -> tuple[Any, ...]:
        """FLINT's polynomials cannot be pickled, so their coefficients are."""
        return _unpickled, (integers(self.numerator), integers(self.denominator))

    @property
    def order(self) -> int:
        """The least r for which a recurrence of r terms holds from n = r."""
        return int(max(self.denominator.degree(), self.numerator.degree() + 1))

    @property
    def is_polynomial(self) -> bool:
        return bool(self.denominator.degree() == 0)

    @property
    def is_zero(self) -> bool:
        return bool(self.numerator.is_zero())

    def terms(self, count: int) -> list[int]:
        """a(0), ..., a(count − 1)."""
        return list(map(int, polynomials.expansion(self.numerator, self.denominator, count)))

    def first_term(self) -> int | None:
        """The least n with a(n) ≠ 0."""
        return next((n for n, value in enumerate(self.numerator.coeffs()) if value), None)

    def __add__(self, other: "Series | int") -> "Series":
        other = _series(other)
        if self.is_polynomial or other.is_polynomial:
            # A factor of the denominator that divided the sum would divide its own numerator.
            above = self.numerator * other.denominator + other.numerator * self.denominator
            return Series(above, self.denominator * other.denominator)
        ratio = Series.of(self.denominator, other.denominator)
        ours, theirs = ratio.numerator, ratio.denominator
        return Series.of(self.numerator * theirs + other.numerator * ours, self.denominator * theirs)

    def __mul__(self, other: "Series | int") -> "Series":
        """The convolution."""
        other = _series(other)
        if self.is_zero or other.is_zero:
            return Series.of([])
        # Each numerator can share a factor only with the other's denominator.
        one, two = Series.of(self.numerator, other.denominator), Series.of(other.numerator, self.denominator)
        return Series(one.numerator * two.numerator, one.denominator * two.denominator)

    def __sub__(self, other: "Series | int") -> "Series":
        return self + _series(other) * -1

    __radd__ = __add__
    __rmul__ = __mul__

    def delayed(self, by: int) -> "Series":
        """The series of a(n − by), for n ≥ 0. A negative delay drops the first terms."""
        if by >= 0:
            return Series(self.numerator.left_shift(by), self.denominator)
        return Series(polynomials.dropped(self.numerator, self.denominator, -by), self.denominator)

    def stretched(self, factor: int) -> "Series":
        """The series in x^factor."""
        return Series(self.numerator.inflate(factor), self.denominator.inflate(factor)) if factor > 1 else self

    def sums(self) -> "Series":
        """The series of a(0) + ... + a(n)."""
        return self * Series.of([1], [1, -1])

    def section(self, step: int, offset: int) -> "Series":
        """The series of a(step·n + offset), in which a term before a(0) is 0. The order cannot rise.

        >>> Series.of([1], [1, -1, -1]).section(3, 1).terms(4)
        [1, 5, 21, 89]

        The part of the step that the denominator has already costs nothing. The rest is taken a prime at a time.
        """
        free = math.gcd(step, period(self.denominator))
        offset, rest = divmod(offset, free)
        series = self._picked(free, rest)
        for prime in polynomials.prime_factors(step // free):
            offset, rest = divmod(offset, prime)
            (series,) = series._sections(prime, [rest])
        return series.delayed(-offset)

    def sections(self, step: int) -> Iterator["Series"]:
        """The sections at the offsets 0, ..., step − 1."""
        found = [self]
        for prime in polynomials.prime_factors(step):
            by_offset = zip(*(series._sections(prime, range(prime)) for series in found), strict=True)
            found = [series for same in by_offset for series in same]
        return iter(found)

    def _picked(self, step: int, offset: int) -> "Series":
        """A section of a series whose denominator is in x^step."""
        above, below = every(self.numerator, step, offset), every(self.denominator, step)
        nothing_lost = above.inflate(step).left_shift(offset) == self.numerator
        return Series(above, below) if nothing_lost else Series.of(above, below)

    def _sections(self, prime: int, offsets: Sequence[int]) -> list["Series"]:
        tops, below = polynomials.prime_sections(self.numerator, self.denominator, prime, offsets)
        return [Series.of(above, below) for above in tops]

    def termwise(self, other: "Series") -> "Series":
        """The series of a(n)·b(n)."""
        return termwise_product([(self, 1), (other, 1)])

    def termwise_power(self, exponent: int) -> "Series":
        """The series of a(n)^exponent.

        >>> Series.of([1], [1, -1, -1]).termwise_power(30).order
        31
        """
        if exponent <= 2 or termwise_bound([(self, exponent)]) <= _LOW_BOUND:
            return termwise_product([(self, exponent)])
        power = self.termwise_power(2)
        if power.denominator.degree() == termwise_bound([(self, 2)]):
            return termwise_product([(self, exponent)])
        # Some products of the bases coincide, so the bound is far too high. Reducing each factor in turn finds them.
        for _ in range(exponent - 2):
            power = power.termwise(self)
        return power


def termwise_product(factors: Iterable[tuple[Series, int]]) -> Series:
    """The series of Π a(n)^e, for these series and exponents. Its cost follows `termwise_bound`."""
    factors = [(series, exponent) for series, exponent in factors if exponent]
    finite = [series.order for series, _ in factors if series.is_polynomial]
    if finite:
        below, count = fmpz_poly([1]), min(finite)
    else:
        below = polynomials.product_denominator(_by_denominator(factors))
        # A long numerator only delays the recurrence.
        count = below.degree() + max((series.order - series.denominator.degree() for series, _ in factors), default=0)
    terms = [1] * count
    for series, exponent in factors:
        values = polynomials.expansion(series.numerator, series.denominator, count)
        terms = [term * value**exponent for term, value in zip(terms, values, strict=True)]
    return Series.of(fmpz_poly(terms).mul_low(below, count), below)


def termwise_bound(factors: Iterable[tuple[Series, int]]) -> int:
    """A bound on the degree of the denominator of a `termwise_product`. It takes no time."""
    return polynomials.product_degree(_by_denominator(factors))


def _by_denominator(factors: Iterable[tuple[Series, int]]) -> list[tuple[fmpz_poly, int]]:
    """Each different denominator, with the sum of its exponents."""
    exponents: Counter[tuple[int, ...]] = Counter()
    for series, exponent in factors:
        exponents[tuple(integers(series.denominator))] += exponent
    return [(fmpz_poly(list(below)), exponent) for below, exponent in exponents.items() if exponent]


def _unpickled(numerator: list[int], denominator: list[int]) -> Series:
    return Series(fmpz_poly(numerator), fmpz_poly(denominator))


def _series(value: Series | int) -> Series:
    return value if isinstance(value, Series) else Series.of([value])
