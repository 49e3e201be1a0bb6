"""The public digraph: a thin, immutable face on the layers above."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from types import MappingProxyType
from typing import Any

from automata.analysis.against import BFileVerdict, check_bfile
from automata.analysis.explain import Explanation, explain_graph
from automata.digraph import walks
from automata.digraph.graph import Arc, Graph
from automata.digraph.interior import interior
from automata.digraph.reduce import condense, quotient
from automata.digraph.walks import Objects, Size
from automata.drawing import export
from automata.formats import document, exchange
from automata.matching.pairing import find_pairs
from automata.objects.tiling import Tiling
from automata.problems.kinds import build_graph
from automata.questions.question import Question, length_of
from automata.series.generating_function import GeneratingFunction
from automata.support.errors import AutomataError, InputError
from automata.support.files import PathLike, write_files
from automata.support.integers import plural, whole
from automata.support.limits import DEFAULT_LIMITS, Limits
from automata.support.workers import ALONE, Workers
from automata.tiles.tileset import TileSet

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

    def __init__(self, _graph: Graph) -> None:
        if not isinstance(_graph, Graph):
            raise InputError("Make a Digraph with build, Digraph.load, Digraph.from_networkx or Digraph.from_matrix.")
        self._graph = _graph

    @classmethod
    def load(cls, path: PathLike, *, limits: Limits = DEFAULT_LIMITS) -> "Digraph":
        """Read a digraph that was saved as JSON.

        >>> build("1,101").save("saved.json")
        >>> Digraph.load("saved.json").count(4)
        25
        """
        return cls(document.load_document(path, limits))

    @classmethod
    def from_json(cls, text: str, *, limits: Limits = DEFAULT_LIMITS) -> "Digraph":
        """Read what `to_json` wrote.

        >>> Digraph.from_json(build("1,101").to_json()).count(4)
        25
        """
        return cls(document.read_document(text, limits))

    @classmethod
    def from_networkx(
        cls,
        network: Any,
        *,
        start: Hashable | None = None,
        exits: Iterable[Hashable] | None = None,
        weight: str | None = "weight",
        length: str | None = "length",
        limits: Limits = DEFAULT_LIMITS,
    ) -> "Digraph":
        """Take any networkx graph. ``weight`` and ``length`` name edge attributes, each 1 where it is missing.

        The start is the first node and the one exit is the start, unless they are given here or by
        the graph's attributes ``start`` and ``exits``. An undirected edge goes both ways.

        >>> import networkx
        >>> Digraph.from_networkx(networkx.cycle_graph(3), start=0, exits=[1]).counts(5)
        [0, 1, 1, 3, 5, 11]
        """
        return cls(exchange.from_networkx(network, start, exits, weight, length, limits))

    @classmethod
    def from_matrix(
        cls,
        matrix: Any,
        *,
        start: int | None = None,
        exits: Iterable[int] | None = None,
        lengths: Any = None,
        limits: Limits = DEFAULT_LIMITS,
    ) -> "Digraph":
        """Take a scipy, numpy or nested-list matrix of whole weights, with a like matrix of ``lengths`` if need be.

        >>> Digraph.from_matrix([[1, 1], [1, 0]]).count(92)
        12200160415121876738
        """
        return cls(exchange.from_matrix(matrix, start, exits, lengths, limits))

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
        """The node where the counted walks begin."""
        return self._graph.names[self._graph.start]

    @property
    def exits(self) -> tuple[str, ...]:
        """The nodes where they end."""
        return tuple(self._graph.names[node] for node in self._graph.exits)

    @property
    def tile_set(self) -> TileSet | None:
        """The tiles that the digraph was built from, if it was."""
        return self._graph.tile_set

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

    def between(self, source: Hashable | None = None, target: Hashable | None = None) -> "Digraph":
        """The same digraph with another start, another exit, or both.

        >>> build("1,101").between("0", "~0").count(Fraction(5, 2))
        6
        """
        return Digraph(walks.between(self._graph, source, target))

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
        return find_pairs(self._graph)

    def count(
        self,
        n: int | Fraction,
        *,
        of: Objects = "tilings",
        size: Size = "length",
        mod: int | None = None,
        workers: Workers = ALONE,
    ) -> int:
        """a(n), exactly or modulo any positive number.

        >>> graph = build(TileSet.parse("h,C", m=1))
        >>> graph.count(30), graph.count(9, of="mixed"), graph.count(10**18, mod=1000)
        (3413480625, 8, 889)
        """
        return Question(self._graph, of, size, mod, workers).count(n)

    def iter_counts(
        self,
        upto: int,
        *,
        of: Objects = "tilings",
        size: Size = "length",
        mod: int | None = None,
        workers: Workers = ALONE,
    ) -> Iterator[int]:
        """a(0), ..., a(upto), each as soon as it is known.

        >>> sum(build("1,101").iter_counts(4))
        40
        """
        return Question(self._graph, of, size, mod, workers).counts(upto)

    def counts(
        self,
        upto: int,
        *,
        of: Objects = "tilings",
        size: Size = "length",
        mod: int | None = None,
        workers: Workers = ALONE,
    ) -> list[int]:
        """The same as a list.

        >>> build("1,101").counts(5)
        [1, 1, 4, 9, 25, 64]
        """
        return list(self.iter_counts(upto, of=of, size=size, mod=mod, workers=workers))

    def triangle(
        self,
        upto: int,
        by: str,
        *,
        first: int = 0,
        of: Objects = "tilings",
        size: Size = "length",
        mod: int | None = None,
        workers: Workers = ALONE,
    ) -> list[list[int]]:
        """Rows ``first`` to ``upto`` of T(n, k), the count with k of the tile ``by``, without trailing zeros.

        For a set W, ``by`` may also be ``"fixed-points"`` or ``"excedances"``.

        >>> build(TileSet.from_displacements("-3..3")).triangle(4, "excedances", first=3)
        [[1, 4, 1], [1, 11, 11, 1]]
        """
        return Question(self._graph, of, size, mod, workers).triangle(by, first, upto)

    def gf(self, *, of: Objects = "tilings", size: Size = "length", workers: Workers = ALONE) -> GeneratingFunction:
        """The generating function of a(n), in lowest terms and proved.

        >>> print(build(TileSet.from_differences([1])).gf())
        (1 + x)/(1 - x - x^2)
        """
        return Question(self._graph, of, size, None, workers).gf()

    def check_bfile(
        self,
        path: PathLike,
        *,
        of: Objects = "tilings",
        size: Size = "length",
        mod: int | None = None,
        workers: Workers = ALONE,
    ) -> BFileVerdict:
        """Compare the counts with an OEIS b-file.

        >>> from pathlib import Path
        >>> _ = Path("b.txt").write_text("1 1\\n2 1\\n3 4\\n4 9\\n")
        >>> verdict = build("1,101").check_bfile("b.txt")
        >>> verdict.agrees, verdict.first_difference, verdict.offset
        (False, 2, -1)
        """
        return check_bfile(Question(self._graph, of, size, mod, workers), path)

    def tilings(
        self, n: int | Fraction, *, of: Objects = "tilings", size: Size = "length", workers: Workers = ALONE
    ) -> Iterator[Tiling]:
        """Every object that `count` counts, one at a time.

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

        >>> (tiling,) = build(TileSet.from_displacements("-2..2")).samples(50, seed=7)
        >>> max(abs(image - i) for i, image in enumerate(tiling.permutation, 1))
        2
        """
        return Question(self._graph, of, size, None, workers).samples(n, draws, seed)

    def explain(self, *, limit: int = 50) -> Explanation:
        """The structure of the metatiles, with at most ``limit`` inner cycles listed.

        >>> explanation = build(TileSet.parse("S=1, F=101", slots=1)).explain()
        >>> explanation.metatiles, explanation.expression
        (3, 'S | F(S | F)')
        """
        return explain_graph(self._graph, whole(limit, "The limit on cycles", 1))

    def adjacency(self, length: int | Fraction | None = None) -> Any:
        """The scipy matrix of summed weights, of all arcs or of those of one length. Its powers can overflow.

        >>> build(TileSet.parse("2*1, 11", slots=1)).adjacency(length=1).toarray().tolist()
        [[2]]
        """
        return exchange.adjacency(self._graph, None if length is None else Fraction(length_of(length)))

    def to_networkx(self) -> Any:
        """A MultiDiGraph whose edges have ``tiles``, ``length`` and ``weight``.

        >>> build("1,101").to_networkx().number_of_edges()
        8
        """
        return exchange.to_networkx(self._graph)

    def to_json(self) -> str:
        """The digraph in format 1, which `from_json` and `load` read.

        >>> build("1,101").to_json().splitlines()[1]
        '  "format": 1,'
        """
        return self._text(".json")

    def to_dot(self) -> str:
        """The picture as DOT.

        >>> build("1,101").to_dot().startswith("digraph")
        True
        """
        return self._text(".dot")

    def to_svg(self) -> str:
        """The picture as SVG.

        >>> "<svg" in build("1,101").to_svg()
        True
        """
        return self._text(".svg")

    def to_tikz(self) -> str:
        """The picture as a LaTeX document.

        >>> "tikzpicture" in build("1,101").to_tikz()
        True
        """
        return self._text(".tex")

    def _text(self, kind: str) -> str:
        return "".join(map(str, export.digraph_contents(self._graph, [kind])[0]))

    def save(self, *paths: PathLike) -> None:
        """Write each file by its extension: .svg .pdf .png .tex .dot .json .graphml .mtx.

        >>> build("1,101").save("digraph.svg", "digraph.graphml")
        """
        contents = export.digraph_contents(self._graph, [export.extension(path) for path in paths])
        write_files(dict(zip(paths, contents, strict=True)))

    def __repr__(self) -> str:
        return f"<Digraph with {plural(self.node_count, 'node')} and {plural(self.arc_count, 'arc')}>"

    def _repr_svg_(self) -> str | None:
        try:
            return self.to_svg() if max(self.arc_count, self.node_count) <= _MOST_ARCS_INLINE else None
        except AutomataError:
            return None


def build(
    tiles: TileSet | str, *, keep_dead_ends: bool = False, limits: Limits = DEFAULT_LIMITS, workers: Workers = ALONE
) -> Digraph:
    """The metatile digraph of a tile set, or of its text. A dead end is a node from which no board can be finished.

    >>> build(TileSet.from_displacements("-3..3"))
    <Digraph with 20 nodes and 50 arcs>
    """
    tile_set = TileSet.parse(tiles, limits=limits) if isinstance(tiles, str) else tiles
    if not isinstance(tile_set, TileSet):
        raise InputError(f"Expected a TileSet or its text, not {type(tiles).__name__}. Use TileSet.parse.")
    return Digraph(build_graph(tile_set, keep_dead_ends, limits, workers))
