"""The route that always works: count the walks of the digraph, or of as much of it as a short board reaches."""

import operator
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, reduce
from itertools import zip_longest
from typing import TYPE_CHECKING

from automata.counting.traces import has_traces, traces
from automata.digraph.graph import Graph, Weight
from automata.digraph.problem import Needs
from automata.digraph.views.closed_walks import FROM_EACH_START
from automata.digraph.views.selection import Objects, Size, select
from automata.digraph.views.symmetries import Marks, is_laborious, leaps, mark_name, shares
from automata.problems.tilings import objects_as_walks, sizes_apart
from automata.questions import plain_counts
from automata.questions.deferred import Deferred, Source
from automata.questions.plain import Parts, plain_parts, pointed, whole_weights
from automata.support.integers import lowest
from automata.support.workers import ALONE, Workers, report, silent

if TYPE_CHECKING:
    from automata.objects.tiling import Tiling
    from automata.series.marked.algebra import MarkedSeries
    from automata.series.scaled import Scaled

# With more leaps than this for each arc, stepping through the arcs is quicker than through the leaps.
_LEAPS_AN_ARC = 4


@dataclass(frozen=True)
class Counting:
    """What is counted: the objects ``of`` a digraph, by their ``size``, exactly or modulo a number.

    If there are ``totalled`` tiles, each object counts as many times as it has one of them.
    """

    of: Objects = "tilings"
    size: Size = "length"
    modulus: int | None = None
    totalled: frozenset[str] | None = None
    workers: Workers = ALONE


class ByDigraph:
    """Sizes are never negative. A range of them is never empty."""

    def __init__(self, source: Source, counted: Counting) -> None:
        self._source, self._counted = source, counted
        self._modulus, self._workers = counted.modulus, counted.workers

    def graph(self, last: int | Fraction | None = None, needs: Needs = "counts") -> Graph:
        """A digraph that is right for the sizes up to the last, or else for all."""
        source, counted = self._source, self._counted
        if not isinstance(source, Deferred):
            return source
        if last is None or source.built:
            return source.whole()
        if counted.of != "tilings" or counted.size == "tiles":
            needs = "words"
        elif needs == "counts" and counted.totalled is not None:
            needs = "tiles"
        return source.reaching(last, counted.size, needs)

    def is_partial(self, last: int, needs: Needs) -> bool:
        """Whether the sizes up to the last are counted on a part, which knows nothing of longer boards."""
        self.graph(last, needs)
        return isinstance(self._source, Deferred) and not self._source.built

    def walks(self, graph: Graph, size: int | Fraction | None = None, marks: Marks | None = None) -> Graph:
        """The digraph whose walks are the objects: those of one size, or else those of every size.

        If there are ``marks``, a word need only be right in its number of each.
        """
        if graph.problem:
            graph.problem.allow(self._counted.of, self._counted.size)
        return select(objects_as_walks(graph, size, marks), self._counted.of, self._counted.size)

    def parts(self, graph: Graph, size: int | Fraction | None = None, marks: Marks = ()) -> Parts:
        """The same as plain digraphs, whose counts add up, with the numbers of these marks."""
        totalled = self._counted.totalled
        if totalled is None:
            return plain_parts(self.walks(graph, size, marks), marks)
        marks = (*marks, totalled)
        parts = plain_parts(self.walks(graph, size, marks), marks)
        return Parts(parts.number, (pointed(part, totalled) for part in parts))

    def _each(self, parts: Parts) -> Iterator[tuple[Graph, Workers]]:
        """Each part, and the workers for it. If there are several, the progress is that of them all."""
        workers = self._workers if parts.number == 1 else silent(self._workers)
        for done, part in enumerate(parts):
            if parts.number > 1:
                report(self._workers, FROM_EACH_START, done, parts.number)
            yield part, workers

    def _by_traces(self, graph: Graph, sizes: range) -> list[int] | None:
        """The closed walks that are the objects of the last size, at each size, if `traces` is the quicker way."""
        if not graph.closed or not is_laborious(graph):
            return None
        walks, totalled = self.walks(graph, sizes[-1]), self._counted.totalled
        if not walks.closed or walks.shift:
            return None
        report(self._workers, "Finding symmetries", 0)
        leaping = leaps(walks, [] if totalled is None else [totalled])
        if len(leaping.source) > _LEAPS_AN_ARC * len(walks.source):
            return None
        stepped = leaping if totalled is None else pointed(leaping, {mark_name(0)})
        if not has_traces(stepped, sizes, self._modulus):
            return None
        return traces(stepped, shares(leaping), sizes, self._modulus, self._workers)

    def count(self, size: int | Fraction) -> Weight:
        graph = self.graph(size)
        if size.denominator == 1 and (found := self._by_traces(graph, range(int(size), int(size) + 1))):
            return found[0]
        parts = self._each(self.parts(graph, size))
        return self._sum(plain_counts.count(part, size, self._modulus, workers) for part, workers in parts)

    def counts(self, sizes: range) -> Iterator[Weight]:
        graph = self.graph(sizes[-1])
        apart = sizes_apart(graph)
        if sizes[-1] in apart:
            if graph.closed and is_laborious(graph):
                return map(self.count, sizes)
        elif found := self._by_traces(graph, sizes):
            return (self.count(size) if size in apart else term for size, term in zip(sizes, found, strict=True))
        parts = self.parts(graph)
        each = (plain_counts.counts(part, sizes, self._modulus, workers) for part, workers in self._each(parts))
        if parts.number == 1:
            return next(each)
        totals: list[Weight] = [0] * len(sizes)
        for terms in each:
            totals = list(map(self._sum, zip(totals, terms, strict=True)))
        return iter(totals)

    def rows(self, marked: Collection[str], sizes: range) -> list[list[Weight]]:
        """For each size, the counts with 0, 1, ... marked tiles, as far as the last that is not exactly 0."""
        first, last = sizes[0], sizes[-1]
        parts = self.parts(self.graph(last, "tiles"), last if first == last else None, [marked])
        tables = [list(plain_counts.rows(part, marked, sizes, workers)) for part, workers in self._each(parts)]
        return [self._row(rows) for rows in zip(*tables, strict=True)]

    @cached_property
    def _series(self) -> "Scaled":
        from automata.series.proof import series_of
        from automata.series.scaled import Scaled

        scaled = map(whole_weights, self.parts(self.graph()))
        return reduce(operator.add, (Scaled(series_of(g, self._workers), s, s**g.shift) for g, s in scaled))

    def series(self, step: int, offset: int) -> "Scaled":
        """The proved series whose term n is for the size step·n + offset."""
        total = self._series
        if (step, offset) == (1, 0):
            return total
        total.require_section(step, offset, self._source.limits)
        report(self._workers, "Working out the stepped fraction", 0)
        return total.section(step, offset)

    def marked_series(self, marks: Sequence[Collection[str]], step: int, offset: int) -> "MarkedSeries":
        """The same with a variable for each set of marked tiles."""
        from automata.series.marked.of_digraph import marked_series

        scaled = map(whole_weights, self.parts(self.graph(), None, marks))
        return reduce(operator.add, (marked_series(g, s, marks, step, offset, self._workers) for g, s in scaled))

    def tilings(self, size: int | Fraction) -> Iterator["Tiling"]:
        from automata.objects import listing

        return listing.tilings(self.walks(self.graph(size, "words"), size), size, self._workers)

    def samples(self, size: int | Fraction, draws: int, seed: int) -> Iterator["Tiling"]:
        from automata.objects import listing

        return listing.samples(self.walks(self.graph(size, "words"), size), size, draws, seed, self._workers)

    def _sum(self, values: Iterable[Weight]) -> Weight:
        total = sum(values)
        return plain_counts.residue(total, self._modulus) if self._modulus else lowest(total)

    def _row(self, rows: Iterable[list[Weight]]) -> list[Weight]:
        row = [sum(column) for column in zip_longest(*rows, fillvalue=0)]
        while len(row) > 1 and not row[-1]:
            row.pop()
        return [self._sum([entry]) for entry in row]
