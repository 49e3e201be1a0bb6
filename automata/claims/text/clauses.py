"""A line cut into clauses: formulas, equations, conditions and meanings, each with the words that lead up to it.

In "For n > 0, a(n) = F(2n), where F = A000045" the three clauses are a condition, an equation and a meaning.
Every symbol of the line is in a clause, in a joint between two, or in a remark that a note reports.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import pairwise

from automata.claims.spans import Region
from automata.claims.text.remarks import is_harmless
from automata.language.parser import Parser
from automata.language.printing import as_text
from automata.language.scanner import Scanner
from automata.language.spellings import CLOSING, lone_letters, name_of, outside_brackets
from automata.language.tree import (
    Call,
    Constraint,
    Name,
    Number,
    Range,
    Summation,
    Tree,
    calls,
    constant,
    free_letters,
    walk,
)
from automata.support.integers import brief, from_decimal

SERIES_LETTERS = "xyztquv"
GOLDEN_RATIO = "golden ratio"

# The words between clauses, under the name of what they do.
_JOINTS = {
    "stop": r";|\.(?![.0-9])",
    "then": r":(?!=)|then|(?:we (?:have|get)|one has|it holds)(?: that)?",
    "comma": r",|also|equivalently|hence|thus|so|i\.e\.|that is|holds|valid|respectively|"
    r"the following(?: [a-z]+)? holds",
    "and": r"and|but|while|whereas",
    "or": r"or",
    "for": r"for|provided(?: that)?",
    "if": r"if|when(?:ever)?",
    "where": r"where|(?:starting |beginning )?with|let|given|here|(?:the )?initial (?:values?|conditions?|terms?):?",
    "except": r"except|unless",
    "otherwise": r"otherwise|else|thereafter",
    "all": r"all|every|each|any",
    "integers": r"integers?",
}
_JOINT = "(?i)" + "|".join(
    rf"(?P<{name}_>(?:{words})(?:(?<![a-z])|(?![a-z_(])|(?=\([^()]*[<>=])))" for name, words in _JOINTS.items()
)
_SERIES = r"(?i:(?:the )?(?:bivariate |ordinary )?(?:(?:o\.? ?)?g\.? ?f\b\.?|generating function)(?: is\b)? ?[:=]?)"
_SERIES_NAME = rf"[A-Za-z]\([{SERIES_LETTERS}](?:, ?[a-z])*\) ?(?:=|:|is\b)"
_OTHER_SERIES = r"(?i)(?:[a-np-z]\.g\.f|egf\b|(?:dirichlet|exponential|logarithmic) g(?:\.f|enerating))"
_NAMED = r"(?:\\?[A-Za-z]+|[^\W\d_])(?:\([a-z.]?(?:, ?[a-z])?\)|_[a-z]|_\{[a-z]\})?"
_A_NUMBER = r"A[0-9]{6}"
_SEQUENCE = rf"[A-Za-z][a-z]+(?:-[A-Z][a-z]+)?(?:'s(?: cows)?)?(?: \({_A_NUMBER}\))?"
_DESCRIPTION = (
    rf"(?:the |an? )?(?:(?:[a-z]|\([a-z]\))-?th )?"
    rf"(?P<sequences>{_SEQUENCE}(?:(?:,| and|, and) (?:the )?{_SEQUENCE}){{0,8}})"
    rf" (?:numbers?|sequences?)\b(?:,? \(?(?:see |cf\. )?(?P<number>{_A_NUMBER})\)?)?"
)
_VERB = r"(?: (?:is|are|denotes?|being|stands for) | ?= ?| )"
_CONSTANT = rf"(?:the )?golden (?:ratio|mean|section)(?:,? \(?{_A_NUMBER}\)?)?"
# These words tell the reader what the grammar takes for granted.
_USUAL = (
    r"(?:C\([a-z,. ]*\)|C|binomial\([a-z,. ]*\))(?: is | denotes | ?= ?)"
    r"(?:the |a )?binomial(?: coefficients?|\([a-z, ]+\))|(?:0\.5|1/2) is rounded (?:up|to 1\b)"
    r"|\[[a-z. ]*\] (?:is|denotes) the (?:Iverson bracket|floor function)"
    r"|(?:\\?delta|δ)(?:\([a-z, ]*\)|_\{[a-z, ]*\})? (?:is|denotes) the Kronecker (?:delta|symbol)"
)
_ENDS_A_VALUE = r"$|[,.;:)}\]]|(?:and|or|where|with|then|we)\b"
# A remark in brackets, which the index of Fibonacci(floor(n/2)) is not.
_IN_BRACKETS = r" \((?!floor|ceil|round|mod)[A-Za-z]{2}[^()+*/^]*\)"
_RENAMED = rf"(?: is | denotes | ?= ?)({_A_NUMBER}|[A-Z][a-z]{{3,}})(?= ?(?:{_ENDS_A_VALUE}|is )|{_IN_BRACKETS})"
_EXAMPLE_OR_PROOF = r"(?<=[.;,] )(?:[Ee]\.g\.(?! ?f\b)|(?:For example|Example|The proof)\b).*"
_MOST_VALUES = 256


@dataclass(frozen=True, kw_only=True)
class Clause:
    """``joints`` names the words before the clause, and ``at`` is its position."""

    joints: tuple[str, ...] = ()
    at: int = 0


@dataclass(frozen=True)
class Chain(Clause):
    """Formulas that are all equal, and the text of each. One formula alone may go on from an earlier left side."""

    sides: tuple[Tree, ...]
    texts: tuple[str, ...]


@dataclass(frozen=True)
class RangeClause(Clause):
    """The letters are in one of these regions."""

    regions: tuple[Region, ...]


@dataclass(frozen=True)
class Every(Clause):
    """A letter takes every value: from the start, or all the ``integers``."""

    letter: str
    integers: bool = False


@dataclass(frozen=True)
class Meaning(Clause):
    """A name stands for the sequence of another name, or for the `GOLDEN_RATIO`."""

    name: str
    meant: str


@dataclass(frozen=True)
class SeriesClause(Clause):
    """The generating function is each of these formulas."""

    formulas: tuple[Tree, ...]


def read_clauses(scanner: Scanner, letters: Collection[str], sequences: Collection[str]) -> list[Clause]:
    """The clauses of a whole line. The last is a bare `Clause`, which has the joints at the end."""
    alone = lone_letters(scanner.text)
    is_a_fraction = "=" not in scanner.text and "n" not in alone
    return _Clauses(scanner, {"n", *letters, *alone, *(SERIES_LETTERS if is_a_fraction else "")}, sequences).read()


def is_claim(tree: Tree) -> bool:
    """Whether a formula says something of a sequence or a sum, and not of letters alone."""
    return any(calls(tree)) or any(isinstance(part, Summation) for part in walk(tree))


class _Clauses:
    def __init__(self, scanner: Scanner, letters: set[str], sequences: Collection[str]) -> None:
        self._scanner = scanner
        self._parser = Parser(scanner, letters, sequences)
        self._series_parser = Parser(scanner, letters | set(SERIES_LETTERS), set(sequences) - set(SERIES_LETTERS))
        self._closing: list[str] = []
        self._found: list[Clause] = []

    def read(self) -> list[Clause]:
        scanner = self._scanner
        while True:
            joints = self._joints()
            at = scanner.position()
            if at == len(scanner.text):
                break
            if self._found and not joints and at == scanner.at:
                scanner.finish("A formula has numbers, + - * / ^ and brackets.")
            for place, clause in enumerate(self._clause(joints)):
                self._found.append(replace(clause, joints=clause.joints or (("and",) if place else joints), at=at))
        if self._closing:
            scanner.expect(self._closing[-1])
        return [*self._found, Clause(joints=joints, at=at)]

    def _joints(self) -> tuple[str, ...]:
        scanner = self._scanner
        joints: list[str] = []
        while True:
            if word := scanner.sees(_JOINT):
                scanner.at = word.end()
                joints.append(str(word.lastgroup).removesuffix("_"))
                if word[0] == ".":
                    joints.append("period")
            elif self._closing and scanner.take(re.escape(self._closing[-1])):
                self._closing.pop()
                joints.append("comma")
            elif scanner.take(_USUAL) or self._remark(after_a_stop="stop" in joints):
                joints.append("comma")
            elif self._sees_bracketed_clause(joints):
                self._closing.append(CLOSING[scanner.take(".")])
                joints.append("comma")
            else:
                return tuple(joints)

    def _sees_bracketed_clause(self, joints: list[str]) -> bool:
        """A bracket that the parser left after a formula holds a clause. After a joint, one may begin a formula."""
        if not self._found and self._scanner.sees(r"\{[^{}]*=[^{}]*\}$"):
            return True
        if self._found and not joints:
            return bool(self._scanner.sees(r"[(\[]"))
        if self._scanner.sees(r"\[[^\[\]]*\] ?[-+*=]"):
            return False
        return bool(
            self._scanner.sees(r"[(\[] ?(?:(?i:for|if|with|where)\b|[-0-9a-z ,]+[<>=]|[a-z] (?:is|in|even|odd)\b)")
        )

    def _remark(self, after_a_stop: bool) -> bool:
        """Pass over words that can change no claim, and say so."""
        scanner = self._scanner
        if not self._found:
            return False
        pattern = rf"\((?=[^()]*(?:[A-Za-z]{{3}}|{_A_NUMBER}))[^()]*\)|\[(?=[^\[\]]*[A-Za-z]{{3}})[^\[\]]*\]"
        if after_a_stop:
            pattern += r"|(?:See|Cf\.|Compare|Proof|Proved|This follows|Follows)(?![a-z]).*"
        elif isinstance(self._found[-1], Chain | Meaning):
            pattern += rf"|(?:which )?(?:is |are |(?=the ))(?:{_DESCRIPTION}|{_CONSTANT})"
        # An example or a proof adds nothing to what is claimed, whatever numbers it has.
        remark = scanner.sees(_EXAMPLE_OR_PROOF)
        if remark is None:
            remark = scanner.sees(pattern)
            if remark is None or not is_harmless(remark[0]):
                return False
        scanner.at = remark.end()
        scanner.note(f"The remark {brief(remark[0])!r} was passed over, and is not part of the claim.")
        return True

    def _clause(self, joints: tuple[str, ...]) -> list[Clause]:
        scanner = self._scanner
        at = scanner.position()
        if scanner.sees(_OTHER_SERIES):
            scanner.fail("Only an ordinary generating function can be decided. Give that, or a recurrence.")
        if scanner.take(_SERIES) or (not self._found and scanner.sees(_SERIES_NAME)):
            return [self._series()]
        if meanings := self._meanings():
            return meanings
        if worded := self._worded_condition():
            return worded
        if scanner.sees(r"(?i)lim(?:it)?(?![a-z])"):
            scanner.fail("A limit cannot be decided. State an equation between terms instead.")
        if split := scanner.sees(r"([^=]+)= ?(?=if )"):
            left = self._parser.formula()
            scanner.expect("=")
            return [Chain((left,), (split[1].strip(),), joints=(*joints, "left"))]
        left = self._parser.formula()
        if scanner.sees("~|≈|is asymptotic|tends to|approaches"):
            scanner.fail("An approximation cannot be decided. State an equation instead.")
        if values := self._run_of_values(left):
            return values
        if isinstance(left, Name) and (sign := scanner.take(r"(?:is|be) an? (?:positive|non-?negative) integer\b")):
            return [RangeClause(((Constraint(left, ">=", constant(int("positive" in sign))),),))]
        if isinstance(left, Name) and scanner.take(r"(?:is )?in\b"):
            return [self._membership(left)]
        scanner.take(":(?==)")
        found = self._parser.compared(left)
        text = scanner.text[at : scanner.at]
        if not found:
            return [self._alone(left, text, joints)]
        is_one_value = [each.sign for each in found] == ["="] and found[0].left is left
        if isinstance(left, Name) and is_one_value and (listed := self._values(left, found[0].right)):
            return [listed]
        is_equation = all(each.sign == "=" for each in found)
        is_linked = all(one.right is other.left for one, other in pairwise(found))
        if is_equation and is_linked and not self._is_condition(found, joints):
            sides = (found[0].left, *(each.right for each in found))
            return [Chain(sides, _side_texts(text, len(sides)))]
        if any(is_claim(each) for each in found) and "if" not in joints:
            scanner.fail("Only an equation can be decided, and its range must be set off by a comma or 'for'.", at)
        return [RangeClause((tuple(found),))]

    def _run_of_values(self, left: Tree) -> list[Clause]:
        """The rest of a(0..2) = 1, 1, 2."""
        scanner = self._scanner
        match left:
            case Call(name, (Range(Number(first), Number(last)),)) if scanner.take("="):
                listed = scanner.take(r"[(\[{]? ?-?[0-9]+(?:, ?-?[0-9]+)*(?: ?[)\]}])?")
                values = re.findall("-?[0-9]+", listed)
                if len(values) != last - first + 1:
                    scanner.fail("Expected one whole number here for each index of the range.")
                terms = [Call(name, (constant(first + place),)) for place in range(len(values))]
                pairs = zip(terms, values, strict=True)
                return [Chain((term, constant(from_decimal(value))), (as_text(term), value)) for term, value in pairs]
        return []

    def _is_condition(self, found: list[Constraint], joints: tuple[str, ...]) -> bool:
        """Whether an equation says where a claim holds. One of the form letter = formula is settled later."""
        if "if" in joints or "except" in joints:
            return "if" in joints or any(map(free_letters, found))
        if any(map(is_claim, found)) or isinstance(found[0].left, Name):
            return False
        return bool(self._found) or "for" in joints

    def _alone(self, tree: Tree, text: str, joints: tuple[str, ...]) -> Clause:
        before = self._found[-1] if self._found else None
        follows_a_letter = isinstance(before, Every)
        shares_a_bound = self._scanner.sees(r"(?:(?:,|and) ?[a-z] ?){1,8}(?:[<>]|in\b)")
        if isinstance(tree, Name) and ({"for", "all", "integers"} & set(joints) or follows_a_letter or shares_a_bound):
            follows_an_integer = isinstance(before, Every) and before.integers and "for" not in joints
            return Every(tree.name, integers=("integers" in joints or follows_an_integer) and not shares_a_bound)
        return Chain((tree,), (text,))

    def _series(self) -> SeriesClause:
        scanner = self._scanner
        scanner.take(_SERIES_NAME)
        if scanner.sees(r"(?:[A-Z]\([a-z]\) )?(?:satisfies|for|of)\b"):
            scanner.fail("Only the sequence's own generating function is read, as in G.f.: 1/(1-x-x^2).")
        formulas = [self._series_parser.formula()]
        while scanner.take("="):
            if expansion := scanner.take(r"[-+*^0-9xzqt ]+[-+] ?\.\.\.?$"):
                scanner.note(f"The first terms {brief(expansion)!r} were passed over, and are not part of the claim.")
                break
            formulas.append(self._series_parser.formula())
        return SeriesClause(tuple(formulas))

    def _meanings(self) -> list[Clause]:
        """F = A000045, "phi is the golden ratio", or "F(n) and L(n) are the Fibonacci and Lucas numbers"."""
        scanner = self._scanner
        names = rf"(?P<names>{_NAMED}(?:(?:,| and|, and) {_NAMED}){{0,8}})"
        if found := scanner.sees(rf"(?P<names>{_NAMED}){_VERB}(?:{_CONSTANT}|A001622(?![(_]))"):
            meant = [GOLDEN_RATIO]
        elif found := scanner.sees(rf"(?P<names>{_NAMED}){_RENAMED}"):
            meant = [found[2]]
        elif found := scanner.sees(rf"{names}{_VERB}{_DESCRIPTION}"):
            meant = [_sequence_name(text) for text in re.split(r",? and (?:the )?|, (?:the )?", found["sequences"])]
            if found["number"] and len(meant) == 1:
                meant = [found["number"]]
        else:
            return []
        named = [
            name_of(re.split(r"[(_]", name)[0]) for name in re.findall(_NAMED, found["names"].replace(" and ", " "))
        ]
        if len(named) != len(meant):
            scanner.fail("Give each name its own meaning, as in F = A000045 and L = A000032.")
        # "a(n) = A000045" is a claim, and nothing can give a its meaning.
        if named == ["a"]:
            scanner.at = found.end()
            sides = (Call("a", (Name("n"),)), Call(meant[0], (Name("n"),)))
            return [Chain(sides, ("a(n)", f"{meant[0]}(n)"))]
        scanner.at = found.end()
        return [Meaning(name, other) for name, other in zip(named, meant, strict=True)]

    def _worded_condition(self) -> list[Clause]:
        """As in "for even n" and "for positive integers n". "For large n" is what no range means."""
        scanner = self._scanner
        found = scanner.sees(r"(even|odd|positive|non-?negative|(?:sufficiently )?large)(?: integers?)? (?=[a-z]\b)")
        if found is None:
            return []
        scanner.at = found.end()
        letter = Name(scanner.take("."))
        more = tuple(self._parser.compared(letter))
        if found[1] in ("even", "odd"):
            said = Constraint(Call("mod", (letter, constant(2))), "=", constant(int(found[1] == "odd")))
        elif found[1].endswith("large"):
            return [RangeClause((more,))]
        else:
            said = Constraint(letter, ">=", constant(int(found[1] == "positive")))
        return [RangeClause(((said, *more),))]

    def _membership(self, letter: Name) -> Clause:
        scanner = self._scanner
        if scanner.take(r"[NZ](?:[_^](?:\+|\{\+\})|_\{ ?> ?0\})"):
            return RangeClause(((Constraint(letter, ">=", constant(1)),),))
        if scanner.take(r"Z(?![\w^])"):
            return Every(letter.name, integers=True)
        if scanner.take(r"N_(?:0|\{0\})|Z_\{ ?>= ?0\}"):
            return RangeClause(((Constraint(letter, ">=", constant(0)),),))
        if scanner.take(r"N(?![\w^])"):
            return Every(letter.name)
        opening = scanner.take(r"[{\[]")
        if not opening:
            scanner.fail("Expected Z, N or a set such as {0,1,2} here.")
        first = self._parser.formula()
        if opening == "[" and scanner.take(r",|\.\."):
            listed: RangeClause | None = RangeClause((_between(letter, first, self._parser.formula()),))
        else:
            listed = self._values(letter, first)
        scanner.expect("}" if opening == "{" else "]")
        return listed or RangeClause(((Constraint(letter, "=", first),),))

    def _values(self, letter: Name, first: Tree) -> RangeClause | None:
        """The rest of j = 0..m, j = 0,1,2, j = 0,...,m+1 or n = 1,3,5,..., if there is more than one value."""
        scanner = self._scanner
        values = [first]
        while not scanner.sees(r",? ?(?:\.\.|to\b)") and (value := self._next_value()):
            values.append(value)
            if len(values) > _MOST_VALUES:
                scanner.fail("This list is too long. Write a range, as in j = 0..9.")
        numbers = [value.value for value in values if isinstance(value, Number)]
        steps = {later - earlier for earlier, later in pairwise(numbers)}
        step = steps.pop() if len(steps) == 1 and len(numbers) == len(values) else None
        if not scanner.take(r",? ?(?:\.\.\.?|to\b)"):
            if len(values) == 1:
                return None
            if step == 1:
                return RangeClause((_between(letter, first, values[-1]),))
            return RangeClause(tuple((Constraint(letter, "=", value),) for value in values))
        if scanner.take(r"(?:oo|[Ii]nf(?:inity)?|\\infty|∞)(?![a-z])"):
            last = None
        else:
            last = self._next_value() if scanner.sees(_ENDS_A_VALUE) else self._parser.formula()
        region = _between(letter, first, last)
        if len(values) == 1 or step == 1:
            return RangeClause((region,))
        if step is None or step <= 0 or step.denominator > 1:
            scanner.fail("These values do not go up in equal steps. Write a range, as in j = 0..9.", first.at)
        remainder = Constraint(Call("mod", (letter, constant(step))), "=", constant(numbers[0] % step))
        return RangeClause(((*region, remainder),))

    def _next_value(self) -> Tree | None:
        """One more value of a list, unless what follows the comma is a clause of its own."""
        scanner = self._scanner
        start = scanner.at
        if scanner.take(
            r"(?:, ?(?:or |and )?|or |and )(?=[-+0-9a-z ()*/]+(?:$|[,.;:)}\]]))(?=-?[0-9]|[a-z](?![a-z(]))"
        ):
            value = self._parser.formula()
            if scanner.sees(_ENDS_A_VALUE) and not is_claim(value) and free_letters(value) <= {"m", "n", "k"}:
                return value
        scanner.at = start
        return None


def _between(letter: Name, first: Tree, last: Tree | None) -> Region:
    start = Constraint(first, "<=", letter)
    return (start,) if last is None else (start, Constraint(letter, "<=", last))


def _sequence_name(text: str) -> str:
    """An A-number is more exact than a name, which may have several indexings."""
    number = re.search(_A_NUMBER, text)
    return number[0] if number else text.split("'")[0]


def _side_texts(text: str, count: int) -> tuple[str, ...]:
    """The text between the equals signs that no bracket encloses."""
    signs = outside_brackets(text, r"(?<![<>!])(?::?==?|≡)")
    cuts = [0, *(place for sign in signs for place in sign.span()), len(text)]
    texts = tuple(text[start:end].strip() for start, end in zip(cuts[::2], cuts[1::2], strict=True))
    return texts if len(texts) == count else (text,) * count
