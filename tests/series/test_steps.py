"""A step and an offset give the terms that the plain sequence has there, and skip the work for the others."""

import random
from fractions import Fraction

import pytest

from automata.api import LimitError, Limits, TileSet, Workers, build
from automata.series import polynomials, step_or_jump
from tests.helpers import oracles
from tests.helpers.triangles import expanded, marked_digraph


def random_digraph(chance):
    """Its lengths may have a common factor or be halves, and its weights may be negative or fractions."""
    unit = chance.choice([1, 1, 2, 3, Fraction(1, 2)])
    weights = chance.choice([[1, 2], [1, -1, 3], [1, Fraction(1, 2)]])
    ends = [(0, 1), (1, 0), *(chance.choices(range(3), k=2) for _ in range(3))]
    words = ["ab", *chance.choices(["", "a", "b", "aa"], k=4)]
    arcs = [
        (*pair, unit * chance.randint(1, 3), chance.choice(weights), w) for pair, w in zip(ends, words, strict=True)
    ]
    return marked_digraph(arcs, exits=chance.choice([(0,), (1,), (0, 1)]))


def picked(terms, step, offset, count, nothing=0):
    return [terms[at] if (at := step * n + offset) >= 0 else nothing for n in range(count)]


@pytest.mark.parametrize("seed", range(40))
def test_counts_by_stepping_and_by_jumping(seed, monkeypatch):
    chance = random.Random(seed)
    graph, modulus = random_digraph(chance), chance.choice([None, None, 101, 3**50])
    asked = {"step": chance.choice([1, 4, 6, 7, 15]), "offset": chance.choice([-9, 0, 1, 50])}
    total = chance.choice([{}, {}, {"by": "a", "total": True}])
    expected = picked(graph.counts(200, mod=modulus, **total), count=11, **asked)
    assert graph.counts(10, mod=modulus, **asked, **total) == expected
    if modulus is None:
        assert graph.gf(**asked, **total).terms(10) == expected
    monkeypatch.setattr(step_or_jump, "_QUICK_SECONDS", -1)
    monkeypatch.setattr(step_or_jump, "_HOPELESS_SECONDS", -1)
    assert graph.counts(10, mod=modulus, **asked, **total) == expected


@pytest.mark.parametrize("seed", range(24))
def test_marked_series_and_rows(seed):
    chance = random.Random(seed)
    graph, by = random_digraph(chance), chance.choice([["a"], ["a"], ["a", "b"]])
    asked = {"step": chance.choice([2, 3, 4, 5, 6, 11][: 8 - 2 * len(by)]), "offset": chance.choice([-4, 0, 1, 7])}
    gf, count = graph.gf(by=by, **asked), 9
    rows = expanded(graph.gf(by=by), asked["step"] * count + 7)
    assert expanded(gf, count - 1) == picked(rows, count=count, nothing={}, **asked)
    assert gf == type(gf)(gf.by, gf.numerator, gf.denominator), "It is in lowest terms"
    assert graph.triangle(3, "a", **asked) == picked(graph.triangle(40, "a"), count=4, nothing=[0], **asked)


def test_a_step_that_the_series_has_takes_no_arithmetic_and_meets_no_limit(monkeypatch):
    tiles = TileSet.parse("1^{50}, 1^{100}", slots=1)
    graph = build("trominoes", rows=4)
    whole = graph.gf()
    monkeypatch.delattr(polynomials, "prime_sections")
    stepped = graph.gf(step=3)
    assert (stepped.numerator, stepped.denominator) == (whole.numerator[::3], whole.denominator[::3])
    assert str(build(tiles, limits=Limits(max_order=100)).gf(step=50)) == "1/(1 - x - x^2)"


def test_far_apart_terms_share_one_recurrence():
    stages = []
    workers = Workers(jobs=1, progress=lambda stage, done, total: stages.append((stage, done)))
    found = build("square,domino").counts(20, step=10**15, offset=-1, mod=10**6, workers=workers)
    assert found[1:] == [oracles.fibonacci(n * 10**15, 10**6)[0] for n in range(1, 21)]
    assert stages.count(("Proving", 0)) == 1


def test_a_step_keeps_to_the_limit_on_memory():
    graph = build(TileSet.from_displacements("-4..4"), limits=Limits(max_memory=10**6))
    assert graph.gf(step=2).terms(5) == graph.counts(5, step=2)
    with pytest.raises(LimitError, match=r"this step and offset.*--max-memory"):
        graph.gf(step=101)


def test_one_term_with_a_step_that_is_never_taken():
    graph = build("square,domino")
    assert graph.counts(0, step=10**30, offset=5) == [8]
    assert graph.triangle(0, "domino", step=10**30, offset=5) == [[1, 4, 3]]
