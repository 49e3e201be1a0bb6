"""The digraph of one tile set at every m."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Unpack

from automata.digraph.graph import Graph
from automata.digraph.views import interior as interiors
from automata.drawing.style import PICTURE_KINDS, Looks, Style, style_for
from automata.every_m.certificates.json_form import Fields, certificate_data, side_data
from automata.every_m.certificates.tables import Certificate
from automata.every_m.checker.smt import Script
from automata.every_m.checker.whole_table import digraph_obligations
from automata.every_m.m_values import (
    Onwards,
    announce,
    onwards,
    read_formulas,
    saved_span,
    sensible,
    settled,
    started_at,
)
from automata.every_m.prose.table_proof import digraph_blocks
from automata.every_m.prose.typesetting import math, table, typed, word
from automata.every_m.search.attempts import search_digraph
from automata.every_m.sides import Side, Views
from automata.every_m.verdict_in_m import VerdictInM, kinds_of, values_text
from automata.formats.saved.json_digraph import label_fields
from automata.language.affine import OutsideError, literal, merged
from automata.problems.kinds import build_graph
from automata.support.clock import TIMEOUT, Clock, UndecidedError
from automata.support.document import Block, Heading, prose
from automata.support.errors import CertificateError, InputError
from automata.support.files import Content, PathLike, write_files
from automata.support.integers import brief, decimal, plural
from automata.support.limits import DEFAULT_LIMITS, Limits
from automata.support.verdict import FALSE, PROVED, UNDECIDED
from automata.tiles.tile_formulas import Formulas
from automata.tiles.words import Word, parse_word

if TYPE_CHECKING:
    from automata.drawing.scene import Scene

Spelling = str | Sequence[str] | None

_MOST_ARCS_SHOWN = 60
WRITTEN = (*PICTURE_KINDS, ".json", ".smt2")


@dataclass(frozen=True, kw_only=True, repr=False)
class DigraphFamily(VerdictInM):
    """The digraph of a ``side`` as a table of node families and arcs, which is proved from the ``threshold`` on.

    The values before that are built ``singly``. If no table was found, the ``outcome`` is undecided.
    """

    side: Side
    _views: Views
    _certificate: Certificate | None = None
    _small: tuple[Graph, ...] = ()

    def __repr__(self) -> str:
        return f"<{self.outcome.capitalize()} for m = {self.m}: the digraph of {self.side.subject}>"

    def _obligations(self) -> Script:
        assert self._certificate is not None
        return digraph_obligations(self._certificate.descriptions[0], self._limits)

    def _blocks(self) -> Iterator[Block]:
        yield Heading(prose("The digraph of %s", typed(self.side.subject)))
        if self._certificate is None:
            yield self._failure()
            return
        yield from digraph_blocks(self._certificate, self._limits)
        yield prose("These tables are proved for every %s.", math(f"m ≥ {self.threshold}"))
        yield from self._skipped()
        if sum(len(graph.source) for graph in self._small) > _MOST_ARCS_SHOWN:
            yield prose("At %s the digraphs are built singly; --json lists their arcs.", values_text(self.singly))
            return
        for m, graph in zip(self.singly, self._small, strict=True):
            ends = (math(", ".join(graph.names[node] for node in nodes)) for nodes in (graph.starts, graph.exits))
            sizes = f"{plural(graph.size, 'node')} and {plural(len(graph.source), 'arc')}"
            yield prose(
                f"At %s the digraph is built singly, and has {sizes}; start %s; exits %s.", math(f"m = {m}"), *ends
            )
            rows = [
                (math(a.source), word(merged(literal(a.tiles))), math(a.target), math(decimal(a.length)))
                for a in graph.arcs()
            ]
            yield table(("from", "tiles", "to", "length"), rows)

    def to_dict(self) -> dict[str, Any]:
        """JSON data. If the table is proved, this is a certificate, which `check_certificate` reads."""
        data = {"holds": self.holds, "outcome": self.outcome, "m": self.m, "side": side_data(self.side)}
        if self._certificate is None:
            return data | {"reason": self.reason}
        small = [
            {
                "m": m,
                "nodes": list(graph.names),
                "start": graph.names[graph.start],
                "exits": [graph.names[node] for node in graph.exits],
                "arcs": [{"from": arc.source, "to": arc.target} | label_fields(arc) for arc in graph.arcs()],
            }
            for m, graph in zip(self.singly, self._small, strict=True)
        ]
        return data | {"quotient": self._views.quotient} | certificate_data(self._certificate) | {"singly": small}

    def save(self, path: PathLike, *more: PathLike, **looks: Unpack[Looks]) -> None:
        """Write each file by its extension: a picture as .svg .pdf .png .tex .dot, the proof as .json .smt2."""
        write_files(family_files(self, kinds_of((path, *more), WRITTEN), looks))


def _proved(family: DigraphFamily) -> Certificate:
    if family._certificate is None:
        raise InputError(f"There is no table to write. {family.reason}")
    return family._certificate


def scene_of(family: DigraphFamily, style: Style) -> "Scene":
    """The picture of a family."""
    from automata.every_m.family_scenes import family_scene

    return family_scene(_proved(family), style, family._limits)


def family_files(family: DigraphFamily, kinds: Mapping[PathLike, str], looks: Looks) -> dict[PathLike, Content]:
    """What `DigraphFamily.save` writes, given the extension that each path stands for."""
    from automata.drawing.export import picture

    _proved(family)
    style = style_for(kinds.values(), looks)
    drawn = dict.fromkeys(kind for kind in kinds.values() if kind in PICTURE_KINDS)
    texts = picture(scene_of(family, style), drawn, style) if drawn else {}
    texts[".json"] = json.dumps(family.to_dict()) + "\n"
    if ".smt2" in kinds.values():
        texts[".smt2"] = family.to_smtlib()
    return {path: [texts[kind]] for path, kind in kinds.items()}


def build_family(
    side: Side | str,
    m: str = "all",
    *,
    interior: bool = False,
    starts_with: Spelling = None,
    ends_with: Spelling = None,
    quotient: bool = False,
    condense: bool = False,
    keep_dead_ends: bool = False,
    timeout: float = TIMEOUT,
    limits: Limits = DEFAULT_LIMITS,
) -> DigraphFamily:
    """Find and prove the digraph of some tiles or a set W for ``"all"`` m, or from some m on, as in ``"3.."``.

    >>> family = build_family("h,C", interior=True, quotient=True)
    >>> family.holds, "these m + 1 nodes" in str(family)
    (True, True)
    """
    side = side if isinstance(side, Side) else Side(side)
    if (span := onwards(m)) is None:
        raise InputError(
            f"A family is built for 'all' m, or from one on, as in '3..'. For m = {brief(str(m))} use build."
        )
    if side.of != "tilings" or (not interior and (starts_with or ends_with)):
        raise InputError(
            "A family is a digraph, so it takes no 'of', and words only with the interior. Leave them out."
        )
    clock = Clock(timeout)
    views = Views((), (), quotient, condense, keep_dead_ends)
    try:
        first = next(sensible([side], span, limits, clock))
        announce([side], first, limits)
        (formulas,) = read_formulas([side], limits)
        if interior:
            words = framing_words(formulas, starts_with, ends_with, limits)
            views = Views(words[0], words[1], quotient, condense, keep_dead_ends)
        certificate = search_digraph(side, views, first, limits, clock)
        return _verified(span, certificate, views, Clock(timeout), limits)
    except OutsideError as error:
        advice = "Give one value of m."
        if side.kind == "parts":
            advice = "Give one value of m, or use gf, whose closed form for parts needs no table."
        raise InputError(f"This is outside the method for every m: {error} {advice}") from None
    except (UndecidedError, CertificateError) as error:
        return DigraphFamily(outcome=UNDECIDED, m=str(span), side=side, reason=str(error), _views=views)


def framing_words(formulas: Formulas, first: Spelling, last: Spelling, limits: Limits) -> tuple[Word, Word]:
    """The first and last words, as they are read at one large m. The interior there says what is wrong with them."""
    graph = build_graph(formulas.at(settled([formulas]) + 3), True, limits)
    if not interiors.interior(graph, first, last).exits:
        raise InputError("No metatile has both the first word and the last. Choose other words.")
    default = interiors.paper_word(graph) or ()
    words = [default if text is None else parse_word(text, graph.tile_names, limits) for text in (first, last)]
    return words[0], words[1]


def whole_digraph(side: Side, m: int, limits: Limits) -> Graph:
    """The digraph at one m, whose tiles have the names that they have in the table if the formulas hold there."""
    tile_set = side.tile_set(m, limits)
    formulas = side.formulas(limits)
    with suppress(InputError):
        tile_set = formulas.at(m) if formulas.give(m, tile_set) else tile_set
    return build_graph(tile_set, True, limits)


def _verified(span: Onwards, certificate: Certificate, views: Views, clock: Clock, limits: Limits) -> DigraphFamily:
    side = certificate.descriptions[0].side
    certificate = started_at(certificate, span, limits)
    digraph_obligations(certificate.descriptions[0], limits).decide(certificate.threshold, clock)
    small = {}
    for m in sensible([side], span, limits, clock, certificate.threshold):
        try:
            small[m] = views.applied(whole_digraph(side, m, limits))
        except InputError as error:
            # With no interior, the input makes no sense at this m.
            if span.first is not None:
                raise InputError(f"At m = {m}: {error}") from None
    return DigraphFamily(
        outcome=PROVED,
        m=str(span),
        side=side,
        threshold=certificate.threshold,
        singly=tuple(small),
        _views=views,
        _certificate=certificate,
        _small=tuple(small.values()),
        _limits=limits,
    )


def check_saved_family(data: Mapping[str, Any], timeout: float, limits: Limits) -> DigraphFamily:
    """Check what `DigraphFamily.to_dict` wrote, with no sampling and no fitting."""
    fields = Fields(data, "The certificate", limits)
    side = fields.part("side").side()
    span = saved_span(fields.text("m"))
    certificate = Certificate(fields.integer("threshold"), fields.descriptions([side]))
    view = certificate.descriptions[0].view
    views = Views(view.first, view.last, fields.flag("quotient"), view.condensed, view.dead_ends)
    failed = DigraphFamily(outcome=FALSE, m=str(span), side=side, _views=views)
    if certificate.descriptions[0].mirrored or (view.merged and not views.quotient):
        return replace(failed, reason="Its table is not of the view that it names.")
    try:
        result = _verified(span, certificate, views, Clock(timeout), limits)
    except CertificateError as error:
        return replace(failed, reason=str(error))
    except UndecidedError as error:
        return replace(failed, outcome=UNDECIDED, reason=str(error))
    if not fields.agrees(result.to_dict(), "singly"):
        return replace(failed, reason="A digraph that it lists singly is wrong.")
    return result
