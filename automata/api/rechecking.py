"""`check_certificate`, which hands each kind of saved proof to its checker."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from automata.paper.lemmas.at_one_m import LemmaResult, check_saved_single
from automata.support.clock import TIMEOUT
from automata.support.errors import InputError
from automata.support.json_fields import typed
from automata.support.limits import DEFAULT_LIMITS, Limits
from automata.support.workers import ALONE, Workers

if TYPE_CHECKING:
    from automata.every_m.closed_form import ClaimInM, ClosedForm
    from automata.every_m.digraph_family import DigraphFamily
    from automata.every_m.identity_proofs import IdentityProof
    from automata.every_m.relations import RelationResult
    from automata.paper.word_lemmas import WordLemmaProof


def check_certificate(
    certificate: Mapping[str, Any],
    *,
    timeout: float = TIMEOUT,
    limits: Limits = DEFAULT_LIMITS,
    workers: Workers = ALONE,
) -> "LemmaResult | RelationResult | DigraphFamily | ClosedForm | ClaimInM | IdentityProof | WordLemmaProof":
    """Check what a result's ``to_dict`` gave against the tiles, with no search. The answer is a result of that kind.

    >>> from automata import check_lemma
    >>> certificate = check_lemma("3.3", 1).to_dict()
    >>> check_certificate(certificate).holds
    True
    >>> certificate["potential"]["0"] = "1"
    >>> check_certificate(certificate).reason
    'The potential is not 0 at 0, where walks begin or end.'
    """
    data = typed(certificate, dict, "A certificate")
    if "summary" in data:
        raise InputError("This is a row of a report. For its certificate, add --m all --out proof.json to the check.")
    if not data.keys() & {"side", "left", "claim", "statement"}:
        return check_saved_single(data, limits, workers)
    from automata.api.proving import check_saved_proof
    from automata.every_m.closed_form import check_saved_claim, check_saved_form
    from automata.every_m.digraph_family import check_saved_family
    from automata.every_m.relations import check_saved_relation
    from automata.paper.lemmas.for_every_m import check_saved_lemma
    from automata.paper.word_lemmas import check_saved_word_lemma

    if str(data.get("holds")).lower() == "false":
        raise InputError("This is the report of a claim that was not proved, so it holds no certificate.")
    if "statement" in data:
        return check_saved_word_lemma(data, timeout, limits)
    if "identity" in data:
        return check_saved_proof(data, timeout, limits, workers)
    if "claim" in data:
        return check_saved_claim(data, timeout, limits)
    if "side" in data:
        return (check_saved_form if "forms" in data else check_saved_family)(data, timeout, limits)
    return (check_saved_lemma if "lemma" in data else check_saved_relation)(data, timeout, limits, workers)
