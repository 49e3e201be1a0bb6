"""A reading of a text: the values of its numbers, at a given m or with m left free.

Either way a value is an affine formula, am + b. At a given m it is just a constant. So one piece of code makes the
tiles in both cases, and they differ only where something is asked of a value: a constant is tested on the spot, and
for a formula the condition is recorded as a *need*.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple, NoReturn, Self, TypeVar

from automata.language.affine import Affine, affine, outside
from automata.language.numbers import number
from automata.language.parser import Parser
from automata.language.scanner import Scanner
from automata.language.tree import Tree, free_letters
from automata.support.errors import InputError
from automata.support.files import PathLike, content_lines, read_text
from automata.support.integers import brief, whole
from automata.support.limits import Limits
from automata.support.notes import Note, Noted

T = TypeVar("T")


class SourceLine(NamedTuple):
    """A line of text, and the ``place`` that an error in it should name, such as "tiles.txt, line 3: "."""

    text: str
    place: str = ""


def typed_lines(text: str | Iterable[str]) -> list[SourceLine]:
    """The lines of a text, or of several."""
    texts = [text] if isinstance(text, str) or not isinstance(text, Iterable) else list(text)
    for part in texts:
        if not isinstance(part, str):
            raise InputError(f"A tile must be given as text, not {type(part).__name__}. Put it in quotes.")
    return [SourceLine(line) for part in texts for line in part.splitlines()]


def file_lines(path: PathLike, limits: Limits) -> list[SourceLine]:
    """The lines of a file, without comments and blank lines."""
    return [SourceLine(line, f"{path}, line {number}: ") for number, line in content_lines(read_text(path, limits))]


class Quantity(NamedTuple):
    """A number as it was typed: its tree, and the text at which an error in it points."""

    tree: Tree
    source: Scanner

    @classmethod
    def parse(cls, scanner: Scanner) -> Self:
        """The arithmetic at the scanner's position."""
        at = scanner.position()
        return cls(replace(Parser(scanner).formula(), at=at), scanner)

    @classmethod
    def parse_exponent(cls, scanner: Scanner, letters: str = "m") -> Self:
        """What follows ``^``: digits, a letter, or arithmetic in brackets."""
        at = scanner.position()
        return cls(replace(Parser(scanner, letters).exponent(), at=at), scanner)

    @classmethod
    def parse_all(cls, scanner: Scanner, advice: str) -> Self:
        """A text that must be arithmetic from end to end."""
        quantity = cls.parse(scanner)
        scanner.finish(advice)
        return quantity

    @property
    def has_m(self) -> bool:
        return "m" in free_letters(self.tree)

    def fail(self, problem: str) -> NoReturn:
        self.source.fail(problem, self.tree.at)


class UnusedM(Note):
    """A value of m was given, and the text has no use for it."""


class TextReading:
    """One evaluation of a text, with the notes and the needs that it has met so far.

    >>> for reading in TextReading(Limits(), m=5), TextReading(Limits(), letters="m"):
    ...     typed = Quantity.parse(reading.scanner("m - 1"))
    ...     print(reading.whole(typed, "The number of teeth", least=1), list(map(str, reading.needs)))
    4 []
    m - 1 ['m - 2']

    The ``letters`` are left free. With neither letters nor an m, the text must not have m in it.
    """

    def __init__(self, limits: Limits, m: int | None = None, letters: str = "") -> None:
        self.limits = limits
        self.m = None if m is None else whole(m, "m", 0)
        self.letters = letters
        # Formulas that must be at least 0 for the text to mean what it was read as.
        self.needs: list[Affine] = []
        self._notes: list[Note] = []
        self._scanners: list[Scanner] = []

    def scanner(self, text: str) -> Scanner:
        """A scanner for a part of the text."""
        self._scanners.append(Scanner(text, self.m, self.limits))
        return self._scanners[-1]

    def value(self, quantity: Quantity) -> Affine:
        if self.letters:
            return affine(quantity.tree, quantity.source)
        return Affine.of(number(quantity.tree, quantity.source))

    def whole(self, quantity: Quantity, what: str, least: int | None = None) -> Affine:
        """The value of a quantity that must be a whole number, and perhaps not below ``least``."""
        form = self.value(quantity)
        is_too_small = least is not None and not self.allows(form - least)
        if is_too_small or (form.fixed and form.denominator > 1):
            bound = "" if least is None else f" of at least {least}"
            because = f" at m = {brief(self.m)}" if self.m is not None and quantity.has_m else ""
            quantity.fail(f"{what} must be a whole number{bound}, but this is {brief(form.constant)}{because}.")
        # A node's parameters may be such that half of one is whole, but m takes every value.
        if form.denominator > 1 and self.letters == "m":
            outside(quantity.source, f"needs {form} to be whole, which it is not at every m")
        return form

    def allows(self, form: Affine) -> bool:
        """Whether a value may be taken to be at least 0. A formula may, and that becomes a need."""
        if form.fixed:
            return form.constant >= 0
        self.needs.append(form)
        return True

    def note(self, text: str) -> None:
        self._notes.append(Note(text))

    def kept(self, noted: Noted[T]) -> T:
        """A value whose notes are added to ours."""
        self._notes += noted.notes
        return noted.value

    def noted(self, value: T) -> Noted[T]:
        """The result of this reading, with its notes."""
        notes = self._notes + [note for scanner in self._scanners for note in scanner.notes]
        if self.m is not None and not any(scanner.uses_m for scanner in self._scanners):
            notes.append(UnusedM("No tile depends on m, so its value has no effect."))
        return Noted(value, tuple(notes))
