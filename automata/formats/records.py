"""Gathering the nodes and the edges of a file, one at a time and within the limits."""

from array import array
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from automata.formats.table import Table, by_line, columns_of, require_room
from automata.support.errors import InputError
from automata.support.integers import brief
from automata.support.limits import Limits

# A dictionary of attributes takes about as much room as this many values.
_DICTIONARY = 4


def broken(line: int, problem: str) -> InputError:
    return InputError(f"Line {line} {problem}")


class Records:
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

    def table(self, undirected: list[bool], defaults: Mapping[str, Any] | None = None) -> Table:
        """``undirected`` has a flag for each edge."""
        numbers = {name: number for number, name in enumerate(self.nodes)}
        ends = np.array([numbers.get(name, -1) for name in self._ends], np.int32)
        if len(unknown := np.flatnonzero(ends < 0)):
            name, line = self._ends[unknown[0]], self._lines[unknown[0] // 2]
            raise broken(line, f'has an edge at "{brief(name)}", which is no node. Add the node, or mend the edge.')
        columns = columns_of(self._edges, self._limits, defaults)
        both = np.array(undirected) if len(set(undirected)) > 1 else any(undirected)
        return Table(list(numbers), ends[::2], ends[1::2], columns, by_line(self._lines), both)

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
