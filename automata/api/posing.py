"""From the options of a problem, as ``automata count`` takes them, to a digraph and the keywords that count on it.

An option is named as its flag is, with or without the dashes, and only those that the user gave are present. A number
may still be text, such as "2m+1", and a flag is a truth value.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

from automata.api.digraph import Digraph, build
from automata.digraph.views.ends import Ends
from automata.language.numbers import parse_number
from automata.support.errors import InputError, OptionError, errors_at
from automata.support.integers import brief, closest, whole
from automata.support.limits import DEFAULT_LIMITS, Limits
from automata.support.notes import Note, Noted, warn
from automata.support.option_rules import Given
from automata.support.workers import ALONE, Workers
from automata.tiles.board_set import read_board
from automata.tiles.notation.text_reading import UnusedM
from automata.tiles.tileset import Kind, TileSet, read_tile_set

if TYPE_CHECKING:
    from automata.formats.table_to_digraph import Attribute, Reading

Options = Mapping[str, Any]

_WAYS = ("tiles", "tiles_file", "parts", "displacements", "differences", "graph")
_KINDS: dict[str, Kind] = {"parts": "parts", "displacements": "W", "differences": "Q"}
_BOARD = ("rows", "ring", "wrap")
_READING = ("weight", "length", "undirected", "matrix", "edge_list")
_ENDS = ("source", "target", "from_any", "to_any", "closed")
_VIEWS = ("keep_dead_ends", "interior", "starts_with", "ends_with", "quotient", "condense")
_COUNTING = ("of", "size", "step", "offset")
OPTIONS = (*_WAYS, "m", "slots", *_BOARD, *_READING, *_ENDS, *_VIEWS, *_COUNTING)
FLAGS = (
    *("ring", "undirected", "matrix", "edge_list", "from_any", "to_any", "closed"),
    *("keep_dead_ends", "interior", "quotient", "condense"),
)
_OTHER_NAMES = {"W": "displacements", "Q": "differences", "from": "source", "to": "target"}


class Posed(NamedTuple):
    """A digraph, and the keywords for its `count`, `counts`, `triangle` or `gf`."""

    digraph: Digraph
    keywords: dict[str, Any]


def pose(
    options: Options,
    *,
    lazy: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    workers: Workers = ALONE,
    spelt: Callable[[str], str] = str,
    marks: Iterable[str] = (),
    tell: Callable[[str], None] | None = None,
    m_is_used: bool = False,
) -> Posed:
    """The problem that the options name, with their views applied.

    >>> digraph, keywords = pose({"tiles": "domino", "rows": 3, "step": "2"})
    >>> digraph.counts(4, **keywords)
    [1, 3, 11, 41, 153]

    An option that would have no effect is refused, under the name that ``spelt`` gives it. ``marks`` and ``tell``
    are for `read_graphs`. If ``m_is_used`` by the caller, there is no note that the tiles do not use it.
    """
    options = _by_their_names(options)
    given = Given(options, spelt)
    way = given.one_of(*_WAYS)
    _refuse_the_idle(given)
    source, target, closed = _chosen_ends(options, spelt)
    keywords = counting_keywords(options)
    keep = "keep_dead_ends" in options

    if way != "graph":
        tiles = _tile_set(way, options, limits)
        m_is_used = m_is_used or any("m" in str(options.get(name)) for name in ("step", "offset"))
        warn(note for note in tiles.notes if not (m_is_used and isinstance(note, UnusedM)))
        graph = build(tiles.value, keep_dead_ends=keep, lazy=lazy, limits=limits, workers=workers)
    else:
        (graph,) = read_graphs([options["graph"]], options, limits, spelt=spelt, marks=marks, tell=tell)
    if "interior" in options:
        graph = graph.interior(options.get("starts_with"), options.get("ends_with"), keep_dead_ends=keep)
    was_read_with_its_ends = way == "graph" and "interior" not in options
    if not was_read_with_its_ends:
        graph = _between(graph, source, target, closed)
    if "quotient" in options:
        graph = graph.quotient()
    if "condense" in options:
        graph = graph.condense()
    return Posed(graph, keywords)


def _by_their_names(options: Options) -> dict[str, Any]:
    """The options under the names in `OPTIONS`, without those that are None or a flag that is off."""
    named = {}
    for typed, value in options.items():
        name = typed.removeprefix("--").replace("-", "_")
        name = _OTHER_NAMES.get(name, name)
        if name not in OPTIONS:
            close = closest(name, [*OPTIONS, *_OTHER_NAMES])
            mend = f"Did you mean {close[0]}?" if close else "The options are those of `automata count --help`."
            raise OptionError(f"A problem has no option {brief(typed)}. {mend}")
        if name in named:
            raise OptionError(f"{typed} is given twice. Give it once.")
        if name in FLAGS and value not in (None, True, False):
            raise OptionError(f"{typed} is on or off, and cannot be {brief(str(value))}. Give it with no value.")
        is_off = value is None or (name in FLAGS and not value)
        if not is_off:
            named[name] = value
    return named


def _refuse_the_idle(given: Given) -> None:
    given.apart("graph", "m", "slots")
    for way in ("parts", "displacements", "differences"):
        given.apart(way, "slots")
    given.apart("graph", *_BOARD)
    given.apart("rows", "slots", "displacements", "differences")
    for name in _READING:
        given.needs(name, "graph")
    given.needs("starts_with", "interior")
    given.needs("ends_with", "interior")
    if "interior" not in given.names:
        given.apart("graph", "keep_dead_ends")


def _whole(options: Options, name: str, least: int | None) -> int | None:
    value = options.get(name)
    if isinstance(value, str):
        value = parse_number(value, None if name == "m" else _whole(options, "m", 0))
    return None if value is None else whole(value, name, least)


def counting_keywords(options: Options) -> dict[str, Any]:
    """Those of the options that say what is counted: ``of``, ``size``, ``step`` and ``offset``."""
    keywords = {
        "of": options.get("of"),
        "size": options.get("size"),
        "step": _whole(options, "step", 1),
        "offset": _whole(options, "offset", None),
    }
    return {name: value for name, value in keywords.items() if value is not None}


def _chosen_ends(options: Options, spelt: Callable[[str], str]) -> tuple[Ends, Ends, bool]:
    """The source, the target and whether the walks are closed. An ellipsis is every node."""
    given = Given(options, spelt)
    given.apart("from_any", "source")
    given.apart("to_any", "target")

    def end(name: str, every: str) -> Any:
        if every in options:
            return ...
        nodes = options.get(name)
        return list(nodes) if isinstance(nodes, tuple) else nodes

    return end("source", "from_any"), end("target", "to_any"), "closed" in options


def _tile_set(way: str, options: Options, limits: Limits) -> Noted[TileSet]:
    """The tiles that the option called ``way`` gives, on their board."""
    text = options[way]
    m = _whole(options, "m", 0)
    slots = _whole(options, "slots", 1)
    board = {name: options[name] for name in _BOARD if name in options}
    if way == "tiles":
        return read_board(text, m=m, slots=slots, limits=limits, **board)
    if way == "tiles_file":
        return read_board(path=text, m=m, slots=slots, limits=limits, **board)
    row = read_tile_set(_KINDS[way], text, m=m, limits=limits)
    laid = read_board(row.value, limits=limits, **board)
    return Noted(laid.value, row.notes + laid.notes)


def _between(graph: Digraph, source: Ends, target: Ends, closed: bool) -> Digraph:
    if source is None and target is None and not closed:
        return graph
    if closed and source is None and len(graph.starts) < graph.node_count:
        warn([Note("The closed walks are those at the digraph's own start. For all, add --from-any.")])
    return graph.between(source, target, closed=closed)


def read_graphs(
    paths: Sequence[str],
    options: Options,
    limits: Limits,
    *,
    spelt: Callable[[str], str] = str,
    marks: Iterable[str] = (),
    tell: Callable[[str], None] | None = None,
) -> list[Digraph]:
    """The digraph in each file, between the ends that the options name. With an interior, those are left for later.

    ``marks`` are the attributes to count by. ``tell`` is given a line on how each file was read.
    """
    from automata.formats.foreign.loading import read_table
    from automata.formats.table_to_digraph import Reading, account, graph_of

    weight, length = (_attribute(options.get(name)) for name in ("weight", "length"))
    ends = (None, None, False) if "interior" in options else _chosen_ends(options, spelt)
    asked = Reading(weight, length, "undirected" in options, marks, *ends)
    Given(options, spelt).apart("matrix", "edge_list")
    tables = [read_table(path, limits, _is_matrix(options)) for path in paths]
    some_are_foreign = any(table.head is None for table in tables)
    graphs = []
    for path, table in zip(paths, tables, strict=True):
        chosen = asked if table.head is None else _for_ours(asked, some_are_foreign)
        with errors_at(f"{path}: "):
            if options.get("size") == "slots" and table.partial and not table.head:
                raise InputError("Release 1.0.0 wrote this without the number of slots in a cell. Build it again.")
            graph = graph_of(table, chosen, limits).warned()
        # Our JSON can be read in only one way, unless an option changes it.
        needs_no_account = "arcs" in (table.head or {}) and (chosen.weight, chosen.length) == (..., ...)
        if tell and not needs_no_account:
            name = "standard input" if path == "-" else path
            tell(f"Read {name}: {account(table, chosen, graph)}.")
        graphs.append(Digraph(graph))
    return graphs


def _attribute(text: object) -> "Attribute":
    if text is None:
        return ...
    name = str(text).strip()
    return None if name.lower() == "none" else name


def _is_matrix(options: Options) -> bool | None:
    if "edge_list" in options:
        return False
    return True if "matrix" in options else None


def _for_ours(asked: "Reading", beside_foreign: bool) -> "Reading":
    """Our arcs have tiles to count by. Beside someone else's file, names and --undirected are meant for that one."""
    if beside_foreign:
        weight, length = (None if name is None else ... for name in (asked.weight, asked.length))
        asked = replace(asked, weight=weight, length=length, undirected=False)
    return replace(asked, marks=())
