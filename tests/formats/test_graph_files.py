"""Other people's files. What networkx, scipy and Graphviz write or read is the oracle."""

import doctest
import random
import re
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import igraph
import networkx
import numpy as np
import pytest
import scipy.io
from pygraphviz import AGraph
from scipy import sparse

from automata.api import AutomataError, Digraph, InputError, LimitError, Limits, count_walks
from tests.helpers.oracles import ROOT

HALF = Fraction(1, 2)
GRAPHML = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="w" for="edge" attr.name="weight" attr.type="double"><default>3</default></key>
<graph edgedefault="directed">
<node id="a"/><node id="b"/>
<edge source="a" target="b"/>
<edge source="b" target="a"/>
</graph></graphml>"""
GML = 'graph [\ndirected 1\nnode [ id 0 label "a" ]\nnode [ id 1 label "b" ]\nedge [ source 0 target 1 weight 2 ]\n]'
MTX = "%%MatrixMarket matrix coordinate real general\n% a comment\n2 2 2\n1 2 0.5\n2 1 3\n"


def load(name, content, **options):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return Digraph.load(name, **options)


def arcs_of(graph):
    return Counter((arc.source, arc.target, arc.weight) for arc in graph.arcs())


@pytest.mark.parametrize("seed", range(8))
def test_what_other_libraries_write(seed):
    generator, network = random.Random(seed), (networkx.MultiGraph, networkx.MultiDiGraph)[seed % 2]()
    for _ in range(9):
        ends = generator.choices(["a", "é", "7", "0", "x&y"], k=2)
        network.add_edge(*ends, weight=generator.choice([1, 2, -3, 0.25]), length=4)
    both = networkx.MultiDiGraph(network)
    expected = Counter((u, v, Fraction(weight)) for u, v, weight in both.edges(data="weight"))
    networkx.write_graphml(network, "g.graphml")
    networkx.write_gml(network, "g.gml")
    networkx.nx_agraph.write_dot(network, "g.gv")
    networkx.write_edgelist(network, "g.edges")
    networkx.write_weighted_edgelist(network, "g.txt")
    networkx.to_pandas_edgelist(network).to_csv("g.csv")
    networkx.to_pandas_edgelist(network).to_csv("g.tsv", sep="\t", index=False, decimal=",", quoting=1)
    for path in Path().iterdir():
        undirected = path.suffix in (".edges", ".txt", ".csv", ".tsv") and not network.is_directed()
        graph = Digraph.load(path, undirected=undirected, weight="weight")
        assert arcs_of(graph) == expected, path
        assert graph.count(3) == count_walks(network, 3, length=None)


def test_igraph_files_can_be_asked_by_name():
    graph = igraph.Graph.TupleList([("a", "b", 2), ("b", "c", 3)], weights=True)
    graph.write_graphml("g.graphml")
    graph.write_gml("g.gml")
    assert [Digraph.load(name, start="c", exits="a").count(2) for name in ("g.graphml", "g.gml")] == [6, 6]


@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric"])
@pytest.mark.parametrize("form", ["array", "coordinate", "pattern"])
def test_matrix_market_is_read_as_scipy_reads_it(form, symmetry):
    matrix = np.random.default_rng(1).integers(-2, 3, (4, 4)) * 2
    matrix = {"general": matrix, "symmetric": matrix + matrix.T, "skew-symmetric": matrix - matrix.T}[symmetry]
    field = "pattern" if form == "pattern" else "real"
    scipy.io.mmwrite("g.mtx", matrix if form == "array" else sparse.coo_array(matrix), field=field, symmetry=symmetry)
    graph = Digraph.load("g.mtx")
    assert graph.nodes == graph.starts == ("1", "2", "3", "4")
    assert (graph.adjacency().toarray() == sparse.coo_array(scipy.io.mmread("g.mtx")).toarray()).all()


@pytest.mark.parametrize(
    "text",
    [
        'digraph { a -> b -> c [w=2]; c -> a; a -> b; d; "e f" -> "q\\"r" [w="3"] }',
        "strict graph G { a -- b [w=2]; b -- a [w=5]; a -- a; a -- a }",
        "strict digraph { a -> b; b -> a; edge [w=4]; a -> b; a -> c }",
        "digraph { edge [w=2]; {a b} -> {c; d} -> e; subgraph s { edge [w=3]; x -> y } y -> subgraph s { z -> x } }",
        '/* a\nb */ DiGraph "x" {\n# 1 "f"\n a:p:n -> b:q [color=red, w=7][label=<<b>x</b>>] }',
        'digraph { // c -> d\n "a" + "b" -> -1.5 [w=2] }',
        "digraph { rankdir=LR; node [shape=box]; a, b -> c, nodes; a -> c [key=k, w=2]; a -> c [key=k, w=3]; é -> a }",
    ],
)
def test_dot_is_read_as_graphviz_reads_it(text):
    theirs = AGraph(string=text)
    edges = [(str(edge[0]), str(edge[1]), int(edge.attr.get("w") or 1)) for edge in theirs.edges()]
    edges += [(v, u, weight) for u, v, weight in edges if u != v and not theirs.is_directed()]
    ours = load("g.dot", text, weight="w")
    assert (set(ours.nodes), arcs_of(ours)) == (set(theirs.nodes()), Counter(edges))


def test_which_attributes_count():
    assert load("g.dot", 'digraph { a -> a [weight="5"] }').count(2) == 1
    assert Digraph.load("g.dot", weight="weight").count(2) == 25
    assert load("g.csv", "Source,Target,Length,Weight\na,a,2,3").count(2) == 9
    assert Digraph.load("g.csv", length="length").count(2) == 3
    assert Digraph.load("g.csv", weight=None).count(2) == load("g.txt", "# from to length\na a 2").count(2) == 1
    with pytest.raises(InputError, match=r'"cost" to be its weight\. They have Length, Weight'):
        Digraph.load("g.csv", weight="cost")


def test_graphml_defaults_directions_and_digits():
    assert load("g.graphml", GRAPHML, start="a", exits="a").count(2) == 9
    assert count_walks(networkx.read_graphml("g.graphml"), 2, "a", "a") == 9
    mixed = GRAPHML.replace('target="a"/>', f'target="a" directed="false"><data key="w">{2**70 + 1}</data></edge>')
    assert arcs_of(load("g.graphml", mixed)).keys() == {("a", "b", 3), ("a", "b", 2**70 + 1), ("b", "a", 2**70 + 1)}
    nested = GRAPHML.replace(
        '<node id="a"/>', '<node id="a"><graph><node id="c"/><edge source="c" target="b"/></graph></node>'
    )
    assert load("g.graphml", nested).count(1) == 9


@pytest.mark.parametrize(
    ("name", "text", "encoding"),
    [
        ("g.graphml", '<?xml version="1.0" encoding="ISO-8859-1"?>' + GRAPHML.replace('"a"', '"é"'), "latin-1"),
        ("g.graphml", '\n<?xml version="1.0" encoding="UTF-8"?>' + GRAPHML.replace('"a"', '"é"'), "utf-16"),
        ("g.dot", "digraph { charset=latin1; é -> b }", "latin-1"),
        ("g.gml", GML.replace('"a"', '"&eacute;"'), "utf-8-sig"),
        ("g.csv", "é,b\r\n", "utf-16"),
        ("g.txt", '{"format": 1, "start": "é", "exits": [], "nodes": [{"id": "é"}, {"id": "b"}], "arcs": []}', "utf-8"),
    ],
)
def test_encodings(name, text, encoding):
    assert load(name, text.encode(encoding)).nodes == ("é", "b")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        "a,b,2\nb,a,0.5\nb,b,1",
        "a b 2\nb   a\t1/2\n\n b b\n",
        "a\tb 2\nb\ta .5\nb\tb 1",
        "a, b, 2\n b , a , 0.5\nb,b,\n,,\n",
        "a b 2\nb a 0,5\nb b 1",
        "a b 2 # the first\nb a 5e-1\n% gone\nb b 1",
        "source,target,weight\na,b,2\nb,a,0.5\nb,b,1",
        "u v weight\na b 2\nb a 0.5\nb b 1",
        "Roads, 2020\n\nFrom;To;Weight;\na;b;2;\n;;;\nb;a;0,5;\nb;b;1;",
        "Exported in 2020\nsource target weight\na b 2\nb a 0.5\nb b 1",
        "The roads of the town\na b 2\nb a 0.5\nb b 1",
        "Roads\na|b|2\nb|a|0.5\nb|b|1",
        "sep=;\na;b;2\nb;a;0,500\nb;b;1",
        '"","from","to","weight"\n"1","a","b",2\n"2","b","a","0,5"\n"3","b","b",1',
        '"a" "b" 2\n"b" "a" 0.5\n"b" "b" 1',
        'weight,note,target,source\n2,"two\nlines, one cell",b,a\n0.5,,a,b\n1,,b,b',
        "```\n# Z\udcfcrich\na b {'weight': 2, 'c': 'x'}\nb a {'weight': np.float64(0.5)}\nb b {}\n```",
    ],
)
def test_an_edge_list_as_people_save_it(text):
    graph = load("g.txt", text.encode(errors="surrogateescape"))
    assert arcs_of(graph) == Counter([("a", "b", 2), ("b", "a", HALF), ("b", "b", 1)])


@pytest.mark.parametrize(
    ("text", "arcs"),
    [
        ("New York,Los Angeles\nLos Angeles,Rome", [("New York", "Los Angeles", 1), ("Los Angeles", "Rome", 1)]),
        ("New York\tRome\t2", [("New York", "Rome", 2)]),
        ("Room 1,2\nRoom 2,3", [("Room 1", "2", 1), ("Room 2", "3", 1)]),
        ('"a,1",b\nb,"#c"', [("a,1", "b", 1), ("b", "#c", 1)]),
        ("a\tb # the first\nb\ta", [("a", "b", 1), ("b", "a", 1)]),
        ("Graph 1\nsource target\n1 2", [("1", "2", 1)]),
        ("hub spoke\n1 2\n1 3", [("1", "2", 1), ("1", "3", 1)]),
        ("start end\nend start", [("start", "end", 1), ("end", "start", 1)]),
        ("a b\nb c\nstart end", [("a", "b", 1), ("b", "c", 1), ("start", "end", 1)]),
        ("1 2\n" * 50 + "2 1 5", [("1", "2", 1)] * 50 + [("2", "1", 5)]),
    ],
)
@pytest.mark.filterwarnings("ignore:This table is read as a list of edges")
def test_edge_lists_that_could_mislead(text, arcs):
    assert arcs_of(load("g.txt", text)) == Counter(arcs)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("person,friend\nann,bob\nbob,cy", "Line 1 is read as an edge"),
        ("Graph 1\n1 2\n2 3", "Line 1 is read as an edge from Graph to 1"),
        ("3 2\n1 2 7\n2 3 7", "Line 1 is read as an edge from 3 to 2"),
        ("a,b,0,5\nb,a,2", "decimal comma"),
        ("Bern,Rome\nRome,BERN", "Bern and BERN are read as two nodes"),
        ("1,2.0\n2,1.0", "are read as two nodes"),
        ("a,b\n#b,a", "Line 2 is read as a comment"),
        ("a;b;1.500", "If it means thousands"),
        ("source,target\na,b\nsource,target\nb,a", "lower down as nodes"),
        ("1 2 3\n2 3\n3 1\n4 1", "If it is a neighbour"),
    ],
)
@pytest.mark.filterwarnings("ignore:This table is read as a list of edges")
def test_a_doubtful_edge_list_gets_a_note(text, note):
    with pytest.warns(UserWarning, match=note):
        load("g.csv", text)


def test_an_edge_that_is_listed_both_ways_gets_a_note():
    with pytest.warns(UserWarning, match="line 1 is also listed in reverse"):
        assert load("g.csv", "a,b\nb,a", undirected=True).arc_count == 4


@pytest.mark.parametrize(
    ("name", "content", "problem"),
    [
        ("g.csv", "a,b,1\n\nb,c,x", "weight on line 3 is 'x'"),
        ("g.csv", "a,b,x\nb,a,1", "weight on line 1 is 'x'"),
        ("g.csv", "a,b\nb,c\nc", "Line 3 lacks a source or a target"),
        ("g.csv", "from,to,weight\na,b,0,5", "Line 2 has 4 cells"),
        ("g.csv", 'a,b\nb,"c\nc,d', "Line 2 has a quote"),
        ("g.csv", 'a,b,"1,500"', "line 1 is '1,500', which could be read in two ways"),
        ("g.csv", "a,b\nb,é".encode("cp1252"), "Line 2 .* not UTF-8"),
        ("g.csv", "target,weight\na,1", "must begin with the source"),
        ("g.csv", "source,target", "no edges"),
        ("g.csv", "\n", "empty"),
        ("g.txt", "1 -> 2", "Line 1 has -> for a node"),
        ("g.txt", "a b {}\nb a {'weight': f(1)}", "Line 2 should end"),
        ("g.lgl", "# a\nb", r"End its name with one of \.json"),
        ("g.graphml", GRAPHML.replace('<node id="b"/>', '<node id="a"/>'), "Line 4 has a second node"),
        ("g.graphml", GRAPHML.replace('"b"/>\n<edge source="b"', '"b">\n<edge source="b"'), "Line 7 is not valid XML"),
        ("g.graphml", GRAPHML.replace('"directed"', '"up"'), "Line 5 has an edge with no direction"),
        ("g.graphml", GRAPHML.replace("</graph>", "<hyperedge/></graph>"), "Line 7 has a <hyperedge>"),
        ("g.graphml", GRAPHML.replace("</graph>", "</graph><graph/>"), "Line 7 begins a second graph"),
        ("g.graphml", GRAPHML.replace(">3<", ">x<"), "weight on line 5"),
        ("g.graphml", '<!DOCTYPE graphml [\n<!ENTITY a "3">]>' + GRAPHML, "Line 2 declares an XML entity"),
        ("g.graphml", '<!DOCTYPE graphml [<!ENTITY a SYSTEM "own.txt">]>' + GRAPHML, "declares an XML entity"),
        ("g.graphml", '<!DOCTYPE graphml SYSTEM "own.dtd">' + GRAPHML.replace(">3<", ">3&a;<"), "Line 2 uses an XML"),
        ("g.gml", GML.replace("target 1", "target 2"), 'Line 5 has an edge at "2"'),
        ("g.gml", GML.replace("weight 2", "weight"), "Line 5 has ']' where a value"),
        ("g.gml", GML[:-2], "Line 5 ends the file"),
        ("g.gml", "graph [" + "a [" * 5000, "Line 1 is inside more than"),
        ("g.dot", "digraph {\na -- b }", "Line 2 has --"),
        ("g.dot", 'digraph {\na -> "b }', "Line 2 has a quote"),
        ("g.dot", "digraph {\na -> 2b }", "Line 2 has 2b"),
        ("g.dot", "digraph { a }\ndigraph { b }", "Line 2 begins a second graph"),
        ("g.dot", "digraph " + "{" * 5000, "Line 1 is inside more than"),
        ("g.mtx", MTX.replace("2 2 2", "2 3 2"), "Line 3 .* square"),
        ("g.mtx", MTX.replace("2 2 2", "2 2 3"), "Line 5 ends the file after 2 of the 3"),
        ("g.mtx", MTX.replace("2 2 2", "2 2 1"), "Line 5 is past"),
        ("g.mtx", MTX.replace("2 1 3", "0 1 3"), "Line 5 has the node 0"),
        ("g.mtx", MTX.replace("real", "complex"), "Line 1 announces complex"),
        ("g.mtx", MTX.replace("general", "symmetric"), "Line 4 has an entry that a symmetric file leaves out"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_broken_file_gets_its_line_and_its_cause(name, content, problem):
    with pytest.raises(InputError, match=f"{name}: .*{problem}"):
        load(name, content)


def test_graphml_as_lenient_readers_take_it():
    lenient = GRAPHML.replace(' edgedefault="directed"', "").replace('<node id="b"/>', "")
    with pytest.warns(UserWarning, match='"b", which is not among|edgedefault="directed"') as notes:
        assert load("g.graphml", lenient).count(2) == count_walks(networkx.read_graphml("g.graphml"), 2) == 72
    assert len(notes) == 2


def test_a_drawing_of_yed_gives_labels_and_no_nodes():
    drawn = """<key id="d" for="node" yfiles.type="nodegraphics"/><graph xmlns:y="http://www.yworks.com/xml/graphml"
    edgedefault="directed"><y:node id="x"/><node xmlns="urn:other" id="y"/><node id="b"/><node id="a"><data key="d">
    <y:ShapeNode><y:NodeLabel>Bern<y:LabelModel/> </y:NodeLabel></y:ShapeNode></data></node>"""
    text = GRAPHML.replace('<graph edgedefault="directed">\n<node id="a"/><node id="b"/>', drawn)
    graph = load("g.graphml", text, start="Bern")
    assert (graph.nodes, graph.starts) == (("b", "a"), ("a",))


def test_a_strangers_attributes_are_not_taken_for_ours():
    path = networkx.path_graph(3)
    path.graph["automata"] = "finite"
    networkx.set_node_attributes(path, {0: 0, 1: 0, 2: 1}, "exit")
    networkx.write_gml(path, "g.gml")
    networkx.write_graphml(path, "g.graphml")
    with pytest.warns(UserWarning, match="give them by --to"):
        assert Digraph.load("g.gml").count(2) == Digraph.load("g.graphml").count(2) == 6
    assert load("g.dot", "digraph automata{layout=dot; n0->n1}").count(1) == 1


def test_an_outside_dtd_is_not_read():
    Path("own.dtd").write_text('<!ATTLIST edge directed CDATA "false">')
    assert load("g.graphml", '<!DOCTYPE graphml SYSTEM "own.dtd">' + GRAPHML).arc_count == 2


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("g.graphml", GRAPHML),
        ("g.gml", GML),
        ("g.mtx", MTX),
        ("g.dot", 'graph { a -- {b "c"} [label=<x>, weight=2]; node [exit=true] d }'),
        ("g.csv", 'Title\nfrom;to;weight\n"a";b;0,5\nb;a;2'),
        ("g.txt", "a b {'weight': 2}\nb a {}"),
        ("m.csv", ",a,b\na,0,1\nb,2,0"),
        ("out.g", "% bip positive\n% 2 2 2\n1 1 2\n1 2 1"),
        ("g.col", "p edge 3 2\ne 1 2\ne 2 3 5"),
        ("g.net", '*Vertices 2\n1 "a"\n*Arcs\n1 2 3\n*Matrix\n0 1\n1 0'),
        *((path.name, path.read_text()) for path in sorted((ROOT / "tests" / "saved").glob("*-subsets.[gm]*"))),
    ],
    ids=lambda value: value[:12],
)
def test_a_mangled_file_is_refused_or_can_be_saved_again(name, text):
    generator, pieces = random.Random(name), re.findall(r"\w+|\W", text)
    for _ in range(100):
        changed, graph = list(pieces), None
        for _ in range(generator.randint(1, 3)):
            changed[generator.randrange(len(changed))] = generator.choice([*pieces, *[""] * 20, "\0", "-1"])
        with suppress(AutomataError):
            graph = load(name, "".join(changed))
        assert graph is None or arcs_of(Digraph.from_json(graph.to_json())) == arcs_of(graph)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("g.mtx", MTX.replace("2 2 2", f"{10**12} {10**12} 2")),
        ("g.mtx", MTX.replace("2 2 2", f"2 2 {10**12}")),
        ("g.dot", "digraph {{ {0} -> {0} }}".format("{" + " ".join(map(str, range(900))) + "}")),
        ("g.csv", "".join(f"{node},{node + 1}\n" for node in range(1001))),
        ("g.gml", "graph [" + "".join(f"node [ id {node} ]" for node in range(1001))),
        ("g.graphml", "<graphml><graph>" + "".join(f'<node id="{node}"/>' for node in range(1001))),
    ],
    ids=lambda value: value[:12],
)
def test_limits_apply_before_the_graph_is_made(name, text):
    with pytest.raises(LimitError):
        load(name, text, limits=Limits(max_nodes=1000, max_memory=10**7))


def test_the_command_says_how_it_read_the_file(cli):
    Path("g.csv").write_text("from,to,weight,km,colour\na,b,2,1,red\nb,c,,2,blue\nc,c,3,1,red\n")
    assert cli("count --graph g.csv --n 2") == (
        0,
        "14\n",
        'Read g.csv: 3 nodes, 3 arcs, directed; from any node to any node; weights from "weight" (1 on the 1 without), '
        'every length 1; passed over "km", "colour"; separated by commas, heading on line 1.\n',
    )
    asked = cli("count --graph g.csv --n 3 --undirected --weight none --length km --from a --from b --to c")
    assert asked.out == "2\n"
    assert '5 arcs, undirected (3 edges); from a or b to c; every weight 1, lengths from "km"' in asked.err
    closed = cli("count --graph g.csv --n 2 --undirected --closed")
    assert closed.out == "19\n" and "from any node back to itself" in closed.err and "Note" not in closed.err
    assert cli("count --graph g.csv --n 2 --by colour=red").out == "2 0 5 9\n"
    assert cli("list --graph g.csv --n 2 --weight none --from a").out == "a -> b -> c\n"
    assert "Those that occur are 1" in cli("count --graph g.csv --n 2 --from a --to b").err


def test_our_own_files_on_the_command_line(cli):
    cli("build --Q 1,2 --out g.json --out g.graphml")
    assert cli("count --graph g.json --n 6") == (0, "13\n", "")
    assert cli("count --graph g.graphml --n 4 --by C").out == cli("count --Q 1,2 --n 4 --by C").out
    assert cli("count --graph g.json --n 6 --length none").out == "64\n"
    assert cli("count --graph g.graphml --n 6 --undirected").status == 2


def test_compare_reads_every_kind(cli):
    Path("a.csv").write_text("x,y\ny,z\n")
    Path("b.dot").write_text("graph { 2 -- 1; 3 -- 1 }")
    assert cli("compare a.csv b.dot").status == 1
    matched = cli("compare a.csv b.dot --undirected")
    assert matched.status == 0 and matched.err.count("Read ") == 2
    assert cli("build --graph b.dot --closed --out c.json").status == 0
    assert cli("compare a.csv c.json --undirected").status == 1
    assert cli("compare a.csv c.json --undirected --closed").status == 0


def test_the_sessions_in_the_manual(cli):
    """They differ from the manual's other examples in showing their input, with cat."""
    page = (ROOT / "docs" / "graphs.md").read_text(encoding="utf-8")
    sessions = "".join(re.findall("```shellsession\n(.*?)```", page, re.DOTALL))
    entries = re.findall(r"\$ (\w+) (.*)\n([^$]*)", sessions)
    assert entries
    for program, line, shown in entries:
        if program == "cat":
            Path(line).write_text(shown, encoding="utf-8")
        else:
            _, out, err = cli(line)
            assert doctest.OutputChecker().check_output(shown, err + out, doctest.ELLIPSIS), err + out


def test_arrowheads_that_are_not_the_direction_get_a_note(cli):
    Path("g.dot").write_text("digraph { edge [dir=none]; a -> b }")
    as_written, followed = cli("count --graph g.dot --n 1"), cli("count --graph g.dot --n 1 --undirected")
    assert "dir=none" in as_written.err and "--undirected" in as_written.err
    assert (as_written.out, followed.out) == ("1\n", "2\n") and "Note" not in followed.err
    Path("g.dot").write_text("graph { a -- b [dir=none]; b -- c [dir=forward] }")
    assert "dir=forward, but is walked both ways" in cli("count --graph g.dot --n 1").err
