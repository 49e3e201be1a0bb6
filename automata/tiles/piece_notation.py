"""From the text of some pieces to their shapes."""

import difflib
import math
import re
import warnings
from itertools import product
from typing import NamedTuple

from automata.language.scanner import Scanner
from automata.support.errors import InputError
from automata.support.integers import brief, from_decimal
from automata.support.limits import Limits, require
from automata.tiles import loose
from automata.tiles.entries import Lines, read_head
from automata.tiles.notation import parse_tiles, read_slots
from automata.tiles.piece_names import FAMILIES, SHAPES, strict_piece
from automata.tiles.pieces import MODES, Piece, Shape, orientations, read_shape, shape_of, shape_text
from automata.tiles.tile import require_text

_LONGEST_NAME = 32
_KINDS = (
    "The pieces are square, domino, trominoes, tetrominoes, pentominoes, single ones such as L3, T4 or P5, "
    "rectangles such as 2x3, bricks such as 1x1x2, and rows of slots such as 11/10."
)


class Entry(NamedTuple):
    """What stands between two commas: one piece, or a family of them."""

    text: str
    place: str
    pieces: tuple[Piece, ...]
    named: bool
    uses_m: bool


def parse_pieces(lines: Lines, m: int | None, solid: bool, limits: Limits) -> list[Entry]:
    """Read lines of pieces, each with the place that an error should name. A prism is ``solid``."""
    entries: list[Entry] = []
    for place, line in lines:
        for text in loose.entries(line):
            require(limits, "max_tiles", len(entries) + 1, "This set")
            try:
                entries.append(read_entry(text, m, solid, limits)._replace(place=place))
            except InputError as error:
                raise InputError(f"{place}{error}") from None
    return entries


def read_entry(text: str, m: int | None, solid: bool, limits: Limits) -> Entry:
    """Read ``name = colours * shape @ mode``."""
    name, colours, scanner = read_head(text, strict_piece, m, limits)
    if found := re.search(r"(?:^|=) ?(([0-9]+) ?× ?(1[01]*1)) ?(?:@|$)", text):
        typed, coloured = brief(found[1]), brief(f"{found[2]}*{found[3]}")
        warnings.warn(f"{typed} was read as a rectangle. For colours write {coloured}.", stacklevel=2)
    shapes = _read_shapes(scanner, m)
    mode = scanner.take("|".join(MODES)) if scanner.take("@") else "free"
    if not mode:
        scanner.fail("Write @free to turn and flip the piece, @rotate only to turn it, or @fixed to do neither.")
    scanner.finish("Separate pieces with commas, the rows of a piece with / and its layers with |.")
    if len(shapes) > 1 and mode != "free":
        _note_family(shapes, mode, solid)
    if name:
        require_text(name, "A piece's name")
        shapes = {f"{name}-{own}" if len(shapes) > 1 else name: shape for own, shape in shapes.items()}
    pieces = tuple(Piece(own, orientations(shape, mode, solid), colours) for own, shape in shapes.items())
    return Entry(scanner.text, "", pieces, bool(name), scanner.uses_m)


def _note_family(shapes: dict[str, Shape], mode: str, solid: bool) -> None:
    """The literature's "fixed" and "one-sided" polyominoes are more shapes, not fewer moves."""
    if any(len(orientations(s, mode, solid)) < len(orientations(s, "free", solid)) for s in shapes.values()):
        literature, each = ("fixed", "one orientation") if mode == "fixed" else ("one-sided", "no mirror image")
        warnings.warn(
            f"With @{mode} these are the {len(shapes)} pieces {', '.join(shapes)}, each with {each}. "
            f"For tilings by all the {literature} polyominoes of this size, leave @{mode} out.",
            stacklevel=2,
        )


def _read_shapes(scanner: Scanner, m: int | None) -> dict[str, Shape]:
    """The shapes that one name or string stands for, under their names."""
    at = scanner.position()
    if box := scanner.take("[0-9]+(x[0-9]+)+"):
        sides = [from_decimal(side) for side in box.split("x")]
        if len(sides) > 3 or not all(sides):
            scanner.fail("Write a rectangle as 2x3 or a brick as 1x2x3, with sides of at least 1.", at)
        return {box: _box(sides, scanner)}
    if comb := scanner.take(r"(comb|fence) ?\([^@]*"):
        (tile,), slots, uses_m = parse_tiles([("", comb)], m, None, scanner.limits)
        if slots > 1:
            scanner.fail("A piece of a strip covers whole squares. Make every tooth and gap a whole number.", at)
        scanner.uses_m |= uses_m
        return {tile.name: read_shape(tile.string)}
    if name := scanner.take(r"[^\W\d]\w*"):
        if re.fullmatch("I[1-9][0-9]*", name):
            return {name: _box([1, from_decimal(name[1:])], scanner)}
        if name not in SHAPES and name not in FAMILIES:
            known = {spelling.lower(): spelling for spelling in (*SHAPES, *FAMILIES)}
            close = difflib.get_close_matches(name[:20].lower(), known, 1)
            hint = f"Did you mean {known[close[0]]}? " if close else ""
            scanner.fail(f"Unknown piece '{brief(name)}'. {hint}{_KINDS}", at)
        return {own: read_shape(SHAPES[own]) for own in FAMILIES.get(name, (name,))}
    text = read_slots(scanner)
    while between := scanner.take("[/|]"):
        text += between + read_slots(scanner)
        require(scanner.limits, "max_slots", len(text), f"The piece {brief(scanner.text)}")
    if "1" not in text or re.search(r"(^|[/|])([/|]|$)", text):
        scanner.fail(f"Expected a piece here, with no row left blank. {_KINDS}", at)
    shape = read_shape(text)
    typed = scanner.text[at : scanner.at].replace(" ", "")
    return {shape_text(shape) if len(text) <= _LONGEST_NAME else typed: shape}


def _box(sides: list[int], scanner: Scanner) -> Shape:
    """The sides are in the order of a board's: rows, then any layers, then the length."""
    require(scanner.limits, "max_slots", math.prod(sides), f"The piece {brief(scanner.text)}")
    rows, layers, columns = sides if len(sides) == 3 else (sides[0], 1, sides[1])
    return shape_of(product(range(columns), range(layers), range(rows)))
