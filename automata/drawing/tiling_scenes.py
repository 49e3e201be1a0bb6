"""Tilings on their boards.

On one row each tooth has a stem, and the stems of one comb meet one spine. On a strip, and on a prism layer by layer,
each piece has an outline, which is open where the piece runs on round the back.
"""

import math
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from automata.digraph.problem import Problem
from automata.drawing.diagrams import diagram_of, is_connected
from automata.drawing.fitting import TYPE, page_of
from automata.drawing.scene import (
    Caption,
    Lettered,
    Patch,
    Pen,
    Scene,
    Stroke,
    arranged,
    in_rows,
    pale,
    piece_fill,
    require_picture,
    tile_pen,
)
from automata.drawing.style import PLAIN, Style
from automata.drawing.text import EMPTY, Box, Text, width, word_text, words
from automata.objects.tiling import Tiling, symbols
from automata.support.errors import InputError
from automata.support.integers import decimal
from automata.support.limits import Limits
from automata.tiles.board_set import BoardSet
from automata.tiles.pieces import Cell, extent, shape_of
from automata.tiles.placements import Placement
from automata.tiles.tile import Tile

_HALF_HEIGHT = 8
_LEVEL = 8
_CELL_LINE, _TOOTH_LINE = Pen("#444444", width=0.9), Pen("#ffffff", width=1.2)
_RING_CUT = _CELL_LINE._replace(dash="dotted")
_UP, _DOWN = 1, -1

_SIDE = 20
_OUTLINE, _STRIP_CUT = Pen("#222222", width=1.3), Pen("#777777", "dotted", 0.8)
# Steps to the four neighbours in a layer, as columns and rows.
_STEPS = ((1, 0), (-1, 0), (0, 1), (0, -1))


def tilings_scene(problem: Problem, tilings: Iterable[Tiling], limits: Limits, style: Style = PLAIN) -> Scene:
    """A board for each tiling, with its word and its permutation or subset. Strips have no word, and fill rows."""
    boards: list[Scene] = []
    lines = 0
    for tiling in tilings:
        placements = problem.placements(tiling.tiles, tiling.at)
        lines += 4 + sum(3 * placement.tile.filled for placement in placements)
        require_picture(limits, len(boards) + 1, lines)
        colours = [colour for (tile, _), colour in zip(placements, tiling.colours, strict=True) if tile.colours > 1]
        coloured = f"colours {','.join(map(decimal, colours))}" if colours else ""
        if problem.strip:
            boards.append(_strip_scene(problem.strip, placements, words(coloured)))
        else:
            caption = words("".join(f"   {note}" for note in (tiling.meaning, coloured) if note))
            boards.append(row_scene(problem, placements, word_text(tiling.tiles) + caption, ring=tiling.ring))
    if not boards:
        raise InputError("There is nothing of this size to draw. Choose another n; `count --upto` shows which.")
    if problem.strip and len(problem.section) == 1:
        boards = in_rows(boards, page_of(style).room(TYPE).real - 10, gap=14)
    return arranged(boards, gap=14)


def tile_scene(problem: Problem, tile: Tile) -> Scene:
    """One tile alone, from its starting slot in whole cells. For a strip it is the piece, as the tile lies."""
    if problem.strip:
        return _piece_scene(problem.strip, tile)
    return replace(row_scene(problem, [Placement(tile, tile.start or 0)], ()), captions=())


def _with_squares(scene: Scene, squares: Mapping[tuple[int, int], Box], pitch: complex, caption: Text) -> Scene:
    """The scene of one board, which now also holds the board as a diagram of lettered squares."""
    letters = max((len(square.letter) for square in squares.values()), default=1)
    diagram = diagram_of(squares, complex(max(pitch.real, 5 + 7 * letters), pitch.imag))
    return replace(scene, boards=(Lettered(diagram, caption, sum(scene.bounds()) / 2),))


def row_scene(
    problem: Problem,
    placements: Sequence[Placement],
    caption: Text,
    thick: Collection[int] = (),
    ring: int | None = None,
) -> Scene:
    """A board of one row, with its caption to the right. ``thick`` numbers the placements that get thick lines.

    A ``ring`` of this many cells is cut open: what runs off its right end comes back at the left.
    """
    p = problem.tile_set.slots
    slot = max(24 / p, 8)
    reached = max((at + len(tile.string) for tile, at in placements), default=0)
    cells = math.ceil(reached / p) if ring is None else ring
    size = cells * p
    right = size * slot
    colours = {tile.name: tile_pen(number).colour for number, tile in enumerate(problem.tile_set.tiles)}
    patches, seams, lines = [], [], []
    spines = _Spines(p, size)
    for number, (tile, at) in enumerate(placements):
        colour = colours[tile.name]
        teeth = [(at + run.start(), at + run.end()) for run in re.finditer("1+", tile.string)]
        for tooth in teeth:
            for first, end in _wrapped(*tooth, size):
                box = complex((end - first) * slot, 2 * _HALF_HEIGHT)
                patches.append(Patch((first + end) * slot / 2, box, pale(colour)))
            seams.append(_upright(tooth[0] % size * slot, _TOOTH_LINE))
        is_comb = len(teeth) > 1
        level, side = spines.place(at, teeth[-1][1], is_comb)
        height = side * (_HALF_HEIGHT + _LEVEL * (level + 1.5 if is_comb else 0.75))
        pen = Pen(colour, width=2.6 if number in thick else 1)
        # Teeth may overlap in a set Q, so there the stems of different levels stand a little apart.
        apart = (level % 5 - 2) * slot / 8 if problem.overlapping and is_comb else 0
        stems = [(first + end) * slot / 2 + apart for first, end in teeth]
        tops = [complex(x % right, height) for x in stems]
        lines += [Stroke(top.real, top, pen) for top in tops]
        if is_comb:
            spine = _wrapped(stems[0], stems[-1], right)
            lines += [Stroke(complex(first, height), complex(end, height), pen) for first, end in spine]
            patches += [Patch(top, (pen.width + 2.4) * (1 + 1j), colour, is_disc=True) for top in tops]
    cuts = (0, ring) if ring else ()
    frame = [_upright(cell * p * slot, _RING_CUT if cell in cuts else _CELL_LINE) for cell in range(cells + 1)]
    if cells:
        frame += [Stroke(y * 1j, right + y * 1j, _CELL_LINE) for y in (-_HALF_HEIGHT, _HALF_HEIGHT)]
    captions = (Caption(caption, right + 14 + width(caption) / 2),)
    scene = Scene(patches=tuple(patches), lines=(*seams, *frame, *lines), captions=captions)
    return _with_squares(scene, _row_squares(placements, colours, size), complex(slot, 2 * _HALF_HEIGHT), caption)


class _Spines:
    """The levels above and below a board of ``size`` slots, at which the spines of its combs run."""

    def __init__(self, slots: int, size: int) -> None:
        self._slots = slots
        self._size = size
        # For each side of the board and each level, the first slot and the last that its spines reach.
        self._reach: dict[int, list[tuple[int, int]]] = {_UP: [], _DOWN: []}

    def place(self, first: int, end: int, is_comb: bool) -> tuple[int, int]:
        """The lowest level that is free between these slots, and its side. A comb then takes it up."""
        sides = [_UP, _DOWN]
        if self._slots == 2:
            # As in the paper, a tile that starts in a left slot points up.
            sides = [sides[first % 2]]
        side = min(sides, key=lambda side: self._free_level(side, first, end))
        level = self._free_level(side, first, end)
        reach = self._reach[side]
        if is_comb and level < len(reach):
            reach[level] = (reach[level][0], end)
        elif is_comb:
            reach.append((first, end))
        return level, side

    def _free_level(self, side: int, first: int, end: int) -> int:
        reach = self._reach[side]
        overhang = end - self._size
        free = (level for level, (left, right) in enumerate(reach) if right <= first and overhang <= left)
        return next(free, len(reach))


def _row_squares(placements: Sequence[Placement], colours: Mapping[str, str], size: int) -> dict[tuple[int, int], Box]:
    """The slots of a board of one row. A tile that overlaps another, as in a set Q, goes in a row below."""
    squares: dict[tuple[int, int], Box] = {}
    for placement, letter in zip(placements, symbols(len(placements)), strict=True):
        slots = [slot % size for slot in placement.slots]
        row = 0
        while any((slot, row) in squares for slot in slots):
            row += 1
        squares |= {(slot, row): Box(pale(colours[placement.tile.name]), letter) for slot in slots}
    return {(slot, 0): EMPTY for slot in range(size)} | squares


def _wrapped(first: float, end: float, size: float) -> Iterator[tuple[float, float]]:
    """The parts of an interval, each moved back to between 0 and the size."""
    for turn in range(int(first // size), math.ceil(end / size)):
        yield max(first - turn * size, 0), min(end - turn * size, size)


def _upright(x: float, pen: Pen) -> Stroke:
    return Stroke(complex(x, -_HALF_HEIGHT), complex(x, _HALF_HEIGHT), pen)


def _strip_scene(strip: BoardSet, placements: Sequence[Placement], caption: Text) -> Scene:
    """One tiling, with the layers side by side. Letters tell the pieces apart where outlines cannot."""
    p = strip.slots
    rows = strip.section[0]
    layers = p // rows
    columns = sum(placement.tile.filled for placement in placements) // p
    positions = [strip.position_of[tile.name] for tile, _ in placements]
    lettered = layers > 1 or not all(is_connected(cells) for cells in {position.cells for position in positions})
    letters = symbols(len(placements))
    side = max(_SIDE, 9 * len(letters[-1]) + 4) if lettered and letters else _SIDE
    squares = {}
    lines: dict[Stroke, None] = {}
    for (piece, cells), (_, at), letter in zip(positions, placements, letters, strict=True):
        for cell, edges in _edges(cells):
            x = (cell.column + at // p) % columns
            y = cell.row % rows
            column = x + cell.layer % layers * (columns + 1)
            squares[column, y] = Box(piece_fill(piece), letter)
            centre = side * complex(column, -y)
            for across, down in _STEPS:
                if (across, down) in edges:
                    lines[_edge(centre, side, across, down, _OUTLINE)] = None
                elif not (0 <= x + across < columns and 0 <= y + down < rows):
                    lines[_edge(centre, side, across, down, _STRIP_CUT)] = None
    centres = {side * complex(column, -y): square for (column, y), square in squares.items()}
    patches = [Patch(centre, side * (1 + 1j), square.fill) for centre, square in centres.items()]
    captions = [Caption(words(square.letter), centre) for centre, square in centres.items() if lettered]
    if caption:
        captions.append(Caption(caption, side * layers * (columns + 1) + width(caption) / 2 - (rows - 1) * side * 0.5j))
    if not columns:
        lines[Stroke(0, -1j * side * rows, _OUTLINE)] = None
    scene = Scene(patches=tuple(patches), lines=tuple(lines), captions=tuple(captions))
    return _with_squares(scene, squares, complex(side, side), caption)


def _piece_scene(strip: BoardSet, tile: Tile) -> Scene:
    """The piece alone, at half size, lying as this tile does."""
    piece, cells = strip.position_of[tile.name]
    shape = shape_of(cells)
    side = _SIDE / 2
    patches, lines = [], []
    for cell, edges in _edges(shape):
        centre = side * complex(cell.column + cell.layer * (extent(shape).column + 1), -cell.row)
        patches.append(Patch(centre, side * (1 + 1j), piece_fill(piece)))
        lines += [_edge(centre, side, *step, _OUTLINE._replace(width=0.8)) for step in edges]
    return Scene(patches=tuple(patches), lines=tuple(lines))


def _edges(cells: Sequence[Cell]) -> Iterator[tuple[Cell, list[tuple[int, int]]]]:
    """Each cell, with the steps that lead out of the piece."""
    inside = set(cells)
    for x, z, y in cells:
        yield Cell(x, z, y), [(across, down) for across, down in _STEPS if (x + across, z, y + down) not in inside]


def _edge(centre: complex, side: float, across: int, down: int, pen: Pen) -> Stroke:
    """Both cells beside an edge give the same line."""
    middle = centre + complex(across, -down) * side / 2
    half = (1j if across else 1) * side / 2
    return Stroke(middle - half, middle + half, pen)
