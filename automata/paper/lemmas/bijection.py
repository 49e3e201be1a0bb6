"""The bijection that a lemma's certificate defines, run on one object at a time."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from automata.digraph.graph import Arc
from automata.digraph.views.interior import paper_word
from automata.language.numbers import parse_integers
from automata.paper.lemmas.at_one_m import match_family
from automata.paper.lemmas.sets import family_of
from automata.support.errors import CertificateError, InputError
from automata.support.integers import brief, whole
from automata.support.limits import DEFAULT_LIMITS, Limits
from automata.tiles.placements import fences_of, permutation_of, place, swap_slots, word_of
from automata.tiles.words import Word, format_word, parse_word


@dataclass(frozen=True)
class Correspondence:
    """A pair of mixed metatiles, the ``interior`` tiles of the first, a fence tiling and its permutation."""

    metatiles: tuple[tuple[str, ...], tuple[str, ...]]
    interior: tuple[str, ...]
    fences: tuple[str, ...]
    permutation: tuple[int, ...]

    def to_dict(self) -> dict[str, Any]:
        """What ``automata map --json`` prints."""
        lists = {name: list(getattr(self, name)) for name in ("interior", "fences", "permutation")}
        return {"metatiles": [list(word) for word in self.metatiles]} | lists


class Bijection:
    """Between the pairs of mixed metatiles of a lemma and the permutations of its set W.

    >>> bijection = Bijection("3.3", 1)
    >>> bijection.from_metatile("hCh^2").permutation
    (2, 1)
    >>> ["".join(word) for word in bijection.from_permutation([2, 1]).metatiles]
    ['hChh', 'Chhh']
    """

    def __init__(self, lemma: str, m: int, *, limits: Limits = DEFAULT_LIMITS) -> None:
        family = family_of(lemma)
        m = family.valid(m)
        combs, fences = family.comb_graph(m, limits), family.fence_graph(m, limits)
        result = match_family(family, m, combs, fences)
        if result.match is None:
            raise CertificateError(result.reason)
        assert combs.tile_set and fences.tile_set
        self._limits = limits
        self._combs = combs.tile_set
        self._fences = fences.tile_set
        self._word = paper_word(combs) or ()
        self._arcs = result.match.arc_map
        self._starts = result.pairs[0][0], result.node_map[result.pairs[0][0]]

    def from_metatile(self, metatile: str | Sequence[str]) -> Correspondence:
        """Start from either member of a pair."""
        word = parse_word(metatile, [tile.name for tile in self._combs.tiles], self._limits)
        placements = place(self._combs, word)
        shown = brief(format_word(word, "")) or "The empty word"
        reach = 0
        for tile, at in placements:
            if at and at == reach and at % 2 == 0:
                raise InputError(f"{shown} is no metatile: it splits after cell {at // 2}. Give one part.")
            reach = max(reach, at + len(tile.string))
        if len(set(word)) < 2:
            raise InputError(f"{shown} is not mixed. Give a metatile that has both kinds of tile.")
        ends = len(self._word)
        word = word if word[:ends] == self._word else word_of(swap_slots(placements))
        inside = word[ends:-ends]
        return self._both(inside, _translate(inside, self._starts[0], self._arcs))

    def from_fences(self, fences: str | Sequence[str]) -> Correspondence:
        """Start from a tiling by the lemma's fences."""
        word = parse_word(fences, [tile.name for tile in self._fences.tiles], self._limits)
        place(self._fences, word)
        return self._both(_translate(word, self._starts[1], ((b, a) for a, b in self._arcs)), word)

    def from_permutation(self, permutation: str | Iterable[int]) -> Correspondence:
        """Start from π(1), ..., π(n)."""
        if isinstance(permutation, str):
            text = permutation.strip(" ()[]")
            # Digits that are run together can only be one value each, since a lone value can only be 1.
            text = " ".join(text) if re.fullmatch("[1-9]{2,9}", text) else text
            if re.fullmatch("[0-9]{10,}", text):
                raise InputError(f"{brief(text)} could be split into values in several ways. Put commas between them.")
            listed = text if "," in text else ",".join(text.split())
            permutation = parse_integers(listed, self._limits) if listed else []
        images = [whole(image, "Each value of a permutation") for image in permutation]
        return self.from_fences(word_of(fences_of(self._fences, images)))

    def _both(self, inside: Word, fences: Word) -> Correspondence:
        metatile = self._word + inside + self._word
        if len(set(metatile)) < 2:
            raise InputError(
                f"The empty permutation goes with {format_word(metatile, '')}, which is not mixed. Give a longer one."
            )
        partner = word_of(swap_slots(place(self._combs, metatile)))
        return Correspondence((metatile, partner), inside, fences, permutation_of(place(self._fences, fences)))


def _translate(word: Word, node: str, arc_map: Iterable[tuple[Arc, Arc]]) -> Word:
    """Walk the word on one side, and spell the matched arcs of the other. An arc's first tile fixes it."""
    arcs = {(ours.source, ours.tiles[0]): (ours, theirs) for ours, theirs in arc_map}
    spelt: list[str] = []
    at = 0
    while at < len(word):
        ours, theirs = arcs[node, word[at]]
        spelt += theirs.tiles
        node = ours.target
        at = at + len(ours.tiles)
    return tuple(spelt)
