"""The search as a whole: sample a window of m, fit a certificate, and let the solver say from which m it holds."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from automata.every_m.certificates.tables import Certificate, Description, Proportion
from automata.every_m.checker.smt import Solver
from automata.every_m.checker.whole_table import obligations
from automata.every_m.m_values import settled
from automata.every_m.search.families import HopelessError
from automata.every_m.search.matches import find_isomorphism, find_unfolding, framings
from automata.every_m.search.samples import Reduced, Sampled, describe, partners, rank_charts
from automata.every_m.sides import Side, Views
from automata.language.affine import ZERO, Affine
from automata.support.clock import Clock, UndecidedError
from automata.support.errors import CertificateError
from automata.support.limits import Limits

# How far each window begins past the last coincidence among the tiles, and how many values it has.
_WINDOWS = ((5, 10), (10, 16), (18, 24))
# With no more families than this, a later window is tried for the sake of the ranks alone.
_FEW_FAMILIES = 12


class _Fitted(NamedTuple):
    """A description with the samples that it came from."""

    description: Description
    sampled: Sampled
    reduced: list[Reduced]


Guess = Callable[[range], tuple[Certificate, Sequence[_Fitted]]]


def _lowest(certificate: Certificate, least: int, limits: Limits, clock: Clock, only: str = "") -> int:
    """The least threshold that will do. The certificate's own is the highest that may be needed."""
    script = obligations(certificate, limits)
    solver = Solver(script.definitions, clock)
    for comment, assertion in script.obligations:
        while only in comment and (m := solver.solution(assertion, least)) is not None:
            if (least := m + 1) > certificate.threshold:
                raise UndecidedError(f"The formulas that fit them fail at m = {m}, where this is false: {comment}")
    return least


def _with_ranks(fitted: _Fitted, least: int, limits: Limits, clock: Clock) -> tuple[Description, int]:
    """Add the ranks that can be found in part of the time. The table is right without them, but might list too much."""
    found, first = fitted.description, min(fitted.sampled.graphs)
    for name in ("finishing", "reaching"):
        with suppress(UndecidedError):
            share = Clock(clock.left() / 4)
            for rank in rank_charts(fitted.sampled, fitted.reduced, name == "finishing", share):
                with suppress(UndecidedError):
                    alone = replace(fitted.description, view=replace(fitted.description.view, **{name: rank}))  # type: ignore[arg-type]
                    least = _lowest(Certificate(first, (alone,)), least, limits, share, "rank")
                    found = replace(found, view=replace(found.view, **{name: rank}))  # type: ignore[arg-type]
                    break
    return found, least


def _attempt(guess: Guess, window: range, least: int, limits: Limits, clock: Clock) -> Certificate:
    certificate, sides = guess(window)
    least, descriptions = _lowest(certificate, least, limits, clock), []
    for fitted in sides:
        description, least = _with_ranks(fitted, least, limits, clock)
        descriptions.append(description)
    return replace(certificate, threshold=least, descriptions=tuple(descriptions))


def _searched(sides: Sequence[Side], guess: Guess, least: int, limits: Limits, clock: Clock) -> Certificate:
    first, stopped, found = settled([side.formulas(limits) for side in sides]), "", None
    for gap, length in _WINDOWS:
        window, earlier = range(first + gap, first + gap + length), found
        try:
            found = _attempt(guess, window, least, limits, clock)
        except (UndecidedError, CertificateError) as error:
            stopped = f"The search stopped with the samples m = {window[0]}..{window[-1]}. {error}"
            if earlier or isinstance(error, HopelessError) or clock.is_up:
                break
            continue
        if all(side.exact for side in found.descriptions):
            return found
        if earlier or any(len(side.families) > _FEW_FAMILIES for side in found.descriptions):
            return earlier or found
    if found is None:
        raise UndecidedError(stopped)
    return found


def search_digraph(side: Side, views: Views, least: int, limits: Limits, clock: Clock) -> Certificate:
    def guess(window: range) -> tuple[Certificate, list[_Fitted]]:
        sampled = Sampled(side, window, False, limits, clock)
        reduced = [Reduced(sampled, m, views) for m in window]
        found = describe(sampled, views, reduced)
        return Certificate(window[0], (found,)), [_Fitted(found, sampled, reduced)]

    return _searched([side], guess, least, limits, clock)


def _candidates(sampled: Sampled, whole: bool, factors: Sequence[Fraction], clock: Clock) -> Iterator[_Fitted]:
    for views in framings(sampled, whole):
        clock.left()
        reduced = [Reduced(sampled, m, views) for m in sampled.graphs]
        if not views.first:
            yield _Fitted(describe(sampled, views, reduced), sampled, reduced)
            continue
        pairs = partners(reduced)
        if unfolding := next(filter(None, (find_unfolding(sampled, views, pairs, f) for f in factors)), None):
            found = describe(sampled, views, reduced)
            view = replace(found.view, partner=sampled.fitter.chart(pairs))
            yield _Fitted(replace(found, view=view, unfolding=unfolding), sampled, reduced)


def _scaling(fitted: _Fitted) -> tuple[Fraction, Affine]:
    unfolding = fitted.description.unfolding
    return (unfolding.factor, unfolding.shift) if unfolding else (Fraction(1), ZERO)


def search_relation(
    left: Side, right: Side, claim: Proportion, least: int, limits: Limits, clock: Clock
) -> Certificate:
    factors = list(dict.fromkeys([claim.factor, 1 / claim.factor, *map(Fraction, range(1, 5))]))
    whole = left.of == right.of == "metatiles" and claim.factor == 1 and claim.shift == ZERO

    def matched(window: range, mirrored: tuple[bool, bool]) -> tuple[Certificate, list[_Fitted]]:
        samples = [
            Sampled(side, window, flag, limits, clock) for side, flag in zip((left, right), mirrored, strict=True)
        ]
        stopped = "No interior of the metatiles accounts for the factor and the shift."
        for one, other in product(*(_candidates(sampled, whole, factors, clock) for sampled in samples)):
            (ours, our_shift), (theirs, their_shift) = _scaling(one), _scaling(other)
            if (ours / theirs, our_shift - their_shift) == claim[:2]:
                found = find_isomorphism(one.sampled, other.sampled, one.reduced, other.reduced)
                if not isinstance(found, str):
                    return Certificate(window[0], (one.description, other.description), claim, found), [one, other]
                stopped = found
        raise HopelessError(stopped)

    def guess(window: range) -> tuple[Certificate, list[_Fitted]]:
        try:
            return matched(window, (False, False))
        except UndecidedError:
            for side, mirrored in ((right, (False, True)), (left, (True, False))):
                with suppress(UndecidedError):
                    if side.kind == "W":
                        return matched(window, mirrored)
            raise

    return _searched([left, right], guess, least, limits, clock)
