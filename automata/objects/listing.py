"""The objects of one size: each in turn, or drawn at random.

An object is a *path* from a start to an exit, together with a *colouring*: an arc of whole weight w stands for w arcs,
and the colouring numbers the choices among them. One search lists the paths. It never enters a branch that has none,
as a table tells it from which nodes a walk can finish in just the length that is left.

A walk that its tiles tell is shown as their word, and any other by its nodes. The two kinds of listing differ in that,
in how they make their table, and in how a draw uses the random numbers, which no release may change.
"""

import math
import random
from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, lru_cache
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from automata.counting.arithmetic import Folding, Integers
from automata.counting.cost import bits_per_tick
from automata.counting.matrix import Transfer, usable
from automata.counting.terms import term
from automata.counting.totals import BYTES_PER_ENTRY, Layer, Totals
from automata.digraph.arrays import Ints
from automata.digraph.graph import Graph, Label, Weight
from automata.objects.tiling import Tiling, spelt
from automata.support.errors import InputError
from automata.support.integers import decimal, lowest
from automata.support.limits import require
from automata.support.workers import ALONE, Workers, report
from automata.tiles.words import separator

NOTHING_TO_DRAW = "There is nothing of this size to draw from. Choose another n; `count --upto` shows which."
_NEGATIVE = "Walks with a negative weight cannot be listed. Make every weight positive."
# What one tick costs in the search's stack, the word and its text.
BYTES_PER_TICK = 400


def tilings(graph: Graph, n: int | Fraction, workers: Workers = ALONE) -> Iterator[Tiling]:
    """Every object of size n.

    >>> from automata.problems.kinds import build_graph
    >>> from automata.tiles.tileset import TileSet
    >>> [str(tiling) for tiling in tilings(build_graph(TileSet.parse("S=1, D=2*11", slots=1)), 2)]
    ['S^2', 'D[1]', 'D[2]']
    """
    if not _is_spelt(graph):
        return _ByNodes(graph, n).each()
    listings = (_ByTiles(part, n, workers).each() for part in _from_each_start(graph))
    # The first is prepared at once, so that a refusal does not wait until an object is asked for.
    return chain(next(listings), chain.from_iterable(listings))


def samples(graph: Graph, n: int | Fraction, draws: int, seed: int, workers: Workers = ALONE) -> Iterator[Tiling]:
    """Independent draws from the objects of size n, each exactly uniform."""
    generator = random.Random(seed)
    draw = _drawing_by_rank(graph, n, workers) if _is_spelt(graph) else _ByNodes(graph, n).drawing()
    return (draw(generator) for _ in range(draws))


def _is_spelt(graph: Graph) -> bool:
    """Whether a walk is told by its tiles alone, and stands for a whole number of objects."""
    if graph.problem and graph.whole_boards and graph.problem.tells_every_walk:
        return True
    spelling = all(label.tiles and label.length and label.weight.denominator == 1 for label in graph.labels)
    return len(graph.starts) == 1 and bool(graph.tile_names) and spelling


def _exits_for(graph: Graph, start: int) -> tuple[int, ...]:
    return (start,) if graph.closed else graph.exits


def _from_each_start(graph: Graph) -> Iterator[Graph]:
    """Digraphs with one start, whose walks together are this one's. On a ring there is one for each seam."""
    for start in graph.starts:
        yield replace(graph, starts=(start,), exits=_exits_for(graph, start), closed=False, max_order=None)


class _Step(NamedTuple):
    """One arc of a path. Its length is a whole number of ticks, and it stands for ``copies`` arcs."""

    source: int
    target: int
    label: Label
    ticks: int
    copies: int
    # Its place among the arcs that leave the source.
    place: int


# Whether a walk from this node can reach an exit in just this many ticks.
_CanFinish = Callable[[int, int], object]


def _colourings(path: Sequence[_Step]) -> int:
    return math.prod(step.copies for step in path)


class _Listing(ABC):
    """The walks of ``graph`` that take ``time`` ticks. The time is None if no whole number of ticks is the size."""

    graph: Graph
    time: int | None

    def __init__(self) -> None:
        self.steps = cache(self._steps)

    @abstractmethod
    def _steps(self, node: int) -> list[_Step]:
        """The arcs out of a node."""

    @abstractmethod
    def _finishing(self, start: int, time: int) -> _CanFinish:
        """The table for the walks from this start."""

    @abstractmethod
    def shown(self, start: int, path: Sequence[_Step], colouring: int) -> Tiling:
        """The object that a path stands for, in the colouring with this number."""

    def each(self) -> Iterator[Tiling]:
        if (time := self.time) is None:
            return iter(())
        searches = (self._objects(start, time, self._finishing(start, time)) for start in self.graph.starts)
        return chain(next(searches), chain.from_iterable(searches))

    def _objects(self, start: int, time: int, can_finish: _CanFinish) -> Iterator[Tiling]:
        for path in self._paths(start, time, can_finish):
            for colouring in range(_colourings(path)):
                yield self.shown(start, path, colouring)

    def _paths(self, start: int, time: int, can_finish: _CanFinish) -> Iterator[list[_Step]]:
        """Depth first. A path that has used up its time at an exit may still go on, by arcs of length 0."""
        if not can_finish(start, time):
            return
        exits = frozenset(_exits_for(self.graph, start))
        path: list[_Step] = []
        if time == 0 and start in exits:
            yield path
        stack = [(iter(self.steps(start)), time)]
        while stack:
            untried, left = stack[-1]
            for step in untried:
                if step.ticks <= left and can_finish(step.target, left - step.ticks):
                    path[len(stack) - 1 :] = [step]
                    stack.append((iter(self.steps(step.target)), left - step.ticks))
                    if step.ticks == left and step.target in exits:
                        yield path
                    break
            else:
                stack.pop()


class _ByTiles(_Listing):
    """Walks from one start, whose arcs have positive lengths and whole weights. Tables come from the matrix."""

    def __init__(self, graph: Graph, n: int | Fraction, workers: Workers) -> None:
        super().__init__()
        self._n, self._workers = n, workers
        self.graph = graph = usable(graph, n + graph.shift)
        self.system = Transfer.of(graph)
        if self.system.signed:
            raise InputError(_NEGATIVE)
        time = (n + graph.shift) / self.system.tick
        self.time = time.numerator if time.denominator == 1 and graph.exits else None
        require(graph.limits, "max_memory", (self.time or 0) * BYTES_PER_TICK, "A word of this length")
        self._ticks = dict(zip(graph.labels, self.system.ticks.tolist(), strict=False))
        self._colours = {tile.name: tile.colours for tile in graph.tile_set.tiles} if graph.tile_set else {}
        self._between = separator(graph.tile_names)

    def _steps(self, node: int) -> list[_Step]:
        return [
            _Step(node, target, label, self._ticks[label], int(label.weight), place)
            for place, (label, target) in enumerate(self.graph.leaving(node))
        ]

    def _finishing(self, start: int, time: int) -> _CanFinish:
        """A row of flags for each number of ticks. The rows repeat once the stepper's whole memory does."""
        system = self.system
        every_arc = np.ones(len(system.weights), bool)
        stepper = Folding(system.reversed(), np.logical_or, np.logical_and, every_arc, False, True)
        memory = int(system.ticks.max())
        distinct: dict[bytes, bytes] = {}
        rows: list[bytes] = []
        mark, window = 0, rows[:]
        for now in range(time + 1):
            stepper.run_to(now)
            row = stepper.latest.tobytes()
            rows.append(distinct.setdefault(row, row))
            require(system.limits, "max_memory", len(distinct) * system.size, "Listing these walks")
            report(self._workers, "Preparing", now, time)
            if window and rows[-1] is window[-1] and rows[-memory:] == window:
                break
            if now >= max(memory, 2 * mark):
                mark, window = now, rows[-memory:]
        return lambda node, ticks: rows[ticks if ticks <= now else mark + (ticks - mark) % (now - mark)][node]

    def total(self) -> int:
        """How many objects there are."""
        return 0 if self.time is None else term(self.system, self.time, None, self._workers)

    def ways(self) -> list[Ints]:
        """For each number of ticks, the weight of the ways to finish from each node."""
        table: list[Ints] = []
        if self.time is not None:
            stepper = Integers(self.system.reversed())
            for now in range(self.time + 1):
                stepper.run_to(now)
                table.append(stepper.latest)
                report(self._workers, "Preparing", now, self.time)
        return table

    def of_rank(self, rank: int, ways: list[Ints]) -> Tiling:
        """Each rank below the total gives another object."""
        node, left = self.graph.start, len(ways) - 1
        path: list[_Step] = []
        colouring = 0
        while left:
            for step in self.steps(node):
                through = step.copies * ways[left - step.ticks][step.target] if step.ticks <= left else 0
                if rank < through:
                    break
                rank -= through
            rank, colour = divmod(rank, step.copies)
            colouring = colouring * step.copies + colour
            path.append(step)
            node, left = step.target, left - step.ticks
        return self.shown(self.graph.start, path, colouring)

    def shown(self, start: int, path: Sequence[_Step], colouring: int) -> Tiling:
        tiles = tuple(name for step in path for name in step.label.tiles)
        choices = [number for step in path for number in self._choices(step)]
        colours = [1] * len(tiles)
        at = len(tiles)
        while colouring:
            at -= 1
            colouring, colour = divmod(colouring, choices[at])
            colours[at] += colour
        problem, meaning = self.graph.problem, {}
        if problem and self.graph.whole_boards:
            meaning = problem.meaning_from(self.graph.names[start], tiles, self._n)
        return spelt(tiles, colours, choices, self._between, meaning)

    def _choices(self, step: _Step) -> list[int]:
        """The number of colours of each tile on an arc. A weight that was edited goes to the last tile."""
        if step.copies == 1:
            return [1] * len(step.label.tiles)
        choices = [self._colours.get(name, 1) for name in step.label.tiles]
        return choices if math.prod(choices) == step.copies else [1] * (len(choices) - 1) + [step.copies]


def _drawing_by_rank(graph: Graph, n: int | Fraction, workers: Workers) -> Callable[[random.Random], Tiling]:
    """A draw picks a rank below the exact count. The ranks of each start follow those of the one before."""
    parts = list(_from_each_start(graph))
    whole = _ByTiles(replace(graph, closed=False), n, workers)
    time = whole.time or 0
    memory = time * whole.system.size * (40 + time * bits_per_tick(whole.system) / 15)
    require(graph.limits, "max_memory", memory, "Sampling at this size")

    @lru_cache(max(1, int(graph.limits.max_memory // (4 * memory + 1))))
    def prepared(part: int) -> tuple[_ByTiles, list[Ints]]:
        listing = _ByTiles(parts[part], n, workers) if len(parts) > 1 else whole
        return listing, listing.ways()

    def total(part: int) -> int:
        if len(parts) > 1:
            return _ByTiles(parts[part], n, workers).total()
        listing, ways = prepared(part)
        return int(ways[-1][listing.graph.start]) if ways else 0

    firsts = [0, *accumulate(map(total, range(len(parts))))]
    if not firsts[-1]:
        raise InputError(NOTHING_TO_DRAW)

    def draw(generator: random.Random) -> Tiling:
        rank = generator.randrange(firsts[-1])
        part = bisect_right(firsts, rank) - 1
        listing, ways = prepared(part)
        return listing.of_rank(rank - firsts[part], ways)

    return draw


class _ByNodes(_Listing):
    """The walks of any digraph. Tables hold only the totals that walks reach, so lengths may be 0 or very fine.

    Where several arcs lead from one node to the same next one, they are numbered in square brackets. If some weight
    is a fraction, each walk is listed once, with its weight, and is drawn with a chance in proportion to it.
    """

    def __init__(self, graph: Graph, n: int | Fraction) -> None:
        super().__init__()
        if any(label.weight < 0 for label in graph.labels):
            raise InputError(_NEGATIVE)
        self.graph, self._totals = graph, Totals(graph)
        self._weighted = any(label.weight.denominator != 1 for label in graph.labels)
        time = (n + graph.shift) * self._totals.scale
        self.time = int(time) if time.denominator == 1 else None
        self._table = lru_cache(1)(self._filled)

    def _steps(self, node: int) -> list[_Step]:
        steps = []
        for place, (kind, ticks, target) in enumerate(self._totals.leaving(node)):
            label = self.graph.labels[kind]
            steps.append(_Step(node, target, label, ticks, 1 if self._weighted else int(label.weight), place))
        return steps

    def _filled(self, exits: tuple[int, ...], time: int) -> dict[int, Layer]:
        table, memory = {}, 0
        for total, layer in self._totals.layers(exits, time):
            table[total] = layer
            memory += sum(BYTES_PER_ENTRY + ways.numerator.bit_length() // 4 for ways in layer.values())
            require(self.graph.limits, "max_memory", memory, "Listing these walks")
        return table

    def _finishing(self, start: int, time: int) -> Callable[[int, int], Weight]:
        """The weight of the ways to finish."""
        table = self._table(_exits_for(self.graph, start), time)
        return lambda node, ticks: table.get(ticks, {}).get(node, 0)

    def drawing(self) -> Callable[[random.Random], Tiling]:
        """A draw picks a start, then each arc in turn, and last a colouring."""
        if (time := self.time) is None:
            raise InputError(NOTHING_TO_DRAW)
        weights = [self._finishing(start, time)(start, time) for start in self.graph.starts]
        if not any(weights):
            raise InputError(NOTHING_TO_DRAW)
        return lambda generator: self._drawn(generator, self.graph.starts[_pick(generator, weights)], time)

    def _drawn(self, generator: random.Random, start: int, time: int) -> Tiling:
        ways, exits = self._finishing(start, time), _exits_for(self.graph, start)
        node, left = start, time
        path: list[_Step] = []
        while True:
            steps = self.steps(node)
            going_on = [step.label.weight * ways(step.target, left - step.ticks) for step in steps]
            stopping = 1 if left == 0 and node in exits else 0
            place = _pick(generator, [*going_on, stopping])
            if place == len(steps):
                return self.shown(start, path, generator.randrange(_colourings(path)))
            path.append(steps[place])
            node, left = steps[place].target, left - steps[place].ticks

    def shown(self, start: int, path: Sequence[_Step], colouring: int) -> Tiling:
        colours, arrows = [], []
        for step in reversed(path):
            parallel = [other for other in self.steps(step.source) if other.target == step.target]
            colouring, colour = divmod(colouring, step.copies)
            colours.append(1 + colour + sum(other.copies for other in parallel if other.place < step.place))
            is_alone = len(parallel) == 1 and step.copies == 1
            arrows.append("->" if is_alone else f"-[{decimal(colours[-1])}]->")
        nodes = tuple(self.graph.names[node] for node in (start, *(step.target for step in path)))
        text = nodes[0] + "".join(f" {arrow} {name}" for arrow, name in zip(reversed(arrows), nodes[1:], strict=True))
        tiles = tuple(name for step in path for name in step.label.tiles)
        weight = lowest(math.prod(step.label.weight for step in path)) if self._weighted else None
        return Tiling(tiles, tuple(reversed(colours)), text, nodes=nodes, weight=weight)


def _pick(generator: random.Random, weights: list[Weight]) -> int:
    """A place in the list, with a chance exactly in proportion to its weight."""
    scale = math.lcm(*(weight.denominator for weight in weights))
    bounds = list(accumulate(int(weight * scale) for weight in weights))
    return bisect_right(bounds, generator.randrange(bounds[-1]))
