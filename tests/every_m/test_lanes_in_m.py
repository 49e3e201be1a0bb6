"""Lanes with m free: the layouts against direct counts, and the relations that they prove."""

import json
import math
import random
from copy import deepcopy
from functools import cache

import pytest

from automata.api import Side, check_relation
from automata.every_m.checker.lane_layouts import layout_of
from automata.support.limits import DEFAULT_LIMITS as LIMITS
from tests.helpers.every_m import AMPLE, assert_compiles, at, checked, cvc5_answers, flat
from tests.helpers.oracles import ROOT, covering_count, permanent, subsets

COMBS = "comb(1/2,1/2;{}),comb(1/2,1/2;{})"


def direct_count(side, m, n):
    tile_set = side.tile_set(m, LIMITS)
    if side.kind == "W":
        return permanent(tile_set.displacements, n)
    if side.kind == "Q":
        return len(subsets(tile_set.differences, n))
    return covering_count(tile_set, n)


def count_by_lanes(layout, m, n):
    if n % layout.divisor([m]):
        return 0
    cells = layout.stretch * n // int(layout.divisor([m]))
    width = int(layout.width([m]))
    sizes = [(cells + j) // width for j in range(width)]
    return math.prod(direct_count(lane, m, size) ** copies([m]) for lane, copies in layout.bundles for size in sizes)


def random_side(seed):
    choice = random.Random(seed).choice
    step = choice(["m", "(m+1)", "2", "3"])
    one, other = choice([("1", "2"), ("1", "3"), ("2", "3")])
    if not step.strip("()").startswith("m"):
        other = choice([other, "(m+2)"])
    low, high = f"({one}*{step})", f"({other}*{step})"
    turn = choice([0, 1, 2])
    return choice(
        [
            Side(f"{low},{high}", "Q"),
            Side(f"{-turn}-{low},{-turn},{low}-{turn}", "W"),
            Side(f"{-turn},{low}-{turn},{high}-{turn}", "W"),
            Side(f"{low},{high}", "parts"),
            Side(f"1,2*10^{{{low}-1}}1,B=10^{{{high}-1}}1", slots=choice([1, 2])),
            Side(COMBS.format(low, high)),
            Side("1,1(001)^m0^{5}1", slots=choice([1, 3])),
        ]
    )


@pytest.mark.parametrize("seed", range(16))
def test_a_layout_gives_the_direct_counts(seed):
    side = random_side(seed)
    layout = layout_of(side, LIMITS)
    assert not layout.is_plain
    for m in (3, 5):
        assert all(condition([m]) >= 0 for condition in layout.conditions)
        sizes = range(6 if side.slots in (2, 3) else 11)
        assert [count_by_lanes(layout, m, n) for n in sizes] == [direct_count(side, m, n) for n in sizes]


@pytest.mark.parametrize(
    "side",
    [Side("m,m+1", "Q"), Side("-2,-1,m", "W"), Side("-m,2-m", "W"), Side("F,fbar,Sbar"), Side("h,C", of="mixed")],
)
def test_a_side_with_no_lanes_at_every_m_is_left_whole(side):
    assert layout_of(side, LIMITS).bundles[0].lane == side


@cache
def relation(left, right, m):
    return check_relation(left, right, m, timeout=AMPLE)


WITH_TABLES = Side("2,4,...,2m", "Q"), Side("-2,0,2m", "W"), "1.."


@pytest.mark.filterwarnings("ignore:.*in steps of 2")
@pytest.mark.parametrize(
    ("left", "right", "m", "statement"),
    [
        (Side("m", "Q"), Side("-m,0,m", "W"), "all", "S(n) = P(n + m) for every n ≥ 0"),
        (Side("m,2m", "Q"), Side("-m,0,2m", "W"), "1..", "S(n) = P(n + 2m) for every n ≥ 0"),
        (Side(COMBS.format("m", "2m")), Side("-2,m-2,2m-2", "W"), "3..", "A(n) = P(n) for every n ≥ 0"),
        (Side("square,fence(1,m-1)"), Side("m", "Q"), "1..", "A(n) = S(n − m) for every n ≥ m"),
        (Side("-2m,0,2m", "W"), Side("-m,0,2m,3m", "W"), "1..", "P(n) = P′(n) for every n ≥ 0"),
        (Side("-m-5,-2,m+1,2m+4", "W"), Side("-m-4,-1,m+2,2m+5", "W"), "0..", "P(n) = P′(n) for every n ≥ 0"),
        (*WITH_TABLES, "S(n) = P(n + 2m) for every n ≥ 0"),
    ],
)
def test_a_relation_by_lanes_holds_far_from_the_samples(left, right, m, statement):
    result = relation(left, right, m)
    assert (result.method, result.statement) == ("lanes", statement)
    shift = int(result._claims[0].shift([7]))
    sizes = range(max(shift, 0) + 7, max(shift, 0) + 11, 3)
    assert [direct_count(left, 7, n) for n in sizes] == [direct_count(right, 7, n - shift) for n in sizes]


def test_the_m_at_which_two_kinds_of_lane_fall_together_is_not_claimed():
    """At m = 2 every displacement is even, so an odd n has permutations too."""
    result = relation(Side(COMBS.format("m", "2m")), Side("-2,m-2,2m-2", "W"), "2..")
    assert (result.outcome, result.counterexample.m) == ("false", 2)


def test_members_that_coincide_at_one_large_m_are_noticed():
    result = relation(Side("1,A=1(01)^m,B=1(01)^{12}", slots=1), Side("-2,0,2m,24", "W"), "1..")
    assert (result.outcome, result.counterexample.m) == ("false", 12)


def saved():
    return json.loads((ROOT / "tests" / "saved" / "1.2.0-relation-by-lanes.json").read_text())


def test_the_saved_proof_is_checked_and_written():
    result = checked(saved())
    assert "P(n) is the product of L(⌊(n + j)/m⌋) for 0 ≤ j < m" in flat(result)
    assert_compiles(result)


@pytest.mark.filterwarnings("ignore:.*in steps of 2")
def test_a_second_solver_meets_the_obligations_of_the_lanes_own_tables():
    answers = cvc5_answers(checked(relation(*WITH_TABLES).to_dict()).to_smtlib())
    assert len(answers) > 20 and set(answers) == {"unsat"}


@pytest.mark.parametrize(
    ("path", "key", "value"),
    [
        ("", "threshold", 0),
        ("", "lanes", []),
        ("left", "W", "-m,0,2m"),
        ("left", "of", "metatiles"),
        ("right", "Q", "2m"),
        ("claims 0", "shift", "m + 1"),
        ("claims 0", "shift", "1"),
        ("claims 0", "factor", "2"),
        ("claims 0", "valid_from", "m - 1"),
        ("lanes 0 claim", "shift", "0"),
        ("lanes 0 claim", "factor", "2"),
        ("lanes 0 claim", "valid_from", "0"),
        ("lanes 0 claim", "valid_from", "2"),
        ("lanes 0 left", "W", "1,0,-1,2"),
        ("lanes 0 right", "Q", "2"),
        ("lanes 0", "copies", "2"),
        ("lanes 0", "method", "same sides"),
    ],
)
def test_a_damaged_certificate_is_rejected(path, key, value):
    data = deepcopy(saved())
    at(data, path)[key] = value
    if key == "threshold":
        data["m"] = "all"
    assert checked(data).outcome == "false"
