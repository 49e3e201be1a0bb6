import random
from fractions import Fraction

import networkx
import numpy as np
import pytest
from scipy import sparse

from automata.api import Digraph, InputError, LimitError, Limits, TileSet, Workers, build, count_walks
from automata.series.algebra import Series
from automata.series.far_terms import far_term
from tests.helpers.oracles import digraph, fibonacci, random_arcs, recurrent, walk_weights

FIBONACCI = build(TileSet.parse("1,11", slots=1))


def test_no_overflow_and_no_floats():
    assert FIBONACCI.count(92) == 12200160415121876738
    assert FIBONACCI.count(78) == 14472334024676221
    assert build(TileSet.from_displacements("-3..3")).count(41) == 22813807008522989132


def test_weights_are_not_parallel_arcs_and_may_be_huge():
    assert build(TileSet.parse("2*1", slots=1)).count(3) == 8
    assert build(f"{2**70}*square").count(2) == 2**140


@pytest.mark.parametrize("seed", range(60))
def test_small_digraphs_with_any_lengths_and_signs(seed):
    arcs = random_arcs(seed)
    graph, expected = digraph(arcs, 0, (1, 2)), walk_weights(arcs, 0, (1, 2), 8)
    assert graph.counts(8) == [expected[n] for n in range(9)]
    assert [graph.count(Fraction(k, 2)) for k in range(17)] == [expected[Fraction(k, 2)] for k in range(17)]
    assert graph.counts(8, mod=6) == [expected[n] % 6 for n in range(9)]


@pytest.mark.parametrize("weights", [(1,), (1, -1, 2), (500, -499), (10**5, 3), (2**31, 1), (2**62, -1), (10**40, 1)])
@pytest.mark.parametrize("lengths", [(1,), (1, 2, 5)])
def test_digraphs_large_enough_for_sparse_products(lengths, weights):
    arcs = random_arcs(1, 25, 260, lengths, weights)
    graph, expected = digraph(arcs, 0, (3, 4)), walk_weights(arcs, 0, (3, 4), 45)
    assert graph.counts(45) == [expected[n] for n in range(46)]
    assert [graph.count(n) for n in (0, 1, 44, 45)] == [expected[n] for n in (0, 1, 44, 45)]
    for modulus in (1, 10**9 + 7, 2**50, 2**64 + 13):
        assert graph.counts(45, mod=modulus) == [expected[n] % modulus for n in range(46)]


def test_a_node_with_far_more_arcs_in_than_any_has_out():
    tree = [(node // 2, node, 1, 1) for node in range(2, 2048)]
    graph = digraph([*tree, *((leaf, 1, 1, 1) for leaf in range(1024, 2048))], 1, (1,))
    assert graph.counts(220)[::11] == [1024**k for k in range(21)]
    assert graph.counts(220, mod=2**53 - 1)[::11] == [1024**k % (2**53 - 1) for k in range(21)]


@pytest.mark.parametrize("n", [10**4, 10**4 + 1, 10**6 + 1])
def test_far_terms(n):
    assert FIBONACCI.count(n) == fibonacci(n)[1]
    assert build("1,101").count(n) == fibonacci(n)[1] ** 2


@pytest.mark.parametrize("modulus", [1, 2, 10, 1000, 2**64, 10**9 + 7, 2**127 - 1, 10**50])
def test_very_far_terms_for_any_modulus(modulus):
    assert build("1,101").count(10**18, mod=modulus) == fibonacci(10**18, modulus)[1] ** 2 % modulus


@pytest.mark.parametrize("seed", range(12))
def test_powering_agrees_with_stepping(seed):
    graph = digraph(random_arcs(seed, 4, 9, (1, 2, "1/2"), (1, 2, -1)), 0, (1,))
    stepped = graph.counts(4001)
    assert [graph.count(n) for n in (4000, 4001)] == stepped[-2:]
    assert [graph.count(4001, mod=modulus) for modulus in (7, 12)] == [stepped[-1] % 7, stepped[-1] % 12]
    assert (
        graph.count(Fraction(4001, 2))
        == digraph([(a.source, a.target, 2 * a.length, a.weight) for a in graph.arcs()], "0", ("1",)).counts(4001)[-1]
    )


@pytest.mark.parametrize("order", [1, 2, 3, 11, 12, 13, 48, 49, 70])
def test_each_way_of_powering(order):
    generator = random.Random(order)
    signature = [generator.randint(-(2**40), 2**40) for _ in range(order)]
    series = Series.of([generator.randint(1, 9) for _ in range(order + 3)], [1, *(-c for c in signature)])
    terms = recurrent(signature, series.terms(order + 3), 2200)
    for n in (0, 2 * order + 2, 2 * order + 3, 2 * order + 4, 2198, 2199):
        assert far_term(series, n, None, Limits(), Workers()) - terms[n] == 0
        assert far_term(series, n, 10**6, Limits(), Workers()) == terms[n] % 10**6


def test_a_far_term_of_high_order():
    graph = build(TileSet.from_displacements("-5..5"))
    assert graph.count(9001) - graph.counts(9001)[-1] == 0


def test_slow_growth_is_not_refused():
    assert build("square").count(10**30) == 1
    assert digraph([(0, 0, 1, 1), (0, 1, 1, 1), (1, 1, 1, 1)], 0, (1,)).count(10**30) == 10**30


def test_an_answer_that_is_too_long_is_refused():
    with pytest.raises(LimitError, match="--max-digits"):
        FIBONACCI.count(10**12)
    with pytest.raises(LimitError, match="--max-digits"):
        FIBONACCI.counts(10**7)
    with pytest.raises(LimitError, match="--max-digits"):
        build(TileSet.parse("1,11", slots=1), limits=Limits(max_digits=100)).count(1000)


@pytest.mark.parametrize("kind", [networkx.Graph, networkx.DiGraph, networkx.MultiGraph, networkx.MultiDiGraph])
def test_networkx_graphs_agree_with_matrix_powers(kind):
    generator = random.Random(0)
    network = kind()
    nodes = [(0, 1), "a", 3, frozenset([2])]
    network.add_nodes_from(nodes)
    for _ in range(12):
        network.add_edge(*generator.choices(nodes, k=2), weight=generator.randint(-3, 9))
    matrix = networkx.to_numpy_array(network, nodes, dtype=int).astype(object)
    power = np.linalg.matrix_power(matrix, 50)
    assert [[count_walks(network, 50, u, v) for v in nodes] for u in nodes] == power.tolist()


@pytest.mark.parametrize("form", [sparse.csr_array, sparse.coo_matrix, sparse.lil_array, np.array, list])
def test_matrices(form):
    assert count_walks(form([[1, 1], [1, 0]]), 92, 0, 0) == 12200160415121876738
    assert Digraph.from_matrix(form([[1, 2], [1, 0]]), lengths=form([[1, 2], [1, 0]])).counts(4) == [1, 1, 1, 3, 5]


def test_repeated_entries_of_a_narrow_type_do_not_wrap():
    matrix = sparse.coo_array((np.array([100, 100], np.int8), ([0, 0], [0, 0])), shape=(1, 1))
    assert count_walks(matrix, 2, 0, 0) == 40000


@pytest.mark.parametrize(
    "data",
    [{"weight": "heavy"}, {"weight": 1e30}, {"weight": float("nan")}, {"weight": None}, {"length": 0}, {"length": -1}],
)
def test_inexact_weights_and_bad_lengths_are_refused(data):
    with pytest.raises(InputError):
        count_walks(networkx.DiGraph([(0, 0, data)]), 1, 0, 0)


@pytest.mark.parametrize(
    "call",
    [
        lambda g: g.count(-1),
        lambda g: g.count(0.1 + 0.2),
        lambda g: g.count(1, mod=0),
        lambda g: g.count(1, of="all"),
        lambda g: g.between("nowhere"),
        lambda g: g.interior().count(3, of="mixed"),
        lambda g: count_walks([[1, 2]], 1, 0, 0),
    ],
)
def test_bad_arguments(call):
    with pytest.raises(InputError):
        call(build("1,101"))


@pytest.mark.parametrize("seed", range(150))
def test_every_route_gives_the_same_count(seed, monkeypatch):
    """The thresholds are moved, so that small digraphs take the routes meant for large ones."""
    generator = random.Random(seed)
    monkeypatch.setattr("automata.series.step_or_jump._QUICK_SECONDS", -1)
    monkeypatch.setattr("automata.series.step_or_jump._HOPELESS_SECONDS", generator.choice([-1, 1e9]))
    monkeypatch.setattr("automata.counting.engines.FEW_ARCS", generator.choice([1, 200]))
    monkeypatch.setattr("automata.counting.matrix._WORTH_MERGING", generator.choice([0, 200]))
    lengths = generator.choice([(1,), (2, 4, 6), ("1/2", 1, "3/2"), ("2/3", "4/3"), (1, 2, 7), ("5/2",)])
    weights = generator.choice([(1,), (1, 2, 0, -3), (2**13, 1), (2**19, -(2**19)), (2**38, 3), (10**30, 1)])
    arcs = random_arcs(seed, 5, generator.randint(5, 15), lengths, weights)
    graph, expected = digraph(arcs, 0, (1, 2)), walk_weights(arcs, 0, (1, 2), 40)
    for n in (0, 39, 40, max(expected), Fraction(generator.randint(1, 240), 6)):
        for modulus in (None, 2, 2**61 - 1, 10**40):
            assert graph.count(n, mod=modulus) == (expected[n] % modulus if modulus else expected[n])
