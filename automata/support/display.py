"""Short tables for a notebook, in which a user's text stays text."""

from collections.abc import Iterable, Sequence
from html import escape
from itertools import islice

from automata.support.integers import brief

_MOST_ROWS = 30
_WIDEST_CELL = 200


def html_table(headings: Sequence[str], rows: Iterable[Sequence[object]], caption: str = "") -> str:
    """A table of the first few rows, under a caption. With no headings it has no head.

    >>> html_table([], [["a < b"]])
    '<table><tr><td style="text-align:left">a &lt; b</td></tr></table>'
    """
    shown = list(islice(rows, _MOST_ROWS + 1))
    if len(shown) > _MOST_ROWS:
        shown[-1] = ["…"] * len(shown[-1])
    lines = [_row("th", headings)] if headings and shown else []
    lines += [_row("td", row) for row in shown]
    return f"<p>{escape(caption)}</p>" * bool(caption) + f"<table>{''.join(lines)}</table>" * bool(lines)


def _row(tag: str, cells: Sequence[object]) -> str:
    texts = (brief(cell if type(cell) is int else str(cell), _WIDEST_CELL) for cell in cells)
    return "<tr>" + "".join(f'<{tag} style="text-align:left">{escape(text)}</{tag}>' for text in texts) + "</tr>"
