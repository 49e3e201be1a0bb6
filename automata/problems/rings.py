"""Boards whose length is closed into a circle. Cells are labelled, so rotations are different objects.

Unrolled, a tiling of a ring is a periodic tiling of an endless board, and so a closed walk in the
digraph of `seams`. That holds for every n ≥ 1. Permutations and subsets differ from their tilings
on a few short rings, which their kinds count in another way.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations
from typing import Any

import numpy as np

from automata.digraph.graph import Graph, assemble
from automata.digraph.names import ListedNames
from automata.digraph.problem import Needs, Summary
from automata.digraph.views.closed_walks import Copies, together
from automata.digraph.views.reduction import condense, quotient
from automata.digraph.views.symmetries import Marks
from automata.problems.permutations import Permutations
from automata.problems.seams import SeamNames, order_bound, ring_graph, seam_slots
from automata.problems.short_boards import ring_subsets, ring_tilings
from automata.problems.strips import Strips, require_narrow
from automata.problems.subsets import Subsets
from automata.problems.tilings import Tilings
from automata.support.errors import InputError, LimitError
from automata.support.limits import Limits
from automata.support.workers import ALONE, Workers
from automata.tiles.placements import Placement, in_first_gaps, permutation_of
from automata.tiles.tile import Tile
from automata.tiles.tileset import TileSet

_NO_ENDS = "A ring has no first cell, so its tilings do not split into metatiles. "
_ONLY_CELLS = "On a ring, n is the number of cells. Leave out --size; --by counts the tiles of one kind."
_REFUSALS = dict.fromkeys(("tiles", "slots"), _ONLY_CELLS) | {
    "metatiles": _NO_ENDS + "Leave out --of, or do not join the ends.",
    "mixed": _NO_ENDS + "Leave out --of, or do not join the ends.",
    "interior": _NO_ENDS + "Leave out --interior, or do not join the ends.",
    "explain": _NO_ENDS + "Explain the straight board, or use `gf` for the ring.",
}


@dataclass(frozen=True)
class Rings(Tilings):
    """Tilings of a ring. A placement is a tile and its starting slot, and no tile may overlap itself."""

    ring = True
    tells_every_walk = True
    format = 2
    # Whether the digraph is that of `bounded`, whose walks are open and need no correction.
    direct: bool = False

    def digraph(self, keep_dead_ends: bool, limits: Limits, workers: Workers) -> Graph:
        return ring_graph(self, keep_dead_ends, limits, workers)

    def bounded(self, upto: int, needs: Needs, patient: bool, limits: Limits, workers: Workers) -> Graph | None:
        if needs == "words" or upto > self.reach:
            return None
        empty = replace(_empty_ring(), slots=self.tile_set.slots, problem=replace(self, direct=True), limits=limits)
        return together(empty, [self.directly(n, limits) for n in range(1, upto + 1)])

    @property
    def margin(self) -> int:
        return 0

    @property
    def reach(self) -> int:
        """A ring of up to this many cells has fewer states than a long one has seams."""
        return max(len(tile.string) - 1 for tile in self.tile_set.tiles) // self.tile_set.slots

    def directly(self, n: int, limits: Limits) -> Graph:
        """A digraph with no cycle that counts the objects of size n."""
        p = self.tile_set.slots
        return ring_tilings(self.tile_set.tiles, p, range(n * p), limits)

    def short_sizes(self) -> Sequence[int]:
        """The sizes from 1 up at which the closed walks are not the objects."""
        return ()

    def short_ring(self, graph: Graph, n: int) -> Graph:
        """For one of those sizes, a digraph whose closed walks are."""
        return graph

    def corrections(self, n: int, limits: Limits) -> Iterator[Graph]:
        """For one of those sizes, digraphs that count the objects less the closed walks."""
        yield from ()

    def sizes_apart(self, graph: Graph) -> Sequence[int]:
        return (0, *self.short_sizes()) if graph.whole_boards else ()

    def walks(self, graph: Graph, n: int | Fraction | None, marks: Marks | None = None) -> Graph:
        if self.direct or not graph.whole_boards:
            return graph
        if n == 0:
            return replace(_empty_ring(), slots=graph.slots, problem=self, limits=graph.limits)
        short = self.short_sizes()
        if short and not isinstance(graph.names, SeamNames):
            self._require_unedited(graph)
        if n is not None:
            graph = self.short_ring(graph, int(n)) if n in short else graph
            return replace(graph, max_order=order_bound(graph))
        try:
            parts = list(Copies(graph, marks))
        except LimitError as error:
            raise LimitError(f"{error} A count at one size, with --n, needs far less.") from None
        parts += (part for size in short for part in self.corrections(size, graph.limits))
        # Changing the terms up to x^d adds a polynomial of degree d.
        bound = order_bound(graph)
        if bound is not None:
            bound += max(short, default=0) + 1
        return replace(together(graph, parts), max_order=bound)

    def _require_unedited(self, loaded: Graph) -> None:
        """The short rings are worked out from the set, so they would not follow a change to a saved digraph."""
        for keep_dead_ends in (False, True):
            built = self.digraph(keep_dead_ends, loaded.limits, ALONE)
            for view in loaded.views:
                built = quotient(built) if view == "quotient" else condense(built)
            if _contents(built) == _contents(loaded):
                return
        raise InputError(
            "This ring's digraph is not the one that its set gives, so its short rings cannot be counted. "
            'Build it again, or remove "W" or "Q" from the file to count its closed walks as they are.'
        )

    def lane(self, tile_set: TileSet, stands_for: Mapping[str, str]) -> Tilings:
        return Rings(tile_set)

    def refusal(self, request: str) -> str | None:
        return _REFUSALS.get(request)

    def summary(self) -> Summary:
        summary = super().summary()
        return summary if self.section else summary._replace(title=f"{summary.title}, on a ring")

    def meaning_from(self, start: str, word: Sequence[str], n: int | Fraction) -> dict[str, Any]:
        placements = list(in_first_gaps(map(self.tile, word), seam_slots(start)))
        return self.meaning_at(placements, int(n))

    def meaning_at(self, placements: Sequence[Placement], n: int) -> dict[str, Any]:
        return {"ring": n, "at": tuple(at for _, at in placements)} | self.ring_meaning(placements, n)

    def ring_meaning(self, placements: Sequence[Placement], n: int) -> dict[str, Any]:
        return {}

    def fields(self) -> dict[str, Any]:
        return {"wrap": "length"} | super().fields()


def _contents(graph: Graph) -> object:
    ends = [{graph.names[node] for node in nodes} for nodes in (graph.starts, graph.exits)]
    return Counter(graph.arcs()), ends, graph.closed


def _empty_ring() -> Graph:
    return assemble(ListedNames(["|0"]), [], [0], [0])


class StripRings(Rings, Strips):
    """A strip or a prism with its ends joined: a cylinder, or with its sides joined too a torus."""

    def digraph(self, keep_dead_ends: bool, limits: Limits, workers: Workers) -> Graph:
        require_narrow(self.board, limits)
        return super().digraph(keep_dead_ends, limits, workers)

    def ring_meaning(self, placements: Sequence[Placement], n: int) -> dict[str, Any]:
        return {"grid": self.grid(placements)}


@dataclass(frozen=True)
class PermutationRings(Rings, Permutations):
    """Permutations with every π(i) − i in W modulo n.

    Where members of W agree modulo n, their fences make the same move. Only the one nearest to 0 is
    then used, and of two that are equally near, the positive one.
    """

    # In a lane, the names of the fences in the order of that preference on the whole ring, with the best last.
    preferred: tuple[str, ...] = ()

    @property
    def reach(self) -> int:
        return self.displacements[-1] - self.displacements[0]

    def short_sizes(self) -> Sequence[int]:
        gaps = {high - low for low, high in combinations(self.displacements, 2)}
        return [n for n in range(1, self.reach + 1) if not gaps.isdisjoint(range(n, self.reach + 1, n))]

    def _by_preference(self) -> list[tuple[int, Tile]]:
        moves = zip(self.displacements, self.tile_set.tiles, strict=True)
        if self.preferred:
            return sorted(moves, key=lambda move: self.preferred.index(move[1].name))
        return sorted(moves, key=lambda move: (-abs(move[0]), move[0]))

    def _fences(self, n: int) -> list[Tile]:
        return list({move % n: tile for move, tile in self._by_preference()}.values())

    def lane(self, tile_set: TileSet, stands_for: Mapping[str, str]) -> Tilings:
        own = {name: own for own, name in stands_for.items()}
        preferred = tuple(own[tile.name] for _, tile in self._by_preference())
        return PermutationRings(Permutations.lane(self, tile_set, stands_for).tile_set, preferred=preferred)

    def _covered(self, tiles: Sequence[Tile], n: int, limits: Limits, sign: int = 1) -> Graph:
        # With the left slots first, a node is just the set of values that π has taken.
        return ring_tilings(tiles, 2, [*range(0, 2 * n, 2), *range(1, 2 * n, 2)], limits, sign)

    def directly(self, n: int, limits: Limits) -> Graph:
        return self._covered(self._fences(n), n, limits)

    def short_ring(self, graph: Graph, n: int) -> Graph:
        used = {tile.name for tile in self._fences(n)}
        kept = np.array([used.issuperset(label.tiles) for label in graph.labels], bool)[graph.kind]
        return graph.with_arcs(kept)

    def corrections(self, n: int, limits: Limits) -> Iterator[Graph]:
        yield self.directly(n, limits)
        yield self._covered(self.tile_set.tiles, n, limits, -1)

    def ring_meaning(self, placements: Sequence[Placement], n: int) -> dict[str, Any]:
        return {"permutation": permutation_of(placements)}

    def statistic(self, name: str) -> set[str] | None:
        found = super().statistic(name)
        if found is not None and "excedance" in name.lower():
            raise InputError(
                "On a ring, a step forward from n lands on a smaller number, so no fence is always an excedance. "
                "Count by one fence instead, as in --by F1."
            )
        if found is not None and 0 not in self.displacements:
            raise InputError(
                "0 is not in W, so there are fixed points only where n divides a member of W. "
                "Count by that member's fence instead, as in --by F2."
            )
        return found


class SubsetRings(Rings, Subsets):
    """Subsets in which no two different elements have a difference in Q modulo n.

    Where n divides a member of Q, an element would rule itself out, so that member is dropped.
    """

    def lane(self, tile_set: TileSet, stands_for: Mapping[str, str]) -> Tilings:
        return SubsetRings(Subsets.lane(self, tile_set, stands_for).tile_set)

    def short_sizes(self) -> Sequence[int]:
        return [n for n in range(1, self.reach + 1) if any(q % n == 0 for q in self.differences)]

    def directly(self, n: int, limits: Limits, fewest: int = 0) -> Graph:
        square, comb = self.tile_set.tiles
        return ring_subsets(square, comb, self.differences, n, limits, fewest)

    def short_ring(self, graph: Graph, n: int) -> Graph:
        square, comb = self.tile_set.tiles
        cells = sorted({q % n for q in (0, *self.differences)})
        comb = replace(comb, string="".join("01"[cell in cells] for cell in range(cells[-1] + 1)))
        reduced = replace(self.tile_set, tiles=(square, comb), differences=tuple(cells[1:]))
        return SubsetRings(reduced).digraph(False, graph.limits, ALONE)

    def corrections(self, n: int, limits: Limits) -> Iterator[Graph]:
        """The only closed walk is that of the empty subset."""
        yield self.directly(n, limits, fewest=1)

    def ring_meaning(self, placements: Sequence[Placement], n: int) -> dict[str, Any]:
        return {"subset": self.subset_of(placements)}
