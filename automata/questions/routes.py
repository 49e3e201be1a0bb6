"""The one place that chooses how a question is answered.

A *route* is a way to the answer, and every route gives the same one. `ByDigraph` always applies. `ByLanes` applies to
the tilings of a problem whose board falls into lanes, and costs what the lanes cost, where the digraph of the whole
costs their product. Metatiles, views and digraphs that were read from a file have no lanes.

>>> from automata.problems.kinds import problem_of
>>> from automata.tiles.tileset import TileSet
>>> source = Deferred(problem_of(TileSet.from_differences([24])))
>>> [type(for_counts(source, Counting(of))).__name__ for of in ("tilings", "metatiles")]
['ByLanes', 'ByDigraph']

Within one digraph, `plain_counts` then chooses the arithmetic.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import TypeVar

from automata.digraph.building.builder import node_bits
from automata.questions.by_digraph import ByDigraph, Counting
from automata.questions.by_lanes import ByLanes, OrderError
from automata.questions.deferred import Deferred, Source
from automata.support.errors import LimitError

Route = ByDigraph | ByLanes
T = TypeVar("T")

# If a node spans no more slots than this, the whole digraph is so small that lanes would only add work.
_FEW_SLOTS = 8


def for_counts(source: Source, counted: Counting) -> Route:
    """The route for terms and for triangles."""
    return by_lanes(source, counted) or ByDigraph(source, counted)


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
