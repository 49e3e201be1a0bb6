"""The search for the denominator of a system's series: how many terms it takes, and then the primes.

The bound on the order is often far too high. Dominoes on 16 rows have a bound of 12870, and the order is 256, since
symmetries keep the states from being independent. So one prime is first run until its recurrence stops growing, and
the others then take only as many terms as that needed. Nothing here is trusted.
"""

import hashlib
import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from flint import fmpz_poly

from automata.counting.arithmetic import Residues
from automata.counting.cost import bits_per_tick_at_most, least_seconds, step_seconds
from automata.counting.engines import repays_scipy, worthwhile_program
from automata.counting.matrix import Transfer
from automata.counting.terms import strides
from automata.digraph.arrays import Ints
from automata.series.guess import Lift, Recurrence, candidates, shortest_recurrence
from automata.support.compiled import worth_compiling
from automata.support.integers import plural
from automata.support.limits import DEFAULT_LIMITS
from automata.support.notes import Note, warn
from automata.support.workers import ALONE, Workers, checkpoint_of, report, spread, width

if TYPE_CHECKING:
    from automata.support.checkpoint import Checkpoint

_SURVEY_PRIME = 2**30 - 35
_WATCHED_NODES = 48
_PRIMES_IN_A_BLOCK = 8
# Whether to load scipy is decided in one task, for about this many.
_LIKELY_TASKS = 10
# For bands and strips, the longest coefficient has about this share of the bits that it could have.
_USUAL_SHARE = 1 / 28
# Below this width, too few primes lie near enough to 2^width for the kernel.
_NARROWEST_PRIMES = 44
# Past this many terms FLINT is about as quick as the compiled Berlekamp–Massey.
_MOST_COMPILED_TERMS = 70_000


class Plan(NamedTuple):
    """A system to watch, the order that its series is thought to have at most, and how many terms to take."""

    watched: Transfer
    order: int
    terms: int


def survey(system: Transfer, margin: int, limit: int, workers: Workers, seconds: float = math.inf) -> Plan | None:
    """Count modulo one prime until a recurrence has held for ``margin`` more terms than it takes to find it.

    Some random nodes are watched as well as the exits. The recurrence then tends to hold at every
    node, which lets its proof end early. The survey gives up when it can no longer beat the bound or
    meet this limit on the order, or after about this many seconds.
    """
    margin += int(system.ticks.max()) // system.stride
    bound = system.order_bound
    if bound > limit:
        # A refusal should be quick. One symmetry halves the order, so a bound within twice the limit gets longer.
        patience = max(1, system.limits.max_order / DEFAULT_LIMITS.max_order)
        seconds = min(seconds, patience * (30 if bound <= 2 * limit else 2))
    most = int(min(2 * bound, 2 * limit + margin, seconds / (system.stride * least_seconds(system, 1))))
    if most <= margin:
        return None
    generator = np.random.default_rng(margin)
    nodes = generator.choice(np.flatnonzero(system.phases == 0), _WATCHED_NODES)
    extra = np.repeat(nodes, generator.integers(1, 4, len(nodes)))
    watched = replace(system, exits=np.append(system.exits, extra), known_order=None)
    totals = strides(watched, most, _SURVEY_PRIME, workers, "Finding the order")
    residues: list[int] = []
    while len(residues) < most:
        residues += islice(totals, margin + len(residues) // 5)
        order = len(_shortest(_SURVEY_PRIME, np.array(residues))[1]) - 1
        if 2 * order + margin <= len(residues):
            return Plan(watched, order, 2 * order + margin)
    return None


def denominators(plan: Plan, workers: Workers) -> Iterator[fmpz_poly]:
    """Candidates for the watched system's denominator. They run out if a survey's plan has too few terms."""
    system, ticks = plan.watched, plan.terms * plan.watched.stride
    # Every root is below the most by which a stride can multiply the counts, and that bounds the coefficients.
    most_bits = plan.order * (1 + system.stride * bits_per_tick_at_most(system))
    likely_bits = most_bits * _USUAL_SHARE
    program = worthwhile_program(system, ticks * (1 + likely_bits / 400), _PRIMES_IN_A_BLOCK, True)
    compiled = program is not None and program.width >= _NARROWEST_PRIMES
    if program is not None and compiled:
        bits = min(program.width, 60)
        batch = _PRIMES_IN_A_BLOCK * min(width(workers), 1 + int(likely_bits / bits / _PRIMES_IN_A_BLOCK))
    else:
        # Wider primes would have to be reduced after every step.
        bits = min(52, 61 - system.row_sum.bit_length()) if system.row_sum < 1 << 24 else 62
        batch = width(workers)
    lift, keep = _resumed(plan, checkpoint_of(workers))

    def solve(primes: list[int]) -> Iterator[Recurrence]:
        size = _PRIMES_IN_A_BLOCK if compiled else min(_PRIMES_IN_A_BLOCK, math.ceil(len(primes) / width(workers)))
        blocks = [primes[first : first + size] for first in range(0, len(primes), size)]
        each = ticks * (least_seconds if compiled else step_seconds)(system, size) + 1e-5 * plan.terms * size
        asked = len(lift.tried) + len(primes)

        def tell() -> None:
            wanted = batch * math.ceil((lift.bits_wanted() or likely_bits) / bits / batch)
            report(workers, "Guessing modulo primes", len(lift.tried), max(asked, wanted))

        tell()
        # Processes are started if the likely work as a whole would repay them.
        seconds = each * max(len(blocks), likely_bits / bits / size) if len(blocks) > 1 else 0
        for found in spread(workers, partial(_recurrences, system, plan.terms, compiled), blocks, seconds):
            keep(found)
            yield from found
            tell()

    return candidates(solve, bits, batch, lift, math.inf if plan.terms == 2 * plan.order else most_bits)


def _resumed(plan: Plan, checkpoint: "Checkpoint | None") -> tuple[Lift, Callable[[list[Recurrence]], None]]:
    """A lift of the primes that the checkpoint has for this plan, and a function that puts more there."""
    lift = Lift()
    if checkpoint is None:
        return lift, lambda found: None
    job = _digest(plan)
    for name, value in checkpoint.load(job).items():
        lift.add(int(name), np.frombuffer(value, "<i8").tolist())
    if lift.tried:
        warn([Note(f"Resuming from {plural(len(lift.tried), 'finished prime')} in {checkpoint.name}.")])

    def keep(found: list[Recurrence]) -> None:
        checkpoint.save(job, {str(prime): np.array(residues, "<i8").tobytes() for prime, residues in found})

    return lift, keep


def _recurrences(system: Transfer, terms: int, compiled: bool, primes: list[int]) -> list[Recurrence]:
    """One task: the shortest recurrence of this many terms, modulo each prime."""
    if compiled:
        from automata.counting.planes import LANES, ModularLanes
        from automata.counting.program import program_of

        program = program_of(system)
        if program is not None and all(ModularLanes.suits(program, prime) for prime in primes):
            lanes = ModularLanes(program, system.limits, (primes * LANES)[:LANES])
            columns = lanes.residues(np.arange(terms) == 0).T
            return [_shortest(prime, column) for prime, column in zip(primes, columns, strict=False)]
    likely_ticks = _LIKELY_TASKS * len(primes) * terms * system.stride
    if not Residues.fits(system, max(primes)) or not repays_scipy(system, likely_ticks, 1):
        return [shortest_recurrence(prime, list(strides(system, terms, prime, ALONE))) for prime in primes]
    stepper = Residues(system, primes)
    rows = []
    for n in range(terms):
        stepper.run_to(n * system.stride)
        rows.append(stepper.totals())
    return [shortest_recurrence(prime, list(column)) for prime, *column in zip(primes, *rows, strict=True)]


def _shortest(prime: int, residues: Ints) -> Recurrence:
    if len(residues) > _MOST_COMPILED_TERMS or not worth_compiling(2e-5 * len(residues)):
        return shortest_recurrence(prime, residues.tolist())
    from automata.series.massey import shortest

    return prime, shortest(prime, residues)


def _digest(plan: Plan) -> str:
    """A name for the sequence whose recurrences are sought."""
    system = plan.watched
    digest = hashlib.sha256(f"{plan.terms:x} {system.stride:x} {' '.join(map(hex, system.weights))}".encode())
    for array in (system.source, system.target, system.kind, system.ticks, system.starts, system.exits):
        digest.update(np.append(len(array), array).astype("<i8").tobytes())
    return digest.hexdigest()
