"""The search for the facts that prove an identity. It looks at the series that are left over, and seeks facts on those.

Cheap facts come first: rows of metatiles, then relations that a few values of m suggest, then closed forms.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations
from typing import Any

from automata.claims.claim import Equation
from automata.claims.identities.definitions import Sequences
from automata.every_m.certificates.goal import Goal
from automata.every_m.certificates.identity_facts import IdentityCertificate
from automata.every_m.certificates.method import InnerProof, Method
from automata.every_m.certificates.walk_systems import FormProof
from automata.every_m.checker.closed_forms import closed_form
from automata.every_m.checker.fractions_in_m import FractionInM, in_powers_of_x
from automata.every_m.checker.identities.known_facts import Knowledge, Premises
from automata.every_m.checker.identities.unknown_series import Rational, Source, Termwise
from automata.every_m.checker.identities.whole_identity import Derivation, LeftOverError, is_open
from automata.every_m.checker.lane_layouts import coloured
from automata.every_m.checker.smt import Script
from automata.every_m.m_values import crossing
from automata.every_m.search.attempts import lowest_threshold
from automata.every_m.search.lane_search import inner_proof, sampled
from automata.every_m.search.proportions import covering, guesses
from automata.every_m.search.solving import search_form
from automata.every_m.sides import Side
from automata.language.affine import ZERO, Affine, OutsideError, large_m_order
from automata.support.clock import Clock, UndecidedError
from automata.support.errors import CertificateError, LimitError
from automata.support.integers import in_words
from automata.support.limits import Limits

# How often a claim with no range is begun later, and how far past the algebra's own threshold the solver may go.
_MOST_DELAYS = 4
_LATEST = 200


def _combs_for(source: Source) -> Side | None:
    """If this is the pth power of some compositions, the combs with p slots a cell whose lanes those are."""
    if not isinstance(source, Termwise) or len(source.factors) > 1:
        return None
    ((factor, _, power),) = source.factors
    if not isinstance(factor, Rational) or not power.fixed:
        return None
    parts = 1 - 1 / factor.fraction
    if len(parts.denominator) > 1 or parts.denominator[0] != (1, ZERO, 0, 0):
        return None
    slots = int(power.constant)
    combs = []
    for number, (teeth, coefficients) in enumerate(in_powers_of_x(parts.numerator).items(), 1):
        colours = Affine.of(*coefficients)
        if len(coefficients) > 2 or min(large_m_order(colours), large_m_order(teeth)) <= large_m_order(ZERO):
            return None
        comb = coloured(f"comb(1/{slots},{slots - 1}/{slots};{teeth})", colours).replace(" ", "")
        combs.append(f"T{number}={comb}")
    return Side(", ".join(combs), slots=slots)


def _left_unknown(failure: CertificateError) -> list[str]:
    """A sentence on the series that no fact removed, if there are any."""
    letters = failure.letters if isinstance(failure, LeftOverError) else ()
    names = []
    for source, end in letters:
        name = str(source) if isinstance(source, Side) else "a sequence with a closed form"
        if isinstance(source, Termwise):
            name = "a termwise product of sequences"
        names.append(f"the series of {name}" if end is None else f"the first terms of {name}")
    return [f"Too little is known of {in_words(sorted(set(names)))}."] if names else []


class FactFinder:
    """Finds certificates for m from the ``least`` on. What it has proved for one identity serves the next."""

    def __init__(self, least: int, methods: Sequence[Method[Any]], limits: Limits) -> None:
        # The values of m at which the last search saw the claim change its shape.
        self.turning_points: set[int] = set()
        self._least = least
        self._methods = methods
        self._limits = limits
        self._clock = Clock(math.inf)
        self._relations: dict[tuple[Side, Side], InnerProof | None] = {}
        self._forms: dict[Side, tuple[FormProof, int, FractionInM] | None] = {}
        self._dead_ends: list[str] = []

    def learn(self, proof: InnerProof) -> None:
        """Take a relation that is proved already, to spare the search for it."""
        self._relations[proof.goal.sides] = proof

    def _relation(self, left: Side, right: Side, known: Knowledge) -> InnerProof | None:
        wanted = [known.identity(left), known.identity(right)]
        for proof in filter(None, self._relations.values()):
            if list(map(known.identity, proof.goal.sides)) == wanted:
                return proof
        if (left, right) not in self._relations:
            self._relations[left, right] = None
            pairs = sampled(left, right, self._limits, self._clock)
            claim = covering(guesses(pairs)[0], pairs) if pairs and all(p.relations for p in pairs.values()) else None
            if claim is not None:
                from_0 = claim._replace(valid_from=ZERO)
                goal = Goal(left, right, from_0 if covering(from_0, pairs) == from_0 else claim)
                try:
                    found = inner_proof(goal, self._least, self._methods, self._limits, self._clock.share(3 / 4))
                    self._relations[left, right] = found
                except UndecidedError as error:
                    self._dead_ends.append(str(error))
        return self._relations[left, right]

    def _form(self, side: Side) -> FormProof | None:
        if side not in self._forms:
            self._forms[side] = None
            with suppress(UndecidedError, OutsideError, CertificateError, LimitError):
                proof, least = search_form(
                    side, "length", ((), ()), self._least, self._limits, self._clock.share(1 / 2)
                )
                if len(forms := closed_form(Script(), "side", proof, self._limits)) == 1:
                    self._forms[side] = proof, least, forms[0]
        found = self._forms[side]
        return found and found[0]

    def _premises(self, facts: IdentityCertificate) -> Premises:
        forms = {proof.side: found[2] for proof in facts.forms if (found := self._forms[proof.side])}
        return Premises(forms, tuple(relation.goal for relation in facts.relations), facts.rows)

    def _tried(
        self, equation: Equation, sequences: Sequences, facts: IdentityCertificate
    ) -> tuple[Derivation, CertificateError | OutsideError | None]:
        """The derivation from these facts, and why it failed if it did. A claim with no range may begin later."""
        valid_from = facts.valid_from
        for _ in range(_MOST_DELAYS):
            self._clock.left()
            derivation = Derivation(equation, sequences, self._premises(facts), valid_from)
            try:
                return derivation.run(), None
            except (CertificateError, OutsideError) as error:
                failure = error
            finally:
                self.turning_points |= set(map(crossing, derivation.known.assumed.ever))
            if valid_from is None or not isinstance(failure, LeftOverError) or failure.first is None:
                break
            valid_from = failure.first
        return derivation, failure

    def _richer(
        self, facts: IdentityCertificate, derivation: Derivation, letters: Iterable[Source]
    ) -> Iterator[IdentityCertificate]:
        """Certificates with more and more facts. The caller stops at the first that serves."""
        known = derivation.known
        sides = list(dict.fromkeys(known.unsolved + known.in_lanes))
        rows = [replace(side, of="tilings") for side in sides if side.of != "tilings" and side.kind != "Q"]
        rows += [combs for source in letters if (combs := _combs_for(source))]
        rows = list(dict.fromkeys(map(known.named, rows)))
        if rows:
            facts = replace(facts, rows=tuple(rows))
            yield facts
        metatiles = [known.named(replace(side, of="mixed")) for side in rows]
        others = [side for side in dict.fromkeys(metatiles + sides) if known.source(side) == side]
        for left, right in combinations(sorted(others, key=lambda side: side.of == "tilings"), 2):
            if relation := self._relation(left, right, known):
                facts = replace(facts, relations=(*facts.relations, relation))
                yield facts
        for side in dict.fromkeys(sides + rows):
            if known.source(side) == side and (form := self._form(side)):
                facts = replace(facts, forms=(*facts.forms, form))
                yield facts

    def _fewest(self, equation: Equation, sequences: Sequences, facts: IdentityCertificate) -> IdentityCertificate:
        """Without the facts that are not needed."""
        for kind in ("forms", "relations", "rows"):
            for spare in getattr(facts, kind):
                kept: dict[str, Any] = {kind: tuple(fact for fact in getattr(facts, kind) if fact is not spare)}
                if self._tried(equation, sequences, replace(facts, **kept))[1] is None:
                    facts = replace(facts, **kept)
        return facts

    def _finished(self, equation: Equation, sequences: Sequences, facts: IdentityCertificate) -> IdentityCertificate:
        facts = self._fewest(equation, sequences, facts)
        derivation, _ = self._tried(equation, sequences, facts)
        thresholds = [self._least, *map(crossing, derivation.known.assumed.conditions)]
        thresholds += [relation.certificate.threshold for relation in facts.relations]
        thresholds += [found[1] for proof in facts.forms if (found := self._forms[proof.side])]
        try:
            least = lowest_threshold(derivation.known.script, max(thresholds), max(thresholds) + _LATEST, self._clock)
        except UndecidedError:
            self._clock.left()
            raise UndecidedError("Its definitions were not shown to make sense at every large m.") from None
        return replace(facts, threshold=least, valid_from=derivation.first if is_open(equation) else None)

    def certificate(self, equation: Equation, sequences: Sequences) -> IdentityCertificate:
        """It raises `UndecidedError` or `OutsideError` if it finds none."""
        self.turning_points = set()
        self._dead_ends = []
        self._clock = sequences.budget.clock
        facts = IdentityCertificate(self._least, ZERO if is_open(equation) else None)
        derivation, failure = self._tried(equation, sequences, facts)
        if failure is None:
            return self._finished(equation, sequences, facts)
        letters = [letter.source for letter in failure.letters] if isinstance(failure, LeftOverError) else []
        for richer in self._richer(facts, derivation, letters):
            if (failure := self._tried(equation, sequences, richer)[1]) is None:
                return self._finished(equation, sequences, richer)
        if isinstance(failure, OutsideError):
            raise failure
        raise UndecidedError(" ".join([str(failure), *_left_unknown(failure), *self._dead_ends[:1]]))
