"""The series of random formulas against their terms, which plain Python works out."""

import random

import pytest

from automata.api import GeneratingFunction, prove
from automata.claims.identities import comparison
from tests.helpers.formulas import (
    LET,
    absorbing_sum,
    atom,
    binomial_sum,
    double_binomial_sum,
    formula,
    function_of,
    rounded_power,
)

KNOWN = 14


@pytest.fixture(autouse=True)
def unchecked(monkeypatch):
    """Without the product's own check, a wrong series would show here as a wrong verdict."""
    monkeypatch.setattr(comparison, "_check", lambda *_: None)


def decided_by_series(text, code):
    """Claim that a formula is its first terms and then 0. That must fail at the first later term that is not 0."""
    value = function_of(code)
    known = GeneratingFunction([value(n) for n in range(KNOWN)], [1])
    verdict = prove(f"{text} = g(n) for n >= 0", LET | {"g": known})
    later = next((n for n in range(KNOWN, KNOWN + 12) if value(n)), None)
    if later is None:
        assert verdict.outcome != "false" or verdict.first_failure >= KNOWN + 12, text
    else:
        assert (verdict.first_failure, verdict.actual, verdict.predicted) == (later, value(later), 0), text
    assert "disagree" not in str(verdict), text
    return verdict.holds or verdict.valid_from is not None or "infinitely many" in str(verdict)


@pytest.mark.parametrize("seed", range(40))
def test_sums_products_and_residues(seed):
    assert decided_by_series(*formula(random.Random(seed), "n", 2 + seed % 4 // 3))


def test_binomial_sums():
    rng = random.Random(1)
    assert sum(bool(decided_by_series(*binomial_sum(rng))) for _ in range(24)) >= 12


@pytest.mark.parametrize(("kind", "least"), [(absorbing_sum, 5), (rounded_power, 12), (double_binomial_sum, 3)])
def test_absorbed_divisors_rounded_powers_and_double_sums(kind, least):
    rng = random.Random(2)
    assert sum(bool(decided_by_series(*kind(rng))) for _ in range(12)) >= least


@pytest.mark.parametrize("seed", range(8))
def test_two_letters(seed):
    """A formula in two letters equals itself with its factors turned round, and not with one term more."""
    rng = random.Random(seed)
    (one, code), (other, _) = atom(rng, "nk"), atom(rng, "nk")
    n, k = rng.randint(0, 30), rng.randint(0, 30)
    assert prove(f"{one}*(1 + {other}) = {other}*{one} + {one} for n >= 0, k >= 0", LET)
    verdict = prove(f"{one} = {one} + delta(n,{n})*delta(k,{k}) for n >= 0, k >= 0", LET)
    assert (verdict.counterexample, verdict.actual) == ({"n": n, "k": k}, function_of(code, "nk")(n, k))
