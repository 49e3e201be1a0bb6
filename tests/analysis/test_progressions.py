import random
from fractions import Fraction
from itertools import permutations

import pytest

from automata.analysis.discovery import Relation, mirror
from automata.analysis.progressions import proposals
from automata.api import LimitError, Limits


def relation(left, right, left_kind="mixed", factor=2):
    return Relation(left_kind, left, "permutations", right, Fraction(factor), 0, 0, False, 1)


def written(proposal, position=0):
    *sides, first = proposal.progression.in_m(position)
    return *(", ".join(map(str, side)) for side in sides), first


@pytest.mark.parametrize("seed", range(5))
def test_mirror_images_and_order_change_nothing(seed):
    generator = random.Random(seed)
    points = [((k + 1, 2 * k + 2), (-3, k, 3 * k + 1)) for k in (2, 3, 4, 5)]
    generator.shuffle(points)
    relations = [relation(teeth, generator.choice([moves, mirror(moves)])) for teeth, moves in points]
    best, *others = proposals(relations, Limits())
    assert (written(best), list(best.found)) == (("m, 2m", "-3, m - 1, 3m - 2", 1), [2, 3, 4, 5])
    assert sorted(other.progression.step[0].members for other in others) == [(2, 4), (2, 4), (3, 6)]
    for one, two in permutations([best, *others], 2):
        assert one.progression.holds_all_of(two.progression) == (one is best)


def test_sides_of_one_kind_may_change_places():
    first = relation((-2, 0, 2), (-3, -2, 0, 1), "permutations", 1)
    second = relation((-2, 0, 4, 6), (-4, 0, 4), "permutations", 1)
    (proposal,) = proposals([first, second], Limits())
    assert written(proposal) == ("-2m, 0, 2m", "-m, 0, 2m, 3m", 1)


def test_the_points_between_those_that_were_found_are_proposed_first():
    found = proposals([relation((1, 3), (-2, -1, 1)), relation((1, 9), (-2, -1, 7))], Limits())
    assert [written(proposal)[0] for proposal in found] == ["1, m + 2", "1, 2m + 3", "1, 3m + 3", "1, 6m + 3"]


@pytest.mark.parametrize(
    "other",
    [
        relation((6, 9), (-2, 4, 7)),  # The first comb would catch up with the second.
        relation((3, 12), (-1, 2, 11)),  # Every displacement would become positive.
        relation((3, 12), (-2, 1, 10), factor=3),
        relation((3, 12), (-2, 1, 10), "tilings"),
        relation((3, 12, 15), (-2, 1, 10)),
    ],
)
def test_points_that_no_endless_progression_joins(other):
    assert proposals([relation((3, 9), (-2, 1, 7)), other], Limits()) == []


def test_too_many_pairs_are_refused():
    with pytest.raises(LimitError, match="--max-candidates"):
        proposals([relation((1, k), (-2, -1, k)) for k in range(2, 8)], Limits(max_candidates=14))
