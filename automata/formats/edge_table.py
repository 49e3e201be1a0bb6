"""A graph as it was found in a file or another library, before anything is decided about it."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any, TypeVar

import numpy as np

from automata.digraph.arrays import Flags, Ints
from automata.support.errors import InputError
from automata.support.integers import brief
from automata.support.limits import Limits, require

T = TypeVar("T", bound=Hashable)

# The value of an attribute on an edge that lacks it. None would not do, since a user may have put it there.
MISSING: Any = object()

_BYTES_PER_NODE = 200
_BYTES_PER_EDGE = 100
_BYTES_PER_VALUE = 80


@dataclass
class EdgeTable:
    """Nodes, and a row for each edge: edge i joins nodes[source[i]] to nodes[target[i]].

    Each attribute of the edges is a column. ``place`` says where edge i was found, as in "line 7".
    """

    nodes: Sequence[Hashable]
    source: Ints
    target: Ints
    columns: dict[str, Sequence[Any]]
    place: Callable[[int], str]
    # Which edges are walked both ways: all, none, or those that are flagged.
    undirected: bool | Flags = False
    # What the nodes are shown as, if not as themselves. A node is found by either.
    names: Sequence[Hashable] | None = None
    # The ends that the graph names.
    starts: Sequence[Hashable] | None = None
    exits: Sequence[Hashable] | None = None
    # If we wrote the graph, the fields that say what its walks stand for.
    head: Mapping[str, Any] | None = None
    # Whether release 1.0.0 wrote it, in a format that had no room for all those fields.
    partial: bool = False
    # Whether an attribute called "weight" is one. In DOT it is a hint for the layout.
    weighted: bool = True
    # What a reader had to work out, such as that the first line is a heading.
    remarks: list[str] = field(default_factory=list)


def require_room(limits: Limits, nodes: int, edges: int = 0, columns: int = 0) -> None:
    """Refuse a table of this size, which need not have been made yet."""
    require(limits, "max_nodes", nodes, "This graph")
    memory = nodes * _BYTES_PER_NODE + edges * (_BYTES_PER_EDGE + columns * _BYTES_PER_VALUE)
    require(limits, "max_memory", memory, "This graph")


def numbered(values: Iterable[T]) -> tuple[list[T], Ints]:
    """The different values in the order of their first appearance, and the number of each value among them.

    >>> numbered("abab")
    (['a', 'b'], array([0, 1, 0, 1], dtype=int32))
    """
    numbers: dict[T, int] = defaultdict(count().__next__)
    codes = np.fromiter(map(numbers.__getitem__, values), np.int32)
    return list(numbers), codes


def columns_of(
    rows: Sequence[Mapping[Any, Any]], limits: Limits, defaults: Mapping[str, Any] | None = None
) -> dict[str, Sequence[Any]]:
    """The columns of edges that each have a dictionary of attributes."""
    fill = dict.fromkeys((key for row in rows for key in row), MISSING) | dict(defaults or {})
    require(limits, "max_memory", 8 * len(rows) * len(fill), "The attributes of this graph")
    return {key: [row.get(key, default) for row in rows] for key, default in fill.items()}


def listed_in_reverse(table: EdgeTable) -> Flags:
    """For each edge, whether some edge goes the opposite way. A loop is its own reverse."""
    source, target = table.source.astype(np.int64), table.target.astype(np.int64)
    return np.isin(source << 32 | target, target << 32 | source)


def by_line(lines: Sequence[int]) -> Callable[[int], str]:
    return lambda edge: f"line {lines[edge]}"


def flagged(nodes: Mapping[Any, Mapping[str, Any]], flag: str) -> list[Hashable] | None:
    """The nodes whose attribute is true; or None, unless it is a truth value wherever it appears."""
    values = {node: str(data[flag]).strip().lower() for node, data in nodes.items() if flag in data}
    if not values or not set(values.values()) <= {"true", "false"}:
        return None
    return [node for node, value in values.items() if value == "true"]


# A dictionary of attributes takes about as much room as this many values.
_DICTIONARY = 4


def broken(line: int, problem: str) -> InputError:
    return InputError(f"Line {line} {problem}")


class TableBuilder:
    """An edge may come before its nodes, so it is checked only when the table is made."""

    def __init__(self, limits: Limits) -> None:
        self.nodes: dict[str, dict[str, Any]] = {}
        self._limits = limits
        self._ends: list[str] = []
        self._edges: list[dict[str, Any]] = []
        self._lines = array("l")

    def add_node(self, name: str, data: dict[str, Any], line: int) -> None:
        if name in self.nodes:
            raise broken(line, f'has a second node "{brief(name)}". Remove or rename one.')
        self.require_room(nodes=1)
        self.nodes[name] = data

    def add_edge(self, source: str, target: str, data: dict[str, Any], line: int) -> None:
        self.require_room(edges=1)
        self._ends += source, target
        self._edges.append(data)
        self._lines.append(line)

    def require_room(self, nodes: int = 0, edges: int = 0) -> None:
        require_room(self._limits, len(self.nodes) + nodes, len(self._edges) + edges, _DICTIONARY)

    def table(self, undirected: list[bool], defaults: Mapping[str, Any] | None = None) -> EdgeTable:
        """``undirected`` has a flag for each edge."""
        numbers = {name: number for number, name in enumerate(self.nodes)}
        ends = np.array([numbers.get(name, -1) for name in self._ends], np.int32)
        if len(unknown := np.flatnonzero(ends < 0)):
            name, line = self._ends[unknown[0]], self._lines[unknown[0] // 2]
            raise broken(line, f'has an edge at "{brief(name)}", which is no node. Add the node, or mend the edge.')
        columns = columns_of(self._edges, self._limits, defaults)
        both = np.array(undirected) if len(set(undirected)) > 1 else any(undirected)
        return EdgeTable(list(numbers), ends[::2], ends[1::2], columns, by_line(self._lines), both)

    def labels(self, *keys: str) -> list[Hashable] | None:
        """The values of the first of these attributes that tells all the nodes apart."""
        for key in keys:
            labels = [data.get(key) for data in self.nodes.values()]
            if all(isinstance(label, str) for label in labels) and len(set(labels)) == len(labels):
                return list(labels)
        return None

    def agree(self, labels: list[Hashable]) -> bool:
        """Whether a node can be found by its label as well as its id, since no label is another node's id."""
        return all(label == name or label not in self.nodes for name, label in zip(self.nodes, labels, strict=True))
