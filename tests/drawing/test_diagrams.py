"""Nodes and tiles drawn as cells. The squares are read back from the files, and played as a reader would play them."""

import re
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from pygraphviz import AGraph

from automata.api import Digraph, InputError, Limits, TileSet, build
from tests.helpers.geometry import needs_fonts


def diagrams(label):
    """The filled squares of each diagram in a label, as columns and rows. An exponent repeats a diagram."""
    found = []
    for table, exponent in re.findall(r'(<TABLE[^>]*CELLBORDER.*?</TABLE>)(?:</TD><TD VALIGN="TOP">(\w+))?', label):
        rows = ElementTree.fromstring(table)
        fills = {(x, y): cell.get("BGCOLOR") for y, row in enumerate(rows) for x, cell in enumerate(row)}
        squares = {place for place, fill in fills.items() if fill not in (None, "#ffffff")}
        found += [squares] * int(exponent.translate(str.maketrans("³⁴⁵⁶", "3456")) or 1)
    return found


def without_full_columns(board, rows):
    while all((0, y) in board for y in range(rows)):
        board = {(x - 1, y) for x, y in board if x}
    return board


def after(board, piece, rows, in_its_rows):
    """The edge once the piece covers its first empty square."""
    row = next(y for y in range(rows) if (0, y) not in board)
    drop = 0 if in_its_rows else row - min(piece)[1]
    laid = {(x, y + drop) for x, y in piece}
    assert min(laid) == (0, row) and not laid & board and all(0 <= y < rows for _, y in laid)
    return without_full_columns(board | laid, rows)


@pytest.mark.parametrize(
    "pieces, rows, wrap, condensed",
    [
        ("domino", 3, None, False),
        ("tetrominoes", 2, None, False),
        ("L3,101", 2, None, True),
        ("domino", 4, None, True),
        ("I4", 4, None, True),
        ("domino", 3, "rows", True),
        ("square,domino", 2, "length", False),
    ],
)
def test_the_pieces_of_each_arc_turn_its_tail_into_its_head(pieces, rows, wrap, condensed):
    graph = build(pieces, rows=rows, wrap=wrap)
    graph = graph.condense() if condensed else graph
    dot = AGraph(string=graph.to_dot())
    edges = {node: diagrams(node.attr["label"])[0] for node in dot}
    assert (len(edges), len(dot.edges())) == (graph.node_count, graph.arc_count)
    assert edges[graph.starts[0]] == set()
    for arc in dot.edges():
        board = edges[arc[0]]
        for piece in diagrams(arc.attr["label"] or ""):
            board = after(board, piece, rows, in_its_rows=wrap == "rows")
        assert without_full_columns(board, rows) == without_full_columns(edges[arc[1]], rows)


def test_the_layers_of_a_prism_stand_side_by_side():
    dot = AGraph(string=build("domino", rows="2x2").to_dot())
    laid = {frozenset(*diagrams(arc.attr["label"])): diagrams(arc[1].attr["label"]) for arc in dot.out_edges("0")}
    assert laid == {
        frozenset({(0, 0), (1, 0)}): [{(0, 0), (1, 0)}],
        frozenset({(0, 0), (0, 1)}): [{(0, 0), (0, 1)}],
        frozenset({(0, 0), (2, 0)}): [{(0, 0), (3, 0)}],
    }


def test_one_row_has_names_unless_cells_are_asked_for(cli):
    assert "TABLE" not in cli("build --W -1,1 --dot -").out
    dot = AGraph(string=cli("build --W -1,1 --dot - --labels cells").out)
    assert {node: diagrams(node.attr["label"]) for node in dot} == {"0": [set()], "~001": [{(0, 0), (3, 0)}]}
    assert [diagrams(arc.attr["label"]) for arc in dot.edges()] == [[{(0, 0), (3, 0)}], [{(1, 0), (2, 0)}]]


def test_a_strip_has_names_if_they_are_asked_for_or_it_is_too_large_to_draw(cli):
    named = cli("build --rows 2 --tiles domino --dot - --labels names").out
    assert "TABLE" not in named and "domino.1" in named
    assert build("domino", rows=2, limits=Limits(max_picture_nodes=1)).to_dot().count("domino.1") == 2


def test_pieces_that_look_alike_are_named():
    labels = re.findall("-> .*", build("A=domino,B=domino,square", rows=1).to_dot())
    assert [re.findall("<I>(.)</I>", label) for label in labels] == [["A"], ["B"], []]


def test_a_tile_too_long_to_take_in_is_named():
    dot = build(TileSet.parse("1,1^60", slots=1)).to_dot(labels="cells")
    assert "1⁶⁰" in dot and dot.count("CELLBORDER") == 2


@needs_fonts
def test_cells_in_each_format_and_in_grey():
    build("L3,square", rows=2).condense().save("p.svg", "p.tex", "p.dot", grey=True, legend=True)
    svg, tikz, dot = (Path(f"p.{kind}").read_text(encoding="utf-8") for kind in ("svg", "tex", "dot"))
    assert "[#./##]" in svg and r"\squares{colourC3C3C3}{0/0,0/1,1/1}" in tikz
    colours = re.findall('(?:COLOR="#|color="#|{HTML}{)([0-9A-Fa-f]{6})', tikz + dot)
    assert all(len(set(bytes.fromhex(colour))) == 1 for colour in colours)
    if shutil.which("pdflatex"):
        subprocess.run(["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "p.tex"], check=True)


def test_labels_that_cannot_be_drawn_are_refused(cli):
    with pytest.raises(InputError, match="no cells"):
        Digraph.from_matrix([[1]]).to_dot(labels="cells")
    with pytest.raises(InputError, match="Choose names or cells"):
        build("square").to_dot(labels="shapes")
    assert "only on a picture" in cli("build --tiles h --labels cells --out x.json").err
    assert "no nodes" in cli("list --tiles h --n 1 --labels cells --out x.svg").err
    assert not list(Path().iterdir())
