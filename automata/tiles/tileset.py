"""A set of tiles on a board with some number of slots a cell."""

import warnings
from collections import Counter
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Self

from automata.language.numbers import scan_integers
from automata.language.scanner import Scanner
from automata.support.display import html_table
from automata.support.errors import InputError
from automata.support.files import PathLike
from automata.support.integers import brief, plural, whole
from automata.support.limits import DEFAULT_LIMITS, Limits, require
from automata.tiles.entries import file_lines, typed_lines
from automata.tiles.loose import strict_set
from automata.tiles.notation import parse_tiles
from automata.tiles.slot_strings import slot_text
from automata.tiles.tile import Tile, fence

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
        return cls._from_lines(typed_lines(text), m, slots, limits)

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
        return cls._from_lines(file_lines(path, limits), m, slots, limits)

    @classmethod
    def _from_lines(cls, lines: list[tuple[str, str]], m: int | None, slots: int | None, limits: Limits) -> Self:
        slots = None if slots is None else whole(slots, "The number of slots", 1)
        tiles, p, uses_m = parse_tiles(lines, valid_m(m), slots, limits)
        tile_set = cls(tuple(tiles), p)
        warn_if_unused(m, uses_m)
        return tile_set

    @classmethod
    def from_parts(cls, parts: str | Iterable[int], *, m: int | None = None, limits: Limits = DEFAULT_LIMITS) -> Self:
        """The tiles of these lengths, whose tilings of an n-board are the compositions of n into these parts.

        Each is named by its length. ``2*1`` is the part 1 in two colours, and so is a part that occurs twice.

        >>> [(tile.name, tile.string, tile.colours) for tile in TileSet.from_parts("2*1,m+1", m=2).tiles]
        [('1', '1', 2), ('3', '111', 1)]
        """
        colours: Counter[int] = Counter()
        used = False
        for text in strict_set(parts).split(",") if isinstance(parts, str) else map(str, parts):
            factor, _, lengths = text.rpartition("*")
            head, scanner = Scanner(factor or "1", valid_m(m), limits), Scanner(lengths, valid_m(m), limits)
            times = head.integer("The number of colours", 1)
            for part in scan_integers(scanner, "max_tiles"):
                require(limits, "max_slots", whole(part, "A part", 1), "The longest part")
                colours[part] += times
            used = used or head.uses_m or scanner.uses_m
        warn_if_unused(m, used)
        return cls(tuple(Tile(str(part), "1" * part, colours=colours[part]) for part in sorted(colours)), 1)

    @classmethod
    def from_displacements(
        cls, members: str | Iterable[int], *, m: int | None = None, limits: Limits = DEFAULT_LIMITS
    ) -> Self:
        """The fences whose tilings are the permutations with every π(i) − i in the set W.

        >>> [tile.name for tile in TileSet.from_displacements("{-2,-1,m}", m=3).tiles]
        ['Fbar1', 'Fbar0', 'F3']
        """
        values = _members(members, m, limits)
        if not values:
            raise InputError("W is empty. Give at least one member.")
        require(limits, "max_slots", max(2 * values[-1] + 2, -2 * values[0]), "The widest fence")
        return cls(tuple(map(fence, values)), 2, displacements=values)

    @classmethod
    def from_differences(
        cls, members: str | Iterable[int], *, m: int | None = None, limits: Limits = DEFAULT_LIMITS
    ) -> Self:
        """The square S and comb C whose overlapping tilings are the subsets with no difference in Q.

        >>> [tile.string for tile in TileSet.from_differences([1, 4]).tiles]
        ['1', '11001']
        """
        values = _members(members, m, limits)
        if values and values[0] < 1:
            raise InputError(f"A difference in Q must be positive. Remove {brief(values[0])}.")
        require(limits, "max_slots", max(cells := {0, *values}) + 1, "The comb")
        comb = "".join("01"[cell in cells] for cell in range(max(cells) + 1))
        return cls((Tile("S", "1"), Tile("C", comb)), 1, differences=values)

    def _repr_html_(self) -> str:
        return html_table(TILE_HEADINGS, tile_rows(self), f"Tiles, at {plural(self.slots, 'slot')} a cell")


def tile_rows(tile_set: TileSet) -> list[tuple[str, ...]]:
    """The tiles as a table under `TILE_HEADINGS`."""
    sides = {None: "any slot"} | ({0: "left slot", 1: "right slot"} if tile_set.slots == 2 else {})
    return [
        (tile.name, brief(slot_text(tile.string)), sides.get(tile.start, f"slot {tile.start}"), brief(tile.colours))
        for tile in tile_set.tiles
    ]


def valid_m(m: int | None) -> int | None:
    return None if m is None else whole(m, "m", 0)


def warn_if_unused(m: int | None, used: bool) -> None:
    if m is not None and not used:
        warnings.warn("No tile depends on m, so its value has no effect.", stacklevel=4)


def _members(members: str | Iterable[int], m: int | None, limits: Limits) -> tuple[int, ...]:
    values: set[int] = set()
    used = False
    if isinstance(members, str):
        scanner = Scanner(strict_set(members), valid_m(m), limits)
        members = scan_integers(scanner, "max_tiles") if scanner.text else []
        used = scanner.uses_m
    for member in members:
        values.add(whole(member, "Each member"))
        require(limits, "max_tiles", len(values), "This set")
    warn_if_unused(m, used)
    return tuple(sorted(values))
