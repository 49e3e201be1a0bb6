"""The growth rate of a rational series, with every printed digit certified."""

from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from itertools import chain, count, pairwise

from flint import arb, arb_poly, fmpq, fmpz_poly

from automata.series.algebra import Series
from automata.series.roots import complex_roots, ends, precision, without_repeats
from automata.support.integers import decimal

_X_PLUS_ONE = fmpz_poly([1, 1])
_FIRST_TERMS = 128


def growth_rate(denominator: fmpz_poly, digits: int, signed: bool, scale: int = 1) -> Decimal:
    """lim sup |a(n)|^(1/n)/scale, correctly rounded to this many decimals; 0 for a polynomial.

    It is the reciprocal of the least modulus of a root. That is an algebraic integer, so it lies
    halfway between two roundings only if it is an integer. Otherwise narrowing an enclosure settles
    the last digit. A tie is rounded up.
    """
    if denominator.degree() == 0:
        return Decimal(0)
    simple = _with_simple_roots(denominator)
    for low, high in _by_all_roots(simple) if signed else _by_positive_root(simple):
        rounded, upper = ((end * 10**digits / scale + fmpq(1, 2)).floor() for end in (low, high))
        tie = (upper - fmpq(1, 2)) * scale / 10**digits
        if rounded == upper or (upper == rounded + 1 and _reaches(simple, tie)):
            break
    return Decimal(f"{decimal(int(upper))}e-{digits}")


def _with_simple_roots(polynomial: fmpz_poly) -> fmpz_poly:
    """The polynomial with the same roots, each once, and the same constant term 1."""
    simple = without_repeats(polynomial)
    return simple * simple[0]


def _reaches(polynomial: fmpz_poly, radius: fmpq) -> bool:
    """Whether the reciprocal of some root has at least this modulus, as far as a gcd can show.

    Such roots z have 1/conj(z) = radius²·z, so they are shared with the polynomial reflected in that
    circle. The other shared roots come in pairs, one on each side, and so also show that it is reached.
    """
    if radius.q != 1:
        return False
    reflected = fmpz_poly([c * radius.p ** (2 * power) for power, c in enumerate(polynomial.coeffs()[::-1])])
    return bool(polynomial.gcd(reflected).degree() > 0)


def _by_all_roots(polynomial: fmpz_poly) -> Iterator[tuple[fmpq, fmpq]]:
    """Ever narrower enclosures, from FLINT's certified complex roots or, if it cannot part them, by squaring."""
    reciprocal = fmpz_poly(polynomial.coeffs()[::-1])
    with suppress(TimeoutError):
        for doubling in count(7):
            (roots,) = complex_roots([reciprocal], 1 << doubling)
            with precision(1 << doubling):
                lows, highs = zip(*(ends(abs(root)) for root in roots), strict=True)
            yield max(lows), max(highs)
    yield from _by_squaring(reciprocal)


def _by_squaring(monic: fmpz_poly) -> Iterator[tuple[fmpq, fmpq]]:
    """Enclosures of the greatest modulus of a root, by Graeffe's method. They gain a bit at each step.

    For x^n + a_1·x^(n−1) + ... + a_n, let B be the greatest |a_k|^(1/k). That modulus lies between B/n and 2B.
    Each step squares every root, and so takes the square root of the ratio between the bounds.
    """
    n, x = monic.degree(), arb_poly([0, 1])
    for doubling in count(7):
        coefficients = monic.coeffs()
        # Each step costs a_n one bit, so with half as many steps as bits it stays clear of 0.
        for steps in range(1, (1 << doubling) // 2):
            with precision(1 << doubling):
                even, odd = arb_poly(coefficients[::2]), arb_poly(coefficients[1::2])
                coefficients = (even * even - x * odd * odd).coeffs()
                sizes = zip(*((a.abs_lower(), a.abs_upper()) for a in reversed(coefficients[:-1])), strict=True)
                lows, highs = ([a.log() / k for k, a in enumerate(side, 1) if a > 0] for side in sizes)
                low = (max(a.lower() for a in lows) - arb(n).log()) / 2**steps
                high = (max(a.upper() for a in highs) + arb(2).log()) / 2**steps
                # Rounding has caught up with it, so more bits are needed.
                if (high - low) * 2**steps > 4 * n:
                    break
                enclosure = ends(low.exp())[0], ends(high.exp())[1]
            yield enclosure


def _by_positive_root(polynomial: fmpz_poly) -> Iterator[tuple[fmpq, fmpq]]:
    """The same for a series with no negative term, whose nearest pole is positive (Pringsheim) and at most 1."""
    reach = _past_the_root(polynomial)
    for low, high in chain(_from_first_terms(polynomial, reach), _bisections(polynomial, reach)):
        if low:
            yield 1 / high, 1 / low


def _from_first_terms(polynomial: fmpz_poly, reach: fmpq) -> Iterator[tuple[fmpq, fmpq]]:
    """Intervals that hold the least positive root, from a long polynomial's first terms alone.

    With h the reach and 0 ≤ x ≤ h, the terms from x^m on add up to at most S·x^m, where S = Σ |q_(m+i)|·h^i.
    So with T the first m terms, the polynomial lies between T − S·x^m and T + S·x^m. It is positive up to
    the first root of the one, and has had a root wherever the other is not positive.
    """
    terms = _FIRST_TERMS
    sizes = [abs(c) for c in polynomial.coeffs()]
    while 2 * terms <= polynomial.degree():
        with precision(64):
            bound = ends(arb_poly(sizes[terms:])(arb(reach)))[1].ceil()
        first, tail = polynomial.truncate(terms), fmpz_poly([bound]).left_shift(terms)
        error = bound * reach**terms
        if error < fmpq(1, 1 << 32):
            for low, high in _bisections(_with_simple_roots(first - tail), reach):
                if ((high - low) / reach) ** 2 < error:
                    break
                beyond = 2 * high - low
                if beyond <= reach and not _is_positive(first + tail, beyond):
                    yield low, beyond
        terms *= 2


def _past_the_root(polynomial: fmpz_poly) -> fmpq:
    """A number h ≤ 1 that is at least the least modulus of a root, and usually not much more.

    The coefficient of x^k in −x·Q′/Q is the sum of the kth powers of the n reciprocal roots. So if its
    size times h^k is at least n, then one of them is at least 1/h.
    """
    powers = Series(polynomial.derivative().left_shift(1), polynomial).terms(_FIRST_TERMS + 1)
    degree = polynomial.degree()
    # First the power of 2, and then eight more bits.
    halvings = max(0, *((total.bit_length() - 1 - degree.bit_length()) // k for k, total in enumerate(powers) if k))

    def is_past(numerator: int) -> bool:
        return any(abs(total) * numerator**k >= degree << (8 + halvings) * k for k, total in enumerate(powers))

    return fmpq(bisect_left(range(256), True, key=is_past), 256 << halvings)


def _is_positive(polynomial: fmpz_poly, point: fmpq) -> bool:
    """A ball round the value usually settles it, and is far quicker than the exact value."""
    with precision(128 + 2 * point.q.bit_length()):
        value = arb_poly(polynomial.coeffs())(arb(point))
    return bool(polynomial(point) > 0 if value.contains(0) else value > 0)


def _bisections(polynomial: fmpz_poly, reach: fmpq) -> Iterator[tuple[fmpq, fmpq]]:
    """Ever narrower intervals that hold the least positive root, which must be simple and at most the reach."""
    halvings = (1 / reach).floor().bit_length() - 1
    low, high = (end / 2**halvings for end in _first_root(_halved(polynomial, halvings)))
    while True:
        yield low, high
        # The polynomial is 1 at 0, and the simple root sought is its only one below `high`.
        middle = (low + high) / 2
        low, high = (middle, high) if _is_positive(polynomial, middle) else (low, middle)


def _halved(polynomial: fmpz_poly, times: int) -> fmpz_poly:
    """A whole multiple of the polynomial at x/2^times."""
    degree = polynomial.degree()
    return fmpz_poly([c << times * (degree - power) for power, c in enumerate(polynomial.coeffs())])


def _first_root(polynomial: fmpz_poly) -> tuple[fmpq, fmpq]:
    """An interval in [0, 1] that holds the least positive root and no other inside it, by Descartes' rule of signs."""
    if _sign_changes(polynomial) == 1:
        return fmpq(0), fmpq(1)
    # Each entry maps its interval onto (0, 1). A right half is shifted only if it is ever needed.
    pending = [(polynomial, False, fmpq(0), fmpq(1))]
    while True:
        local, shift, low, high = pending.pop()
        local = local(_X_PLUS_ONE) if shift else local
        changes = _sign_changes(fmpz_poly(local.coeffs()[::-1])(_X_PLUS_ONE))
        if changes == 1 or (changes == 0 and local(1) == 0):
            return low, high
        if changes:
            halved = _halved(local, 1)
            middle = (low + high) / 2
            pending += [(halved, True, middle, high), (halved, False, low, middle)]


def _sign_changes(polynomial: fmpz_poly) -> int:
    return sum(a != b for a, b in pairwise(c > 0 for c in polynomial.coeffs() if c))
