"""What the page needs in order to lay tiles on a board."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from automata.digraph.graph import Graph
from automata.digraph.problem import Problem
from automata.drawing.scene import tile_pen
from automata.tiles.tile import mask

# A tilde is a filled slot, and an upright bar only marks the beginning of a cell.
_BOARD_NAME = re.compile(r"\|?~*[01]+")
# The things that a word may stand for, and that the script can read off a board.
_READINGS = ("permutation", "subset")
# The layers of a prism are drawn one under another, this many rows apart.
_LAYER_GAP = 0.5


def tile_colours(graph: Graph) -> dict[str, str]:
    """A colour for each tile. The positions of one piece share theirs."""
    numbers: dict[str, int] = {}
    piece = graph.problem.piece if graph.problem else str
    return {name: tile_pen(numbers.setdefault(piece(name), len(numbers))).colour for name in graph.tile_names}


def board_of(graph: Graph, colours: Mapping[str, str]) -> dict[str, Any] | None:
    """The shapes of the board and the tiles, or None if the walks of this digraph lay no tiles."""
    problem = graph.problem
    if problem is None or not _lays_tiles(graph, problem):
        return None
    p, section = problem.tile_set.slots, problem.section
    return {
        "slots": p,
        "rows": [slot + slot // section[0] * _LAYER_GAP for slot in range(p)] if section else None,
        "ring": problem.ring,
        "metatiles": problem.refusal("metatiles") is None,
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
    if len(shapes) < len(graph.tile_names) or not all(_BOARD_NAME.fullmatch(name) for own in boards for name in own):
        return False
    patterns = [{_ragged(int(name.lstrip("|").replace("~", "1")[::-1], 2), p) for name in own} for own in boards]

    def after(pattern: int, word: Iterable[str]) -> int | None:
        for name in word:
            shape = shapes[name] << _first_empty(pattern)
            if pattern & shape and not problem.overlapping:
                return None
            pattern = _ragged(pattern | shape, p)
        return pattern

    return all(
        after(pattern, graph.labels[kind].tiles) in patterns[target]
        for source, target, kind in graph.triples()
        for pattern in patterns[source]
    )


def _ragged(pattern: int, p: int) -> int:
    """Drop the full cells, of p slots each, from the front of a board. Bit i is slot i."""
    return pattern >> _first_empty(pattern) // p * p


def _first_empty(pattern: int) -> int:
    return (pattern ^ (pattern + 1)).bit_length() - 1
