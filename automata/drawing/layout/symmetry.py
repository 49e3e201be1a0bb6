"""The symmetries of a digraph that a picture can show: half turns, mirrors and rotations."""

import cmath
import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from random import Random
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from automata.drawing.scene import Scene

Array = NDArray[Any]
Image = tuple[int, ...]

_SEARCHES = 6
_STEPS_A_SEARCH = 400


class Symmetry(NamedTuple):
    """Node v lies at z, and node image[v] at turn·z, or at turn·conj(z) for a ``mirror``."""

    image: Image
    turn: complex = 1
    mirror: bool = False

    def moved(self, points: Any) -> Any:
        return self.turn * (points.conjugate() if self.mirror else points)

    @property
    def order(self) -> int:
        """How many times it must be applied to bring every node back."""
        return len(_powers(self.image))


def distances(steps: Array) -> Array:
    """The number of steps from each node to each other, or infinity, given which pairs are one step apart."""
    table = np.where(steps, 1.0, np.inf)
    np.fill_diagonal(table, 0)
    for via in range(len(table)):
        np.minimum(table, table[:, via, None] + table[via], out=table)
    return table


def symmetries(scene: Scene) -> tuple[list[Symmetry], float]:
    """The ways to draw the best symmetries that are found, and how many crossings it is worth to show one.

    One that keeps the labels is best. Failing that it may change them, and failing that it may
    reverse every arc, as turning a board end for end does.
    """
    size = len(scene.nodes)
    labels: defaultdict[tuple[int, int], list[Any]] = defaultdict(list)
    steps = np.zeros((size, size), bool)
    for edge in scene.edges:
        if edge.source is not None:
            labels[edge.source, edge.target].append(edge.text)
            steps[edge.source, edge.target] = True
    far = distances(steps).tolist()

    def table(describe: Any) -> list[list[int]]:
        codes: dict[Hashable, int] = {}
        pairs = ([(far[u][v], describe(labels.get((u, v), ()))) for v in range(size)] for u in range(size))
        return [[codes.setdefault(pair, len(codes)) for pair in row] for row in pairs]

    labelled = table(lambda texts: frozenset(Counter(texts).items()))
    counted = table(len)
    backwards = [list(column) for column in zip(*counted, strict=True)]
    for first, second, worth in ((labelled, labelled, 5), (counted, counted, 3), (counted, backwards, 1)):
        if found := _drawable({power for image in _matches(first, second) for power in _powers(image)[1:]}):
            return found, worth
    return [], 0


def _matches(first: list[list[int]], second: list[list[int]]) -> Iterator[Image]:
    """Some permutations p with first[u][v] = second[p(u)][p(v)], each from a short search in a shuffled order."""
    nodes = range(len(first))
    ours, theirs = (
        [(table[u][u], sorted((table[u][v], table[v][u]) for v in nodes)) for u in nodes] for table in (first, second)
    )
    options = [[v for v in nodes if ours[u] == theirs[v]] for u in nodes]
    random = Random(0)

    def extend(image: list[int], budget: Iterator[int]) -> Image | None:
        u = len(image)
        if u == len(first):
            return tuple(image)
        # A node is left in its place only as a last resort.
        for v in sorted(options[u], key=lambda v: (v == u, random.random())):
            fits = all(first[u][w] == second[v][x] and first[w][u] == second[x][v] for w, x in enumerate(image))
            if fits and next(budget, None) and (whole := extend([*image, v], budget)):
                return whole
        return None

    if all(options):
        searches = _SEARCHES if max(map(len, options)) <= 2 else 4 * _SEARCHES
        yield from filter(None, (extend([], iter(range(1, _STEPS_A_SEARCH))) for _ in range(searches)))


def _powers(image: Image) -> list[Image]:
    """The identity, the permutation, its square and so on, until they repeat."""
    powers = [tuple(range(len(image)))]
    while (power := tuple(image[node] for node in powers[-1])) != powers[0]:
        powers.append(power)
    return powers


def _fixed(image: Image) -> int:
    return sum(node == other for node, other in enumerate(image))


def _drawable(images: set[Image]) -> list[Symmetry]:
    """A mirror holds the fixed nodes on its axis, and a rotation has room for only one, at its centre."""
    found = []
    powers = {image: _powers(image) for image in sorted(images)}
    swaps = [image for image, cycle in powers.items() if len(cycle) == 2 and _fixed(image) <= len(image) / 2 + 1]
    for swap in sorted(swaps, key=_fixed)[:2]:
        if _fixed(swap) <= 1:
            found.append(Symmetry(swap, -1))
        found.append(Symmetry(swap, 1, mirror=True))
    turns = [image for image, cycle in powers.items() if len(cycle) > 2 and max(map(_fixed, cycle[1:])) <= 1]
    if turns:
        cycle = max((powers[image] for image in turns), key=len)
        steps = [step for step in range(1, len(cycle) // 2 + 1) if math.gcd(step, len(cycle)) == 1]
        found += [Symmetry(cycle[step], cmath.rect(1, math.tau / len(cycle))) for step in steps]
    return found
