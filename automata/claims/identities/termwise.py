"""The floor, the absolute value and the square root of each term of a sequence, where those have a rational series."""

import math
from collections.abc import Iterator
from fractions import Fraction

from flint import fmpz_poly

from automata.claims.identities import divisors, surds
from automata.claims.identities.inequalities import least
from automata.claims.identities.products import Algebra, Formula, constant, constant_of, negated
from automata.claims.identities.surds import Value
from automata.claims.identities.two_sided import NOTHING, Budget, TwoSided, lead_in, recurrence_order
from automata.language.affine import Affine
from automata.series.algebra import Series
from automata.series.guess import candidates, shortest_recurrence
from automata.series.scaled import Scaled
from automata.support.clock import UndecidedError

_NOT_NEAR_FRACTIONS = "it rounds irrational numbers that are not shown to close in on fractions"
# The error must be small enough after this many terms.
_LATEST_SETTLING = 2000


def floor_of(formula: Formula, algebra: Algebra) -> Formula:
    """The floor of a formula in one direction: one with bounded denominators, or one that closes in on such."""
    if (value := constant_of(formula)) is not None:
        return constant(surds.floor(value))
    budget = algebra.budget
    direction = next(form for product in formula for form in product.sequences)
    parts = algebra.along(formula, direction)
    plain = parts.pop(1, TwoSided(NOTHING))
    first = least(direction, algebra.region)
    if not parts:
        if first is not None:
            first = min(first, plain.origin + plain.ahead.whole.order)
            plain = TwoSided(plain.onwards(first, budget), NOTHING, first)
        return algebra.plus(formula, negated(algebra.sequence(plain.fractional_part(budget), direction)))
    if first is None or len(parts) > 1:
        raise UndecidedError(_NOT_NEAR_FRACTIONS)
    [(root, rooted)] = parts.items()
    floors = _surd_floors(plain.onwards(first, budget), rooted.onwards(first, budget), root, budget)
    return algebra.sequence(TwoSided(floors, NOTHING, first), direction)


def absolute_value(formula: Formula, algebra: Algebra) -> Formula:
    """The absolute value of a rational formula in one direction, whose signs repeat."""
    series, index = _one_series(formula, algebra)
    return algebra.sequence(TwoSided(_absolute(series, algebra.budget)), index)


def square_root(formula: Formula, algebra: Algebra) -> Formula:
    """The root of a formula such as 5F(n)² + 4(−1)^n. A series is guessed from the first roots, and then squared."""
    budget = algebra.budget
    series, index = _one_series(formula, algebra)
    roots = [surds.rational_root(Fraction(term)) for term in budget.terms(series, 2 * series.whole.order + 4)]
    found = [root for root in roots if root is not None]
    if len(found) == len(roots) and series.scale == 1:
        divisor = math.lcm(*(root.denominator for root in found))
        for whole in _guesses([int(root * divisor) for root in found]):
            guess = Scaled(whole, 1, divisor)
            if (budget.power(guess, 2) - series).is_zero:
                return algebra.sequence(TwoSided(_absolute(guess, budget)), index)
    raise UndecidedError("it is the root of something that is not shown to be a square")


def _guesses(terms: list[int]) -> Iterator[Series]:
    """Series of low order that begin with these terms. There may be none."""
    bits = max(abs(term).bit_length() for term in terms) + len(terms)
    for below in candidates(lambda primes: [shortest_recurrence(p, terms) for p in primes], 60, 1, most_bits=bits):
        above = fmpz_poly(terms).mul_low(below, len(terms))
        if max(above.degree(), below.degree()) < len(terms) // 2:
            yield Series.of(above, below)


def _absolute(series: Scaled, budget: Budget) -> Scaled:
    return budget.product(series, divisors.signs(series, budget))


def _one_series(formula: Formula, algebra: Algebra) -> tuple[Scaled, Affine]:
    """A formula as one series at an index, which is at least 0 throughout the region."""
    direction = next((form for product in formula for form in product.sequences), None)
    if direction is not None and (first := least(direction, algebra.region)) is not None:
        parts = algebra.along(formula, direction)
        if parts.keys() == {1}:
            return parts[1].onwards(first, algebra.budget), direction - first
    raise UndecidedError("its sign is not known")


def _surd_floors(plain: Scaled, rooted: Scaled, root: Value, budget: Budget) -> Scaled:
    """The series of floor(P(n) + Q(n)·√d), where Q obeys a recurrence whose roots θ and β are built from √d.

    Such a Q is qθ^n + q'β^n, where q' is the conjugate of q. Then S(n) = (qθ^n − q'β^n)√d is rational, and the error
    E(n) = Q(n)√d − S(n) is multiplied by β at each step. Let |β| < 1, and let M be a common denominator of the terms of
    R = P + S. Once |E| < 1/M, the floor of R + E is that of R where E is positive, and that of R − 1/M where it is
    negative. The earlier terms are rounded one by one.

    >>> from automata.support.clock import Clock
    >>> from automata.support.limits import Limits
    >>> halves = [Scaled.of(above, [1, -1, -1]) * Fraction(1, 2) for above in ([2, -1], [0, 1])]  # the powers of φ
    >>> _surd_floors(*halves, surds.Field().sqrt(5), Budget(Limits(), Clock(10))).terms(8)
    [1, 1, 2, 4, 6, 11, 17, 29]
    """
    square = root * root
    if recurrence_order(rooted) != 2 or isinstance(square, surds.Surd) or square < 0:
        raise UndecidedError(_NOT_NEAR_FRACTIONS)
    _, b, c = map(Fraction, rooted.denominator)
    # The roots are (−b ± ratio·√d)/2.
    ratio = surds.rational_root((b * b - 4 * c) / square)
    if not ratio:
        raise UndecidedError(_NOT_NEAR_FRACTIONS)
    if surds.sign(root) * b > 0:
        ratio = -ratio
    small = (-b - root * ratio) * Fraction(1, 2)
    if surds.sign(small * small - 1) >= 0:
        raise UndecidedError(_NOT_NEAR_FRACTIONS)
    shadow = (budget.section(rooted, 1, 1) * 2 + rooted * b) * (1 / ratio)
    near = plain + shadow
    near = Scaled.of(near.numerator, near.denominator)
    gap = Fraction(1, near.divisor)
    count = lead_in(rooted)
    error = root * budget.terms(rooted, count + 1)[-1] - budget.terms(shadow, count + 1)[-1]
    while surds.sign(error * error - gap * gap) >= 0:
        budget.clock.left()
        error *= small
        count += 1
        if count > _LATEST_SETTLING:
            raise UndecidedError(_NOT_NEAR_FRACTIONS)
    lowered = [gap if surds.sign(each) < 0 else 0 for each in (error, error * small)]
    tail = budget.section(near, 1, count) - Scaled.of(lowered, [1, 0, -1])
    tail -= TwoSided(tail).fractional_part(budget).ahead
    terms = zip(budget.terms(plain, count), budget.terms(rooted, count), strict=True)
    return Scaled.of([surds.floor(root * q + p) for p, q in terms] or [0]) + budget.section(tail, 1, -count)
