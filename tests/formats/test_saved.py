"""What we write comes back as it was, and so does what earlier releases wrote."""

import json
import re
import warnings
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import igraph
import networkx
import pytest
import scipy.io

from automata.api import AutomataError, Digraph, InputError, TileSet, build, check_certificate, count_walks
from automata.formats.foreign.dot_reader import PICTURE_MARK
from automata.support.files import write_files
from tests.helpers.oracles import ROOT, digraph, random_arcs, random_tiles

SAVED = ROOT / "tests" / "saved"
AWKWARD = ["a\nb", "a\x01b", "", " a ", '"q', "end\\", "é <&>", "n1", "7", "\ufeff", "\ufffd", "é" * 700, "% x"]


def tangle(seed):
    """A user's graph with awkward names and words, fractions, free arcs and several starts."""
    network = networkx.MultiDiGraph()
    names = (AWKWARD * 2)[seed % len(AWKWARD) :][:5]
    network.add_nodes_from(names)
    for u, v, length, weight in random_arcs(seed, lengths=(0, 1, 1, "1/2"), weights=(1, 2, "1/3", -1, 0, "0.25")):
        tiles = [names[v], "[", "two words"][: (u + v) % 4]
        network.add_edge(names[u], names[v], length=length or int(u >= v), weight=weight, tiles=tiles)
    return Digraph.from_networkx(network, start=names[: 1 + seed % 3], exits=names[1:3])


KINDS = {
    **{f"tiles {seed}": lambda seed=seed: build(random_tiles(seed)) for seed in range(6)},
    **{f"graph {seed}": lambda seed=seed: tangle(seed) for seed in range(0, 13, 2)},
    "combs": lambda: build(TileSet.parse("2*h,C", m=2)),
    "permutations": lambda: build(TileSet.from_displacements("-2,-1,3")),
    "subsets": lambda: build(TileSet.from_differences([1, 4])),
    "strip": lambda: build("domino", rows=3),
    "prism": lambda: build("domino", rows="2x2"),
    "ring": lambda: build("square,domino", ring=True),
    "torus": lambda: build("domino", rows=2, wrap="both"),
    "ring of subsets": lambda: build(TileSet.from_differences([1, 2]), ring=True),
    "ring of permutations": lambda: build(TileSet.from_displacements("-1..1"), ring=True),
    "no arcs": lambda: digraph([], "%", ()),
}
VIEWS = [
    lambda graph: graph,
    lambda graph: graph.interior(),
    lambda graph: graph.interior().quotient(),
    lambda graph: graph.quotient().condense(),
    lambda graph: graph.between(graph.starts, graph.exits),
    lambda graph: graph.between(graph.nodes[-2:], graph.nodes[:1]),
    lambda graph: graph.between(graph.nodes, closed=True),
]


def through(graph, name):
    graph.save(name)
    return Digraph.load(name)


def ways_back(graph):
    yield from (through(graph, f"g.{kind}") for kind in ("json", "mtx", "graphml"))
    yield Digraph.from_networkx(graph.to_networkx())
    if graph.node_count < 5 and graph.arc_count == len({(arc.source, arc.target) for arc in graph.arcs()}):
        yield Digraph.from_networkx(networkx.read_graphml("g.graphml"))


def outcome(call, *arguments, **options):
    try:
        return call(*arguments, **options)
    except AutomataError as error:
        return type(error)


def answers(graph):
    asked = ({}, {"size": "tiles"}, {"size": "slots"}, {"of": "metatiles"})
    return [outcome(graph.counts, 4, **options) for options in asked]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("kind", KINDS)
def test_nothing_is_lost_on_the_way_out_and_back(kind):
    whole = KINDS[kind]()
    for graph in (outcome(view, whole) for view in VIEWS):
        if isinstance(graph, Digraph):
            expected = json.loads(graph.to_json())
            for again in ways_back(graph):
                found = json.loads(again.to_json())
                assert sorted(map(str, found["arcs"])) == sorted(map(str, expected["arcs"]))
                assert found | {"arcs": []} == expected | {"arcs": []}
                assert (again.starts, again.exits, again.closed) == (graph.starts, graph.exits, graph.closed)
                assert again.tile_set == graph.tile_set
            assert answers(again) == answers(through(graph, "g.mtx")) == answers(graph)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("tiles", ["10^5000*square", "h,C"])
def test_json_comes_back_byte_for_byte(tiles):
    graph = build(tiles, m=2)
    for kind in ("json", "graphml", "mtx"):
        assert through(graph, f"g.{kind}").to_json() == graph.to_json() == Path("g.json").read_text()
    assert Digraph.load("g.json").to_dot() == graph.to_dot()


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_ends_survive_graphml_whoever_reads_it():
    digraph([("a", "b", 1, 1), ("b", "b", 1, 1)], "a", ["b"]).save("g.graphml")
    assert Digraph.load("g.graphml").counts(2) == [0, 1, 1]
    for network in (networkx.read_graphml("g.graphml"), igraph.Graph.Read_GraphML("g.graphml")):
        assert Digraph.from_networkx(network).counts(2) == [count_walks(network, n) for n in range(3)] == [0, 1, 1]


def test_the_meaning_of_n_survives_networkx():
    network = build(TileSet.from_differences([1, 2])).to_networkx()
    assert Digraph.from_networkx(network).counts(6) == [count_walks(network, n) for n in range(7)]
    assert Digraph.from_networkx(network).counts(6) == [1, 2, 3, 4, 6, 9, 13]
    assert [count_walks(network, n, "0", "0") for n in range(7)] == [1, 1, 1, 2, 3, 4, 6]
    with pytest.warns(UserWarning, match="plain length"):
        assert count_walks(network, 5, length=None) == 2**5


def test_naming_the_start_keeps_the_exits():
    graph = build("h,C", m=2).interior()
    again = Digraph.from_networkx(graph.to_networkx(), start=graph.start)
    assert len(again.exits) == 2
    assert (again.exits, again.counts(9)) == (graph.exits, graph.counts(9))


def test_a_network_of_ours_whose_nodes_were_renamed():
    network = networkx.convert_node_labels_to_integers(build("h,C", m=0).to_networkx(), 10)
    assert count_walks(network, 4, 10, 10) == 25
    with pytest.raises(InputError, match="attributes name a start"):
        count_walks(network, 4)


def test_words_and_slots_survive():
    condensed = build(TileSet.from_displacements("-2,-1,3")).condense()
    condensed.save("g.graphml")
    again = Digraph.from_networkx(networkx.read_graphml("g.graphml"))
    assert again.counts(9, size="tiles") == condensed.counts(9, size="tiles")
    again = Digraph.from_networkx(build("1,101", slots=2).to_networkx())
    assert again.counts(8, size="slots") == [1, 0, 1, 0, 4, 0, 9, 0, 25]


def test_our_own_dot_is_refused_with_the_formats_to_use():
    build("h,C", m=1).save("g.dot")
    for path in ("g.dot", SAVED / "1.0.0-combs.dot", *(ROOT / "figures").glob("figure-1.dot")):
        with pytest.raises(InputError, match=r"picture.*\.json, \.graphml or \.mtx"):
            Digraph.load(path)
    Path("g.dot").write_text(Path("g.dot").read_text().replace(PICTURE_MARK, ""))
    assert Digraph.load("g.dot").arc_count == build("h,C", m=1).arc_count
    Path("g.dot").write_text("digraph automata { n0 -> n1 -> n0 }")
    assert Digraph.load("g.dot").count(5) == 2


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_our_files_keep_to_their_specifications():
    for graph in (tangle(7), build("h,C", m=520).interior().condense(), build("h,C", m=1)):
        graph.save("g.graphml", "g.mtx")
        root = ElementTree.parse("g.graphml")
        assert all(re.fullmatch(r"[\w.:-]+", item.get("id")) for item in root.iterfind(".//*[@id]"))
        assert {data.text for data in root.iterfind(".//{*}data[@key='node.exit']")} == {"true", "false"}
        assert tuple(data.text for data in root.iterfind(".//{*}data[@key='node.name']")) == graph.nodes
        assert max(map(len, Path("g.mtx").read_bytes().splitlines())) <= 1024
        assert scipy.io.mmread("g.mtx").shape == (graph.node_count,) * 2
        assert Digraph.load("g.mtx").nodes == graph.nodes


@pytest.mark.parametrize("weight", [10**1000 - 1, 10**1000, -(7**2000), 3**10000], ids=lambda w: w.bit_length())
def test_a_weight_too_long_for_a_line_of_a_matrix(weight):
    with pytest.warns(UserWarning, match="past 64 bits|are rounded"):
        Digraph.from_matrix([[weight, 1], [2, 0]]).save("g.mtx")
    assert max(map(len, Path("g.mtx").read_bytes().splitlines())) <= 1024
    assert Digraph.load("g.mtx").counts(2) == [1, weight, weight**2 + 2]


@pytest.mark.parametrize("kind", ["graphml", "mtx"])
def test_files_of_release_1_are_read_as_far_as_they_go(kind, cli):
    with pytest.warns(UserWarning, match="1.0.0 wrote this without"):
        saved = Digraph.load(SAVED / f"1.0.0-combs.{kind}")
    graph = build("2*h,C", m=1).interior().condense()
    assert (saved.start, set(saved.exits), saved.counts(9)) == (graph.start, set(graph.exits), graph.counts(9))
    by_slots = cli("count --n 12 --size slots --graph", SAVED / f"1.0.0-combs.{kind}")
    assert by_slots[:2] == ((0, f"{graph.count(6)}\n") if kind == "graphml" else (2, ""))
    refused = cli("count --n 6 --graph", SAVED / f"1.0.0-subsets.{kind}")
    assert refused.status == 2 and "--Q" in refused.err
    assert cli("count --n 6 --from 0 --to 0 --graph", SAVED / f"1.0.0-subsets.{kind}").out == "6\n"
    assert cli("count --n 10 --graph", SAVED / f"1.0.0-permutations.{kind}").out == "89\n"


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("format-2-chain.json", [2, Fraction(1, 2), Fraction(5, 4), Fraction(7, 8)]),
        ("format-2-free-arc.json", [3, 6, 12, 24]),
        ("format-2-strip.json", [1, 0, 3, 0, 11]),
        ("format-2-ring.json", [None, 1, 3, 4, 7, 11]),
        ("1.1.0-subsets.graphml", [1, 2, 3, 4, 6, 9, 13]),
        ("1.1.0-subsets.mtx", [1, 2, 3, 4, 6, 9, 13]),
    ],
)
def test_saved_samples_keep_their_counts(name, counts):
    saved = Digraph.load(SAVED / name)
    assert all(saved.count(n) == count for n, count in enumerate(counts) if count is not None)
    assert json.loads(saved.to_json())["format"] == (2 if name.startswith("format-2") else 1)


@pytest.mark.parametrize("path", sorted(SAVED.glob("format-1-*.json")), ids=lambda path: path.name)
def test_format_1_is_written_as_release_1_wrote_it(path):
    assert Digraph.load(path).to_json() == path.read_text()


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        ('"starts": ["0", "1"]', '"starts": []', "empty"),
        ('"starts": ["0", "1"]', '"starts": ["0"]', "closed walk"),
        ('"format": 2', '"format": 1', '"format" to 2'),
        ('"closed": true', '"closed": "yes"', "true or false"),
        ('"length": "1"', '"length": "0"', "cycle 0 -> 0 has length 0"),
    ],
)
def test_a_damaged_file_of_format_2(old, new, problem):
    with pytest.raises(InputError, match=problem):
        Digraph.from_json((SAVED / "format-2-chain.json").read_text().replace(old, new, 1))


def test_a_matrix_that_was_edited_apart_from_its_comments():
    Path("g.mtx").write_text((SAVED / "1.1.0-subsets.mtx").read_text().replace("\n1 1 2", "\n1 1 3"))
    with pytest.raises(InputError, match=r"line \d+, the matrix and the arcs in the comments disagree"):
        Digraph.load("g.mtx")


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
    arcs = {
        (name[u], name[v], Fraction(data["length"]), int(data.get("exact_weight", data["weight"])))
        for u, v, data in read.edges(data=True)
    }
    assert arcs == {(a.source, a.target, a.length, a.weight) for a in graph.arcs()}
    assert [name[node] for node, is_exit in read.nodes(data="exit") if is_exit] == list(graph.exits)
    assert Digraph.from_networkx(read, exits=graph.exits).counts(8) == graph.counts(8)
    assert Digraph.from_networkx(graph.to_networkx()).counts(8) == graph.counts(8)


def test_graphml_has_numbers_for_other_programs_beside_the_exact_ones():
    edges = [("a", "b", {"length": "1/3", "weight": 10**400}), ("b", "c", {"weight": "2/7"})]
    Digraph.from_networkx(networkx.DiGraph(edges), exits=["c"]).save("g.graphml")
    network = networkx.read_graphml("g.graphml")
    assert networkx.shortest_path_length(network, "a", "c", weight="length") == pytest.approx(4 / 3)
    for again in (Digraph.load("g.graphml"), Digraph.from_networkx(network)):
        assert again.count(Fraction(4, 3)) == Fraction(2 * 10**400, 7)
    network["b"]["c"]["weight"] = 5
    with pytest.raises(InputError, match='"weight" is 5 and "exact_weight" is 2/7'):
        Digraph.from_networkx(network)
    del network["b"]["c"]["exact_weight"]
    assert Digraph.from_networkx(network).count(Fraction(4, 3)) == 5 * 10**400


def test_graphml_with_rounded_numbers_keeps_its_counts():
    assert Digraph.load(SAVED / "1.2.0-thirds.graphml").counts(5) == [1, 3, 13, 55, 233, 987]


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
