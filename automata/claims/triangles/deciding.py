"""Deciding a claim against a proved series in several variables."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import count

from automata.claims.claim import Rate
from automata.claims.triangles.equations import Bound, FirstRows, LinearEquation, TriangleClaim
from automata.claims.triangles.residuals import SUBJECT, Cut, Residuals, inside
from automata.claims.verdicts import WIDEST_CLAIM, MarkedVerdict, on_them_all
from automata.series import printing
from automata.series.marked.algebra import MarkedSeries, terms_of
from automata.series.marked.system import Powers
from automata.series.printing import VARIABLES, combination
from automata.series.scaled import Number, from_flint
from automata.support.integers import brief, lowest
from automata.support.limits import Limits

# The search for a counterexample, where no proof is known, reads about this many terms.
_TERMS_SEARCHED = 100_000


# The mean or the variance rate of the mark with some number, to so many digits.
_RateOf = Callable[[str, int, int], Decimal | None]


def decide(series: MarkedSeries, rate: _RateOf, claims: Iterable[TriangleClaim], limits: Limits) -> MarkedVerdict:
    """The verdict on the first claim that fails, or else on the first that is undecided, or else on them all."""

    def verdict_on(claim: TriangleClaim) -> MarkedVerdict:
        if isinstance(claim, LinearEquation):
            return _equation(Residuals(series, claim, limits))
        if isinstance(claim, Rate):
            return _rate(rate, claim)
        if isinstance(claim, FirstRows):
            return _rows(series, claim, limits)
        return _fraction(series, claim, limits)

    return on_them_all(map(verdict_on, claims), MarkedVerdict)


def _rate(rate: _RateOf, claim: Rate) -> MarkedVerdict:
    digits = 6 if claim.value is None else -int(claim.value.as_tuple().exponent)
    actual = rate(claim.kind, VARIABLES.index(claim.mark) - 1, digits)
    subject = f"the {claim.kind} rate of {claim.mark}"
    claimed, found = ("is not given" if value is None else f"rounds to {value:f}" for value in (claim.value, actual))
    return MarkedVerdict(actual == claim.value, claim=f"{subject} {claimed}", _reason=f"{subject} {found}.")


def _failure(series: MarkedSeries, text: str, noun: str, place: Powers, error: Number, limits: Limits) -> MarkedVerdict:
    """The entry at this place is greater by ``error`` than the claim makes it."""
    actual = series.coefficient(place, limits, SUBJECT)
    predicted, entry = lowest(actual - error), printing.entry([""] * len(place), place)
    reason = f"{noun} gives {entry} = {brief(predicted)}, but {entry} = {brief(actual)}."
    return MarkedVerdict(False, None, place, predicted, actual, text, reason)


def _fraction(series: MarkedSeries, claimed: MarkedSeries, limits: Limits) -> MarkedVerdict:
    shown = printing.fraction(terms_of(claimed.numerator), terms_of(claimed.denominator))
    text = f"the generating function is {brief(shown, WIDEST_CLAIM)}"
    if series == claimed or (first := series.first_difference(claimed)) is None:
        return MarkedVerdict(True, claim=text)
    return _failure(series, text, "the fraction", *first, limits)


def _rows(series: MarkedSeries, claim: FirstRows, limits: Limits) -> MarkedVerdict:
    text = f"the rows before n = {len(claim.rows)} are as given"
    for n, (claimed, row) in enumerate(zip(claim.rows, series.rows(), strict=False)):
        for powers, error in terms_of(row - claimed).items():
            return _failure(series, text, "the claim", (n + powers[0], *powers[1:]), error, limits)
    return MarkedVerdict(True, claim=text)


def _equation(residuals: Residuals) -> MarkedVerdict:
    equation = residuals.equation
    n = equation.lead.indices[0][0]
    lows = residuals.lows | ({n: max(0, residuals.clear[n])} if equation.eventual else {})
    errors, uncut = residuals.within(residuals.everywhere, residuals.region(equation, lows))
    spared: list[list[Cut]] = []
    for other in equation.others:
        edge = list(residuals.region(other, replace(residuals, equation=other).lows))
        part, left = residuals.within(errors, edge)
        if left:
            spared.append(edge)
        else:
            errors -= part
    first = residuals.settled(errors, lows[n]) if equation.general else None
    if equation.eventual and first is not None:
        return MarkedVerdict(True, first, claim=_claim(equation, lows | {n: first}))
    text = _claim(equation, lows)
    if not errors.numerator:
        return MarkedVerdict(True, first, claim=text)

    found, degree = _search(errors, uncut, spared) if uncut or spared else (errors.first_term(), 0)
    # One error does not refute a claim about all large n, unless the errors are known in full.
    if found is None or (equation.eventual and uncut):
        reason = f"{text}. A slanted edge of this region cuts through the triangle, and no proof here covers that."
        if found is None:
            reach = sum(residuals.indices((0,) * len(residuals.origin))) + degree
            reason += f" It holds wherever the indices add up to at most {reach}."
        return MarkedVerdict(None, claim=text, _reason=reason)
    verdict = _counterexample(residuals, text, *found)
    reason = verdict._reason
    if equation.eventual:
        reason += " It fails for infinitely many n."
    if (
        equation.general
        and not (uncut or equation.others)
        and all(min(b.slopes.values()) > 0 or len(b.slopes) > 1 for b in equation.bounds)
    ):
        # It may fail only in its first rows, or only where it reaches for a negative index.
        for inner in (lows, {name: max(low, residuals.clear[name]) for name, low in lows.items()}):
            later = residuals.settled(residuals.within(errors, residuals.region(equation, inner))[0], inner[n])
            if later is not None:
                reason += f" It does hold for {_region(equation.bounds, inner | {n: later})}."
                break
    return replace(verdict, valid_from=first, _reason=reason)


def _search(errors: MarkedSeries, cuts: list[Cut], spared: list[list[Cut]]) -> tuple[tuple[Powers, Number] | None, int]:
    """An error inside the cuts and on no spared edge, if one is found, and the total degree that was reached."""
    rest, work = errors.numerator, 0
    for degree in count():
        low = {powers: c for powers, c in rest.terms() if sum(powers) == degree}
        for powers, error in terms_of(layer := rest.context().from_dict(low)).items():
            if inside(powers, cuts) and not any(inside(powers, edge) for edge in spared):
                return (powers, error), degree
        rest -= layer * errors.denominator
        if (work := work + len(rest) + 100) > _TERMS_SEARCHED:
            break
    return None, degree


def _counterexample(residuals: Residuals, text: str, powers: Powers, error: Number) -> MarkedVerdict:
    equation, values, place = residuals.equation, residuals.values(powers), residuals.indices(powers)
    factor = equation.form[equation.lead,]
    if weight := from_flint(factor(*(values.get(name, 0) for name in factor.context().names()))):
        noun = "the recurrence" if equation.general else "the claim"
        return _failure(residuals.series, text, noun, place, Fraction(error) / weight, residuals.limits)
    where = ", ".join(f"{name} = {value}" for name, value in values.items())
    return MarkedVerdict(False, None, place, claim=text, _reason=f"at {where} the two sides differ by {brief(error)}.")


def _claim(equation: LinearEquation, lows: dict[str, int]) -> str:
    text = brief(equation.text, WIDEST_CLAIM)
    if region := _region(equation.bounds, lows):
        text += f" for {region}"
    if equation.others:
        text += ", away from the edges that are given"
    return text


def _region(bounds: Iterable[Bound], lows: dict[str, int]) -> str:
    """The lower bounds of the indices, and then the other bounds."""
    rest = [bound for bound in bounds if list(bound.slopes.values()) != [1]]
    endless = {name for bound in rest for name in bound.slopes if bound.slopes == {name: -1} and bound.least > 0}
    endless -= {name for bound in bounds for name in bound.slopes if bound.slopes == {name: 1}}
    texts = [f"{name} >= {low}" for name, low in lows.items() if name not in endless]
    for slopes, least in rest:
        smaller = combination((-slope, name) for name, slope in slopes.items() if slope < 0)
        larger = combination([*((slope, name) for name, slope in slopes.items() if slope > 0), (-least, "")])
        texts.append(f"{smaller} <= {larger}")
    return " and ".join(texts)
