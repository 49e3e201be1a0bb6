"""The public digraph: a thin, immutable face on the layers above. Each method hands its work to one of them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Literal, Self, Unpack, overload

from automata.api.pictures import Svg, digraph_contents
from automata.digraph.graph import Arc, Graph
from automata.digraph.views.ends import Ends, between
from automata.digraph.views.interior import interior
from automata.digraph.views.reduction import condense, quotient
from automata.digraph.views.selection import Objects, Size
from automata.drawing.style import Labels, Looks, extension
from automata.problems.kinds import problem_of
from automata.questions.deferred import Deferred, Source
from automata.questions.question import Question, length_of
from automata.support.errors import AutomataError, InputError, LimitError, errors_at
from automata.support.files import PathLike, require_writable, write_files
from automata.support.integers import plural, whole
from automata.support.limits import DEFAULT_LIMITS, Limits
from automata.support.workers import ALONE, Workers
from automata.tiles.board_set import Rows, read_board
from automata.tiles.tileset import TileSet

if TYPE_CHECKING:
    from automata.analysis.against import BFileVerdict
    from automata.analysis.explain import Explanation
    from automata.formats.table_to_digraph import Attribute
    from automata.generating.sequence import GeneratingFunction
    from automata.generating.triangle import MarkedGeneratingFunction
    from automata.objects.tiling import Tiling

# An int; a Fraction only where some weight is one and the count is not whole.
Count = int | Any
# A notebook draws whatever a cell ends with, so a digraph past this size is only described.
_MOST_ARCS_INLINE = 300


class Digraph:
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

    def __init__(self, _graph: Graph | Deferred) -> None:
        if not isinstance(_graph, Graph | Deferred):
            raise InputError("Make a Digraph with build, Digraph.load, Digraph.from_networkx or Digraph.from_matrix.")
        self._held = _graph

    @property
    def _graph(self) -> Graph:
        """The whole digraph, which is built now if it was put off."""
        return self._held if isinstance(self._held, Graph) else self._held.whole()

    @property
    def _pending(self) -> Deferred | None:
        """The problem, for as long as its whole digraph is not built."""
        return None if isinstance(self._held, Graph) or self._held.built else self._held

    def __repr__(self) -> str:
        if self._pending:
            return "<Digraph that is not built yet>"
        return f"<Digraph with {plural(self.node_count, 'node')} and {plural(self.arc_count, 'arc')}>"

    # From files and other libraries

    @classmethod
    def load(
        cls,
        path: PathLike,
        *,
        start: Ends = None,
        exits: Ends = None,
        weight: "Attribute" = ...,
        length: "Attribute" = ...,
        undirected: bool = False,
        matrix: bool | None = None,
        marks: Iterable[str] = (),
        limits: Limits = DEFAULT_LIMITS,
    ) -> Self:
        """Read a file that `save` wrote, an edge list, an adjacency matrix, or a graph in any common format.

        An end that is named neither here nor in the file is every node. ``weight`` and ``length`` name an
        attribute or a column, or are None to ignore it. Left out, the one called "weight" is used except in
        DOT, and lengths only in a file that `save` wrote. ``undirected`` walks every edge both ways.
        ``matrix`` is True if a plain table is an adjacency matrix, and False if it is an edge list; left out, the
        likelier is taken, with a warning if it could be either. ``marks`` are as in `from_networkx`.

        >>> from pathlib import Path
        >>> build("1,101").save("saved.graphml")
        >>> Digraph.load("saved.graphml").count(4)
        25
        >>> _ = Path("path.csv").write_text("a,b\\nb,c\\n")
        >>> Digraph.load("path.csv", undirected=True).count(2)
        6
        """
        from automata.formats.foreign.loading import read_table
        from automata.formats.table_to_digraph import Reading, graph_of

        reading = Reading(weight, length, undirected, marks, start, exits)
        table = read_table(path, limits, matrix)
        with errors_at(f"{path}: "):
            return cls(graph_of(table, reading, limits).warned())

    @classmethod
    def from_json(cls, text: str, *, limits: Limits = DEFAULT_LIMITS) -> Self:
        """Read what `to_json` wrote.

        >>> Digraph.from_json(build("1,101").to_json()).count(4)
        25
        """
        from automata.formats.saved import json_digraph
        from automata.formats.table_to_digraph import Reading, graph_of

        return cls(graph_of(json_digraph.read_document(text, limits), Reading(), limits).warned())

    @classmethod
    def from_networkx(
        cls,
        network: Any,
        *,
        start: Ends = None,
        exits: Ends = None,
        weight: str | None = "weight",
        length: str | None = "length",
        marks: Iterable[str] = (),
        limits: Limits = DEFAULT_LIMITS,
    ) -> Self:
        """Take any graph of networkx or igraph. An undirected edge goes both ways, and a loop counts once.

        ``start`` and ``exits`` are each a node, or a list or set of nodes. Left out, they are the graph's
        attributes of those names; failing that, the start is the first node and the exits are the starts.
        ``weight`` and ``length`` name edge attributes. Each is 1 where it is missing, or if it is None.

        Each of the ``marks`` can be given to ``by`` in `triangle` and `gf`. It names an attribute whose
        value is a count or a truth value, or it has the form "colour=red".

        >>> import networkx
        >>> Digraph.from_networkx(networkx.cycle_graph(3), start=0, exits=[1]).counts(5)
        [0, 1, 1, 3, 5, 11]
        >>> loops = networkx.MultiDiGraph([(0, 0, {"toll": True}), (0, 0, {})])
        >>> Digraph.from_networkx(loops, marks=["toll"]).triangle(3, "toll")[-1]
        [1, 3, 3, 1]
        """
        from automata.formats.libraries import intake
        from automata.formats.table_to_digraph import Reading

        reading = Reading(weight, length, False, marks, start, exits, first=True)
        return cls(intake.from_network(network, reading, limits).warned())

    @classmethod
    def from_matrix(
        cls,
        matrix: Any,
        *,
        start: Ends = None,
        exits: Ends = None,
        lengths: Any = None,
        marks: Iterable[str] = (),
        limits: Limits = DEFAULT_LIMITS,
    ) -> Self:
        """Take a matrix of weights, with a like matrix of ``lengths`` if need be. The rest is as in `from_networkx`.

        It is a list of lists, a numpy array, a scipy matrix, or a pandas frame, whose labels name the nodes.
        A frame with the columns "source" and "target" is taken as a list of edges.

        >>> Digraph.from_matrix([[1, 1], [1, 0]]).count(92)
        12200160415121876738
        """
        from automata.formats.libraries import intake
        from automata.formats.table_to_digraph import Reading

        reading = Reading("weight", "length", False, marks, start, exits, first=True)
        return cls(intake.from_matrix(matrix, lengths, reading, limits).warned())

    # Nodes and arcs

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

    # Views and structure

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
        """The structure of the metatiles, with at most ``limit`` inner cycles listed, and the board's lanes.

        >>> explanation = build(TileSet.parse("S=1, F=101", slots=1)).explain()
        >>> explanation.metatiles, explanation.expression
        (3, 'S | F(S | F)')
        """
        from automata.analysis.explain import explain

        return explain(self._held, whole(limit, "The limit on cycles", 1))

    # Counting and listing. Each method puts one `Question`.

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

        >>> graph = build(TileSet.parse("h,C", m=1))
        >>> graph.count(30), graph.count(9, of="mixed"), graph.count(10**18, mod=1000)
        (3413480625, 8, 889)
        >>> build("square,domino").count(4, by="domino", total=True)
        5
        """
        question = Question(self._held, of, size, mod, workers, step, offset, _totalled(by, total))
        return question.count(n)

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

        >>> sum(build("1,101").iter_counts(4))
        40
        """
        question = Question(self._held, of, size, mod, workers, step, offset, _totalled(by, total))
        return question.counts(upto)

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

        >>> build("1,101").counts(5)
        [1, 1, 4, 9, 25, 64]
        """
        question = Question(self._held, of, size, mod, workers, step, offset, _totalled(by, total))
        return list(question.counts(upto))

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

        >>> build(TileSet.from_displacements("-3..3")).triangle(4, "excedances", first=3)
        [[1, 4, 1], [1, 11, 11, 1]]
        """
        return Question(self._held, of, size, mod, workers, step, offset).triangle(by, first, upto)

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

        >>> graph = build(TileSet.from_differences([1]))
        >>> print(graph.gf(), graph.gf(by="C"), graph.gf(by="C", total=True), sep="\\n")
        (1 + x)/(1 - x - x^2)
        (1 + xy)/(1 - x - x^2y)
        x/(1 - 2x - x^2 + 2x^3 + x^4)
        """
        if by is None or total:
            return Question(self._held, of, size, None, workers, step, offset, _totalled(by, total)).gf()
        return Question(self._held, of, size, None, workers, step, offset).marked_gf(_marks(by))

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

        >>> from pathlib import Path
        >>> _ = Path("b.txt").write_text("1 1\\n2 1\\n3 4\\n4 9\\n")
        >>> verdict = build("1,101").check_bfile("b.txt")
        >>> verdict.agrees, verdict.first_difference, verdict.offset
        (False, 2, -1)
        """
        from automata.analysis.against import check_bfile

        question = Question(self._held, of, size, mod, workers, step, offset, _totalled(by, total) if total else None)
        return check_bfile(question, path, None if total else by)

    def tilings(
        self, n: int | Fraction, *, of: Objects = "tilings", size: Size = "length", workers: Workers = ALONE
    ) -> Iterator["Tiling"]:
        """Every object that `count` counts, one at a time.

        >>> [str(tiling) for tiling in build(TileSet.parse("h,C", m=1)).tilings(3, of="mixed")]
        ['hCh^2', 'Ch^3']
        """
        return Question(self._held, of, size, None, workers).tilings(n)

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

        >>> (tiling,) = build(TileSet.from_displacements("-2..2")).samples(50, seed=7)
        >>> max(abs(image - i) for i, image in enumerate(tiling.permutation, 1))
        2
        """
        return Question(self._held, of, size, None, workers).samples(n, draws, seed)

    # To files, pictures and other libraries

    def adjacency(self, length: int | Fraction | None = None) -> Any:
        """The scipy matrix of summed weights, of all arcs or of those of one length. Its powers can overflow.

        >>> build(TileSet.parse("2*1, 11", slots=1)).adjacency(length=1).toarray().tolist()
        [[2]]
        """
        from automata.formats.libraries import matrices

        return matrices.adjacency(self._graph, None if length is None else Fraction(length_of(length)))

    def to_networkx(self) -> Any:
        """A MultiDiGraph whose edges have ``tiles``, ``length`` and ``weight``. `from_networkx` takes it back whole.

        >>> build("1,101").to_networkx().number_of_edges()
        8
        """
        from automata.formats.libraries import networks

        return networks.to_networkx(self._graph)

    def to_json(self) -> str:
        """The digraph as `from_json` and `load` read it: in format 1 if that can describe it, or else in format 2.

        >>> build("1,101").to_json().splitlines()[1]
        '  "format": 1,'
        """
        from automata.formats.saved import json_digraph

        return "".join(json_digraph.write_document(self._graph))

    def to_dot(self, **looks: Unpack[Looks]) -> str:
        """The picture as DOT, which any of Graphviz's programs lays out. ``neato -n2`` keeps our own layout.

        >>> build("h,C", m=1).to_dot().startswith("digraph")
        True
        """
        return self._text(".dot", looks)

    def to_svg(self, **looks: Unpack[Looks]) -> str:
        """The picture as SVG, which a notebook shows.

        >>> "<svg" in build("h,C", m=1).to_svg()
        True
        """
        return Svg(self._text(".svg", looks))

    def to_tikz(self, **looks: Unpack[Looks]) -> str:
        """The picture as a LaTeX document.

        >>> "tikzpicture" in build("h,C", m=1).to_tikz()
        True
        """
        return self._text(".tex", looks)

    def to_html(self, *, labels: Labels | None = None) -> str:
        """The page on which to explore the digraph.

        >>> "<script" in build("h,C", m=1).to_html()
        True
        """
        return self._text(".html", {"labels": labels})

    def _text(self, kind: str, looks: Looks) -> str:
        return "".join(map(str, digraph_contents(self._graph, [kind], **looks)[0]))

    def save(self, *paths: PathLike, **looks: Unpack[Looks]) -> None:
        """Write each file by its extension: .svg .pdf .png .tex .dot .html .json .graphml .mtx.

        Every call that draws takes the same options: ``width`` with its unit, ``grey``, ``merge_arcs``, ``legend``
        and ``labels``, which is "names" or "cells".

        >>> build("h,C", m=1).save("digraph.svg", "digraph.graphml", width="8cm", legend=True)
        """
        if not paths:
            raise InputError('There is no file to save to. Name one, as in save("g.pdf"); to_svg() gives the picture.')
        kinds = [extension(path) for path in paths]
        for path in paths:
            require_writable(path)
        contents = digraph_contents(self._graph, kinds, **looks)
        write_files(dict(zip(paths, contents, strict=True)))

    def _repr_svg_(self) -> str | None:
        if self._pending:
            return None
        try:
            return self.to_svg() if max(len(self._graph.source), self._graph.size) <= _MOST_ARCS_INLINE else None
        except AutomataError:
            return None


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
    only the nodes which that board reaches, so it works even where the whole is past a limit. Nor is the whole
    needed to count, or for `gf`, where the board falls into lanes that no tile straddles, or to count
    the tilings of a strip that is narrow enough once it is turned.

    >>> build(TileSet.from_displacements("-3..3")), build("h,C", m=1)
    (<Digraph with 20 nodes and 50 arcs>, <Digraph with 6 nodes and 12 arcs>)
    >>> build("domino", rows=8).count(8)
    12988816
    >>> build(TileSet.from_displacements("-20..20"), lazy=True).count(10)
    3628800
    >>> build("square,fence(1,29)", lazy=True).count(300) == 89**30
    True
    """
    tile_set = read_board(tiles, m=m, slots=slots, rows=rows, wrap=wrap, ring=ring, limits=limits).warned()
    deferred = Deferred(problem_of(tile_set), keep_dead_ends, limits, workers)
    if not lazy:
        _build_now(deferred)
    return Digraph(deferred)


def _build_now(deferred: Deferred) -> None:
    try:
        deferred.whole()
    except LimitError as error:
        if deferred.lanes is not None:
            way = "The board falls into lanes, so `count`, `gf` and `explain` do without this digraph"
        elif deferred.problem.strip is not None:
            way = "For the tilings of a short length, `count` turns the board and does without this digraph"
        else:
            raise
        raise LimitError(f"{error} {way} (in Python, after build(..., lazy=True)).") from None


def whole_graph(digraph: Digraph) -> Graph:
    """The arrays behind a digraph, for the rest of this package. A lazy digraph is built now."""
    return digraph._graph


def source_of(digraph: Digraph) -> Source:
    """What a `Question` about a digraph is asked of. A lazy digraph is not built by this."""
    return digraph._held


def _marks(by: object) -> list[str]:
    return list(by) if isinstance(by, Iterable) and not isinstance(by, str) else [by]  # type: ignore[list-item]


def _totalled(by: object, total: bool) -> str | None:
    """The tile whose total is asked for, if there is one."""
    if by is None and not total:
        return None
    if not total:
        raise InputError("by has an effect here only with total=True. For the counts split by a tile, use triangle.")
    if by is None or len(marks := _marks(by)) != 1:
        raise InputError("total=True sums the number of one tile. Name it, as in by='domino'.")
    return marks[0]
