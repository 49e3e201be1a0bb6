"""A tile set together with its board: a strip or a prism, with or without its ends joined.

A *strip* has k rows, and a *prism* has several layers of them. Their *section* is the one column that the length
repeats. A board may *wrap*: its length into a ring, its rows into a cylinder, or both into a torus.

A strip of k rows is a board with k slots a cell, read column by column. Each orientation of a piece, at each height
where it fits, is then one slot string that is tied to one starting slot.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise, product
from typing import NamedTuple

from automata.language.numbers import parse_number
from automata.support.document import Document, short_table
from automata.support.errors import InputError
from automata.support.files import PathLike
from automata.support.integers import brief, whole
from automata.support.limits import DEFAULT_LIMITS, Limits, require
from automata.support.notes import Noted
from automata.tiles.notation.piece_reader import PieceEntry, read_pieces
from automata.tiles.notation.text_reading import SourceLine, TextReading, file_lines, typed_lines
from automata.tiles.pieces import Cell, Piece, Shape, extent, orientations, read_shape, shape_text
from automata.tiles.tile import Tile
from automata.tiles.tileset import TileSet, tile_set_of_lines

WRAPS = ("length", "rows", "both")
PIECE_HEADINGS = ("name", "colours", "orientations")
# A number of rows, or rows and layers as a pair or as the text "2x3".
Rows = int | str | Sequence[int]
Section = tuple[int, ...]
# A tall board has far fewer tiles once it is turned, so it is read with up to this many times the limit.
_SPARE_TILES = 20


class Position(NamedTuple):
    """A piece's number, and the cells that it covers. Where the sides are joined, these may lie beyond the last row."""

    piece: int
    cells: tuple[Cell, ...]


@dataclass(frozen=True, kw_only=True)
class BoardSet(TileSet):
    """``section`` is () for one row of cells, (rows,) for a strip, and (rows, layers) for a prism.

    Slot k of a cell is in row k mod rows, counted from the top, of layer k div rows.
    """

    section: Section = ()
    wrap: str | None = None
    pieces: tuple[Piece, ...] = field(default=(), repr=False)
    # One for each tile of a strip or a prism.
    positions: tuple[Position, ...] = field(default=(), repr=False)
    # Whether it was read with more tiles than the limit allows, in the hope that it will be turned.
    crowded: bool = field(default=False, repr=False, compare=False)

    @cached_property
    def position_of(self) -> dict[str, Position]:
        return {tile.name: position for tile, position in zip(self.tiles, self.positions, strict=False)}

    @cached_property
    def piece_of(self) -> dict[str, Piece]:
        """The piece of each tile, by the tile's name."""
        return {name: self.pieces[position.piece] for name, position in self.position_of.items()}

    def piece_rows(self) -> list[tuple[str, ...]]:
        """Under `PIECE_HEADINGS`, each piece with its orientations in the order of their numbers."""
        return [(p.name, brief(p.colours), brief("  ".join(map(shape_text, p.shapes)), 200)) for p in self.pieces]

    def _repr_html_(self) -> str:
        if not self.section:
            return f"{super()._repr_html_()}<p>On a ring</p>"
        return Document(f"Pieces, on a {self.title}", short_table(PIECE_HEADINGS, self.piece_rows())).html()

    @property
    def title(self) -> str:
        """The board in a few words, such as "4 × n strip with its ends joined"."""
        if not self.section:
            return "ring" if self.wrap else "row"
        kind = "strip" if len(self.section) == 1 else "prism"
        joined = {"length": "its ends", "rows": "its opposite sides", "both": "its ends and its opposite sides"}
        sides = " × ".join(map(str, self.section))
        return f"{sides} × n {kind}" + (f" with {joined[self.wrap]} joined" if self.wrap else "")


def read_board(
    tiles: TileSet | str | Iterable[str] = (),
    *,
    path: PathLike | None = None,
    m: int | None = None,
    slots: int | None = None,
    rows: Rows | None = None,
    wrap: str | None = None,
    ring: bool = False,
    limits: Limits = DEFAULT_LIMITS,
) -> Noted[TileSet]:
    """Tiles on the board that ``rows`` and ``wrap`` describe. They are text, a tile set, or the file at ``path``.

    >>> [(tile.name, tile.string) for tile in read_board("domino", rows=2).value.tiles]
    [('domino.1@0', '101'), ('domino.1@1', '101'), ('domino.2', '11')]
    """
    wrap = _wrap(wrap, ring)
    if isinstance(tiles, TileSet) and (m is not None or slots is not None):
        raise InputError("m and slots apply to the text of tiles, and this is a TileSet. Give them to TileSet.parse.")
    if isinstance(tiles, BoardSet) and (rows is not None or wrap):
        raise InputError(f"These tiles already lie on a {tiles.title}. Leave out rows, wrap and ring, or give text.")
    if rows is None and wrap in ("rows", "both"):
        raise InputError(f"--wrap {wrap} joins the top row to the bottom one. Give --rows, or use --ring.")
    if rows is not None and slots is not None:
        raise InputError("A strip has one slot for each row. Leave out --slots.")

    def lines() -> list[SourceLine]:
        assert not isinstance(tiles, TileSet)
        return typed_lines(tiles) if path is None else file_lines(path, limits)

    if rows is None:
        row = Noted(tiles) if isinstance(tiles, TileSet) else tile_set_of_lines(lines(), m, slots, limits)
        return Noted(ring_of(row.value), row.notes) if wrap else row
    section = read_section(rows, limits)
    solid = len(section) > 1
    reading = TextReading(limits, m)
    entries = _as_pieces(tiles, solid) if isinstance(tiles, TileSet) else read_pieces(lines(), solid, reading)
    board = laid(_fitting(entries, section, wrap), section, wrap, limits, _SPARE_TILES)
    _note_wrapping(board, reading)
    return reading.noted(board)


def ring_of(tile_set: TileSet) -> BoardSet:
    """The tiles of one row, with the ends of that row joined."""
    return BoardSet(
        tile_set.tiles,
        tile_set.slots,
        displacements=tile_set.displacements,
        differences=tile_set.differences,
        wrap="length",
    )


def _wrap(wrap: str | None, ring: bool) -> str | None:
    if wrap is not None and wrap not in WRAPS:
        raise InputError(f"A board cannot wrap {brief(repr(wrap))}. Choose length, rows or both.")
    if ring and wrap not in (None, "length"):
        raise InputError("--ring is the same as --wrap length. For a torus, give --wrap both alone.")
    return "length" if ring else wrap


def read_section(rows: Rows, limits: Limits) -> Section:
    """The rows of a strip, or the rows and layers of a prism.

    >>> read_section(4, DEFAULT_LIMITS), read_section("2 x 3 x n", DEFAULT_LIMITS)
    ((4,), (2, 3))
    """
    sides: list[object] = list(rows) if isinstance(rows, Iterable) else [rows]
    if isinstance(rows, str):
        # A star could be a prism or a product, so it is read as neither.
        texts = re.split("[xX×]", re.sub(r"[xX×]\s*n\s*$", "", rows))
        sides = list(map(parse_number, texts)) if re.fullmatch(r"[0-9\s^+()xX×n-]+", rows) else []
    if len(sides) not in (1, 2):
        raise InputError("--rows takes a number of rows, such as 4, or a prism's rows and layers, such as 2x3.")
    section = tuple(whole(side, "The number of rows or layers", 1) for side in sides)
    require(limits, "max_slots", math.prod(section), "A column of this board")
    return section


def _as_pieces(tile_set: TileSet, solid: bool) -> list[PieceEntry]:
    """The tiles of one row, as pieces that are free to turn."""
    if tile_set.displacements is not None or tile_set.differences is not None:
        raise InputError("W and Q describe one row of cells. Leave out --rows, or give pieces with --tiles.")
    if tile_set.slots > 1:
        raise InputError(
            "A piece of a strip covers whole squares. Give the pieces as text, or parse them with slots=1."
        )
    pieces = (Piece(t.name, orientations(read_shape(t.string), "free", solid), t.colours) for t in tile_set.tiles)
    return [PieceEntry(piece.name, (piece,), named=True) for piece in pieces]


def _fitting(entries: list[PieceEntry], section: Section, wrap: str | None) -> list[Piece]:
    """The pieces in the orientations that fit. Of a family, some may have none."""
    pieces: list[Piece] = []
    # For each shape, the unnamed piece that can take it.
    taken: dict[Shape, str] = {}
    for entry in entries:
        kept = []
        for piece in entry.pieces:
            if shapes := tuple(shape for shape in piece.shapes if fits(shape, section, wrap)):
                kept.append(replace(piece, shapes=shapes))
        if not kept:
            raise InputError(entry.place + _why_none_fits(entry, section, wrap))
        pieces += kept
        if entry.named:
            continue
        for piece in kept:
            if twin := next((taken[shape] for shape in piece.shapes if shape in taken), None):
                raise InputError(
                    f"{entry.place}{brief(piece.name)} can lie just as {brief(twin)} does, so tilings would be counted "
                    f"twice. Leave one out, add @rotate or @fixed, or ask for two colours with 2*{brief(twin)}."
                )
            taken |= dict.fromkeys(piece.shapes, piece.name)
    return pieces


def _why_none_fits(entry: PieceEntry, section: Section, wrap: str | None) -> str:
    why = "would overlap itself on" if wrap in ("rows", "both") else "is too large for"
    turned = (shape for piece in entry.pieces for shape in orientations(piece.shapes[0], "free", len(section) > 1))
    mend = "let it turn, " if any(fits(shape, section, wrap) for shape in turned) else ""
    return (
        f"The piece {brief(entry.text)} {why} a board with --rows {'x'.join(map(str, section))}. "
        f"Raise --rows, {mend}or leave the piece out."
    )


def fits(shape: Shape, section: Section, wrap: str | None) -> bool:
    """Whether a shape has a place in which it is within the section, and does not overlap itself."""
    return next(_positions(shape, section, wrap), None) is not None


def _positions(shape: Shape, section: Section, wrap: str | None) -> Iterator[tuple[Cell, ...]]:
    """A shape's cells, for each place that it can take with its first cells in column 0."""
    rows, layers = (*section, 1)[:2]
    size = extent(shape)
    around = wrap in ("rows", "both")
    if around and len({_slot(cell, section) for cell in shape}) < len(shape):
        return  # It overlaps itself, wherever it lies.
    free_layers = layers if around and len(section) > 1 else layers - size.layer + 1
    free_rows = rows if around else rows - size.row + 1
    for layer, row in product(range(free_layers), range(free_rows)):
        yield tuple(Cell(x, z + layer, y + row) for x, z, y in shape)


def _slot(cell: Cell, section: Section) -> int:
    """The number of a cell's slot, counted from the start of the board."""
    rows, layers = (*section, 1)[:2]
    return (cell.column * layers + cell.layer % layers) * rows + cell.row % rows


def laid(pieces: Sequence[Piece], section: Section, wrap: str | None, limits: Limits, spare: int = 1) -> BoardSet:
    """A tile for each piece, orientation and place. ``L3.2@1`` is the second orientation of L3, from slot 1.

    It may have ``spare`` times as many tiles as the limit allows, and is then ``crowded``.
    """
    if repeated := [name for name, uses in Counter(piece.name for piece in pieces).items() if uses > 1]:
        raise InputError(f"Two pieces are called {brief(repeated[0])}. Give each its own name, as in A=domino.")
    tiles: list[Tile] = []
    positions = []
    written = 0
    for owner, piece in enumerate(pieces):
        for number, shape in enumerate(piece.shapes, 1):
            name = f"{piece.name}.{number}" if len(piece.shapes) > 1 else piece.name
            before = len(tiles)
            for cells in _positions(shape, section, wrap):
                slots = sorted(_slot(cell, section) for cell in cells)
                first, last = slots[0], slots[-1]
                # Spare tiles may take no more memory than the allowed ones could.
                require_few_tiles(max(len(tiles) // spare, written // limits.max_slots) + 1, limits)
                require(limits, "max_slots", last - first + 1, f"On this board, the piece {brief(piece.name)}")
                string = "1" + "".join("0" * (b - a - 1) + "1" for a, b in pairwise(slots))
                tiles.append(Tile(f"{name}@{_slot(cells[0], section)}", string, first, piece.colours))
                positions.append(Position(owner, cells))
                written += len(string)
            if len(tiles) == before + 1:
                tiles[-1] = replace(tiles[-1], name=name)
    p = math.prod(section)
    board = BoardSet(tuple(tiles), p, section=section, wrap=wrap, pieces=tuple(pieces), positions=tuple(positions))
    return replace(board, crowded=len(tiles) > limits.max_tiles)


def require_few_tiles(tiles: int, limits: Limits) -> None:
    require(limits, "max_tiles", tiles, "With each piece in every position, this board")


def _note_wrapping(board: BoardSet, reading: TextReading) -> None:
    if board.wrap not in ("rows", "both"):
        return
    if len(board.section) > 1:
        reading.note("On a prism, both pairs of opposite sides are joined: the rows and the layers.")
    covers = Counter((board.piece_of[tile.name].name, tile.string, tile.start) for tile in board.tiles)
    if twice := dict.fromkeys(name for (name, *_), ways in covers.items() if ways > 1):
        reading.note(
            f"On so short a way round, two placements of {brief(', '.join(twice))} can cover the same squares. "
            "They are counted as different, as the two dominoes on a ring of two cells are."
        )
