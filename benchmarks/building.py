"""Building digraphs, and checking the lemmas on them."""

import peers
from harness import RELEASE, band, checksum, fences, job, race, released, side_by_side


def our_build(d):
    fences([0])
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

    return lambda: check_lemma(lemma, m), lambda result: result.holds


def builds():
    for d in (10, 12):
        ours, before, plain = side_by_side(job(our_build, d), released(our_build, d), job(dict_build, d))
        yield race(f"Build W = −{d}..{d}", ours, RELEASE, before)
        yield race("The same", ours, "dict search", plain)


def lemmas():
    for lemma in ("3.3", "4.3"):
        ours, before = side_by_side(job(our_lemma, lemma, 1000), released(our_lemma, lemma, 1000))
        yield race(f"Lemma {lemma}, m = 1000", ours, RELEASE, before)


ROWS = builds, lemmas
