"""Places in two rows for a digraph's nodes, where its shape allows. Columns are 1 apart and rows are at y = ±1/2."""

from collections.abc import Sequence

from automata.digraph.graph import Graph
from automata.drawing.fitting import LEAST_TYPE, Page

Grid = list[complex]
# About how far apart the columns of a grid are drawn.
_COLUMN = 125


def upright(grid: Grid, page: Page) -> Grid:
    """The grid, running down the page if it would be too long for the width that was asked for."""
    columns = max(spot.real for spot in grid) - min(spot.real for spot in grid) + 1
    if page.strict and columns > 2 and columns * _COLUMN > page.room(LEAST_TYPE).real:
        return [complex(-spot.imag, -spot.real) for spot in grid]
    return grid


def _neighbours(graph: Graph) -> list[set[int]]:
    near: list[set[int]] = [set() for _ in range(graph.size)]
    for source, target, _ in graph.triples():
        if source != target:
            near[source].add(target)
            near[target].add(source)
    return near


def _levels(near: list[set[int]], roots: list[int]) -> list[list[int]]:
    """The nodes by their distance from the roots, each level in the order of the one before."""
    levels = [roots]
    seen = set(roots)
    while level := [other for node in levels[-1] for other in sorted(near[node]) if other not in seen]:
        levels.append(list(dict.fromkeys(level)))
        seen.update(level)
    return levels


def half_turn(graph: Graph, pairs: Sequence[tuple[int, int]]) -> Grid:
    """The first members in the upper row, and each partner where a half turn takes its node."""
    near = _neighbours(graph)
    rank = {node: place for place, level in enumerate(_levels(near, [graph.start])) for node in level}
    ordered = sorted(pairs, key=lambda pair: rank.get(pair[0], graph.size))
    column = {node: place for place, pair in enumerate(ordered) for node in pair}
    lower = {partner for _, partner in ordered}
    # The centre that makes the arcs between the rows shortest, to the nearest quarter of a column.
    sums = [column[node] + column[other] for node, _ in ordered for other in near[node] & lower]
    centre = round(2 * sum(sums) / len(sums)) / 4 if sums else (len(ordered) - 1) / 2
    return [complex(column[node] - centre, 0.5) * (-1 if node in lower else 1) for node in range(graph.size)]


def strip(graph: Graph) -> Grid | None:
    """Columns of one or two nodes, with arcs only within a column or to the next."""
    near = _neighbours(graph)
    beginnings = [[graph.start], *([graph.start, other] for other in sorted(near[graph.start])[:3])]
    grids = []
    for levels in (_levels(near, roots) for roots in beginnings):
        if max(map(len, levels)) <= 2 and sum(map(len, levels)) == graph.size:
            spots = {
                node: complex(column, (len(level) - 1) / 2 - row)
                for column, level in enumerate(levels)
                for row, node in enumerate(level)
            }
            grids.append([spots[node] for node in range(graph.size)])

    def strain(grid: Grid) -> float:
        return round(sum(abs(grid[node] - grid[other]) ** 2 for node in range(len(grid)) for other in near[node]), 6)

    return min(grids, key=strain, default=None)
