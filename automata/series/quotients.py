"""A formula as a quotient of polynomials."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, TypeVar

from flint import fmpq, fmpq_mpoly_ctx

from automata.language.printing import as_text
from automata.language.tree import Call, Listed, Name, Negative, Number, Power, Product, Reciprocal, Sum, Tree, constant
from automata.series.scaled import Scaled, from_flint
from automata.support.errors import InputError
from automata.support.integers import brief, lowest
from automata.support.limits import DEFAULT_LIMITS, Limits, require

T = TypeVar("T")
# A numerator and a denominator, as FLINT's polynomials.
Quotient = tuple[Any, Any]

POLE = "This fraction has a pole at 0, so it is no power series. Mend its denominator."


class NotRationalError(InputError):
    """The formula is sound, but it is no quotient of polynomials in the variables."""


def quotient(tree: Tree, variables: Sequence[str], limits: Limits = DEFAULT_LIMITS) -> Quotient:
    """The numerator and the denominator, with no common factor.

    >>> from automata.language.parser import parse
    >>> quotient(parse("(1 - x^2)/((1 + x)(1 - 2x*y))"), "xy")
    (-x + 1, -2*x*y + 1)
    """
    above, below = _Quotients(tuple(variables), limits).value(tree)
    common = above.gcd(below)
    return above / common, below / common


def power_series(tree: Tree, variable: str = "x", limits: Limits = DEFAULT_LIMITS) -> Scaled:
    """The series of a fraction in one variable.

    >>> from automata.language.parser import parse
    >>> power_series(parse("x/(2 - x)")).terms(3)
    [0, Fraction(1, 2), Fraction(1, 4)]
    """
    above, below = quotient(tree, (variable,), limits)
    first = below[(0,)]
    if not first:
        raise InputError(POLE)
    sides = []
    for side in (above, below):
        require(limits, "max_order", int(side.total_degree()) // 10, "This formula")
        coefficients: list[int | Fraction] = [0] * (int(side.total_degree()) + 1)
        for (power,), c in side.terms():
            coefficients[int(power)] = lowest(from_flint(c / first))
        sides.append(coefficients)
    return Scaled.of(*sides)


class _Quotients:
    """Arithmetic on quotients, which refuses a step before it passes a limit."""

    def __init__(self, variables: tuple[str, ...], limits: Limits) -> None:
        self._variables = variables
        self._limits = limits
        self._ring = fmpq_mpoly_ctx.get(variables)
        self._one = self._ring.constant(1)

    def value(self, tree: Tree) -> Quotient:
        match tree:
            case Number(value):
                return self._ring.constant(fmpq(*value.as_integer_ratio())), self._one
            case Name(name) if name in self._variables:
                return self._ring.gen(self._variables.index(name)), self._one
            case Negative(operand):
                above, below = self.value(operand)
                return -above, below
            case Reciprocal(operand):
                return _inverse(self.value(operand))
            case Sum(terms):
                return _balanced(self._sum, list(map(self.value, terms)))
            case Product(factors):
                return _balanced(self._product, list(map(self.value, factors)))
            case Power(base, exponent):
                times = self._whole(exponent, tree)
                sides = self.value(base) if times >= 0 else _inverse(self.value(base))
                degree = max(side.total_degree() for side in sides)
                require(self._limits, "max_order", degree * abs(times) // 10, "This formula")
                return self._raised(sides[0], abs(times)), self._raised(sides[1], abs(times))
            case Call("Polrev", (Listed(items),)):
                x = Name(self._variables[0])
                return self.value(Sum(tuple(Product((c, Power(x, constant(k)))) for k, c in enumerate(items))))
        raise NotRationalError(
            f"A generating function must be a ratio of polynomials in {', '.join(self._variables)}, "
            f"and {brief(as_text(tree))} is none. Mend it."
        )

    def _whole(self, exponent: Tree, power: Tree) -> int:
        if isinstance(exponent, Number) and exponent.value.denominator == 1:
            return exponent.value.numerator
        above, below = quotient(exponent, self._variables, self._limits)
        if above.is_constant() and below.is_constant():
            origin = (0,) * len(self._variables)
            value = from_flint(above[origin] / below[origin])
            if isinstance(value, int):
                return value
        raise NotRationalError(f"The exponent in {brief(as_text(power))} must be a whole number here. Mend it.")

    def _sum(self, a: Quotient, b: Quotient) -> Quotient:
        if a[1] == b[1]:
            return a[0] + b[0], a[1]
        return self._times(a[0], b[1]) + self._times(b[0], a[1]), self._times(a[1], b[1])

    def _product(self, a: Quotient, b: Quotient) -> Quotient:
        return self._times(a[0], b[0]), self._times(a[1], b[1])

    def _times(self, a: Any, b: Any) -> Any:
        if min(len(a), len(b)) > 1 or a.is_constant() == b.is_constant():
            bits = _height(a) + _height(b)
            dense = 1
            for ours, theirs in zip(a.degrees(), b.degrees(), strict=True):
                dense *= int(ours + theirs + 1)
            require(self._limits, "max_memory", 20 * min(len(a) * len(b), dense) * (16 + bits // 8), "This formula")
        return a * b

    def _raised(self, side: Any, exponent: int) -> Any:
        if len(side) == 1 and abs(side.coeffs()[0]) == 1:
            return side**exponent
        bits = exponent * (_height(side) + len(side).bit_length())
        terms = exponent * int(side.total_degree()) + 1 if len(side) > 1 else 1
        require(self._limits, "max_digits", 10 * bits * terms, "This power")
        result = self._one
        for bit in f"{exponent:b}":
            result = self._times(result, result)
            if bit == "1":
                result = self._times(result, side)
        return result


def _height(polynomial: Any) -> int:
    return int(max((c.height_bits() for c in polynomial.coeffs()), default=0))


def _inverse(value: Quotient) -> Quotient:
    above, below = value
    if above.is_zero():
        raise InputError("The formula divides by zero. Mend its denominator.")
    return below, above


def _balanced(join: Callable[[T, T], T], values: list[T]) -> T:
    """Join neighbours in rounds, so that a long sum does not take quadratic time."""
    while len(values) > 1:
        values = [join(*values[i : i + 2]) if i + 1 < len(values) else values[i] for i in range(0, len(values), 2)]
    return values[0]
