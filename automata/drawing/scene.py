"""What a picture holds, whichever format it ends in. A point is a complex number, in points, with y up."""

import colorsys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import reduce
from typing import NamedTuple

from automata.drawing.text import FONT_SIZE, Span, Text, width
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


def node_fill(number: int) -> str:
    """Pale colours without end, each far in hue from its neighbours."""
    shade = colorsys.hsv_to_rgb((0.14 + number * 0.381966) % 1, 0.25 + 0.1 * (number % 3), 1 - 0.04 * (number % 4))
    return "#" + "".join(f"{round(255 * value):02x}" for value in shade)


@dataclass(frozen=True)
class Node:
    """An ellipse; ``size`` holds its width and height, without an exit's outer ring.

    A ``bare`` node has no outline, as suits the dots that stand for a run of nodes.
    """

    text: Text
    exit: bool = False
    fill: str | None = None
    at: complex = 0
    size: complex = 0
    bare: bool = False

    @property
    def radii(self) -> complex:
        return self.size / 2 + self.exit * RING * (1 + 1j)


DOTS = Node((Span("⋯"),), bare=True)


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


@dataclass(frozen=True)
class Line:
    start: complex
    end: complex
    pen: Pen


@dataclass(frozen=True)
class Patch:
    """A filled rectangle or disc around ``at``."""

    at: complex
    size: complex
    fill: str
    round: bool = False


@dataclass(frozen=True)
class Caption:
    """Text about a centre. A ``title`` keeps its left end in place if the font is narrower than was allowed for."""

    text: Text
    at: complex
    title: bool = False


def text_size(text: Text) -> complex:
    return complex(width(text), FONT_SIZE + (5 if any(span.bar for span in text) else 2)) if text else 0


@dataclass(frozen=True)
class Scene:
    """Until it is ``placed``, its positions mean nothing and Graphviz chooses them.

    In print its lengths are multiplied by ``zoom``, and it is centred in ``width`` points, if that is set.
    """

    nodes: tuple[Node, ...] = ()
    edges: tuple[Edge, ...] = ()
    patches: tuple[Patch, ...] = ()
    lines: tuple[Line, ...] = ()
    captions: tuple[Caption, ...] = ()
    placed: bool = True
    zoom: float = 1
    width: float | None = None

    def _extents(self) -> Iterator[tuple[complex, complex]]:
        yield from ((node.at, 2 * node.radii) for node in self.nodes)
        yield from ((point, 0) for edge in self.edges for point in _passed(edge.curve))
        yield from ((edge.text_at, text_size(edge.text)) for edge in self.edges if edge.text)
        yield from ((patch.at, patch.size) for patch in self.patches)
        yield from ((point, 0) for line in self.lines for point in (line.start, line.end))
        yield from ((caption.at, text_size(caption.text)) for caption in self.captions)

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
        )

    def moved(self, by: complex) -> "Scene":
        return Scene(
            tuple(replace(node, at=node.at + by) for node in self.nodes),
            tuple(
                replace(e, curve=tuple(point + by for point in e.curve), tip=e.tip + by, text_at=e.text_at + by)
                for e in self.edges
            ),
            tuple(replace(patch, at=patch.at + by) for patch in self.patches),
            tuple(replace(line, start=line.start + by, end=line.end + by) for line in self.lines),
            tuple(replace(caption, at=caption.at + by) for caption in self.captions),
        )

    def titled(self, text: Text) -> "Scene":
        """With a caption above its left end."""
        low, high = self.bounds()
        at = complex(low.real + width(text) / 2, high.imag + FONT_SIZE + 4)
        return replace(self, captions=(*self.captions, Caption(text, at, title=True)))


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
        parts.append(scene.moved(corner - complex((low + high).real / 2 if centred else low.real, high.imag)))
        corner += (high - low).real + gap if across else -1j * ((high - low).imag + gap)
    # Joining neighbours in rounds copies each item only a few times.
    while len(parts) > 1:
        parts = [reduce(Scene.joined, parts[first : first + 2]) for first in range(0, len(parts), 2)]
    return parts[0] if parts else Scene()


def coordinate(value: float, digits: int = 1) -> str:
    """A number for a file. The nudge keeps a tie from falling differently on another machine."""
    return f"{round(value + 1e-7, digits) + 0.0:.{digits}f}".rstrip("0").rstrip(".")
