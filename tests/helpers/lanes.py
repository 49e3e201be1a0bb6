"""Random small problems whose boards mostly fall into lanes."""

import random
from dataclasses import replace

from automata.api import Tile, TileSet
from automata.tiles.board_set import BoardSet, read_board, ring_of


def _coloured(tile_set, generator):
    tiles = tuple(replace(tile, colours=generator.choice((1, 1, 2, 3))) for tile in tile_set.tiles)
    return replace(tile_set, tiles=tiles)


def _spread_tiles(generator, fixed):
    """Teeth lie a multiple of g apart, except that a tile with a fixed start may have any shape."""
    p, g = generator.randint(2 if fixed else 1, 3), generator.randint(2, 3)
    shapes = {("1", None)} if generator.random() < 0.7 else set()
    for _ in range(generator.randint(2, 3)):
        start = generator.randrange(p) if fixed and generator.random() < 0.7 else None
        teeth = {0, *(g * k for k in generator.sample((1, 2), generator.randint(1, 2)))}
        if start is not None and generator.random() < 0.4:
            teeth = {0, generator.randint(1, 6)}
        shapes.add(("".join("01"[slot in teeth] for slot in range(max(teeth) + 1)), start))
    return TileSet(tuple(Tile(name, *shape) for name, shape in zip("ABCD", sorted(shapes, key=str), strict=False)), p)


def _strip(generator):
    pieces = generator.sample(
        ["A=1", "B=101@fixed", "C=11@fixed", "D=1/0/1@fixed", "E=10/01@fixed", "F=01/10@fixed"], 4
    )
    return read_board(pieces, rows=3).value


def laned(seed):
    """By turns: tiles, tiles with fixed starts, a set W, a set Q and a strip."""
    generator = random.Random(seed)
    kind = seed % 5
    if kind == 4:
        return _strip(generator)
    if kind == 2:
        d = generator.randint(2, 3)
        residue = generator.randrange(d)
        tile_set = TileSet.from_displacements([d * k + residue for k in generator.sample(range(-2, 2), 3)])
    elif kind == 3:
        g = generator.randint(2, 3)
        tile_set = TileSet.from_differences([g * k for k in generator.sample((1, 2), generator.randint(1, 2))])
    else:
        tile_set = _spread_tiles(generator, fixed=kind == 1)
    return _coloured(tile_set, generator)


def joined(tile_set):
    """The same tiles on a ring."""
    return replace(tile_set, wrap="length") if isinstance(tile_set, BoardSet) else ring_of(tile_set)
