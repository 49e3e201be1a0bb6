"""Far terms of a linear recurrence, from x^n modulo its characteristic polynomial.

If x^n ≡ Σ c(i)·x^i, then a(n) = Σ c(i)·a(i), and the power takes only about log n squarings.

>>> list(modular_terms([1, -1, -1], [0, 1], range(10, 10**18, 4 * 10**17), 1000))
[55, 305, 680]
"""

import math
from collections.abc import Iterator, Sequence
from operator import mul
from typing import Any

from flint import fmpz, fmpz_mod_poly_ctx, fmpz_poly

from automata.series.algebra import Series
from automata.series.polynomials import period, power_of_x
from automata.support.limits import Limits, require
from automata.support.workers import Workers, report, reported

# Up to this order, the last sums are quicker term by term than as one product of polynomials.
_LOW_ORDER = 48
# Below this degree, and from this size on, squaring values beats FLINT's product of polynomials.
_LOW_DEGREE = 12
_LONG_BITS = 20_000


def modular_terms(recurrence: Sequence[int], initial: Sequence[int], indices: range, modulus: int) -> Iterator[int]:
    """a(n) at these indices, where Σ recurrence[i]·a(n − i) ≡ 0 for n ≥ its order."""
    if modulus == 1 or len(recurrence) == 1:
        return (0 for _ in indices)
    # Dividing by a monic polynomial needs no inverses, so the modulus need not be prime.
    return (value % modulus for value in _jumps(_ring(modulus)(list(reversed(recurrence))), initial, indices))


def _jumps(characteristic: Any, initial: Sequence[int], indices: range) -> Iterator[int]:
    """Each power of x is the last one times x^step."""
    power = power_of_x(characteristic, indices.start)
    jump = power_of_x(characteristic, indices.step) if len(indices) > 1 else None
    for n in indices:
        if n > indices.start:
            power = power * jump % characteristic
        yield sum(map(mul, map(int, power.coeffs()), initial))


def far_terms(series: Series, indices: range, modulus: int | None, limits: Limits, workers: Workers) -> Iterator[int]:
    """The terms of a series at these indices. For several exact ones, the caller sees to the limits."""
    if len(indices) <= 1:
        return iter([far_term(series, n, modulus, limits, workers) for n in indices])
    # Zeros at the end of the recurrence make it hold from its own length on.
    recurrence = series.denominator.coeffs() + [0] * (series.order - series.denominator.degree())
    if modulus is None:
        values = _jumps(fmpz_poly(recurrence[::-1]), series.terms(series.order), indices)
    else:
        values = modular_terms(recurrence, _first_residues(series, modulus), indices, modulus)
    return reported(workers, "Counting", values, len(indices))


def far_term(series: Series, n: int, modulus: int | None, limits: Limits, workers: Workers) -> int:
    """The nth term of a series."""
    if (gap := period(series.denominator)) > 1:
        series, n = series.section(gap, n % gap), n // gap
    order = series.denominator.degree()
    lead_in = series.order - order
    if n < series.order + order:
        value = series.terms(n + 1)[n]
        return value if modulus is None else value % modulus
    n -= lead_in
    recurrence = series.denominator.coeffs()
    if modulus is not None:
        return next(modular_terms(recurrence, _first_residues(series, modulus)[lead_in:], range(n, n + 1), modulus))

    characteristic = fmpz_poly(recurrence[::-1])
    power, exponent, before = fmpz_poly([1]) % characteristic, 0, 0
    for bit in f"{n >> 1:b}":
        power = _square(power).left_shift(int(bit)) % characteristic
        exponent = 2 * exponent + int(bit)
        bits = power.height_bits()
        # Under polynomial growth a doubling adds at most one bit for each unit of order.
        if bits - before > 4 * order + 4096 and exponent > 64 * order:
            final = 2 * (bits - before) * (n // exponent)
            require(limits, "max_digits", final * 3 // 10, "This term")
            require(limits, "max_memory", final * order, "This term")
        before = bits
        # Each squaring takes as long as all those before it.
        report(workers, "Powering", 100 * exponent // (n + 1), 100)
    # With x^(n // 2) ≡ Σ c_i x^i, a(n) = Σ c_i c_j a(i + j + n % 2), which spares the dearest squaring.
    initial = fmpz_poly(series.terms(lead_in + 2 * order)[lead_in + n % 2 :][: 2 * order - 1][::-1])
    if order > _LOW_ORDER:
        product = power * initial
        sums = [product[2 * order - 2 - i] for i in range(order)]
    else:
        sums = [sum(c * initial[2 * order - 2 - i - j] for j, c in enumerate(power.coeffs())) for i in range(order)]
    return int(sum((c * value for c, value in zip(power.coeffs(), sums, strict=False)), fmpz(0)))


def _ring(modulus: int) -> fmpz_mod_poly_ctx:
    """Polynomials modulo a multiple of this number.

    FLINT tests each modulus for being prime, which can take minutes if it is long and odd.
    """
    return fmpz_mod_poly_ctx(modulus if modulus.bit_length() <= 64 else 2 * modulus)


def _first_residues(series: Series, modulus: int) -> list[int]:
    if modulus == 1 or series.is_zero:
        return []
    ring = _ring(modulus)
    inverse = ring(series.denominator).inverse_series_trunc(series.order)
    return [int(c) for c in ring(series.numerator).mul_low(inverse, series.order).coeffs()]


def _square(polynomial: fmpz_poly) -> fmpz_poly:
    """Square by evaluating at 2d + 1 small points and interpolating, when that is quicker."""
    degree = polynomial.degree()
    if not 0 < degree < _LOW_DEGREE or polynomial.height_bits() < _LONG_BITS:
        return polynomial * polynomial
    # Forward differences at −d..d, divided by factorials, are the coefficients in Newton's basis.
    values = [polynomial(point) ** 2 for point in range(-degree, degree + 1)]
    for level in range(1, len(values)):
        for i in range(len(values) - 1, level - 1, -1):
            values[i] -= values[i - 1]
    values = [value // math.factorial(level) for level, value in enumerate(values)]
    for level in range(len(values) - 2, -1, -1):
        for i in range(level, len(values) - 1):
            values[i] -= (level - degree) * values[i + 1]
    return fmpz_poly(values)
