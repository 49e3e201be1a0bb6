"""The digraph as JSON, format 1."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from automata.digraph.graph import Arc, Graph, Label, assemble
from automata.digraph.names import ListedNames
from automata.digraph.problem import Problem
from automata.problems.kinds import saved_problem
from automata.support.errors import InputError
from automata.support.fields import exact, field, typed
from automata.support.files import PathLike, parse_json, read_text
from automata.support.integers import brief, decimal, whole
from automata.support.limits import Limits, require
from automata.tiles.tile import Tile, require_text
from automata.tiles.tileset import TileSet

FORMAT = 1

_ARC_FIELDS = {"from", "to", "tiles", "length", "weight"}


def label_fields(label: Label | Arc) -> dict[str, Any]:
    return {"tiles": list(label.tiles), "length": decimal(label.length), "weight": decimal(label.weight)}


def write_document(graph: Graph) -> Iterator[str]:
    """The document in pieces, with one node or arc to a line so that it is easy to edit."""
    head: dict[str, Any] = {"format": FORMAT, "slots": graph.slots}
    if graph.problem:
        head["tiles"] = [
            {"name": tile.name, "string": tile.string, "start": tile.start, "colours": decimal(tile.colours)}
            for tile in graph.problem.tile_set.tiles
        ]
        head |= graph.problem.fields()
    head |= {"views": graph.views, "start": graph.names[graph.start], "exits": [graph.names[n] for n in graph.exits]}
    yield "{\n" + "".join(f'  "{key}": {json.dumps(value)},\n' for key, value in head.items())
    nodes = ({"id": name} | ({"members": graph.members[name]} if name in graph.members else {}) for name in graph.names)
    yield from _array("nodes", map(json.dumps, nodes))
    yield ",\n"
    tails = [json.dumps(label_fields(label))[1:] for label in graph.labels]
    arcs = (
        f'{{"from": {json.dumps(graph.names[source])}, "to": {json.dumps(graph.names[target])}, {tails[kind]}'
        for source, target, kind in graph.triples()
    )
    yield from _array("arcs", arcs)
    yield "\n}\n"


def _array(key: str, items: Iterable[str]) -> Iterator[str]:
    yield f'  "{key}": ['
    comma = ""
    for item in items:
        yield f"{comma}\n    {item}"
        comma = ","
    yield "\n  ]" if comma else "]"


def load_document(path: PathLike, limits: Limits) -> Graph:
    text = read_text(path, limits)
    try:
        return read_document(text, limits)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def read_document(text: str, limits: Limits) -> Graph:
    """Read a document, edited by hand or not. What cannot be read exactly is an error."""
    document = typed(parse_json(text), dict, "The document")
    version = exact(field(document, "format", "The document"), '"format"')
    if version != FORMAT:
        raise InputError(f"This is format {brief(version)}, and this version reads format 1. Upgrade tiling-automata.")
    nodes = typed(field(document, "nodes", "The document"), list, '"nodes"')
    require(limits, "max_nodes", len(nodes), "This digraph")
    numbers: dict[str, int] = {}
    members = {}
    for number, node in enumerate(nodes):
        where = f"Node {number + 1}"
        name = _name(field(typed(node, dict, where), "id", where), f"The id of node {number + 1}")
        if numbers.setdefault(name, number) != number:
            raise InputError(f'Two nodes have the id "{brief(name)}". Remove or rename one.')
        if "members" in node:
            members[name] = strings(node["members"], f'"members" of node {number + 1}')

    def find(name: Any, where: str) -> int:
        if (name := _name(name, where)) not in numbers:
            raise InputError(f'{where} is "{brief(name)}", which is no node. Add it to "nodes", or mend the id.')
        return numbers[name]

    def arcs() -> Iterator[tuple[int, int, Label]]:
        for number, arc in enumerate(typed(field(document, "arcs", "The document"), list, '"arcs"'), 1):
            source, target, label = read_arc(arc, f"arc {number}")
            yield find(source, f'"from" of arc {number}'), find(target, f'"to" of arc {number}'), label

    start = find(field(document, "start", "The document"), '"start"')
    exits = [find(name, "An exit") for name in typed(field(document, "exits", "The document"), list, '"exits"')]
    slots = whole(exact(document.get("slots", 1), '"slots"'), '"slots"', 1)
    require(limits, "max_slots", slots, "A cell")
    return replace(
        assemble(ListedNames(list(numbers)), arcs(), [start], exits),
        slots=slots,
        problem=_problem(document, slots, limits),
        views=strings(document.get("views", []), '"views"'),
        members=members,
        limits=limits,
    )


def read_arc(arc: Any, where: str) -> tuple[str, str, Label]:
    """The ends and the label of one arc. Tiles may be left out, and so may a weight of 1."""
    arc = typed(arc, dict, where.capitalize())
    if not arc.keys() >= _ARC_FIELDS and (strange := sorted(arc.keys() - _ARC_FIELDS)):
        raise InputError(
            f'"{brief(strange[0])}" in {where} is no field of an arc. Use from, to, tiles, length, weight.'
        )
    source, target = (_name(field(arc, end, where.capitalize()), f'"{end}" of {where}') for end in ("from", "to"))
    length = exact(field(arc, "length", where.capitalize()), f'"length" of {where}')
    if length <= 0:
        raise InputError(f'"length" of {where} is {brief(length)}. Make it positive.')
    weight = whole(exact(arc.get("weight", 1), f'"weight" of {where}'), f'"weight" of {where}')
    return source, target, Label(strings(arc.get("tiles", []), f'"tiles" of {where}'), length, weight)


def _problem(document: dict[str, Any], slots: int, limits: Limits) -> Problem | None:
    tiles = []
    for number, tile in enumerate(typed(document.get("tiles", []), list, '"tiles"'), 1):
        where = f"Tile {number}"
        name, string = (field(typed(tile, dict, where), key, where) for key in ("name", "string"))
        start = None if tile.get("start") is None else whole(exact(tile["start"], where), "A starting slot")
        tiles.append(Tile(name, string, start, whole(exact(tile.get("colours", 1), where), "The number of colours")))
    if not tiles and not {"W", "Q"} & document.keys():
        return None
    return saved_problem(TileSet(tuple(tiles), slots), document, limits)


def strings(value: Any, where: str) -> tuple[str, ...]:
    return tuple(require_text(item, f"Each of {where}") for item in typed(value, list, where))


def _name(value: Any, where: str) -> str:
    return require_text(decimal(value) if type(value) is int else value, where)
