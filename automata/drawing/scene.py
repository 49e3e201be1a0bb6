"""What a picture holds, whichever format it ends in. A point is a complex number, in points, with y up."""

import colorsys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, reduce
from typing import NamedTuple

from automata.drawing.text import FONT_SIZE, Diagram, Flush, Glyph, Text, text_size, width
from automata.support.limits import Limits, require

# The colours of Okabe and Ito, which readers with any common colour blindness can tell apart.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_DASHES = ("solid", "dashed", "dotted")
# The distance between the two rings of an exit.
RING = 4
_MARGIN = 3
# In the limit on a picture, this many arcs or lines on a board count as one node.
_ITEMS_A_NODE = 10


def require_picture(limits: Limits, nodes: int, items: int = 0) -> None:
    require(limits, "max_picture_nodes", nodes, "This picture")
    require(limits, "max_picture_nodes", items / _ITEMS_A_NODE, f"With {_ITEMS_A_NODE} lines to a node, this picture")


class Pen(NamedTuple):
    colour: str = "#000000"
    dash: str = "solid"
    width: float = 1


BLACK = Pen()


def tile_pen(number: int) -> Pen:
    """The first six differ in grey print too, by dash and by width."""
    return Pen(_COLOURS[number % 7], _DASHES[number % 3], 2 if number // 3 % 2 else 1.1)


def pale(colour: str, strength: float = 0.3) -> str:
    return "#" + "".join(f"{round(255 - (255 - value) * strength):02x}" for value in bytes.fromhex(colour[1:]))


def piece_fill(number: int) -> str:
    """The pale colour of a piece's pen. The pens have seven colours, so later pieces take them in other strengths."""
    strength = (0.4, 0.7, 0.15)[number // 7 % 3]
    colour = tile_pen(number).colour
    if colour == BLACK.colour:
        strength *= 0.6
    return pale(colour, strength)


def node_fill(number: int) -> str:
    """Pale colours without end, each far in hue from its neighbours."""
    shade = colorsys.hsv_to_rgb((0.14 + number * 0.381966) % 1, 0.25 + 0.1 * (number % 3), 1 - 0.04 * (number % 4))
    return "#" + "".join(f"{round(255 * value):02x}" for value in shade)


@dataclass(frozen=True)
class Node:
    """An ellipse; ``size`` holds its width and height, without an exit's outer ring.

    A ``bare`` node has no outline, as suits the dots that stand for a run of nodes. A digraph's node has its ``name``.
    """

    text: Text
    exit: bool = False
    fill: str | None = None
    at: complex = 0
    size: complex = 0
    bare: bool = False
    name: str = ""

    @property
    def rim(self) -> complex:
        """What an exit's outer ring adds to each radius."""
        return complex(RING, RING) if self.exit else 0

    @property
    def radii(self) -> complex:
        return self.size / 2 + self.rim


DOTS = Node((Glyph("⋯"),), bare=True)


@dataclass(frozen=True)
class Edge:
    """An arrow; the one without a source marks the start.

    ``curve`` is a cubic Bézier spline up to the arrowhead, which ends at ``tip``. If the curve is
    an even bend, ``bend`` is its angle to the left in degrees.
    """

    source: int | None
    target: int
    text: Text = ()
    pen: Pen = BLACK
    curve: tuple[complex, ...] = ()
    tip: complex = 0
    text_at: complex = 0
    bend: float | None = None
    flush: Flush = "center"


class Stroke(NamedTuple):
    start: complex
    end: complex
    pen: Pen


class Patch(NamedTuple):
    """A filled rectangle or disc around ``at``."""

    at: complex
    size: complex
    fill: str
    is_disc: bool = False


class Caption(NamedTuple):
    """Text about a centre."""

    text: Text
    at: complex


class Panel(NamedTuple):
    """A part of a picture, by its lower left and upper right corners. Its title stands above its left end."""

    title: Text
    low: complex
    high: complex

    @property
    def caption(self) -> Caption:
        return Caption(self.title, complex(self.low.real + width(self.title) / 2, self.high.imag + FONT_SIZE + 4))

    def holds(self, at: complex) -> bool:
        return self.low.real <= at.real <= self.high.real and self.low.imag <= at.imag <= self.high.imag


class Lettered(NamedTuple):
    """A tiled board as a diagram, in which the squares of one tile share a letter."""

    diagram: Diagram
    caption: Text
    at: complex


class Key(NamedTuple):
    """An entry of a legend: a sample of a pen, if there is one, and then a tile's name and its diagram."""

    pen: Pen | None
    text: Text


@dataclass(frozen=True)
class Scene:
    """Until it is ``placed``, its positions mean nothing and Graphviz chooses them.

    Boards and legends are drawn with patches, lines and captions, which are fixed in their places. For a DOT file,
    which any program may lay out anew, they are also held as diagrams: in ``boards``, and in rows of ``keys``.

    In print its lengths are multiplied by ``zoom``, and it is centred in ``width`` points, if that is set.
    """

    nodes: tuple[Node, ...] = ()
    edges: tuple[Edge, ...] = ()
    patches: tuple[Patch, ...] = ()
    lines: tuple[Stroke, ...] = ()
    captions: tuple[Caption, ...] = ()
    panels: tuple[Panel, ...] = ()
    boards: tuple[Lettered, ...] = ()
    keys: tuple[tuple[Key, ...], ...] = ()
    placed: bool = True
    zoom: float = 1
    width: float | None = None

    @property
    def lettering(self) -> tuple[Caption, ...]:
        """The captions, and the titles of the panels."""
        return (*self.captions, *(panel.caption for panel in self.panels))

    def texts(self) -> list[Text]:
        """Each different label that is printed."""
        texts = [node.text for node in self.nodes] + [edge.text for edge in self.edges]
        texts += [caption.text for caption in self.lettering]
        return [text for text in dict.fromkeys(texts) if text]

    def _extents(self) -> Iterator[tuple[complex, complex]]:
        yield from ((node.at, 2 * node.radii) for node in self.nodes)
        yield from ((point, 0) for edge in self.edges for point in _passed(edge.curve))
        yield from ((edge.text_at, text_size(edge.text)) for edge in self.edges if edge.text)
        yield from ((patch.at, patch.size) for patch in self.patches)
        yield from ((point, 0) for line in self.lines for point in (line.start, line.end))
        yield from ((caption.at, text_size(caption.text)) for caption in self.lettering)

    def bounds(self) -> tuple[complex, complex]:
        """The lower left and upper right corners."""
        corners = [at + side * size / 2 for at, size in self._extents() for side in (-1, 1)] or [0j]
        xs, ys = [c.real for c in corners], [c.imag for c in corners]
        return complex(min(xs), min(ys)), complex(max(xs), max(ys))

    def size(self) -> complex:
        """The width and height, with a margin for the thickness of lines."""
        low, high = self.bounds()
        return high - low + 2 * _MARGIN * (1 + 1j)

    def paper(self) -> complex:
        """The width and height in print, in points."""
        size = self.size() * self.zoom
        return complex(self.width or size.real, size.imag)

    def joined(self, other: "Scene") -> "Scene":
        """Both scenes as one, each where it is."""
        first = len(self.nodes)
        edges = (
            replace(e, source=None if e.source is None else e.source + first, target=e.target + first)
            for e in other.edges
        )
        return Scene(
            self.nodes + other.nodes,
            (*self.edges, *edges),
            self.patches + other.patches,
            self.lines + other.lines,
            self.captions + other.captions,
            self.panels + other.panels,
            self.boards + other.boards,
            self.keys + other.keys,
        )

    def moved(self, by: complex) -> "Scene":
        return Scene(
            tuple(replace(node, at=node.at + by) for node in self.nodes),
            tuple(
                replace(e, curve=tuple(point + by for point in e.curve), tip=e.tip + by, text_at=e.text_at + by)
                for e in self.edges
            ),
            tuple(patch._replace(at=patch.at + by) for patch in self.patches),
            tuple(line._replace(start=line.start + by, end=line.end + by) for line in self.lines),
            tuple(caption._replace(at=caption.at + by) for caption in self.captions),
            tuple(panel._replace(low=panel.low + by, high=panel.high + by) for panel in self.panels),
            tuple(board._replace(at=board.at + by) for board in self.boards),
            self.keys,
        )

    def recoloured(self, change: Callable[[str], str]) -> "Scene":
        """With the colour of each pen and each fill changed."""

        def pen(old: Pen) -> Pen:
            return old._replace(colour=change(old.colour))

        @cache
        def text(old: Text) -> Text:
            return tuple(glyph._replace(diagram=glyph.diagram and glyph.diagram.refilled(change)) for glyph in old)

        return replace(
            self,
            nodes=tuple(replace(node, fill=node.fill and change(node.fill)) for node in self.nodes),
            edges=tuple(replace(edge, pen=pen(edge.pen), text=text(edge.text)) for edge in self.edges),
            patches=tuple(patch._replace(fill=change(patch.fill)) for patch in self.patches),
            lines=tuple(line._replace(pen=pen(line.pen)) for line in self.lines),
            boards=tuple(board._replace(diagram=board.diagram.refilled(change)) for board in self.boards),
            keys=tuple(tuple(Key(key.pen and pen(key.pen), text(key.text)) for key in row) for row in self.keys),
        )

    def titled(self, text: Text) -> "Scene":
        """The whole scene as one panel."""
        return replace(self, panels=(Panel(text, *self.bounds()),))


def _passed(curve: tuple[complex, ...]) -> Iterator[complex]:
    """Some points that a spline passes through, which its control points are not."""
    yield from curve[::3]
    for a, b, c, d in zip(curve[::3], curve[1::3], curve[2::3], curve[3::3], strict=False):
        for t in (0.2, 0.35, 0.5, 0.65, 0.8):
            yield (1 - t) ** 3 * a + 3 * t * (1 - t) * ((1 - t) * b + t * c) + t**3 * d


def arranged(scenes: Iterable[Scene], across: bool = False, gap: float = 24, centred: bool = False) -> Scene:
    """Placed scenes from top to bottom, or from left to right, with their upper left corners in line.

    If they are ``centred``, it is the middles of their upper sides that are in line.
    """
    parts = []
    corner = 0j
    for scene in scenes:
        low, high = scene.bounds()
        anchor = (low + high).real / 2 if centred else low.real
        parts.append(scene.moved(corner - complex(anchor, high.imag)))
        if across:
            corner += (high - low).real + gap
        else:
            corner -= 1j * ((high - low).imag + gap)
    # Joining neighbours in rounds copies each item only a few times.
    while len(parts) > 1:
        parts = [reduce(Scene.joined, parts[first : first + 2]) for first in range(0, len(parts), 2)]
    return parts[0] if parts else Scene()


def in_rows(scenes: Iterable[Scene], room: float, gap: float) -> list[Scene]:
    """Placed scenes from left to right at their own heights, in as many rows as this width needs."""
    rows: list[Scene] = []
    left = 0.0
    for scene in scenes:
        low, high = scene.bounds()
        if not rows or left + (high - low).real > room:
            rows.append(Scene())
            left = 0
        rows[-1] = rows[-1].joined(scene.moved(left - low.real))
        left += (high - low).real + gap
    return rows


def coordinate(value: float, digits: int = 1) -> str:
    """A number for a file. The nudge keeps a tie from falling differently on another machine."""
    return f"{round(value + 1e-7, digits) + 0.0:.{digits}f}".rstrip("0").rstrip(".")
