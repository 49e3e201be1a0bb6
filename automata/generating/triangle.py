"""A proved generating function in several variables, and what follows from it."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any, Literal

from automata.generating.sequence import Style
from automata.series.formulas import require_style
from automata.series.marked import formulas
from automata.series.marked.algebra import VARIABLES, MarkedSeries, Terms, polynomial, terms_of
from automata.series.marked.rates import Rates, rates
from automata.series.marked.system import Powers
from automata.series.scaled import Number
from automata.support.errors import AutomataError, InputError
from automata.support.integers import brief, decimal, whole
from automata.support.limits import DEFAULT_LIMITS, Limits, require

if TYPE_CHECKING:
    from automata.series.marked.verdicts import MarkedVerdict

RATE_DIGITS = 15
_MOST_RATE_DIGITS = 1000
_MOST_TERMS_TYPESET = 400
_MOST_TERMS_IN_INITIAL_ROWS = 200


@dataclass(frozen=True)
class MarkedGeneratingFunction:
    """Σ T(n,k) x^n y^k in lowest terms, where k counts the tile ``by[0]``. `Digraph.gf` makes one.

    Further marks have the variables z, u and v. Each polynomial is a tuple of terms in ascending
    order, and a term is its exponents with its coefficient.

    >>> from automata.api import build
    >>> gf = build("square,domino").gf(by="domino")
    >>> print(gf)
    1/(1 - x - x^2y)
    >>> gf.variables, dict(gf.denominator)
    (('x', 'y'), {(0, 0): 1, (1, 0): -1, (2, 1): -1})
    >>> gf.mean_rate(7), gf.variance_rate(7)
    (Decimal('0.2763932'), Decimal('0.0894427'))
    """

    by: tuple[str, ...]
    numerator: tuple[tuple[Powers, Number], ...]
    denominator: tuple[tuple[Powers, Number], ...]
    _signed: bool = field(default=True, compare=False, repr=False, kw_only=True)
    _limits: Limits = field(default=DEFAULT_LIMITS, compare=False, repr=False, kw_only=True)

    @property
    def variables(self) -> tuple[str, ...]:
        """x, and then one variable for each of ``by``."""
        return VARIABLES[: 1 + len(self.by)]

    @property
    def order(self) -> int:
        """How many rows back the recurrence reaches."""
        return self.denominator[-1][0][0]

    @property
    def valid_from(self) -> int:
        """The least n ≥ order from which the recurrence holds for every k."""
        return max(self.order, self.numerator[-1][0][0] + 1 if self.numerator else 0)

    def rows(self, upto: int) -> list[dict[tuple[int, ...], Number]]:
        """Rows 0 to ``upto``. Each maps (k,), or (k, l, ...) with several marks, to an entry that is not 0."""
        require(self._limits, "max_terms", whole(upto, "upto", 0), "This many rows")
        found, size = [], 0
        for row in islice(self._rows(), upto + 1):
            require(self._limits, "max_terms", size := size + len(row), "This many rows")
            found.append({powers[1:]: c for powers, c in row.items()})
        return found

    def mean_rate(self, digits: int = RATE_DIGITS, by: str | None = None) -> Decimal | None:
        """The limit of (the mean number of a marked tile)/n, correctly rounded to this many decimals.

        Each object of size n is drawn with a probability in proportion to its weight, and only the n that
        have objects are used. If no limit is proved, a warning says why and the result is None. With
        several marks, ``by`` names one.
        """
        return self._noted("mean", digits, by)

    def variance_rate(self, digits: int = RATE_DIGITS, by: str | None = None) -> Decimal | None:
        """The same for the variance of that number."""
        return self._noted("variance", digits, by)

    def prove(self, claim: str) -> "MarkedVerdict":
        """Decide a recurrence for T(n,k), with or without its region, or a fraction.

        >>> from automata.api import build
        >>> print(build("square,domino").gf(by="domino").prove("T(n,k) = T(n-1,k) + T(n-2,k)"))
        False: the recurrence gives T(2,0) = 2, but T(2,0) = 1. It fails for infinitely many n.
        """
        from automata.series.marked.claims import read_claims
        from automata.series.marked.verdicts import decide

        if not isinstance(claim, str):
            raise InputError('A claim about a triangle is a text, such as "T(n,k) = T(n-1,k) + T(n-2,k-1)".')
        return decide(self._series(), self._rate, read_claims(claim, len(self.variables), self._limits), self._limits)

    def recurrence(self, style: Literal["text", "latex", "oeis"] = "text") -> str:
        """The recurrence that the denominator gives, with the region in which it holds."""
        if style not in ("text", "latex", "oeis"):
            raise InputError(f"A recurrence has no format {style!r}. Choose text, latex or oeis.")
        return formulas.recurrence(self._lags(), len(self.variables), self.valid_from, style)

    def format(self, style: Style = "text") -> str:
        """The fraction, ready to paste; for ``oeis``, the formula lines of an entry."""
        require_style(style)
        fraction = formulas.fraction(dict(self.numerator), dict(self.denominator), style)
        return f"G.f.: {fraction}.\n{self.recurrence('oeis')}." if style == "oeis" else fraction

    def to_sympy(self) -> Any:
        """The fraction as a sympy expression, in plain symbols with the names of the ``variables``."""
        try:
            import sympy
        except ImportError:
            raise AutomataError("This needs sympy. Install it with: pip install sympy") from None
        symbols = sympy.symbols(self.variables)
        above, below = (
            sympy.Add(*(sympy.Mul(sympy.Rational(c.numerator, c.denominator), *map(pow, symbols, p)) for p, c in side))
            for side in (self.numerator, self.denominator)
        )
        return above / below

    def to_dict(self, digits: int = RATE_DIGITS) -> dict[str, Any]:
        """What ``automata gf --by TILE --json`` prints. With several marks, each rate is a list."""

        def listed(terms: Terms, place: str) -> list[dict[str, Any]]:
            return [{"coefficient": decimal(c), place: list(powers)} for powers, c in terms.items()]

        document: dict[str, Any] = {"variables": list(self.variables), "by": list(self.by)}
        document |= {name: listed(dict(getattr(self, name)), "exponents") for name in ("numerator", "denominator")}
        document |= {"recurrence": listed(self._lags(), "lags"), "order": self.order, "valid_from": self.valid_from}
        marks = range(len(self.by))
        each: dict[str, list[str | None]] = {
            f"{kind}_rate": [
                None if (rate := self._rate(kind, mark, digits)) is None else f"{rate:f}" for mark in marks
            ]
            for kind in ("mean", "variance")
        }
        each["no_rate_reason"] = [self._rates(mark).reason for mark in marks]
        return document | {name: v if len(v) > 1 else v[0] for name, v in each.items()} | {"proved": True}

    def __str__(self) -> str:
        return self.format()

    def __getstate__(self) -> dict[str, Any]:
        """FLINT's numbers cannot be pickled, so the rates are found again."""
        return {name: value for name, value in vars(self).items() if name != "_known"}

    def _sympy_(self) -> Any:
        return self.to_sympy()

    def _repr_latex_(self) -> str:
        if (terms := len(self.numerator) + len(self.denominator)) > _MOST_TERMS_TYPESET:
            return f"A fraction of order {self.order:,}, with {terms:,} terms. Use print() to see it whole."
        return f"$\\displaystyle {self.format('latex')}$"

    def _series(self) -> MarkedSeries:
        sides = (self.numerator, self.denominator)
        return MarkedSeries(*(polynomial(dict(side), len(self.variables)) for side in sides))

    def _rows(self) -> Iterator[Terms]:
        return map(terms_of, self._series().rows())

    def _lags(self) -> Terms:
        return {powers: -c for powers, c in self.denominator[1:]}

    @cached_property
    def _known(self) -> dict[int, Rates]:
        return {}

    def _rates(self, mark: int) -> Rates:
        if self._signed:
            return Rates(None, None, "the usual argument does not apply, since a negative weight gives no probability")
        if mark not in self._known:
            self._known[mark] = rates(dict(self.numerator), dict(self.denominator), mark + 1, self._limits)
        return self._known[mark]

    def _rate(self, kind: str, mark: int, digits: int) -> Decimal | None:
        if whole(digits, "The number of digits", 0) > _MOST_RATE_DIGITS:
            raise InputError(f"Ask for at most {_MOST_RATE_DIGITS} digits of a rate.")
        limit = self._rates(mark).mean if kind == "mean" else self._rates(mark).variance
        return None if limit is None else limit.rounded(int(digits))

    def _noted(self, kind: str, digits: int, by: str | None) -> Decimal | None:
        if by not in self.by and (by is not None or len(self.by) > 1):
            raise InputError(f"Say which mark the rate is for, with by= one of {', '.join(map(repr, self.by))}.")
        mark = 0 if by is None else self.by.index(by)
        if (rate := self._rate(kind, mark, digits)) is None:
            warnings.warn(f"No {kind} rate for {brief(self.by[mark])}: {self._rates(mark).reason}.", stacklevel=3)
        return rate


def initial_rows(gf: MarkedGeneratingFunction) -> str:
    """The rows before the recurrence takes over, as polynomials, if they are short enough to read."""
    texts, size = [], 0
    for row in islice(gf._rows(), gf.valid_from):
        if (size := size + len(row) + 1) > _MOST_TERMS_IN_INITIAL_ROWS:
            return f"omitted: they are the coefficients of x^0 to x^{gf.valid_from - 1}"
        texts.append(formulas.polynomial(row))
    return "; ".join(texts) or "none"
