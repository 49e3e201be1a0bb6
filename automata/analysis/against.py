"""Comparing the counts with published terms.

A *move* is a step and an offset: under it, the line n of the terms is compared with a(step·n + offset). Where the
terms differ from the counts, we look for the move that leaves the fewest differences.
"""

import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice, takewhile
from typing import Any, NamedTuple

from automata.digraph.graph import Weight
from automata.digraph.problem import Needs
from automata.formats.oeis.bfile import parse_bfile, parse_rows, read_terms
from automata.questions.question import Question
from automata.support.document import Document
from automata.support.errors import InputError, LimitError
from automata.support.files import PathLike
from automata.support.integers import brief, decimals, plural
from automata.support.verdict import Outcome, Verdict, outcome_of

_WIDEST_OFFSET = 40
_NEAR_OFFSET = 2
_LONGEST_STEP = 8
# A move is tried on this many terms before it is tried on all.
_FIRST_TERMS = 6
# With more differences than this, the terms are of another sequence, and the rest are not sought.
_MOST_ODD_TERMS = 3
# A move that leaves some odd terms could be chance, unless it matches this many different values.
_CONVINCING = 4


class Move(NamedTuple):
    """A step and an offset, and the indices of the terms that differ even with them."""

    step: int
    offset: int
    differences: tuple[int, ...] = ()


@dataclass(frozen=True)
class BFileVerdict(Verdict):
    """How some published ``terms`` compare with the counts.

    At the index ``first_difference`` they have ``listed`` and the count is ``counted`` (None for n < 0).
    In a triangle, that is T(``row``, ``column``). If ``offset`` is set, every line ``n value`` with
    n + offset ≥ 0 has the value a(n + offset). If ``step`` is set instead, it has a(step·n + step_offset).

    If all but a few terms agree, as they stand or after a move, ``closest`` has that ``step`` and ``offset``, and
    the indices of the few as its ``differences``.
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
    closest: Move | None = None

    @property
    def outcome(self) -> Outcome:
        """Whether the terms are "proved" to be the counts, or that is "false"."""
        return outcome_of(self.agrees)

    @property
    def moved(self) -> tuple[int, int] | None:
        """The step and the offset with which the terms would agree, from the empty board on."""
        if self.step is not None:
            return self.step, self.step_offset or 0
        return None if self.offset is None else (1, self.offset)

    def to_dict(self) -> dict[str, Any]:
        """What ``automata count --against --json`` prints."""
        fields = vars(self) | decimals(listed=self.listed, counted=self.counted)
        if self.closest:
            fields["closest"] = self.closest._asdict() | {"differences": list(self.closest.differences)}
        return fields

    def _document(self) -> Document:
        if self.first_difference is None or self.listed is None:
            return Document(f"The b-file agrees with the counts: {plural(self.terms, 'term')}.")
        counted = "there is no such board" if self.counted is None else f"the count is {brief(self.counted)}"
        place = f"n = {brief(self.first_difference)}" if self.row is None else f"T({self.row},{self.column})"
        lines = [f"The first difference is at {place}: the b-file has {brief(self.listed)}, and {counted}."]
        if self.closest:
            lines.append(self._closest_text(self.closest))
        return Document("\n".join(lines))

    def _closest_text(self, move: Move) -> str:
        odd = len(move.differences)
        if (move.step, move.offset) == (1, 0):
            if odd == 1:
                return "All the other terms agree."
            if self.row is not None:
                return f"Only {odd} of the {self.terms:,} terms differ."
            return (
                f"It also differs at n = {_indices(move.differences[1:])}. The other {self.terms - odd:,} terms agree."
            )
        index = _index_text(move)
        kind = "a step" if move.step > 1 else "an offset"
        holds = f"line n holds a({index})" if self.row is None else f"row n is row {index} here"
        if odd == 0:
            return f"It agrees with {kind}: its {holds}."
        differ = "term at n = {} differs" if odd == 1 else "terms at n = {} differ"
        return f"With {kind}, its {holds}, but the {differ.format(_indices(move.differences))} even so."


def _indices(indices: tuple[int, ...]) -> str:
    return ", ".join(map(brief, indices))


def _index_text(move: Move) -> str:
    multiple = "n" if move.step == 1 else f"{move.step}n"
    if move.offset == 0:
        return multiple
    sign = "+" if move.offset > 0 else "-"
    return f"{multiple} {sign} {abs(move.offset)}"


class _Difference(NamedTuple):
    """A listed term that is not the count. In a triangle it has a row and a column."""

    at: int
    listed: int
    counted: Weight | None
    row: int | None = None
    column: int | None = None


def check_bfile(question: Question, path: PathLike, by: str | None = None) -> BFileVerdict:
    """Compare, and where they differ look for a step and an offset that would mend it."""
    text = read_terms(path, question.limits)
    sides = _Sequence(question, text) if by is None else _Triangle(question, text, by)
    first = next(sides.differences(1, 0, sides.size), None)
    if first is None:
        return BFileVerdict(True, sides.size)
    verdict = BFileVerdict(False, sides.size, first.at, first.listed, first.counted, row=first.row, column=first.column)
    with suppress(LimitError):  # The verdict stands; only a suggestion would need counts past a limit.
        verdict = replace(verdict, closest=sides.tried(1, 0))
        for step, offset in _moves(question):
            move = sides.tried(step, offset)
            if move and (verdict.closest is None or len(move.differences) < len(verdict.closest.differences)):
                verdict = _with_move(verdict, move)
            if verdict.closest and not verdict.closest.differences:
                break
    return verdict


def _with_move(verdict: BFileVerdict, move: Move) -> BFileVerdict:
    verdict = replace(verdict, closest=move, offset=None, step=None, step_offset=None)
    if any(move.step * n + move.offset >= 0 for n in move.differences):
        return verdict
    if move.step == 1:
        return replace(verdict, offset=move.offset)
    return replace(verdict, step=move.step, step_offset=move.offset)


def _moves(question: Question) -> list[tuple[int, int]]:
    """The steps and offsets to try. Without the whole digraph, only those that need hardly longer boards."""
    offsets = sorted(range(-_WIDEST_OFFSET, _WIDEST_OFFSET + 1), key=abs)
    try:
        question.is_partial(sys.maxsize)  # No part reaches so far, so this builds the whole.
    except LimitError:
        return [(1, offset) for offset in offsets[1:] if offset <= _NEAR_OFFSET]
    steps = range(2, _LONGEST_STEP + 1)
    return [(1, offset) for offset in offsets[1:]] + [(k, offset) for k in steps for offset in offsets[: 4 * k + 1]]


def _reduced(value: int, modulus: int | None) -> int:
    return value % modulus if modulus else value


def _ahead(question: Question, needs: Needs, needed: int, further: int) -> int:
    """How far to count. Going further spares later runs, but only the whole digraph allows it."""
    return needed if question.is_partial(needed, needs) else max(needed, further)


class _Sequence:
    def __init__(self, question: Question, text: str) -> None:
        self._question = question
        self._listed = {n: _reduced(term, question.modulus) for n, term in parse_bfile(text).warned().items()}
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

    def _count(self, index: int) -> Weight:
        """Before a(0) there are still boards, if the question has an offset of its own. Before those, it is 0."""
        if index not in self._known:
            question = self._question
            self._known[index] = replace(question, offset=question.offset + question.step * index).count(0)
        return self._known[index]

    def differences(self, step: int, offset: int, most: int) -> Iterator[_Difference]:
        """Those among the first ``most`` lines, just as a question with this step and offset would find them."""
        indices = list(islice(self._listed, most))
        self._learn(step * n + offset for n in indices)
        for n in indices:
            counted = self._count(step * n + offset) if n >= 0 else None
            if counted != self._listed[n]:
                yield _Difference(n, self._listed[n], counted)

    def tried(self, step: int, offset: int) -> Move | None:
        """The move, if under it nearly all the terms agree. Any terms may stand before the empty board."""
        early = len(list(takewhile(lambda n: step * n + offset < 0, self._listed)))
        if 2 * early >= self.size:
            return None
        is_moved = (step, offset) != (1, 0)
        trials = [(early + _FIRST_TERMS, 1)] if is_moved else []
        for most, allowed in (*trials, (self.size, _MOST_ODD_TERMS)):
            found = [odd.at for odd in islice(self.differences(step, offset, most), early + allowed + 1)]
            late = [n for n in found if step * n + offset >= 0]
            if len(late) > allowed:
                return None
        if is_moved and (late or next(iter(self._listed)) < 0):
            matched = {term for n, term in self._listed.items() if n not in found}
            if len(matched) < _CONVINCING:
                return None
        return Move(step, offset, tuple(found)) if 2 * len(found) < self.size else None


class _Place(NamedTuple):
    """Which of the listed terms of a triangle stands for T(``row``, ``column``), and the count there."""

    term: int
    row: int
    column: int
    counted: Weight


class _Triangle:
    """A triangle read by rows. Entries differ in how many zeros end a row, so those are passed over."""

    def __init__(self, question: Question, text: str, by: str) -> None:
        self._question = question
        self._by = by
        self._rows: list[list[Weight]] = []
        self._lines = parse_rows(text)
        listed = {} if self._lines else parse_bfile(text).warned()
        self._first = min(listed, default=0)
        if listed and max(listed) - self._first >= len(listed):
            raise InputError("A triangle read by rows can have no gaps in its indices. Add the missing terms.")
        terms = (entry for row in self._lines.values() for entry in row) if self._lines else listed.values()
        self._terms = [_reduced(term, question.modulus) for term in terms]
        self.size = len(self._terms)

    def _row(self, n: int) -> list[Weight]:
        if n >= len(self._rows):
            last = _ahead(self._question, "tiles", n, max(8, len(self._rows) * 3 // 2))
            self._rows += self._question.triangle(self._by, len(self._rows), last)
        return self._rows[n] if n >= 0 else []

    def _by_lines(self, lines: dict[int, list[int]], step: int, offset: int) -> Iterator[_Place]:
        """Each line names its row. An entry that a line leaves out has the place −1."""
        at = 0
        for n, line in lines.items():
            row = self._row(step * n + offset)
            for k in range(len(line)):
                yield _Place(at + k, n, k, row[k] if k < len(row) else 0)
            for k in range(len(line), len(row)):
                if row[k]:
                    yield _Place(-1, n, k, row[k])
            at += len(line)

    def _flattened(self, step: int, offset: int) -> Iterator[_Place]:
        """The rows run on with nothing between them, so each is found by its first entry that is not 0."""
        at = 0
        n = self._first
        empty_rows = 0
        while at < self.size:
            row = self._row(step * n + offset)
            while row and not row[-1]:
                row = row[:-1]
            if row:
                zeros = next((k for k in range(self.size - at) if self._terms[at + k]), self.size - at)
                leading = next(k for k, entry in enumerate(row) if entry)
                if n > self._first:  # The zeros that this row does not begin with ended the row before.
                    at += max(0, zeros - leading)
                yield from (_Place(at + k, n, k, entry) for k, entry in enumerate(row[: self.size - at]))
                at += len(row)
                empty_rows = 0
            else:
                empty_rows += 1
            if empty_rows > _WIDEST_OFFSET:
                yield from (_Place(term, n - _WIDEST_OFFSET, term - at, 0) for term in range(at, self.size))
                return
            n += 1

    def differences(self, step: int, offset: int, most: int) -> Iterator[_Difference]:
        places = self._by_lines(self._lines, step, offset) if self._lines else self._flattened(step, offset)
        for term, row, column, counted in places:
            if term >= most:
                break
            listed = self._terms[term] if term >= 0 else 0
            if listed != counted:
                yield _Difference(row if self._lines else self._first + term, listed, counted, row, column)

    def tried(self, step: int, offset: int) -> Move | None:
        """The move, if under it all the terms agree; or, as they stand, nearly all."""
        if (step, offset) == (1, 0):
            found = tuple(odd.at for odd in islice(self.differences(1, 0, self.size), _MOST_ODD_TERMS + 1))
            return Move(1, 0, found) if len(found) <= _MOST_ODD_TERMS and 2 * len(found) < self.size else None
        first_row = min(self._lines or [self._first])
        if first_row < 0 or step * first_row + offset < 0:
            return None
        return None if any(self.differences(step, offset, self.size)) else Move(step, offset)
