"""Polynomials, fractions and recurrences in several variables, as text."""

from collections.abc import Sequence

from automata.series.formulas import STYLES, combination, over
from automata.series.marked.algebra import VARIABLES, Terms
from automata.support.integers import decimal

# The index that goes with each of the variables.
INDICES = ("n", "k", "l", "i", "j")


def monomial(powers: Sequence[int], names: Sequence[str], style: str = "text") -> str:
    times, form, _ = STYLES[style]
    used = ((name, power) for name, power in zip(names, powers, strict=False) if power)
    return times.join(name if power == 1 else form.replace("x", name).format(power) for name, power in used)


def polynomial(terms: Terms, style: str = "text") -> str:
    """
    >>> polynomial({(0, 0): 1, (2, 1): -3}, "pari")
    '1 - 3*x^2*y'
    """
    return combination(((c, monomial(p, VARIABLES, style)) for p, c in terms.items()), STYLES[style][0], style)


def fraction(numerator: Terms, denominator: Terms, style: str = "text") -> str:
    above = polynomial(numerator, style)
    return above if len(denominator) == 1 else over(above, polynomial(denominator, style), style)


def entry(names: Sequence[str], shifts: Sequence[int], style: str = "text", sequence: str = "T") -> str:
    """An entry of the triangle. An index with no name is just its number.

    >>> entry("nk", (-2, 0)), entry(("n", ""), (1, 3), "latex")
    ('T(n-2,k)', 'T_{n+1,3}')
    """
    indices = ",".join(
        name + "+" * bool(name and shift > 0) + decimal(shift) * bool(shift or not name)
        for name, shift in zip(names, shifts, strict=False)
    )
    return f"{sequence}_{{{indices}}}" if style == "latex" else f"{sequence}({indices})"


def recurrence(lags: Terms, variables: int, first: int, style: str = "text") -> str:
    """With its region, and what it takes an entry at a negative index to be.

    >>> recurrence({(1, 0): 1, (2, 1): 1}, 2, 2)
    'T(n,k) = T(n-1,k) + T(n-2,k-1) for n >= 2 and k >= 0, where T(n,k) = 0 for k < 0'
    """
    own = entry(INDICES, (0,) * variables, style)
    terms = ((c, entry(INDICES, [-lag for lag in powers], style)) for powers, c in lags.items())
    equation = f"{own} = {combination(terms, STYLES[style][0], style)}"
    marks = ", ".join(INDICES[1:variables])
    if style == "latex":
        return rf"{equation} \quad (n \ge {first},\ {marks} \ge 0)"
    negative = " or ".join(f"{INDICES[at]} < 0" for at in range(1, variables) if any(lag[at] for lag in lags))
    return f"{equation} for n >= {first} and {marks} >= 0" + f", where {own} = 0 for {negative}" * bool(negative)
