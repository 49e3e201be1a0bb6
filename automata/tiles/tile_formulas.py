"""A tile set with m left free. It is right at every large m, because no value of m is ever put in.

The text is parsed just as it is for a given m. Each exponent, width and member then becomes a formula am + b. What a
given m would be tested for, such as that an exponent is not negative, becomes a *need*: a formula that must be at
least 0. Members of a set are put in the order that they have once m is large, and that order is a need too.

A text that is sound, but that no such formulas describe, raises `OutsideError`.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from automata.language.affine import ONE, ZERO, Affine, M, OutsideError, Run, Runs, large_m_order, literal, merged
from automata.support.errors import InputError
from automata.support.integers import brief
from automata.support.limits import DEFAULT_LIMITS, Limits, require
from automata.tiles.notation.set_reader import Progression, read_progressions
from automata.tiles.notation.text_reading import TextReading, typed_lines
from automata.tiles.notation.tile_reader import lengths_in, parse_slots, read_tiles, slot_runs
from automata.tiles.tile import TileFormula, fence_name, fence_runs
from automata.tiles.tileset import Kind, TileSet

_PAPER_FENCES = {M: "F", M - 1: "f", Affine.of(-2): "fbar", Affine.of(-1): "Sbar"}


@dataclass(frozen=True)
class Formulas:
    """A tile set at every m. They are what the text means wherever each of the ``needs`` is at least 0.

    Two things are not among the needs, and are for a checker to prove: that each tile begins and ends with a filled
    slot, and that no two tiles coincide unless one is ``named``.

    The tiles of a set Q are ``overlapping``: all but the first cell of its comb may lie on cells that are filled.
    """

    tiles: tuple[TileFormula, ...]
    slots: int
    needs: tuple[Affine, ...]
    overlapping: bool = False

    def at(self, m: int) -> TileSet:
        """The tiles at one m, under the names that they have here."""
        tiles = tuple(tile.at(m) for tile in self.tiles)
        if not self.overlapping:
            return TileSet(tiles, self.slots)
        _, comb = tiles
        differences = tuple(cell for cell, digit in enumerate(comb.string) if cell and digit == "1")
        return TileSet(tiles, self.slots, differences=differences)

    def give(self, m: int, tile_set: TileSet) -> bool:
        """Whether at this m they are those tiles, apart from names and order."""
        return self.slots == tile_set.slots and _colours(self.at(m)) == _colours(tile_set)

    @property
    def spacing(self) -> Affine:
        """A formula g such that every filled slot of each tile is a multiple of g from the tile's first slot.

        >>> [str(tile_formulas("Q", text).spacing) for text in ("m,2m", "2,4,...,2m", "m,m+1")]
        ['m', '2', '1']

        The slots modulo g are then *lanes*, which no tile straddles. It is 0 if each tile fills one slot.
        """
        return common_divisor(offset for tile in self.tiles for offset in _offsets(tile.runs))


def _colours(tile_set: TileSet) -> Counter[tuple[str, int | None]]:
    """For each string and starting slot, the colours of all the tiles that have them."""
    colours: Counter[tuple[str, int | None]] = Counter()
    for tile in tile_set.tiles:
        colours[tile.string, tile.start] += tile.colours
    return colours


def _offsets(runs: Runs) -> Iterator[Affine]:
    """Formulas of which the place of each filled slot is a sum: the places in a run's first block, and its period."""
    at = ZERO
    for block, times in runs:
        filled = [at + place for place, digit in enumerate(block) if digit == "1"]
        yield from filled
        if filled and times != ONE:
            yield Affine.of(len(block))
        at += times * len(block)


def common_divisor(forms: Iterable[Affine]) -> Affine:
    """The greatest formula of which each of these is a multiple, by a factor that is whole at every m.

    >>> str(common_divisor([2 * M + 2, -3 * M - 3])), str(common_divisor([2 * M, 4 * M + 6]))
    ('m + 1', '2')
    """
    pairs = [(int(form.constant), int(form.slope())) for form in forms if form != ZERO]
    number = math.gcd(*(term for pair in pairs for term in pair))
    if not pairs or not all(slope for _, slope in pairs):
        return Affine.of(number)
    ratios = {Fraction(constant, slope) for constant, slope in pairs}
    if len(ratios) > 1:
        return Affine.of(number)
    (ratio,) = ratios
    return Affine.of(ratio.numerator, ratio.denominator) * number


def tile_formulas(
    kind: Kind, text: str, *, slots: int | None = None, limits: Limits = DEFAULT_LIMITS, mirrored: bool = False
) -> Formulas:
    """Read a tile set of any kind with m left free. A set W that is ``mirrored`` is −W.

    >>> from automata.tiles.slot_strings import slot_text
    >>> for kind, text in ("tiles", "h,C"), ("parts", "1,m+1"), ("W", "-1,m"), ("Q", "2..m"):
    ...     print({tile.name: slot_text(tile.runs) for tile in tile_formulas(kind, text).tiles})
    {'h': '1', 'C': '1(01)^{m+1}'}
    {'1': '1', '(m+1)': '1^{m+1}'}
    {'Sbar': '11', 'F': '10^{2m}1'}
    {'S': '1', 'C': '101^{m-1}'}

    The notes on how the text was read are those of `read_tile_set`, and are not given again.
    """
    reading = TextReading(limits, letters="m")
    if kind == "tiles":
        lines = typed_lines(text)
        if slots in (None, 1) and (parts := lengths_in(lines)):
            return tile_formulas("parts", parts, limits=limits)
        tiles, slots = read_tiles(lines, slots, reading)
    elif kind == "parts":
        tiles, slots = _bars(_each_member(text, reading, coloured=True), reading), 1
    elif kind == "W":
        members = [-member if mirrored else member for member, _ in _each_member(text, reading, coloured=False)]
        tiles, slots = _fences(members, reading), 2
    else:
        comb = _comb(read_progressions(text, reading), reading)
        tiles, slots = [TileFormula("S", (Run(("1",)),), named=True), TileFormula("C", comb, named=True)], 1
    if not tiles:
        raise InputError("There are no tiles. Give at least one.")
    return Formulas(tuple(tiles), slots, tuple(reading.needs), overlapping=kind == "Q")


def member_formulas(kind: Kind, text: str, limits: Limits = DEFAULT_LIMITS) -> tuple[list[Progression], list[Affine]]:
    """The members of a set W or Q, or some parts, as they were typed, and the needs. A range may grow with m.

    >>> (ones, rest), needs = member_formulas("parts", "m*1, 2..m")
    >>> str(ones.colours), str(rest.length), list(map(str, needs))
    ('m', 'm - 1', ['m - 1', 'm - 2'])
    """
    reading = TextReading(limits, letters="m")
    return read_progressions(text, reading, coloured=kind == "parts"), reading.needs


def read_node(text: str, letters: str, limits: Limits) -> tuple[int, Runs]:
    """The bars and the runs of a family of nodes, whose exponents are formulas in some ``letters``.

    >>> bars, ((block, times),) = read_node("(~01)^{m-p}", "mp", Limits())
    >>> bars, block, str(times)
    (1, ('0', '1'), 'm - p')
    """
    reading = TextReading(limits, letters=letters)
    scanner = reading.scanner(re.sub(r"^(\(?)~*", r"\1", text))
    repeats = parse_slots(scanner, letters)
    scanner.finish("A node is a slot string with its bars in front.")
    runs = merged(slot_runs(repeats, scanner, reading))
    is_empty_board = runs == literal("0")
    return text.count("~"), () if is_empty_board else runs


def _each_member(text: str, reading: TextReading, coloured: bool) -> list[tuple[Affine, Affine]]:
    """Each member with its colours. Each will be a tile, so their number must not depend on m."""
    progressions = read_progressions(text, reading, coloured)
    if not all(progression.length.fixed for progression in progressions):
        raise OutsideError(f"{brief(text.strip())} is a set whose size changes with m.")
    return [(member, progression.colours) for progression in progressions for member in progression.members()]


def _bars(parts: list[tuple[Affine, Affine]], reading: TextReading) -> list[TileFormula]:
    """Parts that coincide at some m add their colours there. Two tiles count the same, so they are ``named``."""
    colours: dict[Affine, Affine] = {}
    for part, more in parts:
        if not reading.allows(part - 1):
            raise InputError(f"A part is the length of a tile, so it must be at least 1. Remove {part}.")
        colours[part] = colours.get(part, ZERO) + more
    tiles = []
    for part in sorted(colours, key=large_m_order):
        formula = str(part).replace(" ", "")
        name = formula if part.fixed or part == M else f"({formula})"
        tiles.append(TileFormula(name, (Run(("1",), part),), colours=colours[part], named=True))
    return tiles


def _fences(displacements: list[Affine], reading: TextReading) -> list[TileFormula]:
    """Each member has the sign that it takes for large m."""
    tiles = []
    for displacement in sorted(set(displacements), key=large_m_order):
        barred = large_m_order(displacement) < large_m_order(ZERO)
        gap = -displacement - 1 if barred else displacement
        reading.allows(gap)
        name = _PAPER_FENCES.get(displacement) or fence_name(gap, barred)
        tiles.append(TileFormula(name, merged(fence_runs(gap)), int(barred)))
    return tiles


def _comb(progressions: list[Progression], reading: TextReading) -> Runs:
    """The comb that fills cell 0 and each cell in Q. A range that grows with m is one run of it."""
    runs = [Run(("1",))]
    end = ZERO
    for stretch in _apart(progressions, reading):
        first, length, step, _ = stretch
        if not reading.allows(first - end - 1):
            raise InputError(f"A difference in Q must be positive. Remove {first}.")
        require(reading.limits, "max_slots", int(step.constant), "The comb")
        period = ("0",) * (int(step.constant) - 1) + ("1",)
        runs += [Run(("0",), first - end - 1), Run(("1",)), Run(period, length - 1)]
        end = stretch.last
    if end.fixed:
        require(reading.limits, "max_slots", int(end.constant) + 1, "The comb")
    return merged(runs)


def _apart(progressions: list[Progression], reading: TextReading) -> list[Progression]:
    """The same members at large m, as progressions with constant steps, each wholly below the next."""
    pieces: list[Progression] = []
    for progression in progressions:
        pieces += map(Progression, progression.members()) if progression.length.fixed else [progression]
    pieces.sort(key=lambda piece: (large_m_order(piece.first), large_m_order(-piece.length)))
    stretches = pieces[:1]
    for piece in pieces[1:]:
        if large_m_order(piece.first) > large_m_order(stretches[-1].last):
            stretches.append(piece)
        else:
            stretches[-1] = _joined(stretches[-1], piece, reading)
    return stretches


def _joined(stretch: Progression, piece: Progression, reading: TextReading) -> Progression:
    """The union of a progression and one that begins within it, if that is a progression."""
    step = stretch.step.constant
    extends = large_m_order(piece.last) > large_m_order(stretch.last)
    begins_in_step = ((piece.first - stretch.first) * (1 / step)).denominator == 1
    is_among_its_members = not extends and (piece.length == ONE or piece.step.constant % step == 0)
    if not (begins_in_step and (piece.step == stretch.step or is_among_its_members)):
        raise OutsideError("The members of Q lie between one another in a pattern that is not a row of runs.")
    reading.allows(piece.first - stretch.first)
    if not extends:
        reading.allows(stretch.last - piece.last)
        return stretch
    reading.allows(stretch.last + step - piece.first)
    reading.allows(piece.last - stretch.last)
    return stretch._replace(length=stretch.length + (piece.last - stretch.last) * (1 / step))
