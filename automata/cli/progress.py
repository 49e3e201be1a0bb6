"""A progress bar on a terminal, which appears only once the work has lasted a moment."""

import sys
import threading
import time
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
                    self._bar = _new_bar(total is not None)
                    self._bar.add_task(stage, total=total)
                    self._bar.start()
                self._bar.update(self._bar.task_ids[0], completed=done, total=total, refresh=True)

    def _stop(self) -> None:
        if self._bar is not None:
            self._bar.stop()
            self._bar = None


def _new_bar(known: bool) -> "rich.progress.Progress":
    """With the time that is left if the total is ``known``, and otherwise just the number done."""
    from rich import progress
    from rich.console import Console

    share = (
        (progress.MofNCompleteColumn(), progress.TimeRemainingColumn(), "left") if known else ("{task.completed:,}",)
    )
    columns = ("{task.description}", progress.BarColumn(), progress.TimeElapsedColumn(), *share)
    return progress.Progress(
        *columns,
        console=Console(stderr=True),
        auto_refresh=False,
        speed_estimate_period=600,
        transient=True,
        redirect_stdout=False,
    )
