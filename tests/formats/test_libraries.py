"""Walks on graphs and matrices from other libraries."""

import random
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import igraph
import networkx
import numpy as np
import pandas
import pytest
from scipy import sparse

from automata.api import Digraph, InputError, LimitError, Limits, build, count_walks
from tests.helpers.oracles import ROOT, digraph, random_arcs, walk_weights


def loop(**data):
    return networkx.DiGraph([(0, 0, data)])


def test_ends_that_are_left_out_are_every_node():
    path = networkx.path_graph(3)
    assert count_walks(path, 2) == count_walks(path, 2, None, None) == 6
    assert (count_walks(path, 1, 1), count_walks(path, 1, target=0), count_walks(path, 2, closed=True)) == (2, 1, 4)
    assert Digraph.from_networkx(path).count(2) == Digraph.from_matrix(networkx.to_numpy_array(path)).count(2) == 1


def test_a_graphs_own_ends_are_judged_one_by_one():
    path = networkx.path_graph(3)
    path.graph["start"] = 1
    assert (count_walks(path, 1), count_walks(path, 1, 0), count_walks(path, 1, target=2)) == (2, 1, 1)
    with pytest.warns(UserWarning, match="whole trace"):
        assert count_walks(path, 2, closed=True) == 2
    path.graph["exits"] = [0]
    assert (count_walks(path, 1), count_walks(path, 2, {0, 2}), count_walks(path, 2, list(path), closed=True)) == (
        1,
        2,
        4,
    )


def test_a_tuple_may_be_a_node():
    grid = networkx.grid_2d_graph(3, 3)
    assert count_walks(grid, 4, (0, 0), (2, 2)) == Digraph.from_networkx(grid, exits=(2, 2)).count(4) == 6
    assert count_walks(grid, 4, [(0, 0), (2, 2)], {(2, 2)}) == 16
    assert Digraph.from_networkx(grid, start=[(0, 0), (1, 1)]).starts == ("(0, 0)", "(1, 1)")


def test_attributes_can_be_chosen_or_ignored():
    club = networkx.karate_club_graph()
    assert (count_walks(club, 2, 0, 0, weight=None), count_walks(club, 2, 0, 0)) == (16, 124)
    graph = loop(weight=2, length=3, cost=5, time=2)
    assert [count_walks(graph, 6), count_walks(graph, 6, length=None)] == [4, 64]
    assert count_walks(graph, 6, weight="cost", length="time") == 125
    assert count_walks(Digraph.from_networkx(graph), 6, weight=None, length=None) == count_walks([[7]], 6, weight=None)
    with pytest.warns(UserWarning, match="No edge has an attribute 'cots'"):
        assert count_walks(graph, 6, weight="cots") == 1


def forms(size, arcs):
    """One graph in every form that is taken, with nodes 0, 1, ..."""
    matrix = np.zeros((size, size), object)
    network = networkx.MultiDiGraph()
    network.add_nodes_from(range(size))
    for u, v, _, weight in arcs:
        matrix[u, v] += Fraction(weight)
        network.add_edge(u, v, weight=weight)
    rows, columns, _, weights = zip(*arcs, strict=True)
    floats = [float(Fraction(weight)) for weight in weights]
    yield from (network, matrix, matrix.tolist(), matrix.astype(np.float32), matrix.astype(str))
    yield sparse.coo_array((floats, (rows, columns)), shape=(size, size))
    yield sparse.csc_matrix(matrix.astype(float))
    yield pandas.DataFrame(matrix.astype(float)).iloc[:, ::-1]
    yield igraph.Graph(size, list(zip(rows, columns, strict=True)), directed=True, edge_attrs={"weight": floats})


@pytest.mark.parametrize("seed", range(8))
def test_every_form_gives_the_counts_of_brute_force(seed):
    generator = random.Random(seed)
    arcs = random_arcs(seed, lengths=[1], weights=(1, 2, -1, "1/2", "0.25"))
    sources, targets = (generator.sample(range(5), generator.randint(1, 3)) for _ in range(2))
    exact = [(u, v, length, Fraction(weight)) for u, v, length, weight in arcs]
    between = sum(walk_weights(exact, start, targets, 4)[4] for start in sources)
    trace = sum(walk_weights(exact, start, [start], 4)[4] for start in range(5))
    for form in forms(5, arcs):
        assert (count_walks(form, 4, sources, set(targets)), count_walks(form, 4, closed=True)) == (between, trace)


def test_an_undirected_loop_counts_once():
    edges = [(0, 0), (0, 1), (0, 1)]
    for graph in (networkx.MultiGraph(edges), igraph.Graph(edges)):
        assert Digraph.from_networkx(graph).adjacency().toarray().tolist() == [[1, 2], [2, 0]]


def test_igraph_vertices_go_by_name_or_index():
    graph = igraph.Graph.TupleList([("a", "b", 2), ("b", "c", None)], directed=True, weights=True)
    assert count_walks(graph, 2, "a", "c") == count_walks(graph, 2, 0, 2) == 2
    with pytest.warns(UserWarning, match="a name and not an index"):
        assert count_walks(igraph.Graph.TupleList([(1, 0)], directed=True), 1, 1, 0) == 1


def test_a_frame_keeps_its_labels():
    frame = pandas.DataFrame({"rain": [0.5, 2**62 + 1], "sun": [2**62 + 1, 0]}, ["sun", "rain"], dtype=object)
    frame = frame.astype({"sun": "int64"})
    assert Digraph.from_matrix(frame).nodes == ("sun", "rain")
    assert (count_walks(frame, 1, "sun", "rain"), count_walks(frame, 1, "sun", "sun")) == (Fraction(1, 2), 2**62 + 1)
    assert count_walks(pandas.DataFrame({"7": [0, 0], "5": [3, 0]}, [7, 5]), 1, 7, 5) == 3
    assert count_walks(pandas.DataFrame({"a": [0, 0], "b": [3, 0]}), 1, "a", "b") == 3
    lengths = pandas.DataFrame({"sun": [9, 1], "rain": [3, 2]}, ["rain", "sun"])
    found = {(arc.source, arc.target): arc.length for arc in Digraph.from_matrix(frame, lengths=lengths).arcs()}
    assert found == {("sun", "sun"): 1, ("sun", "rain"): 2, ("rain", "rain"): 3}
    with pytest.raises(InputError, match="only one of them has rain"):
        count_walks(frame.rename(columns={"rain": "snow"}), 1)
    with pytest.raises(InputError, match=r"entry \(a, a\) is <NA>"):
        count_walks(pandas.DataFrame({"a": [None]}, ["a"], dtype="Int64"), 1)


def test_a_frame_of_edges():
    club = networkx.karate_club_graph().to_directed()
    assert count_walks(networkx.to_pandas_edgelist(club), 2, 0, 0) == 124


@pytest.mark.parametrize("thing", [None, 3, "graph.csv", {"a": ["b"]}, [1, 2], [[1, 2], [3]], networkx.Graph])
def test_anything_else_gets_the_list_of_what_is_taken(thing):
    with pytest.raises(InputError, match=r"networkx or igraph.*numpy.*list of lists.*scipy.*pandas"):
        count_walks(thing, 1)


def test_no_other_library_is_loaded_for_a_list():
    code = "import sys, automata; automata.count_walks([[1]], 2); print({'pandas', 'igraph'} & sys.modules.keys())"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True).stdout == "set()\n"


@pytest.mark.parametrize(
    ("weight", "value"),
    [
        *((five, 5) for five in ("5", " 5.0 ", "5e0", "10/2", "+5", 5.0, np.int8(5), Decimal(5))),
        *((tenth, Fraction(1, 10)) for tenth in (0.1, ".1", np.float32(0.1), Fraction(1, 10))),
        ("10^30", 10**30),
        ("−2", -2),
        (np.True_, 1),
    ],
)
def test_numbers_of_every_kind(weight, value):
    found = count_walks(loop(weight=weight), 2)
    assert (found, type(found)) == (value**2, type(value))


@pytest.mark.parametrize("weight", ["heavy", "", "1/0", "2020-01-02", "1,500", "1e99999999", float("inf"), 1j, [1]])
def test_what_is_no_number_is_refused_with_its_edge(weight):
    with pytest.raises(InputError, match="weight on the edge 0 -> 0 is"):
        count_walks(loop(weight=weight), 2)


def test_a_float_is_the_decimal_that_it_stands_for():
    with np.printoptions(legacy="1.13"):
        assert count_walks(np.array([[1234567890123.0]]), 1) == 1234567890123
    with pytest.warns(UserWarning, match="0.3333333333333333 is read as exactly that decimal"):
        assert count_walks([[1 / 3]], 1) == Fraction(3333333333333333, 10**16)
    assert count_walks([[0.1, Fraction(0.1)], [0, 0]], 1) == Fraction(1, 10) + Fraction(0.1)


@pytest.mark.parametrize("value", [True, 0.5])
def test_repeated_entries_are_summed_as_scipy_sums_them(value):
    matrix = sparse.coo_array(([value, value], ([0, 0], [0, 0])), shape=(1, 1))
    assert count_walks(matrix, 3) == count_walks(matrix, 3, weight=None) == 1
    assert matrix.nnz == 2


def test_a_markov_chain():
    chain = Digraph.from_matrix([[0.5, 0.5], [1, 0]])
    assert chain.counts(3) == [1, Fraction(1, 2), Fraction(3, 4), Fraction(5, 8)]
    assert chain.gf().signature == (Fraction(1, 2), Fraction(1, 2))
    with pytest.raises(InputError, match="fraction"):
        chain.adjacency()


def test_lengths_in_metres():
    street = networkx.DiGraph([("a", "b", {"length": 2414.02}), ("b", "c", {"length": 32.1869})])
    assert count_walks(street, Fraction("2446.2069"), "a", "c") == count_walks(street, 2446.2069) == 1


def test_a_cycle_of_length_0_is_named_on_the_way_in():
    network = networkx.DiGraph([("a", "b", {"length": 0}), ("b", "a", {"length": 1})])
    assert count_walks(network, 3, "a", "b") == 1
    network["b"]["a"]["length"] = 0
    with pytest.raises(InputError, match=r"(a -> b -> a|b -> a -> b) has length 0"):
        Digraph.from_networkx(network)


def test_weights_that_cancel_or_are_0():
    assert count_walks([[2, 1], [-1, 0]], 10**9, 0, 0) == 10**9 + 1
    graph = digraph([(0, 0, 1, 1), (0, 1, 1, 1), (1, 1, 1, 0), (1, 0, 1, 1)])
    assert graph.explain().finite and graph.gf().signature == (1, 1)


def test_a_view_that_changes_nothing_keeps_its_rules(cli):
    assert cli("count --Q 1,4 --n 8 --from 0 --to 0").out == "8\n"
    assert cli("list --tiles h,C --m 0 --from ~0 --to ~0 --of metatiles --n 2").status == 2


def test_walks_are_listed_by_their_nodes():
    graph = Digraph.from_networkx(networkx.path_graph("abc"), start=["a", "c"], exits=["a"])
    assert sorted(map(str, graph.tilings(2))) == ["a -> b -> a", "c -> b -> a"]


def test_names_that_would_break_a_file_are_escaped_and_still_found():
    network = networkx.DiGraph([("a\nb", "a\x01b"), ("a\x01b", ""), (1, "1")])
    assert count_walks(network, 2, "a\nb", "") == count_walks(network, 1, 1, "1") == 1
    graph = Digraph.from_networkx(network)
    assert len(set(graph.nodes)) == 5 and all(name.isprintable() and name for name in graph.nodes)
    assert Digraph.from_json(graph.to_json()).nodes == graph.nodes


def test_edges_are_marked_by_an_attribute():
    network = networkx.MultiDiGraph(
        [(0, 0, {"toll": 2, "colour": "red"}), (0, 0, {"toll": "no"}), (0, 0, {"toll": True})]
    )
    graph = Digraph.from_networkx(network, marks=["toll", "colour=red", "toll=2.0"])
    assert graph.triangle(2, "toll")[2] == [1, 2, 3, 2, 1]
    assert graph.triangle(2, "colour=red")[2] == graph.triangle(2, "toll=2.0")[2] == [4, 4, 1]
    for mark, problem in (
        ("colour", "write colour=red"),
        ("colour=blue", "are red"),
        ("size", "They have toll, colour"),
    ):
        with pytest.raises(InputError, match=problem):
            Digraph.from_networkx(network, marks=[mark])
    with pytest.raises(LimitError):
        Digraph.from_networkx(loop(toll=10**12), marks="toll")


def test_limits_apply_on_the_way_in():
    with pytest.raises(LimitError, match="nodes"):
        count_walks(sparse.coo_array((10**9, 10**9)), 1)
    with pytest.raises(LimitError, match="memory"):
        count_walks(np.ones((100, 100)), 1, limits=Limits(max_memory=10**6))


def test_a_digraph_keeps_its_own_ends():
    graph = build("h,C", m=0)
    assert count_walks(graph, 4) == 25
    with pytest.raises(InputError, match="no attribute 'cost'"):
        count_walks(graph, 4, weight="cost")
