"""A proved generating function, and what follows from it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any, Literal

from automata.series import formulas
from automata.series.claims import Claim, Recurrence, read_claims
from automata.series.growth import growth_rate
from automata.series.scaled import Number, Scaled
from automata.series.verdicts import SignatureVerdict, decide
from automata.support.errors import InputError
from automata.support.integers import decimal, lowest, read_exact, whole

Style = Literal["text", "latex", "sympy", "pari", "mathematica", "oeis"]

GROWTH_DIGITS = 15
_MOST_GROWTH_DIGITS = 1000
_MOST_TERMS_TYPESET = 400


@dataclass(frozen=True)
class GeneratingFunction:
    """Σ a(n) x^n in lowest terms, with coefficients in ascending powers. `Digraph.gf` makes one.

    >>> from automata.api import TileSet, build
    >>> gf = build(TileSet.from_displacements("-2,-1,2")).gf()
    >>> print(gf)
    (1 - x^2)/(1 - x^2 - x^3 - x^4 + x^6)
    >>> gf.signature, gf.valid_from, gf.initial_terms
    ((0, 1, 1, 1, 0, -1), 6, (1, 0, 0, 1, 1, 1))
    >>> gf.growth_rate(6), gf.prove([0, 1, 1]).first_failure
    (Decimal('1.401268'), 4)
    """

    numerator: tuple[Number, ...]
    denominator: tuple[Number, ...]
    _signed: bool = field(default=True, compare=False, repr=False, kw_only=True)

    @cached_property
    def _series(self) -> Scaled:
        return Scaled.of(self.numerator, self.denominator)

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

    def growth_rate(self, digits: int = GROWTH_DIGITS) -> Decimal:
        """lim sup |a(n)|^(1/n), correctly rounded to this many decimals."""
        if whole(digits, "The number of digits", 0) > _MOST_GROWTH_DIGITS:
            raise InputError(f"Ask for at most {_MOST_GROWTH_DIGITS} digits of the growth rate.")
        return growth_rate(self._series.whole.denominator, int(digits), self._signed, self._series.scale)

    def prove(self, signature: str | Iterable[Number]) -> SignatureVerdict:
        """Decide a claim. A list is a signature: that a(n) = Σ signature[i − 1]·a(n − i) for all large n.

        A text may also hold a recurrence with its range of n, or a fraction, as the OEIS prints them.

        >>> print(GeneratingFunction((1,), (1, -1, -1)).prove("a(n) = 2*a(n-1) - a(n-3) for n > 2."))
        Proved: a(n) = 2a(n-1) - a(n-3) for every n >= 3.
        """
        if isinstance(signature, str):
            return self._decide(read_claims(signature))
        claimed = tuple(lowest(read_exact(value, "Each coefficient")) for value in signature)
        return self._decide([Recurrence(claimed)])

    def _decide(self, claims: list[Claim]) -> SignatureVerdict:
        return decide(self._series, self.growth_rate, claims)

    def recurrence(self, style: Literal["text", "latex", "oeis"] = "text") -> str:
        """The shortest recurrence, with the range of n in which it holds."""
        if style not in ("text", "latex", "oeis"):
            raise InputError(f"A recurrence has no format {style!r}. Choose text, latex or oeis.")
        text = formulas.recurrence(self.signature, formulas.STYLES[style][0], style=style)
        return rf"{text} \quad (n \ge {self.valid_from})" if style == "latex" else f"{text} for n >= {self.valid_from}"

    def format(self, style: Style = "text") -> str:
        """The fraction, ready to paste; for ``oeis``, an entry's formulas, and its index line plain and linked."""
        formulas.require_style(style)
        fraction = formulas.fraction(self.numerator, self.denominator, style)
        if style != "oeis":
            return fraction
        lines = [f"G.f.: {fraction}.", f"{self.recurrence('oeis')}."]
        if self.signature:
            index, signature = "Index entries for linear recurrences with constant coefficients", self.signature
            for name in (index, f'<a href="/index/Rec#order_{self.order:02}">{index}</a>'):
                lines.append(f"{name}, signature ({','.join(map(decimal, signature))}).")
        return "\n".join(lines)

    def to_dict(self, digits: int = GROWTH_DIGITS) -> dict[str, Any]:
        """What ``automata gf --json`` prints."""
        lists = ("numerator", "denominator", "signature", "initial_terms")
        document: dict[str, Any] = {name: list(map(decimal, getattr(self, name))) for name in lists}
        rate = f"{self.growth_rate(digits):f}"
        return document | {"order": self.order, "valid_from": self.valid_from, "growth_rate": rate, "proved": True}

    def __str__(self) -> str:
        return self.format()

    def _repr_latex_(self) -> str:
        if (terms := len(self.numerator) + len(self.denominator)) > _MOST_TERMS_TYPESET:
            return f"A fraction of order {self.order:,}, with {terms:,} coefficients. Use print() to see it whole."
        return f"$\\displaystyle {self.format('latex')}$"


def generating_function(series: Scaled, signed: bool) -> GeneratingFunction:
    numerator, denominator = series.numerator or [0], series.denominator
    made = GeneratingFunction(tuple(numerator), tuple(denominator), _signed=signed)
    vars(made)["_series"] = series  # It is in lowest terms already, which would be slow to establish again.
    return made
