"""Tables for every m: what they say is true far from the samples, and they are written out rightly."""

import json
import re
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import product
from pathlib import Path

import pytest

from automata.api import (
    Limits,
    Side,
    TileSet,
    build,
    build_family,
    check_certificate,
    check_relation,
)
from automata.every_m.certificates.json_form import description_data
from automata.every_m.search.attempts import search_digraph
from automata.every_m.sides import Views
from automata.support.clock import Clock
from tests.helpers.every_m import AMPLE, assert_compiles, cvc5_answers, lemma


@cache
def formula(text):
    return compile(re.sub(r"(\d)([a-z])", r"\1*\2", text), "", "eval")


def value(text, point):
    return Fraction(eval(formula(text), {}, point)).limit_denominator(100)


def passes(conditions, point):
    split = (text.split(" | ") for text in conditions)
    return all(eval(formula(c[0]), {}, point) if len(c) == 1 else value(c[1], point) % int(c[0]) == 0 for c in split)


def name(family, point):
    """A node's name, spelt out from the text of its family."""
    text = family["node"]

    def repeat(found):
        return (found[1] or found[2]) * int(value(found[3] or found[4], point))

    slots = re.sub(r"(?:\(([01]+)\)|([01]))\^(?:\{([^}]*)\}|(\w+))", repeat, text.replace("~", ""))
    return "~" * text.count("~") + (slots.rstrip("0") or "0")


def expanded(digraph, m):
    """The kept nodes and their arcs, from a certificate's JSON and nothing else."""
    families, nodes, arcs = digraph["families"], [], []
    for rule in digraph["kept"]:
        family = families[rule["family"]]
        for values in product(range(-2, 2 * m + 3), repeat=family["parameters"]):
            point = dict(zip("mpqr", (m, *values), strict=False))
            if passes(family["if"] + rule["if"], point):
                nodes.append(name(family, point))
                for arc in (arc for chart in digraph["arcs"].values() for arc in chart):
                    if arc["family"] == rule["family"] and passes(arc["if"], point):
                        there = dict(zip("mpqr", (m, *(int(value(at, point)) for at in arc["at"])), strict=False))
                        tiles = sum(len(block) * value(times, point) for block, times in arc["word"])
                        arcs.append((nodes[-1], name(families[arc["to"]], there), tiles, value(arc["value"], point)))
    return Counter(nodes), Counter(arcs)


def ordinary(graph, rename=str):
    arcs = ((rename(a.source), rename(a.target), len(a.tiles), a.length) for a in graph.arcs())
    return Counter(map(rename, graph.nodes)), Counter(arcs)


@pytest.mark.parametrize(
    ("number", "first", "statement", "phrases"),
    [
        ("3.3", 0, "μ(l) = 2 P(l − 1) for every l ≥ 2", ["these m + 1 nodes", "(~01)^p ~0^{2p}1 -p/2 1 ≤ p ≤ m"]),
        ("4.3", 1, "μ(l) = 2 P(l − 2m − 3) for every l ≥ 2m + 3", ["these m nodes", "~01 011 1/2"]),
    ],
)
def test_the_lemmas(number, first, statement, phrases):
    proof = lemma(number)
    assert (proof.outcome, proof.statement) == ("proved", statement)
    assert [single.m for single in proof.singles] == list(proof.singly) == list(range(first, proof.threshold))
    text = " ".join(str(proof).split())
    for phrase in (*phrases, "these 2m + 2 nodes", "(~01)^p (01)^{p+1} 0 ≤ p ≤ m", f"Proved for every m ≥ {first}:"):
        assert phrase in text
    assert max(map(len, str(proof).splitlines())) <= 80
    assert "<sup>" in proof._repr_html_()


@pytest.mark.parametrize(("number", "combs", "moves"), [("3.3", "h,C", "-2,-1,m"), ("4.3", "c,C", "-2,m-1,m")])
def test_a_lemma_far_from_the_samples(number, combs, moves):
    m = 57
    left, right = lemma(number).to_dict()["digraphs"]
    folded = build(TileSet.parse(combs, m=m)).interior().quotient().condense()
    barred = {head: next(node for node in nodes if node[0] == "~") for head, nodes in folded.members.items()}
    assert expanded(left, m) == ordinary(folded, barred.get)
    assert expanded(right, m) == ordinary(build(TileSet.from_displacements(moves, m=m)).condense())


@pytest.mark.parametrize(
    ("side", "views", "values"),
    [
        (Side("h,c,C"), {}, (57,)),
        (Side("h,comb(1/2,1/2;2m+1)"), {"interior": True}, (57,)),
        (Side("1..m,2m..3m", "Q"), {}, (57,)),
        (Side("-2,0,m", "W"), {}, (56, 57)),
        (Side("11,1(01)^m,2*1^{2m}", slots=1), {}, (57,)),
        (Side("1^{m},10^{m}1^{m+1}", slots=1), {"keep_dead_ends": True}, (57,)),
    ],
)
def test_a_family_far_from_the_samples(side, views, values):
    family = build_family(side, timeout=AMPLE, **views)
    assert family.holds and "not proved" not in str(family)
    for m in (*values, family.threshold):
        graph = build(side.tile_set(m, Limits()), keep_dead_ends="keep_dead_ends" in views)
        assert expanded(family.to_dict()["digraphs"][0], m) == ordinary(
            graph.interior() if "interior" in views else graph
        )
    assert check_certificate(json.loads(json.dumps(family.to_dict()), parse_int=str), timeout=AMPLE).holds


def test_a_family_with_three_parameters():
    # The ranks of so large a table take most of the time, and the tests above have those.
    found = search_digraph(Side("-3,-2,m", "W"), Views(), 0, Limits(), Clock(AMPLE), ranks=False)
    for m in (17, 18):
        assert expanded(description_data(found.descriptions[0]), m) == ordinary(
            build(TileSet.from_displacements([-3, -2, m]))
        )


def test_another_solver_agrees():
    lemma("3.3").save("proof.smt2")
    script = Path("proof.smt2").read_text(encoding="utf-8")
    obligations = re.findall(r"\n; .+\n\(push 1\)\n\(assert .+\)\n\(check-sat\)", script)
    assert cvc5_answers(script) == ["unsat"] * len(obligations) and len(obligations) > 100


def test_the_other_solver_can_disagree():
    script = build_family(Side("1,1^m", slots=1), timeout=AMPLE).to_smtlib()
    assert "sat" in cvc5_answers(re.sub(r"\(assert \(>= m \d+\)\)", "(assert (>= m 0))", script))


def test_the_proof_compiles_and_names_stay_text():
    names = Side("a&b_%#=1,\\end{x}$^~<b>=1^{m+2}", slots=1)
    odd = check_relation(names, Side("-1,0,m+1", "W"), "all", timeout=AMPLE)
    assert odd.holds and "<b>" not in odd._repr_html_() and set(cvc5_answers(odd.to_smtlib())) == {"unsat"}
    assert_compiles(lemma("4.3"))
    assert_compiles(odd)


def test_a_family_is_drawn_with_exponents_and_dots(cli):
    outcome = cli(f"build --tiles h,C --m all --interior --timeout {AMPLE} --out x.tex --out x.svg --out x.json")
    assert outcome.status == 0 and "0 ≤ p ≤ m" in outcome.out
    tikz = Path("x.tex").read_text(encoding="utf-8")
    assert tikz.count(r"\cdots") == 2 and all(power in tikz for power in ("^{m+1}", "^{m-1}", "^{m}"))
    assert (tikz.count("$h$"), tikz.count("$C$")) == (8, 8) and "<svg" in Path("x.svg").read_text(encoding="utf-8")
    assert cli(f"check --certificate x.json --timeout {AMPLE}").status == 0
