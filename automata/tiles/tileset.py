"""A tile set: some tiles, and the number of slots in a cell. There are four ways to give one.

- The *tiles* themselves, in the notation.
- *Parts*: the lengths of tiles with no gaps. Their tilings of an n-board are the compositions of n into those parts.
- A set *W* of displacements. The tilings by its fences are the permutations with every π(i) − i in W.
- A set *Q* of differences. The overlapping tilings by a square and its comb are the subsets with no difference in Q.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal, Self

from automata.support.document import Document, short_table
from automata.support.errors import InputError
from automata.support.files import PathLike
from automata.support.integers import brief, plural, whole
from automata.support.limits import DEFAULT_LIMITS, Limits, require
from automata.support.notes import Noted
from automata.tiles.notation.set_reader import read_progressions
from automata.tiles.notation.text_reading import SourceLine, TextReading, file_lines, typed_lines
from automata.tiles.notation.tile_reader import lengths_in, read_tiles
from automata.tiles.slot_strings import slot_text
from automata.tiles.tile import Tile, fence

Kind = Literal["tiles", "parts", "W", "Q"]
TILE_HEADINGS = ("name", "string", "starts in", "colours")


@dataclass(frozen=True)
class TileSet:
    """Tiles, and the number of slots in a cell.

    A set made from W keeps it as ``displacements``. One made from Q keeps it as ``differences``,
    and its tiles may overlap in all but their first cell.

    >>> [tile.string for tile in TileSet.parse("h,C", m=1).tiles]
    ['1', '10101']
    """

    tiles: tuple[Tile, ...]
    slots: int = 2
    _: KW_ONLY
    displacements: tuple[int, ...] | None = None
    differences: tuple[int, ...] | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "tiles", tuple(self.tiles))
        object.__setattr__(self, "slots", whole(self.slots, "The number of slots", 1))
        if not self.tiles:
            raise InputError("There are no tiles. Give at least one, as in h,C or 1,101.")
        name, uses = Counter(tile.name for tile in self.tiles).most_common(1)[0]
        if uses > 1:
            raise InputError(f"Two tiles are called {brief(name)}. Give each its own name, as in A=101.")
        for tile in self.tiles:
            if tile.start is not None and tile.start >= self.slots:
                raise InputError(f"{brief(tile.name)} must start in one of the slots 0 to {self.slots - 1}.")

    @classmethod
    def parse(
        cls,
        text: str | Iterable[str],
        *,
        m: int | None = None,
        slots: int | None = None,
        limits: Limits = DEFAULT_LIMITS,
    ) -> Self:
        """Read tiles separated by commas, or a list of such texts.

        >>> [(tile.string, tile.start) for tile in TileSet.parse("10^{2m}1, ~1001, ~11", m=2).tiles]
        [('100001', 0), ('1001', 1), ('11', 1)]
        """
        return cls._announced(tile_set_of_lines(typed_lines(text), m, slots, limits))

    @classmethod
    def from_file(
        cls, path: PathLike, *, m: int | None = None, slots: int | None = None, limits: Limits = DEFAULT_LIMITS
    ) -> Self:
        """Read a file with one or more tiles a line and ``#`` comments; ``-`` is standard input.

        >>> from pathlib import Path
        >>> _ = Path("tiles.txt").write_text("h  # a half-square\\nC")
        >>> TileSet.from_file("tiles.txt", m=3) == TileSet.parse("h,C", m=3)
        True
        """
        return cls._announced(tile_set_of_lines(file_lines(path, limits), m, slots, limits))

    @classmethod
    def from_parts(cls, parts: str | Iterable[int], *, m: int | None = None, limits: Limits = DEFAULT_LIMITS) -> Self:
        """The tiles of these lengths, whose tilings of an n-board are the compositions of n into these parts.

        Each is named by its length. ``2*1`` is the part 1 in two colours, and so is a part that occurs twice.

        >>> [(tile.name, tile.string, tile.colours) for tile in TileSet.from_parts("2*1,m+1", m=2).tiles]
        [('1', '1', 2), ('3', '111', 1)]
        """
        return cls._announced(read_tile_set("parts", parts, m=m, limits=limits))

    @classmethod
    def from_displacements(
        cls, members: str | Iterable[int], *, m: int | None = None, limits: Limits = DEFAULT_LIMITS
    ) -> Self:
        """The fences whose tilings are the permutations with every π(i) − i in the set W.

        >>> [tile.name for tile in TileSet.from_displacements("{-2,-1,m}", m=3).tiles]
        ['Fbar1', 'Fbar0', 'F3']
        """
        return cls._announced(read_tile_set("W", members, m=m, limits=limits))

    @classmethod
    def from_differences(
        cls, members: str | Iterable[int], *, m: int | None = None, limits: Limits = DEFAULT_LIMITS
    ) -> Self:
        """The square S and comb C whose overlapping tilings are the subsets with no difference in Q.

        >>> [tile.string for tile in TileSet.from_differences([1, 4]).tiles]
        ['1', '11001']
        """
        return cls._announced(read_tile_set("Q", members, m=m, limits=limits))

    @classmethod
    def _announced(cls, noted: Noted["TileSet"]) -> Self:
        read = noted.warned()
        return cls(read.tiles, read.slots, displacements=read.displacements, differences=read.differences)

    def _repr_html_(self) -> str:
        caption = f"Tiles, at {plural(self.slots, 'slot')} a cell"
        return Document(caption, short_table(TILE_HEADINGS, tile_rows(self))).html()


def tile_rows(tile_set: TileSet) -> list[tuple[str, ...]]:
    """The tiles as a table under `TILE_HEADINGS`."""
    sides: dict[int | None, str] = {None: "any slot"}
    if tile_set.slots == 2:
        sides |= {0: "left slot", 1: "right slot"}
    return [
        (tile.name, brief(slot_text(tile.string)), sides.get(tile.start, f"slot {tile.start}"), brief(tile.colours))
        for tile in tile_set.tiles
    ]


def read_tile_set(
    kind: Kind,
    given: str | Iterable[int],
    *,
    m: int | None = None,
    slots: int | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Noted[TileSet]:
    """A tile set of any kind, with the notes on how it was read. Nothing is warned of.

    >>> read = read_tile_set("W", "[-2,2]")
    >>> read.value.displacements, read.notes[0].text
    ((-2, 2), '[-2,2] was read as two members. For every integer from one to the other, write -2..2.')

    Only tiles take ``slots``, and they must be given as text.
    """
    if kind == "tiles":
        assert isinstance(given, str)
        return tile_set_of_lines(typed_lines(given), m, slots, limits)
    reading = TextReading(limits, m)
    members = _members(given, reading, coloured=kind == "parts")
    if kind == "parts":
        return reading.noted(_bars(members, reading))
    values = tuple(sorted({member for member, _ in members}))
    return reading.noted(_fences(values, limits) if kind == "W" else _square_and_comb(values, limits))


def tile_set_of_lines(lines: Sequence[SourceLine], m: int | None, slots: int | None, limits: Limits) -> Noted[TileSet]:
    """The tiles that some lines name. Numbers that cannot be slot strings are parts."""
    slots = None if slots is None else whole(slots, "The number of slots", 1)
    reading = TextReading(limits, m)
    if slots in (None, 1) and (parts := lengths_in(lines)):
        reading.note(
            f"{brief(parts)} was read as the lengths of tiles, and not as slot strings. "
            "--parts (in Python, TileSet.from_parts) says so with no note."
        )
        return reading.noted(_bars(_members(parts, reading, coloured=True), reading))
    formulas, p = read_tiles(lines, slots, reading)
    # The value of m is already in the formulas, which are constants.
    return reading.noted(TileSet(tuple(formula.at(0) for formula in formulas), p))


def _members(given: str | Iterable[int], reading: TextReading, coloured: bool) -> list[tuple[int, int]]:
    """Each member with its number of colours, as often as it was given."""
    if isinstance(given, str):
        return [
            (int(member.constant), int(progression.colours.constant))
            for progression in read_progressions(given, reading, coloured)
            for member in progression.members()
        ]
    if not isinstance(given, Iterable):
        raise InputError(f"Give the members as text or as a list, not as {type(given).__name__}.")
    uses: Counter[int] = Counter()
    for member in given:
        uses[whole(member, "Each member")] += 1
        require(reading.limits, "max_tiles", len(uses), "This set")
    return [(member, 1) for member in uses.elements()]


def _bars(parts: list[tuple[int, int]], reading: TextReading) -> TileSet:
    """A part that occurs twice has the colours of both, as s(n) = s(n − p) + s(n − q) has it at p = q."""
    if not parts:
        raise InputError("There are no parts. Give at least one, as in 1,2,4.")
    colours: Counter[int] = Counter()
    for part, more in parts:
        if part < 1:
            raise InputError(f"A part is the length of a tile, so it must be at least 1. Remove {brief(part)}.")
        require(reading.limits, "max_slots", part, "The longest part")
        colours[part] += more
    if repeated := [part for part, uses in Counter(part for part, _ in parts).items() if uses > 1]:
        first = min(repeated)
        at_m = "" if reading.m is None else f" at m = {brief(reading.m)}"
        reading.note(
            f"The part {first} occurs more than once{at_m}, so it was read as {brief(colours[first])}*{first}, in "
            f"{brief(colours[first])} colours. For one colour, list each part once."
        )
    return TileSet(tuple(Tile(str(part), "1" * part, colours=colours[part]) for part in sorted(colours)), 1)


def _fences(displacements: tuple[int, ...], limits: Limits) -> TileSet:
    if not displacements:
        raise InputError("W is empty. Give at least one member.")
    require(limits, "max_slots", max(2 * displacements[-1] + 2, -2 * displacements[0]), "The widest fence")
    return TileSet(tuple(map(fence, displacements)), 2, displacements=displacements)


def _square_and_comb(differences: tuple[int, ...], limits: Limits) -> TileSet:
    """The comb fills cell 0, for an element, and each cell in Q, for those that it rules out."""
    if differences and differences[0] < 1:
        raise InputError(f"A difference in Q must be positive. Remove {brief(differences[0])}.")
    filled = {0, *differences}
    require(limits, "max_slots", max(filled) + 1, "The comb")
    comb = "".join("1" if cell in filled else "0" for cell in range(max(filled) + 1))
    return TileSet((Tile("S", "1"), Tile("C", comb)), 1, differences=differences)
