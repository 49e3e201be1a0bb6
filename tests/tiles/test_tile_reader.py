import re
from pathlib import Path

import pytest

from automata.api import InputError, LimitError, Limits, Tile, TileSet

pytestmark = pytest.mark.filterwarnings("ignore:.* was read ")


def shapes(text, **options):
    tile_set = TileSet.parse(text, **options)
    return tile_set.slots, [(tile.string, tile.start, tile.colours) for tile in tile_set.tiles]


@pytest.mark.parametrize(
    ("text", "options", "slots", "tiles"),
    [
        ("h,c,C", {"m": 1}, 2, [("1", None, 1), ("101", None, 1), ("10101", None, 1)]),
        ("F,f,fbar,Sbar", {"m": 2}, 2, [("100001", 0, 1), ("1001", 0, 1), ("1001", 1, 1), ("11", 1, 1)]),
        ("F3,Fbar1,F_0", {}, 2, [("10000001", 0, 1), ("1001", 1, 1), ("11", 0, 1)]),
        ("1(01)^3", {}, 2, [("1010101", None, 1)]),
        ("1(01)^{m+1}", {"m": 1}, 2, [("10101", None, 1)]),
        ("1((01)^{2}1)^2", {}, 2, [("10101101011", None, 1)]),
        ("10^{2m}1,~1001,~11", {"m": 1}, 2, [("1001", 0, 1), ("1001", 1, 1), ("11", 1, 1)]),
        ("comb(1/2,1/2;3)", {}, 2, [("10101", None, 1)]),
        ("fence(1/2,1)", {}, 2, [("1001", None, 1)]),
        ("comb(1,2,3,1,1)", {}, 1, [("10011101", None, 1)]),
        ("square,domino", {}, 1, [("1", None, 1), ("11", None, 1)]),
        ("square,h", {}, 2, [("11", None, 1), ("1", None, 1)]),
        ("h,comb(1/3,1/3;2)", {}, 6, [("111", None, 1), ("110011", None, 1)]),
        ("square,101", {"slots": 3}, 3, [("111", None, 1), ("101", None, 1)]),
        ("3*h,101@0", {}, 2, [("1", None, 3), ("101", 0, 1)]),
        ("A=2*101@1,~11,1@any", {}, 2, [("101", 1, 2), ("11", 1, 1), ("1", None, 1)]),
        ("2^70*square", {}, 1, [("1", None, 2**70)]),
    ],
)
def test_reading(text, options, slots, tiles):
    assert shapes(text, **options) == (slots, tiles)


@pytest.mark.parametrize(
    ("loose", "clean"),
    [
        (" h , 1 0 1 ,", "h,101"),
        ("{h, 101}", "h,101"),
        ("1(01)³", "1010101"),
        ("comb(½, 0.5; 3)", "comb(1/2,1/2;3)"),
        ("f̄, S̄", "fbar,Sbar"),
        (r"$\bar{f}$, \bar S", "fbar,Sbar"),
        ("1̄001", "~1001"),
        ("2×h", "2*h"),
        ("10^{4−2}1", "1001"),
    ],
)
def test_loose_text_reads_as_clean_text(loose, clean):
    assert TileSet.parse(loose) == TileSet.parse(clean)


@pytest.mark.parametrize("text", ["-2,-1,3", "{−2, −1, 3}", "3, -2..-1,", "[-2,-1,3,3]"])
def test_sets(text):
    assert TileSet.from_displacements(text).displacements == (-2, -1, 3)


@pytest.mark.parametrize(
    ("text", "options", "advice", "culprit"),
    [
        ("h,H", {}, "Did you mean h", "H"),
        ("h,C", {}, "--m 3", "C"),
        ("0101", {}, "begin and end with 1", "0"),
        ("10^21", {}, "takes all the digits", "1"),
        ("1021", {}, "only 0, 1", "2"),
        ("comb(1/3,1;2)", {"slots": 2}, "multiple of 3", "c"),
        ("h,1", {}, r"2\*", "1"),
        ("101@2", {}, "numbered 0 to 1", "2"),
        ("0*h", {}, "at least 1", "0"),
        ("10^{m-2}1", {"m": 1}, "at m = 1", "{"),
        ("f", {"m": 0}, "--m 1 or more", "f"),
        ("10^{__import__('os')}1", {}, "Expected a number", "_"),
    ],
)
def test_a_mistake_is_pointed_at(text, options, advice, culprit):
    with pytest.raises(InputError, match=advice) as caught:
        TileSet.parse(text, **options)
    *_, shown, caret = str(caught.value).split("\n")
    assert shown[caret.index("^")] == culprit


def test_an_unused_m_is_not_passed_over_in_silence():
    with pytest.warns(UserWarning, match="no effect"):
        TileSet.parse("1,101", m=3)


@pytest.mark.parametrize(
    ("text", "option"),
    [("10^{10^12}1", "--max-slots"), ("(" * 60 + "1" + ")" * 60, "--max-depth"), ("comb(1,1;10^9)", "--max-slots")],
)
def test_limits(text, option):
    with pytest.raises(LimitError, match=option):
        TileSet.parse(text)


def test_a_limit_can_be_raised():
    assert len(TileSet.parse("10^{200000}1", limits=Limits(max_slots=10**6)).tiles[0].string) == 200002


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_tile_files(encoding, ending):
    Path("tiles").write_bytes(ending.join(["# fences", "", " F,\tf̄ # two", "S̄", ""]).encode(encoding))
    assert TileSet.from_file("tiles", m=2) == TileSet.parse("F,fbar,Sbar", m=2)


def test_a_mistake_in_a_file_names_its_line():
    Path("tiles").write_text("h\n\n102\n")
    with pytest.raises(InputError, match=re.escape("tiles, line 3")):
        TileSet.from_file("tiles")


@pytest.mark.parametrize(
    "make",
    [
        lambda: Tile("A", "10"),
        lambda: Tile("A\n", "1"),
        lambda: Tile("A", "1", colours=0),
        lambda: TileSet(()),
        lambda: TileSet((Tile("A", "1"), Tile("A", "11"))),
        lambda: TileSet((Tile("A", "1", 2),), 2),
        lambda: TileSet.from_differences([0, 1]),
        lambda: TileSet.from_displacements([1.5]),
    ],
)
def test_constructors_validate(make):
    with pytest.raises(InputError):
        make()
