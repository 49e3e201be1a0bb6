"""FLINT's certified complex roots, found in a way that can be stopped.

FLINT does not answer Ctrl-C, and it may never finish where two roots agree to hundreds of digits. So all
but small polynomials go to a process of their own, which runs this file as a script and has a limit on time.
"""

import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from flint import acb, arb, ctx, fmpq, fmpz_poly

# The degree, times the degree plus the bits of a coefficient, bounds how close roots can be. Up to this, it is quick.
_SMALL = 2000
_LEAST_SECONDS = 30
# Twenty times what a polynomial of degree 500 usually takes. That grows as the cube of the degree.
_SECONDS_AT_500 = 60
_PRECISION_LOCK = threading.RLock()


def complex_roots(polynomials: Sequence[fmpz_poly], bits: int) -> list[list[acb]]:
    """For each polynomial, a ball round each of its roots. The message of a `TimeoutError` ends a sentence."""
    degree = sum(p.degree() for p in polynomials)
    if all(p.degree() * (p.degree() + p.height_bits()) <= _SMALL for p in polynomials):
        return _roots(polynomials, bits)
    seconds = _LEAST_SECONDS + _SECONDS_AT_500 * (degree / 500) ** 3 * max(1, bits / 256)
    work = pickle.dumps(([list(map(int, p.coeffs())) for p in polynomials], bits))
    try:
        command = [sys.executable, "-P", __file__]
        done = subprocess.run(command, input=work, capture_output=True, check=True, timeout=min(seconds, 10**6))
    except subprocess.TimeoutExpired:
        raise TimeoutError(f"some poles lie too close together to be told apart in {seconds:.0f} s") from None
    return [[acb(arb(*real), arb(*imag)) for real, imag in roots] for roots in pickle.loads(done.stdout)]


def without_repeats(polynomial: fmpz_poly) -> fmpz_poly:
    """A polynomial with the same roots, each once."""
    return polynomial // polynomial.gcd(polynomial.derivative())


def ends(ball: arb) -> tuple[fmpq, fmpq]:
    """The least and the greatest number in a finite ball."""
    middle, radius = (man * fmpq(2) ** int(exp) for man, exp in (ball.mid().man_exp(), ball.rad().man_exp()))
    return middle - radius, middle + radius


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Work with balls of this many bits. FLINT has one precision for the whole process, so threads take turns."""
    with _PRECISION_LOCK, ctx.workprec(bits):
        yield


def _roots(polynomials: Sequence[fmpz_poly], bits: int) -> list[list[acb]]:
    with precision(bits):
        return [[root for root, _ in p.complex_roots()] for p in polynomials]


def _exactly(ball: arb) -> list[Any]:
    """The midpoint and the radius, each as a mantissa and an exponent."""
    return [tuple(map(int, part.man_exp())) for part in (ball.mid(), ball.rad())]


if __name__ == "__main__":
    coefficients, wanted_bits = pickle.load(sys.stdin.buffer)
    found = _roots(list(map(fmpz_poly, coefficients)), wanted_bits)
    pickle.dump([[(_exactly(z.real), _exactly(z.imag)) for z in roots] for roots in found], sys.stdout.buffer)
