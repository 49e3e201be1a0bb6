"""Every name, argument and flag of each release is still there, and takes the same calls.

In a file of `released`, a call is its arguments in order; ``name=`` can be given only by keyword.
"""

import inspect
import json
import shutil
from functools import reduce

import pytest

from automata import api
from automata.cli.main import automata
from tests.helpers.oracles import ROOT

RELEASES = [json.loads(path.read_text()) for path in sorted((ROOT / "tests" / "released").glob("*.json"))]


@pytest.mark.parametrize(("name", "call"), [item for release in RELEASES for item in release["names"].items()])
def test_a_name(name, call):
    owner, _, field = name.partition(".")
    assert owner in api.__all__
    if call is None:
        assert not field or field in {*dir(getattr(api, owner)), *getattr(api, owner).__annotations__}
        return
    signature = inspect.signature(reduce(getattr, name.split("."), api))
    positional = [word.lstrip("*") for word in call.split() if not word.endswith("=")]
    keywords = [word[:-1] for word in call.split() if word.endswith("=")]
    assert [key for key in signature.parameters if not key.startswith("_")][: len(positional)] == positional
    if owner == name == "Digraph":
        return
    assert signature.bind(*positional, **dict.fromkeys(keywords)).arguments.keys() == {*positional, *keywords}


@pytest.mark.parametrize(("command", "flags"), [item for release in RELEASES for item in release["flags"].items()])
def test_the_flags(command, flags):
    assert set(flags.split()) <= {flag for param in automata.commands[command].params for flag in param.opts}


@pytest.mark.parametrize("name", ["1.1.0-lemma-for-every-m.json", "1.1.0-digraph-for-every-m.json"])
def test_a_saved_certificate_for_every_m(cli, name):
    outcome = cli("check --json --certificate", ROOT / "tests" / "saved" / name)
    assert (outcome.status, outcome.json["holds"]) == (0, True)


def test_a_saved_checkpoint(cli):
    shutil.copy(ROOT / "tests" / "saved" / "1.1.0-checkpoint", "primes")
    resumed = cli("gf --W -4..4 --checkpoint primes")
    assert "Resuming" in resumed.err and resumed.out == cli("gf --W -4..4").out
