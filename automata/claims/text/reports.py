"""The claims in what ``automata gf`` prints, as text or as JSON, where they are not plain formulas."""

import re
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any

from automata.claims.claim import (
    Claim,
    Equation,
    GivenSeries,
    Growth,
    Rate,
    Rows,
    Signature,
)
from automata.claims.text.glossary import Glossary
from automata.claims.text.sentences import read_sentences
from automata.language.numbers import parse_integers, parse_number
from automata.language.parser import Parser
from automata.language.scanner import Scanner
from automata.language.tree import (
    Call,
    Name,
    Number,
    Power,
    Product,
    Reciprocal,
    Sum,
    Tree,
    constant,
)
from automata.series.printing import VARIABLES, recurrence
from automata.support.errors import InputError
from automata.support.integers import brief, lowest, whole
from automata.support.json_fields import exact, field, typed
from automata.support.limits import Limits

_BEFORE_A_SIGNATURE = (
    "index entries entry to for sequences related linear recurrence recurrences with constant coefficients "
    "the this a its it sequence has have satisfies of is true"
)


def reported(text: str, limits: Limits, marks: int) -> list[Claim] | None:
    """The claims of a signature or of another line of our own reports, or None if the line is no such thing."""
    if text.startswith(("Variables x ", "Initial rows omitted", "Initial rows none")):
        return []
    if found := re.fullmatch(r"Growth rate ([0-9]+(?:\.[0-9]{1,1000})?)( \(the series is finite\))?", text):
        return [Growth(Decimal(found[1]))]
    if found := re.fullmatch(r"(Mean|Variance) rate(?: of ([yzuv]))? (?:([0-9]+(?:\.[0-9]+)?)|none\b.*)", text):
        return [Rate(found[1].lower(), found[2], Decimal(found[3]) if found[3] else None)]
    if text.startswith("Initial rows "):
        return [Rows(tuple(_polynomial(row, limits) for row in text.removeprefix("Initial rows ").split(";")))]
    if text.startswith("Initial terms ") and "=" not in text:
        return list(_values(_numbers(text.removeprefix("Initial terms "), limits)))
    if found := re.fullmatch(r"(?i)([^=\d()]*\b)?signature:? ?(.*?)(?: \(order (\d{1,18})\))?", text):
        if set(re.findall(r"\w+", (found[1] or "").lower())) - set(_BEFORE_A_SIGNATURE.split()):
            raise InputError(f"The words {brief(found[1].strip())!r} may change the claim. Give the signature alone.")
        return [Signature(_numbers(found[2], limits), order=int(found[3]) if found[3] else None)]
    is_numeric = not re.search(r"[^\W\d_eE]|[=<>]", text) and not (marks and "," not in text)
    if is_numeric or re.match(r"[(\[{]? ?-?[0-9]+ ?,", text):
        return [Signature(_numbers(text, limits))]
    return None


def _numbers(text: str, limits: Limits) -> tuple[int | Fraction, ...]:
    if text in ("empty", "none", "()"):
        return ()
    if re.search(r"/|(?<!\.)\.[0-9]", text):
        return tuple(lowest(parse_number(piece)) for piece in text.strip("()[]{}").split(","))
    return tuple(parse_integers(text, limits))


def _polynomial(text: str, limits: Limits) -> Tree:
    scanner = Scanner(text, limits=limits)
    tree = Parser(scanner, VARIABLES).formula()
    scanner.finish("A formula has numbers, + - * / ^ and brackets.")
    return tree


def _values(terms: tuple[int | Fraction, ...]) -> Iterator[Equation]:
    for n, term in enumerate(terms):
        yield Equation(Call("a", (constant(n),)), constant(term), text=f"a({n}) = {brief(term)}")


def from_json(fields: dict[str, Any], limits: Limits, marks: int) -> Iterator[Claim]:
    """The claims in what ``automata gf --json`` prints."""
    variables = tuple(VARIABLES[: marks + 1])

    def numbers(key: str) -> tuple[int | Fraction, ...]:
        return tuple(lowest(exact(value, f'Each of "{key}"')) for value in typed(fields.get(key), list, f'"{key}"'))

    def polynomial(key: str) -> Tree:
        if marks:
            terms = _json_terms(fields, key, "exponents", len(variables))
        else:
            terms = {(power,): c for power, c in enumerate(numbers(key))}
        monomials = (
            Product((Number(Fraction(c)), *map(Power, map(Name, variables), map(constant, powers))))
            for powers, c in terms.items()
        )
        return Sum((constant(0), *monomials))

    def first() -> int:
        return whole(exact(field(fields, "valid_from", "The claim"), '"valid_from"'), '"valid_from"')

    yield GivenSeries(Product((polynomial("numerator"), Reciprocal(polynomial("denominator")))), variables)
    if marks:
        if "recurrence" in fields:
            lags = _json_terms(fields, "recurrence", "lags", len(variables))
            scanner = Scanner(recurrence(lags, first(), variables=len(variables)), limits=limits)
            yield from read_sentences(scanner, "", (), Glossary(), marks)
        yield from _json_rates(fields, variables[1:])
        return
    if "signature" in fields:
        order = whole(exact(fields["order"], '"order"'), '"order"') if "order" in fields else None
        yield Signature(numbers("signature"), first() if "valid_from" in fields else None, order)
    if "initial_terms" in fields:
        yield from _values(numbers("initial_terms"))
    if "growth_rate" in fields:
        yield Growth(_decimal(fields["growth_rate"], "growth_rate"))


def _json_terms(fields: dict[str, Any], key: str, place: str, count: int) -> dict[tuple[int, ...], Any]:
    found: dict[tuple[int, ...], Any] = {}
    for term in typed(field(fields, key, "The claim"), list, f'"{key}"'):
        where = f'A term of "{key}"'
        listed = typed(field(typed(term, dict, where), place, where), list, f'"{place}"')
        powers = tuple(whole(exact(power, f'Each of "{place}"'), f'Each of "{place}"', 0) for power in listed)
        if len(powers) != count:
            raise InputError(f'Each "{place}" needs {count} numbers: one for n, and one for each --by.')
        found[powers] = lowest(found.get(powers, 0) + exact(field(term, "coefficient", where), '"coefficient"'))
    return found


def _json_rates(fields: dict[str, Any], marks: tuple[str, ...]) -> Iterator[Rate]:
    for kind in ("mean", "variance"):
        key = f"{kind}_rate"
        if key not in fields:
            continue
        values = fields[key] if isinstance(fields[key], list) else [fields[key]]
        if len(values) != len(marks):
            raise InputError(f'"{key}" needs one value for each --by. Mend it.')
        for mark, value in zip(marks, values, strict=True):
            yield Rate(kind, mark, None if value is None else _decimal(value, key))


def _decimal(value: Any, key: str) -> Decimal:
    if not re.fullmatch(r"[0-9]+(\.[0-9]{1,1000})?", str(value)):
        raise InputError(f'"{key}" must be a decimal or null. Mend it.')
    return Decimal(str(value))
