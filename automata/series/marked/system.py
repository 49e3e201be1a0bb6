"""A transfer matrix whose arcs also carry powers of the marking variables."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from automata.counting.matrix import Transfer, usable
from automata.digraph.graph import Graph
from automata.digraph.views.reduction import merge, same_futures

# The exponents of a monomial, one for each variable.
Powers = tuple[int, ...]

# Below this many nodes, merging equal ones costs more than it saves.
_WORTH_MERGING = 50


@dataclass(frozen=True, eq=False)
class MarkedSystem:
    """An arc of kind i has the weight ``transfer.weights[i]`` times the monomial ``marks[i]``.

    Term n of the system is a polynomial in the marking variables: the weight of the walks of n strides.
    """

    transfer: Transfer
    marks: tuple[Powers, ...]
    variables: int

    @classmethod
    def of(cls, graph: Graph, marked: Sequence[Collection[str]]) -> "MarkedSystem":
        """The system of a plain digraph with whole weights."""
        numbers = [str(number) for number in range(len(marked))]
        graph = graph.relabelled(
            label._replace(
                tiles=tuple(
                    n for n, names in zip(numbers, marked, strict=True) for tile in label.tiles if tile in names
                )
            )
            for label in graph.labels
        )
        graph = usable(merge(graph, same_futures(graph)) if graph.size > _WORTH_MERGING else graph, None)
        tallies = (Counter(label.tiles) for label in graph.labels)
        marks = tuple(tuple(tally[number] for number in numbers) for tally in tallies)
        return cls(Transfer.of(graph), marks, len(marked))

    @cached_property
    def degree_bounds(self) -> Powers:
        """For each marking variable, a bound on its degree in the denominator.

        A term of det(I − A) takes at most one arc from each node. Also, the coefficient of x^n has no
        more marks than can be crowded into n strides. The lesser of the two bounds is given.
        """
        transfer = self.transfer
        bounds = []
        for variable in range(self.variables):
            uses = [powers[variable] for powers in self.marks]
            most = np.zeros(transfer.size, np.int64)
            np.maximum.at(most, transfer.source, np.array(uses, np.int64)[transfer.kind])
            ticks = transfer.order_bound * transfer.stride
            crowded = max((ticks * use // int(transfer.ticks[kind]) for kind, use in enumerate(uses)), default=0)
            bounds.append(min(int(most.sum()) * transfer.stride, crowded))
        return tuple(bounds)
