"""A place for each label: beside its own arc, and clearly further from every other."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from automata.drawing.layout.conflicts import FAULT, Zone, box_distance
from automata.drawing.layout.curves import points_of, rim
from automata.drawing.layout.symmetry import Array
from automata.drawing.scene import Edge, Scene
from automata.drawing.text import NEW_LINE, Flush, text_size

# How far from the middle of its arc a label may be, as a share of the length: at first, and if it is in trouble.
_FEW = np.array([0, -0.1, 0.1])
_MANY = np.array([0, *(way * step / 30 for step in range(1, 14) for way in (-1, 1))])
_TROUBLE = 0.3
_GAP = 2
# Another arc must be this much further from a label than its own is. Past the second distance it does no harm.
_MARGIN, _CLEAR = 4, 18
_NODE = -1


class Labelling(NamedTuple):
    """``cost`` includes a fault for each zone that is crowded."""

    scene: Scene
    cost: float
    zones: list[Zone]


class Places(NamedTuple):
    """The centres that a label may have, the cost of each, and half of the label's width and height."""

    centres: Array
    costs: Array
    half: complex


class Ink:
    """Points along every line of a scene, from left to right, each with the number of its edge."""

    def __init__(self, scene: Scene) -> None:
        self.trails = [_trail(edge) for edge in scene.edges]
        # An arrowhead is wider than its line.
        barbs = [edge.curve[-1] + np.array([0.4j, -0.4j]) * (edge.tip - edge.curve[-1]) for edge in scene.edges]
        parts = [*self.trails, *barbs, *(rim(node, 4) for node in scene.nodes)]
        numbers = [*range(len(barbs)), *range(len(barbs)), *[_NODE] * len(scene.nodes)]
        points = np.concatenate(parts)
        owners = np.repeat(numbers, list(map(len, parts)))
        order = np.argsort(points.real, kind="stable")
        self._points = points[order]
        self._owners = owners[order]
        self._xs = points.real[order]

    def around(self, points: Array, reach: complex) -> tuple[Array, Array]:
        """The ink that may be within reach of these points, and whose it is."""
        near = slice(*np.searchsorted(self._xs, (points.real.min() - reach.real, points.real.max() + reach.real)))
        ys = self._points.imag[near]
        level = (ys > points.imag.min() - reach.imag) & (ys < points.imag.max() + reach.imag)
        return self._points[near][level], self._owners[near][level]


def labelled(scene: Scene) -> Labelling:
    """The scene with its labels in place."""
    ink = Ink(scene)
    middle = sum(node.at for node in scene.nodes) / len(scene.nodes)
    places = {n: _places(edge, n, _FEW, ink, middle) for n, edge in enumerate(scene.edges) if edge.text}
    settled = _settled(places)
    if troubled := [number for number, (_, cost) in settled.items() if cost > _TROUBLE]:
        places |= {number: _places(scene.edges[number], number, _MANY, ink, middle) for number in troubled}
        settled = _settled(places)
    edges = list(scene.edges)
    zones = []
    total = 0.0
    for number, (at, cost) in settled.items():
        edge = replace(edges[number], text_at=at)
        if NEW_LINE in edge.text:
            edge = replace(edge, flush=_flush(ink.trails[number] - at, places[number].half))
        edges[number] = edge
        zones.append(
            Zone(at, places[number].half, number, cost >= FAULT, points_of((*edge.curve[:-1], edge.tip), 3)[1])
        )
        total += cost
    for number, edge in enumerate(edges):
        if edge.source in (None, edge.target) and (zone := _tangled(scene, number, ink)):
            zones.append(zone)
            total += FAULT
    return Labelling(replace(scene, edges=tuple(edges)), total, zones)


def _flush(trail: Array, half: complex) -> Flush:
    """The side of a label, whose centre is at 0, on which its arc runs. Centred lines would leave a gap there."""
    nearest = trail[np.round(box_distance(trail, half), 2).argmin()]
    if nearest.real < -half.real:
        return "left"
    return "right" if nearest.real > half.real else "center"


def _trail(edge: Edge) -> Array:
    """Points about 3 apart, from an edge's tail to its tip."""
    count = 4 + int(abs(np.diff(edge.curve)).sum() / 3)
    return np.append(points_of(edge.curve, count), [(edge.curve[-1] + edge.tip) / 2, edge.tip])


def _places(edge: Edge, number: int, shares: Array, ink: Ink, middle: complex) -> Places:
    trail = ink.trails[number]
    half = text_size(edge.text) / 2
    shares = np.repeat(shares, 2)
    sides = np.resize([1, -1], len(shares))
    run = np.append(0, abs(np.diff(trail)).cumsum())
    lengths = (0.5 + shares * (0.6 if edge.source == edge.target else 1)) * run[-1]
    on, behind, ahead = np.interp(np.add.outer([0, -3, 3], lengths), run, trail)
    normal = 1j * sides * (ahead - behind) / abs(ahead - behind)
    # The box touches a line that is parallel to the arc, and lies square to the arc as far as its shape allows.
    depth = abs(normal.real) * half.real + abs(normal.imag) * half.imag
    slant = normal.real * half.real**2 + 1j * normal.imag * half.imag**2
    centres = on + slant * (depth + _GAP + edge.pen.width / 2) / (slant * normal.conj()).real
    points, whose = ink.around(centres, half + _CLEAR * (1 + 1j))
    gaps = box_distance(points - centres[:, None], half)
    kinds = whose == number, whose == _NODE, (whose != _NODE) & (whose != number)
    own, node, other = (gaps[:, kind].min(1, initial=_CLEAR) for kind in kinds)
    # The outside of a bend is the better side, and for a straight arc the one away from the middle of the picture.
    bulge = normal[0] * ((on[0] - (trail[0] + trail[-1]) / 2) / normal[0]).real
    outward, strength = (bulge, 0.2) if abs(bulge) > 1.5 else (on[0] - middle + 0.2 + 0.5j, 0.06)
    costs = 0.8 * abs(shares)
    costs[(normal / outward).real < 0] += strength
    costs += 1.2 * (1 - other / _CLEAR) ** 2 + 0.3 * np.maximum(1 - node / 8, 0)
    on_a_node = node < 2.5
    astray = (own < 1.2) | (own > 6) | (other < own + _MARGIN)
    costs += np.select([on_a_node, astray], [FAULT + 2, FAULT])
    return Places(centres, costs, half)


def _settled(places: dict[int, Places]) -> dict[int, tuple[complex, float]]:
    """The centre and the cost of each label, once each in turn has moved to its best place given the others."""
    centres = np.array([place.centres[np.round(place.costs, 3).argmin()] for place in places.values()])
    halves = np.array([place.half for place in places.values()])
    found = {}
    for _ in range(4):
        before = centres.copy()
        for row, (number, place) in enumerate(places.items()):
            reach = abs(place.centres - place.centres[0]).max() + abs(place.half) + 20
            near = abs(centres - place.centres[0]) < abs(halves) + reach
            near[row] = False
            # Side by side, two labels need more room, or they would be read as one word.
            gaps = box_distance(centres[near] - place.centres[:, None], halves[near] + place.half + 7)
            costs = place.costs + (np.where(gaps < 1, FAULT, 0) + 0.8 * np.maximum(1 - gaps / 12, 0) ** 2).sum(1)
            centres[row] = place.centres[choice := np.round(costs, 3).argmin()]
            found[number] = complex(centres[row]), float(costs[choice])
        if (centres == before).all():
            break
    return found


def _tangled(scene: Scene, number: int, ink: Ink) -> Zone | None:
    """The room that a loop or a start arrow needs, if it runs into something. The router has seen to other edges."""
    node = scene.nodes[scene.edges[number].target]
    trail = ink.trails[number]
    off = trail - node.at
    radii = node.radii + 7 + 7j
    outer = trail[np.hypot(off.real / radii.real, off.imag / radii.imag) > 1]
    points, whose = ink.around(outer, 4 + 4j)
    if not (abs(points[whose != number, None] - outer) < 3).any():
        return None
    return Zone(complex(outer.mean()), complex(np.ptp(outer.real), np.ptp(outer.imag)) / 2, number, True, 0)
