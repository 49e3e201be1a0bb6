"""Adjacency matrices: from lists, numpy, scipy and pandas, and to scipy."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from automata.digraph.arrays import Ints
from automata.digraph.graph import Graph, Weight
from automata.formats.edge_table import MISSING, EdgeTable, numbered, require_room
from automata.formats.exact_values import ratio_of
from automata.formats.foreign.delimited import end_columns
from automata.support.errors import InputError
from automata.support.integers import brief
from automata.support.limits import Limits, require

INT64 = range(-(2**63), 2**63)

# The nodes, and the row, the column and the value of each entry that is not 0.
Entries = tuple[Sequence[Hashable], Ints, Ints, Any]


def matrix_table(matrix: Any, lengths: Any, limits: Limits) -> EdgeTable:
    if _is_frame(matrix) and lengths is None and (table := _edge_frame(matrix, limits)):
        return table
    nodes, rows, columns, values = _entries(matrix, limits)
    table = EdgeTable(
        nodes, rows, columns, {"weight": values}, lambda at: f"entry ({nodes[rows[at]]}, {nodes[columns[at]]})"
    )
    if lengths is not None:
        others, *ends, given = _entries(lengths, limits)
        if len(others) != len(nodes):
            raise InputError(
                f"The matrix has {len(nodes)} rows and the lengths have {len(others)}. Give both one shape."
            )
        if _is_frame(matrix) and _is_frame(lengths):
            order = np.argsort(_places(nodes, others, "The matrix and the lengths"))
            ends = [order[side] for side in ends]
        found = dict(zip(zip(*(side.tolist() for side in ends), strict=True), given, strict=True))
        table.columns["length"] = [found.get(entry, 0) for entry in zip(rows.tolist(), columns.tolist(), strict=True)]
    return table


def _is_frame(matrix: Any) -> bool:
    return hasattr(matrix, "iloc") and hasattr(matrix, "columns")


def _entries(matrix: Any, limits: Limits) -> Entries:
    if not hasattr(matrix, "tocoo") and not _is_frame(matrix):
        matrix = _array(matrix)
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        hint = ' A frame of edges needs columns called "source" and "target".' if _is_frame(matrix) else ""
        raise InputError(f"An adjacency matrix must be square, but this has shape {matrix.shape}.{hint}")
    require_room(limits, matrix.shape[0], getattr(matrix, "nnz", 0) if hasattr(matrix, "tocoo") else 0, 1)
    if _is_frame(matrix):
        return _frame_entries(matrix, limits)
    if hasattr(matrix, "tocoo"):
        return range(matrix.shape[0]), *_sparse_entries(matrix)
    present = _non_zero(matrix)
    require_room(limits, len(matrix), int(np.count_nonzero(present)), 1)
    rows, columns = np.nonzero(present)
    return range(len(matrix)), rows, columns, matrix[present]


def _array(matrix: Any) -> Any:
    if isinstance(matrix, np.ndarray):
        return np.asarray(np.ma.filled(matrix, 0) if hasattr(matrix, "mask") else matrix)
    try:
        array = np.array(matrix, object)
    except (TypeError, ValueError):
        array = np.array(None)
    if array.ndim != 2:
        given = "a list whose rows are not lists of one size" if isinstance(matrix, list) else type(matrix).__name__
        raise InputError(
            f"Cannot take {given} as a graph. Give a networkx or igraph graph, a numpy array, a list of lists, "
            "a scipy matrix or a pandas frame. Digraph.load reads a file."
        )
    return array


def _non_zero(array: Any) -> Any:
    """What is no number is kept, to be refused with its place."""

    def differs(value: Any) -> bool:
        try:
            return bool(ratio_of(value)[0]) if isinstance(value, str) else bool(value != 0)
        except (TypeError, ValueError):
            return True

    return np.frompyfunc(differs, 1, 1)(array).astype(bool) if array.dtype.kind in "OU" else array != 0


def _sparse_entries(matrix: Any) -> tuple[Ints, Ints, Any]:
    """Repeated entries are summed as scipy sums them, except that integers never wrap round."""
    matrix = matrix.tocoo(copy=True)
    if matrix.dtype.kind not in "iu":
        matrix.sum_duplicates()
    order = np.lexsort((matrix.col, matrix.row))
    rows, columns, values = matrix.row[order], matrix.col[order], matrix.data[order]
    first = np.flatnonzero(np.diff(rows, prepend=-1) | np.diff(columns, prepend=-1))
    if len(first) < len(rows):
        rows, columns, values = rows[first], columns[first], np.add.reduceat(values.astype(object), first)
    kept = values != 0
    return rows[kept], columns[kept], values[kept]


def _frame_entries(frame: Any, limits: Limits) -> Entries:
    """Columns are matched to rows by label, and read one by one so that each keeps its own type."""
    nodes = frame.index.tolist()
    headings = frame.columns.tolist()
    unlabelled = list(range(len(frame)))
    if set(map(str, nodes)).isdisjoint(map(str, headings)):
        if nodes == unlabelled:
            nodes = headings
        elif headings == unlabelled:
            headings = nodes
    rows: list[int] = []
    columns: list[int] = []
    values: list[Any] = []
    for column, place in enumerate(_places(nodes, headings, "The rows and the columns")):
        cells = _cells(frame.iloc[:, place])
        present = np.flatnonzero(_non_zero(cells)).tolist()
        require_room(limits, len(nodes), len(rows) + len(present), 1)
        rows += present
        columns += [column] * len(present)
        values += list(cells[present])
    return nodes, np.array(rows, np.int32), np.array(columns, np.int32), values


def _cells(series: Any) -> Any:
    """pandas' own integer types would turn into floats if they held a missing value."""
    return series.to_numpy(None if isinstance(series.dtype, np.dtype) else object)


def _places(nodes: Sequence[Hashable], labels: Sequence[Hashable], what: str) -> list[int]:
    """Where each node is among the labels. A CSV file's headings come back as text, so text is compared too."""
    for ours, theirs in ((list(nodes), list(labels)), (list(map(str, nodes)), list(map(str, labels)))):
        places = {label: place for place, label in enumerate(theirs)}
        if len(places) == len(ours) and places.keys() == set(ours):
            return [places[node] for node in ours]
    odd = sorted(set(map(str, nodes)) ^ set(map(str, labels)))
    cause = f"only one of them has {brief(odd[0])}" if odd else "a label is repeated"
    raise InputError(f"{what} must have the same labels, once each, but {cause}. The frame's reindex can mend that.")


def _edge_frame(frame: Any, limits: Limits) -> EdgeTable | None:
    """A frame with a row for each edge, as networkx's ``to_pandas_edgelist`` gives."""
    headings = frame.columns.tolist()
    if (ends := end_columns(list(map(str, headings)))) is None or set(headings) == set(frame.index):
        return None
    require_room(limits, 0, *frame.shape)
    if len(blank := np.flatnonzero(frame.iloc[:, list(ends)].isna().any(axis=1))):
        raise InputError(f"Row {frame.index[blank[0]]} lacks a source or a target. Fill it in, or drop the row.")
    pairs = zip(*(frame.iloc[:, end].tolist() for end in ends), strict=True)
    nodes, codes = numbered(node for pair in pairs for node in pair)
    columns = {name: frame.iloc[:, place] for place, name in enumerate(headings) if place not in ends}
    cells: dict[str, Sequence[Any]] = {}
    for name, column in columns.items():
        cells[name] = _cells(column)
        if name not in ("weight", "length"):  # A missing number is left, to be refused with its place.
            cells[name] = [MISSING if absent else cell for cell, absent in zip(cells[name], column.isna(), strict=True)]
    return EdgeTable(nodes, codes[::2], codes[1::2], cells, lambda row: f"row {frame.index[row]}")


def adjacency(graph: Graph, length: Fraction | None) -> Any:
    from scipy import sparse

    weights = [label.weight if length in (None, label.length) else 0 for label in graph.labels]
    if any(weight.denominator != 1 for weight in weights):
        raise InputError("A scipy matrix cannot hold a fraction. Use arcs() or to_networkx(), which are exact.")
    heaviest = max((abs(weight.numerator) for weight in weights), default=0)
    if heaviest * int(np.diff(graph.offsets).max()) in INT64:
        entries = np.array(weights, np.int64)[graph.kind], (graph.source, graph.target)
    else:
        sums = summed_weights(graph, weights)
        if any(int(total) not in INT64 for total in sums.values()):
            raise InputError("A weight is too large for scipy's int64. Use arcs() or to_networkx(), which are exact.")
        entries = np.array(list(sums.values()), np.int64), tuple(np.array(list(sums)).T)
    matrix = sparse.csr_array(entries, shape=(graph.size, graph.size))
    matrix.eliminate_zeros()
    return matrix


def summed_weights(graph: Graph, weights: Sequence[Weight]) -> dict[tuple[int, int], Weight]:
    """The entries of the matrix in which the arcs of each kind have these weights."""
    require(graph.limits, "max_memory", 200 * len(graph.source), "This matrix")
    sums: dict[tuple[int, int], Weight] = defaultdict(int)
    for source, target, kind in graph.triples():
        sums[source, target] += weights[kind]
    return sums
