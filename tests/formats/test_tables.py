"""Plain tables: adjacency matrices, edge lists that say what they are, and what is neither."""

import random
import re
import warnings
from collections import Counter
from pathlib import Path

import networkx
import numpy as np
import pandas
import pytest

from automata.api import Digraph, InputError, count_walks


def saved(text, name="g.csv"):
    """In these inputs, " / " separates lines."""
    Path(name).write_text(text.replace(" / ", "\n") + "\n", encoding="utf-8")
    return name


@pytest.mark.parametrize(
    ("text", "taken", "as_matrix", "as_edges"),
    [
        ("0 1 1 / 1 0 1 / 1 1 0", "matrix", 12, 2),
        ('"","V1","V2","V3" / "1",0,1,1 / "2",1,0,1 / "3",1,1,0', "matrix", 12, 5),
        ("1,1 / 1,0", "matrix", 5, 2),
        ("0.9,0.1 / 0.5,0.5", "matrix", 2, 1),
        ("1 2 5 / 2 3 7 / 3 1 2", "edges", 204, 59),
        ("1 2 / 2 1", "edges", 18, 2),
        ("0,1 / 2,1 / 1,1", "edges", 13, 3),
        ("u,v / 1,2 / 2,3", "edges", 34, 1),
        ("i,j / 1,1 / 1,0", "edges", 5, 2),
        ("a,1,2 / b,2,3", "edges", 34, 0),
    ],
)
def test_a_table_that_could_be_either_gets_a_note_whose_advice_works(cli, text, taken, as_matrix, as_edges):
    command = f"count --n 2 --graph {saved(text)}"
    outcomes = {"matrix": cli(command, "--matrix"), "edges": cli(command, "--edge-list")}
    assert [int(outcome.out) for outcome in outcomes.values()] == [as_matrix, as_edges]
    assert not any("This table is read" in outcome.err for outcome in outcomes.values())
    assert [Digraph.load("g.csv", matrix=matrix).count(2) for matrix in (True, False)] == [as_matrix, as_edges]
    unasked = cli(command)
    assert unasked.out == outcomes.pop(taken).out
    advice = re.search(r"This table is read .* give (--[a-z-]+)", unasked.err)[1]
    assert [cli(command, advice).out] == [outcome.out for outcome in outcomes.values()]


def test_the_two_options_exclude_each_other_and_need_a_file(cli):
    assert cli(f"count --n 2 --matrix --edge-list --graph {saved('1,1 / 1,0')}").status == 2
    assert cli("count --n 2 --matrix --tiles square").status == 2
    assert "no adjacency matrix" in cli(f"count --n 2 --matrix --graph {saved('a,b / b,c')}").err


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        ",a,b c,d / a,0,2,0 / b c,0,0,0.5 / d,3,0,1",
        ";a;b c;d / a;0;2;0 / b c;0;0;0,5 / d;3;0;1",
        "from/to\ta\tb c\td / a\t0\t2\t0 / b c\t0\t0\t.5 / d\t3\t0\t1",
        '"a" "b c" "d" / "a" 0 2 0 / "b c" 0 0 0.5 / "d" 3 0 1',
        ",D,A,B C / a,0,0,２ / b c,1/2,0,0 / d,1,3,0",
        "The roads,,,, / ,,,, / ,,a,b c,d,, / ,a,,2,,, / ,b c,,,0.5,, / ,d,3,,1,, / ,,,,",
        "# the roads / ,a,b c,d / a,FALSE,2,FALSE / b c,0.0,0.0,5e-1 / d,3,0,TRUE",
    ],
)
def test_a_matrix_with_names_on_both_sides(text):
    arcs = {(arc.source, arc.target): 2 * arc.weight for arc in Digraph.load(saved(text)).arcs()}
    assert arcs == {("a", "b c"): 4, ("b c", "d"): 1, ("d", "a"): 6, ("d", "d"): 2}


@pytest.mark.filterwarnings("ignore:This table is read as a . ×")
@pytest.mark.parametrize("size", [3, 4, 7])
def test_matrices_as_programs_save_them(size):
    matrix = np.random.default_rng(size).integers(0, 3, (size, size))
    matrix[0, 2] = 0
    names = ["node a", "node b", "node c", "node d", "node e", "2020", "node g"][:size]
    in_r = [name.replace(" ", ".").replace("2020", "X2020") for name in names]
    np.savetxt("numpy.txt", matrix)
    for number, frame in enumerate((pandas.DataFrame(matrix), pandas.DataFrame(matrix, names, names))):
        frame.to_csv(f"{number}-both.csv")
        frame.to_csv(f"{number}-above.csv", index=False)
        frame.to_csv(f"{number}-before.tsv", header=False, sep="\t")
        (frame / 1).to_csv(f"{number}-commas.csv", sep=";", decimal=",")
    pandas.DataFrame(matrix, names, in_r).to_csv("r.csv", quoting=2)
    places = range(1, size + 1)
    printed = pandas.DataFrame(matrix, [f"[{row},]" for row in places], [f"[,{column}]" for column in places])
    Path("r.txt").write_text(printed.to_string())
    for path in Path().iterdir():
        assert (Digraph.load(path).adjacency().toarray() == matrix).all(), path


@pytest.mark.parametrize(
    ("name", "text", "options", "count"),
    [
        ("out.triangle", "% sym unweighted / 1 2 / 2 3 / 1 3", "--closed --n 3", 6),
        ("g.txt", "% sym unweighted / % 1 3 3 / 1 2", "--n 0", 3),
        ("g.txt", "% sym positive / 1 2 3 900 / 2 1 1 901", "--n 1", 8),
        ("g.dat", "% asym unweighted / 1 1 / 1 0", "--n 2", 2),
        ("g.txt", "% bip unweighted / 1 1 / 1 2", "--n 2", 6),
        ("g.txt", "% bip unweighted / % 2 2 3 / 1 1 / 1 2", "--n 2 --undirected --from R1 --to R2", 1),
        ("g.txt", "# Undirected graph: g / # Nodes: 3 Edges: 3 / 1 2 / 2 3 / 1 3", "--closed --n 3", 6),
        ("g.txt", "# Undirected graph / 1 2 / 2 1 / 2 3 / 3 2", "--n 1", 4),
        ("g.txt", "# Undirected graph / 1 2 / 2 1 / 2 3 / 3 2", "--n 1 --undirected", 8),
        ("g.txt", "# Directed graph / # Nodes: 3 Edges: 2 / 1 2 / 2 3", "--n 1", 2),
        ("g.txt", "# undirected: false / a b / b c", "--n 1", 2),
        ("g.txt", "# Undirected graph / 0 1 1 / 1 0 1 / 1 1 0", "--closed --n 3", 6),
        ("g.csv", "Source,Target,Type / a,b,Undirected / b,c,Directed", "--n 1", 3),
        ("g.csv", "source,target,directed / a,b,false / b,c,true", "--n 1", 3),
        ("g.csv", "source,target,type / a,b,road / b,c,rail", "--n 1", 2),
        ("g.csv", "source,target,weight / 0,1,1 / 1,0,1 / 1,1,0", "--n 1", 2),
        ("g.csv", "A,A,2 / 2,1,2 / A,2,0", "--n 1", 4),
        ("g.txt", '"from" "to" / "1" "a" "b" / "2" "b" "c"', "--n 2", 1),
        ("g.txt", '"V1" "V2" / "1" 1 2 / "2" 2 3 / "3" 3 1', "--n 3 --closed", 3),
        ("g.txt", '"V1" "V2" "weight" / "1" 7 8 5 / "2" 8 9 3', "--n 2", 15),
        ("g.txt", "  source target  weight / 0      a      b       5 / 1      b      c       3", "--n 2", 15),
        ("g.csv", '"","V1","V2","weight" / 1,1,2,5 / 2,1,4,2 / 3,2,3,3 / 4,3,4,4', "--n 1", 14),
        ("g.csv", "0,1 / a,b / b,c", "--n 1", 2),
        ("g.csv", "1,2,{'weight': 5} / 2,3,{'weight': 3} / 3,1,{'weight': 5}", "--n 1", 13),
        ("g.ncol", "1 1 / 1 0", "--n 2", 2),
        ("g.edges", "1 1 / 1 0", "--n 2", 2),
        ("g.txt", "1,1 / 1,0", "--n 5", 21),
    ],
)
def test_a_file_means_what_it_says(cli, name, text, options, count):
    assert cli(f"count {options} --graph", saved(text, name)).out == f"{count}\n"


@pytest.mark.parametrize("options", [{}, {"data": False}, {"data": False, "delimiter": ","}])
def test_nodes_that_are_tuples(options):
    networkx.write_edgelist(networkx.grid_2d_graph(3, 3), "g.edgelist", **options)
    assert Digraph.load("g.edgelist", undirected=True, start="(0, 0)", exits="(2, 2)").count(4) == 6


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("e 1 2 / e 2 3 / e 1 3", "DIMACS"),
        ("0 1 1 0 / 1 0 1 1 / 1 1 0 0", "not square"),
        ("0,1,1 / 1,0 / 1,1,0", "not square"),
        (",x,y,z / a,1,0,1 / b,0,1,1", "not square"),
        ("1 2 3 4 / 2 1 / 3 1 4 / 4 1 3", "adjacency list"),
        ("1: 2 3 / 2: 1 3", "adjacency list"),
        ("#a.py / # GMT Thu Jan  1 00:00:00 2020 / #  / 0 1 2 / 1 2", "adjacency list"),
        ("[[0, 1], / [1, 0]]", "brackets"),
        ("(0, 1) / (1, 2)", "lacks a source or a target"),
        ("1 First / 2 Second / # / 1 2", "Trivial Graph Format"),
        ("nodedef>name,label / a,b", "GDF"),
        ("dl n=2 / a b", "UCINET"),
        ("<html> <body> / <p> x", "HTML"),
        (",x,y,z / a,2,0,1 / b,0,3,1", "not square"),
        ("10,20,30,40,50" + " / 0,2,0,1,3" * 5, "--matrix"),
        ("# a / b 1 / # b / c 5 / a 2", "LGL"),
        ("Id,Label,timeset / 0,Myriel, / 1,Napoleon,", "table of nodes"),
        ("a b {'weight': 1} / New York a {'weight': 2} / a b {'weight': 1}", "Line 2 has more than two nodes"),
        ("1 pp 2 / 2 pp 3", "end at pp"),
        (",a,b,c / a,0,1,1 / b,1,0,1 / x,1,1,0", "row x and no such column"),
    ],
)
def test_what_only_happens_to_split_is_refused(cli, text, cause):
    command = f"count --n 1 --graph {saved(text, 'g.txt')}"
    refused = cli(command)
    assert refused.status == 2 and cause in refused.err
    if "--edge-list" in refused.err:
        assert "--edge-list" not in cli(command, "--edge-list").err


def test_half_a_matrix_that_calls_itself_undirected(cli):
    command = f"count --n 3 --closed --graph {saved('# undirected / 0 1 1 / 0 0 1 / 0 0 0')}"
    assert "give --undirected" in cli(command).err
    assert cli(command, "--undirected").out == "6\n"


def test_times_in_the_place_of_weights(cli):
    command = f"count --n 1 --graph {saved('1 2 1082040961 / 3 4 1082155839')}"
    assert "look like times. If they are no weights, give --weight none" in cli(command).err
    followed = cli(command, "--weight", "none")
    assert followed.out == "2\n" and "times" not in followed.err


def test_an_unknown_name_needs_an_option(cli):
    command = f"count --n 1 --graph {saved('1 2 / 3 4', 'g.dat')}"
    assert re.search("--edge-list.*--matrix", cli(command).err)
    assert (cli(command, "--edge-list").out, cli(command, "--matrix").out) == ("2\n", "10\n")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (",a,b / a,0,NA / b,1,0", r"line 2 \(entry 2\) is 'NA'"),
        (",a,b / a,0,#DIV/0! / b,1,0", r"line 2 \(entry 2\) is '#DIV/0!'"),
        ("0,1,1,about 1 / 1,0,1,1 / 1,1,0,2 / 1,1,1,0", r"line 1 \(entry 4\)"),
        (",a,b / a,0,2 / b,3,0 / Total,3,2", "heading names its rows"),
        (",a,b,note / a,0,2,x / b,3,0,y", "heading names its rows"),
        ("c,b,a, / 0,2,0,a / 5,0,0,b / 1,0,3,c", "heading names its rows"),
        (",a,a / a,0,1 / a,1,0", "name a twice"),
        ("Source,Target,Type / a,b,Undirected / b,c,Undirectd", "line 3 is 'undirectd'"),
    ],
)
def test_a_broken_table(text, cause):
    with pytest.raises(InputError, match=cause):
        Digraph.load(saved(text))


def test_no_small_table_is_misread_in_silence(recwarn):
    warnings.simplefilter("always")
    generator = random.Random(1)
    for _ in range(200):
        size = generator.randint(2, 5)
        rows = [generator.choices(range(generator.choice([2, 4, 9])), k=size) for _ in range(size)]
        recwarn.clear()
        graph = Digraph.load(saved(" / ".join(",".join(map(str, row)) for row in rows)))
        notes = " ".join(str(note.message) for note in recwarn)
        if "read as a list of edges" in notes:
            assert Counter((arc.source, arc.target) for arc in graph.arcs()) == Counter(
                (str(row[0]), str(row[1])) for row in rows
            )
        else:
            assert graph.count(3) == count_walks(rows, 3)
            assert size > 4 or "--edge-list" in notes
