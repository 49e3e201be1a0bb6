"""A match: the certificate that two digraphs have equally many walks of every length.

A *potential* gives a number to each node. Where matched arcs differ in length by just the rise of the potential along
them, the differences cancel along a walk. In the paper's Lemma 3.3, the comb h has length 1/2 and the fence Sbar that
matches it has length 1, and the potential rises by 1/2 along that arc.

>>> from automata.api import TileSet, build, compare
>>> combs = build("h,C", m=1).interior().quotient()
>>> match = compare(combs, build(TileSet.from_displacements("-2,-1,1")).condense()).match
>>> match.node_map, str(match.potential["~001"])
({'~0': '0', '0101': '~001'}, '-1/2')
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self

from automata.digraph.graph import Arc
from automata.support.document import Block, Piece, Table
from automata.support.errors import InputError
from automata.support.integers import decimal
from automata.support.json_fields import exact, field, typed
from automata.tiles.words import format_word, separator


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
            "arc_map": [[_arc_fields(first), _arc_fields(second)] for first, second in self.arc_map],
            "potential": {node: decimal(value) for node, value in self.potential.items()},
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Read what `to_dict` wrote. This checks the form only; `verify_match` checks the claim."""
        from automata.formats.saved.json_digraph import read_arc

        def part(key: str, kind: type) -> Any:
            return typed(field(dict(data), key, "The certificate"), kind, f'"{key}"')

        nodes = part("node_map", dict)
        potential = part("potential", dict)
        pairs = []
        for number, pair in enumerate(part("arc_map", list), 1):
            arcs = [read_arc(arc, f'entry {number} of "arc_map"') for arc in couple(pair, '"arc_map"')]
            first, second = (Arc(source, target, *label) for source, target, label in arcs)
            pairs.append((first, second))
        return cls(
            {node: typed(image, str, 'Each value in "node_map"') for node, image in nodes.items()},
            tuple(pairs),
            {node: exact(value, 'Each value in "potential"') for node, value in potential.items()},
        )


def _arc_fields(arc: Arc) -> dict[str, Any]:
    from automata.formats.saved.json_digraph import label_fields

    return {"from": arc.source, "to": arc.target} | label_fields(arc)


def couple(value: Any, where: str) -> list[Any]:
    """An entry of the JSON list ``where``, which must be a list of two."""
    if len(typed(value, list, f"Each entry of {where}")) != 2:
        raise InputError(f"Each entry of {where} must be a list of two. Mend it, or write the file again.")
    return list(value)


def match_blocks(match: Match, first: str, second: str) -> Iterator[Block]:
    """The node map with the potential, and the arc map. ``first`` and ``second`` name the two sides."""
    yield "Node map and potential"
    nodes = [(node, image, match.potential[image]) for node, image in match.node_map.items()]
    yield Table((f"{first} node", f"{second} node", "φ"), nodes)
    yield f"Arc map ({second} length − {first} length = φ(target) − φ(source) in each row)"
    first_cells = _arc_cells([arc for arc, _ in match.arc_map])
    second_cells = _arc_cells([image for _, image in match.arc_map])
    rows = [ours + theirs for ours, theirs in zip(first_cells, second_cells, strict=True)]
    yield Table((f"{first} arc", "tiles", "length", f"{second} arc", "tiles", "length"), rows)


def _arc_cells(arcs: list[Arc]) -> list[list[Piece]]:
    between = separator(name for arc in arcs for name in arc.tiles)
    return [[f"{arc.source} -> {arc.target}", format_word(arc.tiles, between), arc.length] for arc in arcs]
