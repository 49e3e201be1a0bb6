"""A transfer system as a list of sums, in the form that the compiled kernel runs.

A *round* is a few ticks, in which each node takes one new value. On a strip that is a whole column: a node whose
walks have filled 3 slots of the last column is 0 at every other tick, so it is summed only at that one. Its *level* is
the tick within the round at which that happens, and a sum reads only lower levels and earlier rounds.

A node that just repeats another's value needs no sum at all. Whoever reads it reads the other, further back.

Values are kept in *cells*. A node has a run of them, with its newest value last. All the runs move up by one cell in
each round, so that a value grows older without being copied, and each new value replaces the oldest of the next node.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from automata.counting import kernel
from automata.counting.matrix import HEAVIEST_ROW, Transfer, followed
from automata.digraph.arrays import Ints, offsets_of, spans

# The exits are added up this many at a time, since a heavier sum would make every limb narrower.
_FAN_IN = 15
_LONGEST_BURST = 64
# A call of the kernel reads at most about this many cells, or one round's, so that Ctrl-C is soon seen.
ARCS_IN_A_CALL = 50_000_000


@dataclass(frozen=True, eq=False)
class Program:
    """In each round, cell writes[i] becomes the sum of weights[j] times cell reads[j], for j in the ith run of arcs."""

    sums: tuple[Ints, Ints, Ints, Ints]  # The offsets of the runs, reads, weights (none if all are 1) and writes.
    levels: Ints  # Where each level begins among the sums, with their number at the end.
    cells: int  # In use between rounds. Each round needs one more, at the top.
    ends: tuple[int, int]  # The cells of the walks that begin in this round, and of those that end in it.
    rounds: int  # In a stride.
    width: int  # A sum of limbs of at most 2^width cannot overflow.
    burst: int  # In this many rounds no value is multiplied by more than 2^(width − 4).

    @property
    def arcs(self) -> int:
        return len(self.sums[1])


class _Arcs(NamedTuple):
    source: Ints
    target: Ints
    delay: Ints  # In rounds.
    weight: Ints


def program_of(system: Transfer) -> Program | None:
    """The program with the longest round that the kernel can take, if any. Every node must be reachable."""
    if system.row_sum > HEAVIEST_ROW or system.states + 2 * system.size + len(system.exits) >= 1 << 30:
        return None
    period = system.period
    while not (program := _program(system, period)).burst and period > 1:
        period //= next(factor for factor in range(2, period + 1) if period % factor == 0)
    return program if program.burst else None


def _program(system: Transfer, period: int) -> Program:
    level = np.append(system.phases % period, -1)
    inlet, starts = system.size, system.starts
    delay = system.ticks[system.kind]
    if period > 1:
        delay = (level[system.source] + delay - level[system.target]) // period
    inner = _Arcs(system.source, system.target, delay, np.array(system.weights, np.int64)[system.kind])
    pieces = [inner, _links(np.full(len(starts), inlet), starts)]
    # An exit of another phase is 0 at every whole stride.
    ends = system.exits[level[system.exits] == 0]
    while len(ends) != 1:
        above = len(level) + np.arange(max(1, -(-len(ends) // _FAN_IN)))
        pieces.append(_links(ends, above[np.arange(len(ends)) // _FAN_IN]))
        ends, level = above, np.append(level, np.full(len(above), max(period, level[-1] + 1)))
    arcs = _Arcs(*map(np.concatenate, zip(*pieces, strict=True)))

    origin, age = _originals(arcs, len(level))
    summed = origin == np.arange(len(level))
    kept = np.flatnonzero(summed[arcs.target])
    source, target, weight = arcs.source[kept], arcs.target[kept], arcs.weight[kept]
    source, delay = origin[source], arcs.delay[kept] + age[source]
    depth = np.zeros(len(level), np.int64)
    np.maximum.at(depth, source, delay)
    np.maximum.at(depth, origin[ends], age[ends])

    # Sums of equal length come together, so that the processor foresees where each ends.
    runs = offsets_of(target, len(level))
    nodes = np.flatnonzero(summed)
    nodes = nodes[np.lexsort((np.diff(runs)[nodes], level[nodes]))]
    newest = np.zeros(len(level), np.int64)
    newest[nodes] = np.cumsum(depth[nodes] + 1) - 1
    rows = nodes[1:]  # The inlet has the lowest level, and is no sum.
    order = _sorted_by(target)[spans(runs, rows)]

    sums = (
        np.append(0, np.cumsum(np.diff(runs)[rows])).astype(np.uint64),
        (newest[source] - delay).astype(np.uint32)[order],
        weight[:0] if (weight == 1).all() else weight[order],
        newest[rows].astype(np.uint32),
    )
    levels = np.flatnonzero(np.diff(level[rows], prepend=-1, append=-1))
    cells, outlet = int(newest.max()), int(newest[origin[ends[0]]] - age[ends[0]])
    width = 63 - int(np.bincount(target, np.abs(weight), 1).max(initial=1)).bit_length()
    ones, first = np.ones(cells + _LONGEST_BURST, np.int64), int(newest[inlet])
    burst = kernel.rounds_below(
        1 << width - 4, sums, first, ones, max(1, min(_LONGEST_BURST, ARCS_IN_A_CALL // (len(order) + 1)))
    )
    return Program(sums, levels, cells, (first, outlet), system.stride // period, width, burst)


def _links(source: Ints, target: Ints) -> _Arcs:
    return _Arcs(source, target, np.zeros(len(source), np.int64), np.ones(len(source), np.int64))


def _originals(arcs: _Arcs, size: int) -> tuple[Ints, Ints]:
    """For each node, the node whose values it repeats, and how many rounds later. That may be itself, at once."""
    alone = np.flatnonzero((np.bincount(arcs.target, minlength=size) == 1)[arcs.target] & (arcs.weight == 1))
    origin, age = np.arange(size), np.zeros(size, np.int64)
    origin[arcs.target[alone]], age[arcs.target[alone]] = arcs.source[alone], arcs.delay[alone]
    return followed(origin, age)


def _sorted_by(keys: Ints) -> Ints:
    """A stable argsort. Sorting the numbers themselves, with their places in the low bits, is several times quicker."""
    return np.sort(keys.astype(np.int64) << 32 | np.arange(len(keys))) & 0xFFFFFFFF
