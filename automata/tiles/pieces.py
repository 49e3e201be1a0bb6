"""Pieces for strips and prisms: their shapes, and the ways in which they can lie."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import permutations, product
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


@dataclass(frozen=True)
class Piece:
    """A name and a number of colours, shared by the shapes that are the piece's orientations."""

    name: str
    shapes: tuple[Shape, ...]
    colours: int = 1


def shape_of(cells: Iterable[Iterable[int]]) -> Shape:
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
    columns, layers, rows = map(range, extent(shape))
    cells = set(shape)
    return "|".join("/".join("".join("01"[(x, z, y) in cells] for x in columns) for y in rows) for z in layers)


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
        exchanged = sum(axis == place for place, axis in enumerate(axes)) == 1
        mirrored = (exchanged + signs.count(-1)) % 2
        if (solid or axes[1] == signs[1] == 1) and (mode == "free" or not mirrored):
            (a, b, c), (i, j, k) = axes, signs
            found[shape_of((i * cell[a], j * cell[b], k * cell[c]) for cell in shape)] = None
    return tuple(found)
