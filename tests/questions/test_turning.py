"""Counts on a board that is turned, against the straight digraph and direct covering."""

import math
import random
from dataclasses import replace
from fractions import Fraction

import pytest

from automata.api import Digraph, LimitError, Limits, build
from automata.api.digraph import source_of, whole_graph
from automata.problems.turning import Turn, turns
from automata.questions import routes
from tests.helpers.board_oracles import piece_text, random_strip, strip_covers, triangle_row

WRAPS = (None, "length", "rows", "both")
pytestmark = pytest.mark.filterwarnings("ignore:On (a prism|so short)")


@pytest.fixture
def turned(monkeypatch):
    """The sides that were made the length, in order."""
    lengths, lay = [], Turn.turned
    monkeypatch.setattr(Turn, "turned", lambda turn, limits: lengths.append(turn.length) or lay(turn, limits))
    return lengths


@pytest.mark.parametrize("seed", range(8, 36))
def test_every_turn_counts_as_the_digraph_and_direct_covering_do(seed, monkeypatch, turned):
    board, pieces = random_strip(seed, [WRAPS[seed % 4]])
    chance = random.Random(seed)
    colours = {name: chance.choice((1, 1, 2, 3)) for name, *_ in pieces}
    text = [piece_text(*piece).replace("=", f"={colours[piece[0]]}*") for piece in pieces]
    monkeypatch.setattr(routes, "_ways_to_lie", lambda _, strip, columns: [chance.choice(turns(strip, columns)[1:])])
    graph = build(text, **board.options)
    last, mark = 2 if board.layers else 3, pieces[-1][0]
    rows = []
    for n in range(last + 1):
        covers = [[name for name, _ in cover] for cover in strip_covers(board, pieces, n)]
        rows.append(triangle_row(c.count(mark) for c in covers for _ in range(math.prod(map(colours.get, c)))))
    assert graph.counts(last) == list(map(sum, rows))
    assert graph.triangle(last, mark) == rows
    assert graph.count(1, step=last + 1, offset=-1, mod=7) == sum(rows[last]) % 7
    assert graph.count(last, by=mark, total=True) == sum(k * entry for k, entry in enumerate(rows[last]))
    assert len(turned) == 2 * last + 2
    # One orientation is marked here, which the turned board knows by another name.
    tile = graph.tile_set.tiles[0].name
    mark, plain = tile.partition("@")[0], Digraph(whole_graph(graph))
    assert graph.triangle(last, mark, first=last, mod=5) == plain.triangle(last, mark, first=last, mod=5)


@pytest.mark.parametrize(
    ("tall", "long"),
    [
        ("--rows 40 --tiles domino --n 4", "--rows 4 --tiles domino --n 40"),
        ("--rows 20 --tiles pentominoes --n 3", "--rows 3 --tiles pentominoes --n 20"),
        ("--rows 1000 --tiles domino --n 2 --mod 10^9", "--rows 2 --tiles domino --n 1000 --mod 10^9"),
        ("--rows 40 --tiles 1x3@fixed,2*1x2 --n 4", "--rows 4 --tiles 3x1@fixed,2*1x2 --n 40"),
        ("--rows 40 --tiles domino --n 4 --ring", "--rows 4 --tiles domino --n 40 --wrap rows"),
        ("--rows 40 --tiles domino --n 4 --wrap rows", "--rows 4 --tiles domino --n 40 --ring"),
        ("--rows 40 --tiles domino --n 4 --wrap both", "--rows 4 --tiles domino --n 40 --wrap both"),
        ("--rows 2x30 --tiles domino --n 3", "--rows 2x3 --tiles domino --n 30"),
        ("--rows 30x2 --tiles domino --n 3", "--rows 2x3 --tiles domino --n 30"),
        ("--rows 40 --tiles domino --n 80 --size tiles", "--rows 4 --tiles domino --n 40"),
        ("--rows 40 --tiles domino --n 160 --size slots", "--rows 4 --tiles domino --n 40"),
        ("--rows 40 --tiles domino --n 1 --step 3 --offset 1", "--rows 4 --tiles domino --n 40"),
        (
            "--rows 40 --tiles domino --n 4 --by 11@fixed --total",
            "--rows 4 --tiles domino --n 40 --by 1/1@fixed --total",
        ),
    ],
)
def test_a_tall_board_counts_as_the_long_one(cli, tall, long):
    assert cli(f"count {tall}")[:2] == (0, cli(f"count {long}").out)


@pytest.mark.parametrize("wrap", WRAPS)
def test_boards_on_which_no_piece_is_placed(wrap):
    graph = build("2x2", rows=60, wrap=wrap, lazy=True, limits=Limits(max_tiles=10))
    assert [graph.count(n) for n in (0, Fraction(1, 2), 1)] == [1, 0, 0]
    assert graph.triangle(1, "2x2") == [[1], [0]]
    assert (graph.count(0, by="2x2", total=True), graph.count(0, mod=1), graph.count(0, offset=-1)) == (0, 0, 0)


@pytest.mark.parametrize(
    ("tiles", "rows", "wrap", "n", "lengths"),
    [
        ("domino", 12, None, 4, [12]),
        ("domino", 12, None, 12, []),
        ("domino", 12, None, 13, []),
        ("domino", 6, None, 2, []),  # The digraph is tiny as it is.
        ("domino", 6, "length", 8, [6]),  # A ring costs the square of a cylinder.
        ("domino", 10, "rows", 8, []),
        ("4x1@fixed, 1x2@fixed", 10, None, 8, []),  # The long piece would lie along the length.
        ("1x4@fixed, 2x1@fixed", 6, None, 8, [6]),
        ("1x3@fixed, square", 40, None, 4, []),  # Each row is a lane.
    ],
)
def test_the_cheaper_way_is_taken(turned, tiles, rows, wrap, n, lengths):
    assert build(tiles, rows=rows, wrap=wrap, lazy=True).count(n) > 0
    assert turned == lengths


def test_the_other_way_is_tried_after_a_refusal(turned):
    graph = build("1x3@fixed, 3x1@fixed, 2x1@fixed", rows=7, lazy=True, limits=Limits(max_tiles=17))
    assert graph.count(6) == Digraph(whole_graph(build("1x3@fixed, 3x1@fixed, 2x1@fixed", rows=7))).count(6)
    assert turned == [7]


def test_what_a_turn_would_change_is_not_turned(turned):
    graph, mixed = build("domino", rows=10), build("domino,square", rows=9)
    assert graph.count(2, of="metatiles") == 88
    assert mixed.count(1, of="mixed") == 54
    assert mixed.count(5, size="tiles") == 5
    # The top row is one domino, and the rest is a 9 × 2 board.
    assert graph.triangle(2, "domino.1@0", first=2) == [[34, 55]]
    assert graph.count(2, by="domino.1@0", total=True) == 55
    assert graph.quotient().count(2) == len(list(graph.tilings(2))) == 89
    assert list(graph.samples(2, 5, seed=1)) == list(Digraph(whole_graph(graph)).samples(2, 5, seed=1))
    first, *others = graph.tile_set.tiles
    edited = replace(graph.tile_set, tiles=(replace(first, colours=2), *others))
    assert build(edited, lazy=True).count(2) == 34 + 2 * 55
    assert turned == []


def test_the_advice_of_a_refusal_works():
    small = Limits(max_nodes=500)
    with pytest.raises(LimitError, match=r"`count` turns the board .*lazy=True"):
        build("domino", rows=12, limits=small)
    graph = build("domino", rows=12, limits=small, lazy=True)
    assert graph.count(2) == 233
    assert source_of(graph).built is None
    with pytest.raises(LimitError, match=r"turned, to make 12 its length.*raise --max-nodes"):
        graph.count(10)
    with pytest.raises(LimitError, match="raise --max-nodes") as refusal:
        graph.count(8, of="metatiles")
    assert "turn" not in str(refusal.value)
    assert build("domino", rows=12, limits=Limits(max_nodes=10**4), lazy=True).count(10) == 65743732590821


def test_the_limit_on_tiles_holds_for_the_board_that_is_counted(cli):
    assert cli("count --rows 30 --tiles domino --n 2 --max-tiles 5").out == "1346269\n"
    for line in ("count --n 4", "count --n 1 --of metatiles", "list --n 1", "build", "gf"):
        assert "raise --max-tiles" in cli(f"{line} --rows 30 --tiles domino --max-tiles 5").err
