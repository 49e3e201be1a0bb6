"""What the page needs in order to lay tiles on a board."""

from collections.abc import Iterable
from typing import Any

from automata.digraph.graph import Graph
from automata.digraph.names import NODE_NAME
from automata.digraph.problem import Problem
from automata.drawing.scene import tile_pen
from automata.tiles.tile import mask

# The things that a word may stand for, and that the script can read off a board.
_READINGS = ("permutation", "subset")


def tile_colours(graph: Graph) -> dict[str, str]:
    return {name: tile_pen(number).colour for number, name in enumerate(graph.tile_names)}


def board_of(graph: Graph) -> dict[str, Any] | None:
    """The shapes of the board and the tiles, or None if the walks of this digraph lay no tiles."""
    problem = graph.problem
    if problem is None or not _lays_tiles(graph, problem):
        return None
    colours, p = tile_colours(graph), problem.tile_set.slots
    return {
        "slots": p,
        "rows": None,
        "tiles": [{"string": tile.string, "colour": colours[tile.name]} for tile in problem.tile_set.tiles],
        "reading": next((name for name in _READINGS if name in problem.meaning(())), None),
    }


def _lays_tiles(graph: Graph, problem: Problem) -> bool:
    """Whether each arc's tiles turn the board that names its source into the one that names its target.

    A saved digraph can have been edited, and a board that its arcs contradict would mislead.
    """
    p = problem.tile_set.slots
    shapes = {tile.name: mask(tile) for tile in problem.tile_set.tiles}
    boards = [{name, *graph.members.get(name, ())} for name in graph.names]
    if len(shapes) < len(graph.tile_names) or not all(NODE_NAME.fullmatch(name) for own in boards for name in own):
        return False
    patterns = [set(map(_pattern, own)) for own in boards]

    def after(pattern: int, word: Iterable[str]) -> int | None:
        for name in word:
            shape = shapes[name] << _first_empty(pattern)
            if pattern & shape and not problem.overlapping:
                return None
            pattern |= shape
            pattern >>= _first_empty(pattern) // p * p
        return pattern

    return all(
        after(pattern, graph.labels[kind].tiles) in patterns[target]
        for source, target, kind in graph.triples()
        for pattern in patterns[source]
    )


def _pattern(name: str) -> int:
    """Bit i is slot i, counted from the start of the first cell that is not full."""
    return int(name.replace("~", "1")[::-1], 2)


def _first_empty(pattern: int) -> int:
    return (pattern ^ (pattern + 1)).bit_length() - 1
