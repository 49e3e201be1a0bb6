"""The counts of one plain digraph, by the route that its lengths and weights call for."""

import math
from collections.abc import Collection, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING

from automata.counting import terms
from automata.counting.cost import roughly
from automata.counting.matrix import Transfer, tick_of, usable
from automata.counting.totals import by_totals
from automata.digraph.arrays import on_cycles
from automata.digraph.graph import Graph, Weight
from automata.questions.plain import whole_weights
from automata.series import step_or_jump
from automata.support.errors import InputError, LimitError
from automata.support.integers import brief, lowest
from automata.support.limits import require
from automata.support.workers import Workers

if TYPE_CHECKING:
    from automata.series.algebra import Series

# While no arc is longer than this many steps of the matrix, stepping wastes little.
_FEW_TICKS = 32
# In the time of one step of the matrix, Python follows about this many arcs, and one more for each hundred in it.
_ARCS_IN_A_STEP = 10


def count(graph: Graph, n: int | Fraction, modulus: int | None, workers: Workers) -> Weight:
    graph, length = _modular(graph, modulus), n + graph.shift
    if (found := _by_totals(graph, length, modulus, workers)) is not None:
        return lowest(found.get(Fraction(length), 0))
    graph, scale = whole_weights(graph)
    if scale > 1:
        require(graph.limits, "max_digits", int(length) * scale.bit_length() * 3 // 10, "The answer")
    try:
        value = step_or_jump.count(graph, n, modulus, workers)
    except LimitError:
        if modulus or n.denominator != 1 or (series := _cancelling(graph, workers)) is None:
            raise
        value = _far_term(series, int(n), graph, workers)
    return _unscaled(value, scale, length)


def counts(graph: Graph, sizes: range, modulus: int | None, workers: Workers) -> Iterator[Weight]:
    graph, shift, last = _modular(graph, modulus), graph.shift, sizes[-1]
    if (found := _by_totals(graph, last + shift, modulus, workers)) is not None:
        return (lowest(found.get(Fraction(n + shift), 0)) for n in sizes)
    graph, scale = whole_weights(graph)
    if scale > 1:
        require(graph.limits, "max_digits", last * len(sizes) * scale.bit_length() * 3 // 20, "The answer")
    try:
        values = step_or_jump.counts(graph, sizes, modulus, workers)
    except LimitError:
        if modulus or (series := _cancelling(graph, workers)) is None:
            raise
        from automata.series.far_terms import far_terms

        # The largest of the last few terms shows how long the whole answer is.
        latest = (_far_term(series, n, graph, workers) for n in sizes[-series.order - 1 :])
        require(graph.limits, "max_digits", max(map(int.bit_length, latest)) * len(sizes) * 3 // 20, "The answer")
        values = far_terms(series, sizes, None, graph.limits, workers)
    if scale == 1:
        return values
    return (_unscaled(value, scale, n + shift) for n, value in zip(sizes, values, strict=True))


def rows(graph: Graph, marked: Collection[str], sizes: range, workers: Workers) -> Iterator[list[Weight]]:
    graph, scale = whole_weights(graph)
    for n, row in zip(sizes, terms.rows(graph, marked, sizes, workers), strict=True):
        yield [_unscaled(entry, scale, n + graph.shift) for entry in row]


def residue(value: Weight, modulus: int) -> int:
    """A fraction modulo a number is its numerator times the inverse of its denominator."""
    if math.gcd(value.denominator, modulus) != 1:
        raise InputError(
            f"{brief(value)} has no value modulo {brief(modulus)}, which shares a factor with its denominator. "
            "Choose another modulus, or leave it out."
        )
    return value.numerator * pow(value.denominator, -1, modulus) % modulus


def _modular(graph: Graph, modulus: int | None) -> Graph:
    if modulus is None or all(label.weight.denominator == 1 for label in graph.labels):
        return graph
    return graph.relabelled(label._replace(weight=residue(label.weight, modulus)) for label in graph.labels)


def _unscaled(value: int, scale: int, length: int | Fraction) -> Weight:
    if scale == 1 or not value:
        return value
    from flint import fmpz

    # The scale was made a high enough power for this root to be whole.
    return lowest(Fraction(value, int(fmpz(scale).root(length.denominator)) ** length.numerator))


def _by_totals(
    graph: Graph, length: int | Fraction, modulus: int | None, workers: Workers
) -> dict[Fraction, Weight] | None:
    """Visit the reachable totals if the matrix has very long arcs, for as long as the matrix would have taken."""
    lengths = [label.length for label in graph.labels if label.length <= length]
    if not lengths or max(lengths) <= _FEW_TICKS * tick_of(lengths):
        return None
    graph = usable(graph, length)
    system = Transfer.of(graph.relabelled(label._replace(weight=1) for label in graph.labels))
    steps = roughly(length / system.tick)
    if system.states <= graph.limits.max_order:
        steps = min(steps, 6 * system.states * system.stride)
    elif length > 10**7 * min(lengths) and on_cycles(graph.size, graph.source, graph.target).any():
        return None  # Even one cycle gives too many totals; the matrix's route says which limit is met.
    return by_totals(graph, length, modulus, steps * (_ARCS_IN_A_STEP + len(graph.source) / 100), workers)


def _cancelling(graph: Graph, workers: Workers) -> "Series | None":
    """Estimates of size ignore signs. Where weights can cancel, the series knows better."""
    from automata.series.proof import series_of

    try:
        return series_of(graph, workers) if any(label.weight < 0 for label in graph.labels) else None
    except LimitError:
        return None


def _far_term(series: "Series", n: int, graph: Graph, workers: Workers) -> int:
    from automata.series.far_terms import far_term

    return far_term(series, n, None, graph.limits, workers)
