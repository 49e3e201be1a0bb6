"""Against sequences of the OEIS (oeis.org, CC BY-SA 4.0), which are kept outside the repository."""

import json
import os
from pathlib import Path

import pytest
from oracles import ROOT

DATA = Path(os.environ.get("AUTOMATA_OEIS_DATA", ROOT.parent / "shared" / "data" / "oeis.jsonl"))
CASES = [json.loads(line) for line in DATA.read_text(encoding="utf-8").splitlines()] if DATA.exists() else []

pytestmark = pytest.mark.skipif(not CASES, reason="Set AUTOMATA_OEIS_DATA to a file of published sequences")


def having(field):
    return pytest.mark.parametrize("case", [pytest.param(case, id=case["id"]) for case in CASES if field in case])


@having("terms")
def test_terms(case, cli):
    first = case["first_n"]
    counted = cli("count --json --upto", first + len(case["terms"]) - 1, *case["options"]).json["terms"]
    assert counted[first:] == case["terms"]


@having("rows")
def test_triangles(case, cli):
    counted = cli("count --json --upto", len(case["rows"]) - 1, "--by", case["by"], *case["options"]).json["rows"]
    for ours, theirs in zip(counted, case["rows"], strict=True):
        assert ours + ["0"] * (len(theirs) - len(ours)) == list(map(str, theirs))


@having("signature")
def test_signatures(case, cli):
    outcome = cli("gf --json --prove", ",".join(map(str, case["signature"])), *case["options"])
    assert (outcome.json["holds"], outcome.status) == (case["signature_holds"], int(not case["signature_holds"]))
