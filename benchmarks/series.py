"""Proved generating functions."""

import math

import peers
from harness import band, checksum, fences, job, load_kernels, race, side_by_side


def our_gf(d):
    load_kernels()
    graph = fences(band(d))

    def answer(gf):
        assert gf.terms(60) == peers.python_walks(peers.dict_search(band(d)), 60)
        return [len(gf.numerator) - 1, gf.order, checksum(gf.numerator + gf.denominator)]

    return graph.gf, answer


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
    ours, theirs = side_by_side(job(our_gf, 6), job(flint_charpoly, 6), rounds=1)
    yield race("Generating function, W = −6..6", ours, "FLINT charpoly", theirs)


def _tromino_series(rows):
    from automata.api import build
    from automata.series.algebra import Series

    found = build("trominoes", rows=rows).gf()
    return Series.of(found.numerator, found.denominator)


def _checksum_of(series):
    return checksum(int(c) for c in series.numerator.coeffs() + series.denominator.coeffs())


def our_section(rows, step):
    series = _tromino_series(rows)
    return lambda: series.section(step, 0), _checksum_of


def section_from_terms(rows, step):
    series = _tromino_series(rows)
    # A section has no higher order, and that of a step which the series has is lower by that factor.
    order = series.order // math.gcd(step, 3) + 1
    return lambda: series.from_terms(series.terms(2 * order * step)[::step]), _checksum_of


def steps():
    for step in (3, 2, 5):
        ours, plain = side_by_side(job(our_section, 7, step), job(section_from_terms, 7, step), rounds=1)
        yield race(f"A step of {step} in a known fraction, trominoes on 7 rows", ours, "from its terms", plain)


ROWS = (gf, steps)
