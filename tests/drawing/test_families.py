"""Pictures for every m. What a picture says is read back from its labels, and compared with the digraph at one m."""

import re
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import product

import networkx
import pytest

from automata.api import InputError, Side, TileSet, build, build_family
from automata.drawing.dot_writer import to_print
from automata.drawing.style import PLAIN
from automata.drawing.text import lines_of, plain
from automata.every_m.digraph_family import scene_of
from tests.helpers.geometry import Drawing, needs_fonts

AMPLE = 600


@cache
def picture(kind, text, view=None):
    views = {view: True} if view else {}
    return scene_of(build_family(Side(text, kind), timeout=AMPLE, **views), PLAIN)


def digraph_at(m, kind, text, view=None):
    graph = build(TileSet.from_displacements(text, m=m) if kind == "W" else TileSet.parse(text, m=m))
    return getattr(graph, view)() if view else graph


def value(formula, letters):
    python = re.sub(r"(?<=\d)(?=[a-z(])", "*", formula.replace("−", "-").replace("≤", "<=").replace("≥", ">="))
    return eval(python, {}, {name: Fraction(number) for name, number in letters.items()})


def holds(conditions, letters):
    """Whether a text such as "p ≥ 1, m odd" is true."""
    for condition in filter(None, map(str.strip, conditions.split(","))):
        python = re.sub("(.*) even", r"(\1)%2=0", re.sub("(.*) odd", r"(\1)%2=1", condition))
        if not value(python.replace("=", "=="), letters):
            return False
    return True


def spelt(name, letters):
    """The slot string that a node's name gives."""
    groups = [""]
    for glyph in name:
        times = int(value(glyph.above or "1", letters))
        if glyph.text == "(":
            groups.append("")
        else:
            piece = groups.pop() if glyph.text == ")" else glyph.text
            groups[-1] += piece * times
    bar = "~" if any(glyph.bar for glyph in name) else ""
    return bar + (groups[0].rstrip("0") or "0")


def words_below(text):
    """What a label says under its first line."""
    return " ".join(plain(line).replace("\u2009", "") for line in lines_of(text)[1:])


def expanded(scene, m):
    """The nodes and the arcs that a picture by ranges stands for."""
    members = []
    for node in scene.nodes:
        name = lines_of(node.text)[0]
        free = [letter for letter in "pq" if any(letter in glyph.above for glyph in name)]
        points = ({"m": m, **dict(zip(free, at, strict=True))} for at in product(range(m + 2), repeat=len(free)))
        members.append([point for point in points if holds(words_below(node.text), point)])
    names = [lines_of(node.text)[0] for node in scene.nodes]
    nodes = [spelt(name, point) for name, points in zip(names, members, strict=True) for point in points]
    arcs = Counter()
    for edge in (edge for edge in scene.edges if edge.source is not None):
        said = words_below(edge.text)
        condition = re.sub(r"^if|.′=[^,]*", "", said)
        for point in members[edge.source]:
            if any(holds(case, point) for case in condition.split(" or ")):
                after = {letter: value(form, point) for letter, form in re.findall(r"(.)′=([^,]*)", said)}
                arcs[spelt(names[edge.source], point), spelt(names[edge.target], after | {"m": m})] += 1
    return nodes, arcs


@pytest.mark.parametrize("members", ["-2,m-1,m", "-2,0,m"])
def test_a_picture_by_ranges_is_the_digraph_at_each_m(members):
    scene = picture("W", members)
    assert not any(node.bare for node in scene.nodes)
    least = int(re.search("m\u2009≥\u2009([0-9]+)", plain(scene.panels[0].title))[1])
    for m in (least, least + 3):
        graph = digraph_at(m, "W", members)
        nodes, arcs = expanded(scene, m)
        assert sorted(nodes) == sorted(graph.nodes)
        assert arcs == Counter((arc.source, arc.target) for arc in graph.arcs())


@pytest.mark.parametrize("family", [("tiles", "h,C", "interior"), ("tiles", "c,C"), ("W", "-2,m")])
def test_every_arc_into_the_dots_comes_out_again(family):
    scene = picture(*family)
    drawn = networkx.MultiDiGraph((edge.source, edge.target) for edge in scene.edges if edge.source is not None)
    dots = [number for number, node in enumerate(scene.nodes) if node.bare]
    assert dots and all(drawn.in_degree(one) == drawn.out_degree(one) for one in dots)
    assert len(drawn) == len(scene.nodes) and networkx.is_strongly_connected(drawn)
    names = {number: spelt(node.text, {"m": 13}) for number, node in enumerate(scene.nodes) if not node.bare}
    shown = set(names.values())
    arcs = [(arc.source, arc.target) for arc in digraph_at(13, *family).arcs() if shown & {arc.source, arc.target}]
    true = Counter(tuple(end if end in shown else None for end in arc) for arc in arcs)
    assert Counter((names.get(source), names.get(target)) for source, target in drawn.edges()) == true


@needs_fonts
@pytest.mark.parametrize("family", [("W", "-2,m-1,m"), ("tiles", "c,C")])
def test_nothing_touches_in_a_familys_picture(family):
    assert Drawing(to_print(picture(*family))).faults() == []


def test_residues_that_differ_have_a_panel_each():
    assert [plain(panel.title) for panel in picture("tiles", "h,1^m").panels] == ["m even", "m odd"]


def test_what_needs_one_m_is_refused():
    family = build_family(Side("-1,m", "W"), timeout=AMPLE)
    for looks in ({"legend": True}, {"labels": "cells"}):
        with pytest.raises(InputError, match="for every m"):
            family.save("x.dot", **looks)
