"""Deciding a claim against a proved series."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from automata.series import printing
from automata.series.claims import Claim, Growth, Recurrence, Value
from automata.series.scaled import Number, Scaled
from automata.support.display import html_table
from automata.support.integers import brief, decimal, decimals, lowest
from automata.support.limits import DEFAULT_LIMITS, require

WIDEST_CLAIM = 400


@dataclass(frozen=True)
class SignatureVerdict:
    """Whether a ``claim`` holds: a recurrence, a generating function or a value.

    If it fails, it does so first at n = ``first_failure``, where it gives ``predicted`` and a(n) is
    ``actual``. ``valid_from`` is set if it holds for every n from there on, which a recurrence may do
    although its stated range begins too soon. One with no range is claimed for all large n.
    """

    holds: bool
    valid_from: int | None = None
    first_failure: int | None = None
    predicted: Number | None = None
    actual: Number | None = None
    claim: str = field(default="", compare=False)
    _reason: str = field(default="", compare=False, repr=False)

    def __bool__(self) -> bool:
        return self.holds

    def __str__(self) -> str:
        return f"Proved: {self.claim}." if self.holds else f"False: {self._reason}"

    def to_dict(self) -> dict[str, Any]:
        """What ``automata gf --prove --json`` prints."""
        fields = {name: value for name, value in vars(self).items() if name != "_reason"}
        return fields | decimals(predicted=self.predicted, actual=self.actual)

    def _repr_html_(self) -> str:
        return html_table([], [], str(self))


def joined(claims: Iterable[str]) -> str:
    """The text of several claims as one, with none said twice."""
    return brief("; ".join(dict.fromkeys(claims)), 3 * WIDEST_CLAIM)


def decide(series: Scaled, rate: Callable[[int], Decimal], claims: list[Claim]) -> SignatureVerdict:
    """The verdict on the first claim that fails, or else on them all."""
    last = max((claim.n for claim in claims if isinstance(claim, Value)), default=-1)
    require(DEFAULT_LIMITS, "max_order", last // 2, "A claim about so late a term")
    terms = series.terms(last + 1)
    verdicts = []
    for claim in claims:
        if isinstance(claim, Recurrence):
            verdict = _recurrence(series, claim)
        elif isinstance(claim, Scaled):
            verdict = _fraction(series, claim)
        elif isinstance(claim, Growth):
            actual = rate(-int(claim.rate.as_tuple().exponent))
            reason = f"the growth rate rounds to {actual:f}, not to {claim.rate:f}."
            verdict = SignatureVerdict(actual == claim.rate, claim=f"the growth rate is {claim.rate:f}", _reason=reason)
        else:
            text = f"a({claim.n}) = {brief(claim.value)}"
            right = terms[claim.n] == claim.value
            wrong = _failure(text, "the claim", claim.n, claim.value, terms[claim.n])
            verdict = SignatureVerdict(True, claim=text) if right else wrong
        if not verdict:
            return verdict
        verdicts.append(verdict)
    text = joined(verdict.claim for verdict in verdicts)
    starts = [verdict.valid_from for verdict in verdicts if verdict.valid_from is not None]
    return SignatureVerdict(True, max(starts, default=None), claim=text)


def _failure(
    claim: str, noun: str, n: int, predicted: Number, actual: Number, rest: str = "", valid_from: int | None = None
) -> SignatureVerdict:
    reason = f"at n = {n} {noun} gives {brief(predicted)}, but a(n) = {brief(actual)}.{rest}"
    return SignatureVerdict(False, valid_from, n, lowest(predicted), actual, claim, reason)


def _fraction(series: Scaled, claimed: Scaled) -> SignatureVerdict:
    shown = brief(printing.fraction(claimed.numerator, claimed.denominator), WIDEST_CLAIM)
    text = f"the generating function is {shown}"
    if (n := (series - claimed).whole.first_term()) is None:
        return SignatureVerdict(True, 0, claim=text)
    return _failure(text, "the fraction", n, claimed.terms(n + 1)[n], series.terms(n + 1)[n])


def _recurrence(series: Scaled, claim: Recurrence) -> SignatureVerdict:
    """Term n of ``errors`` is a(n) less what the recurrence gives, so the claim is that some of them are 0."""
    deltas = [claim.deltas.get(n, 0) for n in range(max(claim.deltas, default=-1) + 1)]
    errors = series * Scaled.of([1, *(-c for c in claim.signature)]) - Scaled.of(deltas) - _values(claim.polynomial)
    text = brief(printing.equation(claim.signature, deltas=deltas, powers=claim.polynomial), WIDEST_CLAIM)
    first = len(claim.signature) if claim.first is None else claim.first
    settled = max(errors.whole.order, min(first, len(claim.signature))) if errors.whole.is_polynomial else None
    if claim.first is None and settled is not None:
        return SignatureVerdict(True, settled, claim=f"{text} for every n >= {settled}")
    text += "" if claim.first is None else f" for every n >= {first}" if claim.last is None else ""
    text += "" if claim.last is None else f" for {first} <= n <= {decimal(claim.last)}"
    text += ", with a(n) = 0 for n < 0" if first < len(claim.signature) else ""
    later = errors.whole.delayed(-first).first_term()
    if later is None or (claim.last is not None and first + later > claim.last):
        return SignatureVerdict(True, settled, claim=text)
    n = first + later
    actual = series.terms(n + 1)[n]
    rest = " It fails for infinitely many n." if settled is None else f" It does hold for every n >= {settled}."
    return _failure(text, "the recurrence", n, actual - errors.terms(n + 1)[n], actual, rest, settled)


def _values(polynomial: tuple[Number, ...]) -> Scaled:
    """The series of a polynomial's values. Its differences of the next order vanish."""
    below = Scaled.of([1])
    for _ in polynomial:
        below *= Scaled.of([1, -1])
    head = [sum(c * n**power for power, c in enumerate(polynomial)) for n in range(len(polynomial))]
    return Scaled.of((Scaled.of(head) * below).terms(len(polynomial)), below.numerator)
