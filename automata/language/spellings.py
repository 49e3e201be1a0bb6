"""The words and symbols of formulas: what each function is called in each spelling, and what TeX adds for looks."""

import re
import unicodedata
from collections.abc import Iterator

from automata.language.scanner import normalise
from automata.language.tree import FUNCTIONS

CLOSING = {"(": ")", "{": "}", "[": "]"}
SIGN = r"<=|>=|!=|<>|==?|<|>|≡"

# Each function's one name, and how many arguments it takes.
ARGUMENTS = {
    **dict.fromkeys(("floor", "ceiling", "round", "abs", "sqrt", "factorial", "Polrev"), 1),
    **dict.fromkeys(("mod", "binomial", "delta", "fraction"), 2),
}
_SPELLINGS = {
    **{name.lower(): name for name in FUNCTIONS - {"iverson"}},
    **dict.fromkeys(("sum", "add", "∑"), "sum"),
    **dict.fromkeys(("prod", "∏"), "product"),
    **dict.fromkeys(("binom", "bin", "choose"), "binomial"),
    **dict.fromkeys(("kroneckerdelta", "kronecker"), "delta"),
    "ceil": "ceiling",
    "√": "sqrt",
    "\\frac": "fraction",
}
_GREEK = {letter: unicodedata.name(letter).split()[-1].lower() for letter in "αβγδεζηθκμνξπρστφχψω"} | {"λ": "lambda"}
GREEK = frozenset({*_GREEK.values(), "Phi", "Pi", "Infinity", "oo"} - {"delta"})
_NAMES = _GREEK | {
    "Σ": "sum",
    "Π": "product",
    "\\varphi": "phi",
    "\\ell": "l",
    "\\frac": "\\frac",
    "\\choose": "\\choose",
}
# The words that join formulas, and so end one.
KEYWORDS = frozenset(
    re.findall(r"\w+", "for if when where with and or is in to of as at by on no we else then otherwise even odd all")
)

_TEX = (
    (r"\\\\(?:\[[0-9.]+[a-z]{2}\])?", " "),
    (r"\\begin\{(?:alignat\*?|alignedat|array)\} ?\{[^{}]*\}|\\mathbb (?=[A-Z])", " "),
    (r"\\(?:label|tag\*?|begin|end) ?\{[^{}]*\}", " "),
    (r"\\(?:text(?:rm|it|normal)?|mbox) ?\{([^{}]*)\}", r" \1 "),
    (r"\\(?:math(?:rm|it|bf|bb|cal|sf)|operatorname) ?\{([^{}]*)\}", r" \1"),
    (r"\\[hv]space\*?\{[^{}]*\}|&|\\[,;:! \[\]()]|(?<=[\w$.])~(?=[\w$\\])", " "),
    (r"\\(?:left|right)\.|\\(?:left|right|[bB]igg?[lrm]?|(?:display|text)style|(?:no)?limits)(?![A-Za-z])", ""),
    (r"\\(?:q?quad|nonumber|notag)(?![A-Za-z])", " "),
    (r"\\[dtc](frac|binom)", r"\\\1"),
    (r"\\pmod ?(?:\{([^{}]*)\}|(\w))", r" (mod \1\2)"),
    (r"\\([lc]?dots[bc]?)(?![A-Za-z])|⋯", "..."),
)
_SYMBOLS = {
    **{"ge": ">=", "geq": ">=", "geqslant": ">=", "le": "<=", "leq": "<=", "leqslant": "<=", "ne": "!=", "neq": "!="},
    **{"gt": ">", "lt": "<", "equiv": "≡", "cdot": "*", "times": "*", "bmod": " mod ", "mod": " mod ", "in": " in "},
    **{"lfloor": "⌊", "rfloor": "⌋", "lceil": "⌈", "rceil": "⌉", "lvert": "|", "rvert": "|", "forall": " for all "},
    **{"lbrace": "{", "rbrace": "}", "coloneqq": ":="},
}
_UNICODE = str.maketrans({"≥": ">=", "⩾": ">=", "≤": "<=", "⩽": "<=", "≠": "!=", "∈": " in ", "∀": " for all "})


def plain_spelling(text: str) -> str:
    r"""A formula without TeX's spacing, sizes and labels, and with one spelling for each sign.

    >>> plain_spelling(r"$2\!\left(aₙ₋₁\right) \geq 3ⁿ$ \label{x}")
    '2 (a_{n-1}) >= 3^{n}'
    """
    if "\\" in text or "&" in text:
        for pattern, replacement in _TEX:
            text = re.sub(pattern, replacement, text)
        text = re.sub(r"\\([A-Za-z]+)", lambda found: _SYMBOLS.get(found[1], found[0]), text)
    if not text.isascii():
        for mark, small in (("_", "[₀-₎ₐ-ₜᵢⱼᵣ]+"), ("^", "[⁰¹²³⁴-⁾ⁿⁱᵐᵏʲ]+")):
            text = re.sub(f"({small})", rf"{mark}{{\1}}", text)
            text = re.sub(small, lambda found: unicodedata.normalize("NFKC", found[0]), text)
        text = text.translate(_UNICODE)
    return normalise(text)


def outside_brackets(text: str, pattern: str, start: int = 0) -> Iterator[re.Match[str]]:
    """Where a pattern matches with no bracket open, until one closes that was open at the ``start``.

    >>> [found.start() for found in outside_brackets("comb(1;3); rows=2", ";")]
    [9]
    """
    depth = 0
    for found in re.compile(rf"(?P<opens>[(\[{{])|(?P<closes>[)\]}}])|{pattern}").finditer(text, start):
        if found["opens"]:
            depth += 1
        elif found["closes"]:
            depth -= 1
        elif depth == 0:
            yield found
        if depth < 0:
            return


def name_of(spelt: str) -> str:
    r"""The one name for μ, \mu and mu."""
    return _NAMES.get(spelt, spelt.removeprefix("\\"))


def function_named(name: str) -> str | None:
    """The one name of a function, or "sum", "product" or "fraction", if this is a spelling of one."""
    return _SPELLINGS.get(name.lower())


def lone_letters(text: str) -> set[str]:
    """The small letters that somewhere stand alone, with no index. They are variables and not sequences.

    >>> sorted(lone_letters("s(k(m+2)) = Sum_{k=0..n} f_k where f = A000045"))
    ['k', 'm', 'n']
    """
    indexed = r" ?\(|[\[_]|\^(?:[0-9]+|\{[0-9]+\})[_(]|\^\{ ?[({]"
    # As in "f = A000045", "f denotes" and the article of "a multiple".
    explained = r" ?= ?(?:A[0-9]{6}|[A-Z][a-z]+)(?![\w(])| (?:is|are) (?:the|A[0-9])| denote|(?<=a) [a-z]{3}"
    alone = re.findall(rf"(?<![A-Za-z\\'])[a-z](?![A-Za-z']|{indexed}|{explained}|\.[a-z]\.)", text)
    # As in "where r1 = 1 + sqrt(2)".
    alone += re.findall(r"(?<![\w\\^])([a-z][0-9]) ?=(?!=)", text)
    # A letter may also name a number beside a sequence, as in a(n) = a^n. Nobody writes a product so.
    return set(alone) - set(re.findall(r"(?<![A-Za-z\\])([a-hp-w])\((?:[0-9]+|[a-z])\)", text))
