"""The compiled kernels give what scipy's products and Python's integers give."""

import os
import random
import shutil
import subprocess
import sys
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np
import pytest

from automata.api import LimitError, Limits, TileSet, Workers, build
from automata.counting import engines, planes
from automata.counting.arithmetic import Integers, Residues
from automata.counting.limbs import Limbs
from automata.counting.matrix import HEAVIEST_ROW, Transfer
from automata.counting.planes import LimbPlanes, ModularLanes
from automata.counting.program import program_of
from automata.series import massey
from automata.series.guess import primes_below, shortest_recurrence
from tests.helpers.oracles import ROOT, digraph, recurrent, walk_weights

WEIGHTS = [(1,), (1, 1, -1), (1, 1, 1, 2, -3), (1, 2**13), (1, 1, -(2**17), 2**17), (1, 1, 2**26, -(2**25))]
MODULI = [1, 2, 6, 10**9 + 7, 2**40, 2**53 - 111, 2**61 - 1, 2**63, 2**64 + 13, 10**120, 2**521 - 1, 3**900]


def random_digraph(seed):
    """Its arcs, and its exits. The nodes lie in phases, and many have just one arc in."""
    generator = random.Random(seed)
    size, stride = generator.randint(1, 24), generator.choice([1, 1, 2, 3, 4, 6])
    period = generator.choice([k for k in range(1, stride + 1) if stride % k == 0])
    phase = [0] + [generator.randrange(period) for _ in range(size)]
    ends = [(generator.randrange(node), node) for node in range(1, size)]
    ends += [(generator.randrange(size), generator.randrange(size)) for _ in range(generator.randint(0, size + 2))]
    weights, extra = generator.choice(WEIGHTS), generator.choice([(0,), (0, 0, 1), (0, 1, 4)])
    generator.shuffle(ends)  # The nodes are numbered as they come.
    arcs = []
    for source, target in ends:
        ticks = (phase[target] - phase[source] - 1) % period + 1 + period * generator.choice(extra)
        arcs.append((source, target, f"{ticks}/{stride}", generator.choice(weights)))
    return arcs, generator.sample(range(size), generator.choice([1, size, generator.randint(1, size)]))


def system_of(arcs, exits=(0,)):
    return Transfer.of(digraph(arcs, 0, exits)._graph)


def oracle(system):
    return Limbs(system) if Limbs.fits(system) else Integers(system)


def in_pieces(engine, feeds, generator):
    totals = []
    while len(totals) < len(feeds):
        totals += engine.advance(feeds[len(totals) :][: generator.randint(1, 40)])
    return totals


@pytest.fixture
def always_compiled(monkeypatch):
    monkeypatch.setattr(engines, "worth_compiling", lambda seconds: True)


@pytest.mark.parametrize("seed", range(120))
def test_exact_counts_with_any_feeds(seed, monkeypatch):
    generator, system = random.Random(seed), system_of(*random_digraph(seed))
    monkeypatch.setattr(planes, "_WORTH_A_THREAD", generator.choice([0, 10**9]))
    sizes = generator.choices([0, 0, 1, 58, 59, 413, 414, 2000], k=generator.randint(1, 12))
    feeds = [1] + [generator.choice([-1, 1]) * ((1 << bits) - 1) for bits in sizes] + [0] * 60
    engine = LimbPlanes(program_of(system), Limits(), jobs=generator.choice([1, 1, 3]))
    assert in_pieces(engine, feeds, generator) == oracle(system).advance(feeds)


@pytest.mark.parametrize("seed", range(48))
def test_every_kind_of_modulus(seed, always_compiled):
    system, modulus = system_of(*random_digraph(seed)), MODULI[seed % len(MODULI)]
    feeds = [1] + [0] * 150
    engine = engines.engine_for(system, len(feeds), modulus, Workers(jobs=1))
    assert isinstance(engine, LimbPlanes | ModularLanes)
    found, expected = in_pieces(engine, feeds, random.Random(seed)), oracle(system).advance(feeds)
    assert not any((a - b) % modulus for a, b in zip(found, expected, strict=True))


@pytest.mark.parametrize("modulus", [2**61 - 1, 3**900])
def test_numbers_stay_short_with_a_long_modulus(modulus, monkeypatch):
    monkeypatch.setattr(planes, "_CELLS_AT_A_TIME", 4)
    system = system_of([(0, 1, 1, 2**20), (1, 0, 2, -(2**19)), (1, 1, 1, 2**21 + 1)])
    feeds = [1] + [0] * 1500
    found = LimbPlanes(program_of(system), Limits(), modulus=modulus).advance(feeds)
    assert [value % modulus for value in found] == Integers(system, modulus).advance(feeds)
    assert max(map(int.bit_length, found)) < 2 * modulus.bit_length() + 1000


@pytest.mark.parametrize("signs", [(1, 1), (-1, -1), (1, -1)])
@pytest.mark.parametrize("row_sum", [2, 6, 14, 15, 16, 2**13 - 2, 2**19 - 2, 2**19 - 1, HEAVIEST_ROW])
def test_the_edge_of_overflow(row_sum, signs):
    """The row sums are the heaviest for their width of limb, and every limb of the feeds is as large as can be."""
    halves = (row_sum // 2 * signs[0], (row_sum - row_sum // 2) * signs[1])
    system = system_of([(source, target, 1, halves[source]) for source in (0, 1) for target in (0, 1)], (0, 1))
    program = program_of(system)
    largest = (1 << 21 * program.width) - 1
    for feeds in ([largest] * 150, [largest, -largest] * 75, [-largest] + [0] * 149):
        assert LimbPlanes(program, Limits()).advance(feeds) == Integers(system).advance(feeds)
    if program.width >= 44:
        primes, feeds = list(islice(primes_below(1 << program.width), 8)), [1 << program.width] * 1100
        columns = ModularLanes(program, Limits(), primes).residues(np.array(feeds)).T.tolist()
        exact = Integers(system).advance(feeds)
        assert columns == [[value % prime for value in exact] for prime in primes]


def test_primes_side_by_side_agree_with_scipy():
    system = Transfer.of(build(TileSet.from_displacements("-4..4"))._graph)
    program = program_of(system)
    primes = list(islice(primes_below(1 << 50), 8))
    stepper, rows = Residues(system, primes), []
    for n in range(1100):
        stepper.run_to(n)
        rows.append([total % prime for total, prime in zip(stepper.totals(), primes, strict=True)])
    assert ModularLanes(program, Limits(), primes).residues(np.arange(1100) == 0).tolist() == rows


def test_a_round_that_would_overflow_is_shortened():
    ring = [(node, (node + 1) % 12, "1/12", weight) for node in range(12) for weight in (1000, 23)]
    system = system_of(ring)
    program = program_of(system)
    assert (system.period, program.rounds) == (12, 4)
    assert LimbPlanes(program, Limits()).advance([1] + [0] * 20) == [1023 ** (12 * n) for n in range(21)]


@pytest.mark.parametrize("weight", [HEAVIEST_ROW - 1, HEAVIEST_ROW, 2**31, 2**63, -(10**40)])
def test_weights_too_heavy_for_the_kernel_are_still_counted(weight, always_compiled):
    graph, expected = digraph([(0, 0, 1, weight), (0, 0, 2, 1)]), recurrent([weight, 1], [1, weight], 40)
    assert graph.counts(39) == expected
    assert graph.counts(39, mod=2**89 - 1) == [value % (2**89 - 1) for value in expected]
    assert graph.gf().signature == (weight, 1)


@pytest.mark.parametrize("seed", range(25))
def test_the_public_calls_agree_with_brute_force(seed, always_compiled, monkeypatch):
    monkeypatch.setattr("automata.series.proof._WORTH_A_SURVEY", 0)
    arcs, exits = random_digraph(seed)
    graph, expected = digraph(arcs, 0, exits), walk_weights(arcs, 0, exits, 9)
    assert graph.counts(9) == graph.gf().terms(9) == [expected[n] for n in range(10)]
    assert graph.gf().terms(150) == graph.counts(150)
    assert all(graph.count(length) == expected[length] for length in list(expected)[-6:])


def test_a_state_has_vanished_only_if_nothing_is_left_in_any_plane():
    program = program_of(system_of([(0, 0, 1, 1), (0, 0, 2, 1)]))
    for left in (0, 1, -1, 1 << 7 * program.width, 1 << 3000):
        engine, scale = LimbPlanes(program, Limits()), 3**2000
        engine.advance([scale, -scale, left - scale])
        assert not any(engine.advance([0] * 5)) or left
        engine.advance([0] * 3)
        assert engine.vanished() == (left == 0)


def test_planes_obey_the_limit_on_memory():
    program = program_of(system_of([(0, 0, 1, 2**20)]))
    with pytest.raises(LimitError, match="--max-memory"):
        LimbPlanes(program, Limits(max_memory=10_000)).advance([1] + [0] * 10_000)


def test_very_many_exits():
    size = 4000
    system = system_of([(0, 0, 1, 3), (0, 1, 1, 1)], (1,))
    star = replace(
        system,
        size=size + 1,
        source=np.zeros(size + 1, np.int32),
        target=np.arange(size + 1, dtype=np.int32),
        kind=np.append(system.kind[0], np.full(size, system.kind[1])),
        exits=np.arange(1, size + 1),
    )
    feeds, expected = [1] + [0] * 99, [0] + [size * 3**n for n in range(99)]
    assert LimbPlanes(program_of(star), Limits()).advance(feeds) == Limbs(star).advance(feeds) == expected
    assert [total % (2**59 - 1) for total in Residues(star, [2**59 - 1]).advance(feeds)] == [
        value % (2**59 - 1) for value in expected
    ]


@pytest.mark.parametrize("prime", [3, 2**30 - 35, next(primes_below(1 << 60))])
@pytest.mark.parametrize("order", [0, 1, 2, 7, 300])
def test_berlekamp_massey_agrees_with_flint(order, prime):
    generator = random.Random(order)
    for zeros in (0, 0.8):
        signature, terms = (
            [generator.randrange(prime) * (generator.random() >= zeros) for _ in range(order)] for _ in "ab"
        )
        while len(terms) < 2 * order + 3:
            terms.append(sum(c * terms[-lag] for lag, c in enumerate(signature, 1)) % prime)
        assert massey.shortest(prime, np.array(terms)) == shortest_recurrence(prime, terms)[1]


def test_a_plain_processor_and_nowhere_to_keep_the_kernels():
    """A file stands where each cache folder would go, which stops root too, and no vector extension is allowed."""
    shutil.copytree(ROOT / "automata", "automata", ignore=shutil.ignore_patterns("__pycache__"))
    for blocked in [*(folder / "__pycache__" for folder in Path("automata").glob("**/")), Path("home")]:
        blocked.touch()
    nowhere = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(Path("home").resolve()))
    environment = os.environ | nowhere | {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": "", "PYTHONPATH": ""}
    script = (
        "import numba, sys; from automata.api import TileSet, build;"
        "gf = build(TileSet.from_displacements('-7..7')).gf();"
        "print(hash(gf.denominator), 'automata.series.massey' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True)
    expected = hash(build(TileSet.from_displacements("-7..7")).gf().denominator)
    assert (done.stdout.split(), done.stderr) == ([str(expected), "True"], "")
    assert not list(Path().rglob("*.nbi"))
