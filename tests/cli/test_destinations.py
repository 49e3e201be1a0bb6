"""No work is lost to a bad path: every destination of every command is checked first."""

import os
import shutil
from pathlib import Path

import pytest

from automata import api
from automata.cli.main import automata
from tests.helpers.oracles import ROOT

# Each would pass its limit of one node, so an error that names the path shows that the path came first.
LINES = [
    "build --tiles h,C --m 3 --dot {}.dot",
    "build --tiles h,C --m 3 --out good.json --out {}.svg",
    "build --tiles h,C --m all --dot {}.dot",
    "build --tiles h,C --m all --out {}.tex",
    "list --tiles h,C --m 3 --n 40 --out {}.svg",
    "check --lemma 3.3 --m 3 --out {}.svg",
    "check --lemma 4.3 --m all --out {}.tex",
    "check --tiles 1,1^{{m+1}} --slots 1 --W -1,0,m --m 1.. --out {}.smt2",
    "check --certificate ../for-every-m.json --out {}.tex",
    "check --certificate ../at-one-m.json --out {}.svg",
    "count --W -3..3 --n 50 --checkpoint {}.db",
    "gf --W -1,0,m --m all --out {}.tex",
    "gf --W -3..3 --checkpoint {}.db",
    "prove 'A(n) = A(n)' --let 'A = tilings(h,C)' --m all --out {}.tex",
    "discover --families --out {}.json",
    "figures {}/inner",
]
PLACES = {"in no folder": "nowhere/a", "under a file": "file/a", "too long a name": "a" * 300}
# The folder of the figures is made if it is not there.
CASES = [(line, place) for line in LINES for place in PLACES if (line, place) != (LINES[-1], "in no folder")]


@pytest.mark.parametrize(("line", "place"), CASES)
def test_a_bad_path_is_refused_before_the_work(cli, monkeypatch, line, place):
    saved = ROOT / "tests" / "saved"
    shutil.copy(saved / "1.1.0-lemma-for-every-m.json", "for-every-m.json")
    shutil.copy(saved / "certificate.json", "at-one-m.json")
    os.mkdir("work")
    monkeypatch.chdir("work")
    Path("file").touch()
    outcome = cli(line.format(PLACES[place]), "--max-nodes", 1)
    assert (outcome.status, outcome.out, os.listdir()) == (2, "", ["file"])
    assert PLACES[place] in outcome.err and "Cannot" in outcome.err


def test_every_option_that_writes_is_tried_above():
    for name, command in automata.commands.items():
        for flag in {"--out", "--dot", "--checkpoint"} & {flag for param in command.params for flag in param.opts}:
            assert any(line.startswith(name) and flag in line for line in LINES), f"{name} {flag}"


def test_the_library_checks_first_too():
    small = api.Limits(max_nodes=1, max_picture_nodes=1)
    lazy = api.build("h,C", m=3, lazy=True, limits=small)
    calls = [
        lambda: lazy.save("nowhere/a.json"),
        lambda: api.draw_tilings(lazy.tile_set, api.build("h,C", m=3).tilings(6), "nowhere/a.svg", limits=small),
        lambda: api.draw_lemmas([api.check_lemma("3.3", 1)], "nowhere/a.svg", limits=small),
        lambda: api.draw_figures(Path(__file__, "nowhere"), limits=small),
    ]
    for call in calls:
        with pytest.raises(api.InputError, match=r"Cannot .*nowhere"):
            call()
