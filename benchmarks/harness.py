"""What every topic shares: running jobs side by side, and making rows of their results.

A *job* is a function that prepares its input and returns two functions. The first is the work, which is timed. The
second turns the work's result into an answer, in JSON, that the other side must give too. Each job runs in a process
of its own, so it imports what it needs inside itself, and its arguments must be JSON as well.

A *topic* is a file in this folder with jobs, and with a tuple ``ROWS`` of generators that yield the cells of rows.
Generators that take many minutes go in ``RECORDS`` instead, and run only when they are named.
"""

import compileall
import hashlib
import importlib
import json
import os
import subprocess
import sys
import tempfile
import venv
from functools import cache
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent

_scratch = []


class Result(NamedTuple):
    seconds: float
    megabytes: float
    answer: object

    def __str__(self):
        return f"{self.seconds:.3g} s, {self.megabytes:,.0f} MB"


class Missing(Exception):
    """A peer that is not installed. Its rows are skipped."""


class Job(NamedTuple):
    function: object
    arguments: tuple
    python: object = sys.executable
    package: object = ""  # The folder from which `automata` is imported.


def job(function, *arguments):
    """A job on this checkout."""
    return Job(function, arguments, package=_checkout())


def with_automata_lib(function, *arguments):
    """A job for automata-lib, which shares our import name and so gets an environment of its own."""
    return Job(function, arguments, _automata_lib_python())


def side_by_side(*jobs, rounds=3):
    """The best result of each job. They take turns, so that a slow spell of the machine falls on all."""
    turns = [[_measure(each) for each in jobs] for _ in range(rounds)]
    return [min(results, key=lambda result: result.seconds) for results in zip(*turns, strict=True)]


def agree(ours, expected):
    if ours.answer != expected:
        sys.exit(f"The answers differ: {ours.answer} and {expected}")


def race(work, ours, peer, theirs):
    """The cells of a row: the work, our result, the peer's, and the ratio. The answers must agree."""
    agree(ours, theirs.answer)
    ratio = theirs.seconds / ours.seconds
    return work, ours, f"{peer}: {theirs}", f"{ratio:,.0f}×" if ratio >= 100 else f"{ratio:.3g}×"


def slower(work, ours, baseline, theirs):
    """The cells of a row whose baseline does less work. The last is how many times as long we take."""
    return work, ours, f"{baseline}: {theirs}", f"{ours.seconds / theirs.seconds:.3g}× the time"


def checksum(values):
    """The first 16 hex digits of the SHA-256 of some integers, each in hexadecimal and joined by commas."""
    return hashlib.sha256(",".join(f"{value:x}" for value in values).encode()).hexdigest()[:16]


def band(d):
    return range(-d, d + 1)


def fences(moves):
    from automata.api import TileSet, build

    return build(TileSet.from_displacements(moves))


def load_kernels():
    """Compile the counting kernels or read them from the cache, so that neither is timed."""
    importlib.import_module("numba")
    fences(band(7)).gf()


def scratch():
    """A folder that lasts until this process ends."""
    _scratch.append(tempfile.TemporaryDirectory())
    return Path(_scratch[-1].name)


def _measure(job):
    topic = Path(job.function.__code__.co_filename).stem
    command = [job.python, HERE / "measure.py", topic, job.function.__name__, json.dumps(job.arguments)]
    environment = os.environ | {"PYTHONPATH": str(job.package)}
    printed = subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True).stdout
    return Result(**json.loads(printed))


@cache
def _checkout():
    """With its bytecode, as pip would install it."""
    compileall.compile_dir(HERE.parent / "automata", quiet=2)
    return HERE.parent


@cache
def _automata_lib_python():
    folder = HERE / ".automata-lib"
    if not folder.exists():
        venv.create(folder, with_pip=True)
    python = folder / "bin" / "python"
    if subprocess.run([python, "-m", "pip", "install", "-q", "automata-lib"], capture_output=True).returncode:
        raise Missing("automata-lib could not be installed")
    return python
