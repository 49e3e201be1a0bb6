"""The search for a proof by lanes, and for the proof of any relation that is a step in a longer one."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import permutations
from typing import Any

from automata.every_m.certificates.goal import Goal, Proportion
from automata.every_m.certificates.method import InnerProof, Method
from automata.every_m.checker.lane_layouts import LaneCopies, LaneLayout, product_of
from automata.every_m.checker.lane_matching import (
    MatchedLanes,
    are_alike,
    cells_of_a_step,
    lane_obligations,
    layouts_of,
)
from automata.every_m.checker.series_at_one_m import SeriesPair
from automata.every_m.m_values import probing, read_formulas, settled
from automata.every_m.search.attempts import lowest_threshold
from automata.every_m.search.proportions import Pairs, covering, guesses
from automata.every_m.sides import Side
from automata.language.affine import ZERO, Affine, OutsideError, large_m_order
from automata.support.clock import Clock, UndecidedError
from automata.support.errors import CertificateError, LimitError
from automata.support.limits import Limits

# At so many values of m a relation between small sides is tried before it is proved.
_SAMPLES = 5


def sampled(left: Side, right: Side, limits: Limits, clock: Clock) -> Pairs:
    """The series of two sides at a few values of m, as far as they are cheap."""
    pairs = {}
    first = 2
    with suppress(OutsideError):
        first = max(first, settled(read_formulas((left, right), limits)) + 1)
    with suppress(LimitError):
        for m in range(first, first + _SAMPLES):
            if left.makes_sense(m, limits) and right.makes_sense(m, limits):
                pairs[m] = SeriesPair(left, right, m, probing(limits), clock.workers())
    return pairs


def inner_proof(goal: Goal, least: int, methods: Sequence[Method[Any]], limits: Limits, clock: Clock) -> InnerProof:
    """A proof by the first method that finds one. Its claim may begin at another n than the goal's."""
    reason = "No method has a bearing on them."
    for method in methods:
        try:
            found = method.search(goal, least, limits, clock if method is methods[-1] else clock.share(3 / 4))
        except (UndecidedError, OutsideError, CertificateError, LimitError) as error:
            clock.left()
            reason = str(error)
            continue
        if found:
            return InnerProof(goal._replace(claim=found[0]), method, found[1])
    raise UndecidedError(f"No relation was proved between {goal.left} and {goal.right}. {reason}")


def _shared_out(ours: Sequence[LaneCopies], theirs: Sequence[LaneCopies]) -> dict[tuple[Side, Side], Affine]:
    """Match the copies of two rows of lanes in their order, as far as both last."""
    rest = dict(theirs)
    matched = {}
    for lane, copies in ours:
        for mate in rest:
            if (common := min(copies, rest[mate], key=large_m_order)) != ZERO:
                matched[lane, mate] = common
                copies -= common
                rest[mate] -= common
    return matched


def _lane_goals(left: LaneLayout, right: LaneLayout, limits: Limits, clock: Clock) -> dict[Goal, Affine] | None:
    """Relations between lanes that hold at the samples and have one shift, each with the copies that it matches."""
    if sum((copies for _, copies in left.bundles), ZERO) != sum((copies for _, copies in right.bundles), ZERO):
        return None
    for lanes in sorted((_shared_out(left.bundles, mates) for mates in permutations(right.bundles)), key=len):
        samples = [sampled(*pair, limits, clock) for pair in lanes]
        if not all(samples):
            return None
        shifts = [claim.shift for pairs in samples for claim in guesses(pairs) if claim.factor == 1]
        for shift in dict.fromkeys([*shifts, ZERO]):
            earliest = Proportion(Fraction(1), shift, max(shift, ZERO, key=large_m_order))
            claims = [claim for pairs in samples if (claim := covering(earliest, pairs))]
            if len(claims) == len(lanes):
                return {Goal(*pair, claim): lanes[pair] for pair, claim in zip(lanes, claims, strict=True)}
    return None


def search_lanes(
    methods: Sequence[Method[Any]], goal: Goal, least: int, limits: Limits, clock: Clock
) -> tuple[Proportion, MatchedLanes] | None:
    """Cut both sides into lanes, and relate the lanes by one of these methods.

    The shift comes from the lanes, since the whole sides may be too large to sample at more than one m.
    """
    try:
        left, right = layouts_of(goal, limits)
    except OutsideError:
        return None
    if left.is_plain or not are_alike(left, right):
        return None
    if (goals := _lane_goals(left, right, limits, clock)) is None:
        return None
    proofs = tuple(inner_proof(lane_goal, least, methods, limits, clock) for lane_goal in goals)
    latest = max((proof.goal.claim.valid_from for proof in proofs), key=large_m_order, default=ZERO)
    step = cells_of_a_step(left) * Fraction(1, left.stretch)
    shift = product_of(proofs[0].goal.claim.shift if proofs else ZERO, step)
    first = product_of(latest, step)
    if shift.denominator > 1:
        return None
    claim = Proportion(Fraction(1), shift, Affine.of(*map(math.ceil, first.terms)))
    least = max([least, *(proof.certificate.threshold for proof in proofs)])
    certificate = MatchedLanes(least, proofs, tuple(goals.values()))
    script = lane_obligations(goal._replace(claim=claim), certificate, limits)
    return claim, replace(certificate, threshold=lowest_threshold(script, least, least + limits.max_candidates, clock))
