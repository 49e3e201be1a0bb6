"""Everything public. ``automata`` offers the same names; this path also works beside automata-lib.

A name is imported on first use, so that a small job loads only what it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING

_HOMES = {
    "analysis.against": "BFileVerdict",
    "analysis.compare": "Comparison",
    "analysis.discovery": "Relation discover",
    "analysis.explain": "Cycle CycleRecurrence Explanation",
    "api.digraph": "Digraph build",
    "api.comparing": "compare verify_match verify_pairs",
    "api.pictures": "draw_lemmas draw_tilings",
    "api.proving": "prove",
    "api.rechecking": "check_certificate",
    "claims.identities.findings": "IdentityVerdict",
    "api.walks": "count_walks",
    "digraph.graph": "Arc",
    "every_m.closed_form": "ClaimInM ClosedForm closed_form",
    "every_m.digraph_family": "DigraphFamily build_family",
    "every_m.identity_proofs": "IdentityProof",
    "every_m.family_discovery": "DiscoveredFamilies RelationFamily discover_families",
    "every_m.relations": "RelationResult check_relation",
    "every_m.sides": "Side",
    "matching.match": "Match",
    "objects.tiling": "Tiling",
    "paper.lemmas.bijection": "Bijection Correspondence",
    "paper.lemmas.for_every_m": "LemmaProof",
    "paper.figures": "draw_figures",
    "paper.lemmas.at_one_m": "LemmaResult",
    "paper.lemmas.proving": "check_lemma",
    "paper.statements": "StatementResult check_paper check_statement",
    "paper.lemmas.theorem": "Theorem",
    "generating.sequence": "GeneratingFunction",
    "generating.triangle": "MarkedGeneratingFunction",
    "claims.verdicts": "MarkedVerdict SignatureVerdict",
    "support.errors": "AutomataError CertificateError InputError LimitError",
    "support.limits": "Limits",
    "support.workers": "Workers",
    "tiles.tile": "Tile",
    "tiles.tileset": "TileSet",
}

if TYPE_CHECKING:
    from automata.analysis.against import BFileVerdict
    from automata.analysis.compare import Comparison
    from automata.analysis.discovery import Relation, discover
    from automata.analysis.explain import Cycle, CycleRecurrence, Explanation
    from automata.api.comparing import compare, verify_match, verify_pairs
    from automata.api.digraph import Digraph, build
    from automata.api.pictures import draw_lemmas, draw_tilings
    from automata.api.proving import prove
    from automata.api.rechecking import check_certificate
    from automata.api.walks import count_walks
    from automata.claims.identities.findings import IdentityVerdict
    from automata.claims.verdicts import MarkedVerdict, SignatureVerdict
    from automata.digraph.graph import Arc
    from automata.every_m.closed_form import ClaimInM, ClosedForm, closed_form
    from automata.every_m.digraph_family import DigraphFamily, build_family
    from automata.every_m.family_discovery import DiscoveredFamilies, RelationFamily, discover_families
    from automata.every_m.identity_proofs import IdentityProof
    from automata.every_m.relations import RelationResult, check_relation
    from automata.every_m.sides import Side
    from automata.generating.sequence import GeneratingFunction
    from automata.generating.triangle import MarkedGeneratingFunction
    from automata.matching.match import Match
    from automata.objects.tiling import Tiling
    from automata.paper.figures import draw_figures
    from automata.paper.lemmas.at_one_m import LemmaResult
    from automata.paper.lemmas.bijection import Bijection, Correspondence
    from automata.paper.lemmas.for_every_m import LemmaProof
    from automata.paper.lemmas.proving import check_lemma
    from automata.paper.lemmas.theorem import Theorem
    from automata.paper.statements import StatementResult, check_paper, check_statement
    from automata.support.errors import AutomataError, CertificateError, InputError, LimitError
    from automata.support.limits import Limits
    from automata.support.workers import Workers
    from automata.tiles.tile import Tile
    from automata.tiles.tileset import TileSet
else:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f"automata.{home}"), name)
        raise AttributeError(f"module 'automata.api' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)


__all__ = [
    "Arc",
    "AutomataError",
    "BFileVerdict",
    "Bijection",
    "CertificateError",
    "ClaimInM",
    "ClosedForm",
    "Comparison",
    "Correspondence",
    "Cycle",
    "CycleRecurrence",
    "Digraph",
    "DigraphFamily",
    "DiscoveredFamilies",
    "Explanation",
    "GeneratingFunction",
    "IdentityProof",
    "IdentityVerdict",
    "InputError",
    "LemmaProof",
    "LemmaResult",
    "LimitError",
    "Limits",
    "MarkedGeneratingFunction",
    "MarkedVerdict",
    "Match",
    "Relation",
    "RelationFamily",
    "RelationResult",
    "Side",
    "SignatureVerdict",
    "StatementResult",
    "Theorem",
    "Tile",
    "TileSet",
    "Tiling",
    "Workers",
    "build",
    "build_family",
    "check_certificate",
    "check_lemma",
    "check_paper",
    "check_relation",
    "check_statement",
    "closed_form",
    "compare",
    "count_walks",
    "discover",
    "discover_families",
    "draw_figures",
    "draw_lemmas",
    "draw_tilings",
    "prove",
    "verify_match",
    "verify_pairs",
]
