"""Loose spellings of tiles, pieces and sets, rewritten in the strict grammar that the readers parse.

A new way of writing something is added here and nowhere else. Where a text could mean two things, a note says which
was taken and how to ask for the other.
"""

import math
import re
from collections.abc import Callable, Iterator
from itertools import accumulate

from automata.language.scanner import normalise
from automata.support.errors import InputError
from automata.support.integers import brief, from_decimal
from automata.support.notes import Note, Noted

# The lengths of the polyominoes that have a word of their own, and the widths of the parts of a square.
OMINO_SIZES = {"square": 1, "domino": 2, "tromino": 3, "tetromino": 4, "pentomino": 5, "hexomino": 6}
OMINO_SIZES |= {"heptomino": 7, "octomino": 8, "nonomino": 9, "decomino": 10}
SQUARE_PARTS = {"third": 3, "quarter": 4, "fourth": 4, "fifth": 5, "sixth": 6, "seventh": 7, "eighth": 8}
SQUARE_PARTS |= {"ninth": 9, "tenth": 10}
# The side of a rectangle, as in 1x3, 1/2x1 or 1x(m+1).
SIDE = r"(?:[0-9m/.¼-¾⅐-⅞]+|\([^(),;^]*\))"
# What parts two tiles besides a comma. A tab before a 0 or a bracket is a space within one.
SEPARATOR = re.compile(r"""(?i);|(?<!\S)and\s|(?<=[\w)}"]) ?\t\s{0,9}(?=[^\W0]|[~"])""")

_OMINO = "(?:tr|tetr|pent|hex|hept|oct|non|dec)omino"
_MERS = {"trimer": 3, "tetramer": 4, "pentamer": 5, "hexamer": 6}
_LETTERS = {"straight": "I", "linear": "I", "right": "L", "bent": "L", "square": "O", "skew": "S"}
_ANY_SHAPE = r"(?:tile|piece|block|brick|rectangle|bar|rod|cuboid|polyomino(?:e(?=s))?|box(?:e(?=s))?)s?"
_WORDS = (
    (r"half[- ]?squares?", "h"),
    (r"(?:unit )?squares?|monomino(?:e?s)?|monomers?", "square"),
    (r"domino(?:e?s)?|dimers?", "domino"),
    (r"tri[oi]?mino(?:e?s)?", "tromino"),
    (r"(tr|tetr|pent|hex|hept|oct|non|dec)[oi]mino(?:e?s)?", lambda found: f"{found[1].lower()}omino"),
    (r"combs?", "comb"),
    (r"fences?", "fence"),
    (r"any", "any"),
)
_TIMES = r"[xX×]|\\times|[- ]by[- ]"
# The start of 3-omino or (m+1)-mer.
_SO_MANY = r"(?i)(?<![\w)])([0-9m]+|\([^()]*\))[- ]?"
_TEX_FRACTION = r"\\[td]?frac\s*(?:\{(\d+)\}|(\d))\s*(?:\{(\d+)\}|(\d))"
_NUMBER = r"[-+]?[0-9]{1,18}"
# The letter for a member of the set, or the difference that it is.
_MEMBER = r"(?:[a-ln-z]|(?:π|σ|\\?pi|\\?sigma|p) ?(?:\(i\)|_i) ?- ?i)"


def entries(line: str) -> Iterator[str]:
    """The tiles of a line, one at a time.

    >>> list(entries('{h, comb(1,1;2) and C}')), list(entries('"A=1";"B=101"'))
    (['h', 'comb(1,1;2)', 'C'], ['A=1', 'B=101'])

    Commas part them. So do "and", and the semicolons and tabs of a spreadsheet, unless they could be within a name.
    """
    line = _unquoted(line.replace("，", ","))
    if line.startswith(("{", "[")):
        line = _unwrapped(line)
    for piece in _split(line, re.compile(",")):
        others = _split(piece, SEPARATOR)
        each_is_named = all("=" in other for other in others[:-1])
        for entry in others if each_is_named or "=" not in piece else [piece]:
            if entry := _unquoted(entry):
                yield entry


def _unquoted(text: str) -> str:
    quoted = re.fullmatch(r"""\s*(?:"([^"]*)"|'([^']*)')\s*""", text)
    return (quoted[quoted.lastindex or 0] if quoted else text).strip()


def _split(text: str, separator: re.Pattern[str]) -> list[str]:
    """Split a text at the separators that are outside all brackets. A bracket in a name counts for nothing."""
    pieces = []
    depth = first = 0
    for at, symbol in enumerate(text):
        if symbol in "({[":
            depth += 1
        elif symbol in ")}]":
            depth = max(0, depth - 1)
        elif symbol == "=":
            depth = 0
        elif depth == 0 and at >= first and (found := separator.match(text, at)):
            pieces.append(text[first:at].strip())
            first = found.end()
    return [*pieces, text[first:].strip()]


def strict_tile(text: str) -> Noted[str]:
    """One tile of a single row, without its name.

    >>> [strict_tile(text).value for text in ("2*(½,1)-Fences", "Half-Square", "1 × 3 tiles", "straight triominoes")]
    ['2*fence(1/2,1)', 'h', '1x3', 'I3']
    """
    # A letter or a string of slots has one spelling, and the patterns below are slow to compile.
    if text.isascii() and (text.isdigit() or (len(text) == 1 and text.isalpha())):
        return Noted(text)
    spelt = _rectangle(text, on_strip=False)
    straight = re.sub(rf"{_SO_MANY}omino(?:e?s)?\b", r"1x\1", _strict_words(spelt.value))
    return Noted(straight, spelt.notes)


def strict_piece(text: str) -> Noted[str]:
    """One piece of a strip, without its name.

    >>> [strict_piece(text).value for text in ("T-tetromino@Fixed", "L-shaped trominoes", "2 X 2 tiles", "Pentomino")]
    ['T4@fixed', 'L3', '2x2', 'pentominoes']
    """
    spelt = _rectangle(text, on_strip=True)
    text = _strict_words(spelt.value)
    for word, size in OMINO_SIZES.items():
        text = _replace_word(f"{size}[- ]?omino(?:e?s)?", word, text)
    text = _replace_word(r"([a-ln-z])[_-]?([0-9]+)s?", lambda found: found[1].upper() + found[2], text)
    text = _replace_word(f"({_OMINO})", r"\1es", text)
    text = _replace_word("(?:unit )?cubes?", "square", text)
    text = _replace_word("V3", "L3", text)
    return Noted(re.sub("@.*", lambda moves: moves[0].lower(), text), spelt.notes)


def _replace_word(pattern: str, replacement: str | Callable[[re.Match[str]], str], text: str) -> str:
    return re.sub(rf"(?i)(?<![^\W_])(?:{pattern})(?![^\W_])", replacement, text)


def _plain_words(text: str) -> str:
    """Each word in the singular and in lower case, and with one word for each thing."""
    text = normalise(text)
    for pattern, word in _WORDS:
        # Unlike a letter, a digit may touch these words.
        text = re.sub(rf"(?i)(?<![^\W\d_])(?:{pattern})(?![^\W\d_])", word, text)
    return text


def _strict_words(text: str) -> str:
    def lettered(found: re.Match[str]) -> str:
        letter = _LETTERS.get(found[1].lower(), found[1].upper())
        return f"{letter}{OMINO_SIZES[found[2]]}"

    text = re.sub(rf"(?i)(?<=[\w)])[- ]{_ANY_SHAPE}(?= ?(?:@|$))", "", _plain_words(text))
    text = re.sub(r"(?<=[fFS])(?i:bar)", "bar", text)
    text = _replace_word(rf"([a-z]|{'|'.join(_LETTERS)})(?:[- ]?shaped?)?[- ]?({_OMINO})", lettered, text)
    text = _replace_word(r"i[_-]?([0-9]+)s?", r"I\1", text)
    text = _replace_word(rf"({'|'.join(_MERS)})s?", lambda found: f"I{_MERS[found[1].lower()]}", text)
    text = re.sub(rf"{_SO_MANY}mers?\b", r"1x\1", text)
    parts = "|".join(SQUARE_PARTS)
    text = _replace_word(rf"(?:one[- ])?({parts})[- ]?square", lambda found: f"{found[1].lower()}-square", text)
    text = re.sub(r"\(?\b(1/[0-9]+)\)?[- ]square\b", r"\1x1", text)
    return re.sub(r"(\((?:[^()]|\([^()]*\))*\)) ?-? ?(comb|fence)(?! ?\()", r"\2\1", text)


def _rectangle(text: str, on_strip: bool) -> Noted[str]:
    """Write 2 × 3, 2 by 3 and "2X3 tiles" as 2x3. The sign × also gives colours, as in 2×h."""
    shape, at_sign, rest = re.sub(_TEX_FRACTION, r"\1\2/\3\4", text.replace("$", "")).partition("@")
    colours, star, shape = shape.rpartition("*")
    found = re.fullmatch(rf"\s*({SIDE}(?:\s*(?:{_TIMES})\s*{SIDE})+)(?:[-\s]*([^\W\d]+)(?: tiles?)?)?\s*", shape)
    if not found:
        return Noted(text)
    typed, noun = found[1], found[2]
    sides = [normalise(side) for side in re.split(_TIMES, typed)]
    rectangle = "x".join(sides)
    notes: tuple[Note, ...] = ()
    if noun:
        _require_fitting_noun(sides, noun)
    elif "×" in typed and len(sides) == 2 and re.fullmatch(r"1([01]*1)?|\([01]*\)", sides[1]) and not star:
        coloured = "*".join(sides)
        is_rectangle = sides[0].isdigit() if on_strip else sides == ["1", "1"]
        if not is_rectangle and "/" not in sides[0]:
            if on_strip or "1" in sides:
                notes = (Note(f"{brief(typed)} was read as colours. For a rectangle write {brief(rectangle)}."),)
            return Noted(text, notes)
        if sides[1] != "1":
            notes = (Note(f"{brief(typed)} was read as a rectangle. For colours write {brief(coloured)}."),)
    return Noted(colours + star + rectangle + at_sign + rest, notes)


def _require_fitting_noun(sides: list[str], noun: str) -> None:
    """In "2x1 dominoes" the word must be true of the rectangle, since either of the two could be the slip."""
    word = _plain_words(noun).lower().replace("cubes", "cube")
    if word in ("square", "cube"):
        fits = len(set(sides)) == 1
    elif word in OMINO_SIZES or word.removesuffix("s") in _MERS:
        size = OMINO_SIZES.get(word) or _MERS[word.removesuffix("s")]
        fits = all(map(str.isdecimal, sides)) and math.prod(map(from_decimal, sides)) == size
    else:
        fits = bool(re.fullmatch(_ANY_SHAPE, word))
    if not fits:
        rectangle = brief("x".join(sides))
        raise InputError(f"'{brief(noun)}' does not describe a {rectangle} tile. Write {rectangle} alone, or mend it.")


def strict_set(text: str) -> Noted[str]:
    """A set of integers as members, ranges and dots between commas, or nothing for the empty set.

    >>> [strict_set(text).value for text in ("W = {-2, ..., 2}", "±{1,m}", "|i| < 3", "1 2 4", "∅")]
    ['-2,...,2', '±1,±m', '-2..2', '1,2,4', '']
    """
    for pattern, plain in ((r"\\leq?(?![a-z])|≤|⩽", "<="), (r"\\pm|\+/?[-−]", "±"), (r"\\[lc]?dots", "...")):
        text = re.sub(pattern, plain, text)
    text = re.sub(r"^(?:[WQ] ?=|[^,]* ?(?:∈|\\in\b| in )) ?", "", normalise(text).replace(";", ","))
    if re.fullmatch(r"(?i)|[{(\[] ?[})\]]|∅|\\emptyset|\\varnothing|empty|none", text):
        return Noted("")
    notes = _interval_notes(text)
    text = re.sub(r", ?\.\.\.? ?(?=[-±(\w])", ",...,", _unwrapped(text))
    if (bounded := _inequality(text)) is not None:
        return Noted(bounded)
    text = re.sub(r"± ?\{([^{}]*)\}", _each_with_both_signs, text)
    separated = _with_commas(text)
    members = [member.strip() for member in separated.value.split(",")]
    for member in members:
        _require_clear_signs(member)
    return Noted(",".join(members), notes + separated.notes)


def _unwrapped(text: str) -> str:
    """The text without the brackets that enclose all of it, if there are any."""
    if text[0] + text[-1] not in ("{}", "[]", "()"):
        return text
    steps = {text[0]: 1, text[-1]: -1}
    depths = accumulate(steps.get(symbol, 0) for symbol in text[:-1])
    return text[1:-1].strip() if all(depths) else text


def _interval_notes(text: str) -> tuple[Note, ...]:
    """[-2,2] is a list in a program, and an interval on paper."""
    pair = re.fullmatch(rf"(?=\(.*\)$|\[.*\]$). ?({_NUMBER}|-?m) ?, ?({_NUMBER}|m) ?.", text)
    if not pair:
        return ()
    low, high = pair.groups()
    if "m" not in low + high and int(high) - int(low) <= 1:
        return ()
    return (Note(f"{text} was read as two members. For every integer from one to the other, write {low}..{high}."),)


def _inequality(text: str) -> str | None:
    """The range for ``|i| <= 2``, ``0 < |i| <= 2`` or ``-1 <= i < m``."""
    text = re.sub(r"^[a-ln-z] ?[:|] (?=.*<)|^[a-ln-z] ?:", "", text).strip()
    found = re.fullmatch(rf"(?:([^<|]+?) ?(<=?) ?)?(\|?) ?{_MEMBER} ?\3 ?(<=?) ?([^<|]+)", text)
    if not found:
        return None
    low, low_sign, is_absolute, high_sign, high = found.groups()
    if not (low or is_absolute):
        return None
    if low_sign == "<":
        low = _plus(low, 1)
    if high_sign == "<":
        high = _plus(high, -1)
    if not is_absolute:
        return f"{low}..{high}"
    if low in (None, "0"):
        return f"{_negative(high)}..{high}"
    return f"±{low}..{high}"


def _plus(value: str, more: int) -> str:
    return str(int(value) + more) if re.fullmatch(_NUMBER, value) else f"({value}){more:+}"


def _negative(value: str) -> str:
    return str(-int(value)) if re.fullmatch(_NUMBER, value) else f"-({value})"


def _each_with_both_signs(found: re.Match[str]) -> str:
    members = [member.strip() for member in found[1].split(",")]
    return ",".join(member if member in ("..", "...") else f"±{member}" for member in members)


def _require_clear_signs(member: str) -> None:
    if member.startswith("±") and re.search(r"[-+](?![^()]*\))", member):
        raise InputError(f"In {brief(member)} it is not clear how far the ± reaches. Use brackets, as in ±(m+1).")


def _with_commas(text: str) -> Noted[str]:
    """Put commas between members that have only spaces. A sign that touches its number is the number's own."""
    tokens = text.split()
    member = rf"±?(?:[0-9]+\*)?(?:{_NUMBER}|-?m)(?:\.\.-?\w+)?|\.\.\.?"
    is_list = len(tokens) > 1 and all(re.fullmatch(member, token) for token in tokens)
    could_be_sum = all(token[0] in "+-" for token in tokens[1:])
    notes = []
    if is_list and not (could_be_sum and "m" in text):
        listed = ",".join(tokens)
        if could_be_sum and all(re.fullmatch(_NUMBER, token) for token in tokens):
            total = sum(map(int, tokens))
            notes.append(Note(f"{brief(text)} was read as the members {brief(listed)}. For the sum, write {total}."))
        return Noted(listed, tuple(notes))
    if found := re.search(r"\b(?=\w*m)\w+ [-+]\w+|\b\d+ [-+]\d*m", text):
        notes.append(Note(f"{found[0]} was read as one member, a sum. For two, write {found[0].replace(' ', ',')}."))
    if found := re.search(rf"(?:^|,) ?({_NUMBER}) ?([-+]) ?([0-9]{{1,18}}) ?(?:,|$)", text):
        first = int(found[1])
        second = int(found[2] + found[3])
        spanned = f", the range {first}..{-second}" if first < -second else ""
        raise InputError(
            f"{found[0].strip(' ,')} could be the one member {first + second}{spanned} or the two members "
            f"{first},{second}. Put a comma between two numbers, or write the one that you mean."
        )
    return Noted(text, tuple(notes))
