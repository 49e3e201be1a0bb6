"""Tiles and sets as people write them, and the notes on what could mean something else."""

from fractions import Fraction

import pytest

from automata.api import InputError, LimitError, Limits, Side, TileSet, build
from automata.tiles.tileset import read_tile_set


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("loose", "strict"),
    [
        ("(1/2,1/2;3)-comb", "comb(1/2,1/2;3)"),
        ("(½,½;m+2)-combs, half-squares", "comb(1/2,1/2;m+2),h"),
        ("$(\\frac12,1)$-fence, Half Square", "fence(1/2,1),h"),
        ("A=2*(1/2,1) Fences@ANY", "A=2*fence(1/2,1)"),
        ("Comb(1,1;2), FENCE(1,2)", "comb(1,1;2),fence(1,2)"),
        ("monomino, Domino", "square,domino"),
        ("Monominoes and dominos", "square,domino"),
        ("squares, dominoes, and C", "square,domino,C"),
        ("fBAR,SBar", "fbar,Sbar"),
        ("monomers and dimers", "square,domino"),
        ("unit squares, domino tiles", "square,domino"),
        ("straight trominoes, tetramer, i5, I-hexomino", "I3,I4,I5,I6"),
        ("1 × 1, 1 X 2 tiles, 3x1 trominoes, 1 by 4 bars", "1x1,1x2,3x1,1x4"),
        ("3-ominoes, 4-mers, (m+1)-omino", "1x3,1x4,1x(m+1)"),
        ("$\\frac12 \\times 1$ tiles", "1/2x1"),
        ("One-Third Squares, ¼-square", "third-square,1/4x1"),
        ("2×1(01)1, 2×(1/2,1)-fences", "2*1011,2*fence(1/2,1)"),
        ("h; comb(1,1;2)\tC", "h,comb(1,1;2),C"),
        ('"A = h";"B=comb(1,1;2)"', "A=h,B=comb(1,1;2)"),
        ("A=h and B=1\t01", "A=h,B=101"),
        ("'h,C'", "h,C"),
        (["h", "C"], "h,C"),
        (("h,c", "C"), "h,c,C"),
    ],
)
def test_tiles(loose, strict):
    m = 1 if "m+" in strict or strict.endswith("C") else None
    assert TileSet.parse(loose, m=m) == TileSet.parse(strict, m=m)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "widths"),
    [
        ("square,domino,I3", "1,2,3"),
        ("1x1,2x1,1x1x3,1xm", "1,2,3,4"),
        ("third-square,quarter-squares,1/2x1", "1/3,1/4,1/2"),
    ],
)
def test_a_tile_named_by_its_size_is_one_tooth(text, widths):
    named = TileSet.parse(text, m=4 if "xm" in text else None)
    assert [Fraction(tile.string.count("1"), named.slots) for tile in named.tiles] == [
        Fraction(width) for width in widths.split(",")
    ]
    assert not any("0" in tile.string for tile in named.tiles)


def test_a_tromino_on_one_row_is_straight(cli):
    outcome = cli("count --tiles square,domino,tromino --n 5")
    assert outcome.out == "13\n" and "straight" in outcome.err and "--rows" in outcome.err
    assert cli("count --tiles square,domino,I3 --n 5") == (0, "13\n", "")
    assert cli("count --tiles tromino --rows 2 --n 3") == (0, "3\n", "")


@pytest.mark.parametrize("piece", ["2x2", "2×3", "L3", "L-shaped trominoes", "11/10", "T-tetromino"])
def test_a_piece_of_several_rows_asks_for_a_strip(cli, piece):
    refusal = cli("count --n 6 --tiles", piece)
    assert refusal.status == 2 and "--rows" in refusal.err
    assert cli("count --n 6 --rows 4 --tiles", piece).status == 0


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("loose", "strict"),
    [
        ("2x1 dominoes", "2x1"),
        ("2 X 2 tiles and 1 × 1 squares", "2x2,1x1"),
        ("2*1-by-3 rectangles@Fixed", "2*1x3@fixed"),
        ("$1 \\times 2$ dimers", "1x2"),
        ("L-shaped trominoes, T shaped tetrominos", "L3,T4"),
        ("L3 pieces, right tetromino", "L3,L4"),
        ("triominoes, 4-ominoes", "trominoes,tetrominoes"),
        ("3-mers, 2x2 square tiles", "1x3,2x2"),
    ],
)
def test_pieces(loose, strict):
    assert build(loose, rows=3).tile_set == build(strict, rows=3).tile_set


@pytest.mark.parametrize("text", ["2x2 dominoes", "2x3 squares", "1x4 trominoes", "2x2 hexagons"])
def test_a_word_must_be_true_of_its_rectangle(text):
    with pytest.raises(InputError, match="does not describe"):
        build(text, rows=4)


def test_the_times_sign_gives_colours_or_a_rectangle(cli):
    coloured = cli("count --slots 1 --n 4 --tiles 2×1")
    assert coloured.out == "16\n" and "write 2x1" in coloured.err
    assert cli("count --n 4 --tiles 2x1") == (0, "1\n", "")
    assert cli("count --n 4 --tiles 1×1,1×2") == (0, "5\n", "")


def test_case_matters_in_the_papers_letters_and_in_names():
    assert [tile.string for tile in TileSet.parse("c,C", m=1).tiles] == ["101", "10101"]
    with pytest.warns(UserWarning, match="All of 'a and b' was read as a name"):
        assert [tile.name for tile in TileSet.parse("Dominoes=square,a and b=domino").tiles] == ["Dominoes", "a and b"]


def test_different_names_make_different_tiles():
    graph = build("red=square,blue=square")
    assert (graph.counts(3), graph.triangle(3, "red")[3]) == ([1, 2, 4, 8], [1, 3, 3, 1])
    for twice in ("red=square,red=square", "square,monomino"):
        with pytest.raises(InputError, match="same tile"):
            TileSet.parse(twice)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "members"),
    [
        ("±1,±2", [-2, -1, 1, 2]),
        ("0, +-1, \\pm 3", [-3, -1, 0, 1, 3]),
        ("±{1,3}", [-3, -1, 1, 3]),
        ("±(m+1)", [-4, 4]),
        ("±1..2", [-2, -1, 1, 2]),
        ("{±1,…,±3}", [-3, -2, -1, 1, 2, 3]),
        ("{-2,...,2}", [-2, -1, 0, 1, 2]),
        ("\\{-2,-1,\\ldots,m\\}", [-2, -1, 0, 1, 2, 3]),
        ("2,1,...,-1", [-1, 0, 1, 2]),
        ("W={-2,-1,m}", [-2, -1, 3]),
        ("$W = \\{-2, m - 1, m\\}$", [-2, 2, 3]),
        ("π(i) − i ∈ {−1, 2}", [-1, 2]),
        ("|i|<=2", [-2, -1, 0, 1, 2]),
        ("|π(i) − i| ≤ 1", [-1, 0, 1]),
        ("{i : |i| < m}", [-2, -1, 0, 1, 2]),
        ("0<|i|<=2", [-2, -1, 1, 2]),
        ("-1 <= p(i)-i < 2", [-1, 0, 1]),
        ("-2 -1 2", [-2, -1, 2]),
        ("{-2 0 m}", [-2, 0, 3]),
        ("-1; 2", [-1, 2]),
        ("[0,1]", [0, 1]),
        ("{-2,2}", [-2, 2]),
        ("(m+1)", [4]),
        ("(m - 1)", [2]),
        ("(-(m+1), 0..1)", [-4, 0, 1]),
        ("0 < |i| < m", [-2, -1, 1, 2]),
        ("m, m-1, ..., 1", [1, 2, 3]),
        ("m, m+1, ..., 2m", [3, 4, 5, 6]),
        ("9-2m", [3]),
    ],
)
def test_sets(text, members):
    m = 3 if "m" in text.replace("\\pm", "") else None
    assert list(TileSet.from_displacements(text, m=m).displacements) == members


@pytest.mark.parametrize(
    ("text", "members", "other"),
    [
        ("[-2,2]", [-2, 2], "-2..2"),
        ("(-2, 2)", [-2, 2], "-2..2"),
        ("2 -1 -2", [-2, -1, 2], "write -1"),
        ("m -1", [2], "m,-1"),
        ("-3,-1,...,3", [-3, -1, 1, 3], "-3,-1..3"),
        ("-3,0,...,2", [-3, 0, 1, 2], "list every member"),
        ("2,4,...,2m", [2, 4, 6], "2,4..2m"),
        ("2,4,6,...2m-4", [2], "steps of 2"),
        ("2,4...2m", [2, 4, 5, 6], "write 2,4,...,2m"),
        ("1,3,…,2m+1", [1, 3, 5, 7], "steps of 2"),
        ("2m,2m-2,...,0", [0, 2, 4, 6], "steps of -2"),
        ("±2,±4,...,±2m", [-6, -4, -2, 2, 4, 6], "steps of 2"),
        ("m,2m,...,4m", [3, 6, 9, 12], "steps of m"),
        ("m,2m,...,m^2", [3, 6, 9], "steps of m"),
        ("0,m,...,2m", [0, 3, 4, 5, 6], "list every member"),
    ],
)
def test_a_set_that_could_mean_something_else(text, members, other):
    with pytest.warns(UserWarning, match=other):
        assert list(TileSet.from_displacements(text, m=3 if "m" in text else None).displacements) == members


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("1-3", "member -2, the range 1..3 or the two members 1,-3"),
        ("0, 2 - 1", "member 1 or the two members 2,-1"),
        ("±m+1", "brackets"),
        ("1,2,...", "finite"),
        ("1,3,...,m", "reach m at every m"),
        ("2,4,...,2^m", "not clear"),
        ("m,2m,...,m^2+1", "pass over 10"),
        ("1..2,...,5", "two members of one kind"),
        ("{}", "empty"),
        ("[-2,2)", "Expected"),
        ("i <= 2", "Expected"),
    ],
)
def test_a_set_that_cannot_be_read(text, advice):
    with pytest.raises(InputError, match=advice):
        TileSet.from_displacements(text, m=3 if "m" in text else None)


@pytest.mark.parametrize("m", range(1, 6))
def test_steps_that_end_at_a_formula(cli, m):
    listed = ",".join(str(2 * k) for k in range(1, m + 1))
    for way in ("--Q", "--W", "--parts"):
        assert cli(f"count {way} 2,4,...,2m --m {m} --upto 12").out == cli(f"count {way} {listed} --upto 12").out


@pytest.mark.filterwarnings("error")
def test_a_reader_returns_its_notes_and_warns_of_nothing():
    assert ["--slots 1" in note.text for note in read_tile_set("tiles", "1,11").notes] == [True]
    assert Side("1,11").makes_sense(3, Limits())


def test_a_loose_set_obeys_the_limits():
    with pytest.raises(LimitError):
        TileSet.from_displacements("|i| <= 10^15")


@pytest.mark.parametrize("empty", ["", "{}", "Q = { }", "∅", "none", []])
def test_an_empty_q_allows_every_subset(empty):
    graph = build(TileSet.from_differences(empty))
    assert (graph.counts(4), graph.triangle(3, "C")[3]) == ([1, 2, 4, 8, 16], [1, 3, 3, 1])
    assert sorted(tiling.subset for tiling in graph.tilings(2)) == [(), (1,), (1, 2), (2,)]


@pytest.mark.parametrize("command", ["count --n 4", "gf", "build", "list --n 2", "explain"])
@pytest.mark.parametrize(
    ("given", "other"),
    [
        ("--tiles h,comb(1/2,1/2,3)", "comb(1/2,1/2;3)"),
        ("--tiles 1,11", "--slots 1"),
        ("--tiles square,101", "--slots 1"),
        ("--W [-2,2]", "-2..2"),
        ("--Q (1,3)", "1..3"),
    ],
)
def test_every_command_says_how_it_read(cli, command, given, other):
    outcome = cli(f"{command} {given}")
    assert outcome.status == 0 and other in outcome.err.splitlines()[0] and "Note" not in outcome.out


def test_the_released_readings_stay(cli):
    lines = ("--tiles comb(1/2,1/2,3)", "--tiles 1,11", "--W [-2,2]")
    assert [cli(f"count --n 4 {line}").out for line in lines] == ["0\n", "34\n", "1\n"]


@pytest.mark.parametrize(
    "given",
    [
        "--tiles h,C --m 1",
        "--tiles 1,11 --slots 1",
        "--tiles 1,11 --slots 2",
        "--tiles h,101",
        "--tiles 11,~11,1001",
        "--tiles square,comb(1,2,1),comb(2,1,2)",
        "--W -2..2",
        "--W -2,2",
        "--Q {1,3}",
    ],
)
def test_what_can_mean_one_thing_is_quiet(cli, given):
    assert cli(f"count --n 4 {given}")[::2] == (0, "")


def test_a_tile_set_shows_as_a_table():
    shown = TileSet.parse("<b>=2*h")._repr_html_()
    assert "<table>" in shown and "&lt;b&gt;" in shown and "<b>" not in shown
