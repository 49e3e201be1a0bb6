"""Deciding an equation between sequences, for every value of its letters that it claims.

`letters` divides it into cases. In each, `comparison` finds from the series just where the two sides differ, and a
failure is reported once `trials` has confirmed it. A false claim then goes to `mends`.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice, product

from automata.claims.claim import Equation, Span
from automata.claims.identities.comparison import Differences, counterexample, differences, disagreement
from automata.claims.identities.evaluation import NotEvaluatedError
from automata.claims.identities.findings import Finding, Judged, point_text, typeset
from automata.claims.identities.letters import cases, require_known_letters, running_letters, span_text, values_text
from automata.claims.identities.mends import with_a_shift, with_other_conventions
from automata.claims.identities.setting import OTHER_FUNCTIONS, OutsideMethodError, Setting
from automata.claims.identities.surds import Value
from automata.claims.identities.trials import (
    STEPS_FOR_A_FAILURE,
    STEPS_FOR_A_GLANCE,
    STEPS_OUTSIDE,
    Case,
    Trial,
    by_terms,
)
from automata.language.printing import as_text
from automata.language.tree import Constraint, Summation, calls, walk
from automata.support.clock import OutOfTimeError, UndecidedError
from automata.support.errors import InputError, LimitError
from automata.support.integers import brief
from automata.support.limits import require
from automata.support.verdict import FALSE, PROVED, UNDECIDED

# The series begin no later than this, however late the range does.
_LATEST_START = 256
# A claim that the method cannot take from its start, such as one with 0^(n − 2), is tried from this much later.
_DELAYS = (0, 3, 24)
_MOST_FAILURES_TRIED = 64


class EmptyRangeError(InputError):
    """An equation claims nothing, since no values of its letters are in their ranges."""


def decide(equation: Equation, setting: Setting, given: Mapping[str, Sequence[int]] | None = None) -> Judged:
    """The verdict on an equation. ``given`` has the values of letters, such as m, that are fixed outside it."""
    given = given or {}
    require_known_letters(equation, set(given))
    statement = Constraint(equation.left, "=", equation.right)
    all_integers = any(span.integers for span in equation.spans)
    # A sum over all k means the k that matter, which the other convention would make endless.
    is_endless = any(isinstance(part, Summation) and part.last is None for part in walk(statement))
    setting = replace(setting, all_integers=all_integers, continued=all_integers, plain_binomials=is_endless)
    settings = (replace(setting, fixed=dict(zip(given, values, strict=True))) for values in product(*given.values()))
    findings, running = _findings((case for each in settings for case in cases(equation, each)), setting)
    if all(finding.is_vacuous for finding in findings):
        raise EmptyRangeError(f"The range of {brief(equation.text or as_text(equation.left))} is empty. Mend its ends.")
    stated = {span.letter: span for span in equation.spans}
    is_open = len(running) == 1 and running[0] not in stated
    spans = [stated.get(name, Span(name)) for name in dict.fromkeys([*running, *stated])]
    ranges = [span_text(span, setting.first) for span in spans if not is_open or span.letter not in running]
    ranges += dict.fromkeys(map(as_text, equation.conditions))
    ranges += [f"{name} = {values_text(values)}" for name, values in given.items()]
    return Judged(typeset(statement), tuple(ranges), is_open, tuple(findings))


def _findings(
    divided: Iterator[tuple[dict[str, int], Equation | None]], setting: Setting
) -> tuple[list[Finding], list[str]]:
    """A finding for each case until the time runs out, and the letters that run."""
    findings: list[Finding] = []
    running: dict[str, None] = {}
    unproved = 0
    is_refuted = False
    for fixed, equation in divided:
        require(setting.budget.limits, "max_candidates", len(findings) + 1, "The cases of this claim")
        if equation is None:
            findings.append(Finding(PROVED, fixed, is_vacuous=True))
            continue
        running |= dict.fromkeys(running_letters(equation))
        try:
            if findings:
                setting.budget.clock.left()
        except OutOfTimeError as error:
            findings.append(Finding(UNDECIDED, fixed, reason=str(error)))
            break
        case = Case(equation, replace(setting, fixed=fixed))
        # Only the first case that is not proved is reported in full, so the later ones get less work.
        found = _judged(case, STEPS_OUTSIDE // (1 + unproved) ** 2 + STEPS_FOR_A_GLANCE // 30)
        if found.outcome != PROVED and (setting.allows_either or not is_refuted):
            found = with_other_conventions(case, found, _judged)
        if found.outcome == FALSE and not is_refuted:
            found = with_a_shift(case, found, _judged)
            is_refuted = True
        if found.outcome != PROVED:
            unproved += 1
        findings.append(replace(found, fixed=fixed, letter=case.letter))
    return findings, list(running)


def _judged(case: Case, steps: int = STEPS_OUTSIDE) -> Finding:
    """The finding from the series, or else from as many terms as these steps reach."""
    # A name that is not defined is reported now, even if it stands in an empty sum.
    for call in calls(case.sides.equation):
        if call.name not in OTHER_FUNCTIONS:
            case.setting.sequence(call)
    try:
        return _in_several_letters(case) if case.letter is None else _in_one_letter(case)
    except UndecidedError as error:
        return by_terms(case, str(error), steps)
    except LimitError:
        found = by_terms(case, "", steps)
        if found.outcome == UNDECIDED:
            raise
        return found


def _in_several_letters(case: Case) -> Finding:
    # With no letter, the sides are numbers. One made-up letter lets the series check them.
    point = counterexample(replace(case.sides, letters=case.sides.letters or ("",)), case.evaluator)
    if point is None:
        return case.proved(None)
    smallest = by_terms(case, "")
    if smallest.outcome == FALSE:
        return smallest
    return _refuted(case, iter([[point[name] for name in case.sides.letters]]))


def _in_one_letter(case: Case) -> Finding:
    if case.first is None:
        top = -1 if case.last is None else case.last
        downwards = _one_way(case, top, -1, top, None)
        if downwards.outcome != PROVED or case.last is not None:
            return replace(downwards, valid_from=None)
        return replace(_one_way(case, 0, 1, 0, None), valid_from=None)
    found = _one_way(case, min(case.first, _LATEST_START), 1, case.first, case.last)
    if found.outcome == PROVED or found.valid_from is None:
        return found
    return replace(found, remarks=(f"It does hold for every {case.letter} >= {found.valid_from}.",))


def _differences(case: Case, start: int, direction: int) -> tuple[list[Trial], Differences, int]:
    """The trials that do not hold before the series begin, the differences from there on, and where that is."""
    errors = []
    for delay in _DELAYS:
        try:
            found = differences(case.sides, start + direction * delay, direction, case.evaluator)
            case.evaluator.steps = STEPS_OUTSIDE
            early = [trial for d in range(delay) if (trial := case.trial([start + direction * d]))]
        except OutsideMethodError as error:
            errors.append(error)
            continue
        except NotEvaluatedError:
            break
        if not any(trial.is_cut_off for trial in early):
            return [trial for trial in early if trial.fails or trial.no_value], found, start + direction * delay
    raise errors[0]


def _one_way(case: Case, start: int, direction: int, first: int, last: int | None) -> Finding:
    """The verdict from ``first`` to ``last``, from series that run in a direction from ``start``."""
    [name] = case.sides.letters
    early, found, begin = _differences(case, start, direction)

    def is_claimed(n: int) -> bool:
        return (n - first) * direction >= 0 and (last is None or n <= last)

    def by_series(n: int) -> tuple[Value, Value]:
        return found.sides_at((n - begin) * direction)

    valid_from = None
    if found.are_finite:
        spoilt = [trial.point[name] + 1 for trial in early]
        valid_from = begin + found.end if found.end else max(spoilt, default=start)
        if case.is_open:
            return case.proved(valid_from)
    later = (begin + direction * distance for distance in found.onwards((first - begin) * direction))
    failures = chain((n for trial in early if trial.fails and is_claimed(n := trial.point[name])), later)
    if claimed := [[n] for n in islice(failures, 1) if is_claimed(n)]:
        rest = ([n] for n in islice(failures, _MOST_FAILURES_TRIED) if is_claimed(n))
        refuted = _refuted(case, chain(claimed, rest), by_series)
        remarks = () if found.are_finite else (f"It fails for infinitely many {name}.",)
        return replace(refuted, valid_from=valid_from, remarks=remarks)
    undefined = [trial.point[name] for trial in early if trial.no_value]
    undefined += sorted(begin + direction * distance for distance in found.undefined)
    for n in filter(is_claimed, undefined):
        if why := _why_undefined(case, n):
            return Finding(UNDECIDED, valid_from=valid_from, reason=f"At {name} = {n} it has no value: {why}.")
    return case.proved(valid_from if valid_from is None else max(valid_from, min(first, start)))


def _why_undefined(case: Case, n: int) -> str | None:
    """Why a side has no value here, or None if this n does not meet the conditions."""
    case.evaluator.steps = STEPS_FOR_A_FAILURE
    with suppress(NotEvaluatedError):
        trial = case.trial([n])
        if trial is None:
            return None
        if trial.no_value:
            return trial.no_value
    return "it divides by 0"


def _refuted(
    case: Case, failures: Iterator[Sequence[int]], by_series: Callable[[int], tuple[Value, Value]] | None = None
) -> Finding:
    """The finding at the first of some points where the series differ, once the terms have confirmed it.

    One that is too far for that has its values ``by_series``. A claim about all large n is not shown to fail where
    an index is negative, if it also fails later.
    """
    case.evaluator.steps = STEPS_FOR_A_FAILURE
    trials: list[Trial] = []
    for values in failures:
        try:
            trial = case.trial(values)
        except NotEvaluatedError:
            if trials:
                break
            if by_series:
                left, right = by_series(values[0])
                return Finding(FALSE, failure=case.point(values), left=left, right=right)
            where = point_text(case.point(values))
            raise UndecidedError(f"The series differ at {where}, which is too far to check term by term.") from None
        if trial is None or not trial.fails:
            raise disagreement(case.point(values), case.evaluator.is_cut_off)
        trials.append(trial)
        case.evaluator.steps = min(case.evaluator.steps, STEPS_FOR_A_GLANCE)
        if not trial.is_before_offset and not (case.is_open and trial.is_early):
            return case.false(trial)
    for trial in trials:
        if not trial.is_before_offset:
            return case.false(trial)
    reason = f"At {point_text(trials[0].point)} it fails, but it uses a term from before the entry's offset."
    return Finding(UNDECIDED, reason=reason)
