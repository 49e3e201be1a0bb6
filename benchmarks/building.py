"""Building digraphs, and checking the lemmas on them."""

import peers
from commands import command
from harness import RELEASE, band, checksum, fences, job, race, released, side_by_side


def our_build(d):
    fences(band(d))  # This loads a kernel if the size calls for one, and compiles it if the cache is missing.
    return lambda: fences(band(d)), lambda graph: [graph.arc_count, _arc_sum(graph._graph.target)]


def _arc_sum(targets):
    """A sum that depends on every arc's place and target."""
    import numpy as np

    blocks = (np.asarray(targets[first : first + 4096], np.int64) for first in range(0, len(targets), 4096))
    return checksum(int(block @ np.arange(1, len(block) + 1)) for block in blocks)


def dict_build(d):
    def answer(arcs):
        targets = [target for row in arcs for target in row]
        return [len(targets), _arc_sum(targets)]

    return lambda: peers.dict_search(band(d)), answer


def our_lemma(lemma, m):
    from automata.api import check_lemma

    check_lemma(lemma, m)
    return lambda: check_lemma(lemma, m), lambda result: [result.holds, len(result.pairs), str(result.theorem)]


def builds():
    """Building, with dead ends removed and any kernel loaded. The arcs and a checksum of their targets must agree."""
    ours, before, plain = side_by_side(job(our_build, 10), released(our_build, 10), job(dict_build, 10), rounds=1)
    yield race("Build W = −10..10", ours, RELEASE, before)
    yield race("The same", ours, "dict search", plain)
    ours, before = side_by_side(job(our_build, 12), released(our_build, 12), rounds=2)
    yield race("Build W = −12..12", ours, RELEASE, before)


def lemmas():
    """Both digraphs, the search and the check, with the kernel loaded. The theorem and the pairs' number must agree."""
    for lemma, rounds in (("3.3", 1), ("4.3", 2)):
        ours, before = side_by_side(job(our_lemma, lemma, 1000), released(our_lemma, lemma, 1000), rounds=rounds)
        yield race(f"Lemma {lemma}, m = 1000", ours, RELEASE, before)


def loading():
    """The same work as whole commands, which must load their kernels or compile them. The output must agree."""
    for line in ("build --W -12..12", "check --lemma 4.3 --m 1000"):
        warm, cold, before = side_by_side(
            job(command, line), job(command, line, True), released(command, line), rounds=1
        )
        yield race(f"`{line}`", warm, RELEASE, before)
        yield race("The same, with the kernels still to compile", cold, RELEASE, before)


ROWS = builds, lemmas, loading
