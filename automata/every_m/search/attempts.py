"""The search for tables: sample a window of m, fit a certificate, and let the solver say from which m it holds."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from automata.every_m.certificates.goal import Goal, Proportion
from automata.every_m.certificates.tables import Certificate, Chart, Description
from automata.every_m.checker.smt import Script, Solver
from automata.every_m.checker.steps import NodeTerms
from automata.every_m.checker.views import Viewed, rank_obligations
from automata.every_m.checker.whole_table import digraph_obligations, proportion_of, relation_obligations
from automata.every_m.m_values import settled
from automata.every_m.search.families import HopelessError
from automata.every_m.search.matches import find_isomorphism, find_unfolding, framings
from automata.every_m.search.samples import Reduced, Sampled, describe, partners, rank_charts
from automata.every_m.sides import Side, Views
from automata.language.affine import ZERO, OutsideError
from automata.support.clock import Clock, OutOfTimeError, UndecidedError
from automata.support.errors import CertificateError
from automata.support.limits import Limits
from automata.tiles.tile_formulas import Formulas

# How far each window begins past the last coincidence among the tiles, and how many values it has.
_WINDOWS = ((5, 10), (10, 16), (18, 24))
# With no more families than this, a later window is tried for the sake of the ranks alone.
_FEW_FAMILIES = 12


class _Fitted(NamedTuple):
    """A description with the samples that it came from."""

    description: Description
    sampled: Sampled
    reduced: list[Reduced]


# From a window of m to a certificate, and the samples of each side.
Guess = Callable[[range], tuple[Certificate, Sequence[_Fitted]]]
Checker = Callable[[Certificate], Script]


def lowest_threshold(script: Script, least: int, highest: int, clock: Clock) -> int:
    """The least threshold from which the obligations are met, if that is not past the ``highest``."""
    solver = Solver(script.definitions, clock)
    for comment, assertion in script.obligations:
        while (m := solver.solution(assertion, least)) is not None:
            least = m + 1
            if least > highest:
                raise UndecidedError(f"The formulas that fit them fail at m = {m}, where this is false: {comment}")
    return least


def _rank_obligations(description: Description, formulas: Formulas) -> Script:
    """Those of the ranks alone, for a table that is known to be right."""
    script = Script()
    viewed = Viewed(NodeTerms(script, "digraph", description, formulas), description.view)
    script.obligations.clear()
    rank_obligations(viewed)
    return script


def _ranked(description: Description, rank: tuple[Chart, ...], finishing: bool) -> Description:
    view = replace(description.view, finishing=rank) if finishing else replace(description.view, reaching=rank)
    return replace(description, view=view)


def _with_ranks(fitted: _Fitted, least: int, clock: Clock) -> tuple[Description, int]:
    """Add the ranks that can be found in part of the time. The table is right without them, but might list too much."""
    found = fitted.description
    highest = max(least, min(fitted.sampled.graphs))
    for finishing in (True, False):
        with suppress(UndecidedError):
            share = clock.share(1 / 4)
            for rank in rank_charts(fitted.sampled, fitted.reduced, finishing, share):
                script = _rank_obligations(_ranked(fitted.description, rank, finishing), fitted.sampled.formulas)
                with suppress(UndecidedError):
                    least = lowest_threshold(script, least, highest, share)
                    found = _ranked(found, rank, finishing)
                    break
    return found, least


def _attempt(guess: Guess, check: Checker, window: range, least: int, ranks: bool, clock: Clock) -> Certificate:
    certificate, sides = guess(window)
    least = lowest_threshold(check(certificate), least, window[0], clock)
    if not ranks:
        return replace(certificate, threshold=least)
    descriptions = []
    for fitted in sides:
        description, least = _with_ranks(fitted, least, clock)
        descriptions.append(description)
    return replace(certificate, threshold=least, descriptions=tuple(descriptions))


def _searched(first: int, attempt: Callable[[range], Certificate], ranks: bool) -> Certificate:
    """Try later and longer windows from the ``first`` m on, until one gives a table, with its ranks if they matter."""
    found = None
    stopped = ""
    for gap, length in _WINDOWS:
        window = range(first + gap, first + gap + length)
        earlier = found
        try:
            found = attempt(window)
        except (UndecidedError, CertificateError) as error:
            stopped = f"The search stopped with the samples m = {window[0]}..{window[-1]}. {error}"
            if earlier or isinstance(error, HopelessError | OutOfTimeError):
                break
            continue
        if not ranks or all(side.exact for side in found.descriptions):
            return found
        if earlier or any(len(side.families) > _FEW_FAMILIES for side in found.descriptions):
            return earlier or found
    if found is None:
        raise UndecidedError(stopped)
    return found


def search_digraph(
    side: Side, views: Views, least: int, limits: Limits, clock: Clock, ranks: bool = True
) -> Certificate:
    """A table of one side. Without the ``ranks`` it is quicker to find, and may list nodes that no walk meets."""

    def guess(window: range) -> tuple[Certificate, list[_Fitted]]:
        sampled = Sampled(side, window, False, limits, clock)
        reduced = [Reduced(sampled, m, views) for m in window]
        found = describe(sampled, views, reduced)
        return Certificate(window[0], (found,)), [_Fitted(found, sampled, reduced)]

    def check(certificate: Certificate) -> Script:
        return digraph_obligations(certificate.descriptions[0], limits)

    first = settled([side.formulas(limits)])
    return _searched(first, lambda window: _attempt(guess, check, window, least, ranks, clock), ranks)


def _candidates(sampled: Sampled, whole: bool, factors: Sequence[Fraction], clock: Clock) -> Iterator[_Fitted]:
    """The descriptions whose walks stand for a side's objects."""
    for views in framings(sampled, whole):
        clock.left()
        try:
            reduced = [Reduced(sampled, m, views) for m in sampled.graphs]
        except HopelessError:
            continue  # These words frame the metatiles at some of the samples only, and others may do better.
        if not views.first:
            yield _Fitted(describe(sampled, views, reduced), sampled, reduced)
            continue
        pairs = partners(reduced)
        if unfolding := next(filter(None, (find_unfolding(sampled, views, pairs, f) for f in factors)), None):
            found = describe(sampled, views, reduced)
            view = replace(found.view, partner=sampled.fitter.chart(pairs))
            yield _Fitted(replace(found, view=view, unfolding=unfolding), sampled, reduced)


def search_isomorphism(goal: Goal, least: int, limits: Limits, clock: Clock) -> tuple[Proportion, Certificate]:
    """Tables of both sides and a map between them. A set W is also tried as −W."""
    if any(side.of != "tilings" and side.formulas(limits).overlapping for side in goal.sides):
        raise OutsideError("Metatiles are reached through an interior only if the tiles do not overlap.")
    claim = goal.claim
    factors = list(dict.fromkeys([claim.factor, 1 / claim.factor, *map(Fraction, range(1, 5))]))
    whole = goal.left.of == goal.right.of == "metatiles" and claim.factor == 1 and claim.shift == ZERO
    mirrors = []
    if goal.right.kind == "W":
        mirrors.append((False, True))
    if goal.left.kind == "W":
        mirrors.append((True, False))

    def matched(window: range, mirrored: tuple[bool, bool]) -> tuple[Certificate, list[_Fitted]]:
        samples = [Sampled(side, window, flag, limits, clock) for side, flag in zip(goal.sides, mirrored, strict=True)]
        stopped = "No interior of the metatiles accounts for the factor and the shift."
        for one, other in product(*(_candidates(sampled, whole, factors, clock) for sampled in samples)):
            if proportion_of(one.description, other.description, limits) == (claim.factor, claim.shift):
                found = find_isomorphism(one.sampled, other.sampled, one.reduced, other.reduced)
                if not isinstance(found, str):
                    return Certificate(window[0], (one.description, other.description), found), [one, other]
                stopped = found
        raise HopelessError(stopped)

    def guess(window: range) -> tuple[Certificate, list[_Fitted]]:
        failures = []
        for mirrored in [(False, False), *mirrors]:
            try:
                return matched(window, mirrored)
            except OutOfTimeError:
                raise
            except UndecidedError as error:
                failures.append(error)
        raise failures[0]

    def check(certificate: Certificate) -> Script:
        return relation_obligations(goal, certificate, limits)

    first = settled([side.formulas(limits) for side in goal.sides])
    return claim, _searched(first, lambda window: _attempt(guess, check, window, least, True, clock), True)
