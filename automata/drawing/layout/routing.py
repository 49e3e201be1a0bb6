"""A course for each arc between nodes that are in their places.

An arc starts straight, or in an even fan with the others between the same nodes. One that is in
trouble then tries other bends, and ways round the outside. A cost of 1 is as bad as a crossing.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from automata.drawing.layout.conflicts import ALONGSIDE, FAULT, Zone, grazing, intruding, meeting
from automata.drawing.layout.curves import Course, belt, bent, following, points_of
from automata.drawing.layout.symmetry import Array, Symmetry
from automata.drawing.scene import Edge, Scene
from automata.drawing.text import width

_POINTS = 11
_SLIGHT = 0.25


class Shape(NamedTuple):
    """A bend of so many degrees more to the left than the fan has; or a belt on one side, at this gap."""

    change: int = 0
    side: int = 0
    gap: int = 0


_BENDS = [Shape(way * change) for change in (0, 10, 20, 32, 46, 62, 80) for way in (1, -1)][1:]
_BELTS = [Shape(0, side, gap) for gap in (30, 54) for side in (1, -1)]


class Option(NamedTuple):
    """A shape, its course with some points along it, and its cost if nothing else were in the picture."""

    shape: Shape
    course: Course
    points: Array
    cost: float


class Router:
    """The arcs that are no loops, by their numbers among a scene's edges."""

    def __init__(self, scene: Scene, symmetry: Symmetry | None, shapes: Mapping[int, Shape]) -> None:
        """``shapes`` are those that an earlier router chose, for the same nodes at another spacing."""
        self._scene = scene
        self._symmetry = symmetry
        ends = ((number, edge.source, edge.target) for number, edge in enumerate(scene.edges))
        self._ends = {number: (tail, head) for number, tail, head in ends if tail is not None and tail != head}
        self._centres = np.array([node.at for node in scene.nodes])
        self._radii = np.array([node.radii for node in scene.nodes])
        self._bundles: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
        for number in sorted(self._ends, key=lambda number: width(scene.edges[number].text)):
            self._bundles[self._ends[number]].append(number)
        self._fan = {number: self._fanned(number) for number in self._ends}
        self._known: dict[tuple[int, Shape], Option | None] = {}
        self._chosen: dict[int, Option] = {}
        self._points = np.full((len(scene.edges), _POINTS), np.nan, np.complex64)
        for number in self._ends:
            self._choose(number, self._options(number, [shapes.get(number, Shape()), Shape()])[0])

    @property
    def shapes(self) -> dict[int, Shape]:
        return {number: option.shape for number, option in self._chosen.items()}

    def edges(self) -> dict[int, Edge]:
        return {
            number: following(
                self._scene.edges[number], course, None if shape.side else self._fan[number] + shape.change
            )
            for number, (shape, course, _, _) in self._chosen.items()
        }

    def cost(self) -> tuple[float, int]:
        """The cost of all the arcs, and how many of them pass through a node."""
        total = 0.0
        faults = 0
        for number, option in self._chosen.items():
            own = self._own(number, [option])[0]
            total += own + self._shared(number, [option])[0] / 2
            if own >= FAULT:
                faults += 1
        return float(total), faults

    def improve(self, zones: Sequence[Zone] = ()) -> bool:
        """Let each arc in trouble take its best course, the longest first, and tell whether any has changed.

        If there are ``zones`` to keep out of, only the arcs move that enter one, or whose label is in one.
        """
        before = self.shapes
        for number in sorted(self._ends, key=lambda n: -round(abs(self._points[n, -1] - self._points[n, 0]))):
            now = self._chosen[number]
            intrusion = intruding(now.points[None], number, zones)[0]
            if zones and intrusion < 1:
                continue
            trouble = self._own(number, [now])[0] + self._shared(number, [now])[0] + intrusion
            if trouble > _SLIGHT:
                outer = trouble > 0.9 and self._outer[list(self._ends[number])].all()
                shapes = _BENDS + _BELTS if outer else _BENDS
                options = self._options(number, dict.fromkeys([*shapes, now.shape]))
                costs = self._own(number, options) + self._lopsided(number, options)
                costs += intruding(np.array([option.points for option in options]), number, zones)
                # The present course is always among these, since being lopsided costs less than 1.
                hopeful = np.flatnonzero(costs < trouble + 1).tolist()
                costs = costs[hopeful] + self._shared(number, [options[place] for place in hopeful])
                self._choose(number, options[hopeful[np.round(costs, 2).argmin()]])
        return self.shapes != before

    @cached_property
    def _outer(self) -> Array:
        """Which nodes have a wide view out of the picture."""
        between = self._centres - self._centres[:, None]
        np.fill_diagonal(between, np.roll(self._centres, 1) - self._centres)
        angles = np.sort(np.angle(between))
        outer: Array = np.diff(angles, append=angles[:, :1] + 2 * np.pi).max(1) > 2
        return outer

    def _fanned(self, number: int) -> float:
        """The arcs of both directions fan out evenly, each to its own left, the longest labels outermost."""
        tail, head = self._ends[number]
        forth = self._bundles[tail, head]
        back = self._bundles.get((head, tail), ())
        count = len(forth) + len(back)
        span = float(abs(self._centres[head] - self._centres[tail]))
        step = round(min(36, max(26, 4400 / span))) if count <= 2 else min(48, 220 / count)
        return round(step * (forth.index(number) + (len(back) - len(forth) + 1) / 2), 1)

    def _options(self, number: int, shapes: Iterable[Shape]) -> list[Option]:
        """Those of the shapes that this arc can take."""
        found = []
        for shape in shapes:
            if (number, shape) not in self._known:
                self._known[number, shape] = self._option(number, shape)
            found.append(self._known[number, shape])
        return [option for option in found if option]

    def _option(self, number: int, shape: Shape) -> Option | None:
        nodes = self._scene.nodes
        tail, head = (nodes[node] for node in self._ends[number])
        if not shape.side:
            course = bent(tail, head, self._fan[number] + shape.change)
            change = abs(shape.change)
            cost = 0.25 + change / 120 + (change / 100) ** 2 if change else 0
            return Option(shape, course, points_of(course, _POINTS), cost)
        if (way := belt(tail, head, nodes, shape.side, shape.gap)) is None:
            return None
        extra = abs(np.diff(way)).sum() - abs(head.at - tail.at)
        # A belt and its image frame the picture, but one alone is ungainly.
        return Option(shape, way, points_of(way, _POINTS), (0.6 if self._symmetry else 1.4) + extra / 200)

    def _choose(self, number: int, option: Option) -> None:
        self._chosen[number] = option
        self._points[number] = option.points

    def _between(self, tail: int, head: int) -> list[int]:
        return [*self._bundles.get((tail, head), ()), *self._bundles.get((head, tail), ())]

    def _lopsided(self, number: int, options: list[Option]) -> Array:
        """The cost of differing from the image of this arc, once that has left its fan."""
        costs = np.zeros(len(options))
        if self._symmetry:
            twins = self._between(*(self._symmetry.image[node] for node in self._ends[number]))
            middles = np.array([option.points[_POINTS // 2] for option in options])
            images = self._symmetry.moved(middles)
            if others := [twin for twin in twins if twin != number and self._chosen[twin].cost]:
                costs[abs(images[:, None] - self._points[others, _POINTS // 2]).min(1) > 6] = 0.6
            elif twins == [number]:
                costs[abs(images - middles) > 6] = 0.3
        return costs

    def _own(self, number: int, options: list[Option]) -> Array:
        """The cost of each option's shape, and of the nodes that it passes."""
        points = np.array([option.points for option in options])
        passed = _near(points, self._centres, self._radii)
        passed[list(self._ends[number])] = False
        costs = np.array([option.cost for option in options])
        return costs + grazing(points, self._centres[passed], self._radii[passed]) if passed.any() else costs

    def _shared(self, number: int, options: list[Option]) -> Array:
        """The cost that each option shares with other arcs."""
        points = np.array([option.points for option in options], np.complex64)
        starts = self._points[:, :-1]
        along = np.diff(self._points)
        near = _near(points, starts + along / 2, (abs(along.real) + 1j * abs(along.imag)) / 2)
        near[number] = False
        # The arcs between the same two nodes are bound to be near.
        weights = np.ones(near.shape)
        weights[self._between(*self._ends[number])] = 0.15
        ends = self._points[near.any(1)][:, [0, -1]]
        return meeting(points, starts[near], along[near], weights[near], ends)


def _near(points: Array, centres: Array, halves: Array) -> Array:
    """Which of these boxes come close to the box around the points."""
    x, y = points.real, points.imag
    left, right, bottom, top = x.min(), x.max(), y.min(), y.max()
    across = abs(centres.real - (left + right) / 2) - halves.real < (right - left) / 2 + ALONGSIDE
    near: Array = across & (abs(centres.imag - (bottom + top) / 2) - halves.imag < (top - bottom) / 2 + ALONGSIDE)
    return near
