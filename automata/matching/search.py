"""Bijections between two digraphs that keep colours of nodes and kinds of arcs."""

from collections.abc import Iterator

import numpy as np

from automata.digraph.arrays import Ints
from automata.digraph.graph import Graph
from automata.digraph.views.partition import Partition
from automata.support.limits import require


class Search:
    """Refine both digraphs as one; where a choice remains, single out two nodes and refine again.

    The digraphs have equally many nodes and arcs. ``colours`` and ``kinds`` list those of the first
    and then those of the second.
    """

    def __init__(self, first: Graph, second: Graph, colours: Ints, kinds: Ints) -> None:
        self._size, self._limits = first.size, first.limits
        require(self._limits, "max_memory", 300 * (len(first.source) + first.size), "Matching these digraphs")
        self._source = np.append(first.source, second.source + first.size)
        self._target = np.append(first.target, second.target + first.size)
        self._kinds = kinds
        # Each arc is entered in both directions, so that arcs in tell nodes apart as arcs out do.
        ends = np.append(self._source, self._target), np.append(self._target, self._source)
        self._root = Partition(colours, *ends, np.append(2 * kinds, 2 * kinds + 1))

    def odd_one_out(self) -> int | None:
        """A node of the first digraph whose kind is rarer in the second, before any choice is made."""
        ours, theirs = self._census(self._root)
        surplus = np.flatnonzero((ours > theirs)[self._root.classes[: self._size]])
        return int(surplus[0]) if len(surplus) else None

    def bijections(self, swapping: bool = False) -> Iterator[Ints]:
        """Yield isomorphisms, each of them at least once.

        With ``swapping`` the digraphs are the same one, and only those are sought that exchange
        every node with another.
        """
        size, tried = self._size, 0
        stack = [iter([self._root])]
        while stack:
            partition = next(stack[-1], None)
            if partition is None:
                stack.pop()
                continue
            tried += 1
            require(self._limits, "max_candidates", tried, "Matching these digraphs")
            require(self._limits, "max_memory", 48 * size * len(stack), "Matching these digraphs")
            ours, theirs = self._census(partition)
            left, right = partition.classes[:size], partition.classes[size:]
            if (ours != theirs).any() or (swapping and ((left == right) & (ours[left] == 1)).any()):
                continue
            # Matching each class in order is right if no choice is left, and often when one is.
            image = np.empty(size, np.int64)
            image[np.argsort(left, kind="stable")] = np.argsort(right, kind="stable")
            nodes = np.arange(size)
            if (not swapping or ((image[image] == nodes) & (image != nodes)).all()) and self._keeps_arcs(image):
                yield image
            if ours.max() > 1 and not (swapping and (np.bincount(left[left == right]) % 2).any()):
                node = int(np.where(ours[left] > 1, ours[left], size + 1).argmin())
                stack.append(self._choices(partition, node, swapping))

    def _choices(self, partition: Partition, node: int, swapping: bool) -> Iterator[Partition]:
        size = self._size
        for other in np.flatnonzero(partition.classes[size:] == partition.classes[node]).tolist():
            if swapping and other == node:
                continue
            refined = partition.singled_out([node, size + other])
            if not swapping:
                yield refined
            elif (shared := refined.classes[other]) == refined.classes[size + node]:
                alone = (refined.classes == shared).sum() == 2
                yield refined if alone else refined.singled_out([other, size + node])

    def _census(self, partition: Partition) -> tuple[Ints, Ints]:
        ours, theirs = np.split(partition.classes, 2)
        return np.bincount(ours, minlength=partition.count), np.bincount(theirs, minlength=partition.count)

    def _keeps_arcs(self, image: Ints) -> bool:
        rename = np.append(image, np.arange(self._size))
        ours, theirs = np.split(np.array([rename[self._source], rename[self._target], self._kinds]), 2, axis=1)
        return np.array_equal(ours[:, np.lexsort(ours)], theirs[:, np.lexsort(theirs)])
