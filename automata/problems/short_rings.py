"""Rings of one size n, counted directly. Each function gives a digraph with no cycle, whose walks have length n."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction

from automata.digraph.graph import Graph, Label, assemble
from automata.digraph.names import ListedNames, first_gap
from automata.support.limits import Limits, require
from automata.tiles.tile import Tile

_SUBJECT = "Counting a short ring directly"
_BYTES_PER_ARC = 250


def coverings(tiles: Iterable[Tile], p: int, order: Sequence[int], limits: Limits, sign: int = 1) -> Graph:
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
            require(limits, "max_nodes", len(patterns), _SUBJECT)
            require(limits, "max_memory", len(arcs) * (_BYTES_PER_ARC + size // 8), _SUBJECT)
    return assemble(ListedNames(range(len(patterns))), arcs, [0], [1]).trimmed()


def subsets(square: Tile, comb: Tile, differences: Collection[int], n: int, limits: Limits, fewest: int = 0) -> Graph:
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
        require(limits, "max_memory", 4 * len(states) * _BYTES_PER_ARC, _SUBJECT)
    tally: Counter[tuple[int, int]] = Counter()
    for (covered, _, elements), ways in states.items():
        tally[n - covered.bit_count(), elements] += ways
    arcs = (
        (0, 1, Label((square.name,) * s + (comb.name,) * c, Fraction(n), ways * square.colours**s * comb.colours**c))
        for (s, c), ways in tally.items()
        if c >= fewest
    )
    return replace(assemble(ListedNames(range(2)), arcs, [0], [1]), limits=limits)
