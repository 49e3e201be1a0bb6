import shutil
import subprocess
from decimal import Decimal
from itertools import islice

import pytest
import sympy
from flint import fmpz_poly

from automata.api import LimitError, Limits, TileSet, build
from automata.counting.matrix import Transfer
from automata.series import guess, proof
from automata.support.workers import ALONE
from tests.helpers.oracles import digraph, random_arcs, random_tiles, recurrent, walk_weights

X = sympy.Symbol("x")


def banded(d):
    return build(TileSet.from_displacements(range(-d, d + 1)))


@pytest.mark.parametrize(("d", "order"), list(enumerate([2, 5, 14, 43, 142, 494, 1780], 1)))
def test_orders_of_the_banded_permutations(d, order):
    assert banded(d).gf().order == order


@pytest.mark.parametrize("of", ["tilings", "metatiles", "mixed"])
@pytest.mark.parametrize("seed", range(30))
def test_the_recurrence_gives_the_counts_of_random_tiles(seed, of):
    graph = build(random_tiles(seed))
    gf = graph.gf(of=of)
    count = 2 * gf.valid_from + 20
    assert recurrent(gf.signature, gf.initial_terms, count) == graph.counts(count - 1, of=of) == gf.terms(count - 1)


@pytest.mark.parametrize("seed", range(60))
def test_any_digraph_gives_lowest_terms_and_the_right_series(seed):
    arcs = random_arcs(seed, lengths=(1, 2, "1/2", "1/3", "3/2")[seed % 3 :])
    gf = digraph(arcs, 0, (1, 2)).gf()
    expected = walk_weights(arcs, 0, (1, 2), 30)
    assert gf.terms(30) == [expected[n] for n in range(31)]
    assert sympy.gcd(*(sympy.Poly(side[::-1], X) for side in (gf.numerator, gf.denominator))).degree() == 0


def test_finite_series_and_periodic_zeros():
    finite = build(TileSet.parse("1,101", slots=1)).gf(of="metatiles")
    assert (str(finite), finite.signature, finite.valid_from, finite.growth_rate()) == ("x + x^3 + x^4", (), 5, 0)
    assert str(build(TileSet.parse("111,1^6", slots=1)).gf()) == "1/(1 - x^3 - x^6)"
    assert str(build("square").gf(of="mixed")) == "0"


def test_a_late_departure_from_a_short_recurrence_is_not_missed():
    gf = digraph([(0, 0, 1, 1), (0, 0, 300, 1)]).gf()
    assert gf.order == 300
    assert gf.prove([1]).first_failure == 300


def test_unlucky_primes(monkeypatch):
    """Modulo each of the first primes the weight vanishes, and the recurrence looks shorter than it is."""
    primes = list(islice(guess.primes_below(1 << 62), 6))
    weight = int(sympy.prod(primes))
    offered = []
    prove = proof.proved_numerator
    monkeypatch.setattr(proof, "proved_numerator", lambda s, q, w: offered.append(q) or prove(s, q, w))
    assert digraph([(0, 0, 1, 1), (0, 0, 2, weight)]).gf().denominator == (1, -1, -weight)
    assert offered[0] == fmpz_poly([1, -1])


def test_the_proof_rejects_a_wrong_denominator():
    graph = banded(5)
    system, true = Transfer.of(graph._graph), list(graph.gf().denominator)
    assert proof.proved_numerator(system, fmpz_poly(true), ALONE) is not None
    for place in (1, 70, 142):
        wrong = fmpz_poly([c + (i == place) for i, c in enumerate(true)])
        assert proof.proved_numerator(system, wrong, ALONE) is None


def test_signatures():
    gf = build(TileSet.parse("1,11", slots=1)).gf()
    assert (gf.prove("1,1").valid_from, gf.prove("2,0,-1").valid_from) == (2, 3)
    verdict = gf.prove([1, 1, 1])
    assert (verdict.holds, verdict.first_failure, verdict.predicted, verdict.actual) == (False, 3, 4, 3)
    assert build(TileSet.parse("h,C", m=0)).gf(of="mixed").prove([1]).valid_from == 3


def test_growth_rates():
    golden = Decimal(str(sympy.N(sympy.GoldenRatio, 61)))
    assert build(TileSet.parse("1,11", slots=1)).gf().growth_rate(60) == golden
    assert str(build("2*square").gf().growth_rate(3)) == "2.000"
    assert str(digraph([(0, 0, 2, -2)]).gf().growth_rate(5)) == "1.41421"


@pytest.mark.parametrize("seed", range(25))
def test_growth_rates_agree_with_numerical_roots(seed):
    gf = digraph(random_arcs(seed, 3, 7, (1, 2, 3), (1, 2, -1) if seed % 2 else (1, 2))).gf()
    roots = sympy.Poly(gf.denominator, X).sqf_part().nroots(n=30, maxsteps=500)
    assert abs(sympy.Float(str(gf.growth_rate(20)), 30) - max(map(abs, roots), default=0)) < 6e-21


PASTED = [
    banded(3),
    build("2*1,101"),
    build(TileSet.from_differences([1, 4])),
    digraph([(0, 1, 2, -3), (1, 1, 1, 2)], 0, (1,)),
]


@pytest.mark.parametrize("graph", PASTED)
def test_the_sympy_form_expands_to_the_terms(graph):
    series = sympy.series(sympy.sympify(graph.gf().format("sympy")), X, 0, 10).removeO()
    assert [series.coeff(X, n) for n in range(10)] == graph.counts(9)


@pytest.mark.skipif(not shutil.which("gp"), reason="PARI/GP is not installed")
@pytest.mark.parametrize("graph", [*PASTED, banded(5)])
def test_the_pari_form_expands_to_the_terms(graph):
    script = f"s = {graph.gf().format('pari')} + O(x^30); print(vector(30, n, polcoef(s, n - 1)))"
    printed = subprocess.run(["gp", "-qf"], input=script, capture_output=True, text=True, check=True).stdout
    assert printed.strip() == str(graph.counts(29))


def test_the_other_forms():
    gf = build(TileSet.parse("2*1,11", slots=1)).gf()
    assert gf.format("latex") == r"\frac{1}{1 - 2x - x^{2}}"
    assert gf.format("mathematica") == "1/(1 - 2*x - x^2)"
    assert gf.format("oeis").splitlines()[:2] == ["G.f.: 1/(1 - 2*x - x^2).", "a(n) = 2*a(n-1) + a(n-2) for n >= 2."]


def test_the_order_limit():
    with pytest.raises(LimitError, match="--max-order"):
        build(TileSet.from_displacements("-4..4"), limits=Limits(max_order=20)).gf()
