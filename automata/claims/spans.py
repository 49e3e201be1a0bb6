"""Where an equation in one index is claimed: its conditions turned into a span for each letter."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction

from automata.claims.claim import Equation, Span
from automata.language.tree import (
    Call,
    Constraint,
    Name,
    Number,
    Power,
    Product,
    Reciprocal,
    Sum,
    Tree,
    calls,
    constant,
    difference,
    free_letters,
    line_in,
    substituted,
    walk,
)
from automata.support.errors import InputError

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "!=": "!="}
_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "=": "!=", "!=": "="}
_MOST_REGIONS = 256

# A region is where all of its constraints hold.
Region = tuple[Constraint, ...]


def both(ours: Sequence[Region], theirs: Sequence[Region]) -> list[Region]:
    """The regions in which one of ours and one of theirs hold together."""
    if len(ours) * len(theirs) > _MOST_REGIONS:
        raise InputError("This range has too many alternatives. Put them in several claims.")
    return [one + other for one in ours for other in theirs]


def outside(regions: Iterable[Region]) -> list[Region]:
    """The regions that cover just what these do not."""
    left: list[Region] = [()]
    for region in regions:
        left = both(left, [(_opposite(comparison),) for comparison in region])
    return left


def _opposite(comparison: Constraint) -> Constraint:
    match comparison:
        case Constraint(Call("mod", (Name(), Number(value=2))), "=", Number(value=0 | 1 as remainder)):
            return replace(comparison, right=constant(1 - remainder))
    return replace(comparison, sign=_OPPOSITE[comparison.sign])


def plain_number(tree: Tree | None) -> Fraction | None:
    """The value of a formula that has only numbers and the four operations."""
    line = None if tree is None else line_in(tree, "")
    return None if line is None else line[1]


def spans_of(region: Region, known: Iterable[Span] = ()) -> tuple[dict[str, Span], list[Constraint]]:
    """The span of each letter, and the comparisons that no span can say.

    >>> from automata.language.printing import as_text
    >>> spans, rest = spans_of((Constraint(Name("n"), ">", constant(2)), Constraint(Name("n"), "!=", constant(7))))
    >>> as_text(spans["n"].first), [as_text(comparison) for comparison in rest]
    ('3', ['n != 7'])
    """
    spans = {span.letter: span for span in known}
    rest = [comparison for comparison in region if not _entered(comparison, spans)]
    for span in list(spans.values()):
        first, last = plain_number(span.first), plain_number(span.last)
        if first is not None and last is not None and last < first:
            raise InputError(f"The range of {span.letter} in the claim is empty. Mend it.")
        if span.first is None and last is not None and last < 0:
            spans[span.letter] = replace(span, integers=True)
    return spans, rest


def _entered(comparison: Constraint, spans: dict[str, Span]) -> bool:
    """Make a comparison an end of a span, if it can be one. In k <= n it is k that is bounded, and in n > m it is n."""
    if comparison.sign == "!=" or any(calls(comparison)):
        return False
    mirrored = Constraint(comparison.right, _MIRRORED[comparison.sign], comparison.left)
    ways = [(way.left.name, way.sign, way.right) for way in (comparison, mirrored) if isinstance(way.left, Name)]
    for letter, sign, bound in sorted(ways, key=lambda way: (way[0] == "m", way[0] == "n")):
        if letter in _letters_behind(bound, spans):
            continue
        span = spans.get(letter, Span(letter))
        first, last = span.first, span.last
        if "<" not in sign:
            first = _tighter(first, _end(bound, upper=False, strict=sign == ">"), upper=False)
        if ">" not in sign:
            last = _tighter(last, _end(bound, upper=True, strict=sign == "<"), upper=True)
        is_lost = (first is None and "<" not in sign) or (last is None and ">" not in sign)
        if not is_lost:
            spans[letter] = Span(letter, first, last, span.integers and first is None)
            return True
    return False


def _letters_behind(tree: Tree, spans: dict[str, Span]) -> set[str]:
    """The letters of a formula, and those on which their spans depend."""
    letters = free_letters(tree)
    ends = [end for letter in letters & spans.keys() for end in (spans[letter].first, spans[letter].last) if end]
    return letters.union(*(_letters_behind(end, spans) for end in ends))


def _end(bound: Tree, upper: bool, strict: bool) -> Tree:
    """The last or the first whole number that a bound allows."""
    rounds_down = upper != strict
    step = 0
    if strict:
        step = -1 if upper else 1
    value = plain_number(bound)
    if value is not None:
        return constant((math.floor(value) if rounds_down else math.ceil(value)) + step)
    if not _is_whole(bound):
        bound = Call("floor" if rounds_down else "ceiling", (bound,))
    return Sum((bound, constant(step))) if step else bound


def _is_whole(tree: Tree) -> bool:
    if isinstance(tree, Call) and tree.name in ("floor", "ceiling"):
        return True
    return not any(
        isinstance(part, Reciprocal | Call)
        or (isinstance(part, Number) and part.value.denominator > 1)
        or (isinstance(part, Power) and not isinstance(part.exponent, Number))
        for part in walk(tree)
    )


def _tighter(old: Tree | None, new: Tree, upper: bool) -> Tree | None:
    """The end that says both, or None if they cannot be compared."""
    if old is None:
        return new
    ours, theirs = plain_number(old), plain_number(new)
    if ours is None or theirs is None:
        return None
    return constant(min(ours, theirs) if upper else max(ours, theirs))


def _first_after(tree: Tree, given: dict[str, list[int]]) -> Span | None:
    """The span that begins where the latest term of a formula is the first whose value was not ``given``."""
    terms = [call for call in calls(tree) if call.name in given and len(call.arguments) == 1]
    letters = free_letters(tree) - {"m"}
    if "n" not in letters and len(letters) != 1:
        return None
    letter = "n" if "n" in letters else letters.pop()
    starts = []
    for term in terms:
        line = line_in(term.arguments[0], letter)
        if line is not None and line[0] > 0:
            starts.append(math.ceil((max(given[term.name]) + 1 - line[1]) / line[0]))
    return Span(letter, constant(min(starts))) if starts else None


def solved_for_n(equation: Equation, parameters: set[str]) -> Equation:
    """With "if n = 2k + 1", k is (n − 1)/2 and n is odd."""
    for condition in equation.conditions:
        letters = free_letters(condition.right) - parameters
        if condition.left != Name("n") or condition.sign != "=" or len(letters) != 1 or "n" in letters:
            continue
        letter = letters.pop()
        line = line_in(condition.right, letter)
        if line is None or line[0] < 1 or any(number.denominator > 1 for number in line):
            continue
        slope, start = line
        above = difference(Name("n"), constant(start)) if start else Name("n")
        value = {letter: Product((above, Reciprocal(constant(slope))))}
        rest = [
            Constraint(substituted(each.left, value), each.sign, substituted(each.right, value))
            for each in equation.conditions
            if each is not condition
        ]
        rest.append(Constraint(Call("mod", (Name("n"), constant(slope))), "=", constant(start % slope)))
        left, right = substituted(equation.left, value), substituted(equation.right, value)
        return replace(equation, left=left, right=right, conditions=tuple(rest))
    return equation


def _is_a_delta(tree: Tree) -> bool:
    """A term such as δ(n,0) is there to make a recurrence hold from the start."""
    return isinstance(tree, Call) and tree.name == "delta" and not any(isinstance(i, Call) for i in tree.arguments)


def with_spans(equation: Equation, every: list[Span], given: dict[str, list[int]]) -> Equation:
    """An equation with its conditions made spans. One with no start begins after the values that are ``given``."""
    spans, conditions = spans_of(equation.conditions, every)
    both_sides = difference(equation.left, equation.right)
    after = None if any(map(_is_a_delta, walk(both_sides))) else _first_after(both_sides, given)
    if after is not None and after.letter not in spans:
        spans[after.letter] = after
    elif after is not None and spans[after.letter].last and not spans[after.letter].first:
        # "a(0) = 1, a(n) = 2a(n-1) for n < 9" begins at 1, but "a(n) = 0 for n < 3, a(3) = 1" at the start.
        last, first = plain_number(spans[after.letter].last), plain_number(after.first)
        if len(set(calls(both_sides))) > 1 and last is not None and first is not None and first <= last:
            spans[after.letter] = replace(spans[after.letter], first=after.first)
    # A range such as 0 <= k <= n, or n != 3, speaks of small n too.
    ends = [end for span in spans.values() for end in (span.first, span.last) if end]
    is_excepted = any(each.left == Name("n") and each.sign == "!=" for each in conditions)
    if is_excepted or any("n" in free_letters(end) for end in ends):
        spans.setdefault("n", Span("n"))
    return replace(equation, spans=tuple(spans.values()), conditions=tuple(conditions))
