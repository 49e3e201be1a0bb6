"""Terms by stepping the transfer matrix."""

from collections.abc import Iterator
from dataclasses import replace

from automata.counting.arithmetic import Integers, Residues, Stepper
from automata.counting.cost import final_bits, roughly
from automata.counting.limbs import Limbs
from automata.counting.matrix import Transfer
from automata.digraph.graph import Graph
from automata.support.limits import require
from automata.support.workers import ALONE, Workers, report

# With fewer arcs than this, scipy's cost for each call outweighs its speed.
FEW_ARCS = 200


def _suits_limbs(system: Transfer) -> bool:
    return len(system.source) >= FEW_ARCS and Limbs.fits(system)


def exact_stepper(system: Transfer, jobs: int) -> Limbs | Integers:
    return Limbs(system) if _suits_limbs(system) else Integers(system)


def modular_stepper(system: Transfer, modulus: int) -> Residues | Integers:
    half = modulus // 2
    system = replace(system, weights=tuple((weight + half) % modulus - half for weight in system.weights))
    if len(system.source) >= FEW_ARCS and Residues.fits(system, modulus):
        return Residues(system, [modulus])
    return Integers(system, modulus)


def _stepper(system: Transfer, modulus: int | None, workers: Workers) -> Limbs | Integers | Residues:
    return exact_stepper(system, workers.jobs) if modulus is None else modular_stepper(system, modulus)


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
    stepper = _stepper(system, modulus, workers)
    for length in range(first, last + 1):
        strides, over = divmod(length, system.spacing)
        if not over:
            _run(stepper, strides * system.stride, workers, last * system.stride // system.spacing)
        yield 0 if over else stepper.total() if modulus is None else stepper.total() % modulus


def term(system: Transfer, time: int, modulus: int | None, workers: Workers) -> int:
    """The weight of the walks of one number of ticks."""
    back = system.reversed()
    if modulus is None and system.ticks.max() == 1 and _suits_limbs(system) and _suits_limbs(back):
        return _met_in_the_middle(system, back, time, workers)
    stepper = _stepper(system, modulus, workers)
    _run(stepper, time, workers, time)
    return stepper.total() if modulus is None else stepper.total() % modulus


def _met_in_the_middle(forward: Transfer, back: Transfer, time: int, workers: Workers) -> int:
    """The two halves have numbers half as long."""
    first, second = Limbs(forward), Limbs(back)
    _run(first, time // 2, workers, time // 2)
    _run(second, time - time // 2, workers, time - time // 2)
    return first.dot(second)


def _run(stepper: Stepper, time: int, workers: Workers, total: int) -> None:
    while stepper.time < time:
        stepper.run_to(stepper.time + 1)
        report(workers, "Counting", stepper.time, total)
