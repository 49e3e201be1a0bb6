"""A side's digraph at some values of m, and the description that is fitted to it."""

import heapq
import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

from automata.digraph.graph import Graph, Label, assemble
from automata.digraph.names import ListedNames
from automata.digraph.views.reduction import quotient
from automata.every_m.certificates.tables import Chart, Description, View
from automata.every_m.search.charts import Fitter, Place, Seen
from automata.every_m.search.families import HopelessError, find_families
from automata.every_m.sides import Side, Views
from automata.matching.isomorphism import find_partners
from automata.problems.kinds import build_graph
from automata.support.clock import Clock, UndecidedError
from automata.support.errors import InputError, LimitError
from automata.support.limits import Limits
from automata.tiles.words import Word

# Each measure of distance, and how many numbers make up a rank by it.
_RANK_PARTS = {"choices": 2, "slots": 1, "arcs": 1}
_MOST_SAMPLED_NODES = 20_000
_MOST_SAMPLED_SLOTS = 5_000_000


class Sampled:
    """The whole digraphs of a side, dead ends and all, with the family and the parameters of every node."""

    def __init__(self, side: Side, values: Iterable[int], mirrored: bool, limits: Limits, clock: Clock) -> None:
        self.side = side
        self.mirrored = mirrored
        self.formulas = side.formulas(limits, mirrored)
        self.graphs: dict[int, Graph] = {}
        for m in values:
            clock.left()
            try:
                small = replace(limits, max_nodes=min(limits.max_nodes, _MOST_SAMPLED_NODES))
                self.graphs[m] = build_graph(self.formulas.at(m), True, small)
            except LimitError:
                raise HopelessError(f"The digraph of {side.subject} at m = {m} is too large to sample.") from None
            if self.graphs[m].size * self.graphs[m].names.longest() > _MOST_SAMPLED_SLOTS:
                raise HopelessError(f"The nodes of {side.subject} at m = {m} are too long to sample.")
        live = {(m, name) for m, graph in self.graphs.items() for name in graph.trimmed().names}
        dead = {(m, name) for m, graph in self.graphs.items() for name in graph.names} - live
        blocks = (len(run.block) for tile in self.formulas.tiles for run in tile.runs if not run.times.fixed)
        self.families, self.places = find_families([live, dead], math.lcm(self.formulas.slots, *blocks), clock)
        self.fitter = Fitter(list(self.places.values()), clock)
        seen: dict[str, dict[Place, Seen]] = {tile.name: {} for tile in self.formulas.tiles}
        for m, graph in self.graphs.items():
            for arc in graph.arcs():
                # A tile that cannot overlap is as long wherever it is placed.
                filled = int(arc.length * graph.slots) if self.formulas.overlapping else 0
                seen[arc.tiles[0]][self.places[m, arc.source]] = Seen(self.places[m, arc.target], filled)
        self.steps = {tile: self.fitter.chart(steps, self.formulas.slots) for tile, steps in seen.items()}


class Reduced:
    """A view at one m, in terms of places: who is merged into whom, and the arcs with their links absorbed."""

    def __init__(self, sampled: Sampled, m: int, views: Views) -> None:
        try:
            core = views.core(sampled.graphs[m])
        except InputError:
            raise HopelessError(f"At m = {m} the first word leads to no interior.") from None
        self.core = core
        if not core.exits and not views.keep_dead_ends:
            raise HopelessError(f"At m = {m} no metatile has both the first word and the last.")
        self.places = places = [sampled.places[m, name] for name in core.names]
        self.start = places[core.start]
        self.exits = {places[node] for node in core.exits}
        self.steps = {place: [(label, places[to]) for label, to in core.leaving(v)] for v, place in enumerate(places)}
        untrimmed = replace(views, keep_dead_ends=True).core(sampled.graphs[m])
        self.lost = {sampled.places[m, name] for name in untrimmed.names} - set(places)
        self.head = {place: place for place in places}
        for names in quotient(core).members.values() if views.quotient else ():
            members = [sampled.places[m, name] for name in names]
            head = min(members, key=lambda place: (place != self.start, place.family != self.start.family, place))
            self.head |= dict.fromkeys(members, head)
        forced = (p for p in places if len(self.steps[p]) == 1 and p not in self.exits and self.head[p] != self.start)
        self.links = set(forced) if views.condense else set()
        self.kept = [place for place in places if self.head[place] == place and place not in self.links]

    def arcs(self, place: Place) -> Iterator[tuple[Label, Place]]:
        for label, target in self.steps[place]:
            word = list(label.tiles)
            length = label.length
            weight = label.weight
            while target in self.links:
                if len(word) > len(self.places):
                    raise HopelessError("Some dead ends form a ring, which cannot be condensed.")
                ((label, target),) = self.steps[target]
                word = [*word, *label.tiles]
                length = length + label.length
                weight = weight * label.weight
            yield Label(tuple(word), length, weight), self.head[target]

    def graph(self) -> Graph:
        """The kept nodes, each named by its position among them."""
        number = {place: at for at, place in enumerate(self.kept)}
        arcs = ((number[place], number[to], label) for place in self.kept for label, to in self.arcs(place))
        exits = (number[self.head[place]] for place in self.exits)
        return assemble(ListedNames(range(len(number))), arcs, [number[self.start]], exits)

    def ranks(self, backwards: bool, measure: str) -> dict[Place, tuple[Place, tuple[int, ...]]]:
        """For each node, a neighbour that is nearer to the start, or to an exit, and the node's distance.

        The ``measure`` is slots, arcs, or choices: how many nodes branch, and then how many arcs lie past the last.
        """
        onward: dict[Place, list[tuple[Label, bool, Place]]] = {place: [] for place in self.places}
        for source, steps in self.steps.items():
            for label, target in steps:
                onward[target if backwards else source].append((label, len(steps) > 1, source if backwards else target))
        roots = sorted(self.exits) if backwards else [self.start]
        queue: list[tuple[tuple[int, ...], Word, Place, Place]] = [((0, 0), (), root, root) for root in roots]
        found = {}
        while queue:
            distance, _, nearer, place = heapq.heappop(queue)
            if place not in found:
                found[place] = nearer, distance[: _RANK_PARTS[measure]]
                for label, branches, following in onward[place]:
                    cost = int(label.length * self.core.slots) if measure == "slots" else 1
                    forced = measure == "choices" and not branches
                    further = (distance[0], distance[1] + 1) if forced else (distance[0] + cost, 0)
                    heapq.heappush(queue, (further, label.tiles, place, following))
        return {place: rank for place, rank in found.items() if place not in roots}


def describe(sampled: Sampled, views: Views, reduced: list[Reduced]) -> Description:
    """Fit every chart that a view needs. The pairs and the ranks are extras."""
    chart = sampled.fitter.chart
    slots = sampled.formulas.slots

    def members(places: Iterable[Place]) -> Chart:
        return chart(dict.fromkeys(places, Seen()))

    arcs: dict[str, dict[Place, Seen]] = {tile: {} for tile in sampled.steps}
    for one in reduced:
        for place in one.places:
            for label, target in one.arcs(place):
                arcs[label.tiles[0]][place] = Seen(target, int(label.length * slots), label.tiles)
    view = View(
        views.first,
        views.last,
        views.condense,
        views.keep_dead_ends,
        start=chart({Place(0, one.start.point[:1]): Seen(one.start) for one in reduced}),
        exits=members(place for one in reduced for place in one.exits),
        nodes=members(place for one in reduced for place in one.places),
        kept=members(place for one in reduced for place in one.kept),
        merged=chart(
            {p: Seen(head) for one in reduced for p, head in one.head.items() if p != head and p not in one.links}
        ),
        links=members(place for one in reduced for place in one.links),
        lost=members(place for one in reduced for place in one.lost),
        arcs={tile: chart(seen, slots) for tile, seen in arcs.items()},
    )
    return Description(sampled.side, sampled.families, sampled.steps, view, mirrored=sampled.mirrored)


def partners(reduced: list[Reduced]) -> dict[Place, Seen]:
    """The pairing, if at every sample there is one and the quotient merges just the pairs."""
    seen: dict[Place, Seen] = {}
    for one in reduced:
        others = [one.places[other] for other in find_partners(one.core) or ()]
        pairs = list(zip(one.places, others, strict=False))
        if 2 * len(set(one.head.values())) != len(pairs) or any(one.head[a] != one.head[b] for a, b in pairs):
            return {}
        seen |= {place: Seen(other) for place, other in pairs}
    return seen


def rank_charts(sampled: Sampled, reduced: list[Reduced], backwards: bool, clock: Clock) -> Iterator[tuple[Chart, ...]]:
    """Guesses at a rank."""
    fitter = Fitter(list(sampled.places.values()), clock)
    for measure in _RANK_PARTS:
        ranks = {place: rank for one in reduced for place, rank in one.ranks(backwards, measure).items()}
        parts = (
            {place: Seen(None if backwards or at else nearer, rank[at]) for place, (nearer, rank) in ranks.items()}
            for at in range(_RANK_PARTS[measure])
        )
        try:
            yield tuple(map(fitter.chart, parts))
        except UndecidedError:
            clock.left()
