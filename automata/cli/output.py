"""Tables and JSON as plain lines, the same on every terminal."""

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from automata.support.integers import decimal
from automata.tiles.words import format_word, separator

if TYPE_CHECKING:
    from automata.api import Match


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    cells = [headings, *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        yield "  " + "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()


def document(data: Any) -> list[str]:
    return [json.dumps(data)]


def streamed(key: str, items: Iterable[Any], **head: Any) -> Iterator[str]:
    """The pieces of a JSON object whose last field is a list that may be too long to hold."""
    yield json.dumps(head | {key: []})[:-2]
    for number, item in enumerate(items):
        yield f"{',' * bool(number)}\n  {json.dumps(item)}"
    yield "\n]}\n"


def match_tables(match: "Match", first: str, second: str) -> Iterator[str]:
    """The node map with the potential, and the arc map. ``first`` and ``second`` name the two sides."""
    yield "Node map and potential"
    nodes = ((node, image, decimal(match.potential[image])) for node, image in match.node_map.items())
    yield from table((f"{first} node", f"{second} node", "φ"), nodes)
    yield ""
    yield f"Arc map ({second} length − {first} length = φ(target) − φ(source) in each row)"
    between = [separator(name for pair in match.arc_map for name in pair[side].tiles) for side in (0, 1)]
    rows = (
        [
            cell
            for arc, gap in zip(pair, between, strict=True)
            for cell in (f"{arc.source} -> {arc.target}", format_word(arc.tiles, gap), decimal(arc.length))
        ]
        for pair in match.arc_map
    )
    yield from table((f"{first} arc", "tiles", "length", f"{second} arc", "tiles", "length"), rows)
