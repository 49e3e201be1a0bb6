"""Counts refined by the number of marked tiles.

T(n, k) is the weight of the walks of length n that use k marked tiles. *Row* n is T(n, 0), T(n, 1), ...

>>> from automata.problems.kinds import build_graph
>>> from automata.tiles.tileset import TileSet
>>> list(rows(build_graph(TileSet.parse("S=1, D=11", slots=1)), {"D"}, range(0, 7, 3)))
[[1], [1, 2], [1, 5, 6, 1]]
"""

from collections.abc import Collection, Iterator

from automata.counting.arithmetic import integer_bytes
from automata.counting.matrix import Transfer
from automata.counting.terms import counts, lengths_of, terms
from automata.digraph.graph import Graph
from automata.support.integers import signed_digits
from automata.support.limits import require
from automata.support.workers import ALONE, Workers


def rows(graph: Graph, marked: Collection[str], sizes: range, workers: Workers = ALONE) -> Iterator[list[int]]:
    """These rows of the triangle, each without its trailing zeros.

    A marked tile's weight is multiplied by 2^width, where no entry needs that many bits. One
    ordinary count then holds a whole row, an entry in each digit of base 2^width.
    """
    last = sizes[-1]
    marks = [sum(name in marked for name in label.tiles) for label in graph.labels]
    density = max((uses / label.length for uses, label in zip(marks, graph.labels, strict=True)), default=0)
    columns = 1 + int((last + graph.shift) * density)
    entries = columns * (len(sizes) + 1) // 2
    require(graph.limits, "max_digits", entries, "This triangle")
    unsigned = graph.relabelled(label._replace(weight=abs(int(label.weight))) for label in graph.labels)
    width = 8
    for total in counts(unsigned, sizes, workers=workers):
        width = max(width, 8 * (total.bit_length() // 8 + 1))
        require(graph.limits, "max_digits", entries * width // 8, "This triangle")
    weighted = (
        label._replace(weight=int(label.weight) << width * k) for k, label in zip(marks, graph.labels, strict=True)
    )
    system = Transfer.of(graph.relabelled(weighted), horizon=last + graph.shift)
    require(graph.limits, "max_memory", integer_bytes(system, columns * width), "This triangle")
    packed = terms(system, lengths_of(graph, sizes), None, workers)
    return (signed_digits(value, width // 8) for value in packed)
