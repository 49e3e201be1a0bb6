"""The one printer of slot strings.

A *slot string* has a 1 for each filled slot and a 0 for each empty one, and *bars* in front for the slots of its first
cell that come before it. The paper shortens it to *groups* of digits with exponents: 1010101 is 1(01)³. A string that
depends on m is given as runs, whose exponents are formulas.

`groups` makes the short form, and `slot_text` writes it in the notation that is read back. Pictures set the same
groups in type, and a document sets the text as a formula.
"""

import re
from typing import NamedTuple

from automata.language.affine import ONE, Affine, Runs

_LONGEST_PLAIN_STRING = 32
_SHORTEST_RAISED_RUN = 4
# The paper writes 0², (01)² and 11; a repeated group starts at a gap, so that a comb is 1(01)³.
_REPEATS = (re.compile(r"(0)\1+"), re.compile(r"(1)\1\1+"), re.compile(r"(01)\1+"), re.compile(r"(0[01]{1,6}?1)\1\1+"))


class Group(NamedTuple):
    """Some digits, and the text of their exponent, which is empty if they occur once."""

    digits: str
    exponent: str = ""


def exponent_text(times: Affine) -> str:
    """A formula as it is written in an exponent: with no spaces, and nothing at all for 1."""
    return "" if times == ONE else str(times).replace(" ", "")


def groups(slots: str | Runs) -> list[Group]:
    """The short form of a slot string, or of runs, as the paper has it.

    >>> groups("1010101")
    [Group(digits='1', exponent=''), Group(digits='01', exponent='3')]
    """
    return _repeats(slots) if isinstance(slots, str) else _run_groups(slots, spell_short=False)


def _repeats(string: str) -> list[Group]:
    found = []
    at = 0
    while at < len(string):
        runs = [run for pattern in _REPEATS if (run := pattern.match(string, at))]
        if not runs:
            found.append(Group(string[at]))
            at += 1
            continue
        longest = max(runs, key=lambda run: run.end())
        found.append(Group(longest[1], str(len(longest[0]) // len(longest[1]))))
        at = longest.end()
    return found


def _run_groups(runs: Runs, spell_short: bool) -> list[Group]:
    found = []
    for block, times in runs:
        digits = "".join(block)
        is_short = times.fixed and 0 < times.constant * len(digits) < _SHORTEST_RAISED_RUN
        is_two_filled = digits == "1" and times == ONE * 2
        if is_two_filled or (is_short and spell_short):
            found += [Group(digits)] * int(times.constant)
        else:
            found.append(Group(digits, exponent_text(times)))
    return found


def raised(base: str, exponent: str, last: bool = False) -> str:
    """A power in the notation. Only the ``last`` exponent of a text is safe without braces.

    >>> raised("0", "12"), raised("0", "12", last=True), raised("0", "m+1", last=True), raised("0", "")
    ('0^{12}', '0^12', '0^{m+1}', '0')
    """
    if not exponent:
        return base
    if last and (len(exponent) == 1 or exponent.isdigit()):
        return f"{base}^{exponent}"
    return f"{base}^{{{exponent}}}"


def slot_text(slots: str | Runs, bars: int = 0) -> str:
    """A slot string, or runs, in the notation. Digits are spelt out where that is easier to read.

    >>> slot_text("1001", bars=1), slot_text("1" + "01" * 20)
    ('~1001', '1(01)^{20}')

    As in the paper, the bar of a repeated group goes inside its brackets.

    >>> from automata.language.affine import M, Run
    >>> slot_text((Run(("0", "1"), M),), bars=1), slot_text((Run(("0",), 2 * M), Run(("1",))))
    ('(~01)^m', '0^{2m}1')
    """
    if isinstance(slots, str):
        # This is also the name of a tile, which other tiles may follow in a word. So no exponent is the last.
        text = slots if len(slots) <= _LONGEST_PLAIN_STRING else _written(_repeats(slots), ends_text=False)
        return "~" * bars + text
    text = _written(_run_groups(slots, spell_short=True), ends_text=True)
    if text.startswith("("):
        return "(" + "~" * bars + text[1:]
    return "~" * bars + (text or "0")


def _written(parts: list[Group], ends_text: bool) -> str:
    pieces = []
    for number, (digits, exponent) in enumerate(parts, 1):
        base = f"({digits})" if len(digits) > 1 and exponent else digits
        pieces.append(raised(base, exponent, last=ends_text and number == len(parts)))
    return "".join(pieces)
