"""The generating function of a sequence, and what follows from it."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from automata.claims.recurrences import LinearClaim, Recurrence, decide, read_linear
from automata.claims.verdicts import SignatureVerdict
from automata.generating.base import RATE_DIGITS, RationalFunction, rate_digits
from automata.series.growth import growth_rate
from automata.series.printing import Terms, as_terms
from automata.series.scaled import Number, Scaled
from automata.support.clock import TIMEOUT, Clock
from automata.support.errors import InputError
from automata.support.integers import decimal, lowest, read_exact, whole
from automata.support.limits import DEFAULT_LIMITS, Limits

if TYPE_CHECKING:
    from automata.claims.identities.findings import IdentityVerdict


@dataclass(frozen=True, init=False)
class GeneratingFunction(RationalFunction):
    """Σ a(n) x^n in lowest terms, with coefficients in ascending powers. `Digraph.gf` makes one, and proves it.

    >>> from automata.api import TileSet, build
    >>> gf = build(TileSet.from_displacements("-2,-1,2")).gf()
    >>> print(gf)
    (1 - x^2)/(1 - x^2 - x^3 - x^4 + x^6)
    >>> gf.signature, gf.valid_from, gf.initial_terms
    ((0, 1, 1, 1, 0, -1), 6, (1, 0, 0, 1, 1, 1))
    >>> gf.growth_rate(6), gf.prove([0, 1, 1]).first_failure
    (Decimal('1.401268'), 4)

    One that is made by hand is brought to the same form, in which the denominator begins with 1.

    >>> print(GeneratingFunction((1,), (2, -1)))
    (1/2)/(1 - (1/2)x)
    """

    numerator: tuple[Number, ...]
    denominator: tuple[Number, ...]

    def __init__(self, numerator: Iterable[Number], denominator: Iterable[Number]) -> None:
        above, below = _coefficients(numerator, "numerator"), _coefficients(denominator, "denominator")
        if not any(below):
            raise InputError("The denominator is 0. Give its coefficients in ascending powers, as in (1, -1, -1).")
        common = next(power for power, c in enumerate(below) if c)
        if any(above[:common]):
            raise InputError("This fraction is no power series, since it has a pole at 0. Multiply it by a power of x.")
        above, below = ([c / below[common] for c in side[common:]] for side in (above, below))
        self._hold(Scaled.of(above, below), True, DEFAULT_LIMITS)

    def _hold(self, series: Scaled, signed: bool, limits: Limits) -> None:
        """Fill the frozen fields. Unless it is ``signed``, the series is known to have no negative term."""
        self._series: Scaled
        self._signed: bool
        self._limits: Limits
        vars(self).update(numerator=tuple(series.numerator or [0]), denominator=tuple(series.denominator))
        vars(self).update(_series=series, _signed=signed, _limits=limits)

    @property
    def variables(self) -> tuple[str, ...]:
        """Just x."""
        return ("x",)

    @property
    def signature(self) -> tuple[Number, ...]:
        """The coefficients of a(n−1), a(n−2), ... in the shortest recurrence that holds for all large n."""
        return tuple(-c for c in self.denominator[1:])

    @property
    def order(self) -> int:
        """The length of the signature."""
        return len(self.denominator) - 1

    @property
    def valid_from(self) -> int:
        """The least n ≥ order from which the recurrence holds."""
        return self._series.whole.order

    @property
    def initial_terms(self) -> tuple[Number, ...]:
        """The terms before the recurrence takes over."""
        return tuple(self._series.terms(self.valid_from))

    def terms(self, upto: int) -> list[Number]:
        """a(0), ..., a(upto)."""
        return self._series.terms(whole(upto, "upto", 0) + 1)

    def growth_rate(self, digits: int = RATE_DIGITS) -> Decimal:
        """lim sup |a(n)|^(1/n), correctly rounded to this many decimals."""
        return growth_rate(self._series.whole.denominator, rate_digits(digits), self._signed, self._series.scale)

    def prove(
        self, signature: str | Iterable[Number], *, m: int | None = None, timeout: float = TIMEOUT
    ) -> "SignatureVerdict | IdentityVerdict":
        """Decide a claim. A list is a signature: that a(n) = Σ signature[i − 1]·a(n − i) for all large n.

        A text may also hold a recurrence with its range of n, or a fraction, as the OEIS prints them.

        >>> print(GeneratingFunction((1,), (1, -1, -1)).prove("a(n) = 2*a(n-1) - a(n-3) for n > 2."))
        Proved: a(n) = 2a(n-1) - a(n-3) for every n >= 3.

        Any other identity about a(n), and a whole entry of the OEIS, gives an `IdentityVerdict`. It may have ``m``.

        >>> print(GeneratingFunction((1,), (1, -1, -1)).prove("a(n)^2 + a(n+1)^2 = a(2n+2)"))
        Proved: a(n)^2 + a(n+1)^2 = a(2*n+2) for every n >= 0.
        """
        if isinstance(signature, str):
            if linear := read_linear(signature, self._limits, m):
                return self._decide(linear.warned())
            from automata.claims.identities.definitions import Sequences
            from automata.claims.identities.two_sided import Budget
            from automata.claims.proving import on_series

            return on_series(self._series, signature, m, Sequences(Budget(self._limits, Clock(timeout))))
        claimed = tuple(lowest(read_exact(value, "Each coefficient")) for value in signature)
        return self._decide([Recurrence(claimed)])

    def _decide(self, claims: list[LinearClaim]) -> SignatureVerdict:
        return decide(self._series, self.growth_rate, claims, self._limits)

    def to_dict(self, digits: int = RATE_DIGITS) -> dict[str, Any]:
        """What ``automata gf --json`` prints."""
        return {
            "numerator": list(map(decimal, self.numerator)),
            "denominator": list(map(decimal, self.denominator)),
            "signature": list(map(decimal, self.signature)),
            "initial_terms": list(map(decimal, self.initial_terms)),
            "order": self.order,
            "valid_from": self.valid_from,
            "growth_rate": f"{self.growth_rate(digits):f}",
            "proved": self._proved,
        }

    def _sides(self) -> tuple[Terms, Terms]:
        return as_terms(self.numerator), as_terms(self.denominator)

    def _facts(self, digits: int) -> dict[str, str]:
        rate = self._rate_fact(digits)
        return {
            "Generating function": self.format(),
            "Recurrence": self.recurrence(),
            "Initial terms": ", ".join(map(decimal, self.initial_terms)) or "none",
            "Signature": f"{signature_text(self)} (order {self.order})",
        } | rate

    def _rate_fact(self, digits: int) -> dict[str, str]:
        rate = self.growth_rate(digits)
        return {"Growth rate": f"{rate:f}" if self.order else "0 (the series is finite)"}

    def _oeis_links(self) -> list[str]:
        if not self.order:
            return []
        index = "Index entries for linear recurrences with constant coefficients"
        linked = f'<a href="/index/Rec#order_{self.order:02}">{index}</a>'
        return [f"{name}, signature ({signature_text(self)})." for name in (index, linked)]


def generating_function(series: Scaled, signed: bool, limits: Limits = DEFAULT_LIMITS) -> GeneratingFunction:
    """The generating function of a proved series, which is in lowest terms already."""
    made = object.__new__(GeneratingFunction)
    made._hold(series, signed, limits)
    vars(made)["_proved"] = True
    return made


def series_of(gf: GeneratingFunction) -> Scaled:
    return gf._series


def signature_text(gf: GeneratingFunction) -> str:
    return ",".join(map(decimal, gf.signature)) or "empty"


def _coefficients(values: Iterable[Number], side: str) -> list[Any]:
    if isinstance(values, str | bytes | dict) or not isinstance(values, Iterable):
        raise InputError(f"Give the {side} as a list of coefficients in ascending powers, as in (1, -1, -1).")
    return [read_exact(value, f"A coefficient of the {side}") for value in values]
