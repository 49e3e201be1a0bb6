"""A transfer system as a list of sums, in the form that the compiled kernel runs.

A *round* is a few ticks, in which each node takes one new value. On a strip that is a whole column: a node whose
walks have filled 3 slots of the last column is 0 at every other tick, so it is summed only at that one. Its *level* is
the tick within the round at which that happens, and a sum reads only lower levels and earlier rounds.

A node that just repeats another's value needs no sum at all. Whoever reads it reads the other, further back.

Values are kept in *cells*. A node has a run of them, with its newest value last. All the runs move up by one cell in
each round, so that a value grows older without being copied, and each new value replaces the oldest of the next node.

Squares and dominoes need one sum, which reads the walks that begin now and the start's last two values:

>>> from automata.problems.kinds import build_graph
>>> from automata.tiles.tileset import TileSet
>>> system = Transfer.of(build_graph(TileSet.parse("1, 11", slots=1)))
>>> program = program_of(system)
>>> len(program.sums[3]), program.arcs
(1, 3)
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from automata.counting import kernel
from automata.counting.matrix import HEAVIEST_ROW, Transfer, followed
from automata.digraph.arrays import Ints, running_totals

# The exits are added up this many at a time, since a heavier sum would make every limb narrower.
_FAN_IN = 15
_LONGEST_BURST = 64
_BYTES_PER_ARC = 56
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
    cells = system.states + 2 * system.size + len(system.exits)
    memory = 16 * cells + _BYTES_PER_ARC * len(system.source)
    if system.row_sum > HEAVIEST_ROW or cells >= 1 << 30 or memory > system.limits.max_memory:
        return None
    period = system.period
    while not (program := _program(system, period)).burst and period > 1:
        period //= next(factor for factor in range(2, period + 1) if period % factor == 0)
    return program if program.burst else None


def _program(system: Transfer, period: int) -> Program:
    arcs, level, outlet = _in_rounds(system, period)
    origin, age = _originals(arcs, len(level))
    summed = origin == np.arange(len(level))
    kept = np.flatnonzero(summed.take(arcs.target))
    source, target, delay, weight = (array.take(kept) for array in arcs)
    del arcs, kept
    source, delay = origin.take(source), delay + age.take(source)
    depth = np.zeros(len(level), np.int32)
    depth[origin[outlet]] = age[outlet]
    np.maximum.at(depth, source, delay)

    # Sums of equal length come together, so that the processor foresees where each ends.
    sizes = np.bincount(target, minlength=len(level))
    nodes = np.flatnonzero(summed)
    nodes = nodes[np.lexsort((sizes[nodes], level[nodes]))]
    newest = np.zeros(len(level), np.int32)
    newest[nodes] = np.cumsum(depth[nodes] + 1) - 1
    inlet, rows = nodes[0], nodes[1:]
    offsets, places = running_totals(sizes[rows]), np.zeros(len(level), np.int64)
    places[rows] = offsets[:-1]
    order = np.empty(len(target), np.uint32)
    kernel.deal(target, places, order)
    sums = (
        offsets.astype(np.uint64),
        (newest.take(source) - delay).take(order).view(np.uint32),
        (weight[:0] if (weight == 1).all() else weight[order]).astype(np.int64),
        newest[rows].view(np.uint32),
    )
    levels = np.flatnonzero(np.diff(level[rows], prepend=-1, append=-1))
    cells, ends = int(newest.max()), (int(newest[inlet]), int(newest[origin[outlet]] - age[outlet]))
    heaviness = np.bincount(target, np.abs(weight), 1) if len(sums[2]) else sizes
    width = 63 - int(heaviness.max(initial=1)).bit_length()
    most = max(1, min(_LONGEST_BURST, ARCS_IN_A_CALL // (len(order) + 1)))
    burst = kernel.rounds_below(1 << width - 4, sums, ends[0], np.ones(cells + most, np.int64), most)
    return Program(sums, levels, cells, ends, system.stride // period, width, burst)


def _in_rounds(system: Transfer, period: int) -> tuple[_Arcs, Ints, int]:
    """The arcs, the level of each node, and the outlet.

    An *inlet*, alone at the lowest level, is joined to the starts. The exits are joined to the *outlet*.
    """
    level, delay = np.append(system.phases % period, -1), system.ticks.astype(np.int32)[system.kind]
    if period > 1:
        delay = ((level[system.source] + delay - level[system.target]) // period).astype(np.int32)
    inner = _Arcs(system.source, system.target, delay, np.array(system.weights, np.int32)[system.kind])
    pieces = [inner, _links(np.full(len(system.starts), system.size), system.starts)]
    # An exit of another phase is 0 at every whole stride.
    ends = system.exits[level[system.exits] == 0]
    while len(ends) != 1:
        above = len(level) + np.arange(max(1, -(-len(ends) // _FAN_IN)))
        pieces.append(_links(ends, above[np.arange(len(ends)) // _FAN_IN]))
        ends, level = above, np.append(level, np.full(len(above), max(period, level[-1] + 1)))
    return _Arcs(*(np.concatenate(arrays, dtype=np.int32) for arrays in zip(*pieces, strict=True))), level, int(ends[0])


def _links(source: Ints, target: Ints) -> _Arcs:
    return _Arcs(source, target, np.zeros_like(source), np.ones_like(source))


def _originals(arcs: _Arcs, size: int) -> tuple[Ints, Ints]:
    """For each node, the node whose values it repeats, and how many rounds later. That may be itself, at once."""
    alone = np.flatnonzero((np.bincount(arcs.target, minlength=size) == 1)[arcs.target] & (arcs.weight == 1))
    origin, age = np.arange(size, dtype=np.int32), np.zeros(size, np.int32)
    origin[arcs.target[alone]], age[arcs.target[alone]] = arcs.source[alone], arcs.delay[alone]
    return followed(origin, age)
