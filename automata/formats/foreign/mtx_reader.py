"""Reading Matrix Market files."""

import re
from array import array
from collections.abc import Iterator

import numpy as np

from automata.formats.edge_table import (
    INDEX,
    EdgeTable,
    broken,
    by_line,
    listed_in_reverse,
    numbered_node,
    require_room,
)
from automata.formats.saved.mtx_comments import Line, with_comments
from automata.support.integers import plural
from automata.support.limits import Limits

_BANNER = re.compile(
    r"%%?matrixmarket\s+matrix\s+(coordinate|array)\s+(integer|unsigned-integer|real|double|pattern|complex)"
    r"\s+(general|symmetric|skew-symmetric|hermitian)"
)
_ZERO = re.compile(r"[-+]?(?:0+\.?0*|\.0+)(?:e[-+]?[0-9]+)?")


def read_matrix_market(text: str, limits: Limits) -> EdgeTable:
    require_room(limits, 0, text.count("\n"), 2)
    lines = ((number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip())
    number, banner = next(lines, (1, ""))
    if not (found := _BANNER.fullmatch(banner.strip().lower())):
        raise broken(number, "should be a banner such as %%MatrixMarket matrix coordinate integer general. Mend it.")
    if found[2] == "complex" or found.group(1, 2) == ("array", "pattern"):
        raise broken(
            number, f"announces {found[2]} entries that cannot be weights. Save the matrix as real or integer."
        )
    comments: list[Line] = []
    for number, line in lines:
        if not line.lstrip().startswith("%"):
            table = _entries((number, line), lines, *found.groups(), limits=limits)
            return with_comments(table, comments)
        comments.append((number, line.lstrip()[1:]))
    raise broken(number, "ends the file before the size of the matrix. Save it again.")


def _entries(
    sizes: Line, lines: Iterator[Line], layout: str, field: str, symmetry: str, *, limits: Limits
) -> EdgeTable:
    dense = layout == "array"
    size, promised = _sizes(sizes, dense, symmetry)
    require_room(limits, size, 0 if dense else promised, 2)
    places = _stored_places(size, symmetry)
    indices = 0 if dense else 2
    width = indices if field == "pattern" else indices + 1
    ends = array("i")
    values = []
    numbers = array("l")
    seen = 0
    number = sizes[0]
    for number, line in lines:
        cells = line.lower().split()
        if cells[0][0] == "%":
            continue
        if len(cells) != width:
            raise broken(
                number, f"has {plural(len(cells), 'value')}, but an entry of this matrix has {width}. Mend it."
            )
        seen += 1
        if seen > promised:
            raise broken(number, f"is past the {promised:,} entries that line {sizes[0]} announces. Mend one of them.")
        place = next(places) if dense else [numbered_node(cell, size, number) for cell in cells[:2]]
        value = "1" if field == "pattern" else cells[-1]
        if value[-1].isdigit():
            value = value.replace("d", "e")  # Fortran writes the exponent of a double with a D.
        if not _ZERO.fullmatch(value):
            ends.extend(place)
            values.append(value)
            numbers.append(number)
    if seen < promised:
        raise broken(number, f"ends the file after {seen:,} of the {promised:,} entries. Was it cut short?")
    source, target = np.array(ends, np.int32).reshape(-1, 2).T
    table = EdgeTable(range(1, size + 1), source, target, {"weight": values} if width != 2 else {}, by_line(numbers))
    return table if symmetry == "general" else _mirrored(table, numbers, symmetry)


def _sizes(sizes: Line, dense: bool, symmetry: str) -> tuple[int, int]:
    """The number of rows, and that of the entries in the file."""
    number, text = sizes
    cells = text.split()
    if len(cells) != (2 if dense else 3) or not all(map(INDEX.fullmatch, cells)):
        wanted = "rows and columns" if dense else "rows, columns and entries"
        raise broken(number, f"should give the numbers of {wanted}.")
    size = int(cells[0])
    if size != int(cells[1]):
        raise broken(number, f"gives a {size} × {int(cells[1])} matrix, but an adjacency matrix must be square.")
    if not dense:
        return size, int(cells[2])
    if symmetry == "general":
        return size, size * size
    if symmetry == "skew-symmetric":
        return size, size * (size - 1) // 2
    return size, size * (size + 1) // 2


def _stored_places(size: int, symmetry: str) -> Iterator[tuple[int, int]]:
    """The row and the column of each entry of a dense file. It holds one triangle, unless it is general."""
    for column in range(size):
        top = {"general": 0, "skew-symmetric": column + 1}.get(symmetry, column)
        yield from ((row, column) for row in range(top, size))


def _mirrored(table: EdgeTable, lines: "array[int]", symmetry: str) -> EdgeTable:
    """The file holds one triangle. The other is its mirror image, with the signs changed if it is skew."""
    source, target = table.source, table.target
    skew = symmetry == "skew-symmetric"
    left_out = source <= target if skew else source < target
    twice = listed_in_reverse(table) & left_out
    if twice.any():
        raise broken(
            lines[int(twice.argmax())],
            f'has an entry that a {symmetry} file leaves out. Remove it, or call the matrix "general" in the banner.',
        )
    if not skew:
        table.undirected = True
        return table
    values = table.columns.get("weight", ["1"] * len(source))
    opposite = [value[1:] if value[0] == "-" else "-" + value.removeprefix("+") for value in values]
    ends = np.append(source, target), np.append(target, source)
    return EdgeTable(table.nodes, *ends, {"weight": [*values, *opposite]}, by_line(lines * 2), remarks=[symmetry])
