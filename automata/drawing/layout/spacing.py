"""From a placing to a finished layout: the nodes get their sizes, and move apart until everything is clear."""

import math
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from automata.drawing.fitting import LEAST_TYPE, TYPE, Page
from automata.drawing.layout.conflicts import FAULT
from automata.drawing.layout.curves import points_of
from automata.drawing.layout.energy import LINK
from automata.drawing.layout.labelling import Labelling, labelled
from automata.drawing.layout.loops import loose_edges
from automata.drawing.layout.placing import Placing
from automata.drawing.layout.routing import Router, Shape
from automata.drawing.scene import Node, Scene
from automata.drawing.text import NEW_LINE, Text, is_boxy, text_size, width

_HEIGHT = 30
_STRETCH, _MOST_STRETCH = 1.11, 6
# While no more than this many labels are crowded, arcs are moved for them, up to so many times.
_MOST_MENDED, _MENDS = 5, 2
_WIDENINGS = 5


class Layout(NamedTuple):
    scene: Scene
    score: float
    faults: int


def sized(scene: Scene) -> Scene:
    """Nodes are alike in size, but for one with a long name, or with more arcs than its outline has room for."""
    needs = [least_size(node.text) for node in scene.nodes]
    one_line = [need.real for node, need in zip(scene.nodes, needs, strict=True) if NEW_LINE not in node.text]
    widths = sorted(one_line or [_HEIGHT])
    usual = min(widths[-1], max(1.8 * _HEIGHT, 1.15 * widths[len(widths) // 2]))
    ends = Counter(node for edge in scene.edges for node in (edge.source, edge.target))
    nodes = []
    for number, (node, need) in enumerate(zip(scene.nodes, needs, strict=True)):
        across = need.real if node.bare else max(need.real, usual)
        least = ends[number] * 10 / math.pi
        nodes.append(replace(node, size=complex(max(across, least), max(need.imag, min(least, 2 * least - across)))))
    return replace(scene, nodes=tuple(nodes), placed=True)


def least_size(text: Text) -> complex:
    """The width and height of an ellipse that holds this label."""
    if is_boxy(text):
        box = text_size(text)
        if NEW_LINE in text:
            # Graphviz may set formulas a little wider than we allow for, and would then enlarge the node.
            box += 6
        # The least ellipse round a box has sides √2 times as long. A long box gets a rounder one.
        across = math.sqrt(2) * box.real
        up = math.sqrt(2) * box.imag
        return complex(max(across, 10 + up / 2, _HEIGHT), max(up, min(across / 3, 1.5 * up), _HEIGHT))
    across = max(_HEIGHT, 1.08 * width(text) + 11)
    # A long name reaches into the narrow ends of its ellipse, which must be taller to hold a bar or an exponent.
    return complex(across, _HEIGHT + min(max(across - 56, 0) / 4, 10))


def _usual_width(scene: Scene) -> float:
    return sorted(node.size.real for node in scene.nodes)[len(scene.nodes) * 3 // 4]


def pitch_of(scene: Scene) -> complex:
    """The closest spacing: how far a step of the lattice goes across, and how far up."""
    label = sorted([0, *(width(edge.text) for edge in scene.edges)])[len(scene.edges) * 3 // 4]
    height = max([_HEIGHT, *(least_size(node.text).imag for node in scene.nodes if is_boxy(node.text))])
    return complex(_usual_width(scene) + max(44, label + 18), height + 50) / LINK


def smallness(size: float) -> float:
    """The cost of setting the labels at this many points."""
    cost = 0.5 * (TYPE - size)
    if size < LEAST_TYPE:
        cost += 4 + 12 * (LEAST_TYPE - size)
    return cost


def spaced(
    scene: Scene, placing: Placing, page: Page, bound: float = math.inf, moves: bool = True, thrift: float = 1
) -> Layout | None:
    """The best layout of one placing over wider and wider spacings, if it scores below the bound.

    The nodes move apart until no label is crowded, and further only for as long as the score falls.
    With less ``thrift``, room costs less.
    Without ``moves`` the arcs stay in their fans, which takes far less time.
    """
    best = None
    widenings = 0
    stretch = closest = _roomy(scene, placing, page)
    # Where there is no pattern to spoil, only the crowded parts of a picture need to grow.
    uneven = placing.tangle > 4 and not placing.symmetry
    shapes: dict[int, Shape] = {}
    while stretch < _MOST_STRETCH:
        nodes = _nodes(scene, placing, page, stretch)
        known = placing.untidiness + thrift * (stretch - closest) * (1 + len(scene.edges) / 16)
        if known + smallness(page.type_size(Scene(nodes).size())) >= bound:
            break
        faults = 0
        if not _overlapping(nodes) or stretch * _STRETCH >= _MOST_STRETCH:
            spread = replace(scene, nodes=nodes)
            router = Router(spread, placing.symmetry, shapes)
            if moves and (not shapes or router.cost()[1]) and router.improve():
                router.improve()
            tangle, through = router.cost()
            if not through and known + 0.85 * tangle >= bound:
                break
            shapes = router.shapes
            drawn = _mended(spread, router, stretch, moves)
            if router.shapes != shapes:
                tangle, through = router.cost()
            faults = through + sum(zone.crowded for zone in drawn.zones)
            size = page.type_size(drawn.scene.size())
            score = known + tangle + drawn.cost + _fenced_in(drawn.scene) + smallness(size)
            if round(score, 2) < bound:
                bound = round(score, 2)
                best = Layout(drawn.scene, bound, faults)
            elif not faults:
                break
            if not faults and drawn.cost < 0.12 * thrift * len(scene.edges):
                break
            few_crowded = 0 < faults <= 2 * _MOST_MENDED and not through
            if few_crowded and stretch > 1.2 and uneven and widenings < _WIDENINGS:
                placing = _widened(placing, nodes, drawn)
                widenings += 1
                continue
        reasons_to_hurry = [faults > _MOST_MENDED, faults > 4 * _MOST_MENDED, stretch > 2]
        stretch *= _STRETCH ** (1 + reasons_to_hurry.count(True))
    return best


def _roomy(scene: Scene, placing: Placing, page: Page) -> float:
    """The spacing to begin with. A picture spreads out somewhat to fill a width that was asked for."""
    pitch = pitch_of(scene)
    room = page.room(TYPE) - 150 - 100j
    across = np.ptp(placing.spots.real) * pitch.real + 1
    up = np.ptp(placing.spots.imag) * pitch.imag + 1
    return float(np.clip(min(room.real / across, room.imag / up), 1, 1.35)) if page.strict else 1


def _nodes(scene: Scene, placing: Placing, page: Page, stretch: float) -> tuple[Node, ...]:
    pitch = pitch_of(scene)
    spots = placing.spots
    if placing.symmetry and placing.symmetry.order > 2:
        pitch = max(pitch.real, pitch.imag) * (1 + 1j)
    else:
        # Of the two directions, the one that has more room on the page stretches more.
        room = page.room(TYPE) - 70 - 70j
        across = (np.ptp(spots.real) + 1) * pitch.real
        up = (np.ptp(spots.imag) + 1) * pitch.imag
        tall = across / max(room.real, 50) / (up / room.imag)
        full = np.ptp(spots.real) * pitch.real * stretch > room.real
        lean = min(max(tall**0.5, stretch**-0.5), stretch**0.5) if full else 1
        pitch = complex(pitch.real / lean, pitch.imag * lean)
    places = stretch * (spots.real * pitch.real + 1j * spots.imag * pitch.imag)
    if not placing.symmetry:
        # A node with a far longer name than the others pushes its neighbours in the row aside.
        halves = np.array([node.radii.real for node in scene.nodes])
        for number in np.flatnonzero(halves > 0.75 * _usual_width(scene)):
            off = np.round(places - places[number])
            gaps = (abs(off.real) - halves[number] - halves)[(abs(off.imag) < _HEIGHT) & (off != 0)]
            places += np.sign(off.real) * (44 - gaps.min(initial=44))
    return tuple(replace(node, at=at) for node, at in zip(scene.nodes, places.tolist(), strict=True))


def _widened(placing: Placing, nodes: tuple[Node, ...], drawn: Labelling) -> Placing:
    """The placing with more room between the rows and the columns on either side of each crowded label."""
    crowded = np.array([zone.at for zone in drawn.zones if zone.crowded])
    off = (np.array([node.at for node in nodes])[:, None] - crowded) / 60
    push = (np.clip(off.real, -1, 1) + 1j * np.clip(off.imag, -1, 1)).sum(1)
    return placing._replace(spots=placing.spots + 0.2 * push / len(crowded) ** 0.6)


def _mended(scene: Scene, router: Router, stretch: float, moves: bool) -> Labelling:
    """The scene with its loops and labels, after arcs have made way for the labels that found no place."""
    for mends in range(_MENDS + 1):
        edges = router.edges()
        edges |= loose_edges(scene, edges, stretch)
        drawn = labelled(replace(scene, edges=tuple(edges[number] for number in range(len(edges)))))
        # At the closest spacings, a little more room is neater than a bend.
        worth = moves and stretch > 1.2 and mends < _MENDS and 1 <= drawn.cost // FAULT <= _MOST_MENDED
        if not (worth and router.improve(drawn.zones)):
            break
    return drawn


def _fenced_in(scene: Scene) -> float:
    """The cost of a start whose arrow does not come from outside the picture, or not from the left."""
    arrow = next((edge for edge in scene.edges if edge.source is None), None)
    if arrow is None:
        return 0
    away = (arrow.curve[0] - arrow.tip) / abs(arrow.curve[0] - arrow.tip)
    arcs = (edge.curve for edge in scene.edges if edge.source not in (None, edge.target))
    seen = (np.array([points_of(curve, 9) for curve in arcs]).reshape(-1, 9) - arrow.curve[0]) / away
    blocked = (seen.imag[:, 1:] * seen.imag[:, :-1] <= 0) & (seen.real[:, 1:] + seen.real[:, :-1] > 0)
    cost = 0.3 * (1 + away.real)
    return cost + 2.5 if blocked.any() else cost


def _overlapping(nodes: tuple[Node, ...]) -> bool:
    """Whether two nodes leave no room for an arrow between them."""
    centres, radii = np.array([(node.at, node.radii + 9 + 9j) for node in nodes]).T
    for number in range(1, len(nodes)):
        off = centres[:number] - centres[number]
        reach = radii[:number] + radii[number]
        if (np.hypot(off.real / reach.real, off.imag / reach.imag) < 1).any():
            return True
    return False
