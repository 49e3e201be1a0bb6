"""A proof by lanes, told so that a mathematician can follow it."""

from collections.abc import Iterator, Sequence

from automata.every_m.certificates.goal import Goal
from automata.every_m.certificates.method import InnerProof
from automata.every_m.checker.lane_layouts import LaneLayout
from automata.every_m.checker.lane_matching import MatchedLanes, layouts_of
from automata.every_m.prose.typesetting import counted, math, proportion, typed
from automata.every_m.sides import Side
from automata.language.affine import ONE, Affine
from automata.support.document import Block, Heading, Rich, formula, joined, prose
from automata.support.limits import Limits


def grouped(form: Affine) -> str:
    """A formula as a factor or a divisor."""
    return str(form) if len(str(form)) == 1 or form.fixed else f"({form})"


def superscript(power: Affine) -> str:
    """What raises a factor to this power."""
    text = str(power).replace(" ", "")
    if len(text) > 1:
        return f"^{{{text}}}"
    return "" if power == ONE else f"^{text}"


def _product(symbol: str, layout: LaneLayout, lanes: Sequence[str]) -> Rich:
    cells = "n" if layout.stretch == 1 else f"{layout.stretch}n"
    if layout.divisor != ONE:
        cells = f"{cells}/{grouped(layout.divisor)}"
    powers = [(lane, superscript(bundle.copies)) for lane, bundle in zip(lanes, layout.bundles, strict=True)]
    if layout.width == ONE:
        factors = " ".join(f"{lane}({cells}){power}" for lane, power in powers)
        return math(f"{symbol}(n) = {factors or 1}")
    size = f"({cells} + j)/{grouped(layout.width)}"
    text = " ".join(f"{lane}(⌊{size}⌋){power}" for lane, power in powers)
    tex = math(text.replace("⌊", "<").replace("⌋", ">")).tex[1:-1].replace("<", r"\lfloor ").replace(">", r"\rfloor ")
    product = formula(text, tex)
    return prose("%s is the product of %s for %s", math(f"{symbol}(n)"), product, math(f"0 ≤ j < {layout.width}"))


def _cause(side: Side, layout: LaneLayout) -> Rich:
    """Which theorem on lanes applies, and why."""
    if side.kind == "Q":
        return prose(
            "Each member of $Q$ is a multiple of %s, so each residue of the elements is a lane.",
            math(str(layout.width)),
        )
    if side.kind == "parts":
        return prose("Each part is a multiple of %s.", math(str(layout.divisor)))
    if side.kind == "W":
        modulus = layout.divisor if layout.width == ONE else layout.width
        cause = prose(
            "The members of $W$ agree modulo %s, so each residue of the positions is a lane.", math(str(modulus))
        )
        if layout.width == ONE and len(layout.bundles) < 2:
            return prose("%s In a lane whose displacements all have one sign or are $0$, nothing can move.", cause)
        return cause
    lanes = layout.width * layout.bundles[0].copies.constant
    if lanes == ONE:
        return prose("A cell is read as its slots.") if layout.stretch > 1 else prose("Each tile is a bar.")
    return prose("Each tile keeps to one residue of the slots modulo %s, which is a lane.", math(str(lanes)))


def layout_sentences(side: Side, layout: LaneLayout, symbol: str, lanes: Sequence[str]) -> Rich:
    """A side's count as a product over its lanes, which have these letters."""
    product = _product(symbol, layout, lanes)
    if layout.divisor != ONE:
        product = prose("%s if %s divides $n$, and otherwise it is $0$", product, math(str(layout.divisor)))
    return joined([_cause(side, layout), prose("So %s.", product)], " ")


def inner_blocks(proof: InnerProof, symbols: tuple[str, str], limits: Limits) -> Iterator[Block]:
    """The whole proof of a relation that is a step in a longer one."""
    yield from proof.method.explain(proof.goal, proof.certificate, symbols, limits)
    checked = prose("The solver z3 has checked these tables, with $m$ left free. ") if proof.method.has_tables else ""
    yield prose("%sHence %s.", checked, proportion(proof.goal.claim, symbols))


def lane_blocks(goal: Goal, certificate: MatchedLanes, symbols: tuple[str, str], limits: Limits) -> Iterator[Block]:
    """The lanes of both sides, and the relation between each two of them."""
    layouts = layouts_of(goal, limits)
    ours, theirs = (
        {lane: letter + "′" * primes for primes, (lane, _) in enumerate(layout.bundles)}
        for layout, letter in zip(layouts, "LR", strict=True)
    )
    yield Heading("The lanes")
    yield prose(
        "A lane is a part of the board that is filled by itself, so the lanes' counts multiply. Here %s.",
        math(f"m ≥ {certificate.threshold}"),
    )
    for side, symbol, layout, letters in zip(goal.sides, symbols, layouts, (ours, theirs), strict=True):
        legend = [prose("%s counts %s.", math(letter), counted(lane)) for lane, letter in letters.items()]
        yield joined([layout_sentences(side, layout, symbol, list(letters.values())), *legend], " ")
    for proof in certificate.proofs:
        yield Heading(prose("One lane: %s against %s", *(typed(side.subject) for side in proof.goal.sides)))
        yield from inner_blocks(proof, (ours[proof.goal.left], theirs[proof.goal.right]), limits)
    yield prose("So under the claim's shift the two products agree, factor by factor.")
