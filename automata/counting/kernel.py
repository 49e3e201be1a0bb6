"""The compiled loop that runs a `Program` on vectors of int64 lanes.

A *vector* is a few int64s, its *lanes*, on which the processor works at once. `program` defines cells and rounds, and
`planes` says what the lanes hold and has an example. The functions down to `_sums` only teach numba about vectors.

LLVM turns each operation on a vector into whatever the processor has: one instruction with AVX-512, two with AVX2,
four with NEON. All arithmetic wraps modulo 2^64, and the callers in `planes` see to it that no result does.

Vectors exist only inside compiled code. Python hands over arrays, and the results are written into them:

>>> order = np.empty(4, np.uint32)
>>> deal(np.array([1, 0, 1, 0], np.int32), np.array([0, 2]), order)
>>> order.tolist()
[1, 3, 0, 2]
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

from automata.digraph.arrays import Ints
from automata.support.compiled import inlined, kernel

_WORD, _PLACE = ir.IntType(64), ir.IntType(32)
# In a plane of more words than this, each cell is asked for some arcs before it is needed.
_WORDS_IN_CACHE = 1 << 20
_ARCS_AHEAD = np.uint64(96)
# In a smaller plane, arcs of weight 1 are added this many to a turn of the loop.
_UNROLLED = np.uint64(4)


class _Vector(types.Type):  # type: ignore[misc]
    def __init__(self, lanes: int) -> None:
        self.lanes = lanes
        super().__init__(f"Vector({lanes})")


register_model(_Vector)(lambda manager, kind: models.PrimitiveModel(manager, kind, ir.VectorType(_WORD, kind.lanes)))


def _address(context: Any, builder: Any, kind: Any, arguments: Any) -> Any:
    array, row, vector = arguments
    data = context.make_array(kind)(context, builder, array).data
    return builder.gep(builder.bitcast(data, vector.type.as_pointer()), [row])


def _pack(_: Any, values: Any) -> Any:
    """The vector of a tuple. The length of a tuple is part of its type, so each length is compiled apart."""

    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = ir.VectorType(_WORD, len(values))(None)
        for lane in range(len(values)):
            vector = builder.insert_element(vector, builder.extract_value(arguments[0], lane), _PLACE(lane))
        return vector

    return _Vector(len(values))(values), code


def _repeat(_: Any, value: Any, like: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.insert_element(arguments[1], arguments[0], _PLACE(0))
        return builder.shuffle_vector(first, first, ir.VectorType(_PLACE, like.lanes)(None))

    return like(types.int64, like), code


def _load(_: Any, array: Any, row: Any, like: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, array, arguments), align=8)

    return like(array, types.int64, like), code


def _store(_: Any, array: Any, row: Any, vector: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, array, arguments), align=8)

    return types.void(array, types.int64, vector), code


def _fetch(_: Any, array: Any, row: Any, like: Any) -> Any:
    """Begin to bring a vector into the second level of the cache, and go on without waiting."""

    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = builder.bitcast(_address(context, builder, array, arguments), ir.IntType(8).as_pointer())
        shape = ir.FunctionType(ir.VoidType(), [address.type, _PLACE, _PLACE, _PLACE])
        prefetch = builder.module.declare_intrinsic("llvm.prefetch", [address.type], shape)
        builder.call(prefetch, [address, _PLACE(0), _PLACE(2), _PLACE(1)])

    return types.void(array, types.int64, like), code


def _raise(_: Any, vector: Any) -> Any:
    """Each lane moves up by one. The top lane is lost, and the lowest is 0."""

    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        places = ir.VectorType(_PLACE, vector.lanes)([vector.lanes, *range(vector.lanes - 1)])
        return builder.shuffle_vector(arguments[0], arguments[0].type(None), places)

    return vector(vector), code


def _lane_by_lane(instruction: str) -> Callable[..., Any]:
    def operation(_: Any, left: Any, right: Any) -> Any:
        return left(left, left), lambda context, builder, signature, both: getattr(builder, instruction)(*both)

    return intrinsic(operation)  # type: ignore[no-any-return]


pack, repeat, load, store, fetch, raised = map(intrinsic, (_pack, _repeat, _load, _store, _fetch, _raise))
add, times, shifted, masked = map(_lane_by_lane, ("add", "mul", "ashr", "and_"))


@inlined
def _sums(cells: Ints, sums: tuple[Ints, ...], first: int, last: int, rule: Any) -> None:
    offsets, reads, weights, writes = sums
    width, factors, link = rule
    factor = pack(factors)
    zero, shift, linked = repeat(0, factor), repeat(width, factor), repeat(link, factor)
    half = repeat(1 << width - 1, factor)
    far, final = cells.size > _WORDS_IN_CACHE, np.uint64(len(reads) - 1)
    plain = not far and not len(weights)
    for row in range(np.uint64(first), np.uint64(last)):
        total, begin, end = zero, offsets[row], offsets[row + np.uint64(1)]
        while plain and begin + _UNROLLED <= end:
            for more in range(_UNROLLED):
                total = add(total, load(cells, reads[begin + more], zero))
            begin += _UNROLLED
        for arc in range(begin, end):
            if far:
                fetch(cells, reads[min(arc + _ARCS_AHEAD, final)], zero)
            value = load(cells, reads[arc], zero)
            total = add(total, times(value, repeat(weights[arc], zero)) if len(weights) else value)
        carry = shifted(add(total, half), shift)
        store(cells, writes[row], add(add(total, times(carry, factor)), masked(raised(carry), linked)))


@kernel
def run(
    plane: Ints, sums: tuple[Ints, ...], rows: tuple[int, int], ends: tuple[int, int], rule: Any, feeds: Ints, out: Ints
) -> None:
    """Do some rows of a program for one round for each feed, and copy what then stands at the outlet.

    The rule is (width, factors, link). With c the nearest whole number to a lane's sum over 2^width, c times the
    lane's factor is added to that lane, and if link is −1 then c is added to the lane above.
    """
    like = pack(rule[1])
    for turn in range(len(feeds)):
        cells = plane[turn:]
        store(cells, ends[0], load(feeds, turn, like))
        _sums(cells, sums, rows[0], rows[1], rule)
        store(out, turn, load(cells, ends[1], like))


@kernel
def deal(keys: Ints, places: Ints, order: Ints) -> None:
    """A stable counting sort. Each key's run in the order begins at its place, which is used up.

    It is ten times as quick as `stable_order`, which serves the work that does not load numba.
    """
    for at in range(len(keys)):
        order[places[keys[at]]] = at
        places[keys[at]] += 1


@kernel
def rounds_below(cap: int, sums: tuple[Ints, ...], inlet: int, ones: Ints, most: int) -> int:
    """For how many rounds no cell exceeds the cap, if all begin at 1 and every weight is made positive."""
    offsets, reads, weights, writes = sums
    for turn in range(most):
        cells = ones[turn:]
        cells[inlet] = 1
        for row in range(len(writes)):
            total = 0
            for arc in range(offsets[row], offsets[row + 1]):
                total += cells[reads[arc]] * (abs(weights[arc]) if len(weights) else 1)
            if total > cap:
                return turn
            cells[writes[row]] = total
    return most


@kernel
def take_tops(plane: Ints, rounds: int, tops: Ints) -> None:
    """Move the cells back to the front of a plane of eight lanes, and take the top lane out of each."""
    below_top = pack((-1, -1, -1, -1, -1, -1, -1, 0))
    for cell in range(len(tops)):
        tops[cell] = plane[cell + rounds, 7]
        store(plane, cell, masked(load(plane, cell + rounds, below_top), below_top))


@kernel
def add_to_lowest(plane: Ints, tops: Ints) -> None:
    for cell in range(len(tops)):
        plane[cell, 0] += tops[cell]
