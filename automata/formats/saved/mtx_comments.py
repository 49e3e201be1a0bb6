"""Our Matrix Market files, whose comments hold what a matrix cannot: names, ends, words and lengths."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from automata.digraph.graph import Graph, Label, Weight
from automata.formats.arc_labels import word_text
from automata.formats.edge_table import MISSING, EdgeTable, broken, by_line, numbered_node
from automata.formats.exact_values import ratio_of
from automata.formats.libraries.matrices import INT64, summed_weights
from automata.formats.saved.metadata import HEAD, head_text, parse_head
from automata.support.errors import InputError
from automata.support.files import require_decoded
from automata.support.integers import decimal
from automata.support.notes import Note, warn

Line = tuple[int, str]

_ARC = re.compile(r"(\S+) +(\S+) +length +(\S+) +weight +(\S+)(?: +tiles +(.*))?")
# The format allows 1,024 characters in a line.
_WIDTH = 1000
_LONGEST_ENTRY = 10**_WIDTH
_ROUNDING = Context(17, Emin=MIN_EMIN, Emax=MAX_EMAX)


def _unwrapped(comments: list[Line]) -> list[Line]:
    """A comment that ends in a backslash goes on in the next. Release 1.0.0 had no such rule, and no head."""
    joined: list[tuple[int, list[str]]] = []
    wraps = any(text.startswith(f" {HEAD} {{") for _, text in comments)
    continued = False
    for number, text in comments:
        if not continued:
            joined.append((number, []))
        continued = wraps and text.rstrip().endswith("\\")
        joined[-1][1].append(text.rstrip()[:-1] if continued else text)
    return [(number, "".join(pieces).strip()) for number, pieces in joined]


def with_comments(table: EdgeTable, comments: list[Line]) -> EdgeTable:
    """Take what the comments add, if they are ours."""
    fields: dict[str, list[Line]] = defaultdict(list)
    for number, text in _unwrapped(comments):
        key, _, rest = re.sub("^every arc has length", "every", text).partition(" ")
        fields[key].append((number, rest.strip()))
    heads = [text for _, text in fields[HEAD] if text.startswith("{")]
    size = len(table.nodes)
    if not heads and not (fields["start"] and fields["exits"] and fields["node"]):
        return table
    if not fields["start"] or not fields["exits"] or len(fields["node"]) != size:
        raise InputError("The comments must give the start, the exits and each node's name. Write the file again.")
    table.head = parse_head(heads[0]) if heads else {}
    table.partial = not heads
    names = [""] * size
    for number, text in fields["node"]:
        require_decoded(text, f"Line {number}")
        index, _, name = text.partition(" ")
        names[numbered_node(index, size, number)] = _unquoted(name, number) if heads and name[:1] == '"' else name
    # A node is found by its name, which may be a number; and by its row, where no name is that number.
    table.names = names
    if any(name.isdigit() for name in names):
        table.nodes = names
    table.starts, table.exits = (
        [table.nodes[numbered_node(index, size, number)] for number, text in fields[key] for index in text.split()]
        for key in ("start", "exits")
    )
    if fields["arc"]:
        return _listed_arcs(table, fields["arc"])
    if len(table.source) and not fields["every"]:
        raise InputError("The comments that give the lengths of the arcs are missing. Write the file again.")
    table.columns["length"] = [fields["every"][0][1] for _ in table.source]
    return table


def _unquoted(text: str, line: int) -> str:
    try:
        return str(json.loads(text))
    except ValueError:
        raise broken(line, "has a name with a quote that is never closed. Mend it there.") from None


def _listed_arcs(table: EdgeTable, arcs: list[Line]) -> EdgeTable:
    """The arcs in the comments, which must add up to the matrix: someone may have edited only one of the two."""
    rows: list[tuple[Any, ...]] = []
    sums: dict[tuple[int, ...], Fraction] = defaultdict(Fraction)
    entries: dict[tuple[int, ...], list[str]] = defaultdict(list)
    places: dict[tuple[int, ...], str] = {}
    for number, text in arcs:
        require_decoded(text, f"Line {number}")
        if not (found := _ARC.fullmatch(text)):
            raise broken(number, 'should be a comment such as "% arc 1 2 length 1/2 weight 3". Mend it.')
        ends = tuple(numbered_node(index, len(table.nodes), number) for index in found.group(1, 2))
        places[ends] = f"line {number}"
        sums[ends] += _exact(found[4], places[ends])
        rows.append((*ends, found[5] or MISSING, found[3], found[4]))
    values = table.columns.get("weight", ["1"] * len(table.source))
    for entry, ends in enumerate(zip(table.source.tolist(), table.target.tolist(), strict=True)):
        places[ends] = table.place(entry)
        entries[ends].append(values[entry])
    for ends, place in places.items():
        if not _stand_for(entries[ends], sums[ends], place):
            raise InputError(
                f"On {place}, the matrix and the arcs in the comments disagree. "
                "Write the file again, or remove the comments to read the matrix alone."
            )
    source, target, *columns = zip(*rows, strict=True)
    table.source, table.target = np.array(source, np.int32), np.array(target, np.int32)
    table.columns = dict(zip(("tiles", "length", "weight"), columns, strict=True))
    table.place = by_line([number for number, _ in arcs])
    table.undirected = False
    return table


def _stand_for(entries: list[str], total: Fraction, place: str) -> bool:
    """Whether the entries are this total, exactly or as we round it. Our own text may have too long an exponent."""
    ours = _entry(total).lower()
    return entries == [ours] or sum(_exact(entry, place) for entry in entries) in (total, Fraction(Decimal(ours)))


def _exact(text: str, place: str) -> Fraction:
    try:
        return Fraction(*ratio_of(text))
    except InputError as error:
        raise InputError(f"The weight on {place}{error}") from None


def write_matrix_market(graph: Graph) -> Iterator[str]:
    sums = summed_weights(graph, [label.weight for label in graph.labels])
    whole = all(map(_in_full, sums.values()))
    warn(_losses(graph, list(sums.values())))
    yield f"%%MatrixMarket matrix coordinate {'integer' if whole else 'real'} general\n"
    for comment in _comments(graph):
        text = f" {comment}"
        width = _WIDTH if comment.isascii() else _WIDTH // 4
        yield "%" + "\\\n%".join(text[at : at + width] for at in range(0, len(text), width)) + "\n"
    yield f"{graph.size} {graph.size} {len(sums)}\n"
    yield from (f"{u + 1} {v + 1} {_entry(total)}\n" for (u, v), total in sums.items())


def _losses(graph: Graph, entries: list[Weight]) -> Iterator[Note]:
    """What a program that reads only the matrix will miss."""
    if any(label.length != 1 for label in graph.labels):
        yield Note(
            "A matrix has no place for the lengths of arcs, so its powers count arcs and not cells. "
            "The lengths are in the comments of the .mtx file."
        )
    if any(int(total) not in INT64 for total in entries):
        yield Note("The .mtx file has weights past 64 bits, which most readers cannot hold.")
    if any(not _in_full(total) and Fraction(Decimal(_entry(total))) != total for total in entries):
        yield Note("The entries of the .mtx file are rounded. Its comments have the exact weights.")


def _comments(graph: Graph) -> Iterator[str]:
    for key, ends in (("start", graph.starts), ("exits", graph.exits)):
        yield f"{key} {' '.join(str(node + 1) for node in ends)}"
    for node, name in enumerate(graph.names, 1):
        yield f"node {node} {name if _is_plain(name) else json.dumps(name)}"
    if len(lengths := {label.length for label in graph.labels}) == 1:
        yield f"every arc has length {decimal(*lengths)}"
    yield f"{HEAD} {head_text(graph)}"
    texts = list(map(_arc_text, graph.labels))
    yield from (f"arc {u + 1} {v + 1} {texts[kind]}" for u, v, kind in graph.triples())


def _arc_text(label: Label) -> str:
    text = f"length {decimal(label.length)} weight {decimal(label.weight)}"
    if not label.tiles:
        return text
    tiles = word_text(label.tiles) if all(map(_is_plain, label.tiles)) else json.dumps(label.tiles)
    return f"{text} tiles {tiles}"


def _is_plain(name: str) -> bool:
    """Whether a name would come back as it is from the end of a comment."""
    return name == name.strip() and name.isprintable() and not re.search('^"|\\\\$|\ufffd', name)


def _in_full(total: Weight) -> bool:
    return total.denominator == 1 and abs(total) < _LONGEST_ENTRY


def _entry(total: Weight) -> str:
    if _in_full(total):
        return decimal(total)
    return str(_ROUNDING.divide(total.numerator, total.denominator))
