"""Pajek, GEXF, graph6, node-link JSON, DIMACS and compressed files. The graph that was written is the oracle."""

import bz2
import gzip
import json
import lzma
import random
import tarfile
from collections import Counter
from fractions import Fraction
from pathlib import Path

import igraph
import networkx
import pytest

from automata.api import Digraph, InputError, LimitError, Limits, count_walks

GEXF = """<gexf xmlns="http://www.gexf.net/1.3"><graph defaultedgetype="directed">
<attributes class="edge"><attribute id="0" title="km" type="double"><default>2</default></attribute></attributes>
<nodes><node id="1" label="a"/><node id="2" label="b"/></nodes>
<edges><edge id="0" source="1" target="2" weight="0.1"/><edge id="0" source="1" target="2" type="undirected">
<attvalues><attvalue for="0" value="9007199254740993"/></attvalues></edge></edges></graph></gexf>"""


def load(name, text, **options):
    """In these inputs, " / " separates lines."""
    Path(name).write_text(text.replace(" / ", "\n"), encoding="utf-8")
    return Digraph.load(name, **options)


def arcs_of(graph):
    return sorted(f"{arc.source}>{arc.target}:{arc.weight}" for arc in graph.arcs())


def node_link(links, nodes="ab", **fields):
    return json.dumps({"nodes": [{"id": node} for node in nodes], "links": links, **fields})


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", [networkx.Graph, networkx.DiGraph, networkx.MultiGraph, networkx.MultiDiGraph])
def test_what_networkx_writes(kind):
    generator = random.Random(kind.__name__)
    network = kind()
    network.add_node("alone")
    for _ in range(12):
        network.add_edge(*generator.choices(["a b", "é", "2", "1"], k=2), weight=generator.choice([1, -3, 0.25]))
    networkx.write_pajek(network, "g.net")
    networkx.write_gexf(network, "g.gexf.gz")
    for key in ("links", "edges"):
        Path(f"{key}.json").write_text(json.dumps(networkx.node_link_data(network, edges=key)))
    expected = Counter((u, v, Fraction(weight)) for u, v, weight in networkx.MultiDiGraph(network).edges(data="weight"))
    for path in Path().iterdir():
        graph = Digraph.load(path)
        assert Counter((arc.source, arc.target, arc.weight) for arc in graph.arcs()) == expected, path
        assert (set(graph.nodes), graph.count(3)) == (set(network), count_walks(network, 3))


@pytest.mark.parametrize("size", [1, 5, 70])
def test_graph6_and_sparse6(size):
    network = networkx.gnp_random_graph(size, 0.3, seed=size)
    networkx.write_graph6(network, "g.g6")
    networkx.write_graph6(network, "bare.txt", header=False)
    networkx.write_sparse6(network, "sparse", header=False)
    for path in Path().iterdir():
        assert Digraph.load(path).counts(3) == [count_walks(network, n) for n in range(4)], path


def test_what_igraph_writes():
    graph = igraph.Graph([(0, 1), (1, 2), (1, 2)], directed=True, edge_attrs={"weight": [2, 3, 4]})
    graph.write_pajek("g.net")
    graph.write_dimacs("g.max", 0, 2, "weight")
    assert Digraph.load("g.net").count(2) == Digraph.load("g.max", weight="capacity").count(2) == 14


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("name", "text", "arcs"),
    [
        ("g.net", "*Vertices 3 / *Arcs / 1 2 5 c Blue / % 3 3 / *Edges / 2 3 c Red", "1>2:5 2>3:1 3>2:1"),
        ("g.txt", '*Network x / *Vertices 2 / 1 "a" / 2 "a" / *Arcs / *Edges / 1 2 1e20', f"1>2:{10**20} 2>1:{10**20}"),
        ("g.net", "*Vertices 3 / *Arcslist / 1 2 3 3 / *Edgeslist / 2 2", "1>2:1 1>3:1 1>3:1 2>2:1"),
        ("g.net", '*Vertices 2 / 1 "it\'s" 0.1 0.2 / 2 b / *Matrix / 0 0.5 / 2 0', "b>it's:2 it's>b:1/2"),
        ("g.paj", "*Vertices 3 1 / *Matrix / 0 4 / *Partition p / *Vertices 3 / 1 / 2 / 2", "1>3:4 3>1:4"),
        ("g.xml", GEXF, "1>2:1 1>2:1/10 2>1:1"),
        ("g.json", node_link([{"source": 0, "target": 1, "key": 0}] * 2, directed=True), "a>b:1 a>b:1"),
        ("g.json", node_link([{"source": "a", "target": "a", "weight": 3**40}], directed=False), f"a>a:{3**40}"),
        ("g.txt", "c a triangle / p edge 3 3 / e 1 2 / e 2 3 / e 1 3", "1>2:1 1>3:1 2>1:1 2>3:1 3>1:1 3>2:1"),
        ("g", "p sp 3 2 / a 1 2 7 / c / a 2 1 8", "1>2:7 2>1:8"),
        ("g.gr", "p tw 3 1 / 1 3", "1>3:1 3>1:1"),
    ],
)
def test_what_a_lenient_reader_would_drop_or_merge(name, text, arcs):
    assert arcs_of(load(name, text)) == arcs.split()


def test_gexf_has_labels_defaults_and_exact_attributes():
    assert load("g.gexf", GEXF, start="a", exits="b", weight="km").count(1) == 2 + 9007199254740993


@pytest.mark.parametrize(
    ("name", "text", "note", "arcs"),
    [
        ("g.col", "p edge 2 2 / e 1 2 / e 2 1", "each such pair is read as one edge", 2),
        ("g.col", "p edge 3 3 / e 1 2 / e 2 1 / e 2 3", "line 2 is also listed in reverse", 6),
        ("g.col", "p edge 2 2 / e 1 2", "announces 2 edges", 2),
        ("g.json", node_link([{"source": "a", "target": "b"}]), '"directed": true', 2),
        ("g.json", node_link([{"source": "a", "target": "c"}], directed=True), '"c", which is not among', 1),
        ("g.gexf", GEXF.replace('target="2" w', 'target="3" w'), '"3", which is not among', 3),
        ("g.gexf", GEXF.replace("<graph ", '<graph mode="dynamic" start="2001" '), "over time", 3),
    ],
)
def test_a_doubt_gets_a_note(name, text, note, arcs):
    with pytest.warns(UserWarning, match=note):
        assert load(name, text).arc_count == arcs


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("g.net", "*Vertices 2 / *Arcs / 1 2 9007199254740993", "line 3 .* rounded"),
        ("g.net", "*Vertices 2 / *Arcs / 1 2 1/3", "rounded"),
        ("g.net", "*Vertices 2 / *Arcs / 1 2 heavy", "not a number"),
        ("g.net", "*Vertices 2 / *Arcs / 1 3", "Line 3 has the node 3"),
        ("g.net", "*Vertices 2 / *Matrix / 1 1 1", "3 entries"),
        ("g.net", "*Vertices 1 / *Vertices 2", "second graph"),
        ("g.gexf", GEXF.replace("0.1", "0.12345678901234567891"), "1 -> 2 .* rounded"),
        ("g.gexf", GEXF.replace('id="2"', 'id="1"'), "Two nodes"),
        ("g.gexf", GEXF.replace("/><edge ", "/></edges><edges><edge "), "one <edges>"),
        ("g.gexf", GEXF.replace('for="0"', 'for="7"'), "not valid GEXF"),
        ("g.gexf", '<!DOCTYPE gexf [<!ENTITY a "3">]>' + GEXF, "never expanded"),
        ("g.g6", "Bw / Bg", "2 graphs"),
        ("g.g6", "Bww", "not valid graph6"),
        ("g.json", node_link([], nodes="aa"), "Two nodes"),
        ("g.json", node_link([{"from": "a", "to": "b"}]), 'needs a "source"'),
        ("g.json", node_link([{"source": "a", "target": "b"}] * 2, multigraph=False), "listed twice"),
        ("g.json", node_link([{"source": 0, "target": 1}], nodes=[1, 2]), "ids or places"),
        ("g.json", '{"a": ["b"]}', "neither"),
        ("g.txt", "p edge 3 3 / e 1 2", "cut short"),
        ("g.txt", "p cnf 2 1 / 1 -2 0", "no graph"),
        ("g.col", "p edge 2 1 / e 0 1", "Line 2 has the node 0"),
    ],
)
def test_what_is_refused(name, text, cause):
    with pytest.raises(InputError, match=cause):
        load(name, text)


@pytest.mark.parametrize(
    "text", [f"*Vertices {10**12}", f"p edge {10**12} 0", ":~~}~~~~~", f"% sym / % 1 {10**12} 1 / 1 2"]
)
def test_a_size_past_the_limits_is_refused_at_once(text):
    with pytest.raises(LimitError):
        load("g.txt", text)


@pytest.mark.parametrize(("suffix", "module"), [("gz", gzip), ("bz2", bz2), ("xz", lzma)])
def test_compressed_files(suffix, module):
    path = Path(f"g.csv.{suffix}")
    path.write_bytes(module.compress(b"a b,c\n" * 1000))
    assert Digraph.load(path, start="a b").count(1) == 1000
    with pytest.raises(LimitError, match="Unpacking"):
        Digraph.load(path, limits=Limits(max_memory=20_000))
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(InputError, match="cut short"):
        Digraph.load(path)
    Path("out.g").write_text("a b")
    with tarfile.open(path, f"w:{suffix}") as archive:
        archive.add("out.g")
    with pytest.raises(InputError, match="archive"):
        Digraph.load(path)
