"""Fitting a chart: affine formulas, case by case, that agree with what was seen at every sampled node."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

import numpy as np
from flint import fmpz_mat

from automata.digraph.arrays import Flags, Ints
from automata.every_m.certificates.tables import Chart, Rule
from automata.every_m.search.guards import region
from automata.language.affine import Affine, Run, merged, spelt
from automata.support.clock import Clock, UndecidedError
from automata.tiles.words import Word

_MOST_CASES = 24
_SEEDS = 8
# A formula with a larger denominator is an accident of the samples.
_FINEST = 24
_NEIGHBOURS = 40
# A word with more runs of single tiles than this is searched for repeated groups.
_PLAIN_RUNS = 6
_LONGEST_GROUP = 6


class Place(NamedTuple):
    """A sampled node: its family, and m with its parameters."""

    family: int
    point: tuple[int, ...]


class Seen(NamedTuple):
    """What a chart must give at one node."""

    to: Place | None = None
    value: int = 0
    word: Word = ()


def _runs(word: Word) -> list[tuple[Word, int]]:
    runs: list[tuple[Word, int]] = [((tile,), len(list(run))) for tile, run in groupby(word)]
    if len(runs) <= _PLAIN_RUNS:
        return runs

    def times(block: Word) -> int:
        return next(k for k in range(1, len(word) + 2) if word[: len(block) * k] != block * k) - 1

    runs = []
    while word:
        blocks = (word[:length] for length in range(1, _LONGEST_GROUP + 1))
        block = max(blocks, key=lambda block: len(block) * (times(block) - 1))
        runs.append((block, times(block)))
        word = word[len(block) * runs[-1][1] :]
    return runs


def _pivots(matrix: Ints) -> tuple[list[int], list[list[int]], int]:
    """The pivot columns of the reduced echelon form, its rows, and their common denominator."""
    reduced, below, rank = fmpz_mat(matrix.tolist()).rref()
    rows = [[int(entry) for entry in row] for row in reduced.tolist()[:rank]]
    return [next(at for at, entry in enumerate(row) if entry) for row in rows], rows, int(below)


def _solved(inputs: Ints, outputs: Ints) -> tuple[Ints, int]:
    """Whole coefficients and a denominator that give the outputs as nearly as any do."""
    pivots, rows, below = _pivots(inputs.T @ np.hstack([inputs, outputs]))
    solution = [[Fraction(0)] * outputs.shape[1] for _ in inputs.T]
    for pivot, row in zip(pivots, rows, strict=True):
        solution[pivot] = [Fraction(entry, below) for entry in row[inputs.shape[1] :]]
    scale = math.lcm(*(entry.denominator for row in solution for entry in row))
    if scale > _FINEST or any(abs(entry) > 1 << 30 for row in solution for entry in row):
        return np.zeros((inputs.shape[1], outputs.shape[1]), np.int64), 1
    return np.array([[int(entry * scale) for entry in row] for row in solution], np.int64), scale


def _guesses(inputs: Ints, outputs: Ints) -> Iterator[tuple[Ints, int]]:
    """One formula for all the points, and then formulas through the neighbours of a few of them."""
    yield _solved(inputs, outputs)
    for seed in np.unique(np.linspace(len(inputs) // 2, len(inputs) - 1, _SEEDS).astype(int)):
        offsets = inputs - inputs[seed]
        order = np.argsort((offsets**2).sum(axis=1), kind="stable")
        for step in (1, 2, 3):
            near = order[(offsets[order] % step == 0).all(axis=1)][:_NEIGHBOURS]
            basis = near[_pivots(inputs[near].T)[0]]
            yield _solved(inputs[basis], outputs[basis])


def _rule(rule: Rule, blocks: tuple[Word, ...], inputs: Ints, outputs: Ints) -> Rule:
    """The outputs are a value, the parameters of a node, and the exponents of the blocks."""
    coefficients, scale = _solved(inputs, outputs)
    forms = [Affine.of(*(Fraction(c, scale) for c in column)) for column in coefficients.T.tolist()]
    split = len(forms) - len(blocks)
    return rule._replace(at=tuple(forms[1:split]), value=forms[0], word=merged(map(Run, blocks, forms[split:])))


def _rules(family: int, points: Ints, seen: list[Seen | None], unit: int, clock: Clock) -> Iterator[Rule]:
    inputs = np.hstack([np.ones((len(points), 1), np.int64), points])
    shapes, numbers = {}, {}
    for at, result in enumerate(seen):
        if result is not None:
            runs = _runs(result.word)
            shapes[at] = (result.to and result.to.family, tuple(block for block, _ in runs))
            numbers[at] = [result.value, *(result.to.point[1:] if result.to else ()), *(times for _, times in runs)]
    for _ in range(_MOST_CASES):
        if not shapes:
            return
        clock.left()
        ((to, blocks), _), *_ = Counter(shapes.values()).most_common(1)
        group = np.array([at for at, shape in shapes.items() if shape == (to, blocks)])
        outputs = np.array([numbers[at] for at in group.tolist()], np.int64)
        best: Flags = np.zeros(len(group), bool)
        for coefficients, scale in _guesses(inputs[group], outputs):
            agree = (inputs[group] @ coefficients == outputs * scale).all(axis=1)
            if agree.sum() > best.sum():
                best = agree
            if best.all():
                break
        if not best.any():
            break
        rule = _rule(Rule(family, to=to), blocks, inputs[group[best]], outputs[best])
        wanted = np.zeros(len(points), bool)
        wanted[group[best]] = True
        # Where an exponent is 0 the word has another shape, and may yet obey the same rule.
        for at, shape in shapes.items():
            if shape[0] == to and shape[1] != blocks:
                wanted[at] = _gives(
                    rule, points[at].tolist(), numbers[at][: len(rule.at) + 1], (seen[at] or Seen()).word
                )
        guard, covered = region(points, wanted)
        if covered[group].sum() == covered.sum():
            # Points that agreed by accident may have bent the formula.
            rule = _rule(rule, blocks, inputs[covered], outputs[covered[group]])
        for at in np.flatnonzero(covered).tolist():
            del shapes[at]
        yield rule._replace(guard=guard, value=rule.value * Fraction(1, unit))
    if shapes:
        raise UndecidedError("The samples obey no few formulas that are affine in m.")


def _gives(rule: Rule, point: list[int], numbers: list[int], word: Word) -> bool:
    if [form(point) for form in (rule.value, *rule.at)] != numbers:
        return False
    counts = [times(point) for _, times in rule.word]
    return all(count >= 0 and count.denominator == 1 for count in counts) and spelt(rule.word, point) == word


class Fitter:
    """Fits charts over the sampled nodes of some families."""

    def __init__(self, places: list[Place], clock: Clock) -> None:
        self._places = {family: list(own) for family, own in groupby(sorted(places), lambda place: place.family)}
        self._clock = clock

    def chart(self, seen: Mapping[Place, Seen], unit: int = 1) -> Chart:
        """A chart that is defined at just these nodes. Their values are counted in steps of 1/``unit``."""
        rules: list[Rule] = []
        for family, places in self._places.items():
            points = np.array([place.point for place in places], np.int64)
            rules += _rules(family, points, [seen.get(place) for place in places], unit, self._clock)
        return tuple(rules)
