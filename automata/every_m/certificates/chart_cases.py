"""The cases of a proved chart, each in its shortest form. The solver keeps them exact."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from automata.every_m.certificates.tables import Chart, Family, Rule
from automata.every_m.checker.smt import Script, Solver, Term, every, no, passes, some
from automata.language.affine import ZERO, Affine, Condition, Guard, M, letter
from automata.support.clock import Clock


class ChartCase(NamedTuple):
    """The nodes of a ``family`` with the parameters ``at``, for all values of the letters that pass the ``guard``."""

    family: int
    at: tuple[Affine, ...]
    guard: Guard = ()

    def after(self, rule: Rule) -> "ChartCase":
        """The nodes that a rule gives at these."""
        return ChartCase(rule.to or 0, tuple(form.at(self.at) for form in rule.at), self.guard)


def _reduced(condition: Condition) -> Condition:
    form, modulus = condition
    if modulus:
        return Condition(Affine.of(*(term % modulus for term in form.terms)), modulus)
    common = math.gcd(*map(int, form.terms[1:])) or 1
    return Condition(Affine.of(*(term // common for term in form.terms)))


class Cases:
    """Questions about guards, for the m from a threshold on."""

    def __init__(self, threshold: int) -> None:
        self.threshold = threshold
        self._solver = Solver(Script().definitions, Clock(math.inf))

    def _possible(self, *terms: Term) -> bool:
        return self._solver.solution(every(*terms), self.threshold) is not None

    def _implies(self, guard: Guard, condition: Condition) -> bool:
        return not self._possible(passes(guard), no(passes((condition,))))

    def covers(self, given: Guard, guards: Iterable[Guard]) -> bool:
        """Whether one of the guards holds wherever the given one does."""
        return not self._possible(passes(given), no(some(*map(passes, guards))))

    def split(self, case: ChartCase, chart: Chart) -> Iterator[tuple[ChartCase, Rule]]:
        """The parts of a case, each with the rule that applies there."""
        for rule in chart:
            if rule.family == case.family:
                guard = case.guard + tuple(condition.at(case.at) for condition in rule.guard)
                if self._possible(passes(guard)):
                    yield self.tidy(case._replace(guard=guard)), rule

    def where(self, case: ChartCase, rule: Rule, chart: Chart) -> Iterator[ChartCase]:
        """The parts of a case that a rule sends into each case of another chart."""
        target = case.after(rule)
        for other in chart:
            if other.family == target.family:
                guard = case.guard + tuple(condition.at(target.at) for condition in other.guard)
                if self._possible(passes(guard)):
                    yield self.tidy(case._replace(guard=guard))

    def of(self, families: tuple[Family, ...], chart: Chart) -> Iterator[tuple[ChartCase, Rule]]:
        """The cases of a whole chart, by family and then from the low end of the range to the high."""
        for f, family in enumerate(families):
            whole = ChartCase(f, tuple(map(letter, range(1, family.parameters + 1))), family.domain)
            yield from sorted(
                self.split(whole, chart), key=lambda found: [(x.slope(), not x.fixed, x.constant) for x in found[0].at]
            )

    def tidy(self, case: ChartCase) -> ChartCase:
        """The same nodes, with a formula for each parameter that has but one value, and no needless condition."""
        guard = tuple(dict.fromkeys(map(_reduced, case.guard)))
        for form, modulus in guard:
            if not modulus and len(form.terms) > 2 and self._implies(guard, Condition(-form)):
                place = len(form.terms) - 2
                solved = letter(place) - form * (1 / form.slope(place))
                values = [solved if at == place else letter(at) for at in range(1, 6)]
                whole = Condition(solved * solved.denominator, solved.denominator)
                rest = (whole, *(condition.at(values) for condition in guard))
                return self.tidy(ChartCase(case.family, tuple(x.at(values) for x in case.at), rest))
        kept = list(guard)
        for condition in sorted(guard, key=lambda c: -sum(map(abs, c.form.terms[1:]))):
            if self._implies(tuple(other for other in kept if other != condition), condition):
                kept.remove(condition)
        return case._replace(guard=tuple(kept))

    def size(self, case: ChartCase) -> Affine | None:
        """How many nodes a tidy case has, if it is one node or a plain range of one parameter."""
        if not case.guard:
            return Affine.of(1)
        total = sum((form for form, _ in case.guard), ZERO) + 1
        plain = all(
            not modulus and sorted(map(abs, filter(None, form.terms[2:]))) == [1] for form, modulus in case.guard
        )
        ranged = plain and len(case.guard) == 2 and len(total.terms) <= 2
        return total if ranged and self._implies((), Condition(total)) else None


def range_text(guard: Guard) -> str:
    """
    >>> range_text((Condition(letter(1) - 1), Condition(M - letter(1)), Condition(M + 1, 2)))
    '1 ≤ p ≤ m, m odd'
    """
    bounds: dict[Affine, tuple[list[Affine], list[Affine]]] = {}
    others = []
    for form, modulus in guard:
        if modulus:
            residue = -form.constant % modulus
            rest = ("even", "odd")[int(residue)] if modulus == 2 else f"≡ {residue} (mod {modulus})"
            others.append(f"{form - form.constant} {rest}")
            continue
        part = form - form.constant - M * (form.slope() if len(form.terms) > 2 else Fraction(0))
        upper = next(filter(None, part.terms), 1) < 0
        lows, highs = bounds.setdefault(-part if upper else part, ([], []))
        if upper:
            highs.append(form - part)
        else:
            lows.append(part - form)
    pieces = []
    for part, (lows, highs) in sorted(
        bounds.items(), key=lambda item: (sum(map(bool, item[0].terms)), len(item[0].terms), item[0].terms)
    ):
        if lows and highs:
            pieces.append(f"{lows.pop()} ≤ {part} ≤ {highs.pop()}")
        pieces += [f"{part} ≥ {low}" for low in lows]
        pieces += [f"{part} ≤ {high}" for high in highs]
    return ", ".join(pieces + others)
