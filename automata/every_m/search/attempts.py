"""The search as a whole: sample a window of m, fit a certificate, and let the solver say from which m it holds."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import product

from automata.every_m.affine import Affine
from automata.every_m.certificate import Certificate, Claim, Description
from automata.every_m.checker.terms import Obligation
from automata.every_m.checker.verify import Clock, Solver, UndecidedError, obligations
from automata.every_m.search.matches import find_isomorphism, find_unfolding, framings
from automata.every_m.search.tables import Reduced, Sampled, describe, partners, rank_charts
from automata.every_m.sides import Side, Views
from automata.every_m.values import settled
from automata.support.errors import CertificateError
from automata.support.limits import Limits

# How far each window begins past the last coincidence among the tiles, and how many values it has.
_WINDOWS = ((5, 10), (10, 16), (18, 24))


def _lowest(certificate: Certificate, least: int, limits: Limits, clock: Clock, only: str = "") -> int:
    """The least threshold that will do. The certificate's own is the highest that may be needed."""
    script = obligations(certificate, limits)
    solver = Solver(script.definitions, clock)
    chosen: list[Obligation] = [obligation for obligation in script.obligations if only in obligation.comment]
    for comment, assertion in chosen:
        while (m := solver.solution(assertion, least)) is not None:
            if (least := m + 1) > certificate.threshold:
                raise UndecidedError(
                    f"The formulas that fit the samples fail at m = {m}, where this is false: {comment}"
                )
    return least


def _with_ranks(
    sampled: Sampled, reduced: list[Reduced], found: Description, limits: Limits, clock: Clock
) -> Description:
    """Add the ranks that can be found. The table is right without them, but might list too much."""
    first = min(sampled.graphs)
    for backwards, name in enumerate(("reaching", "finishing")):
        for chart in rank_charts(sampled, reduced, bool(backwards)):
            with suppress(UndecidedError):
                ranked = replace(found, view=replace(found.view, **{name: chart}))  # type: ignore[arg-type]
                _lowest(Certificate(first, (ranked,)), first, limits, clock, "rank")
                found = ranked
                break
    return found


def _searched(
    first: int, least: int, guess: Callable[[range], Certificate], limits: Limits, clock: Clock
) -> Certificate:
    stopped = ""
    for gap, length in _WINDOWS:
        window = range(first + gap, first + gap + length)
        try:
            certificate = guess(window)
            return replace(certificate, threshold=_lowest(certificate, least, limits, clock))
        except (UndecidedError, CertificateError) as error:
            stopped = f"The search stopped with the samples m = {window[0]}..{window[-1]}. {error}"
            if any(sign in str(error) for sign in ("too large", "not isomorphic", "time ran out", "more and more")):
                break
    raise UndecidedError(stopped)


def search_digraph(side: Side, views: Views, least: int, limits: Limits, clock: Clock) -> Certificate:
    def guess(window: range) -> Certificate:
        sampled = Sampled(side, window, False, limits, clock)
        reduced = [Reduced(sampled, m, views) for m in window]
        found = describe(sampled, views, reduced)
        _lowest(Certificate(window[0], (found,)), window[0], limits, clock)
        return Certificate(window[0], (_with_ranks(sampled, reduced, found, limits, clock),))

    return _searched(settled([side.formulas(limits)]), least, guess, limits, clock)


def _candidates(sampled: Sampled, factors: Sequence[Fraction]) -> Iterator[tuple[Views, list[Reduced], Description]]:
    for views in framings(sampled):
        reduced = [Reduced(sampled, m, views) for m in sampled.graphs]
        if not views.first:
            yield views, reduced, describe(sampled, views, reduced)
            continue
        pairs = partners(reduced)
        if unfolding := next(filter(None, (find_unfolding(sampled, views, pairs, f) for f in factors)), None):
            found = describe(sampled, views, reduced)
            view = replace(found.view, partner=sampled.fitter.chart(pairs))
            yield views, reduced, replace(found, view=view, unfolding=unfolding)


def search_relation(left: Side, right: Side, claim: Claim, least: int, limits: Limits, clock: Clock) -> Certificate:
    factors = list(dict.fromkeys([claim.factor, 1 / claim.factor, *map(Fraction, range(1, 5))]))

    def attempt(window: range, mirrored: Side | None) -> Certificate:
        samples = [Sampled(side, window, side is mirrored, limits, clock) for side in (left, right)]
        stopped = "No interior of the metatiles accounts for the factor and the shift."
        for (_, ours, one), (_, theirs, other) in product(*(_candidates(sampled, factors) for sampled in samples)):
            (a, s), (b, t) = (
                (u.factor, u.shift) if u else (Fraction(1), Affine()) for u in (one.unfolding, other.unfolding)
            )
            if (a / b, s - t) != claim[:2]:
                continue
            if not isinstance(isomorphism := find_isomorphism(samples[0], samples[1], ours, theirs), str):
                ranked = (
                    _with_ranks(*side, limits, clock)
                    for side in zip(samples, (ours, theirs), (one, other), strict=True)
                )
                return Certificate(window[0], tuple(ranked), claim, isomorphism)
            stopped = isomorphism
        raise UndecidedError(stopped)

    def guess(window: range) -> Certificate:
        try:
            return attempt(window, None)
        except UndecidedError:
            for side in (right, left):
                with suppress(UndecidedError):
                    if side.kind == "W":
                        return attempt(window, side)
            raise

    return _searched(settled([left.formulas(limits), right.formulas(limits)]), least, guess, limits, clock)
