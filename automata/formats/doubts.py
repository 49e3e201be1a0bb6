"""The places where an edge list could mean two things. Each is settled by the rest of the file, or gets a note."""

import re
import unicodedata
import warnings
from collections.abc import Sequence
from typing import Any

from automata.formats.separators import cells_of
from automata.formats.table import MISSING, Table
from automata.formats.values import is_number, printable
from automata.support.integers import brief

_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_TIGHT_COMMENT = re.compile(r"^[#%]\w.*", re.MULTILINE)


def tidied(table: Table, name: str, separator: str) -> Sequence[Any]:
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


def note_doubts(table: Table, lines: Sequence[int], heading: list[str] | None, separator: str) -> None:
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


def _note_first_line(table: Table, names: list[str], lines: Sequence[int], attributes: list[str]) -> None:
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
