"""New letters in which the region of a summand is a box, so that its series is a product of sums in one letter.

In Σ_{l=m+2..n} P(l − 1)·A(n − l), take a = l and b = n − l. The region is a ≥ m + 2 and b ≥ 0, and x^n is x^a·x^b.
So the series is that of P(a − 1) from a = m + 2 on, times that of A. A change of letters is made only by steps that
replace one letter by ± itself plus multiples of the others, so it takes the whole points to the whole points.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from automata.every_m.checker.identities.index_forms import (
    Assumptions,
    Form,
    J,
    N,
    constant_of,
    direction_in,
    form_of,
    letters_of,
    place_of,
    replaced,
    slope_of,
)
from automata.every_m.checker.identities.summands import RegionSum
from automata.every_m.checker.identities.unknown_series import Rational
from automata.every_m.checker.lane_layouts import product_of
from automata.language.affine import ONE, Affine, OutsideError


class Stride(NamedTuple):
    """The claim at n and j is the coefficient of x^(step·n + j), where j takes ``step`` values from the ``first``."""

    step: Affine
    first: Affine


class BoxEdge(NamedTuple):
    """A letter runs from the ``first`` value to the ``last``, if it has one."""

    letter: Form
    first: Affine
    last: Affine | None


class BoxSum(NamedTuple):
    """The ``summand`` times x^``exponent``, summed over a box. With no ``edges`` the region is empty."""

    summand: RegionSum
    exponent: Form
    edges: tuple[BoxEdge, ...]
    assumed: Assumptions


def _distinct(directions: Sequence[Form]) -> list[Form]:
    found: list[Form] = []
    for direction in directions:
        if direction != 0 and direction not in found:
            found.append(direction)
    return found


def _changed(summand: RegionSum, extras: list[Form], basis: Sequence[Form]) -> tuple[RegionSum, list[Form]] | None:
    """The summand and some more forms, in letters that stand for the basis. The forms of the basis come first."""
    forms = [*basis, *extras]
    for at in range(len(basis)):
        form = forms[at]
        fresh = (letter for letter in letters_of(form) if letter not in forms[:at])
        letter = next((letter for letter in fresh if form.derivative(place_of(letter)) in (1, -1)), None)
        if letter is None:
            return None
        sign = form.derivative(place_of(letter))
        value = sign * (letter - (form - sign * letter))
        summand = summand.at(letter, value)
        forms = [replaced(other, letter, value) for other in forms]
    return summand, forms


def _is_implied(bound: Form, edges: Sequence[BoxEdge], assumed: Assumptions) -> bool:
    """A form is least at a corner of the box."""
    least = constant_of(bound)
    for letter, first, last in edges:
        slope = slope_of(bound, letter)
        corner = first if assumed.at_least_0(slope) else last
        if corner is None:
            return False
        least += product_of(slope, corner)
    return assumed.grants(least)


def _box(summand: RegionSum, exponent: Form, letters: Sequence[Form]) -> BoxSum | None:
    assumed = Assumptions()
    empty = BoxSum(summand, exponent, (), assumed)
    others = [bound for bound in summand.bounds if not any(direction_in(bound) in (k, -k) for k in letters)]
    if not all(assumed.at_least_0(constant_of(bound)) for bound in others if not letters_of(bound)):
        return empty
    edges = []
    for letter in letters:
        firsts = [-constant_of(bound) for bound in summand.bounds if direction_in(bound) == letter]
        lasts = [constant_of(bound) for bound in summand.bounds if direction_in(bound) == -letter]
        if not firsts:
            return None
        first = assumed.ascending(firsts)[-1]
        last = assumed.ascending(lasts)[0] if lasts else None
        if last is not None:
            if assumed.grants(first - last - 1):
                return empty
            assumed.add([last - first + 1])
        elif not assumed.grants(slope_of(exponent, letter) - 1):
            return None
        edges.append(BoxEdge(letter, first, last))
    if not all(_is_implied(bound, edges, assumed) for bound in others):
        return None
    return BoxSum(summand, exponent, tuple(edges), assumed)


def _boxes(summand: RegionSum, exponent: Form, letters: int, merged: Sequence[Form] = ()) -> Iterator[BoxSum]:
    """Try each basis that has the directions of the indices, and is filled up with those of bounds.

    If two forms are ``merged``, the first must be a letter on which nothing else depends, not even the second.
    """
    indices = [factor.index for factor in summand.factors]
    indices += [form for top, bottom in summand.binomials for form in (bottom, top - bottom)]
    needed = [*merged[:1], *_distinct([direction_in(index) for index in indices])]
    spare = _distinct([direction_in(bound) for bound in summand.bounds])
    for more in combinations(spare, letters - len(needed)) if len(needed) <= letters else ():
        if (changed := _changed(summand, [exponent, *merged[1:]], [*needed, *more])) is None:
            continue
        own, forms = changed
        basis = forms[:letters]
        if merged and any(basis[0] in letters_of(form) for form in (own.weight, *own.forms, *forms[letters:])):
            continue
        if box := _box(own, forms[letters], basis[len(merged[:1]) :]):
            yield box


def _merged_boxes(summand: RegionSum, exponent: Form, letters: int, stride: Stride) -> Iterator[BoxSum]:
    """If a form k and the letter j occur only as K = step·k + j, they make the one letter K, and k is its quotient."""
    step = form_of(stride.step)
    rest = J - form_of(stride.first)
    for coarse in _distinct([N, *map(direction_in, summand.bounds)]):
        if J not in letters_of(coarse):
            bounds = []
            for bound in summand.bounds:
                if direction_in(bound) == coarse:
                    bounds.append(step * bound + rest)
                elif direction_in(bound) == -coarse:
                    bounds.append(step * bound + step - 1 - rest)
                else:
                    bounds.append(bound)
            yield from _boxes(summand._replace(bounds=tuple(bounds)), exponent, letters, (coarse, step * coarse + J))


def _supports(summand: RegionSum, plain_binomials: bool) -> Iterator[Form]:
    """Bounds outside which the summand is 0."""
    for source, index, _ in summand.factors:
        if not isinstance(source, Rational) or source.starts_at_0:
            yield index
    for top, bottom in summand.binomials:
        gaps = (form - bound for form in (top, top - bottom) for bound in summand.bounds)
        is_top_a_count = any(gap.is_constant() and constant_of(gap).constant >= 0 for gap in gaps)
        if not plain_binomials and not is_top_a_count:
            raise OutsideError("The bounds of a sum do not keep the top of its binomial from being negative.")
        yield from (bottom, top - bottom)


def boxes_of(summand: RegionSum, first: Affine, stride: Stride | None, plain_binomials: bool) -> Iterator[BoxSum]:
    """Boxes whose series have the summand as their coefficients from the ``first`` n on. They may differ before it."""
    summand = summand._replace(bounds=(*summand.bounds, *_supports(summand, plain_binomials)))
    for cut in ((), (N - form_of(first),)):
        own = summand._replace(bounds=summand.bounds + cut)
        if stride is None:
            yield from _boxes(own, N, len(own.letters) + 1)
            continue
        exponent = form_of(stride.step) * N + J
        rest = J - form_of(stride.first)
        ends = (rest, form_of(stride.step - ONE) - rest)
        yield from _boxes(own._replace(bounds=own.bounds + ends), exponent, len(own.letters) + 2)
        yield from _merged_boxes(own, exponent, len(own.letters) + 2, stride)
