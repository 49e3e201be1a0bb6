"""The objects themselves: all of them in turn, or drawn uniformly at random."""

import math
import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from automata.counting.stepper import Folding, Integers
from automata.counting.stepping import bits_per_tick
from automata.counting.transfer import Transfer, usable
from automata.digraph.arrays import Ints
from automata.digraph.graph import Graph, Label
from automata.digraph.walks import require_tiles
from automata.support.errors import InputError
from automata.support.integers import decimal
from automata.support.limits import require
from automata.support.workers import ALONE, Workers, report
from automata.tiles.board import permutation_of, place, subset_of
from automata.tiles.words import format_word, separator

# What one tick costs in the search's stack, the word and its text.
_BYTES_PER_TICK = 400


@dataclass(frozen=True)
class Tiling:
    """A tiling or a metatile. Its text is the paper's symbolic form, with colours in square brackets.

    ``colours`` gives each tile's colour, from 1. ``permutation`` is set for a set W, and ``subset`` for Q.
    """

    tiles: tuple[str, ...]
    colours: tuple[int, ...]
    text: str = field(compare=False)
    permutation: tuple[int, ...] | None = None
    subset: tuple[int, ...] | None = None

    @property
    def meaning(self) -> str:
        """The permutation as ``(2,1)`` or the subset as ``{1,3}``; empty for other tiles."""
        if self.permutation is not None:
            return f"({','.join(map(str, self.permutation))})"
        return "" if self.subset is None else f"{{{','.join(map(str, self.subset))}}}"

    def to_dict(self) -> dict[str, Any]:
        """One entry of ``automata list --json``."""
        data = {"word": self.text, "tiles": list(self.tiles), "colours": list(map(decimal, self.colours))}
        meanings = {"permutation": self.permutation, "subset": self.subset}
        return data | {name: list(value) for name, value in meanings.items() if value is not None}

    def __str__(self) -> str:
        return self.text


class _Walks:
    """The walks of one length, with the arcs out of a node as (label, ticks, target)."""

    def __init__(self, graph: Graph, n: int | Fraction) -> None:
        require_tiles(graph)
        self.graph = graph = usable(graph, n + graph.shift)
        self.system = system = Transfer.of(graph)
        if system.signed:
            raise InputError("Walks with a negative weight cannot be listed. Make every weight positive.")
        time = (n + graph.shift) / system.tick
        self.time = time.numerator if time.denominator == 1 and graph.exits else None
        require(graph.limits, "max_memory", (self.time or 0) * _BYTES_PER_TICK, "A word of this length")
        ticks = dict(zip(graph.labels, system.ticks.tolist(), strict=False))
        self.options = cache(lambda node: [(label, ticks[label], to) for label, to in graph.leaving(node)])
        self._colours = {tile.name: tile.colours for tile in graph.tile_set.tiles} if graph.tile_set else {}
        self._between = separator(graph.tile_names)

    def tiling(self, path: Sequence[Label], colouring: int) -> Tiling:
        """The tiling that a walk spells, in the colouring with this number."""
        tiles = tuple(name for label in path for name in label.tiles)
        colours, symbols = [1] * len(tiles), list(tiles)
        at = len(tiles)
        for label in reversed(path):
            if label.weight != 1:
                for back, choices in enumerate(reversed(self._choices(label)), 1):
                    if choices > 1:
                        colouring, colour = divmod(colouring, choices)
                        colours[at - back] = colour + 1
                        symbols[at - back] += f"[{decimal(colour + 1)}]"
            at -= len(label.tiles)
        permutation = subset = None
        if (tile_set := self.graph.tile_set) and self.graph.whole_boards:
            if tile_set.displacements is not None:
                permutation = permutation_of(place(tile_set, tiles))
            if tile_set.differences is not None:
                subset = subset_of(place(tile_set, tiles))
        return Tiling(tiles, tuple(colours), format_word(symbols, self._between), permutation, subset)

    def _choices(self, label: Label) -> list[int]:
        """The number of colours of each tile on an arc. A weight that was edited goes to the last tile."""
        choices = [self._colours.get(name, 1) for name in label.tiles]
        return choices if math.prod(choices) == label.weight else [1] * (len(choices) - 1) + [label.weight]


def tilings(graph: Graph, n: int | Fraction, workers: Workers = ALONE) -> Iterator[Tiling]:
    """Every object of size n, by a depth-first search that never enters a branch without one."""
    walks = _Walks(graph, n)
    if walks.time is None:
        return iter(())
    paths = _paths(walks, walks.time, _finishing(walks.system, walks.time, workers))
    return (walks.tiling(path, k) for path in paths for k in range(math.prod(label.weight for label in path)))


def _finishing(system: Transfer, time: int, workers: Workers) -> Callable[[int], bytes]:
    """For a number of ticks, a flag for each node: can a walk from it reach an exit in just that time?

    The flags repeat once the stepper's whole memory does, so a long board needs few of them.
    """
    stepper = Folding(system.reversed(), np.logical_or, np.logical_and, np.ones(len(system.weights), bool), False, True)
    memory = int(system.ticks.max())
    distinct: dict[bytes, bytes] = {}
    rows: list[bytes] = []
    mark, window = 0, rows[:]
    for now in range(time + 1):
        stepper.run_to(now)
        row = stepper.latest.tobytes()
        rows.append(distinct.setdefault(row, row))
        require(system.limits, "max_memory", len(distinct) * system.size, "Listing these walks")
        report(workers, "Preparing", now, time)
        if window and rows[-1] is window[-1] and rows[-memory:] == window:
            break
        if now >= max(memory, 2 * mark):
            mark, window = now, rows[-memory:]
    return lambda ticks: rows[ticks if ticks <= now else mark + (ticks - mark) % (now - mark)]


def _paths(walks: _Walks, time: int, finishing: Callable[[int], bytes]) -> Iterator[list[Label]]:
    if not finishing(time)[walks.graph.start]:
        return
    if time == 0:
        yield []
    path: list[Label] = []
    stack = [(iter(walks.options(walks.graph.start)), time)]
    while stack:
        options, left = stack[-1]
        for label, ticks, target in options:
            if ticks <= left and finishing(left - ticks)[target]:
                path[len(stack) - 1 :] = [label]
                if ticks == left:
                    yield path
                else:
                    stack.append((iter(walks.options(target)), left - ticks))
                    break
        else:
            stack.pop()


def samples(graph: Graph, n: int | Fraction, size: int, seed: int, workers: Workers = ALONE) -> Iterator[Tiling]:
    """Independent uniform draws. Each picks a rank below the exact count and follows it down the digraph."""
    walks = _Walks(graph, n)
    table: list[Ints] = []
    if walks.time is not None:
        system = walks.system
        each = 40 + walks.time * bits_per_tick(system) / 15
        require(graph.limits, "max_memory", walks.time * system.size * each, "Sampling at this size")
        stepper = Integers(system.reversed())
        for now in range(walks.time + 1):
            stepper.run_to(now)
            table.append(stepper.latest)
            report(workers, "Preparing", now, walks.time)
    if not table or not table[-1][walks.graph.start]:
        raise InputError("There is nothing of this size to draw from. Choose another n; `count --upto` shows which.")
    generator = random.Random(seed)
    return (_unrank(walks, table, generator.randrange(table[-1][walks.graph.start])) for _ in range(size))


def _unrank(walks: _Walks, table: list[Ints], rank: int) -> Tiling:
    node, left = walks.graph.start, len(table) - 1
    path: list[Label] = []
    colouring = 0
    while left:
        for label, ticks, target in walks.options(node):
            ways = label.weight * table[left - ticks][target] if ticks <= left else 0
            if rank < ways:
                break
            rank -= ways
        rank, colour = divmod(rank, label.weight)
        colouring = colouring * label.weight + colour
        path.append(label)
        node, left = target, left - ticks
    return walks.tiling(path, colouring)
