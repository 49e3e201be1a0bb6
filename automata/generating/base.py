"""What every generating function can do, whatever its variables: be printed, typeset and handed to sympy."""

from abc import ABC, abstractmethod
from typing import Any, Literal

from automata.series import printing
from automata.series.printing import Formula, Quantity, Style, Terms
from automata.support.errors import AutomataError, InputError
from automata.support.integers import whole

RATE_DIGITS = 15
_MOST_RATE_DIGITS = 1000
_MOST_TERMS_TYPESET = 400


class RationalFunction(ABC):
    """A fraction of two polynomials, whose denominator has constant term 1.

    The other terms of the denominator give the recurrence: 1 − x − x² says that a(n) = a(n−1) + a(n−2).
    """

    # Whether this is known to be the series of some digraph's walks. One that is made by hand is not.
    _proved = False

    @property
    @abstractmethod
    def variables(self) -> tuple[str, ...]:
        """x, and then one variable for each marked tile."""

    @property
    @abstractmethod
    def valid_from(self) -> Quantity:
        """The least n ≥ order from which the recurrence holds."""

    @abstractmethod
    def to_dict(self, digits: int = RATE_DIGITS) -> dict[str, Any]:
        """What ``automata gf --json`` prints."""

    @abstractmethod
    def _sides(self) -> tuple[Terms, Terms]:
        """The terms of the numerator and of the denominator, in ascending order."""

    @abstractmethod
    def _facts(self, digits: int) -> dict[str, str]:
        """The lines of the report that ``automata gf`` prints, by their labels."""

    @abstractmethod
    def _decide(self, claims: list[Any]) -> Any:
        """The verdict on claims that have been read."""

    def recurrence(self, style: Literal["text", "latex", "oeis"] = "text") -> str:
        """The recurrence that the denominator gives, with the region in which it holds."""
        if style not in ("text", "latex", "oeis"):
            raise InputError(f"A recurrence has no format {style!r}. Choose text, latex or oeis.")
        return printing.recurrence(self._lags(), self.valid_from, style, len(self.variables))

    def format(self, style: Style = "text") -> str:
        """The fraction, ready to paste; for ``oeis``, the lines of an entry."""
        printing.require_style(style)
        fraction = printing.fraction(*self._sides(), style)
        if style != "oeis":
            return fraction
        return "\n".join([f"G.f.: {fraction}.", f"{self.recurrence('oeis')}.", *self._oeis_links()])

    def to_sympy(self) -> Any:
        """The fraction as a sympy expression, in plain symbols with the names of the ``variables``."""
        try:
            import sympy
        except ImportError:
            raise AutomataError("This needs sympy. Install it with: pip install sympy") from None
        symbols = sympy.symbols(self.variables)

        def exact(value: Quantity) -> Any:
            if isinstance(value, Formula):
                return sum(exact(c) * sympy.Symbol("m") ** power for power, c in enumerate(value.coefficients))
            return sympy.Rational(value.numerator, value.denominator)

        def polynomial(terms: Terms) -> Any:
            return sympy.Add(*(sympy.Mul(exact(c), *map(pow, symbols, map(exact, p))) for p, c in terms.items()))

        above, below = map(polynomial, self._sides())
        return above / below

    def __str__(self) -> str:
        return self.format()

    def _sympy_(self) -> Any:
        return self.to_sympy()

    def _repr_latex_(self) -> str:
        terms = sum(map(len, self._sides()))
        if terms > _MOST_TERMS_TYPESET:
            return f"A fraction with {terms:,} terms. Use print() to see it whole."
        return f"$\\displaystyle {self.format('latex')}$"

    def _lags(self) -> Terms:
        """The coefficient of the recurrence at each lag."""
        return {powers: -c for powers, c in self._sides()[1].items() if any(powers)}

    def _oeis_links(self) -> list[str]:
        return []


def rate_digits(digits: int) -> int:
    """A number of decimals that a rate may be asked for."""
    digits = whole(digits, "The number of digits", 0)
    if digits > _MOST_RATE_DIGITS:
        raise InputError(f"Ask for at most {_MOST_RATE_DIGITS} digits of a rate.")
    return digits
