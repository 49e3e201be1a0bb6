"""Every verdict answers in the same way, and shows a user's text as text."""

import json
from pathlib import Path

import pytest

from automata import api
from automata.api import Side, build, compare
from automata.support.verdict import Status, Verdict, joint_status, worst


def against(terms):
    Path("terms").write_text(terms)
    return build("square,domino").check_bfile("terms")


def relation(right):
    return api.check_relation(Side("square,domino"), Side(right, "W"))


CASES = {
    "signature": (lambda: build("square,domino").gf().prove("1,1"), "proved"),
    "wrong signature": (lambda: build("square,domino").gf().prove("1,2"), "false"),
    "triangle": (lambda: build("square,domino").gf(by="domino").prove("T(n,k) = T(n-1,k) + T(n-2,k-1)"), "proved"),
    "wrong triangle": (lambda: build("square,domino").gf(by="domino").prove("T(n,k) = T(n-1,k)"), "false"),
    "terms": (lambda: against("0 1\n1 1\n2 2\n"), "proved"),
    "wrong terms": (lambda: against("0 1\n1 1\n2 3\n"), "false"),
    "match": (lambda: compare(build("<b>=h,C", m=1), build("h,C", m=1)), "proved"),
    "no match": (lambda: compare(build("<b>=h,C", m=1), build("h")), "false"),
    "identity": (lambda: api.prove("F(2n) = F(n)*L(n) for n >= 0"), "proved"),
    "wrong identity": (lambda: api.prove("F(2n) = F(n)^2 for n >= 0"), "false"),
    "lemma": (lambda: api.check_lemma("3.3", 1), "proved"),
    "statement": (lambda: api.check_statement("3.3", 1), "proved"),
    "wrong statement": (lambda: api.check_statement("4.5", 0), "false"),
    "relation": (lambda: relation("-1..1"), "proved"),
    "wrong relation": (lambda: relation("-2..2"), "false"),
}


@pytest.mark.parametrize("case", CASES)
def test_one_interface(case):
    decide, outcome = CASES[case]
    verdict = decide()
    assert isinstance(verdict, Verdict)
    expected = {"proved": (True, 0), "false": (False, 1)}[outcome]
    assert (verdict.outcome, bool(verdict), verdict.exit_status) == (outcome, *expected)
    assert json.loads(json.dumps(verdict.to_dict())).keys() == verdict.to_dict().keys()
    assert str(verdict) != repr(verdict) and "<b>" not in verdict._repr_html_()


def test_an_explanation_shows_a_name_as_text():
    explanation = build("<b>=h,C", m=1).explain()
    assert "<b>" in str(explanation) and "&lt;b&gt;" in explanation._repr_html_()
    assert "<b>" not in explanation._repr_html_()


@pytest.mark.parametrize(
    ("outcomes", "status"),
    [
        ([], Status.OK),
        (["proved", "proved"], Status.OK),
        (["proved", "undecided"], Status.UNDECIDED),
        (["undecided", "false", "proved"], Status.FALSE),
    ],
)
def test_several_verdicts_give_one_status(outcomes, status):
    verdicts = [type("Given", (Verdict,), {"outcome": o, "to_dict": dict, "_document": None})() for o in outcomes]
    assert joint_status(verdicts) == worst(verdict.exit_status for verdict in verdicts) == status
    assert [bool(verdict) for verdict in verdicts] == [outcome == "proved" for outcome in outcomes]
