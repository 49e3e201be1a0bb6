from fractions import Fraction
from itertools import combinations

import pytest

from automata.analysis.discovery import Candidate, _have_like_lanes, settle
from automata.api import InputError, LimitError, Limits, build, discover
from tests.helpers.oracles import permanent


def terms(kind, members, upto):
    if kind == "permutations":
        return [permanent(members, n) for n in range(upto + 1)]
    return build(",".join(f"comb(1/2,1/2;{teeth})" for teeth in members)).counts(upto, of=kind)


def test_the_default_search():
    found = discover()
    mixed = {(r.left, r.right): r for r in found if r.left_kind == "mixed"}
    first = {((1, m + 2), (-2, -1, m)) for m in range(8)}
    second = {((m + 1, m + 2), (-2, m - 1, m)) for m in range(1, 8)}
    stretched = {
        ((2, 6), (-1, 3, 5)): (2, (1, 3), (-2, -1, 1)),
        ((3, 9), (-1, 5, 8)): (3, (1, 3), (-2, -1, 1)),
        ((4, 6), (-1, 1, 5)): (2, (2, 3), (-2, 0, 1)),
        ((6, 9), (-1, 2, 8)): (3, (2, 3), (-2, 0, 1)),
    }
    assert mixed.keys() == first | second | stretched.keys()
    assert all(r.factor == 2 and r.isomorphism for r in mixed.values())
    assert all(mixed[key].shift == sum(key[0]) for key in second)
    for key, (stretch, *original) in stretched.items():
        assert (mixed[key].stretch, mixed[key].group) == (stretch, mixed[tuple(original)].group)
    assert all(r.isomorphism != r.lanes for r in found)
    assert {((3, 6), (-4, -1, 2)), ((-4, 0, 4), (-2, 0, 4, 6))} <= {(r.left, r.right) for r in found if r.lanes}
    for r in found:
        left, right = terms(r.left_kind, r.left, 32), terms(r.right_kind, r.right, 40)
        assert all(left[n] == r.factor * right[n - r.shift] for n in range(r.valid_from, 33))


def test_no_equality_is_missed():
    sets = [w for size in (2, 3, 4) for w in combinations(range(-3, 4), size) if w[0] < 0 < w[-1]]
    sequences = {("permutations", w): terms("permutations", w, 40) for w in sets if w <= tuple(-v for v in w[::-1])}
    sequences |= {("permutations", (-1, 0)): [1] * 41}
    sequences |= {
        ("tilings", t): terms("tilings", t, 40) for size in (1, 2, 3) for t in combinations(range(1, 7), size)
    }
    expected = {
        frozenset(pair)
        for pair in combinations(sequences, 2)
        for a, b in (pair, pair[::-1])
        if any(sequences[a][20:] == sequences[b][20 - k : 41 - k] for k in range(15))
    }
    found = discover(teeth="1..6", combs="1..3", within="-3..3", members="2..4")
    sides = [((r.left_kind, r.left), (r.right_kind, r.right)) for r in found if r.left_kind != "mixed"]

    def plain(kind, members):
        return kind, min(members, tuple(-v for v in members[::-1])) if kind == "permutations" else members

    assert {frozenset(plain(*side) for side in pair) for pair in sides} == expected
    assert len(expected) > 3


def test_a_false_suspicion_is_not_reported():
    combs = Candidate("mixed", (1, 4))
    assert settle(frozenset(), Limits(), (combs, Candidate("permutations", (-2, -1, 3)), [0, 1, 2])) is None
    assert settle(frozenset(), Limits(), (combs, Candidate("permutations", (-2, -1, 2)), [2])) is None
    relation, _ = settle(frozenset(), Limits(), (combs, Candidate("permutations", (-2, -1, 2)), [1, 2]))
    assert (relation.factor, relation.shift) == (Fraction(2), 1)


@pytest.mark.parametrize(
    ("left", "moves", "alike"),
    [
        (Candidate("tilings", (4, 12)), (-2, 2, 10), True),
        (Candidate("tilings", (3, 6)), (-1, 2, 5), False),  # One lane of {-1,0,1}, where the combs have two.
        (Candidate("permutations", (-2, 0, 2)), (-3, -2, 0, 1), False),  # Equal counts, but the right has one lane.
    ],
)
def test_lanes_are_the_reason_only_if_they_pair_off(left, moves, alike):
    assert _have_like_lanes(left, Candidate("permutations", moves), 0, Limits()) == alike


def test_a_filter_that_is_too_short_still_reports_only_what_is_true():
    for r in discover(teeth="1..5", combs=2, within="-2..4", members=3, terms=6):
        left, right = terms(r.left_kind, r.left, 30), terms(r.right_kind, r.right, 35)
        assert all(left[n] == r.factor * right[n - r.shift] for n in range(r.valid_from, 31))


def test_ranges_that_are_empty_or_too_large():
    with pytest.raises(InputError, match="--combs"):
        discover(teeth="1..2", combs=3)
    with pytest.raises(LimitError, match="--max-candidates"):
        discover(within="-30..30", members=10)
