"""Regions: the whole values of some letters at which each of several forms is at least 0.

Inside Σ_{k=0..n}, for n ≥ 0, the region has the forms n, k and n − k. A form is an `Affine`, whose letters are known
by their places. Everything here is decided over the reals, by Fourier and Motzkin's elimination of letters.
So a region that is called empty is empty, though one with no whole point may go unnoticed.

>>> n, k = letter(0), letter(1)
>>> is_empty([k, n - k, -n - 1]), least(n + k, [k - 1, n - k])
(True, 2)
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from automata.language.affine import Affine, letter

Inequalities = tuple[Affine, ...]
# A claim has few forms, and asks about each many times.
_REMEMBERED = 4096


def places(form: Affine) -> list[int]:
    """The letters that occur in a form."""
    return [place for place, slope in enumerate(form.terms[1:]) if slope]


@lru_cache(_REMEMBERED)
def direction_of(form: Affine) -> tuple[Affine, Fraction]:
    """A form's *direction*, and the multiple of it that the form is, apart from its constant.

    The direction has no constant, whole coefficients with no common factor, and a positive last coefficient.
    Two forms have the same direction exactly when each is a function of the other.

    >>> direction, multiple = direction_of(2 * letter(0) - 4 * letter(1) + 7)
    >>> direction == 2 * letter(1) - letter(0), multiple
    (True, Fraction(-2, 1))
    """
    slopes = form.terms[1:]
    multiple = Fraction(math.gcd(*(s.numerator for s in slopes)), math.lcm(*(s.denominator for s in slopes)))
    if slopes[-1] < 0:
        multiple = -multiple
    return Affine((Fraction(0), *(slope / multiple for slope in slopes))), multiple


@lru_cache(_REMEMBERED)
def tightened(form: Affine) -> Affine:
    """A form with whole terms that is at least 0 at the same whole points."""
    if form.fixed:
        return Affine.of(math.floor(form.constant))
    direction, multiple = direction_of(form)
    if multiple < 0:
        direction = -direction
    return direction + math.floor(form.constant / abs(multiple))


def _without(forms: Iterable[Affine], place: int) -> set[Affine]:
    """What the forms say of the other letters: no lower bound on this letter is above an upper bound."""
    lower = [form for form in forms if form.slope(place) > 0]
    upper = [form for form in forms if form.slope(place) < 0]
    kept = {form for form in forms if form.slope(place) == 0}
    return kept | {tightened(low * -high.slope(place) + high * low.slope(place)) for low in lower for high in upper}


def is_empty(region: Iterable[Affine]) -> bool:
    forms = set(map(tightened, region))
    while not any(form.fixed and form.constant < 0 for form in forms):
        forms = {form for form in forms if not form.fixed}
        if not forms:
            return False
        forms = _without(forms, max(len(form.terms) for form in forms) - 2)
    return True


def least(form: Affine, region: Iterable[Affine]) -> int | None:
    """A number that a form with whole terms is at least throughout a region, if there is one."""
    forms = set(map(tightened, region))
    extra = max(len(known.terms) for known in (form, *forms))
    forms.add(tightened(letter(extra) - form))
    for place in range(extra):
        forms = _without(forms, place)
    return max((int(-bound.constant) for bound in forms if not bound.fixed), default=None)
