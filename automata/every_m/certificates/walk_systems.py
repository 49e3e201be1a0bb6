"""The certificate of a closed form: the equations for the walks of a table, with their solution.

Write T(v) for the series of the walks from a kept node v to an exit. It is 1 if v is an exit, plus, for each arc out of
v, the arc's weight times x^length times T of its target. A *stretch* is a row of nodes with an index p, on which T is
one fraction in x, x^m, x^p, m and p. A single node is a stretch whose only index is 0.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from automata.digraph.views.selection import Size, require_choices
from automata.every_m.certificates.goal import Goal
from automata.every_m.certificates.json_form import Data, Fields, description_data
from automata.every_m.certificates.tables import Description
from automata.every_m.checker.fractions_in_m import FractionInM
from automata.every_m.sides import Side
from automata.language.affine import Affine
from automata.support.errors import InputError


class StretchNode(NamedTuple):
    """A node, by the number of its stretch and its index ``p`` there."""

    stretch: int
    p: Affine


class StretchArc(NamedTuple):
    """An arc. Its weight follows from how often it ``uses`` each tile that has colours."""

    target: StretchNode
    length: Affine
    uses: Mapping[str, int]


class Segment(NamedTuple):
    """The indices from ``low`` to ``high``, whose nodes have like arcs. Each arc is filed under its first tile."""

    low: Affine
    high: Affine
    is_exit: bool
    moves: Mapping[str, StretchArc]


class Stretch(NamedTuple):
    """The nodes of a ``family`` with the parameters ``at``, for the indices in the ``segments``, and their T."""

    family: int
    at: tuple[Affine, ...]
    segments: tuple[Segment, ...]
    series: FractionInM


class WalkSystem(NamedTuple):
    """Some stretches that hold the start, and that no arc leaves."""

    start: StretchNode
    stretches: tuple[Stretch, ...]


@dataclass(frozen=True)
class FormProof:
    """Why a side has its closed form, when n measures this ``size``.

    ``systems[r]`` serves the m that are r modulo the number of entries. Its first system has all the arcs. For the
    mixed metatiles there follows one for each tile, which has just the arcs that use no other.
    Compositions need neither a ``description`` nor systems, since their digraph is one node with a loop for each part.
    Nor do the permutations for a set W whose only negative member is −1.
    """

    side: Side
    size: Size = "length"
    description: Description | None = None
    systems: tuple[tuple[WalkSystem, ...], ...] = ()


@dataclass(frozen=True)
class ClosedForms:
    """The closed forms of one side or of two, for every m from the ``threshold`` on."""

    threshold: int
    proofs: tuple[FormProof, ...]


def _position_data(position: StretchNode) -> Data:
    return {"stretch": position.stretch, "index": str(position.p)}


def _segment_data(segment: Segment) -> Data:
    moves = {
        tile: _position_data(move.target) | {"length": str(move.length), "uses": dict(move.uses)}
        for tile, move in segment.moves.items()
    }
    return {"low": str(segment.low), "high": str(segment.high), "exit": segment.is_exit, "arcs": moves}


def _system_data(system: WalkSystem) -> Data:
    stretches = [
        {
            "family": stretch.family,
            "at": list(map(str, stretch.at)),
            "series": str(stretch.series),
            "segments": list(map(_segment_data, stretch.segments)),
        }
        for stretch in system.stretches
    ]
    return {"start": _position_data(system.start), "stretches": stretches}


def _proof_data(proof: FormProof) -> Data:
    data: Data = {"size": proof.size}
    if proof.description:
        data["digraph"] = description_data(proof.description)
        data["residues"] = [{"systems": list(map(_system_data, systems))} for systems in proof.systems]
    return data


def closed_forms_data(certificate: ClosedForms) -> Data:
    return {"threshold": certificate.threshold, "forms": list(map(_proof_data, certificate.proofs))}


def _position(fields: Fields) -> StretchNode:
    return StretchNode(fields.integer("stretch"), fields.formula("index"))


def _move(fields: Fields) -> StretchArc:
    uses = fields.part("uses")
    return StretchArc(_position(fields), fields.formula("length"), {tile: uses.integer(tile) for tile in uses.data})


def _segment(fields: Fields) -> Segment:
    arcs = fields.part("arcs")
    moves = {tile: _move(arcs.part(tile)) for tile in arcs.data}
    return Segment(fields.formula("low"), fields.formula("high"), fields.flag("exit"), moves)


def _system(fields: Fields) -> WalkSystem:
    stretches = (
        Stretch(
            stretch.integer("family"),
            stretch.formulas("at"),
            tuple(map(_segment, stretch.parts("segments"))),
            stretch.fraction("series"),
        )
        for stretch in fields.parts("stretches")
    )
    return WalkSystem(_position(fields.part("start")), tuple(stretches))


def _proof(fields: Fields, side: Side) -> FormProof:
    size: Size = fields.text("size")  # type: ignore[assignment]
    require_choices(side.of, size)
    if "digraph" not in fields.data:
        return FormProof(side, size)
    systems = tuple(tuple(map(_system, residue.parts("systems"))) for residue in fields.parts("residues"))
    return FormProof(side, size, fields.part("digraph").description(side), systems)


def read_closed_forms(fields: Fields, *sides: Side) -> ClosedForms:
    forms = fields.parts("forms")
    if len(forms) != len(sides):
        raise InputError(f'"forms" must have {len(sides)} entries, one for each side.')
    return ClosedForms(fields.integer("threshold"), tuple(map(_proof, forms, sides)))


def read_both_forms(fields: Fields, goal: Goal) -> ClosedForms:
    return read_closed_forms(fields, *goal.sides)
