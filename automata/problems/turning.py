"""A strip or a prism of one length, laid so that another of its sides is the length.

A board of one length is a box, and each side of it may be joined. A *turn* exchanges the length with the rows, or with
the layers, in the box and in every orientation of every piece. Placements then match one for one, and so do tilings,
whether or not the pieces themselves may turn. A joined side stays joined, so a ring turns into a cylinder.

>>> from automata.support.limits import DEFAULT_LIMITS
>>> from automata.tiles.board_set import read_board
>>> _, turn = turns(read_board("1x3@fixed, square", rows=40, ring=True).value, 4)
>>> turned = turn.turned(DEFAULT_LIMITS)
>>> turned.title, turn.length, [row[2] for row in turned.piece_rows()]
('4 × n strip with its opposite sides joined', 40, ['1/1/1', '1'])
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import TypeVar

from automata.support.errors import AutomataError
from automata.support.limits import Limits
from automata.tiles.board_set import BoardSet, fits, laid
from automata.tiles.pieces import Piece, Shape, extent, shape_of

T = TypeVar("T")
# The places of the coordinates in a `Cell`.
_LENGTH, _LAYERS, _ROWS = range(3)
# By whether the length is joined, and whether any other side is.
_WRAPS = {(False, False): None, (True, False): "length", (False, True): "rows", (True, True): "both"}


@dataclass(frozen=True)
class Turn:
    """A board of this many columns, with the side called ``axis`` as its length. That may be the length that it has."""

    board: BoardSet
    columns: int
    axis: int

    @property
    def is_straight(self) -> bool:
        return self.axis == _LENGTH

    @property
    def length(self) -> int:
        return self._sides[_LENGTH]

    @property
    def slots(self) -> int:
        return self._sides[_LAYERS] * self._sides[_ROWS]

    def _exchanged(self, values: Sequence[T]) -> list[T]:
        moved = list(values)
        moved[_LENGTH], moved[self.axis] = moved[self.axis], moved[_LENGTH]
        return moved

    @cached_property
    def _sides(self) -> list[int]:
        rows, layers = (*self.board.section, 1)[:2]
        return self._exchanged([self.columns, layers, rows])

    @cached_property
    def _joined(self) -> list[bool]:
        around, solid = self.board.wrap in ("rows", "both"), len(self.board.section) > 1
        return self._exchanged([self.board.wrap in ("length", "both"), around and solid, around])

    def _holds(self, cell: Sequence[int]) -> bool:
        """Whether a cell is within the section, which it always is in the direction of a joined side."""
        return all(self._joined[axis] or cell[axis] < self._sides[axis] for axis in (_LAYERS, _ROWS))

    @cached_property
    def _orientations(self) -> list[tuple[int, Shape, Shape]]:
        """A piece's number, one of its shapes, and that shape turned, for each that is within the section."""
        pieces = enumerate(self.board.pieces)
        every = ((k, shape, shape_of(map(self._exchanged, shape))) for k, piece in pieces for shape in piece.shapes)
        return [(k, shape, turned) for k, shape, turned in every if all(map(self._holds, turned))]

    @cached_property
    def bits(self) -> float:
        """An estimate of the logarithm of the number of nodes, or on a ring of pairs of a seam and a node.

        Along each line of the length, solid pieces that stand out by up to r squares leave r + 1 patterns. Pieces with
        gaps may leave 2^r.
        """
        in_a_line = 0.0
        for _, _, shape in self._orientations:
            reach, cells = extent(shape).column - 1, set(shape)
            runs = sum((column + 1, layer, row) not in cells for column, layer, row in shape)
            has_gaps = runs > len({(layer, row) for _, layer, row in shape})
            in_a_line = max(in_a_line, reach if has_gaps else math.log2(1 + reach))
        bits = self.slots * in_a_line
        return 2 * bits if self._joined[_LENGTH] else bits

    def turned(self, limits: Limits) -> BoardSet | None:
        """The turned board, on which each orientation is a piece of its own. There is none if no piece fits."""
        pieces = [
            Piece(str(number), (shape,), self.board.pieces[owner].colours)
            for number, (owner, _, shape) in enumerate(self._orientations)
        ]
        section = (self._sides[_ROWS], self._sides[_LAYERS])[: len(self.board.section)]
        wrap = _WRAPS[self._joined[_LENGTH], self._joined[_LAYERS] or self._joined[_ROWS]]
        if not any(fits(piece.shapes[0], section, wrap) for piece in pieces):
            return None
        board = laid(pieces, section, wrap, limits)
        # A prism's section is laid with both sides joined. If only one is, nothing may cross the other.
        kept = [all(map(self._holds, position.cells)) for position in board.positions]
        return replace(
            board, tiles=tuple(compress(board.tiles, kept)), positions=tuple(compress(board.positions, kept))
        )

    def marked(self, names: Collection[str], turned: BoardSet) -> frozenset[str]:
        """The tiles of the turned board that stand for these, which must make up `whole_orientations`."""
        chosen = {_orientation(self.board, name) for name in names}
        positions = turned.position_of.items()
        return frozenset(name for name, (number, _) in positions if self._orientations[number][:2] in chosen)


def turns(board: BoardSet, columns: int) -> list[Turn]:
    """The board as it lies, and then each turn of it."""
    axes = (_LENGTH, _ROWS, _LAYERS)[: 1 + len(board.section)]
    return [Turn(board, columns, axis) for axis in axes]


def lies_everywhere(board: BoardSet, limits: Limits) -> bool:
    """Whether the tiles are just those of the pieces in every place. An edited board's may differ from row to row."""
    enough = replace(limits, max_tiles=len(board.tiles))
    try:
        again = laid(board.pieces, board.section, board.wrap, enough)
    except AutomataError:
        return False
    return (again.tiles, again.positions, again.slots) == (board.tiles, board.positions, board.slots)


def whole_orientations(board: BoardSet, names: Collection[str]) -> bool:
    """Whether these tiles are some orientations in all their places, so that none is tied to a row."""
    chosen = {_orientation(board, name) for name in names}
    return all(name in names or _orientation(board, name) not in chosen for name in board.position_of)


def _orientation(board: BoardSet, name: str) -> tuple[int, Shape]:
    piece, cells = board.position_of[name]
    return piece, shape_of(cells)
