"""What the search hands to the checker: digraphs and maps whose every entry is a formula.

A *family* is a pattern with exponents, such as ``(01)^p``, and a range for its parameters. A node is a
family with values for them. A *chart* is a function on some of the nodes, given case by case.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from automata.every_m.sides import Side
from automata.language.affine import ZERO, Affine, Guard, Runs, literal
from automata.tiles.words import Word


class Family(NamedTuple):
    """The nodes that the ``runs`` spell after some ``bars``, for all the parameters that the ``domain`` allows."""

    bars: int
    runs: Runs
    parameters: int = 0
    domain: Guard = ()

    @property
    def pattern(self) -> Runs:
        """The slots, counted from the start of the cell."""
        return literal("1" * self.bars) + self.runs


EMPTY_BOARD = Family(0, ())


class Rule(NamedTuple):
    """One case of a chart: at the nodes of a ``family`` that pass the ``guard``, it gives a node, a number and a word.

    The node is of the family ``to``, with the parameters ``at``. A chart ignores what it has no use for.
    """

    family: int
    guard: Guard = ()
    to: int | None = None
    at: tuple[Affine, ...] = ()
    value: Affine = ZERO
    word: Runs = ()


Chart = tuple[Rule, ...]


@dataclass(frozen=True)
class View:
    """The digraph whose walks are counted: the whole, or the interior between a ``first`` and a ``last`` word.

    Each node that a walk can meet is ``kept``, or ``merged`` into a kept one, or one of the ``links`` that
    condensing absorbs, or ``lost``, which means that it leads to no exit.
    """

    first: Word = ()
    last: Word = ()
    condensed: bool = False
    # Whether the nodes that lead to no exit stay in the view.
    dead_ends: bool = False
    # A chart on the empty board alone.
    start: Chart = ()
    exits: Chart = ()
    # Those that are kept, merged or links.
    nodes: Chart = ()
    kept: Chart = ()
    merged: Chart = ()
    links: Chart = ()
    lost: Chart = ()
    # For each first tile: the kept node at which the arc ends, its length, and its word.
    arcs: Mapping[str, Chart] = field(default_factory=dict)
    partner: Chart = ()
    # A rank is a few numbers, compared in order. One that falls towards the start, with the node that an arc comes
    # from, shows that every node is reached. One that falls along some arc shows that every node leads to an exit.
    reaching: tuple[Chart, ...] = ()
    finishing: tuple[Chart, ...] = ()


@dataclass(frozen=True)
class Unfolding:
    """The metatiles are ``factor``·x^``shift`` times the interior's walks, but for a few short ones.

    To see it, replace each of the ``outer`` words, read from the empty board, and each of the ``inner``
    words, read from the interior's start, by its continuations.
    """

    factor: Fraction
    shift: Affine
    outer: frozenset[Word]
    inner: frozenset[Word]


@dataclass(frozen=True)
class Description:
    """A side's digraph at every large m. Family 0 is the empty board, and ``steps`` has a chart for each tile.

    If it is ``mirrored``, the digraph is that of −W, whose permutations are the inverses of those of W.
    """

    side: Side
    families: tuple[Family, ...]
    steps: Mapping[str, Chart]
    view: View
    unfolding: Unfolding | None = None
    mirrored: bool = False

    @property
    def exact(self) -> bool:
        """Whether it shows that every node in the view is reached and, unless dead ends are kept, leads to an exit."""
        lone = self.view.nodes == self.view.exits and [rule.family for rule in self.view.nodes] == [0]
        return lone or bool(self.view.reaching and (self.view.finishing or self.view.dead_ends))


@dataclass(frozen=True)
class Isomorphism:
    """The ``image`` of each kept node of the left side with its potential, and the way ``back``.

    For each first tile of an arc on the left, ``mates`` gives the first tile of the matching arc on the right.
    """

    image: Chart
    back: Chart
    mates: Mapping[str, Chart]


@dataclass(frozen=True)
class Certificate:
    """One digraph, or two with an isomorphism, for every m from the ``threshold`` on."""

    threshold: int
    descriptions: tuple[Description, ...]
    isomorphism: Isomorphism | None = None
