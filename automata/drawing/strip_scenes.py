"""Tilings of strips, and of prisms layer by layer. Each piece has an outline, which is open where it runs on."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from automata.drawing.scene import Caption, Line, Patch, Pen, Scene, pale, tile_pen
from automata.drawing.text import Text, width, words
from automata.objects.tiling import symbols
from automata.tiles.board_set import BoardSet
from automata.tiles.pieces import Cell, extent, shape_of
from automata.tiles.placements import Placement
from automata.tiles.tile import Tile

_SIDE = 20
_OUTLINE, _CUT = Pen("#222222", width=1.3), Pen("#777777", "dotted", 0.8)
# Steps to the four neighbours in a layer, as columns and rows.
_STEPS = ((1, 0), (-1, 0), (0, 1), (0, -1))


def strip_scene(board: BoardSet, placements: Sequence[Placement], caption: Text) -> Scene:
    """One tiling, with the layers side by side. Letters tell the pieces apart where outlines cannot."""
    rows, layers = (*board.section, 1)[:2]
    columns = sum(placement.tile.filled for placement in placements) // board.slots
    positions = [board.position_of[tile.name] for tile, _ in placements]
    lettered = layers > 1 or not all(_connected(position.cells) for position in positions)
    letters = symbols(len(placements))
    side = max(_SIDE, 9 * len(letters[-1]) + 4) if lettered and letters else _SIDE
    patches, captions = [], []
    lines: dict[Line, None] = {}
    for (piece, cells), (_, at), letter in zip(positions, placements, letters, strict=True):
        for cell, edges in _edges(cells):
            x, y = (cell.column + at // board.slots) % columns, cell.row % rows
            centre = side * complex(x + cell.layer % layers * (columns + 1), -y)
            patches.append(Patch(centre, side * (1 + 1j), _fill(piece)))
            captions += [Caption(words(letter), centre)] if lettered else []
            for across, down in _STEPS:
                if (across, down) in edges:
                    lines[_edge(centre, side, across, down, _OUTLINE)] = None
                elif not (0 <= x + across < columns and 0 <= y + down < rows):
                    lines[_edge(centre, side, across, down, _CUT)] = None
    if caption:
        captions.append(Caption(caption, side * layers * (columns + 1) + width(caption) / 2 - (rows - 1) * side * 0.5j))
    empty = () if columns else (Line(0, -1j * side * rows, _OUTLINE),)
    return Scene(patches=tuple(patches), lines=(*lines, *empty), captions=tuple(captions))


def piece_scene(board: BoardSet, tile: Tile) -> Scene:
    """The piece alone, at half size, lying as this tile does."""
    piece, cells = board.position_of[tile.name]
    shape, side = shape_of(cells), _SIDE / 2
    patches, lines = [], []
    for cell, edges in _edges(shape):
        centre = side * complex(cell.column + cell.layer * (extent(shape).column + 1), -cell.row)
        patches.append(Patch(centre, side * (1 + 1j), _fill(piece)))
        lines += [_edge(centre, side, *step, _OUTLINE._replace(width=0.8)) for step in edges]
    return Scene(patches=tuple(patches), lines=tuple(lines))


def _fill(piece: int) -> str:
    """The pens have seven colours, so later pieces take them in other strengths."""
    return pale(tile_pen(piece).colour, (0.35, 0.7, 0.15)[piece // 7 % 3] * (0.6 if piece % 7 == 6 else 1))


def _edges(cells: Sequence[Cell]) -> Iterator[tuple[Cell, list[tuple[int, int]]]]:
    """Each cell, with the steps that lead out of the piece."""
    inside = set(cells)
    for x, z, y in cells:
        yield Cell(x, z, y), [(across, down) for across, down in _STEPS if (x + across, z, y + down) not in inside]


def _edge(centre: complex, side: float, across: int, down: int, pen: Pen) -> Line:
    """Both cells beside an edge give the same line."""
    middle, half = centre + complex(across, -down) * side / 2, (1j if across else 1) * side / 2
    return Line(middle - half, middle + half, pen)


@lru_cache(1024)
def _connected(cells: tuple[Cell, ...]) -> bool:
    left, reached = set(cells[1:]), [cells[0]]
    for x, z, y in reached:
        near = left.intersection(Cell(x + across, z, y + down) for across, down in _STEPS)
        left -= near
        reached += near
    return not left
