"""Sorting the sampled nodes into families.

A node is cut into blocks of slots. Its *shape* is its sequence of different blocks, and how often each
repeats is a point. The points of one shape span a lattice, whose coordinates are the family's parameters.
"""

import math
from collections import defaultdict
from fractions import Fraction
from itertools import groupby

import numpy as np
from flint import fmpz_mat

from automata.digraph.arrays import Ints
from automata.every_m.certificates.tables import EMPTY_BOARD, Family
from automata.every_m.search.charts import Place
from automata.every_m.search.guards import passing, region
from automata.language.affine import LETTERS, ONE, ZERO, Affine, Condition, M, Run, Runs, letter, merged
from automata.support.clock import Clock, UndecidedError

# A value of m, and the name of a node there.
Sample = tuple[int, str]

_MOST_FAMILIES = 120
_MARGIN = 2
_LARGEST_BOX = 3_000_000


class HopelessError(UndecidedError):
    """Other samples would fare no better."""


def _shape(name: str, block: int) -> tuple[tuple[str, ...], list[int]]:
    slots = name.replace("~", "1")
    runs = [
        (b, len(list(run)))
        for b, run in groupby(slots[at : at + block].ljust(block, "0") for at in range(0, len(slots), block))
    ]
    return tuple(b for b, _ in runs), [times for _, times in runs]


def _shapes(samples: set[Sample], block: int) -> list[tuple[tuple[str, ...], dict[Sample, list[int]]]]:
    """Each shape with its points. A run that does not grow with m gives a shape for each of its lengths."""
    shapes: dict[tuple[str, ...], dict[Sample, list[int]]] = defaultdict(dict)
    for sample in sorted(samples):
        blocks, times = _shape(sample[1], block)
        shapes[blocks][sample] = [sample[0], *times]
    if len(shapes) > 10 * _MOST_FAMILIES:
        raise HopelessError("The nodes take more and more shapes as m grows.")
    finer: dict[tuple[tuple[str, ...], tuple[int, ...]], dict[Sample, list[int]]] = defaultdict(dict)
    for blocks, own in shapes.items():
        points = np.array(list(own.values()))
        early = points[2 * points[:, 0] <= points[0, 0] + points[-1, 0]]
        bounded = early.max(axis=0) == points.max(axis=0)
        for sample, point in zip(own, points, strict=True):
            finer[blocks, tuple(point[bounded].tolist())][sample] = own[sample]
    return [(blocks, own) for (blocks, _), own in finer.items()]


def _lattice(points: Ints) -> tuple[list[Affine], int, Condition | None]:
    """Each column after m as a formula in m and the fewest parameters, their number, and any congruence on m."""
    basis: list[list[int]] = []
    rest = (points - points[0]).tolist()
    for first in range(0, len(rest), 200):
        rows = fmpz_mat(basis + rest[first : first + 200]).hnf().tolist()
        basis = [[int(entry) for entry in row] for row in rows if any(row)]
    if not basis or not basis[0][0]:
        raise UndecidedError("Some nodes have a shape that is seen at only one m.")
    if len(basis) > len(LETTERS):
        raise HopelessError(f"Some nodes need more than {len(LETTERS) - 1} parameters.")
    origin = points[0].tolist()
    period = basis[0][0]
    steps = [(M - origin[0]) * Fraction(1, period), *map(letter, range(1, len(basis)))]
    forms = [
        sum((step * row[at] for step, row in zip(steps, basis, strict=True)), Affine.of(origin[at]))
        for at in range(1, len(origin))
    ]
    return forms, len(basis) - 1, Condition(M + -origin[0] % period, period) if period > 1 else None


def _tidy(blocks: tuple[str, ...], exponents: list[Affine]) -> Runs:
    """The pattern as the paper would write it: a repeated group starts at a gap, and no zeros trail."""
    runs: list[Run] = []
    for digits, times in zip(blocks, exponents, strict=True):
        ones = len(digits) - len(digits.lstrip("1"))
        if times.fixed:
            runs += (Run((digit,)) for digit in digits * int(times.constant))
        elif 0 < ones < len(digits):
            head = tuple(digits[:ones])
            tail = tuple(digits[ones:])
            runs += [*(Run((d,)) for d in head), Run(tail + head, times - 1), *(Run((d,)) for d in tail)]
        else:
            runs.append(Run(tuple(digits), times))
    for at, (block, _) in enumerate(runs):
        for side in (-1, 1) if len(set(block)) > 1 else ():
            span = slice(max(0, at - len(block)), at) if side < 0 else slice(at + 1, at + 1 + len(block))
            if runs[span] == [Run((digit,)) for digit in block]:
                runs[span], runs[at] = [Run((), ZERO)] * len(block), Run(block, runs[at].times + 1)
    done = merged(run for run in runs if run.block)
    return done[:-1] if done[-1].block == ("0",) else done


def _template(blocks: tuple[str, ...], points: Ints) -> Family:
    exponents, parameters, congruence = _lattice(points)
    runs = _tidy(blocks, exponents)
    bars = len(blocks[0]) - len(blocks[0].lstrip("1"))
    if bars:
        runs = runs[1:]
    # Count each parameter from where its first exponent is least, or downwards if that exponent has m in it.
    for place in range(1, parameters + 1):
        first = next((times for _, times in runs if len(times.terms) == place + 2), ONE)
        if step := first.slope(place):
            moved = [letter(at) for at in range(1, parameters + 1)]
            moved[place - 1] = letter(place) * (-1 if first.slope() > 0 else 1) - first.constant // step
            runs = tuple(Run(block, times.at(moved)) for block, times in runs)
    return Family(bars, runs, parameters, (congruence,) if congruence else ())


def _box(family: Family, widths: dict[int, int]) -> tuple[Ints, Ints]:
    """The points near which no exponent is negative and the pattern is not too wide, with their exponents."""
    scale = math.lcm(*(times.denominator for _, times in family.runs))
    columns = [
        [int(term * scale) for term in (t.constant, *map(t.slope, range(family.parameters + 1)))]
        for _, t in family.runs
    ]
    matrix = np.array(columns, np.int64).reshape(len(columns), family.parameters + 2).T
    points = np.array([[m] for m in widths], np.int64)
    for condition in family.domain:
        points = points[passing(points, condition)]
    for place in range(1, family.parameters + 1):
        # By the echelon form, some exponent has this parameter and no later one.
        at = next(at for at, (_, times) in enumerate(family.runs) if len(times.terms) == place + 2)
        step = int(matrix[place + 1, at])
        base = points @ matrix[1 : place + 1, at] + matrix[0, at]
        span = max(widths.values()) * scale // (abs(step) * len(family.runs[at].block)) + 2 * _MARGIN + 1
        if len(points) * span > _LARGEST_BOX:
            raise HopelessError("The nodes have too many parameters.")
        values = (-base // step)[:, None] + np.sign(step) * (np.arange(span) - _MARGIN)
        points = np.column_stack([np.repeat(points, span, axis=0), values.ravel()])
        known = [at for at, (_, times) in enumerate(family.runs) if len(times.terms) <= place + 2]
        exponents = points @ matrix[1 : place + 2, known] + matrix[0, known]
        points = points[(exponents >= -_MARGIN * np.abs(matrix[2:, known]).sum(axis=0)).all(axis=1)]
    return points, (points @ matrix[1:] + matrix[0]) // scale


def _grown(family: Family, free: set[Sample], widths: dict[int, int]) -> tuple[Family, dict[Sample, tuple[int, ...]]]:
    """The widest range over which a pattern spells only nodes that have no family yet, and those nodes."""
    points, exponents = _box(family, widths)
    blocks = ["".join(block) for block, _ in family.runs]
    spelling: dict[Sample, int] = {}
    # Where two points spell one node, the one with fewer empty runs has it.
    order = np.argsort((exponents == 0).sum(axis=1), kind="stable")
    for at in order[(exponents[order] >= 0).all(axis=1)].tolist():
        slots = "".join(map(str.__mul__, blocks, exponents[at].tolist())).rstrip("0")
        if (sample := (int(points[at, 0]), "~" * family.bars + (slots or "0"))) in free:
            spelling.setdefault(sample, at)
    wanted = np.zeros(len(points), bool)
    wanted[list(spelling.values())] = True
    guard, covered = region(points, wanted)
    members = {sample: tuple(points[at].tolist()) for sample, at in spelling.items() if covered[at]}
    return family._replace(domain=family.domain + guard), members


def find_families(kinds: list[set[Sample]], block: int, clock: Clock) -> tuple[tuple[Family, ...], dict[Sample, Place]]:
    """Families that hold each node once, and the place of each node. Nodes of two kinds never share a family."""
    widths: dict[int, int] = defaultdict(int)
    for m, name in sorted(set().union(*kinds)):
        widths[m] = max(widths[m], len(name))
    found: list[tuple[Family, dict[Sample, tuple[int, ...]]]] = []
    for kind in kinds:
        free = {sample for sample in kind if sample[1] != "0"}
        shapes = _shapes(free, block)
        while free:
            clock.left()
            if len(found) == _MOST_FAMILIES:
                raise HopelessError(f"The nodes need more than {_MOST_FAMILIES} families.")
            blocks, own = max(shapes, key=lambda shape: (len(shape[1]), len(shape[0])))
            family, members = _grown(_template(blocks, np.array(list(own.values()))), free, widths)
            kept = [point for sample, point in own.items() if sample in members]
            if 0 < len(kept) < len(own):
                # A part of a shape may lie on a coarser lattice, and then needs no congruence.
                family, members = _grown(_template(blocks, np.array(kept)), free, widths)
            found.append((family, members))
            free -= members.keys()
            shapes = [(b, {s: point for s, point in own.items() if s in free}) for b, own in shapes]
    found.sort(key=lambda item: (item[0].parameters, -item[0].bars, len(item[0].runs)))
    places = {sample: Place(f, point) for f, (_, own) in enumerate(found, 1) for sample, point in own.items()}
    return (EMPTY_BOARD, *(family for family, _ in found)), places | {(m, "0"): Place(0, (m,)) for m in widths}
