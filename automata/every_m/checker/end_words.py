"""Claims about the words with which the mixed metatiles begin and end, checked on tables with m left free.

The *swap* exchanges the two slots of each cell. If each slot is a lane and each tile is a bar there, the swap pairs
off the mixed metatiles, and it exchanges their first two tiles. That is a theorem, which docs/proofs.md proves.
"""

from collections.abc import Sequence
from itertools import permutations
from typing import NamedTuple

from automata.every_m.certificates.tables import Description
from automata.every_m.checker.correspondence import tail_obligations
from automata.every_m.checker.joint_script import JointScript
from automata.every_m.checker.lane_layouts import bars_of
from automata.every_m.checker.smt import no, some
from automata.every_m.checker.steps import exists, is_empty
from automata.every_m.checker.views import Viewed
from automata.every_m.checker.whole_table import described
from automata.every_m.sides import Side
from automata.language.affine import Affine
from automata.matching.verify import demand
from automata.support.limits import Limits
from automata.tiles.words import Word, format_word


class EndWords(NamedTuple):
    """Each mixed metatile of a side begins with one of the ``firsts``, and has the ``last`` word after that.

    If it is claimed ``in_pairs``, the swap pairs them off, and this is said of one from each pair. With no first
    words, just the pairs are claimed. If there is a ``least`` length, the shortest are the words first + last.
    """

    side: Side
    firsts: tuple[Word, ...] = ()
    last: Word = ()
    in_pairs: bool = False
    least: Affine | None = None


def _opening_obligations(claim: EndWords, viewed: Viewed) -> None:
    """A mixed metatile begins with two different tiles, and every two such are covered by a first word."""
    table = viewed.table
    for tile in table.tiles:
        _, once, twice = table.follow(table.empty, (tile, tile))
        comment = f"no mixed metatile begins with {tile} twice."
        table.demand(comment, "true", some(is_empty(once), is_empty(twice), no(exists(twice))))
    for one, other in permutations(table.tiles, 2):
        openings = [(one, other), (other, one)] if claim.in_pairs else [(one, other)]
        is_covered = any(opening[: len(first)] == first for opening in openings for first in claim.firsts)
        demand(is_covered, f"No first word covers the metatiles that begin with {format_word((one, other))}.")


def _shortest_obligations(claim: EndWords, least: Affine, views: Sequence[Viewed]) -> None:
    """Any other mixed metatile has more tiles between a first word and the last, and so is longer."""
    demand(not claim.in_pairs, "The shortest are known only if all the mixed metatiles have these words.")
    for first, viewed in zip(claim.firsts, views, strict=True):
        table = viewed.table
        word = first + claim.last
        demand(len(set(word)) > 1, f"{format_word(word)} is not mixed.")
        demand(table.length(word) == least * table.slots, f"{format_word(word)} does not have the length {least}.")
        table.demand(f"{format_word(word)} is a metatile.", "true", viewed.is_exit(viewed.start))


def end_word_obligations(claim: EndWords, interiors: Sequence[Description], limits: Limits) -> JointScript:
    """All that must hold for the claim, given the interior between each first word and the last."""
    script = JointScript()
    script.require_sense(claim.side, limits)
    demand(not claim.side.formulas(limits).overlapping, "The tiles may overlap.")
    if claim.in_pairs:
        bars = bars_of(claim.side, limits)
        demand(bars is not None and bars[0] == 2, "The two slots of a cell are not lanes in which each tile is a bar.")
    demand(len(interiors) == len(claim.firsts), "A first word has no table.")
    views = []
    for number, (first, interior) in enumerate(zip(claim.firsts, interiors, strict=True), 1):
        words = interior.view.first, interior.view.last
        is_its_own = interior.side == claim.side and not interior.mirrored and words == (first, claim.last)
        demand(is_its_own and first, f"A table is not that of the interior after {format_word(first)}.")
        views.append(described(script, f"interior{number}", interior, limits))
        tail_obligations(views[-1])
    if views:
        _opening_obligations(claim, views[0])
    if claim.least is not None:
        _shortest_obligations(claim, claim.least, views)
    return script
