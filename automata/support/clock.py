"""The time allowed to a search or a check, and the error that says where one gave up."""

import time

from automata.support.errors import AutomataError, InputError


class UndecidedError(AutomataError):
    """Neither a proof nor a counterexample was found. The message says where the work stopped."""


class Clock:
    """The time that is left for a piece of work."""

    def __init__(self, seconds: float) -> None:
        if isinstance(seconds, bool) or not isinstance(seconds, int | float) or not seconds > 0:
            raise InputError("The timeout must be a positive number of seconds.")
        self._seconds, self._end = seconds, time.monotonic() + seconds

    @property
    def is_up(self) -> bool:
        return time.monotonic() >= self._end

    def left(self) -> float:
        if (seconds := self._end - time.monotonic()) <= 0:
            raise UndecidedError(f"The time ran out after {self._seconds:g} s; --timeout allows more.")
        return seconds
