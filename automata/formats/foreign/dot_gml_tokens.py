"""The tokens of GML or DOT, each with its line."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from automata.formats.edge_table import broken
from automata.support.errors import InputError
from automata.support.files import require_decoded
from automata.support.integers import brief

# No real file nests its brackets this deep, and Python's own stack would not allow many more.
DEEPEST = 100


class Token(NamedTuple):
    """``kind`` names the group of the pattern that matched, and is "end" at the end of the file."""

    kind: str
    text: str
    line: int


class Tokens:
    """A group called "skip" is passed over. One called "html" is a ``<`` that runs on to its matching ``>``."""

    def __init__(self, text: str, pattern: re.Pattern[str]) -> None:
        self._rest = _scan(text, pattern)
        self.next = next(self._rest)

    def take(self) -> Token:
        token, self.next = self.next, next(self._rest, self.next)
        return token

    def takes(self, *signs: str) -> bool:
        """Pass over the next token if it is one of these signs or keywords."""
        if found := self.sees(*signs):
            self.take()
        return found

    def sees(self, *signs: str) -> bool:
        return self.next.kind == "sign" and self.next.text.lower() in signs

    def expected(self, what: str) -> InputError:
        found = "ends the file" if self.next.kind == "end" else f"has {brief(repr(self.next.text), 30)}"
        return broken(self.next.line, f"{found} where {what} should be. Mend it there.")


def _scan(text: str, pattern: re.Pattern[str]) -> Iterator[Token]:
    at, line = 0, 1
    while at < len(text):
        if not (found := pattern.match(text, at)):
            require_decoded(text[at], f"Line {line}")
            cause = "a quote that is never closed" if text[at] == '"' else f"a stray {text[at]!r}"
            raise broken(line, f"has {cause}. Mend it there.")
        end = _end_of_html(text, at, line) if found.lastgroup == "html" else found.end()
        if found.lastgroup != "skip":
            require_decoded(text[at:end], f"Line {line}")
            yield Token(str(found.lastgroup), text[at:end], line)
        line += text.count("\n", at, end)
        at = end
    yield Token("end", "", text.rstrip().count("\n") + 1)


def _end_of_html(text: str, at: int, line: int) -> int:
    depth = 0
    for bracket in re.compile("[<>]").finditer(text, at):
        depth += 1 if bracket[0] == "<" else -1
        if depth == 0:
            return bracket.end()
    raise broken(line, "has a < that is never closed. Mend it there.")
