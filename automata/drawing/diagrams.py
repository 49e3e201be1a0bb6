"""Nodes and tiles as diagrams of squares, as books on transfer matrices draw them.

A node is the *ragged edge* of a partly covered board: its first columns that are not full, with the covered squares
dark. A tile is drawn as it lies, in the colour of its piece. The layers of a prism stand side by side.

>>> from automata.drawing.text import plain
>>> from automata.problems.kinds import problem_of
>>> from automata.tiles.board_set import read_board
>>> strip = problem_of(read_board("domino", rows=3).value)
>>> [plain(text) for text in edge_labels(strip, ["0", "~~011"])]
['[../../..]', '[##/##/..]']
>>> plain(word_label(strip, ["domino.1@0", "domino.2@1"], tile_labels(strip)))
'[##]\\u2009\\u2009[#/#]'
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import product

from automata.digraph.problem import Problem
from automata.drawing.scene import piece_fill
from automata.drawing.text import EMPTY, THIN_SPACE, Box, Diagram, Glyph, Text, cut, slot_label, tile_text, words
from automata.support.integers import decimal
from automata.tiles.pieces import Cell, shape_of
from automata.tiles.tile import Tile
from automata.tiles.words import runs

_COVERED = Box("#707070")
_SIDE = 8
# On one row there is room for taller squares, and a slot that is a part of a cell is drawn narrower.
_ROW_SIDE, _PART_WIDTH = 10, 6
# A diagram with more squares than this along a side cannot be taken in, and the name is shown instead.
_MOST_SQUARES = 40
_LONGEST_SPELT_RUN = 2


def diagram_of(squares: Mapping[tuple[int, int], Box], pitch: complex) -> Diagram:
    """The diagram that has these squares, by their columns and rows from 0."""
    columns = 1 + max((column for column, _ in squares), default=0)
    rows = 1 + max((row for _, row in squares), default=0)
    return Diagram(tuple(tuple(squares.get((x, y)) for x in range(columns)) for y in range(rows)), pitch)


def _cell_of(problem: Problem, slot: int) -> Cell:
    """Where a slot lies. On one row, each slot has a column to itself."""
    if not problem.section:
        return Cell(slot, 0, 0)
    column, rest = divmod(slot, problem.tile_set.slots)
    layer, row = divmod(rest, problem.section[0])
    return Cell(column, layer, row)


def _corner(cells: Iterable[Cell]) -> Cell:
    """The last column, layer and row that the cells reach."""
    return Cell(*map(max, zip(*cells, strict=True)))


def _drawn(problem: Problem, cells: Sequence[Cell], square: Box, corner: Cell | None) -> Text:
    """These cells, among empty ones as far as the ``corner`` if there is one. Too large a diagram is no text at all."""
    last = corner or _corner(cells)
    stride = last.column + 2
    if max(stride * (last.layer + 1) - 1, last.row + 1) > _MOST_SQUARES:
        return ()
    frame = product(*(range(side + 1) for side in corner)) if corner else ()
    squares = {(layer * stride + column, row): EMPTY for column, layer, row in frame}
    squares |= {(layer * stride + column, row): square for column, layer, row in cells}
    if problem.section:
        pitch = complex(_SIDE, _SIDE)
    else:
        pitch = complex(_ROW_SIDE if problem.tile_set.slots == 1 else _PART_WIDTH, _ROW_SIDE)
    return (Glyph("", diagram=diagram_of(squares, pitch)),)


def _end_of_cell(problem: Problem, slot: int) -> Cell:
    """The corner of the board, if it ends with the cell that has this slot."""
    p = problem.tile_set.slots
    return _cell_of(problem, slot // p * p + p - 1)


def edge_labels(problem: Problem, names: Sequence[str]) -> list[Text]:
    """The ragged edge of each node. On a strip they all have the same columns, so that they are easy to compare."""
    strings = [name.lstrip("|").replace("~", "1") for name in names]
    longest = max(map(len, strings), default=1)
    labels = []
    for name, string in zip(names, strings, strict=True):
        covered = [_cell_of(problem, slot) for slot, digit in enumerate(string) if digit == "1"]
        corner = _end_of_cell(problem, (longest if problem.section else len(string)) - 1)
        labels.append(_drawn(problem, covered, _COVERED, corner) or slot_label(name.lstrip("|")))
    return labels


def tile_label(problem: Problem, tile: Tile, fill: str) -> Text:
    """A tile alone. It is shown in its whole cells if its shape alone might not tell it from another."""
    slots = [(tile.start or 0) + offset for offset, digit in enumerate(tile.string) if digit == "1"]
    cells: Sequence[Cell] = [_cell_of(problem, slot) for slot in slots]
    may_wrap = problem.strip is not None and problem.strip.wrap in ("rows", "both")
    has_layers = len(problem.section) > 1
    is_tied_to_a_slot = problem.strip is None and tile.start is not None
    if may_wrap or has_layers or is_tied_to_a_slot:
        return _drawn(problem, cells, Box(fill), _end_of_cell(problem, slots[-1]))
    cells = shape_of(cells)
    # Without the empty squares between them, the parts of one piece would look like several.
    return _drawn(problem, cells, Box(fill), None if is_connected(cells) else _corner(cells))


def tile_labels(problem: Problem) -> dict[str, Text]:
    """The label of each tile, by its name. Pieces that look alike have their names beside them."""
    pieces = {tile.name: problem.piece(tile.name) for tile in problem.tile_set.tiles}
    fills = {piece: piece_fill(number) for number, piece in enumerate(dict.fromkeys(pieces.values()))}
    outlines = {tile.name: tile_label(problem, tile, _COVERED.fill) for tile in problem.tile_set.tiles}
    alike = defaultdict(set)
    for name, outline in outlines.items():
        alike[outline].add(pieces[name])
    labels = {}
    for tile in problem.tile_set.tiles:
        piece = pieces[tile.name]
        outline = outlines[tile.name]
        if not outline:
            labels[tile.name] = tile_text(tile.name)
        elif len(alike[outline]) > 1:
            labels[tile.name] = (*tile_label(problem, tile, fills[piece]), THIN_SPACE, *tile_text(piece))
        else:
            labels[tile.name] = tile_label(problem, tile, fills[piece])
    return labels


def word_label(problem: Problem, word: Iterable[str], labels: Mapping[str, Text]) -> Text:
    """The tiles of a word, side by side in their order. A long run of one tile has an exponent."""
    # On a prism a mere gap parts the layers of one piece.
    between = words(" · ") if len(problem.section) > 1 else (THIN_SPACE, THIN_SPACE)
    text: list[Glyph] = []
    for name, times in runs(word):
        label = labels[name]
        if times <= _LONGEST_SPELT_RUN:
            text += [*between, *label] * times
            continue
        if len(label) > 1 or not label[0].diagram:
            label = (Glyph("("), *label, Glyph(")"))
        text += [*between, *label[:-1], label[-1]._replace(above=decimal(times))]
    return cut(text[len(between) :])


def is_connected(cells: Sequence[Cell]) -> bool:
    """Whether the cells hang together, side to side, in one layer."""
    left = set(cells[1:])
    reached = [cells[0]]
    for x, z, y in reached:
        near = left & {Cell(x + 1, z, y), Cell(x - 1, z, y), Cell(x, z, y + 1), Cell(x, z, y - 1)}
        left -= near
        reached += near
    return not left
