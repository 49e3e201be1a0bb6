"""What a sum over an index does to a fraction in x, x^m and m: its first terms, its derivative, and a change of x."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction

from automata.every_m.checker.fractions_in_m import FractionInM, Term
from automata.every_m.checker.identities.index_forms import Assumptions
from automata.every_m.checker.lane_layouts import product_of
from automata.language.affine import ONE, ZERO, Affine, M
from automata.series.scaled import Scaled

X = FractionInM.power(ONE)
NOUGHT = FractionInM.of(0)
# Past this, a head is left as a letter.
_MOST_TERMS_EXPANDED = 300
# Past this order, a termwise product with m in its coefficients is left as a letter.
_HIGHEST_ORDER = 12


def _coefficient(term: Term) -> FractionInM:
    return FractionInM.of(M) ** term.m_power * term.coefficient


def fraction_of(series: Scaled) -> FractionInM:
    parts = [list(map(Fraction, part)) for part in (series.numerator, series.denominator)]
    scale = math.lcm(*(c.denominator for part in parts for c in part))
    above, below = ([Term(int(c * scale), Affine.of(power)) for power, c in enumerate(part) if c] for part in parts)
    return FractionInM.from_terms(above, below)


def fixed_series(fraction: FractionInM) -> Scaled | None:
    """The same series, if there is no m in it."""
    parts = []
    for terms in (fraction.numerator, fraction.denominator):
        if any(term.m_power or not term.exponent.fixed or term.exponent.constant < 0 for term in terms):
            return None
        by_power = {int(term.exponent.constant): term.coefficient for term in terms}
        lead = fraction.denominator[0].coefficient
        parts.append([Fraction(by_power.get(power, 0), lead) for power in range(max(by_power, default=0) + 1)])
    return Scaled.of(*parts)


def stretched(fraction: FractionInM, step: Affine) -> FractionInM:
    """With x^step for x. The step must not be 0."""
    above, below = (
        [term._replace(exponent=product_of(term.exponent, step)) for term in terms]
        for terms in (fraction.numerator, fraction.denominator)
    )
    return FractionInM.from_terms(above, below)


def _weighted(terms: Iterable[Term]) -> FractionInM:
    return sum((FractionInM.from_terms([term]) * term.exponent for term in terms), NOUGHT)


def times_index(fraction: FractionInM) -> FractionInM:
    """The series of k·u(k), which is x times the derivative.

    >>> print(times_index(1 / (1 - FractionInM.power(M))))
    (m x^m)/(1 - 2x^m + x^{2m})
    """
    below = FractionInM.from_terms(fraction.denominator)
    return (_weighted(fraction.numerator) - fraction * _weighted(fraction.denominator)) / below


def at_one(fraction: FractionInM, assumed: Assumptions) -> FractionInM:
    """The sum of the coefficients of a fraction that is a finite sum at each m, by l'Hôpital's rule."""

    def moment(terms: Iterable[Term], order: int) -> FractionInM:
        return sum((_coefficient(term) * FractionInM.of(term.exponent) ** order for term in terms), NOUGHT)

    order = 0
    while not (divisor := moment(fraction.denominator, order)):
        order += 1
    assumed.add((1 / divisor).conditions())
    return moment(fraction.numerator, order) / divisor


def _head_of_reciprocal(opening: FractionInM, times: int, end: Affine) -> FractionInM | None:
    """The terms of 1/opening^times before an end that is at least 0. The opening has only fixed powers of x."""
    whole = 1 / opening**times
    if end.fixed and end.constant <= _MOST_TERMS_EXPANDED:
        head = NOUGHT
        for power in range(int(end.constant)):
            rest = whole - head
            lowest = [term for term in rest.numerator if term.exponent == Affine.of(power)]
            head += FractionInM.from_terms(lowest, [term for term in rest.denominator if term.exponent == ZERO])
        return head
    order = int(opening.numerator[-1].exponent.constant)
    if opening != (1 - X) ** order:
        return None
    # Each step takes one factor 1/(1 − x) from the tail, and leaves binomial(end + i − 1, i) as its first term.
    tail = NOUGHT
    binomial = FractionInM.of(1)
    for i in range(order * times):
        tail += binomial / (1 - X) ** (order * times - i)
        binomial = binomial * (end + i) / (i + 1)
    return whole - tail * FractionInM.power(end)


def head_of(fraction: FractionInM, end: Affine, assumed: Assumptions) -> FractionInM | None:
    """The terms of a power series before an end, if they can be written as a fraction.

    >>> print(head_of(1 / (1 - X - FractionInM.power(M + 2)), M + 3, Assumptions()))
    (1 + x^{m+2} - 2x^{m+3})/(1 - x)

    With the denominator D − E, where D has the fixed powers of x, the series is the sum of numerator·E^i/D^(i + 1).
    Each power in E grows with m, so only the first few i reach below the end.
    """
    opening = FractionInM.from_terms([term for term in fraction.denominator if term.exponent.fixed])
    later = opening - FractionInM.from_terms(fraction.denominator)
    assumed.add(fraction.conditions())
    pending = fraction.numerator
    head = NOUGHT
    for times in range(1, _MOST_TERMS_EXPANDED):
        pending = [term for term in pending if not assumed.grants(term.exponent - end)]
        if not pending:
            return head
        for term in pending:
            room = end - term.exponent
            # With the opening 1, the head is 1 only if it has room for a term.
            assumed.add([room - 1 if opening == 1 else room])
            if (part := _head_of_reciprocal(opening, times, room)) is None:
                return None
            head += part * FractionInM.from_terms([term])
        pending = (FractionInM.from_terms(pending) * later).numerator
    return None


def _coefficients(terms: Iterable[Term]) -> list[FractionInM]:
    """Those of the powers of x in turn, which must be fixed."""
    by_power: dict[int, FractionInM] = defaultdict(lambda: NOUGHT)
    for term in terms:
        by_power[int(term.exponent.constant)] += _coefficient(term)
    return [by_power[power] for power in range(max(by_power, default=0) + 1)]


def _polynomial(coefficients: Iterable[FractionInM]) -> FractionInM:
    return sum((c * X**power for power, c in enumerate(coefficients)), NOUGHT)


def _first_terms(fraction: FractionInM, count: int) -> list[FractionInM]:
    above, below = _coefficients(fraction.numerator), _coefficients(fraction.denominator)
    terms: list[FractionInM] = []
    for n in range(count):
        earlier = sum((c * term for c, term in zip(below[1:], reversed(terms), strict=False)), NOUGHT)
        terms.append(((above[n] if n < len(above) else NOUGHT) - earlier) / below[0])
    return terms


def _from_first_terms(terms: Sequence[FractionInM]) -> FractionInM:
    """The series of the shortest recurrence that these terms obey, by Berlekamp and Massey's algorithm."""
    divisor = earlier = last_error = FractionInM.of(1)
    order = 0
    for n in range(len(terms)):
        lags = _coefficients(divisor.numerator)
        error = sum((c * term for c, term in zip(lags, terms[n::-1], strict=False)), NOUGHT)
        error /= FractionInM.from_terms(divisor.denominator)
        earlier *= X
        if error:
            mended = divisor - earlier * error / last_error
            if 2 * order <= n:
                order, earlier, last_error = n + 1 - order, divisor, error
            divisor = mended
    product = _polynomial(terms) * divisor
    return _polynomial(_coefficients(product.numerator)[:order]) / FractionInM.from_terms(product.denominator) / divisor


def termwise_in_colours(factors: Sequence[tuple[FractionInM, int, int]]) -> FractionInM | None:
    """The series of the product of u(k + offset)^power over each (u, offset, power), if no exponent has an m.

    >>> print(termwise_in_colours([(1 / (1 - X * M), 1, 2)]))
    m^2/(1 - m^2 x)

    A product of sequences of orders r and s has an order of at most rs, so twice that many terms fix it.
    """
    order = 1
    for fraction, _, power in factors:
        exponents = [term.exponent + 1 for term in fraction.numerator] + [
            term.exponent for term in fraction.denominator
        ]
        if not all(exponent.fixed for exponent in exponents):
            return None
        order *= math.comb(max(1, *(int(exponent.constant) for exponent in exponents)) + power - 1, power)
    if order > _HIGHEST_ORDER or any(offset > _MOST_TERMS_EXPANDED for _, offset, _ in factors):
        return None
    terms = [FractionInM.of(1)] * (2 * order)
    for fraction, offset, power in factors:
        own = _first_terms(fraction, offset + len(terms))[offset:]
        terms = [term * other**power for term, other in zip(terms, own, strict=True)]
    return _from_first_terms(terms)


def steps_of(fraction: FractionInM) -> dict[Affine, FractionInM] | None:
    """If its coefficients change at only a fixed number of places, those places, each with the change."""
    changes = fraction * (1 - X)
    if any(term.exponent != ZERO or term.m_power for term in changes.denominator):
        return None
    steps: dict[Affine, FractionInM] = defaultdict(lambda: NOUGHT)
    for term in changes.numerator:
        steps[term.exponent] += _coefficient(term) / changes.denominator[0].coefficient
    return dict(steps)


def termwise_of(factors: Sequence[tuple[FractionInM, int]], assumed: Assumptions) -> FractionInM | None:
    """The termwise product of powers of series that all have `steps_of`."""
    stepped = []
    for fraction, power in factors:
        if (steps := steps_of(fraction)) is None:
            return None
        stepped.append((steps, power))
    levels = [NOUGHT] * len(stepped)
    product = NOUGHT
    total = NOUGHT
    for place in assumed.ascending([place for steps, _ in stepped for place in steps]):
        levels = [level + steps.get(place, 0) for level, (steps, _) in zip(levels, stepped, strict=True)]
        before = product
        product = math.prod(
            (level**power for level, (_, power) in zip(levels, stepped, strict=True)), start=FractionInM.of(1)
        )
        total += (product - before) * FractionInM.power(place)
    return total / (1 - X)
