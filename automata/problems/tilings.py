"""Tilings of one row of cells."""

from automata.digraph.builder import search_graph
from automata.digraph.graph import Graph
from automata.digraph.problem import Problem
from automata.support.limits import Limits
from automata.support.workers import Workers


class Tilings(Problem):
    """Its digraph is what a search from the empty board finds."""

    def digraph(self, keep_dead_ends: bool, limits: Limits, workers: Workers) -> Graph:
        return search_graph(self, keep_dead_ends, limits, workers)
