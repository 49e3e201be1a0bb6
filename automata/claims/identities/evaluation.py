"""The value of a formula at given values of its letters, worked out term by term as a reader would by hand.

This is the check on the translation into series, so it uses nothing of it: a sum is a loop, and a sequence is stepped
by its recurrence. It also evaluates what the method cannot decide, which can refute a claim though never prove it.
"""

import math
import operator
from collections.abc import Mapping
from fractions import Fraction

from automata.claims.identities import surds
from automata.claims.identities.angles import angle_of, cosine
from automata.claims.identities.setting import GOLDEN_RATIO, OTHER_FUNCTIONS, NamedSequence, Setting
from automata.claims.identities.surds import Surd, Value
from automata.language import tree as trees
from automata.language.tree import FUNCTIONS, Call, Constraint, Tree
from automata.series.scaled import Number
from automata.support.clock import UndecidedError
from automata.support.integers import lowest

Point = Mapping[str, int]

_SIGNS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
# Arithmetic on numbers of this many bits counts as one step more.
_BITS_IN_A_STEP = 1000
# A sum with no end is cut off this far beyond four times its letters, and beyond its last term that is not 0.
_REACH = 32
_NO_SEQUENCES = FUNCTIONS | OTHER_FUNCTIONS


class NoValueError(Exception):
    """The formula has no value at this point. The message says why, as in "it divides by 0"."""


class _NotWholeError(NoValueError):
    def __init__(self) -> None:
        super().__init__("it has an index that is not a whole number")


class NotEvaluatedError(Exception):
    """The formula may have a value, but it has an unknown function or takes too many steps."""


class _Terms:
    """The terms of a sequence on each side of its origin, as far as they have been asked for."""

    def __init__(self, named: NamedSequence) -> None:
        self.above = named.series.numerator
        self.lags = [(lag, -c) for lag, c in enumerate(named.series.denominator) if lag and c]
        self.later: list[Number] = []
        self.earlier: list[Number] = []

    def extend(self) -> None:
        i = len(self.later)
        own = self.above[i] if i < len(self.above) else 0
        self.later.append(own + sum(c * self.later[i - lag] for lag, c in self.lags if lag <= i))

    def before(self, distance: int) -> Number:
        """Run the recurrence backwards, from terms that are late enough to obey it."""
        if not self.lags:
            return 0
        *shorter, (order, last) = self.lags
        top = max(len(self.above), order)
        while len(self.later) < top:
            self.extend()
        if not self.earlier:
            self.earlier = self.later[top - order : top][::-1]
        while len(self.earlier) < top + distance:
            known = self.earlier[-order:]
            self.earlier.append(lowest(Fraction(known[0] - sum(c * known[lag] for lag, c in shorter)) / last))
        return self.earlier[top - 1 + distance]


class Evaluator:
    """Evaluates formulas in one setting, until its ``steps`` are used up.

    It keeps the ``conventions`` on which a value has rested, in words. ``is_early`` is set when one rests on a term
    before a sequence begins, ``is_before_offset`` when on one before an entry's offset, and ``is_cut_off`` when on a
    sum with no end.
    """

    def __init__(self, setting: Setting) -> None:
        self.setting = setting
        self.steps = 0
        self.conventions: dict[str, None] = {}
        self.is_early = False
        self.is_before_offset = False
        self.is_cut_off = False
        self._terms: dict[NamedSequence, _Terms] = {}
        self._named: dict[int, tuple[Call, NamedSequence]] = {}

    def value(self, tree: Tree, point: Point) -> Value:
        self.steps -= 1
        if self.steps < 0:
            raise NotEvaluatedError
        # The most frequent kinds come first, and a test of the type is several times quicker than a pattern.
        if type(tree) is trees.Name:
            return point[tree.name] if tree.name in point else self._named_number(tree.name)
        if type(tree) is trees.Number:
            return tree.value.numerator if tree.value.denominator == 1 else tree.value
        if type(tree) is trees.Sum:
            total: Value = 0
            for term in tree.terms:
                total += self.value(term, point)
            return total
        if type(tree) is trees.Negative:
            return -self.value(tree.operand, point)
        if type(tree) is Call:
            is_a_term = len(tree.arguments) == 1 and tree.name not in _NO_SEQUENCES
            if is_a_term:
                return self._term(tree, _whole(self.value(tree.arguments[0], point)))
            return self._call(tree, point)
        if type(tree) is trees.Product:
            return self._product(tree.factors, point)
        match tree:
            case trees.Power(base, exponent):
                return self._power(self.value(base, point), self.value(exponent, point))
            case trees.Reciprocal(operand):
                return self._power(self.value(operand, point), -1)
            case trees.Summation():
                return self._summation(tree, point)
        raise NotEvaluatedError

    def _named_number(self, name: str) -> Value:
        if name not in GOLDEN_RATIO:
            raise NotEvaluatedError
        return (self.setting.numbers.sqrt(5) + 1) * Fraction(1, 2)

    def _call(self, call: Call, point: Point) -> Value:
        """A function at its arguments. Some need their argument's form, and not just its value."""
        match call.name, call.arguments:
            case "product", (trees.Summation(letter, first, trees.Tree() as last, body),):
                indices = range(-_floor(-self.value(first, point)), _floor(self.value(last, point)) + 1)
                product: Value = 1
                for factor in (self.value(body, {**point, letter: place}) for place in indices):
                    product *= factor
                    self._spend_on(surds.bit_length(product))
                return product
            case "sin" | "cos", _ if angle := angle_of(call):
                return self._cosine(self.value(angle, point))
            case "floor" | "ceiling" | "round", (Call("sqrt", (square,)),):
                return self._rounded_root(call.name, self.value(square, point))
        return self._function(call.name, call.arguments, point)

    def holds(self, condition: Constraint, point: Point) -> bool:
        difference = self.value(condition.left, point) - self.value(condition.right, point)
        if condition.sign in _SIGNS:
            return bool(_SIGNS[condition.sign](_sign(difference), 0))
        return (difference == 0) == (condition.sign == "=")

    def _spend(self, steps: int) -> None:
        self.steps -= steps
        if self.steps < 0:
            raise NotEvaluatedError

    def _spend_on(self, bits: int) -> None:
        """Pay for multiplying numbers of this size, which takes more than linear time."""
        if blocks := bits // _BITS_IN_A_STEP:
            self._spend(blocks * math.isqrt(blocks))

    def _term(self, call: Call, index: int) -> Value:
        if id(call) not in self._named:
            self._named[id(call)] = (call, self.setting.sequence(call))
        named = self._named[id(call)][1]
        if named not in self._terms:
            self._terms[named] = _Terms(named)
        terms = self._terms[named]
        if named.offset is not None and 0 <= index < named.offset:
            self.is_before_offset = True
        place = index - named.origin
        if place >= 0:
            while len(terms.later) <= place:
                terms.extend()
                self._spend(1 + len(terms.lags) // 16 + surds.bit_length(terms.later[-1]) // _BITS_IN_A_STEP)
            return terms.later[place]
        if not named.continued:
            self.is_early = True
            self.conventions[f"{call.name}(n) = 0 for n < {named.origin}"] = None
            return 0
        self._spend(max(0, -place - len(terms.earlier)) * (1 - place // _BITS_IN_A_STEP))
        example = f"{call.name}({named.origin - 1}) = {surds.value_text(terms.before(1))}"
        self.conventions[f"{call.name} continued backwards by its recurrence, so that {example}"] = None
        return terms.before(-place)

    def _product(self, factors: tuple[Tree, ...], point: Point) -> Value:
        found: Value = 1
        is_whole = True
        for factor in factors:
            try:
                found *= self.value(factor, point)
                self._spend_on(surds.bit_length(found))
            except _NotWholeError:
                is_whole = False
        if not is_whole and found != 0:
            raise _NotWholeError
        return found

    def _power(self, base: Value, exponent: Value) -> Value:
        if isinstance(exponent, Surd):
            raise NotEvaluatedError
        if base == 0:
            if exponent < 0:
                raise NoValueError("it divides by 0")
            return int(exponent == 0)
        while exponent.denominator % 2 == 0:
            try:
                base = self.setting.numbers.sqrt(base)
            except UndecidedError:
                raise NotEvaluatedError from None
            exponent *= 2
        if exponent.denominator > 1:
            raise NotEvaluatedError
        if base in (1, -1):
            return base if exponent % 2 else 1
        if isinstance(base, Surd):
            self._spend(4 * surds.degree(base) ** 2 * int(exponent).bit_length())
        self._spend_on(surds.bit_length(base) * abs(int(exponent)))
        return surds.power(base, int(exponent))

    def _rounded_root(self, name: str, square: Value) -> int:
        """This needs no new root in the field, which has room for few."""
        if _sign(square) < 0:
            raise NoValueError("it compares or rounds a number that is not real")
        if name == "round":
            return (math.isqrt(_floor(4 * square)) + 1) // 2
        root = math.isqrt(_floor(square))
        return root + 1 if name == "ceiling" and root * root != square else root

    def _cosine(self, angle: Value) -> Value:
        if isinstance(angle, Surd):
            raise NotEvaluatedError
        try:
            return cosine(Fraction(angle), self.setting.numbers)
        except UndecidedError:
            raise NotEvaluatedError from None

    def _summation(self, tree: trees.Summation, point: Point) -> Value:
        first = -_floor(-self.value(tree.first, point))
        if tree.last is None:
            self.is_cut_off = True
            last = first + 4 * sum(map(abs, [first, *point.values()])) + _REACH
        else:
            last = _floor(self.value(tree.last, point))
        inner = dict(point)
        total: Value = 0
        index = first
        while index <= last:
            inner[tree.letter] = index
            term = self.value(tree.body, inner)
            total += term
            if tree.last is None and term != 0:
                last = max(last, index + _REACH)
            index += 1
        return total

    def _function(self, name: str, arguments: tuple[Tree, ...], point: Point) -> Value:
        if name == "iverson" and isinstance(arguments[0], Constraint):
            return int(self.holds(arguments[0], point))
        values = [self.value(argument, point) for argument in arguments]
        match name, values:
            case "delta", [left, right]:
                return int(left == right)
            case "floor", [x]:
                return _floor(x)
            case "ceiling", [x]:
                return -_floor(-x)
            case "round", [x]:
                if x - _floor(x) == Fraction(1, 2):
                    self.conventions["a half to be rounded up"] = None
                return _floor(x + Fraction(1, 2))
            case "mod", [x, modulus]:
                return x - modulus * _floor(x * self._power(modulus, -1))
            case "abs", [x]:
                return x * _sign(x)
            case "sqrt", [x]:
                return self._power(x, Fraction(1, 2))
            case "binomial", [top, bottom]:
                return self._binomial(top, _whole(bottom))
            case "factorial", [x]:
                if _whole(x) < 0:
                    raise NoValueError("it has the factorial of a negative number")
                self._spend(_whole(x) // 16)
                return math.factorial(_whole(x))
            case "gcd" | "lcm", [_, *_]:
                return (math.gcd if name == "gcd" else math.lcm)(*map(_whole, values))
            case "max" | "min", [x, y]:
                return x if (_sign(x - y) > 0) == (name == "max") else y
        raise NotEvaluatedError

    def _binomial(self, top: Value, bottom: int) -> Value:
        if bottom < 0:
            return 0
        is_whole = not isinstance(top, Surd) and top.denominator == 1
        if is_whole and _whole(top) >= 0:
            self._spend(max(0, min(bottom, _whole(top) - bottom)) // 16)
            return math.comb(_whole(top), bottom)
        if not is_whole:
            # Some authors mean 0 here, and some the falling product.
            raise _NotWholeError
        if self.setting.plain_binomials:
            self.conventions["binomial(a, b) = 0 for a < 0"] = None
            return 0
        self.conventions[NEGATIVE_TOP] = None
        self._spend(bottom // 16)
        return math.prod(range(_whole(top), _whole(top) - bottom, -1)) // math.factorial(bottom)


NEGATIVE_TOP = "binomial(a, b) = a(a - 1)...(a - b + 1)/b! for a < 0 too"


def _whole(value: Value) -> int:
    if isinstance(value, Surd) or value.denominator != 1:
        raise _NotWholeError
    return value.numerator


def _sign(value: Value) -> int:
    try:
        return surds.sign(value)
    except UndecidedError:
        raise NoValueError("it compares or rounds a number that is not real") from None


def _floor(value: Value) -> int:
    if isinstance(value, int):
        return value
    _sign(value)
    return surds.floor(value)
