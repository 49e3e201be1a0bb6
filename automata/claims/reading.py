"""The one reader of claims: a text, a definition, a file of both, or an entry of the OEIS, as plain data.

>>> (claim,) = read_claims("Empirical: a(n) = a(n-2) + 2*a(n-3) for n > 5.").value
>>> claim.text, claim.spans[0].first
('a(n) = a(n-2) + 2*a(n-3)', Number(value=Fraction(6, 1)))

A line is read in full or refused whole. Nothing in it is passed over without a note, apart from credits and labels.
The ``letters`` that a reader is given are variables, as m is when it has a value, and the ``sequences`` are names
that have been defined.
"""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field, replace

from automata.claims.claim import (
    COUNTED_KINDS,
    Claim,
    Counted,
    Definition,
    Equation,
    GivenSeries,
    Line,
)
from automata.claims.text.glossary import Glossary
from automata.claims.text.remarks import bare, is_harmless, joined_environments
from automata.claims.text.reports import from_json, reported
from automata.claims.text.sentences import read_sentences
from automata.formats.oeis.entry import FormulaLine, OeisEntry, formula_lines
from automata.language.scanner import Scanner
from automata.language.spellings import function_named, name_of, outside_brackets
from automata.language.tree import (
    calls,
)
from automata.support.errors import AutomataError, InputError
from automata.support.files import parse_json
from automata.support.integers import brief
from automata.support.json_fields import typed
from automata.support.limits import DEFAULT_LIMITS, Limits
from automata.support.notes import Note, Noted

_NAME = r"\\?[^\W\d_][^\W_]*"
# The letter n, where it is no part of a word.
_N = r"(?<![A-Za-z])n(?![a-z])"
_HEAD = rf"\s*(?:(?i:let)\s+)?\$?({_NAME})"
_COUNTED = re.compile(
    rf"{_HEAD}(?:\([a-z]\)|_[a-z])?\s*:?=\s*({'|'.join(COUNTED_KINDS)})\s*\((.*)\)\s*\.?\s*", re.DOTALL
)
_DEFINED = "Write a definition as in A = tilings(h,C), s(n) = s(n-1) + s(n-2) + delta(n,0) or B = 1/(1-x-x^2)."


def read_claims(
    text: str,
    limits: Limits = DEFAULT_LIMITS,
    letters: Collection[str] = "",
    sequences: Collection[str] = (),
    marks: int = 0,
) -> Noted[tuple[Claim, ...]]:
    """Every claim in a text, about a sequence or about a triangle with this many ``marks``."""
    reader = _Reader(limits, letters, set(sequences), marks)
    if re.match(r'\s*\{\s*"', text):
        return Noted(tuple(from_json(typed(parse_json(text), dict, "The claim"), limits, marks)))
    lines = [reader.line(line) for line in _lines(text)]
    claims = tuple(claim for line in lines for claim in line.claims)
    if not claims:
        if marks:
            raise InputError("There is no claim. Give a recurrence for T(n,k), or a fraction in x and y.")
        raise InputError("There is no claim. Give a signature such as 1,1, a recurrence or a generating function.")
    return Noted(claims, tuple(note for line in lines for note in line.notes))


def read_definition(
    text: str, limits: Limits = DEFAULT_LIMITS, letters: Collection[str] = "", sequences: Collection[str] = ()
) -> Noted[Definition]:
    """A name and its sequence: something counted, a fraction in x, another sequence, a formula or a recurrence.

    >>> read_definition("A = tilings(domino; rows=3, step=2)").value
    Definition(name='A', meaning=Counted(kind='tilings', subject='domino', options='rows=3, step=2'))
    >>> [each.text for each in read_definition("s(0) = 1, s(n) = 2s(n-1)").value.meaning]
    ['s(n) = 2s(n-1)', 's(0) = 1']
    """
    return _Reader(limits, letters, set(sequences)).definition(text)


def read_file(
    text: str,
    limits: Limits = DEFAULT_LIMITS,
    letters: Collection[str] = "",
    sequences: Collection[str] = (),
    built_in: Collection[str] = (),
) -> tuple[Line, ...]:
    """The definitions and the claims of a file, one to a line, with comments after #.

    A definition begins with "let", or has := or a bare name on its left. An equation for a term of a sequence that is
    neither defined nor ``built_in`` defines it too, with a note, and its initial values may be on lines beside it.

    >>> lines = read_file("A = tilings(h,C)  # combs\\nlet s(n) = s(n-1) + s(n-2) + delta(n,0)\\nA(n) = s(n)^2")
    >>> [(len(line.definitions), len(line.claims)) for line in lines]
    [(1, 0), (1, 0), (0, 1)]
    """
    lines = _lines(text)
    names = {name for line in lines if (name := _plainly_defined(line.text))}
    reader = _Reader(limits, letters, {*sequences, *names})
    read: list[Line] = []
    while lines:
        line = lines.pop(0)
        name = _plainly_defined(line.text)
        notes: tuple[Note, ...] = ()
        if name is None and (name := _leading_term(line.text)):
            if name in reader.sequences or name in built_in or re.fullmatch("A[0-9]{6}", name):
                name = None
            else:
                notes = (
                    Note(f"{brief(line.text)} was read as the definition of {name}. Begin it with let to say so."),
                )
        if name is None:
            read.append(reader.line_or_refusal(line))
            continue
        whole_text = _with_initial_values(name, line.text, lines)
        reader.sequences.add(name)
        try:
            found = reader.definition(whole_text)
            read.append(Line(whole_text, definitions=(found.value,), notes=notes + found.notes))
        except AutomataError as error:
            read.append(Line(whole_text, refusal=str(error)))
    return tuple(line for line in read if line.claims or line.definitions or line.refusal)


def read_entry(
    entry: OeisEntry, limits: Limits = DEFAULT_LIMITS, letters: Collection[str] = "", sequences: Collection[str] = ()
) -> tuple[Line, ...]:
    """Each formula line of an entry, and its signature. A line that only explains names is left out.

    Those names keep their meanings to the end of the line's block, or of the entry if it is in none.
    """
    formulas = [*entry.formulas, *([FormulaLine(entry.signature)] if entry.signature else [])]
    reader = _Reader(limits, letters, set(sequences))
    lines = []
    # For each block, the names that a line gave a meaning which could not be read.
    unread: defaultdict[int | None, set[str]] = defaultdict(set)
    for formula in formulas:
        line = reader.line_or_refusal(formula)
        if line.refusal and formula.block is not None:
            unread[formula.block] |= _names_introduced(formula.text)
        elif doubtful := unread[formula.block] & set(re.findall(rf"({_NAME})[(_]", formula.text)):
            refusal = f"An earlier line says what {min(doubtful)} is, and could not be read. Mend that line."
            line = Line(formula.text, refusal=refusal)
        lines.append(line)
    return tuple(line for line in lines if line.claims or line.refusal)


def _names_introduced(line: str) -> set[str]:
    """The short names that a line seems to explain, as "Let F(n) be ..." does."""
    explaining = re.search(r"(?i)\b(?:let|define|put|set|write|denote|where|with)\b.*", line)
    names = re.findall(
        r"\b([A-Zb-z])(?:\([a-z]\)|_[a-z])? ?(?::?=|be\b|is\b|denote)", explaining[0] if explaining else ""
    )
    return set(names)


def own_names(entry: OeisEntry) -> list[str]:
    """What an entry calls its sequence besides a: its A-number, and any letter whose recurrence is its title.

    >>> own_names(OeisEntry("A000129", "Pell numbers: P(n) = 2*P(n-1) + P(n-2).", 0, (), (), None))
    ['A000129', 'P']
    """
    titled = re.match(r"[A-Z][\w'-]+ (?:numbers|sequence)[^:=]*: ([A-Z])\(n\) = [^=]*\b\1\(n ?- ?[0-9]\)", entry.name)
    # In "Lucas numbers, bisected: L(n) = ...", the recurrence may be that of another sequence.
    is_own = titled and not re.search(r"(?i)a\(n\)|\b(?:of|mod|times|plus|minus|squared|bisected)\b", entry.name)
    return [*filter(None, [entry.number]), *([titled[1]] if titled and is_own else [])]


def _lines(text: str) -> list[FormulaLine]:
    """The lines of a text without their comments, each joined to those that continue it."""
    lines = (re.sub(r"(?:^|\s)#.*", "", line) for line in text.splitlines())
    return formula_lines(joined_environments("\n".join(lines)))


def _plainly_defined(line: str) -> str | None:
    """The sequence that a line defines by its form alone. A number for a letter, as in r = 1 + sqrt(2), is none."""
    if found := _COUNTED.fullmatch(line):
        return name_of(found[1])
    line = bare(line)
    if re.search(r"(?i)\bthen\b", line):
        return None
    if found := re.match(rf"(?i:let) ({_NAME})[(_\[]|({_NAME})[(_\[][^=]*:=", line):
        return name_of(found[1] or found[2])
    found = re.match(rf"(?i:let )?({_NAME})(?:\([xzqt]\))? ?:?=(.*)", line)
    if (
        found
        and found[1].lower() not in ("gf", "ogf")
        and re.search(r"(?<![A-Za-z])[nxzqt](?![a-z])|^ ?[A-Z]\w*$", found[2])
    ):
        return name_of(found[1])
    return None


def _leading_term(line: str) -> str | None:
    """The sequence of a line that begins as s(n) = or s(0) = does."""
    found = re.match(rf"({_NAME})(?:\([-+\w ]+\)|_\w+|_\{{[-+\w ]+\}}|\[[-+\w ]+\]) ?=", bare(line))
    return name_of(found[1]) if found and not function_named(name_of(found[1])) else None


def _with_initial_values(name: str, text: str, later: list[FormulaLine]) -> str:
    """A definition with the next lines that it needs: the rule for its values, or the values for its recurrence."""

    def is_a_rule(line: str) -> bool:
        return bool(re.search(_N, bare(line)))

    def goes_on(with_a_rule: bool) -> bool:
        return bool(later) and _leading_term(later[0].text) == name and is_a_rule(later[0].text) == with_a_rule

    term = rf"(?<![A-Za-z]){re.escape(name)}[(_\[]"
    is_recursive = len(re.findall(term, text)) > 1
    has_a_start = re.search(rf"δ|delta|{term}\{{?[0-9]+[)\]}}]? ?=", text)
    if not re.search(term, text) or (is_a_rule(text) and (has_a_start or not is_recursive)):
        return text
    lines = [text]
    while goes_on(with_a_rule=False):
        lines.append(later.pop(0).text)
    if not is_a_rule(text) and goes_on(with_a_rule=True):
        lines.append(later.pop(0).text)
    return "; ".join(line.rstrip(". ") for line in lines)


@dataclass
class _Reader:
    """Reads lines one after another. A line that only explains names leaves them to the lines after it."""

    limits: Limits
    letters: Collection[str]
    sequences: set[str]
    marks: int = 0
    _glossaries: dict[int | None, Glossary] = field(default_factory=lambda: {None: Glossary()})

    def line_or_refusal(self, line: FormulaLine) -> Line:
        try:
            return self.line(line)
        except AutomataError as error:
            return Line(line.text, refusal=str(error))

    def line(self, line: FormulaLine) -> Line:
        text = bare(line.text)
        notes: list[Note] = []
        heading = "" if line.heading.startswith(line.text) else bare(line.heading).rstrip(": ")
        if re.match(r"(?i)(?:for|if|when)\b", heading) and "g.f" not in text.lower():
            text = f"{heading}, {text}"
        elif heading and not re.search("(?<![<>!])=", heading):
            if not is_harmless(heading):
                raise InputError(
                    f"The heading {brief(heading)!r} may change what this line means. Say that in the line."
                )
            notes.append(Note(f"The heading {brief(heading)!r} was passed over, and is not part of the claim."))
        if not text:
            return Line(line.text)
        claims = reported(text, self.limits, self.marks)
        if claims is None:
            scanner = Scanner(text, limits=self.limits)
            glossary = self._glossaries.get(line.block, self._glossaries[None]).copy()
            claims = read_sentences(scanner, self.letters, self.sequences, glossary, self.marks)
            notes += scanner.notes
            if not claims or line.block is not None:
                self._glossaries[line.block] = glossary
        return Line(line.text, tuple(claims), notes=tuple(dict.fromkeys(notes)))

    def definition(self, text: str) -> Noted[Definition]:
        if found := _COUNTED.fullmatch(text):
            return Noted(Definition(self._checked(found[1]), Counted(found[2], *_split_at_semicolon(found[3]))))
        text = re.sub(r"(?i)^let ", "", bare(" ".join(text.splitlines()))).replace(":=", "=")
        head = re.match(rf"({_NAME})(?: ?=|\([xzqt]\) ?=|(?=[(_\[]))", text)
        if head is None:
            raise InputError(f"{brief(text)} names no sequence. {_DEFINED}")
        name = self._checked(head[1])
        if head[0].endswith("="):
            text = self._as_an_equation(name, text[head.end() :].strip())
        reader = replace(self, sequences={*self.sequences, name})
        line = reader.line(FormulaLine(text))
        if len(line.claims) == 1 and isinstance(line.claims[0], GivenSeries):
            return Noted(Definition(name, line.claims[0]), line.notes)
        equations = tuple(claim for claim in line.claims if isinstance(claim, Equation))
        is_about_it = all(any(call.name == name for call in calls(each.left)) for each in equations)
        if not equations or len(equations) < len(line.claims) or not is_about_it:
            raise InputError(f"Each part of {brief(text)} must have a term of {name} on its left. {_DEFINED}")
        return Noted(Definition(name, equations), line.notes)

    def _as_an_equation(self, name: str, right: str) -> str:
        """What ``name = right`` means: a fraction in x, another sequence, a formula in n, or a recurrence in full."""
        if re.match(r"(?i)(?:o\.)?g\.f", right) or re.match(rf"{re.escape(name)}[(_\[][^=]*=", right):
            return right
        if re.fullmatch(rf"{_NAME}(?:\^\{{.*\}})?", right) and right not in ("x", "n"):
            return f"{name}(n) = {right}(n)"
        unknown = re.match(r"([a-z]{4,}) ?\(", right)
        if unknown and not function_named(unknown[1]) and not re.search(r"(?<![A-Za-z])[nx](?![a-z])", right):
            raise InputError(f"{brief(unknown[1])} is nothing that can be counted. Use {', '.join(COUNTED_KINDS)}.")
        if re.search(_N, right):
            return f"{name}(n) = {right}"
        if re.search(r"(?<![A-Za-z])[xzqt](?![a-z])", right):
            return f"G.f.: {right}"
        raise InputError(
            f"{brief(right)} is no sequence. {_DEFINED} For a number, put 'where {name} = ...' in the claim."
        )

    def _checked(self, spelt: str) -> str:
        name = name_of(spelt)
        if name == "n" or (name in self.letters and len(name) == 1) or function_named(name):
            raise InputError(f"{name} has a meaning already. Give the sequence another name.")
        return name


def _split_at_semicolon(text: str) -> tuple[str, str]:
    """The two sides of the first semicolon that no bracket encloses, since comb(1,1;3) has one of its own."""
    if not any(outside_brackets(text, r"\Z")):
        raise InputError(f"The brackets do not match in {brief(text)}. A definition counts one thing.")
    cut = next((found.start() for found in outside_brackets(text, ";")), len(text))
    return text[:cut].strip(), text[cut + 1 :].strip()
