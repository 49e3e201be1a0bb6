"""What was found about each equation, the verdict that this comes to, and how it is put into words."""

import html
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from automata.claims.identities.surds import Surd, Value, value_text
from automata.language.printing import as_tex, as_text
from automata.language.tree import Tree
from automata.support.document import TIE, Document, Rich, formula, joined, prose, rich
from automata.support.integers import brief, decimal, in_words, lowest
from automata.support.verdict import FALSE, PROVED, UNDECIDED, Outcome, Verdict, joint_outcome

_WIDEST_CLAIM = 1200
_MOST_CASES_SHOWN = 12


@dataclass(frozen=True)
class Finding:
    """What was found about one equation, at one value of each ``fixed`` letter.

    The ``letter`` is the one that runs, if just one does. The equation holds from ``valid_from`` on, if that is set.
    It fails where the running letters are as in ``failure``, and its sides are then ``left`` and ``right``.
    The ``reason`` is why it is undecided, and the ``remarks`` say what else is known.
    """

    outcome: Outcome
    fixed: dict[str, int] = field(default_factory=dict)
    letter: str | None = None
    valid_from: int | None = None
    failure: dict[str, int] | None = None
    left: Value | None = None
    right: Value | None = None
    shift: int | None = None
    agrees_to: int | None = None
    reason: str | None = None
    remarks: tuple[str, ...] = ()
    conventions: tuple[str, ...] = ()
    is_vacuous: bool = False


def typeset(tree: Tree) -> Rich:
    """A notebook prefers HTML to TeX, and MathJax sets the TeX that it finds there."""
    tex = as_tex(tree)
    return formula(brief(as_text(tree), _WIDEST_CLAIM), tex)._replace(html=rf"\({html.escape(tex)}\)")


@dataclass(frozen=True)
class Judged:
    """The ``statement`` of an equation, its ``ranges`` in words, and a finding for each value of its fixed letters.

    If ``is_open``, no start was stated for the running letter, so the claim is about all its large values.
    """

    statement: Rich
    ranges: tuple[str, ...]
    is_open: bool
    findings: tuple[Finding, ...]

    @property
    def outcome(self) -> Outcome:
        return joint_outcome(finding.outcome for finding in self.findings)

    @property
    def deciding(self) -> Finding:
        """The first finding that has the outcome of the whole."""
        return next(finding for finding in self.findings if finding.outcome == self.outcome)

    @property
    def scope(self) -> str:
        """Where it is claimed, as in " for n >= 2 and m = 0..6"."""
        ranges = list(self.ranges)
        starts = {finding.valid_from for finding in self.findings if not finding.is_vacuous}
        if self.is_open and self.outcome == PROVED and len(starts) == 1:
            ranges.insert(0, f"every {self.deciding.letter} >= {starts.pop()}")
        elif self.is_open and self.outcome == PROVED:
            ranges.insert(0, f"all large {self.deciding.letter}")
        return f" for {in_words(ranges)}" if ranges else ""

    @property
    def claim(self) -> str:
        return self.statement.text.replace(TIE, " ") + self.scope

    def sentences(self) -> Iterator[Rich | str]:
        title = {PROVED: "Proved", FALSE: "False", UNDECIDED: "Undecided"}[self.outcome]
        yield prose("%s: %s%s.", title, self.statement, self.scope)
        found = self.deciding
        if self.outcome == FALSE:
            assert found.left is not None and found.right is not None
            sides = f"left side is {value_text(found.left)} and the right side is {value_text(found.right)}."
            where = point_text((found.failure or {}) | found.fixed)
            yield f"At {where} the {sides}" if where else f"The {sides}"
        elif self.outcome == UNDECIDED:
            yield f"At {point_text(found.fixed)}: {found.reason}" if found.fixed else str(found.reason)
        if self.outcome == PROVED:
            yield from self._starts()
        else:
            yield from found.remarks
            if held := [finding for finding in self.findings if finding.outcome == PROVED and not finding.is_vacuous]:
                yield f"It is proved at {_cases(held)}."
        if empty := [finding for finding in self.findings if finding.is_vacuous]:
            yield f"At {_cases(empty)} its range is empty, so it claims nothing."
        shown_findings = self.findings if self.outcome == PROVED else [found]
        if conventions := dict.fromkeys(text for finding in shown_findings for text in finding.conventions):
            yield f"This takes {in_words(list(conventions))}."

    def _starts(self) -> Iterator[str]:
        findings = [finding for finding in self.findings if not finding.is_vacuous]
        if self.is_open and len({finding.valid_from for finding in findings}) > 1:
            groups = groupby(findings, lambda finding: finding.valid_from)
            starts = [f"{findings[0].letter} = {start} at {_cases(list(group))}" for start, group in groups]
            yield f"It holds from {'; from '.join(starts)}."


def point_text(point: dict[str, int]) -> str:
    return ", ".join(f"{name} = {brief(value)}" for name, value in point.items())


def _cases(findings: Sequence[Finding]) -> str:
    """Some values of the fixed letters, as in "m = 0, 1, 3"."""
    shown = findings[:_MOST_CASES_SHOWN]
    more = f" and {len(findings) - len(shown)} more" if len(findings) > len(shown) else ""
    if len(shown[0].fixed) == 1:
        [name] = shown[0].fixed
        return f"{name} = {', '.join(brief(finding.fixed[name]) for finding in shown)}{more}"
    return ", ".join(f"({point_text(finding.fixed)})" for finding in shown) + more


def _exact(value: Value | None) -> str | None:
    if value is None:
        return None
    return str(value) if isinstance(value, Surd) else decimal(value)


@dataclass(frozen=True)
class JudgedLine:
    """One line of the input, with its equations; or with the reason why it was ``skipped``."""

    text: str
    equations: tuple[Judged, ...] = ()
    skipped: str | None = None

    @property
    def outcome(self) -> Outcome:
        return UNDECIDED if self.skipped else joint_outcome(each.outcome for each in self.equations)

    @property
    def deciding(self) -> Finding:
        if self.skipped:
            return Finding(UNDECIDED, reason=self.skipped)
        return next(each.deciding for each in self.equations if each.outcome == self.outcome)

    def sentences(self) -> Iterator[Rich | str]:
        if self.skipped:
            yield f"Skipped: {brief(self.text, _WIDEST_CLAIM)}"
            yield self.skipped
        for each in self.equations:
            yield from each.sentences()


@dataclass(frozen=True, repr=False)
class IdentityVerdict(Verdict):
    """Whether an identity holds, or all those of a file or an entry. `prove` makes one.

    If it is false, it fails first where its letters are as in ``counterexample``. Its left side is then ``actual``, and
    its right side is ``predicted``. ``valid_from`` is set if it holds for every n from there on, whatever range was
    claimed, and ``shift`` if it holds once an index is raised by that much. If it is undecided, ``reason`` says why,
    and the two sides were seen to agree up to n = ``agrees_to``. ``lines`` has a verdict for each line.
    """

    _lines: tuple[JudgedLine, ...]

    @property
    def outcome(self) -> Outcome:
        return joint_outcome(line.outcome for line in self._lines)

    @property
    def holds(self) -> bool | None:
        """None if it is undecided."""
        return None if self.outcome == UNDECIDED else self.outcome == PROVED

    @property
    def lines(self) -> tuple["IdentityVerdict", ...]:
        return tuple(IdentityVerdict((line,)) for line in self._lines)

    @property
    def claim(self) -> str:
        """The claim as it was read, in the plain spelling. A line that was skipped is as it was given."""
        return "; ".join("; ".join(each.claim for each in line.equations) or line.text for line in self._lines)

    @property
    def _findings(self) -> list[Finding]:
        return [finding for line in self._lines for each in line.equations for finding in each.findings]

    @property
    def _deciding(self) -> Finding:
        return next(line.deciding for line in self._lines if line.outcome == self.outcome)

    @property
    def valid_from(self) -> int | None:
        if self.outcome != PROVED:
            return self._deciding.valid_from
        return max((each.valid_from for each in self._findings if each.valid_from is not None), default=None)

    @property
    def counterexample(self) -> dict[str, int] | None:
        found = self._deciding
        return None if found.failure is None else found.failure | found.fixed

    @property
    def first_failure(self) -> int | None:
        """The value of n in the counterexample."""
        return (self.counterexample or {}).get(self._deciding.letter or "n")

    @property
    def actual(self) -> Value | None:
        return _plain(self._deciding.left)

    @property
    def predicted(self) -> Value | None:
        return _plain(self._deciding.right)

    @property
    def shift(self) -> int | None:
        return self._deciding.shift

    @property
    def reason(self) -> str | None:
        return self._deciding.reason

    @property
    def agrees_to(self) -> int | None:
        return self._deciding.agrees_to

    def to_dict(self) -> dict[str, Any]:
        """What ``automata prove --json`` prints."""
        lines = [verdict._fields() for verdict in self.lines]
        for fields, line in zip(lines, self._lines, strict=True):
            fields |= {"text": line.text, "skipped": line.skipped is not None}
        return self._fields() | {"lines": lines}

    def _fields(self) -> dict[str, Any]:
        return {
            "outcome": self.outcome,
            "holds": self.holds,
            "claim": self.claim,
            "valid_from": self.valid_from,
            "first_failure": self.first_failure,
            "counterexample": self.counterexample,
            "actual": _exact(self.actual),
            "predicted": _exact(self.predicted),
            "shift": self.shift,
            "reason": self.reason,
            "agrees_to": self.agrees_to,
            "conventions": list(dict.fromkeys(text for each in self._findings for text in each.conventions)),
        }

    def _paragraphs(self) -> list[Rich]:
        paragraphs = [joined(line.sentences(), "\n") for line in self._lines]
        if len(self._lines) > 1:
            tally = Counter("skipped" if line.skipped else line.outcome for line in self._lines)
            parts = [f"{tally[word]} {word}" for word in (PROVED, FALSE, UNDECIDED, "skipped") if tally[word]]
            paragraphs.append(rich(f"Of {len(self._lines)} lines: {in_words(parts)}."))
        return paragraphs

    def _document(self) -> Document:
        return Document(*self._paragraphs())

    def _repr_latex_(self) -> str:
        return "\n\n".join(paragraph.tex for paragraph in self._paragraphs())

    def __repr__(self) -> str:
        return f"<IdentityVerdict: {self.outcome}, {brief(self.claim, 200)}>"


def _plain(value: Value | None) -> Value | None:
    return value if value is None or isinstance(value, Surd) else lowest(value)
