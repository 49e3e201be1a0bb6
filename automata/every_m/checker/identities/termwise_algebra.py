"""Identities with no sums, which hold term by term because of the recurrences and the lanes alone.

From the claim's first n on, each u(n + c) with a closed form has a fraction of its own. A linear relation between
these fractions holds between the terms. Once each is written in a basis, the two sides may be the same polynomial.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import product

from automata.every_m.checker.fractions_in_m import FractionInM
from automata.every_m.checker.identities.fraction_terms import NOUGHT
from automata.every_m.checker.identities.index_forms import (
    Form,
    J,
    N,
    constant_of,
    direction_in,
    form_of,
    in_m,
    is_form,
    monomials,
    slope_of,
)
from automata.every_m.checker.identities.known_facts import ONES, Knowledge
from automata.every_m.checker.identities.summands import IndexedTerm, RegionSum
from automata.every_m.checker.identities.unknown_series import Rational
from automata.every_m.checker.lane_layouts import product_of
from automata.language.affine import ZERO, Affine, M

_MOST_PRODUCTS = 5_000

_UNIT = FractionInM.of(1)

# A sum of multiples of some things. Each multiple is a fraction in m alone.
Multiples = dict[Hashable, FractionInM]


def _holds_throughout(form: Form, first: Affine, known: Knowledge) -> bool:
    """Whether a form is at least 0 at every n and j of the claim."""
    if not is_form(form) or not known.assumed.grants(slope_of(form, N)):
        return False
    at_first = constant_of(form) + product_of(slope_of(form, N), first)
    return all(known.assumed.grants(at_first + product_of(slope_of(form, J), j)) for j in known.ends_of_j or [ZERO])


def _atom(term: IndexedTerm, first: Affine, known: Knowledge) -> Hashable:
    """Something that two terms share only if they are equal throughout: if possible, their series from there on."""
    if isinstance(term.source, Rational) and direction_in(term.index) == N:
        start = first + constant_of(term.index)
        sequence, delay = known.reaching_back(term.source, start)
        if (tail := known.tail(sequence, start + delay).fraction) is not None:
            return Rational.of(tail / FractionInM.power(start + delay))
    return term.source, str(term.index)


def _less(one: Multiples, factor: FractionInM, other: Multiples) -> Multiples:
    difference = {key: one.get(key, NOUGHT) - factor * other.get(key, NOUGHT) for key in {**one, **other}}
    return {key: value for key, value in difference.items() if value}


def _in_a_basis(sequences: Sequence[Rational]) -> dict[Hashable, Multiples]:
    """Each sequence as a sum of multiples of those that are no such sum of earlier ones."""
    common = _UNIT
    for sequence in sequences:
        common *= FractionInM.from_terms((sequence.fraction * common).denominator)
    rows: list[tuple[Multiples, Multiples]] = []
    written: dict[Hashable, Multiples] = {}
    for sequence in sequences:
        cleared = sequence.fraction * common
        row: Multiples = defaultdict(lambda: NOUGHT)
        for term in cleared.numerator:
            row[term.exponent] += FractionInM.from_terms([term._replace(exponent=ZERO)], cleared.denominator)
        parts: Multiples = {sequence: _UNIT}
        for earlier, its_parts in rows:
            pivot = next(iter(earlier))
            factor = row.get(pivot, NOUGHT) / earlier[pivot]
            row = _less(row, factor, earlier)
            parts = _less(parts, factor, its_parts)
        written[sequence] = {sequence: _UNIT}
        if row:
            rows.append((row, parts))
        else:
            written[sequence] = _less(written[sequence], _UNIT, parts)
    return written


def vanishes_termwise(summands: Iterable[RegionSum], first: Affine, known: Knowledge) -> bool:
    """Whether the sum is shown to be 0 at every n from the first on."""
    products = []
    for summand in summands:
        if summand.letters or summand.binomials:
            return False
        if any(_holds_throughout(-bound - 1, first, known) for bound in summand.bounds):
            continue
        powers = [factor.power for factor in summand.factors]
        if not all(_holds_throughout(form, first, known) for form in (*summand.bounds, *powers)):
            return False
        products.append((summand.weight, [(_atom(term, first, known), term.power) for term in summand.factors]))
    # Only a fixed power can be multiplied out, so the others have the first claim to a place in the basis.
    atoms = sorted((term for _, terms in products for term in terms), key=lambda term: term[1].is_constant())
    written = _in_a_basis(list(dict.fromkeys([ONES, *(atom for atom, _ in atoms if isinstance(atom, Rational))])))
    for parts in written.values():
        known.assumed.add(condition for multiple in parts.values() for condition in multiple.conditions())
    totals: Multiples = defaultdict(lambda: NOUGHT)
    for weight, terms in products:
        choices: list[list[tuple[Hashable, Form, FractionInM]]] = []
        for atom, power in terms:
            if power.is_constant() and atom in written:
                choice = [(part, form_of(1), multiple) for part, multiple in written[atom].items()]
                choices += [choice] * int(in_m(power).constant)
            else:
                choices.append([(atom, power, _UNIT)])
        if math.prod(map(len, choices)) > _MOST_PRODUCTS:
            return False
        for chosen in product(*choices):
            exponents: dict[Hashable, Form] = defaultdict(lambda: form_of(0))
            for atom, power, _ in chosen:
                exponents[atom] += power
            monomial = frozenset((atom, str(power)) for atom, power in exponents.items() if atom != ONES)
            scale = math.prod((multiple for _, _, multiple in chosen), start=_UNIT)
            for (in_m_alone, *others), coefficient in monomials(weight):
                totals[monomial, *others] += scale * FractionInM.of(M) ** in_m_alone * coefficient
    return not any(totals.values())
