"""The generating function of one side with m in it, and the verdict on a claim about that."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import chain, islice
from typing import Any, Literal

from automata.claims.claim import Claim
from automata.claims.linear import NotLinearError
from automata.claims.recurrences import linear_claims
from automata.claims.verdicts import SignatureVerdict
from automata.digraph.views.selection import Size, require_choices
from automata.every_m.certificates.json_form import Fields, side_data
from automata.every_m.certificates.walk_systems import ClosedForms, closed_forms_data, read_closed_forms
from automata.every_m.checker import closed_forms as checker
from automata.every_m.checker.claims_in_m import at_one_m, has_no_range, read_claims_in_m, sequences_in
from automata.every_m.checker.fractions_in_m import FractionInM
from automata.every_m.checker.series_at_one_m import Counterexample
from automata.every_m.checker.smt import Script
from automata.every_m.closed_fraction import ClosedFraction
from automata.every_m.digraph_family import Spelling, framing_words, whole_digraph
from automata.every_m.m_values import (
    Onwards,
    announce,
    crossing,
    onwards,
    probing,
    require_endless,
    saved_span,
    sensible,
    started_at,
)
from automata.every_m.prose import typesetting
from automata.every_m.prose.closed_form_proof import class_text, form_blocks
from automata.every_m.prose.table_proof import NODE_LEGEND
from automata.every_m.search.solving import search_form
from automata.every_m.sides import Side, Views
from automata.every_m.verdict_in_m import VerdictInM, values_text
from automata.generating.base import RATE_DIGITS
from automata.generating.report import report
from automata.generating.sequence import GeneratingFunction, series_of
from automata.language.affine import Affine, OutsideError, holds_for_large_m, literal
from automata.matching.verify import demand
from automata.problems.kinds import POSED_BY, build_graph
from automata.questions.question import Question
from automata.series.printing import Style, require_style
from automata.support.clock import TIMEOUT, Clock, OutOfTimeError, UndecidedError
from automata.support.document import Block, Document, Heading, Rich, Verbatim, prose
from automata.support.errors import CertificateError, InputError, LimitError
from automata.support.integers import brief, whole
from automata.support.limits import DEFAULT_LIMITS, Limits, require
from automata.support.verdict import FALSE, PROVED, UNDECIDED
from automata.support.workers import ALONE, Workers
from automata.tiles.words import Word

# Without a closed form, the orders at so many values of m are shown, and so many are tried for a counterexample.
_ORDERS_SHOWN = 8
_TRIED_SINGLY = 16
_WIDEST_EXCEPTION = 200
_COMMENTS = {"latex": "% {}", "sympy": "# {}", "pari": "\\\\ {}", "mathematica": "(* {} *)"}


@dataclass(frozen=True, kw_only=True, repr=False)
class ClosedForm(VerdictInM):
    """The generating function of a ``side`` as a fraction in x, x^m and m. `closed_form` finds and proves it.

    There are several ``fractions`` if the form depends on m modulo some period. A value of m before the ``threshold``
    at which the form fails has its own generating function, among the ``exceptions``. If no form was found, the
    ``outcome`` is undecided.
    """

    side: Side
    size: Size = "length"
    fractions: tuple[ClosedFraction, ...] = ()
    exceptions: Mapping[int, GeneratingFunction] = field(default_factory=dict)
    # The first and last words, if the walks are those of an interior.
    _words: tuple[Word, Word] = ((), ())
    _certificate: ClosedForms | None = None

    def __repr__(self) -> str:
        answer = "; ".join(self.format().splitlines()) if self else self.reason
        return f"<{self.outcome.capitalize()} for m = {self.m}: {answer}>"

    @property
    def scope(self) -> str:
        """The values of m at which the fractions are proved, in words."""
        return Document(self._formula_scope()).text() if self else "no m"

    def _formula_scope(self) -> Rich:
        return self._scope([m for m in self.singly if m not in self.exceptions])

    def _each(self, style: str, texts: Sequence[str]) -> str:
        """A text for each fraction, under a comment that gives its values of m if there are several."""
        if not self:
            raise InputError(f"There is no closed form. {self.reason}")
        if len(texts) == 1:
            return texts[0]
        comment = _COMMENTS.get(style, "For {}:")
        # What is to be pasted into another program stays in ASCII.
        congruent = "≡" if style == "text" else "=="
        classes = (class_text(residue, len(texts)).replace("≡", congruent) for residue in range(len(texts)))
        return "\n".join(f"{comment.format(values)}\n{text}" for values, text in zip(classes, texts, strict=True))

    def format(self, style: Style = "text") -> str:
        """The fraction, ready to paste; for ``oeis``, the lines of an entry. It holds at the values in `scope`."""
        require_style(style)
        return self._each(style, [fraction.format(style) for fraction in self.fractions])

    def recurrence(self, style: Literal["text", "latex", "oeis"] = "text") -> str:
        """The recurrence that the denominator gives, with the range of n in which it holds."""
        return self._each(style, [fraction.recurrence(style) for fraction in self.fractions])

    def at(self, m: int) -> GeneratingFunction:
        """The generating function at one m, in lowest terms. It is counted directly, and needs no closed form."""
        return self._at(whole(m, "m", 0), self._limits)

    def _at(self, m: int, limits: Limits, workers: Workers = ALONE) -> GeneratingFunction:
        if self._words[0]:
            graph = Views(*self._words).core(whole_digraph(self.side, m, limits))
        else:
            graph = build_graph(self.side.tile_set(m, limits), False, limits, workers)
        return Question(graph, self.side.of, self.size, workers=workers).gf()

    def _values(self, clock: Clock, end: int | None = None) -> Iterator[int]:
        return sensible([self.side], onwards(self.m) or Onwards(), self._limits, clock, end)

    def prove(self, claim: str, *, timeout: float = TIMEOUT) -> "ClaimInM":
        """Decide a recurrence or a fraction that may have m in it, at all the values that the form was asked for.

        >>> form = closed_form(Side("-1,0,m", "W"), "1..")
        >>> form.prove("a(n) = a(n-1) + a(n-m-1) for n > 0").outcome, form.prove("1/(1 - x - x^2)").counterexample[:2]
        ('proved', (2, 2))
        """
        return _decided(self, claim, read_claims_in_m(claim, self._limits).warned(), Clock(timeout))

    def _obligations(self) -> Script:
        assert self._certificate is not None
        script = Script()
        checker.closed_form(script, "digraph", self._certificate.proofs[0], self._limits)
        return script

    def _remarks(self) -> Iterator[Block]:
        yield prose("All of this is proved for every $n$, at %s.", self._formula_scope())
        for m, gf in self.exceptions.items():
            yield prose("At %s the generating function is %s.", values_text([m]), brief(str(gf), _WIDEST_EXCEPTION))
        yield from self._skipped()

    def _title(self) -> Heading:
        objects = typesetting.counted(self.side)
        if self._words[0]:
            first, last = (typesetting.word(literal(word)) for word in self._words)
            objects = prose("the interior of %s from %s to %s", typesetting.typed(self.side.subject), first, last)
        if self.size != "length":
            objects = prose("%s, by the number of %s", objects, self.size)
        return Heading(prose("The generating function of %s", objects))

    def _blocks(self) -> Iterator[Block]:
        yield self._title()
        if self._certificate is None:
            yield self._failure()
            return
        (proof,) = self._certificate.proofs
        yield prose("The solver z3 has checked the tables, for every %s.", typesetting.math(f"m ≥ {self.threshold}"))
        if proof.description:
            yield NODE_LEGEND
        yield from form_blocks(proof, self._certificate.threshold, "G", self._limits)
        if self.singly:
            yield prose("At %s the generating function is found singly.", values_text(self.singly))
        yield from self._remarks()

    def _document(self) -> Document:
        """The result alone. Its proof is left to `to_text` and `to_latex`."""
        if not self:
            return Document(self._failure(), width=80)
        facts = self._each("text", ["\n".join(report(fraction, "text", RATE_DIGITS)) for fraction in self.fractions])
        remarks = Document(*self._remarks(), width=80).lines()
        return Document(Verbatim("\n".join([facts, *filter(None, remarks)])))

    def to_dict(self) -> dict[str, Any]:
        """JSON data. If the form is proved, this is a certificate, which `check_certificate` reads."""
        data = {"holds": self.holds, "outcome": self.outcome, "m": self.m, "side": side_data(self.side)}
        if self._certificate is None:
            return data | {"reason": self.reason}
        exceptions = [{"m": m, "fraction": str(gf)} for m, gf in self.exceptions.items()]
        return data | {
            "fractions": [fraction.to_dict() for fraction in self.fractions],
            "singly": list(self.singly),
            "exceptions": exceptions,
            **closed_forms_data(self._certificate),
        }


def closed_form(
    side: Side | str,
    m: str = "all",
    *,
    size: Size = "length",
    interior: bool = False,
    starts_with: Spelling = None,
    ends_with: Spelling = None,
    timeout: float = TIMEOUT,
    limits: Limits = DEFAULT_LIMITS,
) -> ClosedForm:
    """Find and prove a generating function with m in it, for ``"all"`` m or from some m on, as in ``"3.."``.

    >>> form = closed_form(Side("-1,0,m", "W"))
    >>> form.format(), form.recurrence(), form.scope
    ('1/(1 - x - x^(m+1))', 'a(n) = a(n-1) + a(n-m-1) for n >= m+1', 'every m ≥ 1')
    >>> print(form.exceptions[0])
    1/(1 - x)
    """
    side = side if isinstance(side, Side) else Side(side)
    require_choices(side.of, size)
    span = onwards(m)
    if span is None:
        raise InputError(f"A closed form is for 'all' m, or from one on, as in '3..'. For m = {brief(str(m))} use gf.")
    if (starts_with or ends_with) and not interior:
        raise InputError("A first and a last word have an effect only on the interior. Ask for it, or leave them out.")
    if POSED_BY[side.kind].overlapping and not interior and size == "tiles":
        raise InputError("With a set Q, n is the size of the ground set. Leave the size out.")
    if interior and side.of != "tilings":
        raise InputError("An interior has no metatiles, since it leaves out the empty board. Leave one of them out.")
    clock = Clock(timeout)
    first = next(sensible([side], span, limits, Clock(math.inf)))
    announce([side], first, limits)
    require_endless([side], limits)
    result = ClosedForm(outcome=UNDECIDED, m=str(span), side=side, size=size, _limits=limits)
    try:
        if interior:
            result = replace(result, _words=framing_words(side.formulas(limits), starts_with, ends_with, limits))
        proof, threshold = search_form(side, size, result._words, first, limits, clock)
        return _verified(result, span, ClosedForms(threshold, (proof,)), Clock(timeout))
    except OutsideError as error:
        return replace(result, reason=f"This is outside the method: {error}")
    except (UndecidedError, CertificateError) as error:
        return replace(result, reason=f"No closed form was found. {error}{_orders(result, clock)}")


def _orders(result: ClosedForm, clock: Clock) -> str:
    """How the order grows, if that is faster than a closed form allows."""
    orders = {}
    with suppress(LimitError, OutOfTimeError, InputError):
        for m in islice(result._values(clock), _ORDERS_SHOWN):
            orders[m] = result._at(m, probing(result._limits), clock.workers()).order
    found = list(orders.values())
    rises = [later - earlier for earlier, later in zip(found, found[2:], strict=False)]
    if len(rises) < 3 or rises[-1] <= rises[-3]:
        return ""
    return (
        f" At {Document(values_text(orders)).text()} the shortest recurrences have the orders "
        f"{', '.join(map(str, found))}. With a fraction in x and x^m, the order would be at most am + b."
    )


def _value_of(gf: GeneratingFunction) -> FractionInM:
    return FractionInM.of(series_of(gf).whole)


def _verified(result: ClosedForm, span: Onwards, certificate: ClosedForms, clock: Clock) -> ClosedForm:
    """The checker from the threshold on, and each value before it by itself."""
    limits = result._limits
    certificate = started_at(certificate, span, limits)
    script = Script()
    forms = checker.closed_form(script, "digraph", certificate.proofs[0], limits)
    script.decide(certificate.threshold, clock)
    period = next(p for p in range(1, len(forms) + 1) if forms == forms[:p] * (len(forms) // p))
    with suppress(LimitError):
        # This is no part of the argument. It guards against the checker and the counting drifting apart.
        for m in range(certificate.threshold, certificate.threshold + period):
            counted = _value_of(result._at(m, probing(limits), clock.workers()))
            demand(forms[m % period].at(m=m) == counted, f"At m = {m} the closed form disagrees with the counts.")
    singly = []
    exceptions = {}
    for m in result._values(clock, certificate.threshold):
        try:
            gf = result._at(m, limits, clock.workers())
        except InputError as error:
            # With no interior, the input makes no sense at this m.
            if span.first is not None or not result._words[0]:
                raise InputError(f"At m = {m}: {error}") from None
            continue
        singly.append(m)
        form = forms[m % period]
        is_series = all(condition([m]) >= 0 for condition in checker.series_conditions(form))
        if not is_series or form.at(m=m) != _value_of(gf):
            exceptions[m] = gf
    least = min([certificate.threshold, *(m for m in singly if m not in exceptions)])
    fractions = (
        ClosedFraction(forms[residue], residue, period, least + (residue - least) % period, limits)
        for residue in range(period)
    )
    return replace(
        result,
        outcome=PROVED,
        threshold=certificate.threshold,
        singly=tuple(singly),
        fractions=tuple(fractions),
        exceptions=exceptions,
        _certificate=certificate,
    )


@dataclass(frozen=True, kw_only=True, repr=False)
class ClaimInM(VerdictInM):
    """The verdict on a ``claim`` about a closed ``form``: proved, false with a ``counterexample``, or undecided.

    Algebra proves it from the ``threshold`` on, and the values before that are proved ``singly``. The counterexample
    has the claim's value on its ``right``, and the true one on its ``left``.
    """

    form: ClosedForm
    claim: str
    counterexample: Counterexample | None = None

    def __repr__(self) -> str:
        return f"<{self.outcome.capitalize()} for m = {self.m}: {self.claim}>"

    def _obligations(self) -> Script:
        return self.form._obligations()

    def _verdict(self) -> Rich:
        if self:
            sentence = prose("Proved for %s: %s.", self._scope(), " ".join(self.claim.split()).removesuffix("."))
            claims = read_claims_in_m(self.claim, self._limits).value
            for name in sequences_in(claims) - {"a"}:
                sentence = prose("%s Here %s is the sequence that is counted.", sentence, name)
            if any(map(has_no_range, claims)):
                return prose("%s With no range of $n$, that is for all large $n$.", sentence)
            return sentence
        return prose("%s: %s", "False" if self.outcome == FALSE else "Undecided", self.reason or "")

    def _blocks(self) -> Iterator[Block]:
        yield from self.form._blocks()
        yield Heading("The claim")
        yield prose("It is compared with this form by algebra, and decided by itself at each smaller $m$.")
        yield self._verdict()

    def _document(self) -> Document:
        return Document(self._verdict(), width=80)

    def to_dict(self) -> dict[str, Any]:
        """JSON data. If the claim is proved, this is a certificate, which `check_certificate` reads."""
        data = {"holds": self.holds, "outcome": self.outcome, "m": self.m, "claim": self.claim}
        if self:
            return data | {"threshold": self.threshold, "singly": list(self.singly), "closed_form": self.form.to_dict()}
        return data | {"reason": self.reason, "counterexample": self.counterexample and self.counterexample.to_dict()}


def _verdict_at(form: ClosedForm, claims: Sequence[Claim], m: int, limits: Limits, clock: Clock) -> SignatureVerdict:
    gf = form._at(m, limits, clock.workers())
    try:
        return gf._decide(linear_claims(filter(None, (at_one_m(claim, m, limits) for claim in claims)), limits))
    except NotLinearError as error:
        raise NotLinearError(f"{error} Other identities are for prove.") from None
    except InputError as error:
        raise InputError(f"At m = {m}: {error}") from None


def _refuted(result: ClaimInM, m: int, verdict: SignatureVerdict) -> ClaimInM:
    found = None
    if verdict.first_failure is not None:
        found = Counterexample(m, verdict.first_failure, int(verdict.actual or 0), Fraction(verdict.predicted or 0))
    return replace(result, outcome=FALSE, counterexample=found, reason=f"at m = {m}, {verdict._reason}")


def _decided(form: ClosedForm, text: str, claims: Sequence[Claim], clock: Clock) -> ClaimInM:
    limits = form._limits
    result = ClaimInM(outcome=UNDECIDED, m=form.m, form=form, claim=text, _limits=limits)
    conditions: list[Affine] = []
    reason = form.reason
    try:
        conditions = [condition for fraction in form.fractions for condition in fraction._decide(list(claims))]
    except OutsideError as error:
        reason = f"The algebra does not prove it. {error}"
    failing = [condition for condition in conditions if not holds_for_large_m(condition)]
    try:
        if form.threshold is not None and not reason and not failing:
            return _proved_below(result, claims, max([form.threshold, *map(crossing, conditions)]), clock)
        # The claim is likeliest to fail at the first values, and where the form or a condition changes.
        first = next(form._values(clock))
        turns = sorted(max(first, turn) for turn in (form.threshold or 0, *map(crossing, failing)))
        later = (m for turn in turns for m in range(turn, turn + 4) if form.side.makes_sense(m, limits))
        tried = []
        with suppress(LimitError):
            for m in dict.fromkeys(chain(islice(form._values(clock), _TRIED_SINGLY), later)):
                verdict = _verdict_at(form, claims, m, limits if form or m == first else probing(limits), clock)
                if not verdict:
                    return _refuted(result, m, verdict)
                tried.append(m)
    except OutOfTimeError as error:
        return replace(result, reason=str(error))
    reason = reason or "The algebra does not prove it in its whole range."
    if tried:
        reason += f" The claim does hold at {Document(values_text(sorted(tried))).text()}."
    return replace(result, reason=reason, singly=tuple(sorted(tried)))


def _proved_below(result: ClaimInM, claims: Sequence[Claim], threshold: int, clock: Clock) -> ClaimInM:
    """The verdict on claims that algebra has proved from a threshold on."""
    form = result.form
    require(form._limits, "max_candidates", threshold - next(form._values(clock)), "The values below the threshold")
    values = [*form.singly, *range(form.threshold or 0, threshold)]
    # The ordinary decider also sees the first value that algebra covers, and refuses a claim that makes no sense.
    verdicts = {m: _verdict_at(form, claims, m, form._limits, clock) for m in (*values, threshold)}
    if failed := [m for m, verdict in verdicts.items() if not verdict]:
        refuted = _refuted(result, failed[0], verdicts[failed[0]])
        if threshold in failed:
            return refuted
        return replace(refuted, reason=f"{refuted.reason} It does hold for every m ≥ {failed[-1] + 1}.")
    return replace(result, outcome=PROVED, threshold=threshold, singly=tuple(values))


def check_saved_form(data: Mapping[str, Any], timeout: float, limits: Limits) -> ClosedForm:
    """Check what `ClosedForm.to_dict` wrote, with no sampling and no solving."""
    fields = Fields(data, "The certificate", limits)
    side = fields.part("side").side()
    span = saved_span(fields.text("m"))
    certificate = read_closed_forms(fields, side)
    (proof,) = certificate.proofs
    words = (proof.description.view.first, proof.description.view.last) if proof.description else ((), ())
    failed = ClosedForm(outcome=FALSE, m=str(span), side=side, size=proof.size, _words=words, _limits=limits)
    try:
        result = _verified(failed, span, certificate, Clock(timeout))
        computed = result.to_dict()
        for key in ("fractions", "singly", "exceptions"):
            demand(fields.agrees(computed, key), f'Its "{key}" are not those that follow from its equations.')
    except CertificateError as error:
        return replace(failed, reason=str(error))
    except UndecidedError as error:
        return replace(failed, outcome=UNDECIDED, reason=str(error))
    return result


def check_saved_claim(data: Mapping[str, Any], timeout: float, limits: Limits) -> ClosedForm | ClaimInM:
    """Check what `ClaimInM.to_dict` wrote. If the closed form in it is no proof, that is the verdict."""
    fields = Fields(data, "The certificate", limits)
    form = check_saved_form(fields.part("closed_form").data, timeout, limits)
    if not form:
        return form
    result = form.prove(fields.text("claim"), timeout=timeout)
    if result and not all(fields.agrees(result.to_dict(), key) for key in ("m", "threshold", "singly")):
        return replace(result, outcome=FALSE, threshold=None, reason="the certificate has the wrong values of m.")
    return result
