"""Every name, argument, flag and JSON field of each release is still there, and takes the same calls.

In a file of `released`, a call is its arguments in order; ``name=`` can be given only by keyword. Under "json" is
what each command line printed with --json, as `json_fields` gives it.
"""

import inspect
import json
import shlex
import shutil
from functools import reduce

import pytest

from automata import api
from automata.cli.main import automata
from tests.helpers.oracles import ROOT

FILES = sorted((ROOT / "tests" / "released").glob("*.json"))
RELEASES = [json.loads(path.read_text()) for path in FILES]
PRINTED = [item for release in RELEASES for item in release.get("json", {}).items()]
# The keys of these objects are nodes and tiles. A certificate's tables are covered by opening the saved ones.
NOT_FIELDS = {"node_map", "potential", "members", "digraphs", "isomorphism"}


def json_fields(data, path=""):
    """The path and the type of each value, as in ``results[].holds:bool``. A null fits any type, and has none."""
    fields = {path, f"{path}:{type(data).__name__}"} if data is not None else {path}
    if isinstance(data, dict) and path.rpartition(".")[2].removesuffix("[]") not in NOT_FIELDS:
        fields = fields.union(*(json_fields(value, f"{path}.{key}".lstrip(".")) for key, value in data.items()))
    elif isinstance(data, list):
        fields = fields.union(*(json_fields(item, f"{path}[]") for item in data))
    return fields


@pytest.mark.parametrize("release", RELEASES, ids=[path.stem for path in FILES])
def test_the_names(release):
    for name, call in release["names"].items():
        try:
            check_name(name, call)
        except (AssertionError, AttributeError, TypeError) as error:
            error.add_note(f"The released name is {name}, and its call is {call!r}.")
            raise


def check_name(name, call):
    owner, _, field = name.partition(".")
    assert owner in api.__all__
    if call is None:
        fields = {field for base in getattr(api, owner).__mro__ for field in inspect.get_annotations(base)}
        assert not field or field in {*dir(getattr(api, owner)), *fields}
        return
    signature = inspect.signature(reduce(getattr, name.split("."), api))
    positional = [word.lstrip("*") for word in call.split() if not word.endswith("=")]
    keywords = [word[:-1] for word in call.split() if word.endswith("=")]
    assert [key for key in signature.parameters if not key.startswith("_")][: len(positional)] == positional
    if owner == name == "Digraph":
        return
    bound = signature.bind(*positional, **dict.fromkeys(keywords))
    assert {*bound.arguments, *bound.kwargs} - {"looks"} == {*positional, *keywords}


@pytest.mark.parametrize(("command", "flags"), [item for release in RELEASES for item in release["flags"].items()])
def test_the_flags(command, flags):
    assert set(flags.split()) <= {flag for param in automata.commands[command].params for flag in param.opts}


@pytest.mark.parametrize(("line", "fields"), PRINTED, ids=[line for line, _ in PRINTED])
def test_the_json_fields(cli, line, fields):
    printed = cli(line.replace("SAVED", shlex.quote(str(ROOT / "tests" / "saved"))), "--json").json
    assert set(fields.split()) <= json_fields(printed)


@pytest.mark.parametrize("name", ["1.1.0-lemma-for-every-m.json", "1.1.0-digraph-for-every-m.json"])
def test_a_saved_certificate_for_every_m(cli, name):
    outcome = cli("check --json --certificate", ROOT / "tests" / "saved" / name)
    assert (outcome.status, outcome.json["holds"]) == (0, True)


def test_a_saved_checkpoint(cli):
    shutil.copy(ROOT / "tests" / "saved" / "1.1.0-checkpoint", "primes")
    resumed = cli("gf --W -4..4 --checkpoint primes")
    assert "Resuming" in resumed.err and resumed.out == cli("gf --W -4..4").out
