"""Whether two digraphs match, and whether their counts agree."""

from dataclasses import dataclass
from typing import Any

from automata.digraph.graph import Graph
from automata.matching.isomorphism import find_match
from automata.matching.match import Match
from automata.questions.question import Question
from automata.support.display import html_table
from automata.support.workers import ALONE, Workers

# Most pairs that differ do so early, and then no generating function is needed.
_FIRST_TERMS = 40


@dataclass(frozen=True)
class Comparison:
    """The ``match`` between two digraphs, or the ``reason`` that there is none.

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

    def __bool__(self) -> bool:
        return self.isomorphic

    def _repr_html_(self) -> str:
        matched = "The digraphs match up to a potential." if self.match else f"The digraphs do not match. {self.reason}"
        counts = f"Their counts first differ at n = {self.first_difference}."
        caption = f"{matched} {'Their counts agree for every whole n.' if self.same_counts else counts}"
        images = self.match.node_map.items() if self.match else ()
        rows = ((node, image, self.match and self.match.potential[image]) for node, image in images)
        return html_table(("first node", "second node", "potential"), rows, caption)

    def to_dict(self) -> dict[str, Any]:
        """What ``automata compare --json`` prints."""
        fields = ("isomorphic", "same_counts", "first_difference", "reason")
        return {name: getattr(self, name) for name in fields} | (self.match.to_dict() if self.match else {})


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
