"""The structure of a tile set's metatiles."""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import Any

from flint import fmpz_poly

from automata.analysis.cycles import common_nodes, cycle_sums, inner_arcs, inner_cycles
from automata.analysis.expression import metatile_expression
from automata.digraph.graph import Graph
from automata.digraph.reduce import condense
from automata.digraph.walks import metatiles, require_metatiles, require_tiles
from automata.series.algebra import integers
from automata.support.integers import decimal
from automata.support.limits import require

# Past these sizes the answer would be unreadable, or slow to come.
_MOST_ARCS_FOR_CYCLES = 20_000
_MOST_ARCS_FOR_EXPRESSION = 2_000
_LONGEST_EXPRESSION = 20_000


@dataclass(frozen=True)
class Cycle:
    """An inner cycle, read from the node ``at``."""

    at: str
    tiles: tuple[str, ...]
    length: Fraction
    weight: int


@dataclass(frozen=True)
class CycleRecurrence:
    """The generating function of the tilings of an n-board as (1 − I)/((1 − I)(1 − O) − C), not reduced.

    I, O and C are ``inner``, ``outer`` and ``circuits``: sums of weight·x^length, in ascending powers.
    ``node`` is the common node, or None if there is no inner cycle.
    """

    node: str | None
    inner: tuple[int, ...]
    outer: tuple[int, ...]
    circuits: tuple[int, ...]
    numerator: tuple[int, ...]
    denominator: tuple[int, ...]


@dataclass(frozen=True)
class Explanation:
    """What `Digraph.explain` finds. ``left_out`` says in words what was too large to give.

    ``metatiles`` is their number, colours included, when they are finitely many. ``expression``
    spells each metatile once, without its colours, and is empty if there is none.
    """

    finite: bool
    metatiles: int | None
    inner_cycles: tuple[Cycle, ...]
    all_cycles_listed: bool
    common_nodes: tuple[str, ...]
    expression: str | None
    recurrence: CycleRecurrence | None
    left_out: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """What ``automata explain --json`` prints."""
        document = {name: list(value) if isinstance(value, tuple) else value for name, value in vars(self).items()}
        document["metatiles"] = None if self.metatiles is None else decimal(self.metatiles)
        document["inner_cycles"] = [
            {"at": c.at, "tiles": list(c.tiles), "length": decimal(c.length), "weight": decimal(c.weight)}
            for c in self.inner_cycles
        ]
        if self.recurrence:
            sums = {name: list(map(decimal, value)) for name, value in vars(self.recurrence).items() if name != "node"}
            document["recurrence"] = {"node": self.recurrence.node} | sums
        return document


def explain_graph(graph: Graph, most_cycles: int) -> Explanation:
    require_tiles(graph)
    require_metatiles(graph)
    graph = graph.trimmed()
    small = condense(graph)
    finite = not len(inner_arcs(small)[0])
    common = [] if finite else common_nodes(graph)
    arcs = len(small.source)
    left_out = []

    cycles: list[Cycle] = []
    if arcs <= _MOST_ARCS_FOR_CYCLES:
        for nodes, labels in islice(inner_cycles(small), most_cycles + 1):
            tiles = tuple(name for label in labels for name in label.tiles)
            length = sum((label.length for label in labels), Fraction(0))
            cycles.append(Cycle(small.names[nodes[0]], tiles, length, math.prod(label.weight for label in labels)))
    complete = finite or 0 < len(cycles) <= most_cycles
    if not complete:
        left_out.append(
            f"The inner cycles after the first {most_cycles:,}; --limit shows more."
            if cycles
            else f"The inner cycles, since the condensed digraph has over {_MOST_ARCS_FOR_CYCLES:,} arcs."
        )
    cycles = sorted(cycles[:most_cycles], key=lambda cycle: (cycle.length, cycle.tiles, cycle.at))

    expression = None
    if arcs <= _MOST_ARCS_FOR_EXPRESSION:
        expression = metatile_expression(metatiles(small), _LONGEST_EXPRESSION)
    if expression is None:
        left_out.append("The regular expression, which would be too long to read; `automata list` gives the metatiles.")

    recurrence = None
    if finite or common:
        # A common node with one arc out is followed by another, so the condensed digraph keeps one.
        kept = (small.names.find(graph.names[node]) for node in common)
        if arcs <= _MOST_ARCS_FOR_CYCLES:
            recurrence = _recurrence(small, next((node for node in kept if node is not None), None))
        if recurrence is None:
            left_out.append("The recurrence from cycles, which are too many or not whole in length; try `automata gf`.")
    number = sum(recurrence.outer) if finite and recurrence else None
    names = tuple(graph.names[node] for node in common)
    return Explanation(finite, number, tuple(cycles), complete, names, expression, recurrence, tuple(left_out))


def _recurrence(graph: Graph, common: int | None) -> CycleRecurrence | None:
    scale = math.lcm(*(label.length.denominator for label in graph.labels))
    longest = max((label.length for label in graph.labels), default=0)
    require(graph.limits, "max_memory", int(64 * longest * scale * graph.size), "Summing over the cycles")
    scaled = [integers(total) for total in cycle_sums(graph, common, scale)]
    if any(c and power % scale for total in scaled for power, c in enumerate(total)):
        return None
    inner, outer, circuits = (fmpz_poly(total[::scale]) for total in scaled)
    sums = (inner, outer, circuits, 1 - inner, (1 - inner) * (1 - outer) - circuits)
    return CycleRecurrence(None if common is None else graph.names[common], *(tuple(integers(p)) for p in sums))
