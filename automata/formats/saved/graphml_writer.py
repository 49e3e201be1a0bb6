"""Writing GraphML, with our metadata as an attribute of the graph."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction

from automata.digraph.graph import Graph, Label
from automata.formats.arc_labels import word_text
from automata.formats.libraries.matrices import INT64
from automata.formats.saved.attributes import EXACT, nearest_double
from automata.formats.saved.metadata import HEAD, head_text
from automata.support.integers import decimal

NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
_TOKEN = re.compile("[A-Za-z0-9._:-]+")
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


def write_graphml(graph: Graph) -> Iterator[str]:
    """GraphML has no fractions. Lengths or weights that its ``long`` cannot hold are doubles, and also exact text."""
    doubles = [role for role in EXACT if not _are_longs(graph.labels, role)]
    rounded = any(_is_rounded(getattr(label, role)) for role in doubles for label in graph.labels)
    keys = {
        "graph": {"start": "string", "slots": "long", HEAD: "string"},
        "node": {"name": "string", "start": "boolean", "exit": "boolean"},
        "edge": {"tiles": "string", "length": "long", "weight": "long"},
    }
    for role in doubles:
        keys["edge"] |= {role: "double", EXACT[role]: "string"}
    yield '<?xml version="1.0" encoding="utf-8"?>\n'
    yield f'<graphml xmlns="{NAMESPACE}" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" '
    yield f'xsi:schemaLocation="{NAMESPACE} {NAMESPACE}/1.0/graphml.xsd">\n'
    for domain, types in keys.items():
        for name, kind in types.items():
            yield f'  <key id="{domain}.{name}" for="{domain}" attr.name="{name}" attr.type="{kind}"/>\n'
    ids = _ids(graph)
    starts = set(graph.starts)
    start = {"start": ids[graph.start]} if len(starts) == 1 else {}
    yield '  <graph edgedefault="directed">\n'
    yield f"    {_data('graph', **start, slots=str(graph.slots), **{HEAD: head_text(graph, rounded=rounded)})}\n"
    for node, name in enumerate(graph.names):
        data = _data("node", name=name, start=str(node in starts).lower(), exit=str(graph.is_exit[node]).lower())
        yield f'    <node id="{ids[node]}">{data}</node>\n'
    labels = [_edge_data(label, doubles) for label in graph.labels]
    for number, (source, target, label) in enumerate(graph.triples()):
        yield f'    <edge id="e{number}" source="{ids[source]}" target="{ids[target]}">{labels[label]}</edge>\n'
    yield "  </graph>\n</graphml>\n"


def _are_longs(labels: Sequence[Label], role: str) -> bool:
    values = (getattr(label, role) for label in labels)
    return all(value.denominator == 1 and int(value) in INT64 for value in values)


def _is_rounded(value: Fraction | int) -> bool:
    text = _double_text(value)
    return "INF" in text or Fraction(text) != value


def _double_text(value: Fraction | int) -> str:
    return repr(nearest_double(value)).replace("inf", "INF")


def _edge_data(label: Label, doubles: Sequence[str]) -> str:
    values = {"tiles": word_text(label.tiles), "length": decimal(label.length), "weight": decimal(label.weight)}
    for role in doubles:
        values[EXACT[role]] = values[role]
        values[role] = _double_text(getattr(label, role))
    return _data("edge", **values)


def _ids(graph: Graph) -> list[str]:
    """A name is its node's id if XML allows that. The other ids are made up, and are no node's name."""
    names = list(graph.names)
    taken, ids = set(names), []
    for number, name in enumerate(names):
        if not _TOKEN.fullmatch(name):
            name = f"n{number}"
            while name in taken:
                name += "_"
        ids.append(name)
    return ids


def _data(domain: str, **values: str) -> str:
    text = "".join(f'<data key="{domain}.{key}">{value.translate(_ESCAPES)}</data>' for key, value in values.items())
    return text.encode("ascii", "xmlcharrefreplace").decode()
