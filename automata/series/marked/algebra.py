"""Rational power series in several variables, and exact algebra on them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from operator import mul

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from automata.series.marked.system import Powers
from automata.series.printing import VARIABLES
from automata.series.scaled import Number, from_flint
from automata.support.limits import Limits, require

Terms = dict[Powers, Number]


def polynomial(terms: Mapping[Powers, Number], variables: int) -> fmpq_mpoly:
    """A polynomial in the first few of the `VARIABLES`."""
    exact = {powers: c if isinstance(c, int) else fmpq(c.numerator, c.denominator) for powers, c in terms.items()}
    return fmpq_mpoly_ctx.get(VARIABLES[:variables], "lex").from_dict(exact)


def terms_of(value: fmpq_mpoly) -> Terms:
    """The terms in ascending order: by the power of x, then by that of y, and so on."""
    pairs = zip(value.monoms()[::-1], value.coeffs()[::-1], strict=True)
    return {tuple(map(int, powers)): from_flint(c) for powers, c in pairs}


@dataclass(frozen=True)
class MarkedSeries:
    """A power series as a fraction in lowest terms, whose denominator has constant term 1.

    That form is unique, so two series are equal exactly when all their coefficients are.

    >>> one, below = polynomial({(0, 0): 1}, 2), polynomial({(0, 0): 1, (1, 0): -1, (1, 1): -1}, 2)
    >>> pascal = MarkedSeries.of(one, below)
    >>> [row for row, _ in zip(pascal.rows(), range(3))]
    [1, y + 1, y^2 + 2*y + 1]
    """

    numerator: fmpq_mpoly
    denominator: fmpq_mpoly

    @classmethod
    def of(cls, numerator: fmpq_mpoly, denominator: fmpq_mpoly) -> "MarkedSeries":
        """The denominator must have a constant term once the common factors are gone."""
        common = numerator.gcd(denominator)
        if not common.is_one():
            numerator, denominator = numerator / common, denominator / common
        constant = denominator[(0,) * denominator.context().nvars()]
        return cls(numerator / constant, denominator / constant)

    def __add__(self, other: "MarkedSeries") -> "MarkedSeries":
        common = self.denominator.gcd(other.denominator)
        ours, theirs = self.denominator / common, other.denominator / common
        return MarkedSeries.of(self.numerator * theirs + other.numerator * ours, self.denominator * theirs)

    def __sub__(self, other: "MarkedSeries") -> "MarkedSeries":
        return self + MarkedSeries(-other.numerator, other.denominator)

    def first_term(self) -> tuple[Powers, Number] | None:
        """The first term that is not 0, in the order of `terms_of`. The numerator begins with the same one."""
        return _first(self.numerator)

    def first_difference(self, other: "MarkedSeries") -> tuple[Powers, Number] | None:
        """The first term of this series less the other."""
        return _first(self.numerator * other.denominator - other.numerator * self.denominator)

    def rows(self) -> Iterator[fmpq_mpoly]:
        """The coefficients of x^0, x^1, ..., for a series whose denominator is 1 at x = 0."""
        x, rest = self.numerator.context().gen(0), self.numerator
        while True:
            yield (row := rest % x)
            rest = (rest - row * self.denominator) / x

    def coefficient(self, powers: Powers, limits: Limits, subject: str) -> Number:
        """One coefficient of such a series. It is 0 at a negative power."""
        if min(powers) < 0:
            return 0
        work = 0
        for _, row in zip(range(powers[0] + 1), self.rows(), strict=False):
            require(limits, "max_terms", work := work + len(row), subject)
        return from_flint(row[(0, *powers[1:])])

    def from_level(self, slopes: Sequence[int], least: int, limits: Limits, subject: str) -> "MarkedSeries":
        """Keep the terms whose level, the sum of each power times its slope, is at least this.

        No term of the denominator may have a negative level. The lowest level of the series is then
        that of the numerator divided by level 0 of the denominator, and is taken away until none is left.
        """

        def lowest_level(value: fmpq_mpoly) -> tuple[int, fmpq_mpoly]:
            levels = [sum(map(mul, slopes, powers)) for powers in value.monoms()]
            level = min(levels, default=least)
            chosen = (at for at, own in enumerate(levels) if own == level)
            return level, value.context().from_dict({value.monomial(at): value.coefficient(at) for at in chosen})

        base, rest, work = lowest_level(self.denominator)[1], self.numerator, 0
        if base == self.denominator:
            kept = {powers: c for powers, c in rest.terms() if sum(map(mul, slopes, powers)) >= least}
            return MarkedSeries.of(rest.context().from_dict(kept), base)
        taken = 0
        while (lowest := lowest_level(rest))[0] < least:
            require(limits, "max_terms", work := work + len(rest) + 10, subject)
            rest, taken = rest * base - lowest[1] * self.denominator, taken + 1
        return MarkedSeries.of(rest, self.denominator * base**taken) if taken else self


def _first(value: fmpq_mpoly) -> tuple[Powers, Number] | None:
    last = len(value) - 1
    return (tuple(map(int, value.monomial(last))), from_flint(value.coefficient(last))) if value else None
