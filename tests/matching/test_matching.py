import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import permutations

import pytest

from automata.api import CertificateError, Limits, Match, TileSet, build, compare, verify_match, verify_pairs
from automata.matching.verify import verify_reduction
from tests.helpers.oracles import digraph, random_arcs, walk_weights


def loops(*lengths):
    return digraph([(0, 0, length, 1) for length in lengths])


def petals(*sizes):
    arcs = []
    for number, size in enumerate(sizes):
        path = [0, *(f"{number}.{place}" for place in range(1, size)), 0]
        arcs += [(path[place], path[place + 1], 1, 1) for place in range(size)]
    return digraph(arcs)


def test_multigraphs_that_stock_matchers_confuse():
    result = compare(loops(1, 1, 2), loops(1, 2, 2))
    assert (result.isomorphic, result.first_difference) == (False, 1)
    assert not compare(digraph([(0, 0, 1, 10**6)]), digraph([(0, 0, 1, 10**6 + 1)])).isomorphic


def test_the_pair_that_stalls_vf2_needs_no_search():
    first, second = petals(*[3] * 8, 4, 4), petals(*[3] * 8, 3, 5)
    first = type(first).from_json(first.to_json(), limits=Limits(max_candidates=1))
    result = compare(first, second)
    assert (first.node_count, result.isomorphic, result.first_difference) == (23, False, 3)
    assert compare(petals(*[3] * 8, 4, 4), petals(4, *[3] * 8, 4)).isomorphic


def test_equal_counts_without_a_match():
    result = compare(digraph([(0, 0, 1, 2)]), loops(1, 1))
    assert (result.isomorphic, result.same_counts) == (False, True)
    assert "1 arc" in result.reason


def test_a_late_difference():
    assert compare(loops(1, 200), loops(1, 201)).first_difference == 200


def test_a_match_does_not_hide_the_shift_of_subsets():
    subsets, tilings = build(TileSet.from_differences([1])), build(TileSet.parse("1,11", slots=1))
    result = compare(subsets, tilings)
    assert (result.isomorphic, result.first_difference) == (True, 1)


@pytest.mark.parametrize("seed", range(60))
def test_a_disguised_digraph_is_matched(seed):
    generator = random.Random(seed)
    arcs = random_arcs(seed, 8, 14, (3, 4), (1, 1, 2))
    rename = [0, *generator.sample(range(1, 8), 7)]
    rise = [0, 0, *(Fraction(generator.randint(-2, 2), 2) for _ in range(6))]
    other = [(rename[u], rename[v], length + rise[v] - rise[u], weight) for u, v, length, weight in arcs]
    generator.shuffle(other)
    result = compare(digraph(arcs, 0, (1,), range(8)), digraph(other, 0, (rename[1],), range(8)))
    assert result.isomorphic and result.same_counts
    assert walk_weights(arcs, 0, (1,), 20) == walk_weights(other, 0, (rename[1],), 20)
    assert Match.from_dict(result.to_dict()) == result.match


@pytest.mark.parametrize("seed", range(60))
def test_regular_digraphs_agree_with_trying_every_bijection(seed):
    """Every node has one arc of each weight in and out, and one from the start, so refining tells nothing."""
    generator = random.Random(seed)
    hub = [arc for node in range(1, 6) for arc in ((0, node, 1, 1), (node, 0, 1, 1))]
    first, second = (hub + [(u, v, 1, 2) for u, v in enumerate(generator.sample(range(1, 6), 5), 1)] for _ in "ab")
    renamed = (
        Counter((r[u], r[v], *rest) for u, v, *rest in first) for r in ((0, *p) for p in permutations(range(1, 6)))
    )
    assert compare(digraph(first), digraph(second)).isomorphic == (Counter(second) in renamed)


@pytest.mark.parametrize("seed", range(80))
def test_pairings_agree_with_trying_every_swap(seed):
    arcs = random_arcs(seed, 6, seed % 5 + 1, (1,), (1,))
    arcs += [(u ^ 1, v ^ 1, *rest) for u, v, *rest in arcs] if seed % 2 else []
    swaps = [p for p in permutations(range(6)) if all(p[p[n]] == n != p[n] for n in range(6))]
    exists = any(Counter((p[u], p[v], *rest) for u, v, *rest in arcs) == Counter(arcs) for p in swaps)
    assert (digraph(arcs, 0, (), range(6)).pairs() is not None) == exists


def test_a_reduction_may_leave_out_only_links():
    whole = digraph([(0, 1, 1, 1), (1, 0, 1, 1), (1, 0, 2, 1)])
    with pytest.raises(CertificateError, match="no mere link"):
        verify_reduction(whole._graph, loops(2)._graph, {"0": "0"})


@pytest.mark.parametrize(
    ("arcs", "exits", "fault"),
    [
        ([(0, 1, 1, 1), (1, 2, 1, 1), (2, 1, 1, 1)], (0,), "no mere link"),
        ([(0, 1, 1, 2), (1, 0, "1/2", 3)], (0, 1), "no mere link"),
        ([(0, 1, 1, 2), (1, 0, "1/3", 3)], (0,), "length 3/2, weight 6.* is not in"),
        ([(0, 1, 1, 2), (1, 0, "1/2", 4)], (0,), "length 3/2, weight 6.* is not in"),
        ([(0, 1, 1, 2), (0, 1, 1, 2), (1, 0, "1/2", 3)], (0,), "not accounted for"),
    ],
)
def test_a_reduction_must_keep_each_chain(arcs, exits, fault):
    small = digraph([(0, 0, "3/2", 6)])._graph
    verify_reduction(digraph([(0, 1, 1, 2), (1, 0, "1/2", 3)])._graph, small, {"0": "0"})
    with pytest.raises(CertificateError, match=fault):
        verify_reduction(digraph(arcs, 0, exits)._graph, small, {"0": "0"})


def test_the_checkers_reject_false_claims():
    combs = build(TileSet.parse("h,C", m=3)).interior()
    fences = build(TileSet.from_displacements("-2,-1,3")).condense()
    match = compare(combs.quotient(), fences).match
    flat = replace(match, potential=dict.fromkeys(match.potential, 0))
    with pytest.raises(CertificateError, match="as the potential does"):
        verify_match(combs.quotient(), fences, flat)
    with pytest.raises(CertificateError, match="not accounted for"):
        verify_match(combs.quotient(), fences, replace(match, arc_map=match.arc_map[1:]))
    (a, b), (c, d), *rest = combs.pairs()[::-1]
    with pytest.raises(CertificateError, match="once the pairs are swapped"):
        verify_pairs(combs, [(a, d), (c, b), *rest])
    with pytest.raises(CertificateError, match="exactly once"):
        verify_pairs(combs, rest)
