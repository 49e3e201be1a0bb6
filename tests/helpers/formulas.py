"""Random formulas in n, each as text and as a Python function that shares nothing with the product."""

import math
from fractions import Fraction
from functools import cache


@cache
def fibonacci(i):
    if i < 0:
        return (-1) ** (1 - i) * fibonacci(-i)
    a, b = 0, 1
    for _ in range(i):
        a, b = b, a + b
    return a


@cache
def irregular(i):
    """The terms of (2 + x^3)/(1 - x - 2x^2), and 0 before them."""
    return 0 if i < 0 else {0: 2, 3: 1}.get(i, 0) + irregular(i - 1) + 2 * irregular(i - 2)


LET = {"u": "(2 + x^3)/(1 - x - 2x^2)"}


def binomial(top, bottom):
    return 0 if bottom < 0 else math.prod(range(top, top - bottom, -1)) // math.factorial(bottom)


def linear(rng, letters):
    """A form in the last letter, and perhaps in the others. It is Python as well as a formula."""
    slopes = [rng.choice([-1, 0, 0, 1, 1, 2]) for _ in letters[:-1]] + [rng.choice([-2, -1, -1, 1, 1, 1, 2])]
    terms = [f"{slope}*{letter}" for slope, letter in zip(slopes, letters, strict=True) if slope]
    return "(" + " + ".join([*terms, str(rng.randint(-2, 3))]).replace("+ -", "- ") + ")"


def index(rng, letters):
    form, modulus = linear(rng, letters), rng.choice([2, 2, 3])
    kind = rng.random()
    if kind < 0.12:
        return f"floor({form}/{modulus})", f"({form} // {modulus})"
    if kind < 0.17:
        return f"({form} mod {modulus})", f"({form} % {modulus})"
    return form, form


def atom(rng, letters):
    text, code = index(rng, letters)
    base = rng.choice([-2, -1, 2, 3])
    return rng.choice(
        [
            (f"F({text})", f"fibonacci({code})"),
            (f"u({text})", f"irregular({code})"),
            (f"u({text})", f"irregular({code})"),
            (f"({base})^({text})", f"Fraction({base}) ** ({code})"),
            (text, code),
            (f"delta({text}, 2)", f"int({code} == 2)"),
        ]
    )


def formula(rng, letters, depth):
    kind = rng.random()
    if depth == 0 or kind < 0.1:
        return atom(rng, letters)
    if kind < 0.55 and len(letters) < 3:
        letter = "nkj"[len(letters)]
        first = (str(rng.randint(-1, 2)),) * 2 if rng.random() < 0.75 else index(rng, letters)
        last = index(rng, letters) if rng.random() < 0.5 else (f"{rng.choice(letters)} - {rng.randint(0, 2)}",) * 2
        text, code = formula(rng, letters + letter, depth - 1)
        return (
            f"(Sum_{{{letter}={first[0]}..{last[0]}}} ({text}))",
            f"sum(({code}) for {letter} in range({first[1]}, {last[1]} + 1))",
        )
    (left, left_code), (right, right_code) = formula(rng, letters, depth - 1), formula(rng, letters, depth - 1)
    sign = rng.choice("**+-")
    return f"({left} {sign} {right})", f"({left_code} {sign} {right_code})"


def binomial_sum(rng):
    """A sum along a whole line of Pascal's triangle, or along a part of one."""
    top, bottom = rng.choice(
        [("n", "k"), ("n-k", "k"), ("n+k", "2*k"), ("2*n-k", "k"), ("k", "n-k"), ("n+1", "2*k+1"), ("n-2*k", "k")]
    )
    first, last = rng.choice(["0", "0", "1"]), rng.choice(["n", "n", "n+1", "n-1"])
    text, code = rng.choice([atom(rng, "k"), ("u(n-k)", "irregular(n-k)"), ("k*2^n", "k*2**n")])
    return (
        f"Sum_{{k={first}..{last}}} (binomial({top},{bottom})*{text})",
        f"sum(binomial({top},{bottom})*({code}) for k in range({first}, {last} + 1))",
    )


def absorbing_sum(rng):
    """A sum of binomial coefficients, each divided by something that it absorbs, or by a near miss."""
    top, bottom, first, last = rng.choice(
        [("n+1", "k", 0, "n+1"), ("n+1-k", "k", 0, "n"), ("n+k", "2*k", 0, "n"), ("k", "n+1-k", 1, "n+1")]
    )
    divisor = rng.choice([top, f"{bottom}+1", f"2*({bottom})+2", f"{bottom}+2"])
    text, code = rng.choice([("1", "1"), ("(-2)^k", "(-2)**k"), ("F(k)", "fibonacci(k)"), ("k", "k")])
    return (
        f"Sum_{{k={first}..{last}}} ({text}/({divisor}))*binomial({top},{bottom})",
        f"sum(Fraction({code}, {divisor})*binomial({top},{bottom}) for k in range({first}, {last} + 1))",
    )


def double_binomial_sum(rng):
    """Two binomial coefficients that have a side in common, or nearly, over all or part of their support."""
    first, second = rng.choice(
        [
            ("k,j", "j+{},n-k-j"),
            ("n-k,j", "k+{},j"),
            ("n-k,j", "n-j+{},k"),
            ("k+j,j", "j,n-k-j-{}"),
            ("j,n-k-j", "j,k-{}"),
            ("n-k,j", "j+{},k-1"),
            ("k,j", "n-k,2*j+{}"),
        ]
    )
    weight = rng.choice(["1", "2^j", "(-1)^(n-k)", "3^(k-j)*2^n", "j"])
    last = rng.choice(["n", "n", "n+2", "n-1"])
    body = f"binomial({first})*binomial({second.format(rng.randint(0, 2))})*{weight}"
    code = body.replace("3^", "Fraction(3)^").replace("^", "**")
    return f"Sum_{{k=0..n}} Sum_{{j=0..{last}}} {body}", f"sum({code} for k in range(n+1) for j in range({last}+1))"


def rounded_power(rng):
    """A multiple of a power of a quadratic number whose conjugate shrinks, rounded. Python takes it to 200 digits."""
    base, d = rng.choice([("(1+R)/2", 5), ("1+R", 2), ("2+R", 3), ("-(3+R)/2", 13), ("2+R", 2), ("1+R", 3)])
    factor = f"({rng.choice([-3, -1, 1, 3])}{rng.choice(['-14', '+7', '+70'])}*R)/{rng.randint(1, 5)}"
    inside = f"{factor}*({base})^({rng.randint(1, 2)}*n-{rng.randint(0, 3)}) + {rng.randint(0, 2)}/2"
    name, code = rng.choice([("floor", "floor(%s)"), ("ceiling", "ceil(%s)"), ("round", "floor(%s + 1/2)")])
    root = f"Fraction({math.isqrt(d * 10**400)}, 10**200)"
    exact = (code % inside).replace("^", "**").replace("R", root).replace("/2", "/Fraction(2)")
    return f"{name}({inside.replace('R', f'sqrt({d})')})", f"math.{exact}"


def function_of(code, letters="n"):
    names = {"fibonacci": fibonacci, "irregular": irregular, "binomial": binomial, "Fraction": Fraction, "math": math}
    return eval(f"lambda {','.join(letters)}: {code}", names)
