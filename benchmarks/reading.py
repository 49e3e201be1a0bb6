"""Reading a user's own graph from an edge list."""

import random
import warnings

from harness import job, race, scratch, side_by_side

ARCS, NODES = 10**6, 10**5
WEIGHTS = {
    "no weights": lambda generator: "",
    "whole weights": lambda generator: f" {generator.randint(1, 99)}",
    "a different float on each": lambda generator: f" {generator.random()}",
}


def _edge_list(weights):
    """Random arcs, no two of them parallel, so that networkx's plain and quickest kind of graph holds them all."""
    generator, path = random.Random(0), scratch() / "graph.edges"
    pairs = (divmod(pair, NODES) for pair in generator.sample(range(NODES**2), ARCS))
    with path.open("w") as file:
        file.writelines(f"{source} {target}{WEIGHTS[weights](generator)}\n" for source, target in pairs)
    return path


def _summary(nodes, arcs):
    """A sum that depends on the ends and the weight of every arc."""
    return [
        nodes,
        sum((int(source) + 2 * int(target)) * round(float(weight) * 2**40) for source, target, weight in arcs),
    ]


def our_reading(weights):
    from automata.api import Digraph

    warnings.filterwarnings("ignore", ".* is read as exactly that decimal")

    def answer(graph):
        return _summary(graph.node_count, ((arc.source, arc.target, arc.weight) for arc in graph.arcs()))

    path = _edge_list(weights)
    return lambda: Digraph.load(path), answer


def networkx_reading(weights):
    import networkx

    path, data = _edge_list(weights), False if weights == "no weights" else [("weight", float)]
    return (
        lambda: networkx.read_edgelist(path, create_using=networkx.DiGraph, data=data),
        lambda graph: _summary(len(graph), graph.edges(data="weight", default=1)),
    )


def edge_lists():
    """From the file to a graph in memory. The number of nodes, and a sum over all the arcs, must agree."""
    for weights in WEIGHTS:
        ours, theirs = side_by_side(job(our_reading, weights), job(networkx_reading, weights), rounds=1)
        yield race(f"Read 10^6 arcs, {weights}", ours, "networkx's read_edgelist", theirs)


ROWS = (edge_lists,)
