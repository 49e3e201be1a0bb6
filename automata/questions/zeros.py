"""Why a count is 0: the lengths that walks can have."""

import math
from fractions import Fraction
from itertools import islice

from automata.counting.matrix import usable
from automata.counting.totals import Totals
from automata.digraph.graph import Graph
from automata.questions.by_digraph import ByDigraph
from automata.questions.question import Question
from automata.questions.routes import by_lanes
from automata.support.errors import LimitError
from automata.support.integers import brief

_SHOWN = 6
# The search for the first few lengths follows at most this many arcs.
_MOST_WORK = 300_000
# On a board with lanes, it looks at this many sizes.
_MOST_SIZES = 2_000


def why_zero(question: Question, n: int | Fraction | None = None) -> str | None:
    """Say which lengths occur, given that term n is 0, or with no n that all the terms in view are.

    There is nothing to say if the 0 may come from weights that cancel, or from the modulus.
    """
    wanted = None if n is None else question.step * n + question.offset
    if wanted is not None and wanted < 0:
        return f"The size asked for is {brief(wanted)}, and nothing has a negative size."
    graph = question.source if isinstance(question.source, Graph) else question.source.whole_if_small()
    found = _by_lanes(question) if graph is None else _by_digraph(question, graph)
    if found is None:
        return None
    lengths, known = found
    plain = question.modulus is None and (graph is None or all(label.weight >= 0 for label in graph.labels))
    if not plain and not _ruled_out(lengths, known, wanted):
        return None
    if known is None and not lengths:
        return "No walk leads from a start to an exit."
    noun = {"length": "length", "tiles": "number of tiles", "slots": "number of slots"}[question.size]
    head = f"No walk has a {noun} in the range asked for." if wanted is None else f"No walk has {noun} {brief(wanted)}."
    if not lengths:
        return head
    there_are_more = known is not None or len(lengths) > _SHOWN
    text = f"{head} Those that occur are {', '.join(map(brief, lengths[:_SHOWN]))}"
    text += ", ..." if there_are_more else "."
    if all(length.denominator != 1 for length in lengths):
        text += f" Ask for one, as in --n {brief(lengths[0])}"
        text += ", or measure by --size slots." if graph and graph.slots > 1 else "."
    return text


def _by_digraph(question: Question, graph: Graph) -> tuple[list[Fraction], Fraction | None]:
    """The least sizes that occur, and the size below which that list is complete, unless it is so altogether."""
    try:
        found = [_first_lengths(part) for part in ByDigraph(graph, question.counted).parts(graph)]
    except LimitError:
        return [], Fraction(0)
    known = min((stop for _, stop in found if stop is not None), default=None)
    return sorted({x for some, _ in found for x in some if known is None or x < known}), known


def _by_lanes(question: Question) -> tuple[list[Fraction], Fraction] | None:
    """The same where the digraph is large. Without lanes, the reason is not worth the wait."""
    route = by_lanes(question.source, question.counted)
    if route is None or not route.has_small_lanes():
        return None
    try:
        sizes = list(map(Fraction, islice(route.occurring(range(_MOST_SIZES)), _SHOWN + 1)))
    except LimitError:
        return None
    return sizes, sizes[-1] + 1 if len(sizes) > _SHOWN else Fraction(_MOST_SIZES)


def _ruled_out(lengths: list[Fraction], known: Fraction | None, wanted: int | Fraction | None) -> bool:
    if wanted is None:
        return all(length.denominator != 1 for length in lengths) and (known is None or bool(lengths))
    return wanted not in lengths and (known is None or wanted < known)


def _first_lengths(graph: Graph) -> tuple[list[Fraction], Fraction | None]:
    """The least sizes of a plain digraph's walks, and the size at which the search stopped, if it did."""
    graph = usable(graph, None)
    if len(graph.source) > _MOST_WORK:
        return [], Fraction(0)
    totals = Totals(graph.relabelled(label._replace(weight=1 if label.weight > 0 else -1) for label in graph.labels))
    found: list[Fraction] = []
    for total, layer in totals.layers(graph.exits, math.inf):
        size = Fraction(total, totals.scale) - graph.shift
        if len(found) > _SHOWN or totals.work > _MOST_WORK:
            return found, size
        # A problem may cancel walks that stand for no object, but a user's own signs cancel real walks.
        if size >= 0 and graph.start in layer and (layer[graph.start] or not graph.problem):
            found.append(size)
    return found, None
