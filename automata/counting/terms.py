"""Terms by stepping the transfer matrix."""

from collections import deque
from collections.abc import Iterator
from itertools import islice

from automata.counting.arithmetic import Adding
from automata.counting.cost import final_bits, roughly
from automata.counting.engines import Engine, engine_for
from automata.counting.limbs import Limbs
from automata.counting.matrix import Transfer
from automata.digraph.graph import Graph
from automata.support.limits import require
from automata.support.workers import ALONE, Workers, report


def counts(graph: Graph, upto: int, modulus: int | None = None, workers: Workers = ALONE) -> Iterator[int]:
    """a(0), ..., a(upto), one at a time. The limits are checked before the first."""
    last = upto + graph.shift
    require(graph.limits, "max_digits", upto, "This many terms")
    system = Transfer.of(graph, horizon=last)
    if modulus is None:
        bits = final_bits(system, roughly(last / system.tick), upto / 2)
        require(system.limits, "max_memory", system.states * bits / 3, "Counting these walks")
    return terms(system, graph.shift, last, modulus, workers)


def terms(system: Transfer, first: int, last: int, modulus: int | None, workers: Workers) -> Iterator[int]:
    """The weight of the walks of each whole length from ``first`` to ``last``."""
    count = last // system.spacing + 1
    totals = islice(strides(system, count, modulus, workers), -(-first // system.spacing), None)
    for length in range(first, last + 1):
        yield 0 if length % system.spacing else next(totals)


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
