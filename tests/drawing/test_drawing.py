import os
import subprocess
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import networkx
import pytest
from pygraphviz import AGraph

from automata.api import AutomataError, Digraph, LimitError, Limits, TileSet, build, draw_figures
from automata.api.digraph import whole_graph
from automata.drawing import export, graphviz_process, render
from automata.drawing.dot_writer import to_print
from automata.drawing.scene import tile_pen
from automata.drawing.text import plain, slot_label, word_text
from automata.drawing.tikz import to_tex
from automata.drawing.tiling_scenes import tilings_scene
from tests.helpers.geometry import drawn, needs_fonts, printed
from tests.helpers.oracles import ROOT

NAMES = ["a:b", "100%", "<b>", "back\\N", "end\\", '"q"', "R&D", "$x_1$", "]"]


@pytest.mark.parametrize("m", [1, 2, 5])
@pytest.mark.parametrize("tiles", ["h,C", "c,C"])
def test_a_half_turn_takes_each_node_to_its_partner(tiles, m):
    graph = build(TileSet.parse(tiles, m=m)).interior()
    at = {str(node): complex(*map(float, node.attr["pos"].split(","))) for node in AGraph(string=graph.to_dot())}
    assert len(set(at.values())) == graph.node_count
    assert {at[a] + at[b] for a, b in graph.pairs()} == {0}


@pytest.mark.filterwarnings("error::UserWarning")
def test_the_committed_figures_are_current(monkeypatch):
    for kind in (".svg", ".pdf"):
        # These depend on the machine's fonts, so they are not compared and need not be made.
        monkeypatch.setitem(export.PICTURES, kind, lambda scene: "")
    fresh = {path.name: path.read_bytes() for path in draw_figures("drawn", gallery=True)}
    committed = {path.name: path.read_bytes() for path in (ROOT / "figures").iterdir()}
    assert fresh.keys() == committed.keys()
    stale = [name for name in fresh if not name.endswith((".svg", ".pdf")) and fresh[name] != committed[name]]
    assert not stale, "Run: automata figures figures/ --gallery"


def test_the_papers_notation():
    assert [plain(slot_label(name)) for name in ("~0101", "001001", "~~0")] == ["(~01)²", "0²10²1", "²~0"]
    assert to_tex(slot_label("~0000001")) == r"$\bar{0}^{6}1$"
    assert to_tex(word_text(["Fbar1", "F3", "F3"])) == r"$\bar{F}_{1}F_{3}^{2}$"
    assert plain(word_text(["1", "1", "1", "111"])) == "(1)³ 111"


def test_starts_exits_and_tiles_are_marked():
    dot = AGraph(string=printed(build("h,C", m=2).interior()))
    assert sum(node.attr["peripheries"] == "2" for node in dot.nodes()) == 2
    assert [v for u, v in dot.edges() if u.startswith("start")] == ["n0"]
    assert len({(e.attr["color"], e.attr["style"]) for e in dot.edges() if not e[0].startswith("start")}) == 2
    assert len({tile_pen(number)[1:] for number in range(6)}) == 6


def test_a_users_text_stays_text():
    network = networkx.DiGraph((u, v, {"tiles": [f"{u}!"]}) for u, v in pairwise(NAMES))
    graph = Digraph.from_networkx(network)
    svg = ElementTree.fromstring(AGraph(string=graph.to_dot()).draw(format="svg", prog="nop2"))
    assert {text.text for text in svg.iterfind(".//{*}text")} == {"start", *NAMES, *(f"{name}!" for name in NAMES[:-1])}
    text = "".join(ElementTree.fromstring(graph.to_svg()).itertext())
    assert all(name in text for name in NAMES)
    tikz = graph.to_tikz()
    assert all(escaped in tikz for escaped in (r"100\%", r"R\&D", r"\$x\_1\$", r"back\texttt{\char92}N"))
    assert tikz.count("{") == tikz.count("}")


def test_tikz_has_every_arc_between_named_nodes():
    graph = build(TileSet.parse("F,fbar,Sbar", m=4)).condense()
    arcs = [line for line in graph.to_tikz().splitlines() if "node[tile" in line]
    assert len(arcs) == graph.arc_count
    assert all(line.count("(n") == 2 for line in arcs)
    assert any("controls" in line for line in arcs) and any("bend left" in line for line in arcs)


@needs_fonts
def test_rendering_needs_no_dot_on_the_path_and_repeats_exactly(spawn):
    kinds = {"svg": b"<?xml", "pdf": b"%PDF", "png": b"\x89PNG", "tex": b"%", "dot": b"digraph", "graphml": b"<?xml"}
    runs = [
        spawn(
            "build --tiles h,C --m 3" + "".join(f" --out {seed}.{kind}" for kind in kinds),
            {"PATH": "", "PYTHONHASHSEED": seed},
        )
        for seed in "12"
    ]
    assert [(run.communicate()[1], run.returncode) for run in runs] == [("", 0)] * 2
    for kind, mark in kinds.items():
        assert Path(f"1.{kind}").read_bytes().startswith(mark)
        assert Path(f"1.{kind}").read_bytes() == Path(f"2.{kind}").read_bytes()


@pytest.mark.skipif(os.name != "posix", reason="Needs fontconfig")
def test_without_fonts_no_boxes_are_drawn(monkeypatch):
    Path("fonts.conf").write_text("<fontconfig></fontconfig>")
    monkeypatch.setenv("FONTCONFIG_FILE", str(Path("fonts.conf").resolve()))
    with pytest.raises(AutomataError, match="no fonts"):
        build("1,101").save("g.png")
    assert "<text" in build("1,101").to_svg()


@needs_fonts
@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="Needs a device that is always full")
def test_a_full_disk_is_named_as_the_cause(spawn):
    import resource

    def fill_the_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))

    Path("full.pdf").symlink_to("/dev/full")
    run = spawn("build --tiles square,domino --out full.pdf", preexec_fn=fill_the_disk)
    complaint = run.communicate()[1]
    assert run.returncode == 2
    assert "no space" in complaint.lower() and "Graphviz" not in complaint


def test_a_label_that_graphviz_cannot_read_is_an_error(monkeypatch):
    monkeypatch.setattr(render, "to_print", lambda scene: "digraph { a [label=<<O>1</I>>] }")
    with pytest.raises(AutomataError, match="Graphviz could not draw"):
        build("1,1001").to_svg()


def test_without_pygraphviz_the_system_dot_is_used(monkeypatch):
    monkeypatch.setattr(
        subprocess, "run", lambda *a, **k: subprocess.CompletedProcess(a, graphviz_process.NO_PYGRAPHVIZ)
    )
    monkeypatch.setattr("graphviz.pipe", lambda program, kind, source, quiet: f"<svg>{program} {kind}</svg>".encode())
    assert "dot svg" in build("1,101").to_svg()


def test_notebooks_draw_small_digraphs_with_ids_of_their_own():
    first, second = (ElementTree.fromstring(build(tiles)._repr_svg_()) for tiles in ("1,101", "1,1001"))
    ids = [{element.get("id") for element in svg.iter()} - {None} for svg in (first, second)]
    assert ids[0] and not ids[0] & ids[1]
    assert build(TileSet.from_displacements("-6..6"))._repr_svg_() is None


def test_a_board_joins_the_teeth_of_each_comb():
    graph = build("h,C", m=1)
    (tiling,) = (tiling for tiling in graph.tilings(3) if str(tiling) == "hCh^2")
    board = to_print(tilings_scene(whole_graph(graph).problem, [tiling], Limits()))
    edges = [edge for edge in drawn(board)["edges"] if edge["color"] == tile_pen(1).colour]
    ends = [[tuple(map(float, point.split(","))) for point in edge["pos"].split()[::3]] for edge in edges]
    stems, (spine,) = [e for e in ends if e[0][0] == e[1][0]], [e for e in ends if e[0][0] != e[1][0]]
    first = min(top[0] for _, top in stems)
    assert sorted(round((top[0] - first) / 12) for _, top in stems) == [0, 2, 4]
    assert spine == [min(top for _, top in stems), max(top for _, top in stems)]


def test_a_board_in_tikz(cli):
    cli("list --tiles h,C --m 1 --of mixed --n 3 --out b.tex")
    tikz = Path("b.tex").read_text(encoding="utf-8")
    assert (tikz.count("rectangle") - tikz.count("useasboundingbox"), tikz.count("circle")) == (12, 6)
    assert "{$hCh^{2}$}" in tikz and "{$Ch^{3}$}" in tikz


def test_the_limit_is_on_pictures_and_not_on_dot():
    graph = build(TileSet.parse("h,C", m=3), limits=Limits(max_picture_nodes=9))
    with pytest.raises(LimitError, match="--max-picture-nodes"):
        graph.save("g.svg")
    assert AGraph(string=graph.to_dot()).number_of_edges() == 20
