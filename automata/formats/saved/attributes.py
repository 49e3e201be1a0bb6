"""The attributes that hold a digraph's ends, its head and its exact numbers: in networkx, igraph, GraphML and GML."""

import math
from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from typing import Any

from automata.formats.edge_table import MISSING, EdgeTable, flagged
from automata.formats.exact_values import ratio_of
from automata.formats.saved.metadata import HEAD, parse_head
from automata.support.errors import InputError
from automata.support.integers import brief

# Where an attribute holds a double for other programs, this one holds the number itself.
EXACT = {"length": "exact_length", "weight": "exact_weight"}
# A program that writes a double again may keep only 15 digits.
_TOLERANCE = 1e-14

_Nodes = Mapping[Any, Mapping[str, Any]]


def is_ours(of_graph: Mapping[str, Any]) -> bool:
    """Whether these are the attributes of a graph that some release wrote."""
    return _has_head(of_graph) or {"start", "slots"} <= of_graph.keys()


def _has_head(of_graph: Mapping[str, Any]) -> bool:
    head = of_graph.get(HEAD)
    return isinstance(head, str) and head.lstrip().startswith("{")


def with_attributes(table: EdgeTable, of_graph: Mapping[str, Any], of_nodes: _Nodes) -> EdgeTable:
    """Take the ends, and our own head if it is there, from the attributes of a graph and of its nodes."""
    table.starts = _starts(of_graph, of_nodes)
    exits = of_graph.get("exits")
    table.exits = flagged(of_nodes, "exit") if exits is None else _listed(exits)
    if _has_head(of_graph):
        table.head = parse_head(of_graph[HEAD])
        table.names = [data.get("name", node) for node, data in of_nodes.items()]
        for role in EXACT:
            _restore_exact(table, role)
    elif is_ours(of_graph) and table.exits is not None:
        table.head = {"slots": str(of_graph["slots"])}
        table.partial = True
    return table


def _starts(of_graph: Mapping[str, Any], of_nodes: _Nodes) -> list[Hashable] | None:
    for key in ("start", "starts"):
        value = of_graph.get(key)
        if value is not None:
            is_one_node = isinstance(value, Hashable) and value in of_nodes
            return [value] if is_one_node else _listed(value)
    return flagged(of_nodes, "start")


def _listed(value: Any) -> list[Hashable]:
    return [value] if isinstance(value, str) or not isinstance(value, Iterable) else list(value)


def nearest_double(value: Fraction | int) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def _restore_exact(table: EdgeTable, role: str) -> None:
    """Put each exact number in the place of its double. Someone may have edited only one of the two."""
    if EXACT[role] not in table.columns:
        return
    exacts = table.columns.pop(EXACT[role])
    doubles = table.columns.get(role, [MISSING] * len(exacts))
    checked = set()
    restored = []
    for edge, (double, exact) in enumerate(zip(doubles, exacts, strict=True)):
        restored.append(double if exact is MISSING else exact)
        if double is MISSING or exact is MISSING:
            continue
        pair = str(double), str(exact)
        if pair not in checked and not _stands_for(*pair):
            raise InputError(
                f'On {table.place(edge)}, "{role}" is {brief(pair[0])} and "{EXACT[role]}" is {brief(pair[1])}. '
                "Remove the one that is wrong."
            )
        checked.add(pair)
    table.columns[role] = restored


def _stands_for(double: str, exact: str) -> bool:
    try:
        return math.isclose(float(double), nearest_double(Fraction(*ratio_of(exact))), rel_tol=_TOLERANCE)
    except (InputError, ValueError):
        return double == exact
