"""Tiles and sets as people write them, and the notes on what could mean something else."""

import pytest

from automata.api import InputError, LimitError, TileSet, build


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
        (["h", "C"], "h,C"),
        (("h,c", "C"), "h,c,C"),
    ],
)
def test_tiles(loose, strict):
    m = 1 if "m+" in strict or strict.endswith("C") else None
    assert TileSet.parse(loose, m=m) == TileSet.parse(strict, m=m)


def test_case_matters_in_the_papers_letters_and_in_names():
    assert [tile.string for tile in TileSet.parse("c,C", m=1).tiles] == ["101", "10101"]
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
        ("1,3,...,m", "step"),
        ("{}", "empty"),
        ("[-2,2)", "Expected"),
        ("i <= 2", "Expected"),
    ],
)
def test_a_set_that_cannot_be_read(text, advice):
    with pytest.raises(InputError, match=advice):
        TileSet.from_displacements(text, m=3 if "m" in text else None)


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
