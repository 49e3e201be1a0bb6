"""Which values of m are meant: some, all from one on, or all at which the input makes sense."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, count
from typing import Any, NamedTuple

from automata.every_m.sides import Side
from automata.language.affine import Affine, OutsideError, size
from automata.language.numbers import parse_integers, parse_number
from automata.language.scanner import normalise
from automata.support.clock import Clock
from automata.support.errors import InputError, errors_at
from automata.support.integers import whole
from automata.support.limits import DEFAULT_LIMITS, Limits, require
from automata.support.notes import warn
from automata.tiles.tile_formulas import Formulas, member_formulas

# Input that makes sense at none of so many values in a row is taken to be a mistake.
_MOST_SKIPPED = 2000


class Onwards(NamedTuple):
    """Every m from the ``first`` on. With None, every m at which the input makes sense."""

    first: int | None = None

    def __str__(self) -> str:
        return "all" if self.first is None else f"{self.first}.."


def onwards(m: object) -> Onwards | None:
    """Read ``all`` or ``3..``; anything else gives None.

    >>> onwards("All"), onwards("3.."), onwards("3..5")
    (Onwards(first=None), Onwards(first=3), None)
    """
    if isinstance(m, Onwards):
        return m
    text = normalise(m).lower() if isinstance(m, str) else ""
    if text == "all":
        return Onwards()
    found = re.fullmatch(r"([^.,]+?) ?\.\.\.? ?(?:∞|inf|oo)?", text)
    return Onwards(whole(parse_number(found[1]), "m", 0)) if found else None


def saved_span(text: str) -> Onwards:
    """The field "m" of a certificate for every m."""
    span = onwards(text)
    if span is None:
        raise InputError('"m" must be "all", or as in "3..".')
    return span


def values_of(m: int | str | Iterable[int], limits: Limits = DEFAULT_LIMITS) -> list[int]:
    if isinstance(m, str):
        m = parse_integers(m, limits)
    given = m if isinstance(m, Iterable) else [m]
    if not (values := sorted({whole(value, "m", 0) for value in given})):
        raise InputError("There is no value of m. Give at least one.")
    return values


def sensible(
    sides: Sequence[Side], span: Onwards, limits: Limits, clock: Clock, end: int | None = None
) -> Iterator[int]:
    """The values of m before ``end``. From a stated first one on, the input must make sense at each."""
    skipped = 0
    for m in count(span.first or 0) if end is None else range(span.first or 0, end):
        clock.left()
        skipped = 0 if all(side.makes_sense(m, limits) for side in sides) else skipped + 1
        if not skipped:
            yield m
        elif span.first is not None:
            require_sense(sides, m, limits)
        elif skipped > _MOST_SKIPPED:
            # A middling value shows the mistake best.
            require_sense(sides, m - _MOST_SKIPPED + 7, limits)


def require_sense(sides: Sequence[Side], m: int, limits: Limits) -> None:
    with errors_at(f"At m = {m}: "):
        for side in sides:
            side.tile_set(m, limits)


def announce(sides: Sequence[Side], m: int | None, limits: Limits) -> None:
    """Read each side aloud once, for its errors and for the notes on how it was read."""
    for side in sides:
        warn(side.notes(None if side.makes_sense(None, limits) else m, limits))


def last_value(sides: Sequence[Side], limits: Limits) -> int | None:
    """An m past which the input makes no sense, if some exponent falls as m grows."""
    needs: list[Affine] = []
    for side in sides:
        with suppress(OutsideError):
            # A set whose size changes with m has no formulas for its tiles, but its ranges have needs of their own.
            if side.kind != "tiles":
                needs += member_formulas(side.kind, side.text, limits)[1]
            needs += side.formulas(limits).needs
    return min((need.constant // -need.slope() for need in needs if need.slope() < 0), default=None)


def require_endless(sides: Sequence[Side], limits: Limits) -> None:
    if (last := last_value(sides, limits)) is not None:
        raise InputError(f"The tiles make no sense past m = {last}, since a width falls as m grows. Give other values.")


def read_formulas(sides: Sequence[Side], limits: Limits) -> list[Formulas]:
    """The tiles of each side, which must make sense at every large m."""
    require_endless(sides, limits)
    return [side.formulas(limits) for side in sides]


def crossing(condition: Affine) -> int:
    """The m at which a condition begins to hold for good, or to fail for good."""
    return math.ceil(-condition.constant / condition.slope()) if condition.slope() else 0


def settled(sets: Sequence[Formulas]) -> int:
    """An m from which the tiles make sense, and from which no two of them change places in order of size."""
    forms: list[Affine] = []
    for formulas in sets:
        sizes = [size(tile.runs) for tile in formulas.tiles]
        forms += [*formulas.needs, *(one - other for one, other in combinations(sizes, 2))]
    return max([0, *map(crossing, forms)])


def started_at(certificate: Any, span: Onwards, limits: Limits) -> Any:
    """A certificate that says nothing of the m before those asked for. Those up to its threshold are left to do."""
    first = span.first or 0
    require(limits, "max_candidates", certificate.threshold - first, "The values below the threshold")
    return replace(certificate, threshold=max(certificate.threshold, first))


def probing(limits: Limits) -> Limits:
    """The limits for a value of m that is worth trying only if it is cheap."""
    return replace(
        limits,
        max_nodes=min(limits.max_nodes, 20_000),
        max_order=min(limits.max_order, 4_000),
        # A product of lanes needs few nodes, and its cost lies in the size of its coefficients.
        max_digits=min(limits.max_digits, 1_000_000),
    )
