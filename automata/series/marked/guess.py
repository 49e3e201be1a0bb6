"""Candidates for the denominator in several variables. Nothing here is trusted.

Give each marking variable a value modulo a prime, and the terms become numbers. Their shortest
recurrence is almost always the true denominator at those values, since that has constant term 1
whatever they are. Interpolation over a grid of values gives the denominator modulo the prime, and
the Chinese remainder theorem joins the primes.
"""

import math
import random
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from automata.digraph.arrays import Ints, offsets_of
from automata.series.guess import primes_below, shortest_recurrence
from automata.series.marked.system import MarkedSystem, Powers
from automata.support.limits import require
from automata.support.workers import Workers, report, spread

# A candidate is offered once its coefficients are this many bits shorter than the modulus.
_SPARE_BITS = 10
# A block of points is stepped together, with about this many products in a step.
_PRODUCTS_IN_A_BLOCK = 1 << 16
_FIRST_POINTS = 6
SUBJECT = "The generating function with these marks"


class _UnluckyError(Exception):
    """The recurrences at some points do not fit those at the others."""


def candidates(system: MarkedSystem, workers: Workers) -> Iterator[dict[Powers, int]]:
    """Denominators, each a map from the powers of x and the marks to a coefficient. The true one comes in time."""
    transfer = system.transfer
    for degree in system.degree_bounds:
        require(transfer.limits, "max_terms", (transfer.order_bound + 1) * (degree + 1), SUBJECT)
    # The products that enter one node must add up within an int64.
    bits = (63 - int(np.bincount(transfer.target, minlength=1).max()).bit_length()) // 2
    chance = random.Random(0)
    shape, fits = (1,) * (1 + system.variables), False
    lifted, modulus = np.zeros(shape, object), 1
    for used, prime in enumerate(primes_below(1 << bits)):
        report(workers, "Guessing modulo primes", used)
        field = _Field(system, prime, chance, workers)
        try:
            # Bad luck can make a degree look too low, but not too high.
            shape = shape if fits else tuple(map(max, shape, field.shape()))
            residues, fits = field.denominator(shape), True
        except _UnluckyError:
            fits = False
            continue
        if modulus == 1 or lifted.shape != shape:
            lifted, modulus = np.zeros(shape, object), 1
        change = (residues - (lifted % prime).astype(np.int64)) * pow(modulus, -1, prime)
        lifted += ((change + prime // 2) % prime - prime // 2).astype(object) * modulus
        modulus *= prime
        where = np.nonzero(lifted)
        sizes = [value.bit_length() for value in lifted[where]]
        require(transfer.limits, "max_digits", sum(sizes) * 0.3, SUBJECT)
        if max(sizes) + _SPARE_BITS < modulus.bit_length():
            yield dict(zip(map(tuple, np.transpose(where).tolist()), lifted[where], strict=True))


@dataclass(frozen=True)
class _Field:
    """The work modulo one prime. A point is a row of values, one for each marking variable."""

    system: MarkedSystem
    prime: int
    chance: random.Random
    workers: Workers

    def shape(self) -> Powers:
        """One more than the order, and than the degree in each mark, as seen along random lines.

        The lines are lengthened in turn, so that too large a result shows itself early.
        """
        transfer, bounds = self.system.transfer, self.system.degree_bounds
        lines = [np.tile(self._random_point(), (bound + 1, 1)) for bound in bounds]
        for variable, line in enumerate(lines):
            line[:, variable] += np.arange(len(line))
        order, sizes = transfer.order_bound, [1] * len(lines)
        found: dict[int, Ints] = {}
        pending = deque(range(len(lines)))
        while pending:
            variable = pending.popleft()
            known = len(found.get(variable, ()))
            values = self._recurrences(lines[variable][known : 2 * known or _FIRST_POINTS], order)
            if found and values.shape[1] != order + 1:
                raise _UnluckyError
            order = values.shape[1] - 1
            values = found[variable] = np.concatenate([found[variable], values]) if known else values
            sizes[variable] = 1 + int(np.flatnonzero(self._differences(values).any(axis=1))[-1])
            require(transfer.limits, "max_terms", (order + 1) * math.prod(sizes), SUBJECT)
            if sizes[variable] == len(values) < len(lines[variable]):
                pending.append(variable)
        return (order + 1, *sizes)

    def denominator(self, shape: Powers) -> Ints:
        """The coefficients, with an axis for each variable. One point off the grid tests the shape."""
        corner, spare = self._random_point(), self._random_point()
        grid = np.indices(shape[1:]).reshape(len(corner), -1).T + corner
        values = self._recurrences(np.vstack([grid, spare]), shape[0] - 1)
        if values.shape[1] != shape[0]:
            raise _UnluckyError
        table = values[:-1].T.reshape(shape)
        for axis, first in enumerate(corner, 1):
            table = self._interpolated(table.swapaxes(0, axis), first).swapaxes(0, axis)
        at_spare = table
        for value in reversed(spare):
            powers = np.array([pow(value, power, self.prime) for power in range(at_spare.shape[-1])])
            at_spare = (at_spare * powers % self.prime).sum(axis=-1) % self.prime
        if not np.array_equal(at_spare, values[-1]):
            raise _UnluckyError
        return table

    def _random_point(self) -> list[int]:
        return [self.chance.randrange(self.prime // 2) for _ in range(self.system.variables)]

    def _recurrences(self, points: Ints, order: int) -> Ints:
        """A row of coefficients for each point, if the order is at most this one."""
        transfer = self.system.transfer
        size = max(4, _PRODUCTS_IN_A_BLOCK // (len(transfer.source) + transfer.states))
        blocks = [points[first : first + size] for first in range(0, len(points), size)]
        # Two terms to spare let a higher order show itself.
        count = 2 * min(order + 1, transfer.order_bound)
        seconds = len(points) * count * (transfer.stride * len(transfer.source) * 5e-9 + 2e-6)
        task = partial(_recurrences, self.system, self.prime, count)
        rows = [row for block in spread(self.workers, task, blocks, seconds) for row in block]
        if len(set(map(len, rows))) > 1:
            raise _UnluckyError
        return np.array(rows, np.int64)

    def _differences(self, values: Ints) -> Ints:
        """Newton's divided differences along the first axis, for values at consecutive integers."""
        table = values.copy()
        for level in range(1, len(table)):
            table[level:] = (table[level:] - table[level - 1 : -1]) * pow(level, -1, self.prime) % self.prime
        return table

    def _interpolated(self, values: Ints, first: int) -> Ints:
        """Along the first axis, the coefficients of the polynomial with these values at first, first + 1, ..."""
        table = self._differences(values)
        for level in reversed(range(len(table) - 1)):
            table[level:-1] = (table[level:-1] - (first + level) * table[level + 1 :]) % self.prime
        return table


def _recurrences(system: MarkedSystem, prime: int, count: int, points: Ints) -> list[list[int]]:
    """One task: at each point, the shortest recurrence of this many terms, with its coefficient 1 first."""
    return [shortest_recurrence(prime, terms)[1] for terms in _terms(system, prime, count, points).T.tolist()]


def _terms(system: MarkedSystem, prime: int, count: int, points: Ints) -> Ints:
    """The first terms modulo the prime, with a column for each point."""
    transfer, values = system.transfer, points.tolist()
    weights = [
        [math.prod(map(pow, point, powers, [prime] * len(powers)), start=weight % prime) % prime for point in values]
        for weight, powers in zip(transfer.weights, system.marks, strict=True)
    ]
    arcs = np.argsort(transfer.target, kind="stable")
    source, kind = transfer.source[arcs], transfer.kind[arcs]
    factors = np.array(weights, np.int64).reshape(-1, len(points))[kind]
    offsets = offsets_of(transfer.target, transfer.size)
    entered = np.flatnonzero(np.diff(offsets))
    firsts = offsets[entered]
    # Each node has a ring of rows for its last few values.
    depth, flat = transfer.depth, transfer.states == transfer.size
    rings = np.cumsum(depth) - depth
    arc_ring, arc_depth, arc_ticks = rings[source], depth[source], transfer.ticks[kind]
    state = np.zeros((transfer.states, len(points)), np.int64)
    latest = np.zeros((transfer.size, len(points)), np.int64)
    latest[transfer.starts] = 1
    terms = []
    for time in range((count - 1) * transfer.stride + 1):
        if time:
            columns = source if flat else arc_ring + (time - arc_ticks) % arc_depth
            products = (latest if flat else state).take(columns, 0)
            products *= factors
            latest = np.add.reduceat(products, firsts) % prime if len(firsts) else products
            if len(entered) < transfer.size:
                sums, latest = latest, np.zeros((transfer.size, len(points)), np.int64)
                latest[entered] = sums
        if not flat:
            state[rings + time % depth] = latest
        if time % transfer.stride == 0:
            terms.append(latest.take(transfer.exits, 0).sum(axis=0))
    found: Ints = np.array(terms) % prime
    return found
