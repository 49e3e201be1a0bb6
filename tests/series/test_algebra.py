"""Each short cut on series against the plain route: expand the terms by the recurrence, and work on those."""

import random
from fractions import Fraction

import pytest
from flint import fmpz_poly

from automata.series.algebra import Series, termwise_bound, termwise_product
from automata.series.scaled import Scaled


def unrolled(above, below, count):
    terms = []
    for n in range(count):
        fed = above[n] if n < len(above) else 0
        terms.append(fed - sum(c * terms[n - lag] for lag, c in enumerate(below[1 : n + 1], 1)))
    return terms


def plain_terms(series, count):
    return unrolled(*([int(c) for c in side.coeffs()] for side in (series.numerator, series.denominator)), count)


def random_series(chance, most=4):
    """With repeated bases, roots of 1, a period, a long numerator or none, as chance has it."""
    below = fmpz_poly([1, *chance.choices(range(-3, 4), k=chance.randint(0, most))])
    below *= fmpz_poly(chance.choice([[1], [1], [1, -2, 1], [1, 1, 1], [1, 0, -2]]))
    above = fmpz_poly(chance.choices([-2, 0, 1, 5], k=chance.choice([0, 1, 3, 3, 20])))
    gap = chance.choice([1, 1, 2, 3])
    return Series.of(above.inflate(chance.choice([1, gap])).left_shift(chance.randrange(3)), below.inflate(gap))


def assert_is(series, terms):
    """The terms are enough to fix a series of the order that they could have, and its lowest terms."""
    assert series.denominator[0] == 1
    assert series.numerator.gcd(series.denominator) in (1, -1)
    assert plain_terms(series, len(terms)) == terms


@pytest.mark.parametrize("seed", range(60))
def test_sections_delays_and_terms(seed):
    chance = random.Random(seed)
    series = random_series(chance, chance.choice([3, 14]))
    step, offset = chance.choice([1, 2, 3, 4, 5, 6, 7, 11, 12, 13]), chance.choice([-20, -1, 0, 1, 2, 5, 150])
    count = 2 * series.order + 42
    terms = plain_terms(series, step * count + 150)
    for length in (0, 1, 2, count):
        assert series.terms(length) == terms[:length]
    assert_is(series.section(step, offset), [terms[at] if (at := step * n + offset) >= 0 else 0 for n in range(count)])
    sections = list(series.sections(step))
    for first, section in enumerate(sections):
        assert_is(section, terms[first::step][:count])
    assert Series.interleaved(sections) == series


@pytest.mark.parametrize("seed", range(40))
def test_sums_and_products(seed):
    chance = random.Random(seed)
    one, two = random_series(chance, 2), random_series(chance, 2)
    later, exponent = one.delayed(-2), chance.randrange(3)
    factors = [(one, exponent), (later, 1), (two, 1)]
    count = 2 * termwise_bound(factors) + 130 if termwise_bound(factors) < 150 else 130
    a, b = plain_terms(one, count + 2), plain_terms(two, count)
    assert_is(one + two, [u + v for u, v in zip(a, b, strict=False)])
    assert_is(one - one, [0] * 5)
    assert_is(one * two, [sum(a[i] * b[n - i] for i in range(n + 1)) for n in range(130)])
    assert_is(one.termwise(two), [u * v for u, v in zip(a, b, strict=False)])
    if termwise_bound(factors) < 150:
        assert_is(termwise_product(factors), [a[n] ** exponent * a[n + 2] * b[n] for n in range(count)])


@pytest.mark.parametrize(
    ("below", "exponent", "degree"),
    [
        ([1, -1, -1], 0, 1),
        ([1, -1, -1], 30, 31),
        ([1, -1, -1, -1], 19, 210),
        ([1, -5, 10, -10, 5, -1], 12, 49),
        ([1] * 9, 10, 9),
    ],
)
def test_powers(below, exponent, degree):
    power = Series.of([1], below).termwise_power(exponent)
    assert_is(power, [term**exponent for term in unrolled([1], below, 2 * degree + 5)])
    assert power.denominator.degree() == degree


def test_fractions():
    above, below = [Fraction(2, 3), 1], [1, Fraction(-1, 2), Fraction(1, 9)]
    series, terms = Scaled.of(above, below), unrolled(above, below, 40)
    assert series.section(3, -4).terms(12) == [0, 0, *terms[2:30:3]]
    assert series.section(2, 7).terms(12) == terms[7:31:2]
    assert series.termwise(series * Fraction(-3, 7)).terms(40) == [term**2 * Fraction(-3, 7) for term in terms]
    assert series.termwise_power(3).terms(40) == [term**3 for term in terms]
    assert (series * 0).is_zero
    assert not series.is_zero
