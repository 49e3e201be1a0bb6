"""What is known of the series in an identity, and the record of which facts were used.

Some facts follow from a side's formulas at once: its lanes, the series of compositions, and the first terms. The
others are the `Premises`, whose own proofs are checked apart.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

from automata.claims.identities.evaluation import Evaluator
from automata.claims.identities.setting import Setting
from automata.claims.identities.two_sided import Budget
from automata.every_m.certificates.goal import Goal
from automata.every_m.certificates.walk_systems import FormProof
from automata.every_m.checker.closed_forms import closed_form
from automata.every_m.checker.fractions_in_m import FractionInM
from automata.every_m.checker.identities import fraction_terms
from automata.every_m.checker.identities.fraction_terms import NOUGHT, X
from automata.every_m.checker.identities.index_forms import (
    Assumptions,
    Form,
    J,
    N,
    constant_of,
    form_of,
    in_m,
    letters_of,
    slope_of,
)
from automata.every_m.checker.identities.summands import IndexedTerm
from automata.every_m.checker.identities.unknown_series import (
    Rational,
    SeriesPolynomial,
    SeriesQuotient,
    Source,
    Termwise,
    Unknown,
)
from automata.every_m.checker.joint_script import JointScript
from automata.every_m.checker.lane_layouts import LaneLayout, bars_of, layout_of, members_text, with_remainder
from automata.every_m.sides import Side
from automata.language.affine import ONE, ZERO, Affine, OutsideError, size
from automata.language.tree import Call, constant
from automata.problems.kinds import build_graph
from automata.questions.question import Question
from automata.series.scaled import Scaled
from automata.support.errors import CertificateError
from automata.tiles.tileset import TileSet

ONES = Rational.of(1 / (1 - X))
# How far back a sequence such as Fibonacci's is continued.
_FARTHEST_BACK = 200


class Premises(NamedTuple):
    """Closed forms and relations that are proved, and the sides whose tilings are to be read as rows of metatiles."""

    forms: Mapping[Side, FractionInM]
    relations: tuple[Goal, ...] = ()
    rows: tuple[Side, ...] = ()


class LanesFact(NamedTuple):
    side: Side
    layout: LaneLayout


class FormFact(NamedTuple):
    """The series of a side, or of the sequence with this name. It may be the closed form of a ``premise``."""

    subject: Side | str
    series: Rational
    has_m: bool = True
    premise: Side | None = None


class HeadFact(NamedTuple):
    """The terms before the ``end``. For a side, only the tiles that ``fit`` can be used on such short boards.

    If ``fit`` is None, they are those of some metatiles, and come from the first terms of the tilings.
    """

    source: Source
    end: Affine
    value: FractionInM
    fit: tuple[str, ...] | None = ()


class RowFact(NamedTuple):
    """tilings·(1 − unmixed − rest) = 1. The ``rest`` are the mixed metatiles; with no ``unmixed``, all metatiles."""

    tilings: Side
    rest: Side
    unmixed: FractionInM | None


Fact = LanesFact | FormFact | HeadFact | RowFact | Goal


def _exact_quotient(form: Form, divisor: Affine) -> Form | None:
    quotient, rest = divmod(form, form_of(divisor))
    is_whole = all(coefficient.q == 1 for coefficient in quotient.coeffs())
    return quotient if rest == 0 and is_whole else None


class Knowledge:
    """Answers questions about series. The answers are right where the ``script`` and the ``assumed`` are met.

    The letter j, if there is one, runs between the ``ends_of_j``.
    """

    def __init__(self, premises: Premises, budget: Budget) -> None:
        self.budget = budget
        self.script = JointScript()
        self.assumed = Assumptions()
        self.used: dict[Hashable, Fact] = {}
        self.ends_of_j: tuple[Affine, Affine] | None = None
        self._limits = budget.limits
        self._premises = premises
        self._sides: dict[Hashable, Side] = {}
        self._sources: dict[Side, Side | Rational] = {}
        self._products: dict[Side, Source] = {}

    @contextmanager
    def tentatively(self, failed: Callable[[CertificateError | OutsideError], None]) -> Iterator[None]:
        """If the work fails, what it assumed is forgotten. No answer that is kept rests on an assumption."""
        count = len(self.assumed.conditions)
        earlier = set(self.used)
        try:
            yield
        except (CertificateError, OutsideError) as error:
            del self.assumed.conditions[count:]
            self.used = {key: fact for key, fact in self.used.items() if key in earlier or isinstance(fact, FormFact)}
            failed(error)

    def identity(self, side: Side) -> Hashable:
        """Equal for two sides that have the same tiles but for their spelling."""
        try:
            formulas = side.formulas(self._limits)
            bars = bars_of(side, self._limits)
        except OutsideError:
            return side
        shapes = bars[1] if bars else [(tile.runs, tile.start, tile.colours) for tile in formulas.tiles]
        return side.of, formulas.slots, formulas.overlapping, frozenset(Counter(shapes).items())

    def named(self, side: Side) -> Side:
        """The first side met that is the same as this one."""
        if side not in self._sides:
            self.script.require_sense(side, self._limits)
            self._sides[side] = self._sides.setdefault(self.identity(side), side)
        return self._sides[side]

    def _closed_form(self, side: Side) -> FormFact | None:
        if side.makes_sense(None, self._limits):
            series = side.series(None, self._limits, self.budget.clock.workers())
            return FormFact(side, Rational.of(FractionInM.of(series)), has_m=False)
        if side.kind == "tiles" and (bars := bars_of(side, self._limits)) and bars[0] == 1:
            return self._closed_form(Side(members_text(bars[1]), "parts", side.of))
        if side.kind == "parts":
            return FormFact(side, Rational.of(closed_form(self.script, "parts", FormProof(side), self._limits)[0]))
        for other, form in self._premises.forms.items():
            if self.named(other) == side:
                return FormFact(side, Rational.of(form), premise=other)
        return None

    def source(self, side: Side) -> Side | Rational:
        """A side's closed form if it has one, and otherwise the side itself."""
        side = self.named(side)
        if side not in self._sources:
            self._sources[side] = side
            if (fact := self._closed_form(side)) is not None:
                self._sources[side] = fact.series
                self.used["form", side] = fact._replace(subject=side)
        return self._sources[side]

    @property
    def unsolved(self) -> list[Side]:
        """The sides that were met and have no closed form."""
        return [side for side, source in self._sources.items() if source == side]

    @property
    def in_lanes(self) -> list[Side]:
        """The sides that were cut into lanes."""
        return [fact.side for fact in self.used.values() if isinstance(fact, LanesFact)]

    def stand_ins(self) -> dict[Side, Source]:
        """For each side that was met, what stands for it in the algebra."""
        named = {side: name for side, name in self._sides.items() if isinstance(side, Side)}
        return {side: self._products.get(name) or self._sources.get(name, name) for side, name in named.items()}

    def _dealt(self, cells: Form, width: Affine) -> list[tuple[Form, Form]] | None:
        """The sizes of the lanes that so many cells are dealt out to, each with the number of lanes of that size."""
        rest = form_of(0)
        spread = ZERO
        if self.ends_of_j and width != ONE and J in letters_of(cells) and slope_of(cells, J) == ONE:
            rest = J - form_of(self.ends_of_j[0])
            spread = self.ends_of_j[1] - self.ends_of_j[0]
        if (found := with_remainder(constant_of(cells - rest), width)) is None:
            return None
        longer = rest + form_of(found[1])
        shortest = _exact_quotient(cells - longer, width)
        if shortest is None or not self.assumed.grants(width - found[1] - spread):
            return None
        self.assumed.add([found[1]])
        sizes = [(shortest, form_of(width) - longer), (shortest + 1, longer)]
        return [(lane, count) for lane, count in sizes if count != 0]

    def _by_lanes(self, layout: LaneLayout, index: Form) -> tuple[IndexedTerm, ...] | None:
        lanes = [(self.source(lane), form_of(copies)) for lane, copies in layout.bundles] or [(ONES, form_of(1))]
        if (cells := _exact_quotient(index * layout.stretch, layout.divisor)) is not None:
            sizes = self._dealt(cells, layout.width)
            if sizes is None:
                return None
            return tuple(IndexedTerm(lane, at, copies * count) for lane, copies in lanes for at, count in sizes)
        # The count is 0 unless the divisor divides the index, and a lane's series at x^divisor says just that.
        terms = []
        for lane, copies in lanes:
            if not isinstance(lane, Rational):
                return None
            spread = fraction_terms.stretched(lane.fraction, layout.divisor)
            self.assumed.add(spread.conditions())
            terms.append(IndexedTerm(Rational.of(spread), index, copies))
        return tuple(terms)

    def terms(self, side: Side, index: Form) -> tuple[IndexedTerm, ...]:
        """The factors of a side's count at an index: one for each size of lane, if it has lanes."""
        side = self.named(side)
        layout = layout_of(side, self._limits)
        is_a_multiple = _exact_quotient(index, layout.divisor) is not None
        if not layout.is_plain and (side.kind != "parts" or is_a_multiple):
            self.assumed.add(layout.conditions)
            if terms := self._by_lanes(layout, index):
                self.used["lanes", side] = LanesFact(side, layout)
                return terms
        return (IndexedTerm(self.source(side), index),)

    def whole(self, source: Source) -> SeriesPolynomial:
        if isinstance(source, Rational):
            return SeriesPolynomial.of(source.fraction)
        return SeriesPolynomial.letter(Unknown(source))

    def _on_short_boards(self, side: Side, end: Affine) -> HeadFact | None:
        """On a board of fewer than ``end`` cells, a tile that is longer than that cannot be used."""
        formulas = side.formulas(self._limits)
        if formulas.overlapping:
            return HeadFact(side, end, FractionInM.of(1)) if (side.of, end) == ("tilings", ONE) else None
        room = (end - 1) * formulas.slots
        fit = [t for t in formulas.tiles if not self.assumed.grants(size(t.runs) + (t.start or 0) - room - 1)]
        if not fit or (side.of == "mixed" and len(fit) == 1):
            series = FractionInM.of(int(side.of == "tilings"))
        elif all(tile.colours.fixed and all(run.times.fixed for run in tile.runs) for tile in fit):
            tiles = TileSet(tuple(tile.at(0) for tile in fit), formulas.slots)
            series = FractionInM.of(Question(build_graph(tiles, False, self._limits), side.of).series().whole)
        else:
            return None
        value = fraction_terms.head_of(series, end, self.assumed)
        return None if value is None else HeadFact(side, end, value, tuple(tile.name for tile in fit))

    def _termwise_head(self, source: Termwise, end: Affine) -> FractionInM | None:
        factors = []
        for factor, offset, power in source.factors:
            stretch = (self.head(factor, end + offset) - self.head(factor, offset)).fraction
            if stretch is None or not power.fixed:
                return None
            factors.append((stretch / FractionInM.power(offset), int(power.constant)))
        return fraction_terms.termwise_of(factors, self.assumed)

    def _head_by_row(self, side: Side, end: Affine) -> HeadFact | None:
        """The first terms of 1/A depend only on the first terms of A."""
        for fact in map(self._row, self._premises.rows):
            is_all = side == self.named(replace(fact.tilings, of="metatiles"))
            if is_all or side == fact.rest:
                tilings = self.head(self.counts(fact.tilings), end).fraction
                if not tilings:
                    return None
                series = 1 - 1 / tilings - (NOUGHT if is_all else fact.unmixed or NOUGHT)
                value = fraction_terms.head_of(series, end, self.assumed)
                return None if value is None else HeadFact(side, end, value, fit=None)
        return None

    def _head_by_relation(self, side: Side, end: Affine) -> SeriesPolynomial | None:
        """Past its first n, a relation gives the left side's terms from the right side's."""
        lefts = [self.named(goal.left) for goal in self._premises.relations]
        for left, goal in zip(lefts, self._premises.relations, strict=True):
            factor, shift, first = goal.claim
            may_lead_back = goal.right.of != "tilings" or self.named(goal.right) in lefts
            if left == side and end != first and not may_lead_back and self.assumed.grants(end - first):
                # A relation says nothing of a negative n.
                self.assumed.add([first])
                self.used["relation", goal] = goal
                right = self.source(goal.right)
                later = self.head(right, end - shift) - self.head(right, first - shift)
                return self.head(side, first) + later * FractionInM.power(shift) * FractionInM.of(factor)
        return None

    def head(self, source: Source, end: Affine) -> SeriesPolynomial:
        """The sum of the terms with an index from 0 to end − 1. It is a letter if they are not known."""
        if self.assumed.at_least_0(-end):
            return SeriesPolynomial()
        fact = None
        if isinstance(source, Side):
            fact = self._on_short_boards(source, end) or self._head_by_row(source, end)
            if fact is None and (related := self._head_by_relation(source, end)) is not None:
                return related
        else:
            if isinstance(source, Rational):
                value = fraction_terms.head_of(source.fraction, end, self.assumed)
            else:
                value = self._termwise_head(source, end)
            fact = None if value is None else HeadFact(source, end, value)
        if fact is None:
            return SeriesPolynomial.letter(Unknown(source, end))
        if not isinstance(source, Rational):
            self.used["head", source, end] = fact
        return SeriesPolynomial.of(fact.value)

    def tail(self, source: Source, first: Affine) -> SeriesPolynomial:
        return self.whole(source) - self.head(source, first)

    def reaching_back(self, source: Side | Rational, first: Affine) -> tuple[Side | Rational, Affine]:
        """A sequence v that is 0 before index 0, and a delay, with source(k) = v(k + delay) for every k ≥ first."""
        if isinstance(source, Side) or source.starts_at_0:
            return source, ZERO
        if self.assumed.grants(first):
            return Rational.of(source.fraction), ZERO
        named = source.continuation
        if named is None or not first.fixed or -first.constant > _FARTHEST_BACK:
            raise OutsideError("It has a term at a negative index, of a sequence that need not be 0 there.")
        evaluator = Evaluator(Setting(lambda call, fixed: named, self.budget))
        evaluator.steps = _FARTHEST_BACK**3
        earlier = [evaluator.value(Call("a", (constant(k),)), {}) for k in range(int(first.constant), 0)]
        opening = fraction_terms.fraction_of(Scaled.of(earlier))  # type: ignore[arg-type]
        return Rational.of(opening + source.fraction * FractionInM.power(-first)), -first

    def product(self, factors: list[tuple[Side | Rational, Affine, Affine]]) -> tuple[Source, Affine]:
        """A sequence v and an offset: v(k + offset) is the product of u(k + c)^power over each (u, c, power)."""
        least = self.assumed.ascending([offset for _, offset, _ in factors])[0]
        powers: dict[tuple[Side | Rational, Affine], Affine] = {}
        for source, offset, power in factors:
            powers[source, offset - least] = powers.get((source, offset - least), ZERO) + power
        if list(powers.values()) == [ONE]:
            return factors[0][0], least
        product = Termwise(frozenset((*term, power) for term, power in powers.items()))
        if (fraction := self._multiplied_out(product)) is None:
            return product, least
        self.assumed.add(fraction.conditions())
        return Rational.of(fraction), least

    def _multiplied_out(self, product: Termwise) -> FractionInM | None:
        """The closed form of a product whose order does not grow with m."""
        factors = []
        for source, offset, power in product.factors:
            if not isinstance(source, Rational) or not offset.fixed or not power.fixed:
                return None
            factors.append((source.fraction, int(offset.constant), int(power.constant)))
        powers = []
        for fraction, steps, times in factors:
            if (series := fraction_terms.fixed_series(fraction)) is None:
                return fraction_terms.termwise_in_colours(factors)
            powers.append(self.budget.power(self.budget.section(series, 1, steps), times))
        return fraction_terms.fraction_of(reduce(self.budget.product, powers))

    def counts(self, side: Side) -> Source:
        """The sequence of a side, as the product over its lanes if that can be written with one index."""
        terms = self.terms(side, N)
        if any(term.index != N for term in terms):
            return self.source(side)
        product, _ = self.product([(term.source, ZERO, in_m(term.power)) for term in terms])
        self._products[self.named(side)] = product
        return product

    def _row(self, side: Side) -> RowFact:
        """A tiling is a row of metatiles."""
        side = self.named(side)
        fact = RowFact(side, self.named(replace(side, of="metatiles")), None)
        if bars := bars_of(side, self._limits):
            # With one bar alone, every lane is cut at the same places. So a metatile is that bar once in each lane.
            slots, parts = bars
            unmixed = (FractionInM.power(bar.first) * FractionInM.of(bar.colours) ** slots for bar in parts)
            fact = RowFact(side, self.named(replace(side, of="mixed")), sum(unmixed, NOUGHT))
        self.used["row", side] = fact
        return fact

    def _in_a_row(self, fact: RowFact) -> Iterator[tuple[SeriesPolynomial, SeriesQuotient]]:
        """The tilings' series in terms of the rest, and the other way round. It begins with 1, so it is never 0."""
        tilings = self.whole(self.counts(fact.tilings))
        rest = self.whole(self.source(fact.rest))
        others = 1 - (fact.unmixed or NOUGHT)
        yield tilings, SeriesQuotient(SeriesPolynomial.of(1), rest * -1 + others)
        yield rest, SeriesQuotient(tilings * others - 1, tilings)

    def _related(self, goal: Goal) -> Iterator[tuple[SeriesPolynomial, SeriesQuotient]]:
        """Each side's series in terms of the other's."""
        factor, shift, first = goal.claim
        self.assumed.add([first])
        left, right = map(self.counts, goal.sides)
        scale = FractionInM.power(shift) * factor
        self.used["relation", goal] = goal
        yield self.whole(left), SeriesQuotient(self.head(left, first) + self.tail(right, first - shift) * scale)
        yield self.whole(right), SeriesQuotient(self.head(right, first - shift) + self.tail(left, first) * (1 / scale))

    def values(self) -> dict[Unknown, SeriesQuotient]:
        """What the rows and the relations say, as values of some letters in terms of the others."""
        values: dict[Unknown, SeriesQuotient] = {}

        def enter(choices: Iterable[tuple[SeriesPolynomial, SeriesQuotient]]) -> None:
            """The first of some equations that gives a new letter, and not in terms of itself."""
            for series, value in choices:
                letter = series.bare_letter
                if letter is not None and letter not in values and letter not in value.substituted(values).letters:
                    values[letter] = value.substituted(values)
                    return

        for side in self._premises.forms:
            enter([(self.whole(self.counts(side)), SeriesQuotient(self.whole(self.source(side))))])
        for fact in map(self._row, self._premises.rows):
            enter(self._in_a_row(fact))
            if fact.unmixed is not None:
                metatiles = self.whole(self.source(replace(fact.tilings, of="metatiles")))
                enter([(metatiles, SeriesQuotient(self.whole(self.source(fact.rest)) + fact.unmixed))])
        for goal in self._premises.relations:
            enter(self._related(goal))
        return values
