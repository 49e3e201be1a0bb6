"""Reading Pajek, GEXF, graph6, sparse6 and node-link JSON, with networkx's readers.

Those readers round weights to floats, merge nodes that share a label and edges that share a key, and give all edges
one direction, and they say nothing of it. So each is handed the edges as arcs with keys of their own, the directions
are kept aside, and what it would still lose is refused first.
"""

import io
import re
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any
from xml.etree import ElementTree

import networkx
import numpy as np

from automata.formats.edge_table import (
    EdgeTable,
    broken,
    columns_of,
    distinct_labels,
    find_by_labels,
    flagged,
    numbered_node,
    require_room,
    set_directions,
    set_undirected,
    undeclared_note,
)
from automata.formats.exact_values import is_number, ratio_of
from automata.formats.libraries.networks import NETWORKX_BYTES_PER_ARC
from automata.formats.saved.attributes import with_attributes
from automata.support.errors import InputError
from automata.support.files import require_decoded
from automata.support.integers import brief
from automata.support.json_fields import typed
from automata.support.limits import Limits, require

_GEXF = "{http://www.gexf.net/1.2draft}"
_GEXF_UNDIRECTED = {"directed": False, "undirected": True, "mutual": True}
# The colour, the pattern, the width and the label of an edge, which may stand where a weight is left out.
_PAJEK_LOOKS = ("c", "p", "w", "l")
_SIX = re.compile(r"(?:>>(?:graph6|sparse6)<<)?(:?)([?-~]+)")

# The source, the target and the attributes.
_Edge = tuple[Hashable, Hashable, dict[str, Any]]


@contextmanager
def _reading(kind: str) -> Iterator[None]:
    """On a damaged file, networkx raises whatever its code runs into."""
    try:
        yield
    except InputError:
        raise
    except (networkx.NetworkXException, ValueError, LookupError, TypeError, AttributeError, RuntimeError) as error:
        raise InputError(f"This is not valid {kind}: {brief(repr(error), 120)}. Save the graph again.") from None


def _require_room(limits: Limits, nodes: int, edges: int) -> None:
    require_room(limits, nodes, edges)
    require(limits, "max_memory", (nodes + edges) * NETWORKX_BYTES_PER_ARC, "This graph")


def _require_float(text: str, where: str) -> None:
    """Refuse a weight that would not come back from a float."""
    try:
        exact = Fraction(*ratio_of(text))
    except InputError as error:
        raise InputError(f"The weight on {where}{error}") from None
    try:
        survives = Fraction(repr(float(text))) == exact
    except ValueError:
        survives = False
    if not survives:
        raise InputError(
            f"The weight on {where} is {brief(text)}, and this format holds only floats, so it would be rounded. "
            "Save the graph as GraphML or as an edge list, which are read exactly."
        )


def _table(nodes: Sequence[Hashable], edges: Sequence[_Edge], limits: Limits, kind: str) -> EdgeTable:
    numbers = {node: number for number, node in enumerate(nodes)}
    source = np.array([numbers[edge[0]] for edge in edges], np.int32)
    target = np.array([numbers[edge[1]] for edge in edges], np.int32)
    columns = columns_of([_floats_as_text(edge[2]) for edge in edges], limits)

    def place(edge: int) -> str:
        return "the edge " + brief("{} -> {}".format(*edges[edge]))

    return EdgeTable(nodes, source, target, columns, place, remarks=[kind])


def _floats_as_text(data: dict[str, Any]) -> dict[str, Any]:
    """Each float has been checked against the file's digits, so even one as large as 1e20 is exact."""
    return {name: repr(value) if isinstance(value, float) else value for name, value in data.items()}


def _in_order(network: Any) -> list[_Edge]:
    """The edges of a multigraph whose keys are their places in the file."""
    edges = sorted(network.edges(keys=True, data=True), key=lambda edge: int(edge[2]))
    return [(source, target, data) for source, target, _, data in edges]


def _require_distinct(ids: Sequence[Hashable]) -> None:
    seen = set()
    for name in ids:
        if name in seen:
            raise InputError(f'Two nodes have the id "{brief(str(name))}". Remove or rename one.')
        seen.add(name)


def is_graph6(text: str) -> bool:
    """Whether each line is sparse6, or is graph6 of just the length that its number of nodes calls for."""
    if not _SIX.fullmatch(text.lstrip().partition("\n")[0].strip()):
        return False
    for line in text.split()[:10]:
        found = _SIX.fullmatch(line)
        if not found:
            return False
        size, rest = _six_size(found[2])
        if not found[1] and rest != (size * (size - 1) // 2 + 5) // 6:
            return False
    return True


def _six_size(letters: str) -> tuple[int, int]:
    """The number of nodes, and of the letters that follow it."""
    head = [ord(letter) - 63 for letter in letters[:8].ljust(8, "?")]
    size, unused = networkx.readwrite.graph6.data_to_n(head)
    return size, len(letters) - (len(head) - len(unused))


def read_graph6(text: str, limits: Limits) -> EdgeTable:
    lines = text.split()
    if not (found := _SIX.fullmatch(lines[0])):
        raise InputError("This is neither graph6 nor sparse6. Save the graph again; digraph6 is not read.")
    if len(lines) > 1:
        raise InputError(f"The file holds {len(lines):,} graphs, one to a line. Keep just one.")
    is_sparse, letters = found.groups()
    size, _ = _six_size(letters)
    if is_sparse:
        _require_room(limits, size, 6 * len(letters) // (size.bit_length() + 1))
    else:
        _require_room(limits, size, sum((ord(letter) - 63).bit_count() for letter in letters))
    kind = "sparse6" if is_sparse else "graph6"
    with _reading(kind):
        read = networkx.from_sparse6_bytes if is_sparse else networkx.from_graph6_bytes
        network = read((is_sparse + letters).encode())
    table = _table(list(network), list(network.edges(data=True)), limits, kind)
    table.undirected = True
    return table


def node_link_table(document: dict[str, Any], limits: Limits) -> EdgeTable:
    """The JSON of networkx and d3. We parse its text, so networkx never sees a float."""
    if "links" in document and "edges" in document:
        raise InputError('The JSON has both "links" and "edges". Keep one of them.')
    nodes = [typed(node, dict, "Each node") for node in typed(document["nodes"], list, '"nodes"')]
    links = typed(document.get("links", document.get("edges")), list, "The list of edges")
    _require_room(limits, len(nodes), len(links))
    for number, link in enumerate(links, 1):
        if not isinstance(link, dict) or not {"source", "target"} <= link.keys():
            raise InputError(f'Edge {number} needs a "source" and a "target". Give it both.')
    directed = document.get("directed", False)
    if directed not in (True, False):
        raise InputError('"directed" must be true or false.')
    with _reading("node-link JSON"):
        ids = [_hashable(node.get("id", place)) for place, node in enumerate(nodes)]
        _require_distinct(ids)
        arcs = _node_link_arcs(links, ids)
        data = {"directed": True, "multigraph": True, "nodes": nodes, "edges": arcs}
        network = networkx.node_link_graph(data, edges="edges")
    table = _table(list(network), _in_order(network), limits, "node-link JSON")
    if len(network) > len(ids):
        table.notes.append(undeclared_note("There is an edge", list(network)[len(ids)]))
    if "directed" not in document:
        table.note('The file has no "directed", so its edges are read as undirected. For arcs, add "directed": true.')
    if document.get("multigraph") is True:
        table.undirected = not directed
    elif not directed:
        set_undirected(table)
    if document.get("multigraph") is False and len(set(network.edges())) < len(links):
        raise InputError('An edge is listed twice, but "multigraph" is false. Remove one, or make that true.')
    of_graph = document.get("graph")
    with_attributes(table, of_graph if isinstance(of_graph, dict) else {}, network.nodes)
    if table.head is None:
        find_by_labels(table, network.nodes, "name", "label")
    return table


def _hashable(name: Any) -> Hashable:
    return tuple(map(_hashable, name)) if isinstance(name, list) else name


def _node_link_arcs(links: list[dict[str, Any]], ids: list[Hashable]) -> list[dict[str, Any]]:
    """Early networkx and d3 give an edge's ends as places in the list of nodes, whatever the ids are."""
    ends = [_hashable(link[end]) for link in links for end in ("source", "target")]
    are_places = all(type(end) is int and 0 <= end < len(ids) for end in ends)
    if are_places and not set(ends) <= set(ids):
        if any(type(name) is int or str(name).isdigit() for name in ids):
            raise InputError("The ends of the edges could be ids or places in the list of nodes. Give each as an id.")
        ends = [ids[end] for end in ends if isinstance(end, int)]
    return [link | {"source": ends[2 * at], "target": ends[2 * at + 1], "key": at} for at, link in enumerate(links)]


def read_gexf(text: str, limits: Limits) -> EdgeTable:
    _require_room(limits, text.count("<node "), text.count("<edge "))
    root = _gexf_root(text)
    graphs = root.findall(f"{_GEXF}graph")
    if len(graphs) != 1:
        raise InputError(f"The file has {len(graphs)} <graph> elements. Give it just one.")
    graph = graphs[0]
    ids = [node.get("id") for node in graph.iter(f"{_GEXF}node")]
    _require_distinct(ids)
    undirected = _gexf_as_arcs(graph)
    for attribute in graph.iter(f"{_GEXF}attribute"):
        if attribute.get("type") != "boolean":
            attribute.set("type", "string")  # So no number is rounded.
        if attribute.get("title") in ("key", "networkx_key"):  # Either would be taken for the edge's own key.
            attribute.set("title", "Key")
    with _reading("GEXF"):
        network = networkx.read_gexf(io.BytesIO(ElementTree.tostring(root)))
    edges = sorted(network.edges(data=True), key=lambda edge: int(edge[2]["id"]))
    if len(edges) != len(undirected) or None in ids or not set(ids) <= set(network):
        raise InputError("The graph must have one <nodes> and one <edges>, and each node an id. Save it again.")
    defaults = network.graph["edge_default"]
    for _, _, data in edges:
        data.update(defaults | data)
        del data["id"]
    table = _table(list(network), edges, limits, "GEXF")
    set_directions(table, undirected)
    if len(network) > len(ids):
        table.notes.append(undeclared_note("There is an edge", list(network)[len(ids)]))
    if network.graph["mode"] == "dynamic":
        table.note("This graph changes over time, and is read with every edge that it ever has.")
    table.starts = flagged(network.nodes, "start")
    table.exits = flagged(network.nodes, "exit")
    find_by_labels(table, network.nodes, "label")
    return table


def _gexf_root(text: str) -> ElementTree.Element:
    """The elements of any version of GEXF, in the one namespace that every networkx knows."""
    require_decoded(text, "The file")
    if "<!DOCTYPE" in text:
        raise InputError("The file has a <!DOCTYPE>, and XML entities are never expanded. Remove it.")
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise InputError(f"This is not valid XML: {error}. Mend it there.") from None
    namespace = root.tag.rpartition("}")[0]
    for element in root.iter():
        own, _, tag = element.tag.rpartition("}")
        element.tag = _GEXF + tag if own == namespace else "ignored"
    return root


def _gexf_as_arcs(graph: ElementTree.Element) -> list[bool]:
    """Make each edge an arc whose id is its place, and return which of them were undirected."""
    default = graph.get("defaultedgetype", "undirected")
    graph.set("defaultedgetype", "directed")
    undirected = []
    for place, edge in enumerate(graph.iter(f"{_GEXF}edge")):
        where = "the edge " + brief(f"{edge.get('source')} -> {edge.get('target')}")
        direction = edge.attrib.pop("type", default)
        if direction.lower() not in _GEXF_UNDIRECTED:
            raise InputError(f'The type of {where} is "{brief(direction)}". Make it directed or undirected.')
        undirected.append(_GEXF_UNDIRECTED[direction.lower()])
        edge.set("id", str(place))
        values = [value.get("value") for value in edge.iter(f"{_GEXF}attvalue") if value.get("for") == "weight"]
        for weight in (edge.get("weight"), *values):
            if weight is not None:
                _require_float(weight, where)
    return undirected


@dataclass
class _Section:
    """The lines under a heading of Pajek's such as ``*Arcs``, each with its number."""

    line: int
    kind: str
    arguments: list[str]
    lines: list[tuple[int, str]] = field(default_factory=list)


def read_pajek(text: str, limits: Limits) -> EdgeTable:
    """networkx would take all that follows the first ``*Arcs`` or ``*Edges`` for more of them, so each goes alone."""
    vertices, *sections = _pajek_sections(text)
    if not 1 <= len(vertices.arguments) <= 2 or not re.fullmatch("[0-9]{1,36}", "".join(vertices.arguments)):
        raise broken(vertices.line, "should give the number of vertices, as in *Vertices 3. Mend it.")
    size = int(vertices.arguments[0])
    # In a network with two sides, a second number says how many vertices are on the first.
    first_side = int(vertices.arguments[1]) if vertices.arguments[1:] else 0
    _require_room(limits, size, text.count("\n"))
    edges: list[_Edge] = []
    undirected: list[bool] = []
    for section in sections:
        lines: list[str] = []
        for number, cells in _pajek_edges(section, size, first_side):
            _require_room(limits, size, len(edges) + len(lines))
            if len(cells) > 2:
                _require_float(cells[2], f"line {number}")
            ends = [str(numbered_node(cell, size, number) + 1) for cell in cells[:2]]
            lines.append(" ".join([*ends, *cells[2:3]]))
        with _reading("Pajek"):
            arcs = networkx.parse_pajek(["*vertices 0", "*arcs", *lines]).edges(data=True)
        edges += arcs
        is_undirected = section.kind.startswith("*edges") or (section.kind == "*matrix" and first_side > 0)
        undirected += [is_undirected] * len(arcs)
    table = _table([str(node) for node in range(1, size + 1)], edges, limits, "Pajek")
    set_directions(table, undirected)
    _name_pajek_vertices(table, vertices, size)
    return table


def _pajek_sections(text: str) -> list[_Section]:
    """The ``*Vertices``, and then the sections of edges. A project file goes on with data about the vertices."""
    sections: list[_Section] = []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line.startswith("*"):
            kind, *arguments = line.lower().split()
            sections.append(_Section(number, kind, arguments))
        elif line and not line.startswith("%"):
            if not sections:
                raise broken(number, "comes before *Vertices. Put % before a comment.")
            sections[-1].lines.append((number, line))
    kept: list[_Section] = []
    is_about_vertices = False
    for section in sections:
        if section.kind in ("*partition", "*vector", "*permutation", "*cluster"):
            is_about_vertices = True
        elif section.kind == "*vertices" and is_about_vertices:
            is_about_vertices = False
        elif section.kind in ("*network", "*vertices") and kept:
            raise broken(section.line, "begins a second graph. Put each in a file of its own.")
        elif section.kind in ("*vertices", "*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix"):
            kept.append(section)
        elif section.kind != "*network":
            raise broken(section.line, f"has {brief(section.kind)}, which is not read. Use *Arcs, *Edges or *Matrix.")
    if not kept or kept[0].kind != "*vertices":
        raise InputError("A Pajek file begins with *Vertices and their number. Add that line.")
    return kept


def _pajek_edges(section: _Section, size: int, first_side: int) -> Iterator[tuple[int, list[str]]]:
    """The line of each edge, with its ends and perhaps its weight. What follows a weight is for a drawing."""
    if section.kind == "*matrix":
        yield from _pajek_entries(section, size, first_side)
        return
    for number, line in section.lines:
        source, *rest = line.split()
        if section.kind.endswith("list"):
            yield from ((number, [source, target]) for target in rest)
        elif len(rest) > 2 and rest[1] in _PAJEK_LOOKS:
            yield number, [source, rest[0]]
        elif rest:
            yield number, [source, *rest[:2]]
        else:
            raise broken(number, "lacks a target. Give both ends of the edge.")


def _pajek_entries(section: _Section, size: int, first_side: int) -> Iterator[tuple[int, list[str]]]:
    rows = first_side or size
    columns = size - first_side
    entries = [(number, cell) for number, line in section.lines for cell in line.split()]
    if len(entries) != rows * columns:
        raise broken(section.line, f"begins {len(entries):,} entries, but the matrix is {rows} × {columns}. Mend it.")
    for at, (number, cell) in enumerate(entries):
        if not is_number(cell) or cell.strip("+-0."):
            row, column = divmod(at, columns)
            yield number, [str(row + 1), str(first_side + column + 1), cell]


def _name_pajek_vertices(table: EdgeTable, vertices: _Section, size: int) -> None:
    """The vertices go by their labels, if those tell them apart, and otherwise by their numbers."""
    nodes: dict[Hashable, dict[str, Any]] = {node: {} for node in table.nodes}
    for number, line in vertices.lines:
        require_decoded(line, f"Line {number}")
        index, label = re.findall(r'(\S+)\s*("[^"]*"|\S*)', line)[0]
        data = nodes[str(numbered_node(index, size, number) + 1)]
        if label:
            data["label"] = label.strip('"')
    if labels := distinct_labels(nodes, "label"):
        table.names = labels
        if any(label in nodes for label in labels):
            table.nodes = labels
    else:
        find_by_labels(table, nodes, "label")
