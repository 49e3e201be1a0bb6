"""The sequences that `discover` searches, and their first terms modulo a prime."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Literal, NamedTuple

import numpy as np

from automata.counting.arithmetic import Residues
from automata.counting.matrix import Transfer
from automata.digraph.arrays import Ints
from automata.digraph.building.builder import node_bits, search_graph
from automata.digraph.graph import Graph
from automata.digraph.views.selection import select
from automata.problems.kinds import problem_of
from automata.support.limits import Limits, require
from automata.tiles.tile import Tile, comb_string
from automata.tiles.tileset import TileSet

PRIME = 2**31 - 1
# Fences and combs this short have a few hundred nodes at most.
_SMALL_BITS = 18


class Candidate(NamedTuple):
    """The mixed metatiles or the tilings of combs with these numbers of teeth, or the permutations of this W."""

    kind: Literal["mixed", "tilings", "permutations"]
    members: tuple[int, ...]

    def whole_graph(self, limits: Limits, keep_dead_ends: bool = False) -> Graph:
        if self.kind == "permutations":
            tile_set = TileSet.from_displacements(self.members, limits=limits)
        else:
            require(limits, "max_slots", 2 * max(self.members), "The longest comb")
            tile_set = TileSet(tuple(Tile(f"C{teeth}", comb_string(teeth)) for teeth in self.members))
        return search_graph(problem_of(tile_set), keep_dead_ends, limits, small=node_bits(tile_set) <= _SMALL_BITS)

    def graph(self, limits: Limits, keep_dead_ends: bool = False) -> Graph:
        return select(self.whole_graph(limits, keep_dead_ends), "mixed" if self.kind == "mixed" else "tilings")


def mirror(members: tuple[int, ...]) -> tuple[int, ...]:
    """−W, whose permutations are the inverses of those of W."""
    return tuple(-member for member in reversed(members))


def first_terms(count: int, limits: Limits, batch: Sequence[Candidate]) -> Ints:
    """A row of residues for each candidate. The digraphs are small, so they are stepped side by side as one."""
    graphs = [candidate.graph(limits, keep_dead_ends=True) for candidate in batch]
    stride = 1 if all(candidate.kind == "permutations" for candidate in batch) else 2
    firsts = np.cumsum([0, *(graph.size for graph in graphs)])
    source, target = (
        np.concatenate([getattr(graph, end) + first for graph, first in zip(graphs, firsts, strict=False)])
        for end in ("source", "target")
    )
    lengths = [np.array([int(label.length * stride) for label in g.labels], np.int64)[g.kind] for g in graphs]
    ticks, kind = np.unique(np.concatenate(lengths), return_inverse=True)
    starts, exits = np.array([(graph.start, graph.exits[0]) for graph in graphs]).T + firsts[:-1]
    system = Transfer(
        int(firsts[-1]), source, target, kind, ticks, (1,) * len(ticks), starts, exits, Fraction(1, stride), limits
    )
    stepper = Residues(system, [PRIME])
    columns = []
    for n in range(count):
        stepper.run_to(n * stride)
        columns.append(stepper.latest[exits, 0] % PRIME)
    return np.array(columns).T
