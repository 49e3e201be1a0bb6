"""The claims that the clauses of a line make together.

An equation takes the conditions that follow it. Conditions at the start of a sentence, or that cannot be about the
equation before them, go with those that follow. After "where", "with" or "let", an equation for a letter or for
another sequence is a definition. A recurrence with initial values and no range is claimed for every n after them.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from automata.claims.claim import Claim, Definition, Equation, GivenSeries, Span
from automata.claims.spans import Region, both, outside, plain_number, solved_for_n, spans_of, with_spans
from automata.claims.text.clauses import (
    GOLDEN_RATIO,
    SERIES_LETTERS,
    Chain,
    Clause,
    Every,
    Meaning,
    RangeClause,
    SeriesClause,
    is_claim,
    read_clauses,
)
from automata.claims.text.glossary import Glossary
from automata.language.parser import parse
from automata.language.printing import as_text
from automata.language.scanner import Scanner
from automata.language.tree import (
    FUNCTIONS,
    Call,
    Constraint,
    Name,
    Power,
    Product,
    Summation,
    Tree,
    calls,
    constant,
    difference,
    free_letters,
    substituted,
    walk,
)
from automata.series.printing import VARIABLES
from automata.support.integers import brief

_PHI = "(1 + sqrt(5))/2"
_BINET_ROOTS = {"alpha": _PHI, "beta": "(1 - sqrt(5))/2"}
# The pairs of letters that the OEIS often uses for a triangle, with the one that marks n first.
_USUAL_PAIRS = ("xt", "xq", "xz", "zt", "zq")

# For each sequence, the indices at which a line gives its value.
_Given = dict[str, list[int]]


@dataclass
class _Range:
    """Conditions that stand together, before they are given to an equation."""

    joints: tuple[str, ...]
    at: int
    regions: list[Region] = field(default_factory=lambda: [()])
    every: list[Every] = field(default_factory=list)
    # How many of the regions stand before the last "or".
    settled: int = 0
    # The letters just before, which share the next bound: n in "n, k >= 0".
    waiting: list[str] = field(default_factory=list)

    @property
    def letters(self) -> set[str]:
        compared = {letter for region in self.regions for each in region for letter in free_letters(each)}
        return compared | {each.letter for each in self.every}


@dataclass(eq=False)
class _Statement:
    """A chain of equal formulas, with the ranges that are its ``own`` and those ``shared`` with others."""

    chain: Chain
    sentence: int
    is_given: bool
    is_case: bool = False
    otherwise: bool = False
    own: list[_Range] = field(default_factory=list)
    shared: list[_Range] = field(default_factory=list)

    @cached_property
    def letters(self) -> set[str]:
        return {letter for side in self.chain.sides for letter in free_letters(side)}

    @cached_property
    def term(self) -> Call | None:
        """The first term of a sequence in it."""
        return next((call for side in self.chain.sides for call in calls(side)), None)

    @property
    def is_triangle(self) -> bool:
        return self.term is not None and len(self.term.arguments) > 1


def read_sentences(
    scanner: Scanner, letters: Collection[str], sequences: Collection[str], glossary: Glossary, marks: int = 0
) -> list[Claim]:
    """The claims of a line, about a sequence or a triangle with this many ``marks``. The glossary gains its names."""
    clauses = read_clauses(
        scanner, {*letters, *glossary.values} - {"a"}, {*sequences, *glossary.aliases, *glossary.formulas}
    )
    return _Sentences(scanner, glossary, marks, letters, sequences).claims(clauses)


class _Sentences:
    def __init__(
        self, scanner: Scanner, glossary: Glossary, marks: int, parameters: Collection[str], sequences: Collection[str]
    ) -> None:
        self._defined = set(sequences)
        self._parameters = set(parameters)
        self._scanner = scanner
        self._glossary = glossary
        self._marks = marks
        self._series: list[Tree] = []
        # The statements and the ranges, in the order of the line.
        self._parts: list[_Statement | _Range] = []

    @property
    def _statements(self) -> list[_Statement]:
        return [part for part in self._parts if isinstance(part, _Statement)]

    def claims(self, clauses: list[Clause]) -> list[Claim]:
        known = self._glossary.names
        self._gather(clauses)
        self._attach_ranges()
        statements, definitions = self._without_definitions()
        if statements or self._series:
            self._note_unused({*self._glossary.names - known, *(each.name for each in definitions)}, clauses)
        series = [self._given_series(formula, definitions) for formula in self._series]
        return [*series, *(replace(each, definitions=definitions) for each in self._equations(statements))]

    def _note_unused(self, names: set[str], clauses: list[Clause]) -> None:
        """What was taken for a definition may have been meant as a claim, if nothing uses it."""
        trees = [*self._series]
        for clause in clauses:
            if isinstance(clause, RangeClause):
                trees += [each for region in clause.regions for each in region]
            elif isinstance(clause, Chain):
                left = clause.sides[0]
                is_defined = isinstance(left, Name | Call) and left.name in names and clause is not clauses[0]
                trees += clause.sides[1:] if is_defined else clause.sides
        used = {part.name for tree in trees for part in walk(tree) if isinstance(part, Name | Call)}
        for name in sorted(names - used - set(self._glossary.aliases.values())):
            self._scanner.note(f"What is said of {name} was read as its definition, which the claim does not use.")

    def _gather(self, clauses: list[Clause]) -> None:
        """Sort the clauses into statements, ranges and meanings."""
        sentence = 0
        match clauses:
            case [Chain((Name(), value)), _]:
                # A line that is only r = 2 gives r its value.
                is_giving = not is_claim(value)
            case _:
                is_giving = False
        left: Chain | None = None
        indices = {
            letter
            for clause in clauses
            if isinstance(clause, Chain)
            for call in calls(clause.sides[0])
            if len(call.arguments) > 1
            for letter in free_letters(call)
        }
        for clause in clauses:
            joints = set(clause.joints)
            if "period" in joints:
                sentence += 1
            if "where" in joints:
                is_giving = True
            elif "stop" in joints or ("then" in joints and self._parts):
                is_giving = False
            otherwise = "otherwise" in joints and not self._ends_with_otherwise(clause)
            if isinstance(clause, Chain) and len(clause.sides) > 1 and isinstance(clause.sides[0], Name):
                clause = self._about_a_letter(clause, clause.sides[0], is_giving, indices)
            if isinstance(clause, Meaning):
                self._enter(clause)
            elif isinstance(clause, SeriesClause):
                self._series += clause.formulas
            elif isinstance(clause, RangeClause | Every):
                self._add_condition(clause)
            elif isinstance(clause, Chain) and "left" in joints:
                left = clause
            elif isinstance(clause, Chain):
                left = self._add_chain(_Statement(clause, sentence, is_giving, otherwise=otherwise), left)
            if otherwise and not isinstance(clause, Chain):
                self._scanner.fail("Expected the formula that holds otherwise here.", clause.at)
        if set(clauses[-1].joints) & {"for", "if", "except", "all", "integers", "or", "where"}:
            self._scanner.fail("Expected a range here, such as n >= 2, or a definition.")
        if left is not None and "left" in left.joints and not any(each.is_case for each in self._statements):
            self._scanner.fail("Expected 'then' and a formula here.")

    def _ends_with_otherwise(self, clause: Clause) -> bool:
        """Whether the "otherwise" before a clause belongs to the formula before that. If so, mark it."""
        last = self._parts[-1] if self._parts else None
        if not isinstance(last, _Statement) or len(self._statements) < 2 or clause.joints[0] == "stop":
            return False
        is_followed = isinstance(clause, Chain) and not {"where", "stop"} & set(clause.joints)
        # "If n is even then X, otherwise Y" and "a(0) = 1, otherwise a(n) = Y" look forwards.
        is_complete = "then" in last.chain.joints or not (last.letters or last.is_case)
        is_set_off = clause.joints[0] != "otherwise" and not last.is_case
        if is_followed and (is_complete or is_set_off):
            return False
        last.otherwise = True
        return True

    def _about_a_letter(self, chain: Chain, letter: Name, is_giving: bool, indices: set[str]) -> Clause:
        """letter = formula is a condition on an index, and gives any other letter its meaning."""
        value = chain.sides[1]
        is_whole = (number := plain_number(value)) is not None and number.denominator == 1
        is_range = letter.name in indices or letter.name == "n" or (is_whole and (letter.name == "m" or not is_giving))
        if is_range and not any(map(is_claim, chain.sides)):
            region = tuple(Constraint(side, "=", chain.sides[-1]) for side in chain.sides[:-1])
            return RangeClause((region,), joints=chain.joints, at=chain.at)
        is_first = not self._parts and not self._series
        if is_range or (is_first and not is_giving and any(map(is_claim, chain.sides))):
            return chain
        if len(chain.sides) > 2:
            self._scanner.note(
                f"{letter.name} was taken to be {brief(chain.texts[1])}. Its other values were not checked."
            )
        self._glossary.values[letter.name] = value
        return Clause()

    def _enter(self, meaning: Meaning) -> None:
        if meaning.meant == GOLDEN_RATIO:
            self._glossary.values[meaning.name] = parse(_PHI)
        elif meaning.meant != meaning.name:
            self._glossary.aliases[meaning.name] = meaning.meant

    def _add_condition(self, clause: RangeClause | Every) -> None:
        joints = set(clause.joints)
        last = self._parts[-1] if self._parts else None
        if not isinstance(last, _Range) or (joints & {"for", "if", "stop", "except", "then"} and "or" not in joints):
            last = _Range(clause.joints, clause.at)
            self._parts.append(last)
        waiting, last.waiting = last.waiting, []
        if isinstance(clause, Every):
            last.every += [Every(letter, clause.integers) for letter in (*waiting, clause.letter)]
            if not clause.integers:
                last.waiting = sorted({*waiting, clause.letter})
            return
        regions = list(clause.regions)
        if "except" in last.joints:
            last.regions = both(last.regions, outside(regions))
            return
        match regions:
            case [(Constraint(Name(), "<" | "<=" | ">" | ">=" as sign, bound),)] if not free_letters(bound):
                regions = [(*regions[0], *(Constraint(Name(letter), sign, bound) for letter in waiting))]
        # "And" binds more tightly than "or", but all the values of a list are one alternative.
        if "or" in joints and last.regions != [()]:
            last.settled = len(last.regions)
            last.regions += regions
        else:
            last.regions[last.settled :] = both(last.regions[last.settled :], regions)

    def _add_chain(self, statement: _Statement, left: Chain | None) -> Chain | None:
        """Add a statement, and return the chain whose left side a later formula would go on from."""
        chain = statement.chain
        if len(chain.sides) > 1:
            if formulas := _as_series(chain):
                self._series += formulas
                return None
            if "except" in chain.joints:
                for earlier in self._statements:
                    earlier.otherwise = bool(earlier.letters) and not earlier.is_triangle
            if "or" in chain.joints:
                self._scanner.note("An 'or' between equations was read as 'that is', so both are claimed.")
            self._parts.append(statement)
            return left if statement.is_given else chain
        (formula,) = chain.sides
        if left is not None:
            statement.is_case = True
            statement.is_given = False
            statement.chain = replace(chain, sides=(left.sides[0], formula), texts=(left.texts[0], *chain.texts))
        elif self._statements or self._series:
            self._scanner.fail(self._no_equation(chain), chain.at)
        elif "n" in free_letters(formula):
            self._scanner.note("The formula has no left side, and was read as a(n).")
            statement.chain = replace(chain, sides=(Call("a", (Name("n"),)), formula), texts=("a(n)", *chain.texts))
            left = statement.chain
        elif (free_letters(formula) or is_claim(formula)) and not free_letters(formula) & set(SERIES_LETTERS):
            self._scanner.fail(self._no_equation(chain), chain.at)
        else:
            self._series.append(formula)
            return None
        self._parts.append(statement)
        return left

    @staticmethod
    def _no_equation(chain: Chain) -> str:
        return f"{brief(chain.texts[-1])} is no equation or range. Write as in a(n) = a(n-1) for n > 5."

    def _attach_ranges(self) -> None:
        leading: list[_Range] = []
        is_fresh = False
        for place, part in enumerate(self._parts):
            if isinstance(part, _Statement):
                if "period" in part.chain.joints and not is_fresh:
                    leading = []
                if is_fresh:
                    part.own += [each for each in leading if not self._is_for_all(each, part)]
                    leading = [each for each in leading if self._is_for_all(each, part)]
                if not part.is_given or is_fresh:
                    part.shared += [each for each in leading if each.letters & part.letters or is_fresh]
                is_fresh = False
            elif self._leads(place, part):
                leading = [*leading, part] if is_fresh else [part]
                is_fresh = True
            else:
                self._attach_backwards(place, part)
        for statement in self._statements:
            if statement.is_case and not (statement.own or statement.otherwise):
                self._scanner.fail(self._no_equation(statement.chain), statement.chain.at)

    @staticmethod
    def _is_for_all(leading: _Range, first: _Statement) -> bool:
        """A range such as n > 0 goes on to later equations. "If n is even", and the region of a triangle, do not."""
        if "if" in leading.joints or first.is_triangle or len(leading.regions) > 1:
            return False
        spans, rest = spans_of(leading.regions[0])
        return not rest and not ("n" in spans and spans["n"].last)

    def _leads(self, place: int, part: _Range) -> bool:
        """Whether a range goes with the statement after it."""
        later = self._parts[place + 1 :]
        following = next((each for each in later if isinstance(each, _Statement)), None)
        if following is None:
            return False
        earlier = [each for each in self._parts[:place] if isinstance(each, _Statement)]
        if not earlier:
            return True
        if {"stop", "where"} & set(following.chain.joints) or (not following.letters and not following.is_case):
            return False
        if "then" in following.chain.joints or "stop" in part.joints:
            return True
        if not part.letters & {letter for each in earlier for letter in each.letters}:
            return True
        if following.is_case or following.otherwise or not {"for", "if"} & set(part.joints):
            return False
        after = later[later.index(following) + 1 :]
        has_its_own = bool(after) and isinstance(after[0], _Range) and "stop" not in after[0].joints
        is_taken = any(each.letters & part.letters for each in earlier[-1].own)
        if "and" in part.joints:
            return not (earlier[-1].own and has_its_own)
        return (is_taken or not earlier[-1].letters) and not has_its_own

    def _attach_backwards(self, place: int, part: _Range) -> None:
        earlier = [each for each in self._parts[:place] if isinstance(each, _Statement)]
        if not earlier:
            self._scanner.fail("This range goes with no equation. Write as in a(n) = a(n-1) for n > 5.", part.at)
        # A range passes over initial values, and over a definition that has none of its letters.
        able = [each for each in earlier if each.letters & part.letters]
        if earlier[-1].is_triangle or not able:
            able = earlier
        subjects = {"a"} | {each.term.name for each in earlier if each.term and not each.is_given}
        main = [each for each in able if not each.is_given or (each.term and each.term.name in subjects)]
        owner = able[-1]
        if owner not in main and main and not main[-1].own and not _is_recursive(owner):
            owner = main[-1]
        owner.own.append(part)
        if not self._is_for_all(part, owner) or owner.is_given:
            return
        others = [each for each in main if each is not owner and each.sentence == owner.sentence]
        # After cases such as "... if n is even, ... if n is odd, for n > 0", the range is for them all.
        is_after_cases = len(owner.own) > 1 or owner.otherwise
        for other in others:
            if not other.shared and (is_after_cases or not other.own) and not other.is_given:
                other.shared.append(part)
                self._scanner.note(
                    "The range was read as that of each equation before it. Put each on a line otherwise."
                )

    def _without_definitions(self) -> tuple[list[_Statement], tuple[Definition, ...]]:
        """Take out the statements that give another sequence its meaning."""
        statements = self._statements
        defined: dict[str, list[_Statement]] = {}
        main = [each for each in statements if not each.is_given]
        has_a_claim = bool(self._series) or any(each.letters for each in main)
        subject = main[0].chain.sides[0] if main else None
        for statement in statements:
            left = statement.chain.sides[0]
            if not isinstance(left, Call) or statement.term is not left or left.name == "a" or _is_a_number(left.name):
                continue
            is_subject = isinstance(subject, Call) and subject.name == left.name
            if self._marks or not _is_a_formula(statement):
                is_subject |= any(each.is_triangle and each.term and each.term.name == left.name for each in main)
            elif statement.is_triangle and statement is statements[0] and statement.is_given:
                is_subject = False
            is_renamed = _is_renaming(statement.chain) and statement not in main[:1]
            if is_renamed or (statement.is_given and not is_subject and (has_a_claim or not main)):
                defined.setdefault(left.name, []).append(statement)
        # Initial values alone define nothing, so they are claims.
        defined = {name: group for name, group in defined.items() if any(each.letters for each in group)}
        recursive = {name: group for name, group in defined.items() if not self._entered_as_formula(group)}
        if recursive and not has_a_claim:
            return statements, ()
        taken = {each for group in defined.values() for each in group}
        definitions = tuple(Definition(name, tuple(self._equations(group))) for name, group in recursive.items())
        return [each for each in statements if each not in taken], definitions

    def _entered_as_formula(self, group: list[_Statement]) -> bool:
        chain = group[0].chain
        left = chain.sides[0]
        if len(group) > 1 or group[0].own or not isinstance(left, Call):
            return False
        is_entered = self._glossary.define_term(left, chain.sides[1])
        if is_entered and len(chain.sides) > 2:
            self._scanner.note(
                f"{chain.texts[0]} was taken to be {brief(chain.texts[1])}. Its other values were not checked."
            )
        return is_entered

    @property
    def _has_binet_roots(self) -> bool:
        """Whether α and β can be those of the books on F and L: the line has no other sequence, and gives neither."""
        names = {call.name for each in self._statements for side in each.chain.sides for call in calls(side)}
        said = self._glossary.names | {
            letter for part in self._parts if isinstance(part, _Range) for letter in part.letters
        }
        indices = {
            letter
            for each in self._statements
            for side in each.chain.sides
            for call in calls(side)
            for letter in free_letters(call)
        }
        return bool(names) and names <= {"F", "L"} - self._defined and not (said | indices) & _BINET_ROOTS.keys()

    def _expanded(self, tree: Tree) -> Tree:
        tree = self._glossary.expanded(tree, self._scanner.limits)
        if self._has_binet_roots and free_letters(tree) & _BINET_ROOTS.keys():
            self._scanner.note(f"alpha and beta were read as {' and '.join(_BINET_ROOTS.values())}.")
            tree = substituted(tree, {name: parse(root) for name, root in _BINET_ROOTS.items()})
        if "phi" in free_letters(tree):
            self._scanner.note(f"phi was read as the golden ratio, {_PHI}.")
            return substituted(tree, {"phi": parse(_PHI)})
        return tree

    def _given_series(self, formula: Tree, definitions: tuple[Definition, ...]) -> GivenSeries:
        formula = self._expanded(formula)
        letters = free_letters(formula)
        if not self._marks:
            variable = next((letter for letter in "xzqt" + SERIES_LETTERS if letter in letters), "x")
            return GivenSeries(formula, (variable,), definitions)
        pair = next((pair for pair in _USUAL_PAIRS if self._marks == 1 and set(pair) == letters), None)
        if pair:
            self._scanner.note(f"In the claim, {pair[0]} was taken to mark n, and {pair[1]} to mark k.")
        return GivenSeries(formula, tuple(pair or VARIABLES[: self._marks + 1]), definitions)

    def _equations(self, statements: list[_Statement]) -> list[Equation]:
        triangles = [each.term for each in statements if each.term and each.is_triangle]
        if all(term.name in self._glossary.formulas for term in triangles):
            given = _initial_values(statements)
            equations = [found for each in statements for found in self._of_a_sequence(each, statements, given)]
            # A rule comes before its initial values, so that a verdict speaks of it first.
            equations.sort(key=lambda each: not free_letters(difference(each.left, each.right)))
            claimed = [each for each in equations if not _is_zero_before_the_start(each)]
            if claimed and len(claimed) < len(equations):
                self._scanner.note("That the terms before n = 0 are 0 was taken as a convention, and not as a claim.")
            return claimed or equations
        found = [equation for each in statements for equation in self._of_a_triangle(each)]
        return [replace(each, others=tuple(other for other in found if other is not each)) for each in found]

    def _regions(self, ranges: list[_Range]) -> list[Region]:
        regions: list[Region] = [()]
        for each in ranges:
            regions = both(regions, each.regions)
        return [
            tuple(Constraint(self._expanded(one.left), one.sign, self._expanded(one.right)) for one in region)
            for region in regions
        ]

    def _of_a_triangle(self, statement: _Statement) -> Iterator[Equation]:
        ranges = statement.shared + statement.own
        letters = dict.fromkeys(one.letter for each in ranges for one in each.every)
        every = [Constraint(Name(letter), ">=", constant(0)) for letter in letters]
        if any(one.integers for each in ranges for one in each.every):
            self._scanner.fail("A triangle has no entries at negative indices. Give a range that begins at 0.", 0)
        *sides, last = map(self._expanded, statement.chain.sides)
        for side, text in zip(sides, statement.chain.texts, strict=False):
            side, inner = _without_inner_ranges(side)
            if inner:
                text = as_text(side)
            for region in self._regions(ranges):
                said = {one.left for one in region}
                conditions = (*region, *(one for one in every if one.left not in said), *inner)
                whole = f"{text} = {statement.chain.texts[-1]}"
                yield Equation(side, last, (), conditions, otherwise=statement.otherwise, text=whole)

    def _of_a_sequence(self, statement: _Statement, line: list[_Statement], given: _Given) -> Iterator[Equation]:
        ranges = statement.shared + statement.own
        regions = self._regions(ranges)
        if statement.otherwise:
            regions = both(regions, self._left_over(statement, line, given))
        every = [Span(one.letter, integers=one.integers) for each in ranges for one in each.every]
        chain = statement.chain
        sides = [self._expanded(side) for side in chain.sides]
        # In a(1) = a(2) = 0 the last side is the value. In a(n) = F(2n) = F(n)L(n) the first is the subject.
        if free_letters(sides[-1]) or is_claim(sides[-1]):
            pairs = [(0, place) for place in range(1, len(sides))]
        else:
            pairs = [(place, len(sides) - 1) for place in range(len(sides) - 1)]
        for region in regions:
            for one, other in pairs:
                text = " = ".join(dict.fromkeys((chain.texts[one], chain.texts[other])))
                left, inner = _without_inner_ranges(sides[one])
                equation = solved_for_n(Equation(left, sides[other], (), region + inner, text=text), self._parameters)
                yield self._with_imaginary_unit(with_spans(equation, every, given))

    def _with_imaginary_unit(self, equation: Equation) -> Equation:
        """An i that has no range and is in no index is √−1, as in i^n + (-i)^n."""
        both_sides = difference(equation.left, equation.right)
        indices = {letter for call in calls(both_sides) for letter in free_letters(call)}
        indices |= {span.letter for span in equation.spans}
        bases = {letter for part in walk(both_sides) if isinstance(part, Power) for letter in free_letters(part.base)}
        units = (free_letters(both_sides) & bases & {"i", "I"}) - indices
        if not units:
            return equation
        self._scanner.note(f"{min(units)} was read as sqrt(-1). Give it a range otherwise.")
        values = dict.fromkeys(units, Call("sqrt", (constant(-1),)))
        return replace(equation, left=substituted(equation.left, values), right=substituted(equation.right, values))

    def _left_over(self, statement: _Statement, line: list[_Statement], given: _Given) -> list[Region]:
        """Where neither another case nor an initial value speaks."""
        left = statement.chain.sides[0]
        cases = [each for each in line if each is not statement and each.own and each.letters]
        if any(case.chain.sides[0] != left for case in cases) or not (cases or given):
            self._scanner.fail("It is not clear where this holds. Give its range, as in for n > 2.", statement.chain.at)
        covered = [region for case in cases for region in self._regions(case.own)]
        if isinstance(left, Call) and left.name in given:
            values = sorted(set(given[left.name]))
            is_a_start = values[0] <= 1 and values[-1] - values[0] < len(values)
            if not is_a_start:
                covered += [(Constraint(left.arguments[0], "=", constant(value)),) for value in values]
                covered += [(Constraint(left.arguments[0], "<", constant(min(1, values[0]))),)]
        return outside(covered)


def _without_inner_ranges(side: Tree) -> tuple[Tree, Region]:
    """A term that stands alone may have a range among its indices, as in T(n,k<0) = 0."""
    if not isinstance(side, Call) or side.name in FUNCTIONS:
        return side, ()
    indices = tuple(index.left if isinstance(index, Constraint) else index for index in side.arguments)
    return replace(side, arguments=indices), tuple(index for index in side.arguments if isinstance(index, Constraint))


def _is_zero_before_the_start(equation: Equation) -> bool:
    """Whether an equation is a(n) = 0 for n < 0."""
    match equation:
        case Equation(Call(_, (Name(letter),)), right, (span,), ()):
            return right == constant(0) and span == Span(letter, last=constant(-1), integers=True)
    return False


def _is_a_number(name: str) -> bool:
    return len(name) == 7 and name[0] == "A" and name[1:].isdigit()


def _is_recursive(statement: _Statement) -> bool:
    term = statement.term
    return term is not None and any(call.name == term.name for call in calls(statement.chain.sides[-1]))


def _is_a_formula(statement: _Statement) -> bool:
    """Whether a statement gives a term at plain letters outright, as q(n, x) = x^n does."""
    term = statement.term
    has_letters = term is not None and all(isinstance(index, Name) for index in term.arguments)
    return has_letters and not _is_recursive(statement)


def _is_renaming(chain: Chain) -> bool:
    """Whether a chain is like F(n) = A000045(n), which gives a short name to a sequence with a long one."""
    left, right = chain.sides[:2]
    if not isinstance(left, Call) or not isinstance(right, Call) or not any(calls(right)):
        return False
    return len(left.name) < len(right.name) > 3 and left.arguments == right.arguments and bool(free_letters(left))


def _as_series(chain: Chain) -> tuple[Tree, ...]:
    """The other sides of Sum_{n>=0} a(n)*x^n = ..."""
    match chain.sides[0]:
        case Summation(n, first, None, Product((Call("a", (index,), None), Power(Name(x), exponent)))):
            if first == constant(0) and index == exponent == Name(n) and x in SERIES_LETTERS:
                return chain.sides[1:]
    return ()


def _initial_values(line: list[_Statement]) -> _Given:
    given: _Given = {}
    for statement in line:
        if statement.letters - {"m"}:
            continue
        for side in statement.chain.sides:
            for term in calls(side):
                index = plain_number(term.arguments[0])
                if index is not None and index.denominator == 1:
                    given.setdefault(term.name, []).append(int(index))
    return given
