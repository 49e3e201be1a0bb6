"""``count`` and ``gf`` with ranges of m, steps and published terms, and what a terminal shows."""

import json
import math
import sys
from pathlib import Path

import pytest

from automata.api import TileSet
from tests.helpers.oracles import covering_count, fibonacci

FIBONACCI = "--tiles square,domino"
BY_DOMINOES = [[math.comb(n - k, k) for k in range(n // 2 + 1)] for n in range(12)]


def listed(terms):
    return ", ".join(map(str, terms))


def test_a_result_for_each_m(cli):
    counts = [covering_count(TileSet.parse("h,C", m=m), 2**m - 1) for m in range(4)]
    assert cli("count --tiles h,C --m 0..3 --n 2^m-1") == (0, "".join(f"{m} {a}\n" for m, a in enumerate(counts)), "")
    rows = cli("count --tiles h,C --m 0..3 --n 2^m-1 --json").json["results"]
    assert [(row["m"], int(row["count"])) for row in rows] == list(enumerate(counts))
    for line in ("gf --tiles h,C", "count --tiles h,C --upto 4", "gf --tiles h,C --format oeis"):
        assert cli(f"{line} --m 1,3").out == "".join(f"# m = {m}\n" + cli(f"{line} --m {m}").out for m in (1, 3))
    for line in ("gf --tiles h,C --json", "count --tiles h,C --upto 4 --json"):
        assert cli(f"{line} --m 1..2").json == {"results": [{"m": m} | cli(f"{line} --m {m}").json for m in (1, 2)]}


def test_m_in_the_size_alone(cli):
    assert cli(f"count {FIBONACCI} --m 3 --n 2^m-1") == (0, "21\n", "")
    assert "--m" in cli(f"count {FIBONACCI} --n 2^m").err
    assert cli("gf --W -1,0,m --m 1..2 --prove 1,1").status == 1
    assert "not one value" in cli("list --tiles h,C --m 0..3 --n 2").err


def test_steps_and_data_lines(cli):
    expected = listed(fibonacci(2 * n + 1)[1] for n in range(9)) + "\n"
    assert cli(f"count {FIBONACCI} --upto 8 --step 2 --offset 1 --format oeis") == (0, expected, "")
    assert cli(f"gf {FIBONACCI} --step 2 --format pari").out == "(1 - x)/(1 - 3*x + x^2)\n"
    assert cli(f"count {FIBONACCI} --n 3 --step 10^6 --mod 1000").out == f"{fibonacci(3 * 10**6, 1000)[1]}\n"
    assert cli(f"count {FIBONACCI} --upto 2 --step 2 --by domino --format oeis").out == "1, 1, 1, 1, 3, 1\n"


def test_listing_up_to_a_size(cli):
    assert cli("list --W -1..1 --upto 3").out == "".join(cli(f"list --W -1..1 --n {n}").out for n in range(4))


@pytest.mark.parametrize(
    "style", ["", "--json", *(f"--format {s}" for s in ["latex", "sympy", "pari", "mathematica", "oeis"])]
)
@pytest.mark.parametrize("problem", ["--W -2,-1,2", "--Q 1,4", "--tiles square,domino --of metatiles"])
def test_all_that_gf_prints_goes_back_in(cli, problem, style):
    Path("claim").write_text(printed := cli(f"gf {problem} {style}").out)
    assert cli(f"gf {problem} --prove", printed).status == cli(f"gf {problem} --prove @claim").status == 0
    assert cli("gf --W -2..2 --prove", printed).status == 1


def test_latex_has_the_recurrence(cli):
    fraction, recurrence = cli(f"gf {FIBONACCI} --format latex").out.splitlines()
    assert (fraction, recurrence) == (r"\frac{1}{1 - x - x^{2}}", r"a_{n} = a_{n-1} + a_{n-2} \quad (n \ge 2)")


@pytest.mark.parametrize(
    "text",
    [
        "1, 1, 2, 3, 5, 8, 13",
        "1,1,2,3,\n5,8,13.\n",
        "[1, 1, 2, 3, 5, 8, 13]",
        "%I A000045\n%S A000045 1,1,2,\n%T A000045 3,5,\n%U A000045 8,13\n%N A000045 Fibonacci, 1202.\n%O A000045 0,3",
        "%S A000045 3,5,8,13,21,34,55\n%O A000045 3,1",
    ],
)
def test_published_terms_in_a_file_or_typed(cli, text):
    Path("terms").write_text(text)
    for source in ("terms", text):
        assert cli(f"count {FIBONACCI} --against", source)[:2] == (0, "The b-file agrees with the counts: 7 terms.\n")
    outcome = cli(f"count {FIBONACCI} --json --against", text.replace("13", "14"))
    assert (outcome.status, outcome.json["first_difference"], outcome.json["listed"]) == (1, 6, "14")


@pytest.mark.parametrize(("step", "offset"), [(1, 2), (1, -1), (2, 0), (2, -1), (3, 1), (5, 0)])
def test_a_suggested_step_and_offset_mend_it(cli, step, offset):
    terms = listed(fibonacci(step * n + offset + 1)[0] for n in range(12))
    outcome = cli(f"count {FIBONACCI} --against", terms)
    assert outcome.status == 1
    assert cli(f"count {FIBONACCI} {outcome.out.partition(' Use ')[2].strip()[:-1]} --against", terms).status == 0
    fields = cli(f"count {FIBONACCI} --json --against", terms).json
    expected = (offset, None, None) if step == 1 else (None, step, offset)
    assert (fields["offset"], fields["step"], fields["step_offset"]) == expected


@pytest.mark.parametrize("padded", [False, True])
def test_a_triangle_read_by_rows(cli, padded):
    rows = [row + [0] * (n + 1 - len(row)) * padded for n, row in enumerate(BY_DOMINOES)]
    terms, line = [entry for row in rows for entry in row], f"count {FIBONACCI} --by domino --against"
    Path("b.txt").write_text("".join(f"{n} {term}\n" for n, term in enumerate(terms)))
    assert cli(line, listed(terms)).status == cli(line, "b.txt").status == cli(line, listed(terms[:-9])).status == 0
    assert "T(6,2): the b-file has 7, and the count is 6" in cli(line, listed(terms).replace("5, 6, 1", "5, 7, 1")).out
    assert "Use --step 2." in cli(line, listed(entry for row in rows[::2] for entry in row)).out
    assert cli(line, listed(terms).replace("1, 3, 1", "1, 0, 3, 1")).status == 1


def test_rows_that_we_print_go_back_in(cli):
    printed = cli("count --W -2..2 --by fixed-points --upto 8").out
    flat = cli("count --W -2..2 --by fixed-points --upto 8 --format oeis").out
    for text, status in ((printed, 0), (flat, 0), (printed.replace("3 2 3 0 1", "3 2 3"), 1), (flat[3:], 1)):
        Path("rows").write_text(text)
        assert cli("count --W -2..2 --by fixed-points --against rows").status == status


def test_a_long_fraction_is_summarised_on_a_terminal_alone(cli, monkeypatch):
    monkeypatch.setattr("automata.generating.report._LONGEST_ON_A_TERMINAL", 500)
    whole = cli("gf --W -4..4").out
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    summary = cli("gf --W -4..4").out
    assert "x^43" in whole and "x^43" not in summary and "degree 43" in summary and "> FILE" in summary
    assert max(map(len, summary.splitlines())) <= 80 and "x^5" in cli("gf --W -2..2").out
    assert len(json.loads(cli("gf --W -4..4 --json").out)["denominator"]) == 44
