"""The Berlekamp–Massey algorithm, compiled, for an odd prime below 2^60.

Its time is quadratic where FLINT's is not, but up to an order of some tens of thousands it is several times quicker.
Products are Montgomery's: a·b/2^64 modulo the prime, which needs no division.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from automata.digraph.arrays import Ints
from automata.support.compiled import inlined, kernel

_WORD, _DOUBLE = ir.IntType(64), ir.IntType(128)
_ZERO, _ONE = np.uint64(0), np.uint64(1)
# This many products of residues fit in two words.
_PRODUCTS_AT_A_TIME = 256


def _plus_product(_: Any, high: Any, low: Any, a: Any, b: Any) -> Any:
    """The two words of high·2^64 + low + a·b."""

    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        high, low, a, b = (builder.zext(word, _DOUBLE) for word in arguments)
        total = builder.add(builder.or_(builder.shl(high, _DOUBLE(64)), low), builder.mul(a, b))
        halves = [builder.trunc(half, _WORD) for half in (builder.lshr(total, _DOUBLE(64)), total)]
        return context.make_tuple(builder, signature.return_type, halves)

    return types.UniTuple(types.uint64, 2)(*[types.uint64] * 4), code


plus_product = intrinsic(_plus_product)


@inlined
def _minus(a: Any, b: Any, prime: Any) -> Any:
    """Of the two candidates, the one that wrapped below 0 is the larger."""
    return min(a - b, a - b + prime)


@inlined
def _reduced(high: Any, low: Any, prime: Any, inverse: Any) -> Any:
    """(high·2^64 + low)/2^64 modulo the prime, which must exceed high. ``inverse`` is 1/prime modulo 2^64."""
    return _minus(high, plus_product(_ZERO, _ZERO, low * inverse, prime)[0], prime)


@inlined
def _product(a: Any, b: Any, prime: Any, inverse: Any) -> Any:
    high, low = plus_product(_ZERO, _ZERO, a, b)
    return _reduced(high, low, prime, inverse)


@inlined
def _quotient(a: Any, b: Any, prime: Any, inverse: Any) -> Any:
    """2^64·a/b, by Fermat's theorem: a·b^(p − 2), where the products lose 2^(64(p − 2))."""
    exponent = prime - _ONE - _ONE
    while exponent:
        if exponent & _ONE:
            a = _product(a, b, prime, inverse)
        b, exponent = _product(b, b, prime, inverse), exponent >> _ONE
    return a


@kernel
def _shortest(backwards: Ints, prime: Any, inverse: Any, work: Ints) -> int:
    """The order of the recurrence, which is left in the first row of ``work``.

    Whenever the recurrence misses a term, it is mended with a multiple of the one that it last replaced.
    """
    recurrence, before, spare = work[0], 1, 2
    recurrence[0] = work[before, 0] = 1
    order, old_order, gap, old_error = 0, 0, 1, _ONE
    for n in range(len(backwards)):
        terms, missed = backwards[len(backwards) - 1 - n :], _ZERO
        for first in range(0, order + 1, _PRODUCTS_AT_A_TIME):
            high = low = _ZERO
            for i in range(np.uint64(first), np.uint64(min(first + _PRODUCTS_AT_A_TIME, order + 1))):
                high, low = plus_product(high, low, recurrence[i], terms[i])
            missed = _minus(missed, _reduced(high % prime, low, prime, inverse), prime)
        if missed:
            grows = 2 * order <= n
            if grows:
                for i in range(np.uint64(order + 1)):
                    work[spare, i] = recurrence[i]
            factor, old, shifted = _quotient(missed, old_error, prime, inverse), work[before], recurrence[gap:]
            for i in range(np.uint64(old_order + 1)):
                shifted[i] = _minus(shifted[i], _product(factor, old[i], prime, inverse), prime)
            if grows:
                order, old_order, gap, old_error, before, spare = n + 1 - order, order, 0, missed, spare, before
        gap += 1
    return order


def shortest(prime: int, residues: Ints) -> list[int]:
    """1, q_1, ..., q_r for the least r with Σ q_i a(n − i) ≡ 0 for every n from r to the last residue's."""
    work = np.zeros((3, len(residues) + 2), np.uint64)
    order = _shortest(residues[::-1].astype(np.uint64), np.uint64(prime), np.uint64(pow(prime, -1, 1 << 64)), work)
    found: list[int] = work[0, : order + 1].tolist()
    return found
