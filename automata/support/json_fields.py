"""Reading the fields of a JSON document, with an error that names the one at fault."""

import re
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

from automata.support.errors import InputError
from automata.support.integers import from_decimal

T = TypeVar("T")

_KINDS: dict[type, str] = {str: "a string", list: "a list", dict: "an object"}


def field(fields: dict[str, Any], key: str, where: str) -> Any:
    if key not in fields:
        raise InputError(f'{where} has no "{key}". Add it; docs/formats.md lists the fields.')
    return fields[key]


def typed(value: Any, kind: type[T], where: str) -> T:
    if not isinstance(value, kind):
        raise InputError(f"{where} must be {_KINDS[kind]}. Mend it; docs/formats.md lists the fields.")
    return value


def exact(value: Any, where: str) -> Fraction:
    """A JSON number, or a string that holds an integer, a fraction or a decimal."""
    if type(value) is int:
        return Fraction(value)
    if isinstance(value, Decimal) and abs(value.adjusted()) < 1000:
        value = f"{value:f}"
    if isinstance(value, str):
        value = value.strip().replace("−", "-")
        if re.fullmatch(r"[-+]?[0-9]+", value):
            return Fraction(from_decimal(value))
        if re.fullmatch(r"[-+]?[0-9]{1,600}(\.[0-9]{1,600}| ?/ ?0{0,9}[1-9][0-9]{0,600})", value):
            return Fraction(value.replace(" ", ""))
    raise InputError(f'{where} must be an exact number, such as "3" or "5/2".')
