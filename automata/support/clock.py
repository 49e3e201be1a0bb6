"""The time allowed to a search or a check, and the errors that say where one gave up."""

import copy
import time

from automata.support.errors import AutomataError, InputError
from automata.support.workers import Workers

# How long a search may take, in seconds, and then the check of what it found.
TIMEOUT = 120


class UndecidedError(AutomataError):
    """Neither a proof nor a counterexample was found. The message says where the work stopped."""


class OutOfTimeError(UndecidedError):
    """The work was stopped by the clock, and might have succeeded."""


class Clock:
    """The time that is left for a piece of work."""

    def __init__(self, seconds: float) -> None:
        if isinstance(seconds, bool) or not isinstance(seconds, int | float) or not seconds > 0:
            raise InputError("The timeout must be a positive number of seconds.")
        self._end = time.monotonic() + seconds
        self._excuse = f"The time ran out after {seconds:g} s; --timeout allows more."

    def left(self) -> float:
        """The seconds that are left. If there are none, the work is stopped."""
        seconds = self._end - time.monotonic()
        if seconds <= 0:
            raise OutOfTimeError(self._excuse)
        return seconds

    def share(self, fraction: float) -> "Clock":
        """A clock for one step, which may use this much of the time that is left."""
        part = copy.copy(self)
        if fraction < 1:
            part._end = time.monotonic() + fraction * self.left()
            part._excuse = "The time ran out for this step; --timeout allows more."
        return part

    def workers(self) -> Workers:
        """Work that reports its progress to these is stopped by the clock too."""

        def progress(*_: object) -> None:
            self.left()

        return Workers(jobs=1, progress=progress)
