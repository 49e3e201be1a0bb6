"""The DOT that a user keeps: any program lays it out, edited or not, and other libraries read just the digraph."""

import re
from collections import Counter
from functools import cache, partial
from pathlib import Path

import networkx
import numpy as np
import pytest
from pygraphviz import AGraph

from automata.api import Digraph, build, draw_tilings
from tests.helpers.geometry import Drawing, drawn, drawn_by_system, needs_dot, needs_fonts, printed
from tests.helpers.oracles import ROOT

pytestmark = needs_fonts

DIGRAPHS = {
    "combs": partial(build, "h,C", m=3),
    "fences": partial(build, "F,f,fbar", m=2),
    "strip": partial(build, "domino", rows=3),
    "ring": partial(build, "square,domino", ring=True),
}


def by_system(dot, program):
    return drawn_by_system(dot, *(["-Kneato", "-n2"] if program == "nop2" else [f"-K{program}"]))


@pytest.fixture(params=["pygraphviz", pytest.param("system", marks=needs_dot)])
def laid_out(request):
    """What one of the two releases of Graphviz draws."""
    draw = drawn if request.param == "pygraphviz" else by_system
    return lambda dot, program="dot": Drawing(draw(dot, program))


@cache
def dot_of(name):
    return DIGRAPHS[name]().to_dot()


def with_line(dot, line):
    return f"{dot.rstrip().removesuffix('}')}\t{line}\n}}\n"


def ends(drawing):
    return Counter(arc[:2] for arc in drawing.arcs)


def collisions(drawing):
    return [fault for fault in drawing.faults() if fault[0] in ("two nodes", "name outside node", "label on node")]


def through_nodes(drawing):
    return [fault for fault in drawing.faults() if fault[0] == "arc on node" and fault[1] not in fault[2]]


@pytest.mark.parametrize("name", DIGRAPHS)
def test_plain_dot_draws_the_digraph_clearly(name, laid_out):
    graph, drawing = DIGRAPHS[name](), laid_out(dot_of(name))
    assert list(drawing.rects) == list(graph.nodes)
    assert ends(drawing) == Counter((arc.source, arc.target) for arc in graph.arcs())
    assert collisions(drawing) + through_nodes(drawing) == []
    assert drawing.crossings() <= 1


@pytest.mark.parametrize("m", [1, 6])
def test_dot_draws_a_ladder_in_two_rows(m, laid_out):
    drawing = laid_out(build("h,C", m=m).interior().to_dot())
    heights = np.sort([at.imag for at in drawing.at]).reshape(2, m + 1)
    assert np.ptp(heights, axis=1).max() < 10
    assert drawing.crossings() == 0


def test_each_program_makes_its_own_layout(laid_out):
    drawings = [laid_out(dot_of("combs"), program) for program in ("dot", "neato", "fdp", "circo", "twopi", "nop2")]
    assert len({tuple(np.round(np.array(d.at) - d.at[0])) for d in drawings}) == len(drawings)
    assert [fault for drawing in drawings for fault in drawing.faults() if fault[0] == "two nodes"] == []


@pytest.mark.parametrize("name", DIGRAPHS)
def test_neato_n2_draws_it_as_we_do(name, laid_out):
    assert "neato -n2" in "".join(dot_of(name).splitlines()[:4])
    theirs, ours = laid_out(dot_of(name), "nop2"), Drawing(printed(DIGRAPHS[name]()))
    shift = theirs.at[0] - ours.at[0]
    assert np.array(theirs.at) == pytest.approx(np.array(ours.at) + shift, abs=0.2)
    radii = [np.array([rect[2:] for rect in drawing.rects.values()]) for drawing in (theirs, ours)]
    assert radii[0] == pytest.approx(radii[1], abs=2)
    middles = np.array([arc.line[len(arc.line) // 2] for arc in ours.arcs]) + shift
    assert all(abs(middles - arc.line[len(arc.line) // 2]).min() < 0.2 for arc in theirs.arcs)


@pytest.mark.parametrize("name", ["combs", "strip"])
def test_a_node_and_arcs_can_be_added(name, laid_out):
    *_, far, last = DIGRAPHS[name]().nodes
    added = f'new [label="a new node"]; 0 -> new [label=x]; new -> "{last}"; "{far}" -> 0'
    drawing = laid_out(with_line(dot_of(name), added))
    assert ends(drawing) - ends(laid_out(dot_of(name))) == Counter([("0", "new"), ("new", last), (far, "0")])
    assert collisions(drawing) + through_nodes(drawing) == []


def test_what_is_added_to_our_layout_is_seen_and_goes_round_nodes(laid_out):
    dot = with_line(dot_of("combs"), 'new [pos="900,500"]; 0 -> new; 0 -> 01010101')
    drawing = laid_out(dot, "nop2")
    assert through_nodes(drawing) == []
    assert float(drawn(dot)["bb"].split(",")[2]) > 900


@pytest.mark.parametrize("name", ["combs", "strip"])
def test_a_node_or_an_arc_can_be_deleted_by_its_lines(name, laid_out):
    graph, lines = DIGRAPHS[name](), dot_of(name).splitlines()
    arcs = Counter((arc.source, arc.target) for arc in graph.arcs())
    gone = graph.nodes[2]
    drawing = laid_out("\n".join(line for line in lines if f'"{gone}"' not in line))
    assert set(drawing.rects) == set(graph.nodes) - {gone}
    assert ends(drawing) == Counter(pair for pair in arcs.elements() if gone not in pair)
    assert collisions(drawing) + through_nodes(drawing) == []
    lines.remove(next(line for line in lines if " -> " in line))
    assert ends(laid_out("\n".join(lines))).total() == arcs.total() - 1


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("name, looks", [("combs", {"legend": True}), ("ring", {"labels": "cells"})])
def test_networkx_reads_just_the_digraph(name, looks):
    pytest.importorskip("pydot")
    graph = DIGRAPHS[name]()
    graph.save("g.dot", **looks)
    for read in (networkx.nx_pydot.read_dot, networkx.nx_agraph.read_dot):
        network = read("g.dot")
        assert sorted(network) == sorted(graph.nodes)
        assert sorted(network.edges()) == sorted((arc.source, arc.target) for arc in graph.arcs())
        assert {node for node, label in network.nodes(data="xlabel") if label} == set(graph.starts)


@pytest.mark.parametrize("names", [["a:b", "c"], ["end\\", "c"], ["node", "c"], [1, "1"], ["", "<b>"]])
def test_names_that_would_not_come_back_are_not_ids(names):
    dot = Digraph.from_networkx(networkx.DiGraph([names])).to_dot()
    assert AGraph(string=dot).edges() == [("n0", "n1")]


def test_a_large_digraph_has_no_positions_and_says_so():
    graph = Digraph.from_networkx(networkx.gnm_random_graph(50, 170, seed=1, directed=True))
    dot = graph.between(graph.nodes, graph.nodes, closed=True).to_dot(width="5in", grey=True)
    assert "pos=" not in dot and "no positions" in dot and "ends where it starts" in dot
    assert (len(AGraph(string=dot)), AGraph(string=dot).number_of_edges()) == (50, 170)


def test_a_board_is_a_row_of_lettered_squares(laid_out):
    graph = build("h,C", m=1)
    draw_tilings(graph.tile_set, [t for t in graph.tilings(3) if str(t) in ("hCh^2", "C^2")], "b.dot")
    dot = Path("b.dot").read_text(encoding="utf-8")
    letters = ["".join(re.findall(">([a-z])</FONT>", line)) for line in dot.splitlines() if "<FONT" in line]
    assert letters == ["abcbdb", "ababab"]
    assert len(laid_out(dot).captions) == 1


@needs_dot
@pytest.mark.parametrize("path", sorted((ROOT / "figures").glob("*.dot")), ids=lambda path: path.stem)
def test_the_gallery_is_ordinary_dot(path):
    dot = path.read_text(encoding="utf-8")
    assert not re.search("layout=|viewport=|style=invis", dot)
    for program in ("dot", "nop2"):
        assert [fault for fault in Drawing(by_system(dot, program)).faults() if fault[0] == "two nodes"] == []
