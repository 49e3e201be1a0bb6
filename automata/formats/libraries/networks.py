"""To and from networkx, and from igraph. A graph's attributes mean the same there as in GraphML and GML."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from automata.digraph.graph import Graph
from automata.formats.edge_table import MISSING, EdgeTable, columns_of, flagged, require_room
from automata.formats.saved.attributes import with_attributes
from automata.formats.saved.metadata import HEAD, head_text
from automata.support.integers import brief
from automata.support.limits import Limits, require

NETWORKX_BYTES_PER_ARC = 1000


def networkx_table(network: Any, limits: Limits) -> EdgeTable:
    require_room(limits, len(network), network.number_of_edges())
    numbers = {node: number for number, node in enumerate(network)}
    # Going by neighbours gives an undirected edge once from each end, and a loop once.
    edges = list((network if network.is_directed() else network.to_directed(as_view=True)).edges(data=True))
    for_nodes = _defaults(network, "node_default")
    for_edges = _defaults(network, "edge_default")
    table = EdgeTable(
        list(numbers),
        np.array([numbers[edge[0]] for edge in edges], np.int32),
        np.array([numbers[edge[1]] for edge in edges], np.int32),
        columns_of([edge[2] for edge in edges], limits, for_edges),
        lambda edge: "the edge " + brief("{} -> {}".format(*edges[edge])),
    )
    of_nodes = {node: {**for_nodes, **data} if for_nodes else data for node, data in network.nodes(data=True)}
    return with_attributes(table, network.graph, of_nodes)


def _defaults(network: Any, key: str) -> Mapping[str, Any]:
    """networkx keeps the defaults of a GraphML file among the graph's attributes, and does not apply them."""
    defaults = network.graph.get(key)
    return defaults if isinstance(defaults, Mapping) else {}


def igraph_table(network: Any, limits: Limits) -> EdgeTable:
    """As in igraph, a vertex is found by its index or by its ``name``. Names that are not text replace the indices."""
    require_room(limits, network.vcount(), network.ecount(), len(network.es.attributes()))
    indices = list(range(network.vcount()))
    given = next((network.vs[key] for key in ("name", "_nx_name") if key in network.vs.attributes()), indices)
    names = [index if name is None else name for index, name in enumerate(given)]
    by_name = not any(isinstance(name, str) for name in names) and len(set(names)) == len(names)
    source, target = np.array(network.get_edgelist(), np.int32).reshape(-1, 2).T
    table = EdgeTable(
        names if by_name else indices,
        source,
        target,
        {key: [MISSING if value is None else value for value in network.es[key]] for key in network.es.attributes()},
        lambda edge: "the edge " + brief(f"{names[source[edge]]} -> {names[target[edge]]}"),
        undirected=not network.is_directed(),
        names=names,
    )
    if by_name and names != indices and not set(names).isdisjoint(indices):
        table.note("The vertices are named by numbers, so a number means a name and not an index.")
    of_graph = {key: network[key] for key in network.attributes()}
    of_nodes = {
        node: {key: value for key, value in vertex.attributes().items() if value is not None} | {"name": name}
        for node, name, vertex in zip(table.nodes, names, network.vs, strict=True)
    }
    if "id" in network.vs.attributes():  # It came from GraphML, whose "start" is an id. The nodes have flags too.
        of_graph["start"] = flagged(of_nodes, "start") or of_graph.get("start")
    return with_attributes(table, of_graph, of_nodes)


def to_networkx(graph: Graph) -> Any:
    import networkx

    memory = (len(graph.source) + graph.size) * (NETWORKX_BYTES_PER_ARC + graph.names.longest())
    require(graph.limits, "max_memory", memory, "This digraph in networkx")
    names = list(graph.names)
    fields = [label._asdict() for label in graph.labels]
    starts, exits = ([names[node] for node in ends] for ends in (graph.starts, graph.exits))
    network = networkx.MultiDiGraph()
    network.graph.update({"start": starts[0]} if len(starts) == 1 else {"starts": starts})
    network.graph.update({"slots": graph.slots, "exits": exits, HEAD: head_text(graph)})
    network.add_nodes_from(names)
    network.add_edges_from((names[u], names[v], fields[kind]) for u, v, kind in graph.triples())
    return network
