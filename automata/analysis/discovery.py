"""A search for relations like the paper's, among ranges of comb sets and sets W."""

import random
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from itertools import combinations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from automata.analysis.candidates import PRIME, Candidate, first_terms, mirror
from automata.analysis.relations import Relation, Suspect, settle
from automata.digraph.arrays import Ints
from automata.language.numbers import parse_integers
from automata.support.errors import InputError
from automata.support.integers import whole
from automata.support.limits import DEFAULT_LIMITS, Limits, require
from automata.support.workers import ALONE, Workers, reported, spread

Numbers = str | int | Iterable[int]

_BATCH = 64
_SECONDS_A_CANDIDATE = 0.001
_SECONDS_A_PROOF = 0.03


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
    groups: dict[str, int] = {}
    found.sort(key=lambda verdict: (verdict[0].left_kind != "mixed", verdict[0].stretch))
    relations = [replace(relation, group=groups.setdefault(key, len(groups) + 1)) for relation, key in found]
    return sorted(relations, key=lambda relation: relation.group)


def _numbers(given: Numbers, what: str, least: int | None, limits: Limits) -> list[int]:
    values = (
        parse_integers(given, limits) if isinstance(given, str) else given if isinstance(given, Iterable) else [given]
    )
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


def _suspects(candidates: list[Candidate], table: Ints) -> list[Suspect]:
    """The pairs in which one's last terms are a multiple of a run of the other's, with the shifts."""
    width = table.shape[1] // 3
    generator = random.Random(0)
    # Two random sums of a run: the second is its scale, and their ratio does not change with scale.
    probes = np.array([[generator.randrange(1, 2**31 // width) for _ in "ab"] for _ in range(width)])
    sums = (sliding_window_view(table, width, axis=1)[:, : -width - 2 : -1] @ probes % PRIME).tolist()
    shapes = [[(a * pow(b, -1, PRIME) % PRIME if b else -a - 1, b) for a, b in runs] for runs in sums]
    ending_in = defaultdict(list)
    for number, runs in enumerate(shapes):
        if runs[0][0] != -1:
            ending_in[runs[0][0]].append(number)
    shifts = defaultdict(set)
    for earlier, runs in enumerate(shapes):
        for shift, (shape, scale) in enumerate(runs):
            for later in ending_in.get(shape, ()):
                left, right = sorted((earlier, later))
                if candidates[left].kind == "mixed":
                    wanted = candidates[right].kind == "permutations"
                else:
                    wanted = left != right and scale == shapes[later][0][1]
                if wanted:
                    shifts[left, right].add(shift if left == later else -shift)
    return [(candidates[left], candidates[right], sorted(found)) for (left, right), found in sorted(shifts.items())]
