"""The checker for every m can say no: to each damaged part, and wherever else a false proof could hide."""

import copy
import json
import random
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
import z3

from automata.api import CertificateError, InputError, Limits, Side, build_family, check_relation
from automata.every_m.checker.whole_table import digraph_obligations, relation_obligations
from automata.language.affine import letter
from automata.support.clock import Clock
from tests.helpers.every_m import AMPLE, at, checked, lemma
from tests.helpers.oracles import ROOT


@cache
def small():
    return check_relation(Side("1,1^{m+1}", slots=1), Side("-1,0,m", "W"), "1..", timeout=AMPLE)


def test_a_sound_certificate_is_accepted_with_no_search(cli, monkeypatch):
    text = json.dumps({"results": [lemma("3.3").to_dict()]})
    monkeypatch.setattr("automata.every_m.search.samples.Sampled.__init__", None)
    monkeypatch.setattr("automata.paper.lemmas.at_one_m.find_match", None)
    Path("c.json").write_text(json.dumps(json.loads(text, parse_int=str)))
    outcome = cli(f"check --certificate c.json --timeout {AMPLE} --json")
    assert (outcome.status, outcome.json["results"]) == (0, [lemma("3.3").to_dict()])


def test_the_checker_imports_no_search():
    for path in (ROOT / "automata" / "every_m" / "checker").rglob("*.py"):
        assert "every_m.search" not in path.read_text(encoding="utf-8")


CHARTS = [
    *(f"digraphs 0 {part}" for part in ("start", "exits", "nodes", "kept", "merged", "partner", "steps C", "arcs h")),
    *(f"digraphs 1 {part}" for part in ("links", "steps fbar", "arcs fbar", "reaching 0", "finishing 0")),
    *(f"isomorphism {part}" for part in ("image", "back", "mates C")),
]


@pytest.mark.parametrize("path", CHARTS)
def test_a_damaged_chart_is_rejected(path):
    """A case is dropped; and then one of its formulas, if it has any, is changed."""
    chance, dropped, changed = random.Random(path), lemma("3.3").to_dict(), lemma("3.3").to_dict()
    at(dropped, path).pop(chance.randrange(len(at(dropped, path))))
    assert checked(dropped).outcome == "false"
    places = [(rule["at"], 0) for rule in at(changed, path) if rule.get("at")]
    places += [(rule, "value") for rule in at(changed, path) if "value" in rule and "ing" not in path]
    if places:
        holder, key = chance.choice(places)
        holder[key] += " + 1"
        assert checked(changed).outcome == "false"


@pytest.mark.parametrize(
    ("path", "key", "wrong"),
    [
        ("", "threshold", 0),
        ("", "lemma", "4.3"),
        ("", "singles", []),
        ("singles 1 potential", "~001", "0"),
        ("left", "tiles", "h,c"),
        ("left", "of", "metatiles"),
        ("right", "of", "metatiles"),
        ("right", "W", "-2,-1,m+1"),
        ("claims 0", "factor", "1"),
        ("claims 0", "shift", "2"),
        ("claims 0", "valid_from", "1"),
        ("digraphs 0", "first", ["C"]),
        ("digraphs 0", "last", ["C"]),
        ("digraphs 0", "partner", []),
        ("digraphs 0", "reaching", []),
        ("digraphs 0 families 1", "node", "(~01)^{p+1}"),
        ("digraphs 0 families 1", "if", ["p >= 0", "m - p >= 0"]),
        ("digraphs 0 unfolding", "inner", []),
        ("digraphs 0 unfolding", "outer", [[]]),
        ("digraphs 1", "mirrored", True),
        ("digraphs 1", "condensed", False),
        ("digraphs 1 arcs F 0", "word", [[["Sbar"], "1"]]),
        ("isomorphism mates h 0", "word", [[["fbar"], "1"]]),
    ],
)
def test_a_wrong_entry_is_rejected(path, key, wrong):
    data = lemma("3.3").to_dict()
    at(data, path)[key] = wrong
    result = checked(data)
    assert result.outcome == "false" and result.reason and "Proved" not in str(result)


def test_a_claim_and_its_unfolding_cannot_be_wrong_together():
    for key, wrong in (("factor", "3"), ("shift", "m + 1")):
        data = lemma("3.3").to_dict()
        data["claims"][0][key] = data["digraphs"][0]["unfolding"][key] = wrong
        assert "cancels" in checked(data).reason


@pytest.mark.parametrize(
    ("path", "key", "wrong"),
    [
        ("", "threshold", "soon"),
        ("", "digraphs", []),
        ("", "claims", []),
        ("", "m", "some"),
        ("left", "W", "1"),
        ("claims 0", "shift", "m^2"),
        ("digraphs 1 families 1", "node", "0^{p*p}1"),
        ("digraphs 1 families 1", "if", ["p > 0"]),
        ("digraphs 1 steps F 0", "at", "p"),
    ],
)
def test_a_malformed_certificate_is_bad_input(path, key, wrong):
    data = small().to_dict()
    at(data, path)[key] = wrong
    with pytest.raises(InputError):
        checked(data)


def test_a_range_that_contradicts_itself():
    data = small().to_dict()
    data["digraphs"][1]["families"].append({"node": "0^{p}1", "parameters": 1, "if": ["p - 2 >= 0", "1 - p >= 0"]})
    assert "At no m" in checked(data).reason


def test_a_node_that_is_listed_twice():
    data = small().to_dict()
    data["digraphs"][1]["families"].append({"node": "~0^{2m}1", "parameters": 0, "if": []})
    assert "no node is both" in checked(data).reason


def test_formulas_that_are_right_only_up_to_a_large_m():
    data = small().to_dict()
    data["digraphs"][1]["families"][1]["if"].append("1000000 - p >= 0")
    assert int(checked(data).reason.split()[3]) > 10**6


@pytest.mark.parametrize(
    ("side", "reason"),
    [
        (Side("1^{m+1000},1^{2m}", slots=1), "At m = 1000 .* differ"),
        (Side("1^{m},1^{2m}0^{1000-m}0^{m-1000}", slots=1), "negative"),
    ],
)
def test_tiles_that_coincide_or_make_no_sense_at_a_large_m(side, reason):
    certificate = build_family(Side("1^m,1^{2m}", slots=1), timeout=AMPLE)._certificate
    (description,) = certificate.descriptions
    names = [tile.name for tile in side.formulas(Limits()).tiles]
    steps, arcs = (
        dict(zip(names, charts.values(), strict=True)) for charts in (description.steps, description.view.arcs)
    )
    forged = replace(description, side=side, steps=steps, view=replace(description.view, arcs=arcs))
    with pytest.raises(CertificateError, match=reason):
        digraph_obligations(forged, Limits()).decide(certificate.threshold, Clock(AMPLE))


def test_a_free_letter_is_refused():
    certificate = small()._proof.certificate
    image = tuple(rule._replace(value=letter(2)) for rule in certificate.isomorphism.image)
    with pytest.raises(CertificateError, match="no parameter"):
        relation_obligations(
            small()._goal, replace(certificate, isomorphism=replace(certificate.isomorphism, image=image)), Limits()
        )


def test_no_answer_from_the_solver_is_no_proof(monkeypatch):
    data = small().to_dict()
    monkeypatch.setattr(z3.Solver, "check", lambda *_: z3.unknown)
    assert checked(data).outcome == "undecided"
    assert check_relation(small().left, small().right, "1..", timeout=AMPLE).outcome == "undecided"


def test_no_value_is_left_between_the_singles_and_the_threshold():
    """The claim is false at m = 4 alone, and the formulas are right from 5 on."""
    data = check_relation(Side("1,A=1^{m+1},B=1^5", slots=1), Side("-1,0,m,4", "W"), "5..", timeout=AMPLE).to_dict()
    assert checked(copy.deepcopy(data)).holds and data["threshold"] == 5
    assert checked(data | {"m": "1..", "singly": [1, 2, 3, 4]}).counterexample.m == 4
    assert checked(data | {"m": "1..", "singly": [1, 2, 3], "threshold": 4}).outcome == "false"


def test_a_wrong_digraph_below_the_threshold():
    data = build_family(Side("-1,0,m", "W"), timeout=AMPLE).to_dict()
    data["singly"][0]["arcs"].pop()
    assert checked(data).outcome == "false"


@pytest.mark.parametrize(
    ("path", "key", "wrong"),
    [
        ("digraphs 1 steps C 0", "value", "m"),
        ("digraphs 1 steps", "C", []),
        ("digraphs 1 arcs C 0", "value", "m + 2"),
        ("claims 0", "shift", "m + 1"),
        ("claims 0", "valid_from", "m - 1"),
        ("right", "of", "metatiles"),
    ],
)
def test_a_wrong_entry_for_a_set_q_is_rejected(path, key, wrong):
    data = subsets().to_dict()
    assert (subsets().method, subsets().statement) == ("isomorphism", "A(n) = S(n − m) for every n ≥ m")
    at(data, path)[key] = wrong
    assert checked(data).outcome == "false"


@cache
def subsets():
    return check_relation(Side("1,m+1", "parts"), Side("1..m", "Q"), "1..", timeout=AMPLE)
