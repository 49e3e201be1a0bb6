"""Deciding a linear recurrence, a fraction or a value against the proved series of one sequence.

The errors of a recurrence, a(n) less what it gives, have a rational series. So the claim is that some terms of a known
fraction are 0, and the first that is not can be read off its numerator.
"""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from flint import fmpz_poly

from automata.claims.claim import Claim, Equation, GivenSeries, Growth, Signature
from automata.claims.linear import DELTA, Form, NotLinearError, linear_form
from automata.claims.spans import plain_number
from automata.claims.verdicts import WIDEST_CLAIM, SignatureVerdict, on_them_all
from automata.language.tree import calls, difference, free_letters
from automata.series import printing
from automata.series.algebra import Series
from automata.series.quotients import NotRationalError, power_series
from automata.series.scaled import Number, Scaled, from_flint
from automata.support.errors import InputError
from automata.support.integers import brief, decimal, lowest
from automata.support.limits import Limits, require
from automata.support.notes import Noted

_HIGHEST_POWER = 100
_BLOCK = 256
# FLINT's product of two polynomials needs about this many times the room of its result.
_ROOM_FOR_A_PRODUCT = 8


@dataclass(frozen=True)
class Recurrence:
    """a(n) = Σ signature[i − 1]·a(n − i) + Σ polynomial[j]·n^j + deltas[n], for ``first`` ≤ n ≤ ``last``.

    With no ``first``, it is claimed for all large n. A term before a(0) is 0. Its ``order`` may be claimed too.
    """

    signature: tuple[Number, ...]
    polynomial: tuple[Number, ...] = ()
    deltas: dict[int, Number] = field(default_factory=dict)
    first: int | None = None
    last: int | None = None
    order: int | None = None


@dataclass(frozen=True)
class Value:
    """a(n) is this number."""

    n: int
    value: Number


# A series claims to be the generating function.
LinearClaim = Recurrence | Scaled | Value | Growth


def read_linear(text: str, limits: Limits, m: int | None = None) -> Noted[list[LinearClaim]] | None:
    """The claims of a text, if they are all signatures, recurrences, fractions and values. Otherwise None.

    An entry of the OEIS gives None, and so do several lines of which one cannot be read: each line then has a verdict.
    """
    from automata.claims.reading import read_claims
    from automata.formats.oeis.entry import formula_lines, split_entry

    if split_entry(text):
        return None
    try:
        claims = read_claims(text, limits, "" if m is None else "m")
        return Noted(linear_claims(claims.value, limits), claims.notes)
    except (NotLinearError, NotRationalError):
        return None
    except InputError:
        if len(formula_lines(text.splitlines())) > 1:
            return None
        raise


def linear_claims(claims: Iterable[Claim], limits: Limits) -> list[LinearClaim]:
    """Claims in the forms that `decide` takes. One that has no such form is a `NotLinearError`.

    >>> read_linear("a(n+3) = a(n+1) + 2*a(n) for n > 2", Limits()).value
    [Recurrence(signature=(0, 1, 2), polynomial=(), deltas={}, first=6, last=None, order=None)]
    """
    found: list[LinearClaim] = []
    names: set[str] = set()
    for claim in claims:
        if isinstance(claim, Equation):
            terms = list(calls(difference(claim.left, claim.right)))
            names |= {term.name for term in terms}
            # A name that is a word, such as Lucas, is that of another sequence.
            is_ours = len(names) == 1 and re.fullmatch(r".|mu|A[0-9]{6}", min(names))
            if claim.definitions or not terms or not is_ours or any(len(term.arguments) != 1 for term in terms):
                raise NotLinearError(
                    "A recurrence must speak of one sequence with one index, as in a(n). For T(n,k), add --by."
                )
            found.append(_from_equation(claim, limits))
        elif isinstance(claim, Signature):
            found.append(Recurrence(claim.coefficients, first=claim.first, order=claim.order))
        elif isinstance(claim, GivenSeries):
            found.append(power_series(claim.formula, claim.variables[0], limits))
        elif isinstance(claim, Growth):
            found.append(claim)
        else:
            raise InputError("Rows, and the rates of a mean or a variance, belong to a triangle. Add --by.")
    return found


def _from_equation(equation: Equation, limits: Limits) -> Recurrence | Value:
    tree = difference(equation.left, equation.right)
    letters = free_letters(tree) | {span.letter for span in equation.spans}
    if equation.conditions or len(letters) > 1 or letters == {"m"} or any(span.integers for span in equation.spans):
        raise NotLinearError("A recurrence must have one letter, and a range such as n > 5 or 2 <= n <= 9.")
    form = linear_form(tree, sorted(letters) or ["n"], limits)
    if any(len(key) > 1 or (key and not c.is_constant()) for key, c in form.items()):
        raise NotLinearError(
            "Each term may be multiplied only by a number. Give a recurrence with constant coefficients."
        )
    if any(term.name != DELTA and term.indices[0][0] for key in form for term in key):
        return _recurrence(form, equation, limits)
    terms = [key[0] for key in form if key]
    if len(terms) != 1 or terms[0].name == DELTA or terms[0].indices[0][1] < 0 or free_letters(tree):
        raise NotLinearError("An initial value must be written as in a(0) = 1, at an index of 0 or more.")
    rest = form[()][(0,)] if () in form else 0
    return Value(terms[0].indices[0][1], from_flint(-rest / form[terms[0],][(0,)]))


def _recurrence(form: Form, equation: Equation, limits: Limits) -> Recurrence:
    """Solve for the latest term, and move n so that this is a(n)."""
    shifts: dict[int, Fraction] = {}
    deltas: dict[int, Fraction] = {}
    for key, polynomial in form.items():
        if not key:
            continue
        (term,) = key
        c = Fraction(from_flint(polynomial[(0,)]))
        (letter, number), *others = sorted(term.indices)
        if term.name != DELTA and letter:
            shifts[number] = c
        elif term.name == DELTA and not letter and others[0][0]:
            at = number - others[0][1]
            deltas[at] = deltas.get(at, Fraction(0)) + c
        else:
            raise NotLinearError(
                "Beside terms such as a(n-2), a recurrence may have only δ(n,k) and a polynomial in n."
            )
    top = max(shifts)
    order = top - min(shifts)
    first, last = _ends(equation, top, order, bool(deltas))
    reach = max(order, first or 0, *(abs(at + top) for at in (0, *deltas)))
    require(limits, "max_order", reach // 10, "This recurrence")
    scale = -1 / shifts[top]
    powers: list[Number] = []
    if () in form:
        if form[()].total_degree() > _HIGHEST_POWER:
            raise NotLinearError(f"The polynomial in a recurrence may have degree {_HIGHEST_POWER} at most.")
        moved = form[()].compose(form[()].context().gen(0) - top)
        powers = [lowest(scale * from_flint(moved[(power,)])) for power in range(int(moved.total_degree()) + 1)]
    return Recurrence(
        tuple(lowest(scale * shifts[top - lag]) if top - lag in shifts else 0 for lag in range(1, order + 1)),
        tuple(powers),
        {at + top: lowest(scale * c) for at, c in sorted(deltas.items()) if at + top >= 0},
        first,
        last,
    )


def _ends(equation: Equation, top: int, order: int, has_deltas: bool) -> tuple[int | None, int | None]:
    """The first and the last index of the latest term, which is a(n + top). A δ makes a recurrence begin at a(0)."""
    if not equation.spans:
        return 0 if has_deltas else None, None
    (span,) = equation.spans
    ends = []
    for end in (span.first, span.last):
        value = plain_number(end)
        if end is not None and value is None:
            raise NotLinearError("The range of a recurrence must begin and end at numbers, as in 2 <= n <= 9.")
        ends.append(None if value is None else int(value) + top)
    first, last = ends
    if first is None:
        first = 0 if has_deltas else order
    if first < 0 or (last is not None and last < first):
        raise InputError(f"The range of {span.letter} in the claim is empty or begins before a(0). Mend it.")
    return first, last


def decide(
    series: Scaled, rate: Callable[[int], Decimal], claims: list[LinearClaim], limits: Limits
) -> SignatureVerdict:
    """The verdict on the first claim that fails, or else on them all."""
    places = [claim.n for claim in claims if isinstance(claim, Value)]
    require(limits, "max_order", max(places, default=0) // 2, "A claim about so late a term")
    early = series.terms(min(max(places, default=-1) + 1, len(places) + _BLOCK))

    def verdict_on(claim: LinearClaim) -> SignatureVerdict:
        if isinstance(claim, Recurrence):
            return _on_recurrence(series, claim, limits)
        if isinstance(claim, Scaled):
            return _on_fraction(series, claim, limits)
        if isinstance(claim, Growth):
            rounded = rate(-int(claim.rate.as_tuple().exponent))
            reason = f"the growth rate rounds to {rounded:f}, not to {claim.rate:f}."
            return SignatureVerdict(rounded == claim.rate, claim=f"the growth rate is {claim.rate:f}", _reason=reason)
        text = f"a({claim.n}) = {brief(claim.value)}"
        actual = early[claim.n] if claim.n < len(early) else _term(series, claim.n, limits)
        if actual == claim.value:
            return SignatureVerdict(True, claim=text)
        return _failure(text, "the claim", claim.n, claim.value, actual)

    return on_them_all(map(verdict_on, claims), SignatureVerdict)


def _failure(
    claim: str, noun: str, n: int, predicted: Number, actual: Number, rest: str = "", valid_from: int | None = None
) -> SignatureVerdict:
    reason = f"at n = {n} {noun} gives {brief(predicted)}, but a(n) = {brief(actual)}.{rest}"
    return SignatureVerdict(False, valid_from, n, lowest(predicted), actual, claim, reason)


def _on_fraction(series: Scaled, claimed: Scaled, limits: Limits) -> SignatureVerdict:
    shown = brief(printing.fraction(claimed.numerator, claimed.denominator), WIDEST_CLAIM)
    text = f"the generating function is {shown}"
    if (n := (series - claimed).whole.first_term()) is None:
        return SignatureVerdict(True, 0, claim=text)
    return _failure(text, "the fraction", n, _term(claimed, n, limits), _term(series, n, limits))


def _on_recurrence(series: Scaled, claim: Recurrence, limits: Limits) -> SignatureVerdict:
    order = len(claim.signature)
    deltas = [claim.deltas.get(n, 0) for n in range(max(claim.deltas, default=-1) + 1)]
    text = brief(printing.equation(claim.signature, deltas=deltas, powers=claim.polynomial), WIDEST_CLAIM)
    if claim.order not in (None, order):
        return SignatureVerdict(False, claim=text, _reason=f"this signature has order {order}, not {claim.order}.")
    errors = series * Scaled.of([1, *(-c for c in claim.signature)]) - Scaled.of(deltas) - _values(claim.polynomial)
    first = order if claim.first is None else claim.first
    settled = max(errors.whole.order, min(first, order)) if errors.whole.is_polynomial else None
    if claim.first is None and settled is not None:
        return SignatureVerdict(True, settled, claim=f"{text} for every n >= {settled}")
    if claim.last is not None:
        text += f" for {first} <= n <= {decimal(claim.last)}"
    elif claim.first is not None:
        text += f" for every n >= {first}"
    if first < order:
        text += ", with a(n) = 0 for n < 0"
    later = _from(errors.whole, first, limits).first_term()
    if later is None or (claim.last is not None and first + later > claim.last):
        return SignatureVerdict(True, settled, claim=text)
    n = first + later
    actual = _term(series, n, limits)
    rest = " It fails for infinitely many n." if settled is None else f" It does hold for every n >= {settled}."
    return _failure(text, "the recurrence", n, actual - _term(errors, n, limits), actual, rest, settled)


def _from(series: Series, first: int, limits: Limits) -> Series:
    """The series of a(first + n). A long numerator is taken in a block at a time, so few terms are ever held."""
    above, below = series.numerator, series.denominator
    if series.is_polynomial:
        return series.delayed(-first)
    # No root of the characteristic polynomial passes twice the largest |c_i|^(1/i), which bounds the growth.
    growth = 1 + max(math.log2(abs(int(c))) / power for power, c in enumerate(below.coeffs()) if power and c)

    def dropped(numerator: fmpz_poly, count: int) -> fmpz_poly:
        held = min(count, numerator.length() + 4 * below.degree())
        bits = numerator.height_bits() + count * growth
        require(limits, "max_memory", _ROOM_FOR_A_PRODUCT * held * bits / 8, "So late a term")
        return Series(numerator, below).delayed(-count).numerator

    early = above.coeffs()[:first]
    size = max(_BLOCK, below.degree())
    carried, reached = fmpz_poly(), 0
    for start in range(0, len(early), size):
        if block := fmpz_poly(early[start : start + size]):
            carried = dropped(carried, start - reached) + block
            reached = start
    return Series(dropped(carried, first - reached) + above.right_shift(first), below)


def _term(series: Scaled, n: int, limits: Limits) -> Number:
    return lowest(Fraction(int(_from(series.whole, n, limits).numerator[0]), series.divisor * series.scale**n))


def _values(polynomial: tuple[Number, ...]) -> Scaled:
    """The series of a polynomial's values. Its differences of the next order vanish."""
    below = Scaled.of([1])
    for _ in polynomial:
        below *= Scaled.of([1, -1])
    head = [sum(c * n**power for power, c in enumerate(polynomial)) for n in range(len(polynomial))]
    return Scaled.of((Scaled.of(head) * below).terms(len(polynomial)), below.numerator)
