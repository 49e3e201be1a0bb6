"""Cutting the kept nodes of a table into stretches, for the large m in one residue class.

A *line* is a row of kept nodes, with an index p whose range grows with m. It has a *cut* wherever its arcs change.
Between two cuts that move apart as m grows lies a *bulk*, whose nodes all have like arcs. Each bulk that a walk can
reach becomes one stretch, and each other node that it can reach is a stretch by itself.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from automata.digraph.views.selection import Size
from automata.every_m.certificates.chart_cases import ChartCase
from automata.every_m.certificates.tables import Chart, Description, Rule
from automata.every_m.certificates.walk_systems import Segment, Stretch, StretchArc, StretchNode, WalkSystem
from automata.every_m.checker.fractions_in_m import FractionInM, P
from automata.language.affine import ONE, ZERO, Affine, Condition, Guard, holds_for_large_m, large_m_order, size
from automata.support.clock import Clock, UndecidedError
from automata.tiles.tile_formulas import Formulas

NO_RUNS = "Once it is merged and condensed, the digraph still grows with m, and its nodes do not form runs"
_MOST_CUTS = 10
_MOST_STRETCHES = 300


class TooCoarseError(Exception):
    """The period of m, or the step of the index, must be multiplied by these."""

    def __init__(self, period: int = 1, step: int = 1) -> None:
        self.period = period
        self.step = step


class Grain(NamedTuple):
    """The m are large and ≡ ``residue`` modulo the ``period``. A line takes every ``step``th node of a family."""

    residue: int
    period: int
    step: int

    def fraction_of(self, form: Affine) -> Fraction:
        """The fractional part of a formula, which must be the same at all these m and at every index."""
        period = (form.slope() * self.period).denominator
        step = form.slope(1).denominator
        if period > 1 or step > 1:
            raise TooCoarseError(period, step)
        return form([self.residue, 0]) % 1

    def floor(self, form: Affine) -> Affine:
        return form - self.fraction_of(form)

    def holds(self, condition: Condition, index: Affine) -> bool:
        if condition.modulus:
            return self.fraction_of(condition.form * Fraction(1, condition.modulus)) == 0
        return holds_for_large_m(condition.form.at([index]))

    def cut(self, form: Affine) -> Affine:
        """The first index at which "form ≥ 0" has the truth value that it has for large indices."""
        slope = form.slope(1)
        root = form.at([ZERO]) * (-1 / slope)
        return -self.floor(-root) if slope > 0 else self.floor(root) + 1

    def narrowed(self, low: Affine | None, high: Affine | None, guard: Guard) -> tuple[Affine, Affine]:
        """The part of a range of indices that passes the inequalities of a guard."""
        lows = [] if low is None else [low]
        highs = [] if high is None else [high]
        for form, modulus in guard:
            if not modulus and form.slope(1) > 0:
                lows.append(self.cut(form))
            elif not modulus and form.slope(1) < 0:
                highs.append(self.cut(form) - 1)
        return max(lows, key=large_m_order), min(highs, key=large_m_order)


class Nodes(NamedTuple):
    """The nodes of a ``family`` with the parameters ``at``, for the indices from ``low`` to ``high``."""

    family: int
    at: tuple[Affine, ...]
    low: Affine = ZERO
    high: Affine = ZERO

    @property
    def middle(self) -> Affine:
        return (self.low + self.high) * Fraction(1, 2)

    def only(self, index: Affine) -> "Nodes":
        return Nodes(self.family, tuple(form.at([index]) for form in self.at))

    def after(self, rule: Rule) -> "Nodes":
        """Where a rule leads from each of these."""
        return self._replace(family=rule.to or 0, at=tuple(form.at(self.at) for form in rule.at))

    def index_of(self, other: "Nodes", grain: Grain) -> Affine | None:
        """The index of other nodes on the endless line through these, if they lie on it."""
        if other.family != self.family:
            return None
        ours, theirs = next(pair for pair in zip(self.at, other.at, strict=True) if pair[0].slope(1))
        index = (theirs - ours.at([ZERO])) * (1 / ours.slope(1))
        if self.only(index).at != other.at or grain.fraction_of(index):
            return None
        return index


def _lines(cases: list[ChartCase], grain: Grain) -> Iterator[Nodes]:
    for case in cases:
        letters = sorted({place for form in case.at for place in range(1, len(form.terms) - 1) if form.slope(place)})
        if len(letters) > 1:
            raise UndecidedError(f"{NO_RUNS}: some have {len(letters)} parameters.")
        for offset in range(grain.step if letters else 0):
            values = [P * grain.step + offset] * letters[0]
            guard = tuple(condition.at(values) for condition in case.guard)
            line = Nodes(case.family, tuple(form.at(values) for form in case.at), *grain.narrowed(None, None, guard))
            if line.high.slope() > line.low.slope() and all(grain.holds(c, line.middle) for c in guard):
                yield line


class Cutter:
    """The stretches of one system: that of all the arcs, or of those that use ``only`` one tile."""

    def __init__(
        self,
        description: Description,
        formulas: Formulas,
        kept: list[ChartCase],
        size: Size,
        only: str | None,
        grain: Grain,
    ) -> None:
        self._view = description.view
        self._formulas = formulas
        self._size = size
        self._only = only
        self._grain = grain
        self._cuts = {line: self._own_cuts(line) for line in _lines(kept, grain)}
        while self._cut_where_targets_are_cut():
            if any(len({cut.slope() for cut in cuts}) > _MOST_CUTS for cuts in self._cuts.values()):
                raise UndecidedError(f"{NO_RUNS}: the arcs shuffle them.")

    def _other_tiles(self, rule: Rule) -> Affine:
        """How many tiles of an arc's word put it outside the system."""
        return ZERO if self._only is None else size(rule.word) - size(rule.word, self._only)

    def _own_cuts(self, line: Nodes) -> set[Affine]:
        cuts = {line.low, line.high + 1}
        for chart in (self._view.exits, *self._view.arcs.values()):
            for rule in (rule for rule in chart if rule.family == line.family):
                forms = [form for form, modulus in rule.guard if not modulus] + [-self._other_tiles(rule)]
                cuts |= {self._grain.cut(form.at(line.at)) for form in forms if form.at(line.at).slope(1)}
        return {cut for cut in cuts if line.low.slope() <= cut.slope() <= line.high.slope()}

    def _bulks(self, margin: int) -> Iterator[tuple[Nodes, Nodes]]:
        """Each line with each of its bulks, which stay this far from the cuts."""
        for line, cuts in self._cuts.items():
            for before, after in pairwise(sorted(cuts, key=large_m_order)):
                if after.slope() > before.slope():
                    yield line, line._replace(low=before + margin, high=after - 1 - margin)

    def _cut_where_targets_are_cut(self) -> bool:
        """Cut each bulk whose arcs land on both sides of a cut, and say whether there was one."""
        for line, bulk in self._bulks(0):
            for _, rule in self._arcs(bulk):
                for other, cuts in self._cuts.items():
                    index = other.index_of(bulk.after(rule), self._grain)
                    if index is None or not index.slope(1):
                        continue
                    for cut in cuts:
                        slope = (cut - index).slope() / index.slope(1)
                        if bulk.low.slope() < slope < bulk.high.slope():
                            self._cuts[line].add(self._grain.cut(index - cut))
                            return True
        return False

    def _rule(self, chart: Chart, nodes: Nodes) -> Rule | None:
        for rule in chart:
            conditions = (condition.at(nodes.at) for condition in rule.guard)
            if rule.family == nodes.family and all(self._grain.holds(c, nodes.middle) for c in conditions):
                return rule
        return None

    def _arcs(self, nodes: Nodes) -> Iterator[tuple[str, Rule]]:
        for tile, chart in self._view.arcs.items():
            rule = self._rule(chart, nodes)
            if rule and self._other_tiles(rule).at(nodes.at) == ZERO:
                yield tile, rule

    def _move(self, nodes: Nodes, rule: Rule, target: StretchNode) -> StretchArc:
        uses = {}
        for tile in self._formulas.tiles:
            times = size(rule.word, tile.name).at(nodes.at)
            if tile.colours != ONE and times != ZERO:
                if not times.fixed:
                    raise UndecidedError(f"An arc has the weight ({tile.colours})^({times}), which is no polynomial.")
                uses[tile.name] = int(times.constant)
        lengths = {"length": rule.value, "slots": rule.value * self._formulas.slots, "tiles": size(rule.word)}
        return StretchArc(target, lengths[self._size].at(nodes.at), uses)

    def system(self, margin: int, clock: Clock) -> WalkSystem:
        """The stretches that the start reaches, with 0 in place of each series. A bulk's own segment comes first."""
        bulks = [bulk for _, bulk in self._bulks(margin)]
        reached: list[Nodes] = []

        def position(nodes: Nodes) -> StretchNode:
            home, index = nodes._replace(low=ZERO, high=ZERO), ZERO
            for bulk in bulks:
                found = bulk.index_of(nodes, self._grain)
                if found is not None and all(self._grain.holds(c, nodes.middle) for c in _within(found, bulk)):
                    home, index = bulk, found
                    break
            else:
                if any(form.slope(1) for form in nodes.at):
                    raise UndecidedError(f"{NO_RUNS}: an arc leads off them.")
            if home not in reached:
                reached.append(home)
            return StretchNode(reached.index(home), index)

        def segment(nodes: Nodes, low: Affine, high: Affine) -> Segment:
            moves = {tile: self._move(nodes, rule, position(nodes.after(rule))) for tile, rule in self._arcs(nodes)}
            return Segment(low, high, self._rule(self._view.exits, nodes) is not None, moves)

        def segments(nodes: Nodes) -> Iterator[Segment]:
            whole = segment(nodes, nodes.low, nodes.high)
            # At the ends of a bulk, an arc may land outside the bulk where the others of its kind do.
            targets = (move.target for move in whole.moves.values())
            guard = tuple(c for stretch, index in targets for c in _within(index, reached[stretch]))
            low, high = self._grain.narrowed(nodes.low, nodes.high, guard)
            yield whole._replace(low=low, high=high)
            ends = [nodes.low + steps for steps in range(math.ceil((low - nodes.low).constant))]
            ends += [high + 1 + steps for steps in range(math.ceil((nodes.high - high).constant))]
            yield from (segment(nodes.only(index), index, index) for index in ends)

        empty_board = Nodes(0, ())
        start = position(empty_board.after(self._rule(self._view.start, empty_board) or Rule(0)))
        stretches = []
        for nodes in reached:
            clock.left()
            if len(reached) > _MOST_STRETCHES:
                raise UndecidedError(f"A closed form would need more than {_MOST_STRETCHES} equations.")
            stretches.append(Stretch(nodes.family, nodes.at, tuple(segments(nodes)), FractionInM.of(0)))
        return WalkSystem(start, tuple(stretches))


def _within(index: Affine, nodes: Nodes) -> Guard:
    return Condition(index - nodes.low), Condition(nodes.high - index)
