"""A lazy digraph, of which each question builds only the part that it needs."""

import math
import random
from operator import methodcaller

import pytest

from automata.api import Digraph, InputError, LimitError, Limits, TileSet, Workers, build
from automata.problems import tilings
from automata.problems.kinds import problem_of
from automata.problems.short_boards import search_board
from tests.helpers.oracles import covering_count, fibonacci, permanent, random_tiles, subsets


@pytest.mark.parametrize(
    ("line", "count"),
    [
        ("--W -13..13 --n 3", 6),
        ("--W -20..20 --n 10", math.factorial(10)),
        ("--W -400..-1,1..400 --n 7", 1854),
        ("--W -20..20 --n 7 --size tiles", math.factorial(7)),
        ("--W -20..20 --n 7 --keep-dead-ends", math.factorial(7)),
        ("--W -20..20 --n 6 --ring --by fixed-points", "6 265 264 135 40 15 0 1"),
        ("--W -20..20 --n 6 --ring --by fixed-points --total", math.factorial(6)),
        ("--Q 24,25 --n 10", 1024),
        ("--Q 24,29 --n 30", 3**4 * 8 * 2**18),
        ("--Q 1,5000 --n 90", fibonacci(91)[1]),
        ("--tiles square,10^{60}1 --slots 1 --n 63", 4),
    ],
)
def test_a_short_board_needs_no_whole_digraph(cli, line, count):
    assert cli(f"count {line} --max-nodes 20000") == (0, f"{count}\n", "")


def test_short_boards_in_the_other_questions(cli):
    assert cli("count --W -30..30 --n 4 --by excedances").out == "4 1 11 11 1\n"
    assert cli("count --W -30..30 --of metatiles --upto 5 --format oeis").out == "0, 1, 1, 3, 13, 71\n"
    assert (len(cli("list --W -30..30 --n 4").out.splitlines()), cli("list --Q 30 --n 3").out.count("{")) == (24, 8)


@pytest.mark.parametrize("seed", range(40))
def test_the_part_for_a_short_board_is_right_up_to_its_length(seed):
    generator = random.Random(seed)
    moves, differences = generator.sample(range(-5, 6), 5), generator.sample(range(1, 8), 2)
    cases = [
        (random_tiles(seed), lambda n: covering_count(random_tiles(seed), n)),
        (TileSet.from_displacements(moves), lambda n: permanent(moves, n)),
        (TileSet.from_differences(differences), lambda n: len(subsets(differences, n))),
    ]
    for tile_set, oracle in cases:
        problem, upto = problem_of(tile_set), generator.randint(0, 10 // tile_set.slots)
        part, whole = Digraph(search_board(problem, upto + problem.margin, Limits(), Workers(jobs=1))), build(tile_set)
        assert part.counts(upto) == list(map(oracle, range(upto + 1)))
        assert list(part.tilings(min(upto, 3))) == list(whole.tilings(min(upto, 3)))
        bare = problem.bounded(upto, "counts", False, Limits(), Workers(jobs=1))
        assert bare is None or Digraph(bare).counts(upto) == part.counts(upto)


@pytest.mark.parametrize(
    ("options", "status", "said"),
    [
        ("--against 1,1,2,6,24,120", 0, "agrees with the counts: 6 terms"),
        ("--against 1,2,6,24,120,720", 1, "Use --offset 1"),
        ("--against 1,1,2,6,24,121", 1, "has 121, and the count is 120"),
        ("--by excedances --against 1,1,1,1,1,4,1,1,11,11,1", 0, "agrees with the counts: 11 terms"),
        ("--by excedances --against 1,1,1,1,1,4,1,1,11,12,1", 1, "T(4,2)"),
    ],
)
def test_a_short_list_of_terms_needs_no_whole_digraph(cli, options, status, said):
    outcome = cli(f"count --W -20..20 --max-nodes 20000 {options}")
    assert outcome.status == status and said in outcome.out


@pytest.mark.parametrize("seed", range(29))
def test_a_lazy_digraph_answers_as_the_whole_does(seed):
    """One object takes the questions in a random order, so no part may outlive the sizes for which it is right."""
    generator = random.Random(seed)
    tile_set = generator.choice(
        [
            random_tiles(seed),
            TileSet.from_displacements([0, *generator.sample(range(-4, 5), 3)]),
            TileSet.from_differences(generator.sample(range(1, 8), 2)),
        ]
    )
    ring, by = generator.random() < 0.4, generator.choice(tile_set.tiles).name
    lazy, whole = (build(tile_set, ring=ring, lazy=lazy) for lazy in (True, False))
    measures = [{}, {"step": 2, "offset": -1}, {"offset": 2}]
    if not ring:
        measures += [{"of": "metatiles"}, {"size": "slots"}]
    if not ring and not tile_set.differences:
        measures.append({"size": "tiles"})
    for n in sorted(generator.choices(range(7), k=12), key=lambda n: n + 3 * generator.random()):
        measure = generator.choice(measures)
        ask = generator.choice(
            [
                methodcaller("count", n, **measure),
                methodcaller("counts", n, **measure),
                methodcaller("counts", n, by=by, total=True, **measure),
                methodcaller("triangle", n, by, **measure),
            ]
        )
        assert ask(lazy) == ask(whole)
    assert list(lazy.tilings(2)) == list(whole.tilings(2))
    assert (lazy.gf(), lazy.to_json(), repr(lazy)) == (whole.gf(), whole.to_json(), repr(whole))


def test_a_lazy_digraph_meets_its_limit_only_when_all_of_it_is_needed():
    wide = build(TileSet.from_displacements("-20..20"), lazy=True, limits=Limits(max_nodes=20_000))
    assert (repr(wide), wide._repr_svg_(), len(wide.tile_set.tiles)) == ("<Digraph that is not built yet>", None, 41)
    for needs_all in (wide.gf, wide.quotient, wide.to_json, lambda: wide.node_count, lambda: wide.count(100)):
        with pytest.raises(LimitError, match="max-nodes"):
            needs_all()
    assert wide.counts(7) == list(map(math.factorial, range(8)))
    with pytest.raises(InputError, match="Choose length"):
        wide.count(3, size="cells")


def test_a_slow_search_of_a_short_board_gives_way_to_the_whole_digraph(cli, monkeypatch):
    monkeypatch.setattr(tilings, "_QUICK_TRIES", 1)
    assert cli("count --W -6..6 --n 5").out == cli("count --W -6..6 --n 5 --max-nodes 500").out == "120\n"
