"""A progress bar on a terminal, which appears only once the work has lasted a moment."""

import sys
import threading
import time
from datetime import timedelta
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    import rich.progress

_PATIENCE_SECONDS = 0.7
_REFRESH_SECONDS = 0.1
# A stage that has reached its total, or is this much later than its estimate, has gone on to work of unknown length.
_STALE_SECONDS = 1.0


class Stage:
    """How far one stage of the work has come. One that begins again is in a later *pass*, of an unknown number.

    >>> stage = Stage("Counting", 20, 120, now=0)
    >>> stage.advance(30, 120, now=20)
    >>> stage.state(now=20)
    '30/120, about 0:03:00 left'
    >>> stage.state(now=100)
    '30/120'
    """

    def __init__(self, name: str, done: int, total: int | None, now: float) -> None:
        self.name, self.done, self.total = name, done, total
        self._passes = 1
        self._began = self._moved = now
        self._first = done
        self._longest_wait = 0.0

    def advance(self, done: int, total: int | None, now: float) -> None:
        if done < self.done:
            self._passes += 1
            self._began, self._first, self._longest_wait = now, done, 0.0
        elif done > self.done:
            self._longest_wait = max(self._longest_wait, now - self._moved)
        if done != self.done:
            self._moved = now
        self.done, self.total = done, total

    def is_over(self, now: float) -> bool:
        return self.total is not None and self.done >= self.total and now - self._moved > _STALE_SECONDS

    def state(self, now: float) -> str:
        """The count, and the time left if the rest goes as the part so far did."""
        if self.total is None:
            return f"{self.done:,}" if self.done else ""
        count = f"{self.done:,}/{self.total:,}"
        if self._passes > 1:
            return f"pass {self._passes:,}, {count}"
        gained = self.done - self._first
        stalled = now - self._moved > _STALE_SECONDS + 3 * self._longest_wait
        if gained <= 0 or self.done >= self.total or stalled:
            return count
        seconds = (self._moved - self._began) * min(10**12, (self.total - self.done) * 1000 // gained) / 1000
        return f"{count}, about {timedelta(seconds=max(1, round(min(1e9, seconds))))} left"


class Progress:
    """A thread does the drawing, so the bar also moves while the work is silent.

    That thread cannot run during a long call of FLINT. So a new stage is drawn at once, by the work itself.
    """

    def __init__(self) -> None:
        self._stage: Stage | None = None
        self._due = time.monotonic() + _PATIENCE_SECONDS
        self._bar: rich.progress.Progress | None = None
        self._screen, self._finished = threading.Lock(), threading.Event()
        self._is_seen = sys.stderr is not None and sys.stderr.isatty()
        self._shares_screen = self._is_seen and sys.stdout.isatty()

    def __enter__(self) -> Self:
        if self._is_seen:
            threading.Thread(target=self._keep_drawing, daemon=True).start()
        return self

    def __exit__(self, *details: object) -> None:
        with self._screen:
            self._finished.set()
            self._stop()

    def update(self, stage: str, done: int, total: int | None) -> None:
        if not self._is_seen:
            return
        if (current := self._stage) is not None and current.name == stage:
            current.advance(done, total, time.monotonic())
        else:
            self._stage = Stage(stage, done, total, time.monotonic())
            self._draw()

    def clear(self) -> None:
        """Make way for a result."""
        if self._shares_screen:
            with self._screen:
                self._stage, self._due = None, time.monotonic() + _PATIENCE_SECONDS
                self._stop()

    def _keep_drawing(self) -> None:
        while not self._finished.wait(_REFRESH_SECONDS):
            self._draw()

    def _draw(self) -> None:
        with self._screen:
            stage, now = self._stage, time.monotonic()
            if stage is None or now < self._due or self._finished.is_set():
                return
            if stage.is_over(now):
                stage = Stage("Working", 0, None, now)
            if self._bar is None or self._bar.tasks[0].description != stage.name:
                self._stop()
                self._bar = _new_bar()
                self._bar.add_task(stage.name, total=None if stage.total is None else 1, state="")
                self._bar.start()
            # A full bar would stop its clock.
            share = min(999, 1000 * stage.done // stage.total) / 1000 if stage.total else 0
            self._bar.update(self._bar.task_ids[0], completed=share, state=stage.state(now), refresh=True)

    def _stop(self) -> None:
        if self._bar is not None:
            self._bar.stop()
            self._bar = None


def _new_bar() -> "rich.progress.Progress":
    from rich import progress
    from rich.console import Console

    columns = ("{task.description}", progress.BarColumn(20), progress.TimeElapsedColumn(), "{task.fields[state]}")
    return progress.Progress(
        *columns,
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
    )
