"""Deciding a recurrence or a fraction with m in it against a closed form.

The *errors* of a recurrence, its left side less its right, have a series that is a fraction in x, x^m and m. The claim
is that this has no term in the range of n. Algebra can show that for all large m at once. It cannot show a claim to be
false at any one m, so for that a value is put in, and the ordinary decider is asked.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from automata.claims.claim import Claim, Equation, GivenSeries, Signature, Span
from automata.claims.reading import read_claims
from automata.claims.spans import plain_number
from automata.every_m.checker.fractions_in_m import FractionInM, FractionReader
from automata.language import tree as trees
from automata.language.affine import ONE, ZERO, Affine, OutsideError, holds_for_large_m, large_m_order
from automata.language.printing import as_text
from automata.support.errors import InputError
from automata.support.integers import brief
from automata.support.limits import Limits, require
from automata.support.notes import Noted

_LATEST_VALUE = 200


def read_claims_in_m(text: str, limits: Limits) -> Noted[tuple[Claim, ...]]:
    """The claims in a text. The values of m are given apart, so a claim may not narrow them."""
    claims = read_claims(text, limits, "m")
    spans = (span for claim in claims.value if isinstance(claim, Equation) for span in claim.spans)
    if any(span.letter == "m" for span in spans):
        raise InputError("The claim has a range of m. Leave that out, and give it as in --m 2..")
    return claims


def sequences_in(claims: Iterable[Claim]) -> set[str]:
    """The names of the sequences that some claims speak of."""
    equations = (claim for claim in claims if isinstance(claim, Equation))
    return {call.name for claim in equations for call in trees.calls(trees.difference(claim.left, claim.right))}


def _has_deltas(tree: trees.Tree) -> bool:
    return any(isinstance(part, trees.Call) and part.name == "delta" for part in trees.walk(tree))


def has_no_range(claim: Claim) -> bool:
    """Whether it is a recurrence that is claimed only for all large n."""
    if not isinstance(claim, Equation):
        return isinstance(claim, Signature) and claim.first is None
    tree = trees.difference(claim.left, claim.right)
    return bool(trees.free_letters(tree) - {"m"}) and not claim.spans and not _has_deltas(tree)


def at_one_m(claim: Claim, m: int, limits: Limits) -> Claim | None:
    """The claim with a value in place of m, and its sums written out. If its range is then empty, it says nothing."""

    def expanded(tree: trees.Tree) -> trees.Tree:
        if isinstance(tree, trees.Summation):
            first, last = plain_number(tree.first), plain_number(tree.last)
            if first is not None and last is not None and first.denominator == last.denominator == 1:
                require(limits, "max_order", int(last - first), "This sum")
                values = map(trees.constant, range(int(first), int(last) + 1))
                terms = (expanded(trees.substituted(tree.body, {tree.letter: value})) for value in values)
                return trees.Sum((trees.constant(0), *terms))
        return trees.mapped(tree, expanded)

    def put(tree: trees.Tree) -> trees.Tree:
        return expanded(trees.substituted(tree, {"m": trees.constant(m)}))

    if isinstance(claim, GivenSeries):
        return replace(claim, formula=put(claim.formula))
    if not isinstance(claim, Equation):
        return claim
    spans = [
        replace(span, first=span.first and put(span.first), last=span.last and put(span.last)) for span in claim.spans
    ]
    for span in spans:
        first, last = plain_number(span.first), plain_number(span.last)
        if first is not None and last is not None and last < first:
            return None
    return replace(claim, left=put(claim.left), right=put(claim.right), spans=tuple(spans))


class _Linear(NamedTuple):
    """A formula in n. Its series is ``terms`` times that of a(n), plus ``deltas``, plus a ``constant`` at each n."""

    terms: FractionInM
    deltas: FractionInM
    constant: FractionInM


_NONE = FractionInM.of(0)


class _Errors:
    """Reads the two sides of a recurrence in one letter, or of an equation between first terms."""

    def __init__(self, form: FractionInM, letter: str, reader: FractionReader) -> None:
        self._form = form
        self._letter = letter
        self._reader = reader
        # For each term a(n + s), the s. In a sum it is taken at both ends.
        self.shifts: list[Affine] = []

    def _shift(self, index: trees.Tree) -> Affine:
        shift = self._reader.affine(trees.difference(index, trees.Name(self._letter)))
        if shift.denominator > 1:
            raise OutsideError(f"The index {brief(as_text(index))} is not whole at every m.")
        return shift

    def _scalar(self, tree: trees.Tree) -> FractionInM:
        if self._letter in trees.free_letters(tree):
            raise OutsideError(f"{brief(as_text(tree))} depends on {self._letter}, and is no term of the sequence.")
        return self._reader.fraction(tree)

    def _term(self, index: trees.Tree) -> _Linear:
        if self._letter in trees.free_letters(index):
            self.shifts.append(self._shift(index))
            return _Linear(FractionInM.power(-self.shifts[-1]), _NONE, _NONE)
        n = self._reader.affine(index)
        if not n.fixed or n.denominator > 1 or not 0 <= n.constant <= _LATEST_VALUE:
            raise OutsideError(f"A single term is found for every m only at a number up to {_LATEST_VALUE}.")
        return _Linear(_NONE, _NONE, _coefficient(self._form, int(n.constant), self._reader.conditions))

    def _sum(self, tree: trees.Summation, last: trees.Tree) -> _Linear:
        inner = _Errors(self._form, self._letter, self._reader.within(tree))
        body = inner.linear(tree.body)
        ends = self._reader.affine(tree.first), self._reader.affine(last)
        self.shifts += [shift.at([end]) for shift in inner.shifts for end in ends]
        return _Linear(*(self._reader.summed(part, *ends) for part in body))

    def linear(self, tree: trees.Tree) -> _Linear:
        if not any(map(trees.is_term, trees.walk(tree))):
            return _Linear(_NONE, _NONE, self._scalar(tree))
        match tree:
            case trees.Call("delta", (one, other)):
                index, value = (one, other) if self._letter in trees.free_letters(one) else (other, one)
                return _Linear(_NONE, FractionInM.power(-self._shift(trees.difference(index, value))), _NONE)
            case trees.Call(name, (index,), None) if name not in trees.FUNCTIONS:
                return self._term(index)
            case trees.Negative(operand):
                return _Linear(*(-part for part in self.linear(operand)))
            case trees.Sum(terms):
                return _Linear(*(sum(parts, _NONE) for parts in zip(*map(self.linear, terms), strict=True)))
            case trees.Summation(last=last) if last is not None:
                return self._sum(tree, last)
            case trees.Product(factors):
                at = next(at for at, factor in enumerate(factors) if any(map(trees.is_term, trees.walk(factor))))
                multiple = self._scalar(trees.Product((trees.constant(1), *factors[:at], *factors[at + 1 :])))
                return _Linear(*(part * multiple for part in self.linear(factors[at])))
        raise OutsideError(f"{brief(as_text(tree))} is no sum of multiples of terms.")


def _coefficient(form: FractionInM, n: int, conditions: list[Affine]) -> FractionInM:
    """a(n), for the m at which each exponent with m in it is past n."""
    early = []
    for terms in (form.numerator, form.denominator):
        conditions += [term.exponent - n - 1 for term in terms if not term.exponent.fixed]
        coefficients = [_NONE] * (n + 1)
        for term in terms:
            if term.exponent.fixed and 0 <= term.exponent.constant <= n:
                coefficients[int(term.exponent.constant)] += FractionInM.from_terms([term._replace(exponent=ZERO)])
        early.append(coefficients)
    above, below = early
    values: list[FractionInM] = []
    for power in range(n + 1):
        earlier = sum((below[lag] * values[-lag] for lag in range(1, power + 1) if below[lag]), _NONE)
        values.append((above[power] - earlier) / below[0])
    return values[n]


def _require_zero(error: FractionInM) -> None:
    if error:
        raise OutsideError("Its two sides differ as fractions in x, x^m and m.")


def _equation_conditions(claim: Equation, form: FractionInM, residue: int, period: int, limits: Limits) -> list[Affine]:
    tree = trees.difference(claim.left, claim.right)
    letters = (trees.free_letters(tree) | {span.letter for span in claim.spans}) - {"m"}
    is_plain = not (claim.conditions or claim.definitions or any(span.integers for span in claim.spans))
    if not is_plain or len(letters) > 1 or len(sequences_in([claim])) != 1:
        raise OutsideError("A recurrence must speak of one sequence in one letter, with a range such as n > m.")
    reader = FractionReader(limits, min(letters, default="n"))
    reading = _Errors(form, min(letters, default="n"), reader)
    terms, deltas, constant = reading.linear(tree)
    if not reading.shifts:
        _require_zero(deltas)
        _require_zero(constant)
        return reader.conditions
    span = claim.spans[0] if claim.spans else Span("n")
    if span.first is not None:
        first = reader.affine(span.first)
    else:
        # With a δ the latest term begins at a(0), and otherwise the earliest. The other terms keep their side of it.
        sign = 1 if _has_deltas(tree) else -1
        first = -max(reading.shifts, key=lambda shift: large_m_order(shift * sign))
        reader.conditions += [(-first - shift) * sign for shift in reading.shifts]
    if first.denominator > 1:
        raise OutsideError("The range does not begin at a whole number for every m.")
    errors = terms * form + deltas + constant * FractionInM.power(first) / (1 - FractionInM.power(ONE))
    last = reader.affine(span.last) if span.last else None
    conditions = reader.conditions + errors.conditions()
    if last is not None:
        conditions.append(last - first)
    last_errors = errors.last_exponents(residue, period)
    if last_errors is not None and has_no_range(claim):
        return conditions
    if last_errors is not None:
        before = [first - 1 - exponent for exponent in last_errors]
        if last is None or all(map(holds_for_large_m, before)):
            return conditions + before
    if last is None:
        raise OutsideError("Its errors were not shown to end.")
    if first.fixed and first.constant <= _LATEST_VALUE:
        for n in range(int(first.constant)):
            errors -= _coefficient(errors, n, conditions) * FractionInM.power(Affine.of(n))
    # The denominator opens with x^0, so the first error is at an exponent of the numerator.
    return conditions + errors.conditions() + [term.exponent - last - 1 for term in errors.numerator]


def conditions_for(claim: Claim, form: FractionInM, residue: int, period: int, limits: Limits) -> list[Affine]:
    """Formulas in m. At each m ≡ residue where they are all at least 0, the claim is true of the closed form.

    >>> from automata.language.affine import M
    >>> (claim,) = read_claims_in_m("a(n) = a(n-m) for n >= 9", Limits()).value
    >>> list(map(str, conditions_for(claim, 1 / (1 - FractionInM.power(M)), 0, 1, Limits())))
    ['8']

    If the algebra finds no such formulas, `OutsideError` says why. That does not make the claim false.
    """
    if isinstance(claim, Equation):
        return _equation_conditions(claim, form, residue, period, limits)
    if isinstance(claim, GivenSeries) and not claim.definitions:
        reader = FractionReader(limits, claim.variables[0])
        _require_zero(reader.fraction(claim.formula) - form)
        return reader.conditions
    if isinstance(claim, Signature) and claim.order in (None, len(claim.coefficients)):
        lags = (FractionInM.power(Affine.of(lag)) * c for lag, c in enumerate(claim.coefficients, 1))
        last_errors = (form * (1 - sum(lags, _NONE))).last_exponents(residue, period)
        if last_errors is None:
            raise OutsideError("Its errors were not shown to end.")
        return [] if claim.first is None else [-exponent + (claim.first - 1) for exponent in last_errors]
    raise OutsideError("Only a recurrence, a first term or a fraction is decided for every m.")
