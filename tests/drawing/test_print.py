"""The options of a picture, and pictures in LaTeX."""

import re
import shutil
import struct
import subprocess
import warnings
from itertools import pairwise
from pathlib import Path

import networkx
import pytest

from automata.api import Digraph, InputError, build, check_lemma, draw_lemmas, draw_tilings
from automata.api.digraph import whole_graph
from automata.drawing.digraph_scenes import digraph_scene
from automata.drawing.dot_writer import to_print
from automata.drawing.legend import with_legend
from automata.drawing.scene import Caption, Scene, tile_pen
from automata.drawing.style import PLAIN
from automata.drawing.text import words
from automata.drawing.tikz import to_tikz, unknown_letters
from tests.helpers.geometry import Drawing, drawn, needs_fonts, printed
from tests.helpers.oracles import ROOT

pytestmark = needs_fonts
needs_tex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="Needs pdflatex")
KINDS = ("svg", "pdf", "png", "tex", "dot")


def text_of(name):
    return Path(name).read_text(encoding="utf-8")


def compiled(name):
    """What pdflatex says, having succeeded."""
    run = subprocess.run(["pdflatex", "-interaction=nonstopmode", "-halt-on-error", name], capture_output=True)
    log = run.stdout.decode(errors="replace")
    assert run.returncode == 0, log[-1500:]
    return log


def points_wide(name):
    data = Path(name).read_bytes()
    if name.endswith(".png"):
        (pixels,), (a_metre,) = (struct.unpack_from(">I", data, data.index(tag) + 4) for tag in (b"IHDR", b"pHYs"))
        return pixels / a_metre / 0.0254 * 72
    pattern, unit = {
        "svg": (rb'<svg[^>]* width="([0-9.]+)pt"', 1),
        "pdf": (rb"/MediaBox \[ ?0 0 ([0-9.]+)", 1),
        "dot": (rb' size="([0-9.]+)', 72),
        "tex": (rb"useasboundingbox \(-([0-9.]+)", 2 * 72 / 2.54),
    }[name[-3:]]
    return float(re.search(pattern, data)[1]) * unit


def colours(name):
    text = text_of(name)
    found = [tuple(bytes.fromhex(code)) for code in re.findall(r'(?:(?i:color)="#|\{HTML\}\{)([0-9A-Fa-f]{6})', text)]
    return found + re.findall(r"rgb\(([0-9.]+)%, ?([0-9.]+)%, ?([0-9.]+)%", text)


@pytest.mark.parametrize(
    "line, width, points",
    [
        ("build --tiles h,C --m 2", "6cm", 170.08),
        ("list --tiles h,C --m 1 --n 3 --limit 3", "3in", 216),
        ("check --lemma 4.3 --m 2", "95 mm", 269.29),
    ],
)
def test_every_option_in_every_format(cli, line, width, points):
    outcome = cli(f"{line} --grey --legend" + "".join(f" --out p.{kind}" for kind in KINDS), "--width", width)
    assert (outcome.status, outcome.err) == (0, "")
    assert [kind for kind in KINDS if not -1 < points_wide(f"p.{kind}") - points < 0.2] == []
    for name in ("p.svg", "p.tex", "p.dot"):
        assert colours(name) and all(len(set(colour)) == 1 for colour in colours(name))
    cli(f"{line} --out q.dot")
    assert any(len(set(colour)) > 1 for colour in colours("q.dot"))
    assert text_of("p.dot").count("BGCOLOR") > text_of("q.dot").count("BGCOLOR"), "The legend has squares"


def test_a_narrow_width_changes_the_layout_before_the_type(recwarn):
    graph = build("h,C", m=3)
    wide, narrow = (Drawing(graph.to_dot(width=width)) for width in ("345pt", "5cm"))
    assert [len({round(at.imag) for at in drawing.at}) for drawing in (wide, narrow)] == [2, 5]
    assert not narrow.faults() and not recwarn.list
    with pytest.warns(UserWarning, match="below 7 pt") as notes:
        dot = printed(graph, width="3cm")
    size = 14 * float(re.search('viewport="(.*?)"', dot)[1].split(",")[2])
    assert size < 7 and f"{size:.1f} pt" in str(notes[0].message)


def test_a_picture_for_print_says_if_it_outgrows_the_page(recwarn):
    long = Digraph.from_networkx(networkx.path_graph(41, networkx.DiGraph))
    build("square,domino").save("fits.tex")
    long.save("for-a-screen.svg")
    assert not recwarn.list
    with pytest.warns(UserWarning, match="an article has room for 12 by 17.5 cm") as notes:
        long.save("p.tex", "p.svg")
    points = float(re.search('<svg[^>]* width="([0-9.]+)pt"', text_of("p.svg"))[1])
    said = float(re.search("picture is ([0-9.]+) by", str(notes[0].message))[1])
    assert said == pytest.approx(points * 2.54 / 72, abs=0.1)


@pytest.mark.parametrize("width", ["12", "cm", "-3cm", "0cm", "1e9cm", "9999in", "12 em", "nancm", 12])
def test_a_bad_width(width):
    with pytest.raises(InputError, match="width"):
        build("square").to_dot(width=width)


def test_options_without_effect_are_refused(cli):
    for line in ("build --tiles h --grey", "build --tiles h --out x.json --legend", "list --tiles h --n 1 --width 3cm"):
        assert "only on a picture" in cli(line).err
    assert "no arcs" in cli("list --tiles h --n 1 --out x.svg --merge-arcs").err
    with pytest.raises(InputError, match="has none"):
        Digraph.from_matrix([[1]]).to_dot(legend=True)
    with pytest.raises(InputError, match="options of a picture"):
        build("square").save("x.json", grey=True)
    with pytest.raises(InputError, match="no option colour"):
        build("square").to_dot(colour=False)
    assert not list(Path().iterdir())


def test_merged_arcs_keep_every_label():
    arcs = [(0, 1, {"weight": 2}), (0, 1, {}), (1, 0, {"weight": 5}), (1, 1, {"weight": 3}), (1, 1, {"weight": 4})]
    dot = Digraph.from_networkx(networkx.MultiDiGraph(arcs)).to_dot(merge_arcs=True)
    found = re.findall(r"(\d) -> (\d) \[label=<(.*?)>", dot)
    assert [(u, v, sorted(label.split(", "))) for u, v, label in found] == [
        ("0", "1", ["1", "2"]),
        ("1", "0", ["5"]),
        ("1", "1", ["3", "4"]),
    ]
    assert not Drawing(dot).faults()


def test_a_legend_has_each_tile_on_its_slots_below_the_digraph():
    graph = whole_graph(build("A=1, B=10011", slots=1))
    dot = to_print(with_legend(digraph_scene(graph), [graph.problem], PLAIN))
    objects = drawn(dot)["objects"]
    teeth = [item for item in objects if item["shape"] == "box"]
    lefts = [float(item["pos"].split(",")[0]) - 36 * float(item["width"]) for item in teeth]
    slot = 72 * float(teeth[0]["width"])
    assert [round(72 * float(item["width"]) / slot) for item in teeth] == [1, 1, 2]
    assert round((lefts[2] - lefts[1]) / slot) == 3
    assert max(float(item["pos"].split(",")[1]) for item in teeth) < min(at.imag for at in Drawing(dot).at)
    assert [item["label"] for item in objects if item["name"][0] == "c"] == ["<I>A</I>", "<I>B</I>"]
    assert re.search(f"pen -> pen .*{tile_pen(1).colour}.*style=dashed", dot)


def test_with_no_file_the_picture_is_returned():
    graph = build("h,C", m=1)
    for picture in (draw_tilings(graph.tile_set, graph.tilings(2)), draw_lemmas([check_lemma("3.3", 1)], grey=True)):
        assert "<svg" in picture and picture._repr_svg_() == picture
    with pytest.raises(InputError, match="no file"):
        graph.save()
    assert not list(Path().iterdir())


def test_closed_walks_are_said_to_be_so():
    graph = Digraph.from_matrix([[0, 1], [1, 1]])
    closed, free = (graph.between(graph.nodes, graph.nodes, closed=flag).to_dot() for flag in (True, False))
    assert "ends where it starts" in closed and "ends where" not in free


def test_very_long_labels_are_cut(cli):
    assert cli("build --tiles '10^17000*1,7^30000*11' --slots 1 --out big.svg").status == 0
    assert "10¹⁷⁰⁰⁰×1; " in text_of("big.svg") and "(25,353 digits)×11" in text_of("big.svg")
    assert "aa…aa" in Digraph.from_networkx(networkx.DiGraph([("a" * 20000, "b")])).to_svg()


@needs_tex
def test_the_article_in_the_manual(cli):
    manual = text_of(ROOT / "docs" / "figures.md")
    assert {cli(line).status for line in re.findall(r"^\$ automata (.*)", manual, re.MULTILINE)} == {0}
    Path("article.tex").write_text(re.search("```latex\n(.*?)```", manual, re.DOTALL)[1], encoding="utf-8")
    log = compiled("article.tex")
    assert not re.search("Overfull|too large|Missing character", log)
    assert all(name in log.replace("\n", "") for name in ("combs.pdf", "fences.tex", "boards.png"))
    assert "(1 page" in compiled("fences.tex")


@needs_tex
def test_awkward_names_compile():
    names = ["ς", "ά", "þ", "ą", "đ", "a\nb", "a\x01b", "100%", "#{", "back\\", "$x_1^$", "~", "<|>", "e\u0301", "]"]
    with warnings.catch_warnings(action="error"):
        Digraph.from_networkx(networkx.DiGraph(pairwise(names))).save("names.tex")
    assert "Missing character" not in compiled("names.tex") + Path("names.log").read_text(errors="replace")


@needs_tex
def test_each_letter_compiles_or_gets_a_note():
    letters = [
        chr(code) for code in range(32, 0x2300) if chr(code).isprintable() and not unknown_letters(words(chr(code)))
    ]
    assert len(letters) > 400
    captions = tuple(Caption(words("".join(letters[at : at + 40])), at * 1j) for at in range(0, len(letters), 40))
    Path("letters.tex").write_text(to_tikz(Scene(captions=captions)), encoding="utf-8")
    assert "Missing character" not in compiled("letters.tex") + Path("letters.log").read_text(errors="replace")
    with pytest.warns(UserWarning, match="pdflatex cannot set ж.*lualatex"):
        build("ж=1", slots=1).to_tikz()


@needs_tex
def test_a_picture_past_the_longest_length_of_tex():
    chain = networkx.path_graph([f"{number:0100}" for number in range(45)], networkx.DiGraph)
    with pytest.warns(UserWarning, match="500 cm"):
        Digraph.from_networkx(chain).save("long.tex")
    assert "(1 page" in compiled("long.tex")
