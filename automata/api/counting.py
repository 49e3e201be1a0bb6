"""The methods that count a digraph's walks. Each puts one `Question`."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from automata.analysis.against import BFileVerdict, check_bfile
from automata.digraph.graph import Graph
from automata.digraph.walks import Objects, Size
from automata.objects.tiling import Tiling
from automata.questions.question import Question
from automata.series.generating_function import GeneratingFunction
from automata.support.files import PathLike
from automata.support.workers import ALONE, Workers

# An int; a Fraction only where some weight is one and the count is not whole.
Count = int | Any


class Counting:
    _graph: Graph

    def count(
        self,
        n: int | Fraction,
        *,
        of: Objects = "tilings",
        size: Size = "length",
        mod: int | None = None,
        step: int = 1,
        offset: int = 0,
        workers: Workers = ALONE,
    ) -> Count:
        """a(n), exactly or modulo any positive number.

        >>> from automata.api import TileSet, build
        >>> graph = build(TileSet.parse("h,C", m=1))
        >>> graph.count(30), graph.count(9, of="mixed"), graph.count(10**18, mod=1000)
        (3413480625, 8, 889)
        """
        return Question(self._graph, of, size, mod, workers, step, offset).count(n)

    def iter_counts(
        self,
        upto: int,
        *,
        of: Objects = "tilings",
        size: Size = "length",
        mod: int | None = None,
        step: int = 1,
        offset: int = 0,
        workers: Workers = ALONE,
    ) -> Iterator[Count]:
        """a(0), ..., a(upto), each as soon as it is known.

        >>> from automata.api import build
        >>> sum(build("1,101").iter_counts(4))
        40
        """
        return Question(self._graph, of, size, mod, workers, step, offset).counts(upto)

    def counts(
        self,
        upto: int,
        *,
        of: Objects = "tilings",
        size: Size = "length",
        mod: int | None = None,
        step: int = 1,
        offset: int = 0,
        workers: Workers = ALONE,
    ) -> list[Count]:
        """The same as a list.

        >>> from automata.api import build
        >>> build("1,101").counts(5)
        [1, 1, 4, 9, 25, 64]
        """
        return list(self.iter_counts(upto, of=of, size=size, mod=mod, step=step, offset=offset, workers=workers))

    def triangle(
        self,
        upto: int,
        by: str,
        *,
        first: int = 0,
        of: Objects = "tilings",
        size: Size = "length",
        mod: int | None = None,
        step: int = 1,
        offset: int = 0,
        workers: Workers = ALONE,
    ) -> list[list[Count]]:
        """Rows ``first`` to ``upto`` of T(n, k), the count with k of the tile ``by``, without trailing zeros.

        For a set W, ``by`` may also be ``"fixed-points"`` or ``"excedances"``.

        >>> from automata.api import TileSet, build
        >>> build(TileSet.from_displacements("-3..3")).triangle(4, "excedances", first=3)
        [[1, 4, 1], [1, 11, 11, 1]]
        """
        return Question(self._graph, of, size, mod, workers, step, offset).triangle(by, first, upto)

    def gf(
        self,
        *,
        of: Objects = "tilings",
        size: Size = "length",
        step: int = 1,
        offset: int = 0,
        workers: Workers = ALONE,
    ) -> GeneratingFunction:
        """The generating function of a(n), in lowest terms and proved.

        >>> from automata.api import TileSet, build
        >>> print(build(TileSet.from_differences([1])).gf())
        (1 + x)/(1 - x - x^2)
        """
        return Question(self._graph, of, size, None, workers, step, offset).gf()

    def check_bfile(
        self,
        path: PathLike,
        *,
        of: Objects = "tilings",
        size: Size = "length",
        mod: int | None = None,
        step: int = 1,
        offset: int = 0,
        workers: Workers = ALONE,
    ) -> BFileVerdict:
        """Compare the counts with an OEIS b-file.

        >>> from automata.api import build
        >>> from pathlib import Path
        >>> _ = Path("b.txt").write_text("1 1\\n2 1\\n3 4\\n4 9\\n")
        >>> verdict = build("1,101").check_bfile("b.txt")
        >>> verdict.agrees, verdict.first_difference, verdict.offset
        (False, 2, -1)
        """
        return check_bfile(Question(self._graph, of, size, mod, workers, step, offset), path)

    def tilings(
        self, n: int | Fraction, *, of: Objects = "tilings", size: Size = "length", workers: Workers = ALONE
    ) -> Iterator[Tiling]:
        """Every object that `count` counts, one at a time.

        >>> from automata.api import TileSet, build
        >>> [str(tiling) for tiling in build(TileSet.parse("h,C", m=1)).tilings(3, of="mixed")]
        ['hCh^2', 'Ch^3']
        """
        return Question(self._graph, of, size, None, workers).tilings(n)

    def samples(
        self,
        n: int | Fraction,
        draws: int = 1,
        *,
        seed: int = 0,
        of: Objects = "tilings",
        size: Size = "length",
        workers: Workers = ALONE,
    ) -> Iterator[Tiling]:
        """Independent draws from those objects, each exactly uniform. One seed always gives the same draws.

        >>> from automata.api import TileSet, build
        >>> (tiling,) = build(TileSet.from_displacements("-2..2")).samples(50, seed=7)
        >>> max(abs(image - i) for i, image in enumerate(tiling.permutation, 1))
        2
        """
        return Question(self._graph, of, size, None, workers).samples(n, draws, seed)
