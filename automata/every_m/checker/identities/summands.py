"""A formula multiplied out: each *summand* is a product, summed over the whole points of a region.

In Σ_{k=0..n} (1 + u(k))·v(n − k) there are two. Both have the letter k, and the bounds k ≥ 0 and n − k ≥ 0.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from automata.claims.identities.setting import NamedSequence
from automata.every_m.checker.identities.fraction_terms import fraction_of
from automata.every_m.checker.identities.index_forms import (
    SUM_LETTERS,
    Assumptions,
    Form,
    form_of,
    in_m,
    is_form,
    replaced,
)
from automata.every_m.checker.identities.unknown_series import Rational
from automata.every_m.sides import Side
from automata.language import tree as trees
from automata.language.affine import OutsideError
from automata.language.printing import as_text
from automata.language.tree import Call, Constraint, Tree
from automata.series.scaled import Scaled
from automata.support.integers import brief

# A sum with a fixed number of terms is written out, and so is a fixed power, if that is no more than this.
_LONGEST_WRITTEN_OUT = 24
_MOST_SUMMANDS = 2000


class IndexedTerm(NamedTuple):
    """source(index)^power."""

    source: Side | Rational
    index: Form
    power: Form = form_of(1)


class RegionSum(NamedTuple):
    """The sum of weight·factors·binomials over the values of the ``letters`` at which each bound is at least 0."""

    weight: Form = form_of(1)
    factors: tuple[IndexedTerm, ...] = ()
    bounds: tuple[Form, ...] = ()
    letters: tuple[Form, ...] = ()
    binomials: tuple[tuple[Form, Form], ...] = ()

    def times(self, other: "RegionSum") -> "RegionSum":
        return RegionSum(
            self.weight * other.weight,
            self.factors + other.factors,
            self.bounds + other.bounds,
            self.letters + other.letters,
            self.binomials + other.binomials,
        )

    def mapped(self, change: Callable[[Form], Form]) -> "RegionSum":
        """With its indices and bounds changed."""
        return self._replace(
            factors=tuple(factor._replace(index=change(factor.index)) for factor in self.factors),
            bounds=tuple(map(change, self.bounds)),
            binomials=tuple((change(top), change(bottom)) for top, bottom in self.binomials),
        )

    def at(self, letter: Form, value: Form) -> "RegionSum":
        """With a form in place of a letter, wherever it stands."""
        changed = self.mapped(lambda form: replaced(form, letter, value))
        factors = tuple(factor._replace(power=replaced(factor.power, letter, value)) for factor in changed.factors)
        return changed._replace(weight=replaced(self.weight, letter, value), factors=factors)

    @property
    def forms(self) -> list[Form]:
        """Its indices and bounds."""
        ends = [form for binomial in self.binomials for form in binomial]
        return [*(factor.index for factor in self.factors), *self.bounds, *ends]


def continued(named: NamedSequence) -> Rational:
    """A sequence with no m in it, moved so that its origin is at 0."""
    sequence = Rational.of(fraction_of(named.series))
    if not named.continued:
        return sequence
    return replace(sequence, starts_at_0=False, continuation=replace(named, origin=0))


def _outside(tree: Tree, reason: str = "") -> OutsideError:
    return OutsideError(f"{brief(as_text(tree), 200)} {reason or 'has no series in x and x^m'}.")


def _negated(summands: Iterable[RegionSum]) -> list[RegionSum]:
    return [summand._replace(weight=-summand.weight) for summand in summands]


class Vocabulary(NamedTuple):
    """``terms`` gives the factors that make up a term of a sequence. A plain binomial is 0 if its top is below 0."""

    terms: Callable[[Call, Form], tuple[IndexedTerm, ...]]
    assumed: Assumptions
    plain_binomials: bool = False


class Expander:
    """Multiplies out formulas in some ``letters``. The sums have the letters of `SUM_LETTERS` from ``depth`` on."""

    def __init__(self, vocabulary: Vocabulary, letters: Mapping[str, Form], depth: int = 0) -> None:
        self._vocabulary = vocabulary
        self._letters = letters
        self._depth = depth

    def summands(self, tree: Tree) -> list[RegionSum]:
        match tree:
            case trees.Number(value):
                return [RegionSum(form_of(value))]
            case trees.Name(name) if name in self._letters:
                return [RegionSum(self._letters[name])]
            case trees.Negative(operand):
                return _negated(self.summands(operand))
            case trees.Reciprocal(operand) if divisor := self._number(operand):
                return [RegionSum(form_of(1 / divisor))]
            case trees.Sum(terms):
                return [summand for term in terms for summand in self.summands(term)]
            case trees.Product(factors):
                return self._product(factors)
            case trees.Power():
                return self._power(tree)
            case trees.Summation():
                return self._summation(tree)
            case Call("delta", (one, other)):
                return self._condition(Constraint(one, "=", other))
            case Call("iverson", (Constraint() as condition,)):
                return self._condition(condition)
            case Call("binomial", (top, bottom)):
                return [self._binomial(top, bottom)]
            case Call(name, (index,)) if name not in trees.FUNCTIONS:
                return [RegionSum(factors=self._vocabulary.terms(tree, self.form(index)))]
        raise _outside(tree)

    def _polynomial(self, tree: Tree) -> Form | None:
        summands = self.summands(tree)
        if any(summand.forms or summand.letters for summand in summands):
            return None
        return sum((summand.weight for summand in summands), form_of(0))

    def _number(self, tree: Tree) -> Fraction | None:
        polynomial = self._polynomial(tree)
        return in_m(polynomial).constant if polynomial is not None and polynomial.is_constant() else None

    def form(self, tree: Tree) -> Form:
        polynomial = self._polynomial(tree)
        if polynomial is None or not is_form(polynomial):
            raise _outside(tree, "is an index or a bound that is not whole and linear in its letters")
        return polynomial

    def _product(self, factors: Iterable[Tree]) -> list[RegionSum]:
        summands = [RegionSum()]
        for factor in factors:
            depth = max([self._depth, *(SUM_LETTERS.index(k) + 1 for summand in summands for k in summand.letters)])
            more = Expander(self._vocabulary, self._letters, depth).summands(factor)
            if len(summands) * len(more) > _MOST_SUMMANDS:
                raise _outside(factor, "is in a product that has too many terms when it is multiplied out")
            summands = [one.times(other) for one, other in product(summands, more)]
        return summands

    def _power(self, tree: trees.Power) -> list[RegionSum]:
        exponent = self.form(tree.exponent)
        base = self._number(tree.base)
        if exponent.is_constant():
            times = int(in_m(exponent).constant)
            if base and abs(times) <= _MOST_SUMMANDS:
                return [RegionSum(form_of(base**times))]
            if 0 <= times <= _LONGEST_WRITTEN_OUT:
                return self._product([tree.base] * times)
        if base:
            powers = continued(NamedSequence(Scaled.of([1], [1, -base]), continued=True))
            return [RegionSum(factors=(IndexedTerm(powers, exponent),))]
        if isinstance(tree.base, Call) and tree.base.name not in trees.FUNCTIONS:
            (term,) = self.summands(tree.base)
            return [RegionSum(factors=tuple(each._replace(power=each.power * exponent) for each in term.factors))]
        raise _outside(tree)

    def _condition(self, condition: Constraint) -> list[RegionSum]:
        gap = self.form(condition.left) - self.form(condition.right)
        equal = RegionSum(bounds=(gap, -gap))
        if condition.sign == "=":
            return [equal]
        if condition.sign == "!=":
            return [RegionSum(), *_negated([equal])]
        return [RegionSum(bounds=({">=": gap, ">": gap - 1, "<=": -gap, "<": -gap - 1}[condition.sign],))]

    def _binomial(self, top: Tree, bottom: Tree) -> RegionSum:
        above, below = self.form(top), self.form(bottom)
        if not below.is_constant() or not 0 <= in_m(below).constant <= _LONGEST_WRITTEN_OUT:
            return RegionSum(binomials=((above, below),))
        falling = math.prod(((above - i) / (i + 1) for i in range(int(in_m(below).constant))), start=form_of(1))
        return RegionSum(falling, bounds=(above,) if self._vocabulary.plain_binomials else ())

    def _at_most(self, letter: Form, last: Tree) -> Form:
        """The bound that a sum's last value gives. A whole k is at most ⌊a/d⌋ just when a − dk ≥ 0."""
        match last:
            case Call("floor", (trees.Product((*above, trees.Reciprocal(below))),)):
                divisor = self.form(below)
                if not self._vocabulary.assumed.grants(in_m(divisor) - 1):
                    raise _outside(below, "is a divisor that may not be positive")
                return self.form(trees.Product(tuple(above))) - divisor * letter
        return self.form(last) - letter

    def _summation(self, tree: trees.Summation) -> list[RegionSum]:
        if self._depth == len(SUM_LETTERS):
            raise _outside(tree, "is inside too many other sums")
        letter = SUM_LETTERS[self._depth]
        first = self.form(tree.first)
        bounds = [letter - first]
        if tree.last is not None:
            bounds.append(self._at_most(letter, tree.last))
            more = bounds[0] + bounds[1]
            if more.is_constant() and in_m(more).constant < _LONGEST_WRITTEN_OUT:
                values = (first + step for step in range(int(in_m(more).constant) + 1))
                bodies = (Expander(self._vocabulary, {**self._letters, tree.letter: k}, self._depth) for k in values)
                return [summand for body in bodies for summand in body.summands(tree.body)]
        body = Expander(self._vocabulary, {**self._letters, tree.letter: letter}, self._depth + 1)
        region = RegionSum(bounds=tuple(bounds), letters=(letter,))
        return [region.times(summand) for summand in body.summands(tree.body)]
