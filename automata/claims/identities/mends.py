"""Small changes that make a false claim true: the other usual convention, or a shift of an index."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice, product

from automata.claims.claim import Equation
from automata.claims.identities.evaluation import NEGATIVE_TOP, NotEvaluatedError
from automata.claims.identities.findings import Finding
from automata.claims.identities.setting import Setting
from automata.claims.identities.trials import STEPS_FOR_A_GLANCE, Case
from automata.language.printing import as_text
from automata.language.tree import Call, Name, Sum, Tree, calls, constant, mapped, substituted
from automata.support.errors import LimitError
from automata.support.verdict import FALSE, PROVED

_MOST_SHIFTS_TRIED = 2
_SHIFTS = (1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6)
# A shift is sought among the terms at which a claim is wrong, so they must be early ones.
_LATEST_START = 256

Judge = Callable[[Case], Finding]


def with_other_conventions(case: Case, found: Finding, judge: Judge) -> Finding:
    """A finding that is no proof, once the claim has been tried under the conventions that its author may have meant.

    A count is 0 at a negative index, but the OEIS runs its recurrence backwards, as in a(−n) = a(n). Some authors take
    binomial(a, b) to be 0 for a < 0. Unless the setting ``allows_either``, that a claim then holds is only a remark.
    """
    rests_on_a_convention = found.outcome == FALSE and bool(found.conventions)
    others = []
    for setting, words in _other_settings(case, found):
        with suppress(LimitError):
            other = judge(Case(case.equation, setting))
            if other.outcome == PROVED and setting.allows_either:
                return other
            if other.outcome == PROVED:
                return replace(found, remarks=(*found.remarks, f"It holds if {words}."))
            others.append(other)
    if case.setting.allows_either and rests_on_a_convention and others:
        return next((other for other in others if other.outcome != FALSE), others[0])
    return found


def _other_settings(case: Case, found: Finding) -> Iterator[tuple[Setting, str]]:
    setting = case.setting
    backwards = "each sequence is continued backwards by its recurrence"
    plain = "binomial(a, b) is 0 for a < 0"
    has_negative_top = found.outcome == FALSE and NEGATIVE_TOP in found.conventions
    may_continue = case.has_early_terms and not setting.continued and (found.outcome == FALSE or setting.allows_either)
    if may_continue:
        yield replace(setting, continued=True), backwards
    if has_negative_top:
        yield replace(setting, plain_binomials=True), plain
    if may_continue and has_negative_top:
        yield replace(setting, continued=True, plain_binomials=True), f"{plain} and {backwards}"


def with_a_shift(case: Case, found: Finding, judge: Judge) -> Finding:
    """A false finding, with a shift of an index that makes the claim true, if there is one."""
    if found.valid_from is not None or case.letter is None or case.first is None:
        return found
    first = min(case.first, _LATEST_START)
    if _agrees_late(case, first):
        return found
    equations = _shifted(case.equation, case.letter)
    shifted = ((shift, change, Case(equation, case.setting)) for shift, change, equation in equations)
    likely = (each for each in shifted if each[2].letter and _agrees_late(each[2], first))
    for shift, change, other in islice(likely, _MOST_SHIFTS_TRIED):
        with suppress(LimitError):
            mended = judge(other)
            if mended.outcome == PROVED:
                remark = f"It holds for every {case.letter} >= {mended.valid_from} {change}."
                return replace(found, shift=shift, remarks=(*found.remarks, remark))
            if mended.agrees_to is not None:
                remark = f"The terms agree up to {case.letter} = {mended.agrees_to} {change}."
                return replace(found, remarks=(*found.remarks, remark))
    return found


def _agrees_late(case: Case, first: int) -> bool:
    case.evaluator.steps = STEPS_FOR_A_GLANCE
    try:
        trials = (case.trial([n]) for n in range(first + 14, first + 20))
        return not any(trial and trial.fails for trial in trials)
    except NotEvaluatedError:
        return False


def _shifted(equation: Equation, name: str) -> Iterator[tuple[int, str, Equation]]:
    """The equation with its left side shifted, and with each of its sequences shifted throughout."""
    left, right = equation.left, equation.right
    names = dict.fromkeys(call.name for side in (left, right) for call in calls(side))
    for shift in _SHIFTS:
        moved = Sum((Name(name), constant(shift)))
        change = f"with {as_text(moved)} in place of {name} on the left"
        yield shift, change, replace(equation, left=substituted(left, {name: moved}), spans=())
    for sequence, shift in product(list(names)[:4], _SHIFTS):
        term = Call(sequence, (Name("i"),))
        change = f"with {as_text(_raised(term, sequence, shift))} for each {as_text(term)}"
        raised = replace(equation, left=_raised(left, sequence, shift), right=_raised(right, sequence, shift))
        yield shift, change, replace(raised, spans=())


def _raised(tree: Tree, name: str, shift: int) -> Tree:
    """A formula with the index of each term of one sequence raised."""
    tree = mapped(tree, lambda part: _raised(part, name, shift))
    if isinstance(tree, Call) and tree.name == name:
        return replace(tree, arguments=(Sum((tree.arguments[0], constant(shift))),))
    return tree
