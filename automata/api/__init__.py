"""Everything public. ``automata`` offers the same names; this path also works beside automata-lib.

A name is imported on first use, so that a small job loads only what it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING

_HOMES = {
    "analysis.against": "BFileVerdict",
    "analysis.compare": "Comparison",
    "analysis.discovery": "discover",
    "analysis.explain": "Cycle CycleRecurrence Explanation",
    "analysis.relations": "Relation",
    "api.digraph": "Digraph build",
    "api.functions": "compare verify_match verify_pairs",
    "api.pictures": "draw_lemmas draw_tilings",
    "api.walks": "count_walks",
    "digraph.graph": "Arc",
    "every_m.digraphs": "DigraphFamily build_family",
    "every_m.relation_result": "RelationResult",
    "every_m.relations": "check_relation",
    "every_m.sides": "Side",
    "matching.certificate": "Match",
    "objects.tiling": "Tiling",
    "paper.bijection": "Bijection Correspondence",
    "paper.every_lemma": "LemmaProof",
    "paper.figures": "draw_figures",
    "paper.lemmas": "LemmaResult check_certificate check_lemma",
    "paper.statements": "StatementResult check_paper check_statement",
    "paper.theorem": "Theorem",
    "generating.sequence": "GeneratingFunction",
    "generating.triangle": "MarkedGeneratingFunction",
    "series.marked.verdicts": "MarkedVerdict",
    "series.verdicts": "SignatureVerdict",
    "support.errors": "AutomataError CertificateError InputError LimitError",
    "support.limits": "Limits",
    "support.workers": "Workers",
    "tiles.tile": "Tile",
    "tiles.tileset": "TileSet",
}

if TYPE_CHECKING:
    from automata.analysis.against import BFileVerdict
    from automata.analysis.compare import Comparison
    from automata.analysis.discovery import discover
    from automata.analysis.explain import Cycle, CycleRecurrence, Explanation
    from automata.analysis.relations import Relation
    from automata.api.digraph import Digraph, build
    from automata.api.functions import compare, verify_match, verify_pairs
    from automata.api.pictures import draw_lemmas, draw_tilings
    from automata.api.walks import count_walks
    from automata.digraph.graph import Arc
    from automata.every_m.digraphs import DigraphFamily, build_family
    from automata.every_m.relation_result import RelationResult
    from automata.every_m.relations import check_relation
    from automata.every_m.sides import Side
    from automata.generating.sequence import GeneratingFunction
    from automata.generating.triangle import MarkedGeneratingFunction
    from automata.matching.certificate import Match
    from automata.objects.tiling import Tiling
    from automata.paper.bijection import Bijection, Correspondence
    from automata.paper.every_lemma import LemmaProof
    from automata.paper.figures import draw_figures
    from automata.paper.lemmas import LemmaResult, check_certificate, check_lemma
    from automata.paper.statements import StatementResult, check_paper, check_statement
    from automata.paper.theorem import Theorem
    from automata.series.marked.verdicts import MarkedVerdict
    from automata.series.verdicts import SignatureVerdict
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
    "Comparison",
    "Correspondence",
    "Cycle",
    "CycleRecurrence",
    "Digraph",
    "DigraphFamily",
    "Explanation",
    "GeneratingFunction",
    "InputError",
    "LemmaProof",
    "LemmaResult",
    "LimitError",
    "Limits",
    "MarkedGeneratingFunction",
    "MarkedVerdict",
    "Match",
    "Relation",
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
    "compare",
    "count_walks",
    "discover",
    "draw_figures",
    "draw_lemmas",
    "draw_tilings",
    "verify_match",
    "verify_pairs",
]
