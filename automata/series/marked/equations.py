"""Equations between entries of a triangle, each with its region, read as papers and the OEIS print them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import pairwise, zip_longest
from typing import Any, NamedTuple

from automata.series import expressions
from automata.series.expressions import Term, Tree
from automata.support.errors import InputError
from automata.support.integers import brief
from automata.support.limits import Limits, require

_CALL = re.compile(r"[^\W\d_]_?[({\[]([^(){}\[\]]*,[^(){}\[\]]*)[)}\]]")
_WORDS = "and|or|with|where|for|if|when|all|every|integers?|otherwise|else"
_JOINT = re.compile(rf"(?i)((?:\b(?:{_WORDS})\b ?|[,:](?![^(){{}}\[\]]*[)}}\]]) ?)+)")
_COMPARISON = re.compile("(<=|>=|==?|<|>)")
_INNER_RANGE = re.compile(r"\b[^\W\d_] ?[<>][^,)}\]]*")
_EXAMPLE = "as in T(n,k) = T(n-1,k) + T(n-2,k-1) for n >= 2"

# For each product of entries and δ's, the polynomial in the indices that multiplies it.
Form = dict[tuple[Term, ...], Any]


class Bound(NamedTuple):
    """The sum of each index times its slope is at least ``least``."""

    slopes: dict[str, int]
    least: int


@dataclass(frozen=True)
class Equation:
    """The ``form`` is 0 wherever the indices ``names`` meet the ``bounds``.

    ``lead`` is the latest entry in it. ``others`` are the equations that say what holds instead at the edges.
    """

    text: str
    names: tuple[str, ...]
    form: Form
    lead: Term
    bounds: tuple[Bound, ...] = ()
    others: tuple["Equation", ...] = ()

    @property
    def entries(self) -> list[Term]:
        return [key[0] for key in self.form if key and key[0].name != "δ"]

    @property
    def homogeneous(self) -> bool:
        return len(self.entries) == len(self.form)

    @property
    def general(self) -> bool:
        """Whether it is a recurrence in all the indices, and no value on some edge."""
        return len(self.entries) > 1 and len(self.names) == len(self.lead.indices)

    @property
    def eventual(self) -> bool:
        """Whether it is claimed only for all large n: nothing in it says where n begins."""
        bounded = any(self.lead.indices[0][0] in bound.slopes for bound in self.bounds)
        return self.general and not (bounded or self.others or any(t.name == "δ" for key in self.form for t in key))


@dataclass
class _Clause:
    """A chain such as T(0,0) = T(1,0) = 1. Each list of conditions is one part of its region."""

    text: str
    regions: list[list[str]] = field(default_factory=lambda: [[]])


def is_equation(line: str) -> bool:
    return "=" in line and bool(_CALL.search(line))


def read_equations(line: str, indices: int, limits: Limits) -> list[Equation]:
    """The equations on one line, about a triangle with this many indices.

    If the line gives values at the edges, a recurrence with no range of n is claimed everywhere else.
    """
    line = re.sub(r"\\(?: |[,;])", " ", line)
    line = re.sub(r" \(([^()]*[<>][^()]*)\)", r" for \1", line)
    clauses = [clause for sentence in re.split(r";|(?<!\.)\. ", line) for clause in _clauses(sentence)]
    found = [equation for clause in clauses for equation in _equations(clause, indices, limits)]
    if len({equation.lead.name for equation in found}) > 1:
        raise InputError(f"A claim must speak of one triangle, {_EXAMPLE}.")
    if re.search(r"(?i)\b(otherwise|else)\b", line):
        cases = tuple(e for e in found if e.bounds or len(e.names) < indices)
        found = [e if e in cases else replace(e, others=cases) for e in found]
    edges = tuple(equation for equation in found if not equation.general)
    if all(edge.homogeneous for edge in edges):
        return found
    return [replace(e, others=edges) if e.general and not (e.others or _ranges_over_n(e)) else e for e in found]


def _ranges_over_n(equation: Equation) -> bool:
    """Whether the region says where n begins or ends, apart from the other indices."""
    return any(bound.slopes.keys() == {equation.lead.indices[0][0]} for bound in equation.bounds)


def _clauses(sentence: str) -> list[_Clause]:
    """A condition goes with the equation before it; or with the next, at the beginning or after "and for"."""
    pieces = ["", *_JOINT.split(sentence)]
    clauses: list[_Clause] = []
    bare: list[str] = []
    current = _Clause("")
    for joint, piece in zip(pieces[::2], map(str.strip, pieces[1::2]), strict=True):
        words = re.findall("[a-z]+", joint.lower())
        if _CALL.search(piece):
            current.regions[-1] += [f"{name} >= 0" for name in bare]
            current, bare = _Clause(piece) if current.text else replace(current, text=piece), []
            clauses.append(current)
        elif re.fullmatch(r"[^\W\d_]", piece):
            bare.append(piece)
        elif piece:
            if words[:2] in (["and", "for"], ["and", "if"]) and not re.search("[<>]", "".join(current.regions[-1])):
                current = _Clause("")
            current.regions += [[]] * ("or" in words)
            # In "n, k >= 0" the comparison is for both.
            current.regions[-1] += [piece, *(name + (piece[1:] if piece[0].isalpha() else ">= 0") for name in bare)]
            bare = []
    current.regions[-1] += [f"{name} >= 0" for name in bare]
    if not current.text and current.regions[0]:
        raise InputError(f"{brief(current.regions[0][0])} goes with no equation. Write {_EXAMPLE}.")
    return clauses


def _equations(clause: _Clause, indices: int, limits: Limits) -> Iterator[Equation]:
    letters = sorted({letter for found in _CALL.findall(clause.text) for letter in re.findall(r"[^\W\d_]", found)})
    texts = re.split("(?<![<>])==?", clause.text)
    # An entry that stands alone may have a range among its indices, as in T(n,k<0) = 0.
    inner = [_INNER_RANGE.findall(text) if _CALL.fullmatch(text.strip()) else [] for text in texts[:-1]]
    sides = [_INNER_RANGE.sub(lambda found: found[0][0], t) if r else t for t, r in zip_longest(texts, inner)]
    if len(sides) < 2 or re.search("[<>]", "".join(sides)):
        raise InputError(f"{brief(clause.text)} is no equation. Write {_EXAMPLE}.")
    trees = [expressions.parse(side, letters or "n", limits) for side in sides]
    for side, tree, ranges in zip(sides, trees, inner, strict=False):
        whole = _form(expressions.difference(tree, trees[-1]), letters or ["n"], limits)
        form = {key: c for key, c in whole.items() if c}
        lead = _lead(form, indices)
        names = tuple(dict.fromkeys(name for name, _ in lead.indices if name))
        used = {name for key in form for term in key for name, _ in term.indices if name}
        used |= {name for c in form.values() for name, degree in zip(letters, c.degrees(), strict=False) if degree}
        if used - set(names):
            raise InputError(f"{min(used - set(names))} is no index of the triangle in {brief(clause.text)}. Mend it.")
        for conditions in clause.regions:
            bounds = tuple(bound for text in conditions + ranges for bound in _bounds(text, names, limits))
            yield Equation(f"{side.strip()} = {sides[-1].strip()}", names, form, lead, bounds)


def _form(tree: Tree, letters: list[str], limits: Limits) -> Form:
    def calls(tree: Tree) -> bool:
        return tree.kind == "call" or any(map(calls, tree.parts))

    def value(tree: Tree) -> Form:
        if tree.kind == "call":
            (term,) = expressions.linear(tree, letters, limits)
            return {(term,): one}  # type: ignore[dict-item]
        if not calls(tree):
            above, below = expressions.quotient(tree, letters, limits)
            if not below.is_constant():
                raise InputError("A recurrence may not divide by its indices. Multiply both sides by the divisor.")
            return {(): above / below}
        if tree.kind not in ("sum", "product"):
            raise InputError(f"A recurrence must be a sum of multiples of entries, {_EXAMPLE}.")
        result, *parts = map(value, tree.parts)
        for part in parts:
            terms = list(part.items())
            if tree.kind == "product":
                size = sum(map(len, result.values())) * sum(map(len, part.values()))
                require(limits, "max_terms", size, "This recurrence")
                terms, result = [(tuple(sorted(a + b)), c * d) for a, c in result.items() for b, d in terms], {}
            for key, c in terms:
                result[key] = result[key] + c if key in result else c
        return result

    one = expressions.quotient(Tree("number", Fraction(1)), letters, limits)[0]
    return value(tree)


def _lead(form: Form, indices: int) -> Term:
    """The latest entry, once the form is seen to be one that can be decided."""
    entries = [term for key in form for term in key if term.name != "δ"]
    if not entries or any(len(key) > 1 for key in form if any(term.name != "δ" for term in key)):
        raise InputError(f"A recurrence must be a sum of multiples of entries, {_EXAMPLE}.")
    if any(len(term.indices) != indices for term in entries):
        raise InputError(f"Each entry needs {indices} indices: n, and one for each --by. Mend the claim, or --by.")
    if len({(term.name, *(name for name, _ in term.indices)) for term in entries}) > 1:
        raise InputError(f"All the entries must have one name, and the same index in each place, {_EXAMPLE}.")
    deltas = (term for key in form for term in key if term.name == "δ")
    if any([bool(name) for name, _ in term.indices] not in ([True, False], [False, True]) for term in deltas):
        raise InputError("A δ must compare one index with a number, as in δ(n,0)δ(k,1). Mend it.")
    return max(entries)


def _bounds(text: str, names: tuple[str, ...], limits: Limits) -> Iterator[Bound]:
    text = re.sub(r"^(\w) ?= ?(.+?) ?\.\. ?(.+)$", r"\2 <= \1 <= \3", text)
    # An index is whole, so it is at most floor(t) just when it is at most t.
    text = re.sub(r"((?:^|[<=] ?)\w ?<= ?)floor(\((?:[^()]|\([^()]*\))*\))$", r"\1\2", text)
    pieces = _COMPARISON.split(text)
    problem = InputError(f"{brief(text)} is no range of this equation's indices. Write as in n >= 2 or 0 < k <= n.")
    if len(pieces) < 3 or not names or set(re.findall(r"[^\W\d_]", text)) - set(names):
        raise problem
    sides = [expressions.parse(side, names, limits) for side in pieces[::2]]
    for (left, right), sign in zip(pairwise(sides), pieces[1::2], strict=True):
        above, below = expressions.quotient(expressions.difference(left, right), names, limits)
        if above.total_degree() != 1 or not below.is_constant():
            raise problem
        for direction in [1] * ("<" not in sign) + [-1] * (">" not in sign):
            yield _bound(above / below * direction, names, sign in ("<", ">"))


def _bound(excess: Any, names: tuple[str, ...], strict: bool) -> Bound:
    """The bound that makes a linear polynomial at least 0, with whole slopes that share no factor."""
    slopes = {name: excess.derivative(name).leading_coefficient() for name in names if excess.derivative(name)}
    unit = abs(next(iter(slopes.values())))
    for slope in slopes.values():
        unit = unit.gcd(slope)
    least = -excess[(0,) * len(names)] / unit
    return Bound(
        {name: int(slope / unit) for name, slope in slopes.items()}, int(least.floor() + 1 if strict else least.ceil())
    )
