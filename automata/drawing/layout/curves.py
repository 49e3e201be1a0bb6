"""The shapes that an arc can take. A course is a cubic Bézier spline from its tail's outline to its arrow's tip."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np

from automata.drawing.layout.symmetry import Array
from automata.drawing.scene import Edge, Node

Course = tuple[complex, ...]

ARROW = 8
# TikZ puts the control points of a bend at this share of the distance between its ends.
_PULL = 0.3915
# For the sake of a gentle turn, a belt may come this much closer to a node.
_CUT = 8


def heading(degrees: float) -> complex:
    return cmath.rect(1, math.radians(degrees))


def outline(node: Node, direction: complex) -> complex:
    """Where a ray from the centre leaves the node."""
    radii = node.radii
    return node.at + direction / math.hypot(direction.real / radii.real, direction.imag / radii.imag)


def rim(node: Node, step: float) -> Array:
    """Points around the outline, about a step apart."""
    circle = _circle(4 * math.ceil(math.pi * node.radii.real / step / 2))
    points: Array = node.at + circle.real * node.radii.real + 1j * circle.imag * node.radii.imag
    return points


@cache
def _circle(count: int) -> Array:
    return np.exp(2j * np.pi * np.arange(count) / count)


def bent(tail: Node, head: Node, degrees: float) -> Course:
    """An even bend to the left, as TikZ draws `bend left`."""
    along = (head.at - tail.at) / abs(head.at - tail.at)
    turn = heading(degrees)
    out, back = along * turn, -along / turn
    start, tip = outline(tail, out), outline(head, back)
    pull = _PULL * abs(tip - start)
    return start, start + pull * out, tip + pull * back, tip


def loop(node: Node, degrees: float, spread: float, reach: float) -> Course:
    out, back = heading(degrees + spread), heading(degrees - spread)
    start, tip = outline(node, out), outline(node, back)
    return start, start + reach * out, tip + reach * back, tip


def pointer(node: Node, degrees: float) -> Course:
    """The arrow from nowhere that marks a start."""
    tip = outline(node, away := heading(degrees))
    return tuple(tip + reach * away for reach in (24, 18, 12, 0))


def belt(tail: Node, head: Node, nodes: Sequence[Node], side: int, gap: float) -> Course | None:
    """The way round all the nodes on one side (1 is the left), as a belt runs round pulleys, if any is in the way."""
    along = (head.at - tail.at) / abs(head.at - tail.at)
    radius = gap + max(node.radii.real for node in nodes)

    def seen(at: complex) -> complex:
        """In a frame where the arc runs along the x axis, and the belt above it. Applied to an offset."""
        return at / along if side > 0 else (at / along).conjugate()

    goal = seen(head.at - tail.at)
    pulleys = [(seen(node.at - tail.at), radius) for node in nodes if node is not tail and node is not head]
    pulleys = [(goal, 0.0), *(pulley for pulley in pulleys if pulley[0].imag > -radius / 2)]
    if any(min(abs(at), abs(at - goal)) <= radius for at, _ in pulleys[1:]):
        return None
    here = 0j
    size = 0.0
    angle = 0.75 * math.pi
    points = [here]
    while here != goal:
        # Of the tangents to the other pulleys, the belt takes the one that needs the least turn to the right.
        tangents = ((cmath.phase(at - here) + math.asin((r - size) / abs(at - here)), at, r) for at, r in pulleys)
        turn, _, there, next_size = min(
            ((round((angle - way + 1e-6) % math.tau, 5), -abs(at - here), at, r) for way, at, r in tangents),
            key=lambda option: option[:2],
        )
        if turn > 0.8 * math.pi:
            return None
        before = cmath.rect(1, angle)
        angle -= turn
        after = cmath.rect(1, angle)
        if size:
            pull = 4 / 3 * math.tan(turn / 4) * size
            leave = here + 1j * size * after
            points += [points[-1] + pull * before, leave - pull * after, leave]
        first = points[-1]
        last = there + 1j * next_size * after
        points += [(2 * first + last) / 3, (first + 2 * last) / 3, last]
        here, size = there, next_size
        pulleys.remove((here, size))
    if len(points) == 4 or min(abs(np.diff(points[::3])[::2])) < 1:
        return None
    points = [tail.at + along * (point if side > 0 else point.conjugate()) for point in points]
    start, tip = outline(tail, points[3] - tail.at), outline(head, points[-4] - head.at)
    if (
        abs(points[3] - tail.at) < abs(start - tail.at) + 8
        or abs(points[-4] - head.at) < abs(tip - head.at) + 2 * ARROW
    ):
        return None
    lead, trail = (points[3] - start) / 3, (points[-4] - tip) / 3
    return _eased([start, start + lead, start + 2 * lead, *points[3:-3], tip + 2 * trail, tip + trail, tip])


def _eased(points: list[complex]) -> Course:
    """A course of straight and turning pieces by turns, with each turn begun sooner so that it is gentler."""
    runs = [end - start for start, end in zip(points[::6], points[3::6], strict=True)]
    for turn, (before, after) in enumerate(pairwise(runs)):
        angle = abs(cmath.phase(after / before))
        at = 6 * turn + 3
        if angle > 1e-3:
            extra = min(_CUT / math.tan(angle / 4), 0.45 * abs(before), 0.45 * abs(after))
            for end, control, way in ((at, at + 1, -before), (at + 3, at + 2, after)):
                points[end] += extra * way / abs(way)
                points[control] += 0.33 * extra * way / abs(way)
    for at in range(0, len(points), 6):
        step = (points[at + 3] - points[at]) / 3
        points[at + 1 : at + 3] = points[at] + step, points[at] + 2 * step
    return tuple(points)


@cache
def _basis(count: int) -> Array:
    t = np.linspace(0, 1, count)
    return np.array([math.comb(3, k) * t**k * (1 - t) ** (3 - k) for k in range(4)], complex)


def points_of(course: Course, count: int) -> Array:
    """Points from one end to the other. On a spline of several pieces they are evenly spaced."""
    points: Array = (np.array([course[at : at + 4] for at in range(0, len(course) - 1, 3)]) @ _basis(count)).ravel()
    if len(course) > 4:
        run = np.append(0, abs(np.diff(points)).cumsum())
        points = np.interp(np.linspace(0, run[-1], count), run, points)
    return points


def following(edge: Edge, course: Course, bend: float | None = None) -> Edge:
    """The edge on this course, whose line stops where the arrowhead begins."""
    *body, control, tip = course
    back = (control - tip) / abs(control - tip)
    return replace(
        edge, curve=(*body, tip + max(abs(control - tip), ARROW + 1) * back, tip + ARROW * back), tip=tip, bend=bend
    )
