"""A relation by lanes: the two sides have the same layout, and each lane of one is related to a lane of the other.

If L(k) = R(k − s), then raising N by s·width raises each of the sizes ⌊(N + j)/width⌋ by s. So the products agree.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from automata.every_m.certificates.goal import Goal
from automata.every_m.certificates.json_form import Data, Fields
from automata.every_m.certificates.method import InnerProof, Method, read_inner_proof
from automata.every_m.checker.joint_script import JointScript
from automata.every_m.checker.lane_layouts import LaneLayout, layout_of, product_of
from automata.language.affine import ZERO, Affine
from automata.matching.verify import demand
from automata.support.limits import Limits


@dataclass(frozen=True)
class MatchedLanes:
    """A proof for each kind of lane on the left, in the order of its layout."""

    threshold: int
    proofs: tuple[InnerProof, ...]


def matched_lanes_data(certificate: MatchedLanes) -> Data:
    return {"threshold": certificate.threshold, "lanes": [proof.data() for proof in certificate.proofs]}


def read_matched_lanes(methods: Sequence[Method[Any]], fields: Fields, goal: Goal) -> MatchedLanes:
    proofs = tuple(read_inner_proof(lane, methods) for lane in fields.parts("lanes"))
    return MatchedLanes(fields.integer("threshold"), proofs)


def are_alike(left: LaneLayout, right: LaneLayout) -> bool:
    """Whether two layouts cut a board into lanes of the same sizes."""
    return (left.width, left.stretch, left.divisor) == (right.width, right.stretch, right.divisor)


def cells_of_a_step(layout: LaneLayout) -> Affine:
    """Raising stretch·n by this makes every lane one cell longer."""
    return product_of(layout.width, layout.divisor)


def lane_obligations(goal: Goal, certificate: MatchedLanes, limits: Limits) -> JointScript:
    """All that must hold for the relations between the lanes to prove the goal."""
    left, right = (layout_of(side, limits) for side in goal.sides)
    demand(are_alike(left, right), "The two sides are not cut into lanes of the same sizes.")
    demand(goal.claim.factor == 1, "A relation by lanes has the factor 1.")
    demand(len(certificate.proofs) == len(left.bundles) == len(right.bundles), "A lane has no proof.")
    script = JointScript()
    for side, layout in zip(goal.sides, (left, right), strict=True):
        script.require_sense(side, limits)
        script.require_at_least_0("Each kind of lane occurs, and has the members that are stated.", layout.conditions)
    demand(certificate.proofs or goal.claim.shift == ZERO, "Sides with no lanes to compare have no shift.")
    step = cells_of_a_step(left)
    unmatched = list(right.bundles)
    for (lane, copies), proof in zip(left.bundles, certificate.proofs, strict=True):
        ours, theirs, claim = proof.goal
        mates = [bundle for bundle in unmatched if bundle == (theirs, copies)]
        demand(ours == lane and mates, "A proof is not about two lanes that occur equally often.")
        unmatched.remove(mates[0])
        is_shifted_alike = product_of(claim.shift, step) == goal.claim.shift * left.stretch
        demand(claim.factor == 1 and is_shifted_alike, "The relation between two lanes does not give the claim.")
        if claim.valid_from != ZERO:
            room = goal.claim.valid_from * left.stretch - product_of(claim.valid_from, step)
            script.require_at_least_0("From the first n on, each lane is long enough for its relation.", [room])
        script.steps.append((f"The lanes: {ours} against {theirs}.", proof.obligations(limits)))
    return script
