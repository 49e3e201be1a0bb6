"""Finding that a digraph is a ladder, as those of half-squares and combs are.

A *rung* is two nodes with an arc of one tile each way between them. Two rungs are *next* to each other if each node of
one has an arc to or from its own node of the other. In a *ladder* every node is on one rung, and the rungs stand in a
line from the start's. Other arcs join only the two ends of that line, which is then *closed*.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from automata.drawing.scene import Pen, Scene

Rung = tuple[int, int]


class Ladder(NamedTuple):
    rungs: list[Rung]
    closed: bool


def ladder_of(scene: Scene, members: Iterable[int]) -> Ladder | None:
    """The ladder that these nodes of a scene form, if they do. It begins with the first of them."""
    nodes = sorted(members)
    inside = set(nodes)
    arcs: defaultdict[Pen, set[Rung]] = defaultdict(set)
    for edge in scene.edges:
        if edge.source is not None and edge.source in inside and edge.source != edge.target:
            arcs[edge.pen].add((edge.source, edge.target))
    links = {link for alike in arcs.values() for a, b in alike for link in ((a, b), (b, a))}
    for alike in arcs.values():
        rungs = sorted((a, b) for a, b in alike if a < b and (b, a) in alike)
        if len(rungs) > 1 and sorted(node for rung in rungs for node in rung) == nodes:
            return _in_line(rungs, links)
    return None


def _in_line(rungs: list[Rung], links: set[Rung]) -> Ladder | None:
    rung_of = {node: rung for rung in rungs for node in rung}
    near = defaultdict(set)
    for a, b in links:
        if rung_of[a] != rung_of[b]:
            near[rung_of[a]].add(rung_of[b])

    def is_next(one: Rung, other: Rung) -> bool:
        return any(links.issuperset(zip(one, way, strict=True)) for way in (other, other[::-1]))

    line = {rungs[0]: None}
    last = rungs[0]
    while onward := [rung for rung in sorted(near[last]) if rung not in line and is_next(last, rung)]:
        last = onward[0]
        line[last] = None
    if len(line) < len(rungs) or any(len(others) > 2 for others in near.values()):
        return None
    return Ladder(list(line), closed=len(near[last]) == 2)
