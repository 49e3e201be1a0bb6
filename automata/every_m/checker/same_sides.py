"""The two proofs of a relation that need no digraph with m in it: the sides are the same, or neither has an m."""

from collections import Counter
from dataclasses import dataclass

from automata.every_m.certificates.goal import Goal
from automata.every_m.checker.series_at_one_m import SeriesPair
from automata.every_m.checker.smt import Script, value
from automata.every_m.sides import Side
from automata.language.affine import ZERO, Affine, OutsideError
from automata.matching.verify import demand
from automata.support.limits import Limits


@dataclass(frozen=True)
class Evident:
    """The certificate of a proof that the checker can make from the goal alone."""

    threshold: int


def sameness(left: Side, right: Side, limits: Limits) -> tuple[Affine, ...] | None:
    """If two sides have the same tiles but for names and order, the formulas that must be at least 0 for that.

    >>> sameness(Side("-m^2,0", "W"), Side("-m^2,0", "W"), Limits()), sameness(Side("h,c"), Side("h,C"), Limits())
    ((), None)

    A set W counts as the same as −W, since inverting a permutation turns one into the other.
    """
    if left == right:
        return ()
    if (left.kind, left.of) != (right.kind, right.of):
        return None
    mirrors = (False, True) if right.kind == "W" else (False,)
    for mirrored in mirrors:
        try:
            both = left.formulas(limits), right.formulas(limits, mirrored)
        except OutsideError:
            return None
        ours, theirs = (Counter((tile.runs, tile.start, tile.colours) for tile in read.tiles) for read in both)
        if ours == theirs and both[0].slots == both[1].slots:
            return both[0].needs + both[1].needs
    return None


def same_sides_obligations(goal: Goal, certificate: Evident, limits: Limits) -> Script:
    needs = sameness(goal.left, goal.right, limits)
    demand(needs is not None, "The two sides are not the same.")
    demand(goal.claim.factor == 1 and goal.claim.shift == ZERO, "Sides that are the same need no factor and no shift.")
    script = Script()
    conditions = (f"(>= {value(need)} 0)" for need in needs or ())
    script.demand("No exponent is negative, and no fence changes sides.", "true", *conditions)
    return script


def free_of_m_obligations(goal: Goal, certificate: Evident, limits: Limits) -> Script:
    demand(all(side.makes_sense(None, limits) for side in goal.sides), "A side depends on m.")
    demand(goal.claim.shift.fixed and goal.claim.valid_from.fixed, "The claim depends on m, and the sides do not.")
    pair = SeriesPair(goal.left, goal.right, None, limits)
    demand(pair.counterexample(goal.claim) is None, "The two series are not related as it claims.")
    return Script()
