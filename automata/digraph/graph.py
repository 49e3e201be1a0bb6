"""The one digraph type: immutable, and held in arrays so that it can have millions of nodes.

An arc has a *label*: the tiles that it places, their *length* in cells, and a *weight*, which for a tile is its number
of colours. A walk's length is the sum of its arcs' lengths, and its weight is the product of their weights. The *count*
a(n) is the total weight of the walks of length n from a *start* to an *exit*. A *dead end* is a node from which no exit
can be reached.

Here is the digraph of the half-square h and the fence C = 101:

>>> from automata.problems.kinds import build_graph
>>> from automata.tiles.tileset import TileSet
>>> print(build_graph(TileSet.parse("h,C", m=0)))
0 -h-> ~0
0 -C-> ~01
~0 -h-> 0
~0 -C-> 01
~01 -h-> ~0
~01 -C-> 0
01 -h-> 0
01 -C-> ~0
"""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from automata.digraph.arrays import Flags, Ints, all_descend, reached, spans
from automata.digraph.names import Names
from automata.digraph.problem import Problem
from automata.language.scanner import normalise
from automata.support.errors import InputError
from automata.support.integers import brief
from automata.support.limits import DEFAULT_LIMITS, Limits
from automata.tiles.tileset import TileSet
from automata.tiles.words import Word

Weight = int | Fraction


class Label(NamedTuple):
    """What an arc carries. Arcs share labels, so weights of any size cost no room."""

    tiles: Word
    length: Fraction
    weight: Weight


@dataclass(frozen=True)
class Arc:
    """An arc between two named nodes: the tiles that it places, their length in cells, and its weight."""

    source: str
    target: str
    tiles: tuple[str, ...]
    length: Fraction
    weight: Weight


@dataclass(frozen=True, eq=False)
class Graph:
    """Nodes are numbered from 0. Arc i runs from source[i] to target[i] and carries labels[kind[i]].

    Arcs are sorted by source, and no two labels are equal. ``members`` lists the nodes that each
    merged node of a quotient stands for.
    """

    names: Names
    source: Ints
    target: Ints
    kind: Ints
    labels: tuple[Label, ...]
    starts: tuple[int, ...]
    exits: tuple[int, ...]
    slots: int = 1
    problem: Problem | None = None
    views: tuple[str, ...] = ()
    members: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    limits: Limits = DEFAULT_LIMITS
    # Whether only the walks count that end at their own start. The exits are then the starts.
    closed: bool = False
    # The length of the arcs that were put in front of every walk, and are no part of its size.
    lead: int = 0
    # If it is set, the series of the walks by whole length is known to be N/M with deg N < this and deg M ≤ this,
    # whatever the weights. Whoever changes the ends or the lengths must drop it.
    max_order: int | None = None

    def __post_init__(self) -> None:
        for name in ("source", "target", "kind"):
            array = np.asarray(getattr(self, name), np.int32)
            array.flags.writeable = False
            object.__setattr__(self, name, array)

    def __str__(self) -> str:
        """The arcs, one to a line."""
        return "\n".join(f"{arc.source} -{' '.join(arc.tiles)}-> {arc.target}" for arc in self.arcs())

    @property
    def size(self) -> int:
        return len(self.names)

    @property
    def start(self) -> int:
        """The start, for work that makes sense only if there is just one."""
        if len(self.starts) != 1:
            raise InputError(f"This needs one start, and the digraph has {len(self.starts):,}. Choose one with --from.")
        return self.starts[0]

    @property
    def tile_set(self) -> TileSet | None:
        return self.problem.tile_set if self.problem else None

    @cached_property
    def offsets(self) -> Ints:
        """Node u's arcs are those from offsets[u] up to offsets[u + 1]."""
        return np.searchsorted(self.source, np.arange(self.size + 1, dtype=np.int32)).astype(np.int32)

    @cached_property
    def is_exit(self) -> Flags:
        flags = np.zeros(self.size, bool)
        flags[list(self.exits)] = True
        return flags

    @cached_property
    def tile_names(self) -> tuple[str, ...]:
        listed = [tile.name for tile in self.tile_set.tiles] if self.tile_set else []
        return tuple(dict.fromkeys(listed + [name for label in self.labels for name in label.tiles]))

    @property
    def whole_boards(self) -> bool:
        """Whether the walks that count begin and end on a board with no gaps."""
        return "interior" not in self.views and "between" not in self.views

    @property
    def shift(self) -> int:
        """How much longer than n the walks counted by a(n) are: a subset's board has max Q more cells."""
        if self.problem and self.whole_boards and "metatiles" not in self.views:
            return self.lead + self.problem.margin
        return self.lead

    def node(self, name: Hashable) -> int:
        """The number of a node, whose name may be typed loosely."""
        try:
            found = self.names.find(name)
        except TypeError:  # It cannot be hashed, so it names no node.
            found = None
        if found is None and isinstance(name, str):
            found = self.names.find(normalise(name))
        if found is None and isinstance(name, int | np.integer):
            found = self.names.find(brief(int(name)))  # A file's nodes are named by text.
        if found is None:
            some = ", ".join(brief(self.names[node], 20) for node in range(min(self.size, 6)))
            if self.size > 6:
                some += ", ..."
            hint = " A dead end is there only with --keep-dead-ends." if self.tile_set else ""
            raise InputError(f"There is no node {brief(repr(name))}. The nodes are {some}.{hint}")
        return found

    def leaving(self, node: int) -> list[tuple[Label, int]]:
        """The label and the target of each arc out of a node."""
        arcs = slice(self.offsets[node], self.offsets[node + 1])
        pairs = zip(self.kind[arcs].tolist(), self.target[arcs].tolist(), strict=True)
        return [(self.labels[kind], target) for kind, target in pairs]

    def triples(self) -> Iterator[tuple[int, int, int]]:
        """The source, target and kind of every arc."""
        for block in _blocks(len(self.source)):
            yield from zip(*(array[block].tolist() for array in (self.source, self.target, self.kind)), strict=True)

    def arcs(self) -> Iterator[Arc]:
        name = lru_cache(1 << 12)(self.names.__getitem__)
        for source, target, kind in self.triples():
            yield Arc(name(source), name(target), *self.labels[kind])

    def viewed(self, view: str) -> "Graph":
        """The same digraph, with the note that a view was applied."""
        return replace(self, views=(*self.views, view), max_order=None)

    def relabelled(self, labels: Iterable[Label], kind: Ints | None = None) -> "Graph":
        """The same arcs with other labels. Equal labels become one, and unused ones are dropped."""
        kind = self.kind if kind is None else kind
        labels = list(labels)
        numbers: dict[Label, int] = {}
        renumber = np.zeros(len(labels), np.int32)
        for block in _blocks(len(kind)):
            renumber[kind[block].astype(np.intp)] = 1
        for used in np.flatnonzero(renumber).tolist():
            renumber[used] = numbers.setdefault(labels[used], len(numbers))
        return replace(self, labels=tuple(numbers), kind=kind if len(numbers) == len(labels) else renumber.take(kind))

    def untiled(self) -> "Graph":
        """The same arcs without their words, so that only lengths and weights tell them apart."""
        return self.relabelled(label._replace(tiles=()) for label in self.labels)

    def induced(self, nodes: Ints, number: Ints | None = None) -> "Graph":
        """The digraph on these nodes, in this order. ``number`` may send other nodes to them as well."""
        if number is None:
            number = np.full(self.size, -1, np.int32)
            number[nodes] = np.arange(len(nodes))
        arcs = spans(self.offsets, nodes)
        arcs = arcs[number[self.target[arcs]] >= 0]
        return replace(
            self,
            names=self.names.take(nodes),
            source=number[self.source[arcs]],
            target=number[self.target[arcs]],
            starts=tuple(sorted({int(number[node]) for node in self.starts} - {-1})),
            exits=tuple(sorted({int(number[node]) for node in self.exits} - {-1})),
        ).relabelled(self.labels, self.kind[arcs])

    def with_arcs(self, kept: Flags) -> "Graph":
        """Only these arcs and their labels, with every node."""
        fewer = replace(self, source=self.source[kept], target=self.target[kept], kind=self.kind[kept])
        return fewer.relabelled(self.labels)

    def reachable(self) -> Flags:
        """Which nodes a walk from a start can reach."""
        return reached(self.offsets, self.target, self.starts)

    def finishing(self) -> Flags:
        """From which nodes a walk can reach an exit."""
        if all_descend(self.offsets, self.target, self.exits):
            return np.ones(self.size, bool)
        return reached(self.offsets, self.target, self.exits, backwards=True)

    def trimmed(self) -> "Graph":
        """Only the nodes on some walk from a start to an exit.

        >>> from automata.digraph.names import ListedNames
        >>> step = Label(("S",), Fraction(1), 1)
        >>> print(assemble(ListedNames("ab"), [(0, 0, step), (0, 1, step)], [0], [0]).trimmed())
        a -S-> a
        """
        return self.restricted(self.reachable() & self.finishing())

    def restricted(self, useful: Flags) -> "Graph":
        """Only these nodes; or one bare start, if none is among them."""
        if useful.all():
            return self
        if not useful[list(self.starts)].any():
            none = self.source[:0]
            return replace(self, source=none, target=none, kind=none).induced(np.array(self.starts[:1]))
        return self.induced(np.flatnonzero(useful))


def _blocks(size: int) -> Iterator[slice]:
    """Pieces of an array whose copies stay in the processor's cache."""
    return (slice(first, first + (1 << 16)) for first in range(0, size, 1 << 16))


def assemble(
    names: Names, arcs: Iterable[tuple[int, int, Label]], starts: Iterable[int], exits: Iterable[int]
) -> Graph:
    """A digraph from arcs (source, target, label) in any order.

    >>> from automata.digraph.names import ListedNames
    >>> step = Label(("S",), Fraction(1), 1)
    >>> print(assemble(ListedNames("ab"), [(1, 0, step), (0, 1, step)], starts=[0], exits=[0]))
    a -S-> b
    b -S-> a
    """
    numbers: dict[Label, int] = {}
    rows = [(source, target, numbers.setdefault(label, len(numbers))) for source, target, label in arcs]
    table = np.array(rows, np.int32).reshape(-1, 3)
    source, target, kind = table[np.argsort(table[:, 0], kind="stable")].T.copy()
    return Graph(names, source, target, kind, tuple(numbers), tuple(sorted(set(starts))), tuple(sorted(set(exits))))
