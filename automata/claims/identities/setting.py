"""What the names in a claim stand for, and the conventions under which it is read."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property

from automata.claims.identities.surds import Field
from automata.claims.identities.two_sided import Budget
from automata.language.printing import as_text
from automata.language.tree import Call, Tree
from automata.series.scaled import Scaled
from automata.support.clock import OutOfTimeError, UndecidedError
from automata.support.integers import brief

# Functions that a formula may well have, and that no rational series can stand for.
OTHER_FUNCTIONS = frozenset(
    {"exp", "log", "ln", "log_2", "Gamma", "hypergeom", "prime", "sigma", "gcd", "lcm", "max", "min"}
    | {f"{arc}{name}{h}" for arc in ("", "a", "arc") for name in ("sin", "cos", "tan", "cot") for h in ("", "h")}
)
OTHER_NUMBERS = frozenset({"Pi", "pi", "e", "Infinity", "oo"})
GOLDEN_RATIO = frozenset({"phi"})


@dataclass(frozen=True, eq=False)
class NamedSequence:
    """The sequence whose terms from index ``origin`` on are those of a series.

    Before that it is 0, as a count is; or, if it is ``continued``, what its recurrence gives when it is run backwards.
    An entry of the OEIS says nothing of the terms before its ``offset``, so no claim is refuted by one of those.
    """

    series: Scaled
    origin: int = 0
    continued: bool = False
    offset: int | None = None

    @cached_property
    def two_way(self) -> "NamedSequence":
        """The sequence that is continued backwards from its offset, or else from its origin."""
        skipped = max(0, self.offset - self.origin) if self.offset else 0
        return NamedSequence(self.series.section(1, skipped), self.origin + skipped, continued=True)


Lookup = Callable[[Call, Mapping[str, int]], NamedSequence]


@dataclass(frozen=True)
class Setting:
    """``lookup`` gives the sequence of a call, at the values that the ``fixed`` letters such as m have.

    A letter with no range begins at ``first``. Under ``plain_binomials``, binomial(a, b) is 0 for a < 0; otherwise it
    is a(a − 1)...(a − b + 1)/b! for every a. If ``continued``, every sequence is continued backwards, as it is for a
    claim about ``all_integers``. If it ``allows_either``, a claim is proved under whichever of these makes it hold.
    """

    lookup: Lookup
    budget: Budget
    fixed: Mapping[str, int] = field(default_factory=dict)
    first: int = 0
    plain_binomials: bool = False
    all_integers: bool = False
    continued: bool = False
    allows_either: bool = False
    numbers: Field = field(default_factory=Field)

    def sequence(self, call: Call) -> NamedSequence:
        named = self.lookup(call, self.fixed)
        return named.two_way if self.continued else named


class OutsideMethodError(UndecidedError):
    """One part of a claim is beyond the method. The ``reason`` speaks of that part as "it"."""

    def __init__(self, part: Tree, reason: str) -> None:
        super().__init__(f"{brief(as_text(part), 200)} is outside the method: {reason}.")


@contextmanager
def blamed_on(part: Tree) -> Iterator[None]:
    """The algebra knows why it must give up, but not where. This names the part, unless a smaller one is named."""
    try:
        yield
    except (OutsideMethodError, OutOfTimeError):
        raise
    except UndecidedError as error:
        raise OutsideMethodError(part, str(error)) from None


class NotWholeError(OutsideMethodError):
    """An index such as n/2 is not a whole number. A product with a factor 0 is 0 even so, as authors intend."""

    def __init__(self, part: Tree) -> None:
        super().__init__(part, "it is not always a whole number")
