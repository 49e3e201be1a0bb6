"""What the results for every m share: the outcome, and the forms in which a proof is written out."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from automata.every_m.certificates.tables import Certificate
from automata.every_m.checker.whole_table import obligations
from automata.every_m.prose.typesetting import Block, Rich, as_html, as_latex, as_text, math, prose
from automata.language.numbers import ranges
from automata.support.errors import InputError
from automata.support.files import Content, PathLike, write_files
from automata.support.limits import DEFAULT_LIMITS, Limits

Outcome = Literal["proved", "false", "undecided"]


def values_text(values: tuple[int, ...]) -> Rich:
    return math(f"m = {ranges(list(values))}")


@dataclass(frozen=True, kw_only=True, repr=False)
class VerdictInM(ABC):
    """The ``outcome`` is proved, false or undecided; unless it is proved, see ``reason``.

    A proof for every m has formulas from a ``threshold`` on, and the values before it are done ``singly``.
    """

    outcome: Outcome
    m: str | None
    singly: tuple[int, ...] = ()
    reason: str | None = None
    _certificate: Certificate | None = None
    _limits: Limits = field(default=DEFAULT_LIMITS, compare=False)

    @property
    def holds(self) -> bool:
        """Whether it is proved."""
        return self.outcome == "proved"

    @property
    def threshold(self) -> int | None:
        """The m from which the formulas are proved, if there are any."""
        return self._certificate.threshold if self._certificate else None

    def __bool__(self) -> bool:
        return self.holds

    def _scope(self) -> Rich:
        """The values of m that a proof with a certificate covers."""
        threshold = self.threshold or 0
        first = threshold
        while first - 1 in self.singly:
            first -= 1
        before = tuple(m for m in self.singly if m < first)
        onward = prose("every %s", math(f"m ≥ {first}"))
        return prose("%s and %s", values_text(before), onward) if before else onward

    def _skipped(self) -> Iterator[Block]:
        """The values that ``all`` leaves out."""
        if self.m == "all" and (skipped := tuple(m for m in range(self.threshold or 0) if m not in self.singly)):
            yield prose("The input makes no sense at %s.", values_text(skipped))

    @abstractmethod
    def _blocks(self) -> Iterator[Block]: ...

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """JSON data. If it is proved, this is a certificate, which `check_certificate` reads."""

    def __str__(self) -> str:
        return "\n".join(as_text(self._blocks()))

    def _repr_html_(self) -> str:
        return as_html(self._blocks())

    def to_latex(self) -> str:
        """The proof as a LaTeX article of one section."""
        return as_latex(self._blocks())

    def to_smtlib(self) -> str:
        """The obligations in SMT-LIB. Every (check-sat) must answer unsat."""
        if self._certificate is None:
            raise InputError("Only a proof for every m has obligations for a solver. Ask for --m all or --m 3.., say.")
        title = " ".join(next(as_text(self._blocks())).split())
        head = [
            f"; {title}",
            f"; Each obligation asks for a counterexample with m >= {self.threshold}, so each must answer unsat.",
            "; A node is f, the number of its family, with its parameters p, q, ...",
            "; s is any slot, or any place in a word.",
            *[f"; The values m = {ranges(list(self.singly))} are checked without a solver."] * bool(self.singly),
        ]
        script = obligations(self._certificate, self._limits)
        return "\n".join([*head, *script.lines(self._certificate.threshold), ""])

    def _files(self, paths: tuple[PathLike, ...]) -> dict[PathLike, Content]:
        require_written(paths)
        return {path: [self.to_latex() if Path(path).suffix.lower() == ".tex" else self.to_smtlib()] for path in paths}

    def save(self, path: PathLike, *more: PathLike) -> None:
        """Write the proof as .tex, or its obligations as .smt2."""
        write_files(self._files((path, *more)))


def require_written(paths: tuple[PathLike, ...], known: tuple[str, ...] = (".tex", ".smt2")) -> None:
    for path in paths:
        if Path(path).suffix.lower() not in known:
            raise InputError(f"This cannot be written as {path}. End the name with one of {' '.join(known)}.")
