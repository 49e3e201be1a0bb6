"""The structure of a tile set's metatiles."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice
from typing import Any

from flint import fmpq_poly

from automata.analysis.cycles import common_nodes, cycle_sums, inner_arcs, inner_cycles
from automata.analysis.expression import metatile_expression
from automata.digraph.graph import Graph, Label, Weight, assemble
from automata.digraph.names import ListedNames
from automata.digraph.views.reduction import condense
from automata.digraph.views.selection import metatiles, require_metatiles
from automata.series import printing
from automata.series.scaled import from_flint
from automata.support.display import html_table
from automata.support.integers import brief, decimal, lowest
from automata.support.limits import require
from automata.tiles.words import Word, format_word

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
    weight: Weight


@dataclass(frozen=True)
class CycleRecurrence:
    """The generating function of the tilings of an n-board as (1 − I)/((1 − I)(1 − O) − C), not reduced.

    I, O and C are ``inner``, ``outer`` and ``circuits``: sums of weight·x^length, in ascending powers.
    ``node`` is the common node, or None if there is no inner cycle. For walks between other ends, O sums
    those that avoid that node, C those that meet it once, and the function is ((1 − I)O + C)/(1 − I).
    """

    node: str | None
    inner: tuple[Weight, ...]
    outer: tuple[Weight, ...]
    circuits: tuple[Weight, ...]
    numerator: tuple[Weight, ...]
    denominator: tuple[Weight, ...]


@dataclass(frozen=True)
class Explanation:
    """What `Digraph.explain` finds. ``left_out`` says in words what was too large to give.

    ``metatiles`` is their number, colours included, when they are finitely many. ``expression``
    spells each metatile once, without its colours, and is empty if there is none.

    ``of`` says what is described. It is ``metatiles`` if the one start is the one exit, or ``returns``
    if such a graph has no tiles. With other ends it is ``walks`` or ``closed``: all the counted walks
    then take the place of the metatiles, and every cycle is an inner one. Where the arcs have no tiles,
    a word lists the nodes that it enters.
    """

    finite: bool
    metatiles: Weight | None
    inner_cycles: tuple[Cycle, ...]
    all_cycles_listed: bool
    common_nodes: tuple[str, ...]
    expression: str | None
    recurrence: CycleRecurrence | None
    left_out: tuple[str, ...]
    of: str = "metatiles"

    @property
    def summary(self) -> str:
        """Whether they are finitely many, in a sentence."""
        noun = {"returns": "first returns to the start", "closed": "closed walks"}.get(self.of, self.of)
        cycle = "inner cycle" if self.of in ("metatiles", "returns") else "cycle"
        if not self.finite:
            return f"There are infinitely many {noun}."
        number = "" if self.metatiles is None else f": {brief(self.metatiles)}"
        return f"There is no {cycle}, so the {noun} are finitely many{number}."

    def _repr_html_(self) -> str:
        sums = self.recurrence
        facts = (
            ("Common nodes", ", ".join(self.common_nodes)),
            ("Expression", self.expression),
            ("Generating function", sums and printing.fraction(sums.numerator, sums.denominator)),
            *(("Left out", part) for part in self.left_out),
        )
        cycles = ((c.at, format_word(c.tiles), brief(c.length), brief(c.weight)) for c in self.inner_cycles)
        head = html_table([], (fact for fact in facts if fact[1]), self.summary)
        return head + html_table(("cycle at", "word", "length", "weight"), cycles)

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
    graph, ends = _framed(graph)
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
            weight: Any = math.prod([label.weight for label in labels])
            cycles.append(Cycle(small.names[nodes[0]], tiles, length, lowest(weight)))
    complete = finite or 0 < len(cycles) <= most_cycles
    if not complete:
        left_out.append(
            f"The inner cycles after the first {most_cycles:,}; --limit shows more."
            if cycles
            else f"The inner cycles, since the condensed digraph has over {_MOST_ARCS_FOR_CYCLES:,} arcs."
        )
    cycles = sorted(cycles[:most_cycles], key=lambda cycle: (cycle.length, cycle.tiles, cycle.at))

    expression = None
    if ends == "closed":
        left_out.append(
            "The regular expression and the recurrence, which do not cover closed walks; try `automata gf`."
        )
    elif arcs <= _MOST_ARCS_FOR_EXPRESSION:
        expression = metatile_expression(metatiles(small), _LONGEST_EXPRESSION, spaced=ends != "metatiles")
    if expression is None and ends != "closed":
        left_out.append("The regular expression, which would be too long to read; `automata list` gives its words.")

    recurrence = None
    if (finite or common) and ends != "closed":
        # A common node with one arc out is followed by another, so the condensed digraph keeps one.
        kept = (small.names.find(graph.names[node]) for node in common)
        if arcs <= _MOST_ARCS_FOR_CYCLES:
            recurrence = _recurrence(small, next((node for node in kept if node is not None), None), ends)
        if recurrence is None:
            left_out.append("The recurrence from cycles, which are too many or not whole in length; try `automata gf`.")
    number = sum(recurrence.outer) if finite and recurrence else None
    names = tuple(graph.names[node] for node in common)
    return Explanation(finite, number, tuple(cycles), complete, names, expression, recurrence, tuple(left_out), ends)


def _framed(graph: Graph) -> tuple[Graph, str]:
    """A digraph with words on its arcs whose metatiles are what is to be explained, and what those are."""
    one_end = graph.starts == graph.exits and len(graph.starts) == 1
    if graph.problem:
        graph.problem.allow("explain")
    if graph.problem and not graph.closed:
        require_metatiles(graph)
    spelt = bool(graph.tile_names) and all(label.tiles for label in graph.labels)
    if spelt and one_end and all(label.weight > 0 for label in graph.labels):
        return graph.trimmed(), "metatiles"
    require(graph.limits, "max_memory", 600 * len(graph.source), "Explaining this digraph")
    # Parallel arcs that are told apart by nothing but their weights are one arc, and may cancel.
    weights: dict[tuple[int, int, Word, Fraction], Weight] = defaultdict(int)
    for source, target, kind in graph.triples():
        tiles, length, weight = graph.labels[kind]
        weights[source, target, tiles if spelt else (graph.names[target],), length] += weight
    arcs = [(u, v, Label(word, length, weight)) for (u, v, word, length), weight in weights.items() if weight]
    names, hub = list(graph.names), graph.starts[0] if one_end else graph.size
    if not one_end:
        names.append(" " * (graph.names.longest() + 1))
        arcs += [(hub, start, Label((names[start],), Fraction(0), 1)) for start in graph.starts]
        arcs += [(end, hub, Label((), Fraction(0), 1)) for end in graph.exits]
    framed = replace(assemble(ListedNames(names), arcs, [hub], [hub]), limits=graph.limits).trimmed()
    return framed, ("metatiles" if spelt else "returns") if one_end else "closed" if graph.closed else "walks"


def _recurrence(graph: Graph, common: int | None, ends: str) -> CycleRecurrence | None:
    scale = math.lcm(*(label.length.denominator for label in graph.labels))
    longest = max((label.length for label in graph.labels), default=0)
    if 64 * longest * scale * graph.size > graph.limits.max_memory:
        return None
    scaled = [total.coeffs() for total in cycle_sums(graph, common, scale)]
    if any(c and power % scale for total in scaled for power, c in enumerate(total)):
        return None
    inner, outer, circuits = (fmpq_poly(total[::scale]) for total in scaled)
    if ends == "walks":
        fraction = (1 - inner) * outer + circuits, 1 - inner
    else:
        fraction = 1 - inner, (1 - inner) * (1 - outer) - circuits
    sums = (tuple(map(from_flint, p.coeffs())) for p in (inner, outer, circuits, *fraction))
    return CycleRecurrence(None if common is None else graph.names[common], *sums)
