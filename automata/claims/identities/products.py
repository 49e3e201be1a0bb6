"""Formulas in several letters, as sums of products of two-sided sequences.

A `Summand` is one product. It has a constant, and at most one sequence for each direction. So
2·F(k)·F(k + 1)·s(n − k) has the sequence F(i)·F(i + 1) in the direction k, and s(−i) in the direction k − n. A formula
is a list of products, which stands for their sum. One in a single letter is
therefore one sequence for each unit, such as 1 and √5.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple

from automata.claims.identities import surds
from automata.claims.identities.inequalities import Inequalities, direction_of, least, places, tightened
from automata.claims.identities.surds import Value
from automata.claims.identities.two_sided import IDENTITY, NOTHING, STEP, Budget, TwoSided
from automata.language.affine import Affine, letter
from automata.series.algebra import Series
from automata.series.scaled import Scaled
from automata.support.clock import UndecidedError
from automata.support.limits import require


class ResiduesNeededError(Exception):
    """The work can go on once the letter at ``place`` is taken in each residue modulo ``modulus`` in turn.

    With 2t and then 2t + 1 for n, floor(n/2) is t. Whoever gave the letter its place catches this, and starts again.
    """

    def __init__(self, place: int, modulus: int) -> None:
        self.place, self.modulus = place, modulus


def require_whole_slopes(form: Affine) -> None:
    for place in reversed(places(form)):
        if (modulus := form.slope(place).denominator) > 1:
            raise ResiduesNeededError(place, modulus)


class Paths(NamedTuple):
    """The number of lattice paths with so many steps ``across`` and ``up``, which is binomial(across + up, up).

    It is no sequence of one form, so only a sum can remove it. Its product is 0 wherever either form is negative.
    """

    across: Affine
    up: Affine


@dataclass(frozen=True)
class Summand:
    constant: Value = 1
    sequences: Mapping[Affine, TwoSided] = field(default_factory=dict)
    paths: tuple[Paths, ...] = ()

    def support(self) -> Iterator[Affine]:
        """Forms that are at least 0 wherever the product is not 0."""
        for direction, sequence in self.sequences.items():
            if (first := sequence.least) is not None:
                yield direction - first
            if (last := sequence.greatest) is not None:
                yield -direction + last


Formula = list[Summand]


def constant(value: Value) -> Formula:
    return [] if value == 0 else [Summand(value)]


def constant_of(formula: Formula) -> Value | None:
    """The value of a formula that plainly has no letter."""
    if any(product.sequences or product.paths for product in formula):
        return None
    return sum(product.constant for product in formula)


def letters_of(formula: Formula) -> set[int]:
    forms = [form for product in formula for form in (*product.sequences, *sum(product.paths, ()))]
    return {place for form in forms for place in places(form)}


def require_no_paths(formula: Formula) -> None:
    if any(product.paths for product in formula):
        raise UndecidedError("a binomial coefficient is left that no sum removes")


def negated(formula: Formula) -> Formula:
    return [replace(product, constant=-product.constant) for product in formula]


@dataclass(frozen=True)
class Algebra:
    """Makes and combines formulas. Each is right throughout the ``region``, and may be anything outside it."""

    budget: Budget
    region: Inequalities = ()

    def within(self, *forms: Affine) -> "Algebra":
        return Algebra(self.budget, (*self.region, *forms))

    def sequence(self, sequence: TwoSided, index: Affine) -> Formula:
        """A sequence at an index with whole terms."""
        if index.fixed:
            return constant(sequence.term(int(index.constant), self.budget))
        if not sequence.behind.is_zero and self.at_least(index, sequence.origin):
            sequence = replace(sequence, behind=NOTHING)
        direction, step = direction_of(index)
        sequence = sequence.at(int(step), int(index.constant), self.budget)
        return [] if sequence.is_zero else [Summand(1, {direction: sequence})]

    def at_least(self, form: Affine, bound: int) -> bool:
        lowest = least(form, self.region)
        return lowest is not None and lowest >= bound

    def is_never_zero(self, form: Affine) -> bool:
        """Whether a form plainly keeps one sign."""
        whole = form * form.denominator
        return self.at_least(whole, 1) or self.at_least(-whole, 1)

    def step(self, form: Affine) -> Formula:
        """1 where the form is at least 0, and 0 elsewhere."""
        return self.sequence(STEP, tightened(form))

    def delta(self, form: Affine) -> Formula:
        """1 where the form is 0, and 0 elsewhere."""
        return self.sequence(TwoSided(Scaled.of([1])), form * form.denominator)

    def affine(self, form: Affine) -> Formula:
        """A form's own value. Each letter has its own product, which spares a sum a third direction."""
        terms = constant(form.constant)
        for place in places(form):
            terms += self.times(constant(form.slope(place)), self.sequence(IDENTITY, letter(place)))
        return terms

    def exponential(self, base: Value, exponent: Affine) -> Formula:
        """A number other than 0, to a power with whole terms. Each letter has its own factor."""
        found = constant(self.number_power(base, int(exponent.constant)))
        for place in places(exponent):
            ratio = self.number_power(base, int(exponent.slope(place)))
            if ratio == 1:
                continue
            factor: Formula = []
            for unit, sequence in _powers(ratio).items():
                factor += self.times(constant(unit), self.sequence(sequence, letter(place)))
            found = self.times(found, factor)
        return found

    def number_power(self, base: Value, exponent: int) -> Value:
        if base not in (0, 1, -1):
            bits = surds.bit_length(base) * abs(exponent)
            require(self.budget.limits, "max_digits", bits * 3 // 10, "A power in this claim")
            self.budget.allow(0, 16, min(bits, 10**30))
        return surds.power(base, exponent)

    def paths(self, across: Affine, up: Affine) -> Formula:
        """binomial(across + up, up) where both forms are at least 0, and 0 elsewhere."""
        if across.fixed:
            across, up = up, across
        if up.fixed:
            if up.constant < 0:
                return []
            self.budget.allow(int(up.constant), int(up.constant), 16)
            return self.sequence(TwoSided(_fraction_power([1], [1, -1], int(up.constant) + 1)), across)
        if (total := across + up).fixed:
            if total.constant < 0:
                return []
            self.budget.allow(int(total.constant), int(total.constant), 16)
            return self.sequence(TwoSided(_fraction_power([1, 1], [1], int(total.constant))), up)
        steps = self.times(self.step(across), self.step(up))
        return self.times([Summand(paths=(Paths(across, up),))], steps)

    def plus(self, *formulas: Iterable[Summand]) -> Formula:
        """The sum, in which the products that have the same single direction are joined."""
        number: Value = 0
        alike: dict[Affine, Formula] = defaultdict(list)
        joined: Formula = []
        for product in (product for formula in formulas for product in formula):
            if product.paths or len(product.sequences) > 1:
                joined.append(product)
            elif product.sequences:
                alike[next(iter(product.sequences))].append(product)
            else:
                number += product.constant
        for direction, products in alike.items():
            if len(products) == 1:
                joined += products
            else:
                joined += [Summand(unit, {direction: u}) for unit, u in self.along(products, direction).items()]
        return joined + constant(number)

    def along(self, formula: Formula, direction: Affine) -> dict[Value, TwoSided]:
        """A formula in one direction alone, as the sequence that multiplies each unit. None of those is 0."""
        require_no_paths(formula)
        found: dict[Value, TwoSided] = {}
        for product in formula:
            if product.sequences.keys() - {direction}:
                raise UndecidedError("it depends on two letters separately")
            for unit, times in surds.components(product.constant).items():
                sequence = product.sequences[direction].scaled(times) if product.sequences else TwoSided.constant(times)
                found[unit] = found[unit].plus(sequence, self.budget) if unit in found else sequence
        return {unit: sequence for unit, sequence in found.items() if not sequence.is_zero}

    def times(self, one: Formula, other: Formula) -> Formula:
        require(self.budget.limits, "max_candidates", len(one) * len(other), "Multiplying this claim out")
        products = (self._product(first, second) for first in one for second in other)
        return self.plus(product for product in products if product is not None)

    def _product(self, one: Summand, other: Summand) -> Summand | None:
        self.budget.clock.left()
        sequences = dict(one.sequences)
        for direction, sequence in other.sequences.items():
            if direction in sequences:
                sequence = sequences[direction].times(sequence, self.budget)
            if sequence.is_zero:
                return None
            sequences[direction] = sequence
        return Summand(one.constant * other.constant, sequences, one.paths + other.paths)

    def power(self, formula: Formula, exponent: int) -> Formula:
        """A whole power that is not negative."""
        if exponent == 0:
            return constant(1)
        if exponent == 1 or not formula:
            return formula
        directions = {direction for product in formula for direction in product.sequences}
        if len(formula) > 1 and len(directions) == 1 and not any(product.paths for product in formula):
            [direction] = directions
            formula = [Summand(unit, {direction: u}) for unit, u in self.along(formula, direction).items()]
        if len(formula) == 1 and not formula[0].paths:
            sequences = {form: u.power(exponent, self.budget) for form, u in formula[0].sequences.items()}
            return [Summand(self.number_power(formula[0].constant, exponent), sequences)]
        self.budget.allow(exponent)
        found = formula
        for _ in range(exponent - 1):
            found = self.times(found, formula)
        return found

    def substituted(self, formula: Formula, place: int, value: Affine) -> Formula:
        """With a form in place of one letter."""

        def moved(form: Affine) -> Affine:
            return form + (value - letter(place)) * form.slope(place)

        terms = []
        for product in formula:
            kept = {form: sequence for form, sequence in product.sequences.items() if not form.slope(place)}
            term = [Summand(product.constant, kept)]
            for form, sequence in product.sequences.items():
                if term and form not in kept:
                    term = self.times(term, self.sequence(sequence, moved(form)))
            for across, up in product.paths:
                term = self.times(term, self.paths(moved(across), moved(up)))
            terms.append(term)
        return self.plus(*terms)

    def value(self, formula: Formula, point: Sequence[int]) -> Value:
        """The formula at a value of each letter."""
        total: Value = 0
        for product in formula:
            term = product.constant
            for direction, sequence in product.sequences.items():
                term *= sequence.term(int(direction(point)), self.budget)
            for across, up in product.paths:
                if term != 0:
                    term *= math.comb(int((across + up)(point)), int(up(point)))
            total += term
        return total


def _fraction_power(numerator: list[int], denominator: list[int], exponent: int) -> Scaled:
    base = Series.of(numerator, denominator)
    return Scaled(Series(base.numerator**exponent, base.denominator**exponent))


def _powers(base: Value) -> dict[Value, TwoSided]:
    """The whole powers of a number other than 0, as the sequence that multiplies each unit."""
    scale = surds.common_denominator(base)
    rows = [surds.components(surds.power(base * scale, exponent)) for exponent in range(2 * surds.degree(base))]
    units = dict.fromkeys(unit for row in rows for unit in row)
    wholes = {unit: Series.from_terms([int(row.get(unit, Fraction(0))) for row in rows]) for unit in units}
    return {unit: TwoSided.continued(Scaled(whole, scale)) for unit, whole in wholes.items()}
