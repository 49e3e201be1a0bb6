"""The walks of one length, and the object that each stands for."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache

from automata.counting.matrix import Transfer, usable
from automata.digraph.graph import Graph, Label
from automata.digraph.views.selection import require_tiles
from automata.objects.tiling import Tiling
from automata.support.errors import InputError
from automata.support.integers import decimal
from automata.support.limits import require
from automata.tiles.words import format_word, separator

# What one tick costs in the search's stack, the word and its text.
_BYTES_PER_TICK = 400


def from_each_start(graph: Graph) -> Iterator[Graph]:
    """Digraphs with one start, whose walks together are this one's. On a ring there is one for each seam."""
    for start in graph.starts:
        yield replace(
            graph, starts=(start,), exits=(start,) if graph.closed else graph.exits, closed=False, max_order=None
        )


class Paths:
    """The walks of one length, with the arcs out of a node as (label, ticks, target)."""

    def __init__(self, graph: Graph, n: int | Fraction) -> None:
        if not (graph.problem and graph.problem.ring):
            require_tiles(graph)
        self._n = n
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
        problem = self.graph.problem
        start = self.graph.names[self.graph.start]
        meaning = problem.meaning_from(start, tiles, self._n) if problem and self.graph.whole_boards else {}
        return Tiling(tiles, tuple(colours), format_word(symbols, self._between), **meaning)

    def _choices(self, label: Label) -> list[int]:
        """The number of colours of each tile on an arc. A weight that was edited goes to the last tile."""
        choices = [self._colours.get(name, 1) for name in label.tiles]
        return choices if math.prod(choices) == label.weight else [1] * (len(choices) - 1) + [int(label.weight)]
