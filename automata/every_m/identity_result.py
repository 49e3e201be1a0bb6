"""The verdict on an identity for every m, in words and as JSON."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from automata.claims.identities.findings import IdentityVerdict, Judged, JudgedLine
from automata.claims.identities.surds import Value
from automata.every_m.certificates.identity_facts import IdentityCertificate
from automata.every_m.checker.joint_script import JointScript
from automata.every_m.checker.smt import Script
from automata.every_m.prose.identity_steps import Workings, identity_blocks, ragged
from automata.every_m.verdict_in_m import VerdictInM, values_text
from automata.support.document import TIE, Block, Heading, Rich, joined, prose
from automata.support.integers import brief
from automata.support.verdict import FALSE, PROVED, Outcome


class IdentityText(NamedTuple):
    """What was asked, as it was typed."""

    claim: str
    let: tuple[str, ...] = ()
    ranges: str = ""


@dataclass(frozen=True, kw_only=True, repr=False)
class OneIdentity(VerdictInM):
    """The verdict on one equation, whose ``statement`` has its ranges.

    It rests on a ``certificate``, or else was ``judged`` with m as one more letter or at the m of a counterexample.
    """

    statement: Rich
    certificate: IdentityCertificate | None = None
    workings: Workings | None = None
    script: JointScript | None = None
    judged: Judged | None = None

    def _obligations(self) -> Script:
        return self.script or Script()

    def told(self, earlier: list[object]) -> Iterator[Block]:
        """The proof or the reason. The proofs of facts that are among the ``earlier`` ones are not given again."""
        if self.certificate and self.workings:
            yield ragged(prose("The claim is that %s.", self.statement))
            yield from identity_blocks(self.workings, self.certificate, earlier, self._limits)
            yield Heading("Conclusion")
            if self.singly:
                yield prose(
                    "At %s each side is a proved rational series, and the claim is exact algebra.",
                    values_text(self.singly),
                )
            yield from self._skipped()
            yield ragged(prose("Proved for %s: %s.", self._scope(), self.statement))
            return
        if self.judged and self.holds:
            yield prose("No sequence in the claim depends on $m$, so each side is a proved rational series.")
        if self.judged:
            yield joined(self.judged.sentences(), "\n")
        else:
            yield ragged(prose("The claim is that %s.", self.statement))
            yield self._failure()
        if self.singly:
            yield prose("It is proved at %s. Nothing is claimed for another $m$.", values_text(self.singly))

    def _blocks(self) -> Iterator[Block]:
        return self.told([])

    def to_dict(self) -> dict[str, Any]:
        data = {"claim": self.statement.text.replace(TIE, " "), "outcome": self.outcome, "singly": list(self.singly)}
        return data | {"certificate": self.certificate and self.certificate.data()}


@dataclass(frozen=True, kw_only=True, repr=False)
class IdentityProof(VerdictInM):
    """Whether an identity holds for every m, or all those of a file. `prove` makes one, and it prints as the proof.

    If it is false, it fails where its letters are as in ``counterexample``. Its left side is then ``actual``, and its
    right side is ``predicted``. If it is undecided, ``reason`` says why.
    """

    _text: IdentityText
    _parts: tuple[OneIdentity, ...]

    @property
    def claim(self) -> str:
        """The claim as it was read, in the plain spelling."""
        return "; ".join(part.statement.text for part in self._parts).replace(TIE, " ")

    @property
    def _refuted(self) -> IdentityVerdict | None:
        refuted = (part.judged for part in self._parts if part.judged and part.outcome == FALSE)
        return next((IdentityVerdict((JudgedLine("", (judged,)),)) for judged in refuted), None)

    @property
    def counterexample(self) -> dict[str, int] | None:
        return None if self._refuted is None else self._refuted.counterexample

    @property
    def actual(self) -> Value | None:
        return None if self._refuted is None else self._refuted.actual

    @property
    def predicted(self) -> Value | None:
        return None if self._refuted is None else self._refuted.predicted

    def __repr__(self) -> str:
        return f"<{self.outcome.capitalize()} for m = {self.m}: {brief(self.claim, 200)}>"

    def _obligations(self) -> Script:
        script = JointScript()
        script.steps = [(part.statement.text, part.script) for part in self._parts if part.script]
        return script

    def _blocks(self) -> Iterator[Block]:
        return self.told([])

    def told(self, earlier: list[object]) -> Iterator[Block]:
        """The whole text. The proofs of facts that are among the ``earlier`` ones are not given again."""
        is_one = len(self._parts) == 1
        yield Heading(prose("An identity for every $m$" if is_one else "Identities for every $m$"))
        for number, part in enumerate(self._parts, 1):
            if not is_one:
                yield Heading(f"Claim {number}")
            yield from part.told(earlier)
        if not is_one:
            outcomes: list[Outcome] = [part.outcome for part in self._parts]
            tally = ", ".join(f"{outcomes.count(outcome)} {outcome}" for outcome in dict.fromkeys(outcomes))
            yield f"Of {len(outcomes)} claims: {tally}."

    def to_dict(self) -> dict[str, Any]:
        """JSON data. If the identity is proved, this is a certificate, which `check_certificate` reads."""
        data: dict[str, Any] = {"holds": self.holds, "outcome": self.outcome, "m": self.m, "claim": self.claim}
        data |= {"identity": self._text.claim, "let": list(self._text.let), "for": self._text.ranges}
        if self.outcome != PROVED:
            refuted = {} if self._refuted is None else self._refuted.to_dict()
            data |= {name: refuted.get(name) for name in ("counterexample", "actual", "predicted")}
            data["reason"] = self.reason
        return data | {"equations": [part.to_dict() for part in self._parts]}
