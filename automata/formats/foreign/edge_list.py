"""Reading an edge list: a line for each edge, with its source, its target and perhaps its weight."""

import ast
import csv
import re
import unicodedata
import warnings
from array import array
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from automata.formats.edge_table import MISSING, EdgeTable, broken, by_line, columns_of, numbered, require_room
from automata.formats.exact_values import is_number, printable
from automata.formats.foreign.delimited import (
    ATTRIBUTES,
    NAMES,
    SPACES,
    cells_of,
    end_columns,
    find_heading,
    find_separator,
    split_lines,
)
from automata.support.errors import InputError
from automata.support.files import require_decoded
from automata.support.integers import brief
from automata.support.limits import Limits, require

# The separator and the heading are judged by this many lines.
_SAMPLE = 40
# A word near the top is looked for among the nodes of this many lines.
_NEAR = 20_000
# Names are counted against the limit after each run of this many.
_RUN = 1 << 17
_COMMENT = re.compile(r"^[ \t]*(?:#|%|// |```).*", re.MULTILINE)
_TRAILING_COMMENT = re.compile(r'("[^"\n]*")|[ \t]#(?: .*|$)', re.MULTILINE)
_DICTIONARY = re.compile(r"[\s,;|]\{(?:['\"].*)?\}\s*$")


def read_edge_list(text: str, suffix: str, limits: Limits) -> EdgeTable:
    require_room(limits, 0, text.count("\n"), 2)
    lines = (_COMMENT.sub("", text) if any(sign in text for sign in ("#", "%", "// ", "```")) else text).split("\n")
    sample = list(islice((place for place, line in enumerate(lines) if line.strip(' \t,;|"')), _SAMPLE))
    # A spreadsheet may name its separator on the first line.
    named = re.fullmatch(r'"?sep=([\t;,| ])"?[ ,;]*', lines[sample[0]]) if sample else None
    if not (sample := sample[bool(named) :]):
        raise InputError("The file has no edges. Write one to a line, as in: a,b")
    dictionaries = bool(_DICTIONARY.search(lines[sample[-1]]))
    tails = [line.partition("{")[2] for line in lines] if dictionaries else []
    if dictionaries:
        lines = [line.partition("{")[0] for line in lines]
    separator = named[1] if named else find_separator([lines[place].partition(" # ")[0] for place in sample], suffix)
    if (separator == SPACES or (separator == "\t" and suffix not in (".tsv", ".csv"))) and "#" in text:
        lines = [_TRAILING_COMMENT.sub(r"\1", line) if "#" in line else line for line in lines]

    def is_node(name: str, row: int) -> bool:
        rest = (line for line in lines[sample[row] + 1 : sample[row] + _NEAR] if name in line)
        return bool(name) and any(name in cells_of(line, separator)[:2] for line in islice(rest, 200))

    rows = [cells_of(lines[place], separator) for place in sample]
    above, headed = find_heading(rows, is_node)
    heading = rows[above - 1] if headed else _commented_heading(text, sample[0], separator, len(rows[-1]))
    remarks = [f"separated by {NAMES[separator]}"]
    remarks += [f"title on line {place + 1}" for place in sample[: above - headed]]
    remarks += [f"heading on line {sample[above - 1] + 1}"] if headed else []
    first = sample[above - 1] + 1 if above else sample[0]
    if "\ufffd" in text:
        for place in range(first - headed, len(lines)):
            require_decoded(lines[place], f"Line {place + 1}")
    width = max(2, len(heading) if heading else max(map(len, rows[above:])))
    require_room(limits, 0, len(lines), width)
    cells, numbers = _cells(lines, first, separator, '"' in text, width, bool(heading))
    table = _table(cells, numbers, heading or _unnamed(cells, len(numbers)), limits)
    table.remarks = remarks
    if dictionaries:
        table.columns |= columns_of(list(_dictionaries(tails, numbers)), limits)
    else:
        table.columns = {name: tidied(table, name, separator) for name in table.columns}
    note_doubts(table, numbers, heading, separator)
    if "#" in text or "%" in text:
        note_comments(text, first if headed else sample[0], separator, width)
    return table


def _commented_heading(text: str, first: int, separator: str, width: int) -> list[str] | None:
    """numpy and many collections of data put the heading in the last comment above the edges."""
    comments = [line for line in text.split("\n", first)[:first] if _COMMENT.match(line)]
    cells = cells_of(comments[-1].lstrip("#%/ \t"), separator) if comments else []
    return cells if len(cells) == width and end_columns(cells) else None


def _cells(
    lines: list[str], first: int, separator: str, quoted: bool, width: int, headed: bool
) -> tuple[list[str], "array[int]"]:
    """The cells of all the rows in one list, with every row made equally wide; and the line of each row."""
    cells: list[str] = []
    numbers = array("l")
    rows = split_lines(islice(lines, first, None), separator, quoted)
    for number, row in _by_first_line(rows, first) if quoted else enumerate(rows, first + 1):
        if len(row) != width or not row[0].strip():
            if not "".join(row).strip(" \t,;|"):
                continue
            if "".join(row[width:]).strip():
                if not headed and len(row) == 3:  # The first weight comes late.
                    return _cells(lines, first, separator, quoted, 3, headed)
                raise broken(
                    number,
                    f"has {len(row)} cells, but the {'heading has' if headed else 'first lines have'} {width}. "
                    f"Name every column, and put quotes round a name or a number that has {NAMES[separator]} in it.",
                )
            row = (row + [""] * width)[:width]
        cells += row
        numbers.append(number)
    if not numbers:
        raise InputError("The file has a heading and no edges. Write one to a line below it.")
    return cells, numbers


def _by_first_line(reader: Any, first: int) -> Iterator[tuple[int, list[str]]]:
    """A quoted cell may run over several lines."""
    number = first + 1
    try:
        for row in reader:
            yield number, row
            number = first + reader.line_num + 1
    except csv.Error:
        raise broken(number, "has a quote that is not closed where its cell ends. Mend it there.") from None


def _unnamed(cells: list[str], rows: int) -> list[str]:
    width = len(cells) // rows
    if width == rows > 3 and all(map(is_number, cells)):
        warnings.warn(
            "This table is square, but it is read as a list of edges. An adjacency matrix must be saved as .mtx.",
            stacklevel=2,
        )
    return ["source", "target", "weight", *[""] * width][:width]


def _table(cells: list[str], lines: Sequence[int], heading: list[str], limits: Limits) -> EdgeTable:
    width = len(heading)
    if not heading[0] and width > 2 and heading[1:] == [cell.strip() for cell in cells[::width]]:
        raise InputError("This is an adjacency matrix, not a list of edges. Save it as .mtx, or one edge to a line.")
    # A first column with no name holds the row numbers that pandas and R write.
    ends = end_columns(heading) or ((1, 2) if not heading[0] and width > 2 else (0, 1))
    if any(heading[end].lower() in ATTRIBUTES for end in ends):
        raise InputError(f"The heading is {brief(', '.join(heading))}. It must begin with the source and the target.")
    names = [""] * (2 * len(lines))
    names[::2], names[1::2] = (cells[end::width] for end in ends)
    if len(names) > limits.max_nodes:
        _require_few(names, limits)
    found, codes = numbered(names)
    nodes, merged = numbered(map(str.strip, found))
    codes = merged[codes]
    for name in {"", "->", "--", "→", "<->"}.intersection(nodes):
        line = lines[int((codes == nodes.index(name)).argmax()) // 2]
        cause = f"has {name} for a node" if name else "lacks a source or a target"
        raise broken(line, f"{cause}. Give just the two nodes and perhaps a weight, or put # before a comment.")
    columns: dict[str, Sequence[Any]] = {}
    for place, name in enumerate(heading):
        if name in columns:
            raise InputError(f'Two columns are called "{brief(name)}". Rename one.')
        if place not in ends:
            columns[name or f"column {place + 1}"] = cells[place::width]
    return EdgeTable(nodes, codes[::2], codes[1::2], columns, by_line(lines))


def _require_few(names: list[str], limits: Limits) -> None:
    seen: set[str] = set()
    for first in range(0, len(names), _RUN):
        seen.update(map(str.strip, names[first : first + _RUN]))
        require(limits, "max_nodes", len(seen), "This graph")


def _dictionaries(tails: list[str], lines: Sequence[int]) -> Iterator[dict[str, Any]]:
    """The attributes that networkx's ``write_edgelist`` puts after each edge, from the text after the first brace."""
    known: dict[str, dict[str, Any]] = {"": {}}
    for line in lines:
        if (tail := tails[line - 1]) not in known:
            try:
                found = ast.literal_eval("{" + re.sub(r"np\.\w+\(([^()]*)\)", r"\1", tail.strip()))
                known[tail] = {str(key): value for key, value in found.items()}
            except (ValueError, SyntaxError, TypeError, AttributeError, RecursionError):
                raise broken(line, "should end with attributes such as {'weight': 3}. Mend it.") from None
        yield known[tail]


_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_TIGHT_COMMENT = re.compile(r"^[#%]\w.*", re.MULTILINE)


def tidied(table: EdgeTable, name: str, separator: str) -> Sequence[Any]:
    """A column with its empty cells marked as missing, and with points for its decimal commas.

    A number such as 1,234 may be either a decimal or a thousand. Unless semicolons or the other
    numbers settle that, it is left as it is, and is refused if the column is used.
    """
    column = table.columns[name]
    whole = "\n".join(column)
    if "," in whole or (separator == ";" and "." in whole):
        marked = [cell.strip() for cell in column if "," in cell or "." in cell]
        doubtful = all(map(_THOUSANDS.fullmatch, marked))
        if "." not in whole and all(map(is_number, marked)) and (separator == ";" or not doubtful):
            column = [cell.replace(",", ".") for cell in column]
            table.remarks.append(f'decimal commas in "{brief(name)}"')
        elif "," not in whole and doubtful:
            _note(f'In "{brief(name)}", {marked[0]} is read as a decimal. If it means thousands, remove the point.')
    return column if all(map(str.strip, column)) else [cell if cell.strip() else MISSING for cell in column]


def note_doubts(table: EdgeTable, lines: Sequence[int], heading: list[str] | None, separator: str) -> None:
    names = list(map(str, table.nodes))
    firsts = {name.lower(): str(cells[0]).strip() for name, cells in table.columns.items()}
    if heading is None:
        _note_first_line(table, names, lines, list(firsts.values()))
        if (
            separator == ","
            and list(table.columns) == ["weight", "column 4"]
            and all(map(_is_digits, table.columns["column 4"]))
        ):
            _note("The fourth column is not part of the weight. If a weight has a decimal comma, put it in quotes.")
    elif len(heading) == 2 and set(heading) <= set(names):
        _note(
            f"{brief(heading[0])} and {brief(heading[1])} are read as the heading, and lower down as nodes. "
            "If the first line is an edge, put a heading above it. If the heading is repeated, remove the copies."
        )
    if firsts.get("type", "").lower() == "undirected":
        table.remarks.append('its "Type" says Undirected, which only --undirected applies')
    _note_twins(names)


def _is_digits(cell: Any) -> bool:
    return cell is MISSING or bool(cell.isdigit())


def _note_first_line(table: EdgeTable, names: list[str], lines: Sequence[int], attributes: list[str]) -> None:
    """With no heading in sight, the first edge may still be one, or a title, or the numbers of nodes and edges."""
    if len(lines) < 3 or len(names) < 3 or any(map(is_number, attributes)):
        return
    source, target = names[0], names[table.target[0]]
    least = min(table.source[1:].min(), table.target[1:].min())
    if is_number(source):
        doubtful = source in (str(len(names)), str(len(names) - 1)) and target == str(len(lines) - 1)
    else:
        doubtful = (least > 1 and not is_number(target)) or (least > 0 and all(map(is_number, names[1:])))
    if doubtful:
        _note(
            f"Line {lines[0]} is read as an edge from {brief(source)} to {brief(target)}. "
            "If it is a heading, a title or the size of the graph, put # before it."
        )


def _note_twins(names: list[str]) -> None:
    """Bern and BERN, or 1 and 1.0, are more often one node than two. Single letters, as a and A, are not."""
    if all(map(str.isdigit, names)):
        return
    seen: dict[str, str] = {}
    for name in names:
        plain = unicodedata.normalize("NFKC", name).removesuffix(".0").rstrip(".")
        if (other := seen.setdefault(plain.casefold() if len(plain) > 2 else plain, name)) != name:
            first, second = (brief(printable(twin)) for twin in (other, name))
            _note(f"{first} and {second} are read as two nodes. If they are one, spell it in one way.")
            return


def note_comments(text: str, first: int, separator: str, width: int) -> None:
    """A line such as ``#maths,#tiling`` among the edges may be one of them."""
    edges = text.split("\n", first)[-1]
    for found in _TIGHT_COMMENT.finditer(edges):
        if len(cells_of(found[0], separator)) == width:
            line = first + 1 + edges.count("\n", 0, found.start())
            _note(f"Line {line} is read as a comment. If it is an edge, put its first node in quotes.")
            return


def _note(text: str) -> None:
    warnings.warn(text, stacklevel=3)
