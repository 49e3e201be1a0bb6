"""Reading published terms: a b-file, a DATA line, a whole entry, or the rows of a triangle."""

import os
import re
from collections.abc import Sequence

from automata.formats.oeis.entry import TERM, split_entry
from automata.language.scanner import normalise
from automata.support.errors import InputError
from automata.support.files import PathLike, content_lines, read_text
from automata.support.integers import brief, from_decimal
from automata.support.limits import Limits
from automata.support.notes import Note, Noted

_LINE = re.compile(r"([-+]?[0-9]+)(?: ?[,;|] ?| )([-+]?[0-9]+)[ ,;|]*")
_DATA = re.compile(rf"(?:DATA:? ?)?[\[{{(]?({TERM}(?: ?, ?{TERM}){{2,}})[ ,.]*[\]}})]?(?: ?\(list;.*)?")


def read_terms(source: PathLike, limits: Limits) -> str:
    """The text of a file, or the source itself if it is no file's name but plainly holds terms."""
    is_text = isinstance(source, str) and not os.path.exists(source)
    if is_text and (_DATA.fullmatch(normalise(str(source))) or split_entry(str(source))):
        return str(source)
    return read_text(source, limits)


def parse_bfile(text: str) -> Noted[dict[int, int]]:
    """Each term by its index.

    >>> parse_bfile("1 0\\n2 1").value, parse_bfile("%S 0,1\\n%O 1,4").value
    ({1: 0, 2: 1}, {1: 0, 2: 1})
    """
    if entry := split_entry(text):
        if not entry.terms:
            raise InputError("The entry has no terms. Add its %S line, or the terms above its OFFSET.")
        if entry.offset is None:
            return _from_zero(entry.terms, "The entry has no %O line")
        return Noted(dict(enumerate(entry.terms, entry.offset)))
    lines = [normalise(line) for _, line in content_lines(text)]
    # Only a comma at its end continues a line, so a b-file with commas is never taken for a list.
    continued = all(line.endswith(",") for line in lines[:-1]) and not all(map(_LINE.fullmatch, lines))
    if continued and (found := _DATA.fullmatch(" ".join(lines))):
        return _from_zero([from_decimal(term.strip()) for term in found[1].split(",")], "The list has no indices")
    return Noted(_indexed(text))


def _from_zero(terms: Sequence[int], cause: str) -> Noted[dict[int, int]]:
    return Noted(dict(enumerate(terms)), (Note(f"{cause}, so its first term was read as a(0). --offset moves it."),))


def parse_rows(text: str) -> dict[int, list[int]] | None:
    """The rows of a triangle, if they are lines ``n T(n,0) T(n,1) ...`` and some row has two entries."""
    if split_entry(text):
        return None
    lines = [line.split() for _, line in content_lines(text)]
    if max(map(len, lines), default=0) < 3 or not all(re.fullmatch(TERM, word) for line in lines for word in line):
        return None
    rows = {from_decimal(n): list(map(from_decimal, row)) for n, *row in lines}
    if len(rows) < len(lines) or min(rows) < 0:
        raise InputError("Each line of a triangle must begin with its own n, as `count --by` prints it. Add them.")
    return rows


def _indexed(text: str) -> dict[int, int]:
    """Read lines ``n value``, passing over comments and a spreadsheet's headings."""
    entries: dict[int, int] = {}
    for number, line in content_lines(text):
        line = normalise(line.replace('"', " ").replace("'", " "))
        if found := _LINE.fullmatch(line):
            n, value = map(from_decimal, found.groups())
            if entries.setdefault(n, value) != value:
                raise InputError(f"Line {number} gives a second value for n = {brief(n)}. Remove one of the two.")
        elif line.strip(" ,;|") and (entries or not line[0].isalpha() or re.search("[ ,;][0-9]+$", line)):
            raise InputError(
                f"Line {number} of the b-file is not an index and a whole number: {brief(line)}\n"
                "Write each line as in '5 8', with every digit and no separators in a number. Put # before a comment."
            )
    if not entries:
        raise InputError("The b-file has no terms. Each line must hold an index and a value, as in '5 8'.")
    return dict(sorted(entries.items()))
