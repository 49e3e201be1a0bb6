"""Compositions: tiles given by their lengths."""

import random
from pathlib import Path

import pytest

from automata.api import InputError, LimitError, Side, TileSet, build, check_certificate, check_relation


def compositions(n, parts):
    """Each sequence of entries of the list that adds up to n. An entry that is there twice counts twice."""
    if n == 0:
        return [()]
    return [(part, *rest) for part in parts if part <= n for rest in compositions(n - part, parts)]


@pytest.mark.parametrize(
    ("text", "m", "parts"),
    [
        ("1,2,4", None, [1, 2, 4]),
        ("{4, 1 ,2}", None, [1, 2, 4]),
        ("1 2 4", None, [1, 2, 4]),
        ("1,11,7", None, [1, 7, 11]),
        ("1,m+1", 3, [1, 4]),
        ("1..m", 3, [1, 2, 3]),
        ("1,2,...,m", 1, [1]),
        ("2*1,3", None, [1, 1, 3]),
        ("2×1..2", None, [1, 1, 2, 2]),
        ("m*1,2m", 2, [1, 1, 4]),
        ("(m+1)*1,(2*m)", 2, [1, 1, 1, 4]),
        ("1..2*m", 2, [1, 2, 3, 4]),
        ("2**2,1", None, [1, 4]),
    ],
)
def test_counts(cli, text, m, parts):
    outcome = cli("count --upto 7 --parts", text, *(("--m", m) if m else ()))
    assert [int(line.split()[1]) for line in outcome.out.splitlines()] == [
        len(compositions(n, parts)) for n in range(8)
    ]
    assert outcome.err == ""


@pytest.mark.filterwarnings("ignore:The part")
@pytest.mark.parametrize("seed", range(10))
def test_a_list_of_numbers(seed):
    parts = random.Random(seed).choices(range(1, 6), k=3)
    assert build(TileSet.from_parts(parts)).counts(8) == [len(compositions(n, parts)) for n in range(9)]


@pytest.mark.parametrize(("text", "m", "same"), [("1,m+1", 0, "2*1"), ("2,1..m", 2, "1,2*2"), ("2*3,3", None, "3*3")])
def test_parts_that_coincide_add_their_colours(text, m, same):
    with pytest.warns(UserWarning, match="more than once"):
        assert TileSet.from_parts(text, m=m) == TileSet.from_parts(same)


def test_a_star_that_could_be_a_product():
    with pytest.warns(UserWarning, match="m in 2 colours.* 2m"):
        assert TileSet.from_parts("2*m", m=3) == TileSet.from_parts("2*3")


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("1,2*m+1", "how far the star reaches"),
        ("m+1*2", "how far the star reaches"),
        ("0,1", "at least 1"),
        ("1,m-3", "at least 1"),
        ("0*1", "colours"),
        ("1/2", "whole"),
        ("{}", "no parts"),
        ("1,3,...", "finite"),
        ("2*1,...,3", "one kind"),
        ("h", "Expected a number"),
    ],
)
def test_refusals(text, advice):
    with pytest.raises(InputError, match=advice):
        TileSet.from_parts(text, m=3)


@pytest.mark.parametrize(("text", "option"), [("1,10^12", "--max-slots"), ("1..10^12", "--max-tiles")])
def test_limits(text, option):
    with pytest.raises(LimitError, match=option):
        TileSet.from_parts(text)


def test_every_command_takes_parts(cli):
    assert "1/(1 - x - x^2 - x^4)" in cli("gf --parts 1,2,4").out
    assert cli("list --parts 1,2 --n 3").out.splitlines() == ["1^3", "1 2", "2 1"]
    assert cli("count --parts 1,2 --n 4 --by 2").out.split() == ["4", "1", "3", "1"]
    assert "1/(1 - x - x^3)" in cli("explain --parts 1,3").out
    assert cli("count --parts 1,2 --ring --n 5").out == "11\n"
    assert cli("count --parts 2 --rows 4 --n 4").out == "36\n"
    assert "1^{m+1}" in cli("build --parts 1,m+1 --m all").out
    cli("build --parts 1,2 --out parts.json")
    cli("build --tiles square,domino --out tiles.json")
    assert cli("compare parts.json tiles.json").status == 0
    assert "does not go with" in cli("count --parts 1,2 --slots 2 --n 3").err


def test_the_sides_are_in_the_order_typed(cli):
    assert "S(n) = A(n + m)" in cli("check --Q 1..m --parts 1,m+1 --m 1..4").out
    assert "A(n) = S(n − m)" in cli("check --parts 1,m+1 --Q 1..m --m 1..4").out


def test_parts_for_every_m():
    result = check_relation(Side("1,m+1", "parts"), Side("-1,0,m", "W"), "1..")
    assert result and check_certificate(result.to_dict())


@pytest.mark.parametrize("text", ["1,2,4", "2*1,3", "1,12", "1..3", "1,m+1"])
def test_tiles_that_can_only_be_lengths(cli, text):
    m = "--m 2" if "m" in text else ""
    outcome = cli(f"count --upto 13 {m} --tiles", text)
    assert "--parts" in outcome.err
    assert cli(f"count --upto 13 {m} --parts", text) == (0, outcome.out, "")


def test_lengths_in_a_file(cli):
    Path("lengths").write_text("1\n2\n4\n")
    assert cli("count --n 6 --tiles-file lengths").out == "18\n"


@pytest.mark.parametrize("text", ["1,10", "1,1021", "square,3"])
def test_a_number_that_could_be_a_slip_is_refused(cli, text):
    refusal = cli("count --n 6 --tiles", text)
    assert refusal.status == 2 and "--parts" in refusal.err and "1x12" in refusal.err
    assert cli("count --n 13 --tiles square,1x12").out == cli("count --n 13 --parts 1,12").out == "3\n"
