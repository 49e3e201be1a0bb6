"""Identities as their authors print them, and the verdicts on them."""

import copy
import pickle
import re
from itertools import count
from pathlib import Path
from types import SimpleNamespace

import pytest

from automata.api import GeneratingFunction, InputError, LimitError, Limits, build, prove
from automata.claims.identities import summation
from automata.paper.identities import IDENTITIES
from automata.support import clock
from tests.helpers.formulas import fibonacci
from tests.helpers.published import FOLDER, needs_published, published

TRUE = [
    "Sum_{k=0..n} F(k)^2 = F(n)*F(n+1) for n >= 0",
    "F(n+1)*F(n-1) - F(n)^2 = (-1)^n for all n in Z",
    "F(n) = ((1+sqrt(5))^n - (1-sqrt(5))^n)/(2^n*sqrt(5)) for n >= 0",
    "F(n+k) = F(n)*F(k+1) + F(n-1)*F(k) for n >= 0, k >= 0",
    "F(n)^2 - F(n+r)*F(n-r) = (-1)^(n-r)*F(r)^2 for 0 <= r <= n",
    "F(n+1) = Sum_{k=0..floor(n/2)} binomial(n-k,k) for n >= 0",
    "F(2*n) = Sum_{k=0..n} binomial(n,k)*F(k) for n >= 0",
    "F(2*n)/F(n) = L(n) for n >= 1",
    "Jacobsthal(n) = floor((2^n+1)/3) for n >= 0",
    "Sum_{k=0..n} k^3 = (n*(n+1)/2)^2 for n >= 0",
    "Sum_{k=0..n} floor(k/2) = floor(n^2/4) for n >= 0",
    "Sum_{k=1..n} L(k)*F(n+k) = F(3*n+1) - F(n+1) + F(n)*((-1)^n - 1)/2 for n >= 0",
    "A000930(n) = Sum_{k=0..n} binomial(k,(n-k)/2)*(1+(-1)^(n-k))/2 for n >= 0",
    "F(n) mod 2 = 1 - delta(n mod 3, 0) for n >= 0",
    "Pell(n) = round((1+sqrt(2))^n/(2*sqrt(2))) for n >= 0",
    "L(n) = Sum_{k=0..floor(n/2)} n/(n-k)*binomial(n-k,k) for n >= 1",
    "Sum_{k=0..n} binomial(n,k)/(k+1) = (2^(n+1) - 1)/(n+1) for n >= 0",
    "tribonacci(n+2) = Sum_{k=0..n} Sum_{i=0..k} binomial(k,i)*binomial(i,n-k-i) for n >= 0",
    "L(n) = sqrt(5*F(n)^2 + 4*(-1)^n) for n >= 0",
    "Jacobsthal(n) = abs((1 - (-2)^n)/3) for n >= 0",
    "Product_{i=0..1} F(floor((n+i)/2)) = F(floor(n/2))*F(floor((n+1)/2)) for n >= 0",
    "Jacobsthal(n) = (2^n - cos(Pi*n))/3 for n >= 0",
    "n mod 3 = 1 - cos(2*Pi*n/3) - sin(2*Pi*n/3)/sqrt(3) for n >= 0",
    r"\sum_{k=0}^{n} \binom{n}{k} 2^k F_k = F_{3n} \quad (n \ge 0)",
]


@pytest.mark.parametrize("claim", TRUE)
def test_a_true_identity_is_proved_and_none_with_a_number_changed(claim):
    assert prove(claim).outcome == "proved"
    formula = re.split(r" for |\\quad", claim)[0]
    digits = [found.start() for found in re.finditer(r"(?<![\dA=])\d(?!\d|\.\.)", formula)]
    for at in digits[-2:]:
        changed = f"{claim[:at]}{int(claim[at]) + 1}{claim[at + 1 :]}"
        assert prove(changed).outcome != "proved", changed


@pytest.mark.parametrize(
    ("name", "number", "terms"),
    [
        ("Fibonacci", "A000045", [0, 1, 1, 2, 3, 5]),
        ("Lucas", "A000032", [2, 1, 3, 4, 7, 11]),
        ("Pell", "A000129", [0, 1, 2, 5, 12, 29]),
        ("Jacobsthal", "A001045", [0, 1, 1, 3, 5, 11]),
        ("tribonacci", "A000073", [0, 0, 1, 1, 2, 4, 7]),
        ("Padovan", "A000931", [1, 0, 0, 1, 0, 1, 1, 1, 2]),
        ("Narayana", "A000930", [1, 1, 1, 2, 3, 4, 6]),
    ],
)
def test_the_built_in_sequences_are_indexed_as_in_the_oeis(name, number, terms):
    let = {"t": GeneratingFunction(terms, [1])}
    assert prove(f"{name}(n) = {number}(n) = t(n) for n = 0..{len(terms) - 1}", let)


@pytest.mark.parametrize(
    ("claim", "fields"),
    [
        ("F(n) = F(n) + delta(n,5000) for n >= 0", {"first_failure": 5000, "valid_from": 5001, "actual": None}),
        ("F(n) = F(n) + delta(n,5000)", {"outcome": "proved", "valid_from": 5001}),
        ("2*n = 2*n + floor(n/997)", {"first_failure": 997, "actual": 1994, "predicted": 1995, "valid_from": None}),
        ("Sum_{k=5..n} k = n*(n+1)/2 - 10 for n >= 0", {"first_failure": 0, "predicted": -10, "valid_from": 4}),
        ("F(n) = Sum_{k>=0} binomial(n-k,k)", {"outcome": "false", "shift": 1}),
        ("F(n) = F(n-1) + F(n-2) for all n in Z", {"outcome": "proved"}),
        ("F(-n) = F(n) for all n in Z", {"outcome": "false"}),
        ("n^2 = n for n = 0..1", {"outcome": "proved"}),
        ("n^2 = n for n = 0..2", {"first_failure": 2}),
        ("F(n) = 2*F(n-1) for n >= 10^5", {"first_failure": 10**5}),
        ("F(2*n)/F(n) = L(n)", {"outcome": "proved", "valid_from": 1}),
        ("F(2*n)/F(n) = L(n) for n >= 0", {"outcome": "undecided", "valid_from": 1}),
        ("(n-900)/(n-900) = 1 for n >= 0", {"outcome": "undecided", "valid_from": 901}),
        ("(1+(-1)^n)/(1+(-1)^n) = 1", {"outcome": "undecided"}),
        ("0^(n-2) = 0", {"outcome": "proved", "valid_from": 3}),
        ("F(n) = F(n/2)*L(n/2) for n even", {"outcome": "proved"}),
        ("F(n) = F(n/2)*L(n/2) for n >= 0", {"outcome": "undecided"}),
        ("F(n*j) = F(n*j-1) + F(n*j-2) + delta(j,7) for n >= 0, j = 1..9", {"counterexample": {"n": 0, "j": 7}}),
        ("F(n+k) = F(n+k) + delta(n+k,3000)*delta(k,1000)", {"counterexample": {"n": 2000, "k": 1000}}),
        ("Sum_{k=0..n} binomial(n,k)^2 = binomial(2*n,n)", {"outcome": "undecided"}),
        ("Sum_{k=0..n} binomial(n,k)^2 = 2^n for n >= 0", {"first_failure": 2, "actual": 6, "predicted": 4}),
        ("Sum_{k=0..n} binomial(2*n,k) = 4^n/2 + binomial(2*n,n)/2 + delta(n,999)", {"outcome": "undecided"}),
        ("n! = n*(n-1)! for n = 1..9", {"outcome": "proved"}),
        ("Sum_{k=0..n} binomial(n,k)/(k+2) = (n*2^(n+1) + 1)/((n+1)*(n+2))", {"outcome": "undecided"}),
        ("L(n) = Sum_{k=0..n} n/(n-k)*binomial(n-k,k) for n >= 1", {"outcome": "undecided"}),
        ("L(n) = Sum_{k=0..n/2} n/(n-k)*binomial(n-k,k) for n >= 0", {"outcome": "undecided", "valid_from": 1}),
        ("L(n) = round(((1+sqrt(5))/2)^n)", {"outcome": "proved", "valid_from": 2}),
        ("L(n) = floor(((1+sqrt(5))/2)^n) for n >= 1", {"first_failure": 2, "valid_from": None}),
        ("10^9*L(n) = round(10^9*((1+sqrt(5))/2)^n)", {"outcome": "proved", "valid_from": 45}),
        ("floor((2+sqrt(13))^n) = floor((2+sqrt(13))^n)", {"outcome": "undecided"}),
        ("round(sqrt(F(n)^2 + F(n))) = F(n) + floor(n/150) for n >= 0", {"first_failure": 150}),
        ("sqrt((F(n) - 1000)^2) = 1000 - F(n) for n >= 0", {"first_failure": 17}),
        ("abs(n^2 - 90*n) = n^2 - 90*n", {"outcome": "proved", "valid_from": 90}),
        ("sqrt(n^2 + delta(n,900)) = n for n >= 0", {"outcome": "undecided"}),
        ("[n >= 0]*F(n) = F(n) for all integers n", {"first_failure": -1}),
        ("[k >= 0]*F(n+k) = F(n+k) for all integers n, k", {"outcome": "false"}),
        ("[k >= 0]*F(n+k) = F(n+k) for all integers n, k >= 0", {"outcome": "proved"}),
        ("2*sqrt(2)*Pell(n) = r1^n - r2^n, where r1 = 1 + sqrt(2), r2 = 1 - sqrt(2)", {"valid_from": 0}),
        ("L(n) = Lucas(floor(n/2)) for n >= 0", {"first_failure": 1}),
        ("sqrt((n-5)^2) = abs(n-5) for n >= 0", {"outcome": "proved"}),
        ("Sum_{k>=0} binomial(9*n,k) = 2^(9*n)", {"outcome": "proved"}),
        ("Sum_{k>=0} delta(k,5000) = 0", {"outcome": "undecided"}),
        ("F(10) = 56", {"actual": 55, "predicted": 56}),
        ("sqrt(2)^n = 2^floor(n/2) for n >= 0", {"first_failure": 1, "predicted": 1}),
    ],
)
def test_where_a_false_verdict_could_hide(claim, fields):
    verdict = prove(claim)
    if fields.get("actual", 0) is None:
        fields = fields | {"actual": fibonacci(verdict.first_failure)}
    assert {name: getattr(verdict, name) for name in fields} == fields


def test_the_verdict_says_which_conventions_mattered():
    assert "F(-1) = 1" in str(prove("F(n+1) = F(n) + F(n-1) for n >= 0"))
    assert "a half to be rounded up" in str(prove("round(-n/2) = -round(n/2)"))
    assert "takes" not in str(prove("F(n+1) = F(n) + F(n-1) for n >= 1"))
    counted = prove("c(n) = c(n-1) + c(n-2) for n >= 0", {"c": "compositions(1,2)"})
    assert (counted.first_failure, counted.valid_from) == (0, 1)
    assert "c(n) = 0 for n < 0" in str(counted)
    assert "holds if binomial(a, b) is 0" in str(prove("A000930(n) = Sum_{k=0..n} binomial(n-2*k,k) for n >= 0"))


def test_a_claim_about_large_n_is_not_refuted_by_a_negative_index():
    verdict = prove("c(n) = c(n-1) + c(n-3)", {"c": "compositions(1,2)"})
    assert (verdict.first_failure, verdict.actual, verdict.predicted) == (4, 5, 4)


def test_a_mistake_in_the_series_is_never_a_proof(monkeypatch):
    """With every sum lost in translation, the false claim that a sum is 0 has equal series."""
    monkeypatch.setattr(summation, "_summed_product", lambda *_: [])
    assert prove("Sum_{k=0..n} F(k) = 0 for n >= 0").outcome == "false"
    assert "disagree" in prove("Sum_{k=0..n} F(k) = Sum_{j=0..n} F(n-j) for n >= 0").reason


@pytest.mark.parametrize(
    ("definition", "terms"),
    [
        ("tilings(h,C)", [1, 1, 1, 4, 9, 16]),
        ("tilings(domino; rows=3, step=2)", [1, 3, 11, 41]),
        ("tilings(square,domino; --ring --offset 1)", [1, 3, 4, 7]),
        ("tilings(square,domino; by=domino, total)", [0, 0, 1, 2, 5]),
        ("metatiles(square,domino)", [0, 1, 1, 0]),
        ("mixed(h,C)", [0, 0, 0, 2, 2, 2]),
        ("permutations(-1..m)", [1, 1, 2, 3, 5]),
        ("subsets(m)", [1, 2, 3, 5, 8]),
        ("compositions(1,m+2)", [1, 1, 1, 2, 3, 4]),
        ("walks(triangle.txt; undirected, closed, from-any)", [3, 0, 6, 6]),
        ("x/(1 - x - x^(m+1))", [0, 1, 1, 2, 3]),
        ("b(n) = b(n-1) + 2*b(n-m-1) + delta(n,0)", [1, 1, 3, 5, 11]),
        ("b(n) = 2*b(n-1) + n, b(0) = 3", [3, 7, 16, 35]),
        ("b(n+2) = b(n+1) + b(n), b(1) = 1, b(2) = 3", [2, 1, 3, 4, 7]),
        ("b(0) = 1, b(n) = Sum_{k=0..n-1} b(k)*F(n-k) for n > 0", [1, 1, 2, 5, 12]),
        ("b(n) = binomial(2*n,n)", [1, 2, 6, 20]),
        ("A000129", [0, 1, 2, 5]),
    ],
)
def test_each_kind_of_definition(definition, terms):
    Path("triangle.txt").write_text("a b\nb c\nc a\n")
    let = {"b": definition, "t": GeneratingFunction(terms, [1])}
    assert prove(f"b(n) = t(n) for n = 0..{len(terms) - 1}", let, m=1)
    assert prove(f"b(n) = t(n) + delta(n,2) for n = 0..{len(terms) - 1}", let, m=1).first_failure == 2


@pytest.mark.parametrize(
    ("claim", "let", "message"),
    [
        ("b(n) = 1", [], "b is not defined"),
        ("Fibonaci(n) = 1", [], "Did you mean Fibonacci"),
        ("F(n) = r^n", [], "r is not defined"),
        ("F(n) = 1 for n = 5..2", [], "empty"),
        ("b(n) = 1", ["b(n) = b(n-1)^2, b(0) = 2"], "no linear recurrence"),
        ("b(n) = 1", ["b(n) = n*b(n-1), b(0) = 1"], "no linear recurrence"),
        ("b(n) = 1", ["b(n) = b(n-1) + b(n-2)"], "no initial values"),
        ("b(n) = 1", ["b(n) = b(n-1) + b(n-2) for n > 2, b(0) = 1, b(1) = 1"], "no initial value at the index 2"),
        ("b(n) = 1", ["b(n) = b(n-1) + c(n), b(0) = 1", "c(n) = c(n-1) + b(n-1), c(0) = 1"], "by each other"),
        ("b(n) = 1", ["b = 1/(1-x)", "b = 1/(1-2x)"], "defined twice"),
        ("b(n) = 1", ["b = tilings(h,C)"], "--m"),
        ("b(n) = 1", ["b = 1/(1-x^m)"], "--m"),
        ("b(n) = 1", ["b = tilings(domino; row=3)"], "Did you mean rows"),
        (r"P_n^{\{-1,m\}} = 1", [], "--m"),
    ],
)
def test_bad_input_names_the_cause(claim, let, message):
    with pytest.raises(InputError, match=message):
        prove(claim, let)


def test_limits_hold():
    with pytest.raises(LimitError, match="max-order"):
        prove("F(n)^100000 = F(n)^99999*F(n)")
    with pytest.raises(LimitError, match="max-digits"):
        prove("F(10^9) = 1")
    claim = "tribonacci(n)^6 = tribonacci(n)^3*tribonacci(n)^3"
    with pytest.raises(LimitError, match="max-order"):
        prove(claim, limits=Limits(max_order=20))
    with pytest.raises(LimitError, match="max-memory"):
        prove(claim, limits=Limits(max_memory=1000))
    assert prove(claim)
    assert "time ran out" in prove(claim, timeout=1e-9).reason


def test_the_library_takes_digraphs_and_series_and_the_result_travels():
    graph = build("h,C", m=1)
    verdict = prove("A(n) = s(n)^2", {"A": graph, "s": GeneratingFunction([1], [1, -1, 0, -1])})
    assert (verdict.exit_status, verdict.valid_from) == (0, 0)
    assert "$A_{n} = s_{n}^{2}$" in verdict._repr_latex_()
    assert r"\(A_{n} = s_{n}^{2}\)" in verdict._repr_html_()
    surd = prove("sqrt(2)^n = 1 for n >= 0")
    assert pickle.loads(pickle.dumps(surd)) == copy.deepcopy(surd) == surd
    assert surd.to_dict()["actual"] == "sqrt(2)"


def test_the_command(cli):
    squares = "prove 'A(n) = s(n)^2' --let 'A = tilings(h,C)' --let 's = compositions(1,m+2)'"
    assert cli(f"{squares} --m 0..2")[:2] == (0, "Proved: A(n) = s(n)^2 for every n >= 0 and m = 0..2.\n")
    wrong = cli(squares.replace("m+2", "2m+2"), "--m", "0..2", "--json")
    assert (wrong.status, wrong.json["counterexample"]) == (1, {"n": 3, "m": 1})
    assert cli("prove 'F(n) = round(n/2) + n!'").status == 1
    assert cli("prove '-F(n) = F(n-1) - F(n+1)'").status == 0
    assert cli("prove 'F(n+j) = F(n)' --for 'n >= 0, j = 0..m' --m 0").status == 0
    assert cli("prove 'F(n+j) = F(n)' --for 'n >= 0, j = 0..m' --m 1").status == 1


def test_a_file_of_definitions_and_claims(cli):
    Path("claims.txt").write_text(
        "# Dominoes on three rows\nD = tilings(domino; rows=3, step=2)\n\n"
        "D(n) = 4*D(n-1) - D(n-2)  # the recurrence\nD(n)^2 + 2 = D(n-1)*D(n+1) for n >= 1\nD(n) = 3^n\n"
    )
    result = cli("prove @claims.txt --json")
    assert (result.status, [line["outcome"] for line in result.json["lines"]]) == (1, ["proved", "proved", "false"])


ENTRY = """%I A999999
%S A999999 1,3,4,7,11,18
%O A999999 1,2
%F A999999 G.f. = x*(1 + 2*x)/(1 - x - x^2). - _Anonymous_
%F A999999 a(n) = F(n-1) + F(n+1), where F = A000045.
%F A999999 a(n) ~ phi^n.
%F A999999 a(1) = 1, a(2) = 3; thereafter a(n) = a(n-1) + a(n-2).
%F A999999 A999999(2*n) = a(n)^2 - 2*(-1)^n.
%F A999999 a(n) = A123456(n) + 1.
"""


@pytest.mark.parametrize("entry", [ENTRY, ENTRY.replace(" A999999 ", " ").replace("%I", "%I ")])
def test_each_line_of_an_entry_has_a_verdict(cli, entry):
    Path("entry.txt").write_text(entry)
    result = cli("gf --tiles square,domino --ring --prove @entry.txt --json")
    lines = result.json["lines"]
    assert [line["skipped"] for line in lines] == [False, False, True, False, False, True]
    assert [line["holds"] for line in lines] == [True, True, None, True, True, None]
    assert (result.status, result.err) == (3, "")
    other = cli("gf --tiles square,domino --prove @entry.txt")
    assert other.status == 1
    assert "The entry has a(2) = 3, and this sequence has 2" in other.err


def outcomes_in_entry(series, *lines, offset=0, name="A sequence.", **settings):
    keyed = [f"%N {name}", f"%O {offset},2", *(f"%F {line}" for line in lines)]
    verdict = prove("\n".join(keyed), {"a": series}, **settings)
    return ["skipped" if line["skipped"] else line["outcome"] for line in verdict.to_dict()["lines"]]


PELL = "x/(1 - 2x - x^2)"


@pytest.mark.filterwarnings("ignore:The (remark|sum|first)")
@pytest.mark.parametrize(
    "line",
    [
        "(2) a(n+1)^2 - a(n)*a(n+2) = (-1)^n;",
        "3. a(n+1)^2 - a(n)*a(n+2) = (-1)^n.",
        "In general, for n > k, a(n+1) = a(k+1)*a(n-k+1) + a(k)*a(n-k).",
        "a(n+1)^2 + a(n)^2 = a(2n+1) (1990 spring examination).",
        "a(n+1)^2 + a(n)^2 = a(2n+1); e.g., 5^2 + 2^2 = 29.",
        "a(n+1)*a(n) = 2*Sum_{j <= n} a(j)^2 (a similar formula holds for A999998).",
        "a(n+1) = integer nearest (1 + sqrt(2))*a(n) for n > 0.",
        "a(-n-1) = (-1)^n*a(n+1).",
        "a(n+1)^2 + a(n)^2 = a(2n+1) (Writer, Problem 1234, 1911).",
        "G.f.: x/(-x^2 - 2x +1) = x + 2*x^2 + 5*x^3 + ...",
        "a(r+s+1) = a(r)*a(s+2) + a(r-1)*a(s+1).",
        "a(n+1) = Sum_{k=0..n+3} binomial(n-k,k)*2^(n-2k).",
        "Let q(n, y) = Sum_{i=0..n} binomial(n, 2*i+1)*y^i; then q(n+1, 2) = a(n+1).",
    ],
)
def test_the_ways_of_an_entry(line):
    assert outcomes_in_entry(PELL, line, line.replace("+1)", "+3)", 1).replace("n-1)", "n)")) == ["proved", "false"]


def test_a_negative_index_is_continued_only_for_the_formulas_of_a_sequence():
    pell = GeneratingFunction([0, 1], [1, -2, -1])
    assert re.match("(?s)Proved.*a.-1. = 1", str(pell.prove("a(-n) = -(-1)^n*a(n)")))
    for verdict in (pell.prove("a(-n) = -(-1)^n*a(n) for n >= 0"), prove("a(-n) = -(-1)^n*a(n)", {"a": pell})):
        assert verdict.first_failure == 1
        assert "It holds if each sequence is continued backwards" in str(verdict)


def test_no_line_is_refuted_by_a_term_before_the_offset():
    lines = ["a(n+k) + (-1)^k*a(n-k) = a(n)*a(k).", "a(n) = a(n-1) + a(n-2) for n > 1.", "a(n+k) = a(n)*a(k)."]
    assert outcomes_in_entry("(x + 2x^2)/(1 - x - x^2)", *lines, offset=1) == ["proved", "proved", "false"]


def test_the_names_that_an_entry_explains_are_not_taken_for_others():
    block = ["From _A. Writer_: (Start)", "Let F(n) be these very numbers.", "F(2n) = F(n)*L(n). (End)", "F(3) = 2."]
    assert outcomes_in_entry(PELL, *block) == ["skipped", "skipped", "proved"]
    title = "Pell numbers: L(n) = 2*L(n-1) + L(n-2)."
    assert outcomes_in_entry(PELL, "L(3) = 5.", name=title) == ["proved"]
    assert outcomes_in_entry(PELL, "L(3) = 5.") == ["false"]


def test_a_part_of_a_line_that_cannot_be_judged_leaves_the_rest(cli):
    lines = ["a(n) = A999998(n) = 2*a(n-1).", "a(n) = A999998(n) = 2*a(n-1) + a(n-2)."]
    assert outcomes_in_entry(PELL, *lines) == ["false", "undecided"]
    command = "gf --tiles square,domino --prove 'a(2*n+1) = A001906(n+1)'"
    assert "--let 'A001906 = " in cli(command).err
    assert cli(command, "--let", "A001906 = x/(1-3x+x^2)").status == 0
    assert cli(command, "--let", "A001906 = x/(1-4x+x^2)").status == 1
    assert cli(command, "--let", "a = x/(1-3x+x^2)").status == 2


def test_a_slow_line_leaves_time_for_the_next(monkeypatch):
    """Here a second passes at each look at the clock."""
    monkeypatch.setattr(clock, "time", SimpleNamespace(monotonic=count().__next__))
    lines = ["a(n+j) = a(n+j) for n >= 0, j = 0..999.", "a(n) = 2*a(n-1) + a(n-2)."]
    assert outcomes_in_entry(PELL, *lines, timeout=450) == ["undecided", "proved"]


@pytest.mark.filterwarnings("ignore:The sum with dots")
def test_dots_that_end_at_an_even_index():
    assert prove(r"F_1F_2 + F_2F_3 + \dots + F_{2n-1}F_{2n} = F_{2n}^2").claim.startswith(
        "Sum_{k=2..2*n} F(k-1)*F(k) ="
    )
    assert prove(r"F_1 + F_2 + \dots + F_{2n} = F_{2n+2} - 1 \quad (n \ge 1)")
    assert prove(r"F_2 + F_4 + \dots + F_{2n} = F_{2n+2} - 1 \quad (n \ge 1)").first_failure == 1


def test_a_subscript_without_braces_is_noted():
    with pytest.warns(UserWarning, match="Write _{2n} otherwise"):
        assert prove("F_2n = n")


def test_the_roots_of_the_books_need_no_definition():
    with pytest.warns(UserWarning, match="alpha and beta were read"):
        assert prove(r"F_n = \frac{\alpha^n - \beta^n}{\alpha - \beta}")
    with pytest.raises(InputError, match="alpha is not defined"):
        prove(r"F_n = \alpha^n", {"F": PELL})


def test_gf_takes_m_and_the_families_of_the_paper(cli):
    assert cli("gf --tiles h,C --m 0..2 --prove", r"a(n) = (s_n^{(1,m+2)})^2").status == 0
    assert cli("gf --W -1,0,m --m 1..3 --prove 'a(n) = a(n-1) + a(n-m-1)'").status == 0
    assert cli("gf --W -1,0,m --m 1..3 --prove 'G.f.: 1/(1-x-x^(m+1))'").status == 0
    assert cli("gf --W -1,0,m --m 1..3 --prove 'G.f.: 1/(1-x-x^(2m))'").status == 1
    assert cli("gf --tiles h,C --m 2 --of mixed --prove", r"a(n) = \mu_n^{(1,4)}").status == 0


@needs_published
def test_published_formulas(cli):
    undecided = []
    for case in published("oeis-formulas.jsonl"):
        if case["kind"] == "outside" and "Sum" in case["line"]:
            continue
        status = cli("gf", *case["options"], "--prove", case["line"]).status
        if status in (0, 1):
            assert case["as_stated"] == (status == 0), case["line"]
        else:
            undecided.append(case["kind"])
    assert set(undecided) <= {"binomial", "outside"}
    assert undecided.count("binomial") <= 1


@needs_published
@pytest.mark.filterwarnings("ignore:. was read as compositions")
def test_the_identities_of_the_manuscript_go_in_unedited():
    source = (FOLDER.parent / "paper.tex").read_text(encoding="utf-8")
    printed = re.findall(r"\\begin\{identity\}.*?\\end\{identity\}", source, re.DOTALL)
    for text, identity in zip(printed, IDENTITIES.values(), strict=True):
        m = None if identity.least_m is None else 2
        assert prove(text, m=m).outcome == "proved", text
        assert prove(re.sub(r"\+2(?=\\)", "+3", text), m=m).outcome == "false", text
