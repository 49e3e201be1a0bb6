"""From the text of a tile set to its tiles."""

import difflib
import math
import warnings
from collections import Counter
from dataclasses import dataclass, replace
from fractions import Fraction

from automata.language.scanner import Scanner
from automata.support.errors import InputError
from automata.support.integers import brief
from automata.support.limits import Limits, require
from automata.tiles import loose
from automata.tiles.entries import read_head
from automata.tiles.slot_strings import slot_text
from automata.tiles.tile import Tile, comb_string

_NAMES = ("h", "c", "C", "F", "f", "fbar", "Sbar", "square", "domino", "comb", "fence")


@dataclass(frozen=True)
class _Shape:
    """A tile's slots at its own number of slots a cell, which for a slot string is still open."""

    string: str
    slots: int | None
    start: int | None = None
    name: str | None = None


@dataclass(frozen=True)
class _Entry:
    scanner: Scanner
    place: str
    shape: _Shape
    name: str | None
    colours: int
    start: int | str | None


def parse_tiles(
    lines: list[tuple[str, str]], m: int | None, slots: int | None, limits: Limits
) -> tuple[list[Tile], int, bool]:
    """Read lines of tiles, each with the place that an error should name.

    Returns the tiles, the number of slots in a cell, and whether any tile depends on m.
    """
    entries: list[_Entry] = []
    place = ""
    try:
        for place, line in lines:
            for text in loose.entries(line):
                require(limits, "max_tiles", len(entries) + 1, "This set")
                entries.append(_read_entry(text, place, m, limits))
        p = slots or math.lcm(*(entry.shape.slots or 2 for entry in entries))
        require(limits, "max_slots", p, "A cell")
        barred = any(entry.shape.slots is None and entry.shape.start for entry in entries)
        tiles: list[Tile] = []
        twins: dict[tuple[str, int | None], tuple[Tile, _Entry]] = {}
        for entry in entries:
            place = entry.place
            tiles.append(tile := _fit(entry, p, slots or 2, barred))
            twin, other = twins.setdefault((tile.string, tile.start), (tile, entry))
            if other is not entry and (twin.name == tile.name or not (entry.name or other.name)):
                entry.scanner.fail(
                    f"This is the same tile as {brief(twin.name)}. For two colours of it, write it once with 2* in "
                    f"front, as in 2*{brief(entry.scanner.text.rpartition('*')[2])}, or give each its own name.",
                    0,
                )
    except InputError as error:
        raise InputError(f"{place}{error}") from None
    if slots is None:
        _note_two_slots(entries)
    # Two unnamed tiles may differ in their starting slot alone.
    uses = Counter(tile.name for tile in tiles)
    named = [
        replace(tile, name=f"{tile.name}@{tile.start}")
        if uses[tile.name] > 1 and not entry.name and tile.start is not None
        else tile
        for entry, tile in zip(entries, tiles, strict=True)
    ]
    return named, p, any(entry.scanner.uses_m for entry in entries)


def _note_two_slots(entries: list[_Entry]) -> None:
    """Say how slot strings were measured, unless a bar, a starting slot or another tile shows that cells are split."""
    strings = [entry.shape.string for entry in entries if entry.shape.slots is None]
    if strings and not any(e.shape.start or e.start is not None or (e.shape.slots or 1) > 1 for e in entries):
        warnings.warn(
            f"{brief(','.join(map(slot_text, strings)))} was read with two slots to a cell, so each digit is half "
            "a cell. For whole cells add --slots 1 (in Python, slots=1); --slots 2 keeps this reading.",
            stacklevel=2,
        )


def _read_entry(text: str, place: str, m: int | None, limits: Limits) -> _Entry:
    """Read ``name = colours * shape @ start``."""
    name, colours, scanner = read_head(text, loose.strict_tile, m, limits)
    shape = _read_name(scanner) if scanner.sees("[^\\W\\d]") else _read_string(scanner)
    start: int | str | None = None
    if scanner.take("@"):
        if shape.slots is None and shape.start:
            scanner.fail("The bar already gives the starting slot. Keep the bar or the @.", scanner.at - 1)
        start = scanner.take("any") or scanner.integer("A starting slot", 0)
    scanner.finish("Separate tiles with commas; a slot string has only 0, 1, brackets and exponents.")
    return _Entry(scanner, place, shape, name or None, colours, start)


def _read_string(scanner: Scanner) -> _Shape:
    at = scanner.position()
    bars = len(scanner.take("~+"))
    string = read_slots(scanner)
    if not string:
        scanner.fail("Expected a tile here, such as h, 101 or comb(1/2,1/2;3). For a piece such as 2x2, add --rows.")
    if scanner.sees("[/|x]"):
        scanner.fail("A piece of several rows needs a strip. Add --rows.")
    if not scanner.sees("@|$"):
        scanner.finish("Separate tiles with commas; a slot string has only 0, 1, brackets and exponents.")
    if string[0] == "0" or string[-1] == "0":
        scanner.fail(
            "A slot string must begin and end with 1. Drop the outer 0s. An exponent without braces "
            "takes all the digits after it, so write 10^{2}1 and not 10^21.",
            at if string[0] == "0" else scanner.at - 1,
        )
    return _Shape(string, None, bars or None)


def read_slots(scanner: Scanner) -> str:
    pieces: list[str] = []
    size = 0
    while True:
        if pieces and pieces[-1].endswith("1") and scanner.text.startswith(" 1", scanner.at):
            scanner.fail("One tile or two? Put a comma here, or close the space.", scanner.at)
        if scanner.take(r"\("):
            with scanner.nested():
                group = read_slots(scanner)
            scanner.expect(")")
        elif not (group := scanner.take(r"[01]+(?![ ]?\^)|[01]")):
            return "".join(pieces)
        times = scanner.exponent() if scanner.take(r"\^") else 1
        size += len(group) * times
        require(scanner.limits, "max_slots", size, f"The tile {brief(scanner.text)}")
        pieces.append(group and group * times)


def _read_name(scanner: Scanner) -> _Shape:
    at = scanner.position()
    name = scanner.take(r"[^\W\d_]+")
    if name in ("comb", "fence"):
        return _read_dimensions(scanner, name)
    if name in ("square", "domino"):
        return _Shape("1" if name == "square" else "11", 1, name=name)
    if name in ("h", "c", "C"):
        teeth = 1 if name == "h" else scanner.m(at) + (1 if name == "c" else 2)
        require(scanner.limits, "max_slots", 2 * teeth - 1, f"The tile {name}")
        return _Shape(comb_string(teeth), 2, name=name)
    if name in ("F", "Fbar") and (scanner.take("_") or scanner.sees("[0-9{]")):
        gap = scanner.exponent()
        name += brief(gap)
    elif name in ("F", "f"):
        gap = scanner.m(at) - (name == "f")
        if gap < 0:
            scanner.fail("The fence f has a gap of m − 1 cells. Give --m 1 or more.", at)
    elif name in ("fbar", "Sbar"):
        gap = int(name == "fbar")
    else:
        close = [known for known in _NAMES if known.lower() == name.lower()]
        close = close or difflib.get_close_matches(name[:20], _NAMES, 1)
        scanner.fail(
            f"Unknown tile '{brief(name)}'. {f'Did you mean {close[0]}? ' if close else ''}The names are "
            "h, c, C, F, f, fbar, Sbar, F3, Fbar1, square, domino, comb(...) and fence(...); "
            "name your own as in A=101. Pieces such as L3 or tetrominoes need a strip: add --rows.",
            at,
        )
    require(scanner.limits, "max_slots", 2 * gap + 2, f"The tile {name}")
    return _Shape("1" + "00" * gap + "1", 2, int("bar" in name), name)


def _read_dimensions(scanner: Scanner, kind: str) -> _Shape:
    """Read ``(w,g;teeth)``, ``(w,g)`` or ``(tooth,gap,tooth,...)``."""
    scanner.expect("(")
    widths: list[Fraction] = []
    while not widths or scanner.take(","):
        at = scanner.position()
        widths.append(scanner.expression())
        if widths[-1] < 0 or (widths[-1] == 0 and len(widths) % 2):
            scanner.fail("A tooth needs a positive width, and a gap a width of 0 or more.", at)
    teeth = 2 if kind == "fence" else scanner.integer("The number of teeth", 1) if scanner.take(";") else 0
    if len(widths) != 2 if teeth else len(widths) % 2 == 0:
        scanner.fail("Write fence(tooth,gap), comb(tooth,gap;teeth) or comb(tooth,gap,tooth,...,tooth).")
    scanner.expect(")")
    if len(widths) == 3 and widths[2].denominator == 1 and widths[2] > 1 and not widths[0] == widths[2] == 2:
        tooth, gap, last = map(brief, widths)
        warnings.warn(
            f"comb({tooth},{gap},{last}) was read as two teeth, {tooth} and {last} wide. "
            f"For {last} equal teeth, use a semicolon: comb({tooth},{gap};{last}).",
            stacklevel=2,
        )
    if teeth == 1:
        widths, teeth = widths[:1], 0
    subject = f"The tile {brief(scanner.text)}"
    slots = 1
    for width in widths:
        slots = math.lcm(slots, width.denominator)
        require(scanner.limits, "max_slots", slots, subject)
    runs = [int(width * slots) for width in widths]
    require(scanner.limits, "max_slots", sum(runs) * teeth - runs[1] if teeth else sum(runs), subject)
    if teeth:
        runs = (runs * teeth)[:-1]
    return _Shape("".join("10"[index % 2] * run for index, run in enumerate(runs)), slots)


def _fit(entry: _Entry, p: int, string_slots: int, barred: bool) -> Tile:
    """Write an entry's tile at p slots a cell."""
    shape, scanner = entry.shape, entry.scanner
    own = shape.slots or string_slots
    if p % own:
        scanner.fail(
            f"This tile is measured in steps of 1/{own} of a cell, which {p} slots a cell cannot show. "
            f"Make --slots a multiple of {own}, or leave it out.",
            0,
        )
    scale = p // own
    require(scanner.limits, "max_slots", len(shape.string) * scale, f"The tile {brief(scanner.text)}")
    string = shape.string.translate({ord(slot): slot * scale for slot in "01"})
    start = None if shape.start is None else shape.start * scale
    bars = (start or 0) if shape.slots is None else 0
    if entry.start is not None:
        start = entry.start if isinstance(entry.start, int) else None
    elif barred and shape.slots is None:
        start = bars
    if start is not None and start >= p:
        scanner.fail(
            f"This tile would start in slot {brief(start)}, but a cell's slots are numbered 0 to {p - 1}. "
            "Choose one of those, or raise --slots.",
            scanner.text.find("@") + 1,
        )
    name = entry.name or shape.name or "~" * bars + slot_text(string)
    return Tile(name, string, start if p > 1 else None, entry.colours)
