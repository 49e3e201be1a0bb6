"""Square roots against sympy, zeros of divisors against their terms, and regions against their points."""

import random
from fractions import Fraction
from itertools import product

import pytest
import sympy

from automata.claims.identities import surds
from automata.claims.identities.divisors import zeros
from automata.claims.identities.inequalities import is_empty, least
from automata.claims.identities.two_sided import Budget
from automata.language.affine import Affine
from automata.series.scaled import Scaled
from automata.support.clock import Clock, UndecidedError
from automata.support.limits import Limits


@pytest.mark.parametrize("seed", range(15))
def test_nested_roots_have_the_values_that_sympy_gives(seed):
    rng, field = random.Random(seed), surds.Field()
    ours, theirs = Fraction(1), sympy.Integer(1)
    for _ in range(3):
        a, b, c = rng.randint(-9, 9), rng.randint(1, 12), rng.randint(1, 4)
        if rng.random() < 0.5:
            ours, theirs = ours * a + field.sqrt(Fraction(b, c)), theirs * a + sympy.sqrt(sympy.Rational(b, c))
        else:
            ours, theirs = field.sqrt(ours * ours + b) + a, sympy.sqrt(theirs * theirs + b) + a
    assert field.sqrt(ours * ours) == ours * surds.sign(ours)
    assert surds.floor(ours * 10**30) == int(sympy.floor(theirs.evalf(80) * 10**30))
    assert ours == 0 or ours * surds.inverse(ours) == 1


def test_a_number_has_one_form_however_it_is_reached():
    field = surds.Field()
    two, three = field.sqrt(2), field.sqrt(3)
    assert field.sqrt(5 + 2 * field.sqrt(6)) == two + three
    assert field.sqrt(-8) * field.sqrt(-2) == -4
    assert two + three != field.sqrt(10)


def test_every_zero_of_a_divisor_is_found():
    rng, settled = random.Random(0), 0
    for _ in range(60):
        below = [1, *(rng.randint(-3, 3) for _ in range(rng.randint(1, 3)))]
        series = Scaled.of([rng.randint(-4, 4) for _ in range(4)], below)
        series -= Scaled.of([series.terms(20)[rng.randrange(20)]], [1, -1])
        try:
            found = zeros(series, Budget(Limits(), Clock(60)))
        except UndecidedError:
            continue
        settled += 1
        assert found == [n for n, term in enumerate(series.terms(400)) if term == 0]
    assert settled >= 25


def test_a_repeated_pole_does_not_hide_a_late_zero():
    n_less_900_times_2_to_the_n = Scaled.of([-900, 1802], [1, -4, 4])
    assert zeros(n_less_900_times_2_to_the_n, Budget(Limits(), Clock(60))) == [900]


def test_no_point_lies_in_an_empty_region_or_below_its_least():
    rng, empty = random.Random(0), 0
    for _ in range(60):
        form, *region = (Affine.of(*(rng.randint(-3, 3) for _ in range(3))) for _ in range(5))
        inside = [p for p in product(range(-5, 6), repeat=2) if all(bound(p) >= 0 for bound in region)]
        empty += is_empty(region)
        assert not (inside and is_empty(region))
        assert least(form, region) is None or all(form(p) >= least(form, region) for p in inside)
    assert empty >= 10
