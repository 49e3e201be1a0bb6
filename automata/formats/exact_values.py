"""The value of an attribute as an exact number, whether it arrives as a number or as text."""

import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from automata.language.numbers import parse_number
from automata.support.errors import InputError
from automata.support.integers import brief, from_decimal, read_exact
from automata.tiles.tile import require_text

# A numerator and a positive denominator, in lowest terms. It is made and hashed much faster than a Fraction.
Ratio = tuple[int, int]

_DECIMAL = re.compile(r"[-+]?(?:[0-9]{1,4000}\.?[0-9]{0,4000}|\.[0-9]{1,4000})(?:[eE][-+]?0{0,3}[0-9]{1,3})?")
_FRACTION = re.compile(r"([-+]?[0-9]+)(?: ?/ ?([0-9]*))?")
_ASCII = str.maketrans("−０１２３４５６７８９．", "-0123456789.")
_TRUTHS = {"true": 1, "yes": 1, "false": 0, "no": 0}
# A float that fills this many digits was most likely rounded to them.
_FULL_DIGITS = {np.float16: 4, np.float32: 7}
_FULL_DOUBLE = 15


def is_number(text: str) -> bool:
    """Whether a cell of a table is a number, with a decimal point or a decimal comma."""
    text = text.strip().replace(",", ".")
    if not text.isascii():
        text = text.translate(_ASCII)
    return bool(_DECIMAL.fullmatch(text) or _FRACTION.fullmatch(text))


def ratio_of(value: Any) -> Ratio:
    """The error's message is the end of a sentence that begins by naming the value's place.

    >>> ratio_of("2.50"), ratio_of(" 1/3"), ratio_of(0.1), ratio_of("1e3")
    ((5, 2), (1, 3), (1, 10), (1000, 1))
    """
    if isinstance(value, str):
        return Decimal(value).as_integer_ratio() if _DECIMAL.fullmatch(value) else _written(value).as_integer_ratio()
    if isinstance(value, int | np.integer | np.bool_):
        return int(value), 1
    return read_exact(value, "").as_integer_ratio()


def _written(value: str) -> Fraction:
    text = value.strip().translate(_ASCII)
    if _DECIMAL.fullmatch(text):
        return Fraction(Decimal(text))
    if found := _FRACTION.fullmatch(text):
        denominator = 1 if found[2] is None else from_decimal(found[2] or "0")
        if denominator != 0:
            return Fraction(from_decimal(found[1]), denominator)
    elif re.search(r"[*^¼-¾⅐-⅞²³⁰-⁹]", text):  # Other arithmetic is not done, or a date would pass for a number.
        try:
            return parse_number(text)
        except InputError:
            pass
    elif re.fullmatch(r"[-+]?[0-9]+(?:[,.'\s][0-9]+)+", text):
        raise InputError(
            f" is {brief(repr(value))}, which could be read in two ways. "
            "Write every number with a decimal point, and with nothing between its thousands."
        )
    raise InputError(f" is {brief(repr(value))}, which is not a number. Write it as in 3, 0.25 or 1/3.")


def count_of(value: Any) -> Ratio:
    """A truth value as 0 or 1, or else any number."""
    truth = _TRUTHS.get(value.strip().lower()) if isinstance(value, str) else None
    return ratio_of(value) if truth is None else (truth, 1)


def looks_rounded(value: Any) -> bool:
    """Whether a decimal has as many digits as a float holds, as 0.3333333333333333 has."""
    if isinstance(value, float | np.floating):
        text = "" if float(value).is_integer() else np.format_float_scientific(value)
    elif isinstance(value, str) and len(value) > _FULL_DOUBLE and "." in value:
        text = value.lower()
    else:
        return False
    digits = text.partition("e")[0].replace(".", "").strip("+-0 ")
    return len(digits) >= _FULL_DIGITS.get(type(value), _FULL_DOUBLE)


def printable(name: Any) -> str:
    """A name that every format can carry. One that is blank or has a control character is quoted and escaped.

    >>> print(printable("a b"), printable("a\\nb"), printable(""))
    a b 'a\\nb' ''
    """
    text = str(name)
    if text.strip() and text.isprintable():
        return text
    try:
        return require_text(text, "A name")
    except InputError:
        return repr(text)
