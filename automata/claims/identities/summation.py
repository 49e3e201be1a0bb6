"""Removing a letter k from a formula: by summing over it, or by showing that the formula is 0 for all its values.

A *ray* is a series at a form, and is 0 where the form is negative. The ray *rises* if the form is k plus other letters,
and *falls* if it is −k plus other letters. Every sequence of k is a rising ray plus a falling one, and so is each bound
of the sum. Two rules then do all the work.

- A rising ray f(A) and a falling ray g(B) sum over k to their convolution at A + B, which has no k.
- Two rays f(A) and g(B) that run the same way are joined by the addition formula. Where d = B − A is at least 0,
  g(A + d) = Σ_j g(A + j)·α_j(d), with as many terms as the order of g. Where d is negative, f and g change places.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product as choices
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from automata.claims.identities.inequalities import direction_of, is_empty
from automata.claims.identities.products import (
    Algebra,
    Formula,
    Paths,
    Summand,
    constant,
    constant_of,
    letters_of,
    require_no_paths,
    require_whole_slopes,
)
from automata.claims.identities.two_sided import Budget, TwoSided, growth, lead_in, recurrence_order
from automata.language.affine import Affine, letter
from automata.series.algebra import Series
from automata.series.scaled import Scaled, from_flint
from automata.support.clock import UndecidedError

# A product that is 0 at all but so few values of the letter is summed by putting each in.
_FEW_TERMS = 16
# The recurrence of a constant, which as a factor changes no other.
_CONSTANT: tuple[Fraction, ...] = (Fraction(1), Fraction(-1))


class Ray(NamedTuple):
    form: Affine
    series: Scaled

    def support(self) -> list[Affine]:
        """Forms that are at least 0 wherever the ray is not 0."""
        if self.series.whole.is_polynomial:
            return [self.form, -self.form + self.series.whole.order - 1]
        return [self.form]


def summed(formula: Formula, place: int, algebra: Algebra) -> Formula:
    """The sum of a formula over every whole value of a letter. The bounds are among its factors, as steps."""
    return algebra.plus(*(_summed_product(product, place, algebra) for product in formula))


def _summed_product(product: Summand, place: int, algebra: Algebra) -> Formula:
    if is_empty([*algebra.region, *product.support()]):
        return []
    inner = _along_letter(product, place)
    for form, sequence in inner:
        first, last = sequence.least, sequence.greatest
        if first is not None and last is not None and last - first < _FEW_TERMS:
            values = (letter(place) - form + index for index in range(first, last + 1))
            return algebra.plus(*(algebra.substituted([product], place, value) for value in values))
    paths = [pair for pair in product.paths if pair.across.slope(place) or pair.up.slope(place)]
    outer = Summand(
        product.constant,
        {direction: sequence for direction, sequence in product.sequences.items() if not direction.slope(place)},
        tuple(pair for pair in product.paths if pair not in paths),
    )
    if len(paths) > 1:
        raise UndecidedError("it sums a product of binomial coefficients")
    # Two rays that start together are joined along the first, so those of a binomial coefficient come first.
    favoured = [direction_of(form)[0] for pair in paths for form in pair]
    inner.sort(key=lambda pair: direction_of(pair[0])[0] not in favoured)
    terms = []
    for rays in choices(*(_rays(form, sequence) for form, sequence in inner)):
        region = [*algebra.region, *outer.support(), *(form for ray in rays for form in ray.support())]
        rising = [ray for ray in rays if ray.form.slope(place) > 0]
        falling = [ray for ray in rays if ray.form.slope(place) < 0]
        for first_factor, rise, narrower in _joined(rising, region, algebra):
            for second_factor, fall, _ in _joined(falling, narrower, algebra):
                total = _binomial_sum(paths[0], rise, fall, place, algebra) if paths else _sum(rise, fall, algebra)
                factor = algebra.times([outer], algebra.times(first_factor, second_factor))
                terms.append(algebra.times(factor, total))
    return algebra.plus(*terms)


def _along_letter(product: Summand, place: int) -> list[tuple[Affine, TwoSided]]:
    """The sequences that depend on a letter, each at a form in which that letter has the coefficient 1."""
    found = []
    for direction, sequence in product.sequences.items():
        if slope := direction.slope(place):
            require_whole_slopes(direction * (1 / slope))
            found.append((direction, sequence) if slope > 0 else (-direction, sequence.reflected()))
    return found


def _rays(form: Affine, sequence: TwoSided) -> list[Ray]:
    both = [Ray(form - sequence.origin, sequence.ahead), Ray(-form + sequence.origin - 1, sequence.behind)]
    return [ray for ray in both if not ray.series.is_zero]


def _joined(
    rays: list[Ray], region: list[Affine], algebra: Algebra
) -> Iterator[tuple[Formula, Ray | None, list[Affine]]]:
    """A product of rays that run one way, as a sum of single rays. Each has a factor without k, and a region."""
    if is_empty(region):
        return
    if len(rays) < 2:
        yield constant(1), next(iter(rays), None), region
        return
    first, second, *rest = rays
    for kept, moved, least_gap in ((first, second, 0), (second, first, 1)):
        gap = moved.form - kept.form
        narrower = [*region, gap - least_gap]
        if is_empty(narrower):
            continue
        order = moved.series.whole.order
        algebra.budget.allow(order * order * max(1, recurrence_order(kept.series)))
        below = moved.series.denominator
        for j in range(order):
            series = algebra.budget.product(kept.series, algebra.budget.section(moved.series, 1, j))
            alpha = algebra.sequence(TwoSided(Scaled.of([0] * j + below[: order - j], below)), gap)
            alpha = algebra.times(alpha, algebra.step(gap - least_gap))
            if alpha and not series.is_zero:
                for factor, ray, last in _joined([Ray(kept.form, series), *rest], narrower, algebra):
                    yield algebra.times(alpha, factor), ray, last


def _sum(rise: Ray | None, fall: Ray | None, algebra: Algebra) -> Formula:
    if rise and fall:
        algebra.budget.allow(rise.series.whole.order + fall.series.whole.order)
        return algebra.sequence(TwoSided(rise.series * fall.series), rise.form + fall.form)
    ray = rise or fall
    if ray is None or not ray.series.whole.is_polynomial:
        raise UndecidedError("it has infinitely many terms")
    return constant(sum(ray.series.numerator))


def _binomial_sum(paths: Paths, rise: Ray | None, fall: Ray | None, place: int, algebra: Algebra) -> Formula:
    """The sum of a binomial coefficient times two rays, which must run from its one edge to its other."""
    across, up = sorted(paths, key=lambda form: -form.slope(place))
    a, b = int(across.slope(place)), -int(up.slope(place))
    if a <= 0 or b <= 0 or rise is None or fall is None:
        raise UndecidedError("its binomial coefficient does not fall to 0 at both ends of the sum")
    first, second = across - rise.form * a, up - fall.form * b
    if not (first.fixed and second.fixed):
        raise UndecidedError("it covers only part of a line of Pascal's triangle")
    # Start the rays at the edges, where across and up are less than one step.
    early, p = divmod(int(first.constant), a)
    late, q = divmod(int(second.constant), b)
    f, g = algebra.budget.section(rise.series, 1, -early), algebra.budget.section(fall.series, 1, -late)
    total = _binomial_convolution(f, (a, p), g, (b, q), algebra.budget)
    return algebra.sequence(TwoSided(total), rise.form + fall.form + early + late)


def _binomial_convolution(f: Scaled, across: tuple[int, int], g: Scaled, up: tuple[int, int], budget: Budget) -> Scaled:
    """The series of h(N) = Σ binomial(ai + p + bj + q, ai + p)·f(i)·g(j) over i + j = N, where p < a and q < b.

    Take this sum for every p < a and q < b, and for every shift of f and of g up to their orders r and s. By Pascal's
    rule all those at N follow linearly from the ones at N − 1 that have p = a − 1 or q = b − 1. There are
    rs(a + b − 1) of these, which bounds the order of h after its first term.
    """
    a, p = across
    b, q = up
    order = f.whole.order * g.whole.order * (a + b - 1) + 1
    scale = math.lcm(f.scale, g.scale)
    budget.allow(order, 2 * order, growth(f) + growth(g) + scale.bit_length() + max(a, b))
    fs, gs = ([int(t * u.divisor * scale**i) for i, t in enumerate(u.terms(2 * order))] for u in (f, g))
    terms = []
    for total in range(2 * order):
        budget.clock.left()
        pairs = ((i, total - i) for i in range(total + 1) if fs[i] and gs[total - i])
        terms.append(sum(math.comb(a * i + p + b * j + q, a * i + p) * fs[i] * gs[j] for i, j in pairs))
    return Scaled(Series.from_terms(terms), scale, f.divisor * g.divisor)


def nonzero_point(formula: Formula, letters: Sequence[int], algebra: Algebra) -> dict[int, int] | None:
    """A value for the letter at each of these places, at which the formula is not 0; or None if it is always 0.

    As the last letter k grows, each sequence obeys one recurrence except near its origin. Between two such places the
    whole formula obeys a recurrence in k, which can be run both ways and whose order R has a bound that no other letter
    affects. So the formula is always 0 if it is 0 near each origin and for R steps to either side.
    """
    if (value := constant_of(formula)) is not None:
        return None if value == 0 else dict.fromkeys(letters, 0)
    require_no_paths(formula)
    *others, place = letters
    if letters_of(formula) == {place}:
        for sequence in algebra.along(formula, letter(place)).values():
            if (later := sequence.ahead.whole.first_term()) is not None:
                return dict.fromkeys(others, 0) | {place: sequence.origin + later}
            return dict.fromkeys(others, 0) | {place: sequence.origin - 1 - (sequence.behind.whole.first_term() or 0)}
        return None
    formula = [product for product in formula if not is_empty(product.support())]
    factors = [_along_letter(product, place) for product in formula]
    # Products whose factors obey the same recurrences obey one recurrence together.
    kinds = {tuple(sorted(_recurrence(sequence) for _, sequence in found)) for found in factors}
    kinds = {tuple(each for each in kind if each != _CONSTANT) for kind in kinds}
    order = sum(math.prod(len(each) - 1 for each in kind) for kind in kinds)
    algebra.budget.allow(order)
    # A formula that is 0 far to the left needs no steps to the left.
    starts = all(any(sequence.least is not None for _, sequence in found) for found in factors)
    values: dict[Affine, None] = {}
    for form, sequence in (pair for found in factors for pair in found):
        first = sequence.origin - lead_in(sequence.behind) - (0 if starts else order)
        for index in range(first, sequence.origin + lead_in(sequence.ahead) + order):
            values[letter(place) - form + index] = None
    for spot in values or [Affine()]:
        point = nonzero_point(algebra.substituted(formula, place, spot), others, algebra)
        if point is not None:
            return point | {place: int(spot([point.get(at, 0) for at in range(place)]))}
    return None


def _recurrence(sequence: TwoSided) -> tuple[Fraction, ...]:
    """The coefficients of a recurrence that a sequence obeys on both sides, away from its origin."""
    ahead, behind = (
        fmpq_poly([fmpq(c.numerator, c.denominator) for c in side])
        for side in (sequence.ahead.denominator, sequence.behind.denominator[::-1])
    )
    both = ahead * behind // ahead.gcd(behind)
    return tuple(Fraction(from_flint(c / both[0])) for c in both.coeffs())
