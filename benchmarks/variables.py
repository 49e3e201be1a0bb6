"""Generating functions in two variables, beside solving (I − A)v = e in computer algebra."""

import shutil
import subprocess

from harness import Missing, band, checksum, fences, job, race, side_by_side


def _answer(numerator, denominator):
    """Of two maps from exponents to coefficients, once the denominator's constant term is 1."""
    unit = denominator[0, 0]
    terms = (sorted(side.items()) for side in (numerator, denominator))
    return [checksum(value for powers, c in side for value in (*powers, int(c) // int(unit))) for side in terms]


def _arcs(d):
    """The number of nodes, and each arc's ends with its number of fixed points. Node 0 is the empty board."""
    graph = fences(band(d))._graph
    return graph.size, [(a, b, graph.labels[kind].tiles.count("F0")) for a, b, kind in graph.triples()]


def our_gf(d):
    fences(band(1)).gf(by="fixed-points")
    graph = fences(band(d))
    return lambda: graph.gf(by="fixed-points"), lambda gf: _answer(dict(gf.numerator), dict(gf.denominator))


def our_report(d):
    fences(band(1)).gf(by="fixed-points").to_dict()
    return lambda: fences(band(d)).gf(by="fixed-points").to_dict(), lambda fields: fields["mean_rate"]


def sympy_gf(d):
    import sympy
    from sympy.polys.matrices import DomainMatrix

    ring = sympy.ZZ[sympy.symbols("x y")]
    x, y = ring.gens

    def solver(size, arcs):
        rows = {node: {node: ring.one} for node in range(size)}
        for source, target, marks in arcs:
            rows[source][target] = rows[source].get(target, ring.zero) - x * y**marks
        matrix, unit = DomainMatrix(rows, (size, size), ring), DomainMatrix({0: {0: ring.one}}, (size, 1), ring)

        def solve():
            above, below = matrix.solve_den(unit)
            return above[0, 0].element.cancel(below)

        return solve

    solver(*_arcs(1))()
    return solver(*_arcs(d)), lambda sides: _answer(*map(dict, sides))


def pari_gf(d):
    size, arcs = _arcs(d)
    lines = [f"x; y; A = matid({size});", *(f"A[{a + 1},{b + 1}] -= x*y^{marks};" for a, b, marks in arcs)]
    lines += [
        "f = matdet(A[^1, ^1]) / matdet(A);",
        "terms(p) = for(i = 0, poldegree(p, x), c = polcoef(p, i, x); if(c, for(j = 0, poldegree(c, y),"
        ' if(polcoef(c, j, y), print1(i, ",", j, ",", polcoef(c, j, y), " "))))); print();',
        "terms(numerator(f)); terms(denominator(f));",
    ]

    def work():
        command = ["gp", "-q", "-s", "1G"]
        return subprocess.run(command, input="\n".join(lines), text=True, capture_output=True, check=True).stdout

    def answer(text):
        sides = ([tuple(map(int, term.split(","))) for term in line.split()] for line in text.splitlines())
        return _answer(*({(i, j): c for i, j, c in side} for side in sides))

    return work, answer


def marked_sympy():
    """The proved fraction by fixed points, from a digraph that is built already. Every term must agree."""
    ours, theirs = side_by_side(job(our_gf, 3), job(sympy_gf, 3), rounds=5)
    yield race("G.f. by fixed points, W = −3..3", ours, "sympy's DomainMatrix", theirs)


def marked_pari():
    """Beside Cramer's rule in PARI, which is far faster than its matsolve. Its time includes starting gp."""
    if not shutil.which("gp"):
        raise Missing("PARI's gp is not installed")
    ours, theirs = side_by_side(job(our_gf, 3), job(pari_gf, 3), rounds=5)
    yield race("G.f. by fixed points, W = −3..3", ours, "PARI's matdet", theirs)


def _whole(d):
    (ours,) = side_by_side(job(our_report, d), rounds=1)
    return f"Build W = −{d}..{d}, and prove its g.f. by fixed points with both rates", ours, "", ""


def marked_large():
    """Everything that ``gf --by`` prints. There is no peer."""
    yield _whole(5)


def marked_record():
    """The largest such band within the default limits."""
    yield _whole(6)


ROWS = marked_sympy, marked_pari, marked_large
RECORDS = (marked_record,)
