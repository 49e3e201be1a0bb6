"""Guessing one factor, and a shift and a first n that are affine in m, from the series at some values of m."""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import pairwise, product

from automata.every_m.certificates.goal import Proportion
from automata.every_m.checker.series_at_one_m import SeriesPair
from automata.language.affine import Affine

Pairs = Mapping[int, SeriesPair]

_RELATIONS_AT_EACH_M = 3
_LAST_VALUES = 6


def _candidates(pairs: Pairs) -> Iterator[tuple[Fraction, Affine]]:
    """Each relation at one m, and the line through the shifts at each two that are neighbours."""
    values = sorted(pairs)
    best = {m: pairs[m].relations[:_RELATIONS_AT_EACH_M] for m in values}
    related = [m for m in values if best[m]]
    for m in values[-_LAST_VALUES:] + values[:2]:
        yield from ((factor, Affine.of(shift)) for factor, shift in best[m])
    for low, high in pairwise(related[-_LAST_VALUES:]):
        for (factor, one), (other_factor, other) in product(best[low], best[high]):
            slope, over = divmod(other - one, high - low)
            if factor == other_factor and not over:
                yield factor, Affine.of(one - slope * low, slope)
    for m in related[:1]:
        yield from ((factor, Affine.of(shift)) for factor, shift in best[m])


def _bound(firsts: Mapping[int, int]) -> Affine:
    """A line that no value lies above. Its slope is the least at which the last two values set no new record.

    >>> str(_bound({3: 4, 4: 3, 5: 6, 6: 4, 7: 8, 8: 5}))
    'm + 1'
    """
    last = sorted(firsts)[-4:]
    earlier, later = last[: len(last) // 2], last[len(last) // 2 :]
    slope = 0
    for high in later:
        rises = (Fraction(firsts[high] - firsts[low], high - low) for low in earlier)
        slope = max(slope, math.ceil(min(rises, default=0)))
    return Affine.of(max(first - slope * m for m, first in firsts.items()), slope)


def guesses(pairs: Pairs) -> list[Proportion]:
    """Claims that may hold at every m. Those that hold at the most of these values, and the soonest, come first."""
    ranked = []
    for factor, shift in dict.fromkeys(_candidates(pairs)):
        found = {m: pair.valid_from(factor, int(shift([m]))) for m, pair in pairs.items()}
        firsts = {m: first for m, first in found.items() if first is not None}
        # A shift forwards passes over terms of the right side, as a late first n does over those of the left.
        passed_over = sum(first + max(0, -int(shift([m]))) for m, first in firsts.items())
        ranked.append(((-len(firsts), passed_over), Proportion(factor, shift, _bound(firsts))))
    if not ranked:
        factor, delay = pairs[min(pairs)].aligned()
        return [Proportion(factor, Affine.of(delay), Affine.of(max(delay, 0)))]
    return [claim for _, claim in sorted(ranked, key=lambda entry: entry[0])]


def covering(claim: Proportion, pairs: Pairs) -> Proportion | None:
    """The claim, begun late enough to hold at all these values; or None if its factor and shift fail at one."""
    delay = 0
    for m, pair in pairs.items():
        if pair.counterexample(claim):
            first = pair.valid_from(claim.factor, int(claim.shift([m])))
            if first is None:
                return None
            delay = max(delay, first - int(claim.valid_from([m])))
    return claim._replace(valid_from=claim.valid_from + delay)
