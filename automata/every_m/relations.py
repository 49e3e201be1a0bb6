"""Finding and proving a relation between two sides: at one m, at several, or at every m.

The user claims only that some factor and shift serve. So the outcome is false only at an m where none can, and a guess
of ours that fails leaves it undecided. A saved proof names its factor and shift, and is false if those fail.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice
from math import inf
from typing import Any, ClassVar

from automata.every_m.certificates.goal import Goal, Proportion
from automata.every_m.certificates.json_form import Fields, claim_data, side_data
from automata.every_m.certificates.method import Method, Proof
from automata.every_m.checker.series_at_one_m import Counterexample, SeriesPair
from automata.every_m.checker.smt import Script
from automata.every_m.m_values import (
    Onwards,
    announce,
    last_value,
    onwards,
    probing,
    read_formulas,
    require_sense,
    sensible,
    settled,
    started_at,
    values_of,
)
from automata.every_m.methods import METHODS, saved_method
from automata.every_m.prose.typesetting import counted, math, proportion, typed
from automata.every_m.search.proportions import Pairs, covering, guesses
from automata.every_m.sides import Side
from automata.every_m.verdict_in_m import VerdictInM, values_text
from automata.language.affine import OutsideError
from automata.language.numbers import ranges
from automata.support.clock import TIMEOUT, Clock, OutOfTimeError, UndecidedError
from automata.support.document import TIE, Block, Heading, Rich, Table, joined, prose
from automata.support.errors import CertificateError, InputError, LimitError
from automata.support.integers import brief
from automata.support.limits import DEFAULT_LIMITS, Limits, require
from automata.support.notes import Note, warn
from automata.support.verdict import FALSE, PROVED, UNDECIDED
from automata.support.workers import ALONE, Workers, report, reported


@dataclass(frozen=True, kw_only=True, repr=False)
class RelationResult(VerdictInM):
    """left(n) = ``factor``·right(n − ``shift``) for every n ≥ ``valid_from``, at the values ``m``.

    The ``outcome`` is proved, false with a ``counterexample``, or undecided with a ``reason``. For every m,
    a ``method`` proves it from the ``threshold`` on, and the values before that are proved ``singly``.
    """

    left: Side
    right: Side
    counterexample: Counterexample | None = None
    # One claim for all the values of m, or else one for each of those done singly.
    _claims: tuple[Proportion, ...] = ()
    _proof: Proof | None = None
    # Whether at each of the values done singly the claim begins only after the last term that is not 0.
    _ended: bool = False
    _INDEX: ClassVar[str] = "n"

    @property
    def factor(self) -> Fraction | None:
        """The factor, if one relation covers all the values of m."""
        return self._claims[0].factor if len(self._claims) == 1 else None

    @property
    def shift(self) -> str | None:
        """The shift, as a formula in m."""
        return str(self._claims[0].shift) if len(self._claims) == 1 else None

    @property
    def valid_from(self) -> str | None:
        """The n from which the relation is claimed, as a formula in m."""
        return str(self._claims[0].valid_from) if len(self._claims) == 1 else None

    @property
    def method(self) -> str | None:
        """How it is proved for every m, if it is."""
        return self._proof.method.name if self._proof else None

    @property
    def statement(self) -> str:
        """The relation in words."""
        return "; ".join(self._stated(claim).text for claim in self._claims).replace(TIE, " ")

    def __repr__(self) -> str:
        values = f" for m = {self.m}" if self.m else ""
        return f"<{self.outcome.capitalize()}{values}: {self.statement or self.reason}>"

    @property
    def _goal(self) -> Goal:
        return Goal(self.left, self.right, self._claims[0])

    @property
    def _symbols(self) -> tuple[str, str]:
        ours, theirs = self.left.symbol, self.right.symbol
        return ours, f"{theirs}′" if ours == theirs else theirs

    def _stated(self, claim: Proportion) -> Rich:
        return proportion(claim, self._symbols, self._INDEX)

    def _title(self) -> Rich:
        return prose("%s against %s", typed(self.left.subject), typed(self.right.subject))

    def _conclusion(self, scope: Rich) -> Rich:
        return prose("Proved for %s: %s.", scope, self._stated(self._claims[0]))

    def _small(self) -> Rich:
        return prose(
            "At %s both sides are proved rational series, and the relation is exact algebra.", values_text(self.singly)
        )

    def _obligations(self) -> Script:
        assert self._proof is not None
        return self._proof.method.check(self._goal, self._proof.certificate, self._limits)

    def _blocks(self) -> Iterator[Block]:
        yield Heading(self._title())
        ours, theirs = map(math, self._symbols)
        legend = prose("Here %s counts %s, and %s counts %s.", ours, counted(self.left), theirs, counted(self.right))
        if self._proof is None:
            yield legend
            yield from self._without_proof()
            return
        method, certificate = self._proof
        opening = [legend, prose("The claim is that %s.", self._stated(self._claims[0]))]
        closing = []
        if method.has_tables:
            opening.append(prose("In the tables, %s.", math(f"m ≥ {self.threshold}")))
            closing.append(prose("The solver z3 has checked every table above, with $m$ left free."))
        if self.singly:
            closing.append(self._small())
        yield joined(opening, " ")
        yield from method.explain(self._goal, certificate, self._symbols, self._limits)
        if method.has_tables:
            yield Heading("Conclusion")
        if closing:
            yield joined(closing, " ")
        yield from self._skipped()
        if method.shows_sense:
            yield self._conclusion(self._scope())
        else:
            yield self._conclusion(prose("%s at which the input makes sense", self._scope()))

    def _proved_singly(self, opening: str) -> Rich:
        stated = self._stated(self._claims[0])
        if self.singly:
            sentence = prose("%s at %s: %s.", opening, values_text(self.singly), stated)
        else:
            sentence = prose("%s: %s.", opening, stated)
        if self._ended:
            sentence = prose("%s That says little, since both sides are $0$ from there on.", sentence)
        if self.singly:
            sentence = prose("%s Nothing is claimed for another $m$.", sentence)
        return sentence

    def _refutation(self, found: Counterexample) -> Rich:
        place = f"n = {found.n}" if found.m is None else f"m = {found.m}, n = {found.n}"
        sentence = prose(
            "FALSE: it is not so that %s. At %s the left side is %s and the right side is %s.",
            *(self._stated(self._claims[0]), math(place), brief(found.left), brief(found.right)),
        )
        return prose("%s %s", sentence, self.reason) if self.reason else sentence

    def _without_proof(self) -> Iterator[Block]:
        if self.holds and len(self._claims) > 1:
            yield prose("No one relation that is affine in $m$ was found, but each of these is proved:")
            rows = [(math(str(m)), self._stated(claim)) for m, claim in zip(self.singly, self._claims, strict=True)]
            yield Table((math("m"), "relation"), rows)
        elif self.holds:
            yield self._proved_singly("Proved")
        else:
            yield self._refutation(self.counterexample) if self.counterexample else self._failure()
            if self.singly:
                yield self._proved_singly("Proved singly")

    def to_dict(self) -> dict[str, Any]:
        """JSON data. If the relation is proved, this is a certificate, which `check_certificate` reads."""
        data: dict[str, Any] = {
            "holds": self.holds,
            "outcome": self.outcome,
            "m": self.m,
            "left": side_data(self.left),
            "right": side_data(self.right),
            "claims": [claim_data(claim) for claim in self._claims],
            "singly": list(self.singly),
        }
        if not self.holds:
            data["reason"] = self.reason
            data["counterexample"] = self.counterexample and self.counterexample.to_dict()
        if self._proof:
            data["method"] = self.method
            data |= self._proof.method.write(self._proof.certificate)
        return data


# The relation is guessed from so many values of m. If no method proves it, so many are tried for a counterexample.
_GUESSED_FROM = 6
_TRIED_SINGLY = 16
_MOST_GUESSES = 2
# The part of the time that a method may use if there is another after it.
_SHARE = 3 / 4


def claim_of(result: RelationResult) -> Proportion:
    """The claim of a result that has one for all its values of m."""
    (claim,) = result._claims
    return claim


def check_relation(
    left: Side | str,
    right: Side | str,
    m: int | str | Iterable[int] | None = None,
    *,
    timeout: float = TIMEOUT,
    limits: Limits = DEFAULT_LIMITS,
    workers: Workers = ALONE,
) -> RelationResult:
    """Find the factor and the shift that relate two sides and prove the relation, or show that none can serve.

    ``m`` is one value, several, ``"3.."`` or ``"all"``. A text in place of a `Side` stands for its tilings.

    >>> check_relation(Side("1,1^{m+1}", slots=1), Side("-1,0,m", "W"), "1..")
    <Proved for m = 1..: A(n) = P(n) for every n ≥ 0>
    >>> check_relation(Side("c,C", of="mixed"), Side("-2,m-1,m", "W"), range(1, 4)).shift
    '2m + 3'
    """
    sides = [side if isinstance(side, Side) else Side(side) for side in (left, right)]
    if m is not None and all(side.makes_sense(None, limits) for side in sides):
        warn([Note("Neither side depends on m, so its value has no effect.")])
    if span := onwards(m):
        first = next(sensible(sides, span, limits, Clock(inf)))
        last = last_value(sides, limits) if span.first is None else None
        if last is None:
            announce(sides, first, limits)
            return relation_for_every_m(sides, span, METHODS, timeout, limits, workers)
        require(limits, "max_candidates", last - first, "The values of m")
        m = list(sensible(sides, span, limits, Clock(inf), last + 1))
    if m is None:
        return _verdict_on_values(sides, None, _pairs(sides, [None], limits, workers))
    values = values_of(m, limits)
    return _verdict_on_values(sides, ranges(values), _pairs(sides, values, limits, workers))


def _pairs(sides: Sequence[Side], values: Sequence[int | None], limits: Limits, workers: Workers) -> Pairs:
    # The last comes second, so that an m which is past a limit is refused at once.
    order = list(dict.fromkeys([values[0], values[-1], *values]))
    if len(order) > 1:
        for m in order:
            require_sense(sides, m or 0, limits)
    announce(sides, values[-1], limits)
    own_workers = workers if len(order) == 1 else ALONE
    pairs = (SeriesPair(sides[0], sides[1], m, limits, own_workers) for m in order)
    return dict(sorted((pair.m or 0, pair) for pair in reported(workers, "Checking", pairs, len(order))))


def _judged(sides: Sequence[Side], m: str | None, claims: Sequence[Proportion], pairs: Pairs) -> RelationResult:
    """The verdict on one claim at all these values, or on a claim for each of them."""
    values = sorted(pairs)
    claim_at = dict.fromkeys(values, claims[0]) if len(claims) == 1 else dict(zip(values, claims, strict=True))
    failures = {value: pairs[value].counterexample(claim_at[value]) for value in values}
    held = tuple(value for value in values if not failures[value] and pairs[value].m is not None)
    result = RelationResult(outcome=PROVED, m=m, left=sides[0], right=sides[1], singly=held, _claims=tuple(claims))
    failed = [value for value in values if failures[value]]
    if not failed:
        ended = [pairs[value].has_ended(int(claim_at[value].valid_from([value]))) for value in values]
        return replace(result, _ended=bool(ended) and all(ended))
    # An m at which no claim could hold is the best witness.
    witness = next((value for value in failed if pairs[value].obstacle), failed[0])
    if len(claims) > 1:
        result = replace(result, singly=(), _claims=(claim_at[witness],))
    return replace(result, outcome=FALSE, counterexample=failures[witness], reason=pairs[witness].obstacle)


def _verdict_on_values(sides: Sequence[Side], m: str | None, pairs: Pairs) -> RelationResult:
    """One relation for all the values if there is one, and otherwise one for each."""
    common = _judged(sides, m, guesses(pairs)[:1], pairs)
    if common or any(pair.obstacle for pair in pairs.values()):
        return common
    if all(pair.relations for pair in pairs.values()):
        return _judged(sides, m, [guesses({value: pair})[0] for value, pair in pairs.items()], pairs)
    reason = "The two sides obey the same recurrence. No factor and shift were found, but none is ruled out."
    return replace(common, outcome=UNDECIDED, counterexample=None, reason=reason)


def relation_for_every_m(
    sides: Sequence[Side],
    span: Onwards,
    methods: Sequence[Method[Any]],
    timeout: float,
    limits: Limits,
    workers: Workers = ALONE,
) -> RelationResult:
    """`check_relation` from some m on, by these methods alone, and with no notes on how the sides were read."""
    return _Search(sides, span, timeout, limits, workers).result(methods)


class _Search:
    """Guess the relation from a few values of m, and try each method on it. If all fail, look for a counterexample."""

    def __init__(self, sides: Sequence[Side], span: Onwards, timeout: float, limits: Limits, workers: Workers) -> None:
        self._sides = sides
        self._span = span
        self._timeout = timeout
        self._limits = limits
        self._workers = workers
        self._clock = Clock(timeout)
        self._first = next(sensible(sides, span, limits, Clock(inf)))
        self._pairs: dict[int, SeriesPair] = {}
        # Why each method failed, by its title.
        self._reasons: dict[str, str] = {}

    def _values(self, end: int | None = None) -> Iterator[int]:
        return sensible(self._sides, self._span, self._limits, self._clock, end)

    def _add(self, values: Iterable[int], limits: Limits) -> None:
        for m in values:
            report(self._workers, "Checking single values of m", len(self._pairs))
            if m not in self._pairs:
                self._pairs[m] = SeriesPair(self._sides[0], self._sides[1], m, limits, self._clock.workers())

    def _probe(self, values: Iterable[int]) -> None:
        """Add values for as long as they are cheap."""
        with suppress(LimitError):
            self._add(values, probing(self._limits))

    def _sample(self) -> None:
        """The first few values and those at which tiles change places; or small ones, if the first is far."""
        late = None
        with suppress(OutsideError):
            late = settled(read_formulas(self._sides, self._limits))
        if late is not None and self._first > late + _TRIED_SINGLY:
            self._probe(range(late + 1, late + 1 + _GUESSED_FROM))
        if self._pairs:
            return
        self._add([self._first], self._limits)
        self._probe(islice(self._values(), _GUESSED_FROM))
        crossings = range(max(self._first, late or 0), (late or 0) + 3)
        self._probe(m for m in crossings if all(side.makes_sense(m, self._limits) for side in self._sides))

    @property
    def _asked(self) -> Pairs:
        return {m: pair for m, pair in self._pairs.items() if m >= self._first}

    def _untried(self, tried: Sequence[Proportion]) -> Proportion | None:
        """The best guess with a new factor or shift, among those that hold at all the values so far."""
        for claim in guesses(self._pairs):
            is_new = all((claim.factor, claim.shift) != (old.factor, old.shift) for old in tried)
            if is_new and covering(claim, self._asked):
                return claim
        return None

    def _attempt(self, method: Method[Any], claim: Proportion, clock: Clock) -> RelationResult | None:
        report(self._workers, "Searching for formulas", 0)
        found = method.search(Goal(self._sides[0], self._sides[1], claim), self._first, self._limits, clock)
        if found is None:
            return None
        claim, certificate = found
        certificate = started_at(certificate, self._span, self._limits)
        # The values below the threshold may show that the relation begins at a later n than was guessed.
        self._add(self._values(certificate.threshold), self._limits)
        later = covering(claim, self._asked)
        if later is None:
            raise UndecidedError(f"The relation that was guessed fails at some m below {certificate.threshold}.")
        report(self._workers, "Checking the formulas", 0)
        goal = Goal(self._sides[0], self._sides[1], later)
        return _verified(goal, self._span, Proof(method, certificate), self._pairs, Clock(self._timeout), self._limits)

    def _proved(self, claim: Proportion, methods: Sequence[Method[Any]]) -> RelationResult | None:
        for method in methods:
            if not covering(claim, self._asked):
                break
            clock = self._clock if method is methods[-1] else self._clock.share(_SHARE)
            try:
                if result := self._attempt(method, claim, clock):
                    return result
            except OutsideError as error:
                self._reasons.setdefault(method.title, f"This is outside the method: {error}")
            except (UndecidedError, CertificateError, LimitError) as error:
                self._reasons.setdefault(method.title, str(error))
        return None

    def result(self, methods: Sequence[Method[Any]]) -> RelationResult:
        tried: list[Proportion] = []
        try:
            self._sample()
            while len(tried) < _MOST_GUESSES and (claim := self._untried(tried)):
                if result := self._proved(claim, methods):
                    return result
                tried.append(claim)
            if not any(pair.obstacle for pair in self._asked.values()):
                self._probe(islice(self._values(), _TRIED_SINGLY))
        except OutOfTimeError as error:
            return self._unproved(str(error))
        return self._unproved()

    def _unproved(self, last_words: str = "") -> RelationResult:
        """False if no factor and shift can serve at one of the values that were tried, and otherwise undecided."""
        verdict = RelationResult(outcome=PROVED, m=str(self._span), left=self._sides[0], right=self._sides[1])
        if self._pairs:
            verdict = _judged(self._sides, str(self._span), guesses(self._pairs)[:1], self._asked)
        if any(pair.obstacle for pair in self._asked.values()):
            return verdict
        reasons = list(dict.fromkeys(self._reasons.values()))
        if len(reasons) > 1:
            reasons = [f"{title}: {reason}" for title, reason in self._reasons.items()]
        if not verdict:
            values = ranges(sorted(self._asked))
            reasons = [
                f"No one factor and shift am + b were found to fit m = {values}, yet none of these values rules out a "
                f"relation of its own. For those, ask for --m {values.replace(' ', '')}."
            ]
        if not any(last_words in reason for reason in reasons):
            reasons.append(last_words)
        return replace(verdict, outcome=UNDECIDED, counterexample=None, reason=" ".join(reasons))


def _verified(goal: Goal, span: Onwards, proof: Proof, known: Pairs, clock: Clock, limits: Limits) -> RelationResult:
    """The one way to a proof for every m: the method's checker from the threshold on, and each value before it."""
    threshold = proof.certificate.threshold
    proof.method.check(goal, proof.certificate, limits).decide(threshold, clock)
    below = {}
    for m in sensible(goal.sides, span, limits, clock, threshold):
        below[m] = known.get(m) or SeriesPair(goal.left, goal.right, m, limits, clock.workers())
    verdict = _judged(goal.sides, str(span), [goal.claim], below)
    if not verdict:
        return verdict
    return replace(verdict, threshold=threshold, _proof=proof, _limits=limits)


def check_saved_relation(data: Mapping[str, Any], timeout: float, limits: Limits, workers: Workers) -> RelationResult:
    """Check what `RelationResult.to_dict` wrote, with no sampling and no fitting."""
    fields = Fields(data, "The certificate", limits)
    sides = [fields.part(name).side() for name in ("left", "right")]
    claims = [claim.claim() for claim in fields.parts("claims")]
    m = None if data.get("m") is None else str(data["m"])
    span = onwards(m)
    values: Sequence[int | None] = [None] if span or m is None else values_of(m, limits)
    if len(claims) not in (1, len(values)):
        raise InputError('"claims" must have one entry, or one for each m.')
    failed = RelationResult(outcome=FALSE, m=m, left=sides[0], right=sides[1], _claims=tuple(claims))
    if not all(claim.factor for claim in claims):
        return replace(failed, reason="A factor of 0 relates nothing.")
    try:
        if span:
            goal = Goal(sides[0], sides[1], claims[0])
            method = saved_method(fields)
            certificate = started_at(method.read(fields, goal), span, limits)
            result = _verified(goal, span, Proof(method, certificate), {}, Clock(timeout), limits)
        else:
            result = _judged(sides, m, claims, _pairs(sides, values, limits, workers))
    except CertificateError as error:
        return replace(failed, reason=str(error))
    except UndecidedError as error:
        return replace(failed, outcome=UNDECIDED, reason=str(error))
    if result and not fields.agrees(result.to_dict(), "singly"):
        return replace(failed, reason="Its list of the values that are checked singly is wrong.")
    return result
