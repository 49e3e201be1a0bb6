"""One value that says which walks are counted, and answers every question about them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import chain, repeat
from typing import TYPE_CHECKING

from automata.digraph.graph import Graph, Weight
from automata.digraph.problem import Needs
from automata.digraph.views.selection import Objects, Size, require_choices
from automata.questions import routes
from automata.questions.by_digraph import ByDigraph, Counting
from automata.questions.deferred import Source
from automata.support.errors import AutomataError, InputError, LimitError
from automata.support.integers import brief, lowest, read_exact, whole
from automata.support.limits import Limits, require
from automata.support.workers import ALONE, Workers
from automata.tiles.tileset import TileSet
from automata.tiles.words import listed

if TYPE_CHECKING:
    from automata.generating.sequence import GeneratingFunction
    from automata.generating.triangle import MarkedGeneratingFunction
    from automata.objects.tiling import Tiling
    from automata.questions.by_turning import ByTurning
    from automata.series.scaled import Scaled


# With a longer step than this, each term is counted by itself.
_LONGEST_STEP_THROUGH = 200

MOST_MARKS = 4


@dataclass(frozen=True)
class Question:
    """The objects ``of`` a digraph, measured by ``size``, and counted exactly or modulo a number.

    Its term n counts the objects of size step·n + offset. No object has a negative size. With ``total_of``, the term
    is instead the number of that tile in all those objects together. `routes` chooses how each answer is found.

    >>> from automata.problems.kinds import build_graph
    >>> from automata.tiles.tileset import TileSet
    >>> list(Question(build_graph(TileSet.parse("S=1, D=11", slots=1)), step=2, offset=-1).counts(4))
    [0, 1, 3, 8, 21]
    """

    source: Source
    of: Objects = "tilings"
    size: Size = "length"
    modulus: int | None = None
    workers: Workers = ALONE
    step: int = 1
    offset: int = 0
    total_of: str | None = None

    def __post_init__(self) -> None:
        require_choices(self.of, self.size)
        if self.modulus is not None:
            object.__setattr__(self, "modulus", whole(self.modulus, "The modulus", 1))
        object.__setattr__(self, "step", whole(self.step, "The step", 1))
        object.__setattr__(self, "offset", whole(self.offset, "The offset"))

    @property
    def limits(self) -> Limits:
        return self.source.limits

    @cached_property
    def counted(self) -> Counting:
        totalled = None if self.total_of is None else marked_tiles(self.source, self.total_of)
        return Counting(self.of, self.size, self.modulus, totalled, self.workers)

    @cached_property
    def _route(self) -> routes.Route:
        return routes.for_counts(self.source, self.counted)

    def _route_to(self, last: int | Fraction) -> "routes.Route | ByTurning":
        """The route for the sizes up to the last."""
        return routes.by_turning(self.source, self.counted, self._route, last) or self._route

    def walks(self) -> Graph:
        """The digraph whose walks are these objects. It needs the whole digraph."""
        route = ByDigraph(self.source, self.counted)
        return route.walks(route.graph())

    def is_partial(self, upto: int, needs: Needs = "counts") -> bool:
        """Whether the terms up to this one come from only the part of a digraph that their boards reach."""
        last = max(0, self.step * upto + self.offset)
        return self._route_to(last).is_partial(last, needs)

    def count(self, n: int | Fraction) -> Weight:
        size = self.step * length_of(n) + self.offset
        if size < 0:
            self._route_to(0).count(0)  # A question that makes no sense is refused at every size.
            return 0
        return self._route_to(size).count(size)

    def counts(self, upto: int) -> Iterator[Weight]:
        upto = whole(upto, "upto", 0)
        require(self.limits, "max_digits", upto, "This many terms")
        missing, sizes = self._sizes(0, upto)
        far_apart = self.step > _LONGEST_STEP_THROUGH or self.offset > _LONGEST_STEP_THROUGH * (upto + 1)
        # The route by lanes counts every size of each lane, up to the longest.
        if not sizes or (far_apart and not isinstance(self._route, ByDigraph)):
            return map(self.count, range(upto + 1))
        return chain(repeat(0, missing), self._route_to(sizes[-1]).counts(sizes))

    def triangle(self, by: str, first: int, upto: int) -> list[list[Weight]]:
        marked = marked_tiles(self.source, by)
        first = whole(first, "The first row", 0)
        missing, sizes = self._sizes(first, whole(upto, "upto", first))
        rows: list[list[Weight]] = [[0] for _ in range(missing)]
        asked = sizes or range(1)
        found = self._route_to(asked[-1]).rows(marked, asked)
        return rows + [list(row) for row in found[: len(sizes)]]

    def _sizes(self, first: int, last: int) -> tuple[int, range]:
        """How many of the terms from the first to the last have a negative size, and the sizes of the others."""
        least = min(last + 1, max(first, -(self.offset // self.step)))
        return least - first, range(self.step * least + self.offset, self.step * last + self.offset + 1, self.step)

    def series(self) -> "Scaled":
        """The proved series of the terms."""
        return routes.series_by(self.source, self.counted, lambda route: route.series(self.step, self.offset))

    def gf(self) -> "GeneratingFunction":
        from automata.generating.sequence import generating_function

        return generating_function(self.series(), self._signed, self.limits)

    def marked_gf(self, by: Sequence[str]) -> "MarkedGeneratingFunction":
        """The proved generating function of the terms, with a variable for each of these marks."""
        from automata.generating.triangle import marked_generating_function

        require_marks(by)
        marks = [marked_tiles(self.source, text) for text in by]
        series = routes.marked_series_by(
            self.source, self.counted, lambda route: route.marked_series(marks, self.step, self.offset)
        )
        return marked_generating_function(by, series, self._signed, self.limits)

    @property
    def _signed(self) -> bool:
        """The negative weights that a kind of board may add only correct its counts, and are not among these."""
        return isinstance(self.source, Graph) and any(label.weight < 0 for label in self.source.labels)

    def tilings(self, n: int | Fraction) -> Iterator["Tiling"]:
        size = length_of(n)
        return routes.objects_by(self.source, self.counted, lambda route: route.tilings(size))

    def samples(self, n: int | Fraction, draws: int, seed: int) -> Iterator["Tiling"]:
        size = length_of(n)
        draws = whole(draws, "The number of draws", 0)
        seed = whole(seed, "The seed", 0)
        return routes.objects_by(self.source, self.counted, lambda route: route.samples(size, draws, seed))


def length_of(n: object) -> int | Fraction:
    """A size as a user gives it. A float is the decimal that it prints as."""
    size = lowest(read_exact(n, "n"))
    if isinstance(n, float) and size.denominator != 1 and float(f"{n:.14e}") != n:
        raise InputError(f"n is {n!r}, which looks like a rounded sum. Give it exactly, as in Fraction('{n:.13g}').")
    if size < 0:
        raise InputError(f"n must be at least 0, not {brief(size)}.")
    return size


def require_marks(by: Sequence[str]) -> None:
    if not by:
        raise InputError("There is nothing to mark. Name a tile, or leave out by.")
    if len(by) > MOST_MARKS:
        raise LimitError(
            f"{len(by)} marks would pass the limit of {MOST_MARKS}, with the variables y, z, u and v. Give fewer."
        )


def marked_tiles(source: Source, text: str) -> frozenset[str]:
    """By name, by what they do in the problem, or by shape."""
    if not isinstance(text, str):
        raise InputError(f"A tile to count by is named by a text, such as 'domino' or '101', not {brief(repr(text))}.")
    names, problem = source.tile_names, source.problem
    for name in (text, text.strip()):
        if name in names:
            return frozenset([name])
    if problem is None:
        known = f"The arcs have {listed(names)}." if names else "No arc has a tile or a mark."
        raise InputError(
            f"There is no tile or mark {brief(text)} to count by. {known} To count the arcs that have an attribute, "
            f"read the graph with marks=[{brief(repr(text))}]."
        )
    if (found := problem.statistic(text)) is not None:
        return frozenset(found)
    if found := _by_shape(text, problem.tile_set):
        return frozenset(found)
    raise InputError(
        f"There is no tile {brief(text)} to count by. The tiles are {listed(names)}; "
        "with --W there are also fixed-points and excedances."
    )


def _by_shape(text: str, tile_set: TileSet) -> set[str]:
    try:
        (wanted,) = TileSet.parse(text, slots=tile_set.slots).tiles
    except (AutomataError, ValueError):
        return set()
    same = (tile for tile in tile_set.tiles if tile.string == wanted.string)
    return {tile.name for tile in same if wanted.start in (None, tile.start)}
