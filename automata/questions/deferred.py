"""A problem whose digraph is built only as far as each question needs."""

import math
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from automata.digraph.building.breadth_first import node_bits
from automata.digraph.graph import Graph
from automata.digraph.problem import Needs
from automata.digraph.views.selection import Size
from automata.problems.tilings import Tilings
from automata.support.errors import LimitError
from automata.support.limits import DEFAULT_LIMITS, Limits, require
from automata.support.workers import ALONE, Workers
from automata.tiles.board_set import require_few_tiles

if TYPE_CHECKING:
    from automata.problems.lanes import Lanes

# A search finds this many nodes in a fraction of a second.
_FEW_NODES = 50_000


class Deferred:
    """It keeps the whole digraph once that is built or refused, and until then the latest part.

    >>> from automata.problems.kinds import problem_of
    >>> from automata.tiles.tileset import TileSet
    >>> wide = Deferred(problem_of(TileSet.from_displacements("-20..20")))
    >>> wide.reaching(2, "length", "counts").size, wide.built
    (2, None)
    """

    def __init__(
        self, problem: Tilings, keep_dead_ends: bool = False, limits: Limits = DEFAULT_LIMITS, workers: Workers = ALONE
    ) -> None:
        self.problem, self.limits = problem, limits
        self._keep_dead_ends, self._workers = keep_dead_ends, workers
        self.built: Graph | None = None
        self._refusal = self.too_many_tiles = _too_many_tiles(problem, limits)
        self._part: tuple[int, Needs, Graph] | None = None
        self._of_lanes: dict[Tilings, Deferred] = {}

    def __getstate__(self) -> dict[str, Any]:
        """Workers cannot be copied, so a copy builds on one core."""
        return vars(self) | {"_workers": ALONE}

    @property
    def tile_names(self) -> tuple[str, ...]:
        return tuple(tile.name for tile in self.problem.tile_set.tiles)

    @cached_property
    def lanes(self) -> "Lanes | None":
        from automata.problems.lanes import find_lanes

        return None if self.too_many_tiles else find_lanes(self.problem, self.limits)

    def lane(self, problem: Tilings) -> "Deferred":
        """The problem of one kind of lane, whose digraph is kept for later questions."""
        return self._of_lanes.setdefault(problem, Deferred(problem, False, self.limits, self._workers))

    def whole_if_small(self) -> Graph | None:
        """The whole digraph, if it is at hand or quickly found."""
        if self.built is not None or self._refusal:
            return self.built
        return self._small

    @cached_property
    def _small(self) -> Graph | None:
        lower = replace(self.limits, max_nodes=min(_FEW_NODES, self.limits.max_nodes))
        try:
            self._require_few_lanes(lower)
            return replace(self.problem.digraph(self._keep_dead_ends, lower, self._workers), limits=self.limits)
        except LimitError:
            return None

    def whole(self) -> Graph:
        if self._refusal:
            raise LimitError(self._refusal)
        if self.built is None:
            try:
                self._require_few_lanes(self.limits)
                self.built = self.problem.digraph(self._keep_dead_ends, self.limits, self._workers)
            except LimitError as error:
                self._refusal = str(error)
                raise
            self._part = None
        return self.built

    def _require_few_lanes(self, limits: Limits) -> None:
        """The lanes may show at once what the search would take seconds to find."""
        may_be_large = node_bits(self.problem.tile_set) >= limits.max_nodes.bit_length()
        if may_be_large and self.lanes and self.lanes.number > 2:
            require(limits, "max_nodes", self.lanes.least_nodes(), "The digraph of these tiles")

    def reaching(self, upto: int | Fraction, size: Size, needs: Needs) -> Graph:
        """A digraph that is right for the sizes up to this one: a part if that is quick, or else the whole."""
        tile_set = self.problem.tile_set
        slots = {"length": tile_set.slots, "slots": 1, "tiles": max(tile.filled for tile in tile_set.tiles)}[size]
        cells = max(0, math.ceil(Fraction(upto * slots, tile_set.slots)))
        if part := self._bounded(cells, needs, patient=False):
            return part
        try:
            return self.whole()
        except LimitError:
            if part := self._bounded(cells, needs, patient=True):
                return part
            raise

    def _bounded(self, cells: int, needs: Needs, patient: bool) -> Graph | None:
        if self.too_many_tiles:
            return None
        if self._part and self._part[0] >= cells and self._part[1] == needs:
            return self._part[2]
        if part := self.problem.bounded(cells, needs, patient, self.limits, self._workers):
            self._part = cells, needs, part
        return part


def _too_many_tiles(problem: Tilings, limits: Limits) -> str | None:
    """The refusal of a board that is within the limit on tiles only if it is turned."""
    try:
        if problem.strip and problem.strip.crowded:
            require_few_tiles(len(problem.strip.tiles), limits)
    except LimitError as error:
        return str(error)
    return None


# What a question is asked of: a digraph as it is, or a problem whose digraph may never be needed.
Source = Graph | Deferred
