"""What a user asks of a picture: the kind of file, and how it is to look. Nothing here loads the code that draws."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, TypedDict, Unpack, get_args

from automata.support.errors import InputError
from automata.support.files import PathLike
from automata.support.integers import brief

PICTURE_KINDS = (".svg", ".pdf", ".png", ".tex", ".dot")
DATA_KINDS = (".json", ".graphml", ".mtx")
# A point is 1/72 of an inch, as in PDF and SVG. TeX calls that `bp`, and its own `pt` is a little smaller.
_POINTS = {"cm": 72 / 2.54, "mm": 72 / 25.4, "in": 72, "pt": 72 / 72.27, "bp": 1}
_NARROWEST, _WIDEST = 1 * _POINTS["cm"], 500 * _POINTS["cm"]

# The page for exploring is no picture, but it has labels as one does.
PAGE = ".html"

Labels = Literal["names", "cells"]


class Looks(TypedDict, total=False):
    """The keyword arguments of every call that draws."""

    width: str | None
    grey: bool
    merge_arcs: bool
    legend: bool
    labels: Labels | None


@dataclass(frozen=True)
class Style:
    """The same options once they are read. ``width`` is in points, and with no ``labels`` the board decides."""

    width: float | None = None
    grey: bool = False
    merge_arcs: bool = False
    legend: bool = False
    labels: Labels | None = None


PLAIN = Style()


def extension(path: PathLike, known: Collection[str] = (*PICTURE_KINDS, PAGE, *DATA_KINDS)) -> str:
    """The kind of file that is saved under this name."""
    suffix = Path(path).suffix.lower()
    if suffix not in known:
        raise InputError(f"Cannot tell from its name what to write to {path}. End it with one of {' '.join(known)}.")
    return suffix


def require_pictures(paths: Iterable[PathLike], pages: bool = False) -> None:
    """Refuse a name that is no picture's, before the work that it would show. With ``pages``, .html is one."""
    known = (*PICTURE_KINDS, PAGE) if pages else PICTURE_KINDS
    for path in paths:
        extension(path, known)


def style_of(**looks: Unpack[Looks]) -> Style:
    """
    >>> style_of(width="2in", grey=True)
    Style(width=144.0, grey=True, merge_arcs=False, legend=False, labels=None)
    """
    if unknown := sorted(looks.keys() - Looks.__annotations__.keys()):
        raise InputError(f"A picture has no option {unknown[0]}. Its options are {', '.join(Looks.__annotations__)}.")
    width = looks.get("width")
    labels = looks.get("labels")
    if labels is not None and labels not in get_args(Labels):
        raise InputError(f"The labels of a picture cannot be {brief(repr(labels))}. Choose names or cells.")
    return Style(
        width=None if width is None else parse_width(width),
        grey=bool(looks.get("grey")),
        merge_arcs=bool(looks.get("merge_arcs")),
        legend=bool(looks.get("legend")),
        labels=labels,
    )


def style_for(kinds: Collection[str], looks: Looks) -> Style:
    """The style of files with these extensions. An option is refused if it would change none of them."""
    style = style_of(**looks)
    unused = replace(style, labels=None) if PAGE in kinds else style
    if unused != PLAIN and set(kinds).isdisjoint(PICTURE_KINDS):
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
