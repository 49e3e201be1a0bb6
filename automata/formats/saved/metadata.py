"""The head of a saved digraph: the fields that say what its walks stand for. Every format carries the same ones."""

import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from automata.digraph.graph import Graph
from automata.digraph.problem import Problem
from automata.problems.kinds import saved_problem
from automata.support.errors import InputError
from automata.support.files import parse_json
from automata.support.integers import brief, decimal, whole
from automata.support.json_fields import exact, field, typed
from automata.support.limits import Limits, require
from automata.tiles.tile import Tile, require_text
from automata.tiles.tileset import TileSet

# The attribute, or the comment, that holds the head in a format of someone else's.
HEAD = "automata"
LATEST_FORMAT = 2
# GraphML with rounded numbers beside the exact ones. Release 1.1.0 must refuse it, or would count with the rounded.
ROUNDED_FORMAT = 3


def head_of(graph: Graph) -> dict[str, Any]:
    """The format is the first that can describe the digraph, so that no earlier release misreads it."""
    plain = len(graph.starts) == 1 and all(label.length and label.weight.denominator == 1 for label in graph.labels)
    head: dict[str, Any] = {"format": 1 if plain else 2}
    head["slots"] = graph.slots
    if graph.problem:
        head["format"] = max(head["format"], graph.problem.format)
        head["tiles"] = [
            {"name": tile.name, "string": tile.string, "start": tile.start, "colours": decimal(tile.colours)}
            for tile in graph.problem.tile_set.tiles
        ]
        head |= graph.problem.fields()
    head["views"] = graph.views
    if graph.closed:
        head["closed"] = True
    return head


def head_text(graph: Graph, *, rounded: bool = False) -> str:
    """The head as one line of ASCII, with the members of merged nodes."""
    head = head_of(graph)
    if rounded:
        head["format"] = ROUNDED_FORMAT
    if graph.members:
        head["members"] = dict(graph.members)
    return json.dumps(head)


def parse_head(text: Any) -> dict[str, Any]:
    where = f'The field "{HEAD}"'
    try:
        head = typed(parse_json(typed(text, str, "It")), dict, "It")
    except InputError as error:
        raise InputError(f"{where} is damaged. {error}") from None
    format_of(head, where, ROUNDED_FORMAT)
    return head


def format_of(head: dict[str, Any], where: str, latest: int = LATEST_FORMAT) -> int:
    version = exact(field(head, "format", where), '"format"')
    if version not in range(1, latest + 1):
        raise InputError(
            f"This is format {brief(version)}, and this version reads formats up to {latest}. Upgrade tiling-automata."
        )
    return int(version)


def with_head(graph: Graph, head: Mapping[str, Any]) -> Graph:
    slots = whole(exact(head.get("slots", 1), '"slots"'), '"slots"', 1)
    require(graph.limits, "max_slots", slots, "A cell")
    if not isinstance(closed := head.get("closed", False), bool):
        raise InputError('"closed" must be true or false.')
    if closed and graph.starts != graph.exits:
        raise InputError('A closed walk ends where it began. Make the exits the starts, or remove "closed".')
    members = typed(head.get("members", {}), dict, '"members"')
    return replace(
        graph,
        slots=slots,
        problem=_problem(head, slots, graph.limits),
        views=strings(head.get("views", []), '"views"'),
        members={name: strings(others, f'"members" of {brief(name)}') for name, others in members.items()},
        closed=closed and len(graph.starts) > 1,
    )


def _problem(head: Mapping[str, Any], slots: int, limits: Limits) -> Problem | None:
    tiles = []
    for number, tile in enumerate(typed(head.get("tiles", []), list, '"tiles"'), 1):
        where = f"Tile {number}"
        name, string = (field(typed(tile, dict, where), key, where) for key in ("name", "string"))
        start = None if tile.get("start") is None else whole(exact(tile["start"], where), "A starting slot")
        tiles.append(Tile(name, string, start, whole(exact(tile.get("colours", 1), where), "The number of colours")))
    if not tiles and not {"W", "Q", "rows", "wrap"} & head.keys():
        return None
    return saved_problem(TileSet(tuple(tiles), slots), head, limits)


def strings(value: Any, where: str) -> tuple[str, ...]:
    return tuple(require_text(item, f"Each of {where}") for item in typed(value, list, where))
