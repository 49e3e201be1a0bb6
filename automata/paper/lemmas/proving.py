"""`check_lemma`, which chooses between the proof at one m and the proof for every m."""

from typing import TYPE_CHECKING, overload

from automata.paper.lemmas.at_one_m import LemmaResult, prove_at
from automata.paper.lemmas.sets import family_of
from automata.support.clock import TIMEOUT
from automata.support.limits import DEFAULT_LIMITS, Limits
from automata.support.workers import ALONE, Workers

if TYPE_CHECKING:
    from automata.paper.lemmas.for_every_m import LemmaProof


@overload
def check_lemma(lemma: str, m: int, *, limits: Limits = ..., workers: Workers = ...) -> LemmaResult: ...
@overload
def check_lemma(
    lemma: str, m: str, *, timeout: float = ..., limits: Limits = ..., workers: Workers = ...
) -> "LemmaProof": ...
def check_lemma(
    lemma: str, m: int | str, *, timeout: float = TIMEOUT, limits: Limits = DEFAULT_LIMITS, workers: Workers = ALONE
) -> "LemmaResult | LemmaProof":
    """Prove Lemma 3.3 or 4.3, with the theorem that follows from it, for every n.

    ``m`` is one value, or ``"all"`` that the paper allows, or all from one on, as in ``"3.."``.

    >>> result = check_lemma("3.3", 1)
    >>> result.pairs, result.node_map["0101"], str(result.match.potential["~001"])
    ((('~0', '01'), ('~01', '0101')), '~001', '-1/2')
    >>> print(result.theorem)
    μ(l) = 2 P(l − 1) for every l ≥ 2
    """
    family = family_of(lemma)
    if isinstance(m, str):
        from automata.every_m.m_values import onwards
        from automata.paper.lemmas.for_every_m import prove_lemma

        if span := onwards(m):
            return prove_lemma(family, span, timeout, limits, workers)
    return prove_at(family, family.valid(m), limits, workers)
