"""Claims about a triangle, read as papers, the OEIS and ``automata gf --by`` print them."""

import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from automata.series import expressions
from automata.series.claims import bare_lines
from automata.series.marked.algebra import MarkedSeries, Terms, polynomial, terms_of
from automata.series.marked.equations import Equation, is_equation, read_equations
from automata.series.printing import VARIABLES, recurrence
from automata.support.errors import InputError
from automata.support.fields import exact, field, typed
from automata.support.files import parse_json
from automata.support.integers import brief, lowest, whole
from automata.support.limits import Limits, require

_HEADING = r"(?i:(?:bivariate )?(?:(?:o\.? ?)?g\.? ?f\.?|generating function)[:= ]) ?"
_FUNCTION = r"[A-Za-z]\([a-z](?:, ?[a-z])+\) ?="


@dataclass(frozen=True)
class Rows:
    """These polynomials are the coefficients of x^0, x^1, ..."""

    rows: tuple[Any, ...]


@dataclass(frozen=True)
class Rate:
    """The mean or the variance rate of the mark with this number rounds to this value, or there is none."""

    kind: str
    mark: int
    value: Decimal | None


# A series claims to be the generating function.
Claim = MarkedSeries | Equation | Rows | Rate


def read_claims(text: str, variables: int, limits: Limits) -> list[Claim]:
    """Every claim in a text. Any part that is not understood is an error, so none is passed over."""
    if re.match(r'\s*\{\s*"', text):
        return list(_from_json(typed(parse_json(text), dict, "The claim"), variables, limits))
    claims = [claim for line in bare_lines(text) for claim in _from_line(line, variables, limits)]
    if not claims:
        raise InputError("There is no claim. Give a recurrence for T(n,k), or a fraction in x and y.")
    return claims


def _from_line(line: str, variables: int, limits: Limits) -> list[Claim]:
    if line.startswith(("Variables x ", "Initial rows omitted", "Initial rows none")):
        return []
    if found := re.fullmatch(r"(Mean|Variance) rate(?: of ([yzuv]))? (?:([0-9]+(?:\.[0-9]+)?)|none\b.*)", line):
        if found[2] not in VARIABLES[1:variables] if found[2] else variables > 2:
            raise InputError(f"{brief(line)} does not say which of this triangle's variables it is about. Mend it.")
        return [Rate(found[1].lower(), VARIABLES.index(found[2] or "y") - 1, Decimal(found[3]) if found[3] else None)]
    if line.startswith("Initial rows "):
        rows = [_fraction(row, variables, limits) for row in line.removeprefix("Initial rows ").split(";")]
        if not all(row.denominator.is_one() for row in rows):
            raise InputError("Each initial row must be a polynomial. Mend it.")
        return [Rows(tuple(row.numerator for row in rows))]
    if re.match(r"(?i)[a-np-z]\.g\.f", line):
        raise InputError("Only an ordinary generating function can be decided. Give that, or a recurrence.")
    if found := re.match(rf"{_HEADING}(?:{_FUNCTION})?|(?=.\([qtxyz]){_FUNCTION}", line):
        return [_fraction(line[found.end() :], variables, limits)]
    if is_equation(line):
        return list(read_equations(line, variables, limits))
    if "=" in line or "," in line:
        raise InputError(
            f"{brief(line)} is no claim about a triangle. Give a recurrence such as T(n,k) = T(n-1,k) + T(n-2,k-1), "
            "or a fraction such as 1/(1 - x - x^2*y). For a claim about a(n), leave out --by."
        )
    return [_fraction(line, variables, limits)]


def _fraction(text: str, variables: int, limits: Limits) -> MarkedSeries:
    """With one mark, the letters may also be those that the OEIS often uses: x or z, and t or q."""
    names = VARIABLES[:variables]
    letters = set(re.findall("[a-z]", re.sub(r"\\[a-z]+|0x[0-9a-f]{40,}", "", text)))
    if variables == 2 and letters in ({"x", "t"}, {"x", "q"}, {"x", "z"}, {"z", "t"}, {"z", "q"}):
        names = tuple(sorted(letters, key="xztq".index))
        warnings.warn(f"In the claim, {names[0]} was taken to mark n, and {names[1]} to mark k.", stacklevel=2)
    sides = expressions.quotient(expressions.parse(text, names, limits), names, limits)
    above, below = (polynomial(terms_of(side), variables) for side in sides)
    return _series(above, below, limits)


def _series(above: Any, below: Any, limits: Limits) -> MarkedSeries:
    require(limits, "max_order", max(*above.degrees(), *below.degrees()) // 10, "This formula")
    if not below[(0,) * below.context().nvars()]:
        raise InputError("This fraction has a pole at 0, so it is no power series. Mend its denominator.")
    return MarkedSeries.of(above, below)


def _from_json(fields: dict[str, Any], variables: int, limits: Limits) -> Iterator[Claim]:
    def terms(key: str, place: str) -> Terms:
        found: Terms = {}
        for term in typed(field(fields, key, "The claim"), list, f'"{key}"'):
            where = f'A term of "{key}"'
            listed = typed(field(typed(term, dict, where), place, where), list, f'"{place}"')
            powers = tuple(whole(exact(power, f'Each of "{place}"'), f'Each of "{place}"', 0) for power in listed)
            if len(powers) != variables:
                raise InputError(f'Each "{place}" needs {variables} numbers: one for n, and one for each --by.')
            found[powers] = lowest(found.get(powers, 0) + exact(field(term, "coefficient", where), '"coefficient"'))
        return found

    above, below = (polynomial(terms(key, "exponents"), variables) for key in ("numerator", "denominator"))
    yield _series(above, below, limits)
    if "recurrence" in fields:
        first = whole(exact(field(fields, "valid_from", "The claim"), '"valid_from"'), '"valid_from"')
        text = recurrence(terms("recurrence", "lags"), first, variables=variables)
        yield from read_equations(text, variables, limits)
    for kind in ("mean", "variance"):
        if (key := f"{kind}_rate") in fields:
            values = fields[key] if isinstance(fields[key], list) else [fields[key]]
            if len(values) != variables - 1:
                raise InputError(f'"{key}" needs one value for each --by. Mend it.')
            for name, value in zip(VARIABLES[1:], values, strict=False):
                if value is not None and not re.fullmatch(r"[0-9]+(\.[0-9]+)?", str(value)):
                    raise InputError(f'"{key}" must be a decimal or null. Mend it.')
                yield Rate(kind, VARIABLES.index(name) - 1, None if value is None else Decimal(value))
