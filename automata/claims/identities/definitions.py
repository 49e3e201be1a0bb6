"""The sequences that a claim may name: those that were defined, the well-known ones, and the paper's families."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction

from automata.claims.claim import Counted, Definition, Equation, GivenSeries, Span
from automata.claims.identities.decision import decide
from automata.claims.identities.evaluation import Evaluator, NotEvaluatedError, NoValueError
from automata.claims.identities.letters import plain_ends, with_values
from automata.claims.identities.products import Algebra, ResiduesNeededError
from automata.claims.identities.setting import NamedSequence, Setting
from automata.claims.identities.surds import Surd
from automata.claims.identities.translation import Translator
from automata.claims.identities.two_sided import NOTHING, Budget, TwoSided, lead_in
from automata.claims.text.glossary import Glossary
from automata.language.affine import letter
from automata.language.printing import as_text
from automata.language.tree import (
    Call,
    Listed,
    Range,
    Tree,
    calls,
    constant,
    difference,
    free_letters,
    substituted,
)
from automata.series.quotients import power_series
from automata.series.scaled import Number, Scaled
from automata.support.clock import UndecidedError
from automata.support.errors import InputError
from automata.support.integers import brief, closest, lowest
from automata.support.limits import require
from automata.support.verdict import PROVED

# The names and A-numbers of each, with its numerator and denominator in the OEIS's indexing.
_WELL_KNOWN = [
    ("F fibonacci fib A000045", [0, 1], [1, -1, -1]),
    ("L lucas LucasL luc A000032 A000204", [2, -1], [1, -1, -1]),
    ("pell A000129", [0, 1], [1, -2, -1]),
    ("jacobsthal A001045", [0, 1], [1, -1, -2]),
    ("tribonacci A000073", [0, 0, 1], [1, -1, -1, -1]),
    ("padovan A000931", [1, 0, -1], [1, 0, -1, -1]),
    ("narayana A000930", [1], [1, -1, 0, -1]),
]
BUILT_IN = {
    spelt: sequence
    for names, above, below in _WELL_KNOWN
    for sequence in [NamedSequence(Scaled.of(above, below), continued=True)]
    for name in names.split()
    for spelt in ([name, name.title()] if name.islower() else [name])
}
# What a name with a superscript counts, and the brackets round that superscript.
FAMILIES = {("P", "{"): "permutations", ("s", "("): "compositions", ("mu", "("): "mixed"}
_STEPS = 1_000_000

Counter = Callable[[Counted, int | None], Scaled]


class UndefinedError(InputError):
    """A claim names a sequence that nothing defines."""


@dataclass
class Sequences:
    """Finds the sequence of each name, once for each value of the letters on which its definition depends.

    ``given`` sequences come first, then ``definitions``, then the built-in ones. ``counter`` does the counting.
    """

    budget: Budget
    given: Mapping[str, NamedSequence] = field(default_factory=dict)
    counter: Counter | None = None
    definitions: dict[str, Definition] = field(default_factory=dict)
    _glossary: Glossary = field(default_factory=Glossary)
    _counted: dict[tuple[Counted, int | None], NamedSequence] = field(default_factory=dict)
    _solved: dict[tuple[Definition, tuple[tuple[str, int], ...]], NamedSequence] = field(default_factory=dict)
    _being_solved: tuple[str, ...] = ()

    def defining(self, definitions: Iterable[Definition]) -> "Sequences":
        """These sequences and some more, which hide any that have their names."""
        more = replace(self, definitions=dict(self.definitions), _glossary=self._glossary.copy())
        for definition in definitions:
            more.given = {name: sequence for name, sequence in more.given.items() if name != definition.name}
            more._glossary.formulas.pop(definition.name, None)
            more.definitions[definition.name] = definition
            more._solved = {}
            match definition.meaning:
                case (Equation(Call() as left, right, (), (), ()),):
                    # A formula needs no series of its own, so it may even be outside the method.
                    more._glossary.define_term(left, right)
        return more

    def expanded(self, equation: Equation) -> Equation:
        """An equation with its terms written out, where a formula defines them."""
        left, right = (self._glossary.expanded(side, self.budget.limits) for side in (equation.left, equation.right))
        return replace(equation, left=left, right=right)

    def lookup(self, call: Call, fixed: Mapping[str, int]) -> NamedSequence:
        if len(call.arguments) != 1:
            raise InputError(f"{brief(as_text(call))} needs just one index. For a triangle, use gf --by with --prove.")
        if call.superscript is not None:
            return self._count(self._family(call, call.superscript), None)
        if call.name in self.given:
            return self.given[call.name]
        if call.name in self.definitions:
            return self._defined(self.definitions[call.name], fixed)
        if call.name in BUILT_IN:
            return BUILT_IN[call.name]
        close = closest(call.name, [*self.given, *self.definitions, *BUILT_IN], 0.75)
        hint = f"Did you mean {close[0]}? If not, define" if close and not call.name[1:].isdigit() else "Define"
        name = brief(call.name)
        raise UndefinedError(f"The sequence {name} is not defined. {hint} it, as in --let '{name} = 1/(1-x-x^2)'.")

    def _family(self, call: Call, superscript: Listed) -> Counted:
        kind = FAMILIES.get((call.name, superscript.bracket))
        if kind is None:
            raise UndefinedError(
                f"{brief(as_text(call))} names no sequence. The families are P_n^{{\\{{-2,-1,m\\}}}}, s_n^{{(a,b)}} "
                "and \\mu_n^{(a,b)}; give any other a name with --let."
            )
        members = []
        for item in superscript.items:
            if not isinstance(item, Range):
                members.append(self._member(item))
                continue
            step = 1 if item.step is None else self._member(item.step)
            first, last = self._member(item.first), self._member(item.last)
            require(self.budget.limits, "max_tiles", abs(last - first) // max(1, abs(step)), "This superscript")
            members += range(first, last + 1, step or 1)
        if kind == "mixed":
            return Counted(
                kind, ",".join(f"T{at}=comb(1/2,1/2;{teeth})" for at, teeth in enumerate(members)), "slots=2"
            )
        return Counted(kind, ",".join(map(str, sorted(set(members)) if kind == "permutations" else members)))

    def _member(self, tree: Tree) -> int:
        if letters := free_letters(tree):
            mend = (
                "Give --m a value or a range." if letters == {"m"} else "Give it a short range, as in 'for j = 1..5'."
            )
            raise InputError(f"A superscript has the letter {min(letters)}, which has no value. {mend}")
        value = self._number(tree, {}, Setting(self.lookup, self.budget))
        if value.denominator != 1:
            raise InputError(f"{brief(as_text(tree))} is in a superscript, so it must be a whole number. Mend it.")
        return int(value)

    def _number(self, tree: Tree, point: Mapping[str, int], setting: Setting) -> Number:
        evaluator = Evaluator(setting)
        evaluator.steps = _STEPS
        try:
            value = evaluator.value(tree, point)
        except (NoValueError, NotEvaluatedError):
            value = None
        if value is None or isinstance(value, Surd):
            raise InputError(f"{brief(as_text(tree))} must be a whole number or a fraction. Mend it.")
        return lowest(value)

    def _count(self, counted: Counted, m: int | None) -> NamedSequence:
        if self.counter is None:
            raise UndefinedError(
                f"This claim counts {counted.kind}. Give it to prove, as in prove(claim, {{'a': gf}})."
            )
        if (counted, m) not in self._counted:
            self._counted[counted, m] = NamedSequence(self.counter(counted, m))
        return self._counted[counted, m]

    def _defined(self, definition: Definition, fixed: Mapping[str, int]) -> NamedSequence:
        meaning = definition.meaning
        if isinstance(meaning, Counted):
            return self._count(meaning, fixed.get("m"))
        if definition.name in self._being_solved:
            names = " and ".join(self._being_solved[self._being_solved.index(definition.name) :])
            raise InputError(f"{names} are defined by each other. Define one of them by its own terms alone.")
        key = (definition, tuple(fixed.items()))
        if key not in self._solved:
            inner = replace(self, _being_solved=(*self._being_solved, definition.name))
            if isinstance(meaning, GivenSeries):
                self._solved[key] = inner._fraction(meaning, fixed)
            else:
                self._solved[key] = _Recurrence(definition.name, inner, fixed).solved(meaning)
        return self._solved[key]

    def _fraction(self, given: GivenSeries, fixed: Mapping[str, int]) -> NamedSequence:
        variable = given.variables[0]
        formula = substituted(given.formula, {name: constant(fixed[name]) for name in fixed if name != variable})
        if "m" in free_letters(formula):
            raise InputError(f"{brief(as_text(formula))} has the letter m, which has no value. Give --m.")
        return NamedSequence(power_series(formula, variable, self.budget.limits))


@dataclass
class _Recurrence:
    """Solves the equations that define one sequence.

    The general equation is linear, so its two sides differ by K·S + R, where S is the unknown series. R is what is left
    when the sequence is 0, and K is the effect of a single term 1. That gives S, which is then put back and proved.
    """

    name: str
    sequences: Sequences
    fixed: Mapping[str, int]

    def _setting(self, sequence: NamedSequence) -> Setting:
        def lookup(call: Call, fixed: Mapping[str, int]) -> NamedSequence:
            is_ours = call.name == self.name and call.superscript is None and len(call.arguments) == 1
            return sequence if is_ours else self.sequences.lookup(call, fixed)

        return Setting(lookup, self.sequences.budget, self.fixed)

    def _refusal(self, cause: str) -> InputError:
        example = f"{self.name}(n) = {self.name}(n-1) + {self.name}(n-2), {self.name}(0) = 0, {self.name}(1) = 1"
        return InputError(f"The definition of {self.name} {cause}. Write it as in {example}.")

    def solved(self, equations: tuple[Equation, ...]) -> NamedSequence:
        values: dict[int, Number] = {}
        general = []
        is_zero_before = False
        for given in equations:
            equation = with_values(self.sequences.expanded(given), dict(self.fixed))
            letters = free_letters(difference(equation.left, equation.right))
            if "m" in letters and len(letters) > 1:
                raise InputError(f"The definition of {self.name} has the letter m, which has no value. Give --m.")
            if len(letters) > 1:
                raise self._refusal(f"has the letters {' and '.join(sorted(letters))}, and may have only one")
            first, last = self._ends(equation)
            if letters and last is None:
                general.append((equation, min(letters), first))
            elif letters and first is None and last is not None and last < 0 and equation.right == constant(0):
                is_zero_before = True
            else:
                require(self.sequences.budget.limits, "max_order", (last or 0) - (first or 0), "This definition")
                for n in range(first or 0, (last or 0) + 1):
                    self._enter(values, equation, dict.fromkeys(letters, n))
        if len(general) != 1:
            raise self._refusal("needs just one equation that holds for all large n")
        try:
            found = self._from(*general[0], values)
        except (UndecidedError, ResiduesNeededError):
            self.sequences.budget.clock.left()
            raise self._refusal("is no linear recurrence with constant coefficients") from None
        is_regular = len(values) >= found.series.whole.order and lead_in(found.series) == 0
        return replace(found, continued=is_regular and not is_zero_before)

    def _ends(self, equation: Equation) -> tuple[int | None, int | None]:
        if not equation.spans:
            return None, None
        [span, *others] = equation.spans
        if others or any(free_letters(end) for end in (span.first, span.last) if end):
            raise self._refusal("has a range whose ends are not numbers")
        first, last = plain_ends(span, self._setting(NamedSequence(NOTHING)))
        return None if span.first is None else first, last

    def _enter(self, values: dict[int, Number], equation: Equation, point: dict[str, int]) -> None:
        left = equation.left
        if not isinstance(left, Call) or left.name != self.name or self.name in {c.name for c in calls(equation.right)}:
            raise self._refusal("has an initial value that is not a number")
        setting = self._setting(NamedSequence(NOTHING))
        index, value = (self.sequences._number(tree, point, setting) for tree in (left.arguments[0], equation.right))
        if index.denominator != 1 or values.setdefault(int(index), value) != value:
            raise self._refusal(f"gives no one value at the index {brief(index)}")

    def _gap(self, equation: Equation, name: str, sequence: NamedSequence) -> TwoSided:
        """The left side less the right, for this sequence."""
        algebra = Algebra(self.sequences.budget)
        translator = Translator(self._setting(sequence), algebra, {name: letter(0)}, 1)
        above, below = translator.ratio(difference(equation.left, equation.right))
        parts = algebra.along(above, letter(0))
        if below is not None or parts.keys() - {1}:
            raise UndecidedError
        return parts.get(1, TwoSided(NOTHING))

    def _from(self, equation: Equation, name: str, first: int | None, values: dict[int, Number]) -> NamedSequence:
        budget = self.sequences.budget
        origin = min(values, default=0)
        known = [values.get(index) for index in range(origin, origin + len(values))]
        if None in known:
            raise self._refusal(f"has no initial value at the index {origin + known.index(None)}")
        rest = self._gap(equation, name, NamedSequence(NOTHING))
        # The single term stands past the initial values, where sums that leave out the first terms do not miss it.
        effect = self._gap(equation, name, NamedSequence(Scaled.of([1]), origin + len(known)))
        effect = effect.plus(rest.scaled(-1), budget)
        if effect.is_zero or effect.least is None:
            raise UndecidedError
        # The equation at n = start is the first that has a term after the initial values.
        start = effect.least
        if first is not None and first > start:
            raise self._refusal(f"has no initial value at the index {origin + len(known)}")
        head = Scaled.of([value for value in known if value is not None])
        residue = self._gap(equation, name, NamedSequence(head, origin)).onwards(start, budget)
        kernel = effect.onwards(start, budget)
        lead = Fraction(kernel.numerator[0])
        inverse = Scaled.of([c / lead for c in kernel.denominator], [c / lead for c in kernel.numerator])
        found = NamedSequence(head - budget.section(residue * inverse, 1, -len(known)), origin)
        if found.series.is_zero and not values:
            raise self._refusal("has no initial values and no delta, so every term would be 0")
        claimed = replace(equation, spans=(Span(name, constant(start)),))
        if equation.conditions or decide(claimed, self._setting(found)).outcome != PROVED:
            raise UndecidedError
        return found
