"""The digraph as JSON, format 1."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

from automata.digraph.graph import Arc, Graph, Label, assemble
from automata.digraph.names import ListedNames
from automata.support.errors import InputError
from automata.support.files import PathLike, parse_json, read_text
from automata.support.integers import brief, decimal, from_decimal, whole
from automata.support.limits import Limits, require
from automata.tiles.tile import Tile, require_text
from automata.tiles.tileset import TileSet

FORMAT = 1
T = TypeVar("T")

_ARC_FIELDS = {"from", "to", "tiles", "length", "weight"}
_KINDS: dict[type, str] = {str: "a string", list: "a list", dict: "an object"}


def label_fields(label: Label | Arc) -> dict[str, Any]:
    return {"tiles": list(label.tiles), "length": decimal(label.length), "weight": decimal(label.weight)}


def write_document(graph: Graph) -> Iterator[str]:
    """The document in pieces, with one node or arc to a line so that it is easy to edit."""
    head: dict[str, Any] = {"format": FORMAT, "slots": graph.slots}
    if tile_set := graph.tile_set:
        head["tiles"] = [
            {"name": tile.name, "string": tile.string, "start": tile.start, "colours": decimal(tile.colours)}
            for tile in tile_set.tiles
        ]
        sets = {"W": tile_set.displacements, "Q": tile_set.differences}
        head |= {name: members for name, members in sets.items() if members is not None}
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
        assemble(ListedNames(list(numbers)), arcs(), start, exits),
        slots=slots,
        tile_set=_tile_set(document, slots, limits),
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


def _tile_set(document: dict[str, Any], slots: int, limits: Limits) -> TileSet | None:
    tiles = []
    for number, tile in enumerate(typed(document.get("tiles", []), list, '"tiles"'), 1):
        where = f"Tile {number}"
        name, string = (field(typed(tile, dict, where), key, where) for key in ("name", "string"))
        start = None if tile.get("start") is None else whole(exact(tile["start"], where), "A starting slot")
        tiles.append(Tile(name, string, start, whole(exact(tile.get("colours", 1), where), "The number of colours")))
    for key, make in (("W", TileSet.from_displacements), ("Q", TileSet.from_differences)):
        if key in document:
            values = [exact(value, f'A member of "{key}"') for value in typed(document[key], list, f'"{key}"')]
            made = make([whole(value, f'A member of "{key}"') for value in values], limits=limits)
            shapes = [[(tile.string, tile.start) for tile in side] for side in (made.tiles, tiles)]
            if shapes[0] != shapes[1] or made.slots != slots:
                raise InputError(f'"{key}" does not match "tiles" and "slots". Remove it, or build the digraph again.')
            return replace(made, tiles=tuple(tiles))
    return TileSet(tuple(tiles), slots) if tiles else None


def field(fields: dict[str, Any], key: str, where: str) -> Any:
    if key not in fields:
        raise InputError(f'{where} has no "{key}". Add it; docs/formats.md lists the fields.')
    return fields[key]


def typed(value: Any, kind: type[T], where: str) -> T:
    if not isinstance(value, kind):
        raise InputError(f"{where} must be {_KINDS[kind]}. Mend it; docs/formats.md lists the fields.")
    return value


def strings(value: Any, where: str) -> tuple[str, ...]:
    return tuple(require_text(item, f"Each of {where}") for item in typed(value, list, where))


def _name(value: Any, where: str) -> str:
    return require_text(decimal(value) if type(value) is int else value, where)


def exact(value: Any, where: str) -> Fraction:
    """A JSON number, or a string that holds an integer, a fraction or a decimal."""
    if type(value) is int:
        return Fraction(value)
    if isinstance(value, Decimal) and abs(value.adjusted()) < 1000:
        value = f"{value:f}"
    if isinstance(value, str):
        value = value.strip().replace("−", "-")
        if re.fullmatch(r"[-+]?[0-9]+", value):
            return Fraction(from_decimal(value))
        if re.fullmatch(r"[-+]?[0-9]{1,600}(\.[0-9]{1,600}| ?/ ?0{0,9}[1-9][0-9]{0,600})", value):
            return Fraction(value.replace(" ", ""))
    raise InputError(f'{where} must be an exact number, such as "3" or "5/2".')
