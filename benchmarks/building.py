"""Building digraphs, beside the search that one would write for the occasion."""

import peers
from harness import band, checksum, fences, job, race, side_by_side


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


def builds():
    """Building, with dead ends removed and any kernel loaded. The arcs and a checksum of their targets must agree."""
    for d in (10, 12):
        ours, plain = side_by_side(job(our_build, d), job(dict_build, d), rounds=1)
        yield race(f"Build W = −{d}..{d}", ours, "dict search", plain)


ROWS = (builds,)
