"""Which kind of problem a tile set poses. This is the one place that asks."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from automata.digraph.graph import Graph
from automata.problems.permutations import Permutations
from automata.problems.strips import Strips, saved_strip
from automata.problems.subsets import Subsets
from automata.problems.tilings import Tilings
from automata.support.errors import InputError
from automata.support.integers import whole
from automata.support.json_fields import exact, typed
from automata.support.limits import DEFAULT_LIMITS, Limits
from automata.support.workers import ALONE, Workers
from automata.tiles.board_set import BoardSet, ring_of
from automata.tiles.tileset import TileSet

# The kind of problem that each way of giving tiles poses on a straight board.
POSED_BY: dict[str, type[Tilings]] = {"tiles": Tilings, "parts": Tilings, "W": Permutations, "Q": Subsets}


def problem_of(tile_set: TileSet) -> Tilings:
    straight = _straight_kind(tile_set)
    if not isinstance(tile_set, BoardSet) or tile_set.wrap not in ("length", "both"):
        return straight(tile_set)
    from automata.problems.rings import PermutationRings, Rings, StripRings, SubsetRings

    rings = {Strips: StripRings, Subsets: SubsetRings, Permutations: PermutationRings, Tilings: Rings}
    return rings[straight](tile_set)


def _straight_kind(tile_set: TileSet) -> type[Tilings]:
    if isinstance(tile_set, BoardSet) and tile_set.section:
        return Strips
    if tile_set.differences is not None:
        return Subsets
    if tile_set.displacements is not None:
        return Permutations
    return Tilings


def saved_problem(tile_set: TileSet, fields: Mapping[str, Any], limits: Limits) -> Tilings:
    """The problem of some saved tiles, from the fields that `Problem.fields` wrote beside them."""
    if "rows" in fields:
        return problem_of(saved_strip(tile_set, fields, limits))
    if fields.get("wrap", "length") != "length":
        raise InputError('Without "rows", "wrap" can only be "length". Mend it, or remove it.')
    tile_set = _with_set(tile_set, fields, limits)
    return problem_of(ring_of(tile_set) if "wrap" in fields else tile_set)


def _with_set(tile_set: TileSet, fields: Mapping[str, Any], limits: Limits) -> TileSet:
    for key, make in (("W", TileSet.from_displacements), ("Q", TileSet.from_differences)):
        if key in fields:
            where = f'A member of "{key}"'
            made = make([whole(exact(v, where), where) for v in typed(fields[key], list, f'"{key}"')], limits=limits)
            shapes = [[(tile.string, tile.start) for tile in side.tiles] for side in (made, tile_set)]
            if shapes[0] != shapes[1] or made.slots != tile_set.slots:
                raise InputError(f'"{key}" does not match "tiles" and "slots". Remove it, or build the digraph again.')
            return replace(made, tiles=tile_set.tiles)
    return tile_set


def build_graph(
    tile_set: TileSet, keep_dead_ends: bool = False, limits: Limits = DEFAULT_LIMITS, workers: Workers = ALONE
) -> Graph:
    """The digraph of a tile set, within the limits."""
    return problem_of(tile_set).digraph(keep_dead_ends, limits, workers)
