"""The digraph as JSON. Format 2 is format 1 with several starts, fractions, lengths of 0 and more problems."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from automata.digraph.graph import Arc, Graph, Label
from automata.formats.edge_table import EdgeTable
from automata.formats.saved.metadata import format_of, head_of, strings
from automata.support.errors import InputError
from automata.support.files import parse_json
from automata.support.integers import brief, decimal, lowest
from automata.support.json_fields import exact, field, typed
from automata.support.limits import Limits, require
from automata.tiles.tile import require_text

_ARC_FIELDS = {"from", "to", "tiles", "length", "weight"}


def label_fields(label: Label | Arc) -> dict[str, Any]:
    return {"tiles": list(label.tiles), "length": decimal(label.length), "weight": decimal(label.weight)}


def write_document(graph: Graph) -> Iterator[str]:
    """The document in pieces, with one node or arc to a line so that it is easy to edit."""
    head = head_of(graph)
    if head["format"] == 1:
        head["start"] = graph.names[graph.start]
    else:
        head["starts"] = [graph.names[node] for node in graph.starts]
    head["exits"] = [graph.names[node] for node in graph.exits]
    yield "{\n" + "".join(f'  "{key}": {json.dumps(value)},\n' for key, value in head.items())
    yield from _array("nodes", (json.dumps(_node_fields(graph, name)) for name in graph.names))
    yield ",\n"
    tails = [json.dumps(label_fields(label))[1:] for label in graph.labels]
    arcs = (
        f'{{"from": {json.dumps(graph.names[source])}, "to": {json.dumps(graph.names[target])}, {tails[kind]}'
        for source, target, kind in graph.triples()
    )
    yield from _array("arcs", arcs)
    yield "\n}\n"


def _node_fields(graph: Graph, name: str) -> dict[str, Any]:
    return {"id": name, "members": graph.members[name]} if name in graph.members else {"id": name}


def _array(key: str, items: Iterable[str]) -> Iterator[str]:
    yield f'  "{key}": ['
    comma = ""
    for item in items:
        yield f"{comma}\n    {item}"
        comma = ","
    yield "\n  ]" if comma else "]"


def read_document(text: str, limits: Limits) -> EdgeTable:
    """Read a document, edited by hand or not. What cannot be read exactly is an error."""
    return document_table(parse_json(text), limits)


def document_table(parsed: Any, limits: Limits) -> EdgeTable:
    document = typed(parsed, dict, "The document")
    version = format_of(document, "The document")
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
            members[name] = list(strings(node["members"], f'"members" of node {number + 1}'))

    def known(name: Any, where: str) -> str:
        if (text := _name(name, where)) not in numbers:
            raise InputError(f'{where} is "{brief(text)}", which is no node. Add it to "nodes", or mend the id.')
        return text

    starts = [known(name, '"start"') for name in _starts(document, version)]
    exits = [known(name, "An exit") for name in typed(field(document, "exits", "The document"), list, '"exits"')]
    ends, labels = [], []
    for number, arc in enumerate(typed(field(document, "arcs", "The document"), list, '"arcs"'), 1):
        source, target, label = read_arc(arc, f"arc {number}")
        if version == 1:
            _require_format_1(label, f"arc {number}")
        ends += [numbers[known(source, f'"from" of arc {number}')], numbers[known(target, f'"to" of arc {number}')]]
        labels.append(label)
    return EdgeTable(
        list(numbers),
        np.array(ends[::2], np.int32),
        np.array(ends[1::2], np.int32),
        {name: [label[place] for label in labels] for place, name in enumerate(Label._fields)},
        lambda arc: f"arc {arc + 1}",
        starts=starts,
        exits=exits,
        head=document | {"members": members},
    )


def _starts(document: dict[str, Any], version: int) -> list[Any]:
    if "starts" in document and (version == 1 or "start" in document):
        raise InputError('"starts" takes the place of "start" in format 2. Give only it, and set "format" to 2.')
    if version == 1 or "start" in document:
        return [field(document, "start", "The document")]
    if not (starts := typed(field(document, "starts", "The document"), list, '"starts"')):
        raise InputError('"starts" is empty. Name at least one node.')
    return starts


def _require_format_1(label: Label, where: str) -> None:
    if not label.length:
        raise InputError(f'"length" of {where} is 0. Make it positive, or set "format" to 2.')
    if label.weight.denominator != 1:
        raise InputError(f'"weight" of {where} is {brief(label.weight)}. Make it a whole number, or set "format" to 2.')


def read_arc(arc: Any, where: str) -> tuple[str, str, Label]:
    """The ends and the label of one arc. Tiles may be left out, and so may a weight of 1."""
    arc = typed(arc, dict, where.capitalize())
    if not arc.keys() >= _ARC_FIELDS and (strange := sorted(arc.keys() - _ARC_FIELDS)):
        raise InputError(
            f'"{brief(strange[0])}" in {where} is no field of an arc. Use from, to, tiles, length, weight.'
        )
    source, target = (_name(field(arc, end, where.capitalize()), f'"{end}" of {where}') for end in ("from", "to"))
    length = exact(field(arc, "length", where.capitalize()), f'"length" of {where}')
    if length < 0:
        raise InputError(f'"length" of {where} is {brief(length)}. Make it positive.')
    weight = lowest(exact(arc.get("weight", 1), f'"weight" of {where}'))
    return source, target, Label(strings(arc.get("tiles", []), f'"tiles" of {where}'), length, weight)


def _name(value: Any, where: str) -> str:
    return require_text(decimal(value) if type(value) is int else value, where)
