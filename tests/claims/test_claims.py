"""Claims as the OEIS and our own commands print them, and formulas that other programs must read."""

import random
import shutil
import subprocess
from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from automata.api import AutomataError, GeneratingFunction, InputError, LimitError, Limits, SignatureVerdict, build
from automata.series import printing
from tests.helpers.oracles import recurrent

# 1, 0, 0, 1, 0, 1, 1, 1, 2, 2, 3, 4, 5, ...
PADOVAN = GeneratingFunction((1, 0, -1), (1, 0, -1, -1))
# 5, then the Fibonacci numbers 0, 1, 1, 2, ...: the recurrence holds only from n = 3.
LATE = GeneratingFunction((5, -5, -4), (1, -1, -1))
TRIANGULAR = GeneratingFunction((0, 1), (1, -3, 3, -1))


@pytest.mark.parametrize(
    "text",
    [
        "0,1,1",
        "signature (0,1,1)",
        "Signature: (0, 1, 1).",
        '%H A000931 <a href="/index/Rec#order_03">Index entries for linear recurrences</a>, signature (0,1,1).',
        "a(n) = a(n-2) + a(n-3)",
        "a(n)=a(n−2)+a(n−3) for n ≥ 3",
        "Empirical: a(n) = a(n-2) + a(n-3) for n > 5.",
        "Conjecture: a(n) = a(n-2) + a(n-3) for n>2. - _A. N. Other_, Jan 01 2019",
        "a(n) = a(n-2) + a(n-3), n > 2. - A. N. Other, Jan 01 2019",
        "a(n) = a(n-2) + a(n-3). [_A. N. Other_, Jan 01 2019]",
        "a(n+3) = a(n+1) + a(n) for n >= 0",
        "a(n) - a(n-1) - a(n-5) = 0 for n > 4",
        "For n > 2, a(n) = a(n-2) + a(n-3).",
        "a(0)=1, a(1)=a(2)=0; a(n) = a(n-2) + a(n-3).",
        "a(n) = a(n-2) + a(n-3) with a(0) = 1, a(1) = 0 and a(2) = 0",
        "a(n) = a(n-2) + a(n-3) + δ(n,0) - δ(n,2)",
        "a(n) = a(n-1) for 6 <= n <= 7",
        "a(n) = a(n-1) for n >= 6 and n <= 7",
        "Signature 0,1,1 (order 3)",
        r"a_n = a_{n-2} + a_{n-3} \quad (n \ge 3)",
        "G.f.: (1-x^2)/(1-x^2-x^3).",
        "Empirical g.f.: (x-1)*(x+1) / (x^3+x^2-1). - _A. N. Other_, Feb 03 2015",
        "O.g.f.: 1 + z^3/(1 - z^2 - z^3)",
        "G.f. A(x) = (1-x)(1+x)/(1-x²-x³)",
        r"$\frac{1 - x^{2}}{1 - x^{2} - x^{3}}$",
        "Conjectures from _A. N. Other_, Mar 04 2018: (Start)\nG.f.: (1-x^2)/(1-x^2-x^3).\n"
        "a(n) = a(n-2) + a(n-3) for n>2.\n(End)",
    ],
)
def test_true_claims(text):
    assert PADOVAN.prove(text).holds


@pytest.mark.parametrize(
    ("gf", "text", "failure"),
    [
        (PADOVAN, "a(n) = a(n-2) + 2*a(n-3) for n > 5.", (6, 2, 1)),
        (PADOVAN, "a(n) = a(n-2) + a(n-3) for n > 1", (2, 1, 0)),
        (PADOVAN, "a(n) = a(n-1) for 6 <= n <= 8", (8, 1, 2)),
        (PADOVAN, "a(n) = a(n-2) + a(n-3) with a(0)=1, a(1)=1, a(2)=0", (1, 1, 0)),
        (PADOVAN, "a(n) = a(n-2) + a(n-3) + δ(n,0)", (2, 1, 0)),
        (PADOVAN, "G.f.: 1/(1-x^2-x^3).", (2, 1, 0)),
        (PADOVAN, "G.f.: (1-x^2)/(1-x^2-x^3) + x^40", (40, 13582, 13581)),
        (PADOVAN, "G.f.: (1-x^2)/(1-x^2-x^3).\na(n) = a(n-1) + 1/2 for n > 3", (4, Fraction(3, 2), 0)),
        (LATE, "a(n) = a(n-1) + a(n-2) for n > 1", (2, 5, 1)),
        (LATE, "a(n) = a(n-1) + a(n-2) for all n", (2, 5, 1)),
        (LATE, "a(n+2) = a(n+1) + a(n) for n >= 0", (2, 5, 1)),
        (LATE, "a(n) = a(n-1) + a(n-2), a(0)=5, a(1)=0", (2, 5, 1)),
        (TRIANGULAR, "a(n+1) = a(n) + n for n >= 0", (1, 0, 1)),
    ],
)
def test_false_claims(gf, text, failure):
    verdict = gf.prove(text)
    assert (verdict.holds, verdict.first_failure, verdict.predicted, verdict.actual) == (False, *failure)
    assert "Proved" not in str(verdict)


def test_a_range_is_part_of_the_claim():
    assert LATE.prove("a(n) = a(n-1) + a(n-2)").valid_from == 3
    assert LATE.prove("a(n) = a(n-1) + a(n-2) for n > 2")
    assert "does hold for every n >= 3" in str(LATE.prove("a(n) = a(n-1) + a(n-2) for n >= 2"))


@pytest.mark.parametrize(
    "text", ["a(n) = n*(n+1)/2 for n >= 0", "a(n+1) = a(n) + n + 1", "a(n) = 2a(n-1) - a(n-2) + 1"]
)
def test_a_polynomial_in_n(text):
    assert TRIANGULAR.prove(text) and not PADOVAN.prove(text)


def test_a_stated_order_is_part_of_the_claim():
    assert str(PADOVAN.prove("Signature 0,1,1 (order 7)")) == "False: this signature has order 3, not 7."


def test_a_late_term_is_reached_within_the_limits():
    fibonacci = recurrent([1, 1], [1, 1], 3001)
    gf = build("square,domino", limits=Limits(max_order=1000, max_memory=10**7)).gf()
    verdict = gf.prove("a(n) = a(n-2000) for n >= 3000")
    assert (verdict.first_failure, verdict.predicted, verdict.actual) == (3000, fibonacci[1000], fibonacci[3000])
    with pytest.raises(LimitError, match="--max-order"):
        gf.prove("a(3000) = 1")
    assert build("square", limits=Limits(max_order=10**5)).gf().prove("a(60010) = 1")
    with pytest.raises(LimitError, match="--max-memory"):
        build("square,domino", limits=Limits(max_memory=10**6)).gf().prove("a(n) = a(n-200000)")


def test_a_growth_rate_is_checked_to_its_digits():
    assert PADOVAN.prove("Growth rate 1.3247") and not PADOVAN.prove("Growth rate 1.3248")


def test_two_brackets_after_a_slash_get_a_note():
    with pytest.warns(UserWarning, match="divisors"):
        assert TRIANGULAR.prove("x/(1-x)(1-x)^2")


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("", "no claim"),
        ("a(3)", "no equation"),
        ("a(n) = a(n-2) + a(n-3), except at 7", "Expected"),
        ("a(n) = a(n-2) + a(n-3) - Fibonacci", "Expected"),
        ("a(n) = a(n-1) for 5 <= n <= 4", "empty"),
        ("T(n,k) = T(n-1,k)", "add --by"),
        ("E.g.f.: 1/(1-x)", "ordinary"),
        ("G.f.: 1/x", "pole"),
        ("G.f.: 1/(x-x)", "zero"),
    ],
)
def test_what_is_not_understood_is_never_passed_over(text, advice):
    with pytest.raises(InputError, match=advice):
        PADOVAN.prove(text)


@pytest.mark.parametrize(
    ("text", "outcome"),
    [
        ("a(n) = a(n-2) + a(n-3) for n even", "proved"),
        ("a(n) = a(n-2) + a(n-3) - A000045(n)", "false"),
        ("a(2*n) = a(n)", "false"),
        ("n*a(n) = a(n-1)", "false"),
        ("a(n) = 2^n", "false"),
        ("G.f.: sqrt(1-x)", "undecided"),
    ],
)
def test_what_is_no_linear_recurrence_is_not_taken_for_one(text, outcome):
    assert PADOVAN.prove(text).outcome == outcome


@pytest.mark.parametrize(
    "text", ["x^1000000000", "(1+x)^300000", "9^999999999999*x", "a(n) = a(n-10^12)", "a(n) = 0 for n > 99999999999"]
)
def test_a_huge_claim_is_refused(text):
    with pytest.raises(LimitError):
        PADOVAN.prove(text)


@given(st.lists(st.sampled_from([*"an()x-+*/^=,;.0123 δ_{}[]", " for n > ", "G.f.:", "a(n)", r"\frac"]), max_size=16))
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_any_text_gives_a_verdict_or_an_error(pieces):
    try:
        verdict = PADOVAN.prove("".join(pieces))
    except AutomataError as error:
        assert str(error)
    else:
        if isinstance(verdict, SignatureVerdict) and not verdict:
            assert verdict.actual == PADOVAN.terms(verdict.first_failure)[-1] != verdict.predicted


@pytest.mark.parametrize("seed", range(12))
def test_every_format_reads_back(seed):
    generator = random.Random(seed)
    pool = [-2, -1, 0, 1, 3, *[Fraction(1, 2), Fraction(-2, 3)] * (seed % 2)]
    signature = [*generator.choices(pool, k=generator.randrange(4)), 1]
    gf = GeneratingFunction((generator.choice([1, Fraction(5, 3)]),), (1, *(-c for c in signature)))
    assert gf.terms(9) == recurrent(signature, [0] * 4 + [gf.numerator[0]], 14)[4:]
    for text in (*map(gf.format, printing.STYLES), gf.recurrence(), gf.recurrence("latex")):
        assert gf.prove(text) and not PADOVAN.prove(text)


def long_fraction(order):
    generator = random.Random(order)
    return [generator.randint(1, 9) for _ in range(order)], [1, *(generator.randint(1, 9) for _ in range(order))]


def test_sympy_reads_many_terms_and_long_coefficients():
    coefficients = [10**5000, *long_fraction(510)[0]]
    text = printing.polynomial(coefficients, "sympy")
    terms = sympy.sympify(text).as_coefficients_dict()
    assert [terms[sympy.Symbol("x") ** k] for k in range(len(coefficients))] == coefficients
    assert GeneratingFunction(tuple(coefficients), (1,)).prove(text)


def test_python_reads_the_highest_order():
    """sympy hands its text to Python's compiler, which is what a long flat sum defeats."""
    above = long_fraction(30_000)[0]
    assert eval(printing.polynomial(above, "sympy"), {"x": -1}) == sum(above[::2]) - sum(above[1::2])


@pytest.mark.skipif(not shutil.which("gp"), reason="Needs PARI's gp")
def test_gp_reads_the_highest_order():
    above, below = long_fraction(30_000)
    script = f"f = {printing.fraction(above, below, 'pari')}; print(subst(f, x, 1) * {sum(below)})"
    printed = subprocess.run(["gp", "-qf", "-s", "200M"], input=script, capture_output=True, text=True, check=True)
    assert printed.stdout.split() == [str(sum(above))]


def test_a_long_form_for_gp_reads_back():
    gf = GeneratingFunction(*map(tuple, long_fraction(600)))
    assert "Polrev" in gf.format("pari") and gf.prove(gf.format("pari"))


def test_the_index_line_comes_plain_and_linked():
    plain, linked = PADOVAN.format("oeis").splitlines()[2:]
    assert plain == "Index entries for linear recurrences with constant coefficients, signature (0,1,1)."
    assert linked == '<a href="/index/Rec#order_03">' + plain.replace(", sig", "</a>, sig")
