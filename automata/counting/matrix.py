"""A digraph reduced to what counting needs: weights, and lengths in whole ticks.

The *tick* is the greatest length of which every arc's length is a multiple. The *stride* is the least number of ticks
that make a whole length, and that length is the *spacing*. So every walk of whole length has a whole number of strides.
Half-squares make the tick 1/2, the stride 2 and the spacing 1:

>>> from automata.problems.kinds import build_graph
>>> from automata.tiles.tileset import TileSet
>>> system = Transfer.of(build_graph(TileSet.parse("1, 101", slots=2)))
>>> system.tick, system.stride, system.spacing
(Fraction(1, 2), 2, 1)

The *value* of a node at time t is the total weight of the walks of t ticks from a start to it. An arc of k ticks reads
the value that its source had k ticks ago, so a node keeps as many values as its longest arc out has ticks: its *depth*.
Each kept value is a *state*. A *system* is the linear rule that gives the next states from the present ones.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from automata.digraph.arrays import Ints
from automata.digraph.graph import Graph
from automata.digraph.views.reduction import merge, same_futures
from automata.support.limits import Limits

# Longer arcs and heavier weights are cut to this in estimates. Memory runs out long before it matters.
HUGE = 1 << 40
# The kernel takes row sums up to this, for which a carry is still small beside a limb.
HEAVIEST_ROW = (1 << 29) - 2
# Below this many nodes, merging equal ones costs more than it saves.
_WORTH_MERGING = 200


@dataclass(frozen=True, eq=False)
class Transfer:
    """The recurrence v_t = Σ_k A_k v_{t−k}, where A_k is the adjacency matrix of the arcs k ticks long.

    Keeping each node's last ``depth`` values makes this one square sparse matrix B, with v_t = B^t v_0.
    """

    size: int
    source: Ints
    target: Ints
    kind: Ints
    ticks: Ints  # By kind, as are the weights.
    weights: tuple[int, ...]
    starts: Ints
    exits: Ints
    tick: Fraction
    limits: Limits
    known_order: int | None = None  # A bound on the order in strides, which holds for this tick alone.

    @classmethod
    def of(cls, graph: Graph, horizon: Fraction | int | None = None) -> "Transfer":
        """The system of a digraph, for walks no longer than the horizon."""
        graph = usable(graph, horizon)
        lengths = [label.length for label in graph.labels] or [Fraction(1)]
        tick = tick_of(lengths)
        ticks = np.array([min(int(length / tick), HUGE) for length in lengths])
        weights = tuple(label.weight.numerator for label in graph.labels)
        assert not graph.closed and all(x.length and x.weight.denominator == 1 for x in graph.labels), "Not plain"
        ends = np.array(graph.starts), np.array(graph.exits, np.int64)
        arcs = graph.source, graph.target, graph.kind
        known = graph.max_order and -(-graph.max_order // tick.numerator) if horizon is None else None
        return cls(graph.size, *arcs, ticks, weights, *ends, tick, graph.limits, known)

    def reversed(self) -> "Transfer":
        """The same walks, taken backwards."""
        return replace(self, source=self.target, target=self.source, starts=self.exits, exits=self.starts)

    def by_ticks(self) -> "Transfer":
        """The same walks, with every tick counted as a whole stride."""
        return replace(self, tick=Fraction(1), known_order=None)

    @property
    def stride(self) -> int:
        """Whole lengths are the multiples of this many ticks."""
        return self.tick.denominator

    @property
    def spacing(self) -> int:
        """One stride is this whole length."""
        return self.tick.numerator

    @property
    def signed(self) -> bool:
        return any(weight < 0 for weight in self.weights)

    @cached_property
    def depth(self) -> Ints:
        """How many past values of each node some arc still needs."""
        depth = np.ones(self.size, np.int64)
        if self.ticks.max() > 1:
            np.maximum.at(depth, self.source, self.ticks[self.kind])
        return depth

    @cached_property
    def states(self) -> int:
        """The number of rows of B."""
        return int(self.depth.sum(dtype=np.float64))

    @cached_property
    def row_sum(self) -> int:
        """The most by which a step can multiply the largest entry; exact if it is below HUGE."""
        sizes = np.array([min(abs(weight), HUGE) for weight in self.weights], np.float64)
        return max(1, int(np.bincount(self.target, sizes[self.kind], minlength=1).max()))

    @property
    def period(self) -> int:
        """A divisor of the stride, modulo which all the walks from a start to any one node agree in ticks."""
        return self._clock[0]

    @property
    def phases(self) -> Ints:
        """For each node, the ticks of those walks modulo the period. At any other time its value is 0."""
        return self._clock[1]

    @cached_property
    def _clock(self) -> tuple[int, Ints]:
        if self.stride == 1 or self.stride >= HUGE or len(self.starts) != 1 or not len(self.source):
            return 1, np.zeros(self.size, np.int64)
        # One walk to each node gives the phases, and then every arc has its say in the period.
        delay = (self.ticks % self.stride)[self.kind]
        tree = np.flatnonzero(self._parents()[self.target] == self.source)
        parent, last = np.arange(self.size), np.zeros(self.size, np.int64)
        parent[self.target[tree]], last[self.target[tree]] = self.source[tree], delay[tree]
        reach = followed(parent, last)[1]
        period = math.gcd(self.stride, int(np.gcd.reduce(reach[self.source] + delay - reach[self.target])))
        return period, reach % period

    def _parents(self) -> Ints:
        """For each node, the one before it on some walk from the start. The start has a negative number."""
        lowest = np.full(self.size, self.size, self.source.dtype)
        np.minimum.at(lowest, self.target, self.source)
        lowest[self.starts] = -1
        if (lowest < np.arange(self.size)).all():  # As it is when the nodes were numbered by a search.
            return lowest
        from scipy.sparse import csgraph, csr_array

        links = csr_array((np.ones(len(self.source)), (self.source, self.target)), shape=(self.size, self.size))
        found: Ints = csgraph.breadth_first_order(links, self.starts[0])[1]
        return found

    @cached_property
    def order_bound(self) -> int:
        """A bound on the order of the recurrence that the counts at whole strides obey.

        A state of B is non-zero only at times in one class modulo the period, so B^stride acts on the
        states of class 0 alone. By Cayley–Hamilton their number bounds the order.
        """
        live = (self.depth - -self.phases % self.period + self.period - 1) // self.period
        return min(int(live.sum(dtype=np.float64)), self.known_order or HUGE << 20)


def tick_of(lengths: Sequence[Fraction]) -> Fraction:
    """The greatest length of which each of these is a multiple."""
    return Fraction(math.gcd(*(x.numerator for x in lengths)), math.lcm(*(x.denominator for x in lengths)))


def smallest_system(graph: Graph) -> Transfer:
    """The system of a digraph, with the nodes merged that differ only in the names of tiles."""
    if graph.size > _WORTH_MERGING:
        graph = graph.untiled()
        graph = merge(graph, same_futures(graph))
    return Transfer.of(graph)


def followed(parent: Ints, length: Ints) -> tuple[Ints, Ints]:
    """In a forest, each node's root and its distance from there. A root is its own parent, at a length of 0."""
    for _ in range(len(parent).bit_length() + 1):
        if np.array_equal(further := parent[parent], parent):
            break
        parent, length = further, length + length[parent]
    assert not length[parent].any(), "Not a forest"
    return parent, length


def usable(graph: Graph, horizon: Fraction | int | None) -> Graph:
    """The part of a digraph that can add to a count: no dead ends, no weight 0, no arc past the horizon."""
    wanted = [label.weight != 0 and (horizon is None or label.length <= horizon) for label in graph.labels]
    if not all(wanted):
        graph = graph.with_arcs(np.array(wanted)[graph.kind])
    return graph.trimmed()
