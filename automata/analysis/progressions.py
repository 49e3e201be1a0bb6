"""The progressions that pass through the relations which `discover` finds.

A *point* is the two sides of a relation, such as μ(1,4) and P{-2,-1,2}. A *progression* is an endless row of points in
which each number of teeth and each displacement grows by a step of its own, as μ(1,m+2) and P{-2,-1,m} do. Any two
points lie on a line, so a progression is only a proposal. Nothing is counted here.

A point says the same if a W is replaced by −W, or if two sides of one kind change places. These are its *images*, and
a progression is kept in just one of them.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise, product
from typing import NamedTuple

from automata.analysis.discovery import Candidate, Relation, sides_of, with_mirror
from automata.language.affine import Affine
from automata.support.limits import Limits, require

Point = tuple[Candidate, Candidate]
Forms = tuple[Affine, ...]


class RelationLine(NamedTuple):
    """A progression: the points ``start`` + k·``step`` for k ≥ 0, from the first at which the members are in order."""

    start: Point
    step: Point

    def at(self, position: int) -> Point:
        return _moved(self.start, self.step, position)

    def position(self, point: Point) -> int | None:
        """How many steps lead from the start to a point, if it is on the progression as it is written."""
        if _shape(point) != _shape(self.start):
            return None
        triples = zip(_numbers(point), _numbers(self.start), _numbers(self.step), strict=True)
        position = next((number - first) // step for number, first, step in triples if step)
        return position if self.at(position) == point else None

    def holds_all_of(self, other: "RelationLine") -> bool:
        """Whether each point of the other is one of ours, in some image."""
        pairs = zip(_images(other.at(0)), _images(other.at(1)), strict=True)
        return any(None not in (self.position(first), self.position(second)) for first, second in pairs)

    def in_m(self, position: int) -> tuple[Forms, Forms, int]:
        """The members of each side as formulas in m, and the m that stands for this position.

        That m is 0, unless another makes the left side a multiple of m: combs of m and 2m teeth read better than
        combs of m + 3 and 2m + 6.
        """
        point = self.at(position)
        ours, steps = point[0].members, self.step[0].members
        first = max(ours[-1], 0) // steps[-1] if steps[-1] else 0
        if ours != tuple(first * step for step in steps):
            first = 0
        left, right = (
            tuple(map(Affine.of, side.members, step.members))
            for side, step in zip(_moved(point, self.step, -first), self.step, strict=True)
        )
        return left, right, first


class Proposal(NamedTuple):
    """A progression, and the relations that were ``found`` on it by their positions."""

    progression: RelationLine
    found: dict[int, Relation]


def proposals(relations: Sequence[Relation], limits: Limits) -> list[Proposal]:
    """Each progression through two or more relations of one factor. Those through the most come first.

    >>> from automata.analysis.discovery import discover
    >>> ((progression, found),) = proposals(discover(teeth="1,4,5", combs=2, within="-3..2", members=3), Limits())
    >>> [[str(form) for form in side] for side in progression.in_m(0)[:2]], sorted(found)
    ([['1', 'm + 2'], ['-2', '-1', 'm']], [2, 3])

    Among those through as many, the shorter steps come first. So a progression comes before its sub-progressions.
    """
    alike = defaultdict(list)
    for relation in relations:
        alike[relation.factor, *sorted(_shape(sides_of(relation)))].append(relation)
    require(limits, "max_candidates", sum(math.comb(len(group), 2) for group in alike.values()), "Joining relations")
    found: dict[RelationLine, dict[int, Relation]] = defaultdict(dict)
    for group in alike.values():
        for pair in combinations(group, 2):
            for earlier, later in (pair, pair[::-1]):
                for progression, first, second in _through(sides_of(earlier), sides_of(later)):
                    found[progression] |= {first: earlier, second: later}

    def rank(progression: RelationLine) -> tuple[int, int, RelationLine]:
        return -len(found[progression]), sum(map(abs, _numbers(progression.step))), progression

    return [Proposal(progression, dict(sorted(found[progression].items()))) for progression in sorted(found, key=rank)]


def _through(earlier: Point, later: Point) -> Iterator[tuple[RelationLine, int, int]]:
    """Each progression that meets one point and then an image of the other, with the positions of the two."""
    for image in _images(later):
        if _shape(image) != _shape(earlier):
            continue
        leap = _moved(image, earlier, -1)
        if not all(map(_can_be_repeated, leap)):
            continue
        most_steps = math.gcd(*_numbers(leap))
        for steps in (steps for steps in range(1, most_steps + 1) if most_steps % steps == 0):
            step = _divided(leap, steps)
            position = 0
            while all(map(_is_in_order, _moved(earlier, step, -position - 1))):
                position += 1
            start = _moved(earlier, step, -position)
            yield min(map(RelationLine, _images(start), _images(step)), key=_awkwardness), position, position + steps


def _can_be_repeated(step: Candidate) -> bool:
    """Whether a side that is in order stays so, however often it takes this step."""
    keeps_order = all(one <= other for one, other in pairwise(step.members))
    if step.kind == "permutations":
        return keeps_order and step.members[0] <= 0 <= step.members[-1]
    return keeps_order and step.members[0] >= 0


def _is_in_order(side: Candidate) -> bool:
    """Whether the members rise, each comb has a tooth, and a W does not move everything the same way."""
    rises = all(one < other for one, other in pairwise(side.members))
    if side.kind == "permutations":
        return rises and side.members[0] <= 0 <= side.members[-1]
    return rises and side.members[0] >= 1


def _awkwardness(progression: RelationLine) -> tuple[list[int], list[int], RelationLine]:
    """The image that is kept has its shorter side on the left, and members that rise with m rather than fall."""
    return [len(side.members) for side in progression.step], [-sum(s.members) for s in progression.step], progression


def _images(point: Point) -> list[Point]:
    """Their order depends on the kinds alone, so the images of two points correspond."""
    left, right = point
    images = list(product(with_mirror(left), with_mirror(right)))
    if left.kind == right.kind:
        images += [(second, first) for first, second in images]
    return images


def _shape(point: Point) -> list[tuple[str, int]]:
    return [(side.kind, len(side.members)) for side in point]


def _numbers(point: Point) -> tuple[int, ...]:
    return point[0].members + point[1].members


def _moved(point: Point, step: Point, times: int) -> Point:
    left, right = (
        Candidate(side.kind, tuple(member + times * by for member, by in zip(side.members, move.members, strict=True)))
        for side, move in zip(point, step, strict=True)
    )
    return left, right


def _divided(step: Point, divisor: int) -> Point:
    left, right = (Candidate(side.kind, tuple(member // divisor for member in side.members)) for side in step)
    return left, right
