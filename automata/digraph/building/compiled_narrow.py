"""The narrow search as *kernels*: functions that numba compiles. It finds what `search_narrow` finds.

>>> from automata.problems.kinds import problem_of
>>> from automata.tiles.tileset import TileSet
>>> list(search(problem_of(TileSet.parse("h,C", m=0)), [0], lambda *progress: None).names)
['0', '~0', '~01', '01']

The table of nodes has open addressing and is at most half full. A vacant cell holds 0. Any other holds a
node's number plus 1, and in the bits above that a tag: more of the pattern's hash, which tells most other
patterns from it without a look at the list of patterns.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic

from automata.digraph.arrays import Ints, with_room, without_room
from automata.digraph.building.breadth_first import Search, Watch, narrow_choices
from automata.digraph.building.numbering import Patterns
from automata.digraph.names import SlotNames
from automata.digraph.problem import Problem
from automata.support.compiled import inlined, kernel

# Placements tried between two looks at the limits and at Ctrl-C.
_BATCH = 1 << 17
# How many patterns ahead memory is fetched.
_GROUP = 32
_ONE, _HALF, _CELL = np.uint64(1), np.uint64(32), np.uint64(2**32 - 1)
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


def search(problem: Problem, roots: Sequence[int], watch: Watch) -> Search:
    codes, shapes, blockers, whole_cells = narrow_choices(problem)
    overlap_step = len(problem.tile_set.tiles) if problem.overlapping else 0
    most = codes.shape[1]
    stride = max(1, _BATCH // most)
    room = stride * most
    placed, chosen = np.empty(room, np.uint64), np.empty(room, np.int32)
    patterns, table = np.array(roots, np.uint64), np.empty(0, np.uint32)
    offsets, target, code = np.zeros(1, np.int32), np.empty(0, np.int32), np.empty(0, codes.dtype)
    codes = codes.astype(np.int32)
    done, count, arcs = 0, len(roots), 0
    while done < count:
        end = min(count, done + stride)
        offsets = with_room(offsets, done + 1, stride)
        new = _expand(
            patterns[done:end], codes, shapes, blockers, whole_cells, overlap_step, offsets[done:], placed, chosen
        )
        patterns, target, code = (
            with_room(patterns, count, new),
            with_room(target, arcs, new),
            with_room(code, arcs, new),
        )
        if len(table) < 2 * (count + new):
            table = np.zeros(2 << (count + new).bit_length(), np.uint32)
            for first in range(0, count, _BATCH):
                _enter(table, patterns, first, min(count, first + _BATCH))
                watch(done, count, arcs, 0)
        count = _number(table, patterns, count, placed[:new], target[arcs:])
        code[arcs : arcs + new] = chosen[:new]
        done, arcs = end, arcs + new
        watch(done, count, arcs, 0)
    return Search(
        SlotNames(without_room(patterns, count)), offsets[: count + 1], without_room(target, arcs), code[:arcs]
    )


@kernel
def _expand(
    nodes: Patterns,
    codes: Ints,
    shapes: Patterns,
    blockers: Patterns,
    whole_cells: Patterns,
    overlap_step: int,
    offsets: Ints,
    placed: Patterns,
    chosen: Ints,
) -> int:
    """List the pattern and the code that each arc of these nodes leads to, and return how many arcs there are."""
    arcs = np.uint64(0)
    for row in range(len(nodes)):
        node = nodes[row]
        slot, filled = trailing_zeros(~node), node | (node + _ONE)
        for column in range(codes.shape[1]):
            # Every choice is written, and one that is blocked is then written over: there is no branch to guess.
            shape, code = shapes[slot, column], np.int64(codes[slot, column])
            shared = node & shape if overlap_step else np.uint64(0)
            while shared:
                code, shared = code + overlap_step, shared & (shared - _ONE)
            placed[arcs], chosen[arcs] = node | shape, code
            arcs += np.uint64(filled & blockers[slot, column] == 0)
        offsets[row + 1] = offsets[0] + np.int64(arcs)
    for arc in range(arcs):
        dropped = whole_cells[trailing_zeros(~placed[arc])]
        # Both values are unsigned, since numba would make a float of a choice between signed and unsigned.
        placed[arc] = placed[arc] >> dropped if dropped < 64 else np.uint64(0)
    return int(np.int64(arcs))


@intrinsic  # type: ignore[untyped-decorator]
def _prefetch(_: Any, array: Any, index: Any) -> Any:
    """Ask the processor to fetch array[index] into its cache, without waiting. Any index is harmless."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(array)(context, builder, arguments[0]).data
        address, number = builder.bitcast(builder.gep(data, [arguments[1]]), ir.IntType(8).as_pointer()), ir.IntType(32)
        shape = ir.FunctionType(ir.VoidType(), [address.type, number, number, number])
        function = cgutils.get_or_insert_function(builder.module, shape, "llvm.prefetch.p0")
        builder.call(function, [address, number(0), number(3), number(1)])  # To read, to keep, and as data.

    return types.void(array, types.uint64), generate


@inlined
def _filing(pattern: np.uint64, table: Ints) -> tuple[np.uint64, np.uint64]:
    """The cell where the search for a pattern begins, and its tag."""
    mixed = pattern * _GOLDEN
    mixed = (mixed ^ (mixed >> _HALF)) * _GOLDEN
    bits = np.uint64(trailing_zeros(len(table)))
    return mixed >> (_HALF + _HALF - bits), (mixed >> _HALF << bits) & _CELL


@kernel
def _enter(table: Ints, patterns: Patterns, first: int, end: int) -> None:
    """Put these nodes in a table that does not hold them."""
    last = np.uint64(len(table) - 1)
    for node in range(first, end):
        _prefetch(table, _filing(patterns[min(node + _GROUP, end - 1)], table)[0])
        cell, tag = _filing(patterns[node], table)
        while table[cell]:
            cell = (cell + _ONE) & last
        table[cell] = tag | np.uint64(node + 1)


@kernel
def _number(table: Ints, patterns: Patterns, count: int, wanted: Patterns, numbers: Ints) -> int:
    """Write the number of each wanted pattern, giving new ones the next numbers, and return how many are known.

    Most of the time would go in waiting for memory. So a pattern passes through three stages, a group apart:
    its cell is fetched, then the pattern of the first node there with its tag, and then they are compared.
    """
    last, size = np.uint64(len(table) - 1), len(wanted)
    for place in range(-2 * _GROUP, size):
        if place + 2 * _GROUP < size:
            _prefetch(table, _filing(wanted[np.uint64(place + 2 * _GROUP)], table)[0])
        if 0 <= place + _GROUP < size:
            cell, tag = _filing(wanted[np.uint64(place + _GROUP)], table)
            while table[cell] and table[cell] ^ tag > last:
                cell = (cell + _ONE) & last
            node = max(table[cell] & last, _ONE) - _ONE
            numbers[np.uint64(place + _GROUP)] = node
            _prefetch(patterns, node)
        if place >= 0 and patterns[np.uint64(numbers[np.uint64(place)])] != wanted[np.uint64(place)]:
            pattern = wanted[place]
            cell, tag = _filing(pattern, table)
            while table[cell] and (table[cell] ^ tag > last or patterns[(table[cell] & last) - _ONE] != pattern):
                cell = (cell + _ONE) & last
            if not table[cell]:
                table[cell], patterns[count] = tag | np.uint64(count + 1), pattern
                count += 1
            numbers[place] = (table[cell] & last) - _ONE
    return count
