"""A search for relations like the paper's, among ranges of comb sets and sets W.

A *candidate* is one sequence: the mixed metatiles or the tilings of a comb set, or the permutations of a W. A *suspect*
is a pair of candidates whose first terms, modulo a prime, look like shifted multiples of each other. That filter can
only propose. `settle` decides each suspect by exact algebra on the two proved generating functions.
"""

import math
import random
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, partial
from itertools import combinations, permutations, product
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from automata.counting.arithmetic import Residues
from automata.counting.matrix import Transfer
from automata.digraph.arrays import Ints
from automata.digraph.building.breadth_first import node_bits
from automata.digraph.building.builder import search_graph
from automata.digraph.graph import Graph
from automata.digraph.views.interior import interior
from automata.digraph.views.reduction import condense, quotient
from automata.digraph.views.selection import select
from automata.language.affine import Affine, index_text
from automata.language.numbers import parse_integers
from automata.matching.isomorphism import find_match
from automata.problems.kinds import problem_of
from automata.problems.lanes import Lanes, lanes_of
from automata.series.algebra import Series
from automata.series.polynomials import integers
from automata.series.proof import series_of
from automata.support.errors import InputError
from automata.support.integers import decimal, whole
from automata.support.limits import DEFAULT_LIMITS, Limits, require
from automata.support.workers import ALONE, Workers, reported, spread
from automata.tiles.tile import Tile, comb_string
from automata.tiles.tileset import TileSet

Numbers = str | int | Iterable[int]
Counted = Literal["mixed", "tilings", "permutations"]

_BATCH = 64
_SECONDS_A_CANDIDATE = 0.001
_SECONDS_A_PROOF = 0.03
PRIME = 2**31 - 1
# Fences and combs this short have a few hundred nodes at most.
_SMALL_BITS = 18
_SYMBOLS = {"mixed": "μ({})", "tilings": "A({})", "permutations": "P{{{}}}"}


@dataclass(frozen=True)
class Relation:
    """left(n) = factor·right(n − shift), proved for every n ≥ ``valid_from``.

    Each side has a kind: the ``mixed`` metatiles or the ``tilings`` of combs, given by their numbers
    of teeth, or the ``permutations`` of a set W. Every W could be −W too. ``isomorphism`` tells
    whether a checked match of digraphs explains the relation. Where none does, ``lanes`` tells whether
    the two boards fall into lanes that pair off with equal counts. Both sides are series in
    x^``stretch``, and relations in one ``group`` are the same once that is undone.
    """

    left_kind: Counted
    left: tuple[int, ...]
    right_kind: Counted
    right: tuple[int, ...]
    factor: Fraction
    shift: int
    valid_from: int
    isomorphism: bool
    stretch: int
    group: int = 0
    lanes: bool = False

    def __str__(self) -> str:
        left, right = (symbol(*side) for side in sides_of(self))
        return relation_text(left, right, self.factor, Affine.of(self.shift), Affine.of(self.valid_from))

    def to_dict(self) -> dict[str, Any]:
        """One entry of ``automata discover --json``."""
        sides = {"left": list(self.left), "right": list(self.right), "factor": decimal(self.factor)}
        mirrored = list(mirror(self.right)) if self.right_kind == "permutations" else None
        return vars(self) | sides | {"mirror": mirrored, "proved": True, "text": str(self)}


class Candidate(NamedTuple):
    """The mixed metatiles or the tilings of combs with these numbers of teeth, or the permutations of this W."""

    kind: Counted
    members: tuple[int, ...]

    def tile_set(self, limits: Limits) -> TileSet:
        if self.kind == "permutations":
            return TileSet.from_displacements(self.members, limits=limits)
        require(limits, "max_slots", 2 * max(self.members), "The longest comb")
        return TileSet(tuple(Tile(f"C{teeth}", comb_string(teeth)) for teeth in self.members))

    def whole_graph(self, limits: Limits, keep_dead_ends: bool = False) -> Graph:
        tile_set = self.tile_set(limits)
        return search_graph(problem_of(tile_set), keep_dead_ends, limits, small=node_bits(tile_set) <= _SMALL_BITS)

    def graph(self, limits: Limits, keep_dead_ends: bool = False) -> Graph:
        return select(self.whole_graph(limits, keep_dead_ends), "mixed" if self.kind == "mixed" else "tilings")


def sides_of(relation: Relation) -> tuple[Candidate, Candidate]:
    return Candidate(relation.left_kind, relation.left), Candidate(relation.right_kind, relation.right)


def symbol(kind: Counted, members: Iterable[int | str]) -> str:
    """The name of a sequence in a relation."""
    return _SYMBOLS[kind].format(",".join(map(str, members)))


def relation_text(left: str, right: str, factor: Fraction, shift: Affine, valid_from: Affine) -> str:
    """A relation between two symbols, whose shift and first n may depend on m.

    >>> relation_text(symbol("mixed", [2, 3]), "P", Fraction(2), Affine.of(3, 2), Affine.of(5))
    'μ(2,3)(n) = 2 P(n − 2m − 3) for n ≥ 5'
    """
    times = "" if factor == 1 else f"{decimal(factor)} "
    first = str(valid_from).replace(" - ", " − ")
    return f"{left}(n) = {times}{right}({index_text('n', shift)}) for n ≥ {first}"


def mirror(members: tuple[int, ...]) -> tuple[int, ...]:
    """−W, whose permutations are the inverses of those of W."""
    return tuple(-member for member in reversed(members))


# Two candidates, and the shifts at which they may agree.
Suspect = tuple[Candidate, Candidate, list[int]]


class _Proved(NamedTuple):
    """A relation at one shift. The least of these holds soonest, and then has the shortest shift."""

    valid_from: int
    distance: int
    shift: int
    factor: Fraction


def discover(
    *,
    teeth: Numbers = "1..9",
    combs: Numbers = "2..4",
    within: Numbers = "-4..8",
    members: Numbers = "3..5",
    terms: int = 90,
    limits: Limits = DEFAULT_LIMITS,
    workers: Workers = ALONE,
) -> list[Relation]:
    """Find and prove each μ(n) = c·P(n − k), and each equality of tiling counts up to a shift.

    The comb sets take ``combs`` of the numbers of ``teeth``, and the sets W take ``members`` of the
    displacements ``within``. A relation is found if |k| ≤ terms/3 and it holds from n = terms/3 on.

    >>> for relation in discover(teeth=[1, 3], combs=2, within="-2..1", members=3):
    ...     print(relation, relation.isomorphism)
    μ(1,3)(n) = 2 P{-2,-1,1}(n − 1) for n ≥ 2 True
    """
    terms = whole(terms, "The number of terms", 6)
    comb_sets = _subsets(_numbers(teeth, "A number of teeth", 1, limits), combs, "combs", limits)
    moves = _numbers(within, "A displacement", None, limits)
    candidates = [
        *(Candidate("mixed", subset) for subset in comb_sets),
        *(Candidate("tilings", subset) for subset in comb_sets),
        *(Candidate("permutations", subset) for subset in _distinct(_subsets(moves, members, "members", limits))),
    ]
    require(limits, "max_memory", 200 * terms * (len(candidates) + terms), "This search")
    batches = [candidates[first : first + _BATCH] for first in range(0, len(candidates), _BATCH)]
    blocks = spread(workers, partial(first_terms, terms, limits), batches, _SECONDS_A_CANDIDATE * len(candidates))
    table = np.concatenate(list(reported(workers, "Counting first terms", blocks, len(batches))))
    suspects = _suspects(candidates, table)
    verdicts = spread(workers, partial(settle, frozenset(moves), limits), suspects, _SECONDS_A_PROOF * len(suspects))
    found = [verdict for verdict in reported(workers, "Proving", verdicts, len(suspects)) if verdict]
    return _grouped(found)


def _grouped(found: list[tuple[Relation, str]]) -> list[Relation]:
    """Number the keys from 1: those of mixed metatiles first, and within each kind the least stretched."""
    groups: dict[str, int] = {}
    relations = []
    for relation, key in sorted(found, key=lambda pair: (pair[0].left_kind != "mixed", pair[0].stretch)):
        group = groups.setdefault(key, len(groups) + 1)
        relations.append(replace(relation, group=group))
    return sorted(relations, key=lambda relation: relation.group)


def _numbers(given: Numbers, what: str, least: int | None, limits: Limits) -> list[int]:
    if isinstance(given, str):
        given = parse_integers(given, limits)
    values = given if isinstance(given, Iterable) else [given]
    return sorted({whole(value, what, least) for value in values})


def _subsets(values: list[int], sizes: Numbers, option: str, limits: Limits) -> list[tuple[int, ...]]:
    subsets = []
    for size in _numbers(sizes, f"The number of {option}", 1, limits):
        for subset in combinations(values, min(size, len(values) + 1)):
            subsets.append(subset)
            require(limits, "max_candidates", len(subsets), "This search")
    if not subsets:
        raise InputError(f"There are only {len(values)} values to choose from. Lower --{option}, or widen the range.")
    return subsets


def _distinct(sets: list[tuple[int, ...]]) -> list[tuple[int, ...]]:
    """One of W and −W. Without both signs W allows the identity at most, and one such set stands for all."""
    listed = set(sets)
    both_signs = [w for w in sets if w[0] < 0 < w[-1] and (w <= mirror(w) or mirror(w) not in listed)]
    identity = sorted((w for w in sets if 0 in (w[0], w[-1])), key=lambda w: (w[-1] - w[0], w))
    return identity[:1] + both_signs


# The filter


def first_terms(count: int, limits: Limits, batch: Sequence[Candidate]) -> Ints:
    """A row of residues for each candidate. The digraphs are small, so they are stepped side by side as one."""
    graphs = [candidate.graph(limits, keep_dead_ends=True) for candidate in batch]
    stride = 1 if all(candidate.kind == "permutations" for candidate in batch) else 2
    firsts = np.cumsum([0, *(graph.size for graph in graphs)])
    source = np.concatenate([graph.source + first for graph, first in zip(graphs, firsts, strict=False)])
    target = np.concatenate([graph.target + first for graph, first in zip(graphs, firsts, strict=False)])
    lengths = [np.array([int(label.length * stride) for label in g.labels], np.int64)[g.kind] for g in graphs]
    ticks, kind = np.unique(np.concatenate(lengths), return_inverse=True)
    starts, exits = np.array([(graph.start, graph.exits[0]) for graph in graphs]).T + firsts[:-1]
    system = Transfer(
        int(firsts[-1]), source, target, kind, ticks, (1,) * len(ticks), starts, exits, Fraction(1, stride), limits
    )
    stepper = Residues(system, [PRIME])
    columns = []
    for n in range(count):
        stepper.run_to(n * stride)
        columns.append(stepper.latest[exits, 0] % PRIME)
    return np.array(columns).T


class _Fingerprint(NamedTuple):
    """A multiple of a run of terms has the same ``shape``, and that multiple of its ``scale``."""

    shape: int
    scale: int


def _fingerprint(first_sum: int, second_sum: int) -> _Fingerprint:
    """From two random sums of a run's terms. Where they have no ratio, the shape is negative, as no ratio is."""
    if second_sum == 0:
        return _Fingerprint(-first_sum - 1, 0)
    return _Fingerprint(first_sum * pow(second_sum, -1, PRIME) % PRIME, second_sum)


def _suspects(candidates: list[Candidate], table: Ints) -> list[Suspect]:
    """The pairs in which one's last terms are a multiple of a run of the other's, with the shifts."""
    width = table.shape[1] // 3
    generator = random.Random(0)
    # A run is a stretch of ``width`` terms. Run k of a candidate ends k terms before its last.
    runs_of_terms = sliding_window_view(table, width, axis=1)[:, : -width - 2 : -1]
    probes = np.array([[generator.randrange(1, 2**31 // width) for _ in range(2)] for _ in range(width)])
    sums = (runs_of_terms @ probes % PRIME).tolist()
    prints = [[_fingerprint(*pair) for pair in runs] for runs in sums]
    ending_in = defaultdict(list)
    for number, runs in enumerate(prints):
        if runs[0] != _fingerprint(0, 0):
            ending_in[runs[0].shape].append(number)
    shifts = defaultdict(set)
    for earlier, runs in enumerate(prints):
        for shift, (shape, scale) in enumerate(runs):
            for later in ending_in.get(shape, ()):
                left, right = sorted((earlier, later))
                if candidates[left].kind == "mixed":
                    wanted = candidates[right].kind == "permutations"
                else:
                    wanted = left != right and scale == prints[later][0].scale
                if wanted:
                    shifts[left, right].add(shift if left == later else -shift)
    return [(candidates[left], candidates[right], sorted(found)) for (left, right), found in sorted(shifts.items())]


# The proof


def settle(within: frozenset[int], limits: Limits, suspect: Suspect) -> tuple[Relation, str] | None:
    """The relation at the shift where it holds soonest, and a key that its stretched copies share."""
    left, right, shifts = suspect
    ours, theirs = (series_of(side.graph(limits)) for side in (left, right))
    proved = [found for shift in shifts if (found := _proved(ours, theirs, shift))]
    proved = [found for found in proved if found.factor == 1 or left.kind == "mixed"]
    if not proved:
        return None
    valid_from, _, shift, factor = min(proved)
    explained = [side for side in with_mirror(right) if _explained(left, ours, side, theirs, factor, limits)]
    # Of W and −W, the one that the isomorphism uses is shown, if the search took it in.
    right = next((side for side in explained if within.issuperset(side.members)), right)
    polynomials = [integers(p) for series in (ours, theirs) for p in (series.numerator, series.denominator)]
    stretch = math.gcd(*(power for values in polynomials for power, value in enumerate(values) if value))
    lanes = not explained and left.kind != "mixed" and _have_like_lanes(left, right, shift, limits)
    relation = Relation(*left, *right, factor, shift, valid_from, bool(explained), stretch, lanes=lanes)
    return relation, repr([left.kind == "mixed", *(values[::stretch] for values in polynomials)])


def _proved(ours: Series, theirs: Series, shift: int) -> _Proved | None:
    """Past the orders of both, a relation that ever holds does hold; so one term there gives the factor."""
    moved = theirs.delayed(shift)
    first = max(ours.order, moved.order)
    late = zip(ours.terms(2 * first)[first:], moved.terms(2 * first)[first:], strict=True)
    factor = next((Fraction(a, b) for a, b in late if b), None)
    if not factor:
        return None
    rest = ours * factor.denominator - moved * factor.numerator
    if not rest.is_polynomial:
        return None
    return _Proved(max(rest.order, shift), abs(shift), shift, factor)


def _have_like_lanes(left: Candidate, right: Candidate, shift: int, limits: Limits) -> bool:
    """Whether the boards of sizes n and n − shift have lanes with the same counts, besides lanes with one tiling.

    One side may have finer lanes than the other, so its lanes are also tried in groups.
    """
    series = cache(lambda problem: series_of(problem.digraph(False, limits, ALONE)))
    all_ones = Series.of([1], [1, -1])

    def counts(lanes: Lanes, step: int, first: int) -> Counter[str] | None:
        """The series of the lanes of the boards of size step·i + first, or None if those have no tiling."""
        found: Counter[str] = Counter()
        for lane, slope, size, copies in lanes.along(step, first):
            section = series(lane.problem).section(slope, size)
            if section.first_term() is None:
                return None
            if section != all_ones:
                found[repr(section)] += copies
        return found

    for ours, theirs in product(_groupings(left, limits), _groupings(right, limits)):
        period = math.lcm(ours.period, theirs.period)
        sizes = range(max(0, shift), max(0, shift) + period)
        is_split = ours.number > 1 or theirs.number > 1
        if is_split and all(counts(ours, period, n) == counts(theirs, period, n - shift) for n in sizes):
            return True
    return False


def _groupings(side: Candidate, limits: Limits) -> list[Lanes]:
    """The lanes of a side's board, and each way of grouping them by a divisor of their number."""
    lanes = lanes_of(problem_of(side.tile_set(limits)))
    return [lanes.coarser(d) for d in range(lanes.number, 0, -1) if lanes.number % d == 0]


def with_mirror(side: Candidate) -> list[Candidate]:
    """The candidate, and after it −W if it is a W."""
    return [side, side._replace(members=mirror(side.members))] if side.kind == "permutations" else [side]


def _reduced(graph: Graph) -> Graph:
    return condense(quotient(graph.untiled()))


def _explained(
    left: Candidate, ours: Series, right: Candidate, theirs: Series, factor: Fraction, limits: Limits
) -> bool:
    target = _reduced(right.graph(limits))
    if left.kind == "mixed":
        graphs: Iterator[Graph] = (
            inner
            for inner, length in _interiors(left.whole_graph(limits))
            if (ours * factor.denominator - theirs.delayed(length) * factor.numerator).is_polynomial
        )
    else:
        graphs = (side.graph(limits) for side in with_mirror(left))
    return any(not isinstance(find_match(_reduced(graph), target), str) for graph in graphs)


def _interiors(graph: Graph) -> Iterator[tuple[Graph, int]]:
    """The interiors between words of one tile or of two different ones, with the length of those words."""
    length = {label.tiles[0]: label.length for label in graph.labels}
    words = [word for size in (1, 2) for word in permutations(length, size)]
    for first, last in product(words, repeat=2):
        total = sum(length[name] for name in first + last)
        try:
            if total.denominator == 1:
                yield interior(graph, first, last), int(total)
        except InputError:
            continue  # No metatile begins so.
