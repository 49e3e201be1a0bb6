"""Places for the nodes. Springs give many rough placings, and annealing on a lattice tidies them."""

import math
from itertools import groupby
from random import Random
from typing import NamedTuple

import numpy as np

from automata.drawing.layout.energy import LINK, Skeleton, Terms
from automata.drawing.layout.symmetry import Array, Symmetry, distances

_SPRING_ROUNDS = 40
# In a step of annealing, a node chooses among this many places, of which its own is one.
_OFFERS = 7
_SLIDES = 3
# After each run of this many sweeps, the best third of each family of placings replace its worst third.
_BREEDING, _FAMILY = 3, 8
_AXES = np.array([1, 1j, -1, -1j], np.complex64)
_HOT, _COLD = 0.7, 0.04
# A link that is left out of the placing goes round the outside, at about this cost for each arc.
_DETOUR = 0.7


class Recipe(NamedTuple):
    """The symmetry that a placing must have, and how much each link counts: 0 if it is left out."""

    symmetry: Symmetry
    weights: Array


class Placing(NamedTuple):
    """``cost`` is an estimate for straight arcs, of which curves can mend the ``tangle`` but not the ``untidiness``."""

    spots: Array
    symmetry: Symmetry | None = None
    cost: float = 0
    untidiness: float = 0
    tangle: float = 0


def placings(skeleton: Skeleton, symmetries: list[Symmetry], room: complex, tries: int, sweeps: int) -> list[Placing]:
    """Different placings, the most promising first: about ``tries`` in all, with and without each symmetry."""
    random = Random(0)
    recipes = [
        Recipe(symmetry, weights)
        for symmetry in (*symmetries, Symmetry(tuple(range(skeleton.size))))
        for weights in _weightings(skeleton, symmetry)
    ]
    each = max(2, tries // len(recipes))
    rough = np.concatenate([_springs(skeleton, recipe, each, random) for recipe in recipes], axis=1)
    recipes = [recipe for recipe in recipes for _ in range(each)]
    # No lattice has a rotation of any order, so those placings stay as the springs leave them.
    flat = [number for number, recipe in enumerate(recipes) if recipe.symmetry.order <= 2]
    tidy = _annealed(skeleton, [recipes[number] for number in flat], rough[:, flat], room, sweeps, random)
    recipes += [recipes[number] for number in flat]
    spots = np.concatenate([rough, tidy], axis=1)
    weights = np.stack([recipe.weights for recipe in recipes], axis=1)
    terms = skeleton.terms()
    # A rotation cannot keep its links along the axes, and is none the worse for it.
    untidiness = skeleton.untidiness(spots, weights, terms) * [
        0.3 if recipe.symmetry.order > 2 else 1 for recipe in recipes
    ]
    tangle = skeleton.tangle(spots, weights, terms)
    costs = untidiness + tangle + skeleton.misfit(spots, room)
    costs += _DETOUR * (skeleton.arcs[:, None] - weights).sum(0)
    found: dict[tuple[float, Symmetry | None], Placing] = {}
    for number, (symmetry, _) in enumerate(recipes):
        shown = symmetry if symmetry.order > 1 else None
        cost, mess, knots = (round(float(part[number]), 2) for part in (costs, untidiness, tangle))
        found.setdefault((cost, shown), Placing(spots[:, number].astype(complex), shown, cost, mess, knots))
    return sorted(found.values(), key=lambda placing: placing.cost)


def _uniform(random: Random, *shape: int) -> Array:
    """Numbers between 0 and 1. Python's generator gives the same ones in every version, as numpy's need not."""
    numbers: Array = np.frombuffer(random.randbytes(2 * math.prod(shape)), "<u2").reshape(shape)
    return (numbers + 0.5) / 65536


def _weightings(skeleton: Skeleton, symmetry: Symmetry) -> list[Array]:
    """All the links; and all but the one whose ends are furthest apart without it, with its images."""
    links = np.arange(len(skeleton.arcs))
    if not skeleton.size < len(links) <= 2 * skeleton.size:
        return [skeleton.arcs]
    image = np.array(symmetry.image)
    ends = np.sort([skeleton.tail, skeleton.head], axis=0)
    link = skeleton.shortcut
    kept = (links != link) & (ends != np.sort(image[ends[:, link]])[:, None]).any(0)
    return [skeleton.arcs, np.where(kept, skeleton.arcs, 0)]


def _springs(skeleton: Skeleton, recipe: Recipe, count: int, random: Random) -> Array:
    """Placings whose distances are close to those along the links, by stress majorization from random starts."""
    size = skeleton.size
    symmetry = recipe.symmetry
    far = distances(skeleton.steps(recipe.weights > 0))
    far[np.isinf(far)] = far[np.isfinite(far)].max() + 1
    stiffness = 1 / np.where(far, far * far, np.inf)
    # The constant makes the matrix invertible, and keeps the centre at 0.
    solve = np.linalg.inv(np.diag(stiffness.sum(1)) - stiffness + 1)
    push = (stiffness * far)[:, :, None]
    image = list(symmetry.image)
    order = symmetry.order
    spots = _uniform(random, size, count) + 1j * _uniform(random, size, count) - 0.5 - 0.5j
    for _ in range(_SPRING_ROUNDS):
        between = spots[:, None] - spots
        spots = copy = solve @ (between * (push / (abs(between) + 1e-6))).sum(1)
        for _ in range(order - 1):
            copy = copy[image].conj() if symmetry.mirror else copy[image] / symmetry.turn
            spots = spots + copy
        spots = spots / order
    along = spots[skeleton.head] - spots[skeleton.tail]
    if not symmetry.mirror:
        # Turn the links towards the axes. Where they favour no direction, the start decides.
        lean = ((along / (abs(along) + 1e-6)) ** 4).sum(0) + 0.01 * spots[skeleton.start] ** 4
        spots *= np.exp(-0.25j * np.angle(lean + 1e-6j))
    lengths = np.sort(abs(along), axis=0)[len(along) // 2] if len(along) else LINK
    spots *= LINK * skeleton.crowding / np.maximum(lengths, 0.5)
    if order > 2:
        closest = (abs(spots[:, None] - spots) + LINK * np.eye(size)[:, :, None]).min((0, 1))
        spots *= np.clip(0.9 * LINK / (closest + 1e-6), 1, 3)
    return np.round(spots, 3).astype(np.complex64)


def _annealed(
    skeleton: Skeleton, recipes: list[Recipe], rough: Array, room: complex, sweeps: int, random: Random
) -> Array:
    """Move one node at a time, with its image, preferring cheap places more and more strictly."""
    size, count = rough.shape
    weights = np.repeat(np.stack([recipe.weights for recipe in recipes], axis=1), _OFFERS, axis=1)
    images = np.repeat(np.array([recipe.symmetry.image for recipe in recipes]).T, _OFFERS, axis=1)
    turns = np.repeat([recipe.symmetry.turn for recipe in recipes], _OFFERS).astype(np.complex64)
    mirrors = np.repeat([recipe.symmetry.mirror for recipe in recipes], _OFFERS)
    terms = [skeleton.terms(node) for node in range(size)]
    near = [np.flatnonzero(row) for row in skeleton.steps(skeleton.arcs > 0) | np.eye(size, dtype=bool)]
    columns = np.arange(count * _OFFERS)
    firsts = np.arange(count) * _OFFERS
    # Every other offer is beside a neighbour, which lets a node jump out of a tangle.
    jumps = columns % _OFFERS % 3 == 2
    offers = columns % _OFFERS > 0
    is_short = columns % _OFFERS % 2 == 1
    reach = np.select([~offers, jumps, is_short], [0, 7, 3], default=5)
    everything = skeleton.terms()
    runs = (list(run) for _, run in groupby(range(count), key=lambda chain: id(recipes[chain])))
    families = [family for run in runs for family in np.array_split(run, -(-len(run) // _FAMILY))]

    def mirrored(points: Array) -> Array:
        moved: Array = turns * np.where(mirrors, points.conj(), points)
        return moved

    def best(trial: Array, terms: Terms, noise: Array) -> Array:
        cost = skeleton.cost(trial, weights, terms, room) + noise
        return trial[:, firsts + cost.reshape(count, _OFFERS).argmin(1)]

    spots = np.round(rough)
    for sweep, heat in enumerate(np.geomspace(_HOT * skeleton.crowding * min(1, sweeps / 20), _COLD, sweeps).tolist()):
        x, y, choice, luck = _uniform(random, 4, size, len(columns))
        shifts = np.round((x - 0.5) * reach) + 1j * np.round((y - 0.5) * reach)
        noise = heat * np.log(-np.log(luck))
        for node in range(size):
            trial = np.repeat(spots, _OFFERS, axis=1)
            anchors = np.where(jumps, near[node][(choice[node] * len(near[node])).astype(int)], node)
            at = trial[anchors, columns] + shifts[node]
            trial[images[node], columns] = image = mirrored(at)
            trial[node] = np.where(images[node] == node, (at + image) / 2, at)
            spots = best(trial, terms[node], noise[node])
        # No single move closes a gap or mends a kink, so all the nodes beyond some line also take a step together.
        for pivot, side, way in _uniform(random, _SLIDES, 3, len(columns)):
            trial = np.repeat(spots, _OFFERS, axis=1)
            beyond = ((trial - trial[(pivot * size).astype(int), columns]) * _AXES[(side * 4).astype(int)]).real >= 0
            step = np.where(beyond & offers, _AXES[(way * 4).astype(int)], 0)
            partner = mirrored(step[images, columns])
            trial += np.where(step == 0, partner, np.where(partner == -step, 0, step))
            spots = best(trial, everything, 0.3 * noise[0])
        if sweep % _BREEDING == _BREEDING - 1 and sweep < 0.8 * sweeps:
            costs = skeleton.cost(spots, weights[:, firsts], everything, room)
            for family in families:
                order = family[np.argsort(costs[family], kind="stable")]
                spots[:, order[::-1][: len(order) // 3]] = spots[:, order[: len(order) // 3]]
    return spots
