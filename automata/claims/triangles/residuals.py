"""The errors of a claimed equation, as a series: its coefficient at each place is what the equation misses by.

Moving an index multiplies a series by a power of its variable, and multiplying by an index
differentiates it. So the errors have a rational series, and a claim is that one part of it is 0.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from operator import mul
from typing import Any

from automata.claims.linear import DELTA, ShiftedTerm
from automata.claims.triangles.equations import Bound, LinearEquation
from automata.series.marked.algebra import MarkedSeries
from automata.series.marked.system import Powers
from automata.support.errors import InputError
from automata.support.limits import Limits, require

SUBJECT = "Deciding this claim"
# The powers of the variables, each times its slope, add up to at least the last number.
Cut = tuple[Powers, int]


@dataclass(frozen=True)
class Residuals:
    """The errors of one equation. Its *lead* is its latest entry, and a *place* gives a value to each index.

    A series has no negative powers, but a region may reach below 0. So the error at n = 2, k = 1 is the coefficient
    of x^(2 + i)·y^(1 + j), where (i, j) is the `origin`.
    """

    series: MarkedSeries
    equation: LinearEquation
    limits: Limits

    @cached_property
    def lows(self) -> dict[str, int]:
        """Where each index begins: at 0, unless the region says otherwise."""
        equation, lows = self.equation, {}
        for name in equation.names:
            own = [(bound.slopes[name], bound.least) for bound in equation.bounds if bound.slopes.keys() == {name}]
            stated = [least for slope, least in own if slope > 0]
            if any(low + least > 0 for low in stated for slope, least in own if slope < 0):
                raise InputError(f"The range of {name} in the claim is empty. Mend it.")
            if not stated and any(least > 0 for _, least in own):
                if not equation.homogeneous:
                    raise InputError(f"Every entry is 0 where {name} is negative. Give a range that begins at 0.")
                # Further down, every entry in the equation is 0.
                stated = [-max(self._shifts(name))]
            lows[name] = max(stated, default=0)
        return lows

    @cached_property
    def clear(self) -> dict[str, int]:
        """For each index, the value from which it makes no entry's index negative."""
        return {name: -min(self._shifts(name)) for name in self.equation.names}

    def _shifts(self, name: str) -> list[int]:
        return [shift for entry in self.equation.entries for own, shift in entry.indices if own == name]

    @cached_property
    def origin(self) -> Powers:
        """The powers under which the error is filed where every index is 0. No error has a negative power."""
        shifts = zip(*([shift for _, shift in term.indices] for term in self.equation.entries), strict=True)
        places = zip(self.equation.lead.indices, shifts, strict=True)
        origin = tuple(max(*own, -self.lows.get(name, 0), 0) for (name, _), own in places)
        reach = [abs(shift) for key in self.equation.form for term in key for _, shift in term.indices]
        reach += [abs(bound.least) for bound in self.equation.bounds]
        require(self.limits, "max_order", max(reach), SUBJECT)
        return origin

    def indices(self, powers: Powers) -> Powers:
        """The lead entry's indices, for the error that is filed under these powers."""
        places = zip(powers, self.origin, self.equation.lead.indices, strict=True)
        return tuple(power - origin + shift for power, origin, (_, shift) in places)

    def values(self, powers: Powers) -> dict[str, int]:
        """The value of each named index there."""
        places = zip(powers, self.origin, self.equation.lead.indices, strict=True)
        return {name: power - origin for power, origin, (name, _) in places if name}

    def settled(self, errors: MarkedSeries, low: int) -> int | None:
        """The least n ≥ low from which there are no errors, if there is one."""
        if errors.denominator.degrees()[0]:
            return None
        return max(low, int(errors.numerator.degrees()[0]) + 1 - self.origin[0]) if errors.numerator else low

    def region(self, equation: LinearEquation, lows: dict[str, int]) -> Iterator[Cut]:
        """The places at which our lead entry is one that an equation speaks of, with its indices at least these."""
        bounds = [*(Bound({name: 1}, low) for name, low in lows.items()), *equation.bounds]
        size = len(self.origin)
        names = [name for name, _ in equation.lead.indices]
        zeros = [
            shift - corner for (_, shift), corner in zip(equation.lead.indices, self.indices((0,) * size), strict=True)
        ]
        levels = [({names.index(name): slope for name, slope in bound.slopes.items()}, bound.least) for bound in bounds]
        for at, name in enumerate(names):
            if not name or names.index(name) != at:
                levels += [({at: sign} | ({names.index(name): -sign} if name else {}), 0) for sign in (1, -1)]
        for sparse, least in levels:
            slopes = tuple(sparse.get(at, 0) for at in range(size))
            yield slopes, least + sum(map(mul, slopes, zeros))

    @cached_property
    def everywhere(self) -> MarkedSeries:
        """The errors at all the places that have powers. They mean something only within the region."""
        ring = self.series.numerator.context()
        # For each series that is multiplied, and each monomial in the indices, the polynomial that moves it.
        moves: dict[tuple[Any, ...], dict[Powers, Any]] = defaultdict(dict)
        for key, factor in self.equation.form.items():
            is_entry = bool(key) and key[0].name != DELTA
            for powers, c in factor.terms():
                names = tuple(
                    name for name, power in zip(factor.context().names(), powers, strict=True) for _ in range(power)
                )
                shifts = [shift for _, shift in key[0].indices] if is_entry else self.origin
                moves[None if is_entry else key, names][
                    tuple(a - b for a, b in zip(self.origin, shifts, strict=True))
                ] = c
        total = MarkedSeries(ring.constant(0), ring.constant(1))
        for (deltas, names), move in moves.items():
            base = self.series if deltas is None else self._ones(deltas)
            above, below = base.numerator * ring.from_dict(move), base.denominator
            for power, name in enumerate(names, 1):
                at = [own for own, _ in self.equation.lead.indices].index(name)
                require(
                    self.limits,
                    "max_terms",
                    math.prod(1 + (power + 1) * int(d) for d in base.denominator.degrees()),
                    SUBJECT,
                )
                slope = above.derivative(at) * base.denominator - power * above * base.denominator.derivative(at)
                above, below = (
                    ring.gen(at) * slope - self.origin[at] * above * base.denominator,
                    below * base.denominator,
                )
            total += MarkedSeries(above, below)
        return total

    def _ones(self, deltas: tuple[ShiftedTerm, ...]) -> MarkedSeries:
        """The series with a 1 wherever the indices are at least their lows, and these δ's are 1."""
        ring, names = self.series.numerator.context(), [name for name, _ in self.equation.lead.indices]
        fixed: dict[str, set[int]] = defaultdict(set)
        for delta in deltas:
            (_, number), (name, shift) = sorted(delta.indices)
            fixed[name].add(number - shift)
        if any(len(values) > 1 or min(values) < self.lows[name] for name, values in fixed.items()):
            return MarkedSeries(ring.constant(0), ring.constant(1))
        firsts = self.lows | {name: min(values) for name, values in fixed.items()}
        powers = [origin + firsts.get(name, 0) for name, origin in zip(names, self.origin, strict=True)]
        rays = (1 - ring.term(1, [int(own == name) for own in names]) for name in self.lows if name not in fixed)
        return MarkedSeries(ring.term(1, powers), math.prod(rays, start=ring.constant(1)))

    def within(self, errors: MarkedSeries, cuts: Iterable[Cut]) -> tuple[MarkedSeries, list[Cut]]:
        """The part of a series that is inside these cuts, and those of them that could not be made.

        A cut can be made if the terms of the denominator all lie to one side of it. Otherwise the part
        need not be rational.
        """
        left = []
        for slopes, least in sorted(cuts, key=lambda cut: (sum(map(bool, cut[0])), not any(cut[0][1:]))):
            levels = [sum(map(mul, slopes, powers)) for powers in errors.denominator.monoms()]
            if min(levels) == 0:
                errors = errors.from_level(slopes, least, self.limits, SUBJECT)
            elif max(levels) == 0:
                errors -= errors.from_level([-slope for slope in slopes], 1 - least, self.limits, SUBJECT)
            else:
                left.append((slopes, least))
        return errors, left


def inside(powers: Powers, cuts: Iterable[Cut]) -> bool:
    return all(sum(map(mul, slopes, powers)) >= least for slopes, least in cuts)
