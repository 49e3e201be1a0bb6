"""A graph as it was found in a file or another library, before anything is decided about it.

Every reader gives an `EdgeTable`, and `table_to_digraph` turns any such table into a digraph.
"""

import re
from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any, TypeVar

import numpy as np

from automata.digraph.arrays import Flags, Ints
from automata.support.errors import InputError
from automata.support.integers import brief
from automata.support.limits import Limits, require
from automata.support.notes import Note

T = TypeVar("T", bound=Hashable)

# The value of an attribute on an edge that lacks it. None would not do, since a user may have put it there.
MISSING: Any = object()

INDEX = re.compile("[0-9]{1,18}")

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
    # The columns that a reader has made use of, such as one that gives each edge's direction.
    used: set[str] = field(default_factory=set)
    # Where the input could have meant something else.
    notes: list[Note] = field(default_factory=list)
    # Why its weights may be something else. That is said only if they are used, and the user has not chosen them.
    doubt_of_weights: str | None = None
    # The same for its direction, which is said unless the user has every edge walked both ways.
    doubt_of_direction: str | None = None

    def note(self, text: str) -> None:
        self.notes.append(Note(text))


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


def set_directions(table: EdgeTable, undirected: Sequence[bool]) -> None:
    """Take a flag for each edge."""
    table.undirected = np.array(undirected) if len(set(undirected)) > 1 else any(undirected)


def set_undirected(table: EdgeTable) -> None:
    """For a file that calls its graph undirected, in a format where some list each edge once and some both ways."""
    table.undirected = True
    is_loop = table.source == table.target
    twice = listed_in_reverse(table) & ~is_loop
    if not twice.any():
        return
    if (twice | is_loop).all() and _is_symmetric(table):
        table.undirected = False
        table.note(
            "The graph is undirected and lists every edge both ways, so each such pair is read as one edge. "
            "To count it as two, give --undirected."
        )
    else:
        table.note(
            f"The edge on {table.place(int(twice.argmax()))} is also listed in reverse, so it counts as two "
            "undirected edges. If they are one, remove either."
        )


def _is_symmetric(table: EdgeTable) -> bool:
    """Whether reversing every edge would give the same edges, with the same attributes."""
    source, target = table.source.tolist(), table.target.tolist()
    values = [list(map(str, column)) for column in table.columns.values()]
    return Counter(zip(source, target, *values, strict=True)) == Counter(zip(target, source, *values, strict=True))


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


def numbered_node(text: str, size: int, line: int) -> int:
    """The place of a node, in a format that numbers them from 1."""
    if not INDEX.fullmatch(text) or not 1 <= int(text) <= size:
        raise broken(line, f"has the node {brief(text)}, but the nodes are numbered from 1 to {size}.")
    return int(text) - 1


class TableBuilder:
    """Gathers the nodes and the edges of a file, one at a time and within the limits.

    An edge may come before its nodes, so it is checked only when the table is made.
    """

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

    def add_undeclared_nodes(self) -> list[Note]:
        """Add the nodes that only the edges name."""
        first = next((at for at, name in enumerate(self._ends) if name not in self.nodes), None)
        if first is None:
            return []
        for name in self._ends:
            if name not in self.nodes:
                self.add_node(name, {}, 0)
        return [undeclared_note(f"Line {self._lines[first // 2]} has an edge", self._ends[first])]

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
        table = EdgeTable(list(numbers), ends[::2], ends[1::2], columns, by_line(self._lines))
        set_directions(table, undirected)
        return table


def undeclared_note(edge: str, name: Hashable) -> Note:
    return Note(
        f'{edge} at "{brief(str(name))}", which is not among the nodes, so it is added to them. '
        "If it is misspelt, mend the edge."
    )


def distinct_labels(nodes: Mapping[Any, Mapping[str, Any]], *keys: str) -> list[Hashable] | None:
    """The values of the first of these attributes that tells all the nodes apart."""
    for key in keys:
        labels = [data.get(key) for data in nodes.values()]
        if all(isinstance(label, str) for label in labels) and len(set(labels)) == len(labels):
            return list(labels)
    return None


def find_by_labels(table: EdgeTable, nodes: Mapping[Any, Mapping[str, Any]], *keys: str) -> None:
    """Let a node be found by its label as well as its id, if that is no other node's label or id."""
    labels = distinct_labels(nodes, *keys)
    if labels is None:
        labels = [next((data[key] for key in keys if key in data), None) for data in nodes.values()]
    uses = Counter(label for label in labels if isinstance(label, str))
    uses.update(map(str, nodes))
    aliases = [
        label if isinstance(label, str) and uses[label] == 1 else node
        for node, label in zip(nodes, labels, strict=True)
    ]
    if aliases != list(nodes):
        table.names = table.nodes
        table.nodes = aliases
