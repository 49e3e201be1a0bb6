"""Polynomials, fractions and recurrences as text for people and for other programs."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from automata.support.errors import InputError
from automata.support.integers import decimal

Number = int | Fraction

# For each style: the product sign, the form of a power, and the form of a fraction.
STYLES = {
    "text": ("", "x^{}", "({})/({})"),
    "latex": ("", "x^{{{}}}", r"\frac{{{}}}{{{}}}"),
    "sympy": ("*", "x**{}", "({})/({})"),
    "pari": ("*", "x^{}", "({})/({})"),
    "mathematica": ("*", "x^{}", "({})/({})"),
    "oeis": ("*", "x^{}", "({})/({})"),
}
# Python and gp parse a sum by recursion, so a longer one than this is written in bracketed groups.
_LONGEST_SUM = 500
_GROUP = 50
# Python refuses a decimal literal of over 4,300 digits, but takes any in hexadecimal.
_LONGEST_PYTHON_BITS = 14_000


def _size(value: Number, style: str) -> str:
    """The absolute value."""
    parts = [abs(value.numerator), *[value.denominator] * (value.denominator > 1)]
    texts = [hex(k) if style == "sympy" and k.bit_length() > _LONGEST_PYTHON_BITS else decimal(k) for k in parts]
    return r"\frac{{{}}}{{{}}}".format(*texts) if style == "latex" and len(texts) == 2 else "/".join(texts)


def combination(terms: Iterable[tuple[Number, str]], times: str = "", style: str = "text") -> str:
    """A sum of coefficients times symbols, in a form that the style's program reads however long it is.

    The empty symbol stands for 1.
    """
    text = []
    for coefficient, symbol in terms:
        if coefficient:
            size = _size(coefficient, style)
            size = f"({size})" if symbol and "/" in size else size
            term = size if not symbol else symbol if size == "1" else f"{size}{times}{symbol}"
            text.append(f"{'-' if coefficient < 0 else '+'} {term}")
    if style in ("sympy", "pari") and len(text) > _LONGEST_SUM:
        while len(text) > _GROUP:
            text = [f"+ ({_joined(text[first : first + _GROUP])})" for first in range(0, len(text), _GROUP)]
    return _joined(text)


def _joined(signed: list[str]) -> str:
    joined = " ".join(signed) or "+ 0"
    return joined[2:] if joined[0] == "+" else f"-{joined[2:]}"


def polynomial(coefficients: Sequence[Number], style: str = "text") -> str:
    """
    >>> polynomial([1, -1, 0, 2], "pari")
    '1 - x + 2*x^3'
    """
    times, power, _ = STYLES[style]
    if style == "pari" and sum(map(bool, coefficients)) > _LONGEST_SUM:
        return f"Polrev([{', '.join(map(decimal, coefficients))}])"  # A sum of dense monomials would fill gp's stack.
    return combination(((c, power.format(n) if n > 1 else "x" * n) for n, c in enumerate(coefficients)), times, style)


def require_style(style: str) -> None:
    if style not in STYLES:
        raise InputError(f"There is no format {style!r}. Choose from {', '.join(STYLES)}.")


def fraction(numerator: Sequence[Number], denominator: Sequence[Number], style: str = "text") -> str:
    above = polynomial(numerator, style)
    return above if len(denominator) == 1 else over(above, polynomial(denominator, style), style)


def over(above: str, below: str, style: str) -> str:
    """One written polynomial over another. A lone term above needs no brackets."""
    text = STYLES[style][2].format(above, below)
    return text if " " in above or "/" in above else text.replace(f"({above})/", f"{above}/", 1)


def recurrence(
    signature: Sequence[Number],
    times: str = "",
    deltas: Sequence[Number] = (),
    powers: Sequence[Number] = (),
    style: str = "text",
) -> str:
    """With Kronecker's δ(n,k) times ``deltas[k]``, and n^k times ``powers[k]``.

    >>> recurrence([0, 1, -2], deltas=[1]), recurrence([1, 1], style="latex")
    ('a(n) = a(n-2) - 2a(n-3) + δ(n,0)', 'a_{n} = a_{n-1} + a_{n-2}')
    """
    term = "a_{{{}}}" if style == "latex" else "a({})"
    terms = [(c, term.format(f"n-{lag}")) for lag, c in enumerate(signature, 1)]
    terms += [(c, f"n^{k}" if k > 1 else "n" * k) for k, c in enumerate(powers)][::-1]
    terms += [(c, f"δ(n,{n})") for n, c in enumerate(deltas)]
    return f"{term.format('n')} = {combination(terms, times, style)}"
