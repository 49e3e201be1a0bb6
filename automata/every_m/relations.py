"""Finding and proving a relation between two sides: at one m, at several, or at every m."""

import math
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from automata.every_m import TIMEOUT
from automata.every_m.certificates.json_form import Fields
from automata.every_m.certificates.tables import Certificate, Proportion
from automata.every_m.checker.whole_table import verified
from automata.every_m.m_values import (
    Onwards,
    announce,
    last_value,
    onwards,
    read_formulas,
    require_sense,
    sensible,
    settled,
    values_of,
)
from automata.every_m.reader import OutsideError
from automata.every_m.relation_result import RelationResult
from automata.every_m.series_at_one_m import Single, common_claim
from automata.every_m.sides import Side
from automata.language.numbers import ranges
from automata.support.clock import Clock, UndecidedError
from automata.support.errors import CertificateError, InputError, LimitError
from automata.support.limits import DEFAULT_LIMITS, Limits, require
from automata.support.workers import ALONE, Workers, report, reported

# The relation is guessed from so many values of m. If the search fails, so many are tried for a counterexample.
_GUESSED_FROM = 6
_TRIED_SINGLY = 16
_PROBE = {"max_nodes": 20_000, "max_order": 4_000}


def check_relation(
    left: Side | str,
    right: Side | str,
    m: int | str | Iterable[int] | None = None,
    *,
    timeout: float = TIMEOUT,
    limits: Limits = DEFAULT_LIMITS,
    workers: Workers = ALONE,
) -> RelationResult:
    """Find the factor and the shift that relate two sides, and prove the relation or refute it.

    ``m`` is one value, several, ``"3.."`` or ``"all"``. A text in place of a `Side` stands for its tilings.

    >>> check_relation(Side("1,1^{m+1}", slots=1), Side("-1,0,m", "W"), "1..")
    <Proved for m = 1..: A(n) = P(n) for every n ≥ 0>
    >>> check_relation(Side("c,C", of="mixed"), Side("-2,m-1,m", "W"), range(1, 4)).shift
    '2m + 3'
    """
    sides = [side if isinstance(side, Side) else Side(side) for side in (left, right)]
    if m is not None and all(side.makes_sense(None, limits) for side in sides):
        warnings.warn("Neither side depends on m, so its value has no effect.", stacklevel=2)
    if span := onwards(m):
        first = next(sensible(sides, span, limits, Clock(math.inf)))
        if span.first is not None or (last := last_value(sides, limits)) is None:
            return _Search(sides, span, timeout, limits, workers).result(first)
        require(limits, "max_candidates", last - first, "The values of m")
        m = list(sensible(sides, span, limits, Clock(math.inf), last + 1))
    values: Sequence[int | None] = [None] if m is None else values_of(m, limits)
    singles = _singles(sides, values, limits, workers)
    claims = [common_claim(singles)]
    if any(single.counterexample(claims[0]) for single in singles.values()):
        own = [claim for single in singles.values() if (claim := single.own_claim())]
        claims = own if len(own) == len(singles) else claims
    return _judged(sides, None if m is None else ranges(list(singles)), claims, singles, limits)


def _singles(
    sides: Sequence[Side], values: Sequence[int | None], limits: Limits, workers: Workers
) -> dict[int, Single]:
    # The last comes second, so that an m which is past a limit is refused at once.
    order = list(dict.fromkeys([values[0], *values[-1:], *values]))
    if len(order) > 1:
        for m in order:
            require_sense(sides, m or 0, limits)
    announce(sides, values[-1], limits)
    singles = (Single(sides[0], sides[1], m, limits, workers if len(order) == 1 else ALONE) for m in order)
    return dict(sorted((single.m or 0, single) for single in reported(workers, "Checking", singles, len(order))))


def _judged(
    sides: Sequence[Side], m: str | None, claims: Sequence[Proportion], singles: Mapping[int, Single], limits: Limits
) -> RelationResult:
    """The verdict on these values alone."""
    ordered = [singles[value] for value in sorted(singles)]
    verdicts = [(single, single.counterexample(claims[at % len(claims)])) for at, single in enumerate(ordered)]
    held = tuple(single.m for single, found in verdicts if not found and single.m is not None)
    result = RelationResult(
        outcome="proved", m=m, left=sides[0], right=sides[1], singly=held, _claims=tuple(claims), _limits=limits
    )
    for at, (single, found) in enumerate(verdicts):
        if found:
            reason = "No other factor or shift would do, since the two sides obey different recurrences there."
            claim = claims[at % len(claims)]
            result = replace(result, outcome="false", counterexample=found, reason=reason if single.unrelated else None)
            return replace(result, _claims=(claim,), singly=held * (len(claims) == 1))
    return result


def _watched(clock: Clock) -> Workers:
    """Work that reports its progress is stopped by the clock too."""

    def progress(*_: object) -> None:
        clock.left()

    return Workers(jobs=1, progress=progress)


class _Search:
    """One attempt at every m: guess the relation from small values, then search, then fill in the values below."""

    def __init__(self, sides: Sequence[Side], span: Onwards, timeout: float, limits: Limits, workers: Workers) -> None:
        self._sides, self._span, self._timeout, self._limits, self._workers = sides, span, timeout, limits, workers
        self._clock = Clock(timeout)
        self._singles: dict[int, Single] = {}

    def _values(self, end: int | None = None) -> Iterator[int]:
        return sensible(self._sides, self._span, self._limits, self._clock, end)

    def _add(self, values: Iterable[int], limits: Limits) -> None:
        for m in values:
            report(self._workers, "Checking single values of m", len(self._singles))
            if m not in self._singles:
                self._singles[m] = Single(self._sides[0], self._sides[1], m, limits, _watched(self._clock))

    def _probe(self, values: Iterable[int]) -> None:
        small = replace(self._limits, **{name: min(most, getattr(self._limits, name)) for name, most in _PROBE.items()})
        with suppress(LimitError, UndecidedError):
            self._add(values, small)

    def _verdict(self, claim: Proportion) -> RelationResult:
        asked = {m: single for m, single in self._singles.items() if m >= (self._span.first or 0)}
        return _judged(self._sides, str(self._span), [claim], asked, self._limits)

    def _guess(self, first: int) -> Proportion:
        """From the first few values and those at which tiles change places; or from small ones, if the first is far."""
        late = None
        with suppress(OutsideError):
            late = settled(read_formulas(self._sides, self._limits))
        if late is not None and first > late + _TRIED_SINGLY:
            self._probe(range(late + 1, late + 1 + _GUESSED_FROM))
        if not self._singles:
            self._add([first], self._limits)
            self._probe(islice(self._values(), _GUESSED_FROM))
            crossings = range(max(first, late or 0), (late or 0) + 3)
            self._probe(m for m in crossings if all(side.makes_sense(m, self._limits) for side in self._sides))
        return common_claim(self._singles)

    def result(self, first: int) -> RelationResult:
        from automata.every_m.search.attempts import search_relation

        sides, limits = self._sides, self._limits
        claim: Proportion | None = None
        try:
            announce(sides, first, limits)
            claim = self._guess(first)
            if not (verdict := self._verdict(claim)):
                return verdict
            report(self._workers, "Searching for formulas", 0)
            certificate = search_relation(sides[0], sides[1], claim, first, limits, self._clock)
            # The values below the threshold may show that the relation begins at a later n than was guessed.
            self._add(self._values(certificate.threshold), limits)
            if (later := common_claim(self._singles))[:2] == claim[:2]:
                certificate = replace(certificate, claim=later)
            report(self._workers, "Checking the formulas", 0)
            return _verified(sides, self._span, certificate, Clock(self._timeout), limits)
        except (UndecidedError, CertificateError) as error:
            reason = str(error)
        except OutsideError as error:
            reason = f"This is outside the method: {error}"
        if claim is None:
            return RelationResult(outcome="undecided", m=str(self._span), left=sides[0], right=sides[1], reason=reason)
        self._probe(islice(self._values(), _TRIED_SINGLY))
        verdict = self._verdict(common_claim(self._singles))
        return replace(verdict, outcome="undecided", reason=reason) if verdict else verdict


def _verified(
    sides: Sequence[Side], span: Onwards, certificate: Certificate, clock: Clock, limits: Limits
) -> RelationResult:
    """The one way to a proof for every m: the checker from the threshold on, and each value before it."""
    claim = certificate.claim
    assert claim is not None
    certificate = verified(certificate, span.first or 0, limits, clock)
    below = sensible(sides, span, limits, clock, certificate.threshold)
    singles = {m: Single(sides[0], sides[1], m, limits, _watched(clock)) for m in below}
    verdict = _judged(sides, str(span), [claim], singles, limits)
    return replace(verdict, _certificate=certificate) if verdict else verdict


def check_saved_relation(data: Mapping[str, Any], timeout: float, limits: Limits, workers: Workers) -> RelationResult:
    """Check what `RelationResult.to_dict` wrote, with no sampling and no fitting."""
    fields = Fields(data, "The certificate", limits)
    sides = [fields.part(name).side() for name in ("left", "right")]
    claims = [claim.claim() for claim in fields.parts("claims")]
    m = None if data.get("m") is None else str(data["m"])
    span = onwards(m)
    values: Sequence[int | None] = [None] if span or m is None else values_of(m, limits)
    if len(claims) not in (1, len(values)):
        raise InputError('"claims" must have one entry, or one for each m.')
    failed = RelationResult(outcome="false", m=m, left=sides[0], right=sides[1], _claims=tuple(claims))
    try:
        if span:
            result = _verified(sides, span, fields.certificate(sides, claims[0]), Clock(timeout), limits)
        else:
            result = _judged(sides, m, claims, _singles(sides, values, limits, workers), limits)
    except CertificateError as error:
        return replace(failed, reason=str(error))
    except UndecidedError as error:
        return replace(failed, outcome="undecided", reason=str(error))
    if result and not fields.agrees(result.to_dict(), "singly"):
        return replace(failed, reason="Its list of the values that are checked singly is wrong.")
    return result
