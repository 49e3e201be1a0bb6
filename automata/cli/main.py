"""The ``automata`` command, and how it ends: always with a `Status`, and never with a traceback."""

import gc
import io
import os
import sys
import warnings
from collections.abc import Iterator, Mapping, Sequence
from importlib import import_module
from typing import Any

import click

from automata.support.errors import AutomataError
from automata.support.integers import brief
from automata.support.signals import ending_promptly
from automata.support.verdict import Status

# Each command's module in `commands`.
_MODULES = {
    name: name for name in ("build", "count", "gf", "prove", "check", "compare", "explain", "discover", "figures")
}
_MODULES |= {"list": "listing", "map": "mapping"}
_COMPLETE = "_AUTOMATA_COMPLETE"
# The imports make about this many objects and no garbage, and by default Python would search them every 700.
_OBJECTS_BETWEEN_COLLECTIONS = 50_000


class _Commands(Mapping[str, click.Command]):
    """The commands by name. Each is imported when it is asked for, so that one does not wait for the others."""

    def __getitem__(self, name: str) -> click.Command:
        command: click.Command = import_module(f"automata.cli.commands.{_MODULES[name]}").command
        return command

    def __iter__(self) -> Iterator[str]:
        return iter(_MODULES)

    def __len__(self) -> int:
        return len(_MODULES)


@click.group(commands=_Commands(), context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="tiling-automata", prog_name="automata")
def automata() -> None:
    """Metatile digraphs of comb and fence tilings: exact counts, proofs and figures.

    \b
    Examples:
      automata build --tiles h,C --m 3 --dot out.dot
      automata count --W -2,-1,3 --upto 20
      automata check --lemma 3.3 --m 3
    """


def _note(message: Warning | str, *details: Any) -> None:
    print(f"Note: {message}", file=sys.stderr)


def run(arguments: Sequence[str]) -> int:
    """Run one command and return its exit status."""
    with warnings.catch_warnings():
        warnings.simplefilter("default", UserWarning)
        warnings.showwarning = _note  # type: ignore[assignment]
        try:
            with automata.make_context("automata", list(arguments)) as context:
                status = automata.invoke(context)
            sys.stdout.flush()
        except click.exceptions.Exit as finished:
            return finished.exit_code
        except click.ClickException as error:
            error.show()
            return Status.REFUSED
        except AutomataError as error:
            problem = str(error)
        except MemoryError:
            problem = "The machine ran out of memory. Ask for less, or lower --max-memory to be refused sooner."
        except BrokenPipeError:
            raise
        except OSError as error:
            problem = f"The system refused: {error}. Check that the output can be written."
        except Exception as error:
            # Left alone it would end with status 1, which says that a claim is false.
            if os.environ.get("AUTOMATA_TRACEBACK"):
                raise
            problem = (
                f"The work stopped unexpectedly ({type(error).__name__}: {brief(str(error), 400)}). "
                "Check the options; to see where it stopped, set AUTOMATA_TRACEBACK=1."
            )
        else:
            return int(status or Status.OK)
    print(f"Error: {problem}", file=sys.stderr)
    return Status.REFUSED


def main() -> None:
    if instruction := os.environ.get(_COMPLETE):
        from click.shell_completion import shell_complete

        sys.exit(shell_complete(automata, {}, "automata", _COMPLETE, instruction))
    # The same bytes on every system, whatever its locale.
    for stream, errors in ((sys.stdout, "surrogateescape"), (sys.stderr, "backslashreplace")):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors=errors, newline="\n")
    # Nothing here calls BLAS, whose threads would only slow the start and take address space.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        with ending_promptly():
            status = run(sys.argv[1:])
    except KeyboardInterrupt:
        status = Status.INTERRUPTED
    except BrokenPipeError:
        status = Status.PIPE_CLOSED
    try:
        sys.stdout.flush()
    except OSError:
        # Or Python would try again on its way out, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    # Python would otherwise search all that is loaded for garbage, which takes a tenth of a small command's time.
    gc.freeze()
    sys.exit(status)
