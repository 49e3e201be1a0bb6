"""The cost of an arc's coming near other things. Each row of ``points`` runs along one course that it might take."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from automata.drawing.layout.symmetry import Array

# The cost of what no picture may have, such as an arc through a node. A crossing costs 1.
FAULT = 50
# An arc is easy to follow at these distances from another arc and from a node.
ALONGSIDE, _PASSING = 15, 16
# The room between the ends of two arcs, by tail and tip. Two arrowheads need the most.
_ENDS = np.array([[6, 8.5], [8.5, 10]])[:, None]


class Zone(NamedTuple):
    """A box that a label needs to itself, by its centre and half its size, and the edge whose label it is."""

    at: complex
    half: complex
    owner: int
    # Whether something is in it now, and the middle of its edge.
    crowded: bool
    anchor: complex


def grazing(points: Array, centres: Array, radii: Array) -> Array:
    """The cost of passing close to these nodes."""
    along = np.diff(points)[:, :, None]
    off = centres - points[:, :-1, None]
    off = off - along * np.clip((off / along).real, 0, 1)
    inside = np.hypot(off.real / radii.real, off.imag / radii.imag) + 1e-9
    gap = ((abs(off) + 1e-6) * (1 - 1 / inside)).min(1)
    cost: Array = (1.5 * np.clip(1 - gap / _PASSING, 0, 2) ** 2 + np.where(gap < 5, FAULT, 0)).sum(1)
    return cost


def meeting(points: Array, starts: Array, along: Array, weights: Array, ends: Array) -> Array:
    """The cost of crossing other arcs, of running alongside them, and of ending where they do.

    The other arcs come as short straight pieces, each with a weight for running alongside it.
    """
    length = abs(along)
    # Each point as each piece sees it: x along the piece, and y to its left. The nudge settles exact ties.
    seen = (points[:, :, None] - starts) * (along.conj() / length) + np.complex64(0.013 + 0.007j)
    y = seen.imag
    first, second = y[:, :-1], y[:, 1:]
    option, step, piece = np.nonzero((first * second < 0) | (abs(first + second) < 2 * ALONGSIDE))
    here = seen[option, step, piece]
    there = seen[option, step + 1, piece]
    length = length[piece]
    way = there - here
    middle = (there + here) / 2
    across = here.imag * there.imag < 0
    where = here.real - here.imag * way.real / np.where(across, way.imag, 1)
    run = abs(way)
    beside = np.maximum(1 - abs(middle.imag) / ALONGSIDE, 0) ** 2 * (way.real / run) ** 4 * run / 14 * weights[piece]
    crosses = across & (where >= 0) & (where < length)
    is_level = (middle.real >= 0) & (middle.real < length)
    costs = crosses + np.where(is_level, beside, 0)
    gaps = abs(points[:, [0, -1], None, None] - ends)
    cost: Array = np.bincount(option, costs, len(points)) + 10 * (np.maximum(1 - gaps / _ENDS, 0) ** 2).sum((1, 2, 3))
    return cost


def intruding(points: Array, number: int, zones: Sequence[Zone]) -> Array:
    """The cost of entering the labels of other edges, and of leaving this edge's own in a crowded place."""
    cost = np.zeros(len(points))
    if zones:
        fine = (points[:, :-1, None] + np.diff(points)[:, :, None] * np.arange(0, 1, 0.2)).reshape(len(points), -1, 1)
        at, half, owner, crowded, anchor = map(np.array, zip(*zones, strict=True))
        entered = box_distance(fine - at, half).min(1) < np.where(crowded, 8.5, 5)
        cost += np.where(entered, np.where(crowded, 1.6, 0.6), 0)[:, owner != number].sum(1)
        for zone in np.flatnonzero(crowded & (owner == number)):
            unmoved = abs(points[:, points.shape[1] // 2] - anchor[zone]) < 7
            cost[unmoved] += 1.2
    return cost


def box_distance(offsets: Array, half: complex | Array) -> Array:
    """From a box about 0 to each point."""
    x, y = np.maximum(abs(offsets.real) - half.real, 0), np.maximum(abs(offsets.imag) - half.imag, 0)
    distance: Array = np.sqrt(x * x + y * y)
    return distance
