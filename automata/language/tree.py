"""The syntax tree of a formula. Every spelling of a formula is read into these nodes, and they carry no meaning yet.

A tree is given a meaning by an evaluator: as a number, a formula in m, a polynomial or a sequence.
Two trees are equal if they have the same shape, wherever they were read.

>>> Sum((Name("n"), Negative(Number(Fraction(1))))) == Sum((Name("n", at=7), Negative(Number(Fraction(1)))))
True
"""

from dataclasses import dataclass, field
from fractions import Fraction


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
    ``sqrt``, ``binomial``, ``factorial`` and ``delta``. A ``superscript`` chooses one sequence of a family, as the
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
