"""The tile sets that the paper's two lemmas compare."""

import re
from dataclasses import dataclass

from automata.digraph.graph import Graph
from automata.problems.kinds import build_graph
from automata.support.errors import InputError
from automata.support.integers import brief, whole
from automata.support.limits import Limits
from automata.support.workers import ALONE, Workers
from automata.tiles.tileset import TileSet


@dataclass(frozen=True)
class LemmaSets:
    """A lemma's number, its two sets in the notation, the set W of the fences, and its least m."""

    lemma: str
    combs: str
    fences: str
    displacements: str
    least_m: int

    def comb_graph(self, m: int, limits: Limits, workers: Workers = ALONE) -> Graph:
        return build_graph(TileSet.parse(self.combs, m=m, limits=limits), False, limits, workers)

    def fence_graph(self, m: int, limits: Limits, workers: Workers = ALONE) -> Graph:
        return build_graph(TileSet.parse(self.fences, m=m, limits=limits), False, limits, workers)

    def moves(self, m: int, limits: Limits) -> TileSet:
        """The fences as those of the set W."""
        return TileSet.from_displacements(self.displacements, m=m, limits=limits)

    def valid(self, m: object) -> int:
        return whole(m, f"For Lemma {self.lemma}, m", self.least_m)


FIRST = LemmaSets("3.3", "h,C", "F,fbar,Sbar", "-2,-1,m", 0)
SECOND = LemmaSets("4.3", "c,C", "F,f,fbar", "-2,m-1,m", 1)


def numbered(text: object) -> tuple[str, str]:
    """The kind of statement that a reference names, if it names one, and its number.

    >>> numbered("Lemma 3.3"), numbered("thm. 4.4"), numbered("(3.4)")
    (('Lemma', '3.3'), ('Theorem', '4.4'), ('', '3.4'))
    """
    found = re.fullmatch(r"(?i)(?:(lem|th|cor|id)[a-z]*\.?)?[ ~\xa0-]*\(?([0-9]+\.[0-9]+)\)?\.?", str(text).strip())
    kinds = {"lem": "Lemma", "th": "Theorem", "cor": "Corollary", "id": "Identity", "": ""}
    return (kinds[(found[1] or "").lower()], found[2]) if found else ("", str(text).strip())


def family_of(lemma: str) -> LemmaSets:
    """The first lemma is 3.2 in the arXiv text, where 3.3 is its theorem; both numbers mean it."""
    kind, number = numbered(lemma)
    family = {"3.2": FIRST, "3.3": FIRST, "4.3": SECOND}.get(number)
    if family is None or kind in ("Corollary", "Identity"):
        raise InputError(
            f"{kind or 'Lemma'} {brief(number)} is neither of the two that match digraphs. "
            "Choose 3.3 (also 3.2) or 4.3; any other statement is checked by --statement."
        )
    return family
