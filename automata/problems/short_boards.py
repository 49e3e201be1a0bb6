"""The part of a digraph that short boards can reach.

Fences for W = −20..20 have over 10^11 nodes, but a board of ten cells meets a few thousand of them.
"""

import heapq
import math
from collections.abc import Hashable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from automata.digraph.graph import Graph, Label, assemble
from automata.digraph.names import ListedNames, SlotNames, first_gap
from automata.digraph.problem import Problem
from automata.support.limits import Limits, require
from automata.support.workers import Workers, report
from automata.tiles.tile import mask

_BYTES_PER_NODE, _BYTES_PER_ARC = 300, 250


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
    placings = (divmod(code, len(tiles)) for code in codes.tolist())
    labels = [Label((tiles[i].name,), Fraction(tiles[i].filled - over, p), tiles[i].colours) for over, i in placings]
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
