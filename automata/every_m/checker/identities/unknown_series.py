"""Polynomials whose letters are unknown series, and whose coefficients are fractions in x, x^m and m.

>>> tilings = SeriesPolynomial.letter(Unknown(Side("h,C")))
>>> (tilings + 1) * (tilings - 1) == tilings * tilings - 1
True
"""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from automata.claims.identities.setting import NamedSequence
from automata.every_m.checker.fractions_in_m import FractionInM
from automata.every_m.sides import Side
from automata.language.affine import Affine


@dataclass(frozen=True)
class Rational:
    """The sequence whose terms from index 0 on are those of a ``fraction``. Two are equal if their fractions are.

    If it ``starts_at_0``, it is 0 before that. If not, its earlier terms are those of the ``continuation``, if any.
    """

    text: str
    fraction: FractionInM = field(compare=False)
    starts_at_0: bool = True
    continuation: NamedSequence | None = field(default=None, compare=False)

    @classmethod
    def of(cls, fraction: FractionInM) -> "Rational":
        return cls(str(fraction), fraction)


class Termwise(NamedTuple):
    """The sequence whose term k is the product of u(k + offset)^power over the ``factors`` (u, offset, power)."""

    factors: frozenset[tuple[Side | Rational, Affine, Affine]]


Source = Side | Rational | Termwise


class Unknown(NamedTuple):
    """The series of a sequence; or, with an ``end``, its *head*, which is the sum of its terms before that index."""

    source: Source
    end: Affine | None = None


Monomial = frozenset[tuple[Unknown, int]]
NO_LETTER: Monomial = frozenset()


def monomial_product(one: Monomial, other: Monomial) -> Monomial:
    return frozenset((Counter(dict(one)) + Counter(dict(other))).items())


class SeriesPolynomial:
    """The coefficient of each monomial is in ``terms``. It mixes with the fractions and numbers that come after it."""

    def __init__(self, terms: Iterable[tuple[Monomial, FractionInM]] = ()) -> None:
        sums: dict[Monomial, FractionInM] = {}
        for monomial, coefficient in terms:
            sums[monomial] = sums[monomial] + coefficient if monomial in sums else coefficient
        self.terms = {monomial: coefficient for monomial, coefficient in sums.items() if coefficient}

    @classmethod
    def of(cls, value: "SeriesPolynomial | FractionInM | int") -> "SeriesPolynomial":
        return value if isinstance(value, SeriesPolynomial) else cls([(NO_LETTER, FractionInM.of(value))])

    @classmethod
    def letter(cls, unknown: Unknown) -> "SeriesPolynomial":
        return cls([(frozenset({(unknown, 1)}), FractionInM.of(1))])

    def __add__(self, other: "SeriesPolynomial | FractionInM | int") -> "SeriesPolynomial":
        return SeriesPolynomial([*self.terms.items(), *self.of(other).terms.items()])

    def __sub__(self, other: "SeriesPolynomial | FractionInM | int") -> "SeriesPolynomial":
        return self + self.of(other) * -1

    def __mul__(self, other: "SeriesPolynomial | FractionInM | int") -> "SeriesPolynomial":
        theirs = self.of(other).terms.items()
        return SeriesPolynomial((monomial_product(u, v), a * b) for u, a in self.terms.items() for v, b in theirs)

    def __pow__(self, times: int) -> "SeriesPolynomial":
        return math.prod([self] * times, start=self.of(1))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SeriesPolynomial) and not (self - other).terms

    @property
    def letters(self) -> list[Unknown]:
        return list(dict.fromkeys(unknown for monomial in self.terms for unknown, _ in monomial))

    @property
    def fraction(self) -> FractionInM | None:
        """Its value, if it has no letter."""
        return None if self.letters else self.terms.get(NO_LETTER, FractionInM.of(0))

    @property
    def bare_letter(self) -> Unknown | None:
        """The letter that it is, if it is just one."""
        letters = self.letters
        return letters[0] if letters and self == self.letter(letters[0]) else None

    def degree(self, unknown: Unknown) -> int:
        return max((dict(monomial).get(unknown, 0) for monomial in self.terms), default=0)


class SeriesQuotient(NamedTuple):
    """A quotient whose divisor is known to be a series that is not 0, at every m."""

    above: SeriesPolynomial
    below: SeriesPolynomial = SeriesPolynomial.of(1)

    @property
    def letters(self) -> list[Unknown]:
        return list(dict.fromkeys(self.above.letters + self.below.letters))

    def _with(self, unknown: Unknown, value: "SeriesQuotient") -> "SeriesQuotient":
        """Both parts are multiplied by one power of the value's divisor, so the new divisor is not 0 either."""
        degree = max(part.degree(unknown) for part in self)

        def cleared(polynomial: SeriesPolynomial) -> SeriesPolynomial:
            total = SeriesPolynomial()
            for monomial, coefficient in polynomial.terms.items():
                power = dict(monomial).get(unknown, 0)
                rest = SeriesPolynomial([(monomial - {(unknown, power)}, coefficient)])
                total += rest * value.above**power * value.below ** (degree - power)
            return total

        return SeriesQuotient(cleared(self.above), cleared(self.below))

    def substituted(self, values: Mapping[Unknown, "SeriesQuotient"]) -> "SeriesQuotient":
        """With none of these letters left. No value may lead back to its own letter."""
        result = self
        while pending := [unknown for unknown in result.letters if unknown in values]:
            result = result._with(pending[0], values[pending[0]])
        return result

    def in_heads(self) -> dict[Unknown | None, FractionInM] | None:
        """If it is a fraction plus multiples of some heads: that fraction under None, and each multiple."""
        if not self.below.terms:
            return None
        lead = max(self.below.terms, key=lambda monomial: sum(power for _, power in monomial))
        multiples: dict[Unknown | None, FractionInM] = {}
        total = SeriesPolynomial()
        for head in [None, *(unknown for unknown in self.above.letters if unknown.end is not None)]:
            monomial = NO_LETTER if head is None else frozenset({(head, 1)})
            if coefficient := self.above.terms.get(monomial_product(monomial, lead)):
                multiples[head] = coefficient / self.below.terms[lead]
                total += SeriesPolynomial([(monomial, multiples[head])])
        return multiples if total * self.below == self.above else None
