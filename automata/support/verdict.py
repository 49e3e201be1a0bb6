"""Verdicts: the three answers to a claim, and the exit status of a command that gives them."""

from abc import abstractmethod
from collections.abc import Iterable
from enum import IntEnum
from typing import TYPE_CHECKING, Any, Final, Literal

from automata.support.document import Shown

Outcome = Literal["proved", "false", "undecided"]
PROVED: Final = "proved"
FALSE: Final = "false"
UNDECIDED: Final = "undecided"


class Status(IntEnum):
    """How a command ends."""

    OK = 0  # The work is done, and every claim is proved.
    FALSE = 1
    REFUSED = 2  # The input is bad, or the work would pass a limit.
    UNDECIDED = 3
    # A shell reports a signal as 128 and its number.
    INTERRUPTED = 130
    PIPE_CLOSED = 141
    TERMINATED = 143


_STATUSES: dict[Outcome, Status] = {PROVED: Status.OK, FALSE: Status.FALSE, UNDECIDED: Status.UNDECIDED}


class Verdict(Shown):
    """The answer to a claim. Its ``outcome`` is "proved", "false" or "undecided", and it is true only if proved.

    A subclass gives ``outcome``, as a field or a property, with ``to_dict`` and ``_document``.
    """

    if TYPE_CHECKING:
        # At run time a property here would stand in the way of a subclass's field.
        @property
        def outcome(self) -> Outcome: ...

    @property
    def exit_status(self) -> Status:
        """The status of the command that gives this verdict: 0 for proved, 1 for false and 3 for undecided."""
        return _STATUSES[self.outcome]

    def __bool__(self) -> bool:
        return self.outcome == PROVED

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """The verdict as JSON data."""


def outcome_of(holds: bool | None) -> Outcome:
    """The outcome of a claim that is known to hold, known to fail, or neither.

    >>> outcome_of(True), outcome_of(False), outcome_of(None)
    ('proved', 'false', 'undecided')
    """
    if holds is None:
        return UNDECIDED
    return PROVED if holds else FALSE


def joint_outcome(outcomes: Iterable[Outcome]) -> Outcome:
    """The outcome of claiming several things at once.

    >>> joint_outcome([PROVED, UNDECIDED]), joint_outcome([UNDECIDED, FALSE])
    ('undecided', 'false')

    One false part makes the whole false, and it is proved only if every part is.
    """
    found = set(outcomes)
    if FALSE in found:
        return FALSE
    return UNDECIDED if UNDECIDED in found else PROVED


def worst(statuses: Iterable[Status]) -> Status:
    """The exit status of several jobs that each ran to a verdict. As in `joint_outcome`, false comes first."""
    found = set(statuses)
    return Status.FALSE if Status.FALSE in found else max(found, default=Status.OK)


def joint_status(verdicts: Iterable[Verdict]) -> Status:
    """The exit status of a command that gives several verdicts."""
    return _STATUSES[joint_outcome(verdict.outcome for verdict in verdicts)]
