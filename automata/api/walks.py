"""Counting walks on a user's own graph in one call."""

from fractions import Fraction
from typing import Any

from automata.api.digraph import Digraph
from automata.digraph.views.ends import Ends
from automata.formats.libraries.intake import from_matrix, from_network, is_network
from automata.formats.table_to_digraph import Reading, reread
from automata.support.limits import DEFAULT_LIMITS, Limits
from automata.support.workers import ALONE, Workers


def count_walks(
    graph: Any,
    n: int | Fraction,
    source: Ends = None,
    target: Ends = None,
    *,
    weight: str | None = "weight",
    length: str | None = "length",
    closed: bool = False,
    mod: int | None = None,
    limits: Limits = DEFAULT_LIMITS,
    workers: Workers = ALONE,
) -> int | Fraction:
    """The total weight of the walks of length n. A walk weighs the product of the weights of its edges.

    The graph is one of networkx or igraph, a `Digraph`, or an adjacency matrix: a list of lists, a numpy
    array, a scipy matrix or a pandas frame. ``source`` and ``target`` are each a node, or a list or set of
    nodes. One that is left out is the graph's own if it names one, and otherwise every node. If ``closed``
    is set, only the walks count that end where they began.

    ``weight`` and ``length`` name attributes of the edges. Each is 1 on an edge that lacks it, and on
    every edge if it is None.

    >>> import networkx
    >>> count_walks(networkx.path_graph(3), 2), count_walks(networkx.path_graph(3), 2, closed=True)
    (6, 4)
    >>> graph = networkx.MultiDiGraph([("a", "a"), ("a", "b", {"weight": -3}), ("b", "a", {"length": 2})])
    >>> [count_walks(graph, n, "a", "a") for n in range(6)]
    [1, 1, 1, -2, -5, -8]
    >>> count_walks([[0.5, 0.5], [1, 0]], 3, 0, 0)
    Fraction(5, 8)
    """
    reading = Reading(weight, length, source=source, target=target, closed=closed)
    if isinstance(graph, Digraph):
        as_it_is = (weight, length) == ("weight", "length") and source is None and target is None and not closed
        if as_it_is:
            return graph.count(n, mod=mod, workers=workers)
        read = reread(graph._graph, reading)
    else:
        read = from_network(graph, reading, limits) if is_network(graph) else from_matrix(graph, None, reading, limits)
    return Digraph(read.warned()).count(n, mod=mod, workers=workers)
