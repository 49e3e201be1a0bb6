"""The letters of an equation and their ranges, and the cases into which those divide it.

A letter with a short range, such as m or the j of "j = 0..m + 1", is *fixed* at each of its values in turn. The others
*run*. An equation with one running letter and no stated start is *open*: a claim about all large values of that letter.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from automata.claims.claim import Equation, Span
from automata.claims.identities import surds
from automata.claims.identities.evaluation import Evaluator, NotEvaluatedError, NoValueError
from automata.claims.identities.setting import GOLDEN_RATIO, OTHER_FUNCTIONS, OTHER_NUMBERS, Setting
from automata.language import tree as trees
from automata.language.printing import as_text
from automata.language.tree import Call, Constraint, Name, Tree, constant, free_letters, substituted, walk
from automata.support.clock import UndecidedError
from automata.support.errors import InputError
from automata.support.integers import brief

# A letter other than the main one is fixed at each value in turn, if it has no more than this many.
_LONGEST_FIXED_RANGE = 1000
_STEPS = 300_000


def span_text(span: Span, start: int) -> str:
    first = str(start) if span.first is None else as_text(span.first)
    if span.integers and span.first is None:
        return f"every integer {span.letter}" + (f" <= {as_text(span.last)}" if span.last else "")
    if span.last and span.first == span.last:
        return f"{span.letter} = {first}"
    return f"{span.letter} = {first}..{as_text(span.last)}" if span.last else f"every {span.letter} >= {first}"


def values_text(values: Sequence[int]) -> str:
    is_a_run = len(values) > 1 and list(values) == list(range(values[0], values[-1] + 1))
    return f"{values[0]}..{values[-1]}" if is_a_run else ", ".join(map(str, values))


def _trees(equation: Equation) -> list[Tree]:
    ends = [end for span in equation.spans for end in (span.first, span.last) if end]
    return [equation.left, equation.right, *equation.conditions, *ends]


def running_letters(equation: Equation) -> list[str]:
    """The letters that are still free, with n first."""
    ranged = {span.letter for span in equation.spans}
    found = {name for tree in _trees(equation) for name in free_letters(tree)}
    found -= (GOLDEN_RATIO | OTHER_NUMBERS) - ranged
    bounded = {span.letter for span in equation.spans if span.last}
    return sorted(found | ranged, key=lambda name: (name != "n", name in bounded, name))


def require_known_letters(equation: Equation, given: set[str]) -> None:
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
    for name in running_letters(equation):
        if name == "m" and name not in known:
            raise InputError("m has no value. Give --m a value, a range such as 0..6, or all.")
        if name not in known:
            raise InputError(
                f"{brief(name)} is not defined. Give it a value, as in 'where {name} = 1 + sqrt(2)', "
                f"or a range, as in 'for {name} >= 0'."
            )


def cases(equation: Equation, setting: Setting) -> Iterator[tuple[dict[str, int], Equation | None]]:
    """The equation at each value of its fixed letters, or None where those leave it nothing to say."""
    evaluator = Evaluator(setting)
    evaluator.steps = _STEPS
    case = with_values(equation, dict(setting.fixed))
    spans = {span.letter: span for span in case.spans}
    ends = {name: plain_ends(span, setting) for name, span in spans.items() if has_plain_ends(span)}
    try:
        is_met = all(evaluator.holds(each, {}) for each in case.conditions if not free_letters(each))
    except (NoValueError, NotEvaluatedError):
        raise InputError(f"A condition of {brief(equation.text)} has no value. Mend it.") from None
    if not is_met or any(last is not None and first is not None and last < first for first, last in ends.values()):
        yield dict(setting.fixed), None
        return
    letters = running_letters(case)
    for name, (first, last) in ends.items():
        is_main = name == letters[0] and name != "m"
        if not is_main and first is not None and last is not None and last - first < _LONGEST_FIXED_RANGE:
            for value in range(first, last + 1):
                yield from cases(equation, replace(setting, fixed={**setting.fixed, name: value}))
            return
    yield dict(setting.fixed), replace(case, conditions=tuple(each for each in case.conditions if free_letters(each)))


def has_plain_ends(span: Span) -> bool:
    return not any(free_letters(end) for end in (span.first, span.last) if end)


def plain_ends(span: Span, setting: Setting) -> tuple[int | None, int | None]:
    """The first and last whole numbers of a span whose ends have no letters. None is no end."""
    evaluator = Evaluator(setting)
    evaluator.steps = _STEPS
    first = None if span.integers else setting.first
    try:
        if span.first is not None:
            first = -surds.floor(-evaluator.value(span.first, {}))
        return first, None if span.last is None else surds.floor(evaluator.value(span.last, {}))
    except (NoValueError, NotEvaluatedError, UndecidedError):
        raise InputError(f"The range of {span.letter} has no value. Give whole numbers as its ends.") from None


def as_conditions(span: Span, start: int | None) -> list[Constraint]:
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
            conditions += as_conditions(span, None)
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
