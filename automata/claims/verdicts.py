"""The verdicts on claims about one sequence, and about one triangle."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from automata.series.scaled import Number
from automata.support.document import Document
from automata.support.integers import brief, decimals
from automata.support.verdict import FALSE, PROVED, Outcome, Verdict, outcome_of

WIDEST_CLAIM = 400

Place = TypeVar("Place")


@dataclass(frozen=True)
class _ClaimVerdict(Verdict, Generic[Place]):
    holds: bool | None
    valid_from: int | None = None
    first_failure: Place | None = None
    predicted: Number | None = None
    actual: Number | None = None
    claim: str = field(default="", compare=False)
    _reason: str = field(default="", compare=False, repr=False)

    @property
    def outcome(self) -> Outcome:
        return outcome_of(self.holds)

    def to_dict(self) -> dict[str, Any]:
        """What ``automata gf --prove CLAIM --json`` prints."""
        place = list(self.first_failure) if isinstance(self.first_failure, tuple) else self.first_failure
        return {
            "holds": self.holds,
            "valid_from": self.valid_from,
            "first_failure": place,
            **decimals(predicted=self.predicted, actual=self.actual),
            "claim": self.claim,
        }

    def _document(self) -> Document:
        if self.outcome == PROVED:
            return Document(f"Proved: {self.claim}.")
        return Document(f"{'False' if self.outcome == FALSE else 'Undecided'}: {self._reason}")


class SignatureVerdict(_ClaimVerdict[int]):
    """Whether a ``claim`` holds: a recurrence, a generating function or a value.

    If it fails, it does so first at n = ``first_failure``, where it gives ``predicted`` and a(n) is
    ``actual``. ``valid_from`` is set if it holds for every n from there on, which a recurrence may do
    although its stated range begins too soon. One with no range is claimed for all large n.
    """


class MarkedVerdict(_ClaimVerdict[tuple[int, ...]]):
    """Whether a ``claim`` about a triangle holds: True, False, or None if that was not decided.

    If it fails, it does so at the indices ``first_failure``, where it gives ``predicted`` and the
    entry is ``actual``. ``valid_from`` is set if a recurrence holds for every n from there on.
    """


V = TypeVar("V", SignatureVerdict, MarkedVerdict)


def on_them_all(verdicts: Iterable[V], kind: type[V]) -> V:
    """The first verdict that is false, or else the first that is undecided, or else one that proves all the claims."""
    found: list[V] = []
    for verdict in verdicts:
        if verdict.outcome == FALSE:
            return verdict
        found.append(verdict)
    text = brief("; ".join(dict.fromkeys(verdict.claim for verdict in found)), 3 * WIDEST_CLAIM)
    starts = [verdict.valid_from for verdict in found if verdict.valid_from is not None]
    return next((verdict for verdict in found if not verdict), kind(True, max(starts, default=None), claim=text))
