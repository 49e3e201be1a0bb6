"""Finding every zero of a sequence that a claim divides by, and the sign of every term.

No method is known that does this for every rational series. It can be done when one pole is nearer to 0 than all the
others: the terms are then that pole's share plus an error that shrinks faster, so only the first few can be 0. A series
with several nearest poles, such as that of 2 + (−1)^n, is tried again in each residue of n.

>>> from automata.support.clock import Clock
>>> from automata.support.limits import Limits
>>> zeros(Scaled.of([-8, 9, 7], [1, -2, 0, 1]), Budget(Limits(), Clock(10)))  # F(n) - 8
[6]
>>> zeros(Scaled.of([-5, 6], [1, -2, 1]), Budget(Limits(), Clock(10)))  # n - 5
[5]
"""

from flint import acb, acb_poly, arb, fmpz_poly

from automata.claims.identities import surds
from automata.claims.identities.two_sided import Budget, lead_in
from automata.series.algebra import Series
from automata.series.roots import complex_roots, precision
from automata.series.scaled import Scaled
from automata.support.clock import UndecidedError

_STEPS = (1, 2, 3, 4, 6, 12)
# Past this order, isolating the poles takes too long.
_HIGHEST_ORDER = 200
_LATEST_ZERO = 1 << 13
_BITS = 512


def zeros(series: Scaled, budget: Budget) -> list[int]:
    """Every n ≥ 0 at which the term is 0."""
    count, _ = _settled(series, budget, "it is a divisor, and could not be shown to be other than 0")
    return [n for n, term in enumerate(budget.terms(series, count)) if term == 0]


def signs(series: Scaled, budget: Budget) -> Scaled:
    """The series of the signs. A lone nearest pole is real, so once its share is the larger they repeat in pairs."""
    count, step = _settled(series, budget, "its sign is not known")
    found = [surds.sign(term) for term in budget.terms(series, count + 2 * step)]
    cycle = Scaled.of([0] * count + found[count:], [1] + [0] * (2 * step - 1) + [-1])
    return Scaled.of(found[:count]) + cycle


def _settled(series: Scaled, budget: Budget, excuse: str) -> tuple[int, int]:
    """An index and a modulus: from there on, one pole outweighs all the others in each residue class."""
    for step in _STEPS:
        bounds = [_nonzero_from(budget.section(series, step, offset)) for offset in range(step)]
        if None not in bounds:
            return step * max(bound for bound in bounds if bound is not None), step
    raise UndecidedError(excuse)


def _nonzero_from(series: Scaled) -> int | None:
    """An index from which no term is 0, if the series has one nearest pole.

    Let ρ be that pole, e its multiplicity, and t_0 + t_1(x − ρ) + ... the expansion of (x − ρ)^e S(x). By Cauchy's
    formula on a circle of radius R that has only this pole inside, the nth term is ρ's residue plus an error of at most
    max|S|/R^n. The residue is at least |ρ|^(−n−e) (|t_0| − (e − 1)/(n + e − 1) Σ_{j ≥ 1} |t_j||ρ|^j) in size, if that
    is positive. This bound rises with n against the error's, so one n at which it is the larger serves for all later.
    """
    skipped = lead_in(series)
    whole: Series = series.whole.delayed(-skipped)
    if whole.is_polynomial or whole.order > _HIGHEST_ORDER:
        return None
    _, factors = whole.denominator.factor_squarefree()
    try:
        roots = complex_roots([factor for factor, _ in factors], _BITS)
    except TimeoutError:
        return None
    with precision(_BITS):
        poles = [(root, times) for (_, times), found in zip(factors, roots, strict=True) for root in found]
        poles.sort(key=lambda pole: abs(pole[0]).mid())
        (pole, multiplicity), *others = poles
        size = abs(pole)
        radius = (size + abs(others[0][0])) / 2 if others else 2 * size
        if not (size < radius and all(abs(other) > radius for other, _ in others)):
            return None
        largest = sum((abs(c) * radius**power for power, c in enumerate(whole.numerator.coeffs())), arb(0))
        largest /= abs(whole.denominator.leading_coefficient())
        for other, times in poles:
            largest /= abs(abs(other) - radius) ** times
        leading, *later = (abs(t) * size**j for j, t in enumerate(_expansion(whole, pole, multiplicity)))
        n = 1
        while n <= _LATEST_ZERO:
            share = leading - sum(later, arb(0)) * (multiplicity - 1) / (n + multiplicity - 1)
            if share > largest * size**multiplicity * (size / radius) ** n:
                return skipped + n
            n *= 2
    return None


def _expansion(series: Series, pole: acb, multiplicity: int) -> list[acb]:
    """The first coefficients of (x − pole)^multiplicity S(x), in powers of x − pole."""

    def moved(polynomial: fmpz_poly) -> list[acb]:
        return [*acb_poly(polynomial)(acb_poly([pole, 1])).coeffs(), *[acb(0)] * multiplicity]

    above, below = moved(series.numerator), moved(series.denominator)[multiplicity:]
    found: list[acb] = []
    for j in range(multiplicity):
        known = sum((found[i] * below[j - i] for i in range(j)), acb(0))
        found.append((above[j] - known) / below[0])
    return found
