"""From the columns of a table to the word, the length and the weight of each edge."""

import gc
import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from itertools import repeat, starmap
from typing import Any, NamedTuple

import numpy as np

from automata.digraph.arrays import Ints
from automata.digraph.graph import Label
from automata.formats.edge_table import MISSING, EdgeTable, numbered
from automata.formats.exact_values import Ratio, count_of, looks_rounded, printable, ratio_of
from automata.formats.saved.metadata import strings
from automata.support.errors import InputError
from automata.support.files import parse_json
from automata.support.integers import brief
from automata.support.limits import Limits, require
from automata.tiles.words import Word, listed

_BYTES_PER_LABEL = 500


class _Coded(NamedTuple):
    """The different values in a column, and the number of each edge's value among them."""

    values: list[Any]
    codes: Ints

    def on(self, edges: Ints) -> Iterator[Any]:
        return map(self.values.__getitem__, self.codes[edges].tolist())


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Labels hold no cycles, and looking for some among a million new ones takes as long as making them."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()


@_collector_paused()
def labels_of(
    table: EdgeTable, weight: str | None, length: str | None, marks: Sequence[str], limits: Limits
) -> tuple[tuple[Label, ...], Ints]:
    """The different labels, and the number of each edge's label. An attribute that is None counts as 1."""
    words = _words(table)
    for mark in dict.fromkeys(marks):
        if not any(mark in word for word in words.values):
            words = _marked(table, words, mark, limits)
    lengths = _numbers(table, length, "length", _length, limits)
    weights = _numbers(table, weight, "weight", ratio_of, limits)
    first, kind = _together(words.codes, lengths.codes, weights.codes)
    require(limits, "max_memory", len(first) * _BYTES_PER_LABEL, "The weights and lengths of this graph")
    lengths = lengths._replace(values=list(starmap(Fraction, lengths.values)))
    exact_weights = [above if below == 1 else Fraction(above, below) for above, below in weights.values]
    weights = weights._replace(values=exact_weights)
    fields = zip(words.on(first), lengths.on(first), weights.on(first), strict=True)
    return tuple(map(Label._make, fields)), kind


def _together(*codes: Ints) -> tuple[Ints, Ints]:
    """The first edge with each combination of codes, and the number of each edge's combination."""
    varied = [code for code in codes if code.any()] or [codes[0]]
    kind = varied[0]
    for code in varied[1:]:
        kind = numbered((kind.astype(np.int64) << 32 | code).tolist())[1]
    # Codes are given in the order of first appearance, so a new one is greater than all before it.
    return np.flatnonzero(np.diff(np.maximum.accumulate(kind), prepend=-1)), kind


def _distinct(column: Sequence[Any]) -> _Coded:
    """Values of different types stay apart: the float 0.1 equals a Fraction that is not 1/10."""
    if isinstance(column, np.ndarray) and column.dtype.kind in "biuf":
        values, codes = numbered(column.tolist()) if column.itemsize <= 8 else numbered(column)
        return _Coded(list(np.array(values, column.dtype)), codes)
    try:
        if len(set(map(type, column)) - {type(MISSING)}) <= 1:
            return _Coded(*numbered(column))
        pairs, codes = numbered(zip(map(type, column), column, strict=True))
    except TypeError:  # Lists cannot be hashed.
        return _Coded(list(column), np.arange(len(column), dtype=np.int32))
    return _Coded([value for _, value in pairs], codes)


def _converted(table: EdgeTable, column: _Coded, what: str, read: Callable[[Any], Any], missing: Any) -> _Coded:
    """Read each different value once."""
    values, codes = column
    results: list[Any] = []
    try:
        for value in values:
            results.append(missing if value is MISSING else read(value))
    except InputError as error:
        place = table.place(int(np.argmax(codes == len(results))))
        raise InputError(f"{what} on {place}{error}") from None
    results, merged = numbered(results)
    return _Coded(results, merged[codes])


def _constant(table: EdgeTable, value: Any) -> _Coded:
    return _Coded([value], np.zeros(len(table.source), np.int32))


def _numbers(table: EdgeTable, name: str | None, role: str, read: Callable[[Any], Ratio], limits: Limits) -> _Coded:
    if name is None:
        return _constant(table, (1, 1))
    column = _distinct(table.columns[name])
    require(limits, "max_memory", len(column.values) * _BYTES_PER_LABEL, f"The {role}s of this graph")
    numbers = _converted(table, column, f"The {role}", read, (1, 1))
    if (rounded := next(filter(looks_rounded, column.values), None)) is not None:
        table.note(
            f"The {role} {brief(str(rounded))} is read as exactly that decimal. "
            "If it was rounded, give it as a fraction, such as 1/3."
        )
    return numbers


def _length(value: Any) -> Ratio:
    if (ratio := ratio_of(value))[0] < 0:
        raise InputError(f" is {brief(Fraction(*ratio))}. Make it 0 or more, or ignore the lengths.")
    return ratio


def word_text(word: Word) -> str:
    """A word as one attribute: its tiles between spaces, or a JSON list if that could be misread."""
    text = " ".join(word)
    return text if tuple(text.split()) == word and text[:1] != "[" else json.dumps(word)


def _words(table: EdgeTable) -> _Coded:
    def read(value: Any) -> Word:
        if isinstance(value, str) and table.head is not None:
            is_json = value.startswith("[") and not table.partial
            try:
                value = strings(parse_json(value), "them") if is_json else value.split()
            except InputError:
                raise InputError(" is not a list of names. Write the file again.") from None
        if isinstance(value, list | tuple):
            return tuple(map(printable, value))
        return () if value == "" else (printable(value),)

    if "tiles" not in table.columns:
        return _constant(table, ())
    return _converted(table, _distinct(table.columns["tiles"]), "The word", read, ())


def marked_column(table: EdgeTable, mark: str) -> str | None:
    """The column that a mark such as ``toll`` or ``colour=red`` is about."""
    return next((name for name in (mark, mark.partition("=")[0].strip()) if name in table.columns), None)


def _marked(table: EdgeTable, words: _Coded, mark: str, limits: Limits) -> _Coded:
    """Add the mark to each edge's word as many times as its attribute says."""
    name = marked_column(table, mark)
    wanted = mark.partition("=")[2].strip()
    if name is None:
        raise InputError(f"No edge has an attribute {brief(mark)} to count by. They have {attributes(table)}.")

    def read(value: Any) -> int:
        if name != mark:
            return int(str(value).strip() == wanted or _same_number(value, wanted))
        try:
            times, below = count_of(value)
        except InputError:
            times, below = -1, 1
        if times < 0 or below != 1:
            raise InputError(
                f" is {brief(repr(value))}, which is neither a count nor a truth value. "
                f"To mark the edges with that value, write {brief(f'{mark}={value}')}."
            )
        return times

    column = _distinct(table.columns[name])
    counts, codes = _converted(table, column, f'"{brief(name)}"', read, 0)
    if not any(counts):
        seen = listed(dict.fromkeys(str(value) for value in column.values[:50] if value is not MISSING))
        raise InputError(f'No edge is marked by {brief(mark)}: the values of "{brief(name)}" are {seen}.')
    first, kind = _together(words.codes, codes)
    pairs = list(zip(words.on(first), _Coded(counts, codes).on(first), strict=True))
    require(limits, "max_memory", 100 * sum(len(word) + times for word, times in pairs), f"Marking by {brief(mark)}")
    return _Coded([(*word, *repeat(printable(mark), times)) for word, times in pairs], kind)


def _same_number(value: Any, text: str) -> bool:
    try:
        return count_of(value) == count_of(text)
    except InputError:
        return False


def attributes(table: EdgeTable) -> str:
    return listed(map(printable, table.columns)) if table.columns else "no attributes"
