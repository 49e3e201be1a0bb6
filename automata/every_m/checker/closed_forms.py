"""The checker of closed forms. The solver ties each equation to a proved table, and algebra checks its solution.

At one m a system has finitely many nodes, and each arc has a positive length. If two solutions differed, the lowest
power of x in any of the differences would be a higher one too. So fractions that meet the equations are the series of
the walks.
"""

import math
from itertools import pairwise

from automata.digraph.views.selection import Size
from automata.every_m.certificates.goal import Goal
from automata.every_m.certificates.walk_systems import (
    ClosedForms,
    FormProof,
    Segment,
    Stretch,
    StretchArc,
    StretchNode,
    WalkSystem,
)
from automata.every_m.checker.fractions_in_m import FractionInM, P
from automata.every_m.checker.smt import Script, Term, equal, every, is_whole, no, passes, some, value
from automata.every_m.checker.steps import Node, same
from automata.every_m.checker.views import Viewed
from automata.every_m.checker.whole_table import described, margin
from automata.every_m.sides import Side
from automata.language.affine import ONE, ZERO, Affine, Condition, M, large_m_order
from automata.matching.verify import demand
from automata.support.errors import CertificateError
from automata.support.limits import Limits, require
from automata.tiles.notation.set_reader import Progression
from automata.tiles.tile_formulas import Formulas, member_formulas

# A closed form for each residue of m, modulo the number of them.
Residues = list[FractionInM]
_MOST_COLOURED = 1000


def _in_class(residue: int, period: int) -> Term:
    return passes((Condition(M - residue, period),)) if period > 1 else "true"


def _at_least_0(*forms: Affine) -> Term:
    return passes(tuple(map(Condition, forms)))


def _require_letters(letters: int, *forms: Affine) -> None:
    """Only so many of m and p may occur, or the solver and the algebra would read a formula differently."""
    demand(all(len(form.terms) <= letters + 1 for form in forms), "A formula of a system has a letter too many.")


def weight_of(move: StretchArc, formulas: Formulas) -> FractionInM:
    """The product of the colours of an arc's tiles, times x to its length."""
    colours = (FractionInM.of(tile.colours) ** move.uses.get(tile.name, 0) for tile in formulas.tiles)
    return math.prod(colours, start=FractionInM.power(move.length))


class _SystemChecker:
    """One system, for the m that meet a ``hypothesis``. It may have ``only`` the arcs of one tile."""

    def __init__(self, viewed: Viewed, system: WalkSystem, size: Size, only: str | None, hypothesis: Term) -> None:
        self._viewed = viewed
        self._table = viewed.table
        self._system = system
        self._size = size
        self._only = only
        self._hypothesis = hypothesis

    def _stretch(self, position: StretchNode) -> Stretch:
        demand(position.stretch < len(self._system.stretches), "A system has a position in no stretch.")
        return self._system.stretches[position.stretch]

    def _node(self, stretch: Stretch, index: Affine) -> Node:
        families = self._table.families
        fits = stretch.family < len(families) and len(stretch.at) == families[stretch.family].parameters
        demand(fits, "A stretch has a node of no family.")
        parameters = [value(form.at([index])) for form in stretch.at]
        unused = ["0"] * (len(self._table.any) - 1 - len(parameters))
        return (str(stretch.family), *parameters, *unused)

    def _is_at(self, node: Node, position: StretchNode) -> Term:
        """The position is one that the system has an equation for, and it is this node."""
        stretch = self._stretch(position)
        index = position.p
        within = some(*(_at_least_0(index - segment.low, segment.high - index) for segment in stretch.segments))
        return every(is_whole(index), within, same(node, self._node(stretch, index)))

    def _series_at(self, position: StretchNode) -> FractionInM:
        return self._stretch(position).series.at(p=position.p)

    def _arc(self, node: Node, tile: str, move: StretchArc | None) -> Term:
        """The node has the arc that is stated for this first tile, or none if none is."""
        arc = self._viewed.arcs[tile]
        counts = arc.has(node)
        if self._only is not None:
            counts = every(counts, equal(arc.uses(node, self._only), arc.uses(node)))
        if move is None:
            return no(counts)
        _require_letters(2, move.target.p, move.length)
        demand(sum(move.uses.values()) <= _MOST_COLOURED, f"An arc has more than {_MOST_COLOURED} coloured tiles.")
        stated = move.length * self._table.slots if self._size == "length" else move.length
        actual = arc.uses(node) if self._size == "tiles" else arc.value(node)
        coloured = [name for name, formula in self._table.tiles.items() if formula.colours != ONE]
        uses = (equal(arc.uses(node, name), str(move.uses.get(name, 0))) for name in coloured)
        return every(
            counts, self._is_at(arc.to(node), move.target), is_whole(stated), equal(actual, value(stated)), *uses
        )

    def _segment(self, stretch: Stretch, segment: Segment) -> None:
        _require_letters(1, segment.low, segment.high)
        demand(segment.moves.keys() <= self._table.tiles.keys(), "An arc of a system begins with an unknown tile.")
        node = self._node(stretch, P)
        is_exit = self._viewed.is_exit(node)
        self._table.demand(
            f"the nodes of {self._table.title(stretch.family)} with the indices {segment.low} to {segment.high} are "
            "kept, and have the arcs of their equation.",
            every(self._hypothesis, _at_least_0(P - segment.low, segment.high - P)),
            *map(is_whole, stretch.at),
            self._table.has(*node),
            self._viewed.kept.has(node),
            is_exit if segment.is_exit else no(is_exit),
            *(self._arc(node, tile, segment.moves.get(tile)) for tile in self._table.tiles),
        )

    def _equation(self, stretch: Stretch, segment: Segment, formulas: Formulas) -> None:
        error = stretch.series - int(segment.is_exit)
        for move in segment.moves.values():
            error -= weight_of(move, formulas) * self._series_at(move.target)
        if segment.low == segment.high:
            error = error.at(p=segment.low)
        demand(not error, f"The series of the nodes {self._table.title(stretch.family)} does not meet its equation.")

    def walks(self, formulas: Formulas) -> FractionInM:
        """The series of the walks from the start, provided that the solver meets the obligations that this adds."""
        start = self._system.start
        _require_letters(1, start.p)
        for stretch in self._system.stretches:
            _require_letters(2, *stretch.at)
            demand(not stretch.series.has_p_below, "A series has p in its denominator.")
            defined = _at_least_0(*stretch.series.conditions())
            self._table.demand("a denominator is not 0.", self._hypothesis, defined)
        for stretch in self._system.stretches:
            for segment in stretch.segments:
                self._segment(stretch, segment)
                self._equation(stretch, segment, formulas)
        self._table.demand("a system begins at the start.", self._hypothesis, self._is_at(self._viewed.start, start))
        return self._series_at(start)


def _metatiles(tilings: FractionInM) -> FractionInM:
    """A tiling is a row of metatiles. The series of the tilings begins with 1, so it is not 0 at any m."""
    demand(tilings, "The series of the tilings is 0.")
    return 1 - 1 / tilings


def _from_table(script: Script, name: str, proof: FormProof, limits: Limits) -> Residues:
    description, of = proof.description, proof.side.of
    assert description is not None
    demand(description.side == proof.side and not description.mirrored, "The table is not that of the side.")
    formulas = proof.side.formulas(limits)
    is_interior = bool(description.view.first)
    demand(not is_interior or of == "tilings", "An interior has no metatiles.")
    cells = ZERO if is_interior else margin(formulas)
    demand(cells == ZERO or proof.size != "tiles", "Subsets are not measured by their tiles.")
    viewed = described(script, name, description, limits)
    onlys: list[str | None] = [None]
    if of == "mixed":
        onlys += [tile.name for tile in formulas.tiles]
    demand(proof.systems and all(len(systems) == len(onlys) for systems in proof.systems), "A system is missing.")
    forms = []
    for residue, systems in enumerate(proof.systems):
        hypothesis = _in_class(residue, len(proof.systems))
        form, *unmixed = (
            _SystemChecker(viewed, system, proof.size, only, hypothesis).walks(formulas)
            for system, only in zip(systems, onlys, strict=True)
        )
        if of == "tilings":
            # Term n is for a board of n + cells. A shorter board has room for no comb, so only squares tile it.
            forms.append((form - FractionInM.geometric(ZERO, 1, cells)) / FractionInM.power(cells))
        else:
            forms.append(_metatiles(form) - sum(map(_metatiles, unmixed)))
    return forms


def cycle_lengths(side: Side, limits: Limits) -> tuple[list[Progression], list[Affine]] | None:
    """If −1 is the only negative member of W or of −W: the lengths w + 1 of the cycles, for the other members w.

    >>> (lengths,), needs = cycle_lengths(Side("-m..1", "W"), Limits())
    >>> str(lengths.first), str(lengths.last)
    ('1', 'm + 1')

    With them come the formulas that must be at least 0. These keep the members apart, since each counts only once.
    """
    progressions, needs = member_formulas("W", side.text, limits)
    for members in (progressions, [progression.negated() for progression in progressions]):
        ordered = sorted(members, key=lambda progression: large_m_order(progression.first))
        if not ordered or ordered[0].first != -ONE:
            continue
        gaps = [later.first - earlier.last - 1 for earlier, later in pairwise(ordered)]
        lowest, *others = ordered
        if lowest.length != ONE:
            others.insert(0, lowest._replace(first=lowest.first + lowest.step, length=lowest.length - 1))
        return [progression._replace(first=progression.first + 1) for progression in others], needs + gaps
    return None


def _from_parts(script: Script, name: str, proof: FormProof, limits: Limits) -> Residues:
    """Each part is a metatile, and a composition is a row of them. So is a permutation a row of its `cycle_lengths`."""
    side = proof.side
    found = None
    if side.kind == "parts":
        found = member_formulas("parts", side.text, limits)
    elif side.kind == "W" and side.of != "mixed" and proof.size == "length":
        found = cycle_lengths(side, limits)
    if found is None:
        raise CertificateError("This side has no closed form without a table.")
    progressions, needs = found
    if side.kind == "parts":
        needs += [end - 1 for progression in progressions for end in (progression.first, progression.last)]
    metatiles = FractionInM.of(0)
    for progression in progressions:
        first, length, step, colours = progression
        if proof.size == "tiles":
            run = FractionInM.power(ONE) * length
        elif length.fixed:
            run = sum(map(FractionInM.power, progression.members()), FractionInM.of(0))
        else:
            run = FractionInM.geometric(first, step.constant, length)
        metatiles += run * colours
    script.demand(
        f"{name}: no range is empty, members of W differ, and each part is at least 1.",
        "true",
        _at_least_0(*needs),
    )
    return [{"tilings": 1 / (1 - metatiles), "metatiles": metatiles, "mixed": FractionInM.of(0)}[side.of]]


def series_conditions(form: FractionInM) -> list[Affine]:
    """Where these are at least 0, the fraction as it is printed is plainly a power series."""
    return form.conditions() + [term.exponent for term in form.numerator]


def closed_form(script: Script, name: str, proof: FormProof, limits: Limits) -> Residues:
    """A side's generating function, provided that the solver meets the obligations that this adds to the script."""
    require(limits, "max_candidates", len(proof.systems), "The residues of m")
    forms = (_from_table if proof.description else _from_parts)(script, name, proof, limits)
    for residue, form in enumerate(forms):
        exponents = dict.fromkeys(term.exponent for term in form.numerator + form.denominator)
        script.demand(
            f"{name}: the exponents of the closed form are whole and not negative, and its denominator is not 0.",
            _in_class(residue, len(forms)),
            *map(is_whole, exponents),
            _at_least_0(*series_conditions(form)),
        )
    return forms


def differences(goal: Goal, left: Residues, right: Residues) -> Residues:
    """The left side of the claim less its right side."""
    scale = FractionInM.power(goal.claim.shift) * goal.claim.factor
    return [left[r % len(left)] - scale * right[r % len(right)] for r in range(math.lcm(len(left), len(right)))]


def comparison_obligations(goal: Goal, certificate: ClosedForms, limits: Limits) -> Script:
    """All that must hold for two closed forms to prove the goal."""
    script = Script()
    for proof, side in zip(certificate.proofs, goal.sides, strict=True):
        has_words = proof.description is not None and proof.description.view.first
        demand((proof.side, proof.size) == (side, "length") and not has_words, "A closed form is not that of its side.")
    left = closed_form(script, "left", certificate.proofs[0], limits)
    right = closed_form(script, "right", certificate.proofs[1], limits)
    residues = differences(goal, left, right)
    for residue, difference in enumerate(residues):
        exponents = difference.last_exponents(residue, len(residues))
        demand(exponents is not None, "The closed forms differ by more than a finite sum of powers of x.")
        script.demand(
            "The closed forms differ only in powers of x that come before the first n of the claim.",
            _in_class(residue, len(residues)),
            *(some(no(_at_least_0(last - goal.claim.valid_from)), no(_at_least_0(last))) for last in exponents or ()),
        )
    return script
