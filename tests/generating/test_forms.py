"""What both kinds of generating function share, and the printer behind them."""

import copy
import pickle
import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest
import sympy

from automata import GeneratingFunction, InputError, MarkedGeneratingFunction, build
from automata.series import printing
from automata.series.printing import Formula

x, y, m = sympy.symbols("x y m")
M, M_PLUS_1 = Formula.of(0, 1), Formula.of(1, 1)


@pytest.mark.parametrize(("by", "expected"), [(None, 1 / (1 - x - 2 * x**2)), ("D", 1 / (1 - x - 2 * x**2 * y))])
def test_it_travels_and_goes_to_sympy(by, expected):
    gf = build("square,D=2*domino").gf(by=by)
    document = gf.to_dict()
    assert document["proved"] is True
    for twin in (pickle.loads(pickle.dumps(gf)), copy.deepcopy(gf)):
        assert (twin, hash(twin), twin.to_dict()) == (gf, hash(gf), document)
    assert gf.to_sympy() == sympy.sympify(gf) == sympy.sympify(gf.format("sympy")) == expected
    assert gf._repr_latex_().startswith(r"$\displaystyle \frac{1}{1 - x - 2x^{2}")


@pytest.mark.parametrize("seed", range(12))
def test_a_hand_made_fraction_has_its_own_terms_and_is_not_called_proved(seed):
    chance = random.Random(seed)
    above, below, common = ([chance.choice([-3, -1, 1, 2, Fraction(1, 3)]) for _ in range(3)] for _ in range(3))
    given = (sympy.Poly(side, x) * sympy.Poly([*common, 0], x) for side in (above, below))
    gf = GeneratingFunction(*([Fraction(c.p, c.q) for c in side.all_coeffs()[::-1]] for side in given))
    terms = gf.terms(8)
    product = [sum(c * terms[n - lag] for lag, c in enumerate(below[::-1]) if lag <= n) for n in range(9)]
    assert product == above[::-1] + [0] * 6
    assert gf.denominator[0] == 1
    assert gf.order <= 2
    assert gf.to_dict()["proved"] is False


def test_halves_and_changed_copies():
    halves = GeneratingFunction((1,), (2, -1))
    assert halves.terms(2) == [Fraction(1, 2), Fraction(1, 4), Fraction(1, 8)]
    assert halves.growth_rate(2) == Decimal("0.50")
    changed = replace(build("square,domino").gf(), denominator=(1, 3))
    assert (changed.growth_rate(0), changed.to_dict()["proved"]) == (3, False)
    pascal = MarkedGeneratingFunction(["D"], {(0, 0): 2}, {(1, 1): -2, (0, 0): 2, (1, 0): -2})
    assert (pascal.rows(2)[2], pascal.to_dict()["proved"]) == ({(0,): 1, (1,): 2, (2,): 1}, False)


@pytest.mark.parametrize(
    ("make", "arguments", "cause"),
    [
        (GeneratingFunction, ((1,), ()), "denominator is 0"),
        (GeneratingFunction, ((1,), (0, 1)), "pole at 0"),
        (GeneratingFunction, ("1", (1,)), "list of coefficients"),
        (GeneratingFunction, ((1,), (1, None)), "not an exact number"),
        (MarkedGeneratingFunction, (["D"], {(0, 0): 1}, {(0, 0): 1, (0, 1): -1}), "must end"),
        (MarkedGeneratingFunction, (["D"], {(0, 0): 1}, {(1, 0): 1}), "must end"),
        (MarkedGeneratingFunction, (["D"], {(0, 0): 1}, {}), "must end"),
        (MarkedGeneratingFunction, (["D"], {(0,): 1}, {(0, 0): 1}), "2 exponents"),
        (MarkedGeneratingFunction, (["D"], [1], [1]), "exponents and its coefficient"),
        (MarkedGeneratingFunction, ([], [], []), "from 1 to 4"),
    ],
)
def test_what_is_no_power_series_is_refused(make, arguments, cause):
    with pytest.raises(InputError, match=cause):
        make(*arguments)


@pytest.mark.parametrize(
    ("style", "fraction", "recurrence"),
    [
        ("text", "1/(1 - x - x^(m+1))", "a(n) = a(n-1) + a(n-m-1) for n >= m+1"),
        ("latex", r"\frac{1}{1 - x - x^{m+1}}", r"a_{n} = a_{n-1} + a_{n-m-1} \quad (n \ge m+1)"),
        ("sympy", "1/(1 - x - x**(m+1))", "a(n) = a(n-1) + a(n-m-1) for n >= m+1"),
    ],
)
def test_formulas_in_m(style, fraction, recurrence):
    assert printing.fraction([1], {(0,): 1, (1,): -1, (M_PLUS_1,): -1}, style) == fraction
    assert printing.recurrence({(1,): 1, (M_PLUS_1,): 1}, M_PLUS_1, style) == recurrence


@pytest.mark.parametrize("style", ["sympy", "pari", "mathematica", "oeis"])
def test_random_formulas_in_m_mean_what_they_say(style):
    chance = random.Random(style)

    def quantity(choices):
        coefficients = chance.choices(choices, k=chance.randint(1, 3))
        return Formula.of(*coefficients), sum(sympy.Rational(c) * m**power for power, c in enumerate(coefficients))

    for _ in range(15):
        terms, expected = {}, {}
        for _ in range(3):
            (a, true_a), (b, true_b) = quantity([0, 1, 2]), quantity([0, 1, Fraction(1, 2)])
            terms[a, b], true_c = quantity([-2, -1, 0, 1, Fraction(3, 2)])
            expected[a, b] = true_c * x**true_a * y**true_b
        found = sympy.sympify(printing.fraction(terms, [1, M], style))
        point = {m: 4, x: 3, y: 25}
        assert found.subs(point) == (sum(expected.values()) / (1 + m * x)).subs(point)


def test_a_letter_does_not_join_an_exponent():
    assert printing.polynomial({(M, 1): 1, (1, M): M}) == "x^(m)y + m*xy^m"
