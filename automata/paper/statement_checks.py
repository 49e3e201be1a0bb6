"""The checks behind the paper's theorems and lemmas. Each returns a counterexample in words, or None.

Lemma 2.3 says that swapping the two slots of each cell pairs off the mixed metatiles.

Read a tiling one cell at a time. A *state* is the pattern that earlier tiles leave from that cell on, and a
*move* says which tile starts in each empty slot of the cell. A metatile is a walk from the empty state back to it.
"""

import math
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache, partial, reduce
from itertools import combinations, product
from typing import cast

from automata.claims.claim import COUNTED_KINDS, Claim, Counted, Definition
from automata.digraph.graph import Graph
from automata.digraph.views.interior import interior
from automata.digraph.views.selection import select
from automata.objects.listing import tilings
from automata.paper.identities import Identity
from automata.paper.lemmas.sets import FIRST, SECOND, LemmaSets
from automata.problems.kinds import build_graph
from automata.series.algebra import Series
from automata.series.proof import series_of
from automata.series.scaled import Scaled
from automata.support.clock import Clock, UndecidedError
from automata.support.limits import Limits
from automata.support.verdict import PROVED, UNDECIDED
from automata.tiles.tile import mask
from automata.tiles.tileset import Kind, TileSet, read_tile_set

LARGEST_STEP = 5
MOST_SLOTS = 3
MOST_TEETH = 3
COLOURINGS = ((1, 1, 1), (2, 1, 3))

# The tile that starts in the left slot and the one that starts in the right, or "" for none.
Move = tuple[str, ...]


def failure(difference: Series, index: str = "n") -> str | None:
    """Where a series that should be 0 has its first term."""
    if (n := difference.first_term()) is None:
        return None
    return f"{index} = {n}: left side − right side = {difference.terms(n + 1)[n]}"


def fibonacci(lags: Iterable[int], colours: Iterable[int] | None = None) -> Series:
    """s(n) = δ(n,0) + Σ colours[i]·s(n − lags[i])."""
    lags = list(lags)
    below = [1] + [0] * max(lags)
    for lag, weight in zip(lags, colours or [1] * len(lags), strict=False):
        below[lag] -= weight
    return Series.of([1], below)


@lru_cache(64)
def counted_series(counted: Counted, m: int | None, limits: Limits) -> Scaled:
    """The series of some permutations or compositions. Several statements share each."""
    kind, _ = COUNTED_KINDS[counted.kind]
    tiles = read_tile_set(cast(Kind, kind), counted.subject, m=m, limits=limits)
    return Scaled(series_of(build_graph(tiles.value, limits=limits)))


def permutations(family: LemmaSets, m: int, limits: Limits) -> Series:
    return counted_series(Counted("permutations", family.displacements), m, limits).whole


@cache
def _read(stated: Identity) -> tuple[list[Definition], Claim]:
    """An identity is read once, however many values of m it is decided at."""
    from automata.claims.reading import read_claims, read_definition

    definitions = [read_definition(text, letters="m").value for text in stated.let]
    [claim] = read_claims(stated.claim, letters="m", sequences=[each.name for each in definitions]).value
    return definitions, claim


def identity(stated: Identity, m: int | None, limits: Limits) -> str | None:
    """One of the identities, decided from its text as any other is."""
    from automata.claims.identities.definitions import Sequences
    from automata.claims.identities.two_sided import Budget
    from automata.claims.proving import Prover

    definitions, claim = _read(stated)
    sequences = Sequences(Budget(limits, Clock(math.inf)), counter=partial(counted_series, limits=limits))
    found = Prover(sequences.defining(definitions), {} if m is None else {"m": [m]}).on_claim(claim).deciding
    if found.outcome == UNDECIDED:
        raise UndecidedError(str(found.reason))
    if found.outcome == PROVED:
        return None
    assert found.failure is not None and found.left is not None and found.right is not None
    letters = sorted((found.failure | found.fixed).items())
    place = ", ".join(f"{name} = {value}" for name, value in letters if name != "m")
    return f"{place}: left side − right side = {found.left - found.right}"


@lru_cache(32)
def mixed(family: LemmaSets, m: int, limits: Limits) -> Series:
    return series_of(select(family.comb_graph(m, limits), "mixed"))


def _subsets(values: range) -> list[tuple[int, ...]]:
    return [subset for size in range(1, len(values) + 1) for subset in combinations(values, size)]


def one_step_back(limits: Limits) -> str | None:
    """Theorem 1.1."""
    for steps in _subsets(range(LARGEST_STEP + 1))[1:]:
        counted = series_of(build_graph(TileSet.from_displacements((-1, *steps)), limits=limits))
        if found := failure(counted - fibonacci(step + 1 for step in steps)):
            return f"W = {(-1, *steps)}, {found}"
    return None


def interleaved(limits: Limits, shrunk: bool) -> str | None:
    """Theorem 2.1, or with the combs shrunk by a factor p, Corollary 2.2."""
    for p, teeth, colours in product(range(1, MOST_SLOTS + 1), _subsets(range(1, MOST_TEETH + 1)), COLOURINGS):
        sizes = f"1/{p},1-1/{p}" if shrunk else f"1,{p - 1}"
        tiles = ",".join(f"{v}*comb({sizes};{t})" for t, v in zip(teeth, colours, strict=False))
        counted, s = series_of(build_graph(TileSet.parse(tiles), limits=limits)), fibonacci(teeth, colours)
        for r in range(1 if shrunk else p):
            claimed = reduce(Series.termwise, [s] * (p - r) + [s.delayed(-1)] * r)
            if found := failure((counted if shrunk else counted.section(p, r)) - claimed):
                return f"{tiles}, r = {r}, {found}"
    return None


def paired(m: int, limits: Limits) -> str | None:
    """Lemma 2.3, for the comb C of m + 2 teeth with each shorter comb."""
    for teeth in range(1, m + 2):
        if reason := unpaired(TileSet.parse(f"comb(1/2,1/2;{teeth}),C", m=m, limits=limits)):
            return f"teeth {teeth} and {m + 2}: {reason}"
    return None


def _framed(graph: Graph, first: str, last: str, length: int) -> Series:
    """The metatiles that begin with one word and end with another, whose lengths add up to this."""
    return series_of(interior(graph, first, last)).delayed(length)


def ends_with_half_squares(m: int, limits: Limits) -> str | None:
    """Lemma 3.1. Partners begin with different tiles, so it is enough that these are half of all; h² is not mixed."""
    framed = _framed(FIRST.comb_graph(m, limits), "h", "h", 1) - Series.of([0, 1])
    return failure(mixed(FIRST, m, limits) - 2 * framed, "l")


def ends_with_both_combs(m: int, limits: Limits) -> str | None:
    """Lemma 4.1: the metatiles that begin and end as it says are as many as all the mixed ones."""
    one, other = (_framed(SECOND.comb_graph(m, limits), first, "Cc", 2 * m + 3) for first in ("Cc", "cC"))
    return failure(mixed(SECOND, m, limits) - one - other, "l")


def smallest_mixed(m: int, limits: Limits) -> str | None:
    """Corollary 4.2."""
    length = mixed(SECOND, m, limits).first_term() or 0
    words = sorted(map(str, tilings(select(SECOND.comb_graph(m, limits), "mixed"), length)))
    if (length, words) == (2 * m + 3, ["CcCc", "cC^2c"]):
        return None
    return f"the smallest are {' and '.join(words)}, of length {length}"


def _moves(tile_set: TileSet, state: int, slot: int = 0) -> Iterator[tuple[Move, int]]:
    if slot == 2:
        yield (), state >> 2
        return
    fitting = [(t.name, mask(t) << slot) for t in tile_set.tiles if t.start in (None, slot)]
    for name, slots in [("", 0)] if state >> slot & 1 else fitting:
        if not state & slots:
            yield from (((name, *rest), end) for rest, end in _moves(tile_set, state | slots, slot + 1))


def _swapped(state: int) -> int:
    lefts = int("01" * (state.bit_length() // 2 + 1), 2)
    return (state & lefts) << 1 | state >> 1 & lefts


def unpaired(tile_set: TileSet) -> str | None:
    """Why the mixed metatiles do not pair off, or None if they do.

    If the swap takes every move to a move, it takes metatiles to metatiles with the same tiles. One that it
    leaves as it was has only moves that it leaves as they were, and no such walk may be mixed.
    """
    states, pending = {0}, [0]
    while pending:
        state = pending.pop()
        moves = set(_moves(tile_set, state))
        if {(move[::-1], _swapped(end)) for move, end in moves} != set(_moves(tile_set, _swapped(state))):
            return "swapping the slots does not always give a tiling"
        fresh = {end for _, end in moves} - states
        pending += fresh
        states |= fresh
    walks: list[tuple[int, frozenset[str]]] = [(0, frozenset())]
    seen = set(walks)
    for state, used in walks:
        for (left, right), end in _moves(tile_set, state):
            if left == right and (walk := (end, used | {left} - {""})) not in seen:
                if not end and len(walk[1]) > 1:
                    return "a mixed metatile is its own partner"
                seen.add(walk)
                if end:
                    walks.append(walk)
    return None
