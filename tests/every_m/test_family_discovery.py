"""Families of relations. The whole default search is a row of the benchmarks."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

from automata.api import InputError, Limits, Relation, Workers, build, discover, discover_families
from automata.every_m import family_discovery
from tests.helpers.every_m import flat
from tests.helpers.oracles import permanent

SINGLE_COMBS = "--teeth 2..3 --combs 1 --within -2..1 --members 2"


def squares(a, b):
    """This is true just if gcd(a, b) ≥ 3, and it is given whether it is true or not."""
    return Relation("tilings", (a, b), "permutations", (-2, a - 2, b - 2), Fraction(1), 0, 0, False, 1)


@pytest.fixture
def no_methods(monkeypatch):
    monkeypatch.setattr(family_discovery, "METHODS", ())


def test_both_theorems_are_found_from_a_few_members_and_hold_far_from_them():
    stages = set()
    relations = discover(teeth="1,3,4,5", combs=2, within="-3..2", members=3)
    found = discover_families(relations, workers=Workers(jobs=1, progress=lambda stage, *_: stages.add(stage)))
    assert list(map(repr, found.families)) == [
        "<Proved for m = 0..: μ(1,m+2)(n) = 2 P{-2,-1,m}(n − 1) for n ≥ 2>",
        "<Proved for m = 0..: μ(m+1,m+2)(n) = 2 P{-2,m-1,m}(n − 2m − 3) for n ≥ 2m + 3>",
    ]
    assert [len(family.relations) for family in found.families] == [3, 2]
    assert stages == {"Joining relations", "Proving families"}
    m = 29
    for family, moves, shift in zip(found.families, [(-2, -1, m), (-2, m - 1, m)], [1, 2 * m + 3], strict=True):
        counts = build(family.left.text, m=m).counts(shift + 70, of="mixed")[shift + 1 :]
        assert any(counts) and counts == [2 * permanent(moves, n) for n in range(1, 71)]


def test_the_commands_and_the_certificates_that_it_gives(cli):
    found = cli(f"discover --families {SINGLE_COMBS} --json --out found.json --max-nodes 6M")
    (family,) = found.json["families"]
    assert (found.status, len(found.json["relations"])) == (0, 2)
    assert (family["text"], family["outcome"], family["m"]) == ("A(m)(n) = P{-1,m-1}(n) for n ≥ 0", "proved", "1..")
    assert family["command"].endswith("--max-nodes 6000000")
    for line in (family["command"].removeprefix("automata "), "check --certificate found.json"):
        assert cli(line).out.endswith("Proved for every m ≥ 1: A(n) = P(n) for every n ≥ 0.\n")
    saved = json.loads(Path("found.json").read_text())
    saved["results"][0]["right"]["W"] = "-1,m"
    Path("found.json").write_text(json.dumps(saved))
    assert cli("check --certificate found.json").status == 1


def test_what_is_not_proved_is_a_conjecture(cli, no_methods):
    found = cli(f"discover --families {SINGLE_COMBS} --out found.json")
    assert "0 proved for every m, and 1 conjectured" in found.out
    assert "Conjectured for m ≥ 1, and proved only at m = 1..19." in found.out and "Proved" not in found.out
    assert "nothing was written" in found.err and not Path("found.json").exists()
    followed = cli(found.out.split("automata ")[1].strip())
    assert "Proved at m = 1..19: A(n) = P(n) for every n ≥ 0." in flat(followed.out)


def test_a_family_is_said_once_with_the_shortest_step_that_holds():
    found = discover_families([squares(3, b) for b in (6, 12, 18, 24)])
    assert [family.statement for family in found.families] == ["A(3,3m+6)(n) = P{-2,1,3m+4}(n) for n ≥ 0"]
    assert (found.conjectures, found.alone, found.untested) == ((), (), 0)


@pytest.mark.parametrize(
    "relations",
    [
        [squares(3, 15), squares(4, 16)],  # True, but (5, 17) is next.
        [squares(1, 3), squares(1, 4), squares(1, 5)],  # All false.
    ],
)
def test_a_line_by_accident_is_no_family(relations):
    found = discover_families(relations)
    assert (found.families, found.alone, found.untested) == ((), tuple(relations), 0)


@pytest.fixture
def no_screening(monkeypatch):
    """So a line whose next point fails is like one that fails far out."""
    for name, value in {"_SCREENED_BEYOND": 0, "_FEWEST_SCREENED": 2, "_FEWEST_FOR_A_CONJECTURE": 2}.items():
        monkeypatch.setattr(family_discovery, name, value)


@pytest.mark.parametrize("limits", [Limits(), Limits(max_nodes=100)], ids=["by series", "by first terms"])
def test_a_line_that_fails_after_the_screening_is_no_conjecture(no_screening, limits):
    found = discover_families([squares(3, 15), squares(4, 16)], limits=limits)
    assert (found.families, found.untested) == ((), 0)


def test_a_line_that_cannot_be_tested_is_counted_and_not_conjectured():
    relations = [squares(3, 6), squares(4, 8)]
    for found in discover_families(relations, limits=Limits(max_order=2)), discover_families(relations, timeout=1e-9):
        assert (found.families, found.untested) == ((), 1)
        assert "too few values of m" in flat(str(found))
        with pytest.raises(InputError, match="No family is proved"):
            found.save("found.json")


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("discover --out found.json", "--families"),
        ("discover --timeout 5", "--families"),
        ("discover --families --out found.tex", ".json"),
        ("discover --families --out nowhere/found.json", "nowhere"),
    ],
)
def test_options_are_refused_before_the_work(cli, line, advice):
    refused = cli(line)
    assert refused.status == 2 and advice in refused.err


@pytest.mark.parametrize("relations", ["1..9", 3, [None]])
def test_only_relations_are_joined(relations):
    with pytest.raises(InputError, match="list of relations"):
        discover_families(relations)
