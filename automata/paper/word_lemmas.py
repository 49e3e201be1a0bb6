"""Lemmas 2.3, 3.1 and 4.1 and Corollary 4.2 for every m: what they say of the first and last words of a metatile."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

from automata.every_m.certificates.chart_cases import Cases
from automata.every_m.certificates.json_form import Fields, description_data
from automata.every_m.certificates.tables import Certificate
from automata.every_m.checker.end_words import EndWords, end_word_obligations
from automata.every_m.checker.smt import Script
from automata.every_m.m_values import Onwards, onwards, started_at
from automata.every_m.prose.table_proof import NODE_LEGEND, Teller
from automata.every_m.prose.typesetting import math, word
from automata.every_m.search.attempts import lowest_threshold, search_digraph
from automata.every_m.sides import Side, Views
from automata.every_m.verdict_in_m import VerdictInM, values_text
from automata.language.affine import M, literal
from automata.paper import statement_checks as checks
from automata.paper.lemmas.sets import FIRST, SECOND
from automata.support.clock import Clock, UndecidedError
from automata.support.document import Block, Heading, Rich, joined, prose
from automata.support.errors import CertificateError, InputError
from automata.support.integers import brief
from automata.support.limits import Limits
from automata.support.verdict import FALSE, PROVED, UNDECIDED
from automata.tiles.words import Word

# How far past its tables' own threshold a statement's may lie.
_LATEST = 20


class WordLemma(NamedTuple):
    """A statement in the paper's ``words``, the ``claim`` that the checker takes for it, and its check at one m."""

    title: str
    words: str
    claim: EndWords
    at_one_m: Callable[[int, Limits], str | None]


_BOTH_COMBS = EndWords(Side(SECOND.combs), (("C", "c"), ("c", "C")), ("C", "c"))
WORD_LEMMAS = {
    # The swap asks only that each tile be a bar in its lane. So a comb with any number of teeth stands for them all.
    "2.3": WordLemma(
        "Lemma 2.3",
        "the swap pairs off the mixed metatiles of any two (1/2,1/2)-combs",
        EndWords(Side("comb(1/2,1/2;m+1)"), in_pairs=True),
        checks.paired,
    ),
    "3.1": WordLemma(
        "Lemma 3.1",
        "with the tiles $h$ and $C$, one mixed metatile of each pair begins and ends with $h$",
        EndWords(Side(FIRST.combs), (("h",),), ("h",), in_pairs=True),
        checks.ends_with_half_squares,
    ),
    "4.1": WordLemma(
        "Lemma 4.1",
        "with the tiles $c$ and $C$, each mixed metatile begins with $Cc$ or $cC$ and ends with $Cc$",
        _BOTH_COMBS,
        checks.ends_with_both_combs,
    ),
    "4.2": WordLemma(
        "Corollary 4.2",
        "the smallest mixed metatiles of $c$ and $C$ are $CcCc$ and $cC^2c$, of length $2m + 3$",
        _BOTH_COMBS._replace(least=2 * M + 3),
        checks.smallest_mixed,
    ),
}


def _word(tiles: Word) -> Rich:
    return word(literal(tiles))


@dataclass(frozen=True, kw_only=True, repr=False)
class WordLemmaProof(VerdictInM):
    """One of the paper's statements on the words of mixed metatiles, by its ``number``, for every m."""

    number: str
    _certificate: Certificate | None = None

    def __repr__(self) -> str:
        return f"<{self.outcome.capitalize()} for m = {self.m}: {WORD_LEMMAS[self.number].title}>"

    def _obligations(self) -> Script:
        assert self._certificate is not None
        return end_word_obligations(WORD_LEMMAS[self.number].claim, self._certificate.descriptions, self._limits)

    def _tables(self, claim: EndWords, certificate: Certificate) -> Iterator[Block]:
        yield prose("%s In the tables, %s.", NODE_LEGEND, math(f"m ≥ {certificate.threshold}"))
        for first, interior in zip(claim.firsts, certificate.descriptions, strict=True):
            teller = Teller(interior, Cases(certificate.threshold), self._limits)
            yield Heading(prose("The metatiles that begin with %s", _word(first)))
            yield from teller.tiles()
            yield from teller.digraph()
            yield prose(
                "From these nodes, no word as long as %s completes a metatile except that one, and from the start no "
                "shorter word does. So each of these metatiles ends with it.",
                _word(claim.last),
            )
        yield Heading("Conclusion")
        yield prose("A tile twice over is a whole metatile, so a mixed metatile begins with two different tiles.")
        if claim.least is not None:
            words = joined((_word(first + claim.last) for first in claim.firsts), " and ")
            yield prose("The words %s are metatiles, and any other mixed one has more tiles in its middle.", words)
        yield prose("The solver z3 has checked all this, with $m$ left free.")

    def _blocks(self) -> Iterator[Block]:
        title, words, claim, _ = WORD_LEMMAS[self.number]
        yield Heading(f"{title} for every m")
        if self._certificate is None:
            yield self._failure()
            return
        if claim.in_pairs:
            yield prose(
                "The formula of a comb shows that it keeps to the left slots or to the right ones, and is a bar there, "
                "whatever $m$ is. So a tiling is two rows of bars, and a metatile ends where both rows first have a "
                "cut. Swapping the rows keeps that place. If the rows begin with the same bar, the metatile ends "
                "there and is not mixed. So the swap pairs off the mixed ones, and exchanges their first two tiles."
            )
        if claim.firsts:
            yield from self._tables(claim, self._certificate)
        if self.singly:
            yield prose("At %s it is checked on the digraph itself.", values_text(self.singly))
        yield prose("Proved for %s: %s.", self._scope(), prose(words))

    def to_dict(self) -> dict[str, Any]:
        """The certificate as JSON data, which `check_certificate` reads."""
        data = {"statement": self.number, "holds": self.holds, "outcome": self.outcome, "m": self.m}
        if self._certificate is None:
            return data | {"reason": self.reason}
        digraphs = list(map(description_data, self._certificate.descriptions))
        return data | {"threshold": self.threshold, "digraphs": digraphs}


def _verified(number: str, span: Onwards, certificate: Certificate, clock: Clock, limits: Limits) -> WordLemmaProof:
    """The checker from the threshold on, and each value before it."""
    lemma = WORD_LEMMAS[number]
    certificate = started_at(certificate, span, limits)
    # A lone comb stands for every comb only if its m runs from 0.
    least = certificate.threshold if lemma.claim.firsts else 0
    end_word_obligations(lemma.claim, certificate.descriptions, limits).decide(least, clock)
    singly = tuple(range(span.first or 0, certificate.threshold))
    for m in singly:
        clock.left()
        if reason := lemma.at_one_m(m, limits):
            raise CertificateError(f"At m = {m}: {reason}.")
    return WordLemmaProof(
        outcome=PROVED,
        m=str(span),
        threshold=certificate.threshold,
        singly=singly,
        number=number,
        _certificate=certificate,
        _limits=limits,
    )


@lru_cache(4)
def _interior(side: Side, first: Word, last: Word, least: int, timeout: float, limits: Limits) -> Certificate:
    return search_digraph(side, Views(first, last), least, limits, Clock(timeout))


def prove_word_lemma(number: str, first: int, timeout: float, limits: Limits) -> WordLemmaProof:
    """Search for the tables, and check them. A search that falls short has not shown the statement to be false."""
    claim = WORD_LEMMAS[number].claim
    try:
        tables = [_interior(claim.side, word, claim.last, first, timeout, limits) for word in claim.firsts]
        interiors = tuple(table.descriptions[0] for table in tables)
        least = max([first, *(table.threshold for table in tables)])
        script = end_word_obligations(claim, interiors, limits)
        threshold = lowest_threshold(script, least, least + _LATEST, Clock(timeout))
        return _verified(number, Onwards(first), Certificate(threshold, interiors), Clock(timeout), limits)
    except (UndecidedError, CertificateError) as error:
        return WordLemmaProof(outcome=UNDECIDED, m=f"{first}..", number=number, reason=str(error))


def check_saved_word_lemma(data: Mapping[str, Any], timeout: float, limits: Limits) -> WordLemmaProof:
    fields = Fields(data, "The certificate", limits)
    if (number := fields.text("statement")) not in WORD_LEMMAS:
        raise InputError(f'"statement" must be one of {", ".join(WORD_LEMMAS)}, not {brief(repr(number))}.')
    if (span := onwards(fields.text("m"))) is None or span.first is None:
        raise InputError('In the certificate of a statement for every m, "m" must be as in "1..".')
    claim = WORD_LEMMAS[number].claim
    certificate = Certificate(fields.integer("threshold"), fields.descriptions([claim.side] * len(claim.firsts)))
    failed = WordLemmaProof(outcome=FALSE, m=str(span), number=number)
    try:
        return _verified(number, span, certificate, Clock(timeout), limits)
    except CertificateError as error:
        return replace(failed, reason=str(error))
    except UndecidedError as error:
        return replace(failed, outcome=UNDECIDED, reason=str(error))
