"""The search for a closed form: cut a table into stretches, and solve their equations.

On a bulk, T is sought as a sum of unknown fractions times p^d·x^(a·p). The rates a come from the arcs: going once
round a loop that lowers p by 1 and has the length l multiplies T by x^l. The unknowns then meet linear equations.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from automata.digraph.views.selection import Size
from automata.every_m.certificates.chart_cases import Cases, ChartCase
from automata.every_m.certificates.goal import Goal, Proportion
from automata.every_m.certificates.tables import Description
from automata.every_m.certificates.walk_systems import ClosedForms, FormProof, Stretch, StretchNode, WalkSystem
from automata.every_m.checker.closed_forms import (
    closed_form,
    comparison_obligations,
    cycle_lengths,
    differences,
    weight_of,
)
from automata.every_m.checker.fractions_in_m import FractionInM, P, Term
from automata.every_m.checker.smt import Script
from automata.every_m.search.attempts import lowest_threshold, search_digraph
from automata.every_m.search.stretches import NO_RUNS, Cutter, Grain, TooCoarseError
from automata.every_m.sides import Side, Views
from automata.language.affine import ZERO, Affine, holds_for_large_m, large_m_order
from automata.support.clock import Clock, UndecidedError
from automata.support.limits import Limits
from automata.tiles.tile_formulas import Formulas, member_formulas
from automata.tiles.words import Word

# How far a bulk stays from its cuts, and the highest power of p in its series.
_TRIALS = ((0, 0), (0, 1), (2, 0), (2, 2), (6, 2))
_LONGEST_PERIOD = 12
_LONGEST_STEP = 6
_MOST_RATES = 12
_LONGEST_LOOP = 6
# A closed form may begin to hold this much later than its table, or than the numbers in the input.
_LATEST = 200

# A stretch, and the rate a and the power d of one term p^d·x^(a·p) of its series. None stands for the number 1.
Unknown = tuple[int, Fraction, int] | None
# The sum of these multiples is 0.
Equation = dict[Unknown, FractionInM]


def _is_bulk(stretch: Stretch) -> bool:
    return any(form.slope(1) for form in stretch.at)


def _loops(system: WalkSystem, home: int) -> Iterator[tuple[Fraction, Fraction]]:
    """The change of index and the length, for each way back to a bulk on which neither depends on m or p."""
    ways = [(StretchNode(home, P), ZERO, frozenset([home]))]
    for (at, index), length, passed in ways:
        for move in system.stretches[at].segments[0].moves.values():
            there = StretchNode(move.target.stretch, move.target.p.at([index]))
            further = length + move.length.at([index])
            change = there.p - P
            if there.stretch == home and change.fixed and change != ZERO and further.fixed:
                yield change.constant, further.constant
            elif there.p.slope(1) and there.stretch not in passed and len(passed) < _LONGEST_LOOP:
                ways.append((there, further, passed | {there.stretch}))


def _rates(system: WalkSystem) -> list[set[Fraction]]:
    """For each stretch, the a for which x^(a·p) may occur in its series."""
    bulks = [at for at, stretch in enumerate(system.stretches) if _is_bulk(stretch)]
    rates = [{Fraction(0)} for _ in system.stretches]
    for at in bulks:
        rates[at] |= {-length / change for change, length in _loops(system, at)}
    for _ in bulks:
        for at in bulks:
            for (target, index), length, _ in system.stretches[at].segments[0].moves.values():
                more = {length.slope(1) + rate * index.slope(1) for rate in rates[target]}
                if len(rates[at] | more) <= _MOST_RATES:
                    rates[at] |= more
    return rates


def _basis(unknown: tuple[int, Fraction, int], index: Affine) -> FractionInM:
    _, rate, degree = unknown
    return FractionInM.power(index * rate) * FractionInM.of(index) ** degree


def _by_powers_of_p(equation: Equation) -> Iterator[Equation]:
    """An equation that is to hold at every index, as one equation for each p^d·x^(a·p)."""
    parts: dict[tuple[Fraction, int], Equation] = defaultdict(dict)
    for unknown, multiple in equation.items():
        for term in multiple.numerator:
            plain = Term(term.coefficient, term.exponent.at([ZERO]), term.m_power)
            part = parts[term.exponent.slope(1), term.p_power]
            part[unknown] = FractionInM.from_terms([plain], multiple.denominator) + part.get(unknown, 0)
    return iter(parts.values())


def _equations(
    system: WalkSystem, unknowns: list[list[tuple[int, Fraction, int]]], formulas: Formulas
) -> Iterator[Equation]:
    for at, stretch in enumerate(system.stretches):
        for segment in stretch.segments:
            index = segment.low if segment.low == segment.high else P
            equation: Equation = {unknown: _basis(unknown, index) for unknown in unknowns[at]}
            equation[None] = FractionInM.of(-int(segment.is_exit))
            for move in segment.moves.values():
                weight = weight_of(move, formulas)
                for unknown in unknowns[move.target.stretch]:
                    equation[unknown] = equation.get(unknown, 0) - weight * _basis(unknown, move.target.p)
            yield from _by_powers_of_p(equation)


def _solution(equations: list[Equation], clock: Clock) -> dict[Unknown, FractionInM] | None:
    """By elimination, with the shortest equation first. An unknown that is left free has no entry."""
    pivots: list[tuple[Unknown, Equation]] = []
    while equations:
        clock.left()
        equations.sort(key=lambda equation: (len(equation), sum(c.size for c in equation.values())), reverse=True)
        equation = equations.pop()
        candidates = [unknown for unknown in equation if unknown is not None]
        if not candidates:
            if equation:
                return None
            continue
        pivot: Unknown = min(candidates, key=lambda u: (equation[u].size, sum(u in other for other in equations)))
        scale = -equation.pop(pivot)
        solved = {unknown: multiple / scale for unknown, multiple in equation.items()}
        pivots.append((pivot, solved))
        for other in equations:
            if (times := other.pop(pivot, None)) is not None:
                for unknown, multiple in solved.items():
                    other[unknown] = times * multiple + other.get(unknown, 0)
                    if not other[unknown]:
                        del other[unknown]
    values: dict[Unknown, FractionInM] = {None: FractionInM.of(1)}
    for found, solved in reversed(pivots):
        values[found] = sum((c * values.get(unknown, 0) for unknown, c in solved.items()), FractionInM.of(0))
    return values


def _solved(system: WalkSystem, degree: int, formulas: Formulas, clock: Clock) -> WalkSystem | None:
    unknowns = []
    for at, rates in enumerate(_rates(system)):
        highest = degree if _is_bulk(system.stretches[at]) else 0
        unknowns.append([(at, rate, power) for rate in sorted(rates) for power in range(highest + 1)])
    values = _solution(list(_equations(system, unknowns, formulas)), clock)
    if values is None:
        return None
    stretches = []
    for stretch, own in zip(system.stretches, unknowns, strict=True):
        series = sum((_basis(unknown, P) * values.get(unknown, 0) for unknown in own), FractionInM.of(0))
        stretches.append(stretch._replace(series=series))
    return system._replace(stretches=tuple(stretches))


def _system(cutter: Cutter, formulas: Formulas, clock: Clock) -> WalkSystem:
    for margin, degree in _TRIALS:
        system = cutter.system(margin, clock)
        if solved := _solved(system, degree, formulas, clock):
            return solved
    # Round a loop that moves the index by 2, the odd nodes and the even have series of their own.
    changes = [int(change) for at in range(len(system.stretches)) for change, _ in _loops(system, at)]
    raise TooCoarseError(step=math.lcm(*changes))


def _systems(
    description: Description, formulas: Formulas, kept: list[ChartCase], size: Size, clock: Clock
) -> tuple[tuple[WalkSystem, ...], ...]:
    """The systems for each residue of m, modulo as short a period as will do."""
    onlys: list[str | None] = [None]
    if description.side.of == "mixed":
        onlys += [tile.name for tile in formulas.tiles]
    period = step = 1
    while period <= _LONGEST_PERIOD and step <= _LONGEST_STEP:
        try:
            residues = []
            for grain in (Grain(residue, period, step) for residue in range(period)):
                cutters = (Cutter(description, formulas, kept, size, only, grain) for only in onlys)
                residues.append(tuple(_system(cutter, formulas, clock) for cutter in cutters))
            return tuple(residues)
        except TooCoarseError as finer:
            if finer.period == finer.step == 1:
                break
            period *= finer.period
            step *= finer.step
    raise UndecidedError(f"{NO_RUNS} whose walks add up to geometric sums.")


def _needs_a_table(side: Side, size: Size, limits: Limits) -> bool:
    """Compositions need none. A set W that grows can have none, but its permutations may be rows of cycles."""
    if side.kind != "W" or side.of == "mixed" or size != "length":
        return side.kind != "parts"
    grows = not all(progression.length.fixed for progression in member_formulas("W", side.text, limits)[0])
    cycles = cycle_lengths(side, limits) if grows else None
    return cycles is None or not all(map(holds_for_large_m, cycles[1]))


def search_form(
    side: Side, size: Size, words: tuple[Word, Word], least: int, limits: Limits, clock: Clock
) -> tuple[FormProof, int]:
    """The proof of a side's closed form, or with ``words`` that of an interior, and the m from which it holds."""
    proof = FormProof(side, size)
    if words[0] or _needs_a_table(side, size, limits):
        views = Views(*words, quotient=True, condense=True)
        table = search_digraph(side, views, least, limits, clock, ranks=False)
        (description,) = table.descriptions
        least = table.threshold
        kept = [case for case, _ in Cases(least + _LATEST).of(description.families, description.view.kept)]
        proof = FormProof(side, size, description, _systems(description, side.formulas(limits), kept, size, clock))
    script = Script()
    forms = closed_form(script, "side", proof, limits)
    exponents = [term.exponent for form in forms for term in form.numerator + form.denominator]
    if words[0] and size == "length" and any(exponent.denominator > 1 for exponent in exponents):
        raise UndecidedError("The lengths of the walks are not always whole. Measure them by --size slots.")
    return proof, lowest_threshold(script, least, _latest(least, exponents), clock)


def _latest(least: int, forms: list[Affine]) -> int:
    return least + _LATEST + sum(math.ceil(abs(form.constant)) for form in forms)


def search_both_forms(goal: Goal, least: int, limits: Limits, clock: Clock) -> tuple[Proportion, ClosedForms]:
    """The closed forms of two sides, and the claim with a first n that lies past all that they differ by."""
    proofs = []
    for side in goal.sides:
        proof, least = search_form(side, "length", ((), ()), least, limits, clock)
        proofs.append(proof)
    left, right = (closed_form(Script(), "side", proof, limits) for proof in proofs)
    bounds = [goal.claim.valid_from]
    residues = differences(goal, left, right)
    for residue, difference in enumerate(residues):
        exponents = difference.last_exponents(residue, len(residues))
        if exponents is None:
            raise UndecidedError("Both sides have closed forms, but not with the factor and shift that were guessed.")
        bounds += [Affine.of(math.floor(last.constant) + 1, math.ceil(last.slope())) for last in exponents]
    claim = goal.claim._replace(valid_from=max(bounds, key=large_m_order))
    certificate = ClosedForms(least, tuple(proofs))
    script = comparison_obligations(goal._replace(claim=claim), certificate, limits)
    return claim, ClosedForms(lowest_threshold(script, least, _latest(least, bounds), clock), certificate.proofs)
