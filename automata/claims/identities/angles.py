"""Sines and cosines at rational multiples of π, with which formulas spell a sequence that repeats."""

from fractions import Fraction

from automata.claims.identities.surds import Field, Value
from automata.language.tree import Call, Name, Negative, Number, Product, Sum, Tree, constant, difference
from automata.support.clock import UndecidedError

_PI = (Name("Pi"), Name("pi"))
_HALF = Fraction(1, 2)
# The largest denominator of an angle, which keeps the roots in its cosine few.
_FINEST = 24


def angle_of(call: Call) -> Tree | None:
    """The formula t for which a sine or a cosine is cos(πt), if π plainly divides its argument.

    >>> from automata.language.parser import parse
    >>> from automata.language.printing import as_text
    >>> as_text(angle_of(parse("cos(2*Pi*n/3)")))
    '2*1*n/3'
    """
    if call.name not in ("sin", "cos") or len(call.arguments) != 1:
        return None
    angle = _over_pi(call.arguments[0])
    return difference(angle, Number(_HALF)) if angle and call.name == "sin" else angle


def _over_pi(tree: Tree) -> Tree | None:
    match tree:
        case Name() if tree in _PI:
            return constant(1)
        case Negative(operand) if inner := _over_pi(operand):
            return Negative(inner)
        case Sum(terms):
            divided = tuple(filter(None, map(_over_pi, terms)))
            return Sum(divided) if len(divided) == len(terms) else None
        case Product(factors):
            for place, factor in enumerate(factors):
                if inner := _over_pi(factor):
                    return Product((*factors[:place], inner, *factors[place + 1 :]))
    return None


def cosine(angle: Fraction, numbers: Field) -> Value:
    """cos(π·angle), by halving an angle whose cosine is known.

    >>> str(cosine(Fraction(4, 5), Field()))
    '-1/4 - 1/4*sqrt(5)'
    """
    angle = min(angle % 2, -angle % 2)
    if angle > _HALF:
        return -cosine(1 - angle, numbers)
    if angle.denominator in (1, 3):
        return _HALF if angle else 1
    if angle.denominator == 5:
        return (numbers.sqrt(5) + (1 if angle.numerator == 1 else -1)) * Fraction(1, 4)
    if angle.denominator % 2 or angle.denominator > _FINEST:
        raise UndecidedError("its values are not known to be built from square roots")
    return numbers.sqrt((cosine(2 * angle, numbers) + 1) * _HALF)
