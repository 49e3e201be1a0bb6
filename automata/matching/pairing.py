"""The pairing of a digraph's nodes."""

import numpy as np

from automata.digraph.graph import Graph
from automata.matching.search import Search
from automata.matching.verify import verify_pairs


def find_partners(graph: Graph) -> list[int] | None:
    """Each node's partner under a swap that moves every node and keeps labels and exits, if there is one."""
    if graph.size % 2:
        return None
    search = Search(graph, graph, np.tile(graph.is_exit, 2), np.tile(graph.kind, 2))
    return next((image.tolist() for image in search.bijections(swapping=True)), None)


def find_pairs(graph: Graph) -> tuple[tuple[str, str], ...] | None:
    """The pairs by name, checked, with shorter names first and barred nodes before the others."""
    partners = find_partners(graph)
    if partners is None:
        return None
    names = list(graph.names)
    order = sorted(range(graph.size), key=lambda node: (not names[node].startswith("~"), len(names[node]), node))
    rank = np.argsort(order)
    pairs = tuple((names[node], names[partners[node]]) for node in order if rank[node] < rank[partners[node]])
    verify_pairs(graph, pairs)
    return pairs
