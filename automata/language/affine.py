"""Formulas that are affine in m and in a node's parameters, and strings with such formulas as exponents."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import zip_longest
from typing import NamedTuple, NoReturn

from automata.language import tree as trees
from automata.language.numbers import bounded, number
from automata.language.scanner import Scanner
from automata.support.errors import InputError
from automata.support.integers import brief, decimal

# A point gives values to these letters, in this order. After m come the parameters of a node.
LETTERS = "mpqrij"

Number = int | Fraction


@dataclass(frozen=True)
class Affine:
    """A constant plus a multiple of each letter. The ``terms`` are the constant and then the coefficients.

    >>> form = 2 * (M - letter(1)) + 1
    >>> str(form), form((5, 2))
    ('2m - 2p + 1', Fraction(7, 1))
    """

    terms: tuple[Fraction, ...] = ()

    @classmethod
    def of(cls, *terms: Number) -> "Affine":
        last = max((place for place, term in enumerate(terms) if term), default=-1)
        return cls(tuple(map(Fraction, terms[: last + 1])))

    @property
    def constant(self) -> Fraction:
        return self.terms[0] if self.terms else Fraction(0)

    @property
    def fixed(self) -> bool:
        """Whether no letter occurs."""
        return len(self.terms) < 2

    @property
    def denominator(self) -> int:
        return math.lcm(*(term.denominator for term in self.terms))

    def slope(self, place: int = 0) -> Fraction:
        """The coefficient of a letter."""
        return self.terms[place + 1] if place + 1 < len(self.terms) else Fraction(0)

    def __add__(self, other: "Affine | Number") -> "Affine":
        terms = other.terms if isinstance(other, Affine) else (other,)
        return Affine.of(*(a + b for a, b in zip_longest(self.terms, terms, fillvalue=0)))

    def __mul__(self, factor: Number) -> "Affine":
        return Affine.of(*(term * factor for term in self.terms))

    def __sub__(self, other: "Affine | Number") -> "Affine":
        return self + other * -1

    def __neg__(self) -> "Affine":
        return self * -1

    __radd__ = __add__
    __rmul__ = __mul__

    def __call__(self, point: Sequence[int]) -> Fraction:
        return sum((term * point[place] for place, term in enumerate(self.terms[1:])), self.constant)

    def at(self, parameters: Sequence["Affine"]) -> "Affine":
        """With formulas in place of the parameters."""
        values = (M, *parameters)
        return sum((values[place] * term for place, term in enumerate(self.terms[1:])), Affine.of(self.constant))

    def __str__(self) -> str:
        if (below := self.denominator) > 1:
            above = self * below
            return f"({above})/{below}" if sum(map(bool, self.terms)) > 1 else f"{above}/{below}"
        pieces = [(term, name) for term, name in zip(self.terms[1:], LETTERS, strict=False) if term]
        pieces += [(self.constant, "")] if self.constant else []
        # One writes m - p and 3 - p, where another order would begin with a minus.
        if lead := next((piece for piece in pieces if piece[0] > 0), None):
            pieces.sort(key=lambda piece: piece is not lead)
        text = "".join(
            f" {'-' if term < 0 else '+'} {'' if abs(term) == 1 and name else decimal(abs(term))}{name}"
            for term, name in pieces
        )
        return f"-{text[3:]}" if text.startswith(" -") else text[3:] or "0"


def letter(place: int) -> Affine:
    return Affine.of(*[0] * (place + 1), 1)


ZERO, ONE, M = Affine(), Affine.of(1), letter(0)


def large_m_order(form: Affine) -> tuple[Fraction, Fraction]:
    """A key that sorts formulas as their values are sorted once m is large."""
    return form.slope(), form.constant


def holds_for_large_m(condition: Affine) -> bool:
    """Whether a formula in m is at least 0 from some m on."""
    return (condition.slope() or condition.constant) >= 0


def index_text(n: str, shift: Affine) -> str:
    """An index less a shift in m.

    >>> index_text("n", 2 * M - 3)
    'n − 2m + 3'
    """
    text = n
    for amount, part in ((shift.slope(), M), (shift.constant, ONE)):
        if amount:
            sign = "−" if amount > 0 else "+"
            text += f" {sign} {part * abs(amount)}"
    return text


class OutsideError(InputError):
    """The notation is sound, but no formula of ours describes it at every m."""


def outside(scanner: Scanner, reason: str) -> NoReturn:
    raise OutsideError(f"{brief(scanner.text)} {reason}.")


def fixed(form: Affine, scanner: Scanner) -> Fraction:
    """The value of a formula in which no letter may occur."""
    if not form.fixed:
        outside(scanner, "has a number that is not of the form am + b")
    return form.constant


def affine(tree: trees.Tree, scanner: Scanner) -> Affine:
    """A formula with its letters left as letters. The ``scanner`` that it came from points at a mistake.

    >>> from automata.language.parser import Parser
    >>> scanner = Scanner("3(m + 1) - 2^-1")
    >>> str(affine(Parser(scanner).formula(), scanner))
    '(6m + 5)/2'
    """
    if not trees.free_letters(tree):
        return Affine.of(number(tree, scanner))
    match tree:
        case trees.Name(name):
            return letter(LETTERS.index(name))
        case trees.Negative(operand):
            return -affine(operand, scanner)
        case trees.Sum(terms):
            return sum((affine(term, scanner) for term in terms), ZERO)
        case trees.Product(factors):
            value = ONE
            for factor in factors:
                form = affine(factor, scanner)
                value = form * value.constant if value.fixed else value * fixed(form, scanner)
                bounded(max(value.terms, key=abs, default=Fraction(0)), scanner)
            return value
        case trees.Power(base, exponent) if affine(exponent, scanner) == ONE:
            return affine(base, scanner)
    # Anything else is affine only if the letters cancel in each of its parts.
    numbers = trees.mapped(tree, lambda part: trees.Number(fixed(affine(part, scanner), scanner), at=part.at))
    return Affine.of(number(numbers, scanner))


class Condition(NamedTuple):
    """The ``form`` is at least 0; or, with a ``modulus``, it is a multiple of that."""

    form: Affine
    modulus: int = 0

    def holds(self, point: Sequence[int]) -> bool:
        return self.form(point) % self.modulus == 0 if self.modulus else self.form(point) >= 0

    def at(self, parameters: Sequence[Affine]) -> "Condition":
        form = self.form.at(parameters)
        return Condition(form * form.denominator, self.modulus * form.denominator)

    def __str__(self) -> str:
        return f"{self.modulus} | {self.form}" if self.modulus else f"{self.form} >= 0"


class Run(NamedTuple):
    """A block of symbols, repeated. The symbols are the digits of a slot string, or the tiles of a word."""

    block: tuple[str, ...]
    times: Affine = ONE


Guard = tuple[Condition, ...]
Runs = tuple[Run, ...]


def literal(symbols: Iterable[str]) -> Runs:
    return tuple(Run((symbol,)) for symbol in symbols)


def size(runs: Runs, symbol: str | None = None) -> Affine:
    """How many symbols the runs spell, or how often they spell this one."""
    return sum((times * (len(block) if symbol is None else block.count(symbol)) for block, times in runs), ZERO)


def spelt(runs: Runs, point: Sequence[int]) -> tuple[str, ...]:
    return tuple(symbol for block, times in runs for symbol in block * int(times(point)))


def merged(runs: Iterable[Run]) -> Runs:
    """The same string, with no empty run and with neighbouring runs of one block joined."""
    done: list[Run] = []
    for block, times in runs:
        if len(set(block)) == 1:
            block, times = block[:1], times * len(block)
        for piece in literal(block) if times == ONE else [Run(block, times)]:
            if done and done[-1].block == piece.block:
                piece = Run(piece.block, piece.times + done.pop().times)
            if piece.block and piece.times != ZERO:
                done.append(piece)
    return tuple(done)


def substituted(runs: Runs, parameters: Sequence[Affine]) -> Runs:
    return merged(Run(block, times.at(parameters)) for block, times in runs)
