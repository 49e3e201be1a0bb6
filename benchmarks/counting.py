"""Exact counts: every term up to some n, and one far term."""

import ctypes
import shutil
import subprocess
from itertools import accumulate

import peers
from harness import (
    HERE,
    Missing,
    band,
    checksum,
    fences,
    job,
    load_kernels,
    race,
    scratch,
    side_by_side,
    with_automata_lib,
)

CHECK = 2**61 - 1


def our_counts(d, n, jobs):
    from automata.api import Workers

    load_kernels()
    graph, workers = fences(band(d)), Workers(jobs=jobs)
    return lambda: graph.counts(n, workers=workers), checksum


def gmp_counts(d, n, library):
    walks, arcs = ctypes.CDLL(library).walks, peers.dict_search(band(d))
    walks.restype = ctypes.c_char_p
    arrays = [0, *accumulate(map(len, arcs))], [target for row in arcs for target in row]
    offsets, targets = ((ctypes.c_int * len(values))(*values) for values in arrays)
    return lambda: walks(len(arcs), offsets, targets, n), lambda text: checksum(int(x, 16) for x in text.split())


def _gmp_library():
    library = scratch() / "walks.so"
    command = ["cc", "-O3", "-march=native", "-shared", "-fPIC", HERE / "walks.c", "-o", library, "-lgmp"]
    if not shutil.which("cc") or subprocess.run(command, capture_output=True).returncode:
        raise Missing("walks.c needs a C compiler and GMP's headers")
    return str(library)


def our_count(d, n):
    load_kernels()
    graph = fences(band(d))
    return lambda: graph.count(n), lambda count: count % CHECK


def kernel_alone(d, rounds):
    """Its answer is the bytes that the work reads and writes, and the size of the plane that they lie in."""
    import numpy as np

    from automata.counting.matrix import Transfer
    from automata.counting.planes import LANES, ModularLanes
    from automata.counting.program import program_of

    system = Transfer.of(fences(band(d))._graph)
    program = program_of(system)
    lanes, feeds = ModularLanes(program, system.limits, [10**9 + 7] * LANES), np.ones(rounds, np.int64)
    lanes.residues(feeds[:1])
    moved = 8 * LANES * (program.arcs + len(program.sums[3])) + sum(array.nbytes for array in program.sums)
    return lambda: lanes.residues(feeds), lambda _: [rounds * moved, 8 * LANES * program.cells]


def read_through(size):
    """numpy's vectorised maximum, which waits for nothing but memory."""
    import numpy as np

    words = np.ones(size // 8, np.int64)
    return words.max, lambda _: words.nbytes


def python_count(d, n):
    arcs = peers.dict_search(band(d))
    return lambda: peers.python_walks(arcs, n), lambda terms: terms[-1] % CHECK


def automata_lib_count(d, n):
    from automata.fa.dfa import DFA

    table = {u: {chr(97 + i): v for i, v in enumerate(row)} for u, row in enumerate(peers.dict_search(band(d)))}
    symbols = {symbol for row in table.values() for symbol in row}
    dfa = DFA(
        states=set(table),
        input_symbols=symbols,
        transitions=table,
        initial_state=0,
        final_states={0},
        allow_partial=True,
    )
    return lambda: dfa.count_words_of_length(n), lambda count: count % CHECK


def our_far_term(n):
    graph = fences([-2, -1, 2])
    return lambda: graph.count(n), lambda count: count % CHECK


def pari_far_term(n):
    """PARI is given the recurrence, which we must find."""
    initial = peers.python_walks(peers.dict_search([-2, -1, 2]), 5)
    script = f"v = lift(Mod(x, x^6 - x^4 - x^3 - x^2 + 1)^{n}); print(Vecrev(v, 6) * {initial}~ % {CHECK})"
    command = ["gp", "-qf", "-s", "2000M"]
    return lambda: subprocess.run(command, input=script, capture_output=True, text=True, check=True).stdout, int


def _against_gmp(sizes, rounds):
    library = _gmp_library()
    for d, n in sizes:
        jobs = job(our_counts, d, n, 1), job(our_counts, d, n, None), job(gmp_counts, d, n, library)
        alone, shared, theirs = side_by_side(*jobs, rounds=rounds)
        yield race(f"All counts, W = −{d}..{d}, to n = {n}", alone, "C with GMP", theirs)
        yield race("The same on all cores", shared, "C with GMP", theirs)


def counts():
    return _against_gmp([(8, 400), (9, 200)], 3)


def scaling():
    """Ten times the length, and about ten times the digraph."""
    return _against_gmp([(8, 4000), (11, 200)], 1)


def bandwidth():
    """The kernel on one plane, beside a plain read of as many bytes as the plane has, and of far more."""
    (memory,) = side_by_side(job(read_through, 10**9))
    yield "Read 1,000 MB in order", f"{memory.answer / memory.seconds / 1e9:.0f} GB/s", "", ""
    for d, rounds in ((8, 1000), (9, 200), (12, 4)):
        (ours,) = side_by_side(job(kernel_alone, d, rounds), rounds=2)
        moved, size = ours.answer
        (plain,) = side_by_side(job(read_through, size), rounds=2)
        speed, best = moved / ours.seconds / 1e9, plain.answer / plain.seconds / 1e9
        work = f"Kernel, W = −{d}..{d}, a plane of {size / 1e6:.3g} MB"
        yield work, f"{speed:.0f} GB/s", f"reading as much in order: {best:.0f} GB/s", f"{speed / best:.0%}"


def single():
    ours, theirs = side_by_side(job(our_count, 9, 200), job(python_count, 9, 200), rounds=1)
    yield race("One count, W = −9..9, n = 200", ours, "Python integers", theirs)
    ours, theirs = side_by_side(job(our_count, 8, 400), with_automata_lib(automata_lib_count, 8, 400), rounds=1)
    yield race("One count, W = −8..8, n = 400", ours, "automata-lib", theirs)


def far():
    if not shutil.which("gp"):
        raise Missing("PARI's gp is not on the path")
    ours, theirs = side_by_side(job(our_far_term, 10**8), job(pari_far_term, 10**8))
    yield race("One count, W = {−2,−1,2}, n = 10^8", ours, "PARI", theirs)


ROWS = counts, scaling, bandwidth, single, far
