"""The options that say how a graph's file is read, and the line that says how it was."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from automata.cli import options
from automata.support.errors import InputError
from automata.support.limits import Limits

if TYPE_CHECKING:
    from automata.api import Digraph
    from automata.formats.edge_table import EdgeTable
    from automata.formats.table_to_digraph import Attribute, Reading

reading = options.together(
    click.option("--weight", metavar="NAME|none", help="The file's attribute for weights [weight; none in DOT]."),
    click.option("--length", metavar="NAME|none", help="Its attribute for lengths [none, unless we wrote the file]."),
    click.option("--undirected", is_flag=True, help="Walk each edge of the file both ways."),
    click.option("--matrix", is_flag=True, help="The file is an adjacency matrix, whatever it looks like."),
    click.option("--edge-list", is_flag=True, help="The file has an edge on each line, whatever it looks like."),
)


def read_graphs(paths: Sequence[str], settings: dict[str, Any], limits: Limits) -> list["Digraph"]:
    """The digraph in each file, between the ends that the options name. With --interior, those are left for later."""
    from automata.api import Digraph
    from automata.formats.foreign.loading import naming, read_table
    from automata.formats.table_to_digraph import Reading, account, graph_of

    weight, length = (_attribute(settings.get(name)) for name in ("weight", "length"))
    ends = (None, None, False) if settings.get("interior") else options.chosen_ends(settings)
    asked = Reading(weight, length, bool(settings.get("undirected")), settings.get("by") or (), *ends)
    options.apart("matrix", "edge_list")
    tables = [read_table(path, limits, _matrix(settings)) for path in paths]
    graphs = []
    for path, table in zip(paths, tables, strict=True):
        chosen = asked if table.head is None else _for_ours(asked, any(other.head is None for other in tables))
        with naming(path):
            _require_slots(table, settings)
            graph = graph_of(table, chosen, limits).warned()
        # JSON can be read in only one way, unless an option changes it.
        if "arcs" not in (table.head or {}) or (chosen.weight, chosen.length) != (..., ...):
            name = "standard input" if path == "-" else path
            print(f"Read {name}: {account(table, chosen, graph)}.", file=sys.stderr)
        graphs.append(Digraph(graph))
    return graphs


def _attribute(text: str | None) -> "Attribute":
    if text is None:
        return ...
    return None if text.strip().lower() == "none" else text.strip()


def _matrix(settings: dict[str, Any]) -> bool | None:
    if settings.get("edge_list"):
        return False
    return True if settings.get("matrix") else None


def _for_ours(asked: "Reading", beside_foreign: bool) -> "Reading":
    """Our arcs have tiles to count by. Beside someone else's file, names and --undirected are meant for that one."""
    if beside_foreign:
        weight, length = (None if name is None else ... for name in (asked.weight, asked.length))
        asked = replace(asked, weight=weight, length=length, undirected=False)
    return replace(asked, marks=())


def _require_slots(table: "EdgeTable", settings: dict[str, Any]) -> None:
    if settings.get("size") == "slots" and table.partial and not table.head:
        raise InputError("Release 1.0.0 wrote this without the number of slots in a cell. Build it again.")
