"""What all the commands share: statuses, refusals, JSON, help, streams and signals."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from automata.api import Digraph
from automata.cli.main import automata
from automata.cli.progress import Progress
from tests.helpers.oracles import ROOT

posix = pytest.mark.skipif(os.name != "posix", reason="Needs POSIX signals, limits and terminals")


def test_the_main_job(cli):
    outcome = cli("build --tiles h,C --m 3 --dot out.dot --out out.json")
    assert (outcome.status, outcome.err) == (0, "")
    assert "101010101" in outcome.out and "10 nodes, 20 arcs" in outcome.out
    assert cli("build --tiles h,C --m 3 --dot -").out == Path("out.dot").read_text(encoding="utf-8")
    assert cli("build --tiles h,C --m 3 --json").out == Path("out.json").read_text()


def test_json_fields(cli):
    built = cli("build --tiles h,C --m 3 --interior --json").json
    assert (built["format"], built["slots"], built["start"], built["exits"]) == (1, 2, "~0", ["~0", "01"])
    assert built["nodes"][0] == {"id": "~0"}
    assert built["arcs"][0] == {"from": "~0", "to": "01010101", "tiles": ["C"], "length": "5/2", "weight": "1"}
    gf = cli("gf --W -2,-1,2 --json").json
    assert (gf["numerator"], gf["signature"]) == (["1", "0", "-1"], ["0", "1", "1", "1", "0", "-1"])
    checked = cli("check --lemma 3.3 --m 3 --json").json
    (result,) = checked["results"]
    assert (checked["holds"], result["m"], result["pairs"][0]) == (True, 3, ["~0", "01"])
    assert (result["node_map"]["01"], result["potential"]["~001"]) == ("0", "-1/2")


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("gf --W -2..2 --prove 1", 1),
        ("check --statement 4.5 --m 0", 1),
        ("count --W -2..2 --against 1,1,3", 1),
        ("list --tiles domino --n 3", 0),
        ("map --lemma 4.3 --m 2 --permutation ''", 0),
    ],
)
def test_a_false_or_empty_answer_has_a_json_form_with_the_same_status(cli, line, status):
    text, data = cli(line), cli(line, "--json")
    assert isinstance(data.json, dict)
    assert text.status == data.status == status


def test_false_claims_have_status_1(cli):
    cli("build --tiles 1,11 --slots 1 --out a.json")
    cli("build --tiles 1,11,1^7 --slots 1 --out b.json")
    outcome = cli("compare a.json b.json --json")
    assert outcome.status == 1
    assert [outcome.json[key] for key in ("isomorphic", "same_counts", "first_difference")] == [False, False, 7]
    assert cli("compare a.json a.json").status == 0
    Path("c.json").write_text(cli("check --lemma 3.3 --m 1..2 --json").out)
    assert cli("check --certificate c.json").status == 0
    Path("c.json").write_text(Path("c.json").read_text().replace('"-1"', '"-2"'))
    outcome = cli("check --certificate c.json")
    assert outcome.status == 1 and "FALSE" in outcome.out and "roved" not in outcome.out


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("build", "Give one of --tiles"),
        ("build --tiles h --W 0", "only one of"),
        ("build --tiles h --tiles h", "Give it once"),
        ("build --tiles h,C", "--m"),
        ("build --W 0 --slots 2", "does not go with"),
        ("build --tiles 1,101 --starts-with 1", "only with --interior"),
        ("build --tiles h --dot - --json", "both print"),
        ("build --tiles h --out x.gif", ".svg"),
        ("build --graph missing.json", "Cannot read"),
        ("build --tiles-file .", "Cannot read"),
        ("count --tiles h", "--n, --upto or --against"),
        ("count --tiles h --n -1", "at least 0"),
        ("count --tiles h --n ten", "Expected a number"),
        ("count --tiles h --n 1/2 --by h", "whole number"),
        ("count --tiles h --n 1 --by C", "The tiles are h"),
        ("count --tiles h --n 1 --from 0101", "no node"),
        ("count --Q 1 --n 1 --size tiles", "ground set"),
        ("gf --tiles h --format pari --json", "does not go with"),
        ("gf --tiles h --prove 1,x", "Expected a number"),
        ("check --lemma 3.3", "--m 3"),
        ("check --lemma 4.3 --m 0..3", "at least 1"),
        ("check --lemma 2.3 --m 1", "--statement"),
        ("check --paper --out x.svg", "Add --m all"),
        ("list --tiles h --n 1 --seed 3", "only with --random"),
        ("list --tiles h --n 1 --out x.json", ".svg"),
        ("list --W -3..3 --n 50 --out x.svg", "--max-picture-nodes"),
        ("figures f --m 0", "at least 1"),
    ],
)
def test_bad_input_has_status_2_and_names_the_mend(cli, line, advice):
    outcome = cli(line)
    assert (outcome.status, outcome.out) == (2, "")
    assert advice in outcome.err
    assert not list(Path().iterdir())


SOURCES = ["--tiles h,C --m 1", "--tiles-file t.txt", "--W -2,-1,2", "--Q 1,3", "--graph g.json", "--graph bare.json"]
EXTRAS = [
    "--keep-dead-ends",
    "--interior",
    "--interior --starts-with h --ends-with Ch",
    "--from ~0",
    "--to 01",
    "--quotient --condense",
    "--of mixed",
    "--of metatiles --size tiles",
    "--size slots",
    "--json",
]


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize(
    "command",
    [
        "build --dot x.dot",
        "count --n 6",
        "count --upto 6 --by h",
        "gf",
        "list --n 6",
        "list --n 6 --random 2 --out x.dot",
        "explain",
    ],
)
def test_no_combination_crashes(cli, command, source):
    """This looks only for crashes: each combination works or is refused, and its answer is not judged."""
    Path("t.txt").write_text("h\nC=2*101\n")
    cli("build --tiles h,C --m 1 --out g.json")
    arc = '{"from": "~0", "to": "01", "length": 2}'
    Path("bare.json").write_text(
        f'{{"format": 1, "start": "01", "exits": ["01"], "nodes": [{{"id": "~0"}}, {{"id": "01"}}], "arcs": [{arc}]}}'
    )
    for extra in ["", *EXTRAS]:
        outcome = cli(f"{command} {source} {extra}")
        assert (outcome.status, "Error" in outcome.err) in ((0, False), (2, True))


@pytest.mark.parametrize("question", ["count --upto 8", "gf", "list --n 8", "list --n 8 --random 9"])
@pytest.mark.parametrize(
    ("base", "extra"),
    [
        *(
            ("", extra)
            for extra in ("--interior", "--from 01", "--of mixed", "--of metatiles", "--size tiles", "--json")
        ),
        ("", "--size slots"),
        ("--interior", "--to 01"),
        ("--interior", "--starts-with Ch"),
        ("--interior", "--ends-with Ch"),
    ],
)
def test_no_option_is_ignored(cli, question, base, extra):
    without, with_it = (cli(f"{question} --tiles h,C --m 1 {base} {more}") for more in ("", extra))
    assert without.status == 0 and without != with_it


def test_json_for_several_m_keeps_its_layout_and_its_long_numbers(cli):
    assert cli("count --tiles h,C --m 0..1 --upto 1 --json").out == (
        '{"results": [{"m": 0, "first_n": 0, "terms": [\n  "1",\n  "1"\n]}, '
        '{"m": 1, "first_n": 0, "terms": [\n  "1",\n  "1"\n]}]}\n'
    )
    assert cli("list --tiles domino --n 3 --json").out == '{"words": [\n]}\n'
    (result,) = cli("count --tiles 10*square --m 5000..5000 --n m --json").json["results"]
    assert result == {"m": 5000, "n": "5000", "count": "1" + "0" * 5000}


def test_a_bfile_that_differs(cli):
    Path("b.txt").write_text("1 1\n2 1\n3 4\n4 9\n5 25\n")
    outcome = cli("count --tiles 1,101 --against b.txt")
    assert outcome.status == 1
    assert "n = 2: the b-file has 1, and the count is 4" in outcome.out and "a(n - 1)" in outcome.out


@pytest.mark.parametrize(("value", "number"), [("1.5k", "1,500"), ("2 KiB", "2,048"), ("10^3", "1,000")])
def test_a_limit_takes_units(cli, value, number):
    assert f"limit of {number} bytes" in cli("build --W -5..5 --max-memory", value).err


def test_a_note_goes_to_standard_error(cli):
    assert cli("count --tiles 1,101 --slots 2 --m 2 --n 2") == (
        0,
        "4\n",
        "Note: No tile depends on m, so its value has no effect.\n",
    )


def test_each_command_is_found_under_its_own_name():
    assert [command.name for command in automata.commands.values()] == list(automata.commands)
    assert len(automata.commands) == 11


def test_every_command_offers_json():
    assert all("as_json" in [param.name for param in command.params] for command in automata.commands.values())


HEAVY = "scipy networkx numba z3 rich automata.every_m automata.claims.identities automata.formats.foreign"
HEAVY += " difflib automata.problems.turning automata.problems.rings automata.cli.commands.discover"


@pytest.mark.parametrize(
    ("command", "also_unneeded"),
    [
        ("count --help", "numpy flint graphviz automata.language"),
        ("count --tiles h,C --m 2 --n 10", "flint graphviz automata.formats automata.claims automata.drawing.scene"),
        ("list --tiles h,C --m 2 --n 3", "flint graphviz automata.formats automata.claims automata.drawing.scene"),
        ("gf --tiles h,C --m 1", "graphviz automata.formats automata.drawing.scene"),
        ("build --tiles h,C --m 3 --dot out.dot", "flint automata.formats.saved automata.claims"),
        ("check --lemma 3.3 --m 3", "flint graphviz automata.questions automata.drawing.scene"),
    ],
)
def test_a_small_command_loads_only_what_it_needs(command, also_unneeded):
    script = "import sys; from automata.cli.main import run; assert not run(sys.argv[1:]); print(*sys.modules)"
    arguments = [sys.executable, "-c", script, *command.split()]
    done = subprocess.run(arguments, env=os.environ | {"PYTHONPATH": str(ROOT)}, capture_output=True, check=True)
    loaded = set(done.stdout.decode().splitlines()[-1].split())
    assert "automata.cli.main" in loaded
    assert not loaded & {*HEAVY.split(), *also_unneeded.split()}


def test_standard_input_and_an_ascii_locale(spawn):
    process = spawn("build --tiles-file -", {"LC_ALL": "C", "PYTHONIOENCODING": "ascii"}, stdin=subprocess.PIPE)
    out, err = process.communicate("λ=h\n101\n")
    assert (process.returncode, err) == (0, "") and "λ" in out


@pytest.mark.parametrize(
    "line", ["check --lemma 4.3 --m 4 --json", "explain --W -3,-1,2", "list --Q 2 --n 30 --random 3"]
)
def test_the_same_bytes_under_any_hash_seed(spawn, line):
    first, second = (spawn(line, {"PYTHONHASHSEED": seed}) for seed in "12")
    assert first.communicate() == second.communicate() != ("", "")


@posix
@pytest.mark.parametrize(("stop", "status"), [("pipe", 141), ("interrupt", 130)])
def test_an_endless_list_starts_at_once_and_ends_quietly(spawn, stop, status):
    with spawn("list --W -3..3 --n 300", preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        assert process.stdout.readline().startswith("F0^300")
        if stop == "pipe":
            process.stdout.close()
        else:
            process.send_signal(signal.SIGINT)
            process.stdout.read()
        assert (process.stderr.read(), process.wait()) == ("", status)


@posix
@pytest.mark.parametrize(
    ("line", "option"),
    [
        ("build --W -25..25", "--max-nodes"),
        ("build --W -3,-2,-1,40000", "--max-memory"),
        ("count --tiles 1,11 --n 10^12", "--max-digits"),
        ("build --W -8..8 --out big.png", "--max-picture-nodes"),
    ],
)
def test_refusals_come_before_six_gigabytes_are_spent(spawn, line, option):
    import resource

    process = spawn(line, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (6 * 10**9,) * 2))
    out, err = process.communicate()
    assert (process.returncode, out) == (2, "")
    assert f"raise {option}" in err


@pytest.mark.parametrize("terminal", [False, True])
def test_progress_shows_only_on_a_terminal(capsys, monkeypatch, terminal):
    monkeypatch.setattr("automata.cli.progress._PATIENCE_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    monkeypatch.setenv("TERM", "xterm")
    shown = ""
    with Progress() as progress:
        progress.update("Proving", 3, 7)
        for _ in range(600 if terminal else 6):
            if "3/7" not in shown:
                time.sleep(0.05)
                shown += capsys.readouterr().err
    assert ("Proving" in shown) == terminal


def test_the_help_groups_the_options_with_the_limits_last(cli):
    text = cli("count --help").out
    assert text.index("The problem:") < text.index("--upto N") < text.index("Limits:") < text.index("--max-nodes")
    assert all(
        line.split()[0].startswith("--max-") for line in text.partition("Limits:\n")[2].splitlines() if "--" in line
    )


def test_shell_completion(spawn):
    asked = {"_AUTOMATA_COMPLETE": "bash_complete", "COMP_WORDS": "automata count --up", "COMP_CWORD": "2"}
    assert spawn("", asked).communicate() == ("plain,--upto\n", "")


def test_an_unexpected_error_is_not_taken_for_a_false_claim(cli, monkeypatch):
    monkeypatch.delenv("AUTOMATA_TRACEBACK")
    monkeypatch.setattr(Digraph, "gf", lambda *_, **__: 1 / 0)
    outcome = cli("gf --tiles square,domino --prove 1,1")
    assert outcome.status == 2 and "ZeroDivisionError" in outcome.err and "Traceback" not in outcome.err
