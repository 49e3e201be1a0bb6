"""Where the two sides of an equation differ, found exactly from their series, and checked against their terms."""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from automata.claims.identities import divisors
from automata.claims.identities.evaluation import Evaluator, NotEvaluatedError, NoValueError
from automata.claims.identities.findings import point_text
from automata.claims.identities.inequalities import direction_of, is_empty, least
from automata.claims.identities.products import Algebra, Formula, constant
from automata.claims.identities.setting import OutsideMethodError, Setting, blamed_on
from automata.claims.identities.summation import nonzero_point
from automata.claims.identities.surds import Value, inverse
from automata.claims.identities.translation import Ratio, Translator, in_residues
from automata.claims.identities.two_sided import lead_in
from automata.language.affine import Affine, letter
from automata.language.tree import Constraint, Tree, difference
from automata.series.scaled import Scaled
from automata.support.clock import UndecidedError

# The check against the terms takes about this many steps for each residue class, and at most so many in all.
_STEPS_IN_A_CLASS = 6_000
_STEPS_IN_A_CHECK = 400_000


@dataclass(frozen=True)
class Sides:
    """``left`` is claimed to equal ``right`` at the values of the ``letters`` that meet the ``conditions``."""

    left: Tree
    right: Tree
    letters: tuple[str, ...]
    conditions: tuple[Constraint, ...]

    @property
    def equation(self) -> Constraint:
        return Constraint(self.left, "=", self.right)


class _Translated(NamedTuple):
    """One residue class of the letters, in which they are these ``forms``. The ``gap`` is 0 where the claim holds."""

    forms: Sequence[Affine]
    translator: Translator
    left: Ratio
    right: Ratio
    gap: Formula


class _Class(NamedTuple):
    """The values ``start``, ``start`` + ``step``, ... of one letter. The claim fails where some series is not 0."""

    start: int
    step: int
    gaps: list[Scaled]
    translated: _Translated


@dataclass(frozen=True)
class Differences:
    """The values of one letter at which two sides differ, and those at which a side is ``undefined``.

    A value is given by its distance from the start, so it rises whichever way the letter runs.
    """

    classes: list[_Class]
    undefined: list[int]
    setting: Setting

    @property
    def are_finite(self) -> bool:
        return all(gap.whole.is_polynomial for each in self.classes for gap in each.gaps)

    @property
    def end(self) -> int:
        """If they are finite, the least distance from which the sides are always equal."""
        lasts = [each.start + each.step * (gap.whole.order - 1) for each in self.classes for gap in each.gaps]
        return max([*lasts, *self.undefined], default=-1) + 1

    def onwards(self, first: int) -> Iterator[int]:
        """The distances from ``first`` on at which the sides differ, in order. One may be repeated."""
        runs = [self._run(each, gap, first) for each in self.classes for gap in each.gaps]
        return (distance for distance in heapq.merge(*runs) if distance not in self.undefined)

    def sides_at(self, distance: int) -> tuple[Value, Value]:
        """The two sides, from their series."""
        each = next(one for one in self.classes if (distance - one.start) % one.step == 0)
        algebra, point = each.translated.translator.algebra, [(distance - each.start) // each.step]
        left, right = (
            algebra.value(above, point) * inverse(algebra.value(below or constant(1), point))
            for above, below in (each.translated.left, each.translated.right)
        )
        return left, right

    def _run(self, each: _Class, gap: Scaled, first: int) -> Iterator[int]:
        place = max(0, -((each.start - first) // each.step))
        gap = self.setting.budget.section(gap, 1, place)
        while (later := gap.whole.first_term()) is not None:
            yield each.start + each.step * (place + later)
            place += later + 1
            gap = self.setting.budget.section(gap, 1, later + 1)


def differences(sides: Sides, start: int, direction: int, evaluator: Evaluator) -> Differences:
    """Compare two sides in one letter, which runs from ``start`` upwards, or downwards if ``direction`` is −1."""
    setting = evaluator.setting
    t = letter(0)

    def work(forms: Sequence[Affine]) -> tuple[_Class, list[int]] | None:
        found = _translated(sides, forms, Algebra(setting.budget, (t,)), setting)
        if found is None:
            return None
        first = (int(forms[0].constant) - start) * direction
        step = abs(int(forms[0].slope()))
        with blamed_on(sides.equation):
            sequences = found.translator.algebra.along(found.gap, t).values()
        gaps = [gap for sequence in sequences if not (gap := sequence.onwards(0, setting.budget)).is_zero]
        zeros = [first + step * zero for _, zero in _zeros_of_divisors(found.translator)]
        return _Class(first, step, gaps, found), zeros

    done = [each for each in in_residues([t * direction + start], range(1), work, setting.budget) if each]
    _check(sides, [each.translated for each, _ in done], evaluator)
    return Differences([each for each, _ in done], [zero for _, zeros in done for zero in zeros], setting)


def counterexample(sides: Sides, evaluator: Evaluator) -> dict[str, int] | None:
    """Values of several letters at which two sides differ, or None if there are none."""
    setting = evaluator.setting
    own = range(len(sides.letters))

    def work(forms: Sequence[Affine]) -> tuple[dict[int, int] | None, _Translated] | None:
        found = _translated(sides, forms, Algebra(setting.budget), setting)
        if found is None:
            return None
        for tree, _ in _zeros_of_divisors(found.translator):
            raise OutsideMethodError(tree, "it is a divisor, and is 0 somewhere in the range")
        with blamed_on(sides.equation):
            return nonzero_point(found.gap, own, Algebra(setting.budget)), found

    done = [each for each in in_residues([letter(place) for place in own], own, work, setting.budget) if each]
    _check(sides, [found for _, found in done], evaluator)
    for point, found in done:
        if point is not None:
            values = [point[place] for place in own]
            return {name: int(form(values)) for name, form in zip(sides.letters, found.forms, strict=True)}
    return None


def _translated(sides: Sides, forms: Sequence[Affine], algebra: Algebra, setting: Setting) -> _Translated | None:
    """Both sides in one residue class, unless no value in it meets the conditions."""
    translator = Translator(setting, algebra, dict(zip(sides.letters, forms, strict=True)), len(forms))
    inside = constant(1)
    bounds = []
    for condition in sides.conditions:
        inside = algebra.times(inside, translator.indicator(condition))
        form = translator.form(difference(condition.left, condition.right))
        if condition.sign in ("=", ">=", ">"):
            bounds.append(form * form.denominator - int(condition.sign == ">"))
        if condition.sign in ("=", "<=", "<"):
            bounds.append(-form * form.denominator - int(condition.sign == "<"))
    translator = replace(translator, algebra=algebra.within(*bounds))
    if not inside or is_empty(translator.algebra.region):
        return None
    left, right = translator.ratio(sides.left), translator.ratio(sides.right)
    return _Translated(forms, translator, left, right, algebra.times(translator.difference(left, right), inside))


def _zeros_of_divisors(translator: Translator) -> Iterator[tuple[Tree, int]]:
    """Each divisor that is 0 somewhere in the region, with each value of its direction at which it is."""
    algebra = translator.algebra
    for tree, formula in translator.divisors:
        with blamed_on(tree):
            direction, _ = direction_of(next((form for product in formula for form in product.sequences), letter(0)))
            first = least(direction, algebra.region)
            parts = [] if first is None else list(algebra.along(formula, direction).values())
            if first is None or not parts:
                raise UndecidedError("it is a divisor, and could not be shown to be other than 0")
            # A number is 0 only if the multiple of each unit is.
            for distance in divisors.zeros(parts[0].onwards(first, algebra.budget), algebra.budget):
                is_zero = all(part.term(first + distance, algebra.budget) == 0 for part in parts)
                gap = direction - first - distance
                if is_zero and not is_empty([*algebra.region, gap, -gap]):
                    yield tree, first + distance


def _check(sides: Sides, classes: list[_Translated], evaluator: Evaluator) -> None:
    """Hold each side's series to the side itself, evaluated plainly in and past the irregular start."""
    spacing = max(1, len(classes) * _STEPS_IN_A_CLASS // _STEPS_IN_A_CHECK)
    for found in classes[::spacing]:
        algebra = found.translator.algebra
        evaluator.steps = _STEPS_IN_A_CHECK if len(classes) == 1 else _STEPS_IN_A_CLASS * 4
        enough = evaluator.steps - _STEPS_IN_A_CLASS
        for tried, values in enumerate(_points(found)):
            # The first points are the ones that matter, so only the later ones give way to the count of steps.
            if tried > 2 and evaluator.steps < enough:
                break
            point = {name: int(form(values)) for name, form in zip(sides.letters, found.forms, strict=True)}
            evaluator.is_cut_off = False
            try:
                if not all(evaluator.holds(condition, point) for condition in sides.conditions):
                    continue
                plain = [evaluator.value(side, point) for side in (sides.left, sides.right)]
            except NoValueError:
                continue
            except NotEvaluatedError:
                break
            for value, (above, below) in zip(plain, (found.left, found.right), strict=True):
                if algebra.value(above, values) != value * algebra.value(below or constant(1), values):
                    raise disagreement(point, evaluator.is_cut_off)


def disagreement(point: dict[str, int], is_cut_off: bool = False) -> UndecidedError:
    if is_cut_off:
        return UndecidedError("A sum with no end has terms too far out to be checked. Give it an upper end.")
    where = point_text(point)
    return UndecidedError(
        f"At {where} the series and the terms disagree. That is a fault in automata; please report it."
    )


def _points(found: _Translated) -> Iterator[list[int]]:
    """The first point, the two on each side of the irregular start's end, and then more of the early ones."""
    sequences = [u for product in (*found.left.above, *found.right.above) for u in product.sequences.values()]
    end = max([0, *(u.origin + lead_in(u.ahead) for u in sequences)])
    firsts = [least(letter(place), found.translator.algebra.region) for place in range(len(found.forms))]
    distances = dict.fromkeys([0, end + 3, 1, end, max(0, end - 1), 2, 3, 4, 2 * end + 9, *range(5, 12)])
    for turn, distance in enumerate(distances):
        # Each later letter runs through small values at its own pace.
        offsets = [distance, *((turn * (place + 1) + place) % (4 + place) for place in range(len(firsts) - 1))]
        yield [(-2 if first is None else first) + offset for first, offset in zip(firsts, offsets, strict=True)]
