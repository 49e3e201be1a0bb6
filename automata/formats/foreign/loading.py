"""Reading a graph from a file of any kind."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from automata.formats.edge_table import EdgeTable
from automata.formats.foreign.dot_reader import read_dot
from automata.formats.foreign.edge_list import read_edge_list
from automata.formats.foreign.gml_reader import read_gml
from automata.formats.foreign.graphml_reader import read_graphml
from automata.formats.foreign.mtx_reader import read_matrix_market
from automata.formats.saved.json_digraph import read_document
from automata.support.errors import InputError
from automata.support.files import PathLike, decode, read_bytes, require_decoded
from automata.support.limits import Limits

_READERS: dict[str, Callable[[str, Limits], EdgeTable]] = {
    ".json": read_document,
    ".graphml": read_graphml,
    ".gml": read_gml,
    ".dot": read_dot,
    ".gv": read_dot,
    ".mtx": read_matrix_market,
}
_EDGE_LISTS = (".csv", ".tsv", ".txt", ".edges", ".edgelist")
# How a file of each kind begins, whatever its name says.
_OPENINGS = {
    ".json": r'\{\s*"[^"\n]*"\s*:',
    ".graphml": r"<\?xml|<graphml",
    ".mtx": r"(?i:%%MatrixMarket)",
    ".gml": r"graph\s*\[",
    ".dot": r'(?:strict\s+)?(?:di)?graph\s*(?:\w+\s*|"[^"]*"\s*)?\{(?![\'}])',
}
# How gzip, zip, xz and old Excel files begin.
_PACKED = (b"\x1f\x8b", b"PK\x03\x04", b"\xfd7zXZ", b"\xd0\xcf\x11\xe0")
_DECLARED = {
    ".graphml": r"""\A\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""",
    ".dot": r'\bcharset\s*=\s*"?([\w-]+)',
    ".gv": r'\bcharset\s*=\s*"?([\w-]+)',
}


@contextmanager
def naming(path: PathLike) -> Iterator[None]:
    """Put the file's name in front of an error."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def read_table(path: PathLike, limits: Limits) -> EdgeTable:
    data = read_bytes(path, limits)
    with naming(path):
        if data.startswith(_PACKED):
            raise InputError("This is a compressed file or a workbook. Unpack it, or save the sheet as .csv.")
        text = decode(data)
        if not text or text.isspace():
            raise InputError("The file is empty. Save the graph again.")
        opening = (kind for kind, pattern in _OPENINGS.items() if re.match(rf"\s*(?:{pattern})", text))
        kind = next(opening, ".txt" if path == "-" else Path(path).suffix.lower())
        # An editor may save a file as UTF-8 and leave its declaration, so that counts only where UTF-8 fails.
        if kind in _DECLARED and "\ufffd" in text and (declared := re.search(_DECLARED[kind], text)):
            with suppress(LookupError, UnicodeError):
                text = text if declared[1].lower().startswith("utf") else decode(data.decode(declared[1]).encode())
        if kind == ".graphml" and (at := text.find("\ufffd")) >= 0:
            require_decoded(text[at], f"Line {text.count(chr(10), 0, at) + 1}")
        if kind in _EDGE_LISTS:
            return read_edge_list(text, kind, limits)
        if kind not in _READERS and not text.lstrip().startswith("{"):
            known = " ".join([*_READERS, *_EDGE_LISTS])
            raise InputError(f"Cannot tell what kind of file this is. End its name with one of {known}.")
        return _READERS.get(kind, read_document)(text, limits)
