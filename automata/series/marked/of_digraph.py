"""The series of a digraph's walks with marked tiles: guessed, proved, and put in terms of n."""

import math
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction

from automata.digraph.graph import Graph
from automata.series.marked.algebra import MarkedSeries, Terms, polynomial
from automata.series.marked.guess import SUBJECT, candidates
from automata.series.marked.proof import proved_numerator
from automata.series.marked.sections import section
from automata.series.marked.system import MarkedSystem, Powers
from automata.support.limits import require
from automata.support.workers import Workers

# The limit on the order allows a step of this length for each unit of it.
_STEPS_FOR_AN_ORDER = 10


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
