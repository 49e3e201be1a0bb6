"""A formula as an exact number, and numbers, lists and sets as a user types them."""

import math
import re
from fractions import Fraction
from itertools import groupby

from automata.language.parser import Parser
from automata.language.scanner import Scanner
from automata.language.spellings import CLOSING, plain_spelling
from automata.language.tree import Call, Name, Negative, Number, Power, Product, Reciprocal, Sum, Tree
from automata.support.integers import brief
from automata.support.limits import DEFAULT_LIMITS, Limits, require
from automata.support.notes import warn

_MOST_BITS = 1 << 22


def parse_number(text: str, m: int | None = None) -> Fraction:
    """Read one exact number.

    >>> [str(parse_number(text)) for text in ("10^3", "2^61-1", "1e3", "2.5", "4*2^-1", "binomial(5,2) mod 3")]
    ['1000', '2305843009213693951', '1000', '5/2', '2', '1']
    """
    scanner = Scanner(plain_spelling(text), m)
    tree = Parser(scanner).formula()
    scanner.finish("Write a number such as 100, 10^7 or 5/2.")
    warn(scanner.notes)
    return number(tree, scanner)


def number(tree: Tree, scanner: Scanner) -> Fraction:
    """The value of a formula. The ``scanner`` that it came from gives m, and points at a mistake."""
    match tree:
        case Number(value):
            return bounded(value, scanner)
        case Name("m"):
            return Fraction(scanner.m(tree.at))
        case Negative(operand):
            return -number(operand, scanner)
        case Reciprocal(operand):
            return 1 / _divisor(number(operand, scanner), scanner, tree.at)
        case Sum(terms):
            total = Fraction(0)
            for term in terms:
                total = bounded(total + number(term, scanner), scanner)
            return total
        case Product(factors):
            total = Fraction(1)
            for factor in factors:
                if isinstance(factor, Reciprocal):
                    total /= _divisor(number(factor.operand, scanner), scanner, factor.at)
                else:
                    total *= number(factor, scanner)
                bounded(total, scanner)
            return total
        case Power(base, exponent):
            value, times = number(base, scanner), integer(exponent, scanner, "An exponent")
            if times < 0:
                value = 1 / _divisor(value, scanner, tree.at)
            _require_small(abs(times) * max(1, _bits(value) - 1), value, scanner)
            return value ** abs(times)
        case Call():
            return _function(tree, scanner)
    return scanner.fail("Expected a number here.", tree.at)


def integer(tree: Tree, scanner: Scanner, what: str, least: int | None = None) -> int:
    """The value of a formula that must be whole. An error calls it ``what``."""
    value = number(tree, scanner)
    if value.denominator != 1 or (least is not None and value < least):
        bound = "" if least is None else f" of at least {least}"
        because = f" at m = {brief(scanner.m(tree.at))}" if scanner.uses_m else ""
        scanner.fail(f"{what} must be a whole number{bound}, but this is {brief(value)}{because}.", tree.at)
    return value.numerator


def _function(call: Call, scanner: Scanner) -> Fraction:
    if call.name in ("factorial", "binomial"):
        top, *chosen = (integer(part, scanner, f"An argument of {call.name}", 0) for part in call.arguments)
        factors = min(chosen[0], abs(top - chosen[0])) if chosen else top
        # Python multiplies these out one by one, so they are held to fewer digits than a power.
        _require_small(8 * factors * top.bit_length(), Fraction(1), scanner)
        return Fraction(math.comb(top, chosen[0]) if chosen else math.factorial(top))
    match call.name, [number(argument, scanner) for argument in call.arguments]:
        case "floor", [value]:
            return Fraction(math.floor(value))
        case "ceiling", [value]:
            return Fraction(math.ceil(value))
        case "round", [value]:
            return Fraction(math.floor(value + Fraction(1, 2)))
        case "abs", [value]:
            return abs(value)
        case "mod", [value, modulus]:
            _require_small(8 * _bits(modulus), modulus, scanner)
            return value % _divisor(modulus, scanner, call.arguments[1].at)
        case "delta", [left, right]:
            return Fraction(left == right)
        case "sqrt", [value]:
            _require_small(8 * _bits(value), value, scanner)
            root = Fraction(math.isqrt(abs(value.numerator)), math.isqrt(value.denominator))
            if root * root != value:
                scanner.fail("This square root is no fraction. Give an exact number.", call.at)
            return root
    return scanner.fail("Expected a number here.", call.at)


def _divisor(value: Fraction, scanner: Scanner, at: int) -> Fraction:
    if not value:
        scanner.fail("This divides by zero. Change the denominator.", at)
    return value


def bounded(value: Fraction, scanner: Scanner) -> Fraction:
    """A number, unless it is too large for arithmetic on it to be quick."""
    _require_small(_bits(value), value, scanner)
    return value


def _require_small(bits: int, like: Fraction, scanner: Scanner) -> None:
    # Fractions are held to far fewer digits, since Python's gcd takes quadratic time.
    if bits > (_MOST_BITS if like.denominator == 1 else _MOST_BITS // 64):
        scanner.fail("This number is too large to work with. Use a smaller one.", max(0, scanner.at - 1))


def _bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def parse_integers(text: str, limits: Limits = DEFAULT_LIMITS) -> list[int]:
    """Read integers and ranges between commas.

    >>> parse_integers("{−2, 0..2, 7,}")
    [-2, 0, 1, 2, 7]
    """
    scanner = Scanner(text, limits=limits)
    wrapped = CLOSING.get(scanner.text[:1]) == scanner.text[-1:] and not re.match(r"\([^,]*\).", scanner.text)
    closing = CLOSING[scanner.take(".")] if wrapped else ""
    parser = Parser(scanner)
    values: list[int] = []
    while True:
        if slip := scanner.sees(r"[-+]? ?[0-9]+ ?(?=[-+] ?[0-9])"):
            scanner.fail("Put a comma between two numbers, or write a range as 1..3.", slip.end())
        first = last = integer(parser.formula(), scanner, "Each member")
        if scanner.take(r"\.\.\.?"):
            at = scanner.position()
            last = integer(parser.formula(), scanner, "The end of a range")
            if last < first:
                scanner.fail("This range runs backwards. Put the smaller end first.", at)
        require(limits, "max_candidates", len(values) + last - first + 1, "This set")
        values.extend(range(first, last + 1))
        if not scanner.take(",") or scanner.sees(r"[\])}]?$"):
            break
    if closing:
        scanner.expect(closing)
    scanner.finish("Separate the members with commas, as in -2,-1,3 or -3..3.")
    warn(scanner.notes)
    return values


def ranges(values: list[int]) -> str:
    """Write sorted integers as `parse_integers` reads them.

    >>> ranges([0, 1, 2, 5])
    '0..2, 5'
    """
    runs = ([value for _, value in run] for _, run in groupby(enumerate(values), lambda item: item[1] - item[0]))
    return ", ".join(f"{run[0]}..{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
