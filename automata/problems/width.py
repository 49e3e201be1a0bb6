"""Seeing at once that a strip is too wide, where the search would take minutes to find out."""

from automata.support.errors import LimitError
from automata.support.limits import Limits
from automata.tiles.board_set import BoardSet
from automata.tiles.tile import mask

_WIDEST_BAND = 12
_MOST_PATTERNS = 2_000


def require_narrow(board: BoardSet, limits: Limits) -> None:
    if least_nodes(board, limits.max_nodes) > limits.max_nodes:
        raise LimitError(
            f"The {board.title} is too wide: its digraph would pass the limit of {limits.max_nodes:,} nodes. "
            "Make --rows the shorter side of the board, or raise --max-nodes (in Python, Limits(max_nodes=...))."
        )


def least_nodes(board: BoardSet, enough: int) -> int:
    """A number of nodes that the search is sure to meet. It stops growing once it is past ``enough``.

    Cut the first column into bands of slots. If each band is covered by tiles that keep to its own
    rows, the bands do not interfere, and every choice of one outline for each is a different node.
    The last slot is left empty, so that no full column is dropped from a pattern.
    """
    total, top = 1, 0
    while top < board.slots - 1 and total <= enough:
        ends = range(top + 1, min(top + _WIDEST_BAND + 1, board.slots))
        outlines, end = max((_outlines(board, top, end), end) for end in ends)
        if not outlines:
            break
        total, top = total * outlines, end
    return total


def _outlines(board: BoardSet, top: int, end: int) -> int:
    """How many patterns are left by covering the slots from top up to end, or some of them if they are many."""
    p = board.slots
    tiles = [(tile.start, mask(tile) << (tile.start or 0)) for tile in board.tiles if tile.start in range(top, end)]
    columns = max((bits.bit_length() for _, bits in tiles), default=0) // p + 1
    band = sum((1 << end) - (1 << top) << column * p for column in range(columns))
    patterns = {0}
    for slot in range(top, end):
        here = [bits for start, bits in tiles if start == slot and not bits & ~band]
        placed = {pattern | bits for pattern in patterns for bits in here if not pattern & bits}
        patterns = set(sorted(placed | {pattern for pattern in patterns if pattern >> slot & 1})[:_MOST_PATTERNS])
    return len(patterns)
