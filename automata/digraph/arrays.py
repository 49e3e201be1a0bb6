"""Index arithmetic and reachability on arrays of arcs."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csgraph, csr_array

Ints = NDArray[Any]
Flags = NDArray[np.bool_]


def offsets_of(keys: Ints, size: int) -> Ints:
    """Where each value's run begins once the keys are sorted, with the total at the end."""
    offsets = np.zeros(size + 1, np.int32 if len(keys) < 1 << 31 else np.int64)
    np.cumsum(np.bincount(keys, minlength=size), out=offsets[1:])
    return offsets


def spans(offsets: Ints, rows: Ints) -> Ints:
    """The positions in the runs of these rows, one run after another."""
    first = offsets[rows]
    sizes = offsets[rows + 1] - first
    positions: Ints = np.repeat(first - (np.cumsum(sizes) - sizes), sizes)
    positions += np.arange(len(positions))
    return positions


def links(size: int, source: Ints, target: Ints) -> csr_array:
    """A matrix for scipy's graph routines, with one entry wherever there is an arc."""
    ends = (source.astype(np.int32, copy=False), target.astype(np.int32, copy=False))
    return csr_array((np.ones(len(source)), ends), shape=(size, size))


def reached(offsets: Ints, target: Ints, roots: Sequence[int], backwards: bool = False) -> Flags:
    """Which nodes a walk from one of the roots can reach, for arcs that are sorted by source."""
    size = len(offsets) - 1
    if backwards:
        turned = csr_array((np.ones(len(target), bool), target, offsets), shape=(size, size)).tocsc()
        target, offsets = turned.indices, turned.indptr
    # scipy asks for a float on every arc, and one shared 1 takes no memory.
    matrix = csr_array((np.broadcast_to(1.0, len(target)), target, offsets), shape=(size, size))
    found: Flags = np.zeros(size, bool)
    if len(roots) == 1:
        found[csgraph.breadth_first_order(matrix, roots[0], return_predecessors=False)] = True
    elif roots:
        found = np.isfinite(csgraph.dijkstra(matrix, indices=roots, min_only=True))
    return found


def all_descend(offsets: Ints, target: Ints, roots: Sequence[int]) -> bool:
    """Whether every node gets to a root by always taking its arc to the lowest-numbered node.

    That is usual in a digraph without dead ends that was numbered breadth first, and it is far
    cheaper to see than by searching backwards.
    """
    if not roots or not np.diff(offsets).all():
        return False
    onward = np.minimum.reduceat(target, offsets[:-1])
    onward[list(roots)] = roots[0]
    for _ in range(len(onward).bit_length()):
        onward = onward.take(onward)
        if (onward == roots[0]).all():
            return True
    return False


def components(size: int, source: Ints, target: Ints) -> Ints:
    """The strong component of each node."""
    numbers: Ints = csgraph.connected_components(links(size, source, target), connection="strong")[1]
    return numbers


def on_cycles(size: int, source: Ints, target: Ints) -> Flags:
    """Which arcs lie on a cycle."""
    component = components(size, source, target)
    inside: Flags = component[source] == component[target]
    return inside


def a_cycle(size: int, source: Ints, target: Ints) -> list[int]:
    """A shortest cycle through the first of these arcs, which all lie on cycles. Its nodes are listed backwards."""
    before = csgraph.breadth_first_order(links(size, source, target), target[0])[1]
    cycle = [int(source[0])]
    while cycle[-1] != target[0]:
        cycle.append(int(before[cycle[-1]]))
    return cycle
