"""Splitting nodes into classes until nodes of one class have arcs into the same classes.

A *partition* gives each node a class. It is *stable* if, for every kind of arc and every class, the nodes of one class
all have equally many arcs of that kind into that class. On the path 0 → 1 → 3 ← 2, only 1 and 2 stay together:

>>> source, target, kind = np.array([0, 1, 2]), np.array([1, 3, 3]), np.zeros(3, int)
>>> partition = Partition(np.zeros(4, int), source, target, kind)
>>> partition.count, bool(partition.classes[1] == partition.classes[2])
(3, True)
"""

import copy
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from automata.digraph.arrays import Ints, offsets_of, spans, stable_order

Hashes = NDArray[np.uint64]

# For so few nodes, or arcs, a loop in Python is quicker than the calls to numpy.
_FEW_NODES, _FEW_ARCS = 32, 128
# Arcs hashed in one pass: few enough to stay in the processor's cache.
_PIECE = 1 << 16
# Sorting the arcs by target costs about as much as this many rounds that read every arc.
_SLOW_ROUNDS = 12


def scramble(values: Hashes) -> Hashes:
    for _ in range(2):
        values = (values ^ (values >> np.uint64(31))) * np.uint64(0x9E3779B97F4A7C15)
    return values ^ (values >> np.uint64(29))


def hash_codes(count: int, salt: int) -> Hashes:
    """Numbers that look random, and are others for another salt."""
    return scramble(np.arange(1, count + 1, dtype=np.uint64) + np.uint64(salt << 32))


class _Entering(NamedTuple):
    """The arcs into node v are those from offsets[v] up to offsets[v + 1]. Each has a source and its kind's code."""

    offsets: Ints
    source: Ints
    code: Hashes


class Partition:
    """The coarsest refinement of some colours in which a class fixes the kinds and classes of a node's arcs.

    Kinds and classes have 64-bit codes, and a node's hash is the sum over its arcs of the kind's code times
    that of the target's class. A collision can only leave two classes unsplit, so nodes that are told
    apart really differ; whoever relies on nodes being alike must check it.

    While classes multiply quickly, each round reads every arc. After that, when a class splits, its largest
    part keeps its number and only arcs into the other parts are read again, so an arc is read O(log n) times.
    """

    def __init__(self, colours: Ints, source: Ints, target: Ints, kind: Ints, salt: int = 0) -> None:
        size = len(colours)
        self._source, self._target, self._kind = source, target, kind
        self._kind_codes = hash_codes(int(kind.max(initial=0)) + 1, 2 * salt) | np.uint64(1)
        self._class_codes = hash_codes(size + 1, 2 * salt + 1)
        rough, stable = self._sweep(np.unique(colours, return_inverse=True)[1].astype(np.uint64))
        self.classes: Ints = np.unique(rough, return_inverse=True)[1].astype(np.int64, copy=False)
        self.count = int(self.classes.max()) + 1
        self._sizes = np.bincount(self.classes, minlength=size + 1)
        self._hashes = self._sums(self._class_codes[self.classes])
        if not stable:
            self._settle(np.flatnonzero(self._sizes[self.classes] > 1))

    def singled_out(self, nodes: list[int]) -> "Partition":
        """A copy in which some nodes of one class have a class to themselves."""
        other = copy.copy(self)
        other.classes, other._sizes, other._hashes = (self.classes.copy(), self._sizes.copy(), self._hashes.copy())
        other._entering = self._entering
        if len(nodes) < self._sizes[self.classes[nodes[0]]]:
            other.count += 1
            other._settle(other._move(np.array(nodes), np.full(len(nodes), self.count)))
        return other

    def _sums(self, codes: Hashes) -> Hashes:
        """Each node's hash, given the code of each node's class."""
        sums = np.zeros(len(codes), np.uint64)
        for first in range(0, len(self._source), _PIECE):
            arcs = slice(first, first + _PIECE)
            terms = codes.take(self._target[arcs])
            terms *= self._kind_codes.take(self._kind[arcs])
            np.add.at(sums, self._source[arcs], terms)
        return sums

    def _sweep(self, colours: Hashes) -> tuple[Hashes, bool]:
        """Refine in whole rounds. Return a value for each node's class, and whether they are final."""
        count = int(colours.max()) + 1
        bits, codes = np.uint64(count.bit_length()), self._class_codes[colours]
        patience = _SLOW_ROUNDS
        while True:
            codes = scramble(codes + self._sums(codes))
            # A value ends in the colour itself, so not even a collision can join two colours.
            values = codes << bits | colours
            before, count = count, int(np.count_nonzero(_heads(np.sort(values))))
            if count - before <= min(before // 8, len(colours) // 64):
                patience -= 1
            stable = count in (before, len(colours))
            if stable or not patience:
                return values, stable

    @cached_property
    def _entering(self) -> _Entering:
        order = stable_order(self._target)
        offsets = offsets_of(self._target, len(self.classes))
        return _Entering(offsets, self._source[order], self._kind_codes[self._kind[order]])

    def _settle(self, touched: Ints) -> None:
        """Split until nothing changes. The ``touched`` nodes are those whose hashes may differ from their class's."""
        while len(touched):
            touched = self._split(touched) if len(touched) > _FEW_NODES else self._split_few(touched.tolist())

    def _move(self, nodes: Ints, classes: Ints) -> Ints:
        """Put nodes in new classes, and return the nodes with an arc into them."""
        offsets, source, code = self._entering
        arcs = spans(offsets, nodes)
        changes = self._class_codes[classes] - self._class_codes[self.classes[nodes]]
        np.subtract.at(self._sizes, self.classes[nodes], 1)
        np.add.at(self._sizes, classes, 1)
        self.classes[nodes] = classes
        sources = source[arcs]
        np.add.at(self._hashes, sources, code[arcs] * changes.repeat(offsets[nodes + 1] - offsets[nodes]))
        sources.sort()
        touched: Ints = sources[_heads(sources)]
        return touched

    def _split(self, touched: Ints) -> Ints:
        """Split the classes of these nodes by their hashes, and return the nodes that this touches."""
        touched = touched[np.lexsort((self._hashes[touched], self.classes[touched]))]
        classes = self.classes[touched]
        heads = _heads(classes) | _heads(self._hashes[touched])
        part = heads.cumsum() - 1
        part_size, part_class = np.bincount(part), classes[heads]
        # For each class: its largest touched part, and how many of its nodes were not touched.
        firsts = np.flatnonzero(_heads(part_class))
        largest = np.lexsort((-part_size, part_class))[firsts]
        split = part_class[firsts]
        rest = self._sizes[split] - np.add.reduceat(part_size, firsts)
        stays = part_size[largest] > rest
        moves = np.ones(len(part_size), bool)
        moves[largest[stays]] = False
        moving = moves[part]
        nodes, numbers = touched[moving], (moves.cumsum() + (self.count - 1))[part[moving]]
        self.count += int(moves.sum())
        evicted = split[stays & (rest > 0)]
        if len(evicted):
            renumber = np.zeros(self.count, np.int64)
            renumber[evicted] = np.arange(self.count, self.count + len(evicted))
            self.count += len(evicted)
            fresh = renumber[self.classes]
            fresh[touched] = 0
            others = np.flatnonzero(fresh)
            nodes, numbers = np.append(nodes, others), np.append(numbers, fresh[others])
        return self._move(nodes, numbers)

    def _split_few(self, touched: list[int]) -> Ints:
        """Do the same for as long as few nodes are touched, as happens for round after round along a chain."""
        classes, sizes, hashes, codes = (a.data for a in (self.classes, self._sizes, self._hashes, self._class_codes))
        offsets, source, code = (array.data for array in self._entering)
        while 0 < len(touched) <= _FEW_NODES:
            splits: dict[int, dict[int, list[int]]] = {}
            for node in touched:
                splits.setdefault(classes[node], {}).setdefault(hashes[node], []).append(node)
            moves = []
            for old, by_hash in splits.items():
                parts = sorted(by_hash.values(), key=len)
                if sum(map(len, parts)) == sizes[old]:
                    parts.pop()
                for part in parts:
                    moves += [(node, self.count) for node in part]
                    self.count += 1
            if sum(offsets[node + 1] - offsets[node] for node, _ in moves) > _FEW_ARCS:
                return self._move(*np.array(moves).T)
            sources = set()
            for node, new in moves:
                old, classes[node] = classes[node], new
                sizes[old] -= 1
                sizes[new] += 1
                change = codes[new] - codes[old]
                for arc in range(offsets[node], offsets[node + 1]):
                    tail = source[arc]
                    hashes[tail] = (hashes[tail] + code[arc] * change) % 2**64
                    sources.add(tail)
            touched = list(sources)
        return np.array(touched, np.int64)


def _heads(values: Ints) -> NDArray[np.bool_]:
    """Where each run of equal values begins."""
    heads = np.ones(len(values), bool)
    np.not_equal(values[1:], values[:-1], out=heads[1:])
    return heads
