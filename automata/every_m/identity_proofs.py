"""Proving an identity for every m: by a certificate from a threshold on, and at each value before it by itself.

An identity is false only with an m and an n at which its two sides have been worked out.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, islice
from typing import Any, NamedTuple

from automata.claims.claim import Equation, Span
from automata.claims.identities.decision import EmptyRangeError
from automata.claims.identities.definitions import Counter, UndefinedError
from automata.claims.identities.findings import IdentityVerdict, Judged, JudgedLine
from automata.claims.identities.setting import OTHER_FUNCTIONS
from automata.claims.identities.surds import Value
from automata.claims.identities.two_sided import Budget
from automata.claims.proving import Prover
from automata.every_m.certificates.identity_facts import IdentityCertificate, read_identity_certificate
from automata.every_m.certificates.json_form import Fields
from automata.every_m.checker.identities.whole_identity import identity_obligations, is_open, main_letter
from automata.every_m.checker.joint_script import JointScript
from automata.every_m.checker.smt import Script
from automata.every_m.m_values import Onwards, probing, saved_span
from automata.every_m.methods import METHODS
from automata.every_m.prose.identity_steps import Workings, identity_blocks, ragged, stated
from automata.every_m.search.identity_search import FactFinder
from automata.every_m.verdict_in_m import VerdictInM, values_text
from automata.formats.saved.metadata import strings
from automata.language.affine import Affine, OutsideError
from automata.language.tree import Constraint, Name, calls, constant, difference, free_letters
from automata.matching.verify import demand
from automata.support.clock import Clock, UndecidedError
from automata.support.document import TIE, Block, Heading, Rich, joined, prose
from automata.support.errors import CertificateError, InputError, LimitError
from automata.support.integers import brief
from automata.support.limits import Limits, require
from automata.support.notes import Noted
from automata.support.verdict import FALSE, PROVED, UNDECIDED, Outcome, joint_outcome
from automata.support.workers import ALONE, Workers, report


class IdentityText(NamedTuple):
    """What was asked, as it was typed."""

    claim: str
    let: tuple[str, ...] = ()
    ranges: str = ""


# So many values of m are tried before the search, and so many if it finds nothing.
_TRIED_FIRST = 3
_TRIED_SINGLY = 10
# A claim that makes sense at none of so many first values is taken to be a mistake.
_MOST_SKIPPED = 200

Counters = Callable[[Limits, Workers], Counter]


@dataclass(frozen=True, kw_only=True, repr=False)
class OneIdentity(VerdictInM):
    """The verdict on one equation, whose ``statement`` has its ranges.

    It rests on a ``certificate``, or else was ``judged`` with m as one more letter or at the m of a counterexample.
    """

    statement: Rich
    certificate: IdentityCertificate | None = None
    workings: Workings | None = field(default=None, compare=False)
    script: JointScript | None = field(default=None, compare=False)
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


class _RefutedError(Exception):
    def __init__(self, judged: Judged) -> None:
        self.judged = judged


class _Asked:
    """One equation, and what has been found of it at single values of m."""

    def __init__(self, equation: Equation, prover: Prover, span: Onwards, counters: Counters, timeout: float) -> None:
        self.stated = equation
        self.span = span
        self.limits = prover.sequences.budget.limits
        self._prover = prover
        self._counters = counters
        self._timeout = timeout
        self.wind_up()
        self.equation = self.sequences.expanded(equation)
        # For each value at which it is proved, the n from which it holds.
        self._proved: dict[int, int] = {}
        self._senseless: dict[int, InputError] = {}

    def wind_up(self) -> None:
        """Give the next piece of work the whole of the time."""
        self.clock = Clock(self._timeout)
        self.sequences = self._prover_under(self.limits, self.clock).sequences.defining(self.stated.definitions)

    def _prover_under(self, limits: Limits, clock: Clock) -> Prover:
        counter = self._counters(limits, clock.workers())
        sequences = replace(self._prover.sequences, budget=Budget(limits, clock), counter=counter)
        return replace(self._prover, sequences=sequences)

    def _statement(self, valid_from: Affine | None = None) -> Rich:
        return stated(self.stated, main_letter(self.equation) if is_open(self.equation) else None, valid_from)

    def verdict(self, outcome: Outcome, **more: Any) -> OneIdentity:
        more.setdefault("singly", tuple(sorted(self._proved)))
        more.setdefault("statement", self._statement())
        return OneIdentity(outcome=outcome, m=str(self.span), _limits=self.limits, **more)

    def _judged_at(self, m: int, prover: Prover) -> Judged | None:
        """None if it claims nothing there. Its sequences must make sense even so."""
        try:
            return replace(prover, fixed={"m": [m]}).on_claim(self.stated)
        except EmptyRangeError:
            for call in calls(difference(self.equation.left, self.equation.right)):
                if call.superscript is None and call.name in prover.sequences.definitions:
                    prover.sequences.lookup(call, {"m": m})
            return None

    def settle(self, m: int, limits: Limits, clock: Clock) -> bool:
        """Prove it at one m, or raise why not. Under ``all``, an m at which it makes no sense gives False."""
        if m not in self._proved and m not in self._senseless:
            clock.left()
            try:
                judged = self._judged_at(m, self._prover_under(limits, clock))
            except InputError as error:
                if isinstance(error, UndefinedError):
                    raise
                if self.span.first is not None:
                    raise InputError(f"At m = {m}: {error}") from None
                self._senseless[m] = error
            else:
                if judged is None:
                    self._proved[m] = 0
                    return True
                if judged.outcome == FALSE:
                    raise _RefutedError(judged)
                if judged.outcome == UNDECIDED:
                    raise UndecidedError(f"At m = {m}: {judged.deciding.reason}")
                self._proved[m] = max(finding.valid_from or 0 for finding in judged.findings)
        return m in self._proved

    def probe(self, values: Iterable[int], wanted: int | None = None, limits: Limits | None = None) -> None:
        """Look for a counterexample for as long as that is cheap, or until it has made sense at so many values."""
        with suppress(LimitError, UndecidedError):
            clock = self.clock.share(1 / 4)
            for _ in islice((m for m in values if self.settle(m, limits or probing(self.limits), clock)), wanted):
                pass

    def probe_first(self, wanted: int, limits: Limits | None = None) -> None:
        first = self.span.first or 0
        self.probe(range(first, first + _MOST_SKIPPED), wanted, limits)
        if len(self._senseless) >= _MOST_SKIPPED:
            # A middling value shows the mistake best.
            raise self._senseless[first + 7]

    def directly(self) -> OneIdentity | None:
        """If no sequence depends on m, it is one more letter of the claim, or is not in it at all."""
        equation = self.equation
        ends = [end for span in equation.spans for end in (span.first, span.last) if end]
        trees = [difference(equation.left, equation.right), *equation.conditions, *ends]
        try:
            for call in chain.from_iterable(map(calls, trees)):
                if call.name not in OTHER_FUNCTIONS:
                    self.sequences.lookup(call, {})
        except InputError:
            return None
        claim = self.stated
        first = constant(self.span.first or 0)
        has_m = any("m" in free_letters(tree) for tree in trees)
        if "m" in (span.letter for span in claim.spans):
            claim = replace(claim, conditions=(*claim.conditions, Constraint(Name("m"), ">=", first)))
        elif has_m:
            claim = replace(claim, spans=(*claim.spans, Span("m", first)))
        judged = replace(self._prover_under(self.limits, self.clock.share(1 / 2)), fixed={}).on_claim(claim)
        # With m as a letter, an n with no range begins at 0, which is more than was claimed.
        is_final = not has_m or judged.outcome == PROVED or (judged.outcome == FALSE and not is_open(equation))
        if not is_final:
            return None
        threshold = (self.span.first or 0) if judged.outcome == PROVED else None
        statement = prose("%s%s", judged.statement, judged.scope)
        reason = judged.deciding.reason
        return self.verdict(judged.outcome, statement=statement, judged=judged, threshold=threshold, reason=reason)

    def _below(self, threshold: int) -> Iterator[int]:
        """The values before a threshold. The last come first: a claim that turns at a late m may well fail there."""
        first = self.span.first or 0
        values = range(first, threshold)
        return chain(values[:-3:-1], values)

    def settle_below(self, threshold: int, workers: Workers) -> None:
        for m in self._below(threshold):
            report(workers, "Checking single values of m", len(self._proved))
            try:
                self.settle(m, self.limits, self.clock)
            except (LimitError, UndecidedError) as error:
                cause = str(error).splitlines()[0]
                raise UndecidedError(
                    f"The algebra holds for m ≥ {threshold}, but m = {m} was not settled by itself. {cause}"
                ) from None

    def delay(self, certificate: IdentityCertificate) -> int:
        """How much later a claim with no range must begin, to hold at the values that were proved singly."""
        if certificate.valid_from is None:
            return 0
        below = (m for m in self._proved if m < certificate.threshold)
        return max([0, *(self._proved[m] - int(certificate.valid_from([m])) for m in below)])

    def verified(self, certificate: IdentityCertificate, workers: Workers) -> OneIdentity:
        """The one way to a proof by a certificate: the checker from its threshold on, and each value before it."""
        threshold = max(certificate.threshold, self.span.first or 0)
        certificate = replace(certificate, threshold=threshold)
        self.wind_up()
        derivation, script = identity_obligations(self.equation, self.sequences, certificate)
        script.threshold = threshold
        script.decide(threshold, self.clock)
        self.settle_below(threshold, workers)
        demand(not self.delay(certificate), "At some m before the threshold, the claim does not hold from that n.")
        # A fault in the translation into series would show here, since the decision at one m shares none of it.
        self.probe(range(threshold, threshold + 2))
        demand(all(m < threshold for m in self._senseless), "The claim makes no sense at some m past the threshold.")
        known = derivation.known
        workings = Workings(
            tuple(known.used.values()),
            derivation.meanings.names,
            known.stand_ins(),
            tuple(derivation.comparisons),
            main_letter(self.equation) or "n",
        )
        return self.verdict(
            PROVED,
            statement=self._statement(certificate.valid_from),
            threshold=threshold,
            singly=tuple(sorted(m for m in self._proved if m < threshold)),
            certificate=certificate,
            workings=workings,
            script=script,
        )


def _searched(asked: _Asked, finder: FactFinder, workers: Workers) -> OneIdentity:
    with suppress(LimitError):
        if (verdict := asked.directly()) is not None:
            return verdict
    asked.probe_first(_TRIED_FIRST)
    report(workers, "Searching for facts", 0)
    try:
        certificate = finder.certificate(asked.equation, asked.sequences)
        asked.wind_up()
        asked.settle_below(certificate.threshold, workers)
        if certificate.valid_from is not None:
            certificate = replace(certificate, valid_from=certificate.valid_from + asked.delay(certificate))
        return asked.verified(certificate, workers)
    except OutsideError as error:
        reason = f"This is outside the method for every m. {error}"
    except (UndecidedError, CertificateError, LimitError) as error:
        reason = str(error)
    asked.wind_up()
    for point in sorted(finder.turning_points, reverse=True)[:_TRIED_FIRST]:
        asked.probe(m for m in (point, point - 1, point + 1) if m >= (asked.span.first or 0))
    asked.probe_first(_TRIED_SINGLY)
    asked.probe_first(1, asked.limits)
    return asked.verdict(UNDECIDED, reason=reason)


def _rechecked(asked: _Asked, fields: Fields, workers: Workers) -> OneIdentity:
    try:
        if fields.data.get("certificate") is None:
            verdict = asked.directly()
            demand(verdict is not None, "A claim with m in its sequences has no facts to rest on.")
            assert verdict is not None
            return verdict
        certificate = read_identity_certificate(fields.part("certificate"), METHODS)
        require(asked.limits, "max_candidates", certificate.threshold - (asked.span.first or 0), "The values of m")
        verdict = asked.verified(certificate, workers)
        demand(fields.agrees(verdict.to_dict(), "singly"), "Its list of the values that are checked singly is wrong.")
    except (CertificateError, OutsideError) as error:
        return asked.verdict(FALSE, reason=str(error), singly=())
    except UndecidedError as error:
        return asked.verdict(UNDECIDED, reason=str(error))
    return verdict


def _joined(text: IdentityText, span: Onwards, parts: list[OneIdentity], limits: Limits) -> IdentityProof:
    outcome = joint_outcome(part.outcome for part in parts)
    deciding = next(part for part in parts if part.outcome == outcome)
    if outcome == PROVED:
        deciding = max(parts, key=lambda part: part.threshold or 0)
    return IdentityProof(
        outcome=outcome,
        m=str(span),
        threshold=deciding.threshold,
        singly=deciding.singly,
        reason=deciding.reason,
        _limits=limits,
        _text=text,
        _parts=tuple(parts),
    )


def _refuted_or(work: Callable[[], OneIdentity], asked: _Asked) -> OneIdentity:
    try:
        return work()
    except _RefutedError as error:
        return asked.verdict(FALSE, judged=error.judged)


def identity_for_every_m(
    text: IdentityText,
    prover: Prover,
    span: Onwards,
    counters: Counters,
    timeout: float,
    workers: Workers = ALONE,
    finder: FactFinder | None = None,
) -> Noted[IdentityProof]:
    """The verdict on each equation of a text. The ``prover`` has the sequences that its ``let`` defines.

    ``counters`` gives what counts a sequence at one m. A ``finder`` may be given for the facts that it already has.
    """
    limits = prover.sequences.budget.limits
    finder = finder or FactFinder(span.first or 0, METHODS, limits)
    equations = prover.equations(text.claim, text.ranges)
    parts = []
    for own, equation in equations.value:
        asked = _Asked(equation, own, span, counters, timeout)
        parts.append(_refuted_or(partial(_searched, asked, finder, workers), asked))
    return Noted(_joined(text, span, parts, limits), equations.notes)


def saved_text(fields: Fields) -> IdentityText:
    return IdentityText(fields.text("identity"), tuple(strings(fields.items("let"), '"let"')), fields.text("for"))


def check_saved_identity(
    fields: Fields, prover: Prover, counters: Counters, timeout: float, workers: Workers
) -> IdentityProof:
    """Check what `IdentityProof.to_dict` wrote, with no sampling and no fitting."""
    text = saved_text(fields)
    span = saved_span(fields.text("m"))
    equations = prover.equations(text.claim, text.ranges).value
    saved = fields.parts("equations")
    if len(saved) != len(equations):
        raise InputError('"equations" must have one entry for each equation of the identity.')
    parts = []
    for (own, equation), entry in zip(equations, saved, strict=True):
        asked = _Asked(equation, own, span, counters, timeout)
        parts.append(_refuted_or(partial(_rechecked, asked, entry, workers), asked))
    return _joined(text, span, parts, prover.sequences.budget.limits)
