"""From a table to a digraph: which attributes count, which way the edges go, and where the walks end.

Every way in comes through here, so a graph means the same whatever form it arrives in.
"""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from types import EllipsisType
from typing import Any

import numpy as np

from automata.digraph.arrays import Ints
from automata.digraph.graph import Graph
from automata.digraph.lengths import require_no_free_cycle
from automata.digraph.names import NODE_NAME, ListedNames
from automata.digraph.views.ends import EVERY, Ends, between, nodes_of, with_ends
from automata.formats.arc_labels import attributes, labels_of, marked_column
from automata.formats.edge_table import MISSING, EdgeTable, listed_in_reverse, require_room
from automata.formats.exact_values import printable
from automata.formats.saved.metadata import with_head
from automata.support.errors import InputError
from automata.support.integers import brief, plural
from automata.support.limits import Limits
from automata.support.notes import Note, Noted
from automata.tiles.words import listed

# The name of an attribute; None, to count 1 on every edge; or ..., for what is usual in a file of that kind.
Attribute = str | EllipsisType | None

_MOST_NAMED = 4


@dataclass(frozen=True)
class Reading:
    """How a user wants a graph read.

    An end that neither the user nor the graph names is every node; or, if ``first`` is set, the start
    is the first node and the exits are the starts.
    """

    weight: Attribute = ...
    length: Attribute = ...
    undirected: bool = False
    marks: Iterable[str] = ()
    source: Ends = None
    target: Ends = None
    closed: bool = False
    first: bool = False

    def __post_init__(self) -> None:
        marks = [self.marks] if isinstance(self.marks, str) or not isinstance(self.marks, Iterable) else [*self.marks]
        if not all(isinstance(mark, str) for mark in marks):
            raise InputError('The marks must be names of attributes, as in marks=["toll", "colour=red"].')
        if not isinstance(self.weight, Hashable) or not isinstance(self.length, Hashable):
            raise InputError("weight and length must each be the name of an attribute, or None to ignore it.")
        object.__setattr__(self, "marks", tuple(mark.strip() for mark in marks))


def chosen_columns(table: EdgeTable, reading: Reading) -> tuple[str | None, str | None]:
    """The columns that hold the weights and the lengths."""

    def column(asked: Attribute, role: str, usual: bool) -> str | None:
        if asked is None or (asked is ... and not usual):
            return None
        name = role if asked is ... else asked
        if name in table.columns:
            return name
        alike = [other for other in table.columns if other.strip().lower() == name.lower()]
        if len(alike) != 1 and asked is not ... and len(table.source):
            raise InputError(
                f'No edge has an attribute "{brief(name)}" to be its {role}. They have {attributes(table)}.'
            )
        return alike[0] if len(alike) == 1 else None

    return column(reading.weight, "weight", table.weighted), column(reading.length, "length", table.head is not None)


def graph_of(table: EdgeTable, reading: Reading, limits: Limits) -> Noted[Graph]:
    """The digraph that a table stands for, with the notes of its reader and those on this reading."""
    table = replace(table, notes=list(table.notes))
    graph = _graph(table, reading, limits)
    return Noted(graph, tuple(table.notes))


def _graph(table: EdgeTable, reading: Reading, limits: Limits) -> Graph:
    if not len(table.nodes):
        raise InputError("The graph has no nodes. Add at least one.")
    require_room(limits, len(table.nodes), len(table.source))
    weight, length = chosen_columns(table, reading)
    if weight and reading.weight is ... and table.doubt_of_weights:
        table.note(f"{table.doubt_of_weights} If they are no weights, give --weight none (in Python, weight=None).")
    labels, kind = labels_of(table, weight, length, tuple(reading.marks), limits)
    source, target, edge = _arcs(table, reading.undirected)
    graph = Graph(_names(table), source, target, kind[edge], labels, (0,), (), limits=limits)
    require_no_free_cycle(graph)
    if isinstance(reading.target, tuple) and reading.first and set(table.nodes).issuperset(reading.target):
        reading = replace(reading, target=list(reading.target))  # As exits, (0, 1) is two nodes if it can be.
    if table.head is None:
        return _foreign_ends(graph, table, reading)
    try:
        graph = _foreign_ends(graph, table, Reading(first=True))
    except InputError:  # Its ends have since been removed or renamed, so only the user's can serve.
        return _foreign_ends(graph, table, reading)
    graph = with_head(graph, table.head)
    is_relabelled = False
    if graph.problem and (weight, length, reading.marks) != ("weight", "length", ()):
        saved_labels, saved_kind = labels_of(table, *chosen_columns(table, Reading()), (), limits)
        is_relabelled = saved_labels != labels or not np.array_equal(saved_kind, kind)
    if is_relabelled:
        graph = _without_problem(graph, table.notes)
    elif table.partial:
        _require_enough(graph, table, reading)
    return _own_ends(graph, reading, table.notes)


def _names(table: EdgeTable) -> ListedNames:
    shown = table.nodes if table.names is None else table.names
    texts = list(map(str, shown))
    if not all(map(str.strip, texts)) or not all(map(str.isprintable, texts)):
        texts = list(map(printable, texts))
    if len(set(texts)) < len(texts):
        texts = [f"{printable(repr(node))} ({number})" for number, node in enumerate(shown)]
    return ListedNames(table.nodes, texts)


def _arcs(table: EdgeTable, undirected: bool) -> tuple[Ints, Ints, Ints]:
    """The source, the target and the edge of each arc. An undirected edge gives two arcs, unless it is a loop."""
    source, target = table.source, table.target
    if undirected and table.head is not None:
        raise InputError("This digraph was saved with the direction of each arc. Leave out --undirected.")
    if table.doubt_of_direction and not undirected:
        table.note(table.doubt_of_direction)
    if undirected and table.undirected is False:
        twice = listed_in_reverse(table) & (source != target)
        if twice.any():
            table.note(
                f"The edge on {table.place(int(twice.argmax()))} is also listed in reverse, so it counts as two "
                "undirected edges. If every edge is listed both ways, leave out --undirected."
            )
    back = np.flatnonzero((source != target) & (undirected | table.undirected))
    source, target = np.append(source, target[back]), np.append(target, source[back])
    order = np.argsort(source, kind="stable")
    return source[order], target[order], np.append(np.arange(len(table.source)), back)[order]


def _foreign_ends(graph: Graph, table: EdgeTable, reading: Reading) -> Graph:
    """Each end is the user's, or else the graph's own, or else the default."""

    def own(nodes: Sequence[Hashable], what: str) -> tuple[int, ...]:
        try:
            return nodes_of(graph, list(nodes))
        except InputError as error:
            raise InputError(f"The graph's attributes name {what}. {error} Name the ends yourself.") from None

    if reading.source is None and table.starts:
        graph = replace(graph, starts=own(table.starts, "a start"))
        _note_own_starts(graph, reading, table.notes)
    elif reading.source is not None or not reading.first:
        graph = with_ends(graph, EVERY if reading.source is None else reading.source)
    if reading.target is not None or reading.closed:
        return with_ends(graph, None, reading.target, reading.closed)
    if table.exits is not None:
        return replace(graph, exits=own(table.exits, "an exit"))
    return replace(graph, exits=graph.starts if reading.first else tuple(range(graph.size)))


def _own_ends(graph: Graph, reading: Reading, notes: list[Note]) -> Graph:
    """A digraph of ours, between the ends that the user names."""
    if reading.source is None:
        _note_own_starts(graph, reading, notes)
    return between(graph, reading.source, reading.target, reading.closed)


def _note_own_starts(graph: Graph, reading: Reading, notes: list[Note]) -> None:
    if reading.closed and reading.target is None and not graph.closed and len(graph.starts) < graph.size:
        text = (
            "This graph names its start, so only the closed walks from there are counted. "
            "For the whole trace, name every node as a source (--from-any)."
        )
        notes.append(Note(text))


def _require_enough(graph: Graph, table: EdgeTable, reading: Reading) -> None:
    """Release 1.0.0 left out Q, which changes the meaning of n. Refuse a digraph that may have had one."""
    slots_known = "slots" in (table.head or {})
    of_subsets = (
        graph.slots == 1
        and set(graph.tile_names) == ({"S", "C"} if slots_known else set())
        and all(NODE_NAME.fullmatch(name) and name[0] != "~" for name in graph.names)
        and all(label.length.denominator == 1 for label in graph.labels)
        and (graph.names[graph.starts[0]], graph.exits) == ("0", graph.starts)
        and any(label.length == 1 and target == graph.starts[0] for label, target in graph.leaving(graph.starts[0]))
    )
    if of_subsets and reading.source is None and reading.target is None:
        raise InputError(
            "Release 1.0.0 wrote this, and did not say whether it came from --Q, where n is less than a walk's "
            "length. Build it again; or, to count by plain length, name the ends: --from 0 --to 0."
        )
    lacking = "tile set" if slots_known else "tiles, its slots"
    table.note(
        f"Release 1.0.0 wrote this without its {lacking} and its views, "
        "so only its walks are known. Build it again to have them."
    )


def reread(graph: Graph, reading: Reading) -> Noted[Graph]:
    """A digraph of ours, perhaps without its weights or its lengths."""
    notes: list[Note] = []
    ones: dict[str, Any] = {}
    for role, asked, one in (("weight", reading.weight, 1), ("length", reading.length, Fraction(1))):
        if asked not in (role, None):
            raise InputError(f'The arcs of a Digraph have no attribute {brief(repr(asked))}. Give "{role}" or None.')
        if asked is None and any(getattr(label, role) != 1 for label in graph.labels):
            ones[role] = one
    if ones:
        graph = _without_problem(graph.relabelled(label._replace(**ones) for label in graph.labels), notes)
        require_no_free_cycle(graph)
    graph = _own_ends(graph, reading, notes)
    return Noted(graph, tuple(notes))


def _without_problem(graph: Graph, notes: list[Note]) -> Graph:
    if graph.problem:
        text = (
            "With other weights, lengths or marks, these walks do not stand for the tilings that the digraph "
            "was built for, and n is the plain length of a walk."
        )
        notes.append(Note(text))
    return replace(graph, problem=None, max_order=None)


def account(table: EdgeTable, reading: Reading, graph: Graph) -> str:
    """One line on how a file was read: its size, direction and ends, and the attributes used and passed over."""
    weight, length = chosen_columns(table, reading)
    used = {weight, length, "tiles", *table.used, *(marked_column(table, mark) for mark in reading.marks)}
    unused = [f'"{printable(name)}"' for name in table.columns if name not in used]
    parts = [
        f"{plural(graph.size, 'node')}, {plural(len(graph.source), 'arc')}, {_direction(table, reading)}",
        _ends(graph),
        f"{_use(table, weight, 'weight')}, {_use(table, length, 'length')}",
    ]
    if reading.marks:
        parts.append(f"marked by {listed(reading.marks)}")
    if unused:
        parts.append(f"passed over {listed(unused)}")
    if table.remarks:
        parts.append(", ".join(table.remarks))
    return "; ".join(parts)


def _direction(table: EdgeTable, reading: Reading) -> str:
    if reading.undirected or table.undirected is True:
        return f"undirected ({plural(len(table.source), 'edge')})"
    if table.undirected is False:
        return "directed"
    return f"directed but for {plural(int(np.sum(table.undirected)), 'undirected edge')}"


def _ends(graph: Graph) -> str:
    def named(nodes: tuple[int, ...]) -> str:
        if len(nodes) == graph.size > 1:
            return "any node"
        if len(nodes) > _MOST_NAMED:
            return f"any of {len(nodes):,} nodes"
        return " or ".join(brief(graph.names[node], 30) for node in nodes) or "no node"

    return f"from {named(graph.starts)} " + ("back to itself" if graph.closed else f"to {named(graph.exits)}")


def _use(table: EdgeTable, name: str | None, role: str) -> str:
    if name is None:
        return f"every {role} 1"
    lacking = sum(value is MISSING for value in table.columns[name])
    text = f'{role}s from "{brief(printable(name))}"'
    return f"{text} (1 on the {lacking:,} without)" if lacking else text
