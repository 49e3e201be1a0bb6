"""The wide search as a kernel. It finds what `search_wide` finds, with the same numbers.

>>> from automata.problems.kinds import problem_of
>>> from automata.tiles.tileset import TileSet
>>> len(search(problem_of(TileSet.parse("h,C", m=100)), [0], lambda *progress: None).names)
204

A pattern is a run of 32-bit limbs, lowest first, with no zero limb at the top unless it is the only one.
The runs lie end to end in one array: node u's is limbs[starts[u] : starts[u + 1]]. A node is filed
under its pattern modulo a prime, in a table with open addressing that is at most half full.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from automata.digraph.arrays import Ints, running_totals, with_room, without_room
from automata.digraph.building.breadth_first import Search, Watch, node_bits
from automata.digraph.names import PRIME, Packed, SlotNames
from automata.digraph.problem import Problem
from automata.support.compiled import inlined, kernel
from automata.tiles.tile import mask

# Limbs of placements tried between two looks at the limits and at Ctrl-C.
_BATCH = 1 << 20
_FULL = (1 << 32) - 1


class _Rules(NamedTuple):
    """The tiles as runs of limbs, and for each slot of a cell the row that lists those that may start there."""

    shapes: Ints
    shape_starts: Ints
    rows: Ints
    row_of_slot: Ints
    overlap_step: int  # What an overlapped slot adds to an arc's code, or 0 if tiles may not overlap.
    prime: int
    powers: Ints  # What each limb of the widest pattern is worth, modulo the prime.


class _Found(NamedTuple):
    """The nodes and the arcs so far, with room for more."""

    table: Ints
    limbs: Ints
    starts: Ints
    residues: Ints
    offsets: Ints
    target: Ints
    code: Ints


def search(problem: Problem, roots: Sequence[int], watch: Watch) -> Search:
    tiles, width = problem.tile_set.tiles, node_bits(problem.tile_set, roots) // 32 + 3
    powers = np.array([pow(2, 32 * place, PRIME) for place in range(width)], np.uint32)
    overlap_step = len(tiles) if problem.overlapping else 0
    rules = _Rules(*_packed([mask(tile) for tile in tiles]), *_rows(problem), overlap_step, PRIME, powers)
    stride = max(1, _BATCH // (rules.rows.shape[1] * width))
    room = stride * rules.rows.shape[1]
    limbs, starts = _packed(roots)
    residues, offsets = np.array([root % PRIME for root in roots], np.int32), np.zeros(1, np.int32)
    table = target = code = np.empty(0, np.int32)
    done, count, arcs = 0, len(roots), 0
    while done < count:
        limbs, starts = with_room(limbs, int(starts[count]), room * width), with_room(starts, count + 1, room)
        residues, offsets = with_room(residues, count, room), with_room(offsets, done + 1, stride)
        target, code = with_room(target, arcs, room), with_room(code, arcs, room)
        if len(table) < 2 * (count + room):
            table = np.full(2 << (count + room).bit_length(), -1, np.int32)
            for first in range(0, count, _BATCH):
                _enter(table, residues, first, min(count, first + _BATCH))
        found = _Found(table, limbs, starts, residues, offsets, target, code)
        done, count = _advance(rules, found, done, done + stride, count, np.empty(width, np.uint32))
        arcs = int(offsets[done])
        # The top limb of a pattern is half full on average.
        watch(done, count, arcs, 32 * int(starts[count]) - 16 * count)
    starts = without_room(starts, count + 1)
    names = SlotNames(
        Packed(without_room(limbs, int(starts[-1])), starts[:-1], starts[1:]), without_room(residues, count)
    )
    return Search(names, offsets[: count + 1], without_room(target, arcs), without_room(code, arcs))


def _packed(patterns: Sequence[int]) -> tuple[Ints, Ints]:
    """The limbs of these patterns, and where each begins."""
    sizes = [max(1, -(-pattern.bit_length() // 32)) for pattern in patterns]
    text = b"".join(pattern.to_bytes(4 * size, "little") for pattern, size in zip(patterns, sizes, strict=True))
    return np.frombuffer(text, "<u4").astype(np.uint32), running_totals(np.array(sizes)).astype(np.int64)


def _rows(problem: Problem) -> tuple[Ints, Ints]:
    """Rows of the tiles that may start in a slot, padded with −1, and the row for each slot of a cell."""
    starts = np.array([-1 if tile.start is None else tile.start for tile in problem.tile_set.tiles])
    named = np.unique(starts[starts >= 0])
    lists = [np.flatnonzero((starts == slot) | (starts < 0)) for slot in (-1, *named)]
    rows = np.full((len(lists), max(map(len, lists))), -1, np.int32)
    for row, tiles in zip(rows, lists, strict=True):
        row[: len(tiles)] = tiles
    row_of_slot = np.zeros(problem.tile_set.slots, np.int32)
    row_of_slot[named] = np.arange(1, len(lists))
    return rows, row_of_slot


@inlined
def _first_gap(pattern: Ints) -> int:
    for place in range(len(pattern)):
        if pattern[place] != _FULL:
            return int(32 * place + trailing_zeros(~np.int64(pattern[place])))
    return 32 * len(pattern)


@inlined
def _moved(shape: Ints, place: int, bits: int) -> int:
    """One limb of a shape that is moved up by fewer than 32 bits."""
    own = np.int64(shape[place]) if place < len(shape) else 0
    below = np.int64(shape[place - 1]) if place else 0
    return int((own << bits | below >> (32 - bits)) & _FULL)


@inlined
def _overlap(node: Ints, shape: Ints, slot: int, counting: bool) -> int:
    """How many filled slots a shape would cover from this slot. Unless ``counting``, it is 1 if there are any."""
    overlap = 0
    for place in range(min(len(shape) + 1, len(node) - (slot >> 5))):
        shared = _moved(shape, place, slot & 31) & node[(slot >> 5) + place]
        if shared and not counting:
            return 1
        while shared:
            overlap, shared = overlap + 1, shared & (shared - 1)
    return overlap


@inlined
def _place(node: Ints, shape: Ints, slot: int, placed: Ints) -> None:
    for place in range(len(placed)):
        placed[place] = 0
    for place in range(len(node)):
        placed[place] = node[place]
    for place in range(len(shape) + 1):
        placed[(slot >> 5) + place] |= _moved(shape, place, slot & 31)


@inlined
def _close(pattern: Ints, p: int, closed: Ints) -> int:
    """Write a pattern without its full cells, and return how many limbs that has. The top limb given is 0."""
    dropped = _first_gap(pattern) // p * p
    rest, bits = pattern[dropped >> 5 :], dropped & 31
    size = len(rest) - 1
    for place in range(size):
        closed[place] = (np.int64(rest[place]) >> bits | np.int64(rest[place + 1]) << (32 - bits)) & _FULL
    while size > 1 and not closed[size - 1]:
        size -= 1
    return size


@inlined
def _residue(pattern: Ints, powers: Ints, prime: int) -> int:
    """The halves of the products are summed apart, so that neither sum can overflow."""
    high = low = 0
    for place in range(len(pattern)):
        product = np.int64(pattern[place]) * np.int64(powers[place])
        high, low = high + int(product >> 32), low + int(product & _FULL)
    return ((high % prime << 32) + low) % prime


@inlined
def _same(first: Ints, second: Ints) -> bool:
    differences = len(first) ^ len(second)
    for place in range(min(len(first), len(second))):
        differences |= first[place] ^ second[place]
    return differences == 0


@inlined
def _home(residue: int, table: Ints) -> int:
    return int((np.uint64(residue) * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(64 - trailing_zeros(len(table))))


@kernel
def _enter(table: Ints, residues: Ints, first: int, end: int) -> None:
    """Put these nodes in a table that does not hold them."""
    for node in range(first, end):
        cell = np.int64(_home(residues[node], table))
        while table[cell] >= 0:
            cell = (cell + 1) & (len(table) - 1)
        table[cell] = node


@kernel
def _advance(rules: _Rules, found: _Found, done: int, stop: int, count: int, placed: Ints) -> tuple[int, int]:
    """Expand nodes until ``stop`` are done or none is left. Return how many are done, and how many are known."""
    shapes, shape_starts, rows, row_of_slot, overlap_step, prime, powers = rules
    table, limbs, starts, residues, offsets, target, code = found
    arcs = np.int64(offsets[done])
    while done < min(stop, count):
        node = limbs[starts[done] : starts[done + 1]]
        slot = _first_gap(node)
        for column in range(rows.shape[1]):
            tile = rows[row_of_slot[slot], column]
            if tile < 0:
                break
            shape = shapes[shape_starts[tile] : shape_starts[tile + 1]]
            overlap = _overlap(node, shape, slot, overlap_step > 0)
            if overlap and not overlap_step:
                continue
            used = placed[: max(len(node), (slot >> 5) + len(shape) + 1) + 2]
            _place(node, shape, slot, used)
            # The pattern is written after the last node, where it stays if it is new.
            end = starts[count] + _close(used, len(row_of_slot), limbs[starts[count] :])
            pattern = limbs[starts[count] : end]
            residue = _residue(pattern, powers, prime)
            cell = np.int64(_home(residue, table))
            while table[cell] >= 0:
                other = table[cell]
                if residues[other] == residue and _same(limbs[starts[other] : starts[other + 1]], pattern):
                    break
                cell = (cell + 1) & (len(table) - 1)
            if table[cell] < 0:
                table[cell], residues[count], starts[count + 1] = count, residue, end
                count += 1
            target[arcs], code[arcs] = table[cell], tile + overlap * overlap_step
            arcs += 1
        done += 1
        offsets[done] = arcs
    return done, count
