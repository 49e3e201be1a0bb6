"""The count of a board as a product over its lanes, written out for a reader."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

from automata.problems.lanes import Band, Lanes, Uneven
from automata.problems.tilings import Tilings
from automata.support.integers import brief, plural
from automata.tiles.slot_strings import raised

_LETTERS = "fghuvw"
_LONGEST_SUBJECT = 200

# For a kind of lane and a number k, how many lanes have the size i + k.
_Copies = Counter[tuple[Tilings, int]]


@dataclass(frozen=True)
class LaneProduct:
    """The board falls into ``lanes``, so its count A(n) obeys the ``equations``, whose letters the ``meanings`` define.

    >>> from automata.problems.kinds import problem_of
    >>> from automata.problems.lanes import find_lanes
    >>> from automata.tiles.tileset import TileSet
    >>> product = lane_product(find_lanes(problem_of(TileSet.from_differences([30]))))
    >>> print(*product.equations, *product.meanings, sep="\\n")
    A(30i + r) = f(i)^{30−r}·f(i+1)^r for 0 ≤ r < 30
    f(k) counts the subsets with no difference in Q = {1}, on k elements
    """

    lanes: int
    equations: tuple[str, ...]
    meanings: tuple[str, ...]

    def __str__(self) -> str:
        return f"{'; '.join(self.equations)}. Here {', and '.join(self.meanings)}."

    def to_dict(self) -> dict[str, Any]:
        return {"lanes": self.lanes, "equations": list(self.equations), "meanings": list(self.meanings)}


def lane_product(lanes: Lanes) -> LaneProduct:
    """Bands with equally many lanes share their equations. If there are others, each set gives one factor of A."""
    by_number: dict[int, list[Band]] = defaultdict(list)
    for band in lanes.bands:
        by_number[band.lanes].append(band)
    writer = _Writer()
    equations = []
    names = ["A"]
    if len(by_number) > 1:
        names = [f"A{number}" for number in range(1, len(by_number) + 1)]
        equations.append("A(n) = " + "·".join(f"{name}(n)" for name in names))
    for name, bands in zip(names, by_number.values(), strict=True):
        equations += writer.equations(name, replace(lanes, bands=tuple(bands)))
    meanings = (f"{letter}(k) counts {_counted(problem)}" for problem, letter in writer.letters.items())
    return LaneProduct(lanes.number, tuple(equations), tuple(meanings))


def _counted(problem: Tilings) -> str:
    objects = f"{problem.counted} {brief(problem.subject, _LONGEST_SUBJECT)}"
    board = problem.board_of_size("k")
    if isinstance(problem, Uneven):
        board += f" and {plural(problem.extra, 'more slot')}"
    return f"{objects}, on a ring of {board}" if problem.ring else f"{objects}, on {board}"


class _Stretch(NamedTuple):
    """For r from ``first`` to ``last``, the copies of each lane are ``constant`` + r·``slope``."""

    first: int
    last: int
    constant: _Copies
    slope: _Copies


class _Writer:
    """It gives each kind of lane a letter when that is first written."""

    def __init__(self) -> None:
        self.letters: dict[Tilings, str] = {}

    def equations(self, name: str, lanes: Lanes) -> Iterator[str]:
        """For bands that have g lanes each."""
        g, blocks = lanes.bands[0].lanes, lanes.blocks
        if lanes.period == 1:
            copies = _copies(lanes, 0)
            powers = (self._power(lane, _times(blocks // g, "n"), str(copies[lane, k])) for lane, k in copies)
            yield f"{name}(n) = {'·'.join(powers)}"
        elif lanes.problem.ring:
            length = _times(blocks, "n")
            copies = _copies(lanes, 0)
            powers = (self._power(lane, f"{length}/d", _times(copies[lane, k] // g, "d")) for lane, k in copies)
            yield f"{name}(n) = {'·'.join(powers)} with d = gcd({length}, {g})"
        else:
            yield from self._by_residue(name, lanes, g)

    def _by_residue(self, name: str, lanes: Lanes, g: int) -> Iterator[str]:
        stretches = list(_stretches(lanes, g))
        for stretch in stretches:
            product = "·".join(self._powers(stretch))
            condition = f"{stretch.first} ≤ r < {stretch.last + 1}"
            if lanes.blocks > 1 and stretch.first == stretch.last:
                yield f"{name}(n) = {product} for {lanes.blocks}n = {_residue(g, stretch.first)}"
            elif lanes.blocks > 1:
                yield f"{name}(n) = {product} for {lanes.blocks}n = {g}i + r and {condition}"
            elif stretch.first < stretch.last:
                yield f"{name}({g}i + r) = {product} for {condition}"
            else:
                yield f"{name}({_residue(g, stretch.first)}) = {product}"
        if sum(stretch.last + 1 - stretch.first for stretch in stretches) < g:
            yield f"{name}(n) = 0 for every other n"

    def _powers(self, stretch: _Stretch) -> Iterator[str]:
        order = list(dict.fromkeys(lane for lane, _ in stretch.constant))
        for lane, k in sorted(stretch.constant, key=lambda kind: (order.index(kind[0]), kind[1])):
            exponent = _affine(stretch.constant[lane, k], stretch.slope[lane, k])
            yield self._power(lane, f"i+{k}" if k else "i", exponent)

    def _power(self, lane: Tilings, size: str, exponent: str) -> str:
        number = len(self.letters)
        letter = self.letters.setdefault(lane, _LETTERS[number] if number < len(_LETTERS) else f"f{number + 1}")
        return raised(f"{letter}({size})", "" if exponent == "1" else exponent, last=True)


def _copies(lanes: Lanes, r: int) -> _Copies:
    """The lanes of a board of r blocks, besides its margin."""
    copies: _Copies = Counter()
    for band in lanes.bands:
        for bundle in band.bundles(r + lanes.problem.margin * lanes.blocks):
            copies[bundle.lane.problem, bundle.size] += bundle.copies
    return copies


def _stretches(lanes: Lanes, g: int) -> Iterator[_Stretch]:
    """The residues r, in stretches that have one formula each, without those where the count is plainly 0.

    The lanes of a bundle lie between two of the numbers −phase and r − phase. So their number is linear in r from one
    difference of two phases to the next.
    """
    corners = {g}
    for band in lanes.bands:
        phases = set(band.phases.values())
        corners.update((one - other) % g for one in phases for other in phases)
    done = -1
    for first, end in pairwise(sorted(corners)):
        last = min(end, g - 1)
        residues = range(max(first, done + 1), last + 1)
        constant, slope = _linear(lanes, first)
        if len(residues) > 2 and not _is_hopeless(constant):
            yield _Stretch(residues[0], last, constant, slope)
            done = last
            continue
        # Within the stretch every lane of its formula is present, so only its ends may escape a hopeless one.
        for r in sorted({*residues[:1], *residues[-1:]}):
            if not _is_hopeless(copies := _copies(lanes, r)):
                yield _Stretch(r, r, copies, Counter())
                done = r


def _linear(lanes: Lanes, r: int) -> tuple[_Copies, _Copies]:
    """The constant and the slope of the linear formula that is right at r and at r + 1."""
    before, after = _copies(lanes, r), _copies(lanes, r + 1)
    kinds = dict.fromkeys([*before, *after])
    slope = Counter({kind: after[kind] - before[kind] for kind in kinds})
    return Counter({kind: before[kind] - r * slope[kind] for kind in kinds}), slope


def _is_hopeless(copies: _Copies) -> bool:
    return any(isinstance(lane, Uneven) and lane.is_hopeless for lane, _ in copies)


def _residue(g: int, r: int) -> str:
    return f"{g}i + {r}" if r else f"{g}i"


def _times(number: int, letter: str) -> str:
    return letter if number == 1 else f"{number}{letter}"


def _affine(constant: int, slope: int) -> str:
    """constant + slope·r, with a positive term first."""
    if not slope:
        return str(constant)
    term = _times(abs(slope), "r")
    if slope < 0:
        return f"{constant}−{term}"
    if not constant:
        return term
    return f"{term}+{constant}" if constant > 0 else f"{term}−{-constant}"
