"""A relation by lanes: the two sides have the same layout, and each lane of one is related to a lane of the other.

If L(k) = R(k − s), then raising N by s·width raises each of the sizes ⌊(N + j)/width⌋ by s. So the products agree.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from automata.every_m.certificates.goal import Goal
from automata.every_m.certificates.json_form import Data, Fields
from automata.every_m.certificates.method import InnerProof, Method, read_inner_proof
from automata.every_m.checker.joint_script import JointScript
from automata.every_m.checker.lane_layouts import LaneLayout, layout_of, product_of, with_remainder
from automata.every_m.sides import Side
from automata.language.affine import ONE, ZERO, Affine
from automata.matching.verify import demand
from automata.support.errors import InputError
from automata.support.limits import Limits
from automata.tiles.tile_formulas import common_divisor


@dataclass(frozen=True)
class MatchedLanes:
    """Relations between a lane of each side. Each matches so many ``copies`` of the two lanes."""

    threshold: int
    proofs: tuple[InnerProof, ...]
    copies: tuple[Affine, ...]


def matched_lanes_data(certificate: MatchedLanes) -> Data:
    matched = zip(certificate.proofs, certificate.copies, strict=True)
    return {"threshold": certificate.threshold, "lanes": [{"copies": str(n)} | proof.data() for proof, n in matched]}


def read_matched_lanes(methods: Sequence[Method[Any]], fields: Fields, goal: Goal) -> MatchedLanes:
    proofs = tuple(read_inner_proof(lane, methods) for lane in fields.parts("lanes"))
    copies = tuple(lane.formula("copies") for lane in fields.parts("lanes"))
    if any(number.denominator > 1 for number in copies):
        raise InputError('"copies" must be whole at every m.')
    return MatchedLanes(fields.integer("threshold"), proofs, copies)


def layouts_of(goal: Goal, limits: Limits) -> tuple[LaneLayout, LaneLayout]:
    """The lanes of both sides. If one has 2m and the other 3m, they are joined until each has m."""
    widths = [layout_of(side, limits).width for side in goal.sides]
    common = common_divisor(widths)
    layouts = []
    for side, width in zip(goal.sides, widths, strict=True):
        ratio, _ = with_remainder(width, common) or (ONE, ZERO)
        layouts.append(layout_of(side, limits, int(ratio.constant) if ratio.fixed else 1))
    return layouts[0], layouts[1]


def are_alike(left: LaneLayout, right: LaneLayout) -> bool:
    """Whether two layouts cut a board into lanes of the same sizes."""
    return (left.width, left.stretch, left.divisor) == (right.width, right.stretch, right.divisor)


def cells_of_a_step(layout: LaneLayout) -> Affine:
    """Raising stretch·n by this makes every lane one cell longer."""
    return product_of(layout.width, layout.divisor)


def lane_obligations(goal: Goal, certificate: MatchedLanes, limits: Limits) -> JointScript:
    """All that must hold for the relations between the lanes to prove the goal."""
    left, right = layouts_of(goal, limits)
    demand(are_alike(left, right), "The two sides are not cut into lanes of the same sizes.")
    demand(goal.claim.factor == 1, "A relation by lanes has the factor 1.")
    script = JointScript()
    for side, layout in zip(goal.sides, (left, right), strict=True):
        script.require_sense(side, limits)
        script.require_at_least_0("Each kind of lane occurs, and has the members that are stated.", layout.conditions)
    demand(certificate.proofs or goal.claim.shift == ZERO, "Sides with no lanes to compare have no shift.")
    step = cells_of_a_step(left)
    script.require_at_least_0("No relation is of fewer than no lanes.", certificate.copies)
    for at, layout in enumerate((left, right)):
        matched: dict[Side, Affine] = defaultdict(Affine)
        for proof, copies in zip(certificate.proofs, certificate.copies, strict=True):
            matched[proof.goal.sides[at]] += copies
        demand(matched == dict(layout.bundles), "The proofs do not match each lane with one of the other side.")
    for proof in certificate.proofs:
        ours, theirs, claim = proof.goal
        is_shifted_alike = product_of(claim.shift, step) == goal.claim.shift * left.stretch
        demand(claim.factor == 1 and is_shifted_alike, "The relation between two lanes does not give the claim.")
        if claim.valid_from != ZERO:
            room = goal.claim.valid_from * left.stretch - product_of(claim.valid_from, step)
            script.require_at_least_0("From the first n on, each lane is long enough for its relation.", [room])
        script.steps.append((f"The lanes: {ours} against {theirs}.", proof.obligations(limits)))
    return script
