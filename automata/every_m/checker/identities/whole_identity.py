"""An identity for every m from a threshold on.

The left side less the right becomes a series, which is a polynomial in some unknown series. Proved facts give the
values of some of those. The claim holds if what is left is a finite sum of powers of x, all before its first n.
"""

from collections.abc import Callable, Iterator
from itertools import product
from typing import NamedTuple

from automata.claims.claim import Equation, Span
from automata.claims.identities.definitions import Sequences
from automata.claims.identities.setting import GOLDEN_RATIO, OTHER_NUMBERS
from automata.every_m.certificates.identity_facts import IdentityCertificate
from automata.every_m.checker.closed_forms import closed_form
from automata.every_m.checker.fractions_in_m import FractionInM
from automata.every_m.checker.identities.box_series import series_of_sum
from automata.every_m.checker.identities.fraction_terms import NOUGHT, head_of, steps_of
from automata.every_m.checker.identities.index_forms import (
    Form,
    J,
    N,
    direction_in,
    form_of,
    in_m,
    letters_of,
    slope_of,
)
from automata.every_m.checker.identities.known_facts import Knowledge, Premises
from automata.every_m.checker.identities.meanings_in_m import MeaningsInM, has_endless_sum
from automata.every_m.checker.identities.region_boxes import Stride
from automata.every_m.checker.identities.summands import RegionSum
from automata.every_m.checker.identities.termwise_algebra import vanishes_termwise
from automata.every_m.checker.identities.unknown_series import SeriesPolynomial, SeriesQuotient, Unknown
from automata.every_m.checker.joint_script import JointScript
from automata.every_m.checker.lane_layouts import product_of, with_remainder
from automata.every_m.checker.smt import Script
from automata.language.affine import ONE, ZERO, Affine, OutsideError, large_m_order
from automata.language.tree import Tree, constant, difference, free_letters
from automata.matching.verify import demand
from automata.support.errors import CertificateError

# A second letter whose range has a fixed length takes each value in turn, if there are no more than this in all.
_MOST_CASES = 64
_DEEPEST_NESTING = 3
_NOT_EQUAL = "The facts that were found do not show the series of the two sides to be equal."


class LeftOverError(CertificateError):
    """The two sides were not shown to agree. They may from a later n, the ``first``, or by facts on the ``letters``."""

    def __init__(self, reason: str, letters: tuple[Unknown, ...] = (), first: Affine | None = None) -> None:
        super().__init__(reason)
        self.letters = letters
        self.first = first


class Comparing(NamedTuple):
    """The ``difference`` of the sides as a series, and the ``remainder`` once the facts are put in.

    Neither is there if the sides agree term by term, or ``by_induction``, where their steps from n to n + 1 do.
    ``fixed`` has the values of the letters with short ranges.
    """

    fixed: dict[str, Affine]
    stride: Stride | None = None
    difference: SeriesPolynomial | None = None
    remainder: dict[Unknown | None, FractionInM] | None = None
    by_induction: bool = False


def main_letter(equation: Equation) -> str | None:
    """The letter that marks the powers of x."""
    spans = {span.letter: span for span in equation.spans}
    letters = (free_letters(difference(equation.left, equation.right)) | spans.keys()) - {"m"}
    letters -= (GOLDEN_RATIO | OTHER_NUMBERS) - spans.keys()
    return min(letters, key=lambda name: (name != "n", bool(spans.get(name, Span(name)).last), name), default=None)


def is_open(equation: Equation) -> bool:
    """Whether it has a main letter with no range, and so is claimed for all large values of that."""
    return main_letter(equation) not in (None, *(span.letter for span in equation.spans))


def _stride_of(summands: list[RegionSum]) -> Affine | None:
    """The step d of indices such as d·n + j."""
    steps = {slope_of(form, N) for summand in summands for form in summand.forms}
    steps = {max(step, -step, key=large_m_order) for step in steps} - {ZERO, ONE}
    if len(steps) > 1:
        raise OutsideError("Its indices have different multiples of n.")
    return steps.pop() if steps else None


def _with_j(summand: RegionSum, step: Affine) -> RegionSum:
    """A summand in n and j that is this one at j = 0. Each multiple step·k in it becomes step·k + j."""

    def widened(form: Form) -> Form:
        signs = {step: 1, -step: -1}
        return form + J * sum(signs.get(slope_of(form, letter), 0) for letter in letters_of(form))

    wider = summand.mapped(widened)
    return wider if wider.forms != summand.forms else summand._replace(bounds=(*summand.bounds, J, -J))


class Derivation:
    """One attempt to show that an equation holds, from these premises. It raises `LeftOverError` if it does not.

    Conditions such as "n is even" are ignored, which can only make the claim stronger.
    """

    def __init__(self, equation: Equation, sequences: Sequences, premises: Premises, valid_from: Affine | None) -> None:
        self.known = Knowledge(premises, sequences.budget)
        self.meanings = MeaningsInM(sequences, self.known)
        self.comparisons: list[Comparing] = []
        self._tree = difference(equation.left, equation.right)
        self._is_plain = has_endless_sum(self._tree)
        self._main = main_letter(equation)
        self._ranges: dict[str, tuple[Affine, Affine | None]] = {}
        for span in equation.spans:
            if span.integers:
                raise OutsideError("It is claimed for negative n too.")
            if span.letter != "m":
                last = None if span.last is None else self._in_m(span.last)
                self._ranges[span.letter] = self._in_m(span.first or constant(0)), last
        demand(is_open(equation) == (valid_from is not None), "Just a claim with no range has a first n of its own.")
        self.first, self._last = self._ranges.pop(self._main or "", (valid_from or ZERO, None))

    def _in_m(self, tree: Tree) -> Affine:
        return in_m(self.meanings.expander({}).form(tree))

    def _cases(self) -> Iterator[dict[str, Affine | None]]:
        """The values of the other letters. One of them may be None, and is then the letter j."""
        choices: dict[str, list[Affine | None]] = {}
        for name, (first, last) in self._ranges.items():
            if last is not None and (last - first).fixed and (last - first).constant < _MOST_CASES:
                choices[name] = [first + step for step in range(int((last - first).constant) + 1)]
            elif last is not None and self.known.ends_of_j is None:
                self.known.ends_of_j = first, last
                choices[name] = [None]
            else:
                raise OutsideError(f"It has too many free letters, since {name} is one of them.")
        for count, values in enumerate(product(*choices.values())):
            if count > _MOST_CASES:
                raise OutsideError("Its letters have too many values.")
            yield dict(zip(choices, values, strict=True))

    def run(self) -> "Derivation":
        for values in self._cases():
            letters = {name: J if value is None else form_of(value) for name, value in values.items()}
            if self._main:
                letters[self._main] = N
            summands = self.meanings.expander(letters, self._is_plain).summands(self._tree)
            fixed = {name: value for name, value in values.items() if value is not None}
            self.comparisons.append(self._compared(summands)._replace(fixed=fixed))
        conditions = self.known.assumed.conditions
        self.known.script.require_at_least_0("The formulas in m are in the order that the algebra assumed.", conditions)
        return self

    def _compared(self, summands: list[RegionSum]) -> Comparing:
        """The first way that succeeds. One that fails leaves no conditions behind, nor facts that were not used."""
        ways: list[Callable[[], Comparing]] = [
            lambda: self._by_series(summands),
            lambda: self._termwise(summands),
            lambda: self._induction(summands),
        ]
        if self._last is not None:
            within = RegionSum(bounds=(N - form_of(self.first), form_of(self._last) - N))
            ways.append(lambda: self._by_series([within.times(summand) for summand in summands]))
        failures: list[CertificateError | OutsideError] = []
        for way in ways:
            with self.known.tentatively(failures.append):
                return way()
        raise failures[0]

    def _termwise(self, summands: list[RegionSum]) -> Comparing:
        if not vanishes_termwise(summands, self.first, self.known):
            raise LeftOverError("The two sides are not the same term by term.")
        return Comparing({})

    def _induction(self, summands: list[RegionSum]) -> Comparing:
        """The difference of the sides is 0 at the first n, and does not change from one n to the next."""
        if self.known.ends_of_j:
            raise LeftOverError("It has a second letter.")
        self._termwise([step for summand in summands for step in self._increase(summand)])
        at_first = [summand.at(N, form_of(self.first)) for summand in summands]
        if series_of_sum(at_first, ZERO, self.known, None, self._is_plain).terms:
            raise LeftOverError("The two sides were not shown to agree at the first n.")
        return Comparing({}, by_induction=True)

    def _increase(self, summand: RegionSum) -> list[RegionSum]:
        """Its value at n + 1 less that at n. A sum up to n + c, whose terms have no n, gains its next term."""
        if not summand.letters:
            return [summand.at(N, N + 1), summand._replace(weight=-summand.weight)]
        if len(summand.bounds) < 2:
            raise LeftOverError("It has a sum with no end.")
        letter, *others = summand.letters
        lower, upper, *inner = summand.bounds
        body = summand._replace(bounds=tuple(inner), letters=())
        parts = [body.weight, *body.forms, *(factor.power for factor in body.factors)]
        is_running = direction_in(lower) == letter and direction_in(upper) == N - letter
        if others or not is_running or any(N in letters_of(part) for part in parts):
            raise LeftOverError("It has a sum that is not a running sum.")
        following = upper + letter + 1
        return [body._replace(bounds=(lower, *inner)).at(letter, following)]

    def _by_series(self, summands: list[RegionSum]) -> Comparing:
        step = _stride_of(summands)
        stride = None
        first_j, last_j = self.known.ends_of_j or (ZERO, ZERO)
        if step is not None:
            if not self.known.assumed.grants(step - 1 - last_j + first_j):
                raise OutsideError("A second letter has more values than the step of n.")
            self.known.assumed.add([step - 1, last_j - first_j + 1])
            stride = Stride(step, first_j)
            if self.known.ends_of_j is None:
                summands = [_with_j(summand, step) for summand in summands]
        elif self.known.ends_of_j:
            raise OutsideError("It has a second letter j, but no index such as (m + 2)n + j.")
        series = series_of_sum(summands, self.first, self.known, stride, self._is_plain)
        rest = SeriesQuotient(series).substituted(self.known.values())
        if (remainder := rest.in_heads()) is None:
            raise LeftOverError(_NOT_EQUAL, tuple(rest.letters))
        if remainder.keys() == {None}:
            remainder = {None: self._claimed_part(remainder[None], stride, last_j - first_j + 1)}
        self._require_early(remainder, stride)
        return Comparing({}, stride, series, remainder)

    def _claimed_part(self, remainder: FractionInM, stride: Stride | None, width: Affine) -> FractionInM:
        """Without the powers of x that lie past the last n, or that belong to a j which is not claimed."""
        assumed = self.known.assumed
        assumed.add(remainder.conditions())
        if stride is None and self._last is not None:
            head = head_of(remainder, self._last + 1, assumed)
            return remainder if head is None else head
        if stride is None or width == stride.step:
            return remainder
        period = 1 - FractionInM.power(stride.step)
        for depth in range(_DEEPEST_NESTING + 1):
            if (steps := steps_of(remainder * period**depth)) is None:
                continue
            # From each place on, a constant is added to every coefficient. These are the claimed ones among them.
            claimed = NOUGHT
            for place, change in steps.items():
                if (found := with_remainder(place - stride.first, stride.step)) is None:
                    return remainder
                j = found[1]
                assumed.add([j, stride.step - j])
                onwards = FractionInM.geometric(place - j + stride.step, 1, width) / period
                if assumed.at_least_0(width - j):
                    onwards += FractionInM.geometric(place, 1, width - j)
                claimed += change * onwards
            return claimed / period**depth
        return remainder

    def _require_early(self, remainder: dict[Unknown | None, FractionInM], stride: Stride | None) -> None:
        lasts = []
        for head, multiple in remainder.items():
            self.known.assumed.add(multiple.conditions())
            if (exponents := multiple.last_exponents()) is None:
                letters = tuple(unknown for unknown in remainder if unknown)
                raise LeftOverError(_NOT_EQUAL, letters)
            lasts += [last + head.end - 1 if head and head.end else last for last in exponents]
        begin = self.first if stride is None else product_of(stride.step, self.first) + stride.first
        if not all(self.known.assumed.grants(begin - last - 1) for last in lasts):
            later = max(lasts, key=large_m_order) + 1 if stride is None else self.first + 1
            letters = tuple(unknown for unknown in remainder if unknown)
            raise LeftOverError(f"The two sides were shown to agree only from n = {later} on.", letters, later)


def premises_of(certificate: IdentityCertificate, sequences: Sequences) -> tuple[Premises, list[tuple[str, Script]]]:
    """The facts of a certificate, and the obligations of their own proofs."""
    limits = sequences.budget.limits
    steps = []
    forms = {}
    for proof in certificate.forms:
        is_of_an_interior = proof.description is not None and proof.description.view.first
        demand(proof.size == "length" and not is_of_an_interior, "A closed form is not that of its side.")
        script = Script()
        residues = closed_form(script, "side", proof, limits)
        demand(len(residues) == 1, "A closed form depends on the residue of m.")
        forms[proof.side] = residues[0]
        steps.append((f"The closed form of {proof.side}.", script))
    for relation in certificate.relations:
        demand(relation.goal.claim.factor, "A factor of 0 relates nothing.")
        steps.append((f"{relation.goal.left} against {relation.goal.right}.", relation.obligations(limits)))
    demand(all(side.of == "tilings" and side.kind != "Q" for side in certificate.rows), "A row is not of tilings.")
    return Premises(forms, tuple(relation.goal for relation in certificate.relations), certificate.rows), steps


def identity_obligations(
    equation: Equation, sequences: Sequences, certificate: IdentityCertificate
) -> tuple[Derivation, JointScript]:
    """The algebra of a proof, and all that the solver must add to it."""
    premises, steps = premises_of(certificate, sequences)
    derivation = Derivation(equation, sequences, premises, certificate.valid_from).run()
    derivation.known.script.steps += steps
    return derivation, derivation.known.script
