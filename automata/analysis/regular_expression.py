"""One regular expression for all the metatiles, by eliminating nodes one at a time."""

import heapq
from collections import defaultdict
from itertools import chain

from automata.digraph.graph import Graph
from automata.tiles.words import power, runs, separator

# An expression is a list of alternatives, and an alternative is a sequence of factors. A factor is
# a tile's name, or a bracket that is already text. Elimination never spells a walk in two ways.
Alternatives = list[tuple[str, ...]]


def metatile_expression(graph: Graph, longest: int, spaced: bool = False) -> str | None:
    """The expression for a digraph whose one exit has no arc out, or None if it would be too long."""
    between = " " if spaced else separator(graph.tile_names)
    names = set(graph.tile_names)

    def text(alternatives: Alternatives) -> str:
        def run(factor: str, times: int) -> str:
            return power(factor, times) if factor in names else between.join([factor] * times)

        return " | ".join(between.join(run(*each) for each in runs(word)) or "ε" for word in alternatives)

    def factors(alternatives: Alternatives) -> tuple[str, ...]:
        return alternatives[0] if len(alternatives) == 1 else (f"({text(alternatives)})",)

    out: dict[int, dict[int, Alternatives]] = defaultdict(dict)
    into: dict[int, set[int]] = defaultdict(set)
    for source, target, kind in graph.triples():
        out[source].setdefault(target, []).append(graph.labels[kind].tiles)
        into[target].add(source)

    def cost(node: int) -> int:
        return len(into[node] - {node}) * len(out[node].keys() - {node})

    left = set(range(graph.size)) - {graph.start, *graph.exits}
    # The cheapest node goes first, and of equals the last.
    heap = sorted((cost(node), -node) for node in left)
    written = 0
    while heap:
        promised, negated = heapq.heappop(heap)
        node = -negated
        # A node is pushed again whenever its cost changes, so an entry may be out of date.
        if node not in left or promised != cost(node):
            continue
        left.remove(node)
        loops = out[node].pop(node, None)
        star = (f"({text(loops)})*",) if loops else ()
        sources = sorted(into.pop(node) - {node})
        onward = {target: factors(words) for target, words in out.pop(node).items()}
        for source in sources:
            head = factors(out[source].pop(node)) + star
            for target, tail in onward.items():
                out[source].setdefault(target, []).append(head + tail)
                into[target].add(source)
                written += sum(map(len, head + tail))
                if written > 100 * longest:
                    return None
        for other in chain(sources, onward):
            into[other].discard(node)
            if other in left:
                heapq.heappush(heap, (cost(other), -other))
    expression = text(list(chain.from_iterable(out[graph.start].values())))
    return expression if len(expression) <= longest else None
