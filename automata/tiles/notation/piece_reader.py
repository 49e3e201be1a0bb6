"""From the text of some pieces, for a strip or a prism, to their shapes.

Between two commas stands ``name = colours * shape @ moves``. The shape is a name such as L3, a *family* such as
tetrominoes, a rectangle or a brick, rows of slots such as 11/10, or a comb of whole squares.
"""

import math
import re
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from automata.language.scanner import Scanner
from automata.support.errors import errors_at
from automata.support.integers import brief, closest, from_decimal
from automata.support.limits import require
from automata.tiles.notation.text_reading import SourceLine, TextReading
from automata.tiles.notation.tile_reader import parse_head, parse_sides, parse_slots, read_tiles, slot_runs
from automata.tiles.notation.tile_spellings import entries, strict_piece
from automata.tiles.pieces import FAMILIES, MODES, SHAPES, Piece, Shape, orientations, read_shape, shape_of, shape_text
from automata.tiles.tile import digits_at, require_text

_LONGEST_NAME = 32
_KINDS = (
    "The pieces are square, domino, trominoes, tetrominoes, pentominoes, single ones such as L3, T4 or P5, "
    "rectangles such as 2x3, bricks such as 1x1x2, and rows of slots such as 11/10."
)


class PieceEntry(NamedTuple):
    """What stands between two commas: one piece, or a family of them, which the user may have ``named``."""

    text: str
    pieces: tuple[Piece, ...]
    named: bool
    place: str = ""


def read_pieces(lines: Sequence[SourceLine], solid: bool, reading: TextReading) -> list[PieceEntry]:
    """The pieces of some lines. In a prism, which is ``solid``, they turn in space.

    >>> from automata.support.limits import Limits
    >>> for entry in read_pieces([SourceLine("2x1 dominoes, trominoes")], False, TextReading(Limits())):
    ...     print([(piece.name, len(piece.shapes)) for piece in entry.pieces])
    [('2x1', 2)]
    [('I3', 2), ('L3', 4)]
    """
    found: list[PieceEntry] = []
    for line in lines:
        for text in entries(line.text):
            require(reading.limits, "max_tiles", len(found) + 1, "This set")
            with errors_at(line.place):
                found.append(read_piece(text, solid, reading)._replace(place=line.place))
    return found


def read_piece(text: str, solid: bool, reading: TextReading) -> PieceEntry:
    """One entry."""
    name, typed_colours, scanner = parse_head(text, strict_piece, reading)
    colours = 1
    if typed_colours is not None:
        colours = int(reading.whole(typed_colours, "The number of colours", 1).constant)
    shapes = _read_shapes(scanner, reading)
    mode = scanner.take("|".join(MODES)) if scanner.take("@") else "free"
    if not mode:
        scanner.fail("Write @free to turn and flip the piece, @rotate only to turn it, or @fixed to do neither.")
    scanner.finish("Separate pieces with commas, the rows of a piece with / and its layers with |.")
    is_family = len(shapes) > 1
    if is_family and mode != "free":
        _note_family(shapes, mode, solid, reading)
    if name:
        require_text(name, "A piece's name")
        shapes = {f"{name}-{own}" if is_family else name: shape for own, shape in shapes.items()}
    pieces = tuple(Piece(own, orientations(shape, mode, solid), colours) for own, shape in shapes.items())
    return PieceEntry(scanner.text, pieces, bool(name))


def _note_family(shapes: dict[str, Shape], mode: str, solid: bool, reading: TextReading) -> None:
    """The literature's "fixed" and "one-sided" polyominoes are more shapes, not fewer moves."""
    if any(len(orientations(s, mode, solid)) < len(orientations(s, "free", solid)) for s in shapes.values()):
        literature, each = ("fixed", "one orientation") if mode == "fixed" else ("one-sided", "no mirror image")
        reading.note(
            f"With @{mode} these are the {len(shapes)} pieces {', '.join(shapes)}, each with {each}. "
            f"For tilings by all the {literature} polyominoes of this size, leave @{mode} out."
        )


def _read_shapes(scanner: Scanner, reading: TextReading) -> dict[str, Shape]:
    """The shapes that stand at the scanner's position, under their names. Only a family has several."""
    at = scanner.position()
    if typed_sides := parse_sides(scanner, reading):
        sides = [reading.value(side).constant for side in typed_sides]
        if len(sides) > 3 or any(side < 1 or side.denominator > 1 for side in sides):
            scanner.fail("Write a rectangle as 2x3 or a brick as 1x2x3, with whole sides of at least 1.", at)
        return {scanner.text[at : scanner.at]: _box(list(map(int, sides)), scanner)}
    if comb := scanner.take(r"(comb|fence) ?\([^@]*"):
        (tile, *others), slots = read_tiles([SourceLine(comb)], None, reading)
        if slots > 1 or others:
            scanner.fail("A piece of a strip covers whole squares. Make every tooth and gap a whole number.", at)
        return {tile.name: read_shape(digits_at(tile.runs, 0))}
    if name := scanner.take(r"[^\W\d]\w*"):
        return _named_shapes(name, scanner, at)
    text = digits_at(slot_runs(parse_slots(scanner), scanner, reading), 0)
    while between := scanner.take("[/|]"):
        text += between + digits_at(slot_runs(parse_slots(scanner), scanner, reading), 0)
        require(scanner.limits, "max_slots", len(text), f"The piece {brief(scanner.text)}")
    has_blank_row = re.search(r"(^|[/|])([/|]|$)", text)
    if "1" not in text or has_blank_row:
        scanner.fail(f"Expected a piece here, with no row left blank. {_KINDS}", at)
    shape = read_shape(text)
    typed = scanner.text[at : scanner.at].replace(" ", "")
    return {shape_text(shape) if len(text) <= _LONGEST_NAME else typed: shape}


def _named_shapes(name: str, scanner: Scanner, at: int) -> dict[str, Shape]:
    if re.fullmatch("I[1-9][0-9]*", name):
        return {name: _box([1, from_decimal(name[1:])], scanner)}
    if name not in SHAPES and name not in FAMILIES:
        known = {spelling.lower(): spelling for spelling in (*SHAPES, *FAMILIES)}
        close = closest(name[:20].lower(), known)
        hint = f"Did you mean {known[close[0]]}? " if close else ""
        scanner.fail(f"Unknown piece '{brief(name)}'. {hint}{_KINDS}", at)
    return {own: read_shape(SHAPES[own]) for own in FAMILIES.get(name, (name,))}


def _box(sides: list[int], scanner: Scanner) -> Shape:
    """The sides are in the order of a board's: rows, then any layers, then the length."""
    require(scanner.limits, "max_slots", math.prod(sides), f"The piece {brief(scanner.text)}")
    rows, layers, columns = sides if len(sides) == 3 else (sides[0], 1, sides[1])
    return shape_of(product(range(columns), range(layers), range(rows)))
