"""Termwise products of series whose terms are polynomials in the marks.

If the reciprocal roots of a denominator are α, β, ..., then a product of e sequences with that denominator obeys the
recurrence whose roots are all the products of e of them. The kth powers of those roots add up to h_e(α^k, β^k, ...),
where h_e is the sum of all monomials of degree e. Newton's identities turn a polynomial into the sums of the powers of
its roots and back, so no root need be found, and nothing is guessed.

>>> one, below = polynomial({(0, 0): 1}, 2), polynomial({(0, 0): 1, (1, 0): -1, (1, 1): -1}, 2)
>>> interleaved([[(MarkedSeries.of(one, below), 2)]], 2).denominator
-x*y^2 - 2*x*y - x + 1
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import islice

from flint import fmpq_mpoly

from automata.series.marked.algebra import MarkedSeries, polynomial
from automata.support.workers import ALONE, Workers, report

# A termwise product: some series, each with its exponent.
Factors = Sequence[tuple[MarkedSeries, int]]
# A polynomial in x, as its coefficients in ascending powers. Each is a polynomial in the marks.
_Coefficients = list[fmpq_mpoly]


def _degree(value: fmpq_mpoly) -> int:
    return int(value.degrees()[0])


def _by_denominator(powers: Factors) -> dict[str, tuple[fmpq_mpoly, int]]:
    """Each different denominator, under its text, with the sum of its exponents."""
    found: dict[str, tuple[fmpq_mpoly, int]] = {}
    for series, exponent in powers:
        text = str(series.denominator)
        found[text] = series.denominator, exponent + found.get(text, (None, 0))[1]
    return found


def order_bound(powers: Factors) -> int:
    """A bound on the order of a product. A long numerator only delays the recurrence."""
    degree = math.prod(math.comb(_degree(below) + e - 1, e) for below, e in _by_denominator(powers).values())
    delays = (_degree(series.numerator) + 1 - _degree(series.denominator) for series, _ in powers)
    return degree + max(0, max(delays, default=0))


def expected_terms(powers: Factors) -> float:
    """About how many terms a product's denominator has, from how fast the powers of the marks can grow."""
    rates: dict[int, float] = defaultdict(float)
    for series, exponent in powers:
        monomials = [list(map(int, monomial)) for monomial in series.denominator.monoms() if monomial[0]]
        for mark in range(1, series.denominator.context().nvars()):
            rates[mark] += exponent * max((monomial[mark] / monomial[0] for monomial in monomials), default=0)
    order = order_bound(powers)
    return order * math.prod(1 + order * rate / 2 for rate in rates.values())


def interleaved(residues: Sequence[Factors], variables: int, workers: Workers = ALONE) -> MarkedSeries:
    """The series of A, where A(period·i + r) is the product for the residue r, or 0 if that has no factors."""
    zero, one = polynomial({}, variables), polynomial({(0,) * variables: 1}, variables)
    x = one.context().gen(0)
    period = len(residues)
    # The residues share a few denominators, each of which is found once.
    denominators: dict[frozenset[tuple[str, int]], fmpq_mpoly] = {}
    numerators: dict[frozenset[tuple[str, int]], fmpq_mpoly] = {}
    for residue, powers in enumerate(residues):
        report(workers, "Multiplying lanes", residue, period)
        if not powers or not (order := order_bound(powers)):
            continue
        factors = _by_denominator(powers)
        key = frozenset((text, exponent) for text, (_, exponent) in factors.items())
        if key not in denominators:
            denominators[key] = _from_x(_of_products([(_in_x(below), e) for below, e in factors.values()]))
        terms = [one] * order
        for series, exponent in powers:
            terms = [term * row**exponent for term, row in zip(terms, series.rows(), strict=False)]
        above = _from_x(terms) * denominators[key] % x**order
        numerators[key] = numerators.get(key, zero) + _stretched(above, period) * x**residue
    fractions = [MarkedSeries.of(numerators[key], _stretched(below, period)) for key, below in denominators.items()]
    return sum(fractions[1:], fractions[0]) if fractions else MarkedSeries(zero, one)


def _of_products(factors: Sequence[tuple[_Coefficients, int]]) -> _Coefficients:
    """The denominator whose reciprocal roots are the products of e roots from each of these denominators."""
    one = factors[0][0][0]
    order = math.prod(math.comb(len(below) - 2 + e, e) for below, e in factors)
    sums = [one] * order
    for below, exponent in factors:
        degree = len(below) - 1
        own = _power_sums(below, degree * order)
        for k in range(1, order + 1):
            of_kth_powers = _with_power_sums(own[k - 1 : degree * k : k], one)
            sums[k - 1] = sums[k - 1] * _reciprocal_term(of_kth_powers, exponent)
    return _with_power_sums(sums, one)


def _power_sums(below: _Coefficients, count: int) -> _Coefficients:
    """The sums of the first, second, ... powers of the reciprocal roots."""
    sums: _Coefficients = []
    for k in range(1, count + 1):
        own = k * below[k] if k < len(below) else 0
        sums.append(-own - sum(below[j] * sums[k - j - 1] for j in range(1, min(k, len(below)))))
    return sums


def _with_power_sums(sums: _Coefficients, one: fmpq_mpoly) -> _Coefficients:
    """The polynomial with constant term 1 whose reciprocal roots, as many as there are sums, have these power sums."""
    below = [one]
    for k in range(1, len(sums) + 1):
        below.append(-sum(below[j] * sums[k - j - 1] for j in range(k)) / k)
    return below


def _reciprocal_term(below: _Coefficients, power: int) -> fmpq_mpoly:
    """A coefficient of 1/below, which is h_power of its reciprocal roots."""
    terms = [below[0]]
    for k in range(1, power + 1):
        terms.append(-sum(below[j] * terms[k - j] for j in range(1, min(k + 1, len(below)))))
    return terms[power]


def _in_x(value: fmpq_mpoly) -> _Coefficients:
    as_series = MarkedSeries(value, value**0)
    return list(islice(as_series.rows(), _degree(value) + 1))


def _from_x(coefficients: _Coefficients) -> fmpq_mpoly:
    x = coefficients[0].context().gen(0)
    return sum(coefficient * x**power for power, coefficient in enumerate(coefficients))


def _stretched(value: fmpq_mpoly, period: int) -> fmpq_mpoly:
    """The polynomial in x^period."""
    return value.inflate([period] + [1] * (value.context().nvars() - 1))
