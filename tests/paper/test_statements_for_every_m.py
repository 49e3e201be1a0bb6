"""The paper's statements for every m, and the checker of first and last words."""

import json
from copy import deepcopy
from pathlib import Path

import pytest

from automata.api import Side, check_statement
from automata.every_m.certificates.json_form import Fields
from automata.every_m.checker.end_words import EndWords, end_word_obligations
from automata.language.affine import M
from automata.paper.word_lemmas import WORD_LEMMAS
from automata.support.clock import Clock
from automata.support.errors import CertificateError
from automata.support.limits import DEFAULT_LIMITS as LIMITS
from tests.helpers.every_m import AMPLE, assert_compiles, at, checked, lemma
from tests.helpers.oracles import ROOT

SECTION_3 = ["2.3", "3.1", "3.2", "3.3", "3.4", "3.5", "3.6", "3.7", "4.4"]
SECTION_4 = ["4.1", "4.2", "4.3", "4.5", "4.6"]


def test_all_fourteen_statements_in_m_are_proved_for_every_m(cli, monkeypatch):
    # The two lemmas are proved once for all the tests.
    monkeypatch.setattr("automata.paper.statement_proofs.prove_lemma", lambda family, *_: lemma(family.lemma))
    outcome = cli(f"check --paper --m all --json --timeout {AMPLE} --out paper.json")
    proved = {row["number"]: row["parameters"] for row in outcome.json["results"] if row["every_m"]}
    assert proved == dict.fromkeys(SECTION_3, "every m ≥ 0") | dict.fromkeys(SECTION_4, "every m ≥ 1")
    # Each of the two theorems shares its lemma's certificate.
    assert (outcome.status, len(json.loads(Path("paper.json").read_text())["results"])) == (0, 12)


def test_a_statement_is_false_from_an_m_that_the_paper_excludes():
    assert check_statement("4.5", "0..").counterexample.startswith("m = 0, n = 2")


def test_one_statement_prints_its_proof_and_writes_it(cli):
    refused = cli("check --statement 2.3 --out pairs.json")
    assert refused.status == 2 and "--m all" in refused.err
    assert "the swap pairs off" in cli("check --statement 2.3 --m all --out pairs.json").out
    assert cli("check --certificate pairs.json").status == 0


def saved():
    return json.loads((ROOT / "tests" / "saved" / "1.2.0-statement-for-every-m.json").read_text())


def test_the_saved_proof_is_checked_and_written():
    proof = checked(saved())
    assert repr(proof) == "<Proved for m = 1..: Corollary 4.2>"
    assert_compiles(proof)


@pytest.mark.parametrize(
    ("path", "key", "value"),
    [
        ("", "m", "0.."),
        ("digraphs 1", "first", ["C", "c"]),
        ("digraphs 0", "last", ["c"]),
        ("digraphs 0", "kept", []),
        ("digraphs 0 steps", "c", []),
    ],
)
def test_a_damaged_certificate_is_rejected(path, key, value):
    data = deepcopy(saved())
    at(data, path)[key] = value
    assert checked(data).outcome == "false"


SMALLEST = WORD_LEMMAS["4.2"].claim


@pytest.mark.parametrize(
    "claim",
    [
        SMALLEST._replace(least=2 * M + 4),
        SMALLEST._replace(firsts=SMALLEST.firsts[:1]),
        SMALLEST._replace(firsts=SMALLEST.firsts[:1], in_pairs=True),
        SMALLEST._replace(last=("c", "C")),
        EndWords(Side("h,10001"), in_pairs=True),
        EndWords(Side("1,1^{m+1}", slots=2), in_pairs=True),
        EndWords(Side("comb(1/3,2/3;m+1)"), in_pairs=True),
    ],
)
def test_a_false_claim_on_words_is_rejected(claim):
    interiors = Fields(saved(), "It", LIMITS).descriptions([claim.side] * 2)[: len(claim.firsts)]
    with pytest.raises(CertificateError):
        end_word_obligations(claim, interiors, LIMITS).decide(2, Clock(AMPLE))
