from fractions import Fraction

import pytest

from automata.api import InputError, TileSet, build
from automata.digraph.views.partition import Partition
from tests.helpers.oracles import digraph, objects, random_arcs, random_tiles, weight, word


def spelt(graph):
    return {(arc.source, " ".join(arc.tiles), arc.target) for arc in graph.arcs()}


@pytest.mark.parametrize("keep", [False, True])
@pytest.mark.parametrize("seed", range(40))
def test_views_keep_the_counts_of_tiles(seed, keep):
    graph = build(random_tiles(seed), keep_dead_ends=keep)
    for view in (graph.quotient(), graph.condense(), graph.quotient().condense()):
        for of in ("tilings", "mixed"):
            assert view.counts(12, of=of) == graph.counts(12, of=of)
        assert view.triangle(5, "A") == graph.triangle(5, "A")


@pytest.mark.parametrize("seed", range(60))
def test_views_keep_the_counts_of_any_digraph(seed):
    graph = digraph(random_arcs(seed, 7, 10, (1, "1/2"), (1, 1, 1, -2)), 0, (1, 2))
    for view in (graph.quotient(), graph.condense(), graph.condense().quotient()):
        assert view.counts(9) == graph.counts(9)


def test_the_quotient_tells_parallel_arcs_from_one():
    graph = digraph([(0, 1, 1, 1), (0, 2, 1, 1), (0, 3, 1, 1), (1, 0, 1, 1), (1, 0, 1, 1), (2, 0, 1, 1), (3, 0, 1, 1)])
    assert dict(graph.quotient().members) == {"2": ("2", "3")}


def test_the_condensed_fences_of_the_first_lemma():
    assert spelt(build(TileSet.parse("F,fbar,Sbar", m=3)).condense()) == {
        ("0", "F", "~0000001"),
        ("~0000001", "Sbar", "~00001"),
        ("~0000001", "fbar F fbar fbar", "0"),
        ("~00001", "Sbar", "~001"),
        ("~00001", "fbar F fbar", "~001"),
        ("~001", "Sbar", "0"),
        ("~001", "fbar F", "~00001"),
    }


def test_the_condensed_fences_of_the_second_lemma():
    assert spelt(build(TileSet.parse("F,f,fbar", m=3)).condense()) == {
        ("0", "f fbar", "0011"),
        ("0", "F fbar F fbar fbar", "0"),
        ("0011", "f fbar", "0"),
        ("0011", "F fbar fbar", "011"),
        ("011", "f fbar", "011"),
        ("011", "F fbar", "0011"),
    }


@pytest.mark.parametrize("text", ["1,1010101", "B=comb(1/2,1/2;4), A=h", "10101,1(01)^3"])
def test_the_families_are_known_by_shape(text):
    inner = build(text).interior()
    assert (inner.node_count, inner.start, set(inner.exits)) == (6, "~0", {"~0", "01"})


def test_other_sets_need_their_words():
    tile_set = TileSet.parse("A=1,B=1001,C=2*101")
    with pytest.raises(InputError, match="--starts-with"):
        build(tile_set).interior()
    inner = build(tile_set).interior("B", "A^2")
    for n in range(2, 7):
        framed = [c for c in objects(tile_set, n, "metatiles") if word(c)[0] == "B" and word(c)[-2:] == ("A", "A")]
        assert inner.count(n - 2) == sum(map(weight, framed))


def test_a_long_chain_needs_no_recursion():
    graph = digraph([(node, (node + 1) % 5000, 1, 1) for node in range(5000)])
    assert [arc.length for arc in graph.condense().arcs()] == [Fraction(5000)]
    assert (graph.quotient().node_count, graph.count(10000), graph.count(9999)) == (5000, 1, 0)


def test_a_collision_of_hashes_merges_nothing_wrongly(monkeypatch):
    graph = build(TileSet.parse("h,C", m=3)).interior()
    expected = graph.quotient().to_json()

    def blind(colours, source, target, kind, salt):
        """With the first salt it sees no arcs at all."""
        seen = slice(None if salt else 0)
        return Partition(colours, source[seen], target[seen], kind[seen], salt)

    monkeypatch.setattr("automata.digraph.views.reduction.Partition", blind)
    assert graph.quotient().to_json() == expected
