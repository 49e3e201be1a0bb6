"""Rational power series with integer coefficients, and exact algebra on them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from flint import fmpz_poly

from automata.series.guess import candidates, shortest_recurrence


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
        common = above.gcd(below)
        common *= below[0] // common[0]
        return cls(above // common, below // common)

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

    def terms(self, count: int) -> list[int]:
        """a(0), ..., a(count − 1). Newton's iteration inverts the denominator."""
        inverse, known = fmpz_poly([1]), 1
        while known < count:
            known = min(2 * known, count)
            inverse = inverse.mul_low(2 - self.denominator.mul_low(inverse, known), known)
        values = integers(self.numerator.mul_low(inverse, count))
        return values + [0] * (count - len(values))

    def first_term(self) -> int | None:
        """The least n with a(n) ≠ 0."""
        return next((n for n, value in enumerate(self.numerator.coeffs()) if value), None)

    def __add__(self, other: "Series | int") -> "Series":
        other = _series(other)
        above = self.numerator * other.denominator + other.numerator * self.denominator
        return Series.of(above, self.denominator * other.denominator)

    def __mul__(self, other: "Series | int") -> "Series":
        """The convolution."""
        other = _series(other)
        return Series.of(self.numerator * other.numerator, self.denominator * other.denominator)

    def __sub__(self, other: "Series | int") -> "Series":
        return self + _series(other) * -1

    __radd__ = __add__
    __rmul__ = __mul__

    def delayed(self, by: int) -> "Series":
        """The series of a(n − by), for n ≥ 0. A negative delay drops the first terms."""
        if by >= 0:
            return Series(self.numerator.left_shift(by), self.denominator)
        rest = self.numerator - self.denominator * fmpz_poly(self.terms(-by))
        return Series.of(rest.right_shift(-by), self.denominator)

    def stretched(self, factor: int) -> "Series":
        """The series in x^factor."""
        return Series(self.numerator.inflate(factor), self.denominator.inflate(factor)) if factor > 1 else self

    def sums(self) -> "Series":
        """The series of a(0) + ... + a(n)."""
        return self * Series.of([1], [1, -1])

    def section(self, step: int, offset: int) -> "Series":
        """The series of a(step·n + offset). A power of the companion matrix gives it, so the order cannot rise."""
        if step == 1:
            return self.delayed(-offset)
        return Series.from_terms(self.terms(offset + 2 * self.order * step)[offset::step])

    def sections(self, step: int) -> Iterator["Series"]:
        """The sections at the offsets 0, ..., step − 1, all from one run of terms."""
        terms = self.terms(2 * self.order * step)
        return (Series.from_terms(terms[offset::step]) for offset in range(step))

    def termwise(self, other: "Series") -> "Series":
        """The series of a(n)·b(n). The Kronecker product of the companion matrices bounds its order."""
        count = 2 * self.order * other.order
        return Series.from_terms([a * b for a, b in zip(self.terms(count), other.terms(count), strict=True)])


def _unpickled(numerator: list[int], denominator: list[int]) -> Series:
    return Series(fmpz_poly(numerator), fmpz_poly(denominator))


def _series(value: Series | int) -> Series:
    return value if isinstance(value, Series) else Series.of([value])


def integers(polynomial: fmpz_poly) -> list[int]:
    """The coefficients, in ascending powers."""
    return [int(coefficient) for coefficient in polynomial.coeffs()]
