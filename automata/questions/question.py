"""One value that says which walks are counted, and answers every question about them."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from automata.counting import terms, triangle
from automata.digraph.graph import Graph
from automata.digraph.walks import Objects, Size, require_tiles, select
from automata.objects import listing, sampling
from automata.objects.tiling import Tiling
from automata.questions.marks import marked_tiles
from automata.series import routes
from automata.series.generating_function import GeneratingFunction, generating_function
from automata.series.proof import series_of
from automata.support.errors import InputError
from automata.support.integers import brief, whole
from automata.support.workers import ALONE, Workers


@dataclass(frozen=True)
class Question:
    """The objects ``of`` a digraph, measured by ``size``, and counted exactly or modulo a number."""

    graph: Graph
    of: Objects = "tilings"
    size: Size = "length"
    modulus: int | None = None
    workers: Workers = ALONE

    def __post_init__(self) -> None:
        if self.modulus is not None:
            object.__setattr__(self, "modulus", whole(self.modulus, "The modulus", 1))

    def walks(self, n: int | Fraction | None = None) -> Graph:
        """The digraph whose walks are these objects: those of size n, or with no n those of every size."""
        problem = self.graph.problem
        return select(problem.walks(self.graph, n) if problem else self.graph, self.of, self.size)

    def count(self, n: int | Fraction) -> int:
        n = length_of(n)
        return routes.count(self.walks(n), n, self.modulus, self.workers)

    def counts(self, upto: int) -> Iterator[int]:
        return terms.counts(self.walks(), whole(upto, "upto", 0), self.modulus, self.workers)

    def triangle(self, by: str, first: int, upto: int) -> list[list[int]]:
        require_tiles(self.graph)
        marked, first = marked_tiles(self.graph, by), whole(first, "The first row", 0)
        rows = triangle.rows(self.walks(), marked, first, whole(upto, "upto", first), self.workers)
        return [[entry % self.modulus for entry in row] if self.modulus else row for row in rows]

    def gf(self) -> GeneratingFunction:
        signed = any(label.weight < 0 for label in self.graph.labels)
        return generating_function(series_of(self.walks(), self.workers), signed)

    def tilings(self, n: int | Fraction) -> Iterator[Tiling]:
        n = length_of(n)
        return listing.tilings(self.walks(n), n, self.workers)

    def samples(self, n: int | Fraction, draws: int, seed: int) -> Iterator[Tiling]:
        n, draws, seed = length_of(n), whole(draws, "The number of draws", 0), whole(seed, "The seed", 0)
        return sampling.samples(self.walks(n), n, draws, seed, self.workers)


def length_of(n: int | Fraction) -> int | Fraction:
    if isinstance(n, Fraction) and n.denominator != 1:
        if n < 0:
            raise InputError(f"n must be at least 0, not {brief(n)}.")
        return n
    return whole(n, "n", 0)
