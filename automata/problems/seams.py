"""The digraph of a ring, in which a tiling of n cells is a closed walk of length n.

Cut the ring before its first cell. The *seam* is the pattern of slots that tiles from before the
cut have already covered. Filling the first empty slot again and again leads round to the same seam.

A walk must stop at every boundary between cells, for any of them can be the cut. So an arc's length
is how far it moves the first empty slot, but never past a boundary, and from a seam whose first
slot is covered an arc with no tile moves on. The seams are the starts.
"""

from collections.abc import Hashable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, reduce
from operator import or_

import numpy as np

from automata.digraph.arrays import Flags, Ints, on_cycles, spans
from automata.digraph.building.breadth_first import node_bits
from automata.digraph.graph import Graph, Label
from automata.digraph.names import Names, SlotNames
from automata.digraph.problem import Problem
from automata.support.errors import InputError
from automata.support.integers import brief
from automata.support.limits import Limits, require
from automata.support.workers import Workers, report
from automata.tiles.tile import mask

_SUBJECT = "The digraph of this ring"
_BYTES_PER_ARC = 100
# Patterns of over 64 slots are Python's integers, which are slow. They are charged more, so that a refusal is quick.
_WIDE_COST = 64


class SeamNames(Names):
    """A seam is named by ``|`` and its slots, as in ``|101``. Other nodes have their usual names."""

    def __init__(self, patterns: Names, seams: Flags) -> None:
        self._patterns, self._seams = patterns, seams

    def __len__(self) -> int:
        return len(self._seams)

    def __getitem__(self, node: int) -> str:
        name = self._patterns[node]
        return f"|{name.replace('~', '1').rstrip('0') or '0'}" if self._seams[node] else name

    def take(self, nodes: Ints) -> Names:
        return SeamNames(self._patterns.take(nodes), self._seams[nodes])

    @cached_property
    def _numbers(self) -> dict[Hashable, int]:
        return {name: node for node, name in enumerate(self)}

    def find(self, name: Hashable) -> int | None:
        return self._numbers.get(name)

    def longest(self) -> int:
        return self._patterns.longest() + 1


def seam_slots(name: str) -> set[int]:
    """The slots that are covered at the seam with this name."""
    if name[:1] != "|" or name[1:].strip("01"):
        raise InputError(f"The start {brief(name)} is not named as a seam, such as |101. Build the ring again.")
    return {slot for slot, digit in enumerate(name[1:]) if digit == "1"}


class _Search:
    """Patterns are held in arrays, with bit i for slot i of the current cell."""

    def __init__(self, problem: Problem, limits: Limits, workers: Workers) -> None:
        self.problem, self.limits, self.workers = problem, limits, workers
        self.tiles, self.p = problem.tile_set.tiles, problem.tile_set.slots
        require(limits, "max_slots", max(self.p, *(len(tile.string) for tile in self.tiles)), "This set")
        self.bits = node_bits(problem.tile_set)
        self.dtype = np.uint64 if self.bits < 64 else object
        self.masks = list(map(mask, self.tiles))

    def choices(self, slot: int) -> list[tuple[int, int]]:
        """The number and the pattern of each tile that may start in this slot."""
        return [(k, self.masks[k] << slot) for k, tile in enumerate(self.tiles) if tile.start in (None, slot)]

    def fitting(self, patterns: Ints, slot: int, bits: int) -> Ints:
        """Which patterns have room for a tile that starts in this slot."""
        return np.flatnonzero(patterns & (1 << slot if self.problem.overlapping else bits) == 0)

    def watch(self, nodes: int, arcs: int) -> None:
        wide = self.dtype is object
        require(self.limits, "max_nodes", nodes, _SUBJECT)
        bytes_per_arc = _BYTES_PER_ARC * _WIDE_COST + self.bits if wide else _BYTES_PER_ARC
        require(self.limits, "max_memory", arcs * bytes_per_arc, _SUBJECT)
        report(self.workers, "Finding nodes", nodes)

    def seams(self) -> Ints:
        """Sorted patterns among which is every seam of every ring, including those that no straight board reaches.

        A seam is made by the tiles that start in the few cells before it. Lay those in every way,
        passing over any slot that a still earlier tile might have covered.
        """
        p = self.p
        overhang = reduce(or_, (bits for slot in range(p) for _, bits in self.choices(slot)), 0) >> p
        cells = -(-overhang.bit_length() // p)
        earlier = reduce(or_, (overhang >> cell * p for cell in range(cells)), 0)
        patterns: Ints = np.zeros(1, self.dtype)
        work = 0
        for cell in range(cells):
            for slot in range(p):
                passed = earlier >> (cell * p + slot) & 1
                found = [patterns if passed else patterns[patterns & (1 << slot) != 0]]
                for _, bits in self.choices(slot):
                    found.append(patterns[self.fitting(patterns, slot, bits)] | bits)
                    self.watch(len(patterns), sum(map(len, found)))
                # The slots behind are marked as covered, so that patterns that differ only there are one.
                patterns = np.unique(np.concatenate(found) | (1 << slot))
                work += len(patterns)
                self.watch(len(patterns), work // _WIDE_COST)
            patterns = patterns >> p
        return patterns if len(patterns) else np.zeros(1, self.dtype)

    def graph(self) -> Graph:
        """Go through one cell, slot by slot, from every seam."""
        p, seams, tiles = self.p, self.seams(), len(self.tiles)
        nodes = [seams]
        arcs: list[tuple[Ints, Ints, Ints]] = []
        # The arcs that have yet to reach an empty slot: source, tile (or `tiles` for none), first slot and pattern.
        source = np.flatnonzero(seams & 1 != 0)
        moving = [(source, np.full(len(source), tiles), np.zeros(len(source), int), seams[source])]
        first = 0
        for slot in range(p):
            for number, bits in self.choices(slot):
                fit = self.fitting(nodes[-1], slot, bits)
                moving.append((fit + first, np.full(len(fit), number), np.full(len(fit), slot), nodes[-1][fit] | bits))
                self.watch(first + len(nodes[-1]), sum(len(a[0]) for a in arcs) + sum(len(a[0]) for a in moving))
            source, tile, began, pattern = map(np.concatenate, zip(*moving, strict=True))
            first += len(nodes[-1])
            if slot + 1 < p:
                stops = pattern & (2 << slot) == 0
                reached, target = np.unique(pattern[stops], return_inverse=True)
                nodes.append(reached)
                target += first
            else:
                target = np.searchsorted(seams, pattern >> p) % len(seams)
                stops = seams[target] == pattern >> p
                target = target[stops]
            arcs.append((source[stops], target, (slot - began[stops]) * (tiles + 1) + tile[stops]))
            moving = [(source[~stops], tile[~stops], began[~stops], pattern[~stops])]
        source, target, code = map(np.concatenate, zip(*arcs, strict=True))
        order = np.lexsort((code % (tiles + 1), source))
        codes, kind = np.unique(code[order], return_inverse=True)
        labels = tuple(self.label(*divmod(code, tiles + 1)) for code in codes.tolist())
        names = SeamNames(SlotNames(np.concatenate(nodes)), np.arange(first) < len(seams))
        starts = tuple(range(len(seams)))
        ends = source[order], target[order]
        return Graph(names, *ends, kind, labels, starts, starts, p, self.problem, limits=self.limits)

    def label(self, passed: int, number: int) -> Label:
        length = Fraction(passed + 1, self.p)
        if number == len(self.tiles):
            return Label((), length, 1)
        return Label((self.tiles[number].name,), length, self.tiles[number].colours)


def ring_graph(problem: Problem, keep_dead_ends: bool, limits: Limits, workers: Workers) -> Graph:
    """The ring's digraph. An arc on no cycle is in no tiling, and counts as a dead end."""
    graph = _Search(problem, limits, workers).graph()
    if not keep_dead_ends:
        graph = graph.with_arcs(on_cycles(graph.size, graph.source, graph.target))
        graph = graph.restricted(np.diff(graph.offsets) > 0)
    return replace(graph, closed=len(graph.starts) > 1)


def order_bound(graph: Graph) -> int | None:
    """The number of starts, if every walk from a start meets the next one after exactly one cell.

    The closed walks of length n are then the trace of T^n, for a matrix T with a row for each start.
    Their series is the trace of (I − xT)^−1, whose denominator det(I − xT) has no higher degree
    than T has rows, and whose numerator has a lower one. A digraph that was edited may fail the test.
    """
    steps = [label.length * graph.slots for label in graph.labels]
    if graph.exits != graph.starts or not all(step.denominator == 1 and 0 < step <= graph.slots for step in steps):
        return None
    ticks = np.array(list(map(int, steps)), np.int64)[graph.kind]
    phase = np.where(graph.is_exit, 0, -1)
    nodes = np.array(graph.starts)
    while len(nodes):
        arcs = spans(graph.offsets, nodes)
        arcs = arcs[phase[graph.target[arcs]] < 0]
        phase[graph.target[arcs]] = phase[graph.source[arcs]] + ticks[arcs]
        nodes = np.unique(graph.target[arcs])
    arrival = np.where(graph.is_exit, graph.slots, phase)[graph.target]
    regular = (phase[graph.source] < 0) | (phase[graph.source] + ticks == arrival)
    return len(graph.starts) if regular.all() else None
