"""Formulas and slot strings in the notation, read with their letters left as letters."""

import re
from fractions import Fraction
from typing import NoReturn

from automata.language.affine import LETTERS, ONE, Affine, Run, Runs, letter, literal, merged, spelt
from automata.language.scanner import Scanner
from automata.support.errors import InputError
from automata.support.integers import brief, from_decimal
from automata.support.limits import Limits, require


class OutsideError(InputError):
    """The notation is sound, but no formula of ours describes it at every m."""


class Reader(Scanner):
    """A cursor that reads affine formulas in some ``letters``, and notes what they need to make sense."""

    def __init__(self, text: str, limits: Limits, letters: str = "m") -> None:
        super().__init__(text, limits=limits)
        self.needs: list[Affine] = []
        self._letter = f"[{letters}]"

    def outside(self, reason: str) -> NoReturn:
        raise OutsideError(f"{brief(self.text)} {reason}.")

    def formula(self) -> Affine:
        value = self._term()
        while sign := self.take("[-+]"):
            value = value + self._term() if sign == "+" else value - self._term()
        return value

    def _term(self) -> Affine:
        value = -self._factor() if self.take("[-+]") == "-" else self._factor()
        while (operator := self.take("[*/]")) or self.sees(rf"{self._letter}|\("):
            factor = self._factor()
            if operator == "/":
                value *= 1 / (self.number(factor) or self.fail("This divides by zero. Change the denominator."))
            else:
                value = factor * value.constant if value.fixed else value * self.number(factor)
            self._bounded(max(value.terms, key=abs, default=Fraction(0)))
        return value

    def _factor(self) -> Affine:
        base = self._operand()
        if not self.take(r"\^|\*\*") or (times := self.power()) == ONE:
            return base
        return Affine.of(self._raised(self.number(base), int(self.number(times))))

    def _operand(self) -> Affine:
        if bracket := self.take("[({]"):
            with self.nested():
                value = self.formula()
            self.expect(")" if bracket == "(" else "}")
            return value
        name = self.take(self._letter)
        return letter(LETTERS.index(name)) if name else Affine.of(self._atom())

    def number(self, form: Affine) -> Fraction:
        if not form.fixed:
            self.outside("has a number that is not of the form am + b")
        return form.constant

    def whole(self, form: Affine, least: int | None = None) -> Affine:
        if form.denominator > 1 and self._letter == "[m]":
            self.outside(f"needs {form} to be whole, which it is not at every m")
        if least is not None:
            if form.fixed and form.constant < least:
                self.fail(f"This must be at least {least}.")
            self.needs.append(form - least)
        return form

    def power(self) -> Affine:
        """What follows ``^``."""
        digits = self.take("[0-9]+")
        return self.whole(Affine.of(from_decimal(digits)) if digits else self._operand(), 0)

    def repeated(self, group: Runs, times: Affine) -> Runs:
        if all(run.times.fixed for run in group):
            slots = sum(len(run.block) * run.times.constant for run in group)
            require(self.limits, "max_slots", int(slots), f"The tile {brief(self.text)}")
            return merged([Run(spelt(group, []), times)])
        if len(group) == 1 or not times.fixed:
            return merged([Run(group[0].block, group[0].times * self.number(times))])
        require(self.limits, "max_tiles", len(group) * int(times.constant), f"The teeth of {brief(self.text)}")
        return merged(group * int(times.constant))

    def runs(self) -> Runs:
        """A slot string."""
        pieces: list[Run] = []
        while True:
            if self.take(r"\("):
                with self.nested():
                    group = self.runs()
                self.expect(")")
            elif not (group := literal(self.take(r"[01]+(?![ ]?\^)|[01]"))):
                return merged(pieces)
            pieces += self.repeated(group, self.power()) if self.take(r"\^") else group


def read_formula(text: str, letters: str, limits: Limits) -> Affine:
    reader = Reader(text, limits, letters)
    form = reader.formula()
    reader.finish(f"A formula here is affine in {', '.join(letters)}.")
    return form


def read_node(text: str, letters: str, limits: Limits) -> tuple[int, Runs]:
    """The bars and the runs of a name such as ``(~01)^p``."""
    reader = Reader(re.sub(r"^(\(?)~*", r"\1", text), limits, letters)
    runs = reader.runs()
    reader.finish("A node is a slot string with its bars in front.")
    return text.count("~"), () if runs == literal("0") else runs
