"""Reading published terms: a b-file, a DATA line, an entry's %S %T %U lines, or the rows of a triangle."""

import os
import re
import warnings

from automata.language.scanner import normalise
from automata.support.errors import InputError
from automata.support.files import PathLike, content_lines, read_text
from automata.support.integers import brief, from_decimal
from automata.support.limits import Limits

_LINE = re.compile(r"([-+]?[0-9]+)(?: ?[,;|] ?| )([-+]?[0-9]+)[ ,;|]*")
_TERM = r"-?(?:0|[1-9][0-9]*)"
_DATA = re.compile(rf"(?:DATA:? ?)?[\[{{(]?({_TERM}(?: ?, ?{_TERM}){{2,}})[ ,.]*[\]}})]?(?: ?\(list;.*)?")


def read_terms(source: PathLike, limits: Limits) -> str:
    """The text of a file, or the source itself if it is no file's name but plainly holds terms."""
    text = source if isinstance(source, str) and not os.path.exists(source) else ""
    if _DATA.fullmatch(normalise(text)) or re.search("%S A[0-9]{6} ", text):
        return text
    return read_text(source, limits)


def parse_bfile(text: str) -> dict[int, int]:
    """Each term by its index.

    >>> parse_bfile("%S A000045 0,1,1,\\n%T A000045 2\\n%O A000045 1,4")
    {1: 0, 2: 1, 3: 1, 4: 2}
    """
    if re.search("%S A[0-9]{6} ", text):
        return _entry(text)
    lines = [normalise(line) for _, line in content_lines(text)]
    # Only a comma at its end continues a line, so a b-file with commas is never taken for a list.
    continued = all(line.endswith(",") for line in lines[:-1]) and not all(map(_LINE.fullmatch, lines))
    if continued and (found := _DATA.fullmatch(" ".join(lines))):
        warnings.warn("The list has no indices, so its first term was read as a(0). --offset moves it.", stacklevel=2)
        return dict(enumerate(from_decimal(term.strip()) for term in found[1].split(",")))
    return _indexed(text)


def parse_rows(text: str) -> dict[int, list[int]] | None:
    """The rows of a triangle, if they are lines ``n T(n,0) T(n,1) ...`` and some row has two entries."""
    lines = [line.split() for _, line in content_lines(text)] if "%S" not in text else []
    if max(map(len, lines), default=0) < 3 or not all(re.fullmatch(_TERM, word) for line in lines for word in line):
        return None
    rows = {from_decimal(n): list(map(from_decimal, row)) for n, *row in lines}
    if len(rows) < len(lines) or min(rows) < 0:
        raise InputError("Each line of a triangle must begin with its own n, as `count --by` prints it. Add them.")
    return rows


def _entry(text: str) -> dict[int, int]:
    """The internal format of the OEIS. Lines %V %W %X, in older entries, hold the same terms with their signs."""
    fields: dict[str, list[str]] = {}
    for key, value in re.findall("%([A-Z]) A[0-9]{6} ([^%\n]*)", text):
        fields.setdefault(key, []).append(value)
    if len(fields["S"]) > 1:
        raise InputError("The text holds several entries. Keep the lines of one.")
    lines = (line for key in ("VWX" if "V" in fields else "STU") for line in fields.get(key, ()))
    terms = [term.strip() for line in lines for term in normalise(line).rstrip(", ").split(",")]
    if wrong := [term for term in terms if not re.fullmatch(_TERM, term)]:
        raise InputError(f"The entry has {brief(wrong[0])!r} among its terms. Leave only numbers and commas there.")
    if not (first := re.match(" *(-?[0-9]{1,18})", fields.get("O", [""])[0])):
        warnings.warn("The entry has no %O line, so its first term was read as a(0). --offset moves it.", stacklevel=2)
    return dict(enumerate(map(from_decimal, terms), int(first[1]) if first else 0))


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
