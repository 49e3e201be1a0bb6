"""A lemma at one m: a search finds a certificate, and a check that needs only the tiles accepts it or not."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from typing import Any

from automata.digraph.graph import Arc, Graph, Label, assemble
from automata.digraph.names import ListedNames
from automata.digraph.views.interior import interior, paper_word
from automata.digraph.views.reduction import condense, quotient
from automata.formats.saved.metadata import strings
from automata.matching.isomorphism import find_match, find_pairs
from automata.matching.match import Match, couple
from automata.matching.verify import demand, verify_match, verify_pairs, verify_reduction
from automata.paper.lemmas.sets import LemmaSets, family_of
from automata.paper.lemmas.theorem import Theorem, derive_theorem
from automata.support.document import Document, short_table
from automata.support.errors import CertificateError, InputError
from automata.support.integers import brief, whole
from automata.support.json_fields import exact, field, typed
from automata.support.limits import Limits
from automata.support.verdict import Outcome, Verdict, outcome_of
from automata.support.workers import ALONE, Workers

Pairs = tuple[tuple[str, str], ...]
# What stands in a table for the fence node of a pair that condensing absorbs.
ABSORBED = "none: it has one arc out"


@dataclass(frozen=True)
class LemmaResult(Verdict):
    """A lemma at one m. If it ``holds``, it and its ``theorem`` are proved for every n; if not, see ``reason``.

    ``match`` takes the comb side to the fence side. Both are condensed, and on the comb side each of
    the ``pairs`` is one node, under the name of its first member.
    """

    lemma: str
    m: int
    pairs: Pairs = ()
    match: Match | None = None
    theorem: Theorem | None = None
    reason: str | None = None

    @property
    def holds(self) -> bool:
        """Whether the checker accepted the certificate."""
        return self.theorem is not None

    @property
    def node_map(self) -> dict[str, str]:
        """The fence node of each interior node, apart from a pair that condensing absorbs."""
        image = self.match.node_map if self.match else {}
        return {node: image[pair[0]] for pair in self.pairs if pair[0] in image for node in pair}

    @property
    def outcome(self) -> Outcome:
        """Proved or false."""
        return outcome_of(self.holds)

    def _document(self) -> Document:
        title = f"Lemma {self.lemma} at m = {self.m}"
        if self.match is None:
            return Document(f"{title}: FALSE. {self.reason}")
        image = self.node_map
        rows = (
            (node, partner, image.get(node, ABSORBED), self.match.potential.get(image.get(node, ""), ""))
            for node, partner in self.pairs
        )
        headings = ("node", "partner", "fence node", "φ")
        return Document(f"{title} is proved. Hence {self.theorem}.", short_table(headings, rows))

    def to_dict(self) -> dict[str, Any]:
        """The certificate as JSON data, which `check_certificate` reads."""
        data: dict[str, Any] = {"lemma": self.lemma, "m": self.m, "holds": self.holds, "outcome": self.outcome}
        if self.match is None or self.theorem is None:
            return data | {"reason": self.reason}
        data["pairs"] = [list(pair) for pair in self.pairs]
        return data | self.match.to_dict() | {"node_map": self.node_map, "theorem": asdict(self.theorem)}


def prove_at(family: LemmaSets, m: int, limits: Limits, workers: Workers = ALONE) -> LemmaResult:
    return match_family(family, m, family.comb_graph(m, limits, workers), family.fence_graph(m, limits, workers))


def match_family(family: LemmaSets, m: int, combs: Graph, fences: Graph) -> LemmaResult:
    """Search these two digraphs for a certificate, and check it."""
    try:
        inner = interior(combs)
    except InputError:
        return LemmaResult(family.lemma, m, reason="The digraph of the combs has no interior.")
    pairs = find_pairs(inner)
    if pairs is None:
        return LemmaResult(family.lemma, m, reason="The nodes of the interior digraph do not pair off.")
    match = find_match(folded(inner, pairs), condense(fences))
    if isinstance(match, str):
        return LemmaResult(family.lemma, m, reason=match)
    return _judged(LemmaResult(family.lemma, m, pairs, match), combs, fences)


def folded(inner: Graph, pairs: Pairs) -> Graph:
    """The condensed quotient, with each node named after the first member of its pair."""
    small = condense(quotient(inner))
    first = {node: pair[0] for pair in pairs for node in pair}
    return replace(small, names=ListedNames([first[name] for name in small.names]), members={})


def check_saved_single(data: dict[str, Any], limits: Limits, workers: Workers = ALONE) -> LemmaResult:
    """The certificate of a lemma at one m."""
    where = "The certificate"
    family = family_of(field(data, "lemma", where))
    m = family.valid(whole(exact(field(data, "m", where), '"m"'), '"m"'))
    listed = (
        strings(couple(pair, '"pairs"'), '"pairs"') for pair in typed(field(data, "pairs", where), list, '"pairs"')
    )
    pairs = tuple((a, b) for a, b in listed)
    match = Match.from_dict(data)
    theorem = None
    if "theorem" in data:
        stated = typed(data["theorem"], dict, '"theorem"')
        theorem = {key: exact(field(stated, key, '"theorem"'), f'"{key}"') for key in Theorem.__annotations__}
    seconds = {b for _, b in pairs}
    firsts = replace(match, node_map={node: to for node, to in match.node_map.items() if node not in seconds})
    claim = LemmaResult(family.lemma, m, pairs, firsts)
    result = _judged(claim, family.comb_graph(m, limits, workers), family.fence_graph(m, limits, workers))
    if not result.holds:
        return result
    if claim.node_map != match.node_map:
        return LemmaResult(family.lemma, m, reason="The node map does not send both members of each pair to one node.")
    if theorem and theorem != vars(result.theorem):
        return LemmaResult(family.lemma, m, reason=f"The theorem that follows is another: {result.theorem}.")
    return result


def _judged(claim: LemmaResult, combs: Graph, fences: Graph) -> LemmaResult:
    try:
        return replace(claim, theorem=_verify(claim, combs, fences))
    except CertificateError as error:
        return LemmaResult(claim.lemma, claim.m, reason=str(error))


def _verify(claim: LemmaResult, combs: Graph, fences: Graph) -> Theorem:
    """The certificate's arcs make two small digraphs. Each must stand for the one that the tiles give."""
    assert claim.match is not None
    image = claim.match.node_map
    arcs = claim.match.arc_map
    inner = interior(combs)
    verify_pairs(inner, claim.pairs)
    first = {node: pair[0] for pair in claim.pairs for node in pair}
    ours = _claimed(image, (a for a, _ in arcs), first[inner.names[inner.start]])
    theirs = _claimed(image.values(), (b for _, b in arcs), fences.names[fences.start])
    verify_match(ours, theirs, claim.match)
    verify_reduction(inner, ours, {node: head for node, head in first.items() if head in image})
    verify_reduction(fences, theirs, {name: name for name in theirs.names})
    return derive_theorem(combs, inner, paper_word(combs) or (), claim.pairs)


def _claimed(names: Iterable[str], arcs: Iterable[Arc], start: str) -> Graph:
    numbers = {name: number for number, name in enumerate(dict.fromkeys(names))}

    def number(name: str) -> int:
        demand(name in numbers, f"The node {brief(name)} is missing from the node map.")
        return numbers[name]

    triples = ((number(a.source), number(a.target), Label(a.tiles, a.length, a.weight)) for a in arcs)
    return assemble(ListedNames(list(numbers)), triples, [number(start)], [number(start)])
