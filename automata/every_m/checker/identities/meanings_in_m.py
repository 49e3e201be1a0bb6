"""What the names of a claim stand for with m left free: a side, or a sequence with a closed form."""

import re
from dataclasses import replace

from automata.claims.claim import COUNTED_KINDS, Counted, Equation, GivenSeries
from automata.claims.identities.definitions import FAMILIES, Sequences
from automata.every_m.checker.closed_forms import series_conditions
from automata.every_m.checker.fractions_in_m import FractionInM, FractionReader
from automata.every_m.checker.identities.box_series import series_of_sum
from automata.every_m.checker.identities.fraction_terms import NOUGHT, head_of
from automata.every_m.checker.identities.index_forms import M_LETTER, Form, N, constant_of, direction_in, form_of, in_m
from automata.every_m.checker.identities.known_facts import FormFact, Knowledge
from automata.every_m.checker.identities.summands import Expander, IndexedTerm, RegionSum, Vocabulary, continued
from automata.every_m.checker.identities.unknown_series import Rational
from automata.every_m.sides import Side
from automata.language.affine import ZERO, Affine, OutsideError, large_m_order
from automata.language.printing import as_text
from automata.language.tree import Call, Negative, Range, Summation, Tree, constant, difference, free_letters, walk
from automata.support.errors import InputError
from automata.support.integers import brief


def side_of(counted: Counted) -> Side:
    """
    >>> print(side_of(Counted("mixed", "1,1(01)^m", "slots=2")))
    the mixed metatiles of 1,1(01)^m
    """
    slots = re.fullmatch(r"\s*(?:(?:--)?slots\s*=?\s*([0-9]{1,6}))?\s*", counted.options)
    kind, of = COUNTED_KINDS[counted.kind]
    if kind == "graph" or slots is None or counted.subject.startswith("@"):
        raise OutsideError(
            f"{counted.kind}({brief(counted.subject)}) has m in it, so it must be typed out, with no option but slots."
        )
    return Side(counted.subject, kind, of or "tilings", int(slots[1]) if slots[1] else None)  # type: ignore[arg-type]


def _of_superscript(call: Call) -> Side:
    assert call.superscript is not None
    kind = FAMILIES.get((call.name, call.superscript.bracket))
    items = call.superscript.items
    if kind is None or any(isinstance(item, Range) and (item.step or kind == "mixed") for item in items):
        raise OutsideError(f"The superscript of {brief(as_text(call))} has no formula in m. Name it with --let.")
    members = [as_text(item).replace(" ", "") for item in items]
    if kind == "mixed":
        return Side(
            ",".join(f"T{at}=comb(1/2,1/2;{teeth})" for at, teeth in enumerate(members, 1)), of="mixed", slots=2
        )
    # Among parts, a star would mean colours.
    return side_of(Counted(kind, ",".join(member.replace("*m", "m") for member in members)))


def has_endless_sum(*trees: Tree) -> bool:
    """A sum over all k means the k that matter, so binomials are then 0 at a negative top, as at one m."""
    return any(isinstance(part, Summation) and part.last is None for tree in trees for part in walk(tree))


class MeaningsInM:
    """The sequences of a claim. ``names`` says what each source is called in it."""

    def __init__(self, sequences: Sequences, known: Knowledge) -> None:
        self.names: dict[Side | Rational, str] = {}
        self._sequences = sequences
        self._known = known
        self._solved: dict[str, Rational] = {}
        self._being_solved: set[str] = set()

    def expander(self, letters: dict[str, Form], plain_binomials: bool = False) -> Expander:
        return Expander(Vocabulary(self._terms, self._known.assumed, plain_binomials), {"m": M_LETTER, **letters})

    def _terms(self, call: Call, index: Form) -> tuple[IndexedTerm, ...]:
        if call.superscript is not None and free_letters(call.superscript):
            if free_letters(call.superscript) != {"m"}:
                raise OutsideError(f"The superscript of {brief(as_text(call))} has a letter other than m.")
            return self._counted(call.name, _of_superscript(call), index)
        if call.superscript is None and call.name in self._solved:
            return (IndexedTerm(self._solved[call.name], index),)
        definition = None
        if call.superscript is None and call.name not in self._sequences.given:
            definition = self._sequences.definitions.get(call.name)
        try:
            named = self._sequences.lookup(call, {})
        except InputError as error:
            # It needs a value of m.
            if definition is None:
                raise OutsideError(str(error)) from None
        else:
            sequence = continued(named)
            self.names.setdefault(Rational.of(sequence.fraction), call.name)
            return (IndexedTerm(sequence, index - named.origin),)
        if isinstance(definition.meaning, Counted):
            return self._counted(call.name, side_of(definition.meaning), index)
        if call.name in self._being_solved:
            raise OutsideError(f"{call.name} is defined by itself, through another sequence.")
        self._being_solved.add(call.name)
        if isinstance(definition.meaning, GivenSeries):
            sequence = self._fraction(definition.meaning)
        else:
            sequence = self._recurrence(call.name, definition.meaning)
        self._known.assumed.add(series_conditions(sequence.fraction))
        if any(term.exponent.denominator > 1 for term in sequence.fraction.numerator + sequence.fraction.denominator):
            raise OutsideError(f"The fraction of {call.name} has an exponent that is not whole at every m.")
        self._solved[call.name] = sequence
        self._known.used["form", call.name] = FormFact(call.name, Rational.of(sequence.fraction))
        self.names.setdefault(Rational.of(sequence.fraction), call.name)
        return (IndexedTerm(sequence, index),)

    def _counted(self, name: str, side: Side, index: Form) -> tuple[IndexedTerm, ...]:
        self.names.setdefault(self._known.named(side), name)
        return self._known.terms(side, index)

    def _fraction(self, given: GivenSeries) -> Rational:
        reader = FractionReader(self._known.budget.limits, given.variables[0])
        fraction = reader.fraction(given.formula)
        self._known.assumed.add(reader.conditions)
        return Rational.of(fraction)

    def _series(self, summands: list[RegionSum], first: Affine) -> FractionInM:
        """The terms from the first n on, which must have a closed form."""
        fraction = series_of_sum(summands, first, self._known).fraction
        head = None if fraction is None else head_of(fraction, first, self._known.assumed)
        if fraction is None or head is None:
            raise OutsideError("A definition has no closed form in x and x^m.")
        return fraction - head

    def _initial_values(self, equations: list[Equation]) -> tuple[FractionInM, Affine]:
        """Their series, and their number. They must be those of the indices from 0 on, each once."""
        pieces = []
        for equation in equations:
            assert isinstance(equation.left, Call)
            expander = self.expander({span.letter: N for span in equation.spans})
            index = expander.form(equation.left.arguments[0])
            ends = [index, index]
            for span in equation.spans:
                ends = [expander.form(end or constant(0)) for end in (span.first, span.last)]
                if index != N:
                    raise OutsideError("A range of initial values has an index that is not its letter.")
            first, last = map(in_m, ends)
            within = RegionSum(bounds=(N - ends[0], ends[1] - N))
            summands = [within.times(summand) for summand in expander.summands(equation.right)]
            pieces.append((first, last, summands))
        series = NOUGHT
        count = ZERO
        for first, last, summands in sorted(pieces, key=lambda piece: large_m_order(piece[0])):
            if first != count:
                raise OutsideError("The initial values of a definition are not those of the indices 0, 1, 2, ...")
            self._known.assumed.add([last - first])
            series += self._series(summands, ZERO)
            count = last + 1
        return series, count

    def _recurrence(self, name: str, given: tuple[Equation, ...]) -> Rational:
        """Each term after the initial values follows from earlier ones, so a series that fits is the sequence."""
        equations = [self._sequences.expanded(equation) for equation in given]
        for equation in equations:
            is_own_term = isinstance(equation.left, Call) and equation.left.name == name
            if not is_own_term or equation.conditions or len(equation.spans) > 1:
                raise OutsideError(f"The definition of {name} is not of the form {name}(n) = ... for a range of n.")
        zeros = [equation for equation in equations if _is_zero_before(equation)]
        general = [equation for equation in equations if _is_general(equation)]
        if len(general) != 1:
            raise OutsideError(f"The definition of {name} needs just one equation that holds for all large n.")
        values, count = self._initial_values([each for each in equations if each not in zeros + general])
        (equation,) = general
        assert isinstance(equation.left, Call)
        letter = min(free_letters(equation.left) - {"m"})
        index = self.expander({letter: N}).form(equation.left.arguments[0])
        if direction_in(index) != N:
            raise OutsideError(f"The definition of {name} is not of every term in turn.")
        expander = self.expander({letter: 2 * N - index})
        for span in equation.spans:
            self._known.assumed.add([count - constant_of(index) - in_m(expander.form(span.first or constant(0)))])

        def summands(series: FractionInM, tree: Tree) -> list[RegionSum]:
            self._solved[name] = Rational(f"{name} = {series}", series)
            return expander.summands(tree)

        def gap(series: FractionInM) -> FractionInM:
            return self._series(summands(series, difference(equation.left, equation.right)), count)

        for summand in summands(values, equation.right):
            for factor in summand.factors:
                if factor.source == self._solved[name]:
                    self._require_earlier(N - factor.index - 1, summand, name)
        effect = gap(values + FractionInM.power(count)) - gap(values)
        found = values - gap(values) * FractionInM.power(count) / effect
        self._known.assumed.add(
            series_conditions(found) + series_conditions((found - values) / FractionInM.power(count))
        )
        if gap(found) or not found:
            raise OutsideError(f"The definition of {name} is no linear recurrence with constant coefficients.")
        return replace(Rational.of(found), starts_at_0=bool(zeros) or count == ZERO)

    def _require_earlier(self, lag: Form, summand: RegionSum, name: str) -> None:
        slacks = [lag - bound for bound in (form_of(0), *summand.bounds)]
        if not any(direction_in(slack) == 0 and self._known.assumed.grants(in_m(slack)) for slack in slacks):
            raise OutsideError(f"The definition of {name} has a term on its right that need not be an earlier one.")


def _is_zero_before(equation: Equation) -> bool:
    """Whether it says that the sequence is 0 at each negative index."""
    return equation.right == constant(0) and any(
        span.first is None and span.last == Negative(constant(1)) for span in equation.spans
    )


def _is_general(equation: Equation) -> bool:
    return bool(free_letters(equation.left) - {"m"}) and not any(span.last for span in equation.spans)
