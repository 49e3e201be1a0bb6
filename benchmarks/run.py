"""Run us and each peer on the same input, check that the answers agree, and print a table.

python benchmarks/run.py            every row but the longest
python benchmarks/run.py gf8 far    only these rows
"""

import json
import math
import shutil
import subprocess
import sys
import venv
from functools import cache
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).parent


class Result(NamedTuple):
    seconds: float
    megabytes: float
    answer: object

    def __str__(self):
        return f"{self.seconds:.3g} s, {self.megabytes:,.0f} MB"


class Missing(Exception):
    """A peer that is not installed."""


def side_by_side(*jobs, rounds=3):
    """The best result of each job. They take turns, so that a slow spell of the machine falls on all."""

    def measure(name, *arguments):
        python = automata_lib_python() if name.startswith("automata_lib") else sys.executable
        command = [python, HERE / "measure.py", name, json.dumps(arguments)]
        return Result(**json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout))

    turns = [[measure(*job) for job in jobs] for _ in range(rounds)]
    return [min(results, key=lambda result: result.seconds) for results in zip(*turns, strict=True)]


@cache
def automata_lib_python():
    """It shares our import name, so it gets an environment of its own."""
    folder = HERE / ".automata-lib"
    if not folder.exists():
        venv.create(folder, with_pip=True)
    python = folder / "bin" / "python"
    if subprocess.run([python, "-m", "pip", "install", "-q", "automata-lib"], capture_output=True).returncode:
        raise Missing("automata-lib could not be installed")
    return python


def agree(ours, expected):
    if ours.answer != expected:
        sys.exit(f"The answers differ: {ours.answer} and {expected}")


def verdict(target, met):
    return f"{target}: {'met' if met else 'MISSED'}"


def race(work, ours, peer, theirs, target, same_input=True):
    if same_input:
        agree(ours, theirs.answer)
    ratio = theirs.seconds / ours.seconds
    shown = f"{ratio:,.0f}×" if ratio >= 100 else f"{ratio:.3g}×"
    return work, ours, f"{peer}: {theirs}", shown, verdict(f"{target}×", ratio >= target)


def builds():
    jobs = ((side, d) for d in (10, 12) for side in ("our_build", "dict_build"))
    small, peer, ours, theirs = side_by_side(*jobs)
    yield race("Build W = −10..10", small, "dict search", peer, 6)
    agree(ours, theirs.answer)
    growth = (ours.seconds / ours.answer[0]) / (small.seconds / small.answer[0])
    ratio = f"{theirs.seconds / ours.seconds:.3g}×; an arc costs {growth:.2f} times one at d = 10"
    target = verdict("2.5 GB, 2 times", ours.megabytes <= 2500 and growth <= 2)
    yield "Build W = −12..12", ours, f"dict search: {theirs}", ratio, target


def counts():
    for d, n, job, peer, target in (
        (9, 200, "python_count", "Python integers", 15),
        (8, 400, "automata_lib_count", "automata-lib", 60),
    ):
        alone, shared, theirs = side_by_side(("our_count", d, n, 1), ("our_count", d, n, None), (job, d, n))
        yield race(f"Count W = −{d}..{d}, n = {n}", alone, peer, theirs, target)
        yield race("The same on all cores", shared, peer, theirs, target)


def far():
    if not shutil.which("gp"):
        raise Missing("PARI's gp is not on the path")
    ours, theirs = side_by_side(("our_far_term", 10**8), ("pari_far_term", 10**8))
    yield race("Count W = {−2,−1,2}, n = 10^8", ours, "PARI", theirs, 1.2)


def gf():
    six, alone, shared, theirs = side_by_side(
        ("our_gf", 6, 1), ("our_gf", 7, 1), ("our_gf", 7, None), ("flint_charpoly", 6)
    )
    yield race("Generating function, d = 6", six, "FLINT charpoly", theirs, 40)
    agree(shared, alone.answer)
    for work, ours in (("Generating function, d = 7", alone), ("The same on all cores", shared)):
        yield race(work, ours, "the same, for d = 6", theirs, 1, same_input=False)


def gf8():
    (ours,) = side_by_side(("our_gf", 8, None), rounds=1)
    facts = "degrees {} over {}, checksum {}".format(*ours.answer)
    yield "Generating function, d = 8, all cores", ours, "none", facts, verdict("completes", True)


def lemmas():
    sizes = (250, 500, 1000)
    for lemma in ("3.3", "4.3"):
        theirs, *runs = side_by_side(("dict_build", 10), *(("our_lemma", lemma, m) for m in sizes))
        for ours in runs:
            agree(ours, True)
        ratio = ours.seconds / theirs.seconds
        each = ", ".join(f"{1e6 * run.seconds / math.comb(m + 2, 2):.1f}" for m, run in zip(sizes, runs, strict=True))
        facts = f"{ratio:.2f} times as long; {each} µs a node at m = 250, 500, 1000"
        target = verdict("5 times, 2 GB", ratio <= 5 and ours.megabytes <= 2000)
        yield f"Lemma {lemma}, m = 1000", ours, f"dict search at d = 10: {theirs}", facts, target


def petals():
    ours, theirs = side_by_side(("our_petals",), ("vf2_petals",), rounds=1)
    yield race("Tell two 23-node digraphs apart", ours, "networkx VF2", theirs, 1)


def discover():
    ours, theirs = side_by_side(("our_discovery", 90), ("python_discovery", 90))
    yield race("Discover, with proofs", ours, "plain Python, no proofs", theirs, 1)


ROWS = {row.__name__: row for row in (builds, counts, far, gf, gf8, lemmas, petals, discover)}


def main(names):
    if not set(names) <= ROWS.keys():
        sys.exit(f"{__doc__}\nThe rows are {', '.join(ROWS)}.")
    print("| Work | Ours | Peer | Ratio | Target |\n|---|---|---|---|---|")
    for name in names or [name for name in ROWS if name != "gf8"]:
        try:
            for cells in ROWS[name]():
                print(f"| {' | '.join(map(str, cells))} |", flush=True)
        except Missing as reason:
            print(f"| {name} | | skipped: {reason} | | |")


if __name__ == "__main__":
    main(sys.argv[1:])
