"""Polynomials in m and in the letters of a claim, and the conditions on m under which they are compared.

A *form* is such a polynomial in which each letter other than m occurs linearly, as in (m + 2)·k + j − 1.

>>> form = (M_LETTER + 2) * N + J - 1
>>> str(slope_of(form, N)), str(constant_of(form))
('m + 2', '-1')
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from automata.language.affine import ZERO, Affine, OutsideError, large_m_order

Form: TypeAlias = fmpq_mpoly

_RING = fmpq_mpoly_ctx.get(("m", "n", "j", *(f"k{number}" for number in range(6))), "lex")
_ALL = _RING.gens()
# n is the claim's main letter, j a second one with a range of its own, and the others are those of sums.
M_LETTER, N, J, *SUM_LETTERS = _ALL


def form_of(value: Affine | Fraction | int) -> Form:
    if isinstance(value, Affine):
        return form_of(value.constant) + form_of(value.slope()) * M_LETTER
    return _RING.constant(fmpq(value.numerator, value.denominator))


def place_of(letter: Form) -> int:
    return int(_ALL.index(letter))


def monomials(polynomial: Form) -> Iterator[tuple[tuple[int, ...], Fraction]]:
    """The power of each letter in each term, with m first, and the term's coefficient."""
    for powers, coefficient in polynomial.to_dict().items():
        yield tuple(map(int, powers)), Fraction(int(coefficient.p), int(coefficient.q))


def letters_of(polynomial: Form) -> list[Form]:
    """Those other than m."""
    return [letter for letter, degree in zip(_ALL[1:], polynomial.degrees()[1:], strict=True) if degree > 0]


def is_form(polynomial: Form) -> bool:
    """Whether it is linear in the letters, with whole coefficients."""
    return all(sum(powers[1:]) < 2 and c.denominator == 1 for powers, c in monomials(polynomial))


def in_m(polynomial: Form) -> Affine:
    if letters_of(polynomial) or polynomial.degrees()[0] > 1:
        raise OutsideError("An index or a bound is not of the form am + b where it would have to be.")
    by_power = {powers[0]: coefficient for powers, coefficient in monomials(polynomial)}
    return Affine.of(by_power.get(0, 0), by_power.get(1, 0))


def replaced(polynomial: Form, letter: Form, value: Form) -> Form:
    return polynomial.compose(*(value if other == letter else other for other in _ALL))


def direction_in(form: Form) -> Form:
    """The part of a form that has letters."""
    return form - form.subs(dict.fromkeys(range(1, len(_ALL)), 0))


def constant_of(form: Form) -> Affine:
    return in_m(form - direction_in(form))


def slope_of(form: Form, letter: Form) -> Affine:
    return in_m(form.derivative(place_of(letter)))


def is_eventually_at_least_0(form: Affine) -> bool:
    return large_m_order(form) >= large_m_order(ZERO)


class Assumptions:
    """Compares whole formulas in m as they are at large m, and keeps the ``conditions`` under which that is right.

    >>> from automata.language.affine import M
    >>> assumed = Assumptions()
    >>> assumed.at_least_0(-M + 1000), list(map(str, assumed.conditions))
    (False, ['m - 1001'])
    """

    def __init__(self) -> None:
        self.conditions: list[Affine] = []
        # Also those that were taken back. A search for a counterexample looks where they change.
        self.ever: set[Affine] = set()

    def add(self, conditions: Iterable[Affine]) -> None:
        for condition in conditions:
            self.conditions.append(condition)
            self.ever.add(condition)

    def grants(self, form: Affine) -> bool:
        """Whether it is at least 0 at large m. If so, that is assumed; if not, nothing is."""
        if is_eventually_at_least_0(form):
            self.add([form])
            return True
        return False

    def at_least_0(self, form: Affine) -> bool:
        """The same, but either answer is assumed."""
        if self.grants(form):
            return True
        self.add([-form - 1])
        return False

    def ascending(self, forms: Sequence[Affine]) -> list[Affine]:
        """In order, though two of them may be equal at some m."""
        ordered = sorted(set(forms), key=large_m_order)
        self.add(later - earlier for earlier, later in pairwise(ordered))
        return ordered
