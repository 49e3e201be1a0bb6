"""The tiles that ``--by`` marks."""

from automata.digraph.graph import Graph
from automata.support.errors import AutomataError, InputError
from automata.support.integers import brief
from automata.tiles.tileset import TileSet
from automata.tiles.words import listed


def marked_tiles(graph: Graph, text: str) -> set[str]:
    """By name, by what they do in the problem, or by shape."""
    if not isinstance(text, str):
        raise InputError(f"A tile to count by is named by a text, such as 'domino' or '101', not {brief(repr(text))}.")
    if named := next((name for name in (text, text.strip()) if name in graph.tile_names), None):
        return {named}
    if graph.problem and (found := graph.problem.statistic(text)) is not None:
        return found
    if graph.tile_set and (found := _by_shape(text, graph.tile_set)):
        return found
    if graph.tile_set:
        raise InputError(
            f"There is no tile {brief(text)} to count by. The tiles are {listed(graph.tile_names)}; "
            "with --W there are also fixed-points and excedances."
        )
    known = f"The arcs have {listed(graph.tile_names)}." if graph.tile_names else "No arc has a tile or a mark."
    raise InputError(
        f"There is no tile or mark {brief(text)} to count by. {known} To count the arcs that have an attribute, "
        f"read the graph with marks=[{brief(repr(text))}]."
    )


def _by_shape(text: str, tile_set: TileSet) -> set[str]:
    try:
        (wanted,) = TileSet.parse(text, slots=tile_set.slots).tiles
    except (AutomataError, ValueError):
        return set()
    same = (tile for tile in tile_set.tiles if tile.string == wanted.string)
    return {tile.name for tile in same if wanted.start in (None, tile.start)}
