"""Digraphs for short boards, which are far smaller than the whole.

Fences for W = −20..20 have over 10^11 nodes, but a board of ten cells meets a few thousand of them. A short ring is
counted at its one size n, by a digraph with no cycle whose walks have length n.
"""

import heapq
import math
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from automata.digraph.building.builder import label_of
from automata.digraph.graph import Graph, Label, assemble
from automata.digraph.names import ListedNames, SlotNames, first_gap
from automata.digraph.problem import Problem
from automata.support.limits import Limits, require
from automata.support.workers import Workers, report
from automata.tiles.tile import Tile, mask

_BYTES_PER_NODE, _BYTES_PER_ARC = 300, 250

_SHORT_RING = "Counting a short ring directly"


def search_board(
    problem: Problem, cells: int, limits: Limits, workers: Workers, most_tries: float = math.inf
) -> Graph | None:
    """The arcs whose tile lies within this many cells, when their node comes as early as it can.

    Every tiling of a board no longer than that is a walk on these arcs, and they are all arcs of the
    whole digraph. The search gives up, with None, once it has tried ``most_tries`` tiles.
    """
    tiles, p = problem.tile_set.tiles, problem.tile_set.slots
    shapes = sorted((len(tile.string), index, mask(tile), tile.start) for index, tile in enumerate(tiles))
    patterns, numbers, earliest = [0], {_key(0): 0}, [0]
    heap, tries = [(0, 0)], 0
    arcs: list[tuple[int, int, int]] = []
    while heap:
        cell, source = heapq.heappop(heap)
        if cell > earliest[source]:
            continue
        node = patterns[source]
        slot = first_gap(node)
        for size, index, bits, start in shapes:
            if size + slot > (cells - cell) * p:
                break
            tries += 1
            shared = node & bits << slot
            if start not in (None, slot) or (shared and not problem.overlapping):
                continue
            placed = node | bits << slot
            full = first_gap(placed) // p
            placed >>= full * p
            if (target := numbers.setdefault(_key(placed), len(patterns))) == len(patterns):
                patterns.append(placed)
                earliest.append(cells + 1)
            if cell + full < earliest[target]:
                earliest[target] = cell + full
                heapq.heappush(heap, (cell + full, target))
            arcs.append((source, index + len(tiles) * shared.bit_count(), target))
        if tries > most_tries:
            return None
        if source % 256 == 0 or not heap:
            _watch(len(patterns), len(arcs), shapes[-1][0], limits, workers)
    table = np.array(arcs, np.int32).reshape(-1, 3)
    table = table[np.lexsort((table[:, 1] % len(tiles), table[:, 0]))]
    codes, kind = np.unique(table[:, 1], return_inverse=True)
    labels = [label_of(problem.tile_set, code) for code in codes.tolist()]
    names = SlotNames(np.fromiter(patterns, object, len(patterns)))
    ends = table[:, 0].copy(), table[:, 2].copy()
    return Graph(names, *ends, kind, tuple(labels), (0,), (0,), p, problem, limits=limits)


def search_choices(comb: str, name: str, upto: int, limits: Limits, workers: Workers) -> Graph:
    """Walks of n arcs that take or leave each of 1..n, where taking one rules out the cells under this comb.

    A node is the next element, with those that are ruled out among the rest. Cells past ``upto`` are forgotten.
    """
    leave = (Label((), Fraction(1), 1), 0)
    take = (Label((name,), Fraction(1), 1), int(comb[::-1], 2))
    layer, size = {0: 0}, 1
    arcs = []
    for left in reversed(range(upto)):
        following: dict[int, int] = {}
        for out, source in layer.items():
            is_ruled_out = out & 1
            for label, more in [leave] if is_ruled_out else [leave, take]:
                after = (out | more) >> 1 & (1 << left) - 1
                arcs.append((source, following.setdefault(after, size + len(following)), label))
        layer, size = following, size + len(following)
        _watch(size, len(arcs), upto, limits, workers)
    return replace(assemble(ListedNames(range(size)), arcs, [0], range(size)), limits=limits)


def _key(pattern: int) -> Hashable:
    """Python hashes an integer modulo 2^61 − 1, under which wide patterns with few bits collide."""
    return pattern if pattern < 1 << 60 else pattern.to_bytes(pattern.bit_length() // 8 + 1, "little")


def _watch(nodes: int, arcs: int, bits: int, limits: Limits, workers: Workers) -> None:
    subject = "The digraph of a board of this size"
    require(limits, "max_nodes", nodes, subject)
    require(limits, "max_memory", nodes * (_BYTES_PER_NODE + bits // 4) + arcs * _BYTES_PER_ARC, subject)
    report(workers, "Finding nodes", nodes)


def ring_tilings(tiles: Iterable[Tile], p: int, order: Sequence[int], limits: Limits, sign: int = 1) -> Graph:
    """The tilings of a ring, with all its slots listed in the order in which they are to be covered.

    A node is the set of covered slots. Every walk's weight is multiplied by the sign.
    """
    size = len(order)
    rank = {slot: place for place, slot in enumerate(order)}
    options: list[list[tuple[int, Label]]] = [[] for _ in order]
    for tile in tiles:
        teeth = {offset % size for offset, slot in enumerate(tile.string) if slot == "1"}
        if len(teeth) < tile.filled:  # The tile would overlap itself.
            continue
        label = Label((tile.name,), Fraction(tile.filled, p), tile.colours)
        for at in range(size) if tile.start is None else range(tile.start, size, p):
            covered = [rank[(at + offset) % size] for offset in teeth]
            options[min(covered)].append((sum(1 << place for place in covered), label))
    full = (1 << size) - 1
    patterns, numbers = [0, full], {0: 0, full: 1}
    arcs = []
    for source, pattern in enumerate(patterns):
        if pattern == full:
            continue
        for bits, label in options[first_gap(pattern)]:
            if not pattern & bits:
                if (target := numbers.setdefault(pattern | bits, len(patterns))) == len(patterns):
                    patterns.append(pattern | bits)
                arcs.append((source, target, label if source else label._replace(weight=sign * label.weight)))
        if source % 1024 == 0:
            require(limits, "max_nodes", len(patterns), _SHORT_RING)
            require(limits, "max_memory", len(arcs) * (_BYTES_PER_ARC + size // 8), _SHORT_RING)
    return assemble(ListedNames(range(len(patterns))), arcs, [0], [1]).trimmed()


def ring_subsets(
    square: Tile, comb: Tile, differences: Collection[int], n: int, limits: Limits, fewest: int = 0
) -> Graph:
    """The subsets of a ring with at least ``fewest`` elements, no two of which differ by one of these modulo n.

    There is one arc for each number of combs and of squares. A square lies on each cell that no comb covers.
    """
    ahead = [sum({1 << (cell + q) % n for q in (0, *differences)}) for cell in range(n)]
    behind = [sum({1 << (cell - q) % n for q in (0, *differences)}) for cell in range(n)]
    # The cells that are covered, the later ones that are ruled out, and the number of elements.
    states = Counter({(0, 0, 0): 1})
    for cell in range(n):
        following: Counter[tuple[int, int, int]] = Counter()
        for (covered, banned, elements), ways in states.items():
            following[covered, banned >> 1, elements] += ways
            if not banned & 1:
                near = (ahead[cell] | behind[cell]) >> cell
                following[covered | ahead[cell], (banned | near) >> 1, elements + 1] += ways
        states = following
        require(limits, "max_memory", 4 * len(states) * _BYTES_PER_ARC, _SHORT_RING)
    tally: Counter[tuple[int, int]] = Counter()
    for (covered, _, elements), ways in states.items():
        tally[n - covered.bit_count(), elements] += ways
    arcs = (
        (0, 1, Label((square.name,) * s + (comb.name,) * c, Fraction(n), ways * square.colours**s * comb.colours**c))
        for (s, c), ways in tally.items()
        if c >= fewest
    )
    return replace(assemble(ListedNames(range(2)), arcs, [0], [1]), limits=limits)
