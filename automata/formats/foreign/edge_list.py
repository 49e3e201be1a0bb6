"""Reading an edge list: a line for each edge, with its source, its target and perhaps its weight."""

import ast
import csv
import re
import unicodedata
from array import array
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from automata.formats.edge_table import (
    MISSING,
    EdgeTable,
    broken,
    by_line,
    columns_of,
    numbered,
    require_room,
    set_directions,
    set_undirected,
)
from automata.formats.exact_values import is_number, printable
from automata.formats.foreign.adjacency_table import AS_EDGE_LIST, AS_MATRIX
from automata.formats.foreign.delimited import (
    ATTRIBUTES,
    NAMES,
    Sheet,
    cells_of,
    end_columns,
    find_heading,
    names_attribute,
    split_lines,
    tidied,
)
from automata.support.errors import InputError
from automata.support.files import require_decoded
from automata.support.integers import brief
from automata.support.limits import Limits, require

# A word near the top is looked for among the nodes of this many lines.
_NEAR = 20_000
# Names are counted against the limit after each run of this many.
_RUN = 1 << 17
# Whether a file is an edge list at all is judged by this many lines.
_JUDGED = 1000
_TIGHT_COMMENT = re.compile(r"^[#%]\w.*", re.MULTILINE)
_ONE_WORD_COMMENT = re.compile(r"^# (\S+)$", re.MULTILINE)
# The seconds from 1970 to a day in the years 1985 to 2033.
_UNIX_TIME = re.compile(r"[5-9][0-9]{8}|1[0-9]{9}")
# KONECT's first line gives the direction, and then the kind of weights.
_KONECT = re.compile(
    r"\s*%[ \t]*(sym|asym|bip)\b[ \t]*(\w*).*(?:\n%[ \t]*[0-9]+[ \t]+([0-9]{1,18})[ \t]+([0-9]{1,18}))?"
)
# SNAP begins with comments such as "# Undirected graph: roads.txt" and "# Nodes: 3 Edges: 2".
_IN_A_TOP_COMMENT = r"(?i)\s*+(?:[#%].*+\s++)*?[#%][ \t]*"
_SAYS_UNDIRECTED = re.compile(_IN_A_TOP_COMMENT + r"(?:this is an )?undirected\b(?![ \t]*[:=?][ \t]*(?:no|false|0)\b)")
_SNAP = re.compile(_IN_A_TOP_COMMENT + r"Nodes: *[0-9]+\s+Edges:")
_NOT_SQUARE = "it is like a matrix that is not square"
_NO_NODES = {"", "->", "--", "→", "<->", "<-", "-->", "---", "=>", "<-->", "↔", "←"}
_UNDIRECTED = {"undirected": True, "mutual": True, "directed": False}
_NOT_DIRECTED = {"false": True, "0": True, "no": True, "true": False, "1": False, "yes": False}


def declares_edges(text: str) -> bool:
    """Whether a file begins as the edge lists of KONECT or SNAP do."""
    return bool(_KONECT.match(text) or _SNAP.match(text))


def says_undirected(text: str) -> bool:
    return bool(_SAYS_UNDIRECTED.match(text))


def read_edge_list(sheet: Sheet, limits: Limits, *, asked: bool) -> EdgeTable:
    """Unless the user ``asked`` for an edge list, a table that is unlike one is refused."""
    lines, sample, separator = sheet.lines, sheet.sample, sheet.separator

    def is_node(name: str, row: int) -> bool:
        rest = (line for line in lines[sample[row] + 1 : sample[row] + _NEAR] if name in line)
        return bool(name) and any(name in cells_of(line, separator)[:2] for line in islice(rest, 200))

    rows = [cells_of(lines[place], separator) for place in sample]
    if sheet.heads_numbered_rows():
        rows[0].insert(0, "")
        above, headed = 1, True
    else:
        above, headed = find_heading(rows, is_node)
    titles = above - 1 if headed else above
    heading = rows[titles] if headed else sheet.commented_heading()
    first = sample[above - 1] + 1 if above else sample[0]
    if "\ufffd" in sheet.text:
        for place in range(first - 1 if headed else first, len(lines)):
            require_decoded(lines[place], f"Line {place + 1}")
    width = max(2, len(heading) if heading else max(map(len, rows[above:])))
    require_room(limits, 0, len(lines), width)
    cells, numbers = _cells(lines, first, separator, sheet.is_quoted, width, bool(heading))
    unnamed = ["source", "target", "weight", *[""] * width][: len(cells) // len(numbers)]
    table = _table(cells, numbers, heading or unnamed, limits)
    table.remarks = [f"separated by {NAMES[separator]}"]
    table.remarks += [f"title on line {place + 1}" for place in sample[:titles]]
    if headed:
        table.remarks.append(f"heading on line {sample[titles] + 1}")
    if sheet.dictionaries:
        if heading is None and len(unnamed) > 2:
            line = next(number for number, third in zip(numbers, cells[2 :: len(unnamed)], strict=True) if third)
            raise broken(line, f"has more than two nodes. Put quotes round a name that has {NAMES[separator]} in it.")
        table.columns |= columns_of(list(_dictionaries(sheet.dictionaries, numbers)), limits)
    else:
        table.columns = {name: tidied(table, name, separator) for name in table.columns}
    if not declares_edges(sheet.text):
        line_above = rows[above - 1] if above else []
        if not asked and (cause := _grouped(sheet, table) or _other_reading(table, heading, line_above)):
            raise InputError(
                f"This does not look like a list of edges: {cause}. Mend it; or, if each line is an edge, "
                f"give {AS_EDGE_LIST}."
            )
        _note_doubts(table, numbers, heading, separator)
    if "#" in sheet.text or "%" in sheet.text:
        _note_comments(table, sheet, first if headed else sample[0], width)
    _apply_declarations(table, sheet.text, limits)
    return table


def _apply_declarations(table: EdgeTable, text: str, limits: Limits) -> None:
    """Use what the file says of its direction and its sides: in a comment at its top, or in a column as Gephi does."""
    if konect := _KONECT.match(text):
        _apply_konect(table, konect, limits)
    elif says_undirected(text):
        table.remarks.append("its comment says undirected")
        set_undirected(table)
    for name, column in table.columns.items():
        meanings = {"type": _UNDIRECTED, "direction": _UNDIRECTED, "directed": _NOT_DIRECTED}.get(name.lower())
        if meanings is None:
            continue
        words = ["" if cell is MISSING else str(cell).strip().lower() for cell in column]
        if meanings.keys().isdisjoint(words):
            continue
        for edge, word in enumerate(words):
            if word and word not in meanings:
                raise InputError(
                    f'The "{name}" on {table.place(edge)} is {brief(repr(word))}, and elsewhere gives a direction. '
                    "Mend it, or rename the column."
                )
        default = table.undirected is True
        set_directions(table, [meanings.get(word, default) for word in words])
        table.used.add(name)
        table.remarks.append(f'directions from "{name}"')
        return


def _apply_konect(table: EdgeTable, declared: re.Match[str], limits: Limits) -> None:
    """KONECT numbers the nodes from 1, those of two sides apart, and may say how many there are."""
    direction, weights, sources, targets = declared.groups()
    table.remarks.append(f"KONECT's {direction} {weights}".strip())
    table.weighted = weights != "unweighted"
    names = list(table.nodes)
    if direction == "bip":
        ends = (f"{side}{names[node]}" for side, nodes in (("L", table.source), ("R", table.target)) for node in nodes)
        sided, codes = numbered(ends)
        names = list(sided)
        table.source, table.target = np.split(codes, 2)
        table.remarks.append("its two sides named L1, L2, … and R1, R2, …")
        sides = {"L": sources, "R": targets}
    else:
        sides = {"": sources}
    if sources:
        require_room(limits, sum(map(int, sides.values())))
        announced = [f"{side}{node}" for side, size in sides.items() for node in range(1, int(size) + 1)]
        if set(names) <= set(announced):
            names = list(dict.fromkeys([*names, *announced]))
    table.nodes = names
    if direction == "sym" and weights in ("", "unweighted", "posweighted", "signed", "weighted"):
        set_undirected(table)
    elif direction != "asym":  # With the other kinds of weights, an edge may well be listed again in reverse.
        table.undirected = True


def _grouped(sheet: Sheet, table: EdgeTable) -> str | None:
    """The format LGL has a line ``# a`` above the neighbours of a, each with its weight."""
    if not _ONE_WORD_COMMENT.match(sheet.text) or table.columns:
        return None
    heads = _ONE_WORD_COMMENT.findall(sheet.text)
    if len(heads) == sheet.text.count("#") > 1 and not set(heads).isdisjoint(table.nodes):
        return "its comments name nodes, as in the format LGL"
    return None


def _other_reading(table: EdgeTable, heading: list[str] | None, line_above: list[str]) -> str | None:
    """Why a file that splits into cells is something else, judged by its first lines."""
    if heading and end_columns(heading):
        return None
    if [name.lower() for name in line_above[:2]] == ["id", "label"]:
        return "its heading is that of Gephi's table of nodes"
    sources = [str(table.nodes[node]) for node in table.source[:_JUDGED]]
    targets = [str(table.nodes[node]) for node in table.target[:_JUDGED]]
    words = {cell.casefold() for cell in line_above if cell and not is_number(cell)}
    for column in (sources, targets, *table.columns.values()):
        shared = words.intersection(str(cell).strip().casefold() for cell in column[:_JUDGED])
        # A title may well mention two nodes.
        if len(line_above) > 2 and len(shared) > 1 and (heading or shared == words):
            return "its heading names its rows, but it is not a square matrix of numbers"
    for name in sources:
        if name[0] in "([{" and not re.search(r"[)\]}]", name):
            return f"{brief(name)} would be a node"
    if all(name.endswith(":") for name in sources) and not any(name.endswith(":") for name in targets):
        return "each line begins with a word and a colon, as in an adjacency list"
    if len(targets) > 1 and len(set(targets)) == 1 and targets[0] in (":", "=", "-", "pp", "pd"):
        return f"every edge would end at {targets[0]}"
    columns = [column for name, column in table.columns.items() if name != "column 1"]  # That one names the rows.
    rows = []
    for edge, target in enumerate(targets):
        attributes = (column[edge] for column in columns)
        rows.append([target, *(str(cell).strip() for cell in attributes if cell is not MISSING)])
    if len(rows) > 1 and all(is_number(cell) for row in rows for cell in row):
        row_names = table.columns.get("column 1", ()) if heading and not names_attribute(heading) else ()
        if not all(map(is_number, row_names[:_JUDGED])) and all(map(is_number, sources)):
            return _NOT_SQUARE
        return _other_reading_of_numbers(sources, rows, heading)
    return None


def _other_reading_of_numbers(sources: list[str], rows: list[list[str]], heading: list[str] | None) -> str | None:
    """Each of the ``rows`` has the cells that follow a source, and all those are numbers."""
    widths = {len(row) + 1 for row in rows}
    if heading is None:
        is_dimacs = (set(sources), widths) in (({"e"}, {3}), ({"e"}, {4}), ({"a"}, {4}))
        if is_dimacs and all(cell.isdigit() for row in rows for cell in row[:2]):
            return "it is like DIMACS without its first line, such as p edge 3 2"
        is_ragged = len(widths) > 1 and max(widths) > 3
        if is_ragged and len(set(sources)) == len(sources) and all(cell.isdigit() for row in rows for cell in row):
            return "its lines have different lengths, as in an adjacency list"
    elif names_attribute(heading):
        return None
    has_row_names = heading is not None and not heading[0]
    has_zero = any(cell in ("0", "0.0") for row in rows for cell in row[1:]) or (has_row_names and max(widths) > 2)
    is_binary = has_zero and all(cell in ("0", "1", "0.0", "1.0") for row in rows for cell in row)
    has_fractions = any(re.search(r"[.,/][0-9]*[1-9]", row[0]) for row in rows)
    if heading is None and len(widths) == 1 and max(widths) > 4 and abs(len(rows) - max(widths)) == 1:
        return f"it is like a matrix with numbers for names on one side, for which there is {AS_MATRIX}"
    is_wide = max(widths) > 5 and (heading is None or has_row_names)
    if is_binary or is_wide or (has_fractions and max(widths) > 3):
        return _NOT_SQUARE
    return None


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
                above = "heading has" if headed else "first lines have"
                raise broken(
                    number,
                    f"has {len(row)} cells, but the {above} {width}. "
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


def _table(cells: list[str], lines: Sequence[int], heading: list[str], limits: Limits) -> EdgeTable:
    width = len(heading)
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
    for name in _NO_NODES.intersection(nodes):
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


def _note_doubts(table: EdgeTable, lines: Sequence[int], heading: list[str] | None, separator: str) -> None:
    """The places where an edge list could mean two things, and the rest of the file does not settle it."""
    names = list(map(str, table.nodes))
    if heading is None:
        _note_first_line(table, names, lines, [str(cells[0]).strip() for cells in table.columns.values()])
        has_four_columns = list(table.columns) == ["weight", "column 4"]
        if separator == "," and has_four_columns and all(map(_is_digits, table.columns["column 4"])):
            table.note("The fourth column is not part of the weight. If a weight has a decimal comma, quote it.")
        thirds = table.columns.get("weight", ())[:_JUDGED]
        if thirds and all(_UNIX_TIME.fullmatch(str(cell)) for cell in thirds):
            table.doubt_of_weights = "The numbers in the third column look like times."
        if _could_list_neighbours(table, names):
            table.note("A third number on a line is read as a weight. If it is a neighbour, give it a line of its own.")
    elif len(heading) == 2 and set(heading) <= set(names):
        table.note(
            f"{brief(heading[0])} and {brief(heading[1])} are read as the heading, and lower down as nodes. "
            "If the first line is an edge, put a heading above it. If the heading is repeated, remove the copies."
        )
    _note_twins(table, names)


def _could_list_neighbours(table: EdgeTable, names: list[str]) -> bool:
    """In an adjacency list each node has one line, which names a few other nodes."""
    if len(table.source) > len(names) or list(table.columns) != ["weight"]:
        return False
    thirds = set(table.columns["weight"])
    is_ragged = MISSING in thirds and len(thirds) > 1
    return is_ragged and thirds - {MISSING} <= set(names) and len(np.unique(table.source)) == len(table.source)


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
        table.note(
            f"Line {lines[0]} is read as an edge from {brief(source)} to {brief(target)}. "
            "If it is a heading, a title or the size of the graph, put # before it."
        )


def _note_twins(table: EdgeTable, names: list[str]) -> None:
    """Bern and BERN, or 1 and 1.0, are more often one node than two. Single letters, as a and A, are not."""
    if all(map(str.isdigit, names)):
        return
    seen: dict[str, str] = {}
    for name in names:
        plain = unicodedata.normalize("NFKC", name).removesuffix(".0").rstrip(".")
        if (other := seen.setdefault(plain.casefold() if len(plain) > 2 else plain, name)) != name:
            first, second = (brief(printable(twin)) for twin in (other, name))
            table.note(f"{first} and {second} are read as two nodes. If they are one, spell it in one way.")
            return


def _note_comments(table: EdgeTable, sheet: Sheet, first: int, width: int) -> None:
    """A line such as ``#maths,#tiling`` among the edges may be one of them."""
    edges = sheet.text.split("\n", first)[-1]
    for found in _TIGHT_COMMENT.finditer(edges):
        if len(cells_of(found[0], sheet.separator)) == width:
            line = first + 1 + edges.count("\n", 0, found.start())
            table.note(f"Line {line} is read as a comment. If it is an edge, put its first node in quotes.")
            return
