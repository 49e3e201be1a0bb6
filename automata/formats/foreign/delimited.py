"""A table saved as text: its separator, its cells, and its title and heading above the rows."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from automata.formats.edge_table import MISSING, EdgeTable, require_room
from automata.formats.exact_values import is_number
from automata.support.errors import InputError
from automata.support.integers import brief
from automata.support.limits import Limits

SPACES = " "
NAMES = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", SPACES: "spaces"}


# The separator and the heading are judged by this many lines.
_SAMPLE = 40
_COMMENT = re.compile(r"^[ \t]*(?:#|%|// |```).*", re.MULTILINE)
_TRAILING_COMMENT = re.compile(r'("[^"\n]*")|[ \t]#(?: .*|$)', re.MULTILINE)
_DICTIONARY = re.compile(r"[\s,;|]\{(?:['\"].*)?\}\s*$")
# A node that is a tuple, as Python prints it, at most two deep.
_TUPLE = re.compile(r"(?<![^\s,;|])\((?=[^\n]*?,)(?:[^()\"\n]|\([^()\"\n]*\))+\)(?![^\s,;|])")
# R prints a matrix with [,1] above a column and [1,] before a row.
_R_INDEX = re.compile(r"\[,([0-9]+)\]|\[([0-9]+),\]")
_TABBED_SHEETS = (("\t", ".tsv"), ("\t", ".csv"))
_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
# What tables call the two ends of an edge, in lower case and without "node", "id" and the like.
_ENDS = {
    "source": ("target", "dest", "destination", "sink"),
    "from": ("to",),
    "src": ("dst", "dest", "tgt", "trg"),
    "origin": ("destination", "dest"),
    "start": ("end",),
    "tail": ("head",),
    "parent": ("child",),
    "sender": ("receiver", "recipient"),
}
_FILLER = re.compile(r"node|vertex|name|label|id|[\W_]")
_LONGEST_TITLE = 3
ATTRIBUTES = {"weight", "length"}


class Sheet:
    """The ``lines`` of a table, with its comments blanked, and their ``separator``.

    >>> sheet = Sheet("# roads\\na;b;0,5\\n\\nb;c;2", ".csv", Limits())
    >>> sheet.separator, sheet.sample
    (';', [1, 3])

    The ``sample`` has the places of the first lines that are not empty. Where networkx has put a dictionary of
    attributes after each edge, ``dictionaries`` has the text of each line after its first brace.
    """

    def __init__(self, text: str, suffix: str, limits: Limits) -> None:
        require_room(limits, 0, text.count("\n"), 2)
        self.text = text
        if any(sign in text for sign in ("#", "%", "// ", "```")):
            text = _COMMENT.sub("", text)
        if text.lstrip().startswith("[,1]"):
            text = _R_INDEX.sub(r"\1\2", text)
        self.lines = text.split("\n")
        self.is_quoted = '"' in text
        named = self._take_named_separator()
        self.sample = list(islice(self.filled(), _SAMPLE))
        if not self.sample:
            raise InputError("The file has no edges. Write one to a line, as in: a,b")
        self.dictionaries: list[str] = []
        if _DICTIONARY.search(self.lines[self.sample[-1]]):
            self.dictionaries = [line.partition("{")[2] for line in self.lines]
            self.lines = [line.partition("{")[0] for line in self.lines]
        shown = [self.lines[place].partition(" # ")[0] for place in self.sample]
        if not self.is_quoted and any(map(_TUPLE.match, shown)):
            shown = [_TUPLE.sub("node", line) for line in shown]
            self.lines = [_TUPLE.sub(r'"\g<0>"', line) for line in self.lines]
            self.is_quoted = True
        self.separator = named or find_separator(shown, suffix)
        is_spreadsheet = self.separator not in (SPACES, "\t") or (self.separator, suffix) in _TABBED_SHEETS
        if "#" in text and not is_spreadsheet:
            self.lines = [_TRAILING_COMMENT.sub(r"\1", line) if "#" in line else line for line in self.lines]

    def filled(self) -> Iterator[int]:
        """The places of the lines that have something in a cell."""
        return (place for place, line in enumerate(self.lines) if line.strip(' \t,;|"'))

    def _take_named_separator(self) -> str | None:
        """A spreadsheet may name its separator on the first line."""
        first = next(self.filled(), 0)
        named = re.fullmatch(r'"?sep=([\t;,| ])"?[ ,;]*', self.lines[first])
        if named is None:
            return None
        self.lines[first] = ""
        return named[1]

    def heads_numbered_rows(self) -> bool:
        """R's write.table and pandas' to_string put a number before each row, and nothing above those numbers."""
        heading, *rows = (cells_of(self.lines[place], self.separator) for place in self.sample)
        if len(heading) < 2 or not rows or any(map(is_number, heading)):
            return False
        if any(len(row) != len(heading) + 1 or not row[0].isdigit() for row in rows):
            return False
        numbers = [row[0] for row in rows]
        if len(set(numbers)) < len(numbers):
            return False
        # Two words above three numbers may well be a title, or a heading that leaves out the weight.
        is_quoted = all(self.lines[place].startswith('"') for place in self.sample)
        is_indented = self.lines[self.sample[0]].startswith(" ") and self.lines[self.sample[-1]][0].isdigit()
        return is_quoted or is_indented

    def commented_heading(self) -> list[str] | None:
        """numpy and many collections of data put the heading in the last comment above the edges."""
        first = self.sample[0]
        comments = [line for line in self.text.split("\n", first)[:first] if _COMMENT.match(line)]
        cells = cells_of(comments[-1].lstrip("#%/ \t"), self.separator) if comments else []
        width = len(cells_of(self.lines[self.sample[-1]], self.separator))
        return cells if len(cells) == width and end_columns(cells) else None


def split_lines(lines: Iterable[str], separator: str, quoted: bool = True) -> Iterator[list[str]]:
    """The cells of each line. Without quotes, ``str.split`` does the same work in less time."""
    if not quoted:
        return map(str.split, lines) if separator == SPACES else (line.split(separator) for line in lines)
    if separator == SPACES:
        lines = (line.replace("\t", " ").strip() for line in lines)
    elif separator != "\t":
        lines = (re.sub(f'"[ \t]+(?=[{separator}]|$)', '"', line) if '" ' in line else line for line in lines)
    return csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True, strict=True)


def cells_of(line: str, separator: str) -> list[str]:
    """The trimmed cells of one line, up to the last that is not empty."""
    try:
        cells = [cell.strip() for cell in next(split_lines([line], separator), [])]
    except csv.Error:
        cells = [cell.strip() for cell in next(split_lines([line], separator, quoted=False))]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def find_separator(sample: Sequence[str], suffix: str) -> str:
    """The first separator that gives most of these lines two cells or more.

    >>> find_separator(["a;b;0,5"], ".csv"), find_separator(["a b 0,5"], ".txt"), find_separator(["a b,c"], ".txt")
    (';', ' ', ',')
    """
    for separator in NAMES:
        rows = [cells_of(line, separator) for line in sample]
        splits = [_filled(row) >= 2 for row in rows]
        if 2 * sum(splits) <= len(rows) and not splits[-1]:
            continue
        is_padding = separator == "\t" and all(row[0].endswith((",", ";")) for row in rows if len(row) > 1)
        if is_padding:
            continue
        is_usual = (separator, suffix) in ((",", ".csv"), ("\t", ".tsv"))
        if separator in "\t," and not is_usual and _spaces_fit_better(sample, separator):
            return SPACES
        return separator
    return SPACES


def _spaces_fit_better(sample: Sequence[str], separator: str) -> bool:
    """In "a b 0,5" the comma is part of a number, and in "a<tab>b 5" the space separates as the tab does."""
    rows = [cells_of(line, separator) for line in sample]
    spaced = [cells_of(line, SPACES) for line in sample]
    some_are_unsplit = any(_filled(row) < 2 for row in rows[1:])
    if separator == "\t" and some_are_unsplit and len(set(map(len, spaced))) == 1:
        return True
    split = [(row, words) for row, words in zip(rows, spaced, strict=True) if _filled(row) >= 2]
    for _, words in split:
        is_weighted_edge = len(words) == 3 and is_number(words[2])
        if not is_weighted_edge or words[0].endswith(",") or words[1].endswith(","):
            return False
    return any(len(row) == 2 for row, _ in split)


def end_columns(cells: Sequence[str]) -> tuple[int, int] | None:
    """The places of the source and the target, if these cells are a heading that names them.

    >>> end_columns(["", "To", "FromNodeId", "cost"]), end_columns(["a", "b"])
    ((2, 1), None)
    """
    plain = [cell.strip().lower() for cell in cells]
    for names in (plain, [_FILLER.sub("", cell) for cell in plain]):
        for source, target in ((source, target) for source, targets in _ENDS.items() for target in targets):
            if source in names and target in names:
                return names.index(source), names.index(target)
    return None


def find_heading(rows: Sequence[list[str]], is_node: Callable[[str, int], bool]) -> tuple[int, bool]:
    """How many of these first rows come before the edges, and whether the last of those is a heading.

    ``is_node`` says whether a name is at the end of some edge below a given row. A row that names the
    source and the target is a heading, and what is above it is a title. Failing that, a first row is a
    title or a heading if it is unlike the rows below and its words are not nodes.
    """

    def unused(place: int) -> bool:
        return _filled(rows[place]) < 2 or not any(is_node(cell, place) for cell in rows[place][:2])

    if _numbers_the_columns(rows[0]) and len(rows) > 1:
        # pandas numbers the columns that have no names.
        ends_are_words = 2 * sum(is_number(row[0]) for row in rows if row) <= len(rows)
        if ends_are_words and unused(0) and all(len(row) == len(rows[0]) for row in rows):
            return 1, True
    edges_above = False
    for place, row in enumerate(rows):
        if (ends := end_columns(row)) and not any(map(is_number, row)):
            # "start,end" and "source,sink" may well be edges, but "source,target" hardly is.
            is_usual = row[ends[1]].lower() in ("target", "to")
            is_fresh = unused(place) or len(row) > 2
            is_at_top = place == 0 or (is_fresh and place <= _LONGEST_TITLE)
            if (is_fresh and not edges_above) or (is_usual and is_at_top):
                return place + 1, True
            break
        joins_numbers = _filled(row) >= 2 and all(map(is_number, row[:2]))
        edges_above = edges_above or joins_numbers or not unused(place)
    width = Counter(map(len, rows[len(rows) // 2 :])).most_common(1)[0][0]
    first = 0
    while first < len(rows) - 1 and _is_text(rows[first], rows[first + 1 :]):
        if rows[first][0] and not unused(first) and not names_attribute(rows[first]):
            break
        first += 1
    if first == 0:
        return 0, False
    last_above = rows[first - 1]
    return first, len(last_above) == width and _filled(last_above) >= 2


def _numbers_the_columns(row: list[str]) -> bool:
    return len(row) > 1 and row == [str(column) for column in range(len(row))]


def _filled(row: list[str]) -> int:
    return sum(map(bool, row))


def names_attribute(row: list[str]) -> bool:
    return any(cell.lower() in ATTRIBUTES for cell in row[1:]) and not any(map(is_number, row))


def _is_text(row: list[str], below: Sequence[list[str]]) -> bool:
    """Whether a row is unlike the edges: it has words where they have numbers, or too few or too many cells."""
    if _filled(row) < 2:
        return not any(map(is_number, row))
    if names_attribute(row) or (not row[0] and len(row) > 2):
        return True
    # The rows just below may be titles too.
    edges = below[min(len(below) // 2, 3) :]
    if len(row) > max(3, *map(len, edges)) and not any(map(is_number, row[:2])):
        return True
    if any(map(is_number, row[:3])):
        return False
    return any(_is_numeric_column(edges, column) for column in range(min(len(row), 3)))


def _is_numeric_column(rows: Sequence[list[str]], column: int) -> bool:
    return all(len(row) > column and is_number(row[column]) for row in rows)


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
            table.note(
                f'In "{brief(name)}", {marked[0]} is read as a decimal. If it means thousands, remove the point.'
            )
    if all(map(str.strip, column)):
        return column
    return [cell if cell.strip() else MISSING for cell in column]
