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


@cache
def measure(job, *arguments, repeats=3, python=sys.executable):
    command = [python, HERE / "measure.py", job, json.dumps(arguments), str(repeats)]
    return Result(**json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout))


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


def build10():
    ours, theirs = measure("our_build", 10, repeats=9), measure("dict_build", 10, repeats=9)
    yield race("Build W = −10..10", ours, "dict search", theirs, 6)


def build12():
    ours, small = measure("our_build", 12), measure("our_build", 10, repeats=9)
    theirs = measure("dict_build", 12, repeats=1)
    agree(ours, theirs.answer)
    growth = (ours.seconds / ours.answer[0]) / (small.seconds / small.answer[0])
    ratio = f"{theirs.seconds / ours.seconds:.3g}×; an arc costs {growth:.2f} times one at d = 10"
    target = verdict("2.5 GB, 2 times", ours.megabytes <= 2500 and growth <= 2)
    yield "Build W = −12..12", ours, f"dict search: {theirs}", ratio, target


def count9():
    ours, theirs = measure("our_count", 9, 200), measure("python_count", 9, 200)
    yield race("Count W = −9..9, n = 200", ours, "Python integers", theirs, 15)


def count8():
    theirs = measure("automata_lib_count", 8, 400, repeats=1, python=automata_lib_python())
    yield race("Count W = −8..8, n = 400", measure("our_count", 8, 400), "automata-lib", theirs, 60)


def far():
    if not shutil.which("gp"):
        raise Missing("PARI's gp is not on the path")
    ours, theirs = measure("our_far_term", 10**8), measure("pari_far_term", 10**8)
    yield race("Count W = {−2,−1,2}, n = 10^8", ours, "PARI", theirs, 1.2)


def gf():
    theirs = measure("flint_charpoly", 6, repeats=1)
    yield race("Generating function, d = 6", measure("our_gf", 6, 1), "FLINT charpoly", theirs, 40)
    alone, shared = measure("our_gf", 7, 1), measure("our_gf", 7, None)
    yield race("Generating function, d = 7", alone, "the same, for d = 6", theirs, 1, same_input=False)
    agree(shared, alone.answer)
    yield "The same on all cores", shared, f"one core: {alone}", f"{alone.seconds / shared.seconds:.3g}×", ""


def gf8():
    ours = measure("our_gf", 8, None, repeats=1)
    facts = "degrees {} over {}, checksum {}".format(*ours.answer)
    yield "Generating function, d = 8, all cores", ours, "none", facts, verdict("completes", True)


def lemmas():
    theirs = measure("dict_build", 10, repeats=9)
    for lemma in ("3.3", "4.3"):
        runs = {m: measure("our_lemma", lemma, m) for m in (250, 500, 1000)}
        for ours in runs.values():
            agree(ours, True)
        ratio = ours.seconds / theirs.seconds
        each = ", ".join(f"{1e6 * run.seconds / math.comb(m + 2, 2):.1f}" for m, run in runs.items())
        facts = f"{ratio:.2f} times as long; {each} µs a node at m = 250, 500, 1000"
        target = verdict("5 times, 2 GB", ratio <= 5 and ours.megabytes <= 2000)
        yield f"Lemma {lemma}, m = 1000", ours, f"dict search at d = 10: {theirs}", facts, target


def petals():
    ours, theirs = measure("our_petals"), measure("vf2_petals", repeats=1)
    yield race("Tell two 23-node digraphs apart", ours, "networkx VF2", theirs, 1)


def discover():
    ours, theirs = measure("our_discovery", 90), measure("python_discovery", 90)
    yield race("Discover, with proofs", ours, "plain Python, no proofs", theirs, 1)


ROWS = {row.__name__: row for row in (build10, build12, count9, count8, far, gf, gf8, lemmas, petals, discover)}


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
