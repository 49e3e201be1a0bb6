"""Closed walks by the powers of one matrix, where every arc is one unit long.

The closed walks of length n from a start s weigh entry (s, s) of T^n, where T is the adjacency matrix. Over all the
nodes they add up to its *trace*. Column s of T^n is found by n sparse products, which take many columns at once and
need only the rows of the nodes that are joined to their starts. So no copy of the digraph is made.

>>> from automata.problems.kinds import build_graph
>>> from automata.tiles.board_set import read_board
>>> ring = build_graph(read_board("square,domino", ring=True).value)
>>> traces(ring, np.array([1, 1]), range(1, 7), None, ALONE)
[1, 3, 4, 7, 11, 18]
"""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from automata.counting.arithmetic import ROOM, largest
from automata.counting.limbs import carried, from_limbs
from automata.digraph.arrays import Ints, components, stable_order
from automata.digraph.graph import Graph
from automata.digraph.views.closed_walks import FROM_EACH_START
from automata.support.workers import ALONE, Workers, report

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# So many columns share the reading of the matrix, and are still few enough for the processor's cache.
_COLUMNS = 32
_LIMB_BITS = 48
# A carried limb times a row this heavy is still below ROOM.
_HEAVIEST_ROW = 1 << 13
# With more products of one limb than this, the compiled kernel or a recurrence repays the making of copies.
_MOST_PRODUCTS = 1_000
# A limb is held a few times over while it is multiplied and carried.
_BYTES_PER_LIMB = 32


def has_traces(graph: Graph, sizes: range, modulus: int | None) -> bool:
    """Whether `traces` can take these lengths and weights, is quick, and is sure to keep within the limits."""
    if sizes[-1] > _MOST_PRODUCTS:
        return False
    if any(label.length != 1 or label.weight.denominator != 1 for label in graph.labels):
        return False
    if any(abs(label.weight.numerator) > _HEAVIEST_ROW for label in graph.labels):
        return False
    growth = _row_sum(graph)
    bits = 0 if _reduces(modulus, growth) else sizes[-1] * math.log2(growth)
    memory = graph.size * _COLUMNS * (1 + bits / _LIMB_BITS) * _BYTES_PER_LIMB
    digits = len(sizes) * (bits + graph.size.bit_length()) * math.log10(2)
    is_quick = growth <= _HEAVIEST_ROW and sizes[-1] * (1 + bits / _LIMB_BITS / 2) <= _MOST_PRODUCTS
    return is_quick and memory <= graph.limits.max_memory and digits <= graph.limits.max_digits


def traces(graph: Graph, shares: Ints, sizes: range, modulus: int | None, workers: Workers = ALONE) -> list[int]:
    """For each of these lengths, the weight of the walks from each start to its own exit, taken its share of times.

    The starts and the exits are paired in order. For closed walks they are the same nodes.
    """
    from scipy.sparse import csr_array

    # The nodes are renumbered so that each component is a run of them.
    tails, heads = np.append(graph.source, graph.starts), np.append(graph.target, graph.exits)
    component = components(graph.size, np.append(tails, heads), np.append(heads, tails))
    order = stable_order(component)
    place, component = np.argsort(order), component[order]
    weights = np.array([int(label.weight) for label in graph.labels], np.int64)[graph.kind]
    matrix = csr_array((weights, (place[graph.target], place[graph.source])), shape=(graph.size, graph.size))
    share = np.zeros(graph.size, np.int64)
    share[place[list(graph.starts)]] = shares
    exit_of = np.zeros(graph.size, np.int64)
    exit_of[place[list(graph.starts)]] = place[list(graph.exits)]
    counted, growth = np.flatnonzero(share), _row_sum(graph)
    totals = [0] * len(sizes)
    for done in range(0, len(counted), _COLUMNS):
        report(workers, FROM_EACH_START, done, len(counted))
        starts = counted[done : done + _COLUMNS]
        first = np.searchsorted(component, component[starts[0]])
        end = np.searchsorted(component, component[starts[-1]], side="right")
        ends = starts - first, exit_of[starts] - first
        for index, limbs in enumerate(_entries(matrix[first:end, first:end], *ends, sizes, growth, modulus)):
            totals[index] += from_limbs((share[starts] @ limbs.astype(object)).tolist(), _LIMB_BITS)
    return totals if modulus is None else [total % modulus for total in totals]


def _entries(
    matrix: "csr_array", starts: Ints, exits: Ints, sizes: range, growth: int, modulus: int | None
) -> Iterator[Ints]:
    """For each size n, the limbs of the nth power's entry for each start and its exit, or of a congruent number."""
    rows, columns = matrix.shape[0], len(starts)
    # One line of limbs for each entry of the columns, row by row.
    entries = np.zeros((rows * columns, 1), np.int64)
    entries[starts * columns + np.arange(columns)] = 1
    # No limb is larger than this, and it is multiplied by the growth only where that stays within ROOM.
    bound = 1
    for n in range(sizes[-1] + 1):
        if n:
            if bound * growth > ROOM:
                bound = largest(entries)
            if bound * growth > ROOM:
                entries = entries % modulus if _reduces(modulus, growth) else carried(entries, _LIMB_BITS)
                bound = largest(entries)
            entries = (matrix @ entries.reshape(rows, -1)).reshape(rows * columns, -1)
            bound *= growth
        if n in sizes:
            yield entries[exits * columns + np.arange(columns)]


def _row_sum(graph: Graph) -> int:
    """The most by which a product can multiply the largest entry."""
    weights = np.array([abs(int(label.weight)) for label in graph.labels], np.int64)[graph.kind]
    return max(1, int(np.bincount(graph.target, weights, minlength=1).max()))


def _reduces(modulus: int | None, growth: int) -> bool:
    """Whether the entries can be kept as residues, in one limb each."""
    return modulus is not None and modulus * growth <= ROOM
