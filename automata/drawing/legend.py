"""A legend: each tile's pen, its name, and the tile itself on its slots."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from automata.digraph.problem import Problem
from automata.drawing.diagrams import tile_label
from automata.drawing.digraph_scenes import shown_name
from automata.drawing.fitting import TYPE, page_of
from automata.drawing.scene import Caption, Key, Scene, Stroke, arranged, in_rows, tile_pen
from automata.drawing.style import Style
from automata.drawing.text import tile_text, width, words
from automata.drawing.tiling_scenes import tile_scene
from automata.support.errors import InputError
from automata.tiles.tile import Tile

_SAMPLE, _SPACE, _GAP = 26, 8, 26


def with_legend(scene: Scene, problems: Iterable[Problem | None], style: Style, pens: bool = True) -> Scene:
    """A placed scene with the tiles of these problems in rows below it, and their ``pens`` if its arcs use them."""
    room = max(scene.size().real, page_of(style).room(TYPE).real - 10)
    rows: list[Scene] = []
    for problem in problems:
        if problem is None:
            raise InputError("A legend draws the tiles, and this digraph has none. Leave the legend out.")
        for row in in_rows(_entries(problem, pens), room, _GAP):
            rows.append(replace(row, keys=(tuple(key for (key,) in row.keys),)))
    return arranged([scene, arranged(rows, gap=10)], gap=20, centred=True)


def _entries(problem: Problem, pens: bool) -> Iterator[Scene]:
    """One for each tile, or for each way that a piece can lie. It begins at 0, level with its name."""
    tiles: dict[str, Tile] = {}
    for tile in problem.tile_set.tiles:
        tiles.setdefault(shown_name(tile.name, problem.piece(tile.name)), tile)
    pieces = list(dict.fromkeys(problem.piece(tile.name) for tile in tiles.values()))
    left = _SAMPLE + _SPACE if pens else 0
    for name, tile in tiles.items():
        number = pieces.index(problem.piece(tile.name))
        pen = tile_pen(number) if pens else None
        text = tile_text(name)
        board = tile_scene(problem, tile)
        middle = Scene(patches=tuple(patch for patch in board.patches if not patch.is_disc)).bounds()
        board = board.moved(complex(left + width(text) + _SPACE - board.bounds()[0].real, -sum(middle).imag / 2))
        sample = (Stroke(0, _SAMPLE, pen),) if pen else ()
        key = Key(pen, (*text, *words(" "), *tile_label(problem, tile, board.patches[0].fill)))
        caption = Caption(text, left + width(text) / 2)
        yield Scene(patches=board.patches, lines=board.lines + sample, captions=(caption,), keys=((key,),))
