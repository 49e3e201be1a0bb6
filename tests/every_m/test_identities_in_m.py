"""Identities for every m: true ones of many kinds, false ones, the translation into series, and the certificates."""

import json
import math
import random
import re
from copy import deepcopy
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest

from automata.api import Side, build, prove
from automata.api.proving import sequences_of
from automata.claims.identities.two_sided import Budget
from automata.claims.proving import Prover
from automata.every_m.certificates.goal import Goal, Proportion
from automata.every_m.checker.fractions_in_m import FractionInM
from automata.every_m.checker.identities.box_series import series_of_sum
from automata.every_m.checker.identities.fraction_terms import fixed_series
from automata.every_m.checker.identities.index_forms import J, N
from automata.every_m.checker.identities.known_facts import Knowledge, Premises
from automata.every_m.checker.identities.meanings_in_m import MeaningsInM
from automata.every_m.checker.identities.region_boxes import Stride
from automata.every_m.checker.identities.whole_identity import Derivation
from automata.every_m.m_values import crossing
from automata.language.affine import ONE, ZERO, Affine, M, OutsideError
from automata.paper.identities import IDENTITIES
from automata.support.clock import Clock
from automata.support.errors import CertificateError, InputError
from automata.support.limits import DEFAULT_LIMITS as LIMITS
from automata.support.workers import ALONE
from tests.helpers.every_m import AMPLE, assert_compiles, at, checked, cvc5_answers, flat
from tests.helpers.oracles import ROOT

S = ("s = compositions(1,m+2)",)
COMBS = (*S, "A = tilings(h,C)", "mu = mixed(h,C)", "M = metatiles(h,C)", "P = permutations(-2,-1,m)")
COLOURED = ("s(n) = m*s(n-1) + s(n-2) + delta(n,0)",)


def proved(claim, let=(), m="all"):
    return prove(claim, let, m=m, timeout=AMPLE)


@pytest.mark.parametrize(
    ("claim", "let", "m"),
    [
        ("A(n) = s(n)^2", COMBS, "all"),
        ("A(n) = delta(n,0) + Sum_{l=1..n} M(l)*A(n-l)", COMBS, "all"),
        ("P(n) = 0 for n = 1..m", COMBS, "all"),
        ("mu(n) = 0 for n = 0..2m+2\nmu(2m+3) = 2", ["mu = mixed(c,C)"], "1.."),
        ("Sum_{k=0..n} s(k) = s(n+m+2) - 1", S, "all"),
        ("Sum_{k=0..n} s(k*(m+2)) = s(n*(m+2)+1)", S, "all"),
        ("Sum_{k=0..n} s(k*(m+2)+j) = s(n*(m+2)+j+1) for n >= 0, j = 0..m", S, "all"),
        ("s(n) = Sum_{k=0..floor(n/(m+2))} binomial(n-(m+1)*k, k)", S, "all"),
        ("s(n+1)^2 - s(n)^2 = s(n-m-1)*(s(n+1) + s(n))", S, "all"),
        ("Sum_{k=0..n} (s(k)^2 + 2*s(k)*s(k+m+1)) = s(n+m+2)^2 - 1", S, "all"),
        ("s(2m+4) = m + 5", S, "all"),
        ("m*Sum_{k=0..n} s(k)^2 = s(n)*s(n+1)", COLOURED, "1.."),
        ("s(n)^2 - s(n-1)*s(n+1) = (-1)^n", COLOURED, "1.."),
        (
            "A(n) = s(n)^2",
            ["A = tilings(h,C)", "s(n) = s(n-1) + s(n-m-2) for n >= m+2, s(n) = 1 for n = 0..m+1"],
            "all",
        ),
        ("A(n) = s(n)^2", ["A = tilings(h,C)", "s = 1/(1 - x - x^(m+2))"], "all"),
        ("A(2n+1) = s(n)*s(n+1)", [*S, "A = tilings(1,1(01)^(m+1); slots=1)"], "all"),
        ("S(m*n+j) = F(n+2)^(m-j)*F(n+3)^j for n >= 0, j = 0..m-1", ["S = subsets(m)"], "all"),
        ("S(n) = P(n+m)", ["S = subsets(m)", "P = permutations(-m,0,m)"], "all"),
        ("P(n) = c(n)^2", ["c = compositions(m,2m)", "P = permutations(-2,m-2,2m-2)"], "3.."),
        (
            r"(s_n^{(1,m+2)})^2=\delta_{n,0}+\sum_{l=1}^n(\mu_l^{(1,m+2)}+\delta_{l,1}+\delta_{l,m+2})(s_{n-l}^{(1,m+2)})^2",
            (),
            "all",
        ),
        ("F(n+m) = F(m)*F(n+1) + F(m-1)*F(n)", (), "all"),
        ("F(2n) = F(n)*L(n)", (), "3.."),
    ],
)
def test_a_true_identity_is_proved(claim, let, m):
    proof = proved(claim, let, m)
    assert proof.outcome == "proved", proof.reason


def test_a_claim_with_no_range_is_given_its_first_n():
    assert proved("M(n) = mu(n)", COMBS).claim == "M(n) = mu(n) for every n >= m + 3"


def test_the_values_that_make_no_sense_are_left_out_only_by_all():
    let = ["c = compositions(1..m)"]
    text = flat(proved("c(n) = 2*c(n-1) - c(n-m-1)", let))
    assert "makes no sense at m = 0" in text and "Proved for every m ≥ 1" in text
    with pytest.raises(InputError, match="m = 0"):
        proved("c(n) = 2*c(n-1) - c(n-m-1)", let, "0..")
    with pytest.raises(InputError, match=r"At m = 9: .* divides by zero"):
        proved("b(n) = c(n) for n >= 0", [*let, "b = (m-9)*(1-x)/((m-9)*(1-2x+x^(m+1)))"], "1..")
    with pytest.raises(InputError, match="t is not defined"):
        proved("t(n) = c(n)", let)


def test_a_digraph_may_stand_for_a_sequence():
    let = {"f": build("square,domino"), "P": "permutations(-2,m-2,2m-2)"}
    assert checked(proved("P(m*n) = f(n)^2", let, "3..").to_dict())


@pytest.mark.parametrize(
    ("error", "m", "n"),
    [
        ("delta(m,1000)*delta(n,5)", 1000, 5),
        ("delta(n,m+5)*delta(n,1005)", 1000, 1005),
        ("iverson(m > 300)", 301, 1),
        ("iverson(n > m)*iverson(n < 2m - 40)", 42, 43),
        ("delta(n,m+7) - delta(n,7)", 1, 7),
        ("delta(n,5000)", 0, 5000),
    ],
)
def test_a_claim_that_fails_late_is_false_with_its_m_and_n(error, m, n):
    proof = proved(f"s(n) = s(n-1) + s(n-m-2) + {error} for n >= 1", S)
    assert (proof.outcome, proof.counterexample) == ("false", {"m": m, "n": n})
    assert proof.actual != proof.predicted


def test_a_large_m_that_cannot_be_settled_leaves_the_claim_undecided(cli):
    outcome = cli("prove 'P(n) = delta(m,10^6) for n = 1..m' --let 'P = permutations(-2,-1,m)' --m all --max-nodes 500")
    assert outcome.status == 3 and "was not settled by itself" in flat(outcome.out)


def test_what_is_outside_the_method_is_undecided_with_the_values_that_were_proved():
    proof = proved("s(n)*floor(n/2) = (s(n-1) + s(n-m-2))*floor(n/2)", S)
    assert (proof.outcome, proof.singly[:3]) == ("undecided", (0, 1, 2))
    assert "floor(n/2)" in proof.reason


# The translation into series, against plain sums


def compositions(parts):
    @cache
    def count(n):
        return int(n == 0) + sum(colours * count(n - part) for part, colours in parts if part <= n)

    return count


class RandomFormula:
    """A formula that is both a claim's text and Python."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.has_j = seed % 3 == 0
        self.text, self.python = self.formula([], self.random.choice([0, 1, 1, 2]))

    def constant(self):
        return f"({self.random.choice([0, 0, 1, -1])}*m{self.random.randint(-2, 2):+})"

    def index(self, letters):
        forms = ["(m+2)*n+j", "j"] if self.has_j else ["n"]
        for k in letters[-1:]:
            forms = [k, f"(m+2)*{k}+j"] if self.has_j else [k, f"n-{k}", f"n-(m+1)*{k}"]
        if len(letters) > 1:
            forms = ["i", "(m+2)*k+j-i"] if self.has_j else ["i", "k-i", "n-k", "n-k-i"]
        return f"{self.random.choice(forms)}+{self.constant()}"

    def formula(self, letters, depth):
        choice = self.random.choice
        if depth:
            k = "i" if letters else "k"
            first, last = choice(["0", self.constant()]), choice(["n", self.index(letters), self.constant()])
            text, python = self.formula([*letters, k], depth - 1)
            return f"(Sum_{{{k}={first}..{last}}} ({text}))", f"sum({python} for {k} in range({first}, {last}+1))"
        shapes = ["s(%s)", "s(%s)", "t(%s)", "(%s)", "delta(%s,0)", "iverson(%s>=1)", "iverson(%s<2)"]
        text = "*".join(choice(shapes) % self.index(letters) for _ in range(choice([1, 2])))
        return text, text

    def value(self, m, n, j):
        return eval(self.python, {"m": m, "n": n, "j": j} | _functions(m))


@cache
def _functions(m):
    sequences = {"s": compositions(((1, 1), (m + 2, 1))), "t": compositions(((1, m), (2, 1)))}
    return sequences | {"delta": lambda a, b: int(a == b), "iverson": int}


def sequences_called(let):
    return sequences_of(let, ["m"], Budget(LIMITS, Clock(math.inf)), ALONE)


def test_the_series_of_a_random_formula_has_its_values_as_coefficients():
    sequences = sequences_called([*S, "t = compositions(m*1,2)"])
    compared = 0
    for seed in range(70):
        formula = RandomFormula(seed)
        known = Knowledge(Premises({}), sequences.budget)
        ((_, equation),) = Prover(sequences, {"m": []}).equations(f"{formula.text} = s(n) for n >= 0").value
        stride = Stride(M + 2, ZERO) if formula.has_j else None
        try:
            summands = MeaningsInM(sequences, known).expander({"n": N, "j": J}).summands(equation.left)
            fraction = series_of_sum(summands, ZERO, known, stride).fraction
        except OutsideError:
            continue
        if not fraction:
            continue
        compared += 1
        threshold = max([1, *map(crossing, known.assumed.conditions)])
        for m in (threshold, threshold + 6):
            step, count = (m + 2, 4) if stride else (1, 2 * m + 8)
            own = fraction.at(m=m)
            lead = max([0, *(-int(term.exponent.constant) for term in own.numerator)])
            terms = fixed_series(own * FractionInM.power(Affine.of(lead))).terms(lead + step * count)[lead:]
            assert terms == [formula.value(m, n, j) for n in range(count) for j in range(step)], formula.text
    assert compared > 20


# The paper's identities, and certificates


def saved():
    return json.loads((ROOT / "tests" / "saved" / "1.2.0-identity-for-every-m.json").read_text())


THEOREMS = {"3": ("h,C", "-2,-1,m", ONE, 2 * ONE), "4": ("c,C", "-2,m-1,m", 2 * M + 3, 2 * M + 3)}


def changes(claim):
    """The claim with one number raised, one sign turned or one m left out."""
    formula, ranges = claim.split(" for ")
    for found in re.finditer(r"(?<!\^)[0-9]|[-+]|\bm\b", formula):
        new = {"-": "+", "+": "-", "m": "0"}.get(found[0]) or str(int(found[0]) + 1)
        yield f"{formula[: found.start()]}{new}{formula[found.end() :]} for {ranges}"


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("number", ["3.4", "3.5", "3.6", "3.7", "4.5", "4.6"])
def test_with_one_symbol_changed_the_algebra_passes_only_what_is_still_true(number):
    """The algebra is asked directly, since a counterexample at a small m would otherwise hide a fault in it."""
    stated = IDENTITIES[number]
    sequences = sequences_called(stated.let)
    tiles, moves, shift, first = THEOREMS[number[0]]
    theorem = Goal(Side(tiles, of="mixed"), Side(moves, "W"), Proportion(Fraction(2), shift, first))
    premises = Premises({}, (theorem,), (Side(tiles),))

    def passes(claim):
        ((_, equation),) = Prover(sequences, {"m": []}).equations(claim).value
        try:
            return bool(Derivation(equation, sequences, premises, None).run())
        except (CertificateError, OutsideError):
            return False

    assert passes(stated.claim)
    changed = random.Random(number).sample(list(changes(stated.claim)), 5)
    passed = list(filter(passes, changed))
    assert len(passed) < len(changed)
    assert all(prove(claim, stated.let, m=4) for claim in passed)


def test_the_saved_proof_names_its_facts_and_is_written():
    proof = checked(saved())
    text = flat(proof)
    for fact in ("A(n) = s(n)^2", "A(x) (1 − x − x^{m+2} − μ(x)) = 1", "μ(n) = 2 P(n − 1)", "P(x; m + 1) = 1"):
        assert fact in text
    assert proof.to_smtlib().count("(check-sat)") > 100
    assert_compiles(proof)


CERTIFICATE = "equations 0 certificate"
RELATION = f"{CERTIFICATE} relations 0"


@pytest.mark.parametrize(
    ("path", "key", "value"),
    [
        ("equations 0", "certificate", None),
        (CERTIFICATE, "threshold", 0),
        (CERTIFICATE, "valid_from", "0"),
        (CERTIFICATE, "rows", []),
        (CERTIFICATE, "relations", []),
        (f"{CERTIFICATE} rows 0", "of", "mixed"),
        (f"{CERTIFICATE} rows 0", "tiles", "h,c"),
        (f"{RELATION} claim", "factor", "1"),
        (f"{RELATION} claim", "shift", "2"),
        (f"{RELATION} claim", "valid_from", "0"),
        (f"{RELATION} right", "W", "-2,-1,m+1"),
        (RELATION, "method", "same sides"),
        (f"{RELATION} isomorphism image 0", "value", "1"),
        ("", "let", ["s = compositions(1,m+3)", "P = permutations(-2,-1,m)"]),
        ("", "identity", IDENTITIES["3.4"].claim.replace("2*Sum", "3*Sum")),
        ("", "identity", IDENTITIES["3.4"].claim.replace("delta(n,0)", "delta(n,0) + delta(m,1000)")),
    ],
)
def test_a_damaged_certificate_is_rejected(path, key, value):
    data = deepcopy(saved())
    at(data, path)[key] = value
    assert checked(data).outcome == "false"


@pytest.mark.parametrize(("key", "value"), [("identity", "A(n) = s(n)^2 + delta(m,1)"), ("m", "1..")])
def test_the_values_below_the_threshold_are_checked_again(key, value):
    data = proved("A(n) = s(n)^2 + delta(m,1)*delta(n,-1)", COMBS).to_dict()
    assert checked(data).singly == (0, 1)
    assert checked(data | {key: value}).outcome == "false"


def test_a_closed_form_is_a_fact_with_a_proof_of_its_own():
    data = proved("P(n) = P(n-1) + P(n-m-1)", ["P = permutations(-1,0,m)"], "1..").to_dict()
    assert checked(data)
    early = deepcopy(data)
    at(early, CERTIFICATE)["valid_from"] = "0"
    at(data, f"{CERTIFICATE} closed_forms 0 forms 0 residues 0 systems 0 stretches 0")["series"] = "1/(1 - x - x^m)"
    assert checked(early).outcome == checked(data).outcome == "false"


def test_the_command_writes_each_kind_of_file(cli):
    line = "prove 'A(n) = s(n)^2' --let 'A = tilings(h,C)' --let 's = compositions(1,m+2)' --out a.json --out a.smt2"
    refused = cli(line, "--m", 3)
    assert refused.status == 2 and "--m all" in refused.err
    assert cli(line, "--m", "all").out.endswith("Wrote a.json\nWrote a.smt2\n")
    assert set(cvc5_answers(Path("a.smt2").read_text())) == {"unsat"}
    assert "Proved for every m ≥ 0" in cli("check --certificate a.json --out a.tex").out
