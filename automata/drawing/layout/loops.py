"""Directions for the loops at a node and for the arrow that marks a start."""

import cmath
import math
from collections import defaultdict
from itertools import pairwise

import numpy as np

from automata.drawing.layout.curves import following, loop, pointer, points_of, rim
from automata.drawing.layout.symmetry import Array
from automata.drawing.scene import Edge, Node, Scene
from automata.drawing.text import text_size

_SPREAD, _REACH = 20, 40
_DIRECTIONS = np.arange(0, 360, 5)
_HEADINGS = np.exp(1j * np.radians(_DIRECTIONS))
# With more than this many at one node, they are spread evenly and left so.
_MOST_MOVED = 3


def loose_edges(scene: Scene, arcs: dict[int, Edge], stretch: float) -> dict[int, Edge]:
    """The loops and the start arrows, given the other arcs. Loops that are crowded grow with ``stretch``."""
    loose, taken = defaultdict(list), defaultdict(list)
    for number, edge in enumerate(scene.edges):
        if number not in arcs:
            loose[edge.target].append(number)
    for arc in arcs.values():
        assert arc.source is not None
        for place, end in ((arc.source, arc.curve[0]), (arc.target, arc.tip)):
            taken[place].append(math.degrees(cmath.phase(end - scene.nodes[place].at)))
    centres = np.array([node.at for node in scene.nodes])
    trails = [points_of(arc.curve, 24) for arc in arcs.values()]
    ink = np.concatenate([*(rim(node, 14) for node in scene.nodes), *trails])
    done = {}
    for place, numbers in loose.items():
        node = scene.nodes[place]
        angles, room = _spread(taken[place], len(numbers))
        # The start's arrow comes last among the edges, and takes the direction nearest to the left.
        angles.sort(key=lambda angle: -round(abs((angle - 170 + 180) % 360 - 180)))
        off = ink - node.at
        near = ink[
            (abs(off) < node.radii.real + 130)
            & (np.hypot(off.real / node.radii.real, off.imag / node.radii.imag) > 1.1)
        ]
        for turn in range(len(numbers) * 2 if len(numbers) <= _MOST_MOVED else 0):
            which = -1 - turn % len(numbers)
            others = angles.copy()
            del others[which]
            edge = scene.edges[numbers[which]]
            angles[which] = _best_angle(edge, node, taken[place] + others * 2, near, node.at - centres.mean())
        spread = min(_SPREAD, room * 0.3)
        reach = _REACH * (stretch if spread < _SPREAD else 1)
        for number, angle in zip(numbers, angles, strict=True):
            edge = scene.edges[number]
            degrees = round(angle + 1e-6) % 360
            course = pointer(node, degrees) if edge.source is None else loop(node, degrees, spread, reach)
            done[number] = following(edge, course)
            ink = np.append(ink, points_of(course, 8))
    return done


def _spread(taken: list[float], count: int) -> tuple[list[float], float]:
    """Directions that share out the gaps between a node's arcs, and the least angle between two of them."""
    if not taken:
        return [180 - 360 * place / count for place in range(count)], 360 / count
    gaps = dict.fromkeys(pairwise([*sorted(taken), min(taken) + 360]), 0)
    for _ in range(count):
        gaps[max(gaps, key=lambda gap: round((gap[1] - gap[0]) / (gaps[gap] + 2), 3))] += 1
    steps = {low: ((high - low) / (share + 1), share) for (low, high), share in gaps.items() if share}
    angles = [low + step * place for low, (step, share) in steps.items() for place in range(1, share + 1)]
    return angles, min(step for step, _ in steps.values()) * (1.3 if count == 1 else 1)


def _best_angle(edge: Edge, node: Node, taken: list[float], ink: Array, outward: complex) -> float:
    """Away from the node's arcs and from all else that is drawn, and for choice along an axis and outwards."""
    cost = np.select([_DIRECTIONS % 90 == 0, _DIRECTIONS % 45 == 0], [0, 0.08], 0.12)
    if taken:
        apart = abs((_DIRECTIONS[:, None] - np.array(taken) + 180) % 360 - 180)
        cost += ((25 / (apart + 1)) ** 2).sum(1) * (0.6 if edge.source is None else 2)
    edges = node.at + _HEADINGS / np.hypot(_HEADINGS.real / node.radii.real, _HEADINGS.imag / node.radii.imag)
    if edge.source is None:
        cost += 0.35 * abs(_DIRECTIONS - 178) / 90
        probes = [20.0]
    else:
        cost -= 0.06 * (_HEADINGS * outward.conjugate()).real / (abs(outward) + 1) + 0.02 * _HEADINGS.imag
        probes = [20, 36 + text_size(edge.text).real / 3]
    for reach in probes if len(ink) else ():
        cost += 2 * np.maximum(1 - abs((edges + reach * _HEADINGS)[:, None] - ink).min(1) / 28, 0) ** 2
    return float(_DIRECTIONS[np.round(cost, 3).argmin()])
