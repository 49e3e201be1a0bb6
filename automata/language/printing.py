r"""A formula as plain text or as TeX. The parser reads either back as a formula with the same value.

>>> from automata.language.parser import parse
>>> tree = parse("sum(k=0,n, C(n,k)/2^k) - F[n+1]^2")
>>> as_text(tree)
'(Sum_{k=0..n} binomial(n,k)/2^k) - F(n+1)^2'
>>> print(as_tex(tree))
\left(\sum_{k=0}^{n} \frac{\binom{n}{k}}{2^{k}}\right) - F_{n+1}^{2}
"""

from automata.language.spellings import CLOSING, GREEK
from automata.language.tree import (
    FUNCTIONS,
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
)
from automata.support.integers import decimal

_TEX_SIGNS = {"<=": r"\le", ">=": r"\ge", "!=": r"\ne"}
_TEX_FUNCTIONS = {
    "floor": r"\left\lfloor %s \right\rfloor",
    "ceiling": r"\left\lceil %s \right\rceil",
    "abs": r"\operatorname{abs}\left(%s\right)",
    "sqrt": r"\sqrt{%s}",
    "binomial": r"\binom{%s}{%s}",
    "delta": r"\delta_{%s,%s}",
}


def as_text(tree: Tree) -> str:
    """A formula as the OEIS writes it."""
    return _Text().formula(tree)


def as_tex(tree: Tree) -> str:
    """A formula for TeX's mathematical mode."""
    return _TeX().formula(tree)


def _is_atom(tree: Tree) -> bool:
    if isinstance(tree, Number):
        return tree.value >= 0 and tree.value.denominator == 1
    return isinstance(tree, Name | Call | Listed)


def _is_signed(tree: Tree) -> bool:
    return isinstance(tree, Negative) or (isinstance(tree, Number) and tree.value < 0)


def _ends_in_a_sum(tree: Tree) -> bool:
    """Whether what follows this tree could be taken for more of a Σ's body."""
    if isinstance(tree, Negative):
        return _ends_in_a_sum(tree.operand)
    if isinstance(tree, Product):
        return _ends_in_a_sum(tree.factors[-1])
    return isinstance(tree, Summation)


class _Text:
    """Decides where brackets go, and writes plain text. In an index, which is ``tight``, signs have no spaces."""

    SUM = "Sum"
    PRODUCT = "Product"

    def __init__(self, tight: bool = False) -> None:
        self._space = "" if tight else " "

    def index(self, tree: Tree) -> str:
        return type(self)(tight=True).formula(tree)

    def bracket(self, text: str) -> str:
        return f"({text})"

    def formula(self, tree: Tree) -> str:
        match tree:
            case Number(value):
                return decimal(value)
            case Name(name):
                return self.name(name)
            case Negative(operand):
                return f"-{self._term(operand)}"
            case Reciprocal():
                return self.product((tree,))
            case Sum(terms):
                return self._sum(terms)
            case Product(factors):
                return self.product(factors)
            case Power(base, exponent):
                return self.power(base, exponent)
            case Call("iverson", (condition,)):
                return f"[{self.formula(condition)}]"
            case Call("product", (Summation() as inside,)):
                return self.bracket(f"{self.over(self.PRODUCT, inside)} {self._term(inside.body)}")
            case Call():
                return self.call(tree)
            case Summation(body=body):
                return f"{self.over(self.SUM, tree)} {self._term(body)}"
            case Constraint(left, sign, right):
                return f"{self.formula(left)} {self.sign(sign)} {self.formula(right)}"
            case Range(first, last):
                return f"{self.index(first)}..{self.index(last)}"
            case Listed(items, opening):
                return self.listed(",".join(map(self.index, items)), opening)
        raise TypeError(f"{type(tree).__name__} is no formula.")

    def _term(self, tree: Tree) -> str:
        """What may follow a sign or a Σ."""
        text = self.formula(tree)
        return self.bracket(text) if isinstance(tree, Sum) or _is_signed(tree) else text

    def _sum(self, terms: tuple[Tree, ...]) -> str:
        pieces = []
        for place, term in enumerate(terms):
            sign = "-" if isinstance(term, Negative) else "+"
            text = self._term(term.operand if isinstance(term, Negative) else term)
            if _ends_in_a_sum(term) and place < len(terms) - 1:
                text = self.bracket(text)
            if place:
                pieces.append(f"{self._space}{sign}{self._space}{text}")
            else:
                pieces.append(sign.strip("+") + text)
        return "".join(pieces)

    def factor(self, tree: Tree, last: bool = False) -> str:
        text = self.formula(tree)
        bare = _is_atom(tree) or isinstance(tree, Power) or (last and isinstance(tree, Summation))
        return text if bare else self.bracket(text)

    def product(self, factors: tuple[Tree, ...]) -> str:
        text = "1" if isinstance(factors[0], Reciprocal) else ""
        for place, factor in enumerate(factors, 1):
            if isinstance(factor, Reciprocal):
                text += f"/{self.factor(factor.operand)}"
            else:
                text += f"*{self.factor(factor, place == len(factors))}"
        return text.removeprefix("*")

    def power(self, base: Tree, exponent: Tree) -> str:
        below, above = self.formula(base), self.index(exponent)
        if not _is_atom(base):
            below = self.bracket(below)
        if not _is_atom(exponent) or isinstance(exponent, Call):
            above = self.bracket(above)
        return f"{below}^{above}"

    def call(self, call: Call) -> str:
        family = f"^{{{self.formula(call.superscript)}}}" if call.superscript else ""
        return f"{self.name(call.name)}{family}({','.join(map(self.index, call.arguments))})"

    def name(self, name: str) -> str:
        return name

    def sign(self, sign: str) -> str:
        return sign

    def listed(self, items: str, opening: str) -> str:
        return f"{opening}{items}{CLOSING.get(opening, '')}"

    def over(self, sign: str, tree: Summation) -> str:
        if tree.last is None:
            return f"{sign}_{{{tree.letter}>={self.index(tree.first)}}}"
        return f"{sign}_{{{tree.letter}={self.index(tree.first)}..{self.index(tree.last)}}}"


class _TeX(_Text):
    SUM = r"\sum"
    PRODUCT = r"\prod"

    def bracket(self, text: str) -> str:
        is_tall = any(command in text for command in (r"\sum", r"\prod", r"\frac", r"\binom"))
        return rf"\left({text}\right)" if is_tall else f"({text})"

    def product(self, factors: tuple[Tree, ...]) -> str:
        above = [factor for factor in factors if not isinstance(factor, Reciprocal)]
        below = [factor.operand for factor in factors if isinstance(factor, Reciprocal)]
        if below:
            sides = (self.formula(side[0]) if len(side) == 1 else self._beside(side) for side in (above, below))
            return r"\frac{{{}}}{{{}}}".format(*sides)
        return self._beside(above)

    def _beside(self, factors: list[Tree]) -> str:
        """Factors side by side, with a dot where the next could be taken for more digits or for an index."""
        text = ""
        for place, factor in enumerate(factors):
            piece = self.factor(factor, place == len(factors) - 1)
            after_a_name = place > 0 and not isinstance(factors[place - 1], Number)
            if place and (piece[0].isdigit() or (after_a_name and piece.startswith(("(", "[", r"\left(")))):
                text += r" \cdot"
            text += f" {piece}"
        return text.strip() or "1"

    def power(self, base: Tree, exponent: Tree) -> str:
        below, above = self.formula(base), self.index(exponent)
        # A term has one superscript at most, and one in brackets would name a family of sequences.
        clashes = isinstance(base, Call) and (base.superscript or above.startswith(("(", r"\left(")))
        if clashes or not _is_atom(base):
            below = self.bracket(below)
        return f"{below}^{{{above}}}"

    def call(self, call: Call) -> str:
        arguments = tuple(map(self.index, call.arguments))
        if call.name in _TEX_FUNCTIONS:
            return _TEX_FUNCTIONS[call.name] % arguments
        if call.name == "factorial":
            return f"{arguments[0] if isinstance(call.arguments[0], Name) else self.bracket(arguments[0])}!"
        if call.name == "mod":
            left, right = (self.factor(argument) for argument in call.arguments)
            return self.bracket(rf"{left} \bmod {right}")
        if call.name in FUNCTIONS:
            return rf"\operatorname{{{call.name}}}{self.bracket(','.join(arguments))}"
        family = f"^{{{self.formula(call.superscript)}}}" if call.superscript else ""
        return f"{self.name(call.name)}_{{{','.join(arguments)}}}{family}"

    def name(self, name: str) -> str:
        if name in GREEK and name != "oo":
            return f"\\{name}"
        return name if len(name.rstrip("'")) == 1 else rf"\mathrm{{{name}}}"

    def sign(self, sign: str) -> str:
        return _TEX_SIGNS.get(sign, sign)

    def listed(self, items: str, opening: str) -> str:
        return rf"\{{{items}\}}" if opening == "{" else super().listed(items, opening)

    def over(self, sign: str, tree: Summation) -> str:
        if tree.last is None:
            return rf"{sign}_{{{tree.letter} \ge {self.index(tree.first)}}}"
        return rf"{sign}_{{{tree.letter}={self.index(tree.first)}}}^{{{self.index(tree.last)}}}"
