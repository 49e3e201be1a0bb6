"""One piece, read with no notes."""

from automata.support.limits import Limits
from automata.tiles.notation.piece_reader import PieceEntry, read_piece
from automata.tiles.notation.reading import TextReading


def read_entry(text: str, m: int | None, solid: bool, limits: Limits) -> PieceEntry:
    return read_piece(text, solid, TextReading(limits, m))
