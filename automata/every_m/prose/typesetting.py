"""The pieces of a proof's document: formulas in m, a user's sets, and words of tiles with exponents."""

import html
import re
from collections.abc import Sequence

from automata.drawing.text import tile_text
from automata.drawing.tikz import to_tex
from automata.every_m.certificates.goal import Proportion
from automata.every_m.sides import Side
from automata.language.affine import ONE, Runs, index_text
from automata.support.document import Piece, Rich, Table, formula, joined, prose, rich
from automata.support.integers import decimal
from automata.tiles.slot_strings import exponent_text, raised

_BETWEEN_TILES = Rich(" ", r"\,", " ")
_MACRON = "\u0304"


def typed(text: str) -> Rich:
    """A user's text, which stays text unless it is plainly a set."""
    if re.fullmatch(r"[WQ] = \{[-+0-9m,. ]*\}", text):
        return Rich(text, "$" + text.replace("{", r"\{").replace("}", r"\}") + "$", text.replace("-", "−"))
    return rich(text)


def counted(side: Side) -> Rich:
    """What a side counts, in words."""
    return prose("%s %s", side.objects, typed(side.subject))


def math(text: str) -> Rich:
    """A formula or a node, in our own notation."""
    return formula(text.replace(" - ", " − "))


def proportion(claim: Proportion, symbols: tuple[str, str], n: str = "n") -> Rich:
    """A relation between the sequences with these letters, and the n from which it holds."""
    factor = "" if claim.factor == 1 else f"{decimal(claim.factor)} "
    equation = f"{symbols[0]}({n}) = {factor}{symbols[1]}({index_text(n, claim.shift)})"
    stated = prose("%s for every %s", math(equation), math(f"{n} ≥ {claim.valid_from}"))
    # At a negative n the left side is 0, and under a negative shift the right side need not be.
    may_be_negative = (min(form.constant, form.slope()) < 0 for form in (claim.valid_from, claim.shift))
    return prose("%s that is not negative", stated) if all(may_be_negative) else stated


def running(text: str) -> Rich:
    """A formula that may run over several lines."""
    return math(text)._replace(text=text.replace(" - ", " − "))


def table(headings: Sequence[str], rows: Sequence[Sequence[Piece]]) -> Table:
    """A table whose headings may hold formulas between dollars, without the columns that are blank."""
    return Table([prose(heading) for heading in headings], rows).without_blank_columns()


def _tile(name: str) -> Rich:
    """A tile's name, with TeX for the inside of a formula."""
    if found := re.fullmatch(r"F(bar)?\{([-+0-9m]+)\}", name):
        tex, letter = (r"\bar{F}", f"F{_MACRON}") if found[1] else ("F", "F")
        return Rich(name, f"{tex}_{{{found[2]}}}", f"<i>{letter}</i><sub>{found[2]}</sub>")
    if re.fullmatch(r"~*1(?:[01()]|\^\{[-+0-9m]+\})*(?:\^(?:[0-9]+|m))?", name) and "^" in name:
        slots = math(name.lstrip("~"))
        bars = name.count("~")
        return Rich(name, r"{\sim}" * bars + slots.tex[1:-1], "~" * bars + slots.html)
    marked = html.escape(name)
    if found := re.fullmatch("([A-Za-z])(bar)?([0-9]*)", name):
        marked = f"<i>{found[1]}{_MACRON}</i>" if found[2] else f"<i>{found[1]}</i>"
        if found[3]:
            marked += f"<sub>{found[3]}</sub>"
    return Rich(name, to_tex(tile_text(name))[1:-1], marked)


def word(runs: Runs) -> Rich:
    """A word with formulas as exponents."""
    pieces = []
    for block, times in runs:
        piece = joined(map(_tile, block), _BETWEEN_TILES)
        if times != ONE:
            if len(block) > 1 or not re.fullmatch(r"[A-Za-z][\w{}+-]*", piece.text):
                piece = joined(["(", piece, ")"])
            exponent = exponent_text(times)
            piece = Rich(
                raised(piece.text, exponent, True),
                f"{{{piece.tex}}}^{{{exponent}}}",
                f"{piece.html}<sup>{exponent.replace('-', '−')}</sup>",
            )
        pieces.append(piece)
    whole = joined(pieces, _BETWEEN_TILES)
    return whole._replace(tex=f"${whole.tex}$") if pieces else whole
