"""The paper's statements, and its misprints."""

from functools import cache

import pytest

from automata.api import GeneratingFunction, InputError, Limits, TileSet, build, check_paper, check_statement, prove
from automata.paper import statement_checks
from automata.paper.identities import IDENTITIES
from automata.paper.statement_checks import unpaired
from automata.paper.statements import statements_report
from automata.series.algebra import Series
from automata.tiles.placements import place, swap_slots, word_of
from tests.helpers.oracles import permanent


def test_every_statement_has_a_row_and_holds():
    rows = check_paper()
    sections = {1: 1, 2: 3, 3: 7, 4: 6, 5: 6}
    assert [row.number for row in rows] == [f"{s}.{k}" for s, last in sections.items() for k in range(1, last + 1)]
    assert all(rows)
    assert all(row.proved and not row.every_m for row in rows)
    assert max(map(len, statements_report(rows, False))) <= 80


@pytest.mark.parametrize("number", ["4.5", "4.6"])
def test_identities_that_fail_outside_their_range(number):
    row = check_statement(number, 0)
    assert not row.holds and not row.proved
    assert row.counterexample.startswith("m = 0, n = 2")


def test_requests_that_make_no_sense():
    for number, m in (("6.1", None), ("5.1", 2), ("3.4", [])):
        with pytest.raises(InputError):
            check_statement(number, m)


def printed(number, m, P, n):
    """Left side minus right side, summed term by term as the paper prints it."""
    q = m + 2
    short = 1 if number[0] == "3" else m + 1

    @cache
    def s(i):
        return 0 if i < 0 else (i == 0) + s(i - short) + s(i - q)

    def upto(first, last):
        return range(first, last + 1)

    def row(j):
        inner = (sum(P[k * q + j - 1 - i] * s(i) ** 2 for i in upto(0, (k - 1) * q + j)) for k in upto(1, n))
        first = 1 if j == 0 else s(j - 1) ** 2
        return s(n * q + j) ** 2 - first - sum(s(k * q + j - 1) ** 2 for k in upto(1, n)) - 2 * sum(inner)

    least, lag = (q, 1) if number[0] == "3" else (2 * m + 3, 2 * m + 3)
    if number in ("3.4", "4.5"):
        mixed = sum(P[size - lag] * s(n - size) ** 2 for size in upto(least, n))
        return [s(n) ** 2 - (n == 0) - s(n - short) ** 2 - s(n - q) ** 2 - 2 * mixed]
    if number == "3.5":
        braces = (s(k) ** 2 + 2 * sum(P[k + m + 1 - i] * s(i) ** 2 for i in upto(0, k)) for k in upto(0, n))
        return [s(n + q) ** 2 - 1 - sum(braces)]
    if number == "3.6":
        return [row(j) for j in range(q)]
    double = (P[r - lag] * s(k) * s(n - k - r) ** 2 for k in upto(0, n - least) for r in upto(least, n - k))
    return [s(n) ** 2 - s(n) - 2 * sum(double)]


@pytest.mark.parametrize("number", ["3.4", "3.5", "3.6", "3.7", "4.5", "4.6"])
def test_the_text_says_what_the_printed_sums_say(number, m=2):
    """With a wrong P, both have the same first error; so neither holds for a reason of its own."""
    wrong = GeneratingFunction([3, 1], [1, -2, 0, 1])
    identity = IDENTITIES[number]
    verdict = prove(identity.claim, {"s": identity.let[0].removeprefix("s = "), "P": wrong}, m=m)
    errors = [printed(number, m, wrong.terms(80), n)[0] for n in range(12)]
    first = next(n for n, error in enumerate(errors) if error)
    assert (verdict.first_failure, verdict.actual - verdict.predicted) == (first, errors[first])


@pytest.mark.parametrize("number", ["1.1", "2.1", "2.2", "3.1", "3.3", "4.1", "4.2", "4.4", "3.4", "4.5"])
def test_a_check_notices_a_wrong_count(number, monkeypatch):
    true = statement_checks.series_of
    monkeypatch.setattr(statement_checks, "series_of", lambda graph: true(graph) + Series.of([0, 0, 0, 0, 1]))
    # Limits of its own keep the wrong series out of the others' cache.
    assert not check_statement(number, limits=Limits(max_tiles=77))


@pytest.mark.parametrize(
    ("tiles", "fault"),
    [("h,11", "not always"), ("h,101@0", "not always"), ("A=101,B=101", None), ("h,10001", "own partner")],
)
def test_the_pairing_check_on_other_tiles(tiles, fault):
    reason = unpaired(TileSet.parse(tiles, slots=2))
    assert reason is None if fault is None else fault in reason


@pytest.mark.parametrize("tiles", ["h,10101", "101,10101", "h,1000001", "10001,101"])
def test_the_pairing_check_agrees_with_swapping_every_short_metatile(tiles):
    tile_set = TileSet.parse(tiles, slots=2)
    words = {tiling.tiles for n in range(9) for tiling in build(tile_set).tilings(n, of="mixed")}
    paired = all(word_of(swap_slots(place(tile_set, word))) in words - {word} for word in words)
    assert words and paired == (unpaired(tile_set) is None)


@pytest.mark.parametrize(
    ("text", "number"),
    [("Identity 3.4", "3.4"), ("thm. 4.4", "4.4"), ("Lemma 3.3", "3.2"), ("3.3", "3.3"), ("(4.5)", "4.5")],
)
def test_a_statement_is_named_as_the_paper_names_it(text, number):
    assert check_statement(text, 1).number == number


def test_the_wrong_kind_of_statement_is_pointed_out():
    with pytest.raises(InputError, match="it has Identity"):
        check_statement("Lemma 3.4", 1)


def test_the_table_fits_a_terminal(cli):
    for line in ("check --statement 3.2 --m 0,2,4,6,8,10,12,14,16", "check --statement 4.5 --m 0"):
        assert max(map(len, cli(line).out.splitlines())) <= 80


def test_a_statement_shows_as_a_table():
    assert "<td" in (shown := check_statement("4.5", 0)._repr_html_()) and "FALSE at m = 0" in shown


def mixed(teeth, upto):
    return build(",".join(f"comb(1/2,1/2;{t})" for t in teeth)).counts(upto, of="mixed")


def fences(text, m):
    return build(TileSet.parse(text, m=m)).condense()


def test_misprint_in_the_remark_after_theorem_4_4():
    P = [permanent((-2, -1, 2), n) for n in range(15)]
    first, second = mixed((1, 4), 15)[1:], mixed((3, 4), 21)[7:]
    assert P != second == [2 * p for p in P]
    assert first[1:] == second[1:] and first[0] != second[0]


def test_misprint_in_the_caption_of_figure_3():
    looped = [arc.source for arc in fences("F,fbar,Sbar", 4).arcs() if arc.source == arc.target]
    assert looped == ["~" + "0" * 4 + "1"] != ["~" + "0" * 2 + "1"]


def test_misprints_in_the_text_before_figure_3():
    m, p = 4, 3
    graph = build(TileSet.parse("F,fbar,Sbar", m=m))
    step = {(arc.source, *arc.tiles): arc.target for arc in graph.arcs()}
    assert step[f"~{'00' * p}1", "Sbar"] == f"~{'00' * (p - 1)}1"
    assert step[step["~001", "fbar"], "F"] == f"~{'00' * (m - 1)}1"
    assert not {f"~{'00' * (p - 1)}", f"~{'00' * (m - 1)}"} & set(graph.nodes)


def test_misprint_in_the_text_before_figure_5():
    m, p, j = 8, 1, 1
    (target,) = (a.target for a in fences("F,f,fbar", m).arcs() if (a.source, a.tiles[0]) == (f"001{'00' * p}1", "f"))
    assert target == f"001{'00' * (m - p - 4 - j)}1" != f"001{'00' * (m - p - 4 + j)}1"


def test_misprint_in_the_proof_of_lemma_4_3():
    m, r = 6, 1
    nodes = fences("F,f,fbar", m).nodes
    assert f"001{'00' * (m - r - 3)}" not in nodes and f"001{'00' * (m - r - 3)}1" in nodes


def test_misprint_in_the_proof_of_theorem_4_4():
    m = 3
    right, wrong = ([2 * permanent(moves, n) for n in range(12)] for moves in ((-2, m - 1, m), (-2, -1, m)))
    assert mixed((m + 1, m + 2), 2 * m + 14)[2 * m + 3 :] == right != wrong


def test_misprint_in_the_abstract():
    """At M = m = 3, teeth M and m + 1 are related to W = {−2, M − 1, m} by no shift; M + 1 and m + 2 are."""
    P = "".join(f",{2 * permanent((-2, 2, 3), n)}" for n in range(4, 16)) + ","
    printed_teeth, right_teeth = (",".join(map(str, mixed(teeth, 60))) for teeth in ((3, 4), (4, 5)))
    assert P in right_teeth and P not in printed_teeth
