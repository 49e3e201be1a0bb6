"""Ending the command promptly on Ctrl-C or SIGTERM, whatever it is doing.

Python answers a signal only between two of its own instructions, and one call of FLINT may last for minutes. So the
command forks a *watcher*, which hears of each signal at once. If the command answers in time, it unwinds as usual and
tidies up after itself. If not, the watcher ends it, and removes the drafts of the files that it was writing.
"""

import os
import select
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from automata.support.verdict import Status

_PATIENCE_SECONDS = 0.7
_LAST_CHANCE_SECONDS = 0.3
# No signal has the number 0.
_ANSWERED = b"\0"
# Clear the line of a progress bar, and show the cursor that it hid.
_MEND_TERMINAL = b"\r\x1b[2K\x1b[?25h"

# The pipe on which the watcher, if there is one, is told of drafts.
_drafts: int | None = None


def remove_if_killed(draft: "os.PathLike[str]") -> None:
    """Name a file that must not outlast the command."""
    if _drafts is not None:
        with suppress(OSError):
            os.write(_drafts, os.fsencode(os.path.abspath(draft)) + b"\0")


@contextmanager
def ending_promptly() -> Iterator[None]:
    """Within this, SIGINT raises `KeyboardInterrupt` and SIGTERM raises `SystemExit`, or else ends the process.

    It is for the main thread of a program that has not yet started any other.
    """
    numbers = [number for number in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(number) != signal.SIG_IGN]
    with _watcher(numbers) as alarms:

        def answer(number: int, frame: Any) -> None:
            if alarms is not None:
                with suppress(OSError):
                    os.write(alarms, _ANSWERED)
            raise KeyboardInterrupt if number == signal.SIGINT else SystemExit(Status.TERMINATED)

        for number in numbers:
            signal.signal(number, answer)
            if alarms is not None:
                _handle_only_once(number)
        yield


@contextmanager
def _watcher(numbers: list[signal.Signals]) -> Iterator[int | None]:
    """Give the pipe on which a new watcher hears of signals, or None if the system cannot fork one."""
    global _drafts
    command = os.getpid()
    heard, alarms = os.pipe()
    named, drafts = os.pipe()
    try:
        # A pipe that took the place of a closed standard stream would be written to by mistake.
        watcher = os.fork() if hasattr(os, "fork") and heard > 2 else None
    except OSError:
        watcher = None
    if watcher == 0:
        try:
            for descriptor in (alarms, drafts):
                os.close(descriptor)
            _watch(command, numbers, heard, named)
        finally:
            os._exit(0)
    os.close(heard)
    os.close(named)
    if watcher is None:
        os.close(alarms)
        os.close(drafts)
        yield None
        return
    os.set_blocking(alarms, False)
    signal.set_wakeup_fd(alarms, warn_on_full_buffer=False)
    _drafts = drafts
    # If the command is ended outright, multiprocessing tidies up after it, and need not say so.
    sys.warnoptions.append("ignore:resource_tracker")
    try:
        yield alarms
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)
        signal.set_wakeup_fd(-1)
        _drafts = None
        os.close(alarms)
        os.close(drafts)
        with suppress(ChildProcessError):
            os.waitpid(watcher, 0)


def _handle_only_once(number: int) -> None:
    """Let a second signal end the process outright, so that a shell reports that signal. Only glibc offers this."""
    if sys.platform != "linux":
        return
    with suppress(ImportError, OSError, AttributeError):
        import ctypes

        current = ctypes.pythonapi["PyOS_getsig"]
        current.restype = ctypes.c_void_p
        ctypes.CDLL(None).sysv_signal(int(number), ctypes.c_void_p(current(int(number))))


def _watch(command: int, numbers: list[signal.Signals], heard: int, named: int) -> None:
    """Wait for the command to end, which closes the pipes. A signal that it does not answer is sent again."""
    for ignored in numbers:
        signal.signal(ignored, signal.SIG_IGN)
    names, struck = b"", False
    blows: list[int] = []  # The signals still to be sent.
    while True:
        waiting = _LAST_CHANCE_SECONDS if struck else _PATIENCE_SECONDS
        ready = select.select([heard, named], [], [], waiting if blows else None)[0]
        if named in ready and (more := os.read(named, 1 << 16)):
            names += more
        elif ready:
            if not (news := os.read(heard, 256)):
                break
            for number in news:
                if number in numbers:
                    blows = [number, signal.SIGKILL]
                elif number == _ANSWERED[0]:
                    blows = []
        elif os.getppid() == command:
            os.kill(command, blows.pop(0))
            struck = True
        else:
            break
    for name in names.split(b"\0")[:-1]:
        with suppress(OSError):
            os.unlink(name)
    if (blows or struck) and os.isatty(2):
        os.write(2, _MEND_TERMINAL)
