"""The series of a sequence that is, in each residue class, a sum of products of powers of simpler sequences.

The number of tilings of a board with 2 lanes might be A(2i) = f(i)² and A(2i + 1) = f(i)·f(i + 1):

>>> f = Series.of([1], [1, -1, -1])
>>> interleaved([f, f.delayed(-1)], [[Product(1, {0: 2})], [Product(1, {0: 1, 1: 1})]]).terms(8)
[1, 1, 1, 2, 4, 6, 9, 15]

The proof is a bound on the order. From some term on, all the sequences with one denominator of degree d lie in one
space of dimension d, which a shift of the index keeps. Products of e of them then lie in its eth symmetric power, which
has the dimension C(d + e − 1, e), and which a shift keeps too. For several denominators the dimensions multiply, and
for a sum they add. A recurrence within that bound which holds for twice as many terms holds for all.
"""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import reduce
from typing import NamedTuple

from flint import fmpz, fmpz_poly

from automata.series.algebra import Series, integers
from automata.series.guess import primes_below, shortest_recurrence
from automata.support.workers import ALONE, Workers, report

PRIME = next(primes_below(1 << 30))


class Product(NamedTuple):
    """A number times some sequences, term by term. ``powers`` gives each sequence's number and its exponent."""

    coefficient: int
    powers: Mapping[int, int]


class Recurrent(NamedTuple):
    """A sequence that obeys the recurrence ``denominator``, of this ``degree``, after its first ``head`` terms."""

    denominator: Hashable
    degree: int
    head: int

    @classmethod
    def of(cls, series: Series) -> "Recurrent":
        degree = int(series.denominator.degree())
        return cls(tuple(integers(series.denominator)), degree, series.order - degree)


def order_bound(sequences: Sequence[Recurrent], products: Iterable[Product]) -> int:
    """A bound on the order of the sum of these products.

    >>> fibonacci = Recurrent.of(Series.of([1], [1, -1, -1]))
    >>> order_bound([fibonacci], [Product(1, {0: 30})])
    31
    """
    dimension = head = 0
    for product in products:
        exponents: Counter[tuple[Hashable, int]] = Counter()
        for number, exponent in product.powers.items():
            sequence = sequences[number]
            exponents[sequence.denominator, sequence.degree] += exponent
            head = max(head, sequence.head)
        dimension += math.prod(math.comb(d + e - 1, e) for (_, d), e in exponents.items())
    return dimension + head


def interleaved(sequences: Sequence[Series], residues: Sequence[Sequence[Product]], workers: Workers = ALONE) -> Series:
    """The proved series of A, where A(period·i + r) is the sum of the products for the residue r."""
    period = len(residues)
    recurrent = list(map(Recurrent.of, sequences))
    bounds = [order_bound(recurrent, products) for products in residues]
    known = [list(map(fmpz, series.terms(2 * max(bounds)))) for series in sequences]
    # The residues share a few denominators. Each of those has the numerator of every residue that it serves.
    served: list[tuple[fmpz_poly, dict[int, fmpz_poly]]] = []
    for residue, (products, bound) in enumerate(zip(residues, bounds, strict=True)):
        report(workers, "Multiplying lanes", residue, period)
        terms = [sum(_term(known, product, i) for product in products) for i in range(2 * bound)]
        if not any(terms):
            continue
        expansion = fmpz_poly(terms)
        for below, numerators in served:
            above = expansion.mul_low(below, 2 * bound)
            if above.degree() < bound and below.degree() <= bound:
                numerators[residue] = above
                break
        else:
            series = Series.from_terms(list(map(int, terms)))
            served.append((series.denominator, {residue: series.numerator}))
    common = reduce(_least_multiple, (below for below, _ in served), fmpz_poly([1]))
    coefficients: dict[int, fmpz] = {}
    for below, numerators in served:
        cofactor = common // below
        for residue, above in numerators.items():
            coefficients.update((period * i + residue, c) for i, c in enumerate((above * cofactor).coeffs()))
    numerator = fmpz_poly([coefficients.get(n, 0) for n in range(max(coefficients, default=0) + 1)])
    return Series.of(numerator, common.inflate(period))


def _term(known: Sequence[Sequence[fmpz]], product: Product, i: int) -> fmpz:
    powers = (known[number][i] ** exponent for number, exponent in product.powers.items())
    return math.prod(powers, start=fmpz(product.coefficient))


def _least_multiple(one: fmpz_poly, other: fmpz_poly) -> fmpz_poly:
    return one * (other // one.gcd(other))


def least_order(residues: list[int]) -> int:
    """A lower bound on the order of any sequence of integers that begins with these, modulo `PRIME`.

    If the order were below half their number, the shortest recurrence of these terms could be no longer.
    """
    return min(len(shortest_recurrence(PRIME, residues)[1]) - 1, len(residues) // 2)
