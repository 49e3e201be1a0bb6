"""Listing and sampling."""

from collections import Counter
from itertools import islice, permutations

import pytest

from automata.api import InputError, LimitError, TileSet, build
from tests.helpers.oracles import digraph, objects, random_tiles, small_boards, subsets, weight, word


@pytest.mark.parametrize("of", ["tilings", "metatiles", "mixed"])
@pytest.mark.parametrize("seed", range(24))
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
