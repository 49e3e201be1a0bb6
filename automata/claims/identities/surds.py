"""Exact numbers that are built from fractions by square roots, such as (1 + √5)/2 or √(14 + 2√29).

A `Field` keeps the roots that one claim has needed, in order. Each is the root of a number that is built from the
earlier ones and has no root among such numbers. So every number is a + b√r in just one way, where √r is its latest
root and a and b are built from earlier ones; and two numbers are equal exactly when they are written alike.

>>> field = Field()
>>> golden = (1 + field.sqrt(5)) / 2
>>> golden * golden - golden, floor(golden**10), str(field.sqrt(6 + 2 * field.sqrt(5)))
(Fraction(1, 1), 122, '1 + sqrt(5)')
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from automata.support.clock import UndecidedError
from automata.support.integers import brief

# Each root doubles the size of a number.
_MOST_ROOTS = 5


class SquareRoot(NamedTuple):
    """The square root of ``square``, which is a field's root number ``level``."""

    level: int
    square: "Value"


@dataclass(frozen=True)
class Surd:
    """``plain`` + ``rooted``·``root``, where ``rooted`` is not 0."""

    plain: "Value"
    rooted: "Value"
    root: SquareRoot

    def __add__(self, other: "Value") -> "Value":
        root = _later(self, other)
        a, b = _parts(self, root)
        c, d = _parts(other, root)
        return _surd(a + c, b + d, root)

    def __mul__(self, other: "Value") -> "Value":
        root = _later(self, other)
        a, b = _parts(self, root)
        c, d = _parts(other, root)
        return _surd(a * c + b * d * root.square, a * d + b * c, root)

    def __neg__(self) -> "Surd":
        return Surd(-self.plain, -self.rooted, self.root)

    def __sub__(self, other: "Value") -> "Value":
        return self + -other

    def __rsub__(self, other: "Value") -> "Value":
        return -self + other

    def __truediv__(self, other: "Value") -> "Value":
        return self * inverse(other)

    def __pow__(self, exponent: int) -> "Value":
        base: Value = self if exponent >= 0 else inverse(self)
        result: Value = 1
        for bit in f"{abs(exponent):b}":
            result = result * result
            if bit == "1":
                result = result * base
        return result

    __radd__ = __add__
    __rmul__ = __mul__

    @property
    def norm(self) -> "Value":
        """(a + b√r)(a − b√r), which is built from the earlier roots."""
        return self.plain * self.plain - self.rooted * self.rooted * self.root.square

    def __str__(self) -> str:
        text = f"sqrt({value_text(self.root.square)})"
        negative = not isinstance(self.rooted, Surd) and self.rooted < 0
        factor = -self.rooted if negative else self.rooted
        if isinstance(factor, Surd):
            text = f"({factor})*{text}"
        elif factor != 1:
            text = f"{brief(factor)}*{text}"
        if self.plain == 0:
            return f"-{text}" if negative else text
        return f"{value_text(self.plain)} {'-' if negative else '+'} {text}"


Value = int | Fraction | Surd


def value_text(value: Value) -> str:
    """A number for a message, with the middle of a very long one left out."""
    return str(value) if isinstance(value, Surd) else brief(value)


def _surd(plain: Value, rooted: Value, root: SquareRoot) -> Value:
    return plain if rooted == 0 else Surd(plain, rooted, root)


def _later(surd: Surd, other: Value) -> SquareRoot:
    if isinstance(other, Surd) and other.root.level > surd.root.level:
        return other.root
    return surd.root


def _parts(value: Value, root: SquareRoot) -> tuple[Value, Value]:
    """The a and b of a + b·root, for a value that has no later root."""
    if isinstance(value, Surd) and value.root.level == root.level:
        return value.plain, value.rooted
    return value, 0


def inverse(value: Value) -> Value:
    """1/value, for a value that is not 0."""
    if isinstance(value, Surd):
        return Surd(value.plain, -value.rooted, value.root) * inverse(value.norm)
    return 1 / Fraction(value)


def power(base: Value, exponent: int) -> Value:
    """A whole power, which is exact even if the exponent is negative."""
    if exponent < 0:
        base = inverse(base)
    result: Value = base ** abs(exponent)
    return result


def components(value: Value) -> dict[Value, Fraction]:
    """A number as a sum of rational multiples of *units*: 1, the roots, and the products of different roots.

    >>> field = Field()
    >>> {str(unit): str(times) for unit, times in components((1 + field.sqrt(2)) ** 3).items()}
    {'1': '7', 'sqrt(2)': '5'}
    """
    if not isinstance(value, Surd):
        return {1: Fraction(value)} if value else {}
    found = components(value.plain)
    for unit, times in components(value.rooted).items():
        found[Surd(0, unit, value.root)] = times
    return found


def common_denominator(value: Value) -> int:
    """The least factor that makes every component whole. Products of such numbers have whole components too."""
    return math.lcm(*(times.denominator for times in components(value).values()))


def degree(value: Value) -> int:
    """A bound on the order of a recurrence with rational coefficients that the powers of this number obey."""
    return 1 << (value.root.level + 1) if isinstance(value, Surd) else 1


def bit_length(value: Value) -> int:
    """About the number of bits that the number takes, and that each further power of it adds."""
    if isinstance(value, int):
        return value.bit_length() or 1
    if isinstance(value, Surd):
        return max(bit_length(value.plain), bit_length(value.rooted) + bit_length(value.root.square)) + 1
    return max(abs(value.numerator), value.denominator).bit_length()


def sign(value: Value) -> int:
    """−1, 0 or 1, for a real number."""
    if not isinstance(value, Surd):
        if value == 0:
            return 0
        return 1 if value > 0 else -1
    if value.root.square == -1:
        raise UndecidedError(f"{value} is not a real number")
    plain, rooted = sign(value.plain), sign(value.rooted)
    if plain in (0, rooted):
        return rooted
    # The two parts pull in opposite ways, and the one with the larger square wins.
    return plain * sign(value.norm)


def floor(value: Value) -> int:
    """The largest whole number that is at most this real number."""
    if not isinstance(value, Surd):
        return math.floor(value)
    sign(value)
    found = math.floor(_near(value, 2 * bit_length(value) + 64))
    while sign(value - found) < 0:
        found -= 1
    while sign(value - found - 1) >= 0:
        found += 1
    return found


def _near(value: Value, bits: int) -> Fraction:
    """A fraction close to a real number, from roots that are cut off after this many bits."""
    if not isinstance(value, Surd):
        return Fraction(value)
    scaled = math.floor(_near(value.root.square, 2 * bits) * 4**bits)
    root = Fraction(math.isqrt(max(scaled, 0)), 2**bits)
    return _near(value.plain, bits) + _near(value.rooted, bits) * root


class Field:
    """The square roots that have been taken so far. Numbers from different fields must not meet."""

    def __init__(self) -> None:
        self._roots: list[SquareRoot] = []

    def sqrt(self, value: Value) -> Value:
        """The positive root of a positive number, and √−1 times that for a negative one."""
        if value != -1 and sign(value) < 0:
            return self.sqrt(-1) * self.sqrt(-value)
        found = self._known_root(value, len(self._roots))
        if found is not None:
            return found if value == -1 or sign(found) >= 0 else -found
        if len(self._roots) == _MOST_ROOTS:
            raise UndecidedError(f"the claim has more than {_MOST_ROOTS} independent square roots")
        scale = common_denominator(value)
        self._roots.append(SquareRoot(len(self._roots), value * scale * scale))
        return Surd(0, Fraction(1, scale), self._roots[-1])

    def _known_root(self, value: Value, levels: int) -> Value | None:
        """A square root that is built from the first few roots, if there is one.

        If (x + y√r)² = a + b√r, then x² + ry² = a and 2xy = b, and x² − ry² is a square root of the norm.
        """
        if levels == 0:
            assert not isinstance(value, Surd)
            return rational_root(Fraction(value))
        root = self._roots[levels - 1]
        a, b = _parts(value, root)
        if b == 0:
            if (x := self._known_root(a, levels - 1)) is not None:
                return x
            y = self._known_root(a * inverse(root.square), levels - 1)
            return None if y is None else _surd(0, y, root)
        difference = self._known_root(Surd(a, b, root).norm, levels - 1)
        if difference is None:
            return None
        for twice_square in (a + difference, a - difference):
            if x := self._known_root(twice_square * Fraction(1, 2), levels - 1):
                return Surd(x, b * inverse(2 * x), root)
        return None


def rational_root(value: Fraction) -> Fraction | None:
    """The fraction, not negative, whose square this is, if there is one."""
    if value < 0:
        return None
    root = Fraction(math.isqrt(value.numerator), math.isqrt(value.denominator))
    return root if root * root == value else None
