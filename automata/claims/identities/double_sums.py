"""Summing a product of two binomial coefficients over two letters at once.

Each coefficient counts paths with so many steps across and up, so the product has four forms. A weight w_i on each
step of kind i gives the series 1/(1 − w_0 − w_1) and 1/(1 − w_2 − w_3). Suppose that some steps of the first path
are *linked* with some of the second: the first has δ more of them, whatever the letters are. In
binomial(j, k)·binomial(n − 3j, k) the steps up are linked. Let β and β' be the weights of the linked steps in each
path, and let α and α' be 1 less those of the others. The paths with s linked steps have the series β^s/α^(s+1), so
all pairs of paths together have the rational series

    (β/α)^δ/(αα' − ββ').

The weights are powers of x, chosen so that a pair of paths has an exponent that is free of the two letters.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from itertools import product as choices

from flint import fmpq, fmpq_poly

from automata.claims.identities.inequalities import is_empty, least
from automata.claims.identities.products import Algebra, Formula, Summand, constant
from automata.claims.identities.two_sided import TwoSided, lead_in, recurrence_order
from automata.language.affine import ZERO, Affine
from automata.series.scaled import Scaled, from_flint
from automata.support.clock import UndecidedError

_SOME_STEPS = ((1, 0), (0, 1), (1, 1))
_NOT_LINKED = "it sums a product of binomial coefficients that have no side in common"


def double_sum(product: Summand, own: Sequence[int], algebra: Algebra) -> Formula:
    """The sum of a product with two binomial coefficients, over every whole value of the two ``own`` letters."""
    if is_empty([*algebra.region, *product.support()]):
        return []
    forms = [form for pair in product.paths for form in pair]
    basis = _basis(forms, own)

    def split(form: Affine) -> tuple[list[int], Affine]:
        """A form as whole multiples of the four, and a rest that is free of the two letters."""
        first, second = basis
        unit = _minor(forms[first], forms[second], own)
        multiples = [0] * len(forms)
        multiples[first] = int(_minor(form, forms[second], own) / unit)
        multiples[second] = int(_minor(forms[first], form, own) / unit)
        return multiples, form - _combined(multiples, forms)

    # The other factors, the bounds among them, must be geometric wherever both paths exist.
    outer = constant(product.constant)
    weights = [Fraction(1)] * len(forms)
    for direction, sequence in product.sequences.items():
        if not any(direction.slope(place) for place in own):
            outer = algebra.times(outer, [Summand(1, {direction: sequence})])
            continue
        start, ratio, exponent = _geometric(direction, sequence, algebra.within(*forms))
        multiples, rest = split(exponent)
        algebra.budget.allow(max(map(abs, multiples)))
        weights = [weight * ratio**times for weight, times in zip(weights, multiples, strict=True)]
        outer = algebra.times(outer, algebra.times(constant(start), algebra.exponential(ratio, rest)))

    # Each form outside the basis gives a combination of the four that is free of the two letters.
    free = []
    for at in set(range(len(forms))) - set(basis):
        multiples, _ = split(forms[at])
        free.append([int(place == at) - times for place, times in enumerate(multiples)])
    for link, exponents in _links(forms, free):
        series = _series(link, exponents, weights, int(_combined(link, forms).constant), algebra)
        return algebra.times(outer, algebra.sequence(TwoSided(series), _combined(exponents, forms)))
    raise UndecidedError(_NOT_LINKED)


def _minor(one: Affine, other: Affine, own: Sequence[int]) -> Fraction:
    first, second = own
    return one.slope(first) * other.slope(second) - one.slope(second) * other.slope(first)


def _combined(multiples: Sequence[int], forms: Sequence[Affine]) -> Affine:
    return sum((form * times for form, times in zip(forms, multiples, strict=True)), ZERO)


def _basis(forms: Sequence[Affine], own: Sequence[int]) -> tuple[int, int]:
    """Two forms that take each pair of whole values once, as the two letters do."""
    for first, second in combinations(range(len(forms)), 2):
        if abs(_minor(forms[first], forms[second], own)) == 1:
            return first, second
    raise UndecidedError(_NOT_LINKED)


def _geometric(direction: Affine, sequence: TwoSided, algebra: Algebra) -> tuple[Fraction, Fraction, Affine]:
    """The c, r and e for which a sequence is c·r^e throughout a region."""
    for form, terms in ((direction, sequence), (-direction, sequence.reflected())):
        first = least(form, algebra.region)
        if first is not None:
            series = terms.onwards(first, algebra.budget)
            if recurrence_order(series) == 1 and lead_in(series) == 0:
                return Fraction(series.numerator[0]), -Fraction(series.denominator[1]), form - first
    raise UndecidedError("it sums two binomial coefficients in part, or with a factor that is no plain power")


def _links(forms: Sequence[Affine], free: list[list[int]]) -> Iterator[tuple[list[int], list[int]]]:
    """The linked steps, as 1 in the first path and −1 in the second, and the exponent of x for each kind of step.

    The link and the exponents are independent, so their two values fix the pair of paths up to the two letters.
    Adding the link to the exponents moves weight from β' to β. Every term of αα' − ββ' but 1 must then have an x.
    """
    for ours, theirs in choices(_SOME_STEPS, repeat=2):
        link = [*ours, *(-each for each in theirs)]
        if not _combined(link, forms).fixed:
            continue
        for combination, sign in choices(free, (1, -1)):
            exponents = [sign * each for each in combination]
            lowest = min(each for each, side in zip(exponents, link, strict=True) if side > 0)
            exponents = [each - lowest * side for each, side in zip(exponents, link, strict=True)]
            # No multiple of the link passes this test.
            if all(each > 0 for each, side in zip(exponents, link, strict=True) if side <= 0):
                yield link, exponents


def _series(link: list[int], exponents: list[int], weights: list[Fraction], excess: int, algebra: Algebra) -> Scaled:
    """The series of the pairs of paths, where the first has ``excess`` more linked steps."""
    order = max(exponents) * (abs(excess) + 2)
    bits = max(math.log2(abs(weight.numerator) * weight.denominator) for weight in weights)
    algebra.budget.allow(order, order, bits + 1)
    steps = [fmpq_poly([0] * e + [fmpq(w.numerator, w.denominator)]) for e, w in zip(exponents, weights, strict=True)]
    paths = []
    for kinds in ((0, 1), (2, 3)):
        beta = sum((steps[kind] for kind in kinds if link[kind]), fmpq_poly())
        paths.append((1 - steps[kinds[0]] - steps[kinds[1]] + beta, beta))
    (alpha, beta), (other_alpha, other_beta) = paths
    longer_alpha, longer_beta = paths[0] if excess >= 0 else paths[1]
    above = longer_beta ** abs(excess)
    below = longer_alpha ** abs(excess) * (alpha * other_alpha - beta * other_beta)
    return Scaled.of([from_flint(c) for c in above.coeffs()] or [0], [from_flint(c) for c in below.coeffs()])
