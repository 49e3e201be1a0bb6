"""Taking a graph from another library, whichever it is."""

from dataclasses import replace
from typing import Any

from automata.digraph.graph import Graph
from automata.formats.arc_labels import attributes
from automata.formats.edge_table import EdgeTable
from automata.formats.libraries.matrices import matrix_table
from automata.formats.libraries.networks import igraph_table, networkx_table
from automata.formats.table_to_digraph import Reading, graph_of
from automata.support.errors import InputError
from automata.support.integers import brief
from automata.support.limits import Limits
from automata.support.notes import Noted


def is_network(graph: Any) -> bool:
    """Whether this is a graph of networkx or igraph. Neither is imported to find out."""
    kind = type(graph)
    return hasattr(kind, "is_directed") and (hasattr(kind, "to_directed") or hasattr(kind, "get_edgelist"))


def from_network(network: Any, reading: Reading, limits: Limits) -> Noted[Graph]:
    if not is_network(network):
        raise InputError(
            f"Expected a networkx or igraph graph, not {type(network).__name__}. For a matrix, use from_matrix."
        )
    if hasattr(network, "get_edgelist"):
        return _read(igraph_table(network, limits), reading, limits)
    return _read(networkx_table(network, limits), reading, limits)


def from_matrix(matrix: Any, lengths: Any, reading: Reading, limits: Limits) -> Noted[Graph]:
    if is_network(matrix):
        raise InputError("Expected a matrix, not a graph. For a networkx or igraph graph, use from_networkx.")
    return _read(matrix_table(matrix, lengths, limits), reading, limits)


def _read(table: EdgeTable, reading: Reading, limits: Limits) -> Noted[Graph]:
    """As in networkx, an attribute is named exactly, and one that is absent counts as 1."""

    def present(name: Any, role: str) -> Any:
        if name is None or name in table.columns:
            return name
        alike = any(str(other).lower() == role for other in table.columns)
        if len(table.source) and (name != role or alike):
            table.note(
                f"No edge has an attribute {brief(repr(name))}, so every {role} is 1. They have {attributes(table)}."
            )
        return None

    chosen = replace(reading, weight=present(reading.weight, "weight"), length=present(reading.length, "length"))
    return graph_of(table, chosen, limits)
