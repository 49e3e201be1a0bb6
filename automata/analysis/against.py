"""Comparing the counts with an OEIS b-file."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from automata.formats.bfile import parse_bfile
from automata.questions.question import Question
from automata.support.files import PathLike, read_text
from automata.support.integers import decimals

_WIDEST_OFFSET = 40


@dataclass(frozen=True)
class BFileVerdict:
    """How the ``terms`` lines of a b-file compare with the counts.

    At ``first_difference`` the file has ``listed`` and the count is ``counted`` (None for n < 0).
    If ``offset`` is set, every line ``n value`` with n + offset ≥ 0 has the value a(n + offset).
    """

    agrees: bool
    terms: int
    first_difference: int | None = None
    listed: int | None = None
    counted: int | None = None
    offset: int | None = None

    def __bool__(self) -> bool:
        return self.agrees

    def to_dict(self) -> dict[str, Any]:
        """What ``automata count --against --json`` prints."""
        return vars(self) | decimals(listed=self.listed, counted=self.counted)


def check_bfile(question: Question, path: PathLike) -> BFileVerdict:
    listed, modulus = parse_bfile(read_text(path, question.graph.limits)), question.modulus
    if modulus is not None:
        listed = {n: value % modulus for n, value in listed.items()}
    known: dict[int, Any] = {}

    def learn(indices: Iterable[int]) -> None:
        """Step through the indices that lie close together, and jump to the rest."""
        wanted = sorted({n for n in indices if n >= 0} - known.keys())
        near = max((n for rank, n in enumerate(wanted) if n <= 20 * rank + 200), default=0)
        known.update(enumerate(question.counts(near)) if wanted else ())
        known.update((n, question.count(n)) for n in wanted if n > near)

    def difference(indices: list[int], offset: int) -> int | None:
        learn(n + offset for n in indices)
        # An entry may begin before the empty board; terms there have nothing to be compared with.
        compared = [n for n in indices if n + offset >= 0 or not offset]
        if 2 * len(compared) <= len(indices):
            return indices[0]
        return next((n for n in compared if known.get(n + offset) != listed[n]), None)

    everything = list(listed)
    first = difference(everything, 0)
    if first is None:
        return BFileVerdict(True, len(listed))
    head = everything[: 2 * _WIDEST_OFFSET + 1]
    offsets = sorted(range(-_WIDEST_OFFSET, _WIDEST_OFFSET + 1), key=abs)[1:]
    learn(n + offset for n in head for offset in offsets if n < 1000)
    fitting = (k for k in offsets if difference(head, k) is None and difference(everything, k) is None)
    return BFileVerdict(False, len(listed), first, listed[first], known.get(first), next(fitting, None))
