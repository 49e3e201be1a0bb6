import random
import shutil
from dataclasses import replace
from itertools import combinations, islice, permutations
from pathlib import Path

import pytest

from automata.api import Bijection, Limits, TileSet, build, check_lemma
from automata.explorer import page_data
from automata.explorer.html_file import digraph_page, lemma_page
from automata.support.errors import CertificateError, InputError, LimitError
from automata.tiles.board_set import read_board
from automata.tiles.tile import Tile
from automata.tiles.words import format_word
from tests.helpers.browsing import FLAGS, Tab, data_of
from tests.helpers.oracles import coverings, digraph, word

COMBS = TileSet.parse("h,C", m=1)
MARKUP = "</script><b>"


@pytest.fixture(scope="module")
def one_tab():
    chromium = shutil.which("chromium") or pytest.skip("Chromium is not installed")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=FLAGS)
        yield Tab(browser.new_page(viewport={"width": 800, "height": 620}, reduced_motion="reduce"))
        browser.close()


@pytest.fixture
def tab(one_tab):
    """Every test also shows that its pages print nothing to the console and fetch nothing."""
    for notes in (one_tab.complaints, one_tab.requests, one_tab.opened):
        notes.clear()
    yield one_tab
    assert one_tab.complaints == []
    assert one_tab.requests == one_tab.opened


@pytest.fixture
def quick_layout(monkeypatch):
    """Columns for every digraph, which saves the search for a printed layout."""
    monkeypatch.setattr(page_data, "_MOST_NODES_AS_PRINTED", 0)


def page_of(graph):
    return digraph_page(graph._graph)


def keys_of(graph, tiles, keys="123456789", node=None):
    """The keys that spell these tiles from the start."""
    node, pressed = node or graph.start, ""
    while tiles:
        arcs = [arc for arc in graph.arcs() if arc.source == node]
        index, arc = next((i, arc) for i, arc in enumerate(arcs) if tuple(tiles[: len(arc.tiles)]) == arc.tiles)
        node, tiles, pressed = arc.target, tiles[len(arc.tiles) :], pressed + keys[index]
    return pressed


def test_the_mouse_follows_arcs_and_chooses_nodes(tab):
    graph = build(COMBS)
    tab.open(page_of(graph))
    comb = next(number for number, arc in enumerate(graph.arcs()) if (arc.source, arc.tiles) == ("0", ("C",)))
    assert tab.click(f'.drawing [data-arc="{comb}"] text')["sides"][0]["tiles"] == [[1, [0, 2, 4]]]
    tab.page.mouse.move(*tab.centre(".leaving button >> nth=0"))
    assert tab.page.locator(".board .ghost").get_attribute("data-slots") == "1"
    assert tab.click(".leaving button >> nth=0")["sides"][0]["node"] == "~01"
    chosen = tab.click(f'[data-node="{graph.nodes.index("0101")}"] text')["sides"][0]
    assert (chosen["node"], chosen["given"], chosen["tiles"]) == ("0101", [1, 3], [])
    assert chosen["arcs"] == ["h to 01, length 1/2", "C to ~0, length 3/2"]
    assert tab.click("#undo")["sides"][0]["tiles"] == [[1, [0, 2, 4]], [0, [1]]]


def test_the_keyboard_walks_undoes_and_marks_a_metatile(tab, quick_layout):
    tab.open(page_of(build(COMBS)))
    first = tab.seen()
    partial = tab.press("1", "2", "1")
    assert not partial["done"] and partial["sides"][0]["cuts"] == 0
    whole = tab.press("1")
    assert whole["done"] and whole["sides"][0]["cuts"] == 1 and "A metatile of 3 cells is complete" in whole["status"]
    assert tab.press("Backspace") == partial and tab.press("r") == whole
    assert tab.press("Control+z") == partial and tab.press("x") == whole
    assert tab.press("s") == first and tab.press("u") == whole
    assert tab.press("?", "1", "Escape") == whole
    # The focus stays among the arcs' buttons, though each step replaces them.
    tab.page.focus(".leaving button")
    again = tab.press("Enter", "Enter")
    assert again["sides"][0]["cuts"] == 2 and "A metatile of 1 cell is complete" in again["status"]


def test_panning_and_zooming(tab, quick_layout):
    tab.open(page_of(build(COMBS)))

    def places():
        return [complex(*tab.centre(f'[data-node="{node}"] .ring >> nth=0')) for node in (0, 1)]

    first, second = fitted = places()
    tab.page.mouse.move(second.real, second.imag)
    tab.page.mouse.down()
    tab.page.mouse.move(second.real + 30, second.imag + 20)
    tab.page.mouse.up()
    assert places() == pytest.approx([first + 30 + 20j, second + 30 + 20j], abs=1)
    assert tab.seen()["sides"][0]["node"] == "0", "A drag is no click"
    tab.page.mouse.wheel(0, -200)
    tab.centre("#undo")
    far, fixed = places()
    assert fixed == pytest.approx(second + 30 + 20j, abs=1) and abs(far - fixed) > 1.2 * abs(first - second)
    tab.press("0", "ArrowLeft")
    assert places() == pytest.approx([first + 70, second + 70], abs=1)
    tab.press("-")
    assert abs(places()[0] - places()[1]) < abs(first - second) - 1
    tab.click(".fit")
    assert places() == pytest.approx(fitted, abs=1)


def test_a_large_digraph_is_searched_and_walked(tab):
    graph = build(TileSet.from_displacements("-6..7"))
    assert graph.node_count == 1716
    tab.open(page_of(graph))
    assert tab.page.locator(".drawing .node").count() < 20
    for typed, name in (("~0^{6}1", "~0000001"), ("0(11)²", "01111"), (graph.nodes[-1], graph.nodes[-1])):
        assert tab.search(typed)["sides"][0]["node"] == name
    x, y = tab.centre(".node.current .ring")
    assert (x, y) == pytest.approx(tab.centre(".drawing"), abs=1)
    assert 5 < tab.page.locator(".drawing .node").count() < 200
    assert tab.press("x")["sides"][0]["node"] == "0"
    assert tab.search("nowhere")["sides"][0]["node"] == "0"
    assert tab.page.inner_text("#found") == "No node has such a name."


def test_names_stay_text(tab, quick_layout):
    tiles = TileSet((Tile(MARKUP, "1"), Tile("<!--$x", "101")), 1)
    tab.open(page_of(build(tiles)))
    tab.press("1")
    for selector in ("title >> nth=0", "h1", ".drawing", ".leaving", ".word"):
        assert MARKUP in tab.page.text_content(selector)
    assert tab.page.locator("main b, header b").count() == 0
    tab.open(page_of(digraph([(0, MARKUP, 1, 1), (MARKUP, 0, 1, 1)])))
    assert tab.search("<B>")["sides"][0]["node"] == MARKUP
    assert MARKUP in tab.page.text_content(".here") and tab.page.locator("main b, header b").count() == 0


@pytest.mark.parametrize(
    ("tiles", "view", "n"),
    [
        (TileSet.parse("h,C", m=2), "quotient", 5),
        (read_board("trominoes", rows=3).value, "condense", 3),
        (read_board("domino", rows="2x2").value, "quotient", 2),
    ],
    ids=["combs", "strip", "prism"],
)
def test_tiles_land_where_a_direct_covering_has_them(tab, quick_layout, tiles, view, n):
    graph = getattr(build(tiles), view)()
    tab.open(page_of(graph))
    chosen = random.Random(1).sample(list(coverings(tiles, n)), 6)
    for covering, seen in zip(chosen, tab.type(*("s" + keys_of(graph, word(c)) for c in chosen)), strict=True):
        covered = [[at + i for i, slot in enumerate(tile.string) if slot == "1"] for tile, at in covering]
        laid = [[tiles.tiles.index(tile), slots] for (tile, _), slots in zip(covering, covered, strict=True)]
        ends = [cell * tiles.slots for cell in range(1, n + 1)]
        faults = [end for end in ends if not any(slots[0] < end <= slots[-1] for slots in covered)]
        assert sorted(seen["sides"][0]["tiles"]) == sorted(laid)
        assert seen["done"] and seen["sides"][0]["cuts"] == len(faults)


def test_permutations_and_subsets_are_those_that_are_listed(tab, quick_layout):
    for tiles in (TileSet.from_displacements("-2..2"), TileSet.from_differences([1, 4])):
        graph = build(tiles)
        tab.open(page_of(graph))
        listed = random.Random(2).sample(list(graph.tilings(6)), 8)
        for tiling, seen in zip(listed, tab.type(*("s" + keys_of(graph, t.tiles) for t in listed)), strict=True):
            assert tuple(seen["permutation"]) == (tiling.permutation or ())
            assert (seen.get("subset") or "").replace(" ", "") == ("" if tiling.subset is None else tiling.meaning)


def closed_walks(graph, start, length, node=None):
    """The keys of each walk of this length that comes back to its start."""
    if length <= 0:
        return [""] * (length == 0 and node == start)
    arcs = enumerate((arc for arc in graph.arcs() if arc.source == (node or start)), 1)
    return [f"{key}{rest}" for key, arc in arcs for rest in closed_walks(graph, start, length - arc.length, arc.target)]


def test_the_closed_walks_of_a_ring_show_every_permutation_and_subset(tab, quick_layout):
    cells = range(1, 6)
    moving = [list(p) for p in permutations(cells) if all((p[i - 1] - i) % 5 in (4, 0, 1) for i in cells)]
    apart = [s for k in range(3) for s in combinations(cells, k) if all(b - a in (1, 4) for a, b in combinations(s, 2))]
    cases = (
        (TileSet.from_displacements("-1,0,1"), "permutation", moving),
        (TileSet.from_differences([2]), "subset", ["{" + ", ".join(map(str, subset)) + "}" for subset in apart]),
    )
    for tiles, reading, expected in cases:
        graph, shown = build(tiles, ring=True), []
        tab.open(page_of(graph))
        for start in graph.starts:
            tab.search(start)
            shown += tab.type(*("s" + keys for keys in closed_walks(graph, start, 5)))
        assert sorted(seen[reading] for seen in shown) == sorted(expected)
        assert all("closes a ring of 5 cells" in seen["status"] and seen["sides"][0]["cuts"] == 1 for seen in shown)


def test_a_users_own_digraph_has_exact_totals_and_its_own_ends(tab, quick_layout):
    graph = digraph([(0, 1, "1/2", 10**20 + 1), (1, 0, "1/3", -3), (1, 2, 1, 1)]).between(["0", "1"], ["0", "1"])
    tab.open(page_of(graph))
    there, back, stuck = tab.type("1", "1", "12")
    assert there["done"] and back["done"] and "dead end" in stuck["status"]
    assert back["sides"][0]["totals"] == f"2 arcs, length 5/6, weight −{3 * 10**20 + 3}"
    assert not tab.page.is_visible(".board")
    tab.open(page_of(graph.between(closed=True)))
    assert [seen["done"] for seen in tab.type("1", "1")] == [False, True]
    tab.search("1")
    assert [seen["done"] for seen in tab.type("1", "x")] == [False, True]


def test_the_interior_begins_on_a_partly_filled_board(tab, quick_layout):
    tab.open(page_of(build(COMBS).interior().quotient()))
    (seen,) = tab.type("x")
    assert seen["sides"][0]["given"] == [0] and seen["sides"][0]["cuts"] == 0 and "last word" in seen["status"]
    assert tab.search("01")["sides"][0]["node"] == "~0", "A merged node is found by any of its names"


@pytest.mark.parametrize(("lemma", "values"), [("3.3", [0, 1, 4]), ("4.3", [1, 2, 3])])
def test_a_traced_walk_shows_what_the_bijection_gives(tab, quick_layout, lemma, values):
    tab.open(lemma_page([check_lemma(lemma, m) for m in values], Limits()))
    names = {"3.3": ("h,C", "F,fbar,Sbar"), "4.3": ("c,C", "F,f,fbar")}[lemma]
    for index, m in enumerate(values):
        tab.page.select_option("#choice", index=index)
        combs, fences = (build(TileSet.parse(text, m=m)) for text in names)
        tilings = [tiling for n in range(1, 11) for tiling in islice(fences.tilings(n), 20)]
        bijection = Bijection(lemma, m)
        expected = [bijection.from_fences(t.tiles) for t in random.Random(m).sample(tilings, 4)]
        by_combs = ["s" + keys_of(combs.interior(), both.interior) for both in expected]
        by_fences = ["s" + keys_of(fences.condense(), both.fences, "ab") for both in expected]
        for both, seen in zip(expected * 2, tab.type(*by_combs, *by_fences), strict=True):
            assert seen["done"] and tuple(seen["permutation"]) == both.permutation
            assert seen["metatiles"] == [format_word(metatile, "") for metatile in both.metatiles]
            for side, graph, tiles in zip(
                seen["sides"], (combs, fences), (both.metatiles[0], both.fences), strict=True
            ):
                assert tuple(graph.tile_set.tiles[tile].name for tile, _ in side["tiles"]) == tiles


def test_a_node_lights_its_pair_and_its_image(tab):
    result = check_lemma("4.3", 2)
    page = lemma_page([result], Limits())
    tab.open(page)
    assert not tab.page.is_visible("#choice")
    assert tab.centre(".map >> nth=0")[1] == tab.centre(".map >> nth=1")[1]
    left, right = ([node["name"] for node in side["nodes"]] for side in data_of(page)[0]["sides"])
    for pair in result.pairs:
        image = [result.node_map[pair[0]]] if pair[0] in result.node_map else []
        clicks = [(0, left.index(pair[1])), *((1, right.index(name)) for name in image)]
        for side, node in clicks:
            seen = tab.click(f'.side:nth-child({side + 1}) [data-node="{node}"] text')
            assert [side["lit"] for side in seen["sides"]] == [sorted(pair), image]
    # The last pair has no image. A walk from it is traced from the next node, and one through it waits there.
    onward, waiting, through = tab.type("a", "s2", "a")
    assert [side["totals"][:5] for side in onward["sides"]] == ["3 arc", "1 arc"] and not onward["permutation"]
    assert [len(side["arcs"]) for side in waiting["sides"]] == [1, 1] and not waiting["sides"][1]["tiles"]
    assert tuple(through["permutation"]) == Bijection("4.3", 2).from_metatile("CcCCCc").permutation


def test_no_board_is_shown_that_the_arcs_contradict(quick_layout):
    graph = build(COMBS)._graph
    swapped = graph.relabelled(reversed(graph.labels))
    assert [data_of(digraph_page(g))[0]["sides"][0]["board"] is None for g in (graph, swapped)] == [False, True]


@pytest.mark.parametrize("tiles", [TileSet.parse("h,C", m=60), TileSet.from_displacements("-4..4")])
def test_the_nodes_of_a_large_layout_lie_apart_in_a_fair_shape(tiles):
    nodes = data_of(page_of(build(tiles)))[0]["sides"][0]["nodes"]
    for a, b in combinations(nodes, 2):
        assert any(2 * abs(a["at"][i] - b["at"][i]) > a["size"][i] + b["size"][i] + 20 for i in (0, 1))
    width, height = (max(sides) - min(sides) for sides in zip(*(node["at"] for node in nodes), strict=True))
    assert 0.5 < width / height < 6


def test_refusals():
    with pytest.raises(LimitError, match="--max-picture-nodes"):
        page_of(build(TileSet.from_displacements("-7..7")))
    result = check_lemma("3.3", 3)
    with pytest.raises(LimitError, match="--max-picture-nodes"):
        lemma_page([result], Limits(max_picture_nodes=11))
    with pytest.raises(CertificateError, match="Forged"):
        lemma_page([replace(result, match=None, theorem=None, reason="Forged.")], Limits())
    with pytest.raises(InputError, match="at least one"):
        lemma_page([], Limits())


def test_the_commands_and_the_library_write_the_same_pages(cli):
    assert cli("build --tiles h,C --m 1 --out built.html").status == 0
    assert Path("built.html").read_text(encoding="utf-8") == build(COMBS).to_html()
    assert cli("check --lemma 3.3 --m 0..1 --out lemma.html").status == 0
    views = data_of(Path("lemma.html").read_text(encoding="utf-8"))
    assert [view["title"] for view in views] == ["Lemma 3.3 at m = 0", "Lemma 3.3 at m = 1"]


def test_a_page_draws_cells_on_a_strip_and_where_they_are_asked_for(tab, cli):
    def squares(selector):
        return [path.count("M") for path in tab.page.eval_on_selector_all(selector, "all => all.map(e => e.innerHTML)")]

    cli("build --rows 2 --tiles domino --out strip.html")
    tab.open(Path("strip.html").read_text(encoding="utf-8"))
    assert (squares("[data-node] .diagram"), squares(".arc .diagram")) == ([4, 4], [2, 2, 2])
    assert tab.click('.drawing [data-arc="0"] .diagram')["sides"][0]["node"] == "~01"
    assert cli("check --lemma 3.3 --m 1 --labels cells --out lemma.html").status == 0
    assert '"paths"' in Path("lemma.html").read_text(encoding="utf-8")
    assert '"paths"' not in build("domino", rows=2).to_html(labels="names")
