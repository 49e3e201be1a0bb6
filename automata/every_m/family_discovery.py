"""Joining the relations that `discover` finds into families, and proving each family for every m.

Each progression through the relations is *screened*: it must hold at its next few points too, by exact algebra. Those
that pass go to `relation_for_every_m`, and only its proof makes a family proved. One that it leaves undecided is tried
at many more m, and is a conjecture if it fails at none.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from enum import Enum
from functools import partial
from typing import NamedTuple

from automata.analysis.discovery import Counted, Relation, discover, symbol
from automata.analysis.progressions import Forms, Proposal, RelationLine, proposals
from automata.every_m.certificates.goal import Proportion
from automata.every_m.discovered_families import DiscoveredFamilies, RelationFamily
from automata.every_m.m_values import Onwards, probing
from automata.every_m.methods import METHODS
from automata.every_m.relation_result import claim_of
from automata.every_m.relations import relation_for_every_m
from automata.every_m.search.proportions import covering, guesses
from automata.every_m.series_at_one_m import SeriesPair
from automata.every_m.sides import Side
from automata.problems.kinds import problem_of
from automata.questions.deferred import Deferred
from automata.questions.question import Question
from automata.support.clock import TIMEOUT, Clock, OutOfTimeError
from automata.support.errors import InputError, LimitError
from automata.support.limits import DEFAULT_LIMITS, Limits
from automata.support.verdict import FALSE
from automata.support.workers import ALONE, Workers, report, reported, spread

# So many values past the last relation that was found are tried in the screening, and so many for a conjecture.
_SCREENED_BEYOND = 2
_TRIED_BEYOND = 16
# Two values fit a line whatever they are. A line must hold at so many to be worth a proof, and to be a conjecture.
_FEWEST_SCREENED = 3
_FEWEST_FOR_A_CONJECTURE = 4
# Short boards are tried up to these lengths in turn, as far as they are cheap.
_QUARTERS_OF_A_TILE = (1, 2, 4, 12)
_SECONDS_A_FAMILY = 2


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
