"""A relation at one m. Both sides are rational series there, so exact algebra settles it for every n.

A factor and a shift *serve* if left(n) = factor·right(n − shift) for all large n. The factor is never 0.
"""

import math
from collections import Counter
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

from flint import fmpq_poly, fmpz, fmpz_poly, nmod_poly

from automata.every_m.certificates.goal import Proportion
from automata.every_m.sides import Side
from automata.series.algebra import Series
from automata.support.integers import decimal
from automata.support.limits import Limits
from automata.support.workers import ALONE, Workers
from automata.tiles.tileset import TileSet

# A shift is pinned down modulo the primes below this.
_LARGEST_PRIME = 600


class Counterexample(NamedTuple):
    """At this m and n the relation's two sides are ``left`` and ``right``."""

    m: int | None
    n: int
    left: int
    right: Fraction

    def to_dict(self) -> dict[str, Any]:
        return {"m": self.m, "n": self.n, "left": decimal(self.left), "right": decimal(self.right)}


class Shifts(NamedTuple):
    """The shifts ``residue`` + k·``modulus``. With the modulus 0 there is just one."""

    residue: int
    modulus: int


def possible_shifts(left: Series, right: Series) -> Shifts | None:
    """A class that holds every shift that serves, or None if no shift can. The series share a denominator Q ≠ 1.

    >>> possible_shifts(Series.of([1], [1, -1, -1]), Series.of([2, -1], [1, -1, -1])) is None  # Fibonacci and Lucas
    True
    >>> possible_shifts(Series.of([8, -7], [1, -2, 1]), Series.of([1], [1, -2, 1]))  # n + 8 and n + 1
    Shifts(residue=-7, modulus=0)

    With the numerators A and B, a factor c and a shift s serve just when Q divides A − c·x^s·B. So A/B = c·r^s at each
    root r of Q, and by Gauss's lemma that is also so modulo a prime. Two roots then give a congruence for s.
    """
    above, below, common = left.numerator, right.numerator, left.denominator
    repeated = common.gcd(common.derivative())
    if repeated.degree() > 0:
        return _shift_at_repeated_roots(above, below, repeated)
    shifts: Shifts | None = Shifts(0, 1)
    for prime in range(3, _LARGEST_PRIME):
        if not fmpz(prime).is_prime():
            continue
        ours, theirs, reduced = (nmod_poly(polynomial.coeffs(), prime) for polynomial in (above, below, common))
        roots = [root for root, _ in reduced.roots() if ours(root) * theirs(root) != 0]
        for one, other in pairwise(roots):
            wanted = ours(one) / theirs(one) / (ours(other) / theirs(other))
            shifts = _both(shifts, _logarithms(int(wanted), int(one / other), prime))
        if shifts is None:
            return None
    return shifts


def _shift_at_repeated_roots(above: fmpz_poly, below: fmpz_poly, repeated: fmpz_poly) -> Shifts | None:
    """There the derivative of A − c·x^s·B is 0 too, which gives x·(A′B − AB′) = s·AB."""
    slope = fmpq_poly((above.derivative() * below - above * below.derivative()).left_shift(1)) % repeated
    product = fmpq_poly(above * below) % repeated
    shift = slope[product.degree()] / product[product.degree()]
    if shift.q != 1 or slope != product * shift:
        return None
    return Shifts(int(shift.p), 0)


def _logarithms(value: int, base: int, prime: int) -> Shifts | None:
    """The exponents s with base^s ≡ value."""
    powers = [1]
    while (following := powers[-1] * base % prime) != 1:
        powers.append(following)
    return Shifts(powers.index(value), len(powers)) if value in powers else None


def _both(one: Shifts | None, other: Shifts | None) -> Shifts | None:
    """The shifts that are in two classes, with the residue that is nearest to 0."""
    if one is None or other is None:
        return None
    modulus = math.lcm(one.modulus, other.modulus)
    for residue in range(one.residue, one.residue + modulus, one.modulus):
        if (residue - other.residue) % other.modulus == 0:
            return Shifts((residue + modulus // 2) % modulus - modulus // 2, modulus)
    return None


def _shapes(tile_set: TileSet) -> tuple[int, Counter[tuple[str, int | None, int]]]:
    return tile_set.slots, Counter((tile.string, tile.start, tile.colours) for tile in tile_set.tiles)


def _count_alike(left: Side, right: Side, m: int | None, limits: Limits) -> bool:
    """Whether the sides have the same tiles at this m, or the sets W and −W."""
    if (left.kind, left.of) != (right.kind, right.of):
        return False
    ours, theirs = left.tile_set(m, limits), right.tile_set(m, limits)
    if left.kind == "W" and {-move for move in ours.displacements or ()} == set(theirs.displacements or ()):
        return True
    return _shapes(ours) == _shapes(theirs)


class SeriesPair:
    """The proved series of two sides at one m.

    >>> pair = SeriesPair(Side("1", "Q"), Side("square,domino"), None, Limits())
    >>> pair.relations
    [(Fraction(1, 1), -1)]

    If the sides are the ``same``, their digraphs may be of any size, and are built only if a question needs them.
    """

    def __init__(self, left: Side, right: Side, m: int | None, limits: Limits, workers: Workers = ALONE) -> None:
        self.m = m
        self.same = _count_alike(left, right, m, limits)
        self._sides = left, right
        self._limits = limits
        self._workers = workers
        self._series: list[Series] = []
        if not self.same:
            self._compute()

    def _compute(self) -> list[Series]:
        if not self._series:
            self._series = [side.series(self.m, self._limits, self._workers) for side in self._sides]
        return self._series

    @property
    def left(self) -> Series:
        return self._compute()[0]

    @property
    def right(self) -> Series:
        return self._compute()[1]

    def _difference(self, factor: Fraction, shift: int) -> Series:
        if self.same and factor == 1 and shift == 0:
            return Series.of([0])
        return self.left * factor.denominator - self.right.delayed(shift) * factor.numerator

    def valid_from(self, factor: Fraction, shift: int) -> int | None:
        """The least n, and none before the shift, from which this factor and shift hold. None if they do not serve."""
        if self._recurrences_differ:
            return None
        difference = self._difference(factor, shift)
        return max(difference.order, shift) if difference.is_polynomial else None

    def counterexample(self, claim: Proportion) -> Counterexample | None:
        """The first n at which a claim fails."""
        point = [self.m or 0]
        shift = int(claim.shift(point))
        first = max(int(claim.valid_from(point)), 0)
        found = self._difference(claim.factor, shift).delayed(-first).first_term()
        if found is None:
            return None
        n = first + found
        return Counterexample(
            self.m, n, self.left.terms(n + 1)[n], claim.factor * self.right.delayed(shift).terms(n + 1)[n]
        )

    def aligned(self) -> tuple[Fraction, int]:
        """The factor and the shift that make the first terms agree."""
        ours, theirs = self.left.first_term(), self.right.first_term()
        if ours is None or theirs is None:
            return Fraction(1), 0
        return Fraction(self.left.terms(ours + 1)[-1], self.right.terms(theirs + 1)[-1]), ours - theirs

    def has_ended(self, n: int) -> bool:
        """Whether the left side has terms, but none from n on."""
        return not self.same and self.left.is_polynomial and 0 < self.left.order <= n

    @property
    def _recurrences_differ(self) -> bool:
        return not self.same and bool(self.left.denominator != self.right.denominator)

    @cached_property
    def _possible_shifts(self) -> Shifts | None:
        return possible_shifts(self.left, self.right)

    @property
    def obstacle(self) -> str | None:
        """Why no factor and shift can serve, if that can be shown."""
        if self._recurrences_differ:
            # A factor, a shift and a few odd terms leave a denominator as it was.
            return "No other factor or shift would do, since the two sides obey different recurrences there."
        if self.relations:
            return None
        shifts = self._possible_shifts
        was_tried = shifts is not None and shifts.modulus == 0 and abs(shifts.residue) <= self._limits.max_order
        if shifts is None or was_tried:
            return "No other factor or shift would do, although the two sides obey the same recurrence there."
        return None

    @cached_property
    def relations(self) -> list[tuple[Fraction, int]]:
        """The factors and shifts that were found to serve, with those that hold the soonest first."""
        if self.same:
            return [(Fraction(1), 0)]
        if self._recurrences_differ:
            return []
        if self.left.is_polynomial:
            # Any factor and shift serve two sequences that end. One that makes all their terms agree says the most.
            agree_throughout = self._difference(*self.aligned()).first_term() is None
            return [self.aligned()] if agree_throughout else [(Fraction(1), 0)]
        reach = 2 * max(self.left.order, self.right.order) + 8
        found = self._serving(range(-reach, reach + 1))
        if not found and (shifts := self._possible_shifts) and abs(shifts.residue) <= self._limits.max_order:
            found = self._serving(range(shifts.residue, shifts.residue + 1))
        return sorted(found, key=lambda relation: (found[relation], abs(relation[1])))

    def _serving(self, shifts: range) -> dict[tuple[Fraction, int], int]:
        """Each of these shifts that serves, with its factor, and the n from which they hold."""
        order = max(self.left.order, self.right.order)
        reach = max(abs(shifts[0]), abs(shifts[-1]))
        # From here on both sides obey the recurrence, under any of the shifts.
        start = order + reach
        ours = self.left.terms(start + 2 * order)[start:]
        theirs = self.right.terms(start + 2 * order + reach)
        lead = next(at for at, term in enumerate(ours) if term)
        found = {}
        for shift in shifts:
            moved = theirs[start - shift :]
            if moved[lead] and all(a * moved[lead] == b * ours[lead] for a, b in zip(ours, moved, strict=False)):
                factor = Fraction(ours[lead], moved[lead])
                if (first := self.valid_from(factor, shift)) is not None:
                    found[factor, shift] = first
        return found
