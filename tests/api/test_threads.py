"""The library leaves the process as it found it, and gives the same answers in several threads at once."""

import decimal
import os
import random
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import flint
import numpy as np
import pytest

from automata import api
from automata.api import Side, TileSet, build

JOBS = [
    lambda: api.check_relation(Side("1,1^{m+1}", slots=1), Side("-1,0,m", "W"), "1..").to_dict(),
    lambda: api.check_relation(Side("square,domino"), Side("-1,0,m", "W"), "1..2").to_dict(),
    lambda: [build(TileSet.from_displacements("-2..2")).gf().growth_rate(digits) for digits in (5, 300, 40)],
    lambda: build("square,domino").gf(by="domino").to_dict(60),
    lambda: api.prove("Sum_{k=0..n} F(k)^2 = F(n)*F(n+1) for n >= 0").to_dict(),
    lambda: build("domino", rows=3).to_html(),
    lambda: [str(tiling) for tiling in build("h,C", m=1).samples(20, 3, seed=5)],
    lambda: build("square,domino").count(30_000) % 1000,
]


def process_state():
    return {
        "warnings": (list(warnings.filters), warnings.showwarning),
        "limits": (sys.get_int_max_str_digits(), sys.getrecursionlimit()),
        "precision": (decimal.getcontext().prec, flint.ctx.prec, flint.ctx.cap, flint.ctx.threads),
        "random": (random.getstate(), np.random.get_state()[1].tolist()),
        "system": (os.getcwd(), dict(os.environ)),
    }


@pytest.fixture
def frequent_switches():
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(usual)


def test_work_in_threads(frequent_switches):
    # This also does the imports, at which other libraries add warning filters of their own.
    alone = [job() for job in JOBS]
    before = process_state()
    twice_over = [job for job in JOBS for _ in range(2)]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda job: job(), twice_over))
    assert together[::2] == alone and together[1::2] == alone
    assert process_state() == before
