"""The structure of a tile set's metatiles, and one regular expression for them all."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import chain, islice
from typing import Any

from flint import fmpq_poly

from automata.analysis.cycles import common_nodes, cycle_sums, inner_arcs, inner_cycles
from automata.digraph.graph import Graph, Label, Weight, assemble
from automata.digraph.names import ListedNames
from automata.digraph.views.reduction import condense
from automata.digraph.views.selection import metatiles, require_metatiles
from automata.problems.lane_product import LaneProduct, lane_product
from automata.questions.deferred import Source
from automata.series import printing
from automata.series.scaled import from_flint
from automata.support.document import Block, Displayed, Document, Shown, Table, formula
from automata.support.errors import LimitError
from automata.support.integers import brief, decimal, lowest
from automata.support.limits import require
from automata.tiles.words import Word, format_word, power, runs, separator

# Past these sizes the answer would be unreadable, or slow to come.
_MOST_ARCS_FOR_CYCLES = 20_000
_MOST_ARCS_FOR_EXPRESSION = 2_000
_LONGEST_EXPRESSION = 20_000

# An expression is a list of alternatives, and an alternative is a sequence of factors. A factor is
# a tile's name, or a bracket that is already text. Elimination never spells a walk in two ways.
Alternatives = list[tuple[str, ...]]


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
class Explanation(Shown):
    """What `Digraph.explain` finds. ``left_out`` says in words what was too large to give.

    ``metatiles`` is their number, colours included, when they are finitely many. ``expression``
    spells each metatile once, without its colours, and is empty if there is none.

    ``of`` says what is described. It is ``metatiles`` if the one start is the one exit, or ``returns``
    if such a graph has no tiles. With other ends it is ``walks`` or ``closed``: all the counted walks
    then take the place of the metatiles, and every cycle is an inner one. Where the arcs have no tiles,
    a word lists the nodes that it enters.

    If the board falls into ``lanes``, those state its count as a product. They may be all that is known, as on a ring
    or where the digraph is past a limit, and then ``finite`` is None.
    """

    finite: bool | None
    metatiles: Weight | None
    inner_cycles: tuple[Cycle, ...]
    all_cycles_listed: bool
    common_nodes: tuple[str, ...]
    expression: str | None
    recurrence: CycleRecurrence | None
    left_out: tuple[str, ...]
    of: str = "metatiles"
    _between_tiles: str = field(default=" ", compare=False, repr=False)
    lanes: LaneProduct | None = None

    @property
    def _cycle_noun(self) -> str:
        return "inner cycle" if self.of in ("metatiles", "returns") else "cycle"

    @property
    def summary(self) -> str:
        """Whether they are finitely many, in a sentence."""
        noun = {"returns": "first returns to the start", "closed": "closed walks"}.get(self.of, self.of)
        if self.finite is None:
            return f"The {noun} were not examined."
        if not self.finite:
            return f"There are infinitely many {noun}."
        number = "" if self.metatiles is None else f": {brief(self.metatiles)}"
        return f"There is no {self._cycle_noun}, so the {noun} are finitely many{number}."

    def _document(self) -> Document:
        return Document(*self._blocks())

    def _blocks(self) -> Iterator[Block]:
        if self.lanes:
            yield f"The board falls into {self.lanes.lanes:,} lanes that no tile straddles, so its count A(n) factors"
            yield Table((), [[line] for line in (*self.lanes.equations, *self.lanes.meanings)])
        if self.finite:
            yield self.summary
        elif self.finite is not None:
            common = brief(", ".join(self.common_nodes), 400) or "none"
            yield f"{self.summary}\nCommon nodes, which lie on every {self._cycle_noun}: {common}"
        if self.inner_cycles:
            yield f"{self._cycle_noun.capitalize()}s"
            rows = [
                (brief(c.at), format_word(c.tiles, self._between_tiles), decimal(c.length), brief(c.weight))
                for c in self.inner_cycles
            ]
            yield Table(("at", "tiles" if self.of == "metatiles" else "word", "length", "weight"), rows)
        if self.expression:
            noun = "first returns" if self.of == "returns" else self.of
            yield f"All {noun} (| means or, and * any number of times)"
            yield Table((), [[self.expression]])
        if self.recurrence:
            yield from _derivation(self.recurrence, self.of)
        if self.left_out:
            yield "Left out"
            yield Table((), [[part] for part in self.left_out])

    def to_dict(self) -> dict[str, Any]:
        """What ``automata explain --json`` prints."""
        return {
            "finite": self.finite,
            "metatiles": None if self.metatiles is None else decimal(self.metatiles),
            "inner_cycles": [
                {"at": c.at, "tiles": list(c.tiles), "length": decimal(c.length), "weight": decimal(c.weight)}
                for c in self.inner_cycles
            ],
            "all_cycles_listed": self.all_cycles_listed,
            "common_nodes": list(self.common_nodes),
            "expression": self.expression,
            "recurrence": None if self.recurrence is None else _recurrence_data(self.recurrence),
            "left_out": list(self.left_out),
            "of": self.of,
            "lanes": None if self.lanes is None else self.lanes.to_dict(),
        }


def _recurrence_data(sums: CycleRecurrence) -> dict[str, Any]:
    polynomials = {name: list(map(decimal, value)) for name, value in vars(sums).items() if name != "node"}
    return {"node": sums.node} | polynomials


def _derivation(sums: CycleRecurrence, of: str) -> Iterator[Block]:
    """The sums over the cycles, the generating function that they give, and its recurrence."""
    inner = formula(f"I = {printing.polynomial(sums.inner)}")
    outer = formula(f"O = {printing.polynomial(sums.outer)}")
    circuits = formula(f"C = {printing.polynomial(sums.circuits)}")
    counted = "Tilings of an n-board" if of == "metatiles" else "Walks of length n"
    source = "" if sums.node is None else f", from the cycles and the common node {brief(sums.node)}"
    if of == "walks":
        yield f"Walks by length{source}"
        yield Table((), [("cycles", inner), ("walks that avoid it", outer), ("walks that meet it once", circuits)])
        function = "O + C/(1 - I)"
    elif sums.node is None:
        part = "metatile" if of == "metatiles" else "return"
        yield f"{counted}, by the last {part}"
        yield Table((), [(f"{part}s", outer)])
        function = "1/(1 - O)"
    else:
        yield f"{counted}{source}"
        yield Table((), [("inner cycles", inner), ("outer cycles", outer), ("common circuits", circuits)])
        function = "(1 - I)/((1 - I)(1 - O) - C)"
    yield Displayed(formula(f"{function} = {printing.fraction(sums.numerator, sums.denominator)}"))
    yield Displayed(formula(printing.equation([-c for c in sums.denominator[1:]], deltas=sums.numerator)))


def explain(source: Source, most_cycles: int) -> Explanation:
    """The lanes, if the source is a problem that has them, and the structure of its metatiles."""
    if isinstance(source, Graph):
        return _of_metatiles(source, most_cycles)
    if source.lanes is None:
        return _of_metatiles(source.whole(), most_cycles)
    product = lane_product(source.lanes)
    if (reason := source.problem.refusal("explain")) is None:
        try:
            return replace(_of_metatiles(source.whole(), most_cycles), lanes=product)
        except LimitError as error:
            reason = str(error)
    return Explanation(None, None, (), False, (), None, None, (f"The metatiles. {reason}",), lanes=product)


def _of_metatiles(graph: Graph, most_cycles: int) -> Explanation:
    between_tiles = separator(graph.tile_names) if graph.tile_set else " "
    graph, of = _framed(graph)
    small = condense(graph)
    finite = not len(inner_arcs(small)[0])
    common = [] if finite else common_nodes(graph)
    arcs = len(small.source)
    left_out = []

    # One more than is shown tells whether there are more.
    cycles = _first_cycles(small, most_cycles + 1) if arcs <= _MOST_ARCS_FOR_CYCLES else []
    complete = finite or 0 < len(cycles) <= most_cycles
    if not complete and cycles:
        left_out.append(f"The inner cycles after the first {most_cycles:,}; --limit shows more.")
    elif not complete:
        left_out.append(f"The inner cycles, since the condensed digraph has over {_MOST_ARCS_FOR_CYCLES:,} arcs.")
    cycles = sorted(cycles[:most_cycles], key=lambda cycle: (cycle.length, cycle.tiles, cycle.at))

    expression = None
    if of == "closed":
        left_out.append(
            "The regular expression and the recurrence, which do not cover closed walks; try `automata gf`."
        )
    elif arcs <= _MOST_ARCS_FOR_EXPRESSION:
        expression = metatile_expression(metatiles(small), _LONGEST_EXPRESSION, spaced=of != "metatiles")
    if expression is None and of != "closed":
        left_out.append("The regular expression, which would be too long to read; `automata list` gives its words.")

    recurrence = None
    if (finite or common) and of != "closed":
        # A common node with one arc out is followed by another, so the condensed digraph keeps one.
        kept = (small.names.find(graph.names[node]) for node in common)
        if arcs <= _MOST_ARCS_FOR_CYCLES:
            recurrence = _recurrence(small, next((node for node in kept if node is not None), None), of)
        if recurrence is None:
            left_out.append("The recurrence from cycles, which are too many or not whole in length; try `automata gf`.")
    return Explanation(
        finite=finite,
        metatiles=sum(recurrence.outer) if finite and recurrence else None,
        inner_cycles=tuple(cycles),
        all_cycles_listed=complete,
        common_nodes=tuple(graph.names[node] for node in common),
        expression=expression,
        recurrence=recurrence,
        left_out=tuple(left_out),
        of=of,
        _between_tiles=between_tiles,
    )


def _first_cycles(graph: Graph, most: int) -> list[Cycle]:
    cycles = []
    for nodes, labels in islice(inner_cycles(graph), most):
        tiles = tuple(name for label in labels for name in label.tiles)
        length = sum((label.length for label in labels), Fraction(0))
        weight: Any = math.prod([label.weight for label in labels])
        cycles.append(Cycle(graph.names[nodes[0]], tiles, length, lowest(weight)))
    return cycles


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
    names = list(graph.names)
    hub = graph.starts[0] if one_end else graph.size
    if not one_end:
        # A new node leads to every start and follows every exit. No other node has so long a name.
        names.append(" " * (graph.names.longest() + 1))
        arcs += [(hub, start, Label((names[start],), Fraction(0), 1)) for start in graph.starts]
        arcs += [(end, hub, Label((), Fraction(0), 1)) for end in graph.exits]
    framed = replace(assemble(ListedNames(names), arcs, [hub], [hub]), limits=graph.limits).trimmed()
    if one_end:
        return framed, "metatiles" if spelt else "returns"
    return framed, "closed" if graph.closed else "walks"


def _recurrence(graph: Graph, common: int | None, of: str) -> CycleRecurrence | None:
    scale = math.lcm(*(label.length.denominator for label in graph.labels))
    longest = max((label.length for label in graph.labels), default=0)
    if 64 * longest * scale * graph.size > graph.limits.max_memory:
        return None
    scaled = [total.coeffs() for total in cycle_sums(graph, common, scale)]
    if any(c and power % scale for total in scaled for power, c in enumerate(total)):
        return None
    inner, outer, circuits = (fmpq_poly(total[::scale]) for total in scaled)
    if of == "walks":
        fraction = (1 - inner) * outer + circuits, 1 - inner
    else:
        fraction = 1 - inner, (1 - inner) * (1 - outer) - circuits
    sums = (tuple(map(from_flint, p.coeffs())) for p in (inner, outer, circuits, *fraction))
    return CycleRecurrence(None if common is None else graph.names[common], *sums)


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
