"""Polynomials, fractions and recurrences as text for people and for other programs."""

from collections.abc import Iterable, Sequence

from automata.series.scaled import Number
from automata.support.integers import decimal

# For each style: the product sign, the form of a power, and the form of a fraction.
STYLES = {
    "text": ("", "x^{}", "({})/({})"),
    "latex": ("", "x^{{{}}}", r"\frac{{{}}}{{{}}}"),
    "sympy": ("*", "x**{}", "({})/({})"),
    "pari": ("*", "x^{}", "({})/({})"),
    "mathematica": ("*", "x^{}", "({})/({})"),
    "oeis": ("*", "x^{}", "({})/({})"),
}


def combination(terms: Iterable[tuple[Number, str]], times: str = "") -> str:
    """A sum of coefficients times symbols; the empty symbol stands for 1."""
    text = []
    for coefficient, symbol in terms:
        if coefficient:
            size = decimal(coefficient).removeprefix("-")
            size = f"({size})" if symbol and "/" in size else size
            term = size if not symbol else symbol if size == "1" else f"{size}{times}{symbol}"
            text.append(f"{'-' if coefficient < 0 else '+'} {term}")
    joined = " ".join(text) or "+ 0"
    return joined[2:] if joined[0] == "+" else f"-{joined[2:]}"


def polynomial(coefficients: Sequence[Number], style: str = "text") -> str:
    """
    >>> polynomial([1, -1, 0, 2], "pari")
    '1 - x + 2*x^3'
    """
    times, power, _ = STYLES[style]
    return combination(((c, power.format(n) if n > 1 else "x" * n) for n, c in enumerate(coefficients)), times)


def fraction(numerator: Sequence[Number], denominator: Sequence[Number], style: str = "text") -> str:
    above = polynomial(numerator, style)
    if len(denominator) == 1:
        return above
    text = STYLES[style][2].format(above, polynomial(denominator, style))
    return text if " " in above else text.replace(f"({above})/", f"{above}/", 1)


def recurrence(signature: Sequence[Number], times: str = "", deltas: Sequence[Number] = ()) -> str:
    """
    >>> recurrence([0, 1, -2], deltas=[1])
    'a(n) = a(n-2) - 2a(n-3) + δ(n,0)'
    """
    terms = [(c, f"a(n-{lag})") for lag, c in enumerate(signature, 1)]
    return "a(n) = " + combination(terms + [(c, f"δ(n,{n})") for n, c in enumerate(deltas)], times)
