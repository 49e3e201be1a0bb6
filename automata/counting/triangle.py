"""Counts refined by the number of marked tiles."""

from collections.abc import Collection, Iterator

from automata.counting.arithmetic import integer_bytes
from automata.counting.matrix import Transfer
from automata.counting.terms import counts, terms
from automata.digraph.graph import Graph
from automata.support.limits import require
from automata.support.workers import ALONE, Workers


def rows(graph: Graph, marked: Collection[str], first: int, last: int, workers: Workers = ALONE) -> Iterator[list[int]]:
    """Rows first..last of the triangle T(n, k), each without its trailing zeros.

    A marked tile's weight is multiplied by 2^width, where no entry needs that many bits. One
    ordinary count then holds a whole row, an entry in each digit of base 2^width.
    """
    marks = [sum(name in marked for name in label.tiles) for label in graph.labels]
    density = max((uses / label.length for uses, label in zip(marks, graph.labels, strict=True)), default=0)
    columns = 1 + int((last + graph.shift) * density)
    entries = columns * (last - first + 2) // 2
    require(graph.limits, "max_digits", entries, "This triangle")
    unsigned = graph.relabelled(label._replace(weight=abs(int(label.weight))) for label in graph.labels)
    width = 8
    for total in counts(unsigned, last, workers=workers):
        width = max(width, 8 * (total.bit_length() // 8 + 1))
        require(graph.limits, "max_digits", entries * width // 8, "This triangle")
    weighted = (
        label._replace(weight=int(label.weight) << width * k) for k, label in zip(marks, graph.labels, strict=True)
    )
    system = Transfer.of(graph.relabelled(weighted), horizon=last + graph.shift)
    require(graph.limits, "max_memory", integer_bytes(system, columns * width), "This triangle")
    packed = terms(system, first + graph.shift, last + graph.shift, None, workers)
    return (_digits(value, width // 8) for value in packed)


def _digits(value: int, size: int) -> list[int]:
    """The signed digits, of ``size`` bytes each, from the lowest."""
    data = value.to_bytes(size * (value.bit_length() // (8 * size) + 2), "little", signed=True)
    digits, borrow = [], False
    for at in range(0, len(data), size):
        digit = int.from_bytes(data[at : at + size], "little", signed=True)
        digits.append(digit + borrow)
        borrow = digit < 0
    while len(digits) > 1 and not digits[-1]:
        digits.pop()
    return digits
