"""The metatile digraph of a tile set: which search finds it, within what limits, and what is kept.

The *roots* are the nodes from which the search begins: for a straight board, the empty board alone. A *dead end* is a
node from which no root can be reached, so that no tiling passes through it. With the fence 101 and the domino 11, on
cells of one slot, a domino never fits into a fence's gap:

>>> from automata.problems.kinds import problem_of
>>> from automata.tiles.tileset import TileSet
>>> print(search_graph(problem_of(TileSet.parse("F=101, D=11", slots=1))))
0 -F-> 01
0 -D-> 0
01 -F-> 0
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np

from automata.digraph.arrays import Flags, Ints, all_descend, reached, running_totals
from automata.digraph.building.breadth_first import Search, node_bits, search_narrow, search_wide
from automata.digraph.graph import Graph, Label
from automata.digraph.problem import Problem
from automata.support.compiled import worth_compiling
from automata.support.errors import LimitError
from automata.support.limits import DEFAULT_LIMITS, Limits, require
from automata.support.workers import ALONE, Workers, report
from automata.tiles.tileset import TileSet

# The three arrays, their copies while they are joined, and the search for dead ends.
_BYTES_PER_ARC = 48
# A narrow node has a pattern and cells in a table. A wide one has a dictionary entry with its two integers.
_BYTES_PER_NODE, _BYTES_PER_WIDE_NODE = 24, 160
# Wide patterns are charged twice, to leave room for the views and the files that are made from them.
_WIDE_BITS_PER_BYTE = 3.5
_BYTES_OF_NUMBA = 150 * 10**6
# Arcs are numbered in 32 bits, and a search finds fewer than 2^24 more before it is next watched.
_MOST_ARCS = 2**31 - 2**24
_PIECE = 1 << 14

# The seconds that a compiled search saves on each node and on each arc.
_SAVED, _SAVED_IF_WIDE = (50e-9, 60e-9), (400e-9, 600e-9)
# A digraph that spreads out has several times as many nodes to come as are waiting in the queue.
_TO_COME_PER_WAITING = 6
_NODES_PER_CELL = 8


class _WorthCompiling(Exception):
    """The search has proved long enough to begin again in a kernel."""


def search_graph(
    problem: Problem,
    keep_dead_ends: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    workers: Workers = ALONE,
    small: bool = False,
    roots: Iterable[int] = (0,),
) -> Graph:
    """Build the digraph, within the limits. If it is expected to be ``small``, numpy would only add delay.

    The search begins at the ``roots``: patterns whose bit i is slot i and whose first cell is not full.
    They are the first nodes, in their order and without repeats, and they are the starts and the exits.
    """
    tile_set = problem.tile_set
    tiles, p = tile_set.tiles, tile_set.slots
    require(limits, "max_slots", max(p, *(len(tile.string) for tile in tiles)), "This set")
    patterns = list(dict.fromkeys(map(int, roots)))
    full_cell = (1 << p) - 1
    if not patterns or any(root < 0 or root & full_cell == full_cell for root in patterns):
        raise ValueError("A search needs roots, and the first cell of each must have a gap.")
    found = _search(problem, patterns, limits, workers, small)
    ends = tuple(range(len(patterns)))
    if not keep_dead_ends and not all_descend(found.offsets, found.target, ends):
        found = _only(found, reached(found.offsets, found.target, ends, backwards=True))

    # Memory is at its peak here, so the short codes go before the sources are made.
    names, offsets, target, kind = found
    del found
    kind = kind.astype(np.int32, copy=False)
    source = _sources(offsets)
    labels = [label_of(tile_set, code) for code in range(int(kind.max(initial=0)) + 1)]
    return Graph(names, source, target, kind, tuple(labels), ends, ends, p, problem, limits=limits).relabelled(labels)


def label_of(tile_set: TileSet, code: int) -> Label:
    """The label of an arc whose code is as in `Search`. Slots that were filled already add nothing to its length."""
    overlap, index = divmod(code, len(tile_set.tiles))
    tile = tile_set.tiles[index]
    return Label((tile.name,), Fraction(tile.filled - overlap, tile_set.slots), tile.colours)


def _search(problem: Problem, roots: Sequence[int], limits: Limits, workers: Workers, small: bool) -> Search:
    """Search without a kernel, until it seems that one would repay its loading. Every search finds the same."""
    span = node_bits(problem.tile_set, roots)
    wide = span > 64
    cells = span / problem.tile_set.slots
    per_node, per_arc = _SAVED_IF_WIDE if wide else _SAVED
    furthest = 0

    def memory(nodes: int, arcs: int, bits: int) -> float:
        held = nodes * _BYTES_PER_WIDE_NODE + bits / _WIDE_BITS_PER_BYTE if wide else nodes * _BYTES_PER_NODE
        return held + arcs * _BYTES_PER_ARC

    def watch(done: int, nodes: int, arcs: int, bits: int) -> None:
        nonlocal furthest
        require(limits, "max_nodes", nodes, "The digraph of these tiles")
        require(limits, "max_memory", memory(nodes, arcs, bits), "The digraph of these tiles")
        if arcs > _MOST_ARCS:
            raise LimitError(f"The digraph of these tiles has more than {_MOST_ARCS:,} arcs. Ask for less.")
        furthest = max(furthest, nodes)
        report(workers, "Finding nodes", furthest)

    def watch_and_weigh(done: int, nodes: int, arcs: int, bits: int) -> None:
        watch(done, nodes, arcs, bits)
        to_come = min(_expected_nodes(done, nodes, cells), limits.max_nodes) - done
        affordable = 2 * _BYTES_OF_NUMBA + memory(nodes, arcs, bits) <= limits.max_memory
        if done < nodes and affordable and worth_compiling(to_come * (per_node + per_arc * arcs / done)):
            raise _WorthCompiling

    watch(0, len(roots), 0, sum(map(int.bit_length, roots)))
    try:
        if wide or small:
            return search_wide(problem, roots, watch_and_weigh)
        return search_narrow(problem, roots, watch_and_weigh)
    except _WorthCompiling:
        pass  # What the search held is freed only when this clause is left.
    if wide:
        from automata.digraph.building.compiled_wide import search
    else:
        from automata.digraph.building.compiled_narrow import search
    return search(problem, roots, watch)


def _expected_nodes(done: int, nodes: int, cells: float) -> float:
    """A guess at the size of a digraph whose patterns span so many cells, from a search that has come this far."""
    # One that has more than a few nodes for each cell nearly always has one for each pair of cells.
    pairs = cells**2 / 2 if nodes > _NODES_PER_CELL * cells else 0
    # One that is long and thin shows no other sign of its size, so it is taken to be two thirds done.
    return max(done + _TO_COME_PER_WAITING * (nodes - done), pairs, 1.5 * done)


def _only(found: Search, alive: Flags) -> Search:
    """Without the dead ends. An arc into a living node comes from one, so only targets need be read."""
    if alive.all():
        return found
    nodes, kept = np.flatnonzero(alive), alive[found.target]
    offsets = running_totals(kept)[found.offsets[np.append(nodes, len(alive))]]
    return Search(found.names.take(nodes), offsets, running_totals(alive)[found.target[kept]], found.code[kept])


def _sources(offsets: Ints) -> Ints:
    """Each node's number, once for each of its arcs. It is made in pieces, so that nothing is held twice."""
    source = np.empty(offsets[-1], np.int32)
    for first in range(0, len(offsets) - 1, _PIECE):
        piece = offsets[first : first + _PIECE + 1]
        source[piece[0] : piece[-1]] = np.arange(first, first + len(piece) - 1, dtype=np.int32).repeat(np.diff(piece))
    return source
