"""A proved closed form, told as a proof that a mathematician can follow."""

from collections.abc import Iterator

from automata.every_m.certificates.chart_cases import Cases, ChartCase, range_text
from automata.every_m.certificates.goal import Goal
from automata.every_m.certificates.walk_systems import ClosedForms, FormProof, Segment, Stretch, StretchNode, WalkSystem
from automata.every_m.checker.closed_forms import closed_form, differences, weight_of
from automata.every_m.checker.fractions_in_m import FractionInM, P, sum_text
from automata.every_m.checker.smt import Script
from automata.every_m.checker.whole_table import margin
from automata.every_m.prose.table_proof import NODE_LEGEND, Teller
from automata.every_m.prose.typesetting import math, running, table, typed
from automata.language.affine import Affine, Condition, M
from automata.support.document import Block, Displayed, Heading, Rich, formula, prose
from automata.support.limits import Limits

# A fraction with more terms than this is too wide for a page, so its two sums are set as running text.
_MOST_TERMS_DISPLAYED = 14


def class_text(residue: int, period: int) -> str:
    """
    >>> class_text(1, 2), class_text(1, 3)
    ('m odd', 'm ≡ 1 (mod 3)')
    """
    return range_text((Condition(M + -residue % period, period),))


def _equal_to(name: Rich, value: FractionInM) -> Block:
    above, below = sum_text(value.numerator), sum_text(value.denominator)
    if value.size > _MOST_TERMS_DISPLAYED:
        return prose("%s is %s, divided by %s.", name, running(above), running(below))
    tex = above if below == "1" else rf"\frac{{{above}}}{{{below}}}"
    return Displayed(formula(math(f"{name.text} = {value}").text, f"{name.tex[1:-1]} = {tex}"))


def _system_blocks(teller: Teller, system: WalkSystem) -> Iterator[Block]:
    def series(stretch: Stretch, index: Affine) -> str:
        node = teller.node(ChartCase(stretch.family, tuple(form.at([index]) for form in stretch.at)))
        return f"T({node.text})"

    def at(position: StretchNode) -> str:
        return series(system.stretches[position.stretch], position.p)

    def row(stretch: Stretch, segment: Segment) -> tuple[Rich, Rich]:
        terms = ["1"] if segment.is_exit else []
        for move in segment.moves.values():
            weight = weight_of(move, teller.formulas)
            terms.append(f"({weight}) {at(move.target)}" if weight.size > 2 else f"{weight} {at(move.target)}")
        right = " + ".join(terms) or "0"
        if segment.low == segment.high:
            return math(f"{series(stretch, segment.low)} = {right}"), Rich()
        return math(f"{series(stretch, P)} = {right}"), math(f"{segment.low} ≤ p ≤ {segment.high}")

    yield table(("equation", "for"), [row(stretch, part) for stretch in system.stretches for part in stretch.segments])
    yield prose("They have only one solution, and algebra shows that it is this:")
    for stretch in system.stretches:
        yield _equal_to(math(series(stretch, P)), stretch.series)


def _table_blocks(proof: FormProof, threshold: int, limits: Limits) -> Iterator[Block]:
    assert proof.description is not None
    teller = Teller(proof.description, Cases(threshold), limits)
    yield from teller.tiles()
    yield from teller.digraph()
    measure = {"length": "length", "tiles": "number of tiles", "slots": "number of slots"}[proof.size]
    yield prose("Let $T(v)$ be the series of the walks from a node $v$ to an exit, by their %s.", measure)
    for residue, (every_arc, *unmixed) in enumerate(proof.systems):
        if len(proof.systems) > 1:
            yield prose("For %s, the arcs give these equations:", math(class_text(residue, len(proof.systems))))
        else:
            yield prose("The arcs give these equations:")
        yield from _system_blocks(teller, every_arc)
        for tile, system in zip(teller.formulas.tiles, unmixed, strict=False):
            yield prose("With only the arcs that use no tile but %s, the equations are:", tile.name)
            yield from _system_blocks(teller, system)
    if proof.side.of != "tilings":
        yield prose("A tiling is a row of metatiles, so these have the series $1 − 1/T(0)$.")
    if proof.side.of == "mixed":
        yield prose("Those that are not mixed are found in the same way for each tile, and taken away.")
    if proof.side.of == "tilings" and teller.formulas.overlapping and not teller.view.first:
        cells = math(str(margin(teller.formulas)))
        yield prose("The first %s terms of $T(0)$ are each $1$, and stand for no subsets, so they are dropped.", cells)


def form_blocks(proof: FormProof, threshold: int, symbol: str, limits: Limits) -> Iterator[Block]:
    """From a side's tiles to its generating function, which has this letter."""
    if proof.description:
        yield from _table_blocks(proof, threshold, limits)
    elif proof.side.kind == "W":
        yield prose(
            "The only negative member of $W$, or of $-W$, is $-1$. So a cycle goes up by some $w ≥ 0$ and comes down "
            "in steps of $1$. It is a metatile of length $w + 1$, and a permutation is a row of them. A range gives a "
            "geometric sum."
        )
    else:
        yield prose("Each part is a metatile, and a composition is a row of them. A range gives a geometric sum.")
    forms = closed_form(Script(), "side", proof, limits)
    for residue, form in enumerate(forms):
        if len(forms) > 1:
            yield prose("For %s, the generating function is:", math(class_text(residue, len(forms))))
        else:
            yield prose("So the generating function is:")
        yield _equal_to(math(f"{symbol}(x)"), form)


def comparison_blocks(
    goal: Goal, certificate: ClosedForms, symbols: tuple[str, str], limits: Limits
) -> Iterator[Block]:
    """The closed forms of two sides, and what they differ by."""
    if any(proof.description for proof in certificate.proofs):
        yield NODE_LEGEND
    for proof, symbol, ordinal in zip(certificate.proofs, symbols, ("first", "second"), strict=True):
        yield Heading(prose("The %s closed form: %s", ordinal, typed(proof.side.subject)))
        yield from form_blocks(proof, certificate.threshold, symbol, limits)
    yield Heading("The difference")
    forms = (closed_form(Script(), "side", proof, limits) for proof in certificate.proofs)
    scale = FractionInM.power(goal.claim.shift) * goal.claim.factor
    multiple = "" if scale == 1 else f"{scale} "
    yield prose("Let %s. Then:", math(f"D(x) = {symbols[0]}(x) - {multiple}{symbols[1]}(x)"))
    found = differences(goal, *forms)
    for residue, difference in enumerate(found):
        if len(found) > 1:
            yield prose("For %s:", math(class_text(residue, len(found))))
        yield _equal_to(math("D(x)"), difference)
    if any(found):
        yield prose("At each $m$ this is a finite sum of powers of $x$, all before the first $n$ of the claim.")
