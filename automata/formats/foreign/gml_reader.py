"""Reading GML. networkx's reader rounds long decimals, and refuses parallel edges unless the file announces them."""

import html
import re
from collections.abc import Iterator
from typing import Any

from automata.formats.edge_table import EdgeTable, TableBuilder, broken, distinct_labels
from automata.formats.foreign.dot_gml_tokens import DEEPEST, Token, Tokens
from automata.formats.saved.attributes import is_ours, with_attributes
from automata.support.errors import InputError
from automata.support.limits import Limits

_TOKEN = re.compile(r'(?P<skip>\s+|#.*)|(?P<sign>[\[\]])|(?P<string>"[^"]*")|(?P<word>[^\s\[\]"]+)')
_KEY = re.compile(r"[^\W\d]\w*")
_CHARACTER = re.compile("&#?[0-9A-Za-z]{1,10};")
_TRUTHS = {"1": True, "0": False, "true": True, "false": False}


def read_gml(text: str, limits: Limits) -> EdgeTable:
    tokens = Tokens(text, _TOKEN)
    table = None
    while tokens.next.kind != "end":
        if (key := _key(tokens)).text != "graph":
            _value(tokens, 0)
        elif table is None:
            table = _graph(tokens, TableBuilder(limits))
        else:
            raise broken(key.line, "begins a second graph. Put each in a file of its own.")
    if table is None:
        raise InputError('The file has no "graph [ ... ]". Save it again as GML.')
    return table


def _graph(tokens: Tokens, builder: TableBuilder) -> EdgeTable:
    """A graph is undirected unless it says otherwise. Its nodes go by their labels, if those tell them apart."""
    data: dict[str, Any] = {}
    own_directions: list[bool | None] = []
    directed = False
    for key in _keys(tokens):
        if key.text == "node":
            node = _fields(tokens, 1)
            builder.add_node(_needed(node, "id", key), node, key.line)
        elif key.text == "edge":
            edge = _fields(tokens, 1)
            builder.add_edge(_needed(edge, "source", key), _needed(edge, "target", key), edge, key.line)
            own_directions.append(_direction(edge.pop("directed"), key) if "directed" in edge else None)
        elif key.text == "directed":
            directed = _direction(_value(tokens, 1), key)
        else:
            _add(data, key.text, _value(tokens, 1))
    table = builder.table([not (directed if own is None else own) for own in own_directions])
    nodes = builder.nodes
    _read_flags(table, nodes, is_ours(data))
    if labels := distinct_labels(nodes, "label", "name"):
        table.names = labels
        if any(label != name and label in nodes for name, label in zip(nodes, labels, strict=True)):
            table.nodes = labels  # Some label is another node's id, so only the labels can be asked for.
        nodes = dict(zip(map(str, labels), nodes.values(), strict=True))
    return with_attributes(table, data, nodes)


def _read_flags(table: EdgeTable, nodes: dict[str, dict[str, Any]], ours: bool) -> None:
    """GML has no truth values, so ours come back as 0 and 1. A stranger's 0 and 1 may be plain numbers."""
    for flag, option in (("start", "--from"), ("exit", "--to")):
        having = [node for node in nodes.values() if flag in node]
        if ours:
            for node in having:
                node[flag] = _TRUTHS.get(str(node[flag]), "")
        elif having and all(node[flag] in ("0", "1") for node in having):
            table.note(
                f'The nodes\' "{flag}" is a number, and is passed over. If it marks ends, give them by {option}.'
            )


def _direction(value: Any, key: Token) -> bool:
    if (directed := _TRUTHS.get(str(value).lower())) is None:
        raise broken(key.line, 'has a "directed" that is neither 0 nor 1. Make it one of them.')
    return directed


def _needed(fields: dict[str, Any], name: str, key: Token) -> str:
    if not isinstance(value := fields.pop(name, None), str):
        thing = "an edge" if key.text == "edge" else "a node"
        raise broken(key.line, f'begins {thing} without one "{name}". Give it one.')
    return value


def _key(tokens: Tokens) -> Token:
    if tokens.next.kind != "word" or not _KEY.fullmatch(tokens.next.text):
        raise tokens.expected("the name of an attribute or a ]")
    return tokens.take()


def _keys(tokens: Tokens) -> Iterator[Token]:
    """The keys between two brackets. The caller reads each one's value."""
    if not tokens.takes("["):
        raise tokens.expected("a [")
    while not tokens.takes("]"):
        yield _key(tokens)


def _fields(tokens: Tokens, depth: int) -> dict[str, Any]:
    if depth > DEEPEST:
        raise broken(tokens.next.line, f"is inside more than {DEEPEST} brackets. Write the file again.")
    fields: dict[str, Any] = {}
    for key in _keys(tokens):
        _add(fields, key.text, _value(tokens, depth))
    return fields


def _add(fields: dict[str, Any], key: str, value: Any) -> None:
    """A key that is repeated holds a list. networkx marks a list of one by a first item of its own."""
    if value == "_networkx_list_start":
        fields[key] = []
    elif isinstance(fields.get(key), list):
        fields[key].append(value)
    else:
        fields[key] = [fields[key], value] if key in fields else value


def _value(tokens: Tokens, depth: int) -> Any:
    if tokens.sees("["):
        return _fields(tokens, depth + 1)
    if tokens.next.kind == "string":
        return _CHARACTER.sub(lambda found: html.unescape(found[0]), tokens.take().text[1:-1])
    if tokens.next.kind != "word":
        raise tokens.expected("a value")
    return tokens.take().text
