"""Guessing why two sides are related: the words around an interior, the unfolding, and the isomorphism."""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from automata.digraph.graph import Graph
from automata.digraph.views.interior import paper_word
from automata.every_m.certificates.tables import Isomorphism, Unfolding
from automata.every_m.checker.correspondence import MOST_WORDS
from automata.every_m.search.charts import Place, Seen
from automata.every_m.search.samples import Reduced, Sampled
from automata.every_m.sides import Views
from automata.language.affine import Affine, size
from automata.matching.isomorphism import find_match
from automata.tiles.words import Word

_LONGEST_WORD = 3
_MOST_OPENED = 40


def _follow(graph: Graph, node: int | None, word: Word) -> int | None:
    """Where a word leads, if it fits and meets the empty board at most at its end."""
    for at, tile in enumerate(word):
        if node is None or (at and node == graph.start):
            return None
        node = next((target for label, target in graph.leaving(node) if label.tiles == (tile,)), None)
    return node


def framings(sampled: Sampled, whole: bool) -> Iterator[Views]:
    """The views whose walks may stand for a side's objects. For metatiles, the paper's own words come first."""
    if whole or sampled.side.of == "tilings":
        yield Views(quotient=True, condense=True)
        return
    graph = sampled.graphs[max(sampled.graphs)]
    tiles = list(sampled.steps)
    lengths = [length for length in range(1, _LONGEST_WORD + 1) if len(tiles) ** length <= MOST_WORDS // 20]
    words = [word for length in lengths for word in product(tiles, repeat=length)]
    for first in sorted(words, key=lambda word: word != paper_word(graph)):
        if (start := _follow(graph, graph.start, first)) in (None, graph.start):
            continue
        inside = {graph.node(name) for name in Views(first, first, keep_dead_ends=True).core(graph).names}
        for length in lengths:
            endings = {w for w in words if len(w) == length for v in inside if _follow(graph, v, w) == graph.start}
            if len(endings) != 1 or any(_follow(graph, start, w) == graph.start for w in words if len(w) < length):
                break
            views = Views(first, endings.pop(), quotient=True, condense=True)
            if _frame(sampled, views).denominator == 1:
                yield views


def _frame(sampled: Sampled, views: Views) -> Affine:
    """The length of the first and last words together."""
    slots = {tile.name: size(tile.runs, "1") for tile in sampled.formulas.tiles}
    return sum((slots[tile] for tile in views.first + views.last), Affine()) * Fraction(1, sampled.formulas.slots)


class _Open(NamedTuple):
    """A term coefficient·x^power·T(node) of an unfolding. An ``outer`` word begins at the empty board."""

    outer: bool
    word: Word
    coefficient: Fraction
    power: Fraction
    node: int


def find_unfolding(sampled: Sampled, views: Views, pairs: dict[Place, Seen], factor: Fraction) -> Unfolding | None:
    """Open the shortest term that has not cancelled, again and again, at the largest sampled m."""
    if not all(tile.colours.fixed for tile in sampled.formulas.tiles):
        return None
    m = max(sampled.graphs)
    graph = sampled.graphs[m]
    shift = _frame(sampled, views)
    labels = {label.tiles[0]: label for label in graph.labels}
    closing = math.prod((labels[tile].weight for tile in views.last), start=Fraction(1))
    delay = shift([m]) - sum(labels[tile].length for tile in views.last)
    start = _follow(graph, graph.start, views.first) or 0
    terms = [_Open(True, (), Fraction(closing), Fraction(0), graph.start), _Open(False, (), -factor, delay, start)]
    outer_words: set[Word] = set()
    inner_words: set[Word] = set()

    def key(term: _Open) -> tuple[Fraction, Place]:
        """Terms with one key are alike, since partners have the same T."""
        place = sampled.places[m, graph.names[term.node]]
        return term.power, min(place, pairs.get(place, Seen()).to or place)

    def must_be_opened(term: _Open) -> bool:
        is_unmixed = sampled.side.of == "mixed" and len(set(term.word)) == 1
        return term.outer and (not term.word or is_unmixed)

    while len(outer_words) + len(inner_words) < _MOST_OPENED:
        sums: dict[tuple[Fraction, Place], Fraction] = defaultdict(Fraction)
        for term in terms:
            sums[key(term)] += term.coefficient
        least = min((found for found, total in sums.items() if total), default=None)
        chosen = list(filter(must_be_opened, terms)) or [term for term in terms if key(term) == least]
        if not chosen:
            return Unfolding(factor, shift, frozenset(outer_words), frozenset(inner_words))
        terms = [term for term in terms if term not in chosen]
        for outer, word, coefficient, power, node in chosen:
            (outer_words if outer else inner_words).add(word)
            for arc, target in graph.leaving(node):
                if target != graph.start:
                    terms.append(_Open(outer, word + arc.tiles, coefficient * arc.weight, power + arc.length, target))
    return None


def find_isomorphism(left: Sampled, right: Sampled, ours: list[Reduced], theirs: list[Reduced]) -> Isomorphism | str:
    """Fit the matches that are found at the samples, or say why there is none."""
    unit = left.formulas.slots * right.formulas.slots
    image: dict[Place, Seen] = {}
    mates: dict[str, dict[Place, Seen]] = {tile: {} for tile in left.steps}
    for m, one, other in zip(left.graphs, ours, theirs, strict=True):
        if isinstance(match := find_match(one.graph(), other.graph()), str):
            return f"At m = {m} the two digraphs, merged and condensed, are not isomorphic."
        for source, target in match.node_map.items():
            image[one.kept[int(source)]] = Seen(other.kept[int(target)], int(match.potential[target] * unit))
        for arc, mate in match.arc_map:
            mates[arc.tiles[0]][one.kept[int(arc.source)]] = Seen(word=mate.tiles[:1])
    back = {seen.to: Seen(place) for place, seen in image.items() if seen.to}
    charts = {tile: left.fitter.chart(seen) for tile, seen in mates.items()}
    return Isomorphism(left.fitter.chart(image, unit), right.fitter.chart(back), charts)
