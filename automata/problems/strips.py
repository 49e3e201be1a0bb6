"""Tilings of a k × n strip or a prism by pieces."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, cast

from automata.digraph.graph import Graph
from automata.digraph.problem import Summary
from automata.problems.tilings import Tilings
from automata.support.errors import AutomataError, InputError, LimitError
from automata.support.integers import brief, whole
from automata.support.json_fields import exact, field, typed
from automata.support.limits import DEFAULT_LIMITS, Limits, require
from automata.support.workers import Workers
from automata.tiles.board_set import PIECE_HEADINGS, WRAPS, BoardSet, laid, read_section
from automata.tiles.notation.piece_reader import read_piece
from automata.tiles.notation.text_reading import TextReading
from automata.tiles.pieces import Piece, read_shape, shape_of, shape_text
from automata.tiles.placements import Placement
from automata.tiles.tile import mask, require_text
from automata.tiles.tileset import TileSet
from automata.tiles.words import listed

Grid = tuple[tuple[tuple[int, ...], ...], ...]

_WIDEST_BAND = 12
_MOST_PATTERNS = 2_000


class Strips(Tilings):
    """A cell is one column of the board, so a metatile is a tiling with no vertical fault line."""

    format = 2

    @property
    def board(self) -> BoardSet:
        return cast(BoardSet, self.tile_set)

    @property
    def section(self) -> tuple[int, ...]:
        return self.board.section

    @property
    def strip(self) -> BoardSet:
        return self.board

    def digraph(self, keep_dead_ends: bool, limits: Limits, workers: Workers) -> Graph:
        require_narrow(self.board, limits)
        return super().digraph(keep_dead_ends, limits, workers)

    def piece(self, tile: str) -> str:
        return self.board.piece_of[tile].name if tile in self.board.piece_of else tile

    def summary(self) -> Summary:
        return Summary(f"Pieces, on a {self.board.title}", PIECE_HEADINGS, self.board.piece_rows())

    def meaning(self, word: Sequence[str]) -> dict[str, Any]:
        return {"grid": self.grid(self.place(word))}

    def grid(self, placements: Sequence[Placement]) -> Grid:
        """For each layer, row and column, the number of the placement that covers it."""
        owner = [0] * sum(placement.tile.filled for placement in placements)
        for number, placement in enumerate(placements):
            for slot in placement.slots:
                owner[slot % len(owner)] = number
        p, rows = self.board.slots, self.section[0]
        return tuple(tuple(tuple(owner[top + row :: p]) for row in range(rows)) for top in range(0, p, rows))

    def statistic(self, name: str) -> set[str]:
        """A piece's name, a family's, or a shape: ``11@fixed`` is the dominoes that lie along the strip."""
        name, board = name.strip(), self.board
        named = {tile for tile, piece in board.piece_of.items() if name in (piece.name, piece.name.rpartition("-")[0])}
        oriented = {tile for tile in board.piece_of if tile.rpartition("@")[0] == name}
        if found := named or oriented or self._of_shape(name):
            return found
        raise InputError(
            f"There is no piece {brief(name)} to count by. The pieces are {listed(p.name for p in board.pieces)}."
        )

    def _of_shape(self, text: str) -> set[str]:
        with suppress(AutomataError):
            entry = read_piece(text, len(self.section) > 1, TextReading(DEFAULT_LIMITS))
            wanted = {shape for piece in entry.pieces for shape in piece.shapes}
            return {name for name, (_, cells) in self.board.position_of.items() if shape_of(cells) in wanted}
        return set()

    def fields(self) -> dict[str, Any]:
        pieces = [{"name": piece.name, "shapes": list(map(shape_text, piece.shapes))} for piece in self.board.pieces]
        fields: dict[str, Any] = {"rows": list(self.section), "pieces": pieces}
        if self.board.wrap:
            fields["wrap"] = self.board.wrap
        return fields


def saved_strip(tile_set: TileSet, fields: Mapping[str, Any], limits: Limits) -> BoardSet:
    """The board that `Strips.fields` describes. It must give the saved tiles, whose colours are kept."""
    sides = [whole(exact(side, '"rows"'), '"rows"') for side in typed(fields["rows"], list, '"rows"')]
    if (wrap := fields.get("wrap")) not in (None, *WRAPS):
        raise InputError('"wrap" must be "length", "rows" or "both". Mend it, or remove it.')
    pieces = []
    for number, piece in enumerate(typed(field(dict(fields), "pieces", "A strip"), list, '"pieces"'), 1):
        where = f"Piece {number}"
        name, shapes = (field(typed(piece, dict, where), key, where) for key in ("name", "shapes"))
        texts = [typed(text, str, f"Each shape of piece {number}") for text in typed(shapes, list, '"shapes"')]
        require(limits, "max_slots", max(map(len, texts), default=0), where)
        pieces.append(Piece(require_text(name, "A piece's name"), tuple(map(read_shape, texts))))
    made = laid(pieces, read_section(sides, limits), wrap, limits)
    if (made.tiles, made.slots) != (tuple(replace(tile, colours=1) for tile in tile_set.tiles), tile_set.slots):
        raise InputError(
            '"rows" and "pieces" do not match "tiles" and "slots". Remove them, or build the digraph again.'
        )
    colours = {owner: tile.colours for (owner, _), tile in zip(made.positions, tile_set.tiles, strict=True)}
    coloured = tuple(replace(piece, colours=colours.get(owner, 1)) for owner, piece in enumerate(pieces))
    return replace(made, tiles=tile_set.tiles, pieces=coloured)


def require_narrow(board: BoardSet, limits: Limits) -> None:
    if least_nodes(board, limits.max_nodes) > limits.max_nodes:
        raise LimitError(
            f"The {board.title} is too wide: its digraph would pass the limit of {limits.max_nodes:,} nodes. "
            "Ask for less, or raise --max-nodes (in Python, Limits(max_nodes=...))."
        )


def least_nodes(board: BoardSet, enough: int) -> int:
    """A number of nodes that the search is sure to meet. It stops growing once it is past ``enough``.

    Cut the first column into bands of slots. If each band is covered by tiles that keep to its own
    rows, the bands do not interfere, and every choice of one outline for each is a different node.
    The last slot is left empty, so that no full column is dropped from a pattern.
    """
    total, top = 1, 0
    while top < board.slots - 1 and total <= enough:
        ends = range(top + 1, min(top + _WIDEST_BAND + 1, board.slots))
        outlines, end = max((_outlines(board, top, end), end) for end in ends)
        if not outlines:
            break
        total, top = total * outlines, end
    return total


def _outlines(board: BoardSet, top: int, end: int) -> int:
    """How many patterns are left by covering the slots from top up to end, or some of them if they are many."""
    p = board.slots
    tiles = [(tile.start, mask(tile) << (tile.start or 0)) for tile in board.tiles if tile.start in range(top, end)]
    columns = max((bits.bit_length() for _, bits in tiles), default=0) // p + 1
    band = sum((1 << end) - (1 << top) << column * p for column in range(columns))
    patterns = {0}
    for slot in range(top, end):
        here = [bits for start, bits in tiles if start == slot and not bits & ~band]
        placed = {pattern | bits for pattern in patterns for bits in here if not pattern & bits}
        patterns = set(sorted(placed | {pattern for pattern in patterns if pattern >> slot & 1})[:_MOST_PATTERNS])
    return len(patterns)
