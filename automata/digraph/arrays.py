"""Index arithmetic and reachability on arrays of arcs.

Arc i runs from ``source[i]`` to ``target[i]``. When the arcs are sorted by source, those of one node make a *run*, and
the *offsets* say where each run begins: node u has the arcs from ``offsets[u]`` up to ``offsets[u + 1]``. A *link* is
a node with just one arc out, and a *chain* is a path of links.

>>> source, target = np.array([0, 0, 1, 2]), np.array([1, 2, 0, 2])
>>> offsets = offsets_of(source, 3)
>>> offsets.tolist(), spans(offsets, np.array([2, 0])).tolist()
([0, 2, 3, 4], [3, 0, 1])
>>> reached(offsets, target, [0], backwards=True).tolist()
[True, True, False]
>>> components(3, source, target).tolist(), on_cycles(3, source, target).tolist()
([0, 0, 2], [True, False, True, True])

A small digraph is searched in numpy and plain Python, which are done long before scipy could be imported.
"""

import sys
from collections import deque
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[Any]
Flags = NDArray[np.bool_]

# Python reads about this many nodes and arcs in a small part of the time that it takes to import scipy, or to call it.
_WORTH_IMPORTING = 100_000
_WORTH_CALLING = 500
# A layer of a search in numpy costs about as much as this many nodes and arcs do in Python.
_LAYER = 200
# An array of this many bytes gets pages of its own, which go back to the system when it is freed.
_OWN_PAGES = 1 << 25


def running_totals(sizes: Ints) -> Ints:
    """Where runs of these sizes begin when they are laid end to end, with the total at the end."""
    offsets = np.zeros(len(sizes) + 1, np.int32 if sizes.sum(dtype=np.int64) < 1 << 31 else np.int64)
    np.cumsum(sizes, out=offsets[1:])
    return offsets


def offsets_of(keys: Ints, size: int) -> Ints:
    """Where each value's run begins once the keys are sorted, with the total at the end."""
    return running_totals(np.bincount(keys, minlength=size))


def stable_order(keys: Ints) -> Ints:
    """The places of the keys, from the least key to the greatest, with ties in order. Keys are from 0 to 2^31."""
    packed = keys.astype(np.int64)
    packed <<= 32
    packed |= np.arange(len(keys), dtype=np.uint32)
    packed.sort()  # Sorting the values themselves is many times quicker than `argsort`.
    packed &= 2**32 - 1
    return packed


def spans(offsets: Ints, rows: Ints) -> Ints:
    """The positions in the runs of these rows, one run after another."""
    first = offsets[rows]
    return runs(first, offsets[rows + 1] - first)


def runs(first: Ints, sizes: Ints) -> Ints:
    """The positions in runs that have these beginnings and sizes, one run after another."""
    positions: Ints = np.repeat(first - (np.cumsum(sizes) - sizes), sizes)
    positions += np.arange(len(positions))
    return positions


def with_room(array: Ints, used: int, more: int) -> Ints:
    """An array that begins with the same ``used`` entries and has room for ``more``. Unused room costs no memory."""
    if used + more <= len(array):
        return array
    least = _OWN_PAGES // array.itemsize
    longer = np.empty(max(least, 2 * (used + more) + min(2 * used, 2 * least)), array.dtype)
    longer[:used] = array[:used]
    return longer


def without_room(array: Ints, used: int) -> Ints:
    """The entries in use. If they are few, they are copied so that the room can go."""
    return array[:used].copy() if 4 * used * array.itemsize < _OWN_PAGES else array[:used]


def _is_small(size: int, arcs: int) -> bool:
    return size + arcs < (_WORTH_CALLING if "scipy.sparse.csgraph" in sys.modules else _WORTH_IMPORTING)


def _rows(size: int, source: Ints, target: Ints) -> list[list[int]]:
    """For each node, the targets of its arcs."""
    rows: list[list[int]] = [[] for _ in range(size)]
    for tail, head in zip(source.tolist(), target.tolist(), strict=True):
        rows[tail].append(head)
    return rows


def _flood(rows: list[list[int]], roots: Sequence[int], marks: list[int], mark: int) -> None:
    """Mark what the roots reach through nodes that have no mark yet, which is written −1."""
    pending = list(roots)
    while pending:
        node = pending.pop()
        if marks[node] < 0:
            marks[node] = mark
            pending += rows[node]


def reached(offsets: Ints, target: Ints, roots: Sequence[int], backwards: bool = False) -> Flags:
    """Which nodes a walk from one of the roots can reach, for arcs that are sorted by source."""
    size = len(offsets) - 1
    if _is_small(size, len(target)):
        source = np.repeat(np.arange(size), np.diff(offsets))
        tails, heads = (target, source) if backwards else (source, target)
        return _reached_in_small(size, tails, heads, roots)
    is_link = np.diff(offsets) == 1
    is_link[list(roots)] = False
    links = int(np.count_nonzero(is_link))
    if backwards and links and _is_small(size - links, len(target) - links):
        return _reached_past_links(offsets, target, roots, is_link)
    from scipy.sparse import csgraph, csr_array

    if backwards:
        turned = csr_array((np.ones(len(target), bool), target, offsets), shape=(size, size)).tocsc()
        target, offsets = turned.indices, turned.indptr
    if len(roots) == 1:
        origin = roots[0]
    else:  # One more node has an arc to every root.
        origin, target = size, np.append(target, np.array(roots, target.dtype))
        offsets = np.append(offsets, offsets.dtype.type(len(target)))
    # scipy asks for a float on every arc, and one shared 1 takes no memory.
    matrix = csr_array((np.broadcast_to(1.0, len(target)), target, offsets), shape=(len(offsets) - 1,) * 2)
    found: Flags = np.zeros(size + 1, bool)
    found[csgraph.breadth_first_order(matrix, origin, return_predecessors=False)] = True
    return found[:size]


def _reached_in_small(size: int, source: Ints, target: Ints, roots: Sequence[int]) -> Flags:
    """Take whole layers in numpy while that is the quicker, and what is left one node at a time."""
    found, layer = np.zeros(size, bool), np.array(roots, np.int64)
    layers = (size + len(source)) // (2 * _LAYER)
    if layers:
        offsets, heads = offsets_of(source, size), target[stable_order(source)]
        for _ in range(layers):
            found[layer] = True
            fresh = np.zeros(size, bool)
            fresh[heads[spans(offsets, layer)]] = True
            layer = np.flatnonzero(fresh & ~found)
            if not len(layer):
                return found
    marks = np.where(found, 0, -1).tolist()
    unread = ~found[source]
    _flood(_rows(size, source[unread], target[unread]), layer.tolist(), marks, 0)
    return np.array(marks) >= 0


def _reached_past_links(offsets: Ints, target: Ints, roots: Sequence[int], is_link: Flags) -> Flags:
    """Search backwards among the nodes that are no links. A link then fares as the end of its chain does."""
    nodes = np.flatnonzero(~is_link)
    # Chains that never end lead to one more node, which has no arcs.
    number = np.where(is_link, len(nodes), running_totals(~is_link)[:-1])[chain_ends(offsets, target, is_link)[0]]
    source = np.arange(len(nodes)).repeat(offsets[nodes + 1] - offsets[nodes])
    heads = number[target[spans(offsets, nodes)]]
    found: Flags = _reached_in_small(len(nodes) + 1, heads, source, number[list(roots)].tolist())[number]
    return found


def next_nodes(offsets: Ints, target: Ints, is_link: Flags) -> Ints:
    """The node after each link, which is a node with one arc out. Any other node is its own next."""
    onward = np.arange(len(is_link))
    onward[is_link] = target[offsets[:-1][is_link]]
    return onward


def chain_ends(offsets: Ints, target: Ints, is_link: Flags) -> tuple[Ints, Ints]:
    """For each node, the first node on from it that is no link, and how many arcs away that is.

    Each round doubles the distance that a node looks ahead. A chain that never ends gives a node of
    its ring, and each node of a ring is given for some node.

    >>> ends, depths = chain_ends(np.array([0, 1, 2, 2]), np.array([1, 2]), np.array([True, True, False]))
    >>> ends.tolist(), depths.tolist()
    ([2, 2, 2], [2, 1, 0])
    """
    ends, depths = next_nodes(offsets, target, is_link), is_link.astype(np.int64)
    for _ in range(len(is_link).bit_length()):
        further = depths.take(ends)
        if not further.any():
            break
        ends = ends.take(ends)
        depths += further
    return ends, depths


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
    """For each node, the lowest-numbered node of its strong component."""
    if _is_small(size, len(source)):
        # Kosaraju's rule: the node that a depth-first search leaves last is reached only from its own component.
        entering, marks = _rows(size, target, source), [-1] * size
        for node in reversed(_leaving_order(_rows(size, source, target))):
            _flood(entering, [node], marks, node)
        numbers = np.array(marks, np.int32)
    else:
        from scipy.sparse import csgraph, csr_array

        ends = (source.astype(np.int32, copy=False), target.astype(np.int32, copy=False))
        links = csr_array((np.ones(len(source)), ends), shape=(size, size))
        numbers = csgraph.connected_components(links, connection="strong")[1]
    return first_alike(numbers)


def first_alike(classes: Ints) -> Ints:
    """For each place, the first place that is in the same class. The classes are small whole numbers."""
    first = np.full(int(classes.max(initial=0)) + 1, len(classes), np.int32)
    np.minimum.at(first, classes, np.arange(len(classes), dtype=np.int32))
    return first[classes]


def _leaving_order(rows: list[list[int]]) -> list[int]:
    """The nodes in the order in which a depth-first search is done with them."""
    order, seen = [], [False] * len(rows)
    pending = list(range(len(rows)))
    while pending:
        node = pending.pop()
        if node < 0:
            order.append(~node)
        elif not seen[node]:
            seen[node] = True
            pending.append(~node)
            pending += rows[node]
    return order


def on_cycles(size: int, source: Ints, target: Ints) -> Flags:
    """Which arcs lie on a cycle."""
    component = components(size, source, target)
    inside: Flags = component[source] == component[target]
    return inside


def a_cycle(size: int, source: Ints, target: Ints) -> list[int]:
    """A shortest cycle through the first of these arcs, which all lie on cycles. Its nodes are listed backwards."""
    offsets, heads = offsets_of(source, size), target[stable_order(source)]
    last, first = int(source[0]), int(target[0])
    before, queue = {first: first}, deque([first])
    while last not in before:
        node = queue.popleft()
        for head in sorted(heads[offsets[node] : offsets[node + 1]].tolist()):
            if head not in before:
                before[head] = node
                queue.append(head)
    cycle = [last]
    while cycle[-1] != first:
        cycle.append(before[cycle[-1]])
    return cycle
