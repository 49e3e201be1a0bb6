"""A proved certificate, told as a proof that a mathematician can follow."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import cast

from automata.every_m.certificates.chart_cases import Cases, ChartCase, range_text
from automata.every_m.certificates.goal import Goal
from automata.every_m.certificates.tables import Certificate, Chart, Description, Isomorphism, Rule, Unfolding
from automata.every_m.checker.correspondence import leaves
from automata.every_m.checker.whole_table import margin
from automata.every_m.prose.typesetting import math, table, typed, word
from automata.language.affine import ONE, ZERO, Affine, Condition, Guard, literal, merged, size, substituted
from automata.support.document import Block, Heading, Rich, Table, joined, prose
from automata.support.integers import decimal, plural
from automata.support.limits import Limits
from automata.tiles.slot_strings import exponent_text, slot_text
from automata.tiles.words import Word


def _plain(tiles: Word) -> Rich:
    return word(merged(literal(tiles)))


def ranged_table(headings: Sequence[str], rows: Iterable[Sequence[Rich | Guard]]) -> Table:
    """Each row has one guard. Two rows that differ only in being for the odd and for the even are shown as one."""
    shown: dict[tuple[tuple[Rich, ...], frozenset[Condition]], list[Rich]] = {}
    column = headings.index("for")
    for row in rows:
        cells = tuple(cell for cell in row if isinstance(cell, Rich))
        guard = cast(Guard, row[column])
        for parity in (condition for condition in guard if condition.modulus == 2):
            other = Condition(parity.form + 1 - 2 * parity.form.constant, 2)
            if shown.pop((cells, frozenset(guard) - {parity} | {other}), None):
                guard = tuple(condition for condition in guard if condition != parity)
        shown[cells, frozenset(guard)] = [*cells[:column], math(range_text(guard)), *cells[column:]]
    return table(headings, list(shown.values()))


class Teller:
    """The tables of one side."""

    def __init__(self, description: Description, cases: Cases, limits: Limits) -> None:
        self.description = description
        self.view = description.view
        self._cases = cases
        self.formulas = description.side.formulas(limits, description.mirrored)

    def cases(self, chart: Chart) -> list[tuple[ChartCase, Rule]]:
        return list(self._cases.of(self.description.families, chart))

    def node(self, case: ChartCase) -> Rich:
        family = self.description.families[case.family]
        return math(slot_text(substituted(family.runs, case.at), family.bars))

    def _nodes(self, chart: Chart) -> Table:
        return ranged_table(("node", "for"), [(self.node(case), case.guard) for case, _ in self.cases(chart)])

    def _listed(self, cases: Iterable[ChartCase]) -> Rich:
        return joined(
            (prose("%s (%s)", self.node(c), math(range_text(c.guard))) if c.guard else self.node(c) for c in cases),
            ", ",
        )

    def _counted(self, chart: Chart) -> Rich:
        sizes = [self._cases.size(case) for case, _ in self.cases(chart)]
        if not self.description.exact or None in sizes:
            return prose("these nodes")
        total = sum((part for part in sizes if part is not None), ZERO)
        return prose("one node") if total == ONE else prose("these %s nodes", math(str(total)))

    def arcs(self) -> Iterator[tuple[ChartCase, str, Rule]]:
        """The arcs out of the kept nodes, each with its first tile."""
        for kept, _ in self.cases(self.view.kept):
            for tile, chart in self.view.arcs.items():
                yield from ((case, tile, rule) for case, rule in self._cases.split(kept, chart))

    def tiles(self) -> Iterator[Block]:
        p = self.formulas.slots
        sides = {None: "any slot"} | ({0: "left slot", 1: "right slot"} if p == 2 else {})
        coloured = any(tile.colours != ONE for tile in self.formulas.tiles)
        if self.description.mirrored:
            yield prose("Inverting a permutation turns $W$ into $-W$, so the fences of $-W$ are used.")
        yield prose("The tiles, at %s a cell:", plural(p, "slot"))
        rows = [
            (
                _plain((tile.name,)),
                math(slot_text(tile.runs)),
                prose(sides.get(tile.start, f"slot {tile.start}")),
                math(str(tile.colours) if coloured else ""),
            )
            for tile in self.formulas.tiles
        ]
        yield table(("name", "string", "starts in", "colours"), rows)
        if self.formulas.overlapping:
            yield prose(
                "All but the first cell of the comb may lie on filled cells, and an arc's length is the number of "
                "cells that it newly fills. With a comb at each element, the subsets of $1..n$ are the walks of "
                "length %s.",
                math(f"n + {margin(self.formulas)}"),
            )

    def digraph(self) -> Iterator[Block]:
        view = self.view
        start = self._listed(case.after(rule) for case, rule in self.cases(view.start))
        if view.first:
            exits = self._listed(case for case, _ in self.cases(view.exits))
            yield prose(
                "The interior digraph starts at %s, which the first word %s reaches. Its exits are %s, from which "
                "the last word %s completes a metatile. It has %s:",
                *(start, _plain(view.first), exits, _plain(view.last), self._counted(view.nodes)),
            )
        else:
            yield prose("Walks start and end at %s. The digraph has %s:", start, self._counted(view.nodes))
        yield self._nodes(view.nodes)
        if not self.description.exact:
            yield prose(
                "Every node of the digraph is listed, with its arcs. It is not proved that no other node is listed."
            )
        if view.merged or view.links:
            yield prose("Placing one tile gives these arcs:")
            yield ranged_table(("from", "for", "tile", "to"), list(self._steps()))
        yield from self._reduction()
        rows = [
            (
                self.node(c),
                c.guard,
                word(substituted(r.word, c.at)),
                self.node(c.after(r)),
                math(str(r.value.at(c.at))),
            )
            for c, _, r in self.arcs()
        ]
        yield ranged_table(("from", "for", "tiles", "to", "length"), rows)

    def _steps(self) -> Iterator[tuple[Rich | Guard, ...]]:
        for source, _ in self.cases(self.view.nodes):
            for tile, chart in self.description.steps.items():
                for case, rule in self._cases.split(source, chart):
                    for part in self._cases.where(case, rule, self.view.nodes):
                        yield self.node(part), part.guard, _plain((tile,)), self.node(part.after(rule))

    def _reduction(self) -> Iterator[Block]:
        view = self.view
        if view.partner:
            yield prose(
                "The nodes pair off. Swapping the members of every pair keeps the arcs, their tiles and the exits:"
            )
            pairs = [(case, rule) for case, rule in self.cases(view.partner) if case.family <= (rule.to or 0)]
            yield ranged_table(
                ("node", "partner", "for"), [(self.node(c), self.node(c.after(r)), c.guard) for c, r in pairs]
            )
        elif view.merged:
            yield prose("Each of these nodes has the same future as another, and is merged into it:")
            rows = [(self.node(c), self.node(c.after(r)), c.guard) for c, r in self.cases(view.merged)]
            yield ranged_table(("node", "merged into", "for"), rows)
        if view.merged or view.links:
            steps = []
            if view.merged:
                steps.append("merging the pairs" if view.partner else "merging")
            if view.links:
                steps.append("absorbing each node with one arc out")
            yield prose("%s leaves %s:", " and ".join(steps).capitalize(), self._counted(view.kept))
            yield self._nodes(view.kept)
        yield prose("Their arcs are:" if view.merged or view.links else "Its arcs are:")

    def _reached(self, case: ChartCase, tiles: Word) -> Iterator[ChartCase]:
        if not tiles:
            yield case
            return
        for part, rule in self._cases.split(case, self.description.steps[tiles[0]]):
            yield from self._reached(part.after(rule), tiles[1:])

    def unfolding(self, unfolding: Unfolding, symbol: str) -> Iterator[Block]:
        tiles = {tile.name: tile for tile in self.formulas.tiles}
        view = self.view
        mixed = self.description.side.of == "mixed"

        def length(spelt: Word) -> Affine:
            return sum((size(tiles[tile].runs, "1") for tile in spelt), ZERO) * Fraction(1, self.formulas.slots)

        def weight(spelt: Word) -> Fraction:
            return tiles[spelt[0]].colours.constant * weight(spelt[1:]) if spelt else Fraction(1)

        def term(factor: Fraction, power: Affine, rest: str) -> str:
            scale = f"{decimal(factor)} "
            if abs(factor) == 1:
                scale = "" if factor > 0 else "-"
            monomial = "x" if power == ONE else f"x^{{{exponent_text(power)}}}"
            return f"{scale}{monomial}{rest}"

        rows = []
        for outer, opened in ((True, unfolding.outer), (False, unfolding.inner)):
            factor = Fraction(1) if outer else -unfolding.factor / weight(view.last)
            for leaf in leaves(list(tiles), opened):
                if not (outer and mixed and len(set(leaf)) == 1):
                    power = length(leaf) + (ZERO if outer else unfolding.shift - length(view.last))
                    for case in self._reached(ChartCase(0, ()), leaf if outer else view.first + leaf):
                        rest = f" T({self.node(case).text})" if case.family else ""
                        origin = prose("$0$" if outer else "the start")
                        rows.append((origin, _plain(leaf), math(term(factor * weight(leaf), power, rest)), case.guard))
        yield prose(
            "Let $T(v)$ be the series of the walks from a node $v$ until they first reach $0$, and $I$ that of the "
            "interior's walks. Every walk from the interior's start to $0$ ends with %s, so $T$ of the start is %s. "
            "The series of %s, less %s, is the sum of these terms%s:",
            _plain(view.last),
            math(term(weight(view.last), length(view.last), " I")),
            math(symbol),
            math(term(unfolding.factor, unfolding.shift, " I")),
            ", as the other words are not mixed" if mixed else "",
        )
        yield ranged_table(("from", "tiles", "term", "for"), rows)
        partners = "Partners have the same $T$, so every" if view.partner else "Every"
        yield prose(f"{partners} $T$ cancels. Any plain power of $x$ that is left does not affect the claim.")


def _matching(left: Teller, right: Teller, isomorphism: Isomorphism, cases: Cases) -> Iterator[Block]:
    yield Heading(prose("The isomorphism"))
    yield prose("This map is one to one, and takes the start to the start and the exits to the exits:")
    images = left.cases(isomorphism.image)
    rows = [(left.node(c), right.node(c.after(r)), math(str(r.value.at(c.at))), c.guard) for c, r in images]
    yield ranged_table(("first node", "second node", "$φ$", "for"), rows)
    yield prose(
        "It matches the arcs as follows, with equal weights. In each row the second length less the first is "
        "$φ$ of the target less $φ$ of the source:"
    )
    arcs = []
    for source, tile, arc in left.arcs():
        for mated, mate in cases.split(source, isomorphism.mates[tile]):
            for mapped, image in cases.split(mated, isomorphism.image):
                for case in cases.where(mapped, image, right.view.arcs[mate.word[0].block[0]]):
                    ((there, other),) = cases.split(case.after(image), right.view.arcs[mate.word[0].block[0]])
                    words = word(substituted(arc.word, case.at)), word(substituted(other.word, there.at))
                    gain = math(str(other.value.at(there.at) - arc.value.at(case.at)))
                    arcs.append((left.node(case), case.guard, *words, gain))
    yield ranged_table(("from", "for", "first tiles", "second tiles", "difference"), arcs)
    yield prose(
        "The differences cancel along a walk, and the potential $φ$ is $0$ where walks start and end. So the two "
        "digraphs have equally many walks of every length."
    )
    if left.description.side.of == "metatiles" and not left.view.first:
        yield prose("The same holds of the walks that meet $0$ only at their ends, which are the metatiles.")


NODE_LEGEND = prose(
    "A node is the pattern of slots from the first empty one, with a bar for each slot of its cell that is "
    "already filled. Only a group's first copy is barred: $(~01)^2$ is $~0101$, and $(~01)^0$ is $~0$."
)


def digraph_blocks(certificate: Certificate, limits: Limits) -> Iterator[Block]:
    """The tables of one digraph that the checker has accepted."""
    teller = Teller(certificate.descriptions[0], Cases(certificate.threshold), limits)
    yield NODE_LEGEND
    yield from teller.tiles()
    yield from teller.digraph()


def isomorphism_blocks(
    goal: Goal, certificate: Certificate, symbols: tuple[str, str], limits: Limits
) -> Iterator[Block]:
    """The tables of two digraphs, the map between them, and the step from each to its side's counts."""
    assert certificate.isomorphism is not None
    cases = Cases(certificate.threshold)
    tellers = [Teller(description, cases, limits) for description in certificate.descriptions]
    yield NODE_LEGEND
    for teller, ordinal in zip(tellers, ("first", "second"), strict=True):
        yield Heading(prose("The %s digraph: %s", ordinal, typed(teller.description.side.subject)))
        yield from teller.tiles()
        yield from teller.digraph()
    yield from _matching(tellers[0], tellers[1], certificate.isomorphism, cases)
    for teller, symbol in zip(tellers, symbols, strict=True):
        if unfolding := teller.description.unfolding:
            yield Heading(prose("From the interior to %s", math(symbol)))
            yield from teller.unfolding(unfolding, symbol)
