"""Choosing where the counted walks begin and end.

The *ends* of a digraph are its starts and its exits. If it is *closed*, a walk counts only if it ends at its own start.

>>> from automata.problems.kinds import build_graph
>>> from automata.tiles.tileset import TileSet
>>> graph = build_graph(TileSet.parse("h,C", m=0))
>>> between(graph, "~0", ["0", "01"]).exits, between(graph, EVERY, closed=True).exits
((0, 3), (0, 1, 2, 3))
"""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any

from automata.digraph.graph import Graph
from automata.support.errors import InputError

# A node, a list or a set of nodes, EVERY node, or None to leave the choice to the digraph.
Ends = Any
EVERY = ...


def nodes_of(graph: Graph, ends: Ends) -> tuple[int, ...]:
    """The numbers of these nodes. A tuple is one node if the digraph has a node of that name."""
    if ends is EVERY:
        return tuple(range(graph.size))
    if isinstance(ends, str | bytes) or not isinstance(ends, Iterable) or _has(graph, ends):
        return (graph.node(ends),)
    members = list(ends)
    if isinstance(ends, tuple) and not all(_has(graph, member) for member in members):
        return (graph.node(ends),)
    return tuple(sorted({graph.node(member) for member in members}))


def _has(graph: Graph, name: Any) -> bool:
    try:
        return isinstance(name, Hashable) and graph.names.find(name) is not None
    except TypeError:  # A tuple that holds a list.
        return False


def with_ends(graph: Graph, source: Ends = None, target: Ends = None, closed: bool = False) -> Graph:
    """The same arcs with other ends. A closed walk ends where it began, so it needs a start that is an exit too."""
    starts = graph.starts if source is None else nodes_of(graph, source)
    if not starts:
        raise InputError("There is no node to start from. Name at least one.")
    closed = closed or graph.closed
    exits = starts if closed else graph.exits
    if target is not None:
        exits = nodes_of(graph, target)
    if closed:
        starts = exits = tuple(sorted(set(starts) & set(exits)))
        if not starts:
            raise InputError("A closed walk ends where it began, but no start is an exit. Name only the starts.")
    return replace(graph, starts=starts, exits=exits, closed=closed and len(starts) > 1, max_order=None)


def between(graph: Graph, source: Ends = None, target: Ends = None, closed: bool = False) -> Graph:
    """The view with these ends. Once an end is named, n is the plain length of a walk."""
    if source is None and target is None and not closed:
        return graph
    moved = with_ends(graph, source, target, closed)
    same = (moved.starts, moved.exits, moved.closed) == (graph.starts, graph.exits, graph.closed)
    return graph if same and not graph.shift else moved.viewed("between")
