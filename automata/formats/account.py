"""One line that says how a file was read."""

import numpy as np

from automata.digraph.graph import Graph
from automata.formats.labels import marked_column
from automata.formats.reading import Reading, chosen_columns
from automata.formats.table import MISSING, Table
from automata.formats.values import printable
from automata.support.integers import brief, plural
from automata.tiles.words import listed

_MOST_NAMED = 4


def account(table: Table, reading: Reading, graph: Graph) -> str:
    """The nodes, the arcs, the direction, the ends, and the attributes that were used and passed over."""
    weight, length = chosen_columns(table, reading)
    used = {weight, length, "tiles", *(marked_column(table, mark) for mark in reading.marks)}
    unused = [f'"{printable(name)}"' for name in table.columns if name not in used]
    parts = [
        f"{plural(graph.size, 'node')}, {plural(len(graph.source), 'arc')}, {_direction(table, reading)}",
        _ends(graph),
        f"{_use(table, weight, 'weight')}, {_use(table, length, 'length')}",
        *([f"marked by {listed(reading.marks)}"] if reading.marks else []),
        *([f"passed over {listed(unused)}"] if unused else []),
        *([", ".join(table.remarks)] if table.remarks else []),
    ]
    return "; ".join(parts)


def _direction(table: Table, reading: Reading) -> str:
    if reading.undirected or table.undirected is True:
        return f"undirected ({plural(len(table.source), 'edge')})"
    if table.undirected is False:
        return "directed"
    return f"directed but for {plural(int(np.sum(table.undirected)), 'undirected edge')}"


def _ends(graph: Graph) -> str:
    def named(nodes: tuple[int, ...]) -> str:
        if len(nodes) == graph.size > 1:
            return "any node"
        if len(nodes) > _MOST_NAMED:
            return f"any of {len(nodes):,} nodes"
        return " or ".join(brief(graph.names[node], 30) for node in nodes) or "no node"

    return f"from {named(graph.starts)} " + ("back to itself" if graph.closed else f"to {named(graph.exits)}")


def _use(table: Table, name: str | None, role: str) -> str:
    if name is None:
        return f"every {role} 1"
    lacking = sum(value is MISSING for value in table.columns[name])
    return f'{role}s from "{brief(printable(name))}"' + f" (1 on the {lacking:,} without)" * bool(lacking)
