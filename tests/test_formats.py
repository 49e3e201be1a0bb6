import json
import warnings
from fractions import Fraction
from pathlib import Path

import networkx
import pytest
import scipy.io
from oracles import ROOT, digraph, random_tiles

from automata.api import Digraph, InputError, TileSet, build, check_certificate
from automata.support.files import write_files

SAVED = ROOT / "tests" / "saved"
GRAPHS = [
    *map(build, map(random_tiles, range(10))),
    build(TileSet.parse("h,C", m=3)).interior().quotient(),
    build(TileSet.from_displacements("-2,-1,40")).condense(),
    build(TileSet.from_differences([1, 4])),
    build("10^5000*square"),
    digraph([("é <", "%", "1/3", -5)], "%", ()),
]


@pytest.mark.parametrize("graph", GRAPHS)
def test_json_loses_nothing(graph):
    graph.save("g.json")
    again = Digraph.load("g.json")
    assert again.to_json() == graph.to_json() == Path("g.json").read_text()
    assert (list(again.arcs()), again.tile_set, again.counts(9)) == (
        list(graph.arcs()),
        graph.tile_set,
        graph.counts(9),
    )
    assert again.to_dot() == graph.to_dot()


@pytest.mark.parametrize(
    ("name", "graph"),
    [
        ("format-1-combs.json", build(TileSet.parse("2*h,C", m=1)).interior().quotient()),
        ("format-1-permutations.json", build(TileSet.from_displacements("-2,-1,2")).condense()),
        ("format-1-subsets.json", build(TileSet.from_differences([1, 3]))),
    ],
)
def test_files_of_released_formats_still_open(name, graph):
    saved = Digraph.load(SAVED / name)
    assert (set(saved.arcs()), saved.tile_set, saved.members) == (set(graph.arcs()), graph.tile_set, graph.members)
    assert saved.counts(12) == graph.counts(12)


def test_a_released_certificate_still_holds():
    (certificate,) = json.loads((SAVED / "certificate.json").read_text())["results"]
    assert check_certificate(certificate).holds


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_json_as_an_editor_saves_it(encoding):
    graph = build("é=1,101")
    text = json.dumps(json.loads(graph.to_json()), indent="\t", ensure_ascii=False, sort_keys=True)
    Path("g.json").write_bytes(text.replace('"1/2"', "0.5").replace("\n", "\r\n").encode(encoding))
    assert Digraph.load("g.json").to_json() == graph.to_json()


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        ('"format": 1', '"format": 3', "Upgrade"),
        ('"format": 1,', "", 'no "format"'),
        ('"start": "0"', '"start": "x"', "no node"),
        ('{"id": "~0"}', '{"id": "0"}', "Two nodes"),
        ('"to": "~0"', '"to": "x"', "no node"),
        ('"length": "1/2"', '"length": "0"', "positive"),
        ('"length": "1/2"', '"length": "1/0"', "exact number"),
        ('"weight": "1"', '"weight": 1.5', "whole number"),
        ('"weight": "1"', '"weight": true', "exact number"),
        ('"weight": "1"', '"wieght": "2"', "no field"),
        ('"weight": "1"', '"weight": "1", "weight": "2"', "twice"),
        ("]\n}", "]", "line"),
    ],
)
def test_a_damaged_file(old, new, problem):
    Path("g.json").write_text(build("1,101").to_json().replace(old, new, 1))
    with pytest.raises(InputError, match=f"g.json.*{problem}"):
        Digraph.load("g.json")


@pytest.mark.parametrize("colours", [3, 2**70])
def test_graphml_and_networkx_keep_weights_and_lengths(colours):
    graph = build(f"{colours}*1,101").interior()
    graph.save("g.graphml")
    read = networkx.read_graphml("g.graphml", force_multigraph=True)
    name = dict(read.nodes(data="name"))
    arcs = {(name[u], name[v], Fraction(d["length"]), int(d["weight"])) for u, v, d in read.edges(data=True)}
    assert arcs == {(a.source, a.target, a.length, a.weight) for a in graph.arcs()}
    assert [name[node] for node, is_exit in read.nodes(data="exit") if is_exit] == list(graph.exits)
    assert Digraph.from_networkx(read, exits=graph.exits).counts(8) == graph.counts(8)
    assert Digraph.from_networkx(graph.to_networkx()).counts(8) == graph.counts(8)


def test_matrix_market():
    graph = build(TileSet.from_displacements("-2..2"))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        graph.save("g.mtx")
    matrix = scipy.io.mmread("g.mtx")
    assert (matrix.toarray() == graph.adjacency().toarray()).all()
    assert Digraph.from_matrix(matrix).counts(9) == graph.counts(9)


def test_a_matrix_never_loses_anything_in_silence():
    with pytest.warns(UserWarning, match="lengths"):
        build("1,101").save("g.mtx")
    assert "length 1/2" in Path("g.mtx").read_text()
    heavy = build(f"{2**70}*square")
    with pytest.warns(UserWarning, match="64 bits"):
        heavy.save("g.mtx")
    assert Path("g.mtx").read_text().endswith(f"1 1 {2**70}\n")
    with pytest.raises(InputError, match="int64"):
        heavy.adjacency()


@pytest.mark.parametrize("failure", [KeyboardInterrupt, OSError(28, "No space left on device")])
def test_a_failed_or_interrupted_write_changes_nothing(failure):
    def content():
        yield "new"
        raise failure

    Path("a").write_text("old a")
    Path("b").write_text("old b")
    with pytest.raises((KeyboardInterrupt, InputError)):
        write_files({"a": ["new"], "b": content()})
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"a": "old a", "b": "old b"}


@pytest.mark.parametrize("bad", ["g.jpeg", "missing/g.dot"])
def test_one_bad_name_keeps_every_file_from_being_written(bad):
    with pytest.raises(InputError, match=bad):
        build("1,101").save("g.json", bad)
    assert not list(Path().iterdir())
