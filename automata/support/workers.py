"""Where long work runs, and who hears of its progress."""

import copy
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any, Self, TypeVar

from automata.support.errors import AutomataError, InputError
from automata.support.integers import whole
from automata.support.notes import Note, warn

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from distributed import Client

    from automata.support.checkpoint import Checkpoint

T = TypeVar("T")
Progress = Callable[[str, int, int | None], None]

# Below this much work, starting processes takes longer than it saves.
_WORTH_A_POOL_SECONDS = 1.5
# Python refuses a larger pool of processes there.
_MOST_PROCESSES_ON_WINDOWS = 61


class Workers:
    """The cores or the cluster that long work may use. Results never depend on the choice.

    ``jobs`` is the number of local cores, all of them by default. Independent tasks go to
    ``executor`` if one is given, or to the Dask ``scheduler`` (an address or a ``Client``), or else to
    new local processes (so a script needs the usual ``if __name__ == "__main__"`` guard).
    ``progress(stage, done, total)`` is called as the work goes on; ``total`` may be None.
    ``checkpoint`` is a file in which the search for a generating function keeps each prime that it has
    finished. The same job, given the same file, goes on from there.

    >>> from automata.api import TileSet, build
    >>> with Workers(jobs=2) as workers:
    ...     build(TileSet.from_displacements("-2..2")).gf(workers=workers).order
    5
    """

    def __init__(
        self,
        *,
        jobs: int | None = None,
        executor: "Executor | None" = None,
        scheduler: "str | Client | None" = None,
        progress: Progress | None = None,
        checkpoint: str | os.PathLike[str] | None = None,
    ) -> None:
        if executor is not None and scheduler is not None:
            raise InputError("Give an executor or a scheduler, not both.")
        self._jobs = _cores() if jobs is None else min(whole(jobs, "The number of jobs", 1), 4 * _cores())
        self._executor = executor
        self._progress = progress
        self._width = self._jobs
        self._pool: Executor | None = None
        self._pool_failed = False
        self._cleanup = ExitStack()
        self._checkpoint: Checkpoint | None = None
        if checkpoint is not None:
            from automata.support import checkpoint as files

            self._checkpoint = files.Checkpoint(checkpoint)
        if scheduler is not None:
            self._join(self._connect(scheduler) if isinstance(scheduler, str) else scheduler)

    @property
    def jobs(self) -> int:
        """The number of local cores in use."""
        return self._jobs

    def close(self) -> None:
        """Stop the processes, or leave the cluster. An executor or a client that was passed in stays open."""
        self._cleanup.close()
        self._pool = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self.close()

    def _connect(self, address: str) -> "Client":
        try:
            from distributed import Client, Security
            from distributed.comm import get_address_host_port, parse_address
        except ImportError:
            raise InputError("--scheduler needs Dask. In the checkout, run: pip install '.[cluster]'") from None
        try:
            # A client that fails before it has tried to connect hangs or complains as it closes.
            get_address_host_port(address)
            security, encrypted = Security(), parse_address(address)[0] in ("tls", "wss")
            if encrypted and security.get_connection_args("client")["ssl_context"] is None:
                raise InputError(
                    f"The scheduler at {address} needs TLS, and Dask has no certificates. Set ca-file, client.cert "
                    "and client.key under distributed.comm.tls in Dask's configuration."
                )
            if security.require_encryption and not encrypted:
                raise InputError(f"Dask's configuration requires encryption, so give a tls:// address, not {address}.")
            return self._cleanup.enter_context(Client(address, timeout=10, set_as_default=False))
        except InputError:
            raise
        except (OSError, ValueError, NotImplementedError) as error:
            raise InputError(
                f"Cannot reach a Dask scheduler at {address} ({error}). "
                "Start one with `dask scheduler` and give the address that it prints."
            ) from None

    def _join(self, client: "Client") -> None:
        if "distributed" not in sys.modules or not isinstance(client, sys.modules["distributed"].Client):
            raise InputError(f"The scheduler must be an address or a Dask Client, not a {type(client).__name__}.")
        if client.status != "running" or client.asynchronous:
            raise InputError("The Dask Client is closed or asynchronous. Give an open one, or the scheduler's address.")
        address = client.scheduler.address
        self._width = sum(client.nthreads().values())
        if not self._width:
            self.close()
            raise InputError(f"The scheduler at {address} has no workers. Run: dask worker {address}")
        self._executor = client.get_executor(pure=False)

    def _local_pool(self) -> "Executor | None":
        """The local processes, or None where they cannot be started."""
        import multiprocessing
        from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

        process = multiprocessing.current_process()
        if getattr(process, "_inheriting", False):
            # This is a new worker, which is running its parent's script for want of a guard. The parent says so.
            os._exit(1)
        # A worker of a multiprocessing.Pool may have no children, and its siblings are using the other cores.
        if self._pool is not None or self._pool_failed or process.daemon:
            return self._pool
        size = min(self._jobs, _MOST_PROCESSES_ON_WINDOWS) if sys.platform == "win32" else self._jobs
        context = multiprocessing.get_context("spawn")
        listener, lifeline = context.Pipe(duplex=False)
        self._pool = ProcessPoolExecutor(size, context, _serve_until_cut, (listener,))
        self._cleanup.callback(self._pool.shutdown, cancel_futures=True)
        self._cleanup.callback(lifeline.close)
        try:
            self._pool.submit(int).result()
        except BrokenExecutor:
            self.close()
            self._pool_failed = True
            mend = 'Put the work of a script under `if __name__ == "__main__":`, in a file.'
            warn([Note(f"No more processes could be started, so this one does all the work. {mend}")])
        return self._pool


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _serve_until_cut(listener: Any) -> None:
    """Leave Ctrl-C to the parent, and end as soon as it lets go, even in the middle of a task."""

    def watch() -> None:
        listener.poll(None)
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


ALONE = Workers(jobs=1)


def width(workers: Workers) -> int:
    """How many tasks can run at once."""
    return workers._width


def checkpoint_of(workers: Workers) -> "Checkpoint | None":
    return workers._checkpoint


def report(workers: Workers, stage: str, done: int, total: int | None = None) -> None:
    """Tell the listener, if there is one, how far a stage has come."""
    if workers._progress is not None:
        workers._progress(stage, done, total)


def silent(workers: Workers) -> Workers:
    """The same workers for one part of a stage, whose own progress is not to be reported."""
    quiet = copy.copy(workers)
    quiet._progress = None
    quiet._local_pool = workers._local_pool  # type: ignore[method-assign]
    return quiet


def reported(workers: Workers, stage: str, results: Iterator[T], total: int) -> Iterator[T]:
    """Pass results on, and report each."""
    for done, result in enumerate(results, 1):
        report(workers, stage, done, total)
        yield result


def spread(workers: Workers, function: Callable[[Any], T], tasks: Sequence[Any], seconds: float) -> Iterator[T]:
    """Yield ``function(task)`` for each task, in order. ``seconds`` estimates the whole work."""
    executor = workers._executor
    if executor is None and workers.jobs > 1 and seconds > _WORTH_A_POOL_SECONDS:
        executor = workers._local_pool()
    if executor is None:
        yield from map(function, tasks)
        return
    futures = [executor.submit(function, task) for task in tasks]
    try:
        for future in futures:
            yield future.result()
    except (AutomataError, MemoryError):
        raise
    except Exception as error:
        raise AutomataError(
            f"A worker failed ({type(error).__name__}: {error}). Check that the workers have enough "
            "memory and this version of tiling-automata, or run with --jobs 1."
        ) from error
    finally:
        for future in futures:
            future.cancel()
