"""Each spelling of a formula is one tree, and a tree that we print is read back with the same value."""

import math
import random
from fractions import Fraction

import pytest

from automata.api import InputError
from automata.language.parser import Parser, parse
from automata.language.printing import as_tex, as_text
from automata.language.scanner import Scanner
from automata.language.tree import (
    Call,
    Constraint,
    Listed,
    Name,
    Negative,
    Number,
    Power,
    Product,
    Reciprocal,
    Sum,
    Summation,
    substituted,
)

# Each formula as we print it, and other ways to write it.
SPELLINGS = {
    "a(n-1)": ["a[n-1]", "a_{n-1}", "a_(n − 1)", "aₙ₋₁", "a (n-1)"],
    "(-1)^n*F(n)*F(n+1)": ["(-1)^nF_nF_{n+1}", "(−1)ⁿ F(n)F(n+1)", r"\left(-1\right)^{n}\,F_n\cdot F_{n+1}"],
    "F(n)^2": ["F_n^2", "F^2_n", "F^2(n)", "F(n)**2", "{F_{n}}^{2}"],
    "n*F(n)*2^n": ["nF(n) 2^n", "n F_n 2^{n}"],
    "s(n*(m+2)+j)": ["s_{n(m+2)+j}"],
    "P^{{-2,-1,m}}(n)": [r"P_n^{\{-2,-1,m\}}", r"P^{\{-2,-1,m\}}_{n}"],
    "mu^{(a,b)}(l)^2": [r"(\mu_l^{(a,b)})^2", "(μ_l^{(a,b)})^2"],
    "binomial(n,2)": ["C(n,2)", "Binomial[n, 2]", r"\binom n2", r"\dbinom{n}{2}", r"{n \choose 2}"],
    "floor(n/2)": ["Floor[n/2]", "⌊n/2⌋", r"\left\lfloor\frac n2\right\rfloor", "[n/2]", r"n\2"],
    "ceiling(n/2)": ["ceil(n/2)", r"\lceil n/2 \rceil"],
    "mod(n,2)": ["n mod 2", "n % 2", r"n \bmod 2", "Mod[n,2]"],
    "delta(n,0)": [r"\delta_{n,0}", r"\delta_{n0}", "δ(n,0)", "[n=0]", "KroneckerDelta[n]"],
    "delta(mod(n,2),1)": ["[n is odd]", "[n mod 2 = 1]"],
    "sqrt(5)": [r"\sqrt5", r"\sqrt{5}", "√5", "Sqrt[5]"],
    "round(2^n/3)": ["nearest integer to 2^n/3"],
    "delta(mod(n,2),0)*F(n)": ["if(mod(n,2)=0, F(n), 0)"],
    "Sum_{k=0..n} k*F(k)": [
        r"\sum_{k=0}^nkF_k",
        r"\sum\limits^{n}_{k=0}\!\!k F_k",
        r"\sum_{0 \le k \le n} k F_k",
        "Sum_{k, 0<=k<=n} k*F(k)",
        "Sum_{k = 0 to n} (k*F(k))",
        "sum{k=0..n, k*F(k)}",
        "sum(k=0,n,k*F(k))",
        "add(k*F(k), k=0..n)",
        "Sum(k*F(k), (k, 0, n))",
        "Sum[k F[k], {k, 0, n}]",
        "Σ_{k=0}^{n} k·F(k)",
    ],
    "1 + Sum_{k=1..n} F(2*k-1)^2": ["1 + F(1)^2 + F(3)^2 + ... + F(2n-1)^2", r"1 + F_1^2 + \cdots + F_{2n-1}^2"],
    "Sum_{k=0..n} binomial(n,k)": ["C(n,0) + C(n,1) + … + C(n,n)"],
    "(Product_{k=1..n} F(k))": [r"\prod_{k=1}^n F_k", "prod(k=1, n, F(k))", "Product[F[k], {k,1,n}]"],
    "Sum_{k>=1} F(k)": ["Sum_{k>0} F(k)", "Sum_{k=1..oo} F(k)", r"\sum_{k=1}^\infty F_k", "Sum[F[k], {k,1,Infinity}]"],
    "Sum_{i=0..n} Sum_{j=0..i} i*j": ["Sum_{i=0..n, j=0..i} ij", "sum(i=0, n, sum(j=0, i, i*j))"],
    "Sum_{k=0..n-1} delta(mod(k,2),0)*F(k)": ["Sum_{0<=k<n, k even} F(k)"],
    "Sum_{i=0..n} Sum_{j=n-i..n-i} a(i)*b(j)": ["Sum_{i+j=n} a(i)b(j)"],
}


@pytest.mark.parametrize("printed", SPELLINGS)
def test_spellings(printed):
    assert {text: as_text(parse(text)) for text in [printed, *SPELLINGS[printed]]} == dict.fromkeys(
        [printed, *SPELLINGS[printed]], printed
    )


@pytest.mark.parametrize(
    ("text", "read_as", "note"),
    [
        ("Sum_{k=0..n} F(k) + 1", "(Sum_{k=0..n} F(k)) + 1", "ending at the next"),
        ("2 - Sum_{k=0..n} k - F(k) + 1", "2 - (Sum_{k=0..n} (k - F(k))) + 1", "last term with k"),
        ("(Sum_{k=0..n} F(k)) + k", "(Sum_{k=0..n} F(k)) + k", None),
        ("Sum_{k=0..n} (F(k) + k) + 1", "(Sum_{k=0..n} (F(k) + k)) + 1", None),
        ("1 + Sum_{k=0..n} F(k)^2", "1 + Sum_{k=0..n} F(k)^2", None),
        ("n + F(n) mod 2", "n + mod(F(n),2)", "mod was read"),
        ("n + (F(n) mod 2)", "n + mod(F(n),2)", None),
        ("1/(n+1)(n+2)", "1/(n + 1)/(n + 2)", "both b and c"),
        ("1/sqrt(5)(n+2)", "1/sqrt(5)*(n + 2)", "only the constant"),
        ("1/2n", "1/2*n", "1/(2n)"),
        ("[n/2]", "floor(n/2)", "its floor"),
    ],
)
def test_a_doubtful_reading_has_a_note(text, read_as, note):
    scanner = Scanner(text)
    assert as_text(Parser(scanner, "nk", ()).formula()) == read_as
    assert [note in found.text for found in scanner.notes] == ([] if note is None else [True])


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("Sum_{d|n} d", "range of the sum"),
        ("Sum_{k=0} k", "no upper end"),
        ("[x^n] 1/(1-x)", "coefficient"),
        ("a_1(n)", "A factor, or an argument"),
        ("F(0) + F(2) + ... + F(n)", "what the dots leave out"),
        ("F(0)*F(n) + ... + F(n)*F(0)", "what the dots leave out"),
        ("F(1) + ... + F(2n)", "what the dots leave out"),
        ("F(0) - F(1) + ... + F(n)", "what the dots leave out"),
        ("Product_{k=1..n, k even} k", "one range"),
        ("n!!", "double factorial"),
        ("F(n) +- 1", "Plus or minus"),
        ("binomial(n)", "two arguments"),
        ("F(n) - Fibonacci", "not the word 'Fibonacci'"),
        (r"\sqrt[3]{n}", "Only square roots"),
    ],
)
def test_what_could_be_misread_is_refused(text, reason):
    with pytest.raises(InputError, match=reason):
        parse(text)


FUNCTIONS = {
    "floor": math.floor,
    "ceiling": math.ceil,
    "abs": abs,
    "mod": lambda a, b: a % b,
    "delta": lambda a, b: int(a == b),
    "binomial": lambda a, b: 3 * a - b * b,
}


def value(tree, letters):
    """Plain evaluation. A sequence, and the binomial too, is some polynomial that tells its arguments apart."""
    match tree:
        case Number(number):
            return number
        case Name(name):
            return Fraction(letters[name])
        case Negative(operand):
            return -value(operand, letters)
        case Reciprocal(operand):
            return 1 / value(operand, letters)
        case Sum(terms):
            return sum(value(term, letters) for term in terms)
        case Product(factors):
            return math.prod(value(factor, letters) for factor in factors)
        case Power(base, exponent):
            return value(base, letters) ** (math.floor(value(exponent, letters)) % 5 - 1)
        case Summation(letter, first, last, body):
            start = math.floor(value(first, letters))
            count = 3 if last is None else math.floor(value(last, letters)) % 3
            return sum((value(body, letters | {letter: start + i}) for i in range(count)), Fraction(0))
        case Call("iverson", (Constraint(left, _, right),)):
            return Fraction(value(left, letters) > value(right, letters))
        case Call(name, arguments, family):
            values = [value(part, letters) for part in (*arguments, *(family.items if family else ()))]
            if name in FUNCTIONS:
                return Fraction(FUNCTIONS[name](*values))
            return len(name) + sum((place + 2) * each for place, each in enumerate(values))


def random_tree(generator, depth, letters):
    def part():
        return random_tree(generator, depth - 1, letters)

    def summation():
        letter = generator.choice("ijk")
        last = generator.choice([None, part(), part()])
        return Summation(letter, part(), last, random_tree(generator, depth - 1, letters + letter))

    if depth <= 0:
        number = Fraction(generator.randint(-2, 12), generator.choice([1, 1, 1, 2]))
        return generator.choice([Name(generator.choice(letters)), Number(number)])
    kinds = [
        lambda: random_tree(generator, 0, letters),
        lambda: Negative(part()),
        lambda: Sum((part(), Negative(part()), part())),
        lambda: Product((part(), part())),
        lambda: Product((part(), Reciprocal(part()), part())),
        lambda: Power(part(), part()),
        lambda: Call(generator.choice(["floor", "ceiling", "abs", "factorial", "round", "sqrt"]), (part(),)),
        lambda: Call(generator.choice(["mod", "delta", "binomial", "T"]), (part(), part())),
        lambda: Call(generator.choice(["a", "F", "mu", "Lucas", "A000045"]), (part(),)),
        lambda: Call("s", (part(),), Listed((part(), part()), generator.choice("({"))),
        lambda: Call("iverson", (Constraint(part(), ">", part()),)),
        summation,
    ]
    return generator.choice(kinds)()


@pytest.mark.parametrize("printer", [as_text, as_tex])
def test_what_we_write_we_read(printer):
    generator = random.Random(2)
    compared = 0
    for _ in range(400):
        tree = random_tree(generator, generator.randint(1, 3), "nm")
        read = parse(printer(tree))
        try:
            expected = value(tree, {"n": 7, "m": 3})
        except ZeroDivisionError:
            continue
        assert value(read, {"n": 7, "m": 3}) == expected, printer(tree)
        compared += 1
    assert compared > 300


def test_a_sum_does_not_capture_a_letter_that_is_put_in():
    tree = substituted(parse("Sum_{k=0..2} k*n"), {"n": Name("k")})
    assert value(tree, {"k": 10}) == 10
    assert value(parse(as_text(tree)), {"k": 10}) == 10
