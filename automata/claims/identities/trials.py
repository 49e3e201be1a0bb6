"""Trying an equation at values of its letters, term by term.

That confirms each failure that the series show. Of a claim outside the method it is all that can be done: it may
refute the claim, and proves it only if the claim is about so few values that all were tried.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice, product
from typing import NamedTuple

from automata.claims.claim import Equation, Span
from automata.claims.identities.comparison import Sides
from automata.claims.identities.evaluation import Evaluator, NotEvaluatedError, NoValueError
from automata.claims.identities.findings import Finding, point_text
from automata.claims.identities.letters import as_conditions, has_plain_ends, plain_ends, running_letters
from automata.claims.identities.setting import Setting
from automata.claims.identities.surds import Value
from automata.support.verdict import FALSE, PROVED, UNDECIDED

# The steps allowed to the terms of a claim outside the method, to one counterexample, and to a quick look.
STEPS_OUTSIDE = 300_000
STEPS_FOR_A_FAILURE = 500_000
STEPS_FOR_A_GLANCE = 30_000
_FARTHEST_TERM = 200
_FEWEST_TERMS_TO_REFUTE = 20


class Trial(NamedTuple):
    """The two sides at one point, or why they have no value there. The flags are those of `Evaluator`."""

    point: dict[str, int]
    left: Value = 0
    right: Value = 0
    no_value: str | None = None
    is_early: bool = False
    is_before_offset: bool = False
    is_cut_off: bool = False

    @property
    def fails(self) -> bool:
        return self.no_value is None and self.left != self.right

    @property
    def is_guess(self) -> bool:
        return self.is_before_offset or self.is_cut_off


class Case:
    """An equation whose letters all run. A lone letter runs from ``first`` to ``last``, where None is no end.

    ``has_early_terms`` is set once a trial has used a term from before a sequence begins.
    """

    def __init__(self, equation: Equation, setting: Setting) -> None:
        self.equation = equation
        self.setting = setting
        self.evaluator = Evaluator(setting)
        self.has_early_terms = False
        letters = running_letters(equation)
        spans = {span.letter: span for span in equation.spans}
        conditions = list(equation.conditions)
        self.first: int | None = setting.first
        self.last: int | None = None
        self.letter = letters[0] if len(letters) == 1 else None
        self.is_open = self.letter is not None and not spans
        if self.letter is not None and spans and has_plain_ends(spans[self.letter]):
            self.first, self.last = plain_ends(spans[self.letter], setting)
        elif not self.is_open:
            for name in letters:
                conditions += as_conditions(spans.get(name, Span(name)), setting.first)
        self.sides = Sides(equation.left, equation.right, tuple(letters), tuple(conditions))

    def point(self, values: Sequence[int]) -> dict[str, int]:
        return dict(zip(self.sides.letters, values, strict=True))

    def trial(self, values: Sequence[int]) -> Trial | None:
        """Both sides at a point, or None if it does not meet the conditions."""
        point = self.point(values)
        evaluator = self.evaluator
        evaluator.is_early = evaluator.is_before_offset = evaluator.is_cut_off = False
        try:
            if not all(evaluator.holds(condition, point) for condition in self.sides.conditions):
                return None
            left, right = evaluator.value(self.sides.left, point), evaluator.value(self.sides.right, point)
        except NoValueError as error:
            return Trial(point, no_value=str(error))
        self.has_early_terms |= evaluator.is_early or evaluator.is_before_offset
        return Trial(point, left, right, None, evaluator.is_early, evaluator.is_before_offset, evaluator.is_cut_off)

    def false(self, trial: Trial, *remarks: str) -> Finding:
        conventions = self._conventions([list(trial.point.values())], STEPS_FOR_A_FAILURE)
        return Finding(
            FALSE,
            failure=trial.point,
            left=trial.left,
            right=trial.right,
            remarks=remarks,
            conventions=conventions,
        )

    def proved(self, valid_from: int | None) -> Finding:
        first = valid_from if self.is_open else self.first
        points = islice(self.points(first), 8 if self.letter else 81)
        return Finding(PROVED, valid_from=valid_from, conventions=self._conventions(points, STEPS_FOR_A_GLANCE // 10))

    def _conventions(self, points: Iterable[Sequence[int]], steps: int) -> tuple[str, ...]:
        """The conventions on which the values at some points rest."""
        self.evaluator.conventions.clear()
        self.evaluator.steps = steps
        with suppress(NotEvaluatedError):
            for values in points:
                self.trial(values)
        return tuple(self.evaluator.conventions)

    def points(self, first: int | None) -> Iterator[Sequence[int]]:
        """Small values of the letters, in the order of their size."""
        if self.letter is None:
            yield [0] * len(self.sides.letters)
            for size in range(1, _FARTHEST_TERM if self.sides.letters else 0):
                values = range(-size if self.setting.all_integers else 0, size + 1)
                yield from (p for p in product(values, repeat=len(self.sides.letters)) if size in p or -size in p)
        elif first is None:
            middle = min(0, self.last or 0)
            either_side = (middle + sign * size for size in range(_FARTHEST_TERM) for sign in (1, -1))
            yield from ([n] for n in islice(either_side, 1, None) if self.last is None or n <= self.last)
        else:
            last = first + _FARTHEST_TERM if self.last is None else self.last
            yield from ([n] for n in range(first, last + 1))


def by_terms(case: Case, reason: str, steps: int = STEPS_OUTSIDE) -> Finding:
    """What the first terms show of a claim that the series did not decide, for this ``reason``."""
    case.evaluator.steps = steps
    trials = []
    is_complete = False
    with suppress(NotEvaluatedError):
        for values in case.points(case.first):
            case.evaluator.steps -= 1
            if trial := case.trial(values):
                trials.append(trial)
            if trial and trial.fails and not trial.is_guess and not case.is_open:
                return case.false(trial)
        has_two_ends = case.letter is not None and None not in (case.first, case.last)
        is_complete = has_two_ends or not case.sides.letters
    sure = [trial for trial in trials if not trial.is_guess]
    if is_complete and len(sure) == len(trials) and not any(trial.no_value for trial in trials):
        return case.proved(None)
    failures = [trial for trial in sure if trial.fails]
    # With no range, early failures are allowed. Failures that go on to the last terms refute it as printed.
    if len(sure) >= _FEWEST_TERMS_TO_REFUTE and any(trial.fails for trial in sure[-len(sure) // 4 :]):
        first = next((trial for trial in failures if not trial.is_early), failures[0])
        return case.false(first, f"It still fails at {point_text(failures[-1].point)}.")
    return _agreement(case, sure, reason)


def _agreement(case: Case, trials: list[Trial], reason: str) -> Finding:
    """An undecided finding, which says how far the two sides agree."""
    agreeing: list[Trial] = []
    for trial in trials:
        if not trial.fails and not trial.no_value:
            agreeing.append(trial)
        else:
            agreeing = []
    if not agreeing:
        failure = next((trial for trial in trials if trial.fails), None)
        remark = "No terms of it could be compared."
        if failure:
            remark = f"It fails at {point_text(failure.point)}, and too few later terms could be compared."
        return Finding(UNDECIDED, reason=reason, remarks=(remark,))
    if case.letter is None or case.first is None:
        remark = f"The two sides agree at each of the {len(agreeing):,} smallest points."
        return Finding(UNDECIDED, reason=reason, remarks=(remark,))
    low, high = agreeing[0].point[case.letter], agreeing[-1].point[case.letter]
    remark = f"The two sides agree for {case.letter} = {low}..{high}."
    return Finding(UNDECIDED, agrees_to=high, reason=reason, remarks=(remark,))
