r"""One way to show a result: a document, which is set as plain text, as HTML or as TeX.

A document is a list of blocks: headings, paragraphs, displayed formulas, tables, lists and verbatim text. What they
hold is made of pieces. A piece is a `Rich`, which knows its three forms, or else a string or a number, which is shown
just as it is. So a user's text can be put anywhere, and stays text.

>>> page = Document(prose("The tile %s has $2^m$ colours.", "<b>"), Table(["n", "a(n)"], [(10, 89)]))
>>> print(page.text())
The tile <b> has 2^m colours.
  n   a(n)
  10  89
>>> page.html().splitlines()[0]
'<p>The tile &lt;b&gt; has 2<sup><i>m</i></sup> colours.</p>'
"""

import re
import textwrap
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from automata.support import tex_letters
from automata.support.integers import brief, decimal

# Stands for a space at which a line must not break.
TIE = "\u00a0"
_NOTEBOOK_ROWS = 30
_NOTEBOOK_CELL = 200


class Rich(NamedTuple):
    """One piece of text in each of the three forms. The TeX is for text mode, so a formula has its dollars."""

    text: str = ""
    tex: str = ""
    html: str = ""


Piece = Rich | str | int | Fraction


def _text(piece: Piece) -> str:
    if isinstance(piece, Rich):
        return piece.text.replace(TIE, " ")
    return piece if isinstance(piece, str) else decimal(piece)


def _visible(letter: str) -> str:
    return letter if letter.isprintable() or letter in ("\n", TIE) else ascii(letter)[1:-1]


def _for_html(text: str, quote: bool = True) -> str:
    # It loads a long table of entities, which a command that prints no document should not wait for.
    import html

    return html.escape(text, quote)


def rich(piece: Piece) -> Rich:
    r"""A piece in its three forms. A string or a number is escaped.

    >>> rich("a_1 & b")
    Rich(text='a_1 & b', tex='a\\_1 \\& b', html='a_1 &amp; b')
    """
    if isinstance(piece, Rich):
        return piece
    text = _text(piece)
    shown = unicodedata.normalize("NFC", "".join(map(_visible, text)))
    return Rich(text, tex_letters.escaped(shown.replace("\n", " ")), _for_html(shown).replace("\n", "<br>"))


def joined(pieces: Iterable[Piece], between: Piece = "") -> Rich:
    """Several pieces as one."""
    parts = [rich(piece) for piece in pieces]
    gap = rich(between)
    return Rich(
        gap.text.join(part.text for part in parts),
        gap.tex.join(part.tex for part in parts),
        gap.html.join(part.html for part in parts),
    )


def formula(text: str, tex: str | None = None) -> Rich:
    r"""A formula or a node in our own notation, where ``^`` raises and ``~0`` is a barred 0.

    >>> formula("~01^12").tex
    '$\\bar{0}1^{12}$'

    A printer that writes its own TeX gives that as ``tex``, without dollars.
    """
    if not text:
        return Rich()
    if tex is None:
        tex = _formula_tex(text)
    return Rich(text.replace(" ", TIE), f"${tex}$", _formula_html(text))


_EXPONENT = re.compile(r"\^(?:\{([^{}]*)\}|([0-9]+|[a-z]))")
_BARRED = re.compile(r"(~+)0")
_IN_FORMULAS = {symbol: f"{command} " for symbol, command in tex_letters.SYMBOLS.items() if command.startswith("\\")}
_IN_FORMULAS |= {symbol: f"\\{symbol}" for symbol in "#$%&"} | {
    "\\": r"\backslash ",
    "−": "-",
    "′": "'",
    "φ": r"\varphi ",
}


def _formula_tex(text: str) -> str:
    def barred(found: re.Match[str]) -> str:
        bars = len(found[1])
        return r"\bar{0}" if bars == 1 else rf"{{}}^{bars}\bar{{0}}"

    tex = text.translate(str.maketrans(_IN_FORMULAS))
    tex = _EXPONENT.sub(r"^{\1\2}", _BARRED.sub(barred, tex))
    tex = re.sub(r"\(mod (\d+)\)", r"\\pmod{\1}", tex)
    tex = re.sub(r" (even|odd)", r"\\text{ \1}", tex)
    return tex.replace(", ", r",\ ").replace("..", r",\dots,")


def _formula_html(text: str) -> str:
    def barred(found: re.Match[str]) -> str:
        bars = len(found[1])
        zero = '<span style="text-decoration:overline">0</span>'
        return zero if bars == 1 else f"<sup>{bars}</sup>{zero}"

    marked = _EXPONENT.sub(r"<sup>\1\2</sup>", _for_html(text, quote=False).replace("-", "−"))
    marked = re.sub(r"(?<![<a-z/])([a-zA-Z])(?![a-z>])", r"<i>\1</i>", marked)
    return _BARRED.sub(barred, marked)


def prose(template: str, *pieces: Piece) -> Rich:
    """Our own words, with formulas between dollars and a piece in place of each %s.

    >>> prose("At $n = 3$ it gives %s.", 5).html
    'At <i>n</i> = 3 it gives 5.'

    A user's text must be one of the pieces, and never a part of the template.
    """
    rest = iter(pieces)
    parts: list[Piece] = []
    for part in re.split(r"(\$[^$]*\$|%s)", template):
        if part == "%s":
            parts.append(next(rest))
        elif part.startswith("$"):
            parts.append(formula(part[1:-1]))
        else:
            parts.append(Rich(part, "-".join(map(tex_letters.escaped, part.split("-"))), _for_html(part, quote=False)))
    return joined(parts)


class Heading(NamedTuple):
    """The document's title if it is the first block, and otherwise that of a part."""

    title: Piece


class Displayed(NamedTuple):
    """A `formula` on a line of its own."""

    formula: Rich


class Verbatim(NamedTuple):
    """Text whose spaces matter, such as a picture made of letters."""

    text: str


class Items(NamedTuple):
    """A list."""

    items: Sequence[Piece]


class Table(NamedTuple):
    """Rows of pieces. With no ``headings`` it has no head."""

    headings: Sequence[Piece]
    rows: Sequence[Sequence[Piece]]

    def without_blank_columns(self) -> "Table":
        used = [at for at in range(len(self.headings)) if any(_text(row[at]) for row in self.rows)]
        return Table([self.headings[at] for at in used], [[row[at] for at in used] for row in self.rows if used])

    def lines(self) -> Iterator[str]:
        """The table as text, indented, with its columns aligned."""
        rows = [self.headings, *self.rows] if self.headings else self.rows
        cells = [[_text(cell) for cell in row] for row in rows]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        for row in cells:
            yield "  " + "  ".join(map(str.ljust, row, widths)).rstrip()


def short_table(headings: Sequence[Piece], rows: Iterable[Sequence[Piece]]) -> Table:
    """A table for a notebook: the first 30 rows, with the middle cut out of a long cell, and no head if it is empty."""

    def cut(cell: Piece) -> Piece:
        return cell if isinstance(cell, Rich) else brief(cell, _NOTEBOOK_CELL)

    shown = [[cut(cell) for cell in row] for row in islice(rows, _NOTEBOOK_ROWS + 1)]
    if len(shown) > _NOTEBOOK_ROWS:
        shown[-1] = ["…" for _ in shown[-1]]
    return Table(headings if shown else (), shown)


# A `Rich` or a string is a paragraph, and a line break in it is kept.
Block = Heading | Displayed | Verbatim | Items | Table | Rich | str


class Document:
    """Some blocks. As text, its headings and paragraphs are wrapped at ``width`` columns, if that is given."""

    def __init__(self, *blocks: Block, width: int | None = None) -> None:
        self.blocks = blocks
        self.width = width

    def lines(self) -> Iterator[str]:
        """The lines of `text`. A blank one comes before a heading or a paragraph, which leads into what follows."""
        for at, block in enumerate(self.blocks):
            if at > 0 and isinstance(block, Heading | Rich | str):
                yield ""
            if isinstance(block, Table):
                yield from block.lines()
            elif isinstance(block, Displayed):
                yield f"  {_text(block.formula)}"
            elif isinstance(block, Verbatim):
                yield from block.text.split("\n")
            elif isinstance(block, Items):
                for item in block.items:
                    yield from self._wrapped(item, "  - ", "    ")
            elif isinstance(block, Heading):
                title = list(self._wrapped(block.title))
                yield from title
                if at > 0:
                    yield "-" * max(map(len, title))
            else:
                yield from self._wrapped(block)

    def _wrapped(self, piece: Piece, first: str = "", later: str = "") -> Iterator[str]:
        is_ours = isinstance(piece, Rich)
        text = piece.text if isinstance(piece, Rich) else _text(piece)
        indent = first
        for given in text.split("\n"):
            lines = [given]
            if self.width and given.strip():
                lines = textwrap.wrap(given, self.width - len(first), break_long_words=False, break_on_hyphens=False)
            for line in lines:
                yield indent + (line.replace(TIE, " ") if is_ours else line)
                indent = later

    def text(self) -> str:
        """Plain text, with no line break at its end."""
        return "\n".join(self.lines())

    def html(self) -> str:
        """A fragment of HTML, which needs no style sheet or script."""
        return "\n".join(filter(None, map(_block_html, self.blocks)))

    def tex(self) -> str:
        """A LaTeX article of one section, which can be cut out and pasted into another."""
        lines = [r"\documentclass{article}", r"\usepackage[margin=2cm]{geometry}", r"\usepackage{amsmath,longtable}"]
        lines += [r"\begin{document}", "% From here on, the text needs only the packages amsmath and longtable."]
        for at, block in enumerate(self.blocks):
            lines += _block_tex(block, is_first=at == 0)
        return "\n".join([*lines, r"\end{document}", ""])


def _row_html(tag: str, cells: Sequence[Piece]) -> str:
    style = "text-align:left;padding-right:1.5em"
    return "<tr>" + "".join(f'<{tag} style="{style}">{rich(cell).html}</{tag}>' for cell in cells) + "</tr>"


def _block_html(block: Block) -> str:
    if isinstance(block, Heading):
        return f"<h4>{rich(block.title).html}</h4>"
    if isinstance(block, Displayed):
        return f'<p style="margin-left:2em">{block.formula.html}</p>'
    if isinstance(block, Verbatim):
        return f"<pre>{_for_html(block.text)}</pre>"
    if isinstance(block, Items):
        return "<ul>" + "".join(f"<li>{rich(item).html}</li>" for item in block.items) + "</ul>"
    if isinstance(block, Table):
        rows = [_row_html("td", row) for row in block.rows]
        if block.headings:
            rows.insert(0, _row_html("th", block.headings))
        return f"<table>{''.join(rows)}</table>" if rows else ""
    return f"<p>{rich(block).html}</p>"


def _row_tex(cells: Sequence[Piece]) -> str:
    # The braces keep a bracket or a star that opens a row from being taken as an option of the row before.
    return "{}" + " & ".join(rich(cell).tex for cell in cells) + r" \\"


def _table_tex(table: Table) -> list[str]:
    if not table.rows:
        return []
    columns = "l" * len(table.rows[0])
    lines = [r"{\small\renewcommand{\arraystretch}{1.25}", rf"\begin{{longtable}}{{{columns}}}"]
    if table.headings:
        lines += [_row_tex(table.headings), r"\hline", r"\endhead"]
    return [*lines, *map(_row_tex, table.rows), r"\end{longtable}}"]


def _block_tex(block: Block, is_first: bool) -> list[str]:
    if isinstance(block, Heading):
        command = "section" if is_first else "subsection*"
        return ["", rf"\{command}{{{rich(block.title).tex}}}"]
    if isinstance(block, Displayed):
        return [rf"\[ {block.formula.tex.removeprefix('$').removesuffix('$')} \]"]
    if isinstance(block, Verbatim):
        lines = (r"\mbox{" + rich(line).tex.replace(" ", r"\ ") + r"}\par" for line in block.text.split("\n"))
        return ["", r"{\ttfamily\parindent=0pt", *lines, "}"]
    if isinstance(block, Items):
        items = [rf"\item\relax {rich(item).tex}" for item in block.items]
        return [r"\begin{itemize}", *items, r"\end{itemize}"] if items else []
    if isinstance(block, Table):
        return _table_tex(block)
    return ["", rich(block).tex]


class Shown(ABC):
    """A result that `print` and a notebook show as its document."""

    @abstractmethod
    def _document(self) -> Document: ...

    def __str__(self) -> str:
        return self._document().text()

    def _repr_html_(self) -> str:
        return self._document().html()
