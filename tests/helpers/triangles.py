"""Digraphs with marked tiles, and the rows of a generating function by plain long division."""

import json
from collections import Counter

from automata.api import Digraph


def expanded(gf, upto):
    """The rows, by long division in plain dictionaries."""
    rows = []
    for n in range(upto + 1):
        row = Counter({powers[1:]: c for powers, c in gf.numerator if powers[0] == n})
        for (lag, *moves), c in gf.denominator[1:]:
            for place, entry in rows[n - lag].items() if lag <= n else ():
                row[tuple(map(sum, zip(place, moves, strict=True)))] -= c * entry
        rows.append(nonzero(row))
    return rows


def nonzero(row):
    return {place: entry for place, entry in row.items() if entry}


def marked_digraph(arcs, starts=(0,), exits=(0,)):
    """From arcs (source, target, length, weight, word), where each letter of the word is a tile."""
    nodes = [{"id": str(node)} for node in sorted({*starts, *exits, *(end for arc in arcs for end in arc[:2])})]
    fields = [
        {"from": str(a), "to": str(b), "length": str(length), "weight": str(weight)} | {"tiles": [*word, "_"]}
        for a, b, length, weight, word in arcs
    ]
    ends = {"start": str(starts[0]), "exits": list(map(str, exits))}
    return Digraph.from_json(json.dumps({"format": 2, "nodes": nodes, "arcs": fields} | ends))
