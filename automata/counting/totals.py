"""Counting by the totals that walks can reach, where a common step of the lengths would be far too fine.

A *total* is the length of some walk, and its *layer* has the weight of the walks of that length from each node.
Lengths of 2414.02 and 32.1869 have the common step 0.0001, so stepping a matrix would take millions
of steps. Only a few of those totals are the length of any walk, and only those are visited here.

>>> from automata.problems.kinds import build_graph
>>> from automata.tiles.tileset import TileSet
>>> graph = build_graph(TileSet.parse("1^{1000}, 1^{1001}", slots=1))
>>> {int(total): weight for total, weight in by_totals(graph, 2500, None, math.inf, ALONE).items()}
{0: 1, 1000: 1, 1001: 1, 2000: 1, 2001: 2, 2002: 1}
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache

from automata.digraph.graph import Graph, Weight
from automata.digraph.lengths import distances, free_order
from automata.support.limits import require
from automata.support.workers import ALONE, Workers, report

Layer = dict[int, Weight]
BYTES_PER_ENTRY = 400


class Totals:
    """The walks to some nodes, found backwards. A length is a whole number of steps of 1/``scale``.

    ``work`` counts the arcs that have been followed.
    """

    def __init__(self, graph: Graph, modulus: int | None = None) -> None:
        require(graph.limits, "max_memory", BYTES_PER_ENTRY * len(graph.source), "Counting by reachable totals")
        self.graph, self.work, self._modulus = graph, 0, modulus
        self.scale = math.lcm(*(label.length.denominator for label in graph.labels))
        self._steps = [int(label.length * self.scale) for label in graph.labels]
        self._entering: dict[int, list[tuple[int, int, Weight]]] = defaultdict(list)
        for source, target, kind in graph.triples():
            if weight := graph.labels[kind].weight:
                self._entering[target].append((source, self._steps[kind], weight))
        self._rank = {node: rank for rank, node in enumerate(free_order(graph), 1)}
        self.leaving = cache(self._leaving)
        self._distance = distances(graph, self._steps)

    def _leaving(self, node: int) -> list[tuple[int, int, int]]:
        """The kind, the steps and the target of each arc out that has a weight."""
        arcs = slice(self.graph.offsets[node], self.graph.offsets[node + 1])
        pairs = zip(self.graph.kind[arcs].tolist(), self.graph.target[arcs].tolist(), strict=True)
        return [(kind, self._steps[kind], target) for kind, target in pairs if self.graph.labels[kind].weight]

    def layers(self, exits: Iterable[int], most: float, workers: Workers = ALONE) -> Iterator[tuple[int, Layer]]:
        """Each total in turn, with the weight of the walks of just that total from each node to an exit.

        A node is left out if no walk of at most ``most`` steps from a start can end so.
        """
        pending: dict[int, Layer] = {0: dict.fromkeys(exits, 1)}
        totals, held, distance = [0], len(pending[0]), self._distance
        while totals:
            total = heapq.heappop(totals)
            layer = pending[total]
            # A free arc adds to this same layer, so its target must be finished before its source.
            queue = sorted((self._rank.get(node, 0), node) for node in layer)
            bits = 0
            while queue:
                node = heapq.heappop(queue)[1]
                ways = layer[node] = layer[node] % self._modulus if self._modulus else layer[node]
                bits = max(bits, ways.numerator.bit_length() + ways.denominator.bit_length())
                self.work += 1 + len(self._entering[node])
                for source, steps, weight in self._entering[node]:
                    if source not in distance or total + steps + distance[source] > most:
                        continue
                    if (later := pending.get(total + steps)) is None:
                        later = pending[total + steps] = {}
                        heapq.heappush(totals, total + steps)
                    if source not in later:
                        held += 1
                        if not steps:
                            heapq.heappush(queue, (self._rank[source], source))
                    later[source] = later.get(source, 0) + weight * ways
            require(self.graph.limits, "max_memory", held * (BYTES_PER_ENTRY + bits // 8), "Counting these walks")
            held -= len(pending.pop(total))
            if most < math.inf:
                report(workers, "Counting", total * 1000 // max(1, int(most)), 1000)
            yield total, layer


def by_totals(
    graph: Graph, length: int | Fraction, modulus: int | None, most_work: float, workers: Workers
) -> dict[Fraction, Weight] | None:
    """The weight of a plain digraph's walks of each whole length up to this one, and of this one.

    It gives up, with None, once it has followed more arcs than ``most_work``.
    """
    totals, found = Totals(graph, modulus), {}
    last = math.floor(length * totals.scale)
    for total, layer in totals.layers(graph.exits, last, workers):
        if totals.work > most_work:
            return None
        if graph.start in layer and (total == last or total % totals.scale == 0):
            found[Fraction(total, totals.scale)] = layer[graph.start]
    return found
