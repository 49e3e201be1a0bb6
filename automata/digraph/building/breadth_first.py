"""Breadth-first search for the nodes of a metatile digraph, in numpy and in plain Python.

A node is a *pattern* of filled slots, as `names` describes. To *expand* it, try each tile in its first empty slot. If
the tile may start there and covers no filled slot, add it to the pattern and drop the cells that are now full: what is
left is the arc's target.

A search is *narrow* if every pattern fits in 64 bits, and *wide* if not. Each search, here or compiled, numbers the
roots first and the other nodes in the order in which arcs reach them, taking nodes by number and tiles in the order
of the set.

>>> from automata.problems.kinds import problem_of
>>> problem = problem_of(TileSet.parse("h,C", m=0))
>>> for search in (search_narrow, search_wide):
...     found = search(problem, [0], lambda *progress: None)
...     print(list(found.names), found.target.tolist())
['0', '~0', '~01', '01'] [1, 2, 0, 3, 1, 0, 0, 1]
['0', '~0', '~01', '01'] [1, 2, 0, 3, 1, 0, 0, 1]
"""

from array import array
from collections import deque
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from automata.digraph.arrays import Ints, running_totals
from automata.digraph.building.numbering import Numbering, Patterns
from automata.digraph.names import PRIME, SlotNames, first_gap
from automata.digraph.problem import Problem
from automata.tiles.tile import mask
from automata.tiles.tileset import TileSet

_LOW_SLOTS = 0x3F
# Placements tried in one numpy pass: few enough to stay in the processor's cache.
_BATCH = 1 << 17

# It is told often of the nodes expanded, the nodes found, the arcs found, and the bits in all the wide patterns.
# It may stop the search by raising an error.
Watch = Callable[[int, int, int, int], None]


class Search(NamedTuple):
    """Node u's arcs are those from offsets[u] up to offsets[u + 1].

    An arc's code is its tile's index plus the number of tiles times the slots that it overlaps.
    """

    names: SlotNames
    offsets: Ints
    target: Ints
    code: Ints


class Choices(NamedTuple):
    """For a narrow search: row s lists the tiles that may start in slot s of a cell, padded to one length.

    A choice is open to a node that has none of its ``blockers``, once the node's first gap is filled.
    So padding, which has every blocker, is never open. ``whole_cells[k]`` is k rounded down to whole cells.
    """

    codes: Ints
    shapes: Patterns
    blockers: Patterns
    whole_cells: Patterns


def node_bits(tile_set: TileSet, roots: Sequence[int] = (0,)) -> int:
    """The most slots that a pattern can span while a tile is being placed."""
    p = tile_set.slots
    reach = (len(tile.string) + (p - 1 if tile.start is None else tile.start) for tile in tile_set.tiles)
    return max(p, max(roots).bit_length(), *reach)


def _placements(tile_set: TileSet) -> Callable[[int], list[tuple[int, int]]]:
    """For a slot of a cell, the index and the pattern of each tile that may start there."""
    masks = [(index, mask(tile), tile.start) for index, tile in enumerate(tile_set.tiles)]
    return cache(lambda slot: [(index, bits << slot) for index, bits, start in masks if start in (None, slot)])


def narrow_choices(problem: Problem) -> Choices:
    tile_set, p = problem.tile_set, problem.tile_set.slots
    rows = list(map(_placements(tile_set), range(p)))
    most = max(map(len, rows))
    most_codes = len(tile_set.tiles) * (64 if problem.overlapping else 1)
    shapes, codes = np.zeros((p, most), np.uint64), np.zeros((p, most), np.min_scalar_type(most_codes))
    blockers = np.full((p, most), ~np.uint64(0))
    for start, options in enumerate(rows):
        for column, (index, bits) in enumerate(options):
            codes[start, column], shapes[start, column] = index, bits
            blockers[start, column] = 0 if problem.overlapping else bits ^ (1 << start)
    return Choices(codes, shapes, blockers, (np.arange(65) // p * p).astype(np.uint64))


def search_narrow(problem: Problem, roots: Sequence[int], watch: Watch) -> Search:
    """Expand the frontier in numpy, a batch of nodes at a time."""
    codes, shapes, blockers, whole_cells = narrow_choices(problem)
    most, one = codes.shape[1], np.uint64(1)
    numbering = Numbering()
    numbering.number(np.array(roots, np.uint64))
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
        if problem.overlapping:
            code += np.bitwise_count(placed & shape).astype(code.dtype) * len(problem.tile_set.tiles)
        placed |= shape
        # numpy defines a shift by 64 to give 0, which is right for 64 filled slots.
        placed >>= whole_cells.take(np.bitwise_count(placed & ~(placed + one)))
        parts.append((np.bincount(row, minlength=len(nodes)), numbering.number(placed), code))
        done, arcs = done + len(nodes), arcs + len(row)
        watch(done, numbering.count, arcs, 0)
    degree, target, code = (np.concatenate(column) for column in zip(*parts, strict=True))
    return Search(SlotNames(numbering.patterns.copy()), running_totals(degree), target, code)


def search_wide(problem: Problem, roots: Sequence[int], watch: Watch) -> Search:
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
        cells, slot = divmod(first_gap(pattern), p)
        return cells * p, pow(2, -cells * p, PRIME), choices(slot)

    # The first gap is nearly always among the lowest slots, where a table finds it.
    closings = [closing(low) for low in range(_LOW_SLOTS)]
    patterns, count = list(roots), len(roots)
    numbers: dict[int, int] = {}
    queue = deque((root, (root + 1) % PRIME, closing(root)[2]) for root in roots)
    for number, (_, key, _) in enumerate(queue):
        while numbers.setdefault(key, number) != number:
            key += PRIME
    arcs: list[int] = []
    blocks: list[Ints] = []
    source = found = bits = counted = 0
    stride = max(1, (1 << 24) // (tiles * (node_bits(tile_set, roots) + 1000)))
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
            blocks.append(np.frombuffer(array("I", arcs), np.int32).reshape(-1, 3))
            found, bits = found + len(blocks[-1]), bits + sum(map(int.bit_length, patterns[counted:]))
            arcs, counted = [], count
            watch(source, count, found, bits)
    sources, targets, codes = np.concatenate(blocks).T
    names = SlotNames(np.fromiter(patterns, object, count), (np.fromiter(numbers, np.int64, count) - 1) % PRIME)
    return Search(names, running_totals(np.bincount(sources, minlength=count)), targets.copy(), codes.copy())
