import re
from pathlib import Path

import pytest

from automata.api import InputError, TileSet, build
from automata.support.integers import decimal
from tests.helpers.oracles import fibonacci

GRAPH = build(TileSet.parse("1,11", slots=1))
LINES = [f"{n} {fibonacci(n)[1]}" for n in range(40)]


def verdict(text, encoding="utf-8"):
    Path("b.txt").write_bytes(text.encode(encoding))
    return GRAPH.check_bfile("b.txt")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    ("gap", "ending"), [(" ", "\n"), ("\t", "\r\n"), ("   ", " \r"), (",", "\n\n"), ("\xa0", "\n")]
)
def test_files_as_people_save_them(encoding, gap, ending):
    if (encoding, gap) == ("cp1252", "\xa0"):
        gap = ";"
    text = ending.join(["# Fibonacci, after Léonard", *(line.replace(" ", gap) for line in LINES), ""])
    found = verdict(text, encoding)
    assert (found.agrees, found.terms) == (True, 40)


def test_the_first_difference():
    found = verdict("\n".join([*LINES[:20], "20 10947", *LINES[21:30], "30 0"]))
    assert (found.first_difference, found.listed, found.counted, found.offset) == (20, 10947, 10946, None)


@pytest.mark.parametrize("offset", [-1, 3])
def test_an_offset(offset):
    found = verdict("\n".join(f"{n} {fibonacci(n + offset + 1)[0]}" for n in range(30)))
    assert (found.agrees, found.offset) == (False, offset)


def test_terms_past_pythons_limit_on_digits(cli):
    term = decimal(fibonacci(30000)[1])
    command = "count --tiles 1,11 --slots 1"
    assert cli(f"{command} --n 30000").out == term + "\n"
    assert cli(f"{command} --n 30000 --json").json["count"] == term
    Path("b.txt").write_text(f"1 1\n30000 {term}\n")
    assert cli(f"{command} --against b.txt").status == 0
    Path("b.txt").write_text(f"1 1\n30000 {term}0\n")
    outcome = cli(f"{command} --against b.txt --json")
    assert (outcome.status, outcome.json["counted"]) == (1, term)


@pytest.mark.parametrize(
    "text", ["", "# only this", "0 1\n1 1.5E+3", "0 1\n1", "0 1\n0 2", "<html>\n<body>", "0 1\n1 1 2"]
)
def test_what_is_no_bfile(text):
    with pytest.raises(InputError):
        verdict(text)


@pytest.mark.parametrize(
    ("options", "terms", "said"),
    [
        ("", "0,1,2,3,5,8,13", "All the other terms agree."),
        ("", "1,1,2,4,5,8,14,21", "It also differs at n = 6. The other 6 terms agree."),
        ("", "1,1,1,2,3,5,8,13", "holds a(n - 1), but the term at n = 0 differs even so. That is --offset -1."),
        ("", "7,2,3,5,8,13,21", "holds a(n + 1), but the term at n = 0 differs even so. That is --offset 1."),
        ("", "1,2,5,13,34,89,234", "holds a(2n), but the term at n = 6 differs even so. That is --step 2."),
        ("", "%S 1,1,2,3,5,8,13 %O -1,3", "but the term at n = -1 differs even so. That is --offset 1."),
        ("", "0,0,1,1,2,3,5", "holds a(n - 2). Use --offset -2."),
        ("--offset 3", "1,2,3,5,8,13,21", "holds a(n - 2). Use --offset 1."),
        ("--offset 2", "1,1,2,3,5,8,13", "holds a(n - 2). Use no --offset."),
        ("--offset 2", "0,1,2,3,5,8,13", "the term at n = 0 differs even so. That is no --offset."),
        ("--by domino", "1,1,1,1,1,2,1,3,2,1,4,3", "All the other terms agree."),
        ("", "1,1,7,7,7,7", "and the count is 2."),
    ],
)
def test_the_advice_says_what_following_it_gives(cli, options, terms, said):
    command = "count --tiles square,domino"
    outcome = cli(f"{command} {options} --against", terms)
    assert outcome.status == 1 and outcome.out.endswith(f"{said}\n")
    if advice := re.search(r"(Use|That is) (no --offset|.*)\.$", said):
        closest = cli(f"{command} {options} --json --against", terms).json["closest"]
        followed = cli(f"{command} {advice[2].replace('no --offset', '')} --json --against", terms)
        assert followed.status == (0 if advice[1] == "Use" else 1)
        assert followed.json["first_difference"] == next(iter(closest["differences"]), None)
