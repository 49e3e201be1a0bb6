"""A search for crashes, and no more: whatever a parser is fed, it gives a result or one of the package's own errors.

Whether a result is right is tested elsewhere, with each reader.
"""

import json
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from automata.api import AutomataError, Bijection, Digraph, Limits, TileSet, build, check_certificate, check_lemma
from automata.formats.oeis.bfile import parse_bfile
from automata.language.numbers import parse_integers, parse_number
from automata.support.files import decode

SYMBOLS = [
    *"01101(){}^,,*@=~/;.-+ m²½−̄\n",
    "h",
    "C",
    "F",
    "bar",
    "comb(",
    "fence(",
    "..",
    "9" * 12,
    "e",
    "any",
    "\\frac",
]
TEXT = st.one_of(st.text(max_size=30), st.lists(st.sampled_from(SYMBOLS), max_size=14).map("".join))
VALUES = st.recursive(
    st.one_of(st.none(), st.booleans(), st.integers(), st.floats(), TEXT, st.sampled_from(["0", "01", "~0", "1/2"])),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(TEXT, inner, max_size=2),
    max_leaves=4,
)
SMALL = Limits(max_nodes=2000, max_slots=300)
BIJECTION = Bijection("3.3", 1)

pytestmark = pytest.mark.filterwarnings("ignore:No tile depends on m")


def outcome(function, *arguments, **options):
    with suppress(AutomataError):
        return function(*arguments, **options)
    return None


@given(TEXT, st.sampled_from([None, 0, 2]), st.sampled_from([None, 1, 3]))
def test_no_crash_on_tiles(text, m, slots):
    if tile_set := outcome(TileSet.parse, text, m=m, slots=slots, limits=SMALL):
        graph = outcome(build, tile_set, limits=SMALL)
        assert graph is None or graph.count(0) == 1


@given(TEXT)
def test_no_crash_on_sets_numbers_and_words(text):
    for make in (TileSet.from_displacements, TileSet.from_differences):
        tile_set = outcome(make, text, m=1)
        assert tile_set is None or tile_set.tiles
    for parse in (
        parse_number,
        parse_integers,
        BIJECTION.from_metatile,
        BIJECTION.from_fences,
        BIJECTION.from_permutation,
    ):
        outcome(parse, text)


@given(st.binary(max_size=40) | TEXT.map(str.encode))
def test_no_crash_on_files(data):
    entries = outcome(parse_bfile, decode(data))
    assert entries is None or all(isinstance(value, int) for value in entries.values())
    assert outcome(Digraph.from_json, decode(data)) is None


def mutated(data, document):
    """The document with one value, at any depth, replaced."""
    holder = document = json.loads(document)
    while True:
        key = data.draw(st.sampled_from(list(holder) if isinstance(holder, dict) else range(len(holder))))
        if not isinstance(holder[key], dict | list) or not holder[key] or not data.draw(st.integers(0, 3)):
            holder[key] = data.draw(VALUES)
            return document
        holder = holder[key]


@given(st.data(), st.sampled_from([build("1,101").interior().quotient(), build(TileSet.from_displacements("-1..1"))]))
def test_no_crash_on_edited_digraphs(data, original):
    if graph := outcome(Digraph.from_json, json.dumps(mutated(data, original.to_json()))):
        assert list(Digraph.from_json(graph.to_json()).arcs()) == list(graph.arcs())
        for question in (graph.to_dot, graph.explain, lambda: graph.counts(3), lambda: list(graph.tilings(2))):
            outcome(question)


@given(st.data())
def test_no_crash_on_edited_certificates(data):
    sound = check_lemma("3.3", 1)
    result = outcome(check_certificate, mutated(data, json.dumps(sound.to_dict())), limits=SMALL)
    assert not result or result.theorem == sound.theorem
