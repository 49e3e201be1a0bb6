"""The compiled searches against the plain ones, and the rule that chooses between them."""

import os
import random
import subprocess
import sys

import networkx
import pytest

from automata.api import LimitError, Limits, Tile, TileSet, Workers, build
from automata.digraph import names
from automata.digraph.building import breadth_first, builder, compiled_narrow, compiled_wide
from automata.problems.kinds import problem_of
from tests.helpers.oracles import ROOT, random_tiles

FULL_WORDS = [
    *(TileSet.parse(f"1,1^{{{bits - 2}}}01", slots=1) for bits in (31, 32, 33, 63, 64)),
    *(TileSet.parse(f"1^{{{bits}}},11", slots=1) for bits in (32, 63, 64)),
    TileSet.parse("h,1(01)^31"),
    TileSet.from_displacements([-2, -1, 31]),
    TileSet.from_displacements([-31, 1]),
    TileSet.parse("1,11@0", slots=64),
    TileSet.from_differences([*range(1, 61), 63]),
    TileSet.from_differences([1, 4, 9]),
    TileSet((Tile("A", "11", start=1),), 3),
]
WIDE = [
    *(TileSet.parse(f"1^{{{bits}}},1^{{{bits - 2}}}01,1", slots=p) for bits in (65, 96, 128) for p in (1, 3, 32)),
    *(TileSet.parse(tiles, m=40) for tiles in ("h,C", "c,C", "F,f,fbar", "F,fbar,Sbar")),
    TileSet.parse("1,1^{40}@70,101@98", slots=100),
    TileSet.from_differences([*range(1, 90), 93, 97]),
]


def searched(method, tile_set, roots=(0,)):
    found = method(problem_of(tile_set), roots, lambda *counts: None)
    spelt = list(found.names)
    assert [found.names.find(name) for name in spelt[:50]] == list(range(len(spelt[:50])))
    return spelt, found.names.longest(), *(column.tolist() for column in found[1:])


def random_roots(seed, tile_set, bits):
    generator = random.Random(seed)
    full = (1 << bits) - 1
    roots = (full & ~(1 << generator.randrange(tile_set.slots)) & ~(1 << generator.randrange(bits)) for _ in range(6))
    return list(dict.fromkeys([*roots, 0]))


@pytest.fixture
def compiling(monkeypatch):
    """Every search that is watched before its end begins again in a kernel."""
    monkeypatch.setattr(builder, "worth_compiling", lambda seconds: True)


@pytest.mark.parametrize(("seed", "tile_set"), list(enumerate([*map(random_tiles, range(40)), *FULL_WORDS])))
def test_all_four_searches_number_alike(seed, tile_set):
    for roots in ([0], random_roots(seed, tile_set, max(tile_set.slots, 9))):
        expected = searched(breadth_first.search_wide, tile_set, roots)
        for method in (breadth_first.search_narrow, compiled_narrow.search, compiled_wide.search):
            assert searched(method, tile_set, roots) == expected


@pytest.mark.parametrize("tile_set", WIDE)
def test_the_wide_searches_number_alike(tile_set):
    assert searched(compiled_wide.search, tile_set) == searched(breadth_first.search_wide, tile_set)


def test_a_root_may_be_wider_than_the_tiles():
    tile_set, roots = TileSet.parse("1,101", slots=2), [1 << 150, 0, (1 << 200) - 2]
    assert searched(compiled_wide.search, tile_set, roots) == searched(breadth_first.search_wide, tile_set, roots)
    assert builder.search_graph(problem_of(tile_set), roots=roots).names[0] == "0" * 150 + "1"


@pytest.mark.parametrize("module", [compiled_narrow, compiled_wide])
def test_tables_and_arrays_grow_between_small_batches(module, monkeypatch):
    monkeypatch.setattr(module, "_BATCH", 100)
    monkeypatch.setattr("automata.digraph.arrays._OWN_PAGES", 8)
    tile_set = TileSet.from_displacements("-7..7")
    assert searched(module.search, tile_set) == searched(breadth_first.search_narrow, tile_set)


def test_wide_patterns_with_equal_residues_stay_apart(monkeypatch):
    tile_set = TileSet.from_displacements([-2, -1, 33])
    expected = searched(breadth_first.search_wide, tile_set)
    for module in (breadth_first, compiled_wide, names):
        monkeypatch.setattr(module, "PRIME", 11)
    assert searched(breadth_first.search_wide, tile_set) == searched(compiled_wide.search, tile_set) == expected
    graph = build(tile_set)
    assert all(graph.between(node).start == node for node in graph.nodes)


@pytest.mark.parametrize("seed", range(30))
def test_roots_come_first_and_dead_ends_reach_none(seed):
    tile_set = random_tiles(seed)
    roots = random_roots(seed, tile_set, 7)[:3]
    whole, kept = (builder.search_graph(problem_of(tile_set), keep, roots=roots * 2) for keep in (True, False))
    assert [int(whole.names[node].replace("~", "1")[::-1], 2) for node in range(len(roots))] == roots
    assert kept.starts == kept.exits == tuple(range(len(roots)))
    network = networkx.DiGraph((arc.source, arc.target) for arc in whole.arcs())
    network.add_edges_from((whole.names[root], "end") for root in whole.exits)
    alive = networkx.ancestors(network, "end")
    assert list(kept.names) == [name for name in whole.names if name in alive]
    assert list(kept.arcs()) == [arc for arc in whole.arcs() if arc.target in alive]


@pytest.mark.parametrize("roots", [[], [0, 0b111], [-4]])
def test_a_root_must_be_a_node(roots):
    with pytest.raises(ValueError, match="must have a gap"):
        builder.search_graph(problem_of(TileSet.parse("1", slots=2)), roots=roots)


@pytest.mark.parametrize("moves", ["-5,-2,1,2,6", "2,3,5", "-2,119,120"])
def test_beginning_again_in_a_kernel_changes_nothing(moves, monkeypatch):
    tile_set, graphs = TileSet.from_displacements(moves), []
    for answer in (False, True):
        monkeypatch.setattr(builder, "worth_compiling", lambda seconds, answer=answer: answer)
        graphs.append(build(tile_set).to_json())
    assert graphs[0] == graphs[1]


@pytest.mark.parametrize("moves", ["-20..20", "-3,-2,-1,900"])
def test_a_kernel_stops_soon_after_a_limit_or_an_interrupt(moves, compiling):
    tile_set, heard = TileSet.from_displacements(moves), [0]
    with pytest.raises(LimitError, match="max_nodes"):
        build(tile_set, limits=Limits(max_nodes=50_000))

    def interrupt(stage, done, total):
        assert 0 <= done - heard[-1] <= 1 << 17
        heard.append(done)
        if done > 200_000:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        build(tile_set, workers=Workers(progress=interrupt))


def test_a_small_limit_on_memory_is_not_spent_on_numba(compiling, monkeypatch):
    monkeypatch.delattr(compiled_narrow, "search")
    assert build(TileSet.from_displacements("-4..4"), limits=Limits(max_memory=10**8)).node_count == 70


def python(code, **environment):
    variables = os.environ | {"PYTHONPATH": str(ROOT)} | environment
    return subprocess.run(
        [sys.executable, "-c", code], env=variables, capture_output=True, text=True, check=True
    ).stdout


def test_small_digraphs_load_neither_scipy_nor_numba():
    code = """if True:
        import sys
        from automata.api import TileSet, build, check_lemma
        assert build(TileSet.parse("h,C", m=3)).interior().pairs() and check_lemma("4.3", 40)
        assert build(TileSet.from_displacements("1,2")).condense().quotient().node_count == 1
        assert build(TileSet.from_displacements("-9..9")).node_count == 48620
        print({"scipy", "numba"} & sys.modules.keys())
    """
    assert python(code) == "set()\n"


def test_kernels_need_no_cache_and_no_special_processor(tmp_path):
    """Kernels are compiled for the plainest processor with nowhere to write, and then from a damaged cache."""
    (tmp_path / "sums.py").write_text(
        "from automata.support.compiled import kernel\n@kernel\ndef twice(x):\n    return 2 * x\n"
    )
    code = f"""if True:
        import importlib, pathlib, sys, tempfile
        sys.path.insert(0, {str(tmp_path)!r})
        import sums

        def again():
            twice = importlib.reload(sums).twice
            print(twice(21), len(twice.stats.cache_hits))

        def refuse(*arguments, **options):
            raise PermissionError

        again(), again()
        for path in pathlib.Path(sums.twice.stats.cache_path).glob("*.nb?"):
            path.write_bytes(b"damaged")
        again(), again()
        tempfile.TemporaryFile = refuse  # This is how numba learns whether it may write in a folder.
        again()

        from automata.api import TileSet
        from automata.digraph.building.compiled_narrow import search
        from automata.problems.kinds import problem_of
        print(len(search(problem_of(TileSet.from_displacements("-5..5")), [0], lambda *counts: None).names))
    """
    assert python(code, NUMBA_CPU_NAME="generic").splitlines() == ["42 0", "42 1", "42 0", "42 1", "42 0", "252"]
