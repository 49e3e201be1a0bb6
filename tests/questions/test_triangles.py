"""Counts split by the number of one tile."""

import math
from collections import Counter
from itertools import permutations

import pytest

from automata.api import TileSet, build
from tests.helpers.oracles import objects, random_tiles, small_boards, subsets, weight, word


def trimmed(counter):
    return [counter[k] for k in range(max(counter, default=0) + 1)]


@pytest.mark.parametrize("seed", range(40))
def test_triangles_of_random_tiles(seed):
    tile_set = random_tiles(seed)
    rows = []
    for n in small_boards(tile_set):
        row = Counter()
        for covering in objects(tile_set, n):
            row[word(covering).count("A")] += weight(covering)
        rows.append(trimmed(row))
    assert build(tile_set).triangle(len(rows) - 1, "A") == rows


def test_triangles_by_the_number_of_tiles():
    rows = build(TileSet.parse("1,11", slots=1)).triangle(200, "domino", size="tiles")
    assert rows == [[math.comb(n, k) for k in range(n + 1)] for n in range(201)]


def test_triangles_of_permutations_and_subsets():
    graph = build(TileSet.from_displacements("-2..3"))
    moves = [[v - i for i, v in enumerate(p)] for p in permutations(range(7))]
    moves = [m for m in moves if min(m) >= -2 and max(m) <= 3]
    assert graph.triangle(7, "fixed-points", first=7) == [trimmed(Counter(m.count(0) for m in moves))]
    assert graph.triangle(7, "excedances", first=7) == [trimmed(Counter(sum(v > 0 for v in m) for m in moves))]
    rows = [trimmed(Counter(map(len, subsets([2, 3], n)))) for n in range(10)]
    assert build(TileSet.from_differences([2, 3])).triangle(9, "C") == rows


def test_a_triangle_with_negative_weights():
    graph = build(TileSet.parse("S=1,D=11", slots=1))
    signed = type(graph).from_json(graph.to_json().replace('"2", "weight": "1"', '"2", "weight": "-1"'))
    assert signed.triangle(30, "D", first=30) == [[(-1) ** k * math.comb(30 - k, k) for k in range(16)]]
