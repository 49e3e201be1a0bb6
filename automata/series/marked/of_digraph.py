"""The series of a digraph's walks with marked tiles: guessed, proved, and cut down to every kth row.

Those rows are a *section*. In one variable, the formulas for a section only add and multiply coefficients. So each
coefficient, which is a polynomial in the marks, is *packed* into one integer by giving the marks values that are far
apart powers of 2. The digits of the results are then their coefficients, provided that no digit overflows.

>>> from automata.support.limits import DEFAULT_LIMITS
>>> section({(0, 0): 1}, {(0, 0): 1, (1, 0): -1, (2, 1): -1}, 2, 1, DEFAULT_LIMITS)
({(0, 0): 1}, {(0, 0): 1, (1, 0): -1, (1, 1): -2, (2, 2): 1})
"""

import math
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from itertools import product
from operator import mul

from flint import fmpz_poly

from automata.digraph.graph import Graph
from automata.series.marked.algebra import MarkedSeries, Terms, polynomial, terms_of
from automata.series.marked.guess import SUBJECT, candidates
from automata.series.marked.proof import proved_numerator
from automata.series.marked.system import MarkedSystem, Powers
from automata.series.polynomials import prime_factors, prime_sections
from automata.support.integers import signed_digits
from automata.support.limits import Limits, require
from automata.support.workers import ALONE, Workers, report

# The limit on the order allows a step of this length for each unit of it.
_STEPS_FOR_AN_ORDER = 10

_Whole = dict[Powers, int]


def marked_series(
    graph: Graph, scale: int, marked: Sequence[Collection[str]], step: int, offset: int, workers: Workers
) -> MarkedSeries:
    """The proved series whose coefficient of x^n is for the walks of size step·n + offset.

    The digraph is plain, and its weights are whole: a walk of length l weighs scale^l times too much.
    """
    system, variables = MarkedSystem.of(graph, marked), 1 + len(marked)
    transfer, limits = system.transfer, graph.limits
    # Every whole length is a multiple of the spacing. So only n = least, least + gap, ... can have walks.
    spacing, length = transfer.spacing, offset + graph.shift
    common = math.gcd(step, spacing)
    gap, strides = spacing // common, step // common
    if length % common:
        return MarkedSeries(polynomial({}, variables), polynomial({(0,) * variables: 1}, variables))
    least = -(length // step)
    least += (-(length // common) * pow(strides, -1, gap) - least) % gap
    first = (step * least + length) // spacing
    # No size is negative, though the shift may give it walks.
    wanted = max(0, -(offset // step))
    order = transfer.order_bound
    needed = max(order * gap + abs(least) + wanted, order * strides // _STEPS_FOR_AN_ORDER)
    require(limits, "max_order", needed, SUBJECT)

    for denominator in candidates(system, workers):
        if (numerator := proved_numerator(system, denominator, workers)) is not None:
            break
    numerator, denominator = section(numerator or {}, denominator, strides, first, limits, workers)

    def placed(terms: Mapping[Powers, int], delay: int, extra: int) -> Terms:
        return {
            (gap * n + delay, *marks): c if scale == 1 else Fraction(c, scale ** (spacing * (strides * n + extra)))
            for (n, *marks), c in terms.items()
        }

    # While the terms before the wanted ones are taken away, the series is this many places late.
    late = max(0, -least)
    sides = placed(numerator, least + late, first), placed(denominator, 0, 0)
    series = MarkedSeries.of(*(polynomial(side, variables) for side in sides))
    if wanted > least:
        series = series.from_level((1,) + (0,) * len(marked), wanted + late, limits, SUBJECT)
    return MarkedSeries(series.numerator / series.numerator.context().gen(0) ** late, series.denominator)


def section(
    above: _Whole, below: _Whole, step: int, offset: int, limits: Limits, workers: Workers = ALONE
) -> tuple[_Whole, _Whole]:
    """The fraction of the rows step·n + offset, for an offset below the step. The denominator is 1 at x = 0."""
    for prime in prime_factors(step):
        report(workers, "Working out the stepped fraction", 0)
        offset, first = divmod(offset, prime)
        if all(powers[0] % prime == 0 for powers in below):
            above, below = _picked(above, prime, first), _picked(below, prime, 0)
        else:
            above, below = _prime_section(*_reduced(above, below), prime, first, limits)
    return above, below


def _picked(terms: _Whole, step: int, offset: int) -> _Whole:
    return {(n // step, *marks): c for (n, *marks), c in terms.items() if n % step == offset}


def _reduced(above: _Whole, below: _Whole) -> tuple[_Whole, _Whole]:
    variables = len(next(iter(below)))
    series = MarkedSeries.of(polynomial(above, variables), polynomial(below, variables))
    top, bottom = ({p: int(c) for p, c in terms_of(side).items()} for side in (series.numerator, series.denominator))
    return top, bottom


def _prime_section(above: _Whole, below: _Whole, prime: int, offset: int, limits: Limits) -> tuple[_Whole, _Whole]:
    """The results are parts of P·R and Q·R, where R is a product of prime − 1 polynomials Q(ω·x) with |ω| = 1.

    That bounds their degrees and their coefficients.
    """
    own, either = _degrees(below), _degrees(above | below)
    lengths = [1 + (prime - 1) * a + b for a, b in zip(own[1:], either[1:], strict=True)]
    size = sum(map(abs, below.values()))
    bits = (prime - 1) * size.bit_length() + (size + sum(map(abs, above.values()))).bit_length()
    width = bits // 8 + 1
    cells = (either[0] + 1) * math.prod(lengths)
    require(limits, "max_terms", cells // math.factorial(len(own)), SUBJECT)
    require(limits, "max_memory", 10 * cells * width * min(prime, own[0]), SUBJECT)
    (top,), bottom = prime_sections(_packed(above, lengths, width), _packed(below, lengths, width), prime, [offset])
    return _unpacked(top, lengths, width), _unpacked(bottom, lengths, width)


def _degrees(terms: Mapping[Powers, int]) -> list[int]:
    return [max(exponents) for exponents in zip(*terms, strict=True)]


def _packed(terms: _Whole, lengths: Sequence[int], width: int) -> fmpz_poly:
    """A digit has ``width`` bytes. The digits run through the powers of the marks, the last mark fastest."""
    shifts = [8 * width * math.prod(lengths[mark + 1 :]) for mark in range(len(lengths))]
    rows = [0] * (1 + max((powers[0] for powers in terms), default=0))
    for (n, *marks), c in terms.items():
        rows[n] += c << sum(map(mul, shifts, marks))
    return fmpz_poly(rows)


def _unpacked(rows: fmpz_poly, lengths: Sequence[int], width: int) -> _Whole:
    terms = {}
    for n, row in enumerate(rows.coeffs()):
        digits = zip(product(*map(range, lengths)), signed_digits(int(row), width), strict=False)
        terms.update({(n, *marks): c for marks, c in digits if c})
    return terms
