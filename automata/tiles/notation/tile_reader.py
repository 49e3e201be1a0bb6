"""From the text of some tiles to their slots, at a given m or with m left free.

Between two commas stands an *entry*, ``name = colours * shape @ start``, of which only the shape is needed. A shape
is a slot string, a name such as C, F3 or domino, a rectangle such as 1x3, or a comb or fence with its widths.

Each shape is measured in its own number of slots a cell: 2 for the paper's names, 3 for a comb whose teeth are 1/3
wide. The set takes the least common multiple, and every shape is stretched to that.
"""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal, NamedTuple

from automata.language.affine import ONE, ZERO, Affine, Run, Runs, merged, outside
from automata.language.scanner import Scanner, normalise
from automata.language.tree import Name, Number, Sum, Tree
from automata.support.errors import errors_at
from automata.support.integers import brief, closest, from_decimal
from automata.support.limits import require
from automata.support.notes import Noted
from automata.tiles.notation.text_reading import Quantity, SourceLine, TextReading
from automata.tiles.notation.tile_spellings import OMINO_SIZES, SEPARATOR, SIDE, SQUARE_PARTS, entries, strict_tile
from automata.tiles.slot_strings import slot_text
from automata.tiles.tile import TileFormula, digits_at, fence_name, fence_runs

_NAMES = ("h", "c", "C", "F", "f", "fbar", "Sbar", "square", "domino", "tromino", "comb", "fence")
_SEPARATE = "Separate tiles with commas; a slot string has only 0, 1, brackets and exponents."
_FOR_LENGTHS = "For tiles of given lengths, use --parts, or write 1x12 for one that is 12 cells long."


# The tree of a text.


class Repeat(NamedTuple):
    """Some digits, or a group in brackets, with an exponent if there is one."""

    group: "str | tuple[Repeat, ...]"
    times: Quantity | None


class _SlotString(NamedTuple):
    bars: int
    repeats: tuple[Repeat, ...]
    at: int
    end: int


class _Comb(NamedTuple):
    """The ``widths`` of tooth, gap, tooth and so on, in cells; or of one tooth and gap, with the number of teeth."""

    widths: tuple[Quantity, ...]
    teeth: Quantity | None = None
    name: str | None = None


class _PaperComb(NamedTuple):
    """h, c or C: a half-square, and so many ``more`` teeth like it, one in each cell."""

    more: Quantity
    name: str


class _PaperFence(NamedTuple):
    """Two half-squares with a ``gap`` of whole cells between them."""

    gap: Quantity
    barred: bool
    name: str | None = None


_ShapeTree = _SlotString | _Comb | _PaperComb | _PaperFence


class Head(NamedTuple):
    """The name and the colours of an entry, and a scanner that stands at its shape."""

    name: str
    colours: Quantity | None
    scanner: Scanner


class _Entry(NamedTuple):
    place: str
    head: Head
    shape: _ShapeTree
    start: Quantity | Literal["any"] | None


# Parsing.


def parse_head(text: str, strict: Callable[[str], Noted[str]], reading: TextReading) -> Head:
    """Parse ``name = colours *``, where either may be missing. All but the name is spelt in the ``strict`` way."""
    name, equals, rest = text.rpartition("=")
    if SEPARATOR.search(name):
        reading.note(f"All of '{brief(name.strip())}' was read as a name. Put a comma between two tiles.")
    name = " ".join(unicodedata.normalize("NFC", name).split())
    if equals and (not name or re.match(r"[0-9]+ ?\*", name)):
        Scanner(text).fail("Write the name first, then the colours and the tile, as in A=2*101.", 0)
    scanner = reading.scanner(reading.kept(strict(rest)))
    factor = scanner.sees(r"(?:[^(){}]|\([^()]*\)|\{[^{}]*\})*(?=\*)")
    if not factor:
        return Head(name, None, scanner)
    scanner.at = factor.end() + 1
    colours = Quantity.parse_all(reading.scanner(factor[0]), "Write the colours first, as in 3*square.")
    return Head(name, colours, scanner)


def parse_slots(scanner: Scanner, letters: str = "m") -> tuple[Repeat, ...]:
    """Parse digits, brackets and exponents, as far as they go."""
    repeats: list[Repeat] = []
    while True:
        if repeats and _ends_with_one(repeats[-1]) and scanner.text.startswith(" 1", scanner.at):
            scanner.fail("One tile or two? Put a comma here, or close the space.", scanner.at)
        group: str | tuple[Repeat, ...]
        if scanner.take(r"\("):
            with scanner.nested():
                group = parse_slots(scanner, letters)
            scanner.expect(")")
        elif not (group := scanner.take(r"[01]+(?![ ]?\^)|[01]")):
            return tuple(repeats)
        times = Quantity.parse_exponent(scanner, letters) if scanner.take(r"\^") else None
        repeats.append(Repeat(group, times))


def _ends_with_one(repeat: Repeat) -> bool:
    if isinstance(repeat.group, str):
        return repeat.group.endswith("1")
    return bool(repeat.group) and _ends_with_one(repeat.group[-1])


def parse_sides(scanner: Scanner, reading: TextReading) -> list[Quantity]:
    """The sides of a rectangle or a brick such as 2x3, if one stands here."""
    box = scanner.take(rf"{SIDE}(?:x{SIDE})+")
    advice = "Write a rectangle as 1x3 or 1x(m+1)."
    return [Quantity.parse_all(reading.scanner(side), advice) for side in box.split("x")] if box else []


def _parse_entry(text: str, place: str, reading: TextReading) -> _Entry:
    head = parse_head(text, strict_tile, reading)
    scanner = head.scanner
    shape = _parse_shape(scanner, reading)
    start: Quantity | Literal["any"] | None = None
    if scanner.take("@"):
        if isinstance(shape, _SlotString) and shape.bars:
            scanner.fail("The bar already gives the starting slot. Keep the bar or the @.", scanner.at - 1)
        start = "any" if scanner.take("any") else Quantity.parse(scanner)
    scanner.finish(_SEPARATE)
    return _Entry(place, head, shape, start)


def _parse_shape(scanner: Scanner, reading: TextReading) -> _ShapeTree:
    at = scanner.position()
    if sides := parse_sides(scanner, reading):
        lengths = [side for side in sides if side.tree != Number(Fraction(1))] or sides[:1]
        if len(lengths) > 1:
            scanner.fail("A piece of several rows needs a strip. Add --rows.", at)
        return _Comb(tuple(lengths), name=scanner.text[at : scanner.at])
    if scanner.sees(r"[^\W\d]"):
        return _parse_name(scanner, reading)
    is_number = scanner.sees("[0-9]+$")
    bars = len(scanner.take("~+"))
    repeats = parse_slots(scanner)
    if is_number and not scanner.sees("$"):
        scanner.finish(f"A slot string has only 0, 1, brackets and exponents. {_FOR_LENGTHS}")
    if not repeats:
        scanner.fail("Expected a tile here, such as h, 101, 1x3 or comb(1/2,1/2;3).")
    if scanner.sees("[/|]"):
        scanner.fail("A piece of several rows needs a strip. Add --rows.")
    if not scanner.sees("@|$"):
        scanner.finish(_SEPARATE)
    return _SlotString(bars, repeats, at, scanner.at)


def _parse_name(scanner: Scanner, reading: TextReading) -> _ShapeTree:
    at = scanner.position()

    def number(value: int | Fraction) -> Quantity:
        return Quantity(Number(Fraction(value), at=at), scanner)

    def m_plus(more: int) -> Quantity:
        terms: tuple[Tree, ...] = (Name("m", at=at), Number(Fraction(more)))
        return Quantity(Sum(terms, at=at), scanner)

    name = scanner.take(rf"I[1-9][0-9]*|(?:{'|'.join(SQUARE_PARTS)})-square|[^\W\d_]+")
    if name in ("comb", "fence"):
        return _parse_widths(scanner, number(2) if name == "fence" else None)
    if name in OMINO_SIZES:
        if OMINO_SIZES[name] > 2:
            reading.note(
                f"A {name} was read as the straight one, I{OMINO_SIZES[name]}, since the board has one row. "
                "For a strip, add --rows."
            )
        return _Comb((number(OMINO_SIZES[name]),), name=name)
    if name.endswith("-square"):
        return _Comb((number(Fraction(1, SQUARE_PARTS[name.removesuffix("-square")])),), name=name)
    if name[0] == "I" and name[1:].isdecimal():
        return _Comb((number(from_decimal(name[1:])),), name=name)
    if name in ("F", "Fbar") and (scanner.take("_") or scanner.sees("[0-9{]")):
        return _PaperFence(Quantity.parse_exponent(scanner), barred=name == "Fbar")
    paper: dict[str, _ShapeTree] = {
        "h": _PaperComb(number(0), name),
        "c": _PaperComb(m_plus(0), name),
        "C": _PaperComb(m_plus(1), name),
        "F": _PaperFence(m_plus(0), False, name),
        "f": _PaperFence(m_plus(-1), False, name),
        "fbar": _PaperFence(number(1), True, name),
        "Sbar": _PaperFence(number(0), True, name),
    }
    if name not in paper:
        close = [known for known in _NAMES if known.lower() == name.lower()]
        close = close or closest(name[:20], _NAMES)
        hint = f"Did you mean {close[0]}? " if close else ""
        scanner.fail(
            f"Unknown tile '{brief(name + scanner.take('[0-9]*'))}'. {hint}The names are "
            "h, c, C, F, f, fbar, Sbar, F3, Fbar1, square, domino, 1x3, comb(...) and fence(...); "
            "name your own as in A=101. Pieces such as L3 or 2x2 need a strip: add --rows.",
            at,
        )
    return paper[name]


def _parse_widths(scanner: Scanner, teeth: Quantity | None) -> _Comb:
    """Parse ``(tooth,gap;teeth)`` or ``(tooth,gap,tooth,...)``; or ``(tooth,gap)``, if the teeth are known."""
    scanner.expect("(")
    widths = [Quantity.parse(scanner)]
    while scanner.take(","):
        widths.append(Quantity.parse(scanner))
    if teeth is None and scanner.take(";"):
        teeth = Quantity.parse(scanner)
    is_repeated_pair = teeth is not None and len(widths) == 2
    ends_with_tooth = teeth is None and len(widths) % 2 == 1
    if not (is_repeated_pair or ends_with_tooth):
        scanner.fail("Write fence(tooth,gap), comb(tooth,gap;teeth) or comb(tooth,gap,tooth,...,tooth).")
    scanner.expect(")")
    return _Comb(tuple(widths), teeth)


# Evaluation.


@dataclass(frozen=True)
class _Shape:
    """A tile's slots at its own number of slots a cell, which for a slot string is None: that is still open."""

    runs: Runs
    slots: int | None
    start: int | None = None
    name: str | None = None


def slot_runs(repeats: Sequence[Repeat], source: Scanner, reading: TextReading) -> Runs:
    """The runs that a parsed slot string stands for."""
    runs: list[Run] = []
    size = 0
    for group, times in repeats:
        inner = (Run(tuple(group)),) if isinstance(group, str) else slot_runs(group, source, reading)
        if times is not None:
            inner = _repeated(inner, reading.whole(times, "An exponent", 0), source, reading)
        runs += inner
        size += _least_size(inner)
        _require_short(size, source, reading)
    return tuple(runs)


def _repeated(group: Runs, times: Affine, source: Scanner, reading: TextReading) -> Runs:
    """A group of runs, so many times over. Runs do not nest, so the group or the exponent must be free of m."""
    if not all(run.times.fixed for run in group):
        group = merged(group)
    if all(run.times.fixed for run in group):
        _require_short(_least_size(group), source, reading)
        block = tuple(digits_at(group, 0))
        return (Run(block, times),) if block and times != ZERO else ()
    if not times.fixed:
        outside(source, "has a number that is not of the form am + b")
    if len(group) == 1:
        return (Run(group[0].block, group[0].times * times.constant),)
    require(reading.limits, "max_tiles", len(group) * int(times.constant), f"The teeth of {brief(source.text)}")
    return group * int(times.constant)


def _least_size(runs: Runs) -> int:
    """The number of slots, where a run whose exponent depends on m counts once."""
    return sum(len(block) * (int(times.constant) if times.fixed else 1) for block, times in runs)


def _require_short(size: int, source: Scanner, reading: TextReading) -> None:
    require(reading.limits, "max_slots", size, f"The tile {brief(source.text)}")


def _shape(tree: _ShapeTree, source: Scanner, reading: TextReading) -> _Shape:
    if isinstance(tree, _SlotString):
        return _string_shape(tree, source, reading)
    if isinstance(tree, _Comb):
        return _comb_shape(tree, source, reading)
    if isinstance(tree, _PaperComb):
        return _Shape((Run(("1",)), Run(("0", "1"), reading.value(tree.more))), 2, name=tree.name)
    if tree.name == "f" and reading.m == 0:
        tree.gap.fail("The fence f has a gap of m − 1 cells. Give --m 1 or more.")
    gap = reading.whole(tree.gap, "An exponent", 0)
    return _Shape(fence_runs(gap), 2, int(tree.barred), tree.name or fence_name(gap, tree.barred))


def _string_shape(tree: _SlotString, source: Scanner, reading: TextReading) -> _Shape:
    runs = slot_runs(tree.repeats, source, reading)
    if not runs:
        source.fail("Expected a tile here, such as h, 101, 1x3 or comb(1/2,1/2;3).", tree.at)
    # A run whose exponent depends on m may be empty, so the checker for every m asks this again.
    begins_empty = runs[0].block[0] == "0" and runs[0].times.fixed
    ends_empty = runs[-1].block[-1] == "0" and runs[-1].times.fixed
    if begins_empty or ends_empty:
        advice = "An exponent without braces takes all the digits after it, so write 10^{2}1 and not 10^21."
        if re.fullmatch("1[01]*", source.text[tree.at : tree.end]):
            advice = _FOR_LENGTHS
        at = tree.at if begins_empty else tree.end - 1
        source.fail(f"A slot string must begin and end with 1. Drop the outer 0s. {advice}", at)
    return _Shape(runs, None, tree.bars or None)


def _comb_shape(tree: _Comb, source: Scanner, reading: TextReading) -> _Shape:
    widths = [reading.value(width) for width in tree.widths]
    for place, (typed, width) in enumerate(zip(tree.widths, widths, strict=True)):
        is_tooth = place % 2 == 0
        if width.fixed and (width.constant < 0 or (is_tooth and width.constant == 0)):
            typed.fail("A tooth needs a positive width, and a gap a width of 0 or more.")
    _note_third_width(widths, reading)
    teeth = None if tree.teeth is None else reading.whole(tree.teeth, "The number of teeth", 1)
    if teeth == ONE:
        reading.allows(widths.pop())
        teeth = None
    slots = _slots_for(widths, source, reading)
    runs = [Run(("0",) if place % 2 else ("1",), width * slots) for place, width in enumerate(widths)]
    for block, times in runs:
        reading.allows(times - 1 if block == ("1",) else times)
    if teeth is not None:
        tooth, gap = runs
        if widths[0].denominator != slots:
            # With one tooth there is no gap, and the gap's width would not count towards the slots.
            reading.allows(teeth - 2)
        runs[1:] = _repeated((gap, tooth), teeth - 1, source, reading)
    return _Shape(tuple(runs), slots, name=tree.name)


def _slots_for(widths: list[Affine], source: Scanner, reading: TextReading) -> int:
    """The least number of slots in a cell at which each width is a whole number of slots."""
    slots = 1
    for width in widths:
        slots = math.lcm(slots, width.denominator)
        _require_short(slots, source, reading)
    if not all(width.fixed for width in widths):
        # The denominators repeat with this period.
        for m in range(slots):
            if math.lcm(*(width([m]).denominator for width in widths)) != slots:
                outside(source, "needs more slots in a cell at some m than at others")
    return slots


def _note_third_width(widths: list[Affine], reading: TextReading) -> None:
    """In comb(1/2,1/2,3) the comma may be a slip for the paper's semicolon."""
    if len(widths) != 3 or not all(width.fixed for width in widths):
        return
    tooth, gap, last = (width.constant for width in widths)
    is_same_either_way = tooth == last == 2
    if last.denominator == 1 and last > 1 and not is_same_either_way:
        pair = f"{brief(tooth)},{brief(gap)}"
        reading.note(
            f"comb({pair},{brief(last)}) was read as two teeth, {brief(tooth)} and {brief(last)} wide. "
            f"For {brief(last)} equal teeth, use a semicolon: comb({pair};{brief(last)})."
        )


def _spelling(runs: Runs, reading: TextReading) -> str:
    """The text of some runs, which names a tile that has no other name."""
    return slot_text(merged(runs) if reading.letters else digits_at(runs, 0))


def _start(entry: _Entry, shape: _Shape, scale: int, any_barred: bool, reading: TextReading) -> int | None:
    """The slot in which a tile must start. As in the paper, a bar on one string ties the others to slot 0."""
    if isinstance(entry.start, Quantity):
        start = reading.whole(entry.start, "A starting slot", 0)
        if not start.fixed:
            outside(entry.head.scanner, "starts in a slot that changes with m")
        return int(start.constant)
    if entry.start == "any":
        return None
    if shape.start is not None:
        return shape.start * scale
    return 0 if any_barred and shape.slots is None else None


def _fit(
    entry: _Entry, shape: _Shape, p: int, string_slots: int, any_barred: bool, reading: TextReading
) -> TileFormula:
    """An entry's tile at p slots a cell."""
    name, colours, source = entry.head
    own = shape.slots or string_slots
    if p % own:
        source.fail(
            f"This tile is measured in steps of 1/{own} of a cell, which {p} slots a cell cannot show. "
            f"Make --slots a multiple of {own}, or leave it out.",
            0,
        )
    scale = p // own
    _require_short(_least_size(shape.runs) * scale, source, reading)
    runs = shape.runs
    if scale > 1:
        runs = tuple(Run(tuple("".join(digit * scale for digit in block)), times) for block, times in runs)
    start = _start(entry, shape, scale, any_barred, reading)
    if start is not None and start >= p:
        source.fail(
            f"This tile would start in slot {brief(start)}, but a cell's slots are numbered 0 to {p - 1}. "
            "Choose one of those, or raise --slots.",
            source.text.find("@") + 1,
        )
    bars = (shape.start or 0) * scale
    return TileFormula(
        name=name or shape.name or "~" * bars + _spelling(runs, reading),
        runs=merged(runs) if reading.letters else runs,
        start=start if p > 1 else None,
        colours=ONE if colours is None else reading.whole(colours, "The number of colours", 1),
        named=bool(name),
    )


def read_tiles(lines: Sequence[SourceLine], slots: int | None, reading: TextReading) -> tuple[list[TileFormula], int]:
    """The tiles of some lines, and the number of slots in a cell, which is the least that fits unless it is given.

    >>> from automata.support.limits import Limits
    >>> tiles, slots = read_tiles([SourceLine("h, comb(1/2,1/2;m+1)")], None, TextReading(Limits(), letters="m"))
    >>> [tile.name for tile in tiles], slots
    (['h', '1(01)^m'], 2)
    >>> tiles, slots = read_tiles([SourceLine("h, comb(1/2,1/2;m+1)")], None, TextReading(Limits(), m=2))
    >>> [tile.name for tile in tiles], slots
    (['h', '10101'], 2)
    """
    shaped: list[tuple[_Entry, _Shape]] = []
    for line in lines:
        with errors_at(line.place):
            for text in entries(line.text):
                require(reading.limits, "max_tiles", len(shaped) + 1, "This set")
                entry = _parse_entry(text, line.place, reading)
                shaped.append((entry, _shape(entry.shape, entry.head.scanner, reading)))
    p = slots or math.lcm(*(shape.slots or 2 for _, shape in shaped))
    require(reading.limits, "max_slots", p, "A cell")
    any_barred = any(shape.slots is None and shape.start for _, shape in shaped)
    tiles = []
    twins: dict[tuple[str, int | None], TileFormula] = {}
    for entry, shape in shaped:
        with errors_at(entry.place):
            tile = _fit(entry, shape, p, slots or 2, any_barred, reading)
            twin = twins.setdefault((_spelling(tile.runs, reading), tile.start), tile)
            if twin is not tile:
                _require_told_apart(tile, twin, entry.head.scanner)
        tiles.append(tile)
    if slots is None:
        _note_two_slots(shaped, reading)
    return _with_starts_in_names(tiles), p


def _require_told_apart(tile: TileFormula, twin: TileFormula, source: Scanner) -> None:
    """Two tiles with the same slots are a slip, unless the user has named one of them."""
    if twin.name == tile.name or not (tile.named or twin.named):
        source.fail(
            f"This is the same tile as {brief(twin.name)}. For two colours of it, write it once with 2* in "
            f"front, as in 2*{brief(source.text.rpartition('*')[2])}, or give each its own name.",
            0,
        )


def _with_starts_in_names(tiles: list[TileFormula]) -> list[TileFormula]:
    """Two unnamed tiles may differ in their starting slot alone, which then goes into their names."""
    uses = Counter(tile.name for tile in tiles)
    renamed = []
    for tile in tiles:
        needs_start = uses[tile.name] > 1 and not tile.named and tile.start is not None
        renamed.append(replace(tile, name=f"{tile.name}@{tile.start}") if needs_start else tile)
    return renamed


def _note_two_slots(shaped: list[tuple[_Entry, _Shape]], reading: TextReading) -> None:
    """Say how slot strings were measured, unless a bar, a starting slot or another tile shows that cells are split."""
    strings = [_spelling(shape.runs, reading) for _, shape in shaped if shape.slots is None]
    has_start = any(shape.start or entry.start is not None for entry, shape in shaped)
    has_split_cells = any(shape.slots not in (None, 1) for _, shape in shaped)
    if strings and not has_start and not has_split_cells:
        reading.note(
            f"{brief(','.join(strings))} was read with two slots to a cell, so each digit is half "
            "a cell. For whole cells add --slots 1 (in Python, slots=1); --slots 2 keeps this reading."
        )


def lengths_in(lines: Sequence[SourceLine]) -> str | None:
    """The text as a list of parts, if it is all numbers and one of them is no slot string, nor a slip for one.

    >>> [lengths_in([SourceLine(text)]) for text in ("1, 2, 4", "1,m+1", "2*1,11", "1,1021")]
    ['1,2,4', '1,m+1', None, None]
    """
    typed = [text for line in lines for text in entries(line.text)]
    if not all(re.fullmatch(r"[0-9m()+\-−*.…\s]+", text) for text in typed):
        return None
    lengths = [normalise(text).rpartition("*")[2].strip() for text in typed]
    is_certain = any(re.search(r"^[2-9]|^1[2-9]$|^1 [2-9]|m|\.\.", length) for length in lengths)
    return ",".join(typed) if is_certain else None
