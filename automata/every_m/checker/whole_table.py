"""All the obligations of a certificate of tables, gathered and decided."""

from dataclasses import replace
from fractions import Fraction

from automata.every_m.certificates.tables import Certificate, Description
from automata.every_m.checker import correspondence, steps, views
from automata.every_m.checker.smt import Script, Solver
from automata.every_m.sides import quietly
from automata.language.affine import ZERO
from automata.matching.verify import demand
from automata.support.clock import Clock
from automata.support.errors import CertificateError
from automata.support.limits import Limits, require
from automata.tiles.tile_formulas import Formulas
from automata.tiles.tileset import TileSet

# How far past the threshold the formulas are compared with the ordinary parser's tiles.
_COMPARED = (0, 1, 2, 7, 30)


def _described(script: Script, name: str, description: Description, limits: Limits) -> views.Viewed:
    demand(not description.mirrored or description.side.kind == "W", "Only a set W has a mirror.")
    formulas = description.side.formulas(limits, description.mirrored)
    nodes = steps.NodeTerms(script, name, description, formulas)
    steps.tile_obligations(nodes, formulas)
    steps.family_obligations(nodes)
    for tile in formulas.tiles:
        for f in range(len(nodes.families)):
            steps.step_obligations(nodes, tile, f, [rule for rule in description.steps[tile.name] if rule.family == f])
    viewed = views.Viewed(nodes, description.view)
    views.role_obligations(viewed)
    views.arc_obligations(viewed)
    if description.view.merged:
        views.merge_obligations(viewed)
    if description.view.partner:
        views.pair_obligations(viewed)
    views.rank_obligations(viewed)
    return viewed


def obligations(certificate: Certificate, limits: Limits) -> Script:
    """All that must hold for the certificate to be a proof."""
    script, descriptions, claim = Script(), certificate.descriptions, certificate.claim
    if claim is None or certificate.isomorphism is None:
        demand(len(descriptions) == 1 and claim is None, "A relation needs two sides, a claim and an isomorphism.")
        _described(script, "digraph", descriptions[0], limits)
        return script
    demand(len(descriptions) == 2, "A relation needs two sides.")
    demand(not any(side.view.dead_ends for side in descriptions), "A relation is of digraphs without dead ends.")
    sides = [_described(script, name, side, limits) for name, side in zip(("left", "right"), descriptions, strict=True)]
    correspondence.isomorphism_obligations(sides[0], sides[1], certificate.isomorphism)
    # The empty board is the only exit of a whole digraph, so an isomorphism of two also matches their metatiles.
    returns = all(side.side.of == "metatiles" and not side.view.first for side in descriptions)
    scalings, remainders = [], []
    for viewed, side in zip(sides, descriptions, strict=True):
        whole = side.side.of == "tilings" or returns
        demand(whole == (not side.view.first) == (side.unfolding is None), "A view does not fit the objects counted.")
        if (unfolding := side.unfolding) is not None:
            correspondence.tail_obligations(viewed)
        remainders.append(
            correspondence.unfolding_obligations(viewed, unfolding, side.side.of == "mixed") if unfolding else []
        )
        scalings.append((unfolding.factor, unfolding.shift) if unfolding else (Fraction(1), ZERO))
    demand(claim.shift.denominator == 1, "The shift is not whole.")
    correspondence.remainder_obligations(script, claim, *remainders)
    (ours, our_shift), (theirs, their_shift) = scalings
    follows = theirs and (claim.factor, claim.shift) == (ours / theirs, our_shift - their_shift)
    demand(follows, "The factor and the shift are not those that the unfolding gives.")
    return script


def _compare_readings(description: Description, formulas: Formulas, m: int, limits: Limits) -> None:
    """A guard against the two readers of the notation drifting apart. It is no part of the argument."""
    with quietly():
        ordinary = description.side.tile_set(m, limits)
    if description.mirrored:
        ordinary = TileSet.from_displacements([-move for move in ordinary.displacements or ()], limits=limits)
    demand(formulas.give(m, ordinary), f"At m = {m} the formulas are not the tiles that the text names.")


def verify(certificate: Certificate, limits: Limits, clock: Clock) -> int:
    """Prove the certificate for every m from its threshold on, and return the number of obligations."""
    script = obligations(certificate, limits)
    solver = Solver(script.definitions, clock)
    for comment, assertion in script.obligations:
        if (m := solver.solution(assertion, certificate.threshold)) is not None:
            raise CertificateError(f"At m = {m} this does not hold: {comment}")
    for comment, hypothesis in script.possibilities:
        demand(solver.solution(hypothesis, certificate.threshold) is not None, f"At no m does this hold: {comment}")
    for description in certificate.descriptions:
        formulas = description.side.formulas(limits, description.mirrored)
        for more in _COMPARED:
            _compare_readings(description, formulas, certificate.threshold + more, limits)
    return len(script.obligations)


def verified(certificate: Certificate, first: int, limits: Limits, clock: Clock) -> Certificate:
    """The certificate with no m below ``first``, once that is proved. The m before its threshold are left to do."""
    require(limits, "max_candidates", certificate.threshold - first, "The values below the threshold")
    certificate = replace(certificate, threshold=max(certificate.threshold, first))
    verify(certificate, limits, clock)
    return certificate
