"""Closed forms agree with direct counts far from the samples, and their checker can say no."""

import copy
import json
import pickle
import random
import re
from collections import Counter
from functools import cache
from itertools import combinations
from pathlib import Path

import pytest

from automata.api import InputError, Limits, Side, build, check_relation, closed_form
from tests.helpers.every_m import AMPLE, assert_compiles, at, checked, cvc5_answers, flat
from tests.helpers.oracles import ROOT, permanent

# Its digraph has a run of m − 1 nodes, each with an arc back to the first of them.
RUN = Side("1..m,2m", "Q")


@cache
def form_of(side, m="all", **options):
    return closed_form(side, m, timeout=AMPLE, **options)


def terms(form, m, count):
    """The series at one m by long division, from the JSON alone."""
    fractions = form.to_dict()["fractions"]
    fraction = fractions[m % len(fractions)]

    def value(text):
        return round(eval(re.sub(r"(\d)m", r"\1*m", text).replace("^", "**"), {"m": m}))

    above, below = Counter(), Counter()
    for side, key in ((above, "numerator"), (below, "denominator")):
        for exponent, coefficient in fraction[key]:
            side[value(exponent)] += value(coefficient)
    values = []
    for n in range(count):
        values.append(above[n] - sum(c * values[n - lag] for lag, c in below.items() if 0 < lag <= n))
    lags = [(value(lag), value(c)) for lag, c in fraction["recurrence"]]
    first = value(fraction["valid_from"])
    assert all(lag <= first for lag, _ in lags)
    assert all(values[n] == sum(c * values[n - lag] for lag, c in lags) for n in range(first, count))
    return values


def counts(side, m, count, **options):
    return list(build(side.tile_set(m, Limits())).counts(count - 1, of=side.of, **options))


@pytest.mark.parametrize(
    ("side", "fraction", "first"),
    [
        (Side("-1,0,m", "W"), "1/(1 - x - x^(m+1))", 1),
        (Side("square,domino,comb(m,1;2)"), "1/(1 - x - x^2 - x^(2m+1))", 2),
        (Side("m*h,fence(1/2,1/2)"), "(1 - x)/(1 - (m^2 + 1)*x - (m^2 + 1)*x^2 + x^3)", 1),
        (Side("1..m", "parts"), "(1 - x)/(1 - 2x + x^(m+1))", 1),
        (Side("1..m-2,m", "Q"), "/((1 - x)(1 - x - x^(m-1) + x^m - x^(m+1)))", 3),
        (RUN, "/((1 - x)(1 - x - x^(m+1) + x^(2m) - x^(2m+1)))", 1),
        (Side("1..m,2m", "Q", "mixed"), "(x^(2m+1) - x^(2m+2))/(1 - x - x^(m+1) + x^(2m))", 2),
    ],
)
def test_known_forms(side, fraction, first):
    form = form_of(side)
    assert form.format().endswith(fraction) and form.scope == f"every m ≥ {first}"
    for m in (first, first + 1, 41):
        assert terms(form, m, 200) == counts(side, m, 200)


@pytest.mark.parametrize(
    ("side", "size"),
    [(Side("h,1^m", of="mixed"), "length"), (Side("h,2*1^m"), "tiles"), (Side("1,m*10^m1^{m+2}", slots=1), "slots")],
)
def test_parities_and_other_measures(side, size):
    form = form_of(side, "2..", size=size)
    for m in (30, 31):
        assert terms(form, m, 100) == counts(side, m, 100, size=size)


def test_a_run_of_exits():
    side = Side("1..m,2m+1..5m", "Q")
    form = closed_form(side, "2..", interior=True, starts_with="C", ends_with="C", timeout=AMPLE)
    assert terms(form, 23, 200) == list(build(side.tile_set(23, Limits())).interior("C", "C").counts(199))


def test_a_set_q_against_the_subsets_themselves():
    m, sizes = 3, range(11)
    subsets = ((n, chosen) for n in sizes for k in range(5) for chosen in combinations(range(n), k))
    allowed = Counter(n for n, chosen in subsets if all(b - a not in (1, 2, 3, 6) for a, b in combinations(chosen, 2)))
    assert terms(form_of(RUN), m, len(sizes)) == [allowed[n] for n in sizes]


@pytest.mark.parametrize(
    ("text", "members"),
    [
        ("-1..m", lambda m: range(-1, m + 1)),
        ("1,-2m..-m", lambda m: [1, *range(-2 * m, 1 - m)]),
        ("-1,1,...,2m+1", lambda m: range(-1, 2 * m + 2, 2)),
        ("-1..3,m..2m", lambda m: {*range(-1, 4), *range(m, 2 * m + 1)}),
    ],
)
@pytest.mark.filterwarnings("ignore:.*in steps of")
def test_a_growing_set_w_whose_cycles_are_runs(text, members):
    form = form_of(Side(text, "W"))
    for m in range(6):
        found = form.exceptions[m].terms(9) if m in form.exceptions else terms(form, m, 10)
        assert list(found) == [permanent(set(members(m)), n) for n in range(10)]


@pytest.mark.parametrize("change", [{"W": "-1..m,40"}, {"W": "-2..m"}, {"W": "{}"}, {"of": "mixed"}, {"W": "0..m"}])
def test_another_set_w_is_no_row_of_such_cycles(change):
    data = form_of(Side("-1..m", "W")).to_dict()
    result = checked(data | {"side": data["side"] | change})
    assert result.outcome == "false" and "follow from its equations" not in result.reason


def test_parts_that_grow_have_no_table_and_the_advice_works(cli):
    refused = cli("build --parts 1..m --m all")
    assert refused.status == 2 and "one value of m, or use gf" in refused.err
    assert cli("build --parts 1..m --m 3").status == cli("gf --parts 1..m --m all").status == 0


def test_seeded_families_far_from_the_samples():
    chance, proved = random.Random(2), 0
    for _ in range(3):
        a, b, c = (chance.randrange(3) for _ in range(3))
        tiles = Side(f"1,{a + 1}*1^{{{b + 1}}}0^{{m+{c}}}1^{{2m+{a}}},1^{{m+{b}}}", slots=1)
        side = chance.choice(
            [tiles, Side(f"1..2m+{a},3m+{b}..3m+{b + c}", "Q", chance.choice(["tilings", "metatiles"]))]
        )
        if form := form_of(side, "4.."):
            proved += 1
            assert terms(form, 29, 300) == counts(side, 29, 300)
    assert proved >= 2


def test_an_m_at_which_two_members_coincide_is_an_exception():
    form = form_of(Side("-1,0,m,17", "W"), "1..")
    assert {m: str(gf) for m, gf in form.exceptions.items()} == {17: "1/(1 - x - x^18)"}
    assert form.scope == "m = 1..16 and every m ≥ 18"
    assert form.prove("1/(1 - x - x^18 - x^(m+1))").counterexample == (17, 18, 2, 3)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ("--W -2,-1,m", "the orders 1, 3, 6, 10, 15"),
        ("--tiles 2*1,10^m1^{m+2} --slots 1", "(2)^(m)"),
        ("--tiles 1,1^{m^2+2} --slots 1", "outside the method"),
        ("--W -1,0,m --timeout 0.000001", "time ran out"),
    ],
)
def test_without_a_form_it_says_why(cli, options, reason):
    outcome = cli(f"gf {options} --m all")
    assert outcome.status == 3 and reason in flat(outcome.out)


@pytest.mark.parametrize(
    ("claim", "answer"),
    [
        ("G.f.: (1-x)/((1-x)*(1-x-x^(m+1))).", "proved"),
        ("a(n) = a(n-1) + a(n-m-1)", "proved"),
        ("a(n) = a(n-1) + a(n-m-1) + delta(n,0)", "proved"),
        ("a(0) = 1, a(1) = 1, a(n) = a(n-1) + a(n-m-1)", "proved"),
        ("a(n+m+1) = a(n+m) + a(n) for n >= 0", "proved"),
        ("a(n) = a(n-m-1) + Sum_{k=m+1..2m+1} (a(n-k)) for n > 2m", "proved"),
        ("a(n) = 1 for 2 <= n <= m", "proved"),
        ("a(n) = 1 for 0 <= n <= m+1", (1, 2)),
        ("a(n) = a(n-1) + a(n-m-1) for n >= 0", (1, 0)),
        ("a(n) = a(n-1) + m*a(n-m-1) for n > m", (2, 3)),
        ("a(2) = 1", (1, 2)),
        ("1,1", (2, 2)),
        # Each of these holds at the first forty values of m.
        ("a(n) = a(n-1) + a(n-m-1) for n >= 50 - m", (50, 0)),
        ("a(n) = 2a(n-1) - a(n-2) + a(n-m-1) - a(n-m-2) for n >= 60 - m", (59, 1)),
        ("a(m+1) = 2", "undecided"),
    ],
)
def test_claims(claim, answer):
    verdict = form_of(Side("-1,0,m", "W"), "1..").prove(claim, timeout=AMPLE)
    assert (verdict.counterexample[:2] if verdict.outcome == "false" else verdict.outcome) == answer


@pytest.mark.parametrize(
    ("claim", "problem"),
    [
        ("(m - 40)/((m - 40)(1 - x - x^(m+1)))", "At m = 40"),
        ("Lucas(n) = Lucas(n-1) + Lucas(n-m-1)", "one sequence"),
        ("a(n) = a(n-1) + a(n-m-1) for n > 0, m > 2", "--m 2.."),
    ],
)
def test_claims_that_make_no_sense(claim, problem):
    with pytest.raises(InputError, match=problem):
        form_of(Side("-1,0,m", "W"), "1..").prove(claim)


@pytest.mark.parametrize(
    ("claim", "status", "phrase"),
    [
        ("Sum_{k=0..n} a(k) = a(n+m+1) - 1 for n >= 0", 0, "Proved for every m ≥ 1"),
        ("a(m+1) = 2", 0, "Proved for every m ≥ 1"),
        ("a(n) = F(n+1) for n >= 0", 1, "At n = 2, m = 2"),
        ("F(n) = F(n-1) + F(n-m-1) for n > m", 0, "Here F is the sequence that is counted"),
    ],
)
def test_the_command_decides_other_identities_too(cli, claim, status, phrase):
    outcome = cli("gf --parts 1,m+1 --m 1.. --prove", claim)
    assert outcome.status == status and phrase in flat(outcome.out)


def test_a_claim_can_be_false_without_a_form(cli):
    outcome = cli("gf --W -2,-1,m --m 1.. --json --prove", "a(n) = a(n-2) + a(n-m-2)")
    assert outcome.status == 1 and outcome.json["counterexample"]["m"] == 2


@pytest.mark.parametrize("style", ["text", "sympy", "pari", "mathematica", "oeis", "latex"])
def test_what_is_printed_is_read_again(style):
    form = form_of(RUN)
    assert form.prove(form.format(style)) and form.prove(form.recurrence("latex" if style == "latex" else "text"))


def test_the_command(cli):
    outcome = cli("gf --parts 1,m+1 --m 1.. --format latex --out proof.smt2")
    assert outcome.out == "\\frac{1}{1 - x - x^{m+1}}\na_{n} = a_{n-1} + a_{n-m-1} \\quad (n \\ge m+1)\n"
    assert "every m ≥ 1" in outcome.err and Path("proof.smt2").exists()
    for options in ("--by 1", "--step 2", "--digits 3", "--ring", "--out proof.svg", "--out nowhere/proof.tex"):
        assert cli(f"gf --parts 1,m+1 --m all {options}").status == 2
    refused = cli("gf --parts 1,m+1 --out proof.tex")
    assert "Add --m all" in refused.err and cli("gf --parts 1,m+1 --out proof.tex --m all").status == 0


def test_an_interior_with_half_lengths_is_sent_to_slots(cli):
    line = "gf --tiles h,B=101,1^{2m} --m 2.. --interior --starts-with B --ends-with h"
    assert "--size slots" in flat(cli(line).out) and cli(f"{line} --size slots").status == 0


@cache
def relation():
    return check_relation(Side("2..m", "Q"), Side("1,m+1,m+2", "parts"), "2..", timeout=AMPLE)


def test_a_relation_with_no_isomorphism():
    assert (relation().method, relation().statement) == ("closed forms", "S(n) = A(n + m) for every n ≥ 0")
    parallel = check_relation(Side("1,2*1^m", slots=1), Side("1,A=1^m,B=1^m", slots=1), "2..", timeout=AMPLE)
    assert parallel.method == "closed forms"


def test_the_proofs_are_written_out():
    for result in (form_of(Side("h,1^m", of="mixed"), "2..", size="length"), relation()):
        assert set(cvc5_answers(result.to_smtlib())) == {"unsat"}
        assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()
        assert_compiles(result)


@pytest.mark.parametrize("name", ["closed-form", "claim-in-m", "relation-by-closed-forms", "relation-of-same-sides"])
def test_a_saved_proof_is_checked_with_no_search(cli, monkeypatch, name):
    monkeypatch.setattr("automata.every_m.search.samples.Sampled.__init__", None)
    monkeypatch.setattr("automata.every_m.search.solving._solution", None)
    outcome = cli("check --certificate", ROOT / "tests" / "saved" / f"1.2.0-{name}.json")
    assert outcome.status == 0 and "every m ≥" in flat(outcome.out)


def saved(name):
    return json.loads((ROOT / "tests" / "saved" / f"1.2.0-{name}.json").read_text(encoding="utf-8"))


SYSTEM = "forms 0 residues 0 systems 0"


def damaged(data, path, key, wrong):
    data = copy.deepcopy(data)
    holder = at(data, path)
    holder[key] = wrong(holder[key]) if callable(wrong) else wrong
    return checked(data)


@pytest.mark.parametrize(
    ("path", "key", "wrong"),
    [
        ("", "threshold", 1),
        ("", "singly", []),
        ("fractions 0", "valid_from", "m"),
        ("side", "of", "metatiles"),
        ("side", "of", "mixed"),
        ("side", "Q", "1..m,2m+1"),
        ("forms 0", "size", "tiles"),
        ("forms 0", "residues", []),
        ("forms 0 digraph", "mirrored", True),
        (f"{SYSTEM} start", "stretch", 1),
        (f"{SYSTEM} start", "stretch", 9),
        (f"{SYSTEM} start", "index", "1"),
        (f"{SYSTEM} stretches 1", "series", lambda text: f"{text} + x^(m+p)"),
        (f"{SYSTEM} stretches 1", "at", ["p + 1"]),
        (f"{SYSTEM} stretches 1", "at", ["q"]),
        (f"{SYSTEM} stretches 1", "family", 0),
        (f"{SYSTEM} stretches 1", "segments", lambda segments: segments[:1]),
        (f"{SYSTEM} stretches 1 segments 0", "high", "m"),
        (f"{SYSTEM} stretches 1 segments 0", "high", "1000"),
        (f"{SYSTEM} stretches 1 segments 0", "low", "p"),
        (f"{SYSTEM} stretches 1 segments 0", "exit", True),
        (f"{SYSTEM} stretches 1 segments 0", "arcs", lambda arcs: {"S": arcs["S"]}),
        (f"{SYSTEM} stretches 1 segments 0 arcs S", "length", "2"),
        (f"{SYSTEM} stretches 1 segments 0 arcs S", "index", "p - 2"),
    ],
)
def test_a_damaged_form_is_rejected(path, key, wrong):
    result = damaged(saved("closed-form"), path, key, wrong)
    assert result.outcome == "false" and result.reason and "roved" not in str(result)


@pytest.mark.parametrize(
    ("side", "forgery"),
    [
        ({"parts": "1,m+2"}, {"tiles": "1,1^{m+2}", "slots": 1}),
        ({"tiles": "A=1,B=2*1^m", "slots": 1}, {"tiles": "A=1,B=3*1^m", "slots": 1}),
    ],
)
def test_the_form_of_one_side_is_no_proof_for_another(side, forgery):
    (kind, text), *_ = side.items()
    data = form_of(Side(text, kind, slots=side.get("slots")), "2..").to_dict()
    assert checked(data | {"side": forgery | {"of": "tilings"}}).outcome == "false"


@pytest.mark.parametrize(
    ("change", "solution"),
    [
        ({"length": "m + 1"}, "1/(1 - x - 2x^(m+1))"),
        ({"uses": {"B": 2}}, "1/(1 - x - 4x^m)"),
        (None, "1/(1 - x)"),
    ],
)
def test_a_wrong_equation_with_its_right_solution_is_caught_by_the_solver(change, solution):
    data = form_of(Side("A=1,B=2*1^m", slots=1), "2..").to_dict()
    stretch = at(data, f"{SYSTEM} stretches 0")
    arcs = stretch["segments"][0]["arcs"]
    arc = arcs.pop("B")
    if change:
        arcs["B"] = arc | change
    stretch["series"] = solution
    assert "have the arcs of their equation" in checked(data).reason


@pytest.mark.parametrize(
    ("name", "path", "key", "wrong"),
    [
        ("relation-by-closed-forms", "claims 0", "factor", "2"),
        ("relation-by-closed-forms", "claims 0", "shift", "1 - m"),
        ("relation-by-closed-forms", "right", "parts", "1,m+1,m+3"),
        ("relation-by-closed-forms", "forms 1", "size", "tiles"),
        ("claim-in-m", "", "claim", "a(n) = a(n-1) + a(n-m)"),
        ("claim-in-m", "", "m", "0.."),
        ("claim-in-m", "closed_form side", "W", "-1,0,m+1"),
    ],
)
def test_a_damaged_relation_or_claim_is_rejected(name, path, key, wrong):
    assert damaged(saved(name), path, key, wrong).outcome == "false"


def test_a_first_n_below_0_does_not_claim_the_negative_n():
    result = damaged(saved("relation-by-closed-forms"), "claims 0", "valid_from", "m - 40")
    assert result.holds and result.statement == "S(n) = A(n + m) for every n ≥ m − 40 that is not negative"


def test_a_first_n_that_is_too_early_only_at_a_large_m():
    sides = Side("1,m+1,m+2", "parts"), Side("2..m", "Q")
    data = check_relation(*sides, "2..", timeout=AMPLE).to_dict()
    assert data["claims"][0]["valid_from"] == "m"
    assert int(damaged(data, "claims 0", "valid_from", "1000").reason.split()[3]) > 1000
