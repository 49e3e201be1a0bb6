"""What the notations for tiles and for pieces share: their lines, and the name and colours in front of a shape."""

import re
import unicodedata
from collections.abc import Callable, Iterable

from automata.language.scanner import Scanner
from automata.support.errors import InputError
from automata.support.files import PathLike, content_lines, read_text
from automata.support.limits import Limits

# Each line of text, after the place that an error in it should name.
Lines = list[tuple[str, str]]


def typed_lines(text: str | Iterable[str]) -> Lines:
    texts = list(text) if isinstance(text, Iterable) and not isinstance(text, str) else [text]
    if wrong := [part for part in texts if not isinstance(part, str)]:
        raise InputError(f"A tile must be given as text, not {type(wrong[0]).__name__}. Put it in quotes.")
    return [("", line) for part in texts for line in part.splitlines()]


def file_lines(path: PathLike, limits: Limits) -> Lines:
    return [(f"{path}, line {number}: ", line) for number, line in content_lines(read_text(path, limits))]


def read_head(text: str, strict: Callable[[str], str], m: int | None, limits: Limits) -> tuple[str, int, Scanner]:
    """Read ``name = colours *``, where either may be missing. The scanner stands at the shape, spelt strictly."""
    name, equals, rest = text.rpartition("=")
    name = " ".join(unicodedata.normalize("NFC", name).split())
    if equals and (not name or re.match(r"[0-9]+ ?\*", name)):
        Scanner(text).fail("Write the name first, then the colours and the tile, as in A=2*101.", 0)
    scanner = Scanner(strict(rest), m, limits)
    colours = 1
    if factor := scanner.sees(r"(?:[^(){}]|\([^()]*\)|\{[^{}]*\})*(?=\*)"):
        head = Scanner(factor[0], m, limits)
        colours = head.integer("The number of colours", 1)
        head.finish("Write the colours first, as in 3*square.")
        scanner.at, scanner.uses_m = factor.end() + 1, head.uses_m
    return name, colours, scanner
