"""Proofs for every m: what they say is true far from the samples, and what is false is never proved."""

import json
import random
import re
import shutil
import subprocess
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import product
from pathlib import Path

import pytest

from automata.api import (
    InputError,
    Limits,
    Side,
    TileSet,
    build,
    build_family,
    check_certificate,
    check_lemma,
    check_relation,
    check_statement,
)
from automata.tiles.slot_strings import slot_text
from tests.helpers.oracles import permanent

# The machine may be busy, and no test depends on the clock.
AMPLE = 3000


@cache
def lemma(number):
    return check_lemma(number, "all", timeout=AMPLE)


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


@pytest.mark.parametrize("m", [57, 200])
@pytest.mark.parametrize(("number", "combs", "moves"), [("3.3", "h,C", "-2,-1,m"), ("4.3", "c,C", "-2,m-1,m")])
def test_a_lemma_far_from_the_samples(number, combs, moves, m):
    left, right = lemma(number).to_dict()["digraphs"]
    folded = build(TileSet.parse(combs, m=m)).interior().quotient().condense()
    barred = {head: next(node for node in nodes if node[0] == "~") for head, nodes in folded.members.items()}
    assert expanded(left, m) == ordinary(folded, barred.get)
    assert expanded(right, m) == ordinary(build(TileSet.from_displacements(moves, m=m)).condense())


@pytest.mark.parametrize(
    ("side", "views", "values"),
    [
        (Side("h,c,C"), {}, (57, 200)),
        (Side("h,comb(1/2,1/2;2m+1)"), {"interior": True}, (57, 200)),
        (Side("-2,0,m", "W"), {}, (56, 57)),
        (Side("11,1(01)^m,2*1^{2m}", slots=1), {}, (57, 200)),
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


def test_a_family_with_three_parameters_and_parities():
    family = build_family(Side("-3,-1,m", "W"), timeout=AMPLE)
    for m in (17, 18):
        assert expanded(family.to_dict()["digraphs"][0], m) == ordinary(build(TileSet.from_displacements([-3, -1, m])))


@pytest.mark.parametrize(
    ("text", "slots"),
    [
        ("h,c,C,F,f,fbar,Sbar,F3,Fbar2,F_{2m+1},Fbar{m+2}", None),
        ("10^{2m}1, ~1001, ~11, 1(0^{2}1)^{m-1}@any", None),
        ("square,Domino,(1/2,m)-fence,comb(1/3,2/3;m+1)@2,comb(m,1,2,m/2+m/2,1)", None),
        ("A=(m+1)*1^m,B=1^m,1(0^m1)^3,1((01)^{2}0)^{2(m-1)}1,comb(m,1;3),comb(2,0;m+1)", 1),
        ("comb(1,1/2;m),1^{3m-2}@1", 4),
    ],
)
def test_the_two_readers_agree(text, slots):
    side = Side(text, slots=slots)
    formulas = side.formulas(Limits())
    for m in (5, 6, 13, 100):
        ours, theirs = formulas.at(m), side.tile_set(m, Limits())
        assert ours.slots == theirs.slots
        assert [(t.string, t.start, t.colours) for t in ours.tiles] == [
            (t.string, t.start, t.colours) for t in theirs.tiles
        ]


def test_a_tile_comes_from_the_notation_and_not_from_samples():
    (tile,) = Side("1^{m-10^6}01", slots=1).formulas(Limits()).tiles
    assert slot_text(tile.runs) == "1^{m-1000000}01"


def test_seeded_families_agree_with_the_counts():
    """The relations are those of Theorem 1.1, some of them spoilt."""
    chance, outcomes = random.Random(11), Counter()
    for _ in range(12):
        steps = [(0, chance.randrange(4)), (chance.choice([1, 2]), chance.randrange(5))]
        moves = [(a, b + chance.choice([0, 0, 0, 0, 1])) for a, b in steps]
        tiles = Side(",".join(f"{n}=1^{{{a}m+{b + 1}}}" for n, (a, b) in zip("AB", steps, strict=True)), slots=1)
        first = chance.randrange(4)
        result = check_relation(
            tiles, Side("-1," + ",".join(f"{a}m+{b}" for a, b in moves), "W"), f"{first}..", timeout=AMPLE
        )
        outcomes[result.outcome] += 1

        def counts(m, n, moves=moves, steps=steps):
            compositions = [1]
            for size in range(1, n + 1):
                compositions.append(sum(compositions[size - a * m - b - 1] for a, b in steps if a * m + b < size))
            return compositions[n], permanent({-1, *(a * m + b for a, b in moves)}, n)

        if result.holds:
            assert (result.factor, result.shift) == (1, "0")
            assert all(len(set(counts(m, n))) == 1 for m in range(first, 10) for n in (5, 8, 11))
        elif (result.factor, result.shift) == (1, "0"):
            m, n, left, right = result.counterexample
            assert m >= first and (left, right) == counts(m, n) and left != right
    assert outcomes["proved"] >= 3 and outcomes["false"] >= 3 and not outcomes["undecided"]


@pytest.mark.parametrize(
    ("tiles", "moves", "first_false"),
    [
        # Two members of W coincide, and then count once.
        ("1,A=1^{m+1},B=1^{31}", "-1,0,m,30", 30),
        ("1,A=1^{2m+1},B=1^{m+26}", "-1,0,2m,m+25", 25),
        # The last change of places is harmless, and an earlier one is not.
        ("1,A=1^{m+1},B=1^{14},1^{18}", "-1,0,m,13,17", 13),
    ],
)
def test_a_claim_that_fails_only_at_a_larger_m(tiles, moves, first_false):
    sides = Side(tiles, slots=1), Side(moves, "W")
    assert check_relation(*sides, range(1, first_false)).holds
    result = check_relation(*sides, "1..", timeout=AMPLE)
    m, n, left, right = result.counterexample
    assert result.outcome == "false" and m >= first_false
    assert (left, right) == tuple(build(side.tile_set(m, Limits())).count(n) for side in sides) and left != right


def test_a_member_of_w_that_turns_negative():
    result = check_relation(Side("-1,0,1", "W"), Side("-1,0,1,40-m", "W"), "39..", timeout=AMPLE)
    assert result.outcome == "false" and result.counterexample.m == 42


@pytest.mark.parametrize(
    ("left", "right", "m", "statement"),
    [
        (Side("c,C", of="mixed"), Side("-2,m-1,m", "W"), 3, "μ(n) = 2 P(n − 9) for every n ≥ 9"),
        (Side("c,C", of="mixed"), Side("-2,m-1,m", "W"), "0..5", "μ(n) = 2 P(n − 2m − 3) for every n ≥ 2m + 3"),
        (Side("-2,-1,m", "W"), Side("h,C", of="mixed"), [2, 5], "P(n) = 1/2 μ(n + 1) for every n ≥ 1"),
        (Side("1", "Q"), "square,domino", None, "S(n) = A(n + 1) for every n ≥ 0"),
        (Side("-1,0,m", "W"), Side("1,0,-m", "W"), "all", "P(n) = P′(n) for every n ≥ 0"),
        (
            Side("1,1^m", of="metatiles", slots=1),
            Side("-1,0,m-1", "W", "metatiles"),
            "all",
            "M(n) = M′(n) for every n ≥ 0",
        ),
        (Side("h,C", of="mixed"), Side("h,1(01)^{m+1}", of="mixed"), "all", "μ(n) = μ′(n) for every n ≥ 0"),
        (Side("1,1^{9-m}", slots=1), Side("-1,0,8-m", "W"), "all", "A(n) = P(n) for every n ≥ 0"),
    ],
)
def test_relations_are_found(left, right, m, statement):
    result = check_relation(left, right, m, timeout=AMPLE)
    assert (result.outcome, result.statement) == ("proved", statement)
    assert check_certificate(result.to_dict(), timeout=AMPLE).holds


def test_colours_must_match():
    tiles = Side("1,(m+1)*1^{m+1}", slots=1)
    assert check_relation(tiles, Side("square,(m+1)*comb(1,0;m+1)"), "1..", timeout=AMPLE).holds
    assert check_relation(tiles, Side("square,(2m)*comb(1,0;m+1)"), "1..", timeout=AMPLE).counterexample.m == 2


def test_finite_sequences_are_not_related_merely_by_ending():
    result = check_relation(Side("1,1^m", of="metatiles", slots=1), Side("1,1^{m+1}", of="metatiles", slots=1), 3)
    assert result.outcome == "false"


@pytest.mark.parametrize(
    "line",
    [
        "--tiles 1,1^{m^2+1} --slots 1 --W -1,0,m^2 --m 1..",
        "--W -1..m --W -m..1 --m all",
        "--tiles 1,1^{m+1} --slots 1 --Q 1..m --m 1..",
    ],
)
def test_input_outside_the_method_is_undecided(cli, line):
    outcome = cli(f"check {line} --json")
    (result,) = outcome.json["results"]
    assert (outcome.status, result["outcome"], result["singly"][-1] > 5) == (3, "undecided", True)
    assert "outside the method" in result["reason"]
    Path("c.json").write_text(outcome.out)
    assert cli("check --certificate c.json").status == 2


def test_the_time_can_run_out(cli):
    for line in ("check --lemma 4.3 --m all", "build --W -3,-1,m --m all"):
        outcome = cli(f"{line} --timeout 0.000001 --out x.smt2")
        assert outcome.status == 3 and "time ran out" in " ".join(outcome.out.split())
        assert not Path("x.smt2").exists()


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        ("check --lemma 4.3 --m 0..", "at least 1"),
        ("check --lemma 3.3 --m 3 --timeout 5", "--m all"),
        ("check --lemma 3.3 --m all --out x.svg", ".tex .smt2"),
        ("check --lemma 3.3 --m all --grey", "no effect|only on"),
        ("check --lemma 3.3 --m all --of mixed", "does not go with"),
        ("check --tiles h,C --m all", "two sides"),
        ("check --tiles h,C --W -1,m", "depends on m"),
        ("check --tiles h,C --W -1,m --m 2 --out x.smt2", "one of .tex"),
        ("check --W -1,1 --W -1,m --slots 1 --m 2", "--slots"),
        ("check --tiles 1,1^{m+1} --slots 1 --W -1,0,m --m 0..", "At m = 0"),
        ("check --tiles h,X --W -1,m --m all", "Unknown tile"),
        ("build --tiles 1,1^{m^2} --slots 1 --m all", "outside the method"),
        ("build --tiles 1,1^{m/2} --slots 1 --m all", "outside the method"),
        ("build --tiles 1,1^{9-m} --slots 1 --m all", "no sense past"),
        ("build --Q 1,m --m all", "overlap"),
        ("build --tiles h,C --m all --ring", "one value of m"),
        ("build --tiles h,C --m all --to 01", "one value of m"),
        ("build --tiles h,c,C --m all --interior", "--starts-with"),
        ("build --tiles h,C --m all --out x.html", "cannot be written"),
    ],
)
def test_refusals(cli, line, problem):
    outcome = cli(line)
    assert outcome.status == 2 and re.search(problem, outcome.err)


def test_the_library_refuses_bad_arguments():
    for call in (
        lambda: Side("h", "V"),
        lambda: Side("1", "W", slots=1),
        lambda: build_family("h,C", 3),
        lambda: check_lemma("3.3", "all", timeout=0),
        lambda: check_relation("h,C", "h,C", 1).to_smtlib(),
    ):
        with pytest.raises(InputError):
            call()


def test_a_statement_says_whether_it_holds_for_every_m(cli, monkeypatch):
    from automata.paper import statements

    real = statements.check_lemma
    monkeypatch.setattr(statements, "check_lemma", lambda n, m, **rest: lemma(n) if isinstance(m, str) else real(n, m))
    outcome = cli("check --paper --m all")
    assert "Proved for every m: 3.2, 3.3, 4.3, 4.4." in outcome.out and "values of m shown: 2.3, 3.1," in outcome.out
    assert check_statement("4.4", "all").parameters == "every m ≥ 0"
    assert cli("check --statement 3.4 --m all").status == 3
    # The other lemma's proof does not give this theorem's shift.
    monkeypatch.setattr(statements, "check_lemma", lambda n, m, **rest: lemma("3.3"))
    with pytest.warns(UserWarning, match="not proved for every m"):
        assert not check_statement("4.4", "all").every_m
    assert cli("check --paper --m all").status == 3


def cvc5_answers(script):
    cvc5 = pytest.importorskip("cvc5")
    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("incremental", "true")
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "proof")
    answers = []
    while not (command := parser.nextCommand()).isNull():
        answers += command.invoke(solver, parser.getSymbolManager()).split()
    return answers


@pytest.mark.parametrize("number", ["3.3", "4.3"])
def test_another_solver_agrees(number):
    lemma(number).save("proof.smt2")
    script = Path("proof.smt2").read_text(encoding="utf-8")
    obligations = re.findall(r"\n; .+\n\(push 1\)\n\(assert .+\)\n\(check-sat\)", script)
    assert cvc5_answers(script) == ["unsat"] * len(obligations) and len(obligations) > 100


def test_the_other_solver_can_disagree():
    script = build_family(Side("1,1^m", slots=1), timeout=AMPLE).to_smtlib()
    assert "sat" in cvc5_answers(re.sub(r"\(assert \(>= m \d+\)\)", "(assert (>= m 0))", script))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs TeX")
def test_the_proof_compiles_and_names_stay_text():
    names = Side("a&b_%#=1,\\end{x}$^~<b>=1^{m+2}", slots=1)
    odd = check_relation(names, Side("-1,0,m+1", "W"), "all", timeout=AMPLE)
    assert odd.holds and "<b>" not in odd._repr_html_() and set(cvc5_answers(odd.to_smtlib())) == {"unsat"}
    for result in (lemma("4.3"), odd):
        result.save("proof.tex")
        run = subprocess.run(["pdflatex", "-halt-on-error", "proof.tex"], capture_output=True, stdin=subprocess.DEVNULL)
        assert run.returncode == 0 and b"Overfull" not in run.stdout


def test_a_family_is_drawn_with_exponents_and_dots(cli):
    outcome = cli(f"build --tiles h,C --m all --interior --timeout {AMPLE} --out x.tex --out x.svg --out x.json")
    assert outcome.status == 0 and "0 ≤ p ≤ m" in outcome.out
    tikz = Path("x.tex").read_text(encoding="utf-8")
    assert tikz.count(r"\cdots") == 2 and all(power in tikz for power in ("^{m+1}", "^{m-1}", "^{m}"))
    assert (tikz.count("$h$"), tikz.count("$C$")) == (8, 8) and "<svg" in Path("x.svg").read_text(encoding="utf-8")
    assert cli(f"check --certificate x.json --timeout {AMPLE}").status == 0
