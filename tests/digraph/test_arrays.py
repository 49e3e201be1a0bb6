"""Reachability, refinement and names, by each of the routes that sizes choose between."""

import random
from collections import Counter

import networkx
import numpy as np
import pytest

from automata.digraph import arrays
from automata.digraph.names import ListedNames
from automata.digraph.views import partition
from automata.digraph.views.reduction import same_futures
from tests.helpers.oracles import digraph


def sparse_arcs(seed):
    """Most nodes have one arc out, so there are chains, rings and dead ends."""
    generator = random.Random(seed)
    size = generator.randint(1, 40)
    degrees = generator.choices((0, 1, 2, 3), (1, 12, 3, 1), k=size)
    return size, [(u, generator.randrange(size)) for u, degree in enumerate(degrees) for _ in range(degree)]


@pytest.mark.parametrize(("small", "layer"), [(0, 200), (30, 5), (1000, 200), (1000, 10), (1000, 1)])
def test_searches_agree_with_networkx(small, layer, monkeypatch):
    monkeypatch.setattr(arrays, "_LAYER", layer)
    monkeypatch.setattr(arrays, "_is_small", lambda size, arcs: size + arcs < small)
    for seed in range(60):
        size, arcs = sparse_arcs(seed)
        network = networkx.empty_graph(size, networkx.DiGraph)
        network.add_edges_from(arcs)
        source, target = np.array(arcs, np.int32).reshape(-1, 2).T.copy()
        roots = random.Random(seed).sample(range(size), min(size, seed % 4))
        for backwards, related in ((False, networkx.descendants), (True, networkx.ancestors)):
            found = arrays.reached(arrays.offsets_of(source, size), target, roots, backwards)
            assert set(np.flatnonzero(found)) == set(roots).union(*(related(network, root) for root in roots))
        lowest = {node: min(part) for part in networkx.strongly_connected_components(network) for node in part}
        assert dict(enumerate(arrays.components(size, source, target).tolist())) == lowest
        if (inside := arrays.on_cycles(size, source, target)).any():
            cycle = arrays.a_cycle(size, source[inside], target[inside])[::-1]
            assert networkx.is_path(network, [*cycle, cycle[0]])
            assert len(cycle) == 1 + networkx.shortest_path_length(network, target[inside][0], source[inside][0])


@pytest.mark.parametrize(("rounds", "nodes", "arcs"), [(12, 32, 128), (1, 0, 0), (1, 4, 2), (1, 1000, 1000)])
def test_same_futures_agrees_with_plain_refinement(rounds, nodes, arcs, monkeypatch):
    for name, value in (("_SLOW_ROUNDS", rounds), ("_FEW_NODES", nodes), ("_FEW_ARCS", arcs)):
        monkeypatch.setattr(partition, name, value)
    for seed in range(15):
        # Three copies of a long cycle with a few chords, and each arc may change from one copy to another.
        generator, size = random.Random(seed), 40
        base = [(u, (u + 1) % size) for u in range(size)] + [
            generator.choices(range(size), k=2) for _ in range(seed % 4)
        ]
        listed = [(u + size * copy, v + size * generator.randrange(3), 1, 1) for u, v in base for copy in range(3)]
        exits = (0, size, 2 * size)[: 3 - seed % 2]
        graph = digraph(listed, 0, exits, range(3 * size))._graph
        first, before = [node in exits for node in range(graph.size)], None
        while first != before:
            futures = [Counter() for _ in first]
            for u, v, *_ in listed:
                futures[u][first[v]] += 1
            seen, keys = {}, ((own, frozenset(future.items())) for own, future in zip(first, futures, strict=True))
            first, before = [seen.setdefault(key, node) for node, key in enumerate(keys)], first
        assert same_futures(graph).tolist() == first


@pytest.mark.parametrize("seed", range(40))
def test_condensing_spells_each_chain(seed):
    size, arcs = sparse_arcs(seed)
    whole = digraph([(u, v, f"{1 + u % 3}/2", 1 + v % 2) for u, v in arcs], 0, (size - 1,), range(size))
    small, leaving = whole.condense(), {node: [] for node in whole.nodes}
    for arc in whole.arcs():
        leaving[arc.source].append(arc)
    expected = []
    for node in small.nodes:
        for arc in leaving[node]:
            length, weight = arc.length, arc.weight
            while arc.target not in small.nodes:
                (arc,) = leaving[arc.target]
                length, weight = length + arc.length, weight * arc.weight
            expected.append((node, arc.target, length, weight))
    assert [(arc.source, arc.target, arc.length, arc.weight) for arc in small.arcs()] == expected
    spared = {node for node in small.nodes if len(leaving[node]) == 1} - {"0", str(size - 1)}
    assert all(arc.target == arc.source for arc in small.arcs() if arc.source in spared)


def test_a_node_is_sought_by_its_object_before_its_text():
    names = ListedNames([1, "1", (2, 3)], ["one", "(2, 3)", "1"])
    for _ in range(3):  # The first searches scan the list, and the later ones have an index.
        assert [names.find(name) for name in ("1", 1, "one", (2, 3), "(2, 3)", 7)] == [1, 0, 0, 2, 1, None]
    numbers = ListedNames(range(10**12))
    assert (numbers[10**11], list(numbers.take(np.array([5, 3])))) == ("100000000000", ["5", "3"])
