"""Loose spellings, rewritten in the strict grammar that the parsers read.

Every other way of writing a tile or a set is handled here. Where a text could mean two things, a
warning says which was taken and how to ask for the other.
"""

import re
import warnings
from collections.abc import Iterator

from automata.language.scanner import normalise
from automata.support.errors import InputError
from automata.support.integers import brief

_WORDS = (
    (r"half[- ]?squares?", "h"),
    (r"squares?|monomino(?:e?s)?", "square"),
    (r"domino(?:e?s)?", "domino"),
    (r"combs?", "comb"),
    (r"fences?", "fence"),
    (r"any", "any"),
)
_NUMBER = r"[-+]?[0-9]{1,18}"
# The letter for a member of the set, or the difference that it is.
_MEMBER = r"(?:[a-ln-z]|(?:π|σ|\\?pi|\\?sigma|p) ?(?:\(i\)|_i) ?- ?i)"
_MOST_IN_A_PROGRESSION = 10_000


def _note(text: str) -> None:
    warnings.warn(text, stacklevel=2)


def split_commas(line: str) -> Iterator[str]:
    """Yield the pieces between the commas that are outside all brackets."""
    line = line.replace("，", ",").strip()
    if re.fullmatch(r"\{[^{}]*(\{[^{}]*\}[^{}]*)*\}", line):
        line = line[1:-1]
    depth = first = 0
    for at, symbol in enumerate(line + ","):
        if symbol in "({[":
            depth += 1
        elif symbol in ")}]=":
            depth = 0 if symbol == "=" else max(0, depth - 1)
        elif symbol == "," and (depth == 0 or at == len(line)):
            if line[first:at].strip():
                yield line[first:at].strip()
            first = at + 1


def entries(line: str) -> Iterator[str]:
    """The tiles of a line, one at a time. "and" parts two tiles, unless it is within a name."""
    for piece in split_commas(line):
        yield from [piece] if "=" in piece else filter(None, re.split(r"(?i)(?:^|\s+)and\s+", piece))


def strict_tile(text: str) -> str:
    """One tile, without its name.

    >>> strict_tile("2*(½,1)-Fences"), strict_tile("Half-Square")
    ('2*fence(1/2,1)', 'h')
    """
    text = normalise(text)
    for pattern, word in _WORDS:
        text = re.sub(rf"(?i)(?<![^\W\d_])(?:{pattern})(?![^\W\d_])", word, text)
    text = re.sub(r"(?<=[fFS])(?i:bar)", "bar", text)
    return re.sub(r"(\((?:[^()]|\([^()]*\))*\)) ?-? ?(comb|fence)(?! ?\()", r"\2\1", text)


def strict_set(text: str) -> str:
    """A set of integers as members and ranges between commas, or nothing for the empty set.

    >>> [strict_set(text) for text in ("W = {-2, ..., 2}", "±1,±m", "|i| < 3", "1 2 4", "∅")]
    ['-2..2', '-1,1,-(m),m', '-2..2', '1,2,4', '']
    """
    for pattern, plain in ((r"\\leq?(?![a-z])|≤|⩽", "<="), (r"\\pm|\+/?[-−]", "±"), (r"\\[lc]?dots", "...")):
        text = re.sub(pattern, plain, text)
    text = re.sub(r"^(?:[WQ] ?=|[^,]* ?(?:∈|\\in\b| in )) ?", "", normalise(text).replace(";", ","))
    if re.fullmatch(r"(?i)[{(\[]? ?[})\]]?|∅|\\emptyset|\\varnothing|empty|none", text) and text not in tuple("{([})]"):
        return ""
    if (pair := re.fullmatch(rf"(?=\(.*\)$|\[.*\]$)(.) ?({_NUMBER}|-?m) ?, ?({_NUMBER}|m) ?.", text)) and _spans(
        pair[2], pair[3]
    ):
        _note(f"{text} was read as two members. For every integer from one to the other, write {pair[2]}..{pair[3]}.")
    inner = re.fullmatch(r"\{([^{}]*)\}|\[([^\[\]]*)\]|\(([^()]*[, ][^()]*)\)", text)
    bare = (inner[inner.lastindex or 0] if inner else text).strip()
    if (bounded := _inequality(bare)) is not None:
        return bounded
    bare = re.sub(r"± ?\{([^{}]*)\}", lambda inside: ",".join(f"±{piece}" for piece in inside[1].split(",")), bare)
    pieces = [piece.strip() for piece in _spaced(bare).split(",")]
    return ",".join(map(_both_signs, _without_dots(pieces)))


def _spans(low: str, high: str) -> bool:
    return "m" in low + high or int(high) - int(low) > 1


def _inequality(text: str) -> str | None:
    """``|i| <= 2``, ``0 < |i| <= 2`` or ``-1 <= i < m``."""
    text = re.sub(r"^[a-ln-z] ?[:|] (?=.*<)|^[a-ln-z] ?:", "", text).strip()
    found = re.fullmatch(rf"(?:([^<|]+?) ?(<=?) ?)?(\|?) ?{_MEMBER} ?\3 ?(<=?) ?([^<|]+)", text)
    if not found or not (found[1] or found[3]):
        return None
    high = _plus(found[5], -(found[4] == "<"))
    low = _plus(found[1], found[2] == "<") if found[1] else "0"
    if not found[3]:
        return f"{low}..{high}"
    return f"{_negative(high)}..{high}" if low == "0" else _both_signs(f"±{low}..{high}")


def _plus(value: str, more: int) -> str:
    return str(int(value) + more) if re.fullmatch(_NUMBER, value) else f"({value}){more:+}" if more else value


def _negative(value: str) -> str:
    return str(-int(value)) if re.fullmatch(_NUMBER, value) else f"-({value})"


def _both_signs(piece: str) -> str:
    if not piece.startswith("±"):
        return piece
    ends = [end.strip(" ±") for end in re.split(r"\.\.\.?", piece)]
    if any(re.search(r"[-+](?![^()]*\))", end) for end in ends):
        raise InputError(f"In {brief(piece)} it is not clear how far the ± reaches. Use brackets, as in ±(m+1).")
    return f"{'..'.join(map(_negative, reversed(ends)))},{'..'.join(ends)}"


def _spaced(text: str) -> str:
    """Members with spaces between them. A sign that touches its number is the number's own."""
    tokens = text.split()
    listed = len(tokens) > 1 and all(re.fullmatch(rf"±?(?:{_NUMBER}|-?m)(?:\.\.-?\w+)?|\.\.\.?", t) for t in tokens)
    subtraction = all(token[0] in "+-" for token in tokens[1:])
    if listed and not (subtraction and "m" in text):
        if subtraction and ".." not in text and "±" not in text:
            value = sum(map(int, tokens))
            _note(f"{brief(text)} was read as the members {brief(','.join(tokens))}. For the sum, write {value}.")
        return ",".join(tokens)
    if found := re.search(r"\w*m\w* [-+]\w+|\d+ [-+]m", text):
        _note(f"{found[0]} was read as one member, a sum. For two, write {found[0].replace(' ', ',')}.")
    if found := re.search(rf"(?:^|,) ?({_NUMBER}) ?([-+]) ?([0-9]{{1,18}}) ?(?:,|$)", text):
        first, second = int(found[1]), int(found[2] + found[3])
        spanned = f", the range {first}..{-second}" * (first < -second)
        raise InputError(
            f"{found[0].strip(' ,')} could be the one member {first + second}{spanned} or the two members "
            f"{first},{second}. Put a comma between two numbers, or write the one that you mean."
        )
    return text


def _without_dots(pieces: list[str]) -> list[str]:
    """``a,...,c`` is a range, and ``a,b,...,c`` goes on in steps of b − a."""
    done: list[str] = []
    rest = iter(pieces)
    for piece in rest:
        if piece not in ("..", "...") or not done:
            done.append(piece)
            continue
        if not (last := next(rest, "")):
            raise InputError("The set must be finite. Write its last member after the dots, as in 1,...,5.")
        sign = "±" * done[-1].startswith("±")
        *before, first, last = (value.removeprefix(sign) for value in (*done[-2:], last))
        previous = int(before[0]) if before and re.fullmatch(_NUMBER, before[0]) else None
        done[-1:] = [sign + run for run in _run(previous, first, last)]
    return done


def _run(before: int | None, first: str, last: str) -> list[str]:
    numeric = [bool(re.fullmatch(_NUMBER, end)) for end in (first, last)]
    step = int(first) - before if before is not None and numeric[0] else 1
    if not all(numeric):
        if step != 1:
            raise InputError(f"The step of {before},{first},...,{last} is not clear. Write a range as {first}..{last}.")
        return [f"{first}..{last}"]
    low, high = sorted((int(first), int(last)))
    if abs(step) > 1:
        steps, over = divmod(int(last) - int(first), step)
        even = not over and 0 < steps <= _MOST_IN_A_PROGRESSION
        typed = f"{before},{first},...,{last}"
        if even:
            _note(f"{typed} was read in steps of {step}. For steps of 1, write {before},{low}..{high}.")
            return [str(value) for value in range(low, high + 1, abs(step))]
        _note(f"{typed} was read as {before},{low}..{high}. For other steps, list every member.")
    return [f"{low}..{high}"]
