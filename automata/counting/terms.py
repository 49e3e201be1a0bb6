"""Terms by stepping the transfer matrix, and the rows of a triangle.

Term n of a plain digraph is a(n), the total weight of its walks of length n + shift from the start to an exit.
`matrix` defines the ticks and strides in which those lengths are measured.

>>> from automata.problems.kinds import build_graph
>>> from automata.tiles.tileset import TileSet
>>> graph = build_graph(TileSet.parse("1, 11", slots=1))
>>> list(counts(graph, range(7))), list(counts(graph, range(1, 12, 5), modulus=100))
([1, 1, 2, 3, 5, 8, 13], [1, 13, 44])
>>> term(Transfer.of(graph), 30, None, ALONE)
1346269

T(n, k) is the weight of the walks of length n that use k marked tiles. *Row* n is T(n, 0), T(n, 1), ...

>>> list(rows(build_graph(TileSet.parse("S=1, D=11", slots=1)), {"D"}, range(0, 7, 3)))
[[1], [1, 2], [1, 5, 6, 1]]
"""

import math
from collections import deque
from collections.abc import Collection, Iterator
from itertools import islice

from automata.counting.arithmetic import Adding, integer_bytes
from automata.counting.cost import final_bits, roughly
from automata.counting.engines import Engine, engine_for
from automata.counting.limbs import Limbs
from automata.counting.matrix import Transfer
from automata.digraph.graph import Graph
from automata.support.integers import signed_digits
from automata.support.limits import require
from automata.support.workers import ALONE, Workers, report


def counts(graph: Graph, sizes: range, modulus: int | None = None, workers: Workers = ALONE) -> Iterator[int]:
    """a(n) for each of these sizes, one at a time. The limits are checked before the first."""
    lengths = lengths_of(graph, sizes)
    system = Transfer.of(graph, horizon=lengths[-1])
    if modulus is None:
        bits = final_bits(system, roughly(lengths[-1] / system.tick), worth_of(sizes))
        require(system.limits, "max_memory", system.states * bits / 3, "Counting these walks")
    return terms(system, lengths, modulus, workers)


def lengths_of(graph: Graph, sizes: range) -> range:
    """The lengths of the walks that stand for these sizes."""
    return range(sizes.start + graph.shift, sizes.stop + graph.shift, sizes.step)


def worth_of(sizes: range) -> float:
    """How many terms as long as the last would have as many digits as these."""
    return len(sizes) * (1 + sizes[0] / max(1, sizes[-1])) / 2


def terms(system: Transfer, lengths: range, modulus: int | None, workers: Workers) -> Iterator[int]:
    """The weight of the walks of each of these whole lengths."""
    wanted = whole_strides(system, lengths)
    totals = strides(system, wanted[-1] + 1 if wanted else 0, modulus, workers)
    chosen = islice(totals, wanted.start, None, wanted.step)
    for length in lengths:
        yield 0 if length % system.spacing else next(chosen)


def whole_strides(system: Transfer, lengths: range) -> range:
    """Those of the lengths that are whole numbers of strides, in strides. No walk has any of the others."""
    spacing = system.spacing
    common = math.gcd(lengths.step, spacing)
    if lengths.start % common:
        return range(0)
    gap = spacing // common
    kept = lengths[-(lengths.start // common) * pow(lengths.step // common, -1, gap) % gap :: gap]
    if not kept:
        return range(0)
    step = kept.step // spacing if len(kept) > 1 else 1
    return range(kept[0] // spacing, kept[-1] // spacing + 1, step)


def strides(
    system: Transfer, count: int, modulus: int | None, workers: Workers, stage: str = "Counting"
) -> Iterator[int]:
    """The weight of the walks of 0, 1, ..., count − 1 strides."""
    report(workers, stage, 0, count)
    totals = _totals(engine_for(system, count, modulus, workers), count, workers, stage)
    return totals if modulus is None else (total % modulus for total in totals)


def _totals(engine: Engine, count: int, workers: Workers, stage: str) -> Iterator[int]:
    for done in range(0, count, engine.block):
        block = min(engine.block, count - done)
        totals = engine.advance([int(not done)] + [0] * (block - 1))
        report(workers, stage, done + block, count)
        yield from totals


def term(system: Transfer, time: int, modulus: int | None, workers: Workers) -> int:
    """The weight of the walks of one number of ticks."""
    if time % system.stride:
        system = system.by_ticks()
    count = time // system.stride + 1
    report(workers, "Counting", 0, count)
    engine = engine_for(system, count, modulus, workers)
    if isinstance(engine, Limbs) and engine.flat and Limbs.fits(back := system.reversed()):
        # Two halves that meet in the middle have numbers half as long.
        other = Limbs(back)
        _run(engine, time // 2, workers, 0, time)
        _run(other, time - time // 2, workers, time // 2, time)
        return engine.dot(other)
    if isinstance(engine, Adding):
        _run(engine, time, workers, 0, time)
        total = engine.total()
    else:
        total = deque(_totals(engine, count, workers, "Counting"), 1)[0]
    return total if modulus is None else total % modulus


def _run(stepper: Adding, time: int, workers: Workers, before: int, total: int) -> None:
    while stepper.time < time:
        stepper.run_to(stepper.time + 1)
        report(workers, "Counting", before + stepper.time, total)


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
