"""Exact counts: every term up to some n, and one far term."""

import shutil
import subprocess

import peers
from harness import Missing, band, fences, job, race, side_by_side, with_automata_lib

CHECK = 2**61 - 1


def our_count(d, n, jobs):
    from automata.api import Workers

    graph, workers = fences(band(d)), Workers(jobs=jobs)
    return lambda: graph.count(n, workers=workers), lambda count: count % CHECK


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


def single():
    ours, theirs = side_by_side(job(our_count, 9, 200, 1), job(python_count, 9, 200))
    yield race("One count, W = −9..9, n = 200", ours, "Python integers", theirs)
    ours, theirs = side_by_side(job(our_count, 8, 400, 1), with_automata_lib(automata_lib_count, 8, 400))
    yield race("One count, W = −8..8, n = 400", ours, "automata-lib", theirs)


def far():
    if not shutil.which("gp"):
        raise Missing("PARI's gp is not on the path")
    ours, theirs = side_by_side(job(our_far_term, 10**8), job(pari_far_term, 10**8))
    yield race("One count, W = {−2,−1,2}, n = 10^8", ours, "PARI", theirs)


ROWS = single, far
