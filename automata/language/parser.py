r"""The one grammar of formulas, in plain text, as the OEIS writes them, and in TeX.

>>> parse("Sum_{k=0..n} binomial(n,k)/2") == parse(r"\sum_{k=0}^n \frac{\binom nk}{2}")
True

From the loosest to the tightest: a sum has products between + and −; a product has powers between *, / and mod,
or side by side; a power is an atom with perhaps ! and an exponent; an atom is a number, a letter, a call, a Σ or a
bracket. The parser stops at the first symbol that cannot go on, so a reader of tiles or claims goes on from there.

This is a recursive descent of our own, not a grammar for Lark. Whether n(m+2) is a product or a call depends on what n
is, and where a Σ ends depends on its letter; no context-free grammar says either. Lark would also build its tables at
each start, and its errors list the tokens expected where ours name the mend.
"""

import re
from collections.abc import Callable, Collection
from dataclasses import replace
from fractions import Fraction

from automata.language.scanner import Scanner
from automata.language.spellings import (
    ARGUMENTS,
    GREEK,
    KEYWORDS,
    function_named,
    lone_letters,
    name_of,
    plain_spelling,
)
from automata.language.tree import (
    Call,
    Constraint,
    Listed,
    Name,
    Negative,
    Number,
    Power,
    Product,
    Range,
    Reciprocal,
    Sum,
    Summation,
    Tree,
    constant,
    difference,
    free_letters,
)
from automata.support.integers import brief, from_decimal
from automata.support.limits import DEFAULT_LIMITS, Limits, require
from automata.support.notes import Note

_CLOSING = {"(": ")", "{": "}", "[": "]"}
_FENCES = {"⌊": ("⌋", "floor"), "⌈": ("⌉", "ceiling"), "|": ("|", "abs")}
_WORD = r"A[0-9]{6}(?![0-9])|\\[A-Za-z]+|[A-Za-z]+|[^\W\d_]|[∑√]"
_NUMBER = r"(?:[0-9]+(?:_[0-9]+)*(?:\.[0-9]+)?|\.[0-9]+)"
_SIGN = r"<=|>=|!=|<>|==?|<|>|≡"
_DOTS = r"\.\.\.?|to\b"
_INFINITY = r"\+?(?:oo|[Ii]nf(?:inity|ty)?|\\infty|∞)(?![A-Za-z])"
_PARITY = r"(?:is )?(?:an? )?(even|odd)\b(?: (?:number|integer)s?\b)?"
# A bracket that holds a modulus, a range or a remark is no factor.
_ASIDE = (
    r"\( ?(?:mod\b|[^()]*[<>=]|[a-z] (?:is|in|even|odd)\b|A[0-9]{6} ?\)|[A-Za-z]{4,}\)"
    r"|(?!sqrt|[a-z]+ mod)[A-Za-z'.-]{2,}[,:]? (?!mod)[A-Za-z_])"
)
# After a space, these begin the next clause: the range after an equation, and the equation after a range.
_AFTER_AN_EQUATION = r"[a-z] ?[<>]|[a-z] (?:is|in|even|odd)\b|[a-z] ?= ?[0-9]+ ?(?:\.\.|,)"
_AFTER_A_RANGE = r"(?!floor|ceil|sqrt)[A-Za-z\\][A-Za-z0-9]*[(\[_]"
_RAISED = r"\^|\*\*"

# The letter of a sum, and its two ends.
_Limits = tuple[str, Tree, Tree | None]


def parse(text: str, limits: Limits = DEFAULT_LIMITS) -> Tree:
    """Read a text that is one formula, in any letters and sequences."""
    scanner = Scanner(plain_spelling(text), limits=limits)
    tree = Parser(scanner, {"n"} | lone_letters(scanner.text), sequences=()).formula()
    scanner.finish("A formula has numbers, + - * / ^ and brackets.")
    return tree


class Parser:
    """Reads formulas from a scanner, and leaves its notes there.

    The ``letters`` are variables, so a bracket after one is a factor. With no ``sequences`` there are no other
    names. Otherwise any name may be used, and those listed are known to be sequences, however they are spelt.

    >>> scanner = Scanner("2m, h")
    >>> Parser(scanner).formula(), scanner.take(".*")
    (Product(factors=(Number(value=Fraction(2, 1)), Name(name='m'))), ', h')
    """

    def __init__(
        self, scanner: Scanner, letters: Collection[str] = "m", sequences: Collection[str] | None = None
    ) -> None:
        self.scanner = scanner
        self._any_name = sequences is not None
        self._sequences = set(sequences or ())
        self._letters = set(letters) - self._sequences
        # The letters of the sums being read, and the positions of the sums and mods that no bracket has closed.
        self._bound: list[str] = []
        self._unclosed: set[int] = set()
        self._next_clause: str | None = None

    def formula(self) -> Tree:
        """A sum of products."""
        at = self.scanner.position()
        terms = [self._product(negative=self.scanner.take("[-+]") == "-")]
        while sign := self.scanner.take("[-+]"):
            term = self._product(negative=self.scanner.take("[-+]") == "-")
            terms.append(Negative(term, at=term.at) if sign == "-" else term)
        if len(terms) > 1 and self._unclosed:
            terms = self._regrouped(terms)
        self._unclosed = {place for place in self._unclosed if place < at}
        return terms[0] if len(terms) == 1 else Sum(tuple(terms), at=at)

    def exponent(self) -> Tree:
        """What follows ``^`` in a slot string or a word: digits, a letter, or a formula in brackets."""
        at = self.scanner.position()
        if digits := self.scanner.take("[0-9]+"):
            return Number(Fraction(from_decimal(digits)), at=at)
        return self._token()

    def member(self) -> Tree:
        """A formula, or a `Range` such as 1..m."""
        first = self.formula()
        return Range(first, self.formula(), at=first.at) if self.scanner.take(r"\.\.\.?") else first

    def comparisons(self) -> list[Constraint]:
        """A chain such as 0 <= k < n, a congruence, or "n is even". With no sign, nothing is read."""
        start, notes = self.scanner.at, len(self.scanner.notes)
        found = self.compared(self.formula())
        if not found:
            self.scanner.at = start
            del self.scanner.notes[notes:]
        return found

    def compared(self, left: Tree) -> list[Constraint]:
        """The rest of `comparisons`, after its first formula."""
        scanner = self.scanner
        if parity := scanner.sees(_PARITY):
            scanner.take(_PARITY)
            return [Constraint(Call("mod", (left, constant(2))), "=", constant(int(parity[1] == "odd")), at=left.at)]
        if scanner.take(r"(?:is )?(?:divisible by|a multiple of)\b"):
            return [Constraint(Call("mod", (left, self.formula())), "=", constant(0), at=left.at)]
        found = []
        while sign := scanner.take(_SIGN):
            outer = self._next_clause
            is_equation = sign in ("=", "==", "≡") and not isinstance(left, Name)
            self._next_clause = _AFTER_AN_EQUATION if is_equation else _AFTER_A_RANGE
            if isinstance(left, Name) and sign == "=" and not scanner.sees("[0-9]+ [^=]*="):
                self._next_clause = None
            right = self.formula()
            self._next_clause = outer
            found.append(Constraint(left, {"==": "≡", "<>": "!="}.get(sign, sign), right, at=left.at))
            left = right
        if found and scanner.take(r"\( ?mod\b"):
            modulus = self.formula()
            scanner.expect(")")
            return [self._congruence(each.left, each.sign, each.right, modulus) for each in found]
        return [self._congruent_if_meant(each) for each in found]

    def _congruence(self, left: Tree, sign: str, right: Tree, modulus: Tree) -> Constraint:
        if sign not in ("=", "!=", "≡"):
            self.scanner.fail("A congruence needs the sign = or !=.", left.at)
        remainder = Call("mod", (left if right == constant(0) else difference(left, right), modulus), at=left.at)
        return Constraint(remainder, "!=" if sign == "!=" else "=", constant(0), at=left.at)

    def _congruent_if_meant(self, found: Constraint) -> Constraint:
        """Nobody writes "n = 1 mod 3" to say that n is 1. With no mod, == and ≡ are =."""
        match found:
            case Constraint(left, sign, Call("mod", (right, modulus))) if sign == "≡" or not free_letters(right):
                if free_letters(left):
                    return self._congruence(left, sign, right, modulus)
        return replace(found, sign="=") if found.sign == "≡" else found

    def _note(self, text: str) -> None:
        self.scanner.notes.append(Note(text))

    def _product(self, negative: bool = False) -> Tree:
        scanner = self.scanner
        at = scanner.position()
        factors = self._factors()
        product = factors[0] if len(factors) == 1 else Product(tuple(factors), at=at)
        if negative:
            product = Negative(product, at=at)
        depth = 0
        while scanner.take(r"mod(?:ulo)?(?![A-Za-z])|%"):
            depth += 1
            require(scanner.limits, "max_depth", depth, "This text")
            modulus, *more = self._factors()
            if more:
                self._note("All of the product after mod was read as the modulus. Use brackets otherwise.")
                modulus = Product((modulus, *more), at=modulus.at)
            product = Call("mod", (product, modulus), at=at)
            self._unclosed.add(at)
        return product

    def _factors(self) -> list[Tree]:
        """Powers between * and /, or side by side. A divisor that varies takes the factors beside it, too."""
        scanner = self.scanner
        factors = [self._power()]
        below = False
        while (operator := scanner.take(r"\*|/")) or self._sees_factor(factors[-1]):
            at = scanner.position()
            if not operator and isinstance(factors[-1], Reciprocal):
                self._note_divisor(factors[-1].operand, below)
            negative = bool(operator) and scanner.take("[-+]") == "-"
            factor = Negative(self._power(), at=at) if negative else self._power()
            divides = operator == "/" or (not operator and below)
            factors.append(Reciprocal(factor, at=at) if divides else factor)
            below = divides and bool(free_letters(factor) - {"m"})
        return factors

    def _note_divisor(self, divisor: Tree, below: bool) -> None:
        if below:
            self._note("In a/(b)(c), both b and c were read as divisors. Write a/(b)*(c) otherwise.")
        elif not isinstance(divisor, Number):
            self._note("In a/(b)(c), only the constant b was read as a divisor. Write a/(b*c) otherwise.")

    def _sees_factor(self, last: Tree) -> bool:
        """Whether a factor follows with no sign before it."""
        scanner = self.scanner
        is_spaced = scanner.position() > scanner.at
        if is_spaced and self._next_clause and scanner.sees(self._next_clause):
            return False
        if self._sees_aside():
            return False
        if scanner.sees(r"[({⌊⌈]"):
            return True
        if scanner.sees(r"\[|[0-9]+ ?\^"):
            return self._any_name and not (isinstance(last, Number) and scanner.sees("[0-9]"))
        if isinstance(last, Number) and scanner.sees(r"\\frac ?(?:\{[0-9]+\}|[0-9]) ?(?:\{[0-9]+\}|[0-9])"):
            scanner.fail("A mixed number or a product? Put + or * here.")
        return self._next_name() is not None and not scanner.sees(r"mod(?:ulo)?(?![A-Za-z])")

    def _sees_aside(self) -> bool:
        # A Σ or a condition in square brackets has a sign of its own.
        return bool(self.scanner.sees(_ASIDE)) and not self.scanner.sees(r"\([^()<>=]*(?:[Ss]um|[∑Σ\[]|\\delta)")

    def _power(self) -> Tree:
        scanner = self.scanner
        at = scanner.position()
        base = self._atom()
        if scanner.take("!(?!=[^=])"):
            if scanner.sees("!"):
                scanner.fail("A double factorial is not read. Write it with factorials and powers of 2.")
            base = Call("factorial", (base,), at=at)
        return Power(base, self._raised_to(), at=at) if scanner.take(_RAISED) else base

    def _raised_to(self) -> Tree:
        """An exponent, perhaps with a sign. As usual, 2^3^2 is 2^9."""
        at = self.scanner.position()
        negative = self.scanner.take("[-+]") == "-"
        with self.scanner.nested():
            exponent = self._token()
            if self.scanner.take(_RAISED):
                exponent = Power(exponent, self._raised_to(), at=at)
        return Negative(exponent, at=at) if negative else exponent

    def _token(self, one_digit: bool = False) -> Tree:
        r"""An atom after ^, _ or \frac, where a letter stands alone: ^np_k is ^{n} p_k."""
        scanner = self.scanner
        at = scanner.position()
        if one_digit and (digit := scanner.take("[0-9]")):
            return Number(Fraction(digit), at=at)
        word = scanner.sees("[A-Za-z]+")
        if word and word[0][0] in self._letters and not self._is_known(word):
            return Name(scanner.take("."), at=at)
        return self._atom()

    def _atom(self) -> Tree:
        scanner = self.scanner
        at = scanner.position()
        if scanner.sees(r"\.?[0-9]"):
            return self._number()
        if scanner.sees(r"\[") and self._any_name:
            return self._square_bracket()
        if scanner.sees(r"[({\[]"):
            listed = self._bracket()
            return listed.items[0] if len(listed.items) == 1 else listed
        if fence := scanner.take("[⌊⌈|]"):
            closing, function = _FENCES[fence]
            with scanner.nested():
                inside = self.formula()
            scanner.expect(closing)
            return Call(function, (inside,), at=at)
        spelt = self._next_name()
        if spelt is None:
            scanner.fail(self._expected())
        scanner.at = at + len(spelt)
        with scanner.nested():
            return replace(self._named(spelt, at), at=at)

    def _expected(self) -> str:
        if self._any_name and (word := self.scanner.sees("[A-Za-z]{2,}")):
            return f"Expected a formula here, not the word '{brief(word[0])}'. Say it in symbols, or leave it out."
        if self._any_name:
            return "Expected a number, a letter or a term such as a(n-1) here."
        if self._letters <= {"m"}:
            return "Expected a number here."
        return f"Expected a number or {' or '.join(sorted(self._letters))} here."

    def _number(self) -> Tree:
        scanner = self.scanner
        at = scanner.position()
        if digits := scanner.take("0x[0-9a-f]{40,}"):
            return Number(Fraction(int(digits, 16)), at=at)
        units, _, decimals = scanner.take(_NUMBER).replace("_", "").partition(".")
        if len(decimals) > 20_000:
            scanner.fail("This number is too large to work with. Use a smaller one.", at)
        number = Number(Fraction(from_decimal(units + decimals), 10 ** len(decimals)), at=at)
        if "e" not in self._letters and (power := scanner.take(r"[eE][-+]?[0-9]+")):
            return Product((number, Power(constant(10), constant(from_decimal(power[1:])), at=at)), at=at)
        return number

    def _bracket(self) -> Listed:
        scanner = self.scanner
        at = scanner.position()
        opening = scanner.take(".")
        with scanner.nested():
            items = [self.member() if self._any_name else self.formula()]
            if scanner.take(r"\\choose"):
                items = [Call("binomial", (items[0], self.formula()), at=at)]
            elif scanner.take(r"\\over(?![a-z])"):
                items = [Product((items[0], Reciprocal(self.formula())), at=at)]
            while scanner.take(","):
                items.append(self.member())
        scanner.expect(_CLOSING[opening])
        return Listed(tuple(items), opening, at=at)

    def _square_bracket(self) -> Tree:
        """A condition as 0 or 1, the floor of a quotient, or an ordinary bracket."""
        scanner = self.scanner
        at = scanner.position()
        if scanner.sees(r"\[ ?[xyzqt] ?\^[^\]]*\] ?[^-+ ]"):
            scanner.fail("A coefficient such as [x^n] is not read. State the generating function instead.")
        if scanner.sees(r"\[[^\[\]]*(?:[=<>≡]|\b(?:even|odd)\b)") and not scanner.sees(r"\[[^\[\]]*(?i:sum|[∑Σ])"):
            scanner.expect("[")
            with scanner.nested():
                conditions = self.comparisons()
            scanner.expect("]")
            return _indicator(conditions, at)
        listed = self._bracket()
        match listed.items:
            case (Product((*_, Reciprocal())) as quotient,):
                self._note("A quotient in square brackets was read as its floor. Use round brackets otherwise.")
                return Call("floor", (quotient,), at=at)
        return listed.items[0] if len(listed.items) == 1 else listed

    def _is_known(self, word: re.Match[str]) -> bool:
        """Whether a word is the whole name of something."""
        name = name_of(word[0])
        return name in self._sequences or name in GREEK or (len(name) > 1 and function_named(name) is not None)

    def _next_name(self) -> str | None:
        """The name at the cursor, as it is spelt. Of letters side by side, such as kn, that is the first."""
        text = self.scanner.text
        word = self.scanner.sees(_WORD)
        if word is None:
            return None
        spelt, name = word[0], name_of(word[0])
        longer = re.compile(r"[A-Za-z]+[0-9]+").match(text, word.start())
        if longer and longer[0] in self._sequences:
            return longer[0]
        if name.lower() in KEYWORDS and name not in self._sequences:
            return None
        if name in self._letters or (name != "C" and function_named(name)):
            return spelt
        if not self._any_name:
            return spelt[0] if spelt[0] in self._letters and set(spelt) <= self._letters else None
        if len(spelt) == 1 or self._is_known(word) or re.fullmatch("A[0-9]{6}", spelt):
            return spelt
        if spelt.startswith("\\"):
            return None
        called = re.compile(r" ?\(|[\[_]").match(text, word.end())
        rest = spelt.lstrip("".join(letter for letter in self._letters if len(letter) == 1))
        ends_in_a_name = len(rest) == 1 or rest in self._sequences or rest[:1].isupper() or function_named(rest)
        if rest != spelt and (not rest or (called and ends_in_a_name)):
            return spelt[0]
        if called and text[word.end()] != " ":
            return spelt
        return spelt[0] if len(spelt) == 2 and set(spelt) <= self._letters | set("ijklmn") else None

    def _named(self, spelt: str, at: int) -> Tree:
        """What begins with a name, which has been taken."""
        scanner = self.scanner
        name = name_of(spelt)
        function = None if name in self._sequences or name in self._letters else function_named(name)
        if function == "sum":
            return self._summation(at)
        if function:
            return self._function(function, at)
        if name in self._letters and not (self._any_name and scanner.sees("_")):
            return Name(name)
        call = self._sequence(name)
        if name == "C" and name not in self._sequences and isinstance(call, Call) and len(call.arguments) == 2:
            return replace(call, name="binomial")
        return call

    def _function(self, name: str, at: int) -> Tree:
        scanner = self.scanner
        if name == "product":
            scanner.fail("A product over a range is not read. Only sums are.", at)
        arguments: tuple[Tree, ...]
        if scanner.text.startswith(("\\frac", "\\binom"), at):
            arguments = (self._token(one_digit=True), self._token(one_digit=True))
        elif name == "delta" and scanner.take("_"):
            arguments = self._subscript(pair=True)
        elif scanner.text.startswith("\\sqrt[", at):
            scanner.fail("Only square roots are read. Write another root as a power.", at)
        elif scanner.sees(r"[({\[]"):
            arguments = self._bracket().items
        elif name == "sqrt":
            arguments = (self._token(),)
        else:
            scanner.fail(f"Expected a bracket here, as in {name}(n).")
        if name == "delta" and len(arguments) == 1:
            arguments = (*arguments, constant(0))
        if len(arguments) != ARGUMENTS[name]:
            scanner.fail(f"Give {name} {('one argument', 'two arguments')[ARGUMENTS[name] - 1]}.", at)
        if name == "fraction":
            return Product((arguments[0], Reciprocal(arguments[1], at=arguments[1].at)))
        return Call(name, arguments)

    def _subscript(self, pair: bool = False) -> tuple[Tree, ...]:
        """What follows ``_``. A ``pair`` may have no comma, as in δ_{n0}."""
        scanner = self.scanner
        if pair and scanner.take(r"\{(?=[a-z][a-z0-9]\}|[0-9][a-z]\})"):
            symbols = scanner.take(r"..\}")[:2]
            return tuple(constant(int(symbol)) if symbol.isdigit() else Name(symbol) for symbol in symbols)
        if scanner.sees("[({]"):
            return self._bracket().items
        at = scanner.position()
        if letter := scanner.take("[A-Za-z]"):
            return (Name(letter, at=at),)
        return (self.exponent(),)

    def _sequence(self, name: str) -> Tree:
        """A term such as a(n), a[n], F_n^2 or s_n^{(1,2)}. With no index, the name stands alone."""
        scanner = self.scanner
        family = self._superscript()
        exponent = None
        if family is None and scanner.sees(r"\^(?:[0-9]+|\{[0-9]+\})[_(]"):
            scanner.expect("^")
            exponent = self.exponent()
        if scanner.take("_"):
            arguments = self._subscript()
            family = family or self._superscript()
            if scanner.sees(r"\((?:[a-z]|[a-z]?[-+]?[0-9]+)\)") and scanner.position() == scanner.at:
                scanner.fail(f"A factor, or an argument of {name}? Put * here, or give the sequence a plain name.")
        elif scanner.text.startswith(("(", "["), scanner.at) or (scanner.sees(r"\(") and not self._sees_aside()):
            arguments = self._arguments()
        elif family and len(family.items) == 1:
            return Power(Name(name), family.items[0])
        elif family:
            scanner.fail(f"Expected an index here, as in {name}_n.")
        else:
            return Name(name)
        call = Call(name, arguments, family)
        return call if exponent is None else Power(call, exponent)

    def _arguments(self) -> tuple[Tree, ...]:
        """The indices of a term. One may be a condition, as in T(n, k < 0)."""
        scanner = self.scanner
        closing = _CLOSING[scanner.take(".")]
        found: list[Tree] = []
        while not found or scanner.take(","):
            index = self.member()
            if sign := scanner.take("<=|>=|<|>"):
                index = Constraint(index, sign, self.formula(), at=index.at)
            found.append(index)
        scanner.expect(closing)
        return tuple(found)

    def _superscript(self) -> Listed | None:
        """The (1,2) or the {−2,−1,m} that chooses a sequence from a family."""
        scanner = self.scanner
        if not scanner.sees(r"\^\{ ?(?:\((?:[^()]|\([^()]*\))*\)|\{[^{}]*\}) ?\}"):
            return None
        scanner.take(r"\^\{")
        family = self._bracket()
        scanner.expect("}")
        return family

    def _summation(self, at: int) -> Tree:
        """A Σ with its range below it, or a call in the manner of PARI, Maple, sympy or Mathematica."""
        scanner = self.scanner
        last = self._upper_end() if scanner.take(r"\^") else None
        below = scanner.take("_")
        opening = scanner.take(r"[({\[]")
        if below and not opening and scanner.sees("[a-z]"):
            letter = scanner.take(".")
            self._note(f"The sum over {letter} has no range, and was read as over {letter} >= 0.")
            return self._summed([(letter, constant(0), None)], [], self._open_body, at)
        if not opening:
            scanner.fail("Expected the range of the sum here, as in Sum_{k=0..n}.")
        closing = _CLOSING[opening]
        if not below and not scanner.sees(r"(?:[a-z]|[0-9]+) ?[=<>]"):
            return self._body_first(closing)
        ranges, conditions = self._ranges(closing)
        if scanner.take("[,;:]"):
            summed = self._summed(ranges, conditions, self.formula, None)
            scanner.expect(closing)
            return summed
        scanner.expect(closing)
        if last is None and scanner.take(r"\^"):
            last = self._upper_end()
        letter, first, given = ranges[0]
        if given is first and len(ranges) == 1:
            if last is None:
                scanner.fail("This sum has no upper end. Write its range as in Sum_{k=0..n}.", at)
            ranges = [(letter, first, None if last == Name("∞") else last)]
        elif last is not None:
            scanner.fail("This sum has two upper ends. Keep one.", at)
        return self._summed(ranges, conditions, self._open_body, at)

    def _upper_end(self) -> Tree:
        return Name("∞") if self.scanner.take(rf"{_INFINITY}|\{{ ?{_INFINITY} ?\}}") else self._token()

    def _last(self) -> Tree | None:
        return None if self.scanner.take(_INFINITY) else self.formula()

    def _open_body(self) -> Tree:
        self.scanner.take(r"\*|of\b")
        body = self._product(negative=self.scanner.take("[-+]") == "-")
        if isinstance(body, Call) and body.name == "mod" and body.at in self._unclosed:
            self._note("The mod was read as part of each term of the sum. Put the sum in brackets otherwise.")
        return body

    def _summed(
        self, ranges: list[_Limits], conditions: list[Constraint], read: Callable[[], Tree], at: int | None
    ) -> Tree:
        """Read the body of nested sums. If no bracket closes them, they begin ``at`` this position."""
        outside = len(self._bound)
        self._bound += [letter for letter, _, _ in ranges]
        self._letters |= set(self._bound)
        tree = read()
        del self._bound[outside:]
        if conditions:
            tree = Product((_indicator(conditions, tree.at), tree), at=tree.at)
        for letter, first, last in reversed(ranges):
            tree = Summation(letter, first, last, tree, at=tree.at if at is None else at)
        if at is not None:
            self._unclosed.add(at)
        return tree

    def _ranges(self, closing: str) -> tuple[list[_Limits], list[Constraint]]:
        """What stands below a Σ: a range for each of its letters, and further conditions on them."""
        scanner = self.scanner
        ranges = self._range()
        conditions: list[Constraint] = []
        # After a comma may also come the body, as in sum(k=0..n, k^2).
        while scanner.sees(
            rf"(?:[,;]|and\b) ?(?:[a-z0-9+\- ]|\bmod\b)+(?:{_SIGN}|\b(?:even|odd) ?[,{re.escape(closing)}])"
        ):
            scanner.take(r"[,;]|and")
            named = scanner.sees(r"(?:[-+0-9a-z]+ ?<=? ?(?=[a-z] ?<))?([a-z]) ?[=<>]")
            if named and all(named[1] != letter for letter, _, _ in ranges):
                ranges += self._range()
            else:
                conditions += self.comparisons()
        require(scanner.limits, "max_depth", len(ranges), "This text")
        return ranges, conditions

    def _range(self) -> list[_Limits]:
        """One of k=0..n, k=0,n, k>=0, 0<=k<n and i+j=n. A bare k=0 has that one tree as both its ends."""
        scanner = self.scanner
        at = scanner.position()
        match self.comparisons():
            case [Constraint(Name(letter), "=", first)]:
                if scanner.take(rf",? ?(?:{_DOTS}),?|,(?! ?[a-z] ?(?:[=<>]|even|odd))"):
                    return [(letter, first, self._last())]
                return [(letter, first, first)]
            case [Constraint(Name(letter), ">=" | ">" as sign, first)]:
                return [(letter, _moved(first, 1) if sign == ">" else first, None)]
            case [Constraint(first, "<=" | "<" as low, Name(letter)), Constraint(_, "<=" | "<" as high, last)]:
                first = _moved(first, 1) if low == "<" else first
                return [(letter, first, _moved(last, -1) if high == "<" else last)]
            case [Constraint(Sum((Name(letter), Name(other))), "=", total)] if not scanner.sees(","):
                self._note(f"In the sum over {letter} + {other}, both were taken to be at least 0.")
                rest = difference(total, Name(letter))
                return [(letter, constant(0), total), (other, rest, rest)]
        return scanner.fail("Expected the range of the sum here, as in k=0..n, 0<=k<=n or k>=0.", at)

    def _body_first(self, closing: str) -> Tree:
        """sum(k^2, k=0..n), Sum(k^2, (k,0,n)) or Sum[k^2, {k,0,n}], after the opening bracket."""
        scanner = self.scanner
        tree = self.formula()
        scanner.expect(",")
        at = scanner.position()
        if scanner.sees("[({]"):
            match self._bracket().items:
                case (Name(letter), first, last):
                    endless = isinstance(last, Name) and re.fullmatch(_INFINITY, last.name)
                    ranges: list[_Limits] = [(letter, first, None if endless else last)]
                case _:
                    scanner.fail("Expected a letter and its two ends here, as in {k,0,n}.", at)
        else:
            ranges = self._range()
        scanner.expect(closing)
        return self._summed(ranges, [], lambda: tree, None)

    def _regrouped(self, terms: list[Tree]) -> list[Tree]:
        """A Σ reaches to the next + or −, unless later terms have its letter. Then it takes those in."""
        done: list[Tree] = []
        rest = terms[::-1]
        while rest:
            term = rest.pop()
            inner = term.operand if isinstance(term, Negative) else term
            if isinstance(inner, Call) and inner.name == "mod" and inner.at in self._unclosed:
                self._note("In a + b mod c, the mod was read as of b alone. Write (a + b) mod c otherwise.")
            done.append(self._extended(term, rest) if rest else term)
        return done

    def _extended(self, term: Tree, rest: list[Tree]) -> Tree:
        """A term whose last Σ has taken what belongs to it from the ``rest``, which is in reverse order."""
        if isinstance(term, Negative):
            return replace(term, operand=self._extended(term.operand, rest))
        if isinstance(term, Product):
            return replace(term, factors=(*term.factors[:-1], self._extended(term.factors[-1], rest)))
        if not isinstance(term, Summation) or term.at not in self._unclosed:
            return term
        body = self._extended(term.body, rest)
        head = f"The sum over {brief(term.letter)}"
        uses = [place for place, later in enumerate(rest) if term.letter in free_letters(later)]
        if uses and term.letter not in self._bound:
            self._note(f"{head} was read as reaching to the last term with {term.letter}. Use brackets otherwise.")
            body = Sum((body, *reversed(rest[uses[0] :])), at=body.at)
            del rest[uses[0] :]
        elif rest and not isinstance(body, Sum | Summation):
            self._note(f"{head} was read as ending at the next + or -. Put its terms in brackets otherwise.")
        return replace(term, body=body)


def _moved(tree: Tree, step: int) -> Tree:
    if isinstance(tree, Number):
        return constant(tree.value + step)
    return Sum((tree, constant(step)), at=tree.at)


def _indicator(conditions: list[Constraint], at: int) -> Tree:
    """The formula that is 1 where all the conditions hold, and 0 elsewhere."""
    factors = tuple(
        Call("delta", (each.left, each.right), at=at) if each.sign == "=" else Call("iverson", (each,), at=at)
        for each in conditions
    )
    return factors[0] if len(factors) == 1 else Product(factors, at=at)
