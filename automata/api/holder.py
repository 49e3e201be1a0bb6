"""What the public digraph holds: a graph, or the means to build it later."""

from automata.digraph.graph import Graph
from automata.questions.deferred import Deferred
from automata.support.errors import InputError


class Holder:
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
