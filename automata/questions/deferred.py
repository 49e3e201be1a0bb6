"""A problem whose digraph is built only as far as each question needs."""

import math
from fractions import Fraction

from automata.digraph.graph import Graph
from automata.digraph.problem import Needs
from automata.digraph.views.selection import Size
from automata.problems.tilings import Tilings
from automata.support.errors import LimitError
from automata.support.limits import Limits
from automata.support.workers import Workers


class Deferred:
    """It keeps the whole digraph once that is built or refused, and until then the latest part."""

    def __init__(self, problem: Tilings, keep_dead_ends: bool, limits: Limits, workers: Workers) -> None:
        self.problem, self._keep_dead_ends, self._limits, self._workers = problem, keep_dead_ends, limits, workers
        self.built: Graph | None = None
        self._refusal: str | None = None
        self._part: tuple[int, Needs, Graph] | None = None

    def whole(self) -> Graph:
        if self._refusal:
            raise LimitError(self._refusal)
        if self.built is None:
            try:
                self.built = self.problem.digraph(self._keep_dead_ends, self._limits, self._workers)
            except LimitError as error:
                self._refusal = str(error)
                raise
            self._part = None
        return self.built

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
        if self._part and self._part[0] >= cells and self._part[1] == needs:
            return self._part[2]
        if part := self.problem.bounded(cells, needs, patient, self._limits, self._workers):
            self._part = cells, needs, part
        return part
