"""From the text of some claims to the verdict on them: one identity, a file of them, or an entry of the OEIS."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache
from itertools import product

from automata.claims.claim import (
    COUNTED_KINDS,
    Claim,
    Counted,
    Definition,
    Equation,
    GivenSeries,
    Line,
    Signature,
    Span,
)
from automata.claims.identities.decision import decide
from automata.claims.identities.definitions import BUILT_IN, Sequences
from automata.claims.identities.findings import Finding, IdentityVerdict, Judged, JudgedLine, typeset
from automata.claims.identities.setting import OTHER_FUNCTIONS, NamedSequence, Setting
from automata.claims.reading import own_names, read_claims, read_entry, read_file
from automata.formats.oeis.entry import OeisEntry, formula_lines, split_entry
from automata.language.tree import Call, Constraint, Name, Product, Sum, calls, constant, difference
from automata.series.quotients import NotRationalError
from automata.series.scaled import Scaled
from automata.support.clock import OutOfTimeError
from automata.support.document import Rich, prose
from automata.support.errors import InputError, LimitError
from automata.support.integers import brief, whole
from automata.support.notes import Note, Noted
from automata.support.verdict import UNDECIDED

# The sequence that an entry, a fraction or a signature is about.
SUBJECT = "a"
# The paper writes these with a subscript and no superscript, once it has said what they count.
_PAPER_NAMES = {"s": "1,m+2", "c": "1,3", "p": "2,3"}
_FRACTION = "the fraction"
# A line may take a third of the time that is left.
_SHARES = 3


@dataclass(frozen=True)
class Prover:
    """Decides claims about some ``sequences``, at each of the values that are ``fixed`` for a letter such as m.

    The claims may be formulas for the sequence `SUBJECT`, or the lines of an entry, which begins at its ``offset``.
    """

    sequences: Sequences
    fixed: Mapping[str, Sequence[int]] = field(default_factory=dict)
    offset: int | None = None
    is_formula: bool = False
    is_entry: bool = False

    @property
    def _names(self) -> set[str]:
        return {*self.sequences.given, *self.sequences.definitions}

    def on_file(self, text: str, ranges: str = "") -> Noted[IdentityVerdict]:
        """The verdict on a text of definitions and claims. Each claim also has these ``ranges``.

        A line that cannot be read is an error, unless the text is an entry of the OEIS.
        """
        if entry := split_entry(text):
            return self.on_entry(entry)
        lines = self._claiming(text, ranges)
        count = len(lines.value)
        judged = [prover._for_one_of(count - at)._on_line(line) for at, (prover, line) in enumerate(lines.value)]
        return Noted(IdentityVerdict(tuple(judged)), lines.notes)

    def _claiming(self, text: str, ranges: str) -> Noted[list[tuple["Prover", Line]]]:
        """Each line that has claims, with a prover that knows the sequences in it."""
        lines = self.read(text, ranges)
        definitions = [definition for line in lines for definition in line.definitions]
        prover = replace(self, sequences=self.sequences.defining(definitions))
        claiming = []
        notes = [note for line in lines for note in line.notes]
        for line in lines:
            if line.claims:
                found = prover._with_paper_names(line)
                notes += found.notes
                claiming.append((found.value, line))
        return Noted(claiming, tuple(notes))

    def equations(self, text: str, ranges: str = "") -> Noted[list[tuple["Prover", Equation]]]:
        """Each claim of a file as an equation, with a prover that knows the sequences in it."""
        if split_entry(text):
            raise InputError("An entry of the OEIS is about one sequence. Give one value of m, or none.")
        lines = self._claiming(text, ranges)
        found = [(prover, _as_equation(claim)) for prover, line in lines.value for claim in line.claims]
        return Noted(found, lines.notes)

    def read(self, text: str, ranges: str = "") -> tuple[Line, ...]:
        """The lines of a file, each of which could be read, and at least one of which has a claim."""
        limits = self.sequences.budget.limits
        lines = read_file(text, limits, self.fixed.keys(), self._names, BUILT_IN)
        says_it_defines = re.search(rf"(?i)\blet\b|:=|= *(?:{'|'.join(COUNTED_KINDS)})\(", text)
        if len(lines) == 1 and not lines[0].claims and not says_it_defines:
            # A lone equation is the claim, though it would have served as a definition.
            found = read_claims(text, limits, self.fixed.keys(), self._names)
            lines = (Line(text, found.value, notes=found.notes),)
        for line in lines:
            if line.refusal:
                raise InputError(line.refusal if len(lines) == 1 else f"In the line {brief(line.text)}: {line.refusal}")
        if not any(line.claims for line in lines):
            raise InputError("There is no claim. Give an equation, such as F(n+1)*F(n-1) - F(n)^2 = (-1)^n.")
        defined = [definition.name for line in lines for definition in line.definitions]
        for name in defined:
            if name in self._names or defined.count(name) > 1:
                raise InputError(f"{name} is defined twice. Keep one definition, or give the other another name.")
        return tuple(self._with_ranges(line, ranges) for line in lines) if ranges else lines

    def _with_ranges(self, line: Line, ranges: str) -> Line:
        text = f"a(n) = 0 for {re.sub('(?i)^for ', '', ranges.strip())}"
        claims = read_claims(text, self.sequences.budget.limits, self.fixed.keys()).value
        widened = []
        for claim in line.claims:
            for extra in claims:
                if not isinstance(claim, Equation) or not isinstance(extra, Equation) or extra.right != constant(0):
                    raise InputError("--for gives the range of an equation, as in --for 'n >= 0, j = 0..m+1'.")
                if both := {span.letter for span in claim.spans} & {span.letter for span in extra.spans}:
                    raise InputError(f"{min(both)} has a range in the claim and in --for. Leave one of them out.")
                conditions = claim.conditions + extra.conditions
                widened.append(replace(claim, spans=claim.spans + extra.spans, conditions=conditions))
        return replace(line, claims=tuple(widened))

    def _with_paper_names(self, line: Line) -> Noted["Prover"]:
        """With the paper's meanings for those of its names that a line has with a subscript, and leaves undefined."""
        definitions, notes = [], []
        for name in sorted(self._undefined(line) & _PAPER_NAMES.keys()):
            if f"{name}_" in line.text:
                parts = _PAPER_NAMES[name]
                if "m" not in parts or "m" in self.fixed:
                    definitions.append(Definition(name, Counted("compositions", parts)))
                    notes.append(
                        Note(f"{name} was read as compositions({parts}), as in the paper. --let changes that.")
                    )
        return Noted(replace(self, sequences=self.sequences.defining(definitions)), tuple(notes))

    def on_formulas(self, text: str) -> Noted[IdentityVerdict]:
        """The verdict on what an entry or some of its formula lines say of the sequence `SUBJECT`."""
        if entry := split_entry(text):
            return self.on_entry(entry)
        formulas = formula_lines(text.splitlines())
        if len(formulas) > 1:
            return self.on_entry(OeisEntry(None, "", None, (), tuple(formulas), None))
        found = read_claims(text, self.sequences.budget.limits, self.fixed.keys(), self._names)
        line = Line(text, found.value)
        prover, notes = self, found.notes
        named = {call.name for call in _calls(line)}
        unknown = self._undefined(line) - BUILT_IN.keys() - OTHER_FUNCTIONS
        if SUBJECT not in named and len(unknown) == 1:
            prover = self._also_called(min(unknown))
            notes += (Note(f"{min(unknown)}(n) was read as this sequence, which is a(n)."),)
        elif SUBJECT not in named and all(isinstance(claim, Equation) for claim in line.claims):
            notes += (Note("The claim has no a(n), so it says nothing of this sequence."),)
        return Noted(IdentityVerdict((prover._on_line(line),)), notes)

    def _also_called(self, name: str) -> "Prover":
        same = Definition(name, (Equation(_term(name), _term(SUBJECT)),))
        return replace(self, sequences=self.sequences.defining([same]))

    def _undefined(self, line: Line) -> set[str]:
        """The sequences that a line names, and that neither it nor anything before it defines."""
        equations = [claim for claim in line.claims if isinstance(claim, Equation)]
        own = {definition.name for each in equations for definition in each.definitions}
        return {call.name for call in _calls(line) if call.superscript is None} - own - self._names

    def on_entry(self, entry: OeisEntry) -> Noted[IdentityVerdict]:
        """A verdict on each formula line. One that cannot be read, or that would pass a limit, is skipped."""
        if SUBJECT not in self._names:
            raise InputError(f"An entry is about a sequence {SUBJECT}. Define it, as in --let 'a = tilings(1,11)'.")
        prover = replace(self, offset=entry.offset, is_entry=True)
        for name in own_names(entry):
            if name not in self._names:
                prover = prover._also_called(name)
        lines = read_entry(entry, self.sequences.budget.limits, self.fixed.keys(), prover._names)
        if not lines:
            raise InputError("This entry has no formula lines. Give its %F lines, or its FORMULA section.")
        on_terms = list(prover._on_terms(entry))
        judged = [prover._for_one_of(len(lines) - place)._on_entry_line(line) for place, line in enumerate(lines)]
        # How a line was read matters only if it has a verdict.
        notes = [note for line, found in zip(lines, judged, strict=True) if not found.skipped for note in line.notes]
        return Noted(IdentityVerdict(tuple(judged)), (*on_terms, *notes))

    def _for_one_of(self, lines: int) -> "Prover":
        """With a part of the time that is left, so that one slow line cannot starve those after it."""
        budget = self.sequences.budget
        try:
            clock = budget.clock.share(1 / min(lines, _SHARES))
        except OutOfTimeError:
            return self
        return replace(self, sequences=replace(self.sequences, budget=replace(budget, clock=clock)))

    def _on_entry_line(self, line: Line) -> JudgedLine:
        """A part of a line that cannot be judged is undecided, and leaves the other parts their verdicts."""
        if line.refusal:
            return JudgedLine(line.text, skipped=line.refusal)
        judged, refusals = [], []
        for claim in line.claims:
            try:
                judged.append(self.on_claim(claim))
            except (InputError, LimitError, OutOfTimeError) as error:
                refusals.append(str(error))
                judged.append(Judged(_statement(claim), (), False, (Finding(UNDECIDED, reason=str(error)),)))
        if len(refusals) == len(judged):
            return JudgedLine(line.text, skipped=refusals[0])
        return JudgedLine(line.text, tuple(judged))

    def _on_terms(self, entry: OeisEntry) -> Iterable[Note]:
        """A note if the entry's terms are not ours, since its formulas are then about another sequence."""
        if entry.offset is None or entry.offset < 0 or not entry.terms:
            return
        for values in product(*self.fixed.values()):
            ours = self.sequences.lookup(_term(SUBJECT), dict(zip(self.fixed, values, strict=True)))
            later = self.sequences.budget.section(ours.series, 1, entry.offset - ours.origin)
            terms = self.sequences.budget.terms(later, len(entry.terms))
            for n, (published, term) in enumerate(zip(entry.terms, terms, strict=True), entry.offset):
                if published != term:
                    yield Note(
                        f"The entry has a({n}) = {brief(published)}, and this sequence has {brief(term)}. The verdicts "
                        "are about this sequence; count --against finds an --offset that fits the entry."
                    )
                    return

    def _on_line(self, line: Line) -> JudgedLine:
        return JudgedLine(line.text, tuple(map(self.on_claim, line.claims)))

    def on_claim(self, claim: Claim) -> Judged:
        try:
            judged = self._on_equation(_as_equation(claim))
        except NotRationalError:
            if not isinstance(claim, GivenSeries):
                raise
            reason = "It is outside the method, since it is not written as a quotient of polynomials."
            judged = Judged(Rich(), (), False, (Finding(UNDECIDED, reason=reason),))
        return replace(judged, statement=_statement(claim))

    def _on_equation(self, equation: Equation) -> Judged:
        sequences = self.sequences.defining(equation.definitions)
        with_offset = cache(lambda named: replace(named, offset=self.offset))

        def lookup(call: Call, fixed: Mapping[str, int]) -> NamedSequence:
            named = sequences.lookup(call, fixed)
            return with_offset(named) if call.name == SUBJECT and self.offset else named

        # A range that someone has stated for a count is held to the count's own terms.
        allows_either = self.is_entry or (self.is_formula and not equation.spans)
        setting = Setting(lookup, sequences.budget, first=max(0, self.offset or 0), allows_either=allows_either)
        return decide(sequences.expanded(equation), setting, self.fixed)


def on_series(series: Scaled, text: str, m: int | None, others: Sequences) -> IdentityVerdict:
    """The verdict on some formulas, in which a(n) is the sequence with this series."""
    if SUBJECT in others.definitions:
        raise InputError(f"{SUBJECT} is the sequence whose formulas these are. Give the other one another name.")
    sequences = replace(others, given={**others.given, SUBJECT: NamedSequence(series)})
    fixed = {} if m is None else {"m": [whole(m, "m", 0)]}
    return Prover(sequences, fixed, is_formula=True).on_formulas(text).warned()


def _statement(claim: Claim) -> Rich:
    if isinstance(claim, GivenSeries):
        return prose("$a(n)$ is the coefficient of $x^n$ in %s", typeset(claim.formula))
    if isinstance(claim, Equation) or (isinstance(claim, Signature) and claim.order in (None, len(claim.coefficients))):
        equation = _as_equation(claim)
        return typeset(Constraint(equation.left, "=", equation.right))
    return Rich()


def _as_equation(claim: Claim) -> Equation:
    """A fraction or a signature is about the sequence `SUBJECT`."""
    if isinstance(claim, Equation):
        return claim
    if isinstance(claim, GivenSeries):
        return Equation(_term(SUBJECT), _term(_FRACTION), (Span("n"),), (), (Definition(_FRACTION, claim),))
    if isinstance(claim, Signature) and claim.order in (None, len(claim.coefficients)):
        terms = [
            Product((constant(Fraction(c)), Call(SUBJECT, (Sum((Name("n"), constant(-lag))),))))
            for lag, c in enumerate(claim.coefficients, 1)
            if c
        ]
        spans = () if claim.first is None else (Span("n", constant(claim.first)),)
        return Equation(_term(SUBJECT), Sum(tuple(terms)) if terms else constant(0), spans)
    raise InputError("This is no equation, fraction or signature. Give it to gf --prove by itself.")


def _calls(line: Line) -> list[Call]:
    equations = [claim for claim in line.claims if isinstance(claim, Equation)]
    return [call for each in equations for call in calls(difference(each.left, each.right))]


def _term(name: str) -> Call:
    return Call(name, (Name("n"),))
