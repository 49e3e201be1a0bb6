"""One value that says which walks are counted, and answers every question about them."""

import operator
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import chain, islice, repeat, zip_longest
from typing import TYPE_CHECKING

from automata.digraph.graph import Graph, Weight
from automata.digraph.views.selection import Objects, Size, select
from automata.problems.tilings import objects_as_walks
from automata.questions import plain_counts
from automata.questions.marks import marked_tiles
from automata.questions.plain import plain_parts, whole_weights
from automata.support.errors import InputError
from automata.support.integers import brief, lowest, read_exact, whole
from automata.support.limits import require
from automata.support.workers import ALONE, Workers

if TYPE_CHECKING:
    from automata.generating.sequence import GeneratingFunction
    from automata.objects.tiling import Tiling
    from automata.series.scaled import Scaled

# With a longer step than this, each term is counted by itself.
_LONGEST_STEP_THROUGH = 200


@dataclass(frozen=True)
class Question:
    """The objects ``of`` a digraph, measured by ``size``, and counted exactly or modulo a number.

    Its term n counts the objects of size step·n + offset. No object has a negative size.
    """

    graph: Graph
    of: Objects = "tilings"
    size: Size = "length"
    modulus: int | None = None
    workers: Workers = ALONE
    step: int = 1
    offset: int = 0
    # Whether the digraph is only the part that the terms asked for reach.
    partial: bool = False

    def __post_init__(self) -> None:
        if self.modulus is not None:
            object.__setattr__(self, "modulus", whole(self.modulus, "The modulus", 1))
        object.__setattr__(self, "step", whole(self.step, "The step", 1))
        object.__setattr__(self, "offset", whole(self.offset, "The offset"))

    def walks(self, size: int | Fraction | None = None) -> Graph:
        """The digraph whose walks are these objects: those of one size, or else those of every size."""
        graph = self.graph
        if graph.problem:
            graph.problem.allow(self.of, self.size)
        return select(objects_as_walks(graph, size), self.of, self.size)

    def parts(self, size: int | Fraction | None = None) -> Iterator[Graph]:
        """The same as plain digraphs, whose counts add up."""
        return plain_parts(self.walks(size))

    def count(self, n: int | Fraction) -> Weight:
        size = self.step * length_of(n) + self.offset
        parts = self.parts(max(size, 0))
        return self._sum(plain_counts.count(part, size, self.modulus, self.workers) for part in parts if size >= 0)

    def counts(self, upto: int) -> Iterator[Weight]:
        upto = whole(upto, "upto", 0)
        require(self.graph.limits, "max_digits", upto, "This many terms")
        if self.step > _LONGEST_STEP_THROUGH or self.offset > _LONGEST_STEP_THROUGH * (upto + 1):
            return map(self.count, range(upto + 1))
        last = max(0, self.step * upto + self.offset)
        parts = self.parts()
        terms = plain_counts.counts(next(parts), last, self.modulus, self.workers)
        for part in parts:
            both = zip(terms, plain_counts.counts(part, last, self.modulus, self.workers), strict=True)
            terms = iter(list(map(self._sum, both)))
        missing = min(upto + 1, max(0, -(self.offset // self.step)))
        chosen = islice(terms, self.offset % self.step if missing else self.offset, None, self.step)
        return islice(chain(repeat(0, missing), chosen), upto + 1)

    def triangle(self, by: str, first: int, upto: int) -> list[list[Weight]]:
        marked, first = marked_tiles(self.graph, by), whole(first, "The first row", 0)
        low, high = (self.step * n + self.offset for n in (first, whole(upto, "upto", first)))
        least, last = max(low, 0), max(high, 0)
        parts = self.parts(last if least == last else None)
        tables = [list(plain_counts.rows(part, marked, least, last, self.workers)) for part in parts]
        sizes = range(low, high + 1, self.step)
        return [self._row(table[size - least] for table in tables) if size >= 0 else [0] for size in sizes]

    def series(self) -> "Scaled":
        """The proved series of the terms."""
        from automata.series.proof import series_of
        from automata.series.scaled import Scaled

        scaled = map(whole_weights, self.parts())
        total = reduce(operator.add, (Scaled(series_of(g, self.workers), s, s**g.shift) for g, s in scaled))
        if (self.step, self.offset) == (1, 0):
            return total
        terms = 2 * self.step * (total.whole.order + 1) + abs(self.offset)
        require(self.graph.limits, "max_order", terms // 20, "The generating function with this step and offset")
        return total.section(self.step, self.offset)

    def gf(self) -> "GeneratingFunction":
        from automata.generating.sequence import generating_function

        return generating_function(self.series(), any(label.weight < 0 for label in self.graph.labels))

    def tilings(self, n: int | Fraction) -> Iterator["Tiling"]:
        from automata.objects import listing

        n = length_of(n)
        return listing.tilings(self.walks(n), n, self.workers)

    def samples(self, n: int | Fraction, draws: int, seed: int) -> Iterator["Tiling"]:
        from automata.objects import listing

        graph = self.walks(n := length_of(n))
        draws, seed = whole(draws, "The number of draws", 0), whole(seed, "The seed", 0)
        return listing.samples(graph, n, draws, seed, self.workers)

    def _sum(self, values: Iterable[Weight]) -> Weight:
        total = sum(values)
        return plain_counts.residue(total, self.modulus) if self.modulus else lowest(total)

    def _row(self, rows: Iterable[list[Weight]]) -> list[Weight]:
        row = [sum(column) for column in zip_longest(*rows, fillvalue=0)]
        while len(row) > 1 and not row[-1]:
            row.pop()
        return [self._sum([entry]) for entry in row]


def length_of(n: object) -> int | Fraction:
    """A size as a user gives it. A float is the decimal that it prints as."""
    size = lowest(read_exact(n, "n"))
    if isinstance(n, float) and size.denominator != 1 and float(f"{n:.14e}") != n:
        raise InputError(f"n is {n!r}, which looks like a rounded sum. Give it exactly, as in Fraction('{n:.13g}').")
    if size < 0:
        raise InputError(f"n must be at least 0, not {brief(size)}.")
    return size
