"""Candidates for a sequence's denominator, from its shortest recurrences modulo primes.

Modulo a prime the shortest recurrence divides the true one. So a prime is unlucky exactly when its
recurrence is shorter than another's, and only finitely many are. Nothing here is trusted: the caller
proves a candidate or asks for the next.
"""

import math
import operator
import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

from flint import fmpz, fmpz_mod_poly_ctx, fmpz_poly

# A candidate is offered once its coefficients are this many bits shorter than the modulus.
_SPARE_BITS = 16
_SAMPLES = 128

Recurrence = tuple[int, list[int]]


def primes_below(bound: int) -> Iterator[int]:
    return (number for number in range(bound - 1, 1, -1) if fmpz(number).is_prime())


def shortest_recurrence(prime: int, terms: list[int]) -> Recurrence:
    """The prime with 1, q_1, ..., q_r, where Σ q_i a(n − i) ≡ 0 for n ≥ r. Needs 2r terms."""
    polynomial = fmpz_mod_poly_ctx(prime).minpoly(terms) if any(term % prime for term in terms) else None
    return prime, [1] if polynomial is None else [int(c) for c in reversed(polynomial.coeffs())]


class Lift:
    """Recurrences modulo primes, to be joined by the Chinese remainder theorem.

    A few coefficients, and one random combination of all, are joined as the primes come in. They show
    when joining the rest is worth the time, and how many more primes that will take.
    """

    def __init__(self) -> None:
        self.tried: set[int] = set()
        self.modulus = 1
        self._lucky: list[tuple[int, fmpz_poly]] = []
        self._mix: list[int] = []
        self._samples: list[int] = []

    def add(self, prime: int, residues: Sequence[int]) -> None:
        self.tried.add(prime)
        if len(residues) < len(self._mix):
            return
        samples = list(residues[:: -(-len(residues) // _SAMPLES)])
        if len(residues) > len(self._mix):
            self.modulus, self._lucky, self._samples = 1, [], [0] * (len(samples) + 1)
            self._mix = random.Random(0).choices((-2, -1, 1, 2), k=len(residues))
        samples.append(sum(map(operator.mul, self._mix, residues)))
        inverse, half = pow(self.modulus, -1, prime), prime // 2
        self._samples = [
            value + self.modulus * (((residue - value) * inverse + half) % prime - half)
            for value, residue in zip(self._samples, samples, strict=True)
        ]
        self.modulus *= prime
        self._lucky.append((prime, fmpz_poly(list(residues))))

    def _is_short(self, value: int) -> bool:
        return value.bit_length() + _SPARE_BITS < self.modulus.bit_length()

    def candidate(self) -> fmpz_poly | None:
        """The polynomial with the least coefficients that has all these residues, if they look complete."""
        if not self._lucky or not all(map(self._is_short, self._samples)):
            return None
        # Each polynomial is to be multiplied by all the other primes, which is quickest in a tree.
        parts = [(fmpz(prime), residues * pow(self.modulus // prime, -1, prime)) for prime, residues in self._lucky]
        while len(parts) > 1:
            pairs = zip(parts[::2], parts[1::2], strict=False)
            parts = [(m * n, p * n + q * m) for (m, p), (n, q) in pairs] + parts[len(parts) // 2 * 2 :]
        modulus, total = parts[0]
        half = modulus // 2
        return fmpz_poly([(c + half) % modulus - half for c in total.coeffs()])

    def bits_wanted(self) -> float | None:
        """An estimate, from the share of the samples that have settled: their sizes tend to lie on a parabola."""
        inner = self._samples[1:-1]
        share = sum(map(self._is_short, inner)) / max(1, len(inner))
        return self.modulus.bit_length() / (1 - (1 - share) ** 2) if share > 0.04 else None


def candidates(
    solve: Callable[[list[int]], Iterable[Recurrence]],
    bits: int,
    batch: int,
    lift: Lift | None = None,
    most_bits: float = math.inf,
) -> Iterator[fmpz_poly]:
    """Ever better candidates, until the modulus is too long for coefficients of ``most_bits``.

    ``solve`` gets a multiple of ``batch`` primes below 2^bits, none of which the lift has tried.
    """
    lift = lift or Lift()
    primes = (prime for prime in primes_below(1 << bits) if prime not in lift.tried)
    while True:
        if (candidate := lift.candidate()) is not None:
            yield candidate
        if lift.modulus.bit_length() > most_bits + 4 * _SPARE_BITS:
            return
        missing = (lift.bits_wanted() or math.inf) - lift.modulus.bit_length()
        wanted = max(min(2 + len(lift.tried), 8), int(min(len(lift.tried) / 4, missing / bits / 2)))
        for prime, residues in solve(list(islice(primes, batch * max(1, wanted // batch)))):
            lift.add(prime, residues)
