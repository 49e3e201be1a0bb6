"""Candidates for a sequence's denominator, from its shortest recurrences modulo primes.

Modulo a prime the shortest recurrence divides the true one. So a prime is unlucky exactly when its
recurrence is shorter than another's, and only finitely many are. Nothing here is trusted: the caller
proves a candidate or asks for the next.
"""

from collections.abc import Callable, Iterator
from itertools import islice

from flint import fmpz, fmpz_mod_poly_ctx, fmpz_poly

# A candidate is offered once its coefficients are this many bits shorter than the modulus.
_SPARE_BITS = 16

Recurrence = tuple[int, list[int]]


def primes_below(bound: int) -> Iterator[int]:
    return (number for number in range(bound - 1, 1, -1) if fmpz(number).is_prime())


def shortest_recurrence(prime: int, terms: list[int]) -> Recurrence:
    """The prime with 1, q_1, ..., q_r, where Σ q_i a(n − i) ≡ 0 for n ≥ r. Needs 2r terms."""
    polynomial = fmpz_mod_poly_ctx(prime).minpoly(terms) if any(term % prime for term in terms) else None
    return prime, [1] if polynomial is None else [int(c) for c in reversed(polynomial.coeffs())]


def candidates(solve: Callable[[list[int]], list[Recurrence]], bits: int, batch: int) -> Iterator[fmpz_poly]:
    """Combine recurrences by the Chinese remainder theorem. ``solve`` gets a multiple of ``batch`` primes."""
    primes = primes_below(1 << bits)
    modulus, used = 1, 0
    lifted: list[int] = []
    while True:
        wanted = batch * min(2 + used // batch, max(8, used // (4 * batch)))
        for prime, residues in solve(list(islice(primes, wanted))):
            used += 1
            if len(residues) > len(lifted):
                modulus, lifted = 1, [0] * len(residues)
            if len(residues) == len(lifted):
                inverse, half = pow(modulus, -1, prime), prime // 2
                lifted = [
                    value + modulus * (((residue - value) * inverse + half) % prime - half)
                    for value, residue in zip(lifted, residues, strict=True)
                ]
                modulus *= prime
        if max(map(int.bit_length, lifted)) + _SPARE_BITS < modulus.bit_length():
            yield fmpz_poly(lifted)
