"""Searching for isomorphisms, and for relations between sequences."""

import peers
from harness import agree, job, race, side_by_side, slower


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


THEOREMS = [
    "μ(1,m+2)(n) = 2 P{-2,-1,m}(n − 1) for n ≥ 2",
    "μ(m+1,m+2)(n) = 2 P{-2,m-1,m}(n − 2m − 3) for n ≥ 2m + 3",
]


def our_families():
    from automata.api import discover_families

    return discover_families, lambda found: [family.statement for family in found.proved[:2]]


def petals():
    ours, theirs = side_by_side(job(our_petals), job(vf2_petals), rounds=1)
    yield race("Tell two 23-node digraphs apart", ours, "networkx VF2", theirs)


def discover():
    ours, theirs = side_by_side(job(our_discovery, 90), job(python_discovery, 90))
    yield race("Discover, with proofs", ours, "plain Python, no proofs", theirs)


def families():
    """The default ranges must lead to Theorems 3.3 and 4.4, proved for every m."""
    ours, relations_alone = side_by_side(job(our_families), job(our_discovery, 90), rounds=1)
    agree(ours, THEOREMS)
    yield slower("Discover families, and prove them for every m", ours, "the relations alone", relations_alone)


ROWS = petals, discover, families
