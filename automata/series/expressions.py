"""Formulas as the OEIS, LaTeX, sympy, PARI and Mathematica print them, read into exact algebra.

`parse` makes a tree. `quotient` takes it as a ratio of polynomials, and `linear` as a sum of
multiples of terms such as a(n-2) or T(n-1,k). No text is ever run as code.
"""

import re
import warnings
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

from flint import fmpq, fmpq_mpoly_ctx

from automata.language.scanner import Scanner
from automata.support.errors import InputError
from automata.support.integers import brief, from_decimal
from automata.support.limits import DEFAULT_LIMITS, Limits, require

_TEX = (
    (r"\\(?:left|right|displaystyle|q?quad|[,;! \[\]])", " "),
    (r"\\(?:cdot|times)", "*"),
    (r"\\?delta", "δ"),
    (r"\\[dt]frac", r"\\frac"),
)
T = TypeVar("T")

_CLOSING = {"(": ")", "{": "}", "[": "]"}
_HIGHEST_POWER = 100


class Tree(NamedTuple):
    """A ``number``, a ``name``, a ``call`` of a name, a ``sum``, a ``product``, a ``power`` or a ``list``."""

    kind: str
    value: Any = None
    parts: tuple["Tree", ...] = ()


class Term(NamedTuple):
    """A term of a sequence. Each index is a variable's name, or "" for none, and the number added to it.

    So T(n-1,0) is ``Term("T", (("n", -1), ("", 0)))``.
    """

    name: str
    indices: tuple[tuple[str, int], ...]


# The keys of a linear form: a term, or the powers of the variables in a monomial.
Key = Term | tuple[int, ...]
_MINUS_ONE = Tree("number", Fraction(-1))


def parse(text: str, variables: Collection[str], limits: Limits = DEFAULT_LIMITS) -> Tree:
    """Read a formula in these one-letter variables. Any other name must be a sequence's, with its indices."""
    for pattern, replacement in _TEX:
        text = re.sub(pattern, replacement, text)
    reader = _Reader(Scanner(text, limits=limits), variables)
    tree = reader.sum()
    reader.scanner.finish("A formula has numbers, + - * / ^ and brackets.")
    return tree


class _Reader:
    def __init__(self, scanner: Scanner, variables: Collection[str]) -> None:
        self.scanner, self._variables = scanner, tuple(variables)

    def sum(self) -> Tree:
        parts: list[Tree] = []
        while (sign := self.scanner.take("[-+]")) or not parts:
            parts.append(Tree("product", parts=(_MINUS_ONE, self._product())) if sign == "-" else self._product())
        return parts[0] if len(parts) == 1 else Tree("sum", parts=tuple(parts))

    def _product(self) -> Tree:
        parts, below = [self._power()], False
        while (operator := self.scanner.take(r"\*|/")) or self.scanner.sees(r"[^\W\d_]|[({]|\\frac"):
            if not operator and below:
                warnings.warn(
                    "In a/(b)(c), both b and c were read as divisors. Write a/(b)*(c) otherwise.", stacklevel=2
                )
            parts += [_MINUS_ONE] if operator and self.scanner.take("[-+]") == "-" else []
            factor = self._power()
            divides = operator == "/" or (not operator and below)
            parts.append(Tree("power", -1, (factor,)) if divides else factor)
            below = divides and factor.kind != "number"
        return parts[0] if len(parts) == 1 else Tree("product", parts=tuple(parts))

    def _power(self) -> Tree:
        base = self._atom()
        if not self.scanner.take(r"\^|\*\*"):
            return base
        at, sign = self.scanner.position(), -1 if self.scanner.take("-") else 1
        exponent = linear(self._atom(), self._variables, self.scanner.limits)
        if not all(_is_constant(key) and value.denominator == 1 for key, value in exponent.items()):
            self.scanner.fail("An exponent must be a whole number here. State a recurrence or a fraction instead.", at)
        return Tree("power", sign * int(sum(exponent.values())), (base,))

    def _atom(self) -> Tree:
        scanner = self.scanner
        if scanner.sees(r"[({\[]"):
            parts = self._bracket()
            return parts[0] if len(parts) == 1 else Tree("list", parts=parts)
        if scanner.take(r"\\frac"):
            with scanner.nested():
                return Tree("product", parts=(self._atom(), Tree("power", -1, (self._atom(),))))
        if digits := scanner.take("0x[0-9a-f]{40,}"):
            return Tree("number", Fraction(int(digits, 16)))
        if digits := scanner.take(r"[0-9]+(\.[0-9]{1,600})?"):
            units, _, decimals = digits.partition(".")
            return Tree("number", Fraction(from_decimal(units + decimals), 10 ** len(decimals)))
        at = scanner.position()
        name = scanner.take(r"Polrev|A[0-9]{6}|[^\W\d_]")
        if name in self._variables:
            return Tree("name", name)
        if name and scanner.take("_") and not scanner.sees("[({]"):
            with scanner.nested():
                return Tree("call", name, (self._atom(),))
        if name and scanner.sees(r"[({\[]"):
            return Tree("call", name, self._bracket())
        return scanner.fail(f"Expected a number, {', '.join(self._variables)} or a term such as a(n-1) here.", at)

    def _bracket(self) -> tuple[Tree, ...]:
        closing = _CLOSING[self.scanner.take(".")]
        with self.scanner.nested():
            parts = [self.sum()]
            while self.scanner.take(","):
                parts.append(self.sum())
        self.scanner.expect(closing)
        return tuple(parts)


def quotient(tree: Tree, variables: Sequence[str], limits: Limits = DEFAULT_LIMITS) -> tuple[Any, Any]:
    """The numerator and the denominator, as FLINT's polynomials with no common factor.

    >>> quotient(parse("(1 - x^2)/((1 + x)(1 - 2xy))", "xy"), "xy")
    (-x + 1, -2*x*y + 1)
    """
    ring = fmpq_mpoly_ctx.get(tuple(variables))
    one = ring.constant(1)

    def require_small(size: int, *sides: Any) -> None:
        require(limits, "max_order", max(side.total_degree() for side in sides) * size // 10, "This formula")

    def add(a: Any, b: Any) -> tuple[Any, Any]:
        return (a[0] + b[0], a[1]) if a[1] == b[1] else (times(a[0], b[1]) + times(b[0], a[1]), times(a[1], b[1]))

    def times(a: Any, b: Any) -> Any:
        if min(len(a), len(b)) > 1 or a.is_constant() == b.is_constant():
            bits = sum(max((c.height_bits() for c in side.coeffs()), default=0) for side in (a, b))
            dense = 1
            for ours, theirs in zip(a.degrees(), b.degrees(), strict=True):
                dense *= int(ours + theirs + 1)
            require(limits, "max_memory", 20 * min(len(a) * len(b), dense) * (16 + bits // 8), "This formula")
        return a * b

    def raised(side: Any, exponent: int) -> Any:
        if len(side) == 1 and abs(side.coeffs()[0]) == 1:
            return side**exponent
        bits = exponent * (max((c.height_bits() for c in side.coeffs()), default=0) + len(side).bit_length())
        terms = exponent * int(side.total_degree()) + 1 if len(side) > 1 else 1
        require(limits, "max_digits", 10 * bits * terms, "This power")
        result = one
        for bit in f"{exponent:b}":
            result = times(result, result) if bit == "0" else times(times(result, result), side)
        return result

    def value(tree: Tree) -> tuple[Any, Any]:
        if tree.kind == "number":
            return ring.constant(fmpq(*tree.value.as_integer_ratio())), one
        if tree.kind == "name":
            return ring.gen(list(variables).index(tree.value)), one
        if tree.kind == "sum":
            return _balanced(add, list(map(value, tree.parts)))
        if tree.kind == "product":
            return _balanced(lambda a, b: (times(a[0], b[0]), times(a[1], b[1])), list(map(value, tree.parts)))
        if tree.kind == "power":
            above, below = value(tree.parts[0])[:: -1 if tree.value < 0 else 1]
            if below.is_zero():
                raise InputError("The formula divides by zero. Mend its denominator.")
            require_small(abs(tree.value), above, below)
            return raised(above, abs(tree.value)), raised(below, abs(tree.value))
        if tree.value == "Polrev" and tree.parts[0].kind == "list":
            x = Tree("name", variables[0])
            terms = (Tree("product", parts=(c, Tree("power", k, (x,)))) for k, c in enumerate(tree.parts[0].parts))
            return value(Tree("sum", parts=tuple(terms)))
        raise InputError(f"A generating function must be a ratio of polynomials in {', '.join(variables)}. Mend it.")

    above, below = value(tree)
    common = above.gcd(below)
    return above / common, below / common


def _balanced(join: Callable[[T, T], T], values: list[T]) -> T:
    """Join neighbours in rounds, so that a long sum does not take quadratic time."""
    while len(values) > 1:
        values = [join(*values[i : i + 2]) if i + 1 < len(values) else values[i] for i in range(0, len(values), 2)]
    return values[0]


def linear(tree: Tree, variables: Collection[str], limits: Limits = DEFAULT_LIMITS) -> dict[Key, Fraction]:
    """The coefficient of each term, and of each monomial in the variables.

    >>> linear(parse("2(a(n-1) + n)", "n"), "n")
    {Term(name='a', indices=(('n', -1),)): Fraction(2, 1), (1,): Fraction(2, 1)}
    """
    names = list(variables)
    unit = (0,) * len(names)

    def index(tree: Tree) -> tuple[str, int]:
        form = value(tree)
        shift = form.pop(unit, Fraction(0))
        alone = [name for name in names if form == value(Tree("name", name))]
        if shift.denominator != 1 or (form and not alone):
            raise InputError("An index must be a variable plus a whole number, as in a(n-2). For a(2n), use --step 2.")
        return "".join(alone), int(shift)

    def times(a: dict[Key, Fraction], b: dict[Key, Fraction]) -> dict[Key, Fraction]:
        a, b = (b, a) if all(map(_is_constant, a)) else (a, b)
        if all(map(_is_constant, b)):
            return {key: c * b[unit] for key, c in a.items()} if b else {}
        if any(isinstance(key, Term) for key in (*a, *b)):
            raise InputError(
                "Each term may be multiplied only by a number. Give a recurrence with constant coefficients."
            )
        require(limits, "max_order", len(a) * len(b), "This formula")
        return total([{tuple(map(sum, zip(k, j, strict=True))): c * d} for k, c in a.items() for j, d in b.items()])  # type: ignore[arg-type]

    def total(forms: list[dict[Key, Fraction]]) -> dict[Key, Fraction]:
        sums: dict[Key, Fraction] = defaultdict(Fraction)
        for form in forms:
            for key, c in form.items():
                sums[key] += c
        return {key: c for key, c in sums.items() if c}

    def value(tree: Tree) -> dict[Key, Fraction]:
        if tree.kind == "number":
            return {unit: tree.value} if tree.value else {}
        if tree.kind == "name":
            return {tuple(int(name == tree.value) for name in names): Fraction(1)}
        if tree.kind == "call":
            return {Term(tree.value, tuple(map(index, tree.parts))): Fraction(1)}
        parts = list(map(value, tree.parts))
        if tree.kind == "sum":
            return total(parts)
        if tree.kind == "power" and parts[0].keys() == {unit}:
            size = max(map(int.bit_length, parts[0][unit].as_integer_ratio())) * abs(tree.value)
            require(limits, "max_digits", 100 * size * (abs(tree.value) > 1), f"The power {brief(tree.value)}")
            return {unit: parts[0][unit] ** tree.value}
        if tree.kind == "list" or (tree.kind == "power" and not 0 <= tree.value <= _HIGHEST_POWER):
            raise InputError("A recurrence must be a sum of multiples of terms, as in a(n) = 2*a(n-1) + 1. Mend it.")
        factors = parts * tree.value if tree.kind == "power" else parts
        return _balanced(times, [{unit: Fraction(1)}, *factors])

    return value(tree)


def _is_constant(key: Key) -> bool:
    return not isinstance(key, Term) and not any(key)


def difference(left: Tree, right: Tree) -> Tree:
    return Tree("sum", parts=(left, Tree("product", parts=(_MINUS_ONE, right))))
