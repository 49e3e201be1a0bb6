"""Real algebraic numbers: exact arithmetic and comparison, and correctly rounded decimals."""

from dataclasses import dataclass
from decimal import Decimal
from itertools import count
from typing import Any

from flint import arb, fmpq, fmpz_mpoly_ctx, fmpz_poly

from automata.series.roots import ends, precision, without_repeats
from automata.support.integers import decimal


@dataclass(frozen=True)
class RealRoot:
    """The only root between ``low`` and ``high`` of a monic irreducible polynomial."""

    polynomial: fmpz_poly
    low: fmpq
    high: fmpq

    def ball(self, bits: int) -> arb:
        """An enclosure that narrows as the bits rise. The working precision should be twice as many."""
        value, slope = arb((self.low + self.high) / 2), self.polynomial.derivative()
        for _ in range(bits.bit_length()):
            value = (value - self.polynomial(value) / slope(value)).mid()
        # Newton's method is not trusted: a change of sign within the interval shows where the root is.
        if value.is_finite():
            low, high = (ends(value)[0] + side * self.high / 2**bits for side in (-1, 1))
            low, high = max(low, self.low), min(high, self.high)
            if low < high and self.polynomial(arb(low)) * self.polynomial(arb(high)) < 0:
                return arb(low).union(arb(high))
        low, high = self.low, self.high
        while (high - low) * 2**bits > high:
            middle = (low + high) / 2
            low, high = (middle, high) if self.polynomial(middle) * self.polynomial(low) > 0 else (low, middle)
        return arb(low).union(arb(high))


@dataclass(frozen=True)
class Algebraic:
    """The number above(λ)/below(λ), where λ is the root. Both polynomials are reduced modulo the root's own.

    Since that is irreducible, the number is 0 just when ``above`` is. Arithmetic needs one root on both sides.

    >>> golden = Algebraic.at(RealRoot(fmpz_poly([-1, -1, 1]), fmpq(1), fmpq(2)), fmpz_poly([0, 1]))
    >>> golden.rounded(6), bool(golden * golden - golden - 1)
    (Decimal('1.618034'), False)
    """

    root: RealRoot
    above: fmpz_poly
    below: fmpz_poly

    @classmethod
    def at(cls, root: RealRoot, above: fmpz_poly | int, below: fmpz_poly | int = 1) -> "Algebraic":
        return cls(root, fmpz_poly(above) % root.polynomial, fmpz_poly(below) % root.polynomial)

    def _sides(self, other: "Algebraic | int") -> tuple[Any, Any]:
        return (other, 1) if isinstance(other, int) else (other.above, other.below)

    def __bool__(self) -> bool:
        return not self.above.is_zero()

    def __add__(self, other: "Algebraic | int") -> "Algebraic":
        above, below = self._sides(other)
        return Algebraic.at(self.root, self.above * below + above * self.below, self.below * below)

    def __sub__(self, other: "Algebraic | int") -> "Algebraic":
        return self + other * -1

    def __mul__(self, other: "Algebraic | int") -> "Algebraic":
        above, below = self._sides(other)
        return Algebraic.at(self.root, self.above * above, self.below * below)

    def __truediv__(self, other: "Algebraic | int") -> "Algebraic":
        above, below = self._sides(other)
        return Algebraic.at(self.root, self.above * below, self.below * above)

    def ball(self, bits: int) -> arb:
        """An enclosure, which need not be finite until the bits are many enough."""
        with precision(2 * bits):
            value = self.root.ball(bits)
            return arb(self.above(value)) / self.below(value)

    def rounded(self, digits: int) -> Decimal:
        """Correctly rounded to this many decimals. A tie is rounded up."""
        for doubling in count(7):
            if (ball := self.ball(1 << doubling)).is_finite():
                lower, upper = (int((end * 10**digits + fmpq(1, 2)).floor()) for end in ends(ball))
                if lower == upper or (lower + 1 == upper and not self * (2 * 10**digits) - (2 * upper - 1)):
                    break
        return Decimal(f"{decimal(upper)}e-{digits}")

    def equals(self, other: "Algebraic") -> bool:
        """Whether two numbers are equal, whatever their roots.

        Both are roots of one polynomial with no repeated root. Narrow their enclosures until these are
        apart, or until that polynomial's slope keeps one sign across both, so that it has one root there.
        """
        if self.root == other.root:
            return not self - other
        slope = None
        for doubling in count(7):
            ours, theirs = self.ball(1 << doubling), other.ball(1 << doubling)
            if not ours.overlaps(theirs):
                break
            if ours.is_finite() and theirs.is_finite():
                if slope is None:
                    slope = without_repeats(self._annihilator() * other._annihilator()).derivative()
                with precision(2 << doubling):
                    if not arb(slope(ours.union(theirs))).contains(0):
                        return True
        return False

    def _annihilator(self) -> fmpz_poly:
        """A polynomial that has this number as a root: eliminate λ from value·below(λ) − above(λ)."""
        ring = fmpz_mpoly_ctx.get(("root", "value"))
        own, above, below = (
            ring.from_dict({(power, 0): c for power, c in enumerate(side.coeffs())})
            for side in (self.root.polynomial, self.above, self.below)
        )
        resultant = own.resultant(ring.gen(1) * below - above, "root")
        return fmpz_poly([resultant[0, power] for power in range(resultant.total_degree() + 1)])
