"""A progress bar on a terminal, which appears only once the work has lasted a moment."""

import sys
import time
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    import rich.progress

_PATIENCE_SECONDS = 0.7
_REFRESH_SECONDS = 0.1


class Progress:
    def __init__(self) -> None:
        self._wanted = sys.stderr.isatty()
        self._shares_screen = sys.stdout.isatty()
        self._due = time.monotonic() + _PATIENCE_SECONDS
        self._bar: rich.progress.Progress | None = None
        self._stage = ""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self._stop()

    def update(self, stage: str, done: int, total: int | None) -> None:
        if not self._wanted or time.monotonic() < self._due:
            return
        self._due = time.monotonic() + _REFRESH_SECONDS
        if self._bar is None or stage != self._stage:
            self._stop()
            self._bar, self._stage = _new_bar(), stage
            self._bar.add_task(stage, total=total)
            self._bar.start()
        self._bar.update(self._bar.task_ids[0], completed=done, total=total)

    def clear(self) -> None:
        """Make way for a result."""
        if self._wanted and self._shares_screen:
            self._due = time.monotonic() + _PATIENCE_SECONDS
            self._stop()

    def _stop(self) -> None:
        if self._bar is not None:
            self._bar.stop()
            self._bar = None


def _new_bar() -> "rich.progress.Progress":
    from rich import progress
    from rich.console import Console

    columns = ("{task.description}", progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn())
    return progress.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
