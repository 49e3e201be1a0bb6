"""The methods that count a digraph's walks. Each puts one `Question`."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, overload

from automata.api.holder import Holder
from automata.digraph.problem import Needs
from automata.digraph.views.selection import Objects, Size, require_choices
from automata.questions.question import Question, length_of
from automata.support.errors import InputError
from automata.support.files import PathLike
from automata.support.integers import whole
from automata.support.workers import ALONE, Workers

if TYPE_CHECKING:
    from automata.analysis.against import BFileVerdict
    from automata.generating.sequence import GeneratingFunction
    from automata.generating.triangle import MarkedGeneratingFunction
    from automata.objects.tiling import Tiling

# An int; a Fraction only where some weight is one and the count is not whole.
Count = int | Any


class Counting(Holder):
    def _question(
        self,
        upto: int | Fraction,
        needs: Needs,
        of: Objects,
        size: Size,
        mod: int | None,
        workers: Workers,
        step: int = 1,
        offset: int = 0,
    ) -> Question:
        """The question, for the terms up to this one and no further."""
        if not (deferred := self._pending):
            return Question(self._graph, of, size, mod, workers, step, offset)
        require_choices(of, size)
        last = whole(step, "The step", 1) * length_of(upto) + whole(offset, "The offset")
        graph = deferred.reaching(last, size, needs if of == "tilings" and size != "tiles" else "words")
        return Question(graph, of, size, mod, workers, step, offset, partial=not deferred.built)

    def count(
        self,
        n: int | Fraction,
        *,
        of: Objects = "tilings",
        size: Size = "length",
        mod: int | None = None,
        step: int = 1,
        offset: int = 0,
        by: str | None = None,
        total: bool = False,
        workers: Workers = ALONE,
    ) -> Count:
        """a(n), exactly or modulo any positive number.

        With ``total``, it is the number of the tile ``by`` in all those objects together.

        >>> from automata.api import TileSet, build
        >>> graph = build(TileSet.parse("h,C", m=1))
        >>> graph.count(30), graph.count(9, of="mixed"), graph.count(10**18, mod=1000)
        (3413480625, 8, 889)
        >>> build("square,domino").count(4, by="domino", total=True)
        5
        """
        question = self._question(n, _needs(by), of, size, mod, workers, step, offset)
        return _totalled(question, by, total).count(n)

    def iter_counts(
        self,
        upto: int,
        *,
        of: Objects = "tilings",
        size: Size = "length",
        mod: int | None = None,
        step: int = 1,
        offset: int = 0,
        by: str | None = None,
        total: bool = False,
        workers: Workers = ALONE,
    ) -> Iterator[Count]:
        """a(0), ..., a(upto), each as soon as it is known.

        >>> from automata.api import build
        >>> sum(build("1,101").iter_counts(4))
        40
        """
        question = self._question(upto, _needs(by), of, size, mod, workers, step, offset)
        return _totalled(question, by, total).counts(upto)

    def counts(
        self,
        upto: int,
        *,
        of: Objects = "tilings",
        size: Size = "length",
        mod: int | None = None,
        step: int = 1,
        offset: int = 0,
        by: str | None = None,
        total: bool = False,
        workers: Workers = ALONE,
    ) -> list[Count]:
        """The same as a list.

        >>> from automata.api import build
        >>> build("1,101").counts(5)
        [1, 1, 4, 9, 25, 64]
        """
        question = self._question(upto, _needs(by), of, size, mod, workers, step, offset)
        return list(_totalled(question, by, total).counts(upto))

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
        return self._question(upto, "tiles", of, size, mod, workers, step, offset).triangle(by, first, upto)

    @overload
    def gf(  # type: ignore[overload-overlap]
        self,
        *,
        of: Objects = "tilings",
        size: Size = "length",
        step: int = 1,
        offset: int = 0,
        by: str | Iterable[str],
        total: Literal[False] = False,
        workers: Workers = ALONE,
    ) -> "MarkedGeneratingFunction": ...

    @overload
    def gf(
        self,
        *,
        of: Objects = "tilings",
        size: Size = "length",
        step: int = 1,
        offset: int = 0,
        by: str | None = None,
        total: bool = False,
        workers: Workers = ALONE,
    ) -> "GeneratingFunction": ...

    def gf(
        self,
        *,
        of: Objects = "tilings",
        size: Size = "length",
        step: int = 1,
        offset: int = 0,
        by: str | Iterable[str] | None = None,
        total: bool = False,
        workers: Workers = ALONE,
    ) -> "GeneratingFunction | MarkedGeneratingFunction":
        """The generating function of a(n), in lowest terms and proved.

        ``by`` marks a tile with the variable y, or up to four with y, z, u and v. With ``total``, the
        series is in x alone, and is that of the number of one tile in all the objects together.

        >>> from automata.api import TileSet, build
        >>> graph = build(TileSet.from_differences([1]))
        >>> print(graph.gf(), graph.gf(by="C"), graph.gf(by="C", total=True), sep="\\n")
        (1 + x)/(1 - x - x^2)
        (1 + xy)/(1 - x - x^2y)
        x/(1 - 2x - x^2 + 2x^3 + x^4)
        """
        question = Question(self._graph, of, size, None, workers, step, offset)
        if by is None or total:
            return _totalled(question, by, total).gf()
        from automata.questions.variables import marked_gf

        return marked_gf(question, _marks(by))

    def check_bfile(
        self,
        path: PathLike,
        *,
        of: Objects = "tilings",
        size: Size = "length",
        mod: int | None = None,
        step: int = 1,
        offset: int = 0,
        by: str | None = None,
        total: bool = False,
        workers: Workers = ALONE,
    ) -> "BFileVerdict":
        """Compare the counts with an OEIS b-file; with ``by``, the triangle, or with ``total`` its totals.

        >>> from automata.api import build
        >>> from pathlib import Path
        >>> _ = Path("b.txt").write_text("1 1\\n2 1\\n3 4\\n4 9\\n")
        >>> verdict = build("1,101").check_bfile("b.txt")
        >>> verdict.agrees, verdict.first_difference, verdict.offset
        (False, 2, -1)
        """
        from automata.analysis.against import check_bfile

        def ask(upto: int) -> Question:
            question = self._question(upto, _needs(by), of, size, mod, workers, step, offset)
            return _totalled(question, by, total) if total else question

        return check_bfile(ask, path, None if total else by)

    def tilings(
        self, n: int | Fraction, *, of: Objects = "tilings", size: Size = "length", workers: Workers = ALONE
    ) -> Iterator["Tiling"]:
        """Every object that `count` counts, one at a time.

        >>> from automata.api import TileSet, build
        >>> [str(tiling) for tiling in build(TileSet.parse("h,C", m=1)).tilings(3, of="mixed")]
        ['hCh^2', 'Ch^3']
        """
        return self._question(n, "words", of, size, None, workers).tilings(n)

    def samples(
        self,
        n: int | Fraction,
        draws: int = 1,
        *,
        seed: int = 0,
        of: Objects = "tilings",
        size: Size = "length",
        workers: Workers = ALONE,
    ) -> Iterator["Tiling"]:
        """Independent draws from those objects, each exactly uniform. One seed always gives the same draws.

        >>> from automata.api import TileSet, build
        >>> (tiling,) = build(TileSet.from_displacements("-2..2")).samples(50, seed=7)
        >>> max(abs(image - i) for i, image in enumerate(tiling.permutation, 1))
        2
        """
        return self._question(n, "words", of, size, None, workers).samples(n, draws, seed)


def _needs(by: object) -> Needs:
    return "counts" if by is None else "tiles"


def _marks(by: object) -> list[str]:
    return list(by) if isinstance(by, Iterable) and not isinstance(by, str) else [by]  # type: ignore[list-item]


def _totalled(question: Question, by: object, total: bool) -> Question:
    """The question itself, or the one about the total of a tile."""
    if by is None and not total:
        return question
    if not total:
        raise InputError("by has an effect here only with total=True. For the counts split by a tile, use triangle.")
    if by is None or len(marks := _marks(by)) != 1:
        raise InputError("total=True sums the number of one tile. Name it, as in by='domino'.")
    from automata.questions.variables import Total

    return Total(**vars(question), by=marks[0])
