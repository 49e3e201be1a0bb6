"""Trying several layouts of a digraph, and keeping the one with the lowest score.

The score counts crossings, and adds the costs of near misses, bends, long or skew arcs, labels off
their best places, type that must shrink to fit the page, and a symmetry that does not show.
"""

import math

import numpy as np

from automata.drawing.fitting import LEAST_TYPE, Page
from automata.drawing.layout.energy import LINK, Skeleton
from automata.drawing.layout.grids import Grid, upright
from automata.drawing.layout.placing import Placing, placings
from automata.drawing.layout.spacing import Layout, pitch_of, sized, smallness, spaced
from automata.drawing.layout.symmetry import Symmetry, symmetries
from automata.drawing.scene import Scene
from automata.support.notes import Note, Noted

# A larger digraph gets no search: it is drawn on its grid if it has one, and otherwise by Graphviz.
_MOST_NODES, _MOST_EDGES = 40, 160
_FEW_LINKS = 18
_TOO_DENSE = Note(
    "This digraph is too dense for every label and arc to stand clear. Try --merge-arcs, or a smaller view."
)


def on_grid(sketch: Scene, page: Page, grid: Grid) -> Scene:
    """The sketch with its nodes on the grid, or as it was if they cannot be drawn clearly there."""
    found = _gridded(sketch, page, grid)
    return found.scene if found else sketch


def _small(scene: Scene) -> bool:
    return len(scene.nodes) <= _MOST_NODES and len(scene.edges) <= _MOST_EDGES


def _gridded(sketch: Scene, page: Page, grid: Grid) -> Layout | None:
    # Two rows take little room, so a small digraph can afford enough for long labels to be at the middle of their arcs.
    placing = Placing(LINK * np.array(grid, complex))
    small = _small(sketch)
    wordy = any(len(edge.text) > 2 for edge in sketch.edges)
    found = spaced(sized(sketch), placing, page, moves=small, thrift=0.2 if small and wordy else 1)
    return None if found is None or found.faults else found


def best_layout(sketch: Scene, page: Page, grid: Grid | None = None) -> Noted[Scene]:
    """The sketch with everything in its place, or as it was if it is too large.

    A ``grid`` is the placing to prefer. It is taken at once if it has no crossing and fits the page.
    """
    if not _small(sketch):
        return Noted(on_grid(sketch, page, upright(grid, page)) if grid else sketch)
    skeleton = Skeleton(sketch)
    found, worth = symmetries(sketch)
    if grid and skeleton.measure(LINK * np.array(grid, complex))[1] < 1 and all(way.order == 2 for way in found):
        plain = _gridded(sketch, page, grid)
        if plain and page.type_size(plain.scene.size()) >= LEAST_TYPE:
            return Noted(plain.scene)
    # The paper's half turn is to be kept, even if its two rows cannot be.
    found = [way for way in found if grid and way.turn == -1 and _shows(grid, way)] or found
    scene = sized(sketch)
    best = None
    pitch = pitch_of(scene)
    candidates = _shortlist(_searched(skeleton, found, pitch, page, grid), found, worth)
    turned = [_turned(placing, skeleton, pitch, page) for placing in candidates[: 4 if len(scene.edges) <= 70 else 2]]
    # Each placing is tried the other way up only if none fits the page, and one nearly does.
    for choice in (0, 1):
        for placing in (ways[choice] for ways in turned):
            best = spaced(scene, placing, page, best.score if best else math.inf) or best
        if best and not 0.65 * LEAST_TYPE < page.type_size(best.scene.size()) < LEAST_TYPE:
            break
    if best is None:
        return Noted(sketch, (_TOO_DENSE,))
    return Noted(best.scene, (_TOO_DENSE,) if best.faults else ())


def _searched(
    skeleton: Skeleton, found: list[Symmetry], pitch: complex, page: Page, grid: Grid | None
) -> list[Placing]:
    """Placings, the grid among them. A short search is enough if it finds one that could hardly be neater."""
    space = (page.room(7.5) - 60 - 60j) / skeleton.crowding
    room = complex(space.real / pitch.real, space.imag / pitch.imag)
    links = len(skeleton.arcs)
    ranked = placings(skeleton, found, room, tries=16, sweeps=6) if links <= _FEW_LINKS else []
    for placing in ranked[:3]:
        if placing.untidiness < 0.05 and placing.tangle < 0.5 and bool(placing.symmetry) == bool(found):
            return [placing]
    ranked += placings(skeleton, found, room, tries=48 if links <= _FEW_LINKS else 32, sweeps=min(26, 8 + links // 2))
    if not grid:
        return ranked
    # The grid is always drawn in full, and wins a tie.
    spots = LINK * np.array(grid, complex)
    shown = next((way for way in found if _shows(grid, way)), None)
    return [Placing(spots, shown, min(placing.cost for placing in ranked), skeleton.measure(spots)[0] - 0.2), *ranked]


def _shortlist(searched: list[Placing], found: list[Symmetry], worth: float) -> list[Placing]:
    """The placings that are worth drawing in full, best first, each charged for the symmetry that it hides."""
    most = max((symmetry.order for symmetry in found), default=1)
    hidden = worth * (1 + 0.1 * min(placing.cost for placing in searched))

    def charged(placing: Placing) -> Placing:
        order = placing.symmetry.order if placing.symmetry else 1
        if order == most:
            return placing
        # A mirror or a half turn that stands in for a rotation is better than nothing.
        extra = hidden if order == 1 else 0.8 * hidden
        return placing._replace(cost=placing.cost + extra, untidiness=placing.untidiness + extra)

    ranked = sorted(map(charged, searched), key=lambda placing: placing.cost)
    hopeful = [placing for placing in ranked if placing.cost < 1.25 * ranked[0].cost + 1]
    return [placing for at, placing in enumerate(hopeful) if not any(_alike(placing, other) for other in hopeful[:at])]


def _shows(grid: Grid, symmetry: Symmetry) -> bool:
    return all(abs(grid[image] - symmetry.moved(spot)) < 1e-6 for spot, image in zip(grid, symmetry.image, strict=True))


def _alike(one: Placing, other: Placing) -> bool:
    """Whether nearly all the distances between nodes are the same in both."""
    first, second = (abs(placing.spots[:, None] - placing.spots) for placing in (one, other))
    return one.symmetry == other.symmetry and bool(abs(first - second).mean() < 0.02 * len(first))


def _turned(placing: Placing, skeleton: Skeleton, pitch: complex, page: Page) -> list[Placing]:
    """The placing lying and standing, with the start towards the upper left. The one that suits the page is first."""
    pitch *= skeleton.crowding * (1 + len(skeleton.arcs) / 100)

    def cost(way: Symmetry) -> float:
        spots = way.moved(placing.spots)
        across = np.ptp(spots.real)
        up = np.ptp(spots.imag)
        start = spots[skeleton.start]
        size = page.type_size(complex(across * pitch.real + 70, up * pitch.imag + 60))
        left, top = start.real - spots.real.min(), spots.imag.max() - start.imag
        return round(float(smallness(size) + 0.2 * up + 0.25 * left + 0.03 * top + min(left, top)), 3)

    def moved(way: Symmetry) -> Placing:
        symmetry = placing.symmetry
        if symmetry and symmetry.mirror:
            symmetry = symmetry._replace(turn=way.turn**2)
        elif symmetry and way.mirror:
            symmetry = symmetry._replace(turn=symmetry.turn.conjugate())
        return placing._replace(spots=way.moved(placing.spots), symmetry=symmetry)

    ways = ([Symmetry((), sign * turn, mirror) for sign in (1, -1) for mirror in (False, True)] for turn in (1, 1j))
    return [moved(way) for way in sorted((min(flips, key=cost) for flips in ways), key=cost)]
