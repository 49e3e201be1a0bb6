"""A report of headings, paragraphs and tables, set as plain text, as LaTeX or as HTML."""

import html
import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from automata.drawing.tex import to_tex
from automata.drawing.text import tile_text, words
from automata.language.affine import ONE, Runs
from automata.tiles.slot_strings import exponent_text, raised

_WIDTH = 80
_TEX = str.maketrans(
    {"≤": r"\le ", "≥": r"\ge ", "≡": r"\equiv ", "μ": r"\mu ", "φ": r"\varphi ", "−": "-", "→": r"\to ", "′": "'"}
)
# Stands for a space at which a line must not break.
_TIE = "\u00a0"


class Rich(NamedTuple):
    """One piece of text in each of the three forms."""

    text: str = ""
    tex: str = ""
    html: str = ""


def joined(pieces: Iterable[Rich], between: str = "") -> Rich:
    given = list(pieces)
    return Rich(*(between.join(piece[form] for piece in given) for form in range(3)))


def typed(text: str) -> Rich:
    """A user's text, which stays text."""
    if re.fullmatch(r"[WQ] = \{[-+0-9m,. ]*\}", text):
        return Rich(text, "$" + text.replace("{", r"\{").replace("}", r"\}") + "$", text.replace("-", "−"))
    return Rich(text, " ".join(to_tex(words(piece)) for piece in text.split(" ")), html.escape(text))


def math(text: str) -> Rich:
    """A formula or a node, in our own notation."""
    text = text.replace(" - ", " − ")
    tex = re.sub(r"(~+)0", lambda bars: (f"{{}}^{len(bars[1])}" if len(bars[1]) > 1 else "") + r"\bar{0}", text)
    tex = re.sub(r"\^([0-9]+|[a-z])", r"^{\1}", tex)
    marked = re.sub(r"\^\{([^{}]*)\}", r"<sup>\1</sup>", tex.replace(r"\bar{0}", "~0").replace("{}", ""))
    marked = re.sub(r"(?<![<a-z/])([a-zA-Z])(?![a-z>])", r"<i>\1</i>", marked).replace("-", "−")
    marked = marked.replace("~0", '<span style="text-decoration:overline">0</span>')
    tex = re.sub(r" (even|odd)", r"\\text{ \1}", re.sub(r"\(mod (\d+)\)", r"\\pmod{\1}", tex)).replace(", ", r",\ ")
    tex = tex.replace("..", r",\dots,")
    return Rich(text.replace(" ", _TIE), f"${tex.translate(_TEX)}$" if text else "", marked)


def prose(template: str, *pieces: Rich | str | int) -> Rich:
    """Our own words, with formulas between dollars and a piece in place of each %s."""
    rest = iter(pieces)
    parts = []
    for part in re.split(r"(\$[^$]*\$|%s)", template):
        piece = next(rest) if part == "%s" else math(part[1:-1]) if part.startswith("$") else Rich(part, part, part)
        parts.append(piece if isinstance(piece, Rich) else typed(str(piece)))
    return joined(parts)


def _tile(name: str) -> Rich:
    if found := re.fullmatch(r"F(bar)?\{([-+0-9m]+)\}", name):
        letter = (r"\bar{F}", "F\u0304") if found[1] else ("F", "F")
        return Rich(name, f"{letter[0]}_{{{found[2]}}}", f"<i>{letter[1]}</i><sub>{found[2]}</sub>")
    if re.fullmatch(r"~*1(?:[01()]|\^\{[-+0-9m]+\})*(?:\^(?:[0-9]+|m))?", name) and "^" in name:
        formula = math(name.lstrip("~"))
        bars = "~" * name.count("~")
        return Rich(name, r"{\sim}" * len(bars) + formula.tex[1:-1], bars + formula.html)
    if found := re.fullmatch("([A-Za-z])(bar)?([0-9]*)", name):
        marked = f"<i>{found[1]}{chr(0x304) * bool(found[2])}</i><sub>{found[3]}</sub>".replace("<sub></sub>", "")
        return Rich(name, to_tex(tile_text(name))[1:-1], marked)
    return Rich(name, to_tex(tile_text(name))[1:-1], html.escape(name))


def word(runs: Runs) -> Rich:
    """A word with formulas as exponents."""
    pieces = []
    for block, times in runs:
        tiles = list(map(_tile, block))
        text, tex, marked = (
            between.join(tile[form] for tile in tiles) for form, between in enumerate((" ", r"\,", " "))
        )
        if times != ONE:
            if len(block) > 1 or not re.fullmatch(r"[A-Za-z][\w{}+-]*", text):
                text, tex, marked = f"({text})", f"({tex})", f"({marked})"
            exponent = str(times).replace(" ", "")
            text, tex = raised(text, exponent_text(times), True), f"{{{tex}}}^{{{exponent}}}"
            marked += f"<sup>{exponent.replace('-', '−')}</sup>"
        pieces.append((text, tex, marked))
    text, tex, marked = (
        between.join(piece[form] for piece in pieces) for form, between in enumerate((" ", r"\,", " "))
    )
    return Rich(text, f"${tex}$" if tex else "", marked)


class Heading(NamedTuple):
    title: Rich


class Table(NamedTuple):
    headings: Sequence[str]
    rows: Sequence[Sequence[Rich]]

    def cells(self) -> list[list[Rich]]:
        """The headings and the rows, without the columns that are blank."""
        used = [at for at in range(len(self.headings)) if any(row[at].text for row in self.rows)]
        return [[row[at] for at in used] for row in (list(map(prose, self.headings)), *self.rows)] if used else []


# The first block is the title, and any other plain one is a paragraph.
Block = Heading | Table | Rich


def as_text(blocks: Iterable[Block]) -> Iterator[str]:
    for at, block in enumerate(blocks):
        if isinstance(block, Table):
            cells = [[cell.text.replace(_TIE, " ") for cell in row] for row in block.cells()]
            widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
            yield from ("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)
        else:
            text = block.title.text if isinstance(block, Heading) else block.text
            lines = textwrap.wrap(text, _WIDTH, break_long_words=False, break_on_hyphens=False)
            yield from [""] * bool(at) + [line.replace(_TIE, " ") for line in lines]
            yield from ["-" * max(map(len, lines))] * (isinstance(block, Heading) and at > 0)


def _row(tag: str, cells: Sequence[Rich]) -> str:
    style = "text-align:left;padding-right:1.5em"
    return "<tr>" + "".join(f'<{tag} style="{style}">{cell.html}</{tag}>' for cell in cells) + "</tr>"


def as_html(blocks: Iterable[Block]) -> str:
    pieces = []
    for block in blocks:
        if isinstance(block, Table):
            head, *rows = block.cells() or [[]]
            pieces.append(f"<table>{_row('th', head)}{''.join(_row('td', row) for row in rows)}</table>")
        else:
            pieces.append(f"<h4>{block.title.html}</h4>" if isinstance(block, Heading) else f"<p>{block.html}</p>")
    return "\n".join(pieces)


def as_latex(blocks: Iterable[Block]) -> str:
    """An article of one section, which can be cut out and pasted into another."""
    lines = [r"\documentclass{article}", r"\usepackage[margin=2cm]{geometry}", r"\usepackage{amsmath,longtable}"]
    lines += [r"\begin{document}", "% From here on, the text needs only the packages amsmath and longtable."]
    for at, block in enumerate(blocks):
        if isinstance(block, Heading):
            lines += ["", f"\\{'subsection*' if at else 'section'}{{{block.title.tex}}}"]
        elif not isinstance(block, Table):
            lines += ["", block.tex]
        elif cells := block.cells():
            head, *rows = ("{}" + " & ".join(cell.tex for cell in row) + r" \\" for row in cells)
            lines += [r"{\small\renewcommand{\arraystretch}{1.25}", f"\\begin{{longtable}}{{{'l' * len(cells[0])}}}"]
            lines += [head, r"\hline", r"\endhead", *rows, r"\end{longtable}}"]
    return "\n".join([*lines, r"\end{document}", ""])
