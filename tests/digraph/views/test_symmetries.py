"""Closed walks by symmetries and by traces, against a copy for every start and direct enumeration."""

import math
import random

import networkx
import numpy as np
import pytest

from automata.api import Digraph, TileSet, Workers, build
from automata.api.digraph import whole_graph
from automata.counting import traces
from automata.digraph.views import symmetries
from automata.digraph.views.symmetries import Component, is_isomorphism, leaps, shares
from automata.questions import by_digraph, plain
from tests.helpers.board_oracles import (
    piece_text,
    random_strip,
    ring_covers,
    ring_permutations,
    ring_subsets,
    strip_covers,
    triangle_row,
)
from tests.helpers.oracles import random_tiles

pytestmark = pytest.mark.filterwarnings("ignore:On (a prism|so short)")


def answers(graph, mark, last):
    return [
        graph.counts(last),
        graph.triangle(3, mark),
        graph.triangle(last, mark, first=last, mod=11),
        [graph.count(last, mod=modulus) for modulus in (None, 6, 2**70)],
        graph.count(last, by=mark, total=True),
        graph.counts(2, step=2, offset=1, mod=1000),
    ]


def agreed(digraph, mark, monkeypatch, last=5):
    """The answers with every short cut, once they are seen to be those with none."""
    graph = Digraph(whole_graph(digraph))
    monkeypatch.setattr(symmetries, "_LEAST_WORK", math.inf)
    expected = answers(graph, mark, last)
    monkeypatch.setattr(symmetries, "_LEAST_WORK", 0)
    assert answers(graph, mark, last) == expected
    with monkeypatch.context() as by_copies:
        by_copies.setattr(traces, "_MOST_PRODUCTS", -1)
        assert [graph.counts(last), graph.count(last, by=mark, total=True)] == [expected[0], expected[4]]
    return expected


def counted_seams(digraph, marks=()):
    return np.count_nonzero(shares(leaps(whole_graph(digraph), marks), least_work=0))


@pytest.mark.parametrize("seed", range(1, 11))
def test_cylinders_and_tori(seed, monkeypatch):
    board, pieces = random_strip(seed, ("length", "both"))
    graph = build([piece_text(*piece) for piece in pieces], **board.options)
    _, rows, *_ = agreed(graph, "p1", monkeypatch, last=4)
    covers = (strip_covers(board, pieces, n) for n in range(3))
    assert rows[:3] == [triangle_row(sum(name == "p1" for name, _ in cover) for cover in some) for some in covers]


@pytest.mark.parametrize("seed", range(8))
def test_tiles_with_colours_and_starting_slots(seed, monkeypatch):
    tile_set = random_tiles(seed)
    counts, *_ = agreed(build(tile_set, ring=True), tile_set.tiles[-1].name, monkeypatch)
    covers = (ring_covers(tile_set, n) for n in range(3))
    assert counts[:3] == [sum(math.prod(t.colours for (t, _), _ in cover) for cover in some) for some in covers]


@pytest.mark.parametrize(("moves", "mark"), [((-2, -1, 0, 1, 2), "F1"), ((-2, 0, 2), "F0"), ((-2, 0, 1), "F1")])
def test_permutations(moves, mark, monkeypatch):
    counts, *_ = agreed(build(TileSet.from_displacements(moves), ring=True), mark, monkeypatch, last=6)
    assert counts == [len(ring_permutations(moves, n)) for n in range(7)]


@pytest.mark.parametrize("differences", [(3,), (1, 4), (2, 4)])
def test_subsets(differences, monkeypatch):
    counts, *_ = agreed(build(TileSet.from_differences(differences), ring=True), "C", monkeypatch, last=7)
    assert counts == [len(ring_subsets(differences, n)) for n in range(8)]


@pytest.mark.parametrize("seed", range(8))
def test_a_graph_that_is_symmetric_but_for_one_arc(seed, monkeypatch):
    chance = random.Random(seed)
    network = networkx.MultiDiGraph()
    for step in chance.sample(range(6), 3):
        network.add_edges_from([(u, (u + step) % 6) for u in range(6)], weight=chance.choice((-2, 1, 50)), toll=False)
    *_, odd = chance.choice(list(network.edges(data=True)))
    odd |= [{}, {"toll": True}, {"weight": 3}, {"length": 2}][seed % 4]
    network.add_edge(0, 6, toll=True)
    starts = [0, 2, 4, 5] if seed > 3 else list(network)
    graph = Digraph.from_networkx(network, start=starts, marks=["toll"]).between(closed=True)
    counts, *_ = agreed(graph, "toll", monkeypatch, last=8)
    if "length" not in odd:
        matrix = networkx.to_numpy_array(network, range(7), dtype=int).astype(object)
        assert counts == [np.linalg.matrix_power(matrix, n).diagonal()[starts].sum() for n in range(9)]


@pytest.mark.parametrize("mark", ["11@fixed", "domino.1@0"])
def test_generating_functions(mark, monkeypatch):
    torus = build("domino", rows=3, wrap="both")
    expected = str(torus.gf()), str(torus.gf(by=mark)), str(torus.gf(by=mark, total=True))
    monkeypatch.setattr(symmetries, "_LEAST_WORK", 0)
    assert (str(torus.gf()), str(torus.gf(by=mark)), str(torus.gf(by=mark, total=True))) == expected


def test_numbers_of_many_limbs(monkeypatch):
    torus = build("2*domino,square", rows=5, wrap="both")
    expected = torus.counts(19, offset=1), torus.count(20, mod=10**15), torus.count(20, by="square", total=True)
    monkeypatch.setattr(symmetries, "_LEAST_WORK", 0)
    monkeypatch.delattr(by_digraph, "plain_parts")
    assert (
        torus.counts(19, offset=1),
        torus.count(20, mod=10**15),
        torus.count(20, by="square", total=True),
    ) == expected
    assert expected[0][-1] > 2**120


def test_the_symmetries_that_are_found():
    # The binary bracelets of length 6 are 13, and there are 36 strings up to reversal.
    assert counted_seams(build("domino,square", rows=6, wrap="both")) == 13
    assert counted_seams(build("domino,square", rows=6, ring=True)) == 36
    # Reversing the ring exchanges the seams |1 and |11.
    assert counted_seams(build("1,111", slots=1, ring=True)) == 2
    band = build(TileSet.from_displacements("-3..3"), ring=True)
    assert counted_seams(band) == counted_seams(band, [{"F0"}]) <= 36
    assert counted_seams(band, [{"F1"}]) > 36


def test_false_symmetries_are_rejected():
    cycle = Component(3, np.array([0, 1, 2]), np.array([1, 2, 0]), np.array([0, 0, 0]))
    turn, mirror, same = np.array([1, 2, 0]), np.array([0, 2, 1]), np.arange(3)
    assert is_isomorphism(cycle, cycle, turn)
    assert is_isomorphism(cycle, cycle.reversed(), mirror)
    assert not is_isomorphism(cycle, cycle, mirror)
    heavy = cycle._replace(kind=np.array([1, 0, 0]))
    assert not is_isomorphism(heavy, heavy, turn)
    doubled = Component(3, np.array([0, 0, 1, 2]), np.array([1, 1, 2, 0]), np.zeros(4, int))
    assert not is_isomorphism(doubled, doubled, turn)
    assert not is_isomorphism(cycle, doubled, same)
    loops = Component(2, np.array([0, 0]), np.array([0, 0]), np.zeros(2, int))
    swap = Component(2, np.array([0, 1]), np.array([1, 0]), np.zeros(2, int))
    assert not is_isomorphism(swap, loops, np.array([0, 0]))


def test_wrong_guesses_change_no_count(monkeypatch):
    def shuffled(component, chance):
        return 0, np.array(chance.sample(range(component.size), component.size))

    monkeypatch.setattr(symmetries, "_guessed_order", shuffled)
    counts, *_ = agreed(build("domino", rows=4, wrap="both"), "domino.1@0", monkeypatch)
    assert counts[4] == 272


@pytest.mark.parametrize("most_products", [600, 0], ids=["by traces", "by copies"])
def test_the_progress_is_that_of_all_the_seams(most_products, monkeypatch):
    monkeypatch.setattr(traces, "_MOST_PRODUCTS", most_products)
    monkeypatch.setattr(plain, "_ARCS_IN_A_PART", 10_000)
    heard = []
    torus = build("domino", rows=8, wrap="both")
    count = torus.count(8, workers=Workers(jobs=1, progress=lambda *stage: heard.append(stage)))
    assert count == 311853312
    counting = [(done, total) for stage, done, total in heard if stage.startswith("Counting")]
    assert heard[-1][0] == "Counting from each start"
    assert counting == sorted(set(counting))
    assert all(done < total for done, total in counting)
