"""Describing a set of sampled points by a few conditions. A point is a row of m and then the parameters."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import product

import numpy as np

from automata.digraph.arrays import Flags, Ints
from automata.language.affine import Affine, Condition, Guard
from automata.support.clock import UndecidedError

_LONGEST_PERIOD = 4
_MOST_CUTS = 6
_MOST_TESTS = 200
# A test displaces a plainer one only if it is better by this factor.
_CLEARLY = 1.05


def passing(points: Ints, condition: Condition) -> Flags:
    terms = [int(term) for term in condition.form.terms]
    values = points[:, : len(terms[1:])] @ np.array(terms[1:], np.int64) + sum(terms[:1])
    flags: Flags = values % condition.modulus == 0 if condition.modulus else values >= 0
    return flags


@cache
def _directions(parameters: int) -> Ints:
    """Small whole vectors, simplest first."""
    reach = min(3, max(1, 5 - parameters))
    vectors = (v for v in product(range(-reach, reach + 1), repeat=parameters) if math.gcd(*v) == 1)
    ordered = sorted(vectors, key=lambda vector: sum(map(abs, vector)))
    return np.array(ordered, np.int64).reshape(len(ordered), parameters)


@cache
def _residues(letters: int) -> list[tuple[tuple[int, ...], int]]:
    """Vectors and moduli for congruences, simplest first."""
    found = [
        (vector, modulus)
        for modulus in (2, 3, 4)[: 3 if letters <= 3 else 2]
        for vector in product(range(modulus), repeat=letters)
        if next(filter(None, vector), 0) == 1
    ]
    return sorted(found, key=lambda pair: (pair[1], sum(map(bool, pair[0]))))


def _steady(values: Ints, highest: Ints) -> dict[int, Fraction]:
    """The columns that at the later values of m rise by the same amount in each period, with their slopes."""
    slopes: dict[int, Fraction] = {}
    for period in range(1, _LONGEST_PERIOD + 1):
        first = max(0, min(len(values) // 3, len(values) - 2 * period - 2))
        table = np.column_stack([values, highest])[first:]
        rises = table[period:] - table[:-period]
        fewest_rises = period + 1 if period > 1 else 1
        if len(rises) >= fewest_rises:
            steady = (rises == rises[0]).all(axis=0)
            for at in np.flatnonzero(steady[1:] & steady[0]).tolist():
                slopes.setdefault(at, Fraction(int(rises[0, at + 1]), int(rises[0, 0])))
    return dict(sorted(slopes.items()))


def _bounds(points: Ints) -> list[Condition]:
    """Conditions that all the points pass, and that move steadily with m."""
    points = points[np.argsort(points[:, 0], kind="stable")]
    values, firsts = np.unique(points[:, 0], return_index=True)
    found = []
    if len(values) > 1 and points.shape[1] > 1:
        directions = _directions(points.shape[1] - 1)
        highest = np.maximum.reduceat(points[:, 1:] @ directions.T, firsts)
        for at, slope in _steady(values, highest).items():
            terms = [slope.numerator, *(-slope.denominator * directions[at]).tolist()]
            constant = int((slope.denominator * highest[:, at] - slope.numerator * values).max())
            found.append(Condition(Affine.of(constant, *terms)))
        found.sort(key=lambda bound: (sum(map(abs, bound.form.terms[2:])), abs(bound.form.slope())))
    for vector, modulus in _residues(points.shape[1]):
        residues = points @ np.array(vector) % modulus
        if (residues == residues[0]).all():
            found.append(Condition(Affine.of(-int(residues[0]) % modulus, *vector), modulus))
    return found


@cache
def _normals(parameters: int) -> list[tuple[int, ...]]:
    """The coefficients of m and of the parameters in a test, plainest first."""
    reach = 3 if parameters <= 2 else 2
    vectors = product(range(-3, 4), *[range(-reach, reach + 1)] * parameters)
    plain = (v for v in vectors if math.gcd(*v) == 1 and next(filter(None, v[1:]), 0) > 0)
    return sorted(plain, key=lambda vector: sum(map(abs, vector)))[:_MOST_TESTS]


def _tests(points: Ints) -> Iterator[tuple[Ints, int]]:
    """Values by which to sort the points, plainest first, each with its modulus or 0."""
    for normal in _normals(points.shape[1] - 1):
        values = points @ np.array(normal)
        yield values - values.min(), 0
    for vector, modulus in _residues(points.shape[1]):
        yield points @ np.array(vector) % modulus, modulus


def _cuts(points: Ints, wanted: Flags) -> tuple[Flags, Flags]:
    """Two parts that one test cuts off: the largest with only wanted points, and the best of the others."""
    parts = [wanted & False, wanted]
    best = [0.0, 0.0]
    for values, modulus in _tests(points):
        # The rows are the points with one value, with at most that, and with at least that.
        good, total = (
            np.array([n, np.cumsum(n), np.cumsum(n[::-1])[::-1]])[: 1 if modulus else 3]
            for n in (np.bincount(values, wanted), np.bincount(values))
        )
        surplus = good - total * wanted.mean()
        gain = surplus * abs(surplus) / np.maximum(total * (len(points) - total), 1)
        for kind, scores in enumerate((np.where(good == total, good, 0), gain)):
            if scores.max() > best[kind] * _CLEARLY:
                row, at = np.unravel_index(scores.argmax(), scores.shape)
                best[kind] = scores.max()
                parts[kind] = (values == at, values <= at, values >= at)[row]
    return parts[0], parts[1]


def _enclosed(points: Ints, wanted: Flags, chosen: Flags) -> tuple[Guard | None, Flags]:
    """The fewest bounds of the chosen points that shut out all unwanted ones, if any do, and who passes."""
    bounds = _bounds(points[chosen])
    passed = np.array([passing(points, bound) for bound in bounds], bool).reshape(len(bounds), len(points))
    failed = ~passed[:, ~wanted]
    failures = failed.sum(axis=0)
    needed = []
    if not failures.all():
        return None, np.logical_and.reduce(passed)
    for at in reversed(range(len(bounds))):
        if (failures[failed[at]] > 1).all():
            failures -= failed[at]
        else:
            needed.append(at)
    return tuple(bounds[at] for at in reversed(needed)), np.logical_and.reduce(passed[needed])


def region(points: Ints, wanted: Flags) -> tuple[Guard, Flags]:
    """A plain guard that many of the wanted points pass and no other does, with the points that pass it."""
    chosen = wanted
    found = []
    for _ in range(_MOST_CUTS):
        guard, within = _enclosed(points, wanted, chosen)
        if guard is not None:
            found.append((guard, within))
            break
        pure, better = np.zeros((2, len(points)), bool)
        pure[within], better[within] = _cuts(points[within], wanted[within])
        if pure.any() and (enclosed := _enclosed(points, wanted, pure))[0] is not None:
            found.append((enclosed[0], enclosed[1]))
        if not 0 < (chosen & better).sum() < chosen.sum():
            break
        chosen = chosen & better
    if not found:
        raise UndecidedError("The samples fall into no ranges that are affine in m.")

    def merit(candidate: tuple[Guard, Flags]) -> float:
        clutter = sum(abs(term) for form, _ in candidate[0] for term in form.terms[1:])
        return float(candidate[1].sum() * 0.9 ** float(clutter))

    return max(found, key=merit)
