"""Writing GraphML, with our metadata as an attribute of the graph."""

import re
from collections.abc import Iterator

from automata.digraph.graph import Graph
from automata.formats.arc_labels import word_text
from automata.formats.libraries.matrices import INT64
from automata.formats.saved.metadata import HEAD, head_text
from automata.support.integers import decimal

_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
_TOKEN = re.compile("[A-Za-z0-9._:-]+")
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


def write_graphml(graph: Graph) -> Iterator[str]:
    """Lengths are strings, since GraphML has no fractions; so are weights, unless all fit its ``long``."""
    small = all(label.weight.denominator == 1 and int(label.weight) in INT64 for label in graph.labels)
    keys = {
        "graph": {"start": "string", "slots": "long", HEAD: "string"},
        "node": {"name": "string", "start": "boolean", "exit": "boolean"},
        "edge": {"tiles": "string", "length": "string", "weight": "long" if small else "string"},
    }
    yield '<?xml version="1.0" encoding="utf-8"?>\n'
    yield f'<graphml xmlns="{_NAMESPACE}" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" '
    yield f'xsi:schemaLocation="{_NAMESPACE} {_NAMESPACE}/1.0/graphml.xsd">\n'
    for domain, types in keys.items():
        for name, kind in types.items():
            yield f'  <key id="{domain}.{name}" for="{domain}" attr.name="{name}" attr.type="{kind}"/>\n'
    ids, starts = _ids(graph), set(graph.starts)
    start = {"start": ids[graph.start]} if len(starts) == 1 else {}
    yield '  <graph edgedefault="directed">\n'
    yield f"    {_data('graph', **start, slots=str(graph.slots), **{HEAD: head_text(graph)})}\n"
    for node, name in enumerate(graph.names):
        data = _data("node", name=name, start=str(node in starts).lower(), exit=str(graph.is_exit[node]).lower())
        yield f'    <node id="{ids[node]}">{data}</node>\n'
    labels = [
        _data("edge", tiles=word_text(tiles), length=decimal(length), weight=decimal(weight))
        for tiles, length, weight in graph.labels
    ]
    for number, (source, target, label) in enumerate(graph.triples()):
        yield f'    <edge id="e{number}" source="{ids[source]}" target="{ids[target]}">{labels[label]}</edge>\n'
    yield "  </graph>\n</graphml>\n"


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
