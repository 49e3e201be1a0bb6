"""The public digraph: a thin, immutable face on the layers above."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING

from automata.api.counting import Counting
from automata.api.exchange import Exchange
from automata.api.pictures import Pictures
from automata.digraph.graph import Arc
from automata.digraph.views.ends import Ends, between
from automata.digraph.views.interior import interior
from automata.digraph.views.reduction import condense, quotient
from automata.problems.kinds import problem_of
from automata.questions.deferred import Deferred
from automata.support.integers import plural, whole
from automata.support.limits import DEFAULT_LIMITS, Limits
from automata.support.workers import ALONE, Workers
from automata.tiles.board_set import Rows, on_board
from automata.tiles.tileset import TileSet

if TYPE_CHECKING:
    from automata.analysis.explain import Explanation


class Digraph(Counting, Exchange, Pictures):
    """A digraph with a start, exits, and a word, a length and a weight on each arc.

    `build`, `load` and the ``from_`` methods make one. Its count a(n) is the total weight of the walks
    of length n from the start to an exit. Where a method takes them, ``of`` chooses ``"tilings"``
    (all such walks), ``"metatiles"`` or ``"mixed"`` metatiles, and ``size`` makes n a ``"length"`` in
    cells, a number of ``"tiles"`` or a number of ``"slots"``.

    >>> graph = build(TileSet.parse("h,C", m=3))
    >>> graph
    <Digraph with 10 nodes and 20 arcs>
    >>> graph.interior().quotient().nodes
    ('~0', '01010101', '010101', '0101')
    """

    @cached_property
    def _nodes(self) -> tuple[str, ...]:
        return tuple(self._graph.names)

    @property
    def nodes(self) -> tuple[str, ...]:
        """The names of the nodes, in the order of the adjacency matrix."""
        return self._nodes

    @property
    def node_count(self) -> int:
        """The number of nodes."""
        return self._graph.size

    @property
    def arc_count(self) -> int:
        """The number of arcs."""
        return len(self._graph.source)

    @property
    def start(self) -> str:
        """The node where the counted walks begin. If there are several, this is an error; see `starts`."""
        return self._graph.names[self._graph.start]

    @property
    def starts(self) -> tuple[str, ...]:
        """The nodes where they may begin."""
        return tuple(self._graph.names[node] for node in self._graph.starts)

    @property
    def closed(self) -> bool:
        """Whether each of several starts counts only the walks that return to it."""
        return self._graph.closed

    @property
    def exits(self) -> tuple[str, ...]:
        """The nodes where they end."""
        return tuple(self._graph.names[node] for node in self._graph.exits)

    @property
    def tile_set(self) -> TileSet | None:
        """The tiles that the digraph was built from, if it was."""
        return self._pending.problem.tile_set if self._pending else self._graph.tile_set

    @property
    def members(self) -> Mapping[str, tuple[str, ...]]:
        """For each merged node of a quotient, the nodes that it stands for."""
        return MappingProxyType(self._graph.members)

    def arcs(self) -> Iterator[Arc]:
        """The arcs, by source.

        >>> next(build("1,101").arcs())
        Arc(source='0', target='~0', tiles=('1',), length=Fraction(1, 2), weight=1)
        """
        return self._graph.arcs()

    def interior(
        self,
        starts_with: str | Sequence[str] | None = None,
        ends_with: str | Sequence[str] | None = None,
        *,
        keep_dead_ends: bool = False,
    ) -> "Digraph":
        """What lies between a metatile's first word and its last. For h,C and c,C they default to the paper's.

        >>> build(TileSet.parse("c,C", m=2)).interior().exits
        ('~0', '01')
        """
        return Digraph(interior(self._graph, starts_with, ends_with, keep_dead_ends))

    def between(self, source: Ends = None, target: Ends = None, *, closed: bool = False) -> "Digraph":
        """The same digraph with other starts or exits: each a node, or a list or set of nodes.

        If it is ``closed``, only the walks count that end at their own start.

        >>> from fractions import Fraction
        >>> build("1,101").between("0", "~0").count(Fraction(5, 2))
        6
        """
        return Digraph(between(self._graph, source, target, closed))

    def quotient(self) -> "Digraph":
        """Merge the nodes that have the same future. The counts stay as they are.

        >>> build("1,101").interior().quotient().members["~0"]
        ('~0', '01')
        """
        return Digraph(quotient(self._graph))

    def condense(self) -> "Digraph":
        """Absorb each node with one arc out into the arcs that enter it. The counts stay as they are.

        >>> build(TileSet.from_displacements("-2,-1,3")).condense().nodes
        ('0', '~0000001', '~00001', '~001')
        """
        return Digraph(condense(self._graph))

    def pairs(self) -> tuple[tuple[str, str], ...] | None:
        """Pairs of nodes whose swap keeps arcs, labels and exits, or None if the nodes do not all pair off.

        >>> build(TileSet.parse("h,C", m=1)).interior().pairs()
        (('~0', '01'), ('~01', '0101'))
        """
        from automata.matching.isomorphism import find_pairs

        return find_pairs(self._graph)

    def explain(self, *, limit: int = 50) -> "Explanation":
        """The structure of the metatiles, with at most ``limit`` inner cycles listed.

        >>> explanation = build(TileSet.parse("S=1, F=101", slots=1)).explain()
        >>> explanation.metatiles, explanation.expression
        (3, 'S | F(S | F)')
        """
        from automata.analysis.explain import explain_graph

        return explain_graph(self._graph, whole(limit, "The limit on cycles", 1))

    def __repr__(self) -> str:
        if self._pending:
            return "<Digraph that is not built yet>"
        return f"<Digraph with {plural(self.node_count, 'node')} and {plural(self.arc_count, 'arc')}>"


def build(
    tiles: TileSet | str | Iterable[str],
    *,
    m: int | None = None,
    slots: int | None = None,
    rows: Rows | None = None,
    wrap: str | None = None,
    ring: bool = False,
    keep_dead_ends: bool = False,
    lazy: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    workers: Workers = ALONE,
) -> Digraph:
    """The metatile digraph of a tile set, or of its text. A dead end is a node from which no board can be finished.

    ``rows`` makes the board a strip, or with two numbers a prism. ``wrap`` joins its ``"length"``, its
    ``"rows"`` or ``"both"``, and ``ring=True`` is the first of these.

    A ``lazy`` digraph is built when it is first needed. Counting or listing on a short board then visits
    only the nodes which that board reaches, so it works even where the whole is past a limit.

    >>> build(TileSet.from_displacements("-3..3")), build("h,C", m=1)
    (<Digraph with 20 nodes and 50 arcs>, <Digraph with 6 nodes and 12 arcs>)
    >>> build("domino", rows=8).count(8)
    12988816
    >>> build(TileSet.from_displacements("-20..20"), lazy=True).count(10)
    3628800
    """
    tile_set = on_board(tiles, m=m, slots=slots, rows=rows, wrap=wrap, ring=ring, limits=limits)
    deferred = Deferred(problem_of(tile_set), keep_dead_ends, limits, workers)
    return Digraph(deferred if lazy else deferred.whole())
