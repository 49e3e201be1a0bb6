"""One digraph as the data that the page's script draws and walks. A lemma has two such sides."""

import warnings
from collections.abc import Iterable, Mapping
from typing import Any

from automata.digraph.graph import Graph
from automata.drawing.digraph_scenes import digraph_scene, sketch
from automata.drawing.layout.columns import in_columns
from automata.drawing.render import placed
from automata.drawing.scene import Edge, Scene
from automata.drawing.text import Text, tile_text
from automata.explorer.board import board_of
from automata.support.integers import brief, decimal
from automata.support.limits import require
from automata.tiles.words import Word

# Up to these sizes a digraph is laid out as it would be for print.
_MOST_NODES_AS_PRINTED = 40
_MOST_ARCS_AS_PRINTED = 120
# A tile of a word, in its list, in its label and in the text of the page.
_BYTES_PER_TILE = 300
_INK = "#46505c"


def side_of(graph: Graph, title: str, colours: Mapping[str, str], quick: bool = False) -> dict[str, Any]:
    """Nodes, arcs and labels keep their numbers. Lengths and weights are text, so that no digit is lost.

    A small digraph is laid out as for print, which is a search, unless the work must be ``quick``.
    """
    letters = sum(len(label.tiles) for label in graph.labels)
    require(graph.limits, "max_memory", letters * _BYTES_PER_TILE, "A page of this digraph")
    small = graph.size <= _MOST_NODES_AS_PRINTED and len(graph.source) <= _MOST_ARCS_AS_PRINTED
    scene = _as_printed(graph) if small and not quick else in_columns(sketch(graph))
    numbers = {name: number for number, name in enumerate(graph.tile_names)}
    texts = dict(zip(graph.kind.tolist(), (edge.text for edge in scene.edges), strict=False))
    return {
        "title": title,
        "nodes": [
            {"name": name, "text": _spans(node.text), "at": _points([node.at]), "size": _size(node.size)}
            | ({"members": graph.members[name]} if name in graph.members else {})
            for name, node in zip(graph.names, scene.nodes, strict=True)
        ],
        "arcs": [
            {"source": source, "target": target, "label": kind} | _course(edge)
            for (source, target, kind), edge in zip(graph.triples(), scene.edges, strict=False)
        ],
        "arrows": [{"target": edge.target} | _course(edge) for edge in scene.edges if edge.source is None],
        "labels": [
            {
                "text": _spans(texts.get(kind, ())),
                "word": [numbers[name] for name in label.tiles],
                "length": decimal(label.length),
                "weight": decimal(label.weight),
                "colour": _colour(label.tiles, colours),
            }
            for kind, label in enumerate(graph.labels)
        ],
        "tiles": [_spans(tile_text(name)) for name in graph.tile_names],
        "starts": graph.starts,
        "exits": graph.exits,
        "closed": graph.closed,
        "interior": "interior" in graph.views and "between" not in graph.views,
        "board": board_of(graph, colours),
    }


def set_text(members: Iterable[int]) -> str:
    """
    >>> set_text([-2, -1, 3])
    '{−2, −1, 3}'
    """
    return "{" + brief(", ".join(map(decimal, members)), 80).replace("-", "−") + "}"


def _as_printed(graph: Graph) -> Scene:
    # A note that the figure is too dense to print does not concern a page, which can be zoomed.
    with warnings.catch_warnings(action="ignore"):
        return placed(digraph_scene(graph))


def _colour(word: Word, colours: Mapping[str, str]) -> str:
    return colours[word[0]] if word else _INK


def _spans(text: Text) -> list[tuple[str, bool, bool, str, str]]:
    """Each symbol, whether it is italic, whether it has a bar, and what stands below and above it."""
    return [(span.text, span.math and span.text.isalpha(), span.bar, span.below, span.above) for span in text]


def _course(edge: Edge) -> dict[str, list[float]]:
    return {"curve": _points(edge.curve), "tip": _points([edge.tip]), "at": _points([edge.text_at])}


def _points(points: Iterable[complex]) -> list[float]:
    """The coordinates x, y, x, y, ... with y down, as a screen has it."""
    return [value for point in points for value in _size(point.conjugate())]


def _size(size: complex) -> list[float]:
    return [round(size.real, 1) + 0.0, round(size.imag, 1) + 0.0]
