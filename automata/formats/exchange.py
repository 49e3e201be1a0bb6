"""To and from networkx, scipy, GraphML and Matrix Market, with nothing rounded or lost in silence."""

import math
import numbers
import warnings
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np
from scipy import sparse

from automata.digraph.graph import Graph, Label, assemble
from automata.digraph.names import ListedNames
from automata.support.errors import InputError
from automata.support.integers import brief, decimal, whole
from automata.support.limits import Limits, require
from automata.tiles.numbers import parse_number

_INT64 = range(-(2**63), 2**63)
_NETWORKX_BYTES_PER_ARC = 1000


def _number(value: Any, what: str) -> Fraction:
    """A float counts as the decimal that it prints as, and only where its type cannot have rounded an integer."""
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, np.bool_):
        return Fraction(int(value))
    if isinstance(value, str):
        return parse_number(value)
    if isinstance(value, float | np.floating) and math.isfinite(value) and abs(np.spacing(value)) <= 1:
        return Fraction(str(value))
    raise InputError(f"{what} is {brief(repr(value))}, which is not an exact number. Use an int or a Fraction.")


def _label(where: str, tiles: Any, length: Any, weight: Any) -> Label:
    length = _number(length, f"The length of {where}")
    if length <= 0:
        raise InputError(f"The length of {where} is {brief(length)}. Make it positive.")
    word = tuple(map(str, tiles)) if isinstance(tiles, list | tuple) else (str(tiles),)
    return Label(word, length, whole(_number(weight, f"The weight of {where}"), f"The weight of {where}"))


def _with_ends(graph: Graph, start: Hashable | None, exits: Iterable[Hashable] | None, limits: Limits) -> Graph:
    first = 0 if start is None else graph.node(start)
    if isinstance(exits, str) or not isinstance(exits, Iterable | None):
        raise InputError("The exits must be a list of nodes. Put a single one in square brackets.")
    last = (first,) if exits is None else tuple(sorted({graph.node(node) for node in exits}))
    return replace(graph, starts=(first,), exits=last, limits=limits)


def _require_nodes(size: int, limits: Limits) -> None:
    if not size:
        raise InputError("The graph has no nodes. Add at least one.")
    require(limits, "max_nodes", size, "This graph")


def from_networkx(
    network: Any,
    start: Hashable | None,
    exits: Iterable[Hashable] | None,
    weight: str | None,
    length: str | None,
    limits: Limits,
) -> Graph:
    if not hasattr(network, "is_directed"):
        raise InputError(f"Expected a networkx graph, not {type(network).__name__}. For a matrix, use from_matrix.")
    network = network if network.is_directed() else network.to_directed()
    nodes = list(network)
    _require_nodes(len(nodes), limits)
    texts = [str(node) for node in nodes]
    if len(set(texts)) < len(texts):
        texts = [f"{node!r} ({number})" for number, node in enumerate(nodes)]
    number_of = {node: number for number, node in enumerate(nodes)}
    arcs = (
        (
            number_of[u],
            number_of[v],
            _label(f"the edge {u} -> {v}", data.get("tiles", ()), data.get(length, 1), data.get(weight, 1)),
        )
        for u, v, data in network.edges(data=True)
    )
    if start is None:
        start, exits = network.graph.get("start"), network.graph.get("exits") if exits is None else exits
    return _with_ends(assemble(ListedNames(nodes, texts), arcs, [0], ()), start, exits, limits)


def _entries(matrix: Any) -> tuple[int, Iterable[tuple[int, int, Any]]]:
    """The size and the non-zero entries. Repeated ones stay apart, since their sum might overflow."""
    if not sparse.issparse(matrix) and not isinstance(matrix, np.ndarray):
        matrix = np.array(matrix, object)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"An adjacency matrix must be square, but this has shape {matrix.shape}.")
    if sparse.issparse(matrix):
        matrix = matrix.tocoo()
        rows, columns, values = matrix.row, matrix.col, matrix.data
    else:
        rows, columns = np.nonzero(matrix != 0)
        values = np.asarray(matrix)[rows, columns]
    entries = zip(rows.tolist(), columns.tolist(), values, strict=True)
    return matrix.shape[0], (entry for entry in entries if entry[2] != 0)


def from_matrix(
    matrix: Any, start: Hashable | None, exits: Iterable[Hashable] | None, lengths: Any, limits: Limits
) -> Graph:
    size, entries = _entries(matrix)
    _require_nodes(size, limits)
    length_of: dict[tuple[int, int], Any] = {}
    if lengths is not None:
        other, given = _entries(lengths)
        if other != size:
            raise InputError(f"The matrix has {size} rows and the lengths have {other}. Give both one shape.")
        for u, v, value in given:
            length_of[u, v] = length_of.get((u, v), 0) + _number(value, f"The length of entry ({u}, {v})")
    default = int(lengths is None)
    arcs = ((u, v, _label(f"entry ({u}, {v})", (), length_of.get((u, v), default), w)) for u, v, w in entries)
    return _with_ends(assemble(ListedNames(range(size)), arcs, [0], ()), start, exits, limits)


def _network(graph: Graph, fields: list[dict[str, Any]], overhead: int) -> Any:
    import networkx

    memory = (len(graph.source) + graph.size) * overhead * (_NETWORKX_BYTES_PER_ARC + graph.names.longest())
    require(graph.limits, "max_memory", memory, "This digraph in networkx")
    names = list(graph.names)
    network = networkx.MultiDiGraph(start=names[graph.start], slots=graph.slots)
    network.add_nodes_from(names)
    network.add_edges_from((names[u], names[v], fields[kind]) for u, v, kind in graph.triples())
    return network


def to_networkx(graph: Graph) -> Any:
    network = _network(graph, [label._asdict() for label in graph.labels], 1)
    network.graph["exits"] = [graph.names[node] for node in graph.exits]
    return network


def write_graphml(graph: Graph) -> Iterator[str]:
    """Lengths are strings, since GraphML has no fractions; so are weights, if any is past its ``long``."""
    import networkx

    small = all(label.weight in _INT64 for label in graph.labels)
    fields = [
        {"tiles": " ".join(tiles), "length": decimal(length), "weight": weight if small else decimal(weight)}
        for tiles, length, weight in graph.labels
    ]
    network = _network(graph, fields, 3)
    for node, name in enumerate(graph.names):
        network.nodes[name].update(start=node == graph.start, exit=bool(graph.is_exit[node]))
    for number, (_, _, data) in enumerate(network.edges(data=True)):
        data["id"] = f"e{number}"
    yield '<?xml version="1.0" encoding="utf-8"?>\n'
    for line in networkx.generate_graphml(network, edge_id_from_attribute="id"):
        yield line + "\n"


def adjacency(graph: Graph, length: Fraction | None) -> sparse.csr_array:
    weights = [whole(label.weight, "Each weight") * (length in (None, label.length)) for label in graph.labels]
    heaviest = max(map(abs, weights), default=0)
    if heaviest * int(np.diff(graph.offsets).max()) in _INT64:
        entries = np.array(weights, np.int64)[graph.kind], (graph.source, graph.target)
    else:
        sums = _sums(graph, weights)
        if any(total not in _INT64 for total in sums.values()):
            raise InputError("A weight is too large for scipy's int64. Use arcs() or to_networkx(), which are exact.")
        entries = np.array(list(sums.values()), np.int64), tuple(np.array(list(sums)).T)
    matrix = sparse.csr_array(entries, shape=(graph.size, graph.size))
    matrix.eliminate_zeros()
    return matrix


def _sums(graph: Graph, weights: list[int]) -> Counter[tuple[int, int]]:
    require(graph.limits, "max_memory", 200 * len(graph.source), "This matrix")
    sums: Counter[tuple[int, int]] = Counter()
    for source, target, kind in graph.triples():
        sums[source, target] += weights[kind]
    return sums


def write_matrix_market(graph: Graph) -> Iterator[str]:
    """The adjacency matrix. Comments hold what a matrix cannot: names, ends and lengths."""
    sums = _sums(graph, [whole(label.weight, "Each weight") for label in graph.labels])
    lengths = {label.length for label in graph.labels}
    yield "%%MatrixMarket matrix coordinate integer general\n"
    yield f"% start {graph.start + 1}\n% exits {' '.join(str(node + 1) for node in graph.exits)}\n"
    for node, name in enumerate(graph.names, 1):
        yield f"% node {node} {name}\n"
    if len(lengths) == 1:
        yield f"% every arc has length {decimal(*lengths)}\n"
    else:
        texts = [f"length {decimal(label.length)} weight {decimal(label.weight)}" for label in graph.labels]
        yield from (f"% arc {u + 1} {v + 1} {texts[kind]}\n" for u, v, kind in graph.triples())
    if lengths - {1}:
        warnings.warn(
            "A matrix has no place for the lengths of arcs, so its powers count arcs and not cells. "
            "The lengths are in the comments of the .mtx file.",
            stacklevel=2,
        )
    if any(total not in _INT64 for total in sums.values()):
        warnings.warn("The .mtx file has exact weights past 64 bits, which most readers cannot hold.", stacklevel=2)
    yield f"{graph.size} {graph.size} {len(sums)}\n"
    yield from (f"{u + 1} {v + 1} {decimal(total)}\n" for (u, v), total in sums.items())
