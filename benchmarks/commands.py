"""Commands as whole processes, from the start of Python to the last line of output."""

import hashlib
import os
import shlex
import subprocess
import sys

from harness import agree, job, scratch, side_by_side, slower


def command(line, cold=False):
    """A cold run finds no compiled kernels. The answer is a digest of the output."""
    folder = scratch()

    def work():
        environment = os.environ | ({"NUMBA_CACHE_DIR": str(scratch())} if cold else {})
        words = [sys.executable, "-m", "automata", *shlex.split(line)]
        return subprocess.run(words, cwd=folder, env=environment, capture_output=True, check=True).stdout

    if not cold:
        work()
    return work, lambda printed: hashlib.sha256(printed).hexdigest()


def bare_start():
    return lambda: subprocess.run([sys.executable, "-c", "import numpy"], check=True).returncode, int


def small():
    """Small jobs, beside the least that a program which uses numpy can take."""
    for line in ("build --tiles h,C --m 3 --dot out.dot", "count --tiles h,C --m 1 --upto 100"):
        ours, bare = side_by_side(job(command, line), job(bare_start), rounds=2)
        yield slower(f"`{line}`", ours, "importing numpy", bare)


def compiling():
    """The first run after installing, which compiles the kernels, beside a later one. The output must agree."""
    for line in ("count --W -9..9 --upto 400", "build --W -12..12", "check --lemma 4.3 --m 1000"):
        first, later = side_by_side(job(command, line, True), job(command, line), rounds=1)
        agree(first, later.answer)
        yield slower(f"The first `{line}`", first, "a later one", later)


ROWS = small, compiling
