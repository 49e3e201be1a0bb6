"""Pieces for strips and prisms: their shapes, their names, and the ways in which they can lie.

A *shape* is a set of unit cells, written row by row as in 11/10. An *orientation* is a shape that turning or flipping
gives, and a *piece* is all the orientations that it may take, with a name and a number of colours.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations, permutations, product
from typing import NamedTuple

from automata.support.errors import InputError
from automata.support.integers import brief


class Cell(NamedTuple):
    """A unit of a piece or a board. Cells sort in the order in which a board is filled."""

    column: int
    layer: int
    row: int


# Sorted cells, moved so that each coordinate starts at 0.
Shape = tuple[Cell, ...]
MODES = ("free", "rotate", "fixed")
# Each letter lies on its side where that makes it run along the strip.
SHAPES = {
    "square": "1",
    "domino": "11",
    "I3": "111",
    "L3": "11/10",
    "I4": "1111",
    "O4": "11/11",
    "T4": "111/010",
    "S4": "011/110",
    "Z4": "110/011",
    "L4": "111/100",
    "J4": "111/001",
    "F5": "011/110/010",
    "I5": "11111",
    "L5": "1111/1000",
    "N5": "1100/0111",
    "P5": "111/011",
    "T5": "111/010/010",
    "U5": "101/111",
    "V5": "100/100/111",
    "W5": "100/110/011",
    "X5": "010/111/010",
    "Y5": "1111/0100",
    "Z5": "110/010/011",
}
FAMILIES = {
    "trominoes": ("I3", "L3"),
    "tetrominoes": ("I4", "O4", "T4", "S4", "L4"),
    "pentominoes": tuple(name for name in SHAPES if name.endswith("5")),
}


@dataclass(frozen=True)
class Piece:
    """A name and a number of colours, shared by the shapes that are the piece's orientations."""

    name: str
    shapes: tuple[Shape, ...]
    colours: int = 1


def shape_of(cells: Iterable[Iterable[int]]) -> Shape:
    """The shape of some cells, wherever they lie."""
    ordered = sorted(map(tuple, cells))
    column, layer, row = map(min, zip(*ordered, strict=True))
    return tuple(Cell(x - column, z - layer, y - row) for x, z, y in ordered)


def extent(shape: Shape) -> Cell:
    """How many columns, layers and rows a shape spans."""
    return Cell(*(max(values) + 1 for values in zip(*shape, strict=True)))


def read_shape(text: str) -> Shape:
    """Read 0s and 1s row by row, with ``/`` between rows and ``|`` between layers.

    >>> shape_text(read_shape("000/011/01"))
    '11/10'
    """
    if not re.fullmatch("[01/|]*", text) or "1" not in text:
        raise InputError(f"The shape {brief(text)} must be rows of 0s and 1s with at least one 1, as in 11/10.")
    return shape_of(
        (slot.start(), layer, row)
        for layer, rows in enumerate(text.split("|"))
        for row, string in enumerate(rows.split("/"))
        for slot in re.finditer("1", string)
    )


def shape_text(shape: Shape) -> str:
    """A shape as `read_shape` reads it."""
    columns, layers, rows = map(range, extent(shape))
    cells = set(shape)

    def row_text(layer: int, row: int) -> str:
        return "".join("1" if (column, layer, row) in cells else "0" for column in columns)

    return "|".join("/".join(row_text(layer, row) for row in rows) for layer in layers)


def orientations(shape: Shape, mode: str, solid: bool) -> tuple[Shape, ...]:
    """The different shapes that a piece can take, its own first.

    On a strip it turns in the plane. In a prism, which is ``solid``, it turns in space, and so does
    a piece with several layers.

    >>> [len(orientations(read_shape("011/110"), mode, False)) for mode in MODES]
    [4, 2, 1]
    """
    if mode == "fixed":
        return (shape,)
    solid = solid or extent(shape).layer > 1
    found = {shape: None}
    for axes, signs in product(permutations(range(3)), product((1, -1), repeat=3)):
        # An exchange of two axes is a reflection, and so is each change of sign.
        exchanges = sum(one > other for one, other in combinations(axes, 2))
        is_turn = (exchanges + signs.count(-1)) % 2 == 0
        stays_in_plane = axes[1] == 1 and signs[1] == 1
        if (solid or stays_in_plane) and (mode == "free" or is_turn):
            (a, b, c), (i, j, k) = axes, signs
            found[shape_of((i * cell[a], j * cell[b], k * cell[c]) for cell in shape)] = None
    return tuple(found)
