"""Reading Matrix Market files."""

import re
from array import array
from collections.abc import Iterator

import numpy as np

from automata.formats.edge_table import EdgeTable, broken, by_line, listed_in_reverse, require_room
from automata.formats.saved.mtx_comments import INDEX, Line, node_at, with_comments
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
    dense, cells = layout == "array", sizes[1].split()
    if len(cells) != 3 - dense or not all(map(INDEX.fullmatch, cells)):
        raise broken(
            sizes[0], f"should give the numbers of rows{' and columns' if dense else ', columns and entries'}."
        )
    if (size := int(cells[0])) != int(cells[1]):
        raise broken(sizes[0], f"gives a {size} × {int(cells[1])} matrix, but an adjacency matrix must be square.")
    # How far below the diagonal the stored part of a column begins.
    below = {"general": -size, "skew-symmetric": 1}.get(symmetry, 0)
    promised = int(cells[2]) if not dense else size * size if below < 0 else size * (size + 1) // 2 - size * below
    require_room(limits, size, 0 if dense else promised, 2)
    places = ((row, column) for column in range(size) for row in range(max(0, column + below), size))
    width = 1 if dense else 2 + (field != "pattern")
    ends, values, numbers, seen, number = array("i"), [], array("l"), 0, sizes[0]
    for number, line in lines:
        if (cells := line.lower().split())[0][0] == "%":
            continue
        if len(cells) != width:
            raise broken(
                number, f"has {plural(len(cells), 'value')}, but an entry of this matrix has {width}. Mend it."
            )
        if (seen := seen + 1) > promised:
            raise broken(number, f"is past the {promised:,} entries that line {sizes[0]} announces. Mend one of them.")
        place = next(places) if dense else (node_at(cells[0], size, number), node_at(cells[1], size, number))
        value = "1" if field == "pattern" else cells[-1].replace("d", "e") if cells[-1][-1].isdigit() else cells[-1]
        if not _ZERO.fullmatch(value):
            ends.extend(place)
            values.append(value)
            numbers.append(number)
    if seen < promised:
        raise broken(number, f"ends the file after {seen:,} of the {promised:,} entries. Was it cut short?")
    source, target = np.array(ends, np.int32).reshape(-1, 2).T
    table = EdgeTable(range(1, size + 1), source, target, {"weight": values} if width != 2 else {}, by_line(numbers))
    return table if symmetry == "general" else _mirrored(table, numbers, symmetry)


def _mirrored(table: EdgeTable, lines: "array[int]", symmetry: str) -> EdgeTable:
    """The file holds one triangle. The other is its mirror image, with the signs changed if it is skew."""
    source, target, skew = table.source, table.target, symmetry == "skew-symmetric"
    if (twice := listed_in_reverse(table) & (source <= target if skew else source < target)).any():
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
