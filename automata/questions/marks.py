"""The tiles that ``--by`` marks."""

from automata.digraph.graph import Graph
from automata.support.errors import AutomataError, InputError
from automata.support.integers import brief
from automata.tiles.tileset import TileSet
from automata.tiles.words import listed


def marked_tiles(graph: Graph, text: str) -> set[str]:
    """By name, by what they do in the problem, or by shape."""
    if text.strip() in graph.tile_names:
        return {text.strip()}
    if graph.problem and (found := graph.problem.statistic(text)) is not None:
        return found
    if graph.tile_set and (found := _by_shape(text, graph.tile_set)):
        return found
    raise InputError(
        f"There is no tile {brief(text)} to count by. The tiles are {listed(graph.tile_names)}; "
        "with --W there are also fixed-points and excedances."
    )


def _by_shape(text: str, tile_set: TileSet) -> set[str]:
    try:
        (wanted,) = TileSet.parse(text, slots=tile_set.slots).tiles
    except (AutomataError, ValueError):
        return set()
    same = (tile for tile in tile_set.tiles if tile.string == wanted.string)
    return {tile.name for tile in same if wanted.start in (None, tile.start)}
