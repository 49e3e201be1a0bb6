"""Whether two digraphs match, and whether their counts agree."""

from dataclasses import dataclass
from typing import Any

from automata.digraph.graph import Graph
from automata.matching.isomorphism import find_match
from automata.matching.match import Match, match_blocks
from automata.questions.question import Question
from automata.support.document import Block, Document
from automata.support.verdict import Outcome, Verdict, outcome_of
from automata.support.workers import ALONE, Workers

# Most pairs that differ do so early, and then no generating function is needed.
_FIRST_TERMS = 40
_MOST_ARCS_SHOWN = 200


@dataclass(frozen=True)
class Comparison(Verdict):
    """The ``match`` between two digraphs, or the ``reason`` that there is none. It is true if there is a match.

    ``first_difference`` is the least n at which their counts differ, or None if they agree for every n.
    """

    match: Match | None
    reason: str | None
    first_difference: int | None

    @property
    def isomorphic(self) -> bool:
        """Whether the digraphs are isomorphic up to a potential."""
        return self.match is not None

    @property
    def same_counts(self) -> bool:
        """Whether a(n) is proved to be the same for every whole n."""
        return self.first_difference is None

    @property
    def outcome(self) -> Outcome:
        """Whether the digraphs are proved to match."""
        return outcome_of(self.isomorphic)

    def _document(self) -> Document:
        tables: list[Block] = []
        if self.match is None:
            matched = f"The digraphs do not match. {self.reason}"
        elif len(self.match.arc_map) > _MOST_ARCS_SHOWN:
            matched = "The digraphs match up to a potential; --json gives the maps."
        else:
            matched = "The digraphs match up to a potential."
            tables += match_blocks(self.match, "first", "second")
        if self.same_counts:
            counted = "Proved: their counts agree for every whole n."
        else:
            counted = f"Their counts first differ at n = {self.first_difference}."
        return Document(*tables, f"{matched}\n{counted}")

    def to_dict(self) -> dict[str, Any]:
        """What ``automata compare --json`` prints."""
        data = {
            "isomorphic": self.isomorphic,
            "same_counts": self.same_counts,
            "first_difference": self.first_difference,
            "reason": self.reason,
        }
        return data | self.match.to_dict() if self.match else data


def compare_graphs(first: Graph, second: Graph, workers: Workers = ALONE) -> Comparison:
    found = find_match(first, second)
    if isinstance(found, str):
        return Comparison(None, found, _first_difference(first, second, workers))
    # The match is of the arcs. A problem that adds a margin or corrects some sizes may still count otherwise.
    alike = first.shift == second.shift and all(Question(side).walks() is side for side in (first, second))
    return Comparison(found, None, None if alike else _first_difference(first, second, workers))


def _first_difference(first: Graph, second: Graph, workers: Workers) -> int | None:
    one, other = (Question(graph, workers=workers) for graph in (first, second))
    early = zip(one.counts(_FIRST_TERMS), other.counts(_FIRST_TERMS), strict=True)
    n = next((n for n, (ours, theirs) in enumerate(early) if ours != theirs), None)
    return n if n is not None else (one.series() - other.series()).whole.first_term()
