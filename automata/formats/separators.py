"""Splitting the lines of a table into cells, by whatever separator it was saved with."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence

from automata.formats.values import is_number

SPACES = " "
NAMES = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", SPACES: "spaces"}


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
    spaced = [cells_of(line, SPACES) for line in sample]
    for separator in NAMES:
        rows = [cells_of(line, separator) for line in sample]
        split = [sum(map(bool, row)) >= 2 for row in rows]
        if not 2 * sum(split) > len(rows) and not split[-1]:
            continue
        if separator == "\t" and all(row[0].endswith((",", ";")) for row in rows if len(row) > 1):
            continue
        if (separator, suffix) in ((",", ".csv"), ("\t", ".tsv")) or separator not in "\t,":
            return separator
        # In "a b 0,5" the comma is part of a number, and in "a<tab>b 5" the space separates as the tab does.
        halves = [(row, other) for row, other, two in zip(rows, spaced, split, strict=True) if two]
        if separator == "\t" and not all(split[1:]) and len(set(map(len, spaced))) == 1:
            return SPACES
        whole = all(
            len(other) == 3 and is_number(other[2]) and other[0][-1] != "," != other[1][-1] for _, other in halves
        )
        return SPACES if whole and any(len(row) == 2 for row, _ in halves) else separator
    return SPACES
