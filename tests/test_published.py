"""Against sequences of the OEIS (oeis.org, CC BY-SA 4.0), which are kept outside the repository."""

import pytest

from tests.helpers.published import needs_published, published

CASES = published("oeis.jsonl", "oeis-boards.jsonl")

pytestmark = needs_published


def options(case):
    return case["options"] + (["--step", case["step"]] if case.get("step", 1) > 1 else [])


def having(field):
    return pytest.mark.parametrize("case", [pytest.param(case, id=case["id"]) for case in CASES if field in case])


@having("terms")
def test_terms(case, cli):
    first = case["first_n"]
    counted = cli("count --json --upto", first + len(case["terms"]) - 1, *options(case)).json["terms"]
    assert counted[first:] == case["terms"]


@having("rows")
def test_triangles(case, cli):
    counted = cli("count --json --upto", len(case["rows"]) - 1, "--by", case["by"], *options(case)).json["rows"]
    for ours, theirs in zip(counted, case["rows"], strict=True):
        assert ours + ["0"] * (len(theirs) - len(ours)) == list(map(str, theirs))


@having("signature")
def test_signatures(case, cli):
    outcome = cli("gf --json --prove", ",".join(map(str, case["signature"])), *options(case))
    assert (outcome.json["holds"], outcome.status) == (case["signature_holds"], int(not case["signature_holds"]))


@having("order")
def test_orders(case, cli):
    assert len(cli("gf --json", *options(case)).json["denominator"]) - 1 == case["order"]
