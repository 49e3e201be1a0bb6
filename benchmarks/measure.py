"""One measurement, in a process of its own so that the peak memory is its own.

Each job prepares its input and returns two functions: the work, which is timed, and one that turns
the work's result into an answer that the other side must give too.
"""

import hashlib
import json
import resource
import subprocess
import sys
import time

import peers

CHECK = 2**61 - 1
# Short work is repeated for this long, and its best time counts.
ENOUGH_SECONDS = 3


def checksum(values):
    return hashlib.sha256(",".join(f"{value:x}" for value in values).encode()).hexdigest()[:16]


def fences(moves):
    from automata.api import TileSet, build

    return build(TileSet.from_displacements(moves))


def band(d):
    return range(-d, d + 1)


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


def our_gf(d, jobs):
    from automata.api import Workers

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


def our_lemma(lemma, m):
    from automata.api import check_lemma

    return lambda: check_lemma(lemma, m), lambda result: result.holds


def _petals():
    import networkx

    graphs = networkx.DiGraph(), networkx.DiGraph()
    for graph, sizes in zip(graphs, ([3] * 8 + [4, 4], [3] * 8 + [3, 5]), strict=True):
        for number, size in enumerate(sizes):
            networkx.add_cycle(graph, [0, *((number, place) for place in range(1, size))])
    return graphs


def our_petals():
    from automata.api import Digraph, compare

    graphs = list(map(Digraph.from_networkx, _petals()))
    return lambda: compare(*graphs), bool


def vf2_petals():
    import networkx

    graphs = _petals()
    return lambda: networkx.is_isomorphic(*graphs), bool


def _relations(found):
    return sorted({(teeth, min(moves, tuple(-move for move in moves[::-1]))) for teeth, moves in found})


def our_discovery(terms):
    from automata.api import discover

    def answer(relations):
        return _relations((r.left, r.right) for r in relations if r.left_kind == "mixed" and r.right[-1] > 0)

    return lambda: discover(terms=terms), answer


def python_discovery(terms):
    return lambda: peers.plain_discovery(terms), _relations


def main(name, arguments):
    work, answer = globals()[name](*json.loads(arguments))
    times = []
    while sum(times) < ENOUGH_SECONDS:
        result = None
        started = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - started)
    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    megabytes = peak / (10**6 if sys.platform == "darwin" else 10**6 / 1024)
    print(json.dumps({"seconds": min(times), "megabytes": megabytes, "answer": answer(result)}))


if __name__ == "__main__":
    main(*sys.argv[1:])
