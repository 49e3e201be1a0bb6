"""The methods that take a digraph from files and other libraries, and give it back to them."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any, Self

from automata.api.holder import Holder
from automata.digraph.views.ends import Ends
from automata.formats.libraries import intake, matrices, networks
from automata.formats.saved import json_digraph
from automata.formats.table_to_digraph import Attribute, Reading, graph_of
from automata.questions.question import length_of
from automata.support.files import PathLike
from automata.support.limits import DEFAULT_LIMITS, Limits


class Exchange(Holder):
    @classmethod
    def load(
        cls,
        path: PathLike,
        *,
        start: Ends = None,
        exits: Ends = None,
        weight: Attribute = ...,
        length: Attribute = ...,
        undirected: bool = False,
        marks: Iterable[str] = (),
        limits: Limits = DEFAULT_LIMITS,
    ) -> Self:
        """Read a file: .json .graphml .gml .dot .gv .mtx, or an edge list as .csv .tsv .txt .edges.

        An end that is named neither here nor in the file is every node. ``weight`` and ``length`` name an
        attribute or a column, or are None to ignore it. Left out, the one called "weight" is used except in
        DOT, and lengths only in a file that `save` wrote. ``undirected`` walks every edge both ways.
        ``marks`` are as in `from_networkx`.

        >>> from pathlib import Path
        >>> from automata.api import Digraph, build
        >>> build("1,101").save("saved.graphml")
        >>> Digraph.load("saved.graphml").count(4)
        25
        >>> _ = Path("path.csv").write_text("a,b\\nb,c\\n")
        >>> Digraph.load("path.csv", undirected=True).count(2)
        6
        """
        from automata.formats.foreign.loading import naming, read_table

        reading, table = Reading(weight, length, undirected, marks, start, exits), read_table(path, limits)
        with naming(path):
            return cls(graph_of(table, reading, limits))

    @classmethod
    def from_json(cls, text: str, *, limits: Limits = DEFAULT_LIMITS) -> Self:
        """Read what `to_json` wrote.

        >>> from automata.api import Digraph, build
        >>> Digraph.from_json(build("1,101").to_json()).count(4)
        25
        """
        return cls(graph_of(json_digraph.read_document(text, limits), Reading(), limits))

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

        >>> from automata.api import Digraph
        >>> import networkx
        >>> Digraph.from_networkx(networkx.cycle_graph(3), start=0, exits=[1]).counts(5)
        [0, 1, 1, 3, 5, 11]
        >>> loops = networkx.MultiDiGraph([(0, 0, {"toll": True}), (0, 0, {})])
        >>> Digraph.from_networkx(loops, marks=["toll"]).triangle(3, "toll")[-1]
        [1, 3, 3, 1]
        """
        reading = Reading(weight, length, False, marks, start, exits, first=True)
        return cls(intake.from_network(network, reading, limits))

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

        >>> from automata.api import Digraph
        >>> Digraph.from_matrix([[1, 1], [1, 0]]).count(92)
        12200160415121876738
        """
        reading = Reading("weight", "length", False, marks, start, exits, first=True)
        return cls(intake.from_matrix(matrix, lengths, reading, limits))

    def adjacency(self, length: int | Fraction | None = None) -> Any:
        """The scipy matrix of summed weights, of all arcs or of those of one length. Its powers can overflow.

        >>> from automata.api import TileSet, build
        >>> build(TileSet.parse("2*1, 11", slots=1)).adjacency(length=1).toarray().tolist()
        [[2]]
        """
        return matrices.adjacency(self._graph, None if length is None else Fraction(length_of(length)))

    def to_networkx(self) -> Any:
        """A MultiDiGraph whose edges have ``tiles``, ``length`` and ``weight``. `from_networkx` takes it back whole.

        >>> from automata.api import build
        >>> build("1,101").to_networkx().number_of_edges()
        8
        """
        return networks.to_networkx(self._graph)

    def to_json(self) -> str:
        """The digraph as `from_json` and `load` read it: in format 1 if that can describe it, or else in format 2.

        >>> from automata.api import build
        >>> build("1,101").to_json().splitlines()[1]
        '  "format": 1,'
        """
        return "".join(json_digraph.write_document(self._graph))
