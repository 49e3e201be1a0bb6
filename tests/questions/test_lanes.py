"""Counting by lanes gives what the whole digraph gives, and is done only where the count is a product."""

import math
import random
from collections import Counter
from fractions import Fraction
from itertools import islice

import pytest

from automata.api import Digraph, InputError, LimitError, Limits, TileSet, build, count_walks
from automata.api.digraph import source_of
from automata.digraph.building.breadth_first import node_bits
from automata.problems.kinds import build_graph, problem_of
from automata.problems.lanes import find_lanes
from automata.questions import routes
from automata.questions.by_digraph import Counting
from automata.questions.by_lanes import ByLanes
from tests.helpers.board_oracles import ring_covers, ring_permutations, ring_subsets
from tests.helpers.lanes import joined, laned
from tests.helpers.oracles import covering_count, fibonacci, permanent, recurrent, subsets

SEEDS = [seed for seed in range(30) if find_lanes(problem_of(laned(seed)))]
# Each with a straight board, and with a ring where that has few seams.
BOARDS = [(seed, False) for seed in SEEDS] + [(seed, True) for seed in SEEDS if node_bits(laned(seed)) < 9]


def fib(n):
    return fibonacci(n)[0]


@pytest.fixture
def both(monkeypatch):
    """For a tile set: a digraph that goes by lanes however small it is, and one that cannot."""
    monkeypatch.setattr(routes, "_FEW_SLOTS", 0)
    monkeypatch.setattr(routes, "_FEW_LANES", 0)

    def made(tile_set):
        by_lanes = build(tile_set, lazy=True)
        assert isinstance(routes.for_counts(source_of(by_lanes), Counting()), ByLanes)
        return by_lanes, Digraph(build_graph(tile_set))

    return made


def measures(seed, ring):
    generator = random.Random(seed)
    stepped = {"step": generator.randint(2, 3), "offset": generator.randint(-4, 3)}
    return [{}, stepped] if ring else [{}, stepped | {"size": generator.choice(["length", "slots"])}]


@pytest.mark.parametrize(("seed", "ring"), BOARDS)
def test_terms_totals_and_triangles(seed, ring, both):
    tile_set = joined(laned(seed)) if ring else laned(seed)
    ours, plain = both(tile_set)
    generator = random.Random(seed)
    by = generator.choice(tile_set.tiles).name
    for measure, mod in zip(
        measures(seed, ring), generator.sample([None, generator.choice([1, 6, 7])], 2), strict=True
    ):
        asked = measure | {"mod": mod}
        for totals in ({}, {"by": by, "total": True}):
            expected = plain.counts(9, **asked, **totals)
            assert ours.counts(9, **asked, **totals) == expected
            assert [ours.count(n, **asked, **totals) for n in (1, 6)] == [expected[1], expected[6]]
        assert ours.triangle(6, by, first=1, **asked) == plain.triangle(6, by, first=1, **asked)
    assert ours.count(Fraction(5, 2)) == 0
    assert repr(ours) == "<Digraph that is not built yet>"


@pytest.mark.parametrize("mod", [1, 10**9 + 7, 2**50 - 27, 2**50, 2**63 + 1])
def test_a_long_run_of_residues(mod, both):
    ours, plain = both(TileSet.parse("S=3*1, F=1001, G=1000001", slots=1))
    for asked in ({}, {"by": "F", "total": True, "step": 2, "offset": -1}):
        assert ours.counts(400, mod=mod, **asked) == [term % mod for term in plain.counts(400, **asked)]


@pytest.mark.parametrize(("seed", "ring"), BOARDS[1::2])
def test_generating_functions(seed, ring, both):
    tile_set = joined(laned(seed)) if ring else laned(seed)
    ours, plain = both(tile_set)
    marks = [tile.name for tile in random.Random(seed).sample(tile_set.tiles, 1 + seed % 2)]
    first, second = random.Random(seed).sample(measures(seed, ring), 2)
    assert ours.gf(**first) == plain.gf(**first)
    assert ours.gf(by=marks[0], total=True, **second) == plain.gf(by=marks[0], total=True, **second)
    if plain.node_count < 16:
        assert ours.gf(by=marks, **second) == plain.gf(by=marks, **second)
    assert repr(ours) == "<Digraph that is not built yet>"


@pytest.mark.parametrize("seed", [seed for seed in SEEDS if seed % 5 < 2])
def test_tiles_agree_with_covering_the_board(seed, both):
    tile_set = laned(seed)
    sizes = range(1, 9 // tile_set.slots + 1)
    assert both(tile_set)[0].counts(sizes[-1])[1:] == [covering_count(tile_set, n) for n in sizes]
    rings = [
        sum(math.prod(tile.colours for (tile, _), _ in cover) for cover in ring_covers(tile_set, n)) for n in sizes
    ]
    assert both(joined(tile_set))[0].counts(sizes[-1])[1:] == rings


@pytest.mark.parametrize("moves", [(-2, 0, 2), (-3, -1, 1, 3), (-5, -2, 1), (-1, 2, 5), (-4, 0, 4), (2, 4)])
def test_permutations_agree_with_the_permanent(moves, both):
    tile_set = TileSet.from_displacements(moves)
    ours = both(tile_set)[0]
    assert ours.counts(12) == ours.counts(12, size="tiles") == [permanent(moves, n) for n in range(13)]
    assert both(joined(tile_set))[0].counts(6) == [len(ring_permutations(moves, n)) for n in range(7)]


@pytest.mark.parametrize("differences", [(2,), (2, 6), (3, 6), (4,)])
def test_subsets_agree_with_trying_every_one(differences, both):
    tile_set = TileSet.from_differences(differences)
    assert both(tile_set)[0].counts(9) == [len(subsets(differences, n)) for n in range(10)]
    assert both(joined(tile_set))[0].counts(8) == [len(ring_subsets(differences, n)) for n in range(9)]


def test_a_short_ring_uses_the_fence_that_the_whole_ring_prefers(both):
    """At n = 3 the moves 2 and -1 agree. In the lane they are 0 and -1, of which the other is nearer to 0."""
    ours, plain = both(joined(TileSet.from_displacements([-1, 2, 5])))
    assert ours.triangle(6, "F2") == plain.triangle(6, "F2")
    assert ours.triangle(3, "F2", first=3) == [[1]]


@pytest.mark.parametrize(("seed", "ring"), BOARDS[::2])
def test_the_lanes_weave_each_object_once(seed, ring, both):
    ours, plain = both(joined(laned(seed)) if ring else laned(seed))
    route = routes.for_counts(source_of(ours), Counting())
    for n in [n for n, count in enumerate(plain.counts(6)) if count < 200][-2:]:
        expected = Counter((tiling, str(tiling)) for tiling in plain.tilings(n))
        assert Counter((tiling, str(tiling)) for tiling in route.tilings(n)) == expected
        if expected:
            assert all((tiling, str(tiling)) in expected for tiling in route.samples(n, 3, seed))
            assert list(ours.samples(n, 2, seed=seed)) == list(plain.samples(n, 2, seed=seed))


def test_draws_by_lanes_are_even(both):
    route = routes.for_counts(source_of(both(TileSet.from_differences([3]))[0]), Counting())
    drawn = Counter(tiling.subset for tiling in route.samples(5, 1800, 1))
    assert set(drawn) == set(subsets([3], 5)) and len(drawn) == 18
    assert sum((times - 100) ** 2 / 100 for times in drawn.values()) < 41  # χ² with 17 degrees, at 0.1%.


def test_what_is_no_product_is_counted_on_the_digraph(both, monkeypatch):
    tile_set = TileSet.parse("h,C", m=3)
    ours, plain = both(tile_set)
    monkeypatch.setattr(ByLanes, "__init__", None)
    assert ours.counts(6, of="metatiles") == [covering_count(tile_set, n, "metatiles") for n in range(7)]
    for asked in ({"of": "mixed"}, {"size": "tiles"}):
        assert (ours.counts(9, **asked), ours.gf(**asked)) == (plain.counts(9, **asked), plain.gf(**asked))
    for view in (Digraph.interior, Digraph.quotient, Digraph.condense, lambda graph: graph.between("~0")):
        assert view(ours).counts(9) == view(plain).counts(9)
    edited = Digraph.from_json(ours.to_json().replace('"weight": "1"', '"weight": "2"', 1))
    assert edited.count(1) == 2
    with pytest.raises(InputError, match="Drop --size"):
        build(TileSet.from_differences([9]), lazy=True).count(4, size="tiles")
    with pytest.raises(InputError, match="Leave out --size"):
        build(tile_set, ring=True, lazy=True).count(4, size="slots")


@pytest.mark.parametrize(
    ("line", "count"),
    [
        ("--tiles square,fence(1,29) --n 300", 89**30),
        ("--tiles comb(1/16,15/16;1),comb(1/16,15/16;3) --n 50", recurrent([1, 0, 1], [1, 1, 1], 51)[50] ** 16),
        ("--Q 24 --n 1000", fib(44) ** 16 * fib(43) ** 8),
        ("--W -40,0,40 --n 10^4", fib(251) ** 40),
        ("--W -3,47,97 --n 1000", fib(21) ** 3),
        ("--Q 24 --n 1000 --ring", (fib(124) + fib(126)) ** 8),
        ("--Q 1000 --n 10^18 --mod 10^9", pow(fibonacci(10**15 + 2, 10**9)[0], 1000, 10**9)),
        ("--rows 40 --tiles 1,11@fixed --n 10", 89**40),
        ("--Q 24 --n 48 --by C --total", 24 * 2 * 3**23),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_wide_boards(cli, line, count):
    assert cli(f"count {line} --max-nodes 100")[:2] == (0, f"{count}\n")


def test_a_wide_board_in_the_other_questions(cli):
    wide = build(TileSet.from_differences([30]), lazy=True, limits=Limits(max_nodes=100))
    terms = [fib(n // 30 + 2) ** (30 - n % 30) * fib(n // 30 + 3) ** (n % 30) for n in range(2000)]
    assert wide.gf().terms(1999) == terms
    assert wide.count(3 * 10**5) == count_walks(wide, 3 * 10**5) == fib(10**4 + 2) ** 30
    assert wide.triangle(60, "C", first=60) == [[math.comb(30, k) * 2**k for k in range(31)]]
    assert cli(f"count --Q 30 --max-nodes 100 --against {','.join(map(str, terms[2:200:2]))}").out.endswith(
        "Use --step 2 --offset 2.\n"
    )
    for tiling in [*islice(wide.tilings(200), 3), *wide.samples(200, 3)]:
        assert not set(tiling.subset) & {element + 30 for element in tiling.subset}
    zero = cli("count --W -3,47,97 --n 1001")
    assert zero.out == "0\n" and "Those that occur are 0, 50, 100," in zero.err


def test_a_fraction_past_the_limit_gives_way_to_the_product(cli):
    refused = cli("gf --Q 1000 --max-order 2000")
    assert refused.status == 2 and "--max-order" in refused.err
    assert "A(1000i + r) = f(i)^{1000−r}·f(i+1)^r" in refused.err
    assert cli("gf --Q 12 --max-order 100").status == 2 and cli("gf --Q 12 --max-order 156").status == 0
    assert "--step" not in refused.err
    assert "The terms for --step 12 " in cli("gf --Q 12 --max-order 100").err
    assert cli("gf --Q 12 --max-order 100 --step 12").status == 0
    assert "--max-digits" in cli("gf --Q 1000 --step 1000").err
    assert "--max-digits" in cli("gf --Q 30 --offset 10^6").err
    assert "--max-terms" in cli("gf --Q 100 --by C").err


@pytest.mark.parametrize(("lanes", "max_order", "max_nodes"), [(40, 20, 100), (11, 1, 5000)])
def test_a_bound_that_is_far_too_high_refuses_nothing(lanes, max_order, max_nodes):
    """The bound is the number of lanes, but only the identity is allowed. The lanes find that, or a small digraph."""
    limits = Limits(max_order=max_order, max_nodes=max_nodes)
    assert str(build(TileSet.from_displacements([0, lanes]), lazy=True, limits=limits).gf()) == "1/(1 - x)"


def test_marks_on_two_lanes_are_left_to_a_small_digraph(monkeypatch):
    monkeypatch.setattr(ByLanes, "marked_series", None)
    graph = build("h,C", m=3, lazy=True)
    assert graph.gf(by="C") == graph.quotient().gf(by="C")


def test_limits_hold_for_the_product():
    wide = build(TileSet.from_differences([1000]), lazy=True, limits=Limits(max_digits=10**5))
    for ask in (lambda: wide.count(10**6), lambda: wide.iter_counts(10**4), lambda: wide.triangle(3000, "C")):
        with pytest.raises(LimitError, match="--max-digits"):
            ask()
    assert build(TileSet.from_displacements([-3, 47, 97]), lazy=True).count(10**18 + 1) == 0


def test_a_digraph_that_is_asked_for_is_still_refused():
    with pytest.raises(LimitError, match=r"--max-nodes.*lazy=True"):
        build("square,fence(1,29)")
