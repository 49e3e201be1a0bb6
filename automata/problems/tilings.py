"""Tilings of one row of cells, from which every other kind of problem descends."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from automata.digraph.building.builder import search_graph
from automata.digraph.graph import Graph
from automata.digraph.problem import Needs, Problem
from automata.digraph.views.symmetries import Marks
from automata.problems.short_boards import search_board
from automata.support.limits import Limits
from automata.support.workers import Workers
from automata.tiles.tileset import TileSet

# A board this many times as long as the longest tile reaches nearly all of the digraph.
_SHORT_BOARD = 3
# Trying this many tiles takes a fraction of a second. Past it, the search of the whole digraph may well be quicker.
_QUICK_TRIES = 500_000
# If the whole is past a limit, the short board gets this many tries for each node allowed, so a refusal is not slow.
_TRIES_A_NODE = 2


class Tilings(Problem):
    """A problem together with the ways to make its digraphs. A kind overrides those that it makes otherwise."""

    def digraph(self, keep_dead_ends: bool, limits: Limits, workers: Workers) -> Graph:
        """The digraph that `build` gives."""
        return search_graph(self, keep_dead_ends, limits, workers)

    def bounded(self, upto: int, needs: Needs, patient: bool, limits: Limits, workers: Workers) -> Graph | None:
        """A digraph that is right for the sizes up to this one, and may be far smaller than the whole.

        There is none if the whole may well be quicker to build. Once that is refused, the caller is ``patient``.
        """
        cells = upto + self.margin
        longest = max(len(tile.string) for tile in self.tile_set.tiles)
        most_slots = _SHORT_BOARD * longest
        most_tries = _QUICK_TRIES
        if patient:
            most_slots //= 2
            most_tries = _TRIES_A_NODE * limits.max_nodes
        if cells * self.tile_set.slots > most_slots:
            return None
        return search_board(self, cells, limits, workers, most_tries)

    def sizes_apart(self, graph: Graph) -> Sequence[int]:
        """The sizes at which the objects are not just the walks of this problem's digraph."""
        return ()

    def walks(self, graph: Graph, n: int | Fraction | None, marks: Marks | None = None) -> Graph:
        """A digraph whose walks are the objects of size n, given this problem's own.

        With no n, it must give the right total weight at every size, and may use negative weights to do so.
        If there are ``marks``, a word need only be right in its number of each.
        """
        return graph

    def lane(self, tile_set: TileSet, stands_for: Mapping[str, str]) -> "Tilings":
        """The problem of a lane with these tiles, shortest first. Each stands for one of this problem's, by name."""
        return Tilings(tile_set)


def objects_as_walks(graph: Graph, n: int | Fraction | None, marks: Marks | None = None) -> Graph:
    """What `Tilings.walks` gives for the problem that a digraph carries. Without one, the walks are the objects."""
    return graph.problem.walks(graph, n, marks) if isinstance(graph.problem, Tilings) else graph


def sizes_apart(graph: Graph) -> Sequence[int]:
    """The same for `Tilings.sizes_apart`."""
    return graph.problem.sizes_apart(graph) if isinstance(graph.problem, Tilings) else ()
