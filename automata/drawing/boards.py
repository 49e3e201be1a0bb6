"""Tilings on a board. Each tooth has a stem, and the stems of one comb meet one spine."""

import re
from collections.abc import Collection, Iterable, Sequence

from automata.drawing.scene import Caption, Line, Patch, Pen, Scene, arranged, pale, require_picture, tile_pen
from automata.drawing.text import Text, width, word_text, words
from automata.objects.tiling import Tiling
from automata.problems.kinds import problem_of
from automata.support.errors import InputError
from automata.support.integers import decimal
from automata.support.limits import Limits
from automata.tiles.board import Placement
from automata.tiles.tileset import TileSet

_HALF_HEIGHT = 8
_LEVEL = 8
_CELL_LINE, _TOOTH_LINE = Pen("#444444", width=0.9), Pen("#ffffff", width=1.2)


def tilings_scene(tile_set: TileSet, tilings: Iterable[Tiling], limits: Limits) -> Scene:
    """A board for each tiling, with its word and its permutation or subset."""
    boards: list[Scene] = []
    lines = 0
    for tiling in tilings:
        placements = problem_of(tile_set).place(tiling.tiles)
        lines += 4 + sum(3 * placement.tile.filled for placement in placements)
        require_picture(limits, len(boards) + 1, lines)
        colours = [colour for (tile, _), colour in zip(placements, tiling.colours, strict=True) if tile.colours > 1]
        notes = (tiling.meaning, f"colours {','.join(map(decimal, colours))}" * bool(colours))
        caption = word_text(tiling.tiles) + words("".join(f"   {note}" for note in notes if note))
        boards.append(board_scene(tile_set, placements, caption))
    if not boards:
        raise InputError("There is nothing of this size to draw. Choose another n; `count --upto` shows which.")
    return arranged(boards, gap=14)


def board_scene(
    tile_set: TileSet, placements: Sequence[Placement], caption: Text, thick: Collection[int] = ()
) -> Scene:
    """One board, with its caption to the right. ``thick`` numbers the placements that get thick lines."""
    p, overlapping = tile_set.slots, problem_of(tile_set).overlapping
    slot = max(24 / p, 8)
    colours = {tile.name: tile_pen(number).colour for number, tile in enumerate(tile_set.tiles)}
    patches, seams, lines = [], [], []
    # For each side of the board and each level, the last slot that a spine reaches.
    reach: dict[int, list[int]] = {1: [], -1: []}
    for number, (tile, at) in enumerate(placements):
        colour = colours[tile.name]
        teeth = [(at + run.start(), at + run.end()) for run in re.finditer("1+", tile.string)]
        for first, end in teeth:
            size = complex((end - first) * slot, 2 * _HALF_HEIGHT)
            patches.append(Patch((first + end) * slot / 2, size, pale(colour)))
            seams.append(_upright(first * slot, _TOOTH_LINE))
        # As in the paper, a tile that starts in a left slot points up.
        sides = [1 - 2 * (at % 2)] if p == 2 else [1, -1]
        level, side = min(((_free_level(reach[side], at), side) for side in sides), key=lambda free: free[0])
        if len(teeth) > 1:
            reach[side][level : level + 1] = [teeth[-1][1]]
        height = side * (_HALF_HEIGHT + (_LEVEL * (level + 1.5) if len(teeth) > 1 else 0.75 * _LEVEL))
        pen = Pen(colour, width=2.6 if number in thick else 1)
        # Teeth may overlap in a set Q, so there the stems of different levels stand a little apart.
        apart = 0 if not overlapping or len(teeth) == 1 else (level % 5 - 2) * slot / 8
        tops = [complex((first + end) * slot / 2 + apart, height) for first, end in teeth]
        lines += [Line(top.real, top, pen) for top in tops]
        if len(teeth) > 1:
            lines.append(Line(tops[0], tops[-1], pen))
            patches += [Patch(top, (pen.width + 2.4) * (1 + 1j), colour, round=True) for top in tops]
    cells = max((at + len(tile.string) for tile, at in placements), default=0) // p
    right = cells * p * slot
    frame = [_upright(cell * p * slot, _CELL_LINE) for cell in range(cells + 1)]
    frame += [Line(y * 1j, right + y * 1j, _CELL_LINE) for y in (-_HALF_HEIGHT, _HALF_HEIGHT) if cells]
    captions = (Caption(caption, right + 14 + width(caption) / 2),)
    return Scene(patches=tuple(patches), lines=(*seams, *frame, *lines), captions=captions)


def _upright(x: float, pen: Pen) -> Line:
    return Line(complex(x, -_HALF_HEIGHT), complex(x, _HALF_HEIGHT), pen)


def _free_level(reach: list[int], at: int) -> int:
    return next((level for level, end in enumerate(reach) if end <= at), len(reach))
