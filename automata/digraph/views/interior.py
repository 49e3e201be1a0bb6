"""The digraph of what lies between a metatile's first word and its last.

A mixed metatile of h,C begins and ends with h. The *interior* starts at the node that the *first word* reaches from
the empty board, and leaves the empty board out. Its exits are the nodes from which the *last word* fills the board.

>>> from automata.problems.kinds import build_graph
>>> from automata.tiles.tileset import TileSet
>>> inner = interior(build_graph(TileSet.parse("h,C", m=0)))
>>> print(inner)
~0 -C-> 01
01 -C-> ~0
>>> inner.names[inner.start], [inner.names[node] for node in inner.exits]
('~0', ['~0', '01'])
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from automata.digraph.arrays import Flags
from automata.digraph.graph import Graph
from automata.support.errors import InputError
from automata.tiles.tile import comb_string
from automata.tiles.words import Word, format_word, parse_word


def paper_word(graph: Graph) -> Word | None:
    """The word that opens and closes a metatile in the paper, if the tiles have the shape of h,C or c,C."""
    tile_set = graph.tile_set
    if tile_set is None or tile_set.slots != 2 or len(tile_set.tiles) != 2:
        return None
    if any(tile.start is not None or tile.string != comb_string(tile.filled) for tile in tile_set.tiles):
        return None
    short, long = sorted(tile_set.tiles, key=lambda tile: tile.filled)
    if short.filled == 1:
        return (short.name,)
    return (long.name, short.name) if long.filled == short.filled + 1 else None


def interior(
    graph: Graph,
    starts_with: str | Sequence[str] | None = None,
    ends_with: str | Sequence[str] | None = None,
    keep_dead_ends: bool = False,
) -> Graph:
    """Start after the first word, leave out the empty board, and exit wherever the last word finishes."""
    if graph.problem:
        graph.problem.allow("interior")
    one_end = graph.exits == graph.starts and len(graph.starts) == 1
    if not one_end or not graph.whole_boards or "condense" in graph.views:
        raise InputError("The interior needs the whole metatile digraph. Take it before any other view.")
    first, last = (_word(graph, text) for text in (starts_with, ends_with))
    inside = np.arange(graph.size) != graph.start
    starts = np.flatnonzero(_follow(graph, first, forward=True))
    if len(starts) != 1:
        raise InputError(
            f"No metatile begins with {format_word(first)} and then goes on from one node. "
            "Choose another --starts-with; `automata list --of metatiles` shows some metatiles."
        )
    exits = np.flatnonzero(_follow(graph, last[::-1], forward=False))
    inside[starts] = False
    inner = replace(graph, starts=(int(starts[0]),), exits=tuple(exits.tolist()))
    inner = inner.induced(np.append(starts, np.flatnonzero(inside)))
    inner = inner.induced(np.flatnonzero(inner.reachable())) if keep_dead_ends else inner.trimmed()
    return inner.viewed("interior")


def _word(graph: Graph, text: str | Sequence[str] | None) -> Word:
    word = paper_word(graph) if text is None else parse_word(text, graph.tile_names, graph.limits)
    if not word:
        raise InputError(
            "The interior needs a metatile's first and last words, which are known only for the shapes "
            "h,C and c,C. Give both --starts-with WORD and --ends-with WORD."
        )
    return word


def _follow(graph: Graph, word: Word, forward: bool) -> Flags:
    """The nodes that a word leads to from the empty board, or back from it, without meeting it again."""
    tail, head = (graph.source, graph.target) if forward else (graph.target, graph.source)
    here: Flags = np.arange(graph.size) == graph.start
    for name in word:
        spells = np.array([label.tiles == (name,) for label in graph.labels], bool)
        arrived = head[here[tail] & spells[graph.kind]]
        here = np.zeros(graph.size, bool)
        here[arrived[arrived != graph.start]] = True
        if not here.any():
            break
    return here
