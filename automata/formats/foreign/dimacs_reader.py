"""Reading DIMACS: a line ``p edge 3 2`` with the problem and the sizes, then edges ``e 1 2`` or arcs ``a 1 2 7``."""

import re
from array import array

import numpy as np

from automata.formats.edge_table import (
    MISSING,
    EdgeTable,
    broken,
    by_line,
    numbered_node,
    require_room,
    set_directions,
    set_undirected,
)
from automata.support.errors import InputError
from automata.support.integers import brief
from automata.support.limits import Limits

_PROBLEM = re.compile(r"p\s+(\w+)\s+([0-9]{1,18})\s+([0-9]{1,18})\s*")
# For each problem that is posed on a graph, what the numbers after an edge's ends are.
_ATTRIBUTES = {
    **dict.fromkeys(("edge", "edges", "col", "clq", "sp", "mat"), ("weight",)),
    "max": ("capacity",),
    "min": ("low", "capacity", "cost"),
    "asn": ("cost",),
    # The PACE challenges leave out the "e".
    **dict.fromkeys(("tw", "tdp", "td", "ds", "cep", "tww"), ()),
}


def read_dimacs(text: str, limits: Limits) -> EdgeTable:
    require_room(limits, 0, text.count("\n"), 2)
    lines = ((number, line.split()) for number, line in enumerate(text.split("\n"), 1))
    content = ((number, cells) for number, cells in lines if cells and cells[0][0] not in "c%#")
    problem_line, cells = next(content, (1, []))
    problem, size, promised = _problem(problem_line, " ".join(cells))
    require_room(limits, size)
    attributes = _ATTRIBUTES[problem]
    ends, numbers = array("i"), array("l")
    columns: dict[str, list[object]] = {name: [] for name in attributes}
    undirected = []
    has_node_lines = False
    for number, cells in content:
        if cells[0] in ("n", "v", "d", "x"):
            has_node_lines = True
            continue
        if not attributes and cells[0].isdigit():
            cells = ["e", *cells]
        if cells[0] not in ("e", "a") or not 3 <= len(cells) <= 3 + len(attributes):
            raise broken(number, "should be an edge, as in e 1 2, or an arc, as in a 1 2 7. Mend it.")
        ends.extend(numbered_node(cell, size, number) for cell in cells[1:3])
        numbers.append(number)
        undirected.append(cells[0] == "e")
        for at, column in enumerate(columns.values(), 3):
            column.append(cells[at] if at < len(cells) else MISSING)
    source, target = np.array(ends, np.int32).reshape(-1, 2).T
    table = EdgeTable(range(1, size + 1), source, target, {}, by_line(numbers), remarks=["DIMACS"])
    table.columns = {name: column for name, column in columns.items() if set(column) - {MISSING}}
    if has_node_lines:
        table.remarks.append("its lines about nodes passed over")
    set_directions(table, undirected)
    if table.undirected is True:
        set_undirected(table)
    _check_count(table, promised, problem_line)
    return table


def _problem(number: int, line: str) -> tuple[str, int, int]:
    if not (found := _PROBLEM.fullmatch(line)):
        raise broken(number, "should give the problem, the nodes and the edges, as in p edge 3 2. Mend it.")
    if found[1].lower() not in _ATTRIBUTES:
        raise broken(number, f"poses the DIMACS problem {brief(found[1])}, which is no graph. Give p edge or p sp.")
    return found[1].lower(), int(found[2]), int(found[3])


def _check_count(table: EdgeTable, promised: int, line: int) -> None:
    """Published files of undirected graphs differ on whether an edge counts once or twice."""
    found = len(table.source)
    listed_twice = bool(table.notes) and table.undirected is False
    if found == promised or (listed_twice and found == 2 * promised):
        return
    counts = f"Line {line} announces {promised:,} edges, and the file has {found:,}."
    if table.undirected is not True or 2 * found != promised:
        raise InputError(f"{counts} Was it cut short? If not, mend that line.")
    table.note(f"{counts} It is read as if that line counted each edge both ways.")
