"""An entry of the OEIS in each of its forms. The entry is made up."""

import json

import pytest

from automata.api import InputError
from automata.formats.oeis.entry import FormulaLine, OeisEntry, formula_lines, split_entry

NAME = "A000045 without its first term."
LINK = "Index entries for linear recurrences with constant coefficients, signature (1,1)."
FORMULAS = [
    "G.f.: x/(1 - x - x^2).",
    "From the tilings: (Start)",
    "a(n) = a(n-1) +",
    "a(n-2), n > 2.",
    "A000032(n) = a(n-1) + a(n+1). (End)",
    "a(2*n) = a(n)*A000032(n).",
]
KEYED = [
    ("I", "#7 Jan 01 2020 00:00:00"),
    ("S", "1,1,2,3,"),
    ("T", "5,8,"),
    ("U", "13"),
    ("N", NAME),
    ("C", "a(n) = 0 is a comment."),
    ("H", LINK),
    *(("F", line) for line in FORMULAS),
    ("o", "(PARI) a(n) = fibonacci(n)%F"),
    ("O", "1,3"),
]
NUMBERED = "\n".join(f"%{key} A999999 {text}" for key, text in KEYED)
SECTIONS = {"OFFSET": ["1,3"], "COMMENTS": ["2, 3, 5"], "LINKS": [LINK], "FORMULA": FORMULAS, "EXAMPLE": ["a(3) = 2."]}
FIELDS = {
    "number": 999999,
    "data": "1,1,2,3,5,8,13",
    "name": NAME,
    "offset": "1,3",
    "formula": FORMULAS,
    "link": [LINK],
}


def page(top, after_heading, between):
    return top + "".join(f"\n{heading}{after_heading}{between.join(lines)}" for heading, lines in SECTIONS.items())


FORMS = {
    "internal": NUMBERED,
    "downloaded": f"# Greetings\n\nSearch: id:a999999\nShowing 1-1 of 1\n\n{NUMBERED}\n\n# The licence\n",
    "one line": NUMBERED.replace("\n", " "),
    "no numbers": "\n".join(f"%{key} {text}" for key, text in KEYED).replace("%I", "%I A999999"),
    "page": page(f"login\nA999999\t\t{NAME}\t\t52\n1, 1, 2, 3, 5, 8, 13 (list; graph; refs)", "\t\n", "\n\n"),
    "new page": page(f"A999999 - OEIS\nA999999\n{NAME}\n52\n1, 1, 2, 3,\n5, 8, 13\n(list; graph; refs)", " ", "\n"),
    "JSON": json.dumps(FIELDS),
    "JSON list": json.dumps([FIELDS], indent=1),
    "JSON results": json.dumps({"count": 1, "results": [FIELDS]}),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_entry(form, cli):
    formulas = (
        FormulaLine(FORMULAS[0]),
        FormulaLine("a(n) = a(n-1) + a(n-2), n > 2.", 1, "From the tilings:"),
        FormulaLine("A000032(n) = a(n-1) + a(n+1).", 1, "From the tilings:"),
        FormulaLine(FORMULAS[-1]),
    )
    assert split_entry(FORMS[form]) == OeisEntry(
        "A999999", NAME, 1, (1, 1, 2, 3, 5, 8, 13), formulas, "signature (1,1)"
    )
    outcome = cli("count --tiles square,domino --offset -1 --against", FORMS[form])
    assert outcome == (0, "The b-file agrees with the counts: 7 terms.\n", "")


@pytest.mark.parametrize(
    ("lines", "count"),
    [
        ("a(n) = a(n-1) | + a(n-2).", 1),
        ("a(n) = a(n-1) | - a(n-2) | for n > 3.", 1),
        ("a(n) = (a(n-1) | a(n-2)).", 1),
        ("G.f.: | 1/(1-x). | - _A Reader_, Jan 01 2020", 1),
        ("a(n) = 1 | a(n) = a(n-1)", 2),
        ("a(n) = 1 | -a(n) + a(n-1) = 0", 2),
        ("a(n) = (1. | a(n) = 1.", 2),
        ("a(n) = | (Start) | a(n) = 1 | (End)", 2),
    ],
)
def test_continued_lines(lines, count):
    assert len(formula_lines(lines.split(" | "))) == count


@pytest.mark.parametrize(
    "text", ["0 1\n1 1", "# OFFSET 1,2\n1 1", "a(n) = n%2", "%F is Fibonacci\nF_n = 1\nF_n = 2", '{"numerator": [1]}']
)
def test_what_is_no_entry(text):
    assert split_entry(text) is None


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"{NUMBERED}\n{NUMBERED}", "several entries"),
        (FORMS["page"] + "\n" + FORMS["page"], "several entries"),
        (json.dumps([FIELDS, FIELDS]), "several entries"),
        ("%S A000001 1,2\n%O A000002 1,2", "several entries"),
        ("%S 1,2,x", "'x' among its terms"),
        ("%S 1,2\n%O one", "offset is 'one'"),
    ],
)
def test_what_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        split_entry(text)
