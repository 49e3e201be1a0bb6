import math
import random

import networkx
import numpy as np
import pytest

from automata.api import LimitError, Limits, TileSet, build
from automata.digraph.building import builder
from automata.digraph.building.numbering import Numbering
from tests.helpers.oracles import covering_count, permanent, random_tiles, small_boards, subsets


@pytest.mark.parametrize("seed", range(120))
def test_random_tiles_agree_with_covering_the_board(seed):
    tile_set = random_tiles(seed)
    boards = small_boards(tile_set)
    for of in ("tilings", "metatiles", "mixed"):
        expected = [covering_count(tile_set, n, of) for n in boards]
        for keep in (False, True):
            assert build(tile_set, keep_dead_ends=keep).counts(boards[-1], of=of) == expected


@pytest.mark.parametrize("seed", range(40))
def test_random_displacements_agree_with_the_permanent(seed):
    generator = random.Random(seed)
    moves = generator.sample(range(-5, 6), generator.randint(1, 6))
    assert build(TileSet.from_displacements(moves)).counts(13) == [permanent(moves, n) for n in range(14)]


@pytest.mark.parametrize("seed", range(20))
def test_random_differences_agree_with_trying_every_subset(seed):
    generator = random.Random(seed)
    differences = generator.sample(range(1, 8), generator.randint(1, 4))
    expected = [len(subsets(differences, n)) for n in range(10)]
    assert build(TileSet.from_differences(differences)).counts(9) == expected


@pytest.mark.parametrize("bits", [63, 64, 65, 66, 200])
def test_counts_across_the_width_of_a_machine_word(bits):
    tile_set = TileSet.parse(f"1,1^{{{bits - 2}}}01", slots=1)
    assert builder.node_bits(tile_set) == bits
    # The gap must take a square, so this is squares and one long block.
    expected = [sum(math.comb(n - (bits - 1) * k, k) for k in range(n // bits + 1)) for n in range(3 * bits)]
    assert build(tile_set).counts(3 * bits - 1) == expected


def test_numbering_agrees_with_a_dictionary():
    generator = np.random.default_rng(0)
    numbering, numbers = Numbering(), {}
    for size in (1, 0, 700, 5, 30000, 30000):
        batch = generator.integers(0, 40000, size, np.uint64) << np.uint64(40)
        assert numbering.number(batch).tolist() == [numbers.setdefault(key, len(numbers)) for key in batch.tolist()]
    assert numbering.patterns.tolist() == list(numbers)


@pytest.mark.parametrize("seed", range(60))
def test_just_the_dead_ends_are_removed(seed):
    whole = build(random_tiles(seed), keep_dead_ends=True)
    alive = networkx.ancestors(whole.to_networkx(), "0") | {"0"}
    assert build(random_tiles(seed)).nodes == tuple(node for node in whole.nodes if node in alive)


def test_sizes():
    graph = build(TileSet.parse("h,C", m=3))
    assert (graph.node_count, graph.arc_count) == (10, 20)
    for d in range(1, 9):
        assert build(TileSet.from_displacements(range(-d, d + 1))).node_count == math.comb(2 * d, d)
    for m in (0, 5, 40):
        assert build(TileSet.from_displacements([-2, -1, m])).node_count == (m + 1) * (m + 2) // 2


def test_a_set_that_tiles_nothing_is_an_answer():
    graph = build(TileSet.from_displacements([1, 2]))
    assert (graph.nodes, graph.arc_count, graph.counts(3)) == (("0",), 0, [1, 0, 0, 0])
    assert (graph.count(10**30), graph.counts(2, of="mixed"), str(graph.gf())) == (0, [0, 0, 0], "1")
    assert build(TileSet.from_displacements([1, 2]), keep_dead_ends=True).node_count == 3


@pytest.mark.parametrize("moves", ["-8..8", "-2,-1,200"])
@pytest.mark.parametrize(("name", "value"), [("max_nodes", 1000), ("max_memory", 100_000)])
def test_limits(moves, name, value):
    with pytest.raises(LimitError, match=name):
        build(TileSet.from_displacements(moves), limits=Limits(**{name: value}))


def test_a_digraph_cannot_be_changed():
    graph = build("1,101")
    with pytest.raises(AttributeError):
        graph.start = "01"
    with pytest.raises(AttributeError):
        graph.nodes = ()
    with pytest.raises(ValueError, match="read-only"):
        graph._graph.target[0] = 0
    graph.adjacency().data[:] = 7
    assert graph.count(4) == 25
