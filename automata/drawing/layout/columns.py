"""A quick layout for a digraph of any size: columns of nodes, by their distance from the start.

Arcs may cross nodes here. That would spoil a printed figure, but a page lights the arcs of one node at a time.
"""

import cmath
import math
from collections import Counter
from dataclasses import replace
from statistics import fmean

from automata.drawing.layout.curves import ARROW, heading, outline
from automata.drawing.layout.spacing import least_size
from automata.drawing.scene import Edge, Node, Scene
from automata.drawing.text import text_size

# The room between two columns, and between two rows.
_GAPS = complex(90, 42)
_LOOP = 44
_LABEL_REACH = 220
_SWEEPS = 4
# The width of the whole, over its height.
_SHAPE = 1.7


def in_columns(scene: Scene) -> Scene:
    """Give positions to a scene that has none."""
    near: list[list[int]] = [[] for _ in scene.nodes]
    onward: list[list[int]] = [[] for _ in scene.nodes]
    for edge in scene.edges:
        if edge.source is not None:
            onward[edge.source].append(edge.target)
            near[edge.source].append(edge.target)
            near[edge.target].append(edge.source)
    first = next((edge.target for edge in scene.edges if edge.source is None), 0)
    sizes = [least_size(node.text) for node in scene.nodes]
    largest = complex(max(size.real for size in sizes), max(size.imag for size in sizes))
    spots = _spots(_untangled(_levels(onward, first), near), largest + _GAPS)
    nodes = tuple(replace(node, at=spots[number], size=sizes[number]) for number, node in enumerate(scene.nodes))
    drawn: Counter[tuple[int | None, int]] = Counter()
    edges = []
    for edge in scene.edges:
        edges.append(_routed(edge, nodes, drawn[edge.source, edge.target]))
        drawn[edge.source, edge.target] += 1
    return replace(scene, nodes=nodes, edges=tuple(edges), placed=True)


def _levels(onward: list[list[int]], first: int) -> list[list[int]]:
    """The nodes by their distance from the first. Those that it does not reach follow, in the same way."""
    levels: list[list[int]] = []
    seen: set[int] = set()
    for root in (first, *range(len(onward))):
        level = [] if root in seen else [root]
        while level:
            levels.append(level)
            seen.update(level)
            level = list(dict.fromkeys(other for node in level for other in onward[node] if other not in seen))
    return levels


def _untangled(levels: list[list[int]], near: list[list[int]]) -> list[list[int]]:
    """Sort each level by the mean height of a node's neighbours, which shortens the arcs."""
    height = {node: (row + 0.5) / len(level) for level in levels for row, node in enumerate(level)}
    for level in levels * _SWEEPS:
        level.sort(key=lambda node: fmean(height[other] for other in (node, *near[node])))
        height.update((node, (row + 0.5) / len(level)) for row, node in enumerate(level))
    return levels


def _spots(levels: list[list[int]], pitch: complex) -> dict[int, complex]:
    """A tall level takes several columns, and a long run of columns winds to and fro in bands."""
    most = math.ceil(1.3 * math.sqrt(sum(map(len, levels)) * pitch.real / pitch.imag / _SHAPE))
    columns = []
    for level in levels:
        parts = math.ceil(len(level) / most)
        columns += [level[part::parts] for part in range(parts)]
    band = (max(map(len, columns)) + 1) * pitch.imag
    bands = max(1, math.floor(math.sqrt(len(columns) * pitch.real / band / _SHAPE)))
    across = math.ceil(len(columns) / bands)
    spots = {}
    for number, column in enumerate(columns):
        down, along = divmod(number, across)
        x = pitch.real * (across - 1 - along if down % 2 else along)
        for row, node in enumerate(column):
            spots[node] = complex(x, ((len(column) - 1) / 2 - row) * pitch.imag - down * band)
    return spots


def _routed(edge: Edge, nodes: tuple[Node, ...], earlier: int) -> Edge:
    """An arc bends to its left, and further for each earlier arc between the same nodes."""
    head = nodes[edge.target]
    if edge.source is None:
        tip = outline(head, -1)
        return replace(edge, curve=(tip - 28, tip - 28, tip - ARROW, tip - ARROW), tip=tip)
    tail = nodes[edge.source]
    if edge.source == edge.target:
        out, back = heading(115), heading(65)
        reach = _LOOP + 26.0 * earlier
        left = 1j
    else:
        chord = head.at - tail.at
        # A long arc bows by a bounded distance, so that it stays near its nodes.
        turn = cmath.rect(1, math.atan(min(0.3, 130 / abs(chord)) + 70 * earlier / abs(chord)))
        along = chord / abs(chord)
        out, back = along * turn, -along / turn
        reach = 0
        left = along * 1j
    start, tip = outline(tail, out), outline(head, back)
    reach = reach or abs(tip - start) / 3
    curve = (start, start + reach * out, tip + reach * back, tip + ARROW * back)
    # A label stays near the arc's source, where it is in sight when that node is.
    t = 0.5 if edge.source == edge.target else min(0.45, _LABEL_REACH / abs(tip - start))
    point = sum(math.comb(3, i) * t**i * (1 - t) ** (3 - i) * control for i, control in enumerate(curve))
    half = text_size(edge.text) / 2
    aside = complex(left.real * (half.real + 5), left.imag * (half.imag + 2))
    return replace(edge, curve=curve, tip=tip, text_at=point + aside)
