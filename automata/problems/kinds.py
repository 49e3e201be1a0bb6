"""Which kind of problem a tile set poses. This is the one place that asks."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from automata.digraph.graph import Graph
from automata.digraph.problem import Problem
from automata.problems.permutations import Permutations
from automata.problems.strips import Strips, saved_strip
from automata.problems.subsets import Subsets
from automata.problems.tilings import Tilings
from automata.support.errors import InputError
from automata.support.fields import exact, typed
from automata.support.integers import whole
from automata.support.limits import DEFAULT_LIMITS, Limits
from automata.support.workers import ALONE, Workers
from automata.tiles.board_set import BoardSet
from automata.tiles.tileset import TileSet


def problem_of(tile_set: TileSet) -> Problem:
    if isinstance(tile_set, BoardSet) and tile_set.wrap in ("length", "both"):
        raise InputError("A ring cannot be built by this version. Leave out --ring.")
    if isinstance(tile_set, BoardSet) and tile_set.section:
        return Strips(tile_set)
    if tile_set.differences is not None:
        return Subsets(tile_set)
    return Tilings(tile_set) if tile_set.displacements is None else Permutations(tile_set)


def saved_problem(tile_set: TileSet, fields: Mapping[str, Any], limits: Limits) -> Problem:
    """The problem of some saved tiles, from the fields that `Problem.fields` wrote beside them."""
    if "rows" in fields:
        return problem_of(saved_strip(tile_set, fields, limits))
    for key, make in (("W", TileSet.from_displacements), ("Q", TileSet.from_differences)):
        if key in fields:
            where = f'A member of "{key}"'
            made = make([whole(exact(v, where), where) for v in typed(fields[key], list, f'"{key}"')], limits=limits)
            shapes = [[(tile.string, tile.start) for tile in side.tiles] for side in (made, tile_set)]
            if shapes[0] != shapes[1] or made.slots != tile_set.slots:
                raise InputError(f'"{key}" does not match "tiles" and "slots". Remove it, or build the digraph again.')
            return problem_of(replace(made, tiles=tile_set.tiles))
    return problem_of(tile_set)


def build_graph(
    tile_set: TileSet, keep_dead_ends: bool = False, limits: Limits = DEFAULT_LIMITS, workers: Workers = ALONE
) -> Graph:
    """The digraph of a tile set, within the limits."""
    return problem_of(tile_set).digraph(keep_dead_ends, limits, workers)
