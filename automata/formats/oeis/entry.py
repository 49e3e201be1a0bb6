"""Splitting an entry of the OEIS into its number, its name, its offset, its terms and its formulas.

An entry comes in three forms. In the *internal format*, each line begins with a key such as %S or %F, and then
perhaps the A-number. The *page* is the text of the web page, with headings such as OFFSET and FORMULA. The third is
JSON. The *offset* is the index of the first term.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from automata.language.scanner import normalise
from automata.support.errors import InputError
from automata.support.files import parse_json
from automata.support.integers import brief, from_decimal

TERM = r"-?(?:0|[1-9][0-9]*)"

# The lines of each part of an entry, under its key in the internal format.
_Parts = defaultdict[str, list[str]]

_NUMBER = "A[0-9]{6}"
_KEYED = re.compile(rf"%([A-Za-z])(?:\s+|$)(?:({_NUMBER})(?:\s+|$))?")
# Where a key begins after other text, as it does when the line ends are lost in pasting.
_INNER_KEY = re.compile(rf"(?=%[A-Za-z] {_NUMBER}\s)|(?<=[\s,])(?=%[STUVWXO] -?[0-9])")
_HEADINGS = {"NAME": "N", "DATA": "S", "OFFSET": "O", "FORMULA": "F", "FORMULAS": "F", "LINKS": "H"}
_HEADING = re.compile(
    rf"[*\s]*({'|'.join(_HEADINGS)}|COMMENTS?|REFERENCES|EXAMPLES?|MAPLE|MATHEMATICA|PROG|CROSSREFS|KEYWORDS?"
    r"|AUTHOR|EXTENSIONS|STATUS)\b[*:\s]*"
)
_TERMS_ON_PAGE = re.compile(r"^(?:[-−]?[0-9]+ ?,\s*)+[-−]?[0-9]+(?=[ ,.]*(?:$|\((?:list|table|\[)))", re.MULTILINE)
_JSON_KEYS = {"name": "N", "data": "S", "offset": "O", "formula": "F", "link": "H"}
_START = re.compile(r"\(Start\):?", re.IGNORECASE)
_END = re.compile(r"\(End\)\.?", re.IGNORECASE)
_SEVERAL = "The text holds several entries. Keep the lines of one."


@dataclass(frozen=True)
class FormulaLine:
    """One line of the formulas as it is printed, with its credit, joined to the lines that continue it.

    Lines between (Start) and (End) form a *block*, whose lines may use one another's definitions. Blocks are
    numbered from 1, and ``heading`` is what stands before the (Start): most often a credit.
    """

    text: str
    block: int | None = None
    heading: str = ""


@dataclass(frozen=True)
class OeisEntry:
    """The parts of an entry. One that the text lacks is None or empty.

    ``signature`` is from the link to the index of linear recurrences, and has the form "signature (1,1)".
    """

    number: str | None
    name: str
    offset: int | None
    terms: tuple[int, ...]
    formulas: tuple[FormulaLine, ...]
    signature: str | None


def split_entry(text: str) -> OeisEntry | None:
    """The entry, or the part of one, that a text holds; or None if it has none of the three forms.

    >>> entry = split_entry("%S 1,1,2,\\n%T 3\\n%F a(n) = a(n-1) +\\n%F a(n-2).\\n%O 1,3")
    >>> entry.offset, entry.terms, entry.formulas[0].text
    (1, (1, 1, 2, 3), 'a(n) = a(n-1) + a(n-2).')
    >>> split_entry("A000045 Fibonacci numbers.\\n0, 1, 1, 2\\nOFFSET 0,4").number
    'A000045'
    >>> print(split_entry("a(n) = a(n-1) + a(n-2)"))
    None
    """
    parts = _json_parts(text) or _internal_parts(text) or _page_parts(text)
    if parts is None:
        return None
    if len(parts["O"]) > 1:
        raise InputError(_SEVERAL)
    signature = re.search(r"signature \([-−0-9,\s]+\)", " ".join(parts["H"]))
    return OeisEntry(
        number=next(iter(parts["number"]), None),
        name=" ".join(parts["N"]),
        offset=_offset(parts["O"][0]) if parts["O"] else None,
        terms=_terms(parts),
        formulas=tuple(formula_lines(parts["F"])),
        signature=signature[0] if signature else None,
    )


def _json_parts(text: str) -> _Parts | None:
    """The OEIS gives one entry, a list of them, or an object with that list as its "results"."""
    if not re.match(r'\s*(?:\[\s*)?\{\s*"', text) or not re.search(r'"(?:data|formula)"\s*:', text):
        return None
    found: Any = parse_json(text)
    if isinstance(found, dict):
        found = found.get("results", [found])
    if not isinstance(found, list) or not found or not isinstance(found[0], dict):
        return None
    fields = found[0]
    if not fields.keys() & {"number", "offset"}:
        return None
    if len(found) > 1:
        raise InputError(_SEVERAL)
    parts: _Parts = defaultdict(list)
    for name, key in _JSON_KEYS.items():
        value = fields.get(name)
        if value is not None:
            parts[key] = list(map(str, value)) if isinstance(value, list) else [str(value)]
    if isinstance(fields.get("number"), int):
        parts["number"] = [f"A{fields['number']:06}"]
    return parts


def _internal_parts(text: str) -> _Parts | None:
    if "%" not in text:
        return None
    pieces = (piece.strip() for line in text.splitlines() for piece in _INNER_KEY.split(line))
    lines = [piece for piece in pieces if piece.strip("> ") and not piece.startswith(("#", "```"))]
    keyed = [found for line in lines if (found := _KEYED.match(line))]
    if not _is_internal(keyed, len(lines)):
        return None
    # Where the lines have no A-numbers, a name or a formula may begin with that of another entry.
    numbered = all(found[2] for found in keyed)
    numbers = dict.fromkeys(found[2] for found in keyed if found[2] and (numbered or found[1] in "ISTUO"))
    keys = [found[1] for found in keyed]
    if keys.count("S") > 1 or (len(numbers) > 1 and {"S", "O"} & set(keys)):
        raise InputError(_SEVERAL)
    parts: _Parts = defaultdict(list)
    if len(numbers) == 1:
        parts["number"] = list(numbers)
    key = ""
    for line in lines:
        if found := _KEYED.match(line):
            key = found[1]
            is_foreign = found[2] and found[2] not in numbers
            parts[key].append(line[found.start(2) if is_foreign else found.end() :])
        elif key in ("N", "F", "H") or (key != "O" and re.fullmatch(r"[-−0-9,\s]+", line)):
            parts[key].append(line)
    return parts


def _is_internal(keyed: list[re.Match[str]], lines: int) -> bool:
    """A comment in TeX can look like a line with a key, so one such line among others is not enough."""
    if any(found[2] or re.match(r"%[SO]\s+[-−]?[0-9]+\s*(?:,|$)", found.string) for found in keyed):
        return True
    return 2 * len(keyed) >= lines and any(re.match(r"%F.*(?:=|(?i:g\.f))", found.string) for found in keyed)


def _page_parts(text: str) -> _Parts | None:
    if "OFFSET" not in text and "FORMULA" not in text:
        return None
    parts: _Parts = defaultdict(list)
    key = "top"
    for line in text.splitlines():
        if found := _HEADING.match(line):
            key = _HEADINGS.get(found[1], "other")
            line = line[found.end() :]
        if line.strip():
            parts[key].append(line.strip())
            if key == "O":
                key = "other"
    if not parts["O"] and not parts["F"]:
        return None
    # The number, the name and the terms stand at the top with no headings, among the site's own words.
    top = "\n".join([*parts["top"], *parts.pop("S", [])])
    if runs := list(_TERMS_ON_PAGE.finditer(top)):
        parts["S"] = [runs[-1][0]]
        top = top[: runs[-1].start()]
    if title := re.search(rf"^[#* ]*({_NUMBER})\b(?! - OEIS)\s*(.*?)(?:\t.*)?$", top, re.MULTILINE):
        parts["number"] = [title[1]]
        parts["N"] = parts["N"] or [title[2]]
    return parts


def _offset(line: str) -> int:
    """A second number says where the first term past 1 is, and is of no use here."""
    if not (found := re.match(r"-?[0-9]{1,18}\b", normalise(line))):
        raise InputError(f"The entry's offset is {brief(line)!r}. Give the index of its first term, as in 0,3.")
    return int(found[0])


def _terms(parts: _Parts) -> tuple[int, ...]:
    """Lines %V %W %X, in older entries, hold the same terms with their signs."""
    keys = "VWX" if parts["V"] else "STU"
    lines = [normalise(line).rstrip(", ") for key in keys for line in parts[key]]
    terms = [term.strip() for line in lines if line for term in line.split(",")]
    for term in terms:
        if not re.fullmatch(TERM, term):
            raise InputError(f"The entry has {brief(term)!r} among its terms. Leave only numbers and commas there.")
    return tuple(map(from_decimal, terms))


def formula_lines(lines: Iterable[str]) -> list[FormulaLine]:
    """The formulas in these lines, without the (Start) and the (End) of their blocks.

    >>> formula_lines(["From a paper: (Start)", "a(n) = 2*b(n)", "for n > 0. (End)"])
    [FormulaLine(text='a(n) = 2*b(n) for n > 0.', block=1, heading='From a paper:')]
    """
    formulas: list[FormulaLine] = []
    for line in _in_blocks(lines):
        if formulas and formulas[-1].block == line.block and _continues(formulas[-1].text, line.text):
            formulas[-1] = replace(line, text=f"{formulas[-1].text} {line.text}")
        elif line.text.strip(". "):
            formulas.append(line)
    return formulas


def _in_blocks(lines: Iterable[str]) -> Iterator[FormulaLine]:
    blocks = 0
    block: int | None = None
    heading = ""
    for line in lines:
        if found := _START.search(line):
            blocks += 1
            block = blocks
            heading = line[: found.start()].strip()
            line = line[found.end() :]
            if re.search("(?<![<>!])=", heading):  # A heading that claims or defines something is a formula too.
                yield FormulaLine(heading.rstrip(": "), block, heading)
        if text := " ".join(_END.sub(" ", line).split()):
            yield FormulaLine(text, block, heading)
        if _END.search(line):
            block = None
            heading = ""


def _continues(before: str, line: str) -> bool:
    """Whether a line goes on with the formula before it. Half a formula would be another claim, and a false one."""
    is_credit = re.match(r"[-–—] _?[A-Z][^=()]*$", line)
    if is_credit:
        return True
    if re.search(r"(?:(?<!\.\.)\.|[A-Z][a-z]{2} [0-9]{1,2},? [0-9]{4}\]?|_)$", before):
        return False
    ends_midway = re.search(r"(?:[-+*/^=<>,]|\b(?:for|where|with|and|if|when)|(?i:g\.f\.:))$", before)
    brackets_open = sum(map(before.count, "([{")) > sum(map(before.count, ")]}"))
    begins_midway = re.match(r"[+*/^=<>)]|- |-[^=]*$|(?:for|where|with|and|if|when|otherwise)\b", line)
    return bool(ends_midway or brackets_open or begins_midway)
