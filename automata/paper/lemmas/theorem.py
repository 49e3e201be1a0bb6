"""The step from an interior digraph to the mixed metatiles, checked on the whole digraph for every length.

Write T(v) for the series of the walks from node v until they first reach the empty board.
"""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from automata.digraph.graph import Graph
from automata.matching.verify import demand, same_arcs
from automata.tiles.words import Word


@dataclass(frozen=True)
class Theorem:
    """μ(l) = factor·P(l − shift) for every l ≥ valid_from, where μ counts mixed metatiles."""

    factor: int
    shift: int
    valid_from: int

    def __str__(self) -> str:
        return f"μ(l) = {self.factor} P(l − {self.shift}) for every l ≥ {self.valid_from}"


def derive_theorem(whole: Graph, inner: Graph, word: Word, pairs: Iterable[tuple[str, str]]) -> Theorem:
    """Relate μ to the series I of the interior's walks, given the word that begins and ends them.

    The metatiles are a sum of terms x^length·T(v), one for each arc from the empty board. Subtract
    2·x^|word|·T(start), and expand terms by one arc until, with paired nodes taken as equal, all the
    T cancel. What is left is a polynomial. Since T(start) = x^|word|·I, this gives μ − 2·x^(2|word|)·I.
    """
    demand(len(whole.labels) == len(whole.tile_names), "Two arcs of one tile differ in length or in weight.")
    start, length = _follow(whole, word)
    demand(whole.names[start] == inner.names[inner.start], "The first word does not lead to the interior's start.")
    _verify_tail(whole, inner, start, word)
    alike = {whole.node(b): whole.node(a) for a, b in pairs}
    for node, other in alike.items():
        futures = [Counter((label, alike.get(to, to)) for label, to in whole.leaving(end)) for end in (node, other)]
        demand(futures[0] == futures[1], f"The pair of {whole.names[node]} has two different futures.")

    terms: Counter[tuple[Fraction, int]] = Counter({(length, alike.get(start, start)): -2})
    rest: Counter[Fraction] = Counter()

    def expand(power: Fraction, node: int, coefficient: int) -> None:
        for label, target in whole.leaving(node):
            if target == whole.start:
                rest[power + label.length] += coefficient * int(label.weight)
            else:
                terms[power + label.length, alike.get(target, target)] += coefficient * int(label.weight)

    expand(Fraction(0), whole.start, 1)
    for _ in range(len(whole.source)):
        if live := [term for term, coefficient in terms.items() if coefficient]:
            expand(*min(live), terms.pop(min(live)))
        else:
            break
    demand(not any(terms.values()), "The mixed metatiles are not twice the walks of the interior.")
    for tile in whole.tile_names:
        end, pure = _follow(whole, (tile, tile))
        demand(end == whole.start, f"Two of {tile} are no metatile.")
        rest[pure] -= 1
    shift = int(2 * length)
    return Theorem(2, shift, max([shift, *(math.floor(power) + 1 for power, left in rest.items() if left)]))


def _follow(graph: Graph, word: Word) -> tuple[int, Fraction]:
    """Where a word leads from the empty board, and its length."""
    node = graph.start
    length = Fraction(0)
    for tile in word:
        arcs = [(label, target) for label, target in graph.leaving(node) if label.tiles == (tile,)]
        demand(len(arcs) == 1 and arcs[0][0].weight == 1, f"There is not just one way to place {tile}.")
        node = arcs[0][1]
        length = length + arcs[0][0].length
    return node, length


def _verify_tail(whole: Graph, inner: Graph, start: int, word: Word) -> None:
    """T(start) = x^|word|·I: the interior is all that the start reaches, and every way out spells the word."""
    inside = {start}
    pending = [start]
    while pending:
        fresh = {target for _, target in whole.leaving(pending.pop())} - inside - {whole.start}
        inside |= fresh
        pending += fresh
    names = {whole.names[node] for node in inside}
    board = whole.names[whole.start]
    arcs = [arc for arc in whole.arcs() if arc.source in names]
    same_arcs((arc for arc in arcs if arc.target != board), inner.arcs(), "the digraph of the combs")
    layer = {board}
    for tile in reversed(word):
        demand(whole.names[start] not in layer, "A metatile ends before its last word can begin.")
        entering = [arc for arc in arcs if arc.target in layer]
        spelt = all(arc.tiles == (tile,) and arc.weight == 1 for arc in entering)
        layer = {arc.source for arc in entering}
        demand(spelt and len(layer) == len(entering), "Not every metatile ends with the last word, in one way.")
    demand(layer == {inner.names[node] for node in inner.exits}, "The exits are not where the last word begins.")
