"""A formula as a sum of multiples of terms such as a(n-2), T(n-1,k) and δ(n,0), with polynomials as the multiples."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from automata.language.printing import as_text
from automata.language.tree import (
    Call,
    Negative,
    Power,
    Product,
    Sum,
    Tree,
    constant,
    free_letters,
    is_term,
    line_in,
    walk,
)
from automata.series.quotients import NotRationalError, quotient
from automata.series.scaled import from_flint
from automata.support.errors import InputError
from automata.support.integers import brief
from automata.support.limits import Limits, require

DELTA = "delta"


class NotLinearError(InputError):
    """The claim is sound, but it is no linear recurrence of the kind that is decided here."""


class ShiftedTerm(NamedTuple):
    """A term of a sequence. Each index is a letter, or "" for none, and the number added to it.

    So T(n-1,0) is ``ShiftedTerm("T", (("n", -1), ("", 0)))``.
    """

    name: str
    indices: tuple[tuple[str, int], ...]


# For each product of terms and δ's, the polynomial in the letters that multiplies it.
Form = dict[tuple[ShiftedTerm, ...], Any]


def linear_form(tree: Tree, letters: Sequence[str], limits: Limits) -> Form:
    """A formula multiplied out, without the products that cancel.

    >>> from automata.language.parser import parse
    >>> linear_form(parse("2(a(n-1) + n)"), "n", Limits())
    {(ShiftedTerm(name='a', indices=(('n', -1),)),): 2, (): 2*n}
    """
    one = quotient(constant(1), letters, limits)[0]

    def value(tree: Tree) -> Form:
        if not any(map(is_term, walk(tree))):
            return {(): _polynomial(tree, letters, limits)}
        match tree:
            case Call(name, arguments, None) if is_term(tree):
                return {(ShiftedTerm(name, tuple(_index(index, limits) for index in arguments)),): one}
            case Negative(operand):
                return {key: -c for key, c in value(operand).items()}
            case Power(base, exponent) if exponent == constant(1):
                return value(base)
            case Sum(terms):
                return _collected([term for part in terms for term in value(part).items()])
            case Product(factors):
                result, *parts = map(value, factors)
                for part in parts:
                    size = sum(map(len, result.values())) * sum(map(len, part.values()))
                    require(limits, "max_terms", size, "This recurrence")
                    result = _collected(
                        [(tuple(sorted(a + b)), c * d) for a, c in result.items() for b, d in part.items()]
                    )
                return result
        raise NotLinearError(f"A recurrence must be a sum of multiples of terms, and {brief(as_text(tree))} is none.")

    return {key: c for key, c in value(tree).items() if c}


def _collected(terms: list[tuple[tuple[ShiftedTerm, ...], Any]]) -> Form:
    form: Form = {}
    for key, c in terms:
        form[key] = form[key] + c if key in form else c
    return form


def _polynomial(tree: Tree, letters: Sequence[str], limits: Limits) -> Any:
    try:
        above, below = quotient(tree, letters, limits)
    except NotRationalError:
        raise NotLinearError(
            f"Beside its terms, a recurrence may have only polynomials in {', '.join(letters)}, with whole numbers "
            f"as exponents. {brief(as_text(tree))} is none."
        ) from None
    if not below.is_constant():
        raise NotLinearError("A recurrence may not divide by its indices. Multiply both sides by the divisor.")
    return above / below


def _index(tree: Tree, limits: Limits) -> tuple[str, int]:
    letters = sorted(free_letters(tree)) or ["n"]
    line = line_in(tree, letters[0])
    if line is None and len(letters) == 1:
        polynomial = _polynomial(tree, letters, limits)
        if polynomial.total_degree() <= 1:
            line = Fraction(from_flint(polynomial[(1,)])), Fraction(from_flint(polynomial[(0,)]))
    if line is None or line[0] not in (0, 1) or line[1].denominator != 1:
        raise NotLinearError("An index must be a variable plus a whole number, as in a(n-2). For a(2n), use --step 2.")
    slope, shift = line
    return letters[0] if slope else "", int(shift)
