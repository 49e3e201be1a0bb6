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


class Progress:
    """A thread does the drawing, so the bar also moves while the work is silent."""

    def __init__(self) -> None:
        self._latest: tuple[str, int, int | None] | None = None
        self._due = time.monotonic() + _PATIENCE_SECONDS
        self._bar: rich.progress.Progress | None = None
        self._began = 0.0, 0
        self._screen, self._finished = threading.Lock(), threading.Event()
        self._shares_screen = sys.stderr.isatty() and sys.stdout.isatty()

    def __enter__(self) -> Self:
        if sys.stderr.isatty():
            threading.Thread(target=self._draw, daemon=True).start()
        return self

    def __exit__(self, *details: object) -> None:
        with self._screen:
            self._finished.set()
            self._stop()

    def update(self, stage: str, done: int, total: int | None) -> None:
        self._latest = stage, done, total

    def clear(self) -> None:
        """Make way for a result."""
        if self._shares_screen:
            with self._screen:
                self._latest, self._due = None, time.monotonic() + _PATIENCE_SECONDS
                self._stop()

    def _draw(self) -> None:
        while not self._finished.wait(_REFRESH_SECONDS):
            with self._screen:
                if self._latest is None or time.monotonic() < self._due or self._finished.is_set():
                    continue
                stage, done, total = self._latest
                if self._bar is None or self._bar.tasks[0].description != stage:
                    self._stop()
                    self._bar, self._began = _new_bar(), (time.monotonic(), done)
                    self._bar.add_task(stage, total=total, state="")
                    self._bar.start()
                state = describe(done, total, done - self._began[1], time.monotonic() - self._began[0])
                self._bar.update(self._bar.task_ids[0], completed=done, total=total, state=state, refresh=True)

    def _stop(self) -> None:
        if self._bar is not None:
            self._bar.stop()
            self._bar = None


def describe(done: int, total: int | None, gained: int, seconds: float) -> str:
    """How far a stage is, and how long the rest will take if it goes as the last ``gained`` did.

    >>> describe(30, 120, 10, 20.0), describe(5000, None, 0, 1.0)
    ('30/120, about 0:03:00 left', '5,000')
    """
    if total is None:
        return f"{done:,}"
    left = (
        f", about {timedelta(seconds=round(min(1e9, seconds * (total - done) / gained)))} left"
        if gained > 0 and done < total
        else ""
    )
    return f"{done:,}/{total:,}{left}"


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
