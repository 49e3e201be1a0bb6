"""Relations of the user's own: what is proved is true, and "false" means that no factor and shift can serve."""

import random
import re
from collections import Counter
from fractions import Fraction
from pathlib import Path

import pytest

from automata.api import InputError, Limits, Side, build, build_family, check_certificate, check_lemma, check_relation
from automata.every_m.certificates.goal import Goal, Proportion
from automata.every_m.checker.series_at_one_m import possible_shifts
from automata.every_m.search import attempts
from automata.language.affine import ZERO
from automata.series.algebra import Series
from automata.support.clock import Clock, OutOfTimeError, UndecidedError
from tests.helpers.every_m import AMPLE, checked, cvc5_answers, flat
from tests.helpers.oracles import permanent


def test_seeded_families_agree_with_the_counts():
    """The relations are those of Theorem 1.1, some of them spoilt."""
    chance, outcomes = random.Random(11), Counter()
    for _ in range(8):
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
    assert outcomes["proved"] >= 2 and outcomes["false"] >= 2 and not outcomes["undecided"]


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


def test_sequences_that_end_agree_only_from_there_and_the_verdict_says_so():
    result = check_relation(Side("1,1^m", of="metatiles", slots=1), Side("1,1^{m+1}", of="metatiles", slots=1), 3)
    assert (result.outcome, result.statement) == ("proved", "M(n) = M′(n) for every n ≥ 5")
    assert "both sides are 0 from there on" in flat(result)


@pytest.mark.parametrize(("m", "valid_from"), [("3..4", "4"), ("3..9", "m + 1"), ("3..", "m + 1")])
def test_a_first_term_does_not_mislead_the_guess(m, valid_from):
    mixed, metatiles = (Side("h,1^m", of=of, slots=2) for of in ("mixed", "metatiles"))
    result = check_relation(mixed, metatiles, m, timeout=AMPLE)
    assert result.holds and result.statement == f"μ(n) = M(n) for every n ≥ {valid_from}"


def test_a_relation_that_changes_with_m_is_undecided_and_the_advice_works(cli):
    """The factor is m², so each m has a relation and no one relation covers them all."""
    line = "check --tiles m*h,11 --of mixed --tiles h,11 --of mixed"
    outcome = cli(f"{line} --m 1..")
    advice = re.search(r"ask for (--m \S+)\.", flat(outcome.out))[1]
    followed = cli(f"{line} {advice}")
    assert (outcome.status, followed.status) == (3, 0) and "μ(n) = 25 μ′(n)" in followed.out


@pytest.mark.parametrize(
    ("left", "right", "shifts"),
    [
        (([1], [1, -1, -1]), ([2, -1], [1, -1, -1]), None),  # Fibonacci and Lucas
        (([1, 1], [1, -2, 1]), ([1], [1, -2, 1]), None),  # 2n + 1 is 2(n + 1) shifted by a half
        (([1, 2], [1, 0, -1]), ([1, 3], [1, 0, -1]), None),
        (([1000, -999], [1, -2, 1]), ([1], [1, -2, 1]), (-999, 0)),
        (([1, 2], [1, 0, -1]), ([6, 3], [1, 0, -1]), (-1, 2)),
    ],
)
def test_the_shifts_that_can_serve(left, right, shifts):
    assert possible_shifts(Series.of(*left), Series.of(*right)) == shifts


def test_a_true_shift_is_never_ruled_out():
    chance = random.Random(5)
    for _ in range(25):
        below = [1, *(chance.randint(-3, 3) for _ in range(chance.randrange(4))), chance.choice([-2, -1, 1, 3])]
        right = Series.of([1, chance.randint(4, 9)], below)
        shift = chance.randint(-300, 300)
        residue, modulus = possible_shifts(right.delayed(shift) * 6 + 5, right * 4)
        assert (shift - residue) % modulus == 0 if modulus else shift == residue


@pytest.mark.parametrize(("colours", "outcome"), [(1, "proved"), (2, "proved"), (3, "false")])
def test_one_recurrence_is_not_enough(colours, outcome):
    """The left side is x(1 + cx)²/(1 − x − x²) in the end, and 1 + x and 1 + 2x are 1/x and √5 at a root."""
    result = check_relation(Side(f"h,11,1111,{colours}*111", of="metatiles"), "square,domino")
    assert result.outcome == outcome and (result.holds or "the same recurrence" in result.reason)


@pytest.mark.parametrize(
    ("sides", "method"),
    [
        ("--tiles 1,1^{m+4} --slots 2 --of mixed --tiles 1,1^{m+4} --of mixed --m 3..", "same sides"),
        ("--W -m^2..m --W -m^2..m --m all", "same sides"),
        ("--W -m,0,m,40-m --W m-40,m,0,-m --m 0..", "same sides"),
        ("--tiles square,fence(1,m) --tiles A=fence(1,m),square --m 50..", "same sides"),
        ("--tiles square,2*domino --tiles square,A=domino,B=domino --m all", "free of m"),
        ("--Q 1 --W -1,0,1 --m 2..", "free of m"),
    ],
)
def test_the_easy_cases_are_proved(cli, sides, method):
    outcome = cli(f"check {sides} --json --out proof.smt2")
    (data,) = outcome.json["results"]
    assert (outcome.status, data["method"]) == (0, method)
    assert checked(data).holds and "sat" not in cvc5_answers(Path("proof.smt2").read_text(encoding="utf-8"))
    data["claims"][0]["factor"] = "2"
    assert checked(data).outcome == "false"


@pytest.mark.parametrize("method", ["same sides", "free of m"])
def test_an_easy_method_does_not_prove_another_case(method):
    data = check_relation(Side("-1,0,m", "W"), Side("m,0,-1", "W"), "1..").to_dict()
    assert checked(data | {"method": method, "right": {"W": "-1,0,m+1", "of": "tilings"}}).outcome == "false"


def test_time_that_runs_out_on_the_mirror_is_the_reason_given(monkeypatch):
    real = attempts.Sampled

    def sampled(side, values, mirrored, *rest):
        if mirrored:
            raise OutOfTimeError("The time ran out.")
        return real(side, values, mirrored, *rest)

    monkeypatch.setattr(attempts, "Sampled", sampled)
    goal = Goal(Side("-2,-1,m", "W"), Side("2,1,-m", "W"), Proportion(Fraction(1), ZERO, ZERO))
    with pytest.raises(UndecidedError, match="time ran out"):
        attempts.search_isomorphism(goal, 1, Limits(), Clock(AMPLE))


@pytest.mark.parametrize(
    ("line", "advice", "mend"),
    [
        ("check --parts 1,m+1 --W -1,0,m --m 1.. --timeout 0.000001", "--timeout", (".000001", f"{AMPLE}")),
        ("check --parts 1,m+1 --W -1,0,m --timeout 3000", "Add --m all", ("3000", "3000 --m 1..")),
        ("check --parts 1,m+1 --W -1,0,m --m 9 --max-nodes 5", "--max-nodes", ("nodes 5", "nodes 50")),
        ("check --parts 1,9-m --W -1,0,8-m --m 1..7 --out p.smt2", "one of .tex", (".smt2", ".tex")),
        ("check --tiles 1,1^{9-m} --slots 1 --W -1,0,8-m --m all --out p.smt2", "as .tex", (".smt2", ".tex")),
    ],
)
def test_advice_works_when_it_is_followed(cli, line, advice, mend):
    outcome = cli(line)
    assert outcome.status in (2, 3) and advice in flat(outcome.out + outcome.err)
    assert cli(line.replace(*mend)).status == 0


def test_strips_are_refused_with_advice_that_works(cli):
    outcome = cli("check --tiles domino --rows 2 --tiles square,domino")
    assert outcome.status == 2 and "one row" in outcome.err and "gf --prove" in outcome.err
    fraction = cli("gf --tiles square,domino --format pari").out.strip()
    assert cli("gf --tiles domino --rows 2 --prove", fraction).status == 0


@pytest.mark.parametrize(
    "line",
    [
        "--tiles 1,1^{m^2+1} --slots 1 --W -1,0,m^2 --m 1..",
        "--W -1..m,m --parts 1..m+1 --m 1..",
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
        ("check --lemma 3.3 --m all --out x.svg", ".tex .json .smt2"),
        ("check --lemma 3.3 --m all --grey", "no effect|only on"),
        ("check --lemma 3.3 --m all --of mixed", "does not go with"),
        ("check --lemma 4.3 --m all --out nowhere/a.tex", "nowhere"),
        ("check --tiles h,C --m all", "two sides"),
        ("check --tiles h,C --W -1,m", "depends on m"),
        ("check --tiles h,C --W -1,m --m 2 --out x.smt2", "one of .tex"),
        ("check --W -1,1 --W -1,m --slots 1 --m 2", "--slots"),
        ("check --tiles 1,1^{m+1} --slots 1 --W -1,0,m --m 0..", "At m = 0"),
        ("check --tiles h,X --W -1,m --m all", "Unknown tile"),
        ("build --tiles 1,1^{m^2} --slots 1 --m all", "outside the method"),
        ("build --tiles 1,1^{m/2} --slots 1 --m all", "outside the method"),
        ("build --tiles 1,1^{9-m} --slots 1 --m all", "no sense past"),
        ("build --Q 1..m --slots 1 --m all", "does not go with"),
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
