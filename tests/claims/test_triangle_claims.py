"""Claims about a triangle: what is proved, what is refuted and where, and what is refused."""

import json
import random
from itertools import product

import pytest

from automata.api import InputError, LimitError, TileSet, build
from tests.helpers.triangles import expanded, marked_digraph

DOMINOES = build("square,domino").gf(by="domino")
PASCAL = build("square,domino").gf(by="domino", size="tiles")


@pytest.mark.parametrize(
    ("gf", "claim"),
    [
        (DOMINOES, "1/(1 − x − x²y)"),
        (DOMINOES, "G.f.: A(x,y) = (1+x*y)/((1+x*y)*(1-x-y*x^2)). - _Ann Author_, Jan 01 2020"),
        (DOMINOES, "T(n,k) = T(n-1,k) + T(n-2,k-1)"),
        (DOMINOES, "T(n, k) = T(n-1, k) + T(n-2, k-1) for n > 0."),
        (DOMINOES, "For n >= 1, a(n,m) = a(n-1,m) + a(n-2,m-1)"),
        (DOMINOES, "T(n+2,k+1) - T(n+1,k+1) = T(n,k) for all n, k >= 0"),
        (DOMINOES, r"T_{n,k} = \delta_{n,0}\delta_{k,0} + T_{n-1,k} + T_{n-2,k-1}"),
        (DOMINOES, "T(n,k) = T(n-1,k) + T(n-2,k-1), with T(0,0) = 1 and T(n,k) = 0 if k < 0 or n < k."),
        (DOMINOES, "T(n,k) = T(n-1,k) + T(n-2,k-1) + delta(n,0)*delta(k,0), T(n<k,k) = T(n,k<0) = 0."),
        (DOMINOES, "T(n,k) = 0 for 2k > n"),
        (DOMINOES, "T(n,1) = n - 1 for n >= 1; T(n,0) = 1; T(4,2) = 1"),
        (DOMINOES, "(n-2k)*T(n,k) = (n-k)*T(n-1,k)"),
        (PASCAL, "T(n,0) = T(n,n) = 1, and for 0 < k < n, T(n,k) = T(n-1,k) + T(n-1,k-1)."),
        (PASCAL, "k*T(n,k) = n*T(n-1,k-1) for n >= 0"),
        (PASCAL, "T(n,k) = T(n-1,k) + T(n-1,k-1) for n >= 1, k = 0..n"),
        (PASCAL, "T(n,k) = T(n-1,k) for k = 0 and n > 0"),
        (PASCAL, "T(n,0) = 1, T(n,k) = T(n-1,k) + T(n-1,k-1) for 0 < k <= n, T(n,k) = 0 otherwise"),
        (DOMINOES, "T(n,k) = T(n-1,k) + T(n-2,k-1) for n > 0, 0 <= k <= floor(n/2)"),
        (PASCAL, "T(n,2) = n(n-1)/2"),
    ],
)
def test_true_claims(gf, claim):
    verdict = gf.prove(claim)
    assert verdict.holds is True and str(verdict).startswith("Proved")


@pytest.mark.parametrize(
    ("gf", "claim", "place", "predicted", "actual"),
    [
        (DOMINOES, "1/(1 - x - x^2)", (2, 0), 2, 1),
        (DOMINOES, "1/(1 - x - x^2*y) + x^90*y^60/3", (90, 60), pytest.approx(1 / 3), 0),
        (DOMINOES, "1/(1 - y - x)", (0, 1), 1, 0),
        (DOMINOES, "T(n,k) = T(n-1,k) + T(n-2,k-1) for n >= 0", (0, 0), 0, 1),
        (DOMINOES, "T(n,k) = T(n-1,k) + T(n-2,k-1) + 1", (2, 0), 2, 1),
        (DOMINOES, "T(n,k) = T(n-1,k) + T(n-2,k+1) for n > 50 and k > 24", (51, 25), 1, 26),
        (DOMINOES, "T(n,k) = T(n-1,k) + T(n-2,k-1), T(0,0) = 2", (0, 0), 2, 1),
        (DOMINOES, "T(n,k) = T(n-1,k) + T(n-2,k-1), T(3,0) = 1", (0, 0), 0, 1),
        (DOMINOES, "T(n,k) = T(n-1,k) + T(n-2,k-1) + δ(n,0)", (0, 1), 1, 0),
        (DOMINOES, "T(n,k) = 0 for 3k > n", (2, 1), 0, 1),
        (DOMINOES, "T(n,k+1) = 0 for k < 0", (0, 0), 0, 1),
        (DOMINOES, "T(n,k<0) = T(n<=2*k,k) = 0", (0, 0), 0, 1),
        (DOMINOES, "T(n,n) = 1", (1, 1), 1, 0),
        (PASCAL, "T(n,k) = T(n-1,k) + T(n-1,k-1) for 0 <= k <= n", (0, 0), 0, 1),
        (PASCAL, "T(n,0) = 1, T(n,k) = T(n-1,k) + T(n-1,k-1) for 0 < k < n, else T(n,k) = 0", (1, 1), 0, 1),
        (PASCAL, "k*T(n,k) = (n-1)*T(n-1,k-1)", (1, 1), 0, 1),
    ],
)
def test_false_claims(gf, claim, place, predicted, actual):
    verdict = gf.prove(claim)
    assert (verdict.holds, verdict.first_failure, verdict.predicted, verdict.actual) == (
        False,
        place,
        predicted,
        actual,
    )


def test_the_region_is_found_and_offered():
    assert DOMINOES.prove("T(n,k) = 2T(n-1,k) - T(n-2,k) + T(n-2,k-1) - T(n-3,k-1)").valid_from == 3
    assert "does hold for n >= 1 and k >= 0" in str(DOMINOES.prove("T(n,k) = T(n-1,k) + T(n-2,k-1) for n >= 0"))
    # Column 0 is one too large, so the recurrence fails in columns 0 and 1 only.
    gf = marked_digraph([(0, 1, 1, 1, "a"), (1, 1, 1, 1, "a"), (0, 0, 1, 1, "")], exits=(0, 1)).gf(by="a")
    assert gf.prove("T(n,k) = T(n-1,k-1) for n >= 1 and k >= 1")
    assert "does hold for n >= 1 and k >= 1" in str(gf.prove("T(n,k) = T(n-1,k-1)"))


def test_a_slanted_edge_may_leave_a_claim_undecided():
    """The entries lie on the lines k = 0 and k = 3n − 3, and the region is between them."""
    arcs = [(0, 1, 1, 1, ""), (0, 2, 1, 1, ""), (1, 1, 1, 1, ""), (2, 2, 1, 1, "aaa")]
    gf = marked_digraph(arcs, exits=(1, 2)).gf(by="a")
    assert gf.prove("T(n,k) = 0 for n < 2k < 7n").first_failure == (2, 3)
    verdict = gf.prove("T(n,k) = 0 for n < 2k < 2n")
    assert verdict.holds is None and not verdict and "It holds wherever" in str(verdict)


@pytest.mark.parametrize("seed", range(60))
def test_random_claims_against_the_entries(seed):
    """A true recurrence is spoilt, or not, and claimed in a random region."""
    generator = random.Random(seed)
    gf = build(TileSet.parse("1,101", slots=1)).gf(by="101") if seed % 2 else DOMINOES
    rows, terms = expanded(gf, 24), {(-n, -k): c for (n, k), c in gf.denominator}
    if seed % 3:
        terms[-generator.randint(1, 3), generator.randint(-2, 1)] = generator.choice((-1, 2))
    first, low, high, slope = (generator.randint(*span) for span in ((0, 6), (-1, 3), (3, 6), (1, 4)))
    extra = generator.choice(["", f", k <= {high}", f", {slope}k > n", f", n < {first + 3}"])
    claim = " + ".join(f"({c})*T(n{n:+},k{k:+})" for (n, k), c in terms.items())
    verdict = gf.prove(f"{claim} = 0 for n >= {first}, k >= {low}{extra}")

    def fails(n, k):
        allowed = {"k": k <= high, str(slope): slope * k > n, "n": n < first + 3}.get(extra[2:3], True)
        error = sum(c * rows[n + i].get((k + j,), 0) for (i, j), c in terms.items() if n + i >= 0)
        return n >= first and k >= low and allowed and error != 0

    assert any(fails(n, k) for n, k in product(range(25), range(-2, 25))) == (verdict.holds is False)
    assert verdict.holds is not False or fails(*verdict.first_failure)


@pytest.mark.parametrize(
    "gf",
    [
        DOMINOES,
        build(TileSet.from_displacements("-2..2")).gf(by=["fixed-points", "excedances", "F2", "Fbar1"]),
        build("square,domino").gf(by="domino", of="metatiles"),
        build("square,domino").gf(by="domino", of="mixed"),
        marked_digraph([(0, 0, 1, -2, "a"), (0, 0, 2, 5, "")]).gf(by="a", offset=-1),
    ],
)
def test_what_is_printed_is_read_back(gf):
    texts = [gf.format(style) for style in ("text", "latex", "sympy", "pari", "mathematica", "oeis")]
    texts += [gf.recurrence(), gf.recurrence("latex"), json.dumps(gf.to_dict())]
    assert [text for text in texts if not gf.prove(text)] == []
    assert gf == DOMINOES or len(gf.by) > 1 or not any(DOMINOES.prove(text) for text in texts)


def test_other_letters_are_read_with_a_note():
    with pytest.warns(UserWarning, match="z was taken to mark n"):
        assert DOMINOES.prove("G.f.: G(t,z) = 1/(1-z-t*z^2).")


def test_rates_and_rows_are_claims_too():
    assert DOMINOES.prove("Mean rate 0.276\nVariance rate 0.089\nInitial rows 1; 1; 1 + y")
    assert not any(map(DOMINOES.prove, ["Mean rate 0.277", "Variance rate none: why", "Initial rows 1; 1; 1 + 2y"]))


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ("", "no claim"),
        ("1,1", "leave out --by"),
        ("a(n) = a(n-1) + a(n-2)", "leave out --by"),
        ("T(n,k,l) = T(n-1,k,l)", "2 indices"),
        ("T(n,k) = T(n-1,k)*T(n-2,k)", "sum of multiples"),
        ("T(n,k) = T(n-1,k)^2", "sum of multiples"),
        ("T(n,k) = T(k,n)", "same index"),
        ("T(n,k) = S(n-1,k)", "one name"),
        ("T(n,k) = n/k*T(n-1,k)", "Multiply both sides"),
        ("T(n,k) = T(n-1,k) for n even", "no range"),
        ("T(n,k) = T(n-1,k) for n*k > 3", "no range"),
        ("T(n,0) = 1 for k > 3", "no range"),
        ("T(n,k) = 1 for k < 0", "is 0 where k is negative"),
        ("T(n,k) = 7 for 5 < n < 3", "empty"),
        ("T(n,k) = δ(n,k)", "one index with a number"),
        ("1/(x - y)", "pole at 0"),
        ("E.g.f.: 1/(1-x-y)", "ordinary"),
        ('{"numerator": [], "denominator": [{"coefficient": "1", "exponents": [0]}]}', "needs 2 numbers"),
    ],
)
def test_what_cannot_be_read(claim, message):
    with pytest.raises(InputError, match=message):
        DOMINOES.prove(claim)


@pytest.mark.parametrize("claim", ["T(n,k) = T(n-10^9,k)", "T(n,k) = T(n-1,k) for n > 10^12", "1/(1 - x^1000000000*y)"])
def test_huge_claims_are_refused(claim):
    with pytest.raises(LimitError):
        DOMINOES.prove(claim)
