"""The metatile digraph of a tile set, by breadth-first search from the empty board.

A node is a bit pattern, as `SlotNames` describes. Both searches number the nodes in the order in
which arcs reach them, taking nodes by number and tiles in the order of the set.
"""

from collections import deque
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np

from automata.digraph.arrays import Ints
from automata.digraph.graph import Graph, Label
from automata.digraph.names import PRIME, SlotNames
from automata.digraph.numbering import Numbering
from automata.digraph.problem import Problem
from automata.support.limits import DEFAULT_LIMITS, Limits, require
from automata.support.workers import ALONE, Workers, report
from automata.tiles.tile import mask
from automata.tiles.tileset import TileSet

# The three arrays, their copies while they are joined, and the search for dead ends.
_BYTES_PER_ARC = 48
# A dictionary entry with its two integers, without the pattern itself.
_BYTES_PER_WIDE_NODE = 160
# Wide patterns are charged twice, to leave room for the views and the files that are made from them.
_WIDE_ROOM = 2
_LOW_SLOTS = 0x3F
# Placements tried in one numpy pass: few enough to stay in the processor's cache.
_BATCH = 1 << 17

Watch = Callable[[int, int], None]


class Search(NamedTuple):
    """An arc's code is its tile's index plus the number of tiles times the slots that it overlaps."""

    names: SlotNames
    source: Ints
    target: Ints
    code: Ints


def search_graph(
    problem: Problem,
    keep_dead_ends: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    workers: Workers = ALONE,
    small: bool = False,
) -> Graph:
    """Build the digraph, within the limits. If it is expected to be ``small``, numpy would only add delay."""

    def watch(nodes: int, memory: int) -> None:
        require(limits, "max_nodes", nodes, "The digraph of these tiles")
        require(limits, "max_memory", memory, "The digraph of these tiles")
        report(workers, "Finding nodes", nodes)

    tile_set = problem.tile_set
    tiles, p = tile_set.tiles, tile_set.slots
    require(limits, "max_slots", max(p, *(len(tile.string) for tile in tiles)), "This set")
    found = (search_narrow if node_bits(tile_set) <= 64 and not small else search_wide)(problem, watch)
    labels = []
    for code in range(int(found.code.max(initial=0)) + 1):
        overlap, tile = divmod(code, len(tiles))
        labels.append(Label((tiles[tile].name,), Fraction(tiles[tile].filled - overlap, p), tiles[tile].colours))
    graph = Graph(*found, tuple(labels), (0,), (0,), p, problem, limits=limits).relabelled(labels)
    return graph if keep_dead_ends else graph.restricted(graph.finishing())


def node_bits(tile_set: TileSet) -> int:
    """The most slots that a pattern can span while a tile is being placed."""
    p = tile_set.slots
    return max(p, *(len(tile.string) + (p - 1 if tile.start is None else tile.start) for tile in tile_set.tiles))


def _placements(tile_set: TileSet) -> Callable[[int], list[tuple[int, int]]]:
    """For a slot of a cell, the index and the pattern of each tile that may start there."""
    masks = [(index, mask(tile), tile.start) for index, tile in enumerate(tile_set.tiles)]
    return cache(lambda slot: [(index, bits << slot) for index, bits, start in masks if start in (None, slot)])


def search_narrow(problem: Problem, watch: Watch) -> Search:
    """Expand the frontier in numpy, a batch of nodes at a time."""
    tile_set = problem.tile_set
    p, overlapping, one = tile_set.slots, problem.overlapping, np.uint64(1)
    choices = list(map(_placements(tile_set), range(p)))
    most = max(map(len, choices))
    most_codes = len(tile_set.tiles) * (64 if overlapping else 1)
    shapes, codes = np.zeros((p, most), np.uint64), np.zeros((p, most), np.min_scalar_type(most_codes))
    # A choice is open if the node misses its blockers. The padding is blocked by a bit that is set below.
    blockers = np.full((p, most), ~np.uint64(0))
    for start, options in enumerate(choices):
        for column, (index, bits) in enumerate(options):
            codes[start, column], shapes[start, column] = index, bits
            blockers[start, column] = 0 if overlapping else bits ^ (1 << start)
    whole_cells = (np.arange(65) // p * p).astype(np.uint64)

    numbering = Numbering()
    parts: list[tuple[Ints, Ints, Ints]] = []
    done = arcs = 0
    while done < numbering.count:
        nodes: Ints = numbering.patterns[done : done + max(1, _BATCH // most)]
        first_empty = ~nodes & (nodes + one)
        slot = np.bitwise_count(first_empty - one).astype(np.intp)
        clashes = blockers.take(slot, axis=0)
        clashes &= (nodes | first_empty)[:, None]
        open_choices = np.flatnonzero(clashes == 0)
        row = open_choices // most
        choice = open_choices + ((slot - np.arange(len(nodes))) * most).take(row)
        placed, shape, code = nodes.take(row), shapes.take(choice), codes.take(choice)
        if overlapping:
            code += np.bitwise_count(placed & shape).astype(code.dtype) * len(tile_set.tiles)
        placed |= shape
        # numpy defines a shift by 64 to give 0, which is right for 64 filled slots.
        placed >>= whole_cells.take(np.bitwise_count(placed & ~(placed + one)))
        parts.append((np.bincount(row, minlength=len(nodes)), numbering.number(placed), code))
        done, arcs = done + len(nodes), arcs + len(row)
        watch(numbering.count, numbering.nbytes + arcs * _BYTES_PER_ARC)
    degree, target, code = (np.concatenate(column) for column in zip(*parts, strict=True))
    source = np.repeat(np.arange(done, dtype=np.int32), degree)
    return Search(SlotNames(numbering.patterns.copy()), source, target, code)


def search_wide(problem: Problem, watch: Watch) -> Search:
    """Expand one node at a time, with Python's integers of any width.

    Python's own hash reads a whole integer, and sparse ones collide in it. So a node is filed under
    pattern + 1 modulo a prime, which follows from its source's in constant time: dropping k filled
    slots divides pattern + 1 by 2^k.
    """
    tile_set = problem.tile_set
    p, overlapping, tiles = tile_set.slots, problem.overlapping, len(tile_set.tiles)
    placements = _placements(tile_set)

    @cache
    def choices(slot: int) -> list[tuple[int, int, int]]:
        return [(code, shape, shape % PRIME) for code, shape in placements(slot)]

    def closing(pattern: int) -> tuple[int, int, list[tuple[int, int, int]]]:
        """The slots in a pattern's full cells, the factor that drops them, and what may be placed next."""
        cells, slot = divmod((pattern ^ (pattern + 1)).bit_length() - 1, p)
        return cells * p, pow(2, -cells * p, PRIME), choices(slot)

    # The first gap is nearly always among the lowest slots, where a table finds it.
    closings = [closing(low) for low in range(_LOW_SLOTS)]
    patterns, numbers = [0], {1: 0}
    queue = deque([(0, 1, choices(0))])
    arcs: list[int] = []
    source = memory = counted = 0
    stride = max(1, (1 << 24) // (tiles * (node_bits(tile_set) + 1000)))
    blocks, count = [], 1
    while queue:
        node, residue, options = queue.popleft()
        for code, shape, added in options:
            if shared := node & shape:
                if not overlapping:
                    continue
                code += shared.bit_count() * tiles
                added -= shared
            placed = node | shape
            low = placed & _LOW_SLOTS
            shift, factor, following = closing(placed) if low == _LOW_SLOTS else closings[low]
            if shift:
                placed >>= shift
            key = own = (residue + added) * factor % PRIME
            # Two patterns with one residue are still told apart: the second takes the next key.
            while (target := numbers.setdefault(key, count)) != count and patterns[target] != placed:
                key += PRIME
            if target == count:
                count += 1
                patterns.append(placed)
                queue.append((placed, own, following))
            arcs += source, target, code
        source += 1
        if source % stride == 0 or not queue:
            blocks.append(np.array(arcs, np.int32).reshape(-1, 3))
            memory += _WIDE_ROOM * sum(map(int.bit_length, patterns[counted:])) // 7 + len(arcs) // 3 * _BYTES_PER_ARC
            arcs, counted = [], count
            watch(count, memory + count * _BYTES_PER_WIDE_NODE)
    return Search(SlotNames(np.fromiter(patterns, object, count)), *np.concatenate(blocks).T.copy())
