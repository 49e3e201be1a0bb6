"""One far term of a linear recurrence, from x^n modulo its characteristic polynomial."""

import math
from collections.abc import Sequence

from flint import fmpz, fmpz_mod_poly_ctx, fmpz_poly

from automata.series.algebra import Series
from automata.support.limits import Limits, require
from automata.support.workers import Workers, report

# Up to this order, the last sums are quicker term by term than as one product of polynomials.
_LOW_ORDER = 48
# Below this degree, and from this size on, squaring values beats FLINT's product of polynomials.
_LOW_DEGREE = 12
_LONG_BITS = 20_000


def modular_term(recurrence: Sequence[int], initial: Sequence[int], n: int, modulus: int) -> int:
    """a(n), where Σ recurrence[i]·a(n − i) ≡ 0 for n ≥ its order. Dividing by a monic needs no inverses."""
    if modulus == 1 or len(recurrence) == 1:
        return 0
    ring = _ring(modulus)
    characteristic = ring(list(reversed(recurrence)))
    power = ring([1])
    for bit in f"{n:b}":
        power = (power * power).left_shift(int(bit)) % characteristic
    return sum(int(c) * value for c, value in zip(power.coeffs(), initial, strict=False)) % modulus


def far_term(series: Series, n: int, modulus: int | None, limits: Limits, workers: Workers) -> int:
    """The nth term of a series."""
    order = series.denominator.degree()
    lead_in = series.order - order
    if n < series.order + order:
        value = series.terms(n + 1)[n]
        return value if modulus is None else value % modulus
    n -= lead_in
    recurrence = series.denominator.coeffs()
    if modulus is not None:
        return modular_term(recurrence, _modular_terms(series, modulus)[lead_in:], n, modulus)

    characteristic = fmpz_poly(recurrence[::-1])
    power, exponent, before = fmpz_poly([1]) % characteristic, 0, 0
    digits = f"{n >> 1:b}"
    for done, bit in enumerate(digits):
        power = _square(power).left_shift(int(bit)) % characteristic
        exponent = 2 * exponent + int(bit)
        bits = power.height_bits()
        # Under polynomial growth a doubling adds at most one bit for each unit of order.
        if bits - before > 4 * order + 4096 and exponent > 64 * order:
            final = 2 * (bits - before) * (n // exponent)
            require(limits, "max_digits", final * 3 // 10, "This term")
            require(limits, "max_memory", final * order, "This term")
        before = bits
        report(workers, "Powering", done, len(digits))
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


def _modular_terms(series: Series, modulus: int) -> list[int]:
    if modulus == 1:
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
