"""Every numbered statement in sections 1 to 5 of the paper, with the check that settles it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

from automata.paper import claims
from automata.paper.families import FIRST, SECOND, Family
from automata.paper.identities import fibonacci, first_mixed, from_power, last_comb, last_half_square, last_metatile
from automata.paper.lemmas import check_lemma
from automata.series.algebra import Series
from automata.support.errors import InputError
from automata.support.integers import brief, whole
from automata.support.limits import DEFAULT_LIMITS, Limits
from automata.support.workers import ALONE, Workers, report
from automata.tiles.numbers import ranges

_USUAL_M = range(7)


@dataclass(frozen=True)
class StatementResult:
    """One statement over the ``parameters`` that were tried.

    If it ``holds``, it is ``proved`` for every n at those parameters, or else only tested for n up to
    ``tested_up_to``. If not, ``counterexample`` says where it fails.
    """

    number: str
    kind: str
    summary: str
    parameters: str
    tested_up_to: int | None
    counterexample: str | None

    @property
    def holds(self) -> bool:
        """Whether no counterexample was found."""
        return self.counterexample is None

    @property
    def proved(self) -> bool:
        """Whether it holds, by a check that covers every n."""
        return self.holds and self.tested_up_to is None

    def __bool__(self) -> bool:
        return self.holds

    def to_dict(self) -> dict[str, Any]:
        """One row of ``automata check --paper --json``."""
        return vars(self) | {"holds": self.holds, "proved": self.proved}


@dataclass(frozen=True)
class _Statement:
    """``check`` takes m first if the statement has a ``least_m``, and then the limits."""

    kind: str
    summary: str
    check: Callable[..., str | None]
    least_m: int | None = None
    parameters: str = "none"
    tested_up_to: int | None = None


def _lemma(family: Family) -> Callable[[int, Limits], str | None]:
    return lambda m, limits: check_lemma(family.lemma, m, limits=limits).reason


def _theorem(family: Family, shift: Callable[[int], int], first: Callable[[int], int]) -> Callable[..., str | None]:
    def check(m: int, limits: Limits) -> str | None:
        claimed = 2 * claims.permutations(family, m, limits).delayed(shift(m))
        return claims.failure([from_power(claims.mixed(family, m, limits) - claimed, first(m))], "l")

    return check


Sides = Callable[[int, Series], list[Series]]

# Each identity as a function of m and of the series P.
IDENTITIES: dict[str, tuple[Family, str, Sides]] = {
    "3.4": (FIRST, "s² by the last metatile", lambda m, p: last_metatile(1, m + 2, from_power(p.delayed(1), m + 2))),
    "3.5": (FIRST, "s² by the last comb", lambda m, p: last_comb(m + 2, p)),
    "3.6": (FIRST, "s² by the last h, for each j", lambda m, p: last_half_square(m + 2, p)),
    "3.7": (
        FIRST,
        "s² by the first mixed metatile",
        lambda m, p: first_mixed(1, m + 2, from_power(p.delayed(1), m + 2)),
    ),
    "4.5": (SECOND, "s² by the last metatile", lambda m, p: last_metatile(m + 1, m + 2, p.delayed(2 * m + 3))),
    "4.6": (SECOND, "s² by the first mixed metatile", lambda m, p: first_mixed(m + 1, m + 2, p.delayed(2 * m + 3))),
}


def _identity(number: str) -> _Statement:
    family, summary, sides = IDENTITIES[number]

    def check(m: int, limits: Limits) -> str | None:
        return claims.failure(sides(m, claims.permutations(family, m, limits)))

    return _Statement("Identity", summary, check, family.least_m)


def _at_one(number: str) -> _Statement:
    """An identity at m = 1, with the Padovan or the Narayana's cows numbers in place of P."""
    family, _, sides = IDENTITIES[number]
    lags, summary = ((2, 3), "cows² by Padovan") if family is FIRST else ((1, 3), "Padovan² by cows")
    return _Statement("Identity", f"{summary}, as in {number}", lambda _: claims.failure(sides(1, fibonacci(lags))))


_COMBS = f"p ≤ {claims.MOST_SLOTS}, teeth ≤ {claims.MOST_TEETH}, {len(claims.COLOURINGS)} colourings"
_STATEMENTS = {
    "1.1": _Statement(
        "Theorem", "P when −1 is W's one negative", claims.one_step_back, None, f"d ≤ {claims.LARGEST_STEP}"
    ),
    "2.1": _Statement("Theorem", "combs give products of s", partial(claims.interleaved, shrunk=False), None, _COMBS),
    "2.2": _Statement(
        "Corollary", "narrow combs give powers of s", partial(claims.interleaved, shrunk=True), None, _COMBS
    ),
    "2.3": _Statement(
        "Lemma",
        "mixed metatiles pair off",
        claims.paired,
        None,
        f"teeth ≤ {claims.MOST_PAIRED_TEETH}",
        claims.LONGEST_PAIRED,
    ),
    "3.1": _Statement("Lemma", "half the mixed ones are h…h", claims.ends_with_half_squares, FIRST.least_m),
    "3.2": _Statement("Lemma", "interiors match fence tilings", _lemma(FIRST), FIRST.least_m),
    "3.3": _Statement("Theorem", "μ(l) = 2P(l − 1)", _theorem(FIRST, lambda m: 1, lambda m: 2), 0),
    **{number: _identity(number) for number in ("3.4", "3.5", "3.6", "3.7")},
    "4.1": _Statement("Lemma", "mixed ones are Cc…Cc or cC…Cc", claims.ends_with_both_combs, SECOND.least_m),
    "4.2": _Statement("Corollary", "the smallest are CcCc and cC²c", claims.smallest_mixed, SECOND.least_m),
    "4.3": _Statement("Lemma", "interiors match fence tilings", _lemma(SECOND), SECOND.least_m),
    "4.4": _Statement(
        "Theorem", "μ(l) = 2P(l − 2m − 3)", _theorem(SECOND, lambda m: 2 * m + 3, lambda m: 2 * m + 3), 0
    ),
    **{number: _identity(number) for number in ("4.5", "4.6")},
    **{f"5.{n}": _at_one(number) for n, number in enumerate(("3.4", "4.5", "3.5", "3.6", "3.7", "4.6"), 1)},
}


def check_statement(
    number: str, m: int | Iterable[int] | None = None, *, limits: Limits = DEFAULT_LIMITS
) -> StatementResult:
    """Check one statement, by its number in the arXiv text. An m that the paper excludes is tried as given.

    >>> check_statement("4.5").proved
    True
    >>> check_statement("4.5", 0).counterexample
    'm = 0, n = 2: left side − right side = 2'
    """
    number = str(number).strip()
    if number not in _STATEMENTS:
        raise InputError(f"The paper has no statement {brief(number)}. Choose from {', '.join(_STATEMENTS)}.")
    statement = _STATEMENTS[number]
    if statement.least_m is None:
        if m is not None:
            raise InputError(f"{statement.kind} {number} has no parameter m. Leave --m out.")
        parameters, found = statement.parameters, statement.check(limits)
    else:
        values = values_of(_USUAL_M[statement.least_m :] if m is None else m)
        failures = (f"m = {value}, {why}" for value in values if (why := statement.check(value, limits)))
        parameters, found = f"m = {ranges(values)}", next(failures, None)
    return StatementResult(number, statement.kind, statement.summary, parameters, statement.tested_up_to, found)


def check_paper(
    m: int | Iterable[int] | None = None, *, limits: Limits = DEFAULT_LIMITS, workers: Workers = ALONE
) -> list[StatementResult]:
    """Check every statement, each at those of the given m (0 to 6 by default) that the paper allows it.

    >>> [row.number for row in check_paper(1) if not row.proved]
    ['2.3']
    """
    values = values_of(_USUAL_M if m is None else m)
    rows = []
    for done, (number, statement) in enumerate(_STATEMENTS.items()):
        report(workers, "Checking the paper", done, len(_STATEMENTS))
        if statement.least_m is None:
            rows.append(check_statement(number, limits=limits))
        elif allowed := [value for value in values if value >= statement.least_m]:
            rows.append(check_statement(number, allowed, limits=limits))
    return rows


def values_of(m: int | Iterable[int]) -> list[int]:
    values = sorted({whole(value, "m", 0) for value in (m if isinstance(m, Iterable) else [m])})
    if not values:
        raise InputError("There is no value of m. Give at least one.")
    return values
