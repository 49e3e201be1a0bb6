"""Splitting nodes into classes until nodes of one class have arcs into the same classes."""

import copy

import numpy as np
from numpy.typing import NDArray

from automata.digraph.arrays import Ints, offsets_of, spans


def _scramble(values: NDArray[np.uint64]) -> NDArray[np.uint64]:
    for _ in range(2):
        values = (values ^ (values >> np.uint64(31))) * np.uint64(0x9E3779B97F4A7C15)
    return values ^ (values >> np.uint64(29))


class Partition:
    """The coarsest refinement of some colours in which a class fixes the kinds and classes of a node's arcs.

    A node's arcs are summed into a 64-bit hash. A collision can only leave two classes unsplit, so
    nodes that are told apart really differ; whoever relies on nodes being alike must check it.
    When a class splits, its largest part keeps its number and only arcs into the other parts are
    read again, so an arc is read O(log n) times.
    """

    def __init__(self, colours: Ints, source: Ints, target: Ints, kind: Ints, salt: int = 0) -> None:
        size = len(colours)
        order = np.argsort(target, kind="stable")
        self._offsets = offsets_of(target, size)
        self._source, self._target = source[order], target[order]
        self._kind = _scramble(kind[order].astype(np.uint64) + np.uint64(1 + (salt << 32)))
        self.classes: Ints = np.unique(colours, return_inverse=True)[1].astype(np.int64)
        self.count = int(self.classes.max()) + 1
        self._sizes = np.bincount(self.classes, minlength=size)
        self._hashes = np.zeros(size, np.uint64)
        np.add.at(self._hashes, self._source, self._terms(slice(None)))
        self._settle(np.arange(size))

    def singled_out(self, nodes: list[int]) -> "Partition":
        """A copy in which some nodes of one class have a class to themselves."""
        other = copy.copy(self)
        other.classes, other._sizes, other._hashes = (self.classes.copy(), self._sizes.copy(), self._hashes.copy())
        other.count += 1
        other._settle(other._move(np.array(nodes), np.full(len(nodes), self.count)))
        return other

    def _terms(self, arcs: Ints | slice) -> NDArray[np.uint64]:
        return _scramble(self._kind[arcs] + self.classes[self._target[arcs]].view(np.uint64))

    def _move(self, nodes: Ints, classes: Ints) -> Ints:
        """Put nodes in new classes, and return the nodes with an arc into them."""
        arcs = spans(self._offsets, nodes)
        before = self._terms(arcs)
        np.subtract.at(self._sizes, self.classes[nodes], 1)
        np.add.at(self._sizes, classes, 1)
        self.classes[nodes] = classes
        sources = self._source[arcs]
        np.add.at(self._hashes, sources, self._terms(arcs) - before)
        sources.sort()
        touched: Ints = sources[_heads(sources)]
        return touched

    def _settle(self, touched: Ints) -> None:
        while len(touched):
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
            if len(evicted := split[stays & (rest > 0)]):
                renumber = np.zeros(self.count, np.int64)
                renumber[evicted] = np.arange(self.count, self.count + len(evicted))
                self.count += len(evicted)
                fresh = renumber[self.classes]
                fresh[touched] = 0
                others = np.flatnonzero(fresh)
                nodes, numbers = np.append(nodes, others), np.append(numbers, fresh[others])
            touched = self._move(nodes, numbers)


def _heads(values: Ints) -> NDArray[np.bool_]:
    """Where each run of equal values begins."""
    heads = np.ones(len(values), bool)
    np.not_equal(values[1:], values[:-1], out=heads[1:])
    return heads
