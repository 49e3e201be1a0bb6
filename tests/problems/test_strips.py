"""Strips, prisms, cylinders and the torus, against direct covering."""

import json
import warnings
from collections import Counter
from pathlib import Path

import pytest

from automata.api import Digraph, InputError, LimitError, Limits, TileSet, build, draw_tilings
from automata.drawing.tiling_scenes import tile_scene, tilings_scene
from automata.problems.strips import least_nodes
from automata.tiles.board_set import read_board
from automata.tiles.pieces import FAMILIES, SHAPES, orientations, read_shape
from tests.helpers.board_oracles import piece_text, random_strip, strip_covers, triangle_row


def quietly(text, **board):
    with warnings.catch_warnings(action="ignore"):
        return build(text, **board)


def regions(tiling):
    """The squares of each piece, read from the grid."""
    squares = [set() for _ in tiling.tiles]
    for z, layer in enumerate(tiling.grid):
        for y, row in enumerate(layer):
            for x, number in enumerate(row):
                squares[number].add((y, z, x))
    return frozenset((name[:2], frozenset(own)) for name, own in zip(tiling.tiles, squares, strict=True))


@pytest.mark.parametrize("seed", range(80))
def test_random_pieces(seed):
    board, pieces = random_strip(seed, [None, None, "rows", "length", "both"])
    graph = quietly([piece_text(*piece) for piece in pieces], **board.options)
    found = [list(strip_covers(board, pieces, n)) for n in range(min(6, 9 // (board.rows * (board.layers or 1))) + 1)]
    last = len(found) - 1
    assert graph.counts(last) == list(map(len, found))
    assert graph.count(last) == len(found[last])
    assert graph.triangle(last, "p1") == [triangle_row(sum(p == "p1" for p, _ in c) for c in some) for some in found]
    n = max(n for n, some in enumerate(found) if len(some) < 400)
    assert Counter(map(regions, graph.tilings(n))) == Counter(map(frozenset, found[n]))
    if found[n]:
        assert regions(next(graph.samples(n, seed=seed))) in map(frozenset, found[n])
    if board.wrap in (None, "rows"):
        spans = [[[x for *_, x in squares] for _, squares in cover] for cover in found[last]]
        whole = [all(any(min(xs) < cut <= max(xs) for xs in span) for cut in range(1, last)) for span in spans]
        assert graph.count(last, of="metatiles") == sum(whole)
        mixed = [len({name for name, _ in cover}) > 1 for cover in found[last]]
        assert graph.count(last, of="mixed") == sum(map(min, whole, mixed))


def test_the_families_hold_every_polyomino_once():
    """The numbers of fixed polyominoes are 6, 19 and 63, and a domino grows into each of them."""
    grown = {frozenset(shape) for shape in orientations(read_shape("11"), "free", False)}
    for members, fixed in zip(FAMILIES.values(), (6, 19, 63), strict=True):
        steps = ((1, 0), (-1, 0), (0, 1), (0, -1))
        more = (s | {(x + i, z, y + j)} for s in grown for x, z, y in s for i, j in steps if (x + i, z, y + j) not in s)
        grown = {frozenset((x - min(s)[0], z, y - min(c[2] for c in s)) for x, z, y in s) for s in more}
        shapes = [frozenset(s) for name in members for s in orientations(read_shape(SHAPES[name]), "free", False)]
        assert len(shapes) == fixed
        assert set(shapes) == grown


@pytest.mark.parametrize(
    ("loose", "strict", "rows"),
    [
        ("Dominoes", "11", "2^2 x n"),
        ("dimers, Monomers", "1x2,1", 2),
        ("l3", "11/10", 3),
        ("L-tromino,straight trominoes", "Triominoes", 3),
        ("T-Tetrominoes", "010/111", 4),
        ("2 × 2 and square", "O4,1x1", 3),
        ("red=domino,blue=domino", "2*domino", 2),
        ("comb(1,1;2),cube", "101,1", 2),
        ("1(01)^2,1", "10101,square", 1),
        ("S4@Rotate,Z4@rotate,square", "S4,square", 3),
        ("2x1x1", "domino", "2x2"),
        ("1|1@fixed,1/1@fixed,11@fixed", "1x1x2", (2, 2)),
        ("1x2x1@fixed,2x1x1@fixed,1x1x2@fixed", "domino", "2 × 3"),
        ("000/011/01", "L3", 2),
    ],
)
def test_spellings(loose, strict, rows):
    with warnings.catch_warnings(action="error"):
        counts = build(loose, rows=rows).counts(8)
    assert counts == build(strict, rows=rows).counts(8)
    assert any(counts[1:])


@pytest.mark.parametrize(
    ("options", "note"),
    [
        ("--rows 4 --tiles tetrominoes@rotate", "one-sided"),
        ("--rows 2 --tiles domino --wrap rows", "same squares"),
        ("--rows 3x3 --tiles domino --wrap rows", "rows and the layers"),
        ("--rows 2 --tiles 2×11", "2*11"),
        ("--rows 2 --tiles domino --m 2", "depends on m"),
    ],
)
def test_notes(cli, options, note):
    outcome = cli(f"count --n 2 {options}")
    assert outcome.status == 0
    assert note in outcome.err


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ("--rows 4 --tiles tetrominos,pentaminoez", "Did you mean pentominoes"),
        ("--rows 4 --tiles h", "Unknown piece"),
        ("--rows 2 --tiles square,3x3", "Raise --rows"),
        ("--rows 2 --tiles 3x1@fixed", "let it turn"),
        ("--rows 1 --tiles 2x2@free", "Raise --rows, or leave"),
        ("--rows 2 --tiles V5@fixed", "Raise --rows, or leave"),
        ("--rows 2 --tiles 2x2x2", "too large"),
        ("--rows 2 --tiles 3x3 --wrap rows", "overlap itself"),
        ("--rows 4 --tiles S4,Z4", "counted twice"),
        ("--rows 4 --tiles A=domino,A=L3", "Two pieces"),
        ("--rows 4 --tiles domino@0", "@rotate"),
        ("--rows 4 --tiles 11//11", "row left blank"),
        ("--rows 4 --tiles 0x2", "at least 1"),
        ("--rows 4 --tiles 1000x1000", "--max-slots"),
        ("--rows 4 --tiles 'fence(1/2,1)'", "whole"),
        ("--rows 2x3x4 --tiles domino", "such as 2x3"),
        ("--rows 2*3 --tiles domino", "such as 2x3"),
        ("--rows 0 --tiles domino", "at least 1"),
        ("--rows 60 --tiles domino", "too wide"),
        ("--rows 12 --tiles domino --max-nodes 2000", "raise --max-nodes"),
        ("--rows 9x9 --tiles domino --ring", "too wide"),
        ("--rows 5000 --tiles pentominoes", "--max-tiles"),
        ("--tiles domino --wrap rows", "Give --rows"),
        ("--rows 2 --W -1..1", "does not go with"),
        ("--rows 2 --tiles 2x2,domino --by square", "no piece square"),
    ],
)
def test_refusals(cli, options, reason):
    outcome = cli(f"count --n 50 {options}")
    assert (outcome.status, outcome.out) == (2, "")
    assert reason in outcome.err


def test_the_headline_numbers(cli):
    assert cli("count --rows 8 --tiles domino --n 8").out == "12988816\n"
    assert build("tetrominoes", rows=4).gf().order == 35
    assert build(TileSet.parse("square,domino"), rows=2).counts(3) == [1, 2, 7, 22]


def test_counting_by_a_name_a_family_or_a_shape():
    graph = build("square,T=trominoes,domino", rows=2)
    assert graph.triangle(3, "T") == graph.triangle(3, "Trominoes") != graph.triangle(3, "T-L3")
    assert graph.triangle(3, "T-L3") == graph.triangle(3, "l3") == graph.triangle(3, "01/11")
    dominoes = build("domino", rows=2)
    assert dominoes.triangle(4, "11@fixed")[4] == dominoes.triangle(4, "domino.1")[4] == [1, 0, 3, 0, 1]


@pytest.mark.parametrize(("tiles", "rows"), [("domino", 2), ("domino", 14), ("trominoes", 7), ("square,101", "2x3")])
def test_a_strip_is_called_too_wide_only_if_it_is(tiles, rows):
    nodes = build(tiles, rows=rows, keep_dead_ends=True).node_count
    assert least_nodes(read_board(tiles, rows=rows).value, 10**9) <= nodes
    with pytest.raises(LimitError):
        build(tiles, rows=rows, limits=Limits(max_nodes=nodes - 1))


@pytest.mark.parametrize("wrap", [None, "rows", "both"])
def test_saving(wrap):
    graph = quietly("3*square,A=L3@rotate", rows="2x2", wrap=wrap)
    graph.save("prism.json")
    loaded = Digraph.load("prism.json")
    assert loaded.tile_set == graph.tile_set
    assert loaded.triangle(2, "A") == graph.triangle(2, "A")
    document = json.loads(Path("prism.json").read_text(encoding="utf-8"))
    assert document["format"] == 2
    for change in ({"rows": [4]}, {"rows": "2"}, {"wrap": 1}, {"pieces": [{"name": "A", "shapes": ["2"]}]}):
        Path("edited.json").write_text(json.dumps(document | change))
        with pytest.raises(InputError):
            Digraph.load("edited.json")


def test_pictures_outline_each_piece():
    graph = build("domino", rows=2)
    scene = tilings_scene(graph._graph.problem, [next(graph.tilings(2))], Limits())
    assert (len(scene.patches), len(scene.lines), len(scene.captions)) == (4, 10, 0)
    assert len(tile_scene(graph._graph.problem, graph.tile_set.tiles[0]).lines) == 6
    prism = build("domino", rows="2x2")
    assert len(tilings_scene(prism._graph.problem, [next(prism.tilings(3))], Limits()).captions) == 12
    with pytest.raises(InputError, match="another board"):
        draw_tilings(build("domino", rows=2, ring=True).tile_set, graph.tilings(2), "wrong.svg")


@pytest.mark.parametrize("board", [{"rows": 2}, {"slots": 1}])
def test_a_piece_runs_off_one_end_of_a_ring_and_on_at_the_other(board):
    graph = build("111", ring=True, **board)
    for tiling in graph.tilings(3):
        scene = tilings_scene(graph._graph.problem, [tiling], Limits())
        lefts, rights = ([patch.at.real + side * patch.size.real / 2 for patch in scene.patches] for side in (-1, 1))
        area = sum(patch.size.real for patch in scene.patches)
        assert area == pytest.approx((max(rights) - min(lefts)) * board.get("rows", 1))


def test_a_tiling_shows_as_a_table_in_a_notebook():
    shown = next(build("<b>=domino", rows=2).tilings(2))._repr_html_()
    assert "&lt;b&gt;.1@0" in shown
    assert "<pre>aa\nbb</pre>" in shown
    assert "(2,1)" in next(build(TileSet.from_displacements("-1,1")).tilings(2))._repr_html_()
    assert "11  1/1" in build("domino", rows=2).tile_set._repr_html_()
