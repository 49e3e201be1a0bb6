"""The reader of claims: what a line says, what is said of it, and what is refused."""

import re
from itertools import pairwise

import pytest

from automata.api import InputError, LimitError, prove
from automata.claims.claim import Counted, Definition, Equation, GivenSeries
from automata.claims.reading import read_claims, read_definition, read_entry, read_file
from automata.formats.oeis.entry import split_entry
from automata.language.printing import as_text
from tests.helpers.published import FOLDER, needs_published, published


def said(claim):
    """A claim or a definition in a short form, with its region after a bar."""
    match claim:
        case Equation():
            region = [*map(span_text, claim.spans), *map(as_text, claim.conditions), *map(said, claim.definitions)]
            equation = f"{as_text(claim.left)} = {as_text(claim.right)}"
            return f"{equation} | {', '.join(region)}" if region else equation
        case GivenSeries():
            return f"gf {as_text(claim.formula)}"
        case Definition(name, tuple() as equations):
            return f"{name} is <{'; '.join(map(said, equations))}>"
        case Definition(name, meaning):
            return f"{name} is <{said(meaning)}>"
    return str(claim)


def span_text(span):
    first = as_text(span.first) if span.first else ""
    last = as_text(span.last) if span.last else ""
    return f"{span.letter}={'Z' if span.integers else first}..{last}"


# What is said, and lines that say it with no need of a note.
LINES = {
    "a(n) = F(n)": [
        "Conjecture: a(n) = F(n). - _A. N. Other_, Jan 01 2019",
        "Binet's formula: a(n) = F(n). - Ann Other and Zoë van Dyke, Jul 22 2022",
        "a(n) = F(n) - Ann Other (name(AT)example.org), Feb 09, 2001",
        "a(n) = F(n). - _A. N. Other_ in a 1992 thesis. (End)",
        "a(n) = F(n). - Ann Other",
        "a(n) = F(n) - A. N. Other",
        "a(n) = F(n). - _Ann Other_, May 02 2008 [corrected by _A. N. Other_, Jun 03 2009]",
        "a(n) = F(n). [From A. N. Other, Jan 03 2011]",
        "a(n) = F(n) (conjectured) for large n",
    ],
    "a(n) = F(n) | n=3..": [
        "a(n) = F(n), n > 2.",
        "a(n) = F(n) n > 2",
        "a(n) = F(n) (n = 3, 4, ...)",
        "For n>2 a(n) = F(n)",
        "a(n) = F(n). - _Ann Other_, Jan 03 2011 [for n > 2]",
        "a(n) = F(n) for n > 0 and n >= 5/2",
        "For n > 2: (Start)\na(n) = F(n). (End)",
        "a(n) =\nF(n)\nfor n >= 3  # so far",
        r"a_n = F_n \qquad n \geq 3",
        "\\begin{identity}[Name]\\label{I:x}\nFor $n\\ge3$, % a comment\n\\[\na_n\\!=F_n.\n\\]\n\\end{identity}",
    ],
    "a(n) = F(n) | n=2..10": [
        "a(n) = F(n) for n >= 2 and n <= 10",
        "a(n) = F(n), 1 < n < 11",
        "a(n) = F(n) for n in [2..10]",
    ],
    "a(n) = F(n) | n=1..": [
        r"If $n$ is a positive integer, then $a_n = F_n$.",
        r"Theorem 2.1. For $n \in \mathbb{Z}^+$ the following identity holds: $a_n = F_n$",
        r"\begin{lemma}[{\cite[p.~3]{X}}] For $n>0$, \begin{alignat}{2} a_n &= F_n \end{alignat} \end{lemma}",
    ],
    "a(n) = Sum_{k=0..n} delta(mod(k,2),0)*F(k)": [r"a_n = \sum_{\substack{k=0 \\ k \text{ even}}}^{n} F_k"],
    "a(n) = F(n) | n=..": ["a(n) = F(n) for all n"],
    "a(n) = F(n) | n=Z..": ["a(n) = F(n) for all n in Z", r"For all $n \in \mathbb{Z}$, we have $a_n = F_n$."],
    "a(n) = F(n) | n=1.., mod(n,2) = 1": ["a(n) = F(n) for odd n > 0", "a(n) = F(n) for n = 1, 3, 5, ..."],
    "a(n) = F(n) | mod(n-1,4) = 0": ["a(n) = F(n) if n == 1 (mod 4)", r"a_n = F_n \text{ if } n \equiv 1 \pmod{4}"],
    "a(n) = F(n) | n=1.., n != 7": ["a(n) = F(n) for n > 0, except for n = 7"],
    "a(n) = F(n) | n=2..2; a(n) = F(n) | n=5..5": ["a(n) = F(n) for n = 2 or 5", "a(n) = F(n) for n in {2, 5}"],
    "a(n+j) = F(j) | n=0.., j=0..m + 1": [r"For $n\geq0$ and $j=0,\ldots,m+1$, $a_{n+j} = F_j$"],
    "a(n+k) = F(k) | k=0..n, n=..": ["a(n+k) = F(k) for 0 <= k <= n"],
    "a(n+k) = F(k) | n=1.., k=1..": ["a(n+k) = F(k) for all n, k >= 1"],
    "a(n) = 2*a(n-1) | n=2..; a(0) = 1; a(1) = 1": [
        "a(0) = a(1) = 1; thereafter a(n) = 2*a(n-1)",
        "a(0)=1, a(1)=1, and a(n) = 2a(n-1) thereafter.",
        "a(0..1) = 1, 1; for n > 1, a(n) = 2a(n-1)",
        "Recurrence: {a(0) = 1, a(1) = 1, a(n) = 2a(n-1)}",
    ],
    "a(2*n+1) = a(n) | n=1..; a(2) = 1": ["a(2n+1) = a(n) with a(2) = 1", "a(2n+1) = a(n), a(2) = 1, n > 0"],
    "a(n) = F(n) | n=1.., n != 5; a(5) = 7": ["a(n) = F(n), except a(5) = 7"],
    "a(n) = 0 | n=..2; a(3) = 1": ["a(n) = 0 for n < 3, a(3) = 1"],
    "a(n) = F(n/2) | mod(n,2) = 0; a(n) = 0 | mod(n,2) = 1": [
        "a(n) = F(n/2) if n is even, 0 if n is odd",
        "a(n) = F(n/2) if n is even, otherwise a(n) = 0",
        "a(n) = F(n/2) for n even, 0 otherwise",
        "a(n) = if n even then F(n/2) else 0",
        "a(n) = F(n/2), n even, 0, n odd",
        "If n is even, a(n) = F(n/2); if n is odd, a(n) = 0",
        "a(n) = F(k) if n = 2k, a(n) = 0 if n = 2k+1",
        r"a_n = \begin{cases} F_{n/2} & n \text{ even} \\ 0 & \text{otherwise} \end{cases}",
    ],
    "a(2*n) = F(n) | n=2..; a(2*n+1) = 0 | n=2..": ["For n >= 2, a(2n) = F(n); a(2n+1) = 0"],
    "a(n) = F(2*n); a(n) = F(n)*L(n)": [
        "a(n) = F(2n) = F(n)L(n)",
        "a(n) = F(2n). Also, a(n) = F(n)L(n).",
        r"\begin{align} a_n &= F_{2n} \\ &= F_n L_n \end{align}",
        r"\begin{align} a_n &= F_{2n} \\ a_n &= F_n \\ &\quad \times L_n \end{align}",
    ],
    "a(n) = A000045(n)*A000032(n)": [
        "a(n) = F(n)*L(n) for F = A000045 and L = A000032",
        "a(n) = F(n)*L(n), where F(n) = A000045(n), L(n) is the n-th Lucas number (A000032)",
        "a(n) = b(n)*L(n) (L = A000032), where b(k) = f(k) and f() = Fibonacci numbers A000045",
    ],
    "a(n) = Fibonacci(n)*Lucas(n)": [
        "a(n) = F(n)L(n), where F and L are the Fibonacci and Lucas numbers, respectively"
    ],
    "a(n) = (1 + sqrt(2))^n": ["a(n) = r^n, with r = 1 + sqrt(2)", "Let a = 1+sqrt(2); then a(n) = a^n"],
    "a(n) = b(n)^2 | b is <b(n) = 2*b(n-1) | n=1..; b(0) = 1>": ["a(n) = b(n)^2, where b(0) = 1, b(n) = 2b(n-1)"],
    "gf x/(1 - x)": [
        "G.f. = x/(1-x)",
        "O.g.f.: A(x) = x/(1-x).",
        "G.f.: x/D(x), where D(x) = 1 - x",
        "Sum_{n>=0} a(n)*x^n = x/(1-x)",
    ],
    "gf x; a(n) = delta(n,1)": ["G.f.: x; a(n) = [n=1]."],
    "mod(a(n)-F(n),3) = 0": ["a(n) == F(n) (mod 3)"],
}


@pytest.mark.parametrize("meaning", LINES)
def test_lines_that_say_the_same(meaning):
    for line in LINES[meaning]:
        read = read_claims(line)
        assert ("; ".join(map(said, read.value)), read.notes) == (meaning, ()), line


@pytest.mark.parametrize(
    ("line", "meaning", "note"),
    [
        ("F(n)^2", "a(n) = F(n)^2", "read as a(n)"),
        ("a(n) = F(n) (similar to A088016)", "a(n) = F(n)", "similar to A088016"),
        ("a(n) = F(n). See A000045.", "a(n) = F(n)", "See A000045"),
        ("a(n) = phi^n", "a(n) = ((1 + sqrt(5))/2)^n", "golden ratio"),
        ("a(n) = i^n", "a(n) = sqrt(-1)^n", "sqrt(-1)"),
        ("a(2n) = 1, a(2n+1) = 0 for n > 0", "a(2*n) = 1 | n=1..; a(2*n+1) = 0 | n=1..", "each equation"),
        ("a(n) = F(n), L(n) = A000045(n)", "a(n) = F(n)", "does not use"),
        ("a(n) = F(n) with b(n) = 2^n", "a(n) = F(n)", "does not use"),
        ("s(n) = s(n-3), s_{n<0} = 0", "s(n) = s(n-3)", "convention"),
        ("a(n) = F(n), where F(n) = Fibonacci(n) = A000032(n)", "a(n) = Fibonacci(n)", "not checked"),
    ],
)
def test_nothing_is_assumed_or_passed_over_without_a_note(line, meaning, note):
    read = read_claims(line)
    assert "; ".join(map(said, read.value)) == meaning
    assert [note in found.text for found in read.notes] == [True]


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("a(n) = F(n) for n prime", "not the word 'prime'"),
        ("a(n) = F(n) (except at 7)", "not the word 'at'"),
        ("a(n) = F(n) (with a different offset)", "not the word"),
        ("a(n) = F(n). - _Ann Other_, Jan 03 2011 (with a different offset)", "not the word"),
        ("a(n) = F(n). - _Ann Other_, Jan 03 2011, except at 7", "Expected"),
        ("a(n) = F(n). All terms are squares.", "not the word 'terms'"),
        ("a(n) = F(n). - L(n)", "no equation"),
        ("a(n) = F(n), L(n)", "no equation"),
        ("a(0) = 1, a(n) = if n > 0", "Expected 'then'"),
        ("a(n) = F(n) if", "Expected a range"),
        ("a(n) = F(n) thereafter", "holds otherwise"),
        ("a(n) = F(n), where F(n) is the (n+1)-st Fibonacci number", "not the word 'is'"),
        ("a(n) = F(n); E.g.f.: exp(x)", "ordinary"),
        ("a(n) = Sum_{k=0..n} (F(k), n >= 0", "Expected '\\)'"),
        ("Partial sums: a(n) = F(n)", "not the word 'Partial'"),
        ("Partial sums have signature 1,1", "may change the claim"),
        ("With offset 1: (Start)\na(n) = F(n). (End)", "heading"),
        ("a(n) ~ 2^n", "approximation"),
        ("a(n) >= F(n)", "Only an equation"),
        ("Lim_{n->oo} a(n+1)/a(n) = 2", "A limit"),
        ("for n > 2", "no equation"),
        ("a(n) = r, where r = s + 1, s = r", "defined by itself"),
        ("a(n) = b(n), where " + ", ".join(f"{x}(n) = {y}({y}({y}(n+n)))" for x, y in pairwise("bcdefgh")), "too long"),
    ],
)
def test_a_line_that_is_not_read_in_full_is_refused(line, reason):
    with pytest.raises(InputError, match=reason):
        read_claims(line)


def test_a_product_can_be_refuted_and_is_never_proved():
    assert prove("Product_{k=1..n} k = n! for n >= 0").outcome == "undecided"
    assert "n = 4" in str(wrong := prove("Product_{k=1..n} k = n! + [n=4] for n >= 0")) and wrong.outcome == "false"


def test_sums_nest_within_the_limit():
    with pytest.raises(LimitError, match="--max-depth"):
        read_claims("a(n) = " + "Sum_{k=0..n} " * 60 + "k")


def test_the_caller_says_which_names_are_letters_and_which_are_sequences():
    assert said(read_claims("a(n) = m(n+1)").value[0]) == "a(n) = m(n+1)"
    assert said(read_claims("a(n) = m(n+1)", letters="m").value[0]) == "a(n) = m*(n + 1)"
    assert said(read_claims("s1(n) = C(n,1)", sequences=["s1", "C"]).value[0]) == "s1(n) = C(n,1)"


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("A = tilings(comb(1/2,1/2;3), h; rows=3)", f"A is <{Counted('tilings', 'comb(1/2,1/2;3), h', 'rows=3')}>"),
        ("W(n) := walks(my ½.dot)", f"W is <{Counted('walks', 'my ½.dot')}>"),
        ("B = 1/(1 - x - x^m)", "B is <gf 1/(1 - x - x^m)>"),
        ("B(z) = z/(1-z)", "B is <gf z/(1 - z)>"),
        ("G = A000045", "G is <G(n) = A000045(n)>"),
        ("G = F(n)^2", "G is <G(n) = F(n)^2>"),
        (r"c_n \equiv s_n^{(1,3)}", "c is <c(n) = s^{(1,3)}(n)>"),
        (r"s_n = s_{n-1} + \delta_{n,0}", "s is <s(n) = s(n-1) + delta(n,0)>"),
        ("let t(n) = 2t(n-1) with t(0) = 3", "t is <t(n) = 2*t(n-1) | n=1..; t(0) = 3>"),
    ],
)
def test_a_definition(text, meaning):
    assert said(read_definition(text, letters="m").value) == meaning


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("1/(1-x)", "names no sequence"),
        ("A = tiling(h,C)", "Use tilings"),
        ("A = tilings(h) + tilings(C)", "one thing"),
        ("r = 1 + sqrt(2)", "where r = "),
        ("floor = 1/(1-x)", "another name"),
        ("s(n) = s(n-1), t(0) = 1", "a term of s"),
    ],
)
def test_a_mistaken_definition(text, reason):
    with pytest.raises(InputError, match=reason):
        read_definition(text)


def test_a_file_of_definitions_and_claims():
    text = """
        # The first claim uses a name that is defined below.
        A(n) = s(n)^2
        A = compositions(1,2)   # squares and dominoes
        s(0) = 1
        s(1) = 1
        s(n) = s(n-1) + s(n-2)
        s(n) = F(n+1)
        r = 1 + sqrt(2)
        F(n) = r^n
        F(n) = what?
        let L(n) = L(n-1) + delta(n,0)
    """
    lines = read_file(text, built_in="FL")
    assert [said(each) for line in lines for each in (*line.claims, *line.definitions)] == [
        "A(n) = s(n)^2",
        f"A is <{Counted('compositions', '1,2')}>",
        "s is <s(n) = s(n-1) + s(n-2) | n=2..; s(0) = 1; s(1) = 1>",
        "s(n) = F(n+1)",
        "F(n) = (1 + sqrt(2))^n",
        "L is <L(n) = L(n-1) + delta(n,0)>",
    ]
    assert [line.text for line in lines if line.refusal] == ["F(n) = what?"]
    assert ["definition of s" in note.text for line in lines for note in line.notes] == [True]


def test_each_line_of_an_entry_is_read_or_refused_alone():
    entry = split_entry(
        "%S 1,2,4\n%O 1,2\n%F G.f.: x/(1-2x).\n%F Partial sums of A011782.\n"
        "%F From _Ann Other_, Jan 01 2020: (Start)\n%F Let r = 2.\n%F a(n) = r^(n-1). (End)\n%F a(n) = r*a(n-1).\n"
        '%H <a href="/index/Rec#order_01">Index entries for linear recurrences</a>, signature (2).'
    )
    lines = read_entry(entry)
    assert [[said(claim) for claim in line.claims] for line in lines[:4]] == [
        ["gf x/(1 - 2*x)"],
        [],
        ["a(n) = 2^(n-1)"],
        ["a(n) = r*a(n-1)"],
    ]
    assert "Partial" in lines[1].refusal and lines[4].claims[0].coefficients == (2,)


@needs_published
def test_published_formulas_are_read():
    """One has a bracket that is never closed, and some that are outside the method are prose or e.g.f.s."""
    for case in published("oeis-formulas.jsonl"):
        try:
            claims = read_claims(case["line"]).value
        except InputError:
            assert case["kind"] == "outside" or case["as_stated"] is None, case["line"]
            continue
        assert isinstance(claims[0], GivenSeries) == (case["kind"] == "gf")


@needs_published
def test_the_papers_identities_are_read_unedited():
    source = (FOLDER.parent / "paper.tex").read_text(encoding="utf-8")
    identities = re.findall(r"\\begin\{identity\}.*?\\end\{identity\}", source, re.DOTALL)
    assert len(identities) == 12
    for text in identities:
        read = read_claims(text, letters="m")
        (claim,) = read.value
        assert not read.notes and span_text(claim.spans[0]) == "n=0.."
        assert as_text(claim.right).count("Sum_") == text.count(r"\sum")
