"""Counting walks on a user's own graph in one call."""

from collections.abc import Hashable
from fractions import Fraction
from typing import Any

from automata.api.digraph import Digraph
from automata.support.limits import DEFAULT_LIMITS, Limits
from automata.support.workers import ALONE, Workers


def count_walks(
    graph: Any,
    n: int | Fraction,
    source: Hashable,
    target: Hashable,
    *,
    mod: int | None = None,
    limits: Limits = DEFAULT_LIMITS,
    workers: Workers = ALONE,
) -> int:
    """The total weight of the walks of length n in a networkx graph, a matrix or a `Digraph`.

    >>> import networkx
    >>> graph = networkx.MultiDiGraph([("a", "a"), ("a", "b", {"weight": -3}), ("b", "a", {"length": 2})])
    >>> [count_walks(graph, n, "a", "a") for n in range(6)]
    [1, 1, 1, -2, -5, -8]
    """
    if not isinstance(graph, Digraph):
        read = Digraph.from_networkx if hasattr(graph, "is_directed") else Digraph.from_matrix
        graph = read(graph, limits=limits)
    return int(graph.between(source, target).count(n, mod=mod, workers=workers))
