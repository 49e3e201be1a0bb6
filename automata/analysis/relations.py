"""Proving a suspected relation between two sequences, and looking for an isomorphism behind it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations, product
from typing import Any

from automata.analysis.candidates import Candidate, mirror
from automata.digraph.graph import Graph
from automata.digraph.views.interior import interior
from automata.digraph.views.reduction import condense, quotient
from automata.matching.isomorphism import find_match
from automata.series.algebra import Series, integers
from automata.series.proof import series_of
from automata.support.errors import InputError
from automata.support.integers import decimal
from automata.support.limits import Limits

_SYMBOLS = {"mixed": "μ({})", "tilings": "A({})", "permutations": "P{{{}}}"}


@dataclass(frozen=True)
class Relation:
    """left(n) = factor·right(n − shift), proved for every n ≥ ``valid_from``.

    Each side has a kind: the ``mixed`` metatiles or the ``tilings`` of combs, given by their numbers
    of teeth, or the ``permutations`` of a set W. Every W could be −W too. ``isomorphism`` tells
    whether a checked match of digraphs explains the relation. Both sides are series in
    x^``stretch``, and relations in one ``group`` are the same once that is undone.
    """

    left_kind: str
    left: tuple[int, ...]
    right_kind: str
    right: tuple[int, ...]
    factor: Fraction
    shift: int
    valid_from: int
    isomorphism: bool
    stretch: int
    group: int = 0

    def __str__(self) -> str:
        left, right = (
            _SYMBOLS[kind].format(",".join(map(str, members)))
            for kind, members in ((self.left_kind, self.left), (self.right_kind, self.right))
        )
        index = f"n {'−' if self.shift > 0 else '+'} {abs(self.shift)}" if self.shift else "n"
        factor = "" if self.factor == 1 else f"{decimal(self.factor)} "
        return f"{left}(n) = {factor}{right}({index}) for n ≥ {self.valid_from}"

    def to_dict(self) -> dict[str, Any]:
        """One entry of ``automata discover --json``."""
        sides = {"left": list(self.left), "right": list(self.right), "factor": decimal(self.factor)}
        mirrored = list(mirror(self.right)) if self.right_kind == "permutations" else None
        return vars(self) | sides | {"mirror": mirrored, "proved": True, "text": str(self)}


Suspect = tuple[Candidate, Candidate, list[int]]


def settle(within: frozenset[int], limits: Limits, suspect: Suspect) -> tuple[Relation, str] | None:
    """The relation at the shift where it holds soonest, and a key that its stretched copies share."""
    left, right, shifts = suspect
    ours, theirs = (series_of(side.graph(limits)) for side in (left, right))
    proved = [found for shift in shifts if (found := _proved(ours, theirs, shift))]
    proved = [found for found in proved if found[3] == 1 or left.kind == "mixed"]
    if not proved:
        return None
    valid_from, _, shift, factor = min(proved)
    explained = [side for side in _with_mirror(right) if _explained(left, ours, side, theirs, factor, limits)]
    # Of W and −W, the one that the isomorphism uses is shown, if the search took it in.
    right = next((side for side in explained if within.issuperset(side.members)), right)
    polynomials = [integers(p) for series in (ours, theirs) for p in (series.numerator, series.denominator)]
    stretch = math.gcd(*(power for values in polynomials for power, value in enumerate(values) if value))
    relation = Relation(*left, *right, factor, shift, valid_from, bool(explained), stretch)
    return relation, repr([left.kind == "mixed", *(values[::stretch] for values in polynomials)])


def _proved(ours: Series, theirs: Series, shift: int) -> tuple[int, int, int, Fraction] | None:
    """Past the orders of both, a relation that ever holds does hold; so one term there gives the factor."""
    moved = theirs.delayed(shift)
    first = max(ours.order, moved.order)
    late = zip(ours.terms(2 * first)[first:], moved.terms(2 * first)[first:], strict=True)
    factor = next((Fraction(a, b) for a, b in late if b), None)
    if not factor or not (rest := ours * factor.denominator - moved * factor.numerator).is_polynomial:
        return None
    return max(rest.order, shift), abs(shift), shift, factor


def _with_mirror(side: Candidate) -> list[Candidate]:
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
        graphs = (side.graph(limits) for side in _with_mirror(left))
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
