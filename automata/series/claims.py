"""Claims about a sequence, read as the OEIS and ``automata gf`` print them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from automata.language.numbers import parse_integers, parse_number
from automata.language.scanner import normalise
from automata.series import expressions
from automata.series.expressions import Term
from automata.series.scaled import Number, Scaled, from_flint
from automata.support.errors import InputError
from automata.support.fields import exact, typed
from automata.support.files import parse_json
from automata.support.integers import brief, lowest, whole
from automata.support.limits import DEFAULT_LIMITS, Limits, require

_DATE = r"[A-Z][a-z]{2}\w*\.? \d{1,2},? \d{4}"
_NAME = r"_?[A-ZÀ-Þ][^\d()=+*/^]{2,80}"
# What stands around a formula in an entry, or in our own report, and claims nothing.
_WRAPPING = (
    r"^%[A-Z] A\d{6}|</?a\b[^<>]*>",
    rf"(?i:^(?:conjectures?|empirical|formulas?)? ?(?:formulas )?from) (?:{_NAME}{_DATE}|_[^_]+_):?",
    r"\((?:Start|End)\)",
    rf"(?:[-(\[] ?(?:From )?)(?:{_NAME}{_DATE}|_[A-ZÀ-Þ][^_()=+*/^]{{2,80}}_)[)\]]?\.? *$",
    r"(?<=\.) - [A-ZÀ-Þ][^\d()=+*/^]{2,80}$",
    r"(?i)\((?:conjectured?|empirical(?:ly)?)\)",
    r"(?i)^ *(?:conjectur\w*|empirical\w*|apparently|it appears that|proved)\b(?: formula)?[:,.]?",
    r"(?i)^ *(?:linear )?recurrence\b:?",
    r"^ *All of this is proved.*|^ *#.*",
)
_COMPARISONS = ((r"\\geq?(?![a-z])|≥", ">="), (r"\\leq?(?![a-z])|≤", "<="), (r"\\text\{([^{}]*)\}|\\q?quad", r" \1 "))
_RANGE = re.compile(
    r"[,;]? ?\(?(?:\b(?:[Ff]or|if|when) )?(?:(?:all|every) )?"
    r"(?:(?P<low>-?\d+) ?(?P<under><=?) ?n(?: ?(?P<before><=?) ?(?P<high>\d+))?"
    r"|n ?(?P<over>>=?) ?(?P<least>-?\d+)|n ?= ?(?P<from>\d+) ?\.\. ?(?P<to>\d+))\)?"
)


@dataclass(frozen=True)
class Recurrence:
    """a(n) = Σ signature[i − 1]·a(n − i) + Σ polynomial[j]·n^j + deltas[n], for ``first`` ≤ n ≤ ``last``.

    With no ``first``, it is claimed for all large n. A term before a(0) is 0.
    """

    signature: tuple[Number, ...]
    polynomial: tuple[Number, ...] = ()
    deltas: dict[int, Number] = field(default_factory=dict)
    first: int | None = None
    last: int | None = None


@dataclass(frozen=True)
class Value:
    """a(n) is this number."""

    n: int
    value: Number


@dataclass(frozen=True)
class Growth:
    """The growth rate rounds to this."""

    rate: Decimal


# A series claims to be the generating function.
Claim = Recurrence | Scaled | Value | Growth


def bare_lines(text: str) -> Iterator[str]:
    """The lines of a pasted text that say something, without credits, labels and the last full stop."""
    for line in text.splitlines():
        for pattern, replacement in _COMPARISONS:
            line = re.sub(pattern, replacement, line)
        line = normalise(line)
        for pattern in _WRAPPING:
            line = re.sub(pattern, "", line).strip()
        if line := line.rstrip(".;, "):
            yield line


def read_claims(text: str, limits: Limits = DEFAULT_LIMITS) -> list[Claim]:
    """Every claim in a text. Any part that is not understood is an error, so none is passed over.

    >>> read_claims("Empirical: a(n) = a(n-2) + 2*a(n-3) for n > 5.")
    [Recurrence(signature=(0, 1, 2), polynomial=(), deltas={}, first=6, last=None)]
    """
    if re.match(r'\s*\{\s*"', text):
        return list(_from_json(typed(parse_json(text), dict, "The claim")))
    claims = [claim for line in bare_lines(text) for claim in _from_line(line, limits)]
    if not claims:
        raise InputError("There is no claim. Give a signature such as 1,1, a recurrence or a generating function.")
    return claims


def _from_json(fields: dict[str, object]) -> Iterator[Claim]:
    def numbers(key: str) -> tuple[Number, ...]:
        return tuple(lowest(exact(value, f'Each of "{key}"')) for value in typed(fields.get(key), list, f'"{key}"'))

    yield _series(numbers("numerator"), numbers("denominator"))
    if "signature" in fields:
        first = whole(exact(fields["valid_from"], '"valid_from"'), '"valid_from"') if "valid_from" in fields else None
        yield Recurrence(numbers("signature"), first=first)
    yield from (Value(*term) for term in enumerate(numbers("initial_terms") if "initial_terms" in fields else ()))
    yield from _from_line(f"Growth rate {fields['growth_rate']}", DEFAULT_LIMITS) if "growth_rate" in fields else ()


def _from_line(line: str, limits: Limits) -> list[Claim]:
    if found := re.fullmatch(r"Growth rate ([0-9]+(?:\.[0-9]{1,1000})?)( \(the series is finite\))?", line):
        return [Growth(Decimal(found[1]))]
    if line.startswith("Initial terms "):
        return [Value(*term) for term in enumerate(_numbers(line.removeprefix("Initial terms "), limits))]
    if found := re.fullmatch(r"(?i)(?:[^=\d()]*\b)?signature:? ?(.*?)(?: \(order \d+\))?", line):
        return [Recurrence(_numbers(found[1], limits))]
    if not re.search(r"[^\W\d_eE]", line) or re.match(r"[(\[{]? ?-?[0-9]+ ?,", line):
        return [Recurrence(_numbers(line, limits))]
    if found := re.match(r"(?i)(?:(?:o\.? ?)?g\.? ?f\.?|generating function)(?:[: ] ?[A-Z]\([a-z]\) ?=|[:= ])", line):
        return [_fraction(line[found.end() :], limits)]
    if re.match(r"(?i)[a-z]\.g\.f", line):
        raise InputError("Only an ordinary generating function can be decided. Give that, or a recurrence.")
    if found := re.match(r"[A-Z]\([qtxz]\) ?=", line):
        return [_fraction(line[found.end() :], limits)]
    return _equations(line, limits) if "=" in line else [_fraction(line, limits)]


def _numbers(text: str, limits: Limits) -> tuple[Number, ...]:
    if text in ("empty", "none", "()"):
        return ()
    if re.search(r"/|(?<!\.)\.[0-9]", text):
        return tuple(lowest(parse_number(piece)) for piece in text.strip("()[]{}").split(","))
    return tuple(parse_integers(text, limits))


def _fraction(text: str, limits: Limits) -> Scaled:
    variable = next((letter for letter in "xzqt" if letter in re.sub(r"\\[a-z]+", "", text)), "x")
    sides = []
    for side in expressions.quotient(expressions.parse(text, variable, limits), variable, limits):
        require(limits, "max_order", int(side.total_degree()) // 10, "This formula")
        coefficients: list[Number] = [0] * (int(side.total_degree()) + 1)
        for (power,), c in side.terms():
            coefficients[int(power)] = from_flint(c)
        sides.append(tuple(coefficients))
    return _series(*sides)


def _series(above: tuple[Number, ...], below: tuple[Number, ...]) -> Scaled:
    if not below or not below[0]:
        raise InputError("This fraction has a pole at 0, so it is no power series. Mend its denominator.")
    return Scaled.of(*([lowest(Fraction(c) / below[0]) for c in side] for side in (above, below)))


def _equations(line: str, limits: Limits) -> list[Claim]:
    """A recurrence with its range, and initial values, in any order."""
    ranges = list(_RANGE.finditer(line))
    everywhere = re.search(r",? ?for (?:all|every) n$", line)
    line = _RANGE.sub(";", line[: everywhere.start()] if everywhere else line)
    forms = []
    for equation in re.split(r"[;:]|\.(?= )|\b(?:with|and|where)\b|,(?![^()\[\]{}]*[)\]}])", line):
        sides = [expressions.parse(side, "n", limits) for side in re.split("==?", equation) if equation.strip()]
        if len(sides) == 1:
            raise InputError(f"{brief(equation.strip())} is no equation or range. Write as in a(n) = a(n-1) for n > 5.")
        forms += [expressions.linear(expressions.difference(side, sides[-1]), "n", limits) for side in sides[:-1]]
    terms = {key for form in forms for key in form if isinstance(key, Term) and key.name != "δ"}
    if len({term.name for term in terms}) != 1 or any(len(term.indices) != 1 for term in terms):
        raise InputError("A recurrence must speak of one sequence with one index, as in a(n). For T(n,k), add --by.")
    general = [form for form in forms if any(key in terms and key.indices[0][0] for key in form)]
    values = [_value(form) for form in forms if form not in general]
    if len(ranges) > 1 or (ranges and len(general) != 1):
        raise InputError("A range of n must go with one recurrence. Put each claim on a line of its own.")
    after = max((value.n + 1 for value in values), default=None)
    return [*(_recurrence(form, ranges, after, bool(everywhere), limits) for form in general), *values]


def _value(form: dict[expressions.Key, Fraction]) -> Value:
    terms = [key for key in form if key != (0,)]
    if len(terms) != 1 or not isinstance(terms[0], Term) or terms[0].name == "δ" or terms[0].indices[0][1] < 0:
        raise InputError("An initial value must be written as in a(0) = 1, at an index of 0 or more.")
    return Value(terms[0].indices[0][1], lowest(-form.get((0,), Fraction(0)) / form[terms[0]]))


def _recurrence(
    form: dict[expressions.Key, Fraction], ranges: list[re.Match[str]], after: int | None, always: bool, limits: Limits
) -> Recurrence:
    """Solve for the latest term, and move n so that this is a(n)."""
    shifts: dict[int, Fraction] = {}
    deltas: dict[int, Fraction] = {}
    powers: dict[int, Fraction] = {}
    for key, c in form.items():
        if not isinstance(key, Term):
            powers[key[0]] = c
        elif key.name != "δ" and key.indices[0][0]:
            shifts[key.indices[0][1]] = c
        elif key.name == "δ" and [name for name, _ in key.indices] == ["n", ""]:
            at = key.indices[1][1] - key.indices[0][1]
            deltas[at] = deltas.get(at, Fraction(0)) + c
        else:
            raise InputError("Beside terms such as a(n-2), a recurrence may have only δ(n,k) and a polynomial in n.")
    top, order = max(shifts), max(shifts) - min(shifts)
    first, last = _bounds(ranges[0], top) if ranges else (0 if deltas else order if always else after, None)
    reach = max(order, first or 0, *(abs(at + top) for at in (0, *deltas)))
    require(limits, "max_order", reach // 10, "This recurrence")
    scale = -1 / shifts[top]
    moved = [Fraction(0)] * (max(powers, default=-1) + 1)
    for power in reversed(range(len(moved))):  # Horner's rule at n − top.
        moved = [low - top * same for low, same in zip([powers.get(power, Fraction(0)), *moved], moved, strict=False)]
    return Recurrence(
        tuple(lowest(scale * shifts.get(top - lag, 0)) for lag in range(1, order + 1)),
        tuple(lowest(scale * c) for c in moved),
        {at + top: lowest(scale * c) for at, c in sorted(deltas.items()) if at + top >= 0},
        first,
        last,
    )


def _bounds(found: re.Match[str], top: int) -> tuple[int, int | None]:
    first = int(parse_number(found["low"] or found["least"] or found["from"])) + top
    first += (found["under"] or found["over"]) in ("<", ">")
    end = found["high"] or found["to"]
    last = None if end is None else int(parse_number(end)) + top - (found["before"] == "<")
    if first < 0 or (last is not None and last < first):
        raise InputError(f"The range {found[0].strip(' ,;()')} is empty or begins before a(0). Mend it.")
    return first, last
