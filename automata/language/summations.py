"""The ways to write a sum or a product over a range, and how far such a Σ reaches.

Its range may stand below it, as in Sum_{k=0..n} or \\sum_{0 \\le k \\le n}, or among its arguments, as PARI, Maple,
sympy and Mathematica put it. With no bracket of its own, a Σ reaches to the next + or −, unless later terms have its
letter: Sum_{k=0..n} k + F(k) + 1 is Sum_{k=0..n} (k + F(k)), plus 1. Where terms follow, a note says which was done.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise, takewhile
from typing import Protocol

from automata.language.printing import as_text
from automata.language.scanner import Scanner
from automata.language.spellings import CLOSING, SIGN
from automata.language.tree import (
    Call,
    Constraint,
    Listed,
    Name,
    Negative,
    Number,
    Product,
    Sum,
    Summation,
    Tree,
    constant,
    difference,
    free_letters,
    line_in,
    mapped,
    parts,
    spare_letter,
    substituted,
    walk,
)
from automata.support.integers import brief
from automata.support.limits import require

_DOTS = r"\.\.\.?|to\b"
_INFINITY = r"\+?(?:oo|[Ii]nf(?:inity|ty)?|\\infty|∞)(?![A-Za-z])"

# The letter of a sum, and its two ends.
_Limits = tuple[str, Tree, Tree | None]


class Grammar(Protocol):
    """The parser, which reads the formulas inside a sum."""

    scanner: Scanner
    letters: set[str]

    def formula(self) -> Tree: ...
    def product(self, negative: bool) -> Tree: ...
    def token(self) -> Tree: ...
    def bracket(self) -> Listed: ...
    def comparisons(self) -> list[Constraint]: ...
    def is_open_mod(self, tree: Tree) -> bool: ...


class Summations:
    """Reads the sums of one text for its parser."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._scanner = grammar.scanner
        # The letters of the sums being read, and the positions of the sums that no bracket has closed.
        self._bound: list[str] = []
        self._unclosed: set[int] = set()

    def read(self, at: int) -> Tree:
        """A Σ with its range below it, or a call in the manner of PARI, Maple, sympy or Mathematica."""
        scanner = self._scanner
        last = self._upper_end() if scanner.take(r"\^") else None
        below = scanner.take("_")
        opening = scanner.take(r"[({\[]")
        if below and not opening and scanner.sees("[a-z]"):
            letter = scanner.take(".")
            self._scanner.note(f"The sum over {letter} has no range, and was read as over {letter} >= 0.")
            return self._summed([(letter, constant(0), None)], [], self._open_body, at)
        if not opening:
            scanner.fail("Expected the range of the sum here, as in Sum_{k=0..n}.")
        closing = CLOSING[opening]
        # The letter may be named first, as in Sum_{k, 0<=k<=n}.
        if below:
            scanner.take(r"([a-z])[,:] ?(?=[^,]*[<>]=? ?\1\b|\1 ?[=>])")
        if not below and not scanner.sees(r"(?:[a-z]|[0-9]+) ?[=<>]"):
            return self._body_first(closing)
        ranges, conditions = self._ranges(closing)
        if scanner.take("[,;:]"):
            summed = self._summed(ranges, conditions, self._grammar.formula, None)
            scanner.expect(closing)
            return summed
        scanner.expect(closing)
        if last is None and scanner.take(r"\^"):
            last = self._upper_end()
        letter, first, given = ranges[0]
        if given is first and len(ranges) == 1:
            if last is None:
                scanner.fail("This sum has no upper end. Write its range as in Sum_{k=0..n}.", at)
            ranges = [(letter, first, None if last == Name("∞") else last)]
        elif last is not None:
            scanner.fail("This sum has two upper ends. Keep one.", at)
        return self._summed(ranges, conditions, self._open_body, at)

    def read_product(self, at: int) -> Tree:
        """A Π is written as a Σ is. Unlike a Σ, it changes if a constant factor is moved out of it."""
        scanner = self._scanner
        tree = self.read(at)
        factors: tuple[Tree, ...] = ()
        if isinstance(tree, Summation) and tree.last and not isinstance(tree.body, Summation):
            factors = tree.body.factors if isinstance(tree.body, Product) else (tree.body,)
        # A second range, or a condition that stands below the Π, would come out as a Σ or as a factor 0.
        if not factors or any(
            isinstance(part, Call) and part.name in ("delta", "iverson") for part in walk(factors[0])
        ):
            scanner.fail("Give a product one range with two ends, as in Product_{k=1..n} F(k).", at)
        if at in self._unclosed and (len(factors) > 1 or scanner.sees("[-+]")):
            scanner.note("The product was read as reaching to the next + or -. Put it in brackets otherwise.")
        self._unclosed.discard(at)
        return Call("product", (tree,), at=at)

    def continued(self, terms: list[Tree]) -> list[Tree]:
        """Read the last term of F(1) + F(3) + ... + F(2n-1), and make one Σ of it and the ``terms`` that lead to it."""
        scanner = self._scanner
        at = scanner.position()
        last = self._grammar.product(negative=False)
        letter = spare_letter({name for term in (*terms, last) for name in free_letters(term)})
        steps = [*takewhile(bool, (_as_a_step(term, last, letter) for term in reversed(terms)))][::-1]
        whole = _through([step for step in steps if step])
        if whole is None:
            scanner.fail("It is not clear what the dots leave out. Write this sum as in Sum_{k=0..n} F(k).", at)
        scanner.note(f"The sum with dots was read as {brief(as_text(whole), 200)}.")
        return [*terms[: -len(steps)], whole]

    def _upper_end(self) -> Tree:
        return Name("∞") if self._scanner.take(rf"{_INFINITY}|\{{ ?{_INFINITY} ?\}}") else self._grammar.token()

    def _last(self) -> Tree | None:
        return None if self._scanner.take(_INFINITY) else self._grammar.formula()

    def _open_body(self) -> Tree:
        self._scanner.take(r"\*|of\b")
        body = self._grammar.product(negative=self._scanner.take("[-+]") == "-")
        if self._grammar.is_open_mod(body):
            self._scanner.note("The mod was read as part of each term of the sum. Put the sum in brackets otherwise.")
        return body

    def _summed(
        self, ranges: list[_Limits], conditions: list[Constraint], read: Callable[[], Tree], at: int | None
    ) -> Tree:
        """Read the body of nested sums. If no bracket closes them, they begin ``at`` this position."""
        outside = len(self._bound)
        self._bound += [letter for letter, _, _ in ranges]
        self._grammar.letters |= set(self._bound)
        tree = read()
        del self._bound[outside:]
        if conditions:
            tree = Product((indicator(conditions, tree.at), tree), at=tree.at)
        for letter, first, last in reversed(ranges):
            tree = Summation(letter, first, last, tree, at=tree.at if at is None else at)
        if at is not None:
            self._unclosed.add(at)
        return tree

    def _ranges(self, closing: str) -> tuple[list[_Limits], list[Constraint]]:
        """What stands below a Σ: a range for each of its letters, and further conditions on them."""
        scanner = self._scanner
        ranges = self._range()
        conditions: list[Constraint] = []
        # After a comma may also come the body, as in sum(k=0..n, k^2).
        while scanner.sees(
            rf"(?:[,;]|and\b) ?(?:[a-z0-9+\- ]|\bmod\b)+(?:{SIGN}|\b(?:even|odd) ?[,{re.escape(closing)}])"
        ):
            scanner.take(r"[,;]|and")
            named = scanner.sees(r"(?:[-+0-9a-z]+ ?<=? ?(?=[a-z] ?<))?([a-z]) ?[=<>]")
            if named and all(named[1] != letter for letter, _, _ in ranges):
                ranges += self._range()
            else:
                conditions += self._grammar.comparisons()
        require(scanner.limits, "max_depth", len(ranges), "This text")
        return ranges, conditions

    def _range(self) -> list[_Limits]:
        """One of k=0..n, k=0,n, k>=0, 0<=k<n and i+j=n. A bare k=0 has that one tree as both its ends."""
        scanner = self._scanner
        at = scanner.position()
        match self._grammar.comparisons():
            case [Constraint(Name(letter), "=", first)]:
                if scanner.take(rf",? ?(?:{_DOTS}),?|,(?! ?[a-z] ?(?:[=<>]|even|odd))"):
                    return [(letter, first, self._last())]
                return [(letter, first, first)]
            case [Constraint(Name(letter), ">=" | ">" as sign, first)]:
                return [(letter, _moved(first, 1) if sign == ">" else first, None)]
            case [Constraint(Name(letter), "<=" | "<" as sign, last)] if scanner.sees("}"):
                scanner.note(f"The sum over {letter} has no lower end, and was read as from {letter} = 0.")
                return [(letter, constant(0), _moved(last, -1) if sign == "<" else last)]
            case [Constraint(first, "<=" | "<" as low, Name(letter)), Constraint(_, "<=" | "<" as high, last)]:
                first = _moved(first, 1) if low == "<" else first
                return [(letter, first, _moved(last, -1) if high == "<" else last)]
            case [Constraint(Sum(terms), "=", rest)] if not scanner.sees(","):
                letters = [term.name for term in terms if isinstance(term, Name)]
                if len(set(letters)) == len(terms):
                    scanner.note(f"In the sum over {brief(' + '.join(letters))}, each was taken to be at least 0.")
                    require(scanner.limits, "max_depth", len(letters), "This text")
                    ranges: list[_Limits] = []
                    for letter in letters[:-1]:
                        ranges.append((letter, constant(0), rest))
                        rest = difference(rest, Name(letter))
                    return [*ranges, (letters[-1], rest, rest)]
        return scanner.fail("Expected the range of the sum here, as in k=0..n, 0<=k<=n or k>=0.", at)

    def _body_first(self, closing: str) -> Tree:
        """sum(k^2, k=0..n), Sum(k^2, (k,0,n)) or Sum[k^2, {k,0,n}], after the opening bracket."""
        scanner = self._scanner
        tree = self._grammar.formula()
        scanner.expect(",")
        at = scanner.position()
        if scanner.sees("[({]"):
            match self._grammar.bracket().items:
                case (Name(letter), first, last):
                    endless = isinstance(last, Name) and re.fullmatch(_INFINITY, last.name)
                    ranges: list[_Limits] = [(letter, first, None if endless else last)]
                case _:
                    scanner.fail("Expected a letter and its two ends here, as in {k,0,n}.", at)
        else:
            ranges = self._range()
        scanner.expect(closing)
        return self._summed(ranges, [], lambda: tree, None)

    def regrouped(self, terms: list[Tree], at: int) -> list[Tree]:
        """The terms of a whole formula that begins ``at`` this position, after each Σ has taken those that it needs."""
        if not self._unclosed:
            return terms
        done: list[Tree] = []
        rest = terms[::-1]
        while rest:
            term = rest.pop()
            done.append(self._extended(term, rest) if rest else term)
        self._unclosed = {place for place in self._unclosed if place < at}
        return done

    def _extended(self, term: Tree, rest: list[Tree]) -> Tree:
        """A term whose last Σ has taken what belongs to it from the ``rest``, which is in reverse order."""
        if isinstance(term, Negative):
            return replace(term, operand=self._extended(term.operand, rest))
        if isinstance(term, Product):
            return replace(term, factors=(*term.factors[:-1], self._extended(term.factors[-1], rest)))
        if not isinstance(term, Summation) or term.at not in self._unclosed:
            return term
        body = self._extended(term.body, rest)
        head = f"The sum over {brief(term.letter)}"
        uses = [place for place, later in enumerate(rest) if term.letter in free_letters(later)]
        if uses and term.letter not in self._bound:
            self._scanner.note(
                f"{head} was read as reaching to the last term with {term.letter}. Use brackets otherwise."
            )
            body = Sum((body, *reversed(rest[uses[0] :])), at=body.at)
            del rest[uses[0] :]
        elif rest and not isinstance(body, Sum | Summation):
            self._scanner.note(f"{head} was read as ending at the next + or -. Put its terms in brackets otherwise.")
        return replace(term, body=body)


def _as_a_step(term: Tree, last: Tree, letter: str) -> Summation | None:
    """The sum from a term to the ``last``, if the term is what the last becomes when one letter of it is a number."""
    ends: set[tuple[Fraction, str]] = set()

    def general(ours: Tree, theirs: Tree) -> Tree:
        names = free_letters(theirs)
        if ours == theirs:
            return theirs
        if isinstance(ours, Number) and len(names) == 1 and (line := line_in(theirs, min(names))) and line[0]:
            ends.add(((ours.value - line[1]) / line[0], min(names)))
            return substituted(theirs, {min(names): Name(letter)})
        inside = iter(parts(ours))
        if mapped(ours, lambda _: constant(0)) != mapped(theirs, lambda _: constant(0)):
            raise _UnlikeError
        return mapped(theirs, lambda part: general(next(inside), part))

    try:
        body = general(term, last)
    except _UnlikeError:
        return None
    if len(ends) != 1:
        return None
    ((start, name),) = ends
    return Summation(letter, constant(start), Name(name), body, at=-1)


class _UnlikeError(Exception):
    """Two terms do not have the same shape."""


def _through(steps: list[Summation]) -> Summation | None:
    """The sum whose first terms begin these sums. In F(1) + F(2) + ... + F(2n), the n goes up by a half."""
    if not steps or any(replace(step, first=steps[0].first) != steps[0] for step in steps):
        return None
    first = steps[0]
    starts = [line[1] for step in steps if (line := line_in(step.first, ""))]
    gaps = {later - earlier for earlier, later in pairwise(starts)} or {Fraction(1)}
    gap = gaps.pop()
    if gaps or gap.numerator != 1 or (starts[0] / gap).denominator > 1 or first.last is None:
        return None
    if gap == 1:
        return first
    body = _scaled(first.body, first.letter, gap)
    return replace(first, first=constant(starts[0] / gap), last=Product((constant(1 / gap), first.last)), body=body)


def _scaled(tree: Tree, letter: str, factor: Fraction) -> Tree:
    """A formula with a multiple of a letter in its place."""
    line = line_in(tree, letter)
    if line is None or not line[0]:
        return mapped(tree, lambda part: _scaled(part, letter, factor))
    slope, start = line[0] * factor, line[1]
    term = Name(letter) if slope == 1 else Product((constant(slope), Name(letter)))
    return Sum((term, constant(start))) if start else term


def _moved(tree: Tree, step: int) -> Tree:
    if isinstance(tree, Number):
        return constant(tree.value + step)
    return Sum((tree, constant(step)), at=tree.at)


def indicator(conditions: list[Constraint], at: int) -> Tree:
    """The formula that is 1 where all the conditions hold, and 0 elsewhere."""
    factors = tuple(
        Call("delta", (each.left, each.right), at=at) if each.sign == "=" else Call("iverson", (each,), at=at)
        for each in conditions
    )
    return factors[0] if len(factors) == 1 else Product(factors, at=at)
