"""The largest generating functions, each from the ordinary command under the default limits.

The printed fraction is read back, and checked by means that share nothing with its proof.
"""

import math
import re
import shlex
import subprocess
import sys
import time
from contextlib import suppress

import peers
from harness import band, checksum, job, load_kernels, scratch, side_by_side

PRIME = 2**31 - 1
_TERM = re.compile(r"([+-]?)(?=[\dx])(\d*)\*?(x?)\^?(\d*)")


def record(options, check, size):
    """The answer is the two degrees, the checksum, and the most memory that all the processes held at once."""
    import psutil

    load_kernels()
    printed = scratch() / "fraction"

    def work():
        words = [sys.executable, "-m", "automata", "gf", *shlex.split(options), "--format", "mathematica"]
        with printed.open("w") as out:
            process, most = psutil.Popen(words, stdout=out), 0
            while process.poll() is None:
                with suppress(psutil.Error):
                    most = max(most, sum(each.memory_info().rss for each in (process, *process.children(True))))
                time.sleep(0.1)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, words)
        return most

    def answer(most):
        above, below = map(_coefficients, printed.read_text().split("/"))
        globals()[check](size, above, below)
        return [len(above) - 1, len(below) - 1, checksum(above + below), most / 1e6]

    return work, answer


def _coefficients(text):
    terms = _TERM.findall(re.sub(r"[\s()]", "", text))
    by_power = {int(power or len(x)): int(sign + (digits or "1")) for sign, digits, x, power in terms}
    return [by_power.get(power, 0) for power in range(max(by_power) + 1)]


def by_stepping(d, above, below):
    """Modulo a prime, the first terms up to 100 past the order are those of a plain product of matrices."""
    import numpy as np
    from flint import nmod_poly
    from scipy.sparse import csr_array

    arcs = peers.dict_search(band(d))
    pairs = np.array([(target, source) for source, row in enumerate(arcs) for target in row]).T
    matrix, vector, terms = csr_array((np.ones(pairs.shape[1], np.int64), pairs)), np.eye(1, len(arcs), 0, int)[0], []
    for _ in range(len(below) + 100):
        terms.append(int(vector[0]))
        vector = matrix @ vector % PRIME
    assert nmod_poly(terms, PRIME).mul_low(nmod_poly(below, PRIME), len(terms)) == nmod_poly(above, PRIME)


def by_kasteleyn(rows, above, below):
    """The count for a strip more than twice as long as the order is that of Kasteleyn's product, to every digit."""
    from flint import arb, ctx, fmpq

    n, terms = 2 * len(below) + 100, []
    for i in range(n + 1):
        terms.append((above[i] if i < len(above) else 0) - sum(map(int.__mul__, below[1:], reversed(terms))))
    with ctx.workprec(terms[n].bit_length() + 100):
        across, along = ([4 * arb.cos_pi_fmpq(fmpq(j + 1, k + 1)) ** 2 for j in range(k // 2)] for k in (rows, n))
        assert math.prod(a + b for a in across for b in along).unique_fmpz() == terms[n]


def _row(options, check, size):
    (ours,) = side_by_side(job(record, options, check.__name__, size), rounds=1)
    above, below, digest, megabytes = ours.answer
    yield f"`gf {options}`", f"{ours.seconds:.3g} s, {megabytes:,.0f} MB", f"degrees {above} over {below}", digest


def band8():
    return _row("--W -8..8", by_stepping, 8)


def band9():
    return _row("--W -9..9", by_stepping, 9)


def dominoes16():
    return _row("--rows 16 --tiles domino", by_kasteleyn, 16)


def dominoes18():
    return _row("--rows 18 --tiles domino", by_kasteleyn, 18)


def dominoes20():
    return _row("--rows 20 --tiles domino --max-order 200000", by_kasteleyn, 20)


RECORDS = band8, band9, dominoes16, dominoes18, dominoes20
