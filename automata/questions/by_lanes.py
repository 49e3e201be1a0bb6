"""The route for a board that falls into lanes: count each kind of lane once, by its own digraph, and multiply.

The count is the product of the lanes' counts, and a row of a triangle is the product of their rows as polynomials.
The total of a tile is the derivative of that product: for each lane, its own total times the counts of the others.
"""

import math
import random
import sys
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from itertools import chain, compress, cycle, islice, repeat, tee
from operator import mul
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from automata.digraph.graph import Weight
from automata.digraph.problem import Needs
from automata.problems.tilings import Tilings
from automata.questions.by_digraph import ByDigraph, Counting
from automata.questions.deferred import Deferred
from automata.support.errors import LimitError
from automata.support.limits import require
from automata.support.workers import report

if TYPE_CHECKING:
    from automata.objects.tiling import Tiling
    from automata.problems.lanes import Bundle, Factor, Lane, Lanes
    from automata.series.algebra import Series
    from automata.series.marked.algebra import MarkedSeries
    from automata.series.scaled import Scaled

    # Each summand is a number times a termwise product of powers.
    _Summands = list[tuple[int, list[tuple[Series, int]]]]

_DIGITS_PER_BIT = math.log10(2)
# Past this many bits, FLINT multiplies so much faster than Python that it repays its import, or the copying.
_BITS_FOR_FLINT, _BITS_FOR_LOADED_FLINT = 20_000, 3_000
# A look at the order is worth stepping lanes of up to this many cells.
_LONGEST_LANE_FOR_A_LOOK = 10**6
# If the order seems to be within the limit, its bound may be this many times the limit.
_WORK_FOR_A_LOW_ORDER = 10
# Any prime gives a lower bound on the order, and a short one gives it soonest.
_PRIME = 32_749
# Up to this modulus, floats hold the residues exactly, and arrays can multiply them.
_WORD_MODULUS = 2**50
# Arrays repay their making with this many terms, and hold at most so many at a time.
_TERMS_FOR_ARRAYS, _TERMS_IN_AN_ARRAY = 32, 4096
_SERIES = "The generating function of these lanes"


class OrderError(LimitError):
    """The order itself is past the limit, and not only a bound on it, so no other route can do better."""


class _Sequence(NamedTuple):
    """The counts of one kind of lane, or the totals of some of its tiles."""

    problem: Tilings
    totalled: frozenset[str] | None = None


class ByLanes:
    """It answers as `ByDigraph` does, for tilings. One unit of size is ``unit`` cells."""

    def __init__(self, source: Deferred, lanes: "Lanes", unit: Fraction, counted: Counting) -> None:
        self._source, self.lanes, self._unit, self._counted = source, lanes, unit, counted
        self._limits, self._modulus, self._workers = source.limits, counted.modulus, counted.workers
        self._route = cache(self._new_route)

    def _new_route(self, sequence: _Sequence) -> ByDigraph:
        counted = Counting(modulus=self._modulus, totalled=sequence.totalled, workers=self._workers)
        return ByDigraph(self._source.lane(sequence.problem), counted)

    def _modulo(self, modulus: int | None) -> "ByLanes":
        return ByLanes(self._source, self.lanes, self._unit, replace(self._counted, modulus=modulus))

    # Which lanes a board has

    def _bundles(self, size: int | Fraction) -> list["Bundle"] | None:
        """The lanes at one size, or None if it is plain that nothing has that size."""
        cells = size * self._unit
        if cells.denominator != 1:
            return None
        bundles = self.lanes.at(int(cells))
        return None if any(bundle.lane.is_hopeless for bundle in bundles) else bundles

    def _period(self, step: int) -> int:
        """After this many steps, only the sizes of the lanes have changed."""
        return (step * self._unit / self.lanes.period).denominator

    def _factors(self, step: int, first: int) -> list["Factor"] | None:
        """The lanes at the sizes first + i·step·period, or None if it is plain that nothing has those sizes."""
        cells = first * self._unit
        if cells.denominator != 1:
            return None
        factors = self.lanes.along(int(step * self._period(step) * self._unit), int(cells))
        return None if any(factor.lane.is_hopeless for factor in factors) else factors

    def _totals_of(self, lane: "Lane") -> _Sequence | None:
        """The sequence of a lane's totals, if they are asked for and it has such tiles."""
        marked = lane.marked(self._counted.totalled or ())
        return _Sequence(lane.problem, marked) if marked else None

    def is_partial(self, last: int, needs: Needs) -> bool:
        cells = math.ceil(last * self._unit)
        bundles = (bundle for bundle in self.lanes.at(cells) if not bundle.lane.is_hopeless)
        return any(self._route(_Sequence(bundle.lane.problem)).is_partial(bundle.size, needs) for bundle in bundles)

    # Counts

    def count(self, size: int | Fraction) -> int:
        bundles = self._bundles(size)
        if bundles is None:
            return 0
        term: Callable[[_Sequence, int], Any] = cache(lambda sequence, size: self._route(sequence).count(size))
        powers, refusals = [], []
        for lane, lane_size, copies, *_ in bundles:
            try:
                totals = self._totals_of(lane)
                total = term(totals, lane_size) if totals else 0
                powers.append((term(_Sequence(lane.problem), lane_size), total, copies))
            except LimitError as error:
                refusals.append(error)
        if self._modulus is None and any(count == 0 for count, _, _ in powers):
            return 0  # However large the other lanes are.
        if refusals:
            raise refusals[0]
        if self._modulus is None:
            require(self._limits, "max_digits", _bits(powers) * _DIGITS_PER_BIT, "The answer")
        return self._multiplied(powers)

    def counts(self, sizes: range) -> Iterator[int]:
        """Each sequence is counted once, and every residue of n reads its own section of those terms."""
        period = self._period(sizes.step)
        residues = [self._factors(sizes.step, size) or [] for size in sizes[:period]]
        longest: dict[_Sequence, int] = {}
        for residue, factors in enumerate(residues):
            last = len(sizes[residue::period]) - 1
            for lane, slope, first, _ in factors:
                for sequence in filter(None, (_Sequence(lane.problem), self._totals_of(lane))):
                    longest[sequence] = max(slope * last + first, longest.get(sequence, 0))
        terms: dict[_Sequence, Iterable[Any]] = {
            sequence: self._route(sequence).counts(range(last + 1)) for sequence, last in longest.items()
        }
        if self._modulus is None:
            terms = {sequence: list(values) for sequence, values in terms.items()}
            bits = {sequence: math.log2(max(1, *values)) for sequence, values in terms.items()}
            most = max(sum(f.copies * bits[_Sequence(f.lane.problem)] for f in factors) for factors in residues)
            require(self._limits, "max_digits", most * _DIGITS_PER_BIT * len(sizes) / 2, "The answer")

        def section(sequence: _Sequence | None, factor: "Factor") -> Iterator[int]:
            if sequence is None:
                return repeat(0)
            terms[sequence], own = tee(terms[sequence])
            return islice(own, factor.size, None, factor.slope)

        in_words = self._modulus is not None and self._modulus <= _WORD_MODULUS
        in_arrays = in_words and len(sizes) >= _TERMS_FOR_ARRAYS * period
        streams = [self._products(factors, section, in_arrays) for factors in residues]
        return map(next, islice(cycle(streams), len(sizes)))

    def _products(
        self,
        factors: Sequence["Factor"],
        section: Callable[[_Sequence | None, "Factor"], Iterator[int]],
        in_arrays: bool,
    ) -> Iterator[int]:
        """The terms of one residue. If they are short, the time would go in multiplying them one by one."""
        if not factors:
            return repeat(0)
        lanes = [
            (section(_Sequence(f.lane.problem), f), section(self._totals_of(f.lane), f), f.copies) for f in factors
        ]
        if in_arrays:
            return chain.from_iterable(self._multiplied_in_arrays(lanes))
        each = [zip(counts, totals, repeat(copies), strict=False) for counts, totals, copies in lanes]
        return map(self._multiplied, zip(*each, strict=False))

    def _multiplied(self, powers: Sequence[tuple[int, int, int]]) -> int:
        """The board's count or total, from each lane's count, its total and its number of copies."""
        modulus = self._modulus
        if modulus is not None:
            return int(self._product(powers, lambda a, b: a * b % modulus, partial(pow, mod=modulus)))
        if _bits(powers) <= (_BITS_FOR_LOADED_FLINT if "flint" in sys.modules else _BITS_FOR_FLINT):
            return int(self._product(powers, mul, pow))
        from flint import fmpz

        return int(self._product([(fmpz(count), total, copies) for count, total, copies in powers], mul, pow))

    def _multiplied_in_arrays(self, lanes: Sequence[tuple[Iterator[int], Iterator[int], int]]) -> Iterator[list[int]]:
        """The same for many sizes at a time, modulo a number that is at most `_WORD_MODULUS`."""
        modulus = self._modulus or 0

        def times(a: Any, b: Any) -> Any:
            """The quotient is off by 2 at most. So what is left fits in a word, and is exact though products wrap."""
            quotient = (a * (b / modulus)).astype(np.int64)
            return (a * b - quotient * modulus) % modulus

        def power(values: Any, exponent: int) -> Any:
            result = np.ones_like(values)
            for bit in f"{exponent:b}":
                result = times(result, result)
                if bit == "1":
                    result = times(result, values)
            return result

        def array(terms: Iterator[int]) -> Any:
            """A lane's terms may end before the array does, but not before the board's."""
            return np.fromiter(chain(terms, repeat(0)), np.int64, length)

        length = _TERMS_FOR_ARRAYS
        while True:
            powers = [(array(counts), array(totals), copies) for counts, totals, copies in lanes]
            yield self._product(powers, times, power).tolist()
            length = min(2 * length, _TERMS_IN_AN_ARRAY)

    def _product(
        self, powers: Sequence[tuple[Any, Any, int]], times: Callable[[Any, Any], Any], power: Callable[[Any, int], Any]
    ) -> Any:
        """The product or its derivative, in any arithmetic."""
        product: Any = 1
        total: Any = 0
        for count, own_total, copies in powers:
            if self._counted.totalled is None:
                product = times(product, power(count, copies))
            else:
                others = power(count, copies - 1)
                added = times(copies, times(product, own_total))
                total = times(times(total, count) + added, others)
                product = times(times(product, count), others)
        return product if self._counted.totalled is None else total

    def has_small_lanes(self) -> bool:
        """Whether the digraphs of the lanes are quickly found."""
        problems = {bundle.lane.problem for bundle in self.lanes.at(0)}
        return all(self._source.lane(problem).whole_if_small() for problem in problems)

    def occurring(self, sizes: range) -> Iterator[int]:
        """Those of these sizes that some object has."""
        return compress(sizes, self._modulo(None).counts(sizes))

    # Triangles

    def rows(self, marked: Collection[str], sizes: range) -> list[list[Weight]]:
        """The lanes' rows are exact, because a row's length does not depend on the modulus."""
        boards = [self._row_powers(marked, size) for size in sizes]
        wanted: dict[_Sequence, set[int]] = {}
        for board in boards:
            for sequence, size in board:
                wanted.setdefault(sequence, set()).add(size)
        exact = self._modulo(None)
        known: dict[tuple[_Sequence, int], Any] = {}
        for sequence, lane_sizes in wanted.items():
            between = range(min(lane_sizes), max(lane_sizes) + 1)
            rows = exact._route(_Sequence(sequence.problem)).rows(sequence.totalled or (), between)
            known.update(((sequence, size), row) for size, row in zip(between, rows, strict=True))
        factors = [[(known[lane], copies) for lane, copies in board.items()] for board in boards]
        require(self._limits, "max_digits", sum(map(self._row_digits, factors)), "This triangle")
        multiplied = []
        for done, board_factors in enumerate(factors):
            report(self._workers, "Multiplying lanes", done, len(factors))
            multiplied.append(self._row(board_factors))
        return multiplied

    def _row_powers(self, marked: Collection[str], size: int) -> Counter[tuple[_Sequence, int]]:
        powers: Counter[tuple[_Sequence, int]] = Counter()
        for bundle in self._bundles(size) or ():
            powers[_Sequence(bundle.lane.problem, bundle.lane.marked(marked)), bundle.size] += bundle.copies
        return powers

    def _row_digits(self, factors: Sequence[tuple[list[int], int]]) -> float:
        """About how long the product of these powers of rows is. An average entry has half the bits of their sum."""
        if not all(any(row) for row, _ in factors):
            return 1
        bits = sum(copies * math.log2(sum(row)) for row, copies in factors) / 2
        if self._modulus is not None:
            bits = min(bits, self._modulus.bit_length())
        return _row_length(factors) * (1 + bits * _DIGITS_PER_BIT)

    def _row(self, factors: Sequence[tuple[list[int], int]]) -> list[Weight]:
        from flint import fmpz_mod_poly_ctx, fmpz_poly

        if not factors or not all(any(row) for row, _ in factors):
            return [0]
        entries: list[Weight] = []
        if self._modulus != 1:
            polynomial = fmpz_poly if self._modulus is None else fmpz_mod_poly_ctx(self._modulus)
            product = math.prod((polynomial(row) ** copies for row, copies in factors), start=polynomial([1]))
            entries = list(map(int, product.coeffs()))
        return entries + [0] * (_row_length(factors) - len(entries))

    # Generating functions

    def series(self, step: int, offset: int) -> "Scaled":
        """Each residue of n is a termwise product of sections of the lanes' series, or for totals a sum of such."""
        from automata.series.algebra import Series, termwise_product
        from automata.series.scaled import Scaled

        late, offset = self._from_size_0(step, offset)
        try:
            residues = self._planned(step, offset)
        except LimitError as error:
            raise type(error)(f"{error}{self._better_step(step, offset)}") from None
        sections: list[Series] = []
        for summands in residues:
            report(self._workers, "Multiplying lanes", len(sections), len(residues))
            sections.append(sum((termwise_product(powers) * times for times, powers in summands), Series.of([0])))
        series = Series.interleaved(sections)
        self._require_order(series.denominator.degree())
        return Scaled(series.delayed(late))

    def _planned(self, step: int, offset: int) -> list["_Summands"]:
        """What is to be multiplied for each residue, unless that is past a limit."""
        from automata.series.algebra import termwise_bound

        section = cache(lambda sequence, slope, first: self._route(sequence).series(slope, first).whole)
        period = self._period(step)
        residues = []
        looked = False
        for factors in self._each_residue(step, offset):
            residues.append(self._summands(factors, section))
            bound = sum(termwise_bound(powers) for _, powers in residues[-1])
            if period * bound <= self._limits.max_order:
                self._require_short_coefficients(residues[-1], period * bound, bound)
                continue
            # The bound may be far too high, as when the roots are roots of unity. A low order is worth some work.
            is_too_much = period * bound > _WORK_FOR_A_LOW_ORDER * self._limits.max_order
            if not looked and (not is_too_much or self._source.whole_if_small()):
                self._require_a_low_order(step, offset)
                looked = True
            if is_too_much or bound > self._limits.max_order:
                require(self._limits, "max_order", period * bound, _SERIES)
        return residues

    def _better_step(self, step: int, offset: int) -> str:
        """The advice to ask for a single residue, if that is within the limits."""
        longer = step * self._period(step)
        if longer == step:
            return ""
        try:
            self._planned(longer, offset)
        except LimitError:
            return ""
        return f" The terms for --step {longer} (in Python or a definition, step={longer}) have a shorter fraction."

    def _from_size_0(self, step: int, offset: int) -> tuple[int, int]:
        """How many terms have a negative size, and the size of the first that has not."""
        late = max(0, -(offset // step))
        require(self._limits, "max_order", late // 20, "The generating function with this step and offset")
        return late, offset + late * step

    def _each_residue(self, step: int, offset: int) -> Iterator[list["Factor"]]:
        """The lanes for each residue of n modulo the period. There are none where nothing has such a size."""
        period = self._period(step)
        require(self._limits, "max_terms", period, _SERIES)
        return (self._factors(step, offset + step * residue) or [] for residue in range(period))

    def _summands(self, factors: Sequence["Factor"], section: Callable[[_Sequence, int, int], "Series"]) -> "_Summands":
        """The terms of one residue as a sum of products of sections."""
        powers = [(section(_Sequence(lane.problem), slope, first), copies) for lane, slope, first, copies in factors]
        if self._counted.totalled is None:
            return [(1, powers)] if powers else []
        summands = []
        for number, (lane, slope, first, copies) in enumerate(factors):
            if totals := self._totals_of(lane):
                others = [*powers[:number], (powers[number][0], copies - 1), *powers[number + 1 :]]
                summands.append((copies, [(section(totals, slope, first), 1), *others]))
        return summands

    def _require_short_coefficients(self, summands: "_Summands", order: int, bound: int) -> None:
        """The answer has a numerator, a denominator, a signature and initial terms, each as many as the order.

        Their sizes, on average, add up to those of the first and the last initial term.
        """
        if summands:
            powers = [(series.terms(bound), exponent) for series, exponent in summands[0][1]]
            first = sum(exponent * math.log2(max([1, *terms[:1]])) for terms, exponent in powers)
            last = sum(exponent * math.log2(max([1, *terms])) for terms, exponent in powers)
            require(self._limits, "max_digits", order * (first + last) * _DIGITS_PER_BIT, _SERIES)

    def _require_a_low_order(self, step: int, offset: int) -> None:
        """Terms modulo a prime are cheap, and soon show if the order itself is past the limit.

        If the order were within it, these terms would be enough to give a recurrence that is so too.
        """
        from automata.series.guess import shortest_recurrence

        sizes = range(offset, offset + step * (2 * self._limits.max_order + 20), step)
        if sizes[-1] * self._unit <= _LONGEST_LANE_FOR_A_LOOK * self.lanes.period:
            _, recurrence = shortest_recurrence(_PRIME, list(self._modulo(_PRIME).counts(sizes)))
            self._require_order(len(recurrence) - 1)

    def _require_order(self, order: int) -> None:
        try:
            require(self._limits, "max_order", order, _SERIES)
        except LimitError as error:
            raise OrderError(str(error)) from None

    def marked_series(self, marks: Sequence[Collection[str]], step: int, offset: int) -> "MarkedSeries":
        from automata.series.marked import multiplying
        from automata.series.marked.algebra import MarkedSeries

        late, offset = self._from_size_0(step, offset)
        section = cache(lambda problem, *which: self._route(_Sequence(problem)).marked_series(*which))
        period = self._period(step)
        residues = []
        for factors in self._each_residue(step, offset):
            powers = [
                (section(lane.problem, tuple(map(lane.marked, marks)), slope, first), copies)
                for lane, slope, first, copies in factors
            ]
            require(self._limits, "max_order", period * multiplying.order_bound(powers), _SERIES)
            require(self._limits, "max_terms", period * multiplying.expected_terms(powers), _SERIES)
            residues.append(powers)
        series = multiplying.interleaved(residues, 1 + len(marks), self._workers)
        return MarkedSeries(series.numerator * series.numerator.context().gen(0) ** late, series.denominator)

    # The objects

    def tilings(self, size: int | Fraction) -> Iterator["Tiling"]:
        from automata.objects import of_lanes

        bundles = self._bundles(size)
        if bundles is None:
            return iter(())

        def of_one(bundle: "Bundle") -> Iterator["Tiling"]:
            return self._route(_Sequence(bundle.lane.problem)).tilings(bundle.size)

        return of_lanes.tilings(self.lanes.problem, int(size * self._unit), bundles, of_one, self._limits)

    def samples(self, size: int | Fraction, draws: int, seed: int) -> Iterator["Tiling"]:
        from automata.objects import of_lanes

        seeds = random.Random(seed)

        def drawn(bundle: "Bundle") -> Iterator["Tiling"]:
            route = self._route(_Sequence(bundle.lane.problem))
            return route.samples(bundle.size, draws * bundle.copies, seeds.getrandbits(64))

        bundles = self._bundles(size)
        return of_lanes.samples(self.lanes.problem, int(size * self._unit), bundles, drawn, draws, self._limits)


def _bits(powers: Sequence[tuple[int, int, int]]) -> float:
    return sum(copies * math.log2(count) for count, _, copies in powers if count)


def _row_length(factors: Sequence[tuple[list[int], int]]) -> int:
    return 1 + sum(copies * (len(row) - 1) for row, copies in factors)
