"""The methods that take a digraph from files and other libraries, and give it back to them."""

from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import Any, Self

from automata.digraph.graph import Graph
from automata.formats import document, exchange
from automata.questions.question import length_of
from automata.support.errors import InputError
from automata.support.files import PathLike
from automata.support.limits import DEFAULT_LIMITS, Limits


class Exchange:
    def __init__(self, _graph: Graph) -> None:
        if not isinstance(_graph, Graph):
            raise InputError("Make a Digraph with build, Digraph.load, Digraph.from_networkx or Digraph.from_matrix.")
        self._graph = _graph

    @classmethod
    def load(cls, path: PathLike, *, limits: Limits = DEFAULT_LIMITS) -> Self:
        """Read a digraph that was saved as JSON.

        >>> from automata.api import Digraph, build
        >>> build("1,101").save("saved.json")
        >>> Digraph.load("saved.json").count(4)
        25
        """
        return cls(document.load_document(path, limits))

    @classmethod
    def from_json(cls, text: str, *, limits: Limits = DEFAULT_LIMITS) -> Self:
        """Read what `to_json` wrote.

        >>> from automata.api import Digraph, build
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
    ) -> Self:
        """Take any networkx graph. ``weight`` and ``length`` name edge attributes, each 1 where it is missing.

        The start is the first node and the one exit is the start, unless they are given here or by
        the graph's attributes ``start`` and ``exits``. An undirected edge goes both ways.

        >>> from automata.api import Digraph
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
    ) -> Self:
        """Take a scipy, numpy or nested-list matrix of whole weights, with a like matrix of ``lengths`` if need be.

        >>> from automata.api import Digraph
        >>> Digraph.from_matrix([[1, 1], [1, 0]]).count(92)
        12200160415121876738
        """
        return cls(exchange.from_matrix(matrix, start, exits, lengths, limits))

    def adjacency(self, length: int | Fraction | None = None) -> Any:
        """The scipy matrix of summed weights, of all arcs or of those of one length. Its powers can overflow.

        >>> from automata.api import TileSet, build
        >>> build(TileSet.parse("2*1, 11", slots=1)).adjacency(length=1).toarray().tolist()
        [[2]]
        """
        return exchange.adjacency(self._graph, None if length is None else Fraction(length_of(length)))

    def to_networkx(self) -> Any:
        """A MultiDiGraph whose edges have ``tiles``, ``length`` and ``weight``.

        >>> from automata.api import build
        >>> build("1,101").to_networkx().number_of_edges()
        8
        """
        return exchange.to_networkx(self._graph)

    def to_json(self) -> str:
        """The digraph in format 1, which `from_json` and `load` read.

        >>> from automata.api import build
        >>> build("1,101").to_json().splitlines()[1]
        '  "format": 1,'
        """
        return "".join(document.write_document(self._graph))
