import re
from itertools import product

import networkx
import pytest

from automata.api import TileSet, build
from automata.series.algebra import Series
from tests.helpers.oracles import random_tiles

SETS = [*map(random_tiles, range(80)), *(TileSet.from_displacements([-2, -1, m]) for m in range(4))]


@pytest.mark.parametrize("tile_set", [s for s in SETS if not s.displacements and build(s).arc_count < 60])
def test_the_expression_spells_just_the_metatiles(tile_set):
    graph = build(tile_set)
    expression = graph.explain().expression
    pattern = re.compile(re.sub(r"\^([0-9]+)", r"{\1}", expression.replace(" ", "")) or "(?!)")
    uncoloured = build(TileSet(tuple(type(t)(t.name, t.string, t.start) for t in tile_set.tiles), tile_set.slots))
    for n in range(1, 6):
        words = map("".join, product([tile.name for tile in tile_set.tiles], repeat=n))
        listed = {"".join(tiling.tiles) for tiling in uncoloured.tilings(n, of="metatiles", size="tiles")}
        assert set(filter(pattern.fullmatch, words)) == listed


@pytest.mark.parametrize("tile_set", SETS)
def test_the_structure_agrees_with_networkx_and_the_recurrence_with_gf(tile_set):
    graph = build(tile_set)
    found = graph.explain()
    inner = networkx.DiGraph(graph.to_networkx())
    inner.remove_node("0")
    acyclic = networkx.is_directed_acyclic_graph
    assert found.finite == acyclic(inner)
    common = {node for node in inner if not found.finite and acyclic(networkx.restricted_view(inner, [node], []))}
    assert set(found.common_nodes) == common
    assert (found.recurrence is not None) == (found.finite or bool(common))
    if found.recurrence:
        gf = graph.gf()
        derived = Series.of(found.recurrence.numerator, found.recurrence.denominator)
        assert derived == Series.of(gf.numerator, gf.denominator)
    if found.finite:
        assert found.metatiles == sum(graph.gf(of="metatiles").numerator)


def test_the_cycles_of_a_small_case():
    found = build(TileSet.parse("h,C", m=1)).explain()
    assert sorted("".join(cycle.tiles) for cycle in found.inner_cycles) == ["CC", "CC", "ChCh"]
    assert found.all_cycles_listed
    assert not build(TileSet.parse("h,C", m=1)).explain(limit=2).all_cycles_listed


@pytest.mark.parametrize("d", [5, 8])
def test_a_big_digraph_says_what_is_left_out(d):
    found = build(TileSet.from_displacements(range(-d, d + 1))).explain()
    assert (found.finite, found.expression, found.all_cycles_listed, len(found.left_out)) == (False, None, False, 2)


def test_lanes_are_stated_even_where_the_metatiles_cannot_be(cli):
    small, wide, ring = (cli(f"explain --Q {options}") for options in ("3", "30", "30 --ring"))
    assert "A(3i + r) = f(i)^{3−r}·f(i+1)^r" in small.out and "infinitely many metatiles" in small.out
    assert "A(30i + r) = f(i)^{30−r}·f(i+1)^r" in wide.out and "--max-nodes" in wide.out
    assert "A(n) = f(n/d)^d with d = gcd(n, 30)" in ring.out and "no first cell" in ring.out
    fields = build("square,fence(1,29)", lazy=True).explain().to_dict()
    assert (fields["finite"], fields["lanes"]["lanes"]) == (None, 30)
    assert fields["lanes"]["meanings"] == ["f(k) counts the tilings by 1, 11, on k cells"]
    assert build("square,domino").explain().lanes is None
