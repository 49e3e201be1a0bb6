"""All the obligations of a certificate of tables, gathered in one script."""

from fractions import Fraction

from automata.every_m.certificates.goal import Goal
from automata.every_m.certificates.tables import Certificate, Description
from automata.every_m.checker import correspondence, steps, views
from automata.every_m.checker.smt import Script, passes, some
from automata.language.affine import ZERO, Affine, Condition, size
from automata.matching.verify import demand
from automata.support.errors import CertificateError
from automata.support.limits import Limits
from automata.tiles.tile_formulas import Formulas


def described(script: Script, name: str, description: Description, limits: Limits) -> views.Viewed:
    """Add the obligations of one table to the script, and return its view as terms."""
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


def digraph_obligations(description: Description, limits: Limits) -> Script:
    """All that must hold for a table to be a side's digraph."""
    script = Script()
    described(script, "digraph", description, limits)
    return script


def relation_obligations(goal: Goal, certificate: Certificate, limits: Limits) -> Script:
    """All that must hold for two tables and an isomorphism to prove the goal."""
    script = Script()
    descriptions = certificate.descriptions
    claim = goal.claim
    demand(tuple(side.side for side in descriptions) == goal.sides, "The digraphs are not those of the two sides.")
    demand(not any(side.view.dead_ends for side in descriptions), "A relation is of digraphs without dead ends.")
    if certificate.isomorphism is None:
        raise CertificateError("A relation needs an isomorphism.")
    left = described(script, "left", descriptions[0], limits)
    right = described(script, "right", descriptions[1], limits)
    correspondence.isomorphism_obligations(left, right, certificate.isomorphism)
    # The empty board is the only exit of a whole digraph, so an isomorphism of two also matches their metatiles.
    returns = all(side.side.of == "metatiles" and not side.view.first for side in descriptions)
    remainders: list[list[correspondence.Remainder]] = []
    for viewed, side in zip((left, right), descriptions, strict=True):
        whole = side.side.of == "tilings" or returns
        demand(whole == (not side.view.first) == (side.unfolding is None), "A view does not fit the objects counted.")
        demand(side.side.of == "tilings" or not viewed.table.overlapping, "It has the metatiles of tiles that overlap.")
        if side.unfolding is None:
            remainders.append([])
        else:
            correspondence.tail_obligations(viewed)
            remainders.append(correspondence.unfolding_obligations(viewed, side.unfolding, side.side.of == "mixed"))
    demand(claim.shift.denominator == 1, "The shift is not whole.")
    correspondence.remainder_obligations(script, claim, *remainders)
    if right.table.overlapping:
        # The boards that are shorter than the comb have tilings, and stand for no subsets.
        in_range = some(passes((Condition(claim.valid_from - claim.shift),)), passes((Condition(-claim.shift),)))
        script.demand("The claim has no term of the right side at a negative index.", "true", in_range)
    follows = proportion_of(descriptions[0], descriptions[1], limits) == (claim.factor, claim.shift)
    demand(follows, "The factor and the shift are not those that the unfolding gives.")
    return script


def margin(formulas: Formulas) -> Affine:
    """How many cells the board of size n has beyond n. For a set Q that is its largest member."""
    return size(formulas.tiles[-1].runs) - 1 if formulas.overlapping else ZERO


def _scaling(description: Description, limits: Limits) -> tuple[Fraction, Affine]:
    """A side's series is factor·x^shift times that of its view's walks, but for some first terms."""
    if description.unfolding:
        return description.unfolding.factor, description.unfolding.shift
    return Fraction(1), -margin(description.side.formulas(limits))


def proportion_of(left: Description, right: Description, limits: Limits) -> tuple[Fraction, Affine]:
    """The factor and the shift between two sides whose views have equally many walks."""
    ours, our_shift = _scaling(left, limits)
    theirs, their_shift = _scaling(right, limits)
    demand(theirs, "An unfolding has the factor 0.")
    return ours / theirs, our_shift - their_shift
