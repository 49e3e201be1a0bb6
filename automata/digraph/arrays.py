"""Index arithmetic and reachability on arrays of arcs."""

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


def reached(size: int, source: Ints, target: Ints, roots: Ints) -> Flags:
    """Which nodes a walk from one of the roots can reach."""
    # One more node, with an arc to every root, makes a single search do.
    source, target = np.append(source, np.full(len(roots), size, np.int32)), np.append(target, roots)
    found = np.zeros(size + 1, bool)
    found[csgraph.breadth_first_order(links(size + 1, source, target), size, return_predecessors=False)] = True
    return found[:size]


def components(size: int, source: Ints, target: Ints) -> Ints:
    """The strong component of each node."""
    numbers: Ints = csgraph.connected_components(links(size, source, target), connection="strong")[1]
    return numbers


def on_cycles(size: int, source: Ints, target: Ints) -> Flags:
    """Which arcs lie on a cycle."""
    component = components(size, source, target)
    inside: Flags = component[source] == component[target]
    return inside
