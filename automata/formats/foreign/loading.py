"""Reading a graph from a file of any kind: unpacking it, telling its format, and calling that format's reader.

A file is known by how it begins, or else by its name. One that is of no format that we read is refused.
"""

import re
from contextlib import suppress
from pathlib import Path

from automata.formats.edge_table import EdgeTable, listed_in_reverse
from automata.formats.foreign.adjacency_table import AS_EDGE_LIST, AS_MATRIX, find_square, square_table
from automata.formats.foreign.delimited import Sheet
from automata.formats.foreign.dimacs_reader import read_dimacs
from automata.formats.foreign.dot_reader import read_dot
from automata.formats.foreign.edge_list import declares_edges, read_edge_list, says_undirected
from automata.formats.foreign.gml_reader import read_gml
from automata.formats.foreign.graphml_reader import read_graphml
from automata.formats.foreign.mtx_reader import read_matrix_market
from automata.formats.saved.json_digraph import document_table
from automata.support.errors import InputError, errors_at
from automata.support.files import PathLike, decode, parse_json, read_bytes, require_decoded, unpacked
from automata.support.limits import Limits

_EDGE_SUFFIXES = (".edges", ".edgelist", ".ncol")
_SUFFIXES = {
    "JSON": (".json",),
    "GraphML": (".graphml",),
    "GML": (".gml",),
    "DOT": (".dot", ".gv"),
    "Matrix Market": (".mtx",),
    "GEXF": (".gexf",),
    "Pajek": (".net", ".paj"),
    "graph6": (".g6", ".s6"),
    "DIMACS": (".col", ".clq", ".gr", ".dimacs"),
    "table": (".csv", ".tsv", ".txt", *_EDGE_SUFFIXES),
}
# How a file of each format begins, whatever its name says.
_OPENINGS = {
    "JSON": r'\{\s*"[^"\n]*"\s*:',
    "GEXF": r"(?:<[?!](?s:.*?)>\s*)*+<gexf\b",
    "GraphML": r"<\?xml|(?:<!--(?s:.*?)-->\s*)*+<graphml",
    "Matrix Market": r"(?i:%%?MatrixMarket)",
    "GML": r"(?:(?:#|Creator\b|Version\b).*\s+)*+graph\s*\[",
    "DOT": r'(?:(?:#|//).*\s+|/\*(?s:.*?)\*/\s*)*+(?i:(?:strict\s+)?(?:di)?graph)\s*(?:\w+\s*|"[^"]*"\s*)?\{(?![\'}])',
    "Pajek": r"(?:%.*\s+)*+(?i:\*vertices|\*network)\b",
    "graph6": r">>(?:graph6|sparse6)<<",
}
# An edge list could begin in these ways too, so the user's word overrules them.
_DIMACS = re.compile(r"\s*(?:(?:c\b|[%#]).*\s+)*+p[ \t]+[A-Za-z]+[ \t]+[0-9]+[ \t]+[0-9]+[ \t]*(?:\n|$)")
_UNREAD = {
    "XML or HTML": r"<[!A-Za-z][^<>]*>\s*<",
    "a list in brackets": r"(?:\w+\s*=\s*)?(?:\[\s*[\[({]|\{\s*\{|\[[-0-9.,;\s]*;)",
    "LEDA's format": r"(?:#.*\s+)*+LEDA\.GRAPH",
    "UCINET's DL": r"(?i:dl\b[\s,]*n[rcm]?\s*=)",
    "GDF": r"(?i:nodedef>)",
    "Tulip's format": r"\(tlp\b",
    "VNA": r"(?i:\*(?:node|tie) )",
    "TSPLIB": r"NAME ?:",
    "Mermaid": r"(?:graph|flowchart) (?:TB|TD|BT|LR|RL)\b",
    "the Trivial Graph Format": r"(?:[0-9]+(?: +[^\W\d].*)?\n)++#\n",
    "an adjacency list": r"(?:#.*\n)?# GMT .*\n#",
    "a mesh": r"(?:ply|OFF)\n",
}
# How zip, old Excel, 7-Zip and Zstandard files begin.
_ARCHIVES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"7z\xbc\xaf", b"\x28\xb5\x2f\xfd")
_XML_ENCODING = r"""\A\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)"""
_ENCODINGS = {"GraphML": _XML_ENCODING, "GEXF": _XML_ENCODING, "DOT": r'\bcharset\s*=\s*"?([\w-]+)'}
_FORMATS = "GraphML, GML, DOT, GEXF, Pajek, graph6, DIMACS, Matrix Market or node-link JSON"


def read_table(path: PathLike, limits: Limits, matrix: bool | None = None) -> EdgeTable:
    """The graph in a file. ``matrix`` says whether a plain table is a matrix or an edge list, if the user knows."""
    if matrix is not None and not isinstance(matrix, bool):
        raise InputError("matrix must be True, False or None.")
    data = read_bytes(path, limits)
    with errors_at(f"{path}: "):
        data = unpacked(data, limits)
        if data.startswith(_ARCHIVES) or data[257:263] in (b"ustar\0", b"ustar "):
            raise InputError("This is an archive or a workbook. Take the graph's file out, or save the sheet as .csv.")
        text = decode(data)
        if not text or text.isspace():
            raise InputError("The file is empty. Save the graph again.")
        name = re.sub(r"\.(?:gz|gzip|bz2|xz)$", "", Path(path).name.lower())
        kind = _format(text, name, is_table=matrix is not None)
        if kind == "table":
            return _read_plain_table(text, Path(name).suffix, matrix, limits)
        return _read(kind, _as_declared(text, data, kind), limits)


def _format(text: str, name: str, *, is_table: bool) -> str:
    for kind, opening in _OPENINGS.items():
        if re.match(rf"\s*(?:{opening})", text):
            return kind
    if is_table:
        return "table"
    if _DIMACS.match(text):
        return "DIMACS"
    suffix = Path(name).suffix
    by_name = next((kind for kind, suffixes in _SUFFIXES.items() if suffix in suffixes), None)
    if by_name and by_name != "table":
        return by_name
    if _is_graph6(text):
        return "graph6"
    for other, opening in _UNREAD.items():
        if re.match(rf"\s*(?:{opening})", text):
            raise InputError(
                f"This looks like {other}, which is not read. Save the graph as {_FORMATS}; "
                f"or, if each line is an edge, give {AS_EDGE_LIST}."
            )
    if "\0" in text and "\ufffd" in text:
        raise InputError(f"This is not a text file. Save the graph as {_FORMATS}, or as a table in .csv.")
    if by_name or name == "-" or name.startswith("out.") or declares_edges(text):
        return "table"
    if text.lstrip().startswith("{"):
        return "JSON"
    known = " ".join(suffix for suffixes in _SUFFIXES.values() for suffix in suffixes)
    raise InputError(
        f"Cannot tell what kind of file this is. End its name with one of {known}; "
        f"or give {AS_EDGE_LIST} or {AS_MATRIX}."
    )


def _is_graph6(text: str) -> bool:
    if not re.match(r"\s*:?[?-~]+\s*(?:\n|$)", text):  # Most files are spared the import of networkx.
        return False
    from automata.formats.foreign.through_networkx import is_graph6

    return is_graph6(text)


def _as_declared(text: str, data: bytes, kind: str) -> str:
    """An editor may save a file as UTF-8 and leave its declaration, so that counts only where UTF-8 fails."""
    if kind in _ENCODINGS and "\ufffd" in text:
        declared = re.search(_ENCODINGS[kind], text)
        if declared and not declared[1].lower().startswith("utf"):
            with suppress(LookupError, UnicodeError):
                text = decode(data.decode(declared[1]).encode())
    if kind == "GraphML" and (at := text.find("\ufffd")) >= 0:
        line = text.count("\n", 0, at) + 1
        require_decoded(text[at], f"Line {line}")
    return text


def _read(kind: str, text: str, limits: Limits) -> EdgeTable:
    readers = {
        "JSON": _read_json,
        "GraphML": read_graphml,
        "GML": read_gml,
        "DOT": read_dot,
        "Matrix Market": read_matrix_market,
        "DIMACS": read_dimacs,
    }
    if kind in readers:
        return readers[kind](text, limits)
    from automata.formats.foreign.through_networkx import read_gexf, read_graph6, read_pajek

    return {"GEXF": read_gexf, "Pajek": read_pajek, "graph6": read_graph6}[kind](text, limits)


def _read_json(text: str, limits: Limits) -> EdgeTable:
    document = parse_json(text)
    keys = set(document) if isinstance(document, dict) else set()
    if "arcs" not in keys and "nodes" in keys and keys & {"links", "edges"}:
        from automata.formats.foreign.through_networkx import node_link_table

        return node_link_table(document, limits)
    if not keys & {"format", "arcs"}:
        raise InputError('This JSON has neither our "arcs", nor "nodes" with "links" or "edges". Save it in that form.')
    return document_table(document, limits)


def _read_plain_table(text: str, suffix: str, matrix: bool | None, limits: Limits) -> EdgeTable:
    sheet = Sheet(text, suffix, limits)
    says_edges = suffix in _EDGE_SUFFIXES or declares_edges(text) or sheet.dictionaries or sheet.commented_heading()
    if matrix is False or (matrix is None and says_edges):
        return read_edge_list(sheet, limits, asked=matrix is False)
    square = find_square(sheet, limits, asked=bool(matrix))
    if square is None:
        if not matrix:
            return read_edge_list(sheet, limits, asked=False)
        raise InputError(
            "This is no adjacency matrix. One has as many rows as columns, each entry is a number, and only the "
            "first row and the first column may hold names. Mend it, or leave out --matrix."
        )
    if matrix:
        return square_table(square, sheet, limits)
    table = square_table(square, sheet, limits) if square.is_likelier else read_edge_list(sheet, limits, asked=False)
    if square.is_likelier and says_undirected(text) and not listed_in_reverse(table).all():
        table.doubt_of_direction = (
            "A comment says undirected, but the matrix is not symmetric. If it is one half, give --undirected."
        )
    if square.could_be_edges:
        table.notes.append(square.note())
    return table
