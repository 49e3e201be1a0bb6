"""Claims about a triangle in the forms that can be decided: linear equations with their regions, and polynomials."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from automata.claims.claim import Claim, Equation, GivenSeries, Rate, Rows
from automata.claims.linear import DELTA, Form, ShiftedTerm, linear_form
from automata.language.printing import as_text
from automata.language.tree import Call, Constraint, Name, Tree, calls, difference, free_letters
from automata.series.marked.algebra import MarkedSeries, polynomial, terms_of
from automata.series.printing import VARIABLES
from automata.series.quotients import POLE, NotRationalError, quotient
from automata.support.errors import InputError
from automata.support.integers import brief
from automata.support.limits import Limits, require

_EXAMPLE = "as in T(n,k) = T(n-1,k) + T(n-2,k-1) for n >= 2"
_NO_TRIANGLE = (
    "is no claim about a triangle. Give a recurrence such as T(n,k) = T(n-1,k) + T(n-2,k-1), "
    "or a fraction such as 1/(1 - x - x^2*y). For a claim about a(n), leave out --by."
)


class Bound(NamedTuple):
    """The sum of each index times its slope is at least ``least``."""

    slopes: dict[str, int]
    least: int


@dataclass(frozen=True)
class LinearEquation:
    """The ``form`` is 0 wherever the indices ``names`` meet the ``bounds``.

    ``lead`` is the latest entry in it. ``others`` are the equations that say what holds instead at the edges.
    """

    text: str
    names: tuple[str, ...]
    form: Form
    lead: ShiftedTerm
    bounds: tuple[Bound, ...] = ()
    others: tuple["LinearEquation", ...] = ()

    @property
    def entries(self) -> list[ShiftedTerm]:
        return [key[0] for key in self.form if key and key[0].name != DELTA]

    @property
    def homogeneous(self) -> bool:
        return len(self.entries) == len(self.form)

    @property
    def general(self) -> bool:
        """Whether it is a recurrence in all the indices, and no value on some edge."""
        return len(self.entries) > 1 and len(self.names) == len(self.lead.indices)

    @property
    def is_a_case(self) -> bool:
        """Whether it is about only a part of the triangle."""
        return bool(self.bounds) or len(self.names) < len(self.lead.indices)

    @property
    def eventual(self) -> bool:
        """Whether it is claimed only for all large n: nothing in it says where n begins."""
        bounded = any(self.lead.indices[0][0] in bound.slopes for bound in self.bounds)
        return self.general and not (bounded or self.others or any(t.name == DELTA for key in self.form for t in key))


@dataclass(frozen=True)
class FirstRows:
    """These polynomials are the coefficients of x^0, x^1, ..."""

    rows: tuple[Any, ...]


# A series claims to be the generating function.
TriangleClaim = MarkedSeries | LinearEquation | FirstRows | Rate


def triangle_claims(claims: Iterable[Claim], variables: int, limits: Limits) -> list[TriangleClaim]:
    """Claims about a triangle with this many indices, in the forms that can be decided."""
    found: list[TriangleClaim] = []
    # Each equation is among the others of every one on its line, and is multiplied out only once.
    linear: dict[Equation, LinearEquation] = {}

    def linear_of(equation: Equation) -> LinearEquation:
        alone = replace(equation, others=())
        if alone not in linear:
            linear[alone] = _linear(alone, variables, limits)
        return linear[alone]

    for claim in claims:
        if isinstance(claim, Equation):
            found.append(_with_edges(linear_of(claim), list(map(linear_of, claim.others)), claim.otherwise))
        elif isinstance(claim, GivenSeries):
            found.append(_series(claim.formula, claim.variables, limits))
        elif isinstance(claim, Rows):
            rows = [_series(row, VARIABLES[:variables], limits) for row in claim.rows]
            if not all(row.denominator.is_one() for row in rows):
                raise InputError("Each initial row must be a polynomial. Mend it.")
            found.append(FirstRows(tuple(row.numerator for row in rows)))
        elif isinstance(claim, Rate):
            marks = VARIABLES[1:variables]
            mark = claim.mark or "".join(marks)
            if mark not in marks:
                raise InputError(
                    f"The {claim.kind} rate does not say which of {', '.join(marks)} it is about. Mend it."
                )
            found.append(replace(claim, mark=mark))
        else:
            raise InputError(f"A signature or a growth rate {_NO_TRIANGLE}")
    return found


def _series(formula: Tree, names: tuple[str, ...], limits: Limits) -> MarkedSeries:
    above, below = (polynomial(terms_of(side), len(names)) for side in quotient(formula, names, limits))
    require(limits, "max_order", max(*above.degrees(), *below.degrees()) // 10, "This formula")
    if not below[(0,) * len(names)]:
        raise InputError(POLE)
    return MarkedSeries.of(above, below)


def _with_edges(equation: LinearEquation, others: list[LinearEquation], otherwise: bool) -> LinearEquation:
    """If its line gives values at the edges, a recurrence with no range of n is claimed everywhere else."""
    if any(other.lead.name != equation.lead.name for other in others):
        raise InputError(f"A claim must speak of one triangle, {_EXAMPLE}.")
    cases = tuple(other for other in others if other.is_a_case)
    if otherwise and cases and not equation.is_a_case:
        return replace(equation, others=cases)
    edges = tuple(other for other in others if not other.general)
    n = equation.lead.indices[0][0]
    ranges_over_n = any(bound.slopes.keys() == {n} for bound in equation.bounds)
    if not equation.general or ranges_over_n or all(edge.homogeneous for edge in edges):
        return equation
    return replace(equation, others=edges)


def _linear(equation: Equation, indices: int, limits: Limits) -> LinearEquation:
    tree = difference(equation.left, equation.right)
    if equation.definitions or not any(len(call.arguments) > 1 for call in calls(tree)):
        raise InputError(f"{brief(equation.text)} {_NO_TRIANGLE}")
    letters = sorted(free_letters(tree)) or ["n"]
    form = linear_form(tree, letters, limits)
    lead = _lead(form, indices)
    names = tuple(dict.fromkeys(name for name, _ in lead.indices if name))
    used = {name for key in form for term in key for name, _ in term.indices if name}
    used |= {name for c in form.values() for name, degree in zip(letters, c.degrees(), strict=True) if degree}
    if used - set(names):
        raise InputError(f"{min(used - set(names))} is no index of the triangle in {brief(equation.text)}. Mend it.")
    bounds = tuple(bound for condition in equation.conditions for bound in _bounds(condition, names, limits))
    return LinearEquation(equation.text, names, form, lead, bounds)


def _lead(form: Form, indices: int) -> ShiftedTerm:
    """The latest entry, once the form is seen to be one that can be decided."""
    entries = [term for key in form for term in key if term.name != DELTA]
    if not entries or any(len(key) > 1 for key in form if any(term.name != DELTA for term in key)):
        raise InputError(f"A recurrence must be a sum of multiples of entries, {_EXAMPLE}.")
    if any(len(term.indices) != indices for term in entries):
        raise InputError(f"Each entry needs {indices} indices: n, and one for each --by. Mend the claim, or --by.")
    if len({(term.name, *(name for name, _ in term.indices)) for term in entries}) > 1:
        raise InputError(f"All the entries must have one name, and the same index in each place, {_EXAMPLE}.")
    deltas = (term for key in form for term in key if term.name == DELTA)
    if any([bool(name) for name, _ in term.indices] not in ([True, False], [False, True]) for term in deltas):
        raise InputError("A δ must compare one index with a number, as in δ(n,0)δ(k,1). Mend it.")
    return max(entries)


def _bounds(condition: Constraint, names: tuple[str, ...], limits: Limits) -> Iterator[Bound]:
    problem = InputError(
        f"{brief(as_text(condition))} is no range of this equation's indices. Write as in n >= 2 or 0 < k <= n."
    )
    excess = difference(condition.left, condition.right)
    match condition:
        # An index is whole, so it is at most floor(t) just when it is at most t.
        case Constraint(Name() as index, "<=", Call("floor", (inside,))):
            excess = difference(index, inside)
    if not names or condition.sign == "!=":
        raise problem
    try:
        above, below = quotient(excess, names, limits)
    except NotRationalError:
        raise problem from None
    if above.total_degree() != 1 or not below.is_constant():
        raise problem
    strict = condition.sign in ("<", ">")
    if "<" not in condition.sign:
        yield _bound(above / below, names, strict)
    if ">" not in condition.sign:
        yield _bound(-above / below, names, strict)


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
