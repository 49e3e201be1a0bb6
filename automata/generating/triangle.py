"""The generating function of a triangle, with a variable for each marked tile, and what follows from it."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import islice
from typing import Any

from automata.claims.triangles.deciding import decide
from automata.claims.triangles.equations import TriangleClaim, triangle_claims
from automata.claims.verdicts import MarkedVerdict
from automata.generating.base import RATE_DIGITS, RationalFunction, rate_digits
from automata.series import printing
from automata.series.marked.algebra import MarkedSeries, Terms, polynomial, terms_of
from automata.series.marked.rates import Rates, rates
from automata.series.marked.system import Powers
from automata.series.printing import INDICES, VARIABLES
from automata.series.scaled import Number
from automata.support.errors import InputError
from automata.support.integers import brief, decimal, read_exact, whole
from automata.support.limits import DEFAULT_LIMITS, Limits, require

_MOST_TERMS_IN_INITIAL_ROWS = 200
_KINDS = ("mean", "variance")

_Side = Iterable[tuple[Powers, Number]] | Mapping[Powers, Number]


@dataclass(frozen=True, init=False)
class MarkedGeneratingFunction(RationalFunction):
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

    def __init__(self, by: Iterable[str], numerator: _Side, denominator: _Side) -> None:
        by = (by,) if isinstance(by, str) else tuple(by)
        if not 0 < len(by) < len(VARIABLES):
            raise InputError(f"Name from 1 to {len(VARIABLES) - 1} marks, not {len(by)}.")
        above, below = (polynomial(_read_terms(side, 1 + len(by)), 1 + len(by)) for side in (numerator, denominator))
        at_zero = below and (below / below.gcd(above)).subs({"x": 0})
        if not at_zero or not at_zero.is_constant():
            raise InputError("Each row of a triangle must end, so at x = 0 the denominator must be a number, not 0.")
        self._hold(by, MarkedSeries.of(above, below), True, DEFAULT_LIMITS)

    def _hold(self, by: tuple[str, ...], series: MarkedSeries, signed: bool, limits: Limits) -> None:
        """Fill the frozen fields. Unless it is ``signed``, the series is known to have no negative term."""
        self._signed: bool
        self._limits: Limits
        above, below = (tuple(terms_of(side).items()) for side in (series.numerator, series.denominator))
        vars(self).update(by=by, numerator=above, denominator=below, _signed=signed, _limits=limits)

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
        for row in map(terms_of, islice(self._series().rows(), upto + 1)):
            size += len(row)
            require(self._limits, "max_terms", size, "This many rows")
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

    def prove(self, claim: str) -> MarkedVerdict:
        """Decide a recurrence for T(n,k), with or without its region, or a fraction.

        >>> from automata.api import build
        >>> print(build("square,domino").gf(by="domino").prove("T(n,k) = T(n-1,k) + T(n-2,k)"))
        False: the recurrence gives T(2,0) = 2, but T(2,0) = 1. It fails for infinitely many n.
        """
        from automata.claims.reading import read_claims

        if not isinstance(claim, str):
            raise InputError('A claim about a triangle is a text, such as "T(n,k) = T(n-1,k) + T(n-2,k-1)".')
        claims = read_claims(claim, self._limits, marks=len(self.variables) - 1).warned()
        return self._decide(triangle_claims(claims, len(self.variables), self._limits))

    def _decide(self, claims: list[TriangleClaim]) -> MarkedVerdict:
        return decide(self._series(), self._rate, claims, self._limits)

    def to_dict(self, digits: int = RATE_DIGITS) -> dict[str, Any]:
        """What ``automata gf --by TILE --json`` prints. With several marks, each rate is a list."""

        def listed(terms: Mapping[Powers, Any], place: str) -> list[dict[str, Any]]:
            return [{"coefficient": decimal(c), place: list(powers)} for powers, c in terms.items()]

        def for_each_mark(values: list[str | None]) -> Any:
            return values if len(values) > 1 else values[0]

        marks = range(len(self.by))
        return {
            "variables": list(self.variables),
            "by": list(self.by),
            "numerator": listed(dict(self.numerator), "exponents"),
            "denominator": listed(dict(self.denominator), "exponents"),
            "recurrence": listed(self._lags(), "lags"),
            "order": self.order,
            "valid_from": self.valid_from,
            "mean_rate": for_each_mark([self._rate_text("mean", mark, digits) for mark in marks]),
            "variance_rate": for_each_mark([self._rate_text("variance", mark, digits) for mark in marks]),
            "no_rate_reason": for_each_mark([self._rates(mark).reason for mark in marks]),
            "proved": self._proved,
        }

    def __getstate__(self) -> dict[str, Any]:
        """FLINT's numbers cannot be pickled, so the rates are found again."""
        return {name: value for name, value in vars(self).items() if name != "_known"}

    def _sides(self) -> tuple[Terms, Terms]:
        return dict(self.numerator), dict(self.denominator)

    def _facts(self, digits: int) -> dict[str, str]:
        marks = zip(self.variables[1:], INDICES[1:], self.by, strict=False)
        meanings = (f"{name} marks {index}, the number of {' '.join(by.split())}" for name, index, by in marks)
        facts = {
            "Generating function": self.format(),
            "Variables": f"x marks n; {'; '.join(meanings)}",
            "Recurrence": self.recurrence(),
            "Initial rows": self._initial_rows(),
        }
        for mark, name in enumerate(self.variables[1:]):
            for kind in _KINDS:
                label = f"{kind.title()} rate of {name}" if len(self.by) > 1 else f"{kind.title()} rate"
                facts[label] = self._rate_text(kind, mark, digits) or f"none: {self._rates(mark).reason}"
        return facts

    def _initial_rows(self) -> str:
        """The rows before the recurrence takes over, as polynomials, if they are short enough to read."""
        texts, size = [], 0
        for row in map(terms_of, islice(self._series().rows(), self.valid_from)):
            size += len(row) + 1
            if size > _MOST_TERMS_IN_INITIAL_ROWS:
                return f"omitted: they are the coefficients of x^0 to x^{self.valid_from - 1}"
            texts.append(printing.polynomial(row))
        return "; ".join(texts) or "none"

    def _series(self) -> MarkedSeries:
        return MarkedSeries(*(polynomial(side, len(self.variables)) for side in self._sides()))

    @cached_property
    def _known(self) -> dict[int, Rates]:
        return {}

    def _rates(self, mark: int) -> Rates:
        if self._signed:
            return Rates(None, None, "the usual argument does not apply, since a negative weight gives no probability")
        if mark not in self._known:
            self._known[mark] = rates(*self._sides(), mark + 1, self._limits)
        return self._known[mark]

    def _rate(self, kind: str, mark: int, digits: int) -> Decimal | None:
        digits = rate_digits(digits)
        limit = self._rates(mark).mean if kind == "mean" else self._rates(mark).variance
        return None if limit is None else limit.rounded(digits)

    def _rate_text(self, kind: str, mark: int, digits: int) -> str | None:
        rate = self._rate(kind, mark, digits)
        return None if rate is None else f"{rate:f}"

    def _noted(self, kind: str, digits: int, by: str | None) -> Decimal | None:
        if by not in self.by and (by is not None or len(self.by) > 1):
            raise InputError(f"Say which mark the rate is for, with by= one of {', '.join(map(repr, self.by))}.")
        mark = 0 if by is None else self.by.index(by)
        if (rate := self._rate(kind, mark, digits)) is None:
            warnings.warn(f"No {kind} rate for {brief(self.by[mark])}: {self._rates(mark).reason}.", stacklevel=3)
        return rate


def marked_generating_function(
    by: Iterable[str], series: MarkedSeries, signed: bool, limits: Limits
) -> MarkedGeneratingFunction:
    """The generating function of a proved series, which is in lowest terms already."""
    made = object.__new__(MarkedGeneratingFunction)
    made._hold(tuple(by), series, signed, limits)
    vars(made)["_proved"] = True
    return made


def _read_terms(side: _Side, variables: int) -> Terms:
    """The terms of a polynomial that was given by hand. Like terms are added."""
    terms: Terms = {}
    try:
        for exponents, coefficient in side.items() if isinstance(side, Mapping) else side:
            powers = tuple(whole(exponent, "An exponent", 0) for exponent in exponents)
            if len(powers) != variables:
                raise InputError(f"Each term needs {variables} exponents, one for x and one for each mark.")
            terms[powers] = terms.get(powers, 0) + read_exact(coefficient, "A coefficient")
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError("Give each term as its exponents and its coefficient, as in ((2, 1), -1).") from None
    return terms
