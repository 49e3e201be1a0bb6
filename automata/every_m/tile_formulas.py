"""A tile set with m left as a letter. It is right at every m because no value of m is ever put in."""

import math
import unicodedata
from collections import Counter
from dataclasses import dataclass, replace
from typing import NamedTuple

from automata.every_m.reader import Reader
from automata.language.affine import ONE, Affine, M, Run, Runs, literal, merged, spelt
from automata.support.integers import brief
from automata.support.limits import Limits, require
from automata.tiles import loose
from automata.tiles.slot_strings import slot_text
from automata.tiles.tile import Tile
from automata.tiles.tileset import TileSet

_TEETH = {"h": ONE, "c": M + 1, "C": M + 2}
_DISPLACEMENTS = {"F": M, "f": M - 1, "fbar": Affine.of(-2), "Sbar": Affine.of(-1)}


@dataclass(frozen=True)
class TileFormula:
    """A tile at every m. One that the user has ``named`` may have the same slots as another."""

    name: str
    runs: Runs
    start: int | None = None
    colours: Affine = ONE
    named: bool = False


@dataclass(frozen=True)
class Formulas:
    """A tile set at every m. They are what the text means wherever each of the ``needs`` is at least 0."""

    tiles: tuple[TileFormula, ...]
    slots: int
    needs: tuple[Affine, ...]

    def at(self, m: int) -> TileSet:
        tiles = (Tile(t.name, "".join(spelt(t.runs, [m])), t.start, int(t.colours([m]))) for t in self.tiles)
        return TileSet(tuple(tiles), self.slots)

    def give(self, m: int, tile_set: TileSet) -> bool:
        """Whether at this m they are those tiles, apart from names and order."""
        ours, theirs = (Counter((t.string, t.start, t.colours) for t in read.tiles) for read in (self.at(m), tile_set))
        return (self.slots, ours) == (tile_set.slots, theirs)


class _Shape(NamedTuple):
    """A tile at its own number of slots a cell, which for a slot string is still open."""

    runs: Runs
    slots: int | None
    start: int | None = None
    name: str | None = None


def _fence(displacement: Affine, reader: Reader, backward: bool) -> _Shape:
    gap = reader.whole(-displacement - 1 if backward else displacement, 0)
    digits = str(gap).replace(" ", "")
    name = f"F{'bar' * backward}{digits if gap.fixed else f'{{{digits}}}'}"
    return _Shape(merged([Run(("1",)), Run(("0",), gap * 2), Run(("1",))]), 2, int(backward), name)


def _named_shape(reader: Reader) -> _Shape:
    name = reader.take(r"[^\W\d_]+")
    if name in ("comb", "fence"):
        return _measured_shape(reader, name)
    if name in ("square", "domino"):
        return _Shape(literal("1" if name == "square" else "11"), 1, name=name)
    if name in _TEETH:
        return _Shape(merged([Run(("1",)), Run(("0", "1"), _TEETH[name] - 1)]), 2, name=name)
    if name in ("F", "Fbar") and (reader.take("_") or reader.sees("[0-9{]")):
        return _fence(reader.power() if name == "F" else -reader.power() - 1, reader, name == "Fbar")
    if name not in _DISPLACEMENTS:
        reader.fail(f"Unknown tile '{brief(name)}'.")
    return _fence(_DISPLACEMENTS[name], reader, "bar" in name)._replace(name=name)


def _measured_shape(reader: Reader, kind: str) -> _Shape:
    reader.expect("(")
    widths = [reader.formula()]
    while reader.take(","):
        widths.append(reader.formula())
    teeth = Affine.of(2) if kind == "fence" else reader.whole(reader.formula(), 1) if reader.take(";") else None
    if len(widths) % 2 == 0 if teeth is None else len(widths) != 2:
        reader.fail("Write fence(tooth,gap), comb(tooth,gap;teeth) or comb(tooth,gap,tooth,...,tooth).")
    reader.expect(")")
    if teeth == ONE:
        reader.needs.append(widths[1])
        widths, teeth = widths[:1], None
    slots = math.lcm(*(width.denominator for width in widths))
    require(reader.limits, "max_slots", slots, f"The tile {brief(reader.text)}")
    if any(math.lcm(*(width([m]).denominator for width in widths)) != slots for m in range(slots)):
        reader.outside("needs more slots in a cell at some m than at others")
    runs = [Run(("10"[at % 2],), reader.whole(width * slots, 1 - at % 2)) for at, width in enumerate(widths)]
    if teeth is not None:
        # With one tooth there is no gap, and the gap's width would not count towards the slots.
        reader.needs += [teeth - 2] * (widths[0].denominator != slots)
        runs[1:] = reader.repeated((runs[1], runs[0]), teeth - 1)
    return _Shape(merged(runs), slots)


def _entry(text: str, limits: Limits) -> tuple[Reader, _Shape, str, Affine, int | str | None]:
    """Read ``name = colours * shape @ start``."""
    name, _, rest = text.rpartition("=")
    reader, colours = Reader(loose.strict_tile(rest), limits), ONE
    if factor := reader.sees(r"(?:[^(){}]|\([^()]*\)|\{[^{}]*\})*(?=\*)"):
        head = Reader(factor[0], limits)
        colours = head.whole(head.formula(), 1)
        head.finish("Write the colours first, as in 3*h.")
        reader.at, reader.needs = factor.end() + 1, head.needs
    if reader.sees(r"[^\W\d]"):
        shape = _named_shape(reader)
    else:
        bars = len(reader.take("~+"))
        shape = _Shape(reader.runs(), None, bars or None)
    start: int | str | None = None
    if reader.take("@") and not (start := reader.take("any")):
        if not (slot := reader.whole(reader.formula(), 0)).fixed:
            reader.outside("starts in a slot that changes with m")
        start = int(slot.constant)
    reader.finish("Separate tiles with commas.")
    return reader, shape, " ".join(unicodedata.normalize("NFC", name).split()), colours, start


def read_tiles(text: str, slots: int | None, limits: Limits) -> Formulas:
    """Read a set of tiles.

    >>> [slot_text(tile.runs) for tile in read_tiles("h, comb(1/2,1/2;2m+1)", None, Limits()).tiles]
    ['1', '1(01)^{2m}']
    """
    entries = [_entry(entry, limits) for line in text.splitlines() for entry in loose.entries(line)]
    require(limits, "max_tiles", len(entries), "This set")
    p = slots or math.lcm(*(shape.slots or 2 for _, shape, *_ in entries))
    require(limits, "max_slots", p, "A cell")
    barred = any(shape.slots is None and shape.start for _, shape, *_ in entries)
    tiles = []
    for _, shape, name, colours, given in entries:
        scale = p // (shape.slots or slots or 2)
        runs = merged(Run(tuple(d for d in block for _ in range(scale)), times) for block, times in shape.runs)
        start = None if shape.start is None else shape.start * scale
        bars = (start or 0) if shape.slots is None else 0
        if given is not None:
            start = given if isinstance(given, int) else None
        elif barred and shape.slots is None:
            start = bars
        spelling = "~" * bars + slot_text(runs)
        tiles.append(TileFormula(name or shape.name or spelling, runs, start if p > 1 else None, colours, bool(name)))
    uses = Counter(tile.name for tile in tiles)
    apart = (replace(t, name=f"{t.name}@{t.start}") if uses[t.name] > 1 and t.start is not None else t for t in tiles)
    return Formulas(tuple(apart), p, tuple(need for reader, *_ in entries for need in reader.needs))


def read_displacements(text: str, limits: Limits, mirrored: bool = False) -> Formulas:
    """Read the fences of a set W, or of −W. Each member has the sign that it takes for large m.

    >>> [(tile.name, tile.start) for tile in read_displacements("{-m, -2..-1, m+1}", Limits()).tiles]
    [('Fbar{m-1}', 1), ('fbar', 1), ('Sbar', 1), ('F{m+1}', 0)]
    """
    reader = Reader(loose.strict_set(text), limits)
    members: list[Affine] = []
    while not members or (reader.take(",") and not reader.sees("$")):
        first = reader.whole(reader.formula())
        more = reader.whole(reader.formula()) - first if reader.take(r"\.\.\.?") else Affine()
        if not more.fixed:
            reader.outside("is a set whose size changes with m")
        require(limits, "max_tiles", len(members) + int(reader.whole(more, 0).constant) + 1, "This set")
        members += ((first + step) * (-1 if mirrored else 1) for step in range(int(more.constant) + 1))
    reader.finish("Separate the members with commas.")
    letters = {displacement: name for name, displacement in _DISPLACEMENTS.items()}
    tiles = []
    for member in sorted(set(members), key=lambda form: (form.slope(), form.constant)):
        shape = _fence(member, reader, (member.slope() or member.constant) < 0)
        tiles.append(TileFormula(letters.get(member, shape.name or ""), shape.runs, shape.start))
    return Formulas(tuple(tiles), 2, tuple(reader.needs))
