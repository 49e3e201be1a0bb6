"""A relation at one m. Both sides are rational series there, so exact algebra settles it for every n."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from itertools import pairwise, product
from typing import NamedTuple

from automata.every_m.certificates.tables import Proportion
from automata.every_m.sides import Side, quietly
from automata.language.affine import Affine
from automata.problems.kinds import build_graph
from automata.questions.question import Question
from automata.series.algebra import Series
from automata.support.limits import Limits
from automata.support.workers import Workers

_MOST_TRIED = 3


class Counterexample(NamedTuple):
    """At this m and n the relation's two sides are ``left`` and ``right``."""

    m: int | None
    n: int
    left: int
    right: Fraction


class Single:
    """The proved series of two sides at one m."""

    def __init__(self, left: Side, right: Side, m: int | None, limits: Limits, workers: Workers) -> None:
        with quietly():
            graphs = [build_graph(side.tile_set(m, limits), False, limits, workers) for side in (left, right)]
        self.m = m
        self.left = Question(graphs[0], left.of, workers=workers).series().whole
        self.right = Question(graphs[1], right.of, workers=workers).series().whole

    @property
    def unrelated(self) -> bool:
        """A factor, a shift and a few odd terms leave a denominator as it was."""
        return bool(self.left.denominator != self.right.denominator)

    def _difference(self, factor: Fraction, shift: int) -> Series:
        return self.left * factor.denominator - self.right.delayed(shift) * factor.numerator

    def counterexample(self, claim: Proportion) -> Counterexample | None:
        shift, first = (int(form([self.m or 0])) for form in (claim.shift, claim.valid_from))
        first = max(first, 0)
        if (found := self._difference(claim.factor, shift).delayed(-first).first_term()) is None:
            return None
        ours, theirs = (series.terms(first + found + 1)[-1] for series in (self.left, self.right.delayed(shift)))
        return Counterexample(self.m, first + found, ours, claim.factor * theirs)

    def aligned(self) -> tuple[Fraction, int]:
        """The factor and the shift that make the first terms agree."""
        ours, theirs = self.left.first_term(), self.right.first_term()
        if ours is None or theirs is None:
            return Fraction(1), 0
        return Fraction(self.left.terms(ours + 1)[-1], self.right.terms(theirs + 1)[-1]), ours - theirs

    @cached_property
    def relations(self) -> dict[tuple[Fraction, int], int]:
        """Each factor and shift that were found to hold, with the n from which they do; the soonest first."""
        if self.unrelated:
            return {}
        if self.left.is_polynomial:
            # Any two finite sequences agree from some n on, which says nothing. These must agree throughout.
            factor, shift = self.aligned()
            return {(factor, shift): max(shift, 0)} if self._difference(factor, shift).first_term() is None else {}
        order = max(self.left.order, self.right.order)
        reach = 2 * order + 8
        ours, theirs = self.left.terms(3 * order + reach)[order + reach :], self.right.terms(3 * order + 2 * reach)
        lead = next(at for at, term in enumerate(ours) if term)
        found = {}
        for shift in range(-reach, reach + 1):
            moved = theirs[order + reach - shift :]
            if moved[lead] and all(a * moved[lead] == b * ours[lead] for a, b in zip(ours, moved, strict=False)):
                factor = Fraction(ours[lead], moved[lead])
                if (rest := self._difference(factor, shift)).is_polynomial:
                    found[factor, shift] = max(rest.order, shift)
        return dict(sorted(found.items(), key=lambda item: (item[1], abs(item[0][1]))))

    def own_claim(self) -> Proportion | None:
        claims = (Proportion(f, Affine.of(shift), Affine.of(first)) for (f, shift), first in self.relations.items())
        return next(claims, None)


def common_claim(singles: Mapping[int, Single]) -> Proportion:
    """The relation, affine in m, that holds at the most of these values. It is only a guess."""
    values = sorted(singles)
    best = {m: list(singles[m].relations)[:_MOST_TRIED] for m in values}
    guesses = [(factor, Affine.of(shift)) for m in values[-6:] + values[:2] for factor, shift in best[m]]
    related = [m for m in values if best[m]]
    for low, high in pairwise(related[-6:]):
        for (factor, one), (same, other) in product(best[low], best[high]):
            slope, over = divmod(other - one, high - low)
            guesses += [(factor, Affine.of(one - slope * low, slope))] * (factor == same and not over)
    guesses += [(factor, Affine.of(shift)) for m in related[:1] for factor, shift in best[m]]
    if not guesses:
        factor, delay = singles[values[0]].aligned()
        return Proportion(factor, Affine.of(delay), Affine.of(max(delay, 0)))

    def firsts(factor: Fraction, shift: Affine) -> dict[int, int]:
        found = ((m, singles[m].relations.get((factor, int(shift([m]))))) for m in values)
        return {m: first for m, first in found if first is not None}

    factor, shift = min(dict.fromkeys(guesses), key=lambda guess: (-len(firsts(*guess)), sum(firsts(*guess).values())))
    holding = firsts(factor, shift)
    (low, one), (high, other) = ([*holding.items()] * 2)[-2:]
    slope = max(0, -((one - other) // (high - low))) if high > low else 0
    return Proportion(factor, shift, Affine.of(max(first - slope * m for m, first in holding.items()), slope))
