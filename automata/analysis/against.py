"""Comparing the counts with published terms."""

import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from automata.digraph.graph import Weight
from automata.digraph.problem import Needs
from automata.formats.oeis.bfile import parse_bfile, parse_rows, read_terms
from automata.questions.question import Question
from automata.support.display import html_table
from automata.support.errors import InputError, LimitError
from automata.support.files import PathLike
from automata.support.integers import brief, decimals, plural

_WIDEST_OFFSET, _NEAR_OFFSET = 40, 2
_LONGEST_STEP = 8
# A step and an offset are tried on this many terms before they are tried on all.
_FIRST_TERMS = 6

# The place of a listed term of a triangle, with its row, its column and the count there.
_Entry = tuple[int, int, int, Weight]


@dataclass(frozen=True)
class BFileVerdict:
    """How some published ``terms`` compare with the counts.

    At the index ``first_difference`` they have ``listed`` and the count is ``counted`` (None for n < 0).
    In a triangle, that is T(``row``, ``column``). If ``offset`` is set, every line ``n value`` with
    n + offset ≥ 0 has the value a(n + offset). If ``step`` is set instead, it has a(step·n + step_offset).
    """

    agrees: bool
    terms: int
    first_difference: int | None = None
    listed: int | None = None
    counted: Weight | None = None
    offset: int | None = None
    step: int | None = None
    step_offset: int | None = None
    row: int | None = None
    column: int | None = None

    def __bool__(self) -> bool:
        return self.agrees

    def __str__(self) -> str:
        if self.first_difference is None or self.listed is None:
            return f"The b-file agrees with the counts: {plural(self.terms, 'term')}."
        counted = "there is no such board" if self.counted is None else f"the count is {brief(self.counted)}"
        place = f"n = {brief(self.first_difference)}" if self.row is None else f"T({self.row},{self.column})"
        text = f"The first difference is at {place}: the b-file has {brief(self.listed)}, and {counted}."
        if moved := self.moved:
            step, offset = moved
            index = f"{step if step > 1 else ''}n" + f" {'+' if offset > 0 else '-'} {abs(offset)}" * bool(offset)
            holds = f"line n holds a({index})" if self.row is None else f"row n is row {index} here"
            text += f"\nIt agrees with {'a step' if step > 1 else 'an offset'}: its {holds}."
        return text

    @property
    def moved(self) -> tuple[int, int] | None:
        """The step and the offset with which the terms would agree."""
        if self.step is not None:
            return self.step, self.step_offset or 0
        return None if self.offset is None else (1, self.offset)

    def to_dict(self) -> dict[str, Any]:
        """What ``automata count --against --json`` prints."""
        return vars(self) | decimals(listed=self.listed, counted=self.counted)

    def _repr_html_(self) -> str:
        return html_table([], [], str(self))


def check_bfile(question: Question, path: PathLike, by: str | None = None) -> BFileVerdict:
    """Compare, and where they differ look for a step and an offset that would mend it."""
    text, modulus = read_terms(path, question.limits), question.modulus
    sides = _Sequence(question, text, modulus) if by is None else _Triangle(question, text, modulus, by)
    verdict = sides.difference(1, 0, sides.size)
    if verdict is None:
        return BFileVerdict(True, sides.size)
    try:
        for step, offset in _moves(question):
            if all(sides.difference(step, offset, most) is None for most in (_FIRST_TERMS, sides.size)):
                mend = {"offset": offset} if step == 1 else {"step": step, "step_offset": offset}
                return replace(verdict, **mend)  # type: ignore[arg-type]
    except LimitError:
        pass  # The verdict stands; only the suggestion would need counts past a limit.
    return verdict


def _moves(question: Question) -> list[tuple[int, int]]:
    """The steps and offsets to try. Without the whole digraph, only those that need hardly longer boards."""
    offsets = sorted(range(-_WIDEST_OFFSET, _WIDEST_OFFSET + 1), key=abs)
    try:
        question.is_partial(sys.maxsize)  # No part reaches so far, so this builds the whole.
    except LimitError:
        return [(1, offset) for offset in offsets if offset <= _NEAR_OFFSET]
    steps = range(2, _LONGEST_STEP + 1)
    return [(1, offset) for offset in offsets] + [(k, offset) for k in steps for offset in offsets[: 4 * k + 1]]


def _reduced(value: int, modulus: int | None) -> int:
    return value % modulus if modulus else value


def _ahead(question: Question, needs: Needs, needed: int, further: int) -> int:
    """How far to count. Going further spares later runs, but only the whole digraph allows it."""
    return needed if question.is_partial(needed, needs) else max(needed, further)


class _Sequence:
    def __init__(self, question: Question, text: str, modulus: int | None) -> None:
        self._question, self._listed = (
            question,
            {n: _reduced(a, modulus) for n, a in parse_bfile(text).warned().items()},
        )
        self._known: dict[int, Weight] = {}
        self.size = len(self._listed)

    def _learn(self, indices: Iterable[int]) -> None:
        """Step through the indices that lie close together, and jump to the rest."""
        wanted = sorted({n for n in indices if n >= 0})
        near = max((n for rank, n in enumerate(wanted) if n <= 20 * rank + 200), default=0)
        if near not in self._known or any(n not in self._known for n in wanted if n <= near):
            last = _ahead(self._question, "counts", near, min(2 * len(self._known), 200))
            self._known.update(enumerate(self._question.counts(last)))
        self._known.update((n, self._question.count(n)) for n in wanted if n not in self._known)

    def difference(self, step: int, offset: int, most: int) -> BFileVerdict | None:
        """The first of the first ``most`` lines n that does not hold a(step·n + offset)."""
        indices = list(self._listed)[: max(most, most - offset)]
        self._learn(step * n + offset for n in indices)
        # An entry may begin before the empty board; terms there have nothing to be compared with.
        compared = [n for n in indices if step * n + offset >= 0 or (step, offset) == (1, 0)]
        wrong = (n for n in compared if self._known.get(step * n + offset) != self._listed[n])
        n = indices[0] if most >= self.size >= 2 * len(compared) else next(wrong, None)
        return None if n is None else BFileVerdict(False, self.size, n, self._listed[n], self._known.get(n))


class _Triangle:
    """A triangle read by rows. Entries differ in how many zeros end a row, so those are passed over."""

    def __init__(self, question: Question, text: str, modulus: int | None, by: str) -> None:
        self._question, self._by = question, by
        self._rows: list[list[Weight]] = []
        self._lines = parse_rows(text)
        listed = {} if self._lines else parse_bfile(text).warned()
        self._first = min(listed, default=0)
        if listed and max(listed) - self._first >= len(listed):
            raise InputError("A triangle read by rows can have no gaps in its indices. Add the missing terms.")
        terms = (entry for row in self._lines.values() for entry in row) if self._lines else listed.values()
        self._terms = [_reduced(term, modulus) for term in terms]
        self.size = len(self._terms)

    def _row(self, n: int) -> list[Weight]:
        if n >= len(self._rows):
            last = _ahead(self._question, "tiles", n, max(8, len(self._rows) * 3 // 2))
            self._rows += self._question.triangle(self._by, len(self._rows), last)
        return self._rows[n] if n >= 0 else []

    def _by_lines(self, lines: dict[int, list[int]], step: int, offset: int) -> Iterator[_Entry]:
        """Each line names its row. An entry that a line leaves out has the place −1."""
        at = 0
        for n, line in lines.items():
            row = self._row(step * n + offset)
            yield from ((at + k, n, k, row[k] if k < len(row) else 0) for k in range(len(line)))
            if any(row[len(line) :]):
                yield -1, n, (k := next(k for k in range(len(line), len(row)) if row[k])), row[k]
            at += len(line)

    def _flattened(self, step: int, offset: int) -> Iterator[_Entry]:
        """The rows run on with nothing between them, so each is found by its first entry that is not 0."""
        at, n, ahead = 0, self._first, 0
        while at < self.size:
            row = self._row(step * n + offset)
            while row and not row[-1]:
                row = row[:-1]
            if row:
                zeros = next((k for k in range(self.size - at) if self._terms[at + k]), self.size - at)
                leading = next(k for k, entry in enumerate(row) if entry)
                at += max(0, zeros - leading) * (n > self._first)
                yield from ((at + k, n, k, entry) for k, entry in enumerate(row[: self.size - at]))
                at, ahead = at + len(row), 0
            elif (ahead := ahead + 1) > _WIDEST_OFFSET:
                yield from ((place, n - _WIDEST_OFFSET, place - at, 0) for place in range(at, self.size))
                return
            n += 1

    def difference(self, step: int, offset: int, most: int) -> BFileVerdict | None:
        if step * min(self._lines or [self._first]) + offset < 0 and (step, offset) != (1, 0):
            return BFileVerdict(False, self.size)
        entries = self._by_lines(self._lines, step, offset) if self._lines else self._flattened(step, offset)
        for place, n, k, counted in entries:
            if place >= most:
                break
            if (listed := self._terms[place] if place >= 0 else 0) != counted:
                index = n if self._lines else self._first + place
                return BFileVerdict(False, self.size, index, listed, counted, row=n, column=k)
        return None
