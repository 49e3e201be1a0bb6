"""Strips and rings by direct covering. Nothing here comes from the package."""

import random
from itertools import combinations, permutations, product
from typing import NamedTuple


class Board(NamedTuple):
    """Squares are (row, layer, column). A strip has no ``layers``."""

    rows: int
    layers: int | None = None
    wrap: str | None = None

    @property
    def options(self):
        return {"rows": (self.rows, self.layers) if self.layers else self.rows, "wrap": self.wrap}


def at_origin(cells):
    low = [min(cell[axis] for cell in cells) for axis in range(3)]
    return frozenset(tuple(x - least for x, least in zip(cell, low, strict=True)) for cell in cells)


def turned(cells, mode, solid):
    """The closure of a shape under quarter turns, and for a free piece under a mirror."""
    moves = [lambda y, z, x: (x, z, -y)] * (mode != "fixed")
    moves += [lambda y, z, x: (z, -y, x)] * (mode != "fixed" and solid)
    moves += [lambda y, z, x: (y, z, -x)] * (mode == "free")
    shapes = [at_origin(cells)]
    for shape in shapes:
        shapes += {at_origin([move(*cell) for cell in shape]) for move in moves}.difference(shapes)
    return shapes


def placements(board, shapes, n):
    """The squares of each shape from each corner. Two placements may cover the same squares."""
    sides = (board.rows, board.layers or 1, n)
    around = board.wrap in ("rows", "both")
    joined = (around, around and bool(board.layers), board.wrap in ("length", "both"))
    for shape, corner in product(shapes, product(*map(range, sides))):
        moved = [[x + by for x, by in zip(cell, corner, strict=True)] for cell in shape]
        if all(wraps or x < side for cell in moved for x, side, wraps in zip(cell, sides, joined, strict=True)):
            squares = frozenset(tuple(x % side for x, side in zip(cell, sides, strict=True)) for cell in moved)
            if len(squares) == len(shape):
                yield squares


def exact_covers(squares, options):
    """Every list of (name, squares) options that covers each square once."""
    if not squares:
        yield []
        return
    first = min(squares)
    for option in options:
        if first in option[1] and option[1] <= squares:
            yield from ([option, *rest] for rest in exact_covers(squares - option[1], options))


def strip_covers(board, pieces, n):
    """A piece is its name, cells and mode."""
    options = [
        (name, squares)
        for name, cells, mode in pieces
        for squares in placements(board, turned(cells, mode, bool(board.layers)), n)
    ]
    return exact_covers(frozenset(product(range(board.rows), range(board.layers or 1), range(n))), options)


def piece_text(name, cells, mode):
    ys, zs, xs = (range(max(cell[axis] for cell in cells) + 1) for axis in range(3))
    shape = "|".join("/".join("".join(str(int((y, z, x) in cells)) for x in xs) for y in ys) for z in zs)
    return f"{name}={shape}@{mode}"


def random_strip(seed, wraps):
    """A small board, and pieces with gaps that fit it as they are."""
    chance = random.Random(seed)
    board = Board(*chance.choice([(1, None), (2, None), (3, None), (3, None), (2, 2), (1, 2)]), chance.choice(wraps))
    box = list(product(range(board.rows), range(board.layers or 1), range(2 if board.layers else 3)))
    sizes = [chance.choice((1, 2, 2)), *chance.choices((2, 3, 3, 4), k=chance.randint(1, 2))]
    shapes = [at_origin(chance.sample(box, min(size, len(box)))) for size in sizes]
    return board, [(f"p{k}", shape, chance.choice(("free", "rotate", "fixed"))) for k, shape in enumerate(shapes)]


def ring_covers(tile_set, n):
    """Tilings of one row, each a list of ((tile, starting slot), slots)."""
    size = n * tile_set.slots
    options = [
        ((tile, at), frozenset((at + k) % size for k, slot in enumerate(tile.string) if slot == "1"))
        for tile in tile_set.tiles
        for at in range(size)
        if tile.start in (None, at % tile_set.slots)
    ]
    whole = [option for option in options if len(option[1]) == option[0][0].string.count("1")]
    return exact_covers(frozenset(range(size)), whole)


def ring_permutations(moves, n):
    allowed = {move % n for move in moves} if n else set()
    return [p for p in permutations(range(1, n + 1)) if all((v - i) % n in allowed for i, v in enumerate(p, 1))]


def ring_subsets(differences, n):
    banned = {q % n for q in differences} if n else set()
    every = (subset for k in range(n + 1) for subset in combinations(range(1, n + 1), k))
    return [subset for subset in every if not any((a - b) % n in banned for a, b in permutations(subset, 2))]


def triangle_row(uses):
    uses = list(uses)
    return [uses.count(k) for k in range(max(uses, default=0) + 1)]
