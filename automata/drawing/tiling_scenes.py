"""Tilings on a board. Each tooth has a stem, and the stems of one comb meet one spine."""

import math
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace

from automata.digraph.problem import Problem
from automata.drawing.scene import Caption, Line, Patch, Pen, Scene, arranged, pale, require_picture, tile_pen
from automata.drawing.strip_scenes import piece_scene, strip_scene
from automata.drawing.text import Text, width, word_text, words
from automata.objects.tiling import Tiling
from automata.problems.kinds import problem_of
from automata.support.errors import InputError
from automata.support.integers import decimal
from automata.support.limits import Limits
from automata.tiles.board_set import BoardSet
from automata.tiles.placements import Placement
from automata.tiles.tile import Tile
from automata.tiles.tileset import TileSet

_HALF_HEIGHT = 8
_LEVEL = 8
_CELL_LINE, _TOOTH_LINE = Pen("#444444", width=0.9), Pen("#ffffff", width=1.2)
_CUT = _CELL_LINE._replace(dash="dotted")


def tilings_scene(tile_set: TileSet, tilings: Iterable[Tiling], limits: Limits) -> Scene:
    """A board for each tiling, with its word and its permutation or subset."""
    problem = problem_of(tile_set)
    boards: list[Scene] = []
    lines = 0
    for tiling in tilings:
        placements = _placements(problem, tiling)
        lines += 4 + sum(3 * placement.tile.filled for placement in placements)
        require_picture(limits, len(boards) + 1, lines)
        colours = [colour for (tile, _), colour in zip(placements, tiling.colours, strict=True) if tile.colours > 1]
        coloured = f"colours {','.join(map(decimal, colours))}" * bool(colours)
        if isinstance(tile_set, BoardSet) and tile_set.section:
            boards.append(strip_scene(tile_set, placements, words(coloured)))
        else:
            caption = words("".join(f"   {note}" for note in (tiling.meaning, coloured) if note))
            boards.append(board_scene(tile_set, placements, word_text(tiling.tiles) + caption, ring=tiling.ring))
    if not boards:
        raise InputError("There is nothing of this size to draw. Choose another n; `count --upto` shows which.")
    return arranged(boards, gap=14)


def _placements(problem: Problem, tiling: Tiling) -> list[Placement]:
    if problem.ring != (tiling.at is not None):
        raise InputError("This tiling is of another board. Draw it with the tile_set of the digraph that gave it.")
    if tiling.at is None:
        return problem.place(tiling.tiles)
    return [Placement(problem.tile(name), at) for name, at in zip(tiling.tiles, tiling.at, strict=True)]


def tile_scene(problem: Problem, tile: Tile) -> Scene:
    """One tile alone, from its starting slot in whole cells. For a strip it is the piece, as the tile lies."""
    if isinstance(problem.tile_set, BoardSet) and problem.section:
        return piece_scene(problem.tile_set, tile)
    return replace(board_scene(problem.tile_set, [Placement(tile, tile.start or 0)], ()), captions=())


def board_scene(
    tile_set: TileSet,
    placements: Sequence[Placement],
    caption: Text,
    thick: Collection[int] = (),
    ring: int | None = None,
) -> Scene:
    """One board, with its caption to the right. ``thick`` numbers the placements that get thick lines.

    A ``ring`` of this many cells is cut open: what runs off its right end comes back at the left.
    """
    p, overlapping = tile_set.slots, problem_of(tile_set).overlapping
    slot = max(24 / p, 8)
    cells = -(-max((at + len(tile.string) for tile, at in placements), default=0) // p) if ring is None else ring
    size, right = cells * p, cells * p * slot
    colours = {tile.name: tile_pen(number).colour for number, tile in enumerate(tile_set.tiles)}
    patches, seams, lines = [], [], []
    # For each side of the board and each level, the first slot and the last that its spines reach.
    reach: dict[int, list[tuple[int, int]]] = {1: [], -1: []}
    for number, (tile, at) in enumerate(placements):
        colour = colours[tile.name]
        teeth = [(at + run.start(), at + run.end()) for run in re.finditer("1+", tile.string)]
        for tooth in teeth:
            for first, end in _wrapped(*tooth, size):
                patches.append(
                    Patch((first + end) * slot / 2, complex((end - first) * slot, 2 * _HALF_HEIGHT), pale(colour))
                )
            seams.append(_upright(tooth[0] % size * slot, _TOOTH_LINE))
        # As in the paper, a tile that starts in a left slot points up.
        sides = [1 - 2 * (at % 2)] if p == 2 else [1, -1]
        free = ((_free_level(reach[side], at, teeth[-1][1] - size), side) for side in sides)
        level, side = min(free, key=lambda choice: choice[0])
        if len(teeth) > 1:
            reach[side][level : level + 1] = [(reach[side][level][0] if level < len(reach[side]) else at, teeth[-1][1])]
        height = side * (_HALF_HEIGHT + (_LEVEL * (level + 1.5) if len(teeth) > 1 else 0.75 * _LEVEL))
        pen = Pen(colour, width=2.6 if number in thick else 1)
        # Teeth may overlap in a set Q, so there the stems of different levels stand a little apart.
        apart = 0 if not overlapping or len(teeth) == 1 else (level % 5 - 2) * slot / 8
        stems = [(first + end) * slot / 2 + apart for first, end in teeth]
        tops = [complex(x % right, height) for x in stems]
        lines += [Line(top.real, top, pen) for top in tops]
        if len(teeth) > 1:
            spine = _wrapped(stems[0], stems[-1], right)
            lines += [Line(complex(first, height), complex(end, height), pen) for first, end in spine]
            patches += [Patch(top, (pen.width + 2.4) * (1 + 1j), colour, round=True) for top in tops]
    frame = [_upright(cell * p * slot, _CUT if ring and cell % ring == 0 else _CELL_LINE) for cell in range(cells + 1)]
    frame += [Line(y * 1j, right + y * 1j, _CELL_LINE) for y in (-_HALF_HEIGHT, _HALF_HEIGHT) if cells]
    captions = (Caption(caption, right + 14 + width(caption) / 2),)
    return Scene(patches=tuple(patches), lines=(*seams, *frame, *lines), captions=captions)


def _wrapped(first: float, end: float, size: float) -> Iterator[tuple[float, float]]:
    """The parts of an interval, each moved back to between 0 and the size."""
    for turn in range(int(first // size), math.ceil(end / size)):
        yield max(first - turn * size, 0), min(end - turn * size, size)


def _upright(x: float, pen: Pen) -> Line:
    return Line(complex(x, -_HALF_HEIGHT), complex(x, _HALF_HEIGHT), pen)


def _free_level(reach: list[tuple[int, int]], at: int, overhang: int) -> int:
    free = (level for level, (first, end) in enumerate(reach) if end <= at and overhang <= first)
    return next(free, len(reach))
