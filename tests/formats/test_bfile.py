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
