"""Formulas as numbers and as formulas in m, against Python's own arithmetic."""

import random
import re
from fractions import Fraction

import pytest

from automata.api import InputError, LimitError
from automata.language.affine import OutsideError, affine
from automata.language.numbers import parse_number
from automata.language.parser import Parser
from automata.language.scanner import Scanner


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("4*2^-1", 2),
        ("2^3^2", 512),
        ("-2^2", -4),
        ("6/2(1+2)", 9),
        ("1/2m", Fraction(3, 2)),
        ("2m(m+1)", 24),
        ("1_000 + 2.5e2 + 5e-1", Fraction(2501, 2)),
        (r"2^{m}\cdot\frac{1}{2}", 4),
        (r"\frac12^2", Fraction(1, 4)),
        (r"3^2\frac{1}{m}", 3),
        ("10³ − 1½", Fraction(1997, 2)),
        ("floor(7/2) + ceil(7/2) + round(5/2) + |-1|", 11),
        ("-7 mod 3", 2),
        ("5! / binomial(5,2) + sqrt(9/4)", Fraction(27, 2)),
    ],
)
def test_a_number(text, value):
    assert parse_number(text, m=3) == value


def random_text(generator, depth):
    if not depth:
        return generator.choice(["m", "1", "2", "3", "7"])
    left, right = random_text(generator, depth - 1), random_text(generator, depth - 1)
    forms = ["{}+{}", "{}-{}", "{}*{}", "{}/{}", "({})*({})", "({})/({})", "(-{})-({})", "({})^2*{}", "({})^-1+{}"]
    return generator.choice(forms).format(left, right)


def test_random_arithmetic_is_pythons_and_a_formula_in_m_agrees():
    generator = random.Random(1)
    forms = 0
    for _ in range(300):
        text = random_text(generator, generator.randint(1, 3))
        code = re.sub(r"\d", r"Fraction(\g<0>)", text).replace("^", "**")
        try:
            value = eval(code, {"Fraction": Fraction, "m": Fraction(5)})
        except ZeroDivisionError:
            with pytest.raises(InputError, match="divides by zero"):
                parse_number(text, 5)
            continue
        assert parse_number(text, 5) == value
        scanner = Scanner(text)
        try:
            form = affine(Parser(scanner).formula(), scanner)
        except OutsideError:
            assert "m" in text
            continue
        assert form([5]) == value
        forms += not form.fixed
    assert forms > 30


@pytest.mark.parametrize(
    ("text", "advice", "column"),
    [
        ("1 + m", "Give its value with --m", 4),
        ("4/(1-1)", "divides by zero", 2),
        ("0^-1", "divides by zero", 0),
        ("2^(1/2)", "whole number", 3),
        ("2*(3", "Expected '\\)'", 4),
        ("2 + x", "Expected a number", 4),
        ("3 4", "Did not expect '4'", 2),
        ("sqrt(2)", "no fraction", 0),
        (r"2\frac12", "mixed number", 1),
    ],
)
def test_an_error_points_at_the_mistake(text, advice, column):
    with pytest.raises(InputError, match=advice) as caught:
        parse_number(text)
    assert str(caught.value).splitlines()[-1].index("^") - 4 == column


@pytest.mark.parametrize(
    "text",
    ["9^9^9", "2^-(10^9)", "1e999999999", "(10^9)!", "binomial(10^9,10^8)", "(3/2)^(10^6)", "2^(4*10^6)*2^(4*10^6)"],
)
def test_a_huge_number_is_refused(text):
    with pytest.raises(InputError, match="too large"):
        parse_number(text)


@pytest.mark.parametrize("text", ["(" * 51 + "1" + ")" * 51, "1^" * 99 + "1", "5 mod " * 99 + "2", r"\sqrt" * 99 + "1"])
def test_deep_nesting_is_refused(text):
    with pytest.raises(LimitError, match="--max-depth"):
        parse_number(text)
