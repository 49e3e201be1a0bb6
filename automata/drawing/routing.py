"""Curves and labels for nodes on a grid, spread out until nothing touches."""

import cmath
import math
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from automata.drawing.grids import Grid
from automata.drawing.scene import Edge, Node, Scene, text_size
from automata.drawing.text import width

_HEIGHT = 30
_ARROW = 8
_BEND_STEP = 36
_LABEL_GAP = 10
LOOP_SPREAD = 18
LOOP_REACH = 42
# TikZ puts the control points of a bend at this share of the distance between its ends.
_PULL = 0.3915
_SPACINGS = sorted(product((50, 65, 85, 110, 145, 190, 260), (90, 115, 145, 190)), key=sum)

Points = NDArray[Any]


def routed(scene: Scene, grid: Grid) -> Scene | None:
    """The scene on this grid at the closest spacing that keeps it legible, if any does."""
    size = complex(max(_HEIGHT, *(1.1 * width(node.text) + 6 for node in scene.nodes)), _HEIGHT)
    for gap, rise in _SPACINGS:
        spots = (complex(spot.real * (size.real + gap), spot.imag * rise) for spot in grid)
        nodes = tuple(replace(node, at=at, size=size) for node, at in zip(scene.nodes, spots, strict=True))
        attempt = Scene(nodes, _edges(nodes, scene.edges))
        if not _crowded(attempt):
            return attempt
    return None


def _edges(nodes: tuple[Node, ...], edges: tuple[Edge, ...]) -> tuple[Edge, ...]:
    bundles, loose = defaultdict(list), defaultdict(list)
    for number, edge in enumerate(edges):
        if edge.source is None or edge.source == edge.target:
            loose[edge.target].append(number)
        else:
            bundles[edge.source, edge.target].append(number)
    done = {}
    taken = defaultdict(list)
    for (source, target), numbers in bundles.items():
        tail, head = nodes[source], nodes[target]
        back = len(bundles.get((target, source), ()))
        # The arcs of both directions fan out evenly, each to its own left, the longest labels outermost.
        for place, number in enumerate(sorted(numbers, key=lambda number: width(edges[number].text))):
            bend = _BEND_STEP * (place + (back - len(numbers) + 1) / 2)
            done[number] = edge = _arc(edges[number], tail, head, bend)
            taken[source].append(cmath.phase(edge.curve[0] - tail.at))
            taken[target].append(cmath.phase(edge.tip - head.at))
    for node, numbers in loose.items():
        for number, angle in zip(numbers, _free_angles(taken[node], len(numbers)), strict=True):
            done[number] = _loose(edges[number], nodes[node], angle)
    return tuple(done[number] for number in range(len(edges)))


def _free_angles(taken: list[float], count: int) -> list[float]:
    """Directions spread over the widest gap between a node's arcs."""
    if not taken:
        return [math.pi - math.tau * place / count for place in range(count)]
    angles = sorted(taken)
    low, high = max(pairwise([*angles, angles[0] + math.tau]), key=lambda gap: round(gap[1] - gap[0], 6))
    return [low + (high - low) * (place + 1) / (count + 1) for place in range(count)]


def _border(node: Node, direction: complex) -> complex:
    return node.at + direction / math.hypot(direction.real / node.radii.real, direction.imag / node.radii.imag)


def _turn(degrees: float) -> complex:
    return cmath.rect(1, math.radians(degrees))


def _arc(edge: Edge, tail: Node, head: Node, bend: float) -> Edge:
    along = (head.at - tail.at) / abs(head.at - tail.at)
    out, back = along * _turn(bend), -along * _turn(-bend)
    start, tip = _border(tail, out), _border(head, back)
    pull = _PULL * abs(tip - start)
    # A straight arc has its label on the side away from the middle of the strip.
    side = bend or round((1j * along).imag * (tail.at + head.at).imag, 6) or 1
    curve = (start, start + pull * out, tip + pull * back, tip + _ARROW * back)
    return _labelled(edge, curve, tip, 1j * along * math.copysign(1, side), bend)


def _loose(edge: Edge, node: Node, angle: float) -> Edge:
    """A loop, or the arrow that marks the start."""
    degrees = round(math.degrees(angle) + 1e-6) % 360
    out, back = _turn(degrees + LOOP_SPREAD), _turn(degrees - LOOP_SPREAD)
    if edge.source is None:
        tip = _border(node, away := _turn(degrees))
        return replace(edge, curve=tuple(tip + reach * away for reach in (24, 18, 12, _ARROW)), tip=tip)
    start, tip = _border(node, out), _border(node, back)
    curve = (start, start + LOOP_REACH * out, tip + LOOP_REACH * back, tip + _ARROW * back)
    return _labelled(edge, curve, tip, _turn(degrees), degrees)


def _labelled(edge: Edge, curve: tuple[complex, ...], tip: complex, side: complex, bend: float) -> Edge:
    middle = (curve[0] + 3 * curve[1] + 3 * curve[2] + curve[3]) / 8
    size = text_size(edge.text)
    clear = (abs(side.real) * size.real + abs(side.imag) * size.imag) / 2 + 3
    return replace(edge, curve=curve, tip=tip, text_at=middle + clear * side, bend=bend)


def _along(curve: tuple[complex, ...]) -> Points:
    t = np.linspace(0, 1, 2 + int(sum(abs(b - a) for a, b in pairwise(curve)) / 4))
    points: Points = np.sum([math.comb(3, k) * t**k * (1 - t) ** (3 - k) * curve[k] for k in range(4)], axis=0)
    return points


def _crowded(scene: Scene) -> bool:
    """Whether a node or a label has any other node, label or curve inside it."""
    zones = [(node.at, node.radii + 3 + 3j, True) for node in scene.nodes]
    zones += [(edge.text_at, text_size(edge.text) / 2 + 1 + 0.5j, False) for edge in scene.edges if edge.text]
    clouds = []
    for at, radii, is_node in zones:
        # Labels keep their distance, or two would be read as one word.
        half = radii.real + (0 if is_node else _LABEL_GAP)
        across = np.linspace(-half, half, 2 + int(half / 2))
        clouds.append(at + np.add.outer(across, [-0.8j * radii.imag, 0, 0.8j * radii.imag]).ravel())
    clouds += [_along(edge.curve) for edge in scene.edges]
    points = np.concatenate(clouds)
    order = np.argsort(points.real)
    points, owners = points[order], np.repeat(np.arange(len(clouds)), list(map(len, clouds)))[order]
    xs = points.real.copy()
    own = defaultdict(list)
    for number, edge in enumerate(scene.edges, len(zones)):
        own[edge.source].append(number)
        own[edge.target].append(number)
    for zone, (at, radii, is_node) in enumerate(zones):
        near = slice(*np.searchsorted(xs, (at.real - radii.real, at.real + radii.real)))
        x, y = (points[near] - at).real / radii.real, (points[near] - at).imag / radii.imag
        inside = np.hypot(x, y) < 1 if is_node else abs(y) < 1
        if not set(owners[near][inside].tolist()) <= {zone, *own[zone]}:
            return True
    return False
