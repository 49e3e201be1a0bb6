"""The series of a summand. Over a box it is a product, with one factor for each letter."""

import math
from collections.abc import Iterable

from automata.every_m.checker.fractions_in_m import FractionInM
from automata.every_m.checker.identities import fraction_terms
from automata.every_m.checker.identities.index_forms import (
    Form,
    constant_of,
    direction_in,
    in_m,
    monomials,
    place_of,
    slope_of,
)
from automata.every_m.checker.identities.known_facts import ONES, Knowledge
from automata.every_m.checker.identities.region_boxes import BoxEdge, BoxSum, Stride, boxes_of
from automata.every_m.checker.identities.summands import IndexedTerm, RegionSum
from automata.every_m.checker.identities.unknown_series import SeriesPolynomial
from automata.every_m.checker.lane_layouts import product_of
from automata.language.affine import ONE, ZERO, Affine, M, OutsideError


def _between(terms: list[IndexedTerm], first: Affine, last: Affine | None, known: Knowledge) -> SeriesPolynomial:
    """The sum of x^t times the product of these terms, whose indices are t plus a constant."""
    factors = []
    for source, index, power in terms:
        sequence, delay = known.reaching_back(source, first + constant_of(index))
        factors.append((sequence, constant_of(index) + delay, in_m(power)))
    product, offset = known.product(factors) if factors else (ONES, -first)
    if last is None:
        series = known.tail(product, first + offset)
    else:
        series = known.head(product, last + offset + 1) - known.head(product, first + offset)
    return series * FractionInM.power(-offset)


def _along(edge: BoxEdge, terms: list[IndexedTerm], degree: int, rate: Affine, known: Knowledge) -> SeriesPolynomial:
    """The sum of t^degree·x^(rate·t) times the terms, as t runs along an edge."""
    series = _between(terms, edge.first, edge.last, known)
    if (degree, rate) == (0, ONE):
        return series
    if (fraction := series.fraction) is None:
        raise OutsideError("A sequence with no closed form has a factor n, or an index that does not step by 1.")
    for _ in range(degree):
        fraction = fraction_terms.times_index(fraction)
    known.assumed.add(fraction.conditions())
    if rate == ZERO:
        return SeriesPolynomial.of(fraction_terms.at_one(fraction, known.assumed))
    if not known.assumed.grants(rate - 1):
        known.assumed.add([-rate - 1])
    return SeriesPolynomial.of(fraction_terms.stretched(fraction, rate))


def _binomial(box: BoxSum, top: Form, bottom: Form, edges: list[BoxEdge], known: Knowledge) -> FractionInM:
    """The sum of binomial(v + w, v)·x^(av + bw) is 1/(1 − x^a − x^b). Its two letters are taken from the edges."""
    corner = ZERO
    divisor = FractionInM.of(1)
    for form in (bottom, top - bottom):
        edge = BoxEdge(direction_in(form), -constant_of(form), None)
        others = [box.summand.weight, *(factor.index for factor in box.summand.factors)]
        if edge not in edges or any(other.degrees()[place_of(edge.letter)] > 0 for other in others):
            raise OutsideError("A binomial is not summed by itself over all the values at which it is not 0.")
        edges.remove(edge)
        rate = slope_of(box.exponent, edge.letter)
        corner += product_of(rate, edge.first)
        divisor -= FractionInM.power(rate)
    known.assumed.add((1 / divisor).conditions())
    return FractionInM.power(corner) / divisor


def _of_box(box: BoxSum, known: Knowledge) -> SeriesPolynomial:
    known.assumed.add(box.assumed.conditions)
    if not box.edges:
        return SeriesPolynomial()
    summand = box.summand
    edges = list(box.edges)
    common = SeriesPolynomial.of(FractionInM.power(constant_of(box.exponent)))
    for top, bottom in summand.binomials:
        common *= _binomial(box, top, bottom, edges, known)
    for term in summand.factors:
        if direction_in(term.index) == 0:
            if not in_m(term.power).fixed:
                raise OutsideError("A constant has a power that depends on m.")
            value = _between([term._replace(power=term.power**0)], ZERO, ZERO, known)
            common *= value ** int(in_m(term.power).constant)
    total = SeriesPolynomial()
    for powers, coefficient in monomials(summand.weight):
        sums = []
        for edge in edges:
            terms = [term for term in summand.factors if direction_in(term.index) == edge.letter]
            rate = slope_of(box.exponent, edge.letter)
            sums.append(_along(edge, terms, powers[place_of(edge.letter)], rate, known))
        total += math.prod(sums, start=common) * (FractionInM.of(M) ** powers[0] * coefficient)
    return total


def series_of_sum(
    summands: Iterable[RegionSum], first: Affine, known: Knowledge, stride: Stride | None = None, plain: bool = False
) -> SeriesPolynomial:
    """A series whose coefficient of x^n is the sum of the summands, for every n from the ``first`` on.

    With a stride, that of x^(step·n + j) is. Binomials are ``plain`` if a negative top makes them 0.
    """
    total = SeriesPolynomial()
    for summand in summands:
        known.budget.clock.left()
        if not all(known.assumed.grants(in_m(factor.power) - 1) for factor in summand.factors):
            raise OutsideError("A term of a sequence has a power that is not positive.")
        box = next(boxes_of(summand, first, stride, plain), None)
        if box is None:
            raise OutsideError("One of its terms is no convolution, shift or running sum of sequences.")
        total += _of_box(box, known)
    return total
