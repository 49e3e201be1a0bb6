"""The syntax tree of a formula. Every spelling of a formula is read into these nodes, and they carry no meaning yet.

A tree is given a meaning by an evaluator: as a number, a formula in m, a polynomial or a sequence.
Two trees are equal if they have the same shape, wherever they were read.

>>> Sum((Name("n"), Negative(Number(Fraction(1))))) == Sum((Name("n", at=7), Negative(Number(Fraction(1)))))
True
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from itertools import chain, count
from typing import Any

FUNCTIONS = frozenset(
    {
        "floor",
        "ceiling",
        "round",
        "abs",
        "sqrt",
        "factorial",
        "mod",
        "binomial",
        "delta",
        "iverson",
        "product",
        "Polrev",
    }
)


@dataclass(frozen=True)
class Tree:
    """A formula. ``at`` is where it starts in the text, so that an error can point at it."""

    at: int = field(default=0, compare=False, repr=False, kw_only=True)


@dataclass(frozen=True)
class Number(Tree):
    value: Fraction


@dataclass(frozen=True)
class Name(Tree):
    """A letter such as m, n or x, or a word that stands alone."""

    name: str


@dataclass(frozen=True)
class Negative(Tree):
    operand: Tree


@dataclass(frozen=True)
class Reciprocal(Tree):
    operand: Tree


@dataclass(frozen=True)
class Sum(Tree):
    """a − b is the sum of a and the `Negative` of b."""

    terms: tuple[Tree, ...]


@dataclass(frozen=True)
class Product(Tree):
    """a/b is the product of a and the `Reciprocal` of b."""

    factors: tuple[Tree, ...]


@dataclass(frozen=True)
class Power(Tree):
    base: Tree
    exponent: Tree


@dataclass(frozen=True)
class Call(Tree):
    """A function or a sequence at its arguments. a(n), a[n] and a_n are the same call.

    The functions have one name each, however they were spelt: ``floor``, ``ceiling``, ``round``, ``abs``, ``mod``,
    ``sqrt``, ``binomial``, ``factorial`` and ``delta``. A product over a range is ``product`` of the
    `Summation` with its range and its body. A ``superscript`` chooses one sequence of a family, as the
    (1,2) of s_n^{(1,2)} does.
    """

    name: str
    arguments: tuple[Tree, ...]
    superscript: "Listed | None" = None


@dataclass(frozen=True)
class Summation(Tree):
    """The sum of ``body`` as ``letter`` runs from ``first`` to ``last``. With no ``last`` it has no end."""

    letter: str
    first: Tree
    last: Tree | None
    body: Tree


@dataclass(frozen=True)
class Range(Tree):
    """The whole numbers from ``first`` to ``last``, both included. With no ``step`` they go up by 1."""

    first: Tree
    last: Tree
    step: Tree | None = None


@dataclass(frozen=True)
class Listed(Tree):
    """Several formulas or ranges between commas, after the opening ``bracket`` if there is one."""

    items: tuple[Tree, ...]
    bracket: str = ""


@dataclass(frozen=True)
class Constraint(Tree):
    """A condition. The ``sign`` is one of ``=``, ``!=``, ``<``, ``<=``, ``>`` and ``>=``.

    "n is odd" is mod(n, 2) = 1. Inside a formula, a condition is the one argument of the call ``iverson``,
    which is 1 if it holds and 0 if not.
    """

    left: Tree
    sign: str
    right: Tree


def constant(value: int | Fraction) -> Tree:
    """The tree that the parser makes of a whole number, so a negative one is a `Negative`."""
    return Negative(Number(Fraction(-value))) if value < 0 else Number(Fraction(value))


def difference(left: Tree, right: Tree) -> Tree:
    return Sum((left, Negative(right)), at=left.at)


def parts(tree: Tree) -> Iterator[Tree]:
    """The trees directly inside one."""
    for value in vars(tree).values():
        if isinstance(value, Tree):
            yield value
        elif isinstance(value, tuple):
            yield from value


def walk(tree: Tree) -> Iterator[Tree]:
    """A tree and every tree inside it, from left to right."""
    yield tree
    for part in parts(tree):
        yield from walk(part)


def calls(tree: Tree) -> Iterator[Call]:
    """The terms of sequences in a formula: every call that is not of one of the `FUNCTIONS`."""
    return (part for part in walk(tree) if isinstance(part, Call) and part.name not in FUNCTIONS)


def mapped(tree: Tree, change: Callable[[Tree], Tree]) -> Tree:
    """A tree with each of its `parts` changed."""
    changed: dict[str, Any] = {}
    for slot in fields(tree):
        value = getattr(tree, slot.name)
        if isinstance(value, Tree):
            changed[slot.name] = change(value)
        elif isinstance(value, tuple):
            changed[slot.name] = tuple(map(change, value))
    return replace(tree, **changed)


def is_term(tree: Tree) -> bool:
    """Whether this is a term of a sequence, such as a(n − 1) or delta(n, 0), and not the value of a function."""
    return isinstance(tree, Call) and (tree.name == "delta" or tree.name not in FUNCTIONS)


def free_letters(tree: Tree) -> set[str]:
    """The names on which a formula depends. The letter of a sum is not free in its body.

    >>> sorted(free_letters(Summation("k", Name("j"), Name("n"), Name("k"))))
    ['j', 'n']
    """
    if isinstance(tree, Name):
        return {tree.name}
    if isinstance(tree, Summation):
        ends = free_letters(tree.first) | (free_letters(tree.last) if tree.last else set())
        return ends | (free_letters(tree.body) - {tree.letter})
    return {letter for part in parts(tree) for letter in free_letters(part)}


def substituted(tree: Tree, values: Mapping[str, Tree]) -> Tree:
    """A formula with others in place of its free letters. A sum whose letter occurs in them gets a new letter."""
    if isinstance(tree, Name):
        return values.get(tree.name, tree)
    if not isinstance(tree, Summation):
        return mapped(tree, lambda part: substituted(part, values))
    inside = free_letters(tree.body)
    inner = {name: value for name, value in values.items() if name in inside - {tree.letter}}
    arriving = {name for value in inner.values() for name in free_letters(value)}
    letter = tree.letter
    if letter in arriving:
        letter = spare_letter(arriving | inside)
    body = substituted(tree.body, inner | {tree.letter: Name(letter)})
    last = tree.last and substituted(tree.last, values)
    return Summation(letter, substituted(tree.first, values), last, body, at=tree.at)


def spare_letter(taken: set[str]) -> str:
    """A letter for a sum that is none of these."""
    return next(letter for letter in chain("kijlrstuvw", (f"k{number}" for number in count())) if letter not in taken)


def line_in(tree: Tree, letter: str) -> tuple[Fraction, Fraction] | None:
    """The slope and the constant of a formula such as 2(n + 1), if it plainly has that form."""
    match tree:
        case Number(value):
            return Fraction(0), value
        case Name(name) if name == letter:
            return Fraction(1), Fraction(0)
        case Negative(operand):
            return line_in(Product((Number(Fraction(-1)), operand)), letter)
        case Reciprocal(Number(value)) if value:
            return Fraction(0), 1 / value
        case Sum(inside) | Product(inside):
            is_sum = isinstance(tree, Sum)
            slope, start = Fraction(0), Fraction(0 if is_sum else 1)
            for part in inside:
                line = line_in(part, letter)
                if line is None or (not is_sum and slope and line[0]):
                    return None
                if is_sum:
                    slope, start = slope + line[0], start + line[1]
                else:
                    slope, start = slope * line[1] + start * line[0], start * line[1]
            return slope, start
    return None
