"""Rings of tiles, permutations and subsets, against direct enumeration."""

import json
import math
import random
from collections import Counter
from pathlib import Path

import pytest

from automata.api import Digraph, InputError, LimitError, Limits, TileSet, build
from automata.problems.seams import order_bound
from tests.helpers.board_oracles import ring_covers, ring_permutations, ring_subsets, triangle_row
from tests.helpers.oracles import random_tiles


def agrees(graph, expected):
    """Each way of counting gives these terms, and the series goes on as the counts do."""
    last = len(expected) - 1
    assert graph.counts(last) == [graph.count(n) for n in range(last + 1)] == expected
    assert graph.gf().terms(39) == [*graph.counts(38), graph.count(39)]


@pytest.mark.parametrize("seed", range(30))
def test_tiles(seed):
    tile_set = random_tiles(seed)
    graph = build(tile_set, ring=True, keep_dead_ends=seed % 4 == 1)
    graph = graph.quotient().condense() if seed % 2 else graph
    covers = [list(ring_covers(tile_set, n)) for n in range(7 // tile_set.slots + 1)]
    weights = [
        {frozenset((t.name, at) for (t, at), _ in c): math.prod(t.colours for (t, _), _ in c) for c in some}
        for some in covers
    ]
    agrees(graph, [sum(some.values()) for some in weights])
    for n, some in enumerate(weights):
        if sum(some.values()) < 500:
            assert Counter(frozenset(zip(t.tiles, t.at, strict=True)) for t in graph.tilings(n)) == some


@pytest.mark.parametrize("seed", range(20))
def test_permutations(seed):
    chance = random.Random(seed)
    low = chance.randint(-6, 2) if seed % 2 else -2
    moves = {*chance.sample(range(low, low + 5), chance.randint(1, 4)), *[0] * (seed % 2 == 0)}
    graph = build(TileSet.from_displacements(moves), ring=True)
    found = [ring_permutations(moves, n) for n in range(7)]
    agrees(graph, list(map(len, found)))
    assert [sorted(t.permutation for t in graph.tilings(n)) for n in range(7)] == found
    if 0 in moves:
        rows = [triangle_row(sum(v == i for i, v in enumerate(p, 1)) for p in some) for some in found]
        assert graph.triangle(6, "fixed-points") == rows
        assert [graph.triangle(n, "fixed-points", first=n)[0] for n in range(7)] == rows


@pytest.mark.parametrize("seed", range(15))
def test_subsets(seed):
    chance = random.Random(seed)
    differences = chance.sample(range(1, 7), chance.randint(seed > 0, 3 * (seed > 0)))
    graph = build(TileSet.from_differences(differences), ring=True)
    found = [ring_subsets(differences, n) for n in range(9)]
    agrees(graph, list(map(len, found)))
    assert [sorted(t.subset for t in graph.tilings(n)) for n in range(9)] == list(map(sorted, found))
    assert graph.triangle(8, "C") == [triangle_row(map(len, some)) for some in found]
    assert graph.triangle(8, "S") == [triangle_row(t.tiles.count("S") for t in graph.tilings(n)) for n in range(9)]


@pytest.mark.parametrize(
    ("options", "count"),
    [
        ("--W -1,0,1 --ring --n 5", 13),
        ("--tiles 1,101 --slots 1 --ring --n 4", 9),
        ("--tiles 1,101 --slots 1 --wrap length --n 2", 1),  # The fence would overlap itself.
        ("--tiles domino --ring --n 2", 2),
        ("--tiles domino --ring --n 0", 1),
        ("--W 1 --ring --n 9", 1),  # No straight board reaches this seam.
        ("--W 40,41 --ring --n 90", 2),  # Its patterns are wider than a machine word.
        ("--Q 1 --ring --n 1", 2),
        ("--W -1,0,1 --ring --n 10^18 --mod 1000", 129),
        ("--W -20..20 --ring --n 10", math.factorial(10)),
        ("--Q 40 --ring --n 10", 1024),
        ("--Q 41 --ring --n 10", 123),
        ("--tiles 1,10^{40}1 --slots 1 --ring --n 10", 123),
    ],
)
def test_known_counts(cli, options, count):
    assert cli(f"count {options}").out == f"{count}\n"


@pytest.mark.parametrize(
    ("options", "tile", "reach"),
    [("--W -2,0,1,3", "fixed-points", 5), ("--Q 2,5,6", "S", 6), ("--tiles 2*h,C,11 --m 3", "C", 4)],
)
def test_a_short_ring_alone_counts_as_the_whole_digraph_does(cli, options, tile, reach):
    rows = cli(f"count {options} --ring --by {tile} --upto {reach + 1}").out.splitlines()
    for upto in (0, reach):
        assert cli(f"count {options} --ring --by {tile} --upto {upto}").out.splitlines() == rows[: upto + 1]


def test_the_series_has_the_short_rings():
    series = build(TileSet.from_displacements("-1,0,1"), ring=True).gf()
    assert series.terms(6) == [1, 1, 2, 6, 9, 13, 20]


@pytest.mark.parametrize("n", [0, 2, 4, 5])
def test_draws_are_uniform_over_every_seam(n):
    graph = build(TileSet.from_displacements("-1,0,1"), ring=True)
    drawn = Counter(t.permutation for t in graph.samples(n, 100 * graph.count(n), seed=1))
    assert sorted(drawn) == ring_permutations([-1, 0, 1], n)
    assert all(60 < times < 140 for times in drawn.values())


def test_the_order_bound_is_claimed_only_where_it_holds():
    graph = build("square,domino", ring=True)._graph
    assert order_bound(graph) == 2
    for factor in (2, 3):
        assert order_bound(graph.relabelled(a._replace(length=a.length * factor) for a in graph.labels)) is None
    combs = build("h,C", m=1, ring=True)._graph
    assert order_bound(combs) == len(combs.starts)
    assert order_bound(combs.relabelled(a._replace(length=min(1, 2 * a.length)) for a in combs.labels)) is None


@pytest.mark.parametrize("options", ["--tiles h,C --m 1", "--W -2,0,1", "--Q 2,4", "--rows 2 --tiles 2*domino,L3"])
@pytest.mark.parametrize("kind", ["json", "graphml"])
def test_saving(cli, options, kind):
    assert cli(f"build {options} --ring --out ring.{kind}").status == 0
    for question in ("count --upto 8", "list --n 2", "gf"):
        assert cli(f"{question} --graph ring.{kind}")[:2] == (0, cli(f"{question} {options} --ring").out)
    assert Digraph.load(f"ring.{kind}").tile_set.wrap == "length"


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("count --W -1..1 --n 2 --of metatiles", "no first cell"),
        ("list --tiles h,C --m 1 --n 4 --of mixed", "no first cell"),
        ("build --tiles h,C --m 1 --interior", "no first cell"),
        ("explain --tiles square,domino", "no first cell"),
        ("count --W -1..1 --n 2 --size slots", "number of cells"),
        ("count --W -1..1 --n 4 --by excedances", "no fence is always"),
        ("count --W 1,2 --n 4 --by fixed-points", "0 is not in W"),
        ("count --W 1,2 --n 4 --wrap both", "--wrap both alone"),
    ],
)
def test_refusals(cli, line, reason):
    outcome = cli(f"{line} --ring")
    assert (outcome.status, outcome.out) == (2, "")
    assert reason in outcome.err


@pytest.mark.parametrize("views", ["", "--keep-dead-ends", "--quotient --condense"])
def test_an_edited_ring_is_not_given_the_short_rings_of_its_set(cli, views):
    cli(f"build --Q 1,3 --ring {views} --out ring.json")
    assert cli("count --graph ring.json --upto 4").out == cli("count --Q 1,3 --ring --upto 4").out
    document = json.loads(Path("ring.json").read_text(encoding="utf-8"))
    document["arcs"][0]["weight"] = "2"
    Path("ring.json").write_text(json.dumps(document))
    assert "not the one that its set gives" in cli("count --graph ring.json --upto 4").err
    del document["Q"]
    Path("ring.json").write_text(json.dumps(document))
    assert cli("count --graph ring.json --n 1").out == "2\n"


def test_limits_and_empty_rings():
    with pytest.raises(LimitError, match="--max-nodes"):
        build(TileSet.from_displacements("-20..20"), ring=True, limits=Limits(max_nodes=1000))
    with pytest.raises(LimitError, match="--max-memory"):
        build(TileSet.from_displacements("-4..4"), ring=True, limits=Limits(max_memory=10**6)).gf()
    stuck = build("101@0", slots=2, ring=True)
    assert stuck.counts(3) == [1, 0, 0, 0]
    assert not list(stuck.tilings(2))
    with pytest.raises(InputError, match="nothing of this size"):
        stuck.samples(2)
