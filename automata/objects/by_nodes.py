"""Listing and drawing the walks of any digraph, each shown by its nodes."""

import math
import random
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import chain

from automata.counting.totals import BYTES_PER_ENTRY, Layer, Totals
from automata.digraph.graph import Graph, Weight
from automata.objects.sampling import NOTHING_TO_DRAW
from automata.objects.tiling import Tiling
from automata.support.errors import InputError
from automata.support.integers import decimal, lowest
from automata.support.limits import require

Table = dict[int, Layer]
# A node, and the place of one arc among those that leave it.
Step = tuple[int, int]


def is_spelt(graph: Graph) -> bool:
    """Whether a walk is told by its tiles alone, and stands for a whole number of objects."""
    if graph.problem and graph.problem.ring and graph.whole_boards:
        return True
    labels = (label.tiles and label.length and label.weight.denominator == 1 for label in graph.labels)
    return len(graph.starts) == 1 and bool(graph.tile_names) and all(labels)


class NodeWalks:
    """The walks of one length.

    An arc of whole weight w is w arcs, as a tile in w colours is w tiles. Where several lead from one
    node to the same next one, they are numbered in square brackets. If some weight is a fraction,
    each walk is listed once, with its weight, and is drawn with a chance in proportion to it.
    """

    def __init__(self, graph: Graph, n: int | Fraction) -> None:
        if any(label.weight < 0 for label in graph.labels):
            raise InputError("Walks with a negative weight cannot be listed. Make every weight positive.")
        self._graph, self._totals = graph, Totals(graph)
        self._weighted = any(label.weight.denominator != 1 for label in graph.labels)
        steps = (n + graph.shift) * self._totals.scale
        self._steps = int(steps) if steps.denominator == 1 else -1
        self._table = lru_cache(1)(self._fill)

    def _fill(self, exits: tuple[int, ...]) -> Table:
        """For each total that may be left, the weight of the ways to finish from each node."""
        table, memory = {}, 0
        for total, layer in self._totals.layers(exits, self._steps):
            table[total] = layer
            memory += sum(BYTES_PER_ENTRY + ways.numerator.bit_length() // 4 for ways in layer.values())
            require(self._graph.limits, "max_memory", memory, "Listing these walks")
        return table

    def _beginnings(self) -> Iterator[tuple[int, tuple[int, ...], Weight]]:
        """Each start that has walks, with their exits and their weight."""
        for start in self._graph.starts:
            exits = (start,) if self._graph.closed else self._graph.exits
            if ways := self._table(exits).get(self._steps, {}).get(start):
                yield start, exits, ways

    def each(self) -> Iterator[Tiling]:
        for start, exits, _ in self._beginnings():
            for path in self._paths(start, self._table(exits), frozenset(exits)):
                for colouring in range(math.prod(self._copies(*step) for step in path)):
                    yield self._shown(start, path, colouring)

    def _paths(self, start: int, table: Table, exits: frozenset[int]) -> Iterator[list[Step]]:
        path: list[Step] = []
        stack = [(start, self._steps, enumerate(self._totals.leaving(start)))]
        if not self._steps and start in exits:
            yield path
        while stack:
            node, left, options = stack[-1]
            for place, (_, steps, target) in options:
                if target in table.get(left - steps, ()):
                    path[len(stack) - 1 :] = [(node, place)]
                    stack.append((target, left - steps, enumerate(self._totals.leaving(target))))
                    if steps == left and target in exits:
                        yield path
                    break
            else:
                stack.pop()

    def drawn(self, draws: int, seed: int) -> Iterator[Tiling]:
        beginnings = list(self._beginnings())
        if not beginnings:
            raise InputError(NOTHING_TO_DRAW)
        generator = random.Random(seed)
        chosen = (beginnings[_pick(generator, [ways for *_, ways in beginnings])] for _ in range(draws))
        return (self._draw(generator, start, exits) for start, exits, _ in chosen)

    def _draw(self, generator: random.Random, start: int, exits: tuple[int, ...]) -> Tiling:
        table, node, left = self._table(exits), start, self._steps
        path: list[Step] = []
        while True:
            arcs = self._totals.leaving(node)
            ways = [self._graph.labels[k].weight * table.get(left - steps, {}).get(to, 0) for k, steps, to in arcs]
            place = _pick(generator, [*ways, int(not left and node in exits)])
            if place == len(arcs):
                return self._shown(start, path, generator.randrange(math.prod(self._copies(*s) for s in path)))
            path.append((node, place))
            node, left = arcs[place][2], left - arcs[place][1]

    def _copies(self, node: int, place: int) -> int:
        return 1 if self._weighted else int(self._graph.labels[self._totals.leaving(node)[place][0]].weight)

    def _shown(self, start: int, path: list[Step], colouring: int) -> Tiling:
        nodes, marks, colours, labels = [], [], [], []
        for node, place in reversed(path):
            arcs = self._totals.leaving(node)
            kind, _, target = arcs[place]
            parallel = {other: self._copies(node, other) for other, arc in enumerate(arcs) if arc[2] == target}
            colouring, colour = divmod(colouring, parallel[place])
            colours.append(1 + colour + sum(copies for other, copies in parallel.items() if other < place))
            nodes.append(self._graph.names[target])
            marks.append(f"-[{decimal(colours[-1])}]->" if sum(parallel.values()) > 1 else "->")
            labels.append(self._graph.labels[kind])
        nodes.append(self._graph.names[start])
        text = " ".join([nodes[-1], *reversed([f"{mark} {name}" for mark, name in zip(marks, nodes, strict=False)])])
        tiles = tuple(chain.from_iterable(label.tiles for label in reversed(labels)))
        weight = lowest(math.prod(label.weight for label in labels)) if self._weighted else None
        return Tiling(tiles, tuple(reversed(colours)), text, nodes=tuple(reversed(nodes)), weight=weight)


def _pick(generator: random.Random, weights: list[Weight]) -> int:
    """A place in the list, with a chance exactly in proportion to its weight."""
    scale = math.lcm(*(weight.denominator for weight in weights))
    rank = generator.randrange(int(sum(weights) * scale))
    place = 0
    while (rank := rank - int(weights[place] * scale)) >= 0:
        place += 1
    return place
