"""The algebra of fractions in x, x^m and m, against plain arithmetic at values of x and m."""

import pickle
import random
from fractions import Fraction

import pytest

from automata.api import Limits
from automata.every_m.checker.fractions_in_m import FractionInM, FractionReader, P
from automata.language.affine import ONE, ZERO, M, OutsideError
from automata.language.parser import parse


def read(text):
    return FractionReader(Limits(), letters={"m": M, "p": P}).fraction(parse(text))


def number(fraction, x, m):
    def total(terms):
        return sum(c * m**power * x ** int(exponent([m])) for c, exponent, power, _ in terms)

    return total(fraction.numerator) / total(fraction.denominator)


def test_seeded_formulas_have_the_values_of_plain_arithmetic():
    chance = random.Random(3)

    def formula(depth):
        if not depth:
            return chance.choice(["x", "m", "3", "x**m", "x**(2*m-5)", "x**(4-m)", "(1-x)**-2"])
        return f"({formula(depth - 1)} {chance.choice('+-*')} {formula(depth - 1)}/(7 + {formula(depth - 1)}))"

    for _ in range(25):
        text, x, m = formula(2), Fraction(2, 3), chance.randrange(1, 9)
        fraction = read(text)
        expected = eval(text.replace("3", "Fraction(3)"), {"x": x, "m": Fraction(m), "Fraction": Fraction})
        assert number(fraction, x, m) == expected == number(fraction.at(m=m), x, 0)
        assert read(str(fraction)) == fraction == pickle.loads(pickle.dumps(fraction))


@pytest.mark.parametrize(("text", "bad"), [("1/(x^m - x^40)", 40), ("1/((m - 7)(1 - x))", 7), ("x/(1 - x^(2m-6))", 3)])
def test_the_conditions_shut_out_an_m_at_which_a_divisor_is_0(text, bad):
    with pytest.raises(ZeroDivisionError):
        read(text).at(m=bad)
    holding = [m for m in range(60) if all(condition([m]) >= 0 for condition in read(text).conditions())]
    assert holding == list(range(bad + 1, 60))


def test_a_divisor_that_cancels_still_leaves_its_condition():
    reader = FractionReader(Limits())
    assert reader.fraction(parse("(x^m - x^9)/(x^m - x^9)")) == 1 and reader.conditions == [M - 10]


@pytest.mark.parametrize(
    ("text", "is_finite"),
    [
        ("(1 - x^m)(1 - x^(m+1))/((1 - x)(1 - x^2))", True),
        ("(1 - (m+1)x^m + m x^(m+1))/(1 - x)^2", True),
        # Each of these is finite at m = 0, 1 and 2, and not at 3.
        ("m(m-1)(m-2)/(1 - x)", False),
        ("(1 - x^m)(x - x^m)(x^2 - x^m)/(1 - x - x^2)", False),
    ],
)
def test_whether_a_fraction_is_a_finite_sum(text, is_finite):
    assert (read(text).last_exponents() is not None) == is_finite


def test_fractions_of_exponents_and_the_spare_index():
    assert read("x^(m/2) x^(1/3)") ** 6 == FractionInM.power(3 * M + 2)
    assert read("p x^(m-p)").at(p=M - 1) == FractionInM.power(ONE) * (M - 1)
    assert FractionInM.geometric(ZERO, 0, M) == M


@pytest.mark.parametrize("text", ["2^m", "x^(m^2)", "(1+x)^m", "1/(x - x)", "sqrt(x)", "x^x", "1/(1 - x^p)"])
def test_what_is_no_such_fraction(text):
    with pytest.raises(OutsideError):
        read(text)
