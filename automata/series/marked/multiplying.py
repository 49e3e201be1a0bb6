"""What `series.products` does, for sequences whose terms are polynomials in the marks.

Nothing is guessed. If the reciprocal roots of a denominator are α, β, ..., then a product of e sequences with that
denominator obeys the recurrence whose roots are all the products of e of them. The kth powers of those roots add up to
h_e(α^k, β^k, ...), where h_e is the sum of all monomials of degree e. Newton's identities turn a polynomial into the
sums of the powers of its roots and back, so no root need be found.

>>> one, below = polynomial({(0, 0): 1}, 2), polynomial({(0, 0): 1, (1, 0): -1, (1, 1): -1}, 2)
>>> interleaved([MarkedSeries.of(one, below)], [Product(1, {0: 2})], 2).denominator
-x*y^2 - 2*x*y - x + 1
"""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import islice
from typing import Any

from flint import fmpq_mpoly

from automata.series.marked.algebra import MarkedSeries, polynomial
from automata.series.products import Product, Recurrent, order_bound
from automata.support.workers import ALONE, Workers, report

# A polynomial in x, as its coefficients in ascending powers. Each is a polynomial in the marks.
_Coefficients = list[fmpq_mpoly]


def recurrent(series: MarkedSeries) -> Recurrent:
    degree = int(series.denominator.degrees()[0])
    return Recurrent(str(series.denominator), degree, max(0, int(series.numerator.degrees()[0]) + 1 - degree))


def expected_terms(sequences: Sequence[MarkedSeries], product: Product, order: int) -> float:
    """About how many terms a denominator of this order has, from how fast the powers of the marks can grow."""
    rates: dict[int, float] = defaultdict(float)
    for number, exponent in product.powers.items():
        monomials = [list(map(int, powers)) for powers in sequences[number].denominator.monoms() if powers[0]]
        for mark in range(1, sequences[number].denominator.context().nvars()):
            rates[mark] += exponent * max((powers[mark] / powers[0] for powers in monomials), default=0)
    return order * math.prod(1 + order * rate / 2 for rate in rates.values())


def interleaved(
    sequences: Sequence[MarkedSeries], residues: Sequence[Product | None], variables: int, workers: Workers = ALONE
) -> MarkedSeries:
    """The series of A, where A(period·i + r) is the product for the residue r, or 0 if it has none."""
    zero, one = polynomial({}, variables), polynomial({(0,) * variables: 1}, variables)
    x = one.context().gen(0)
    kinds = list(map(recurrent, sequences))
    with_that_denominator = {kind.denominator: series for kind, series in zip(kinds, sequences, strict=True)}
    bounds = [order_bound(kinds, [product]) if product else 0 for product in residues]
    rows = [list(islice(series.rows(), max(bounds))) for series in sequences]
    denominators: dict[frozenset[Any], fmpq_mpoly] = {}
    numerators: dict[frozenset[Any], fmpq_mpoly] = {}
    period = len(residues)
    for residue, (product, bound) in enumerate(zip(residues, bounds, strict=True)):
        report(workers, "Multiplying lanes", residue, period)
        if product is None:
            continue
        exponents: Counter[Any] = Counter()
        for number, exponent in product.powers.items():
            exponents[kinds[number].denominator] += exponent
        key = frozenset(exponents.items())
        if key not in denominators:
            factors = [(_in_x(with_that_denominator[name].denominator), e) for name, e in exponents.items()]
            denominators[key] = _from_x(_of_products(factors))
        terms = [math.prod((rows[k][i] ** e for k, e in product.powers.items()), start=one) for i in range(bound)]
        above = product.coefficient * (_from_x(terms) * denominators[key] % x**bound) if terms else zero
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
    return list(islice(as_series.rows(), int(value.degrees()[0]) + 1))


def _from_x(coefficients: _Coefficients) -> fmpq_mpoly:
    x = coefficients[0].context().gen(0)
    return sum(coefficient * x**power for power, coefficient in enumerate(coefficients))


def _stretched(value: fmpq_mpoly, period: int) -> fmpq_mpoly:
    """The polynomial in x^period."""
    return value.inflate([period] + [1] * (value.context().nvars() - 1))
