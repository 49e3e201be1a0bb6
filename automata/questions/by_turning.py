"""The route for a board that is wider than it is long: count each size by itself, on the board turned round.

>>> from automata.problems.kinds import problem_of
>>> from automata.questions.question import Question
>>> from automata.tiles.board_set import read_board
>>> Question(Deferred(problem_of(read_board("domino", rows=90).value))).count(2)
4660046610375530309
"""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TypeVar

from automata.digraph.graph import Weight, assemble
from automata.digraph.names import ListedNames
from automata.digraph.problem import Needs
from automata.problems.kinds import problem_of
from automata.problems.turning import Turn, whole_orientations
from automata.questions.by_digraph import ByDigraph, Counting
from automata.questions.by_lanes import ByLanes
from automata.questions.deferred import Deferred, Source
from automata.support.errors import LimitError

T = TypeVar("T")
Unturned = ByDigraph | ByLanes
# An answer at one size, from a route, the size as that route measures it, and its names for the marked tiles.
_Work = Callable[[Unturned, int | Fraction, Collection[str]], T]


@dataclass(frozen=True)
class ByTurning:
    """It counts as the ``straight`` route does, for tilings. One unit of size is ``unit`` columns.

    ``ways`` gives the turns to try for a number of columns, in order. ``route_for`` gives a turned board's route.
    """

    source: Deferred
    counted: Counting
    unit: Fraction
    straight: Unturned
    ways: Callable[[int], Sequence[Turn]]
    route_for: Callable[[Source, Counting], Unturned]

    def is_partial(self, last: int, needs: Needs) -> bool:
        return True

    def count(self, size: int | Fraction) -> Weight:
        return self._at(size, (), lambda route, n, _: route.count(n))

    def counts(self, sizes: range) -> Iterator[Weight]:
        return iter(self._at_each(sizes, self.count, lambda: list(self.straight.counts(sizes))))

    def rows(self, marked: Collection[str], sizes: range) -> list[list[Weight]]:
        strip = self.source.problem.strip
        if strip is None or not whole_orientations(strip, marked):
            return self.straight.rows(marked, sizes)

        def row(route: Unturned, n: int | Fraction, names: Collection[str]) -> list[Weight]:
            return route.rows(names, range(int(n), int(n) + 1))[0] if n.denominator == 1 else [0]

        return self._at_each(sizes, lambda size: self._at(size, marked, row), lambda: self.straight.rows(marked, sizes))

    def _at_each(self, sizes: range, one: Callable[[int], T], all_straight: Callable[[], list[T]]) -> list[T]:
        """If the straight board is the best for the last size, it gives the others on the way."""
        if len(sizes) > 1 and self.ways(math.ceil(sizes[-1] * self.unit))[0].is_straight:
            with suppress(LimitError):
                return all_straight()
        # The last comes first, as it is the one that may be refused.
        return [one(size) for size in reversed(sizes)][::-1]

    def _at(self, size: int | Fraction, marked: Collection[str], work: _Work[T]) -> T:
        columns = size * self.unit
        if columns.denominator != 1 or columns == 0:
            return work(self._without_tiles(), columns, ())
        refusals = []
        for turn in self.ways(int(columns)):
            try:
                return work(self.straight, size, marked) if turn.is_straight else self._turned(turn, marked, work)
            except LimitError as error:
                preface = "" if turn.is_straight else f"The board was turned, to make {turn.length:,} its length. "
                refusals.append(f"{preface}{error}")
        raise LimitError(refusals[0])

    def _turned(self, turn: Turn, marked: Collection[str], work: _Work[T]) -> T:
        limits, totalled = self.source.limits, self.counted.totalled
        board = turn.turned(limits)
        if board is None:
            return work(self._without_tiles(), turn.length, ())
        if totalled is not None:
            totalled = turn.marked(totalled, board)
        source = Deferred(problem_of(board), False, limits, self.counted.workers)
        route = self.route_for(source, replace(self.counted, size="length", totalled=totalled))
        return work(route, turn.length, turn.marked(marked, board))

    def _without_tiles(self) -> ByDigraph:
        """The route on which the empty board has its one tiling, and no other has any."""
        return ByDigraph(assemble(ListedNames(["0"]), [], [0], [0]), replace(self.counted, size="length"))
