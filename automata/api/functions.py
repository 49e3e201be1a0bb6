"""The calls that take other things than one digraph."""

from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import Any

from automata.analysis.compare import Comparison, compare_graphs
from automata.api.digraph import Digraph
from automata.drawing.boards import tilings_scene
from automata.drawing.export import scene_files
from automata.matching import verify
from automata.matching.certificate import Match
from automata.objects.tiling import Tiling
from automata.paper.figures import lemma_scene
from automata.paper.lemmas import LemmaResult
from automata.support.errors import InputError
from automata.support.files import PathLike, write_files
from automata.support.limits import DEFAULT_LIMITS, Limits
from automata.support.workers import ALONE, Workers
from automata.tiles.tileset import TileSet


def count_walks(
    graph: Any,
    n: int | Fraction,
    source: Hashable,
    target: Hashable,
    *,
    mod: int | None = None,
    limits: Limits = DEFAULT_LIMITS,
    workers: Workers = ALONE,
) -> int:
    """The total weight of the walks of length n in a networkx graph, a matrix or a `Digraph`.

    >>> import networkx
    >>> graph = networkx.MultiDiGraph([("a", "a"), ("a", "b", {"weight": -3}), ("b", "a", {"length": 2})])
    >>> [count_walks(graph, n, "a", "a") for n in range(6)]
    [1, 1, 1, -2, -5, -8]
    """
    if not isinstance(graph, Digraph):
        read = Digraph.from_networkx if hasattr(graph, "is_directed") else Digraph.from_matrix
        graph = read(graph, limits=limits)
    return int(graph.between(source, target).count(n, mod=mod, workers=workers))


def compare(first: Digraph, second: Digraph, *, workers: Workers = ALONE) -> Comparison:
    """Seek an isomorphism up to a potential, and decide whether the counts agree for every n.

    >>> from automata.api import build
    >>> combs = build(TileSet.parse("h,C", m=3)).interior().quotient()
    >>> compare(combs, build(TileSet.from_displacements("-2,-1,3")).condense()).isomorphic
    True
    >>> compare(combs, build(TileSet.from_displacements("-2,-1,2"))).first_difference
    3
    """
    return compare_graphs(first._graph, second._graph, workers)


def verify_match(first: Digraph, second: Digraph, match: Match) -> None:
    """Check a match with no search. `CertificateError` gives the reason if it is wrong.

    >>> from automata.api import build
    >>> verify_match(build("1,101"), build("2*1,101"), compare(build("1,101"), build("1,101")).match)
    Traceback (most recent call last):
    automata.support.errors.CertificateError: The arc 0 -> ~0 (1, length 1/2, weight 1) is not in the second digraph.
    """
    verify.verify_match(first._graph, second._graph, match)


def verify_pairs(graph: Digraph, pairs: Iterable[tuple[str, str]]) -> None:
    """Check a pairing in the same way.

    >>> from automata.api import build
    >>> verify_pairs(build("1,101").interior(), [("~0", "01")])
    """
    verify.verify_pairs(graph._graph, pairs)


def draw_tilings(
    tile_set: TileSet | None, tilings: Iterable[Tiling], *paths: PathLike, limits: Limits = DEFAULT_LIMITS
) -> None:
    """Draw tilings on boards, one under another, to each file: .svg .pdf .png .tex .dot.

    >>> from automata.api import build
    >>> tiles = TileSet.parse("h,C", m=1)
    >>> draw_tilings(tiles, build(tiles).tilings(3), "boards.svg")
    """
    if tile_set is None:
        raise InputError("A board needs the shapes of the tiles, which this digraph lacks. Build it from tiles.")
    write_files(scene_files(tilings_scene(tile_set, tilings, limits), paths))


def draw_lemmas(results: Iterable[LemmaResult], *paths: PathLike, limits: Limits = DEFAULT_LIMITS) -> None:
    """Draw both sides of each lemma, with matched nodes in one colour.

    >>> from automata.api import check_lemma
    >>> draw_lemmas([check_lemma("4.3", 3)], "lemma.tex")
    """
    write_files(scene_files(lemma_scene(results, limits), paths))
