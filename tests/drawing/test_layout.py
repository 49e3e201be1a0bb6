"""The geometry of a gallery of digraphs, as Graphviz measures it."""

import random
import re
from collections import Counter
from fractions import Fraction
from functools import partial

import networkx
import pytest

from automata.api import Digraph, Limits, Tile, TileSet, build, check_lemma
from automata.drawing.digraph_scenes import laid_out
from automata.drawing.dot_writer import to_print
from automata.drawing.scene import DOTS, Edge, Node, Scene
from automata.drawing.text import Glyph, plain, words
from automata.drawing.tikz import to_tex
from automata.paper.figures import figure_scenes, lemma_scene
from tests.helpers.geometry import Drawing, needs_fonts, printed

pytestmark = [needs_fonts, pytest.mark.filterwarnings("error:.*(dense|below 7 pt)")]


def combs(tiles, m, view=None):
    graph = build(TileSet.parse(tiles, m=m))
    return getattr(graph, view)() if view else graph


def from_w(members):
    return build(TileSet.from_displacements(members))


def from_q(members):
    return build(TileSet.from_differences(members))


def random_set(seed):
    """The first set from this seed whose digraph has from 7 to 14 nodes."""
    chance = random.Random(seed)
    while True:
        tails = ("".join(chance.choices("01", k=chance.randint(1, 5))) for _ in range(chance.randint(1, 3)))
        strings = sorted({"1", *(f"1{tail}".rstrip("0") for tail in tails)})
        graph = build(TileSet(tuple(map(Tile, "ABCD", strings)), chance.randint(1, 2)))
        if 7 <= graph.node_count <= 14:
            return graph


def network(graph):
    return Digraph.from_networkx(graph)


# Each digraph, and the most crossings that it may have.
GALLERY = {
    **{f"h,C m={m}": (partial(combs, "h,C", m), int(m == 0)) for m in (0, 1, 3)},
    **{f"c,C m={m}": (partial(combs, "c,C", m), 1) for m in (0, 1, 4)},
    **{f"{t} m={m} interior": (partial(combs, t, m, "interior"), 0) for t in ("h,C", "c,C") for m in (0, 3)},
    **{f"{t} m={m}": (partial(combs, t, m), 1) for t in ("F,fbar,Sbar", "F,f,fbar") for m in (2, 4)},
    **{f"{t} condensed": (partial(combs, t, 5, "condense"), 0) for t in ("F,fbar,Sbar", "F,f,fbar")},
    "fences, 28 nodes": (partial(combs, "F,f,fbar", 6), 2),
    "h,C m=8": (partial(combs, "h,C", 8), 1),
    "W=-2..2": (partial(from_w, "-2..2"), 0),
    "W=-2..3": (partial(from_w, "-2..3"), 6),
    "W=-3..3": (partial(from_w, "-3..3"), 45),
    **{f"Q={q}": (partial(from_q, q), 2) for q in ("1,4", "4", "2,5")},
    "dominoes on 3 rows": (partial(build, "domino", rows=3), 1),
    "dominoes on 4 rows": (partial(build, "domino", rows=4), 3),
    "tetrominoes on 2 rows": (partial(build, "tetrominoes", rows=2), 0),
    "trominoes on 3 rows": (partial(build, "trominoes", rows=3), 3),
    "condensed, on 3 rows": (lambda: build("domino", rows=3).condense(), 0),
    "joined sides": (partial(build, "domino", rows=3, wrap="rows"), 3),
    "a prism": (partial(build, "domino", rows="2x2"), 9),
    "a ring": (partial(build, "square,domino", ring=True), 1),
    **{f"random {seed}": (partial(random_set, seed), 4) for seed in (0, 3, 5)},
    "four loops": (partial(build, "1,11,111,1111", slots=1), 0),
    "nine loops": (partial(build, ",".join("1" * size for size in range(1, 10)), slots=1), 0),
    "five parallel arcs": (partial(network, networkx.MultiDiGraph([(0, 1, {"weight": w}) for w in range(2, 7)])), 0),
    "two parts": (partial(network, networkx.DiGraph([(0, 1), (1, 0), (2, 3), (3, 4), (4, 2)])), 0),
    "no arcs": (partial(network, networkx.empty_graph(3, networkx.DiGraph)), 0),
    "every node a start": (lambda: combs("h,C", 1).between(*[combs("h,C", 1).nodes] * 2, closed=True), 2),
}


def keeps_arcs(graph, image):
    number = {name: place for place, name in enumerate(graph.nodes)}
    arcs = Counter((number[arc.source], number[arc.target]) for arc in graph.arcs())
    return arcs == {(image[u], image[v]): count for (u, v), count in arcs.items()}


@pytest.mark.parametrize("name", GALLERY)
def test_the_gallery(name):
    make, most_crossings = GALLERY[name]
    graph = make()
    dot = printed(graph)
    drawing = Drawing(dot)
    assert len(drawing.at) == graph.node_count
    assert len(drawing.arcs) == graph.arc_count + len(graph.starts)
    assert drawing.faults() == []
    assert drawing.crossings() <= most_crossings
    width, height, zoom = map(float, re.search('viewport="(.*?)"', dot)[1].split(",")[:3])
    assert width <= 340.2 and height <= 500 and zoom * 14 >= 7, "It must fit 12 by 17.6 cm in type of 7 pt"
    start = drawing.at[graph.nodes.index(graph.starts[0])]
    assert start.real < min(at.real for at in drawing.at) + 30 or start.imag > max(at.imag for at in drawing.at) - 30
    if graph.node_count > 2 and graph.tile_set and graph.pairs():
        assert any(keeps_arcs(graph, image) for image in drawing.symmetries())


@pytest.mark.parametrize("graph, parts", [(networkx.cycle_graph(7, networkx.DiGraph), 7), (networkx.wheel_graph(6), 5)])
def test_a_rotation_shows(graph, parts):
    drawing = Drawing(network(graph).to_dot())
    assert any(keeps_arcs(network(graph), image) for image in drawing.symmetries([parts]))
    assert (drawing.faults(), drawing.crossings()) == ([], 0)


def test_the_measures_find_what_they_should():
    def drawing(middle=100, y=60, label="100,58", more=""):
        nodes = f'n0 [pos="0,0" label=<a>]; n1 [pos="{middle},0" label=<b>]; n2 [pos="200,0" label=<c>]'
        arc = f'n0 -> n2 [pos="30,0 60,{y} 140,{y} 170,0" label=<x> lp="{label}"]'
        return Drawing(f"digraph {{ node [shape=ellipse]; {nodes}; {arc}; {more} }}")

    def kinds(**changes):
        return {fault[0] for fault in drawing(**changes).faults()}

    assert not kinds()
    assert "arc on node" in kinds(y=0)
    assert "two nodes" in kinds(middle=2)
    assert "arc on label" in kinds(label="100,45")
    assert "label on node" in kinds(label="100,20")
    assert "label astray" in kinds(label="100,90")
    assert "label astray" in kinds(label="100,60", more='n0 -> n2 [pos="30,0 60,92 140,92 170,0"]')
    assert "two labels" in kinds(more='n0 -> n2 [pos="30,0 60,-60 140,-60 170,0" label=<y> lp="104,58"]')
    assert [drawing(more=more).crossings() for more in ("", 'n1 -> n2 [pos="90,20 90,40 90,60 90,80"]')] == [0, 1]
    assert list(drawing().symmetries()) and not list(drawing(middle=80).symmetries())


def test_no_figure_has_a_fault():
    scenes = [scene for name, (_, scene) in figure_scenes([1, 6], Limits()).items() if name != "figure-1"]
    scenes += [lemma_scene([check_lemma(lemma, m) for m in (1, 3)], Limits()) for lemma in ("3.3", "4.3")]
    assert [Drawing(to_print(scene)).faults() for scene in scenes] == [[]] * 9


def test_a_long_ladder_keeps_its_two_rows():
    drawing = Drawing(combs("h,C", 24, "interior").to_dot())
    assert len({at.imag for at in drawing.at}) == 2 and not drawing.faults()


def test_labels_of_every_kind_of_weight():
    looks = [(Fraction(1, 2), 1), (-1, 2), (3, 0), (1, Fraction(3, 2)), (1, 0)]
    arcs = [(u, (u + 1) % 5, {"weight": weight, "length": length}) for u, (weight, length) in enumerate(looks)]
    graph = network(networkx.DiGraph(arcs))
    assert not Drawing(graph.to_dot()).faults()
    assert all(f"{{${label}$}}" in graph.to_tikz() for label in ("(1/2)x", "-x^{2}", "3", "x^{3/2}", "1"))


def test_dots_and_exponents_in_m():
    name = (Glyph("0", above="2(m−1)"),)
    edges = (Edge(0, 1, words("a")), Edge(1, 2, words("b")), Edge(None, 0))
    scene = laid_out(Scene((Node(name), DOTS, Node(name)), edges, placed=False), grid=[0, 1, 2]).value
    assert (plain(name), to_tex(name), to_tex(DOTS.text)) == ("0²⁽ᵐ⁻¹⁾", "$0^{2(m-1)}$", r"${\cdots}$")
    assert not Drawing(to_print(scene)).faults()


def test_a_digraph_that_cannot_be_clear_says_so():
    loops = networkx.MultiDiGraph([(0, 1, {"tiles": [f"a very long name, number {k}"]}) for k in range(16)])
    with pytest.warns(UserWarning, match="--merge-arcs"):
        network(loops).to_dot()
