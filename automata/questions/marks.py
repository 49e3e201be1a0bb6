"""The tiles that ``--by`` marks."""

from collections.abc import Sequence

from automata.questions.deferred import Source
from automata.support.errors import AutomataError, InputError, LimitError
from automata.support.integers import brief
from automata.tiles.tileset import TileSet
from automata.tiles.words import listed

MOST_MARKS = 4


def require_marks(by: Sequence[str]) -> None:
    if not by:
        raise InputError("There is nothing to mark. Name a tile, or leave out by.")
    if len(by) > MOST_MARKS:
        raise LimitError(
            f"{len(by)} marks would pass the limit of {MOST_MARKS}, with the variables y, z, u and v. Give fewer."
        )


def marked_tiles(source: Source, text: str) -> frozenset[str]:
    """By name, by what they do in the problem, or by shape."""
    if not isinstance(text, str):
        raise InputError(f"A tile to count by is named by a text, such as 'domino' or '101', not {brief(repr(text))}.")
    names, problem = source.tile_names, source.problem
    for name in (text, text.strip()):
        if name in names:
            return frozenset([name])
    if problem is None:
        known = f"The arcs have {listed(names)}." if names else "No arc has a tile or a mark."
        raise InputError(
            f"There is no tile or mark {brief(text)} to count by. {known} To count the arcs that have an attribute, "
            f"read the graph with marks=[{brief(repr(text))}]."
        )
    if (found := problem.statistic(text)) is not None:
        return frozenset(found)
    if found := _by_shape(text, problem.tile_set):
        return frozenset(found)
    raise InputError(
        f"There is no tile {brief(text)} to count by. The tiles are {listed(names)}; "
        "with --W there are also fixed-points and excedances."
    )


def _by_shape(text: str, tile_set: TileSet) -> set[str]:
    try:
        (wanted,) = TileSet.parse(text, slots=tile_set.slots).tiles
    except (AutomataError, ValueError):
        return set()
    same = (tile for tile in tile_set.tiles if tile.string == wanted.string)
    return {tile.name for tile in same if wanted.start in (None, tile.start)}
