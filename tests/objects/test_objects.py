"""Listing, sampling and triangles."""

import math
from collections import Counter
from itertools import islice, permutations

import pytest

from automata.api import InputError, LimitError, TileSet, build
from tests.helpers.oracles import digraph, objects, random_tiles, small_boards, subsets, weight, word


def trimmed(counter):
    return [counter[k] for k in range(max(counter, default=0) + 1)]


@pytest.mark.parametrize("of", ["tilings", "metatiles", "mixed"])
@pytest.mark.parametrize("seed", range(40))
def test_listing_gives_each_object_once(seed, of):
    tile_set = random_tiles(seed)
    graph = build(tile_set).condense() if seed % 2 else build(tile_set, keep_dead_ends=True)
    for n in (n for n in small_boards(tile_set) if graph.count(n, of=of) < 3000):
        listed = list(graph.tilings(n, of=of))
        assert len({str(tiling) for tiling in listed}) == len(listed) == graph.count(n, of=of)
        assert Counter(t.tiles for t in listed) == {word(c): weight(c) for c in objects(tile_set, n, of)}


def test_permutations_and_subsets_are_shown():
    listed = build(TileSet.from_displacements("-2,-1,0,3")).tilings(7)
    allowed = [p for p in permutations(range(1, 8)) if all(v - i in (-2, -1, 0, 3) for i, v in enumerate(p, 1))]
    assert sorted(tiling.permutation for tiling in listed) == allowed
    for n in (0, 2, 9):
        listed = build(TileSet.from_differences([1, 4])).tilings(n)
        assert sorted(tiling.subset for tiling in listed) == sorted(subsets([1, 4], n))


def test_long_boards_need_no_recursion_and_no_wait():
    graph = build(TileSet.parse("S=1,D=11", slots=1))
    assert [str(tiling) for tiling in islice(graph.tilings(5000), 2)] == ["S^5000", "S^4998D"]
    (drawn,) = graph.samples(5000)
    assert drawn.tiles.count("S") + 2 * drawn.tiles.count("D") == 5000
    assert list(build("domino").tilings(5001)) == []


def test_every_rank_gives_another_object(monkeypatch):
    """So a uniform rank is a uniform object, colours included."""
    graph = build("A=2*1,B=3*101").condense()
    ranks = iter(range(total := graph.count(3)))
    monkeypatch.setattr("random.Random.randrange", lambda self, bound: next(ranks) if bound == total else None)
    assert Counter(map(str, graph.samples(3, total))) == Counter(map(str, graph.tilings(3)))


def test_draws_are_even_and_repeat_under_a_seed():
    graph = build(TileSet.parse("S=2*1,D=11", slots=1))
    drawn = Counter(map(str, graph.samples(3, 6000, seed=1)))
    assert len(drawn) == 12
    assert sum((times - 500) ** 2 / 500 for times in drawn.values()) < 31  # χ² with 11 degrees, at 0.1%.
    assert list(graph.samples(30, 3, seed=5)) == list(graph.samples(30, 3, seed=5)) != list(graph.samples(30, 3))


def test_what_cannot_be_listed():
    with pytest.raises(InputError, match="nothing of this size"):
        build("domino").samples(3)
    with pytest.raises(InputError, match="negative weight"):
        digraph([(0, 0, 1, -1)]).tilings(3)
    with pytest.raises(LimitError, match="--max-memory"):
        build("1,101").tilings(10**12)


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
