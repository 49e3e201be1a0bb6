"""Reading an adjacency matrix that is saved as a table, and telling it from an edge list.

The entry in row i and column j is the weight from node i to node j. The names of the nodes may stand above the
columns, before the rows, on both sides or nowhere. A small square of numbers can be read either way: ``1 2 / 2 1`` is
a matrix, and also two edges. Such a table always gets a note, whichever reading is taken.
"""

import re
from array import array
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from automata.formats.edge_table import EdgeTable, require_room
from automata.formats.exact_values import is_number
from automata.formats.foreign.delimited import NAMES, SPACES, Sheet, cells_of, end_columns, names_attribute, tidied
from automata.support.errors import InputError
from automata.support.files import require_decoded
from automata.support.integers import brief
from automata.support.limits import Limits, require
from automata.support.notes import Note

AS_MATRIX = "--matrix (in Python, matrix=True)"
AS_EDGE_LIST = "--edge-list (in Python, matrix=False)"

_MOST_TITLES = 3
# An edge list has a source, a target, a weight and perhaps a time. A wider square of numbers is hardly one.
_WIDEST_EDGE = 4
_BYTES_PER_CELL = 64
# Headings that an edge list often has, though they could be the names of two nodes.
_USUAL_ENDS = (("u", "v"), ("i", "j"), ("node1", "node2"))
_TRUTHS = {"true": "1", "false": "0"}
# These have the place of an entry, and are refused there.
_GAPS = {"na", "nan", "n/a", "#n/a", "inf", "-", "–"}
_ZERO = re.compile(r"(?i)[-+]?(?:0+[.,]?0*|[.,]0+)(?:e[-+]?[0-9]+)?|false|")
_WHOLE = re.compile(r"[0-9]+(?:\.0*)?|[0-9]\.[0-9]0*e\+0[01]")
_ONE = re.compile(r"1(?:\.0*)?(?:e\+00)?")


class _Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass
class MatrixGrid:
    """A table taken apart as a matrix: a line number and a list of entries for each row, and the names, if any."""

    lines: list[int]
    entries: list[list[str]]
    row_names: list[str] | None = None
    column_names: list[str] | None = None

    @property
    def size(self) -> int:
        return len(self.entries)

    @cached_property
    def values(self) -> set[str]:
        return set().union(*self.entries)

    @property
    def is_named_twice(self) -> bool:
        """Whether the rows and the columns have the same names, in any order."""
        if self.row_names is None or self.column_names is None:
            return False
        return set(map(str.casefold, self.row_names)) == set(map(str.casefold, self.column_names))

    @property
    def could_be_edges(self) -> bool:
        if self.is_named_twice and not _is_numbering(self.row_names):
            return False
        return 2 <= self.size <= _WIDEST_EDGE

    @property
    def is_likelier(self) -> bool:
        """Whether the table is more likely this matrix than an edge list."""
        if not self.could_be_edges:
            return True
        if not self.is_named_twice and tuple(self.column_names or ())[:2] in _USUAL_ENDS:
            return False
        if self.row_names and (self.is_named_twice or _is_numbering(self.column_names) or self.size > 2):
            return True
        if self.size == _WIDEST_EDGE and (self.column_names is None or _is_numbering(self.column_names)):
            return True
        if self.size == 2 and self.column_names == ["0", "1"] and all(map(_WHOLE.fullmatch, self.values)):
            return False  # Most edge lists begin with the edge from 0 to 1.
        return not self._resembles_edges()

    def _resembles_edges(self) -> bool:
        """Edges have whole numbers for their ends, and not only 0 and 1. Few are repeated or have the weight 0."""
        if all(_ZERO.fullmatch(value) or _ONE.fullmatch(value) for value in self.values):
            return False
        if self.row_names and not self.column_names:  # The names would be the sources.
            return all(_WHOLE.fullmatch(target) and not _ZERO.fullmatch(weight) for target, weight in self.entries)
        ends = [tuple(row[:2]) for row in self.entries]
        are_whole = all(_WHOLE.fullmatch(end) for pair in ends for end in pair)
        has_zero = any(cell and _ZERO.fullmatch(cell) for row in self.entries for cell in row[2:])
        return are_whole and not has_zero and len(set(ends)) == len(ends)

    def note(self) -> Note:
        matrix = f"a {self.size} × {self.size} adjacency matrix"
        if self.is_likelier:
            return Note(f"This table is read as {matrix}. If it is a list of edges, give {AS_EDGE_LIST}.")
        return Note(f"This table is read as a list of edges. If it is {matrix}, give {AS_MATRIX}.")


def find_square(sheet: Sheet, limits: Limits, *, asked: bool) -> MatrixGrid | None:
    """The matrix that a table could be. Unless one was ``asked`` for, a heading such as source,target rules it out."""
    widest = max(len(cells_of(sheet.lines[place], sheet.separator)) for place in sheet.sample)
    most = widest + _MOST_TITLES + 2
    places = list(islice(sheet.filled(), most + 1))
    if len(places) > most:
        return None
    require(limits, "max_memory", len(places) * widest * _BYTES_PER_CELL, "This table")
    rows = [_Row(place + 1, _row_cells(sheet, place)) for place in places]
    for titles in range(min(len(rows), _MOST_TITLES + 1)):
        body = _without_margin(rows[titles:])
        for layout in (_named_on_both_sides, _unnamed, _named_above, _named_before):
            square = layout(body)
            if square and _holds_numbers(square) and (asked or _is_plausible(square, sheet)):
                return square
        if not _is_title(body[0].cells, len(body) - 1) or sheet.heads_numbered_rows():
            break
    return None


def _row_cells(sheet: Sheet, place: int) -> list[str]:
    """The cells of a line, with the empty ones at its end, since a spreadsheet may leave a 0 blank."""
    line = sheet.lines[place]
    cells = cells_of(line, sheet.separator)
    if sheet.separator == SPACES:
        return cells
    blanks = line[len(line.rstrip(f' "{sheet.separator}')) :].count(sheet.separator)
    return cells + [""] * blanks


def _without_margin(rows: list[_Row]) -> list[_Row]:
    """Drop the empty columns at the left."""
    margin = min(next((at for at, cell in enumerate(row.cells) if cell), len(row.cells)) for row in rows)
    return [_Row(row.line, row.cells[margin:]) for row in rows] if margin else rows


def _fitted(rows: Sequence[_Row], width: int) -> list[list[str]] | None:
    """The cells of the rows, if each has this many, apart from empty ones after them."""
    if not rows or any(len(row.cells) < width or any(row.cells[width:]) for row in rows):
        return None
    return [row.cells[:width] for row in rows]


def _unnamed(rows: Sequence[_Row]) -> MatrixGrid | None:
    cells = _fitted(rows, len(rows))
    return MatrixGrid([row.line for row in rows], cells) if cells else None


def _named_before(rows: Sequence[_Row]) -> MatrixGrid | None:
    cells = _fitted(rows, len(rows) + 1)
    if not cells or not all(row[0] for row in cells):
        return None
    return MatrixGrid([row.line for row in rows], [row[1:] for row in cells], row_names=[row[0] for row in cells])


def _named_above(rows: Sequence[_Row]) -> MatrixGrid | None:
    square = _unnamed(rows[1:])
    names = _fitted(rows[:1], len(rows) - 1)
    if not square or not names or not all(names[0]):
        return None
    square.column_names = names[0]
    return square


def _named_on_both_sides(rows: Sequence[_Row]) -> MatrixGrid | None:
    """The corner is empty, or has a word, or is left out, as R's write.table leaves it."""
    square = _named_before(rows[1:])
    heading = _fitted(rows[:1], len(rows) - 1) or _fitted(rows[:1], len(rows))
    if not square or not heading:
        return None
    corner = "".join(heading[0][: -square.size])
    square.column_names = heading[0][-square.size :]
    if not all(square.column_names):
        return None
    if not corner:
        return square
    could_be_node = is_number(corner) or corner in square.column_names
    return square if square.is_named_twice and square.size > 1 and not could_be_node else None


def _is_title(cells: list[str], rows_below: int) -> bool:
    filled = [cell for cell in cells if cell]
    if len(filled) == 1:
        return not is_number(filled[0]) or filled[0] == str(rows_below)
    could_be_heading = len(filled) == rows_below or end_columns(filled) or names_attribute(filled)
    return not could_be_heading and not any(map(is_number, filled[:2]))


def _holds_numbers(square: MatrixGrid) -> bool:
    """One spoilt entry must not turn a matrix into an edge list. It is refused later, with its place."""
    strange = {value for value in square.values if not _is_entry(value)}
    if not strange:
        return True
    spoilt = sum(entry in strange for row in square.entries for entry in row)
    if square.is_named_twice:
        return spoilt < square.size
    return square.size >= _WIDEST_EDGE and spoilt < square.size - 1


def _is_entry(cell: str) -> bool:
    return not cell or is_number(cell) or cell.lower() in _TRUTHS or cell.lower() in _GAPS


def _is_plausible(square: MatrixGrid, sheet: Sheet) -> bool:
    """Whether someone would save a matrix in this way."""
    if square.is_named_twice:
        return True
    if square.size == 1:
        return square.row_names is None and square.column_names is None and len(sheet.sample) == 1
    columns = square.column_names
    if columns is None:
        rows = square.row_names
        if rows is None:
            return True
        if not _are_words(rows):
            return _is_numbering(rows) and square.size > 2
        return len(set(rows)) == len(rows)
    if end_columns(columns) or names_attribute(["", *columns]):
        return False
    if square.row_names is None and square.size == 2 and is_number(columns[0]):
        return columns == ["0", "1"] and sheet.separator == ","  # Only pandas heads its columns so.
    return _is_numbering(columns) or _are_words(columns)


def _are_words(names: Sequence[str]) -> bool:
    """Whether these are no line of entries. Among many names, a few may be numbers."""
    numbers = sum(map(is_number, names))
    return numbers == 0 or (len(names) > _WIDEST_EDGE and 2 * numbers < len(names))


def _is_numbering(names: Sequence[str] | None) -> bool:
    """Whether these are what a program calls rows or columns with no names: 0, 1, 2 or 1, 2, 3 or V1, V2, V3."""
    if names is None:
        return False
    numberings = (("", 0), ("", 1), ("V", 1), ("X", 1), ("x", 1), ("Var", 1))
    return any(
        all(name == f"{prefix}{number}" for number, name in enumerate(names, first)) for prefix, first in numberings
    )


def square_table(square: MatrixGrid, sheet: Sheet, limits: Limits) -> EdgeTable:
    names, node_of_column = _nodes(square)
    zeros = {value for value in square.values if _ZERO.fullmatch(value)}
    source, column = array("i"), array("i")
    weights: list[str] = []
    for row, entries in enumerate(square.entries):
        present = [at for at, entry in enumerate(entries) if entry not in zeros]
        require_room(limits, square.size, len(weights) + len(present), 1)
        source.extend([row] * len(present))
        column.extend(present)
        weights += (_TRUTHS.get(entries[at].lower(), entries[at]) for at in present)

    def place(edge: int) -> str:
        return f"line {square.lines[source[edge]]} (entry {column[edge] + 1})"

    target = np.array(node_of_column, np.int32)[np.array(column, np.int32)]
    table = EdgeTable(names, np.array(source, np.int32), target, {"weight": weights}, place)
    table.remarks = ["an adjacency matrix from row to column", f"separated by {NAMES[sheet.separator]}"]
    if square.row_names is None and square.column_names is None:
        table.remarks.append("nodes numbered from 1")
    if "" in zeros:
        table.remarks.append("empty cells as 0")
    if str(names[-1]).lower() in ("total", "sum", "all", "grand total"):
        table.note(f"{names[-1]} is read as a node. If that row and that column hold totals, remove them.")
    table.columns["weight"] = tidied(table, "weight", sheet.separator)
    return table


def _nodes(square: MatrixGrid) -> tuple[Sequence[Hashable], Sequence[int]]:
    """The name of each row's node, and the row of each column's node."""
    rows, columns = square.row_names, square.column_names
    in_order = range(square.size)
    for names in (rows, columns):
        require_decoded("".join(names or ()), "A name in the matrix")
        if repeated := [name for name, times in Counter(names or ()).items() if times > 1]:
            raise InputError(f"The matrix has the name {brief(repeated[0])} twice on one side. Rename one.")
    if rows is None or columns is None:
        return rows or columns or range(1, square.size + 1), in_order
    for spelt in (rows, list(map(_as_r_spells, rows))):
        if set(spelt) == set(columns):
            row_of = {name: row for row, name in enumerate(spelt)}
            return rows, [row_of[name] for name in columns]
    row_of = {name.casefold(): row for row, name in enumerate(rows)}
    if len(row_of) == len(rows) and row_of.keys() == set(map(str.casefold, columns)):
        return rows, [row_of[name.casefold()] for name in columns]
    if _is_numbering(columns):
        return rows, in_order
    if _is_numbering(rows):
        return columns, in_order
    odd = next(name for name in rows if name not in columns)
    raise InputError(
        f"This matrix has a row {brief(odd)} and no such column. Give its rows and its columns the same names; "
        f"or, if it is a list of edges, give {AS_EDGE_LIST}."
    )


def _as_r_spells(name: str) -> str:
    """In a heading, R turns New York into New.York and 7 into X7."""
    return re.sub(r"^(?=[0-9_])", "X", re.sub(r"[^\w.]", ".", name))
