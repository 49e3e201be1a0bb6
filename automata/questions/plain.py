"""Any digraph's walks as those of plain digraphs, which are all that the counting and the proofs need to know.

A plain digraph has one start, walks that may end at any exit, and positive lengths.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from automata.counting.matrix import Transfer, usable
from automata.digraph.graph import Graph, Label, Weight, assemble
from automata.digraph.lengths import free_order
from automata.digraph.views.closed_walks import Copies
from automata.digraph.views.symmetries import Marks
from automata.support.limits import require
from automata.tiles.words import Word

# Copies for closed walks are counted together until they have about this many arcs.
_ARCS_IN_A_PART = 1 << 19
_BYTES_PER_JOINED_ARC = 400


@dataclass(frozen=True)
class Parts:
    """A number of plain digraphs, each made when its turn comes. They can be gone through once."""

    number: int
    graphs: Iterator[Graph]

    def __iter__(self) -> Iterator[Graph]:
        return self.graphs


def plain_parts(graph: Graph, marks: Marks | None = None) -> Parts:
    """Plain digraphs whose counts add up to this one's. Arcs keep their tiles, though not always in order.

    If there are ``marks``, the sum need only be right in the number of each.
    """
    if not graph.closed:
        return Parts(1, map(_entered, [graph]))
    graph, bound = usable(graph, None), None
    if all(label.length for label in graph.labels):
        # Each start's series is an entry of (I − xB)^−1, so B's rows bound the order.
        system = Transfer.of(replace(graph, closed=False).relabelled(a._replace(weight=1) for a in graph.labels))
        bound = system.states * system.spacing
    copies = Copies(graph, marks, _ARCS_IN_A_PART)
    bounded = (replace(part, max_order=min(filter(None, (part.max_order, bound)), default=None)) for part in copies)
    return Parts(len(copies), map(_entered, bounded))


def _entered(graph: Graph) -> Graph:
    """Put a new start in front, with an arc to each old one. Every free arc then follows some other arc."""
    free = not all(label.length for label in graph.labels)
    if len(graph.starts) == 1 and not free:
        return graph
    lead = math.gcd(*(label.length.numerator for label in graph.labels)) or 1
    entries = len(graph.starts)
    graph = replace(
        graph,
        names=graph.names.take(np.append(np.arange(graph.size), graph.starts[0])),
        source=np.append(graph.source, np.full(entries, graph.size)),
        target=np.append(graph.target, graph.starts),
        starts=(graph.size,),
        lead=graph.lead + lead,
        max_order=None if graph.max_order is None else graph.max_order + lead,
    ).relabelled(
        (*graph.labels, Label((), Fraction(lead), 1)), np.append(graph.kind, np.full(entries, len(graph.labels)))
    )
    return _without_free_arcs(usable(graph, None)) if free else graph


def _without_free_arcs(graph: Graph) -> Graph:
    """Join each arc to every run of free arcs that can follow it."""
    runs: dict[int, dict[tuple[int, Word], Weight]] = {}
    made = 0

    def after(node: int) -> dict[tuple[int, Word], Weight]:
        nonlocal made
        found = runs.get(node, {(node, ()): 1})
        made += len(found)
        require(graph.limits, "max_memory", made * _BYTES_PER_JOINED_ARC, "Joining the arcs of length 0")
        return found

    for node in free_order(graph):
        totals: dict[tuple[int, Word], Weight] = defaultdict(int, {(node, ()): 1})
        for label, target in graph.leaving(node):
            if label.length:
                continue
            for (end, word), weight in after(target).items():
                totals[end, tuple(sorted(label.tiles + word))] += label.weight * weight
        runs[node] = totals
    arcs = (
        (source, end, Label(label.tiles + word, label.length, label.weight * weight))
        for source, target, kind in graph.triples()
        if (label := graph.labels[kind]).length
        for (end, word), weight in after(target).items()
    )
    joined = assemble(graph.names, arcs, graph.starts, graph.exits)
    return replace(graph, source=joined.source, target=joined.target, kind=joined.kind, labels=joined.labels)


def whole_weights(graph: Graph) -> tuple[Graph, int]:
    """A digraph with whole weights, and the scale: its walks of length l weigh scale^l times as much.

    Every length must be positive. The scale is a power of the weights' common denominator, high
    enough that scale^l is whole for each arc.
    """
    base = math.lcm(*(label.weight.denominator for label in graph.labels))
    if base == 1:
        return graph, 1
    stride = math.lcm(*(label.length.denominator for label in graph.labels))
    bits = base.bit_length() * stride * (1 + sum(label.length for label in graph.labels))
    require(graph.limits, "max_digits", int(bits) * 30, "Clearing the denominators of these weights")
    scaled = (a._replace(weight=int(a.weight * base ** int(a.length * stride))) for a in graph.labels)
    return graph.relabelled(scaled), base**stride


def pointed(graph: Graph, marked: Collection[str]) -> Graph:
    """The digraph whose walks are those of a plain digraph, each with one of its marked tiles singled out.

    It has two copies of the nodes. A walk begins in the first and ends in the second, and crosses by
    the arc that holds that tile.
    """
    uses = [sum(name in marked for name in label.tiles) for label in graph.labels]
    crossing = np.flatnonzero(np.array(uses, bool)[graph.kind])
    source = np.concatenate([graph.source, graph.source[crossing], graph.source + graph.size])
    target = np.concatenate([graph.target, graph.target[crossing] + graph.size, graph.target + graph.size])
    kind = np.concatenate([graph.kind, graph.kind[crossing] + len(uses), graph.kind])
    arcs = np.argsort(source, kind="stable")
    heavier = (label._replace(weight=label.weight * times) for label, times in zip(graph.labels, uses, strict=True))
    return replace(
        graph,
        names=graph.names.take(np.tile(np.arange(graph.size), 2)),
        source=source[arcs],
        target=target[arcs],
        exits=tuple(node + graph.size for node in graph.exits),
        # The series is the derivative of N/M by a weight, which has the denominator M².
        max_order=None if graph.max_order is None else 2 * graph.max_order,
    ).relabelled((*graph.labels, *heavier), kind[arcs])
