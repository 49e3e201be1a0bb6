"""What a claim says, as plain data. `automata.claims.reading` makes these from text, and the deciders take them."""

from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from automata.language.tree import Constraint, Tree
from automata.support.notes import Note


@dataclass(frozen=True)
class Span:
    """A letter takes each whole value from ``first`` to ``last``. These may depend on other letters.

    With no ``last`` there is no end. With no ``first``, as in "for all n" or "for n <= 9", the letter begins where the
    sequences do, unless the claim is about all the ``integers``, as in "for all n in Z".
    """

    letter: str
    first: Tree | None = None
    last: Tree | None = None
    integers: bool = False


@dataclass(frozen=True)
class Equation:
    """``left`` equals ``right`` wherever the letters are in their ``spans`` and meet all the ``conditions``.

    A letter has one span at most. If n has none, nothing was said of where it begins. A condition is whatever no span
    can say, such as mod(n, 2) = 0 or 2k > n. A chain a = b = c, or a range with "or", makes several equations, and an
    initial value is an equation with no letters. What a "where" gave as a number, a formula or another name has been
    put in, so ``definitions`` holds only sequences that it gave by a recurrence or a fraction.

    The region of a triangle is all in its conditions. Its ``others`` are the equations of the same line, which may say
    what holds instead at the edges, or where this one, which holds ``otherwise``, does not. For one index, the span
    and the conditions say all that.
    """

    left: Tree
    right: Tree
    spans: tuple[Span, ...] = ()
    conditions: tuple[Constraint, ...] = ()
    definitions: tuple["Definition", ...] = ()
    others: tuple["Equation", ...] = ()
    otherwise: bool = False
    text: str = field(default="", compare=False)


@dataclass(frozen=True)
class GivenSeries:
    """The ordinary generating function is this ``formula``, in which the first of the ``variables`` marks n."""

    formula: Tree
    variables: tuple[str, ...]
    definitions: tuple["Definition", ...] = ()


@dataclass(frozen=True)
class Signature:
    """a(n) = Σ coefficients[i − 1]·a(n − i), for n ≥ ``first`` or else for all large n, and of this ``order``."""

    coefficients: tuple[int | Fraction, ...]
    first: int | None = None
    order: int | None = None


@dataclass(frozen=True)
class Growth:
    """The growth rate rounds to this."""

    rate: Decimal


@dataclass(frozen=True)
class Rows:
    """These polynomials are the first rows of a triangle."""

    rows: tuple[Tree, ...]


@dataclass(frozen=True)
class Rate:
    """The "mean" or "variance" rate of the ``mark`` y, z, u or v rounds to this value, or there is none."""

    kind: str
    mark: str | None
    value: Decimal | None


Claim = Equation | GivenSeries | Signature | Growth | Rows | Rate


# For each kind of counted sequence, the option of `count` that takes its subject, and its ``of`` if that is fixed.
COUNTED_KINDS = {
    "tilings": ("tiles", None),
    "metatiles": ("tiles", "metatiles"),
    "mixed": ("tiles", "mixed"),
    "permutations": ("W", None),
    "subsets": ("Q", None),
    "compositions": ("parts", None),
    "walks": ("graph", None),
}


@dataclass(frozen=True)
class Counted:
    """A sequence of counts, such as tilings(domino; rows=3). The texts on each side of the semicolon are as typed."""

    kind: str
    subject: str
    options: str = ""


@dataclass(frozen=True)
class Definition:
    """The sequence called ``name``: something counted, the terms of a fraction, or what some equations make it.

    The equations are a formula or a recurrence, with any initial values. ``A = A000045`` is A(n) = A000045(n).
    """

    name: str
    meaning: Counted | GivenSeries | tuple[Equation, ...]


@dataclass(frozen=True)
class Line:
    """One line of a file or an entry: its ``claims`` or its ``definitions``, or else the ``refusal`` to read it."""

    text: str
    claims: tuple[Claim, ...] = ()
    definitions: tuple[Definition, ...] = ()
    notes: tuple[Note, ...] = ()
    refusal: str | None = None
