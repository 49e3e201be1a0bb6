"""Polynomials, fractions and recurrences as text, for people and for other programs.

A polynomial is given by its *terms*: a map from the exponents of x, y, ... to a coefficient. One in x alone may also
be given as the list of its coefficients. An exponent or a coefficient is a number, or a `Formula` in m.

>>> fraction([1], [1, -1, -1])
'1/(1 - x - x^2)'
>>> m_plus_1 = Formula.of(1, 1)
>>> fraction([1], {(0,): 1, (1,): -1, (m_plus_1,): -1}, "latex")
'\\\\frac{1}{1 - x - x^{m+1}}'
>>> recurrence({(1,): 1, (m_plus_1,): Formula.of(0, 2)}, m_plus_1, "oeis")
'a(n) = a(n-1) + 2*m*a(n-m-1) for n >= m+1'
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from automata.support.errors import InputError
from automata.support.integers import decimal

Number = int | Fraction
Style = Literal["text", "latex", "sympy", "pari", "mathematica", "oeis"]

VARIABLES = ("x", "y", "z", "u", "v")
# The index that goes with each of the variables.
INDICES = ("n", "k", "l", "i", "j")


class _Spelling(NamedTuple):
    times: str
    power: str


STYLES = {
    "text": _Spelling("", "^"),
    "latex": _Spelling("", "^"),
    "sympy": _Spelling("*", "**"),
    "pari": _Spelling("*", "^"),
    "mathematica": _Spelling("*", "^"),
    "oeis": _Spelling("*", "^"),
}
# Python and gp parse a sum by recursion, so a longer one than this is written in bracketed groups.
_LONGEST_SUM = 500
_GROUP = 50
# Python refuses a decimal literal of over 4,300 digits, but takes any in hexadecimal.
_LONGEST_PYTHON_BITS = 14_000


@dataclass(frozen=True)
class Formula:
    """A polynomial in m that is not constant, by its coefficients in ascending powers."""

    coefficients: tuple[Number, ...]

    @staticmethod
    def of(*coefficients: Number) -> "Quantity":
        """The formula with these coefficients, or a plain number if m does not occur.

        >>> Formula.of(3, 0), written(Formula.of(-1, 0, 2))
        (3, '2m^2-1')
        """
        degree = max((power for power, c in enumerate(coefficients) if c), default=0)
        if degree > 0:
            return Formula(coefficients[: degree + 1])
        return coefficients[0] if coefficients else 0

    def __neg__(self) -> "Formula":
        return Formula(tuple(-c for c in self.coefficients))


Quantity = Number | Formula
# The keys are tuples of exponents.
Terms = Mapping[Any, Quantity]


def require_style(style: str) -> None:
    if style not in STYLES:
        raise InputError(f"There is no format {style!r}. Choose from {', '.join(STYLES)}.")


def as_terms(value: Terms | Sequence[Quantity], first: int = 0) -> Terms:
    """The terms that are not 0. A list has the coefficients of x^first, x^(first + 1), ..."""
    if isinstance(value, Mapping):
        return value
    return {(power,): c for power, c in enumerate(value, first) if c}


def written(value: Quantity, style: str = "text") -> str:
    """A number or a formula without spaces, as it stands in an exponent or a bound."""
    return combination(_in_powers_of_m(value, style), style).replace(" ", "")


def combination(terms: Iterable[tuple[Quantity, str]], style: str = "text") -> str:
    """A sum of coefficients times symbols, in a form that the style's program reads however long it is.

    The empty symbol stands for 1.

    >>> combination([(2, "a"), (Fraction(-1, 2), "b"), (Formula.of(1, -1), "c"), (1, "")])
    '2a - (1/2)b - (m - 1)*c + 1'
    """
    signed = [_signed_term(coefficient, symbol, style) for coefficient, symbol in terms if coefficient]
    if style in ("sympy", "pari") and len(signed) > _LONGEST_SUM:
        while len(signed) > _GROUP:
            signed = [f"+ ({_joined(signed[first : first + _GROUP])})" for first in range(0, len(signed), _GROUP)]
    return _joined(signed)


def polynomial(value: Terms | Sequence[Quantity], style: str = "text") -> str:
    """The terms in the order given.

    >>> polynomial([1, -1, 0, 2], "pari"), polynomial({(0, 0): 1, (2, 1): -3})
    ('1 - x + 2*x^3', '1 - 3x^2y')
    """
    terms = as_terms(value)
    if style == "pari" and len(terms) > _LONGEST_SUM and all(map(_is_power_of_x, terms)):
        # A sum of so many dense monomials would fill gp's stack.
        coefficients = (terms.get((power,), 0) for power in range(max(terms)[0] + 1))
        return f"Polrev([{', '.join(written(c, style) for c in coefficients)}])"
    return combination(((c, _monomial(powers, style)) for powers, c in terms.items()), style)


def fraction(
    numerator: Terms | Sequence[Quantity], denominator: Terms | Sequence[Quantity], style: str = "text"
) -> str:
    """One polynomial over another. A denominator of 1 is left out."""
    above, below = polynomial(numerator, style), polynomial(denominator, style)
    if below == "1":
        return above
    if style == "latex":
        return rf"\frac{{{above}}}{{{below}}}"
    if " " in above or "/" in above:
        return f"({above})/({below})"
    return f"{above}/({below})"


def entry(names: Sequence[str], shifts: Sequence[Quantity], style: str = "text") -> str:
    """A term of the sequence a, or with several indices an entry of the triangle T. An index may have no name.

    >>> entry("n", [-1]), entry("nk", (-2, 0)), entry(("n", ""), (1, 3), "latex")
    ('a(n-1)', 'T(n-2,k)', 'T_{n+1,3}')
    """
    indices = []
    for name, shift in zip(names, shifts, strict=False):
        named = [(1, name)] if name else []
        indices.append(combination([*named, *_in_powers_of_m(shift, style)], style).replace(" ", ""))
    letter = "a" if len(indices) == 1 else "T"
    return f"{letter}_{{{','.join(indices)}}}" if style == "latex" else f"{letter}({','.join(indices)})"


def equation(
    lags: Terms | Sequence[Quantity],
    style: str = "text",
    variables: int = 1,
    *,
    deltas: Sequence[Number] = (),
    powers: Sequence[Number] = (),
) -> str:
    """A term as a sum of earlier ones. ``lags`` has the coefficient for each lag, or is a signature.

    Kronecker's δ(n,k) times ``deltas[k]``, and n^k times ``powers[k]``, are added.

    >>> equation([0, 1, -2], deltas=[1]), equation([1, 1], "latex")
    ('a(n) = a(n-2) - 2a(n-3) + δ(n,0)', 'a_{n} = a_{n-1} + a_{n-2}')
    """
    terms = [(c, entry(INDICES, [-part for part in lag], style)) for lag, c in as_terms(lags, 1).items()]
    terms += reversed([(c, _power("n", k, style)) for k, c in enumerate(powers)])
    terms += [(c, f"δ(n,{n})") for n, c in enumerate(deltas)]
    return f"{entry(INDICES, [0] * variables, style)} = {combination(terms, style)}"


def recurrence(lags: Terms | Sequence[Quantity], first: Quantity, style: str = "text", variables: int = 1) -> str:
    """The `equation` with its region, which begins at n = ``first``, and what an entry at a negative index is.

    >>> recurrence({(1, 0): 1, (2, 1): 1}, 2, variables=2)
    'T(n,k) = T(n-1,k) + T(n-2,k-1) for n >= 2 and k >= 0, where T(n,k) = 0 for k < 0'
    """
    at_least = r"\ge" if style == "latex" else ">="
    bounds = [f"n {at_least} {written(first, style)}"]
    if variables > 1:
        bounds.append(f"{', '.join(INDICES[1:variables])} {at_least} 0")
    text = equation(lags, style, variables)
    if style == "latex":
        region = r",\ ".join(bounds)
        return rf"{text} \quad ({region})"
    text += f" for {' and '.join(bounds)}"
    negative = [f"{INDICES[at]} < 0" for at in range(1, variables) if any(lag[at] for lag in as_terms(lags, 1))]
    if negative:
        text += f", where {entry(INDICES, [0] * variables, style)} = 0 for {' or '.join(negative)}"
    return text


def _in_powers_of_m(value: Quantity, style: str) -> list[tuple[Number, str]]:
    """Each coefficient with its power of m, from the highest. A formula with fractions is one term, as in (m+3)/2.

    >>> written(Formula.of(Fraction(3, 2), Fraction(1, 2))), entry("n", [Formula.of(0, Fraction(-3, 2))], "sympy")
    ('(m+3)/2', 'a(n-3*m/2)')
    """
    if not isinstance(value, Formula):
        return [(value, "")]
    divisor = math.lcm(*(c.denominator for c in value.coefficients))
    if divisor > 1:
        sign = 1 if value.coefficients[-1] > 0 else -1
        above = written(Formula(tuple(int(c * divisor * sign) for c in value.coefficients)), style)
        is_a_sum = any(value.coefficients[:-1])
        return [(sign, f"({above})/{divisor}" if is_a_sum else f"{above}/{divisor}")]
    return [(c, _power("m", power, style)) for power, c in enumerate(value.coefficients)][::-1]


def _signed_term(coefficient: Quantity, symbol: str, style: str) -> str:
    """A sign, a space, and the size of the coefficient times the symbol."""
    leading = coefficient.coefficients[-1] if isinstance(coefficient, Formula) else coefficient
    sign, size = ("-", -coefficient) if leading < 0 else ("+", coefficient)
    times = STYLES[style].times
    if isinstance(size, Formula):
        text = combination(_in_powers_of_m(size, style), style)
        bracketed = " " in text
        # Or m times a(n) would look like a function called ma.
        times = "" if style == "latex" else "*"
    else:
        text = _size(size, style)
        bracketed = bool(symbol) and "/" in text
    if bracketed:
        text = f"({text})"
    if not symbol:
        return f"{sign} {text}"
    return f"{sign} {symbol}" if size == 1 else f"{sign} {text}{times}{symbol}"


def _size(value: Number, style: str) -> str:
    """A positive number."""
    if value.denominator == 1:
        too_long = style == "sympy" and value.numerator.bit_length() > _LONGEST_PYTHON_BITS
        return hex(value.numerator) if too_long else decimal(value)
    above, below = _size(value.numerator, style), _size(value.denominator, style)
    return rf"\frac{{{above}}}{{{below}}}" if style == "latex" else f"{above}/{below}"


def _joined(signed: list[str]) -> str:
    joined = " ".join(signed) or "+ 0"
    return joined[2:] if joined[0] == "+" else f"-{joined[2:]}"


def _power(name: str, exponent: Quantity, style: str, followed: bool = False) -> str:
    """A variable to a power. If another letter is to follow with no sign between, it must not join the exponent."""
    if exponent == 0:
        return ""
    if exponent == 1:
        return name
    text = written(exponent, style)
    if style == "latex":
        return f"{name}^{{{text}}}"
    bare = text.isdigit() or (text == "m" and not followed)
    return f"{name}{STYLES[style].power}{text if bare else f'({text})'}"


def _monomial(powers: Sequence[Quantity], style: str) -> str:
    times = STYLES[style].times
    used = [(name, power) for name, power in zip(VARIABLES, powers, strict=False) if power]
    return times.join(_power(*factor, style, not times and factor is not used[-1]) for factor in used)


def _is_power_of_x(powers: Sequence[Quantity]) -> bool:
    return len(powers) == 1 and isinstance(powers[0], int)
