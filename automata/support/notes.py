"""Notes: what the user should know about how their input was read.

A reader returns its notes beside its result, and warns of nothing. So a caller that reads a text many times, or only
to try it, can drop them without touching the warning filters, which all threads share. The public call warns once.
"""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

T = TypeVar("T", covariant=True)


@dataclass(frozen=True)
class Note:
    """One note. A kind of note that some caller must tell from the others is a subclass."""

    text: str


@dataclass(frozen=True)
class Noted(Generic[T]):
    """A value, and the notes on how it was read.

    >>> Noted(3, (Note("1,2 was read as two numbers."),)).value
    3
    """

    value: T
    notes: tuple[Note, ...] = ()

    def warned(self) -> T:
        """The value, after a warning for each note."""
        warn(self.notes)
        return self.value


def warn(notes: Iterable[Note]) -> None:
    """Give each different note as a Python warning, which the command line prints on standard error."""
    for note in dict.fromkeys(notes):
        warnings.warn(note.text, stacklevel=3)
