"""Each kind of object as the walks from the start to an exit of some digraph.

A *tiling* is any walk from the empty board back to it. A *metatile* is one that does not touch the empty board on the
way, and it is *mixed* if it has more than one type of tile. The *size* of an object is its length in cells, or else its
number of tiles or of slots. Counting, generating functions, listing and sampling then need to know one kind of walk.

For metatiles, the walks end at a copy of the empty board, which nothing leaves:

>>> from automata.problems.kinds import build_graph
>>> from automata.tiles.tileset import TileSet
>>> graph = select(build_graph(TileSet.parse("S=1, F=101", slots=1)), of="metatiles")
>>> list(graph.names), graph.starts, graph.exits
(['0', '01', '0'], (0,), (2,))
"""

from dataclasses import replace
from fractions import Fraction
from typing import Literal

import numpy as np

from automata.digraph.graph import Graph
from automata.support.errors import InputError
from automata.support.integers import brief

Objects = Literal["tilings", "metatiles", "mixed"]
Size = Literal["length", "tiles", "slots"]


def require_choices(of: Objects, size: Size = "length") -> None:
    if of not in ("tilings", "metatiles", "mixed"):
        raise InputError(f"Cannot count {brief(repr(of))}. Choose tilings, metatiles or mixed.")
    if size not in ("length", "tiles", "slots"):
        raise InputError(f"There is no size {brief(repr(size))}. Choose length, tiles or slots.")


def select(graph: Graph, of: Objects = "tilings", size: Size = "length") -> Graph:
    """The digraph whose walks are these objects, with lengths in this measure."""
    require_choices(of, size)
    if of == "mixed" or size == "tiles":
        require_tiles(graph)
    if of != "tilings":
        graph = metatiles(graph) if of == "metatiles" else _mixed(metatiles(graph))
    if size != "length":
        graph = replace(graph, max_order=None)
    if size == "tiles":
        if graph.shift:
            raise InputError("With --Q, n is the size of the ground set. Drop --size, or count by --by C.")
        return graph.relabelled(label._replace(length=Fraction(len(label.tiles))) for label in graph.labels)
    if size == "slots":
        return graph.relabelled(label._replace(length=label.length * graph.slots) for label in graph.labels)
    return graph


def require_tiles(graph: Graph) -> None:
    if not all(label.tiles for label in graph.labels):
        raise InputError('This needs to know the tiles on each arc. Give every arc a list of "tiles".')


def require_metatiles(graph: Graph) -> None:
    one_end = graph.exits == graph.starts and len(graph.starts) == 1
    if not one_end or "interior" in graph.views or (graph.problem and not _starts_on_the_empty_board(graph)):
        raise InputError(
            "Metatiles are walks from the empty board back to it, and this view has other ends. "
            "Use the whole digraph, without --interior, --from or --to."
        )


def _starts_on_the_empty_board(graph: Graph) -> bool:
    name = graph.names[graph.start]
    return graph.whole_boards or "0" in graph.members.get(name, (name,))


def metatiles(graph: Graph) -> Graph:
    """Send the arcs into the empty board to a copy of it, the last node, which nothing leaves."""
    require_metatiles(graph)
    return replace(
        graph,
        names=graph.names.take(np.append(np.arange(graph.size), graph.start)),
        target=np.where(graph.target == graph.start, graph.size, graph.target),
        exits=(graph.size,),
    ).viewed("metatiles")


def _mixed(graph: Graph) -> Graph:
    """Start in copies of the nodes that remember the one tile used so far. No copy is an exit."""
    copies: list[tuple[int, frozenset[str]]] = [(graph.start, frozenset())]
    numbers = {copies[0]: graph.size}
    piece = graph.problem.piece if graph.problem else str
    arcs = []
    for source, (node, used) in enumerate(copies, graph.size):
        for arc in range(graph.offsets[node], graph.offsets[node + 1]):
            target, kind = int(graph.target[arc]), int(graph.kind[arc])
            copy = (target, used.union(map(piece, graph.labels[kind].tiles)))
            if len(copy[1]) == 1:
                if copy not in numbers:
                    numbers[copy] = graph.size + len(copies)
                    copies.append(copy)
                target = numbers[copy]
            arcs.append((source, target, kind))
    sources, targets, kinds = np.array(arcs, np.int32).reshape(-1, 3).T
    return replace(
        graph,
        names=graph.names.take(np.append(np.arange(graph.size), [node for node, _ in copies])),
        source=np.append(graph.source, sources),
        target=np.append(graph.target, targets),
        kind=np.append(graph.kind, kinds),
        starts=(graph.size,),
    )
