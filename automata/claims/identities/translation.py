"""From the syntax tree of one side of a claim to a quotient of two formulas, which have no sum left in them.

An index, an exponent and a bound must be affine in the letters, as 2n − k + 1 is. floor(n/3) and n mod 3 become so once
n is taken in each residue modulo 3, and the translation asks for that when it meets them in such a place.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import reduce
from itertools import product
from typing import NamedTuple, TypeVar

from automata.claims.identities import surds
from automata.claims.identities.angles import angle_of, cosine
from automata.claims.identities.double_sums import double_sum
from automata.claims.identities.inequalities import is_empty, places
from automata.claims.identities.products import (
    Algebra,
    Formula,
    ResiduesNeededError,
    constant,
    constant_of,
    letters_of,
    negated,
    require_whole_slopes,
)
from automata.claims.identities.setting import (
    GOLDEN_RATIO,
    OTHER_FUNCTIONS,
    NamedSequence,
    NotWholeError,
    OutsideMethodError,
    Setting,
    blamed_on,
)
from automata.claims.identities.summation import summed
from automata.claims.identities.surds import Surd, Value
from automata.claims.identities.termwise import absolute_value, floor_of, square_root
from automata.claims.identities.two_sided import Budget, TwoSided
from automata.language import tree as trees
from automata.language.affine import ONE, ZERO, Affine, letter
from automata.language.tree import FUNCTIONS, Call, Constraint, Tree
from automata.support.clock import UndecidedError

T = TypeVar("T")
# A sum with a fixed number of terms is written out, up to this many.
_MOST_WRITTEN_OUT = 256


class Ratio(NamedTuple):
    """``above`` divided by ``below``, or by 1."""

    above: Formula
    below: Formula | None = None


# What a part of a claim comes to. It stays affine for as long as it can, since an index must be.
Meaning = Affine | Ratio


def in_residues(
    forms: Sequence[Affine], own: range, work: Callable[[Sequence[Affine]], T], budget: Budget
) -> Iterator[T]:
    """Do some work with forms for the letters at the ``own`` places, in as many residue classes as it asks for."""
    pending, classes = [forms], 1
    while pending:
        forms = pending.pop()
        try:
            done = work(forms)
        except ResiduesNeededError as need:
            if need.place not in own:
                raise
            classes += need.modulus
            budget.allow(classes)
            for residue in reversed(range(need.modulus)):
                change = letter(need.place) * (need.modulus - 1) + residue
                pending.append([form + change * form.slope(need.place) for form in forms])
        else:
            yield done


@dataclass(frozen=True)
class Translator:
    """``letters`` gives each letter as a form. The first ``free`` places are the claim's own, and later ones a sum's.

    Whatever the claim divides by is added to ``divisors``, to be shown other than 0.
    """

    setting: Setting
    algebra: Algebra
    letters: Mapping[str, Affine]
    free: int
    bound: int = 0
    in_index: bool = False
    divisors: list[tuple[Tree, Formula]] = field(default_factory=list)
    _sequences: dict[NamedSequence, TwoSided] = field(default_factory=dict)

    def ratio(self, tree: Tree) -> Ratio:
        return self._lifted(self._meaning(tree))

    def difference(self, left: Ratio, right: Ratio) -> Formula:
        """A formula that is 0 just where two quotients are equal, if their divisors are not 0."""
        return self._added([left, Ratio(negated(right.above), right.below)]).above

    def form(self, tree: Tree) -> Affine:
        """A part that must be affine."""
        meaning = replace(self, in_index=True)._meaning(tree)
        if not isinstance(meaning, Affine):
            raise OutsideMethodError(tree, "an index, a bound or a condition must be linear in the letters")
        return meaning

    def indicator(self, condition: Constraint) -> Formula:
        """1 where a condition holds, and 0 elsewhere."""
        form = self.form(trees.difference(condition.left, condition.right))
        if condition.sign in ("=", "!="):
            found = self.algebra.delta(form)
        else:
            found = self.algebra.step(form if condition.sign in (">=", "<") else -form)
        if condition.sign in ("=", ">=", "<="):
            return found
        return self.algebra.plus(constant(1), negated(found))

    def _meaning(self, tree: Tree) -> Meaning:
        with blamed_on(tree):
            meaning = self._by_kind(tree)
        value = _number(meaning)
        return meaning if value is None or isinstance(value, Surd) else Affine.of(value)

    def _by_kind(self, tree: Tree) -> Meaning:
        match tree:
            case trees.Number(value):
                return Affine.of(value)
            case trees.Name(name) if name in self.letters:
                return self.letters[name]
            case trees.Name(name) if name in GOLDEN_RATIO:
                return Ratio(constant((1 + self.setting.numbers.sqrt(5)) * Fraction(1, 2)))
            case trees.Negative(operand):
                return self._multiplied(Affine.of(-1), self._meaning(operand))
            case trees.Sum(terms):
                return self._total([self._meaning(term) for term in terms])
            case trees.Product(factors):
                return self._absorbing(list(_factors_of(tree))) or self._product(factors)
            case trees.Reciprocal(operand):
                return self._reciprocal(operand)
            case trees.Power(base, exponent):
                return self._power(base, exponent)
            case trees.Summation():
                return self._summation(tree)
            case Call(name) if name in FUNCTIONS:
                return self._function(tree)
            case Call() if (angle := angle_of(tree)) is not None:
                # The cosine is a number in each residue class in which the angle goes up by whole turns.
                form = self.form(angle)
                require_whole_slopes(form * Fraction(1, 2))
                return Ratio(constant(cosine(form.constant, self.setting.numbers)))
            case Call(name, (index,)) if name not in OTHER_FUNCTIONS:
                return Ratio(self.algebra.sequence(self._sequence(tree), self._whole_form(index)))
        raise UndecidedError("no linear recurrence is known for it")

    def _lifted(self, meaning: Meaning) -> Ratio:
        return Ratio(self.algebra.affine(meaning)) if isinstance(meaning, Affine) else meaning

    def _undivided(self, meaning: Meaning) -> Formula:
        above, below = self._lifted(meaning)
        if below is not None:
            raise UndecidedError("it is a function of a quotient of two sequences")
        return above

    def _whole_form(self, tree: Tree) -> Affine:
        form = self.form(tree)
        require_whole_slopes(form)
        if form.denominator > 1:
            raise NotWholeError(tree)
        return form

    def _sequence(self, call: Call) -> TwoSided:
        named = self.setting.sequence(call)
        if named not in self._sequences:
            if named.continued:
                self._sequences[named] = TwoSided.continued(named.series, named.origin)
            else:
                self._sequences[named] = TwoSided(named.series, origin=named.origin)
        return self._sequences[named]

    def _total(self, terms: list[Meaning]) -> Meaning:
        form = sum((term for term in terms if isinstance(term, Affine)), ZERO)
        ratios = [term for term in terms if isinstance(term, Ratio)]
        return self._added([*ratios, self._lifted(form)]) if ratios else form

    def _added(self, ratios: list[Ratio]) -> Ratio:
        times = self.algebra.times
        above, below = self.algebra.plus(*(ratio.above for ratio in ratios if ratio.below is None)), None
        for ratio in ratios:
            if ratio.below is not None:
                extra = ratio.above if below is None else times(ratio.above, below)
                above = self.algebra.plus(times(above, ratio.below), extra)
                below = ratio.below if below is None else times(below, ratio.below)
        return Ratio(above, below)

    def _multiplied(self, one: Meaning, other: Meaning) -> Meaning:
        if isinstance(one, Affine) and isinstance(other, Affine) and (one.fixed or other.fixed):
            return other * one.constant if one.fixed else one * other.constant
        first, second = self._lifted(one), self._lifted(other)
        below = first.below or second.below
        if first.below and second.below:
            below = self.algebra.times(first.below, second.below)
        return Ratio(self.algebra.times(first.above, second.above), below)

    def _product(self, factors: tuple[Tree, ...]) -> Meaning:
        found: Meaning = ONE
        not_whole = None
        for factor in factors:
            try:
                found = self._multiplied(found, self._meaning(factor))
            except NotWholeError as error:
                not_whole = error
        if not_whole and _number(found) != 0:
            raise not_whole
        return found

    def _absorbing(self, factors: list[Tree]) -> Ratio | None:
        """A product in a sum, if it divides a binomial coefficient by something that the coefficient absorbs."""
        binomials = [each for each in factors if isinstance(each, Call) and each.name == "binomial"]
        divisors = [each for each in factors if isinstance(each, trees.Reciprocal) and self.bound]
        for binomial, divisor in product(binomials, divisors):
            if quotient := self._absorbed(binomial, divisor.operand):
                rest = list(factors)
                rest.remove(binomial)
                rest.remove(divisor)
                return self._lifted(self._multiplied(quotient, self._product(tuple(rest))))
        return None

    def _absorbed(self, binomial: Call, divisor: Tree) -> Ratio | None:
        """C/D with a divisor that is free of the sum's letter, for C = binomial(t, b) and D = t, b + 1 or t − b + 1.

        For each such D there are a form N and a neighbour C' of C with N·C = D·C', at all whole t and b and under
        either convention. Take the multiple r for which W = N − rD has no letter of a sum. Then C/D = (C' − rC)/W,
        wherever D and W are not 0. So binomial(n, k)/(k + 1) is (binomial(n, k + 1) + binomial(n, k))/(n + 1).
        """
        below = self._meaning(divisor)
        if not isinstance(below, Affine) or not self._is_inner(below):
            return None
        place = places(below)[-1]
        t, b = map(self._whole_form, binomial.arguments)
        outer = Algebra(self.setting.budget, tuple(form for form in self.algebra.region if not self._is_inner(form)))
        for d, n, neighbour in ((t, b, (t - 1, b - 1)), (b + 1, t - b, (t, b + 1)), (t - b + 1, b, (t, b - 1))):
            multiple = d.slope(place) / below.slope(place)
            if d != below * multiple or not multiple:
                continue
            r = n.slope(place) / d.slope(place)
            w = n - d * r
            if self._is_inner(w) or not self.algebra.is_never_zero(d) or not outer.is_never_zero(w):
                continue
            above = self.algebra.plus(
                self._binomial(*neighbour), self.algebra.times(constant(-r), self._binomial(t, b))
            )
            return Ratio(self.algebra.times(constant(multiple), above), self.algebra.affine(w))
        return None

    def _is_inner(self, form: Affine) -> bool:
        """Whether a form has the letter of a sum."""
        return any(place >= self.free for place in places(form))

    def _reciprocal(self, tree: Tree) -> Meaning:
        """1/tree. Each factor is a divisor by itself, and a power of a number is none."""
        match tree:
            case trees.Product(factors):
                return self._product(tuple(map(trees.Reciprocal, factors)))
            case trees.Power(base, exponent) if _number(self._meaning(base)) != 0:
                return self._power(base, trees.Negative(exponent))
        return self._inverse(tree, self._meaning(tree))

    def _inverse(self, tree: Tree, meaning: Meaning) -> Ratio:
        value = _number(meaning)
        if value == 0:
            raise OutsideMethodError(tree, "it is a divisor, and is 0")
        if value is not None:
            return Ratio(constant(surds.inverse(value)))
        above, below = self._lifted(meaning)
        if any(place >= self.free for place in letters_of(above)):
            raise OutsideMethodError(tree, "it is a divisor that changes with the letter of a sum")
        self.divisors.append((tree, above))
        return Ratio(constant(1) if below is None else below, above)

    def _power(self, base_tree: Tree, exponent_tree: Tree) -> Meaning:
        base = self._meaning(base_tree)
        exponent = replace(self, in_index=True)._meaning(exponent_tree)
        number = _number(base)
        if isinstance(exponent, Ratio):
            if number != -1:
                raise UndecidedError("its exponent is not linear in the letters")
            return self._sign_of_parity(exponent_tree, exponent)
        if number is not None:
            return Ratio(self._exponential(number, exponent))
        if exponent == Affine.of(Fraction(1, 2)):
            return Ratio(square_root(self._undivided(base), self.algebra))
        if not exponent.fixed or exponent.denominator > 1:
            raise UndecidedError("its base changes, and its exponent is not a whole number")
        ratio = self._lifted(base) if exponent.constant >= 0 else self._inverse(base_tree, base)
        times = abs(int(exponent.constant))
        return Ratio(self.algebra.power(ratio.above, times), ratio.below and self.algebra.power(ratio.below, times))

    def _exponential(self, base: Value, exponent: Affine) -> Formula:
        if base == 0:
            if not self.algebra.at_least(exponent * exponent.denominator, 0):
                raise UndecidedError("it divides by 0 where the exponent is negative")
            return self.algebra.delta(exponent)
        require_whole_slopes(exponent)
        while exponent.denominator % 2 == 0:
            base = self.setting.numbers.sqrt(base)
            exponent *= 2
        if exponent.denominator > 1:
            raise UndecidedError("it takes a root that is not a square root")
        return self.algebra.exponential(base, exponent)

    def _sign_of_parity(self, tree: Tree, exponent: Ratio) -> Meaning:
        """(−1)^e = 1 − 2e + 4·floor(e/2), for whole e."""
        if self._total([self._floor(exponent), Ratio(negated(exponent.above))]) != Ratio([]):
            raise NotWholeError(tree)
        half = self._floor(self._multiplied(exponent, Affine.of(Fraction(1, 2))))
        return self._total([ONE, self._multiplied(exponent, Affine.of(-2)), self._multiplied(half, Affine.of(4))])

    def _floor(self, meaning: Meaning) -> Meaning:
        if isinstance(meaning, Affine):
            # As a value, floor(n/997) is one series. As an index it needs 997 cases.
            letters = places(meaning)
            if self.in_index or len(letters) != 1 or meaning.slope(letters[0]).denominator == 1:
                require_whole_slopes(meaning)
                return meaning - meaning.constant + math.floor(meaning.constant)
        return Ratio(floor_of(self._undivided(meaning), self.algebra))

    def _function(self, call: Call) -> Meaning:
        match call.name, call.arguments:
            case "floor", (x,):
                return self._floor(self._meaning(x))
            case "ceiling", (x,):
                return self._multiplied(Affine.of(-1), self._floor(self._meaning(trees.Negative(x))))
            case "round", (x,):
                return self._floor(self._total([self._meaning(x), Affine.of(Fraction(1, 2))]))
            case "mod", (x, modulus):
                return self._remainder(self._meaning(x), _number(self._meaning(modulus)))
            case "delta", (left, right):
                return Ratio(self.indicator(Constraint(left, "=", right)))
            case "iverson", (Constraint() as condition,):
                return Ratio(self.indicator(condition))
            case "binomial", (top, bottom):
                return Ratio(self._binomial(self._whole_form(top), self._whole_form(bottom)))
            case "product", (trees.Summation() as factors,) if (values := self._few_values(factors)) is not None:
                meanings = (self._with(factors.letter, value)._meaning(factors.body) for value in values)
                empty: Meaning = ONE
                return reduce(self._multiplied, meanings, empty)
            case "sqrt", (x,):
                return self._power(x, trees.Number(Fraction(1, 2)))
            case "abs", (x,):
                return self._absolute(self._meaning(x))
            case "factorial", (x,) if (form := self._whole_form(x)).fixed and form.constant >= 0:
                self.setting.budget.allow(int(form.constant))
                return Affine.of(math.factorial(int(form.constant)))
        raise UndecidedError("no linear recurrence is known for it")

    def _remainder(self, meaning: Meaning, modulus: Value | None) -> Meaning:
        if not modulus or isinstance(modulus, Surd):
            raise UndecidedError("its modulus must be a fixed number other than 0")
        whole = self._floor(self._multiplied(meaning, Affine.of(1 / Fraction(modulus))))
        return self._total([meaning, self._multiplied(whole, Affine.of(-modulus))])

    def _absolute(self, meaning: Meaning) -> Meaning:
        if (value := _number(meaning)) is not None:
            return Ratio(constant(value * surds.sign(value)))
        if not isinstance(meaning, Affine):
            return Ratio(absolute_value(self._undivided(meaning), self.algebra))
        if self.algebra.at_least(meaning * meaning.denominator, 0):
            return meaning
        signs = self.algebra.plus(self.algebra.step(meaning), negated(self.algebra.step(-meaning)))
        return self._multiplied(meaning, Ratio(signs))

    def _binomial(self, top: Affine, bottom: Affine) -> Formula:
        """For a negative top, binomial(a, b) = (−1)^b binomial(b − a − 1, b)."""
        found = self.algebra.paths(bottom, top - bottom)
        if self.setting.plain_binomials or self.algebra.at_least(top, 0):
            return found
        negative = self.algebra.times(self.algebra.exponential(-1, bottom), self.algebra.paths(bottom, -top - 1))
        return self.algebra.plus(found, negative)

    def _few_values(self, tree: trees.Summation) -> list[Affine] | None:
        """The values of a sum's letter, if their number is fixed and small."""
        first = self.form(tree.first)
        last = None if tree.last is None else self.form(tree.last)
        if last is None or not (last - first).fixed or (last - first).constant >= _MOST_WRITTEN_OUT:
            return None
        require_whole_slopes(first)
        start = first - first.constant + math.ceil(first.constant)
        return [start + i for i in range(math.floor((last - start).constant) + 1)]

    def _summation(self, tree: trees.Summation) -> Meaning:
        if (values := self._few_values(tree)) is not None:
            return self._total([self._with(tree.letter, value)._meaning(tree.body) for value in values])
        try:
            return self._nested([tree])
        except OutsideMethodError as error:
            # A binomial coefficient that the inner sum cannot remove may yield to the outer one.
            inner = _as_one_sum(tree.body)
            if inner is None or inner.letter == tree.letter:
                raise
            try:
                return self._nested([tree, inner])
            except OutsideMethodError:
                raise error from None

    def _with(self, name: str, form: Affine) -> "Translator":
        return replace(self, letters={**self.letters, name: form})

    def _nested(self, sums: list[trees.Summation]) -> Meaning:
        """Some sums, each the body of the last. The outermost letter is summed first."""
        own = range(self.free + self.bound, self.free + self.bound + len(sums))

        def work(forms: Sequence[Affine]) -> Meaning:
            inner = replace(self, bound=self.bound + len(sums), in_index=False)
            bounds = []
            for tree, form in zip(sums, forms, strict=True):
                bounds.append(form - inner.form(tree.first))
                if tree.last is not None:
                    bounds.append(inner.form(tree.last) - form)
                inner = inner._with(tree.letter, form)
            inner = replace(inner, algebra=self.algebra.within(*bounds))
            if is_empty(inner.algebra.region):
                return ZERO
            above, below = inner.ratio(sums[-1].body)
            for bound in bounds:
                above = self.algebra.times(above, self.algebra.step(bound))
            pairs = [each for each in above if len(each.paths) == len(own) == 2]
            above = [each for each in above if not len(each.paths) == len(own) == 2]
            for place in own:
                above = summed(above, place, self.algebra)
            return Ratio(self.algebra.plus(above, *(double_sum(each, own, self.algebra) for each in pairs)), below)

        return self._total(list(in_residues([letter(place) for place in own], own, work, self.setting.budget)))


def _factors_of(tree: Tree) -> Iterator[Tree]:
    """The factors of a product, however they are bracketed."""
    match tree:
        case trees.Product(factors):
            for factor in factors:
                yield from _factors_of(factor)
        case trees.Reciprocal(trees.Product() as divisor):
            yield from map(trees.Reciprocal, _factors_of(divisor))
        case _:
            yield tree


def _as_one_sum(tree: Tree) -> trees.Summation | None:
    """A sum, with any factors before it moved inside."""
    *others, last = _factors_of(tree)
    if not isinstance(last, trees.Summation) or any(last.letter in trees.free_letters(each) for each in others):
        return None
    return replace(last, body=trees.Product((*others, last.body))) if others else last


def _number(meaning: Meaning) -> Value | None:
    """The value of a meaning that plainly has no letter."""
    if isinstance(meaning, Affine):
        return meaning.constant if meaning.fixed else None
    return constant_of(meaning.above) if meaning.below is None else None
