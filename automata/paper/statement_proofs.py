"""The proof for every m of each statement that has an m, and all of them as one document."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from automata.claims.identities.definitions import Counter, Sequences
from automata.claims.identities.two_sided import Budget
from automata.claims.proving import Prover
from automata.every_m.certificates.method import InnerProof
from automata.every_m.checker.joint_script import JointScript
from automata.every_m.checker.smt import Script
from automata.every_m.identity_proofs import IdentityProof, IdentityText, identity_for_every_m
from automata.every_m.m_values import Onwards
from automata.every_m.methods import METHODS
from automata.every_m.search.identity_search import FactFinder
from automata.every_m.verdict_in_m import VerdictInM
from automata.paper.identities import Identity
from automata.paper.lemmas.for_every_m import LemmaProof, prove_lemma
from automata.paper.lemmas.sets import LemmaSets
from automata.paper.statement_checks import counted_series
from automata.paper.word_lemmas import WordLemmaProof, prove_word_lemma
from automata.support.clock import Clock
from automata.support.document import Block, Heading
from automata.support.limits import Limits
from automata.support.verdict import joint_outcome
from automata.support.workers import ALONE, Workers


def _counter(limits: Limits, workers: Workers) -> Counter:
    return partial(counted_series, limits=limits)


class StatementProver:
    """Proves statements from a first m on. What it has found for one statement serves the next."""

    def __init__(self, timeout: float, limits: Limits) -> None:
        self._timeout = timeout
        self._limits = limits
        self._lemmas: dict[tuple[LemmaSets, int], LemmaProof] = {}
        self._finders: dict[int, FactFinder] = {}

    def lemma(self, family: LemmaSets, first: int) -> LemmaProof:
        if (family, first) not in self._lemmas:
            self._lemmas[family, first] = prove_lemma(family, Onwards(first), self._timeout, self._limits, ALONE)
        return self._lemmas[family, first]

    def words(self, number: str, first: int) -> WordLemmaProof:
        return prove_word_lemma(number, first, self._timeout, self._limits)

    def identity(self, stated: Identity, first: int) -> IdentityProof:
        """It is proved from its text, as any other is."""
        text = IdentityText("\n".join([*stated.let, stated.claim]))
        prover = Prover(Sequences(Budget(self._limits, Clock(self._timeout))), {"m": []})
        finder = self._finders.setdefault(first, FactFinder(first, METHODS, self._limits))
        for (_, least), lemma in self._lemmas.items():
            if least <= first and lemma._proof:
                finder.learn(InnerProof(lemma._goal, *lemma._proof))
        return identity_for_every_m(text, prover, Onwards(first), _counter, self._timeout, finder=finder).value


@dataclass(frozen=True, kw_only=True, repr=False)
class ProofBook(VerdictInM):
    """Several proofs, each under a title, to be written to one file."""

    chapters: tuple[tuple[str, VerdictInM], ...]

    @classmethod
    def of(cls, titled: Sequence[tuple[str, VerdictInM]]) -> "ProofBook":
        """A proof that serves several statements is given once, under all their titles."""
        proofs = {id(proof): proof for _, proof in titled}.values()
        chapters = tuple((" and ".join(title for title, own in titled if own is proof), proof) for proof in proofs)
        threshold = max(proof.threshold or 0 for proof in proofs)
        outcome = joint_outcome(proof.outcome for proof in proofs)
        return cls(outcome=outcome, m=None, threshold=threshold, chapters=chapters)

    def _blocks(self) -> Iterator[Block]:
        yield Heading("The statements of Allen and Edwards, for every m")
        told: list[object] = []
        for title, proof in self.chapters:
            if isinstance(proof, LemmaProof) and proof._proof:
                told.append(InnerProof(proof._goal, *proof._proof))
            _, *blocks = proof.told(told) if isinstance(proof, IdentityProof) else proof._blocks()
            yield from (Heading(title), *blocks)

    def _obligations(self) -> Script:
        script = JointScript()
        for title, proof in self.chapters:
            chapter = JointScript()
            chapter.threshold = proof.threshold
            chapter.steps.append((f"From m = {proof.threshold} on.", proof._obligations()))
            script.steps.append((title, chapter))
        return script

    def to_dict(self) -> dict[str, Any]:
        return {"holds": self.holds, "results": [proof.to_dict() for _, proof in self.chapters]}
