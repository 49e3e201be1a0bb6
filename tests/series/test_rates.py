"""The limits of mean/n and variance/n: their digits, and when there are none."""

import random
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import chain

import pytest
from flint import fmpq, fmpz_poly

from automata.api import InputError, Limits, TileSet, build
from automata.series import growth, roots
from automata.series.marked.algebraic import Algebraic, RealRoot
from tests.helpers import oracles
from tests.helpers.triangles import marked_digraph


def moments(graph, by, n, **asked):
    """The exact mean and variance at one size."""
    (row,) = graph.triangle(n, by, first=n, **asked)
    mean, square = (Fraction(sum(k**power * entry for k, entry in enumerate(row))) / sum(row) for power in (1, 2))
    return mean, square - mean**2


def printed(gf, digits=6):
    fields = gf.to_dict(digits)
    return fields["mean_rate"], fields["variance_rate"]


@pytest.mark.parametrize("digits", [0, 7, 15, 1000])
def test_dominoes(digits):
    gf = build("square,domino").gf(by="domino")
    with localcontext() as context:
        context.prec = digits + 30
        root, unit = Decimal(5).sqrt(), Decimal(10) ** -digits
        assert gf.mean_rate(digits) == ((5 - root) / 10).quantize(unit)
        assert gf.variance_rate(digits) == (1 / (5 * root)).quantize(unit)


@pytest.mark.parametrize(
    ("tiles", "by", "asked"),
    [
        (TileSet.from_displacements("-3..3"), "fixed-points", {}),
        (TileSet.from_displacements("-2,-1,2"), "excedances", {}),
        (TileSet.from_differences("1,4"), "C", {}),
        (TileSet.parse("h,C", m=1), "h", {}),
        (TileSet.parse("h,C", m=2), "C", {"of": "mixed"}),
        (TileSet.parse("1,101", slots=1), "101", {}),
        (TileSet.parse("3*11,1111", slots=1), "11", {}),
        (TileSet.parse("1,11", slots=1), "11", {"step": 2, "offset": 1}),
        (TileSet.parse("1,11", slots=1), "11", {"size": "tiles"}),
    ],
)
def test_against_the_growth_of_exact_moments(tiles, by, asked):
    graph = build(tiles)
    gf = graph.gf(by=by, **asked)
    before, after = (moments(graph, by, n, **asked) for n in (240, 252))
    for rate, low, high in zip((gf.mean_rate(), gf.variance_rate()), before, after, strict=True):
        assert float(rate) == pytest.approx((high - low) / 12, abs=1e-6)


COIN = [(1, 1, 1, 1, "a"), (1, 1, 1, 1, "")]
BRANCHES = [(0, 1, 1, 1, ""), (0, 2, 1, 1, "")]
# The first branch is left for odd n, and the second for even n.
ALTERNATING = [(0, 1, 1, 1, ""), (0, 2, 2, 1, "")]


@pytest.mark.parametrize(
    ("arcs", "mean", "variance", "reason"),
    [
        # Weights give the probabilities.
        ([(0, 0, 1, 1, "a"), (0, 0, 1, 3, "")], "0.250000", "0.187500", None),
        # Walks exist only at multiples of 100.
        ([(0, 0, 100, 1, "a"), (0, 0, 100, 1, "")], "0.005000", "0.002500", None),
        # The weaker branch has no effect, though it has more marks.
        ([*BRANCHES, *COIN, (2, 2, 1, 1, "aaa")], "0.500000", "0.250000", None),
        # A double pole: two like stages, one after the other.
        ([(0, 0, 1, 1, "a"), (0, 0, 1, 1, ""), (0, 1, 1, 1, ""), *COIN], "0.500000", "0.250000", None),
        # Two unlike stages: the number of marks is uniform on 0..n − 1.
        ([(0, 0, 1, 1, "a"), (0, 1, 1, 1, ""), (1, 1, 1, 1, "")], "0.500000", None, "grows like n^2"),
        # Two branches of one strength, behind a simple pole.
        ([*BRANCHES, *COIN, (2, 2, 1, 2, "aa")], "1.250000", None, "grows like n^2"),
        # They have one mean, so the variances are averaged, but the second is there only at odd n.
        ([*BRANCHES, *COIN, (2, 2, 2, 4, "a")], "0.500000", None, "variance/n has different limits"),
        ([*BRANCHES, (1, 1, 1, 1, "aa"), (1, 1, 1, 1, ""), (2, 2, 1, 2, "a")], "1.000000", "0.500000", None),
        # The count is 1 at every n > 0, and only the marks alternate.
        ([*ALTERNATING, (1, 1, 2, 1, "a"), (2, 2, 2, 1, "")], None, "0.000000", "mean/n has different limits"),
        # The even n grow more slowly, but they still have walks.
        ([*ALTERNATING, (1, 1, 2, 9, "a"), (2, 2, 2, 1, "")], None, "0.000000", "along n = 2j and along n = 2j + 1"),
        ([*ALTERNATING, (1, 1, 2, 9, "a"), (2, 2, 2, 1, "a")], "0.500000", "0.000000", None),
        # Periods 2 and 3 of one strength.
        ([*BRANCHES, (1, 1, 2, 1, "aa"), (2, 2, 3, 1, "aaa")], "1.000000", "0.000000", None),
        ([*BRANCHES, (1, 1, 2, 1, "aa"), (2, 2, 3, 1, "")], None, None, "different limits"),
        # One branch is stronger by a hair.
        ([*BRANCHES, (1, 1, 1, 10**60 + 1, "a"), (2, 2, 1, 10**60, "")], "1.000000", "0.000000", None),
        ([(0, 1, 1, 1, "a"), (1, 1, 1, 2, "")], "0.000000", "0.000000", None),
        ([(0, 1, 1, 1, "a")], None, None, "only finitely many n"),
        ([(0, 0, 1, 3, "a"), (0, 0, 1, -1, "")], None, None, "negative weight"),
    ],
)
def test_when_the_limits_exist(arcs, mean, variance, reason):
    gf = marked_digraph(arcs, exits=(1, 2) if any(arc[1] for arc in arcs) else (0,)).gf(by="a")
    assert printed(gf) == (mean, variance)
    found = gf.to_dict()["no_rate_reason"]
    assert reason in found if reason else found is None


def test_classes_with_different_poles_and_one_irrational_limit():
    def fibonacci(node, colours):
        return [(node, node, 2, colours, ""), (node, node, 4, colours**2, "a")]

    gf = marked_digraph([*ALTERNATING, *fibonacci(1, 1), *fibonacci(2, 3)], exits=(1, 2)).gf(by="a")
    assert printed(gf) == ("0.138197", "0.044721")


@pytest.mark.parametrize("seed", range(30))
def test_random_digraphs_against_far_moments(seed):
    """A limit shows in every class of n. Where none is given, the far values do not settle."""
    generator = random.Random(seed)
    plain = oracles.random_arcs(seed, 3, 4, (1, 2, 2, 3), (1, 1, 2))
    arcs = [(*arc, "a" * generator.randint(0, 2)) for arc in plain] + [(0, 1, 1, 1, "a"), (0, 2, 2, 1, "")]
    graph = marked_digraph(arcs, exits=(1, 2))
    rows = enumerate(graph.triangle(311, "a", first=300), 300)
    far = []
    for n, row in ((n, row) for n, row in rows if any(row)):
        mean, square = (Fraction(sum(k**power * entry for k, entry in enumerate(row)), sum(row)) for power in (1, 2))
        far.append((mean / n, (square - mean**2) / n))
    for at, rate in enumerate(printed(graph.gf(by="a"))):
        values = [pair[at] for pair in far]
        if rate is None:
            assert not values or max(values) - min(values) > 0.01 or min(values) > 1
        else:
            assert values == pytest.approx([float(rate)] * len(values), abs=0.03)


def test_too_many_poles_leave_the_rates_undecided():
    tiles = TileSet.parse("1,1^20", slots=1)
    fields = build(tiles, limits=Limits(max_order=100)).gf(by="1").to_dict()
    assert fields["mean_rate"] is None and fields["no_rate_reason"].endswith("needs --max-order 300")
    assert build(tiles, limits=Limits(max_order=300)).gf(by="1").mean_rate() > 0


@pytest.mark.parametrize("bits", [64, 1024])
def test_roots_from_another_process_are_the_same_balls(bits, monkeypatch):
    polynomials = [fmpz_poly([-1, -1, *[0] * 9, 1]), fmpz_poly([3**90, 0, -1, 1]), fmpz_poly([-5, 1])]
    here = roots.complex_roots(polynomials, bits)
    monkeypatch.setattr(roots, "_SMALL", 0)
    there = roots.complex_roots(polynomials, bits)
    for ours, theirs in zip(chain(*here), chain(*there), strict=True):
        assert theirs.contains(ours) and theirs.rel_accuracy_bits() >= bits - 1
        assert (theirs.mid(), theirs.imag.is_zero()) == (ours.mid(), ours.imag.is_zero())


def test_poles_that_nearly_coincide_do_not_stall_the_report(monkeypatch):
    """Two poles agree to 800 digits, which FLINT had not told apart after a quarter of an hour."""
    monkeypatch.setattr(roots, "_LEAST_SECONDS", 0.3)

    def twins(sign):
        edges = [(0, 1, 1, 10**20, "a"), (0, 1, 40, 1, ""), (1, 2, 40, sign, "a")]
        return marked_digraph(edges + [(v, u, *rest) for u, v, *rest in edges], exits=(1, 2))

    fields = twins(1).gf(by="a", step=2, offset=1).to_dict()
    assert fields["denominator"] and fields["mean_rate"] is None and "too close" in fields["no_rate_reason"]
    assert twins(-1).gf(step=2, offset=1).growth_rate(3) == 10**40


@pytest.mark.parametrize("seed", range(25))
def test_the_growth_rate_is_the_same_without_flints_roots(seed, monkeypatch):
    def out_of_time(*_):
        raise TimeoutError

    generator = random.Random(seed)
    denominator = fmpz_poly([1, *generator.choices(range(-4, 5), k=generator.randint(0, 5)), generator.choice((-1, 3))])
    # Roots of one modulus merge as they are squared, and an integer over the scale can be a tie.
    denominator = denominator.inflate(generator.choice((1, 2, 3))) * fmpz_poly([1, generator.choice((0, -5, 5))])
    digits, scale = generator.choice((0, 1, 20)), generator.choice((1, 2))
    expected = growth.growth_rate(denominator, digits, True, scale)
    monkeypatch.setattr(growth, "complex_roots", out_of_time)
    assert growth.growth_rate(denominator, digits, True, scale) == expected


def test_a_tie_is_rounded_up():
    gf = marked_digraph([(0, 0, 1, 1, "a"), (0, 0, 1, 7, "")]).gf(by="a")
    assert (gf.mean_rate(2), gf.mean_rate(3)) == (Decimal("0.13"), Decimal("0.125"))


def test_numbers_that_agree_to_many_places_are_told_apart():
    two, eight = (RealRoot(fmpz_poly([-square, 0, 1]), fmpq(1), fmpq(3)) for square in (2, 8))
    ours, theirs = Algebraic.at(two, fmpz_poly([0, 1])), Algebraic.at(eight, fmpz_poly([0, 1]), 2)
    assert ours.equals(theirs) and not ours.equals(theirs + Algebraic.at(eight, 1, 10**200))


def test_several_marks_and_missing_rates():
    gf = build("square,domino").gf(by=["square", "domino"])
    assert printed(gf, 4) == (["0.4472", "0.2764"], ["0.3578", "0.0894"])
    assert gf.mean_rate(4, by="square") == Decimal("0.4472")
    with pytest.raises(InputError, match="which mark"):
        gf.mean_rate()
    with pytest.raises(InputError, match="at most 1000"):
        gf.mean_rate(1001, by="square")
    with pytest.warns(UserWarning, match="finitely many"):
        assert build("square,domino").gf(by="domino", of="metatiles").variance_rate() is None
