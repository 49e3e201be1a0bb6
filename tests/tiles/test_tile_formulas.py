"""A text read with m left free must give, at each m, the tiles that it gives when read at that m."""

import random
from collections import Counter

import pytest

from automata.api import InputError, TileSet
from automata.language.affine import OutsideError
from automata.tiles.slot_strings import slot_text
from automata.tiles.tile_formulas import member_formulas, tile_formulas
from automata.tiles.tileset import read_tile_set

NUMBERS = ["1", "2", "3", "5", "m", "m", "m+1", "m-2", "2m", "2m+1", "3m-4"]


def random_tile(generator):
    a, b, c = generator.choices(NUMBERS, k=3)
    shapes = ["h", "c", "C", "F", "f", "Sbar", "domino", "third-square", f"Fbar{{{a}}}", f"1x({a})"]
    shapes += [f"1(01)^{{{a}}}", f"~10^{{{a}}}1", f"1(1^{{{a}}}0)^{{2}}1", f"1(001)^{{{a}}}0^{{{b}}}1@0"]
    shapes += [f"comb(1/2,1/2;{a})", f"comb(1,1/2;{a})", f"fence(1/3,{a})", f"comb({a},{b};3)", f"comb({a},{b},{c})"]
    return generator.choice(["", "", "2*", f"({c})*"]) + generator.choice(shapes)


def random_members(generator, kind):
    a, b = generator.choices(NUMBERS, k=2)
    members = [a, a, f"{a}..{a}+2", "m,2m,...,4m"]
    if kind == "W":
        members += [f"-({a})", f"±({a})", "0"]
    if kind == "parts":
        members += [f"({b})*({a})"]
    if kind == "Q":
        members += [f"{a}..{b}", f"{a}..{b}", "2,4,...,2m", "m+1,m+4,...,4m+1"]
    return generator.choice(members)


def counted(tile_set):
    """The colours of each tile, where tiles with the same slots are one."""
    colours = Counter()
    for tile in tile_set.tiles:
        colours[tile.string, tile.start] += tile.colours
    return tile_set.slots, colours, tile_set.differences


def fences_coincide(tile_set):
    return len({(tile.string, tile.start) for tile in tile_set.tiles}) < len(tile_set.tiles)


@pytest.mark.parametrize("kind", ["tiles", "parts", "W", "Q"])
def test_both_readings_agree_wherever_the_needs_hold(kind):
    generator = random.Random(kind)
    compared = 0
    for _ in range(70):
        if kind == "tiles":
            text = ",".join(f"{name}={random_tile(generator)}" for name in "AB")
        else:
            text = ",".join(random_members(generator, kind) for _ in range(generator.randint(1, 3)))
        try:
            formulas = tile_formulas(kind, text)
        except InputError:
            continue
        for m in (0, 1, 2, 3, 4, 5, 7, 30):
            if all(need([m]) >= 0 for need in formulas.needs):
                free = formulas.at(m)
                # That two members of W differ is left to the checker.
                if kind != "W" or not fences_coincide(free):
                    assert counted(free) == counted(read_tile_set(kind, text, m=m).value), (text, m)
                    compared += 1
    assert compared > 200


def test_a_mirrored_set_is_that_of_the_negatives():
    assert tile_formulas("W", "-2,-1,m", mirrored=True).give(5, TileSet.from_displacements([2, 1, -5]))


@pytest.mark.parametrize(
    ("text", "comb", "first_m"),
    [
        ("2..m", "101^{m-1}", 2),
        ("1..m", "1^{m+1}", 1),
        ("m", "10^{m-1}1", 1),
        ("m,1..m-2", "1^{m-1}01", 3),
        ("2,4,...,2m", "101(01)^{m-1}", 1),
        ("1..m,3,m-1..2m", "1^{2m+1}", 3),
        ("{}", "1", 0),
    ],
)
def test_a_range_that_grows_is_a_run_of_the_comb(text, comb, first_m):
    formulas = tile_formulas("Q", text)
    assert formulas.overlapping and slot_text(formulas.tiles[1].runs) == comb
    assert [m for m in range(9) if all(need([m]) >= 0 for need in formulas.needs)] == list(range(first_m, 9))


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("tiles", "10^{m^2}1"),
        ("tiles", "10^{m/2}1"),
        ("tiles", "(10^m)^m1"),
        ("tiles", "fence(m/2,1)"),
        ("tiles", "101@m"),
        ("W", "-1..m"),
        ("parts", "1..m"),
        ("Q", "2,4,...,2m,m"),
        ("Q", "m,2m,...,m^2"),
    ],
)
def test_what_no_formula_describes(kind, text):
    with pytest.raises(OutsideError):
        tile_formulas(kind, text)


def test_members_keep_their_ranges_and_colours():
    progressions, _ = member_formulas("parts", "m*1, 3,5,...,2m+1")
    assert [tuple(map(str, each)) for each in progressions] == [("1", "1", "1", "m"), ("3", "m", "2", "1")]


@pytest.mark.parametrize(
    ("kind", "text", "spacing"),
    [
        ("Q", "m", "m"),
        ("Q", "2m+2,3m+3", "m + 1"),
        ("Q", "2m,4m", "2m"),
        ("Q", "2,2m", "2"),
        ("Q", "1..m", "1"),
        ("tiles", "h,C", "2"),
        ("tiles", "square,fence(1,m)", "m + 1"),
        ("tiles", "square,comb(1,m-1;3)", "m"),
        ("tiles", "square,fence(2,m)", "1"),
        ("tiles", "square", "0"),
    ],
)
def test_spacing(kind, text, spacing):
    formulas = tile_formulas(kind, text)
    assert str(formulas.spacing) == spacing
    for m in range(2, 9):
        filled = {at for tile in formulas.at(m).tiles for at, digit in enumerate(tile.string) if at and digit == "1"}
        assert all(at % formulas.spacing([m]) == 0 for at in filled)
