"""Exact numbers to and from text, and the wording of numbers and lists in a message.

Numbers are read and written past Python's limit of 4300 digits, and in subquadratic time.
"""

import math
import numbers
import operator
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from automata.support.errors import InputError

# Python lets a user lower its limit to 640 digits, and no further.
_SAFE_DIGITS = 640


def decimal(value: int | Fraction) -> str:
    """Write a number of any size.

    >>> len(decimal(10**5000)), decimal(Fraction(5, 2))
    (5001, '5/2')
    """
    if value.denominator != 1:
        return f"{decimal(value.numerator)}/{decimal(value.denominator)}"
    if value.numerator.bit_length() < 3 * _SAFE_DIGITS:
        return str(value.numerator)
    from flint import fmpz

    return str(fmpz(value.numerator))


def decimals(**fields: int | Fraction | None) -> dict[str, Any]:
    """Fields for JSON, where a number that can grow is a string."""
    return {name: None if value is None else decimal(value) for name, value in fields.items()}


def from_decimal(digits: str) -> int:
    """Read ASCII digits, with or without a sign."""
    if len(digits) < _SAFE_DIGITS:
        return int(digits)
    from flint import fmpz

    return int(fmpz(digits.removeprefix("+")))


def brief(value: int | Fraction | str, width: int = 60) -> str:
    """Write a number or a text for a message, with the middle cut out of a long one."""
    text = value if isinstance(value, str) else decimal(value)
    return text if len(text) <= width else f"{text[: width // 2]}…{text[-width // 3 :]}"


def whole(value: Any, what: str, least: int | None = None) -> int:
    """Return an argument as a Python integer, or say why it cannot be one."""
    if isinstance(value, Fraction) and value.denominator == 1:
        value = value.numerator
    try:
        number = operator.index(value)
    except TypeError:
        shown = brief(value if isinstance(value, Fraction) else repr(value))
        raise InputError(f"{what} must be a whole number, not {shown}.") from None
    if least is not None and number < least:
        raise InputError(f"{what} must be at least {least}, not {brief(number)}.")
    return number


def lowest(value: int | Fraction) -> int | Fraction:
    """A whole number as an int."""
    return value.numerator if value.denominator == 1 else value


def read_exact(value: Any, what: str) -> Fraction:
    """A number of any of Python's or numpy's types. A float is the shortest decimal that stands for it."""
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, Decimal) and value.is_finite() and abs(value.adjusted()) < 10**5:
        return Fraction(value)
    if isinstance(value, numbers.Real) and math.isfinite(value):
        import numpy as np

        if abs(np.spacing(value)) <= 1:  # type: ignore[call-overload]
            return Fraction(Decimal(np.format_float_scientific(value)))  # type: ignore[arg-type]
    raise InputError(f"{what} is {brief(repr(value))}, which is not an exact number. Use an int or a Fraction.")


def plural(count: int, noun: str) -> str:
    """Write a count with its noun: ``1 node``, ``2,000 nodes``."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def closest(word: str, known: Iterable[str], likeness: float = 0.6) -> list[str]:
    """The known word that a mistyped one is most like, if any is like enough.

    >>> closest("tils", ["tiles", "parts"]), closest("x", ["tiles", "parts"])
    (['tiles'], [])
    """
    from difflib import get_close_matches

    return get_close_matches(word, known, 1, likeness)


def in_words(phrases: Sequence[str], conjunction: str = "and") -> str:
    """Write one or more phrases as a list in a sentence.

    >>> in_words(["n"]), in_words(["n", "k", "l"], "or")
    ('n', 'n, k or l')
    """
    *others, last = phrases
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def signed_digits(value: int, size: int) -> list[int]:
    """The signed digits, of ``size`` bytes each, from the lowest.

    >>> signed_digits(3 * 256 - 1, 1)
    [-1, 3]
    """
    data = value.to_bytes(size * (value.bit_length() // (8 * size) + 2), "little", signed=True)
    digits, borrow = [], False
    for at in range(0, len(data), size):
        digit = int.from_bytes(data[at : at + size], "little", signed=True)
        digits.append(digit + borrow)
        borrow = digit < 0
    while len(digits) > 1 and not digits[-1]:
        digits.pop()
    return digits
