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
from collections.abc import Collection
from dataclasses import replace
from fractions import Fraction

from automata.language.scanner import Scanner
from automata.language.spellings import (
    ARGUMENTS,
    CLOSING,
    GREEK,
    KEYWORDS,
    SIGN,
    function_named,
    lone_letters,
    name_of,
    outside_brackets,
    plain_spelling,
)
from automata.language.summations import Summations, indicator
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
    Tree,
    calls,
    constant,
    difference,
    free_letters,
)
from automata.support.integers import brief, from_decimal
from automata.support.limits import DEFAULT_LIMITS, Limits, require

_FENCES = {"⌊": ("⌋", "floor"), "⌈": ("⌉", "ceiling"), "|": ("|", "abs")}
_WORD = r"A[0-9]{6}(?![0-9])|\\[A-Za-z]+|[A-Za-z]{1,40}|[^\W\d_]|[∑∏√]"
_NUMBER = r"(?:[0-9]+(?:_[0-9]+)*(?:\.[0-9]+)?|\.[0-9]+)"
_PARITY = r"(?:is )?(?:an? )?(even|odd)\b(?: (?:number|integer)s?\b)?"
# A bracket that holds a modulus, a range or a remark is no factor.
_ASIDE = (
    r"\( ?(?:mod\b|[^()]*[<>=]|[a-z] (?:is|in|even|odd)\b|A[0-9]{6} ?\)|[A-Za-z]{4,}\)"
    r"|(?:a|[12][0-9]{3}) [A-Za-z][a-z]{4,} "
    r"|(?!sqrt|[a-z]+ mod)[A-Za-z'.-]{2,}[,:]? (?!mod)[A-Za-z_])"
    r"|\[[A-Z][a-z]{2,}[\], .]"
)
# After a space, these begin the next clause: the range after an equation, and the equation after a range.
_AFTER_AN_EQUATION = r"[a-z] ?[<>]|[a-z] (?:is|in|even|odd)\b|[a-z] ?= ?[0-9]+ ?(?:\.\.|,)"
_AFTER_A_RANGE = r"(?!floor|ceil|sqrt)[A-Za-z\\][A-Za-z0-9]*[(\[_]"
_MOD = r"mod(?:ulo)?(?![A-Za-z])"
_NEAREST = r"(?:the )?(?:(?:nearest|closest) integer to|integer (?:nearest|closest)(?: to)?)\b"
_RAISED = r"\^|\*\*"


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
        self.letters = set(letters) - self._sequences
        self._summations = Summations(self)
        # Where each "a mod b" begins that no bracket has closed.
        self._open_mods: set[int] = set()
        # Whether the formula just read was "a mod b" and no more.
        self._was_a_mod = False
        # What, after a space, begins a new clause and is no factor.
        self._next_clause: str | None = None

    def formula(self) -> Tree:
        """A sum of products."""
        scanner = self.scanner
        at = scanner.position()
        terms = [self.product(negative=scanner.take("[-+]") == "-")]
        has_a_mod = self.is_open_mod(terms[0])
        while sign := scanner.take("[-+]"):
            if self._any_name and sign == "+" and scanner.text.startswith("-", scanner.at):
                scanner.fail("Plus or minus? Write the one sign that is meant.", scanner.at - 1)
            if sign == "+" and self._any_name and scanner.take(r"\.\.\.? ?\+"):
                terms = self._summations.continued(terms)
                continue
            term = self.product(negative=scanner.take("[-+]") == "-")
            if has_a_mod or self.is_open_mod(term):
                scanner.note("In a + b mod c + d, the mod was read as of b and c alone. Use brackets otherwise.")
            terms.append(Negative(term, at=term.at) if sign == "-" else term)
        terms = self._summations.regrouped(terms, at)
        self._was_a_mod = len(terms) == 1 and self.is_open_mod(terms[0])
        if self._open_mods:
            self._open_mods = {place for place in self._open_mods if place < at}
        return terms[0] if len(terms) == 1 else Sum(tuple(terms), at=at)

    def is_open_mod(self, tree: Tree) -> bool:
        """Whether a tree was just read from "a mod b", with no bracket round it."""
        return isinstance(tree, Call) and tree.name == "mod" and tree.at in self._open_mods

    def exponent(self) -> Tree:
        """What follows ``^`` in a slot string or a word: digits, a letter, or a formula in brackets."""
        at = self.scanner.position()
        if digits := self.scanner.take("[0-9]+"):
            return Number(Fraction(from_decimal(digits)), at=at)
        return self.token()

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
        while sign := scanner.take(SIGN):
            outer = self._next_clause
            self._next_clause = self._clause_after(left, sign)
            right = self.formula()
            self._next_clause = outer
            found.append(Constraint(left, {"==": "≡", "<>": "!="}.get(sign, sign), right, at=left.at))
            left = right
        if found and scanner.take(r"\( ?mod\b"):
            modulus = self.formula()
            scanner.expect(")")
            if found[0].sign == "=" and any(calls(found[0])):
                scanner.note("With (mod ...) after it, the equation was read as a congruence.")
            return [self._congruence(each.left, each.sign, each.right, modulus) for each in found]
        return [self._congruent_if_meant(each) for each in found]

    def _clause_after(self, left: Tree, sign: str) -> str | None:
        """Prose may go on with no comma: "a(n) = a(n-1) n > 2", or "for n > 2 a(n) = ..." and "if n = 0 a(n) = ..."."""
        if sign not in ("=", "==", "≡"):
            return _AFTER_A_RANGE
        if not isinstance(left, Name):
            return _AFTER_AN_EQUATION
        return _AFTER_A_RANGE if self.scanner.sees(r"[0-9]+ [A-Za-z]\w*[(\[_][^=,;]*=") else None

    def _congruence(self, left: Tree, sign: str, right: Tree, modulus: Tree) -> Constraint:
        if sign not in ("=", "!=", "≡"):
            self.scanner.fail("A congruence needs the sign = or !=.", left.at)
        remainder = Call("mod", (left if right == constant(0) else difference(left, right), modulus), at=left.at)
        return Constraint(remainder, "!=" if sign == "!=" else "=", constant(0), at=left.at)

    def _congruent_if_meant(self, found: Constraint) -> Constraint:
        """Nobody writes "n = 1 mod 3" to say that n is 1. With no mod, == and ≡ are =."""
        match found:
            case Constraint(left, "=" | "!=" | "≡" as sign, Call("mod", (right, modulus))) if self._was_a_mod:
                if free_letters(left) and (sign == "≡" or not free_letters(right)):
                    return self._congruence(left, sign, right, modulus)
        return replace(found, sign="=") if found.sign == "≡" else found

    def product(self, negative: bool) -> Tree:
        """Factors, after a minus sign if they are ``negative``, and perhaps a mod of them all."""
        scanner = self.scanner
        at = scanner.position()
        factors = self._factors()
        product = factors[0] if len(factors) == 1 else Product(tuple(factors), at=at)
        if negative:
            product = Negative(product, at=at)
        depth = 0
        while scanner.take(rf"{_MOD}|%"):
            depth += 1
            require(scanner.limits, "max_depth", depth, "This text")
            modulus, *more = self._factors()
            if more:
                self.scanner.note("All of the product after mod was read as the modulus. Use brackets otherwise.")
                modulus = Product((modulus, *more), at=modulus.at)
            product = Call("mod", (product, modulus), at=at)
            self._open_mods.add(at)
        return product

    def _factors(self) -> list[Tree]:
        """Powers between * and /, or side by side. A divisor that varies takes the factors beside it, too."""
        scanner = self.scanner
        factors = [self._power()]
        below = False
        while (operator := scanner.take(r"[*/]|\\(?= ?[0-9(])")) or self._sees_factor(factors[-1]):
            at = scanner.position()
            if operator == "\\":
                # PARI's n\2 is the floor of n/2.
                require(scanner.limits, "max_depth", scanner.text.count("\\", factors[0].at, at), "This text")
                whole = Product((*factors, Reciprocal(self._power(), at=at)), at=factors[0].at)
                factors, below = [Call("floor", (whole,), at=whole.at)], False
                continue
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
            self.scanner.note("In a/(b)(c), both b and c were read as divisors. Write a/(b)*(c) otherwise.")
        elif isinstance(divisor, Number) and self.scanner.text.startswith("n", self.scanner.at):
            self.scanner.note("A fraction such as 1/2n was read as (1/2)*n. Write 1/(2n) otherwise.")
        elif not isinstance(divisor, Number):
            self.scanner.note("In a/(b)(c), only the constant b was read as a divisor. Write a/(b*c) otherwise.")

    def _sees_factor(self, last: Tree) -> bool:
        """Whether a factor follows with no sign before it."""
        scanner = self.scanner
        if scanner.sees(r"[-+,)}=]|$"):
            return False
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
        return self._next_name() is not None and not scanner.sees(_MOD)

    def _sees_aside(self) -> bool:
        # A Σ or a condition in square brackets has a sign of its own.
        return bool(self.scanner.sees(_ASIDE)) and not self.scanner.sees(
            r"\([^()<>=]*(?:[Ss]um|[Pp]rod|[∑Σ∏\[]|\\delta|if\()"
        )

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
            exponent = self.token()
            if self.scanner.take(_RAISED):
                exponent = Power(exponent, self._raised_to(), at=at)
        return Negative(exponent, at=at) if negative else exponent

    def token(self, one_digit: bool = False) -> Tree:
        r"""An atom after ^, _ or \frac, where a letter stands alone: ^np_k is ^{n} p_k."""
        scanner = self.scanner
        at = scanner.position()
        if one_digit and (digit := scanner.take("[0-9]")):
            return Number(Fraction(digit), at=at)
        word = scanner.sees("[A-Za-z]{1,40}")
        if word and word[0][0] in self.letters and not self._is_known(word):
            return Name(scanner.take("."), at=at)
        return self._atom()

    def _atom(self) -> Tree:
        scanner = self.scanner
        at = scanner.position()
        if scanner.sees(r"\.?[0-9]"):
            return self._number()
        if self._any_name and scanner.take(r"[Ii]f(?=[(\[])"):
            return self._choice(at)
        if self._any_name and scanner.take(_NEAREST):
            with scanner.nested():
                return Call("round", (self.formula(),), at=at)
        if scanner.sees(r"\[") and self._any_name:
            return self._square_bracket()
        if scanner.sees(r"[({\[]"):
            listed = self.bracket()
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
        if spelt in self.letters and not (self._any_name and scanner.sees("_")):
            return Name(spelt, at=at)
        with scanner.nested():
            return replace(self._named(spelt, at), at=at)

    def _choice(self, at: int) -> Tree:
        """The rest of if(condition, this, that)."""
        scanner = self.scanner
        closing = CLOSING[scanner.take(".")]
        with scanner.nested():
            conditions = self.comparisons()
            if not conditions:
                scanner.fail("Expected a condition here, such as n mod 2 = 0.")
            scanner.expect(",")
            chosen = self.formula()
            scanner.expect(",")
            other = self.formula()
        scanner.expect(closing)
        holds = indicator(conditions, at)
        if other == constant(0):
            return Product((holds, chosen), at=at)
        return Sum((Product((holds, chosen)), Product((difference(constant(1), holds), other))), at=at)

    def _expected(self) -> str:
        if self._any_name and (word := self.scanner.sees("[A-Za-z]{2,}")):
            return f"Expected a formula here, not the word '{brief(word[0])}'. Say it in symbols, or leave it out."
        if self._any_name:
            return "Expected a number, a letter or a term such as a(n-1) here."
        if self.letters <= {"m"}:
            return "Expected a number here."
        return f"Expected a number or {' or '.join(sorted(self.letters))} here."

    def _number(self) -> Tree:
        scanner = self.scanner
        at = scanner.position()
        if digits := scanner.take("0x[0-9a-f]{40,}"):
            return Number(Fraction(int(digits, 16)), at=at)
        units, _, decimals = scanner.take(_NUMBER).replace("_", "").partition(".")
        if len(decimals) > 20_000:
            scanner.fail("This number is too large to work with. Use a smaller one.", at)
        number = Number(Fraction(from_decimal(units + decimals), 10 ** len(decimals)), at=at)
        if "e" not in self.letters and (power := scanner.take(r"[eE][-+]?[0-9]+")):
            return Product((number, Power(constant(10), constant(from_decimal(power[1:])), at=at)), at=at)
        return number

    def bracket(self) -> Listed:
        """What stands between commas in a bracket."""
        scanner = self.scanner
        at = scanner.position()
        opening = scanner.take(".")
        outer, self._next_clause = self._next_clause, None
        with scanner.nested():
            items = [self.member() if self._any_name else self.formula()]
            if scanner.take(r"\\choose"):
                items = [Call("binomial", (items[0], self.formula()), at=at)]
            elif scanner.take(r"\\over(?![a-z])"):
                items = [Product((items[0], Reciprocal(self.formula())), at=at)]
            while scanner.take(","):
                items.append(self.member())
        scanner.expect(CLOSING[opening])
        self._next_clause = outer
        return Listed(tuple(items), opening, at=at)

    def _square_bracket(self) -> Tree:
        """A condition as 0 or 1, the floor of a quotient, or an ordinary bracket."""
        scanner = self.scanner
        at = scanner.position()
        if scanner.sees(r"\[ ?[xyzqt] ?\^[^\]]*\] ?[^-+ ]"):
            scanner.fail("A coefficient such as [x^n] is not read. State the generating function instead.")
        scanner.expect("[")
        with scanner.nested():
            items = [self.formula()]
            conditions = self.compared(items[0])
            while not conditions and scanner.take(","):
                items.append(self.formula())
        scanner.expect("]")
        if conditions:
            return indicator(conditions, at)
        listed = Listed(tuple(items), "[", at=at)
        match listed.items:
            case (Product((*_, Reciprocal())) as quotient,):
                self.scanner.note("A quotient in square brackets was read as its floor. Use round brackets otherwise.")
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
        longer = re.compile(r"[A-Za-z]{1,40}[0-9]+").match(text, word.start())
        if longer and (longer[0] in self._sequences or longer[0] in self.letters):
            return longer[0]
        if name.lower() in KEYWORDS and name not in self._sequences:
            return None
        if name in self.letters or (name != "C" and function_named(name)):
            return spelt
        if not self._any_name:
            return spelt[0] if spelt[0] in self.letters and set(spelt) <= self.letters else None
        if len(spelt) == 1 or self._is_known(word) or re.fullmatch("A[0-9]{6}", spelt):
            return spelt
        if spelt.startswith("\\"):
            return None
        called = re.compile(r" ?\(|[\[_]").match(text, word.end())
        rest = spelt.lstrip("".join(letter for letter in self.letters if len(letter) == 1))
        ends_in_a_name = len(rest) == 1 or rest in self._sequences or rest[:1].isupper() or function_named(rest)
        if rest != spelt and (not rest or (called and ends_in_a_name)):
            return spelt[0]
        if called and text[word.end()] != " ":
            return spelt
        return spelt[0] if len(spelt) == 2 and set(spelt) <= self.letters | set("ijklmn") else None

    def _named(self, spelt: str, at: int) -> Tree:
        """What begins with a name, which has been taken."""
        scanner = self.scanner
        name = name_of(spelt)
        function = None if name in self._sequences or name in self.letters else function_named(name)
        if function == "sum":
            return self._summations.read(at)
        if function == "product":
            return self._summations.read_product(at)
        if function:
            return self._function(function, at)
        if name in self.letters and not (self._any_name and scanner.sees("_")):
            return Name(name)
        call = self._sequence(name)
        if name == "C" and name not in self._sequences and isinstance(call, Call) and len(call.arguments) == 2:
            return replace(call, name="binomial")
        return call

    def _function(self, name: str, at: int) -> Tree:
        scanner = self.scanner
        arguments: tuple[Tree, ...]
        if scanner.text.startswith(("\\frac", "\\binom"), at):
            arguments = (self.token(one_digit=True), self.token(one_digit=True))
        elif name == "delta" and scanner.take("_"):
            arguments = self._subscript(pair=True)
        elif scanner.text.startswith("\\sqrt[", at):
            scanner.fail("Only square roots are read. Write another root as a power.", at)
        elif scanner.sees(r"[({\[]"):
            arguments = self.bracket().items
        elif name == "sqrt":
            arguments = (self.token(),)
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
            return self.bracket().items
        at = scanner.position()
        if letter := scanner.take("[A-Za-z]"):
            return (Name(letter, at=at),)
        if loose := scanner.sees(r"([0-9]+)([a-z])(?![A-Za-z(_])"):
            scanner.note(f"The subscript was read as {loose[1]} alone. Write _{{{loose[0]}}} otherwise.")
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
            arguments = self._arguments() if scanner.sees("[({]") else self._subscript()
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
        closing = CLOSING[scanner.take(".")]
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
        opening = scanner.sees(r"\^\{ ?(?=[({])")
        # The bracket must be all of the exponent, which it is not in F_n^{(n+1)/2}.
        if opening is None or any(outside_brackets(scanner.text, r"[^ ]", opening.end())):
            return None
        scanner.take(r"\^\{")
        family = self.bracket()
        if not scanner.take("}"):
            scanner.fail("A product, or the name of a sequence? Put * here, or close the superscript.")
        return family
