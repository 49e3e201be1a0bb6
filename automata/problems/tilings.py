"""Tilings of one row of cells."""

from automata.digraph.building.builder import search_graph
from automata.digraph.graph import Graph
from automata.digraph.problem import Needs, Problem
from automata.problems.short_boards import search_board
from automata.support.limits import Limits
from automata.support.workers import Workers

# A board this many times as long as the longest tile reaches nearly all of the digraph.
_SHORT_BOARD = 3
# Trying this many tiles takes a fraction of a second. Past it, the search of the whole digraph may well be quicker.
_QUICK_TRIES = 500_000
# If the whole is past a limit, the short board gets this many tries for each node allowed, so a refusal is not slow.
_TRIES_A_NODE = 2


class Tilings(Problem):
    """Its digraph is what a search from the empty board finds."""

    def digraph(self, keep_dead_ends: bool, limits: Limits, workers: Workers) -> Graph:
        return search_graph(self, keep_dead_ends, limits, workers)

    def bounded(self, upto: int, needs: Needs, patient: bool, limits: Limits, workers: Workers) -> Graph | None:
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
