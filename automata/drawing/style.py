"""How a picture is to look in print: the options that every format and every kind of picture shares."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypedDict, Unpack

from automata.support.errors import InputError
from automata.support.integers import brief

PICTURE_KINDS = (".svg", ".pdf", ".png", ".tex", ".dot")
# A point is 1/72 of an inch, as in PDF and SVG. TeX calls that `bp`, and its own `pt` is a little smaller.
_POINTS = {"cm": 72 / 2.54, "mm": 72 / 25.4, "in": 72, "pt": 72 / 72.27, "bp": 1}
_NARROWEST, _WIDEST = 1 * _POINTS["cm"], 500 * _POINTS["cm"]


class Looks(TypedDict, total=False):
    """The keyword arguments of every call that draws."""

    width: str | None
    grey: bool
    merge_arcs: bool
    legend: bool


@dataclass(frozen=True)
class Style:
    """The same options once they are read. ``width`` is in points."""

    width: float | None = None
    grey: bool = False
    merge_arcs: bool = False
    legend: bool = False


PLAIN = Style()


def style_of(**looks: Unpack[Looks]) -> Style:
    """
    >>> style_of(width="2in", grey=True)
    Style(width=144.0, grey=True, merge_arcs=False, legend=False)
    """
    if unknown := sorted(looks.keys() - Looks.__annotations__.keys()):
        raise InputError(f"A picture has no option {unknown[0]}. Its options are {', '.join(Looks.__annotations__)}.")
    width = looks.get("width")
    grey, merge_arcs, legend = (bool(looks.get(name)) for name in ("grey", "merge_arcs", "legend"))
    return Style(None if width is None else parse_width(width), grey, merge_arcs, legend)


def style_for(kinds: Iterable[str], looks: Looks) -> Style:
    """The style of files with these extensions. Options are refused if none of the files is a picture."""
    style = style_of(**looks)
    if style != PLAIN and set(kinds).isdisjoint(PICTURE_KINDS):
        raise InputError(f"The options of a picture need one of {' '.join(PICTURE_KINDS)}. Leave them out.")
    return style


def parse_width(text: object) -> float:
    """A length with its unit, in points."""
    found = re.fullmatch(r"([0-9]+\.?[0-9]*|\.[0-9]+) *(cm|mm|in|pt|bp)", str(text).strip().lower())
    if not found:
        raise InputError(f"Cannot read the width {brief(str(text))}. Give a number and cm, mm, in or pt, as in 12.5cm.")
    points = float(found[1]) * _POINTS[found[2]]
    if not _NARROWEST - 1e-6 <= points <= _WIDEST + 1e-6:
        raise InputError(f"The width {brief(str(text))} is out of range. Give one from 1cm to 500cm.")
    return points
