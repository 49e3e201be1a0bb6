"""A closed form as a generating function: printed for people and for other programs, with its recurrence."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from automata.claims.claim import Claim
from automata.every_m.checker.claims_in_m import conditions_for
from automata.every_m.checker.fractions_in_m import FractionInM, Term, in_powers_of_x, quantity
from automata.generating.base import RATE_DIGITS, RationalFunction
from automata.language.affine import ZERO, Affine, large_m_order
from automata.series import printing
from automata.series.printing import Formula, Quantity, Style, Terms
from automata.support.clock import UndecidedError
from automata.support.integers import lowest
from automata.support.limits import DEFAULT_LIMITS, Limits


def _printable(terms: list[Term], divisor: int) -> Terms:
    return {
        (quantity(exponent),): Formula.of(*(lowest(Fraction(c, divisor)) for c in coefficients))
        for exponent, coefficients in in_powers_of_x(terms).items()
    }


@dataclass(frozen=True)
class ClosedFraction(RationalFunction):
    """The generating function at each m ≥ ``least`` that is ≡ ``residue`` modulo the ``period``.

    >>> from automata.language.affine import M, ONE
    >>> form = ClosedFraction(FractionInM.geometric(ZERO, 1, M) / (1 - FractionInM.power(ONE) * M), least=1)
    >>> print(form, "|", form.recurrence())
    (1 - x^m)/((1 - x)(1 - m*x)) | a(n) = m*a(n-1) for n >= m

    A factor of the denominator that divides the numerator at every m, as 1 − x does here, comes from a geometric sum.
    It is printed apart, and has no share in the recurrence. At some m the rest may still not be in lowest terms.
    """

    fraction: FractionInM
    residue: int = 0
    period: int = 1
    least: int = 0
    limits: Limits = DEFAULT_LIMITS

    def __post_init__(self) -> None:
        if len(in_powers_of_x(self.fraction.denominator)[ZERO]) > 1:
            raise UndecidedError("The denominator of the closed form has a constant term that depends on m.")

    @cached_property
    def _split(self) -> tuple[FractionInM, FractionInM]:
        """The fraction times the factors of its denominator that always cancel, and the product of those."""
        numerator = FractionInM.from_terms(self.fraction.numerator)
        cancelling = FractionInM.of(1)
        for factor in self.fraction.factors_in_x():
            if (numerator / (cancelling * factor)).last_exponents(self.residue, self.period) is not None:
                cancelling *= factor
        cancelling /= cancelling.numerator[0].coefficient
        return self.fraction * cancelling, cancelling

    @property
    def variables(self) -> tuple[str, ...]:
        return ("x",)

    @property
    def valid_from(self) -> Quantity:
        """A formula that at each m is past the degree of the numerator, and at least that of the denominator."""
        rest, cancelling = self._split
        bounds = [term.exponent for term in rest.denominator]
        bounds += [term.exponent - cancelling.numerator[-1].exponent + 1 for term in rest.numerator]
        latest = max(bounds, key=large_m_order)
        return quantity(latest + math.ceil(max((bound - latest)([self.least]) for bound in bounds)))

    def _parts(self) -> tuple[Terms, Terms, Terms]:
        """The numerator, the factor that cancels, and the rest of the denominator."""
        rest, cancelling = self._split
        opening = rest.denominator[0].coefficient
        factor = _printable(cancelling.numerator, cancelling.numerator[0].coefficient)
        return _printable(rest.numerator, opening), factor, _printable(rest.denominator, opening)

    def _sides(self) -> tuple[Terms, Terms]:
        opening = self.fraction.denominator[0].coefficient
        return _printable(self.fraction.numerator, opening), _printable(self.fraction.denominator, opening)

    def _lags(self) -> Terms:
        return {powers: -c for powers, c in self._parts()[2].items() if any(powers)}

    def _fraction_text(self, style: Style) -> str:
        numerator, *factors = self._parts()
        if any(len(factor) == 1 for factor in factors):
            return printing.fraction(*self._sides(), style)
        above = printing.polynomial(numerator, style)
        below = printing.STYLES[style].times.join(f"({printing.polynomial(factor, style)})" for factor in factors)
        return rf"\frac{{{above}}}{{{below}}}" if style == "latex" else f"({above})/({below})"

    def format(self, style: Style = "text") -> str:
        printing.require_style(style)
        if style == "oeis":
            return f"G.f.: {self._fraction_text(style)}.\n{self.recurrence('oeis')}."
        return self._fraction_text(style)

    def _facts(self, digits: int = RATE_DIGITS) -> dict[str, str]:
        return {"Generating function": self.format(), "Recurrence": self.recurrence()}

    def _decide(self, claims: list[Claim]) -> list[Affine]:
        """Formulas in m that, where they are all at least 0, make the claims true."""
        return [
            condition
            for claim in claims
            for condition in conditions_for(claim, self.fraction, self.residue, self.period, self.limits)
        ]

    def to_dict(self, digits: int = RATE_DIGITS) -> dict[str, Any]:
        """Each term is its exponent and its coefficient, as formulas in m."""

        def listed(terms: Terms) -> list[list[str]]:
            return [[printing.written(power), printing.written(c)] for (power,), c in terms.items()]

        numerator, denominator = self._sides()
        return {
            "residue": self.residue,
            "period": self.period,
            "fraction": self.format(),
            "numerator": listed(numerator),
            "denominator": listed(denominator),
            "recurrence": listed(self._lags()),
            "valid_from": printing.written(self.valid_from),
        }
