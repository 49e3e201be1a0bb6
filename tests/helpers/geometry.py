"""Measuring a picture from what Graphviz reports that it drew. Nothing here is shared with the layout."""

import json
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pytest
from pygraphviz import AGraph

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


def drawn(dot):
    graph = AGraph(string=dot)
    return json.loads(graph.draw(format="json", prog=graph.graph_attr["layout"]))


def _points(item, key, kinds):
    return [np.array(op["points"]) @ [1, 1j] for op in item.get(key, []) if op["op"] in kinds]


def _box(item):
    if texts := [op for op in item.get("_ldraw_", []) if op["op"] == "T"]:
        lefts = [op["pt"][0] - op["width"] / 2 * (op["align"] == "c") for op in texts]
        right, y = max(left + op["width"] for left, op in zip(lefts, texts, strict=True)), texts[0]["pt"][1]
        return min(lefts), y - 2, right, y + 11
    return None


def _from_box(box, points):
    x = np.clip(points.real, box[0], box[2])
    y = np.clip(points.imag, box[1], box[3])
    return abs(points - (x + 1j * y)).min()


def _in_ellipse(rect, points):
    return np.hypot((points.real - rect[0]) / rect[2], (points.imag - rect[1]) / rect[3]) < 1


class Drawing:
    def __init__(self, dot):
        picture = drawn(dot)
        objects = picture["objects"]
        nodes = [item for item in objects if item["name"][0] == "n"]
        self.rects = {item["name"]: [op["rect"] for op in item["_draw_"] if op["op"] in "eE"][-1] for item in nodes}
        self.names = {item["name"]: _box(item) for item in nodes}
        self.captions = [_box(item) for item in objects if item["name"][0] == "c"]
        self.at = [complex(*self.rects[f"n{number}"][:2]) for number in range(len(nodes))]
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
