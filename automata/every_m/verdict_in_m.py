"""What the verdicts about values of m share: which values a proof covers, and the files that it is written to."""

import json
from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from automata.every_m.checker.smt import Script
from automata.every_m.prose.typesetting import math
from automata.language.numbers import ranges
from automata.support.document import Block, Document, Rich, prose
from automata.support.errors import InputError
from automata.support.files import Content, PathLike, write_files
from automata.support.limits import DEFAULT_LIMITS, Limits
from automata.support.verdict import FALSE, PROVED, Outcome, Verdict

PROOF_KINDS = (".tex", ".json", ".smt2")
_WIDTH = 80


def values_text(values: Iterable[int]) -> Rich:
    return math(f"m = {ranges(list(values))}")


@dataclass(frozen=True, kw_only=True, repr=False)
class VerdictInM(Verdict):
    """The ``outcome`` is proved, false or undecided; unless it is proved, see ``reason``.

    A proof for every m has formulas from a ``threshold`` on, and the values before it are done ``singly``.
    """

    outcome: Outcome
    m: str | None
    threshold: int | None = None
    singly: tuple[int, ...] = ()
    reason: str | None = None
    _limits: Limits = field(default=DEFAULT_LIMITS, compare=False)

    @property
    def holds(self) -> bool:
        """Whether it is proved."""
        return self.outcome == PROVED

    @abstractmethod
    def _blocks(self) -> Iterator[Block]:
        """The title, and then the proof or the reason."""

    @abstractmethod
    def _obligations(self) -> Script:
        """What the solver decided. It is asked only of a verdict with a threshold."""

    def _scope(self, singly: Sequence[int] | None = None) -> Rich:
        """The values from the threshold on, with those done singly or else with these."""
        covered = self.singly if singly is None else singly
        first = self.threshold or 0
        while first - 1 in covered:
            first -= 1
        before = [m for m in covered if m < first]
        onward = prose("every %s", math(f"m ≥ {first}"))
        return prose("%s and %s", values_text(before), onward) if before else onward

    def _skipped(self) -> Iterator[Block]:
        """The values that ``all`` leaves out."""
        skipped = [m for m in range(self.threshold or 0) if m not in self.singly]
        if self.m == "all" and skipped:
            yield prose("The input makes no sense at %s.", values_text(skipped))

    def _failure(self) -> Rich:
        """The paragraph for a verdict that has neither a proof nor a counterexample."""
        if self.outcome == FALSE:
            return prose("FALSE: the certificate is no proof. %s", self.reason or "")
        return prose("UNDECIDED. %s", self.reason or "")

    def _document(self) -> Document:
        return Document(*self._blocks(), width=_WIDTH)

    def to_text(self) -> str:
        """The proof as plain text."""
        return Document(*self._blocks(), width=_WIDTH).text()

    def to_latex(self) -> str:
        """The proof as a LaTeX article of one section."""
        return Document(*self._blocks()).tex()

    def to_smtlib(self) -> str:
        """The obligations in SMT-LIB. Every (check-sat) must answer unsat."""
        if self.threshold is None:
            raise InputError("Only a proof for infinitely many m has obligations for a solver. Write it as .tex.")
        title = Document(next(self._blocks())).text()
        head = [
            f"; {' '.join(title.split())}",
            f"; Each obligation asks for a counterexample with m >= {self.threshold}, so each must answer unsat.",
            "; A node is f, the number of its family, with its parameters p, q, ...",
            "; s is any slot, or any place in a word.",
        ]
        if self.singly:
            head.append(f"; The values m = {ranges(list(self.singly))} are checked without a solver.")
        return "\n".join([*head, *self._obligations().lines(self.threshold), ""])

    def save(self, path: PathLike, *more: PathLike) -> None:
        """Write the proof as .tex, its certificate as .json, or its obligations as .smt2."""
        writers = {".tex": self.to_latex, ".json": lambda: json.dumps(self.to_dict()) + "\n", ".smt2": self.to_smtlib}
        files: dict[PathLike, Content] = {}
        for name, kind in kinds_of((path, *more), PROOF_KINDS).items():
            files[name] = [writers[kind]()]
        write_files(files)


def kinds_of(paths: Iterable[PathLike], known: Sequence[str]) -> dict[PathLike, str]:
    """The extension of each path, which must be one of those that are known."""
    kinds = {path: Path(path).suffix.lower() for path in paths}
    for path, kind in kinds.items():
        if kind not in known:
            raise InputError(f"This cannot be written as {path}. End the name with one of {' '.join(known)}.")
    return kinds
