"""What the proof of a relation has to show."""

from fractions import Fraction
from typing import NamedTuple

from automata.every_m.sides import Side
from automata.language.affine import Affine


class Proportion(NamedTuple):
    """left(n) = factor·right(n − shift) for every n ≥ 0 with n ≥ valid_from. A term at a negative index is 0."""

    factor: Fraction
    shift: Affine
    valid_from: Affine


class Goal(NamedTuple):
    """The ``claim`` holds between the counts of two sides."""

    left: Side
    right: Side
    claim: Proportion

    @property
    def sides(self) -> tuple[Side, Side]:
        return self.left, self.right
