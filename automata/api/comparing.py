"""The calls that compare two digraphs, or check a match or a pairing."""

from collections.abc import Iterable

from automata.analysis.compare import Comparison, compare_graphs
from automata.api.digraph import Digraph
from automata.matching import verify
from automata.matching.match import Match
from automata.support.workers import ALONE, Workers


def compare(first: Digraph, second: Digraph, *, workers: Workers = ALONE) -> Comparison:
    """Seek an isomorphism up to a potential, and decide whether the counts agree for every n.

    >>> from automata.api import TileSet, build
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
