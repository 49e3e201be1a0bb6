import copy
import json
from fractions import Fraction
from itertools import permutations
from pathlib import Path

import pytest

from automata.api import (
    Bijection,
    CertificateError,
    Digraph,
    InputError,
    Limits,
    TileSet,
    build,
    check_certificate,
    check_lemma,
)
from automata.digraph.views.interior import interior
from automata.paper.lemmas.at_one_m import match_family
from automata.paper.lemmas.sets import FIRST, SECOND
from automata.paper.lemmas.theorem import derive_theorem
from tests.helpers.oracles import objects, permanent, word

# The tests of the proofs for every m cover the values between these.
VALUES = [*range(9), 31, 60]


def pair(p):
    return "~" + ("01" * p or "0"), "01" * (p + 1)


@pytest.mark.parametrize("m", VALUES)
def test_the_first_lemma(m):
    result = check_lemma("3.3", m)
    fence = ["0", *(f"~{'00' * p}1" for p in range(1, m + 1))]
    assert result.pairs == tuple(map(pair, range(m + 1)))
    assert result.node_map == {node: fence[p] for p in range(m + 1) for node in pair(p)}
    assert result.match.potential == {fence[p]: Fraction(-p, 2) for p in range(m + 1)}
    assert vars(result.theorem) == {"factor": 2, "shift": 1, "valid_from": 2}


@pytest.mark.parametrize("m", VALUES[1:])
def test_the_second_lemma(m):
    result = check_lemma("4.3", m)
    fence = ["0", "011", *(f"001{'00' * (p - 2)}1" for p in range(2, m))]
    assert result.pairs == tuple(map(pair, range(m + 1)))
    assert result.node_map == {node: fence[p] for p in range(m) for node in pair(p)}
    assert vars(result.theorem) == {"factor": 2, "shift": 2 * m + 3, "valid_from": 2 * m + 3}


def test_numbers_and_ranges():
    assert check_lemma("3.2", 2) == check_lemma("3.3", 2)
    for lemma, m in (("4.3", 0), ("3.3", -1), ("3.4", 1)):
        with pytest.raises(InputError):
            check_lemma(lemma, m)


def longer(arcs, at):
    arcs[at]["length"] = str(Fraction(arcs[at]["length"]) + 1)


def heavier(arcs, at):
    arcs[at]["weight"] = "2"


def lost(arcs, at):
    del arcs[at]


def redirected(arcs, at):
    arcs[at]["to"] = next(arc["from"] for arc in reversed(arcs) if arc["from"] != arcs[at]["to"])


DAMAGE = [longer, heavier, lost, redirected]


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("family", [FIRST, SECOND])
@pytest.mark.parametrize("side", [0, 1])
def test_a_damaged_digraph_is_rejected(family, side, damage):
    graphs = [family.comb_graph(3, Limits()), family.fence_graph(3, Limits())]
    sound = json.loads(Digraph(graphs[side]).to_json())
    for at in range(len(sound["arcs"])):
        document = copy.deepcopy(sound)
        damage(document["arcs"], at)
        graphs[side] = Digraph.from_json(json.dumps(document))._graph
        result = match_family(family, 3, *graphs)
        assert not result.holds and result.reason, document["arcs"][at - 1]


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("lemma", ["3.3", "4.3"])
@pytest.mark.parametrize("sides", [[0], [1], [0, 1]])
def test_a_certificate_with_a_damaged_arc_is_rejected(lemma, sides, damage):
    """Even when both sides are damaged alike, so that the match agrees with itself."""
    sound = check_lemma(lemma, 3).to_dict()
    assert check_certificate(sound).holds
    for at in range(len(sound["arc_map"])):
        certificate = copy.deepcopy(sound)
        if damage is lost:
            lost(certificate["arc_map"], at)
        else:
            for side in sides:
                damage([arcs[side] for arcs in certificate["arc_map"]], at)
        result = check_certificate(certificate)
        assert not result.holds and "arc" in result.reason


@pytest.mark.parametrize(
    ("field", "key", "value", "reason"),
    [
        ("potential", "~001", "0", "potential"),
        ("potential", "0", "1", "not 0"),
        ("node_map", "0101", "~00001", "both members"),
        ("node_map", "~01", "~00001", "missing|bijection"),
        ("pairs", 1, ["~01", "010101"], "exactly once"),
        ("pairs", slice(1, 3), [["~01", "010101"], ["~0101", "0101"]], "swapped"),
        ("theorem", "shift", 2, "another"),
    ],
)
def test_a_certificate_with_a_wrong_entry_is_rejected(field, key, value, reason):
    certificate = check_lemma("3.3", 3).to_dict()
    certificate[field][key] = value
    result = check_certificate(certificate)
    assert not result.holds
    assert any(part in result.reason for part in reason.split("|"))


def test_editing_a_certificate_leaves_the_result_alone():
    result = check_lemma("3.3", 1)
    result.to_dict()["theorem"]["shift"] = 9
    assert result.theorem.shift == 1


def test_a_certificate_proves_only_its_own_case():
    certificate = check_lemma("3.3", 3).to_dict()
    assert not check_certificate(certificate | {"m": 4})
    assert not check_certificate(certificate | {"lemma": "4.3"})


def test_the_theorem_does_not_follow_from_the_wrong_word():
    whole = build(TileSet.parse("c,C", m=2))._graph
    with pytest.raises(CertificateError, match="not accounted for"):
        derive_theorem(whole, interior(whole, "C", "C"), ("C",), ())


@pytest.mark.parametrize(("family", "m"), [(FIRST, m) for m in range(4)] + [(SECOND, m) for m in range(1, 4)])
def test_the_map_is_a_bijection(family, m):
    bijection, tile_set = Bijection(family.lemma, m), TileSet.parse(family.combs, m=m)
    moves = (-2, -1, m) if family is FIRST else (-2, m - 1, m)
    for n in range(family is FIRST, 8):
        allowed = {p for p in permutations(range(1, n + 1)) if all(v - i in moves for i, v in enumerate(p, 1))}
        metatiles = {word(c) for c in objects(tile_set, n + (1 if family is FIRST else 2 * m + 3), "mixed")}
        images = [bijection.from_permutation(p) for p in allowed]
        assert len(metatiles) == 2 * permanent(moves, n)
        assert {member for image in images for member in image.metatiles} == metatiles
        assert [image.permutation for image in images] == list(allowed)
        for image in images:
            assert [bijection.from_metatile(member) for member in image.metatiles] == [image, image]
            assert bijection.from_fences(image.fences) == image


@pytest.mark.parametrize(
    ("way", "text", "problem"),
    [
        ("metatile", "C^2", "not mixed"),
        ("metatile", "hCh^4", "splits after cell 3"),
        ("metatile", "hCh", "gap"),
        ("metatile", "hX", "made of the tiles"),
        ("fences", "Sbar", "does not fit"),
        ("permutation", "1,2", "displacement"),
        ("permutation", "2,2", "once"),
        ("permutation", "", "not mixed"),
    ],
)
def test_objects_outside_the_bijection(way, text, problem):
    with pytest.raises(InputError, match=problem):
        getattr(Bijection("3.3", 1), f"from_{way}")(text)


def test_a_permutation_may_be_written_without_commas():
    bijection = Bijection("Lemma 3.3", 1)
    assert bijection.from_permutation("231") == bijection.from_permutation([2, 3, 1])
    with pytest.raises(InputError, match="commas"):
        bijection.from_permutation("21436587109")


def test_a_certificate_whose_numbers_became_strings(cli):
    text = cli("check --lemma 'Lemma 4.3' --m 3 --json").out
    for change, status in (({}, 0), ({"shift": "10"}, 1), ({"shift": "nine"}, 2), ({"shift": None}, 2)):
        data = json.loads(text, parse_int=str)
        data["results"][0]["theorem"] |= change
        Path("c.json").write_text(json.dumps(data))
        assert cli("check --certificate c.json").status == status


def test_a_result_shows_as_a_table():
    shown = check_lemma("3.3", 1)._repr_html_()
    assert ">0101</td>" in shown and ">-1/2</td>" in shown and "2 P(l − 1)" in shown
