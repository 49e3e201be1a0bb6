"""The obligations that tie a table of families and steps to the tiles, slot by slot."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations, combinations_with_replacement

from automata.every_m.certificates.tables import EMPTY_BOARD, Chart, Description, Family, Rule
from automata.every_m.checker.smt import (
    OTHER_LETTERS,
    Script,
    Term,
    ends,
    equal,
    every,
    implies,
    is_count,
    is_whole,
    no,
    passes,
    some,
    spells,
    value,
)
from automata.language.affine import LETTERS, Affine, Runs, size
from automata.matching.verify import demand
from automata.support.errors import LimitError
from automata.tiles.slot_strings import slot_text
from automata.tiles.tile import TileFormula
from automata.tiles.tile_formulas import Formulas

_LONGEST_PERIOD = 500

# The number of a family, which is −1 for no node at all, and then the parameters. Those that it lacks are 0.
Node = tuple[Term, ...]


def same(one: Node, other: Node) -> Term:
    return every(*map(equal, one, other))


def exists(node: Node) -> Term:
    return f"(>= {node[0]} 0)"


def is_empty(node: Node) -> Term:
    return equal(node[0], "0")


def _require_letters(family: Family, *formulas: Iterable[Affine]) -> None:
    """Another letter would be free, and could be mistaken for a parameter of some other node."""
    own = all(len(form.terms) <= family.parameters + 2 for forms in formulas for form in forms)
    demand(own, "A formula has a letter that is no parameter of its family.")


class NodeTerms:
    """The nodes of one side as terms. `any` is a free node, and `has` says that a node is in the table."""

    def __init__(self, script: Script, name: str, description: Description, formulas: Formulas) -> None:
        self.script = script
        self.name = name
        self.families = description.families
        self.slots = formulas.slots
        self.overlapping = formulas.overlapping
        self.tiles = {tile.name: tile for tile in formulas.tiles}
        demand(self.families[:1] == (EMPTY_BOARD,), "The first family is not the empty board.")
        demand(description.steps.keys() == self.tiles.keys(), "The steps are not given for just the tiles of the set.")
        for family in self.families:
            _require_letters(family, (form for form, _ in family.domain), (times for _, times in family.runs))
        self.any: Node = ("f", *LETTERS[1 : 1 + max(family.parameters for family in self.families)])
        self.empty: Node = ("0",) * len(self.any)
        cases = (
            every(
                equal("f", str(f)), passes(family.domain), *(equal(x, "0") for x in self.any[1 + family.parameters :])
            )
            for f, family in enumerate(self.families)
        )
        self.has = script.define(f"{name}.node", self.any, "Bool", some(*cases))
        self.step = {
            tile: Function(self, f"step by {tile}", chart, self.slots) for tile, chart in description.steps.items()
        }

    def demand(self, comment: str, hypothesis: Term, *claims: Term) -> None:
        self.script.demand(f"{self.name}: {comment}", hypothesis, *claims)

    def title(self, family: int) -> str:
        return slot_text(self.families[family].runs, self.families[family].bars)

    def length(self, word: Iterable[str]) -> Affine:
        """In slots."""
        return sum((size(self.tiles[tile].runs, "1") for tile in word), Affine())

    def step_length(self, node: Node, tile: str) -> Term:
        """The slots that a tile newly fills at a node. If tiles may overlap, the step says how many."""
        return self.step[tile].value(node) if self.overlapping else value(self.length([tile]))

    def follow(self, node: Node, word: Iterable[str]) -> list[Node]:
        """The nodes on a walk, from first to last."""
        nodes = [node]
        for tile in word:
            nodes.append(self.step[tile].to(nodes[-1]))
        return nodes

    def filled(self, runs: Runs, slot: Term, parameters: Sequence[Term] = ()) -> Term:
        formals = ("s", *LETTERS[1 : 1 + len(parameters)])
        return self.script.define(f"{self.name}.filled", formals, "Bool", spells(runs, "1"))(slot, *parameters)


class Function:
    """A chart as terms. Its values are multiplied by ``unit``, and its nodes are those of the ``target`` table."""

    def __init__(
        self, table: NodeTerms, title: str, chart: Chart, unit: int = 1, target: NodeTerms | None = None
    ) -> None:
        self._table = table
        self._chart = chart
        self._unit = unit
        self._target = target or table
        self._name = f"{table.name}.{title.split()[0]}"
        families = self._target.families
        for rule in chart:
            fits = rule.to is None or (0 <= rule.to < len(families) and len(rule.at) == families[rule.to].parameters)
            demand(fits and 0 <= rule.family < len(table.families), f"The chart '{title}' has a node of no family.")
            forms = ((form for form, _ in rule.guard), rule.at, [rule.value], (times for _, times in rule.word))
            _require_letters(table.families[rule.family], *forms)
        pairs = (every(self._applies(a), self._applies(b)) for a, b in combinations(chart, 2) if a.family == b.family)
        sound = (
            implies(self._applies(r), *map(is_whole, (*r.at, r.value * unit)), *(is_count(t) for _, t in r.word))
            for r in chart
        )
        if chart:
            comment = f"the cases of '{title}' do not overlap, and give whole numbers."
            table.demand(comment, table.has(*table.any), no(some(*pairs)), *sound)

    @staticmethod
    def _applies(rule: Rule) -> Term:
        return every(equal("f", str(rule.family)), passes(rule.guard))

    def _piece(self, node: Node, sort: str, otherwise: Term, result: Callable[[Rule], Term], *position: Term) -> Term:
        body = otherwise
        for rule in reversed(self._chart):
            if (term := result(rule)) != otherwise:
                body = f"(ite {self._applies(rule)} {term} {body})"
        script = self._table.script
        call = script.define(self._name, (*self._table.any, *"s" * len(position)), sort, body)(*node, *position)
        return script.define("it", (), sort, call)()

    def has(self, node: Node) -> Term:
        return self._piece(node, "Bool", "false", lambda rule: "true")

    def to(self, node: Node) -> Node:
        def parameter(place: int) -> Term:
            return self._piece(node, "Int", "0", lambda rule: value(rule.at[place]) if place < len(rule.at) else "0")

        family = self._piece(node, "Int", "(- 1)", lambda rule: "(- 1)" if rule.to is None else str(rule.to))
        return (family, *map(parameter, range(len(self._target.any) - 1)))

    def value(self, node: Node) -> Term:
        return self._piece(node, "Int", "0", lambda rule: value(rule.value * self._unit))

    def uses(self, node: Node, tile: str | None = None) -> Term:
        """How many tiles the word has, or how many of this one."""
        return self._piece(node, "Int", "0", lambda rule: value(size(rule.word, tile)))

    def spells(self, node: Node, tile: str, position: Term) -> Term:
        return self._piece(node, "Bool", "false", lambda rule: spells(rule.word, tile), position)


def _marks(*strings: tuple[Runs, int, Sequence[Term]]) -> list[Term]:
    """The first few slots after each end of a run, for strings that begin at some offsets.

    Between two such ends both strings repeat, so if they meet or differ anywhere, they do at one of these.
    Were that not so, a true obligation would fail; no false one could pass.
    """
    period = math.lcm(*(len(block) for runs, _, _ in strings for block, _ in runs))
    if period > _LONGEST_PERIOD:
        raise LimitError(f"The repeated groups have a period of more than {_LONGEST_PERIOD} slots. Give values of m.")
    slots = (
        value(end + offset + more, letters)
        for runs, offset, letters in strings
        for end in ends(runs)
        for more in range(period)
    )
    return list(dict.fromkeys(slots))


def tile_obligations(table: NodeTerms, formulas: Formulas) -> None:
    """From the threshold on, the text makes sense and means what the formulas say."""
    needs = (f"(>= {value(need)} 0)" for need in formulas.needs)
    table.demand("no exponent is negative, and no fence changes sides.", "true", *needs)
    for tile in formulas.tiles:
        first, last = (table.filled(tile.runs, slot) for slot in ("0", value(size(tile.runs) - 1)))
        table.demand(f"the tile {tile.name} begins and ends with a filled slot.", "true", first, last)
    for one, other in combinations(formulas.tiles, 2):
        if one.start == other.start and not (one.named or other.named):
            slots = _marks((one.runs, 0, LETTERS), (other.runs, 0, LETTERS))
            alike = (equal(table.filled(one.runs, slot), table.filled(other.runs, slot)) for slot in slots)
            table.demand(f"the tiles {one.name} and {other.name} differ.", "true", no(every(*alike)))


def family_obligations(table: NodeTerms) -> None:
    """Each member of a family is a node, and no node is listed twice."""
    for f, family in enumerate(table.families):
        demand(family.bars < table.slots, f"The family {table.title(f)} has too many bars.")
        gap = no(table.filled(family.pattern, str(family.bars), LETTERS[1 : 1 + family.parameters]))
        comment = f"{table.title(f)} has whole exponents, none negative, and begins with an empty slot."
        table.demand(comment, passes(family.domain), gap, *(is_count(times) for _, times in family.runs))
        table.script.expect(f"{table.name}: the family {table.title(f)} has a member.", passes(family.domain))
    for (f, one), (g, other) in combinations_with_replacement(enumerate(table.families), 2):
        ours, theirs = LETTERS[1 : 1 + one.parameters], OTHER_LETTERS[1 : 1 + other.parameters]
        if one.bars == other.bars and (f != g or ours):
            slots = _marks((one.pattern, 0, LETTERS), (other.pattern, 0, OTHER_LETTERS))
            alike = (equal(table.filled(one.pattern, s, ours), table.filled(other.pattern, s, theirs)) for s in slots)
            sizes = equal(value(size(one.pattern, "1")), value(size(other.pattern, "1"), OTHER_LETTERS))
            both = every(passes(one.domain), passes(other.domain, OTHER_LETTERS), sizes, *alike)
            second = f"another {table.title(g)}" if f == g else table.title(g)
            comment = f"no node is both {table.title(f)} and {second}."
            table.demand(comment, both, every(*map(equal, ours, theirs)) if f == g else "false")


def step_obligations(table: NodeTerms, tile: TileFormula, f: int, rules: Sequence[Rule]) -> None:
    """Where a rule applies, the tile fits and leaves the node that the rule gives. Elsewhere it does not fit."""
    family = table.families[f]
    case = f"{tile.name} at {table.title(f)}"
    if tile.start not in (None, family.bars):
        demand(not rules, f"There is a step for {case}, where that tile may not start.")
        return

    def node(slot: Term) -> Term:
        return table.filled(family.pattern, slot, LETTERS[1 : 1 + family.parameters])

    def placed(slot: Term) -> Term:
        return table.filled(tile.runs, f"(- {slot} {family.bars})")

    slots = _marks((family.pattern, 0, LETTERS), (tile.runs, family.bars, LETTERS))
    unruled = every(passes(family.domain), *(no(passes(rule.guard)) for rule in rules))
    if table.overlapping:
        table.demand(f"{case} has a step everywhere, since it may overlap.", unruled, "false")
    else:
        clashes = some(*(every(node(s), placed(s)) for s in slots))
        table.demand(f"{case} clashes wherever no step is given.", unruled, clashes)
    for rule in rules:
        demand(rule.to is not None, f"A step for {case} leads nowhere.")
        target = table.families[rule.to or 0]
        at = [value(form) for form in rule.at]
        # The slots that are dropped are all filled, so counting the filled slots tells how many they are. The target
        # begins at the first gap, so only one shift can meet the obligation, and a wrong length fails it.
        filled = rule.value * table.slots if table.overlapping else size(tile.runs, "1")
        shift = value(size(family.pattern, "1") + filled - size(target.pattern, "1").at(rule.at))
        after = some(f"(< s {shift})", table.filled(target.pattern, f"(- s {shift})", at))
        table.demand(
            f"{case} fits, and leaves {table.title(rule.to or 0)} after whole cells are dropped.",
            every(passes(family.domain), passes(rule.guard), "(>= s 0)"),
            passes(target.domain, ("m", *at)),
            "true" if table.overlapping else no(every(node("s"), placed("s"))),
            f"(>= {shift} 0)",
            f"(= (mod {shift} {table.slots}) 0)",
            equal(some(node("s"), placed("s")), after),
        )
