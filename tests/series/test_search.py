"""The guess may stop early and be wrong, or be interrupted. The generating function is the same."""

import random
import signal
import sqlite3
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from decimal import Decimal
from itertools import islice
from pathlib import Path

import pytest
from flint import fmpz_poly

from automata.api import InputError, LimitError, Limits, TileSet, Workers, build
from automata.counting import engines
from automata.counting.matrix import Transfer
from automata.series import far_terms, growth, proof, search
from automata.series.guess import Lift, primes_below
from automata.support.workers import ALONE
from tests.helpers.oracles import digraph, fibonacci, random_arcs

# Its coefficients are long enough for several batches of primes.
HEAVY = digraph(random_arcs(3, 12, 60, (1, 2), (30_000, -7, 9001)) + random_arcs(4, 40, 120, (1, 3), (20_000, 9001)))


def dominoes(rows, **limits):
    tiles = ",".join(f"11@{row}" for row in range(rows - 1)) + f",10^{{{rows - 1}}}1"
    return build(TileSet.parse(tiles, slots=rows), limits=Limits(**limits))


@pytest.fixture(params=[False, True], ids=["scipy", "compiled"])
def either_way(request, monkeypatch):
    for module in (engines, search):
        monkeypatch.setattr(module, "worth_compiling", lambda seconds: request.param)


def test_the_limit_is_on_the_order_that_is_found(either_way):
    graph = dominoes(10, max_order=40)
    assert Transfer.of(graph._graph).order_bound == 252
    gf = graph.gf()
    assert (gf.order, gf.terms(10)[10]) == (32, 258584046368)
    assert gf.terms(300) == graph.counts(300)
    with pytest.raises(LimitError, match="--max-order"):
        dominoes(10, max_order=30).gf()


@pytest.mark.parametrize("modulus", [10**9 + 7, 10**9])
def test_a_far_term_whose_bound_is_past_the_limit(modulus):
    assert dominoes(10, max_order=40).count(10**18, mod=modulus) == dominoes(10).count(10**18, mod=modulus)
    with pytest.raises(LimitError, match="--max-order"):
        dominoes(10, max_order=30).count(10**18, mod=modulus)


def test_the_work_follows_the_order_and_every_stage_of_the_search_has_a_total(either_way):
    reports = []
    dominoes(12).gf(workers=Workers(jobs=1, progress=lambda *report: reports.append(report)))
    assert reports.pop() == ("Working out the fraction", 0, None)
    assert list(dict.fromkeys(stage for stage, _, _ in reports)) == [
        "Finding the order",
        "Guessing modulo primes",
        "Proving",
    ]
    assert all(0 <= done <= total and total for _, done, total in reports)
    assert max(done for _, done, _ in reports) <= 4 * 64  # The order is 64, and its bound is 924.


@pytest.mark.parametrize("length", [150, 700])
def test_a_survey_that_stops_too_soon_is_caught(length, either_way, monkeypatch):
    """Only the start is watched, and its counts are all 1 until a walk has been round a long cycle."""
    monkeypatch.setattr(search, "_WATCHED_NODES", 0)
    graph = digraph([(0, 0, 1, 1), *((node, (node + 1) % length, 1, 1) for node in range(length))])
    assert search.survey(Transfer.of(graph._graph), proof.FIRST_MARGIN, 10**4, ALONE).order == 1
    assert graph.gf().signature == (1, *[0] * (length - 2), 1)


def test_too_few_terms_do_not_ask_for_primes_for_ever():
    """The first terms are 4, 6, 9, whose shortest recurrence has the coefficient 3/2."""
    system = Transfer.of(digraph([(0, 1, 1, 4), (0, 1, 2, 6), (0, 1, 3, 9)], 0, (1,))._graph)
    assert list(search.denominators(search.Plan(system, 1, 4), ALONE)) == []


def test_values_that_no_exit_sees_need_the_bound(either_way):
    """Two branches cancel at the exit, so the state never vanishes."""
    branches = [(0, 1, 1, 1), (1, 1, 1, 2), (1, 3, 1, 1), (0, 2, 1, 1), (2, 2, 1, 2), (2, 3, 1, -1)]
    system = Transfer.of(digraph([*branches, (0, 3, 400, 1)], 0, (3,))._graph)
    assert proof.proved_numerator(system, fmpz_poly([1]), ALONE) == fmpz_poly([0] * 400 + [1])
    assert proof.proved_numerator(system, fmpz_poly([1]), ALONE, 10) is None
    assert proof.proved_numerator(system, fmpz_poly([1]), ALONE, 10, may_go_on=False) is None


def test_the_proof_rejects_a_denominator_that_is_wrong_in_one_high_bit(either_way):
    system, true = Transfer.of(HEAVY._graph), list(HEAVY.gf().denominator)
    assert proof.proved_numerator(system, fmpz_poly(true), ALONE) is not None
    for place, error in ((1, 1 << 1000), (len(true) - 1, 1), (len(true) // 2, -1 << 64)):
        wrong = fmpz_poly([c + error * (i == place) for i, c in enumerate(true)])
        assert proof.proved_numerator(system, wrong, ALONE) is None


def test_one_long_coefficient_among_many_short_ones_is_waited_for():
    coefficients, lift = [1] * 1000, Lift()
    coefficients[501] = -(7**100)
    for prime in islice(primes_below(1 << 50), 6):
        assert lift.candidate() is None
        lift.add(prime, [c % prime for c in coefficients])
    assert lift.candidate() == fmpz_poly(coefficients)


@pytest.mark.parametrize("seed", range(6))
def test_growth_rates_from_the_first_terms(seed, monkeypatch):
    """The factors have known roots: the least is 1/rate, and the next is very close to it."""
    generator, rate = random.Random(seed), (2, 7, 10**6)[seed % 3]
    denominator = fmpz_poly([1, 0, -(rate**2 + 1)]) * fmpz_poly([1, -rate]) ** (1 + seed % 2)
    for power in range(3, 30):
        denominator *= fmpz_poly([1] + [0] * (power - 1) + [generator.randint(-(rate**2), rate**2)])
    simple = growth._with_simple_roots(denominator)
    low, high = list(growth._from_first_terms(simple, growth._past_the_root(simple)))[-1]
    assert low**2 * (rate**2 + 1) < 1 <= high**2 * (rate**2 + 1)
    assert growth.growth_rate(denominator, 15, False) == round(Decimal(rate**2 + 1).sqrt(), 15)


def test_flint_is_never_asked_whether_a_long_modulus_is_prime(monkeypatch):
    asked, ring = [], far_terms.fmpz_mod_poly_ctx
    monkeypatch.setattr(far_terms, "fmpz_mod_poly_ctx", lambda modulus: asked.append(modulus) or ring(modulus))
    prime = 2**4423 - 1
    assert build(TileSet.parse("1,11", slots=1)).count(10**18, mod=prime) == fibonacci(10**18, prime)[1]
    assert {modulus % 2 for modulus in asked} == {0}


def primes_run(monkeypatch):
    run, task = [], search._recurrences
    monkeypatch.setattr(search, "_recurrences", lambda *arguments: run.extend(arguments[-1]) or task(*arguments))
    return run


def interrupt(stage, done, total):
    if stage == "Guessing modulo primes" and done:
        raise KeyboardInterrupt


@pytest.mark.parametrize("elsewhere", [False, True])
def test_a_job_resumes_from_its_checkpoint(elsewhere, either_way, monkeypatch):
    expected, run = HEAVY.gf(), primes_run(monkeypatch)
    with pytest.raises(KeyboardInterrupt):
        HEAVY.gf(workers=Workers(jobs=1, checkpoint="primes", progress=interrupt))
    before = len(run)
    with ThreadPoolExecutor(1) as executor, pytest.warns(UserWarning, match=f"Resuming from {before} finished primes"):
        workers = Workers(jobs=1, checkpoint=Path("primes"), executor=executor if elsewhere else None)
        assert HEAVY.gf(workers=workers) == expected
    assert len(set(run)) == len(run) > before
    run.clear()
    with pytest.warns(UserWarning, match="Resuming"):
        assert HEAVY.gf(workers=workers if not elsewhere else Workers(checkpoint="primes")) == expected
    assert not run


def test_a_checkpoint_keeps_jobs_apart_and_drops_what_is_damaged(monkeypatch):
    first, second = (digraph([(0, 0, 1, 1), (0, 0, 2, weight)]) for weight in (10**60, 10**60 + 1))
    workers = Workers(jobs=1, checkpoint="primes")
    assert (first.gf(workers=workers), second.gf(workers=workers)) == (first.gf(), second.gf())
    with closing(sqlite3.connect("primes")) as database, database:
        database.execute("UPDATE results SET value = zeroblob(24) WHERE rowid = 1")
    with pytest.warns(UserWarning, match="Resuming"):
        assert first.gf(workers=workers).signature == (1, 10**60)


def test_other_files_are_not_taken_for_checkpoints():
    Path("notes.txt").write_text("1 1\n2 1\n" * 100)
    Path("x").write_text("x")
    with closing(sqlite3.connect("other.db")) as database:
        database.execute("CREATE TABLE results (x)")
    contents = {path: path.read_bytes() for path in Path().iterdir()}
    for path in (*contents, ".", "new/", "missing/primes", "", 3):
        with pytest.raises(InputError, match="checkpoint"):
            Workers(checkpoint=path)
    assert contents == {path: path.read_bytes() for path in Path().iterdir()}


@pytest.mark.skipif(sys.platform == "win32", reason="It needs POSIX signals")
def test_ctrl_c_stops_a_count_in_the_kernel(spawn):
    """By line 300 the numbers fill several planes, so the threads are at work."""
    line = "count --W -9..9 --upto 20000"
    with spawn(line, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        next(islice(process.stdout, 300, None))
        process.send_signal(signal.SIGINT)
        lines = process.stdout.readlines()
        assert (process.stderr.read(), process.wait()) == ("", 130)
    assert len(lines) < 5000
