"""Deciding an equation between sequences, for every value of its letters that it claims.

A letter with a short range, such as m or the j of "j = 0..m + 1", is *fixed* at each of its values in turn. The others
*run*. An equation with one running letter and no stated start is a claim about all large values of that letter.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, islice, product
from typing import NamedTuple

from automata.claims.claim import Equation, Span
from automata.claims.identities import surds
from automata.claims.identities.comparison import Differences, Sides, counterexample, differences, disagreement
from automata.claims.identities.evaluation import NEGATIVE_TOP, Evaluator, NotEvaluatedError, NoValueError
from automata.claims.identities.findings import Finding, Judged, point_text, typeset
from automata.claims.identities.setting import (
    GOLDEN_RATIO,
    OTHER_FUNCTIONS,
    OTHER_NUMBERS,
    OutsideMethodError,
    Setting,
)
from automata.claims.identities.surds import Value
from automata.language import tree as trees
from automata.language.printing import as_text
from automata.language.tree import Call, Constraint, Name, Tree, constant, free_letters, substituted, walk
from automata.support.clock import UndecidedError
from automata.support.errors import InputError, LimitError
from automata.support.integers import brief
from automata.support.limits import require
from automata.support.verdict import FALSE, PROVED, UNDECIDED

# A letter other than the main one is fixed at each value in turn, if it has no more than this many.
_LONGEST_FIXED_RANGE = 1000
# The series begin no later than this, however late the range does.
_LATEST_START = 256
# A claim that the method cannot take from its start, such as one with 0^(n − 2), is tried from this much later.
_DELAYS = (0, 3, 24)
# How far a claim outside the method is evaluated, and the steps that this and one counterexample may take.
_FARTHEST_TERM = 200
_STEPS_OUTSIDE = 300_000
_STEPS_FOR_A_FAILURE = 500_000
_STEPS_FOR_A_GLANCE = 30_000
_MOST_FAILURES_TRIED = 64
_MOST_SHIFTS_TRIED = 2
_SHIFTS = (1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6)


class EmptyRangeError(InputError):
    """An equation claims nothing, since no values of its letters are in their ranges."""


def decide(equation: Equation, setting: Setting, given: Mapping[str, Sequence[int]] | None = None) -> Judged:
    """The verdict on an equation. ``given`` has the values of letters, such as m, that are fixed outside it."""
    given = given or {}
    _require_known_letters(equation, set(given))
    sums = [
        part for side in (equation.left, equation.right) for part in walk(side) if isinstance(part, trees.Summation)
    ]
    setting = replace(
        setting,
        all_integers=any(span.integers for span in equation.spans),
        # A sum over all k means the k that matter, which the other convention would make endless.
        plain_binomials=any(part.last is None for part in sums),
    )
    findings = []
    running: dict[str, None] = {}
    for values in product(*given.values()):
        for fixed, case in _cases(equation, replace(setting, fixed=dict(zip(given, values, strict=True)))):
            finding = _Case(case, replace(setting, fixed=fixed)).finding() if case else _vacuous()
            findings.append(replace(finding, fixed=fixed))
            running |= dict.fromkeys(_letters(case) if case else ())
            require(setting.budget.limits, "max_candidates", len(findings), "The cases of this claim")
    if all(finding.is_vacuous for finding in findings):
        raise EmptyRangeError(f"The range of {brief(equation.text or as_text(equation.left))} is empty. Mend its ends.")
    stated = {span.letter: span for span in equation.spans}
    is_open = len(running) == 1 and not running.keys() & stated.keys()
    spans = [stated.get(name, Span(name)) for name in dict.fromkeys([*running, *stated])]
    ranges = [_span_text(span, setting.first) for span in spans if not is_open or span.letter not in running]
    ranges += [as_text(condition) for condition in equation.conditions]
    ranges += [f"{name} = {_values_text(values)}" for name, values in given.items()]
    return Judged(typeset(Constraint(equation.left, "=", equation.right)), tuple(ranges), is_open, tuple(findings))


def ranges_of(equation: Equation) -> list[str]:
    """The ranges and the conditions that an equation states, in words."""
    return [*(_span_text(span, 0) for span in equation.spans), *map(as_text, equation.conditions)]


def _vacuous() -> Finding:
    return Finding(PROVED, is_vacuous=True)


def _span_text(span: Span, start: int) -> str:
    first = str(start) if span.first is None else as_text(span.first)
    if span.integers and span.first is None:
        return f"every integer {span.letter}" + (f" <= {as_text(span.last)}" if span.last else "")
    return f"{span.letter} = {first}..{as_text(span.last)}" if span.last else f"every {span.letter} >= {first}"


def _values_text(values: Sequence[int]) -> str:
    is_a_run = len(values) > 1 and list(values) == list(range(values[0], values[-1] + 1))
    return f"{values[0]}..{values[-1]}" if is_a_run else ", ".join(map(str, values))


def _trees(equation: Equation) -> list[Tree]:
    ends = [end for span in equation.spans for end in (span.first, span.last) if end]
    return [equation.left, equation.right, *equation.conditions, *ends]


def _letters(equation: Equation) -> list[str]:
    """The letters that are still free, with n first."""
    ranged = {span.letter for span in equation.spans}
    found = {name for tree in _trees(equation) for name in free_letters(tree)}
    found -= (GOLDEN_RATIO | OTHER_NUMBERS) - ranged
    bounded = {span.letter for span in equation.spans if span.last}
    return sorted(found | ranged, key=lambda name: (name != "n", name in bounded, name))


def _require_known_letters(equation: Equation, given: set[str]) -> None:
    """A letter with no range is taken for an index only if it stands where an index does."""
    places: list[Tree] = [*equation.conditions, *_trees(equation)[2:]]
    for part in (part for tree in _trees(equation) for part in walk(tree)):
        if isinstance(part, Call) and part.name not in {"sqrt", "abs", "round", *OTHER_FUNCTIONS}:
            places += part.arguments
        elif isinstance(part, trees.Power):
            places.append(part.exponent)
        elif isinstance(part, trees.Summation):
            places += [part.first, part.last or part.first]
    known = {"n", *given, *(span.letter for span in equation.spans)}
    known |= {name for tree in places for name in free_letters(tree) if len(name) == 1}
    for name in _letters(equation):
        if name == "m" and name not in known:
            raise InputError("m has no value. Give --m a value, a range such as 0..6, or all.")
        if name not in known:
            raise InputError(
                f"{brief(name)} is not defined. Give it a value, as in 'where {name} = 1 + sqrt(2)', "
                f"or a range, as in 'for {name} >= 0'."
            )


def _cases(equation: Equation, setting: Setting) -> Iterator[tuple[dict[str, int], Equation | None]]:
    """The equation at each value of its fixed letters, or None where those leave it nothing to say."""
    evaluator = Evaluator(setting)
    evaluator.steps = _STEPS_OUTSIDE
    case = with_values(equation, dict(setting.fixed))
    spans = {span.letter: span for span in case.spans}
    ends = {name: plain_ends(span, setting) for name, span in spans.items() if _has_plain_ends(span)}
    try:
        is_met = all(evaluator.holds(each, {}) for each in case.conditions if not free_letters(each))
    except (NoValueError, NotEvaluatedError):
        raise InputError(f"A condition of {brief(equation.text)} has no value. Mend it.") from None
    if not is_met or any(last is not None and first is not None and last < first for first, last in ends.values()):
        yield dict(setting.fixed), None
        return
    letters = _letters(case)
    for name, (first, last) in ends.items():
        is_main = name == letters[0] and name != "m"
        if not is_main and first is not None and last is not None and last - first < _LONGEST_FIXED_RANGE:
            for value in range(first, last + 1):
                yield from _cases(equation, replace(setting, fixed={**setting.fixed, name: value}))
            return
    yield dict(setting.fixed), replace(case, conditions=tuple(each for each in case.conditions if free_letters(each)))


def _has_plain_ends(span: Span) -> bool:
    return not any(free_letters(end) for end in (span.first, span.last) if end)


def plain_ends(span: Span, setting: Setting) -> tuple[int | None, int | None]:
    """The first and last whole numbers of a span whose ends have no letters. None is no end."""
    evaluator = Evaluator(setting)
    evaluator.steps = _STEPS_OUTSIDE
    first = None if span.integers else setting.first
    try:
        if span.first is not None:
            first = -surds.floor(-evaluator.value(span.first, {}))
        return first, None if span.last is None else surds.floor(evaluator.value(span.last, {}))
    except (NoValueError, NotEvaluatedError, UndecidedError):
        raise InputError(f"The range of {span.letter} has no value. Give whole numbers as its ends.") from None


def _as_conditions(span: Span, start: int | None) -> list[Constraint]:
    first = span.first
    if first is None and start is not None and not span.integers:
        first = constant(start)
    ends = ((">=", first), ("<=", span.last))
    return [Constraint(Name(span.letter), sign, end) for sign, end in ends if end]


def with_values(equation: Equation, values: dict[str, int]) -> Equation:
    """The equation with numbers for some letters. The span of such a letter becomes a condition."""
    numbers = {name: constant(value) for name, value in values.items()}
    spans, conditions = [], list(equation.conditions)
    for span in equation.spans:
        if span.letter in values:
            conditions += _as_conditions(span, None)
        else:
            first, last = (end and substituted(end, numbers) for end in (span.first, span.last))
            spans.append(replace(span, first=first, last=last))
    return replace(
        equation,
        left=substituted(equation.left, numbers),
        right=substituted(equation.right, numbers),
        spans=tuple(spans),
        conditions=tuple(
            Constraint(substituted(each.left, numbers), each.sign, substituted(each.right, numbers))
            for each in conditions
        ),
    )


class _Trial(NamedTuple):
    """The two sides at one point, or why they have no value there."""

    point: dict[str, int]
    left: Value = 0
    right: Value = 0
    no_value: str | None = None
    is_early: bool = False
    is_guess: bool = False

    @property
    def fails(self) -> bool:
        return self.no_value is None and self.left != self.right


@dataclass
class _Case:
    """An equation whose letters all run."""

    equation: Equation
    setting: Setting
    seeks_mends: bool = True

    def __post_init__(self) -> None:
        self.evaluator = Evaluator(self.setting)
        letters = _letters(self.equation)
        spans = {span.letter: span for span in self.equation.spans}
        conditions = list(self.equation.conditions)
        self.first: int | None = self.setting.first
        self.last: int | None = None
        self.is_open = len(letters) == 1 and not spans
        if len(letters) == 1 and spans and _has_plain_ends(spans[letters[0]]):
            self.first, self.last = plain_ends(spans[letters[0]], self.setting)
        elif not self.is_open:
            for name in letters:
                conditions += _as_conditions(spans.get(name, Span(name)), self.setting.first if name == "n" else 0)
        self.sides = Sides(self.equation.left, self.equation.right, tuple(letters), tuple(conditions))

    def finding(self) -> Finding:
        # A name that is not defined is reported now, even if it stands in an empty sum.
        for call in chain(trees.calls(self.sides.left), trees.calls(self.sides.right)):
            if call.name not in OTHER_FUNCTIONS:
                self.setting.lookup(call, self.setting.fixed)
        try:
            found = self._in_one_letter() if len(self.sides.letters) == 1 else self._in_several_letters()
        except UndecidedError as error:
            found = self._by_terms(str(error))
        except LimitError:
            found = self._by_terms("")
            if found.outcome == UNDECIDED:
                raise
        if found.outcome == FALSE and self.seeks_mends:
            found = self._with_mends(found)
        return replace(found, letter=self.sides.letters[0] if len(self.sides.letters) == 1 else None)

    def _trial(self, values: Sequence[int]) -> _Trial | None:
        """Both sides at a point, or None if it does not meet the conditions."""
        point = dict(zip(self.sides.letters, values, strict=True))
        evaluator = self.evaluator
        evaluator.is_early = evaluator.is_guess = False
        try:
            if not all(evaluator.holds(condition, point) for condition in self.sides.conditions):
                return None
            left, right = evaluator.value(self.sides.left, point), evaluator.value(self.sides.right, point)
        except NoValueError as error:
            return _Trial(point, no_value=str(error))
        return _Trial(point, left, right, None, evaluator.is_early, evaluator.is_guess)

    def _conventions(self, points: Iterator[Sequence[int]]) -> tuple[str, ...]:
        """The conventions on which the values at some points rest."""
        self.evaluator.conventions.clear()
        self.evaluator.steps = max(self.evaluator.steps, _STEPS_FOR_A_GLANCE // 10)
        with suppress(NotEvaluatedError):
            for values in points:
                self._trial(values)
        return tuple(self.evaluator.conventions)

    def _false(self, trial: _Trial, *remarks: str, valid_from: int | None = None) -> Finding:
        self.evaluator.steps = _STEPS_FOR_A_FAILURE
        return Finding(
            FALSE,
            valid_from=valid_from,
            failure=trial.point,
            left=trial.left,
            right=trial.right,
            remarks=remarks,
            conventions=self._conventions(iter([list(trial.point.values())])),
        )

    def _proved(self, valid_from: int | None) -> Finding:
        self.evaluator.steps = 0
        first = valid_from if self.is_open else self.first
        return Finding(PROVED, valid_from=valid_from, conventions=self._conventions(islice(self._points(first), 8)))

    def _points(self, first: int | None) -> Iterator[Sequence[int]]:
        """Small values of the letters, in the order of their size."""
        if len(self.sides.letters) != 1:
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

    def _in_several_letters(self) -> Finding:
        if not self.sides.letters:
            # With no letter, the sides are numbers. One made-up letter lets the series check them.
            point = counterexample(replace(self.sides, letters=("",)), self.evaluator)
        else:
            point = counterexample(self.sides, self.evaluator)
        if point is None:
            return self._proved(None)
        smallest = self._by_terms("")
        if smallest.outcome == FALSE:
            return smallest
        return self._refuted(iter([[point[name] for name in self.sides.letters]]))

    def _differences(self, start: int, direction: int) -> tuple[list[_Trial], Differences, int]:
        """The trials that do not hold before the series begin, the differences from there on, and where that is."""
        errors = []
        for delay in _DELAYS:
            try:
                found = differences(self.sides, start + direction * delay, direction, self.evaluator)
                self.evaluator.steps = _STEPS_OUTSIDE
                early = [trial for d in range(delay) if (trial := self._trial([start + direction * d]))]
            except OutsideMethodError as error:
                errors.append(error)
                continue
            except NotEvaluatedError:
                break
            if not any(trial.is_guess for trial in early):
                return [trial for trial in early if trial.fails or trial.no_value], found, start + direction * delay
        raise errors[0]

    def _in_one_letter(self) -> Finding:
        [name] = self.sides.letters
        if self.first is None:
            top = -1 if self.last is None else self.last
            downwards = self._one_way(top, -1, top, None)
            if downwards.outcome != PROVED or self.last is not None:
                return replace(downwards, valid_from=None)
            return replace(self._one_way(0, 1, 0, None), valid_from=None)
        found = self._one_way(min(self.first, _LATEST_START), 1, self.first, self.last)
        if found.outcome == PROVED or found.valid_from is None:
            return found
        return replace(found, remarks=(f"It does hold for every {name} >= {found.valid_from}.",))

    def _one_way(self, start: int, direction: int, first: int, last: int | None) -> Finding:
        """The verdict from ``first`` to ``last``, from series that run in a direction from ``start``."""
        [name] = self.sides.letters
        early, found, begin = self._differences(start, direction)

        def is_claimed(n: int) -> bool:
            return (n - first) * direction >= 0 and (last is None or n <= last)

        valid_from = None
        if found.are_finite:
            spoilt = [trial.point[name] + 1 for trial in early]
            valid_from = begin + found.end if found.end else max(spoilt, default=start)
            if self.is_open:
                return self._proved(valid_from)
        later = (begin + direction * distance for distance in found.onwards((first - begin) * direction))
        failures = chain((n for trial in early if trial.fails and is_claimed(n := trial.point[name])), later)
        claimed = [[n] for n in islice(failures, 1) if is_claimed(n)]

        def by_series(n: int) -> tuple[Value, Value]:
            return found.sides_at((n - begin) * direction)

        if claimed:
            rest = ([n] for n in islice(failures, _MOST_FAILURES_TRIED) if is_claimed(n))
            remarks = () if found.are_finite else (f"It fails for infinitely many {name}.",)
            return replace(self._refuted(chain(claimed, rest), *remarks, by_series=by_series), valid_from=valid_from)
        undefined = [trial.point[name] for trial in early if trial.no_value]
        undefined += sorted(begin + direction * distance for distance in found.undefined)
        for n in filter(is_claimed, undefined):
            self.evaluator.steps = _STEPS_FOR_A_FAILURE
            why = "it divides by 0"
            with suppress(NotEvaluatedError):
                trial = self._trial([n])
                if trial is None:
                    continue
                why = trial.no_value or why
            return Finding(UNDECIDED, valid_from=valid_from, reason=f"At {name} = {n} it has no value: {why}.")
        return self._proved(valid_from if valid_from is None else max(valid_from, min(first, start)))

    def _refuted(
        self,
        failures: Iterator[Sequence[int]],
        *remarks: str,
        by_series: Callable[[int], tuple[Value, Value]] | None = None,
    ) -> Finding:
        """The finding at the first of some points where the series differ, once the terms have confirmed it.

        One that is too far for that has its values ``by_series``. A claim about all large n is not shown to fail where
        an index is negative, if it also fails later.
        """
        self.evaluator.steps = _STEPS_FOR_A_FAILURE
        trials = []
        for values in failures:
            try:
                trial = self._trial(values)
            except NotEvaluatedError:
                if trials:
                    break
                if by_series:
                    point = dict(zip(self.sides.letters, values, strict=True))
                    left, right = by_series(values[0])
                    return Finding(FALSE, failure=point, left=left, right=right, remarks=remarks)
                where = point_text(dict(zip(self.sides.letters, values, strict=True)))
                raise UndecidedError(f"The series differ at {where}, which is too far to check term by term.") from None
            if trial is None or not trial.fails:
                raise disagreement(dict(zip(self.sides.letters, values, strict=True)))
            trials.append(trial)
            self.evaluator.steps = min(self.evaluator.steps, _STEPS_FOR_A_GLANCE)
            if not self._rests_on_the_offset(trial) and not (self.is_open and trial.is_early):
                return self._false(trial, *remarks)
        for trial in trials:
            if not self._rests_on_the_offset(trial):
                return self._false(trial, *remarks)
        reason = f"At {point_text(trials[0].point)} it fails, but it uses a term from before the entry's offset."
        return Finding(UNDECIDED, reason=reason)

    def _rests_on_the_offset(self, trial: _Trial) -> bool:
        return trial.is_guess and not self.setting.plain_binomials

    def _by_terms(self, reason: str) -> Finding:
        """What the first terms show of a claim that the series did not decide."""
        self.evaluator.steps = _STEPS_OUTSIDE
        trials = []
        is_complete = False
        with suppress(NotEvaluatedError):
            for values in self._points(self.first):
                self.evaluator.steps -= 1
                if trial := self._trial(values):
                    trials.append(trial)
                if trial and trial.fails and not trial.is_guess and not self.is_open:
                    return self._false(trial)
            is_complete = not self.sides.letters or (
                len(self.sides.letters) == 1 and None not in (self.first, self.last)
            )
        sure = [trial for trial in trials if not trial.is_guess]
        if is_complete and len(sure) == len(trials) and not any(trial.no_value for trial in trials):
            return self._proved(None)
        failures = [trial for trial in sure if trial.fails]
        # With no range, early failures are allowed. Failures that go on to the last terms refute it as printed.
        if len(sure) >= 20 and any(trial.fails for trial in sure[-len(sure) // 4 :]):
            first = next((trial for trial in failures if not trial.is_early), failures[0])
            return self._false(first, f"It still fails at {point_text(failures[-1].point)}.")
        agreeing = []
        for trial in sure:
            agreeing = [] if trial.fails or trial.no_value else [*agreeing, trial]
        if not agreeing:
            return Finding(UNDECIDED, reason=reason, remarks=("No terms of it could be compared.",))
        if len(self.sides.letters) != 1 or self.first is None:
            remark = f"The two sides agree at each of the {len(agreeing):,} smallest points."
            return Finding(UNDECIDED, reason=reason, remarks=(remark,))
        [name] = self.sides.letters
        low, high = agreeing[0].point[name], agreeing[-1].point[name]
        remark = f"The two sides agree for {name} = {low}..{high}."
        return Finding(UNDECIDED, agrees_to=high, reason=reason, remarks=(remark,))

    def _with_mends(self, found: Finding) -> Finding:
        """A false finding, with any small change that makes the claim true."""
        if NEGATIVE_TOP in self.evaluator.conventions:
            other = _Case(self.equation, replace(self.setting, plain_binomials=True), seeks_mends=False)
            with suppress(LimitError):
                if other.finding().outcome == PROVED:
                    return replace(found, remarks=(*found.remarks, "It holds if binomial(a, b) is 0 for a < 0."))
        if found.valid_from is not None or len(self.sides.letters) != 1 or self.first is None:
            return found
        # A shift is sought among the terms at which the claim is wrong, so they must be early ones.
        first = min(self.first, _LATEST_START)
        if self._agrees_late(first):
            return found
        shifted = ((shift, change, _Case(equation, self.setting, False)) for shift, change, equation in self._shifted())
        likely = (each for each in shifted if each[2]._agrees_late(first))
        for shift, change, other in islice(likely, _MOST_SHIFTS_TRIED):
            with suppress(LimitError):
                mended = other.finding()
                if mended.outcome == PROVED:
                    remark = f"It holds for every {self.sides.letters[0]} >= {mended.valid_from} {change}."
                    return replace(found, shift=shift, remarks=(*found.remarks, remark))
                if mended.agrees_to is not None:
                    remark = f"The terms agree up to {self.sides.letters[0]} = {mended.agrees_to} {change}."
                    return replace(found, remarks=(*found.remarks, remark))
        return found

    def _agrees_late(self, first: int) -> bool:
        self.evaluator.steps = _STEPS_FOR_A_GLANCE
        try:
            trials = (self._trial([n]) for n in range(first + 14, first + 20))
            return not any(trial and trial.fails for trial in trials)
        except NotEvaluatedError:
            return False

    def _shifted(self) -> Iterator[tuple[int, str, Equation]]:
        """The equation with its left side shifted, and with each of its sequences shifted throughout."""
        [name] = self.sides.letters
        left, right = self.equation.left, self.equation.right
        names = dict.fromkeys(call.name for side in (left, right) for call in trees.calls(side))
        for shift in _SHIFTS:
            moved = trees.Sum((Name(name), constant(shift)))
            change = f"with {as_text(moved)} in place of {name} on the left"
            yield shift, change, replace(self.equation, left=substituted(left, {name: moved}), spans=())
        for sequence, shift in product(list(names)[:4], _SHIFTS):
            change = (
                f"with {as_text(Call(sequence, (trees.Sum((Name('i'), constant(shift))),)))} for each {sequence}(i)"
            )
            move = _raising(sequence, shift)
            yield shift, change, replace(self.equation, left=move(left), right=move(right), spans=())


def _raising(name: str, shift: int) -> Callable[[Tree], Tree]:
    """What raises the index of each term of one sequence."""

    def move(tree: Tree) -> Tree:
        tree = trees.mapped(tree, move)
        if isinstance(tree, Call) and tree.name == name:
            return replace(tree, arguments=(trees.Sum((tree.arguments[0], constant(shift))),))
        return tree

    return move
