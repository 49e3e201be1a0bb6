"""What a "where" says that names stand for, and formulas with those meanings put in."""

from dataclasses import dataclass, field, replace
from itertools import islice

from automata.language.printing import as_text
from automata.language.tree import Call, Name, Tree, calls, free_letters, mapped, parts, substituted, walk
from automata.support.errors import InputError
from automata.support.integers import brief
from automata.support.limits import Limits, require

# Meanings that use one another can double a formula at each step, so its growth is bounded.
_MOST_NEW_NODES = 20_000
# A level of brackets makes at most this many levels of a tree: a sum, a sign, a product, a divisor, a power, a call.
_LEVELS_IN_A_BRACKET = 6


@dataclass
class Glossary:
    """Letters that stand for ``values``, names that are ``aliases`` of others, and terms given by ``formulas``.

    >>> from automata.language.parser import parse
    >>> glossary = Glossary({"r": parse("1 + sqrt(2)")}, {"F": "A000045"}, {"b": (("k",), parse("F(2k)"))})
    >>> as_text(glossary.expanded(parse("b(n+1)*r^n"), Limits()))
    'A000045(2*(n+1))*(1 + sqrt(2))^n'
    """

    values: dict[str, Tree] = field(default_factory=dict)
    aliases: dict[str, str] = field(default_factory=dict)
    formulas: dict[str, tuple[tuple[str, ...], Tree]] = field(default_factory=dict)

    @property
    def names(self) -> set[str]:
        return {*self.values, *self.aliases, *self.formulas}

    def copy(self) -> "Glossary":
        return Glossary(dict(self.values), dict(self.aliases), dict(self.formulas))

    def expanded(self, tree: Tree, limits: Limits) -> Tree:
        """A formula in which no name of the glossary is left."""
        rounds = len(self.names)
        if not rounds:
            return tree
        most = _MOST_NEW_NODES + sum(1 for _ in walk(tree))
        for _ in range(rounds + 1):
            left = free_letters(tree) & self.values.keys()
            left |= {call.name for call in calls(tree)} & (self.aliases.keys() | self.formulas.keys())
            if not left:
                return tree
            tree = _bounded(substituted(tree, self.values), most, limits)
            tree = _bounded(self._with_terms(tree), most, limits)
        raise InputError(
            f"{brief(min(left))} is defined by itself. Give it a value, or a recurrence and initial values."
        )

    def _with_terms(self, tree: Tree) -> Tree:
        tree = mapped(tree, self._with_terms)
        if not isinstance(tree, Call):
            return tree
        if tree.name in self.aliases:
            return replace(tree, name=self.aliases[tree.name])
        if tree.name not in self.formulas:
            return tree
        letters, formula = self.formulas[tree.name]
        if len(letters) != len(tree.arguments) or tree.superscript:
            raise InputError(
                f"{brief(as_text(tree))} does not have the indices of {brief(tree.name)}({','.join(letters)}). "
                "Mend it, or for a triangle add --by to gf."
            )
        # The size is checked here too, since nested terms multiply it before a round is over.
        return _bounded(
            substituted(formula, dict(zip(letters, tree.arguments, strict=True))), _MOST_NEW_NODES, Limits()
        )

    def define_term(self, left: Call, right: Tree) -> bool:
        """Enter b(n) = formula, unless it is a recurrence or its indices are not plain letters."""
        letters = tuple(index.name for index in left.arguments if isinstance(index, Name))
        if len(set(letters)) != len(left.arguments) or any(call.name == left.name for call in calls(right)):
            return False
        self.formulas[left.name] = (letters, right)
        return True


def _bounded(tree: Tree, most: int, limits: Limits) -> Tree:
    if any(islice(walk(tree), most, None)):
        raise InputError("With its definitions put in, this formula is too long. Use fewer of them.")
    level = [tree]
    depth = 0
    while level := [part for above in level for part in parts(above)]:
        depth += 1
    require(limits, "max_depth", depth // _LEVELS_IN_A_BRACKET, "With its definitions put in, this formula")
    return tree
