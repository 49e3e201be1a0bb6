"""Sequences that are defined at every integer, and the exact operations on them.

A sequence is *two-sided* here if it is a rational series from some index upwards, and another from there downwards.
The Fibonacci numbers are one, and so is a count of tilings, which is 0 at every negative index. So is the *step*,
which is 1 from index 0 on and 0 before: it stands for the bound of a sum.

>>> budget = Budget(Limits(), Clock(10))
>>> fibonacci = TwoSided.continued(Scaled.of([0, 1], [1, -1, -1]))
>>> odd = fibonacci.at(2, 1, budget)
>>> [odd.term(i, budget) for i in range(-3, 4)]
[5, 2, 1, 1, 2, 5, 13]
"""

import math
from dataclasses import dataclass, field
from fractions import Fraction

from automata.series.algebra import Series, termwise_bound
from automata.series.polynomials import integers
from automata.series.scaled import Number, Scaled
from automata.support.clock import Clock, UndecidedError
from automata.support.limits import Limits, require

NOTHING = Scaled.of([0])
ONES = Scaled.of([1], [1, -1])
# The terms are held several times over while a fraction is made of them.
_COPIES = 8
# Up to this index a term is found by expanding the series.
_NEAR = 256


@dataclass
class Budget:
    """The limits and the time of one decision, and the powers that it has computed."""

    limits: Limits
    clock: Clock
    _powers: dict[tuple[int, int], tuple[Scaled, Scaled]] = field(default_factory=dict)

    def allow(self, order: int, terms: int = 0, growth: float = 0) -> None:
        """Refuse a series of this order, or this many terms that each have ``growth`` bits more than the last."""
        self.clock.left()
        require(self.limits, "max_order", order, "A sequence in this claim")
        memory = terms * (32 + math.ceil(growth * terms / 16)) * _COPIES
        require(self.limits, "max_memory", memory, "A sequence in this claim")

    def terms(self, series: Scaled, count: int) -> list[Number]:
        self.allow(count // 2, count, growth(series))
        return series.terms(count)

    def product(self, one: Scaled, other: Scaled) -> Scaled:
        """The series of a(n)·b(n)."""
        if one == ONES or other.is_zero:
            return other
        if other == ONES or one.is_zero:
            return one
        order = termwise_bound([(one.whole, 1), (other.whole, 1)]) + max(lead_in(one), lead_in(other))
        self.allow(order, order, growth(one) + growth(other))
        return one.termwise(other)

    def power(self, series: Scaled, exponent: int) -> Scaled:
        """The series of a(n)^exponent. An identity often has one power at several shifts, so it is kept."""
        if series.is_zero or series == ONES:
            return series
        key = (id(series), exponent)
        if key not in self._powers:
            self.allow(min(exponent, self.limits.max_order + 1) if recurrence_order(series) > 1 else 0)
            order = termwise_bound([(series.whole, exponent)]) + lead_in(series)
            self.allow(order, order + 16, (growth(series) + _first_bits(series) / (order + 8)) * exponent)
            self._powers[key] = (series, series.termwise_power(exponent))
        return self._powers[key][1]

    def section(self, series: Scaled, step: int, offset: int) -> Scaled:
        """The series of a(step·n + offset), where a term before a(0) is 0."""
        if series.is_zero or (step, offset) == (1, 0) or (series == ONES and offset >= 0):
            return series
        if series.whole.is_polynomial and offset >= series.whole.order:
            return NOTHING
        # The result has as many coefficients as the order, each as long as a term at the far end of its first terms.
        order = recurrence_order(series) + 1
        self.allow(max(0, -offset) // step, order, growth(series) * (2 * step + max(0, offset) // order))
        return series.section(step, offset)


def recurrence_order(series: Scaled) -> int:
    """The order of the recurrence that holds after the lead-in."""
    return int(series.whole.denominator.degree())


def lead_in(series: Scaled) -> int:
    """How many first terms stand outside the recurrence."""
    return series.whole.order - recurrence_order(series)


def growth(series: Scaled) -> float:
    """About how many bits each term has more than the last."""
    sizes = [c.bit_length() / power for power, c in enumerate(series.whole.denominator.coeffs()) if power]
    return float(max(sizes, default=0))


def _first_bits(series: Scaled) -> int:
    return int(series.whole.numerator.height_bits()) + series.divisor.bit_length()


@dataclass(frozen=True)
class TwoSided:
    """The sequence u with u(origin + i) = ahead(i) and u(origin − 1 − i) = behind(i), for every i ≥ 0."""

    ahead: Scaled
    behind: Scaled = NOTHING
    origin: int = 0

    @classmethod
    def continued(cls, series: Scaled, origin: int = 0) -> "TwoSided":
        """The series from the origin on, and before it what its recurrence gives when it is run backwards.

        For a fraction S whose numerator has the lower degree, those terms have the series −S(1/x)/x.
        """
        below = [Fraction(c) for c in series.denominator]
        above = [Fraction(c) for c in series.numerator]
        above += [Fraction(0)] * (len(below) - len(above))
        while len(above) >= len(below):
            factor = above[-1] / below[-1]
            for place, c in enumerate(below, len(above) - len(below)):
                above[place] -= factor * c
            above.pop()
        behind = Scaled.of([-c / below[-1] for c in reversed(above)], [c / below[-1] for c in reversed(below)])
        return cls(series, behind, origin)

    @classmethod
    def constant(cls, value: Number) -> "TwoSided":
        return cls(ONES * value, ONES * value)

    @property
    def is_zero(self) -> bool:
        return self.ahead.is_zero and self.behind.is_zero

    @property
    def least(self) -> int | None:
        """An index below which every term is 0, if there is one."""
        if self.behind.is_zero:
            return self.origin + (self.ahead.whole.first_term() or 0)
        return self.origin - self.behind.whole.order if self.behind.whole.is_polynomial else None

    @property
    def greatest(self) -> int | None:
        """An index above which every term is 0, if there is one."""
        least = self.reflected().least
        return None if least is None else -least

    def reflected(self) -> "TwoSided":
        """The sequence of u(−i)."""
        return TwoSided(self.behind, self.ahead, 1 - self.origin)

    def term(self, index: int, budget: Budget) -> Number:
        if index < self.origin:
            return self.reflected().term(-index, budget)
        place = index - self.origin
        if place < _NEAR:
            return self.ahead.terms(place + 1)[place]
        require(budget.limits, "max_digits", math.ceil(growth(self.ahead)) * place * 3 // 10, "A term in this claim")
        return budget.section(self.ahead, 1, place).terms(1)[0]

    def onwards(self, index: int, budget: Budget) -> Scaled:
        """The series of u(index), u(index + 1), ...."""
        series = budget.section(self.ahead, 1, index - self.origin)
        if index < self.origin and not self.behind.is_zero:
            return series + Scaled.of(budget.terms(self.behind, self.origin - index)[::-1])
        return series

    def before(self, index: int, budget: Budget) -> Scaled:
        """The series of u(index − 1), u(index − 2), ...."""
        return self.reflected().onwards(1 - index, budget)

    def at(self, step: int, shift: int, budget: Budget) -> "TwoSided":
        """The sequence of u(step·i + shift), for a step that is not 0."""
        if step < 0:
            return self.reflected().at(-step, -shift, budget)
        origin = -((shift - self.origin) // step)
        offset = step * origin + shift - self.origin
        ahead = budget.section(self.ahead, step, offset)
        return TwoSided(ahead, budget.section(self.behind, step, step - 1 - offset), origin)

    def scaled(self, factor: Number) -> "TwoSided":
        return self if factor == 1 else TwoSided(self.ahead * factor, self.behind * factor, self.origin)

    def plus(self, other: "TwoSided", budget: Budget) -> "TwoSided":
        origin = min(self.origin, other.origin)
        if self.ahead.is_zero and other.ahead.is_zero:
            origin = max(self.origin, other.origin)
        budget.allow(max(self.ahead.whole.order, other.ahead.whole.order))
        ahead = self.onwards(origin, budget) + other.onwards(origin, budget)
        return TwoSided(ahead, self.before(origin, budget) + other.before(origin, budget), origin)

    def times(self, other: "TwoSided", budget: Budget) -> "TwoSided":
        """The termwise product. Where a factor is 0 on one side of its origin, that side costs nothing."""
        starts = [factor.origin for factor in (self, other) if factor.behind.is_zero]
        ends = [factor.origin for factor in (self, other) if factor.ahead.is_zero]
        if starts:
            origin = max(starts)
            return TwoSided(
                budget.product(self.onwards(origin, budget), other.onwards(origin, budget)), NOTHING, origin
            )
        if ends:
            return self.reflected().times(other.reflected(), budget).reflected()
        ahead = budget.product(self.ahead, other.onwards(self.origin, budget))
        return TwoSided(ahead, budget.product(self.behind, other.before(self.origin, budget)), self.origin)

    def power(self, exponent: int, budget: Budget) -> "TwoSided":
        """The termwise power, for a positive exponent."""
        return TwoSided(budget.power(self.ahead, exponent), budget.power(self.behind, exponent), self.origin)

    def fractional_part(self, budget: Budget) -> "TwoSided":
        """The sequence of u(i) − floor(u(i))."""
        return TwoSided(_fractional_part(self.ahead, budget), _fractional_part(self.behind, budget), self.origin)


STEP = TwoSided(ONES)
IDENTITY = TwoSided.continued(Scaled.of([0, 1], [1, -2, 1]))


def _fractional_part(series: Scaled, budget: Budget) -> Scaled:
    """Whole numbers that obey a recurrence repeat modulo any divisor, once as many in a row as its order do."""
    series = Scaled.of(series.numerator, series.denominator)
    if series.scale > 1:
        raise UndecidedError("its denominators grow without bound")
    divisor, order = series.divisor, series.whole.order
    lags = [(lag, -c) for lag, c in enumerate(integers(series.whole.denominator)) if lag and c]
    remainders = [term % divisor for term in series.whole.terms(order)]
    seen: dict[tuple[int, ...], int] = {}
    start = 0
    while (state := tuple(remainders[start:])) not in seen:
        budget.allow(start, math.isqrt(start * order), 32)
        seen[state] = start
        remainders.append(sum(c * remainders[-lag] for lag, c in lags) % divisor)
        start += 1
    first = seen[state]
    cycle = Series.of([0] * first + remainders[first:start], [1] + [0] * (start - first - 1) + [-1])
    return Scaled(cycle + Series.of(remainders[:first]), 1, divisor)
