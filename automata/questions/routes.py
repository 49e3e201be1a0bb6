"""The one place that chooses how a question is answered.

A *route* is a way to the answer, and every route gives the same one. `ByDigraph` always applies. `ByLanes` applies to
the tilings of a problem whose board falls into lanes, and costs what the lanes cost, where the digraph of the whole
costs their product. `ByTurning` applies to counts of the tilings of a strip or a prism, and costs what its narrowest
section costs. Metatiles, views and digraphs that were read from a file have no lanes, and are never turned.

>>> from automata.problems.kinds import problem_of
>>> from automata.tiles.tileset import TileSet
>>> source = Deferred(problem_of(TileSet.from_differences([24])))
>>> [type(for_counts(source, Counting(of))).__name__ for of in ("tilings", "metatiles")]
['ByLanes', 'ByDigraph']

Within one digraph, `ByDigraph` and `plain_counts` then choose the arithmetic.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from automata.digraph.building.breadth_first import node_bits
from automata.digraph.graph import Graph
from automata.questions.by_digraph import ByDigraph, Counting
from automata.questions.by_lanes import ByLanes, OrderError
from automata.questions.deferred import Deferred, Source
from automata.support.errors import LimitError
from automata.tiles.board_set import BoardSet

if TYPE_CHECKING:
    from automata.problems.turning import Turn
    from automata.questions.by_turning import ByTurning

Route = ByDigraph | ByLanes
T = TypeVar("T")

# If a node spans no more slots than this, the whole digraph is so small that lanes would only add work.
_FEW_SLOTS = 8
_FEW_LANES = 3
# The same for turning, in the `bits` of a board as it lies.
_FEW_BITS = 8
# A turn is tried after the straight board is refused, if its estimate is less than this many times that board's.
_DOUBT = 1.25


def for_counts(source: Source, counted: Counting) -> Route:
    """The route for terms and for triangles."""
    return by_lanes(source, counted) or ByDigraph(source, counted)


def by_turning(source: Source, counted: Counting, straight: Route, last: int | Fraction) -> "ByTurning | None":
    """The route by turning for the sizes up to the last, if it is exact and may do better than the straight one."""
    if not isinstance(source, Deferred) or counted.of != "tilings" or (board := source.problem.strip) is None:
        return None
    if (unit := _cells_in_a_unit(source, counted)) is None:
        return None
    from automata.problems.turning import lies_everywhere, whole_orientations
    from automata.questions.by_turning import ByTurning

    ways = partial(_ways_to_lie, source, board)
    if all(turn.is_straight for turn in ways(math.ceil(last * unit))):
        return None
    if not lies_everywhere(board, source.limits) or not whole_orientations(board, counted.totalled or ()):
        return None
    return ByTurning(source, counted, unit, straight, ways, for_counts)


def _ways_to_lie(source: Deferred, board: BoardSet, columns: int) -> "list[Turn]":
    """The board as it lies and the turns that are worth a try, with the likely cheapest first."""
    from automata.problems.turning import turns

    straight, *others = turns(board, columns)
    others = [turn for turn in others if turn.slots <= source.limits.max_slots]
    if source.too_many_tiles:
        return [*sorted(others, key=_work), straight]
    lanes = source.lanes.number if straight.bits > _FEW_BITS and source.lanes else 1
    if straight.bits <= _FEW_BITS * lanes:
        return [straight]
    # An equal estimate is nearly always that of the same board again.
    worth_a_try = (turn for turn in others if _work(straight) != _work(turn) < _DOUBT * _work(straight))
    return sorted([straight, *worth_a_try], key=_work)


def _work(turn: "Turn") -> float:
    """The logarithm of the work: every turn has the same squares, and at each it steps all the nodes."""
    return turn.bits + math.log2(1 + turn.slots)


def series_by(source: Source, counted: Counting, work: Callable[[Route], T]) -> T:
    """Find a generating function. The lanes' bound on it may be too high where a small digraph's is not."""
    lanes = by_lanes(source, counted)
    if lanes is None or not isinstance(source, Deferred):
        return work(ByDigraph(source, counted))
    from automata.problems.lane_product import lane_product

    try:
        try:
            return work(lanes)
        except LimitError as error:
            if isinstance(error, OrderError) or (small := source.whole_if_small()) is None:
                raise
        return work(ByDigraph(small, counted))
    except LimitError as error:
        product = lane_product(lanes.lanes)
        raise LimitError(
            f"{error}\nThe board falls into {product.lanes:,} lanes, so `count` needs no fraction. "
            f"Its tilings number A(n), where {product}"
        ) from None


def marked_series_by(source: Source, counted: Counting, work: Callable[[Route], T]) -> T:
    """The same with marks. There a product costs the square of its order, which a few lanes do not repay."""
    if isinstance(source, Graph) or source.lanes is None or source.lanes.number > _FEW_LANES:
        return series_by(source, counted, work)
    if small := source.whole_if_small():
        with suppress(LimitError):
            return work(ByDigraph(small, counted))
    return series_by(source, counted, work)


def objects_by(source: Source, counted: Counting, work: Callable[[Route], T]) -> T:
    """List or draw objects. Their order and the draws of a seed are the digraph's, unless that is past a limit."""
    try:
        return work(ByDigraph(source, counted))
    except LimitError:
        if (lanes := by_lanes(source, counted)) is None:
            raise
    return work(lanes)


def by_lanes(source: Source, counted: Counting) -> ByLanes | None:
    """The route by lanes, if what is counted is a product over them and the digraph is not tiny."""
    if not isinstance(source, Deferred) or counted.of != "tilings":
        return None
    unit = _cells_in_a_unit(source, counted)
    if unit is None or node_bits(source.problem.tile_set) <= _FEW_SLOTS or source.lanes is None:
        return None
    return ByLanes(source, source.lanes, unit, counted)


def _cells_in_a_unit(source: Deferred, counted: Counting) -> Fraction | None:
    """How many cells one unit of size is, if the size of a tiling tells the length of its board."""
    problem = source.problem
    if counted.size == "length":
        return Fraction(1)
    if problem.refusal(counted.size):
        return None
    if counted.size == "slots":
        return Fraction(1, problem.tile_set.slots)
    filled = {tile.filled for tile in problem.tile_set.tiles}
    if len(filled) > 1 or problem.overlapping:
        return None
    return Fraction(filled.pop(), problem.tile_set.slots)
