"""The lanes of a side, read from its formulas with m left free.

A *lane* is a part of the board that is tiled by itself, so the count is the product of the lanes' counts. Squares and
fences 10^{m-1}1 keep to the cells of one residue modulo m, where they are squares and dominoes:

>>> layout = layout_of(Side("1,10^{m-1}1", slots=1), Limits())
>>> print(layout.bundles[0].lane, "|", layout.width)
the compositions into the parts 1,2 | m

The four rules here are theorems, which docs/proofs.md proves. This file only checks that a rule applies.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from automata.every_m.sides import Side
from automata.language.affine import ONE, ZERO, Affine, OutsideError, Run, Runs, large_m_order, merged
from automata.support.limits import Limits
from automata.tiles.notation.set_reader import Progression
from automata.tiles.slot_strings import slot_text
from automata.tiles.tile_formulas import Formulas, common_divisor, member_formulas


class LaneCopies(NamedTuple):
    lane: Side
    copies: Affine = ONE


class LaneLayout(NamedTuple):
    """How the count of a side at n is a product, wherever the ``conditions`` are all at least 0.

    The count is 0 unless the ``divisor`` divides n. Let N be stretch·n/divisor. For each copy of each lane L, it then
    has the factors L(⌊(N + j)/width⌋) with 0 ≤ j < width. These are N cells, dealt out to ``width`` lanes in turn.
    """

    bundles: tuple[LaneCopies, ...]
    width: Affine = ONE
    stretch: int = 1
    divisor: Affine = ONE
    conditions: tuple[Affine, ...] = ()

    @property
    def is_plain(self) -> bool:
        """Whether it is one lane, as long as the board."""
        copies = [bundle.copies for bundle in self.bundles]
        return (copies, self.width, self.stretch, self.divisor) == ([ONE], ONE, 1, ONE)


def product_of(one: Affine, other: Affine) -> Affine:
    if not one.fixed and not other.fixed:
        raise OutsideError(f"The product of {one} and {other} is not of the form am + b.")
    return other * one.constant if one.fixed else one * other.constant


def with_remainder(form: Affine, divisor: Affine) -> tuple[Affine, Affine] | None:
    """The quotient and the remainder at every large m, if they are formulas. The divisor is positive there.

    >>> from automata.language.affine import M
    >>> list(map(str, with_remainder(2 * M - 3, M))), with_remainder(M, 2 * ONE)
    (['1', 'm - 3'], None)
    """
    if divisor.fixed:
        quotient = Affine.of(form.constant // divisor.constant, form.slope() / divisor.constant)
    else:
        quotient = Affine.of(form.slope() // divisor.slope())
        if large_m_order(form - product_of(quotient, divisor)) < large_m_order(ZERO):
            quotient -= 1
    return (quotient, form - product_of(quotient, divisor)) if quotient.denominator == 1 else None


def _divided(form: Affine, divisor: Affine) -> Affine:
    found = with_remainder(form, divisor)
    if found is None or found[1] != ZERO:
        raise OutsideError(f"{form} is not a multiple of {divisor} at every m.")
    return found[0]


def _squeezed(runs: Runs, spacing: Affine) -> Runs:
    """The slots of a tile that lie in its own lane. All its filled slots must be among them."""
    kept: list[Run] = []
    at = ZERO
    written = ZERO
    for block, times in runs:
        filled = [place for place, digit in enumerate(block) if digit == "1"]
        places = [_divided(at + place, spacing) for place in filled]
        if times == ONE:
            for place in places:
                kept += [Run(("0",), place - written), Run(("1",))]
                written = place + 1
        elif filled:
            period = _divided(Affine.of(len(block)), spacing)
            before, offset = divmod(filled[0], int(spacing.constant))
            kept += [Run(("0",), places[0] - before - written), Run(block[offset :: int(spacing.constant)], times)]
            written = places[0] - before + product_of(times, period)
        at += times * len(block)
    return merged(kept)


def _bar_length(runs: Runs) -> Affine | None:
    """The length of a tile that has no gap."""
    return runs[0].times if len(runs) == 1 and runs[0].block == ("1",) else None


def _spacing(formulas: Formulas) -> Affine | None:
    """The number of lanes, if every tile may start in any slot."""
    if formulas.overlapping or any(tile.start is not None for tile in formulas.tiles):
        return None
    return Affine.of(formulas.slots) if formulas.spacing == ZERO else formulas.spacing


@lru_cache(64)
def bars_of(side: Side, limits: Limits) -> tuple[int, tuple[Progression, ...]] | None:
    """If each slot of a cell is a lane, in which every tile is a bar: the slots, and each tile as a part.

    >>> slots, bars = bars_of(Side("h,C"), Limits())
    >>> slots, [str(bar.first) for bar in bars]
    (2, ['1', 'm + 2'])
    """
    formulas = side.formulas(limits)
    if _spacing(formulas) != Affine.of(formulas.slots):
        return None
    bars = []
    for tile in formulas.tiles:
        if (length := _bar_length(_squeezed(tile.runs, Affine.of(formulas.slots)))) is None:
            return None
        bars.append(Progression(length, colours=tile.colours))
    return formulas.slots, tuple(bars)


def coloured(text: str, colours: Affine) -> str:
    return text if colours == ONE else f"({colours})*{text}"


def members_text(progressions: Iterable[Progression]) -> str:
    pieces = []
    for progression in progressions:
        first, length, step, colours = progression
        if length.fixed:
            members = [str(member) if colours == ONE else f"({member})" for member in progression.members()]
            pieces += [coloured(member, colours) for member in members]
        elif colours != ONE:
            raise OutsideError("A range of parts that grows with m has colours.")
        elif step == ONE:
            pieces.append(f"{first}..{progression.last}")
        else:
            pieces.append(f"{first},{first + step},...,{progression.last}")
    return ",".join(pieces).replace(" ", "")


def _reduced(progressions: list[Progression], joined: int = 1) -> tuple[Affine, str]:
    """The common divisor of some members, and the text of the members divided by it."""
    steps = [progression.step for progression in progressions if progression.length != ONE]
    divisor = common_divisor([progression.first for progression in progressions] + steps)
    divisor = _divided(divisor, Affine.of(joined))
    divided = []
    for progression in progressions:
        step = ONE if progression.length == ONE else _divided(progression.step, divisor)
        divided.append(progression._replace(first=_divided(progression.first, divisor), step=step))
    return divisor, members_text(divided)


def _of_parts(progressions: list[Progression], copies: Affine = ONE) -> LaneLayout:
    """If each part is a multiple of d, so is their sum."""
    divisor, text = _reduced(progressions)
    return LaneLayout((LaneCopies(Side(text, "parts"), copies),), divisor=divisor, conditions=(divisor - 1,))


def _of_differences(progressions: list[Progression], joined: int) -> LaneLayout:
    """Elements whose difference is in Q agree modulo each common divisor of Q."""
    divisor, text = _reduced(progressions, joined)
    return LaneLayout((LaneCopies(Side(text, "Q")),), width=divisor, conditions=(divisor - 1,))


def _of_tiles(formulas: Formulas, joined: int) -> LaneLayout | None:
    """If each filled slot of a tile is a multiple of g from its first, the tile keeps to one residue modulo g."""
    if (spacing := _spacing(formulas)) is None:
        return None
    spacing = _divided(spacing, Affine.of(joined))
    tiles = [(_squeezed(tile.runs, spacing), tile.colours) for tile in formulas.tiles]
    copies = math.gcd(formulas.slots, *map(int, spacing.terms))
    width = spacing * Fraction(1, copies)
    bars = [Progression(length, colours=colours) for runs, colours in tiles if (length := _bar_length(runs))]
    if len(bars) < len(tiles):
        named = (f"T{number}={coloured(slot_text(runs), colours)}" for number, (runs, colours) in enumerate(tiles, 1))
        lane = Side(",".join(named), slots=1)
    elif width == ONE and copies == formulas.slots:
        return _of_parts(bars, Affine.of(copies))
    else:
        lane = Side(members_text(bars), "parts")
    return LaneLayout((LaneCopies(lane, Affine.of(copies)),), width, formulas.slots // copies, conditions=(width - 1,))


def _permuting(members: list[Affine]) -> Side:
    return Side(members_text(map(Progression, members)), "W")


def _of_displacements(members: list[Affine], joined: int) -> LaneLayout | None:
    """If each member is −t modulo d, the positions of one residue go to the values of the residue that is t less."""
    divisor = _divided(common_divisor(member - members[0] for member in members), Affine.of(joined))
    if divisor == ZERO or (found := with_remainder(-members[0], divisor)) is None:
        return None
    turn = found[1]
    steps = [_divided(member + turn, divisor) for member in members]
    if turn == ZERO:
        return LaneLayout((LaneCopies(_permuting(steps)),), width=divisor, conditions=(divisor - 1,))
    bundles = []
    conditions = [turn - 1, divisor - turn - 1]
    for moves, copies in (([step - 1 for step in steps], turn), (steps, divisor - turn)):
        # Displacements add up to 0. So if they all have one sign or are 0, the identity is the only permutation.
        if moves[0] == ZERO:
            conditions += moves
        elif moves[-1] == ZERO:
            conditions += [-move for move in moves]
        else:
            bundles.append(LaneCopies(_permuting(moves), copies))
    return LaneLayout(tuple(bundles), divisor=divisor, conditions=tuple(conditions))


def _layout(side: Side, limits: Limits, joined: int) -> LaneLayout | None:
    if side.kind == "tiles":
        return _of_tiles(side.formulas(limits), joined)
    progressions, _ = member_formulas(side.kind, side.text, limits)
    if side.kind == "parts":
        return _of_parts(progressions)
    if side.kind == "Q":
        return _of_differences(progressions, joined) if progressions else None
    if not all(progression.length.fixed for progression in progressions):
        return None
    members = {member for progression in progressions for member in progression.members()}
    return _of_displacements(sorted(members, key=large_m_order), joined)


@lru_cache(64)
def layout_of(side: Side, limits: Limits, joined: int = 1) -> LaneLayout:
    """The lanes of a side, at the m where it makes sense. A side with no lanes is its own one lane.

    >>> layout = layout_of(Side("-2,m-2,2m-2", "W"), Limits())
    >>> [(lane.text, str(copies)) for lane, copies in layout.bundles], str(layout.divisor)
    ([('-1,0,1', '2')], 'm')

    Lanes that are ``joined``, so many at a time, are still lanes.
    """
    layout = _layout(side, limits, joined) if side.of == "tilings" else None
    return LaneLayout((LaneCopies(side),)) if layout is None or layout.is_plain else layout
