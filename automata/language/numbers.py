"""Numbers, lists and sets as a user types them."""

import re
from fractions import Fraction
from itertools import groupby

from automata.language.scanner import Scanner
from automata.support.limits import DEFAULT_LIMITS, Limits, require

_CLOSING = {"{": "}", "[": "]", "(": ")"}


def parse_number(text: str, m: int | None = None) -> Fraction:
    """Read one exact number.

    >>> [str(parse_number(text)) for text in ("10^3", "2^61-1", "1e3", "2.5")]
    ['1000', '2305843009213693951', '1000', '5/2']
    """
    scanner = Scanner(text, m)
    value = scanner.expression()
    scanner.finish("Write a number such as 100, 10^7 or 5/2.")
    return value


def scan_integers(scanner: Scanner, limit: str) -> list[int]:
    """Read integers and ranges between commas, as many as the limit called ``limit`` allows."""
    wrapped = _CLOSING.get(scanner.text[:1]) == scanner.text[-1:] and not re.match(r"\([^,]*\).", scanner.text)
    closing = _CLOSING[scanner.take(".")] if wrapped else ""
    values: list[int] = []
    while True:
        if slip := scanner.sees(r"[-+]? ?[0-9]+ ?(?=[-+] ?[0-9])"):
            scanner.fail("Put a comma between two numbers, or write a range as 1..3.", slip.end())
        first = last = scanner.integer("Each member")
        if scanner.take(r"\.\.\.?"):
            at = scanner.position()
            last = scanner.integer("The end of a range")
            if last < first:
                scanner.fail("This range runs backwards. Put the smaller end first.", at)
        require(scanner.limits, limit, len(values) + last - first + 1, "This set")
        values.extend(range(first, last + 1))
        if not scanner.take(",") or scanner.sees(r"[\])}]?$"):
            break
    if closing:
        scanner.expect(closing)
    scanner.finish("Separate the members with commas, as in -2,-1,3 or -3..3.")
    return values


def parse_integers(text: str, limits: Limits = DEFAULT_LIMITS) -> list[int]:
    """Read a list of integers.

    >>> parse_integers("{−2, 0..2, 7,}")
    [-2, 0, 1, 2, 7]
    """
    return scan_integers(Scanner(text, limits=limits), "max_candidates")


def ranges(values: list[int]) -> str:
    """Write sorted integers as `parse_integers` reads them.

    >>> ranges([0, 1, 2, 5])
    '0..2, 5'
    """
    runs = ([value for _, value in run] for _, run in groupby(enumerate(values), lambda item: item[1] - item[0]))
    return ", ".join(f"{run[0]}..{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
