"""Rational series with fractions for coefficients, held as series of integers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq, fmpz, fmpz_poly

from automata.series.algebra import Series
from automata.series.polynomials import integers, period, prime_factors
from automata.support.integers import lowest
from automata.support.limits import Limits, require

Number = int | Fraction

# The limit on the order allows a section to pass over this many terms for each unit of it.
_TERMS_FOR_AN_ORDER = 20
# FLINT's product of long polynomials takes about this many times their memory.
_COPIES_IN_A_PRODUCT = 10


def from_flint(value: fmpq) -> Number:
    """One of FLINT's fractions as Python's, and a whole one as an int."""
    return int(value.p) if value.q == 1 else Fraction(int(value.p), int(value.q))


@dataclass(frozen=True)
class Scaled:
    """The series of a(n) = b(n)/(divisor·scale^n), where ``whole`` is the series of the integers b(n).

    >>> halves = Scaled.of([1], [1, Fraction(-1, 2)])
    >>> halves.scale, (halves + halves).terms(3)
    (2, [2, 1, Fraction(1, 2)])
    """

    whole: Series
    scale: int = 1
    divisor: int = 1

    @classmethod
    def of(cls, numerator: Sequence[Number], denominator: Sequence[Number] = (1,)) -> "Scaled":
        """The denominator's constant term must be 1."""
        assert denominator[0] == 1
        scale = 1
        for power, c in enumerate(denominator):
            left = (c * scale**power).denominator if c.denominator > 1 else 1
            if left > 1:
                root = int(fmpz(left).root(power))
                scale *= root if root**power == left else left
        above, below = (_powered(side, scale) for side in (numerator, denominator))
        divisor = math.lcm(*(c.denominator for c in above))
        return cls(Series.of([int(c * divisor) for c in above], list(map(int, below))), scale, divisor)

    @property
    def numerator(self) -> list[Number]:
        return self._divided(integers(self.whole.numerator), self.divisor)

    @property
    def denominator(self) -> list[Number]:
        return self._divided(integers(self.whole.denominator), 1)

    @property
    def is_zero(self) -> bool:
        return self.whole.is_zero

    def terms(self, count: int) -> list[Number]:
        return self._divided(self.whole.terms(count), self.divisor)

    def _divided(self, values: list[int], divisor: int) -> list[Number]:
        if self.scale == divisor == 1:
            return list(values)
        return [lowest(Fraction(value, divisor * self.scale**n)) for n, value in enumerate(values)]

    def _at(self, scale: int) -> Series:
        """The integers of the same series at a multiple of its scale."""
        if scale == self.scale:
            return self.whole
        sides = (integers(self.whole.numerator), integers(self.whole.denominator))
        return Series(*(fmpz_poly(list(map(int, _powered(side, scale // self.scale)))) for side in sides))

    def __add__(self, other: "Scaled") -> "Scaled":
        scale, divisor = math.lcm(self.scale, other.scale), math.lcm(self.divisor, other.divisor)
        ours, theirs = (side._at(scale) * (divisor // side.divisor) for side in (self, other))
        return Scaled(ours + theirs, scale, divisor)

    def __sub__(self, other: "Scaled") -> "Scaled":
        return self + Scaled(other.whole * -1, other.scale, other.divisor)

    def __mul__(self, other: "Scaled | Number") -> "Scaled":
        """The convolution, or a multiple."""
        if not isinstance(other, Scaled):
            return Scaled(self.whole * other.numerator, self.scale, self.divisor * other.denominator)
        scale = math.lcm(self.scale, other.scale)
        return Scaled(self._at(scale) * other._at(scale), scale, self.divisor * other.divisor)

    def section(self, step: int, offset: int) -> "Scaled":
        """The series of a(step·n + offset), in which a term before a(0) is 0."""
        whole = self.whole.section(step, offset) * self.scale ** max(0, -offset)
        return Scaled(whole, self.scale**step, self.divisor * self.scale ** max(0, offset))

    def require_section(self, step: int, offset: int, limits: Limits) -> None:
        """Refuse a section that is too large. The part of the step that the denominator has already adds nothing."""
        subject, below = "The generating function with this step and offset", self.whole.denominator
        gap = period(below) or 1
        # The scale is raised to the whole step.
        free = math.gcd(step, gap) if self.scale == 1 else 1
        terms = 2 * (step // free) * (self.whole.order // free + 1) + abs(offset)
        require(limits, "max_order", terms // _TERMS_FOR_AN_ORDER, subject)
        # The rest of the step multiplies the length of each coefficient, and its largest prime the number of them.
        rest, degree = step // math.gcd(step, gap), below.degree() // gap
        size = degree * rest * sum(map(abs, below.coeffs())).bit_length() // 8
        copies = min(max(prime_factors(rest), default=0), degree * degree)
        require(limits, "max_memory", int(_COPIES_IN_A_PRODUCT * copies * size), subject)

    def termwise(self, other: "Scaled") -> "Scaled":
        """The series of a(n)·b(n)."""
        return Scaled(self.whole.termwise(other.whole), self.scale * other.scale, self.divisor * other.divisor)

    def termwise_power(self, exponent: int) -> "Scaled":
        """The series of a(n)^exponent."""
        return Scaled(self.whole.termwise_power(exponent), self.scale**exponent, self.divisor**exponent)


def _powered(coefficients: Sequence[Number], scale: int) -> list[Number]:
    """The polynomial at scale·x."""
    return list(coefficients) if scale == 1 else [c * scale**power for power, c in enumerate(coefficients)]
