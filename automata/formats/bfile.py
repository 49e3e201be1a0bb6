"""Reading an OEIS b-file."""

import re

from automata.support.errors import InputError
from automata.support.files import content_lines
from automata.support.integers import brief, from_decimal
from automata.tiles.scanner import normalise

_LINE = re.compile(r"([-+]?[0-9]+)(?: ?[,;|] ?| )([-+]?[0-9]+)[ ,;|]*")


def parse_bfile(text: str) -> dict[int, int]:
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
