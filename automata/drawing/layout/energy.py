"""How untidy a placing of the nodes would be if every arc were straight.

Many placings are measured at once: ``spots`` has a row for each node and a column for each placing.
They lie on a lattice, in whose steps the best length of a link is 2. A cost of 1 is as bad as a crossing.
"""

from collections import Counter
from functools import cached_property
from typing import NamedTuple

import numpy as np

from automata.drawing.layout.symmetry import Array, distances
from automata.drawing.scene import Scene

LINK = 2


class Terms(NamedTuple):
    """What to add up, as arrays of numbers of links and nodes."""

    links: Array
    node_pairs: tuple[Array, ...]
    link_and_node: tuple[Array, ...]
    apart: tuple[Array, ...]
    meeting: tuple[Array, ...]


class Skeleton:
    """A digraph without its directions and loops. A link stands for all the arcs between two nodes."""

    def __init__(self, scene: Scene) -> None:
        ends = ((edge.source, edge.target) for edge in scene.edges if edge.source not in (None, edge.target))
        arcs = Counter(tuple(sorted(pair)) for pair in ends)
        self.size = len(scene.nodes)
        self.tail, self.head = np.array(list(arcs), int).reshape(-1, 2).T
        self.arcs = np.minimum(list(arcs.values()), 3).astype(np.float32)
        self.start = next((edge.target for edge in scene.edges if edge.source is None), 0)
        # The more links there are to a node, the longer they must be.
        self.crowding = max(1, len(arcs) / self.size / 1.6)
        self._weight_of_start = 0.8 + len(arcs) / 12
        nodes = np.arange(self.size)
        # +1 where a link leaves a node, and −1 where it arrives.
        self._sides = (self.tail[:, None] == nodes).astype(int) - (self.head[:, None] == nodes)
        self._shared = (self._sides @ self._sides.T).astype(np.float32)
        # Which links meet at a node that has no others. They read best in a straight line.
        through = abs(self._sides[:, abs(self._sides).sum(0) == 2])
        self._passing = (through @ through.T).astype(np.float32)
        self._in_parts = bool(np.isinf(distances(self.steps(self.arcs > 0))).any())

    def steps(self, kept: Array) -> Array:
        """Which pairs of nodes one of these links joins."""
        table = np.zeros((self.size, self.size), bool)
        table[self.tail[kept], self.head[kept]] = True
        return table | table.T

    @cached_property
    def shortcut(self) -> int:
        """The link on a cycle whose ends would be furthest apart without it."""
        links = np.arange(len(self.arcs))
        detours = [distances(self.steps(links != link))[self.tail[link], self.head[link]] for link in links]
        return int(np.argmax(np.nan_to_num(detours, posinf=0)))

    def terms(self, node: int | None = None) -> Terms:
        """The terms that change when this node moves, or all of them."""
        moving = np.arange(self.size) == node if node is not None else np.ones(self.size, bool)
        links = moving[self.tail] | moving[self.head]
        pairs = np.triu(links[:, None] | links, 1)
        return Terms(
            np.flatnonzero(links),
            np.nonzero(np.triu(moving[:, None] | moving, 1)),
            np.nonzero((links[:, None] | moving) & (self._sides == 0)),
            np.nonzero(pairs & (self._shared == 0)),
            np.nonzero(pairs & (self._shared != 0)),
        )

    def measure(self, spots: Array) -> tuple[float, float]:
        """The untidiness and the tangle of a single placing, which may zigzag."""
        arguments = spots[:, None], self.arcs[:, None], self.terms()
        return float(self.untidiness(*arguments)[0]), float(self.tangle(*arguments, kink=0)[0])

    def cost(self, spots: Array, weights: Array, terms: Terms, room: complex) -> Array:
        cost: Array = self.untidiness(spots, weights, terms) + self.tangle(spots, weights, terms)
        return cost + self.misfit(spots, room)

    def untidiness(self, spots: Array, weights: Array, terms: Terms) -> Array:
        """The cost of links that are long or askew, of nodes that are close together, and of a buried start."""
        along = spots[self.head[terms.links]] - spots[self.tail[terms.links]]
        x, y = abs(along.real), abs(along.imag)
        extra = abs(np.sqrt(x * x + y * y) - LINK)
        along_an_axis = np.minimum(x, y) <= 0.01
        diagonal = abs(x - y) <= 0.01
        askew = np.select([along_an_axis, diagonal], [0, 0.15], 0.22).astype(np.float32)
        cost: Array = (((0.17 * extra + askew) / self.crowding**3 + 0.02 * extra * extra) * weights[terms.links]).sum(0)
        gaps = np.maximum(LINK - abs(spots[terms.node_pairs[0]] - spots[terms.node_pairs[1]]), 0)
        cost += (gaps * (2 + 4 * gaps)).sum(0)
        return cost + self._buried(spots)

    def tangle(self, spots: Array, weights: Array, terms: Terms, kink: float = 0.08) -> Array:
        """The cost of links that cross, graze a node or meet at a sharp angle, and of each ``kink`` in a path."""
        tails = spots[self.tail]
        along = spots[self.head] - tails
        length = np.maximum(abs(along), 0.01)
        back = along.conj()
        unit = back / length

        link, node = terms.link_and_node
        seen = (spots[node] - tails[link]) * unit[link]
        is_level = (seen.real > 0.01) & (seen.real < length[link] - 0.01)
        near = np.where(is_level, np.maximum(1.1 - abs(seen.imag), 0), 0)
        cost: Array = 3 * (near * near * weights[link]).sum(0)

        one, other = terms.apart
        between = tails[other] - tails[one]
        first, second = back[one], back[other]
        area = (first * along[other]).imag
        s, t = -(between * first).imag, -(between * second).imag
        crossed = (s * (area - s) >= 0) & (t * (area - t) >= 0) & (abs(area) > 0.01)
        cost += self.crowding * np.where(crossed, weights[one] * weights[other], 0).sum(0)

        one, other = terms.meeting
        cosine = (unit[one] * unit[other].conj()).real * self._shared[one, other, None]
        sharp = np.maximum(cosine - 0.75, 0)
        corner = kink * (1 + cosine) * self._passing[one, other, None]
        both_count = weights[one] * weights[other] > 0
        heavier = np.where(both_count, np.maximum(weights[one], weights[other]), 0)
        cost += (16 * sharp * sharp * heavier + corner).sum(0)
        return cost

    def misfit(self, spots: Array, room: complex) -> Array:
        """The cost of outgrowing the room."""
        x, y = spots.real, spots.imag
        left, right, low, high = x.min(0), x.max(0), y.min(0), y.max(0)
        across, up = right - left, high - low
        # The picture may yet be turned or flipped, so either side may be its width.
        over = np.maximum(np.minimum(across, up) - min(room.real, room.imag), 0)
        over += np.maximum(np.maximum(across, up) - max(room.real, room.imag), 0)
        cost: Array = 0.8 * over + 0.06 * (across + up)
        if self._in_parts:
            # No link holds the parts together, so all are drawn a little towards the start.
            cost += 0.04 * abs(spots - spots[self.start]).sum(0)
        return cost

    def _buried(self, spots: Array) -> Array:
        """The cost of a start that is not at the side of the picture, or for choice in a corner."""
        x, y = spots.real - spots.real[self.start], spots.imag - spots.imag[self.start]
        inset_x, inset_y = np.minimum(x.max(0), -x.min(0)), np.minimum(y.max(0), -y.min(0))
        cost: Array = self._weight_of_start * (np.minimum(inset_x, inset_y) + 0.03 * (inset_x + inset_y))
        return cost
