"""Fractions in x, x^m and m: one formula for a generating function at every m.

A *term* is a whole number times powers of m and p times x^e, where the exponent e is affine in m and p. The letter p
is a spare index, such as the place of a node in a run. An exponent may be negative or a fraction.

>>> bars = FractionInM.power(ONE) + FractionInM.power(M + 1)
>>> print(compositions := 1 / (1 - bars), "|", compositions.at(m=0))
1/(1 - x - x^{m+1}) | 1/(1 - 2x)

The algebra treats x, x^m, x^p, m and p as five unrelated letters, and keeps each fraction in lowest terms. Putting in
a value of m respects sums and products, so an equation that holds here holds at every m where its fractions are
defined. `FractionInM.conditions` says where that is. The converse is false: x^m − x^3 is not 0 here, and is at m = 3.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from flint import fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from automata.language import tree as trees
from automata.language.affine import ONE, ZERO, Affine, M, Number, OutsideError, letter
from automata.language.printing import as_text
from automata.series.algebra import Series
from automata.series.polynomials import integers
from automata.series.printing import Formula, Quantity, combination
from automata.support.integers import brief
from automata.support.limits import Limits, require
from automata.tiles.slot_strings import exponent_text, raised

P = letter(1)

# With a common denominator r of the exponents, the letters are x^(m/r), x^(p/r), x^(1/r), m and p.
_RING = fmpz_mpoly_ctx.get(("X", "P", "x", "m", "p"), "lex")
_HIGHEST_POWER = 64


class Term(NamedTuple):
    """coefficient·m^m_power·p^p_power·x^exponent."""

    coefficient: int
    exponent: Affine = ZERO
    m_power: int = 0
    p_power: int = 0


class FractionInM:
    """A quotient of two sums of terms. It mixes with numbers, and with affine formulas that come after it."""

    def __init__(self, above: fmpz_mpoly, below: fmpz_mpoly, root: int = 1) -> None:
        if below.is_zero():
            raise ZeroDivisionError("The denominator is 0.")
        common = above.gcd(below)
        self._above = above / common
        self._below = below / common
        self._root = root

    @classmethod
    def from_terms(cls, above: Iterable[Term], below: Iterable[Term] = (Term(1),)) -> "FractionInM":
        sums = [list(above), list(below)]
        exponents = [term.exponent for terms in sums for term in terms]
        root = math.lcm(*(exponent.denominator for exponent in exponents))

        def powers(exponent: Affine) -> list[int]:
            return [int(part * root) for part in (exponent.slope(0), exponent.slope(1), exponent.constant)]

        least = [min(column) for column in zip(*map(powers, exponents), strict=True)]
        polynomials = []
        for terms in sums:
            coefficients: Counter[tuple[int, ...]] = Counter()
            for term in terms:
                raised = (power - lowest for power, lowest in zip(powers(term.exponent), least, strict=True))
                coefficients[(*raised, term.m_power, term.p_power)] += term.coefficient
            polynomials.append(_RING.from_dict({key: value for key, value in coefficients.items() if value}))
        return cls(polynomials[0], polynomials[1], root)

    @classmethod
    def of(cls, value: "Operand | Series") -> "FractionInM":
        """A number, an affine formula, or the series at one m."""
        if isinstance(value, FractionInM):
            return value
        if isinstance(value, Series):
            above, below = (
                _RING.from_dict({(0, 0, n, 0, 0): c for n, c in enumerate(integers(part)) if c})
                for part in (value.numerator, value.denominator)
            )
            return cls(above, below)
        form = value if isinstance(value, Affine) else Affine.of(value)
        whole = form * form.denominator
        *_, m, p = _RING.gens()
        above = int(whole.constant) + int(whole.slope(0)) * m + int(whole.slope(1)) * p
        return cls(above, _RING.constant(form.denominator))

    @classmethod
    def power(cls, exponent: Affine) -> "FractionInM":
        """x to this power."""
        return cls.from_terms([Term(1, exponent)])

    @classmethod
    def geometric(cls, first: Affine, step: Number, count: Affine) -> "FractionInM":
        """x^first + x^(first + step) + ..., with so many terms. It is that sum wherever the count is at least 0.

        >>> print(FractionInM.geometric(ONE, 2, M))
        (x - x^{2m+1})/(1 - x^2)
        """
        if step == 0:
            return cls.power(first) * count
        return (cls.power(first) - cls.power(first + count * step)) / (1 - cls.power(Affine.of(step)))

    def _aligned(self, operand: "Operand") -> tuple[fmpz_mpoly, fmpz_mpoly, fmpz_mpoly, fmpz_mpoly, int]:
        """Both numerators and denominators, with one root."""
        other = FractionInM.of(operand)
        root = math.lcm(self._root, other._root)
        ours, theirs = ([root // side._root] * 3 + [1, 1] for side in (self, other))
        a, b = self._above.inflate(ours), self._below.inflate(ours)
        return a, b, other._above.inflate(theirs), other._below.inflate(theirs), root

    def __add__(self, other: "Operand") -> "FractionInM":
        a, b, c, d, root = self._aligned(other)
        return FractionInM(a + c, b, root) if b == d else FractionInM(a * d + c * b, b * d, root)

    def __mul__(self, other: "Operand") -> "FractionInM":
        a, b, c, d, root = self._aligned(other)
        return FractionInM(a * c, b * d, root)

    def __truediv__(self, other: "Operand") -> "FractionInM":
        a, b, c, d, root = self._aligned(other)
        return FractionInM(a * d, b * c, root)

    def __pow__(self, times: int) -> "FractionInM":
        if times < 0:
            return 1 / self**-times
        return FractionInM(self._above**times, self._below**times, self._root)

    def __neg__(self) -> "FractionInM":
        return self * -1

    def __sub__(self, other: "Operand") -> "FractionInM":
        return self + -other

    def __rsub__(self, other: "Operand") -> "FractionInM":
        return -self + other

    def __rtruediv__(self, other: "Operand") -> "FractionInM":
        return FractionInM.of(other) / self

    __radd__ = __add__
    __rmul__ = __mul__

    def __bool__(self) -> bool:
        return not self._above.is_zero()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FractionInM | Affine | Fraction | int) and not self - other

    def __reduce__(self) -> tuple[Any, ...]:
        return FractionInM.from_terms, (self.numerator, self.denominator)

    @property
    def size(self) -> int:
        """How many terms it has."""
        return len(self._above) + len(self._below)

    def _terms(self, polynomial: fmpz_mpoly) -> list[Term]:
        """In the order that the exponents have at large m, and scaled so that the denominator opens with +x^0."""
        opening, coefficient = min(self._below.to_dict().items(), key=lambda item: (item[0][:3], -item[0][3]))
        sign = 1 if coefficient > 0 else -1
        terms = []
        for powers, c in sorted(polynomial.to_dict().items()):
            in_m, in_p, fixed = (Fraction(int(powers[at] - opening[at]), self._root) for at in range(3))
            terms.append(Term(sign * int(c), Affine.of(fixed, in_m, in_p), int(powers[3]), int(powers[4])))
        return terms

    @cached_property
    def numerator(self) -> list[Term]:
        return self._terms(self._above)

    @cached_property
    def denominator(self) -> list[Term]:
        return self._terms(self._below)

    def at(self, m: Affine | int = M, p: Affine | int = P) -> "FractionInM":
        """With numbers or formulas in place of m and p. If that makes the denominator 0, it is a ZeroDivisionError."""
        m_form, p_form = ZERO + m, ZERO + p

        def total(terms: list[Term]) -> FractionInM:
            by_powers: dict[tuple[int, int], list[Term]] = defaultdict(list)
            for coefficient, e, m_power, p_power in terms:
                exponent = m_form * e.slope(0) + p_form * e.slope(1) + e.constant
                by_powers[m_power, p_power].append(Term(coefficient, exponent))
            result = FractionInM.of(0)
            for (m_power, p_power), own in by_powers.items():
                factor = FractionInM.of(m_form) ** m_power * FractionInM.of(p_form) ** p_power
                result += factor * FractionInM.from_terms(own)
            return result

        return total(self.numerator) / total(self.denominator)

    @property
    def has_p(self) -> bool:
        return _has_p(self.numerator + self.denominator)

    @property
    def has_p_below(self) -> bool:
        return _has_p(self.denominator)

    def conditions(self) -> list[Affine]:
        """Formulas in m. Wherever they are all at least 0 the fraction is defined, whatever p is.

        >>> list(map(str, (1 / (FractionInM.power(M - 2) + M - 4)).conditions()))
        ['m - 5', 'm - 3']

        They say that the term of the denominator with the exponent 0 is not 0, and that no other meets it.
        """
        if self.has_p_below:
            raise OutsideError("A denominator has an index other than m in it.")
        constant = in_powers_of_x(self.denominator)[ZERO]
        roots = [int(root) for root, _ in fmpz_poly(constant).roots()]
        later = dict.fromkeys(term.exponent for term in self.denominator if term.exponent != ZERO)
        return [M - root - 1 for root in roots] + [exponent * exponent.denominator - 1 for exponent in later]

    def last_exponents(self, residue: int = 0, period: int = 1) -> list[Affine] | None:
        """If it is shown to be a finite sum of powers of x at each m ≡ residue, formulas of which one bounds them all.

        >>> half = FractionInM.geometric(ZERO, 2, M * Fraction(1, 2))
        >>> list(map(str, half.last_exponents(0, 2))), half.last_exponents(1, 2)
        (['-2', 'm - 2'], None)

        The denominator D must be free of m. Each term m^j·x^(am + b) of the numerator obeys the recurrence in m whose
        polynomial is (t − x^(a·period))^(j + 1), so the numerator obeys their least common multiple. If D divides it
        at as many successive values as the order of that recurrence, then D does at every value.
        """
        if self.has_p or any(term.m_power or not term.exponent.fixed for term in self.denominator):
            return None
        orders: dict[Fraction, int] = defaultdict(int)
        for term in self.numerator:
            orders[term.exponent.slope()] = max(orders[term.exponent.slope()], term.m_power + 1)
        for steps in range(sum(orders.values())):
            if len(self.at(m=residue + steps * period).denominator) > 1:
                return None
        highest = {term.exponent.slope(): term.exponent for term in self.numerator}
        return [exponent - self.denominator[-1].exponent for exponent in highest.values()]

    def factors_in_x(self) -> list["FractionInM"]:
        """The irreducible factors of the denominator in which only x occurs, each as often as it divides."""
        x = _RING.gens()[2]
        found = []
        for factor, times in self._below.factor()[1]:
            if factor != x and sum(factor.degrees()) == factor.degrees()[2]:
                found += [FractionInM(factor, _RING.constant(1), self._root)] * int(times)
        return found

    def __str__(self) -> str:
        above, below = sum_text(self.numerator), sum_text(self.denominator)
        if below == "1":
            return above
        return f"({above})/({below})" if " " in above else f"{above}/({below})"

    def __repr__(self) -> str:
        return f"<{self}>"


Operand = FractionInM | Affine | Fraction | int


def _has_p(terms: Iterable[Term]) -> bool:
    return any(term.p_power or term.exponent.slope(1) for term in terms)


def in_powers_of_x(terms: Iterable[Term]) -> dict[Affine, list[int]]:
    """Each exponent with its coefficient, as a list in ascending powers of m. There must be no power of p."""
    gathered: dict[Affine, list[int]] = defaultdict(list)
    for term in terms:
        coefficients = gathered[term.exponent]
        coefficients += [0] * (term.m_power + 1 - len(coefficients))
        coefficients[term.m_power] += term.coefficient
    return dict(gathered)


def quantity(form: Affine) -> Quantity:
    """A formula in m as the printer of polynomials takes it."""
    return Formula.of(*(int(term) if term.denominator == 1 else term for term in form.terms))


def sum_text(terms: list[Term]) -> str:
    """Terms in the notation of our proofs, in which p may occur."""

    pieces = []
    for coefficient, exponent, m_power, p_power in terms:
        powers = {"m": Affine.of(m_power), "p": Affine.of(p_power), "x": exponent}
        factors = (raised(base, exponent_text(power), last=True) for base, power in powers.items() if power != ZERO)
        pieces.append((coefficient, " ".join(factors)))
    return combination(pieces)


class FractionReader:
    """Gives a syntax tree its value. That is what the tree means wherever the ``conditions`` are all at least 0.

    >>> from automata.language.parser import parse
    >>> reader = FractionReader(Limits())
    >>> print(reader.fraction(parse("1/(1 - Sum_{k=2..m} x^k)")), list(map(str, reader.conditions))[:1])
    (1 - x)/(1 - x - x^2 + x^{m+1}) ['m - 1']

    ``letters`` are the affine formulas that names stand for. What has no such value raises `OutsideError`.
    """

    def __init__(self, limits: Limits, variable: str = "x", letters: Mapping[str, Affine] | None = None) -> None:
        self.conditions: list[Affine] = []
        self._limits = limits
        self._variable = variable
        self._letters = dict(letters or {"m": M})

    def fraction(self, tree: trees.Tree) -> FractionInM:
        match tree:
            case trees.Number(value):
                return FractionInM.of(value)
            case trees.Name(name) if name == self._variable:
                return FractionInM.power(ONE)
            case trees.Name(name) if name in self._letters:
                return FractionInM.of(self._letters[name])
            case trees.Negative(operand):
                return -self.fraction(operand)
            case trees.Reciprocal(operand):
                return self._reciprocal(self.fraction(operand), tree)
            case trees.Sum(terms):
                return sum(map(self.fraction, terms), FractionInM.of(0))
            case trees.Product(factors):
                return math.prod(map(self.fraction, factors), start=FractionInM.of(1))
            case trees.Power(base, exponent):
                return self._power(self.fraction(base), self.affine(exponent), tree)
            case trees.Summation(_, first, last, body) if last is not None:
                return self.summed(self.within(tree).fraction(body), self.affine(first), self.affine(last))
        raise _outside(tree)

    def within(self, summation: trees.Summation) -> "FractionReader":
        """The reader for the body of a sum, in which its letter is p. It adds to the same conditions."""
        if P in self._letters.values() or summation.letter == self._variable:
            raise _outside(summation)
        inner = FractionReader(self._limits, self._variable, self._letters | {summation.letter: P})
        inner.conditions = self.conditions
        return inner

    def affine(self, tree: trees.Tree) -> Affine:
        """The value of an exponent or a bound."""
        value = self.fraction(tree)
        divisor, *others = value.denominator
        is_linear = all(term.exponent == ZERO and term.m_power + term.p_power < 2 for term in value.numerator)
        if others or divisor.m_power or divisor.p_power or not is_linear:
            raise OutsideError(f"{brief(as_text(tree))} is not of the form am + b.")
        parts = [0, 0, 0]
        for term in value.numerator:
            parts[term.m_power + 2 * term.p_power] = term.coefficient
        require(self._limits, "max_order", max(map(abs, parts)), f"The exponent or index {brief(as_text(tree))}")
        return Affine.of(*parts) * Fraction(1, divisor.coefficient)

    def summed(self, summand: FractionInM, first: Affine, last: Affine) -> FractionInM:
        """The sum as p runs from the first value to the last."""
        count = last - first + 1
        if summand.has_p_below or any(term.p_power for term in summand.numerator):
            raise OutsideError("A sum is not geometric.")
        if first.denominator > 1 or last.denominator > 1:
            raise OutsideError("The bounds of a sum are not whole at every m.")
        self.conditions.append(count)
        total = FractionInM.of(0)
        for term in summand.numerator:
            run = FractionInM.geometric(term.exponent.at([first]), term.exponent.slope(1), count)
            total += run * FractionInM.from_terms([term._replace(exponent=ZERO)], summand.denominator)
        return total

    def _reciprocal(self, value: FractionInM, tree: trees.Tree) -> FractionInM:
        if not value:
            raise OutsideError(f"{brief(as_text(tree))} divides by 0.")
        reciprocal = 1 / value
        self.conditions += reciprocal.conditions()
        return reciprocal

    def _power(self, base: FractionInM, exponent: Affine, tree: trees.Tree) -> FractionInM:
        inner = base.numerator[0].exponent if base else ZERO
        if base == FractionInM.power(inner) and (inner.fixed or exponent.fixed):
            product = exponent * inner.constant if inner.fixed else inner * exponent.constant
            require(self._limits, "max_order", int(max(map(abs, product.terms), default=0)), "This power")
            return FractionInM.power(product)
        if not exponent.fixed or exponent.denominator > 1 or abs(exponent.constant) > _HIGHEST_POWER:
            raise _outside(tree)
        times = int(exponent.constant)
        require(self._limits, "max_terms", math.comb(base.size + abs(times), abs(times)) // 1000, "This power")
        return self._reciprocal(base, tree) ** -times if times < 0 else base**times


def _outside(tree: trees.Tree) -> OutsideError:
    return OutsideError(f"{brief(as_text(tree))} is no fraction in x, x^m and m.")
