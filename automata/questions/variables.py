"""Questions about a marked tile: the generating function with a variable for it, and its total."""

import operator
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce
from typing import TYPE_CHECKING

import numpy as np

from automata.digraph.graph import Graph
from automata.questions.marks import marked_tiles
from automata.questions.plain import whole_weights
from automata.questions.question import Question
from automata.support.errors import InputError, LimitError

if TYPE_CHECKING:
    from automata.generating.triangle import MarkedGeneratingFunction

MOST_MARKS = 4


def require_marks(by: Sequence[str]) -> None:
    if not by:
        raise InputError("There is nothing to mark. Name a tile, or leave out by.")
    if len(by) > MOST_MARKS:
        raise LimitError(
            f"{len(by)} marks would pass the limit of {MOST_MARKS}, with the variables y, z, u and v. Give fewer."
        )


def marked_gf(question: Question, by: Sequence[str]) -> "MarkedGeneratingFunction":
    """The proved generating function of the question's terms, with a variable for each of these marks."""
    from automata.generating.triangle import marked_generating_function
    from automata.series.marked.walks import marked_series

    require_marks(by)
    graph, step, offset = question.graph, question.step, question.offset
    marked = [marked_tiles(graph, text) for text in by]
    scaled = map(whole_weights, question.parts())
    series = reduce(operator.add, (marked_series(g, s, marked, step, offset, question.workers) for g, s in scaled))
    # The negative weights that a kind of board may add only correct its counts, and are not among these.
    signed = any(label.weight < 0 for label in graph.labels)
    return marked_generating_function(by, series, signed, graph.limits)


@dataclass(frozen=True)
class Total(Question):
    """Its term n is the number of the tile ``by``, summed over the objects of that size."""

    by: str = ""

    def parts(self, size: int | Fraction | None = None) -> Iterator[Graph]:
        marked = marked_tiles(self.graph, self.by)
        return (_pointed(part, marked) for part in super().parts(size))


def _pointed(graph: Graph, marked: Collection[str]) -> Graph:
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
        max_order=graph.max_order and 2 * graph.max_order,
    ).relabelled((*graph.labels, *heavier), kind[arcs])
