"""Every numbered statement in sections 1 to 5 of the paper, with the check that settles it."""

import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

from automata.every_m.m_values import onwards, values_of
from automata.language.affine import ONE, Affine, M
from automata.language.numbers import ranges
from automata.paper import statement_checks as checks
from automata.paper.identities import IDENTITIES
from automata.paper.lemmas.proving import check_lemma
from automata.paper.lemmas.sets import FIRST, SECOND, LemmaSets, numbered
from automata.support.clock import TIMEOUT
from automata.support.document import Document, Table
from automata.support.errors import InputError
from automata.support.integers import brief, plural
from automata.support.limits import DEFAULT_LIMITS, Limits
from automata.support.notes import Note, warn
from automata.support.verdict import FALSE, PROVED, UNDECIDED, Outcome, Verdict
from automata.support.workers import ALONE, Workers, report

if TYPE_CHECKING:
    from automata.every_m.verdict_in_m import VerdictInM
    from automata.paper.statement_proofs import StatementProver

_USUAL_M = range(7)
_HEADINGS = ("statement", "in brief", "parameters", "result")
_PAGE_WIDTH = 80
_PARAMETERS_WIDTH = 20


@dataclass(frozen=True)
class StatementResult(Verdict):
    """One statement over the ``parameters`` that were tried.

    If it ``holds``, it is ``proved`` for every n at those parameters, or else only tested for n up to
    ``tested_up_to``. If not, ``counterexample`` says where it fails. ``every_m`` says that the proof covers
    every m from the first one on, and ``proof`` then has it. The ``outcome`` is undecided if none was found.
    """

    number: str
    kind: str
    summary: str
    parameters: str
    tested_up_to: int | None
    counterexample: str | None
    every_m: bool = False
    _unsettled: bool = field(default=False, repr=False, kw_only=True)
    _proof: "VerdictInM | None" = field(default=None, repr=False, compare=False, kw_only=True)

    @property
    def proof(self) -> "VerdictInM | None":
        """The proof for every m, which can be printed and saved."""
        return self._proof

    @property
    def holds(self) -> bool:
        """Whether no counterexample was found."""
        return self.counterexample is None

    @property
    def proved(self) -> bool:
        """Whether it holds, by a check that covers every n."""
        return self.holds and self.tested_up_to is None

    @property
    def outcome(self) -> Outcome:
        """Proved, false or undecided."""
        if not self.holds:
            return FALSE
        return UNDECIDED if self._unsettled else PROVED

    def __bool__(self) -> bool:
        # A row speaks of the parameters that it shows, at which it is proved even if every m is undecided.
        return self.holds

    def _document(self) -> Document:
        result = "proved for all n" if self.holds else f"FALSE at {self.counterexample}"
        return Document(Table(_HEADINGS, [(f"{self.kind} {self.number}", self.summary, self.parameters, result)]))

    def to_dict(self) -> dict[str, Any]:
        """One row of ``automata check --paper --json``."""
        public = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        return public | {"holds": self.holds, "proved": self.proved, "outcome": self.outcome}


@dataclass(frozen=True)
class _Statement:
    """``check`` takes m first if the statement has a ``least_m``, and then the limits."""

    kind: str
    summary: str
    check: Callable[..., str | None]
    least_m: int | None = None
    parameters: str = "none"
    # The lemma whose proof for every m covers this statement, and the shift and first l that a theorem states.
    lemma: LemmaSets | None = None
    claim: tuple[Affine, Affine] | None = None


def _lemma(family: LemmaSets) -> _Statement:
    def check(m: int, limits: Limits) -> str | None:
        return check_lemma(family.lemma, m, limits=limits).reason

    return _Statement("Lemma", "interiors match fence tilings", check, family.least_m, lemma=family)


def _theorem(family: LemmaSets, summary: str, shift: Affine, first: Affine) -> _Statement:
    def check(m: int, limits: Limits) -> str | None:
        claimed = 2 * checks.permutations(family, m, limits).delayed(int(shift([m])))
        start = int(first([m]))
        return checks.failure((checks.mixed(family, m, limits) - claimed).delayed(-start).delayed(start), "l")

    return _Statement("Theorem", summary, check, 0, lemma=family, claim=(shift, first))


def _identity(number: str) -> _Statement:
    identity = IDENTITIES[number]
    check = partial(checks.identity, identity)
    if identity.least_m is None:
        check = partial(check, None)
    return _Statement("Identity", identity.summary, check, identity.least_m)


_COMBS = f"p ≤ {checks.MOST_SLOTS}, teeth ≤ {checks.MOST_TEETH}, {len(checks.COLOURINGS)} colourings"
_STATEMENTS = {
    "1.1": _Statement(
        "Theorem", "P when −1 is W's one negative", checks.one_step_back, None, f"d ≤ {checks.LARGEST_STEP}"
    ),
    "2.1": _Statement("Theorem", "combs give products of s", partial(checks.interleaved, shrunk=False), None, _COMBS),
    "2.2": _Statement(
        "Corollary", "narrow combs give powers of s", partial(checks.interleaved, shrunk=True), None, _COMBS
    ),
    "2.3": _Statement("Lemma", "mixed metatiles pair off", checks.paired, 0),
    "3.1": _Statement("Lemma", "half the mixed ones are h…h", checks.ends_with_half_squares, FIRST.least_m),
    "3.2": _lemma(FIRST),
    "3.3": _theorem(FIRST, "μ(l) = 2P(l − 1)", ONE, 2 * ONE),
    **{number: _identity(number) for number in ("3.4", "3.5", "3.6", "3.7")},
    "4.1": _Statement("Lemma", "mixed ones are Cc…Cc or cC…Cc", checks.ends_with_both_combs, SECOND.least_m),
    "4.2": _Statement("Corollary", "the smallest are CcCc and cC²c", checks.smallest_mixed, SECOND.least_m),
    "4.3": _lemma(SECOND),
    "4.4": _theorem(SECOND, "μ(l) = 2P(l − 2m − 3)", 2 * M + 3, 2 * M + 3),
    **{number: _identity(number) for number in ("4.5", "4.6")},
    **{f"5.{n}": _identity(f"5.{n}") for n in range(1, 7)},
}

Values = int | str | Iterable[int] | None


def check_statement(
    number: str, m: Values = None, *, timeout: float = TIMEOUT, limits: Limits = DEFAULT_LIMITS
) -> StatementResult:
    """Check one statement, by its number in the arXiv text. An m that the paper excludes is tried as given.

    >>> check_statement("Identity 4.5").proved
    True
    >>> check_statement("4.5", 0).counterexample
    'm = 0, n = 2: left side − right side = 2'
    """
    kind, number = numbered(number)
    # The first lemma goes by two numbers.
    number = "3.2" if (kind, number) == ("Lemma", "3.3") else number
    if number not in _STATEMENTS:
        raise InputError(f"The paper has no statement {brief(number)}. Choose from {', '.join(_STATEMENTS)}.")
    statement = _STATEMENTS[number]
    if kind not in ("", statement.kind):
        raise InputError(f"The arXiv text has no {kind} {number}, but it has {statement.kind} {number}. Ask for that.")
    if statement.least_m is None and m is not None:
        raise InputError(f"{statement.kind} {number} has no parameter m. Leave --m out.")
    if span := onwards(m):
        return _onwards(number, span.first, _prover(timeout, limits), limits)
    return _at(number, _USUAL_M[statement.least_m :] if m is None else values_of(m, limits), limits)


def _at(number: str, values: Sequence[int], limits: Limits) -> StatementResult:
    statement = _STATEMENTS[number]
    if statement.least_m is None:
        parameters, found = statement.parameters, statement.check(limits)
    else:
        failures = (f"m = {value}, {why}" for value in values if (why := statement.check(value, limits)))
        parameters, found = f"m = {ranges(list(values))}", next(failures, None)
    return StatementResult(number, statement.kind, statement.summary, parameters, None, found)


def _prover(timeout: float, limits: Limits) -> "StatementProver":
    from automata.paper.statement_proofs import StatementProver

    return StatementProver(timeout, limits)


def _onwards(number: str, first: int | None, prover: "StatementProver", limits: Limits) -> StatementResult:
    """For every m if it holds at the first two values. If no proof is found, at a few more."""
    statement = _STATEMENTS[number]
    if first is None:
        first = statement.least_m or 0
    row = _at(number, range(first, first + 2), limits)
    if not row:
        return row
    proof: VerdictInM
    is_as_stated = True
    if statement.lemma:
        # The values that the theorem allows and its lemma does not were among those just tried.
        proof = lemma = prover.lemma(statement.lemma, max(first, statement.lemma.least_m))
        is_as_stated = lemma.factor == 2 and statement.claim in (None, lemma._claims[0][1:])
    elif number in IDENTITIES:
        proof = prover.identity(IDENTITIES[number], first)
    else:
        proof = prover.words(number, first)
    if proof and is_as_stated:
        return replace(row, parameters=f"every m ≥ {first}", every_m=True, _proof=proof)
    warn([Note(f"{statement.kind} {number} was not proved for every m. {proof.reason or ''}")])
    return replace(_at(number, range(first, max(_USUAL_M.stop, first + 3)), limits), _unsettled=True)


def check_paper(
    m: Values = None, *, timeout: float = TIMEOUT, limits: Limits = DEFAULT_LIMITS, workers: Workers = ALONE
) -> list[StatementResult]:
    """Check every statement, each at those of the given m (0 to 6 by default) that the paper allows it.

    With ``"all"``, each statement that has an m is proved for every m.

    >>> all(row.proved for row in check_paper(1))
    True
    """
    span = onwards(m)
    prover = _prover(timeout, limits) if span else None
    values = _USUAL_M if m is None or span else values_of(m, limits)
    rows = []
    for done, (number, statement) in enumerate(_STATEMENTS.items()):
        report(workers, "Checking the paper", done, len(_STATEMENTS))
        if statement.least_m is None:
            rows.append(_at(number, (), limits))
        elif span and prover:
            rows.append(_onwards(number, max(span.first or 0, statement.least_m), prover, limits))
        elif allowed := [value for value in values if value >= statement.least_m]:
            rows.append(_at(number, allowed, limits))
    return rows


def statements_report(rows: Sequence[StatementResult], for_every_m: bool) -> Iterator[str]:
    """The lines of a table of statements, and then a summary. If every m was asked for, it says which were settled."""
    cells: list[tuple[str, ...]] = []
    for row in rows:
        parameters = textwrap.wrap(row.parameters, _PARAMETERS_WIDTH)
        result = "proved" if row.holds else "FALSE"
        cells += zip_longest([f"{row.kind} {row.number}"], [row.summary], parameters, [result], fillvalue="")
    yield from Table(_HEADINGS, cells).lines()
    false = [row for row in rows if not row.holds]
    notes = [f"{row.kind} {row.number} is FALSE at {row.counterexample}" for row in false]
    proved = f"{len(rows) - len(false)} proved for all n at the parameters shown"
    notes.append(f"{plural(len(rows), 'statement')}: {proved}, {len(false)} false.")
    in_m = [row for row in rows if row.holds and _STATEMENTS[row.number].least_m is not None]
    if every := [row.number for row in in_m if row.every_m]:
        notes.append(f"Proved for every m: {', '.join(every)}.")
    if for_every_m and (tried := [row.number for row in in_m if not row.every_m]):
        notes.append(f"Proved only at the values of m shown: {', '.join(tried)}.")
    yield from Document("\n".join(notes), width=_PAGE_WIDTH).lines()
