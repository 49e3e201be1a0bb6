"""Lanes: the parts of a board that are tiled independently (Allen and Edwards, Theorem 2.1).

Join two slots of the endless board whenever some placement of a tile covers both. Each connected class is a *lane*.
No tile straddles two lanes, so a tiling of the board is one tiling of each lane, and the count is the product of the
lanes' counts. Squares and (1, 2)-fences keep to the cells of one residue modulo 3, where they are squares and dominoes:

>>> from automata.problems.kinds import problem_of
>>> lanes = find_lanes(problem_of(TileSet.parse("1,1001", slots=1)))
>>> for bundle in lanes.at(10):
...     print(bundle.copies, "of size", bundle.size, [tile.string for tile in bundle.lane.problem.tile_set.tiles])
1 of size 4 ['1', '11']
2 of size 3 ['1', '11']

The same rule serves permutations, subsets, strips and rings, since each is a way of placing tiles.

To find the classes, cut the board into *blocks*, from one to the next of which the placements repeat. A block is a
cell, or one slot if every tile may start anywhere. Fold all the blocks onto one, and let each join remember how many
blocks it jumped. The slots of the block that are then connected make a *band*. A search from the band's first slot
finds for each of the others a *phase*: a block in which it is joined to the first slot of block 0. Round a cycle the
jumps need not add up to 0, and their greatest common divisor g is the band's number of lanes. Lane r has each slot of
the band in the blocks ≡ r + phase (mod g). So a run of g blocks holds one *cell of the lane*, with each slot once.
"""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from automata.digraph.building.builder import search_graph
from automata.digraph.graph import Graph, Label, assemble
from automata.digraph.names import ListedNames
from automata.digraph.problem import Needs
from automata.problems.tilings import Tilings
from automata.support.limits import DEFAULT_LIMITS, Limits
from automata.support.workers import Workers
from automata.tiles.tile import Tile, mask
from automata.tiles.tileset import TileSet

# How hard `Lanes.least_nodes` looks.
_CUTS_TRIED, _MOST_OVERHANGS = 4, 64


@dataclass(frozen=True)
class Uneven(Tilings):
    """A lane of size n that ends within a cell: it has n cells and then ``extra`` slots.

    Its walks go to the node at which just those slots of a cell are filled, and one more arc finishes that cell.
    """

    extra: int = 0
    tells_every_walk = True

    @property
    def margin(self) -> int:
        return 1

    @property
    def is_hopeless(self) -> bool:
        """Whether no tiles add up to its number of slots, whatever n is."""
        return self.extra % math.gcd(self.tile_set.slots, *(tile.filled for tile in self.tile_set.tiles)) != 0

    def digraph(self, keep_dead_ends: bool, limits: Limits, workers: Workers) -> Graph:
        if self.is_hopeless:
            return replace(assemble(ListedNames(["0"]), [], [0], []), problem=self, limits=limits)
        return self._finished(search_graph(self, True, limits, workers))

    def bounded(self, upto: int, needs: Needs, patient: bool, limits: Limits, workers: Workers) -> Graph | None:
        part = None if self.is_hopeless else super().bounded(upto, needs, patient, limits, workers)
        return None if part is None else self._finished(part)

    def _finished(self, graph: Graph) -> Graph:
        last = graph.names.find("~" * self.extra + "0")
        if last is None:
            return replace(graph, exits=()).trimmed()
        rest = Label((), Fraction(graph.slots - self.extra, graph.slots), 1)
        arc = graph.offsets[last]
        finished = replace(
            graph,
            names=graph.names.take(np.append(np.arange(graph.size), graph.start)),
            source=np.insert(graph.source, arc, last),
            target=np.insert(graph.target, arc, graph.size),
            kind=np.insert(graph.kind, arc, len(graph.labels)),
            labels=(*graph.labels, rest),
            exits=(graph.size,),
        )
        return finished.trimmed()


@dataclass(frozen=True)
class Lane:
    """A kind of lane: a problem of its own, and for each of its tiles the name of the board's tile that it stands for.

    Its own tiles are only numbered, so lanes of one shape have equal problems, whichever tiles they stand for.
    """

    problem: Tilings
    stands_for: tuple[str, ...]

    @property
    def is_hopeless(self) -> bool:
        """Whether it is plain that it has no tiling of any size."""
        return isinstance(self.problem, Uneven) and self.problem.is_hopeless

    @property
    def names(self) -> dict[str, str]:
        """From the names of its tiles to those of the board's."""
        return {tile.name: name for tile, name in zip(self.problem.tile_set.tiles, self.stands_for, strict=True)}

    def marked(self, on_the_board: Collection[str]) -> frozenset[str]:
        """Its tiles that stand for these."""
        return frozenset(own for own, name in self.names.items() if name in on_the_board)


class Bundle(NamedTuple):
    """Lanes of one kind and one size, which lie side by side.

    The first cell of the first of them is the board's ``slots``, and each later cell is ``stride`` slots further on.
    Each later copy lies ``shift`` slots after the one before.
    """

    lane: Lane
    size: int
    copies: int
    slots: tuple[int, ...]
    stride: int
    shift: int

    def board_slot(self, copy: int, slot: int) -> int:
        """Where a slot of one of these lanes is. On a ring, it is still to be taken modulo the board's slots."""
        cell, place = divmod(slot, len(self.slots))
        return self.slots[place] + cell * self.stride + copy * self.shift


class Factor(NamedTuple):
    """Some ``copies`` of a lane whose size is slope·i + size."""

    lane: Lane
    slope: int
    size: int
    copies: int


class Band:
    """The ``phases`` of some slots of a block, and the number of ``lanes`` that they lie in."""

    def __init__(self, problem: Tilings, block: int, phases: dict[int, int], lanes: int, tiles: "_TilesBySlot") -> None:
        self._problem, self._block, self._tiles = problem, block, tiles
        self.lanes = lanes
        self.phases = {slot: phase % lanes for slot, phase in phases.items()}
        self._kinds: dict[tuple[int, int], Lane] = {}

    @property
    def has_tiles(self) -> bool:
        return any(self._tiles[slot] for slot in self.phases)

    def bundles(self, blocks: int) -> Iterator[Bundle]:
        """The band's lanes on a board of this many blocks."""
        if not self._problem.ring:
            return self.cut(blocks)
        # A lane comes round to itself after lcm(g, blocks) blocks, and takes in the others that it meets.
        copies = math.gcd(self.lanes, blocks)
        slots = self._first_cell(0)
        stride = self.lanes * self._block
        return iter([Bundle(self._lane(slots, 0), blocks // copies, copies, slots, stride, self._block)])

    def cut(self, blocks: int) -> Iterator[Bundle]:
        """The same if the ends of the board are not joined."""
        stride = self.lanes * self._block
        cells, rest = divmod(blocks, self.lanes)
        # From one lane to the next, nothing changes unless a slot passes the end of a run or the end of the board.
        changes = {(end - phase) % self.lanes for phase in self.phases.values() for end in (0, rest)}
        for first, following in pairwise(sorted({*changes, self.lanes})):
            slots = self._first_cell(first)
            one_more, extra = divmod(sum(slot < rest * self._block for slot in slots), len(slots))
            size = cells + one_more - self._lane(slots, 0).problem.margin
            yield Bundle(self._lane(slots, extra), size, following - first, slots, stride, self._block)

    def coarser(self, modulus: int) -> "Band":
        """The band in which lanes whose numbers agree modulo this are taken as one."""
        return Band(self._problem, self._block, self.phases, math.gcd(self.lanes, modulus), self._tiles)

    def _first_cell(self, lane: int) -> tuple[int, ...]:
        """The board's slots that make the first cell of this lane, in order."""
        return tuple(sorted((lane + phase) % self.lanes * self._block + slot for slot, phase in self.phases.items()))

    def _lane(self, slots: Sequence[int], extra: int) -> Lane:
        """The lanes of a band have its slots in one cyclic order, and differ only in where a cell begins and ends."""
        key = (slots[0] % self._block, extra)
        if key not in self._kinds:
            if extra:
                even = self._lane(slots, 0)
                self._kinds[key] = Lane(Uneven(even.problem.tile_set, extra), even.stands_for)
            else:
                self._kinds[key] = self._squeezed(slots)
        return self._kinds[key]

    def _squeezed(self, slots: Sequence[int]) -> Lane:
        """The lane with this first cell, once the slots of the other lanes are taken out of every tile."""
        stride = self.lanes * self._block
        place = {slot: number for number, slot in enumerate(slots)}
        starts: dict[tuple[Tile, str], list[int]] = {}
        for start in slots:
            for tile, teeth in self._tiles[start % self._block]:
                covered = (divmod(start + tooth, stride) for tooth in teeth)
                filled = {cell * len(slots) + place[slot] - place[start] for cell, slot in covered}
                string = "".join("1" if slot in filled else "0" for slot in range(max(filled) + 1))
                starts.setdefault((tile, string), []).append(place[start])
        found: list[Tile] = []
        for (tile, string), allowed in starts.items():
            if len(allowed) == len(slots):
                found.append(replace(tile, string=string, start=None))
            else:
                found += (replace(tile, string=string, start=start) for start in allowed)
        found.sort(key=lambda tile: (len(tile.string), tile.string, tile.start is None, tile.start, tile.colours))
        stands_for = {str(number): tile.name for number, tile in enumerate(found)}
        numbered = tuple(replace(tile, name=str(number)) for number, tile in enumerate(found))
        problem = self._problem.lane(TileSet(numbered, len(slots)), stands_for)
        return Lane(problem, tuple(stands_for[tile.name] for tile in problem.tile_set.tiles))


@dataclass(frozen=True)
class Lanes:
    """All the lanes of a problem. A cell of its board has this many ``blocks``."""

    problem: Tilings
    blocks: int
    bands: tuple[Band, ...]

    @property
    def number(self) -> int:
        """How many lanes the endless board has."""
        return sum(band.lanes for band in self.bands)

    @property
    def period(self) -> int:
        """Adding this many cells to a board changes nothing but the sizes of its lanes."""
        runs = math.lcm(*(band.lanes for band in self.bands))
        return runs // math.gcd(runs, self.blocks)

    def at(self, n: int) -> list[Bundle]:
        """The lanes of the board of size n."""
        blocks = (n + self.problem.margin) * self.blocks
        return [bundle for band in self.bands for bundle in band.bundles(blocks)]

    def along(self, step: int, first: int) -> list[Factor]:
        """The lanes of the boards of size step·i + first, for every i ≥ 0. The period must divide the step.

        >>> from automata.problems.kinds import problem_of
        >>> lanes = find_lanes(problem_of(TileSet.from_differences([24])))
        >>> [factor[1:] for factor in lanes.along(24, 16)]
        [(1, 1, 16), (1, 0, 8)]
        """
        assert step % self.period == 0
        copies: Counter[tuple[Lane, int, int]] = Counter()
        for now, later in zip(self.at(first), self.at(first + step), strict=True):
            copies[now.lane, later.size - now.size, now.size] += now.copies
        return [Factor(*kind, number) for kind, number in copies.items()]

    def coarser(self, modulus: int) -> "Lanes":
        """Several lanes together are still independent of the rest. This joins those that agree modulo a number."""
        return replace(self, bands=tuple(band.coarser(modulus) for band in self.bands))

    def least_nodes(self) -> int:
        """A number of nodes that a search of the whole digraph is sure to meet.

        Cover every slot before some cut. Each lane then overhangs the cut in one of several ways, whatever the others
        do. So long as the first slot after the cut is empty, every choice of them all is a different node.

        >>> from automata.problems.kinds import problem_of
        >>> find_lanes(problem_of(TileSet.from_differences([24]))).least_nodes() == 2**23
        True
        """
        # The cut comes before a slot of the very first lane.
        first = self.bands[0].lanes
        run = first * math.ceil(max(band.lanes for band in self.bands) / first)
        overhangs = cache(_overhangs)
        least = 1
        for cut in range(run, _CUTS_TRIED * run + 1, run):
            nodes = 1
            for number, bundle in enumerate(bundle for band in self.bands for bundle in band.cut(cut)):
                lane = bundle.lane.problem
                extra = lane.extra if isinstance(lane, Uneven) else 0
                even = bundle.size if extra else bundle.size + lane.margin
                patterns = overhangs(lane, even * len(bundle.slots) + extra)
                copies = bundle.copies
                if number == 0:
                    nodes *= sum(pattern % 2 == 0 for pattern in patterns)
                    copies -= 1
                nodes *= len(patterns) ** copies
            least = max(least, nodes)
        return least


def _overhangs(problem: Tilings, slots: int) -> list[int]:
    """Some of the patterns that are left beyond this many slots, once those are covered."""
    tile_set = problem.tile_set
    shapes = [(tile.start, mask(tile)) for tile in tile_set.tiles]
    patterns = [0]
    for slot in range(slots):
        here = [bits for start, bits in shapes if start in (None, slot % tile_set.slots)]
        covering = {pattern for pattern in patterns if pattern & 1}
        for pattern in set(patterns) - covering:
            covering.update(pattern | bits for bits in here if problem.overlapping or not pattern & bits)
        patterns = sorted({pattern >> 1 for pattern in covering})[:_MOST_OVERHANGS]
    return patterns


# For each slot of a block, the tiles that may start there, each with the offsets of its filled slots.
_TilesBySlot = Sequence[Sequence[tuple[Tile, Sequence[int]]]]


def find_lanes(problem: Tilings, limits: Limits = DEFAULT_LIMITS) -> Lanes | None:
    """The lanes of a problem, or None if they are of no use: as a rule, because the board is all one lane.

    >>> from automata.problems.kinds import problem_of
    >>> find_lanes(problem_of(TileSet.from_displacements([-3, 47, 97]))).number
    50
    >>> print(find_lanes(problem_of(TileSet.from_displacements([-2, -1, 3]))))
    None
    """
    tiles = problem.tile_set.tiles
    free = sum(tile.start is None for tile in tiles)
    if free < len(tiles) and problem.tile_set.slots * max(free, 1) > limits.max_slots:
        return None  # A lane may need a tile of its own for each start of each tile.
    lanes = lanes_of(problem)
    return lanes if lanes.number > 1 and all(band.has_tiles for band in lanes.bands) else None


def lanes_of(problem: Tilings) -> Lanes:
    """The lanes of a problem, even if there is only one."""
    tile_set = problem.tile_set
    block = 1 if all(tile.start is None for tile in tile_set.tiles) else tile_set.slots
    tiles: list[list[tuple[Tile, Sequence[int]]]] = [[] for _ in range(block)]
    for tile in tile_set.tiles:
        teeth = [tooth.start() for tooth in re.finditer("1", tile.string)]
        for start in range(block) if tile.start is None else [tile.start]:
            tiles[start].append((tile, teeth))
    bands = (Band(problem, block, phases, lanes, tiles) for phases, lanes in _connected(_joins(tiles)))
    return Lanes(problem, tile_set.slots // block, tuple(bands))


def _joins(tiles: _TilesBySlot) -> list[set[tuple[int, int]]]:
    """For each slot of a block, the slots that it is joined to, each with the number of blocks to there."""
    joins: list[set[tuple[int, int]]] = [set() for _ in tiles]
    for start, here in enumerate(tiles):
        for tile, teeth in here:
            # A tile that may start anywhere joins just what steps of its offsets' common divisor join.
            for offset in [math.gcd(*teeth)] if tile.start is None else teeth:
                jump, slot = divmod(start + offset, len(tiles))
                joins[start].add((slot, jump))
                joins[slot].add((start, -jump))
    return joins


def _connected(joins: Sequence[Collection[tuple[int, int]]]) -> Iterator[tuple[dict[int, int], int]]:
    """For each band, the phases of its slots and its number of lanes."""
    seen: set[int] = set()
    for root in range(len(joins)):
        if root in seen:
            continue
        phases, pending, lanes = {root: 0}, [root], 0
        while pending:
            slot = pending.pop()
            for other, jump in joins[slot]:
                if other not in phases:
                    phases[other] = phases[slot] + jump
                    pending.append(other)
                lanes = math.gcd(lanes, phases[slot] + jump - phases[other])
        seen.update(phases)
        # If every cycle has jumps that add up to 0, the classes are finite, and the band is taken as one lane.
        yield phases, lanes or 1
