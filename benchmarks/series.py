"""Proved generating functions."""

import peers
from harness import RELEASE, band, checksum, fences, job, load_kernels, race, released, side_by_side


def our_gf(d, jobs):
    from automata.api import Workers

    load_kernels()
    graph = fences(band(d))

    def work():
        with Workers(jobs=jobs) as workers:
            return graph.gf(workers=workers)

    def answer(gf):
        assert gf.terms(60) == peers.python_walks(peers.dict_search(band(d)), 60)
        return [len(gf.numerator) - 1, gf.order, checksum(gf.numerator + gf.denominator)]

    return work, answer


def flint_charpoly(d):
    from flint import fmpz_mat, fmpz_poly

    arcs = peers.dict_search(band(d))
    matrix = fmpz_mat([[row.count(column) for column in range(len(arcs))] for row in arcs])

    def answer(charpoly):
        below = fmpz_poly(charpoly.coeffs()[::-1])
        above = below.mul_low(fmpz_poly(peers.python_walks(arcs, len(arcs))), len(arcs))
        common = above.gcd(below)
        above, below = ([int(c * common[0]) for c in (side // common).coeffs()] for side in (above, below))
        return [len(above) - 1, len(below) - 1, checksum(above + below)]

    return matrix.charpoly, answer


def gf():
    ours, theirs = side_by_side(job(our_gf, 6, 1), job(flint_charpoly, 6), rounds=1)
    yield race("Generating function, d = 6", ours, "FLINT charpoly", theirs)
    ours, before = side_by_side(job(our_gf, 8, None), released(our_gf, 8, None), rounds=1)
    yield race("Generating function, d = 8, all cores", ours, RELEASE, before)


ROWS = (gf,)
