"""Exact work on a fraction P/Q of polynomials with Q(0) = 1, done without expanding terms that are not wanted.

Write Q = Π (1 − αx). The α are its *bases*: term n of P/Q is a sum of their nth powers, times polynomials in n.
Their *power sums* s(n) = Σ α^n determine Q. Every kth term of P/Q has the bases α^k, and a termwise product has the
products of the factors' bases. So those denominators are computed, and nothing here is a guess.

>>> fibonacci = fmpz_poly([1, -1, -1])
>>> power_sums(fibonacci, 5)
[2, 1, 3, 4, 7]
>>> with_power_sums([2, 3, 7]).coeffs()
[1, -3, 1]
"""

import math
from collections.abc import Iterator, Sequence
from operator import mul
from typing import Any

from flint import fmpz, fmpz_poly

# Up to this many coefficients, Newton's identities are quicker one at a time.
_SHORT = 24


def integers(polynomial: fmpz_poly) -> list[int]:
    """The coefficients, in ascending powers."""
    return [int(coefficient) for coefficient in polynomial.coeffs()]


def period(polynomial: fmpz_poly) -> int:
    """The greatest d for which this is a polynomial in x^d; 0 for a constant, which is one for every d."""
    return int(polynomial.deflation()[1]) if polynomial.degree() > 0 else 0


def every(polynomial: fmpz_poly, step: int, offset: int = 0) -> fmpz_poly:
    """The polynomial of the coefficients at offset, offset + step, ..."""
    return polynomial if (step, offset) == (1, 0) else fmpz_poly(polynomial.coeffs()[offset::step])


def expansion(above: fmpz_poly, below: fmpz_poly, count: int) -> list[Any]:
    """The first terms of above/below. If the denominator is in x^d, each class modulo d is expanded apart."""
    gap = period(below) or 1
    length = -(-count // gap)
    below = every(below, gap)
    half = (length + 1) // 2
    inverse, tops = _inverse(below, half), above.truncate(count).coeffs()
    terms = [fmpz(0)] * count
    for offset in range(min(gap, len(tops))):
        # The inverse to half the length gives the first half, and then the second from what is left.
        top = fmpz_poly(tops[offset::gap])
        first = top.mul_low(inverse, half)
        rest = (top - first.mul_low(below, length)).right_shift(half)
        values = (first + rest.mul_low(inverse, length - half).left_shift(half)).coeffs()
        values = values[: len(range(offset, count, gap))]
        terms[offset : offset + gap * len(values) : gap] = values
    return terms


def _inverse(below: fmpz_poly, count: int) -> fmpz_poly:
    """The first terms of 1/below, by Newton's iteration."""
    if count <= 1:
        return fmpz_poly([1])
    half = (count + 1) // 2
    inverse = _inverse(below, half)
    error = below.mul_low(inverse, count).right_shift(half)
    return inverse - error.mul_low(inverse, count - half).left_shift(half)


def power_sums(below: fmpz_poly, count: int) -> list[Any]:
    """s(0), ..., s(count − 1). They are the terms of deg Q − x·Q′/Q."""
    return expansion(below * below.degree() - below.derivative().left_shift(1), below, count)


def with_power_sums(sums: Sequence[Any]) -> fmpz_poly:
    """The denominator of degree D with the power sums s(0), ..., s(D).

    Newton's identities are n·q(n) = −Σ q(i)·s(n − i), over i < n. Each half of the q adds its share to the
    sums of the next half in one product of polynomials.
    """
    q, shares = [fmpz(1)], [fmpz(0)] * len(sums)

    def solve(first: int, last: int) -> None:
        if last - first <= _SHORT:
            for n in range(max(first, 1), last):
                q.append(-sum((q[i] * sums[n - i] for i in range(first, n)), shares[n]) // n)
            return
        middle = (first + last) // 2
        solve(first, middle)
        product = fmpz_poly(q[first:]).mul_low(fmpz_poly(list(sums[: last - first])), last - first)
        for n in range(middle, last):
            shares[n] += product[n - first]
        solve(middle, last)

    solve(0, len(sums))
    return fmpz_poly(q)


def product_degree(factors: Sequence[tuple[fmpz_poly, int]]) -> int:
    """The degree of `product_denominator`."""
    gap = math.gcd(*(period(below) for below, _ in factors)) or 1
    return gap * math.prod(math.comb(below.degree() // gap + times - 1, times) for below, times in factors)


def product_denominator(factors: Sequence[tuple[fmpz_poly, int]]) -> fmpz_poly:
    """A denominator for any termwise product that has so many factors with each of these denominators.

    Its bases are the products of one base for each factor. Among factors with the same denominator the
    order of the choice does not matter. It is the characteristic polynomial of the matrix that steps such
    products, which is a Kronecker product of symmetric powers of companion matrices.
    """
    gap = math.gcd(*(period(below) for below, _ in factors)) or 1
    count = product_degree(factors) // gap + 1
    sums = [fmpz(1)] * count
    for below, times in factors:
        sums = list(map(mul, sums, _sums_of_products(every(below, gap), times, count)))
    return with_power_sums(sums).inflate(gap)


def _sums_of_products(below: fmpz_poly, times: int, count: int) -> list[Any]:
    """The power sums of the products of ``times`` bases. Sum n is a term of 1/Π (1 − α^n·x)."""
    if times == 1:
        return power_sums(below, count)
    needed = min(times, below.degree())
    sums = power_sums(below, needed * count + 1)
    powered = (with_power_sums([sums[i * n] for i in range(needed + 1)]) for n in range(count))
    if needed < times:
        return [dropped(fmpz_poly([1]), denominator, times)[0] for denominator in powered]
    return [_inverse(denominator, times + 1)[times] for denominator in powered]


def dropped(above: fmpz_poly, below: fmpz_poly, count: int) -> fmpz_poly:
    """The numerator, over the same denominator, of the series without its first terms."""
    degree = below.degree()
    if degree == 0:
        return above.right_shift(count)
    near = above.length() + 4 * degree
    if count <= near:
        return (above - below * fmpz_poly(expansion(above, below, count))).right_shift(count)
    # From here on the recurrence holds. If x^n ≡ Σ c(i)·x^i, then a(n + j) = Σ c(i)·a(i + j).
    settled = max(0, above.length() - degree)
    initial = fmpz_poly(expansion(above, below, settled + 2 * degree)[settled:][::-1])
    product = power_of_x(fmpz_poly(below.coeffs()[::-1]), count - settled) * initial
    return fmpz_poly([product[2 * degree - 1 - j] for j in range(degree)]).mul_low(below, degree)


def power_of_x(characteristic: Any, exponent: int) -> Any:
    """x^exponent modulo a monic polynomial, such as Π (x − α). Its coefficients may be integers or residues."""
    power = characteristic**0 % characteristic
    for bit in f"{exponent:b}":
        power = (power * power).left_shift(int(bit)) % characteristic
    return power


def prime_factors(number: int) -> Iterator[int]:
    """With repeats, from the least."""
    for prime, times in fmpz(number).factor():
        yield from [int(prime)] * int(times)


def prime_sections(
    above: fmpz_poly, below: fmpz_poly, prime: int, offsets: Sequence[int]
) -> tuple[list[fmpz_poly], fmpz_poly]:
    """For each offset below the prime, the numerator of every prime-th term from there; and their denominator.

    The fractions need not be in lowest terms.

    >>> tops, bottom = prime_sections(fmpz_poly([1]), fmpz_poly([1, -1, -1]), 3, [0])
    >>> tops[0].coeffs(), bottom.coeffs()
    ([1, -1], [1, -4, -1])
    """
    gap = period(below)
    if gap % prime == 0:
        return [every(above, prime, offset) for offset in offsets], every(below, prime)
    inner, tops = every(below, gap), above.coeffs()
    # Term prime·n + offset lies in one class modulo the gap for each class of n, and the classes do not mix.
    places = [divmod(prime * n + offset, gap) for offset in offsets for n in range(gap)]
    wanted = [(fmpz_poly(tops[rest::gap]), first) for first, rest in places]
    route = _by_powering if prime > max(3, inner.degree()) else _by_conjugates
    parts, bottom = route(wanted, inner, prime)
    return [interleaved(parts[at : at + gap]) for at in range(0, len(parts), gap)], bottom.inflate(gap)


def interleaved(parts: Sequence[fmpz_poly]) -> fmpz_poly:
    """The polynomial that takes a coefficient from each of these in turn."""
    coefficients = [fmpz(0)] * (len(parts) * max(part.length() for part in parts))
    for offset, part in enumerate(parts):
        coefficients[offset : offset + len(parts) * part.length() : len(parts)] = part.coeffs()
    return fmpz_poly(coefficients)


_Wanted = Sequence[tuple[fmpz_poly, int]]


def _by_conjugates(wanted: _Wanted, below: fmpz_poly, prime: int) -> tuple[list[fmpz_poly], fmpz_poly]:
    """Multiply above and below by the `_cofactor`. The denominator is then in x^prime, and the rest is picking."""
    cofactor = _cofactor(below, prime).coeffs()
    classes = [fmpz_poly(cofactor[offset::prime]) for offset in range(prime)]

    def picked(polynomial: fmpz_poly, offset: int) -> fmpz_poly:
        coefficients, total = polynomial.coeffs(), fmpz_poly()
        for own in range(min(prime, len(coefficients))):
            other = (offset - own) % prime
            product = fmpz_poly(coefficients[own::prime]) * classes[other]
            total += product.left_shift((own + other) // prime)
        return total

    return [picked(top, first) for top, first in wanted], picked(below, 0)


def _cofactor(below: fmpz_poly, prime: int) -> fmpz_poly:
    """R = Π Q(ω^j·x) for 0 < j < prime, where ω is a root of 1 of that order. Q·R is a polynomial in x^prime.

    R has whole coefficients, which are at most (Σ |q(i)|)^(prime − 1). Modulo 1 + t + ... + t^(prime − 1),
    the number t is such a root; and t is a power of 2 that is large enough for the residues to show them.
    """
    if prime == 2:
        return fmpz_poly([-c if power % 2 else c for power, c in enumerate(below.coeffs())])
    bits = sum(map(abs, below.coeffs())).bit_length() + 1
    whole = (fmpz(1) << bits * prime) - 1
    modulus = whole // ((1 << bits) - 1)

    def folded(value: fmpz) -> fmpz:
        """A short number that is the same modulo t^prime − 1, which is a multiple of the modulus."""
        return (value & whole) + (value >> bits * prime)

    def turned(polynomial: fmpz_poly, turns: int) -> fmpz_poly:
        """The polynomial at ω^turns·x."""
        return fmpz_poly([folded(c << bits * (power * turns % prime)) for power, c in enumerate(polynomial.coeffs())])

    def reduced(polynomial: fmpz_poly) -> fmpz_poly:
        return fmpz_poly([folded(folded(c)) for c in polynomial.coeffs()])

    product, factors = turned(below, 1), 1
    for bit in f"{prime - 1:b}"[1:]:
        product = reduced(product * turned(product, factors))
        factors *= 2
        if bit == "1":
            product = turned(reduced(product * below), 1)
            factors += 1
    half = modulus // 2
    return fmpz_poly([(c + half) % modulus - half for c in product.coeffs()])


def _by_powering(wanted: _Wanted, below: fmpz_poly, prime: int) -> tuple[list[fmpz_poly], fmpz_poly]:
    """For a step that is longer than the order: jump to each wanted term and power sum by a power of x."""
    degree = below.degree()
    characteristic = fmpz_poly(below.coeffs()[::-1])
    jump = power_of_x(characteristic, prime)
    powers = [fmpz_poly([1])]
    for _ in range(degree):
        powers.append(powers[-1] * jump % characteristic)

    def jumped(initial: Sequence[Any]) -> list[Any]:
        return [sum(map(mul, power.coeffs(), initial), fmpz(0)) for power in powers]

    bottom = with_power_sums(jumped(power_sums(below, degree)))
    parts = []
    for top, first in wanted:
        # The terms before the recurrence takes over are read off.
        early = len(range(first, top.length() - degree, prime))
        head = expansion(top, below, first + prime * (early - 1) + 1)[first::prime] if early else []
        later = jumped(expansion(dropped(top, below, first + prime * early), below, degree))
        parts.append(fmpz_poly(head + later).mul_low(bottom, early + degree))
    return parts, bottom
