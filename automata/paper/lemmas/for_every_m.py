"""Lemmas 3.3 and 4.3 for every m: the general relation, held to all that a lemma says besides its counts."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from automata.digraph.views.interior import paper_word
from automata.every_m.certificates.json_form import Fields
from automata.every_m.m_values import Onwards, onwards
from automata.every_m.methods import ISOMORPHISM
from automata.every_m.prose.typesetting import typed
from automata.every_m.relations import RelationResult, check_saved_relation, claim_of, relation_for_every_m
from automata.every_m.sides import Side
from automata.every_m.verdict_in_m import values_text
from automata.matching.verify import demand
from automata.paper.lemmas.at_one_m import LemmaResult, check_saved_single, prove_at
from automata.paper.lemmas.sets import LemmaSets, family_of
from automata.paper.lemmas.theorem import Theorem
from automata.support.document import Rich, prose
from automata.support.errors import CertificateError, InputError
from automata.support.limits import Limits
from automata.support.verdict import FALSE, UNDECIDED
from automata.support.workers import Workers


@dataclass(frozen=True, kw_only=True, repr=False)
class LemmaProof(RelationResult):
    """A ``lemma`` and its theorem for every m. ``singles`` has a `LemmaResult` for each m before the ``threshold``."""

    lemma: str
    singles: tuple[LemmaResult, ...] = ()
    _INDEX = "l"

    def _title(self) -> Rich:
        return prose(
            f"Lemma {self.lemma}: the interior tiles of %s against %s",
            *(typed(s.subject) for s in (self.left, self.right)),
        )

    def _small(self) -> Rich:
        return prose(
            "At %s the pairs, the isomorphism and the theorem are checked on the digraphs themselves.",
            values_text(self.singly),
        )

    def _conclusion(self, scope: Rich) -> Rich:
        return prose(f"Proved for %s: Lemma {self.lemma}, and %s.", scope, self._stated(self._claims[0]))

    def to_dict(self) -> dict[str, Any]:
        """The certificate as JSON data, which `check_certificate` reads."""
        return {"lemma": self.lemma} | super().to_dict() | {"singles": [single.to_dict() for single in self.singles]}


def _sides(family: LemmaSets) -> tuple[Side, Side]:
    return Side(family.combs, of="mixed"), Side(family.displacements, "W")


def prove_lemma(family: LemmaSets, span: Onwards, timeout: float, limits: Limits, workers: Workers) -> LemmaProof:
    first = family.least_m if span.first is None else family.valid(span.first)
    relation = relation_for_every_m(_sides(family), Onwards(first), [ISOMORPHISM], timeout, limits, workers)
    proof = _as_lemma(family, relation, lambda m: prove_at(family, m, limits), limits)
    if relation.holds and not proof.holds:
        # A search that falls short of the lemma has not shown it to be false.
        reason = f"The relation is proved, but not the whole lemma. {proof.reason} A longer --timeout may help."
        return replace(proof, outcome=UNDECIDED, reason=reason)
    return proof


def check_saved_lemma(data: Mapping[str, Any], timeout: float, limits: Limits, workers: Workers) -> LemmaProof:
    fields = Fields(data, "The certificate", limits)
    family = family_of(data["lemma"])
    if (span := onwards(data.get("m"))) is None or span.first is None:
        raise InputError('In the certificate of a lemma for every m, "m" must be as in "1..".')
    singles = {single.integer("m"): single.data for single in fields.parts("singles")}

    def saved(m: int) -> LemmaResult:
        demand(m in singles and m >= family.least_m, f"It has no proof of the lemma at m = {m}.")
        return check_saved_single(singles[m], limits)

    return _as_lemma(family, check_saved_relation(data, timeout, limits, workers), saved, limits)


def _as_lemma(
    family: LemmaSets, relation: RelationResult, single: Callable[[int], LemmaResult], limits: Limits
) -> LemmaProof:
    proof = LemmaProof(**vars(relation), lemma=family.lemma)
    if relation._proof is None:
        return proof
    claim = claim_of(relation)
    try:
        demand(relation.method == ISOMORPHISM.name, "It gives no isomorphism.")
        combs, fences = relation._proof.certificate.descriptions
        demand(
            (combs.side, fences.side) == _sides(family) and not fences.mirrored, "Its sides are not those of the lemma."
        )
        word = paper_word(family.comb_graph(family.least_m + 1, limits))
        demand(combs.view.first == combs.view.last == word, "Its interior is not the paper's.")
        demand(combs.view.partner and not fences.view.merged, "It does not merge the pairs, and those alone.")
        for side in (combs, fences):
            demand(side.view.condensed and side.exact, "It does not show that its nodes are those of the digraphs.")
        singles = tuple(map(single, relation.singly))
        for m, result in zip(relation.singly, singles, strict=True):
            theorem = Theorem(int(claim.factor), int(claim.shift([m])), int(claim.valid_from([m])))
            demand(result.holds, f"At m = {m}: {result.reason}")
            demand(
                (result.lemma, result.theorem) == (family.lemma, theorem),
                f"At m = {m} it has another lemma or theorem.",
            )
    except CertificateError as error:
        return replace(proof, outcome=FALSE, reason=str(error), singly=(), threshold=None, _proof=None)
    return replace(proof, singles=singles)
