"""Measuring a picture from what Graphviz reports that it drew. No measure here is shared with the layout."""

import json
import shutil
import subprocess
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pytest
from pygraphviz import AGraph

from automata.api.digraph import whole_graph
from automata.drawing.digraph_scenes import digraph_scene
from automata.drawing.dot_writer import to_print
from automata.drawing.fitting import fitted
from automata.drawing.style import style_of

SYSTEM_DOT = shutil.which("dot")
needs_dot = pytest.mark.skipif(not SYSTEM_DOT, reason="Graphviz's own programs are not installed")
needs_fonts = pytest.mark.skipif(
    len({AGraph(string=f"graph {{ {a} [fontname=Times] }}").draw(format="png", prog="dot") for a in "ab"}) == 1,
    reason="This machine has no fonts",
)


class Arc(NamedTuple):
    tail: str
    head: str
    line: np.ndarray
    arrow: np.ndarray
    # The left, bottom, right and top of its label, if it has one.
    box: tuple | None


def printed(digraph, **looks):
    """The DOT from which a digraph's images are made."""
    style = style_of(**looks)
    return to_print(fitted(digraph_scene(whole_graph(digraph), style), style, for_print=False))


def drawn(dot, program="nop2"):
    return json.loads(AGraph(string=dot).draw(format="json", prog=program))


def drawn_by_system(dot, *options):
    """The same by the Graphviz that is installed, which must have no complaint."""
    run = subprocess.run([SYSTEM_DOT, "-Tjson", *options], input=dot.encode(), capture_output=True, check=True)
    assert run.stderr == b"", run.stderr
    return json.loads(run.stdout)


def _points(item, key, kinds):
    return [np.array(op["points"]) @ [1, 1j] for op in item.get(key, []) if op["op"] in kinds]


def _box(item):
    """The left, bottom, right and top of a label: of its letters, and of the squares of its diagrams."""
    corners = [point for square in _points(item, "_ldraw_", "pP") for point in square]
    for op in item.get("_ldraw_", []):
        if op["op"] == "T" and op["text"] != "start":
            x, y = op["pt"]
            left = x - op["width"] / 2 if op["align"] == "c" else x
            corners += [complex(left, y - 2), complex(left + op["width"], y + 11)]
    if not corners:
        return None
    xs, ys = np.real(corners), np.imag(corners)
    return xs.min(), ys.min(), xs.max(), ys.max()


def _from_box(box, points):
    x = np.clip(points.real, box[0], box[2])
    y = np.clip(points.imag, box[1], box[3])
    return abs(points - (x + 1j * y)).min()


def _in_ellipse(rect, points):
    return np.hypot((points.real - rect[0]) / rect[2], (points.imag - rect[1]) / rect[3]) < 1


class Drawing:
    """A picture at its given positions, or else one that `drawn` or `drawn_by_system` has laid out."""

    def __init__(self, source):
        picture = drawn(source) if isinstance(source, str) else source
        objects = picture["objects"]
        nodes = [item for item in objects if item.get("shape") == "ellipse" and item.get("penwidth") != "0"]
        self.rects = {item["name"]: [op["rect"] for op in item["_draw_"] if op["op"] in "eE"][-1] for item in nodes}
        self.names = {item["name"]: _box(item) for item in nodes}
        self.captions = [_box(item) for item in objects if item.get("shape") == "plain"]
        self.at = [complex(*rect[:2]) for rect in self.rects.values()]
        self.arcs = []
        t = np.linspace(0, 1, 101)
        for edge in picture.get("edges", []):
            (points,) = _points(edge, "_draw_", "b")
            pieces = (points[first : first + 4] for first in range(0, len(points) - 1, 3))
            line = [(1 - t) ** 3 * a + 3 * t * (1 - t) * ((1 - t) * b + t * c) + t**3 * d for a, b, c, d in pieces]
            ends = (objects[edge[end]]["name"] for end in ("tail", "head"))
            arrow = np.concatenate([[], *_points(edge, "_hdraw_", "P")])
            self.arcs.append(Arc(*ends, np.concatenate(line), arrow, _box(edge)))

    def faults(self):
        """What touches what, and the labels that are not plainly beside their own arcs."""
        found = []
        boxes = [*(arc.box for arc in self.arcs if arc.box), *self.captions]
        for a, b in combinations(boxes, 2):
            if a[0] < b[2] + 3 and b[0] < a[2] + 3 and a[1] < b[3] and b[1] < a[3]:
                found.append(("two labels", a, b))
        circle = np.exp(1j * np.linspace(0, 2 * np.pi, 90))
        for name, rect in self.rects.items():
            outline = rect[0] + rect[2] * circle.real + 1j * (rect[1] + rect[3] * circle.imag)
            found += [("label on node", name, box) for box in boxes if _from_box(box, outline) == 0]
            others = (other for other in self.rects if other != name)
            found += [("two nodes", name, other) for other in others if _in_ellipse(self.rects[other], outline).any()]
            if (box := self.names[name]) and not rect[0] - rect[2] < box[0] < box[2] < rect[0] + rect[2]:
                found.append(("name outside node", name))
            inner = (*rect[:2], rect[2] - 1, rect[3] - 1)
            found += [("arc on node", name, arc[:2]) for arc in self.arcs if _in_ellipse(inner, arc.line).any()]
        inks = [np.append(arc.line, arc.arrow) for arc in self.arcs]
        for number, arc in enumerate(self.arcs):
            if arc.box:
                gaps = [_from_box(arc.box, ink) for ink in inks]
                own = gaps.pop(number)
                if min([own, *gaps]) == 0:
                    found.append(("arc on label", arc[:2]))
                elif own > 10 or any(gap < own + 1 for gap in gaps):
                    found.append(("label astray", arc[:2]))
        return found

    def crossings(self):
        def side(a, b, c):
            return ((b - a).conj() * (c - a)).imag > 1e-9

        total = 0
        # The uneven steps keep a crossing at the middle of two arcs from falling on the end of a piece.
        for one, other in combinations(self.arcs, 2):
            p, q = np.append(one.line[::7], one.line[-1]), np.append(other.line[::9], other.line[-1])
            a, b, c, d = p[:-1, None], p[1:, None], q[:-1], q[1:]
            total += ((side(a, b, c) != side(a, b, d)) & (side(c, d, a) != side(c, d, b))).sum()
        return int(total)

    def symmetries(self, turns=(2,)):
        """The permutations of the nodes by a mirror along either axis, and by these parts of a whole turn."""
        at = np.array(self.at) - np.mean(self.at)
        for moved in (at.conj(), -at.conj(), *(at * np.exp(2j * np.pi / parts) for parts in turns)):
            gaps = abs(moved[:, None] - at)
            if gaps.min(1).max() < 1 and (image := gaps.argmin(1).tolist()) != sorted(image):
                yield image
