"""Commands as whole processes, from the start of Python to the last line of output."""

import hashlib
import os
import shlex
import subprocess
import sys

from harness import RELEASE, job, race, released, scratch, side_by_side


def command(line, cold=False):
    """A cold run finds no compiled kernels. The answer is the output of a count, or the arcs of a DOT file."""
    folder = scratch()

    def work():
        environment = os.environ | ({"NUMBA_CACHE_DIR": str(scratch())} if cold else {})
        words = [sys.executable, "-m", "automata", *shlex.split(line)]
        return subprocess.run(words, cwd=folder, env=environment, capture_output=True, check=True).stdout

    def answer(printed):
        return (folder / "out.dot").read_text().count("->") if "--dot" in line else hashlib.sha256(printed).hexdigest()

    if not cold:
        work()
    return work, answer


def small():
    for line in ("build --tiles h,C --m 3 --dot out.dot", "count --tiles h,C --m 1 --upto 100"):
        ours, before = side_by_side(job(command, line), released(command, line))
        yield race(f"`{line}`", ours, RELEASE, before)


def compiling():
    """What the kernels cost to load, and to compile in the first run after installing."""
    line = "count --W -9..9 --upto 400"
    warm, cold, before = side_by_side(job(command, line), job(command, line, True), released(command, line))
    yield race(f"`{line}`", warm, RELEASE, before)
    yield race("The same, with the kernels still to compile", cold, RELEASE, before)


ROWS = small, compiling
