"""The route for a board that falls into lanes: count each kind of lane once, by its own digraph, and multiply.

The count is the product of the lanes' counts, and a row of a triangle is the product of their rows as polynomials.
The total of a tile is the derivative of that product: for each lane, its own total times the counts of the others.
"""

import math
import random
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import islice
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from automata.digraph.problem import Needs
from automata.problems.lanes import Bundle, Factor, Lane, Lanes
from automata.problems.tilings import Tilings
from automata.questions.by_digraph import ByDigraph, Counted
from automata.questions.deferred import Deferred
from automata.support.errors import LimitError
from automata.support.limits import require
from automata.support.workers import report

if TYPE_CHECKING:
    from automata.objects.tiling import Tiling
    from automata.series.marked.algebra import MarkedSeries
    from automata.series.products import Product, Recurrent
    from automata.series.scaled import Scaled

T = TypeVar("T")

_DIGITS_PER_BIT = math.log10(2)
# Past this many bits, FLINT multiplies so much faster than Python that it repays its import.
_BITS_FOR_FLINT = 20_000
# A look at the order is worth stepping lanes of up to this many cells.
_LONGEST_LANE_FOR_A_LOOK = 10**6
_SERIES = "The generating function of these lanes"


class OrderError(LimitError):
    """The order itself is past the limit, and not only a bound on it, so no other route can do better."""


class _Sequence(NamedTuple):
    """The counts of one kind of lane, or the totals of some of its tiles."""

    problem: Tilings
    totalled: frozenset[str] | None = None


class _Terms:
    """The terms of a sequence, each found when it is first wanted."""

    def __init__(self, terms: Iterator[Any]) -> None:
        self._terms = terms
        self._known: list[int] = []

    def __getitem__(self, size: int) -> int:
        if size >= len(self._known):
            self._known += islice(self._terms, size + 1 - len(self._known))
        return self._known[size]

    def most_bits(self, size: int) -> float:
        """The logarithm of the largest term up to this one."""
        return math.log2(max(1, self[size], *self._known[:size]))


class _Numbered(Generic[T]):
    """A list in which each value is made once, from its key."""

    def __init__(self, make: Callable[..., T]) -> None:
        self.values: list[T] = []
        self._make = make
        self._numbers: dict[Hashable, int] = {}

    def number(self, *key: Hashable) -> int:
        if key not in self._numbers:
            self.values.append(self._make(*key))
            self._numbers[key] = len(self._numbers)
        return self._numbers[key]


class ByLanes:
    """It answers as `ByDigraph` does, for tilings. One unit of size is ``unit`` cells."""

    def __init__(self, source: Deferred, lanes: Lanes, unit: Fraction, counted: Counted) -> None:
        self._source, self.lanes, self._unit, self._counted = source, lanes, unit, counted
        self._limits, self._modulus, self._workers = source.limits, counted.modulus, counted.workers
        self._route = cache(self._new_route)

    def _new_route(self, sequence: _Sequence) -> ByDigraph:
        counted = Counted(modulus=self._modulus, totalled=sequence.totalled, workers=self._workers)
        return ByDigraph(self._source.lane(sequence.problem), counted)

    def _modulo(self, modulus: int | None) -> "ByLanes":
        return ByLanes(self._source, self.lanes, self._unit, replace(self._counted, modulus=modulus))

    # Which lanes a board has

    def _bundles(self, size: int | Fraction) -> list[Bundle] | None:
        """The lanes at one size, or None if it is plain that nothing has that size."""
        cells = size * self._unit
        if cells.denominator != 1:
            return None
        bundles = self.lanes.at(int(cells))
        return None if any(bundle.lane.is_hopeless for bundle in bundles) else bundles

    def _period(self, step: int) -> int:
        """After this many steps, only the sizes of the lanes have changed."""
        return (step * self._unit / self.lanes.period).denominator

    def _factors(self, step: int, first: int) -> list[Factor] | None:
        """The lanes at the sizes first + i·step·period, or None if it is plain that nothing has those sizes."""
        cells = first * self._unit
        if cells.denominator != 1:
            return None
        factors = self.lanes.along(int(step * self._period(step) * self._unit), int(cells))
        return None if any(factor.lane.is_hopeless for factor in factors) else factors

    def _longest(self, sizes: range) -> dict[Lane, int]:
        """The greatest size of each lane on these boards."""
        longest: dict[Lane, int] = {}
        for size in sizes[-self._period(sizes.step) :]:
            for bundle in self._bundles(size) or ():
                longest[bundle.lane] = max(bundle.size, longest.get(bundle.lane, 0))
        return longest

    def _totals_of(self, lane: Lane) -> _Sequence | None:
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
        longest = self._longest(sizes)
        wanted: dict[_Sequence, int] = {}
        for lane, size in longest.items():
            for sequence in filter(None, (_Sequence(lane.problem), self._totals_of(lane))):
                wanted[sequence] = max(size, wanted.get(sequence, 0))
        terms = {sequence: _Terms(self._route(sequence).counts(range(last + 1))) for sequence, last in wanted.items()}
        if self._modulus is None:
            latest = next(filter(None, map(self._bundles, reversed(sizes[-self._period(sizes.step) :]))), [])
            bits = sum(
                bundle.copies * terms[_Sequence(bundle.lane.problem)].most_bits(bundle.size) for bundle in latest
            )
            require(self._limits, "max_digits", bits * _DIGITS_PER_BIT * len(sizes) / 2, "The answer")
        return self._each_count(sizes, terms)

    def _each_count(self, sizes: range, terms: dict[_Sequence, _Terms]) -> Iterator[int]:
        @cache
        def reading(residue: int) -> list[tuple[_Terms, _Terms | None, int, int, int]]:
            found = []
            for lane, slope, first, copies in self._factors(sizes.step, sizes[residue]) or ():
                totals = self._totals_of(lane)
                found.append((terms[_Sequence(lane.problem)], terms[totals] if totals else None, slope, first, copies))
            return found

        period = self._period(sizes.step)
        for n in range(len(sizes)):
            i, residue = divmod(n, period)
            powers = [
                (counts[slope * i + first], totals[slope * i + first] if totals else 0, copies)
                for counts, totals, slope, first, copies in reading(residue)
            ]
            yield self._multiplied(powers) if powers else 0

    def _multiplied(self, powers: Sequence[tuple[int, int, int]]) -> int:
        """The board's count or total, from each lane's count, its total and its number of copies."""
        modulus = self._modulus
        product: Any = 1
        total: Any = 0
        number: Callable[[int], Any] = int
        if modulus is None and _bits(powers) > _BITS_FOR_FLINT:
            from flint import fmpz

            number = fmpz
        for count, own_total, copies in powers:
            if self._counted.totalled is None:
                product *= pow(number(count), copies, modulus)
            else:
                others = pow(number(count), copies - 1, modulus)
                total = (total * count + product * copies * own_total) * others
                product *= others * count
        value = int(product if self._counted.totalled is None else total)
        return value if modulus is None else value % modulus

    def has_small_lanes(self) -> bool:
        """Whether the digraphs of the lanes are quickly found."""
        problems = {bundle.lane.problem for bundle in self.lanes.at(0)}
        return all(self._source.lane(problem).whole_if_small() for problem in problems)

    def occurring(self, sizes: range) -> Iterator[int]:
        """Those of these sizes that some object has."""
        exact = self._modulo(None)
        longest: dict[Tilings, int] = {}
        for lane, size in self._longest(sizes).items():
            longest[lane.problem] = max(size, longest.get(lane.problem, 0))
        terms = {
            problem: _Terms(exact._route(_Sequence(problem)).counts(range(last + 1)))
            for problem, last in longest.items()
        }
        for size in sizes:
            bundles = self._bundles(size)
            if bundles and all(terms[bundle.lane.problem][bundle.size] for bundle in bundles):
                yield size

    # Triangles

    def rows(self, marked: Collection[str], sizes: range) -> list[list[int]]:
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

    def _row(self, factors: Sequence[tuple[list[int], int]]) -> list[int]:
        from flint import fmpz_mod_poly_ctx, fmpz_poly

        if not factors or not all(any(row) for row, _ in factors):
            return [0]
        entries: list[int] = []
        if self._modulus != 1:
            polynomial = fmpz_poly if self._modulus is None else fmpz_mod_poly_ctx(self._modulus)
            product = math.prod((polynomial(row) ** copies for row, copies in factors), start=polynomial([1]))
            entries = list(map(int, product.coeffs()))
        return entries + [0] * (_row_length(factors) - len(entries))

    # Generating functions

    def series(self, step: int, offset: int) -> "Scaled":
        from automata.series import products
        from automata.series.scaled import Scaled

        late, offset = self._from_size_0(step, offset)
        sections = _Numbered(lambda sequence, slope, first: self._route(sequence).series(slope, first).whole)
        kinds: list[Recurrent] = []
        period = self._period(step)
        residues: list[list[Product]] = []
        within_the_limit = True
        require(self._limits, "max_terms", period, _SERIES)
        for residue in range(period):
            residues.append(self._products(self._factors(step, offset + step * residue), sections))
            kinds += map(products.Recurrent.of, sections.values[len(kinds) :])
            bound = products.order_bound(kinds, residues[-1])
            if within_the_limit and period * bound > self._limits.max_order:
                # The bound may be far too high, as when the roots are roots of unity.
                within_the_limit = False
                self._require_a_low_order(step, offset)
            if not within_the_limit and (bound > self._limits.max_order or period * bound > self._limits.max_terms):
                require(self._limits, "max_order", period * bound, _SERIES)
        series = products.interleaved(sections.values, residues, self._workers)
        self._require_order(series.denominator.degree())
        return Scaled(series.delayed(late))

    def _from_size_0(self, step: int, offset: int) -> tuple[int, int]:
        """How many terms have a negative size, and the size of the first that has not."""
        late = max(0, -(offset // step))
        require(self._limits, "max_order", late // 20, "The generating function with this step and offset")
        return late, offset + late * step

    def _products(self, factors: list[Factor] | None, sections: _Numbered[Any]) -> list["Product"]:
        """The counts or the totals of one residue, in terms of the numbered sections of the lanes' sequences."""
        from automata.series.products import Product

        if factors is None:
            return []
        numbers = [sections.number(_Sequence(lane.problem), slope, first) for lane, slope, first, _ in factors]
        powers: Counter[int] = Counter()
        for number, factor in zip(numbers, factors, strict=True):
            powers[number] += factor.copies
        if self._counted.totalled is None:
            return [Product(1, powers)]
        summands: Counter[tuple[int, int]] = Counter()
        for number, (lane, slope, first, copies) in zip(numbers, factors, strict=True):
            if totals := self._totals_of(lane):
                summands[number, sections.number(totals, slope, first)] += copies
        return [
            Product(copies, powers - Counter([replaced]) + Counter([total]))
            for (replaced, total), copies in summands.items()
        ]

    def _require_a_low_order(self, step: int, offset: int) -> None:
        """Terms modulo a prime are cheap, and soon show if the order itself is past the limit."""
        from automata.series import products

        sizes = range(offset, offset + step * (2 * self._limits.max_order + 20), step)
        if sizes[-1] * self._unit <= _LONGEST_LANE_FOR_A_LOOK * self.lanes.period:
            self._require_order(products.least_order(list(self._modulo(products.PRIME).counts(sizes))))

    def _require_order(self, order: int) -> None:
        try:
            require(self._limits, "max_order", order, _SERIES)
        except LimitError as error:
            raise OrderError(str(error)) from None

    def marked_series(self, marks: Sequence[Collection[str]], step: int, offset: int) -> "MarkedSeries":
        from automata.series.marked import multiplying
        from automata.series.marked.algebra import MarkedSeries
        from automata.series.products import Product, order_bound

        late, offset = self._from_size_0(step, offset)
        sections = _Numbered(lambda problem, *section: self._route(_Sequence(problem)).marked_series(*section))
        kinds: list[Recurrent] = []
        period = self._period(step)
        residues: list[Product | None] = []
        require(self._limits, "max_terms", period, _SERIES)
        for residue in range(period):
            powers: Counter[int] = Counter()
            for lane, slope, first, copies in self._factors(step, offset + step * residue) or ():
                powers[sections.number(lane.problem, tuple(map(lane.marked, marks)), slope, first)] += copies
            if not powers:
                residues.append(None)
                continue
            product = Product(1, powers)
            residues.append(product)
            kinds += map(multiplying.recurrent, sections.values[len(kinds) :])
            bound = order_bound(kinds, [product])
            require(self._limits, "max_order", period * bound, _SERIES)
            terms = period * multiplying.expected_terms(sections.values, product, bound)
            require(self._limits, "max_terms", terms, _SERIES)
        series = multiplying.interleaved(sections.values, residues, 1 + len(marks), self._workers)
        return MarkedSeries(series.numerator * series.numerator.context().gen(0) ** late, series.denominator)

    # The objects

    def tilings(self, size: int | Fraction) -> Iterator["Tiling"]:
        from automata.objects import of_lanes

        bundles = self._bundles(size)
        if bundles is None:
            return iter(())

        def of_one(bundle: Bundle) -> Iterator["Tiling"]:
            return self._route(_Sequence(bundle.lane.problem)).tilings(bundle.size)

        return of_lanes.tilings(self.lanes.problem, int(size * self._unit), bundles, of_one, self._limits)

    def samples(self, size: int | Fraction, draws: int, seed: int) -> Iterator["Tiling"]:
        from automata.objects import of_lanes

        seeds = random.Random(seed)

        def drawn(bundle: Bundle) -> Iterator["Tiling"]:
            route = self._route(_Sequence(bundle.lane.problem))
            return route.samples(bundle.size, draws * bundle.copies, seeds.getrandbits(64))

        bundles = self._bundles(size)
        return of_lanes.samples(self.lanes.problem, int(size * self._unit), bundles, drawn, draws, self._limits)


def _bits(powers: Sequence[tuple[int, int, int]]) -> float:
    return sum(copies * math.log2(count) for count, _, copies in powers if count)


def _row_length(factors: Sequence[tuple[list[int], int]]) -> int:
    return 1 + sum(copies * (len(row) - 1) for row, copies in factors)
