"""SMT-LIB terms as plain text, a script that collects definitions and obligations, and the solver that decides them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from automata.language.affine import LETTERS, ZERO, Affine, Guard, Runs
from automata.support.clock import Clock, UndecidedError
from automata.support.errors import CertificateError
from automata.support.integers import decimal

Term = str
# z3 stops a little after our own clock, so that its giving up is seen to be for want of time.
_GRACE_MS = 50
# The letters of a second node, for comparing two.
OTHER_LETTERS = ("m", *(f"{name}2" for name in LETTERS[1:]))


def number(value: int) -> Term:
    return decimal(value) if value >= 0 else f"(- {decimal(-value)})"


def _joined(operator: str, unit: str, terms: Iterable[Term]) -> Term:
    given = [term for term in terms if term != unit]
    if len(given) > 1:
        return f"({operator} {' '.join(given)})"
    return given[0] if given else unit


def every(*terms: Term) -> Term:
    return _joined("and", "true", terms)


def some(*terms: Term) -> Term:
    return _joined("or", "false", terms)


def total(*terms: Term) -> Term:
    return _joined("+", "0", terms)


def no(term: Term) -> Term:
    return f"(not {term})"


def equal(one: Term, other: Term) -> Term:
    return f"(= {one} {other})"


def implies(condition: Term, *terms: Term) -> Term:
    return f"(=> {condition} {every(*terms)})"


def scaled(factor: int, term: Term) -> Term:
    return term if factor == 1 else f"(* {number(factor)} {term})"


def count(*terms: Term) -> Term:
    """How many of these are true."""
    return total(*(f"(ite {term} 1 0)" for term in terms))


def value(form: Affine, letters: Sequence[Term] = LETTERS) -> Term:
    """A formula, rounded down. Where it may be a fraction, `is_whole` is an obligation."""
    if (below := form.denominator) > 1:
        return f"(div {value(form * below, letters)} {below})"
    multiples = (scaled(int(term), letters[place]) for place, term in enumerate(form.terms[1:]) if term)
    return total(*multiples, number(int(form.constant)))


def is_whole(form: Affine) -> Term:
    below = form.denominator
    return "true" if below == 1 else f"(= (mod {value(form * below)} {below}) 0)"


def is_count(form: Affine) -> Term:
    return every(is_whole(form), f"(>= {value(form)} 0)")


@lru_cache(1 << 12)
def passes(guard: Guard, letters: Sequence[Term] = LETTERS) -> Term:
    forms = ((value(form * form.denominator, letters), modulus * form.denominator) for form, modulus in guard)
    return every(*(f"(= (mod {form} {modulus}) 0)" if modulus else f"(>= {form} 0)" for form, modulus in forms))


def ends(runs: Runs) -> list[Affine]:
    """Where each run begins, and where the last one ends."""
    return list(accumulate((times * len(block) for block, times in runs), initial=ZERO))


@lru_cache(1 << 12)
def spells(runs: Runs, symbol: str) -> Term:
    """The runs have this symbol at the position s."""
    cases = []
    for (block, _), low, high in zip(runs, ends(runs), ends(runs)[1:], strict=False):
        if symbol in block:
            offset = f"(mod (- s {value(low)}) {len(block)})"
            places = (equal(offset, str(place)) for place, found in enumerate(block) if found == symbol)
            within = every(f"(<= {value(low)} s)", f"(< s {value(high)})")
            cases.append(within if len(block) == 1 else every(within, some(*places)))
    return some(*cases)


class Obligation(NamedTuple):
    """It is met if the ``assertion`` has no solution."""

    comment: str
    assertion: Term


class Script:
    """The letters are free integers, as are f, which numbers a family, and s, which is any slot or position."""

    def __init__(self) -> None:
        self.definitions = [f"(declare-const {name} Int)" for name in (*LETTERS, *OTHER_LETTERS[1:], "f", "s")]
        self.obligations: list[Obligation] = []
        # Hypotheses that must have a solution, so that nothing is proved merely because they contradict each other.
        self.possibilities: list[Obligation] = []
        self._names: dict[tuple[tuple[str, ...], Term], str] = {}

    def define(self, name: str, arguments: Sequence[str], sort: str, body: Term) -> Callable[..., Term]:
        key = (tuple(arguments), body)
        if key not in self._names:
            self._names[key] = f"{name}.{len(self._names)}"
            formals = " ".join(f"({argument} Int)" for argument in arguments)
            self.definitions.append(f"(define-fun {self._names[key]} ({formals}) {sort} {body})")
        head = self._names[key]
        return lambda *terms: f"({head} {' '.join(terms)})" if terms else head

    def demand(self, comment: str, hypothesis: Term, *claims: Term) -> None:
        if every(*claims) != "true":
            self.obligations.append(Obligation(comment, every(hypothesis, no(every(*claims)))))

    def expect(self, comment: str, hypothesis: Term) -> None:
        self.possibilities.append(Obligation(comment, hypothesis))

    def decide(self, threshold: int, clock: Clock) -> None:
        """Have the solver meet every obligation, for each m from the threshold on."""
        if not self.obligations and not self.possibilities:
            return
        solver = Solver(self.definitions, clock)
        for comment, assertion in self.obligations:
            if (m := solver.solution(assertion, threshold)) is not None:
                raise CertificateError(f"At m = {m} this does not hold: {comment}")
        for comment, hypothesis in self.possibilities:
            if solver.solution(hypothesis, threshold) is None:
                raise CertificateError(f"At no m does this hold: {comment}")

    def lines(self, threshold: int) -> Iterator[str]:
        """The script as a file, in which every (check-sat) must answer unsat."""
        yield from ("(set-logic ALL)", *self.definitions, f"(assert (>= m {number(threshold)}))")
        for comment, assertion in self.obligations:
            yield from ("", f"; {' '.join(comment.split())}", "(push 1)", f"(assert {assertion})", "(check-sat)")
            yield "(pop 1)"


class Solver:
    """z3, reading the same text that is exported."""

    def __init__(self, definitions: list[str], clock: Clock) -> None:
        import z3

        self._solver = z3.SimpleSolver(ctx=z3.Context())
        self._clock = clock
        # An interrupt is left to Python, or it would pass for one query without an answer.
        self._solver.set(ctrl_c=False)
        self._m = z3.Int("m", self._solver.ctx)
        self._solver.from_string("\n".join(definitions))

    def solution(self, assertion: Term, threshold: int) -> int | None:
        """An m, from the threshold on, at which the assertion can hold. None is only ever the answer unsat."""
        self._solver.set(timeout=int(min(self._clock.left(), 10**6) * 1000) + _GRACE_MS)
        self._solver.push()
        self._solver.from_string(f"(assert (>= m {threshold})) (assert {assertion})")
        answer = str(self._solver.check())
        if answer not in ("sat", "unsat"):
            self._clock.left()  # If the clock is the cause, it says so.
            raise UndecidedError(f"The solver gave no answer ({self._solver.reason_unknown()}).")
        found = int(self._solver.model().eval(self._m, True).as_long()) if answer == "sat" else None
        self._solver.pop()
        return found
