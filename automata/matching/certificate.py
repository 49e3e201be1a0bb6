"""What a search hands to the checker."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self

from automata.digraph.graph import Arc
from automata.formats.saved.json_digraph import label_fields, read_arc
from automata.support.errors import InputError
from automata.support.fields import exact, field, typed
from automata.support.integers import decimal


@dataclass(frozen=True)
class Match:
    """An isomorphism from a first digraph to a second, up to a potential φ on the nodes of the second.

    For each pair of arcs, second length − first length = φ(target) − φ(source), and φ is 0 at the
    start and the exits. The differences cancel along a walk, so matched walks are equally long.
    """

    node_map: Mapping[str, str]
    arc_map: tuple[tuple[Arc, Arc], ...]
    potential: Mapping[str, Fraction]

    def to_dict(self) -> dict[str, Any]:
        """The certificate as JSON data."""
        return {
            "node_map": dict(self.node_map),
            "arc_map": [[{"from": a.source, "to": a.target} | label_fields(a) for a in pair] for pair in self.arc_map],
            "potential": {node: decimal(value) for node, value in self.potential.items()},
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Read what `to_dict` wrote. This checks the form only; `verify_match` checks the claim."""
        fields = dict(data)
        nodes, potential = (
            typed(field(fields, k, "The certificate"), dict, f'"{k}"') for k in ("node_map", "potential")
        )
        pairs = []
        for number, pair in enumerate(typed(field(fields, "arc_map", "The certificate"), list, '"arc_map"'), 1):
            arcs = [read_arc(arc, f'entry {number} of "arc_map"') for arc in couple(pair, '"arc_map"')]
            first, second = (Arc(source, target, *label) for source, target, label in arcs)
            pairs.append((first, second))
        return cls(
            {node: typed(image, str, 'Each value in "node_map"') for node, image in nodes.items()},
            tuple(pairs),
            {node: exact(value, 'Each value in "potential"') for node, value in potential.items()},
        )


def couple(value: Any, where: str) -> list[Any]:
    if len(typed(value, list, f"Each entry of {where}")) != 2:
        raise InputError(f"Each entry of {where} must be a list of two. Mend it, or write the file again.")
    return list(value)
