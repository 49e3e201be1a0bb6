"""Joining the relations that `discover` finds into families, and proving each family for every m.

Each progression through the relations is *screened*: it must hold at its next few points too, by exact algebra. Those
that pass go to `relation_for_every_m`, and only its proof makes a family proved. One that it leaves undecided is tried
at many more m, and is a conjecture if it fails at none.
"""

import json
import shlex
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from enum import Enum
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from automata.analysis.discovery import Counted, Relation, discover, relation_text, symbol
from automata.analysis.progressions import Forms, Proposal, RelationLine, proposals
from automata.every_m.certificates.goal import Proportion
from automata.every_m.certificates.json_form import claim_data, side_data
from automata.every_m.checker.series_at_one_m import SeriesPair
from automata.every_m.m_values import Onwards, probing
from automata.every_m.methods import METHODS
from automata.every_m.relations import RelationResult, claim_of, relation_for_every_m
from automata.every_m.search.proportions import covering, guesses
from automata.every_m.sides import Side
from automata.every_m.verdict_in_m import kinds_of
from automata.language.numbers import ranges
from automata.problems.kinds import problem_of
from automata.questions.deferred import Deferred
from automata.questions.question import Question
from automata.support.clock import TIMEOUT, Clock, OutOfTimeError
from automata.support.document import Block, Document, Heading, Items, Shown, Verbatim
from automata.support.errors import InputError, LimitError
from automata.support.files import PathLike, write_files
from automata.support.integers import plural
from automata.support.limits import DEFAULT_LIMITS, Limits
from automata.support.verdict import FALSE, PROVED, UNDECIDED, Outcome, Verdict
from automata.support.workers import ALONE, Workers, report, reported, spread

CERTIFICATE_KINDS = (".json",)
_WIDTH = 100
# The seconds that are typed for a timeout that is infinite.
_FOR_EVER = 10**9
# The limits that bear on a proof, and that `check` has as options.
_LIMITS_OF_CHECK = ("max_nodes", "max_memory", "max_slots", "max_tiles", "max_order", "max_candidates")
# So many values past the last relation that was found are tried in the screening, and so many for a conjecture.
_SCREENED_BEYOND = 2
_TRIED_BEYOND = 16
# Two values fit a line whatever they are. A line must hold at so many to be worth a proof, and to be a conjecture.
_FEWEST_SCREENED = 3
_FEWEST_FOR_A_CONJECTURE = 4
# Short boards are tried up to these lengths in turn, as far as they are cheap.
_QUARTERS_OF_A_TILE = (1, 2, 4, 12)
_SECONDS_A_FAMILY = 2


@dataclass(frozen=True, kw_only=True, repr=False)
class RelationFamily(Verdict):
    """left(n) = ``factor``·right(n − ``shift``) for every n ≥ ``valid_from``, at every m from the ``first`` on.

    It has a ``proof``, or else it is a conjecture: the outcome is then undecided for a ``reason``, and it is proved
    ``singly`` at some values of m. The ``relations`` are those of its members that the search had found.
    """

    left: Side
    right: Side
    first: int
    relations: tuple[Relation, ...]
    singly: tuple[int, ...]
    proof: RelationResult | None = None
    reason: str | None = None
    _claim: Proportion
    _symbols: tuple[str, str]
    _timeout: float = field(compare=False)
    _limits: Limits = field(compare=False)

    @property
    def outcome(self) -> Outcome:
        """Proved, or undecided for a conjecture."""
        return PROVED if self.proof else UNDECIDED

    @property
    def factor(self) -> Fraction:
        """The factor, which is the same at every m."""
        return self._claim.factor

    @property
    def shift(self) -> str:
        """The shift, as a formula in m."""
        return str(self._claim.shift)

    @property
    def valid_from(self) -> str:
        """The n from which the relation is claimed, as a formula in m."""
        return str(self._claim.valid_from)

    @property
    def statement(self) -> str:
        """The relation, with the teeth of the combs and the members of W."""
        left, right = self._symbols
        return relation_text(left, right, self.factor, self._claim.shift, self._claim.valid_from)

    @property
    def command(self) -> str:
        """The command that proves it alone: for every m, or for a conjecture at the values that are proved singly."""
        words = ["automata", "check"]
        for side in (self.left, self.right):
            words += [f"--{side.kind}", side.text]
            if side.of != "tilings":
                words += ["--of", side.of]
        words += ["--m", f"{self.first}.." if self.proof else ranges(list(self.singly))]
        if self.proof and self._timeout > TIMEOUT:
            words += ["--timeout", str(round(min(self._timeout, _FOR_EVER)))]
        for name in _LIMITS_OF_CHECK:
            if (limit := vars(self._limits)[name]) > vars(DEFAULT_LIMITS)[name]:
                words += [f"--{name.replace('_', '-')}", str(limit)]
        return shlex.join(words)

    def __repr__(self) -> str:
        return f"<{'Proved' if self.proof else 'Conjectured'} for m = {self.first}..: {self.statement}>"

    def _lines(self) -> list[str]:
        """A command must not be wrapped, so these lines are set as they are."""
        joined = f"It joins {plural(len(self.relations), 'relation')}."
        if self.proof:
            verdict = f"Proved for every m ≥ {self.first}, by {self.proof.method}. {joined}"
        else:
            verdict = f"Conjectured for m ≥ {self.first}, and proved only at m = {ranges(list(self.singly))}. {joined}"
        reason = textwrap.wrap(self.reason or "", _WIDTH, break_long_words=False, break_on_hyphens=False)
        return [self.statement, *(f"  {line}" for line in (verdict, *reason, self.command))]

    def _document(self) -> Document:
        return Document(Verbatim("\n".join(self._lines())))

    def to_dict(self) -> dict[str, Any]:
        """One entry of the ``families`` of ``automata discover --families --json``."""
        return {
            "text": self.statement,
            "outcome": self.outcome,
            "m": f"{self.first}..",
            "left": side_data(self.left),
            "right": side_data(self.right),
            **claim_data(self._claim),
            "method": self.proof.method if self.proof else None,
            "singly": list(self.singly),
            "reason": self.reason,
            "command": self.command,
            "relations": [str(relation) for relation in self.relations],
        }


@dataclass(frozen=True, kw_only=True)
class DiscoveredFamilies(Shown):
    """The ``families`` that join some ``relations``, with those that are proved first.

    So many other progressions through the relations are ``untested``, as the limits or the time allowed too few m.
    """

    families: tuple[RelationFamily, ...]
    relations: tuple[Relation, ...]
    untested: int

    @property
    def proved(self) -> tuple[RelationFamily, ...]:
        """The families that are proved for every m."""
        return tuple(family for family in self.families if family)

    @property
    def conjectures(self) -> tuple[RelationFamily, ...]:
        """The families that are proved only at some values of m."""
        return tuple(family for family in self.families if not family)

    @property
    def alone(self) -> tuple[Relation, ...]:
        """The relations that are in no family."""
        joined = {relation for family in self.families for relation in family.relations}
        return tuple(relation for relation in self.relations if relation not in joined)

    def _document(self) -> Document:
        return Document(*self._blocks(), width=_WIDTH)

    def _blocks(self) -> Iterator[Block]:
        if not self.relations:
            yield "No relation was found in these ranges."
            return
        counts = f"{len(self.proved)} proved for every m, and {len(self.conjectures)} conjectured"
        yield Heading(f"The families among {plural(len(self.relations), 'relation')}: {counts}")
        yield (
            "μ and A count the mixed metatiles and the tilings of (1/2,1/2)-combs with those teeth, and P the "
            "permutations. Each W stands for its mirror image −W too. Each command prints what is proved."
        )
        yield from _section("Proved", self.proved)
        yield from _section("Conjectures", self.conjectures)
        if self.alone:
            yield Heading("Relations in no family")
            yield Items([str(relation) for relation in self.alone])
        if self.untested:
            yield (
                f"The limits or the time left {plural(self.untested, 'other line')} through these relations with too "
                "few values of m to judge."
            )

    def to_dict(self) -> dict[str, Any]:
        """What ``automata discover --families --json`` prints."""
        return {
            "relations": [relation.to_dict() for relation in self.relations],
            "families": [family.to_dict() for family in self.families],
            "untested": self.untested,
        }

    def save(self, path: PathLike, *more: PathLike) -> None:
        """Write the certificates of the proved families as .json, which ``automata check --certificate`` verifies."""
        paths = kinds_of((path, *more), CERTIFICATE_KINDS)
        certificates = [family.proof.to_dict() for family in self.families if family.proof]
        if not certificates:
            raise InputError("No family is proved, so there is no certificate to write.")
        text = json.dumps({"holds": True, "results": certificates})
        write_files({name: [text, "\n"] for name in paths})


def _section(title: str, families: Sequence[RelationFamily]) -> Iterator[Block]:
    if families:
        yield Heading(title)
        yield Verbatim("\n\n".join(map(str, families)))


class _Dropped(Enum):
    """Why a progression is no family."""

    FAILS = "It fails at some m."
    UNTESTED = "Too few values of m are within the limits and the time."


class _Plausible(NamedTuple):
    """A progression that has held at each position that was tried from the ``first`` on."""

    proposal: Proposal
    first: int

    @property
    def relations(self) -> list[Relation]:
        return [relation for position, relation in self.proposal.found.items() if position >= self.first]


def discover_families(
    relations: Iterable[Relation] | None = None,
    *,
    timeout: float = TIMEOUT,
    limits: Limits = DEFAULT_LIMITS,
    workers: Workers = ALONE,
) -> DiscoveredFamilies:
    """Join relations into families that are affine in m, and try to prove each family for every m.

    >>> (family,) = discover_families(discover(teeth="1..3", combs=1, within="-2..1", members=2)).families
    >>> family
    <Proved for m = 1..: A(m)(n) = P{-1,m-1}(n) for n ≥ 0>

    The ``relations`` are those of `discover`, by default with its own ranges. Two are enough to propose a family,
    unless other families have them both. Each family has the ``timeout`` to itself, as in `check_relation`.
    """
    Clock(timeout)  # A bad timeout is refused before the work.
    given = _listed(discover(limits=limits, workers=workers) if relations is None else relations)
    proposed = proposals(given, limits)
    screened: dict[RelationLine, _Plausible | _Dropped] = {}
    tried: dict[RelationLine, RelationFamily | _Dropped] = {}
    while True:
        chosen = _chosen(proposed, screened, timeout, limits, workers)
        new = [plausible for plausible in chosen if plausible.proposal.progression not in tried]
        if not new:
            break
        report(workers, "Proving families", 0, len(new))
        answers = spread(workers, partial(_family, timeout, limits), new, _SECONDS_A_FAMILY * (len(new) - 1))
        for plausible, answer in zip(new, reported(workers, "Proving families", answers, len(new)), strict=True):
            tried[plausible.proposal.progression] = answer
            if isinstance(answer, _Dropped):
                # The next round takes up the progressions that this one stood in for.
                screened[plausible.proposal.progression] = answer
    outcomes = (tried[plausible.proposal.progression] for plausible in chosen)
    families = [family for family in outcomes if isinstance(family, RelationFamily)]
    return DiscoveredFamilies(
        families=tuple(sorted(families, key=lambda family: not family)),
        relations=tuple(given),
        untested=list(screened.values()).count(_Dropped.UNTESTED),
    )


def _listed(relations: Iterable[Relation]) -> list[Relation]:
    if isinstance(relations, Iterable):
        given = list(relations)
        if all(isinstance(relation, Relation) for relation in given):
            return list(dict.fromkeys(given))
    raise InputError('Give a list of relations, as in discover_families(discover(teeth="1..12")).')


def _chosen(
    proposed: Sequence[Proposal],
    screened: dict[RelationLine, _Plausible | _Dropped],
    timeout: float,
    limits: Limits,
    workers: Workers,
) -> list[_Plausible]:
    """The proposals that pass the screening and say something that no earlier one does. ``screened`` is added to."""
    chosen: list[_Plausible] = []
    joined: set[Relation] = set()
    for proposal in reported(workers, "Joining relations", iter(proposed), len(proposed)):
        progression = proposal.progression
        adds_nothing = len(proposal.found) == 2 and joined.issuperset(proposal.found.values())
        if adds_nothing or any(earlier.proposal.progression.holds_all_of(progression) for earlier in chosen):
            continue
        if progression not in screened:
            screened[progression] = _screened(proposal, Clock(timeout), limits)
        if isinstance(plausible := screened[progression], _Plausible):
            chosen.append(plausible)
            joined.update(plausible.relations)
    return chosen


class _Trial:
    """A progression as two sides in m, from a position on, and the values of m at which they have been compared."""

    def __init__(self, progression: RelationLine, position: int, limits: Limits) -> None:
        *members, self.first = progression.in_m(position)
        kinds = [side.kind for side in progression.start]
        self.sides = list(map(_side, kinds, members))
        self.symbols = list(map(symbol, kinds, map(_texts, members)))
        # A position plus this is its m.
        self.offset = self.first - position
        self.pairs: dict[int, SeriesPair] = {}
        self._limits = probing(limits)

    def pair(self, m: int, clock: Clock) -> SeriesPair:
        clock.left()
        return SeriesPair(self.sides[0], self.sides[1], m, self._limits, clock.workers())

    def claim(self, positions: Iterable[int], fewest: int, clock: Clock) -> Proportion | _Dropped:
        """One factor and shift that hold at these positions, which are tried for as long as they are cheap."""
        with suppress(LimitError, OutOfTimeError):
            for m in (position + self.offset for position in positions):
                self.pairs[m] = self.pair(m, clock)
                if not self.pairs[m].relations:
                    return _Dropped.FAILS
        if len(self.pairs) < fewest:
            return _Dropped.UNTESTED
        return covering(guesses(self.pairs)[0], self.pairs) or _Dropped.FAILS

    def fails_on_short_boards(self, claim: Proportion, positions: Iterable[int], clock: Clock) -> bool:
        """Whether a claim fails at a position whose series were too dear. Its first terms may yet be cheap."""
        values = (position + self.offset for position in positions)
        with suppress(OutOfTimeError):
            return any(self._terms_differ(claim, m, clock) for m in values if m not in self.pairs)
        return False

    def _terms_differ(self, claim: Proportion, m: int, clock: Clock) -> bool:
        shift = int(claim.shift([m]))
        first = max(0, shift, int(claim.valid_from([m])))
        with suppress(LimitError):
            tile_sets = [side.tile_set(m, self._limits) for side in self.sides]
            longest = max(len(tile.string) for tile_set in tile_sets for tile in tile_set.tiles)
            ours, theirs = (
                Question(Deferred(problem_of(tile_set), False, self._limits), side.of, workers=clock.workers())
                for side, tile_set in zip(self.sides, tile_sets, strict=True)
            )
            for last in (first + longest * share // 4 for share in _QUARTERS_OF_A_TILE):
                clock.left()
                left, right = list(ours.counts(last)), list(theirs.counts(last - shift))
                if any(left[n] != claim.factor * right[n - shift] for n in range(first, last + 1)):
                    return True
        return False


def _texts(members: Forms) -> list[str]:
    return [str(member).replace(" ", "") for member in members]


def _side(kind: Counted, members: Forms) -> Side:
    if kind == "permutations":
        return Side(",".join(_texts(members)), "W")
    return Side(",".join(f"comb(1/2,1/2;{teeth})" for teeth in _texts(members)), of=kind)


def _screened(proposal: Proposal, clock: Clock, limits: Limits) -> _Plausible | _Dropped:
    """Try a progression from the last two relations that were found, and then follow it back until it fails."""
    *_, before, last = proposal.found
    trial = _Trial(proposal.progression, 0, limits)
    claim = trial.claim(range(before, last + _SCREENED_BEYOND + 1), _FEWEST_SCREENED, clock)
    if isinstance(claim, _Dropped):
        return claim
    first = before
    with suppress(LimitError, OutOfTimeError):
        while first > 0:
            m = first - 1 + trial.offset
            if not covering(claim, {m: trial.pair(m, clock)}):
                break
            first -= 1
    return _Plausible(proposal, first)


def _family(timeout: float, limits: Limits, plausible: _Plausible) -> RelationFamily | _Dropped:
    """The proof for every m, or failing that a conjecture."""
    trial = _Trial(plausible.proposal.progression, plausible.first, limits)
    result = relation_for_every_m(trial.sides, Onwards(trial.first), METHODS, timeout, limits)
    if result.outcome == FALSE:
        return _Dropped.FAILS
    family = partial(
        RelationFamily,
        left=trial.sides[0],
        right=trial.sides[1],
        first=trial.first,
        relations=tuple(plausible.relations),
        _symbols=(trial.symbols[0], trial.symbols[1]),
        _timeout=timeout,
        _limits=limits,
    )
    if result:
        return family(proof=result, singly=result.singly, _claim=claim_of(result))
    # The search may have spent its time before it looked far for a counterexample, so this has a clock of its own.
    positions = range(plausible.first, max(plausible.proposal.found) + _TRIED_BEYOND + 1)
    clock = Clock(timeout)
    claim = trial.claim(positions, _FEWEST_FOR_A_CONJECTURE, clock.share(3 / 4))
    if isinstance(claim, _Dropped):
        return claim
    if trial.fails_on_short_boards(claim, positions, clock):
        return _Dropped.FAILS
    return family(reason=result.reason, singly=tuple(trial.pairs), _claim=claim)
