"""Slow, obvious ways to the same numbers. None of them uses a digraph or the package's arithmetic."""

import json
import random
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations
from pathlib import Path

from automata.api import Digraph, Tile, TileSet

ROOT = Path(__file__).resolve().parents[2]


def coverings(tile_set, n):
    """Every covering of an n-board as a set of (tile, slot). It fills the last empty slot, not the first."""
    p = tile_set.slots

    def cover(empty):
        if not empty:
            yield frozenset()
            return
        for tile in tile_set.tiles:
            at = max(empty) - len(tile.string) + 1
            slots = {at + i for i, slot in enumerate(tile.string) if slot == "1"}
            if slots <= empty and tile.start in (None, at % p):
                yield from (rest | {(tile, at)} for rest in cover(empty - slots))

    return list(cover(frozenset(range(n * p))))


def weight(covering):
    total = 1
    for tile, _ in covering:
        total *= tile.colours
    return total


def is_metatile(covering, n, p):
    spans = [(at, at + len(tile.string)) for tile, at in covering]
    return n > 0 and all(any(first < cell * p < end for first, end in spans) for cell in range(1, n))


def objects(tile_set, n, of="tilings"):
    found = coverings(tile_set, n)
    if of != "tilings":
        found = [covering for covering in found if is_metatile(covering, n, tile_set.slots)]
    return [c for c in found if len({tile for tile, _ in c}) > 1] if of == "mixed" else found


def covering_count(tile_set, n, of="tilings"):
    return sum(map(weight, objects(tile_set, n, of)))


def word(covering):
    return tuple(tile.name for tile, _ in sorted(covering, key=lambda placement: placement[1]))


def permanent(moves, n):
    """Of the Toeplitz matrix with ones on these diagonals, expanded by rows."""

    @cache
    def minor(row, used):
        if 0 < row + min(moves) <= n and not used >> (row + min(moves) - 1) & 1:
            return 0  # No later row reaches that column.
        columns = (row + move for move in set(moves) if 0 <= row + move < n)
        return 1 if row == n else sum(minor(row + 1, used | 1 << c) for c in columns if not used >> c & 1)

    return minor(0, 0)


def subsets(differences, n):
    every = (subset for size in range(n + 1) for subset in combinations(range(1, n + 1), size))
    return [subset for subset in every if not any(b - a in differences for a, b in combinations(subset, 2))]


def walk_weights(arcs, start, exits, longest):
    """By length, from arcs (source, target, length, weight)."""
    totals, frontier = Counter(), Counter({(Fraction(0), start): 1})
    while frontier:
        length, node = key = min(frontier)
        ways = frontier.pop(key)
        totals[length] += ways * (node in exits)
        for source, target, step, factor in arcs:
            if source == node and length + Fraction(step) <= longest:
                frontier[length + Fraction(step), target] += ways * factor
    return totals


def recurrent(signature, initial, count):
    terms = list(initial)
    while len(terms) < count:
        terms.append(sum(c * terms[-lag] for lag, c in enumerate(signature, 1)))
    return terms[:count]


def fibonacci(n, modulus=None):
    """F(n) and F(n + 1), by doubling."""
    a, b = 0, 1
    for bit in f"{n:b}":
        a, b = a * (2 * b - a), a * a + b * b
        a, b = (b, a + b) if bit == "1" else (a, b)
        a, b = (a % modulus, b % modulus) if modulus else (a, b)
    return a, b


def random_tiles(seed):
    generator = random.Random(seed)
    p = generator.randint(1, 4)
    shapes = {("1", None)} if generator.random() < 0.5 else set()
    for _ in range(generator.randint(1, 4)):
        string = ("1" + "".join(generator.choices("01", k=generator.randint(0, 5)))).rstrip("0")
        shapes.add((string, generator.randrange(p) if p > 1 and generator.random() < 0.3 else None))
    named = zip("ABCDE", sorted(shapes, key=str), strict=False)
    return TileSet(tuple(Tile(name, *shape, generator.choice((1, 1, 2, 3))) for name, shape in named), p)


def small_boards(tile_set):
    return range(10 // tile_set.slots + 1)


def random_arcs(seed, size=5, count=10, lengths=(1, 2, 3, "1/2", "3/2"), weights=(1, 1, 2, -1, -3, 0)):
    generator = random.Random(seed)
    ends = [(generator.randrange(size), generator.randrange(size)) for _ in range(count)]
    return [(*pair, generator.choice(lengths), generator.choice(weights)) for pair in ends]


def digraph(arcs, start=0, exits=(0,), nodes=()):
    """The package's digraph with these arcs (source, target, length, weight)."""
    names = dict.fromkeys([*nodes, start, *exits, *(end for arc in arcs for end in arc[:2])])
    fields = [dict(zip(("from", "to", "length", "weight"), map(str, arc), strict=True)) for arc in arcs]
    document = {"format": 1, "nodes": [{"id": str(name)} for name in names], "arcs": fields}
    return Digraph.from_json(json.dumps(document | {"start": str(start), "exits": list(map(str, exits))}))
